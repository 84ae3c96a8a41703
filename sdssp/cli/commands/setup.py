"""`sdssp setup`: load the block schedule, the surgeons and the rooms."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from sdssp.cli import history_options as flags
from sdssp.cli.output import JsonFlag, print_json, print_text, print_warnings
from sdssp.common.errors import InputError, Question
from sdssp.common.files import read_file

Read = TypeVar("Read", bound=tuple[Any, ...])  # what was read, and then the notes
Sheet = Annotated[str | None, typer.Option(metavar="NAME", help="The sheet of that file's workbook.")]


def command(
    blocks: Annotated[Path, typer.Argument(metavar="BLOCKS", help="The block schedule, as CSV or xlsx.")],
    surgeons: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Surgeons' services, groups, clinic days, time away and contacts."),
    ] = None,
    rooms: Annotated[
        Path | None, typer.Option(metavar="FILE", help="What each room has, and the services that it takes.")
    ] = None,
    columns: flags.ColumnFlag = None,
    sheet: flags.SheetFlag = None,
    surgeons_sheet: Sheet = None,
    rooms_sheet: Sheet = None,
    date_order: flags.DateOrderFlag = None,
    encoding: flags.EncodingFlag = None,
    rota: Annotated[
        str | None,
        typer.Option(metavar="WAY", help="How weeks are counted: a date in week A or 1, month, or year."),
    ] = None,
    other_status: Annotated[
        str | None,
        typer.Option(
            metavar="WAY", help="What a status that is not understood means: held, released or closed."
        ),
    ] = None,
    repeats: Annotated[
        str | None,
        typer.Option(metavar="WAY", help="How a block with two dates and no weekday runs: weekly or daily."),
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Load or replace the block schedule, and the surgeons and rooms if given."""
    from sdssp.actions.context import local_context
    from sdssp.actions.morning import read_conflicts
    from sdssp.actions.setup import read_setup, save_blocks
    from sdssp.intake.setup.block_file import read_blocks
    from sdssp.intake.setup.room_file import read_rooms
    from sdssp.intake.setup.surgeon_file import read_surgeons
    from sdssp.reports.setup.dated_decisions import decision_warnings
    from sdssp.reports.setup.summary import (
        lost_contacts,
        renamings,
        room_doubts,
        rooms_summary,
        schedule_summary,
        surgeon_doubts,
        surgeons_summary,
    )
    from sdssp.reports.today.alerts import unseen_rooms
    from sdssp.reports.today.conflicts import conflict_count

    context = local_context(creates=True)
    is_new = not context.database.exists
    before = read_setup(context)
    encodings = encoding, before.export.encoding
    parts: dict[str, Any] = {}
    with flags.questions_as_flags():
        chosen = flags.chosen_columns(columns)
        read = read_blocks(
            read_file(blocks), chosen, sheet, rota, date_order, other_status, repeats, *encodings
        )
        notes = list(read.notes)
        if surgeons:
            listed = _read("surgeons", surgeons, notes, read_surgeons, surgeons_sheet, date_order, *encodings)
            parts = {"surgeons": listed.surgeons, "contacts": listed.contacts}
            notes += lost_contacts(before, listed.contacts)
        room_setup = before.room_setup.with_sites(read.rooms)
        if rooms:
            described = _read("rooms", rooms, notes, read_rooms, rooms_sheet, *encodings)[0]
            room_setup = room_setup.with_rooms(described)
    hospital = save_blocks(context, read.blocks, room_setup=room_setup, **parts)
    notes += renamings(before, hospital) + unseen_rooms(hospital) + conflict_count(read_conflicts(context))
    notes += decision_warnings(before, hospital, context.today)
    notes += surgeon_doubts(hospital) + room_doubts(hospital)
    if as_json:
        print_json({"blocks": len(hospital.blocks), "columns": read.columns}, notes)
        return
    print_text(schedule_summary(hospital))
    print_text(read.matched)
    if surgeons:
        print_text(surgeons_summary(hospital.surgeons))
    if rooms:
        print_text(rooms_summary(hospital))
    if is_new:
        print_text(f"{context.database.name} is new.")
    print_warnings(notes)


def _read(
    what: str,
    path: Path,
    notes: list[str],
    reader: Callable[..., Read],
    *options: str | None,
) -> Read:
    """Read the surgeons or the rooms, adding to `notes`. Each note and fault says which file it is about."""
    try:
        read = reader(read_file(path), *options)
    except InputError as fault:
        fault.locate(f"In the {what} file")
        if isinstance(fault, Question) and fault.setting == "sheet":
            fault.setting = f"{what}_sheet"
        raise
    notes += [f"In the {what} file: {note}" for note in read[1]]
    return read
