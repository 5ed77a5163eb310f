"""Edges that are set once bins are found: clear of every value, and around a column's codes."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from creditbook.scoring.scorecards.bins import Bins
from creditbook.scoring.values import numbers

# Single precision holds about seven digits, so finer values are not on a grid that it would keep.
_PRECISION = 2e-7


def between_values(bins: Bins, column: ArrayLike) -> Bins:
    """The same bins of `column`, each edge half a step off the values' last decimal.

    Stored in single precision 0.1 exceeds the edge 0.1, but not 0.105. An edge that single
    precision holds exactly, such as 30 or 0.5, stays.
    """
    if all(float(np.float32(edge)) == edge for edge in bins.edges if abs(edge) < 1e38):
        return bins
    values = numbers(bins.variable, column)
    values = values[np.isfinite(values)]
    some = values[:: max(1, len(values) // 5000)]
    digits = next((d for d in range(8) if np.allclose(some.round(d), some, _PRECISION, 0)), None)
    if digits is None:
        return bins
    return replace(bins, edges=tuple(_clear(edge, values, digits) for edge in bins.edges))


def with_codes(bins: Bins, column: pd.Series, codes: Sequence[float]) -> Bins:
    """`bins`, with one more at either end for each of the `codes` that the column holds."""
    if not (held := [code for code in codes if (column == code).any()]):
        return bins
    middle = column[~column.isin(held)].median()
    below = [code for code in held if code < min([middle, *bins.edges])]
    above = [np.ceil(code) - 1 for code in held if np.ceil(code) - 1 > max([middle, *bins.edges])]
    missing = None
    if bins.missing is not None and column.isna().any():
        missing = bins.missing + len(below) + len(above) * (bins.missing > len(bins.edges))
    return replace(bins, edges=tuple(map(float, [*below, *bins.edges, *above])), missing=missing)


def _clear(edge: float, values: np.ndarray, digits: int) -> float:
    if abs(edge) > 1e7 or float(np.float32(edge)) == edge or round(edge, digits) != edge:
        return edge
    # The column may itself be in single precision, so that its 0.1 is above the edge already.
    sides = (round(edge + side * 0.5 * 10.0**-digits, digits + 1) for side in (1, -1))
    below = np.count_nonzero(values <= edge)
    return next((each for each in sides if np.count_nonzero(values <= each) == below), edge)
