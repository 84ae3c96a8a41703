"""A policy for each owner: the least waiting within the protection goal.

Each family of policies is a ladder, from the most protective rung to the freest. The earlier dates are
replayed with all owners on each rung in turn. Each owner then takes its freest rung that meets the goal,
and since owners share one queue, the mixture is replayed and tightened until it meets the goal too.

Displacement is judged by its expectation. An owner's counts are 0 to 2, and tuning on them picks luck.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import takewhile
from typing import NamedTuple

from sdssp.common import limits
from sdssp.common.errors import InputError
from sdssp.common.progress import steps
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.policy import Policy
from sdssp.review.outcomes import Replay, Run

BY_DATE = Policy("release date")
_DAYS = (2, 3, 5, 7, 10, 15, 20, 30)
# Each is a ratio and a guard. The ratio protects an owner after its release day too.
_THRESHOLDS = (
    (300, 0.02),
    (100, 0.05),
    (50, 0.05),
    (30, 0.05),
    (15, 0.05),
    (7, 0.05),
    (7, 0.1),
    (7, 0.2),
    (7, 0.5),
)
_ROUNDS = 8
_CLEARLY_LESS = 0.1
DATES_MARGIN = 0.01  # of waiting, which is worth paying for a policy that a scheduling system can enforce


@dataclass(frozen=True)
class Goal:
    """At most one of an owner's cases in `one_in` is displaced, or as many as now if that is more."""

    one_in: int = limits.DEFAULT_ONE_CASE_IN
    or_as_now: bool = True

    def __post_init__(self) -> None:
        if not 2 <= self.one_in <= 100_000:
            raise InputError("The protection goal is out of range. Enter one case in 2 to 100,000.")

    def allowances(self, now: Run) -> dict[str, float]:
        return {
            owner: max(
                now.owners[owner].cases / self.one_in, now.owners[owner].expected_displaced * self.or_as_now
            )
            for owner in now.policies
        }

    def suits_hospital(self, run: Run, now: Run) -> bool:
        """A whole hospital has enough displaced cases for their count to be trusted too."""
        return all(
            getattr(run.total, figure)
            <= max(now.total.cases / self.one_in, getattr(now.total, figure) * self.or_as_now)
            for figure in ("expected_displaced", "displaced")
        )


class Rung(NamedTuple):
    policy: Policy
    run: Run


@dataclass(frozen=True)
class Ladders:
    """The replays that no goal changes."""

    now: Run  # under the block schedule's release days
    dates: tuple[Rung, ...]
    thresholds: tuple[Rung, ...]


class Choice(NamedTuple):
    run: Run  # of the earlier dates, with the policies
    meets_goal: bool


def release_dates(hospital: Hospital) -> dict[str, Policy]:
    return dict.fromkeys(hospital.owners, BY_DATE)


def climb(replay: Replay) -> Ladders:
    hospital = replay.hospital
    days = dict.fromkeys(min(day, hospital.horizon) for day in (0, *_DAYS))
    dates = [replace(BY_DATE, release_day=day) for day in days]
    thresholds = [Policy("thresholds", ratio, guard=guard) for ratio, guard in _THRESHOLDS]
    sets = [release_dates(hospital), *(_for_all(hospital, policy) for policy in dates + thresholds)]
    now, *runs = [replay.run(policies) for policies in steps(sets)]
    rungs = tuple(map(Rung, dates + thresholds, runs))
    return Ladders(now, rungs[: len(dates)], rungs[len(dates) :])


def best_dates(replay: Replay, ladders: Ladders, goal: Goal) -> Choice:
    now = _as_now(replay, ladders)

    def rungs(owner: str) -> list[Run]:
        present = replay.scheduled_days[owner]
        later = [rung.run for rung in ladders.dates if (rung.policy.release_day or 0) < present]
        # A day on which nobody would have taken its time any earlier is no reason for a change.
        earlier = [run for run in _useful(ladders.dates) if run.first_lent.get(owner, 0) > present]
        return [*later, now, *earlier]

    return _tuned(replay, now, rungs, goal)


