"""The object of `sdssp lengths --json`."""

from collections.abc import Iterable
from datetime import date
from typing import Any

from sdssp.forecast.lengths.model import Expected, Lengths
from sdssp.hospital.case import Case
from sdssp.reports.shared.lengths import NOT_LEARNED
from sdssp.review.booked_lengths import SurgeonsBookings


def lengths_json(
    today: date,
    lengths: Lengths,
    cases: Iterable[tuple[Case, Expected | None]],
    surgeons: Iterable[SurgeonsBookings],
) -> dict[str, Any]:
    """Every coming case's length, and how well each surgeon books."""
    check = lengths.check
    return {
        "warnings": [] if lengths.cases else [NOT_LEARNED],
        "date": today.isoformat(),
        "learned_from": lengths.cases,
        "check": check
        and {"cases": check.cases, "booked_error": check.of_bookings, "expected_error": check.of_expected},
        "cases": [_case(case, expected) for case, expected in cases],
        "surgeons": list(map(surgeon_json, surgeons)),
    }


def _case(case: Case, expected: Expected | None) -> dict[str, Any]:
    return {
        "case_id": case.case_id,
        "surgery_date": case.surgery_date.isoformat(),
        "booked_minutes": case.minutes,
        "expected_minutes": expected and expected.minutes,
        "low_minutes": expected and expected.low,
        "high_minutes": expected and expected.high,
    }


def surgeon_json(row: SurgeonsBookings) -> dict[str, Any]:
    """How well one surgeon books."""
    ratio, low, high = (value and round(value, 3) for value in row.ratio)
    return {
        "surgeon": row.surgeon,
        "books": row.books.value,
        "cases": row.cases,
        "minutes_over": row.minutes_over,
        "ratio": ratio,
        "ratio_low": low,
        "ratio_high": high,
        "overran": round(row.overran, 3),
    }
