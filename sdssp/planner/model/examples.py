"""Scenarios to start from: those of Herring and Herrmann (2011), and a synthetic suite."""

from functools import cache

from sdssp.common.files import DATA_FOLDER
from sdssp.planner.model.scenario import Scenario
from sdssp.planner.model.scenario_file import load_scenario

# The paper's demand patterns: (capacity, when the owner books, demand against capacity).
PUBLISHED_RATES = {
    (4, "early", "above"): (2.5, 1.5, 0.5, 0.5),
    (4, "early", "equal to"): (2, 1, 0.5, 0.5),
    (4, "early", "below"): (1.5, 0.5, 0.5, 0.5),
    (4, "late", "above"): (0.5, 0.5, 1.5, 2.5),
    (4, "late", "equal to"): (0.5, 0.5, 1, 2),
    (4, "late", "below"): (0.5, 0.5, 0.5, 1.5),
    (8, "early", "above"): (5, 3, 1, 1),
    (8, "early", "equal to"): (4, 2, 1, 1),
    (8, "early", "below"): (3, 1, 1, 1),
    (8, "late", "above"): (1, 1, 3, 5),
    (8, "late", "equal to"): (1, 1, 2, 4),
    (8, "late", "below"): (1, 1, 1, 3),
}


@cache
def worked_example() -> Scenario:
    """The paper's worked example."""
    return load_scenario(DATA_FOLDER / "scenarios" / "worked_example.json")


@cache
def example_suite() -> Scenario:
    """A synthetic scenario of several rooms."""
    return load_scenario(DATA_FOLDER / "scenarios" / "example_suite.json")


@cache
def published_patterns() -> tuple[Scenario, ...]:
    """The worked example with each of the paper's patterns of demand."""
    example = worked_example()
    return tuple(
        example.with_rooms_changed(capacity=capacity, primary_rate=rates).changed(
            name=f"{capacity} cases, books {timing}, demand {level} capacity"
        )
        for (capacity, timing, level), rates in PUBLISHED_RATES.items()
    )
