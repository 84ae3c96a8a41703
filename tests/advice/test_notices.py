"""A notice, read as its owner would read it, against the schedule date by date."""

import re
from collections import Counter
from datetime import timedelta
from random import Random

from sdssp.advice.notices import reserved_for
from sdssp.common.clock import short_date
from sdssp.hospital.policy import Policy
from sdssp.reports.today.notices import notice
from tests.hospitals import FRIDAY, MONDAY, OPENS, block, case, demand, schedule

COVERED = {short_date(day): day for day in (MONDAY + timedelta(ahead) for ahead in range(98))}
A_DATE = r"[A-Z]\w\w \d+ [A-Z]\w\w"


def notice_for(blocks, cases=(), demands=(), **setup):
    morning = schedule(blocks, [], demands, **setup)
    return notice("Cardiac", reserved_for("Cardiac", morning.hospital, morning.demand, MONDAY, cases), MONDAY)


def dates_meant(phrase):
    """Such as "Fridays in weeks 1 and 3 of the month, until Fri 3 Apr"."""

    def named(after):
        clause = re.search(rf"{after}((?:{A_DATE}(?:, | and )?)+)", phrase)
        return [COVERED[text] for text in re.findall(A_DATE, clause[1])] if clause else []

    if re.match(A_DATE, phrase):
        return named("^")
    days = [day for day in COVERED.values() if phrase.startswith(f"{day:%A}s")]
    if weeks := re.search(r"in (.*) of the month", phrase):
        days = [
            day
            for day in days
            if str((day.day - 1) // 7 + 1) in weeks[1]
            or ("last" in weeks[1] and (day + timedelta(7)).month != day.month)
        ]
    days = [
        day for day in days if min(named("from "), default=day) <= day <= max(named("until "), default=day)
    ]
    if every := re.search(r"every (\d+) weeks", phrase):
        days = days[:: int(every[1])]
    return [day for day in days if day not in named("except ")]


def minutes_in(text):
    return sum(
        int(number) * (60 if unit == "h" else 1) for number, unit in re.findall(r"(\d+) (h|min)", text)
    )


def as_read(text):
    """{date: (the minutes of its blocks, those lent, the most that is promised)}"""
    read = {}
    for paragraph in text.split("\n\n")[1:-1]:
        phrase, hours = re.match(r"(.*?): .*\((.*)\)", paragraph).groups()
        lent = re.search(r"lent to others: (.*)", paragraph)
        amounts = re.findall(r"  (?:Until|From|On) .*: (.*)", paragraph)
        most = max(minutes_in(hours if amount == "all of it" else amount) for amount in amounts)
        for day in dates_meant(phrase):
            assert day not in read, text
            read[day] = minutes_in(hours), minutes_in(lent[1]) if lent else 0, most
    return read


def random_rows(random, room, weekday):
    """The rows of one room and weekday, which never overlap."""
    start = FRIDAY + timedelta(weekday - 4)
    change = start + timedelta(weeks=random.randint(1, 12))
    weeks = random.sample(range(1, 6), 4)
    splits = [
        [{}],
        [{"weeks": tuple(sorted(weeks[:2]))}, {"weeks": tuple(sorted(weeks[2:]))}],
        [{"weeks": (1,)}, {"weeks": (3,)}, {"weeks": (-1,)}],
        [{"last_date": change - timedelta(1)}, {"first_date": change}],
        [{"year_weeks": "odd"}, {"year_weeks": "even"}],
        [{"every": 3, "as_on": start}, {"every": 3, "as_on": start + timedelta(7)}],
        [{"first_date": change, "last_date": change}],
    ]
    return [
        block(
            room, random.choice(["Cardiac", "Cardiac", "Eyes"]), weekday, end=random.choice([720, 930]), **row
        )
        for row in random.choice(splits)
    ]


def test_a_notices_hours_are_those_of_the_dates_that_it_covers():
    seen = Counter()
    for seed in range(150):
        random = Random(seed)
        blocks = [
            row for room in ("OR 1", "OR 2") for day in (1, 4) for row in random_rows(random, room, day)
        ]
        holidays = tuple(random.sample(list(COVERED.values()), 5))
        expected, guests = {}, []
        for day in set(COVERED.values()) - set(holidays):
            own = [row for row in blocks if row.owner == "Cardiac" and row.runs_on(day)]
            hours, lent = sum(row.minutes for row in own), 0
            if own and day > MONDAY + timedelta(3) and day.toordinal() % 9 == seed % 9:
                start = random.choice([None, OPENS + 60])
                guests.append(case(f"G{day}", minutes=100, day=day, room=own[0].room, start=start))
                lent = 130
            if own:
                expected[day] = hours, lent, hours - lent
        text = notice_for(blocks, guests, holidays=holidays)
        assert as_read(text) == expected, (seed, text)
        seen.update(
            word for word in ("weeks", "every", "last", "from", "until", "except", "lent") if word in text
        )
    assert len(seen) == 7
    assert min(seen.values()) > 3


def test_rooms_in_different_weeks_are_told_week_by_week():
    text = notice_for([block(weeks=(1, 3)), block("OR 2", weeks=(1, 2))])
    assert "week 1 of the month: OR 1 07:30–15:30 and OR 2 07:30–15:30 (16 h)" in text
    assert "week 3 of the month: OR 1 07:30–15:30 (8 h)" in text


def test_rows_that_differ_only_in_their_dates_read_as_one_block():
    assert "in weeks 1 and 3 of" in notice_for([block(weeks=(1,)), block(weeks=(3,))])
    rows = [block(last_date=FRIDAY + timedelta(20)), block(first_date=FRIDAY + timedelta(21))]
    assert notice_for(rows) == notice_for([block()])


def test_a_guest_who_runs_in_from_an_earlier_block_counts_as_lent():
    blocks = [block(owner="Eyes", end=720), block(start=720)]
    assert as_read(notice_for(blocks, [case("G", "Eyes", room="OR 1", start=660)]))[FRIDAY] == (210, 60, 150)


def test_released_time_is_promised_only_while_it_is_protected():
    busy = [demand([3, 3, 3])]
    assert "From 2 working days before: none" in notice_for([block()], demands=busy)
    protected = notice_for([block()], demands=busy, policy=Policy(protect_until=1))
    assert "Until 2 working days before: all of it" in protected
