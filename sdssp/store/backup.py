"""A backup is a gzipped SQLite database: the checksum finds damage, and migrations keep it readable."""

import gzip
import io
import os
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

import sqlalchemy as sa

from sdssp.common import limits
from sdssp.common.errors import InputError
from sdssp.common.files import read_file
from sdssp.store import schema, tables
from sdssp.store.bulk import insert_rows
from sdssp.store.database import Database, memory_database
from sdssp.store.errors import DatabaseRefused, TooNew
from sdssp.store.images import image_of, scratch_file
from sdssp.store.records import Records

_SQLITE = b"SQLite format 3\0"
_MODE = slice(18, 20)  # these bytes of SQLite's header are 2 in WAL mode, and otherwise 1
RESTORED = "restored a backup"  # in the audit trail


class Unusable(InputError):
    """The file is damaged, or is no backup."""


def pack(records: Records) -> bytes:
    """A backup of everything but the sign-outs."""
    copy = memory_database("The backup")
    with copy.writing() as target:
        replace_all(target, records)
    return gzip.compress(copy.image(), compresslevel=3, mtime=0)


def read_backup(path: Path) -> bytes:
    """Read a backup, or a copy of a SQLite database with the -wal or -journal file that makes it whole."""
    data = read_file(path, limits.MAX_BACKUP_BYTES)
    if not data.startswith(_SQLITE):
        return data
    parts = {}
    for end in ("-wal", "-journal"):
        beside = f"{os.path.realpath(path)}{end}"
        if os.path.lexists(beside):
            parts[end] = read_file(beside, limits.MAX_BACKUP_BYTES)
    if any(parts.values()):
        # SQLite puts the parts together in place, so it gets copies, and the user's files stay as they are.
        with scratch_file() as copy:
            for end, part in (parts | {"": data}).items():
                Path(f"{copy}{end}").write_bytes(part)
            try:
                with closing(sqlite3.connect(copy)) as connection:
                    data = image_of(connection)
            except sqlite3.Error:
                raise _unusable(str(path)) from None
    return _without_wal(data)


def is_in_wal_mode(data: bytes) -> bool:
    """Whether these bytes are a SQLite file that may have had a -wal file beside it."""
    return data.startswith(_SQLITE) and data[_MODE] == b"\2\2"


def _without_wal(image: bytes) -> bytes:
    """A database in memory cannot be in WAL mode."""
    return image[: _MODE.start] + b"\1\1" + image[_MODE.stop :] if is_in_wal_mode(image) else image


def _unusable(name: str) -> Unusable:
    return Unusable(f"{name} is damaged, or is not a backup of SDSSP. Nothing was restored. Choose another.")


def unpack(data: bytes, name: str) -> Database:
    """The backup as a sound database of today's version. A plain SQLite database is taken too."""
    unusable = _unusable(name)
    try:
        image = data
        if not data.startswith(_SQLITE):
            image = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limits.MAX_BACKUP_BYTES + 1)
    except (OSError, EOFError, zlib.error):
        raise unusable from None
    if len(image) > limits.MAX_BACKUP_BYTES:
        raise InputError(
            f"{name} unpacks to over {limits.MAX_BACKUP_BYTES // 10**6:,} MB, which is the limit."
        )
    if not image.startswith(_SQLITE):
        raise unusable
    try:
        backup = memory_database(name, _without_wal(image))
        with backup.engine.connect() as connection:
            if schema.version_of(connection, name) is None:
                raise unusable
        with backup.writing(check=True):
            pass  # opening it so searches it for damage, and migrates it
    except TooNew:
        raise
    except (DatabaseRefused, sa.exc.DBAPIError, sqlite3.Error, UnicodeDecodeError):
        raise unusable from None
    return backup


def replace_all(target: Records, source: Records) -> None:
    """Give `target` the rows of `source` in place of its own."""
    for table in tables.BACKED_UP:
        target.connection.execute(table.delete())
        for rows in _pages(source, table):
            insert_rows(target.connection, table, rows)


def is_within(one: Records, other: Records) -> bool:
    """Whether `other` has every row of `one`, apart from mail and notes of restores. Both are on SQLite."""
    for table in tables.BACKED_UP:
        if table is tables.outbox:
            continue
        key = next(iter(table.primary_key))
        for rows in _pages(one, table):
            alike = other.rows(sa.select(table).where(key.between(rows[0][0], rows[-1][0])))
            if any(table is not tables.audit or row.action != RESTORED for row in set(rows) - set(alike)):
                return False
    return True


def _pages(records: Records, table: sa.Table) -> Iterator[list[sa.Row]]:
    """A table's rows in pieces, so that a large history is never in memory as rows all at once."""
    key = next(iter(table.primary_key))
    page = sa.select(table).order_by(key).limit(50_000)
    rows = list(records.rows(page))
    while rows:
        yield rows
        rows = list(records.rows(page.where(key > rows[-1][0])))
