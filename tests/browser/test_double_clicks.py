"""Every button that writes is double-clicked, and acts once.

`twice(label, module)` names the module that draws the button, and tests/pages/test_writing_buttons.py fails
if one is left out. A further label of the same button has no module. An ellipsis stands for anything.
"""

import re
import time
from datetime import date, timedelta

import pytest

from harness import servers
from harness.driving import enter, go, open_tab, press, settle, sign_in, upload, visit, words
from sdssp.actions.cases import add_case
from sdssp.actions.imports import import_export
from sdssp.actions.upkeep import make_backup
from sdssp.common.clock import short_date
from sdssp.common.files import DATA_FOLDER
from sdssp.forecast.demand import Demand
from sdssp.hospital.blocks import NOBODY
from sdssp.intake.export.export import Export
from tests import committee, offices, quiet_hospital, surgeons_year
from tests.browser.grids import edit_cell
from tests.hospitals import OPENS, block, case, coming_blocks, demand, everything, export_file, stored

TODAY = date.today()
SURGERY = TODAY + timedelta(7)
STOP_THE_CLOCK = "{ const stopped = performance.now(); performance.now = () => stopped; }"
HAS_ANSWERED = "document.querySelector('[data-testid=stApp]').dataset.testScriptState === 'notRunning'"


def audit_trail():
    """Each entry's number and time."""
    return {entry[:2] for entry in everything()["audit"]}


@pytest.fixture
def twice(page):
    """The second click comes both before the answer and after it, as on a slow server and on a fast one."""

    page.set_default_timeout(30_000)

    def twice(label, module=None, entries=1):
        name = re.compile(f"^{re.escape(label).replace('…', '.*')}$")
        button = page.get_by_role("button", name=name).last
        settle(page, 100)
        button.hover()
        box, before = button.bounding_box(), audit_trail()
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        page.evaluate(STOP_THE_CLOCK)  # so that a busy machine cannot make the clicks far apart
        page.mouse.click(x, y)
        page.mouse.click(x + 2, y)
        deadline = time.monotonic() + 30
        while audit_trail() == before:
            assert time.monotonic() < deadline, f"{label} stored nothing: {words(page)!r}"
            page.wait_for_timeout(100)
        page.wait_for_function(HAS_ANSWERED)
        page.mouse.click(x, y + 2)
        page.evaluate("delete performance.now")
        settle(page, 350)
        assert len(audit_trail() - before) == entries, label
        assert not page.get_by_test_id("stAlertContentError").all_inner_texts(), label

    return twice


def choose(page, label, option=""):
    page.get_by_role("combobox", name=label, exact=True).click()
    page.get_by_role("option", name=option).first.click()
    return settle(page)


def test_on_the_worklist(server, page, twice):
    waiting = [case(f"W{number}", minutes=30, day=SURGERY) for number in range(5)]
    stored(coming_blocks(), waiting, TODAY)
    visit(page, f"{server.url}/today")
    twice("Accept", "today/worklist.py")
    twice("Undo", "today/deciding.py")
    press(page, "Options")
    twice("Place it there", "today/deciding.py")
    enter(open_tab(press(page, "Options"), "Hold"), "Reason", "No implant yet")
    twice("Hold for today", "today/deciding.py")
    twice("Lift the hold", "today/worklist.py")
    twice("Accept all 4", "today/worklist.py", entries=4)
    open_tab(page, "To key in (5)")
    twice("Undo", "today/key_in.py")


def test_in_the_case_form(server, page, twice):
    manager = stored(coming_blocks(), [case("B", minutes=450, day=SURGERY, room="OR 1", start=OPENS)], TODAY)
    enter(choose(press(visit(page, f"{server.url}/today"), "Add a case"), "Service"), "Case id", "NEW")
    page.get_by_role("heading", name="Add a case").click()  # the next field's calendar has opened
    twice("Save the case", "today/case_form.py")
    enter(press(page, "Change a case"), "Id of the case", "B")
    press(enter(page, "Start time", "9:00"), "Save the case")
    twice("Save it anyway", "today/case_form.py")
    enter(press(page, "Change a case"), "Id of the case", "B")
    twice("Cancel the case", "today/case_form.py")
    import_export(manager, Export([case("REAL", "Eyes", 200, SURGERY + timedelta(1))]))
    enter(press(page, "Change a case"), "Id of the case", "NEW").get_by_text("under another id").click()
    enter(page, "Its id in the export", "REAL")
    twice("They are one case", "today/case_form.py")


