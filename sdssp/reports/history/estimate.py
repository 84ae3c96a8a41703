"""An estimate as sentences and tables."""

from collections.abc import Sequence
from datetime import date
from typing import Any

import numpy as np

from sdssp.common import limits
from sdssp.common.clock import long_date, plain_date
from sdssp.forecast.estimate.estimate import Estimate
from sdssp.forecast.estimate.group import Group
from sdssp.forecast.estimate.patterns import DemandShift, recent_change
from sdssp.forecast.estimate.rates import Rates
from sdssp.forecast.history.records import History, Layout
from sdssp.reports.shared.spreadsheet import csv_file
from sdssp.reports.shared.words import count, duration, number
from sdssp.reports.today.imports import match_sentence
from sdssp.tables.ledger import Fate, Ledger


def day_text(day: date | np.datetime64) -> str:
    """A date of either kind as people write it."""
    return plain_date(date.fromisoformat(str(day)))


def rows_sentence(estimate: Estimate) -> str:
    """What the history holds, how much of it is used, and up to when."""
    layout = estimate.history.layout
    kind = "Counts" if layout is Layout.COUNTS else f"A {layout}"
    sentences = [
        f"{kind} of {count(estimate.rows_read, 'row')}, for surgery from {day_text(estimate.dates[0])} to "
        f"{day_text(estimate.dates[-1])}."
    ]
    reasons = estimate.ledger.reasons(Fate.UNREADABLE, Fate.BY_RULE)
    if reasons:
        left_out = "; ".join(f"{reason} ({rows:,})" for reason, rows in reasons.items())
        sentences.append(f"Used: {estimate.rows_used:,}. Left out: {left_out}.")
    else:
        sentences.append("All are used.")
    if estimate.as_of and estimate.settings.as_of:
        sentences.append(f"Bookings count up to {day_text(estimate.as_of)}, the as-of date.")
    elif estimate.as_of:
        sentences.append(f"Bookings count up to {day_text(estimate.as_of)}, assumed as the as-of date.")
    return " ".join(sentences)


def columns_sentence(history: History) -> str:
    """Which column was read as what."""
    return match_sentence(history.columns)


def fate_rows(estimate: Estimate) -> list[dict[str, Any]]:
    """What became of the file's lines, and why."""
    labels = {Fate.BY_RULE: "Left out", Fate.UNREADABLE: "Unreadable", Fate.NOT_DATA: "Not a row of data"}
    rows = [{"What became of them": "Used", "Why": "", "Lines": f"{estimate.rows_used:,}"}]
    for fate, label in labels.items():
        for reason, lines in estimate.ledger.reasons(fate).items():
            rows.append({"What became of them": label, "Why": reason, "Lines": f"{lines:,}"})
    return rows


def left_out_file(ledger: Ledger) -> bytes:
    """The lines that were left out, and why, as a CSV file."""
    return csv_file(ledger.rows() or [{"Line": "", "Reason": "No row was left out", "Value": ""}])


def horizon_text(estimate: Estimate) -> str:
    """The days planned ahead: 10 working days."""
    settings = estimate.settings
    every_day = len(settings.calendar.weekdays) == 7 and not (settings.calendar.holidays or settings.country)
    return count(settings.horizon, "day" if every_day else "working day")


def _last_days(group: Group) -> str:
    return count(len(group.rates.mean) - 2, "day")


def demand_sentence(estimate: Estimate, group: Group) -> str:
    """A group's cases a date, and how many of them are booked late."""
    dates = count(group.surgery_days, "surgery date")
    if not group.owns_block and group.secondary_rates:
        queued = count(group.secondary_rates.mean.sum(), "queue case")
        return f"{group.name}: no block, and {queued} a date ({dates})."
    mean = group.rates.mean
    late = number(mean[1:-1].sum())
    share = "all" if late == number(mean.sum()) and late != "0" else f"{late} of them"
    return (
        f"{group.name}: {count(mean.sum(), 'case')} a date, {share} booked in the last "
        f"{horizon_text(estimate)} before surgery ({dates})."
    )


