"""All that is set up once: blocks, surgeons, rooms, calendar, policies, and how the export is to be read."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import cast

import numpy as np

from sdssp.cases.answers import Answers
from sdssp.model import limits
from sdssp.model.calendar import Calendar
from sdssp.model.errors import InputError
from sdssp.model.lengths import Slots
from sdssp.model.names import in_natural_order, name_key
from sdssp.schedule.blocks import NOBODY, URGENT, BlockChange, WeeklyBlock, check_no_overlap
from sdssp.schedule.policy import Policy
from sdssp.schedule.surgeons import Surgeon


@dataclass(frozen=True)
class Hospital:
    blocks: tuple[WeeklyBlock, ...] = ()
    changes: tuple[BlockChange, ...] = ()
    room_limits: dict[str, tuple[str, ...]] = field(default_factory=dict)  # room -> the services it may take
    room_features: dict[str, tuple[str, ...]] = field(default_factory=dict)  # room -> its equipment
    limits_spare_owners: bool = False  # an owner may use its own block whatever the room's limit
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
            ("The horizon", self.horizon, 1, limits.MAX_DAYS),
            ("The last decision day", self.last_decision_day, 0, self.horizon),
            ("The number of weeks of history", self.history_weeks, 1, limits.MAX_HISTORY_WEEKS),
        ]:
            if not least <= value <= most:
                raise InputError(f"{what} is out of range. Enter {least} to {most:,}.")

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
    def longest_stretch(self) -> int:
        """No case can take more minutes than these, whichever blocks of a room's day come together."""
        days: dict[tuple[str, int], list[int]] = defaultdict(list)
        for block in self.blocks:
            days[block.room, block.weekday] += [block.start, block.end]
        return max((max(times) - min(times) for times in days.values()), default=0)

    def days_before(self, today: date, surgery: date) -> int:
        return int(self.calendar.days_before(np.datetime64(today), np.datetime64(surgery)))

    def date_of(self, day: int, surgery: date) -> date:
        return cast(date, self.calendar.date_of(day, np.datetime64(surgery)).item())

    def policy_of(self, owner: str) -> Policy:
        return self._policies.get(name_key(owner), self.policy)

    def must_ask(self, owner: str) -> bool:
        return self.asks_first and name_key(owner) not in map(name_key, self.not_asked)

    def surgeon(self, code: str) -> Surgeon | None:
        return self._surgeons.get(name_key(code))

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
        changes = self._by_date.get(day, ())
        for block in self.usual_blocks_on(day):
            change = next((each.change for each in reversed(changes) if each.covers(block)), None)
            if change == "closed":
                continue
            if change:
                block = replace(block, owner=NOBODY if change == "given up" else URGENT)
            if blocks and _continues(blocks[-1], block):
                block = replace(block, start=blocks.pop().start)
            blocks.append(block)
        return blocks

    @cached_property
    def _by_weekday(self) -> list[list[WeeklyBlock]]:
        place = {room: index for index, room in enumerate(self.rooms)}
        ordered = sorted(self.blocks, key=lambda block: (place[block.room], block.start))
        return [[block for block in ordered if block.weekday == weekday] for weekday in range(7)]

    @cached_property
    def _by_date(self) -> dict[date, list[BlockChange]]:
        changes = defaultdict(list)
        for change in self.changes:
            changes[change.date].append(change)
        return changes

    @cached_property
    def _surgeons(self) -> dict[str, Surgeon]:
        return {name_key(each.code): each for each in self.surgeons}

    @cached_property
    def _policies(self) -> dict[str, Policy]:
        return {name_key(owner): policy for owner, policy in self.owner_policies.items()}

    @cached_property
    def _limits(self) -> dict[str, set[str]]:
        return {name_key(room): set(map(name_key, services)) for room, services in self.room_limits.items()}


def _continues(first: WeeklyBlock, second: WeeklyBlock) -> bool:
    """A morning and an afternoon of one owner are one stretch of time, which a long case can span."""
    return first.end == second.start and all(
        getattr(first, key) == getattr(second, key) for key in ("room", "owner", "release_day")
    )
