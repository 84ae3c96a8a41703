"""The proposed changes of the block schedule, each with what it does to those who give and take."""

from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import combinations
from typing import NamedTuple

from sdssp.common import limits
from sdssp.common.errors import InputError
from sdssp.common.progress import part, steps
from sdssp.hospital.changes.reassignment import Reassignment
from sdssp.review.allocation.need import Need
from sdssp.review.allocation.search import choose_changes
from sdssp.review.allocation.study import Effect, Study
from sdssp.review.period import Past


class Side(NamedTuple):
    """The giver or the receiver of a change, and the share of its requests that find no own block."""

    need: Need
    queued_now: float | None  # None if it made no request
    queued_then: float | None


class Proposal(NamedTuple):
    """A change with its evidence, all from the held-out weeks."""

    change: Reassignment
    use: float | None  # of its block, in the last quarter
    effect: Effect  # of this change alone
    giver: Side | None  # None for open time
    receiver: Side | None


@dataclass(frozen=True)
class Allocation:
    """The proposals, the best first, and what they do together. It holds no case's id."""

    study: Study
    proposals: tuple[Proposal, ...]
    effect: Effect
    site: str = ""  # the only one for which changes were sought

    @property
    def changes(self) -> list[Reassignment]:
        """The proposed changes, the best first."""
        return [proposal.change for proposal in self.proposals]

    def with_own(self, changes: Iterable[Reassignment]) -> "Allocation":
        """Add a person's own changes, but for those that no longer apply. The effect is the old one."""
        rooms, added = self.study.hospital.rooms_at(self.site), []
        for change in changes:
            applies = change.room in rooms and any(map(change.takes_from, self.study.blocks))
            if applies and change not in self.changes:
                added.append(judged(self.study, change))
        return replace(self, proposals=(*self.proposals, *added))

    def without(self, changes: Container[Reassignment]) -> "Allocation":
        """The other proposals, with their effect together. Two that take the same time are refused."""
        rest = tuple(proposal for proposal in self.proposals if proposal.change not in changes)
        for one, other in combinations(rest, 2):
            if one.change.clashes_with(other.change):
                raise InputError(f"Two changes take the same time in {one.change.room}. Untick one of them.")
        effect = self.study.judging.effect([proposal.change for proposal in rest])
        return replace(self, proposals=rest, effect=effect)


def allocate(past: Past, today: date, most: int = limits.DEFAULT_PROPOSALS, site: str = "") -> Allocation:
    """Propose up to so many changes, at one site or at all."""
    if not 0 <= most <= limits.MAX_PROPOSALS:
        raise InputError(f"The number of changes is out of range. Enter 0 to {limits.MAX_PROPOSALS}.")
    with part(0.1):
        study = Study(past, today)
    with part(0.8):
        changes = choose_changes(study, most, site)
    together = study.judging.effect(changes)
    proposals = tuple(judged(study, change, changes, together) for change in steps(changes))
    return Allocation(study, proposals, together, site)


def judged(
    study: Study, change: Reassignment, among: Sequence[Reassignment] = (), together: Effect | None = None
) -> Proposal:
    """A change with its evidence. If its giver gives more `among` others, it is shown with their effect."""
    trial, site = study.judging, study.hospital.site_of(change.room)
    alone = trial.effect([change])

    def side(name: str | None, effect: Effect) -> Side | None:
        need = study.needs.of(name, site) if name else None
        if need is None:
            return None
        return Side(need, *(trial.share_queued(outcome, need.name, site) for outcome in effect))

    gives_more = sum(other.giver == change.giver for other in among) > 1
    uses = [use for block, use in study.needs.block_use.items() if change.takes_from(block)]
    giver = side(change.giver, together if together and gives_more else alone)
    return Proposal(change, max(uses, default=None), alone, giver, side(change.to, alone))
