"""What an edit of the block schedule means for the decisions on single dates: changes, and owners' noes."""

from dataclasses import replace
from datetime import date
from typing import NamedTuple

from sdssp.common.names import name_key
from sdssp.hospital.blocks import WeeklyBlock
from sdssp.hospital.changes.block_change import BlockChange, DatedDecision, share_time
from sdssp.hospital.changes.room_changes import renamed_rooms
from sdssp.hospital.correspondence.ask import Ask
from sdssp.hospital.hospital import Hospital


class Unsettled(NamedTuple):
    """A decision that an edit has left with no block, or in the block of someone who did not make it."""

    decision: DatedDecision
    new_owners: tuple[str, ...]  # none if it has no block


def coming_decisions(hospital: Hospital, today: date) -> list[DatedDecision]:
    """The changes and noes from today on, in order."""
    decisions: list[DatedDecision] = [*hospital.changes, *(ask for ask in hospital.asks if ask.state == "no")]
    coming = [decision for decision in decisions if decision.date >= today]
    return sorted(coming, key=lambda decision: (decision.date, decision.room, decision.start))


def blocks_under(hospital: Hospital, decision: DatedDecision) -> list[WeeklyBlock]:
    """The usual blocks on which a decision bears. A no bears only on time that has an owner."""
    blocks = [block for block in hospital.usual_blocks_on(decision.date) if share_time(decision, block)]
    return [block for block in blocks if block.has_owner or isinstance(decision, BlockChange)]


def with_decisions_carried_over(old: Hospital, new: Hospital) -> Hospital:
    """`new`, in which a decision also covers the time that its block has gained.

    A room that was closed from 07:30 to 15:30 must not open at 15:30 because the block now ends at 17:00.
    Time that lay in another block, or under another change, is never taken over.
    """
    if old.blocks == new.blocks:
        return new
    old = _under_new_names(old, new)
    changes = list(new.changes)
    for position, change in enumerate(changes):
        others = [other for other in changes if other.date == change.date]
        changes[position] = _grown(change, new, [*old.usual_blocks_on(change.date), *others])
    return replace(new, changes=tuple(changes))


def unsettled_decisions(old: Hospital, new: Hospital, today: date) -> list[Unsettled]:
    """The coming decisions that someone should look at again after this edit."""
    old, unsettled = _under_new_names(old, new), []
    for decision in coming_decisions(new, today):
        before, after = blocks_under(old, decision), blocks_under(new, decision)
        if before and not after:
            unsettled.append(Unsettled(decision, ()))
        elif isinstance(decision, Ask) or decision.change == "given up":
            deciders = {name_key(block.owner) for block in before}
            owners = [block.owner for block in after if block.owner and name_key(block.owner) not in deciders]
            if owners:
                unsettled.append(Unsettled(decision, tuple(dict.fromkeys(owners))))
    return unsettled


def _grown(change: BlockChange, hospital: Hospital, taken: list[WeeklyBlock | BlockChange]) -> BlockChange:
    blocks = blocks_under(hospital, change)
    if not blocks:
        return change
    start, end = min(change.start, blocks[0].start), max(change.end, blocks[-1].end)
    for other in taken:
        if name_key(other.room) != name_key(change.room):
            continue
        if other.start < change.start:
            start = max(start, min(other.end, change.start))
        if other.end > change.end:
            end = min(end, max(other.start, change.end))
    return replace(change, start=start, end=end)


def _under_new_names(old: Hospital, new: Hospital) -> Hospital:
    """The old blocks, in rooms named as they are now."""
    names = renamed_rooms(old, new)
    return Hospital(tuple(replace(block, room=names.get(block.room, block.room)) for block in old.blocks))
