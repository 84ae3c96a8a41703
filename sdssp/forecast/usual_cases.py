"""What a surgeon's procedures usually take, to suggest the minutes of a search."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from statistics import median
from typing import NamedTuple

from sdssp.common.names import name_key
from sdssp.hospital.case import Case


class UsualCase(NamedTuple):
    """How one procedure is usually booked."""

    procedure: str
    minutes: int  # the median of those booked
    needs: tuple[str, ...]  # the commonest
    cases: int


def usual_cases(past: Iterable[Case]) -> list[UsualCase]:
    """The usual case of each procedure among these, the commonest first."""
    of_procedure = defaultdict(list)
    for case in past:
        if case.procedure and not (case.cancelled or case.origin.minutes_assumed):
            of_procedure[name_key(case.procedure)].append(case)
    usual = []
    for cases in of_procedure.values():
        minutes = round(median(case.minutes for case in cases))
        needs, _ = Counter(case.needs for case in cases).most_common(1)[0]
        usual.append(UsualCase(cases[0].procedure, minutes, needs, len(cases)))
    return sorted(usual, key=lambda usual_case: (-usual_case.cases, usual_case.procedure))
