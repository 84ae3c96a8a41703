"""What an export's column of sites says: where each case is, which "OR 1" it means, and where rooms are.

A column called Site or Location may as well hold a ward or a part of the body. So it counts only if it names
a site of the set-up, or if it sorts the rooms into groups.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from sdssp.common import limits
from sdssp.common.names import name_key, words
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.room import Room, name_with_site, tells_site
from sdssp.hospital.sites import UNKNOWN_SITE
from sdssp.intake.export.export import Export
from sdssp.intake.export.meanings import means_waiting
from sdssp.intake.export.privacy.patients import FEWEST_CASES

_NEARLY_ALL = 0.9
Places = Counter[tuple[str, str]]  # the number of cases of each site and room, as the file writes them


class Sited(NamedTuple):
    """An export with sites and rooms as the set-up names them, and the set-up with what it has learned."""

    export: Export
    hospital: Hospital
    is_column_unused: bool = False  # it has several values, but they are no sites


def with_sites(export: Export, hospital: Hospital) -> Sited:
    """Read the export's sites."""
    places = Counter((case.site, case.room) for case in (*export.cases, *export.other_bookings) if case.site)
    if not places:
        return Sited(export, hospital)
    sites = _sites_meant(places, hospital)
    hospital = _with_rooms_sited(hospital, places, sites)
    cases_in = Counter(room for _, room in places.elements())
    meant: dict[tuple[str, str], tuple[str, str]] = {}

    def sited(case: Case) -> Case:
        if not case.site:
            return case
        written = case.site, case.room, case.actual_room
        for room in written[1:]:
            if (case.site, room) not in meant:
                is_slip = places[case.site, room] <= (1 - _NEARLY_ALL) * cases_in[room]
                meant[case.site, room] = _place_meant(hospital, sites.get(case.site, ""), room, is_slip)
        (site, room), (_, actual_room) = meant[case.site, case.room], meant[case.site, case.actual_room]
        if (site, room, actual_room) == written:
            return case
        return case._replace(site=site, room=room, actual_room=actual_room)

    export = replace(
        export, cases=list(map(sited, export.cases)), other_bookings=tuple(map(sited, export.other_bookings))
    )
    return Sited(export, hospital, not sites and len({value for value, _ in places}) > 1)


def with_rooms_told_apart(cases: Sequence[Case]) -> Sequence[Case]:
    """For a first schedule: the cases, with the site's name before each room that two sites have.

    The sign is that the room has cases at one time under different sites, on several dates.
    """
    site_at: dict[tuple[str, date, int | None], str] = {}
    clashes: dict[str, set[date]] = defaultdict(set)
    for case in cases:
        is_booked = case.site and case.where and case.start is not None
        if (
            is_booked
            and site_at.setdefault((case.room, case.surgery_date, case.start), case.site) != case.site
        ):
            clashes[case.room].add(case.surgery_date)
    shared = {room for room, dates in clashes.items() if len(dates) >= FEWEST_CASES}
    if not shared or len(set(site_at.values())) > limits.MAX_SITES:
        return cases
    return [
        case._replace(room=name_with_site(case.site, case.room))
        if case.site and case.room in shared
        else case
        for case in cases
    ]


def _sites_meant(places: Places, hospital: Hospital) -> dict[str, str]:
    """The site that each value stands for. It is empty if the column holds no sites."""
    cases: Counter[str] = Counter()
    for (value, _), number in places.items():
        if not means_waiting(value):
            cases[value] += number
    known = set(map(hospital.room_setup.site_of, hospital.rooms)) - {""}
    named = {value: site for value in cases if (site := _site_by_name(value, hospital, known))}
    if not named and not (1 < len(cases) <= limits.MAX_SITES and _sorts_rooms(places, hospital)):
        return {}
    sites = dict(named)
    for value in cases.keys() - named.keys():
        rooms = _rooms_of(value, places, hospital)
        by_rooms = _usual(Counter(hospital.room_setup.site_of(room) for room in rooms.elements()))
        if by_rooms and by_rooms not in named.values():
            sites[value] = by_rooms
        elif cases[value] >= FEWEST_CASES or (rooms and not by_rooms):
            sites[value] = value
        else:  # a rare value may be about a patient, so it is not stored
            sites[value] = UNKNOWN_SITE
    return sites


