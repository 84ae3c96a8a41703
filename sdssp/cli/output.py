"""How every command prints: a readable table, or one JSON object."""

import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Annotated, Any

import typer
from rich import box
from rich.console import Console
from rich.progress import Progress
from rich.table import Table
from rich.text import Text

from sdssp.common.errors import for_command
from sdssp.common.progress import watching

SiteFlag = Annotated[str, typer.Option("--site", metavar="NAME", help="Only this site.")]
JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON object instead of a table.")]


def print_json(result: dict[str, Any], warnings: Iterable[str] = ()) -> None:
    """Print one object. Its `warnings` are those given, unless it has its own."""
    result = {"warnings": warnings} | result
    print(json.dumps(result | {"warnings": for_command(result["warnings"])}, allow_nan=False))


def print_text(*lines: str, error: bool = False) -> None:
    """Print lines of text, to standard error if `error`."""
    console = Console(stderr=error, soft_wrap=True)
    for line in lines:
        console.print(_plain(line))


def print_warnings(warnings: Iterable[str]) -> None:
    """Print each warning as a note."""
    print_text(*(f"Note: {warning}" for warning in for_command(warnings)))


def print_table(rows: Sequence[dict[str, Any]], title: str = "") -> None:
    """Print rows of {heading: value}, with numbers aligned to the right."""
    if title:
        print_text(title)
    if not rows:
        return
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for heading, value in rows[0].items():
        table.add_column(
            _plain(heading), justify="left" if isinstance(value, str) else "right", overflow="fold"
        )
    for row in rows:
        table.add_row(*(_plain(_cell(value)) for value in row.values()))
    console = Console()
    (console if console.is_terminal else Console(width=200)).print(table)


@contextmanager
def progress_bar(label: str) -> Iterator[None]:
    """Show how far the work inside has come: on standard error, and only in a terminal."""
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task(label, total=1)
        with watching(lambda share: bar.update(task, completed=share)):
            yield


def _cell(value: Any) -> str:
    if value is None:
        return ""
    return f"{value:,.3f}" if isinstance(value, float) else str(value)


def _plain(text: str) -> Text:
    # Users' text must not reach the terminal as markup or as control codes.
    return Text("".join(letter if letter.isprintable() or letter == "\n" else " " for letter in text))
