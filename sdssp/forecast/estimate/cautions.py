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
    notes, ledger, rows = list(estimate.notes), estimate.ledger, estimate.history.rows
    if unreadable := ledger.count(Fate.UNREADABLE):
        notes.insert(0, f"Rows left out as unreadable: {unreadable:,}. {' '.join(ledger.examples())}")
    if estimate.history.layout is Layout.CASE_LOG and "minutes" in rows:
        untimed = int(rows.minutes.isna().sum())
        if untimed > len(rows) / 10:
            notes.append(
                f"Cases with no usable length: {untimed:,}. They count in the rates, but not in the lengths."
            )
    if strays := _strays(estimate.dates):
        notes.append(
            f"Surgery dates over a year from all the others: {_some(strays)}. If they are typing errors or "
            "placeholders, leave them out."
        )
    if rare := [group.name for group in estimate.groups if group.is_stray]:
        notes.append(
            f"Too few cases for a block on that weekday, so probably stray ones: {_some(rare, '; ')}. "
            "Do not plan a block on them."
        )
    if estimate.unusual:
        dates = _some([plain_date(odd.date) for odd in estimate.unusual])
        fate = (
            "They are left out."
            if estimate.settings.exclude_unusual
            else "They are kept unless you leave out unusual dates."
        )
        notes.append(f"Dates far below the usual volume, perhaps holidays: {dates}. {fate}")
    # A few dates without a case are holidays. More than that are probably blocks that stayed empty.
    if len(estimate.missing_dates) > max(1, len(estimate.dates) / 15):
        notes.append(
            f"The file has no case at all on {len(estimate.missing_dates):,} of its usual surgery days, "
            f"such as {estimate.missing_dates[0]}. If the blocks were open on those dates, the rates are "
            "too high: count every week."
        )
    return notes


def _strays(dates: Dates) -> list[str]:
    runs = np.split(dates, np.flatnonzero(np.diff(dates) > np.timedelta64(366, "D")) + 1)
    return [str(day) for run in runs if len(run) <= len(dates) / 10 for day in run]


def group_cautions(
    estimate: Estimate, groups: Sequence[Group], capacity: int | None = None, trend: bool = True
) -> list[str]:
    owners = [group for group in groups if group.owns_block]
    is_log = estimate.history.layout is Layout.CASE_LOG

    def caution(test: Callable[[Group], object], sentence: str) -> Iterator[str]:
        if names := [group.name for group in owners if test(group)]:
            yield (
                f"{_some(names, '; ')}: {sentence}"
                if estimate.settings.by
                else sentence[0].upper() + sentence[1:]
            )

    return [
        *caution(
            lambda group: group.rates.seen[1:-1].min() < limits.FEW_DATES,
            f"some rates rest on fewer than {limits.FEW_DATES} surgery dates, so they are rough.",
        ),
        *caution(
            lambda group: not group.rates.seen[1:].all(),
            "for some days before surgery the history covers no date at all. Their rate is unknown, and "
            "shown as 0.",
        ),
        *caution(
            lambda group: group.rates.netted.any(),
            "on some days cancellations outweigh new bookings. Their rate is set to zero.",
        ),
        *caution(
            mixes_weekdays,
            "some weekdays are much busier than others, and their average suits none. Split by weekday.",
        ),
        *caution(
            lambda group: trend and (change := recent_change(group)) and change.is_real,
            "recent bookings differ from earlier ones. Consider a shorter, recent period.",
        ),
        *caution(
            lambda group: fills_up(group, capacity) and (is_log or capacity),
            "the block seems to fill up often. A history holds only the cases that got booked, so true "
            "demand is probably higher.",
        ),
        *_early_queue(estimate, groups),
    ]


def _early_queue(estimate: Estimate, groups: Sequence[Group]) -> Iterator[str]:
    queue = estimate.queue(groups)
    if queue is not None and np.nansum(queue[:, -1]) > np.nansum(queue[:, 1:]) / 4:
        yield "Many queue cases come before the days planned, and so enter no rate. Plan more days ahead."


def assumed_queue(scenario: Scenario) -> list[str]:
    if not scenario.secondary_assumed:
        return []
    return [
        f"The request queue's rate, {scenario.secondary_rate:g} a day, is assumed and not from the history. "
        "It changes waiting and cost, but not the thresholds."
    ]


def mixed_dates(groups: Sequence[Group]) -> list[str]:
    """A scenario is one surgery date, so its rooms should be open together."""
    if set.intersection(*(set(group.dates.tolist()) for group in groups)):
        return []
    return ["A scenario is one date, but these groups never all share one. Choose one weekday's groups."]


def _some(names: Sequence[str], between: str = ", ") -> str:
    return between.join(names[:6]) + (f" and {len(names) - 6:,} more" if len(names) > 6 else "")
