"""A backup is a gzipped SQLite database: the checksum finds damage, and migrations keep it readable."""

import gzip
import io
import zlib
from typing import Any

import sqlalchemy as sa

from sdssp.model import limits
from sdssp.model.errors import InputError
from sdssp.store import schema, tables
from sdssp.store.bulk import insert_rows
from sdssp.store.database import Database, memory_database
from sdssp.store.errors import DatabaseRefused, TooNew
from sdssp.store.records import Records

_SQLITE = b"SQLite format 3\0"


def pack(records: Records) -> bytes:
    copy = memory_database("The backup")
    with copy.writing() as target:
        replace_all(target, records)
    with copy.engine.connect() as connection:
        driver: Any = connection.connection.driver_connection
        return gzip.compress(driver.serialize(), compresslevel=3, mtime=0)


def unpack(data: bytes, name: str) -> Database:
    """The backup as a sound database of today's version. A plain SQLite database is taken too."""
    unusable = InputError(
        f"{name} is damaged, or is not a backup of SDSSP. Nothing was restored. Choose another."
    )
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
    backup = memory_database(name, image)
    try:
        with backup.engine.connect() as connection:
            if schema.version_of(connection, name) is None:
                raise unusable
        with backup.writing(check=True):
            pass  # opening it so searches it for damage, and migrates it
    except TooNew:
        raise
    except (DatabaseRefused, sa.exc.DBAPIError, UnicodeDecodeError):
        raise unusable from None
    return backup


def replace_all(target: Records, source: Records) -> None:
    for table in tables.BACKED_UP:
        target.connection.execute(table.delete())
        key, last = next(iter(table.primary_key)), None
        # In pieces, so that a large history is never in memory as rows all at once.
        page = sa.select(table).order_by(key).limit(50_000)
        while rows := list(source.rows(page if last is None else page.where(key > last))):
            insert_rows(target.connection, table, rows)
            last = rows[-1][0]
