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
    reserved = {}
    for room in result["rooms"]:
        reserved[room["name"]] = ["all" if time is None else time for time in room["thresholds"]]
    title = f"{'Minutes' if result['unit'] == 'minutes' else 'Slots'} to keep for the owner"
    if len(days) <= 15 or len(reserved) > len(days):
        rows = [{"Room": name} | dict(zip(days, times, strict=True)) for name, times in reserved.items()]
    else:
        rows = []
        for index, day in enumerate(days):
            rows.append({"": day} | {name: times[index] for name, times in reserved.items()})
    print_table(rows, title)
    print_text(f"{reading_sentence(given)} Day 0 is the day of surgery.")
    print_warnings(result["warnings"])
