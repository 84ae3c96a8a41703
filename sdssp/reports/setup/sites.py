"""What does not add up about the sites, in words."""

from collections import Counter
from collections.abc import Iterable
from datetime import date

from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital
from sdssp.intake.export.export import Export
from sdssp.reports.shared.words import count, some


def rooms_without_site(hospital: Hospital) -> list[str]:
    """A warning about rooms that have no site, in a hospital of several."""
    rooms = [room for room in hospital.rooms if hospital.sites and not hospital.site_of(room)]
    if not rooms:
        return []
    return [
        f"No site is known for {some(rooms)}, so no case of a site is placed there. "
        "Give it in Set-up under Rooms."
    ]


def site_warnings(hospital: Hospital, cases: Iterable[Case], as_of: date) -> list[str]:
    """Warnings about rooms without a site, and about waiting cases at a site without rooms."""
    waiting = Counter(
        case.site for case in cases if case.site and case.is_waiting and case.surgery_date >= as_of
    )
    warnings = rooms_without_site(hospital)
    for site, number in sorted(waiting.items()):
        if not hospital.rooms_at(site):
            warnings.append(
                f"The block schedule has no room at {site}, so {count(number, 'waiting case')} there "
                "cannot be placed. Add its rooms, or spell the site as the schedule does."
            )
    return warnings


def unused_site_column(export: Export) -> list[str]:
    """A note on a column whose heading says site, but whose values do not."""
    heading = (export.columns or {}).get("site", "site")
    return [
        f'"{heading[:40]}" does not sort the rooms into groups, so it is not taken for their sites. '
        "If two sites share a room's name, give the block schedule a column of sites."
    ]
