"""The recommendation: what it may know, and what it must meet."""

from dataclasses import replace
from datetime import timedelta
from functools import cache

import pytest

from sdssp.common.errors import InputError
from sdssp.forecast.fitting import fit_demand
from sdssp.hospital.policies import Policies
from sdssp.hospital.policy import Goal, Policy
from sdssp.reports.blocks.verdict import goal_sentence, headline
from sdssp.review.outcomes import Replay, Run, Tally
from sdssp.review.period import Period
from sdssp.review.review import review
from sdssp.review.tuning import Choice, dates_win
from tests.hospitals import FRIDAY, MONDAY, block, case
from tests.review.pasts import past_of, two_rooms

PERIOD = Period(MONDAY - timedelta(weeks=5), MONDAY - timedelta(3))
# Hips books at the last minute and Eyes weeks ahead, yet both release on day 1.
PAST = two_rooms(1, weeks=17, release_days=(1, 1), own=2, lead=(3, 10), eyes_notice=10)
FRIDAYS = [FRIDAY - timedelta(weeks=week) for week in range(1, 5)]


@cache
def reviewed():
    return review(PAST, PERIOD, Goal())


def test_changing_the_periods_cases_cannot_change_the_recommendation():
    others = two_rooms(2, weeks=17, own=6, lead=(30, 2)).cases
    cases = [case for case in PAST.cases if case.surgery_date < PERIOD.first]
    cases += [other for other in others if other.surgery_date >= PERIOD.first]
    assert any(
        case.original_date and case.original_date < PERIOD.first <= case.surgery_date for case in cases
    )
    one, other = reviewed(), review(replace(PAST, cases=cases), PERIOD, Goal())
    assert (one.study.demand, one.study.tuning, one.winner) == (
        other.study.demand,
        other.study.tuning,
        other.winner,
    )
    for name, outcome in one.outcomes.items():
        assert outcome.policies == other.outcomes[name].policies
        assert outcome.total != other.outcomes[name].total


def test_an_owner_who_books_early_releases_early_and_patients_wait_less():
    found = reviewed()
    days = {owner: policy.release_day or 1 for owner, policy in found.outcomes["best-dates"].policies.items()}
    assert days["Hips"] < days["Eyes"]
    change = found.outcomes["recommended"].less(found.outcomes["release-dates"]).days_waited
    assert change.low < change.value < change.high < 0
    assert f"{-change.value:,} fewer days" in headline(found)[0]


@pytest.mark.parametrize("goal", [Goal(), Goal(20), Goal(1000, or_as_now=False)])
def test_each_owners_expected_displacement_meets_the_goal_on_the_earlier_dates(goal):
    found = review(PAST, PERIOD, goal, reviewed())
    tuner, now = (
        Replay(PAST.before(PERIOD.first), found.study.earlier, found.study.demand),
        found.study.tuning.now,
    )
    run = tuner.run(found.outcomes["recommended"].policies)
    assert found.meets_goal
    for owner in ("Hips", "Eyes"):
        most = max(
            now.owners[owner].cases / goal.one_in, now.owners[owner].expected_displaced * goal.or_as_now
        )
        assert run.owners[owner].expected_displaced <= most + 1e-9


def test_another_goal_gives_the_same_with_or_without_the_last_review():
    looser = review(PAST, PERIOD, Goal(20), reviewed())
    assert looser == review(PAST, PERIOD, Goal(20))
    assert (
        looser.outcomes["recommended"].total.days_waited
        < reviewed().outcomes["recommended"].total.days_waited
    )


def test_a_day_before_which_nothing_is_released_still_holds():
    hospital = replace(PAST.hospital, policies=Policies(by_owner={"Eyes": Policy(protect_until=4)}))
    best = review(replace(PAST, hospital=hospital), PERIOD, Goal()).outcomes["recommended"]
    assert best.policies["Eyes"].protect_until == 4
    assert best.run.first_lent["Eyes"] <= 4 < reviewed().outcomes["recommended"].run.first_lent["Eyes"]


@pytest.mark.parametrize(
    ("dates", "thresholds", "wins"),
    [
        ((1010, True), (1000, True), True),
        ((1011, True), (1000, True), False),
        ((900, False), (1000, True), False),
        ((2000, True), (1000, False), True),
    ],
)
def test_dates_win_if_they_meet_the_goal_and_wait_at_most_one_percent_more(dates, thresholds, wins):
    choices = [
        Choice(Run({}, {MONDAY: Tally(days_waited=days)}, {}), met) for days, met in (dates, thresholds)
    ]
    assert dates_win(*choices) == wins


def test_with_too_little_history_nothing_is_recommended():
    past = past_of(
        [block()],
        [case(f"{day}", "Cardiac", day=day, room="OR 1", booked_on=day - timedelta(9)) for day in FRIDAYS],
    )
    found = review(past, past.replayed_period(None, None), Goal())
    assert found.winner == "release-dates"
    assert not any(change.is_change for change in found.changes)
    assert "too little history" in headline(found)[1]


def test_without_booking_dates_the_replay_says_what_it_needs():
    past = replace(PAST, cases=[case._replace(booked_on=None) for case in PAST.cases])
    with pytest.raises(InputError, match="needs the date on which each case was booked"):
        review(past, PERIOD, Goal())


@pytest.mark.parametrize("goal", [Goal(), Goal(20), Goal(1000, or_as_now=False)])
def test_the_goal_is_said_to_hold_only_if_no_owner_misses_it(goal):
    found = review(PAST, PERIOD, goal, reviewed())
    said = goal_sentence(found)
    for owner in ("Hips", "Eyes"):
        now, then = found.effect_on(owner)
        misses = then.displaced * goal.one_in > then.cases and not (
            goal.or_as_now and then.displaced <= now.displaced
        )
        assert (owner in said) == misses
    assert ("every owner" in said) == ("missed" not in said)


def test_a_stray_row_changes_neither_the_fit_nor_the_replay():
    long_ago = MONDAY - timedelta(weeks=45)
    stray = PAST.cases[0]._replace(case_id="stray", surgery_date=long_ago, booked_on=long_ago - timedelta(3))
    stray = stray._replace(service="Hips", minutes=400, cancelled=False, original_date=None, moved_on=None)
    imports = replace(PAST.imports, spans=((long_ago, PAST.imports.spans[0][1]),))
    past = replace(PAST, imports=imports, cases=[*PAST.cases, stray])
    assert fit_demand(past.hospital, imports, past.cases) == fit_demand(
        PAST.hospital, PAST.imports, PAST.cases
    )
    past = past.without_strays()
    assert past.replayed_period(None, None) == PAST.replayed_period(None, None)
    assert review(past, PERIOD, Goal()) == reviewed()
