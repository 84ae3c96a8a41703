"""Each owner's demand, from the stored cases, with History's estimator."""

from collections import defaultdict
from dataclasses import replace
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np
import pandas as pd

from sdssp.common import limits
from sdssp.common.calendar import WEEKDAYS
from sdssp.common.errors import InputError
from sdssp.common.names import name_key
from sdssp.forecast.demand import Demand, Fitted
from sdssp.forecast.estimate.estimate import estimate_demand
from sdssp.forecast.estimate.gaps import without_gaps
from sdssp.forecast.estimate.group import Group
from sdssp.forecast.full_lists import room_to_book
from sdssp.forecast.history.case_log import history_of_cases
from sdssp.forecast.history.records import History
from sdssp.forecast.history.settings import Settings
from sdssp.forecast.pooling import pooled
from sdssp.hospital.case import Case, has_vanished
from sdssp.hospital.coverage import without_strays
from sdssp.hospital.events import ONE_DAY, arrival_day, booking_day, lack_booking_dates
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.records import Imports
from sdssp.planner.model.demand import OwnerDemand
from sdssp.planner.model.lengths import CaseLengths

# An owner's stretch without a case may be a gap in the records only if it is longer than this.
_OWNER_GAP_DAYS = 42


def history_of(hospital: Hospital, imports: Imports, cases: list[Case]) -> History:
    """The stored cases as a history by owner, which the estimator can read.

    A case counts for the first of its surgeon, group and service that had a block that day.
    A surgeon's leave says nothing of their bookings, so those dates do not count for them.
    """
    if not cases or imports.as_of is None:
        raise InputError("No export has been imported yet. Import one on the Today page.")
    names = {name_key(owner): owner for owner in hospital.owners}
    first, last = min(case.surgery_date for case in cases), max(case.surgery_date for case in cases)
    had_block = {}
    for day in (first + timedelta(step) for step in range((last - first).days + 1)):
        if imports.covers(day):  # a date that no export spanned is unknown, not empty
            blocks = hospital.blocks_on(day)
            had_block[day] = {block.owner for block in blocks if not hospital.is_away(block.owner, day)}
    owners, busy = [], defaultdict(set)
    for case in cases:
        running = had_block.get(case.surgery_date, ())
        for key in hospital.owners_of(case):
            owner = names.get(key, "")
            if owner and owner in running:
                break
        else:
            owner = names.get(name_key(case.service), case.service)
        owners.append(owner)
        busy[owner].add(case.surgery_date)
    block_dates, notes = _block_dates(
        had_block,
        {name: busy[name] for name in names.values()},
        set().union(*busy.values()),
        without_strays(imports, cases)[0],
    )

    booked = list(map(arrival_day, cases))
    lacks_dates = lack_booking_dates(cases)
    frame = pd.DataFrame(
        {
            "surgery_date": _days([case.surgery_date for case in cases]),
            "booked_on": _days(booked),
            "service": owners,
            "room": [case.where for case in cases],
            "minutes": [case.minutes for case in cases],
            "cancelled": [_is_gone(case, imports) for case in cases],
        }
    )
    watched_from = imports.first_as_of if lacks_dates else None
    history = history_of_cases(frame, block_dates, watched_from, imports.as_of - ONE_DAY, hospital.calendar)
    history = replace(history, notes=(*history.notes, *notes))
    if lacks_dates:
        return history
    # An export is complete for its surgery dates, so no booking before the earliest one is hidden.
    return replace(history, first_booking=hospital.date_of(limits.MAX_DAYS, first))


def _is_gone(case: Case, imports: Imports) -> bool:
    """Whether it was cancelled, or had vanished from the exports when its date passed."""
    return case.cancelled or (has_vanished(case) and case.surgery_date < (imports.as_of or date.min))


