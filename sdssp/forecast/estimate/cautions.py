"""What a reader of an estimate should know before trusting it."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from sdssp.common import limits
from sdssp.common.clock import plain_date
from sdssp.forecast.estimate.estimate import Estimate
from sdssp.forecast.estimate.group import Group
from sdssp.forecast.estimate.patterns import fills_up, mixes_weekdays, recent_change
from sdssp.forecast.history.records import Layout
from sdssp.planner.model.scenario import Scenario
from sdssp.tables.dates import Dates
from sdssp.tables.ledger import Fate


def file_cautions(estimate: Estimate) -> list[str]:
    """Cautions about the history as a whole."""
    notes, ledger, rows = list(estimate.notes), estimate.ledger, estimate.history.rows
    unreadable = ledger.count(Fate.UNREADABLE)
    if unreadable:
        notes.insert(0, f"Rows left out as unreadable: {unreadable:,}. {' '.join(ledger.examples())}")
    if estimate.history.layout is Layout.CASE_LOG and "minutes" in rows:
        untimed = int(rows.minutes.isna().sum())
        if untimed > len(rows) / 10:
            notes.append(
                f"Cases with no usable length: {untimed:,}. They count in the rates, but not in the lengths."
            )
    strays = _strays(estimate.dates)
    if strays:
        notes.append(
            f"Surgery dates over a year from all the others: {_some(strays)}. If they are typing errors or "
            "placeholders, leave them out."
        )
    rare = [group.name for group in estimate.groups if group.is_stray]
    if rare:
        notes.append(
            f"Too few cases for a block on that weekday, so probably stray ones: {_some(rare, '; ')}. "
            "Do not plan a block on them."
        )
    if estimate.unusual:
        notes.append(_unusual_dates(estimate))
    # A few dates without a case are holidays. More than that are probably blocks that stayed empty.
    if len(estimate.missing_dates) > max(1, len(estimate.dates) / 15):
        notes.append(
            f"The file has no case at all on {len(estimate.missing_dates):,} of its usual surgery days, "
            f"such as {estimate.missing_dates[0]}. If the blocks were open on those dates, the rates are "
            "too high: count every week."
        )
    return notes


def _unusual_dates(estimate: Estimate) -> str:
    holidays, others = [], []
    for unusual in estimate.unusual:
        if unusual.date in estimate.calendar.holidays:
            holidays.append(plain_date(unusual.date))
        else:
            others.append(plain_date(unusual.date))
    sentences = []
    if holidays:
        sentences.append(f"Holidays that still had a few cases: {_some(holidays)}.")
    if others:
        sentences.append(f"Dates far below the usual volume, perhaps holidays: {_some(others)}.")
    if estimate.settings.exclude_unusual:
        sentences.append("They are left out.")
    else:
        sentences.append("They are kept unless you leave out unusual dates.")
    return " ".join(sentences)


def _strays(dates: Dates) -> list[str]:
    strays: list[str] = []
    for run in np.split(dates, np.flatnonzero(np.diff(dates) > np.timedelta64(366, "D")) + 1):
        if len(run) <= len(dates) / 10:
            strays += map(str, run)
    return strays


def group_cautions(
    estimate: Estimate, groups: Sequence[Group], capacity: int | None = None, trend: bool = True
) -> list[str]:
    """Cautions about these groups, each with the names of those that it concerns."""
    can_fill_up = estimate.history.layout is Layout.CASE_LOG or bool(capacity)
    checks: list[tuple[Callable[[Group], object], str]] = [
        (
            lambda group: group.rates.seen[1:-1].min() < limits.FEW_DATES,
            f"some rates rest on fewer than {limits.FEW_DATES} surgery dates, so they are rough.",
        ),
        (
            lambda group: not group.rates.seen[1:].all(),
            "for some days before surgery the history covers no date at all. Their rate is unknown, and "
            "shown as 0.",
        ),
        (
            lambda group: group.rates.netted.any(),
            "on some days cancellations outweigh new bookings. Their rate is set to zero.",
        ),
        (
            mixes_weekdays,
            "some weekdays are much busier than others, and their average suits none. Split by weekday.",
        ),
        (
            lambda group: trend and _has_changed(group),
            "recent bookings differ from earlier ones. Consider a shorter, recent period.",
        ),
        (
            lambda group: can_fill_up and fills_up(group, capacity),
            "the block seems to fill up often. A history holds only the cases that got booked, so true "
            "demand is probably higher.",
        ),
    ]
    cautions = []
    for applies, sentence in checks:
        names = [group.name for group in groups if group.owns_block and applies(group)]
        if names and estimate.settings.by:
            cautions.append(f"{_some(names, '; ')}: {sentence}")
        elif names:
            cautions.append(sentence[0].upper() + sentence[1:])
    return [*cautions, *_early_queue(estimate, groups)]


def _has_changed(group: Group) -> bool:
    change = recent_change(group)
    return change is not None and change.is_real


def _early_queue(estimate: Estimate, groups: Sequence[Group]) -> Iterator[str]:
    queue = estimate.queue(groups)
    if queue is not None and np.nansum(queue[:, -1]) > np.nansum(queue[:, 1:]) / 4:
        yield "Many queue cases come before the days planned, and so enter no rate. Plan more days ahead."


def assumed_queue(scenario: Scenario) -> list[str]:
    """A caution, if the scenario's queue is not from the history."""
    if not scenario.secondary_assumed:
        return []
    return [
        f"The request queue's rate, {scenario.secondary_rate:g} a day, is assumed and not from the history. "
        "It changes waiting and cost, but not the thresholds."
    ]


def mixed_dates(groups: Sequence[Group]) -> list[str]:
    """A caution, if these groups share no date, since a scenario is one surgery date."""
    if set.intersection(*(set(group.dates.tolist()) for group in groups)):
        return []
    return ["A scenario is one date, but these blocks never all share one. Choose one weekday's blocks."]


def _some(names: Sequence[str], between: str = ", ") -> str:
    return between.join(names[:6]) + (f" and {len(names) - 6:,} more" if len(names) > 6 else "")
