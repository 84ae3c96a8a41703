"""Real lengths in words and tables."""

from collections.abc import Iterable, Sequence

from sdssp.common import limits
from sdssp.common.clock import short_date
from sdssp.forecast.lengths.model import STEP_MINUTES, Expected, Lengths
from sdssp.forecast.usual_cases import UsualCase
from sdssp.hospital.case import Case
from sdssp.reports.shared.words import count, duration, number, percent, some
from sdssp.review.booked_lengths import Books, SurgeonsBookings

MOST_NAMED = 3
NOT_LEARNED = (
    f"Real lengths need {limits.MIN_TIMED_CASES} past cases with a booked length and the times in and out of "
    "the room. Add those times to the export."
)


def about(minutes: float) -> str:
    """An estimated length, to the nearest five minutes."""
    return duration(max(STEP_MINUTES, STEP_MINUTES * round(minutes / STEP_MINUTES)))


def usual_length(usual: UsualCase) -> str:
    """How a procedure is usually booked, and what it takes."""
    booked, cases = f"Usually booked for {duration(usual.minutes)}", count(usual.cases, "past case")
    if usual.expected is None:
        return f"{booked}: the median of {cases}."
    return f"{booked}, and takes {about(usual.expected.minutes)}. {_range(usual.expected)}, going by {cases}."


def likely_length(booked: int, expected: Expected) -> str:
    """What a case that is booked for so long should take."""
    return f"Booked for {duration(booked)}, it should take {about(expected.minutes)}. {_range(expected)}."


def _range(expected: Expected) -> str:
    return f"8 in 10 take {about(expected.low)} to {about(expected.high)}"


def bookings_summary(surgeons: Sequence[SurgeonsBookings]) -> str:
    """Who clearly books too short or too long."""
    if not surgeons:
        return "No past case has a surgeon, a booked length and its times in and out."
    sentences = []
    for habit, in_order in ((Books.SHORT, surgeons), (Books.LONG, surgeons[::-1])):
        names = [row.surgeon for row in in_order if row.books == habit]
        if names:
            sentences.append(f"{some(names, MOST_NAMED)} {'books' if len(names) == 1 else 'book'} {habit}.")
    return " ".join(sentences) or "No surgeon clearly books too short or too long."


def bookings_rows(surgeons: Iterable[SurgeonsBookings]) -> list[dict[str, object]]:
    """The table of how well each surgeon books."""
    rows: list[dict[str, object]] = []
    for row in surgeons:
        ratio, low, high = row.ratio
        rows.append(
            {
                "Surgeon": row.surgeon,
                "Books": row.books.capitalize(),
                "Cases": row.cases,
                "Usually over by (min)": round(row.minutes_over),
                "Takes, of the time booked": f"{ratio:.0%}",
                "95% interval": "" if low is None or high is None else f"{low:.0%} to {high:.0%}",
                f"Cases over by {limits.LATE_MINUTES} min": percent(row.overran),
            }
        )
    return rows


def how_learned(lengths: Lengths) -> str:
    """What the expected lengths rest on, and how they did on cases that they had not seen."""
    if lengths.check is None:
        return NOT_LEARNED
    cases, of_bookings, of_expected = lengths.check
    return (
        f"Expected lengths come from {count(lengths.cases, 'case')}. Tried on the latest {number(cases)}, "
        f"they were out by {of_expected:.1f} minutes on average, and bookings by {of_bookings:.1f}."
    )


def expected_rows(cases: Iterable[tuple[Case, Expected | None]]) -> list[dict[str, object]]:
    """The table of coming cases that have an expected length."""
    return [
        {
            "Case": case.case_id,
            "Date": short_date(case.surgery_date),
            "Surgeon": case.surgeon,
            "Procedure": case.procedure,
            "Booked (min)": case.minutes,
            "Expected (min)": expected.minutes,
            "8 in 10 take": f"{expected.low} to {expected.high}",
        }
        for case, expected in cases
        if expected
    ]
