"""`sdssp blocks`: who uses their block time."""

from typing import Annotated

import typer

from sdssp.cli.arguments import FirstDate, LastDate
from sdssp.cli.output import JsonFlag, SiteFlag, print_json, print_table, print_text, print_warnings
from sdssp.common import limits


def command(
    first: FirstDate = None,
    last: LastDate = None,
    stretch: Annotated[
        int, typer.Option(metavar="MINUTES", help="The shortest unused stretch that counts as reclaimable.")
    ] = limits.DEFAULT_RECLAIMABLE_MINUTES,
    site: SiteFlag = "",
    as_json: JsonFlag = False,
) -> None:
    """Score each owner's use of its blocks, by default over the last year."""
    from sdssp.actions.committee.review import read_scorecard
    from sdssp.actions.context import local_context
    from sdssp.reports.blocks import scorecard as words
    from sdssp.reports.json.review import scorecard_json
    from sdssp.tables.date_forms import optional_day

    period = optional_day(first, "--from"), optional_day(last, "--to")
    card = read_scorecard(local_context(), *period, stretch, site)
    if as_json:
        print_json(scorecard_json(card))
        return
    print_text(words.scorecard_summary(card))
    print_table(words.scorecard_rows(card))
    print_warnings(words.scorecard_notes(card))
