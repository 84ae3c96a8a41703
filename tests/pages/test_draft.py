"""From one file: an export alone gives a draft schedule, and is then imported."""

from datetime import date, timedelta

import pytest

from sdssp.actions.setup import read_setup
from tests.hospitals import context
from tests.support import outside_file

DAYS = [date.today() - timedelta(weeks=back) for back in range(1, 13)]
ROWS = [
    f"{day}/{n},{day},Eyes,OR 1,{8 + 2 * n}:00,90,{'PP' if n else 'Done'}" for day in DAYS for n in range(3)
]
EXPORT = "\n".join(["case_id,surgery_date,service,room,start_time,minutes,status", *ROWS]).encode()


def press(page, label):
    return page.labelled("button", label).click().run()


def upload(page, data=EXPORT):
    return (
        page.labelled("file_uploader", "Only have an export")
        .set_value(("export.csv", data, "text/csv"))
        .run()
    )


@pytest.mark.parametrize("name", ["today", "setup", "blocks"])
def test_one_upload_and_one_answer_give_a_schedule_and_its_cases(open_page, name):
    page = upload(open_page(name))
    page.labelled("radio", "status").set_value("booked_values").run()
    assert "Correct this draft, and confirm it. The schedule has 1 block in 1 room" in page.words
    assert not read_setup(context()).blocks
    press(page, "Confirm the schedule")
    assert not page.radio
    assert "Imported 36 cases" in press(page, "Import").words
    (block,) = read_setup(context()).blocks
    assert (block.owner, block.weekday, block.start, block.end) == ("Eyes", DAYS[0].weekday(), 480, 840)
    assert read_setup(context()).export.booked_values == ("PP",)
    page.session_state["today/blocks_view"] = "Owners"
    page.go("blocks")
    assert "owners used 75% of their 72 hours" in page.words
    page.session_state["today/blocks_view"] = "Release rules"
    assert "needs the date on which each case was booked" in page.run().words


def test_an_outside_file_without_booking_dates_reaches_the_scorecard(open_page):
    page = upload(open_page("blocks"), outside_file("real/or_utilization_2022q1.csv").read_bytes())
    page.radio[0].set_value("Encounter ID").run()
    press(press(page, "Confirm the schedule"), "Import")
    assert "Need against allocation" in page.words
    page.session_state["today/blocks_view"] = "Owners"
    page.run()
    assert "From 3 Jan 2022 to 31 Mar 2022, owners used" in page.words
    assert len(page.dataframe[0].value) == 10


@pytest.mark.parametrize(
    ("data", "remedy"), [(b"\n".join(EXPORT.split(b"\n")[:3]), "Export at least"), (b"a,b\n1,2", "No column")]
)
def test_a_file_that_gives_no_draft_says_why_and_can_be_discarded(open_page, data, remedy):
    page = upload(open_page("today"), data)
    assert remedy in page.words
    assert page.labelled("button", "Confirm the schedule").disabled
    assert "Load your block schedule" in press(page, "Discard the file").words


def test_only_an_administrator_is_offered_a_draft(open_page):
    assert not open_page("today", "scheduler").file_uploader
