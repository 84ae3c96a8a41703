"""Starting the dashboard from the command line."""

import socket
import threading
import time
import webbrowser
from contextlib import suppress

from sdssp.common.errors import InputError
from sdssp.common.files import APP_FOLDER
from sdssp.server.settings import check_listening, sign_in_settings

USUAL_PORTS = range(8501, 8601)


def serve(host: str, port: int | None, open_browser: bool) -> None:
    """Run until stopped. This is `streamlit run dashboard.py`, so both ways to start behave alike."""
    check_listening(host)
    shared = sign_in_settings() is not None
    # A proxy expects one port. On one's own machine any free one will do.
    port = _free_port(host, range(port, port + 1) if port else USUAL_PORTS[: 1 if shared else None])
    if open_browser and not shared:
        threading.Thread(target=_open_when_ready, args=(host, port), daemon=True).start()

    from streamlit.web import cli

    options = [f"--server.address={host}", f"--server.port={port}"]
    with (
        suppress(KeyboardInterrupt),
        cli.main.make_context("streamlit", ["run", str(APP_FOLDER / "dashboard.py"), *options]) as context,
    ):
        cli.main.invoke(context)


def local_url(host: str, port: int) -> str:
    """The address at which a browser on this machine finds the dashboard."""
    return f"http://{f'[{host}]' if ':' in host else host}:{port}"


def _free_port(host: str, ports: range) -> int:
    for port in ports:
        try:
            socket.create_server(
                (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
            ).close()
            return port
        except OSError as error:
            reason = str(error.strerror).partition(" (while")[0]
    raise InputError(f"Cannot listen on {host}, port {ports[0]}: {reason}. Choose another --port or --host.")


def _open_when_ready(host: str, port: int) -> None:
    while True:
        time.sleep(0.2)
        with suppress(OSError), socket.create_connection((host, port)):
            break
    webbrowser.open(local_url(host, port))
