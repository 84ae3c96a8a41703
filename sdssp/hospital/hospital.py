"""The hospital: its parts, and the questions that need several of them to answer."""

from collections import defaultdict
from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from datetime import date
from functools import cached_property
from typing import cast

import numpy as np

from sdssp.common import limits
from sdssp.common.calendar import Calendar
from sdssp.common.errors import InputError
from sdssp.common.names import in_natural_order, name_key
from sdssp.hospital.answers import Answers
from sdssp.hospital.blocks import WeeklyBlock, check_no_overlap, joined
from sdssp.hospital.case import NO_SERVICE, Case
from sdssp.hospital.changes.block_change import (
    BlockChange,
    DatedDecision,
    changed_parts,
    share_time,
    with_change,
)
from sdssp.hospital.changes.reassignment import AppliedChange
from sdssp.hospital.correspondence.ask import Ask, Asking
from sdssp.hospital.correspondence.offices import Contact, Directory
from sdssp.hospital.habits import Habits, Kind, Scope
from sdssp.hospital.policies import Policies
from sdssp.hospital.policy import Policy
from sdssp.hospital.room import RoomSetup, Suitability
from sdssp.hospital.sites import SiteRules
from sdssp.hospital.surgeons import Surgeon
from sdssp.hospital.vocabulary import IGNORE, OTHER_ROOM, Vocabulary
from sdssp.planner.model.lengths import Slots


