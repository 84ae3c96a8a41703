"""Release operating room block time gradually.

The names here are the public API. Every submodule is internal. Each function but `load_scenario` returns
the object that the command of the same name prints with `--json`.
"""

from sdssp.api import (
    allocate,
    compare,
    decide,
    find,
    fit,
    lengths,
    replay,
    rooms,
    scorecard,
    thresholds,
    worklist,
)
from sdssp.common.errors import InputError
from sdssp.planner.model.scenario_file import load_scenario

__all__ = [
    "InputError",
    "allocate",
    "compare",
    "decide",
    "find",
    "fit",
    "lengths",
    "load_scenario",
    "replay",
    "rooms",
    "scorecard",
    "thresholds",
    "worklist",
]
