"""Real processes on loopback, for the browser tests, the benchmarks and the screenshots."""

import os
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parents[1]
SDSSP = [sys.executable, "-m", "sdssp"]
STREAMLIT_RUN = [sys.executable, "-m", "streamlit", "run", str(ROOT / "dashboard.py")]
CLIENT_SECRET = "client-secret-for-tests"
COOKIE_SECRET = "cookie-secret-for-tests-" + "x" * 16


@dataclass
class Server:
    port: int
    process: subprocess.Popen
    log_file: Path

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}"

    @property
    def log(self):
        return self.log_file.read_text(errors="replace")

    def wait_until_logged(self, text):
        deadline = time.monotonic() + 60
        while text not in self.log:
            assert time.monotonic() < deadline, self.log
            time.sleep(0.1)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def running(command, port, environment=None, folder=ROOT):
    """Run `command` until the block ends, starting the block once it listens on `port`."""
    with tempfile.TemporaryDirectory() as logs, (Path(logs) / "log").open("w") as log:
        process = subprocess.Popen(
            [str(part) for part in command],
            cwd=folder,
            env=os.environ | (environment or {}),
            stdout=log,
            stderr=log,
        )
        server = Server(port, process, Path(log.name))
        try:
            _wait_for(server)
            yield server
        finally:
            process.terminate()
            with suppress(subprocess.TimeoutExpired):
                process.wait(5)
            process.kill()
            process.wait()


def _wait_for(server):
    deadline = time.monotonic() + 120
    while server.process.poll() is None and time.monotonic() < deadline:
        with suppress(OSError), socket.create_connection(("127.0.0.1", server.port)):
            return
        time.sleep(0.1)
    raise RuntimeError(f"The server did not start:\n{server.log}")


def dashboard(environment=None, port=None, command=SDSSP, folder=ROOT):
    port = port or free_port()
    return running([*command, "--no-browser", "--port", port], port, environment, folder)


def provider(token_seconds=3600):
    port = free_port()
    return running([sys.executable, "-m", "harness.provider", port, token_seconds], port)


def shared_dashboard(provider, environment=None, **options):
    """A dashboard that signs people in at `provider`."""
    port = free_port()
    settings = sign_in_environment(f"http://127.0.0.1:{port}", provider.url)
    return dashboard(settings | (environment or {}), port, **options)


def address_of(role):
    return f"{role}@hospital.example"


def sign_in_environment(public_url, issuer):
    return {
        "SDSSP_PUBLIC_URL": public_url,
        "SDSSP_OIDC_ISSUER": issuer,
        "SDSSP_OIDC_CLIENT_ID": "sdssp",
        "SDSSP_OIDC_CLIENT_SECRET": CLIENT_SECRET,
        "SDSSP_COOKIE_SECRET": COOKIE_SECRET,
        "SDSSP_ADMINISTRATORS": address_of("administrator"),
        "SDSSP_SCHEDULERS": f"{address_of('scheduler')}, group:or-desk",
        "SDSSP_VIEWERS": address_of("viewer"),
    }
