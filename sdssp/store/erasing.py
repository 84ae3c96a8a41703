"""Erasing a column's values from the cases, their events and the audit trail."""

import json
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping

import sqlalchemy as sa

from sdssp.hospital.case import NO_SERVICE
from sdssp.hospital.left_out import LEFT_OUT
from sdssp.store.tables import audit, cases, events

_SHORTEST_QUOTE = 3  # a shorter value, such as priority 1, cannot be told from the rest of a sentence
# How a sentence names a case, as in "case 17 (S1, Hernia, 60 min)".
_CASE_LABEL = re.compile(r"(?i)\b(case [^(]{1,200}) \(.*?\b(\d+ min(?: assumed)?)\)")


def erase_facts(connection: sa.Connection, facts: Collection[str]) -> None:
    """Blank these facts of every exported case, and leave no copy. SQLite overwrites the freed pages."""
    erased: dict[str, set[str]] = defaultdict(set)  # by the case's key
    exported = ~cases.c.by_hand
    in_trail = cases.c.key.in_(sa.select(audit.c.case_key))
    for fact in facts:
        blank = NO_SERVICE if fact == "service" else ""
        is_filled = sa.and_(exported, cases.c[fact] != blank)
        for key, value in connection.execute(
            sa.select(cases.c.key, cases.c[fact]).where(is_filled, in_trail)
        ):
            erased[key].update(json.loads(value) if fact in ("needs", "other_surgeons") else [value])
        connection.execute(cases.update().where(is_filled).values({fact: blank}))
    _erase_from_events(connection, facts, erased)
    _erase_from_trail(connection, erased, with_labels="procedure" in facts)


def erase_replaced(connection: sa.Connection, texts: Mapping[str, set[str]]) -> None:
    """Leave no copy of these cases' earlier procedures and needs. `texts` has the last of them, by key."""
    if texts:
        erased = defaultdict(set, {key: set(values) for key, values in texts.items()})
        _erase_from_events(connection, ("procedure", "needs"), erased, only=texts)
        _erase_from_trail(connection, erased, with_labels=False)


def _erase_from_events(
    connection: sa.Connection,
    facts: Collection[str],
    erased: dict[str, set[str]],
    only: Collection[str] | None = None,
) -> None:
    """Erase the facts from the events of all cases, or `only` these keys. Their values join `erased`."""
    holds_one = sa.or_(*(events.c.replaced.contains(f'"{fact}":') for fact in facts))
    query = sa.select(events.c.number, events.c.case_key, events.c.kind, events.c.replaced).where(holds_one)
    for number, key, kind, replaced in connection.execute(query).all():
        if only is not None and key not in only:
            continue
        before = json.loads(replaced)
        for fact in facts:
            value = before.pop(fact, "")
            erased[key].update(value if isinstance(value, list) else [value])
        is_this = events.c.number == number
        if before or kind != "changed":
            connection.execute(events.update().where(is_this).values(replaced=json.dumps(before)))
        else:
            connection.execute(events.delete().where(is_this))


def _erase_from_trail(connection: sa.Connection, erased: dict[str, set[str]], with_labels: bool) -> None:
    """A case's label may have a procedure that was replaced since, and that no event remembers."""
    query = sa.select(audit.c.number, audit.c.case_key, audit.c.detail, audit.c.advice)
    for number, key, *texts in connection.execute(query.where(audit.c.case_key != "")).all():
        detail, advice = (_without(text, erased.get(key, ())) for text in texts)
        if with_labels:
            detail, advice = (_CASE_LABEL.sub(r"\1 (\2)", text) for text in (detail, advice))
        if [detail, advice] != texts:
            connection.execute(
                audit.update().where(audit.c.number == number).values(detail=detail, advice=advice)
            )


def _without(text: str, values: Iterable[str]) -> str:
    for value in sorted(values, key=len, reverse=True):
        if len(value) >= _SHORTEST_QUOTE:
            text = re.sub(rf"(?<!\w){re.escape(value)}(?!\w)", LEFT_OUT, text)
    return text
