"""One past surgery date, replayed morning by morning through the worklist's own function."""

from collections.abc import Iterator
from typing import NamedTuple

from sdssp.advice.worklist import Advice, advise, in_order
from sdssp.common.names import name_key
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital
from sdssp.review.bookings import Bookings, Change, Place, by_day
from sdssp.review.overrun import with_overrun
from sdssp.scheduling.assignment import Assigner
from sdssp.scheduling.feasible import Candidate, candidates, first_at_home, first_start
from sdssp.scheduling.offers import Offer, Offers
from sdssp.scheduling.release import Releases, Why
from sdssp.scheduling.surgery_date import SurgeryDate


class Queued(NamedTuple):
    """A case that found no place in its own blocks when it arrived. Days are before surgery."""

    case: Case
    came: int
    placed: int | None = None
    offer: Offer | None = None

    @property
    def waited(self) -> int:
        """The working days for which it had no room."""
        return self.came - (self.placed or 0)


class BlockAssignment(NamedTuple):
    """A case's place in one of the date's blocks."""

    case: Case
    number: int  # of its block
    start: int | None


# Where offices booked a date's cases, by all that this depends on. Most is the same under every policy.
OfficeBookings = dict[object, BlockAssignment | None]


class ReplayedDate:
    """A surgery date's rooms and queue, as they stand between two mornings."""

    def __init__(self, surgery_day: SurgeryDate, earlier: OfficeBookings | None = None) -> None:
        """`earlier` is shared by the replays of one date."""
        self.surgery_day = surgery_day
        self._earlier = {} if earlier is None else earlier
        self.assigned: dict[str, BlockAssignment] = {}
        self.waiting: dict[str, Case] = {}
        self.queued: dict[str, Queued] = {}  # all that ever waited
        # The blocks that each waiting case may still fit. Only a departure can add to them.
        self._fitting: dict[str, list[int]] = {}

    def fork(self) -> "ReplayedDate":
        """A copy with the same rooms, and no queue."""
        clone = ReplayedDate(self.surgery_day.copy(), self._earlier)
        clone.assigned = self.assigned.copy()
        return clone

    def owner_of(self, key: str) -> str | None:
        """The owner of the block that a case is in, if it is in one."""
        if key not in self.assigned:
            return None
        return self.surgery_day.blocks[self.assigned[key].number].block.owner

    def change(self, change: Change) -> None:
        """Let a case leave, or arrive: in its own blocks if it fits there, and otherwise on the queue."""
        case, key = change.case, change.case.key
        if not change.arrives:
            self.leave(key)
            return
        self.queued.pop(key, None)  # it may have had this date before
        assignment = self._at_home(change)
        if assignment:
            self.assigned[key] = assignment
            self.surgery_day.place(*assignment)
            return
        self.queued[key] = Queued(case, change.day)
        self.waiting[key] = case

    def leave(self, key: str) -> None:
        """Take a case off the queue or out of its room."""
        self.waiting.pop(key, None)
        self._fitting.pop(key, None)
        assignment = self.assigned.pop(key, None)
        if assignment is None:
            return
        self.surgery_day.unplace(*assignment)
        freed_surgeons = set(map(name_key, assignment.case.surgeons))
        for other, case in self.waiting.items():
            if not freed_surgeons.isdisjoint(map(name_key, case.surgeons)):
                self._fitting.pop(other, None)
            elif other in self._fitting and assignment.number not in self._fitting[other]:
                self._fitting[other].append(assignment.number)

    def take(self, case: Case, offer: Offer) -> None:
        """Give a case the place on offer."""
        assignment = self._assignment(case, offer)
        self.assigned[case.key] = assignment
        self.surgery_day.place(*assignment)

    def quick_morning(self, releases: Releases, day: int) -> None:
        """Take all of a morning's advice, without working out why the other cases wait."""
        offers = Offers(self.surgery_day, releases, day)
        cases = [case for key, case in self.waiting.items() if self._fitting.get(key) != []]
        if len(cases) == 1 and cases[0].key not in self._fitting:  # a newcomer, with nobody to make way for
            offer = offers.best(cases[0])
            if offer:
                offers.take(cases[0], offer)
                self._placed(cases[0], day, offer)
            else:
                self._may_fit(cases[0])
            return
        if not self.has_an_offer(releases, day):
            return
        assigner = Assigner(offers)
        assigner.serve(in_order(self.surgery_day.hospital, cases))
        self._take_assigned(assigner, day)

    def morning(self, releases: Releases, day: int) -> list[Advice]:
        """Take all of a morning's advice, and return it."""
        hospital = self.surgery_day.hospital
        today = hospital.date_of(day, self.surgery_day.date)
        cases = [case for case in self.waiting.values() if self._may_fit(case)]
        advice, after = advise(Offers(self.surgery_day, releases, day), cases, today)
        self.surgery_day = after.surgery_day
        for case_advice in advice:
            if case_advice.offer and case_advice.action == "place":
                self._placed(case_advice.case, day, case_advice.offer)
        return advice

    def morning_without_guests(self, releases: Releases, day: int) -> None:
        """Place only the waiting cases that now fit their own blocks."""
        surgery_day = self.surgery_day
        if not any(
            candidates(surgery_day, case, surgery_day.own_blocks(case)) for case in self.waiting.values()
        ):
            return
        assigner = Assigner(Offers(surgery_day, releases, day))
        for case in in_order(self.surgery_day.hospital, self.waiting.values()):
            assigner.admit(case, own_only=True)
        self._take_assigned(assigner, day)

    def run_over(self, minutes: int) -> None:
        """On the day of surgery, put each case that still waits where its list will run over least."""
        surgery_day = self.surgery_day = with_overrun(self.surgery_day, minutes)
        for case in in_order(surgery_day.hospital, self.waiting.values()):
            found = candidates(surgery_day, case)
            if not found:
                continue
            best = min(found, key=lambda candidate: candidate.starts[0][0] - candidate.time.block.end)
            assignment, block = _at_first_start(surgery_day, case, best), best.time.block
            why = Why.OWN_BLOCK if surgery_day.is_own(block, case) else Why.LAST_DAY
            needs = surgery_day.minutes_for(case, block.room)
            offer = Offer(surgery_day.date, block, assignment.start, needs, best.time.open, True, why)
            surgery_day.place(*assignment)
            self._placed(case, 0, offer)

    def has_an_offer(self, releases: Releases, day: int) -> bool:
        """Whether the morning would place anything. This is far quicker than its advice."""
        surgery_day, offers = self.surgery_day, Offers(self.surgery_day, releases, day)
        for case in self.waiting.values():
            if case.key not in self._fitting:  # open time often settles it, without a look at every block
                unowned = [open_block for open_block in surgery_day.blocks if not open_block.block.has_owner]
                if candidates(surgery_day, case, unowned):
                    return True
            numbers = self._may_fit(case)
            for number in numbers.copy():
                open_block = surgery_day.blocks[number]
                if case.minutes > open_block.longest:
                    numbers.remove(number)
                elif offers.is_offered(open_block, case, day):
                    if candidates(surgery_day, case, [open_block]):
                        return True
                    numbers.remove(number)
        return False

    def _at_home(self, arrival: Change) -> BlockAssignment | None:
        """The arriving case's place in its own blocks, which turns only on them and on its surgeons' day."""
        surgery_day, case = self.surgery_day, arrival.case
        times = [(own.number, own.gaps, own.untimed) for own in surgery_day.own_blocks(case)]
        if not times:
            return None
        others = [(other.key, room, start) for other, room, start in surgery_day.sharing_a_surgeon(case)]
        state = case.key, arrival.day, *times, *others
        if state not in self._earlier:
            self._earlier[state] = _place_at_home(surgery_day, case, arrival.real_place)
        return self._earlier[state]

    def _may_fit(self, case: Case) -> list[int]:
        """The numbers of the blocks that a waiting case may still fit."""
        if case.key not in self._fitting:
            self._fitting[case.key] = [
                candidate.time.number for candidate in candidates(self.surgery_day, case)
            ]
        return self._fitting[case.key]

    def _assignment(self, case: Case, offer: Offer) -> BlockAssignment:
        open_block = self.surgery_day.block_at(offer.block.room, offer.block.start)
        assert open_block is not None
        return BlockAssignment(case, open_block.number, offer.start)

    def _take_assigned(self, assigner: Assigner, day: int) -> None:
        self.surgery_day = assigner.offers.surgery_day
        for case, offer in assigner.assigned.values():
            self._placed(case, day, offer)

    def _placed(self, case: Case, day: int, offer: Offer) -> None:
        del self.waiting[case.key]
        self._fitting.pop(case.key, None)
        self.assigned[case.key] = self._assignment(case, offer)
        self.queued[case.key] = self.queued[case.key]._replace(placed=day, offer=offer)