def test_on_asks_reminders_and_options(server, page, twice):
    full = case("FULL", minutes=450, day=SURGERY, room="OR 1", start=OPENS)
    manager = stored(coming_blocks(), [full, case("GUEST", day=SURGERY)], TODAY)
    with manager.database.writing() as records:
        records.put(Demand(TODAY, tuple(demand([0], weekday=day) for day in range(7))))
    ask = re.compile("^Ask$")
    press(visit(page, f"{server.url}/today"), ask)
    twice("No: keep the block", "offices/asking.py")
    twice("Undo")
    press(page, ask)
    twice("Mark as sent", "offices/asking.py")
    twice("Withdraw", "offices/awaiting.py")
    press(page, ask)
    twice("Yes: place the case", "offices/asking.py")
    open_tab(page, "Reminders")
    choose(page, "Owner", "Cardiac")
    twice("Mark as sent", "offices/reminding.py")
    twice("Keeps it", "today/reminders.py")
    twice("Gives it up")

    visit(page, f"{server.url}/find?service=Urology&minutes=60&from={SURGERY}&to={SURGERY}")
    press(page, ask)
    twice("Give up the whole block", "offices/asking.py")
    twice("Take", "find/answer.py")
    twice("Undo")


def test_on_mail_and_my_time(provider, mail_server, page, twice):
    guests = [case(f"G{n}", minutes=30, day=SURGERY, surgeon="U2") for n in range(3)]
    full = case("FULL", minutes=450, day=SURGERY, room="OR 1", start=OPENS)
    offices.offices_hospital([full, *guests])

    def become(account, path):
        page.context.clear_cookies()
        sign_in(page, f"{server.url}/{path}", account)

    with servers.shared_dashboard(provider) as server:
        become("urology", "find")
        for day in (SURGERY + timedelta(days) for days in (1, 2, 3)):
            visit(page, f"{server.url}/find?minutes=30&from={day}&to={day}")
            twice("Request", "find/answer.py")
        go(page, "My time")
        twice("Withdraw", "offices/my_time.py")
        become("scheduler", "today")
        twice("Decline", "offices/awaiting.py")
        twice("Accept request", "offices/awaiting.py")
        twice("Send ask…", "offices/asking.py")
        twice("Said yes", "offices/awaiting.py")
        twice("Send ask")
        twice("Send ask")
        twice("Said no", "offices/awaiting.py")
        open_tab(page, "Reminders")
        twice("Send this week's reminders to …", "offices/reminding.py")
        become("cardiac", "my_time")
        twice("Yes, release it", "offices/my_time.py")
        press(page, "Give up")
        twice("Give up … to …", "offices/my_time.py")


def test_on_moves(server, page, twice):
    later = SURGERY + timedelta(7)
    cases = [
        *(case(f"B{n}", day=SURGERY, room=f"OR {n}", start=OPENS + 150 * (n - 1)) for n in (1, 2)),
        case("LONG", minutes=420, day=SURGERY, other_dates=(later,)),
    ]
    stored([block(room, NOBODY, SURGERY.weekday()) for room in ("OR 1", "OR 2")], cases, TODAY)
    press(visit(page, f"{server.url}/today"), "Make room")
    twice("Take it all", "today/making_room.py", entries=2)
    twice("Undo", entries=2)
    twice("Move to …", "today/worklist.py")


def test_on_a_date_that_would_work(server, page, twice):
    later = SURGERY + timedelta(7)
    cases = [case("FULL", minutes=450, day=SURGERY, room="OR 1", start=OPENS), case("W", day=SURGERY)]
    stored(
        [block("OR 1", NOBODY, SURGERY.weekday())],
        [*cases, case("B", day=later, room="OR 1", start=OPENS)],
        TODAY,
    )
    press(visit(page, f"{server.url}/today"), short_date(later))
    assert "fits OR 1 at 09:30" in page.get_by_role("dialog").inner_text()
    twice("The office agrees", "today/other_date.py")
    assert f"Change its date from {short_date(SURGERY)}" in words(open_tab(page, "To key in (1)"))


