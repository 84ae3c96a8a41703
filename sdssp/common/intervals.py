"""95% intervals, by Student's t for all but a median.

`total` and `share` take a figure for each week. Cases of one week share leave and holidays, so they are no
independent sample.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray


class Measured(NamedTuple):
    """A figure with its interval. A single week gives none."""

    value: float
    low: float | None = None
    high: float | None = None

    def scaled(self, factor: float) -> "Measured":
        """The figure and its interval, times a factor."""
        value, low, high = self
        if low is None or high is None:
            return Measured(value * factor)
        return Measured(value * factor, low * factor, high * factor)


def student(freedom: ArrayLike) -> NDArray[np.float64]:
    """The standard errors that a 95% interval reaches to each side, or 0 without a degree of freedom."""
    from scipy.special import stdtrit  # slow to load, and exact figures never need it

    return np.nan_to_num(stdtrit(freedom, 0.975), nan=0, posinf=0)


def margin(values: ArrayLike) -> float:
    """Half the width of the 95% interval for the mean of two or more independent values."""
    sample = np.asarray(values, dtype=float)
    return float(student(len(sample) - 1) * sample.std(ddof=1) / np.sqrt(len(sample)))


def total(weekly: Sequence[float]) -> Measured:
    """The sum of the weeks."""
    value = sum(weekly)
    if len(weekly) < 2:
        return Measured(value)
    reach = len(weekly) * margin(weekly)
    return Measured(value, value - reach, value + reach)


def share(parts: Sequence[float], wholes: Sequence[float]) -> Measured:
    """The sum of the parts over that of the wholes, with a week for each."""
    whole = sum(wholes) or 1
    value = sum(parts) / whole
    if len(parts) < 2:
        return Measured(value)
    if value in (0, 1):  # weeks that are all empty or all full do not vary, but the next one may differ
        reach = 1 - 0.025 ** (1 / len(parts))
    else:
        residuals = [part - value * week for part, week in zip(parts, wholes, strict=True)]
        reach = len(parts) * margin(residuals) / whole
    return Measured(value, max(0, value - reach), min(1, value + reach))


def median(values: Sequence[float]) -> Measured:
    """The median of independent values. Its interval assumes no shape, and needs six of them."""
    from scipy.special import bdtr

    ordered = np.sort(values)
    size, value = len(ordered), float(np.median(ordered))
    outside = int((bdtr(np.arange(size), size, 0.5) <= 0.025).sum())
    if not outside:
        return Measured(value)
    return Measured(value, float(ordered[outside - 1]), float(ordered[-outside]))
