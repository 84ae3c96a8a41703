"""Scenarios as JSON files."""

import json
import re
from pathlib import Path
from typing import Any

from sdssp.common import limits
from sdssp.common.errors import InputError
from sdssp.common.files import read_file
from sdssp.planner.model.scenario import FORMAT, Scenario


def load_scenario(path: str | Path) -> Scenario:
    """Read a scenario file. Raises InputError, naming the field and the day, if it cannot be used."""
    return parse_scenario(read_file(path, limits.MAX_SCENARIO_BYTES))


def parse_scenario(data: bytes) -> Scenario:
    """The scenario in a file's bytes."""
    if len(data) > limits.MAX_SCENARIO_BYTES:
        raise InputError(
            f"A scenario file is at most {limits.MAX_SCENARIO_BYTES // 2**20} MB. Choose another."
        )
    if not data.strip():
        raise InputError("The scenario file is empty. Save a scenario from the Planner, and use that file.")
    try:
        content = json.loads(_decoded(data), object_pairs_hook=_without_repeats)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(
            f"The scenario file is not valid JSON at line {error.lineno}, column {error.colno}. "
            f"{_json_remedy(error)}"
        ) from None
    except (RecursionError, ValueError):
        content = None
    if not isinstance(content, dict):
        raise InputError("This file is not a scenario. Save a scenario from the Planner, and use that file.")
    version = content.get("format")
    if isinstance(version, int) and version > FORMAT:
        raise InputError(f"This scenario has format {version}, from a newer SDSSP. Upgrade SDSSP to open it.")
    try:
        return Scenario.from_dict(content)
    except InputError as error:
        error.on_page = error.in_command  # a file is mended by its keys, wherever it is opened
        raise


def scenario_text(scenario: Scenario) -> str:
    """A scenario as the text of its file."""
    text = json.dumps(scenario.to_dict(), indent=2, ensure_ascii=False)
    # A list of numbers on one line is easier to read and edit.
    return re.sub(r"\[\n([-+\d.e,\s]+)\]", lambda found: f"[{' '.join(found[1].split())}]", text) + "\n"


def _json_remedy(error: json.JSONDecodeError) -> str:
    before, rest = error.doc[: error.pos].rstrip(), error.doc[error.pos :]
    if rest.startswith(("//", "/*", "#")):
        return "Remove the comment there."
    if (before.endswith(",") and rest.startswith(("}", "]"))) or "trailing comma" in error.msg:
        return "Remove the comma before the closing bracket."
    if not before:
        return "A scenario starts with {. Remove what comes before it, or save a scenario from the Planner."
    return f"{error.msg.removesuffix(' at')}. Correct it there, or save a scenario from the Planner."


def _decoded(data: bytes) -> str:
    try:
        return data.decode(json.detect_encoding(data))
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")  # what Notepad calls ANSI


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    content: dict[str, Any] = {}
    for key, value in pairs:
        if content.setdefault(key, value) is not value and content[key] != value:
            raise InputError(f'The scenario file gives "{key[:60]}" twice, with two values. Remove one.')
    return content