def test_on_a_date_that_would_work_if_its_owner_agrees(server, page, twice):
    later = offices.SURGERY + timedelta(1)
    taken = [(offices.SURGERY, room) for room in ("OR 1", "OR 2", "OR 3")] + [(later, "OR 1")]
    cases = [
        case(f"F{n}", minutes=450, day=day, room=room, start=OPENS) for n, (day, room) in enumerate(taken)
    ]
    manager = offices.offices_hospital([*cases, offices.GUEST])
    press(visit(page, f"{server.url}/today"), short_date(later))
    assert "Cardiac must be asked" in page.get_by_role("dialog").inner_text()
    twice("The office agrees")
    advice = offices.advice_for(manager)
    assert advice.case.surgery_date == offices.SURGERY
    assert [(offer.date, offer.ask) for offer in advice.other_dates] == [(later, "Cardiac")]


def test_on_an_import_and_its_questions(server, page, twice, tmp_path):
    others = [case(f"C{n}", "Cardiac", 30, SURGERY, room="OR 2", start=OPENS + 60 * n) for n in range(5)]
    manager = stored(coming_blocks(), [*others, case("W", minutes=300, day=SURGERY)], TODAY)
    visit(page, f"{server.url}/today")
    twice("Accept")
    add_case(manager, case("t1", "Eyes", day=SURGERY + timedelta(1)))
    taker = case("X", "Skin", 400, SURGERY, room="OR 1", start=OPENS)
    cases = [
        others[0],
        taker,
        case("W", minutes=300, day=SURGERY),
        case("T1", "Eyes", day=SURGERY + timedelta(1)),
    ]
    (tmp_path / "export.csv").write_bytes(export_file([row._replace(booked_on=TODAY) for row in cases]))
    upload(page, tmp_path / "export.csv")
    twice("Import", "today/importing.py")
    twice("Back on the queue", "today/attention.py")
    twice("One case", "today/attention.py")
    twice("Keep it", "today/attention.py")
    twice("It is gone")
    twice("All … are gone", "today/attention.py", entries=2)


def test_on_doubts_and_many_missing_cases(server, page, twice):
    assumed = [case(f"A{n}", day=SURGERY).with_origin(minutes_assumed=True) for n in range(2)]
    present = [case(f"P{n}", day=SURGERY, cancelled=True) for n in range(2)]
    missing = [case(f"M{n}", minutes=5, day=SURGERY) for n in range(11)]
    import_export(
        stored(coming_blocks(), [*assumed, *present, *missing], TODAY), Export([*assumed, *present])
    )
    visit(page, f"{server.url}/today").get_by_text("The export leaves").click()
    twice("It is right", "today/attention.py")
    page.get_by_text("cases to confirm").click()
    enter(press(page, "They really are all gone"), "type that number", 11)
    twice("Cancel 11 cases", "today/attention.py", entries=11)


def test_on_set_up(server, page, twice, tmp_path):
    (tmp_path / "surgeons.csv").write_text("surgeon,service\nS1,Urology")
    (tmp_path / "rooms.csv").write_text("room,has\nOR 1,robot")
    upload(visit(page, f"{server.url}/setup"), DATA_FOLDER / "example_hospital" / "blocks.csv")
    twice("Use this schedule", "setup/blocks.py")
    edit_cell(page, 0, 0, 3, "Eyes")
    twice("Save the table", "setup/blocks.py")
    upload(open_tab(page, "Surgeons"), tmp_path / "surgeons.csv")
    twice("Use these surgeons", "setup/surgeons.py")
    edit_cell(page, 0, 0, 0, "S2")
    twice("Save the surgeons", "setup/surgeons.py")
    upload(open_tab(page, "Rooms"), tmp_path / "rooms.csv")
    twice("Use these rooms", "setup/rooms.py")
    edit_cell(page, 0, 0, 1, "laser")
    twice("Save the rooms", "setup/rooms.py")
    enter(open_tab(page, "Calendar"), "Weeks of history", 25)
    twice("Save the calendar", "setup/calendar.py")
    open_tab(page, "Habits", "Your export").get_by_text("minutes include turnover").click()
    twice("Save the answers", "setup/export.py")


