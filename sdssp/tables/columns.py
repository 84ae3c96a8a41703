"""The things that a column may hold, and the headings that name them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache

from sdssp.common.errors import InputError
from sdssp.common.names import words

BY_PATTERN, VAGUE = 1, 4  # the ranks at which these kinds of match begin. Usual names rank from 0.
_SHORT_FORMS = {
    "date": "dt dte dat",
    "time": "tm",
    "date time": "datetime dttm dtm dtime timestamp ts instant",
    "scheduled": "sched schd sch schedule",
    "estimated": "est estd estim estimate",
    "expected": "exp",
    "planned": "plan plnd",
    "actual": "act actl",
    "original": "orig originally",
    "requested": "req reqd",
    "booked": "bkd",
    "duration": "dur durn",
    "length": "len lngth",
    "minutes": "min mins minute",
    "hours": "hr hrs",
    "seconds": "sec secs",
    "number": "no nr nbr num",
    "description": "desc descr",
    "cancelled": "cancel canceled cancellation cancelation canc cancl cncl cxl cx",
    "reason": "rsn",
    "status": "stat sts",
    "primary": "prim",
    "room": "rm",
    "location": "loc locn",
    "theatre": "thtr",
    "start": "strt begin begins starts",
    "end": "ends finish stop",
}
_IN_FULL = {short: word for word, shorts in _SHORT_FORMS.items() for short in shorts.split()}


class Mismatch(InputError):
    """A fault that another match of the columns may mend."""


class Holds(Enum):
    TEXT = auto()
    DATE = auto()
    DATES = auto()
    TIME = auto()
    LENGTH = auto()
    FLAG = auto()


@dataclass(frozen=True)
class Field:
    """Something that a column may hold. Lists have commas between, and patterns see `spelt_out` words."""

    key: str
    label: str
    names: str  # its usual headings, the surest first
    pattern: str = ""  # failing those, a heading that this fits as a whole
    vague: str = ""  # failing that, one of these, if the cells bear it out
    never: str = ""  # a heading that holds this does not match
    prefer: str = ""  # a heading that holds this beats the others
    avoid: str = ""  # a heading that holds this matches only if no other does
    holds: Holds = Holds.TEXT
    often_blank: bool = False  # so an empty column is no sign of a wrong match
    date_key: str = ""  # for a time: the date field with which it may share a column of timestamps

    def rank(self, heading: str) -> float | None:
        """Lower is surer. None if the heading is not this field's."""
        ranks, spelt = _ranks(self), spelt_out(heading)
        found = [
            ranks[name] + doubt / 1000 for doubt, name in enumerate(_spellings(heading)) if name in ranks
        ]
        if not found and self.pattern and re.fullmatch(self.pattern, spelt):
            found = [BY_PATTERN + min(spelt.count(" "), 9) / 10]  # the fewer other words, the surer
        return found[0] if found and not (self.never and re.search(self.never, spelt)) else None

    def candidates(self, headings: Sequence[str]) -> dict[str, float]:
        return {heading: rank for heading in headings if (rank := self.rank(heading)) is not None}

    def prefers(self, heading: str) -> bool:
        return bool(self.prefer and re.search(self.prefer, spelt_out(heading)))

    def avoids(self, heading: str) -> bool:
        return bool(self.avoid and re.search(self.avoid, spelt_out(heading)))

    def check(self, heading: str) -> None:
        """Raises if the user may not choose this column. Any will do, unless a subclass says otherwise."""


@lru_cache(maxsize=4096)
def _spellings(heading: str) -> tuple[str, ...]:
    """As it is, without a unit in brackets, and without a table's name in front. Each also spelt out."""
    heading = heading[:200]
    forms = (heading, re.sub(r"[(\[].*?[)\]]", "", heading), heading.rpartition(".")[2])
    return tuple(name for form in forms for name in (squeezed(form), squeezed(spelt_out(form))))


@lru_cache(maxsize=4096)
def spelt_out(heading: str) -> str:
    """Its words, with common abbreviations in full: "scheduled duration" for SCHED_DUR."""
    parted = re.sub(r"(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", heading[:200]).replace("#", " number ")
    return " ".join(_IN_FULL.get(word, word) for word in words(parted).split())


def squeezed(text: str) -> str:
    return words(text).replace(" ", "")


@lru_cache
def _ranks(field: Field) -> dict[str, float]:
    """The key is the surest name, unless it is listed in another place."""
    ranks: dict[str, float] = {}
    for first, listed in ((0, field.names), (VAGUE, field.vague)):
        names = listed.split(",")
        for place, name in enumerate(names, 1):
            for form in (squeezed(name), squeezed(spelt_out(name))):
                ranks.setdefault(form, first + place / (len(names) + 1))
    ranks.setdefault(squeezed(field.key), 0)
    ranks.pop("", None)
    return ranks


def find_heading(headings: Sequence[str], name: str) -> str | None:
    """The heading that a user means by `name`."""
    return name if name in headings else next((h for h in headings if squeezed(h) == squeezed(name)), None)


def require_heading(headings: Sequence[str], name: str) -> str:
    heading = find_heading(headings, name)
    if heading is None:
        raise InputError(f'The file has no column "{name}". Its columns are {some_headings(headings)}.')
    return heading


def some_headings(headings: Sequence[str]) -> str:
    return ", ".join(heading[:40] for heading in headings[:25]) + (" and more" if len(headings) > 25 else "")
