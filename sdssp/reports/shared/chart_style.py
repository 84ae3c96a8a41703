"""One look for every chart. A colour keeps its meaning, and is never the only signal."""

import html

import plotly.graph_objects as go

# From the Okabe-Ito palette, which is safe for colour blindness and legible on light and dark.
THRESHOLDS = "#2B8CCB"  # also reserved time
RELEASE_DATE = "#D55E00"
OWNER = "#009E73"  # the owner's demand and bookings
QUEUE = "#CC79A7"
FREE = "#E69F00"  # time that is free to give, and the current state
NEUTRAL = "#8A8F98"
FAINT = "#8A8F9829"  # the time that there is, behind what is made of it
FAULT = "#D63030"  # a conflict, or a room that should finish late


def as_text(text: str) -> str:
    """Users' text for any label. Plotly would render its tags and fill in its %{fields}."""
    return html.escape(text, quote=False).replace("%{", "%&#123;")


def new_figure(x_title: str, y_title: str, height: int = 380) -> go.Figure:
    """An empty chart in the common look."""
    return go.Figure(
        layout={
            "template": "none",  # Streamlit supplies the theme, and Plotly's own is slow to copy
            "height": height,
            "margin": {"l": 10, "r": 10, "t": 10, "b": 10},
            "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
            "xaxis": {"title": {"text": x_title}, "automargin": True, "fixedrange": True, "zeroline": False},
            "yaxis": {
                "title": {"text": y_title},
                "automargin": True,
                "fixedrange": True,
                "rangemode": "tozero",
            },
        }
    )


def whole_step(highest: float, most_ticks: int = 10) -> int:
    """A round, whole-number distance between ticks."""
    steps = (digit * 10**power for power in range(12) for digit in (1, 2, 5))
    return next(step for step in steps if highest <= step * most_ticks)


def toward_surgery(figure: go.Figure, first_day: int, last_day: int = 0) -> None:
    """Days run toward surgery, left to right."""
    figure.update_xaxes(
        range=[first_day + 0.5, last_day - 0.5], tick0=0, dtick=whole_step(first_day, 14), showgrid=False
    )
