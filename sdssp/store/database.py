"""Opening the database, and its transactions. One writer at a time, across all processes."""

import os
import re
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from datetime import date
from functools import lru_cache
from pathlib import Path
from typing import Any

import platformdirs
import sqlalchemy as sa

from sdssp.common import limits
from sdssp.store import damage, images, schema, tables
from sdssp.store.errors import URL_SETTING, DatabaseAway, DatabaseRefused, UnreadableRecord, damaged, explain
from sdssp.store.records import Records

WAIT_SECONDS = 30  # for another writer
CONNECT_SECONDS = 3
TRUSTED_SECONDS = 60  # a disk can spoil a file without changing its date
_WRITERS_LOCK = int.from_bytes(b"sdssp")
# Other schemas on the search path may have tables with the names of ours, so a transaction sees only one.
_ONLY_OUR_SCHEMA = f"""SELECT set_config('search_path', coalesce(
    (SELECT relnamespace::regnamespace::text FROM pg_class WHERE oid = to_regclass('{tables.VERSION_TABLE}')),
    quote_ident(current_schema()), ''), true)"""
_SEVERAL_HOSTS = re.compile(r"(postgres[\w+]*://(?:[^@]*@)?+)([^/?@]*,[^/?@]*)([/?].*)?")
_HOST_AND_PORT = re.compile(r"\[?(.*?)\]?(?::(\d*))?")


class Database:
    """A SQLite or PostgreSQL database. `name` starts a sentence, and `path` is a SQLite file's."""

    def __init__(
        self, engine: sa.Engine, name: str, path: Path | None = None, in_memory: bool = False
    ) -> None:
        self.engine, self.name, self.path = engine, name, path
        # A database in memory is a single connection, which threads must take in turns.
        self._turn: AbstractContextManager[object] = threading.RLock() if in_memory else nullcontext()
        self._sound: tuple[int, ...] | None = None

    @property
    def exists(self) -> bool:
        """False only for a SQLite file that has not been made."""
        try:
            return self.path is None or bool(self.path.stat())
        except OSError as error:
            return not isinstance(error, FileNotFoundError)  # opening it explains any other fault

    @contextmanager
    def reading(self, check: bool = False) -> Iterator[Records]:
        """One consistent view. Reading never creates a database."""
        if self.exists:
            with self._transaction(write=False, check=check) as records:
                version = schema.version_of(records.connection, self.name)
                if version == tables.VERSION:
                    yield records
                    return
            if version is not None:
                with self.writing(check=True) as records:
                    yield records
                return
        with _empty().writing() as records:
            yield records

    @contextmanager
    def writing(self, check: bool | date = False) -> Iterator[Records]:
        """One transaction, all or nothing.

        With `check`, a file of any size is first searched for damage. For frequent work it may be a date: a
        large file that was searched whole this week then has only its cases from that date on searched.
        """
        self._create_privately()
        with self._transaction(write=True, check=check) as records:
            schema.prepare(records.connection, self.name)
            if check:
                records.check_documents()
            yield records

    def image(self) -> bytes:
        """The content of a SQLite database, as its file would have it."""
        with self._turn, self.engine.connect() as connection:
            driver: Any = connection.connection.driver_connection
            return images.image_of(driver)

    def answers(self) -> bool:
        """Whether the set-up can be read just now."""
        try:
            with self.reading() as records:
                records.check_documents()
                return True
        except (DatabaseAway, DatabaseRefused):
            return False

    @contextmanager
    def _transaction(self, write: bool, check: bool | date) -> Iterator[Records]:
        try:
            with self._turn, self.engine.connect() as connection:
                if connection.dialect.name == "sqlite":
                    connection.exec_driver_sql("BEGIN IMMEDIATE" if write else "BEGIN")
                    self._search_for_damage(connection, write, check)
                else:
                    _begin_on_server(connection, write)
                yield Records(connection)
                connection.commit()
        except sa.exc.DBAPIError as error:
            raise explain(error.orig, self.name) from None
        except sa.exc.TimeoutError:
            raise DatabaseAway(f"{self.name} is busy with other work. Try again in a moment.") from None
        except (UnreadableRecord, UnicodeDecodeError):
            raise damaged(self.name) from None

    def _search_for_damage(self, connection: sa.Connection, write: bool, check: bool | date) -> None:
        """Raise if there is any. A small file is searched whole, and a large one as far as `check` says."""
        state, size = None, 0
        if self.path:
            status = self.path.stat()
            size = status.st_size
            state = (status.st_ino, size, status.st_mtime_ns, int(time.monotonic() // TRUSTED_SECONDS))
        if state == self._sound and not check:
            return
        is_large = size > limits.SEARCHED_BYTES
        if not is_large or check is True or (check and self._needs_whole_search(connection)):
            damage.search_whole(connection)
            self._sound = state
            if is_large and write:
                damage.note_whole_search(connection)
            return
        damage.search_small_tables(connection)
        if isinstance(check, date):
            damage.search_cases_from(connection, check)

    def _needs_whole_search(self, connection: sa.Connection) -> bool:
        return (
            damage.is_whole_search_due(connection)
            or schema.version_of(connection, self.name) != tables.VERSION
        )

    def _create_privately(self) -> None:
        if self.path and not self.exists:
            try:
                self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
                self.path.touch(mode=0o600)  # SQLite gives its journal the same permissions
            except OSError as error:
                raise DatabaseAway(
                    f"{self.name} cannot be created: {error.strerror}. Set {URL_SETTING} to another place."
                ) from None


def _begin_on_server(connection: sa.Connection, write: bool) -> None:
    """Begin a PostgreSQL transaction. Nothing outlasts it, since a pooler may lend the session to another."""
    if write:
        # At a stricter level the view would be fixed before the lock is granted, and miss the last writer.
        connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL READ COMMITTED")
        connection.exec_driver_sql(f"SET LOCAL lock_timeout = '{WAIT_SECONDS}s'")
        connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_WRITERS_LOCK})")
    else:
        connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
    connection.exec_driver_sql(_ONLY_OUR_SCHEMA)


