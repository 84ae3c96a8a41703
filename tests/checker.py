"""The rules of a feasible schedule, checked minute by minute. It shares no code with the product.

It reads the set-up and the export as CSV, and the worklist as JSON. Time is a set of minutes after midnight.
"""

import csv
import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from functools import cache
from itertools import combinations, groupby, product, takewhile

WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
WHOLE_DAY = frozenset(range(24 * 60))
# The large hospital's headings
HEADINGS = {
    "Case #": "case_id",
    "Surgery Date": "surgery_date",
    "Sched Start": "start_time",
    "Primary Surgeon": "surgeon",
    "Equipment": "needs",
    "Sched Length (min)": "minutes",
    "Case Status": "status",
}


@dataclass(frozen=True)
class Booking:
    id: str
    day: date
    minutes: int
    service: str
    surgeon: str
    needs: tuple
    room: str
    start: int | None
    follows: bool = False  # its row says "TF"
    others: tuple = ()  # further surgeons
    site: str = ""
    procedure: str = ""

    def team(self):
        """The case as each of its surgeons sees it."""
        return [replace(self, surgeon=code, others=()) for code in (self.surgeon, *self.others) if code]

    def time(self, extra=0):
        return set(range(self.start, self.start + self.minutes + extra))

    def at(self, row):
        return replace(self, room=room_of(row), start=minute(row["start"]))


def minute(text):
    return int(text[:2]) * 60 + int(text[3:]) if text else None


def room_of(row):
    """A room is known by its site too, since two sites may each have an OR 1."""
    return f"{row['site']}/{row['room']}" if row.get("site") and row["room"] else row["room"]


def site_of(room):
    return room.rpartition("/")[0]


def items(text):
    return [each.strip() for each in text.split(";") if each.strip()]


def rows_of(path):
    lines = [line for line in path.read_text(encoding="utf-8-sig").splitlines() if "," in line]
    rows = [
        {HEADINGS.get(key, key.lower()): cell for key, cell in row.items()} for row in csv.DictReader(lines)
    ]
    return [row | {"room": room_of(row)} if "room" in row else row for row in rows]


def bookings_in(*paths):
    """Those that are not cancelled. A later file's row replaces an earlier one's."""
    rows = {row["case_id"]: row for path in paths for row in rows_of(path)}
    return [
        Booking(
            name,
            datetime.strptime(text, "%m/%d/%Y" if "/" in text else "%Y-%m-%d").date(),
            int(row["minutes"]),
            row["service"],
            row["surgeon"].partition(";")[0],
            tuple(items(row["needs"])),
            row["room"],
            minute(row["start_time"]) if row["room"] and row["start_time"] != "TF" else None,
            row["start_time"] == "TF",
            (*items(row["surgeon"])[1:], *items(row.get("second surgeon", ""))),
            row.get("site", ""),
            row.get("procedure", ""),
        )
        for name, row in rows.items()
        for text in [row["surgery_date"]]
        if not row["status"].startswith("Cancel")
    ]


