"""The block schedule in scenarios: an owner's blocks with the stored queue, or a history's groups."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import TYPE_CHECKING, Any

from sdssp.advice.worklist import advise_date
from sdssp.common import limits
from sdssp.common.clock import WEEKDAY_NAMES, short_date
from sdssp.common.errors import InputError
from sdssp.common.names import name_key
from sdssp.forecast.queue import Queue, queue_for
from sdssp.hospital.blocks import WeeklyBlock
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital
from sdssp.planner.decide.situation import AsToday, CaseFit, Situation
from sdssp.planner.model.demand import OwnerDemand, daily_keys
from sdssp.planner.model.lengths import USUAL_LENGTHS
from sdssp.planner.model.scenario import Scenario
from sdssp.scheduling.feasible import candidates
from sdssp.scheduling.release import Why
from sdssp.scheduling.schedule import Schedule

if TYPE_CHECKING:  # it loads pandas
    from sdssp.forecast.estimate.group import Group


@dataclass(frozen=True)
class BlockState:
    """A stored block as the Planner takes it: its scenario, and this morning's situation if it has a date."""

    scenario: Scenario
    situation: Situation | None  # on `date`, if one was asked for
    date: date | None
    dates: int  # of history
    queue: Queue | None
    left_out: Counter[str]  # the date's waiting cases that are "own", placed "elsewhere" or "held" by hand

    def without_cases(self) -> "BlockState":
        """The same without its waiting cases, for someone who may not see them."""
        if not self.situation:
            return self
        today = self.situation.today and replace(self.situation.today, fits=())
        return replace(self, situation=replace(self.situation, cases=(), today=today), left_out=Counter())


def block_state(
    schedule: Schedule, when: date | int, owner: str, past_cases: Iterable[Case] = ()
) -> BlockState:
    """The owner's blocks on a date, or its usual ones on a weekday. The date changes only the situation."""
    hospital, surgery = schedule.hospital, when if isinstance(when, date) else None
    weekday = when.weekday() if isinstance(when, date) else when
    year = blocks_in_a_year(hospital, owner, weekday, schedule.today)
    if surgery:
        blocks = [open_block.block for open_block in schedule.on(surgery).surgery_day.blocks_of(owner)]
    else:
        blocks = max(year, key=lambda own: _like(own, year), default=[])
    if not blocks:
        named = short_date(surgery) if surgery else f"coming {WEEKDAY_NAMES[weekday]}s"
        raise InputError(f"{owner or 'Nobody'} has no block on {named}. Choose another block.")
    demand, queue = schedule.demand.of(owner, weekday), queue_for(hospital, owner, past_cases)
    scenario = _scenario(hospital, blocks, demand, queue, max(1, _like(blocks, year)))
    situation, left_out = None, Counter[str]()
    if surgery:
        day = schedule.on(surgery).day
        by_date = hospital.policy_of(owner).rule == "release date" or demand is None or day > demand.days
        situation, left_out = _situation(schedule, surgery, blocks, min(day, scenario.days), by_date)
    return BlockState(scenario, situation, surgery, demand.dates if demand else 0, queue, left_out)


def blocks_in_a_year(hospital: Hospital, owner: str, weekday: int, today: date) -> list[list[WeeklyBlock]]:
    """The owner's blocks on each such weekday of the coming 52 weeks on which it has any."""
    days = (today + timedelta((weekday - today.weekday()) % 7 + 7 * week) for week in range(52))
    owned = (
        [block for block in hospital.blocks_on(day) if name_key(block.owner) == name_key(owner)]
        for day in days
    )
    return [blocks for blocks in owned if blocks]


def _like(blocks: list[WeeklyBlock], year: list[list[WeeklyBlock]]) -> int:
    """The dates on which a scenario would be the same."""

    def terms(own: list[WeeklyBlock]) -> tuple[int, int]:
        return sum(block.minutes for block in own), min(block.release_day for block in own)

    return list(map(terms, year)).count(terms(blocks))


