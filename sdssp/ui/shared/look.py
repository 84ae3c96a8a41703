"""What every page has in common: the tab's title, the icon, the menu and the margins."""

from pathlib import Path

import streamlit as st

# Shipped as a file: Streamlit loads its own page icons from the internet.
ICON = Path(__file__).with_name("icon.svg").read_text()
STYLE = f"<style>{Path(__file__).with_name('look.css').read_text()}</style>"
ABOUT = "**SDSSP** releases operating room block time gradually. It gives advice: the decisions are yours."


def set_look(title: str) -> None:
    """Set the page's title, icon, width and menu."""
    # The menu, which also holds the choice of light or dark, appears only if it has an item of ours.
    st.set_page_config(f"{title} · SDSSP", ICON, layout="wide", menu_items={"About": ABOUT})
    st.html(STYLE)
