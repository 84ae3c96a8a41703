"""`sdssp habits`: what was learned about the hospital."""

from typing import Annotated

import typer

from sdssp.cli.output import JsonFlag, print_json, print_text
from sdssp.hospital.hospital import Hospital


def command(
    learn: Annotated[
        bool, typer.Option("--learn", help="Learn them again from the stored cases. Entered values stay.")
    ] = False,
    as_json: JsonFlag = False,
) -> None:
    """Show what was learned about the hospital: turnovers, lists, two rooms and closed dates."""
    from sdssp.actions.context import local_context
    from sdssp.actions.habits import learn_again, read_busy_holidays
    from sdssp.actions.setup import read_setup
    from sdssp.reports.json.habits import habits_json

    context = local_context()
    hospital = learn_again(context) if learn else read_setup(context)
    if as_json:
        print_json(habits_json(hospital, read_busy_holidays(context)))
    else:
        print_learned(statements_about(hospital))


def statements_about(hospital: Hospital) -> list[str]:
    """What was learned, as sentences."""
    from sdssp.actions.context import local_context
    from sdssp.actions.habits import read_busy_holidays
    from sdssp.reports.setup.habits import summary

    return list(map(str, summary(hospital, read_busy_holidays(local_context()))))


def print_learned(statements: list[str]) -> None:
    """Print the statements under their title, and say where to correct them."""
    from sdssp.reports.setup.habits import TITLE

    lines = [f"- {statement}" for statement in statements]
    print_text(f"{TITLE}:", *lines, "Correct any of this on the Set-up page, under Habits.")
