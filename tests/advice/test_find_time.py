"""The search and making room, against brute force on random hospitals, and under thresholds."""

import math
from collections import Counter
from datetime import timedelta
from itertools import combinations, product
from random import Random

import pytest

from sdssp.advice.find_time import search
from sdssp.advice.make_room import make_room, with_advice_taken
from sdssp.hospital.blocks import NOBODY
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.policy import Policy
from sdssp.hospital.surgeons import Surgeon, WeeklyTime
from sdssp.hospital.vocabulary import Vocabulary
from sdssp.reports.find import options as words
from sdssp.reports.json.find import find_json
from tests.advice import brute_force as brute
from tests.hospitals import CLOSES, FRIDAY, MONDAY, OPENS, THURSDAY, advice, block, case, demand, schedule

TIMED = Vocabulary(has_start_times=True)


def as_case(made_up, it, day, **more):
    service, needs = made_up.surgeons[it.surgeon].service, ("robot",) * it.robot
    return case(
        it.name, service, it.minutes, MONDAY + timedelta(day), surgeon=it.surgeon, needs=needs, **more
    )


def as_schedule(made_up, booked):
    """`booked` is by weekday."""
    return schedule(
        [
            block(it.room, it.owner, day, it.start, it.end, release_day=it.release)
            for it in made_up.blocks
            for day in range(5)
        ],
        [
            as_case(made_up, it, day, room=at.room, start=start)
            for day in booked
            for it, at, start in booked[day]
        ],
        vocabulary=TIMED,
        turnover=made_up.turnover,
        room_features=dict.fromkeys(made_up.robots, ("robot",)),
        room_limits={room: (service,) for room, service in made_up.limits.items()},
        surgeons=tuple(
            Surgeon(
                code, it.service, unavailable=tuple(WeeklyTime(*at) for at in it.clinics), overlap=it.overlap
            )
            for code, it in made_up.surgeons.items()
        ),
    )


def spot_of(made_up, offer):
    (at,) = (it for it in made_up.blocks if it.room == offer.block.room and it.start <= offer.start < it.end)
    return at, offer.start


def test_every_option_is_feasible_and_no_date_with_time_on_offer_is_missed():
    seen = Counter()
    for seed in range(150):
        random = Random(seed)
        made_up = brute.random_hospital(random)
        booked = {day: brute.random_bookings(random, made_up, day, random.randint(0, 12)) for day in range(5)}
        wanted = brute.random_case(random, "", 8)
        found = search(as_schedule(made_up, booked), as_case(made_up, wanted, 0), MONDAY, FRIDAY)
        for day, searched in enumerate(found.dates):
            positions = brute.free_spots(
                made_up, day, booked[day], wanted, brute.offered_blocks(made_up, day, wanted)
            )
            assert len(searched.options) == min(3, len({id(at) for at, _ in positions})), (seed, day)
            assert all(spot_of(made_up, offer) in positions for offer in searched.options), (seed, day)
            if any(brute.is_own(made_up, at, wanted) for at, _ in positions):
                assert brute.is_own(made_up, spot_of(made_up, searched.options[0])[0], wanted)
            if not positions:
                is_reserved = bool(brute.free_spots(made_up, day, booked[day], wanted, made_up.blocks))
                assert ("reserved" in words.why_nothing(searched, found.wanted)) == is_reserved
            seen["option" if positions else "reserved" if is_reserved else "nothing"] += 1
    assert min(seen[kind] for kind in ("option", "reserved", "nothing")) > 20


def test_room_is_made_whenever_two_moves_can_and_with_the_least_change():
    seen = Counter()
    for seed in range(600):
        random = Random(seed)
        made_up, day = brute.random_hospital(random), random.randint(1, 4)
        booked = brute.random_bookings(random, made_up, day, random.randint(4, 10))
        wanted = brute.random_case(random, "W", 8)
        if brute.free_spots(made_up, day, booked, wanted, made_up.blocks):
            continue
        waiting = as_case(made_up, wanted, day)
        made = make_room(as_schedule(made_up, {day: booked}).on(waiting.surgery_date), waiting)
        best = brute.best_way_to_make_room(made_up, day, booked, wanted)
        seen[best and best[0]] += 1
        assert bool(made) == bool(best), seed
        if made:
            moves = {move.assignment.case.case_id: move.offer for move in made.moves}
            shift = sum(abs(assignment.start - offer.start) for assignment, offer in made.moves)
            changes = sum(assignment.room != offer.block.room for assignment, offer in made.moves)
            assert (len(moves), shift, changes) == best, seed
            after = [it for it in booked if it[0].name not in moves]
            for it, home, _ in [*(each for each in booked if each not in after), (wanted, None, None)]:
                at, start = spot_of(made_up, moves.get(it.name, made.offer))
                allowed = (
                    brute.may_move_to(made_up, day, it, home)
                    if home
                    else brute.offered_blocks(made_up, day, it)
                )
                assert at in allowed, seed
                assert brute.fits(made_up, day, after, it, at, start), seed
                after.append((it, at, start))
    assert min(seen[moves] for moves in (None, 1, 2)) > 20, seen


