"""A policy for each owner: the least waiting within the protection goal.

Each family of policies is a ladder, from the most protective rung to the freest. The earlier dates are
replayed with all owners on each rung in turn, as far up as can help. Each owner then takes its freest rung
that meets the goal. Since owners share one queue, the mixture is replayed and tightened until it does too.

Displacement is judged by its expectation. An owner's counts are 0 to 2, and tuning on them picks luck.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

from sdssp.common.progress import part, steps
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.policy import Goal, Policy
from sdssp.review.outcomes import Replay, Run

BY_DATE = Policy("release date")
_DAYS = (2, 3, 5, 7, 10, 15, 20)
# Each is a ratio and a guard. The ratio protects an owner after its release day too.
_THRESHOLDS = (
    (300, 0.02),
    (100, 0.05),
    (30, 0.05),
    (7, 0.1),
    (7, 0.2),
    (7, 0.5),
)
_ROUNDS = 8
_CAREFUL = 0.8  # of the goal's allowance. Later dates displace more than those on which demand was fitted.
_ENOUGH_SAVED = 0.15  # of the present waiting. With less, the rest of the allowance is used too.
_WORTH_A_RUNG = 0.03  # of the present waiting
_PAST_THE_LEAST = 1.02  # once waiting has risen so far above its least, no freer rung is tried
DATES_MARGIN = 0.01  # of waiting, which is worth paying for a policy that a scheduling system can enforce


class Rung(NamedTuple):
    """A policy, and the replay with all owners on it."""

    policy: Policy
    run: Run


@dataclass(frozen=True)
class Ladders:
    """A period's replays on every rung, which show what waiting and displacement cost each other."""

    now: Run  # under the block schedule's release days
    dates: tuple[Rung, ...]
    thresholds: tuple[Rung, ...]


@dataclass(frozen=True)
class Tuning:
    """The replays of the earlier dates that no goal changes. A rung is replayed when it is first needed."""

    now: Run  # under the block schedule's release days
    _rungs: dict[Policy, Run] = field(default_factory=dict, compare=False)

    def runs(self, replay: Replay, ladder: list[Policy]) -> Iterator[Run]:
        """The replay with all owners on each of these rungs in turn."""
        for policy in steps(ladder):
            if policy not in self._rungs:
                self._rungs[policy] = replay.run(_for_all(replay.hospital, policy))
            yield self._rungs[policy]


class Choice(NamedTuple):
    """A policy for each owner, as tuned on the earlier dates."""

    run: Run  # of the earlier dates, with the policies
    meets_goal: bool


def release_dates(hospital: Hospital) -> dict[str, Policy]:
    """Every owner on the block schedule's release days."""
    return dict.fromkeys(hospital.owners, BY_DATE)


def climb(replay: Replay) -> Ladders:
    """Replay the dates under the release days, and with all owners on each rung of both ladders."""
    hospital = replay.hospital
    dates, thresholds = _date_ladder(hospital), _threshold_ladder()
    on_each_rung = [_for_all(hospital, policy) for policy in dates + thresholds]
    now, *runs = replay.run_each([release_dates(hospital), *on_each_rung])
    rungs = tuple(map(Rung, dates + thresholds, runs))
    return Ladders(now, dates=rungs[: len(dates)], thresholds=rungs[len(dates) :])


def best_dates(replay: Replay, tuning: Tuning, goal: Goal) -> Choice:
    """Give each owner its earliest release day within the goal."""
    now = _as_now(replay, tuning)
    ladder = _date_ladder(replay.hospital)
    if goal.or_as_now:  # each owner's present day meets such a goal, so no later one is needed
        latest = min(replay.scheduled_days.values(), default=0)
        ladder = [policy for policy in ladder if (policy.release_day or 0) > latest]
    with part(0.6):
        useful = _useful(_until_missed(tuning.runs(replay, ladder), now, goal))

    def rungs(owner: str) -> list[Run]:
        present = replay.scheduled_days[owner]
        safer = [] if goal.or_as_now else [policy for policy in ladder if (policy.release_day or 0) < present]
        later = list(tuning.runs(replay, safer))
        # A day on which nobody would have taken its time any earlier is no reason for a change.
        earlier = [run for run in useful if run.first_lent.get(owner, 0) > present]
        return [*later, now, *earlier]

    return _tuned(replay, now, rungs, goal)


def best_thresholds(replay: Replay, tuning: Tuning, goal: Goal) -> Choice:
    """Give each owner its freest thresholds within the goal.

    An owner whom no thresholds suit, or whose time nobody takes, keeps its release day. No owner goes past
    the rung at which the hospital as a whole would miss the goal. One whose demand was low by luck would
    otherwise get the freest rung, and pay for it on later dates.
    """
    now = _as_now(replay, tuning)
    with part(0.7):
        runs = _useful(_within(tuning.runs(replay, _threshold_ladder()), now, goal))
    nearly_least = runs[-1].total.days_waited + _WORTH_A_RUNG * now.total.days_waited
    while len(runs) > 1 and runs[-2].total.days_waited <= nearly_least:
        runs.pop()

    def rungs(owner: str) -> list[Run]:
        if any(run.first_lent.get(owner) for run in (now, *runs)):
            return [now, *runs] if goal.or_as_now else runs
        return [now] if goal.or_as_now else [runs[0], now]

    return _tuned(replay, now, rungs, goal)


