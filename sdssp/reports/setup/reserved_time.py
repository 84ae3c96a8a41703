"""Tables of the time that is reserved for each owner, and of how a refit would change it."""

from sdssp.advice.notices import ReservedTime
from sdssp.reports.shared.words import count, duration, listed
from sdssp.reports.today.notices import which_dates

DAYS_SHOWN = (20, 10, 5, 4, 3, 2, 1)


def reserved_rows(entries: list[ReservedTime]) -> list[dict[str, str]]:
    """A row for each entry, with a column for some of the days before surgery."""
    rows = []
    for entry in entries:
        figures = {str(day): _hours(entry.minutes[day]) for day in _days_shown(entry)}
        rows.append(_first_cells(entry) | figures)
    return rows


def refit_rows(changes: list[tuple[ReservedTime, ReservedTime]]) -> list[dict[str, str]]:
    """The same, with old beside new, and the largest change first."""
    rows = []
    for old, new in sorted(changes, key=lambda pair: -_largest_change(*pair)):
        row = _first_cells(new)
        for day in _days_shown(new):
            was, now = _hours(old.minutes[day]), _hours(new.minutes[day])
            row[str(day)] = now if was == now else f"{was} → {now}"
        row["Largest change"] = _hours(_largest_change(old, new))
        rows.append(row)
    return rows


def _largest_change(old: ReservedTime, new: ReservedTime) -> int:
    return max(abs(was - now) for was, now in zip(old.minutes, new.minutes, strict=True))


def _days_shown(entry: ReservedTime) -> list[int]:
    return [day for day in DAYS_SHOWN if day < len(entry.minutes)]


def _first_cells(entry: ReservedTime) -> dict[str, str]:
    block = f"{which_dates(entry)}: {listed(entry.rooms)} ({duration(entry.total)})"
    return {
        "Owner": entry.owner,
        "Block": f"{block}, away" if entry.is_away else block,
        "Based on": count(entry.dates, "date") if entry.by_thresholds else "release day",
    }


def _hours(minutes: int) -> str:
    return f"{minutes // 60}:{minutes % 60:02}"
