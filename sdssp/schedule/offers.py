"""The blocks that could take a waiting case, best first."""

from collections.abc import Iterator
from dataclasses import dataclass

from sdssp.cases.case import Case
from sdssp.engine.release import Ground, OwnersTime, ReleaseRule
from sdssp.model.names import name_key
from sdssp.schedule.blocks import WeeklyBlock
from sdssp.schedule.release import Releases, Why
from sdssp.schedule.rooms import OpenBlock, SurgeryDate


@dataclass(frozen=True)
class Offer:
    """A block in which a case fits, as it stood when the advice was given."""

    block: WeeklyBlock
    start: int | None
    open_minutes: int
    offered: bool
    why: Why
    chance: float | None = None  # that the owner will need the time
    early: bool = False  # ahead of the owner's release date
    surgeon_also_in: tuple[str, ...] = ()


class Offers:
    """The choice among one date's blocks on the morning `day` working days before it."""

    def __init__(self, rooms: SurgeryDate, releases: Releases, day: int) -> None:
        self.rooms, self.releases, self.day = rooms, releases, day
        self._slots = rooms.hospital.slots
        self._rules: dict[str, ReleaseRule] = {}

    def copy(self) -> "Offers":
        twin = Offers(self.rooms.copy(), self.releases, self.day)
        twin._rules = self._rules
        return twin

    def own(self, case: Case) -> OpenBlock | None:
        needs = self.rooms.needs(case)
        return next((each for each in self._own_tightest_first(case) if needs <= each.longest), None)

    def ranked(self, case: Case) -> list[OpenBlock]:
        """Time with no owner, then the time that its owner is least likely to miss, then the tightest fit."""
        with_surgeon = self.rooms.surgeons.get(name_key(case.surgeon), ())
        risks: dict[str, float] = {}

        def rank(each: OpenBlock) -> tuple[bool, float, bool, bool, int]:
            block = each.block
            if block.owner not in risks:
                risks[block.owner] = round(self._risk(each, case), 9) if block.has_owner else 0
            early = block.has_owner and self.day > block.release_day
            return block.has_owner, risks[block.owner], block.room not in with_surgeon, early, each.open

        return sorted(self.rooms.fitting(case), key=rank)

    def verdict(self, each: OpenBlock, case: Case, day: int) -> tuple[bool, Why]:
        if not each.block.has_owner:
            return True, Why.UNOWNED
        rule, time, length = self._state(each, case)
        offered, ground = rule.verdict(day, each.block.release_day, time, length)
        return offered, Why(ground)

    def first_offered(self, blocks: list[OpenBlock], case: Case, day: int) -> OpenBlock | None:
        refused = set()  # an owner's blocks get one verdict
        for each in blocks:
            if (owner := (each.block.owner, each.block.release_day)) not in refused:
                if self.verdict(each, case, day)[0]:
                    return each
                refused.add(owner)
        return None

    def describe(self, each: OpenBlock, case: Case) -> Offer:
        block, chance = each.block, None
        if any(each is own for own in self.rooms.own_blocks(case)):
            offered, why = True, Why.OWN_BLOCK
        else:
            offered, why = self.verdict(each, case, self.day)
        is_guest = block.has_owner and why != Why.OWN_BLOCK
        if is_guest:
            rule, time, length = self._state(each, case)
            chance = rule.chance(self.day, time, length, Ground(why.value))
        early = is_guest and self.day > block.release_day
        elsewhere = tuple(self.rooms.other_rooms_of_surgeon(case, block.room))
        return Offer(
            block, self.rooms.start_in(each, case), each.open, offered, why, chance, early, elsewhere
        )

    def every(self, case: Case) -> Iterator[Offer]:
        """For a manager who wants another room: all in which the case fits, reserved or not."""
        offers = [self.describe(each, case) for each in self.ranked(case)]
        yield from sorted(offers, key=lambda offer: (offer.why != Why.OWN_BLOCK, not offer.offered))

    def take(self, each: OpenBlock, case: Case) -> None:
        self.rooms.place(case, each, self.rooms.start_in(each, case))

    def rule(self, owner: str) -> ReleaseRule:
        if owner not in self._rules:
            self._rules[owner] = self.releases.of([each.block for each in self.rooms.owners[name_key(owner)]])
        return self._rules[owner]

    def time_of(self, owner: str) -> OwnersTime:
        open_slots, lent = 0, 0
        for each in self.rooms.owners[name_key(owner)]:
            open_slots += each.open // self._slots.minutes
            lent += each.lent
        return OwnersTime(open_slots, lent // self._slots.minutes)

    def _state(self, each: OpenBlock, case: Case) -> tuple[ReleaseRule, OwnersTime, int]:
        time = self.time_of(each.block.owner)
        # A case can fit in minutes though it rounds to one slot more than is open.
        return self.rule(each.block.owner), time, min(self._slots.for_case(case.minutes), time.open)

    def _risk(self, each: OpenBlock, case: Case) -> float:
        """The rise in the owner's blocked time. Without a history, it is taken as an even chance."""
        if self.day == 0:
            return 0
        rule, time, length = self._state(each, case)
        risk = rule.risk(self.day, time, length)
        return length / 2 if risk is None else risk / rule.block.blocking_cost[self.day]

    def _own_tightest_first(self, case: Case) -> list[OpenBlock]:
        surgeon = name_key(case.surgeon)
        return sorted(
            self.rooms.own_blocks(case), key=lambda each: (name_key(each.block.owner) != surgeon, each.open)
        )
