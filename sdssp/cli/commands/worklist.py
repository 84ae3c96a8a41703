"""`sdssp worklist`: this morning's advice."""

from typing import Annotated

import typer

from sdssp.cli.output import JsonFlag, SiteFlag, print_json, print_table, print_text, print_warnings


def command(
    day: Annotated[
        str | None, typer.Option("--date", metavar="DATE", help="The morning. Today unless given.")
    ] = None,
    site: SiteFlag = "",
    as_json: JsonFlag = False,
) -> None:
    """Advise on every waiting case of every coming date."""
    from sdssp.actions.context import local_context
    from sdssp.actions.morning import read_morning
    from sdssp.reports.json.worklist import worklist_json
    from sdssp.reports.today import worklist as words
    from sdssp.reports.today.alerts import freed_sentence
    from sdssp.reports.today.key_in import key_in_rows
    from sdssp.reports.today.worklist_rows import advice_rows, for_reading
    from sdssp.tables.date_forms import optional_day

    morning = read_morning(local_context(optional_day(day, "--date")), site)
    worklist = morning.worklist
    if as_json:
        print_json(worklist_json(worklist, morning.schedule, morning.site), morning.warnings)
        return
    print_warnings(morning.warnings)
    print_text(words.summary(worklist))
    print_table(for_reading(advice_rows(worklist, morning.schedule)))
    print_text(*map(freed_sentence, worklist.freed))
    if worklist.to_key_in:
        print_table(
            for_reading(key_in_rows(worklist.key_in, morning.schedule.hospital)),
            "Accepted, to key in in this order:",
        )
