"""The Set-up page."""

from dataclasses import replace
from datetime import date, timedelta

import pytest
from dateutil.easter import easter

from sdssp.actions.context import local_context
from sdssp.actions.demand import read_demand
from sdssp.actions.imports import import_export
from sdssp.actions.setup import change_setup, read_setup, save_blocks, save_owner_policy
from sdssp.actions.upkeep import make_backup
from sdssp.hospital.policies import Policies
from sdssp.hospital.policy import Policy
from sdssp.hospital.room import Room, RoomSetup
from sdssp.hospital.surgeons import Surgeon
from sdssp.intake.export.export import Export
from tests.hospitals import (
    case,
    coming_blocks,
    context,
    equipment,
    everything,
    room_setup,
    seed_database,
    services,
    stored,
)
from tests.support import ROOT

TAB_OF_PART = {"Single dates": "Calendar", "Your export": "Habits", "Reserved time": "Policy"}


class Tab:
    """AppTest forgets which tab is open, so it is named again before each run."""

    def __init__(self, page, name):
        self.page, self.name = page, name
        self.run()

    def run(self):
        tab = self.page.session_state["setup/view"] = TAB_OF_PART.get(self.name, self.name)
        if tab != self.name:
            self.page.session_state[f"setup/view/{tab}"] = self.name
        return self.page.run()

    def set(self, kind, label, value):
        self.page.labelled(kind, label).set_value(value)
        return self.run()

    def press(self, label):
        return self.set("button", label, True)


@pytest.fixture
def open_tab(open_page):
    seed_database()
    return lambda name, **options: Tab(open_page("setup", **options), name)


def hospital():
    return read_setup(context())


def test_a_schedule_is_uploaded_and_leads_on_to_today(open_page):
    tab = Tab(open_page("setup"), "Blocks")
    data = (ROOT / "data/example_hospital/blocks.csv").read_bytes()
    overlapping = ("blocks.csv", data + b"OR 1,Mon,,Eyes,15:00,16:00,2", "text/csv")
    assert "overlap in OR 1 on Monday" in tab.set("file_uploader", "Block schedule", overlapping).words
    tab.set("file_uploader", "Block schedule", ("blocks.csv", data, "text/csv"))
    assert "7 blocks in 2 rooms" in tab.press("Use this schedule").subheader[0].value
    assert len(hospital().blocks) == 7
    assert "No export has been imported" in tab.page.go("today").words


def test_a_rota_is_asked_about_and_survives_the_table(open_page):
    tab = Tab(open_page("setup"), "Blocks")
    monday = date.today() - timedelta(date.today().weekday())
    data = b"Room,Week,Mon,Tue\nOR 1,A,Ortho,\nOR 1,B,Eyes,"
    assert (
        "How are their weeks counted"
        in tab.set("file_uploader", "Block schedule", ("a.csv", data, "text/csv")).words
    )
    assert "grid of rooms by weekdays" in tab.set("radio", "Your answer", str(monday)).words
    tab.press("Use this schedule")
    tab.press("Save the table")
    mondays = [monday + timedelta(7 * week) for week in range(-1, 3)]
    assert [block.owner for day in mondays for block in hospital().blocks_on(day)] == ["Eyes", "Ortho"] * 2


def test_a_block_is_closed_on_a_date_and_opened_again(open_tab):
    tab = open_tab("Single dates")
    first, second = hospital().blocks_on(date.today())
    tab.set("selectbox", "Block", first)
    tab.press("Mark it")
    assert hospital().blocks_on(date.today()) == [second]
    tab.press("As usual again")
    assert not hospital().changes


def test_a_schedule_that_leaves_a_closure_without_its_block_says_so(open_tab):
    tab = open_tab("Single dates")
    tab.set("selectbox", "Block", hospital().blocks_on(date.today())[0])
    tab.press("Mark it")
    tab = Tab(tab.page, "Blocks")
    evening = b"room,weekday,owner,start,end\nOR 1,Mon,Eyes,17:00,20:00"
    tab.set("file_uploader", "Block schedule", ("blocks.csv", evening, "text/csv"))
    (warning,) = [shown.value for shown in tab.press("Use this schedule").warning if "closed" in shown.value]
    assert "OR 1" in warning
    assert "no effect" in Tab(tab.page, "Single dates").page.words


