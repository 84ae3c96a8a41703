"""How a date should really run, if every case takes its expected length. Nothing here decides what fits.

A case starts as planned, unless its room or a surgeon is still busy. Each estimate adds up medians, so it is
about as likely to be passed as not.
"""

from collections.abc import Iterable
from typing import NamedTuple

from sdssp.common import limits
from sdssp.common.clock import Span
from sdssp.forecast.lengths.model import Lengths
from sdssp.hospital.case import Case
from sdssp.scheduling.surgery_date import Assignment, SurgeryDate


class Outlook(NamedTuple):
    """What a place should really be like."""

    delay: int = 0  # the minutes by which it should start late, unless they are few
    runs_until: int | None = None  # when its block's work should end, if that is well past the block


class Running:
    """The likely times of one date's cases. They are remembered until a case is placed or unplaced."""

    def __init__(self, surgery_day: SurgeryDate, lengths: Lengths) -> None:
        self.surgery_day, self.lengths = surgery_day, lengths
        self._spans: dict[tuple[str, str, int], Span] = {}
        self._outlooks: dict[tuple[str, str, int | None], Outlook] = {}
        self._revision = surgery_day.revision

    def span(self, case: Case, room: str, start: int) -> Span:
        """When the patient should enter and leave the room, for a case that is planned there and then."""
        self._forget_if_changed()
        key = case.key, room, start
        if key not in self._spans:
            begins = self._likely_start(case, room, start)
            self._spans[key] = begins, begins + self._minutes(case)
        return self._spans[key]

    def finish(self, room: str) -> int | None:
        """When the room's last patient should leave, if it has any."""
        in_room = self.surgery_day.assignments_in(room)
        ends = [self.span(case, room, start)[1] for case, _, start in in_room if start is not None]
        if len(ends) < len(in_room) and self.surgery_day.blocks_in(room):
            ends.append(self._end_to_end([other.case for other in in_room], room))
        return max(ends, default=None)

    def outlook(self, case: Case, room: str, start: int | None) -> Outlook:
        """The outlook of a case in this place, whether or not it is there yet."""
        self._forget_if_changed()
        key = case.key, room, start
        if key not in self._outlooks:
            self._outlooks[key] = self._outlook(case, room, start)
        return self._outlooks[key]

    def _forget_if_changed(self) -> None:
        if self._revision != self.surgery_day.revision:
            self._spans, self._outlooks, self._revision = {}, {}, self.surgery_day.revision

    def _outlook(self, case: Case, room: str, start: int | None) -> Outlook:
        blocks = self.surgery_day.blocks_in(room)
        others = [other for other in self.surgery_day.assignments_in(room) if other.case.key != case.key]
        if start is None:
            if not blocks:
                return Outlook()
            end = self._end_to_end([*(other.case for other in others), case], room)
            return Outlook(0, _if_late(end, blocks[-1].block.end))
        begins, end = self.span(case, room, start)
        delay = begins - start if begins - start > limits.SMALL_DELAY_MINUTES else 0
        open_block = self.surgery_day.block_at(room, start)
        if open_block is None:
            return Outlook(delay)
        # The block's later cases count for as long as this one holds them up.
        for later_start, later in _timed(others):
            if start < later_start < open_block.block.end:
                ready = end + self._turnover(case, room)
                if ready <= later_start or ready < self.span(later, room, later_start)[0]:
                    break
                case, end = later, ready + self._minutes(later)
        return Outlook(delay, _if_late(end, open_block.block.end))

    def _likely_start(self, case: Case, room: str, start: int) -> int:
        surgery_day, begins = self.surgery_day, start
        earlier = _last_before(start, case, surgery_day.overnight_in(room) + surgery_day.assignments_in(room))
        if earlier:
            begins = max(begins, self._end(earlier) + self._turnover(earlier.case, room))
        for surgeon in case.surgeons:
            earlier = _last_before(start, case, surgery_day.assignments_of(surgeon))
            if earlier:
                begins = max(begins, self._end(earlier) - surgery_day.hospital.overlap_of(surgeon))
        return begins

    def _end(self, assignment: Assignment) -> int:
        case, room, start = assignment
        return self.span(case, room, start or 0)[1]

    def _end_to_end(self, cases: list[Case], room: str) -> int:
        """When these cases should end, one after another through the room's blocks."""
        left = sum(self._minutes(case) + self._turnover(case, room) for case in cases)
        left -= self._turnover(cases[-1], room)
        *earlier, last = (open_block.block for open_block in self.surgery_day.blocks_in(room))
        for block in earlier:
            if left <= block.minutes:
                return block.start + left
            left -= block.minutes
        return last.start + left

    def _minutes(self, case: Case) -> int:
        expected = self.lengths.of(case, self.surgery_day.hospital.included_turnover(case))
        return expected.minutes if expected else case.minutes

    def _turnover(self, case: Case, room: str) -> int:
        """Expected lengths never include it, even where booked ones do."""
        hospital = self.surgery_day.hospital
        if hospital.vocabulary.includes_turnover:
            return hospital.turnover_in(room, hospital.service_of(case))
        return hospital.added_turnover(case, room)


def _last_before(start: int, case: Case, assignments: Iterable[Assignment]) -> Assignment | None:
    """The last of these that is planned before that start, apart from the case itself."""
    last = None
    for other in assignments:
        is_earlier = other.start is not None and other.start < start and other.case.key != case.key
        if is_earlier and (last is None or (other.start or 0) > (last.start or 0)):
            last = other
    return last


def _timed(assignments: Iterable[Assignment]) -> list[tuple[int, Case]]:
    """The starts and cases of those that have a start, the earliest first."""
    timed = [(start, case) for case, _, start in assignments if start is not None]
    return sorted(timed, key=lambda pair: pair[0])


def _if_late(end: int, block_end: int) -> int | None:
    return end if end > block_end + limits.LATE_MINUTES else None
