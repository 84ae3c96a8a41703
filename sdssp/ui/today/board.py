"""The board of rooms by dates, and the way from a block to the Planner and Compare."""

import streamlit as st

from sdssp.actions.context import Context
from sdssp.actions.morning import read_board
from sdssp.advice.board import BlockTime
from sdssp.common.clock import clock, short_date
from sdssp.reports.shared.words import duration
from sdssp.reports.today.board_chart import board_chart
from sdssp.reports.today.sheets import board_rows
from sdssp.ui.shared.layout import open_fold
from sdssp.ui.shared.open_block import PAGES, open_block
from sdssp.ui.shared.show import show_chart, show_long_table
from sdssp.ui.today.paging import turn_to

DATES_SHOWN = 5
PAGE = "today/board_page"


def show_board(context: Context, site: str) -> None:
    """The board: a few dates at a time, as a chart and a table."""
    page = st.session_state.get(PAGE, 0)
    board = read_board(context, slice(page * DATES_SHOWN, (page + 1) * DATES_SHOWN), site)
    if not board.blocks and page:
        turn_to(PAGE, 0)
        st.rerun()
    if not board.blocks:
        st.write("No block runs on the coming dates. Check the block schedule and the holidays in Set-up.")
        return
    blocks = board.blocks
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.subheader(_summary(blocks), anchor=False, width="stretch")
        st.button("Earlier", disabled=not page, on_click=turn_to, args=(PAGE, page - 1))
        st.button(
            "Later", disabled=blocks[-1].date == board.dates[-1], on_click=turn_to, args=(PAGE, page + 1)
        )
    with st.container(key="board"):
        clicked = show_chart(
            board_chart(blocks), on_select="rerun", selection_mode="points", key=f"{PAGE}/{page}{site}"
        )
    points = clicked["selection"]["points"]
    _open_block(blocks, min(points[0]["point_index"], len(blocks) - 1) if points else None)
    _as_table(blocks)


def show_free_time(context: Context, site: str) -> None:
    """The board's first dates, with no way to open a block."""
    blocks = read_board(context, slice(DATES_SHOWN), site).blocks
    if blocks:
        st.write(_summary(blocks))
        with st.container(key="board"):
            show_chart(board_chart(blocks))
        _as_table(blocks)


def _as_table(blocks: list[BlockTime]) -> None:
    fold = open_fold("The board as a table", "today/board_table")
    if fold:
        with fold:
            show_long_table(board_rows(blocks))


def _summary(blocks: list[BlockTime]) -> str:
    free = _hours(sum(block_time.free for block_time in blocks))
    reserved = _hours(sum(block_time.reserved for block_time in blocks))
    period = f"{short_date(blocks[0].date)} to {short_date(blocks[-1].date)}"
    return f"{period}: {free} free to give, {reserved} reserved."


def _open_block(blocks: list[BlockTime], clicked: int | None) -> None:
    owned = [index for index, block_time in enumerate(blocks) if block_time.block.has_owner]
    if not owned:
        return
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        index = st.selectbox(
            "Block",
            owned,
            owned.index(clicked) if clicked in owned else 0,
            format_func=lambda index: _label(blocks[index]),
            label_visibility="collapsed",
        )
        pages = [page for page in PAGES if st.button(f"Open in {page}")]
    block_time = blocks[index]
    st.caption(
        f"Booked {duration(block_time.booked)}, reserved {duration(block_time.reserved)}, "
        f"free to give {duration(block_time.free)}. Click another block on the board to choose it."
    )
    for page in pages:
        open_block(block_time.block.owner, block_time.date, page)


def _hours(minutes: int) -> str:
    return duration(minutes if minutes < 600 else 60 * round(minutes / 60))


def _label(block_time: BlockTime) -> str:
    block = block_time.block
    return f"{short_date(block_time.date)}, {block.room} from {clock(block.start)}: {block.owner}"
