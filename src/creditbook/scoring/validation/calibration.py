"""Whether default probabilities are the right size. Every test takes defaults as independent."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy import optimize, stats

from creditbook.calls import by_label
from creditbook.checks import (
    Floats,
    InputError,
    as_floats,
    in_range,
    non_negative,
    probability,
    same_shape,
)
from creditbook.scoring.grades import RatingScale
from creditbook.scoring.outcomes import scored_outcomes


@by_label()
def calibration_table(
    defaulted: ArrayLike, default_prob: ArrayLike, groups: int = 10
) -> pd.DataFrame:
    """`rows`, `defaults`, `mean_prob` and `default_rate` in equal groups of rising probability.

    Tied probabilities stay together, so there may be fewer groups than asked for. Probabilities and
    rates are fractions.

    >>> table = calibration_table([0, 1, 0, 1], [0.1, 0.2, 0.3, 0.4], groups=2)
    >>> table["mean_prob"].round(2).tolist()
    [0.15, 0.35]
    """
    outcomes, prob, _ = scored_outcomes(defaulted, probability("default_prob", default_prob))
    count = int(in_range("groups", groups, 1))
    group = ((stats.rankdata(prob) - 0.5) * count / len(prob)).astype(np.intp)
    table = tally_groups(group, count, outcomes, prob).query("rows > 0")
    return table.set_axis(pd.RangeIndex(1, len(table) + 1, name="group"))


@by_label()
def grade_table(scale: RatingScale, defaulted: ArrayLike, default_prob: ArrayLike) -> pd.DataFrame:
    """`rows`, `defaults`, `mean_prob` and `default_rate` by grade. An empty grade has no rates.

    Probabilities and rates are fractions.

    >>> scale = RatingScale(("A", "B"), boundaries=(0.15,))
    >>> grade_table(scale, [0, 1, 0, 1], [0.1, 0.2, 0.3, 0.4])["defaults"].to_dict()
    {'A': 0, 'B': 2}
    """
    outcomes, prob, _ = scored_outcomes(defaulted, probability("default_prob", default_prob))
    table = tally_groups(scale.position(prob), len(scale.grades), outcomes, prob)
    return table.set_axis(pd.Index(scale.grades, name="grade"))


@by_label()
def binomial_test(defaults: ArrayLike, rows: ArrayLike, default_prob: ArrayLike) -> Floats:
    """Chance of this many defaults or more if `default_prob` is right. Small: the PD is too low.

    `defaults` and `rows` are counts, and `default_prob` a fraction. An empty grade gives NaN.

    >>> round(float(binomial_test(defaults=1, rows=10, default_prob=0.01)), 4)  # 1 - 0.99^10
    0.0956
    """
    bad, size = _counts(defaults, rows)
    p_value = stats.binom.sf(bad - 1, size, _claimed(default_prob, size))
    return np.where(size > 0, p_value, np.nan)[()]


@by_label()
def jeffreys_test(defaults: ArrayLike, rows: ArrayLike, default_prob: ArrayLike) -> Floats:
    """Chance that the true PD is below `default_prob`, given the defaults and Jeffreys's prior.

    Near 0 the PD is too low, and near 1 too high. It is less timid than the binomial test.
    `defaults` and `rows` are counts, and `default_prob` a fraction. An empty grade gives NaN.

    >>> round(float(jeffreys_test(defaults=5, rows=10, default_prob=0.5)), 4)
    0.5
    """
    bad, size = _counts(defaults, rows)
    p_value = stats.beta.cdf(_claimed(default_prob, size), bad + 0.5, size - bad + 0.5)
    return np.where(size > 0, p_value, np.nan)[()]


@by_label()
def upper_bound(defaults: ArrayLike, rows: ArrayLike, confidence: float = 0.95) -> Floats:
    """The highest PD that so few defaults do not rule out (Clopper and Pearson, one-sided).

    With no default it is 1 - (1 - confidence)^(1/rows), or about 3 / rows at 95%. `defaults` and
    `rows` are counts. `confidence` and the bound are fractions.

    >>> round(float(upper_bound(defaults=0, rows=100)), 4)
    0.0295
    """
    bad, size = _counts(defaults, rows)
    level = in_range("confidence", confidence, 0, 1, open_low=True, open_high=True)
    bound = stats.beta.ppf(level, bad + 1, np.maximum(size - bad, 1))
    return np.where(bad < size, bound, 1.0)[()]


@by_label()
def rate_interval(
    defaults: ArrayLike, rows: ArrayLike, confidence: float = 0.95
) -> tuple[Floats, Floats]:
    """Clopper and Pearson's two-sided interval for a default rate.

    `defaults` and `rows` are counts. `confidence` and the two ends are fractions.

    >>> np.round(rate_interval(defaults=0, rows=100), 4).tolist()  # 1 - 0.025^(1/100)
    [0.0, 0.0362]
    """
    bad, size = _counts(defaults, rows)
    one_side = (
        1 + float(in_range("confidence", confidence, 0, 1, open_low=True, open_high=True))
    ) / 2
    return 1 - upper_bound(size - bad, size, one_side), upper_bound(bad, size, one_side)


@by_label()
def monotone_rates(defaults: ArrayLike, rows: ArrayLike) -> Floats:
    """Default rates that never fall along the scale, by pooling neighbours that are out of order.

    The total of defaults is kept. An empty grade takes the rate of the next riskier one, if any.
    `defaults` and `rows` are counts from the safest grade down, and the rates are fractions.

    >>> monotone_rates(defaults=[1, 6, 2], rows=[100, 100, 100]).round(3).tolist()
    [0.01, 0.04, 0.04]
    """
    bad, size = (np.atleast_1d(each) for each in _counts(defaults, rows))
    used = np.flatnonzero(size > 0)
    if bad.ndim != 1 or not used.size:
        raise InputError("rows must be one count for each grade, not all of them zero.")
    pooled = optimize.isotonic_regression(bad[used] / size[used], weights=size[used]).x
    return pooled[np.minimum(np.searchsorted(used, np.arange(len(size))), len(used) - 1)]


def tally_groups(
    group: NDArray[np.intp], count: int, outcomes: NDArray[np.bool_], prob: Floats
) -> pd.DataFrame:
    """The columns of `grade_table` for so many groups, from arguments that are not checked."""
    rows = pd.Series(np.bincount(group, minlength=count))
    defaults = np.bincount(group[outcomes], minlength=count)
    return pd.DataFrame(
        {
            "rows": rows,
            "defaults": defaults,
            "mean_prob": np.bincount(group, prob, count) / rows,
            "default_rate": defaults / rows,
        }
    )


def _counts(defaults: ArrayLike, rows: ArrayLike) -> tuple[Floats, Floats]:
    bad, size = non_negative("defaults", defaults), non_negative("rows", rows)
    if bad.shape != size.shape and bad.ndim and size.ndim:
        raise InputError(f"defaults and rows must be equally long; got {bad.size} and {size.size}.")
    if (bad > size).any() or (bad % 1).any() or (size % 1).any():
        raise InputError("defaults and rows must be whole counts, with no more defaults than rows.")
    bad, size = np.broadcast_arrays(bad, size)
    return bad, size


def _claimed(default_prob: ArrayLike, size: Floats) -> Floats:
    """The PDs under test. That of an empty grade may be missing, as `grade_table` leaves it."""
    prob, rows = same_shape(default_prob=as_floats("default_prob", default_prob), rows=size)
    return probability("default_prob", np.where(np.isnan(prob) & (rows == 0), 0, prob))
