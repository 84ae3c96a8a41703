"""What a change of set-up means for rooms that were renamed, or whose cases the imports have left out."""

from dataclasses import replace

from sdssp.common.names import name_key
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.room import Room
from sdssp.hospital.vocabulary import OTHER_ROOM


def renamed_rooms(old: Hospital, new: Hospital) -> dict[str, str]:
    """The new name of each room that goes while another comes with much the same blocks."""
    before, after = set(map(name_key, old.rooms)), set(map(name_key, new.rooms))
    gone = {room: _pattern(old, room) for room in old.rooms if name_key(room) not in after}
    # A name that the export already uses for another place is that place, joining the schedule.
    known = before | old.outside_rooms
    come = {room: _pattern(new, room) for room in new.rooms if name_key(room) not in known}
    likeness = {}
    for old_name, old_pattern in gone.items():
        for new_name, new_pattern in come.items():
            likeness[old_name, new_name] = len(old_pattern & new_pattern) / len(old_pattern | new_pattern)
    least = 0 if len(likeness) == 1 else 0.5
    names: dict[str, str] = {}
    for (old_name, new_name), share in sorted(likeness.items(), key=lambda pair: -pair[1]):
        if share > least and old_name not in names and new_name not in names.values():
            names[old_name] = new_name
    return names


def with_rooms_carried_over(old: Hospital, new: Hospital) -> Hospital:
    """`new`, with what was known of a renamed room under its new name, and no stale meaning of a name."""
    renamed = renamed_rooms(old, new)
    names = {name_key(was): now for was, now in renamed.items()}
    joined = set(map(name_key, new.rooms)) - set(map(name_key, old.rooms))

    def named(room: str) -> str:
        return names.get(name_key(room), room)

    meanings = {
        name: named(meaning) for name, meaning in new.vocabulary.rooms.items() if name_key(name) not in joined
    }
    # Until the next import, nothing shows what is booked in a room whose cases were read as something else.
    left_out = {name_key(named(room)) for room in old.awaiting_import}
    for name, meaning in old.vocabulary.rooms.items():
        if meaning != OTHER_ROOM and name_key(named(meaning)) != name_key(name):
            left_out.add(name_key(name))
    # A renamed room's changes win over any that an earlier room of its new name has left.
    staying = tuple(change for change in new.changes if name_key(change.room) not in names)
    moving = [
        replace(change, room=named(change.room)) for change in new.changes if name_key(change.room) in names
    ]
    return replace(
        replace(new, changes=staying).with_changes(moving),
        asks=tuple(replace(ask, room=named(ask.room)) for ask in new.asks),
        room_setup=replace(new.room_setup, rooms=_under_new_names(_still_described(old, new, names), names)),
        site_rules=replace(new.site_rules, aliases=_site_aliases(old, new, renamed)),
        vocabulary=replace(new.vocabulary, rooms=meanings | renamed),  # the export may keep the old name
        awaiting_import=tuple(room for room in new.rooms if name_key(room) in left_out),
    )


def _under_new_names(rooms: tuple[Room, ...], names: dict[str, str]) -> tuple[Room, ...]:
    """What is already said of a new name wins."""
    carried = {name_key(room.name): room for room in rooms if name_key(room.name) not in names}
    for room in rooms:
        new_name = names.get(name_key(room.name))
        if new_name:
            said = carried.get(name_key(new_name), Room(new_name))
            if not (said.has or said.services):
                said = replace(said, has=room.has, services=room.services)
            carried[name_key(new_name)] = replace(said, site=said.site or room.site)
    return tuple(carried.values())


def _still_described(old: Hospital, new: Hospital, names: dict[str, str]) -> tuple[Room, ...]:
    """The rooms, but for those that leave the schedule and of which only the site was known."""
    gone = set(map(name_key, old.rooms)) - set(map(name_key, new.rooms)) - names.keys()
    return tuple(
        room for room in new.room_setup.rooms if room.has or room.services or name_key(room.name) not in gone
    )


def _site_aliases(old: Hospital, new: Hospital, renamed: dict[str, str]) -> dict[str, str]:
    """A site whose rooms are all at one other now was renamed. Cases and exports may keep its old name."""
    aliases = dict(new.site_rules.aliases)
    for site in {old.room_setup.site_of(room) for room in old.rooms} - {""}:
        now = {new.room_setup.site_of(renamed.get(room, room)) for room in old.rooms_at(site)} - {""}
        if len(now) == 1 and not new.rooms_at(site):
            name = now.pop()
            aliases = {alias: name if meant == site else meant for alias, meant in aliases.items()}
            aliases[name_key(site)] = name
    return aliases


def _pattern(hospital: Hospital, room: str) -> set[tuple[object, ...]]:
    """A room's hours and owners through the week."""
    blocks = [block for block in hospital.blocks if block.room == room]
    hours = {(block.weekday, block.start, block.end) for block in blocks}
    owners = {(block.weekday, name_key(block.owner)) for block in blocks}
    return {*hours, *owners}
