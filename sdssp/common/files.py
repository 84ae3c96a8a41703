"""Reading and writing users' files, and finding the product's own."""

import os
import secrets
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from sdssp.common import limits
from sdssp.common.errors import InputError

_PACKAGE = Path(__file__).resolve().parents[1]

# dashboard.py, pages/ and data/ are inside the package when installed, and beside it in a checkout.
APP_FOLDER = _PACKAGE / "_app" if (_PACKAGE / "_app" / "pages").is_dir() else _PACKAGE.parent
DATA_FOLDER = APP_FOLDER / "data"


@contextmanager
def explained(path: str | Path, done: str) -> Iterator[None]:
    """Turn whatever the system refuses into a sentence. `done` is such as "read" or "written"."""
    try:
        yield
    except OSError as error:
        remedy = "Choose another place." if done == "written" else "Check the name and folder."
        raise InputError(f"{path} cannot be {done}: {error.strerror}. {remedy}") from None
    except UnicodeError:
        raise InputError(f"{path!a} cannot be the name of a file. Check it.") from None


def read_file(path: str | Path, most_bytes: int = limits.MAX_UPLOAD_MB * 2**20) -> bytes:
    """The bytes of a file. One that is over `most_bytes` is refused before it is read."""
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"This {type(path).__name__} is not the name of a file. Pass a path.")
    with explained(path, "read"), Path(path).open("rb") as file:
        size = os.fstat(file.fileno()).st_size  # 0 for a pipe or a device, which may have no end
        data = b""
        if size <= most_bytes:
            data = file.read() if size else file.read(most_bytes + 1)
        if max(size, len(data)) > most_bytes:
            raise InputError(f"{path} is over the limit of {most_bytes // 2**20} MB. Use a smaller file.")
        return data


def is_same_file(one: Path, other: Path) -> bool:
    """Whether two paths name one file, also through a link, and before either exists."""
    try:
        return one.samefile(other)
    except OSError:
        with explained(one, "written"):
            return os.path.realpath(one) == os.path.realpath(other)  # Path.resolve raises on a loop of links


def write_file(path: str | Path, data: bytes, private: bool = False) -> None:
    """Write all of `data` or nothing, so that no failure or power cut spoils the file already there."""
    with explained(path, "written"):
        with suppress(FileNotFoundError):
            if not stat.S_ISREG(Path(path).stat().st_mode):
                Path(path).write_bytes(data)  # a pipe or a device cannot be replaced
                return
        target = Path(os.path.realpath(path))
        partial = target.with_name(f"{_unfinished_name(target)}.{secrets.token_hex(4)}")
        mode = 0o600 if private else 0o666
        try:
            with open(partial, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            partial.replace(target)
        except BaseException:
            partial.unlink(missing_ok=True)
            raise
    with suppress(OSError):  # not every system can sync a folder
        folder = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def unfinished_files(path: Path) -> list[Path]:
    """What killed processes left while writing a file whose name starts like this one's."""
    with explained(path.parent, "read"):
        return [file for file in path.parent.iterdir() if file.name.startswith(_unfinished_name(path))]


def _unfinished_name(path: Path) -> str:
    return f".{path.name[:60]}"  # a name has at most 255 bytes
