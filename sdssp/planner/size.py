"""The limits on a scenario's size as a whole, checked before any work starts.

They bound memory. Where every case takes one slot, the limits on single figures do that already.
Time is bounded by `progress.time_limit`.
"""

from collections.abc import Collection

from sdssp.common import limits
from sdssp.common.errors import InputError
from sdssp.planner.model.block import Block, Suite
from sdssp.planner.rule.coming_cases import coming_cases


def check_tables(suite: Suite, waiting_lengths: Collection[int] = ()) -> None:
    """Refuse a suite in minutes whose rooms' tables would be too large."""
    if not suite.whole_cases:
        return
    cells = 0
    for rooms_that_fit, block in enumerate(suite.blocks):
        cells += _table_cells(block, waiting_lengths)
        if cells > limits.MAX_TABLE_CELLS:
            fewer_rooms = f"Keep to {rooms_that_fit:,} of these rooms, or use" if rooms_that_fit else "Use"
            raise InputError(
                "This scenario is too large to work out in minutes: its tables pass the limit of "
                f"{limits.MAX_TABLE_CELLS // 10**6} million figures. "
                f"{fewer_rooms} longer slots or fewer days, or count in cases."
            )


def check_comparable(suite: Suite) -> None:
    """Refuse a suite in minutes that is too large to simulate, case by case, under every policy."""
    if not suite.whole_cases:
        return
    cases = sum(day.mean for day in suite.secondary)
    for block in suite.blocks:
        cases += block.earlier.mean + sum(day.mean for day in block.primary)
    if round(cases) > limits.MAX_COMPARED_CASES:
        raise InputError(
            f"This scenario is too large to compare in minutes: it has {cases:,.0f} cases for one surgery "
            f"date, and the limit is {limits.MAX_COMPARED_CASES:,}. "
            "Take fewer rooms or days, or count in cases."
        )
    slots = sum(suite.capacities)
    if slots > limits.MAX_COMPARED_SLOTS:
        raise InputError(
            f"This scenario is too large to compare in minutes: its rooms have {slots:,} slots together, "
            f"and the limit is {limits.MAX_COMPARED_SLOTS:,}. Take fewer rooms, or use longer slots."
        )
    check_tables(suite)


def _table_cells(block: Block, waiting_lengths: Collection[int]) -> int:
    """A table has a row for each day and each case that may come, and a column for each slot.

    A room has one for its thresholds, and one for each length of time that it may be asked to lend.
    """
    rows = block.days + coming_cases(block.primary, block.lengths, block.capacity).most
    longest_loan = min(len(block.lengths) - 1, block.capacity)
    loans = longest_loan if block.guard is not None else min(len(set(waiting_lengths)), longest_loan)
    return (1 + loans) * rows * block.capacity
