"""Each owner's release rule, from its policy and its fitted demand."""

from dataclasses import replace
from datetime import date
from enum import Enum
from functools import lru_cache

from sdssp.common import limits
from sdssp.forecast.demand import Demand
from sdssp.hospital.blocks import WeeklyBlock
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.policy import Policy
from sdssp.planner.model.block import Block
from sdssp.planner.model.demand import OwnerDemand
from sdssp.planner.model.lengths import Slots
from sdssp.planner.rule.release import Ground, ReleaseRule
from sdssp.scheduling.surgery_date import SurgeryDate


class Why(Enum):
    """The reason for a piece of advice: the rule's ground, or what made the rule beside the point."""

    LAST_DAY = Ground.LAST_DAY
    PROTECTED = Ground.PROTECTED
    RELEASE_DATE = Ground.RELEASE_DATE
    NO_HISTORY = Ground.NO_HISTORY
    THRESHOLD = Ground.THRESHOLD
    GUARD = Ground.GUARD
    OWN_BLOCK = "own block"
    UNOWNED = "no owner"
    REFUSED = "the owner said no"
    BEYOND_HORIZON = "beyond the horizon"
    ASKED = "its ask awaits an answer"
    HELD = "held by hand"
    UNCLEAR_STATUS = "status not understood"
    MISSING = "missing from the export"
    NO_FIT = "fits nowhere"


class Releases:
    """The rule of every owner, made when first needed."""

    def __init__(self, hospital: Hospital, demand: Demand) -> None:
        self._hospital, self._demand = hospital, demand
        self._made: dict[tuple[str, int, str, int, bool], ReleaseRule] = {}
        self._on_date: dict[tuple[date, str], ReleaseRule] = {}
        self._turnovers_after: dict[tuple[str, str], int] = {}

    def of(self, surgery_day: SurgeryDate, owner: str) -> ReleaseRule:
        """The rule for all of one owner's blocks on one date, which share their thresholds."""
        key = surgery_day.date, owner
        if key not in self._on_date:
            blocks = [open_block.block for open_block in surgery_day.blocks_of(owner)]
            self._on_date[key] = self.of_blocks(blocks, self._hospital.is_away(owner, surgery_day.date))
        return self._on_date[key]

    def turnover_after(self, block: WeeklyBlock) -> int:
        """The minutes past the block's end that are its owner's, if the last turnover may lie there."""
        key = block.room, block.owner
        if key not in self._turnovers_after:
            runs_to_the_end = self._hospital.runs_to_the_end(block.room)
            self._turnovers_after[key] = (
                int(self._hospital.slots_of(block).turnover) if runs_to_the_end else 0
            )
        return self._turnovers_after[key]

    def of_blocks(self, blocks: list[WeeklyBlock], is_away: bool = False) -> ReleaseRule:
        """The rule for one owner's blocks of the weekly schedule, on no date in particular."""
        owner, weekday = blocks[0].owner, blocks[0].weekday
        minutes = sum(block.minutes + self.turnover_after(block) for block in blocks)
        key = owner, weekday, blocks[0].room, minutes, is_away
        if key not in self._made:
            hospital = self._hospital
            demand = self._demand.of(owner, weekday) or OwnerDemand()
            if is_away:  # a surgeon on leave books nothing
                demand = demand.scaled([0.0] * len(demand.daily))
            policy = replace(hospital.policy_of(owner), release_day=None)  # the blocks have that day
            slots = hospital.slots_of(blocks[0])
            self._made[key] = _rule(demand, minutes, policy, slots, hospital.last_decision_day)
        return self._made[key]


@lru_cache(maxsize=1024)
def _rule(demand: OwnerDemand, minutes: int, policy: Policy, slots: Slots, last_day: int) -> ReleaseRule:
    block = Block.of(
        demand,
        slots,
        capacity=slots.in_time(minutes),
        deferral_cost=(0.0, *[limits.DEFAULT_DEFERRAL_COST] * demand.days),
        blocking_cost=(0.0, *[limits.DEFAULT_DEFERRAL_COST * policy.ratio] * demand.days),
        idle_cost=limits.DEFAULT_IDLE_COST,
        protect_until=policy.protect_until,
        guard=policy.guard,
        last_day=last_day,
    )
    return ReleaseRule(block, by_date=policy.rule == "release date")