def test_a_bad_calendar_is_explained_and_what_was_typed_stays(open_tab):
    tab = open_tab("Calendar")
    tab.set("number_input", "Weeks of history", 20)
    tab.set("text_area", "Holidays", "2027-02-30")
    assert "2027-02-30" in tab.press("Save the calendar").error[0].value.replace("\\", "")
    tab.set("text_area", "Holidays", "2027-02-03")
    tab.set("selectbox", "Add the public holidays", "US")
    tab.press("Save the calendar")
    assert hospital().history_weeks == 20
    assert {date(2027, 2, 3), date(date.today().year, 7, 4)} <= set(hospital().holidays)


def test_a_region_brings_its_own_holidays(open_tab):
    tab = open_tab("Calendar")
    tab.set("selectbox", "Add the public holidays", "GB-ENG")
    tab.press("Save the calendar")
    assert easter(date.today().year) + timedelta(1) in hospital().holidays


def test_a_form_that_is_out_of_date_saves_nothing(open_tab):
    tab = open_tab("Calendar")
    tab.set("number_input", "Weeks of history", 20)
    change_setup(context(), history_weeks=45)
    assert "Someone else" in tab.press("Save the calendar").words
    assert hospital().history_weeks == 45


def test_policies_for_the_hospital_and_for_one_owner(open_tab):
    tab = open_tab("Policy")
    tab.set("number_input", "Ratio", 7.0)
    tab.press("Save the policy")
    tab.set("selectbox", "Policy for", "Cardiac")
    tab.set("radio", "Open time", "release date")
    tab.press("Save the policy")
    assert (hospital().policies.default, hospital().policy_of("Cardiac").rule) == (
        Policy(ratio=7),
        "release date",
    )
    tab.press("Follow the hospital")
    assert hospital().policy_of("Cardiac") == Policy(ratio=7)


@pytest.mark.parametrize(("percent", "guard"), [(7.0, 0.07), (None, None)])
def test_the_guard_is_a_percentage_or_empty(open_tab, percent, guard):
    tab = open_tab("Policy")
    tab.set("number_input", "Offer early", percent)
    tab.press("Save the policy")
    assert hospital().policies.default.guard == guard


@pytest.mark.parametrize(("label", "field"), [("Release nothing", "protect_until"), ("Offer early", "guard")])
@pytest.mark.parametrize("owner", ["", "Cardiac"])
def test_an_optional_number_can_be_cleared_once_saved(open_tab, label, field, owner):
    tab = open_tab("Policy")
    tab.set("selectbox", "Policy for", owner)
    tab.set("number_input", label, 5)
    tab.press("Save the policy")
    assert getattr(hospital().policy_of(owner), field)
    # The browser offers to clear only a number that has no default.
    assert not tab.page.labelled("number_input", label).proto.HasField("default")
    tab.set("number_input", label, None)
    tab.press("Save the policy")
    assert getattr(hospital().policy_of(owner), field) is None


@pytest.mark.parametrize(
    ("name", "own_action"),
    [
        (
            "Your export",
            lambda me: import_export(me, Export([case()]), replace(hospital().vocabulary, priorities=("A",))),
        ),
        ("Policy", lambda me: save_owner_policy(me, "Cardiac", Policy(ratio=9))),
        ("Blocks", lambda me: save_blocks(me, coming_blocks()[:3])),
    ],
)
def test_ones_own_action_is_not_put_down_to_someone_else(open_tab, name, own_action):
    tab, before = open_tab(name), hospital()
    own_action(local_context())
    assert hospital() != before
    assert not tab.run().warning


