"""Which of a case's feasible places are on offer under the owners' policies, and which is best."""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import count

from sdssp.hospital.blocks import WeeklyBlock
from sdssp.hospital.case import Case
from sdssp.planner.rule.release import Ground, OwnersTime, ReleaseRule
from sdssp.scheduling.feasible import Place, places
from sdssp.scheduling.release import Releases, Why
from sdssp.scheduling.surgery_date import OpenBlock, Stay, SurgeryDate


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
    next_to: Stay | None = None  # the surgeon's other case, straight before or after it
    untimed_in: tuple[str, ...] = ()  # other rooms in which the surgeon is, where a start time is lacking
    made_way: bool = False  # not its first choice, which a later case needs

    def is_as_good_as(self, seen: "Offer") -> bool:
        """On offer, and with nobody to ask who was not asked."""
        return self.offered and self.ask in (None, seen.ask)

    def given_to(self, case: Case, today: datetime.date) -> Case:
        return case.accepted(self.date, self.block.room, self.block.start, self.start, today)


class Offers:
    """The choice among one date's blocks on the morning `day` working days before it."""

    def __init__(self, rooms: SurgeryDate, releases: Releases, day: int) -> None:
        self.rooms, self.releases, self.day = rooms, releases, day
        self._slots = rooms.hospital.slots

    def copy(self, rooms: SurgeryDate | None = None) -> "Offers":
        """With `rooms`, for the same date with other cases."""
        return Offers(rooms or self.rooms.copy(), self.releases, self.day)

    def best(self, case: Case, among: Iterable[OpenBlock] | None = None) -> Offer | None:
        """The best place that is on offer."""
        place = next(self.ranked(case, among, offered_only=True), None)
        return place and self.describe(place, case)

    def every(self, case: Case) -> list[Offer]:
        """For a manager who wants another room: all feasible blocks, those on offer first."""
        offers = [self.describe(place, case) for place in self.ranked(case)]
        return sorted(offers, key=lambda offer: not offer.offered)

    def again(self, case: Case, seen: Offer) -> Offer | None:
        """That block and start as they stand now, if they are still feasible."""
        same = [each for each in self.rooms.blocks if each.block == seen.block]
        place = next(iter(places(self.rooms, case, same)), None)
        if (
            place
            and place.allows(seen.start)
            and self.rooms.gives_times(place.time) == (seen.start is not None)
        ):
            return self.describe(place, case, seen.start)
        return None

    def first_opening(self, case: Case) -> tuple[int, Place] | None:
        """The next day before surgery on which a place would be offered, if nothing else books."""
        alike: dict[object, Place] = {}
        for place in places(self.rooms, case):
            alike.setdefault(self._kind(place), place)
        opening = None
        for place in alike.values():
            block, days = place.time.block, range(opening[0] + 1 if opening else 0, self.day)
            if self.is_refused(block, self.day):
                days = range(days.start, min(days.stop, block.release_day + 1))
            if block.has_owner and not self.rooms.is_own(block, case):
                rule, time, length = self._state(place.time, case)
                day = rule.first_offer(days, block.release_day, time, length)
            else:
                day = max(days, default=None)
            opening = opening if day is None else (day, place)
        return opening

    def take(self, case: Case, offer: Offer) -> None:
        each = self.rooms.block_at(offer.block.room, offer.block.start)
        assert each is not None
        self.rooms.place(case, each.number, offer.start)

    def ranked(
        self, case: Case, among: Iterable[OpenBlock] | None = None, offered_only: bool = False
    ) -> Iterator[Place]:
        """The feasible blocks in order of preference."""
        hospital = self.rooms.hospital
        ranks = dict[str | None, int](zip(hospital.owners_of(case), count()))
        suitability, risks = hospital.rooms_for(case), dict[str, float]()
        surgeons_rooms = {stay.room for stay in self.rooms.stays_of(case.surgeon)}

        def tier(place: Place) -> tuple[int, float, bool, bool]:
            block = place.time.block
            own = ranks.get(block.owner_key, len(ranks))
            alone = block.room not in surgeons_rooms or not any(self._beside_surgeon(place, case))
            return own, suitability[block.room].scarcity, alone, block.has_owner

        def within_tier(place: Place) -> tuple[float, bool, int]:
            each = place.time
            if (owner := each.block.owner) not in risks:
                risks[owner] = round(self._risk(each, case), 9)
            return risks[owner], self.is_early(each.block, case), each.open

        # Risks take long to work out, so a tier's are looked at only when it is reached.
        tiers = defaultdict(list)
        for place in places(self.rooms, case, among):
            tiers[tier(place)].append(place)
        for _, tied in sorted(tiers.items()):
            if offered_only and not any(self.on_offer(tied, case, self.day)):
                continue
            tied = sorted(tied, key=within_tier) if len(tied) > 1 else tied
            yield from self.on_offer(tied, case, self.day) if offered_only else tied

    def on_offer(self, found: Iterable[Place], case: Case, day: int) -> Iterator[Place]:
        offered: dict[object, bool] = {}
        for place in found:
            if (kind := self._kind(place)) not in offered:
                offered[kind] = self.is_offered(place.time, case, day)
            if offered[kind]:
                yield place

    def verdict(self, each: OpenBlock, case: Case, day: int) -> tuple[bool, Why]:
        block = each.block
        if not block.has_owner:
            return True, Why.UNOWNED
        if self.rooms.is_own(block, case):
            return True, Why.OWN_BLOCK
        if self.is_refused(block, day):
            return False, Why.REFUSED
        rule, time, length = self._state(each, case)
        offered, ground = rule.verdict(day, block.release_day, time, length)
        return offered, Why(ground)

    def is_offered(self, each: OpenBlock, case: Case, day: int) -> bool:
        """The verdict without its reason, which is quicker."""
        block = each.block
        if not block.has_owner or self.rooms.is_own(block, case):
            return True
        if self.is_refused(block, day):
            return False
        if fixed := self.rule(block.owner).by_calendar(day, block.release_day):
            return fixed[0]
        rule, time, length = self._state(each, case)
        return rule.offers(day, block.release_day, time, length)

    def _kind(self, place: Place) -> object:
        """Places of one kind get the same verdict, since an owner's blocks share their rule."""
        block = place.time.block
        return block.owner, block.release_day, self.rooms.hospital.is_kept(self.rooms.date, block)

    def is_refused(self, block: WeeklyBlock, day: int) -> bool:
        """Its owner has said no, which holds until the release day."""
        return day > block.release_day and self.rooms.hospital.is_kept(self.rooms.date, block)

    def is_early(self, block: WeeklyBlock, case: Case) -> bool:
        return self.day > block.release_day and block.has_owner and not self.rooms.is_own(block, case)

    def must_ask(self, block: WeeklyBlock, case: Case) -> bool:
        return self.is_early(block, case) and self.rooms.hospital.must_ask(block.owner)

    def starts(self, place: Place, case: Case) -> list[int | None]:
        """The starts that leave no sliver unless the surgeon's day demands it, the best first."""
        if not self.rooms.gives_times(place.time):
            return [None]
        each, needs = place.time, self.rooms.needs(case)
        beside = [start for start, _ in self._beside_surgeon(place, case)]
        edges = [start for first, end in place.starts for start in (first, end - 1)]
        if self.is_early(each.block, case):  # the owner keeps the first start
            return list(dict.fromkeys([*beside, *reversed(edges)]))

        def waste(start: int) -> tuple[bool, int, int]:
            first, end = next(gap for gap in each.gaps if gap[0] <= start < gap[1])
            return start not in (first, end - needs), end - first, start

        return list(dict.fromkeys([*beside, *sorted(edges, key=waste)]))

    def describe(self, place: Place, case: Case, start: int | None = None) -> Offer:
        """At the best start, unless one is given."""
        each, block, chance = place.time, place.time.block, None
        start = self.starts(place, case)[0] if start is None else start
        offered, why = self.verdict(each, case, self.day)
        if isinstance(why.value, Ground):
            rule, time, length = self._state(each, case)
            chance = rule.chance(self.day, time, length, why.value)
        stays = self.rooms.stays_of(case.surgeon)
        untimed = {stay.room for stay in stays if None in (stay.start, start)} - {block.room}
        return Offer(
            self.rooms.date,
            block,
            start,
            self.rooms.needs(case),
            each.open,
            offered,
            why,
            chance,
            early=self.is_early(block, case),
            ask=block.owner if self.must_ask(block, case) else None,
            next_to=dict(self._beside_surgeon(place, case)).get(start) if start is not None else None,
            untimed_in=tuple(sorted(untimed)),
        )

    def rule(self, owner: str) -> ReleaseRule:
        return self.releases.of(self.rooms, owner)

    def time_of(self, owner: str) -> OwnersTime:
        open_slots, lent = 0, 0
        for each in self.rooms.blocks_of(owner):
            open_slots += each.open // self._slots.minutes
            lent += each.lent
        return OwnersTime(open_slots, lent // self._slots.minutes)

    def _beside_surgeon(self, place: Place, case: Case) -> Iterator[tuple[int, Stay]]:
        """The starts straight after, or else straight before, another of the surgeon's cases in that room."""
        rooms, block = self.rooms, place.time.block
        stays = [stay for stay in rooms.stays_of(case.surgeon) if stay.room == block.room]
        if not stays:
            return
        if not rooms.gives_times(place.time):
            yield block.start, stays[0]
            return
        after = [(stay.start + rooms.needs(stay.case), stay) for stay in stays if stay.start is not None]
        before = [(stay.start - rooms.needs(case), stay) for stay in stays if stay.start is not None]
        for start, stay in after + before:
            if place.allows(start) and not (start == block.start and self.is_early(block, case)):
                yield start, stay

    def _state(self, each: OpenBlock, case: Case) -> tuple[ReleaseRule, OwnersTime, int]:
        time = self.time_of(each.block.owner)
        # A case can fit in minutes though it rounds to one slot more than is open.
        return self.rule(each.block.owner), time, min(self._slots.for_case(case.minutes), time.open)

    def _risk(self, each: OpenBlock, case: Case) -> float:
        """The rise in the owner's displaced time. Without a history, it is taken as an even chance."""
        if self.day == 0 or not each.block.has_owner or self.rooms.is_own(each.block, case):
            return 0
        rule, time, length = self._state(each, case)
        risk = rule.risk(self.day, time, length)
        return length / 2 if risk is None else risk / rule.block.blocking_cost[self.day]
