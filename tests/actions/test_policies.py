"""Policies applied from a date, and undone."""

from dataclasses import replace

import pytest

from sdssp.actions.committee.policies import apply_policies, save_goal, undo_policies
from sdssp.actions.context import Outdated
from sdssp.actions.finding import TimeWanted, find_time
from sdssp.actions.morning import look_back, read_board, read_morning, read_reserved_time
from sdssp.actions.setup import change_setup, read_setup, save_owner_policy
from sdssp.actions.upkeep import make_backup, restore
from sdssp.common import limits
from sdssp.common.errors import InputError
from sdssp.hospital.policy import Goal, Policy
from sdssp.review.review import changes_to
from tests.hospitals import FRIDAY, MONDAY, TUESDAY, WEDNESDAY, block, case, context, everything, stored

EARLY, OWN = Policy("release date", release_day=5), Policy(ratio=9)


@pytest.fixture(autouse=True)
def hospital(own_database):
    stored([block(release_day=1), block("OR 2", "Eyes", weekday=0, release_day=1)], [case()])
    save_owner_policy(context(), "Eyes", OWN)


def apply(starts, policy=EARLY, owners=("Cardiac", "Eyes"), today=MONDAY):
    changes = changes_to(read_setup(context(today=today)), dict.fromkeys(owners, policy))
    return apply_policies(context(today=today), changes, starts)


def undo(today):
    return undo_policies(context(today=today), read_setup(context(today=today)).policies.changes[-1])


def is_released(today):
    """As the worklist, the Board, the notices and Find time have Friday's block."""
    manager, days = context(today=today), (FRIDAY - today).days
    (answer,) = {
        read_morning(manager).worklist.advice[0].action == "place",
        next(block_time for block_time in read_board(manager).blocks if block_time.date == FRIDAY).free > 0,
        read_reserved_time(manager, "Cardiac")[0].minutes[days] == 0,
        bool(find_time(manager, TimeWanted(60, service="Urology", first=FRIDAY, last=FRIDAY)).found.options),
    }
    return answer


@pytest.mark.parametrize("starts", [MONDAY, TUESDAY, WEDNESDAY])
def test_advice_follows_from_that_morning_and_not_before(starts):
    apply(starts)
    mornings = [WEDNESDAY, MONDAY, TUESDAY]
    assert list(map(is_released, mornings)) == [today >= starts for today in mornings]
    restore(context(), make_backup(context()), "backup")
    assert list(map(is_released, mornings)) == [today >= starts for today in mornings]


@pytest.mark.parametrize("today", [MONDAY, WEDNESDAY])
def test_an_undo_leaves_the_set_up_as_it_was_and_both_are_in_the_trail(today):
    before = read_setup(context())
    apply(TUESDAY)
    undo(today)
    assert read_setup(context(today=WEDNESDAY)) == before
    undone, _, applied = look_back(context(), 0).trail[:3]
    assert (applied.action, undone.action, undone.person) == ("applied a policy", "undid a policy", "Pat")
    assert "Cardiac, from Tue 3 Mar 2026: release date, release day 5" in applied.detail
    assert "It was: thresholds" in applied.detail


def test_a_later_change_outlasts_an_applied_policy_and_its_undo():
    apply(TUESDAY)
    save_owner_policy(context(today=WEDNESDAY), "Eyes", replace(OWN, ratio=20))
    change_setup(context(today=WEDNESDAY), turnover=20)
    assert read_setup(context(today=FRIDAY)).policies.by_owner == {
        "Cardiac": EARLY,
        "Eyes": replace(OWN, ratio=20),
    }
    assert "left so: Eyes" in undo(WEDNESDAY)
    assert read_setup(context(today=FRIDAY)).policies.by_owner == {"Eyes": replace(OWN, ratio=20)}


def test_changes_begin_in_the_order_of_their_dates_and_few_are_kept():
    apply(WEDNESDAY, OWN, ["Cardiac"])
    apply(TUESDAY, EARLY, ["Cardiac"])
    assert [read_setup(context(today=day)).policy_of("Cardiac") for day in (TUESDAY, FRIDAY)] == [EARLY, OWN]
    for ratio in range(1, 9):
        apply(FRIDAY, Policy(ratio=ratio), today=FRIDAY)
    assert len(read_setup(context()).policies.changes) == limits.MAX_UNDOABLE_POLICY_CHANGES


def test_what_is_out_of_date_is_refused_and_changes_nothing():
    seen = changes_to(read_setup(context()), {"Cardiac": EARLY, "Eyes": EARLY})
    apply_policies(context(), seen[:1], TUESDAY)
    (coming,) = read_setup(context()).policies.changes
    save_owner_policy(context(), "Eyes", None)
    before = everything()
    for today, changes, starts, message in [
        (MONDAY, seen[:1], TUESDAY, "already applied"),
        (MONDAY, seen, MONDAY, "Eyes have changed meanwhile"),
        (TUESDAY, seen[:1], MONDAY, "has passed"),
        (MONDAY, [], MONDAY, "Choose at least one"),
    ]:
        with pytest.raises(InputError, match=message):
            apply_policies(context(today=today), changes, starts)
    with pytest.raises(Outdated, match="has begun"):
        undo_policies(context(today=TUESDAY), coming)
    assert everything() == before


@pytest.mark.parametrize("today", [MONDAY, WEDNESDAY], ids=["still to begin", "in force"])
def test_owners_applied_together_are_undone_singly_and_the_goal_goes_with_the_last(today):
    before, manager = read_setup(context()), context(today=today)
    apply_policies(context(), changes_to(before, {"Cardiac": EARLY, "Eyes": EARLY}), TUESDAY, Goal(1000))
    (both,) = read_setup(manager).policies.changes
    undo_policies(manager, both, "Eyes")
    later = read_setup(context(today=FRIDAY))
    assert (later.policy_of("Cardiac"), later.policy_of("Eyes"), later.policies.goal) == (
        EARLY,
        OWN,
        Goal(1000),
    )
    with pytest.raises(Outdated):
        undo_policies(manager, both, "Eyes")
    undo_policies(manager, read_setup(manager).policies.changes[0], "Cardiac")
    assert read_setup(context(today=FRIDAY)) == before


def test_the_goal_outlasts_other_changes_and_a_backup():
    save_goal(context(), Goal(500, or_as_now=False))
    save_owner_policy(context(), "Eyes", None)
    restore(context(), make_backup(context()), "backup")
    assert read_setup(context()).policies.goal == Goal(500, or_as_now=False)
