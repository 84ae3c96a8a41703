"""Need against allocation: the hours that each owner, and each surgeon without a block, really works."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from enum import Enum
from typing import NamedTuple

from sdssp.common.clock import Span
from sdssp.common.names import in_natural_order, name_key
from sdssp.hospital.blocks import URGENT, WeeklyBlock
from sdssp.hospital.case import Case
from sdssp.hospital.changes.reassignment import weekly_minutes
from sdssp.hospital.hospital import Hospital
from sdssp.review.allocation.requests import Level, is_unplanned
from sdssp.review.period import Past, Period
from sdssp.review.scorecard import LOW_USE
from sdssp.review.time_used import actual_span, room_used, times_in_room

STEADY_OVERFLOW = 120  # minutes a week outside its blocks, from which more time is worth having
_FULL = 0.8  # adjusted utilisation


class Flag(Enum):
    """What stands out about an owner or a surgeon. The values are those of the JSON."""

    NEW = "new"
    GROWING = "growing"
    WINDING_DOWN = "winding_down"
    NEEDS_MORE = "needs_more"
    LOW_USE = "low_use"


@dataclass
class Work:
    """Minutes in an average week of one quarter, with turnovers."""

    allocated: float = 0
    inside: float = 0  # elective, in blocks of its own name
    shared: float = 0  # elective, in blocks of its group or service
    outside: float = 0  # elective, anywhere else
    urgent: float = 0  # or booked on the day
    cases: int = 0  # elective, in the whole quarter

    @property
    def elective(self) -> float:
        """All the elective work, inside its own blocks and outside them."""
        return self.inside + self.shared + self.outside

    @property
    def use(self) -> float | None:
        """The share of its blocks that it used."""
        return self.inside / self.allocated if self.allocated else None

    @property
    def adjusted_use(self) -> float | None:
        """The adjusted utilisation of the AACD glossary, which credits hours outside the blocks."""
        return self.elective / self.allocated if self.allocated else None


@dataclass
class Need:
    """One owner, or one surgeon without a block, at one site."""

    name: str
    site: str
    allocated: float = 0  # minutes a week in the standing schedule
    recent: Work = field(default_factory=Work)  # the last quarter
    before: Work = field(default_factory=Work)  # the one before
    level: Level | None = None  # of its bookings at all sites

    @property
    def flags(self) -> list[Flag]:
        """The trend first. Use is judged against the standing schedule."""
        flags = []
        if self.level and self.level.has_changed:
            is_new = not self.level.earlier
            flags.append(Flag.NEW if is_new else Flag.GROWING if self.level.ratio > 1 else Flag.WINDING_DOWN)
        work = self.recent
        added = max(0, self.allocated - work.allocated)  # by a change that is not yet in the figures
        overflow = work.outside - (added if added > STEADY_OVERFLOW else 0)
        is_full = work.elective >= _FULL * self.allocated
        is_much = overflow >= max(STEADY_OVERFLOW, work.elective / 6)
        if (
            is_full
            and Flag.WINDING_DOWN not in flags
            and (is_much or (overflow > 0 and Flag.GROWING in flags))
        ):
            flags.append(Flag.NEEDS_MORE)
        if work.elective < LOW_USE * min(self.allocated, work.allocated):
            flags.append(Flag.LOW_USE)
        return flags


class Needs(NamedTuple):
    """Everyone's need, and how much of each standing block its owner used in the last quarter."""

    parties: list[Need]
    block_use: dict[WeeklyBlock, float]  # anyone's use, for open time. A block that is new has none.

    def at(self, site: str) -> list[Need]:
        """Those at one site, or for "" at all."""
        return [need for need in self.parties if site in ("", need.site)]

    def of(self, name: str, site: str) -> Need | None:
        """The need of that owner or surgeon at that site, if it has any work or block there."""
        key = name_key(name), site
        return next((need for need in self.parties if (name_key(need.name), need.site) == key), None)


def needs_of(
    past: Past, blocks: Iterable[WeeklyBlock], recent: Period, before: Period, levels: dict[str, Level]
) -> Needs:
    """Measure two quarters. `blocks` are the standing ones, and `levels` are by name_key."""
    tally = _Tally(past.hospital, list(blocks))
    ran_on = defaultdict(list)
    for case in past.cases:
        if before.first <= case.surgery_date <= recent.last and room_used(case):
            ran_on[case.surgery_date].append(case)
    for period in recent, before:
        dates = past.dates(period)
        for day in dates:
            tally.count(day, ran_on[day], period == recent, 7 / len(dates))
    for (key, _), need in tally.needs.items():
        need.level = levels.get(key)
    parties = [
        need for need in tally.needs.values() if need.allocated or need.recent.cases or need.before.cases
    ]
    parties.sort(key=lambda need: (in_natural_order(need.site), in_natural_order(need.name)))
    return Needs(parties, {block: min(1, tally.used[block] / held) for block, held in tally.held.items()})


