"""Which method a problem gets, exact or simulated, judged from its size before anything is allocated.

The constants are nanoseconds on a two-core server, and are generous for exact work. No clock is read, so a
scenario gets the same method and figures on every machine. A change of constants would change figures.
"""

import math

from sdssp.common import limits
from sdssp.planner.model.block import Suite
from sdssp.planner.rule.states import state_shape


def can_solve(suite: Suite, seconds: float = limits.EXACT_AUTO_SECONDS) -> bool:
    """Whether the exact solver applies, and fits its memory and these seconds."""
    return (
        not suite.whole_cases
        and not suite.rule_only
        and _states(suite) * (12 * suite.days + 40) <= limits.EXACT_MAX_BYTES
        and _sweep(suite) * (suite.days + 1) <= seconds
    )


def can_evaluate(suite: Suite, policies: int, seconds: float = limits.EXACT_COMPARE_SECONDS) -> bool:
    """Whether so many policies can be judged exactly within the memory and these seconds."""
    return (
        not suite.whole_cases
        and evaluation_bytes(suite) <= limits.EXACT_MAX_BYTES
        and evaluation_seconds(suite) * policies <= seconds
    )


def evaluation_seconds(suite: Suite) -> float:
    """The time to judge one policy exactly."""
    return (_sweep(suite) * (len(suite.blocks) + 3) / 3 + _states(suite) * 4e-8) * suite.days


def evaluation_bytes(suite: Suite) -> float:
    """The memory to judge one policy exactly."""
    return _states(suite) * 110 * (len(suite.blocks) + 1)


def runs_for(suite: Suite, policies: int) -> int:
    """The dates to simulate, or 0 if so many policies are quick to judge exactly."""
    return 0 if can_evaluate(suite, policies) else affordable_runs(suite, policies)


def affordable_runs(suite: Suite, policies: int) -> int:
    """As many simulated dates as take a few seconds, within the limits."""
    rooms = len(suite.blocks)
    each_day = rooms * 30 + (sum(suite.capacities) * 3 if rooms > 1 else 0)
    if suite.whole_cases:
        cases = sum(arrivals.mean for block in suite.blocks for arrivals in (*block.primary, block.earlier))
        queue = 5 + sum(arrivals.mean for arrivals in suite.secondary) + cases / 3
        each_day = int(rooms * (150 + queue * (12 if max(suite.capacities) < 62 else 250)))
    runs = limits.SIMULATION_SECONDS * 1e9 / (each_day * suite.days * policies)
    return int(min(max(round(runs, -2), limits.FEWEST_RUNS), limits.MOST_RUNS))


def _states(suite: Suite) -> float:
    return float(min(math.prod(state_shape(suite)), 10**30))


def _sweep(suite: Suite) -> float:
    """Seconds to take every state through one day."""
    slots = sum(suite.capacities)
    return (_states(suite) * (9 * len(suite.blocks) + 0.1 * slots) + 8_000 * slots) * 1e-9
