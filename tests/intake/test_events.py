"""The events behind the cases rebuild every past morning."""

import random
from datetime import date, timedelta

import pytest

from sdssp.actions.cases import change_case, find_case, read_story, settle_missing
from sdssp.actions.imports import import_export
from sdssp.actions.morning import read_morning
from sdssp.actions.setup import change_setup
from sdssp.actions.upkeep import purge
from sdssp.common.calendar import Calendar
from sdssp.demo import Habit, SchedulingSystem, requests
from sdssp.intake.export.export import Export
from sdssp.reports.today.case_changes import story
from tests.hospitals import (
    FRIDAY,
    MONDAY,
    THURSDAY,
    TUESDAY,
    WEDNESDAY,
    block,
    case,
    context,
    everything,
    stored,
)

DAYS = Calendar().working_days_from(MONDAY, 15)


def as_they_were(morning):
    with context().database.reading() as records:
        return {each.case_id: each for each in records.cases_as_they_were(morning)}


def shaken(cases, today, chance, with_dates):
    """A day's cancellations, moves, corrections and reinstatements."""
    for each in cases:
        draw = chance.random()
        if each.cancelled and draw < 0.1:
            yield each._replace(cancelled=False, cancelled_on=None)
        elif each.cancelled:
            continue
        elif draw < 0.02:
            yield each._replace(cancelled=True, cancelled_on=today if with_dates else None)
        elif draw < 0.05:
            told = {"moved_on": today, "original_date": each.original_date or each.surgery_date}
            moved = each._replace(surgery_date=each.surgery_date + timedelta(7), room="", start=None)
            yield moved._replace(**told) if with_dates else moved
        elif draw < 0.08:
            yield each._replace(minutes=each.minutes + 5, needs=("robot",), other_dates=(FRIDAY,))
        elif each.is_waiting and draw < 0.4:
            yield each._replace(room="OR 2")


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "with_dates"), [(1, True), (2, False), (3, True), (4, False)])
def test_every_past_morning_of_a_played_hospital_is_rebuilt(seed, with_dates):
    blocks = [block(f"OR {n}", owner, day) for n, owner in enumerate(["Cardiac", ""], 1) for day in range(5)]
    hospital = change_setup(context(), blocks=tuple(blocks))
    habits = {"Cardiac": Habit(100, 5, 0.9, 0), "Dental": Habit(60, 0, 0, 2)}
    system = SchedulingSystem(hospital, requests(hospital, habits, MONDAY, DAYS[-1], seed), MONDAY)
    chance, known, seen = random.Random(seed), {}, {}
    for day in DAYS:
        known = {other.case_id: other for other in system.export(day)} | known
        import_export(context(today=day), Export(list(known.values())))
        seen[day] = {name: each for name, each in known.items() if each.surgery_date >= day}
        known |= {each.case_id: each for each in shaken(seen[day].values(), day, chance, with_dates)}
    assert {row[3] for row in everything()["events"]} == {"moved", "changed", "cancelled"}
    for day in DAYS:
        assert as_they_were(day) == seen[day], day


def test_the_first_export_tells_the_past_by_its_own_dates(database_url):
    told = case(booked_on=MONDAY, moved_on=TUESDAY, original_date=THURSDAY, cancelled=True)
    manager = stored([block()], [told._replace(cancelled_on=WEDNESDAY)], FRIDAY)
    mornings = [as_they_were(day).get("W1") for day in (MONDAY, TUESDAY, WEDNESDAY, THURSDAY)]
    assert [morning and (morning.surgery_date, morning.cancelled) for morning in mornings] == [
        None,
        (THURSDAY, False),
        (FRIDAY, False),
        (FRIDAY, True),
    ]
    assert story(read_story(manager, find_case(manager, "W1"))) == (
        "Booked on Mon 2 Mar 2026. Moved from Thu 5 Mar 2026 on Tue 3 Mar 2026. Cancelled on Wed 4 Mar 2026."
    )


def test_a_date_in_the_export_beats_the_day_on_which_a_change_is_noticed():
    stored([block()], [case()])
    import_export(context(today=FRIDAY), Export([case(cancelled=True, cancelled_on=TUESDAY)]))
    assert [as_they_were(day)["W1"].cancelled for day in (TUESDAY, WEDNESDAY)] == [False, True]


def test_without_booking_dates_a_case_begins_with_the_export_that_first_shows_it():
    stored([block()], [case("old", booked_on=None)])
    import_export(context(today=WEDNESDAY), Export([case(name, booked_on=None) for name in ("old", "new")]))
    assert [sorted(as_they_were(day)) for day in (TUESDAY, WEDNESDAY)] == [["old"], ["new", "old"]]


def test_changes_by_hand_are_events_too_and_a_purge_removes_them(database_url):
    stored([block()], [case("edited"), case("gone"), case("later", day=date(2026, 3, 20))])
    manager = context(today=TUESDAY)
    import_export(manager, Export([case("edited"), case("later", minutes=5, day=date(2026, 3, 20))]))
    change_case(manager, find_case(manager, "edited"), case("edited", minutes=45))
    settle_missing(manager, read_morning(manager).worklist.missing, gone=True)
    before, after = as_they_were(TUESDAY), as_they_were(WEDNESDAY)
    assert (before["edited"].minutes, after["edited"].minutes) == (90, 45)
    assert (before["gone"].cancelled, after["gone"].cancelled) == (False, True)
    purge(context(today=date(2026, 3, 10)), date(2026, 3, 10))
    assert [row[1] for row in everything()["events"]] == ["later"]