@dataclass
class SetUp:
    """The first three are the rows of the files."""

    blocks: list
    surgeons: list
    rooms: list
    turnover: int = 30
    travel: int = 60
    past: list = field(default_factory=list)  # the cases that have been done
    holidays: set = field(default_factory=set)
    closed: set = field(default_factory=set)  # of (date, room)
    given_up: set = field(default_factory=set)  # of (date, room, minute)
    turnovers: dict = field(default_factory=dict)  # of the rooms and services that have their own
    to_the_end: set = field(default_factory=set)  # rooms whose last case needs no turnover
    one_start: set = field(default_factory=set)  # rooms in which a repeated start means one after another
    overlaps: dict = field(default_factory=dict)  # of surgeons whose file gives none

    @classmethod
    def read(cls, folder):
        return cls(*(rows_of(folder / f"{name}.csv") for name in ("blocks", "surgeons", "rooms")))

    def stretches(self, day, room):
        """(owner, minutes) for each run of time under one owner and release day."""
        blocks = []
        for row in self.blocks:
            in_week = not row["weeks"] or str((day.day - 1) // 7 + 1) in row["weeks"].split(",")
            if (row["room"], row["weekday"]) == (room, WEEKDAYS[day.weekday()]) and in_week:
                owner = "Open" if (day, room, minute(row["start"])) in self.given_up else row["owner"]
                held = owner, owner not in ("Open", "Urgent") and row["release_day"]
                blocks.append((minute(row["start"]), minute(row["end"]), held))
        return [] if day in self.holidays or (day, room) in self.closed else _runs(*blocks)

    def turnover_of(self, case):
        return self.turnovers.get(case.service, self.turnovers.get(case.room, self.turnover))

    def reach(self, case, time):
        """These minutes of the case's room, and those after them in which its turnover may lie."""
        reached, hours = set(time), self.hours(case.day, [case.room])
        if case.room in self.to_the_end:
            for last in [last for last in time if last + 1 not in hours]:
                after = range(last + 1, last + 1 + self.turnover_of(case))
                reached.update(takewhile(lambda later: later not in hours, after))
        return reached

    def in_lists(self, cases):
        """The cases, in the file's order, with a start for each that follows the one before it."""
        result, before = [], {}
        for case in cases:
            written, earlier = before.get((case.day, case.room), (None, None))
            if earlier and (case.follows or (case.room in self.one_start and case.start == written)):
                case = replace(case, start=earlier.start + earlier.minutes + self.turnover_of(earlier))
            else:
                written = case.start
            before[case.day, case.room] = written, case
            result.append(case)
        return result

    def room_names(self):
        return sorted({row["room"] for row in self.blocks})

    def hours(self, day, rooms):
        return set().union(*(time for room in rooms for _, time in self.stretches(day, room)))

    def surgeon(self, case):
        return next((row for row in self.surgeons if row["surgeon"] == case.surgeon), defaultdict(str))

    def overlap(self, case):
        return int(self.surgeon(case).get("overlap") or 0) or self.overlaps.get(case.surgeon, 0)

    def is_away(self, case):
        leave = (each.split(" to ") for each in items(self.surgeon(case).get("away", "")))
        return any(dates[0] <= case.day.isoformat() <= dates[-1] for dates in leave)

    def absent(self, case):
        if case.others:
            return set().union(*map(self.absent, case.team()))
        if self.is_away(case):
            return WHOLE_DAY
        time, pattern = set(), WEEKDAYS[case.day.weekday()] + r"(?: (am|pm)| (\d\d:\d\d)-(\d\d:\d\d))?"
        for half, first, end in re.findall(pattern, self.surgeon(case)["unavailable"]):
            halves = {"am": range(720), "pm": range(720, 1440), "": WHOLE_DAY}
            time.update(range(minute(first), minute(end)) if first else halves[half])
        return time

    def unfit(self, case, room):
        row = next((row for row in self.rooms if row["room"] == room), defaultdict(str))
        if not set(case.needs) <= set(items(row["has"])):
            yield "equipment"
        if row["services"] and case.service not in items(row["services"]):
            yield "service"

    def sites_for(self, case):
        """Where a waiting case may go. A surgeon must have operated, or the case must say."""
        if not site_of(self.room_names()[0]):
            return {""}
        if case.site:
            return {case.site}
        own = [done for done in self.past if done.surgeon == case.surgeon]
        alike = [done for done in own if done.procedure == case.procedure]
        return {site_of(done.room) for done in alike or own}

    def surgeons_clash(self, one, other):
        """What keeps a surgeon from doing both of these timed cases, if anything."""
        shared = len(one.time() & other.time())
        for own in one.team():
            if own.surgeon not in (other.surgeon, *other.others):
                continue
            if site_of(one.room) == site_of(other.room):
                if shared > self.overlap(own):
                    return "surgeon_busy"
            elif one.time(self.travel) & other.time(self.travel):
                return "surgeon_busy" if shared else "surgeon_travelling"
        return None

    def is_overworked(self, cases, hours):
        """Without start times: one surgeon's cases take more minutes than there are."""
        saved = self.overlap(cases[0]) * (len(cases) - 1) if len({case.room for case in cases}) > 1 else 0
        return len(cases) > 1 and sum(case.minutes for case in cases) - saved > len(
            hours - self.absent(cases[0])
        )

    def surgeons_hours(self, cases):
        """A room that is not open is taken to keep the hours of the others."""
        day, everywhere = cases[0].day, self.hours(cases[0].day, self.room_names())
        return set().union(*(self.hours(day, [case.room]) or everywhere or range(24 * 60) for case in cases))

    def conflicts(self, cases):
        """(kind, ids) for every rule that these cases break, leaving turnovers and overruns aside."""
        found, cases = set(), [case for case in cases if case.room]
        for day, of_day in _grouped(cases, "day").items():
            found |= {(kind, frozenset([case.id])) for case in of_day for kind in self._wrong_alone(case)}
            timed = [case for case in of_day if case.start is not None]
            for one, other in [*combinations(timed, 2), *product(timed, _from_the_night_before(cases, day))]:
                if one.room == other.room and one.time() & other.time():
                    found.add(("room_taken", frozenset([one.id, other.id])))
                elif clash := self.surgeons_clash(one, other):
                    found.add((clash, frozenset([one.id, other.id])))
            for room, its in _grouped(of_day, "room").items():
                hours = self.hours(day, [room])
                if len(its) > 1 and _untimed(its) and hours and _spare(hours, its) < 0:
                    found.add(("room_full", frozenset(it.id for it in its)))
            for surgeon, its in _grouped(of_day, "surgeon").items():
                is_there = surgeon and not all(map(self._is_never_there, its))
                if is_there and _untimed(its) and self.is_overworked(its, self.surgeons_hours(its)):
                    found.add(("surgeons_day_full", frozenset(it.id for it in its)))
        return found

    def _is_never_there(self, case):
        """Without a start time: the surgeon is absent for some of the case, whenever it starts."""
        hours, absent = self.surgeons_hours([case]), self.absent(case)
        if case.start is not None or not absent:
            return False
        firsts = {hour for hour in hours if hour - 1 not in hours}  # a long case may run late from these
        return not (
            _starts(hours - absent, case.minutes) or firsts & _starts(WHOLE_DAY - absent, case.minutes)
        )

    def _wrong_alone(self, case):
        hours = self.hours(case.day, [case.room])
        if case.room not in self.room_names():
            yield "unknown_room"
        else:
            yield from self.unfit(case, case.room)
            if not (hours if case.start is None else case.start in hours):
                yield "holiday" if case.day in self.holidays else "no_block"
        for own in case.team():
            if self._is_never_there(own) or (own.start is not None and own.time() & self.absent(own)):
                yield "surgeon_away" if self.is_away(own) else "surgeon_unavailable"

    def is_squeezed(self, case, others, urgent_time=False):
        """It does not fit one stretch of its room with every turnover. Without times, the room's total."""
        here = [
            other
            for other in [*others, *_from_the_night_before(others, case.day)]
            if (other.day, other.room) == (case.day, case.room) and other.id != case.id
        ]
        stretches = [
            self.reach(case, time)
            for owner, time in self.stretches(case.day, case.room)
            if urgent_time or owner != "Urgent"
        ]
        if case.start is None:
            spare = _spare(
                self.reach(case, self.hours(case.day, [case.room])), [case, *here], self.turnover_of
            )
            return spare < 0 or case.minutes + self.turnover_of(case) > max(map(len, stretches), default=0)
        time = case.time(self.turnover_of(case))
        taken = set().union(*(it.time(self.turnover_of(it)) for it in here if it.start is not None))
        return bool(time & taken) or not any(time <= stretch for stretch in stretches)

    def place_for(self, case, others):
        """A room in which the case surely fits beside the others, if there is one."""
        overnight = _from_the_night_before(others, case.day)
        others = [other for other in others if other.day == case.day and other.room] + overnight
        timed = [other for other in others if other.start is not None]
        own = [other for other in others if case.surgeon and other.surgeon == case.surgeon]
        present = _starts(WHOLE_DAY - self.absent(case), case.minutes)
        for room in self.room_names():
            here = [other for other in others if other.room == room]
            needs = case.minutes + self.turnover_of(replace(case, room=room))
            taken = set().union(*(it.time(self.turnover_of(it)) for it in here if it.start is not None))
            untimed = sum(it.minutes + self.turnover_of(it) for it in here if it.start is None)
            for owner, time in self.stretches(case.day, room):
                if (
                    owner == "Urgent"
                    or any(self.unfit(case, room))
                    or site_of(room) not in self.sites_for(case)
                ):
                    continue
                free = (time if untimed else self.reach(replace(case, room=room), time)) - taken
                if needs + untimed > len(free):
                    continue
                hours = time | (self.surgeons_hours(own) if own else set())
                if _untimed(own + here) and self.is_overworked([replace(case, room=room), *own], hours):
                    continue
                for start in _starts(free, needs) & present:
                    there = replace(case, room=room, start=start)
                    if not any(self.surgeons_clash(there, other) for other in timed):
                        return room
        return None

    def complaints(self, cases, worklist):
        """All that is wrong with the advice. `cases` are the coming ones, the accepted in their rooms."""
        waiting, placed_there = (
            {case.id: case for case in cases if not case.room},
            [case for case in cases if case.room],
        )
        if sorted(row["case_id"] for row in worklist["cases"]) != sorted(waiting):
            yield "the worklist does not list each waiting case once"
        placed = set()
        for row in worklist["cases"]:
            case = waiting[row["case_id"]]
            if row["action"] == "place":
                if self.is_squeezed(case.at(row), placed_there):
                    yield f"{case.id} does not fit {row['room']}"
                if site_of(case.at(row).room) not in self.sites_for(case):
                    yield f"{case.id} is sent to another site"
                placed_there.append(case.at(row))
                placed.add(case.id)
            elif row["action"] == "no_room" and (room := self.place_for(case, placed_there)):
                yield f"{case.id} has no room, but fits {room}"
        yield from (f"{kind}: {sorted(ids)}" for kind, ids in self.conflicts(placed_there) if ids & placed)


def listed_conflicts(worklist):
    return {(row["kind"], frozenset(row["case_ids"])) for row in worklist["conflicts"]}


@cache
def _runs(*blocks):
    held_at = {each: held for start, end, held in blocks for each in range(start, end)}
    return [(held[0], frozenset(run)) for held, run in groupby(range(24 * 60), held_at.get) if held]


def _starts(time, length):
    """The minutes that begin `length` minutes in a row."""
    time = sorted(time)
    return {
        first for first, last in zip(time, time[length - 1 :], strict=False) if last - first == length - 1
    }


def _spare(hours, cases, extra=lambda case: 0):
    taken = set().union(*(case.time(extra(case)) for case in cases if case.start is not None))
    return len(hours - taken) - sum(case.minutes + extra(case) for case in cases if case.start is None)


def _from_the_night_before(cases, day):
    """The cases that pass midnight into the day, as cases of that day with a start below 0."""
    eve = [case for case in cases if case.room and case.start and (day - case.day).days == 1]
    return [replace(case, day=day, start=case.start - 1440) for case in eve if max(case.time()) >= 1440]


def _untimed(cases):
    return any(case.start is None for case in cases)


def _grouped(cases, name):
    groups = defaultdict(list)
    for case in cases:
        groups[getattr(case, name)].append(case)
    return groups
