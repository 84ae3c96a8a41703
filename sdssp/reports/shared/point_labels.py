"""Labels beside a chart's points, each where no line, point or other label is in the way."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np
import plotly.graph_objects as go
from numpy.typing import NDArray

# In pixels of the smallest plot that is drawn. What is clear there is clear in a larger one.
_WIDTH, _HEIGHT = 330, 180
_LETTER, _LINE, _OFFSET, _CLEARANCE = 6, 11, 5, 3
CORNERS = {"top right": (1, 1), "bottom left": (-1, -1), "top left": (-1, 1), "bottom right": (1, -1)}

Pixels = NDArray[np.float64]  # a row of x and y for each


def label_points(figure: go.Figure, labels: Iterable[tuple[int, int, str]]) -> None:
    """Give each (trace, point, text) its label in turn, if it has room. Both axes need a range."""
    traces = [_in_pixels(figure, trace) for trace in figure.data]
    drawn = [*traces]
    for trace, points in zip(figure.data, traces, strict=True):
        if "lines" in trace.mode:
            drawn += [np.linspace(start, end, _WIDTH) for start, end in pairwise(points)]
    texts = [[""] * len(points) for points in traces]
    positions = [["top right"] * len(points) for points in traces]
    for number, index, text in labels:
        point, size = traces[number][index], np.array([_LETTER * len(text), _LINE])
        for corner, way in CORNERS.items():
            ends = point + way * np.array([[_CLEARANCE, _CLEARANCE], _OFFSET + size])
            low, high = ends.min(axis=0), ends.max(axis=0)
            if _is_clear(low, high, np.concatenate(drawn)):
                texts[number][index], positions[number][index] = text, corner
                drawn += [np.linspace((low[0], y), (high[0], y)) for y in (low[1], high[1])]
                break
    for trace, of_trace, corners in zip(figure.data, texts, positions, strict=True):
        if any(of_trace):
            trace.update(mode=f"{trace.mode}+text", text=of_trace, textposition=corners)


def _in_pixels(figure: go.Figure, trace: go.Scatter) -> Pixels:
    low, high = np.array([figure.layout.xaxis.range, figure.layout.yaxis.range], float).T
    points: Pixels = (np.array([trace.x, trace.y], float).T - low) / (high - low) * (_WIDTH, _HEIGHT)
    return points


def _is_clear(low: Pixels, high: Pixels, drawn: Pixels) -> bool:
    is_inside = (low >= 0).all() and (high <= (_WIDTH, _HEIGHT)).all()
    return bool(is_inside and not ((drawn >= low) & (drawn <= high)).all(axis=1).any())
