"""The watched folder: which of its files are whole, and where they go afterwards."""

import hashlib
import os
import signal
import stat
import sys
import tempfile
import time
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from sdssp.common import limits
from sdssp.common.errors import InputError
from sdssp.common.files import explained, read_file

TABLES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
MAYBE_TABLES = (".txt", ".tab", ".dat", "")
REFUSED = "refused"


class Version(NamedTuple):
    """A file as it was at one moment. Any writing makes another."""

    modified_ns: int  # first, so that the oldest sorts first
    name: str
    size: int
    inode: int

    def mark(self, data: bytes | None) -> str:
        """Tells this delivery from any other. It is the same on every machine that shares the folder."""
        facts = repr((self.modified_ns, self.name, self.size)).encode()
        return hashlib.sha256(facts + (data or b"")).hexdigest()[:24]


class Folder:
    """A folder into which another program delivers files."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._first_seen: dict[Version, float] = {}
        self.files()
        if not os.access(path, os.W_OK):
            raise InputError(f"Imported files could not be deleted from {path}. Let this user write there.")

    def files(self) -> list[Version]:
        """The plain files that may be tables, the oldest first. Hidden and temporary names are left out."""
        with explained(self.path, "read"):
            names = [entry.name for entry in self.path.iterdir()]
        versions = []
        for name in names:
            if not name.startswith((".", "~")) and Path(name).suffix.lower() in TABLES + MAYBE_TABLES:
                versions.append(self._version(name))
        return sorted(filter(None, versions))

    def whole_files(self, once: bool) -> list[Version]:
        """The files that nobody is still writing. With `once` there is no earlier look to compare with."""
        now, files = time.monotonic(), self.files()
        self._first_seen = {file: self._first_seen.get(file, now) for file in files}
        whole = []
        for file in files:
            still = time.time() - file.modified_ns / 1e9 if once else now - self._first_seen[file]
            if still < limits.STILL_SECONDS:
                continue
            is_open = self._is_being_written(file.name)
            is_surely_whole = is_open is False and file.size > 0 and not once
            if is_surely_whole or (not is_open and still > limits.UNSURE_STILL_SECONDS):
                whole.append(file)
        return whole

    def is_unchanged(self, file: Version) -> bool:
        """Whether the file is still there, just as it was."""
        return self._version(file.name) == file

    def read(self, file: Version) -> bytes | None:
        """The file's bytes, or None if it cannot be opened or is too large."""
        try:
            return read_file(self.path / file.name)
        except InputError:
            return None

    def delete(self, file: Version) -> None:
        """Delete the file, unless another has taken its name."""
        if self.is_unchanged(file):
            with explained(self.path / file.name, "deleted"):
                (self.path / file.name).unlink(missing_ok=True)

    def set_aside(self, file: Version) -> None:
        """Move the file to refused/, which only this user can open. Nothing there is overwritten."""
        if not self.is_unchanged(file):
            return
        refused, source = self.path / REFUSED, self.path / file.name
        with explained(refused, "written"), suppress(FileNotFoundError):  # another watcher was quicker
            refused.mkdir(mode=0o700, exist_ok=True)
            if refused.is_symlink():
                raise InputError(f"{refused} is a link. Remove it, so that refused files stay private.")
            refused.chmod(0o700)
            target, number = refused / file.name, 1
            while os.path.lexists(target):
                number += 1
                target = refused / f"{source.stem[:100]}-{number}{source.suffix}"
            source.rename(target)
            with suppress(PermissionError):  # it may be another user's
                os.utime(target)  # its days there count from now
                target.chmod(0o600)

    def empty_refused(self) -> None:
        """Delete the refused files that have had their days."""
        refused = self.path / REFUSED
        if refused.is_symlink() or not refused.is_dir():
            return
        with explained(refused, "emptied"):
            for path in refused.iterdir():
                with suppress(FileNotFoundError):
                    status = path.lstat()
                    is_old = time.time() - status.st_mtime > limits.REFUSED_DAYS * 24 * 3600
                    if is_old and stat.S_ISREG(status.st_mode):
                        path.unlink()

    def _version(self, name: str) -> Version | None:
        try:
            status = (self.path / name).lstat()
        except OSError:
            return None
        is_plain = stat.S_ISREG(status.st_mode)
        return Version(status.st_mtime_ns, name, status.st_size, status.st_ino) if is_plain else None

    def _is_being_written(self, name: str) -> bool | None:
        """Whether a program has the file open for writing, or None if this system cannot tell."""
        is_open = _has_writer(self.path / name)
        return None if is_open and not self._grants_leases else is_open

    @cached_property
    def _grants_leases(self) -> bool:
        """A network share may refuse every lease, as if each file had a writer."""
        with explained(self.path, "written"):
            handle, name = tempfile.mkstemp(prefix=".", dir=self.path)
            os.close(handle)
            try:
                return _has_writer(Path(name)) is False
            finally:
                Path(name).unlink()


def _has_writer(path: Path) -> bool | None:
    """Whether a program has the file open for writing, or None if the system will not say."""
    if sys.platform == "win32":
        try:
            path.rename(path)  # Windows refuses this while the file is open
        except OSError:
            return True
        return False
    if sys.platform != "linux":
        return None
    import fcntl

    try:
        handle = os.open(path, os.O_RDONLY | os.O_NOFOLLOW | os.O_NONBLOCK)
    except OSError:
        return None
    try:
        # A writer that comes in this instant raises a signal, and the usual one would end the process.
        fcntl.fcntl(handle, fcntl.F_SETSIG, signal.SIGURG)
        fcntl.fcntl(handle, fcntl.F_SETLEASE, fcntl.F_RDLCK)  # Linux grants it only if nobody is writing
    except BlockingIOError:
        return True
    except OSError:  # another user's file, without CAP_LEASE
        return None
    finally:
        os.close(handle)
    return False
