"""95% intervals over weeks. Cases of one week share leave and holidays, so they are no independent sample."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from scipy.special import stdtrit


class Measured(NamedTuple):
    """A single week gives no interval."""

    value: float
    low: float | None = None
    high: float | None = None

    def scaled(self, factor: float) -> "Measured":
        value, low, high = self
        if low is None or high is None:
            return Measured(value * factor)
        return Measured(value * factor, low * factor, high * factor)


def total(weekly: Sequence[float]) -> Measured:
    value = sum(weekly)
    if len(weekly) < 2:
        return Measured(value)
    margin = _margin([each - value / len(weekly) for each in weekly])
    return Measured(value, value - margin, value + margin)


def share(parts: Sequence[float], wholes: Sequence[float]) -> Measured:
    """The sum of the parts over that of the wholes, with a week for each."""
    whole = sum(wholes) or 1
    value = sum(parts) / whole
    if len(parts) < 2:
        return Measured(value)
    if value in (0, 1):  # weeks that are all empty or all full do not vary, but the next one may differ
        reach = 1 - 0.025 ** (1 / len(parts))
        return Measured(value, max(0, value - reach), min(1, value + reach))
    margin = _margin([part - value * its for part, its in zip(parts, wholes, strict=True)]) / whole
    return Measured(value, max(0, value - margin), min(1, value + margin))


def _margin(residuals: Sequence[float]) -> float:
    weeks = len(residuals)
    return float(stdtrit(weeks - 1, 0.975)) * math.sqrt(
        sum(residual * residual for residual in residuals) * weeks / (weeks - 1)
    )
