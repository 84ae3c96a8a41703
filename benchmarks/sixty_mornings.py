"""Waiting and displacement over the same 60 mornings, under thresholds and under release dates.

python -m benchmarks.sixty_mornings

The demo hospital's synthetic requests, with 26 weeks of history, go through the export file, the import, the
worklist and accept. Every ask is granted, every case is keyed in the same day, and nobody takes another date.
Each policy gets the same requests, for each of five seeds. The figures are those of the Look back tab, for
the 60 surgery dates played. A case waits from the day of its request, so each waits at least until the next
morning. It is displaced if it would have fitted its own block but for guests, though it may get another room.
"""

import statistics
from datetime import date, timedelta

from sdssp import demo as synthetic
from sdssp.actions.context import Context
from sdssp.actions.setup import change_setup
from sdssp.actions.simulate import set_up, simulate
from sdssp.advice.look_back import by_service
from sdssp.common.calendar import Calendar
from sdssp.common.roles import Person, Role
from sdssp.hospital.policies import Policies
from sdssp.hospital.policy import Policy
from sdssp.store.database import memory_database

MONDAY = date(2026, 3, 2)
DAYS, SEEDS = Calendar().working_days_from(MONDAY, 60), range(5)
T_95 = 2.776  # Student's t, for five seeds
POLICIES = {
    "Release dates": Policy("release date"),
    "Ratio 3, guard 10% (the default)": Policy(),
    "Ratio 3, guard 50%": Policy(guard=0.5),
}


def outcome(policy: Policy, seed: int) -> dict[str, int]:
    context = Context(Person("Benchmark", Role.ADMINISTRATOR), memory_database("The hospital"), MONDAY)
    set_up(context, synthetic.demo_hospital(MONDAY))
    hospital = change_setup(context, policies=Policies(policy))
    first, last = MONDAY - timedelta(weeks=26), DAYS[-1]
    asked = synthetic.requests(hospital, synthetic.demo_habits(), first, last, seed)
    system = synthetic.SchedulingSystem(hospital, asked, MONDAY)
    for simulated in simulate(context, system, DAYS):
        system.key_in(simulated.accepted)
    with context.database.reading() as records:
        services = by_service(hospital, records.cases_between(MONDAY, DAYS[-1]), DAYS[-1])
    return {
        "queued": sum(record.queued for record in services),
        "days waited": sum(record.days_waited for record in services),
        "displaced": sum(record.displaced for record in services),
        "never placed": sum(record.queued - record.placed for record in services),
    }


def main() -> None:
    print("Means for 60 surgery dates, and the difference from release dates with its 95% interval")
    usual: list[dict[str, int]] = []
    for name, policy in POLICIES.items():
        runs = [outcome(policy, seed) for seed in SEEDS]
        usual = usual or runs
        parts = []
        for figure in runs[0]:
            gaps = [run[figure] - other[figure] for run, other in zip(runs, usual, strict=True)]
            margin = T_95 * statistics.stdev(gaps) / len(gaps) ** 0.5
            gap = "" if runs is usual else f" ({statistics.mean(gaps):+.0f} ± {margin:.0f})"
            parts.append(f"{figure} {statistics.mean(run[figure] for run in runs):.0f}{gap}")
        print(f"{name}: {', '.join(parts)}", flush=True)


if __name__ == "__main__":
    main()
