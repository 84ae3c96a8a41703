"""`sdssp import`: store today's export."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from sdssp.cli import history_options as flags
from sdssp.cli.commands.habits import print_learned, statements_about
from sdssp.cli.output import JsonFlag, print_json, print_table, print_text, print_warnings
from sdssp.common.errors import InputError, for_command
from sdssp.common.files import read_file
from sdssp.hospital.answers import Answers
from sdssp.hospital.vocabulary import Vocabulary

CHANGES_SHOWN = 50


def command(
    cases: Annotated[Path, typer.Argument(metavar="CASES", help="The export, as CSV or xlsx.")],
    as_of: Annotated[
        str | None, typer.Option(metavar="DATE", help="The morning of the export. Today unless given.")
    ] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show the changes, and store nothing.")] = False,
    rooms: Annotated[
        list[str] | None,
        typer.Option(
            "--room", metavar="VALUE=MEANING", help="waiting, ignore, other, or a room's name. Remembered."
        ),
    ] = None,
    priorities: Annotated[
        str | None, typer.Option(metavar="A,B", help="The highest first. Remembered.")
    ] = None,
    includes_turnover: Annotated[
        bool | None,
        typer.Option("--with-turnover/--without-turnover", help="Whether minutes include it. Remembered."),
    ] = None,
    skip_unreadable: Annotated[
        bool, typer.Option("--skip-unreadable", help="Import the other rows.")
    ] = False,
    allow_older: Annotated[
        bool, typer.Option("--allow-older", help="Import it although it is older than the stored export.")
    ] = False,
    columns: flags.ColumnFlag = None,
    date_order: flags.DateOrderFlag = None,
    sheet: flags.SheetFlag = None,
    encoding: flags.EncodingFlag = None,
    zone: flags.ZoneFlag = None,
    length_unit: flags.LengthUnitFlag = None,
    cancelled_value: flags.CancelledFlag = None,
    booked_value: flags.BookedFlag = None,
    undated: flags.UndatedFlag = None,
    blank_service: flags.BlankServiceFlag = None,
    blank_room: flags.BlankRoomFlag = None,
    as_json: JsonFlag = False,
) -> None:
    """Import an export of cases: all of it or nothing. Answers about the file are remembered."""
    from sdssp.actions.context import local_context
    from sdssp.actions.imports import import_export, importing_hospital, preview_import
    from sdssp.intake.export.export_file import read_export
    from sdssp.reports.today.imports import change_rows, import_summary, match_sentence, missing_columns
    from sdssp.tables.date_forms import parse_day

    context, day = local_context(), None if as_of is None else parse_day(as_of, "--as-of")
    hospital = importing_hospital(context)
    rules = _with_answers(hospital.vocabulary, rooms or [], priorities, includes_turnover)
    settings = (date_order, sheet, encoding, zone, undated, blank_service, blank_room, length_unit)
    values = (tuple(cancelled_value or ()), tuple(booked_value or ()))
    given = Answers(flags.chosen_columns(columns), *settings, *values)
    with flags.questions_as_flags():
        export = read_export(read_file(cases), hospital.export, given, hospital.features)
    if dry_run:
        done = preview_import(context, export, rules, day)
    else:
        done = import_export(context, export, rules, day, skip_unreadable, allow_older)

    merge, notes = done.merge, [*done.notes, *done.guesses, *done.fit_notes]
    warnings = [*done.warnings, *for_command(export.open_questions), *missing_columns(export)]
    learned = statements_about(done.hospital) if done.has_learned else []
    if as_json:
        counts = {"added": len(merge.added), "changed": len(merge.changed), "unchanged": merge.unchanged}
        print_json(
            counts | {"missing": len(merge.missing), "columns": export.columns, "learned": learned},
            [*warnings, *notes],
        )
        return
    print_text(import_summary(merge, done=not dry_run), *(f"WARNING: {warning}" for warning in warnings))
    print_text(match_sentence(export.columns or {}))
    if dry_run:  # a real import may be scheduled, and its output logged, so it lists no cases
        print_table([row | {"Date": str(row["Date"])} for row in change_rows(merge, CHANGES_SHOWN)])
    print_warnings(notes)
    if learned:
        print_learned(learned)


def _with_answers(
    rules: Vocabulary, rooms: list[str], priorities: str | None, includes_turnover: bool | None
) -> Vocabulary:
    for flag in rooms:
        value, equals, meaning = (part.strip() for part in flag.rpartition("="))
        if not (value and equals and meaning):
            raise InputError(
                f'--room "{flag}" is not a value and its meaning. Write it like --room "TBD=waiting".'
            )
        rules = rules.with_room(value, meaning)
    if priorities is not None:
        rules = replace(rules, priorities=tuple(filter(None, map(str.strip, priorities.split(",")))))
    return rules if includes_turnover is None else replace(rules, includes_turnover=includes_turnover)
