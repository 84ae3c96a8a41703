from pathlib import Path
from typing import Annotated

import typer

from sdssp.cli.arguments import ScenarioFile
from sdssp.cli.output import JsonFlag, print_json, print_table, print_text, print_warnings, progress_bar
from sdssp.common import limits
from sdssp.common.errors import InputError
from sdssp.common.files import is_same_file, write_file
from sdssp.planner.evaluate.comparison import Comparison, compare
from sdssp.planner.evaluate.frontier import frontier
from sdssp.planner.model.scenario_file import load_scenario
from sdssp.reports.compare import verdict
from sdssp.reports.compare.tables import owner_rows, policy_rows
from sdssp.reports.json.planner import comparison_result, goal_result
from sdssp.reports.shared.words import readable


def command(
    scenario: ScenarioFile,
    goal: Annotated[
        str | None,
        typer.Option(help='The highest chance that an owner is displaced, such as 0.1, or "current".'),
    ] = None,
    dates_a_year: Annotated[
        int | None,
        typer.Option(
            min=1, max=limits.MAX_DATES_A_YEAR, help="Such surgery dates in a year: the scenario's, or 50."
        ),
    ] = None,
    report: Annotated[Path | None, typer.Option(help="Write the printable report (HTML) here.")] = None,
    spreadsheet: Annotated[Path | None, typer.Option(help="Write the figures (xlsx) here.")] = None,
    json: JsonFlag = False,
) -> None:
    """Compare thresholds with every release date."""
    given, chance = load_scenario(scenario), _chance(goal)
    dates_a_year = dates_a_year or given.dates_a_year
    for target in filter(None, (report, spreadsheet)):
        if is_same_file(target, scenario):
            raise InputError(f"{target} is the scenario itself. Choose another name to write to.")
    with progress_bar("Comparing"):
        comparison = compare(given)
    result, goal_sentences = comparison_result(comparison, dates_a_year), []
    if goal is not None:
        with progress_bar("Finding the thresholds for the goal"):
            point = frontier(given).for_goal(chance)
        result = goal_result(comparison, point, dates_a_year)
        goal_sentences = verdict.goal_sentences(comparison, point, chance)
    if report or spreadsheet:
        from sdssp.reports.compare.printouts import committee_report, figures_workbook, prepare_report

        with progress_bar("Preparing the report"):
            prepare_report(comparison)
        for path, build in (report, committee_report), (spreadsheet, figures_workbook):
            if path:
                write_file(path, build(comparison, dates_a_year))
    if json:
        print_json(result)
    else:
        _print(comparison, dates_a_year, goal_sentences)


def _chance(goal: str | None) -> float | None:
    try:
        return None if goal in (None, "current") else float(str(goal))
    except ValueError:
        raise InputError('--goal takes a chance such as 0.1, or "current".') from None


def _print(comparison: Comparison, dates_a_year: int, goal_sentences: list[str]) -> None:
    print_text(verdict.headline(comparison, dates_a_year), *verdict.explanation(comparison))
    print_table(readable(policy_rows(comparison)))
    if len(comparison.scenario.rooms) > 1:
        print_table(readable(owner_rows(comparison)), verdict.losers_sentence(comparison))
    print_text(verdict.utilisation_sentence(comparison), verdict.method_sentence(comparison), *goal_sentences)
    print_warnings(verdict.comparison_warnings(comparison))
