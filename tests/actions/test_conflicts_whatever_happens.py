"""After any mix of imports, decisions, answers, edits and changes of set-up, the worklist's conflicts are
those that an independent checker finds, and its advice is feasible.
"""

from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from random import Random

import pytest
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

from sdssp.actions import decisions
from sdssp.actions.cases import NeedsOverride, add_case, change_case
from sdssp.actions.imports import import_export, read_rules
from sdssp.actions.morning import read_morning
from sdssp.actions.setup import add_block_change, change_setup, save_blocks
from sdssp.common.errors import InputError
from sdssp.hospital.changes.block_change import BlockChange
from sdssp.hospital.room import RoomSetup
from sdssp.intake.export.export_file import read_export
from sdssp.intake.setup.block_file import read_blocks
from sdssp.intake.setup.room_file import read_rooms
from sdssp.intake.setup.surgeon_file import read_surgeons
from sdssp.reports.json.worklist import worklist_json
from sdssp.store.database import memory_database
from tests import random_hospitals as made
from tests.checker import Booking, listed_conflicts, minute
from tests.hospitals import MONDAY, context


class Mornings(RuleBasedStateMachine):
    """`setup` and `system` are the truth about the set-up and the bookings, kept apart from SDSSP."""

    @initialize(seed=st.integers(0, 10**6), timed=st.booleans())
    def open_hospital(self, seed, timed):
        self.random, self.timed, self.cases_made = Random(seed), timed, 0
        self.context = replace(context(today=MONDAY - timedelta(4)), database=memory_database("The hospital"))
        self.setup, self.system = made.random_setup(self.random), {}
        self.save_site()
        self.add_to_system(booked=5, waiting=8)

    def save_site(self):
        setup = self.setup
        blocks, surgeons, rooms = (
            made.csv_text(it).encode() for it in (setup.blocks, setup.surgeons, setup.rooms)
        )
        parts = {"surgeons": read_surgeons(surgeons)[0], "room_setup": RoomSetup(tuple(read_rooms(rooms)[0]))}
        save_blocks(self.context, read_blocks(blocks)[0], **parts)

    def new_row(self, booked, name=None):
        self.cases_made += 1
        return made.random_case(self.random, name or f"C{self.cases_made}", self.timed, booked)

    def add_to_system(self, booked=0, waiting=0):
        for row in map(self.new_row, [True] * booked + [False] * waiting):
            self.system[row["case_id"]] = row
        export = read_export(made.csv_text(list(self.system.values())).encode(), read_rules(self.context))
        import_export(self.context, export, as_of=self.context.today)
        stored = {case.case_id: case for case in self.stored()}
        for name, row in self.system.items():
            assert (stored[name].room, stored[name].start) == (row["room"], minute(row["start_time"]))

    def stored(self):
        with self.context.database.reading() as records:
            return records.cases_between()

    def some(self, things):
        return self.random.sample(things, min(1, len(things)))

    @rule(booked=st.integers(0, 2), waiting=st.integers(0, 3))
    def import_new_cases(self, booked, waiting):
        self.add_to_system(booked, waiting)

    @rule(booked=st.booleans())
    def import_a_changed_case(self, booked):
        name = self.random.choice(list(self.system))
        self.system[name] = self.new_row(booked, name)
        self.add_to_system()

    @rule()
    def key_in(self):
        for row in self.some([it for it in self.json["not_keyed_in"] if it["case_id"] in self.system]):
            self.system[row["case_id"]] |= {"room": row["room"], "start_time": row["start"] or ""}
        self.add_to_system()

    @rule(every=st.booleans())
    def accept(self, every):
        advice = self.morning.worklist.to_accept if every else self.morning.worklist.having("place")[:1]
        assert len(decisions.accept(self.context, advice)) == len(advice)

    @rule()
    def place_elsewhere(self):
        for advice in self.some(self.morning.worklist.advice):
            for offer in self.some(self.morning.schedule.on(advice.case.surgery_date).every(advice.case)):
                decisions.place_in(self.context, advice, offer)

    @rule()
    def hold_or_undo(self):
        decisions.undo(self.context, self.some(self.morning.worklist.to_key_in))
        for advice in self.some(self.morning.worklist.having("hold")):
            decisions.hold(self.context, advice, "consent")

    @rule(gives_up=st.booleans())
    def owner_answers(self, gives_up):
        day = self.random.choice(made.DAYS)
        for block in self.some(
            [block for block in self.morning.schedule.hospital.blocks_on(day) if block.has_owner]
        ):
            decisions.note_answer(self.context, day, block, gives_up)
            starts = (minute(row["start"]) for row in self.setup.blocks if row["room"] == block.room)
            if gives_up:
                self.setup.given_up |= {
                    (day, block.room, start) for start in starts if block.start <= start < block.end
                }

    @rule(fact=st.sampled_from(["minutes", "surgeon", "needs", "surgery_date", "cancelled", "room", None]))
    def edit_or_add_by_hand(self, fact):
        old = self.random.choice(self.stored())
        row = self.new_row(booked=True, name=old.case_id if fact else None)
        new = read_export(made.csv_text([row]).encode(), read_rules(self.context)).cases[0]
        names = ("room", "start") if fact == "room" else (fact,) if fact else ()
        edited = old.bare()._replace(**{name: getattr(new, name) for name in names})

        def save(despite=()):
            return (
                change_case(self.context, old, edited, despite)
                if fact
                else add_case(self.context, new, despite)
            )

        try:
            save()
        except NeedsOverride as warning:
            save(warning.warnings)
        except InputError as refusal:
            assert "is overbooked" in str(refusal)

    @rule()
    def change_a_surgeon_and_a_room(self):
        surgeon, room = self.random.choice(self.setup.surgeons), self.random.choice(self.setup.rooms)
        surgeon |= made.random_surgeon(self.random, surgeon["surgeon"])
        room |= made.random_room(self.random, room["room"])
        self.save_site()

    @rule()
    def change_a_rooms_blocks(self):
        room = self.random.choice(made.ROOMS)
        others = [row for row in self.setup.blocks if row["room"] != room]
        self.setup.blocks = others + made.random_blocks(self.random, room)
        self.setup.closed = {it for it in self.setup.closed if it[1] != room}
        self.setup.given_up = {it for it in self.setup.given_up if it[1] != room}
        changes = tuple(change for change in self.morning.schedule.hospital.changes if change.room != room)
        change_setup(self.context, changes=changes)
        self.save_site()

    @rule(day=st.sampled_from(made.DAYS), room=st.sampled_from(made.ROOMS))
    def close_a_room(self, day, room):
        with suppress(InputError):  # it has no block then
            add_block_change(self.context, BlockChange(day, room, "closed"))
            self.setup.closed.add((day, room))

    @rule(holidays=st.sampled_from([(), (), made.DAYS[1:]]), turnover=st.sampled_from([15, 30, 45]))
    def change_the_calendar(self, holidays, turnover):
        self.setup.holidays, self.setup.turnover = set(holidays), turnover
        change_setup(self.context, holidays=tuple(holidays), turnover=turnover)

    @rule()
    def next_day(self):
        self.context = replace(self.context, today=min(MONDAY, self.context.today + timedelta(2)))

    @invariant()
    def the_worklist_has_every_conflict_and_no_other(self):
        self.morning = read_morning(self.context)
        self.json = worklist_json(self.morning.worklist, self.morning.schedule)
        stored = [case for case in self.stored() if not case.cancelled]
        cases = [
            Booking(
                it.case_id, it.surgery_date, it.minutes, it.service, it.surgeon, it.needs, it.where, start
            )
            for it in stored
            for start in [it.start if it.room else it.decision.start]
        ]
        listed, found = listed_conflicts(self.json), self.setup.conflicts(cases)
        assert found <= listed
        # An accepted case is held to more than a booked one: it must still have its whole turnover.
        gone = {row["case_id"] for row in self.json["overbooked"]}
        assert all(
            kind in ("room_full", "short_turnover", "past_the_end") and ids & gone
            for kind, ids in listed - found
        )
        assert all(any(name in ids for _, ids in listed) for name in gone)
        accepted = {it.case_id for it in stored if it.not_keyed_in}
        for case in (booking for booking in cases if booking.id in accepted):
            if case.id not in gone:
                assert not self.setup.is_squeezed(
                    case, [booking for booking in cases if booking.id not in gone], True
                )
            elif case.start is not None or len(self.setup.stretches(case.day, case.room)) < 2:
                assert self.setup.is_squeezed(case, cases, True)
        assert list(self.setup.complaints(cases, self.json)) == []


TestMornings = pytest.mark.slow(Mornings.TestCase)
TestMornings.settings = settings(max_examples=6, stateful_step_count=25, phases=[Phase.generate])