def _block_dates(
    had_block: dict[date, set[str]], busy: dict[str, set[date]], anyone: set[date], records: Imports
) -> tuple[dict[str, list[date]], list[str]]:
    """Each owner's dates with a block, from its first case on and less gaps in the records, and a note.

    `busy` has the dates with a case for each owner, and `anyone` those of the whole hospital. `records`
    covers no stray date and no hole.
    """
    open_dates = [day for day in had_block if had_block[day] or day in anyone]
    recorded = [day for day in open_dates if records.covers(day)]
    block_dates = {}
    gapped = ["the whole hospital"] if len(recorded) < len(open_dates) else []
    for owner, with_cases in busy.items():
        # A case on a date without a block shows that the records go on, though its date does not count.
        first = min(with_cases.intersection(recorded), default=date.max)
        dates = [day for day in recorded if day >= first and (day in with_cases or owner in had_block[day])]
        trusted = without_gaps(dates, with_cases, _OWNER_GAP_DAYS)
        block_dates[owner] = [day for day in trusted if owner in had_block[day]]
        if len(trusted) < len(dates):
            gapped.append(owner)
    note = (
        "Long stretches without a case are taken for gaps in the records, not for empty blocks. They are "
        f"left out, with any stray dates beside them, for: {'; '.join(gapped[:20])}."
    )
    return block_dates, [note] if gapped else []


def fit_demand(hospital: Hospital, imports: Imports, cases: list[Case]) -> Demand:
    """Learn the demand of each owner and weekday that has enough dates. With none, it has no `fitted_on`."""
    imports, cases = without_strays(imports, cases)
    settings = Settings(horizon=hospital.horizon, by=("service", "weekday"), calendar=hospital.calendar)
    usable = [case for case in cases if not case.needs or _suits_its_blocks(hospital, case)]
    try:
        groups = estimate_demand(history_of(hospital, imports, usable), settings).owners
    except InputError:
        return Demand()
    factors = room_to_book(hospital, groups)
    fitted = tuple(filter(None, map(_fitted, groups, pooled(groups), factors)))
    return Demand(imports.as_of, fitted, _leaving(hospital, imports, cases)) if fitted else Demand()


def _suits_its_blocks(hospital: Hospital, case: Case) -> bool:
    """Whether its owner's rooms have what it needs. If not, it never takes that owner's time."""
    blocks = hospital.blocks_on(case.surgery_date)
    owner = hospital.home_of(case, {block.owner for block in blocks})
    rooms = [block.room for block in blocks if block.owner == owner]
    return not rooms or not all(hospital.room_setup.lacking(room, case.needs) for room in rooms)


class _Listing(NamedTuple):
    """The time for which a case was on one surgery date's list."""

    came: date
    left: date
    surgery: date
    left_early: bool


def _leaving(hospital: Hospital, imports: Imports, cases: list[Case]) -> tuple[float, ...]:
    """By days before surgery: the share of that morning's cases that were later cancelled or moved away."""
    listings = []
    for case in cases:
        booked, came, day = booking_day(case), arrival_day(case), case.surgery_date
        if booked and came and case.original_date and booked < came:
            listings.append(_Listing(booked, came, case.original_date, True))
        if came and not _is_gone(case, imports):
            listings.append(_Listing(came, day, day, False))
        elif came and case.cancelled_on:
            listings.append(_Listing(came, case.cancelled_on, day, True))
    listings = [listing for listing in listings if listing.surgery < (imports.as_of or date.min)]
    left_early = [listing.left_early for listing in listings]
    if not any(left_early):
        return ()
    surgery = _days([listing.surgery for listing in listings])
    first_day = hospital.calendar.days_before(_days([listing.came for listing in listings]), surgery)
    last_day = hospital.calendar.days_before(_days([listing.left for listing in listings]), surgery)
    mornings = np.arange(hospital.horizon + 1)[:, None]
    is_listed = (first_day > mornings) & (last_day <= mornings)
    return tuple((is_listed[:, left_early].sum(axis=1) / is_listed.sum(axis=1).clip(1)).tolist())


def _fitted(group: Group, demand: OwnerDemand, factors: list[float] | None) -> Fitted | None:
    """The group's demand, as many days back from surgery as enough dates were seen."""
    days = 0
    for dates_seen in group.rates.seen[1:-1]:
        if dates_seen < limits.MIN_OWNER_DATES:
            break
        days += 1
    if not days or not len(group.minutes):
        return None
    demand = demand.scaled(factors) if factors else demand
    demand = replace(demand.over(days), lengths=CaseLengths.observed(group.minutes.tolist(), step=1))
    return Fitted(group.labels["service"], WEEKDAYS.index(group.labels["weekday"]), demand)


def _days(dates: list[date | None] | list[date]) -> np.ndarray:
    """The dates as an array. NumPy converts them slowly, so each distinct one is converted once."""
    places = {day: place for place, day in enumerate(set(dates))}
    return np.array(list(places), "M8[D]").astype("M8[s]")[[places[day] for day in dates]]
