"""Synthetic problems of a given size, for the benchmarks."""

from typing import Any

import numpy as np

from sdssp.planner.model.scenario import Scenario


def scenario_of(rooms: list[dict[str, Any]], queue: float, **keys: Any) -> Scenario:
    """Where a room gives no costs, they are the worked example's."""
    return Scenario.from_dict(
        {
            "days_before": list(range(len(rooms[0]["primary_rate"]), 0, -1)),
            "secondary_rate": queue,
            "deferral_cost": 1,
            "rooms": [
                {"name": f"OR {number}", "blocking_cost": 3, "idle_cost": 5} | room
                for number, room in enumerate(rooms, start=1)
            ],
        }
        | keys
    )


def booking_rates(cases: float, days: int, random: np.random.Generator) -> list[float]:
    """`cases` spread unevenly over the days, anywhere from early to late."""
    pattern = np.exp(random.uniform(-2, 2) * np.linspace(0, 1, days)) * random.gamma(4, size=days)
    return (cases * pattern / pattern.sum()).tolist()


def sized(rooms: int, capacity: int, days: int, seed: int = 0) -> Scenario:
    """Owners book 90% of capacity on average, and the queue asks for another 30%."""
    random = np.random.default_rng(seed)
    return scenario_of(
        [
            {
                "capacity": capacity,
                "primary_rate": booking_rates(0.9 * capacity, days, random),
                "release_day": 3,
            }
            for _ in range(rooms)
        ],
        queue=0.3 * rooms * capacity / days,
    )
