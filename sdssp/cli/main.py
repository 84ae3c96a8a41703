"""The `sdssp` command."""

import importlib
import io
import os
import pkgutil
import sys
from contextlib import suppress

import typer

from sdssp.cli import commands, serve
from sdssp.cli.output import print_text
from sdssp.common.errors import InputError


def build_app() -> typer.Typer:
    """The command, with a subcommand for each module of `commands`."""
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback(invoke_without_command=True)(serve.command)
    for module in pkgutil.iter_modules(commands.__path__):
        command = importlib.import_module(f"{commands.__name__}.{module.name}").command
        app.command(module.name.rstrip("_").replace("_", "-"))(command)
    return app


def main(arguments: list[str] | None = None) -> None:
    """Run a command. Bad input ends in a sentence and exit code 2."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a Windows console may lack a letter of a name
    try:
        try:
            build_app()(arguments, prog_name="sdssp")
        except InputError as error:
            print_text(str(error), error=True)
            sys.exit(2)
        finally:
            if sys.stdout:
                sys.stdout.flush()
    except OSError as error:
        _give_up(error)


def _give_up(error: OSError) -> None:
    """End a command whose output cannot be written, as on a full disk or when a pipe's reader has left."""
    reader_has_left = isinstance(error, BrokenPipeError)
    if not reader_has_left:
        with suppress(OSError):
            print(f"The command stopped: {error.strerror}. Check where its output goes.", file=sys.stderr)
    os._exit(1 if reader_has_left else 2)  # an ordinary exit would try the lost output again, and complain
