"""Which column holds which field, told from the headings and a sample of the cells."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from sdssp.common.errors import InputError
from sdssp.common.names import NO, YES, words
from sdssp.tables.columns import BY_PATTERN, VAGUE, Field, Holds, require_heading
from sdssp.tables.date_forms import readings
from sdssp.tables.lengths import parse_minutes
from sdssp.tables.times import parse_time

Sample = Callable[[str], Sequence[str] | None]  # a heading's filled cells, or None if there are no rows
_PREFERRED, _BLANK, _AVOIDED, _LAST_RESORT = -6, 2, 10, 20  # added to a heading's rank


class _Claim(NamedTuple):
    """A field's claim to a column. The lowest wins."""

    rank: int
    place: int  # of the field among all, which breaks a tie
    key: str


def match_columns(
    headings: Sequence[str],
    fields: Iterable[Field],
    chosen: Mapping[str, str | None] | None = None,
    sample: Sample = lambda heading: None,
) -> dict[str, str]:
    """Match the fields, as {key: heading}. `chosen` goes first, and None there leaves one unmatched.

    Each field asks for its columns, the best first. A column that two ask for goes to the field whose
    name it more surely is, and the other moves on to its next. So no field and column would both rather
    have each other than what they got.
    """
    by_key, chosen = {field.key: field for field in fields}, chosen or {}
    match = {key: _chosen(headings, by_key, key, name) for key, name in chosen.items()}
    free = [heading for heading in headings if heading not in match.values()]
    wishes = {key: _wishes(field, free, sample) for key, field in by_key.items() if key not in chosen}
    held: dict[str, _Claim] = {}
    asking = list(wishes)
    while asking:
        key = asking.pop(0)
        if not wishes[key]:
            continue
        rank, heading = wishes[key].pop(0)
        claims = [_Claim(rank, list(by_key).index(key), key)]
        if heading in held:
            claims.append(held[heading])
        time_claim = _time_beside_date(by_key, claims)
        if time_claim:
            # A timestamp gives both a date and a time. The date holds the column, and the time shares it.
            claims.remove(time_claim)
            if sample(heading):
                match[time_claim.key] = heading
            else:
                asking.append(time_claim.key)
        held[heading], *losers = sorted(claims)
        asking += [claim.key for claim in losers]
    match |= {claim.key: heading for heading, claim in held.items()}
    return {key: match[key] for key in by_key if match.get(key)}


def _chosen(headings: Sequence[str], fields: Mapping[str, Field], key: str, name: str | None) -> str:
    if key not in fields:
        raise InputError(f'"{key}" is not a field. Choose from {", ".join(fields)}.')
    if not name:
        return ""
    fields[key].check(heading := require_heading(headings, name))
    return heading


def _time_beside_date(fields: Mapping[str, Field], claims: list[_Claim]) -> _Claim | None:
    """The claim of a time whose date claims the same column."""
    keys = [claim.key for claim in claims]
    return next((claim for claim in claims if fields[claim.key].date_key in keys), None)


def _wishes(field: Field, headings: Sequence[str], sample: Sample) -> list[tuple[int, str]]:
    """The columns that could be the field's, the best first, each with how surely its heading says so."""
    found = []
    for heading, rank in field.candidates(headings).items():
        cells, is_preferred = sample(heading), field.prefers(heading)
        fits = _TYPICAL[field.holds] if rank >= VAGUE else _FITS[field.holds]
        if cells and not _mostly(cells, fits):
            # A well-named column of unreadable cells stays, so that its rows are reported.
            misplaced = field.holds is not Holds.TEXT and _mostly(cells, _is_date_or_time)
            if misplaced or rank >= (VAGUE if is_preferred else BY_PATTERN):
                continue
            rank += _LAST_RESORT
        order = rank
        if is_preferred and (rank < VAGUE or cells):
            order += _PREFERRED
        if field.avoids(heading):
            order += _AVOIDED
        if cells is not None and not cells and not field.often_blank:
            order += _BLANK
        found.append((order, int(rank), heading))
    return [(rank, heading) for _, rank, heading in sorted(found, key=lambda wish: wish[0])]


def _mostly(cells: Sequence[str], test: Callable[[str], object]) -> bool:
    return 2 * sum(bool(test(cell)) for cell in cells) >= len(cells)


def _is_date(text: str) -> bool:
    return any(day and day.year > 1904 for day in readings(text))  # a spreadsheet's times are on day zero


def _is_time(text: str) -> bool:
    """Whether it is a time. A stamp at midnight is a plain date, unless it is in UTC."""
    minutes = parse_time(text)
    return minutes > 0 or (minutes == 0 and (not _is_date(text) or text.endswith(("Z", "+00:00", "UTC"))))


def _is_date_or_time(text: str) -> bool:
    return bool(re.search(r"\d:\d\d", text)) or (_is_date(text) and bool(re.search(r"\d[-/. ]", text)))


def _is_flag(text: str) -> bool:
    return words(text) in YES | NO


_FITS: dict[Holds, Callable[[str], object]] = {
    Holds.TEXT: lambda text: not _is_date_or_time(text),
    Holds.DATE: _is_date,
    Holds.DATES: lambda text: re.search(r"\d", text),
    Holds.TIME: lambda text: _is_time(text) or re.fullmatch(r"\d\d?[.,]\d\d?", text),
    Holds.LENGTH: lambda text: parse_minutes(text) >= 0,
    Holds.FLAG: _is_flag,
}
# Under a vague heading such as "Booked Time", 1:30 and 120 are lengths, and 08:30 and 830 are times.
_TYPICAL = _FITS | {
    Holds.TIME: lambda text: parse_time(text) >= 6 * 60,
    Holds.LENGTH: lambda text: parse_minutes(text) < (6 * 60 if ":" in text else 600),
}
