"""Ending a sign-in on every copy of the server. It needs no role, and is no part of the audit trail."""

import logging
import threading
import time

from sdssp.common.errors import InputError, NotAllowed
from sdssp.store import sign_outs
from sdssp.store.database import Database, configured_database

RETRY_SECONDS = 1

log = logging.getLogger("sdssp")
# Sign-outs that the database has yet to take. This process honours them meanwhile.
_unrecorded: set[str] = set()


def refuse_ended(sign_in: str, issued: float) -> None:
    """Raise NotAllowed if the sign-in was ended, and the database's own error if that cannot be told."""
    ended, all_ended_at = sign_in in _unrecorded, None
    if not ended:
        with configured_database().reading() as records:
            ended, all_ended_at = sign_outs.has_ended(records, sign_in), sign_outs.all_ended_at(records)
    if ended:
        raise NotAllowed("You have been signed out. Sign in again to go on.")
    if all_ended_at is not None and issued <= all_ended_at:
        raise NotAllowed("A backup has been restored to a new database, so everyone must sign in again.")


def end_sign_in(sign_in: str, issued: float) -> bool:
    """End a sign-in. False if the database has not taken that yet: this process then keeps trying."""
    if sign_in in _unrecorded:
        return False
    database = configured_database()
    _unrecorded.add(sign_in)
    if _recorded(database, sign_in, issued):
        return True
    log.warning("The database did not take a sign-out. Keep this copy running: it tries until that works.")
    threading.Thread(target=_keep_trying, args=(database, sign_in, issued), daemon=True).start()
    return False


def _recorded(database: Database, sign_in: str, issued: float) -> bool:
    try:
        with database.reading() as records:
            known = sign_outs.has_ended(records, sign_in)
        if not known:  # writers take turns, so do not queue for nothing
            with database.writing() as records:
                sign_outs.end(records, sign_in, issued)
    except InputError:
        return False
    _unrecorded.discard(sign_in)
    return True


def _keep_trying(database: Database, sign_in: str, issued: float) -> None:
    while not _recorded(database, sign_in, issued):
        time.sleep(RETRY_SECONDS)
    log.warning("The database has now taken the sign-out.")
