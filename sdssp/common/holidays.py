"""Countries and their regions, and the public holidays of each."""

import re
import unicodedata
import warnings
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from difflib import get_close_matches
from functools import cache

from sdssp.common.errors import InputError


@cache
def public_holidays(place: str, years: range) -> frozenset[date]:
    """`place` is a code or a name, of a country or of a region."""
    import holidays

    country, _, region = place_code(place).partition("-")
    with warnings.catch_warnings(action="ignore"):
        return frozenset(holidays.country_holidays(country, region or None, years))


@cache
def places() -> dict[str, str]:
    """{code: name}, such as {"GB-SCT": "United Kingdom: Scotland"}, in the order of the names."""
    names = {}
    for code, country, region in _known():
        names[code] = f"{country[0]}: {region[0]}" if region else country[0]
    return dict(sorted(names.items(), key=lambda item: item[1]))


def place_code(place: str) -> str:
    spellings = _spellings()
    codes = spellings.get(_folded(place), [])
    if len(codes) > 1:
        raise InputError(f'"{place[:40]}" names more than one place. Write {" or ".join(sorted(codes))}.')
    if not codes:
        near = get_close_matches(_folded(place[:40]), spellings, n=1, cutoff=0.75)
        hint = (
            f"Did you mean {spellings[near[0]][0]}?"
            if near
            else "Give a country or region, such as US, Germany, GB-SCT or Scotland."
        )
        raise InputError(f'No holidays are known for "{place[:40]}". {hint}')
    return codes[0]


@cache
def _spellings() -> dict[str, list[str]]:
    """The codes that each spelling may mean. A country wins over a region, so Georgia is not the US state."""
    full: dict[str, list[str]] = {}
    alone: dict[str, list[str]] = defaultdict(list)
    for code, countries, regions in _known():
        if not regions:
            full |= {_folded(country): [code] for country in countries}
        for region in regions:
            for country in countries:
                full[_folded(f"{country} {region}")] = [code]
            if region != region.upper() and code not in alone[_folded(region)]:  # a name, not a code
                alone[_folded(region)].append(code)
                for country in countries:
                    full.setdefault(_folded(f"{region} {country}"), [code])
    return alone | full


def _known() -> Iterator[tuple[str, list[str], list[str]]]:
    """Each place's code, the names of its country, and those of its region. The best name comes first."""
    import holidays
    from holidays.registry import COUNTRIES

    for name, code, *other_codes in COUNTRIES.values():
        country = [re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name), code, *other_codes]
        yield code, country, []
        for region, aliases in getattr(holidays, code).get_subdivision_aliases().items():
            yield f"{code}-{region}", country, sorted([*aliases, region], key=lambda it: it == it.upper())


def _folded(text: str) -> str:
    """Without case, accents and punctuation."""
    plain = "".join(it for it in unicodedata.normalize("NFKD", text) if not unicodedata.combining(it))
    return " ".join(re.findall(r"\w+", plain.casefold()))
