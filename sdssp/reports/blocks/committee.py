"""The facts that the block committee sees. The Blocks page and the pack share them."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

from sdssp.advice.notices import reserved_for
from sdssp.forecast.demand import Demand
from sdssp.hospital.hospital import Hospital
from sdssp.review.allocation.need import Flag
from sdssp.review.allocation.proposals import Allocation
from sdssp.review.review import OwnerChange, Review
from sdssp.review.scorecard import OwnerScore, Scorecard


@dataclass(frozen=True)
class CommitteeReport:
    """The changes, the scorecard and the review together. It holds no case."""

    card: Scorecard
    review: Review | None  # None while it is worked out, or if the cases cannot be replayed
    hospital: Hospital
    demand: Demand
    today: date
    is_demo: bool
    allocation: Allocation | None = None  # the changes to vote on, where they are known

    @cached_property
    def changes(self) -> dict[str, OwnerChange]:
        """Each owner's recommended policy. It is empty unless a faithful replay recommends one."""
        if not (self.review and self.review.has_recommendation and self.review.is_faithful):
            return {}
        return {change.owner: change for change in self.review.changes}

    @cached_property
    def owners(self) -> list[OwnerScore]:
        """The owners, with those who need attention first, and never by the bare percentage."""
        return sorted(
            self.card.owners, key=lambda owner: (not owner.use.is_low, not self.is_displaced_more(owner.name))
        )

    def recent_flags(self, owner: str) -> list[Flag]:
        """What stands out in an owner's last quarter, at any of the sites."""
        needs = self.allocation.study.needs.at(self.card.site) if self.allocation else []
        flags = [flag for need in needs if need.name == owner for flag in need.flags]
        return [flag for flag in dict.fromkeys(flags) if flag != Flag.LOW_USE]

    def is_displaced_more(self, owner: str) -> bool:
        """Whether the recommendation would displace more of its cases than the release days do."""
        if not (self.review and self.changes):
            return False
        now, then = self.review.effect_on(owner)
        return then.displaced > now.displaced

    def curves(self, owner: OwnerScore) -> dict[str, list[float]]:
        """The shares of an owner's block time that are booked and reserved, by days before surgery."""
        if not owner.booking_curve or not owner.use.allocated:
            return {}
        booked_in_the_end = owner.booked_minutes * owner.use.dates / owner.use.allocated
        booked = [booked_in_the_end * share for share in owner.booking_curve[: self.hospital.horizon + 1]]
        curves = {"Booked by then": booked, "Reserved now": self._reserved(owner.name, self.hospital)}
        change = self.changes.get(owner.name)
        if change and change.is_change:
            changed = self.hospital.with_policies({owner.name: change.new})
            curves["Reserved as recommended"] = self._reserved(owner.name, changed)
        return {name: curve for name, curve in curves.items() if curve}

    def _reserved(self, owner: str, hospital: Hospital) -> list[float]:
        """The share of its coming blocks that is reserved while they are empty, over all its weekdays."""
        blocks = reserved_for(owner, hospital, self.demand, self.today)
        whole = sum(block.total * len(block.coming) for block in blocks)
        if not whole:
            return []
        shares = []
        for day in range(hospital.horizon + 1):
            shares.append(sum(block.minutes[day] * len(block.coming) for block in blocks) / whole)
        return shares
