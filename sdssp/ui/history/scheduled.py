"""What the stored block schedule says about a group, so that the manager is not asked again."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from sdssp.demand.group import Group
from sdssp.model import limits
from sdssp.model.errors import InputError
from sdssp.model.names import name_key
from sdssp.ui.history.work import work

if TYPE_CHECKING:
    from sdssp.schedule.hospital import Hospital


@dataclass(frozen=True)
class ScheduledBlock:
    minutes: int
    capacity: int | None  # cases of the group's average length, if the history has lengths
    release_day: int


def scheduled_block(group: Group) -> ScheduledBlock | None:
    """The time that the group's service had on its latest date with a block."""
    hospital = work().once("hospital", None, _hospital)
    if hospital is None or group.labels.keys() - {"weekday"} != {"service"}:
        return None
    owner = name_key(group.labels["service"])
    owned = [block for block in hospital.blocks if block.has_owner and name_key(block.owner) == owner]
    for day in group.dates[::-1].tolist():
        if blocks := [block for block in owned if block.runs_on(day)]:
            minutes, capacity = sum(block.minutes for block in blocks), None
            if len(group.minutes):
                fits = int(minutes / (group.minutes.mean() + hospital.slots.turnover))
                capacity = min(max(fits, 1), limits.MAX_CAPACITY)
            return ScheduledBlock(minutes, capacity, blocks[0].release_day)
    return None


def _hospital() -> "Hospital | None":
    from sdssp.actions.setup import read_setup
    from sdssp.ui.today.desk import current_desk

    try:
        desk = current_desk()
        # Made-up cases and a real schedule have nothing to do with each other, nor the reverse.
        return read_setup(desk) if work().stored or not (work().synthetic or desk.is_demo) else None
    except InputError:
        return None
