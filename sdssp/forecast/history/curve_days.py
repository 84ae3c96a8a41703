"""The headings of a booking curve, which has a column for each day before surgery."""

import re

from sdssp.tables.columns import Field, squeezed

_COUNTED = r"^(?:booked|bookings|cases|total|scheduled)+(?:at|by)?|(?:cases|total)$"
_DAY = (
    r"(?:t|d|j|days?|daysbefore)(?:minus)?(\d{1,3})(?:d|days?)?"
    r"|(\d{1,3})(?:d|days?|weeks?)(?:before|prior|out|ahead|to)(?:to)?(?:surgery)?"
)


class _CurveDay(Field):
    def rank(self, heading: str) -> float | None:
        return None if curve_day(heading) is None else 0


CURVE_DAY = _CurveDay("curve_day", "day of a booking curve", "")  # helps to find the row of headings


def curve_day(heading: str) -> int | None:
    """The days before surgery in a curve's heading: 7 for "T - 7", "D-7" or "7 days before"."""
    if "+" in heading:
        return None
    bare = re.sub(_COUNTED, "", squeezed(heading))
    found = re.fullmatch(_DAY, bare) or re.fullmatch(r"[-−–] ?(\d{1,3})", heading)
    if not found:
        return None
    number = int(found[1] or found[2])
    return 7 * number if "week" in found[0] else number
