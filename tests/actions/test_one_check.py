"""The case form, imports, decisions and changes of set-up all answer to the same check."""

from dataclasses import replace

import pytest

from sdssp.actions.cases import NeedsOverride, add_case, change_case, find_case
from sdssp.actions.context import Outdated
from sdssp.actions.decisions import accept, note_answer, place_in, take_back_answer
from sdssp.actions.imports import import_export
from sdssp.actions.morning import count_to_key_in, look_back, read_conflicts, read_morning
from sdssp.actions.setup import add_block_change, change_setup, read_setup, save_blocks
from sdssp.advice.look_back import AdviceResult
from sdssp.common.errors import InputError
from sdssp.hospital.blocks import NOBODY
from sdssp.hospital.changes.block_change import BlockChange
from sdssp.hospital.surgeons import Surgeon, WeeklyTime
from sdssp.intake.export.export import Export
from tests.hospitals import (
    FRIDAY,
    MONDAY,
    OPENS,
    TUESDAY,
    WEDNESDAY,
    block,
    case,
    context,
    equipment,
    everything,
    room_setup,
    stored,
)

OPEN = [block(owner=NOBODY)]
FULL = case("B", minutes=420, room="OR 1", start=OPENS)
SHORT = case("B", minutes=30, room="OR 1", start=OPENS)


def worklist(today=MONDAY):
    return read_morning(context(today=today)).worklist


def send(cases, today=MONDAY, **options):
    return import_export(context(today=today), Export(list(cases)), **options)


@pytest.mark.parametrize("start", [None, OPENS + 450])
def test_the_form_warns_before_it_overfills_a_room_and_may_be_overridden(start):
    manager, long = stored(OPEN, [FULL]), case("new", minutes=300, room="OR 1", start=start)
    with pytest.raises(NeedsOverride, match=r"overbooked|past the end") as warned:
        add_case(manager, long)
    assert not find_case(manager, "new")
    added = add_case(manager, long, warned.value.warnings)
    assert change_case(manager, added, added._replace(room="", start=None)).is_waiting


def test_two_cases_in_one_room_at_one_time_cannot_be_overridden():
    manager, before = stored(OPEN, [FULL]), everything()
    with pytest.raises(InputError, match=r"also has case B \(07:30 to 14:30\)") as refused:
        add_case(manager, case("new", room="OR 1", start=600))
    assert not isinstance(refused.value, NeedsOverride)
    assert everything() == before


def test_a_conflict_that_a_case_has_already_does_not_stop_other_changes():
    manager = stored(OPEN, [FULL, case("C", room="OR 1", start=600)])
    old = find_case(manager, "C")
    assert change_case(manager, old, old._replace(procedure="Stent")).procedure == "Stent"


def test_an_accepted_case_whose_new_surgeon_is_in_clinic_goes_back_on_the_queue():
    manager = stored(OPEN, [SHORT, case()])
    change_setup(manager, surgeons=(Surgeon("S1", unavailable=(WeeklyTime(4),)),))
    (placed,) = accept(manager, worklist().to_accept)
    assert change_case(manager, placed, placed._replace(surgeon="S1")).is_waiting


def test_an_id_that_differs_only_in_its_spelling_is_a_question():
    manager = stored(OPEN, [case("W10")])
    with pytest.raises(NeedsOverride, match="already a case W10"):
        add_case(manager, case("w10"))


def test_closing_a_block_or_a_holiday_over_booked_cases_is_a_conflict():
    manager = stored(OPEN, [SHORT])
    change_setup(manager, holidays=(FRIDAY,))
    assert "that date is a holiday" in read_morning(manager).warnings[0]
    change_setup(manager, holidays=())
    assert not read_conflicts(manager)
    add_block_change(manager, BlockChange(FRIDAY, "OR 1", "closed"))
    assert "OR 1 is closed then" in read_morning(manager).warnings[0]


def test_an_export_that_double_books_a_room_is_warned_of():
    stored(OPEN, [FULL])
    assert "1 new conflict, on Fri 6 Mar" in " ".join(
        send([FULL, case("C", room="OR 1", start=600)]).warnings
    )


def test_an_ignored_room_that_joins_the_schedule_is_not_advised_until_its_cases_are_in():
    manager, cases = stored(OPEN, [FULL]), [FULL, FULL._replace(case_id="C", room="OR 2"), case()]
    send(cases, rules=read_setup(manager).vocabulary.with_room("OR 2", "ignore"))
    save_blocks(manager, [*OPEN, block("OR 2", NOBODY)])
    assert not worklist().having("place")
    assert "No time is advised in OR 2" in read_morning(manager).alerts[0]
    send(cases)
    assert (worklist().having("place"), read_morning(manager).alerts) == ([], [])
    send([*cases[::2], cases[1]._replace(cancelled=True)])
    assert worklist().advice[0].room == "OR 2"


def test_a_case_in_an_ignored_room_still_keeps_its_surgeon_busy():
    manager = stored(OPEN, [SHORT])
    cases = [SHORT, case("C", minutes=480, room="CATH", start=OPENS, surgeon="S1"), case(surgeon="S1")]
    done = send(cases, rules=read_setup(manager).vocabulary.with_room("CATH", "ignore"))
    assert ([each.case_id for each in done.merge.added], worklist().advice[0].action) == (["W1"], "no_room")
    assert not send(cases).merge.to_store
    send(cases[::2])
    assert (worklist().advice[0].action, worklist().missing) == ("place", [])


