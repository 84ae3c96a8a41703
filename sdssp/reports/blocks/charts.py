"""The Blocks page's charts. Each has ranges on both axes, which the pack needs to draw it."""

from collections.abc import Mapping, Sequence
from typing import Any

import plotly.graph_objects as go

from sdssp.reports.shared import chart_style as style
from sdssp.reports.shared.point_labels import label_points
from sdssp.review.calibration import Band
from sdssp.review.outcomes import Tally
from sdssp.review.scorecard import OwnerScore

Labelled = Sequence[tuple[str, Tally]]
_HEIGHT = 310


def weekly_use_chart(owner: OwnerScore) -> go.Figure:
    """An owner's hours allocated and used in each week."""
    first, weeks = min(owner.by_week), owner.by_week
    numbers = [(monday - first).days // 7 + 1 for monday in weeks]
    figure = style.new_figure(f"Weeks, from that of {first.day} {first:%b %Y}", "Hours", _HEIGHT)
    for name, part, colour in ("Allocated", "allocated", "#8A8F9855"), ("Used", "used", style.OWNER):
        figure.add_bar(
            name=name,
            x=numbers,
            y=[round(getattr(use, part) / 60, 1) for use in weeks.values()],
            marker={"color": colour},
            hovertext=[f"Week of {monday.day} {monday:%b}" for monday in weeks],
            hovertemplate="%{hovertext}: %{y} h",
        )
    figure.update_layout(barmode="overlay")
    figure.update_xaxes(range=[0.3, max(numbers) + 0.7], dtick=style.whole_step(max(numbers), 12))
    figure.update_yaxes(range=[0, 1.05 * max(figure.data[0].y)])
    return figure


def booking_curve_chart(curves: Mapping[str, Sequence[float]], release_days: Sequence[int]) -> go.Figure:
    """Shares of the block by days before surgery. `curves` are booked, reserved now, and as recommended."""
    booked_name, *reserved_names = curves
    booked = curves[booked_name]
    days = list(reversed(range(len(booked))))
    top = 105 * max(1, *booked)
    figure = style.new_figure("Working days before surgery", "% of its block time", _HEIGHT)
    for name in reserved_names:
        edges, heights = [], []  # of a flat step on each day
        for day in days:
            edges += [day + 0.5, day - 0.5]
            heights += [round(100 * curves[name][day])] * 2
        if name == reserved_names[-1]:
            line = {"color": style.THRESHOLDS, "width": 3}
        else:
            line = {"color": style.NEUTRAL, "width": 3, "dash": "dot"}
        figure.add_scatter(name=name, x=edges, y=heights, mode="lines", line=line, hoverinfo="skip")
    figure.add_scatter(
        name=booked_name,
        x=days,
        y=[round(100 * booked[day]) for day in days],
        mode="lines+markers",
        line={"color": style.OWNER, "width": 2},
        marker={"color": style.OWNER},
        hovertemplate="Day %{x}: %{y}%",
    )
    for day in release_days:
        if day > days[0]:
            continue
        figure.add_scatter(
            name=f"Release day {day}",
            x=[day, day],
            y=[0, top],
            mode="lines",
            line={"color": style.RELEASE_DATE, "dash": "dash", "width": 2},
            hoverinfo="skip",
        )
    style.toward_surgery(figure, days[0])
    figure.update_yaxes(range=[-2, top])
    return figure


def trade_off_chart(now: Tally, recommended: Tally | None, dates: Labelled, gradual: Labelled) -> go.Figure:
    """Days waited against cases displaced, for each policy."""
    points = [now, *filter(None, [recommended]), *(tally for _, tally in (*dates, *gradual))]
    width = max(1, *(tally.displaced for tally in points))
    low, high = min(tally.days_waited for tally in points), max(tally.days_waited for tally in points)
    height = max(1, high - low)

    def placed(labelled: Labelled) -> dict[str, Any]:
        return {
            "x": [tally.displaced for _, tally in labelled],
            "y": [tally.days_waited for _, tally in labelled],
            "hovertext": [label for label, _ in labelled],
            "hovertemplate": "%{hovertext}: %{x:,} displaced, %{y:,} days<extra></extra>",
        }

    figure = style.new_figure("Owners' cases displaced", "Days waited for a room", _HEIGHT)
    for name, labelled, colour, symbol, dash in [
        ("One fixed day for all", dates, style.RELEASE_DATE, "square", "dash"),
        ("Thresholds for all", gradual, style.THRESHOLDS, None, None),
    ]:
        figure.add_scatter(
            name=name,
            mode="lines+markers",
            line={"color": colour, "width": 2, "dash": dash},
            marker={"color": colour, "size": 8, "symbol": symbol},
            **placed(labelled),
        )
    for name, tally, colour, symbol in [
        ("Today's release days", now, style.FREE, "diamond"),
        ("Recommended", recommended, style.OWNER, "triangle-up"),
    ]:
        if tally:
            marker = {"color": colour, "symbol": symbol, "size": 15, "line": {"color": "black", "width": 1}}
            figure.add_scatter(name=name, mode="markers", marker=marker, **placed([(name, tally)]))
    figure.update_xaxes(range=[-0.04 * width, 1.18 * width], dtick=style.whole_step(width, 8))
    figure.update_yaxes(range=[low - 0.08 * height, high + 0.12 * height], zeroline=False)
    labels = []
    for trace, labelled in enumerate((dates, gradual)):
        labels += [(trace, point, label) for point, (label, _) in enumerate(labelled)]
    label_points(figure, labels)
    return figure


def calibration_chart(kinds: Mapping[str, Sequence[Band]]) -> go.Figure:
    """Chances against what happened. A true one is on the diagonal, and a band with too few is hollow."""
    figure = style.new_figure("The chance that SDSSP gave, %", "How often it happened, %")
    line = {"color": style.NEUTRAL, "dash": "dot", "width": 1.5}
    figure.add_scatter(name="Exactly true", x=[0, 100], y=[0, 100], mode="lines", line=line, hoverinfo="skip")
    looks = (style.THRESHOLDS, "circle"), (style.FREE, "square"), (style.QUEUE, "diamond")
    for (name, bands), (colour, symbol) in zip(kinds.items(), looks, strict=True):
        symbols = [symbol if band.has_enough else f"{symbol}-open" for band in bands]
        figure.add_scatter(
            name=name,
            x=[round(100 * band.stated) for band in bands],
            y=[round(100 * band.happened.value) for band in bands],
            mode="markers",
            marker={"color": colour, "symbol": symbols, "size": 10},
            hovertemplate="Said %{x}%, happened %{y}%",
        )
    figure.update_xaxes(range=[-3, 103])
    figure.update_yaxes(range=[-3, 103], zeroline=False)
    return figure
