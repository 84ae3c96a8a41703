"""The outbox. A mail is stored in the transaction of the change that causes it, and sent later."""

import json
from collections.abc import Iterable
from dataclasses import replace
from datetime import date, datetime
from typing import Any

import sqlalchemy as sa

from sdssp.hospital.correspondence.mail import Link, Mail
from sdssp.store.bulk import in_batches
from sdssp.store.records import Records
from sdssp.store.tables import outbox

_IS_WAITING = outbox.c.state == "waiting"


def add(records: Records, mail: Mail) -> bool:
    """Store a mail, unless one with its key is stored. Returns whether it was new."""
    if keyed(records, [mail.key]):
        return False
    records.connection.execute(outbox.insert().values(_row(mail)))
    return True


def save(records: Records, mail: Mail) -> None:
    """Store how a mail's sending has gone."""
    records.connection.execute(outbox.update().where(outbox.c.key == mail.key).values(_row(mail)))


def keyed(records: Records, keys: Iterable[str]) -> dict[str, Mail]:
    """The stored mails with any of these keys."""
    found: dict[str, Mail] = {}
    for batch in in_batches(keys):
        found |= {mail.key: mail for mail in _mails(records, outbox.c.key.in_(batch))}
    return found


def written_since(records: Records, first: datetime) -> list[Mail]:
    """The mails written from that time on, the oldest first."""
    return _mails(records, outbox.c.written_at >= first)


def due(records: Records, now: datetime) -> list[Mail]:
    """The mails whose next try is due, the oldest first."""
    return _mails(records, sa.and_(_IS_WAITING, outbox.c.due_at <= now))


def drop(records: Records, key: str) -> None:
    """Keep a mail from being sent, if it has not gone yet."""
    is_this = sa.and_(_IS_WAITING, outbox.c.key == key)
    records.connection.execute(outbox.update().where(is_this).values(state="dropped"))


def forget(records: Records, before: date) -> None:
    """Delete the mails whose last day was earlier."""
    records.connection.execute(outbox.delete().where(outbox.c.last_day < before))


def after_restore(records: Records, replaced: Iterable[Mail]) -> None:
    """Let no restored mail go again, and remember the mails that were written since the backup."""
    records.connection.execute(outbox.update().where(_IS_WAITING).values(state="dropped"))
    for mail in replaced:
        settled = replace(mail, state="dropped") if mail.state == "waiting" else mail
        if not add(records, settled):
            save(records, settled)


def _mails(records: Records, condition: sa.ColumnElement[bool]) -> list[Mail]:
    query = sa.select(outbox).where(condition).order_by(outbox.c.written_at, outbox.c.key)
    return [_mail(row._asdict()) for row in records.rows(query)]


def _row(mail: Mail) -> dict[str, Any]:
    return vars(mail) | {"to": ",".join(mail.to), "links": json.dumps(mail.links)}


def _mail(row: dict[str, Any]) -> Mail:
    row["links"] = tuple(Link(*link) for link in json.loads(row["links"]))
    row["to"] = tuple(row["to"].split(","))
    return Mail(**row)
