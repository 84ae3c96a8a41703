"""Rooms: where each is, what it has, and which services it takes."""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from sdssp.common.names import name_key, words


@dataclass(frozen=True)
class Room:
    """An operating room. Blocks, cases and dated decisions refer to it by `name`.

    No two rooms of a hospital share a name. Where two sites each have an "OR 1", the names are
    "Main OR 1" and "Day Centre OR 1", and "OR 1" is the `local_name` of both.
    """

    name: str
    has: tuple[str, ...] = ()  # equipment
    services: tuple[str, ...] = ()  # the only ones that it takes. None means any.
    site: str = ""  # empty in a hospital of one site
    local_name: str = ""  # what its site calls it, if that is not its name
    is_site_learned: bool = False  # from an export, since the set-up gave none


def name_with_site(site: str, local_name: str) -> str:
    """The name of a room whose local name another site uses too."""
    return f"{site} {local_name}"


def tells_site(room: str, site: str) -> bool:
    """Whether a room's name says where it is, as "Day 1" does at the Day Centre."""
    of_room, of_site = words(room).split(), words(site).split()
    return set(of_site) <= set(of_room) or of_room[:1] == of_site[:1]


class Suitability(NamedTuple):
    """How well a room suits a case."""

    suits: bool  # it is at the case's site, has all that the case needs, and takes its service
    scarcity: float  # how much scarce equipment the case would leave idle


@dataclass(frozen=True)
class RoomSetup:
    """What is known of the rooms. One that is not described has no equipment, and takes any service."""

    rooms: tuple[Room, ...] = ()
    spares_owners: bool = False  # an owner may use its own block whatever the room's services
    reviewed: bool = False  # someone has saved the rooms, if only to say that they are all alike

    def room(self, name: str) -> Room:
        """The room of that name, however it is spelt."""
        return self._by_key.get(name_key(name)) or Room(name)

    def site_of(self, name: str) -> str:
        """A room's site, or "" if it has none."""
        room = self._by_key.get(name_key(name))
        return room.site if room else ""

    def with_rooms(self, rooms: Iterable[Room]) -> "RoomSetup":
        """Replace the rooms' equipment and services. A room keeps its site unless it is given another."""
        placed = {key: replace(old, has=(), services=()) for key, old in self._by_key.items() if old.site}
        described = []
        for room in rooms:
            old = placed.pop(name_key(name_with_site(room.site, room.name)), None) if room.site else None
            old = old or placed.pop(name_key(room.name), None)
            if old:
                if room.site and room.site != old.site:
                    old = replace(old, site=room.site, is_site_learned=False)
                room = replace(old, has=room.has, services=room.services)
            if room != Room(room.name):
                described.append(room)
        return replace(self, rooms=(*described, *placed.values()))

    def with_sites(self, rooms: Iterable[Room]) -> "RoomSetup":
        """Give these rooms their sites and local names. Their equipment and services stay."""
        by_key = dict(self._by_key)
        for room in rooms:
            old = self.room(room.name)
            local_name = room.local_name or (old.local_name if room.site else "")
            by_key[name_key(room.name)] = replace(
                old, site=room.site, local_name=local_name, is_site_learned=room.is_site_learned
            )
        return replace(self, rooms=tuple(room for room in by_key.values() if room != Room(room.name)))

    def is_at(self, room: str, sites: Collection[str]) -> bool:
        """Whether the room is at one of these sites. No sites at all mean any."""
        return not sites or (self.site_of(room) or self._only_site) in sites

    @cached_property
    def features(self) -> tuple[str, ...]:
        """All the equipment that any room has."""
        return tuple(sorted({feature for room in self.rooms for feature in room.has}))

    @cached_property
    def has_limits(self) -> bool:
        """Whether any room takes only certain services."""
        return bool(self._services)

    def lacking(self, room: str, needs: tuple[str, ...]) -> tuple[str, ...]:
        """The needs that the room does not meet. There are none as long as no room's equipment is known."""
        if not self._equipment:
            return ()
        has = self._equipment.get(name_key(room), ())
        return tuple(need for need in needs if name_key(need) not in has)

    def admits(self, room: str, service: str) -> bool:
        """Whether the room takes cases of the service."""
        services = self._services.get(name_key(room))
        return not services or name_key(service) in services

    def suitability(
        self, rooms: list[str], needs: tuple[str, ...], service: str, sites: Collection[str] = ()
    ) -> dict[str, Suitability]:
        """How well each of the hospital's rooms suits a case with these needs, this service and these sites.

        Equipment is scarce if at most a third of the rooms have it, and the fewer the scarcer.
        """
        rooms_with = Counter(feature for has in self._equipment.values() for feature in has)
        scarce = {feature for feature in rooms_with if rooms_with[feature] <= max(1, len(rooms) // 3)}
        unneeded = scarce - set(map(name_key, needs))
        found = {}
        for room in rooms:
            idle = unneeded.intersection(self._equipment.get(name_key(room), ()))
            suits = self.is_at(room, sites) and not self.lacking(room, needs) and self.admits(room, service)
            found[room] = Suitability(suits, sum(1 / rooms_with[feature] for feature in sorted(idle)))
        return found

    @cached_property
    def _by_key(self) -> dict[str, Room]:
        return {name_key(room.name): room for room in self.rooms}

    @cached_property
    def _only_site(self) -> str:
        """Where a room without a site is, if all the others are at one."""
        sites = {room.site for room in self.rooms} - {""}
        return sites.pop() if len(sites) == 1 else ""

    @cached_property
    def _equipment(self) -> dict[str, set[str]]:
        return {key: set(map(name_key, room.has)) for key, room in self._by_key.items() if room.has}

    @cached_property
    def _services(self) -> dict[str, set[str]]:
        return {key: set(map(name_key, room.services)) for key, room in self._by_key.items() if room.services}
