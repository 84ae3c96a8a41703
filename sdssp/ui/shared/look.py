"""What every page has in common: the name and mark, the tab's title, the menu and the style."""

from pathlib import Path

import streamlit as st

from sdssp.reports.shared import chart_style

_FOLDER = Path(__file__).parent
# Shipped as a file: Streamlit loads its own page icons from the internet.
ICON = (_FOLDER / "icon.svg").read_text()
LOGO = (_FOLDER / "logo.svg").read_text()
ABOUT = "**SDSSP** releases operating room block time gradually. It gives advice: the decisions are yours."

_COLOURS = {
    "reserved": chart_style.THRESHOLDS,
    "booked": chart_style.OWNER,
    "free": chart_style.FREE,
    "neutral": chart_style.NEUTRAL,
    "fault": chart_style.FAULT,
}
_VARIABLES = " ".join(f"--{name}: {colour};" for name, colour in _COLOURS.items())
_SHEETS = "".join((_FOLDER / name).read_text() for name in ("look.css", "rows.css"))
STYLE = f"<style>:root {{ {_VARIABLES} }} {_SHEETS}</style>"


def set_look(title: str) -> None:
    """Set the page's title, icon, logo, width and menu."""
    # The menu, which also holds the choice of light or dark, appears only if it has an item of ours.
    st.set_page_config(f"{title} · SDSSP", ICON, layout="wide", menu_items={"About": ABOUT})
    st.logo(LOGO, size="large")
    st.html(STYLE)
