"""The replay against a plain one, and the same mornings played through import, worklist and accept."""

from dataclasses import asdict, replace
from datetime import date, timedelta

import pytest

from sdssp.actions.setup import change_setup
from sdssp.actions.simulate import set_up, simulate
from sdssp.demo import demo_habits, demo_hospital, requests
from sdssp.forecast.demand import Demand
from sdssp.forecast.fitting import fit_demand
from sdssp.hospital.events import Event
from sdssp.hospital.habits import Habits
from sdssp.hospital.policies import Policies
from sdssp.hospital.policy import Policy
from sdssp.hospital.records import Imports
from sdssp.hospital.vocabulary import Vocabulary
from sdssp.review.bookings import LeftOut
from sdssp.review.outcomes import Replay
from sdssp.review.period import Past, Period
from sdssp.review.replay import replay_date
from sdssp.review.tuning import BY_DATE, release_dates
from sdssp.scheduling.feasible import book_at_home
from sdssp.scheduling.release import Releases
from sdssp.scheduling.surgery_date import SurgeryDate
from tests.hospitals import FRIDAY, MONDAY, THURSDAY, TUESDAY, WEDNESDAY, block, case, context, refusal
from tests.review import plain_replay
from tests.review.pasts import HOLIDAY, ROOM_OF, past_of, two_rooms

LATER = FRIDAY + timedelta(3)


@pytest.mark.parametrize("timed", [False, True], ids=["minutes", "start times"])
@pytest.mark.parametrize(
    ("seed", "days", "overrun"), [(1, (3, 6), 0), (2, (0, 15), 0), (3, (10, 1), 90), (4, (20, 20), 90)]
)
def test_it_equals_a_plain_replay(seed, days, overrun, timed, monkeypatch):
    monkeypatch.setattr("sdssp.review.outcomes.usual_overrun", lambda *_: overrun)
    past = two_rooms(seed, release_days=(2, 2), timed=timed)
    period = Period(MONDAY - timedelta(weeks=6), MONDAY - timedelta(1))
    rooms = {"OR 1": ("Hips", days[0]), "OR 2": ("Eyes", days[1])}
    counts, displaced = plain_replay.replay(past.cases, rooms, ROOM_OF, *period, {HOLIDAY}, 15, overrun)

    replay = Replay(past, period, Demand())
    policies = {owner: replace(BY_DATE, release_day=day) for owner, day in rooms.values()}
    run = replay.run(policies)
    assert min(counts.values()) > 0
    assert displaced
    assert {name: asdict(run.total)[name] for name in counts} == counts
    assert run.total.displaced == sum(tally.displaced for tally in run.owners.values()) == len(displaced)
    assert (
        sorted(
            displaced_case.case.case_id for displaced_case in replay.displaced(policies, past.dates(period))
        )
        == displaced
    )


def test_a_replay_that_has_run_other_policies_gives_what_a_new_one_gives():
    past = two_rooms(5)
    period, policies = past.scored_period(None, None), release_dates(past.hospital)
    used = Replay(past, period, Demand())
    first = used.run(policies)
    policies["Eyes"] = replace(BY_DATE, release_day=12)
    assert used.run(policies) == Replay(past, period, Demand()).run(policies) != first


def replayed(cases, events=(), **setup):
    past = replace(past_of([block(release_day=2)], cases, LATER, **setup), events=list(events))
    replay = Replay(past, Period(FRIDAY, FRIDAY), Demand())
    return replay.run(release_dates(past.hospital)).total, replay.left_out


def test_a_guest_displaces_a_later_case_of_the_owner():
    guest, own = (
        case("guest", minutes=300, booked_on=MONDAY),
        case("own", "Cardiac", 300, booked_on=WEDNESDAY),
    )
    total, _ = replayed([guest, own])
    assert (total.days_waited, total.displaced, total.unplaced, total.lent_minutes) == (2 + 2, 1, 1, 300)
    total, _ = replayed([guest, own._replace(booked_on=TUESDAY)])
    assert (total.days_waited, total.displaced, total.unplaced, total.lent_minutes) == (4, 0, 1, 0)


def test_what_is_left_out_is_counted_by_its_reason():
    cases = [
        case("kept", priority="1"),
        case("also kept", priority="Non-urgent"),
        case("urgent", priority="Urgent"),
        case("same day", booked_on=FRIDAY),
        case("undated", booked_on=None),
        case("cancelled", cancelled=True),
        case("scope", room="Endoscopy"),
    ]
    total, left_out = replayed(cases, vocabulary=Vocabulary(rooms={"Endoscopy": "other"}))
    assert (total.cases, left_out) == (2, dict.fromkeys(LeftOut, 1))


