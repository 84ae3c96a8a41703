"""The tests and the benchmarks share code only through the harness."""

import re

import pytest

from tests.support import ROOT


@pytest.mark.parametrize(
    ("folder", "others"), [("tests", "benchmarks"), ("benchmarks", "tests"), ("harness", "tests|benchmarks")]
)
def test_a_folder_does_not_import_the_others(folder, others):
    files = list((ROOT / folder).rglob("*.py"))
    imports = re.compile(rf"^\s*(from|import) ({others})\b", re.MULTILINE)
    assert files
    assert [file.name for file in files if imports.search(file.read_text(encoding="utf-8"))] == []