def _scenario(
    hospital: Hospital, blocks: list[WeeklyBlock], demand: OwnerDemand | None, queue: Queue | None, dates: int
) -> Scenario:
    owner, days = blocks[0].owner, hospital.horizon
    policy = hospital.policy_of(owner)
    room = (demand or OwnerDemand(lengths=USUAL_LENGTHS)).over(days).room_keys() | {
        "name": owner,
        "owner": owner,
        "block_minutes": sum(block.minutes for block in blocks),
        "blocking_cost": policy.ratio * limits.DEFAULT_DEFERRAL_COST,
        "idle_cost": limits.DEFAULT_IDLE_COST,
        "release_day": min(days, *(block.release_day for block in blocks)),
        "protect_until": policy.protect_until,
        "guard": policy.guard,
    }
    assumed = {"secondary_rate": limits.DEFAULT_SECONDARY_RATE, "secondary_assumed": True}
    return Scenario.from_dict(
        {
            "name": f"{owner}, {WEEKDAY_NAMES[blocks[0].weekday]}s"[-limits.MAX_NAME_LENGTH :],
            "days_before": list(range(days, 0, -1)),
            **(daily_keys("secondary", queue.daily) if queue else assumed),
            "secondary_lengths": (queue and queue.lengths) or USUAL_LENGTHS,
            "deferral_cost": limits.DEFAULT_DEFERRAL_COST,
            "unit": "minutes",
            "turnover_minutes": hospital.slots_of(blocks[0]).turnover,
            "last_decision_day": hospital.last_decision_day,
            "dates_a_year": dates,
            "rooms": [room],
        }
    )


def _situation(
    schedule: Schedule, surgery: date, blocks: list[WeeklyBlock], day: int, by_date: bool
) -> tuple[Situation, Counter[str]]:
    """Steps through Today's advice, to see each case against these blocks as they stand at its turn."""
    offers, slot = schedule.on(surgery).copy(), schedule.hospital.slots.minutes
    first_release = min(block.release_day for block in blocks)
    minutes, fits, left_out, given = list[float](), list[CaseFit](), Counter[str](), 0
    for advice in advise_date(schedule, surgery)[0]:
        case, block = advice.case, advice.offer.block if advice.offer and advice.room else None
        needs = offers.surgery_day.minutes_for(case, (block or blocks[0]).room)
        ours = offers.surgery_day.blocks_of(blocks[0].owner)
        if advice.why in (Why.HELD, Why.ASKED, Why.UNCLEAR_STATUS):
            left_out["held"] += 1
        elif block and (block not in blocks or advice.why == Why.OWN_BLOCK):
            left_out["own" if block in blocks else "elsewhere"] += 1
        else:
            open = sum(open_block.open for open_block in ours)
            allowed = [
                open_block for open_block in ours if not offers.is_refused(open_block.block, offers.day)
            ]
            fitting = [
                candidate.time.block.release_day
                for candidate in candidates(offers.surgery_day, case, allowed)
            ]
            release_day = max(fitting, default=first_release)
            minutes.append(case.minutes)
            fits.append(
                CaseFit(
                    ruled_out=not fitting and needs <= open,
                    release_day=release_day if release_day != first_release else None,
                    odd_minutes=sum(open_block.open % slot for open_block in ours) // slot * slot,
                )
            )
            given += needs if block else 0
        if block and advice.offer:
            offers.take(case, advice.offer)
    ours = offers.surgery_day.blocks_of(blocks[0].owner)
    # The owner's own waiting cases stay placed. The listed ones are the Planner's to place again.
    open, lent = (
        sum(open_block.open for open_block in ours) + given,
        sum(open_block.lent for open_block in ours) - given,
    )
    lent = min(lent, sum(block.minutes for block in blocks))
    today = AsToday(by_date, tuple(fits), schedule.hospital.is_away(blocks[0].owner, surgery))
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
                keys["capacity"] = hospital.slots_of(owned[0]).cases_in(minutes, group.minutes.mean())
            return keys
    return {}


def as_scheduled(scenario: Scenario, hospital: Hospital | None, groups: Sequence["Group"]) -> Scenario:
    """The scenario of these groups, with each room as the block schedule has it."""
    rooms = scenario.to_dict()["rooms"]
    for room, group in zip(rooms, groups, strict=True):
        if keys := hospital and scheduled_keys(hospital, group):
            room |= keys | {"release_day": min(keys["release_day"], scenario.days)}
    return scenario.changed(rooms=rooms)
