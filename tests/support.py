"""Helpers that tests of every part share."""

import io
import json
import os
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from pathlib import Path

import pytest

from sdssp.cli.main import main
from sdssp.planner.model.scenario import Scenario

ROOT = Path(__file__).parents[1]
HOSTILE_NAMES = ["<b>A & B</b>", "[x](y)", "=1+1"]


def unavailable(reason):
    """Skip for want of a browser, a database or data. CI provides them all, so there it fails."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def outside_file(name):
    """A file that the project may not hold, from the folder that SDSSP_TEST_DATA names."""
    folder = os.environ.get("SDSSP_TEST_DATA")
    if not folder:
        pytest.skip("SDSSP_TEST_DATA does not name the folder of outside test data")
    return Path(folder).resolve() / name


@dataclass
class Ran:
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out)


def sdssp(*arguments):
    """Run the command line in this process."""
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err), pytest.raises(SystemExit) as stop:
        main([str(argument) for argument in arguments])
    return Ran(stop.value.code or 0, out.getvalue(), err.getvalue())


def make_scenario(*rooms, secondary_rate=1, deferral_cost=1, **keys):
    """A scenario with the worked example's figures wherever none is given."""
    example = {"capacity": 4, "primary_rate": [1, 2, 0.5, 0.5], "blocking_cost": 3, "idle_cost": 5}
    rooms = [{"name": f"OR {number}"} | example | room for number, room in enumerate(rooms or [{}], 1)]
    days = len(rooms[0].get("primary_distribution") or rooms[0]["primary_rate"])
    costs = {"secondary_rate": secondary_rate, "deferral_cost": deferral_cost}
    return Scenario.from_dict({"days_before": list(range(days, 0, -1)), "rooms": rooms} | costs | keys)
