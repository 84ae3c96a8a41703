"""Which version a database has, and bringing it up to date."""

import threading
from pathlib import Path

import sqlalchemy as sa

from sdssp.store import tables
from sdssp.store.errors import DatabaseRefused, TooNew, damaged

_ALEMBIC = threading.Lock()  # Alembic keeps its state in globals, and each visitor has a thread


def version_of(connection: sa.Connection, name: str) -> str | None:
    """The database's version, or None if it is empty. One that cannot be migrated is refused."""
    found = set(sa.inspect(connection).get_table_names())
    if tables.VERSION_TABLE not in found:
        # A PostgreSQL database may hold other tables beside ours.
        in_the_way = found if connection.dialect.name == "sqlite" else found & set(tables.metadata.tables)
        if in_the_way:
            raise DatabaseRefused(
                f"{name} belongs to another program, and has been left untouched. Choose another."
            )
        return None
    version = connection.scalar(sa.text(f"SELECT version_num FROM {tables.VERSION_TABLE}"))
    if not str(version).isdecimal():
        if version is None:
            raise damaged(name)
        raise _too_new(name)
    if int(version) > int(tables.VERSION):
        raise _too_new(name)
    return str(version)


def prepare(connection: sa.Connection, name: str) -> None:
    """Migrate within the caller's transaction, so that it happens whole or not at all."""
    if version_of(connection, name) == tables.VERSION:
        return
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(Path(__file__).parent / "migrations").replace("%", "%%"))
    with _ALEMBIC:
        command.upgrade(config, "head")


def _too_new(name: str) -> TooNew:
    return TooNew(
        f"{name} was written by a newer version of SDSSP, and has been left untouched. "
        "Upgrade SDSSP to use it."
    )
