"""Fresh synthetic years of a hospital whose files are given: its blocks, surgeons and rooms, and its habits.

Each surgeon's habits are averages of their cases there: how much they book with and without a block, how far
ahead, which procedures, and how often they cancel or move one. Same-day cases are left out.
"""

import math
import os
import subprocess
import sys
import tempfile
from collections import defaultdict
from datetime import date
from pathlib import Path
from statistics import fmean, pstdev, pvariance

from sdssp.actions.committee.review import stored_past
from sdssp.demo.habits import Habit, Offices, Procedure
from sdssp.hospital.case import Case
from sdssp.hospital.events import arrival_day
from sdssp.hospital.hospital import Hospital
from sdssp.review.period import Past
from sdssp.store.database import open_database


def read_past(folder: Path, as_of: date, *flags: str) -> Past:
    """From blocks.csv, surgeons.csv, rooms.csv and cases.csv. `flags` are those of the import."""
    with tempfile.TemporaryDirectory() as scratch:
        url = f"sqlite:///{scratch}/hospital.sqlite"
        for command in (
            ["setup", "blocks.csv", "--surgeons", "surgeons.csv", "--rooms", "rooms.csv"],
            ["import", "cases.csv", "--as-of", as_of.isoformat(), *flags],
        ):
            subprocess.run(
                [sys.executable, "-m", "sdssp", *command],
                cwd=folder,
                env=os.environ | {"SDSSP_DATABASE_URL": url},
                check=True,
                capture_output=True,
            )
        with open_database(url).reading() as records:
            return stored_past(records)


def habits_of(past: Past) -> dict[str, Habit]:
    hospital, period = past.hospital, past.scored_period(None, None)
    cases = defaultdict(list)
    for case in past.cases:
        if period.has(case.surgery_date) and _days_ahead(hospital, case):
            cases[case.surgeon].append(case)
    offices = Offices(hospital, dict.fromkeys(cases, Habit(0, 0, 0, 0)), seed=0)
    owned = {day: offices.own_minutes(day) for day in past.dates(period)}
    return {
        code: _habit(hospital, its, {day: minutes[code] for day, minutes in owned.items() if code in minutes})
        for code, its in cases.items()
    }


def _habit(hospital: Hospital, cases: list[Case], owned: dict[date, float]) -> Habit:
    """`owned` has the surgeon's share of block minutes on each date on which they could operate."""
    leads = {True: [], False: []}
    for case in cases:
        leads[bool(owned.get(case.surgery_date))].append(_days_ahead(hospital, case))
    at_home, elsewhere = leads[True], leads[False]
    kinds = defaultdict(list)
    for case in cases:
        kinds[case.procedure, case.needs].append(math.log(case.minutes))
    minutes, lead = fmean(case.minutes for case in cases), fmean(at_home or elsewhere)
    extra_spread = pvariance(at_home or elsewhere) - (lead - 1)  # beyond a Poisson count's
    return Habit(
        minutes=minutes,
        days_ahead=lead,
        share_used=len(at_home) * (minutes + hospital.turnover_in()) / (sum(owned.values()) or 1),
        without_block=len(elsewhere) / (sum(not each for each in owned.values()) or 1),
        spread=pstdev([log - fmean(logs) for logs in kinds.values() for log in logs]),
        guest_days_ahead=fmean(elsewhere or at_home),
        steadiness=max(1, round((lead - 1) ** 2 / max(extra_spread, 1))),
        procedures=tuple(
            Procedure(name, math.exp(fmean(logs)), needs, len(logs)) for (name, needs), logs in kinds.items()
        ),
        cancelled=fmean(case.cancelled for case in cases),
        moved=fmean(bool(case.original_date) for case in cases),
    )


def _days_ahead(hospital: Hospital, case: Case) -> int:
    return max(0, hospital.days_before(arrival_day(case) or case.surgery_date, case.surgery_date))