def test_ones_own_change_in_another_window_is_told_if_it_costs_an_edit(open_tab):
    tab = open_tab("Calendar")
    tab.set("number_input", "Weeks of history", 20)
    change_setup(local_context(), history_weeks=45)
    assert "You have changed this elsewhere" in tab.run().words
    change_setup(local_context(), history_weeks=50)
    assert "You have changed this elsewhere" in tab.press("Save the calendar").words
    assert hospital().history_weeks == 50


def test_a_refit_is_shown_old_beside_new_before_it_counts(open_page):
    manager = stored(coming_blocks(), [case(day=date.today())], date.today())
    days = [date.today() - timedelta(back) for back in range(1, 80)]
    past = [case(str(day), "Cardiac", day=day, room="OR 2", booked_on=day - timedelta(14)) for day in days]
    import_export(manager, Export(past))
    first = read_demand(manager)
    import_export(manager, Export([*past, *(it._replace(case_id=f"{it.case_id}+") for it in past)]))
    tab = Tab(open_page("setup"), "Reserved time")
    tab.press("Learn from the stored")
    assert "→" in tab.run().words
    assert read_demand(manager) == first
    tab.press("Accept the new habits")
    assert read_demand(manager) != first


def test_restore_and_purge(open_tab):
    import_export(context(), Export([case("OLD", day=date(2020, 3, 6), booked_on=None)]))
    backup, tab = make_backup(context()), open_tab("Backup")
    tab.set("checkbox", "Yes, delete 1 case", True)
    assert "Purged 1 case" in tab.press("Purge").words
    tab.set("file_uploader", "Backup file", ("bad.backup", backup[:-9], "application/octet-stream"))
    assert "Nothing was restored" in tab.press("Replace everything").words
    tab.set("file_uploader", "Backup file", ("good.backup", backup, "application/octet-stream"))
    tab.press("Replace everything")
    assert len(everything()["cases"]) == 5


@pytest.mark.parametrize("name", ["today", "setup"])
def test_a_damaged_database_is_a_sentence(open_page, name):
    context().database.path.write_bytes(b"not a database" * 100)
    assert "is damaged, and has been left untouched" in open_page(name).words


def test_set_up_leads_through_what_is_missing(open_tab):
    def steps():
        return [it.label for it in tab.run().button if it.proto.type == "tertiary"]

    tab = open_tab("Blocks")
    assert steps() == ["List the surgeons", "Say what the rooms have", "Add the coming holidays"]
    assert "No surgeon is listed" in tab.page.labelled("button", "List the surgeons").click().run().words
    change_setup(
        context(),
        holidays=(date.today(),),
        surgeons=(Surgeon("S1"),),
        room_setup=room_setup({"OR 7": ("robot",)}),
    )
    assert steps() == ["Check the rooms"]
    change_setup(context(), room_setup=room_setup({"OR 1": ("robot",)}))
    assert steps() == []


def test_a_file_of_surgeons_is_asked_about_and_shown_before_it_is_used(open_tab):
    change_setup(context(), surgeons=(Surgeon("OLD"),))
    tab = open_tab("Surgeons")
    assert (
        "Line 2"
        in tab.set("file_uploader", "Surgeons", ("a.csv", b"surgeon,away\nS1,soon", "text/csv")).words
    )
    tab.set("file_uploader", "Surgeons", ("b.csv", b"surgeon,away\nS1,03/04/2027", "text/csv"))
    assert "lacks OLD" in tab.set("radio", "Your answer", "day-first").words
    assert hospital().surgeon("OLD")
    tab.press("Use these surgeons")
    assert hospital().surgeons == (Surgeon("S1", away=((date(2027, 4, 3),) * 2,)),)


