"""Time reserved for the owner on each day: for one room, for many, and across ratios."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import plotly.graph_objects as go

from sdssp.planner.model.units import TimeUnit
from sdssp.planner.rule.reserve import Reserve
from sdssp.reports.shared import chart_style as style

DAYS = "Days before surgery"


def reserved_time_chart(reserve: Reserve, unit: TimeUnit, now: tuple[int, int] | None = None) -> go.Figure:
    """One room's reserved time by day. `now` is the day and the open slots to mark."""
    days, capacity = list(reserve.days), unit.time(reserve.capacity)
    edges = [days[0] + 0.5, *(day - 0.5 for day in days)]
    reserved = [unit.time(reserve.reserved(day)) for day in days]
    demand = [unit.time(reserve.demand_to_come[day]) for day in days]
    top = max(capacity, *demand)
    hover = f"Day %{{x}}: %{{y:,.3~r}} {unit.name}"
    figure = style.new_figure(DAYS, unit.name.capitalize())
    figure.add_bar(
        name="Capacity", x=days, y=[capacity] * len(days), marker={"color": style.FAINT}, hoverinfo="skip"
    )
    figure.add_bar(
        name="Reserved by thresholds" if reserve.least_left is None else "Aim to keep",
        x=days,
        y=reserved,
        marker={"color": style.THRESHOLDS},
        hovertemplate=hover,
        legendrank=0,
    )
    figure.update_layout(barmode="overlay")
    if reserve.by_release_date:
        step = [unit.time(reserve.by_release_date[day]) for day in days]
        figure.add_scatter(
            name="By your release date",
            x=[edge for pair in pairwise(edges) for edge in pair],
            y=[value for value in step for _ in range(2)],
            mode="lines",
            line={"color": style.RELEASE_DATE, "dash": "dot", "width": 1.5},
            hoverinfo="skip",
        )
    figure.add_scatter(
        name="Owner's demand to come",
        visible="legendonly",  # a click on its name draws it
        legendrank=2000,
        x=days,
        y=demand,
        mode="lines+markers",
        line={"color": style.OWNER, "width": 2},
        marker={
            "color": style.OWNER,
            "size": 7 if len(days) <= 31 else 3,
            "line": {"color": "white", "width": 1},
        },
        hovertemplate=hover,
    )
    if reserve.least_left:
        figure.add_scatter(
            name="Least that a case may cut it to",
            x=days,
            y=[unit.time(reserve.least_left[day]) for day in days],
            mode="markers",
            marker={
                "color": "white",
                "symbol": "triangle-down",
                "size": 9,
                "line": {"color": "black", "width": 1},
            },
            hovertemplate=hover,
        )
    if now:
        figure.add_scatter(
            name="Open now",
            showlegend=False,
            text=["open now"],
            textposition=["top center"],
            x=[now[0]],
            y=[unit.time(now[1])],
            mode="markers+text",
            marker={
                "color": style.FREE,
                "symbol": "diamond",
                "size": 13,
                "line": {"color": "black", "width": 1},
            },
            hovertemplate=hover,
        )
    if len(days) <= 16:
        marks = [
            mark
            for trace in figure.data[2:]
            if "markers" in trace.mode and trace.visible is None
            for mark in zip(trace.x, trace.y, strict=True)
        ]
        figure.layout.annotations = [
            _bar_label(day, value, [y for x, y in marks if x == day], top, 18 if len(days) <= 8 else 12)
            for day, value in zip(days, reserved, strict=True)
            if 0 < value < 1000
        ]
    figure.update_yaxes(range=[-0.02 * top, 1.12 * top], tick0=0, dtick=style.whole_step(top, 8))
    style.toward_surgery(figure, days[0])
    return figure


def _bar_label(day: int, value: float, markers: Sequence[float], top: float, size: int) -> dict[str, object]:
    """At the foot of its bar, or as much higher as it takes to clear the markers of that day."""
    line = 0.075 * top
    inside = [line * step for step in range(1, 6) if line * step <= value - 0.7 * line]
    heights = [*inside, *(value + line * step for step in (0.8, 2, 3, 4, 5, 6, 7))]
    y = next(y for y in heights if all(abs(y - marker) >= 0.95 * line for marker in markers))
    label = {"x": day, "y": y, "text": f"{value:.3g}", "showarrow": False, "borderpad": 0}
    font: dict[str, object] = {"size": size, "weight": "bold"}
    if y < value:
        return label | {"font": font | {"color": "black"}, "bgcolor": style.THRESHOLDS}
    return label | {"font": font}


def reserve_heat_map(reserves: Mapping[str, Reserve], unit: TimeUnit) -> go.Figure:
    """Reserved time with a row for each label. The shade is the block's share, and the figure the time."""
    days = list(next(iter(reserves.values())).days)
    reserved = [[unit.time(reserve.reserved(day)) for day in days] for reserve in reserves.values()]
    figure = style.new_figure(DAYS, "", height=130 + len(reserves) * (34 if len(reserves) <= 12 else 20))
    figure.add_heatmap(
        x=days,
        z=[[reserve.reserved(day) / reserve.capacity for day in days] for reserve in reserves.values()],
        text=[[f"{round(value, 2):g}" for value in row] for row in reserved],
        texttemplate="%{text}" if len(days) <= 21 else None,
        hovertemplate=f"Day %{{x}}: %{{text}} {unit.name} reserved<extra></extra>",
        zmin=0,
        zmax=1,
        colorscale=[[0, "#EAF3FA"], [1, "#4DA1D8"]],
        textfont={"color": "black"},
        colorbar={
            # Above the rows: beside a few of them, its title would not fit.
            "title": {"text": "Share of the block", "side": "right"},
            "orientation": "h",
            "y": 1,
            "len": 300,
            "lenmode": "pixels",
            "x": 1,
            "xanchor": "right",
            "tickvals": [0, 0.5, 1],
            "tickformat": ".0%",
            "thickness": 12,
        },
        xgap=2,
        ygap=2,
    )
    figure.update_yaxes(
        tickvals=list(range(len(reserves))),
        ticktext=_labels(list(reserves)),
        range=[len(reserves) - 0.5, -0.5],
        showgrid=False,
        zeroline=False,
    )
    style.toward_surgery(figure, days[0])
    return figure


def _labels(names: Sequence[str]) -> list[str]:
    return [style.as_text(name if len(name) <= 32 else f"{name[:31]}…") for name in names]
