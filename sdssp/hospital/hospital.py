"""All that is set up once: blocks, surgeons, rooms, calendar, policies, and how the export is to be read."""

from collections import Counter, defaultdict
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from datetime import date
from functools import cached_property
from typing import NamedTuple, cast

import numpy as np

from sdssp.common import limits
from sdssp.common.calendar import Calendar
from sdssp.common.errors import InputError
from sdssp.common.names import in_natural_order, name_key
from sdssp.hospital.answers import IGNORE, OTHER_ROOM, Answers
from sdssp.hospital.blocks import NOBODY, REFUSED, URGENT, BlockChange, WeeklyBlock, check_no_overlap
from sdssp.hospital.case import NO_SERVICE, Case
from sdssp.hospital.policy import Policy
from sdssp.hospital.policy_change import PolicyChange
from sdssp.hospital.surgeons import Surgeon
from sdssp.planner.model.lengths import Slots


class Suitability(NamedTuple):
    """Of a room for a case."""

    suits: bool  # it has all that the case needs, and takes its service
    scarcity: float  # how much scarce equipment the case would leave idle


@dataclass(frozen=True)
class Hospital:
    blocks: tuple[WeeklyBlock, ...] = ()
    changes: tuple[BlockChange, ...] = ()
    room_limits: dict[str, tuple[str, ...]] = field(default_factory=dict)  # room -> the services it may take
    room_features: dict[str, tuple[str, ...]] = field(default_factory=dict)  # room -> its equipment
    limits_spare_owners: bool = False  # an owner may use its own block whatever the room's limit
    awaiting_import: tuple[str, ...] = ()  # rooms whose cases the imports so far have left out
    surgeons: tuple[Surgeon, ...] = ()
    working_days: tuple[int, ...] = (0, 1, 2, 3, 4)
    holidays: tuple[date, ...] = ()
    turnover: int = limits.DEFAULT_TURNOVER_MINUTES
    horizon: int = limits.DEFAULT_WORKLIST_HORIZON
    last_decision_day: int = 0
    history_weeks: int = limits.DEFAULT_HISTORY_WEEKS
    policy: Policy = field(default_factory=Policy)
    asks_first: bool = True  # for time ahead of an owner's release day
    not_asked: tuple[str, ...] = ()  # owners who need no asking
    recommend_asking: bool = False  # true after an upgrade, until someone has read what is recommended now
    owner_policies: dict[str, Policy] = field(default_factory=dict)
    rooms_reviewed: bool = False  # someone has saved the rooms, if only to say that they are all alike
    policy_changes: tuple[PolicyChange, ...] = ()  # the latest in force, and then the coming ones in order
    export: Answers = field(default_factory=Answers)

    def __post_init__(self) -> None:
        if len(self.blocks) > limits.MAX_BLOCKS:
            raise InputError(f"There are too many blocks. The limit is {limits.MAX_BLOCKS:,}.")
        if len(self.rooms) > limits.MAX_ROOMS:
            raise InputError(f"There are {len(self.rooms):,} rooms. The limit is {limits.MAX_ROOMS}.")
        check_no_overlap(self.blocks)
        Calendar(frozenset(self.working_days))
        for what, value, least, most in [
            ("Turnover", self.turnover, 0, limits.MAX_CASE_MINUTES),
            ("The number of days to advise ahead", self.horizon, 1, limits.MAX_DAYS),
            ("The last decision day", self.last_decision_day, 0, self.horizon),
            ("The number of weeks of history", self.history_weeks, 1, limits.MAX_HISTORY_WEEKS),
        ]:
            if not least <= value <= most:
                raise InputError(f"{what} is out of range. Enter {least} to {most:,}.")

    def __getstate__(self) -> dict[str, object]:
        """Another process gets the set-up alone. NumPy's calendar, among the cached parts, cannot be sent."""
        return {each.name: getattr(self, each.name) for each in fields(self)}

    @cached_property
    def calendar(self) -> Calendar:
        return Calendar(frozenset(self.working_days), frozenset(self.holidays))

    @cached_property
    def slots(self) -> Slots:
        return Slots(turnover=0 if self.export.includes_turnover else self.turnover)

    @cached_property
    def rooms(self) -> list[str]:
        return sorted({block.room for block in self.blocks}, key=in_natural_order)

    @cached_property
    def features(self) -> tuple[str, ...]:
        return tuple(sorted({feature for has in self.room_features.values() for feature in has}))

    @cached_property
    def owners(self) -> list[str]:
        return sorted({block.owner for block in self.blocks if block.has_owner}, key=in_natural_order)

    @cached_property
    def blocks_in_force(self) -> tuple[WeeklyBlock, ...]:
        """With the release day of the owner's policy, where that names one."""
        days = {owner: self.policy_of(owner).release_day for owner in self.owners}
        return tuple(
            block if (day := days.get(block.owner)) is None else replace(block, release_day=day)
            for block in self.blocks
        )

    @cached_property
    def room_set(self) -> frozenset[str]:
        return frozenset(self.rooms)

    @cached_property
    def outside_rooms(self) -> set[str]:
        """The name_key of each place that the export has and the block schedule does not."""
        return {
            name_key(value) for value, means in self.export.rooms.items() if means in (IGNORE, OTHER_ROOM)
        }

    @cached_property
    def ignored_rooms(self) -> set[str]:
        return {name_key(value) for value, means in self.export.rooms.items() if means == IGNORE}

    @cached_property
    def unseen_rooms(self) -> frozenset[str]:
        """Rooms of the block schedule whose bookings are not known, so their time is not offered."""
        ignored = (room for room in self.rooms if name_key(room) in self.ignored_rooms)
        return frozenset([*self.awaiting_import, *ignored])

    def days_before(self, today: date, surgery: date) -> int:
        return int(self.calendar.days_before(np.datetime64(today), np.datetime64(surgery)))

    def date_of(self, day: int, surgery: date) -> date:
        return cast(date, self.calendar.date_of(day, np.datetime64(surgery)).item())

    def policy_of(self, owner: str) -> Policy:
        return self._policies.get(name_key(owner), self.policy)

    def release_days_of(self, owner: str) -> tuple[int, ...]:
        return tuple(sorted({block.release_day for block in self.blocks_in_force if block.owner == owner}))

    def with_policies(self, new: Mapping[str, Policy | None]) -> "Hospital":
        """With None, the owner follows the hospital's policy."""
        keys = set(map(name_key, new))
        others = {owner: own for owner, own in self.owner_policies.items() if name_key(owner) not in keys}
        return replace(self, owner_policies=others | {owner: own for owner, own in new.items() if own})

    @property
    def coming_changes(self) -> list[PolicyChange]:
        return [change for change in self.policy_changes if not change.is_in_force]

    def on(self, morning: date) -> "Hospital":
        """With the changes of policy that have begun by then."""
        coming = self.coming_changes
        return self._after_next_change.on(morning) if coming and coming[0].starts <= morning else self

    @cached_property
    def _after_next_change(self) -> "Hospital":
        due = self.coming_changes[0]
        changes = tuple(
            change.begun(self.owner_policies) if change is due else change for change in self.policy_changes
        )
        return replace(self.with_policies(due.new), policy_changes=changes)

    def with_changes(self, new: Sequence[BlockChange]) -> "Hospital":
        """Each replaces any earlier change of its block on its date."""
        places = {(change.date, change.room, change.start) for change in new}
        others = [change for change in self.changes if (change.date, change.room, change.start) not in places]
        return replace(self, changes=(*others, *new))

    def must_ask(self, owner: str) -> bool:
        return self.asks_first and name_key(owner) not in map(name_key, self.not_asked)

    def surgeon(self, code: str) -> Surgeon | None:
        return self._surgeons.get(name_key(code))

    def is_away(self, owner: str, day: date) -> bool:
        """Only an owner who is one surgeon can be."""
        surgeon = self.surgeon(owner)
        return surgeon is not None and surgeon.is_away(day)

    def service_of(self, case: Case) -> str:
        surgeon = self.surgeon(case.surgeon) if case.service == NO_SERVICE else None
        return (surgeon and surgeon.service) or case.service

    def owners_of(self, case: Case) -> tuple[str, ...]:
        """The name_key of each owner whose blocks are the case's own: its surgeon, group and service."""
        key = case.surgeon, case.group, case.service
        if key not in self._own_names:
            surgeon = self.surgeon(case.surgeon)
            names = case.surgeon, case.group or (surgeon.group if surgeon else ""), self.service_of(case)
            self._own_names[key] = tuple(dict.fromkeys(name_key(name) for name in names if name))
        return self._own_names[key]

    def home_of(self, case: Case, running: Container[str]) -> str | None:
        """The first of its owners that is among those with a block on its date, or else that has any."""
        owners = [self._owner_names[key] for key in self.owners_of(case) if key in self._owner_names]
        return next((owner for owner in owners if owner in running), owners[0] if owners else None)

    def room_named(self, name: str) -> str:
        """As the block schedule writes it, if it has that room under this name or another."""
        return self._room_names.get(name_key(name), name)

    def lacking(self, room: str, needs: tuple[str, ...]) -> tuple[str, ...]:
        """Nothing, as long as no room's equipment is known."""
        has = self._features.get(name_key(room), ())
        return tuple(need for need in needs if name_key(need) not in has) if self._features else ()

    def rooms_for(self, case: Case) -> dict[str, Suitability]:
        """For each room of the block schedule. It is kept, since every search for a place starts here."""
        needs, service = key = case.needs, self.service_of(case)
        if key not in self._suitability:
            self._suitability[key] = {
                room: Suitability(
                    not self.lacking(room, needs) and self.admits(room, service), self._scarcity(room, needs)
                )
                for room in self.rooms
            }
        return self._suitability[key]

    def owner_refused(self, day: date, block: WeeklyBlock) -> bool:
        return day in self._by_date and self._change(day, block) == REFUSED

    def admits(self, room: str, service: str) -> bool:
        services = self._limits.get(name_key(room))
        return not services or name_key(service) in services

    def usual_blocks_on(self, day: date) -> list[WeeklyBlock]:
        return [block for block in self._by_weekday[day.weekday()] if block.runs_on(day)]

    def blocks_on(self, day: date) -> list[WeeklyBlock]:
        """The blocks that run on this date, by room and time. A block that was given up has no owner."""
        if day in self.calendar.holidays:
            return []
        blocks: list[WeeklyBlock] = []
        for block in self.usual_blocks_on(day):
            change = self._change(day, block) if day in self._by_date else None
            if change == "closed":
                continue
            if change and change != REFUSED:
                block = replace(block, owner=NOBODY if change == "given up" else URGENT)
            if blocks and _continues(blocks[-1], block):
                block = replace(block, start=blocks.pop().start)
            blocks.append(block)
        return blocks

    def _change(self, day: date, block: WeeklyBlock) -> str | None:
        return next((change.change for change in reversed(self._by_date[day]) if change.covers(block)), None)

    def _scarcity(self, room: str, needs: tuple[str, ...]) -> float:
        scarce = self._scarce.get(name_key(room))
        return sum(scarce[each] for each in scarce.keys() - map(name_key, needs)) if scarce else 0

    @cached_property
    def _suitability(self) -> dict[tuple[tuple[str, ...], str], dict[str, Suitability]]:
        return {}

    @cached_property
    def _own_names(self) -> dict[tuple[str, str, str], tuple[str, ...]]:
        return {}

    @cached_property
    def _owner_names(self) -> dict[str, str]:
        return {name_key(owner): owner for owner in self.owners}

    @cached_property
    def _room_names(self) -> dict[str, str]:
        names = {name_key(room): room for room in self.rooms}
        others = {name_key(value): names.get(name_key(means)) for value, means in self.export.rooms.items()}
        return {value: room for value, room in others.items() if room} | names

    @cached_property
    def _features(self) -> dict[str, set[str]]:
        return {name_key(room): set(map(name_key, has)) for room, has in self.room_features.items() if has}

    @cached_property
    def _scarce(self) -> dict[str, dict[str, float]]:
        """Equipment is scarce if at most a third of the rooms have it, and the fewer the scarcer."""
        rooms = Counter(feature for has in self._features.values() for feature in has)
        most = max(1, len(self.rooms) // 3)
        return {
            room: {feature: 1 / rooms[feature] for feature in has if rooms[feature] <= most}
            for room, has in self._features.items()
        }

    @cached_property
    def _by_weekday(self) -> list[list[WeeklyBlock]]:
        place = {room: index for index, room in enumerate(self.rooms)}
        ordered = sorted(self.blocks_in_force, key=lambda block: (place[block.room], block.start))
        return [[block for block in ordered if block.weekday == weekday] for weekday in range(7)]

    @cached_property
    def _by_date(self) -> dict[date, list[BlockChange]]:
        changes = defaultdict(list)
        for change in self.changes:
            changes[change.date].append(change)
        return changes

    @cached_property
    def _surgeons(self) -> dict[str, Surgeon]:
        return {name_key(surgeon.code): surgeon for surgeon in self.surgeons}

    @cached_property
    def _policies(self) -> dict[str, Policy]:
        return {name_key(owner): policy for owner, policy in self.owner_policies.items()}

    @cached_property
    def _limits(self) -> dict[str, set[str]]:
        return {name_key(room): set(map(name_key, services)) for room, services in self.room_limits.items()}


def _continues(first: WeeklyBlock, second: WeeklyBlock) -> bool:
    """A morning and an afternoon of one owner are one stretch of time, which a long case can span."""
    alike = ("room", "owner", "release_day") if first.has_owner else ("room", "owner")
    return first.end == second.start and all(getattr(first, key) == getattr(second, key) for key in alike)
