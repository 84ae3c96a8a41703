"""Standard output and error that may fail, as on a full disk or when a pipe's reader has left."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import Any, TextIO


class Forgiving:
    """A stream that remembers its first fault, so that the command can finish its work."""

    def __init__(self, stream: TextIO) -> None:
        self.stream = stream
        self.fault: OSError | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stream, name)

    def write(self, text: str) -> int:
        self._attempt(self.stream.write, text)
        return len(text)

    def flush(self) -> None:
        self._attempt(self.stream.flush)

    def _attempt(self, step: Callable[..., object], *arguments: str) -> None:
        try:
            step(*arguments)
        except OSError as error:
            self.fault = self.fault or error
            # What is still buffered goes nowhere, or Python would complain again as it exits.
            nowhere = os.open(os.devnull, os.O_WRONLY)
            os.dup2(nowhere, self.stream.fileno())
            os.close(nowhere)


@contextmanager
def guarded_output() -> Iterator[None]:
    """Covers all that prints, the help included. Output that was lost is never a success."""
    if sys.stdout is None or sys.stderr is None:
        yield
        return
    out, errors = Forgiving(sys.stdout), Forgiving(sys.stderr)
    with redirect_stdout(out), redirect_stderr(errors):
        try:
            yield
        except SystemExit as stop:
            out.flush()
            if stop.code or not out.fault:
                raise
            if isinstance(out.fault, BrokenPipeError):
                sys.exit(1)  # quietly, as after `| head`
            print(
                f"The command did its work, but its output cannot be written: {out.fault.strerror}. "
                "Send it to another place.",
                file=sys.stderr,
            )
            sys.exit(2)
