"""How old the data is, and what has gone wrong with the files that should renew it."""

from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta

from sdssp.common import limits
from sdssp.common.calendar import Calendar
from sdssp.common.clock import long_date, short_date
from sdssp.common.errors import InputError, Question
from sdssp.hospital.records import Imports
from sdssp.intake.feed import Feed, Refusal, day_of
from sdssp.reports.shared.words import count, duration, some
from sdssp.tables.columns import Mismatch

OLDER = "It is older than the stored export."
UNREADABLE_ROWS = "Some rows cannot be read, and they may hold booked time."
NOT_OPENED = "It cannot be opened. Check its permissions, and that it is within the limit on size."
FAULT = "SDSSP failed in reading it. The watcher's log says where."
_NAMED_FILES = 3


@dataclass(frozen=True)
class Freshness:
    """The record of imports and of the watched folder, at one moment."""

    imports: Imports
    feed: Feed
    calendar: Calendar
    today: date
    now: datetime

    @property
    def age(self) -> str:
        """A sentence on how old the bookings are, or "" before the first export."""
        as_of, fresh_at, arrived_at = self.imports.as_of, self.feed.fresh_at, self.feed.arrived_at
        if as_of is None:
            return ""
        if not fresh_at or day_of(fresh_at) != as_of:
            return f"Bookings as of {short_date(as_of)}."
        age = f"Bookings as of {_when(fresh_at, self.now)} ({_ago(self.now - fresh_at)})."
        if arrived_at and arrived_at > fresh_at:
            age += f" The export of {_when(arrived_at, self.now)} had nothing newer."
        return age

    @property
    def stale(self) -> list[str]:
        """The warning that the last export is not today's, if it is not."""
        as_of = self.imports.as_of
        if as_of is None:
            return [
                "No export has been imported yet. The first should have the past year and all coming dates."
            ]
        if as_of < self.today:
            return [
                f"The data is stale: the last export is from {long_date(as_of)}. "
                "Import today's export before you decide."
            ]
        if as_of > self.today:
            return [
                f"The data may be stale: the last export is dated {long_date(as_of)}, which is after "
                "this morning. Import today's export, with its right date, before you decide."
            ]
        return []

    @property
    def silence(self) -> list[str]:
        """The warning that exports have stopped, if they have."""
        since = self.feed.silent_since(self.now, self.calendar)
        if not since:
            return []
        return [
            f"No export has come from the watched folder since {_when(since, self.now)}, and one is overdue. "
            "Tell the IT department."
        ]

    @property
    def refused(self) -> list[str]:
        """A warning on refused exports, and one on refused releases and closures. They name the files."""
        refusals, warnings = self.feed.open_refusals(self.now), []
        for is_export in (True, False):
            alike = [refusal for refusal in refusals if refusal.is_export == is_export]
            if not alike:
                continue
            *earlier, latest = alike
            sentences = [refusal_sentence(latest, self.now)]
            if earlier:
                names = list(dict.fromkeys(refusal.name for refusal in reversed(earlier)))
                sentences.append(f"Also refused: {some(names, _NAMED_FILES)}.")
            is_over = self.feed.is_superseded(latest)
            sentences.append("A later export has been imported." if is_over else "Tell the IT department.")
            warnings.append(" ".join(sentences))
        return warnings

    @property
    def warnings(self) -> list[str]:
        """All the warnings."""
        return [*self.stale, *self.silence, *self.refused]

    @property
    def news(self) -> object:
        """A mark that differs once a file has changed the data, or there is more to warn of."""
        return self.imports, self.feed.changed_dates_at, self.feed.refusals, bool(self.silence)

    def without_files(self) -> "Freshness":
        """The same, but for the refused files."""
        return replace(self, feed=replace(self.feed, refusals=()))


def refusal_sentence(refusal: Refusal, now: datetime) -> str:
    """Which file was refused, when and why."""
    return f"{refusal.name} was refused ({_when(refusal.at, now)}), and changed nothing. {refusal.reason}"


def export_fault(error: InputError) -> str:
    """Why an export was refused, in words of our own: the error's may quote a cell."""
    if isinstance(error, Question):
        return "It raises a question, which a person must answer once by importing it on the Today page."
    if isinstance(error, Mismatch):
        return "Its columns are not those of an export of cases, or of releases and closures."
    return "It cannot be read as an export of cases."


def refusal_mail(refusal: Refusal, is_last: bool) -> tuple[str, str]:
    """The subject and text of the mail on a refused file. `is_last` says that no more will go today."""
    lines = [
        refusal_sentence(refusal, refusal.at),
        f"It stays in refused/, in the watched folder, for {limits.REFUSED_DAYS} days. "
        "Correct the cause, and deliver it again.",
    ]
    if refusal.is_export:
        lines.append("For the details, which may quote a case, run: sdssp import --dry-run FILE")
    if is_last:
        lines.append("Further refusals today are shown on the Today page, and are not mailed.")
    return "SDSSP refused a file", "\n\n".join(lines)


def silence_mail(since: datetime) -> tuple[str, str]:
    """The subject and text of the mail on exports that have stopped."""
    return "SDSSP has had no export", (
        f"No export has been imported since {long_date(day_of(since))}, and one is overdue. "
        "The advice rests on old bookings until it comes.\n\n"
        "Check the job that delivers exports to the watched folder, and look in refused/ there."
    )


def changes_summary(rows: int, dates: int) -> str:
    """What a file of releases and closures did."""
    return f"Read {count(rows, 'row')} of releases and closures: {count(dates, 'date')} changed."


def _when(moment: datetime, now: datetime) -> str:
    hour = f"{moment.astimezone():%H:%M}"
    return hour if day_of(moment) == day_of(now) else f"{short_date(day_of(moment))}, {hour}"


def _ago(passed: timedelta) -> str:
    minutes = passed // timedelta(minutes=1)
    if passed.days > 1:
        return f"{count(passed.days, 'day')} ago"
    return f"{duration(minutes)} ago" if minutes > 0 else "just now"
