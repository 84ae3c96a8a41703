"""The stated chances, and the parts of the estimate that keep them true."""

from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

from sdssp.advice.reminders import outlook_of
from sdssp.forecast.demand import Demand
from sdssp.forecast.fitting import fit_demand
from sdssp.hospital.habits import Habit, Habits, Kind
from sdssp.hospital.policy import Policy
from sdssp.hospital.surgeons import Surgeon
from sdssp.hospital.vocabulary import Vocabulary
from sdssp.review.calibration import bands, statements
from sdssp.review.outcomes import Replay
from sdssp.review.period import Period
from tests.hospitals import FRIDAY, MONDAY, OPENS, advice, block, booked, case, demand, schedule
from tests.review.pasts import past_of

FRIDAYS = [FRIDAY - timedelta(weeks=week) for week in range(1, 401)]


def own(day, ahead, number=0, minutes=90, **more):
    """`ahead` is 1 to 4 days."""
    return case(f"{day} {ahead} {number}", "Cardiac", minutes, day, booked_on=day - timedelta(ahead), **more)


def fitted(cases, blocks=None, **setup):
    past = past_of(blocks or [block()], cases, **setup)
    return fit_demand(past.hospital, past.imports, cases)


def rates(found, owner="Cardiac"):
    return [day.mean for day in found.of(owner, 4).daily[4:0:-1]]


@pytest.mark.parametrize(("said", "is_off"), [(0.8, False), (0.3, True)])
def test_true_rates_give_true_chances_and_wrong_ones_are_caught(said, is_off):
    random, cases = np.random.default_rng(0), []
    for day in FRIDAYS:
        cases += [own(day, ahead, number) for ahead in (1, 2, 3, 4) for number in range(random.poisson(0.8))]
        cases.append(case(f"guest {day}", day=day, booked_on=day - timedelta(4)))
    past = past_of([block(release_day=3)], cases)
    replay = Replay(past, Period(FRIDAYS[-1], FRIDAYS[0]), Demand(MONDAY, (demand([said] * 4),)))
    stated = statements(replay, {"Cardiac": Policy("release date")})
    for kind in ("offers", "half_empty"):
        assert any(band.has_enough for band in bands(stated[kind]))
        assert any(band.is_off for band in bands(stated[kind])) == is_off


def test_a_rescheduled_case_is_demand_from_the_day_of_its_move():
    cases = [
        own(day, 4, moved_on=day - timedelta(1), original_date=day + timedelta(7)) for day in FRIDAYS[:10]
    ]
    assert rates(fitted(cases)) == [0, 0, 0, 1]


def test_a_surgeons_leave_does_not_count_as_a_quiet_date():
    surgeon = Surgeon("S1", away=((FRIDAYS[5], FRIDAYS[3]),))
    cases = [own(day, 1, surgeon="S1") for day in FRIDAYS[:14] if not surgeon.is_away(day)]
    assert rates(fitted(cases, [block(owner="S1")], surgeons=(surgeon,)), "S1") == [0, 0, 0, 1]


def test_the_time_of_a_surgeon_on_leave_is_not_needed():
    def advised(away):
        return advice(
            [block(owner="S1")], [case()], [demand([4], "S1")], surgeons=(Surgeon("S1", away=away),)
        )["W1"]

    assert advised(()).action == "hold"
    on_leave = advised(((FRIDAY, FRIDAY),))
    assert (on_leave.action, on_leave.offer.chance, on_leave.ask) == ("place", 0, "S1")


@pytest.mark.parametrize("most", [1, 99], ids=["books until its list is full", "books regardless"])
def test_the_rates_are_those_of_a_block_that_still_has_room(most):
    random, cases = np.random.default_rng(0), []
    for day in FRIDAYS:
        cases += [own(day, ahead, minutes=300) for ahead in (4, 3, 2, 1) if random.random() < 0.3][:most]
    assert rates(fitted(cases, history_weeks=400)) == pytest.approx([0.3] * 4, abs=0.06)


