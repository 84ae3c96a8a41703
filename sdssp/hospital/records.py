"""What is remembered of decisions and imports."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import NamedTuple


class Entry(NamedTuple):
    """One line of the audit trail."""

    at: datetime  # UTC
    person: str
    action: str
    detail: str = ""
    case_id: str = ""
    surgery_date: date | None = None
    room: str = ""
    advice: str = ""  # the sentence that stood beside the case
    followed: bool | None = None
    undone: bool = False
    case_key: str = ""


@dataclass(frozen=True)
class Imports:
    as_of: date | None = None  # of the latest
    first_as_of: date | None = None
    newest_booking: date | None = None
    digests: tuple[str, ...] = ()  # of recent files, the latest last
    spans: tuple[tuple[date, date], ...] = ()  # the surgery dates that exports have covered

    def covers(self, day: date) -> bool:
        return any(first <= day <= last for first, last in self.spans)

    def spans_with(self, span: tuple[date, date]) -> tuple[tuple[date, date], ...]:
        joined: list[tuple[date, date]] = []
        for first, last in sorted([*self.spans, span]):
            if joined and first <= joined[-1][1] + timedelta(1):
                first, last = joined[-1][0], max(last, joined.pop()[1])
            joined.append((first, last))
        return tuple(joined)
