"""Waiting against displaced cases, for thresholds and for each release date."""

from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from sdssp.planner.evaluate.comparison import Comparison
from sdssp.planner.evaluate.frontier import Point
from sdssp.planner.evaluate.outcome import Outcome
from sdssp.planner.model.units import TimeUnit
from sdssp.reports.shared import chart_style as style
from sdssp.reports.shared.point_labels import label_points


def frontier_chart(comparison: Comparison, points: Sequence[Point]) -> go.Figure:
    """The chart. The frontier is its first trace, with the points in the order given."""
    unit = TimeUnit.of_outcomes(comparison.scenario)

    def placed(outcomes: Sequence[Outcome], labels: Sequence[str]) -> dict[str, Any]:
        return {
            "x": [unit.time(outcome.blocked) for outcome in outcomes],
            "y": [unit.days(outcome.queue_days) for outcome in outcomes],
            "hovertext": labels,
            "hovertemplate": "%{hovertext}: %{x:.2f} displaced, %{y:.2f} days<extra></extra>",
            "unselected": {"marker": {"opacity": 1}},
        }

    figure = style.new_figure(
        f"Owner's {unit.name} displaced, for each date", "Days on the queue, for each date"
    )
    figure.add_scatter(
        name="Thresholds at each ratio",
        mode="lines+markers",
        line={"color": style.THRESHOLDS, "width": 2},
        marker={"color": style.THRESHOLDS, "size": 9},
        **placed([point.outcome for point in points], [f"Ratio {point.ratio:g}" for point in points]),
    )
    dates = comparison.release_dates
    if comparison.current and comparison.current not in dates:
        dates.append(comparison.current)
    figure.add_scatter(
        name="Release dates",
        mode="markers",
        marker={"color": style.RELEASE_DATE, "symbol": "square", "size": 9},
        **placed(dates, [comparison.label(date) for date in dates]),
    )
    figure.add_scatter(
        name="Your thresholds",
        mode="markers",
        marker={"color": style.FREE, "symbol": "diamond", "size": 15, "line": {"color": "black", "width": 1}},
        **placed([comparison.proposal], ["Your thresholds"]),
    )
    across, up = ([value for trace in figure.data for value in trace[axis]] for axis in "xy")
    width, height = max(across) or 1, max(up) - min(up) or 1
    figure.update_xaxes(range=[-0.04 * width, 1.22 * width])
    figure.update_yaxes(range=[min(up) - 0.08 * height, max(up) + 0.12 * height], zeroline=False)
    label_points(figure, _date_labels(comparison, dates))
    return figure


def _date_labels(comparison: Comparison, dates: Sequence[Outcome]) -> list[tuple[int, int, str]]:
    """The labels of the second trace. Those of the current and the best date come first."""
    labels = []
    for index, date in enumerate(dates):
        day = comparison.release_day(date)
        mark = ", now" if date is comparison.current else ", best" if date is comparison.best else ""
        labels.append((1, index, "now" if day is None else f"day {day}{mark}"))
    return sorted(labels, key=lambda label: not label[2].endswith(("now", "best")))
