"""Times of day, lengths and zones, as systems and languages write them."""

import math
from datetime import date

import pandas as pd
import pytest

from sdssp.tables.date_forms import readings
from sdssp.tables.lengths import read_minutes
from sdssp.tables.times import parse_range, parse_time, read_times, unreadable_times

HALF_PAST_TWO = """14:30|14:30:00|14:30:00.000|1430|1430.0|143000|14.30|14.30.00|14,30|14h30
|14 h 30|14H30|14u30
|14.30 Uhr|14 Uhr 30|14:30 h|kl. 14.30|1430 hrs|2:30 PM|2:30pm|2:30p|02:30 p. m.|2.30 p.m.|230pm|2:30 nachm.
|午後2:30|午後2時30分|14時30分|오후 2:30|오후 2시 30분|下午2:30|2:30 μ.μ.|2:30 م|0.604167|0,604167|14:30Z
|14:30:00-05:00|14:30 EST|14:30-16:00|2:30-4:00 pm|1899-12-30 14:30:00|0 days 14:30:00"""
STAMPS = """2026-03-17T14:30:00Z|2026-03-17 14:30:00.000 +01:00|2026-03-17T14:30-05:00
|20260317143000|202603171430
|20260317T143000|20260317 1430|20260317143000-0500|20260317143000.0|46098.604167|17/03/2026 02:30 p. m.
|3/17/2026 2:30:00 PM|3/17/26 1430|17.03.2026 14.30|17.03.2026 14.30 Uhr|17/03/2026 14h30|17MAR2026:14:30:00
|17-MAR-26 02.30.00.000000 PM|2026-03-17-14.30.00|Tuesday, March 17, 2026 2:30 PM|Tue Mar 17 14:30:00 2026
|2026/03/17 午後 2:30|2026. 3. 17. 오후 2:30|2026年3月17日 14時30分|14:30 17/03/2026|17 Mar 2026 14:30"""
NINETY = """90|90.0|90,0|1:30|01:30:00|1:30 h|90 min|90 mins|90'|1 h 30|1h30m|1,5 h|1.5 hours
|1 hour 30 minutes
|1 hr, 30 min|1 Std. 30 Min.|1時間30分|PT1H30M|PT90M|PT5400S|P0DT1H30M0S|0 days 01:30:00|+00 01:30:00.000000
|0.01:30:00|1899-12-31 01:30:00|5400 secs|5400s (~1.5 hours)|1H 30M 0S|0.0625|5400"""


def cells(*texts):
    return pd.Series(texts, dtype="str")


def forms(text):
    return text.replace("\n", "").split("|")


def test_ways_to_write_a_time():
    assert [text for text in forms(HALF_PAST_TWO) if parse_time(text) != 14 * 60 + 30] == []
    eight = ["8", "8.0", "800", "0800.0", "8 Uhr", "8h", "8am", "8 a. m.", "午前8時", "오전 8:00", "80000"]
    assert [text for text in eight if parse_time(text) != 8 * 60] == []
    assert [parse_time(text) for text in ("12:15 AM", "12:15 PM", "noon")] == [15, 735, 720]


def test_a_stamp_gives_its_date_and_its_time():
    assert [text for text in forms(STAMPS) if parse_time(text) != 14 * 60 + 30] == []
    assert [text for text in forms(STAMPS) if date(2026, 3, 17) not in readings(text)] == []


def test_a_stamp_is_never_taken_for_a_range():
    for minutes in range(0, 24 * 60, 15):
        for day in ("2026-03-17", "17-03-2026", "2011-12-05"):
            assert parse_time(f"{day} {minutes // 60:02}:{minutes % 60:02}") == minutes


def test_a_long_column_of_stamps():
    stamps = pd.date_range("2026-01-01", periods=1500, freq="67min", tz="America/Chicago")
    for form in ("%Y-%m-%dT%H:%M:%S%z", "%m/%d/%Y %I:%M:%S %p"):
        assert read_times(cells(*stamps.strftime(form))).tolist() == list(60 * stamps.hour + stamps.minute)


def test_a_date_alone_has_no_time_and_is_no_fault():
    dates = cells(
        "2026-03-17", "17.03.26", "17.03.2026", "170326", "20260317", "46098", "17-03-26", "", "N/A"
    )
    assert all(map(math.isnan, read_times(dates)))
    assert not unreadable_times(dates).any()
    assert unreadable_times(cells("early", "25:00", "8:61", "2026-03-17 25:00", "TBD")).all()


def test_the_column_shows_what_follows_the_point():
    assert read_times(cells("7.5", "8.25", "13")).tolist() == [450, 495, 780]
    assert read_times(cells("7.3", "8.25", "13.5")).tolist() == [450, 505, 830]


def test_ranges():
    for text in ("08:00-13:00", "8:00 – 13:00", "0800-1300", "8-13", "8am to 1pm", "8:00-1:00", "8h-13h"):
        assert parse_range(text) == (480, 780), text
    for text in ("08:00", "2026-03-17", "08:00:00-05:00", "2026-03-17T02:00-05:00", "17-03-26"):
        assert parse_range(text) is None, text


def test_ways_to_write_a_length():
    assert [text for text in forms(NINETY) if read_minutes(cells(text)).tolist() != [90]] == []


@pytest.mark.parametrize(
    ("heading", "text"),
    [("Duration (hours)", "1.5"), ("DUR_HRS", "1,5"), ("Dauer in Std", "1.5"), ("duration_s", "5400"),
     ("Length (hh:mm)", "1:30"), ("Length HHMM", "0130"), ("Surgeon's minutes", "90"), ("Hours", "90 min")],
)  # fmt: skip
def test_the_heading_gives_the_unit(heading, text):
    assert read_minutes(cells(text), heading).tolist() == [90]


def test_what_is_no_usable_length():
    column = cells("60", "", "0", "0 days 00:00:00", "NaT", "-5", "long", "9999", "2 parsecs")
    assert all(map(math.isnan, read_minutes(column)[1:]))
