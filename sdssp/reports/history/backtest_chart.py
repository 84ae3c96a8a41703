"""What each policy cost in a back-test, beside what the model predicted."""

import plotly.graph_objects as go

from sdssp.planner.rule.policies import THRESHOLDS
from sdssp.reports.shared import chart_style as style
from sdssp.review.holdout import Holdout


def backtest_chart(holdout: Holdout) -> go.Figure:
    """The cost of each release date and of thresholds, as it happened and as predicted."""
    releases = holdout.policies[1:]
    days = list(range(len(releases)))
    figure = style.new_figure("Release date, in days before surgery", "Avoidable cost for a date", 340)
    for cost, note, dash, symbol in (
        (holdout.mean, "", "solid", "circle"),
        (holdout.expected, ", predicted", "dot", "circle-open"),
    ):
        hover = "%{y:.2f}"
        figure.add_scatter(
            x=days,
            y=[cost(policy) for policy in releases],
            name=f"Release dates{note}",
            mode="lines+markers",
            line={"color": style.RELEASE_DATE, "dash": dash},
            marker={"symbol": symbol, "size": 7},
            hovertemplate=f"Day %{{x}}: {hover}",
        )
        figure.add_scatter(
            x=[days[-1], 0],
            y=[cost(THRESHOLDS)] * 2,
            name=f"Thresholds{note}",
            mode="lines",
            line={"color": style.THRESHOLDS, "dash": dash, "width": 2 if note else 3},
            hovertemplate=hover,
        )
    best = releases.index(holdout.best_release)
    figure.add_annotation(
        x=best,
        y=holdout.mean(holdout.best_release),
        text="Best on the<br>earlier dates",
        ax=0,
        ay=-45,
        arrowcolor=style.NEUTRAL,
    )
    style.toward_surgery(figure, days[-1])
    return figure