def test_without_start_times_room_is_made_whenever_the_minutes_allow():
    seen = Counter()
    for seed in range(300):
        random, rooms, wanted = (
            Random(seed),
            [f"OR {n}" for n in range(3)],
            30 * Random(-seed - 1).randint(6, 13),
        )
        booked = [(room, 30 * random.randint(1, 4)) for room in rooms for _ in range(random.randint(2, 3))]

        def fits(assigned, rooms=rooms, wanted=wanted):
            used = [sum(minutes + 30 for at, minutes in assigned if at == room) for room in rooms]
            return max(used) <= 480 and min(used) + wanted + 30 <= 480

        def can(size, booked=booked, rooms=rooms, fits=fits):
            return any(
                fits(
                    [(dict(zip(movers, to, strict=True)).get(n, at), it) for n, (at, it) in enumerate(booked)]
                )
                for movers in combinations(range(len(booked)), size)
                for to in product(rooms, repeat=size)
            )

        if not fits(booked):
            cases = [case(f"B{n}", minutes=minutes, room=room) for n, (room, minutes) in enumerate(booked)]
            day = schedule([block(room, NOBODY) for room in rooms], cases).on(FRIDAY)
            made, fewest = make_room(day, case(minutes=wanted)), next(filter(can, (1, 2)), None)
            assert (made and len(made.moves)) == fewest, seed
            seen[fewest] += 1
    assert min(seen[moves] for moves in (None, 1, 2)) > 3, seen


def test_under_thresholds_the_best_option_is_what_the_worklist_would_advise():
    actions = Counter()
    for seed in range(25):
        random = Random(seed)
        blocks = [block("OR 1"), block("OR 2", "Eyes")]
        demands = [demand([random.random() ** 3 * 2] * 4, owner) for owner in ("Cardiac", "Eyes")]
        wanted = case(minutes=30 * random.randint(1, 14))
        given = advice(blocks, [wanted], demands, vocabulary=TIMED)["W1"]
        (searched,) = search(schedule(blocks, [], demands, vocabulary=TIMED), wanted, FRIDAY, FRIDAY).dates
        assert searched.options[:1] == ((given.offer,) if given.room else ())
        assert searched.opens_on == given.opens_on
        actions[given.action] += 1
    assert min(actions["place"], actions["hold"]) > 2


def test_advice_counts_as_taken_only_for_a_higher_priority_than_the_searchs():
    export = Vocabulary(has_start_times=True, priorities=("1", "2"))
    morning = schedule([block(owner=NOBODY)], [case(minutes=400, priority="1")], vocabulary=export)
    options = [len(search(morning, case("", priority=it), FRIDAY, FRIDAY).options) for it in ("", "1", "2")]
    assert options == [1, 1, 0]


def test_the_answer_says_where_and_each_empty_date_says_why_without_naming_a_case():
    cases = [
        case("PRIVATE", minutes=270, room="OR 1", start=OPENS, surgeon="S1"),
        case("PRIVATE-2", minutes=450, day=THURSDAY, room="OR 2", start=OPENS, surgeon="S1"),
    ]
    blocks = [block(room, NOBODY, day) for room in ("OR 1", "OR 2") for day in (2, 3, 4)]
    surgeons = (Surgeon("S1", unavailable=(WeeklyTime(2),)),)
    morning = schedule(blocks, cases, vocabulary=TIMED, surgeons=surgeons, horizon=5)
    found = search(morning, case("", minutes=150, surgeon="S1"), MONDAY, MONDAY + timedelta(9))
    assert words.answer(found) == "Earliest: Fri 6 Mar, OR 1 at 12:30, after their own case."
    assert [words.why_nothing(searched, found.wanted) for searched in words.empty_dates(found)] == [
        "S1 is not available on Wednesdays at the times that are left.",
        "S1's day is full: wherever there is time, they are busy in OR 2.",
        "Too far off for advice. It can be searched from Wed 4 Mar.",
    ]
    assert "PRIVATE" not in repr(found)


