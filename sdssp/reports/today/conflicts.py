"""What stands in a case's way, in words: conflicts, the case form's warnings, and causes of no room."""

from collections.abc import Sequence

from sdssp.common.clock import DAY_MINUTES, WEEKDAY_NAMES, clock, short_date
from sdssp.hospital.case import Case
from sdssp.hospital.doubt import doubts_about
from sdssp.hospital.room import tells_site
from sdssp.reports.shared.words import count, duration, listed
from sdssp.reports.today.cautions import caution_sentences
from sdssp.scheduling.conflicts import Conflict
from sdssp.scheduling.feasible import Fault, Obstacle
from sdssp.scheduling.surgery_date import Assignment

# Why a case has no room on a date.
IN_A_WORD = {
    Obstacle.HOLIDAY: "Holiday",
    Obstacle.NO_BLOCK: "Closed",
    Obstacle.AWAY: "Surgeon away",
    Obstacle.UNAVAILABLE: "Surgeon not free",
    Obstacle.EQUIPMENT: "No suitable room",
    Obstacle.SERVICE: "No suitable room",
    Obstacle.OTHER_SITE: "Site closed",
    Obstacle.TOO_LONG: "Too long",
    Obstacle.ROOM_FULL: "Rooms full",
    Obstacle.SURGEONS_DAY_FULL: "Surgeon busy",
}


def case_label(case: Case) -> str:
    """A case as it is named everywhere: its id, surgeon, procedure and length."""
    about = [" and ".join(case.surgeons), case.procedure or case.service, length_of(case)]
    return f"case {case.case_id} ({', '.join(filter(None, about))})"


def length_of(case: Case) -> str:
    """A case's minutes, and whether they are assumed."""
    return f"{case.minutes} min{' assumed' if case.origin.minutes_assumed else ''}"


def room_and_site(room: str, site: str) -> str:
    """A room, with its site unless its name already tells that."""
    return room if tells_site(room, site) else f"{room} ({site})"


def room_and_time(room: str, start: int | None, site: str = "") -> str:
    """Such as "OR 2 at 13:30", with the site if one is given."""
    return room_and_site(room, site) + ("" if start is None else f" at {clock(start)}")


def conflict_sentence(conflict: Conflict) -> str:
    """What is wrong, any doubt on which that rests, and for an accepted case what to do about it."""
    assignment, case = conflict.assignment, conflict.assignment.case
    state = "accepted for" if case.not_keyed_in else "booked in"
    remedy = " Put it back on the queue for new advice." if case.not_keyed_in else ""
    if case.is_to_move:
        state = "to move to"
        remedy = f" Undo the moves that made room for case {case.decision.made_room_for}."
    return (
        f"{short_date(case.surgery_date)}: {case_label(case)} is {state} "
        f"{room_and_time(assignment.room, assignment.start)}, "
        f"but {what_is_wrong(assignment, conflict.fault)}.{_cautions(conflict)}{remedy}"
    )


def _cautions(conflict: Conflict) -> str:
    """The doubts about cases that want the same time, each after a space."""
    case, fault = conflict.assignment.case, conflict.fault
    if not fault.others and fault.obstacle not in (Obstacle.ROOM_FULL, Obstacle.PAST_THE_END):
        return ""
    doubts = doubts_about([case, *(other.case for other in fault.others)])
    return "".join(f" {sentence}" for sentence in caution_sentences(doubts, case.key, case.surgery_date))


def conflict_count(conflicts: Sequence[Conflict], are_new: bool = False) -> list[str]:
    """How many conflicts there are, and when. It names no case, so that it can go in a log."""
    if not conflicts:
        return []
    dates = [
        short_date(day) for day in sorted({conflict.assignment.case.surgery_date for conflict in conflicts})
    ]
    when = listed(dates if len(dates) < 5 else [*dates[:3], f"{len(dates) - 3} more dates"])
    many = count(len(conflicts), "new conflict" if are_new else "conflict")
    return [f"Booked or accepted cases have {many}, on {when}. See the worklist on Today."]


