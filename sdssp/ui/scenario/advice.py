"""Showing this morning's advice, on the Planner and on the Suite page."""

from collections.abc import Sequence

import streamlit as st

from sdssp.model.fields import parse_numbers
from sdssp.reports.advice import Wording
from sdssp.ui.inputs import kept
from sdssp.ui.show import plain

LENT_HELP = "The time that others' cases already hold, with turnovers. The guard adds it to each new case."


def day_input(days: int, default: int | None = None) -> int:
    day = max(1, days - 1) if default is None else default
    return kept(st.number_input, "Days to surgery", "day", day, help="0 is the day of surgery.")


def cases_input(default: Sequence[float]) -> list[float]:
    text = kept(
        st.text_input,
        "Waiting cases (minutes)",
        "cases",
        ", ".join(f"{minutes:g}" for minutes in default),
        help="Each case's length without turnover, with commas between. The first is considered first.",
    )
    return parse_numbers(text, "Waiting cases")


def show_headline(advice: Wording) -> None:
    st.subheader(plain(advice.headline), anchor=False)
