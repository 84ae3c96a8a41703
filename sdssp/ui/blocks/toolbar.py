"""The Blocks page's few settings, and the committee pack."""

from collections.abc import Callable
from contextlib import suppress
from copy import copy
from datetime import date
from typing import Any

import streamlit as st

from sdssp.actions.committee.allocation import start_allocation
from sdssp.actions.committee.review import read_displaced, read_review, read_scorecard
from sdssp.actions.context import Context
from sdssp.actions.demand import read_demand
from sdssp.common import limits
from sdssp.common.clock import DAY_MINUTES
from sdssp.common.errors import InputError
from sdssp.common.roles import Role
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.policy import Goal
from sdssp.reports.blocks.committee import CommitteeReport
from sdssp.reports.blocks.pack import pack_workbook, printed_pack
from sdssp.reports.shared.spreadsheet import XLSX
from sdssp.ui.blocks.choices import choices
from sdssp.ui.shared.context import fresh_key
from sdssp.ui.shared.memory import lasting

_ONE_IN = (20, 50, 100, 200, 500, 1000, 2000)


def protection(stored: Goal) -> Goal:
    """Ask for the goal to try. It starts as the hospital's own, and again whenever that changes."""
    choices = sorted({*_ONE_IN, stored.one_in})
    one_in = _remembered(
        st.selectbox,
        "Protection",
        choices,
        choices.index(stored.one_in),
        lambda cases: f"Displace at most one case in {cases:,}",
        since=stored,
        label_visibility="collapsed",
        width=270,
    )
    or_as_now = _remembered(
        st.checkbox,
        "or as many as now",
        stored.or_as_now,
        since=stored,
        help="Each owner's policy is chosen for this goal on earlier dates, and the answer says for whom it "
        "would then have been missed. With this ticked, an owner who is displaced more often now may stay "
        "so. A case is displaced if it would have fitted its own block but for guests.",
    )
    return Goal(one_in, or_as_now)


def period() -> tuple[date | None, date | None, int]:
    """Ask for the period's first and last date, and the shortest reclaimable stretch."""
    with st.popover("Period"):
        span: dict[str, Any] = {"min_value": date(limits.FIRST_YEAR, 1, 1), "format": "YYYY-MM-DD"}
        first = _remembered(st.date_input, "First date", None, **span)
        last = _remembered(st.date_input, "Last date", None, **span)
        st.caption(
            "If left empty, the scores cover the last year, and the replay the last third of the history."
        )
        label = "Unused time is reclaimable from, in minutes"
        stretch = _remembered(st.number_input, label, 1, DAY_MINUTES, limits.DEFAULT_RECLAIMABLE_MINUTES, 30)
    return first, last, stretch


def downloads(context: Context, hospital: Hospital, site: str) -> None:
    """Offer the committee pack, to print and as a spreadsheet. It is made at the click."""
    asked = copy(choices())

    def committee_report() -> CommitteeReport:
        card = read_scorecard(context, asked.first, asked.last, asked.stretch, site)
        allocation = review = None
        with suppress(InputError):  # the page says why, and the rest of the pack still stands
            allocation = start_allocation(context, site).result().with_own(asked.own).without(asked.unticked)
        with suppress(InputError):
            review = read_review(context, asked.first, asked.last, asked.goal) if asked.goal else None
        demand = read_demand(context)
        return CommitteeReport(card, review, hospital, demand, context.today, context.is_demo, allocation)

    def spreadsheet() -> bytes:
        report = committee_report()
        review = report.review if context.person.may(Role.SCHEDULER) else None
        return pack_workbook(report, read_displaced(context, review) if review else None)

    name = f"block-committee-{context.today}"
    if context.is_demo:
        name = f"synthetic-{name}"
    for label, make, ending, kind in [
        ("Printable pack", lambda: printed_pack(committee_report()), "html", "text/html"),
        ("Spreadsheet", spreadsheet, "xlsx", XLSX),
    ]:
        st.download_button(
            label, make, f"{name}.{ending}", kind, on_click="ignore", icon=":material/download:"
        )


def _remembered(
    widget: Callable[..., Any], label: str, *arguments: Any, since: object = "", **options: Any
) -> Any:
    """A widget whose value outlasts the page, and starts again when `since` changes."""
    key = lasting(fresh_key(f"today/blocks/{label}{since}"))
    return widget(label, *arguments, key=key, persist_state="session", **options)
