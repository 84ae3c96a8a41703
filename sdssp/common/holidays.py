"""Countries and their regions, the holidays of each, and whether a hospital's rooms closed on them."""

import re
import unicodedata
import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from difflib import get_close_matches
from functools import cache
from statistics import median

from sdssp.common.errors import InputError

_DAYS_OFF = ("public", "de_facto")  # the library's categories
_SOMETIMES_OFF = ("bank", "government", "optional")
# The library lacks the day after Thanksgiving, and lists these among Halloween and Mother's Day.
_SOMETIMES_OFF_IN_US = ("Good Friday", "Christmas Eve", "New Year's Eve")
_MOSTLY_WORKED_IN_US = r"Luther King|Washington|President|Juneteenth|Columbus|Indigenous|Veterans"
_WEEKS_AROUND = (-4, -3, -2, -1, 1, 2, 3, 4)
_FEWEST_BUSY_CASES = 2


@dataclass(frozen=True)
class Holiday:
    """A holiday by name, with what a hospital's cases show of it."""

    name: str
    dates: tuple[date, ...]  # with those on which it is observed
    is_usual: bool  # most hospitals of the place close on it
    busy: tuple[date, ...] = ()  # the dates on which the rooms were open
    quiet: tuple[date, ...] = ()  # and those on which they were not

    @property
    def seems_closed(self) -> bool:
        """Whether the rooms close on it: as on its latest date that the cases show, or else as is usual."""
        shown = self.busy + self.quiet
        return max(shown) in self.quiet if shown else self.is_usual


def holidays_of(place: str, years: range, cases: Mapping[date, float], today: date) -> list[Holiday]:
    """The holidays of a country or region, by its code or name, in the order of the year.

    `cases` has the number on each date. One from `today` on may only be quiet because it is not booked yet.
    """
    found = []
    for name, dates, is_usual in _named_days(place_code(place), years):
        busy = tuple(day for day in dates if was_busy(day, cases))
        quiet = tuple(day for day in dates if day < today and day not in busy and _was_quiet(day, cases))
        found.append(Holiday(name, dates, is_usual, busy, quiet))
    return found


def closed_dates(closed: Iterable[Holiday], today: date) -> frozenset[date]:
    """The dates of these holidays, apart from the past ones on which the rooms were open."""
    dates: set[date] = set()
    for holiday in closed:
        dates.update(day for day in holiday.dates if day >= today or day not in holiday.busy)
    return frozenset(dates)


def was_busy(day: date, cases: Mapping[date, float]) -> bool:
    """Whether the date had at least half as many cases as its weekday had in the weeks around it."""
    return cases.get(day, 0) >= max(_fewest_cases(day, cases), _usual_cases(day, cases) / 2)


def holiday_named(name: str, holidays: Iterable[Holiday]) -> Holiday:
    """The holiday that a user means, by its name or a part that no other has."""
    by_name = {_folded(holiday.name): holiday for holiday in holidays}
    fitting = [holiday for folded, holiday in by_name.items() if _folded(name) in folded]
    if _folded(name) in by_name:
        return by_name[_folded(name)]
    if len(fitting) != 1:
        names = "; ".join(holiday.name for holiday in fitting or by_name.values())
        raise InputError(f'"{name[:40]}" does not name one holiday. Choose from: {names}.')
    return fitting[0]


def _was_quiet(day: date, cases: Mapping[date, float]) -> bool:
    usual = _usual_cases(day, cases)
    return (
        usual >= _fewest_cases(day, cases) and min(cases) < day < max(cases) and cases.get(day, 0) < usual / 2
    )


def _fewest_cases(day: date, cases: Mapping[date, float]) -> float:
    """How many cases make an operating day. The few emergencies of every weekend do not."""
    busiest = max(_usual_cases(day + timedelta(step), cases) for step in range(7))
    return max(_FEWEST_BUSY_CASES, busiest / 4)


def _usual_cases(day: date, cases: Mapping[date, float]) -> float:
    """The median on that weekday in the weeks around, of the dates that had any. 0 if few of them had."""
    around = [cases.get(day + timedelta(weeks=weeks), 0) for weeks in _WEEKS_AROUND]
    worked = [number for number in around if number]
    return median(worked) if len(worked) >= 3 else 0


@cache
def _named_days(code: str, years: range) -> list[tuple[str, tuple[date, ...], bool]]:
    """Each holiday's name and dates, and whether it is usual to close on it."""
    days_off = _library_days(code, years, _DAYS_OFF)
    others = _library_days(code, years, _SOMETIMES_OFF)
    usual = set(days_off)
    if code.startswith("US"):
        unofficial = _library_days(code, years, ("unofficial",))
        others |= {name: unofficial[name] for name in _SOMETIMES_OFF_IN_US if name in unofficial}
        fridays = {day + timedelta(1) for day in days_off.get("Thanksgiving Day", ())}
        days_off = {name: days for name, days in days_off.items() if not days <= fridays}
        days_off["Day after Thanksgiving"] = fridays
        usual = {name for name in days_off if not re.search(_MOSTLY_WORKED_IN_US, name)}
    listed: set[date] = set().union(*days_off.values())
    # Of the days that only some take, one that comes just once, such as a day of mourning, is not offered.
    others = {name: days for name, days in others.items() if len(days) >= min(2, len(years))}
    named = {name: days - listed for name, days in others.items()} | days_off
    in_order = sorted(filter(named.get, named), key=lambda name: min(named[name]).strftime("%m%d"))
    return [(name, tuple(sorted(named[name])), name in usual) for name in in_order]


def _library_days(code: str, years: range, categories: Iterable[str]) -> dict[str, set[date]]:
    """The dates of each holiday in these categories, under its English name."""
    import holidays

    country, _, region = code.partition("-")
    supported = [name for name in categories if name in getattr(holidays, country).supported_categories]
    named: dict[str, set[date]] = defaultdict(set)
    if supported:
        with warnings.catch_warnings(action="ignore"):
            days = holidays.country_holidays(
                country, region or None, years, language="en_US", categories=tuple(supported)
            )
        for day in list(days):
            for name in days.get_list(day):
                named[re.sub(r" \((observed|estimated|, )+\)", "", name)].add(day)
    return dict(named)


@cache
def places() -> dict[str, str]:
    """{code: name}, such as {"GB-SCT": "United Kingdom: Scotland"}, in the order of the names."""
    names = {}
    for code, country, region in _known():
        names[code] = f"{country[0]}: {region[0]}" if region else country[0]
    return dict(sorted(names.items(), key=lambda item: item[1]))


def place_code(place: str) -> str:
    """The code of a country or region, such as GB-SCT for "Scotland"."""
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
            yield (
                f"{code}-{region}",
                country,
                sorted([*aliases, region], key=lambda name: name == name.upper()),
            )


def _folded(text: str) -> str:
    """Without case, accents and punctuation."""
    letters = unicodedata.normalize("NFKD", text)
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.findall(r"\w+", plain.casefold()))