def fit_sentences(group: Group, poisson: bool) -> list[str]:
    """Whether the standard model fits a group, and whether its demand has changed."""
    return [poisson_sentence(group.rates, poisson), change_sentence(group)] if group.owns_block else []


def poisson_sentence(rates: Rates, poisson: bool) -> str:
    """Whether bookings vary more than chance explains, and so which model is used."""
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
    """Recent demand beside earlier demand."""
    change = recent_change(group)
    if change is None:
        return "There are too few dates to compare recent months with earlier ones."
    verdict = f"Recent demand is {_direction(change)}" if change.is_real else "No clear change over time"
    return (
        f"{verdict}: since "
        f"{day_text(change.since)}, {count(change.recent, 'case')} a date booked in the last "
        f"{_last_days(group)} ({change.recent_days} dates), against {number(change.earlier)} before "
        f"({change.earlier_days} dates)."
    )


def _direction(change: DemandShift) -> str:
    return "higher" if change.recent > change.earlier else "lower"


def lengths_sentence(group: Group) -> str:
    """How long a group's cases take, if that is known."""
    if not len(group.minutes):
        return ""
    short, typical, long = (duration(minutes) for minutes in np.quantile(group.minutes, [0.1, 0.5, 0.9]))
    cases = count(len(group.minutes), "case")
    spread = "" if short == long else f", and four in five take {short} to {long}"
    return f"A typical case takes {typical}{spread} ({cases})."


def rate_rows(estimate: Estimate, group: Group) -> list[dict[str, Any]]:
    """A row of rates for each day before surgery."""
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
    """The booking curve's figures."""
    curve = booking_curve(group)
    return [
        {"By the end of day": len(curve["mean"]) - 1 - index, "Booked, on average": number(mean)}
        | {"On four dates in five": f"{number(low)} to {number(high)}"}
        for index, (mean, low, high) in enumerate(zip(*curve.values(), strict=True))
    ]


def date_rows(group: Group) -> list[dict[str, Any]]:
    """The cases booked for each surgery date."""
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
    """The dates with far fewer cases than usual."""
    return [
        {
            "Date": long_date(odd.date),
            "Cases": number(odd.cases),
            "Usual": number(odd.usual),
        }
        for odd in estimate.unusual
    ]


def rates_file(estimate: Estimate) -> bytes:
    """Every group's rates as a CSV file, with plain numbers, one to a cell."""
    rows = []
    for group in estimate.groups:
        rates, queue = group.rates, estimate.queue_rates(group)
        columns = {
            "Owner's cases": rates.mean,
            "95% from": rates.low,
            "95% to": rates.high,
            "Variance": rates.variance,
        }
        if queue:
            columns["Queue on these dates"] = queue.mean
        for day in range(estimate.settings.horizon + 1, -1, -1):
            if not rates.seen[day]:
                continue
            row = {
                "Group": group.name,
                "Days before": _day_name(estimate, day),
                "Dates": int(rates.seen[day]),
            }
            for heading, figures in columns.items():
                row[heading] = "" if np.isnan(figures[day]) else round(float(figures[day]), 4)
            rows.append(row)
    return csv_file(rows)


def group_rows(groups: Sequence[Group]) -> list[dict[str, Any]]:
    """A row of headline figures for each group."""
    rows = []
    for group in groups:
        rates, queue = group.rates, group.secondary_rates
        row = {
            "Whose cases": group.name,
            "Dates": group.surgery_days,
            "Cases a date": round(float(rates.mean.sum()), 1),
            f"In the last {_last_days(group)}": round(float(rates.mean[1:-1].sum()), 1),
        }
        if queue is not None:
            row["Its queue cases"] = round(float(queue.mean.sum()), 1)
        row["Varies more than chance"] = "yes" if rates.wide[1:-1].any() else "no"
        row["Recent months"] = _trend(group)
        row["Note"] = _note(group)
        rows.append(row)
    return rows


def _trend(group: Group) -> str:
    change = recent_change(group)
    if change is None:
        return "unknown"
    return _direction(change) if change.is_real else "steady"


def _note(group: Group) -> str:
    if not group.owns_block:
        return "no block"
    return "few dates" if group.rates.seen[1:-1].min() < limits.FEW_DATES else ""
