"""Version 3 of free text: without the numbers, titled names and one-off statuses that version 2 let in.

A bare name cannot be told from a rare word here, since the patients' columns are gone. The next export that
has the case replaces its text everywhere, and unmatching the column erases it from all cases.
"""

import json
from collections import defaultdict
from collections.abc import Callable

import sqlalchemy as sa
from alembic import op

from sdssp.hospital.left_out import UNNAMED_NEED
from sdssp.intake.export.privacy.free_text import is_marked, only_vocabulary
from sdssp.intake.export.privacy.patients import FEWEST_CASES

_RARE_STATUS = "a rare value"
_cases = sa.table("cases", *map(sa.column, ("key", "procedure", "needs", "unclear_status")))
_events = sa.table("events", *map(sa.column, ("number", "case_key", "replaced")))
_audit = sa.table("audit", *map(sa.column, ("case_key", "detail", "advice")))


def upgrade() -> None:
    """Take out of the stored text what may identify a patient."""
    connection = op.get_bind()
    status = _cases.c.unclear_status
    common = set(
        connection.scalars(sa.select(status).group_by(status).having(sa.func.count() >= FEWEST_CASES))
    )

    def clean_status(text: str) -> str:
        is_sentence = text not in common and len(text.split()) > 1 and not text.endswith("filled in")
        return _RARE_STATUS if is_marked(text) or is_sentence else text

    replaced: dict[str, dict[str, str]] = defaultdict(dict)  # by the case's key: old text -> new
    cleaners: dict[str, Callable[[str], str]] = {
        "procedure": _clean_procedure,
        "needs": _clean_need,
        "unclear_status": clean_status,
    }
    for name, clean in cleaners.items():
        _clean_cases(connection, name, clean, replaced)
        _clean_events(connection, name, clean, replaced)
    for key, texts in replaced.items():
        for old, new in texts.items():
            quotes = {name: sa.func.replace(_audit.c[name], old, new) for name in ("detail", "advice")}
            connection.execute(_audit.update().where(_audit.c.case_key == key).values(quotes))


def _clean_procedure(text: str) -> str:
    return only_vocabulary(text, ()) if is_marked(text) else text


def _clean_need(text: str) -> str:
    return UNNAMED_NEED if is_marked(text) else text


def _clean_cases(
    connection: sa.Connection, name: str, clean: Callable[[str], str], replaced: dict[str, dict[str, str]]
) -> None:
    column = _cases.c[name]
    changes = {}  # stored text -> what is stored instead, and its items that changed
    for stored in connection.scalars(sa.select(column).where(column != "").distinct()).all():
        old = json.loads(stored) if name == "needs" else [stored]
        new = list(map(clean, old))
        if new != old:
            changes[stored] = json.dumps(new) if name == "needs" else new[0], _differences(old, new)
    for key, stored in connection.execute(sa.select(_cases.c.key, column)).all() if changes else ():
        if stored in changes:
            text, differences = changes[stored]
            replaced[key] |= differences
            connection.execute(_cases.update().where(_cases.c.key == key).values({name: text}))


def _clean_events(
    connection: sa.Connection, name: str, clean: Callable[[str], str], replaced: dict[str, dict[str, str]]
) -> None:
    query = sa.select(_events).where(_events.c.replaced.contains(f'"{name}":'))
    for number, key, stored in connection.execute(query).all():
        before = json.loads(stored)
        old = before.get(name, []) if name == "needs" else [before.get(name, "")]
        new = list(map(clean, old))
        if new != old:
            replaced[key] |= _differences(old, new)
            before[name] = new if name == "needs" else new[0]
            connection.execute(
                _events.update().where(_events.c.number == number).values(replaced=json.dumps(before))
            )


def _differences(old: list[str], new: list[str]) -> dict[str, str]:
    return {was: now for was, now in zip(old, new, strict=True) if was != now}
