"""An estimate as sentences and tables."""

from collections.abc import Sequence
from datetime import date
from typing import Any

import numpy as np

from sdssp.common import limits
from sdssp.common.clock import long_date, plain_date
from sdssp.forecast.estimate.estimate import Estimate
from sdssp.forecast.estimate.group import Group
from sdssp.forecast.estimate.patterns import recent_change
from sdssp.forecast.estimate.rates import Rates
from sdssp.forecast.history.records import History, Layout
from sdssp.reports.shared.spreadsheet import csv_file
from sdssp.reports.shared.words import count, duration, number
from sdssp.reports.today.imports import match_sentence
from sdssp.tables.ledger import Fate, Ledger


def day_text(day: date | np.datetime64) -> str:
    return plain_date(date.fromisoformat(str(day)))


def rows_sentence(estimate: Estimate) -> str:
    layout, read, used = estimate.history.layout, estimate.rows_read, estimate.rows_used
    kind = "Counts" if layout is Layout.COUNTS else f"A {layout}"
    reasons = estimate.ledger.reasons(Fate.UNREADABLE, Fate.BY_RULE)
    left_out = "; ".join(f"{reason} ({rows:,})" for reason, rows in reasons.items())
    return (
        f"{kind} of {count(read, 'row')}, for surgery from {day_text(estimate.dates[0])} to "
        f"{day_text(estimate.dates[-1])}. "
        + (f"Used: {used:,}. Left out: {left_out}." if reasons else "All are used.")
    )


def columns_sentence(history: History) -> str:
    return match_sentence(history.columns)


def fate_rows(estimate: Estimate) -> list[dict[str, Any]]:
    ledger = estimate.ledger
    labels = {Fate.BY_RULE: "Left out", Fate.UNREADABLE: "Unreadable", Fate.NOT_DATA: "Not a row of data"}
    return [
        {"What became of them": "Used", "Why": "", "Lines": f"{estimate.rows_used:,}"},
        *(
            {"What became of them": label, "Why": reason, "Lines": f"{rows:,}"}
            for why, label in labels.items()
            for reason, rows in ledger.reasons(why).items()
        ),
    ]


def left_out_file(ledger: Ledger) -> bytes:
    return csv_file(ledger.rows() or [{"Line": "", "Reason": "No row was left out", "Value": ""}])


def horizon_text(estimate: Estimate) -> str:
    settings = estimate.settings
    every_day = len(settings.calendar.weekdays) == 7 and not (settings.calendar.holidays or settings.country)
    return count(settings.horizon, "day" if every_day else "working day")


def _last_days(group: Group) -> str:
    return count(len(group.rates.mean) - 2, "day")


def demand_sentence(estimate: Estimate, group: Group) -> str:
    dates = count(group.surgery_days, "surgery date")
    if not group.owns_block and group.secondary_rates:
        queued = count(group.secondary_rates.mean.sum(), "queue case")
        return f"{group.name}: no block, and {queued} a date ({dates})."
    mean = group.rates.mean
    late = number(mean[1:-1].sum())
    share = "all" if late == number(mean.sum()) != "0" else f"{late} of them"
    return (
        f"{group.name}: {count(mean.sum(), 'case')} a date, {share} booked in the last "
        f"{horizon_text(estimate)} before surgery ({dates})."
    )


def fit_sentences(group: Group, poisson: bool) -> list[str]:
    return [poisson_sentence(group.rates, poisson), change_sentence(group)] if group.owns_block else []


def poisson_sentence(rates: Rates, poisson: bool) -> str:
    wide, days = int(rates.wide[1:-1].sum()), len(rates.wide) - 2
    if wide:
        used = (
            "It is used all the same, as you asked."
            if poisson
            else "A wider one (the negative binomial) is used."
        )
        return (
            f"On {wide} of {count(days, 'day')}, bookings vary {rates.dispersion:.1f} times as much as "
            f"chance explains, so the standard model (Poisson) does not fit. {used}"
        )
    if rates.seen[1:-1].max() < limits.FEW_DATES:
        return (
            "There are too few dates to tell how much bookings vary, so the standard model (Poisson) is used."
        )
    return "Bookings vary no more than chance explains, so the standard model (Poisson) fits."


def change_sentence(group: Group) -> str:
    change = recent_change(group)
    if change is None:
        return "There are too few dates to compare recent months with earlier ones."
    verdict = "higher" if change.recent > change.earlier else "lower"
    return (
        f"{f'Recent demand is {verdict}' if change.is_real else 'No clear change over time'}: since "
        f"{day_text(change.since)}, {count(change.recent, 'case')} a date booked in the last "
        f"{_last_days(group)} ({change.recent_days} dates), against {number(change.earlier)} before "
        f"({change.earlier_days} dates)."
    )


