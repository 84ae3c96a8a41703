"""An id that returns is another case, and a case that moves is not."""

import csv
import io
from collections import Counter
from datetime import date, timedelta

import pytest

from sdssp.actions.cases import NeedsOverride, add_case, find_case
from sdssp.actions.imports import import_export
from sdssp.intake.export.export import Export
from sdssp.intake.export.export_file import read_export
from tests.hospitals import FRIDAY, MONDAY, TUESDAY, block, case, context, export_file, stored
from tests.support import outside_file, sdssp

JANUARY = date(2026, 1, 9)
OLD = case("17", day=JANUARY, room="OR 1", surgeon="S1", procedure="Stent", booked_on=date(2025, 12, 15))
NEW = case("17", room="OR 1", surgeon="S1", procedure="Stent")


def all_cases():
    with context().database.reading() as records:
        return records.cases_between()


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (OLD, NEW),  # it was booked long after the first had run
        (OLD._replace(booked_on=None), NEW._replace(booked_on=None, surgeon="S2")),
        (OLD._replace(time_in=480, time_out=540), NEW._replace(booked_on=JANUARY)),
        (OLD._replace(cancelled=True), NEW._replace(surgeon="S2")),
        (OLD._replace(surgery_date=MONDAY - timedelta(3)), NEW._replace(surgeon="S2")),
        (OLD._replace(cancelled=True, surgery_date=date(2025, 3, 7), booked_on=None), NEW),
    ],
)
@pytest.mark.parametrize("in_one_file", [True, False])
def test_an_unrelated_case_with_an_old_id_overwrites_nothing(old, new, in_one_file):
    if in_one_file:
        stored([block()], read_export(export_file([old, new])).cases)
    else:
        stored([block()], [old], MONDAY - timedelta(3))
        import_export(context(), Export([new]))
    moved = new._replace(surgery_date=FRIDAY + timedelta(7))
    assert import_export(context(today=TUESDAY), Export([old, new])).merge.unchanged == 2
    assert len(import_export(context(today=TUESDAY), Export([old, moved])).merge.changed) == 1
    assert sorted(other.surgery_date for other in all_cases()) == [old.surgery_date, moved.surgery_date]
    assert find_case(context(), "17").surgery_date == moved.surgery_date


def test_last_years_file_does_not_overwrite_this_years_case():
    stored([block()], [NEW])
    import_export(context(), Export([OLD]))
    assert sorted(other.surgery_date for other in all_cases()) == [JANUARY, FRIDAY]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (OLD, NEW._replace(booked_on=OLD.booked_on)),
        (OLD, NEW._replace(original_date=JANUARY)),
        (OLD._replace(cancelled=True), NEW),
        (NEW._replace(surgery_date=MONDAY), NEW._replace(booked_on=MONDAY)),  # put off on the day
        (NEW._replace(surgery_date=TUESDAY), NEW._replace(surgeon="S2", booked_on=MONDAY)),
        (NEW._replace(surgery_date=TUESDAY, booked_on=None), NEW._replace(surgeon="S2", booked_on=None)),
    ],
)
def test_a_case_that_moves_stays_one_case(old, new):
    stored([block()], [old])
    import_export(context(today=TUESDAY), Export([new]))
    assert [other.surgery_date for other in all_cases()] == [FRIDAY]


def test_a_past_id_can_be_typed_again_after_a_question():
    manager = stored([block()], [OLD])
    with pytest.raises(NeedsOverride) as asked:
        add_case(manager, case("17"))
    add_case(manager, case("17"), asked.value.warnings)
    import_export(context(today=TUESDAY), Export([OLD, NEW]))
    assert sorted((other.surgery_date, other.room) for other in all_cases()) == [
        (JANUARY, "OR 1"),
        (FRIDAY, "OR 1"),
    ]


def test_a_large_hospital_whose_ids_restart_each_year_loses_no_case(tmp_path):
    folder, numbers, counts = outside_file("large_hospital"), {}, Counter()
    sdssp("setup", folder / "blocks.csv", "--surgeons", folder / "surgeons.csv")
    for name, morning in (("cases.csv", "2026-12-07"), ("cases_next_day.csv", "2026-12-08")):
        lines = (folder / name).read_text("utf-8-sig").splitlines()
        headings, *rows = [row for row in csv.reader(lines) if len(row) > 5]
        for row in rows:
            if row[0] not in numbers:
                year = row[1][-4:]
                counts[year] += 1
                numbers[row[0]] = counts[year]
        text = io.StringIO()
        csv.writer(text).writerows([headings, *([numbers[row[0]], *row[1:]] for row in rows)])
        (tmp_path / name).write_text(text.getvalue())
        assert sdssp("import", tmp_path / name, "--as-of", morning, "--json").json["missing"] == 0
        assert len(all_cases()) == len(numbers) > max(counts.values())
