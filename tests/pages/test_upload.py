"""One upload: the pages agree on a file's cases, and ask each question once."""

import random
from collections import Counter
from datetime import date, timedelta

import pytest

from harness.logs import as_csv, as_workbook, cells_of, renamed, with_dates
from sdssp.actions.setup import read_setup, save_blocks
from sdssp.ui.setup.next_steps import OPEN_TAB
from tests.hospitals import coming_blocks, context

FIRST = date.today() - timedelta(60)
HEADINGS = [
    {},
    {"case_id": "Case #", "booked_on": "Case Created", "minutes": "booked_dur", "status": "Case State"},
]


def messy_export(seed):
    """Rows, and the live cases that they stand for, as (date, booking date, service, minutes)."""
    draw, rows, truth = random.Random(seed), [], Counter()
    for number in range(60):
        day = FIRST + timedelta(draw.randrange(50))
        facts = (
            day,
            day - timedelta(draw.randrange(1, 20)),
            draw.choice(["Cardiac", "Eyes"]),
            15 * draw.randint(4, 16),
        )
        row = {"case_id": f"C{number}"} | dict(
            zip(["surgery_date", "booked_on", "service", "minutes"], facts, strict=True)
        )
        row |= {
            "room": draw.choice(["OR 1", "or-02", ""]),
            "status": "Scheduled",
            "Patient Name": f"Secret {number}",
        }
        before = row | {
            "surgery_date": day - timedelta(7),
            "booked_on": facts[1] - timedelta(9),
            "minutes": 300,
        }
        own, is_live = draw.choice(
            [
                ([row], True),
                ([row | {"status": "PP"}], True),
                ([row | {"minutes": 30}, row], True),
                ([before, row], True),
                ([row, before | {"status": "Cancelled"}], True),
                ([row | {"status": "Cancelled"}], False),
                ([row, row | {"status": "Canceled"}], False),
            ]
        )
        rows += own
        truth[facts] += is_live
    return rows, +truth


def saved(rows, seed):
    rows = renamed(rows, **HEADINGS[seed % 2])
    if seed % 3 == 0:
        return as_workbook(Cases=cells_of(rows))
    return as_csv(with_dates(rows, ["%d.%m.%Y", "%m/%d/%Y"][seed % 3 - 1]), delimiter=",;"[seed % 2]).encode()


def upload(page, data):
    return page.file_uploader[0].set_value(("export", data, "text/csv")).run()


def press(page, label):
    return page.labelled("button", label).click().run()


def in_history(page):
    history = page.session_state["history"].history()
    rows = history.rows
    return Counter(
        zip(
            rows.surgery_date.dt.date,
            rows.booked_on.dt.date,
            history.labels.service,
            rows.minutes,
            strict=True,
        )
    )


def in_store():
    with context().database.reading() as records:
        live = [case for case in records.cases_between() if not case.cancelled]
    return Counter((case.surgery_date, case.booked_on, case.service, case.minutes) for case in live)


@pytest.fixture(autouse=True)
def hospital():
    save_blocks(context(), coming_blocks())


@pytest.mark.parametrize("seed", range(4))
def test_the_pages_agree_on_a_files_cases(open_page, seed):
    rows, truth = messy_export(seed)
    assert in_history(upload(open_page("history"), saved(rows, seed))) == truth
    press(upload(open_page("today"), saved(rows, seed)), "Import")
    assert in_store() == truth
    assert in_history(open_page("history")) == truth


def test_an_upload_on_history_is_kept_with_no_second_upload_and_no_repeated_question(open_page):
    rows, _ = messy_export(0)
    data = as_csv(renamed(rows, booked_on="Stamp")).encode()
    page = upload(open_page("history"), data)
    page.labelled("selectbox", "Booking date").set_value("Stamp").run()
    page.labelled("radio", "status").set_value("cancelled_values").run()
    counted = in_history(page)
    page = press(page, "Keep as the hospital's cases").go("today")
    assert 'booking date "Stamp"' in page.words
    assert not page.radio
    press(page, "Import")
    assert in_store() == counted
    assert "Stored cases" in page.go("history").words
    again = upload(open_page("history"), data)
    assert (in_history(again), "Are these cases cancelled" in again.words) == (counted, False)


def test_answers_can_be_remembered_without_storing_a_case(open_page):
    page = upload(open_page("history"), as_csv(messy_export(0)[0]).encode())
    press(page.labelled("radio", "status").set_value("booked_values").run(), "Remember my answers")
    assert (read_setup(context()).export.booked_values, in_store()) == (("PP",), {})


def test_a_patients_column_is_never_offered(open_page):
    data = as_csv(
        [row | {"Visit ID": "1", "Who": row["Patient Name"]} for row in messy_export(0)[0]]
    ).encode()
    page = upload(open_page("history"), data)
    assert {"Patient Name", "Visit ID"}.isdisjoint(page.labelled("multiselect", "Split by").options)
    page.labelled("multiselect", "Split by").set_value(["Who"]).run()
    assert "may identify patients" in page.words
    assert "Secret" not in page.words
    assert "Patient Name" not in upload(page.go("today"), data).labelled("selectbox", "Surgeon").options


def test_an_encounter_number_is_asked_about_before_it_is_stored(open_page):
    page = upload(open_page("today"), as_csv(renamed(messy_export(0)[0], case_id="Encounter ID")).encode())
    assert page.labelled("button", "Import").disabled
    press(page.labelled("radio", "Your answer").set_value("Encounter ID").run(), "Import")
    assert read_setup(context()).export.columns["case_id"] == "Encounter ID"


def test_the_zone_is_set_in_set_up(open_page):
    page = open_page("setup")
    page.session_state[OPEN_TAB], page.session_state[f"{OPEN_TAB}/Habits"] = "Habits", "Your export"
    page.run().labelled("selectbox", "The hospital's time zone").set_value("Europe/London")
    page.session_state[OPEN_TAB], page.session_state[f"{OPEN_TAB}/Habits"] = "Habits", "Your export"
    press(page, "Save the answers")
    assert read_setup(context()).export.zone == "Europe/London"
