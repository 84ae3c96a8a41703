"""The picture of the week: rooms running through each day, against the rooms staffed."""

from typing import Any

import plotly.graph_objects as go

from sdssp.common.calendar import WEEKDAYS
from sdssp.common.clock import clock
from sdssp.reports.shared import chart_style as style
from sdssp.review.staffing.figures import STEP, Figures, Moment

_MOST_ROWS = 3  # more sites are added up
_ROW_PIXELS, _TITLE_PIXELS = 300, 24
_GAP = 0.015  # between two days, as a share of the width
# Each series: its name, its field of a Moment, and its look.
_SERIES: tuple[tuple[str, str, dict[str, Any]], ...] = (
    (
        "Staffed",
        "staffed",
        {"fill": "tozeroy", "fillcolor": f"{style.NEUTRAL}33", "line": {"color": style.NEUTRAL}},
    ),
    (
        "Running on a usual date",
        "median",
        {"fill": "tozeroy", "fillcolor": f"{style.OWNER}aa", "line": {"color": style.OWNER}},
    ),
    ("On the busiest date in ten", "busy", {"line": {"color": style.RELEASE_DATE, "dash": "dot"}}),
)


def running_chart(figures: Figures) -> go.Figure:
    """A small chart for each site and weekday, on one scale for each site."""
    rows = _rows(figures)
    weekdays = sorted({weekday for _, weekday in figures.by_day})
    times = [moment.time for days in rows.values() for day in days.values() for moment in day.through_the_day]
    hours = [min(times, default=0) / 60 - 0.25, (max(times, default=0) + STEP) / 60 + 0.25]
    height = round(_ROW_PIXELS * len(rows) ** 0.35)
    layout: dict[str, Any] = {
        "template": "none",
        "height": height + 40,
        "margin": {"l": 10, "r": 10, "t": 30, "b": 10},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "traceorder": "normal"},
        "hovermode": "closest",
        "annotations": [],
    }
    traces: list[dict[str, Any]] = []
    for row, (site, days) in enumerate(rows.items()):
        top = 1 - row / len(rows) - (_TITLE_PIXELS + 4) / height
        bottom = 1 - (row + 1) / len(rows) + (20 / height if row + 1 < len(rows) else 0)
        most = max((max(moment[1:]) for day in days.values() for moment in day.through_the_day), default=1)
        for column, weekday in enumerate(weekdays):
            number = row * len(weekdays) + column + 1
            axis = "" if number == 1 else str(number)
            left, right = column / len(weekdays) + _GAP / 2, (column + 1) / len(weekdays) - _GAP / 2
            layout[f"xaxis{axis}"] = _time_axis(hours) | {"domain": [left, right], "anchor": f"y{axis}"}
            layout[f"yaxis{axis}"] = _rooms_axis(most, site, not column) | {
                "domain": [bottom, top],
                "anchor": f"x{axis}",
            }
            day = days.get(weekday)
            layout["annotations"].append(_title(weekday, day, left, top))
            if day:
                traces += _traces(day.through_the_day, axis, in_legend=not traces)
    return go.Figure(traces, layout)


def _rows(figures: Figures) -> dict[str, dict[int, Figures]]:
    """The figures of each row of the picture, by weekday."""
    rows: dict[str, dict[int, Figures]] = {}
    is_added_up = len({site for site, _ in figures.by_day}) > _MOST_ROWS
    for (site, weekday), day in figures.by_day.items():
        days = rows.setdefault("All sites" if is_added_up else site, {})
        days[weekday] = Figures(days.get(weekday, Figures()).days + day.days)
    return rows


def _time_axis(hours: list[float]) -> dict[str, Any]:
    # A label at the very end would run into the next day's first.
    ticks = range(0, int(hours[1]) - 1, 4 if hours[1] - hours[0] < 16 else 8)
    labels = [clock(60 * hour) for hour in ticks]
    return {
        "range": hours,
        "tickvals": list(ticks),
        "ticktext": labels,
        "tickangle": 0,
        "showgrid": False,
        "zeroline": False,
        "fixedrange": True,
        "automargin": True,
    }


def _rooms_axis(most: float, site: str, is_first: bool) -> dict[str, Any]:
    title = f"{style.as_text(site)}<br>rooms" if site else "Rooms"
    return {
        "range": [0, 1.06 * max(1, most)],
        "dtick": style.whole_step(most, 5),
        "showticklabels": is_first,
        "title": {"text": title if is_first else ""},
        "fixedrange": True,
        "automargin": True,
    }


def _title(weekday: int, day: Figures | None, left: float, top: float) -> dict[str, Any]:
    if day is None:
        state = "not staffed"
    else:
        state = "<b>short of rooms</b>" if day.is_short else f"{day.idle / 60 / day.dates:.0f} h idle"
    place = {"x": left, "y": top, "xref": "paper", "yref": "paper", "xanchor": "left", "yanchor": "bottom"}
    return {"text": f"<b>{WEEKDAYS[weekday]}</b> {state}", "showarrow": False, **place}


def _traces(moments: list[Moment], axis: str, in_legend: bool) -> list[dict[str, Any]]:
    if not moments:
        return []
    times = [moments[0].time, *(moment.time for moment in moments), moments[-1].time + STEP]
    return [
        look
        | {
            "type": "scatter",
            "mode": "lines",
            "name": name,
            "legendgroup": name,
            "showlegend": in_legend,
            "x": [time / 60 for time in times],
            "y": [0, *(getattr(moment, part) for moment in moments), 0],
            "text": [clock(time) for time in times],
            "hovertemplate": f"{name} at %{{text}}: %{{y}}<extra></extra>",
            "line": look["line"] | {"shape": "hv", "width": 1.5},
            "xaxis": f"x{axis}",
            "yaxis": f"y{axis}",
        }
        for name, part, look in _SERIES
    ]
