"""Reading and writing the schedule within one transaction."""

import hashlib
import threading
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import UTC, date, datetime
from functools import cache, lru_cache
from operator import attrgetter
from typing import Any, TypeVar, cast

import sqlalchemy as sa
from cachetools import LRUCache, cached
from pydantic import TypeAdapter

from sdssp.common.clock import DAY_MINUTES
from sdssp.forecast.demand import Demand
from sdssp.forecast.lengths.model import Lengths
from sdssp.hospital.case import Case
from sdssp.hospital.changes.block_change import BlockChange
from sdssp.hospital.correspondence.ask import Ask
from sdssp.hospital.doubt import Doubt, DoubtKind, not_exported
from sdssp.hospital.events import EXPORT, ONE_DAY, Event, cases_on_morning, events_between, told_events
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.records import Entry, Imports
from sdssp.intake.feed import Feed
from sdssp.store.bulk import in_batches, insert_rows
from sdssp.store.case_rows import COLUMNS, case_columns, cases_from, event_from, event_row
from sdssp.store.errors import UnreadableRecord
from sdssp.store.tables import (
    HAS_OWN_KEY,
    asks,
    audit,
    block_changes,
    cases,
    documents,
    doubts,
    events,
    wants,
)

Document = TypeVar("Document", Hospital, Demand, Imports, Lengths, Feed)
_NAMES = {Hospital: "hospital", Demand: "demand", Imports: "imports", Lengths: "lengths", Feed: "feed"}
_DATED_MARK = "dated mark"  # a digest of the dated changes and asks, which grow with the years
DatedRows = tuple[tuple[tuple[Any, ...], ...], ...]  # those of the changes, and of the asks


