"""The backups that a restore leaves beside a SQLite database. None is ever overwritten with other data.

`NAME.before-restore` is the one that takes the last restore back. The others have a number after that name.
"""

import re
from contextlib import suppress
from datetime import date
from pathlib import Path

from sdssp.common import limits
from sdssp.common.files import explained, read_file, unfinished_files, write_file
from sdssp.store import backup
from sdssp.store.records import Records


def keep(data: bytes, database: Path, restoring: bytes) -> Path:
    """Save the backup `data` before `restoring` replaces it. Returns where."""
    latest, earlier = _latest(database), earlier_copies(database)
    if _holds(latest, data):
        return latest  # from an attempt that was interrupted
    unused = Path(f"{latest}-{_number(earlier[-1]) + 1 if earlier else 1}")
    if _holds(latest, restoring):
        # An undo leaves its own source alone, so that trying it again gives the same result.
        if earlier and _holds(earlier[-1], data):
            return earlier[-1]
        write_file(unused, data, private=True)
        return unused
    with explained(latest, "moved"):
        if latest.exists():
            latest.rename(unused)
    write_file(latest, data, private=True)
    return latest


def earlier_copies(database: Path) -> list[Path]:
    """The numbered copies beside the database, the oldest first."""
    pattern = re.escape(_latest(database).name) + r"-\d+"
    with explained(database.parent, "read"):
        return sorted(
            (path for path in database.parent.iterdir() if re.fullmatch(pattern, path.name)), key=_number
        )


def purge(database: Path, before: date, purged: Records) -> None:
    """Purge the copies too. One is removed if it is damaged, or has nothing that the database lacks."""
    for copy in filter(Path.is_file, [_latest(database), *earlier_copies(database)]):
        data, rest = read_file(copy, limits.MAX_BACKUP_BYTES), None
        with suppress(backup.Unusable), backup.unpack(data, str(copy)).writing() as records:
            deleted = records.purge(before)
            if not backup.is_within(records, purged):
                rest = backup.pack(records) if deleted else data
        if rest is None:
            _remove(copy)
        elif rest != data:
            write_file(copy, rest, private=True)
    for leftover in unfinished_files(_latest(database)):
        _remove(leftover)


def _latest(database: Path) -> Path:
    return database.with_name(f"{database.name}.before-restore")


def _number(copy: Path) -> int:
    return int(copy.name.rpartition("-")[2])


def _holds(copy: Path, data: bytes) -> bool:
    with explained(copy, "read"):
        return copy.is_file() and copy.stat().st_size == len(data) and copy.read_bytes() == data


def _remove(path: Path) -> None:
    with explained(path, "removed"):
        path.unlink(missing_ok=True)
