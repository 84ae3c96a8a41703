"""The set-up in words: what it holds, what it lacks, and what does not add up."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from difflib import get_close_matches

from sdssp.common import limits
from sdssp.common.clock import WEEKDAY_NAMES, clock, long_date
from sdssp.common.names import name_key
from sdssp.hospital.changes.room_changes import renamed_rooms
from sdssp.hospital.correspondence.offices import Contact
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.surgeons import Surgeon
from sdssp.intake.setup.draft import Draft
from sdssp.reports.setup.sites import rooms_without_site
from sdssp.reports.shared.words import MOST_NAMED, count, listed, some

_NOT_A_SERVICE = re.compile(r"(?i)\d|\b(group|grp|practice|associates|partners|team|firm|dr|mr|ms|prof|md)\b")


def schedule_summary(hospital: Hospital) -> str:
    """A sentence that counts the blocks, rooms and owners."""
    rooms, owners = count(len(hospital.rooms), "room"), count(len(hospital.owners), "owner")
    if hospital.sites:
        rooms += f" at {count(len(hospital.sites), 'site')}"
    return f"The schedule has {count(len(hospital.blocks), 'block')} in {rooms}, with {owners}."


def renamings(old: Hospital, new: Hospital) -> list[str]:
    """A sentence for each room that a new schedule is taken to rename."""
    return [
        f"{was} is taken to be renamed to {now}, so its cases are there now."
        for was, now in renamed_rooms(old, new).items()
    ]


def surgeons_summary(surgeons: Sequence[Surgeon]) -> str:
    """A sentence on what the list of surgeons holds."""
    groups = len({name_key(surgeon.group) for surgeon in surgeons if surgeon.group})
    practices = count(groups, "group") if groups else "no group"
    busy = sum(bool(surgeon.unavailable) for surgeon in surgeons)
    away = sum(bool(surgeon.away) for surgeon in surgeons)
    return (
        f"The list has {count(len(surgeons), 'surgeon')} and {practices}: "
        f"{busy:,} with clinic days, and {away:,} with time away."
    )


def rooms_summary(hospital: Hospital) -> str:
    """A sentence or two on the rooms' equipment and limits."""
    rooms, features = hospital.room_setup.rooms, list(hospital.features)
    equipped = len([room for room in rooms if room.has])
    summary = "No equipment is listed."
    if equipped:
        summary = f"Equipment is listed for {count(equipped, 'room')}: {some(features)}."
    limited = len([room for room in rooms if room.services])
    if limited:
        summary += f" {count(limited, 'room')} {'takes' if limited == 1 else 'take'} only certain services."
    return summary


def surgeon_doubts(hospital: Hospital) -> list[str]:
    """Where the surgeons and the block schedule disagree."""
    return [*_unknown_owners(hospital), *_blocks_in_clinic(hospital)] if hospital.surgeons else []


def room_doubts(hospital: Hospital) -> list[str]:
    """Where the rooms disagree with the block schedule or the surgeons."""
    doubts = rooms_without_site(hospital)
    unknown = _unknown([room.name for room in hospital.room_setup.rooms], hospital.rooms)
    if unknown:
        doubts.append(
            f"The block schedule has no room {some(unknown)}, so what is said of it has no effect. "
            "Spell each room as the schedule does."
        )
    services = [surgeon.service for surgeon in hospital.surgeons]
    taken = [name for room in hospital.room_setup.rooms for name in room.services]
    unknown = _unknown(taken, [*services, *hospital.owners])
    if services and all(services) and unknown:
        doubts.append(
            f"A room is limited to {some(unknown)}, but no surgeon has such a service. "
            "Spell each service as the export does."
        )
    return doubts + ([] if hospital.room_setup.spares_owners else list(_owners_shut_out(hospital)))


