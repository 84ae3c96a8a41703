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
_IN_FULL: dict[str, str] = {}
for _word, _shorts in _SHORT_FORMS.items():
    _IN_FULL |= dict.fromkeys(_shorts.split(), _word)


class Mismatch(InputError):
    """A fault that another match of the columns may mend."""


class Holds(Enum):
    """The kind of value in a field's cells."""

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
        """How surely the heading is this field's, where lower is surer. None if it is not."""
        ranks, spelt = _ranks(self), spelt_out(heading)
        if self.never and re.search(self.never, spelt):
            return None
        for doubt, name in enumerate(_spellings(heading)):
            if name in ranks:
                return ranks[name] + doubt / 1000
        if self.pattern and re.fullmatch(self.pattern, spelt):
            return BY_PATTERN + min(spelt.count(" "), 9) / 10  # the fewer other words, the surer
        return None

    def candidates(self, headings: Sequence[str]) -> dict[str, float]:
        """Those of the headings that could be this field's, each with its rank."""
        ranks = {heading: self.rank(heading) for heading in headings}
        return {heading: rank for heading, rank in ranks.items() if rank is not None}

    def prefers(self, heading: str) -> bool:
        """Whether this heading beats the field's other headings."""
        return bool(self.prefer and re.search(self.prefer, spelt_out(heading)))

    def avoids(self, heading: str) -> bool:
        """Whether this heading is a last resort."""
        return bool(self.avoid and re.search(self.avoid, spelt_out(heading)))

    def check(self, heading: str) -> None:
        """Raise an error if the user may not choose this column. Any will do, but for a subclass."""


@lru_cache(maxsize=4096)
def _spellings(heading: str) -> tuple[str, ...]:
    """A heading as it is, without a unit in brackets and without a table's name. Each also spelt out."""
    heading = heading[:200]
    forms = (heading, re.sub(r"[(\[].*?[)\]]", "", heading), heading.rpartition(".")[2])
    names = []
    for form in forms:
        names += [squeezed(form), squeezed(spelt_out(form))]
    return tuple(names)


@lru_cache(maxsize=4096)
def spelt_out(heading: str) -> str:
    """A heading's words, with common abbreviations in full: "scheduled duration" for SCHED_DUR."""
    parted = re.sub(r"(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", heading[:200]).replace("#", " number ")
    return " ".join(_IN_FULL.get(word, word) for word in words(parted).split())


def squeezed(text: str) -> str:
    """A text's letters and digits alone, in lower case."""
    return words(text).replace(" ", "")


@lru_cache
def _ranks(field: Field) -> dict[str, float]:
    """The rank of each of a field's names. Its key is the surest, unless it is listed in another place."""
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
    if name in headings:
        return name
    return next((heading for heading in headings if squeezed(heading) == squeezed(name)), None)


def require_heading(headings: Sequence[str], name: str) -> str:
    """The heading that a user means by `name`, or an error that lists the file's."""
    heading = find_heading(headings, name)
    if heading is None:
        raise InputError(f'The file has no column "{name}". Its columns are {some_headings(headings)}.')
    return heading


def some_headings(headings: Sequence[str]) -> str:
    """The first headings, as a list for a message."""
    return ", ".join(heading[:40] for heading in headings[:25]) + (" and more" if len(headings) > 25 else "")
