"""The sites of the rooms in a block schedule or a list of rooms, where two sites may each have an "OR 1"."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

from sdssp.common import limits
from sdssp.common.errors import InputError
from sdssp.common.names import check_name, name_key
from sdssp.hospital.room import Room, name_with_site
from sdssp.intake.setup.typed_rows import Spellings, faults_at


def name_rooms(placed: Iterable[tuple[str, dict[str, str]]]) -> list[Room]:
    """The rooms that have a site. In the rows, a name that two sites share gets its site's name before it."""
    rows = [(place, row) for place, row in placed if "room" in row]
    _fill_down([row for _, row in rows])
    sites, names = Spellings(), Spellings()
    sites_of: dict[str, dict[str, None]] = defaultdict(dict)
    for place, row in rows:
        if "site" in row:
            with faults_at(place):
                check_name(row["site"], "site")
            sites_of[names.of(row["room"])][sites.of(row["site"])] = None
    rooms = {}
    for place, row in rows:
        name = names.of(row["room"])
        if len(sites_of[name]) == 1:
            rooms[name] = Room(name, site=next(iter(sites_of[name])))
        elif "site" in row:
            site = sites.of(row["site"])
            row["room"] = name_with_site(site, name)
            rooms[row["room"]] = Room(row["room"], site=site, local_name=name)
        elif sites_of[name]:
            with faults_at(place):
                raise InputError(
                    f"The site is empty, and {name} is at {' and '.join(sites_of[name])}. Fill it in."
                )
    if len(sites) > limits.MAX_SITES:
        raise InputError(
            f"There are {len(sites):,} sites. The limit is {limits.MAX_SITES}. Check that column."
        )
    return list(rooms.values())


def _fill_down(rows: list[dict[str, str]]) -> None:
    """Fill in a site that is written once, above all its rooms. One that only repeats the room is dropped."""
    if all(name_key(row.get("site", row["room"])) == name_key(row["room"]) for row in rows):
        for row in rows:
            row.pop("site", None)
    written = [name_key(row["site"]) for row in rows if "site" in row]
    if written and "site" in rows[0] and len(written) == len(set(written)):
        for above, row in pairwise(rows):
            row.setdefault("site", above["site"])
