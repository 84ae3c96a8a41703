"""Processor time of the proposals, and of trying one change, on the stored hospital.

python -m benchmarks.allocation_speed [COPIES]

With COPIES, its rooms, surgeons and cases are there so many times, and share its services and sites.
"""

import sys
import time
from dataclasses import replace

from sdssp.actions.committee.review import stored_past
from sdssp.actions.context import local_context
from sdssp.common.roles import Role
from sdssp.hospital.changes.reassignment import Reassignment
from sdssp.review.allocation.proposals import allocate, judged
from sdssp.review.period import Past


def enlarged(past: Past, copies: int) -> Past:
    """The hospital with further copies of its rooms, surgeons and cases."""
    hospital, cases = past.hospital, list(past.cases)
    blocks, surgeons, rooms = list(hospital.blocks), list(hospital.surgeons), list(hospital.room_setup.rooms)
    for mark in (f" copy {number}" for number in range(1, copies)):
        for block in hospital.blocks:
            owner = block.owner + mark if hospital.surgeon(block.owner) else block.owner
            blocks.append(replace(block, room=block.room + mark, owner=owner))
        surgeons += [replace(surgeon, code=surgeon.code + mark) for surgeon in hospital.surgeons]
        rooms += [replace(room, name=room.name + mark) for room in hospital.room_setup.rooms]
        for case in past.cases:
            room, surgeon = case.room and case.room + mark, case.surgeon and case.surgeon + mark
            cases.append(case._replace(room=room, surgeon=surgeon, other_surgeons=(), actual_room=""))
    setup = replace(hospital.room_setup, rooms=tuple(rooms))
    larger = replace(hospital, blocks=tuple(blocks), surgeons=tuple(surgeons), room_setup=setup)
    return replace(past, hospital=larger, cases=cases)


def main(copies: int = 1) -> None:
    with local_context().reading(Role.VIEWER, "time the proposals") as records:
        past = enlarged(stored_past(records, with_events=False), copies)
    began = time.process_time()
    allocation = allocate(past, past.scored_period(None, None).last)
    proposed = time.process_time()
    judged(allocation.study, Reassignment.of(allocation.study.blocks[0], None))
    print(
        f"{len(past.hospital.rooms)} rooms, {len(past.cases):,} cases: {len(allocation.proposals)} proposals "
        f"in {proposed - began:.1f} s, and a change tried in {time.process_time() - proposed:.2f} s"
    )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
