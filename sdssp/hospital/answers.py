"""What a user says about a file of cases. A hospital's answers are asked for once, and remembered."""

from dataclasses import dataclass, field, replace

from sdssp.common.names import name_key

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
    """How to read a file. What is left out is worked out from the file. Stored as JSON, so keep the names."""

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
    known_words: tuple[str, ...] = ()  # not asked, but learned: those of free text that several cases shared

    def updated(self, new: "Answers") -> "Answers":
        """These answers, with those that `new` gives. A setting of "" there forgets the old one."""
        taken = set(new.columns.values()) - {""}  # a column serves one field
        answered = set(map(name_key, (*new.cancelled_values, *new.booked_values)))

        def with_new(old: tuple[str, ...], added: tuple[str, ...]) -> tuple[str, ...]:
            return tuple(sorted([*(value for value in old if name_key(value) not in answered), *added]))

        settings = {name: getattr(new, name) for name in SETTINGS if getattr(new, name) is not None}
        return replace(
            self,
            columns={key: name for key, name in self.columns.items() if name not in taken} | new.columns,
            cancelled_values=with_new(self.cancelled_values, new.cancelled_values),
            booked_values=with_new(self.booked_values, new.booked_values),
            secondary_values=new.secondary_values or self.secondary_values,
            known_words=tuple(sorted({*self.known_words, *new.known_words})),
            **settings,
        )


NO_ANSWERS = Answers()
