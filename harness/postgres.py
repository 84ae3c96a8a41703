"""A real PostgreSQL server on loopback, and PgBouncer in front of it."""

import itertools
import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

from harness.servers import free_port, running
from harness.skipping import unavailable

PASSWORD = "never-in-a-log"

_numbers = itertools.count()


class Postgres:
    def __init__(self):
        on_path = shutil.which("initdb")
        found = [Path(on_path)] if on_path else sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
        if not found:
            unavailable("PostgreSQL is not installed")
        self.programs, self.port = found[-1].resolve().parent, free_port()
        self.folder = Path(tempfile.mkdtemp(prefix="sdssp-postgres-"))
        self.user = "postgres" if os.geteuid() == 0 else None  # the server refuses to run as root
        (self.folder / "password").write_text(PASSWORD)
        if self.user:
            for path in (self.folder, self.folder / "password"):
                shutil.chown(path, self.user)
        self._run(
            "initdb", "-U", "sdssp", "--pwfile=password", "-A", "scram-sha-256", "-E", "UTF8", "--no-sync"
        )

    def start(self):
        options = f"-p {self.port} -h 127.0.0.1 -c unix_socket_directories='' -c fsync=off"
        self._run("pg_ctl", "-w", "-l", "log", "-o", options, "start")

    def stop(self):
        self._run("pg_ctl", "-w", "-m", "fast", "stop")

    def remove(self):
        self.stop()
        shutil.rmtree(self.folder)

    def url(self, name):
        return f"postgresql://sdssp:{PASSWORD}@127.0.0.1:{self.port}/{name}"

    def new_database(self, options=""):
        import psycopg

        name = f"test_{next(_numbers)}"
        with psycopg.connect(self.url("postgres"), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name} {options}")
        return self.url(name)

    @contextmanager
    def pooled(self, url):
        """The same database through PgBouncer in transaction mode, with one connection for all clients."""
        program = shutil.which("pgbouncer") or shutil.which("pgbouncer", path="/usr/sbin")
        if not program:
            unavailable("PgBouncer is not installed")
        port, name = free_port(), url.rpartition("/")[2]
        (self.folder / "users").write_text(f'"sdssp" "{PASSWORD}"')
        (self.folder / "pooler.ini").write_text(
            f"[databases]\n{name} = host=127.0.0.1 port={self.port}\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
            "auth_type = scram-sha-256\nauth_file = users\npool_mode = transaction\ndefault_pool_size = 1\n"
        )
        as_user = ["-u", self.user] if self.user else []
        with running([program, *as_user, "pooler.ini"], port, folder=self.folder):
            yield url.replace(f":{self.port}/", f":{port}/")

    def _run(self, program, *arguments):
        command = [self.programs / program, "-D", self.folder / "data", *arguments]
        subprocess.run(command, cwd=self.folder, user=self.user, check=True, capture_output=True)
