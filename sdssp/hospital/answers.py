"""What a user says about a file of cases. A hospital's answers are asked for once, and remembered."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from sdssp.common.names import name_key

# What a value of the room column can mean, besides a room of the block schedule.
WAITING, IGNORE, OTHER_ROOM = "waiting", "ignore", "other"
# The questions that have a fixed list of answers, with a label for each.
CHOICES = {
    "undated": {
        "leave-out": "They are not scheduled yet: leave them out",
        "as-above": "Each has the date of the row above it",
    },
    "blank_service": {"as-above": "Each has the service of the row above it", "none": "They have no service"},
    "blank_room": {"as-above": "Each has the room of the row above it", "none": "They are waiting"},
    "length_unit": {
        "minutes": "Minutes",
        "hours": "Hours",
        "seconds": "Seconds",
        "days": "Parts of a day",
        "hhmm": "Hours and minutes: 130 is 1 h 30",
    },
}
SETTINGS = ("date_order", "sheet", "encoding", "zone", *CHOICES)


@dataclass(frozen=True)
class Answers:
    """Whatever is left out is worked out from the file. Stored as JSON, so keep the names."""

    columns: dict[str, str] = field(default_factory=dict)  # field -> heading, or "" for no column
    date_order: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    zone: str | None = None  # the hospital's, such as Europe/London
    undated: str | None = None
    blank_service: str | None = None
    blank_room: str | None = None
    length_unit: str | None = None
    cancelled_values: tuple[str, ...] = ()  # statuses, beside the usual words
    booked_values: tuple[str, ...] = ()
    secondary_values: tuple[str, ...] = ()  # what marks a case from the request queue

    # The rest says what a file's values mean for the block schedule.
    rooms: dict[str, str] = field(default_factory=dict)  # value -> its meaning, or a room's name
    priorities: tuple[str, ...] = ()  # the highest first
    includes_turnover: bool = False
    has_start_times: bool = False

    def updated(self, new: "Answers") -> "Answers":
        """With the answers about reading that `new` gives. A setting of "" there forgets the old one."""
        taken = set(new.columns.values()) - {""}  # a column serves one field
        answered = set(map(name_key, (*new.cancelled_values, *new.booked_values)))

        def with_new(old: tuple[str, ...], added: tuple[str, ...]) -> tuple[str, ...]:
            return tuple(sorted([*(value for value in old if name_key(value) not in answered), *added]))

        return replace(
            self,
            columns={key: name for key, name in self.columns.items() if name not in taken} | new.columns,
            cancelled_values=with_new(self.cancelled_values, new.cancelled_values),
            booked_values=with_new(self.booked_values, new.booked_values),
            secondary_values=new.secondary_values or self.secondary_values,
            **{name: value for name in SETTINGS if (value := getattr(new, name)) is not None},
        )

    def with_room(self, value: str, meaning: str) -> "Answers":
        others = {known: means for known, means in self.rooms.items() if name_key(known) != name_key(value)}
        word = meaning.casefold()
        return replace(
            self, rooms=others | {value: word if word in (WAITING, IGNORE, OTHER_ROOM) else meaning}
        )

    def rank(self, priority: str) -> int:
        """0 is the highest. A case without a priority comes last."""
        return self._ranks.get(name_key(priority), len(self.priorities))

    @cached_property
    def _ranks(self) -> dict[str, int]:
        return {name_key(priority): rank for rank, priority in enumerate(self.priorities)}


NO_ANSWERS = Answers()
