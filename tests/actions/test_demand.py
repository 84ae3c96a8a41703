"""Demand from the stored cases, with histories whose rates can be counted by hand."""

from datetime import timedelta

import pytest

from sdssp.actions.committee.review import review_here
from sdssp.actions.context import Outdated
from sdssp.actions.demand import accept_refit, propose_refit, read_demand
from sdssp.actions.history import stored_cases
from sdssp.actions.imports import import_export
from sdssp.actions.morning import read_block, read_morning, read_reserved_time
from sdssp.actions.setup import change_setup
from sdssp.common.errors import InputError
from sdssp.forecast.estimate.estimate import estimate_demand
from sdssp.forecast.history.settings import Settings
from sdssp.hospital.changes.block_change import BlockChange
from sdssp.intake.export.export import Export
from sdssp.reports.today.notices import notice
from sdssp.scheduling.release import Why
from tests.hospitals import FRIDAY, MONDAY, block, booked, case, context, stored


def past(weeks, days_ahead=1, service="Cardiac", surgery=FRIDAY, mark="", **more):
    """One case in each of the last weeks."""
    days = [surgery - timedelta(weeks=week) for week in weeks]
    more = {"room": "OR 1"} | more
    return [
        case(f"{service}{mark} {day}", service, day=day, booked_on=day - timedelta(days_ahead), **more)
        for day in days
    ]


def last_rates(owner="Cardiac", weekday=4, demand=None):
    return tuple(day.mean for day in (demand or read_demand(context())).of(owner, weekday).daily[3:0:-1])


TEN = range(1, 11)


def test_a_case_that_is_booked_twice_counts_once():
    manager = stored([block(), block("OR 2", "Eyes")], past(TEN))
    twice, later = past([0])[0], context(today=MONDAY + timedelta(7))
    import_export(manager, Export([twice], other_bookings=(twice._replace(room="OR 2"),)))
    assert len(read_morning(manager).schedule.all_cases()) == 2  # both keep their time
    import_export(later, Export([case(day=FRIDAY + timedelta(7))]))
    assert last_rates(demand=propose_refit(later).new) == (0, 0, 1)
    assert len(stored_cases(later).rows) == 12
    assert review_here(later, FRIDAY, FRIDAY).cases == 1


def test_demand_is_all_the_owners_cases_on_its_dates_wherever_they_ended_up():
    cases = [
        *past(TEN),
        *past(TEN, 2, mark="in another room", room="OR 2"),
        *past(range(1, 6), 3, mark="never placed", room=""),
        *past(TEN, mark="cancelled", cancelled=True),
        *past(TEN, mark="no block", surgery=FRIDAY - timedelta(1)),
        *past(TEN, service="Urology"),
    ]
    stored([block(), block("OR 2", "Eyes")], cases)
    assert last_rates() == (0.5, 1, 1)
    assert read_demand(context()).of("Cardiac", 4).days == 30


EYES = past(range(1, 61), service="Eyes", room="OR 2")


@pytest.mark.parametrize("others", [[], EYES], ids=["alone", "beside an owner with a longer history"])
@pytest.mark.parametrize("strays", [[52], [20], [21, 35, 36, 58], range(40, 50)])
def test_stray_dates_and_long_gaps_do_not_count_as_no_demand(others, strays):
    stored([block(), block("OR 2", "Eyes")], [*past(TEN), *past(strays), *others])
    assert last_rates() == (0, 0, 1)
    assert read_demand(context()).of("Cardiac", 4).dates == (20 if len(strays) == 10 else 10)


def test_a_stray_late_date_does_not_make_the_time_before_it_count():
    stored([block()], [*past(range(31, 41)), *past([1]), *past([-2000])])
    assert (last_rates(), read_demand(context()).of("Cardiac", 4).dates) == ((0, 0, 1), 10)


@pytest.mark.parametrize(
    ("weeks", "rate"),
    [([1, 4, 13, 15, 22, 31, 34, 43, 45, 50], 10 / 50), (range(31, 61), 30 / 60)],
    ids=["books seldom", "has stopped booking"],
)
def test_an_owners_empty_blocks_still_count(weeks, rate):
    stored([block(), block("OR 2", "Eyes")], [*past(weeks), *EYES])
    assert last_rates()[-1] == pytest.approx(rate)


def test_weekdays_are_fitted_apart():
    stored([block(), block(weekday=3)], past(TEN) + past(TEN, 2, surgery=FRIDAY - timedelta(1)))
    assert (last_rates(weekday=4), last_rates(weekday=3)) == ((0, 0, 1), (0, 1, 0))


