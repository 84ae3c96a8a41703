"""Synthetic histories with known rates, and a plain count to check the estimator against.

`python -m harness.logs` writes the example that the History page offers.
"""

import csv
import io
from collections import Counter
from datetime import date, timedelta

import numpy as np
import xlsxwriter

from sdssp.common.errors import InputError
from sdssp.common.files import DATA_FOLDER
from sdssp.forecast.estimate.cautions import file_cautions, group_cautions
from sdssp.forecast.estimate.estimate import estimate_demand
from sdssp.forecast.history.loading import open_history, read_history
from sdssp.forecast.history.settings import Settings
from sdssp.hospital.answers import Answers
from sdssp.reports.json.history import group_json

MONDAY = date(2025, 1, 6)
DAY = timedelta(1)
# (service, weekday): mean bookings from the earliest working day to day 1
BLOCKS = {
    ("Orthopaedics", 0): [1.0, 0.5, 0.25, 0.5, 1.5],
    ("Orthopaedics", 3): [1.0, 0.5, 0.25, 0.5, 1.5],
    ("Gynécologie", 3): [0.5, 2.0, 0.5, 0.25, 0.5],
}


def working_day_before(day):
    day -= DAY
    return day if day.weekday() < 5 else working_day_before(day)


def make_log(blocks=BLOCKS, weeks=12, seed=0, dispersion=1, cancelled=0.1, earlier=1, future_days=0):
    """Rows of a case log. The rates are of cases that stay, and cancelled ones come on top."""
    random, cases = np.random.default_rng(seed), []
    export = MONDAY + timedelta(7 * weeks - future_days)

    def draw(mean):
        if dispersion == 1 or mean == 0:
            return random.poisson(mean)
        return random.negative_binomial(mean / (dispersion - 1), 1 / dispersion)

    for week in range(weeks):
        for number, ((service, weekday), rates) in enumerate(blocks.items(), 1):
            surgery = day = MONDAY + timedelta(7 * week + weekday)
            bookings = []
            for rate in reversed(rates):
                day = working_day_before(day)
                for status, count in (
                    ("Scheduled", draw(rate)),
                    ("Cancelled", random.poisson(rate * cancelled)),
                ):
                    # Some of Friday's bookings are made at the weekend.
                    late = random.choice(3, count, p=[0.6, 0.2, 0.2]) if day.weekday() == 4 else [0] * count
                    bookings += [(day + timedelta(int(days)), status) for days in late]
            bookings += [
                (day - timedelta(int(n)), "Scheduled") for n in random.integers(1, 40, draw(earlier))
            ]
            cases += [
                {"booked_on": booked, "surgery_date": surgery, "service": service, "room": f"OR {number}"}
                | {"minutes": 15 * int(2 + random.gamma(3, 1.6)), "status": status}
                for booked, status in sorted(bookings)
                if booked <= export
            ]
    return [{"case_id": str(1000 + number)} | case for number, case in enumerate(cases)]


def as_csv(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **{"lineterminator": "\n"} | dialect).writerows(cells_of(rows))
    return text.getvalue()


