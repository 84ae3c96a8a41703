"""What is said of how near the replay came to what happened."""

from sdssp.reports.shared.words import count, percent
from sdssp.review.fidelity import GUESTS_WITHIN, MOST_UNPLACED, Cause, Fidelity, Mismatch
from sdssp.review.review import Review

NOT_FAITHFUL = "The replay does not match what happened, so no saving is claimed."
NOT_TO_RELY_ON = "The replay does not match what happened. Do not rely on these figures."

_LIKELY = {
    Cause.TWO_ROOMS: "a surgeon who runs two rooms. Enter their overlap on Set-up",
    Cause.TURNOVER: "shorter turnovers than the stored ones. Check the turnover on Set-up",
    Cause.STARTS: "starts that are only placeholders, or lengths that overlap. Check the lists on Set-up",
    Cause.RUNS_OVER: "lists that run past their blocks. Check the blocks' hours on Set-up",
    Cause.NO_BLOCK: "cases at times that have no block. Check the block schedule and the holidays",
    Cause.ABSENCE: "cases on a surgeon's clinic days or leave. Check the list of surgeons",
    Cause.ROOM_RULES: "cases in rooms set up not to take them. Check the rooms' equipment and services",
    Cause.SITES: "less time between sites than the stored one. Check the sites on Set-up",
    Cause.NO_ROOM: "an export that gives past cases no room. Import one that does",
    Cause.OTHER_BLOCKS: "other blocks in that period than the stored ones. Check their owners and dates",
}


def why_not_faithful(review: Review) -> str:
    """Which of the two checks the replay of the release days failed."""
    fidelity, failed = review.fidelity, []
    if not fidelity.has_the_guests:
        failed.append(
            f"puts {count(fidelity.replayed_guests, 'case')} outside their own blocks, where really "
            f"{fidelity.real_guests:,} were, and it should be within {percent(GUESTS_WITHIN)}"
        )
    if not fidelity.places_enough:
        failed.append(
            f"finds no room for {fidelity.unplaced:,} of {count(fidelity.cases, 'case')}, "
            f"and that should be at most {100 * MOST_UNPLACED:g}%"
        )
    return f"Replaying your own release days from {review.period} {'. It also '.join(failed)}."


def furthest_off(fidelity: Fidelity) -> list[str]:
    """A line for each owner whose replay is furthest from what happened, with the likely habit."""
    return [
        f"{_figures(owner)} The likely cause is {_LIKELY[owner.cause]}." for owner in fidelity.furthest_off
    ]


def beside_reality(review: Review) -> str:
    """What really happened, beside the replay of the same release days."""
    actual, replayed = review.actual, review.now.total
    text = (
        f"In reality {count(actual.as_guests, 'case')} ran outside their own blocks and "
        f"{actual.unplaced:,} had no room. The replay of the release days gives {replayed.as_guests:,} and "
        f"{replayed.unplaced:,}, so it is {'faithful' if review.is_faithful else 'not faithful'}."
    )
    if actual.days_waited is not None:
        text += f" They really waited {count(actual.days_waited, 'day')} for a room."
    if review.overrun:
        text += f" As your lists do, a replayed one may run over by {review.overrun} minutes on the day."
    return text


def _figures(owner: Mismatch) -> str:
    unplaced = f", and {owner.unplaced:,} with no room" if owner.unplaced else ""
    return (
        f"{owner.owner}: {count(owner.real_guests, 'case')} really ran outside its blocks, "
        f"against {owner.replayed_guests:,} in the replay{unplaced}."
    )
