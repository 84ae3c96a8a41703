"""Public holidays, against dates looked up in a calendar."""

from datetime import date, timedelta

import pytest

import sdssp
from sdssp.common.errors import InputError
from sdssp.common.holidays import closed_dates, holidays_of, place_code, places
from tests.support import outside_file

YEAR = range(2026, 2027)
EASTER_MONDAY, ST_ANDREW = date(2026, 4, 6), date(2026, 11, 30)
VETERANS, THANKSGIVING, LABOR_DAY = date(2026, 11, 11), date(2026, 11, 26), date(2026, 9, 7)


def public_holidays(place, years, cases=None, today=date(2027, 1, 1)):
    """Those that are ticked at first."""
    offered = holidays_of(place, years, cases or {}, today)
    return closed_dates([holiday for holiday in offered if holiday.seems_closed], today)


@pytest.mark.parametrize(
    ("typed", "code"),
    [
        ("gb-sct", "GB-SCT"),
        ("Scotland", "GB-SCT"),
        ("UK-Scotland", "GB-SCT"),
        ("Scotland, United Kingdom", "GB-SCT"),
        ("northern ireland", "GB-NIR"),
        ("Baden-Wurttemberg", "DE-BW"),
        ("DE-Augsburg", "DE-Augsburg"),
        ("Germany", "DE"),
        ("USA", "US"),
        ("Georgia", "GE"),
        ("US-Georgia", "US-GA"),
    ],
)
def test_a_place_is_known_by_its_name(typed, code):
    assert place_code(typed) == code


def test_regions_have_their_own_holidays():
    england, scotland = public_holidays("England", YEAR), public_holidays("Scotland", YEAR)
    assert (EASTER_MONDAY in england, ST_ANDREW in england) == (True, False)
    assert (EASTER_MONDAY in scotland, ST_ANDREW in scotland) == (False, True)


def test_every_place_on_offer_can_be_typed():
    assert [code for code in places() if place_code(code) != code] == []
    assert [code for code, name in places().items() if place_code(name) != code] == []


@pytest.mark.parametrize(
    ("typed", "said"), [("La Rioja", "AR-F or ES-RI"), ("Scotlnd", "Did you mean GB-SCT?"), ("", "such as")]
)
def test_a_doubtful_place_is_not_guessed(typed, said):
    with pytest.raises(InputError, match=said):
        public_holidays(typed, YEAR)


@pytest.mark.parametrize(
    ("place", "day"), [("US", date(2026, 11, 27)), ("US-TX", date(2026, 11, 27)), ("SE", date(2026, 6, 19))]
)
def test_days_that_are_off_in_practice_are_offered_once(place, day):
    assert day in public_holidays(place, YEAR)
    assert sum(day in holiday.dates for holiday in holidays_of(place, YEAR, {}, day)) == 1


def test_the_cases_show_which_holidays_are_worked():
    days = [date(2026, 1, 1) + timedelta(step) for step in range(365)]
    cases = {day: 30 if day.weekday() < 5 else 4 for day in days} | {THANKSGIVING: 3, VETERANS: 0}
    closed = public_holidays("US", range(2026, 2028), cases)
    assert {day for day in closed if day.year == 2026 and day.weekday() < 5} == {THANKSGIVING, VETERANS}
    assert (date(2027, 11, 11) in closed, date(2027, 9, 6) in closed) == (True, False)
    assert date(2027, 7, 5) in public_holidays("US", range(2026, 2028), cases | {date(2026, 7, 3): 4})
    # A coming date that is not booked yet shows nothing.
    assert LABOR_DAY in public_holidays("US", YEAR, cases | {LABOR_DAY: 0}, date(2026, 8, 1))
    assert VETERANS not in public_holidays("US", YEAR, cases, date(2026, 8, 1))


def test_vanderbilt_worked_on_five_holidays():
    path = outside_file("real/vanderbilt_bookings.csv")
    fitted = sdssp.fit(path, horizon=9, country="US")
    note = next(warning for warning in fitted["warnings"] if "working days:" in warning)
    assert all(name in note for name in ("Luther King", "Washington", "Columbus", "Veterans"))
    assert not any(name in note for name in ("Thanksgiving", "Christmas", "Labor"))
    assert sdssp.fit(path, horizon=9, country="US", open_on="labor")["groups"] != fitted["groups"]
    with pytest.raises(InputError, match="Labor Day"):
        sdssp.fit(path, country="US", closed_on="Labour")
