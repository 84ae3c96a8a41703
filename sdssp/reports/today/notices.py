"""The notice that tells an owner what time is reserved for it."""

from collections.abc import Iterable
from datetime import date

from sdssp.advice.notices import ReservedTime, last_date_covered
from sdssp.common.clock import WEEKDAY_NAMES, clock, long_date, short_date
from sdssp.hospital.blocks import LAST_WEEK, WeeklyBlock
from sdssp.reports.shared.words import duration, listed
from sdssp.reports.today.worklist import before_surgery

NEXT_DATES_SHOWN = 4


def notice(owner: str, entries: list[ReservedTime], today: date) -> str:
    """An owner's notice, as plain text to paste into a message."""
    lines = [
        f"Open block time reserved for {owner}, as of {long_date(today)}, "
        f"on dates up to {long_date(last_date_covered(today))}"
    ]
    for entry in entries:
        lines += ["", *_entry_lines(entry)]
    if not entries:
        return "\n".join([*lines, "", "You have no block on those dates."])
    lines += [
        "",
        "You can book any time that is still open. Open time beyond these figures may go to others.",
    ]
    if any(entry.is_asked and entry.by_thresholds for entry in entries):
        lines.append("Before your release day we may ask you for time, and you can say no.")
    if any(entry.by_thresholds for entry in entries):
        lines.append("From your release day we may still hold some time for you, but cannot promise it.")
    return "\n".join(lines)


def _entry_lines(entry: ReservedTime) -> list[str]:
    lines = [f"{which_dates(entry)}: {rooms_and_hours(entry.blocks)} ({duration(entry.total)})"]
    if entry.recurrence:
        lines.append(f"  Next on {_dates(entry.coming[:NEXT_DATES_SHOWN])}")
    if entry.is_away:
        lines.append("  You are down as away.")
    if entry.lent:
        lines.append(f"  Already lent to others: {duration(entry.lent)}")
    (_, first), *later = entry.steps()
    until = f"Until {before_surgery(later[0][0] + 1)}" if later else "On every day"
    lines.append(f"  {until}: {_amount(first, entry)}")
    for day, minutes in later:
        when = f"From {before_surgery(day)}" if day else "On the day of surgery"
        lines.append(f"  {when}: {_amount(minutes, entry)}")
    return lines


def which_dates(entry: ReservedTime) -> str:
    """The entry's dates, such as "Fridays in weeks 1 and 3 of the month, except Fri 6 Mar"."""
    recurrence = entry.recurrence
    if recurrence is None:
        return _dates(entry.coming)
    text = f"{WEEKDAY_NAMES[recurrence.weekday]}s"
    if recurrence.weeks:
        weeks = ["last" if week == LAST_WEEK else str(week) for week in recurrence.weeks]
        if weeks == ["last"]:
            text += " in the last week of the month"
        else:
            text += f" in {'weeks' if len(weeks) > 1 else 'week'} {listed(weeks)} of the month"
    if recurrence.every > 1:
        text += f", every {recurrence.every} weeks"
    if recurrence.first:
        text += f", from {short_date(recurrence.first)}"
    if recurrence.last:
        text += f", until {short_date(recurrence.last)}"
    if recurrence.exceptions:
        text += f", except {_dates(recurrence.exceptions)}"
    return text


def rooms_and_hours(blocks: Iterable[WeeklyBlock]) -> str:
    """The blocks' rooms and hours, as a list in words."""
    return listed([f"{block.room} {clock(block.start)}–{clock(block.end)}" for block in blocks])


def _dates(dates: Iterable[date]) -> str:
    return listed([short_date(day) for day in dates])


def _amount(minutes: int, entry: ReservedTime) -> str:
    if not minutes:
        return "none"
    return "all of it" if minutes >= entry.total else duration(minutes)