def lengths_sentence(group: Group) -> str:
    if not len(group.minutes):
        return ""
    short, typical, long = (duration(minutes) for minutes in np.quantile(group.minutes, [0.1, 0.5, 0.9]))
    cases = count(len(group.minutes), "case")
    spread = "" if short == long else f", and four in five take {short} to {long}"
    return f"A typical case takes {typical}{spread} ({cases})."


def rate_rows(estimate: Estimate, group: Group) -> list[dict[str, Any]]:
    rates, queue, horizon = group.rates, estimate.queue_rates(group), estimate.settings.horizon
    return [
        {
            "Days before": _day_name(estimate, day),
            "Owner's cases": f"{rates.mean[day]:,.2f}" if rates.seen[day] else "not seen",
            "95% interval": f"{rates.low[day]:,.2f} to {rates.high[day]:,.2f}" if rates.seen[day] else "",
            "Variance": f"{rates.variance[day]:,.2f}" if rates.seen[day] > 1 else "",
            "Varies more than chance": ("yes" if rates.wide[day] else "no") if rates.seen[day] > 1 else "",
            "Dates": int(rates.seen[day]),
        }
        | ({} if queue is None else {"Queue on these dates": _with_interval(queue, day)})
        for day in range(horizon + 1, -1, -1)
    ]


def _day_name(estimate: Estimate, day: int) -> str:
    return "Earlier" if day > estimate.settings.horizon else str(day or "Same day")


def _with_interval(rates: Rates, day: int) -> str:
    return (
        f"{rates.mean[day]:,.2f} ({rates.low[day]:,.2f} to {rates.high[day]:,.2f})" if rates.seen[day] else ""
    )


def booking_curve(group: Group) -> dict[str, list[float]]:
    """Cases booked by the end of each day, from before the horizon to surgery, on the complete dates."""
    totals = np.nan_to_num(group.primary[group.complete])[:, ::-1].cumsum(axis=1)
    low, high = np.quantile(totals, [0.1, 0.9], axis=0)
    return {"mean": totals.mean(axis=0).tolist(), "low": low.tolist(), "high": high.tolist()}


def curve_rows(group: Group) -> list[dict[str, Any]]:
    curve = booking_curve(group)
    return [
        {"By the end of day": len(curve["mean"]) - 1 - index, "Booked, on average": number(mean)}
        | {"On four dates in five": f"{number(low)} to {number(high)}"}
        for index, (mean, low, high) in enumerate(zip(*curve.values(), strict=True))
    ]


def date_rows(group: Group) -> list[dict[str, Any]]:
    return [
        {
            "Surgery date": day,
            f"Booked in the last {_last_days(group)}": round(late, 1),
            "Booked in all": round(total, 1),
        }
        for day, late, total in zip(
            group.dates[group.complete].tolist(),
            group.within_horizon.tolist(),
            group.totals.tolist(),
            strict=True,
        )
    ]


def unusual_rows(estimate: Estimate) -> list[dict[str, Any]]:
    return [
        {
            "Date": long_date(odd.date),
            "Cases": number(odd.cases),
            "Usual": number(odd.usual),
        }
        for odd in estimate.unusual
    ]


def rates_file(estimate: Estimate) -> bytes:
    """Plain numbers, one to a cell, for a spreadsheet."""
    rows = []
    for group in estimate.groups:
        rates, queue = group.rates, estimate.queue_rates(group)
        columns = {"Owner's cases": rates.mean, "95% from": rates.low, "95% to": rates.high}
        columns |= {"Variance": rates.variance} | ({"Queue on these dates": queue.mean} if queue else {})
        rows += [
            {"Group": group.name, "Days before": _day_name(estimate, day), "Dates": int(rates.seen[day])}
            | {name: "" if np.isnan(x[day]) else round(float(x[day]), 4) for name, x in columns.items()}
            for day in range(estimate.settings.horizon + 1, -1, -1)
            if rates.seen[day]
        ]
    return csv_file(rows)


def group_rows(groups: Sequence[Group]) -> list[dict[str, Any]]:
    rows = []
    for group in groups:
        rates, change, queue = group.rates, recent_change(group), group.secondary_rates
        few = rates.seen[1:-1].min() < limits.FEW_DATES
        trend = "unknown" if change is None else "steady"
        if change and change.is_real:
            trend = "higher" if change.recent > change.earlier else "lower"
        rows.append(
            {
                "Whose cases": group.name,
                "Dates": group.surgery_days,
                "Cases a date": round(float(rates.mean.sum()), 1),
                f"In the last {_last_days(group)}": round(float(rates.mean[1:-1].sum()), 1),
            }
            | ({} if queue is None else {"Its queue cases": round(float(queue.mean.sum()), 1)})
            | {
                "Varies more than chance": "yes" if rates.wide[1:-1].any() else "no",
                "Recent months": trend,
                "Note": "no block" if not group.owns_block else "few dates" if few else "",
            }
        )
    return rows
