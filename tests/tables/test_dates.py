import random
from datetime import date, datetime, timedelta

import pytest

from harness.logs import LOG, RATES, counted_by_hand, estimate, make_log, rates_of, refusal, with_dates
from sdssp.common.errors import InputError, Question
from sdssp.tables.date_forms import parse_day
from tests.forecast.dialects import DATE_FORMS

BUSY = make_log({("Urology", 0): [100] * 5}, weeks=11)
TWO_WAYS = "booked_on,surgery_date\n01/02/2026,03/04/2026\n02/03/2026,05/06/2026\n"


def written(rows, form):
    """Each date with a time of its own, which must never move it to another day."""
    chance = random.Random(0)

    def write(day):
        moment = datetime(day.year, day.month, day.day) + timedelta(seconds=chance.randrange(86_400))
        return form(moment) if callable(form) else moment.strftime(form)

    return with_dates(rows, write)


@pytest.mark.parametrize("form", DATE_FORMS)
def test_every_form_gives_the_same_rates(form):
    assert rates_of(written(LOG, form)) == RATES


@pytest.mark.slow
def test_a_large_file_whose_times_are_cut_off_in_bulk_gives_the_same_rates():
    assert len(BUSY) > 5000
    expected = counted_by_hand(BUSY)
    for form in DATE_FORMS:
        if callable(form) or "%M" in form:
            assert rates_of(written(BUSY, form)) == expected, form


def test_the_two_columns_may_have_different_forms():
    rows = [row | {"surgery_date": f"{row['surgery_date']:%m/%d/%Y}"} for row in LOG]
    assert rates_of(rows) == RATES


def test_two_orders_that_both_fit_get_a_question():
    question = refusal(TWO_WAYS)
    assert isinstance(question, Question)
    assert question.choices == {"day-first": "3 April 2026", "month-first": "4 March 2026"}
    assert str(estimate(TWO_WAYS, read={"date_order": "day-first"}).dates[0]) == "2026-04-03"
    assert str(estimate(TWO_WAYS, read={"date_order": "month-first"}).dates[0]) == "2026-03-04"


def test_one_row_of_either_column_settles_the_order():
    assert str(estimate(TWO_WAYS + "13/01/2026,03/04/2026\n").dates[0]) == "2026-04-03"
    assert str(estimate(TWO_WAYS + "01/01/2026,06/13/2026\n").dates[0]) == "2026-03-04"


def test_a_short_year_in_front_gets_a_question():
    rows = with_dates(LOG, "%y-%m-%d")
    assert "year-first" in refusal(rows).choices
    assert rates_of(rows, read={"date_order": "year-first"}) == RATES


def test_mixed_orders_are_refused_with_a_line_of_each():
    message = str(refusal(with_dates(LOG[:100], "%d/%m/%Y") + with_dates(LOG[100:], "%m/%d/%Y")))
    assert "mixes two date orders" in message
    assert message.count("Line ") == 2


def test_dates_that_a_spreadsheet_half_converted_are_refused():
    def spoil(day):
        return f"{day:%Y-%d-%m}" if day.day <= 12 else f"{day:%d/%m/%Y}"

    assert "swapped day and month" in str(refusal(with_dates(LOG, spoil)))


@pytest.mark.parametrize("key", ["booked_on", "surgery_date"])
@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("1900-01-01", "is outside the years 1980 to 2079"),
        ("9999-12-31", "is outside the years 1980 to 2079"),
        ("2025-02-30", "is not a date"),
        ("TBD", "is not a date"),
        ("NULL", "is empty"),
    ],
)
def test_a_bad_date_leaves_out_its_row_by_line_and_reason(key, text, reason):
    rows = [*LOG, LOG[0] | {"case_id": "bad", key: text}]
    assert rates_of(rows) == RATES
    assert estimate(rows).ledger.examples() == [f'Line {len(rows) + 1}: {key} {reason} ("{text}").']


def test_a_typed_date_must_leave_no_doubt():
    assert parse_day("25 March 2026", "Start") == parse_day("3/25/2026", "Start") == date(2026, 3, 25)
    for text in ("03/04/2026", "soon", "1900-01-01"):
        with pytest.raises(InputError, match=f'Start: "{text}"'):
            parse_day(text, "Start")
