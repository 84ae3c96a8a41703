"""The review of a stored hospital: through a worker, the command line and `import sdssp`."""

import os
import pickle

import pytest

import sdssp as package
from sdssp.actions.review import read_displaced, read_review, read_scorecard, review_here, start_review
from sdssp.actions.setup import change_setup, save_owner_policy
from sdssp.actions.worker import Job
from sdssp.common.errors import InputError
from sdssp.common.progress import watching
from sdssp.common.roles import Role
from sdssp.hospital.policies import Policies
from sdssp.hospital.policy import Policy
from sdssp.review.tuning import Goal
from tests.hospitals import context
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
    kept = pickle.dumps((found, read_scorecard(viewer)))
    assert not any(case.case_id.encode() in kept for case in PAST.cases)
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


def test_a_worker_that_refuses_or_dies_gives_a_message():
    with pytest.raises(InputError, match="protection goal is out of range"):
        Job(Goal, 1).result()
    with pytest.raises(InputError, match="stopped before its end"):
        Job(os._exit, 1).result()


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
