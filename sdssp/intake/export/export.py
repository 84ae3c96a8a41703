"""An export: the cases of one file, and what had to be guessed or left out in reading it."""

from collections import Counter
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property

from sdssp.common.names import in_natural_order, name_key
from sdssp.hospital.answers import NO_ANSWERS, Answers
from sdssp.hospital.case import Case
from sdssp.hospital.coverage import recorded_runs
from sdssp.hospital.doubt import Doubt, DoubtKind
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.records import Spans, joined
from sdssp.hospital.vocabulary import Vocabulary

_STRAY_CASES, _STRAY_DAYS = 2, 45  # so few cases, so long after all others, do not show how far it reaches
_LONGEST_LULL = timedelta(14)  # without a case, before the export's morning


@dataclass(frozen=True)
class Export:
    """The cases as the file has them: rooms have the file's names, and minutes of 0 are unknown."""

    cases: list[Case]
    digest: str = ""
    notes: tuple[str, ...] = ()
    unreadable: tuple[str, ...] = ()  # sentences on the rows that could not be read
    columns: dict[str, str] | None = None  # field -> heading, if it came from a file
    answers: Answers = NO_ANSWERS  # those to remember, with the match
    open_questions: tuple[str, ...] = ()  # on which the safer reading was taken
    other_bookings: tuple[Case, ...] = ()  # rows that give a case a second date, room or time
    doubts: tuple[Doubt, ...] = ()  # what the reader had to guess, or to leave out
    headings: tuple[str, ...] = ()  # of the file
    shows_cancellations: bool = False  # it has a column for them, or marks some

    @cached_property
    def cases_on(self) -> Counter[date]:
        """The number of cases on each surgery date."""
        return Counter([case.surgery_date for case in self.cases])

    @property
    def span(self) -> tuple[date, date]:
        """Its first and last surgery date."""
        return min(self.cases_on), max(self.cases_on)

    def spans(self, as_of: date) -> Spans:
        """The surgery dates that it speaks for. A stray row does not stretch them over the months between."""
        runs = recorded_runs(self.cases_on)
        past = [(first, min(last, as_of)) for first, last in runs if first < as_of]
        coming = sorted(day for day in self.cases_on if day >= as_of)
        if not coming:
            return tuple(past) or (self.span,)
        while len(coming) > 1 and self._is_stray(coming[-1], coming[-2]):
            coming.pop()
        first = coming[0]
        if past:
            first = past[-1][1] if as_of - past[-1][1] <= _LONGEST_LULL else as_of
        return joined([*past, (first, coming[-1])])

    def _is_stray(self, day: date, date_before: date) -> bool:
        return self.cases_on[day] <= _STRAY_CASES and (day - date_before).days > _STRAY_DAYS

    def seems_made_on(self, today: date) -> date | None:
        """An earlier morning, if booking stops over a week before both today and the last surgery date."""
        newest = max(filter(None, {case.booked_on for case in self.cases}), default=None)
        if newest and (min(today, self.span[1]) - newest).days > 7:
            return newest + timedelta(1)
        return None

    def hides_bookings(self, first: date) -> bool:
        """Whether a row that could not be read may hold a room's time on that date or a later one."""
        return any(doubt.kind == DoubtKind.UNREADABLE_ROW and doubt.last >= first for doubt in self.doubts)

    @cached_property
    def rooms(self) -> list[str]:
        """The rooms that the file names, as it writes them."""
        names = {case.room for case in (*self.cases, *self.other_bookings)}
        return sorted(names - {""}, key=in_natural_order)

    @cached_property
    def priorities(self) -> list[str]:
        """The priorities that the file gives."""
        return sorted({case.priority for case in self.cases} - {""}, key=in_natural_order)

    def with_second_bookings(self, as_of: date) -> "Export":
        """The export with each coming second booking among its cases, since nothing says which is void."""
        if not self.other_bookings:
            return self
        second = {}
        for case in self.other_bookings:
            if case.room and case.surgery_date >= as_of:
                booking = case.case_id, case.surgery_date, case.room, case.start
                second[booking] = case._replace(is_second_booking=True)
        return replace(self, cases=[*self.cases, *second.values()], other_bookings=tuple(second.values()))

    def strange_rooms(self, hospital: Hospital, rules: Vocabulary) -> list[str]:
        """Its rooms that are not in the block schedule, and have no meaning yet."""
        known = set(map(name_key, [*hospital.rooms, *rules.rooms]))
        return [room for room in self.rooms if name_key(room) not in known]

    def strange_priorities(self, rules: Vocabulary) -> list[str]:
        """Its priorities that have no rank yet."""
        return [value for value in self.priorities if rules.rank(value) == len(rules.priorities)]
