"""Which column holds what, told from its heading."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from sdssp.model.errors import InputError


class Mismatch(InputError):
    """A fault that another match of the columns may mend."""


@dataclass(frozen=True)
class Field:
    """Something that a column may hold.

    `names` are its usual headings, the surest first and with commas between. Failing those, a heading
    matches if `pattern` fits its lower-case words, and failing that if it is among the `vague` names.
    A heading whose words hold `never` does not match.
    """

    key: str
    label: str
    names: str
    pattern: str = ""
    vague: str = ""
    never: str = ""

    def rank(self, heading: str) -> float | None:
        """Lower is surer. None if the heading is not this field's."""
        ranks = _ranks(self)
        found = [ranks[name] + doubt / 4 for doubt, name in enumerate(_spellings(heading)) if name in ranks]
        if not found and self.pattern and re.fullmatch(self.pattern, words(heading)):
            found = [ranks["*"]]
        return found[0] if found and not (self.never and re.search(self.never, words(heading))) else None


@lru_cache(maxsize=4096)
def _spellings(heading: str) -> tuple[str, ...]:
    """As it is, without a unit in brackets, and without a table's name in front."""
    heading = heading[:200]
    return tuple(map(squeezed, (heading, re.sub(r"[(\[].*?[)\]]", "", heading), heading.rpartition(".")[2])))


@lru_cache(maxsize=4096)
def words(text: str) -> str:
    """ "SurgDate_2" and "surg date 2" alike: lower-case words without accents."""
    bare = "".join(c for c in unicodedata.normalize("NFKD", text[:200]) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", bare).casefold()))


def squeezed(text: str) -> str:
    return words(text).replace(" ", "")


@lru_cache
def _ranks(field: Field) -> dict[str, int]:
    """The key is the surest name, unless it is listed in another place. "*" is the pattern's place."""
    listed = [*map(squeezed, field.names.split(",")), "*", *map(squeezed, field.vague.split(","))]
    names = listed if squeezed(field.key) in listed else [squeezed(field.key), *listed]
    return {name: rank for rank, name in enumerate(names) if name}


def find_heading(headings: Sequence[str], name: str) -> str | None:
    """The heading that a user means by `name`."""
    return name if name in headings else next((h for h in headings if squeezed(h) == squeezed(name)), None)


def match_columns(
    headings: Sequence[str], fields: Iterable[Field], chosen: Mapping[str, str | None] | None = None
) -> dict[str, str]:
    """{field key: heading}. `chosen` goes first, and None there leaves a field unmatched.

    A column serves one field, and earlier fields have the first pick.
    """
    by_key, chosen = {field.key: field for field in fields}, chosen or {}
    match = {}
    for key, name in chosen.items():
        if key not in by_key:
            raise InputError(f'"{key}" is not a field. Choose from {", ".join(by_key)}.')
        if name:
            match[key] = require_heading(headings, name)
    for key, field in by_key.items():
        ranks = {h: rank for h in headings if h not in match.values() and (rank := field.rank(h)) is not None}
        if key not in chosen and ranks:
            match[key] = min(ranks, key=ranks.__getitem__)
    return {key: match[key] for key in by_key if key in match}


def require_heading(headings: Sequence[str], name: str) -> str:
    heading = find_heading(headings, name)
    if heading is None:
        raise InputError(f'The file has no column "{name}". Its columns are {some_headings(headings)}.')
    return heading


def some_headings(headings: Sequence[str]) -> str:
    return ", ".join(heading[:40] for heading in headings[:25]) + (" and more" if len(headings) > 25 else "")
