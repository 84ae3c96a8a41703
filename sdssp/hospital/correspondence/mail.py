"""A mail, as it waits in the outbox. It names no case and no procedure."""

import re
import uuid
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Literal, NamedTuple

from sdssp.common import limits

MailState = Literal["waiting", "sent", "refused", "dropped"]
_ADDRESS = re.compile(r"[A-Za-z0-9.!#$%&'*+/=^_`{|}~-]+@[A-Za-z0-9]([A-Za-z0-9.-]*[A-Za-z0-9])?")


class Link(NamedTuple):
    """A link through which an ask is answered. It is signed on sending, so no stored link works."""

    label: str
    ask_key: str


@dataclass(frozen=True)
class Mail:
    """One plain-text mail, and how its sending has gone. Times are UTC."""

    to: tuple[str, ...]
    subject: str
    body: str
    key: str = field(default_factory=lambda: uuid.uuid4().hex)  # no second mail with this key is stored
    links: tuple[Link, ...] = ()
    last_day: date | None = None  # on which it is worth sending. A week from its writing, unless given.
    written_at: datetime | None = None
    state: MailState = "waiting"
    tries: int = 0
    due_at: datetime | None = None  # of the next try
    fault: str = ""  # why the last try failed


def is_address(text: str) -> bool:
    """Whether this is one bare mail address, such as a sign-in can be matched to."""
    return len(text) <= limits.MAX_NAME_LENGTH and _ADDRESS.fullmatch(text) is not None
