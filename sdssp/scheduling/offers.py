"""Which of a case's feasible places are on offer under the owners' policies, and which is best."""

import datetime
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby

from sdssp.common.clock import rough_clock
from sdssp.forecast.lengths.model import Lengths
from sdssp.hospital.blocks import WeeklyBlock
from sdssp.hospital.case import Case
from sdssp.hospital.doubt import Doubt, DoubtKind
from sdssp.planner.rule.release import Ground, OwnersTime, ReleaseRule
from sdssp.scheduling.cautions import Cautions, DateDoubts, are_known
from sdssp.scheduling.feasible import Candidate, candidates
from sdssp.scheduling.release import Releases, Why
from sdssp.scheduling.running import Outlook, Running
from sdssp.scheduling.surgery_date import Assignment, OpenBlock, SurgeryDate


@dataclass(frozen=True)
class Offer:
    """A feasible place for a case, as it stood when it was shown."""

    date: datetime.date
    block: WeeklyBlock
    start: int | None
    minutes: int  # that the case takes, turnover included
    open_minutes: int
    offered: bool
    why: Why
    chance: float | None = None  # that the owner will need the time
    early: bool = False  # ahead of the owner's release day
    ask: str | None = None  # the owner, if it must be asked first
    next_to: Assignment | None = None  # the surgeon's other case, straight before or after it
    untimed_in: tuple[str, ...] = ()  # other rooms in which the surgeon is, where a start time is lacking
    made_way: bool = False  # not its first choice, which a later case needs
    cautions: Cautions = ()  # the doubts on which it rests
    delay: int = 0  # the minutes by which it should really start late, unless they are few
    takes_advised: int = 0  # in a search: the waiting cases that would lose the place advised for them
    site: str = ""  # of the room, in a hospital of several

    @property
    def is_released(self) -> bool:
        """It is another owner's time, past its release day."""
        return not self.early and self.why not in (Why.OWN_BLOCK, Why.UNOWNED, Why.PROTECTED)

    @property
    def is_held_by_choice(self) -> bool:
        """It is released, but the thresholds advise holding it for its owner."""
        return self.is_released and not self.offered

    @property
    def is_sure(self) -> bool:
        """It needs nobody's consent, and rests on no doubt."""
        return not (self.ask or self.cautions)

    def is_as_good_as(self, seen: "Offer") -> bool:
        """On offer, with nobody to ask who was not asked, and no caution that was not shown."""
        return self.offered and self.ask in (None, seen.ask) and are_known(self.cautions, seen.cautions)

    def without_case_ids(self) -> "Offer":
        """For someone who may not see cases: its cautions name none."""
        hidden = [
            doubt._replace(case_key="other", case_id="") if doubt.case_key else doubt
            for doubt in self.cautions
        ]
        return replace(self, cautions=tuple(hidden))

    def given_to(self, case: Case, today: datetime.date) -> Case:
        """The case, accepted in this place."""
        return case.accepted(self.date, self.block.room, self.block.start, self.start, today)


def untimed_rooms(surgery_day: SurgeryDate, case: Case, room: str, start: int | None) -> tuple[str, ...]:
    """The other rooms of the case's surgeons, where a start is lacking and so the times are unchecked."""
    rooms = set()
    for other in surgery_day.sharing_a_surgeon(case):
        if other.room != room and None in (other.start, start):
            rooms.add(other.room)
    return tuple(sorted(rooms))


