"""A decision on a date stays with its room's time, however the block schedule is edited."""

from dataclasses import replace
from datetime import date
from itertools import pairwise
from random import Random

import pytest

from sdssp.actions.decisions import note_answer, take_back_answer
from sdssp.actions.morning import read_morning
from sdssp.actions.setup import add_block_change, read_setup, save_blocks
from sdssp.hospital.blocks import NOBODY, URGENT
from sdssp.hospital.changes.block_change import BlockChange
from sdssp.hospital.changes.dated_decisions import with_decisions_carried_over
from sdssp.hospital.changes.room_changes import renamed_rooms, with_rooms_carried_over
from sdssp.hospital.correspondence.ask import Ask
from sdssp.hospital.hospital import Hospital
from sdssp.intake.setup.block_rows import block_rows
from sdssp.reports.setup.dated_decisions import decision_warnings
from sdssp.reports.shared.spreadsheet import csv_file
from tests.hospitals import CLOSES, FRIDAY, MONDAY, OPENS, block, case, context, everything, stored
from tests.support import sdssp

NOON = 12 * 60
OWNER_AFTER = {"closed": None, "given up": NOBODY, "kept for urgent cases": URGENT}


def edited(old, blocks):
    return with_decisions_carried_over(old, with_rooms_carried_over(old, replace(old, blocks=tuple(blocks))))


def hours(hospital):
    return [(part.owner, part.start, part.end) for part in hospital.blocks_on(FRIDAY)]


@pytest.mark.parametrize(("start", "end"), [(OPENS + 30, CLOSES), (OPENS - 30, CLOSES + 180)])
@pytest.mark.parametrize("room", ["OR 1", "Main A"])
def test_no_case_is_advised_into_a_closed_room_after_its_hours_or_name_change(room, start, end):
    manager = stored([block(owner="Urology")], [case()])
    add_block_change(manager, BlockChange(FRIDAY, "OR 1", "closed", OPENS, CLOSES))
    save_blocks(manager, [block(room, "Urology", start=start, end=end)])
    assert [advice.action for advice in read_morning(manager).worklist.advice] == ["no_room"]


def test_a_no_survives_a_later_start_and_leaves_the_set_up_document_alone():
    manager = stored([block()], [case()])
    documents = everything()["documents"]
    take_back_answer(manager, note_answer(manager, FRIDAY, block(), gives_up=True))
    note_answer(manager, FRIDAY, block(), gives_up=False)
    assert set(documents) <= set(everything()["documents"])
    save_blocks(manager, [block(start=OPENS + 30)])
    assert read_setup(manager).owner_refused(FRIDAY, block(start=OPENS + 30))


def test_a_closed_morning_does_not_spread_to_the_afternoon_when_the_two_become_one_block():
    halves = block(end=NOON), block(owner="Eyes", start=NOON)
    old = Hospital(halves, changes=(BlockChange(FRIDAY, "OR 1", "closed", OPENS, NOON),))
    assert hours(edited(old, [block(start=OPENS - 30)])) == [("Cardiac", NOON, CLOSES)]


def test_a_later_change_replaces_only_its_own_time():
    closed = BlockChange(FRIDAY, "OR 1", "closed")
    given_up = BlockChange(FRIDAY, "or1", "given up", 600, NOON)
    assert hours(Hospital((block(),)).with_changes([closed, given_up])) == [(NOBODY, 600, NOON)]
    assert hours(Hospital((block(),)).with_changes([given_up, closed])) == []


def test_the_command_says_which_decision_has_lost_its_block_and_it_holds_if_the_block_returns(tmp_path):
    day = date(2094, 3, 5)  # a Friday that is still to come by the command's own clock
    manager = stored([block()], [case()])
    add_block_change(manager, BlockChange(day, "OR 1", "closed", OPENS, CLOSES))
    (tmp_path / "blocks.csv").write_bytes(csv_file(block_rows([block(weekday=3)])))
    warnings = sdssp("setup", tmp_path / "blocks.csv", "--json").json["warnings"]
    assert len([line for line in warnings if "2094" in line and "OR 1" in line and "closed" in line]) == 1
    assert save_blocks(context(), [block()]).blocks_on(day) == []


def random_blocks(random, rooms):
    blocks = []
    for room in rooms:
        edges = sorted(random.sample(range(420, 1110, 30), random.randint(2, 4)))
        for start, end in pairwise(edges):
            owner = random.choice(["Cardiac", "Eyes", "Hips", NOBODY])
            weeks = random.choice([(), (), (), (1,), (2,)])
            blocks.append(block(room, owner, start=start, end=end, weeks=weeks))
    return blocks


def owners_by_minute(blocks):
    return {(part.room, minute): part for part in blocks for minute in range(part.start, part.end, 30)}


@pytest.mark.parametrize("seed", range(3))
def test_no_edit_voids_a_dated_decision_unannounced(seed):
    random, held, announced = Random(seed), 0, 0
    for _ in range(100):
        hospital = Hospital(tuple(random_blocks(random, ["OR 1", "OR 2"])))
        for usual in hospital.usual_blocks_on(FRIDAY):
            kind = random.choice([*OWNER_AFTER, "no", None])
            if kind == "no" and usual.has_owner:
                hospital = hospital.with_ask(
                    Ask(FRIDAY, usual.room, usual.start, usual.end, usual.owner, "no")
                )
            elif kind in OWNER_AFTER:
                hospital = hospital.with_changes(
                    [BlockChange(FRIDAY, usual.room, kind, usual.start, usual.end)]
                )
        for _ in range(3):
            old = hospital
            hospital = edited(old, random_blocks(random, random.sample(["OR 1", "OR 2", "OR 3"], 2)))
            names, warnings = renamed_rooms(old, hospital), decision_warnings(old, hospital, MONDAY)
            before = owners_by_minute(old.usual_blocks_on(FRIDAY))
            usual = owners_by_minute(hospital.usual_blocks_on(FRIDAY))
            now = owners_by_minute(hospital.blocks_on(FRIDAY))
            for decision in (*old.changes, *old.asks):
                is_no, room = isinstance(decision, Ask), names.get(decision.room, decision.room)
                if decision.room in names.values():
                    continue  # its own room went in an earlier edit, and another now takes the name
                minutes = range(decision.start, decision.end, 30)
                had = [before[decision.room, at] for at in minutes if (decision.room, at) in before]
                has = [(room, at) for at in minutes if (room, at) in usual]
                if is_no:
                    had = [part for part in had if part.has_owner]
                    has = [at for at in has if usual[at].has_owner]
                for at in has:
                    owner = now[at].owner if at in now else None
                    if not is_no:
                        assert owner == OWNER_AFTER[decision.change]
                    elif owner == usual[at].owner:
                        assert hospital.owner_refused(FRIDAY, now[at])
                    held += 1
                if had and not has:
                    start = f"{room}, {decision.start // 60:02}:{decision.start % 60:02}"
                    assert any(start in line and "no effect" in line for line in warnings)
                    announced += 1
    assert min(held, announced) > 50
