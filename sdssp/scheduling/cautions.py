"""Cautions: the doubts on which a piece of advice rests. The worklist, Find time and Make room all ask here.

A place rests on a doubt about the case itself, about its date or room, or about another case that is in that
room or has one of its surgeons. A want of room rests on the doubtful cases that take the time.
"""

from collections import defaultdict
from collections.abc import Iterable

from sdssp.common.names import name_key
from sdssp.hospital.case import Case, Decision
from sdssp.hospital.doubt import Doubt, DoubtKind, doubts_about
from sdssp.hospital.hospital import Hospital
from sdssp.scheduling.feasible import candidates
from sdssp.scheduling.surgery_date import Assignment, SurgeryDate

Cautions = tuple[Doubt, ...]
# Whatever room such a doubt names, the booking behind it could be in any.
_OF_ANY_ROOM = (DoubtKind.UNKNOWN_ROOM, DoubtKind.NO_ZONE)


def gives_lengths(hospital: Hospital) -> bool:
    """Whether the export has lengths at all. If not, that is said once, and cautions no case."""
    columns = hospital.export.columns
    return not columns or any(columns.get(field) for field in ("minutes", "hours", "end_time"))


class DateDoubts:
    """The doubts about one surgery date, and which of them bear on a case's place."""

    def __init__(self, hospital: Hospital, doubts: Iterable[Doubt]) -> None:
        self._ignored = () if gives_lengths(hospital) else (DoubtKind.ASSUMED_LENGTH,)
        self._of_case: dict[str, list[Doubt]] = defaultdict(list)
        self._of_room: dict[str, list[Doubt]] = defaultdict(list)
        self._of_date: list[Doubt] = []
        self._of_turn: dict[str, Doubt] = {}  # about a case's place in the queue, not its time
        for doubt in doubts:
            room = hospital.room_named(doubt.room)
            if doubt.kind in self._ignored:
                continue
            if is_of_whole_date(doubt):
                self._of_date.append(doubt)
            elif doubt.kind == DoubtKind.UNKNOWN_PRIORITY:
                self._of_turn[doubt.case_key] = doubt
            elif doubt.case_key:
                self._of_case[doubt.case_key].append(doubt)
            elif room in hospital.room_set:
                self._of_room[room].append(doubt)
            elif name_key(room) not in hospital.outside_rooms:
                self._of_date.append(doubt)

    @property
    def tell_places_apart(self) -> bool:
        """Whether one place on this date can be surer than another."""
        return bool(self._of_case or self._of_room)

    def about_case(self, case: Case) -> Cautions:
        """The doubts about the case itself. It may be new to this date, and so unknown here."""
        known = self._of_case.get(case.key) or doubts_about([case])
        return tuple(doubt._replace(room="") for doubt in known if doubt.kind not in self._ignored)

    def about_place(self, surgery_day: SurgeryDate, case: Case, room: str, start: int | None) -> Cautions:
        """All the doubts on which this room and start rest."""
        found = [*self.about_case(case), *self._of_room.get(room, ())]
        for other in _neighbours(surgery_day, case, room):
            starts_later = start is not None and (other.start or 0) >= start + case.minutes
            for doubt in self.about_case(other.case):
                # However long a later case runs, it cannot reach back to this one.
                if not (starts_later and doubt.kind == DoubtKind.ASSUMED_LENGTH):
                    found.append(doubt._replace(room=other.room))
        day = surgery_day.date
        found += [doubt._replace(first=day, last=day) for doubt in self._of_date]
        return tuple(dict.fromkeys(found))

    def about_waiting(self, case: Case) -> Cautions:
        """The doubts about a case that gets no place, which include any about its turn."""
        turn = self._of_turn.get(case.key)
        return self.about_case(case) + ((turn,) if turn else ())

    def about_no_room(self, surgery_day: SurgeryDate, case: Case) -> Cautions:
        """The doubts about the case, and about the other cases without which it would fit."""
        found = list(self.about_waiting(case))
        doubtful = [other for other in surgery_day.assignments() if other.case.key in self._of_case]
        if not doubtful:
            return tuple(found)
        for candidate in candidates(_without(surgery_day, doubtful), case):
            for other in _neighbours(surgery_day, case, candidate.time.block.room):
                found += [doubt._replace(room=other.room) for doubt in self.about_case(other.case)]
        return tuple(dict.fromkeys(found))


def is_of_whole_date(doubt: Doubt) -> bool:
    """Whether it bears on every room alike."""
    return doubt.kind in _OF_ANY_ROOM or not (doubt.case_key or doubt.room)


def are_known(cautions: Cautions, seen: Cautions) -> bool:
    """Whether a person who was shown `seen` has been told of all these. A search shows no case's id."""
    return {(doubt.kind, doubt.room) for doubt in cautions} <= {(doubt.kind, doubt.room) for doubt in seen}


def _neighbours(surgery_day: SurgeryDate, case: Case, room: str) -> list[Assignment]:
    """The other cases in that room, and those of this case's surgeons."""
    near = surgery_day.assignments_in(room) + surgery_day.sharing_a_surgeon(case)
    if surgery_day.overnight:
        near += surgery_day.overnight_in(room) + surgery_day.overnight_with(case.surgeon)
    return [other for other in near if other.case.key != case.key]


def _without(surgery_day: SurgeryDate, leaving: list[Assignment]) -> SurgeryDate:
    """The date with all its other cases where they are, advised ones too."""
    staying = [
        other.case._replace(room=other.room, start=other.start, decision=Decision())
        for other in surgery_day.assignments()
        if other not in leaving
    ]
    return surgery_day.with_cases(staying)
