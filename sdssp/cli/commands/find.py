"""`sdssp find`: when a surgeon can get time."""

from typing import Annotated

import typer

from sdssp.cli.output import JsonFlag, SiteFlag, print_json, print_table, print_text, print_warnings


def command(
    minutes: Annotated[int, typer.Option(help="The case's length, counted as in the export.")],
    surgeon: Annotated[str, typer.Option(metavar="CODE", help="Whose case it is.")] = "",
    service: Annotated[str, typer.Option(metavar="NAME", help="Instead of a surgeon.")] = "",
    needs: Annotated[
        list[str] | None, typer.Option(metavar="X", help="Equipment. Repeat it for more.")
    ] = None,
    first: Annotated[
        str | None, typer.Option("--from", metavar="DATE", help="Tomorrow unless given.")
    ] = None,
    last: Annotated[
        str | None, typer.Option("--to", metavar="DATE", help="As far ahead as Today advises, unless given.")
    ] = None,
    priority: Annotated[
        str, typer.Option(metavar="P", help="Leave alone the time advised for waiting cases of a higher one.")
    ] = "",
    procedure: Annotated[str, typer.Option(metavar="NAME", help="As the export names it.")] = "",
    day: Annotated[
        str | None, typer.Option("--date", metavar="DATE", help="The morning. Today unless given.")
    ] = None,
    site: SiteFlag = "",
    as_json: JsonFlag = False,
) -> None:
    """List the time on offer to a surgeon over a range of dates. Nothing is stored."""
    from sdssp.actions.context import local_context
    from sdssp.actions.finding import TimeWanted, find_time
    from sdssp.common.clock import short_date
    from sdssp.reports.find import options as words
    from sdssp.reports.json.find import find_json
    from sdssp.reports.today.worklist_rows import for_reading
    from sdssp.tables.date_forms import optional_day

    flags = {"--date": day, "--from": first, "--to": last}
    today, *dates = (optional_day(text, flag) for flag, text in flags.items())
    question = TimeWanted(
        minutes, surgeon, service, tuple(needs or ()), dates[0], dates[1], priority, procedure, site
    )
    answer = find_time(local_context(today), question)
    found, warnings = answer.found, [*answer.warnings, *answer.small_print]
    if as_json:
        print_json(find_json(found, answer.hospital, answer.today), warnings)
        return
    print_warnings(warnings)
    print_text(*filter(None, [words.answer(found), words.alternative(found)]))
    print_table(for_reading(words.option_rows(found)))
    print_text(
        *(
            f"{short_date(searched.day)}: {words.why_nothing(searched, found.wanted)}"
            for searched in words.empty_dates(found)
        )
    )
