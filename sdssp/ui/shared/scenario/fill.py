"""Demand from a history, put together with what the manager has set in the Planner."""

from sdssp.planner.model.scenario import Room, Scenario

_OWNERS_DEMAND = ("primary_rate", "primary_variance", "primary_distribution")


def with_terms_of(fitted: Scenario, current: Scenario, rooms: list[Room]) -> Scenario:
    """`fitted` with the terms that a history cannot give, as far as these current `rooms` agree on them."""
    terms = {}
    for key in "protect_until", "guard", "idle_cost":
        values = {getattr(room, key) for room in rooms}
        if len(values) == 1:
            terms[key] = values.pop()
    return fitted.with_rooms_changed(**terms).changed(
        last_decision_day=current.last_decision_day, case_minutes=fitted.case_minutes or current.case_minutes
    )


def with_costs_of(fitted: Scenario, current: Scenario, room: Room) -> Scenario:
    """`fitted` with the costs of a current room, unless those are listed for another number of days."""
    for cost in current.deferral_cost, room.blocking_cost:
        if isinstance(cost, tuple) and len(cost) != fitted.days:
            return fitted
    with_blocking = fitted.with_rooms_changed(blocking_cost=room.blocking_cost)
    return with_blocking.changed(deferral_cost=current.deferral_cost)


def with_room_filled(current: Scenario, index: int, fitted: Scenario) -> Scenario:
    """`current`, where one room has the owner's demand of a fitted room. All that rooms share stays."""
    (source,) = fitted.rooms
    rooms = current.to_dict()["rooms"]
    filled = rooms[index] | dict.fromkeys(_OWNERS_DEMAND)
    filled |= fitted.demand_of(source).over(current.days).room_keys()
    filled["owner"] = source.owner
    filled["case_lengths"] = source.case_lengths or current.rooms[index].case_lengths
    if not current.in_minutes:
        filled["capacity"] = source.capacity
    rooms[index] = filled
    return current.changed(rooms=rooms)
