"""The `sdssp` command."""

import importlib
import io
import pkgutil
import sys

import typer

from sdssp.cli import commands, serve
from sdssp.cli.output import print_text
from sdssp.cli.streams import guarded_output
from sdssp.common.errors import InputError


def build_app() -> typer.Typer:
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback(invoke_without_command=True)(serve.command)
    for module in pkgutil.iter_modules(commands.__path__):
        command = importlib.import_module(f"{commands.__name__}.{module.name}").command
        app.command(module.name.rstrip("_").replace("_", "-"))(command)
    return app


def main(arguments: list[str] | None = None) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a Windows console may lack a letter of a name
    with guarded_output():
        try:
            build_app()(arguments, prog_name="sdssp")
        except InputError as error:
            print_text(str(error), error=True)
            sys.exit(2)
