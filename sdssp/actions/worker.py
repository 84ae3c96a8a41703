"""Long work in a process of its own, so that it holds up no other visitor and outlives a page's rerun.

The standard library's pools start by importing the main script again, which here would be a page.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Generic, TypeVar

from sdssp.common.errors import InputError
from sdssp.common.progress import steps, watching

Result = TypeVar("Result")
_TICKS = 100
_turn = threading.Semaphore(max(1, (os.cpu_count() or 2) // 2))  # the other cores serve the pages


class Job(Generic[Result]):
    """It starts at once. The arguments are forgotten when it ends."""

    def __init__(self, function: Callable[..., Result], *arguments: Any) -> None:
        self.done = 0.0
        self._result: Result | None = None
        self._error: Exception | None = None
        self._ended = threading.Event()
        threading.Thread(target=self._run, args=(function, arguments), daemon=True).start()

    @property
    def has_failed(self) -> bool:
        return self._error is not None

    @property
    def if_ready(self) -> Result | None:
        return self._result

    def result(self) -> Result:
        """Waits, and meanwhile tells whoever watches the progress."""
        for tick in steps(range(1, _TICKS + 1)) if not self._ended.is_set() else ():
            while self.done * _TICKS < tick and not self._ended.wait(0.1):
                pass
        self._ended.wait()
        if self._result is None:
            raise self._error or RuntimeError("The work gave no result.")
        return self._result

    def _run(self, function: Callable[..., Result], arguments: tuple[Any, ...]) -> None:
        command, pipe = [sys.executable, "-P", "-m", __name__], subprocess.PIPE
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"}
        try:
            with _turn, subprocess.Popen(command, stdin=pipe, stdout=pipe, env=environment) as process:
                assert process.stdin and process.stdout
                pickle.dump((function, arguments), process.stdin)
                process.stdin.close()
                while isinstance(message := pickle.load(process.stdout), float):
                    self.done = message
            if isinstance(message, Exception):
                raise message
            self._result = message
        except (EOFError, OSError, pickle.UnpicklingError):
            self._error = InputError(
                "The work stopped before its end, perhaps for lack of memory. Try again, or a shorter period."
            )
        except Exception as error:
            self._error = error
        finally:
            self._ended.set()


def _work() -> None:
    out, told = sys.stdout.buffer, 0.0
    sys.stdout = sys.stderr

    def send(message: object) -> None:
        pickle.dump(message, out)
        out.flush()

    def tell(done: float) -> None:
        nonlocal told
        if done >= told + 0.5 / _TICKS:
            send(told := float(done))

    function, arguments = pickle.load(sys.stdin.buffer)
    try:
        with watching(tell):
            send(function(*arguments))
    except InputError as error:
        send(error)
    except Exception as error:  # its message might hold case data
        send(RuntimeError(f"{type(error).__name__} in the worker process"))


if __name__ == "__main__":
    with suppress(BrokenPipeError, KeyboardInterrupt):  # the dashboard has stopped
        _work()
