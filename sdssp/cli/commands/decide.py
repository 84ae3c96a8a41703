from typing import Annotated

import typer

from sdssp.cli.arguments import ScenarioFile
from sdssp.cli.output import JsonFlag, print_json, print_text, print_warnings, progress_bar
from sdssp.planner.decide.decision import decide_morning
from sdssp.planner.decide.situation import Situation
from sdssp.planner.model.fields import parse_numbers
from sdssp.planner.model.scenario_file import load_scenario
from sdssp.reports.json.planner import decision_result
from sdssp.reports.planner.advice import advise


def command(
    scenario: ScenarioFile,
    day: Annotated[int, typer.Option(help="Days before surgery. 0 is the day of surgery.")],
    open: Annotated[str, typer.Option(help="Open slots in each room, such as 4,2. In minutes: 240,120.")],
    waiting: Annotated[int | None, typer.Option(help="Cases on the request queue.")] = None,
    cases: Annotated[
        str | None, typer.Option(help="In minutes, instead of --waiting: the cases' lengths, such as 90,150.")
    ] = None,
    lent: Annotated[
        str | None, typer.Option(help="For the guard: minutes that others' cases already hold in each room.")
    ] = None,
    method: Annotated[str, typer.Option(help="auto, exact or rule.")] = "auto",
    json: JsonFlag = False,
) -> None:
    """Say how many waiting cases to place this morning, and where."""
    given = load_scenario(scenario)
    lengths = None if cases is None else parse_numbers(cases, "--cases")
    taken = None if lent is None else parse_numbers(lent, "--lent")
    now = Situation(day, parse_numbers(open, "--open"), waiting, lengths, taken)
    with progress_bar("Working out the best placement"):
        decision = decide_morning(given, now, method)
    if json:
        print_json(decision_result(given, decision))
        return
    advice = advise(given, decision)
    print_text(advice.headline, *advice.details, advice.method)
    print_warnings(advice.warnings)
