"""A policy for each owner: the least waiting within the protection goal.

Each family of policies is a ladder, from the most protective rung to the freest. The earlier dates are
replayed with all owners on each rung in turn. Each owner then takes its freest rung that meets the goal,
and since owners share one queue, the mixture is replayed and tightened until it meets the goal too.

Displacement is judged by its expectation. An owner's counts are 0 to 2, and tuning on them picks luck.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

from sdssp.engine.progress import steps
from sdssp.model import limits
from sdssp.model.errors import InputError
from sdssp.review.outcomes import Replay, Run
from sdssp.schedule.hospital import Hospital
from sdssp.schedule.policy import Policy

BY_DATE = Policy("release date")
_DAYS = (2, 3, 5, 7, 10, 15, 20, 30)
_THRESHOLDS = ((3, 0.005), (3, 0.01), (3, 0.02), (3, 0.05), (3, 0.1), (7, 0.2), (7, 0.5))  # ratio, guard
_ROUNDS = 4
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
    def below_now(owner: str, rung: Rung) -> bool:
        return (rung.policy.release_day or 0) <= replay.scheduled_days[owner]

    return _tuned(replay, ladders.now, ladders.dates, goal, below_now)


def best_thresholds(replay: Replay, ladders: Ladders, goal: Goal) -> Choice:
    return _tuned(replay, ladders.now, ladders.thresholds, goal, lambda owner, rung: False)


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


def _tuned(
    replay: Replay, now: Run, ladder: tuple[Rung, ...], goal: Goal, below_now: Callable[[str, Rung], bool]
) -> Choice:
    allowed = goal.allowances(now)
    # Past some rung, displaced cases wait more than guests save.
    top = min(range(len(ladder)), key=lambda place: ladder[place].run.total.days_waited)
    as_now = replace(now, policies=_for_all(replay.hospital, BY_DATE))
    options: dict[str, list[Run]] = {}  # an owner's choice is its last
    for owner, most in allowed.items():
        lower = [rung.run for rung in ladder if below_now(owner, rung)]
        higher = [rung.run for rung in ladder[: top + 1] if not below_now(owner, rung)]
        # A rung that lent nothing earlier than the release day does is no reason for a change.
        higher = [
            run for run in higher if run.first_lent.get(owner, 0) > _unchanged_until(replay, owner, lower)
        ]
        runs = [*lower, as_now, *higher]
        options[owner] = [run for run in runs if _risk(run, owner) <= most] or [
            min(runs, key=lambda it: _risk(it, owner))
        ]

    for _ in steps(range(_ROUNDS)):
        run = replay.run({owner: runs[-1].policies[owner] for owner, runs in options.items()})
        over = [owner for owner, most in allowed.items() if _risk(run, owner) > most + 1e-9]
        if not [
            owner
            for owner in over
            if _step_down(options[owner], owner, _risk(run, owner), allowed[owner], as_now)
        ]:
            break
    return Choice(
        run, all(run.policies[owner] == as_now.policies[owner] and goal.or_as_now for owner in over)
    )


def _unchanged_until(replay: Replay, owner: str, lower: list[Run]) -> int:
    return replay.scheduled_days[owner] if lower else 0


def _step_down(runs: list[Run], owner: str, risk: float, most: float, as_now: Run) -> bool:
    """To the freest rung that would meet the goal if it too were that much riskier in the mixture."""
    if len(runs) == 1 or (runs[-1] is as_now and _risk(as_now, owner) >= most):
        return False
    factor = risk / max(_risk(runs.pop(), owner), 1e-9)
    while len(runs) > 1 and runs[-1] is not as_now and factor * _risk(runs[-1], owner) > most:
        runs.pop()
    return True


def _risk(run: Run, owner: str) -> float:
    return run.owners[owner].expected_displaced