def _unknown_owners(hospital: Hospital) -> Iterator[str]:
    known: list[str] = []
    for surgeon in hospital.surgeons:
        known += filter(None, (surgeon.code, surgeon.group, surgeon.service))
    # Unless every surgeon's service is given, an owner such as Urology may well be one.
    all_services = all(surgeon.service for surgeon in hospital.surgeons)
    unknown = _unknown(
        [name for name in hospital.owners if all_services or _NOT_A_SERVICE.search(name)], known
    )
    if unknown:
        yield (
            f"No listed surgeon has the code, group or service {some(unknown)}, which the block schedule "
            "names as an owner. Correct the spelling, or add its surgeons."
        )


def _blocks_in_clinic(hospital: Hospital) -> Iterator[str]:
    clashes = []
    for block in hospital.blocks:
        surgeon = hospital.surgeon(block.owner)
        if not surgeon or block.last_date:
            continue
        for time in surgeon.unavailable:
            shared = min(time.end, block.end) - max(time.start, block.start)
            if time.weekday == block.weekday and shared > block.minutes / 2:
                clashes.append(f"{block.owner} in {block.room} on {WEEKDAY_NAMES[block.weekday]}")
    if clashes:
        yield (
            f"A surgeon is unavailable for most of their own block: {some(list(dict.fromkeys(clashes)))}. "
            "Correct the clinic days or the block."
        )


def _owners_shut_out(hospital: Hospital) -> Iterator[str]:
    for room, owner in dict.fromkeys(
        (block.room, block.owner) for block in hospital.blocks if block.has_owner
    ):
        if hospital.room_setup.admits(room, owner):
            continue
        members = [
            surgeon
            for surgeon in hospital.surgeons
            if name_key(owner) in map(name_key, (surgeon.code, surgeon.group))
        ]
        # An owner who is no listed surgeon or group is a service, unless its name says otherwise.
        services = {surgeon.service for surgeon in members}
        if not members and not _NOT_A_SERVICE.search(owner):
            services = {owner}
        refused = sorted(name for name in services if name and not hospital.room_setup.admits(room, name))
        if refused:
            yield (
                f"{owner} owns a block in {room}, which does not take {listed(refused)}. "
                "Add the service to the room, or let owners use their own blocks whatever the limit, "
                "in Set-up under Rooms."
            )


def _unknown(names: Iterable[str], known: Collection[str]) -> list[str]:
    """Those of `names` that are not `known`, each with the name that may be meant."""
    spelt = {name_key(name): name for name in known}
    unknown: list[str] = []
    for key, name in {name_key(name): name for name in names}.items():
        if key not in spelt:
            # ORT-7 is no slip for ORT-1.
            alike = (other for other in spelt if re.findall(r"\d+", other) == re.findall(r"\d+", key))
            near = get_close_matches(key, alike, 1, 0.8) if len(unknown) < MOST_NAMED else []
            unknown.append(f'"{name}"' + (f" (is it {spelt[near[0]]}?)" if near else ""))
    return unknown


def draft_notes(draft: Draft) -> list[str]:
    """What the manager must check, because cases cannot show it."""
    start, end = min(block.start for block in draft.blocks), max(block.end for block in draft.blocks)
    notes = [
        f"It shows who used each room in {count(draft.cases, 'case')}, from {long_date(draft.first)} to "
        f"{long_date(draft.last)}. A group's or a service's block may have the name of its busiest surgeon.",
        f"Every room is open from {clock(start)} to {clock(end)}"
        + (", as on a busy day." if draft.has_times else ", a guess: the export has no start times."),
        f"Cases do not show release days, so each is {limits.DEFAULT_RELEASE_DAY}. Nor do they show a block "
        "that is never used, or a room kept for urgent cases.",
    ]
    rooms = draft.rooms_by_date
    if rooms:
        notes.append(
            f"These rooms change hands with no fixed pattern: {listed(rooms)}. Their past blocks follow the "
            "dates, and the busiest service has them from then on."
        )
    return notes


def lost_contacts(old: Hospital, new: Iterable[Contact]) -> list[str]:
    """A warning if a new list of surgeons would leave offices without their addresses."""
    staying = {name_key(contact.name) for contact in new}
    lost = [contact.name for contact in old.contacts if name_key(contact.name) not in staying]
    return [f"The file has no contact for {some(lost)}, whose address is dropped."] if lost else []
