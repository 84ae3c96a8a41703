"""What the scheduling system's rooms, priorities and minutes mean in this hospital."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from sdssp.common.names import name_key

# What a name in the room column can mean, besides a room of the block schedule.
WAITING, IGNORE, OTHER_ROOM = "waiting", "ignore", "other"


@dataclass(frozen=True)
class Vocabulary:
    """The meanings that hold however the cases arrive. Stored as JSON, so keep the names."""

    rooms: dict[str, str] = field(default_factory=dict)  # name -> its meaning, or the room that it stands for
    priorities: tuple[str, ...] = ()  # the highest first
    includes_turnover: bool = False  # in a case's minutes
    has_start_times: bool = False

    def with_room(self, name: str, meaning: str) -> "Vocabulary":
        """Give a room's name a meaning, in place of any that it had."""
        if meaning.casefold() in (WAITING, IGNORE, OTHER_ROOM):
            meaning = meaning.casefold()
        others = {known: means for known, means in self.rooms.items() if name_key(known) != name_key(name)}
        return replace(self, rooms=others | {name: meaning})

    def rooms_meaning(self, *meanings: str) -> set[str]:
        """The name_key of every name that has one of these meanings."""
        return {name_key(name) for name, meaning in self.rooms.items() if meaning in meanings}

    def rank(self, priority: str) -> int:
        """A priority's place in the order, from 0 for the highest. A case without one comes last."""
        return self._ranks.get(name_key(priority), len(self.priorities))

    @cached_property
    def _ranks(self) -> dict[str, int]:
        return {name_key(priority): rank for rank, priority in enumerate(self.priorities)}