def dates_win(dates: Choice, thresholds: Choice) -> bool:
    """Whether release days are to be recommended rather than thresholds."""
    if dates.meets_goal != thresholds.meets_goal:
        return dates.meets_goal
    return dates.run.total.days_waited <= (1 + DATES_MARGIN) * thresholds.run.total.days_waited


def _for_all(hospital: Hospital, policy: Policy) -> dict[str, Policy]:
    """One policy for every owner. A day before which a manager releases nothing still holds."""
    return {
        owner: replace(policy, protect_until=hospital.policy_of(owner).protect_until)
        for owner in hospital.owners
    }


def _date_ladder(hospital: Hospital) -> list[Policy]:
    days = dict.fromkeys(min(day, hospital.horizon) for day in (0, *_DAYS))
    return [replace(BY_DATE, release_day=day) for day in days]


def _threshold_ladder() -> list[Policy]:
    return [Policy("thresholds", ratio, guard=guard) for ratio, guard in _THRESHOLDS]


def _as_now(replay: Replay, tuning: Tuning) -> Run:
    return replace(tuning.now, policies=_for_all(replay.hospital, BY_DATE))


def _useful(ladder: Iterable[Run]) -> list[Run]:
    """The rungs up to that of least waiting. Beyond it, displaced cases wait more than guests save."""
    runs, waited = [], []
    for run in ladder:
        runs.append(run)
        waited.append(run.total.days_waited)
        if waited[-1] > _PAST_THE_LEAST * min(waited):
            break
    return runs[: waited.index(min(waited)) + 1] if runs else []


def _until_missed(ladder: Iterable[Run], now: Run, goal: Goal) -> Iterator[Run]:
    """The release days up to the first that, for all owners, would miss the goal.

    An owner who seems safe on a still earlier day was mostly lucky, or had no guest to lend to.
    """
    for run in ladder:
        yield run
        if run.total.displaced > goal.allowance(now.total.cases, now.total.displaced):
            return


def _within(ladder: Iterable[Run], now: Run, goal: Goal) -> Iterator[Run]:
    """The safest rung, and the next ones for as long as the hospital as a whole meets the goal.

    Once enough waiting is saved, it must meet one case in N with room to spare.
    """
    cases = now.total.cases
    most_expected = goal.allowance(cases, now.total.expected_displaced)
    # A whole hospital has enough displaced cases for their count to be trusted too.
    most_counted = goal.allowance(cases, now.total.displaced)
    for step, run in enumerate(ladder):
        if step and (run.total.expected_displaced > most_expected or run.total.displaced > most_counted):
            return
        yield run
        if run.total.days_waited <= (1 - _ENOUGH_SAVED) * now.total.days_waited:
            most_expected = most_counted = _CAREFUL * cases / goal.one_in


def _tuned(replay: Replay, now: Run, rungs: Callable[[str], list[Run]], goal: Goal) -> Choice:
    """Start each owner on its freest rung within the goal, and step down until the mixture meets it too."""
    allowed = {owner: goal.allowance(now.owners[owner].cases, _risk(owner, now)) for owner in now.policies}
    options: dict[str, list[Run]] = {}  # an owner's choice is its last option
    for owner, most in allowed.items():
        safest = min(rungs(owner), key=partial(_risk, owner))
        options[owner] = [run for run in rungs(owner) if _risk(owner, run) <= most] or [safest]
    for _ in steps(range(_ROUNDS)):
        mixture = replay.run({owner: runs[-1].policies[owner] for owner, runs in options.items()})
        over = []
        for owner, most in allowed.items():
            # An owner who keeps its policy is as protected as now, whichever guests the others send it.
            is_as_now = goal.or_as_now and options[owner][-1] is now
            if _risk(owner, mixture) > most + 1e-9 and not is_as_now:
                over.append(owner)
        if not any(len(options[owner]) > 1 for owner in over):
            break
        for owner in over:
            _step_down(options[owner], owner, _risk(owner, mixture), allowed[owner], now)
    return Choice(mixture, meets_goal=not over)


def _step_down(runs: list[Run], owner: str, risk: float, most: float, now: Run) -> None:
    """Drop rungs, to the freest that would meet the goal if it too were that much riskier in the mixture."""
    factor = risk / max(_risk(owner, runs[-1]), 1e-9)
    if len(runs) > 1:
        runs.pop()
    fewest = 2 if runs[0] is now else 1  # the safest rung is tried before the ladder is given up
    while len(runs) > fewest and factor * _risk(owner, runs[-1]) > most and runs[-1] is not now:
        runs.pop()


def _risk(owner: str, run: Run) -> float:
    return run.owners[owner].expected_displaced
