"""A manager's morning in a real browser."""

import re
from dataclasses import replace
from datetime import date, timedelta

from playwright.sync_api import expect

from harness import servers
from harness.driving import download, enter, go, open_tab, press, reasons, settle, upload, visit, words
from sdssp.actions.cases import find_case
from sdssp.actions.context import Context
from sdssp.actions.decisions import accept
from sdssp.actions.demo import demo_database
from sdssp.actions.morning import read_morning
from sdssp.actions.setup import read_setup
from sdssp.common.roles import Person, Role
from tests.browser.grids import edit_cell
from tests.hospitals import (
    MONDAY,
    case,
    coming_blocks,
    coming_cases,
    context,
    export_file,
    seed_database,
    stored,
)

SURGERY = date.today() + timedelta(7)


def exactly(label):
    return re.compile(f"^{label}$")


def test_a_whole_morning_takes_three_clicks_and_outlasts_a_restart(page, tmp_path):
    stored(coming_blocks(), coming_cases()[:1], date.today() - timedelta(1))
    (tmp_path / "export.csv").write_bytes(export_file(coming_cases()))
    page.add_init_script("clicks = 0; addEventListener('pointerdown', () => clicks++, true)")
    with servers.dashboard() as server:
        assert "The data is stale" in words(visit(page, server.url))
        assert "3 new and 1 unchanged" in words(upload(page, tmp_path / "export.csv"))
        press(page, exactly("Import"))
        press(page, "Accept all 2")
        sheet = download(page, "Huddle sheet")
        assert page.evaluate("clicks") == 3
        assert re.findall(
            rb"CASE-\w|Still waiting", sheet
        ) == b"CASE-A,CASE-B,Still waiting,CASE-C,CASE-D".split(b",")
        server.process.kill()
    with servers.dashboard() as server:
        assert "stale" not in words(visit(page, server.url))
        assert download(page, "Huddle sheet") == sheet
        assert "Key 2 cases" in words(open_tab(page, "To key in (2)"))
        assert "stands in 2 of 2 decisions" in words(open_tab(page, "Look back"))


def test_a_reason_opens_with_a_click(server, page):
    seed_database()
    assert "Place case CASE-A" not in words(visit(page, f"{server.url}/today"))
    page.locator(".line summary").first.click()
    assert "Place case CASE-A" in words(page)


def test_the_huddle_sheet_has_thirty_of_the_demos_cases_on_one_page(page):
    morning = read_morning(Context(Person("Demo", Role.SCHEDULER), demo_database(MONDAY), MONDAY, True))
    assert len(morning.worklist.advice) >= 30
    morning = replace(morning, worklist=replace(morning.worklist, advice=morning.worklist.advice[:30]))
    page.set_content(morning.huddle_sheet().decode())
    for paper in ("A4", "Letter"):
        assert len(re.findall(rb"/Type /Page\b", page.pdf(format=paper))) == 1


def test_two_tabs_cannot_give_away_the_same_time(server, new_page):
    stored(
        coming_blocks(), [case(name, minutes=400, day=SURGERY) for name in ("FIRST", "SECOND")], date.today()
    )
    one, other = (visit(new_page(), f"{server.url}/today") for _ in range(2))
    one.get_by_role("button", name="Options").last.click()
    press(settle(one), "Place it there")
    assert "has been given away" in words(press(other, exactly("Accept")))
    assert [find_case(context(), name).where for name in ("FIRST", "SECOND")] == ["", "OR 1"]
    assert "Hold case FIRST" in reasons(other)


def test_holding_adding_changing_and_cancelling(server, page):
    seed_database()
    press(visit(page, f"{server.url}/today"), "Options")
    enter(open_tab(page, "Hold"), "Reason", "No implant yet")
    assert "Held for today: No implant yet" in reasons(press(page, "Hold for today"))
    assert "Place case CASE-A" in reasons(press(page, "Lift the hold"))

    enter(press(page, "Add a case"), "Case id", "BY-HAND")
    expect(press(page, "Save the case").get_by_role("dialog")).to_contain_text("The service is empty")
    page.get_by_role("combobox", name="Service").click()
    page.get_by_role("option", name="Cardiac").click()
    assert "Place case BY-HAND (Cardiac, 90 min) in OR 2" in reasons(press(page, "Save the case"))

    enter(press(page, "Change a case"), "Id of the case", "CASE-D")
    enter(page, "Minutes", 45)
    assert "CASE-D (Urology, 45 min)" in reasons(press(page, "Save the case"))
    enter(press(page, "Change a case"), "Id of the case", "CASE-D")
    press(page, "Cancel the case")
    assert find_case(context(), "CASE-D").cancelled


