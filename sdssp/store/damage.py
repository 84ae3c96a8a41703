"""Searching a SQLite file for damage. A damaged index raises no error: it drops rows silently."""

from datetime import date

import sqlalchemy as sa

from sdssp.common import limits
from sdssp.store import tables
from sdssp.store.bulk import in_batches
from sdssp.store.errors import UnreadableRecord


def search_whole(connection: sa.Connection) -> None:
    """Read every page, and compare each index with its table, which quick_check would not."""
    _check_integrity(connection, "1")


def search_small_tables(connection: sa.Connection) -> None:
    """The same search, of the tables that do not grow with the cases."""
    present = sa.inspect(connection).get_table_names()
    for table in tables.SMALL:
        if table.name in present:
            _check_integrity(connection, table.name)


def search_cases_from(connection: sa.Connection, first: date) -> None:
    """Check that the indexes find the cases from that date on, and their events, as the tables have them."""
    cases, events = tables.cases, tables.events
    rowid: sa.ColumnClause[int] = sa.column("rowid")
    identities = sa.select(rowid, cases.c.key, cases.c.case_id, cases.c.surgery_date)
    is_coming = cases.c.surgery_date >= first
    coming = _rows_without_index(connection, identities, is_coming)
    by_date = _rows(connection, identities, is_coming)
    by_key, by_id = set(), set()
    for batch in in_batches(coming):
        keys, ids = [row.key for row in batch], [row.case_id for row in batch]
        by_key |= _rows(connection, identities, cases.c.key.in_(keys))
        by_id |= _rows(connection, identities, sa.and_(cases.c.case_id.in_(ids), tables.HAS_OWN_KEY))
    with_own_key = {row for row in coming if row.key != row.case_id}
    if not (coming == by_date == by_key and with_own_key <= by_id):
        raise UnreadableRecord
    numbers = sa.select(events.c.number, events.c.case_key, events.c.kind)  # more than the index holds
    of_coming = events.c.case_key.in_(sa.select(cases.c.key).where(is_coming))
    if _rows(connection, numbers, of_coming) != _rows_without_index(connection, numbers, of_coming):
        raise UnreadableRecord


def note_whole_search(connection: sa.Connection) -> None:
    """Put today's date in the file's header, which no backup holds."""
    connection.exec_driver_sql(f"PRAGMA user_version = {date.today().toordinal()}")


def is_whole_search_due(connection: sa.Connection) -> bool:
    """Whether the date in the file's header is too long ago."""
    days_since = date.today().toordinal() - connection.exec_driver_sql("PRAGMA user_version").scalar_one()
    return not 0 <= days_since < limits.DAYS_BETWEEN_SEARCHES


def _check_integrity(connection: sa.Connection, part: str) -> None:
    if connection.exec_driver_sql(f"PRAGMA integrity_check({part})").scalar() != "ok":
        raise UnreadableRecord


def _rows(connection: sa.Connection, query: sa.Select, condition: sa.ColumnElement[bool]) -> set[sa.Row]:
    try:
        return set(connection.execute(query.where(condition)))
    except (ValueError, TypeError):  # what should be a date is none
        raise UnreadableRecord from None


def _rows_without_index(
    connection: sa.Connection, query: sa.Select, condition: sa.ColumnElement[bool]
) -> set[sa.Row]:
    return _rows(connection, query, sa.func.coalesce(condition, False))  # no index can serve this
