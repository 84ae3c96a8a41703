"""What owners are told: reminders against simulation, and notices against the worklist."""

import math
from datetime import timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sdssp.advice.notices import reserved_for
from sdssp.advice.reminders import outlook_of, reminders
from sdssp.hospital.policy import Policy
from sdssp.hospital.surgeons import Surgeon
from sdssp.reports.today.notices import notice
from sdssp.reports.today.reminders import reminder_headline, reminder_message, reminder_reason
from tests.hospitals import FRIDAY, MONDAY, WEDNESDAY, advice, block, booked, case, demand, refusal, schedule


def reminded(*arguments, **options):
    return [outlook for outlook in reminders(schedule(*arguments, **options)) if outlook.date == FRIDAY]


@pytest.mark.parametrize("already", [0, 1, 2, 3])
def test_the_chances_of_a_reminder_are_those_of_simulated_bookings(already):
    rates = [0.3, 0.1, 0.6, 0.2]
    morning = schedule([block()], booked(already), [demand([5, *rates])])
    outlook = outlook_of(morning.on(FRIDAY), morning.demand, "Cardiac")
    cases = already + np.random.default_rng(0).poisson(rates, (40_000, 4)).sum(axis=1)
    assert outlook.half_empty == pytest.approx((cases <= 2).mean(), abs=0.01)
    assert outlook.empty == pytest.approx((cases == 0).mean(), abs=0.01)


def test_a_block_is_listed_until_it_is_answered_released_or_filled():
    quiet = [demand([0.1])]
    (outlook,) = reminded([block()], [], quiet)
    assert reminder_headline(outlook) == "Cardiac will probably leave OR 1 07:30–15:30 on Fri 6 Mar empty."
    assert outlook.empty == pytest.approx(math.exp(-0.1))
    assert "Fri 6 Mar 2026, OR 1 07:30–15:30: nothing booked" in reminder_message([outlook])
    assert not reminded([block()], [], quiet, asks=(refusal(),))
    assert not reminded([block()], [], quiet, WEDNESDAY)
    assert not reminded([block()], [case(service="Cardiac", minutes=300)], quiet)
    assert not reminded([block()], [], [demand([4])])


def test_a_reminder_counts_guests_and_waiting_cases_apart_from_bookings():
    quiet = [demand([0.01])]
    (with_guest,) = reminded([block()], [case("G", room="OR 1", start=450)], quiet)
    said = [reminder_headline(with_guest), reminder_reason(with_guest), reminder_message([with_guest])]
    assert all("2 h lent to others" in text for text in said[1:])
    assert not any(word in " ".join(said).lower() for word in ("nothing booked", "empty", "unused"))
    (with_request,) = reminded([block()], [case(service="Cardiac")], quiet)
    assert (with_request.booked, with_request.waiting, with_request.lent) == (0, 120, 0)
    (only_advised,) = reminded([block()], [case()], quiet)
    assert "nothing booked" in reminder_reason(only_advised)
    assert not reminded([block()], [case("G", minutes=450, room="OR 1", start=450)], quiet)


def test_a_surgeon_who_is_away_is_reminded_without_any_history():
    away = Surgeon("S1", away=((FRIDAY, FRIDAY),))
    assert [each.is_away for each in reminded([block(owner="S1")], [], surgeons=(away,))] == [True]


def test_owners_who_alternate_are_told_their_own_weeks_and_dates():
    blocks = [block(weeks=(1, 3)), block(owner="Eyes", weeks=(2, 4), last_date=FRIDAY + timedelta(7))]
    morning = schedule(blocks, [])
    first, second = (
        notice(owner, reserved_for(owner, morning.hospital, morning.demand, MONDAY), MONDAY)
        for owner in ("Cardiac", "Eyes")
    )
    assert "Fridays in weeks 1 and 3 of the month: OR 1 07:30–15:30" in first
    assert "Next on Fri 6 Mar, Fri 20 Mar, Fri 3 Apr and Fri 17 Apr" in first
    assert "\nFri 13 Mar: OR 1" in second


@given(
    st.lists(st.floats(0, 2), min_size=4, max_size=4),
    st.sampled_from([None, 0.1, 0.5]),
    st.sampled_from([2, 7, 30]),
    st.lists(st.tuples(st.integers(0, 4), st.integers(15, 400)), max_size=8),
)
def test_a_notice_never_rises_and_guests_never_take_what_it_promises(rates, guard, ratio, guests):
    setup = {"policy": Policy(ratio=ratio, guard=guard), "asks_first": False}
    blocks, demands = [block(release_day=2)], [demand(rates)]
    morning = schedule(blocks, [], demands, **setup)
    (kept,) = reserved_for("Cardiac", morning.hospital, morning.demand, MONDAY)
    assert list(kept.promised) == sorted(kept.promised)
    placed = []
    for day in range(4, -1, -1):
        waiting = [case(f"{day}/{n}", minutes=minutes) for n, (on, minutes) in enumerate(guests) if on == day]
        given = advice(blocks, placed + waiting, demands, FRIDAY - timedelta(day), **setup)
        placed += [each.case._replace(room="OR 1") for each in given.values() if each.room]
        assert 480 - sum(each.minutes + 30 for each in placed) >= kept.promised[day]


def test_an_owner_who_is_asked_is_promised_all_until_the_release_day():
    morning = schedule([block(release_day=2)], [], [demand([0])])
    (kept,) = reserved_for("Cardiac", morning.hospital, morning.demand, MONDAY)
    assert kept.steps() == [(30, 480), (2, 0)]
