"""Writing many rows. SQLAlchemy's own way takes several times as long as either database needs."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import islice
from typing import Any

import sqlalchemy as sa


def in_batches(items: Iterable[Any], size: int = 5_000) -> Iterator[list[Any]]:
    """The items in lists of `size`, since a statement can take only so many parameters."""
    rest = iter(items)
    while batch := list(islice(rest, size)):
        yield batch


def insert_rows(connection: sa.Connection, table: sa.Table, rows: Sequence[Sequence[Any]]) -> None:
    """Insert rows that have a value for every column, in the table's order."""
    if not rows:
        return
    dialect = connection.dialect
    names = ", ".join(dialect.identifier_preparer.quote(column.name) for column in table.c)
    if dialect.name == "postgresql":
        _copy(connection, f"COPY {table.name} ({names}) FROM STDIN", rows)
        return
    statement = f"INSERT INTO {table.name} ({names}) VALUES ({', '.join('?' * len(table.c))})"
    converters = [column.type.dialect_impl(dialect).bind_processor(dialect) for column in table.c]
    converters = [convert and cache(convert) for convert in converters]
    for batch in in_batches(rows, 20_000):
        columns = zip(converters, zip(*batch, strict=True), strict=True)
        converted = [map(convert, values) if convert else values for convert, values in columns]
        connection.exec_driver_sql(statement, list(zip(*converted, strict=True)))


def _copy(connection: sa.Connection, statement: str, rows: Sequence[Sequence[Any]]) -> None:
    import psycopg

    driver: Any = connection.connection.driver_connection
    try:
        with driver.cursor() as cursor, cursor.copy(statement) as copy:
            for row in rows:
                copy.write_row(row)
    except psycopg.Error as error:
        raise sa.exc.DBAPIError(statement, None, error) from None
