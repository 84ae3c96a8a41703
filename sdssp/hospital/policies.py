"""The hospital's policy, its owners' own, and the changes to them that begin on a date."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from sdssp.common.names import name_key
from sdssp.hospital.changes.policy_change import PolicyChange
from sdssp.hospital.policy import Goal, Policy


@dataclass(frozen=True)
class Policies:
    """Which policy holds for whom. Stored as JSON, so keep the names."""

    default: Policy = field(default_factory=Policy)
    by_owner: dict[str, Policy] = field(default_factory=dict)
    changes: tuple[PolicyChange, ...] = ()  # the latest in force, and then the coming ones in order
    goal: Goal = field(default_factory=Goal)  # for which the review recommends policies

    def of(self, owner: str) -> Policy:
        """The owner's own policy, or else the hospital's."""
        return self._by_key.get(name_key(owner), self.default)

    def with_owners(self, new: Mapping[str, Policy | None]) -> "Policies":
        """Give these owners these policies. With None, the owner follows the hospital's."""
        keys = set(map(name_key, new))
        others = {owner: policy for owner, policy in self.by_owner.items() if name_key(owner) not in keys}
        return replace(self, by_owner=others | {owner: policy for owner, policy in new.items() if policy})

    @property
    def coming(self) -> list[PolicyChange]:
        """The changes that have not yet begun, the earliest first."""
        return [change for change in self.changes if not change.is_in_force]

    def after_next_change(self) -> "Policies":
        """As they stand once the first of the coming changes has begun."""
        due = self.coming[0]
        changes = tuple(change.begun(self.by_owner) if change is due else change for change in self.changes)
        return replace(self.with_owners(due.new), changes=changes)

    @cached_property
    def _by_key(self) -> dict[str, Policy]:
        return {name_key(owner): policy for owner, policy in self.by_owner.items()}
