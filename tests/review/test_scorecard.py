"""The scorecard on dates that can be counted by hand, and on an independent count."""

import csv
import json
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

from sdssp.common.errors import InputError
from sdssp.common.intervals import share, total
from sdssp.hospital.changes.block_change import BlockChange
from sdssp.hospital.surgeons import Surgeon
from sdssp.review.period import Period
from sdssp.review.scorecard import scorecard
from tests.hospitals import FRIDAY, MONDAY, OPENS, THURSDAY, TUESDAY, block, case
from tests.review.pasts import past_of
from tests.support import outside_file, sdssp

LATER = FRIDAY + timedelta(weeks=30)


def scored(blocks, cases, weeks=1, **setup):
    past = past_of(blocks, cases, LATER, **setup)
    card = scorecard(past, Period(MONDAY, FRIDAY + timedelta(weeks=weeks - 1)))
    return card, {owner.name: owner for owner in card.owners}


def own(name, start, minutes=60, room="OR 1", **more):
    return case(name, "Cardiac", minutes, room=room, start=None if start is None else OPENS + start, **more)


def test_one_date_counted_by_hand():
    cases = [
        own("early", 0, time_in=OPENS - 10, time_out=OPENS + 50),
        own("after a short turnover", 60, time_in=OPENS + 70, time_out=OPENS + 130),
        case("guest", minutes=60, room="OR 1", start=OPENS + 300),
        own("late", 450),
        own("elsewhere", 0, 100, "OR 2"),
        own("cancelled", 200, cancelled=True),
        own("never placed", None, room=""),
    ]
    card, owners = scored([block(), block("OR 2", "Eyes")], cases)
    use = owners["Cardiac"].use
    assert (use.allocated, use.used, use.turnovers, use.lent) == (480, 50 + 60 + 30, 20 + 30, 60)
    assert (use.outside, use.empty_dates) == (10 + 30 + 100, 0)
    assert [use.reclaimable(stretch) for stretch in (171, 170, 90)] == [0, 170, 170 + 90]
    assert (owners["Eyes"].use.lent, owners["Eyes"].use.empty_dates, card.basis) == (100, 1, "mixed")


def test_cases_that_overlap_count_once_and_a_night_does_not_go_backwards():
    cases = [own("a", 0, 120), own("b", 60, 120), own("night", 400, time_in=OPENS + 400, time_out=30)]
    assert scored([block()], cases)[1]["Cardiac"].use.used == 180 + 80


def test_without_start_times_each_case_is_in_its_own_half_of_the_day():
    blocks = [block(end=OPENS + 240), block(owner="Eyes", start=OPENS + 240)]
    cases = [case("eye", "Eyes", 100, room="OR 1"), own("a", None, 90), own("b", None, 60)]
    card, owners = scored(blocks, cases)
    assert (owners["Cardiac"].use.used, owners["Eyes"].use.used, card.untimed) == (150, 100, 3)


def test_a_surgeons_case_is_at_home_in_the_groups_and_the_services_blocks():
    blocks = [block(owner="S1"), block("OR 2", "Hearts"), block("OR 3", "Cardiac")]
    cases = [
        own(room, 100 * place, room=room, surgeon="S1") for place, room in enumerate(["OR 1", "OR 2", "OR 3"])
    ]
    _, owners = scored(blocks, cases, surgeons=(Surgeon("S1", "Cardiac", "Hearts"),))
    assert [(it.use.used, it.use.outside) for it in owners.values()] == [(60, 0)] * 3


def test_time_given_up_closed_or_on_a_holiday_is_not_charged():
    days = [FRIDAY + timedelta(weeks=week) for week in range(5)]
    changes = BlockChange(days[1], "OR 1", "given up"), BlockChange(days[2], "OR 1", "closed")
    cases = [own("first", 0), own("last", 0, day=days[4])]
    use = scored([block()], cases, 5, changes=changes, holidays=(days[3],))[1]["Cardiac"].use
    assert (use.allocated, use.given_up, use.dates) == (960, 480, 2)


def test_lead_time_is_by_minutes_and_from_the_day_of_a_move():
    moved = {"moved_on": THURSDAY, "original_date": FRIDAY + timedelta(7)}
    cases = [
        own("a", 0, 120, booked_on=MONDAY),
        own("b", 150, 60, booked_on=TUESDAY),
        own("c", 300, 60, **moved),
    ]
    owner = scored([block()], cases)[1]["Cardiac"]
    assert (owner.booking_curve[:6], owner.lead_days(0.5), owner.lead_days(0.9)) == (
        (1, 1, 0.75, 0.75, 0.5, 0),
        4,
        1,
    )
    undated = scored([block()], [each._replace(booked_on=None) for each in cases])[1]["Cardiac"]
    assert (undated.use.used, undated.lead_days(0.5)) == (240, None)


@pytest.mark.parametrize(
    ("minutes", "is_low"), [([90, 120] * 4, True), ([15, 15, 15, 480] * 2, False), ([90, 100], False)]
)
def test_an_owner_is_flagged_only_if_the_whole_interval_is_low(minutes, is_low):
    cases = [own(str(week), 0, it, day=FRIDAY + timedelta(weeks=week)) for week, it in enumerate(minutes)]
    use = scored([block()], cases, len(minutes))[1]["Cardiac"].use
    assert (use.utilisation.value < 0.3, use.is_low) == (True, is_low)


