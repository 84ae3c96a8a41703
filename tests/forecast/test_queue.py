"""The queue that a block meets, on dates that can be counted by hand."""

from datetime import timedelta

import pytest

from sdssp.advice.scenario import block_state
from sdssp.forecast.queue import queue_for
from sdssp.hospital.blocks import NOBODY, URGENT
from tests.hospitals import FRIDAY, MONDAY, OPENS, block, case, schedule

BLOCKS = [
    block("OR 1", "Cardiac"),
    block("OR 2", "Eyes", end=OPENS + 240),
    block("OR 3", NOBODY, end=OPENS + 240),
    block("OR 4", URGENT),
]


def past(weeks=10):
    """On each Friday, three cases come through the queue, and five do not."""
    for day in (FRIDAY - timedelta(weeks=back) for back in range(1, weeks + 1)):
        for name, service, minutes, ahead, more in [
            ("guest", "Skin", 60, 1, {"room": "OR 3"}),
            ("no room", "Eyes", 120, 3, {}),
            ("robot", "Skin", 200, 300, {"needs": ("robot",)}),
            ("own", "Cardiac", 90, 2, {"room": "OR 1"}),
            ("urgent", "Skin", 90, 1, {"room": "OR 4"}),
            ("same day", "Skin", 90, 0, {"room": "OR 3"}),
            ("cancelled", "Skin", 90, 2, {"cancelled": True}),
            ("own too", "Eyes", 90, 2, {"room": "OR 2", "start": OPENS}),
        ]:
            yield case(f"{name} {day}", service, minutes, day, booked_on=day - timedelta(ahead), **more)


def morning(blocks=BLOCKS, **setup):
    return schedule(blocks, [], room_features={"OR 2": ("robot",)}, **setup)


def test_a_block_gets_its_share_of_the_requests_that_it_could_take():
    cardiac, eyes = (queue_for(morning().hospital, owner, past()) for owner in ("Cardiac", "Eyes"))
    assert [day.mean for day in cardiac.daily] == pytest.approx([0, 1 / 2, 0, 2 / 3] + [0] * 27, abs=1e-6)
    assert (cardiac.lengths.minutes, cardiac.dates, cardiac.whole) == ((60, 120), 10, 3)
    assert cardiac.lengths.weights == pytest.approx((5, 20 / 3))
    assert [day.mean for day in eyes.daily] == [0, 1 / 4] + [0] * 28 + [1]


def test_without_enough_booking_dates_the_queue_is_assumed():
    undated = [each._replace(booked_on=None) for each in past()]
    for cases, assumed in (past(), False), (past(7), True), (undated, True):
        assert block_state(morning(), FRIDAY, "Cardiac", cases).scenario.secondary_assumed == assumed


def test_the_date_changes_nothing_but_the_situation():
    dates = [FRIDAY + timedelta(weeks=ahead) for ahead in (0, 1, 5)]
    scenarios = [block_state(morning(), when, "Cardiac", past()).scenario for when in (*dates, 4)]
    assert scenarios == scenarios[:1] * 4


def test_dates_in_a_year_are_those_on_which_the_block_runs():
    second = block("OR 5", "Cardiac", weeks=(2,))
    today = morning([*BLOCKS, second], holidays=(FRIDAY + timedelta(14), MONDAY))
    states = [block_state(today, when, "Cardiac").scenario for when in (4, FRIDAY + timedelta(7))]
    assert [(scenario.rooms[0].block_minutes, scenario.dates_a_year) for scenario in states] == [
        (480, 52 - 12 - 1),
        (960, 12),
    ]
