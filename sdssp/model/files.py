"""Reading and writing users' files, and finding the product's own."""

import os
from pathlib import Path

from sdssp.model import limits
from sdssp.model.errors import InputError

_PACKAGE = Path(__file__).resolve().parents[1]

# dashboard.py, pages/ and data/ are inside the package when installed, and beside it in a checkout.
APP_FOLDER = _PACKAGE / "_app" if (_PACKAGE / "_app" / "pages").is_dir() else _PACKAGE.parent
DATA_FOLDER = APP_FOLDER / "data"


def read_file(path: str | Path, most_bytes: int = limits.MAX_UPLOAD_MB * 2**20) -> bytes:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"This {type(path).__name__} is not the name of a file. Pass a path.")
    try:
        if Path(path).stat().st_size > most_bytes:
            raise InputError(f"{path} is over the limit of {most_bytes // 2**20} MB. Use a smaller file.")
        return Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check the name and folder.") from None
    except UnicodeError:
        raise InputError(f"{path!a} cannot be the name of a file. Check it.") from None


def is_same_file(one: Path, other: Path) -> bool:
    """Also through a link, and before either exists."""
    try:
        return one.samefile(other)
    except OSError:
        return one.resolve() == other.resolve()


def write_file(path: str | Path, data: bytes, private: bool = False) -> None:
    """Write all of `data` or nothing, so that a failure never spoils the file already there."""
    target = Path(path).resolve()
    partial = target.parent / f".{target.name}.{os.getpid()}"
    try:
        if target.exists() and not target.is_file():
            target.write_bytes(data)  # a pipe or a device cannot be replaced
            return
        try:
            partial.touch(mode=0o600 if private else 0o666)
            partial.write_bytes(data)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}. Choose another place.") from None
