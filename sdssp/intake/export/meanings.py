"""What an export's rooms and priorities mean for the block schedule."""

import re
from dataclasses import replace

from sdssp.common import limits
from sdssp.common.errors import InputError
from sdssp.common.names import in_natural_order, name_key
from sdssp.hospital.case import UNKNOWN_ROOM, Case
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.vocabulary import IGNORE, OTHER_ROOM, WAITING, Vocabulary
from sdssp.intake.export.export import Export

_MEANS_WAITING = re.compile(r"tb[dac]|addons?|waiting|wait(ing)?list|queue|unassigned|pending|noroom")
_MOST_URGENT_FIRST = ("immediate", "emergen", "urgent", "expedited", "semi", "soon", "high", "medium")


def means_waiting(name: str) -> bool:
    """Whether a name such as "TBD" only says that no place is chosen yet."""
    return bool(_MEANS_WAITING.fullmatch(name_key(name)))


def with_safe_guesses(export: Export, hospital: Hospital, rules: Vocabulary) -> Vocabulary:
    """The rules with what needs no question: "TBD" means waiting, and priority 1 comes before 2."""
    if len(export.rooms) > 2 * limits.MAX_ROOMS or len(export.priorities) > limits.MAX_PRIORITIES:
        what = "room" if len(export.rooms) > 2 * limits.MAX_ROOMS else "priority"
        raise InputError(
            f"The {what} column has too many different values. Check that it is the right column."
        )
    waiting = {room: WAITING for room in export.strange_rooms(hospital, rules) if means_waiting(room)}
    ranked = [*rules.priorities, *export.strange_priorities(rules)]
    numbered = all(re.match(r"(?i)(p|priority|cat|category|level|class)?\W*\d", value) for value in ranked)
    in_order = list(rules.priorities) == sorted(rules.priorities, key=in_natural_order)
    priorities = list(rules.priorities)
    if len(ranked) == 1 or (numbered and in_order):
        priorities = sorted(ranked, key=in_natural_order)
    return replace(
        rules,
        rooms=rules.rooms | waiting,
        priorities=tuple(priorities),
        has_start_times=any(case.start is not None and case.room for case in export.cases),
    )


def likely_priorities(export: Export, rules: Vocabulary) -> list[str]:
    """An order to propose, for a person to confirm."""

    def rank(value: str) -> int:
        starts = (place for place, word in enumerate(_MOST_URGENT_FIRST) if name_key(value).startswith(word))
        return next(starts, len(_MOST_URGENT_FIRST))

    return [*rules.priorities, *sorted(export.strange_priorities(rules), key=rank)]


def apply_rules(export: Export, hospital: Hospital, rules: Vocabulary) -> tuple[list[Case], list[Case]]:
    """The cases with rooms as the block schedule names them, and apart from them those to be ignored."""
    actual_rooms = {case.actual_room for case in export.cases}
    names = {name: _room_meant(name, hospital, rules) for name in {"", *export.rooms, *actual_rooms}}
    ignoring = rules.rooms_meaning(IGNORE)
    ignored_rooms = {name for name in export.rooms if name_key(name) in ignoring}
    counted, ignored = [], []
    for case in export.cases:
        room, actual_room = names[case.room], names[case.actual_room]
        if case.room in ignored_rooms:
            ignored.append(case._replace(actual_room=actual_room))
        elif room and room == case.room and actual_room == case.actual_room:
            counted.append(case)
        else:
            start = case.start if room else None  # the time that a waiting case asks for is not a booking
            counted.append(case._replace(room=room, actual_room=actual_room, start=start))
    return counted, ignored


def _room_meant(name: str, hospital: Hospital, rules: Vocabulary) -> str:
    """The room that a name in the export stands for, or "" for none."""
    scheduled = {name_key(room): room for room in hospital.rooms}
    meaning = {name_key(value): meaning for value, meaning in rules.rooms.items()}.get(name_key(name))
    if not name or meaning == WAITING:
        return ""
    if meaning is None:
        return scheduled.get(name_key(name), UNKNOWN_ROOM)
    room = name if meaning in (IGNORE, OTHER_ROOM) else meaning
    return scheduled.get(name_key(room), room)


def check_meanings(rules: Vocabulary, hospital: Hospital) -> None:
    """Refuse a new meaning that names no room of the block schedule."""
    known = {WAITING, IGNORE, OTHER_ROOM, *map(name_key, hospital.rooms)}
    for value, meaning in rules.rooms.items():
        if name_key(meaning) not in known and hospital.vocabulary.rooms.get(value) != meaning:
            raise InputError(
                f'"{value}" cannot mean "{meaning[:40]}". Choose {WAITING}, {IGNORE}, '
                f"{OTHER_ROOM} or a room of the block schedule."
            )
