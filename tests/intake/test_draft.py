"""A block schedule drafted from cases, against the schedule that the cases came from."""

import random
from collections import Counter
from datetime import date, timedelta

import pytest

from sdssp.common.errors import InputError
from sdssp.hospital.blocks import NOBODY, URGENT
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.vocabulary import Vocabulary
from sdssp.intake.export.export_file import read_export
from sdssp.intake.setup.block_file import read_blocks
from sdssp.intake.setup.block_rows import block_rows, blocks_from_rows
from sdssp.intake.setup.draft import draft_schedule
from sdssp.intake.setup.surgeon_file import read_surgeons
from tests.hospitals import CLOSES, FRIDAY, MONDAY, OPENS, block, case
from tests.support import outside_file

MIDDAY = OPENS + 240
DAYS = [MONDAY - timedelta(back) for back in range(1, 280)]
TRUE = [
    block("OR 1", "Eyes", 0),
    block("OR 1", "ORT-1", 1, weeks=(1, 3)),
    block("OR 1", "ORT-2", 1, weeks=(2, 4, 5)),
    block("OR 1", "URO-1", 2, end=MIDDAY),
    block("OR 1", "ORT-1", 2, start=MIDDAY),
    block("OR 2", "Eyes", 4, every=2, as_on=FRIDAY),
    block("OR 2", "URO-1", 4, every=2, as_on=FRIDAY + timedelta(7)),
    block("OR 10", NOBODY, 0),
    block("OR 10", URGENT, 1),
]
SURGEONS = {
    "EYE-1": "Eyes",
    "EYE-2": "Eyes",
    "ORT-1": "Bones",
    "ORT-2": "Bones",
    "URO-1": "Urology",
    "X": "Skin",
}


def cases_in(hospital, seed):
    """Owners fill four fifths of their places early, and guests half of the rest late."""
    draw = random.Random(seed)
    for day in DAYS:
        for each in hospital.blocks_on(day):
            own = [code for code, service in SURGEONS.items() if each.owner in (code, service)]
            for start in range(each.start, each.end, 120):
                is_own = own and draw.random() < 0.8
                if is_own or draw.random() < 0.5:
                    code = draw.choice(own if is_own else ["EYE-1", "ORT-2", "X", "URO-1"])
                    came = day - timedelta(20 if is_own else 0 if each.owner == URGENT else 2)
                    more = {"room": each.room, "start": start, "surgeon": code, "booked_on": came}
                    yield case(f"{day}/{each.room}/{start}", SURGEONS[code], day=day, **more)


def owners(blocks, days=DAYS):
    """Who has each half hour."""
    hospital = Hospital(tuple(blocks))
    return {
        (day, other.room, time): other.owner
        for day in days
        for other in hospital.blocks_on(day)
        for time in range(other.start, other.end, 30)
    }


@pytest.mark.parametrize("seed", range(5))
def test_the_draft_finds_owners_half_days_and_rotas(seed):
    noise = [case(f"N{day}", "Skin", 400, day, room="TBD") for day in DAYS]
    noise += [case(f"C{day}", "Skin", 400, day, room="OR 1", cancelled=True) for day in DAYS]
    cases = [*cases_in(Hospital(tuple(TRUE)), seed), *noise]
    draft = draft_schedule(cases, Vocabulary(rooms={"TBD": "waiting"}), MONDAY)
    assert owners(draft.blocks) == owners(TRUE)
    assert blocks_from_rows(("Row", row) for row in block_rows(draft.blocks)) == draft.blocks


def test_whole_days_taken_in_no_order_follow_the_dates():
    fridays = [FRIDAY - timedelta(weeks=back) for back in range(13, 0, -1)]
    takers = [{"E": "Eyes", "S": "Skin"}[letter] for letter in "EESEESSESEEES"]
    cases = [case(str(day), name, 400, day, room="OR 1") for day, name in zip(fridays, takers, strict=True)]
    draft = draft_schedule(cases, Vocabulary(), MONDAY)
    hospital = Hospital(tuple(draft.blocks))
    assert [hospital.blocks_on(day)[0].owner for day in [*fridays, FRIDAY]] == [*takers, "Eyes"]
    assert (draft.rooms_by_date, draft.has_times) == (["OR 1"], False)
    assert {(other.start, other.end) for other in draft.blocks} == {(OPENS, CLOSES)}


@pytest.mark.parametrize("cases", [[], [case()], [case(room="OR 1")]])
def test_too_few_cases_are_refused_with_a_remedy(cases):
    with pytest.raises(InputError, match="Export at least three months"):
        draft_schedule(cases, Vocabulary(), MONDAY)


def test_the_large_hospitals_draft_is_close_to_its_schedule():
    """docs/methods/habits.md gives these figures."""

    def read(reader, name):
        return reader(outside_file(f"large_hospital/{name}.csv").read_bytes())

    today = date(2026, 12, 7)
    year = [today - timedelta(back) for back in range(364)]
    draft = draft_schedule(read(read_export, "cases").cases, Vocabulary(rooms={"TBD": "waiting"}), today)
    drafted, true = owners(draft.blocks, year), owners(read(read_blocks, "blocks").blocks, year)
    service = {
        name: it.service for it in read(read_surgeons, "surgeons")[0] for name in (it.code, it.group) if name
    }
    found = Counter(
        "owner"
        if mine == owner
        else "service"
        if service.get(mine, mine) == service.get(owner, owner)
        else "other"
        for place, owner in true.items()
        for mine in [drafted.get(place)]
    )
    assert drafted.keys() <= true.keys()
    assert {key: round(100 * count / len(true)) for key, count in found.items()} == {
        "owner": 57,
        "service": 33,
        "other": 10,
    }
