"""Every button that writes is in the browser's test of double clicks. This reads source, and runs no page."""

import ast
import re
from collections import defaultdict

from tests.support import ROOT

UI = ROOT / "sdssp" / "ui"
BROWSER_TEST = ROOT / "tests" / "browser" / "test_double_clicks.py"
BUTTONS = {"button", "form_submit_button", "save_button"}
ANYTHING = "…"
DOORS = ("sdssp.actions", "sdssp.ui.shared.context", "sdssp.ui.setup.editing", "sdssp.ui.today.deciding")

# In modules that can write, the buttons that store nothing.
STORE_NOTHING = {
    "history/shortcuts.py": [
        "Use these as the rooms",
        "Use the stored cases",
        "Fill in these rates",
        "Open this block",
        "…",
    ],
    "history/source.py": ["Keep as the hospital's cases", "Try a synthetic example", "Close"],
    "offices/asking.py": ["Ask…"],
    "offices/my_time.py": ["Give up"],
    "setup/demand.py": ["Learn from the stored cases", "Keep it as it is"],
    "setup/draft.py": ["Discard the file", "Draft it from …"],
    "setup/editing.py": ["…"],  # save_button, whose callers are listed
    "setup/habits.py": ["Correct something", "Open …"],
    "setup/surgeons.py": ["Suggest clinic days for …", "Add … from the cases"],
    "setup/upkeep.py": ["Make a backup"],
    "shared/context.py": ["Open the demo hospital", "Leave the demo", "Be the scheduler again"],
    "today/attention.py": ["Change", "Change"],
    "today/freshness.py": ["The data has changed: refresh"],
    "today/importing.py": ["Discard the file", "It was made on …", "Use … from History"],
    "today/worklist.py": ["Change a case", "Add a case", "Make room", "Options", "…"],
}


def parsed(path):
    return ast.parse(path.read_text("utf-8"))


def names_in(tree):
    names = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Name):
            names.add(node.id)
        elif isinstance(node, ast.Attribute):
            names.add(node.attr)
    return names


def ways_to_write():
    """The names of the actions that write, themselves or through another, and of the pages' helpers."""
    uses = defaultdict(set)
    for path in (ROOT / "sdssp" / "actions").rglob("*.py"):
        for node in parsed(path).body:
            if isinstance(node, ast.FunctionDef):
                uses[node.name] |= names_in(node)
    writers, found = set(), {"writing", "act", "current_context", "Editing"}
    while found:
        writers |= found
        found = {name for name, used in uses.items() if used & writers} - writers
    return writers


def calls_in(tree, names):
    for node in ast.walk(tree):
        if isinstance(node, ast.Call) and getattr(node.func, "attr", getattr(node.func, "id", "")) in names:
            yield node


def text_of(node):
    """With an ellipsis for whatever is not written out."""
    if isinstance(node, ast.JoinedStr):
        return "".join(map(text_of, node.values))
    return node.value if isinstance(node, ast.Constant) else ANYTHING


def labels_of_buttons(tree):
    return [text_of(call.args[0]) if call.args else ANYTHING for call in calls_in(tree, BUTTONS)]


def buttons_that_may_write():
    writers, buttons = ways_to_write(), {}
    for path in [*UI.rglob("*.py"), *(ROOT / "pages").glob("*.py")]:
        tree = parsed(path)
        imported = [node.module for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)]
        if names_in(tree) & writers and any(module.startswith(DOORS) for module in imported):
            buttons[path.relative_to(UI if UI in path.parents else ROOT).as_posix()] = labels_of_buttons(tree)
    return buttons


def unaccounted(buttons, listed):
    """The buttons for which no label is listed, and the listed labels that have no button."""
    missing, left = [], list(listed)
    for button in sorted(buttons, key=lambda label: (ANYTHING in label, -len(label))):
        pattern = re.escape(button).replace(ANYTHING, ".*")
        label = next((label for label in left if re.fullmatch(pattern, label)), None)
        if label is None:
            missing.append(button)
        else:
            left.remove(label)
    return missing, left


def test_every_button_that_can_write_is_double_clicked_or_known_to_store_nothing():
    listed = defaultdict(list, {module: list(labels) for module, labels in STORE_NOTHING.items()})
    for call in calls_in(parsed(BROWSER_TEST), {"twice"}):
        if len(call.args) == 2:
            label, module = map(text_of, call.args)
            listed[module].append(label)
    buttons, faults = buttons_that_may_write(), []
    for module in sorted({*buttons, *listed}):
        missing, stale = unaccounted(buttons.get(module, []), listed[module])
        faults += [f"{module}: add {label!r} to {BROWSER_TEST.name} or STORE_NOTHING" for label in missing]
        faults += [f"{module}: no button reads {label!r} any more" for label in stale]
    assert not faults, "\n".join(faults)


def test_a_second_button_with_a_known_label_is_noticed():
    source = ast.parse('st.button("Undo"); st.button("Undo"); row.button(f"Move to {day}"); st.button(label)')
    assert unaccounted(labels_of_buttons(source), ["Undo", "Move to …", "Keep it"]) == (["Undo"], [])
    assert {"take_option", "import_export", "save_blocks"} <= ways_to_write()
    assert "find_time" not in ways_to_write()