class Records:
    """The stored data, as one transaction sees it."""

    def __init__(self, connection: sa.Connection) -> None:
        self.connection = connection
        self.today = date.min  # the hospital is given with the policies in force on this morning

    def get(self, kind: type[Document]) -> Document:
        """The stored document of this kind. The hospital comes with its dated changes and asks."""
        name = _NAMES[kind]
        content = self._content(name)
        with _decoding():
            if kind is not Hospital:
                return cast(Document, _parsed(name, content or "{}"))
            mark = self._content(_DATED_MARK) or self._dated_rows()
            hospital: Any = _whole_hospital(content or "{}", mark, self._dated_rows)
            return hospital.on(self.today)

    def check_documents(self) -> None:
        """Raise if any document cannot be read."""
        for kind in _NAMES:
            self.get(kind)

    def put(self, document: Hospital | Demand | Imports | Lengths | Feed) -> None:
        """Store a document in place of the old one."""
        name = _NAMES[type(document)]
        self._put_content(name, _adapter(name).dump_json(document, exclude={"changes", "asks"}).decode())
        if isinstance(document, Hospital):
            self.put_dated(document)

    def put_dated(self, hospital: Hospital) -> None:
        """Store the hospital's dated changes and asks, and leave its set-up document as it is."""
        for table, decisions in ((block_changes, hospital.changes), (asks, hospital.asks)):
            names = table.c.keys()[1:]
            rows, stored = list(map(attrgetter(*names), decisions)), self._numbered(table)
            wanted, present = set(rows), set(stored.values())
            for batch in in_batches(number for number, row in stored.items() if row not in wanted):
                self.connection.execute(table.delete().where(table.c.number.in_(batch)))
            self._append(table, [row for row in rows if row not in present])
        self._mark_dated()

    def cases_between(
        self, first: date = date.min, last: date = date.max, duplicates: bool = False
    ) -> list[Case]:
        """The cases of these surgery dates and those between, in order of id."""
        return self._cases(cases.c.surgery_date.between(first, last), duplicates)

    def cases_on(self, dates: Iterable[date]) -> list[Case]:
        """The cases of just these surgery dates."""
        return self._cases(cases.c.surgery_date.in_(set(dates)))

    def cases_into(self, dates: Iterable[date]) -> list[Case]:
        """The cases that pass midnight into any of these dates."""
        eves = {day - ONE_DAY for day in dates}
        start = sa.func.coalesce(cases.c.placed_start, cases.c.start)
        late = self._cases(sa.and_(cases.c.surgery_date.in_(eves), start + cases.c.minutes > DAY_MINUTES))
        return [case for case in late if case.passes_midnight]

    def cases_on_dates_with_lists(self) -> list[Case]:
        """The cases of the dates on which any case follows another."""
        return self._cases(
            cases.c.surgery_date.in_(sa.select(cases.c.surgery_date).where(cases.c.follows != ""))
        )

    def cases_keyed(self, keys: Iterable[str], duplicates: bool = False) -> list[Case]:
        """The cases with any of these keys."""
        return [
            case for batch in in_batches(keys) for case in self._cases(cases.c.key.in_(batch), duplicates)
        ]

    def cases_named(self, ids: Iterable[str], duplicates: bool = False) -> list[Case]:
        """The cases with any of these ids of the hospital's. An id may have several."""
        found = []
        for batch in in_batches(ids):
            by_key = sa.and_(cases.c.key.in_(batch), cases.c.case_id == cases.c.key)
            by_id = sa.and_(cases.c.case_id.in_(batch), HAS_OWN_KEY)
            found += self._cases(sa.or_(by_key, by_id), duplicates)
        return found

    def surgeons_since(self, first: date) -> Counter[tuple[str, str, str]]:
        """The number of cases of each surgeon, service and group."""
        who = cases.c.surgeon, cases.c.service, cases.c.group
        query = sa.select(*who, sa.func.count()).group_by(*who)
        return Counter({row[:3]: row[3] for row in self.rows(query.where(cases.c.surgery_date >= first))})

    def work_done(self, today: date) -> set[tuple[str, str, str, bool]]:
        """Each surgeon, procedure and room that a booked case has, and whether its date has passed."""
        is_booked = sa.and_(cases.c.room != "", ~cases.c.cancelled, ~cases.c.missing)
        facts = cases.c.surgeon, cases.c.procedure, cases.c.room
        query = sa.select(*facts, sa.func.min(cases.c.surgery_date)).where(is_booked).group_by(*facts)
        return {(row[0], row[1], row[2], row[3] < today) for row in self.rows(query)}

    def cases_of(self, fact: str, names: Iterable[str], first: date, last: date) -> list[Case]:
        """The cases between these dates whose `fact`, "surgeon" or "service", is one of the names."""
        return self._cases(sa.and_(cases.c.surgery_date.between(first, last), cases.c[fact].in_(set(names))))

    def queued_since(self, first: date) -> list[Case]:
        """The cases of that date and later ones that have waited on the queue."""
        return self._cases(sa.and_(cases.c.surgery_date >= first, cases.c.queued_on.is_not(None)))

    def accepted_since(self, first: date) -> list[Case]:
        """The accepted cases of that date and later ones, which are not yet keyed in."""
        return self._cases(sa.and_(cases.c.surgery_date >= first, cases.c.placed_room != ""))

    def missing_since(self, first: date) -> list[Case]:
        """The cases of that date and later ones that the last export lacks."""
        return self._cases(sa.and_(cases.c.surgery_date >= first, cases.c.missing))

    def rename_room(self, old: str, new: str) -> None:
        """Write the room's new name wherever a case, a doubt or the audit trail has the old one."""
        in_cases = [(cases, column) for column in ("room", "placed_room", "actual_room")]
        for table, column in (*in_cases, (audit, "room"), (doubts, "room")):
            self.connection.execute(table.update().where(table.c[column] == old).values({column: new}))

    def has_cases(self) -> bool:
        """Whether any case is stored."""
        return self.connection.scalar(sa.select(cases.c.key).limit(1)) is not None

    def count_cases(self, before: date = date.max) -> int:
        """The number of cases with a surgery date before this one."""
        return self.connection.scalar(sa.select(sa.func.count()).where(cases.c.surgery_date < before)) or 0

    def count_by_date(self, first: date) -> dict[date, int]:
        """The number of booked cases on each date from `first` on."""
        is_booked = sa.and_(cases.c.surgery_date >= first, cases.c.room != "", ~cases.c.cancelled)
        query = sa.select(cases.c.surgery_date, sa.func.count()).where(is_booked)
        return {row[0]: row[1] for row in self.rows(query.group_by(cases.c.surgery_date))}

    def add_cases(self, new: Sequence[Case], source: str = EXPORT) -> None:
        """Store new cases, with the events that their own dates tell of."""
        self._insert(new)
        dated = (case for case in new if case.moved_on or case.cancelled_on)
        self._add_events((event for case in dated for event in told_events(case)), source)

    def revise_cases(self, changes: Sequence[tuple[Case, Case]], noticed: date, source: str = EXPORT) -> None:
        """Store cases whose facts have changed, each as before and after, with the events between."""
        self.save_cases([new for _, new in changes])
        happened = (
            event for old, new in changes for event in events_between(old.as_asked(), new.as_asked(), noticed)
        )
        self._add_events(happened, source)

    def save_cases(self, changed: Sequence[Case]) -> None:
        """Store cases whose facts are as they were, so that no event is due."""
        for batch in in_batches(case.key for case in changed):
            self.connection.execute(cases.delete().where(cases.c.key.in_(batch)))
        self._insert(changed)

    def fold_duplicate(self, duplicate: Case, real: Case) -> None:
        """Delete a duplicate. What the audit trail says of it is now said of the exported case."""
        named = audit.c.case_key == duplicate.key
        self.connection.execute(audit.update().where(named).values(case_key=real.key, case_id=real.case_id))
        self.connection.execute(
            asks.update().where(asks.c.case_key == duplicate.key).values(case_key=real.key)
        )
        self._mark_dated()
        self.connection.execute(events.delete().where(events.c.case_key == duplicate.key))
        self.connection.execute(cases.delete().where(cases.c.key == duplicate.key))

    def stored_doubts(self, first: date = date.min) -> list[Doubt]:
        """The doubts that are rows of their own, and concern `first` or a later date."""
        query = sa.select(*list(doubts.c)[1:]).where(doubts.c.last_date >= first).order_by(doubts.c.number)
        with _decoding():
            return [Doubt(DoubtKind(kind), *rest) for kind, *rest in self.rows(query)]

    def doubts_since(self, first: date) -> list[Doubt]:
        """All doubts about `first` or a later date, but for those that cases carry."""
        return [*self.stored_doubts(first), *not_exported(self.get(Imports).current_spans, first)]

    def replace_doubts(self, open_doubts: Iterable[Doubt]) -> None:
        """Store these doubts in place of all earlier ones."""
        self.connection.execute(doubts.delete())
        self._append(doubts, [(doubt.kind.value, *doubt[1:]) for doubt in open_doubts])

    def events_of(self, *keys: str) -> list[Event]:
        """The events of the cases with these keys."""
        return [event for batch in in_batches(keys) for event in self._events(events.c.case_key.in_(batch))]

    def events_since(self, first: date) -> list[Event]:
        """The events of that day and later ones, in the order of recording."""
        return self._events(events.c.happened_on >= first)

    def cases_as_they_were(self, morning: date) -> list[Case]:
        """The facts of the cases that were still to come on that morning."""
        since = events.c.happened_on >= morning
        changed = cases.c.key.in_(sa.select(events.c.case_key).where(since))
        now = self._cases(sa.or_(cases.c.surgery_date >= morning, changed))
        then = cases_on_morning(now, self._events(since), morning)
        return [case for case in then if case.surgery_date >= morning]

    def purge(self, before: date) -> int:
        """Delete the cases of earlier dates, their events, and all that the audit trail says of them."""
        old = cases.c.surgery_date < before
        for table in (audit, events):
            self.connection.execute(
                table.delete().where(table.c.case_key.in_(sa.select(cases.c.key).where(old)))
            )
        self.connection.execute(doubts.delete().where(doubts.c.last_date < before))
        of_old_case = asks.c.case_key.in_(sa.select(cases.c.key).where(old))
        no_case = {"case_key": "", "new_case": "", "requester": ""}
        self.connection.execute(asks.update().where(of_old_case | (asks.c.date < before)).values(no_case))
        self._mark_dated()
        self.connection.execute(wants.delete().where(wants.c.date < before))
        return self.connection.execute(cases.delete().where(old)).rowcount

    def note(self, *entries: Entry) -> None:
        """Add entries to the audit trail."""
        self._append(audit, entries)

    def mark_undone(self, key: str) -> None:
        """The case's latest decision no longer counts as followed or not."""
        decisions = sa.select(sa.func.max(audit.c.number)).where(audit.c.followed.is_not(None))
        latest = self.connection.scalar(decisions.where(audit.c.case_key == key))
        self.connection.execute(audit.update().where(audit.c.number == latest).values(undone=True))

    def trail(self, since: datetime = datetime.min) -> list[Entry]:
        """The audit trail from that time on, the newest entry first."""
        query = sa.select(*list(audit.c)[1:]).order_by(audit.c.number.desc())
        return list(map(Entry._make, self.rows(query.where(audit.c.at >= since))))

    def last_entry(self) -> tuple[object, ...]:
        """The audit trail's latest row. It differs after every change, since each is noted."""
        return tuple(next(self.rows(sa.select(audit).order_by(audit.c.number.desc()).limit(1)), ()))

    def last_entry_number(self) -> int:
        """The number of the audit trail's latest entry, or 0."""
        return self.connection.scalar(sa.select(sa.func.max(audit.c.number))) or 0

    def dates_noted_after(self, number: int) -> set[date | None]:
        """The surgery dates of the audit trail's later entries. None is for one about no one date."""
        return {row[0] for row in self.rows(sa.select(audit.c.surgery_date).where(audit.c.number > number))}

    def last_action(self) -> str | None:
        """What the audit trail's latest entry says was done."""
        return self.connection.scalar(sa.select(audit.c.action).order_by(audit.c.number.desc()).limit(1))

    def _content(self, name: str) -> str | None:
        return self.connection.scalar(sa.select(documents.c.content).where(documents.c.name == name))

    def _put_content(self, name: str, content: str) -> None:
        self.connection.execute(documents.delete().where(documents.c.name == name))
        self.connection.execute(documents.insert().values(name=name, content=content))

    def _dated_rows(self) -> DatedRows:
        return tuple(tuple(self._numbered(table).values()) for table in (block_changes, asks))

    def _mark_dated(self) -> None:
        """Store the digest by which a reader knows that its cached rows hold. Call it after any change."""
        rows = self._dated_rows()
        if any(rows):
            digest = hashlib.sha256(ascii(rows).encode()).hexdigest()
            self._put_content(_DATED_MARK, f'{{"digest":"{digest}"}}')
        else:
            self.connection.execute(documents.delete().where(documents.c.name == _DATED_MARK))

    def _numbered(self, table: sa.Table) -> dict[int, tuple[Any, ...]]:
        """All rows of a small table, by their numbers."""
        return {row[0]: row[1:] for row in self.rows(sa.select(table).order_by(table.c.number))}

    def rows(self, query: sa.Select) -> Iterator[sa.Row]:
        """Run any query."""
        with _decoding():
            yield from self.connection.execute(query).all()

    def _cases(self, condition: sa.ColumnElement[bool], duplicates: bool = False) -> list[Case]:
        """A case for which an exported duplicate stands in is left out, unless `duplicates` are asked for."""
        condition = condition if duplicates else sa.and_(condition, cases.c.same_as == "")
        rows = list(self.rows(sa.select(*(cases.c[name] for name in COLUMNS)).where(condition)))
        with _decoding():
            # Sorted here, because each database has its own idea of the order of text.
            return sorted(cases_from(rows), key=attrgetter("case_id", "own_key"))

    def _events(self, condition: sa.ColumnElement[bool]) -> list[Event]:
        query = sa.select(*list(events.c)[1:]).order_by(events.c.number)
        with _decoding():
            return list(map(event_from, self.rows(query.where(condition))))

    def _add_events(self, happened: Iterable[Event], source: str) -> None:
        now = datetime.now(UTC).replace(tzinfo=None)
        self._append(events, [event_row(event, now, source) for event in happened])

    def _insert(self, new: Sequence[Case]) -> None:
        if new:
            columns = case_columns(new)
            rows = zip(*(columns[column.name] for column in cases.c), strict=True)
            insert_rows(self.connection, cases, list(rows))

    def _append(self, table: sa.Table, rows: Sequence[Sequence[Any]]) -> None:
        """Add rows to a table whose rows are numbered in the order of writing."""
        last = self.connection.scalar(sa.select(sa.func.max(table.c.number))) or 0
        insert_rows(self.connection, table, [(last + step, *row) for step, row in enumerate(rows, 1)])


@contextmanager
def _decoding() -> Iterator[None]:
    try:
        yield
    except (ValueError, TypeError, KeyError):
        raise UnreadableRecord from None


@cache
def _adapter(name: str) -> TypeAdapter:
    return TypeAdapter(next(kind for kind in _NAMES if _NAMES[kind] == name))


@lru_cache(maxsize=32)
def _parsed(name: str, content: str) -> Any:
    """Documents are immutable, so visitors can share them."""
    return _adapter(name).validate_json(content)


@cached(LRUCache(8), key=lambda content, mark, read: (content, mark), lock=threading.Lock())
def _whole_hospital(content: str, mark: Hashable, read: Callable[[], DatedRows]) -> Hospital:
    """The set-up document with the rows of its two tables, which are read only if their `mark` is new."""
    changes, asked = read()
    return replace(
        _parsed("hospital", content),
        changes=tuple(BlockChange(*row) for row in changes),
        asks=tuple(Ask(*row) for row in asked),
    )
