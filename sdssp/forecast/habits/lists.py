"""Which rooms run their cases one after another: marked "to follow", or all under one start."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

from sdssp.forecast.habits.room_days import RoomDay
from sdssp.hospital.case import SAME_START, TO_FOLLOW
from sdssp.hospital.habits import Habit, Kind, Scope

FEWEST_LISTS = 4  # with fewer, a repeated start may as well be a double booking


def learn_lists(days: Sequence[RoomDay]) -> list[Habit]:
    """The sites in which most lists are written in either way, and the rooms that differ from their site."""
    lists = [day for day in days if len(day.cases) > 1]
    return [
        *_on_most(Kind.TO_FOLLOW, lists, _says_to_follow),
        *_on_most(Kind.ONE_START, lists, _repeats_start),
    ]


def _says_to_follow(day: RoomDay) -> bool:
    return any(case.follows == TO_FOLLOW for case in day.cases)


def _repeats_start(day: RoomDay) -> bool:
    starts = [case.start for case in day.cases if case.start is not None]
    return len(set(starts)) < len(starts) or any(case.follows == SAME_START for case in day.cases)


def _on_most(kind: Kind, lists: list[RoomDay], shows: Callable[[RoomDay], bool]) -> Iterator[Habit]:
    sites: dict[str, dict[str, list[bool]]] = defaultdict(lambda: defaultdict(list))
    for day in lists:
        sites[day.site][day.room].append(shows(day))
    for site, rooms in sorted(sites.items()):
        of_site = _habit(kind, Scope(site), [shown for of_room in rooms.values() for shown in of_room])
        if of_site.value:
            yield of_site
        for room, shown in sorted(rooms.items()):
            of_room = _habit(kind, Scope(room=room), shown)
            if len(shown) >= FEWEST_LISTS and of_room.value != of_site.value:
                yield of_room


def _habit(kind: Kind, scope: Scope, shown: list[bool]) -> Habit:
    holds = len(shown) >= FEWEST_LISTS and 2 * sum(shown) > len(shown)
    return Habit(kind, int(holds), scope, sum(shown), len(shown))
