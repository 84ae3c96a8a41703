"""Weekdays, as people write them. Monday is 0."""

import re

from sdssp.common.errors import InputError
from sdssp.common.names import words

_DAY_WORDS = (
    "monday mondays mon mo montag lundi lunes lunedi maandag segunda",
    "tuesday tuesdays tue tues tu dienstag di mardi martes martedi dinsdag terca",
    "wednesday wednesdays wed weds we mittwoch mi mercredi miercoles mercoledi woensdag quarta",
    "thursday thursdays thu thur thurs th donnerstag do jeudi jueves giovedi donderdag quinta",
    "friday fridays fri fr freitag vendredi viernes venerdi vrijdag sexta",
    "saturday saturdays sat sa samstag samedi sabado sabato zaterdag",
    "sunday sundays sun su sonntag so dimanche domingo domenica zondag",
)
DAY_NUMBERS: dict[str, int] = {}
for _day, _names in enumerate(_DAY_WORDS):
    DAY_NUMBERS |= dict.fromkeys(_names.split(), _day)
_ENGLISH = {names[:3]: day for day, names in enumerate(_DAY_WORDS)}  # these may have any ending


def parse_weekdays(text: str) -> frozenset[int]:
    """The weekdays of a text such as Mon-Fri, Sun-Thu, Mon,Tue,Thu or "Mo & Do"."""
    days = set[int]()
    ranges = re.sub(r"\s*(-|–|\bto\b)\s*", "-", text.strip().lower())
    for part in re.split(r"(?:[,;/&\s]|\band\b)+", ranges):
        names = list(map(words, part.split("-")))
        found = [DAY_NUMBERS.get(name, _ENGLISH.get(name[:3])) for name in names]
        ends = [day for day in found if day is not None]
        if len(ends) < len(names) or len(ends) > 2:
            raise InputError(
                f'"{text[:40]}" is not a list of weekdays. Write it like Mon-Fri or Mon,Tue,Thu.'
            )
        days.update(weekday_range(ends[0], ends[-1]))
    return frozenset(days)


def weekday_range(first: int, last: int) -> list[int]:
    """The weekdays from the first to the last, both included. It may run over the weekend."""
    return [(first + step) % 7 for step in range((last - first) % 7 + 1)]
