"""Choosing a group, and what a history cannot say about its block."""

import streamlit as st

from sdssp.common import limits
from sdssp.forecast.estimate.cautions import assumed_queue, group_cautions
from sdssp.forecast.estimate.estimate import Estimate
from sdssp.forecast.estimate.group import Group
from sdssp.forecast.estimate.scenarios import scenario_of, usual_capacity
from sdssp.planner.model.scenario import Scenario
from sdssp.review.backtest import Assumptions
from sdssp.ui.history.scheduled import scheduled_room, stored_block
from sdssp.ui.history.work import choice, work
from sdssp.ui.shared.open_block import open_block
from sdssp.ui.shared.scenario.fill import with_terms_of
from sdssp.ui.shared.show import errors_shown
from sdssp.ui.shared.state import current_scenario, open_scenario, own_release_day, workspace

_AS_STORED = "Opens the block as Today sees it: its hours, policy, demand and queue, whatever is set here."


def group_input(estimate: Estimate) -> Group:
    """The choice of whose demand is shown, at first the busiest."""
    groups = {group.name: group for group in estimate.rooms or estimate.groups}
    busiest = max(groups.values(), key=lambda group: group.rates.mean.sum() * group.surgery_days)
    if len(groups) == 1:
        return busiest
    return groups[choice(st.selectbox, "Whose cases", "group", busiest.name, options=list(groups), width=250)]


def capacity_input(group: Group) -> int:
    """The input for how many of the group's cases fit in its block."""
    fits = scheduled_room(group).get("capacity")
    return choice(
        st.number_input,
        "Cases that fit in the block",
        f"capacity/{group.name}",
        fits or usual_capacity(group),
        min_value=1,
        max_value=limits.MAX_CAPACITY,
        help="This starts at the cases of average length, with turnover, that fit in the scheduled block."
        if fits
        else "A history does not say. This starts at what was enough for the owner on nine dates in ten.",
    )


def queue_input(estimate: Estimate) -> float | None:
    """None where the history has the queue's own cases."""
    if estimate.history.has_queue:
        return None
    return choice(
        st.number_input,
        "Queue cases a day (assumed)",
        "secondary_rate",
        limits.DEFAULT_SECONDARY_RATE,
        min_value=0.0,
        max_value=float(limits.MAX_RATE),
        step=0.25,
        help="The history does not say which cases came through the request queue, so all count as the "
        "owner's. Enter how many join the queue for one surgery date on each day.",
    )


def poisson_input(*groups: Group) -> bool:
    """Whether to take demand as Poisson. It is asked only if some demand varies more than that."""
    if not any(group.rates.wide[1:].any() for group in groups):
        return work().choices.get("poisson", False)
    help = (
        "Your bookings vary more than the standard model (Poisson) allows. Tick this to use it all the same."
    )
    return choice(st.checkbox, "Use the standard model (Poisson) anyway", "poisson", False, help=help)


def current_ratio() -> float:
    """The ratio of the Planner's scenario, or the default if it has no single one."""
    ratio = current_scenario().ratio
    return limits.DEFAULT_RATIO if ratio is None else min(ratio, limits.MAX_COST)


def release_day(group: Group) -> int | None:
    """As chosen here, scheduled, or given in the Planner. It is never made up."""
    usual = scheduled_room(group).get("release_day", own_release_day())
    return work().choices.get(f"release_day/{group.name}", usual)


def block_form(estimate: Estimate) -> tuple[Group, Assumptions]:
    """One row: the group, its block, and the way on to the Planner and Compare."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        group = group_input(estimate)
        with st.container(width=205):
            capacity = capacity_input(group)
        rate = None
        if not estimate.history.has_queue:
            with st.container(width=225):
                rate = queue_input(estimate)
        with st.container(horizontal=True, width="content"):
            block = stored_block(group)
            help = _AS_STORED if block else None
            planner = st.button("Open in Planner", type="primary", help=help)
            compare = st.button("Compare", help=help)
    assumptions = Assumptions(
        capacity, work().choices.get("ratio", current_ratio()), rate, work().choices.get("poisson", False)
    )
    if block and (planner or compare):
        with errors_shown():
            open_block(*block, "Planner" if planner else "Compare")
    elif planner or compare:
        with errors_shown():
            scenario = scenario_of(estimate, [group], **vars(assumptions))
            scenario = with_own_terms(scenario, group)
            open_scenario(scenario, notes=scenario_notes(estimate, [group], scenario))
            st.switch_page("pages/planner.py" if planner else "pages/compare.py")
    return group, assumptions


def with_own_terms(fitted: Scenario, group: Group) -> Scenario:
    """A group's scenario with its owner, its release day, and the promises of the Planner's room in view."""
    current = current_scenario()
    fitted = with_terms_of(fitted, current, [current.rooms[workspace().room_in_view]])
    return fitted.with_rooms_changed(
        release_day=release_day(group), owner=group.labels.get("service") or None
    )


def source_sentence(groups: list[Group]) -> str:
    """Where the demand is from, and how many dates it rests on."""
    source = "a synthetic history" if work().synthetic else work().name
    dates = min(group.surgery_days for group in groups)
    or_more = "" if len(groups) == 1 else " or more"
    return f"Demand is from {source} ({dates:,} surgery dates{or_more}). Check the capacity."


def scenario_notes(estimate: Estimate, groups: list[Group], scenario: Scenario) -> tuple[str, ...]:
    """What the Planner says beside demand from a history."""
    wider = any(room.primary_variance for room in scenario.rooms)
    return (
        source_sentence(groups),
        *assumed_queue(scenario),
        *(
            ["Bookings are uneven, so a wider model than the standard one (Poisson) is used."]
            if wider
            else []
        ),
        *group_cautions(estimate, groups),
    )
