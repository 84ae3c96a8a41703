"""`sdssp lengths`: how long the coming cases should really take."""

from typing import Annotated

import typer

from sdssp.cli.output import JsonFlag, print_json, print_table, print_text


def command(
    day: Annotated[
        str | None, typer.Option("--date", metavar="DATE", help="The morning. Today unless given.")
    ] = None,
    cases: Annotated[
        bool, typer.Option("--cases", help="List the coming cases too, as --json does.")
    ] = False,
    as_json: JsonFlag = False,
) -> None:
    """Say how well each surgeon books, and how long each coming case should really take."""
    from sdssp.actions.context import local_context
    from sdssp.actions.lengths import read_lengths
    from sdssp.reports.json.lengths import lengths_json
    from sdssp.reports.shared import lengths as words
    from sdssp.tables.date_forms import optional_day

    report = read_lengths(local_context(optional_day(day, "--date")))
    if as_json:
        print_json(lengths_json(report.today, report.lengths, report.cases, report.surgeons))
        return
    print_text(words.bookings_summary(report.surgeons))
    print_table(words.bookings_rows(report.surgeons))
    if cases:
        print_table(words.expected_rows(report.cases))
    print_text(words.how_learned(report.lengths))
