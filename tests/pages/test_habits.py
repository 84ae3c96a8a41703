"""What was learned, on Today and in Set-up."""

from dataclasses import replace
from datetime import date, timedelta

from sdssp.actions.setup import change_setup, read_setup
from sdssp.hospital.habits import Habits
from tests.hospitals import OPENS, case, coming_blocks, context, seed_database, stored
from tests.pages.test_setup import Tab

TODAY = date.today()
CLOSED = next(day for day in (TODAY - timedelta(back) for back in range(30, 37)) if day.weekday() == 2)


def with_history():
    """Nine cases a day, 20 minutes apart, but none on CLOSED."""
    days = [day for day in (TODAY - timedelta(back) for back in range(63)) if day != CLOSED]
    cases = [
        case(f"{day} {turn}", "Eyes", 20, day, room="OR 1", start=OPENS + 40 * turn, booked_on=None)
        for day in days
        for turn in range(9)
    ]
    return stored(coming_blocks(), cases, TODAY)


def test_today_shows_what_was_learned_until_it_is_confirmed(open_page):
    with_history()
    page = open_page("today")
    assert "20 minutes" in page.words
    assert "496 booked gaps" in page.words
    page.labelled("button", "That is right").click().run()
    assert "booked gaps" not in page.words


def test_a_habit_is_corrected_and_the_correction_forgotten(open_page):
    manager = with_history()
    tab = Tab(open_page("setup"), "Habits")
    tab.set("number_input", "Turnover", 25)
    tab.set("checkbox", "May run to the end", True)
    tab.set("selectbox", "Room", "OR 2")
    assert "minutes" in tab.press("Save the habits").error[0].value
    tab.set("number_input", "Minutes", 40)
    assert "Your cases show 20" in tab.press("Save the habits").words
    hospital = read_setup(manager)
    assert [hospital.turnover_in(room) for room in hospital.rooms] == [25, 40]
    assert hospital.runs_to_the_end("OR 1")
    tab.press("Learn again")
    assert read_setup(manager).turnover_in("OR 1") == 25
    tab.press("Forget what was entered")
    assert read_setup(manager).turnover_in("OR 2") == 20


def test_a_closed_date_counts_once_ticked_and_a_busy_holiday_is_questioned(open_page):
    with_history()
    busy = CLOSED + timedelta(1)
    change_setup(replace(context(), today=TODAY), holidays=(busy,))
    tab = Tab(open_page("setup"), "Calendar")
    assert "really closed" in tab.page.words
    tab.set("button_group", "Nearly no elective case", [CLOSED])
    tab.set("button_group", "Tick those on which the rooms are open", [busy])
    tab.press("Save the calendar")
    assert read_setup(context()).holidays == (CLOSED,)


def test_that_is_right_makes_holidays_of_the_closed_dates_that_stay_ticked(open_page):
    manager, days = seed_database(), (date.today() + timedelta(20), date.today() + timedelta(21))
    change_setup(manager, habits=Habits(closed_dates=days, learned_on=date.today()))
    page = open_page("today")
    page.labelled("pills", "Holidays").set_value([days[1]])
    page.labelled("button", "That is right").click().run()
    assert read_setup(manager).holidays == days[1:]


def test_a_date_too_far_off_to_have_filled_is_not_ticked_at_first(open_page):
    manager, days = seed_database(), (TODAY + timedelta(20), TODAY + timedelta(49))
    change_setup(manager, habits=Habits(closed_dates=days, learned_on=TODAY))
    open_page("today").labelled("button", "That is right").click().run()
    assert read_setup(manager).holidays == days[:1]
