"""What is remembered of decisions and imports."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from typing import NamedTuple

Spans = tuple[tuple[date, date], ...]  # each a first and a last surgery date
_RECENT_FILES = 60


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
    start: int | None = None  # that was accepted in `room`


@dataclass(frozen=True)
class Imports:
    """What is known of the exports so far. Stored as JSON, so keep the names."""

    as_of: date | None = None  # of the latest
    first_as_of: date | None = None
    digests: tuple[str, ...] = ()  # of recent files, the latest last
    spans: Spans = ()  # the surgery dates that exports have covered
    latest_spans: Spans = ()  # those that the exports of `as_of` covered
    latest_digests: tuple[str, ...] = ()  # of the different files of `as_of`

    def covers(self, day: date) -> bool:
        """Whether any export has spanned this surgery date."""
        return spanned(self.spans, day)

    @property
    def current_spans(self) -> Spans:
        """The dates whose bookings are known as of the latest export. Version 2 did not tell them apart."""
        return self.latest_spans or self.spans

    def after(self, as_of: date, spans: Spans, digest: str, today: date) -> "Imports":
        """The record with one more export."""
        first = self.first_as_of or as_of
        if first > today:
            first = min(first, as_of)  # a slip is put right
        digests = (*(other for other in self.digests if other != digest), digest)
        same_morning = self.latest_spans if as_of == self.as_of else ()
        same_day = self.latest_digests if as_of == self.as_of else ()
        if as_of != self.as_of or self.digests[-1:] != (digest,):
            same_day = (*(other for other in same_day if other != digest), digest)
        return Imports(
            as_of=as_of,
            first_as_of=first,
            digests=digests[-_RECENT_FILES:],
            spans=joined([*self.spans, *spans]),
            latest_spans=joined([*same_morning, *spans]),
            latest_digests=same_day[-_RECENT_FILES:],
        )

    def with_history(self, spans: Spans) -> "Imports":
        """The record after a file of past dates, which makes the coming ones no fresher."""
        return replace(self, spans=joined([*self.spans, *spans]), latest_spans=self.current_spans)


def spanned(spans: Spans, day: date) -> bool:
    """Whether the date lies in one of the spans."""
    return any(first <= day <= last for first, last in spans)


def joined(spans: Iterable[tuple[date, date]]) -> Spans:
    """The same dates in order, with spans that touch made one."""
    result: list[tuple[date, date]] = []
    for first, last in sorted(spans):
        if result and first <= result[-1][1] + timedelta(1):
            earlier_first, earlier_last = result.pop()
            first, last = earlier_first, max(last, earlier_last)
        result.append((first, last))
    return tuple(result)
