"""Runs commands under strace, which can kill one as it enters any system call, SQLite's own included.

Each run is a fork of one server process, so that Python's imports are paid for once.
"""

import ctypes
import gc
import json
import os
import re
import subprocess
import sys
import tempfile
from collections import Counter
from contextlib import suppress

import typer

from sdssp.cli import main
from tests.support import ROOT, sdssp

CHANGES_A_FILE = (
    "/^(open|creat|p?write|f(data)?sync|f?truncate|fallocate|rename|(un|sym)?link|(mk|rm)dir|f?ch(mod|own))"
)
PR_SET_PTRACER = 0x59616D61


class Killer:
    def __init__(self):
        self.server = subprocess.Popen(
            [sys.executable, "-m", __name__],
            cwd=ROOT,
            env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1", "OPENBLAS_NUM_THREADS": "1"},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )

    def close(self):
        self.server.communicate()

    def warm_up(self, arguments):
        """Run it in the server itself, so that its forks all start alike and load nothing."""
        return self._ask(arguments, None)[0]

    def operations(self, arguments):
        """Run it to its end. Each file operation, as (system call, which use of it, strace's line)."""
        code, trace = self._ask(arguments, [])
        assert code == 0, trace
        uses, found = Counter(), []
        for line, call in re.findall(r"^((\w+)\(.*)$", trace, re.MULTILINE):
            uses[call] += 1
            if "O_RDONLY" not in line:
                found.append((call, uses[call], line))
        return found

    def kill(self, arguments, call, use):
        """The exit code."""
        return self._ask(arguments, ["-e", f"inject={call}:signal=KILL:when={use}"])[0]

    def _ask(self, arguments, options):
        request = [os.environ["SDSSP_DATABASE_URL"], list(map(str, arguments)), options]
        print(json.dumps(request), file=self.server.stdin, flush=True)
        return json.loads(self.server.stdout.readline())


def _traced(arguments, options):
    (is_ready, ready), (may_go, go) = os.pipe(), os.pipe()
    if not (child := os.fork()):
        code = 1
        with suppress(BaseException):
            ctypes.CDLL(None).prctl(PR_SET_PTRACER, ctypes.c_ulong(os.getppid()), 0, 0, 0)
            os.close(ready)
            os.read(may_go, 1)
            code = sdssp(*arguments).code
        os._exit(code)
    os.close(ready)
    os.read(is_ready, 1)
    with tempfile.NamedTemporaryFile("r") as log:
        command = ["strace", "-y", "-s0", "-o", log.name, "-e", f"trace={CHANGES_A_FILE}", *options]
        with subprocess.Popen([*command, "-p", str(child)], stderr=subprocess.PIPE, text=True) as strace:
            said = strace.stderr.readline()
            os.write(go, b"!")
            code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        for end in is_ready, may_go, go:
            os.close(end)
        return (code, log.read()) if "attached" in said else (None, said)


if __name__ == "__main__":
    parser = typer.main.get_command(main.build_app())
    main.build_app = lambda: parser  # building it takes longer than most commands
    for request in sys.stdin:
        os.environ["SDSSP_DATABASE_URL"], arguments, options = json.loads(request)
        answer = (sdssp(*arguments).code, "") if options is None else _traced(arguments, options)
        gc.freeze()  # or each fork would copy all memory by looking through it
        print(json.dumps(answer), flush=True)
