"""Files from the watched folder: each is imported or refused once, however many watchers see it."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime, time
from typing import NamedTuple

from sdssp.actions.context import Context, scheduled_hospital
from sdssp.actions.imports import OlderExport, UnreadableRows, import_export, importing_hospital
from sdssp.actions.offices.outbox import post
from sdssp.common import limits
from sdssp.common.errors import InputError
from sdssp.common.roles import Role
from sdssp.hospital.correspondence.mail import Mail
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.records import Imports
from sdssp.intake.export.export_file import export_in
from sdssp.intake.export.file import CaseFile, open_case_file
from sdssp.intake.feed import AlreadyImported, Arrival, Feed, Refusal, day_of
from sdssp.intake.setup import block_fields
from sdssp.intake.setup.date_changes import DateStatus, lists_changes, read_changes, with_statuses
from sdssp.reports.today import freshness as words
from sdssp.reports.today.imports import import_summary
from sdssp.store.errors import DatabaseAway, DatabaseRefused
from sdssp.store.records import Records

log = logging.getLogger("sdssp")


class Outcome(NamedTuple):
    """What became of a file."""

    is_refused: bool
    said: str  # it holds no case, and is "" if the file had been dealt with before


def is_table(data: bytes) -> bool:
    """Whether a file whose name does not tell has columns for rooms and dates."""
    try:
        file = open_case_file(data, other_fields=block_fields.FIELDS)
        return {"room", "surgery_date"} <= file.columns.keys() or lists_changes(file)
    except InputError:
        return False


def take_file(context: Context, arrival: Arrival, data: bytes | None, alerts_to: Sequence[str]) -> Outcome:
    """Import an export, or releases and closures, or else record the refusal. `data` is None if unreadable.

    A fault of the database or the set-up is raised: the file is not to blame, and is to be tried again.
    """
    hospital, is_export = importing_hospital(context), True
    reason = words.NOT_OPENED
    try:
        if data is not None:
            file = open_case_file(data, remembered=hospital.export, features=hospital.features)
            is_export = not lists_changes(file)
            return Outcome(False, _import(context, hospital, file, arrival, is_export))
    except (DatabaseAway, DatabaseRefused):
        raise
    except AlreadyImported:
        return Outcome(False, "")
    except InputError as error:
        reason = _export_fault(error) if is_export else error.cause[: limits.MAX_REASON_LENGTH]
    except Exception:  # one strange file must not hold up all that come after it
        log.exception("A file could not be read")
        reason = words.FAULT
    refusal = Refusal(arrival.name, arrival.mark, datetime.now(UTC), reason, is_export)
    return _refuse(context, arrival, refusal, alerts_to)


def report_silence(context: Context, alerts_to: Sequence[str], now: datetime) -> str:
    """Report, once, that exports have stopped. Returns what was said, or ""."""
    with context.reading(Role.SCHEDULER, "import cases") as records:
        if not _untold_silence(records, now):
            return ""
    with context.writing(Role.SCHEDULER, "import cases") as records:
        since = _untold_silence(records, now)
        if not since:
            return ""
        records.put(replace(records.get(Feed), silence_told=since))
        subject, text = words.silence_mail(since)
        if alerts_to:
            post(records, Mail(tuple(alerts_to), subject, text))
        return text.partition("\n")[0]


def _import(context: Context, hospital: Hospital, file: CaseFile, arrival: Arrival, is_export: bool) -> str:
    if is_export:
        return import_summary(import_export(context, export_in(file), arrival=arrival).merge, done=True)
    return _store_changes(context, read_changes(file.table, hospital), arrival)


def _store_changes(context: Context, rows: list[DateStatus], arrival: Arrival) -> str:
    with context.writing(Role.ADMINISTRATOR, "change a block") as records:
        old, feed = scheduled_hospital(records), records.get(Feed)
        feed.refuse_repeat(arrival)
        new = with_statuses(old, rows)
        changed = {change.date for change in set(old.changes) ^ set(new.changes)}
        summary = words.changes_summary(len(rows), len(changed))
        if changed:
            records.put_dated(new)
            records.note(context.entry("imported releases and closures", summary))
            feed = replace(feed, changed_dates_at=datetime.now(UTC))
        records.put(feed.with_imported(arrival))
        return summary


def _export_fault(error: InputError) -> str:
    if isinstance(error, OlderExport):
        return words.OLDER
    return words.UNREADABLE_ROWS if isinstance(error, UnreadableRows) else words.export_fault(error)


def _refuse(context: Context, arrival: Arrival, refusal: Refusal, alerts_to: Sequence[str]) -> Outcome:
    with context.writing(Role.SCHEDULER, "import cases") as records:
        feed = records.get(Feed)
        if arrival.mark in feed.imported or feed.has_refused(arrival):
            return Outcome(feed.has_refused(arrival), "")
        # A broken job may deliver a file every few minutes.
        number = 1 + sum(day_of(earlier.at) == day_of(refusal.at) for earlier in feed.refusals)
        records.put(feed.with_refusal(refusal))
        if alerts_to and number <= limits.REFUSAL_MAILS_A_DAY:
            subject, text = words.refusal_mail(refusal, is_last=number == limits.REFUSAL_MAILS_A_DAY)
            post(records, Mail(tuple(alerts_to), subject, text))
    return Outcome(True, f"Refused. {refusal.reason}")


def _untold_silence(records: Records, now: datetime) -> datetime | None:
    feed, calendar, as_of = records.get(Feed), records.get(Hospital).calendar, records.get(Imports).as_of
    since = feed.silent_since(now, calendar)
    if as_of and not feed.arrived_at:  # the folder has never given an export
        last = feed.fresh_at or datetime.combine(as_of, time(12)).astimezone()
        since = last if feed.is_overdue(last, now, calendar) else None
    return since if since != feed.silence_told else None
