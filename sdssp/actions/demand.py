"""Refitting the owners' demand, which takes effect only once the manager has seen old beside new."""

from dataclasses import dataclass
from datetime import date, timedelta

from sdssp.actions.context import Context, Outdated, scheduled_hospital
from sdssp.advice.notices import ReservedTime, reserved_for
from sdssp.common.errors import InputError
from sdssp.common.names import name_key
from sdssp.common.roles import Role
from sdssp.forecast.demand import Demand
from sdssp.hospital.case import Case
from sdssp.hospital.records import Imports
from sdssp.reports.shared.words import count
from sdssp.reports.today.imports import why_nothing_learned
from sdssp.store.records import Records


@dataclass(frozen=True)
class Refit:
    """The stored demand beside a new fit, with the blocks whose reserved time would change."""

    old: Demand
    new: Demand
    changes: list[tuple[ReservedTime, ReservedTime]]


def read_demand(context: Context) -> Demand:
    """The owners' demand, as last accepted."""
    with context.reading(Role.VIEWER, "see the policies") as records:
        return records.get(Demand)


def propose_refit(context: Context) -> Refit:
    """Learn the booking habits again, and say what that would change. Nothing is stored."""
    with context.reading(Role.ADMINISTRATOR, "learn the booking habits again") as records:
        hospital, cases = scheduled_hospital(records), recent_cases(records)
        old, new = records.get(Demand), fitted_demand(records, cases)
    if not new.fitted_on:
        raise InputError(why_nothing_learned(cases))
    changes = []
    for owner in hospital.owners:
        before = reserved_for(owner, hospital, old, context.today)
        after = reserved_for(owner, hospital, new, context.today)
        for was, now in zip(before, after, strict=True):
            if (was.minutes, was.by_thresholds) != (now.minutes, now.by_thresholds):
                changes.append((was, now))
    return Refit(old, new, changes)


def accept_refit(context: Context, refit: Refit) -> None:
    """Store a proposed fit, unless another has been accepted meanwhile."""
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


def fitted_demand(records: Records, cases: list[Case]) -> Demand:
    """The owners' demand, learned from these recent cases."""
    from sdssp.forecast.fitting import fit_demand  # it loads pandas

    demand = fit_demand(scheduled_hospital(records), records.get(Imports), cases)
    return demand_with_new_blocks(records, demand, cases)


def demand_with_new_blocks(records: Records, demand: Demand, cases: list[Case]) -> Demand:
    """Add the demand for blocks that have changed hands, from their new owners' own cases."""
    from sdssp.forecast.new_blocks import with_new_blocks  # it loads pandas

    return with_new_blocks(demand, scheduled_hospital(records), records.get(Imports), cases)


def recent_cases(records: Records, stored: list[Case] | None = None) -> list[Case]:
    """The cases that count as demand. A caller that has all the `stored` cases at hand spares a read."""
    as_of, hospital = records.get(Imports).as_of, scheduled_hospital(records)
    first = as_of - timedelta(weeks=hospital.history_weeks) if as_of else date.min
    cases = (
        [case for case in stored if case.surgery_date >= first] if stored else records.cases_between(first)
    )
    ignored = hospital.ignored_rooms
    return [
        case for case in cases if not (case.is_second_booking or (ignored and name_key(case.room) in ignored))
    ]
