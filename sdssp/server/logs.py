"""Errors as the log gets them: their type and place, and no data."""

import errno
import logging
import traceback
from typing import Any

from sdssp.common.errors import InputError


def keep_data_out_of_logs() -> None:
    """An error's message may quote a case or a password, so every logger gets only its type and place."""
    make_record = logging.getLogRecordFactory()

    def without_message(*arguments: Any, **options: Any) -> logging.LogRecord:
        record = make_record(*arguments, **options)
        if record.exc_info and record.exc_info[1]:
            record.exc_text, record.exc_info = _places(record.exc_info[1]), None
        if isinstance(record.args, tuple):
            record.args = tuple(
                type(arg).__name__ if isinstance(arg, Exception) else arg for arg in record.args
            )
        return record

    logging.setLogRecordFactory(without_message)


def _places(error: BaseException | None) -> str:
    lines: list[str] = []
    while error and len(lines) < 200:
        lines.append(f"{'caused by ' if lines else ''}{_kind(error)}")
        frames = [] if isinstance(error, InputError) else traceback.extract_tb(error.__traceback__)
        lines += [f"  {frame.filename}:{frame.lineno} in {frame.name}" for frame in frames]
        error = error.__cause__ or (None if error.__suppress_context__ else error.__context__)
    return "\n".join(lines)


def _kind(error: BaseException) -> str:
    """The type, with a code from a fixed list where there is one: IT needs it to mend a connection."""
    kind = f"{type(error).__module__}.{type(error).__qualname__}"
    if kind.startswith("authlib."):
        return f"{kind} ({getattr(error, 'error', '')})"
    if isinstance(error, OSError) and error.errno and error.errno in errno.errorcode:
        return f"{kind} ({errno.errorcode[error.errno]})"
    return kind
