"""A back-test as sentences and tables."""

from collections.abc import Sequence
from typing import Any

from sdssp.planner.rule.policies import THRESHOLDS, policy_label, release_day_of
from sdssp.reports.history.estimate import day_text
from sdssp.reports.shared.words import count, in_full, percent
from sdssp.review.holdout import Holdout

_MEASURES = {
    "queue_days": "Days on the queue",
    "deferrals": "Avoidable days",
    "blocked": "Owner's cases displaced",
    "avoidable_cost": "Avoidable cost",
}
_NOTHING = 1e-9


def verdict(holdout: Holdout) -> list[str]:
    """Whether thresholds won, and then what qualifies that."""
    rival = holdout.best_release
    saving, low, high = holdout.saving(rival)
    ours, theirs, label = holdout.mean(THRESHOLDS), holdout.mean(rival), policy_label(rival).lower()
    against = f"{label}, the best release date on the earlier dates"
    if abs(saving) < _NOTHING:
        lines = [f"Thresholds did not win: they cost the same as {against}."]
    elif saving < 0:
        more = f"{percent(-saving / theirs)} more" if theirs > _NOTHING else "more"
        doubt = "" if high < 0 else " Chance alone could explain that."
        lines = [f"Thresholds did not win: they cost {more} than {against}.{doubt}"]
    elif low > 0:
        lines = [f"Thresholds won: they cost {percent(saving / theirs)} less than {against}."]
    else:
        lines = [
            f"Thresholds did not clearly win: they cost {percent(saving / theirs)} less than {against}, "
            "but chance alone could explain that."
        ]
    if holdout.policies.index(rival) >= len(holdout.policies) - 2:  # no case waits yet on the first morning
        lines.append("That release date places every case as soon as it fits.")
    cost = f"The avoidable cost of waiting and displaced cases was {ours:,.2f} a date"
    if high - low < _NOTHING and abs(saving) < _NOTHING:
        lines.append(f"{cost} under both.")
    else:
        difference = _difference(saving, low, high, "95% interval ")
        lines.append(f"{cost} with thresholds, against {theirs:,.2f}: {difference}.")
    luckiest = holdout.best_in_hindsight
    if luckiest != rival:
        if holdout.mean(luckiest) >= ours - _NOTHING:
            result = "did not beat thresholds"
        else:
            result = "beat thresholds too" if saving < 0 else "beat thresholds"
        lines.append(
            f"In hindsight the best release date was day {release_day_of(luckiest)}, at "
            f"{holdout.mean(luckiest):,.2f}, which {result}."
        )
    return lines


def own_date_sentence(holdout: Holdout, day: int) -> str:
    """Thresholds against the release date in force, which is seldom the best one."""
    own = holdout.policies[min(1 + day, len(holdout.policies) - 1)]  # earlier days are all alike here
    saving, low, high = holdout.saving(own)
    if abs(saving) < _NOTHING:
        return f"Your release on day {day} cost the same as thresholds."
    doubt = " Chance alone could explain that." if low <= 0 <= high else ""
    return (
        f"Your release on day {day} cost {holdout.mean(own):,.2f} a date, which is {abs(saving):,.2f} "
        f"{'more' if saving > 0 else 'less'} than thresholds, with {holdout.mean(own, 'blocked'):,.2f} cases "
        f"displaced against their {holdout.mean(THRESHOLDS, 'blocked'):,.2f}.{doubt}"
    )


def method_sentence(holdout: Holdout) -> str:
    """Which dates were fitted, and which replayed."""
    return (
        f"Fitted on {count(len(holdout.train_dates), 'surgery date')} "
        f"up to {day_text(holdout.train_dates[-1])}. "
        f"Replayed on the next {len(holdout.test_dates):,}, to {day_text(holdout.test_dates[-1])}."
    )


def cost_sentence(ratio: float) -> str:
    """What the avoidable cost is made of."""
    return (
        f"The avoidable cost is the avoidable days, plus {in_full(ratio)} for each displaced case. "
        "Avoidable days are those that a case waits although it would fit."
    )


def contrast_rows(holdout: Holdout) -> list[dict[str, Any]]:
    """Thresholds against the best release date: what happened, with what the model predicted."""
    rival = holdout.best_release
    rows = []
    for measure, label in _MEASURES.items():
        row = {"For a surgery date": label}
        for policy in (THRESHOLDS, rival):
            happened, predicted = holdout.mean(policy, measure), holdout.expected(policy, measure)
            row[policy_label(policy)] = f"{happened:,.2f} (predicted {predicted:,.2f})"
        row["With thresholds (95% interval)"] = _difference(*holdout.saving(rival, measure))
        rows.append(row)
    return rows


def policy_rows(holdout: Holdout) -> list[dict[str, Any]]:
    """A row for every policy, with its means for a surgery date."""
    rows = []
    for policy in holdout.policies:
        row: dict[str, Any] = {"Policy": policy_label(policy)}
        for measure, label in _MEASURES.items():
            row[label] = round(holdout.mean(policy, measure), 3)
        row["Predicted cost"] = round(holdout.expected(policy), 3)
        difference = "" if policy == THRESHOLDS else _difference(*holdout.saving(policy))
        row["With thresholds (95% interval)"] = difference
        rows.append(row)
    return rows


def group_rows(holdouts: Sequence[Holdout]) -> list[dict[str, Any]]:
    """A row for each block that was tested."""
    return [
        {
            "Whose cases": holdout.name,
            "Dates replayed": len(holdout.test_dates),
            "Thresholds": holdout.mean(THRESHOLDS),
            "Its best release date": policy_label(holdout.best_release),
            "Cost of that": holdout.mean(holdout.best_release),
            "With thresholds (95% interval)": _difference(*holdout.saving(holdout.best_release)),
        }
        for holdout in holdouts
    ]


def _difference(saving: float, low: float, high: float, interval: str = "") -> str:
    """A saving and its interval without minus signs: 0.32 more (0.10 less to 0.74 more)."""
    first, last = (low, high) if saving > 0 else (high, low)
    if _less(first) == _less(last):
        return _less(saving)
    return f"{_less(saving)} ({interval}{_less(first)} to {_less(last)})"


def _less(saving: float) -> str:
    return f"{abs(saving):,.2f} {'less' if saving > 0 else 'more'}" if round(saving, 2) else "the same"
