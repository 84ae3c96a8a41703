"""The block schedule in scenarios: an owner's blocks on one date, or the blocks of a history's groups."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import TYPE_CHECKING, Any

from sdssp.engine.decision import AsToday, CaseFit, Situation
from sdssp.model import limits
from sdssp.model.demand import OwnerDemand
from sdssp.model.errors import InputError
from sdssp.model.lengths import USUAL_LENGTHS
from sdssp.model.names import name_key
from sdssp.model.scenario import Scenario
from sdssp.model.times import short_date
from sdssp.schedule.blocks import WeeklyBlock
from sdssp.schedule.feasible import places
from sdssp.schedule.hospital import Hospital
from sdssp.schedule.morning import Schedule
from sdssp.schedule.release import Why
from sdssp.schedule.worklist import advise_date

if TYPE_CHECKING:  # it loads pandas
    from sdssp.demand.group import Group


@dataclass(frozen=True)
class BlockState:
    scenario: Scenario
    situation: Situation
    dates: int  # of history
    left_out: Counter[str]  # the date's waiting cases that are "own", placed "elsewhere" or "held" by hand

    def without_cases(self) -> "BlockState":
        today = self.situation.today and replace(self.situation.today, fits=())
        return replace(self, situation=replace(self.situation, cases=(), today=today), left_out=Counter())


def block_state(schedule: Schedule, surgery: date, owner: str) -> BlockState:
    hospital, offers = schedule.hospital, schedule.on(surgery)
    blocks = [each.block for each in offers.rooms.blocks_of(owner)]
    if not blocks:
        raise InputError(f"{owner or 'Nobody'} has no block on {short_date(surgery)}. Choose another block.")
    policy, demand = hospital.policy_of(owner), schedule.demand.of(owner, surgery.weekday())
    release_day = min(block.release_day for block in blocks)
    usual_days = min(limits.DEFAULT_HORIZON, demand.days if demand else hospital.horizon)
    days = min(hospital.horizon, max(offers.day, release_day, usual_days))
    room = (demand or OwnerDemand(lengths=USUAL_LENGTHS)).over(days).room_keys() | {
        "name": blocks[0].owner,
        "owner": blocks[0].owner,
        "block_minutes": sum(block.minutes for block in blocks),
        "blocking_cost": policy.ratio * limits.DEFAULT_DEFERRAL_COST,
        "idle_cost": limits.DEFAULT_IDLE_COST,
        "release_day": min(release_day, days),
        "protect_until": policy.protect_until,
        "guard": policy.guard,
    }
    scenario = Scenario.from_dict(
        {
            "name": f"{room['name']}, {short_date(surgery)}"[-limits.MAX_NAME_LENGTH :],
            "days_before": list(range(days, 0, -1)),
            "secondary_rate": limits.DEFAULT_SECONDARY_RATE,
            "secondary_assumed": True,
            "secondary_lengths": USUAL_LENGTHS,
            "deferral_cost": limits.DEFAULT_DEFERRAL_COST,
            "unit": "minutes",
            "turnover_minutes": hospital.slots.turnover,
            "last_decision_day": hospital.last_decision_day,
            "rooms": [room],
        }
    )
    by_date = policy.rule == "release date" or demand is None or offers.day > demand.days
    situation, left_out = _situation(schedule, surgery, blocks, min(offers.day, days), by_date)
    return BlockState(scenario, situation, demand.dates if demand else 0, left_out)


def _situation(
    schedule: Schedule, surgery: date, blocks: list[WeeklyBlock], day: int, by_date: bool
) -> tuple[Situation, Counter[str]]:
    """Steps through Today's advice, to see each case against these blocks as they stand at its turn."""
    offers, slot = schedule.on(surgery).copy(), schedule.hospital.slots.minutes
    first_release = min(block.release_day for block in blocks)
    minutes, fits, left_out, given = list[float](), list[CaseFit](), Counter[str](), 0
    for advice in advise_date(schedule, surgery)[0]:
        case, block = advice.case, advice.offer.block if advice.offer and advice.room else None
        needs, ours = offers.rooms.needs(case), offers.rooms.blocks_of(blocks[0].owner)
        if advice.why in (Why.HELD, Why.UNCLEAR_STATUS):
            left_out["held"] += 1
        elif block and (block not in blocks or advice.why == Why.OWN_BLOCK):
            left_out["own" if block in blocks else "elsewhere"] += 1
        else:
            open = sum(each.open for each in ours)
            allowed = [each for each in ours if not offers.is_refused(each.block, offers.day)]
            fitting = [place.time.block.release_day for place in places(offers.rooms, case, allowed)]
            release_day = max(fitting, default=first_release)
            minutes.append(case.minutes)
            fits.append(
                CaseFit(
                    ruled_out=not fitting and needs <= open,
                    release_day=release_day if release_day != first_release else None,
                    odd_minutes=sum(each.open % slot for each in ours) // slot * slot,
                )
            )
            given += needs if block else 0
        if block and advice.offer:
            offers.take(case, advice.offer)
    ours = offers.rooms.blocks_of(blocks[0].owner)
    # The owner's own waiting cases stay placed. The listed ones are the Planner's to place again.
    open, lent = sum(each.open for each in ours) + given, sum(each.lent for each in ours) - given
    lent = min(lent, sum(block.minutes for block in blocks))
    today = AsToday(by_date, tuple(fits))
    return Situation(day, [open], cases=tuple(minutes), lent=[lent], today=today), left_out


def scheduled_keys(hospital: Hospital, group: "Group") -> dict[str, Any]:
    """A room's keys from the blocks that the group's service had on its latest date with any."""
    if group.labels.keys() - {"weekday"} != {"service"}:
        return {}
    owner = name_key(group.labels["service"])
    owned = [
        block for block in hospital.blocks_in_force if block.has_owner and name_key(block.owner) == owner
    ]
    for day in group.dates[::-1].tolist():
        if blocks := [block for block in owned if block.runs_on(day)]:
            minutes = sum(block.minutes for block in blocks)
            keys = {"owner": blocks[0].owner, "block_minutes": minutes, "release_day": blocks[0].release_day}
            if len(group.minutes):
                keys["capacity"] = hospital.slots.cases_in(minutes, group.minutes.mean())
            return keys
    return {}


def as_scheduled(scenario: Scenario, hospital: Hospital | None, groups: Sequence["Group"]) -> Scenario:
    """The scenario of these groups, with each room as the block schedule has it."""
    rooms = scenario.to_dict()["rooms"]
    for room, group in zip(rooms, groups, strict=True):
        if keys := hospital and scheduled_keys(hospital, group):
            room |= keys | {"release_day": min(keys["release_day"], scenario.days)}
    return scenario.changed(rooms=rooms)
