"""The Blocks page's few settings, and the committee pack."""

from collections.abc import Callable
from datetime import date
from typing import Any

import streamlit as st

from sdssp.actions.context import Context
from sdssp.actions.review import read_displaced
from sdssp.common import limits
from sdssp.common.clock import DAY_MINUTES
from sdssp.common.roles import Role
from sdssp.reports.blocks.committee import CommitteeReport
from sdssp.reports.blocks.pack import pack_workbook, printed_pack
from sdssp.reports.shared.spreadsheet import XLSX
from sdssp.review.tuning import Goal
from sdssp.ui.shared.context import fresh_key
from sdssp.ui.shared.memory import lasting

_ONE_IN = (20, 50, 100, 200, 500, 1000, 2000)


def protection() -> Goal:
    one_in = _remembered(
        st.selectbox,
        "Protection",
        _ONE_IN,
        _ONE_IN.index(limits.DEFAULT_ONE_CASE_IN),
        lambda cases: f"Displace at most one case in {cases:,}",
        label_visibility="collapsed",
        width=270,
    )
    or_as_now = _remembered(
        st.checkbox,
        "or as many as now",
        True,
        help="The goal holds for each owner. With this, one who is displaced more often now is only kept "
        "from getting worse. A case is displaced if it would have fitted its own block but for guests.",
    )
    return Goal(one_in, or_as_now)


def period() -> tuple[date | None, date | None, int]:
    """Its dates, and the shortest reclaimable stretch."""
    with st.popover("Period"):
        span = {"min_value": date(limits.FIRST_YEAR, 1, 1), "format": "YYYY-MM-DD"}
        first, last = (
            _remembered(st.date_input, label, None, **span) for label in ("First date", "Last date")
        )
        st.caption(
            "If left empty, the scores cover the last year, and the replay the last third of the history."
        )
        label = "Unused time is reclaimable from, in minutes"
        stretch = _remembered(st.number_input, label, 1, DAY_MINUTES, limits.DEFAULT_RECLAIMABLE_MINUTES, 30)
    return first, last, stretch


def downloads(context: Context, report: CommitteeReport) -> None:
    def spreadsheet() -> bytes:
        review = report.review if context.person.may(Role.SCHEDULER) else None
        return pack_workbook(report, read_displaced(context, review) if review else None)

    name = f"{'synthetic-' * context.is_demo}block-committee-{context.today}"
    for label, make, ending, kind in [
        ("Printable pack", lambda: printed_pack(report), "html", "text/html"),
        ("Spreadsheet", spreadsheet, "xlsx", XLSX),
    ]:
        st.download_button(
            label, make, f"{name}.{ending}", kind, on_click="ignore", icon=":material/download:"
        )


def _remembered(widget: Callable[..., Any], label: str, *arguments: Any, **options: Any) -> Any:
    return widget(
        label, *arguments, key=lasting(fresh_key(f"today/blocks/{label}")), persist_state="session", **options
    )
