"""How often the 95% intervals hold the rates from which a log was drawn."""

import numpy as np

from harness.logs import estimate, make_log
from sdssp.reports.json.history import estimate_json

RATES = [1.0, 0.5, 0.25, 0.5, 1.5]
WEEK = {(f"Service {day}", day): RATES for day in range(5)}
# Each kind of history: what is drawn, and the settings of its fit. All have weekend bookings.
KINDS = {
    "Poisson": ({"cancelled": 0}, {}),
    "Twelve weeks only": ({"weeks": 12}, {}),
    "Many cancellations": ({"cancelled": 0.5}, {}),
    "Variance twice the mean": ({"dispersion": 2}, {}),
    "Variance four times the mean": ({"dispersion": 4}, {}),
    "Future dates in the export": ({"future_days": 21}, {}),
    "Many dates without a case": (
        {
            "blocks": {(f"Service {number}", 2): [0.1, 0.2, 0.1, 0.2, 0.3] for number in range(8)},
            "earlier": 0,
        },
        {},
    ),
    "Weeks missing from the file, every week counted": (
        {"blocks": {key: [0.1, 0.2, 0.1, 0.2, 0.3] for key in WEEK}, "earlier": 0},
        {"every_week": True},
    ),
    "All at once": ({"cancelled": 0.3, "dispersion": 2, "future_days": 21}, {}),
}


def coverage(kind, histories, **changes):
    """The share of intervals that cover, their number, and the share of groups that reject Poisson."""
    drawn, settings = KINDS[kind]
    drawn = {"blocks": WEEK, "weeks": 40} | drawn
    truth = {service: np.array(rates) for (service, _), rates in drawn["blocks"].items()}
    covered, rejected = [], []
    for seed in range(histories):
        for group in estimate_json(
            estimate(make_log(seed=seed, **drawn), by=("service",), **settings | changes)
        )["groups"]:
            rates = truth[group["name"]]
            covered += list((group["primary_low"] <= rates) & (rates <= group["primary_high"]))
            rejected.append(not all(group["poisson_fits"]))
    return np.mean(covered), len(covered), np.mean(rejected)
