"""Which weekly blocks are proposed for closing."""

from dataclasses import replace

import pytest

from sdssp.common.errors import InputError
from sdssp.hospital.blocks import NOBODY, URGENT
from sdssp.hospital.changes.reassignment import Reassignment, applied, reassigned
from sdssp.reports.rooms.closures import closures_answer, money_sentence
from sdssp.review.allocation.rebooking import Outcome
from sdssp.review.allocation.study import Effect, Study
from sdssp.review.staffing.closures import propose_closures
from tests.hospitals import MONDAY, block, case
from tests.quiet_hospital import BLOCKS, history
from tests.review.pasts import past_of


def proposed(blocks, cases, *arguments, **setup):
    return propose_closures(
        Study(past_of(blocks, cases, working_days=(4,), **setup), MONDAY), MONDAY, *arguments
    )


def test_the_room_that_nobody_needs_is_closed_and_saves_its_hours():
    spare = [block(f"OR {number}", NOBODY) for number in range(4, 9)]
    closures = proposed([*BLOCKS, *spare], history())
    assert 3 <= len(closures.proposed) < 7
    assert all(change.to is None and change.giver == NOBODY for change in closures.changes)
    effect = closures.effect
    assert effect.difference("staffed_minutes") == -480 * len(closures.proposed) * effect.now.weeks
    assert effect.difference("lost") <= effect.now.cases / 400
    assert sum(closure.effect.difference("lost") for closure in closures.proposed) == pytest.approx(
        effect.difference("lost")
    )


def test_a_looser_limit_closes_more():
    blocks = [*BLOCKS, block("OR 4", NOBODY), block("OR 5", NOBODY)]
    strict, loose = (proposed(blocks, history(guests=6), one_in) for one_in in (100_000, 2))
    assert len(strict.proposed) < len(loose.proposed)


def test_busy_rooms_and_days_that_are_short_stay_open():
    assert not proposed(BLOCKS, history(guests=8)).proposed
    assert not proposed([*BLOCKS, block("OR 4", NOBODY, 2)], history(), 400, [("", 2), ("", 4)]).proposed


def test_urgent_time_and_the_only_block_of_a_working_owner_stay_open():
    blocks = [*BLOCKS, block("OR 4", URGENT), block("OR 5", "Eyes"), block("OR 6", "Retired")]
    rare = case("E", "Eyes", 30, history()[0].surgery_date, room="OR 5")
    rooms = {change.room for change in proposed(blocks, [*history(), rare], 2).changes}
    assert "OR 6" in rooms
    assert not rooms & {"OR 1", "OR 4", "OR 5"}


def test_the_only_room_for_some_of_a_weekdays_cases_stays_open():
    robotic = case("R", minutes=30, day=history()[0].surgery_date, room="OR 3", needs=("robot",))
    closures = proposed(BLOCKS, [*history(guests=0), robotic], 2, room_features={"OR 3": ("robot",)})
    assert [change.room for change in closures.changes] == ["OR 2"]


def test_applying_closures_does_not_renew_the_limit():
    blocks, costly = (*BLOCKS, block("OR 4", NOBODY)), Reassignment.of(BLOCKS[2], None)
    changed = reassigned(blocks, [costly], MONDAY)
    past = past_of(changed, history(guests=8), working_days=(4,), room_limits={"OR 4": ("Eyes",)})
    assert [change.room for change in propose_closures(Study(past, MONDAY), MONDAY).changes] == ["OR 4"]
    hospital = replace(past.hospital, reassignments=(applied(blocks, costly, MONDAY),))
    closures = propose_closures(Study(replace(past, hospital=hospital), MONDAY), MONDAY)
    assert (closures.counted, closures.proposed) == (1, ())


def test_a_limit_that_is_no_number_of_cases_is_refused():
    with pytest.raises(InputError, match="Enter 1 to"):
        proposed(BLOCKS, history(), 0)


def test_the_answer_gives_the_cost_and_money_goes_by_the_users_rates():
    now = Outcome(weeks=13, cases=2000, days_waited=100, staffed_minutes=13 * 6000)
    changed = replace(now, days_waited=107, lost=2.5, overtime_minutes=13 * 60, staffed_minutes=13 * 5400)
    answer = " ".join(closures_answer(1, Effect(now, changed)))
    assert all(fact in answer for fact in ("10 staffed hours", "10%", "7%", "in 800", "1 h a week"))
    assert "saves about 42,000" in money_sentence(Effect(now, changed), 100, 200)
