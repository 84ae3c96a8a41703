"""Refitting the owners' demand, which takes effect only once the manager has seen old beside new."""

from dataclasses import dataclass
from datetime import date, timedelta

from sdssp.actions.context import Context, Outdated, scheduled_hospital
from sdssp.advice.notices import ReservedTime, reserved_for
from sdssp.common import limits
from sdssp.common.errors import InputError
from sdssp.common.names import name_key
from sdssp.common.roles import Role
from sdssp.forecast.demand import Demand
from sdssp.hospital.case import Case
from sdssp.hospital.records import Imports
from sdssp.reports.shared.words import count
from sdssp.store.records import Records


@dataclass(frozen=True)
class Refit:
    old: Demand
    new: Demand
    changes: list[tuple[ReservedTime, ReservedTime]]


def read_demand(context: Context) -> Demand:
    with context.reading(Role.VIEWER, "see the policies") as records:
        return records.get(Demand)


def propose_refit(context: Context) -> Refit:
    with context.reading(Role.ADMINISTRATOR, "learn the booking habits again") as records:
        hospital, old, new = scheduled_hospital(records), records.get(Demand), fitted_demand(records)
    if not new.fitted_on:
        raise InputError(
            f"No owner has {limits.MIN_OWNER_DATES} past dates on one weekday among the stored cases. "
            "Import an export that reaches further back."
        )
    pairs = (
        pair
        for owner in hospital.owners
        for pair in zip(
            *(reserved_for(owner, hospital, each, context.today) for each in (old, new)), strict=True
        )
    )
    changes = [
        (was, now)
        for was, now in pairs
        if (was.minutes, was.by_thresholds) != (now.minutes, now.by_thresholds)
    ]
    return Refit(old, new, changes)


def accept_refit(context: Context, refit: Refit) -> None:
    with context.writing(Role.ADMINISTRATOR, "learn the booking habits again") as records:
        if records.get(Demand) != refit.old:
            raise Outdated(
                "Someone else has accepted new booking habits meanwhile, so nothing was changed. "
                "Learn them again."
            )
        records.put(refit.new)
        records.note(
            context.entry(
                "accepted new booking habits",
                f"Reserved time changes for {count(len(refit.changes), 'block')}.",
            )
        )


def fitted_demand(records: Records, stored: list[Case] | None = None) -> Demand:
    from sdssp.forecast.fitting import fit_demand  # it loads pandas

    return fit_demand(scheduled_hospital(records), records.get(Imports), recent_cases(records, stored))


def recent_cases(records: Records, stored: list[Case] | None = None) -> list[Case]:
    """Those that count as demand. A caller that has all the `stored` cases at hand spares a read."""
    as_of, hospital = records.get(Imports).as_of, scheduled_hospital(records)
    first = as_of - timedelta(weeks=hospital.history_weeks) if as_of else date.min
    cases = (
        [case for case in stored if case.surgery_date >= first] if stored else records.cases_between(first)
    )
    ignored = hospital.ignored_rooms
    return [
        case for case in cases if not (case.is_second_booking or (ignored and name_key(case.room) in ignored))
    ]