def test_an_empty_block_counts_and_a_closed_one_does_not():
    change_setup(context(), changes=(BlockChange(FRIDAY - timedelta(weeks=2), "OR 1", "closed"),))
    stored([block()], past([1, 4, 5, 6, 7, 8, 9, 10, 11]))
    assert last_rates()[-1] == pytest.approx(9 / 10)


@pytest.mark.parametrize(("weeks", "why"), [(7, Why.NO_HISTORY), (8, Why.THRESHOLD)])
def test_a_history_starts_with_the_owners_first_case_and_needs_eight_dates(weeks, why):
    older = past(range(1, 30), service="Urology")
    manager = stored([block()], [*older, *past(range(1, weeks + 1)), case()])
    assert read_morning(manager).worklist.advice[0].why == why


def test_a_surgeons_cases_are_the_surgeons_demand_and_not_the_services():
    cases = past(TEN) + past(TEN, 2, mark="by S17", surgeon="S17", room="OR 2")
    stored([block(), block("OR 2", "S17")], cases)
    assert (last_rates(), last_rates("S17")) == ((0, 0, 1), (0, 1, 0))


def test_without_booking_dates_a_case_counts_from_when_it_is_first_seen():
    def undated(cases):
        return [each._replace(booked_on=None) for each in cases]

    manager = stored([block()], undated(past(range(1, 30))))
    assert not read_demand(manager).fitted_on
    for week in range(10):  # each Friday's case first shows on the Thursday morning, so it came on day 2
        surgery = FRIDAY + timedelta(weeks=week)
        filler = case(f"F{week}", "Urology", day=surgery - timedelta(6), room="OR 1")
        export = Export(undated([filler, case(f"C{week}", "Cardiac", day=surgery, room="OR 1")]))
        import_export(context(today=surgery - timedelta(1)), export)
    assert last_rates(demand=propose_refit(context(today=surgery)).new) == (0, 1, 0)


def test_after_the_first_fit_thresholds_change_only_with_an_accepted_refit():
    manager = stored([block()], past(TEN))
    first = read_reserved_time(manager)
    import_export(manager, Export(past(TEN) + past(TEN, mark="more") + past(TEN, mark="and more")))
    refit = propose_refit(manager)
    assert read_reserved_time(manager) == first
    # On day 1 at ratio 3, a place is kept if P[T >= n] is above 1/3: one of Poisson(1), four of Poisson(3).
    assert [kept.minutes[1] for kept in refit.changes[0]] == [120, 480]
    accept_refit(manager, refit)
    assert read_reserved_time(manager) == [refit.changes[0][1]]
    with pytest.raises(Outdated):
        accept_refit(manager, refit)


def test_a_notice_gives_the_time_kept_on_each_day():
    manager = stored([block(release_day=2)], [case()])
    assert notice("Cardiac", read_reserved_time(manager), MONDAY).splitlines()[2:6] == [
        "Fridays: OR 1 07:30–15:30 (8 h)",
        "  Next on Fri 6 Mar, Fri 13 Mar, Fri 20 Mar and Fri 27 Mar",
        "  Until 3 working days before: all of it",
        "  From 2 working days before: none",
    ]


def test_a_block_opens_as_a_scenario_with_its_demand_and_state():
    manager = stored([block()], [*past(TEN), *booked(1), case(minutes=45)])
    state = read_block(manager, FRIDAY, "Cardiac")
    now = state.situation
    assert (now.day, now.open, now.cases, state.dates) == (4, [360], (45,), 10)
    assert state.scenario.rooms[0].primary_rate[-2:] == (0, 1)


def test_history_can_use_the_stored_cases():
    history = stored_cases(stored([block()], past(TEN)))
    (group,) = estimate_demand(history, Settings(horizon=3, by=("service",))).owners
    assert group.rates.mean[1:4].tolist() == [1, 0, 0]


@pytest.mark.parametrize(("weeks", "has_dates"), [(30, False), (3, True)])
def test_the_reason_for_learning_nothing_is_the_real_one(weeks, has_dates):
    cases = [old if has_dates else old._replace(booked_on=None) for old in past(range(1, weeks))]
    with pytest.raises(InputError) as refusal:
        propose_refit(stored([block()], cases))
    said = str(refusal.value)
    assert ("8 dates" in said, "booking date" in said) == (has_dates, not has_dates)