def test_making_room_takes_no_place_that_is_advised_and_marks_an_owner_to_ask():
    blocks = [block("OR 1", NOBODY), block("OR 2", end=OPENS + 240), block("OR 3", NOBODY, end=OPENS + 240)]
    long = case("W2", minutes=420)
    cases = [case("B", minutes=200, room="OR 1", start=OPENS + 140), case("W1", minutes=200), long]
    morning = schedule(blocks, cases, [demand([0])], vocabulary=TIMED)
    made = make_room(with_advice_taken(morning, FRIDAY), long)
    ((_, offer),) = made.moves
    assert (offer.block.room, offer.ask, made.offer.block.room) == ("OR 2", "Cardiac", "OR 1")
    assert made.offer.start + 450 <= CLOSES


def test_an_owner_is_not_asked_for_time_on_a_date_that_has_better():
    demands = [demand([0]), demand([0], "Eyes")]
    owned = [block("OR 2"), block("OR 3", "Eyes")]

    def asks(blocks):
        return [
            offer.ask for offer in search(schedule(blocks, [], demands), case(""), FRIDAY, FRIDAY).options
        ]

    assert (asks(owned), asks([block(owner=NOBODY), *owned])) == (["Cardiac", "Eyes"], [None])


def test_released_time_that_thresholds_hold_is_listed_last_with_the_owners_chance():
    def searched(blocks, today=THURSDAY, **setup):
        morning = schedule(blocks, [], [demand([4])], today, vocabulary=TIMED, **setup)
        return search(morning, case("", minutes=210), FRIDAY, FRIDAY)

    found = searched([block()])
    (option,) = found.options
    assert option.is_held_by_choice
    # It takes two of four places, which the owner needs if it books more than two cases.
    assert option.chance == pytest.approx(1 - math.exp(-4) * (1 + 4 + 8))
    assert all(
        "released" in text.lower() and "76%" in text
        for text in (words.answer(found), words.option_details(option))
    )
    (printed,) = find_json(found, Hospital(), THURSDAY)["options"]
    assert (printed["released"], printed["hold_advised"], printed["chance_needed"]) == (
        True,
        True,
        option.chance,
    )
    crowded = searched([block(), *(block(f"OR {number}", NOBODY) for number in (2, 3, 4))])
    assert [option.is_held_by_choice for option in crowded.options] == [False, False, True]
    assert not searched([block()], MONDAY).options
    assert not searched([block()], policy=Policy(protect_until=0)).options


def test_no_start_is_called_earliest_above_an_earlier_one():
    blocks = [block(owner="Urology", start=810), block("OR 2", NOBODY, start=795)]
    found = search(schedule(blocks, [], vocabulary=TIMED), case(""), FRIDAY, FRIDAY)
    assert [option.start for option in found.options] == [810, 795]
    assert words.answer(found).startswith("Earliest date: Fri 6 Mar. Best is OR 1 at 13:30")


def test_an_option_says_so_exactly_when_it_would_spoil_the_worklists_advice():
    seen = Counter()
    for seed in range(60):
        random = Random(seed)
        blocks = [block(f"OR {number}", NOBODY) for number in range(random.randint(1, 4))]
        waiting = [case(f"W{n}", minutes=30 * random.randint(1, 12)) for n in range(random.randint(1, 5))]
        wanted = case("", minutes=30 * random.randint(1, 8))
        advised = [given.offer for given in advice(blocks, waiting, vocabulary=TIMED).values() if given.room]
        options = search(schedule(blocks, waiting, vocabulary=TIMED), wanted, FRIDAY, FRIDAY).options
        for option in options:
            clashes = sum(
                other.block == option.block and -other.minutes < other.start - option.start < option.minutes
                for other in advised
            )
            assert option.takes_advised == clashes, seed
            assert bool(words.option_cautions(option)) == bool(clashes)
            seen[bool(clashes)] += 1
        has_spare = any(
            sum(other.minutes for other in advised if other.block == room) + wanted.minutes + 30 <= 480
            for room in blocks
        )
        assert (not options[0].takes_advised) == has_spare, seed
    assert min(seen[True], seen[False]) > 20
