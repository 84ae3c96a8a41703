"""A fit and a back-test as JSON."""

from typing import Any

import numpy as np

from sdssp.common.errors import for_command
from sdssp.forecast.estimate.estimate import Estimate
from sdssp.forecast.estimate.fit_file import Fit
from sdssp.forecast.estimate.group import Group
from sdssp.forecast.estimate.rates import in_order
from sdssp.planner.evaluate.outcome import MEASURES
from sdssp.planner.model.demand import Floats
from sdssp.review.backtest import Backtest
from sdssp.review.holdout import Holdout
from sdssp.tables.ledger import Fate


def fit_json(fit: Fit) -> dict[str, Any]:
    """What `sdssp fit --json` prints."""
    result = {"warnings": for_command(fit.warnings), **estimate_json(fit.estimate)}
    result["groups"] = [group_json(group) for group in fit.groups]
    if fit.scenario:
        result["scenario"] = fit.scenario.to_dict()
    return result


def estimate_json(estimate: Estimate) -> dict[str, Any]:
    """How a history was read, and the demand of all its groups."""
    return {
        "layout": str(estimate.history.layout),
        "columns": dict(estimate.history.columns),
        "rows_read": estimate.rows_read,
        "rows_used": estimate.rows_used,
        "left_out": estimate.ledger.reasons(Fate.UNREADABLE, Fate.BY_RULE),
        "days_before": estimate.days_before,
        "unusual_dates": [unusual.date.isoformat() for unusual in estimate.unusual],
        "groups": [group_json(group) for group in estimate.groups],
    }


def group_json(group: Group) -> dict[str, Any]:
    """One group's rates, from the earliest day to day 1."""
    rates, queue = group.rates, group.secondary_rates
    return {
        "name": group.name,
        "surgery_days": group.surgery_days,
        "primary_rate": in_order(rates.mean),
        "secondary_rate": None if queue is None else in_order(queue.mean),
        "booked_earlier": float(rates.mean[-1]),
        "same_day": float(rates.mean[0]),
        "primary_low": _null_if_unknown(rates.low),
        "primary_high": _null_if_unknown(rates.high),
        "primary_variance": _null_if_unknown(rates.variance),
        "dates_seen": in_order(rates.seen),
        "poisson_fits": in_order(~rates.wide),
    }


def backtest_json(backtest: Backtest) -> dict[str, Any]:
    """What `sdssp backtest --json` prints, beside its warnings."""
    return {
        "secondary_assumed": backtest.is_queue_assumed,
        **_holdout_json(backtest.total),
        "groups": [{"name": holdout.name, **_holdout_json(holdout)} for holdout in backtest.holdouts],
    }


def _holdout_json(holdout: Holdout) -> dict[str, Any]:
    mean, low, high = holdout.saving(holdout.best_release)
    policies = []
    for policy in holdout.policies:
        happened = {measure: holdout.mean(policy, measure) for measure in MEASURES}
        predicted = {measure: holdout.expected(policy, measure) for measure in MEASURES}
        policies.append({"policy": policy, "method": "simulated", **happened, "predicted": predicted})
    return {
        "train_days": len(holdout.train_dates),
        "test_days": len(holdout.test_dates),
        "test_from": str(holdout.test_dates[0]),
        "best_release": holdout.best_release,
        "saving": {"mean": mean, "low": low, "high": high},
        "policies": policies,
    }


def _null_if_unknown(by_day: Floats) -> list[float | None]:
    return [None if np.isnan(value) else value for value in in_order(by_day)]
