"""An export's cases, and what its rooms and priorities mean."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property

from sdssp.common import limits
from sdssp.common.errors import InputError
from sdssp.common.names import in_natural_order, name_key
from sdssp.hospital.answers import NO_ANSWERS, Answers
from sdssp.hospital.case import Case, new_key
from sdssp.hospital.doubt import Doubt
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.vocabulary import IGNORE, OTHER_ROOM, WAITING, Vocabulary

_MEANS_WAITING = re.compile(r"tb[dac]|addons?|waiting|wait(ing)?list|queue|unassigned|pending|noroom")
_MOST_URGENT_FIRST = ("immediate", "emergen", "urgent", "expedited", "semi", "soon", "high", "medium")


class Unanswered(InputError):
    """A value of the export has no known meaning. `about` is "rooms" or "priorities"."""

    def __init__(self, message: str, about: str) -> None:
        super().__init__(message)
        self.about = about


@dataclass(frozen=True)
class Export:
    """Rooms are as the file has them, and minutes of 0 are unknown."""

    cases: list[Case]
    digest: str = ""
    notes: tuple[str, ...] = ()
    unreadable: tuple[str, ...] = ()  # sentences on the rows that could not be read
    columns: dict[str, str] | None = None  # field -> heading, if it came from a file
    answers: Answers = NO_ANSWERS  # those to remember, with the match
    open_questions: tuple[str, ...] = ()  # on which the safer reading was taken
    other_bookings: tuple[Case, ...] = ()  # rows that give a case a second date or room
    doubts: tuple[Doubt, ...] = ()  # what the reader had to guess, or to leave out

    @cached_property
    def span(self) -> tuple[date, date]:
        dates = {case.surgery_date for case in self.cases}
        return min(dates), max(dates)

    @cached_property
    def newest_booking(self) -> date | None:
        return max(filter(None, {case.booked_on for case in self.cases}), default=None)

    def seems_made_on(self, today: date) -> date | None:
        """An earlier morning, if booking stops over a week before both today and the last surgery date."""
        newest = self.newest_booking
        return newest + timedelta(1) if newest and (min(today, self.span[1]) - newest).days > 7 else None

    @cached_property
    def rooms(self) -> list[str]:
        return sorted(
            {case.room for case in (*self.cases, *self.other_bookings)} - {""}, key=in_natural_order
        )

    @cached_property
    def priorities(self) -> list[str]:
        return sorted({case.priority for case in self.cases} - {""}, key=in_natural_order)

    def with_second_bookings(self, as_of: date) -> "Export":
        """Nothing says which of a case's two coming bookings is void, so both are stored."""
        second = {
            name: case._replace(own_key=name, is_second_booking=True)
            for case in self.other_bookings
            if case.room and case.surgery_date >= as_of
            for name in [new_key(case)]
        }
        cases = [*self.cases, *second.values()] if second else self.cases
        return replace(self, cases=cases, other_bookings=tuple(second.values()))

    def settled_bookings(self, stored: Mapping[str, Case]) -> list[Case]:
        """The stored second bookings that this export no longer has, as cancelled."""
        second = [case for case in stored.values() if case.is_second_booking and not case.cancelled]
        listed = {case.key for case in self.cases} if second else set()
        return [
            case.bare()._replace(cancelled=True)
            for case in second
            if case.key not in listed and case.case_id in listed
        ]

    def strange_rooms(self, hospital: Hospital, rules: Vocabulary) -> list[str]:
        known = set(map(name_key, [*hospital.rooms, *rules.rooms]))
        return [room for room in self.rooms if name_key(room) not in known]

    def strange_priorities(self, rules: Vocabulary) -> list[str]:
        return [value for value in self.priorities if rules.rank(value) == len(rules.priorities)]


def with_safe_guesses(export: Export, hospital: Hospital, rules: Vocabulary) -> Vocabulary:
    """Adds what needs no question: "TBD" means waiting, and priority 1 comes before 2."""
    if len(export.rooms) > 2 * limits.MAX_ROOMS or len(export.priorities) > limits.MAX_PRIORITIES:
        what = "room" if len(export.rooms) > 2 * limits.MAX_ROOMS else "priority"
        raise InputError(
            f"The {what} column has too many different values. Check that it is the right column."
        )
    waiting = {
        room: WAITING
        for room in export.strange_rooms(hospital, rules)
        if _MEANS_WAITING.fullmatch(name_key(room))
    }
    ranked = [*rules.priorities, *export.strange_priorities(rules)]
    numbered = all(re.match(r"(?i)(p|priority|cat|category|level|class)?\W*\d", value) for value in ranked)
    in_order = list(rules.priorities) == sorted(rules.priorities, key=in_natural_order)
    priorities = (
        sorted(ranked, key=in_natural_order)
        if len(ranked) == 1 or (numbered and in_order)
        else rules.priorities
    )
    return replace(
        rules,
        rooms=rules.rooms | waiting,
        priorities=tuple(priorities),
        has_start_times=any(case.start is not None and case.room for case in export.cases),
    )


def likely_priorities(export: Export, rules: Vocabulary) -> list[str]:
    """An order to propose, for a person to confirm."""

    def rank(value: str) -> int:
        starts = (place for place, word in enumerate(_MOST_URGENT_FIRST) if name_key(value).startswith(word))
        return next(starts, len(_MOST_URGENT_FIRST))

    return [*rules.priorities, *sorted(export.strange_priorities(rules), key=rank)]


def apply_rules(export: Export, hospital: Hospital, rules: Vocabulary) -> tuple[list[Case], list[Case]]:
    """The cases with rooms as the block schedule names them, and apart from them those to be ignored."""
    if strange := export.strange_rooms(hospital, rules):
        raise Unanswered(
            f"The block schedule has no room {_quoted(strange)}. Say whether such a case is waiting, "
            "is to be ignored, is in another room, or is in a room that the schedule names differently.",
            "rooms",
        )
    if strange := export.strange_priorities(rules):
        raise Unanswered(
            f"The rank of the priority {_quoted(strange)} is not known. Put them all in order.", "priorities"
        )
    names = {name_key(room): room for room in hospital.rooms}
    meanings = {name_key(value): meaning for value, meaning in rules.rooms.items()}
    rooms, ignored = {"": ""}, set()
    for room in export.rooms:
        meaning = meanings.get(name_key(room), OTHER_ROOM)
        name = room if meaning in (IGNORE, OTHER_ROOM) else meaning
        rooms[room] = "" if meaning == WAITING else names.get(name_key(name), name)
        if meaning == IGNORE:
            ignored.add(room)
    kept = [
        case if rooms[case.room] == case.room else case._replace(room=rooms[case.room])
        for case in export.cases
        if case.room not in ignored
    ]
    # The time that a waiting case asks for is not a booking.
    kept = [case if case.room or case.start is None else case._replace(start=None) for case in kept]
    return kept, [case for case in export.cases if case.room in ignored]


def check_meanings(rules: Vocabulary, hospital: Hospital) -> None:
    known = {WAITING, IGNORE, OTHER_ROOM, *map(name_key, hospital.rooms)}
    for value, meaning in rules.rooms.items():
        if name_key(meaning) not in known and hospital.vocabulary.rooms.get(value) != meaning:
            raise InputError(
                f'"{value}" cannot mean "{meaning[:40]}". Choose {WAITING}, {IGNORE}, '
                f"{OTHER_ROOM} or a room of the block schedule."
            )


def _quoted(values: list[str]) -> str:
    return ", ".join(f'"{value[:40]}"' for value in values[:10]) + (" and more" if len(values) > 10 else "")
