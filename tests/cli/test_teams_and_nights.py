"""Cases with several surgeons, and cases that pass midnight."""

import pytest

from sdssp.actions.cases import add_case
from sdssp.actions.context import Outdated
from sdssp.actions.decisions import accept
from sdssp.actions.finding import TimeWanted, find_time
from sdssp.actions.imports import import_export
from sdssp.actions.morning import read_morning
from sdssp.advice.day_view import advised_day
from sdssp.common.errors import InputError
from sdssp.intake.export.export import Export
from sdssp.intake.export.export_file import read_export
from sdssp.reports.today.day_view import day_rows
from tests.hospitals import FRIDAY, OPENS, THURSDAY, block, case, context, stored

NIGHT = case("N1", minutes=780, day=THURSDAY, room="OR 1", start=22 * 60, surgeon="S1")
EARLY = case("A1", room="OR 2", start=OPENS, surgeon="S7")
BLOCKS = [block(room, "", weekday) for room in ("OR 1", "OR 2") for weekday in (3, 4)]


@pytest.mark.parametrize(
    ("headings", "rows", "surgeons"),
    [
        ("Surgeon", ["S1;S2 ; s1"], ("S1", "S2")),
        ("Surgeon", ['"Doe, J"'], ("Doe, J",)),
        ("Surgeon", ["S2", "S1", "S2"], ("S2", "S1")),
        ("Surgeon,Co-Surgeon", ["S1,S2; S3"], ("S1", "S2", "S3")),
        ("Surgeon 3,Surgeon 2,Surgeon 1", ["S3,S2,S1"], ("S1", "S2", "S3")),
        ("Assistant Surgeon,Primary Surgeon", ["Registrar,S1", "N/A,S1", "TBD,S1"], ("S1",)),
    ],
)
def test_a_cases_surgeons_are_read_in_order(headings, rows, surgeons):
    lines = [f"case_id,surgery_date,room,{headings}", *(f"A1,2026-03-09,OR 1,{row}" for row in rows)]
    (read,) = read_export("\n".join(lines).encode()).cases
    assert read.surgeons == surgeons


@pytest.mark.parametrize("today", [THURSDAY, FRIDAY])
def test_the_room_and_the_surgeon_are_held_on_the_next_date(today):
    manager = stored(BLOCKS, [NIGHT, EARLY], today)

    def starts(surgeon):
        found = find_time(manager, TimeWanted(60, surgeon, first=FRIDAY, last=FRIDAY)).found
        return {option.block.room: option.start for option in found.options}

    assert starts("S2")["OR 1"] >= 11 * 60 + 30
    assert min(starts("S1").values()) >= 11 * 60
    first = day_rows(advised_day(read_morning(manager).schedule, FRIDAY))[0]
    assert (first["Case"], first["Time"].endswith("11:00")) == ("N1", True)


def test_advice_is_checked_against_the_night_before_under_the_lock():
    waiting = case("W1", minutes=420, surgeon="S2")
    manager = stored(BLOCKS, [EARLY, waiting])
    (advice,) = read_morning(manager).worklist.advice
    import_export(manager, Export([EARLY, waiting, NIGHT]))
    with pytest.raises(Outdated):
        accept(manager, [advice])


@pytest.mark.parametrize("night_first", [True, False])
def test_the_form_refuses_a_room_that_is_taken_across_midnight(night_first):
    morning = EARLY._replace(room="OR 1")
    first, second = (NIGHT, morning) if night_first else (morning, NIGHT)
    stored(BLOCKS, [first])
    with pytest.raises(InputError, match=f"overbooked.*{first.case_id}"):
        add_case(context(), second)
