"""How people write the days, weeks and hours of a block."""

import re
from dataclasses import dataclass

from sdssp.common.errors import InputError
from sdssp.common.names import words
from sdssp.hospital.blocks import LAST_WEEK
from sdssp.tables.columns import squeezed
from sdssp.tables.times import parse_range
from sdssp.tables.weekdays import DAY_NUMBERS

# Assumed where a schedule names a part of the day, or nothing, in place of times.
SESSIONS = {"AM": (8 * 60, 12 * 60), "PM": (12 * 60, 16 * 60), "All day": (8 * 60, 16 * 60)}
_SESSION_WORDS = {
    "All day": r"(all|full|whole)[ -]?day|am ?[/+&] ?pm|ganztags|journée",
    "AM": r"a\.?m\.?|morning|vormittags?|matin|mañana|ochtend",
    "PM": r"p\.?m\.?|afternoon|nachmittags?|après-midi|tarde|middag",
}
_ORDINALS = {"first": "1", "second": "2", "third": "3", "fourth": "4", "fifth": "5"}
_WEEK = r"(?:weeks?|wks?|woche|semaine|semana)"
_TIME = r"\d\d?(?:[:.h]?\d\d)?(?: ?[ap]\.?m\.?)?"
_WEEKS_IN_TEXT = (
    rf"\b{_WEEK}\.? ?(?:\d\d?|[a-h])\b(?: ?(?:[-,&+/]|and|of) ?(?:\d|[a-h])\b(?![:.]\d))*"
    rf"|\b(?:odd|even|alternate|[a-d](?= {_WEEK}))(?: {_WEEK})?\b"
    rf"|\b(?:(?:\d(?:st|nd|rd|th)|last)\b(?: ?(?:[,&+/]|and) ?| )?)+{_WEEK}?"
)


@dataclass(frozen=True)
class Turns:
    """The weeks that a cell names, before it is known what they are counted from."""

    numbers: tuple[int, ...] = ()  # week A is 1. Odd weeks are 1, and even ones 2.
    written_as: str = "numbers"  # or "ordinals", "letters", "parity", or "interval" for every other week
    every: int = 0  # the weeks in the rota, if the cell says
    counted_in: str = ""  # "month", "year" or a date, if the cell says


def parse_turns(text: str) -> Turns:
    """The weeks that a cell names, such as "1, 3", "odd" or "fortnightly"."""
    short = re.sub("|".join(_ORDINALS), lambda word: _ORDINALS[word[0]] + "th", text.casefold()[:80])
    if re.fullmatch(r"(all|every|each|weekly|both)(weeks?)?|every1weeks?", squeezed(short)):
        return Turns()
    found = re.fullmatch(
        r"(?:every (\d\d?)(?:nd|rd|th)? weeks?|(\d\d?)[ -]?weekly|every (?:other|two)(?: weeks?)?|fortnightly"
        r"|bi-?weekly|alt(?:ernat\w+|\.)?(?: weeks?)?|eow)(?:,? (?:as on|from|starting) (.+))?",
        short,
    )
    if found:
        return Turns((1,), "interval", int(found[1] or found[2] or 2), found[3] or "")
    within = "year" if re.search("year|calendar|iso|kw", short) else ""
    if "month" in short:
        within = "month"
    found = re.match(
        r"(?:(odd|ungerade|impaire?s?|oneven)|even|gerade|paire?s?)\b", re.sub(rf"^{_WEEK} ", "", short)
    )
    if found:
        return Turns((1 if found[1] else 2,), "parity", 2, within)
    return _listed_turns(text, short, within == "month")


def _listed_turns(text: str, short: str, of_month: bool) -> Turns:
    """The weeks of a list such as "1, 3", "1st and last" or "A". `short` is the text in lower case."""
    ordinals = bool(re.search(r"\d(st|nd|rd|th)|last", short)) or of_month
    short = re.sub(rf"(?<=\d)(st|nd|rd|th|\.0+)\b|\b(and|{_WEEK}|w)(?![a-z])|of (the )?month", " ", short)
    short, _, every = short.partition(" of ")
    letters = bool(re.search(r"\b[a-h]\b", short))
    short = re.sub(r"\b[a-h]\b", lambda letter: str(ord(letter[0]) - ord("a") + 1), short)
    short = re.sub(
        r"\b(\d) ?[-–] ?(\d)\b",
        lambda ends: ",".join(map(str, range(int(ends[1]), int(ends[2]) + 1))) or "?",
        short,
    )
    numbers = tuple(sorted(set(map(int, re.findall(r"\d+", short)))))
    if "last" in short:
        numbers += (LAST_WEEK,)
    if (
        not numbers
        or not re.fullmatch(r"([1-9]\d?(?!\d)|last|[\s,;.&+/])+", short)
        or not re.fullmatch(r"\s*\d{0,2}\s*", every)
    ):
        raise InputError(
            f'"{text[:40]}" is not a list of weeks of the month or of a rota. '
            'Write it like "1, 3", "last" or "A".'
        )
    written_as = "letters" if letters else "numbers"
    return Turns(numbers, "ordinals" if ordinals else written_as, int(every.strip() or 0))


def names_a_day(text: str) -> bool:
    """Whether a heading such as "Mon AM" or "Week 2 Tuesday" starts with a weekday, weeks and hours aside."""
    first = words(take_apart(text)["rest"]).split()
    return (
        bool(first)
        and first[0] in DAY_NUMBERS
        and all(word in DAY_NUMBERS or word.isdecimal() or word == "to" for word in first)
    )


def parse_session(text: str) -> tuple[int, int] | None:
    """The start and end of AM, or of 08:00-12:00."""
    found = take_apart(text).get("session", "")
    return SESSIONS.get(found) or parse_range(found or text)


def take_apart(text: str) -> dict[str, str]:
    """The `weeks` and the `session` in a text such as "Ortho AM (wk 1, 3)", and its `rest`."""
    parts = {}
    found = re.search(_WEEKS_IN_TEXT, text, re.I)
    if found:
        parts["weeks"], text = found[0].strip(), text.replace(found[0], " ", 1)
    for found in re.finditer(rf"(?<![\w/.-]){_TIME} ?(?:[-–—]|to) ?{_TIME}(?![\w/-])", text, re.I):
        span = parse_range(found[0])
        is_bare = found[0].replace("-", "").isdecimal()  # "1-3" may be rooms or weeks
        if span and (span[0] >= 6 * 60 or not is_bare):
            parts["session"], text = found[0], text.replace(found[0], " ", 1)
            break
    for name, pattern in _SESSION_WORDS.items():
        text, named = re.subn(rf"(?<!\w)(?:{pattern})(?!\w)", " ", text, count=1, flags=re.I)
        if named:
            parts.setdefault("session", name)
            break
    rest = " ".join(re.sub(r"[(\[][\s,]*[)\]]", " ", text).split())
    return parts | {"rest": rest.strip(" :,-–") if parts else rest}
