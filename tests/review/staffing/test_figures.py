"""The rooms' figures, against minutes counted by hand and by an independent hospital."""

import json
from datetime import date, timedelta

import pytest

from sdssp.common.errors import InputError
from sdssp.hospital.blocks import NOBODY, URGENT
from sdssp.hospital.room import Room, RoomSetup
from sdssp.reports.rooms.chart import running_chart
from sdssp.reports.rooms.week import day_rows, measures, week_answer, week_notes
from sdssp.review.staffing.figures import room_use
from tests.hospitals import CLOSES, FRIDAY, OPENS, block, case
from tests.review.pasts import past_of
from tests.support import outside_file, sdssp

FRIDAYS = [FRIDAY - timedelta(weeks=weeks) for weeks in range(26, 0, -1)]
LAST = FRIDAYS[-1]


def ran(time_in, time_out, start=None, room="OR 1", day=LAST, **more):
    return case(
        f"{room}/{day}/{time_in}",
        "Cardiac",
        60,
        day,
        room=room,
        start=time_in if start is None else start,
        time_in=time_in,
        time_out=time_out,
        booked_on=day - timedelta(9),
        **more,
    )


def test_a_date_is_parted_into_patients_turnovers_idle_time_and_overtime():
    cases = [
        ran(OPENS - 10, 540, OPENS),
        ran(570, 660),
        ran(750, CLOSES + 45),
        ran(OPENS + 6, 500, OPENS, "OR 2"),
    ]
    now = room_use(past_of([block(), block("OR 2", NOBODY)], cases)).now
    assert (now.staffed, now.total("used"), now.total("over")) == (960, 90 + 90 + 180 + 44, 45)
    assert now.turnovers == [30]  # the gap of 90 minutes is idle time
    assert now.idle == 960 - 404 - 30
    assert (now.first_cases, now.first_cases_on_time) == (2, 0.5)
    running = {moment.time: moment.median for moment in now.through_the_day}
    assert [running[time] for time in (480, 540, 690, CLOSES + 30)] == [2, 1, 0, 1]


def test_urgent_time_is_left_out_and_work_in_an_unstaffed_room_is_shown_apart():
    blocks = [block(end=720), block(owner=URGENT, start=720), block("OR 2", URGENT), block("OR 3", weekday=0)]
    cases = [ran(600, 740), ran(800, 900), ran(500, 600, room="OR 2"), ran(500, 560, room="OR 3")]
    now = room_use(past_of(blocks, cases)).now
    assert (now.staffed, now.total("used"), now.total("over"), now.total("unstaffed")) == (270, 120, 20, 60)


def test_a_cancellation_is_late_from_the_working_day_before():
    monday = LAST - timedelta(4)
    cases = [
        case(f"C{days}", day=monday, room="OR 1", cancelled=True, cancelled_on=monday - timedelta(days))
        for days in (0, 3, 4)
    ]
    now = room_use(past_of([block(weekday=0)], [*cases, ran(500, 600, day=monday)])).now
    assert (now.total("late_cancellations"), now.late_share) == (2, 2 / 3)


def test_the_quarter_stands_beside_the_last_and_an_unticked_holiday_is_left_out():
    holiday = FRIDAYS[-3]
    cases = [
        ran(OPENS + 50 * number, OPENS + 50 * number + (40 if day > FRIDAYS[12] else 20), day=day)
        for day in FRIDAYS
        for number in range(9)
        if day != holiday
    ]
    use = room_use(past_of([block()], cases))
    assert use.closed_dates == (holiday,)
    assert (use.now.dates, use.now.total("used")) == (12, 12 * 360)
    assert (use.earlier.dates, use.earlier.total("used")) == (13, 13 * 180)
    assert day_rows(use)[0]["With a patient, h"] == "6 (3)"
    assert "8 staffed hours a week" in week_answer(use)[0]


def test_an_empty_date_of_a_small_hospital_is_idle_time():
    use = room_use(past_of([block()], [ran(500, 600, day=day) for day in FRIDAYS if day != FRIDAYS[-3]]))
    assert (use.now.dates, use.closed_dates) == (13, ())


@pytest.mark.parametrize(("first_in", "is_short"), [(OPENS, True), (CLOSES - 60, False)])
def test_a_day_is_short_only_if_it_is_full_and_runs_over(first_in, is_short):
    use = room_use(past_of([block()], [ran(first_in, CLOSES + 60, day=day) for day in FRIDAYS]))
    assert use.short_days == [("", 4)] * is_short
    assert ("short of rooms" in " ".join(week_answer(use))) == is_short


def test_without_times_it_goes_by_bookings_and_says_what_it_cannot_tell():
    use = room_use(past_of([block()], [case(f"C{number}", day=LAST, room="OR 1") for number in range(2)]))
    assert (use.now.total("used"), use.now.basis) == (180, "scheduled")
    assert [measure.label for measure in measures(use)] == ["Time with a patient"]
    assert not {"Site", "Turnover", "First cases on time", "Late cancellations"} & set(day_rows(use)[0])
    notes = " ".join(week_notes(use))
    assert all(words in notes for words in ("no times in and out", "no start time", "Late cancellations"))


def test_each_site_has_its_own_figures_and_its_name_stays_text():
    rooms = RoomSetup((Room("OR 1", site="<b>North"), Room("OR 2", site="South")))
    cases = [ran(500, 600), ran(500, 530, room="OR 2")]
    use = room_use(past_of([block(), block("OR 2")], cases, room_setup=rooms))
    assert [use.at(site).now.total("used") for site in ("", "<b>North", "South")] == [130, 100, 30]
    assert "<b>North" not in running_chart(use.now).layout.yaxis.title.text


def test_a_period_in_which_no_room_was_staffed_is_refused():
    with pytest.raises(InputError, match="No room was staffed"):
        room_use(past_of([block(first_date=date(2030, 1, 1))], [ran(500, 600)]))


@pytest.mark.slow
def test_the_figures_are_those_of_an_independent_hospital(own_database):
    folder = outside_file("two_sites/truth.json").parent
    truth = json.loads((folder / "truth.json").read_text())
    lists = "--surgeons", folder / "surgeons.csv", "--rooms", folder / "rooms.csv"
    sdssp("setup", folder / "blocks.csv", *lists)
    answers = "--without-turnover", "--priorities", "Urgent,Elective"
    sdssp("import", folder / "cases.csv", "--as-of", "2026-12-07", *answers)
    result = sdssp(
        "rooms", "--from", truth["from"], "--to", truth["to"], "--date", "2026-12-07", "--json"
    ).json
    assert len(result["days"]) == len(truth["rooms"])
    for expected in truth["rooms"]:
        assert any(expected.items() <= day.items() for day in result["days"]), expected
    assert {change["to"] for change in result["changes"]} == {None}
    assert result["effect"]["changed"]["staffed_minutes"] <= 0.96 * result["effect"]["now"]["staffed_minutes"]