def test_on_the_changes_of_blocks(server, page, twice):
    stored(surgeons_year.blocks(), surgeons_year.cases(TODAY), TODAY)
    boxes = visit(page, f"{server.url}/blocks").get_by_test_id("stCheckbox")
    for number in range(1, boxes.count()):
        boxes.nth(number).locator("label").click()
        settle(page)
    twice("Apply 1 change", "shared/reassigning.py")
    twice("Undo", "shared/reassigning.py")


def test_on_the_habits(server, page, twice):
    stored(coming_blocks(), [case(day=SURGERY)], TODAY)
    visit(page, f"{server.url}/today").get_by_text("What we learned").click()
    twice("That is right", "setup/habits.py")
    enter(open_tab(go(page, "Set-up"), "Habits"), "Turnover in minutes", 25)
    twice("Save the habits", "setup/habits.py")
    twice("Forget what was entered", "setup/habits.py")
    twice("Learn again", "setup/habits.py")


def test_on_policies_dates_and_upkeep(server, page, twice, tmp_path):
    manager = stored(coming_blocks(), [case("OLD", day=TODAY - timedelta(1000), room="OR 1")], TODAY)
    (tmp_path / "saved.backup").write_bytes(make_backup(manager))
    choose(press(visit(page, f"{server.url}/compare"), "Save as an owner's policy"), "Policy for", "Cardiac")
    twice("Save the policy", "today/policy_button.py")
    open_tab(visit(page, f"{server.url}/setup"), "Policy").get_by_text("Ask the owner first for").click()
    twice("Save who is asked", "setup/asking.py")
    enter(choose(page, "Policy for", "Cardiac"), "Release nothing until", 5)
    twice("Save the policy", "setup/policies.py")
    twice("Follow the hospital's policy", "setup/policies.py")
    choose(open_tab(page, "Calendar", "Single dates"), "Block")
    twice("Mark it", "setup/exceptions.py")
    twice("As usual again", "setup/exceptions.py")
    open_tab(page, "Backup").get_by_text("Yes, delete").click()
    twice("Purge", "setup/upkeep.py")
    upload(page, tmp_path / "saved.backup")
    twice("Replace everything with it", "setup/upkeep.py")


def test_on_what_is_learned_from_a_history(server, page, twice, tmp_path):
    (tmp_path / "cases.csv").write_bytes(export_file(committee.cases()))
    upload(visit(page, f"{server.url}/today"), tmp_path / "cases.csv")
    twice("Confirm the schedule", "setup/draft.py")
    press(page, "Discard the file")

    stored(committee.blocks(), committee.cases(), TODAY)
    press(
        open_tab(visit(page, f"{server.url}/setup"), "Policy", "Reserved time"), "Learn from the stored cases"
    )
    twice("Accept the new habits", "setup/demand.py")
    open_tab(go(page, "Blocks"), "Release rules")
    choose(page, "Protection", "one case in 50")
    twice("Keep this goal", "blocks/applying.py")
    twice("Apply to 2 owners", "blocks/applying.py", entries=2)
    twice("Undo for all", "blocks/applying.py")
    twice("Apply to 2 owners", entries=2)
    choose(page, "Owner to undo")
    twice("Undo for this owner", "blocks/applying.py")
    twice("Undo", "blocks/applying.py")

    lines = (tmp_path / "cases.csv").read_text("utf-8-sig").splitlines()
    (tmp_path / "cases.csv").write_text("\n".join([*lines[:-1], lines[-1].replace("Scheduled", "PP")]))
    upload(go(page, "History"), tmp_path / "cases.csv").get_by_role("radiogroup").locator(
        "label"
    ).first.click()
    twice("Remember my answers", "history/source.py")


def test_on_spare_rooms(server, page, twice):
    later = case("LATER", "Cardiac", day=TODAY + timedelta(28), room="OR 1")
    stored(quiet_hospital.BLOCKS, [*quiet_hospital.history(TODAY, guests=0), later], TODAY)
    open_tab(visit(page, f"{server.url}/rooms"), "The next two weeks")
    twice("Close for the day", "rooms/two_weeks.py")
    twice("Open it again", "rooms/two_weeks.py")
