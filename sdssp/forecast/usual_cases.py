"""What a surgeon's procedures usually take, to suggest the minutes of a search."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from statistics import median
from typing import NamedTuple

from sdssp.common.names import name_key
from sdssp.hospital.case import Case


class UsualCase(NamedTuple):
    procedure: str
    minutes: int  # the median of those booked
    needs: tuple[str, ...]  # the commonest
    cases: int


def usual_cases(past: Iterable[Case]) -> list[UsualCase]:
    """The commonest procedure first."""
    of_procedure = defaultdict(list)
    for case in past:
        if case.procedure and not (case.cancelled or case.origin.minutes_assumed):
            of_procedure[name_key(case.procedure)].append(case)
    usual = [
        UsualCase(
            cases[0].procedure,
            round(median(case.minutes for case in cases)),
            Counter(case.needs for case in cases).most_common(1)[0][0],
            len(cases),
        )
        for cases in of_procedure.values()
    ]
    return sorted(usual, key=lambda usual_case: (-usual_case.cases, usual_case.procedure))
