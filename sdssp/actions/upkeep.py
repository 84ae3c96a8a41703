"""Backup, restore and purge."""

from datetime import date
from pathlib import Path

from sdssp.actions.desk import Desk, scheduled_hospital
from sdssp.model.errors import InputError
from sdssp.model.files import write_file
from sdssp.model.people import Role
from sdssp.model.times import long_date
from sdssp.reports.words import count
from sdssp.schedule.hospital import Hospital
from sdssp.store import backup, sign_outs


def make_backup(desk: Desk) -> bytes:
    _refuse_demo(desk)
    with desk.reading(Role.ADMINISTRATOR, "make a backup", check=True) as records:
        scheduled_hospital(records)  # an empty backup must not replace a good one
        return backup.pack(records)


def restore(desk: Desk, data: bytes, name: str) -> str:
    """Replace everything with the backup. Returns what was done, in words."""
    _refuse_demo(desk)
    desk.person.require(Role.ADMINISTRATOR, "restore a backup")
    with (
        backup.unpack(data, name).reading() as source,
        desk.writing(Role.ADMINISTRATOR, "restore a backup", check=True) as records,
    ):
        previous = _replaced_copy(desk) if records.get(Hospital).blocks else None
        if previous:
            write_file(previous, backup.pack(records), private=True)
        if not records.get(Hospital).blocks:
            sign_outs.end_all(records)  # a new database does not know who had signed out of the old one
        backup.replace_all(records, source)
        cases = count(records.count_cases(), "case")
        records.note(desk.entry("restored a backup", cases))
    return f"Restored the set-up, {cases} and the audit trail." + (
        f" What they replace is in {previous}." if previous else ""
    )


def _replaced_copy(desk: Desk) -> Path | None:
    """Where a restore keeps what it replaced. Only a SQLite database has such a place."""
    path = desk.database.path
    return path and path.with_name(f"{path.name}.before-restore")


def count_before(desk: Desk, before: date) -> int:
    with desk.reading(Role.ADMINISTRATOR, "purge cases") as records:
        return records.count_cases(before)


def purge(desk: Desk, before: date) -> int:
    """Delete the cases of earlier surgery dates, and their audit entries. Fitted demand stays."""
    desk.person.require(Role.ADMINISTRATOR, "purge cases")
    if before > desk.today:
        raise InputError("Only past cases can be purged. Choose today or an earlier date.")
    with desk.writing(Role.ADMINISTRATOR, "purge cases", check=True) as records:
        deleted = records.purge(before)
        records.note(desk.entry("purged", f"{count(deleted, 'case')} before {long_date(before)}"))
    if previous := _replaced_copy(desk):
        previous.unlink(missing_ok=True)
    return deleted


def _refuse_demo(desk: Desk) -> None:
    if desk.is_demo:
        raise InputError(
            "The demo hospital has no backups, so that it never mixes with real data. Leave it first."
        )
