"""Time that was taken in Find time, and the real case that an export brings for it."""

from datetime import timedelta

import pytest

from sdssp.actions.cases import add_case, find_case, match_case
from sdssp.actions.decisions import accept, undo
from sdssp.actions.finding import TimeWanted, find_time, take_option
from sdssp.actions.imports import import_export
from sdssp.actions.morning import read_morning
from sdssp.common.errors import InputError
from sdssp.hospital.blocks import NOBODY
from sdssp.intake.export.export import Export
from tests.hospitals import FRIDAY, OPENS, TUESDAY, block, case, context, stored

OWN = case("B1", room="OR 1", start=OPENS, surgeon="S1")


@pytest.fixture
def taken(database_url):
    manager = stored([block(owner=NOBODY), block("OR 2", NOBODY)], [OWN])
    found = find_time(manager, TimeWanted(60, "S1", last=FRIDAY)).found
    return take_option(manager, found.wanted, found.options[0])


def live_cases():
    with context().database.reading() as records:
        return [other.case_id for other in records.cases_between() if not other.cancelled]


@pytest.mark.parametrize("today", [TUESDAY, FRIDAY + timedelta(3)])
@pytest.mark.parametrize(("later", "longer"), [(0, 0), (15, 30), (30, 120), (120, 30)])
def test_the_real_case_counts_once_however_it_was_keyed_in(taken, today, later, longer):
    real = case("R7", minutes=60 + longer, room=taken.where, start=taken.when + later, surgeon="S1")
    for _ in range(2):
        import_export(context(today=today), Export([OWN, real]))
        worklist = read_morning(context(today=today)).worklist
        assert live_cases() == ["B1", "R7"]
        assert (worklist.conflicts, worklist.to_key_in, worklist.advice) == ([], [], [])


def test_a_person_can_match_one_that_was_keyed_in_on_another_date(taken):
    real = case("R7", day=FRIDAY + timedelta(7), room="OR 2", surgeon="S1")
    import_export(context(), Export([OWN, real]))
    for wrong in ("R8", taken.case_id):
        with pytest.raises(InputError, match="No export"):
            match_case(context(), taken, wrong)
    match_case(context(), taken, "R7")
    assert live_cases() == ["B1", "R7"]


def test_undo_cancels_taken_time_but_requeues_a_request(taken):
    add_case(context(), case("typed"))
    undo(context(), [taken, *accept(context(), read_morning(context()).worklist.advice)])
    assert find_case(context(), taken.case_id).cancelled
    assert [advice.case.case_id for advice in read_morning(context()).worklist.advice] == ["typed"]
