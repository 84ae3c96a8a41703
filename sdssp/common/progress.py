"""How far long work has come, and when it must stop.

Loops go through `steps`. A page or command listens with `watching`, and `time_limit` sets a deadline.
"""

import time
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from sdssp.common import limits
from sdssp.common.errors import InputError

_Item = TypeVar("_Item")


@dataclass
class _Watch:
    show: Callable[[float], object]
    done: float = 0.0
    step_ends: float = 1.0


class _Deadline(NamedTuple):
    work: str
    at: float  # by the thread's processor time, so that a busy machine stops no more than an idle one


# Each visitor's page runs in a thread, and so in a context, of its own.
_watch: ContextVar[_Watch | None] = ContextVar("watch", default=None)
_deadline: ContextVar[_Deadline | None] = ContextVar("deadline", default=None)


@contextmanager
def watching(show: Callable[[float], object]) -> Iterator[None]:
    """Report the work inside to `show`, which gets the share done. The share never falls."""
    token = _watch.set(_Watch(show))
    try:
        yield
    finally:
        _watch.reset(token)


@contextmanager
def time_limit(work: str) -> Iterator[None]:
    """Stop the work inside at its first step past the limit. `work` names it, and starts a sentence."""
    outer = _deadline.get()
    token = _deadline.set(outer or _Deadline(work, time.thread_time() + limits.MAX_WORK_SECONDS))
    try:
        yield
    finally:
        _deadline.reset(token)


def steps(items: Collection[_Item], weights: Iterable[float] | None = None) -> Iterator[_Item]:
    """The items in turn. They share what is left of the step that this loop runs in, equally or by weight."""
    watch, deadline = _watch.get(), _deadline.get()
    in_time = iter(items) if deadline is None else _until(deadline, items)
    if watch is None:
        yield from in_time
        return
    shares = [1.0] * len(items) if weights is None else list(weights)
    start, end = watch.done, watch.step_ends
    total, passed = sum(shares) or 1.0, 0.0
    for item, share in zip(in_time, shares, strict=True):
        passed += share
        reached = min(end, start + (end - start) * passed / total)
        watch.step_ends = reached
        yield item
        watch.done, watch.step_ends = max(watch.done, reached), end
        watch.show(watch.done)


def _until(deadline: _Deadline, items: Iterable[_Item]) -> Iterator[_Item]:
    for item in items:
        if time.thread_time() > deadline.at:
            raise InputError(
                f"{deadline.work} was stopped at the limit of {limits.MAX_WORK_SECONDS / 60:g} minutes. "
                "Take fewer rooms or fewer days."
            )
        yield item


@contextmanager
def part(share: float) -> Iterator[None]:
    """The work inside is this share of what is left of the step that it runs in."""
    first = steps(range(2), (share, 1 - share))
    next(first)
    yield
    next(first)
