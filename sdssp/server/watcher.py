"""`sdssp watch`: importing each file as it arrives, reporting silence, and sending due mail.

Watchers need no lock among them. The database records each file with what it changed, in one transaction,
and only then is the file removed. Whoever finds it again, as after a kill, just removes it.
"""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from datetime import UTC, datetime
from pathlib import Path
from typing import NoReturn

from sdssp.actions.context import local_context
from sdssp.actions.imports import importing_hospital
from sdssp.actions.watching import Outcome, is_table, report_silence, take_file
from sdssp.common import limits
from sdssp.common.errors import InputError
from sdssp.intake.feed import Arrival
from sdssp.server.folder import TABLES, Folder, Version
from sdssp.server.mail.sending import send_due_mail
from sdssp.server.mail.settings import mail_settings

LOOK_SECONDS = 1
CHORES_SECONDS = 15
CATCH_UP_SECONDS = 120  # after a start, in which the files that have waited are taken

log = logging.getLogger("sdssp")


class Watcher:
    """One watcher of one folder. Nothing that it says holds a case."""

    def __init__(self, path: Path) -> None:
        self.folder = Folder(path)
        self.mail = mail_settings()
        self.alerts_to = self.mail.alerts_to if self.mail else ()
        self._no_tables: set[Version] = set()

    def take_files(self, once: bool = False) -> Iterator[tuple[str, Outcome]]:
        """Import or refuse each whole file. It yields the file's name with what became of it."""
        files, stuck = self.folder.whole_files(once), None
        self._no_tables &= set(files)
        for file in files:
            if file in self._no_tables:
                continue
            data = self.folder.read(file)
            if not self.folder.is_unchanged(file):
                continue
            if Path(file.name).suffix.lower() not in TABLES and not (data and is_table(data)):
                self._no_tables.add(file)
                continue
            written_at = datetime.fromtimestamp(min(max(file.modified_ns / 1e9, 0), time.time()), UTC)
            arrival = Arrival(_printable(file.name), file.mark(data), written_at)
            outcome = take_file(local_context(), arrival, data, self.alerts_to)
            if outcome.said:
                yield arrival.name, outcome
            try:
                (self.folder.set_aside if outcome.is_refused else self.folder.delete)(file)
            except InputError as error:
                stuck = error  # the later files still get their turn
        if stuck:
            raise stuck

    def do_chores(self, has_caught_up: bool = True) -> Iterator[str]:
        """Empty refused/, report a silence, and send due mail. It yields what is to be said."""
        self.folder.empty_refused()
        context = local_context()
        importing_hospital(context)
        silence = has_caught_up and report_silence(context, self.alerts_to, datetime.now(UTC))
        if silence:
            yield silence
        if self.mail:
            yield from send_due_mail(context.database, self.mail).faults

    def run(self, say: Callable[[str], None]) -> NoReturn:
        """Watch until stopped. Mail has a thread of its own, so that a slow server holds up no import."""
        started = time.monotonic()

        def chore_lines() -> Iterator[str]:
            return self.do_chores(has_caught_up=time.monotonic() - started > CATCH_UP_SECONDS)

        def file_lines() -> Iterator[str]:
            return (f"{name}: {outcome.said}" for name, outcome in self.take_files())

        chores = threading.Thread(target=_repeat, args=(chore_lines, CHORES_SECONDS, say), daemon=True)
        chores.start()
        _repeat(file_lines, LOOK_SECONDS, say)


def _repeat(work: Callable[[], Iterator[str]], seconds: float, say: Callable[[str], None]) -> NoReturn:
    """Do the work for ever. A fault that lasts, such as a database that is away, is said once."""
    last_fault = ""
    while True:
        try:
            for line in work():
                say(line)
            last_fault = ""
        except InputError as error:
            if str(error) != last_fault:
                say(f"{error} The watcher keeps trying.")
            last_fault = str(error)
        except Exception as error:  # or the thread would end, and nobody would know that mail had stopped
            if type(error).__name__ != last_fault:
                log.exception("The watcher failed, and keeps trying")
            last_fault = type(error).__name__
        time.sleep(CHORES_SECONDS if last_fault else seconds)


def _printable(name: str) -> str:
    """A file's name may hold any bytes."""
    return "".join(letter if letter.isprintable() else "?" for letter in name)[: limits.MAX_NAME_LENGTH]
