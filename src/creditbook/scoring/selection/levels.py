"""Whole numbers that stand for categories, found by outcomes that no curve fits."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import optimize, stats

from creditbook.checks import Floats

# Whole numbers may be categories if there are this few. They are if a curve misses their outcomes
# beyond this chance, and leaves this share of their differences unexplained.
MOST_LEVELS, MISFIT_CHANCE, MISFIT_SHARE = 30, 1e-4, 0.3


def are_categories(values: Floats, outcome: NDArray, *, linear: bool) -> bool:
    """Whether the `outcome`, a default or an LGD, follows no line in `values` if `linear`.

    Otherwise it is set against any rise or fall. Missing values play no part.
    """
    if len(pd.unique(values[:500])) > MOST_LEVELS + 1 or (values % 1 > 0).any():
        return False
    known, of_default = np.isfinite(values), outcome.dtype == bool
    values, outcome = values[known], outcome[known].astype(float)
    levels, place, rows = np.unique(values, return_inverse=True, return_counts=True)
    if not 3 <= len(levels) <= MOST_LEVELS or not outcome.var():
        return False
    means, weights = np.bincount(place, outcome) / rows, rows / outcome.var()
    if of_default:
        rates = (means * rows + 0.5) / (rows + 1)
        means, weights = np.log(rates / (1 - rates)), rows * rates * (1 - rates)
    if linear:
        curves = [np.polyval(np.polyfit(levels, means, 1, w=weights**0.5), levels)]
    else:
        curves = [
            optimize.isotonic_regression(means, weights=weights, increasing=i).x
            for i in (True, False)
        ]
    left = min(weights @ (means - curve) ** 2 for curve in curves)
    whole = weights @ (means - np.average(means, weights=weights)) ** 2
    return bool(
        stats.chi2.sf(left, len(levels) - 2) < MISFIT_CHANCE and left > MISFIT_SHARE * whole
    )
