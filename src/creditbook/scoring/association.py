"""Whether two variables move together: tests and measures that assume no distribution."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy import stats

from creditbook.calls import by_label
from creditbook.checks import Floats, InputError, as_floats, non_negative, one_of
from creditbook.results import Result
from creditbook.scoring.values import ranked_values

# Rows handled at a time, so that a wide table of millions of rows is never copied whole.
_BLOCK = 32_768
# Up to this many cells, a two-way table is counted faster on bits than on rows.
_BIT_CELLS = 100


@dataclass(frozen=True)
class ChiSquare(Result):
    """A statistic that follows a chi-square law if the two variables are independent."""

    statistic: float
    degrees_of_freedom: int

    @property
    def p_value(self) -> float:
        if not self.degrees_of_freedom:
            return 1.0
        return float(stats.chi2.sf(self.statistic, self.degrees_of_freedom))


@by_label()
def contingency(first: ArrayLike, second: ArrayLike) -> pd.DataFrame:
    """Counts of each pair of levels, `first` in rows. Missing is a level, and comes last.

    >>> contingency(["a", "a", "b"], [0, 1, 1]).to_numpy().tolist()
    [[1, 1], [0, 1]]
    """
    (rows, row_names), (columns, column_names) = _levels(first), _levels(second)
    _same_length(rows, columns)
    counts = _count_pairs(rows, columns, len(row_names), len(column_names))
    return pd.DataFrame(counts, row_names, column_names)


def expected_counts(table: ArrayLike) -> Floats:
    """The counts that independence would give. The chi-square test wants five or more in each.

    >>> expected_counts([[30, 10], [50, 10]]).tolist()
    [[32.0, 8.0], [48.0, 12.0]]
    """
    return stats.contingency.expected_freq(_counts(table))


def chi_square(table: ArrayLike, kind: Literal["pearson", "yates", "g"] = "pearson") -> ChiSquare:
    """Test of independence on a table of counts, in which empty rows and columns play no part.

    "yates" is the continuity correction of a two-by-two table; "g" is the likelihood ratio.

    >>> chi_square([[30, 10], [10, 30]]).statistic
    20.0
    """
    one_of("kind", kind, ["pearson", "yates", "g"])
    counts = _occupied(table)
    if kind == "yates" and max(counts.shape) > 2:
        raise InputError(f"Yates's correction needs a two-by-two table; got {counts.shape}.")
    result = stats.chi2_contingency(
        counts, correction=kind == "yates", lambda_="log-likelihood" if kind == "g" else None
    )
    return ChiSquare(float(result.statistic), int(result.dof))


def cramers_v(table: ArrayLike) -> float:
    """Strength of the link in a table of counts, from 0 to 1. A constant variable gives 0.

    >>> cramers_v([[30, 10], [10, 30]])
    0.5
    """
    counts = _occupied(table)
    if min(counts.shape) < 2:
        return 0.0
    # Written out, since scipy's takes ten times as long and a screening calls this for every pair.
    expected = np.outer(counts.sum(axis=1), counts.sum(axis=0)) / counts.sum()
    statistic = ((counts - expected) ** 2 / expected).sum()
    return min(float(np.sqrt(statistic / (counts.sum() * (min(counts.shape) - 1)))), 1.0)


def cramers_v_matrix(levels: pd.DataFrame) -> pd.DataFrame:
    """Cramér's V between every two columns. Missing is a level.

    Each entry runs from 0 to 1.

    >>> levels = pd.DataFrame({"form": list("aabb"), "size": list("SSML"), "bank": list("xyxy")})
    >>> cramers_v_matrix(levels).loc["form"].tolist()
    [1.0, 1.0, 0.0]
    """
    codes, sizes, bits = [], [], []
    for _, column in levels.items():
        code, size = _codes(column)
        codes.append(code.astype(np.min_scalar_type(size)))
        sizes.append(size)
        bits.append(_bit_rows(codes[-1], size) if 2 * size <= _BIT_CELLS else None)
    matrix = np.eye(len(codes))
    varied = [at for at, size in enumerate(sizes) if size > 1]
    for i, j in combinations(varied, 2):
        left, right = bits[i], bits[j]
        if left is not None and right is not None and sizes[i] * sizes[j] <= _BIT_CELLS:
            table = np.array(
                [np.bitwise_count(row & right).sum(axis=1, dtype=np.uint32) for row in left]
            )
        else:
            table = _count_pairs(codes[i], codes[j], sizes[i], sizes[j])
        matrix[i, j] = matrix[j, i] = cramers_v(table)
    return pd.DataFrame(matrix, levels.columns, levels.columns)


@by_label()
def kruskal_wallis(values: ArrayLike, groups: ArrayLike) -> ChiSquare:
    """Test that `values` rank alike in every group, corrected for ties.

    Only rows with a value are ranked. With two groups this is Wilcoxon's rank-sum test. `values`
    may be in any unit.

    >>> round(kruskal_wallis([1, 2, 3, 4], [0, 0, 1, 1]).statistic, 2)
    2.4
    """
    numbers = as_floats("values", values)
    codes, size = _codes(groups)
    _same_length(numbers, codes)
    if not (present := ~np.isnan(numbers)).all():
        numbers, codes = numbers[present], codes[present]
    sizes, rows = np.bincount(codes, minlength=size), len(numbers)
    ordered = np.sort(numbers)
    if np.count_nonzero(sizes) < 2 or ordered[0] == ordered[-1]:
        return ChiSquare(0.0, 0)
    # Centred ranks add up to 0, so the largest group's need not be found. Defaults are the few.
    others = codes != sizes.argmax()
    ends = (ordered.searchsorted(numbers[others], side) for side in ("left", "right"))
    sums = np.bincount(codes[others], (sum(ends) - rows) / 2, size)
    sums[sizes.argmax()] = -sums.sum()
    ties = np.diff(np.flatnonzero(np.r_[True, ordered[1:] != ordered[:-1], True])).astype(float)
    spread = float((ties * (rows - ties) * (rows + ties)).sum()) / 12
    between = float((sums[sizes > 0] ** 2 / sizes[sizes > 0]).sum())
    return ChiSquare((rows - 1) * between / spread, int(np.count_nonzero(sizes)) - 1)


def spearman(features: pd.DataFrame) -> pd.DataFrame:
    """Rank correlation between every two columns, over the rows where both have a value.

    Each column is ranked once, among its own values. Where a pair shares no variation the
    correlation is given as 0. Each entry runs from -1 to 1, whatever the columns' units.

    >>> ratios = pd.DataFrame({"debt": [1, 2, 3, 4], "cash": [90, 40, 2, 3]})
    >>> spearman(ratios).loc["debt"].round(2).tolist()
    [1.0, -0.8]
    """
    rows, width = features.shape
    # Centred ranks are multiples of a half, which single precision holds exactly up to 2^23.
    ranks = np.empty((width, rows), np.float32 if rows < 2**24 else np.float64)
    for i, (name, column) in enumerate(features.items()):
        ranks[i] = _centred_ranks(as_floats(str(name), column))
    gaps = np.flatnonzero([np.isnan(row).any() for row in ranks])
    products, count, sums, squares = np.zeros((4, width, width))
    for start in range(0, rows, _BLOCK):
        block = ranks[:, start : start + _BLOCK].astype(float)
        present = ~np.isnan(block)
        block[~present] = 0
        products += block @ block.T
        absent = (~present[gaps]).T.astype(float)
        for total, terms in [(count, present.astype(float)), (sums, block), (squares, block**2)]:
            total += terms.sum(axis=1, keepdims=True)
            total[:, gaps] -= terms @ absent
    variance = count * squares - sums**2
    variance[variance <= 1e-12 * count * squares] = np.inf
    matrix = np.clip((count * products - sums * sums.T) / np.sqrt(variance * variance.T), -1, 1)
    np.fill_diagonal(matrix, 1)
    return pd.DataFrame(matrix, features.columns, features.columns)


def _centred_ranks(values: Floats) -> Floats:
    """Ranks less their mean. Tied values share a rank, and a missing value has none."""
    present = ~np.isnan(values)
    if not present.all():
        # Sorting is several times slower with NaN in the array.
        ranks = np.full(len(values), np.nan)
        ranks[present] = _centred_ranks(values[present])
        return ranks
    codes = ranked_values(values)[1]
    sizes = np.bincount(codes)
    return (np.cumsum(sizes) - (sizes + len(values)) / 2)[codes]


def _levels(column: Any) -> tuple[NDArray[np.intp], pd.Index]:
    if np.ndim(column) != 1:
        raise InputError(f"A variable must be one column; got the shape {np.shape(column)}.")
    series = pd.Series(column, copy=False)
    codes, names = pd.factorize(series, sort=True, use_na_sentinel=False)
    return codes, pd.Index(names, name=series.name)


def _codes(column: Any) -> tuple[NDArray[Any], int]:
    """Each row's level, and their number. A level may have no row, if the column lists its own."""
    if isinstance(getattr(column, "dtype", None), pd.CategoricalDtype) and np.ndim(column) == 1:
        listed = pd.Categorical(column, copy=False)
        if listed.codes.min(initial=0) >= 0 and len(listed.categories) <= _BIT_CELLS:
            return listed.codes, len(listed.categories)
    if isinstance(column, np.ndarray) and column.dtype == bool and column.ndim == 1:
        return column.view(np.int8), 2
    codes, names = _levels(column)
    return codes, len(names)


def _same_length(first: NDArray[Any], second: NDArray[Any]) -> None:
    if first.shape != second.shape:
        raise InputError(
            f"The two variables must be equally long; got {first.size:,} and {second.size:,}."
        )


def _count_pairs(rows: NDArray[Any], columns: NDArray[Any], height: int, width: int) -> Any:
    cells = rows.astype(np.intp) * width + columns
    return np.bincount(cells, minlength=height * width).reshape(height, width)


def _bit_rows(codes: NDArray[Any], size: int) -> NDArray[np.uint64]:
    """For each level, one bit a row that says whether the row has it."""
    packed = np.zeros((size, -(-len(codes) // 64) * 8), np.uint8)
    for level in range(size):
        packed[level, : -(-len(codes) // 8)] = np.packbits(codes == level)
    return packed.view(np.uint64)


def _counts(table: ArrayLike) -> Floats:
    counts = non_negative("table", table)
    if counts.ndim != 2 or not counts.any():
        raise InputError("table must have rows and columns of counts, not all of them zero.")
    return counts


def _occupied(table: ArrayLike) -> Floats:
    counts = _counts(table)
    return counts[counts.any(axis=1)][:, counts.any(axis=0)]
