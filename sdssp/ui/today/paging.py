"""A long list, a screenful at a time, so that the page is as quick with 300 cases as with 10."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

import streamlit as st

PAGE_SIZE = 20
Item = TypeVar("Item")


def paged(items: Sequence[Item], key: str, size: int = PAGE_SIZE) -> Iterator[Item]:
    """Yields the current page's items, and then draws the buttons that turn the page."""
    last = max(0, len(items) - 1) // size
    page = min(st.session_state.get(key, 0), last)
    yield from items[page * size : (page + 1) * size]
    if last:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button(
                "Previous", f"{key}/previous", disabled=not page, on_click=turn_to, args=(key, page - 1)
            )
            st.button("Next", f"{key}/next", disabled=page == last, on_click=turn_to, args=(key, page + 1))
            st.caption(f"{page * size + 1:,} to {min(len(items), (page + 1) * size):,} of {len(items):,}")


def turn_to(key: str, page: int) -> None:
    """Show this page of a long list."""
    st.session_state[key] = page
