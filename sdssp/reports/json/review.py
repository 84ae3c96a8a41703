"""The scorecard and the review as JSON."""

from dataclasses import asdict
from typing import Any

from sdssp.common.calendar import WEEKDAYS
from sdssp.common.intervals import Measured
from sdssp.reports.blocks.scorecard import scorecard_notes, scorecard_summary
from sdssp.reports.blocks.verdict import headline, review_notes
from sdssp.reports.shared.policies import policy_in_words
from sdssp.review.calibration import Band
from sdssp.review.period import Period
from sdssp.review.review import PolicyResult, Review
from sdssp.review.scorecard import OwnerScore, Scorecard, Use


def scorecard_json(card: Scorecard) -> dict[str, Any]:
    """What `sdssp blocks --json` prints."""
    return {
        "warnings": scorecard_notes(card),
        **_period_json(card.period),
        "headline": scorecard_summary(card),
        "basis": card.basis,
        "total": _use_json(card.total, card.stretch),
        "owners": [_owner_json(owner, card.stretch) for owner in card.owners],
    }


def review_json(review: Review) -> dict[str, Any]:
    """What `sdssp replay --json` prints."""
    now, earlier, actual = review.now, review.study.earlier, review.actual
    return {
        "warnings": review_notes(review),
        **_period_json(review.period),
        "tuned_on": _period_json(earlier) if earlier and review.study.tuning else None,
        "headline": " ".join(headline(review)),
        "faithful": review.is_faithful,
        "furthest_off": [
            owner._asdict() | {"cause": owner.cause.value} for owner in review.fidelity.furthest_off
        ],
        "overrun_minutes": review.overrun,
        "cases": review.cases,
        "left_out": {reason.name.lower(): number for reason, number in review.left_out.items()},
        "goal": asdict(review.goal) | {"met": review.meets_goal, "missed_for": review.owners_over_goal},
        "recommended": review.winner,
        "release_days": [
            {"name": change.owner, "now": list(change.old_days), "new": list(change.new_days)}
            for change in review.changes_for.get("best-dates", ())
        ],
        "policies": [_outcome_json(outcome, now) for outcome in review.outcomes.values()],
        "actual": asdict(actual) | {"utilisation": actual.utilisation.value},
        "trade_off": [
            {"kind": point.kind, "policy": asdict(point.policy), **asdict(point.total)}
            for point in review.trade_off
        ],
        "calibration": {
            kind: list(map(_band_json, bands)) for kind, bands in vars(review.calibration).items()
        },
    }


def _period_json(period: Period) -> dict[str, str]:
    return {"from": period.first.isoformat(), "to": period.last.isoformat()}


def _interval(estimate: Measured) -> list[float | None] | None:
    return None if estimate.low is None else [estimate.low, estimate.high]


def _use_json(use: Use, stretch: int) -> dict[str, Any]:
    return {
        "allocated_minutes": use.allocated,
        "used_minutes": use.used,
        "given_up_minutes": use.given_up,
        "turnover_minutes": use.turnovers,
        "utilisation": use.utilisation.value,
        "utilisation_interval": _interval(use.utilisation),
        "with_turnovers": use.with_turnovers.value,
        "with_turnovers_interval": _interval(use.with_turnovers),
        "lent_minutes": use.lent,
        "outside_minutes": use.outside,
        "reclaimable_minutes": use.reclaimable(stretch),
        "dates": use.dates,
        "empty_dates": use.empty_dates,
        "cases": use.cases,
        "low": use.is_low,
    }


def _owner_json(owner: OwnerScore, stretch: int) -> dict[str, Any]:
    return {
        "name": owner.name,
        **_use_json(owner.use, stretch),
        "half_booked_by": owner.lead_days(0.5),
        "nine_tenths_booked_by": owner.lead_days(0.9),
        "release_days": list(owner.release_days),
        "weekdays": [
            {"weekday": WEEKDAYS[day], **_use_json(use, stretch)} for day, use in owner.by_weekday.items()
        ],
    }


def _outcome_json(outcome: PolicyResult, now: PolicyResult) -> dict[str, Any]:
    owners = []
    for name, tally in outcome.owners.items():
        owner = {"name": name, **asdict(tally), "policy": None}
        policy = outcome.policies.get(name)
        if policy:
            owner |= {"policy": asdict(policy), "in_words": policy_in_words(policy)}
        owners.append(owner)
    changes = outcome.less(now)._asdict()
    return {
        "policy": outcome.name,
        **asdict(outcome.total),
        "utilisation": outcome.utilisation,
        "change": {
            figure: {"value": change.value, "interval": _interval(change)}
            for figure, change in changes.items()
        },
        "owners": owners,
    }


def _band_json(band: Band) -> dict[str, Any]:
    return {
        "from": band.low,
        "to": band.high,
        "count": band.count,
        "stated": band.stated,
        "happened": band.happened.value,
        "interval": _interval(band.happened),
    }
