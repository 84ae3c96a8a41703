"""`sdssp` without a command: start the dashboard."""

from typing import Annotated

import typer


def command(
    context: typer.Context,
    port: Annotated[
        int | None,
        typer.Option(min=1, max=65535, help="The dashboard's port. Default: the first free from 8501."),
    ] = None,
    host: Annotated[
        str, typer.Option(help="The address to listen on. Beyond loopback it needs sign-in.")
    ] = "127.0.0.1",
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Do not open a browser.")] = False,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Release operating room block time gradually. Without a command, this opens the dashboard."""
    if version:
        from importlib import metadata

        print(f"sdssp {metadata.version('sdssp')}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        from sdssp.server.launch import serve

        serve(host, port, open_browser=not no_browser)
