"""Rooms by dates. Each cell is a room's day: booked, reserved for the owner, and free to give."""

from collections import defaultdict
from datetime import date

import plotly.graph_objects as go

from sdssp.advice.board import BlockTime
from sdssp.common.clock import short_date
from sdssp.common.names import in_natural_order
from sdssp.reports.shared import chart_style as style
from sdssp.reports.shared.words import duration

CELL = 0.92
# The field of BlockTime, its label, colour and pattern.
PARTS = [
    ("booked", "Booked", style.OWNER, ""),
    ("reserved", "Reserved", style.THRESHOLDS, "/"),
    ("free", "Free to give", style.FREE, "."),
]


def board_chart(board: list[BlockTime]) -> go.Figure:
    """The board as a chart. In every trace, the bars are in the order of `board`."""
    dates = sorted({block_time.date for block_time in board})
    rooms = sorted({block_time.block.room for block_time in board}, key=in_natural_order)
    used: dict[tuple[date, str], int] = defaultdict(int)
    starts = []
    for block_time in board:
        starts.append(used[block_time.date, block_time.block.room])
        used[block_time.date, block_time.block.room] += block_time.block.minutes
    scale = CELL / max(used.values())
    left = [
        dates.index(block_time.date) + start * scale for block_time, start in zip(board, starts, strict=True)
    ]
    rows = [rooms.index(block_time.block.room) for block_time in board]
    notes = list(map(_note, board))

    figure = style.new_figure("", "", height=80 + 38 * len(rooms))
    figure.add_bar(  # a clear bar, which keeps the owner's name within its block
        orientation="h",
        y=[row - 0.2 for row in rows],
        x=[block_time.block.minutes * scale for block_time in board],
        base=left,
        width=0.75,
        marker={"color": "rgba(0,0,0,0)"},
        text=[style.as_text(block_time.block.owner or "Open") for block_time in board],
        textposition="inside",
        insidetextanchor="start",
        textangle=0,
        textfont={"size": 12},
        hovertext=notes,
        hoverinfo="text",
        showlegend=False,
    )
    for part, label, colour, pattern in PARTS:
        widths = [getattr(block_time, part) * scale for block_time in board]
        figure.add_bar(
            name=label,
            orientation="h",
            y=[row + 0.18 for row in rows],
            x=widths,
            base=left,
            width=0.36,
            marker={
                "color": colour,
                "pattern": {"shape": pattern, "size": 6, "fillmode": "overlay", "fgcolor": "white"},
            },
            hovertext=notes,
            hoverinfo="text",
            unselected={"marker": {"opacity": 1}},
        )
        left = [start + width for start, width in zip(left, widths, strict=True)]
    figure.update_layout(
        barmode="overlay",
        legend={"y": 1, "yref": "container", "yanchor": "top", "traceorder": "normal"},
        margin={"t": 56},
    )
    figure.update_xaxes(
        side="top",
        automargin=False,
        range=[-0.04, len(dates)],
        tickvals=[column + CELL / 2 for column in range(len(dates))],
        ticktext=[short_date(day) for day in dates],
        tickangle=0,
        showgrid=False,
    )
    figure.update_yaxes(
        range=[len(rooms) - 0.5, -0.6],
        tickvals=list(range(len(rooms))),
        ticktext=list(map(style.as_text, rooms)),
        showgrid=False,
        zeroline=False,
    )
    return figure


def _note(block_time: BlockTime) -> str:
    title = style.as_text(
        f"{block_time.block.owner or 'Open time'}, {block_time.block.room}, {short_date(block_time.date)}"
    )
    return "<br>".join(
        [title, *(f"{label}: {duration(getattr(block_time, part))}" for part, label, _, _ in PARTS)]
    )
