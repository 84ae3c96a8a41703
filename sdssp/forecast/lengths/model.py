"""The learned lengths, and what they say of one case.

    log(actual / booked) = the sum of the case's effects + its spread x a standard error

The effects are those of the booked length, the service, the surgeon, the procedure, the procedure's words,
and that surgeon doing that procedure. The log of the spread is a sum of the same kind. The standard error has
no assumed shape: only its 10th, 50th and 90th percentiles are stored.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import NamedTuple

from sdssp.common.clock import DAY_MINUTES
from sdssp.common.names import name_key, words
from sdssp.hospital.case import NO_SERVICE, Case
from sdssp.hospital.left_out import LEFT_OUT

# The kinds of effect, from that with the most names to that with the fewest. The solver needs this order.
KINDS = PAIR, PROCEDURE, WORD, SURGEON, SERVICE, CURVE, BASE = (
    "pair",
    "procedure",
    "word",
    "surgeon",
    "service",
    "curve",
    "base",
)
Effects = dict[str, dict[str, float]]  # by kind, then by name
Term = tuple[str, str, float]  # an effect's kind and name, and how much of it a case has

STEP_MINUTES = 5  # to which a suggested booking is rounded
CLEARLY_LONGER = 1.1


class Booking(NamedTuple):
    """What is known of a case's length beforehand."""

    minutes: int
    surgeon: str
    procedure: str
    service: str

    @classmethod
    def of(cls, case: Case) -> "Booking":
        """What was booked for this case."""
        return cls(case.minutes, case.surgeon, case.procedure, case.service)


class Expected(NamedTuple):
    """A case's median minutes in the room, and the range that holds 80% of such cases."""

    minutes: int
    low: int
    high: int


class Check(NamedTuple):
    """The mean error in minutes on the latest cases, when they were left out of the fit."""

    cases: int
    of_bookings: float
    of_expected: float


@dataclass(frozen=True)
class Lengths:
    """What was learned of real lengths. Stored as JSON, so keep the names."""

    cases: int = 0  # that it was learned from
    until: date | None = None  # the last of their dates
    knots: tuple[float, ...] = ()  # log booked minutes: the least, the quartiles and the most
    procedures: dict[str, tuple[int, float]] = field(default_factory=dict)  # cases, mean log booked minutes
    effects: Effects = field(default_factory=dict)
    spreads: Effects = field(default_factory=dict)
    percentiles: tuple[float, float, float] = (0, 0, 0)
    # By `pair_key`, the median and the 90th percentile of the booked minutes.
    usual_bookings: dict[str, tuple[int, int]] = field(default_factory=dict)
    check: Check | None = None

    def of(self, case: Case, turnover: int = 0) -> Expected | None:
        """The case's expected length, if any was learned. `turnover` is what its booked minutes include."""
        if not self.cases:
            return None
        key = case.minutes, case.surgeon, case.procedure, case.service, case.origin.by_hand, turnover
        if key not in self._expected:
            booking = self._as_usually_booked(Booking.of(case), case.origin.by_hand, turnover)
            self._expected[key] = self.expected(booking)
        return self._expected[key]

    def expected(self, booking: Booking) -> Expected:
        """The length of a case that is booked in its surgeon's usual way."""
        cases, mean = self.procedures.get(procedure_key(booking.procedure), (0, 0))
        found = terms(booking, self.knots, cases, mean)
        centre, spread = _total(self.effects, found), math.exp(_total(self.spreads, found))
        low, median, high = (
            min(DAY_MINUTES, max(1, round(booking.minutes * math.exp(centre + spread * error))))
            for error in self.percentiles
        )
        return Expected(median, low, high)

    def _as_usually_booked(self, booking: Booking, is_typed: bool, turnover: int) -> Booking:
        """A booking that was lengthened to what we suggest is not short, and must not be lengthened again."""
        median, long = self.usual_bookings.get(pair_key(booking), (DAY_MINUTES, DAY_MINUTES))
        if booking.minutes <= (median if is_typed else long):
            return booking
        usual = booking._replace(minutes=median)
        suggested = to_book(median, self.expected(usual), turnover)
        is_suggested = suggested > median and abs(booking.minutes - suggested) <= 2 * STEP_MINUTES
        return usual if is_suggested else booking

    @cached_property
    def _expected(self) -> dict[tuple[object, ...], Expected]:
        return {}


def to_book(usual_minutes: int, expected: Expected | None, turnover: int = 0) -> int:
    """The minutes to suggest: the usual booking, with that turnover in it, unless it is clearly short."""
    if expected is None or expected.minutes + turnover < CLEARLY_LONGER * usual_minutes:
        return usual_minutes
    return min(DAY_MINUTES, STEP_MINUTES * math.ceil((expected.minutes + turnover) / STEP_MINUTES))


def procedure_key(procedure: str) -> str:
    """A procedure's name_key. One that lost words to screening is not the procedure of its other words."""
    return name_key(procedure) + (LEFT_OUT if LEFT_OUT in procedure else "")


def pair_key(booking: Booking) -> str:
    """A key for the surgeon with the procedure, or "" if either is unknown."""
    if not (booking.surgeon and booking.procedure):
        return ""
    return f"{name_key(booking.surgeon)}|{procedure_key(booking.procedure)}"


def terms(booking: Booking, knots: Sequence[float], others: int, their_mean: float) -> list[Term]:
    """The effects that a case has. Its procedure has so many `others`, with that mean log booked length."""
    log_booked = math.log(booking.minutes)
    least, *bends, most = knots
    within, middle = min(max(log_booked, least), most), bends[1]
    found = [(BASE, "level", 1.0), (BASE, "booked", within - middle)]
    for number, bend in enumerate(bends):
        found.append((CURVE, f"bend {number}", max(0, within - bend if number else bend - within)))
    if booking.procedure:
        # A long booking for its procedure may mean less than a long procedure does.
        if LEFT_OUT not in booking.procedure:
            above_usual = (log_booked - their_mean) * others / (others + 1)
            found.append((BASE, "above usual", min(max(above_usual, -1), 1)))
        found += [(CURVE, "rare", 1 / (others + 1)), (PROCEDURE, procedure_key(booking.procedure), 1)]
        found += [(WORD, word, 1) for word in dict.fromkeys(words(booking.procedure).split())]
    if booking.surgeon:
        found.append((SURGEON, name_key(booking.surgeon), 1))
    if booking.service != NO_SERVICE:
        found.append((SERVICE, name_key(booking.service), 1))
    if pair_key(booking):
        found.append((PAIR, pair_key(booking), 1))
    return found


def _total(effects: Effects, found: list[Term]) -> float:
    return sum(effects[kind].get(name, 0) * amount for kind, name, amount in found if kind in effects)