def test_rates_from_few_dates_are_drawn_toward_the_owners_curve():
    """Eight owners each book 0.15 cases a day, from 20 days ahead. Twelve dates leave many a day unseen."""
    random, owners = np.random.default_rng(0), [f"S{number}" for number in range(8)]
    cases = [
        case(f"{owner} {day} {ahead} {n}", owner, 30, day, booked_on=day - timedelta(ahead))
        for owner in owners
        for day in FRIDAYS[:12]
        for ahead in range(1, 29)
        if (day - timedelta(ahead)).weekday() < 5
        for n in range(random.poisson(0.15))
    ]
    found = fitted(cases, [block(f"OR {owner}", owner) for owner in owners])
    learned = np.array([[day.mean for day in found.of(owner, 4).daily[1:21]] for owner in owners])
    assert learned.min() > 0  # else a guest would be told that the owner never books on that day
    assert learned.mean() == pytest.approx(0.15, abs=0.02)
    assert learned.std() < 0.6 * (0.15 / 12) ** 0.5  # that of plain averages


def test_an_owner_who_books_on_a_set_day_keeps_its_averages():
    assert rates(fitted([own(day, 3, n) for day in FRIDAYS[:50] for n in range(3)])) == [0, 3, 0, 0]


def test_the_chance_to_leave_is_that_of_the_cases_booked_by_then():
    cases = [own(day, 4) for day in FRIDAYS[:10]] + [own(day, 2) for day in FRIDAYS[:10]]
    cases += [own(day, 4, 1, cancelled=True, cancelled_on=day - timedelta(1)) for day in FRIDAYS[:10]]
    assert fitted(cases).leaving[:5] == pytest.approx([0, 1 / 3, 1 / 2, 1 / 2, 0])


def test_a_reminder_allows_for_booked_cases_leaving():
    morning = schedule([block()], booked(3), [demand([0])])
    outlook = outlook_of(morning.on(FRIDAY), replace(morning.demand, leaving=(0.2,)), "Cardiac")
    assert (outlook.half_empty, outlook.empty) == pytest.approx((1 - 0.8**3, 0.2**3))


def test_a_case_too_long_for_what_is_left_does_not_fill_a_block():
    morning = schedule([block()], booked(2), [demand([5], minutes=300)])
    assert outlook_of(morning.on(FRIDAY), morning.demand, "Cardiac").half_empty == pytest.approx(1)


def test_a_case_that_its_owners_room_cannot_take_is_no_demand_for_it():
    cases = [
        own(day, ahead, needs=needs)
        for day in FRIDAYS[:10]
        for ahead, needs in ((1, ("pump",)), (2, ("robot",)))
    ]
    blocks, features = [block(), block("OR 2", "Eyes")], {"OR 1": ("pump",), "OR 2": ("robot",)}
    assert rates(fitted(cases, blocks, room_features=features)) == [0, 0, 0, 1]


def test_an_owner_can_need_the_end_of_a_block_whose_last_case_needs_no_turnover():
    three = [case(str(turn), "Cardiac", room="OR 1", start=OPENS + 120 * turn) for turn in range(3)]
    habits = Habits(learned=(Habit(Kind.RUNS_TO_THE_END, 1),))
    given = advice([block()], [*three, case(minutes=60)], [demand([0.1] * 4, minutes=120)], habits=habits)
    assert given["W1"].offer.chance == pytest.approx(1 - np.exp(-0.4))


def test_a_block_is_empty_though_a_guests_turnover_lies_past_its_end():
    day, habits = FRIDAYS[0], Habits(learned=(Habit(Kind.RUNS_TO_THE_END, 1),))
    guest = case("guest", minutes=480, day=day, booked_on=day - timedelta(4))
    past = past_of(
        [block(release_day=3)], [guest], habits=habits, vocabulary=Vocabulary(has_start_times=True)
    )
    replay = Replay(past, Period(day, day), Demand(MONDAY, (demand([0.01] * 4),)))
    stated = statements(replay, {"Cardiac": Policy("release date")})["empty"]
    assert [statement.happened for statement in stated] == [True] * 4
