"""A SQLite database as the bytes of its file.

Some builds of Python lack `serialize` and `deserialize`. Only there do the bytes pass through a private
folder, since a process that is killed would leave cases in it.
"""

import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from sdssp.common.files import explained


def image_of(connection: sqlite3.Connection) -> bytes:
    """The content of the connection's database."""
    if hasattr(connection, "serialize"):
        return connection.serialize()
    with scratch_file() as path:
        with closing(sqlite3.connect(path)) as copy:
            connection.backup(copy)
        return path.read_bytes()


def load(connection: sqlite3.Connection, image: bytes) -> None:
    """Give an empty database in memory this content."""
    if hasattr(connection, "deserialize"):
        connection.deserialize(image)
        return
    with scratch_file() as path:
        path.write_bytes(image)
        with closing(sqlite3.connect(path)) as source:
            source.backup(connection)


@contextmanager
def scratch_file() -> Iterator[Path]:
    """A path in a private folder, which is removed afterwards."""
    with explained(tempfile.gettempdir(), "written"), tempfile.TemporaryDirectory() as folder:
        yield Path(folder, "copy")
