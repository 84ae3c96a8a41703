"""The waiting cases that have had no room, so that their offices can be told when time opens."""

from collections.abc import Iterable

import sqlalchemy as sa

from sdssp.hospital.correspondence.offices import Want
from sdssp.store.records import Records
from sdssp.store.tables import wants


def stored(records: Records) -> dict[str, Want]:
    """All of them, by their cases' keys."""
    return {row.case_key: Want(*row) for row in records.rows(sa.select(wants))}


def replace_all(records: Records, new: Iterable[Want]) -> None:
    """Store these in place of all earlier ones."""
    records.connection.execute(wants.delete())
    rows = [want._asdict() for want in new]
    if rows:
        records.connection.execute(wants.insert(), rows)
