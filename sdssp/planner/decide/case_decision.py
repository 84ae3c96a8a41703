"""This morning's decision for a scenario in minutes: which of the listed cases to place."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sdssp.common import limits
from sdssp.common.progress import part, steps
from sdssp.planner import effort
from sdssp.planner.decide.situation import (
    CaseFit,
    Situation,
    check_cases,
    check_morning,
    check_rooms,
)
from sdssp.planner.model.block import Suite
from sdssp.planner.model.scenario import Scenario
from sdssp.planner.rule.packing import fill_rooms
from sdssp.planner.rule.release import Ground, OwnersTime, ReleaseRule
from sdssp.planner.rule.reserve import plan_rooms
from sdssp.planner.size import check_tables


@dataclass(frozen=True)
class CaseAdvice:
    """What to do with one waiting case."""

    minutes: float
    action: str  # "place", "hold" or "no_room"
    room: int | None = None  # where it goes, or for a hold, where it would put least at risk
    chance: float | None = None  # that it would cost that room's owner a case
    ground: Ground | None = None
    # Where there is no room: the rooms that it fitted before the other cases were placed, and whether it
    # fits some open time, but not once both are rounded to slots.
    fitted: tuple[int, ...] = ()
    lost_to_rounding: bool = False


@dataclass(frozen=True)
class CaseDecision:
    """A morning's decision for every listed case."""

    day: int
    names: tuple[str, ...]
    cases: tuple[CaseAdvice, ...]
    minutes_left: tuple[int, ...]
    release_date_places: int | None

    @property
    def place(self) -> list[int]:
        """The number of cases for each room."""
        rooms = [case.room for case in self.cases if case.action == "place"]
        return [rooms.count(room) for room in range(len(self.names))]

    @property
    def placed(self) -> int:
        """The number of cases that get a room."""
        return sum(self.place)

    @property
    def waiting(self) -> int:
        """The number of cases on the queue."""
        return len(self.cases)

    @property
    def likely_needed(self) -> dict[str, float]:
        """The rooms that give away time which their owner will probably need, with the chance."""
        placed = [(case.chance or 0, case.room or 0) for case in self.cases if case.action == "place"]
        return {self.names[room]: chance for chance, room in sorted(placed) if chance > 0.5}


def decide_cases(scenario: Scenario, now: Situation, method: str = "auto") -> CaseDecision:
    """Which cases to place and where, and how many the release dates would place instead."""
    sizes = [int(room.block_minutes or 0) for room in scenario.rooms]
    check_morning(scenario, now.day, now.open, sizes, method)
    if now.lent is not None:
        check_rooms(scenario, "lent", now.lent, sizes)
    check_cases(now.cases or (), method)
    lengths = [scenario.slots.for_case(case) for case in now.cases or ()]
    suite, by_date = planned_suite(scenario, lengths), bool(now.today and now.today.by_date)
    if now.today and now.today.is_away:
        suite = replace(suite, blocks=tuple(block.scaled(0) for block in suite.blocks))
    cases, left = _in_turn(scenario, [ReleaseRule(block, by_date) for block in suite.blocks], now)
    usual = None
    if all(room.release_day is not None for room in scenario.rooms):
        blocks = (suite if now.today else suite.without_promises()).blocks
        dated, _ = _in_turn(scenario, [ReleaseRule(block, by_date=True) for block in blocks], now)
        usual = sum(case.action == "place" for case in dated)
    return CaseDecision(int(now.day), tuple(room.name for room in scenario.rooms), cases, left, usual)


def _in_turn(
    scenario: Scenario, rules: Sequence[ReleaseRule], now: Situation
) -> tuple[tuple[CaseAdvice, ...], tuple[int, ...]]:
    """Each case's advice as if the earlier advice had been taken, and the minutes that stay open."""
    slots, day, minutes, every_room = scenario.slots, now.day, now.cases or (), range(len(rules))
    lengths, lent = [slots.for_case(case) for case in minutes], list(now.lent or [0] * len(rules))
    fits = (now.today and now.today.fits) or [CaseFit()] * len(minutes)
    free, needs = list(now.open), [case + slots.turnover for case in minutes]
    if not now.today:
        free = [time - time % slots.minutes for time in free]
        needs = [length * slots.minutes for length in lengths]
    at_first = tuple(free)

    def advise(case: int, rooms: Sequence[int], may_place: bool = True) -> CaseAdvice:
        fit, options = fits[case], []
        for room in rooms:
            if needs[case] <= free[room] and not fit.ruled_out:
                time = OwnersTime(
                    slots.in_time(max(free[room] - fit.odd_minutes, 0)), slots.in_time(lent[room])
                )
                length = min(lengths[case], time.open)
                release_day = fit.release_day or scenario.rooms[room].release_day or 0
                offered, ground = rules[room].verdict(day, release_day, time, length)
                held = not (offered and may_place)
                options.append((held, rules[room].risk(day, time, length), room, time, length, ground))
        if not options:
            fitted = tuple(room for room in every_room if needs[case] <= at_first[room] and not fit.ruled_out)
            just_fits = not now.today and minutes[case] + slots.turnover <= max(now.open)
            return CaseAdvice(
                minutes[case], "no_room", fitted=fitted, lost_to_rounding=just_fits and not fitted
            )
        held, _, room, time, length, ground = min(options)
        if not held:
            free[room] -= needs[case]
            lent[room] += needs[case]
        chance = rules[room].chance(day, time, length, ground)
        return CaseAdvice(minutes[case], "hold" if held else "place", room, chance, ground)

    choices: list[Sequence[int]] = [every_room] * len(minutes)
    if day == 0 and not now.today:
        state = np.array(lengths, np.int64)[:, None], np.array(free)[:, None] // slots.minutes
        packed = fill_rooms(*state, [rule.block.idle_cost for rule in rules])[:, 0].tolist()
        choices = [[room] if room >= 0 else [] for room in packed]
    advice = [advise(case, rooms) for case, rooms in enumerate(steps(choices))]
    if not now.today:  # holds are explained against the time that all the placed cases leave
        for case, first in enumerate(advice):
            if first.action == "hold":
                advice[case] = advise(case, every_room, may_place=False)
    return tuple(advice), tuple(map(int, free))


def planned_suite(scenario: Scenario, lengths: Sequence[int] = ()) -> Suite:
    """The suite with its thresholds worked out, unless it is too large. `lengths` are of waiting cases."""
    suite = scenario.suite()
    check_tables(suite, lengths)
    # Where the exact solver may follow, the thresholds take no time beside it.
    with part(0 if effort.can_solve(suite, limits.EXACT_MAX_SECONDS) else 0.5):
        plan_rooms(suite)
    return suite
