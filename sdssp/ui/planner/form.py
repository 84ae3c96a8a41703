"""The Planner's inputs: what the rooms share, and the room in view."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from sdssp.reports.shared.words import decimals_needed
from sdssp.ui.history.shortcuts import fill_from_history
from sdssp.ui.planner.rooms import SIZES, room_in_view
from sdssp.ui.shared.grid import Rows, edit_rows
from sdssp.ui.shared.inputs import bound, entry
from sdssp.ui.shared.scenario import draft as edits
from sdssp.ui.shared.scenario import fields
from sdssp.ui.shared.scenario.draft import Draft
from sdssp.ui.shared.scenario.files import open_or_start_again
from sdssp.ui.shared.state import workspace

# A column of a table by day: its heading, its explanation, and the key that it edits.
Column = tuple[str, str, Draft, str]


def scenario_form() -> None:
    """The whole form, which edits the draft."""
    draft = workspace().draft
    with st.expander("Fill in from a history"):
        fill_from_history()
    with st.expander("Open a file or an example"):
        open_or_start_again()
    with st.container():
        room = room_in_view()

    left, right = st.columns(2)
    with left:
        key = edits.size_key(draft)
        label, help = SIZES[key]
        step = 30.0 if edits.in_minutes(draft) else 1
        bound(
            st.number_input, label, room.get(key), partial(edits.set_size, draft, room), step=step, help=help
        )
    with right:
        fields.days_field()
    _demand(draft, room)

    fields.ratio_field()
    left, right = st.columns(2, vertical_alignment="bottom")
    with left:
        fields.release_day_field(room)
    with right:
        promise = "A promise to the owner: nothing is placed in this room before this day."
        fields.day_field("Never before", room, "protect_until", help=promise)
    fields.guard_field([room])
    entry(st.text_input, "Name of this scenario", draft, "name")
    costs = st.expander("Costs for each day", key="costs open", on_change="rerun")
    with costs:
        if costs.open:
            _daily_costs(draft, room)
        idle = "For each case's time left unused on the day of surgery. It does not change the thresholds."
        entry(st.number_input, "Idle cost", room, "idle_cost", step=1.0, help=idle)
    with st.expander("Hours, minutes and more", expanded=edits.in_minutes(draft)):
        _more(draft, room)


def _demand(draft: Draft, room: Draft) -> None:
    st.markdown("Average new cases each day")
    columns = [
        ("Owner", "Cases that the block's owner books on that day.", room, "primary_rate"),
        ("Queue", "Requests from surgeons without a block. All rooms share them.", draft, "secondary_rate"),
    ]
    _by_day("demand", columns)
    if room.get("primary_variance") is not None:
        st.caption('The owner books unevenly. The variances are under "Hours, minutes and more".')
    if draft.get("secondary_assumed"):
        st.caption("The queue's figures are assumed, not measured.")
    if room.get("primary_distribution") or draft.get("secondary_distribution"):
        st.caption("These are the means of listed distributions. An edit drops its column's distributions.")


def _daily_costs(draft: Draft, room: Draft) -> None:
    _by_day(
        "costs",
        [
            ("Waiting", "For each case left waiting that day although it would fit.", draft, "deferral_cost"),
            ("Blocking", "For each of the owner's cases that finds its time taken.", room, "blocking_cost"),
        ],
    )


def _more(draft: Draft, room: Draft) -> None:
    fields.unit_field()
    if edits.in_minutes(draft):
        fields.lengths_fields(room, "case_lengths", "Owner's")
        fields.minutes_fields(draft)
    else:
        hours = "With turnover. Enter it to read the chart in hours."
        store = partial(edits.set_case_minutes, draft)
        bound(st.number_input, "Case length (min)", draft.get("case_minutes"), store, step=15.0, help=hours)
    if room.get("primary_variance") is not None:
        wider = "Of the owner's bookings on that day. Up to the average, it changes nothing."
        _by_day("variance", [("Variance", wider, room, "primary_variance")])
    earlier = "The owner's average bookings before the first day planned."
    entry(st.number_input, "Cases booked earlier", room, "booked_earlier", default=0, step=1.0, help=earlier)
    last = "From this many days before surgery, all open time is released."
    entry(st.number_input, "Last decision day", draft, "last_decision_day", default=0, help=last)
    if len(draft["rooms"]) == 1:  # several are named in their table
        entry(st.text_input, "Name of the room", room, "name")


def _decimals(figures: Sequence[float | None]) -> str:
    """The same for a whole column. Estimated rates have more than anyone reads."""
    return f"%.{decimals_needed(filter(None, figures))}f"


def _by_day(name: str, columns: Sequence[Column]) -> None:
    days = workspace().draft["days_before"]
    figures = {heading: edits.daily(holder, key, len(days)) for heading, _, holder, key in columns}

    def store(rows: Rows) -> None:
        for heading, _, holder, key in columns:
            edits.set_daily(holder, key, [row[heading] for row in rows])

    edit_rows(
        name,
        [{"Day": day} | {heading: figures[heading][n] for heading in figures} for n, day in enumerate(days)],
        store,
        {"Day": st.column_config.NumberColumn(disabled=True, width=40, help="Days before surgery.")}
        | {
            heading: st.column_config.NumberColumn(help=text, width=80, format=_decimals(figures[heading]))
            for heading, text, _, _ in columns
        },
        decimals=list(figures),
        placeholder="",
        row_height=28,
        height="content" if len(days) <= 12 else 380,
    )
