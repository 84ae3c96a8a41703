"""Random synthetic suites that are small enough to solve exactly."""

from collections.abc import Iterator

import numpy as np

from harness.problems import booking_rates, scenario_of
from sdssp.planner.model.scenario import Scenario

LARGEST_CAPACITY = {2: 8, 3: 8, 4: 6, 5: 5, 6: 4}


def random_suites(count: int, seed: int) -> Iterator[Scenario]:
    """2 to 6 rooms in turn, each with its own capacity, booking pattern, load and ratio."""
    random = np.random.default_rng(seed)
    for index in range(count):
        size, days = 2 + index % 5, int(random.integers(3, 7))
        ratios = random.choice([2, 3, 5, 7], size if random.random() < 0.5 else 1)
        rooms = []
        for ratio in np.broadcast_to(ratios, size).tolist():
            capacity = int(random.integers(2, LARGEST_CAPACITY[size] + 1))
            rates = booking_rates(1, days, random)
            load = capacity * random.uniform(0.5, 1.3)
            rooms.append(
                {
                    "capacity": capacity,
                    "primary_rate": [load * rate for rate in rates],
                    "blocking_cost": ratio,
                }
            )
        yield scenario_of(rooms, queue=size * float(random.choice([0.1, 0.25, 0.5, 1])))
