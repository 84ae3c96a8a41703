"""The policy, the order of advice, and the reasons that are given."""

import math
from dataclasses import replace
from datetime import date, timedelta

import pytest

from sdssp.advice.worklist import make_worklist
from sdssp.hospital.blocks import NOBODY
from sdssp.hospital.habits import Habits
from sdssp.hospital.policy import Policy
from sdssp.hospital.vocabulary import Vocabulary
from sdssp.reports.today.worklist import headline, summary
from sdssp.scheduling.release import Why
from tests.hospitals import (
    FRIDAY,
    MONDAY,
    OPENS,
    THURSDAY,
    TUESDAY,
    WEDNESDAY,
    advice,
    block,
    booked,
    case,
    demand,
    explained,
    schedule,
)

WEEK = [MONDAY, TUESDAY, WEDNESDAY, THURSDAY, FRIDAY]
NO_GUARD = Policy(guard=None)
OPEN = [block(owner=NOBODY)]


def queue(number):
    return [case(f"W{index}") for index in range(1, number + 1)]


def placed(given):
    return sum(each.action == "place" for each in given.values())


def test_the_papers_example_keeps_its_thresholds():
    example = [demand([1, 2, 0.5, 0.5])]
    kept = [4 - placed(advice([block()], queue(5), example, day, policy=NO_GUARD)) for day in WEEK]
    assert kept == [2, 3, 1, 1, 0]


def test_the_advice_in_words():
    given = advice([block()], [*booked(2), case("4417")], [demand([0.5])], THURSDAY)["4417"]
    assert headline(given) == "Place case 4417 (Urology, 90 min) in OR 1 on Fri 6 Mar."
    two_or_more = 1 - 1.5 * math.exp(-0.5)
    assert explained(given, THURSDAY) == f"Cardiac has a {two_or_more:.0%} chance of needing that time."


def test_an_owners_blocks_share_one_threshold():
    # P[T >= 3] = 0.46 and P[T >= 4] = 0.24, so three of the eight places are kept, not three in each room.
    assert placed(advice([block("OR 1"), block("OR 2")], queue(8), [demand([2.5])], THURSDAY)) == 5


def test_but_each_case_must_fit_in_one_room():
    cases = [*booked(3, "OR 1"), *booked(3, "OR 2"), case(minutes=150)]
    assert advice([block("OR 1"), block("OR 2")], cases, [demand([0])])["W1"].action == "no_room"


def test_without_a_history_the_release_day_applies_and_the_reason_says_so():
    given = [advice([block(release_day=2)], queue(1), today=day)["W1"] for day in WEEK]
    assert [each.action for each in given] == ["hold", "hold", "place", "place", "place"]
    assert explained(given[0], MONDAY) == (
        "If nothing else books, expect advice to place it in 2 days, on Wed 4 Mar. "
        "Cardiac has too little history for thresholds, so its release day applies: 2 working days before."
    )


def test_days_off_are_not_counted():
    blocks = [block(release_day=2)]
    assert advice(blocks, queue(1), holidays=(THURSDAY,))["W1"].opens_on == TUESDAY
    assert advice(blocks, queue(1), working_days=(0, 3, 4))["W1"].action == "place"


def test_an_owners_policy_overrides_the_hospitals():
    blocks, quiet = [block("OR 1"), block("OR 2", "Eyes")], [demand([0]), demand([0], "Eyes")]
    by_date = Policy("release date")
    assert advice(blocks, queue(1), quiet, policy=by_date)["W1"].why == Why.RELEASE_DATE
    assert advice(blocks, queue(1), quiet, owner_policies={"cardiac": by_date})["W1"].room == "OR 2"


@pytest.mark.parametrize(("ratio", "kept"), [(1, 0), (3, 1), (12, 2), (100, 3)])
def test_a_higher_ratio_keeps_more(ratio, kept):
    assert (
        placed(advice([block()], queue(4), [demand([0.5])], THURSDAY, policy=Policy(ratio=ratio))) == 4 - kept
    )


def test_nothing_is_released_before_protect_until():
    policy = Policy(protect_until=1)
    given = [advice([block()], queue(1), [demand([0])], day, policy=policy)["W1"] for day in WEEK]
    assert [each.action for each in given] == ["hold", "hold", "hold", "place", "place"]
    assert (given[0].why, given[0].opens_on) == (Why.PROTECTED, THURSDAY)


@pytest.mark.parametrize(("today", "labelled"), [(TUESDAY, True), (WEDNESDAY, False)])
def test_advice_ahead_of_the_release_date_is_labelled(today, labelled):
    given = advice([block(release_day=2)], queue(1), [demand([0])], today, asks_first=False)["W1"]
    assert ("Ahead of the owner's release date." in explained(given, today)) == labelled


def test_the_guard_keeps_a_late_bookers_time_until_the_release_date():
    late, blocks = [demand([3])], [block(release_day=2)]
    assert placed(advice(blocks, queue(4), late, policy=NO_GUARD)) == 4
    # P[T >= 4] = 0.35 and P[T >= 3] = 0.58.
    guarded = advice(blocks, queue(4), late, policy=Policy(guard=0.5))
    assert [each.why for each in guarded.values()] == [Why.THRESHOLD, Why.GUARD, Why.GUARD, Why.GUARD]
    assert placed(guarded) == 1
    on_release_day = [advice(blocks, queue(4), late, WEDNESDAY, policy=it) for it in (Policy(), NO_GUARD)]
    assert placed(on_release_day[0]) == placed(on_release_day[1]) > 1


