"""The docs' examples run as written, their links lead somewhere, and the reference leaves nothing out."""

import ast
import doctest
import inspect
import re
import shlex
import shutil
from pathlib import Path

import pytest
import typer.main

import sdssp as package
from sdssp.api import FitOptions
from sdssp.cli.main import build_app
from tests.support import ROOT, sdssp

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").rglob("*.md"))]
FENCE = re.compile(r"^ *```(\w*)([^\n]*)\n(.*?)^ *```", re.MULTILINE | re.DOTALL)
REFERENCE = (ROOT / "docs/reference.md").read_text(encoding="utf-8")
DASHBOARD = typer.main.get_command(build_app())
COMMANDS = {"dashboard": DASHBOARD, **DASHBOARD.commands}


def pages_with(pattern):
    pages = [page for page in PAGES if re.search(pattern, page.read_text("utf-8"))]
    return [pytest.param(page, id=page.relative_to(ROOT).as_posix()) for page in pages]


@pytest.mark.parametrize("page", pages_with("```(console|pycon)"))
def test_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "data", tmp_path / "data")
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, attributes, block in FENCE.findall(page.read_text(encoding="utf-8")):
        if file_name := re.search(r'title="(.+?)"', attributes):
            Path(file_name[1]).write_text(block, encoding="utf-8")
        elif language == "console":
            run_commands(block)
        elif language == "pycon":
            names = run_python(block, names, page.name)


def run_commands(block):
    """Each line shown must be in the output, give or take spaces. Three dots stand for anything."""
    _, *examples = re.split(r"^ *\$ ", block.replace("\\\n", " "), flags=re.MULTILINE)
    assert examples, f"A console block has no command:\n{block}"
    for example in examples:
        command, *shown = example.splitlines()
        program, *arguments = shlex.split(command, comments=True)
        assert program == "sdssp", f"Only sdssp belongs in a console block: {command}"
        ran = sdssp(*arguments)
        assert ran.code == 0 or (ran.code == 2 and shown), f"{command}\n{ran.err}"
        printed = squeezed(ran.err if ran.code else ran.out + ran.err)
        for line in shown:
            pattern = ".*".join(re.escape(part.strip()) for part in squeezed(line).split("..."))
            assert re.search(pattern, printed), f"{command}\ndoes not print\n{line}\nbut\n{ran.out}{ran.err}"


def squeezed(text):
    return " ".join(re.sub("─+", "─", text).split())


def run_python(block, names, title):
    examples = doctest.DocTestParser().get_doctest(block, names, title, title, 0)
    report = []
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    result = runner.run(examples, out=report.append, clear_globs=False)
    assert result.attempted, f"A pycon block has no example:\n{block}"
    assert not result.failed, "".join(report)
    return examples.globs


@pytest.mark.parametrize("page", pages_with(r"\]\("))
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`\n]*`", "", FENCE.sub("", page.read_text(encoding="utf-8")))
    for link in re.findall(r"\]\((?!\w+:)([^)\s]+)\)", prose):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def anchors(page):
    headings = re.findall(r"^#+ (.+)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_readme_leads_to_every_page():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    linked = {ROOT / name for name in re.findall(r"\]\(([\w/-]+\.md)", readme)}
    assert set(PAGES) - linked == {ROOT / "README.md"}


def test_every_page_that_the_code_names_exists():
    named = set()
    for pattern in ("sdssp/**/*.py", "tests/**/*.py", "benchmarks/**/*.py", "deploy/*"):
        for path in ROOT.glob(pattern):
            named.update(re.findall(r"\bdocs/[\w/-]+\.md", path.read_text(encoding="utf-8")))
    assert named
    assert [name for name in named if not (ROOT / name).exists()] == []


def reference_on(word):
    """The sections of the reference whose headings have this word."""
    text = ""
    for section in re.split(r"^#+ ", REFERENCE, flags=re.MULTILINE):
        heading = section.partition("\n")[0]
        if word in re.findall(r"\w+", heading):
            text += section
    return text


def flags_of(command):
    flags = set()
    for parameter in command.params:
        flags.update(name for name in parameter.opts + parameter.secondary_opts if name.startswith("--"))
    return flags


def flags_in(text):
    return set(re.findall(r"--[a-z][a-z-]*", text))


@pytest.mark.parametrize("name", COMMANDS)
def test_the_reference_has_each_command_with_its_flags(name):
    text = reference_on(name)
    assert text
    assert flags_of(COMMANDS[name]) - flags_in(text) <= {"--json"}  # which is said once for all


def test_the_reference_has_no_flag_that_is_gone():
    real = set().union(*map(flags_of, COMMANDS.values()))
    assert flags_in(REFERENCE) - real == {"--help"}


@pytest.mark.parametrize("name", sorted(set(package.__all__) - {"InputError", "load_scenario"}))
def test_the_reference_has_each_function_with_its_arguments(name):
    (row,) = re.findall(rf"^\| [^|]*`{name}`[^|]*\|(.*)", reference_on("Python"), re.MULTILINE)
    arguments = set(inspect.signature(getattr(package, name)).parameters)
    if name == "fit":
        arguments = (arguments - {"options"}) | set(FitOptions.__annotations__)
        row += reference_on("fit")
    assert arguments <= set(re.findall(r"`(\w+)`", row))


def test_the_reference_has_each_key_that_the_json_reports_spell_out():
    keys = set()
    for path in (ROOT / "sdssp/reports/json").glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Dict):
                keys.update(key.value for key in node.keys if isinstance(key, ast.Constant))
    assert keys
    assert keys - set(re.findall(r"`(\w+)`", REFERENCE)) == set()


def test_the_architecture_names_files_that_exist():
    text = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    named = re.findall(r"`([\w/]+\.py)`", text)
    files = [file.as_posix() for folder in ("sdssp", "tests") for file in (ROOT / folder).rglob("*.py")]
    assert len(named) > 40
    assert [name for name in named if not any(file.endswith(f"/{name}") for file in files)] == [
        "dashboard.py"
    ]
