"""The headings of a booking curve, which has a column for each day before surgery."""

import re

from sdssp.tables.columns import Field, squeezed


class _CurveDay(Field):
    def rank(self, heading: str) -> float | None:
        return None if curve_day(heading) is None else 0


CURVE_DAY = _CurveDay("curve_day", "day of a booking curve", "")  # helps to find the row of headings


def curve_day(heading: str) -> int | None:
    """7 for the booking curve's column "T - 7", "D-7" or "7 days before"."""
    if "+" in heading:
        return None
    found = re.fullmatch(
        r"(?:t|d|j|days?|daysbefore)(?:minus)?(\d{1,3})(?:d|days?)?"
        r"|(\d{1,3})(?:d|days?|weeks?)(?:before|prior|out|ahead|to)(?:to)?(?:surgery)?",
        re.sub(
            r"^(?:booked|bookings|cases|total|scheduled)+(?:at|by)?|(?:cases|total)$", "", squeezed(heading)
        ),
    ) or re.fullmatch(r"[-−–] ?(\d{1,3})", heading)
    return int(found[found.lastindex or 1]) * (7 if "week" in found[0] else 1) if found else None
