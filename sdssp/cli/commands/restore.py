"""`sdssp restore`: go back to a backup."""

from pathlib import Path
from typing import Annotated

import typer

from sdssp.cli.output import JsonFlag, print_json, print_text


def command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A backup.")], as_json: JsonFlag = False
) -> None:
    """Replace everything that is stored with a backup."""
    from sdssp.actions.context import local_context
    from sdssp.actions.upkeep import restore
    from sdssp.store.backup import read_backup

    context = local_context(creates=True)
    is_new = not context.database.exists
    done = restore(context, read_backup(file), str(file))
    if as_json:
        print_json({})
    else:
        print_text(done, *([f"{context.database.name} is new."] if is_new else []))