def test_short_cases_cannot_slip_past_the_guard_one_by_one():
    # The owner's cases take 8, 7, 6 or 5 hours, so each hour lent shuts out one more length. That is under
    # the guard for any hour alone, but not for two together.
    hours, owner = [case(f"W{n}", minutes=30) for n in range(4)], [demand([1], minutes=[450, 390, 330, 270])]
    policy = Policy(ratio=1, guard=0.3)
    assert placed(advice([block(release_day=1)], hours, owner, policy=replace(policy, guard=None))) == 4
    first, second, *_ = given = advice([block(release_day=1)], hours, owner, policy=policy).values()
    assert [each.action for each in given] == ["place", "hold", "hold", "hold"]
    assert second.why == Why.GUARD and first.offer.chance < 0.3 < second.offer.chance


@pytest.mark.parametrize(("last_day", "today"), [(0, FRIDAY), (2, WEDNESDAY)])
def test_on_the_last_decision_day_nothing_is_held(last_day, today):
    setup = {"last_decision_day": last_day, "policy": Policy(ratio=100, protect_until=0)}
    given = advice([block(release_day=0)], queue(5), [demand([9])], today, **setup)
    assert [each.action for each in given.values()] == ["place"] * 4 + ["no_room"]
    assert placed(advice([block()], queue(5), [demand([9])], today - timedelta(1), **setup)) == 0


def test_beyond_the_horizon_the_day_of_consideration_is_named():
    given = advice(OPEN, queue(1), horizon=3)["W1"]
    assert given.action == "hold"
    assert "will be considered on Tue 3 Mar 2026" in explained(given, MONDAY)
    assert advice(OPEN, queue(1), today=TUESDAY, horizon=3)["W1"].action == "place"


def test_own_service_first_then_priority_then_longest_wait():
    cases = [
        case("recent", priority="Routine", booked_on=MONDAY),
        case("no priority", booked_on=date(2026, 1, 5)),
        case("long wait", priority="Routine"),
        case("urgent", priority="Urgent", booked_on=MONDAY),
        case("own", "Cardiac", priority="Routine", booked_on=MONDAY),
    ]
    given = advice([block()], cases, today=FRIDAY, vocabulary=Vocabulary(priorities=("Urgent", "Routine")))
    assert list(given) == ["own", "urgent", "long wait", "recent", "no priority"]
    assert [each.action for each in given.values()] == ["place"] * 4 + ["no_room"]


def test_the_nearest_date_comes_first_and_past_dates_are_left_out():
    cases = [case("later"), case("sooner", day=WEDNESDAY), case("past", day=MONDAY - timedelta(1))]
    assert list(advice(OPEN, cases)) == ["sooner", "later"]


def test_the_time_least_likely_to_be_missed_goes_first():
    blocks = [block("OR 1"), block("OR 2", "Eyes"), block("OR 3", "Skin")]
    demands = [demand([0.3]), demand([0.1], "Eyes"), demand([0.2], "Skin")]
    assert advice(blocks, queue(1), demands)["W1"].room == "OR 2"


def test_hold_means_reserved_and_no_room_means_no_fit():
    worklist = make_worklist(schedule([block()], [*booked(2), case("fits"), case("long", minutes=240)]))
    assert [case_advice.action for case_advice in worklist.advice] == ["hold", "no_room"]
    assert summary(worklist) == "2 cases are waiting: hold 1, no room for 1."


def test_two_held_cases_are_not_promised_the_same_time():
    given = advice([block(release_day=2)], [*booked(3), *queue(2)])
    assert [each.opens_on for each in given.values()] == [WEDNESDAY, None]


def test_a_date_on_which_the_rooms_look_closed_is_not_suggested():
    blocks = [*OPEN, block(owner=NOBODY, weekday=2)]
    given = advice(blocks, [*booked(4), case()], habits=Habits(closed_dates=(WEDNESDAY,)))["W1"]
    assert given.nearest_dates and WEDNESDAY not in given.nearest_dates


def test_no_room_names_the_nearest_dates_with_time_to_spare():
    blocks = [*OPEN, block(owner=NOBODY, weekday=2), block(weekday=3)]  # Thursdays are reserved
    given = advice(blocks, [*booked(4), case()])["W1"]
    assert given.nearest_dates == (WEDNESDAY, date(2026, 3, 11), date(2026, 3, 13))


def test_a_surgeon_in_another_room_is_a_warning():
    cases = [*booked(4, "OR 2", surgeon="S17"), case(surgeon="S17")]
    given = advice([*OPEN, block("OR 2")], cases)["W1"]
    assert given.room == "OR 1"
    assert "The surgeon is also in OR 2 that day, so check the times." in explained(given, MONDAY)


def test_a_holds_reason_is_that_of_the_block_that_opens_first():
    blocks = [block("OR 1", "Cardiac", end=OPENS + 240, release_day=1), block("OR 2", "Eyes", release_day=3)]
    held = advice(blocks, [case()])["W1"]
    assert (held.opens_on, held.offer.block.owner) == (TUESDAY, "Eyes")
    assert "3 working days" in explained(held) and "Cardiac" not in explained(held)


@pytest.mark.parametrize(("release_day", "is_a_choice"), [(5, True), (1, False)])
def test_a_hold_past_the_release_day_says_that_it_is_a_choice(release_day, is_a_choice):
    held = advice([block(release_day=release_day)], [case()], [demand([0, 0, 0, 6])], WEDNESDAY)["W1"]
    assert (held.action, "is a choice" in explained(held)) == ("hold", is_a_choice)


def test_the_longest_gap_is_set_against_the_case_with_its_turnover():
    said = explained(advice([block()], [*booked(1, minutes=285), case(minutes=150)])["W1"])
    assert "2 h 45 min" in said and "with its turnover it needs 3 h" in said
