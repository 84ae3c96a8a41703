"""Estimated demand as a scenario for the Planner and Compare."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from sdssp.common import limits
from sdssp.common.errors import InputError
from sdssp.forecast.estimate.estimate import Estimate
from sdssp.forecast.estimate.group import Group, observed_lengths
from sdssp.forecast.estimate.rates import estimate_rates
from sdssp.planner.model.demand import Arrivals, daily_keys
from sdssp.planner.model.lengths import Slots
from sdssp.planner.model.scenario import Scenario


def usual_capacity(group: Group) -> int:
    """A figure to start from: enough for the owner on nine dates in ten."""
    cases = np.quantile(group.totals, 0.9) if len(group.totals) else group.rates.mean.sum()
    return min(max(math.ceil(cases - 1e-9), 1), limits.MAX_CAPACITY)


def scenario_of(
    estimate: Estimate,
    groups: Sequence[Group],
    capacity: int | None = None,
    poisson: bool = False,
    secondary_rate: float | None = None,
    ratio: float = limits.DEFAULT_RATIO,
) -> Scenario:
    """A room for each group. A `secondary_rate` replaces the history's queue, and is marked as assumed."""
    if len(groups) > limits.MAX_ROOMS:
        raise InputError(
            f"There are {len(groups):,} blocks, and a scenario holds at most {limits.MAX_ROOMS} rooms. "
            "Choose some of them."
        )
    names = [group.name for group in groups]
    rooms = [
        {
            "name": name if names.count(name) == 1 else f"{name[:190]} ({index + 1})",
            "capacity": usual_capacity(group) if capacity is None else capacity,
            "blocking_cost": ratio * limits.DEFAULT_DEFERRAL_COST,
            "idle_cost": limits.DEFAULT_IDLE_COST,
        }
        | _rounded((group.demand.as_poisson() if poisson else group.demand).room_keys())
        for index, (name, group) in enumerate(zip(names, groups, strict=True))
    ]
    minutes = np.concatenate([group.minutes for group in groups])
    return Scenario.from_dict(
        {
            "name": names[0] if len(groups) == 1 else f"{len(groups)} blocks from a history",
            "days_before": estimate.days_before,
            "deferral_cost": limits.DEFAULT_DEFERRAL_COST,
            "case_minutes": round(minutes.mean()) if len(minutes) else None,
            "secondary_lengths": observed_lengths(estimate.queue_minutes) or observed_lengths(minutes),
            "rooms": rooms,
        }
        | _rounded(_queue(estimate, groups, poisson, secondary_rate))
    )


def in_minutes(scenario: Scenario, groups: Sequence[Group], slots: Slots) -> Scenario:
    """The same rooms in minutes. Each has as many usual blocks as its owner's average day needs."""
    pooled = np.concatenate([group.minutes for group in groups])
    content = scenario.to_dict()
    for room, group in zip(content["rooms"], groups, strict=True):
        minutes = group.minutes if len(group.minutes) else pooled
        needed = group.rates.mean.sum() * (minutes.mean() + slots.turnover)
        blocks = max(1, math.ceil(needed / limits.DEFAULT_BLOCK_MINUTES - 0.25))
        room["block_minutes"] = blocks * limits.DEFAULT_BLOCK_MINUTES
        room["case_lengths"] = observed_lengths(minutes)
    return Scenario.from_dict(
        content | {"unit": "minutes", "slot_minutes": slots.minutes, "turnover_minutes": slots.turnover}
    )


def _queue(estimate: Estimate, groups: Sequence[Group], poisson: bool, rate: float | None) -> dict[str, Any]:
    bookings = estimate.queue(groups)
    if bookings is None or rate is not None:
        return {
            "secondary_rate": limits.DEFAULT_SECONDARY_RATE if rate is None else rate,
            "secondary_assumed": True,
        }
    daily = estimate_rates(bookings).arrivals()[:-1]
    return daily_keys("secondary", [Arrivals(day.mean) for day in daily] if poisson else daily)


def _rounded(keys: dict[str, Any]) -> dict[str, Any]:
    """The same keys with their figures rounded, since people read and edit the file."""
    rounded = dict(keys)
    for key, value in keys.items():
        if isinstance(value, list):
            rounded[key] = [round(figure, 6) for figure in value]
        elif isinstance(value, float):
            rounded[key] = round(value, 6)
    return rounded
