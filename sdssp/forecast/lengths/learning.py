"""Learning the lengths from past cases.

The ranges come from errors on cases that were left out: each fifth of the history is predicted from the rest.
Errors on the fitted cases themselves would be too small, above all for rare procedures.
"""

import math
import statistics
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np
from scipy import sparse

from sdssp.common import limits
from sdssp.common.names import words
from sdssp.forecast.lengths import model
from sdssp.forecast.lengths.model import Booking, Check, Effects, Lengths
from sdssp.forecast.lengths.regression import Numbers, regress, solve

FOLDS = 5
ROUNDS, SPREAD_ROUNDS = 8, 4
MOST_WORDS = 400
NO_EFFECT = 0.0005


class Timed(NamedTuple):
    """A past case: its date, how it was booked, and its minutes in the room."""

    day: date
    booking: Booking
    minutes: int


@dataclass(frozen=True)
class _Design:
    """A row for each case, and a column for each effect."""

    matrix: sparse.csr_array
    columns: list[tuple[str, str]]  # each effect's kind and name
    shrunk: list[slice]

    def named(self, effects: Numbers) -> Effects:
        """The effects by kind and name, without those that are too small to matter."""
        found: Effects = defaultdict(dict)
        for (kind, name), effect in zip(self.columns, effects.tolist(), strict=True):
            if abs(effect) >= NO_EFFECT:
                found[kind][name] = round(effect, 4)
        return dict(found)


def learn_lengths(history: Iterable[Timed]) -> Lengths:
    """The lengths that the latest of these cases show. With too few, nothing is learned."""
    past = _latest(history)
    if len(past) < limits.MIN_TIMED_CASES:
        return Lengths()
    bookings = [case.booking for case in past]
    booked = np.array([booking.minutes for booking in bookings], float)
    actual = np.array([case.minutes for case in past], float)
    knots = tuple(np.percentile(np.log(booked), [0.5, 25, 50, 75, 99.5]).round(4).tolist())
    procedures = _procedures(bookings)
    design = _design(bookings, knots, procedures)

    ratios = np.log(actual / booked)
    fit = regress(design.matrix, ratios, design.shrunk, ROUNDS)
    folds = np.array_split(np.arange(len(past)), FOLDS)
    errors = np.empty(len(past))
    for fold in folds:
        weights = fit.weights.copy()
        weights[fold] = 0
        errors[fold] = (ratios - design.matrix @ solve(design.matrix, ratios, weights, fit.penalties))[fold]

    # The floor stops an error near 0 from having a huge logarithm.
    sizes = np.log(np.abs(errors) + np.median(np.abs(errors)) / 2 + NO_EFFECT)
    spreads = regress(design.matrix, sizes, design.shrunk, SPREAD_ROUNDS).effects
    low, median, high = np.percentile(errors / np.exp(design.matrix @ spreads), [10, 50, 90]).tolist()

    last = folds[-1]
    return Lengths(
        cases=len(past),
        until=past[-1].day,
        knots=knots,
        procedures=procedures,
        effects=design.named(fit.effects),
        spreads=design.named(spreads),
        percentiles=(round(low, 4), round(median, 4), round(high, 4)),
        usual_bookings=_usual_bookings(bookings),
        check=Check(
            len(last),
            of_bookings=round(float(np.abs(actual - booked)[last].mean()), 1),
            of_expected=round(float(np.abs(actual - actual / np.exp(errors))[last].mean()), 1),
        ),
    )


def _latest(history: Iterable[Timed]) -> list[Timed]:
    """The cases to learn from, the earliest first. The order is the same however they were stored."""
    past = sorted(case for case in history if case.minutes > 0 and case.booking.minutes > 0)
    first = past[-1].day - timedelta(weeks=limits.TIMED_WEEKS) if past else date.min
    return [case for case in past[-limits.MAX_TIMED_CASES :] if case.day >= first]


def _procedures(bookings: list[Booking]) -> dict[str, tuple[int, float]]:
    """Each procedure's number of cases, and their mean log booked minutes."""
    logs = defaultdict(list)
    for booking in bookings:
        if booking.procedure:
            logs[model.procedure_key(booking.procedure)].append(math.log(booking.minutes))
    return {key: (len(values), round(sum(values) / len(values), 4)) for key, values in logs.items()}


def _design(
    bookings: list[Booking], knots: tuple[float, ...], procedures: dict[str, tuple[int, float]]
) -> _Design:
    """Cases that were booked alike have the same row, so each row is worked out once."""
    distinct = {booking: number for number, booking in enumerate(dict.fromkeys(bookings))}
    shared_words = _shared_words({booking.procedure for booking in distinct})
    rows, names, amounts = [], [], []
    for booking, number in distinct.items():
        cases, mean = procedures.get(model.procedure_key(booking.procedure), (1, 0))
        mean_of_others = (cases * mean - math.log(booking.minutes)) / max(1, cases - 1)
        for kind, name, amount in model.terms(booking, knots, cases - 1, mean_of_others):
            if amount and (kind != model.WORD or name in shared_words):
                rows.append(number)
                names.append((kind, name))
                amounts.append(amount)

    columns: list[tuple[str, str]] = []
    shrunk, used = [], sorted(set(names))
    for kind in model.KINDS:
        first = len(columns)
        columns += [name for name in used if name[0] == kind]
        if kind != model.BASE:
            shrunk.append(slice(first, len(columns)))
    place = {name: number for number, name in enumerate(columns)}
    cells = (
        np.array(amounts, float),
        (np.array(rows, np.int32), np.array([place[name] for name in names], np.int32)),
    )
    matrix = sparse.csr_array(cells, shape=(len(distinct), len(columns)))
    return _Design(matrix[[distinct[booking] for booking in bookings]], columns, shrunk)


def _shared_words(procedures: set[str]) -> set[str]:
    """The commonest words that several procedures have. They tell something of one that is new or rare."""
    seen: Counter[str] = Counter()
    for text in sorted(set(map(words, procedures))):
        seen.update(sorted(set(text.split())))
    return {word for word, count in seen.most_common(MOST_WORDS) if count > 1}


def _usual_bookings(bookings: list[Booking]) -> dict[str, tuple[int, int]]:
    """The median and the 90th percentile of the minutes for which each surgeon books each procedure."""
    of_pair = defaultdict(list)
    for booking in bookings:
        of_pair[model.pair_key(booking)].append(booking.minutes)
    usual = {}
    for key, minutes in of_pair.items():
        if key:
            minutes.sort()
            usual[key] = round(statistics.median(minutes)), minutes[9 * len(minutes) // 10]
    return usual
