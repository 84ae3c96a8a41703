"""Which past dates the records really cover.

An export spans its first surgery date to its last. One mistyped year would so make months of blocks look
empty, and so would a hole in the records. Both are told from the cases' own dates.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import pairwise

from sdssp.hospital.case import Case
from sdssp.hospital.records import Imports

_ALWAYS_APART_DAYS = 90
_STRAY_CASES = 2  # so few by themselves are taken for typing errors
_THIN = 0.1  # and so are any with less than this share of the usual cases a day


def recorded_runs(cases_on: Mapping[date, int]) -> list[tuple[date, date]]:
    """The first and last date of each unbroken run of records, without stray dates.

    `cases_on` has the number of cases on each surgery date. Gaps are judged against the usual one, so a room
    that runs once a week is not taken to have holes.
    """
    days = sorted(cases_on)
    if not days:
        return []
    usual_gap = _usual_gap(days, cases_on)
    clusters = _split(days, max(7, 4 * usual_gap))

    def cases_in(cluster: Sequence[date]) -> int:
        return sum(cases_on[day] for day in cluster)

    def cases_a_day(cluster: Sequence[date]) -> float:
        return cases_in(cluster) / max(7, (cluster[-1] - cluster[0]).days + 1)

    main = max(clusters, key=cases_in)
    main_cases, main_cases_a_day = cases_in(main), cases_a_day(main)
    real_days = []
    for cluster in clusters:
        is_few = cases_in(cluster) <= _STRAY_CASES < main_cases
        if not is_few and cases_a_day(cluster) >= _THIN * main_cases_a_day:
            real_days += cluster
    # A break must be longer to count as a hole, since a block may really stay empty for a while.
    return [(run[0], run[-1]) for run in _split(real_days, max(14, 8 * usual_gap))]


def without_strays(imports: Imports, cases: list[Case]) -> tuple[Imports, list[Case]]:
    """The imports and cases less the past's stray dates and holes. Coming dates are left as they are."""
    today = imports.as_of or date.min
    cases_on = Counter(case.surgery_date for case in cases)
    runs = recorded_runs({day: number for day, number in cases_on.items() if day < today})
    if not runs:
        return imports, cases
    has_late_strays = any(runs[-1][1] < day < today for day in cases_on)
    runs.append((today if has_late_strays else runs[-1][1] + timedelta(1), date.max))

    spans = []
    for span_first, span_last in imports.spans:
        for run_first, run_last in runs:
            if span_first <= run_last and run_first <= span_last:
                spans.append((max(span_first, run_first), min(span_last, run_last)))
    strays = {day for day in cases_on if not any(first <= day <= last for first, last in runs)}
    if strays:
        cases = [case for case in cases if case.surgery_date not in strays]
    return replace(imports, spans=tuple(spans)), cases


def _usual_gap(days: Sequence[date], cases_on: Mapping[date, int]) -> int:
    """The days within which three cases in four are followed by another date. Strays have little say."""
    gaps = Counter[int]()
    for earlier, later in pairwise(days):
        gaps[(later - earlier).days] += min(cases_on[earlier], cases_on[later])
    passed = 0
    for gap in sorted(gaps):
        passed += gaps[gap]
        if passed >= 0.75 * gaps.total():
            return gap
    return 1


def _split(days: Sequence[date], longest_gap: int) -> list[list[date]]:
    """The dates in runs, parted wherever more days than `longest_gap` pass."""
    runs = [[days[0]]]
    for earlier, later in pairwise(days):
        if (later - earlier).days > min(longest_gap, _ALWAYS_APART_DAYS):
            runs.append([])
        runs[-1].append(later)
    return runs
