"""Reading and writing the schedule within one transaction."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from functools import cache, lru_cache
from typing import Any, TypeVar

import sqlalchemy as sa
from pydantic import TypeAdapter, ValidationError

from sdssp.cases.case import Case
from sdssp.schedule.demand import Demand
from sdssp.schedule.hospital import Hospital
from sdssp.schedule.records import Entry, Imports
from sdssp.store.bulk import in_batches, insert_rows
from sdssp.store.tables import audit, cases, documents

Document = TypeVar("Document", Hospital, Demand, Imports)
_NAMES = {Hospital: "hospital", Demand: "demand", Imports: "imports"}


class UnreadableRecord(Exception):
    """The database gave something that was never written to it."""


class Records:
    def __init__(self, connection: sa.Connection) -> None:
        self.connection = connection

    def get(self, kind: type[Document]) -> Document:
        content = self.connection.scalar(
            sa.select(documents.c.content).where(documents.c.name == _NAMES[kind])
        )
        try:
            return _parsed(_NAMES[kind], content or "{}")
        except ValidationError:
            raise UnreadableRecord from None

    def check_documents(self) -> None:
        for kind in _NAMES:
            self.get(kind)

    def put(self, document: Hospital | Demand | Imports) -> None:
        name = _NAMES[type(document)]
        content = _adapter(name).dump_json(document).decode()
        self.connection.execute(documents.delete().where(documents.c.name == name))
        self.connection.execute(documents.insert().values(name=name, content=content))

    def cases_between(self, first: date = date.min, last: date = date.max) -> list[Case]:
        return self._cases(cases.c.surgery_date.between(first, last))

    def cases_on(self, dates: Iterable[date]) -> list[Case]:
        return self._cases(cases.c.surgery_date.in_(set(dates)))

    def cases_named(self, ids: Iterable[str]) -> list[Case]:
        return [case for batch in in_batches(ids) for case in self._cases(cases.c.case_id.in_(batch))]

    def queued_since(self, first: date) -> list[Case]:
        return self._cases(sa.and_(cases.c.surgery_date >= first, cases.c.queued_on.is_not(None)))

    def has_cases(self) -> bool:
        return self.connection.scalar(sa.select(cases.c.case_id).limit(1)) is not None

    def count_cases(self, before: date = date.max) -> int:
        return self.connection.scalar(sa.select(sa.func.count()).where(cases.c.surgery_date < before)) or 0

    def add_cases(self, new: Sequence[Case]) -> None:
        insert_rows(self.connection, cases, new)

    def save_cases(self, changed: Sequence[Case]) -> None:
        for batch in in_batches(case.case_id for case in changed):
            self.connection.execute(cases.delete().where(cases.c.case_id.in_(batch)))
        self.add_cases(changed)

    def purge(self, before: date) -> int:
        """Delete the cases of earlier dates, and all that the audit trail says of them."""
        old = cases.c.surgery_date < before
        self.connection.execute(
            audit.delete().where(audit.c.case_id.in_(sa.select(cases.c.case_id).where(old)))
        )
        return self.connection.execute(cases.delete().where(old)).rowcount

    def note(self, *entries: Entry) -> None:
        last = self.connection.scalar(sa.select(sa.func.max(audit.c.number))) or 0
        insert_rows(self.connection, audit, [(last + step, *entry) for step, entry in enumerate(entries, 1)])

    def mark_undone(self, case_id: str) -> None:
        """The case's latest decision no longer counts as followed or not."""
        decisions = sa.select(sa.func.max(audit.c.number)).where(
            audit.c.case_id == case_id, audit.c.followed.is_not(None)
        )
        self.connection.execute(
            audit.update().where(audit.c.number == decisions.scalar_subquery()).values(undone=True)
        )

    def trail(self, since: datetime = datetime.min) -> list[Entry]:
        """The newest first."""
        query = sa.select(*list(audit.c)[1:]).where(audit.c.at >= since).order_by(audit.c.number.desc())
        return list(map(Entry._make, self.rows(query)))

    def rows(self, query: sa.Select) -> Iterator[sa.Row]:
        try:
            yield from self.connection.execute(query).all()
        except (ValueError, TypeError):
            raise UnreadableRecord from None

    def _cases(self, condition: sa.ColumnElement[bool]) -> list[Case]:
        # Sorted here, because each database has its own idea of the order of text.
        return sorted(map(Case._make, self.rows(sa.select(cases).where(condition))), key=lambda case: case[0])


@cache
def _adapter(name: str) -> TypeAdapter:
    return TypeAdapter(next(kind for kind in _NAMES if _NAMES[kind] == name))


@lru_cache(maxsize=32)
def _parsed(name: str, content: str) -> Any:
    """Documents are immutable and hold no case, so visitors can share them."""
    return _adapter(name).validate_json(content)
