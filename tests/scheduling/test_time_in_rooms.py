"""Which blocks run, and what fits in them."""

from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sdssp.advice.board import board_of
from sdssp.advice.worklist import make_worklist
from sdssp.common.errors import InputError
from sdssp.hospital.blocks import LAST_WEEK, NOBODY, URGENT
from sdssp.hospital.changes.block_change import BlockChange
from sdssp.hospital.vocabulary import Vocabulary
from sdssp.scheduling.release import Why
from tests.hospitals import CLOSES, FRIDAY, OPENS, advice, block, booked, case, demand, hospital_of, schedule

NOON = 12 * 60
OPEN = [block(owner=NOBODY)]


def test_an_owner_is_a_service_or_a_surgeon():
    blocks = [block("OR 1", "Urology"), block("OR 2", "S17")]
    given = advice(blocks, [case("A"), case("B", surgeon="s17")])
    assert [(each.room, each.why) for each in given.values()] == [
        ("OR 1", Why.OWN_BLOCK),
        ("OR 2", Why.OWN_BLOCK),
    ]


def test_a_case_belongs_to_the_block_in_which_it_starts():
    blocks = [block(end=NOON), block(owner="Urology", start=NOON)]
    guest = case("G", "Urology", 60, room="OR 1", start=11 * 60 + 30)
    morning, afternoon = schedule(blocks, [guest]).on(FRIDAY).surgery_day.blocks
    assert (morning.lent, afternoon.lent) == (90, 0)
    assert afternoon.gaps == ((13 * 60, CLOSES),)  # its overrun still takes time


@pytest.mark.parametrize(
    ("first", "second", "refused"),
    [
        ({"end": NOON}, {"start": NOON}, False),
        ({"end": NOON + 1}, {"start": NOON}, True),
        ({"weeks": (1, 3)}, {"weeks": (2, 4)}, False),
        ({"weeks": (4,)}, {"weeks": (LAST_WEEK,)}, True),
        ({"last_date": date(2026, 1, 1)}, {"first_date": date(2026, 1, 2)}, False),
        ({}, {"room": "or-01"}, True),
    ],
)
def test_overlapping_blocks_are_refused(first, second, refused):
    blocks = (block(**first), block(owner="Urology", **second))
    if refused:
        with pytest.raises(InputError, match=r"overlap in OR 1 on Friday: Cardiac 07:30.*Urology"):
            hospital_of(blocks)
    else:
        assert hospital_of(blocks).owners == ["Cardiac", "Urology"]


@pytest.mark.parametrize(("weeks", "days"), [((1, 3), [1, 15]), ((5,), [29]), ((LAST_WEEK,), [29])])
def test_weeks_of_the_month(weeks, days):
    assert [day for day in range(1, 32) if block(weeks=weeks).runs_on(date(2026, 5, day))] == days


def test_open_time_is_offered_first():
    blocks = [block("OR 1"), block("OR 2", NOBODY)]
    assert advice(blocks, [case()], [demand([0])])["W1"].room == "OR 2"


def test_urgent_time_is_never_offered():
    assert advice([block(owner=URGENT)], [case(service=URGENT)], today=FRIDAY)["W1"].action == "no_room"


@pytest.mark.parametrize(
    ("change", "action"),
    [("closed", "no_room"), ("given up", "place"), ("kept for urgent cases", "no_room")],
)
def test_a_block_changed_on_one_date(change, action):
    cases = [case(), case("next week", day=date(2026, 3, 13))]
    given = advice([block()], cases, changes=(BlockChange(FRIDAY, "OR 1", change),))
    assert [each.action for each in given.values()] == [action, "hold"]


def test_no_block_runs_on_a_holiday():
    assert advice(OPEN, [case()], holidays=(FRIDAY,))["W1"].action == "no_room"


@pytest.mark.parametrize(("spared", "own"), [(False, None), (True, "OR 1")])
def test_a_limited_room_takes_its_services_and_perhaps_its_owner(spared, own):
    cases = [case("A", "Urology"), case("B", "Eyes"), case("C", "Cardiac")]
    given = advice(
        [block()], cases, today=FRIDAY, room_limits={"OR 1": ("eyes",)}, limits_spare_owners=spared
    )
    assert {name: each.room for name, each in given.items()} == {"A": None, "B": "OR 1", "C": own}


@pytest.mark.parametrize(("includes", "longest"), [(False, 450), (True, 480)])
def test_turnover_is_added_unless_the_minutes_include_it(includes, longest):
    rules = Vocabulary(includes_turnover=includes)
    actions = [advice(OPEN, [case(minutes=longest + more)], vocabulary=rules)["W1"].action for more in (0, 1)]
    assert actions == ["place", "no_room"]


def test_with_start_times_a_case_must_fit_one_gap():
    middle = case("B", room="OR 1", start=10 * 60 + 30)  # leaves two gaps of three hours
    assert advice(OPEN, [middle, case(minutes=151)])["W1"].action == "no_room"
    assert advice(OPEN, [middle, case(minutes=150)])["W1"].offer.start == OPENS


def test_without_start_times_only_the_total_counts():
    placed = advice(OPEN, [*booked(1), case(minutes=330)])["W1"]
    assert (placed.room, placed.offer.start) == ("OR 1", None)


def test_cases_with_one_placeholder_time_each_take_their_minutes():
    assert advice(OPEN, [*booked(4, start=OPENS), case(minutes=15)])["W1"].action == "no_room"


def test_a_cancelled_case_takes_no_time():
    assert advice(OPEN, [*booked(4, cancelled=True), case()])["W1"].room == "OR 1"


def test_an_owners_morning_and_afternoon_are_one_stretch():
    blocks = [block(end=NOON), block(start=NOON)]
    assert advice(blocks, [case(service="Cardiac", minutes=400)])["W1"].room == "OR 1"


def test_the_board_splits_each_block_into_booked_reserved_and_free():
    blocks = [block("OR 1"), block("OR 2", NOBODY), block("OR 3", URGENT), block("OR 4", "New")]
    # On day 1 at ratio 3, one case is kept: P[T >= 1] = 0.39 is above 1/3, and P[T >= 2] = 0.09 is not.
    board = board_of(schedule(blocks, booked(1), [demand([0.5])], today=date(2026, 3, 5)), FRIDAY)
    assert [(block_time.booked, block_time.reserved, block_time.free) for block_time in board] == [
        (120, 120, 240),
        (0, 0, 480),
        (0, 480, 0),
        (0, 0, 480),
    ]


@given(
    st.lists(st.tuples(st.integers(0, 31), st.integers(10, 200)), max_size=4),
    st.lists(st.integers(10, 400), min_size=1, max_size=8),
)
def test_advice_never_overlaps_a_booking_or_other_advice(bookings, lengths):
    cases, busy = [], set()
    for quarter, minutes in bookings:
        span = set(range(start := OPENS + 15 * quarter, start + minutes + 30))
        if not span & busy:
            busy |= span
            cases.append(case(f"B{quarter}", minutes=minutes, room="OR 1", start=start))
    cases += [case(f"W{number}", minutes=minutes) for number, minutes in enumerate(lengths)]
    worklist = make_worklist(schedule(OPEN, cases, vocabulary=Vocabulary(has_start_times=True)))
    free = set(range(OPENS, CLOSES)) - busy
    for case_advice in worklist.advice:
        spans = {start: set(range(start, start + case_advice.case.minutes + 30)) for start in sorted(free)}
        if case_advice.room:
            assert spans[case_advice.offer.start] <= free
            free -= spans[case_advice.offer.start]
        else:
            assert not any(span <= free for span in spans.values())