def test_asking_first_the_day_view_and_an_override(server, page):
    past = [date.today() - timedelta(step) for step in range(1, 80)]
    cases = [
        case(str(day), "Cardiac", day=day, room="OR 2", start=450, booked_on=day - timedelta(40))
        for day in past
    ]
    full = case("FULL", minutes=450, day=SURGERY, room="OR 1", start=450, surgeon="S1")
    waiting = case("GUEST", day=SURGERY, surgeon="S2", procedure="Stent")
    stored(coming_blocks(), [*cases, full, waiting], date.today())
    assert "Accept all" not in words(visit(page, f"{server.url}/today"))
    expect(press(page, exactly("Ask")).get_by_role("dialog")).to_contain_text(
        "could you release 13:30 to 15:30 in OR 2"
    )
    assert "Cardiac is keeping its time" in reasons(press(page, "No: keep the block"))
    press(press(press(page, "Undo"), exactly("Ask")), "Yes: place the case")
    assert "Book S2 GUEST Stent 90 min OR 2 at 13:30" in " ".join(
        words(open_tab(page, "To key in (1)")).split()
    )
    assert "will probably use half or less" in words(open_tab(page, "Reminders"))

    open_tab(page, "Schedule").get_by_role("combobox", name="Date").fill(f"{SURGERY:%a} {SURGERY.day} ")
    page.get_by_role("option").first.click()
    assert "2 cases (1 booked and 1 accepted)" in words(settle(page))
    assert b"case GUEST (S2, Stent, 90 min)" in download(page, "Print")

    enter(press(open_tab(page, "Worklist"), "Change a case"), "Id of the case", "FULL")
    enter(page, "Start time", "9:00")
    expect(press(page, "Save the case").get_by_role("dialog")).to_contain_text(
        "runs past the end of the block"
    )
    press(page, "Save it anyway")
    assert find_case(context(), "FULL").start == 540
    enter(press(page, "Change a case"), "Id of the case", "FULL")
    page.get_by_role("combobox", name="Booked in room").click()
    page.get_by_role("option", name="None yet").click()
    assert "It is back on the queue" in words(press(page, "Save the case"))


def test_from_the_board_to_the_planner_and_compare_and_back_as_a_policy(server, page):
    days = [date.today() + timedelta(step) for step in range(-80, 3)]
    cases = [case(str(day), "Cardiac", day=day, room="OR 2", booked_on=day - timedelta(4)) for day in days]
    chosen = days[-1]
    full = case("B", minutes=450, day=chosen, room="OR 1")  # or Today would place the waiting case there
    stored(coming_blocks(), [*cases, full, case(minutes=75, day=chosen)], date.today())

    def open_block(label):
        open_tab(go(page, "Today"), "Schedule", "Week's board")
        bar = page.locator(".barlayer .trace").nth(1).locator(".point").nth(5).bounding_box()
        page.mouse.click(bar["x"] + bar["width"] / 2, bar["y"] + bar["height"] / 2)
        return press(settle(page), label)

    visit(page, f"{server.url}/today")
    assert f"those of {chosen:%a} {chosen.day} " in words(open_block("Open in Planner"))
    assert page.url.endswith("/planner")
    filled = page.locator("input").evaluate_all("inputs => inputs.map(it => it.value)")
    assert {"360", "75"} <= set(filled)

    assert "dates of stored cases" in words(open_block("Open in Compare"))
    enter(page, re.compile("ratio|as bad as", re.IGNORECASE), 9)
    press(press(page, "Save as an owner's policy"), "Save the policy")
    expect(page.get_by_text("follows it from now on")).to_be_visible()
    assert (
        read_setup(context()).policy_of("Cardiac").ratio,
        read_setup(context()).policies.default.ratio,
    ) == (9, 3)


def test_a_schedule_can_be_typed_in(server, page):
    visit(page, f"{server.url}/setup")
    edit_cell(page, 0, 0, 0, "Theatre 1")
    edit_cell(page, 0, 0, 3, "Eyes")
    go(go(page, "Planner"), "Set-up")
    assert "1 block in 1 room, with 1 owner" in words(press(page, "Save the table"))
    assert [(block.room, block.owner) for block in read_setup(context()).blocks] == [("Theatre 1", "Eyes")]


def test_a_tab_opens_although_a_colleague_has_just_changed_the_count_on_another(server, page):
    seed_database()
    visit(page, f"{server.url}/today")
    colleague = context(today=date.today())
    accept(colleague, read_morning(colleague).worklist.to_accept)
    open_tab(page, "Schedule")
    assert page.get_by_role("tab", name="To key in (2)").count() == 1
    assert page.get_by_role("tab", selected=True).inner_text() == "Schedule"
