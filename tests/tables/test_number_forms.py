"""Numbers as any country writes them."""

import math

import pandas as pd
import pytest

from harness.logs import estimate, refusal
from sdssp.tables.lengths import likely_unit, parse_minutes, read_minutes
from sdssp.tables.number_forms import parse_number


def test_numbers():
    for text in ("1 200", "1'200", "1200.0", "1,2E+03", "1,200.00", "1.200,0"):
        assert parse_number(text) == parse_number(text, thousands=True) == 1200
    assert [parse_number(text, thousands=True) for text in ("2,5", "2.5", "0,125")] == [2.5, 2.5, 0.125]
    assert (parse_number("1,200"), parse_number("1,200", thousands=True)) == (1.2, 1200)
    assert parse_number("1.200.000") == 1_200_000
    assert math.isnan(parse_number("12 cases"))


@pytest.mark.parametrize("text", ["1,020", "1.020", "1 020", "1'020", "1,020.0", "1.020,00", "1,020 min"])
def test_a_length_of_over_a_thousand_minutes(text):
    assert parse_minutes(text) == 1020
    for heading in ("minutes", "Duration"):
        assert read_minutes(pd.Series([text, "90"], dtype="str"), heading).tolist() == [1020, 90]


@pytest.mark.parametrize(
    ("heading", "texts", "minutes"),
    [
        ("Hours", ["1,500", "2.250"], [90, 135]),
        ("Duration", ["1,500", "2,250", "0,750"], [90, 135, 45]),
        ("Duration", ["90.000", "120.000"], [90, 120]),
        ("Seconds", ["5,400", "14,400"], [90, 240]),
        ("Minutes", ["1,000", "1,020"], [1000, 1020]),
    ],
)
def test_the_column_tells_thousands_from_decimals(heading, texts, minutes):
    cells = pd.Series(texts, dtype="str")
    assert likely_unit(cells, heading).is_sure
    assert read_minutes(cells, heading).tolist() == minutes


@pytest.mark.parametrize("texts", [["1,020"], ["14,400", "9,000", "10,800"], ["1.500", "1.250", "90"]])
def test_lengths_that_could_be_either_are_not_sure(texts):
    assert not likely_unit(pd.Series(texts, dtype="str"), "Duration").is_sure


def curve(*totals):
    return "surgery_date;T-3;T-2;T-1\n2026-03-05;" + ";".join(totals)


@pytest.mark.parametrize(
    ("written", "totals"),
    [
        (("950", "1.000", "1.020"), [1020, 1000, 950]),
        (("5", "7", "1,000"), [1000, 7, 5]),
        (("1,000", "1,020", "1,100"), [1100, 1020, 1000]),
        (("1.000", "2.000", "3.000"), [3, 2, 1]),
        (("0,500", "1,000", "2,250"), [2.25, 1, 0.5]),
    ],
)
def test_thousands_in_a_booking_curve(written, totals):
    assert estimate(curve(*written), horizon=2).history.rows.iloc[0, :3].tolist() == totals


@pytest.mark.parametrize("written", [("1,000", "2,000", "3,000"), ("1", "2.333", "4")])
def test_a_curve_that_could_be_either_is_asked_about(written):
    assert "Which is it?" in str(refusal(curve(*written)))
