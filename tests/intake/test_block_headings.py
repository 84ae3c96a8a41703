"""The many headings under which a schedule says that a block does not run, or has ended."""

from datetime import date

import pytest

from tests.intake.test_block_file import on_tuesdays, read


@pytest.mark.parametrize(
    ("heading", "off", "on"),
    [("Running", "No", "Yes"), ("SESS_CANC_FLG", "1", "0"), ("Utilisation Status", "Fallow", "Used")],
)
def test_a_session_that_does_not_run(heading, off, on):
    rows = f"|OR 1,2026-02-24,08:00,16:00,Ortho,{off}|OR 1,2026-03-03,08:00,16:00,Ortho,{on}"
    assert on_tuesdays(read(f"Theatre,Date,Start,End,Specialty,{heading}{rows}").blocks) == "-O----"


@pytest.mark.parametrize(
    "heading", ["Effective End", "Valid Till", "Date Ended", "Gültig bis", "Discontinued", "Expiry Dt"]
)
def test_a_block_that_ends(heading):
    (block,) = read(f"Room,Day,Start,End,Owner,{heading}|OR 1,Tue,08:00,16:00,Ortho,2026-03-05").blocks
    assert block.last_date == date(2026, 3, 5)


def test_dates_under_an_unknown_heading_are_pointed_out():
    notes = read("Room,Day,Start,End,Owner,Sunset|OR 1,Tue,08:00,16:00,Ortho,2026-03-05").notes
    assert "Sunset" in " ".join(notes)


@pytest.mark.parametrize(
    "headings",
    [
        "OR Location,Block DOW,Block Start,Block End,Block Holder",
        "Suite,Operating Day,From,Until,Team",
        "Resource,Day Name,Time From,Time To,Assigned To",
    ],
)
def test_a_list_in_other_words(headings):
    (block,) = read(f"{headings}|OR 1,Tuesday,08:00,16:00,Ortho").blocks
    assert (block.room, block.weekday, block.start, block.end, block.owner) == ("OR 1", 1, 480, 960, "Ortho")
