"""A regression that learns how far to shrink each kind of effect, and gives outliers little weight.

Each kind's effects are taken as normal around 0, and the errors as Student's t. A kind's variance comes from
MacKay's fixed point: the sum of its squared effects, over the number of them that the data determine.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu

Numbers = NDArray[np.float64]

FREEDOM = 4  # of the t distribution
PROBES = 16  # random vectors, which estimate the diagonal of an inverse
FIRST_PENALTY = 10.0
FREE_PENALTY = 0.01  # on effects that are not shrunk. It only keeps the equations solvable.
SMALL_EFFECT = 0.03  # each kind is taken to have one more effect of this size, so that no variance is 0
LEAST_ERROR = 0.02


@dataclass(frozen=True)
class Regression:
    """The effects, with the weight of each case and the penalty on each effect that gave them."""

    effects: Numbers
    weights: Numbers
    penalties: Numbers


def regress(design: sparse.csr_array, values: Numbers, shrunk: list[slice], rounds: int) -> Regression:
    """Fit the values. Each of `shrunk` is the columns of one kind."""
    cases, columns = design.shape
    penalties = np.full(columns, FREE_PENALTY)
    for kind in shrunk:
        penalties[kind] = FIRST_PENALTY
    probes = np.random.default_rng(0).choice([-1.0, 1.0], (columns, PROBES))
    residuals = values - np.median(values)
    weights = _weights(residuals, max(np.median(residuals**2), LEAST_ERROR**2))
    for _ in range(rounds):
        equations = _factorised(design, weights, penalties)
        effects = equations.solve(design.T @ (weights * values))
        residuals = values - design @ effects
        determined = 1 - penalties * (probes * equations.solve(probes)).mean(axis=1)
        variance = max(weights @ residuals**2 / max(1, cases - determined.sum()), LEAST_ERROR**2)
        for kind in shrunk:
            squares = effects[kind] @ effects[kind] + SMALL_EFFECT**2
            penalties[kind] = variance * (max(0, determined[kind].sum()) + 1) / squares
        weights = _weights(residuals, variance)
    return Regression(solve(design, values, weights, penalties), weights, penalties)


def solve(design: sparse.csr_array, values: Numbers, weights: Numbers, penalties: Numbers) -> Numbers:
    """The effects, for given weights and penalties."""
    return np.asarray(_factorised(design, weights, penalties).solve(design.T @ (weights * values)))


def _weights(residuals: Numbers, variance: float) -> Numbers:
    return (FREEDOM + 1) / (FREEDOM + residuals**2 / variance)


def _factorised(design: sparse.csr_array, weights: Numbers, penalties: Numbers) -> SuperLU:
    """The normal equations. The sparsest columns come first, so their own order is the quickest."""
    weighted = design.copy()
    weighted.data *= np.repeat(weights, np.diff(design.indptr))
    normal = design.T @ weighted + sparse.diags_array(penalties)
    return splu(normal.tocsc(), permc_spec="NATURAL", diag_pivot_thresh=0, options={"SymmetricMode": True})