def as_workbook(**sheets):
    """Each sheet is a list of rows of cells. Dates become a spreadsheet's own."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"default_date_format": "dd/mm/yyyy", "in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return file.getvalue()


def cells_of(rows):
    return [list(rows[0]), *(list(row.values()) for row in rows)]


def renamed(rows, **headings):
    """A heading of None drops the column."""
    return [{name: cell for key, cell in row.items() if (name := headings.get(key, key))} for row in rows]


def with_dates(rows, write):
    """`write` is a function of a date, or a format."""
    text = write if callable(write) else lambda day: day.strftime(write)
    return [row | {key: text(cell) for key, cell in row.items() if isinstance(cell, date)} for row in rows]


def as_curve(cases, days=range(14, 0, -1)):
    """The same bookings as running totals."""
    return [
        {"surgery_date": surgery, "service": service}
        | {f"T-{day}": sum(on <= surgery - day * DAY for on in booked) for day in days}
        | {"Actual": len(booked)}
        for (surgery, service), booked in _by_block(cases).items()
    ]


def as_counts(cases, days=40):
    """The same bookings as counts for each working day."""
    rows = []
    for (surgery, service), booked in _by_block(cases).items():
        start, end = surgery, surgery + DAY
        for day in range(days + 1):
            count = sum(start <= on < end for on in booked)
            rows.append({"surgery_date": surgery, "service": service, "days_before": day, "primary": count})
            start, end = working_day_before(start), start
    return rows


def _by_block(cases):
    blocks = {}
    for case in cases:
        if case["status"] != "Cancelled":
            blocks.setdefault((case["surgery_date"], case["service"]), []).append(case["booked_on"])
    return blocks


def refusal(content, **options):
    try:
        estimate(content, **options)
    except InputError as error:
        return error
    raise AssertionError("The file was not refused")


def notes(content, **options):
    result = estimate(content, **options)
    return " ".join([*file_cautions(result), *group_cautions(result, result.groups)])


def estimate(content, horizon=5, read=None, **settings):
    """From rows, text or bytes."""
    content = as_csv(content) if isinstance(content, list) else content
    data = content.encode() if isinstance(content, str) else content
    return estimate_demand(
        read_history(open_history(data, Answers(**read or {}))), Settings(horizon, **settings)
    )


def rates_of(content, horizon=5, read=None, **settings):
    groups = estimate(content, horizon, read, **{"by": ("service",)} | settings).groups
    keys = ("surgery_days", "primary_rate", "booked_earlier", "same_day")
    return {
        group.name: {key: np.round(group_json(group)[key], 9).tolist() for key in keys} for group in groups
    }


def counted_by_hand(cases, horizon=5):
    """What rates_of must give, from the rules alone and one date at a time."""
    first, last = min(case["booked_on"] for case in cases), max(case["booked_on"] for case in cases)
    kept = [case for case in cases if case["status"] != "Cancelled"]
    result = {}
    for service in sorted({case["service"] for case in kept}):
        own = [case for case in kept if case["service"] == service]
        weekdays = {case["surgery_date"].weekday() for case in own}
        dates = {case["surgery_date"] for case in cases if case["surgery_date"].weekday() in weekdays}
        booked, seen = Counter(), Counter()
        for surgery in dates:
            days = [case["booked_on"] for case in own if case["surgery_date"] == surgery]
            start, end = surgery, surgery + DAY
            for day in range(horizon + 2):
                is_earlier = day > horizon
                if start <= last and (is_earlier or start >= first):
                    seen[day] += 1
                    booked[day] += sum(on < end and (is_earlier or on >= start) for on in days)
                start, end = working_day_before(start), start
        mean = [float(np.round(booked[day] / max(seen[day], 1), 9)) for day in range(horizon + 2)]
        result[service] = {
            "surgery_days": len(dates),
            "primary_rate": mean[horizon:0:-1],
            "booked_earlier": mean[-1],
            "same_day": mean[0],
        }
    return result


LOG = make_log(weeks=14)
RATES = counted_by_hand(LOG)


def write_example():
    early = [0.5, 0.5, 0.4, 0.3, 0.3, 0.2, 0.1, 0.1, 0.1, 0.1]
    steady, late = [0.3] * 10, [0.1, 0.1, 0.1, 0.1, 0.2, 0.2, 0.4, 0.6, 0.9, 0.7]
    year = {"weeks": 52, "future_days": 14, "earlier": 0.8}
    owners = {("Orthopaedics", 1): early, ("General surgery", 1): steady, ("Orthopaedics", 3): early}
    parts = {
        "primary": make_log(owners, seed=1, **year)
        + make_log({("Vascular", 1): late, ("Gynaecology", 3): steady}, seed=2, dispersion=1.7, **year),
        "secondary": make_log(
            {("Urology", 1): [0.3] * 10, ("Plastics", 3): [0.25] * 10}, seed=3, **year | {"earlier": 0}
        ),
    }
    rooms = {"Orthopaedics": "OR 1", "General surgery": "OR 2", "Gynaecology": "OR 2", "Vascular": "OR 3"}
    cases = [case | {"primary_or_secondary": kind} for kind, part in parts.items() for case in part]
    cases.sort(key=lambda case: (case["surgery_date"], case["booked_on"]))
    for number, case in enumerate(cases, 1):
        case.update(case_id=f"SYN-{number}", room=rooms.get(case["service"], ""))
    text = "Synthetic example: no case in this file is real\n" + as_csv(cases)
    (DATA_FOLDER / "histories" / "example_case_log.csv").write_text(text)


if __name__ == "__main__":
    write_example()
