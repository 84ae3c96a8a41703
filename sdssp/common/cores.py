"""Work that is spread over the machine's cores, where each core keeps its part between calls.

The processes are loky's. The standard library's start by importing the main script again, which may be a
page or a user's script.
"""

import gc
import pickle
from collections.abc import Callable, Sequence
from concurrent.futures import BrokenExecutor
from importlib import import_module
from typing import Any, Generic, Self, TypeVar

import loky

from sdssp.common.errors import InputError

Part = TypeVar("Part")
Result = TypeVar("Result")

WORKER_ENVIRONMENT = {"OPENBLAS_NUM_THREADS": "1", "PYTHONSAFEPATH": "1"}
STOPPED = "The work stopped before its end, perhaps for lack of memory. Try again, or a shorter period."
_IDLE_SECONDS = 900  # after which a process ends by itself, in case its parent was killed

_parts: dict[int, Any] = {}  # in another process, what it has been given


class Cores:
    """This process, and one more for each further core that is wanted and exists."""

    def __init__(self, wanted: int = 1, module: str = "sdssp") -> None:
        """The others start at once, and load `module` while this one prepares their work."""
        self.count = min(wanted, loky.cpu_count()) if wanted > 1 else 1
        self._shared = 0
        self._others = []
        for _ in range(self.count - 1):
            other = loky.ProcessPoolExecutor(1, timeout=_IDLE_SECONDS, env=WORKER_ENVIRONMENT)
            other.submit(_prepare, module)
            self._others.append(other)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for other in self._others:
            other.shutdown(kill_workers=True)

    def share(self, parts: Sequence[Part]) -> "Shared[Part]":
        """Give each core one of these parts."""
        self._shared += 1
        for other, part in zip(self._others, parts[1:], strict=True):
            # Packed here: the pool would do it in a thread, while this one changes what the parts share.
            other.submit(_keep, self._shared, pickle.dumps(part))
        return Shared(parts[0], self._others, self._shared)


class Shared(Generic[Part]):
    """Parts of one piece of work, each on a core of its own."""

    def __init__(self, here: Part, others: Sequence[loky.ProcessPoolExecutor], number: int) -> None:
        self._here, self._others, self._number = here, others, number

    def call(self, function: Callable[..., Result], *arguments: object) -> list[Result]:
        """The results of `function(part, *arguments)`. This process's part stands for all in the progress."""
        try:
            futures = [other.submit(_call, self._number, function, arguments) for other in self._others]
            return [function(self._here, *arguments), *(future.result() for future in futures)]
        except BrokenExecutor:
            raise InputError(STOPPED) from None


def _prepare(module: str) -> None:
    gc.disable()  # the process is short-lived, and searching its many objects for cycles would slow it
    import_module(module)


def _keep(number: int, part: bytes) -> None:
    _parts[number] = pickle.loads(part)


def _call(number: int, function: Callable[..., Result], arguments: tuple[object, ...]) -> Result:
    return function(_parts[number], *arguments)
