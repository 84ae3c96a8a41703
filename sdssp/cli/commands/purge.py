"""`sdssp purge`: delete old cases."""

from datetime import timedelta
from typing import Annotated

import typer

from sdssp.cli.output import JsonFlag, print_json, print_text
from sdssp.common.errors import InputError
from sdssp.tables.date_forms import parse_day


def command(
    before: Annotated[
        str | None, typer.Option(metavar="DATE", help="The first surgery date to keep.")
    ] = None,
    keep_days: Annotated[
        int | None, typer.Option(metavar="N", min=0, max=36_500, help="Or keep the last N days.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Delete the cases of past dates, and their audit entries."""
    from sdssp.actions.context import local_context
    from sdssp.actions.upkeep import purge
    from sdssp.reports.shared.words import count

    if (before is None) == (keep_days is None):
        raise InputError("Say what to keep, with either --before DATE or --keep-days N.")
    context = local_context()
    deleted = purge(
        context,
        context.today - timedelta(keep_days or 0) if before is None else parse_day(before, "--before"),
    )
    if as_json:
        print_json({"purged": deleted})
    else:
        print_text(f"Purged {count(deleted, 'case')}.")