@dataclass(frozen=True)
class Hospital:
    """The set-up, which is stored as one document, and the decisions on single dates, which have tables."""

    blocks: tuple[WeeklyBlock, ...] = ()
    surgeons: tuple[Surgeon, ...] = ()
    room_setup: RoomSetup = field(default_factory=RoomSetup)
    site_rules: SiteRules = field(default_factory=SiteRules)
    policies: Policies = field(default_factory=Policies)
    asking: Asking = field(default_factory=Asking)
    contacts: tuple[Contact, ...] = ()
    habits: Habits = field(default_factory=Habits)
    vocabulary: Vocabulary = field(default_factory=Vocabulary)
    export: Answers = field(default_factory=Answers)  # only for reading files
    reassignments: tuple[AppliedChange, ...] = ()  # applied changes of the blocks, for an undo
    awaiting_import: tuple[str, ...] = ()  # rooms whose cases the imports so far have left out

    working_days: tuple[int, ...] = (0, 1, 2, 3, 4)
    holidays: tuple[date, ...] = ()
    turnover: int | None = None  # entered for all rooms. Ask `turnover_in` for the one that holds.
    horizon: int = limits.DEFAULT_WORKLIST_HORIZON
    last_decision_day: int = 0
    history_weeks: int = limits.DEFAULT_HISTORY_WEEKS

    changes: tuple[BlockChange, ...] = ()
    asks: tuple[Ask, ...] = ()

    def __post_init__(self) -> None:
        if len(self.blocks) > limits.MAX_BLOCKS:
            raise InputError(f"There are too many blocks. The limit is {limits.MAX_BLOCKS:,}.")
        if len(self.rooms) > limits.MAX_ROOMS:
            raise InputError(f"There are {len(self.rooms):,} rooms. The limit is {limits.MAX_ROOMS}.")
        check_no_overlap(self.blocks)
        Calendar(frozenset(self.working_days))  # refuses a week with no working day
        for what, value, least, most in [
            ("Turnover", self.turnover or 0, 0, limits.MAX_CASE_MINUTES),
            ("The number of days to advise ahead", self.horizon, 1, limits.MAX_DAYS),
            ("The last decision day", self.last_decision_day, 0, self.horizon),
            ("The number of weeks of history", self.history_weeks, 1, limits.MAX_HISTORY_WEEKS),
        ]:
            if not least <= value <= most:
                raise InputError(f"{what} is out of range. Enter {least} to {most:,}.")

    def __getstate__(self) -> dict[str, object]:
        """Another process gets the fields alone. NumPy's calendar, among the cached parts, cannot be sent."""
        return {part.name: getattr(self, part.name) for part in fields(self)}

    # Days and minutes

    @cached_property
    def calendar(self) -> Calendar:
        """The days on which someone decides."""
        return Calendar(frozenset(self.working_days), frozenset(self.holidays))

    @cached_property
    def slots(self) -> Slots:
        """How minutes are counted, with the turnover that is added to a case in no room in particular."""
        return Slots(turnover=0 if self.vocabulary.includes_turnover else self.turnover_in())

    def slots_of(self, block: WeeklyBlock) -> Slots:
        """How minutes are counted in a block, with the turnover that is added to its owner's cases."""
        if self.vocabulary.includes_turnover:
            return self.slots
        surgeon = self.surgeon(block.owner)
        return Slots(turnover=self.turnover_in(block.room, surgeon.service if surgeon else block.owner))

    def days_before(self, today: date, surgery: date) -> int:
        """The working days from today to the surgery."""
        return int(self.calendar.days_before(np.datetime64(today), np.datetime64(surgery)))

    def date_of(self, day: int, surgery: date) -> date:
        """The date that is `day` working days before the surgery."""
        return cast(date, self.calendar.date_of(day, np.datetime64(surgery)).item())

    # Habits

    def turnover_in(self, room: str = "", service: str = "", site: str = "") -> int:
        """The minutes after a case of that service in that room, or at that site."""
        scope = Scope(site or self.site_of(room), room, service)
        minutes = self.habits.value(Kind.TURNOVER, scope, self.turnover)
        return limits.DEFAULT_TURNOVER_MINUTES if minutes is None else minutes

    def added_turnover(self, case: Case, room: str) -> int:
        """The turnover to add to the case's minutes in that room."""
        return self.added_turnovers(case)[room]

    def added_turnovers(self, case: Case) -> Mapping[str, int]:
        """The turnover to add to the case's minutes, by room. Every search asks, so it is cached."""
        service = self.service_of(case)
        if service not in self._added_turnovers:
            self._added_turnovers[service] = _AddedTurnovers(self, service)
        return self._added_turnovers[service]

    def included_turnover(self, case: Case) -> int:
        """The part of the case's booked minutes that is turnover, where the export counts it in."""
        if not self.vocabulary.includes_turnover:
            return 0
        return self.turnover_in(self.room_named(case.where), self.service_of(case))

    def runs_to_the_end(self, room: str) -> bool:
        """Whether the last case of a block in that room needs no turnover after it."""
        return room in self._rooms_with[Kind.RUNS_TO_THE_END]

    def repeats_starts(self, room: str) -> bool:
        """Whether a start that is repeated down that room's list means one case after another."""
        return room in self._rooms_with[Kind.ONE_START]

    def runs_lists(self, room: str) -> bool:
        """Whether that room's cases usually follow one another, without starts of their own."""
        return room in self._rooms_with[Kind.TO_FOLLOW] or self.repeats_starts(room)

    def overlap_of(self, code: str) -> int:
        """The minutes by which a surgeon's cases in two rooms may overlap."""
        return self._overlaps.get(name_key(code), 0)

    # Rooms

    @cached_property
    def rooms(self) -> list[str]:
        """The names of the block schedule's rooms, in order."""
        return sorted({block.room for block in self.blocks}, key=in_natural_order)

    @cached_property
    def room_set(self) -> frozenset[str]:
        """The same names, for looking one up."""
        return frozenset(self.rooms)

    @property
    def features(self) -> tuple[str, ...]:
        """All the equipment that any room has."""
        return self.room_setup.features

    @cached_property
    def outside_rooms(self) -> set[str]:
        """The name_key of each place that the export has and the block schedule does not."""
        return self.vocabulary.rooms_meaning(IGNORE, OTHER_ROOM)

    @cached_property
    def ignored_rooms(self) -> set[str]:
        """The name_key of each place whose cases count for nothing."""
        return self.vocabulary.rooms_meaning(IGNORE)

    @cached_property
    def unseen_rooms(self) -> frozenset[str]:
        """Rooms of the block schedule whose bookings are not known, so their time is not offered."""
        ignored = (room for room in self.rooms if name_key(room) in self.ignored_rooms)
        return frozenset([*self.awaiting_import, *ignored])

    def room_named(self, name: str) -> str:
        """A room's name as the block schedule writes it, if it has that room under this name or another."""
        return self._room_names.get(name_key(name), name)

    def rooms_for(self, case: Case) -> dict[str, Suitability]:
        """How well each room suits the case. It is cached, since every search for a place starts here."""
        key = case.needs, self.service_of(case), self.sites_for(case)
        if key not in self._suitability:
            self._suitability[key] = self.room_setup.suitability(self.rooms, *key)
        return self._suitability[key]

    # Sites

    @cached_property
    def sites(self) -> list[str]:
        """The sites of the block schedule's rooms, in order. A hospital of one site has none."""
        return list(self._site_rooms) if len(self._site_rooms) > 1 else []

    def site_of(self, room: str) -> str:
        """A room's site, or "" in a hospital of one site."""
        return self.room_setup.site_of(room) if self.sites else ""

    def site_named(self, name: str) -> str:
        """A site's name as the rooms have it, if it is known under this name or another."""
        return self._site_names.get(name_key(name), name)

    def chosen_site(self, name: str | None) -> str:
        """The site that a person has named, or "" for all. An unknown one is refused."""
        site = self.site_named(name or "")
        if site and site not in self._site_rooms:
            remedy = (
                f"Choose {' or '.join(self.sites)}" if self.sites else "The hospital has one: leave it out"
            )
            raise InputError(f'There is no site "{site[:40]}". {remedy}.')
        return site

    def rooms_at(self, site: str) -> list[str]:
        """A site's rooms, in order. For "" they are all the rooms."""
        return self._site_rooms.get(site, []) if site else self.rooms

    def owners_at(self, site: str) -> list[str]:
        """Those who own a block at the site, in order. For "" they are all the owners."""
        return [
            owner for owner in self.owners if not site or site in self._owner_sites.get(name_key(owner), ())
        ]

    def sites_for(self, case: Case) -> tuple[str, ...]:
        """The sites at which the case may be done. None mean any.

        A case stays at its site. One without a site goes where its surgeon has done the procedure, or else
        has operated, or else has a block.
        """
        if not self._site_rooms:
            return ()
        site = self.room_setup.site_of(case.room) or self.site_named(case.site)
        site = site or self.room_setup.site_of(case.decision.room)
        if site:
            return (site,)
        usual = self.site_rules.usual_sites(case.surgeon, case.procedure)
        if usual:
            return tuple(map(self.site_named, usual))
        owners = [owner for owner in self.owners_of(case) if owner in self._owner_sites]
        return self._owner_sites[owners[0]] if owners else ()

    def site_of_case(self, case: Case) -> str:
        """The case's site, for showing: "" if it could be at several, or the hospital has one."""
        sites = self.sites_for(case) if self.sites else ()
        return sites[0] if len(sites) == 1 else ""

    def is_at(self, case: Case, site: str) -> bool:
        """Whether the case belongs on a list that is narrowed to this site. "" narrows nothing."""
        return not site or site in (self.sites_for(case) or self.sites)

    # Owners and surgeons

    @cached_property
    def owners(self) -> list[str]:
        """The owners of blocks, in order."""
        return sorted({block.owner for block in self.blocks if block.has_owner}, key=in_natural_order)

    def surgeon(self, code: str) -> Surgeon | None:
        """The surgeon with this code, if they are listed."""
        return self._surgeons.get(name_key(code))

    @cached_property
    def directory(self) -> Directory:
        """Which office answers for whom."""
        return Directory(self.contacts, self.surgeons, self.owners)

    def is_away(self, owner: str, day: date) -> bool:
        """Whether the owner is one surgeon, and away on that date."""
        surgeon = self.surgeon(owner)
        return surgeon is not None and surgeon.is_away(day)

    def service_of(self, case: Case) -> str:
        """The case's service, or else its surgeon's."""
        if case.service != NO_SERVICE:
            return case.service
        surgeon = self.surgeon(case.surgeon)
        return surgeon.service if surgeon and surgeon.service else NO_SERVICE

    def owners_of(self, case: Case) -> tuple[str, ...]:
        """The name_key of each owner whose blocks are the case's own: its surgeon, group and service."""
        key = case.surgeon, case.group, case.service
        if key not in self._own_names:
            surgeon = self.surgeon(case.surgeon)
            names = case.surgeon, case.group or (surgeon.group if surgeon else ""), self.service_of(case)
            self._own_names[key] = tuple(dict.fromkeys(name_key(name) for name in names if name))
        return self._own_names[key]

    def home_of(self, case: Case, running: Container[str]) -> str | None:
        """The first of the case's owners that is `running` a block on its date, or else that has any."""
        owners = [self._owner_names[key] for key in self.owners_of(case) if key in self._owner_names]
        for owner in owners:
            if owner in running:
                return owner
        return owners[0] if owners else None

    # Policies

    def policy_of(self, owner: str) -> Policy:
        """The policy that holds for the owner."""
        return self.policies.of(owner)

    def with_policies(self, new: Mapping[str, Policy | None]) -> "Hospital":
        """Give these owners these policies. With None, the owner follows the hospital's."""
        changed = replace(self, policies=self.policies.with_owners(new))
        # A replay tries dozens of policies, and no policy bears on these indexes.
        for index in ("_suitability", "_added_turnovers", "_own_names"):
            vars(changed)[index] = getattr(self, index)
        return changed

    def on(self, morning: date) -> "Hospital":
        """The hospital with the changes of policy that have begun by then."""
        coming = self.policies.coming
        if coming and coming[0].starts <= morning:
            return self._after_next_change.on(morning)
        return self

    def must_ask(self, owner: str) -> bool:
        """Whether the owner is asked before their time is given away early."""
        return self.asking.covers(owner)

    def release_days_of(self, owner: str) -> tuple[int, ...]:
        """The different release days of the owner's blocks."""
        return tuple(sorted({block.release_day for block in self.blocks_in_force if block.owner == owner}))

    @cached_property
    def blocks_in_force(self) -> tuple[WeeklyBlock, ...]:
        """The blocks, each with the release day of its owner's policy, where that names one."""
        blocks = []
        for block in self.blocks:
            day = self.policy_of(block.owner).release_day if block.has_owner else None
            blocks.append(block if day is None else replace(block, release_day=day))
        return tuple(blocks)

    # Single dates

    def usual_blocks_on(self, day: date) -> list[WeeklyBlock]:
        """The blocks that the weekly schedule gives this date, by room and time."""
        return [block for block in self._by_weekday[day.weekday()] if block.runs_on(day)]

    def blocks_on(self, day: date) -> list[WeeklyBlock]:
        """The blocks that really run on this date, by room and time. Time that was given up has no owner."""
        if day in self.calendar.holidays:
            return []
        blocks = self.usual_blocks_on(day)
        if day in self._changes_by_date:
            blocks = [part for block in blocks for part in changed_parts(block, self._changes_by_date[day])]
        return joined(blocks)

    def owner_refused(self, day: date, block: WeeklyBlock) -> bool:
        """Whether a no covers any of the block's time on that date."""
        if day not in self._refusals_by_date or not block.has_owner:
            return False
        return any(share_time(ask, block) for ask in self._refusals_by_date[day])

    def with_changes(self, new: Iterable[BlockChange]) -> "Hospital":
        """Add these changes. Each replaces any earlier change of its time."""
        changes = self.changes
        for change in new:
            changes = with_change(changes, change)
        return replace(self, changes=changes)

    def without(self, decision: DatedDecision) -> "Hospital":
        """Take a change or an ask away."""
        changes = tuple(change for change in self.changes if change != decision)
        return replace(self, changes=changes, asks=tuple(ask for ask in self.asks if ask != decision))

    def open_asks(self, today: date) -> list[Ask]:
        """The asks and requests that await an answer. Reminders, which hold no time, are left out."""
        return [ask for ask in self.asks if ask.is_open(today) and ask.kind != "reminder"]

    def ask_keyed(self, key: str) -> Ask | None:
        """The ask, reminder or request with this key."""
        return next((ask for ask in self.asks if ask.key == key), None)

    def with_ask(self, new: Ask) -> "Hospital":
        """Add an ask, or replace the one that has its key."""
        return replace(self, asks=(*(ask for ask in self.asks if ask.key != new.key), new))

    # Indexes, each built when it is first needed

    @cached_property
    def _after_next_change(self) -> "Hospital":
        return replace(self, policies=self.policies.after_next_change())

    @cached_property
    def _suitability(self) -> dict[tuple[tuple[str, ...], str, tuple[str, ...]], dict[str, Suitability]]:
        return {}

    @cached_property
    def _added_turnovers(self) -> dict[str, "_AddedTurnovers"]:
        return {}

    @cached_property
    def _rooms_with(self) -> dict[Kind, set[str]]:
        """For each habit that either holds or does not, the rooms in which it does."""
        rooms = {}
        for kind in (Kind.RUNS_TO_THE_END, Kind.TO_FOLLOW, Kind.ONE_START):
            rooms[kind] = {
                room for room in self.rooms if self.habits.value(kind, Scope(self.site_of(room), room))
            }
        return rooms

    @cached_property
    def _overlaps(self) -> dict[str, int]:
        overlaps = {}
        for habit in (*self.habits.learned, *self.habits.entered):
            if habit.kind == Kind.OVERLAP:
                overlaps[name_key(habit.scope.surgeon)] = habit.value
        return overlaps | {key: surgeon.overlap for key, surgeon in self._surgeons.items() if surgeon.overlap}

    @cached_property
    def _own_names(self) -> dict[tuple[str, str, str], tuple[str, ...]]:
        return {}

    @cached_property
    def _owner_names(self) -> dict[str, str]:
        return {name_key(owner): owner for owner in self.owners}

    @cached_property
    def _surgeons(self) -> dict[str, Surgeon]:
        return {name_key(surgeon.code): surgeon for surgeon in self.surgeons}

    @cached_property
    def _room_names(self) -> dict[str, str]:
        names = {name_key(room): room for room in self.rooms}
        aliases = {}
        for alias, meaning in self.vocabulary.rooms.items():
            if name_key(meaning) in names:
                aliases[name_key(alias)] = names[name_key(meaning)]
        return aliases | names

    @cached_property
    def _site_rooms(self) -> dict[str, list[str]]:
        rooms = defaultdict(list)
        for room in self.rooms:
            rooms[self.room_setup.site_of(room)].append(room)
        return {site: rooms[site] for site in sorted(rooms, key=in_natural_order) if site}

    @cached_property
    def _site_names(self) -> dict[str, str]:
        sites = [room.site for room in self.room_setup.rooms if room.site]
        return self.site_rules.aliases | {name_key(site): site for site in sites}

    @cached_property
    def _owner_sites(self) -> dict[str, tuple[str, ...]]:
        sites = defaultdict(set)
        for block in self.blocks:
            if block.owner_key and self.room_setup.site_of(block.room):
                sites[block.owner_key].add(self.room_setup.site_of(block.room))
        return {owner: tuple(sorted(where)) for owner, where in sites.items()}

    @cached_property
    def _by_weekday(self) -> list[list[WeeklyBlock]]:
        position = {room: index for index, room in enumerate(self.rooms)}
        by_weekday: list[list[WeeklyBlock]] = [[] for _ in range(7)]
        for block in sorted(self.blocks_in_force, key=lambda block: (position[block.room], block.start)):
            by_weekday[block.weekday].append(block)
        return by_weekday

    @cached_property
    def _changes_by_date(self) -> dict[date, list[BlockChange]]:
        changes = defaultdict(list)
        for change in self.changes:
            changes[change.date].append(change)
        return changes

    @cached_property
    def _refusals_by_date(self) -> dict[date, list[Ask]]:
        refusals = defaultdict(list)
        for ask in self.asks:
            if ask.state == "no":
                refusals[ask.date].append(ask)
        return refusals


class _AddedTurnovers(dict[str, int]):
    """By room, the turnover to add to one service's cases, worked out when first needed."""

    def __init__(self, hospital: Hospital, service: str) -> None:
        self._hospital, self._service = hospital, service

    def __missing__(self, room: str) -> int:
        hospital = self._hospital
        minutes = hospital.turnover_in(hospital.room_named(room), self._service)
        self[room] = 0 if hospital.vocabulary.includes_turnover else minutes
        return self[room]
