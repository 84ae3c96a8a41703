"""Whether a block's last case needs a turnover after it.

If it does, lists stop a turnover short of the block's end. If not, many of the full ones, which end
within two turnovers of it, leave less than one.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache

from sdssp.forecast.habits.room_days import RoomDay, booked_spans
from sdssp.hospital.blocks import URGENT
from sdssp.hospital.habits import Habit, Kind, Scope
from sdssp.hospital.hospital import Hospital

FEWEST_FULL_LISTS = 20
LEAST_SHARE = 0.15  # of the full lists, that leave no turnover. Fewer are exceptions that someone allowed.


def learn_block_ends(hospital: Hospital, days: Sequence[RoomDay]) -> list[Habit]:
    """For each site with enough full lists, whether they run to the end."""
    full, to_the_end = Counter[str](), Counter[str]()
    for site, left, turnover in _endings(hospital, days):
        if 0 <= left < 2 * turnover:
            full[site] += 1
            to_the_end[site] += left < turnover
    habits = []
    for site, lists in sorted(full.items()):
        if lists >= FEWEST_FULL_LISTS:
            holds = to_the_end[site] >= LEAST_SHARE * lists
            habits.append(Habit(Kind.RUNS_TO_THE_END, int(holds), Scope(site), to_the_end[site], lists))
    return habits


def _endings(hospital: Hospital, days: Sequence[RoomDay]) -> Iterator[tuple[str, int, int]]:
    """Each list's site, the minutes from its last case's end to its room's, and that case's turnover."""
    last_blocks = cache(lambda day: {block.room: block for block in hospital.blocks_on(day)})
    for day in days:
        block = last_blocks(day.date).get(day.room)
        if block and block.owner != URGENT:
            inside = [span for span in booked_spans(day.cases) if block.start <= span[0] < block.end]
            if inside:
                _, end, case = inside[-1]
                yield day.site, block.end - end, hospital.added_turnover(case, day.room)
