"""Each copy of the dashboard sends due mail in the background."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from sdssp.common.errors import InputError
from sdssp.server.mail.settings import MailSettings

LOOK_SECONDS = 3

log = logging.getLogger("sdssp")


@contextmanager
def sending_mail(settings: MailSettings | None) -> Iterator[None]:
    """Send due mail until the block ends. Without settings, do nothing."""
    stop = threading.Event()
    if settings:
        threading.Thread(target=_keep_sending, args=(settings, stop), daemon=True).start()
    try:
        yield
    finally:
        stop.set()


def _keep_sending(settings: MailSettings, stop: threading.Event) -> None:
    while not stop.wait(LOOK_SECONDS):
        try:
            _send(settings)
        except InputError:
            continue  # the database is away, which the pages and the health check say
        except Exception as error:
            log.error("Sending mail failed", exc_info=error)


def _send(settings: MailSettings) -> None:
    # Here, since these load the database's libraries, which the server's start need not wait for.
    from sdssp.server.mail.sending import send_due_mail
    from sdssp.store.database import configured_database

    database = configured_database()
    if database.exists:
        for fault in send_due_mail(database, settings).faults:
            log.warning("A mail was not sent. %s", fault)
