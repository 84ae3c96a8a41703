"""The weekly blocks that would be missed least, as many as the manager's limit lets close.

Staffing for the least idle time and overtime alone would close far too much, since it sees no waiting. So
each closure is played like any other change, and the cheapest for the hours that it saves is taken first.
"""

import heapq
import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

from sdssp.common import limits
from sdssp.common.errors import InputError
from sdssp.common.progress import part, steps
from sdssp.hospital.blocks import URGENT, WeeklyBlock
from sdssp.hospital.changes.reassignment import Reassignment, weekly_minutes
from sdssp.review.allocation.rebooking import Outcome
from sdssp.review.allocation.study import QUARTER, Effect, Study, Trial

_MOST_USE = 0.5  # of a block that may be closed, with turnovers and guests
_OPTIONS, _MOST_PLAYS = 12, 36
_MARGIN = 1.64  # standard errors of a count, which one try in twenty exceeds
# What a closure costs, in days waited.
_LOST_DATE = 50
_OVERTIME_HOUR = 2


@dataclass(frozen=True)
class Closure:
    """A block to close, and what that adds to the closures before it."""

    change: Reassignment
    minutes: float  # saved in an average week
    use: float  # the share of it that is booked, at the present level of work
    effect: Effect  # on the held-out weeks, from the schedule with the earlier closures


@dataclass(frozen=True)
class Closures:
    """The proposed closures, the least missed first."""

    one_in: int
    proposed: tuple[Closure, ...]
    effect: Effect  # of them all, on the held-out weeks
    counted: int  # closures that were applied lately, and count against the limit

    @property
    def changes(self) -> list[Reassignment]:
        """The proposed closures, as changes of the schedule."""
        return [closure.change for closure in self.proposed]

    def among(self, study: Study, rooms: Collection[str]) -> "Closures":
        """Those in these rooms, with their effect."""
        here = tuple(closure for closure in self.proposed if closure.change.room in rooms)
        if len(here) == len(self.proposed):
            return self
        return replace(self, proposed=here, effect=study.judging.effect([closure.change for closure in here]))


def check_limit(one_in: int) -> None:
    """Refuse a limit that is no number of cases."""
    if not 1 <= one_in <= limits.MAX_ONE_CASE_IN:
        raise InputError(
            f"The limit on cases that lose their date is out of range. Enter 1 to {limits.MAX_ONE_CASE_IN:,}."
        )


def propose_closures(
    study: Study,
    today: date,
    one_in: int = limits.DEFAULT_ONE_LOST_IN,
    short_days: Collection[tuple[str, int]] = (),
) -> Closures:
    """Closures by which at most one case in `one_in` loses its date. None is on a day that is short."""
    check_limit(one_in)
    reopened = _closed_lately(study, today)
    with part(0.8):
        chosen = _choose(study, _most_lost(study.choosing, reopened, one_in), short_days)

    trial = study.judging
    proposed: list[Closure] = []
    before = trial.now
    for block in steps(chosen):
        changes = [*(closure.change for closure in proposed), Reassignment.of(block, None)]
        after = trial.outcome(changes)
        proposed.append(
            Closure(changes[-1], weekly_minutes(block), _use(study, block), Effect(before, after))
        )
        before = after
    # The effect that is shown keeps to the limit too.
    most_lost = _most_lost(trial, reopened, one_in)
    while proposed and proposed[-1].effect.changed.lost > most_lost:
        proposed.pop()
    changed = proposed[-1].effect.changed if proposed else trial.now
    return Closures(one_in, tuple(proposed), Effect(trial.now, changed), len(reopened))


def _choose(study: Study, most_lost: float, short_days: Collection[tuple[str, int]]) -> list[WeeklyBlock]:
    """Take the cheapest closure until none keeps to the limit.

    A closure hardly ever makes another cheaper, so only the cheapest so far is played again after each.
    """
    trial, options = study.choosing, _options(study, short_days)
    chosen: list[WeeklyBlock] = []
    standing = trial.now
    queue = [(-math.inf, place) for place in range(len(options))]  # cost, and place in `options`
    played: dict[int, tuple[list[WeeklyBlock], Outcome]] = {}  # since the last choice
    for _ in steps(range(_MOST_PLAYS)):
        if queue and queue[0][1] in played:
            chosen, standing = played[heapq.heappop(queue)[1]]
            played = {}
        if not queue:
            break
        place, closed = heapq.heappop(queue)[1], chosen.copy()
        for block in options[place]:
            if len(closed) < limits.MAX_CLOSURES and _may_close(study, block, closed):
                closed.append(block)
        if closed == chosen:
            continue
        outcome = trial.outcome([Reassignment.of(block, None) for block in closed])
        # Of many tries some keep to the limit by luck, so each must do so with a margin.
        if outcome.lost + _MARGIN * math.sqrt(max(0, outcome.lost - trial.now.lost)) <= most_lost:
            played[place] = closed, outcome
            saved = sum(map(weekly_minutes, closed[len(chosen) :]))
            heapq.heappush(queue, (_cost(Effect(standing, outcome)) / saved, place))
    return chosen


