"""What only a browser can do in Set-up: type in a grid, and clear a number."""

from harness.driving import enter, go, open_tab, press, visit, words
from sdssp.actions.setup import read_setup
from tests.browser.grids import edit_cell
from tests.browser.hospital import store_hospital
from tests.hospitals import context, equipment


def test_what_is_typed_outlasts_a_fault_and_a_change_of_page(server, page, tmp_path):
    store_hospital(tmp_path)
    press(visit(page, f"{server.url}/setup"), "List the surgeons")
    edit_cell(page, 0, 0, 3, "Fri am")
    assert '": The surgeon is empty' in words(press(page, "Save the surgeons"))
    edit_cell(page, 0, 0, 0, "S1")
    edit_cell(open_tab(page, "Rooms"), 0, 0, 1, "robot, laminar")
    go(go(page, "Today"), "Set-up")
    press(open_tab(page, "Rooms"), "Save the rooms")
    press(open_tab(page, "Surgeons"), "Save the surgeons")
    assert read_setup(context()).surgeon("S1").unavailable == ((4, 0, 720),)
    assert equipment(read_setup(context())) == {"OR 1": ("robot", "laminar")}

    open_tab(page, "Policy")
    for typed, stored in [(5, 5), ("", None)]:
        press(enter(page, "Release nothing until", typed), "Save the policy")
        assert read_setup(context()).policies.default.protect_until == stored