class _Tally:
    def __init__(self, hospital: Hospital, standing: list[WeeklyBlock]) -> None:
        self.hospital = hospital
        self.needs: dict[tuple[str, str], Need] = {}
        self.used, self.held = Counter[WeeklyBlock](), Counter[WeeklyBlock]()
        self.standing = defaultdict[tuple[str, int], list[WeeklyBlock]](list)
        for block in standing:
            self.standing[block.room, block.weekday].append(block)
            if block.has_owner:
                self._need(block.owner, hospital.site_of(block.room)).allocated += weekly_minutes(block)
        self.owners = {key: need.name for key, need in self.needs.items()}

    def count(self, day: date, cases: list[Case], is_recent: bool, weight: float) -> None:
        """Add one date, whose minutes count `weight` times toward a week's."""
        hospital = self.hospital
        blocks_in, cases_in = defaultdict(list), defaultdict(list)
        for block in hospital.blocks_on(day) if cases else ():
            blocks_in[block.room].append(block)
        for case in cases:
            cases_in[hospital.room_named(room_used(case))].append(case)
        for room in hospital.rooms:
            site, blocks = hospital.site_of(room), blocks_in[room]
            occupied = self._with_turnovers(room, blocks, cases_in[room])
            for block in blocks:
                if block.has_owner:
                    self._work(block.owner, site, is_recent).allocated += weight * block.minutes
            for span, case in occupied:
                self._count_case(case, span, blocks, site, is_recent, weight)
            if is_recent:
                self._count_standing(day, room, blocks, occupied)

    def _with_turnovers(
        self, room: str, blocks: list[WeeklyBlock], cases: list[Case]
    ) -> list[tuple[Span, Case]]:
        """Each case's time in the room, with the turnover up to the next case."""
        occupied = times_in_room(self.hospital, blocks, cases)
        spans = []
        for number, ((start, end), case) in enumerate(occupied, 1):
            if number < len(occupied):
                turnover = self.hospital.added_turnover(case, room)
                if actual_span(case):
                    turnover = self.hospital.turnover_in(room, self.hospital.service_of(case))
                end = max(end, min(end + turnover, occupied[number].span[0]))
            spans.append(((start, end), case))
        return spans

    def _count_case(
        self, case: Case, span: Span, blocks: list[WeeklyBlock], site: str, is_recent: bool, weight: float
    ) -> None:
        """A case counts for its surgeon. It also counts for a group or service that is its home."""
        owners = self.hospital.owners_of(case)
        own = [block for block in blocks if block.owner_key in owners and _overlap(block, span)]
        home = next((self.owners[key, site] for key in owners if (key, site) in self.owners), "")
        names = [case.surgeon or home or self.hospital.service_of(case)]
        names += [block.owner for block in own] or [home]
        minutes, in_own = span[1] - span[0], sum(_overlap(block, span) for block in own)
        for key, name in {name_key(name): name for name in names if name}.items():
            work = self._work(name, site, is_recent)
            if is_unplanned(self.hospital, case):
                work.urgent += weight * minutes
                continue
            inside = sum(_overlap(block, span) for block in own if block.owner_key == key)
            work.cases += 1
            work.inside += weight * inside
            work.shared += weight * (in_own - inside)
            work.outside += weight * (minutes - in_own)

    def _count_standing(
        self, day: date, room: str, blocks: list[WeeklyBlock], occupied: list[tuple[Span, Case]]
    ) -> None:
        for block in self.standing[room, day.weekday()]:
            hours = block.start, block.end
            was_theirs = any(ran.owner == block.owner and _overlap(ran, hours) for ran in blocks)
            if was_theirs and block.owner != URGENT and block.runs_on(day):
                self.held[block] += block.minutes
                for span, case in occupied:
                    if not block.has_owner or block.owner_key in self.hospital.owners_of(case):
                        self.used[block] += _overlap(block, span)

    def _work(self, name: str, site: str, is_recent: bool) -> Work:
        need = self._need(name, site)
        return need.recent if is_recent else need.before

    def _need(self, name: str, site: str) -> Need:
        key = name_key(name), site
        if key not in self.needs:
            self.needs[key] = Need(name, site)
        return self.needs[key]


def _overlap(block: WeeklyBlock, span: Span) -> int:
    return max(0, min(span[1], block.end) - max(span[0], block.start))
