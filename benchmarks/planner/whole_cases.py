"""The rule for cases of real lengths: against brute force on small rooms, and release dates on suites."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from benchmarks.timing import report
from harness.problems import booking_rates, scenario_of
from harness.scenarios import in_minutes
from harness.whole_case_program import WholeCaseProgram, whole_case_choices
from sdssp.common.intervals import margin
from sdssp.planner.evaluate.simulation import draw, replay
from sdssp.planner.model.examples import PUBLISHED_RATES
from sdssp.planner.model.scenario import Scenario
from sdssp.planner.rule.packing import fill_rooms
from sdssp.planner.rule.policies import ThresholdPolicy, release_policy

SUITES, RUNS = 60, 2000


def small_rooms() -> None:
    """The paper's six patterns for four cases, at three ratios, in four rooms. All costs are exact."""
    patterns = [rates for (capacity, _, _), rates in PUBLISHED_RATES.items() if capacity == 4]
    rooms = (6, (1, 2)), (6, (1, 2, 3)), (8, (1, 2, 4)), (9, (2, 3))
    gaps = []
    for (slots, lengths), rates, ratio in product(rooms, patterns, (3, 5, 7)):
        suite = in_minutes(
            {"primary_rate": rates, "blocking_cost": ratio}, slots=slots, lengths=lengths
        ).suite()
        policies = [ThresholdPolicy(suite), *(release_policy(suite, day) for day in range(suite.days))]
        rule, *dates = (WholeCaseProgram(suite, whole_case_choices(it)).start() for it in policies)
        gaps.append(np.array([rule, min(dates)]) / WholeCaseProgram(suite).start() - 1)
    (rule, date), (worst, worst_date) = np.mean(gaps, axis=0), np.max(gaps, axis=0)
    what = f"{len(gaps)} small rooms, total cost above the optimum"
    report(what, f"{rule:.2%} on average, {worst:.2%} at worst", "1.5% on average", rule <= 0.015)
    print(f"The best release date: {date:.2%} on average, {worst_date:.2%} at worst")


def realistic_suites() -> Iterator[Scenario]:
    """1 to 12 rooms of 8 or 10 hours over 10 days. Lengths are lognormal, with a median of 2 to 3 hours."""
    random = np.random.default_rng(2026)

    def lengths() -> dict[str, float]:
        typical = random.uniform(120, 180)
        return {"typical_minutes": typical, "spread_minutes": typical * random.uniform(0.4, 0.8)}

    for index in range(SUITES):
        ratio, rooms = (3, 5, 7)[index % 3], []
        for _ in range((1, 2, 4, 8, 12)[index % 5]):
            minutes, cases = int(random.choice([480, 600])), lengths()
            fit = minutes / (1.1 * cases["typical_minutes"] + 30)
            rates = booking_rates(fit * random.uniform(0.5, 1.1), 10, random)
            rooms.append(
                {
                    "block_minutes": minutes,
                    "case_lengths": cases,
                    "primary_rate": rates,
                    "blocking_cost": ratio,
                }
            )
        queue = len(rooms) * (0.03, 0.06, 0.12, 0.25)[index % 4]
        yield scenario_of(rooms, queue, unit="minutes", secondary_lengths=lengths())


def suites() -> None:
    """The best date is chosen on the very runs that judge it, which favours it."""
    rows = []
    for scenario in realistic_suites():
        suite = scenario.suite()
        bookings = draw(suite, RUNS)
        rule = replay(suite, ThresholdPolicy(suite), bookings)
        dates = (replay(suite, release_policy(suite, day), bookings) for day in range(suite.days))
        best = min(dates, key=lambda runs: runs.total_cost.mean())
        saved, cost = best.total_cost - rule.total_cost, best.total_cost.mean()
        rows.append(
            [saved.mean() / cost, *(runs.idle.mean() / sum(suite.capacities) for runs in (rule, best))]
        )
        if saved.mean() < 0:
            print(
                f"Loses {-saved.mean() / cost:.1%} ± {margin(saved) / cost:.1%} to {best.policy}: "
                f"{len(suite.blocks)} rooms, ratio {scenario.ratio:g}, "
                f"{suite.secondary[1].mean / len(suite.blocks):.2f} requests a room and day"
            )
    savings, idle, idle_by_date = np.array(rows).T
    measured = f"{savings.mean():.1%} on average, from {savings.min():.1%} to {savings.max():.1%}"
    report(f"{SUITES} suites, total cost saved on the best date", measured, "above 0", savings.mean() > 0)
    print(
        f"Idle time: {idle.mean():.1%} of block time, against {idle_by_date.mean():.1%} under the best date"
    )


def packing() -> None:
    """The day of surgery fills room after room. Every assignment of 7 cases to 3 rooms is the peer."""
    random, ways = np.random.default_rng(2026), np.array(list(product(range(4), repeat=7)))
    filled = []
    for _ in range(500):
        cases, open = np.sort(random.integers(4, 21, 7))[::-1], random.integers(4, 33, 3)
        used = np.array([(ways == room) @ cases for room in range(3)])
        most = used.sum(axis=0)[(used <= open[:, None]).all(axis=0)].max()
        filled.append((cases[fill_rooms(cases[:, None], open[:, None])[:, 0] >= 0].sum(), most))
    ours, most = np.array(filled).T
    best, share = np.mean(ours == most), ours.sum() / most.sum()
    print(f"Packing 3 rooms: the fullest in {best:.0%} of 500 mornings, and {share:.1%} of its time overall")


if __name__ == "__main__":
    small_rooms()
    suites()
    packing()
