"""Storage tests run twice: on SQLite, and on a real PostgreSQL server that is started here on loopback.

Import `postgres` and `database_url` into a conftest.py, and ask for `database_url`.
"""

import pytest

from harness.postgres import Postgres
from sdssp.store.database import open_database


@pytest.fixture(scope="session")
def postgres():
    server = Postgres()
    server.start()
    yield server
    server.remove()


@pytest.fixture
def postgres_url(postgres, own_database, monkeypatch):
    """An empty PostgreSQL database, which SDSSP_DATABASE_URL names."""
    url = postgres.new_database()
    monkeypatch.setenv("SDSSP_DATABASE_URL", url)
    yield url
    open_database(url).engine.dispose()


@pytest.fixture(params=["sqlite", "postgres"])
def database_url(request, own_database):
    """An empty database of each kind in turn, which SDSSP_DATABASE_URL names."""
    return own_database if request.param == "sqlite" else request.getfixturevalue("postgres_url")
