"""The inputs for a scenario that more than one page shows."""

from collections.abc import Sequence
from itertools import permutations
from typing import Any

import streamlit as st

from sdssp.common import limits
from sdssp.common.errors import InputError
from sdssp.reports.planner.reserved import ratio_sentence
from sdssp.ui.shared.inputs import bound, entry
from sdssp.ui.shared.scenario import draft as edits
from sdssp.ui.shared.scenario.draft import Draft
from sdssp.ui.shared.show import plain
from sdssp.ui.shared.state import OPEN_MINUTES, OPEN_SLOTS, adopt_draft, workspace

_NOT_SET = "none"
GUARD_LABEL = "Offer early up to a risk of (%)"
GUARD_HELP = (
    "The guard. Ahead of the release day, time is offered only if the owner's chance of needing it is at "
    "most this. Without one, a low ratio can give away a late-booking owner's whole block a week ahead."
)


def days_field() -> None:
    """The days to plan. A number out of range stays as typed, and changes nothing."""
    space = workspace()

    def store(days: int | None) -> None:
        space.typed["days"] = days
        if days is not None and 1 <= days <= limits.MAX_DAYS:
            edits.set_days(space.draft, space.typed.pop("days"), space.cut_days)

    days = space.typed.get("days", len(space.draft["days_before"]))
    bound(st.number_input, "Days to plan", days, store, help="Working days before surgery.")


def unit_field() -> None:
    """The choice between cases and minutes."""
    space = workspace()

    def store(unit: str) -> None:
        edits.set_unit(space.draft, unit)
        for room, typed in zip(space.draft["rooms"], space.by_room, strict=False):
            _convert_open_time(room, typed)

    bound(
        st.radio,
        "Count time in",
        space.draft.get("unit", "cases"),
        store,
        options=["cases", "minutes"],
        horizontal=True,
        help="In cases, every case is equally long. In minutes, each case has its own length.",
    )


def _convert_open_time(room: Draft, typed: dict[str, Any]) -> None:
    """The same share of the block is open in either unit."""
    sizes: dict[str, Any] = {OPEN_SLOTS: room.get("capacity"), OPEN_MINUTES: room.get("block_minutes")}
    for given, other in permutations(sizes):
        if typed.get(given) is not None and all(sizes.values()):
            typed.setdefault(other, int(typed[given] * sizes[other] / sizes[given]))


def ratio_field() -> None:
    """The one ratio of all rooms and days, with what it means."""
    draft = workspace().draft
    ratio = bound(
        st.number_input,
        "Ratio of blocking to waiting",
        edits.ratio_of(draft),
        lambda ratio: edits.set_ratio(draft, ratio),
        step=1.0,
        placeholder="varies",
        help="How many days of waiting for a queued case are as bad as blocking (displacing) one of the "
        "owner's cases. If you cannot say, set a goal on the Compare page instead.",
    )
    if ratio is not None and ratio >= 0:
        st.caption(ratio_sentence(ratio))


def day_field(label: str, room: Draft, name: str, **options: Any) -> None:
    """A choice of a day before surgery, or none, for one key of a room."""
    day = room.get(name)
    days = {*range(len(workspace().draft["days_before"]) + 1), *([] if day is None else [day])}

    def store(chosen: int | str) -> None:
        room[name] = None if chosen == _NOT_SET else chosen
        workspace().example_dates &= name != "release_day"

    bound(
        st.selectbox,
        label,
        _NOT_SET if day is None else day,
        store,
        options=[_NOT_SET, *sorted(days)],
        **options,
    )


def release_day_field(room: Draft) -> None:
    """A room's release day."""
    day_field(
        "Release day",
        room,
        "release_day",
        help="Today's rule: from this many days before surgery, any queued case may be placed.",
    )


def guard_field(rooms: Sequence[Draft]) -> None:
    """One risk limit for all these rooms."""
    guards = {room.get("guard") for room in rooms}

    def store(percent: float | None) -> None:
        for room in rooms:
            room["guard"] = edits.as_chance(percent)

    bound(
        st.number_input,
        GUARD_LABEL,
        edits.as_percent(*guards) if len(guards) == 1 else None,
        store,
        step=5.0,
        placeholder="varies" if len(guards) > 1 else "no limit",
        help=GUARD_HELP,
    )


def lengths_fields(holder: Draft, key: str, whose: str) -> None:
    """A typical case length and its spread."""
    typical, spread = edits.lengths_of(holder, key)
    left, right = st.columns(2, vertical_alignment="bottom")
    with left:
        bound(
            st.number_input,
            f"{whose} typical case (min)",
            typical,
            lambda new: edits.set_lengths(holder, key, new, spread),
            step=15.0,
        )
    with right:
        bound(
            st.number_input,
            "Spread (min)",
            spread,
            lambda new: edits.set_lengths(holder, key, typical, new),
            key=f"{key} spread",
            step=15.0,
            help="About one case in six runs this much longer than the typical one, or more.",
        )


def minutes_fields(draft: Draft) -> None:
    """What all rooms share when time is in minutes."""
    lengths_fields(draft, "secondary_lengths", "Queue's")
    turnover = limits.DEFAULT_TURNOVER_MINUTES
    entry(st.number_input, "Turnover (min)", draft, "turnover_minutes", default=turnover, step=5.0)


def accept_draft() -> bool:
    """Make what was typed the current scenario, or say what is wrong with it."""
    try:
        if "days" in workspace().typed:
            raise InputError(f"Days to plan must be from 1 to {limits.MAX_DAYS}. Correct it.")
        adopt_draft()
    except InputError as error:
        st.error(plain(f"{error.for_page}\nUntil it is corrected, this page shows your last usable figures."))
        return False
    return True