def best_thresholds(replay: Replay, ladders: Ladders, goal: Goal) -> Choice:
    """An owner whom no thresholds suit, or whose time nobody takes, keeps its release day.

    No owner goes past the rung at which the hospital as a whole would miss the goal. One whose demand
    was low by luck would otherwise get the freest rung, and pay for it on later dates.
    """
    now, (safest, *others) = _as_now(replay, ladders), _useful(ladders.thresholds)

    def within(cap: Goal) -> list[Run]:
        return [safest, *takewhile(lambda run: cap.suits_hospital(run, now), others)]

    def tuned(runs: list[Run]) -> Choice:
        def rungs(owner: str) -> list[Run]:
            if any(run.first_lent.get(owner) for run in (now, *runs)):
                return [now, *runs] if goal.or_as_now else runs
            return [now] if goal.or_as_now else [safest, now]

        return _tuned(replay, now, rungs, goal)

    # Displacing as many as now is allowed, but is done only where it buys clearly less waiting.
    caps = {len(runs): runs for runs in (within(replace(goal, or_as_now=False)), within(goal))}
    careful, *freer = [tuned(runs) for runs in steps(caps.values())]
    enough = (1 - _CLEARLY_LESS) * careful.run.total.days_waited
    return next(
        (choice for choice in freer if choice.meets_goal and choice.run.total.days_waited < enough), careful
    )


def dates_win(dates: Choice, thresholds: Choice) -> bool:
    if dates.meets_goal != thresholds.meets_goal:
        return dates.meets_goal
    return dates.run.total.days_waited <= (1 + DATES_MARGIN) * thresholds.run.total.days_waited


def _for_all(hospital: Hospital, policy: Policy) -> dict[str, Policy]:
    """A day before which a manager releases nothing still holds."""
    return {
        owner: replace(policy, protect_until=hospital.policy_of(owner).protect_until)
        for owner in hospital.owners
    }


def _as_now(replay: Replay, ladders: Ladders) -> Run:
    return replace(ladders.now, policies=_for_all(replay.hospital, BY_DATE))


def _useful(ladder: tuple[Rung, ...]) -> list[Run]:
    """Up to the rung with the least waiting. Beyond it, displaced cases wait more than guests save."""
    waited = [rung.run.total.days_waited for rung in ladder]
    return [rung.run for rung in ladder[: waited.index(min(waited)) + 1]]


def _tuned(replay: Replay, now: Run, rungs: Callable[[str], list[Run]], goal: Goal) -> Choice:
    allowed, options = goal.allowances(now), dict[str, list[Run]]()  # an owner's choice is its last option
    for owner, most in allowed.items():
        safest = min(rungs(owner), key=partial(_risk, owner))
        options[owner] = [run for run in rungs(owner) if _risk(owner, run) <= most] or [safest]
    for _ in steps(range(_ROUNDS)):
        run = replay.run({owner: runs[-1].policies[owner] for owner, runs in options.items()})
        # An owner who keeps its policy is as protected as now, whichever guests the others' changes send it.
        over = [
            owner
            for owner, most in allowed.items()
            if _risk(owner, run) > most + 1e-9 and not (goal.or_as_now and options[owner][-1] is now)
        ]
        if not any(len(options[owner]) > 1 for owner in over):
            break
        for owner in over:
            _step_down(options[owner], owner, _risk(owner, run), allowed[owner], now)
    return Choice(run, not over)


def _step_down(runs: list[Run], owner: str, risk: float, most: float, now: Run) -> None:
    """To the freest rung that would meet the goal if it too were that much riskier in the mixture."""
    factor = risk / max(_risk(owner, runs[-1]), 1e-9)
    del runs[max(1, len(runs) - 1) :]
    keep = 2 if runs[0] is now else 1  # the safest rung is tried before the ladder is given up
    while len(runs) > keep and factor * _risk(owner, runs[-1]) > most and runs[-1] is not now:
        runs.pop()


def _risk(owner: str, run: Run) -> float:
    return run.owners[owner].expected_displaced
