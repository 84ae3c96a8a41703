"""Real lengths: learning them when the cases change, and reading them."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta

from sdssp.actions.context import Context, scheduled_hospital
from sdssp.common import limits
from sdssp.common.roles import Role
from sdssp.forecast.lengths.model import Expected, Lengths
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital
from sdssp.review.booked_lengths import SurgeonsBookings, how_surgeons_book
from sdssp.store.records import Records
from sdssp.store.timed_cases import learned_lengths

A_YEAR = timedelta(365)


@dataclass(frozen=True)
class LengthsReport:
    """The expected length of every coming case, and how well each surgeon books."""

    today: date
    hospital: Hospital
    lengths: Lengths
    cases: list[tuple[Case, Expected | None]]
    surgeons: list[SurgeonsBookings]


def read_lengths(context: Context) -> LengthsReport:
    """The lengths as of the context's morning, from the cases before it. The table is of their last year."""
    with context.reading(Role.SCHEDULER, "see cases") as records:
        hospital, lengths = scheduled_hospital(records), records.get(Lengths)
        if lengths.until and lengths.until >= context.today:
            lengths = learned_lengths(records.connection, before=context.today)
        cases = records.cases_between((lengths.until or context.today) - A_YEAR)
    past = [case for case in cases if case.surgery_date < context.today]
    coming = [case for case in cases if case.surgery_date >= context.today and not case.cancelled]
    coming.sort(key=lambda case: case.surgery_date)
    expected = [(case, lengths.of(case, hospital.included_turnover(case))) for case in coming]
    return LengthsReport(context.today, hospital, lengths, expected, how_surgeons_book(hospital, past))


def read_expected(context: Context, case: Case) -> Expected | None:
    """The expected length of a case that is being typed."""
    with context.reading(Role.SCHEDULER, "see cases") as records:
        return records.get(Lengths).of(case, records.get(Hospital).included_turnover(case))


def relearn_lengths(records: Records) -> None:
    """Learn the lengths from the stored cases, and store them."""
    records.put(learned_lengths(records.connection))


def relearn_if_due(records: Records, imported: Iterable[Case]) -> None:
    """Learn again once the imported times are a week newer than the fit, or are many beside its cases."""
    days = [case.surgery_date for case in imported if case.actual_minutes]
    if not days:
        return
    lengths = records.get(Lengths)
    is_old = lengths.until is None or (max(days) - lengths.until).days >= limits.RELEARN_LENGTHS_DAYS
    if is_old or len(days) >= limits.RELEARN_LENGTHS_SHARE * lengths.cases:
        relearn_lengths(records)
