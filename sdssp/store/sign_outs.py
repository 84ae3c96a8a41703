"""The sign-ins that were ended before their time. Times are in seconds since 1970."""

import time

import sqlalchemy as sa

from sdssp.common import limits
from sdssp.store.records import Records
from sdssp.store.tables import sign_outs

# A row of this name ends every sign-in that began by its time.
_EVERYONE = "everyone"
# By then a sign-in has run out, even on a copy of the server whose clock is far behind.
_REMEMBERED_SECONDS = 2 * 60 * limits.MAX_SESSION_MINUTES


def has_ended(records: Records, sign_in: str) -> bool:
    """Whether this sign-in was ended."""
    return _issued(records, sign_in) is not None


def all_ended_at(records: Records) -> float | None:
    """When everyone was last signed out, if that is remembered."""
    return _issued(records, _EVERYONE)


def end(records: Records, sign_in: str, issued: float) -> None:
    """Record that a sign-in has ended, and forget those that have run out anyway."""
    stale = sign_outs.c.issued < time.time() - _REMEMBERED_SECONDS
    records.connection.execute(sign_outs.delete().where(stale | (sign_outs.c.sign_in == sign_in)))
    records.connection.execute(sign_outs.insert().values(sign_in=sign_in, issued=issued))


def end_all(records: Records) -> None:
    """End every sign-in that has begun by now."""
    end(records, _EVERYONE, time.time())


def _issued(records: Records, sign_in: str) -> float | None:
    return records.connection.scalar(sa.select(sign_outs.c.issued).where(sign_outs.c.sign_in == sign_in))
