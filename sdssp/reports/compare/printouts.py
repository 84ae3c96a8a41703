"""The comparison as a printable report and as a spreadsheet."""

from sdssp.common.progress import part, time_limit
from sdssp.planner.evaluate.comparison import Comparison
from sdssp.planner.evaluate.frontier import frontier
from sdssp.planner.evaluate.what_if import misjudged
from sdssp.planner.model.units import TimeUnit
from sdssp.planner.rule.reserve import plan_reserves, pooled
from sdssp.reports.compare import tables, verdict
from sdssp.reports.compare.charts import frontier_chart
from sdssp.reports.planner.charts import reserved_time_chart
from sdssp.reports.planner.reserved import ratio_sentence, reading_sentence, suite_rows, threshold_rows
from sdssp.reports.shared.printable import render
from sdssp.reports.shared.spreadsheet import workbook
from sdssp.reports.shared.svg import as_svg
from sdssp.reports.shared.words import readable

_MOST_POLICIES = 9
_DAYS_ACROSS = 16


@time_limit("Preparing the report")
def prepare_report(comparison: Comparison) -> None:
    """Do the slow work of the report and the spreadsheet now, with progress. Both are then quick to make."""
    with part(0.6):
        points = frontier(comparison.scenario).points()
        for outcome in comparison.proposal, *(point.outcome for point in points):
            outcome.chances_blocked()
    misjudged(comparison)


def committee_report(comparison: Comparison, dates_a_year: int) -> bytes:
    """The printable report, as HTML."""
    scenario, unit = comparison.scenario, TimeUnit.of_reserved_time(comparison.scenario)
    reserves = plan_reserves(scenario)
    proposal = [
        {key: f"{cell:g}" if isinstance(cell, float) else cell for key, cell in row.items()}
        for row in suite_rows({room.name: room for room in reserves}, unit)
    ]
    outcomes = tables.shown_outcomes(comparison)
    marked = (comparison.proposal, comparison.baseline, comparison.best)
    return render(
        "committee.html",
        title=f"Releasing block time gradually: {scenario.name}",
        headline=verdict.headline(comparison, dates_a_year),
        explanation=verdict.explanation(comparison),
        unit="hours" if unit.slot_minutes else "slots",
        in_minutes=scenario.in_minutes,
        reading=reading_sentence(scenario),
        proposal=_folded(proposal),
        reserved_chart=as_svg(reserved_time_chart(pooled(reserves), unit)),
        frontier_chart=as_svg(frontier_chart(comparison, frontier(scenario).points())),
        policies=readable(
            tables.policy_rows(
                comparison,
                [outcome for n, outcome in enumerate(outcomes) if n < _MOST_POLICIES or outcome in marked],
            )
        ),
        policies_left_out=len(outcomes) > _MOST_POLICIES,
        owners=readable(tables.owner_rows(comparison)) if len(reserves) > 1 else [],
        losers=verdict.losers_sentence(comparison),
        misjudged=readable(tables.misjudged_rows(comparison, misjudged(comparison))),
        utilisation=verdict.utilisation_sentence(comparison),
        assumptions=tables.assumption_rows(scenario),
        costs=" ".join(
            [tables.queue_sentence(scenario), ratio_sentence(scenario.ratio) if scenario.ratio else ""]
        ),
        limits=[
            verdict.method_sentence(comparison),
            *verdict.comparison_warnings(comparison),
            *verdict.limits_of_the_model(comparison),
        ],
    )


def figures_workbook(comparison: Comparison, dates_a_year: int) -> bytes:
    """Every figure of the report, as xlsx."""
    scenario = comparison.scenario
    notes = [
        scenario.name,
        verdict.headline(comparison, dates_a_year),
        *verdict.explanation(comparison),
        verdict.utilisation_sentence(comparison),
        verdict.method_sentence(comparison),
        tables.queue_sentence(scenario),
        *verdict.comparison_warnings(comparison),
    ]
    return workbook(
        {
            "Policies": tables.policy_rows(comparison),
            "Reserved time": threshold_rows(scenario),
            "Placed by day": tables.placed_rows(comparison),
            "Owners": tables.owner_rows(comparison),
            "Each ratio": tables.frontier_rows(comparison, frontier(scenario).points()),
            "Misjudged demand": tables.misjudged_rows(comparison, misjudged(comparison)),
            "Assumptions": tables.assumption_rows(scenario),
            "Notes": [{"Note": note} for note in notes],
        }
    )


def _folded(rows: tables.Rows) -> list[tables.Rows]:
    """A wide table as several that each fit the page, with the room's name and size repeated."""
    room, size, *days = rows[0]
    parts = [days[start : start + _DAYS_ACROSS] for start in range(0, len(days), _DAYS_ACROSS)]
    return [[{key: row[key] for key in (room, size, *part)} for row in rows] for part in parts]
