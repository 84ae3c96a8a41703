"""New policies for some owners, which hold from one morning on."""

from collections.abc import Container
from dataclasses import dataclass, replace
from datetime import date

from sdssp.common.names import name_key
from sdssp.hospital.policy import Goal, Policy


@dataclass(frozen=True)
class PolicyChange:
    """New policies for some owners from one morning on, with what they replace."""

    starts: date
    new: dict[str, Policy]
    # Known once it is in force, for an undo. None is an owner who followed the hospital's policy.
    replaced: dict[str, Policy | None] | None = None
    # The protection goal before and after, if it was changed with these policies.
    old_goal: Goal | None = None
    new_goal: Goal | None = None

    @property
    def is_in_force(self) -> bool:
        """Whether it has begun."""
        return self.replaced is not None

    def begun(self, policies: dict[str, Policy]) -> "PolicyChange":
        """The change as in force, remembering which of `policies` it replaces."""
        own = {name_key(owner): policy for owner, policy in policies.items()}
        return replace(self, replaced={owner: own.get(name_key(owner)) for owner in self.new})

    def without(self, owners: Container[str]) -> "PolicyChange":
        """The same change, for its other owners only."""
        new = {owner: policy for owner, policy in self.new.items() if owner not in owners}
        if self.replaced is None:
            return replace(self, new=new)
        return replace(self, new=new, replaced={owner: self.replaced[owner] for owner in new})
