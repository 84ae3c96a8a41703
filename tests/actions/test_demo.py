"""The demo hospital is synthetic, dated from today, and apart from real data."""

from collections import Counter
from datetime import date, timedelta

import pytest

from sdssp.actions.committee.review import read_scorecard
from sdssp.actions.context import Context
from sdssp.actions.decisions import accept
from sdssp.actions.demo import demo_database, later_export
from sdssp.actions.imports import import_export, read_rules
from sdssp.actions.lengths import read_lengths
from sdssp.actions.morning import read_morning
from sdssp.actions.setup import read_setup
from sdssp.actions.upkeep import make_backup
from sdssp.common.errors import InputError
from sdssp.demo import demo_hospital
from sdssp.intake.export.export_file import read_export
from sdssp.scheduling.release import Why
from tests.hospitals import MONDAY, context


def shows_every_kind_of_advice(worklist):
    sure = worklist.to_accept
    assert {advice.why for advice in sure} > {Why.OWN_BLOCK, Why.UNOWNED}  # and released time
    assert any(advice.offer.next_to for advice in worklist.having("place"))
    assert any(advice.cautions for advice in worklist.having("place"))
    assert any(advice.ask for advice in worklist.advice)
    assert any(advice.offer for advice in worklist.having("hold"))
    assert len({advice.cause.obstacle for advice in worklist.having("no_room")}) >= 3
    assert sorted(conflict.fault.obstacle.value for conflict in worklist.conflicts) == [
        "equipment",
        "surgeon_away",
    ]


def visitor_on(today):
    return Context(context().person, demo_database(today), today, is_demo=True)


@pytest.mark.parametrize(
    "today",
    [
        MONDAY,
        pytest.param(MONDAY + timedelta(397), marks=pytest.mark.slow),
        pytest.param(date(2027, 12, 27), marks=pytest.mark.slow),
    ],
)
def test_a_morning_in_the_demo(today):
    """A Monday, a Saturday and a holiday."""
    visitor = visitor_on(today)
    morning = read_morning(visitor)
    assert len(morning.schedule.hospital.rooms) == 12
    shows_every_kind_of_advice(morning.worklist)
    assert morning.warnings[:1] == ["Demo hospital: every case is synthetic."]
    assert b"synthetic" in morning.huddle_sheet()

    placed = accept(visitor, morning.worklist.having("place"))
    merge = import_export(visitor, read_export(later_export(visitor), read_rules(visitor))).merge
    assert (len(merge.changed), merge.missing, merge.overruled) == (len(placed), [], [])
    assert merge.added
    with pytest.raises(InputError, match="never mixes"):
        make_backup(visitor)
    assert not context().database.exists


@pytest.mark.slow
@pytest.mark.parametrize("days", range(5, 365, 24))
def test_it_shows_every_kind_of_advice_through_the_year(days):
    shows_every_kind_of_advice(read_morning(visitor_on(MONDAY + timedelta(days))).worklist)


def test_it_learns_its_habits_from_the_export_and_is_as_busy_as_a_real_hospital():
    visitor = visitor_on(MONDAY)
    learned, true = read_setup(visitor).habits.learned, demo_hospital().habits.learned
    assert {habit.key: habit.value for habit in learned} == {habit.key: habit.value for habit in true}
    assert read_setup(visitor).sites == ["Day Centre", "Main"]
    assert read_scorecard(visitor, None, None).total.with_turnovers.value == pytest.approx(0.7, abs=0.04)
    books = {row.surgeon: row.books for row in read_lengths(visitor).surgeons}
    assert (books["GENS-2"], books["EYE-1"], books["ENT-1"]) == ("too short", "too long", "about right")


def test_one_surgeon_is_growing_one_leaving_and_one_new():
    def cases_in(first_week, last_week):
        with visitor_on(MONDAY).database.reading() as records:
            cases = records.cases_between(
                MONDAY - timedelta(weeks=first_week), MONDAY - timedelta(weeks=last_week)
            )
        return Counter(case.surgeon for case in cases)

    before, lately = cases_in(27, 17), cases_in(10, 0)
    assert lately["GENS-1"] > 1.4 * before["GENS-1"]
    assert lately["NEUR-2"] < 0.6 * before["NEUR-2"]
    assert before["GYNE-4"] == 0 < lately["GYNE-4"]
