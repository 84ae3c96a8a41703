"""`sdssp watch`: import what arrives in a folder."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from sdssp.cli.output import JsonFlag, print_json, print_text
from sdssp.common.errors import InputError


def command(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="Where the scheduling system delivers.")],
    once: Annotated[
        bool, typer.Option("--once", help="One pass, over the files that are more than a minute old.")
    ] = False,
    as_json: JsonFlag = False,
) -> None:
    """Import exports, releases and closures as they arrive, and send due mail. Imported files are deleted."""
    from sdssp.reports.json.worklist import watch_json
    from sdssp.server.logs import keep_data_out_of_logs
    from sdssp.server.watcher import Watcher

    if as_json and not once:
        raise InputError("--json prints one object, so it needs --once.")
    watcher = Watcher(folder)
    keep_data_out_of_logs()
    if not once:
        print_text(f"Watching {folder}. Press Ctrl+C to stop.")
        with suppress(KeyboardInterrupt):
            watcher.run(print_text)
        return
    names: dict[str, list[str]] = {"imported": [], "refused": []}
    for name, outcome in watcher.take_files(once=True):
        names["refused" if outcome.is_refused else "imported"].append(name)
        if not as_json:
            print_text(f"{name}: {outcome.said}")
    warnings = list(watcher.do_chores())
    if as_json:
        print_json(watch_json(**names), warnings)
    else:
        print_text(*([] if any(names.values()) else ["No file is ready."]), *warnings)
