from sdssp.cli.arguments import ScenarioFile
from sdssp.cli.output import JsonFlag, print_json, print_table, print_text, print_warnings, progress_bar
from sdssp.planner.model.scenario_file import load_scenario
from sdssp.reports.json.planner import thresholds_result
from sdssp.reports.planner.reserved import reading_sentence


def command(scenario: ScenarioFile, json: JsonFlag = False) -> None:
    """Show the time to keep reserved for each room's owner on each day."""
    given = load_scenario(scenario)
    with progress_bar("Working out the thresholds"):
        result = thresholds_result(given)
    if json:
        print_json(result)
        return
    days = [f"Day {day}" for day in result["days_before"]]
    kept = {
        room["name"]: ["all" if it is None else it for it in room["thresholds"]] for room in result["rooms"]
    }
    title = f"{'Minutes' if result['unit'] == 'minutes' else 'Slots'} to keep for the owner"
    if len(days) <= 15 or len(kept) > len(days):
        print_table([{"Room": name} | dict(zip(days, row, strict=True)) for name, row in kept.items()], title)
    else:
        print_table(
            [{"": day} | {name: row[n] for name, row in kept.items()} for n, day in enumerate(days)], title
        )
    print_text(f"{reading_sentence(given)} Day 0 is the day of surgery.")
    print_warnings(result["warnings"])