def _site_by_name(value: str, hospital: Hospital, known: set[str]) -> str:
    """The site that the value names, as "Main Campus" names Main."""
    if hospital.site_named(value) in known:
        return hospital.site_named(value)
    said = set(words(value).split())
    alike = [site for site in known if set(words(site).split()) <= said or said <= set(words(site).split())]
    return alike[0] if len(alike) == 1 else ""


def _sorts_rooms(places: Places, hospital: Hospital) -> bool:
    """Whether nearly every booked case has its room's usual value, which is not just the room over again."""
    values_of: dict[str, Counter[str]] = defaultdict(Counter)
    for (value, room), number in places.items():
        if room and not means_waiting(room):
            if name_key(value) == name_key(room):
                return False
            values_of[name_key(_scheduled_room(hospital, value, room) or room)][value] += number
    usual = [values.most_common(1)[0] for values in values_of.values()]
    if not usual or len({value for value, _ in usual}) == len(usual) > 3:
        return False
    return sum(number for _, number in usual) >= _NEARLY_ALL * sum(map(Counter.total, values_of.values()))


def _rooms_of(value: str, places: Places, hospital: Hospital) -> Counter[str]:
    """The number of this value's cases in each room of the block schedule."""
    rooms: Counter[str] = Counter()
    for (written, room), number in places.items():
        if written == value and _scheduled_room(hospital, value, room):
            rooms[_scheduled_room(hospital, value, room)] += number
    return rooms


def _scheduled_room(hospital: Hospital, site: str, room: str) -> str:
    """The block schedule's room of that name, with or without the site's before it. Or else ""."""
    for name in (name_with_site(site, room), room) if room else ():
        if hospital.room_named(name) in hospital.room_set:
            return hospital.room_named(name)
    return ""


def _usual(counts: Counter[str]) -> str:
    """What nearly all have, if anything."""
    for value, number in counts.most_common(1):
        if number >= _NEARLY_ALL * counts.total():
            return value
    return ""


def _with_rooms_sited(hospital: Hospital, places: Places, sites: Mapping[str, str]) -> Hospital:
    """Each room that has no site yet gets that of most of its cases."""
    sites_of: dict[str, Counter[str]] = defaultdict(Counter)
    local_names = {}
    for (value, written), number in places.items():
        room = _scheduled_room(hospital, value, written)
        if room and not hospital.room_setup.site_of(room) and sites.get(value, UNKNOWN_SITE) != UNKNOWN_SITE:
            sites_of[room][sites[value]] += number
            if name_key(room) == name_key(name_with_site(value, written)):
                local_names[room] = written
    rooms = []
    for room, counts in sorted(sites_of.items()):
        site = counts.most_common(1)[0][0]
        rooms.append(Room(room, site=site, local_name=local_names.get(room, ""), is_site_learned=True))
    return replace(hospital, room_setup=hospital.room_setup.with_sites(rooms)) if rooms else hospital


def _place_meant(hospital: Hospital, site: str, room: str, is_slip: bool) -> tuple[str, str]:
    """A case's site and room.

    A room that only another site has is that site's, if its name says so or if the pairing is a rare slip.
    Otherwise it is a further room of this site's, which the import asks about.
    """
    if not site or not room:
        return site, room
    setup = hospital.room_setup
    for name in hospital.rooms_at(site):
        if name_key(room) in (name_key(name), name_key(setup.room(name).local_name)):
            return site, name
    if hospital.room_named(name_with_site(site, room)) in hospital.room_set:
        return site, name_with_site(site, room)
    local_names = {name_key(setup.room(name).local_name) for name in hospital.rooms} - {""}
    elsewhere = setup.site_of(hospital.room_named(room))
    is_disputed = elsewhere not in ("", site) and not (is_slip or tells_site(room, elsewhere))
    if site != UNKNOWN_SITE and (is_disputed or name_key(room) in local_names):
        return site, name_with_site(site, room)
    return elsewhere or site, room
