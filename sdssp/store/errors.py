"""Database faults as sentences. A driver's message can hold a case or a password, so none is passed on."""

import re
import sqlite3
from difflib import get_close_matches

from sdssp.common.errors import InputError

URL_SETTING = "SDSSP_DATABASE_URL"

# A failure to connect has no SQLSTATE, so its cause is known only by the words of PostgreSQL and its driver.
_CAUSES = {
    r'database ".*" does not exist|no such database': (
        "does not exist on its server. Create it, or correct its name in {url}."
    ),
    "unsupported startup parameter": (
        "is behind a pooler that does not pass on the options in {url}. Set them with ALTER ROLE instead."
    ),
    r'role ".*" does not exist': "has no user of that name. Create the role, or correct the name in {url}.",
    "no password supplied": "needs a password. Add it to {url}.",
    "authentication failed": "does not accept the user name or the password. Correct them in {url}.",
    "not permitted to log in|permission denied for database": (
        "does not let this user connect. Ask whoever runs it to allow that."
    ),
    "does not support SSL": (
        "is on a server that does not offer TLS, which {url} asks for. Ask whoever runs it to turn TLS on."
    ),
    "certificate": "has a TLS certificate that cannot be verified. Check sslrootcert and the host in {url}.",
    r"pg_hba\.conf": (
        "has no rule in pg_hba.conf that admits this connection. If it asks for TLS, add ?sslmode=require to "
        "{url}. Otherwise ask whoever runs it to admit this computer and user."
    ),
    "resolve host|translate host name": "is on a host name that cannot be found. Check it in {url}.",
    "too many clients|too many connections|connection slots": (
        "has too many connections open. If this lasts, ask whoever runs it to allow more."
    ),
    "configuration parameter|command-line argument": "refuses the value of options in {url}. Correct it.",
}


class DatabaseAway(InputError):
    """The database cannot be used just now. Trying again later may work."""


class DatabaseRefused(InputError):
    """The database is damaged, foreign or too new. It is left as it is."""


class TooNew(DatabaseRefused):
    """A later version of SDSSP wrote it."""


class UnreadableRecord(Exception):
    """The database gave something that was never written to it."""


def damaged(name: str) -> DatabaseRefused:
    """The refusal of a damaged database. `name` starts a sentence."""
    return DatabaseRefused(
        f"{name} is damaged, and has been left untouched. Move it aside, then restore your latest backup."
    )


def explain(fault: BaseException | None, name: str) -> InputError:
    """`fault` is the driver's exception, and `name` starts a sentence."""
    if isinstance(fault, sqlite3.Error):
        code = getattr(fault, "sqlite_errorcode", sqlite3.SQLITE_CORRUPT) & 0xFF
        if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
            return _busy(name)
        if code == sqlite3.SQLITE_FULL:
            return _full(name)
        if code in (
            sqlite3.SQLITE_CANTOPEN,
            sqlite3.SQLITE_READONLY,
            sqlite3.SQLITE_PERM,
            sqlite3.SQLITE_IOERR,
        ):
            return DatabaseAway(
                f"{name} cannot be read or written. Check its disk, its permissions and {URL_SETTING}."
            )
        return damaged(name)
    state = getattr(fault, "sqlstate", None) or "08"
    if state == "08" and (cause := _cause(str(fault))):
        return DatabaseAway(f"{name} {cause}")
    if state in ("22P05", "22021"):
        return DatabaseRefused(
            f"{name} has an encoding that lacks a letter of this text, and nothing was changed. "
            "Make a backup, create a database with the encoding UTF8, and restore into that."
        )
    if state.startswith(("55", "40")):
        return _busy(name)
    if state == "53100":
        return _full(name)
    if state in ("42501", "3F000", "25006"):
        return DatabaseRefused(f"{name} does not let this user read and write. Make the user its owner.")
    if state.startswith(("08", "28", "3D", "53", "57", "58", "25")):
        return DatabaseAway(
            f"{name} is not answering. If this lasts, ask whoever runs it to check the server, "
            f"and the host and port in {URL_SETTING}."
        )
    return DatabaseRefused(
        f"{name} refused the request (SQLSTATE {state}), and nothing was changed. "
        "Ask whoever runs it to check it."
    )


def _cause(message: str) -> str | None:
    """Only our words and the names of options are used: any part of a mistyped address may be a password."""
    from psycopg.pq import Conninfo

    options = [option.keyword.decode() for option in Conninfo.get_defaults()]
    if unknown := re.search(r'invalid connection option "(.*)"', message):
        near = get_close_matches(unknown[1], options, n=1)
        hint = f"Did you mean {near[0]}?" if near else "Remove it."
        return f"cannot be opened: {URL_SETTING} has an option that is not known. {hint}"
    found = re.search(r'invalid "?(\w+)"? value: |bad value for (\w+)|for connection option "(\w+)"', message)
    if found and (option := found[found.lastindex or 0]) in options:
        return f"cannot be opened: the value of {option} in {URL_SETTING} is not valid. Correct it."
    causes = (cause for words, cause in _CAUSES.items() if re.search(words, message))
    return next(causes, "").format(url=URL_SETTING) or None


def _busy(name: str) -> DatabaseAway:
    return DatabaseAway(f"{name} is busy with other work, and nothing was changed. Try again in a moment.")


def _full(name: str) -> DatabaseAway:
    return DatabaseAway(f"{name} has no disk space left, and nothing was changed. Free some space.")
