"""A group's demand, as found in a history."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date

import plotly.graph_objects as go

from sdssp.forecast.estimate.group import Group
from sdssp.forecast.estimate.patterns import recent_change
from sdssp.forecast.estimate.rates import Rates, in_order
from sdssp.reports.shared import chart_style as style

_HEIGHT = 290
_BAND = "rgba(0, 158, 115, 0.18)"  # the owner's colour


def booking_curve_chart(curve: Mapping[str, Sequence[float]], capacity: int) -> go.Figure:
    """How a block fills as surgery nears."""
    days = list(range(len(curve["mean"]) - 1, -1, -1))
    figure = style.new_figure("Days before surgery", "Cases booked so far", _HEIGHT)
    figure.add_scatter(
        x=days + days[::-1],
        y=[*curve["high"], *curve["low"][::-1]],
        name="Four dates in five",
        mode="none",
        fill="toself",
        fillcolor=_BAND,
        hoverinfo="skip",
    )
    figure.add_scatter(
        x=days,
        y=curve["mean"],
        name="Average",
        mode="lines+markers",
        line={"color": style.OWNER},
        hovertemplate="By the end of day %{x}: %{y:.1f} cases<extra></extra>",
    )
    figure.add_scatter(
        x=[days[0], 0],
        y=[capacity] * 2,
        name="Capacity",
        mode="lines",
        line={"color": style.NEUTRAL, "dash": "dot"},
    )
    figure.update_yaxes(dtick=style.whole_step(max(capacity, *curve["high"]), 7))
    figure.update_layout(legend={"traceorder": "normal"})
    style.toward_surgery(figure, days[0])
    return figure


def rates_chart(group: Group, queue: Rates | None) -> go.Figure:
    """New bookings on each day before surgery, with their intervals."""
    figure = style.new_figure("Days before surgery", "Cases a day", _HEIGHT)
    _add_rates(figure, group.rates, "Owner's cases", {"color": style.OWNER})
    if queue and queue.mean[1:-1].any():
        _add_rates(figure, queue, "Queue on these dates", {"color": style.QUEUE, "pattern": {"shape": "/"}})
    figure.update_layout(showlegend=True)
    style.toward_surgery(figure, len(group.rates.mean) - 2, 1)
    return figure


def _add_rates(figure: go.Figure, rates: Rates, name: str, marker: dict[str, object]) -> None:
    figure.add_bar(
        x=list(range(len(rates.mean) - 2, 0, -1)),
        y=in_order(rates.mean),
        name=name,
        marker=marker,
        error_y={
            "array": in_order(rates.high - rates.mean),
            "arrayminus": in_order(rates.mean - rates.low),
            "color": style.NEUTRAL,
            "thickness": 1.5,
            "width": 3,
        },
        customdata=in_order(rates.seen),
        hovertemplate="Day %{x}: %{y:.2f} cases, from %{customdata} dates<extra></extra>",
    )


def dates_chart(group: Group, unusual: Collection[date]) -> go.Figure:
    """The late bookings for each surgery date, with the unusual dates marked."""
    dates, bookings = group.dates[group.complete].tolist(), group.within_horizon.tolist()
    figure = style.new_figure("Surgery date", f"Booked in the last {len(group.rates.mean) - 2} days", _HEIGHT)
    kinds = {
        False: ("A surgery date", {"color": style.OWNER, "size": 6}),
        True: ("An unusual date", {"color": style.FREE, "size": 10, "symbol": "x"}),
    }
    for is_unusual, (name, marker) in kinds.items():
        points = [point for point in zip(dates, bookings, strict=True) if (point[0] in unusual) == is_unusual]
        if points:
            x, y = zip(*points, strict=True)
            hover = "%{x|%a %e %b %Y}: %{y:.0f} cases<extra></extra>"
            figure.add_scatter(
                x=x, y=y, name=name, mode="markers", marker=marker, hovertemplate=hover, cliponaxis=False
            )
    change = recent_change(group)
    if change:
        figure.add_scatter(
            x=[dates[0], change.since, None, change.since, dates[-1]],
            y=[change.earlier, change.earlier, None, change.recent, change.recent],
            name="Earlier and recent averages",
            mode="lines",
            line={"color": style.NEUTRAL, "width": 3},
            hoverinfo="y",
        )
    figure.update_yaxes(dtick=style.whole_step(max(bookings), 7))
    figure.update_layout(showlegend=True)
    return figure
