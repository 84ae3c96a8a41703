"""Asking an owner for time ahead of its release day: who is asked, and what they answered."""

import datetime
import uuid
from dataclasses import dataclass, field
from typing import Literal

from sdssp.common.names import name_key

AskState = Literal["sent", "yes", "no", "lapsed"]


@dataclass(frozen=True)
class Asking:
    """Who must be asked before their time is given away early."""

    first: bool = True  # owners are asked at all
    not_asked: tuple[str, ...] = ()  # owners who need no asking

    def covers(self, owner: str) -> bool:
        """Whether this owner must be asked."""
        return self.first and name_key(owner) not in map(name_key, self.not_asked)


@dataclass(frozen=True)
class Ask:
    """One question to an owner about a room's time on one date, and what came of it.

    A no keeps that time from guests until its release day. Times of day are minutes after midnight.
    """

    date: datetime.date
    room: str
    start: int
    end: int
    owner: str
    state: AskState
    case_key: str = ""  # the case for which the time is wanted
    sent_at: datetime.datetime | None = None  # UTC. None if it was asked by word of mouth.
    lapses_on: datetime.date | None = None
    answered_at: datetime.datetime | None = None  # UTC
    answered_by: str = ""
    key: str = field(default_factory=lambda: uuid.uuid4().hex)
