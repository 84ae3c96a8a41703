"""Small scenarios, built on the paper's worked example."""

from sdssp.planner.model.scenario import Scenario


def make_scenario(*rooms, secondary_rate=1, deferral_cost=1, **keys):
    """A scenario with the worked example's figures wherever none is given."""
    example = {"capacity": 4, "primary_rate": [1, 2, 0.5, 0.5], "blocking_cost": 3, "idle_cost": 5}
    rooms = [{"name": f"OR {number}"} | example | room for number, room in enumerate(rooms or [{}], 1)]
    days = len(rooms[0].get("primary_distribution") or rooms[0]["primary_rate"])
    costs = {"secondary_rate": secondary_rate, "deferral_cost": deferral_cost}
    return Scenario.from_dict({"days_before": list(range(days, 0, -1)), "rooms": rooms} | costs | keys)


CHECK_ROOMS = [
    (2.5, 1.5, 0.5, 0.5),
    (2, 1, 0.5, 0.5),
    (1.5, 0.5, 0.5, 0.5),
    (0.5, 0.5, 1.5, 2.5),
    (0.5, 0.5, 1, 2),
    (0.5, 0.5, 0.5, 1.5),
    (1, 2, 0.5, 0.5),
    (1, 1, 1, 1),
]


def check_suite(rooms):
    return make_scenario(
        *({"primary_rate": rates} for rates in CHECK_ROOMS[:rooms]), secondary_rate=rooms / 2
    )


def in_minutes(*rooms, slots=8, lengths=(1, 2, 4), **keys):
    """Rooms of 15-minute slots without turnover, and equally likely lengths in slots."""
    cases = {"minutes": [15 * length for length in lengths]}
    rooms = [{"block_minutes": 15 * slots, "case_lengths": cases} | room for room in rooms or [{}]]
    return make_scenario(*rooms, unit="minutes", turnover_minutes=0, secondary_lengths=cases, **keys)
