"""A year's export of a large hospital needs no flag, however it is saved."""

import csv
import re
from datetime import datetime

import pytest

from harness.logs import as_csv, as_workbook, cells_of
from sdssp.intake.export.export_file import read_export
from tests.support import outside_file


def with_dates(rows, form):
    def write(found):
        return datetime.strptime(found[0], "%m/%d/%Y").strftime(form)

    return [{key: re.sub(r"\d\d/\d\d/\d{4}", write, cell) for key, cell in row.items()} for row in rows]


def typed(cell):
    if re.fullmatch(r"\d\d/\d\d/\d{4}", cell):
        return datetime.strptime(cell, "%m/%d/%Y")
    return int(cell) if cell.isdecimal() else cell


WAYS = {
    "xlsx": lambda rows: as_workbook(Cases=[list(map(typed, row)) for row in cells_of(rows)]),
    "day first": lambda rows: as_csv(with_dates(rows, "%d.%m.%Y"), delimiter=";").encode("cp1252"),
    "ISO": lambda rows: as_csv(with_dates(rows, "%Y-%m-%d"), delimiter="\t").encode("utf-16"),
    "headings": lambda rows: as_csv(
        [{k.upper().replace(" ", "_"): v for k, v in row.items()} for row in rows]
    ).encode(),
}


@pytest.fixture(scope="module")
def original():
    data = outside_file("large_hospital/cases.csv").read_bytes()
    return list(csv.DictReader(data.decode().splitlines()[2:])), read_export(data)


def test_every_column_is_read(original):
    rows, export = original
    assert set(export.columns.values()) == set(rows[0])
    assert (export.unreadable, export.open_questions) == ((), ())

    def day(value):
        return f"{value:%m/%d/%Y}" if value else ""

    def time(value):
        return f"{value // 60:02}:{value % 60:02}" if value else ""

    for row, it in zip(rows, export.cases, strict=True):
        assert list(row.values()) == [
            *(
                it.case_id,
                day(it.surgery_date),
                time(it.start),
                it.room,
                it.service,
                it.surgeon,
                it.procedure,
            ),
            *("; ".join(it.needs), str(it.minutes), time(it.time_in), time(it.time_out), it.priority),
            "Canceled" if it.cancelled else row["Case Status"].replace("Canceled", ""),
            *map(day, (it.booked_on, it.cancelled_on, it.moved_on, it.original_date)),
            "; ".join(map(day, it.other_dates)),
        ]


@pytest.mark.parametrize("way", WAYS)
def test_saved_another_way_it_gives_the_same_cases(original, way):
    rows, export = original
    assert read_export(WAYS[way](rows)).cases == export.cases
