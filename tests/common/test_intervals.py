"""An interval never claims certainty from a few weeks."""

import pytest
from scipy.stats import binomtest

from sdssp.common.intervals import share


@pytest.mark.parametrize("each", [0, 1])
def test_weeks_that_all_agree_get_the_exact_binomial_interval(each):
    _, low, high = share([each] * 6, [1] * 6)
    assert (low, high) == pytest.approx(tuple(binomtest(6 * each, 6).proportion_ci()))
