"""A case: the facts that the scheduling system gives, and three records that are kept here beside them."""

from collections.abc import Container
from datetime import date
from hashlib import sha256
from operator import attrgetter
from typing import NamedTuple

from sdssp.common import limits
from sdssp.common.clock import DAY_MINUTES
from sdssp.common.errors import InputError
from sdssp.common.names import check_name

NO_SERVICE = "No service"
UNKNOWN_ROOM = "Unknown room"  # in place of a name that nobody has yet said to be a room's
TO_FOLLOW, SAME_START = "to follow", "same start"  # how an export says that a case comes after another


class Origin(NamedTuple):
    """Where the facts came from, and how far they can be trusted."""

    first_seen: date | None = None  # the first morning that had it, which stands in for a booking date
    minutes_assumed: bool = False
    by_hand: bool = False
    missing: bool = False  # from the last export that spanned its date
    dates_typed: bool = False  # its other dates were typed here, so an export without any leaves them
    same_as: str = ""  # the key of an exported case that stands in for it, until the match is confirmed
    from_search: bool = False  # it exists only because time was taken for it in Find time


class Decision(NamedTuple):
    """What a scheduler decided here."""

    room: str = ""  # accepted, and not yet keyed in. A booked case that has one is to move there.
    block: int | None = None  # the start of the block in that room
    start: int | None = None
    held_on: date | None = None
    hold_reason: str = ""
    overruled_room: str = ""  # an accepted room that a later export contradicted
    overruled_on: date | None = None
    asked_date: date | None = None  # the scheduling system's date, until another accepted here is keyed in
    made_room_for: str = ""  # a case's id, on that case and on each move that lets it in
    move_accepted_on: date | None = None  # for a booked case that is to move
    earlier_room: str = ""  # where an accepted case was, before it moved to make room
    earlier_block: int | None = None
    earlier_start: int | None = None


class Wait(NamedTuple):
    """Its time on the request queue, for the look back."""

    since: date | None = None
    until: date | None = None
    displaced: bool = False  # it would have fitted its own block, but for guests