class Offers:
    """The choice among one date's blocks on the morning `day` working days before it."""

    def __init__(
        self,
        surgery_day: SurgeryDate,
        releases: Releases,
        day: int,
        doubts: DateDoubts | None = None,
        lengths: Lengths | None = None,
    ) -> None:
        """Without `doubts` and `lengths`, as in a replay, no place gets a caution."""
        self.doubts = doubts
        self.running = Running(surgery_day, lengths) if lengths and lengths.cases else None
        self.surgery_day, self.releases, self.day = surgery_day, releases, day
        # By owner, for as long as the date has that revision. Every verdict and risk starts from these.
        self._states: dict[str, tuple[int, ReleaseRule, OwnersTime]] = {}

    def copy(self, surgery_day: SurgeryDate | None = None) -> "Offers":
        """A copy to place cases in. With `surgery_day`, it is of the same date with other cases."""
        lengths = self.running.lengths if self.running else None
        return Offers(surgery_day or self.surgery_day.copy(), self.releases, self.day, self.doubts, lengths)

    def best(self, case: Case, among: Iterable[OpenBlock] | None = None) -> Offer | None:
        """The best place that is on offer."""
        candidate = next(self.ranked(case, among, offered_only=True), None)
        return candidate and self.describe(candidate, case)

    def every(self, case: Case) -> list[Offer]:
        """All feasible places, those on offer first, for a manager who wants another room."""
        offers = [self.describe(candidate, case) for candidate in self.ranked(case)]
        return sorted(offers, key=lambda offer: not offer.offered)

    def again(self, case: Case, seen: Offer) -> Offer | None:
        """That block and start as they stand now, if they are still feasible."""
        same = [open_block for open_block in self.surgery_day.blocks if open_block.block == seen.block]
        for candidate in candidates(self.surgery_day, case, same):
            is_timed = self.surgery_day.gives_times(candidate.time)
            if candidate.allows(seen.start) and is_timed == (seen.start is not None):
                return self.describe(candidate, case, seen.start)
        return None

    def first_opening(self, case: Case) -> tuple[int, Candidate] | None:
        """The next day before surgery on which a place would be offered if nothing else books, and where."""
        of_kind: dict[object, Candidate] = {}
        for candidate in candidates(self.surgery_day, case):
            of_kind.setdefault(self._kind(candidate, case), candidate)
        opening = None
        for candidate in of_kind.values():
            # Days count down to surgery, so only a higher one is sooner than the best so far.
            lowest = opening[0] + 1 if opening else 0
            day = self._opening_day(candidate.time, case, lowest)
            if day is not None:
                opening = day, candidate
        return opening

    def _opening_day(self, open_block: OpenBlock, case: Case, lowest: int) -> int | None:
        """The first day after today on which the block would be offered, if that is `lowest` or more."""
        block = open_block.block
        days = range(lowest, block.release_day + 1 if self.is_refused(block, self.day) else self.day)
        if not days or not block.has_owner or self.surgery_day.is_own(block, case):
            return max(days, default=None)
        rule, time, length = self._state(open_block, case)
        return rule.first_offer(days, block.release_day, time, length)

    def take(self, case: Case, offer: Offer) -> None:
        """Give the case that place."""
        open_block = self.surgery_day.block_at(offer.block.room, offer.block.start)
        assert open_block is not None
        self.surgery_day.place(case, open_block.number, offer.start)

    def ranked(
        self, case: Case, among: Iterable[OpenBlock] | None = None, offered_only: bool = False
    ) -> Iterator[Candidate]:
        """The feasible blocks in order of preference.

        First come the surest, then the case's own, then rooms without scarce equipment that it would leave
        idle, then a start beside its surgeon's other case, then open time, and then the owner's least risk.
        Of equal places, one that should start on time comes first. Those that should overrun come last.
        """
        overrunning = []
        for equals in self._equal_places(case, among, offered_only):
            if self.running is None:
                yield from equals
                continue
            starting_late = []
            for candidate in equals:
                overruns, starts_late = self._drawbacks(candidate, case, self.starts(candidate, case)[0])
                if overruns:
                    overrunning.append(candidate)
                elif starts_late:
                    starting_late.append(candidate)
                else:
                    yield candidate
            yield from starting_late
        yield from overrunning

    def _equal_places(
        self, case: Case, among: Iterable[OpenBlock] | None, offered_only: bool
    ) -> Iterator[Iterable[Candidate]]:
        """The feasible blocks in groups that are as good by booked lengths, each with the fullest first."""
        risks: dict[tuple[str, int], float] = {}  # by owner, and the minutes that the case would take

        def within_tier(candidate: Candidate) -> tuple[float, bool]:
            open_block = candidate.time
            key = open_block.block.owner, self.surgery_day.minutes_for(case, open_block.block.room)
            if key not in risks:
                risks[key] = round(self._risk(open_block, case), 9)
            return risks[key], self.is_early(open_block.block, case)

        # Most cases get a place in the first tiers, so each is looked at only when it is reached.
        for blocks in self._tiers(case, self.surgery_day.blocks if among is None else among):
            if offered_only:
                blocks = [open_block for open_block in blocks if not self._is_shut(open_block.block, case)]
            tied = candidates(self.surgery_day, case, blocks) if blocks else []
            if offered_only and not any(self.on_offer(tied, case, self.day)):
                continue
            if len(tied) == 1:
                yield tied
                continue
            tied.sort(key=lambda candidate: (within_tier(candidate), candidate.time.open))
            in_order = self.on_offer(tied, case, self.day) if offered_only else tied
            for _, equals in groupby(in_order, within_tier):
                yield equals

    def _tiers(self, case: Case, among: Iterable[OpenBlock]) -> list[list[OpenBlock]]:
        """The blocks in groups that differ only in their owners' risk, the best group first."""
        surgery_day, hospital = self.surgery_day, self.surgery_day.hospital
        blocks = [open_block for open_block in among if case.minutes <= open_block.longest]
        if len(blocks) < 2:
            return [blocks] if blocks else []
        beside, doubts = set(), {}
        rooms = {assignment.room for assignment in surgery_day.assignments_of(case.surgeon)}
        if rooms:
            in_rooms = [open_block for open_block in blocks if open_block.block.room in rooms]
            for candidate in candidates(surgery_day, case, in_rooms):
                if any(self._beside_surgeon(candidate, case)):
                    beside.add(candidate.time.number)
        if self.doubts and self.doubts.tell_places_apart:
            for candidate in candidates(surgery_day, case, blocks):
                cautions = self.cautions(case, candidate.time.block.room, self.starts(candidate, case)[0])
                doubts[candidate.time.number] = len(cautions)

        owners, suitability = hospital.owners_of(case), hospital.rooms_for(case)
        tiers = defaultdict(list)
        for open_block in blocks:
            number, block = open_block.number, open_block.block
            own = owners.index(block.owner_key) if block.owner_key in owners else len(owners)
            scarcity = suitability[block.room].scarcity
            tiers[doubts.get(number, 0), own, scarcity, number not in beside, block.has_owner].append(
                open_block
            )
        return [tiers[tier] for tier in sorted(tiers)]

    def on_offer(self, found: Iterable[Candidate], case: Case, day: int) -> Iterator[Candidate]:
        """Those of the feasible places that are offered `day` working days before surgery."""
        offered: dict[object, bool] = {}
        for candidate in found:
            kind = self._kind(candidate, case)
            if kind not in offered:
                offered[kind] = self.is_offered(candidate.time, case, day)
            if offered[kind]:
                yield candidate

    def verdict(self, open_block: OpenBlock, case: Case, day: int) -> tuple[bool, Why]:
        """Whether the block's time is offered to the case on that day, and why."""
        block = open_block.block
        if not block.has_owner:
            return True, Why.UNOWNED
        if self.surgery_day.is_own(block, case):
            return True, Why.OWN_BLOCK
        if self.is_refused(block, day):
            return False, Why.REFUSED
        rule, time, length = self._state(open_block, case)
        offered, ground = rule.verdict(day, block.release_day, time, length)
        return offered, Why(ground)

    def is_offered(self, open_block: OpenBlock, case: Case, day: int) -> bool:
        """The verdict without its reason, which is quicker."""
        block = open_block.block
        if not block.has_owner or self.surgery_day.is_own(block, case):
            return True
        if self.is_refused(block, day):
            return False
        by_calendar = self.rule(block.owner).by_calendar(day, block.release_day)
        if by_calendar:
            return by_calendar[0]
        rule, time, length = self._state(open_block, case)
        return rule.offers(day, block.release_day, time, length)

    def _is_shut(self, block: WeeklyBlock, case: Case) -> bool:
        """Whether the calendar alone keeps the block from the case today, which is quick to tell."""
        if not self.is_early(block, case):
            return False
        by_calendar = self.rule(block.owner).by_calendar(self.day, block.release_day)
        return by_calendar is not None and not by_calendar[0]

    def _kind(self, candidate: Candidate, case: Case) -> object:
        """Places of one kind get the same verdict: they share an owner's rule, and the case takes as long."""
        block = candidate.time.block
        hospital = self.surgery_day.hospital
        is_refused = bool(hospital.asks) and hospital.owner_refused(self.surgery_day.date, block)
        return block.owner, block.release_day, is_refused, hospital.added_turnover(case, block.room)

    def is_refused(self, block: WeeklyBlock, day: int) -> bool:
        """Whether the block's owner has said no, which holds until the release day."""
        hospital = self.surgery_day.hospital
        if not hospital.asks or day <= block.release_day:
            return False
        return hospital.owner_refused(self.surgery_day.date, block)

    def is_early(self, block: WeeklyBlock, case: Case) -> bool:
        """Whether the case would be a guest ahead of the block's release day."""
        return self.day > block.release_day and block.has_owner and not self.surgery_day.is_own(block, case)

    def must_ask(self, block: WeeklyBlock, case: Case) -> bool:
        """Whether the block's owner must agree before the case has it."""
        return self.is_early(block, case) and self.surgery_day.hospital.must_ask(block.owner)

    def cautions(self, case: Case, room: str, start: int | None) -> Cautions:
        """The doubts on which this room and start would rest."""
        doubts = self.doubts.about_place(self.surgery_day, case, room, start) if self.doubts else ()
        until = self._outlook(case, room, start).runs_until
        if until is None:
            return doubts
        day = self.surgery_day.date
        return *doubts, Doubt(DoubtKind.OVERRUN, day, day, room, detail=rough_clock(until))

    def _outlook(self, case: Case, room: str, start: int | None) -> Outlook:
        return self.running.outlook(case, room, start) if self.running else Outlook()

    def _drawbacks(self, candidate: Candidate, case: Case, start: int | None) -> tuple[bool, bool]:
        """Whether the place should overrun, and whether it should start late for another surgeon's case."""
        delay, until = self._outlook(case, candidate.time.block.room, start)
        return until is not None, delay > 0 and start not in dict(self._beside_surgeon(candidate, case))

    def starts(self, candidate: Candidate, case: Case) -> list[int | None]:
        """The starts worth giving, the surest and then the best first."""
        starts = self._tidy_starts(candidate, case)
        if self.running and len(starts) > 1 and any(self._drawbacks(candidate, case, starts[0])):
            starts.sort(key=lambda start: self._drawbacks(candidate, case, start))
        if self.doubts and self.doubts.tell_places_apart:
            starts.sort(key=lambda start: len(self.cautions(case, candidate.time.block.room, start)))
        return starts

    def _tidy_starts(self, candidate: Candidate, case: Case) -> list[int | None]:
        """The starts that leave no sliver unless the surgeon's day demands it, the best first."""
        if not self.surgery_day.gives_times(candidate.time):
            return [None]
        open_block = self.surgery_day.time_for(case, candidate.time)
        needs = self.surgery_day.minutes_for(case, open_block.block.room)
        beside = [start for start, _ in self._beside_surgeon(candidate, case)]
        edges = []
        for first, end in candidate.starts:
            edges += [first, end - 1]
        block = open_block.block
        if candidate.time.open < block.minutes and self.surgery_day.hospital.runs_lists(block.room):
            return list(dict.fromkeys([*sorted(beside), *edges]))  # keyed in, it will follow the last case
        if self.is_early(block, case):  # the owner keeps the first start
            return list(dict.fromkeys([*beside, *reversed(edges)]))

        def waste(start: int) -> tuple[bool, int, int]:
            first, end = next(gap for gap in open_block.gaps if gap[0] <= start < gap[1])
            return start not in (first, end - needs), end - first, start

        return list(dict.fromkeys([*beside, *sorted(edges, key=waste)]))

    def describe(self, candidate: Candidate, case: Case, start: int | None = None) -> Offer:
        """The place as an offer, at the best start unless one is given."""
        open_block, block = candidate.time, candidate.time.block
        chance = None
        start = self.starts(candidate, case)[0] if start is None else start
        offered, why = self.verdict(open_block, case, self.day)
        if isinstance(why.value, Ground):
            rule, time, length = self._state(open_block, case)
            chance = rule.chance(self.day, time, length, why.value)
        return Offer(
            self.surgery_day.date,
            block,
            start,
            self.surgery_day.minutes_for(case, block.room),
            open_block.open,
            offered,
            why,
            chance,
            early=self.is_early(block, case),
            ask=block.owner if self.must_ask(block, case) else None,
            next_to=dict(self._beside_surgeon(candidate, case)).get(start) if start is not None else None,
            untimed_in=untimed_rooms(self.surgery_day, case, block.room, start),
            cautions=self.cautions(case, block.room, start),
            delay=self._outlook(case, block.room, start).delay,
            site=self.surgery_day.hospital.site_of(block.room),
        )

    def rule(self, owner: str) -> ReleaseRule:
        """An owner's release rule on this date."""
        return self.releases.of(self.surgery_day, owner)

    def time_of(self, owner: str) -> OwnersTime:
        """The slots of an owner's blocks that are open, and those that are lent."""
        open_slots, lent, slot = 0, 0, self.surgery_day.hospital.slots.minutes
        for open_block in self.surgery_day.blocks_of(owner):
            after = self.releases.turnover_after(open_block.block) if open_block.after else 0
            open_slots += (open_block.open + open_block.past_the_end(after)) // slot
            lent += open_block.lent
        return OwnersTime(open_slots, lent // slot)

    def _beside_surgeon(self, candidate: Candidate, case: Case) -> Iterator[tuple[int, Assignment]]:
        """The starts straight after, or else straight before, another of the surgeon's cases in that room."""
        surgery_day, block = self.surgery_day, candidate.time.block
        in_room = [other for other in surgery_day.assignments_of(case.surgeon) if other.room == block.room]
        if not in_room:
            return
        if not surgery_day.gives_times(candidate.time):
            yield block.start, in_room[0]
            return
        after, before = [], []
        for other in in_room:
            if other.start is not None:
                after.append((other.start + surgery_day.minutes_for(other.case, block.room), other))
                before.append((other.start - surgery_day.minutes_for(case, block.room), other))
        for start, assignment in after + before:
            if candidate.allows(start) and not (start == block.start and self.is_early(block, case)):
                yield start, assignment

    def _state(self, open_block: OpenBlock, case: Case) -> tuple[ReleaseRule, OwnersTime, int]:
        """What the release rule is asked with: the owner's rule, its time, and the case's length in slots."""
        owner, revision = open_block.block.owner, self.surgery_day.revision
        state = self._states.get(owner)
        if state is None or state[0] != revision:
            state = self._states[owner] = revision, self.rule(owner), self.time_of(owner)
        _, rule, time = state
        needs = self.surgery_day.minutes_for(case, open_block.block.room)
        # A case can fit in minutes though it rounds to more slots than are open.
        return rule, time, min(math.ceil(needs / self.surgery_day.hospital.slots.minutes), time.open)

    def _risk(self, open_block: OpenBlock, case: Case) -> float:
        """The rise in the owner's displaced time. Without a history, it is taken as an even chance."""
        if self.day == 0 or not open_block.block.has_owner or self.surgery_day.is_own(open_block.block, case):
            return 0
        rule, time, length = self._state(open_block, case)
        risk = rule.risk(self.day, time, length)
        return length / 2 if risk is None else risk / rule.block.blocking_cost[self.day]
