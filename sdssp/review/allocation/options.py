"""Which changes may be made: the parts of a block, who can take one, and which blocks must stay whole."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from sdssp.common.names import name_key
from sdssp.hospital.blocks import WeeklyBlock
from sdssp.hospital.changes.reassignment import ALL_WEEKS
from sdssp.review.allocation.requests import Kind
from sdssp.review.allocation.study import Study

_SHORTEST_HALF = 210  # minutes
_LEAST_SUITED = 0.5  # of a receiver's cases at the site


def parts_of(block: WeeklyBlock) -> list[WeeklyBlock]:
    """The whole block, every other week of the month, and its half days."""
    parts = [block]
    weeks = block.weeks or ALL_WEEKS
    if len(weeks) > 1 and block.every == 1 and not block.year_weeks:
        parts += [replace(block, weeks=some) for some in (weeks[::2], weeks[1::2]) if some != (5,)]
    if block.minutes >= 2 * _SHORTEST_HALF:
        middle = block.start + block.minutes // 30 * 15
        parts += [replace(block, end=middle), replace(block, start=middle)]
    return parts


class Fitness:
    """Whether a block can change hands, from the hospital's set-up and its past cases."""

    def __init__(self, study: Study) -> None:
        self._hospital, self._usual_days = study.hospital, study.usual_days
        self._cases_of = defaultdict[str, Counter[Kind]](Counter)
        for kind, cases in Counter(claim.kind for claim in study.claims).items():
            for owner in kind.owners:
                self._cases_of[owner][kind] = cases

    def kinds_of(self, owner: str, site: str) -> list[Kind]:
        """The kinds of case at that site for which a block of this owner's would be their own."""
        return [kind for kind in self._cases_of.get(name_key(owner), ()) if kind.site in (site, "")]

    def is_paired(self, block: WeeklyBlock, blocks: Sequence[WeeklyBlock]) -> bool:
        """Whether it is one of two rooms that one surgeon runs together."""
        if not self._is_surgeon(block.owner):
            return False
        others = [
            other for other in blocks if other.owner_key == block.owner_key and other.room != block.room
        ]
        return any(_at_once(block, other) for other in others)

    def obstacle(self, owner: str, part: WeeklyBlock, blocks: Sequence[WeeklyBlock]) -> str:
        """What keeps the owner from using that time: "room", "absent" or "elsewhere". "" if nothing does."""
        key, site = name_key(owner), self._hospital.site_of(part.room)
        cases, kinds = self._cases_of.get(key, Counter()), self.kinds_of(owner, site)
        suited = [kind for kind in kinds if part.room in kind.turnovers]
        if cases and sum(cases[kind] for kind in suited) <= _LEAST_SUITED * sum(
            cases[kind] for kind in kinds
        ):
            return "room"
        surgeons = {kind.surgeons[0] if kind.surgeons else "" for kind in suited} or {key}
        if not any(self._is_available(code, part) for code in surgeons):
            return "absent"
        for other in blocks if self._is_surgeon(owner) else ():
            if other.owner_key == key:
                is_far = self._hospital.site_of(other.room) != site
                if _at_once(part, other, self._hospital.site_rules.travel if is_far else 0):
                    return "elsewhere"
        return ""

    def _is_surgeon(self, owner: str) -> bool:
        return name_key(owner) in self._usual_days or self._hospital.surgeon(owner) is not None

    def _is_available(self, code: str, part: WeeklyBlock) -> bool:
        """A surgeon whose clinics are not known is available on the weekdays on which they have operated."""
        surgeon = self._hospital.surgeon(code)
        if not (surgeon and surgeon.unavailable):
            return part.weekday in self._usual_days.get(code, {part.weekday})
        return not any(
            weekday == part.weekday and start < part.end and part.start < end
            for weekday, start, end in surgeon.unavailable
        )


def _at_once(block: WeeklyBlock, other: WeeklyBlock, gap: int = 0) -> bool:
    """Whether two blocks ever run at one time, or less than `gap` minutes apart, whatever their rooms."""
    if block.weekday != other.weekday or block.end + gap <= other.start or other.end + gap <= block.start:
        return False
    return block.overlaps(replace(other, start=block.start, end=block.end))
