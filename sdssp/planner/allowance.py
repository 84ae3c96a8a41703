"""Work that needs too much time or memory is refused before it starts, with sizes that would do."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from sdssp.common import limits
from sdssp.common.errors import InputError
from sdssp.planner.model.block import Suite
from sdssp.planner.model.scenario import Scenario
from sdssp.planner.workload import Work

Estimate = Callable[[Suite], Work]

_ROUND_SLOTS = (10, 15, 30, 60)  # minutes
_SHARES = (2, 3, 5, 10, 20, 50, 100, 1000, 10_000)


def is_allowed(work: Work) -> bool:
    return work.seconds <= limits.MAX_WORK_SECONDS and work.memory <= limits.MAX_WORK_BYTES


def allowed_suite(what: str, scenario: Scenario, estimate: Estimate) -> Suite:
    """The scenario's suite, unless `what` would be too much work on it."""
    suite = scenario.suite()
    work = estimate(suite)
    if not is_allowed(work):
        sizes = list(_smaller_sizes(scenario, suite, lambda smaller: is_allowed(estimate(smaller))))
        raise refusal(what, work, _size(scenario, suite), sizes)
    return suite


def refusal(what: str, work: Work, size: str, sizes_that_work: Sequence[str]) -> InputError:
    if work.seconds > limits.MAX_WORK_SECONDS:
        needs = f"take about {_duration(work.seconds)}, and the limit is {_duration(limits.MAX_WORK_SECONDS)}"
    else:
        needed, most = (f"{it / 1e9:,.1f} GB" for it in (work.memory, limits.MAX_WORK_BYTES))
        needs = f"need about {needed} of memory, and the limit is {most}"
    remedy = " or with ".join(sizes_that_work)
    remedy = f"It would work with {remedy}." if remedy else "Take fewer rooms and fewer days together."
    return InputError(f"{what} would {needs}. The cause is its size: {size}. {remedy}")


def most_that_works(entered: int, works: Callable[[int], bool]) -> int:
    """A count below the one `entered` that works while the next does not, or 0."""
    return bisect_left(range(1, entered), True, key=lambda count: not works(count))


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'s' * (count != 1)}"


def _smaller_sizes(scenario: Scenario, suite: Suite, works: Callable[[Suite], bool]) -> Iterator[str]:
    if rooms := most_that_works(len(suite.blocks), lambda n: works(replace(suite, blocks=suite.blocks[:n]))):
        yield f"the first {counted(rooms, 'room')}"
    if days := most_that_works(suite.days, lambda n: works(suite.from_day(n))):
        yield f"the last {counted(days, 'day')} before surgery"
    shortest = min(room.block_minutes or 0 for room in scenario.rooms) * scenario.in_minutes
    for minutes in (
        round_slot for round_slot in _ROUND_SLOTS if scenario.slot_minutes < round_slot <= shortest
    ):
        if works(scenario.model_copy(update={"slot_minutes": minutes}).suite()):
            yield f"slots of {minutes} minutes"
            return
    if not rooms and not days:
        shares = (n for n in _SHARES if works(_thinned(suite, 1 / n)))
        if share := next(shares, None):
            yield f"1 in {share:,} of these cases"


def _thinned(suite: Suite, share: float) -> Suite:
    blocks = tuple(block.scaled(share) for block in suite.blocks)
    return replace(suite, blocks=blocks, secondary=tuple(day.scaled(share) for day in suite.secondary))


def _size(scenario: Scenario, suite: Suite) -> str:
    owners = sum(day.mean for block in suite.blocks for day in (*block.primary, block.earlier))
    cases = round(owners + sum(day.mean for day in suite.secondary))
    minutes = f" of {scenario.slot_minutes} minutes" if scenario.in_minutes else ""
    return (
        f"{counted(len(suite.blocks), 'room')} of up to {counted(max(suite.capacities), 'slot')}{minutes}, "
        f"over {counted(suite.days, 'day')}, with {counted(cases, 'case')} for each surgery date"
    )


def _duration(seconds: float) -> str:
    minutes = -int(-seconds // 60)
    return counted(minutes, "minute") if minutes < 120 else counted(round(minutes / 60), "hour")
