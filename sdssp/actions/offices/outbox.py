"""Putting mail in the outbox, and taking it out to be sent. Any number of processes may do both."""

from dataclasses import replace
from datetime import UTC, date, datetime, timedelta

from sdssp.common import limits
from sdssp.hospital.correspondence.mail import Mail, MailState
from sdssp.store import outbox
from sdssp.store.database import Database
from sdssp.store.records import Records


def utc_now() -> datetime:
    """The time as it is stored."""
    return datetime.now(UTC).replace(tzinfo=None)


def post(records: Records, mail: Mail) -> bool:
    """Store a mail with the change that causes it. Returns False if one with its key was stored before."""
    now = utc_now()
    last_day = mail.last_day or date.today() + timedelta(limits.MAIL_DAYS)
    return outbox.add(records, replace(mail, last_day=last_day, written_at=now, due_at=now))


def take_due(database: Database) -> Mail | None:
    """The next mail to send. Nobody else takes it for a while, and then only if this process has died."""
    with database.reading() as records:  # nearly always there is none, and no writer need wait
        if not outbox.due(records, utc_now()):
            return None
    with database.writing() as records:
        outbox.forget(records, date.today() - timedelta(limits.MAIL_REMEMBERED_DAYS))
        for mail in outbox.due(records, utc_now()):
            if mail.last_day and mail.last_day < date.today():
                outbox.drop(records, mail.key)
                continue
            lease = timedelta(seconds=limits.MAIL_LEASE_SECONDS)
            taken = replace(mail, tries=mail.tries + 1, due_at=utc_now() + lease)
            outbox.save(records, taken)
            return taken
    return None


def note_try(database: Database, mail: Mail, state: MailState, fault: str = "") -> None:
    """Store how a try went. A mail that still waits is tried again, ever more slowly."""
    seconds = min(limits.MAIL_RETRY_SECONDS * 2 ** min(mail.tries - 1, 10), limits.MAIL_LONGEST_RETRY_SECONDS)
    with database.writing() as records:
        stored = outbox.keyed(records, [mail.key]).get(mail.key)
        if stored and (stored.state == "waiting" or state == "sent"):
            due_at = utc_now() + timedelta(seconds=seconds)
            outbox.save(records, replace(stored, state=state, fault=fault, due_at=due_at))
