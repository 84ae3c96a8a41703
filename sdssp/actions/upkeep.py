"""Backup, restore and purge."""

from datetime import date, datetime

from sdssp.actions.context import Context, scheduled_hospital
from sdssp.actions.lengths import relearn_lengths
from sdssp.common.clock import long_date
from sdssp.common.errors import InputError
from sdssp.common.roles import Role
from sdssp.hospital.hospital import Hospital
from sdssp.reports.shared.words import count
from sdssp.store import backup, outbox, replaced, sign_outs


def make_backup(context: Context) -> bytes:
    """The content of a backup file."""
    _refuse_demo(context)
    with context.reading(Role.ADMINISTRATOR, "make a backup", check=True) as records:
        scheduled_hospital(records)  # an empty backup must not replace a good one
        return backup.pack(records)


def restore(context: Context, data: bytes, name: str) -> str:
    """Replace everything with the backup. Returns what was done, in words."""
    _refuse_demo(context)
    context.person.require(Role.ADMINISTRATOR, "restore a backup")
    with (
        backup.unpack(data, name).reading() as source,
        context.writing(Role.ADMINISTRATOR, "restore a backup", check=True) as records,
    ):
        path, last = context.database.path, records.last_action()
        is_repeat = path and last == backup.RESTORED and backup.is_within(records, source)
        old = backup.pack(records) if path and last and not is_repeat else None
        if not records.get(Hospital).blocks:
            sign_outs.end_all(records)  # a new database does not know who had signed out of the old one
        mails = outbox.written_since(records, datetime.min)
        backup.replace_all(records, source)
        outbox.after_restore(records, mails)
        cases = count(records.count_cases(), "case")
        records.note(context.entry(backup.RESTORED, cases))
        said = [f"Restored the set-up, {cases} and the audit trail."]
        if path and old:  # safe on disk before the transaction commits
            copy = replaced.keep(old, path, restoring=data)
            said.append(f"What they replace is in {copy}.")
            others = [earlier.name for earlier in replaced.earlier_copies(path) if earlier != copy]
            if others:
                said.append(f"What earlier restores replaced is beside it, most recently in {others[-1]}.")
    if backup.is_in_wal_mode(data):
        said.append(
            f"If {name} had a -wal file beside it, its latest changes are missing. "
            "To get them, restore it with the command sdssp restore."
        )
    return " ".join(said)


def count_before(context: Context, before: date) -> int:
    """The number of cases that a purge would delete."""
    with context.reading(Role.ADMINISTRATOR, "purge cases") as records:
        return records.count_cases(before)


def purge(context: Context, before: date) -> int:
    """Delete the cases of earlier surgery dates, and their audit entries. Fitted demand stays."""
    context.person.require(Role.ADMINISTRATOR, "purge cases")
    if before > context.today:
        raise InputError("Only past cases can be purged. Choose today or an earlier date.")
    with context.writing(Role.ADMINISTRATOR, "purge cases", check=True) as records:
        scheduled_hospital(records)
        deleted = records.purge(before)
        relearn_lengths(records)  # they name the procedures that they were learned from
        outbox.forget(records, before)
        records.note(context.entry("purged", f"{count(deleted, 'case')} before {long_date(before)}"))
        if context.database.path:
            replaced.purge(context.database.path, before, records)
    return deleted


def _refuse_demo(context: Context) -> None:
    if context.is_demo:
        raise InputError(
            "The demo hospital has no backups, so that it never mixes with real data. Leave it first."
        )
