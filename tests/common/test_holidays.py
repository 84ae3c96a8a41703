"""Public holidays, against dates looked up in a calendar."""

from datetime import date

import pytest

from sdssp.common.errors import InputError
from sdssp.common.holidays import place_code, places, public_holidays

YEAR = range(2026, 2027)
EASTER_MONDAY, ST_ANDREW = date(2026, 4, 6), date(2026, 11, 30)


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