def what_is_wrong(assignment: Assignment, fault: Fault) -> str:
    """A clause that says what is wrong with a case in one room at one time."""
    case, room = assignment.case, assignment.room
    surgeon = fault.surgeon or case.surgeon
    others = listed([f"case {other.case.case_id}{_hours(other)}" for other in fault.others[:4]])
    left = f"{duration(fault.minutes)} left" if fault.minutes else "no time left"
    return {
        Obstacle.ROOM_TAKEN: f"{room} is overbooked: it also has {others}",
        Obstacle.ROOM_FULL: f"{room} is overbooked: it has {left} for it",
        Obstacle.SHORT_TURNOVER: f"that leaves too little turnover beside {others}",
        Obstacle.PAST_THE_END: "with its turnover it runs past the end of the block"
        + (f", which has {left}" if fault.others else ""),
        Obstacle.HOLIDAY: "that date is a holiday",
        Obstacle.NO_BLOCK: f"{room} is closed then",
        Obstacle.UNKNOWN_ROOM: f"the block schedule no longer has {room}",
        Obstacle.OTHER_SITE: f"{room} is not at {' or '.join(fault.sites)}",
        Obstacle.EQUIPMENT: f"{room} has no {_either(fault.names)}",
        Obstacle.SERVICE: f"{room} does not take {case.service}",
        Obstacle.AWAY: f"{surgeon} is away",
        Obstacle.UNAVAILABLE: f"{surgeon} is not available then",
        Obstacle.SURGEON_BUSY: f"{surgeon} is also in {_rooms(fault)} with {others}",
        Obstacle.TRAVEL: f"{surgeon} needs {duration(fault.needed)} between sites, and is also in "
        f"{_rooms(fault)} with {others}",
        Obstacle.SURGEONS_DAY_FULL: f"{surgeon}'s day has {left} beside {others}",
    }[fault.obstacle]


def no_room_because(case: Case, fault: Fault) -> str:
    """Why a case fits nowhere on its date."""
    weekday = WEEKDAY_NAMES[case.surgery_date.weekday()]
    needs = listed(case.needs)
    surgeon = fault.surgeon or case.surgeon
    there = f" at {' or '.join(fault.sites)}" if fault.sites else ""
    if fault.obstacle == Obstacle.ROOM_FULL:
        which = (f"with {needs}" if needs else f"for {case.service}") + there
        if not fault.names:
            full = f"Every room{there} is full"
        elif len(fault.names) > 1:
            full = f"The rooms {which} ({', '.join(fault.names[:6])}) are taken"
        else:
            full = f"The only room {which}, {fault.names[0]}, is taken"
        if not fault.minutes:
            return f"{full}."
        gap = f"{full}: the longest gap is {duration(fault.minutes)}"
        if fault.needed > case.minutes:
            return f"{gap}, and with its turnover it needs {duration(fault.needed)}."
        return f"{gap}."
    return {
        Obstacle.HOLIDAY: "That date is a holiday.",
        Obstacle.NO_BLOCK: "No room is open on that date.",
        Obstacle.OTHER_SITE: f"No room{there} is open on that date.",
        Obstacle.AWAY: f"{surgeon} is away on that date.",
        Obstacle.UNAVAILABLE: f"{surgeon} is not available on {weekday}s at the times that are left.",
        Obstacle.EQUIPMENT: f"No room with {needs} is open{there} on that date.",
        Obstacle.SERVICE: f"No suitable room{there} takes {case.service} on that date.",
        Obstacle.TOO_LONG: "With its turnover, it is longer than any block that could take it "
        f"({duration(fault.minutes)}).",
        Obstacle.SURGEONS_DAY_FULL: f"{surgeon}'s day is full: wherever there is time, they are busy in "
        f"{_rooms(fault)}.",
    }[fault.obstacle]


def _hours(assignment: Assignment) -> str:
    if assignment.start is None:
        return ""
    end = clock((assignment.start + assignment.case.minutes) % DAY_MINUTES)
    return (
        f" (from the night before, to {end})"
        if assignment.start < 0
        else f" ({clock(assignment.start)} to {end})"
    )


def _rooms(fault: Fault) -> str:
    return listed(list(dict.fromkeys(assignment.room for assignment in fault.others)))


def _either(names: Sequence[str]) -> str:
    return " and no ".join(names)
