"""The made-up hospital has the traits that the benchmarks claim for it."""

from datetime import date, timedelta
from itertools import combinations

import pytest

from sdssp.demo import SchedulingSystem, demo_habits, demo_hospital, requests
from sdssp.hospital.answers import Answers
from sdssp.intake.export.export_file import read_export
from tests.hospitals import MONDAY, export_file

HOSPITAL = demo_hospital(MONDAY)


def asked(weeks=2, seed=1, **options):
    return requests(HOSPITAL, demo_habits(), MONDAY - timedelta(weeks=weeks), MONDAY, seed, **options)


def test_cases_are_cancelled_moved_and_given_other_dates_as_often_as_stated():
    cases = asked(weeks=20)
    for fact, share in {"cancelled_on": 0.08, "moved_on": 0.13, "other_dates": 0.4}.items():
        assert sum(bool(getattr(case, fact)) for case in cases) / len(cases) == pytest.approx(
            share, abs=0.025
        )
    for case in cases:
        assert case.booked_on <= (case.moved_on or case.booked_on) <= (case.cancelled_on or case.surgery_date)
        assert not case.moved_on or case.moved_on < min(case.original_date, case.surgery_date)


def test_only_the_seed_changes_the_requests():
    assert [case._replace(other_dates=()) for case in asked()] == asked(other_dates=0) != asked(seed=2)


def test_an_export_knows_nothing_of_what_is_still_to_happen():
    cases, morning = asked(), MONDAY - timedelta(weeks=3)
    exported = {case.case_id: case for case in SchedulingSystem(HOSPITAL, cases, MONDAY).export(morning)}
    assert exported.keys() == {case.case_id for case in cases if case.booked_on < morning}
    for case in filter(lambda case: case.case_id in exported, cases):
        will_move = case.moved_on and case.moved_on >= morning
        assert exported[case.case_id].surgery_date == (case.original_date if will_move else case.surgery_date)
        assert exported[case.case_id].cancelled == (case.cancelled and case.cancelled_on < morning)


def test_past_cases_were_feasible_and_come_back_whole_from_the_file():
    cases = SchedulingSystem(HOSPITAL, asked(), MONDAY).export(MONDAY)
    assert read_export(export_file(cases), Answers()).cases == cases
    done = [case for case in cases if case.where and case.surgery_date < MONDAY]
    assert len(done) > 150
    for one, other in combinations(done, 2):
        shares_surgeon = not set(one.surgeons).isdisjoint(other.surgeons)
        if one.surgery_date == other.surgery_date and (one.room == other.room or shares_surgeon):
            overlap = 30 if one.surgeon == "ORTH-1" and one.room != other.room else 0
            booked_ends = one.start + one.minutes, other.start + other.minutes
            assert min(booked_ends) - max(one.start, other.start) <= overlap
            assert min(one.time_out, other.time_out) - max(one.time_in, other.time_in) <= overlap


def test_five_wings_have_sixty_rooms_and_two_hundred_surgeons():
    large = demo_hospital(MONDAY, wings=5)
    assert (len(large.rooms), len(large.surgeons), len(large.owners)) == (60, 200, 5 * len(HOSPITAL.owners))
    assert demo_habits(wings=5).keys() == {surgeon.code for surgeon in large.surgeons}


def test_nothing_is_asked_for_on_a_holiday():
    dates = {case.surgery_date for case in asked(weeks=11)}
    assert date(2025, 12, 23) in dates
    assert dates.isdisjoint([date(2025, 12, 25), date(2026, 1, 1)])
