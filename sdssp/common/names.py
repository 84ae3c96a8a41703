"""Names of rooms, services and surgeons, which no two files spell alike."""

import re
import unicodedata
from functools import lru_cache

from sdssp.common import limits
from sdssp.common.errors import InputError

# As `words` gives them.
YES = frozenset({"y", "yes", "true", "t", "1", "1 0", "x", "ja", "j", "oui", "si", "sim", "wahr", "vrai"})
NO = frozenset({"n", "no", "false", "f", "0", "0 0", "nein", "nee", "nej", "non", "nao", "falsch", "faux"})


@lru_cache(maxsize=20_000)
def name_key(name: str) -> str:
    """A key that is the same for "OR 1", "or-01" and "OR1"."""
    letters = unicodedata.normalize("NFKC", without_point(name)).casefold()
    spaced = "".join(letter if unicodedata.category(letter)[0] in "LMN" else " " for letter in letters)
    key = ""
    for part in re.findall(r"\d+|[^\d ]+", spaced):
        # The dot keeps "1 2" apart from "12".
        key += f"{part.lstrip('0') or 0}." if part.isdigit() else part
    return key or name.strip()


def without_point(text: str) -> str:
    """12 for 12.0, as programs write a whole number once its column has a blank."""
    return re.sub(r"^(\d+)\.0+$", r"\1", text)


@lru_cache(maxsize=20_000)
def in_natural_order(name: str) -> tuple[tuple[int, int, str], ...]:
    """A sort key that puts OR 2 before OR 10."""
    return tuple(
        (0, int(part), "") if part.isdecimal() else (1, 0, part)
        for part in re.findall(r"\d{1,9}|\D+", name.casefold())
    )


def one_line(text: str) -> str:
    """One line with single spaces, and without the null character, which PostgreSQL refuses."""
    return " ".join(text.replace("\0", " ").split())


def check_name(name: str, what: str) -> None:
    """Refuse a name that is empty or too long."""
    if not name.strip():
        raise InputError(f"The {what} is empty. Enter one.")
    if len(name) > limits.MAX_NAME_LENGTH:
        raise InputError(f"The {what} is too long. The limit is {limits.MAX_NAME_LENGTH} characters.")


@lru_cache(maxsize=4096)
def words(text: str) -> str:
    """ "SurgDate_2" and "surg date 2" alike: lower-case words without accents."""
    bare = "".join(c for c in unicodedata.normalize("NFKD", text[:200]) if not unicodedata.combining(c))
    bare = unicodedata.normalize("NFC", bare)  # puts Korean syllables together again
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", bare).casefold()))
