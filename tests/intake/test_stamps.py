"""Stamps with a zone, clock changes, and the times in and out of a room. The truth is worked out by hand."""

import pytest

from sdssp.common.errors import InputError
from sdssp.intake.export.file import open_case_file
from sdssp.intake.export.log import read_case_log
from tests.intake.exports import export_of

HEAD = "case_id,service,room,Scheduled Start"


def starts(*rows, zone, head=HEAD):
    lines = (f"C{number},Ortho,{row}" for number, row in enumerate(rows))
    return [(case.surgery_date.day, case.start) for case in export_of(head, *lines, zone=zone).cases]


def test_stamps_become_local_in_summer_and_winter():
    stamps = [
        "2026-03-16T21:00:00Z", "2026-03-16 16:00:00.000 -05:00", "20260316210000+0000",
        '"Mon, 16 Mar 2026 21:00:00 GMT"', "2026-03-17 08:00", "2026-06-16 21:00:00+00",
    ]  # fmt: skip
    rows = [f"OR 1,{stamp}" for stamp in stamps]
    assert starts(*rows, zone="australia/sydney") == [(17, 480)] * 5 + [(17, 420)]
    with pytest.raises(InputError, match="not a time zone"):
        starts(*rows, zone="Mars")


def test_without_a_zone_the_rows_in_utc_are_known():
    log = read_case_log(open_case_file(f"{HEAD}\nA,X,OR 1,2026-03-16T21:00Z\nW,X,,2026-03-16\n".encode()))
    assert log.cases.in_utc.tolist() == [True, False]
    assert log.question("zone")


@pytest.mark.parametrize(
    ("zone", "expected"),
    [
        ("America/New_York", (16, 20 * 60)),
        ("America/Chicago", (16, 19 * 60)),
        ("America/Los_Angeles", (16, 17 * 60)),
        ("Australia/Sydney", (17, 11 * 60)),
        ("Europe/Berlin", (17, None)),
    ],
)
def test_a_booked_start_at_midnight_in_utc_is_an_instant(zone, expected):
    midnight = "2026-03-17T00:00:00Z"
    assert starts(f"OR 1,{midnight}", zone=zone) == [expected]
    booked, waiting, _ = starts(f"OR 1,{midnight}", f",{midnight}", "OR 1,2026-03-18T15:00Z", zone=zone)
    assert (booked, waiting) == (expected, (17, None))


def test_a_date_written_as_midnight_in_utc_keeps_its_day():
    zone, row = "America/Los_Angeles", "OR 1,2026-03-17T00:00:00Z"
    assert starts(row, zone=zone, head="case_id,service,room,surgery_date") == [(17, None)]
    assert starts(row, row, "OR 1,2026-03-18T15:00Z", zone=zone) == [(17, None), (17, None), (18, 480)]
    both = "case_id,service,room,Scheduled Start,surgery_date"
    rows = f"{row},2026-03-17", "OR 2,2026-03-17T00:00:00Z,2026-03-16", "OR 1,2026-03-18T15:00Z,2026-03-18"
    assert starts(*rows, zone=zone, head=both) == [(17, None), (16, 17 * 60), (18, 480)]


SPANS = [
    ("2026-11-01T06:30Z", "2026-11-01T07:15Z", 45),  # 01:30 to 01:15
    ("2026-11-01T05:30Z", "2026-11-01T09:00Z", 210),
    ("2026-03-08T07:30Z", "2026-03-08T08:30Z", 60),  # 01:30 to 03:30
    ("2026-03-08T01:30-06:00", "2026-03-08T03:30-05:00", 60),
    ("2026-03-17T22:00Z", "2026-03-18T00:00Z", 120),
    ("2026-11-01 01:30", "2026-11-01 01:15", 45),
    ("2026-03-07 23:00", "2026-03-08 04:00", 240),
    ("2026-03-17 23:00", "2026-03-18 04:00", 300),
]


@pytest.mark.parametrize(("start", "end", "minutes"), SPANS)
def test_a_length_is_the_time_that_really_passes(start, end, minutes):
    head, row = f"{HEAD},Scheduled End,In Room,Out of Room", f"A,Ortho,OR 1,{start},{end},{start},{end}"
    (case,) = export_of(head, row, zone="America/Chicago").cases
    assert case.minutes == (case.time_out - case.time_in) % 1440 == minutes


@pytest.mark.parametrize(
    ("time_in", "time_out", "stored"),
    [
        ("11:10", "11:05", None),
        ("11:10", "11:10", None),
        ("2026-02-23 20:00", "2026-02-23 08:00", None),
        ("2026-02-23 20:00", "2026-02-24 02:00", 120),
        ("23:00", "01:00", 60),
        ("", "10:00", 600),
    ],
)
def test_a_time_out_before_the_time_in_is_unknown(time_in, time_out, stored):
    (case,) = export_of(f"{HEAD},In Room,Out of Room", f"A,X,OR 1,2026-02-23,{time_in},{time_out}").cases
    assert case.time_out == stored
