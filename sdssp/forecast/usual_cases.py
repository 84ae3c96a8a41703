"""What a surgeon's procedures usually take, to suggest the minutes of a search."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from statistics import median
from typing import NamedTuple

from sdssp.common.names import name_key
from sdssp.forecast.lengths.model import Expected, Lengths, to_book
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital


class UsualCase(NamedTuple):
    """How one procedure is usually booked, and what it then takes."""

    procedure: str
    minutes: int  # the median of those booked
    needs: tuple[str, ...]  # the commonest
    cases: int
    expected: Expected | None
    to_book: int  # the minutes to suggest


def usual_cases(past: Iterable[Case], hospital: Hospital, lengths: Lengths) -> list[UsualCase]:
    """The usual case of each procedure among these, the commonest first."""
    of_procedure = defaultdict(list)
    for case in past:
        if case.procedure and not (case.cancelled or case.origin.minutes_assumed):
            of_procedure[name_key(case.procedure)].append(case)
    usual = []
    for cases in of_procedure.values():
        minutes = round(median(case.minutes for case in cases))
        needs, _ = Counter(case.needs for case in cases).most_common(1)[0]
        typical = cases[0]._replace(minutes=minutes)
        if len({name_key(case.surgeon) for case in cases}) > 1:
            typical = typical._replace(surgeon="")
        turnover = hospital.included_turnover(typical)
        expected = lengths.of(typical, turnover)
        suggested = to_book(minutes, expected, turnover)
        usual.append(UsualCase(typical.procedure, minutes, needs, len(cases), expected, suggested))
    return sorted(usual, key=lambda usual_case: (-usual_case.cases, usual_case.procedure))
