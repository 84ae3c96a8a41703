"""The time that is kept for an owner on each day before surgery, starting from empty blocks."""

from dataclasses import dataclass
from datetime import date, timedelta

from sdssp.engine.release import OwnersTime
from sdssp.model.names import name_key
from sdssp.schedule.blocks import WeeklyBlock
from sdssp.schedule.demand import Demand
from sdssp.schedule.hospital import Hospital
from sdssp.schedule.release import Releases

MOST_STEPS = 7  # in a notice
LOOK_AHEAD_DAYS = 98  # long enough to meet a fifth week of the month


@dataclass(frozen=True)
class KeptTime:
    owner: str
    weekday: int
    rooms: tuple[str, ...]
    total: int
    minutes: tuple[int, ...]  # by days before surgery, up to the horizon
    by_thresholds: bool
    dates: int  # of history

    def steps(self) -> list[tuple[int, int]]:
        """(the first day, minutes) for each run of days toward surgery, rounded down until they are few."""
        grain = 1
        while len(steps := self._steps(grain)) > MOST_STEPS and grain < self.total:
            grain = max(30, 2 * grain)
        return steps

    def _steps(self, grain: int) -> list[tuple[int, int]]:
        kept = [each if each == self.total else each - each % grain for each in self.minutes]
        last = len(kept) - 1
        return [(day, kept[day]) for day in range(last, -1, -1) if day == last or kept[day] != kept[day + 1]]


def kept_for(owner: str, hospital: Hospital, demand: Demand, today: date) -> list[KeptTime]:
    """One entry for each weekday, and for each set of rooms where the weeks differ."""
    patterns: dict[object, list[WeeklyBlock]] = {}
    for ahead in range(LOOK_AHEAD_DAYS):
        blocks = hospital.usual_blocks_on(today + timedelta(ahead))
        if own := [block for block in blocks if name_key(block.owner) == name_key(owner)]:
            patterns[tuple((b.weekday, b.room, b.start, b.end, b.release_day) for b in own)] = own
    return [
        _kept(blocks, hospital, demand)
        for blocks in sorted(patterns.values(), key=lambda own: own[0].weekday)
    ]


def _kept(blocks: list[WeeklyBlock], hospital: Hospital, demand: Demand) -> KeptTime:
    rule, total = Releases(hospital, demand).of(blocks), sum(block.minutes for block in blocks)
    fitted, capacity = demand.of(blocks[0].owner, blocks[0].weekday), rule.block.capacity

    def on_day(day: int) -> int:
        # Blocks with different release days open one after another.
        kept = {
            each: rule.kept(day, each, OwnersTime(capacity))
            for each in {block.release_day for block in blocks}
        }
        free = max(
            min(
                total if slots is None else (capacity - slots) * hospital.slots.minutes,
                sum(block.minutes for block in blocks if block.release_day >= release_day),
            )
            for release_day, slots in kept.items()
        )
        return total - free

    return KeptTime(
        blocks[0].owner,
        blocks[0].weekday,
        tuple(dict.fromkeys(block.room for block in blocks)),
        total,
        tuple(on_day(day) for day in range(hospital.horizon + 1)),
        by_thresholds=not rule.by_date and fitted is not None,
        dates=fitted.dates if fitted else 0,
    )
