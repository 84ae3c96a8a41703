"""The time reserved for the owners: a chart for one room, a heat map for several, and their figures."""

from collections.abc import Sequence

import streamlit as st

from sdssp.planner.decide.situation import Situation
from sdssp.planner.model.scenario import Scenario
from sdssp.planner.model.units import TimeUnit
from sdssp.planner.rule.reserve import Reserve
from sdssp.reports.planner.charts import reserve_heat_map, reserved_time_chart
from sdssp.reports.planner.reserved import reading_sentence, reserve_rows, reserve_sentence, suite_rows
from sdssp.reports.shared.words import readable
from sdssp.ui.shared.show import plain, show_chart, show_long_table, show_table
from sdssp.ui.shared.state import workspace


def reserved_time(scenario: Scenario, reserves: Sequence[Reserve], now: Situation | None) -> None:
    """The page's main picture."""
    if len(reserves) == 1:
        one_room(scenario, reserves, now)
    else:
        every_room(scenario, reserves)


def one_room(scenario: Scenario, reserves: Sequence[Reserve], now: Situation | None) -> None:
    """The chart of the room in view, with this morning marked."""
    index, unit = workspace().room_in_view, TimeUnit.of_reserved_time(scenario)
    reserve, mark = reserves[index], None
    if now:
        mark = now.day, scenario.slots.in_time(now.open[index]) if scenario.in_minutes else now.open[index]
    if len(reserves) > 1:
        st.caption(plain(f"{scenario.rooms[index].name}. Choose another room on the left."))
    reading = f"The owner is the surgeon or service that holds the block. {reading_sentence(scenario)}"
    st.subheader(reserve_sentence(reserve, unit), anchor=False, help=None if scenario.in_minutes else reading)
    if scenario.in_minutes:  # it then changes what the bars mean
        st.caption(reading_sentence(scenario))
    show_chart(reserved_time_chart(reserve, unit, mark))
    if reserve.demand_to_come[-1] and not any(map(reserve.reserved, reserve.days)):
        st.caption(
            "At these costs, holding a slot until the owner books it is worse than displacing a case. "
            "To protect the owner, raise the ratio, or set a goal on Compare."
        )
    if reserve.by_release_date is None:
        st.caption("Set the release day that you use now, to see it in the chart and beside the advice.")


def every_room(scenario: Scenario, reserves: Sequence[Reserve]) -> None:
    """The heat map of all rooms."""
    unit = TimeUnit.of_reserved_time(scenario)
    st.subheader(f"Time reserved for each owner, in {unit.name}", anchor=False)
    aim = f" {reading_sentence(scenario)}" if scenario.in_minutes else ""
    st.caption(f"The owner is the service that holds a room's block. All rooms share one queue.{aim}")
    show_chart(reserve_heat_map(_named(scenario, reserves), unit))


def figures(scenario: Scenario, reserves: Sequence[Reserve]) -> None:
    """The chart's figures as a table."""
    unit = TimeUnit.of_reserved_time(scenario)
    if len(reserves) == 1:
        show_table(readable(reserve_rows(reserves[0], unit)))
    else:
        show_long_table(suite_rows(_named(scenario, reserves), unit), width="content")


def _named(scenario: Scenario, reserves: Sequence[Reserve]) -> dict[str, Reserve]:
    return {room.name: reserve for room, reserve in zip(scenario.rooms, reserves, strict=True)}
