"""The rooms that the coming dates can spare, in sentences."""

from sdssp.common import limits
from sdssp.common.clock import short_date
from sdssp.reports.allocation.changes import OPEN_TIME
from sdssp.reports.shared.words import chance, count, listed, percent, some
from sdssp.review.staffing.spare_rooms import SpareRoom, TwoWeeks

METHOD = (
    "A room is needed after all if its owner books another case for the date, or if a waiting case fits "
    "no other room. Cases that are booked on the day itself are not counted. Rooms with up to "
    f"{chance(limits.SPARE_ROOM_CHANCE)} are listed, if their owners' booking habits are known."
)


def two_weeks_answer(found: TwoWeeks) -> str:
    """How many rooms are spare, and on how many dates."""
    if found.dates and len(found.doubtful) + len(found.unknown) == found.dates:
        return "Nothing can be said yet of the next two weeks."
    if not found.rooms:
        return "No room is likely to be spare in the next two weeks."
    dates = len({spare.date for spare in found.rooms})
    hours = sum(block.minutes for spare in found.rooms for block in spare.blocks) / 60
    return f"{count(dates, 'date')} can probably spare a room: {count(hours, 'staffed hour')} in all."


def spare_headline(spare: SpareRoom) -> str:
    """The room, whose it is, and whether it is empty."""
    owners = listed(list(dict.fromkeys(block.owner or OPEN_TIME for block in spare.blocks)))
    state = f"could be emptied by {count(spare.cases, 'move')}" if spare.cases else "is empty"
    return f"{spare.room} ({owners}) {state}."


def spare_chance(spare: SpareRoom) -> str:
    """The chance that it is needed after all."""
    also = f", even without {listed(spare.along_with)}" if spare.along_with else ""
    return f"{percent(spare.chance).capitalize()} chance that it is needed after all{also}."


def age_notes(found: TwoWeeks) -> list[str]:
    """That the export is old, if it is."""
    if not found.age:
        return []
    return [
        f"The last export is {count(found.age, 'working day')} old, so a room may have cases by now. "
        "The chances allow for that. Import today's export before you close one."
    ]


def left_out_notes(found: TwoWeeks) -> list[str]:
    """The coming dates of which nothing can be said, and why."""
    notes = []
    if found.doubtful:
        notes.append(
            f"No spare room is named on {some(list(map(short_date, found.doubtful)), 3)}, since the export "
            "may lack some of the cases. Today says what to check."
        )
    if found.unknown:
        notes.append(
            f"No spare room is named on {some(list(map(short_date, found.unknown)), 3)}. That needs "
            f"{limits.MIN_OWNER_DATES} past dates of the weekday, with each case's booking date."
        )
    return notes
