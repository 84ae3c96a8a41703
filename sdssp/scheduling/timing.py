"""Starts for a few cases that must keep clear of each other, as near as possible to where they were.

In some best arrangement every start is unchanged, or touches a limit or a neighbour. So placing the cases
in every order, at those starts, finds it.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import permutations

from sdssp.common.clock import Span, without

Timing = tuple[int, dict[int, int]]  # the minutes shifted, and each case's start


def nearest_starts(
    allowed: Mapping[int, Sequence[Span]], were: Sequence[int | None], gaps: Mapping[tuple[int, int], int]
) -> Timing | None:
    """Cases are numbered. `gaps[a, b]` is the least time from a's start to b's, if b cannot be at once."""

    def timings(order: Sequence[int], starts: dict[int, int]) -> Iterator[Timing]:
        if not order:
            yield 0, starts
            return
        at, was = order[0], were[order[0]]
        near = [
            (start - gaps[at, it] + 1, start + gaps[it, at])
            for it, start in starts.items()
            if (at, it) in gaps
        ]
        spans = without(allowed[at], near)
        tried = [start for first, end in spans for start in (first, end - 1)]
        tried += [was] if was is not None and any(first <= was < end for first, end in spans) else []
        shifts = sorted((0 if was is None else abs(start - was), start) for start in tried)
        for shift, start in shifts if any((at, it) in gaps for it in order[1:]) else shifts[:1]:
            for more, rest in timings(order[1:], starts | {at: start}):
                yield shift + more, rest

    linked = [at for at in allowed if any((at, it) in gaps for it in allowed)]
    alone = [at for at in allowed if at not in linked]
    found = (each for order in permutations(linked) for each in timings([*order, *alone], {}))
    return min(found, key=lambda timing: timing[0], default=None)