def test_moves_and_cancellations_that_only_imports_saw_count_too():
    guest = case("guest", minutes=300, booked_on=MONDAY)
    moved = case("own", "Cardiac", 300, day=FRIDAY + timedelta(7))
    assert replayed([guest, moved])[0].days_waited == 2
    assert (
        replayed([guest, moved], [Event("own", WEDNESDAY, "moved", {"surgery_date": FRIDAY})])[0].days_waited
        == 3
    )
    cancelled = case("own", "Cardiac", 300, cancelled=True)
    assert replayed([guest, cancelled], [Event("own", THURSDAY, "cancelled", {})])[0].days_waited == 4


def test_every_ask_is_granted():
    past = past_of([block()], [case(booked_on=MONDAY)], LATER, asks=(refusal(),))
    replay = Replay(past, Period(FRIDAY, FRIDAY), Demand())
    assert not replay.hospital.asks
    assert replay.run({"Cardiac": replace(BY_DATE, release_day=9)}).total.days_waited == 1


class Offices:
    """A scheduling system in which owners book their own blocks, and the rest waits for the worklist."""

    def __init__(self, hospital, asked):
        self.hospital, self.asked, self.cases = hospital, asked, {}

    def export(self, morning, since):
        return list(self.cases.values())

    def evening(self, today, accepted):
        for each in accepted:
            self.cases[each.case_id] = each._replace(
                room=each.decision.room, start=each.decision.start
            ).bare()
        for each in self.asked:
            if each.cancelled_on == today and each.case_id in self.cases:
                self.cases[each.case_id] = self.cases[each.case_id]._replace(
                    cancelled=True, cancelled_on=today
                )
            elif each.moved_on == today:
                del self.cases[each.case_id]
        for each in self.asked:
            if today == each.booked_on and each.moved_on:
                self.book(each._replace(surgery_date=each.original_date, moved_on=None, original_date=None))
            elif today == (each.moved_on or each.booked_on):
                self.book(each)

    def book(self, new):
        new = new._replace(cancelled=False, cancelled_on=None)
        others = [each for each in self.cases.values() if each.surgery_date == new.surgery_date]
        assignment = book_at_home(SurgeryDate(self.hospital, new.surgery_date, others), new)
        self.cases[new.case_id] = (
            new._replace(room=assignment.room, start=assignment.start) if assignment else new
        )


def test_it_agrees_with_import_worklist_and_accept():
    start, period = date(2026, 2, 17), Period(MONDAY, WEDNESDAY)
    hospital = demo_hospital(MONDAY)
    policies = {
        owner: [Policy(ratio=15), replace(BY_DATE, release_day=6), BY_DATE][place % 3]
        for place, owner in enumerate(hospital.owners)
    }
    hospital = replace(
        hospital,
        policies=Policies(by_owner=policies),
        vocabulary=Vocabulary(priorities=("1", "2"), has_start_times=True),
    )
    earlier = MONDAY - timedelta(weeks=14), start - timedelta(1)
    demand = fit_demand(
        hospital, Imports(start, spans=(earlier,)), requests(hospital, demo_habits(), *earlier, 1)
    )

    asked = []
    for other_case in requests(hospital, demo_habits(), *period, seed=2, other_dates=0):
        other_case = other_case._replace(
            booked_on=max(other_case.booked_on, start)
        )  # this keeps the mornings few
        if other_case.moved_on:
            other = period.first if other_case.surgery_date != period.first else period.last
            is_sound = other_case.booked_on < other_case.moved_on < other
            other_case = (
                other_case._replace(original_date=other)
                if is_sound
                else other_case._replace(moved_on=None, original_date=None)
            )
        if not other_case.cancelled or other_case.cancelled_on > (
            other_case.moved_on or other_case.booked_on
        ):
            asked.append(other_case)
    manager, offices, taken = context(today=start), Offices(hospital, asked), {}
    set_up(manager, hospital)
    change_setup(
        manager, policies=Policies(by_owner=policies), habits=Habits(entered=hospital.habits.learned)
    )
    with manager.database.writing() as records:
        records.put(demand)
    offices.evening(start, [])
    for simulated in simulate(
        manager, offices, hospital.calendar.working_days_from(start + timedelta(1), 11)
    ):
        today = simulated.morning.schedule.today
        taken |= {
            (other.case_id, other.surgery_date): (today, other.decision.room, other.decision.start)
            for other in simulated.accepted
        }
        offices.evening(today, simulated.accepted)

    replay = Replay(Past(hospital, Imports(LATER, spans=(period,)), asked, []), period, demand)
    placed = {
        (name, bookings.date): (
            hospital.date_of(queued.placed, bookings.date),
            queued.offer.block.room,
            queued.offer.start,
        )
        for bookings in replay.dates
        for name, queued in replay_date(bookings, hospital, Releases(hospital, demand)).queued.items()
        if queued.offer
    }
    assert placed == taken
    assert len(taken) > 10
    assert any(other.moved_on for other in asked)
    assert any(other.cancelled for other in asked)