def test_a_renamed_room_keeps_its_cases_and_its_equipment(database_url):
    manager = stored([*OPEN, block("OR 2")], [FULL, case()])
    change_setup(manager, room_setup=room_setup({"OR 1": ("robot",)}))
    save_blocks(manager, [block("Main A", NOBODY), block("OR 2")])
    assert (worklist().having("place"), worklist().conflicts) == ([], [])
    assert equipment(read_setup(manager)) == {"Main A": ("robot",)}
    assert send([FULL, case()]).merge.unchanged == 2


def test_an_import_never_moves_an_accepted_start():
    manager = stored(OPEN, [SHORT, case()])
    (placed,) = accept(manager, worklist().to_accept)
    send([SHORT, case(), case("C", room="OR 1", start=placed.decision.start)])
    assert (worklist().to_key_in, worklist().overbooked) == ([], [placed])
    assert sorted(worklist().conflicts[0].case_ids) == ["C", "W1"]


def test_a_start_that_a_colleague_has_just_taken_is_refused():
    manager = stored(OPEN, [SHORT, case("W1"), case("W2")])
    first, second = worklist().advice
    (offer,) = read_morning(manager).schedule.on(FRIDAY).every(second.case)
    assert place_in(context(name="Sam"), second, offer).decision.start == first.offer.start
    with pytest.raises(Outdated, match="W1 has been given away"):
        accept(manager, [first])


def test_a_later_case_is_accepted_alone_at_the_start_that_was_shown():
    manager = stored(OPEN, [SHORT, case("W1"), case("W2")])
    second = worklist().advice[1]
    assert accept(manager, [second])[0].decision.start == second.offer.start


def test_a_case_that_was_never_keyed_in_heads_the_next_mornings():
    manager = stored(OPEN, [case()])
    accept(manager, worklist().to_accept)
    assert (read_morning(manager).alerts, count_to_key_in(manager)) == ([], 1)
    for today in (TUESDAY, FRIDAY.replace(day=9)):
        assert "not yet in the scheduling system: 1 case (W1)" in read_morning(context(today=today)).alerts[0]


def test_an_import_dated_yesterday_names_the_case_that_it_overruled():
    accept(stored(OPEN, [case()]), worklist().to_accept)
    send([case(cancelled=True)], WEDNESDAY, as_of=TUESDAY)
    assert "accepted for case W1" in read_morning(context(today=WEDNESDAY)).alerts[0]


def test_an_owners_answer_covers_the_whole_block_and_can_be_undone():
    manager = stored([block(end=720), block(start=720)], [case(minutes=400)])
    (whole,) = read_setup(manager).blocks_on(FRIDAY)
    changes = note_answer(manager, FRIDAY, whole, gives_up=True)
    assert [each.room for each in worklist().to_accept] == ["OR 1"]
    with pytest.raises(Outdated):
        note_answer(manager, FRIDAY, whole, gives_up=False)
    take_back_answer(manager, changes)
    assert worklist().advice[0].action == "hold"


@pytest.mark.parametrize(("later", "result"), [(0, AdviceResult.STOOD), (60, AdviceResult.OTHER_TIME)])
def test_advice_stands_only_if_it_was_keyed_in_at_its_time(later, result):
    waiting = case("A", minutes=30)
    manager = stored([block(owner=NOBODY)], [SHORT, waiting])
    (accepted,) = accept(manager, worklist().to_accept)
    send([SHORT, waiting._replace(room="OR 1", start=accepted.when + later)])
    assert list(look_back(replace(manager, today=TUESDAY), 30).outcomes.values()) == [result]


def test_the_look_back_says_what_became_of_the_advice():
    blocks = [block(owner=NOBODY, end=810), block(start=810, release_day=5)]
    cases = [case(name, minutes=30) for name in "ACDEF"]
    manager = stored(blocks, [SHORT, *cases])
    last = worklist().advice[-1]
    other_block = read_morning(manager).schedule.on(FRIDAY).every(last.case)[1]
    assert other_block.block.room == last.room
    place_in(manager, last, other_block)
    accept(manager, worklist().to_accept)
    send([SHORT, cases[0]._replace(room="OR 1", start=510), cases[1]._replace(cancelled=True), *cases[2:]])

    def outcomes(today):
        return {
            entry.case_id: it for entry, it in look_back(replace(manager, today=today), 30).outcomes.items()
        }

    assert outcomes(TUESDAY) == {
        "A": AdviceResult.STOOD,
        "C": AdviceResult.OVERRULED,
        "D": AdviceResult.TO_KEY_IN,
        "E": AdviceResult.TO_KEY_IN,
        "F": AdviceResult.NOT_FOLLOWED,
    }
    assert outcomes(FRIDAY.replace(day=9))["D"] == AdviceResult.NEVER_KEYED_IN


def test_an_accepted_case_without_a_start_survives_its_room_opening_later():
    manager = stored(OPEN, [case()])
    accept(manager, worklist().having("place"))
    save_blocks(manager, [block(owner=NOBODY, start=OPENS + 60)])
    assert (worklist().conflicts, len(worklist().to_key_in)) == ([], 1)
    save_blocks(manager, [block(owner=NOBODY, start=OPENS + 420)])
    assert [each.case_id for each in worklist().overbooked] == ["W1"]
