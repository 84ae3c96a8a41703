"""`sdssp replay`: what each release policy would have done with the stored history."""

from typing import Annotated

import typer

from sdssp.cli.arguments import FirstDate, LastDate
from sdssp.cli.output import JsonFlag, print_json, print_table, print_text, print_warnings, progress_bar


def command(
    first: FirstDate = None,
    last: LastDate = None,
    one_in: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            help="Displace at most one of an owner's cases in N, or no more than now. "
            "By default, the hospital's goal.",
        ),
    ] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Hold to one case in N even where more are displaced now.")
    ] = False,
    as_json: JsonFlag = False,
) -> None:
    """Replay past dates under each policy, and recommend one. By default the period is the last third."""
    from sdssp.actions.committee.review import goal_for, review_here
    from sdssp.actions.context import local_context
    from sdssp.reports.blocks import verdict as words
    from sdssp.reports.blocks.evidence import calibration_summary
    from sdssp.reports.blocks.fidelity import NOT_TO_RELY_ON, beside_reality
    from sdssp.reports.json.review import review_json
    from sdssp.reports.shared.words import readable
    from sdssp.tables.date_forms import optional_day

    period = optional_day(first, "--from"), optional_day(last, "--to")
    context = local_context()
    with progress_bar("Replaying"):
        review = review_here(context, *period, goal_for(context, one_in, strict))
    if as_json:
        print_json(review_json(review))
        return
    print_text(*words.answer(review))
    print_table(readable(words.policy_rows(review)), "" if review.is_faithful else NOT_TO_RELY_ON)
    if review.has_recommendation and review.is_faithful:
        print_table(words.change_rows(review), "From the release days to the recommended policy:")
    print_text(beside_reality(review), calibration_summary(review.calibration))
    print_warnings(words.review_notes(review))
