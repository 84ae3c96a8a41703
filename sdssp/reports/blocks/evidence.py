"""What the recommendation rests on: the trade-off, the chances that were given, and the cases displaced."""

from collections.abc import Sequence

import plotly.graph_objects as go

from sdssp.common.clock import clock
from sdssp.reports.blocks.charts import trade_off_chart
from sdssp.reports.blocks.phrases import Rows, risk_of, with_interval
from sdssp.reports.shared.words import count, percent
from sdssp.review.calibration import Band, Calibration
from sdssp.review.outcomes import Displaced
from sdssp.review.review import Review, TradeOffPoint

# For each field of a Calibration: its label, and the words that follow "the chance of".
_KINDS = {
    "offers": ("The owner needs the time", "an owner needing its time"),
    "half_empty": ("Reminder: half empty", "a block staying half empty"),
    "empty": ("Reminder: empty", "a block staying empty"),
}


def trade_off_figure(review: Review) -> go.Figure:
    """The chart of days waited against cases displaced."""
    points = review.trade_off
    dates = [(_point_label(point), point.total) for point in points if point.kind == "fixed-date"]
    thresholds = [(_point_label(point), point.total) for point in points if point.kind == "thresholds"]
    recommended = review.recommended.total if review.has_recommendation else None
    return trade_off_chart(review.now.total, recommended, dates, thresholds)


def trade_off_rows(review: Review) -> Rows:
    """That chart's figures."""
    names = {
        "release-dates": "Today's release days",
        "fixed-date": "Fixed, {}",
        "thresholds": "Thresholds, {}",
    }
    rows = []
    for point in review.trade_off:
        displaced = point.total.displaced
        rows.append(
            {
                "For all owners": names[point.kind].format(_point_label(point)),
                "Days waited": point.total.days_waited,
                "Displaced": displaced,
                "That is, one case in": round(review.cases / displaced) if displaced else None,
                "Never placed": point.total.unplaced,
            }
        )
    return rows


def chances(calibration: Calibration) -> dict[str, tuple[Band, ...]]:
    """The bands of each kind of chance, under its label."""
    return {label: getattr(calibration, kind) for kind, (label, _) in _KINDS.items()}


def calibration_summary(calibration: Calibration) -> str:
    """Whether the chances were true, and if not, the worst of them."""
    judged = []
    for kind, (_, event) in _KINDS.items():
        judged += [(band, event) for band in getattr(calibration, kind) if band.has_enough]
    if not judged:
        return "Too few chances were stated in this period to check them."
    off = [(band, event) for band, event in judged if band.is_off]
    if not off:
        return "The stated chances agree with what happened, to within 5 points or what luck explains."
    worst, event = max(off, key=lambda pair: pair[0].error)
    return (
        f"Some chances were off, in {len(off)} of {count(len(judged), 'band')}. At worst, where the chance "
        f"of {event} was given as {percent(worst.stated)}, it happened "
        f"{percent(worst.happened.value)} of the time."
    )


def chance_rows(calibration: Calibration) -> Rows:
    """A row for each band of chances."""
    rows = []
    for label, bands in chances(calibration).items():
        for band in bands:
            rows.append(
                {
                    "The chance that": label,
                    "Said": percent(band.stated),
                    "Happened": with_interval(band.happened),
                    "Times": band.count,
                    "Verdict": _verdict(band),
                }
            )
    return rows


def displaced_rows(cases: Sequence[Displaced]) -> Rows:
    """A row for each case that would have been displaced."""
    rows = []
    for displaced in cases:
        case = displaced.case
        real_place = case.where or "no room"
        if case.start is not None:
            real_place += f" {clock(case.start)}"
        rows.append(
            {
                "Owner": displaced.owner,
                "Case": case.case_id,
                "Date": case.surgery_date,
                "Surgeon": case.surgeon,
                "Minutes": case.minutes,
                "Booked, days ahead": displaced.came,
                "Days waited": displaced.days_waited,
                "In the replay": displaced.room or "no room",
                "In reality": real_place,
            }
        )
    return rows


def _verdict(band: Band) -> str:
    if not band.has_enough:
        return "too few"
    return "off" if band.is_off else "agrees"


def _point_label(point: TradeOffPoint) -> str:
    return f"day {point.policy.release_day}" if point.kind == "fixed-date" else risk_of(point.policy)
