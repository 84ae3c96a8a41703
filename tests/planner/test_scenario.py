"""A scenario is valid once constructed, and a fault is named by field and day."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from harness.scenarios import make_scenario
from sdssp.common.errors import InputError
from sdssp.planner.model.examples import example_suite
from sdssp.planner.model.fields import parse_numbers
from sdssp.planner.model.lengths import CaseLengths, Slots
from sdssp.planner.model.scenario import Room, Scenario

BAD_NUMBERS = [
    (-1, "is negative"),
    (None, "is missing"),
    ("two", "is not a number"),
    (True, "is not a number"),
    (math.inf, "is not a finite number"),
    (math.nan, "is not a finite number"),
    (1e12, "is too large"),
]


def fault(*rooms, **keys):
    with pytest.raises(InputError) as error:
        make_scenario(*rooms, **keys)
    return str(error.value)


@pytest.mark.parametrize(("value", "cause"), BAD_NUMBERS)
@pytest.mark.parametrize("key", ["primary_rate", "blocking_cost", "secondary_rate", "deferral_cost"])
def test_a_bad_daily_figure_is_named_by_field_and_day(key, value, cause):
    figures = {key: [1, value, 1, 1]}
    message = fault(figures) if key in Room.model_fields else fault(**figures)
    assert f'"{key}"' in message and "on day 3" in message and cause in message and "\n" not in message


@pytest.mark.parametrize("value", [value for value, _ in BAD_NUMBERS])
@pytest.mark.parametrize("key", ["capacity", "idle_cost", "booked_earlier", "blocking_cost"])
def test_a_bad_single_figure_is_named_by_room_and_field(key, value):
    message = fault({}, {key: value})
    assert message.startswith("OR 2, ") and key in message


@pytest.mark.parametrize(
    ("room", "keys", "expected"),
    [
        ({"capacty": 3}, {}, 'Did you mean "capacity"?'),
        ({}, {"deferal_cost": 3}, 'Did you mean "deferral_cost"?'),
        ({}, {"idle_cost": 3}, "Move it into a room"),
        ({"deferral_cost": 1}, {}, "Move it to the top of the file"),
        ({"capacity": 2.5}, {}, "2.5 is not a whole number"),
        ({"capacity": "4"}, {}, '"4" is in quotes'),
        ({"capacity": 0}, {}, "Enter 1 or more"),
        ({"blocking_cost": [3, 3, 3]}, {}, "has 3 values for 4 days. Day 1 has none."),
        ({}, {"days_before": [1, 2, 3, 4]}, "must count down by one and end with 1"),
        ({}, {"days_before": [4, 3, 2, 1, 0]}, "must count down by one and end with 1"),
        ({}, {"days_before": list(range(91, 0, -1))}, "The limit is 90"),
        ({"primary_variance": [1, 1e6, 1, 1]}, {}, "bookings on day 3: 1e+06 is too large"),
        ({"primary_rate": None, "primary_distribution": [[1], [0.5]]}, {}, "on day 1 adds up to 0.5"),
        ({}, {"unit": "minutes"}, "block length is missing"),
        ({}, {"rooms": []}, "Give at least one"),
    ],
)
def test_other_faults_come_with_a_remedy(room, keys, expected):
    assert expected in fault(room, **keys)


def test_two_rooms_cannot_share_a_name():
    assert "name of two rooms" in fault({"name": "OR"}, {"name": "OR"})


def test_the_limits_leave_room_for_a_pooled_hospital():
    room = {"capacity": 500, "primary_rate": [500] * 90}
    assert len(make_scenario(*[room] * 200).rooms) == 200
    assert "The limit is 200" in fault(*[{}] * 201)


anything = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    lambda inner: st.lists(inner, max_size=5) | st.dictionaries(st.sampled_from(["minutes", "x"]), inner),
    max_leaves=6,
)


@given(st.sampled_from([*Scenario.model_fields, *Room.model_fields]), anything)
def test_any_value_under_any_key_gives_a_scenario_or_a_message(key, value):
    content = example_suite().to_dict()
    (content["rooms"][0] if key in Room.model_fields else content)[key] = value
    try:
        assert Scenario.from_dict(content).suite().days == 5
    except InputError as error:
        assert str(error).endswith((".", "?"))


def test_blocks_round_down_and_cases_round_up_with_their_turnover():
    slots = Slots(minutes=15, turnover=20)
    assert (slots.in_time(494), slots.for_case(70), slots.for_case(71)) == (32, 6, 7)


def test_a_typical_length_is_the_median_and_one_case_in_six_runs_past_the_spread():
    chances = CaseLengths(typical_minutes=120, spread_minutes=60).in_slots(Slots(15, 0))
    assert (sum(chances[:9]), sum(chances[13:])) == pytest.approx((0.5, 0.1587), abs=1e-4)


def test_typed_lists():
    assert parse_numbers(" 90, 150;30.5 ", "Cases") == [90, 150, 30.5]
    assert parse_numbers("90,150,1, 200,1020", "Cases") == [90, 150, 1, 200, 1020]
    for text in "90,,150", "90, long", "inf", "1,000", "90, 1,200", "1.020":
        with pytest.raises(InputError, match=r"^Cases"):
            parse_numbers(text, "Cases")
