"""The committee pack."""

import io
import zipfile
from dataclasses import replace

import pytest
from markupsafe import escape

from sdssp.actions.committee.review import read_displaced, read_scorecard, review_here
from sdssp.actions.demand import read_demand
from sdssp.actions.setup import read_setup
from sdssp.reports.blocks.committee import CommitteeReport
from sdssp.reports.blocks.pack import pack_workbook, printed_pack
from tests import committee
from tests.hospitals import MONDAY, stored
from tests.support import HOSTILE_NAMES, sheet_rows


def committee_report(manager):
    return CommitteeReport(
        read_scorecard(manager),
        review_here(manager),
        read_setup(manager),
        read_demand(manager),
        MONDAY,
        False,
    )


def sheets(data):
    tables = sheet_rows(data)
    return {name: [dict(zip(rows[0], row, strict=True)) for row in rows[1:]] for name, rows in tables.items()}


def test_the_pack_has_a_page_for_each_owner_and_cases_only_where_they_are_given():
    manager = stored(committee.blocks(), committee.cases(MONDAY))
    report, dates = committee_report(manager), 2 * committee.WEEKS
    printed = printed_pack(report).decode()
    assert (printed.count("<section>"), printed.count("<svg")) == (2, 5)
    assert f"Busy used 75% (75% to 75%) of {8 * dates} hours on {dates} dates" in printed
    assert "PRIVATE" not in printed + repr(sheets(pack_workbook(report)))
    assert "synthetic" not in printed
    assert printed_pack(replace(report, is_demo=True)).decode().count("every case is synthetic") == 4

    book = sheets(pack_workbook(report, read_displaced(manager, report.review)))
    assert (book["Scorecard"][1]["Owner"], book["Scorecard"][1]["Used, minutes"]) == ("Busy", 360 * dates)
    long_ones = {case.case_id for case in committee.cases(MONDAY) if case.minutes == 360}
    assert {row["Case"] for row in book["Displaced cases"]} == long_ones

    idle = report.curves(report.owners[0])
    assert idle["Booked by then"][20] == pytest.approx(60 / 480)
    assert idle["Booked by then"][0] == pytest.approx((60 + 360 * len(long_ones) / dates) / 480)


@pytest.mark.parametrize("name", HOSTILE_NAMES[:3])
def test_names_stay_text_even_with_too_little_history_for_advice(name):
    blocks = [replace(each, owner=name) if each.owner == "Idle" else each for each in committee.blocks()]
    recent = [case for case in committee.cases(MONDAY) if (MONDAY - case.surgery_date).days < 30]
    report = committee_report(
        stored(blocks, [it._replace(service=it.service.replace("Idle", name)) for it in recent])
    )
    printed = printed_pack(report).decode()
    assert f"<h1>{escape(name)}</h1>" in printed
    assert "too little history" in printed and "Recommended:" not in printed
    with zipfile.ZipFile(io.BytesIO(pack_workbook(report))) as book:
        assert not any(
            b"<f>" in book.read(part) or b"<hyperlink" in book.read(part) for part in book.namelist()
        )
