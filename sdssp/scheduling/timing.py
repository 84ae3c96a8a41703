"""Starts for a few cases that must keep clear of each other, as near as possible to where they were.

In some best arrangement every start is unchanged, or touches a limit or a neighbour. So placing the cases
in every order, at those starts, finds it.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import permutations
from typing import NamedTuple

from sdssp.common.clock import Span, without


class Timing(NamedTuple):
    """A start for each numbered case, and the minutes by which they have shifted in all."""

    shifted: int
    starts: dict[int, int]


def nearest_starts(
    allowed: Mapping[int, Sequence[Span]],
    old_starts: Sequence[int | None],
    gaps: Mapping[tuple[int, int], int],
) -> Timing | None:
    """The timing that shifts the cases least, or None if there is none.

    Cases are numbered. `gaps[a, b]` is the least time from a's start to b's, if the two cannot be at once.
    """

    def timings(order: Sequence[int], fixed: dict[int, int]) -> Iterator[Timing]:
        if not order:
            yield Timing(0, fixed)
            return
        case, later = order[0], order[1:]
        barred = [
            (start - gaps[case, other] + 1, start + gaps[other, case])
            for other, start in fixed.items()
            if (case, other) in gaps
        ]
        shifts = _shifts(without(allowed[case], barred), old_starts[case])
        if not any((case, other) in gaps for other in later):
            shifts = shifts[:1]  # it is in no later case's way, so its least shift is best
        for shift, start in shifts:
            for rest in timings(later, fixed | {case: start}):
                yield Timing(shift + rest.shifted, rest.starts)

    linked = [case for case in allowed if any((case, other) in gaps for other in allowed)]
    alone = [case for case in allowed if case not in linked]
    found: list[Timing] = []
    for order in permutations(linked):
        found += timings([*order, *alone], {})
    return min(found, key=lambda timing: timing.shifted, default=None)


def _shifts(spans: Sequence[Span], old_start: int | None) -> list[tuple[int, int]]:
    """The starts worth trying, each after its distance from the old one, the nearest first."""
    starts = []
    for first, end in spans:
        starts += [first, end - 1]
        if old_start is not None and first <= old_start < end:
            starts.append(old_start)
    return sorted((0 if old_start is None else abs(start - old_start), start) for start in starts)