def _place_at_home(surgery_day: SurgeryDate, case: Case, real: Place | None) -> BlockAssignment | None:
    """Where the office books a case in its own blocks: as it really did, or else at the first feasible start.

    A guest never gets its real place, which would favour the old policy with hindsight.
    """
    if real:
        in_room = [own for own in surgery_day.own_blocks(case) if own.block.room == real.room]
        for candidate in candidates(surgery_day, case, in_room) if in_room else ():
            if real.start is None or not surgery_day.gives_times(candidate.time):
                return _at_first_start(surgery_day, case, candidate)
            if candidate.allows(real.start):
                return BlockAssignment(case, candidate.time.number, real.start)
    first = first_at_home(surgery_day, case)
    return first and _at_first_start(surgery_day, case, first)


def _at_first_start(surgery_day: SurgeryDate, case: Case, candidate: Candidate) -> BlockAssignment:
    return BlockAssignment(case, candidate.time.number, first_start(surgery_day, candidate))


def mornings(replayed_date: ReplayedDate, bookings: Bookings) -> Iterator[int]:
    """Yield each day within the horizon, and after its morning make that day's changes."""
    changes, horizon = by_day(bookings.changes), replayed_date.surgery_day.hospital.horizon
    for day in range(max([horizon, *changes]), -1, -1):
        if day <= horizon:
            yield day
        for change in changes.get(day, ()):
            replayed_date.change(change)


def replay_date(
    bookings: Bookings,
    hospital: Hospital,
    releases: Releases,
    overrun: int = 0,
    earlier: OfficeBookings | None = None,
) -> ReplayedDate:
    """Replay a date under the hospital's policies, with all advice taken and every ask granted.

    On the day of surgery, a list may run over by `overrun` minutes.
    """
    replayed_date = ReplayedDate(SurgeryDate(hospital, bookings.date, eve=bookings.eve), earlier)
    for day in mornings(replayed_date, bookings):
        if replayed_date.waiting:
            replayed_date.quick_morning(releases, day)
        if replayed_date.waiting and overrun and not day:
            replayed_date.run_over(overrun)
    return replayed_date


def homes_without_guests(bookings: Bookings, hospital: Hospital, releases: Releases) -> dict[str, str | None]:
    """For each case's key, the owner in whose block it fits on arrival if no guest is ever placed."""
    replayed_date = ReplayedDate(SurgeryDate(hospital, bookings.date, eve=bookings.eve))
    for day in mornings(replayed_date, bookings):
        replayed_date.morning_without_guests(releases, day)
    return {
        key: replayed_date.owner_of(key) for key in replayed_date.assigned if key not in replayed_date.queued
    }
