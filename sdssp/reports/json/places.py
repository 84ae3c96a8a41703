"""A room and its site, as every JSON object gives them."""

from sdssp.hospital.hospital import Hospital


def room_json(hospital: Hospital, room: str | None, site: str = "") -> dict[str, str | None]:
    """The room as its site calls it, and that site. `site` is for an object that has no room yet."""
    if not room:
        return {"room": None, "site": site or None}
    site = hospital.site_of(room) or site
    return {"room": (site and hospital.room_setup.room(room).local_name) or room, "site": site or None}
