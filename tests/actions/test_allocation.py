"""Applying changes to the weekly schedule, undoing them, and the command that proposes them."""

import random
from dataclasses import replace
from datetime import timedelta

import pytest

import sdssp as api
from sdssp.actions.committee.allocation import affected_cases, apply_changes, undo_change
from sdssp.actions.context import Outdated
from sdssp.actions.demand import propose_refit, read_demand
from sdssp.actions.setup import read_setup
from sdssp.common.errors import InputError
from sdssp.common.roles import Role
from sdssp.hospital.blocks import NOBODY
from sdssp.hospital.changes.reassignment import Reassignment, reassigned
from sdssp.hospital.hospital import Hospital
from sdssp.intake.setup.block_file import read_blocks
from tests import surgeons_year
from tests.hospitals import MONDAY, OPENS, block, case, context, stored
from tests.support import sdssp

WEEK = timedelta(weeks=1)
TO_THE_NEW = Reassignment.of(block("OR 1", "LEAVES", 0), "JOINS")


@pytest.fixture
def manager():
    return stored(surgeons_year.blocks(), surgeons_year.cases(MONDAY))


def owner_at(hospital, day, minute=OPENS, room="OR 1"):
    blocks = [weekly for weekly in hospital.blocks_on(day) if weekly.room == room]
    return next((weekly.owner for weekly in blocks if weekly.start <= minute < weekly.end), None)


@pytest.mark.parametrize("seed", range(20))
def test_exactly_the_named_time_changes_hands(seed):
    draw = random.Random(seed)
    weeks = draw.choice([(), (1, 3), (2, 4, 5)])
    old = Hospital((block("OR 1", "A", 0, weeks=weeks, every=draw.choice([1, 2]), as_on=MONDAY),))
    some = tuple(draw.sample(weeks or range(1, 6), 2)) if seed % 2 else ()
    start, end = sorted(draw.sample(range(OPENS, OPENS + 481, 120), 2))
    change, starts = Reassignment("OR 1", 0, start, end, some, "A", draw.choice(["B", NOBODY, None])), MONDAY
    new = Hospital(reassigned(old.blocks, [change], starts))
    for day in (MONDAY + week * WEEK for week in range(-10, 20)):
        for minute in range(OPENS, OPENS + 480, 60):
            is_named = day >= starts and start <= minute < end and (not some or (day.day + 6) // 7 in some)
            was = owner_at(old, day, minute)
            assert owner_at(new, day, minute) == (change.to if is_named and was else was)


def test_a_change_holds_from_its_date_moves_no_case_and_can_be_undone(manager):
    before, starts = read_setup(manager), MONDAY + WEEK
    with manager.reading(Role.VIEWER, "") as records:
        cases = records.cases_between()
    apply_changes(manager, [TO_THE_NEW], starts)
    hospital = read_setup(manager)
    assert [owner_at(hospital, day) for day in (MONDAY, starts)] == ["LEAVES", "JOINS"]
    with manager.reading(Role.VIEWER, "") as records:
        assert records.cases_between() == cases
        assert "JOINS" in records.trail()[0].detail
    with pytest.raises(Outdated):
        apply_changes(manager, [TO_THE_NEW], starts)
    undo_change(manager, hospital.reassignments[0])
    assert set(read_setup(manager).blocks) == set(before.blocks)
    with pytest.raises(Outdated):
        undo_change(manager, hospital.reassignments[0])


def test_an_undo_leaves_the_dates_that_have_passed(manager):
    apply_changes(manager, [TO_THE_NEW], MONDAY + WEEK)
    later = context(today=MONDAY + 2 * WEEK)
    undo_change(later, read_setup(later).reassignments[0])
    owners = [owner_at(read_setup(later), MONDAY + week * WEEK) for week in range(3)]
    assert owners == ["LEAVES", "JOINS", "LEAVES"]


def test_a_new_owners_demand_is_that_of_their_own_cases_and_outlasts_a_refit(manager):
    apply_changes(manager, [TO_THE_NEW], MONDAY + WEEK)
    demand = read_demand(manager).of("JOINS", 0)
    assert sum(arrivals.mean for arrivals in demand.daily) == pytest.approx(2.5, rel=0.3)
    assert propose_refit(manager).new.of("JOINS", 0) == demand


def test_only_booked_cases_that_would_lie_in_anothers_time_are_listed():
    places = {
        "listed": (1, "A", OPENS + 200),
        "too early": (0, "A", OPENS + 200),
        "in the morning": (1, "A", OPENS),
        "the new owner's": (1, "B", OPENS + 330),
    }
    cases = [
        case(name, day=MONDAY + week * WEEK, surgeon=surgeon, room="OR 1", start=start)
        for name, (week, surgeon, start) in places.items()
    ]
    manager = stored([block("OR 1", "A", 0)], cases)
    afternoon = replace(Reassignment.of(block("OR 1", "A", 0), "B"), start=OPENS + 240)
    assert [found.case_id for found, _ in affected_cases(manager, [afternoon], MONDAY + WEEK)] == ["listed"]
    with pytest.raises(InputError, match="administrator"):
        apply_changes(context(Role.SCHEDULER), [afternoon], MONDAY)
    with pytest.raises(InputError, match="has passed"):
        apply_changes(manager, [afternoon], MONDAY - WEEK)


def test_the_command_gives_changes_and_a_schedule_that_setup_reads(manager, tmp_path):
    file = tmp_path / "new.csv"
    printed = sdssp("allocate", "--changes", 1, "--date", MONDAY, "--out", file, "--json").json
    (change,) = printed["changes"]
    assert {"site", "room", "weekday", "weeks", "start", "end", "from", "to", "reason"} <= set(change)
    assert printed["effect"]["changed"]["queued"] < printed["effect"]["now"]["queued"]
    assert printed == api.allocate(changes=1, morning=MONDAY)
    new = set(read_blocks(file.read_bytes()).blocks) - set(surgeons_year.blocks())
    assert (change["room"], change["to"]) in {(weekly.room, weekly.owner) for weekly in new}
    assert set(read_setup(manager).blocks) == set(surgeons_year.blocks())
