"""A comparison's few figures, for the cards under its headline."""

from sdssp.planner.evaluate.comparison import Comparison
from sdssp.planner.model.units import TimeUnit
from sdssp.reports.compare.verdict import cost_name


def key_figures(comparison: Comparison) -> list[tuple[str, str, str]]:
    """For an average surgery date: each label, the figure with thresholds, and that by the release date."""
    new, old, unit = comparison.proposal, comparison.baseline, TimeUnit.of_outcomes(comparison.scenario)
    figures = {
        f"Owner's {unit.name} displaced": (unit.time(new.blocked), unit.time(old.blocked)),
        "Days on the queue": (unit.days(new.queue_days), unit.days(old.queue_days)),
        cost_name(comparison).capitalize(): (comparison.cost(new), comparison.cost(old)),
        f"Idle time, in {unit.name}": (unit.time(new.idle), unit.time(old.idle)),
    }
    cards = []
    for label, pair in figures.items():
        decimals = 2 if max(pair) < 20 else 1 if max(pair) < 1000 else 0
        with_thresholds, by_date = (f"{figure:z,.{decimals}f}" for figure in pair)
        beside = "the same" if with_thresholds == by_date else f"against {by_date}"
        cards.append((label, f"{with_thresholds} a date", f"{beside} by release date"))
    return cards
