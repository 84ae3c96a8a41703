"""A bar or scatter figure as plain SVG, for reports. Plotly's own export needs a browser or a script."""

import math
from typing import Any

import plotly.graph_objects as go
from markupsafe import Markup

from sdssp.reports.shared.point_labels import CORNERS

WIDTH, HEIGHT = 400, 262
LEFT, RIGHT, TOP, BOTTOM = 48, 394, 46, 226
_DASHES = {None: "", "dash": "7 4", "dot": "2 3"}
_SHAPES = {
    None: '<circle cx="{x:.1f}" cy="{y:.1f}" r="3" fill="{colour}"/>',
    "square": '<path d="M{x:.1f} {y:.1f}m-3.5-3.5h7v7h-7z" fill="{colour}"/>',
    "triangle-down": '<path d="M{x:.1f} {y:.1f}m-3.5-3h7l-3.5 6z" fill="{colour}" stroke="black"/>',
    "triangle-up": '<path d="M{x:.1f} {y:.1f}m0-7l7 12h-14z" fill="{colour}" stroke="black"/>',
    "diamond": '<path d="M{x:.1f} {y:.1f}m0-7l7 7-7 7-7-7z" fill="{colour}" stroke="black"/>',
}


def as_svg(figure: go.Figure) -> Markup:
    """Both axes need a range."""
    across, up = figure.layout.xaxis, figure.layout.yaxis

    def x_of(value: float) -> float:
        return float(LEFT + (value - across.range[0]) / (across.range[1] - across.range[0]) * (RIGHT - LEFT))

    def y_of(value: float) -> float:
        return float(BOTTOM - (value - up.range[0]) / (up.range[1] - up.range[0]) * (BOTTOM - TOP))

    parts = [_text(x_of(tick), BOTTOM + 14, f"{tick:g}", "middle") for tick in _ticks(across)]
    for tick in _ticks(up):
        parts += [
            _line([(LEFT, y_of(tick)), (RIGHT, y_of(tick))], "#dde"),
            _text(LEFT - 5, y_of(tick) + 4, f"{tick:g}", "end"),
        ]
    parts.append(_text((LEFT + RIGHT) / 2, HEIGHT - 5, across.title.text, "middle"))
    parts.append(
        Markup('<g transform="rotate(-90)">{}</g>').format(
            _text(-(TOP + BOTTOM) / 2, 11, up.title.text, "middle")
        )
    )
    for index, trace in enumerate(figure.data):
        points = [(x_of(x), y_of(y)) for x, y in zip(trace.x, trace.y, strict=True)]
        key_x, key_y = 14 + index % 2 * 190, 8 + index // 2 * 14
        if trace.type == "bar":
            width = 0.8 * abs(x_of(1) - x_of(0))
            parts += [_line([(x, y_of(0)), (x, y)], trace.marker.color, width) for x, y in points]
            parts.append(_line([(key_x, key_y), (key_x + 16, key_y)], trace.marker.color, 9))
        else:
            parts += _scatter(trace, points, [(key_x, key_y), (key_x + 16, key_y)])
        parts.append(_text(key_x + 21, key_y + 4, trace.name))
    return Markup('<svg viewBox="0 0 {} {}" role="img" aria-label="{}" font-size="11">{}</svg>').format(
        WIDTH, HEIGHT, f"{up.title.text} by {across.title.text}", Markup("").join(parts)
    )


def _scatter(
    trace: go.Scatter, points: list[tuple[float, float]], key: list[tuple[float, float]]
) -> list[Markup]:
    parts = []
    if "lines" in trace.mode:
        parts += [
            _line(line, trace.line.color, 0.7 * trace.line.width, trace.line.dash) for line in (points, key)
        ]
    if "markers" in trace.mode:
        shape = Markup(_SHAPES[trace.marker.symbol])
        parts += [
            shape.format(x=x, y=y, colour=trace.marker.color)
            for x, y in (*points, (key[0][0] + 8, key[0][1]))
        ]
    if "text" in trace.mode:
        for (x, y), label, corner in zip(points, trace.text, trace.textposition, strict=True):
            right, up = CORNERS[corner]
            if label:
                parts.append(_text(x + 5 * right, y + 4 - 9 * up, label, "start" if right > 0 else "end"))
    return parts


def _ticks(axis: Any) -> list[float]:
    low, high = sorted(axis.range)
    power = 10 ** math.floor(math.log10((high - low) / 6))
    step = axis.dtick or next(power * digit for digit in (1, 2, 5, 10) if power * digit * 6 >= high - low)
    return [count * step for count in range(math.ceil(max(low, 0) / step), math.floor(high / step) + 1)]


def _line(
    points: list[tuple[float, float]], colour: str, width: float = 1, dash: str | None = None
) -> Markup:
    return Markup(
        '<polyline points="{}" fill="none" stroke="{}" stroke-width="{:.1f}" stroke-dasharray="{}"/>'
    ).format(" ".join(f"{x:.1f},{y:.1f}" for x, y in points), colour, width, _DASHES[dash])


def _text(x: float, y: float, words: str, anchor: str = "start") -> Markup:
    return Markup('<text x="{:.1f}" y="{:.1f}" text-anchor="{}">{}</text>').format(x, y, anchor, words)