class Case(NamedTuple):
    """One operation, booked or waiting. Times of day are minutes after midnight.

    It is a tuple because an import handles a hundred thousand.
    """

    case_id: str  # the hospital's id, for people to read. Two cases may share one: see `key`.
    surgery_date: date
    service: str
    minutes: int
    room: str = ""  # in the scheduling system; empty while the case waits there
    start: int | None = None
    surgeon: str = ""
    priority: str = ""
    cancelled: bool = False
    booked_on: date | None = None
    procedure: str = ""
    group: str = ""  # the surgeon's practice
    needs: tuple[str, ...] = ()  # equipment
    other_dates: tuple[date, ...] = ()  # acceptable instead of the surgery date
    time_in: int | None = None  # when the patient really entered the room, and left it
    time_out: int | None = None
    unclear_status: str = ""  # a status that nobody has yet said to mean booked or cancelled
    cancelled_on: date | None = None
    moved_on: date | None = None  # when it was rescheduled from `original_date`
    original_date: date | None = None
    no_show: bool = False  # the patient did not come, so its time was booked but not used
    actual_room: str = ""  # where it really ran, if the export says
    other_surgeons: tuple[str, ...] = ()  # busy too, though the first decides whose case it is
    site: str = ""  # where it must be done, if that is said. One that has a room is at its room's site.
    follows: str = ""  # TO_FOLLOW or SAME_START if it follows another case, whose end gives it its start
    is_second_booking: bool = False  # it keeps its time in a room, but is no further case to count
    own_key: str = ""  # where its id could not serve as its key

    origin: Origin = Origin()
    decision: Decision = Decision()
    wait: Wait = Wait()

    @property
    def key(self) -> str:
        """What tells it from every other stored case, for good. It is never shown.

        The first case to have an id takes that as its key. A later one, such as next year's case 17 or a
        second booking, gets a key from `new_key`.
        """
        return self.own_key or self.case_id

    @property
    def surgeons(self) -> tuple[str, ...]:
        """All who operate, the first one first."""
        return (self.surgeon, *self.other_surgeons) if self.surgeon else self.other_surgeons

    @property
    def facts(self) -> tuple[object, ...]:
        """All that the scheduling system says of it, for comparing."""
        return _facts(self.as_asked())

    @property
    def where(self) -> str:
        """The room in which it takes time, if any."""
        return "" if self.cancelled else self.decision.room or self.room

    @property
    def when(self) -> int | None:
        """Its start in the room that `where` gives."""
        return self.decision.start if self.decision.room else self.start

    @property
    def passes_midnight(self) -> bool:
        """Whether, as booked, it still has its room and surgeons on the next date."""
        start = self.when
        return (
            start is not None and start + self.minutes > DAY_MINUTES and bool(self.where) and not self.no_show
        )

    @property
    def actual_minutes(self) -> int | None:
        """How long the patient was really in the room, if that is known."""
        return minutes_in_room(self.time_in, self.time_out, self.minutes)

    @property
    def is_waiting(self) -> bool:
        """Whether it is on the queue: live, and neither booked nor accepted in a room."""
        return not (self.cancelled or self.room or self.decision.room)

    @property
    def not_keyed_in(self) -> bool:
        """Whether a place was accepted for it here that no export has shown yet."""
        return bool(self.decision.room)

    @property
    def is_to_move(self) -> bool:
        """Whether it is booked, with another room or start accepted for it."""
        return bool(self.room and self.decision.room)

    @property
    def old_place(self) -> tuple[str, int | None] | None:
        """The room and start that it is to move from. An accepted one may have been keyed in since."""
        if self.is_to_move:
            return self.room, self.start
        decision = self.decision
        return (
            (decision.earlier_room, decision.earlier_start)
            if decision.room and decision.earlier_room
            else None
        )

    @property
    def is_taken_option(self) -> bool:
        """Whether its latest decision is the one in Find time that made it."""
        return self.origin.from_search and self.not_keyed_in and not self.old_place

    @property
    def accepted_on(self) -> date | None:
        """The day on which its place, or its move, was accepted."""
        return self.decision.move_accepted_on or self.wait.until

    @property
    def requested_on(self) -> date:
        """The best guess at the day on which it was booked."""
        if self.booked_on:
            return self.booked_on
        return min(filter(None, (self.origin.first_seen, self.wait.since)), default=self.surgery_date)

    def as_asked(self) -> "Case":
        """The case on the date that the scheduling system has, if another was accepted here."""
        day = self.decision.asked_date
        return self._replace(surgery_date=day).with_decision(asked_date=None) if day else self

    def bare(self) -> "Case":
        """The case with only its facts."""
        return self.as_asked()._replace(origin=Origin(), decision=Decision(), wait=Wait())

    def with_origin(self, **changes: object) -> "Case":
        """The case with these fields of its origin changed."""
        return self._replace(origin=self.origin._replace(**changes))  # type: ignore[arg-type]

    def with_decision(self, **changes: object) -> "Case":
        """The case with these fields of its decision changed."""
        return self._replace(decision=self.decision._replace(**changes))  # type: ignore[arg-type]

    def with_wait(self, **changes: object) -> "Case":
        """The case with these fields of its wait changed."""
        return self._replace(wait=self.wait._replace(**changes))  # type: ignore[arg-type]

    def unplaced(self) -> "Case":
        """The case without the date, room and start that were accepted for it."""
        case = self.as_asked().with_decision(
            room="",
            block=None,
            start=None,
            made_room_for="",
            move_accepted_on=None,
            earlier_room="",
            earlier_block=None,
            earlier_start=None,
        )
        return case if self.is_to_move else case.with_wait(until=None)

    def undone(self) -> "Case":
        """The case without its latest decision: back where it was before a move, or else unplaced."""
        decision = self.decision
        if self.room or not self.old_place:
            return self.unplaced().not_held()
        earlier = decision.earlier_room, decision.earlier_block, decision.earlier_start
        return self._replace(decision=Decision(*earlier, asked_date=decision.asked_date))

    def accepted(self, day: date, room: str, block: int | None, start: int | None, today: date) -> "Case":
        """The case with a place that is still to be keyed in."""
        if self.room:
            return self._replace(decision=Decision(room, block, start, move_accepted_on=today))
        if self.not_keyed_in:
            was = self.decision
            moved = self.with_decision(
                earlier_room=was.room, earlier_block=was.block, earlier_start=was.start
            )
            return moved.with_decision(room=room, block=block, start=start)
        decision = Decision(
            room, block, start, asked_date=None if day == self.surgery_date else self.surgery_date
        )
        wait = self.wait._replace(since=self.wait.since or today, until=today)
        return self._replace(surgery_date=day, decision=decision, wait=wait)

    def not_held(self) -> "Case":
        """The case without a scheduler's hold."""
        return self.with_decision(held_on=None, hold_reason="")


PARTS = {"origin": Origin, "decision": Decision, "wait": Wait}
FACTS = tuple(name for name in Case._fields if name not in PARTS)
_facts = attrgetter(*FACTS)


def has_vanished(case: Case) -> bool:
    """Whether a past case dropped out of the exports with no sign that it ran."""
    return case.origin.missing and case.time_in is None


def minutes_in_room(time_in: int | None, time_out: int | None, booked: int) -> int | None:
    """The minutes from entering the room to leaving it, if both times are recorded and can be true."""
    if time_in is None or time_out is None:
        return None
    minutes = (time_out - time_in) % DAY_MINUTES
    longest_night = min(limits.MAX_OVERNIGHT_MINUTES, max(DAY_MINUTES // 2, 2 * booked))
    if time_out < time_in and minutes > longest_night:
        return None  # a slip of the pen, such as 01:30 for 13:30, and no night's work
    return minutes


def new_key(case: Case, taken: Container[str] = ()) -> str:
    """A key for a case whose id another has too. The same case always gets the same, unless it is taken."""
    key = f"{case.case_id} {case.surgery_date} {case.room} {case.start}"
    while True:
        key = sha256(key.encode()).hexdigest()[:20]
        if key not in taken:
            return key


def check_case(case: Case) -> None:
    """Refuse a typed case with an unusable name or length."""
    check_name(case.case_id, "case id")
    check_name(case.service, "service")
    for what in ("room", "surgeon", "priority", "procedure", "group", "site"):
        if getattr(case, what):
            check_name(getattr(case, what), what)
    for surgeon in case.other_surgeons:
        check_name(surgeon, "surgeon")
    if not 1 <= case.minutes <= limits.MAX_CASE_MINUTES:
        raise InputError(
            f"The case's length is out of range. Enter 1 to {limits.MAX_CASE_MINUTES:,} minutes."
        )
