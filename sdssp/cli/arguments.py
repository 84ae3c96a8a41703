"""Arguments that several commands take."""

from pathlib import Path
from typing import Annotated

import typer

ScenarioFile = Annotated[Path, typer.Argument(help="A scenario file (JSON).", show_default=False)]
FirstDate = Annotated[
    str | None, typer.Option("--from", metavar="DATE", help="The period's first surgery date.")
]
LastDate = Annotated[str | None, typer.Option("--to", metavar="DATE", help="The period's last surgery date.")]