def _cost(effect: Effect) -> float:
    days = effect.difference("days_waited") + effect.difference("days_late")
    overtime = effect.difference("overtime_minutes") / 60
    return days + _LOST_DATE * effect.difference("lost") + _OVERTIME_HOUR * overtime


def _options(study: Study, short_days: Collection[tuple[str, int]]) -> list[list[WeeklyBlock]]:
    """The least used blocks that may be closed. A large hospital's are tried several at a time, for speed."""
    hospital, blocks = study.hospital, []
    for block in study.blocks:
        if block.owner == URGENT or block.room in hospital.unseen_rooms:
            continue
        if (hospital.site_of(block.room), block.weekday) in short_days or _use(study, block) > _MOST_USE:
            continue
        if _may_close(study, block, ()):
            blocks.append(block)
    blocks.sort(key=lambda block: _use(study, block))
    size = max(1, round(len(hospital.rooms) / _OPTIONS))
    return [blocks[first : first + size] for first in range(0, len(blocks), size)][:_OPTIONS]


def _use(study: Study, block: WeeklyBlock) -> float:
    """The booked share of a block. An owner's morning and afternoon are played as one, and share theirs."""
    now, taken = study.choosing.now, 0.0
    change = Reassignment.of(block, None)
    for stretch, minutes in now.block_minutes.items():
        if change.takes_from(stretch):
            taken += minutes * min(1, block.minutes / stretch.minutes)
    return min(1, taken / (now.weeks * weekly_minutes(block)))


def _may_close(study: Study, block: WeeklyBlock, closed: Sequence[WeeklyBlock]) -> bool:
    """Whether recent work keeps a place: an owner a block at the site, and a case a room on its weekday.

    Taking either away is no matter of hours, and is left to people.
    """
    site_of, since = study.hospital.site_of, study.recent_period.first.toordinal()
    left = [other for other in study.blocks if other.owner != URGENT and other not in (block, *closed)]
    owners = {other.owner_key for other in left if site_of(other.room) == site_of(block.room)}
    rooms = {other.room for other in left if other.weekday == block.weekday}
    recent = {
        (claim.kind, date.fromordinal(claim.day).weekday()) for claim in study.claims if claim.day >= since
    }
    for kind, weekday in recent:
        if block.owner_key in kind.owners and block.owner_key not in owners:
            return False
        if weekday == block.weekday and block.room in kind.turnovers and rooms.isdisjoint(kind.turnovers):
            return False
    return not _is_one_of_a_pair(study, block)


def _is_one_of_a_pair(study: Study, block: WeeklyBlock) -> bool:
    """Whether its owner is a surgeon who runs it together with another room."""
    if not block.has_owner or not study.hospital.overlap_of(block.owner):
        return False
    return any(
        other.owner == block.owner and other.weekday == block.weekday and other.overlaps(block)
        for other in study.blocks
        if other.room != block.room
    )


def _closed_lately(study: Study, today: date) -> list[WeeklyBlock]:
    """The time that was closed here, and whose loss the history does not show yet."""
    blocks = []
    for record in study.hospital.reassignments:
        change = record.change
        if change.to is None and record.removed and record.starts > today - timedelta(QUARTER):
            block = replace(record.removed[-1], first_date=None, last_date=None)
            blocks.append(replace(block, start=change.start, end=change.end, weeks=change.weeks))
    return blocks


def _most_lost(trial: Trial, reopened: Sequence[WeeklyBlock], one_in: int) -> float:
    """The cases that may lose their date in all. Applying closures does not renew the allowance."""
    before = Trial(trial.setting, (*trial.blocks, *reopened), trial.plays) if reopened else trial
    return before.now.lost + trial.now.cases / one_in
