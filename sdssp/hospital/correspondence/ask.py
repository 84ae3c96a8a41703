"""What passes between schedulers and offices about a room's time: asks, reminders and requests."""

import datetime
import json
import uuid
from dataclasses import dataclass, field
from typing import Literal

from sdssp.common import limits
from sdssp.common.errors import InputError
from sdssp.common.names import name_key
from sdssp.hospital.case import Case

AskKind = Literal[
    "ask",  # of an owner, for time for one case
    "reminder",  # of an owner, to give a block up. One that was never sent is time given up unasked.
    "request",  # of a scheduler, by an office
]
AskState = Literal[
    "sent",
    "yes",
    "no",  # the owner's, which keeps the block from guests until its release day
    "declined",  # by a scheduler
    "lapsed",
    "withdrawn",  # by whoever sent it
    "gone",  # the time, or the case that wanted it
]
_FACTS = ("service", "minutes", "surgeon", "group", "needs", "priority", "procedure", "site")


@dataclass(frozen=True)
class Asking:
    """Who must be asked before their time is given away early, and how long an answer is waited for."""

    first: bool = True  # owners are asked at all
    not_asked: tuple[str, ...] = ()  # owners who need no asking
    lapse_days: int = limits.DEFAULT_LAPSE_DAYS  # working days, of which the day of sending is the first

    def __post_init__(self) -> None:
        if not 1 <= self.lapse_days <= limits.MAX_LAPSE_DAYS:
            raise InputError(f"The wait for an answer is out of range. Enter 1 to {limits.MAX_LAPSE_DAYS}.")

    def covers(self, owner: str) -> bool:
        """Whether this owner must be asked."""
        return self.first and name_key(owner) not in map(name_key, self.not_asked)


@dataclass(frozen=True)
class Ask:
    """One question about a block on one date, and what came of it.

    Times of day are minutes after midnight. `start` and `end` are the block's.
    """

    date: datetime.date
    room: str
    start: int
    end: int
    owner: str
    state: AskState  # as stored: see `state_on`
    kind: AskKind = "ask"
    case_key: str = ""  # the stored case for which the time is wanted, or that a yes has made
    new_case: str = ""  # or else the case that a yes will make, from `as_new_case`
    wanted_start: int | None = None
    wanted_minutes: int = 0  # turnover included
    requester: str = ""  # the address of the office that made the request, even once it has become an ask
    sent_on: datetime.date | None = None  # None if it was asked by word of mouth
    lapses_on: datetime.date | None = None  # the first morning on which it is no longer open
    answered_on: datetime.date | None = None
    key: str = field(default_factory=lambda: uuid.uuid4().hex)

    def state_on(self, today: datetime.date) -> AskState:
        """Its state on that morning. It lapses by the calendar, whether or not anyone has stored that."""
        has_lapsed = self.state == "sent" and self.lapses_on is not None and self.lapses_on <= today
        return "lapsed" if has_lapsed else self.state

    def is_open(self, today: datetime.date) -> bool:
        """Whether it can still be answered."""
        return self.state_on(today) == "sent"

    @property
    def ended_on(self) -> datetime.date | None:
        """The day of its answer, or else of its lapsing."""
        return self.answered_on or self.lapses_on

    @property
    def case_to_make(self) -> Case | None:
        """The case of `new_case`, under the ask's own key."""
        if not self.new_case:
            return None
        facts = json.loads(self.new_case)
        facts["needs"] = tuple(facts["needs"])
        return Case("requested", self.date, own_key=self.key, booked_on=self.sent_on, **facts)


def as_new_case(case: Case) -> str:
    """A search's case as text. It has no field for a patient."""
    return json.dumps({name: getattr(case, name) for name in _FACTS})
