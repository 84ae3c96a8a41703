"""Every action checks the role itself, whatever the page shows."""

import importlib
import inspect
import pkgutil
from datetime import date, datetime

import pytest

import sdssp.actions
from sdssp.actions import (
    cases,
    decisions,
    demand,
    demo,
    finding,
    habits,
    history,
    imports,
    lengths,
    morning,
    setup,
    upkeep,
    watching,
)
from sdssp.actions import simulate as simulate
from sdssp.actions.committee import allocation, policies, review, rooms
from sdssp.common.errors import NotAllowed
from sdssp.common.roles import Role
from sdssp.forecast.demand import Demand
from sdssp.hospital.answers import Answers
from sdssp.hospital.blocks import NOBODY
from sdssp.hospital.changes.block_change import BlockChange
from sdssp.hospital.policy import Goal, Policy
from sdssp.intake.export.export import Export
from tests.hospitals import FRIDAY, MONDAY, block, case, context, everything, stored

CLOSED = BlockChange(FRIDAY, "OR 1", "closed")
# The arguments after the context. A refusal comes before they are looked at.
NEEDS = {
    Role.VIEWER: {
        allocation.allocate_here: (1,),
        allocation.finished_allocation: (),
        allocation.read_study: (),
        allocation.start_allocation: (),
        demand.read_demand: (),
        finding.find_time: (finding.TimeWanted(60, service="Urology"),),
        finding.read_callers: (),
        finding.read_usual_cases: ("", "Urology"),
        finding.read_search_setup: (),
        habits.read_busy_holidays: (),
        history.stored_state: (),
        morning.read_block: (FRIDAY, "Cardiac"),
        morning.read_board: (),
        morning.read_reserved_time: (),
        morning.read_freshness: (),
        review.goal_for: (None, False),
        review.read_review: (),
        review.read_scorecard: (),
        review.review_here: (),
        review.start_review: (),
        rooms.read_closures: (),
        rooms.read_room_use: (),
        rooms.read_rooms: (None, None, 400, None),
        rooms.read_two_weeks: (),
        setup.read_imports: (),
        setup.read_setup: (),
        history.cases_by_date: (date.min,),
    },
    Role.SCHEDULER: {
        allocation.affected_cases: ([], MONDAY),
        cases.add_case: (case("new"),),
        cases.change_case: (case(), case()),
        cases.find_case: ("PRIVATE",),
        cases.read_story: (case(),),
        cases.settle_missing: ([], True),
        cases.settle_doubt: (None,),
        cases.match_case: (case(), "W2"),
        cases.settle_duplicate: (case(), True),
        decisions.move_to_date: (None, None),
        finding.take_option: (case(), None),
        decisions.take_room_made: (None, None),
        decisions.accept: ([],),
        decisions.hold: (None, "why"),
        decisions.note_answer: (FRIDAY, block("OR 2"), True),
        decisions.take_back_answer: ([CLOSED],),
        morning.count_to_key_in: (),
        morning.read_past_queue: (MONDAY,),
        morning.read_reminders: (),
        morning.read_conflicts: (),
        decisions.place_in: (None, None),
        decisions.undo: ([],),
        demo.later_export: (),
        lengths.read_lengths: (),
        lengths.read_expected: (None,),
        history.stored_cases: (),
        imports.import_export: (Export([case()]),),
        imports.preview_import: (Export([case()]),),
        imports.importing_hospital: (),
        watching.take_file: (None, b"", ()),
        watching.report_silence: ((), None),
        imports.read_rules: (),
        imports.remember_answers: (Answers(),),
        morning.look_back: (30,),
        morning.read_morning: (),
        review.read_displaced: (None,),
    },
    Role.ADMINISTRATOR: {
        allocation.apply_changes: ([], MONDAY),
        allocation.undo_change: (None,),
        demand.accept_refit: (demand.Refit(Demand(), Demand(), []),),
        demand.propose_refit: (),
        habits.learn_again: (),
        habits.mark_reviewed: (),
        policies.apply_policies: ([], MONDAY),
        policies.save_goal: (Goal(),),
        policies.undo_policies: (None,),
        rooms.stand_down: (FRIDAY, "OR 1"),
        setup.add_block_change: (CLOSED,),
        setup.save_hospital_policy: (Policy(),),
        setup.change_setup: (),
        setup.others_acted_since: (datetime.min,),
        setup.surgeons_in_cases: (),
        setup.remove_dated_decision: (CLOSED,),
        setup.save_blocks: ([block()],),
        setup.save_owner_policy: ("Cardiac", Policy()),
        upkeep.count_before: (MONDAY,),
        upkeep.make_backup: (),
        upkeep.purge: (MONDAY,),
        upkeep.restore: (b"", "backup"),
    },
}


@pytest.fixture(autouse=True)
def hospital(own_database):
    stored([block(owner=NOBODY), block("OR 2")], [case("PRIVATE", minutes=137)])


def test_no_action_is_left_out_of_this_file():
    modules = [
        importlib.import_module(module.name)
        for module in pkgutil.walk_packages(sdssp.actions.__path__, "sdssp.actions.")
        if not module.name.startswith("sdssp.actions.offices")
    ]
    found = {
        function
        for module in modules
        for name, function in inspect.getmembers(module, inspect.isfunction)
        if not name.startswith("_") and "context" in inspect.signature(function).parameters
    }
    found -= {simulate.simulate, simulate.set_up}  # they only call the others
    # Steps within another action's transaction. The actions of offices/ are in that folder's tests.
    found = {function for function in found if "records" not in inspect.signature(function).parameters}
    assert found == {action for actions in NEEDS.values() for action in actions}


@pytest.mark.parametrize("role", [Role.SCHEDULER, Role.ADMINISTRATOR])
def test_a_lesser_role_is_refused_and_changes_nothing(role):
    before = everything()
    for action, arguments in NEEDS[role].items():
        with pytest.raises(NotAllowed, match=f"You need the {role.name.lower()} role"):
            action(context(Role(role - 1)), *arguments)
    assert everything() == before


def test_an_office_gets_nothing_of_a_viewers_but_what_its_search_needs():
    for_search = {finding.read_callers, finding.read_search_setup, morning.read_freshness}
    assert history.stored_state(context(Role.OFFICE)) is None
    for action, arguments in NEEDS[Role.VIEWER].items():
        if action not in {*for_search, history.stored_state}:
            with pytest.raises(NotAllowed):
                action(context(Role.OFFICE), *arguments)


def test_what_a_viewer_gets_holds_no_case():
    # The review needs a history, and tests/review/test_actions.py gives it one.
    # So do the rooms, in tests/pages/test_rooms.py.
    with_history = allocation.__name__, review.__name__, rooms.__name__
    actions = {
        action: its for action, its in NEEDS[Role.VIEWER].items() if action.__module__ not in with_history
    }
    results = repr([action(context(Role.VIEWER), *arguments) for action, arguments in actions.items()])
    assert "Cardiac" in results
    assert "PRIVATE" not in results
    assert "137" not in results


def test_a_scheduler_can_do_a_whole_morning_in_their_own_name():
    scheduler = context(Role.SCHEDULER, name="sam@hospital.example")
    imports.import_export(scheduler, Export([case()]))
    decisions.accept(scheduler, morning.read_morning(scheduler).worklist.having("place")[-1:])
    assert [(entry.person, entry.action) for entry in morning.look_back(scheduler, 0).trail[:2]] == [
        ("sam@hospital.example", "accepted"),
        ("sam@hospital.example", "imported"),
    ]