def configured_database() -> Database:
    """The database that SDSSP_DATABASE_URL names, or the file in the user's data folder."""
    url = os.environ.get(URL_SETTING, "").strip()
    return open_database(url) if url else _file(platformdirs.user_data_path("sdssp", False) / "sdssp.sqlite")


@lru_cache(maxsize=16)
def open_database(address: str) -> Database:
    """The database at this URL. Nothing is connected to until it is used."""
    try:
        url = _parse_url(address)
    except (sa.exc.ArgumentError, ValueError):
        url = None
    if url and url.get_backend_name() == "sqlite" and url.database not in (None, "", ":memory:"):
        with suppress(RuntimeError, OSError):  # no such home folder, or no current folder
            if "\0" not in str(url.database):
                return _file(Path(str(url.database)).expanduser().absolute())
    if url and url.get_backend_name() in ("postgres", "postgresql"):
        with suppress(sa.exc.ArgumentError):
            return _server(url)
    raise DatabaseRefused(
        f"{URL_SETTING} is not understood. Write it as sqlite:///path/to/file.sqlite or as "
        "postgresql://user:password@host/database."
    )


def _parse_url(address: str) -> sa.URL:
    """Parse a URL. SQLAlchemy takes several hosts only as options, so `one:5432,two:5432` is moved there."""
    several = _SEVERAL_HOSTS.fullmatch(address)
    if not several:
        return sa.make_url(address)
    hosts, ports = [], []
    for entry in several[2].split(","):
        found = _HOST_AND_PORT.fullmatch(entry)
        if not found or not found[1]:
            raise ValueError("A host is empty")
        hosts.append(found[1])
        ports.append(found[2] or "5432")
    url = sa.make_url(several[1] + (several[3] or ""))
    return url.update_query_dict({"host": ",".join(hosts), "port": ",".join(ports)})


def memory_database(name: str, image: bytes | None = None) -> Database:
    """A private database that ends with the object. `image` is the content of a SQLite file."""
    connection = sqlite3.connect(":memory:", isolation_level=None, check_same_thread=False)
    if image:
        images.load(connection, image)
    engine = sa.create_engine(
        "sqlite://", creator=lambda: connection, poolclass=sa.StaticPool, hide_parameters=True
    )
    return Database(engine, name, in_memory=True)


@lru_cache(maxsize=1)
def _empty() -> Database:
    return memory_database("The database")


@lru_cache(maxsize=16)
def _file(path: Path) -> Database:
    def connect() -> sqlite3.Connection:
        connection = sqlite3.connect(path, timeout=WAIT_SECONDS, isolation_level=None)
        connection.execute("PRAGMA secure_delete = ON")  # a purged case leaves no trace in the file
        return connection

    engine = sa.create_engine("sqlite://", creator=connect, poolclass=sa.NullPool, hide_parameters=True)
    return Database(engine, f"The database {path}", path)


def _server(url: sa.URL) -> Database:
    if "@" in (url.host or ""):  # the rest of the password would be looked up as a host
        raise DatabaseRefused(f"{URL_SETTING} has more than one @. In a password, write it as %40.")
    # Without these, a server that vanishes from the network would hang the page for many minutes.
    defaults: dict[str, object] = {
        "connect_timeout": CONNECT_SECONDS,
        "tcp_user_timeout": 10_000,
        "keepalives_idle": 10,
    }
    if "," in ",".join(url.normalized_query.get("host", ())):
        defaults["target_session_attrs"] = "read-write"  # or the first to answer may be a standby
    options = {key: value for key, value in defaults.items() if key not in url.query}
    options["client_encoding"] = "UTF8"  # the server converts from whichever encoding the database has
    options["prepare_threshold"] = None  # a prepared statement stays in a session that a pooler passes on
    try:
        engine = sa.create_engine(
            url.set(drivername="postgresql+psycopg"),
            connect_args=options,
            pool_pre_ping=True,
            hide_parameters=True,
        )
    except ImportError:
        raise DatabaseRefused(
            'PostgreSQL needs its driver. In the folder of SDSSP, run: pip install ".[postgres]"'
        ) from None
    return Database(engine, "The database")
