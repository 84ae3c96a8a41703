"""`sdssp rooms`: how many rooms to staff, and how well the days run."""

from typing import TYPE_CHECKING, Annotated

import typer

from sdssp.cli.arguments import FirstDate, LastDate
from sdssp.cli.output import JsonFlag, print_json, print_table, print_text, print_warnings, progress_bar
from sdssp.common import limits

if TYPE_CHECKING:
    from sdssp.reports.rooms.report import RoomsReport


def command(
    first: FirstDate = None,
    last: LastDate = None,
    one_in: Annotated[
        int, typer.Option(metavar="CASES", help="Closures may cost at most one in so many cases its date.")
    ] = limits.DEFAULT_ONE_LOST_IN,
    site: Annotated[str | None, typer.Option(metavar="NAME", help="Only this site.")] = None,
    day: Annotated[
        str | None, typer.Option("--date", metavar="DATE", help="The morning. Today unless given.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Say how the rooms ran last quarter, which blocks could close, and which dates can spare a room."""
    from sdssp.actions.committee.rooms import read_rooms
    from sdssp.actions.context import local_context
    from sdssp.reports.json.rooms import rooms_json
    from sdssp.tables.date_forms import optional_day

    period = optional_day(first, "--from"), optional_day(last, "--to")
    with progress_bar("Trying closures"):
        report = read_rooms(local_context(optional_day(day, "--date")), *period, one_in, site)
    if as_json:
        print_json(rooms_json(report))
    else:
        _print_report(report)


def _print_report(report: "RoomsReport") -> None:
    from sdssp.common.clock import short_date
    from sdssp.reports.allocation.changes import change_in_words, effect_rows
    from sdssp.reports.rooms import closures, two_weeks, week
    from sdssp.reports.shared.lengths import bookings_summary
    from sdssp.reports.today.make_room import move_sentence

    use, found = report.use, report.closures
    print_text(*week.week_answer(use), week.periods_sentence(use))
    print_table(week.day_rows(use), week.table_title(use))
    print_table(week.measure_rows(use))
    if use.bookings.now:
        print_text(bookings_summary(use.bookings.now), "")
    if found and found.proposed:
        print_text(*closures.closures_answer(len(found.proposed), found.effect))
        for closure in found.proposed:
            title = change_in_words(closure.change, report.hospital.blocks)
            print_text(f"  {title}. {closures.closure_reason(closure)}")
        print_table(effect_rows(found.effect))
    elif found:
        print_text(*closures.no_closures(found), "")
    print_text(two_weeks.two_weeks_answer(report.two_weeks))
    for spare in report.two_weeks.rooms:
        print_text(
            f"  {short_date(spare.date)}: {two_weeks.spare_headline(spare)} {two_weeks.spare_chance(spare)}"
        )
        print_text(*(f"    {move_sentence(move)}" for move in spare.moves))
    print_warnings(report.notes)
