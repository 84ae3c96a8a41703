"""Keys, flags and commands are for scripts. No page shows one."""

import ast
import re

import pytest

from harness.logs import LOG, as_csv, renamed
from sdssp.common.errors import Question, for_command
from sdssp.ui.shared.show import plain
from tests.support import ROOT

INTERNAL = re.compile(
    r"(?<![\w-])--[a-z]|\bsdssp [a-z]+|\b[a-z]+_[a-z_]+\b|\((?:day|open|waiting)\)|filled in"
)
FLAG_OR_COMMAND = re.compile(r"\w.* --[a-z]|: sdssp [a-z]+")
HEADINGS = {
    "case_id": "Encounter ID",
    "surgery_date": "Surgery Date",
    "booked_on": "Booked On",
}


def on_screen(app):
    """The sentences and labels. A file's own headings are the user's words, and the tests' have no keys."""
    labels = [getattr(element, "label", "") for element in app._tree]
    return "\n".join([app.words, *labels]).replace("\\", "")


def texts_for_pages(tree):
    """A module's strings, without its docstrings and the remedies that are marked as for commands."""
    exempt = set()
    for node in ast.walk(tree):
        is_mail_to_it = isinstance(node, ast.FunctionDef) and node.name == "refusal_mail"
        if is_mail_to_it or (isinstance(node, ast.keyword) and node.arg == "in_command"):
            exempt.update(ast.walk(node))
        elif isinstance(node, ast.Expr):
            exempt.add(node.value)
    for node in ast.walk(tree):
        if isinstance(node, ast.Constant) and isinstance(node.value, str) and node not in exempt:
            yield node.value


def test_a_sentence_with_a_flag_is_marked_as_for_commands():
    found = []
    for path in [*(ROOT / "sdssp").rglob("*.py"), *(ROOT / "pages").glob("*.py")]:
        if "cli" not in path.parts[-3:] and path.name != "launch.py":
            texts = texts_for_pages(ast.parse(path.read_text(encoding="utf-8")))
            found += [(path.name, text) for text in texts if FLAG_OR_COMMAND.search(text)]
    assert not found


def test_a_warning_has_its_flag_only_in_a_command():
    warning = Question("Which sheet?", "sheet", {}).as_warning()
    assert "--" not in warning and "--sheet" in for_command([warning])[0]


def test_a_users_text_is_never_cut():
    assert "robot" in plain("Hip, or with --robot")


@pytest.mark.parametrize(
    ("label", "value"),
    [
        ("Days to surgery", 9),
        ("Open slots", 9),
        ("Waiting cases", -1),
        ("Days to plan", 0),
        ("Idle cost", -1),
    ],
)
def test_the_planners_faults(open_page, label, value):
    app = open_page("planner").labelled("number_input", label).set_value(value).run()
    assert app.error and not INTERNAL.findall(on_screen(app))


@pytest.mark.parametrize("page", ["today", "find", "blocks", "history", "setup"])
def test_a_page_with_nothing_stored(open_page, page):
    assert not INTERNAL.findall(on_screen(open_page(page)))


@pytest.mark.parametrize("page", ["history", "planner"])
def test_a_file_that_leaves_questions_open(open_page, page):
    rows = [row | {"Cancel Date": "" if number % 9 else "2025-01-06"} for number, row in enumerate(LOG)]
    rows[1]["status"] = rows[2]["status"] = rows[3]["status"] = "Deferred"
    data = as_csv(renamed(rows, **HEADINGS)).encode("cp1252")
    app = open_page(page).labelled("file_uploader", "Upload a").set_value(("log.csv", data, "text/csv")).run()
    assert "Cancel Date" in on_screen(app) and not INTERNAL.findall(on_screen(app))
