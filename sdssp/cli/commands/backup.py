"""`sdssp backup`: everything that is stored, in one file."""

from pathlib import Path
from typing import Annotated

import typer

from sdssp.cli.output import JsonFlag, print_json, print_text
from sdssp.common.errors import InputError
from sdssp.common.files import is_same_file, write_file


def command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Where to write it.")],
    as_json: JsonFlag = False,
) -> None:
    """Save the set-up, the cases and the audit trail."""
    from sdssp.actions.context import local_context
    from sdssp.actions.upkeep import make_backup

    context = local_context()
    if context.database.path and is_same_file(file, context.database.path):
        raise InputError(f"{file} is the database itself. Choose another name.")
    write_file(file, make_backup(context), private=True)
    if as_json:
        print_json({})
    else:
        print_text(f"The backup is in {file}. It holds case ids and dates, so keep it safe.")
