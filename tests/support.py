"""Helpers that tests of every part share."""

import io
import json
import os
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

from sdssp.cli.main import main

ROOT = Path(__file__).parents[1]
HOSTILE_NAMES = ["<b>A & B</b>", "[x](y)", "=1+1"]


def sheet_rows(workbook):
    """Each sheet's rows, by its name."""
    book = CalamineWorkbook.from_filelike(io.BytesIO(workbook))
    return {
        name: book.get_sheet_by_name(name, load_merged_cells=False).to_python() for name in book.sheet_names
    }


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
