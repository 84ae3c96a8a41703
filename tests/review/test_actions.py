"""The review of a stored hospital: through a worker, the command line and `import sdssp`."""

import pickle
from datetime import timedelta

import pytest

import sdssp as package
from sdssp.actions.committee.policies import apply_policies
from sdssp.actions.committee.review import (
    goal_for,
    read_displaced,
    read_review,
    read_scorecard,
    review_here,
    start_review,
)
from sdssp.actions.decisions import note_answer
from sdssp.actions.setup import change_setup, save_owner_policy
from sdssp.common.errors import InputError
from sdssp.common.progress import watching
from sdssp.common.roles import Role
from sdssp.hospital.policies import Policies
from sdssp.hospital.policy import Goal, Policy
from tests.hospitals import FRIDAY, MONDAY, case, context, send
from tests.review.pasts import two_rooms
from tests.support import sdssp

PAST = two_rooms(3, weeks=15)


@pytest.fixture
def manager(own_database):
    with context().database.writing() as records:
        records.put(PAST.hospital)
        records.put(PAST.imports)
        records.add_cases(PAST.cases)
    return context()


def test_a_review_is_worked_out_once_apart_and_holds_no_case(manager):
    viewer, shares = context(Role.VIEWER), []
    with watching(shares.append):
        found = read_review(viewer)
    assert found == review_here(manager)
    assert (shares == sorted(shares), shares[-1]) == (True, pytest.approx(1))
    assert read_review(manager) is found
    shared = pickle.dumps((found, read_scorecard(viewer)))
    assert not any(case.case_id.encode() in shared for case in PAST.cases)
    displaced = read_displaced(manager, found, "release-dates", "Hips")
    assert len(displaced) == found.outcomes["release-dates"].owners["Hips"].displaced > 0
    assert {displaced_case.case.service for displaced_case in displaced} == {"Hips"}

    change_setup(manager, policies=Policies(by_owner=found.outcomes["recommended"].policies))
    applied = read_review(viewer)
    assert applied.outcomes["in-force"].total == found.outcomes["recommended"].total
    assert not any(change.is_change for change in applied.changes)


def test_a_change_to_the_stored_data_is_seen(manager):
    before = read_scorecard(manager)
    assert read_scorecard(manager, stretch=60).owners is before.owners
    save_owner_policy(manager, "Hips", Policy("release date", release_day=9))
    assert [owner.release_days for owner in read_scorecard(manager).owners if owner.name == "Hips"] == [(9,)]


@pytest.mark.parametrize("gives_up", [False, True])
def test_an_owners_answer_leaves_a_finished_review_standing(manager, gives_up):
    job = start_review(manager)
    job.result()
    note_answer(manager, FRIDAY, PAST.hospital.blocks_on(FRIDAY)[0], gives_up)
    assert start_review(manager) is job


def test_an_export_that_changes_only_coming_cases_leaves_a_finished_review_standing(manager):
    today, coming = PAST.imports.as_of, PAST.imports.as_of + timedelta(4)
    send([case("A", day=coming), case("B", day=coming)], today)
    job = start_review(manager)
    job.result()
    later = [
        case("A", day=coming, cancelled=True),
        case("B", day=coming + timedelta(7)),
        case("C", day=coming),
    ]
    send(later, today)
    assert start_review(manager) is job
    send([*later, PAST.cases[-1]._replace(minutes=35)], today, allow_older=True)
    assert start_review(manager) is not job


def test_a_colleague_is_not_advised_to_loosen_what_was_applied(manager):
    strict = review_here(manager, goal=Goal(1000, or_as_now=False))
    apply_policies(manager, strict.changes, MONDAY, strict.goal)
    colleagues = review_here(context(Role.VIEWER))
    assert colleagues.goal == strict.goal
    assert not any(change.is_change for change in colleagues.changes)
    assert goal_for(manager, None, strict=False) == strict.goal
    assert goal_for(manager, 50, strict=False) == Goal(50)


def test_the_functions_return_what_the_commands_print(manager):
    assert package.scorecard(start="2026-01-05") == sdssp("blocks", "--from", "2026-01-05", "--json").json
    replayed = package.replay(one_in=50)
    assert replayed == sdssp("replay", "--one-in", 50, "--json").json
    names = ["release-dates", "in-force", "best-dates", "thresholds", "recommended"]
    assert [policy["policy"] for policy in replayed["policies"]] == names
    for policy in replayed["policies"]:
        for key in ("cases", "days_waited", "displaced", "unplaced"):
            assert policy[key] == sum(owner[key] for owner in policy["owners"])
    assert f"{replayed['policies'][0]['days_waited']}" in sdssp("replay", "--one-in", 50).out
    assert "as scheduled" in sdssp("blocks").out


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["replay", "--from", "soon"], "--from"),
        (["replay", "--from", "2030-01-01"], "No past case is in that period"),
        (["replay", "--one-in", "0"], "protection goal"),
        (["blocks", "--stretch", "0"], "stretch is out of range"),
    ],
)
def test_bad_flags_get_a_message(manager, arguments, words):
    ran = sdssp(*arguments)
    assert (ran.code, words in ran.err) == (2, True)


def test_without_a_hospital_both_say_where_to_start():
    assert all("sdssp setup" in sdssp(command).err for command in ("blocks", "replay"))
    with pytest.raises(InputError, match="sdssp setup"):
        start_review(context())
