"""Published and random scenarios for the engine's tests."""

import csv

import numpy as np
from hypothesis import strategies as st

from harness.scenarios import make_scenario
from tests.support import ROOT

# Tables 3 and 4 of Herring and Herrmann (2011), doi:10.1080/19488300.2011.628638.
with (ROOT / "tests/fixtures/published_thresholds.csv").open() as file:
    PUBLISHED = list(csv.DictReader(file))

RISING_BLOCKING_COST = {"capacity": 5, "primary_rate": [1, 3, 0.5, 4, 3], "blocking_cost": [3, 2, 1, 1, 20]}


def published(row):
    rates = [float(rate) for rate in row["primary_rate"].split()]
    return make_scenario(
        {"capacity": int(row["capacity"]), "primary_rate": rates, "blocking_cost": float(row["ratio"])}
    )


def random_scenario(seed, rooms=1, capacity=5, days=4, provable=True, short=False):
    """`provable` keeps costs within the paper's conditions. `short` has at most 3 cases a day."""
    random = np.random.default_rng(seed)
    days = int(random.integers(1, days + 1))
    deferral = random.choice([0, 0.5, 1, 1, 1, 2], days)

    def demand(kind):
        form = 0 if short else random.integers(3)
        rates = random.choice([0, 0.3, 1, 1.7, 3], days)
        if form == 0:
            return {f"{kind}_rate": None, f"{kind}_distribution": random.dirichlet([1] * 4, days).tolist()}
        return {
            f"{kind}_rate": rates.tolist(),
            f"{kind}_variance": (rates * (2.5 if form == 1 else 0)).tolist(),
        }

    def room():
        blocking = random.choice([0.5, 1, 2, 3, 7, 20], days)
        if provable:
            blocking = np.maximum.accumulate(np.maximum(blocking, deferral)[::-1])[::-1]
        return demand("primary") | {
            "capacity": int(random.integers(1, capacity + 1)),
            "blocking_cost": blocking.tolist(),
            "idle_cost": float(random.choice([0, 1, 5])),
            "booked_earlier": 0 if short and rooms > 2 else float(random.choice([0, 0, 1.5])),
            "protect_until": int(random.integers(days)) if random.random() < 0.25 else None,
            "release_day": int(random.integers(days + 1)),
        }

    return make_scenario(
        *(room() for _ in range(rooms)), deferral_cost=deferral.tolist(), **demand("secondary")
    )


seeds = st.integers(0, 10**6)


def choices(policy):
    """A policy of the engine as the brute-force program's `choose`."""
    return lambda day, waiting, open: policy.place(day, np.array([waiting]), np.array(open)[:, None])[
        :, 0
    ].tolist()
