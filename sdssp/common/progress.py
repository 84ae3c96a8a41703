"""How far long work has come. Loops go through `steps`, and a page or command listens with `watching`."""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar

_Item = TypeVar("_Item")


@dataclass
class _Watch:
    show: Callable[[float], object]
    done: float = 0.0
    step_ends: float = 1.0


# Each visitor's page runs in a thread, and so in a context, of its own.
_watch: ContextVar[_Watch | None] = ContextVar("watch", default=None)


@contextmanager
def watching(show: Callable[[float], object]) -> Iterator[None]:
    """`show` gets the share done, which never falls."""
    token = _watch.set(_Watch(show))
    try:
        yield
    finally:
        _watch.reset(token)


def steps(items: Collection[_Item], weights: Iterable[float] | None = None) -> Iterator[_Item]:
    """The items in turn. They share what is left of the step that this loop runs in, equally or by weight."""
    watch = _watch.get()
    if watch is None:
        yield from items
        return
    shares = [1.0] * len(items) if weights is None else list(weights)
    start, end, total, passed = watch.done, watch.step_ends, sum(shares) or 1.0, 0.0
    for item, share in zip(items, shares, strict=True):
        passed += share
        watch.step_ends = reached = min(end, start + (end - start) * passed / total)
        yield item
        watch.done, watch.step_ends = max(watch.done, reached), end
        watch.show(watch.done)


@contextmanager
def part(share: float) -> Iterator[None]:
    """The work inside is this share of what is left of the step that it runs in."""
    first = steps(range(2), (share, 1 - share))
    next(first)
    yield
    next(first)
