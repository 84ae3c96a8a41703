"""Need against allocation, the rebooking of requests, and the changes that are proposed."""

from dataclasses import replace
from datetime import timedelta
from functools import cache

import pytest

from sdssp.common.errors import InputError
from sdssp.hospital.blocks import NOBODY
from sdssp.hospital.changes.reassignment import Reassignment
from sdssp.hospital.surgeons import Surgeon, WeeklyTime
from sdssp.review.allocation.need import Flag
from sdssp.review.allocation.options import Fitness
from sdssp.review.allocation.proposals import allocate
from sdssp.review.allocation.rebooking import Setting, rebook
from sdssp.review.allocation.requests import Request, claims_of
from sdssp.review.allocation.study import Study
from tests import surgeons_year
from tests.hospitals import FRIDAY, MONDAY, OPENS, block, case, hospital_of
from tests.review.pasts import past_of

WEEK = timedelta(weeks=1)


@cache
def changing():
    return allocate(past_of(surgeons_year.blocks(), surgeons_year.cases(MONDAY)), MONDAY)


def test_the_leaving_growing_and_new_surgeons_are_found_and_time_moves_between_them():
    allocation = changing()
    flags = {need.name: need.flags for need in allocation.study.needs.parties}
    assert flags == {
        "ALSO": [],
        "GROWS": [Flag.GROWING, Flag.NEEDS_MORE],
        "JOINS": [Flag.NEW, Flag.NEEDS_MORE],
        "LEAVES": [Flag.WINDING_DOWN, Flag.LOW_USE],
        "STAYS": [],
    }
    assert {change.giver for change in allocation.changes} - {NOBODY} == {"LEAVES"}
    assert {change.to for change in allocation.changes} - {NOBODY} == {"GROWS", "JOINS"}
    assert allocation.effect.share("queued") < -0.5


@pytest.mark.parametrize("seed", range(4))
def test_blocks_that_fit_are_left_alone(seed):
    past = past_of(surgeons_year.blocks(), surgeons_year.cases(MONDAY, fits=True, seed=seed))
    assert allocate(past, MONDAY).changes == []


def test_the_weeks_that_judge_a_change_have_no_say_in_choosing_it():
    study = changing().study
    cases = surgeons_year.cases(MONDAY)
    held_out = [
        past_case._replace(minutes=45) if study.judged_period.has(past_case.booked_on) else past_case
        for past_case in cases
    ]
    other = Study(past_of(surgeons_year.blocks(), held_out), MONDAY)
    assert {request.claim.ticks for request in other.choosing.plays[0]} == {18}
    assert {request.claim.ticks for request in other.judging.plays[0]} == {9, 18}


def test_hours_inside_outside_and_urgent_counted_by_hand():
    cases = []
    for week in range(1, 27):
        own = {"day": FRIDAY - week * WEEK, "booked_on": FRIDAY - (week + 2) * WEEK, "surgeon": "A"}
        cases += [
            case(f"{week}a", "Hips", 60, room="OR 1", start=OPENS, **own),
            case(f"{week}b", "Hips", 60, room="OR 1", start=OPENS + 200, **own),
            case(f"{week}c", "Hips", 120, room="OR 2", start=OPENS + 300, **own),
            case(f"{week}d", "Hips", 45, room="OR 2", start=OPENS + 600, priority="Emergency", **own),
        ]
    study = Study(past_of([block(owner="A"), block("OR 2", NOBODY)], cases), MONDAY)
    (need,) = study.needs.parties
    work = need.recent
    assert (work.allocated, work.inside, work.outside, work.urgent) == pytest.approx((480, 150, 150, 45))
    assert (work.use, work.adjusted_use) == pytest.approx((150 / 480, 300 / 480))
    assert Flag.LOW_USE not in need.flags


def played(blocks, number, patience=1, **setup):
    """So many cases of 90 minutes, which all want one Friday and are asked for 14 days ahead."""
    hospital = hospital_of(blocks, **setup)
    claims = claims_of(hospital, [case(str(index), "Hips", 90) for index in range(number)])
    day = FRIDAY.toordinal()
    setting = Setting(hospital, range(day - 20, day + 40), range(day, day + 1), {})
    outcome = rebook(setting, blocks, [Request(claim, day - 14, day, patience, True) for claim in claims])
    return outcome.queued, outcome.days_waited, outcome.days_late, outcome.lost


def test_rebooking_counted_by_hand():
    own, others = block(owner="Hips"), block("OR 2", "Eyes", release_day=3)
    assert played([own], 4) == (0, 0, 0, 0)
    assert played([own], 5, patience=8) == (0, 0, 7, 0)  # the fifth waits for next week's block
    assert played([own, block("OR 2", NOBODY)], 6) == (2, 2, 0, 0)  # open time, the next morning
    assert played([own, others], 5) == (1, 7, 0, 0)  # at the release, 3 of 10 working days ahead
    assert played([own], 5) == (1, 10, 7, 1)
    assert played([own, block("OR 2", NOBODY)], 5, room_limits={"OR 2": ("Eyes",)})[3] == 1
    assert played([block(owner=NOBODY, weekday=0)], 1) == (1, 1, 3, 0)  # no room is staffed until Monday


def test_a_receiver_must_be_free_and_suited_and_a_pair_of_rooms_stays_together():
    blocks = [*surgeons_year.blocks(), block("OR 4", "STAYS", 1), block("OR 5", NOBODY, 0)]
    past = past_of(
        blocks,
        surgeons_year.cases(MONDAY),
        surgeons=(Surgeon("GROWS", unavailable=(WeeklyTime(2, 780),)),),
        room_limits={"OR 5": ("Eyes",)},
    )
    fitness = Fitness(Study(past, MONDAY))
    monday, tuesday, wednesday = (block("OR 3", NOBODY, day) for day in range(3))
    times = monday, tuesday, wednesday, replace(wednesday, end=720), blocks[-1]
    found = [fitness.obstacle("GROWS", time, blocks) for time in times]
    assert found == ["", "elsewhere", "absent", "", "room"]
    paired = {(weekly.room, weekly.weekday) for weekly in blocks if fitness.is_paired(weekly, blocks)}
    assert paired == {("OR 1", 1), ("OR 4", 1)}


def test_two_changes_of_the_same_time_are_refused():
    allocation = changing()
    rival = replace(allocation.changes[0], to="STAYS")
    with pytest.raises(InputError, match="Untick"):
        allocation.with_own([rival]).without([])
    gone = Reassignment.of(block("OR 9"), NOBODY)
    assert allocation.with_own([gone]).changes == allocation.changes


def test_a_short_history_is_refused_with_the_weeks_that_it_needs():
    recent = [past for past in surgeons_year.cases(MONDAY) if past.surgery_date > MONDAY - 5 * WEEK]
    with pytest.raises(InputError, match="8 weeks"):
        Study(past_of(surgeons_year.blocks(), recent), MONDAY)
