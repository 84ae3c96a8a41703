"""The Set-up page."""

from datetime import date, timedelta

import pytest
from dateutil.easter import easter

from sdssp.actions.demand import read_demand
from sdssp.actions.imports import import_export
from sdssp.actions.setup import change_setup, read_setup
from sdssp.actions.upkeep import make_backup
from sdssp.schedule.export import Export
from sdssp.schedule.policy import Policy
from tests.hospitals import case, coming_blocks, desk, everything, seed_database, stored
from tests.support import ROOT


class Tab:
    """AppTest forgets which tab is open, so it is named again before each run."""

    def __init__(self, page, name):
        self.page, self.name = page, name
        self.run()

    def run(self):
        self.page.session_state["setup/view"] = self.name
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
    return read_setup(desk())


def test_a_schedule_is_uploaded_and_leads_on_to_today(open_page):
    tab = Tab(open_page("setup"), "Blocks")
    data = (ROOT / "data/example_hospital/blocks.csv").read_bytes()
    overlapping = ("blocks.csv", data + b"OR 1,Mon,,Eyes,15:00,16:00,2", "text/csv")
    assert "overlap in OR 1 on Monday" in tab.set("file_uploader", "Block schedule", overlapping).words
    tab.set("file_uploader", "Block schedule", ("blocks.csv", data, "text/csv"))
    assert "7 blocks in 2 rooms" in tab.press("Use this schedule").subheader[0].value
    assert len(hospital().blocks) == 7
    assert "No export has been imported" in tab.page.go("today").words


def test_a_block_is_closed_on_a_date_and_opened_again(open_tab):
    tab = open_tab("Single dates")
    first, second = hospital().blocks_on(date.today())
    tab.set("selectbox", "Block", first)
    tab.press("Mark it")
    assert hospital().blocks_on(date.today()) == [second]
    tab.press("As usual again")
    assert not hospital().changes


def test_a_room_is_limited(open_tab):
    tab = open_tab("Room limits")
    tab.set("multiselect", "Services", ["Cardiac"])
    assert "OR 1 takes only Cardiac." in tab.press("Save the limit").words
    assert not hospital().admits("OR 1", "Urology")


def test_a_bad_calendar_is_explained_and_what_was_typed_stays(open_tab):
    tab = open_tab("Calendar")
    tab.set("number_input", "Turnover", 20)
    tab.set("text_area", "Holidays", "2027-02-30")
    assert "2027-02-30" in tab.press("Save the calendar").error[0].value.replace("\\", "")
    tab.set("text_area", "Holidays", "2027-02-03")
    tab.set("selectbox", "Add the public holidays", "US")
    tab.press("Save the calendar")
    assert hospital().turnover == 20
    assert {date(2027, 2, 3), date(date.today().year, 7, 4)} <= set(hospital().holidays)


def test_a_region_brings_its_own_holidays(open_tab):
    tab = open_tab("Calendar")
    tab.set("selectbox", "Add the public holidays", "GB-ENG")
    tab.press("Save the calendar")
    assert easter(date.today().year) + timedelta(1) in hospital().holidays


def test_a_form_that_is_out_of_date_saves_nothing(open_tab):
    tab = open_tab("Calendar")
    tab.set("number_input", "Turnover", 20)
    change_setup(desk(), turnover=45)
    assert "Someone else" in tab.press("Save the calendar").words
    assert hospital().turnover == 45


def test_policies_for_the_hospital_and_for_one_owner(open_tab):
    tab = open_tab("Policy")
    tab.set("number_input", "Ratio", 7.0)
    tab.press("Save the policy")
    tab.set("selectbox", "Policy for", "Cardiac")
    tab.set("radio", "Open time", "release date")
    tab.press("Save the policy")
    assert (hospital().policy, hospital().policy_of("Cardiac").rule) == (Policy(ratio=7), "release date")
    tab.press("Follow the hospital")
    assert hospital().policy_of("Cardiac") == Policy(ratio=7)


@pytest.mark.parametrize(("percent", "guard"), [(7.0, 0.07), (None, None)])
def test_the_guard_is_a_percentage_or_empty(open_tab, percent, guard):
    tab = open_tab("Policy")
    tab.set("number_input", "Offer early", percent)
    tab.press("Save the policy")
    assert hospital().policy.guard == guard


def test_a_refit_is_shown_old_beside_new_before_it_counts(open_page):
    manager = stored(coming_blocks(), [case(day=date.today())], date.today())
    days = [date.today() - timedelta(back) for back in range(1, 80)]
    past = [case(str(day), "Cardiac", day=day, room="OR 2", booked_on=day - timedelta(14)) for day in days]
    import_export(manager, Export(past))
    first = read_demand(manager)
    import_export(manager, Export([*past, *(it._replace(case_id=f"{it.case_id}+") for it in past)]))
    tab = Tab(open_page("setup"), "Reserved time")
    tab.press("Refit")
    assert "→" in tab.run().words
    assert read_demand(manager) == first
    tab.press("Accept the refit")
    assert read_demand(manager) != first


def test_restore_and_purge(open_tab):
    import_export(desk(), Export([case("OLD", day=date(2020, 3, 6), booked_on=None)]))
    backup, tab = make_backup(desk()), open_tab("Backup")
    tab.set("checkbox", "Yes, delete 1 case", True)
    assert "Purged 1 case" in tab.press("Purge").words
    tab.set("file_uploader", "Backup file", ("bad.backup", backup[:-9], "application/octet-stream"))
    assert "Nothing was restored" in tab.press("Replace everything").words
    tab.set("file_uploader", "Backup file", ("good.backup", backup, "application/octet-stream"))
    tab.press("Replace everything")
    assert len(everything()["cases"]) == 5


@pytest.mark.parametrize("name", ["today", "setup"])
def test_a_damaged_database_is_a_sentence(open_page, name):
    desk().database.path.write_bytes(b"not a database" * 100)
    assert "is damaged, and has been left untouched" in open_page(name).words
