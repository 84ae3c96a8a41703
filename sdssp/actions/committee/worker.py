"""Long work in another process, so that it holds up no other visitor and outlives a page's rerun.

The pool is loky's, as in `common/cores.py`, and so the work may start further processes of its own.
"""

import pickle
import time
import traceback
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, wait
from multiprocessing.shared_memory import SharedMemory
from typing import Any, Generic, TypeVar

import loky

from sdssp.common import limits
from sdssp.common.cores import STOPPED, WORKER_ENVIRONMENT
from sdssp.common.errors import InputError
from sdssp.common.progress import steps, watching

Result = TypeVar("Result")
_TICKS = 100
_IDLE_SECONDS = 5  # after which a worker ends, and frees its memory


class Abandoned(InputError):
    """The work was cancelled, since nobody was waiting for it."""


class Job(Generic[Result]):
    """A function call in a worker. It starts at once, and is cancelled if nobody asks after it for a while.

    The arguments are forgotten when it ends.
    """

    def __init__(self, function: Callable[..., Result], *arguments: Any) -> None:
        self._status = status = _Status()
        self._keep_alive()
        workers = max(1, loky.cpu_count() // 2)  # the other cores serve the pages
        pool = loky.get_reusable_executor(workers, timeout=_IDLE_SECONDS, env=WORKER_ENVIRONMENT)
        # Packed here: the pool would do it in a thread, while the page goes on using the arguments.
        self._future: Future[Result] = pool.submit(_run, status, function, pickle.dumps(arguments))
        self._future.add_done_callback(lambda _: status.release())

    @property
    def has_ended(self) -> bool:
        """Whether the work is over, with a result or a fault."""
        return self._future.done()

    @property
    def has_failed(self) -> bool:
        """Whether the work ended in a fault."""
        return self.has_ended and self._future.exception() is not None

    @property
    def if_ready(self) -> Result | None:
        """The result, if it is there already."""
        return self._future.result() if self.has_ended and not self.has_failed else None

    def progress(self) -> float:
        """The share that is done. Asking shows that the result is still wanted."""
        self._keep_alive()
        return 1.0 if self.has_ended else self._status.read(_Status.DONE)

    def result(self) -> Result:
        """Wait for the result, and meanwhile tell whoever watches the progress."""
        if not self.has_ended:
            for tick in steps(range(1, _TICKS + 1)):
                while not self.has_ended and (self.progress() * _TICKS < tick or tick == _TICKS):
                    wait([self._future], timeout=0.1)
        try:
            return self._future.result()
        except BrokenExecutor:
            raise InputError(STOPPED) from None

    def _keep_alive(self) -> None:
        self._status.write(_Status.WANTED_UNTIL, time.monotonic() + limits.ABANDONED_SECONDS)


class _Status:
    """Two numbers in memory that a job shares with its worker."""

    DONE, WANTED_UNTIL = 0, 1

    def __init__(self) -> None:
        self._memory = SharedMemory(create=True, size=16)

    def read(self, place: int) -> float:
        assert self._memory.buf is not None
        return self._memory.buf.cast("d")[place]

    def write(self, place: int, value: float) -> None:
        assert self._memory.buf is not None
        self._memory.buf.cast("d")[place] = value

    def release(self) -> None:
        """Have the memory freed once both processes are done with it."""
        self._memory.unlink()


def _run(status: _Status, function: Callable[..., Result], arguments: bytes) -> Result:
    """The worker's side. It also stops if the dashboard has, since nobody asks any more."""

    def report(done: float) -> None:
        status.write(_Status.DONE, done)
        if time.monotonic() > status.read(_Status.WANTED_UNTIL):
            raise Abandoned("The work was stopped, since nobody was waiting for it. Start it again.")

    try:
        report(0)
        with watching(report):
            return function(*pickle.loads(arguments))
    except InputError:
        raise
    except Exception as error:  # its message might hold case data
        lines = "".join(traceback.format_tb(error.__traceback__))
        raise RuntimeError(f"{type(error).__name__} in the worker process, at:\n{lines}") from None