def test_surgeons_and_clinic_days_come_from_the_cases_and_count_once_saved(open_page):
    days = [day for back in range(1, 40) if (day := date.today() - timedelta(back)).weekday() != 1]
    stored(
        coming_blocks(), [case(str(day), day=day, room="OR 1", surgeon="U1") for day in days], date.today()
    )
    tab = Tab(open_page("setup"), "Surgeons")
    assert "may be habit" in tab.press("Suggest clinic days for 1 surgeon").words
    assert not hospital().surgeons
    tab.page.go("planner").go("setup")
    tab.run()
    tab.press("Save the surgeons")
    assert hospital().surgeons == (Surgeon("U1", "Urology", unavailable=((1, 0, 1440),)),)

    import_export(context(), Export([case("NEW", day=date.today(), surgeon="U2")]))
    tab.run()
    tab.press("Add 1 surgeon")
    tab.press("Save the surgeons")
    assert [(surgeon.code, len(surgeon.unavailable)) for surgeon in hospital().surgeons] == [
        ("U1", 1),
        ("U2", 0),
    ]


def test_rooms_from_a_file_and_the_owners_exemption(open_tab):
    tab = open_tab("Rooms")
    file = ("rooms.csv", b"room,robot,services\nOR 1,yes,\nOR 2,no,Eyes", "text/csv")
    assert "OR 2, which does not take Cardiac" in tab.set("file_uploader", "Rooms", file).words
    tab.press("Use these rooms")
    assert (equipment(hospital())["OR 1"], hospital().room_setup.admits("OR 2", "Urology")) == (
        ("robot",),
        False,
    )
    tab.run()
    tab.set("checkbox", "An owner may use", True)
    assert not tab.press("Save the rooms").warning
    assert (hospital().room_setup.spares_owners, services(hospital())) == (True, {"OR 2": ("Eyes",)})


def test_who_is_asked(open_tab):
    tab = open_tab("Policy")
    for owners, asked in [(["Cardiac"], False), ([], True)]:
        tab.set("multiselect", "Owners who need no asking", owners)
        tab.press("Save who is asked")
        assert hospital().must_ask("Cardiac") == asked
    tab.set("checkbox", "Ask the owner first", False)
    tab.press("Save who is asked")
    assert not hospital().asking.first


def test_every_optional_field_that_is_filled_can_be_emptied(open_tab):
    """Such a field says what empty means. The browser offers to clear it only if it has no default."""
    change_setup(
        context(),
        policies=Policies(Policy(protect_until=5)),
        export=replace(hospital().export, zone="Europe/Rome"),
    )
    tab, filled = open_tab("Blocks"), {}
    for name in [*(it.label for it in tab.page.tabs), *TAB_OF_PART]:
        tab.name = name
        for it in [*tab.run().number_input, *tab.page.selectbox]:
            if it.proto.placeholder and it.value is not None:
                filled[it.label] = it.proto.HasField("default")
    assert len(filled) >= 3
    assert [label for label, has_default in filled.items() if has_default] == []
    tab.name = "Your export"
    tab.run()
    tab.set("selectbox", "The hospital's time zone", None)
    tab.press("Save the answers")
    assert hospital().export.zone is None


def test_rooms_that_are_all_alike_need_saying_only_once(open_tab):
    tab = open_tab("Rooms")
    assert "Say what the rooms have" in [it.label for it in tab.run().button]
    tab.press("Save the rooms")
    assert "Say what the rooms have" not in [it.label for it in tab.run().button]


def test_a_room_meaning_can_be_forgotten(open_tab):
    change_setup(
        context(), vocabulary=hospital().vocabulary.with_room("Endo", "ignore").with_room("TBD", "waiting")
    )
    tab = open_tab("Your export")
    tab.set("multiselect", "Forget what these rooms mean", ["Endo"])
    tab.press("Save the answers")
    assert hospital().vocabulary.rooms == {"TBD": "waiting"}


def test_the_steps_lead_to_the_rooms_equipment_and_the_import_though_the_sites_are_known(open_page):
    rooms = RoomSetup((Room("OR 1", site="East"), Room("OR 2", site="West")))
    save_blocks(context(), coming_blocks(), room_setup=rooms)
    tab = Tab(open_page("setup"), "Surgeons")
    assert "Say what the rooms have" in [it.label for it in tab.page.button]
    assert "No export has been imported" in tab.press("Import your cases").words
