"""What the Planner says of a block that was opened from the stored hospital."""

from sdssp.advice.scenario import BlockState
from sdssp.common.clock import short_date
from sdssp.reports.shared.words import count, listed, number


def block_notes(state: BlockState) -> list[str]:
    """Where the figures of a stored block come from."""
    owner, today = state.scenario.rooms[0].name, state.situation and state.situation.today
    notes = [
        f"{owner}'s demand is from {count(state.dates, 'date')} of stored cases."
        if state.dates
        else f"{owner} has no fitted demand, so its bookings are set to 0. Enter what you expect."
    ]
    if state.date:
        notes[0] = f"The open time and waiting cases are those of {short_date(state.date)}. {notes[0]}"
    if queue := state.queue:
        notes.append(
            f"The queue is this block's share, by its hours, of the requests that its room could take: "
            f"{count(queue.cases, 'case')} for each date, of the hospital's {number(queue.whole)}, "
            f"from {count(queue.dates, 'date')}."
        )
    else:
        notes.append("Too few past dates have booking dates, so the queue is assumed. Enter what you expect.")
    fates = {
        "own": f"of {owner}'s own, taken off the open time",
        "elsewhere": "that Today places in other blocks",
        "held": "held by hand",
    }
    if left_out := [f"{count(cases, 'case')} {fates[fate]}" for fate, cases in state.left_out.items()]:
        notes.append(f"The waiting cases are in Today's order, without {listed(left_out)}.")
    if today and any(fit.ruled_out for fit in today.fits):
        notes.append(
            "A case needs one gap in a room that takes it, so some have no room despite the open time."
        )
    return notes
