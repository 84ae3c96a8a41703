"""What a change of set-up means for rooms that were renamed, or whose cases the imports have left out."""

from dataclasses import replace

from sdssp.common.names import name_key
from sdssp.hospital.answers import OTHER_ROOM
from sdssp.hospital.hospital import Hospital


def renamed_rooms(old: Hospital, new: Hospital) -> dict[str, str]:
    """A room that goes while another comes with much the same blocks has only changed its name."""
    before, after = set(map(name_key, old.rooms)), set(map(name_key, new.rooms))
    gone = [room for room in old.rooms if name_key(room) not in after]
    come = [room for room in new.rooms if name_key(room) not in before]
    # A name that the export already uses for another place is that place, joining the schedule.
    come = [room for room in come if name_key(room) not in old.outside_rooms]

    def pattern(hospital: Hospital, room: str) -> set[tuple[object, ...]]:
        blocks = [block for block in hospital.blocks if block.room == room]
        hours = {(block.weekday, block.start, block.end) for block in blocks}
        return {*hours, *((block.weekday, name_key(block.owner)) for block in blocks)}

    was, now = {room: pattern(old, room) for room in gone}, {room: pattern(new, room) for room in come}
    alike = {(a, b): len(was[a] & now[b]) / len(was[a] | now[b]) for a in gone for b in come}
    names: dict[str, str] = {}
    for (a, b), share in sorted(alike.items(), key=lambda pair: -pair[1]):
        if (share > 0.5 or (len(alike) == 1 and share)) and a not in names and b not in names.values():
            names[a] = b
    return names


def carried_over(old: Hospital, new: Hospital) -> Hospital:
    """`new`, with what was known of a renamed room under its new name, and no stale answer about a room."""
    names = {name_key(was): now for was, now in renamed_rooms(old, new).items()}
    joined = set(map(name_key, new.rooms)) - set(map(name_key, old.rooms))

    def named(room: str) -> str:
        return names.get(name_key(room), room)

    def by_new_name(table: dict[str, tuple[str, ...]]) -> dict[str, tuple[str, ...]]:
        kept = {room: value for room, value in table.items() if name_key(room) not in names}
        return {named(room): value for room, value in table.items()} | kept

    answers = {
        value: named(means) for value, means in new.export.rooms.items() if name_key(value) not in joined
    }
    new = replace(
        new,
        changes=tuple(replace(change, room=named(change.room)) for change in new.changes),
        room_limits=by_new_name(new.room_limits),
        room_features=by_new_name(new.room_features),
        # The export may go on using the old name.
        export=replace(new.export, rooms=answers | renamed_rooms(old, new)),
    )
    # Until the next import, nothing shows what is booked in a room whose cases were read as something else.
    left_out = {
        name_key(value)
        for value, means in old.export.rooms.items()
        if means != OTHER_ROOM and name_key(named(means)) != name_key(value)
    }
    left_out |= {name_key(named(room)) for room in old.awaiting_import}
    return replace(new, awaiting_import=tuple(room for room in new.rooms if name_key(room) in left_out))