def test_use_is_not_low_if_hours_outside_the_block_make_up_for_it():
    cases = []
    for week in range(8):
        day = FRIDAY + timedelta(weeks=week)
        cases += [own(f"in {week}", 0, 90, day=day), own(f"out {week}", 120, 240, "OR 2", day=day)]
    assert not scored([block(), block("OR 2", "Eyes")], cases, 8)[1]["Cardiac"].use.is_low


def test_intervals_cover_the_truth_19_times_in_20():
    random = np.random.default_rng(0)
    wholes = random.choice([480, 960], (1000, 15))
    parts = wholes * random.beta(3, 3, wholes.shape)
    shares = [share(*pair) for pair in zip(parts.tolist(), wholes.tolist(), strict=True)]
    assert np.mean([measured.low <= 0.5 <= measured.high for measured in shares]) == pytest.approx(
        0.95, abs=0.02
    )
    totals = map(total, random.normal(2, 5, (1000, 8)).tolist())
    assert np.mean([measured.low <= 16 <= measured.high for measured in totals]) == pytest.approx(
        0.95, abs=0.02
    )


def test_dates_that_no_export_spanned_or_that_are_to_come_are_not_counted_as_empty():
    past = past_of([block()], [own("a", 0), own("b", 0, day=FRIDAY + timedelta(14))], FRIDAY + timedelta(10))
    period = past.scored_period(MONDAY - timedelta(300), LATER)
    assert scorecard(past, period).total.dates == 2
    with pytest.raises(InputError, match="Choose dates within 6 Mar 2026 to 6 Mar 2026"):
        past.scored_period(LATER, None)
    with pytest.raises(InputError, match="ends before it begins"):
        past.scored_period(FRIDAY, MONDAY)
    with pytest.raises(InputError, match="No stored case is in the past"):
        replace(past, imports=replace(past.imports, as_of=MONDAY)).scored_period(None, None)


@pytest.mark.parametrize(
    ("doubtful", "used"),
    [
        (own("no-show", 150, 300, no_show=True), 0),
        (own("postponed", 150, 300, unclear_status="Postponed"), 0),
        (own("not performed", 150, 300, unclear_status="Not Performed"), 0),
        (own("delayed", 150, 90, unclear_status="Delayed"), 90),
        (own("abandoned", 150, unclear_status="Abandoned", time_in=OPENS + 150, time_out=OPENS + 170), 20),
        (own("vanished", 150, 300).with_origin(missing=True), 0),
        (own("ran", 150, time_in=OPENS + 150, time_out=OPENS + 190).with_origin(missing=True), 40),
        (own("out before in", 150, time_in=OPENS + 160, time_out=OPENS + 155), 60),
        (own("ran elsewhere", 150, 300, actual_room="OR 2"), 0),
        (own("ran here", 150, 90, room="OR 2", actual_room="OR 1"), 90),
    ],
    ids=lambda value: getattr(value, "case_id", ""),
)
def test_only_time_really_spent_in_the_block_counts_as_used(doubtful, used):
    owners = scored([block(), block("OR 2", "Eyes")], [own("sure", 0, 120), doubtful])[1]
    assert owners["Cardiac"].use.used == 120 + used


@pytest.mark.parametrize("weeks_away", [[-40], [-6, -30, -31], [25]])
def test_stray_rows_change_neither_the_period_nor_the_use(weeks_away):
    def card(weeks):
        cases = [own(str(week), 0, 240, day=FRIDAY + timedelta(weeks=week)) for week in weeks]
        past = past_of([block()], cases, LATER).without_strays()
        return scorecard(past, past.scored_period(None, None))

    assert card([*range(8), *weeks_away]) == replace(card(range(8)), strays=len(weeks_away))


@pytest.mark.parametrize("name", ["stray_old_row", "no_show", "out_before_in", "actual_room"])
def test_the_small_hospitals_with_doubts_get_their_scores(name):
    folder = outside_file("doubts")
    expected = json.loads((folder / "expected.json").read_text())[name]
    sdssp("setup", folder / name / "blocks.csv")
    sdssp("import", folder / name / "cases_1.csv", "--without-turnover", "--as-of", *expected["as_of"])
    (ortho,) = sdssp("blocks", "--json").json["owners"]
    if "used_minutes" in expected:
        assert ortho["used_minutes"] == expected["used_minutes"]
    else:
        assert ortho["allocated_minutes"] <= expected["most_allocated_minutes"]


def test_it_equals_the_large_hospitals_independent_count():
    folder = outside_file("large_hospital")
    sdssp(
        "setup", folder / "blocks.csv", "--surgeons", folder / "surgeons.csv", "--rooms", folder / "rooms.csv"
    )
    sdssp("import", folder / "cases.csv", "--as-of", "2026-12-07")
    owners = sdssp("blocks", "--from", "2026-06-01", "--to", "2026-11-27", "--json").json["owners"]
    _, *rows = csv.reader((folder / "use.csv").read_text().splitlines())
    assert sorted(
        [owner["name"], str(owner["allocated_minutes"]), str(owner["used_minutes"])] for owner in owners
    ) == sorted(rows)
