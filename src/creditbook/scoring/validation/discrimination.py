"""How well a score ranks borrowers. `risk` is higher for the riskier, in any unit."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy import stats

from creditbook.calls import by_label
from creditbook.checks import Floats, InputError, in_range
from creditbook.results import Result
from creditbook.scoring.outcomes import as_outcomes, by_score, scored_outcomes
from creditbook.scoring.values import ranked_values


@by_label()
def auc(defaulted: ArrayLike, risk: ArrayLike, counts: ArrayLike | None = None) -> float:
    """Chance that a defaulter is ranked riskier than a survivor, a tie counting as a half.

    `counts` is the number of borrowers behind each row. `defaulted` is 1 or 0, and `risk` is higher
    for the riskier, in any unit. The result runs from 0 to 1, and a coin gives 0.5.

    >>> auc([0, 1, 0, 1], [0.1, 0.2, 0.3, 0.4])  # three of the four pairs are in order
    0.75
    """
    return _area(*by_score(defaulted, risk, counts)[1:])


@by_label()
def somers_d(defaulted: ArrayLike, risk: ArrayLike, counts: ArrayLike | None = None) -> float:
    """Share of the pairs of a defaulter and a survivor ranked rightly, less that ranked wrongly.

    It equals 2 AUC - 1, and is also called the Gini coefficient or the accuracy ratio. It runs from
    -1 to 1. The arguments are those of `auc`.

    >>> somers_d([0, 1, 0, 1], [0.1, 0.2, 0.3, 0.4])
    0.5
    """
    return 2 * auc(defaulted, risk, counts) - 1


@by_label()
def roc_curve(
    defaulted: ArrayLike, risk: ArrayLike, counts: ArrayLike | None = None
) -> pd.DataFrame:
    """`false_alarm_rate` and `hit_rate` when risks at or above each `threshold` are flagged.

    The first threshold is infinite and flags nobody. Rates are fractions, and thresholds are in the
    unit of `risk`.

    >>> roc_curve([0, 1, 0, 1], [0.1, 0.2, 0.3, 0.4])["hit_rate"].tolist()
    [0.0, 0.5, 0.5, 1.0, 1.0]
    """
    scores, sound, bad = by_score(defaulted, risk, counts)
    held = (sound + bad) > 0
    false_alarms, hits = (np.r_[0, each[held][::-1].cumsum()] for each in (sound, bad))
    return pd.DataFrame(
        {
            "threshold": np.r_[np.inf, scores[held][::-1]],
            "false_alarm_rate": false_alarms / false_alarms[-1],
            "hit_rate": hits / hits[-1],
        }
    )


@by_label()
def cap_curve(
    defaulted: ArrayLike, risk: ArrayLike, counts: ArrayLike | None = None
) -> pd.DataFrame:
    """The cumulative accuracy profile: `hit_rate` against `flagged_share`, riskiest first.

    Both are fractions, and each `threshold` is in the unit of `risk`.

    >>> cap_curve([0, 1, 0, 1], [0.1, 0.2, 0.3, 0.4])["flagged_share"].tolist()
    [0.0, 0.25, 0.5, 0.75, 1.0]
    """
    outcomes, _, weights = scored_outcomes(defaulted, risk, counts)
    rate, roc = np.average(outcomes, weights=weights), roc_curve(defaulted, risk, counts)
    flagged = rate * roc["hit_rate"] + (1 - rate) * roc["false_alarm_rate"]
    return roc.assign(flagged_share=flagged)[["threshold", "flagged_share", "hit_rate"]]


@by_label()
def accuracy_ratio(defaulted: ArrayLike, risk: ArrayLike, counts: ArrayLike | None = None) -> float:
    """The area between the CAP curve and the diagonal, over a perfect score's: 2 AUC - 1.

    It runs from -1 to 1. The arguments are those of `auc`.

    >>> accuracy_ratio([0, 1, 0, 1], [0.1, 0.2, 0.3, 0.4])
    0.5
    """
    return somers_d(defaulted, risk, counts)


@dataclass(frozen=True)
class AucInterval(Result):
    """An AUC, its standard error, and the ends of its interval, which are held within 0 and 1."""

    auc: float
    standard_error: float
    low: float
    high: float


@by_label()
def auc_interval(
    defaulted: ArrayLike,
    risk: ArrayLike,
    counts: ArrayLike | None = None,
    *,
    confidence: float = 0.95,
) -> AucInterval:
    """The AUC with DeLong's standard error. With one borrower of an outcome, that is missing.

    `confidence` is a fraction. The other arguments are those of `auc`.

    >>> area = auc_interval([0, 1, 0, 1], [0.1, 0.2, 0.3, 0.4])
    >>> area.auc, round(area.standard_error, 3)
    (0.75, 0.354)
    """
    _, good, bad = by_score(defaulted, risk, counts)
    in_range("confidence", confidence, 0, 1, open_low=True, open_high=True)
    area = _area(good, bad)
    if min(bad.sum(), good.sum()) <= 1:
        return AucInterval(area, np.nan, 0.0, 1.0)
    variance = sum(
        np.average((shares - area) ** 2, weights=sizes) / (sizes.sum() - 1)
        for shares, sizes in [(_share_below(good), bad), (1 - _share_below(bad), good)]
    )
    error = float(np.sqrt(variance))
    margin = float(stats.norm.isf((1 - confidence) / 2)) * error
    return AucInterval(area, error, max(area - margin, 0.0), min(area + margin, 1.0))


@dataclass(frozen=True)
class AucComparison(Result):
    """Two AUCs on the same borrowers, and the two-sided test of `first` less `second`."""

    first: float
    second: float
    difference: float
    standard_error: float
    p_value: float


@by_label()
def compare_aucs(defaulted: ArrayLike, first: ArrayLike, second: ArrayLike) -> AucComparison:
    """DeLong's paired test of whether two scores rank the same borrowers equally well.

    Two scores err on much the same borrowers, so their difference is better known than two separate
    intervals suggest. Each is higher for the riskier, in any unit. With one borrower of an outcome,
    the standard error and the p-value are missing.

    >>> test = compare_aucs([0, 1, 0, 1], [0.1, 0.3, 0.2, 0.4], [0.1, 0.2, 0.3, 0.4])
    >>> test.difference, round(test.standard_error, 3), round(test.p_value, 2)
    (0.25, 0.354, 0.48)
    """
    outcomes = as_outcomes(defaulted)
    one, other = placements("first", first, outcomes), placements("second", second, outcomes)
    areas = float(one[outcomes].mean()), float(other[outcomes].mean())
    difference = areas[0] - areas[1]
    gaps = [(one - other)[group] for group in (outcomes, ~outcomes)]
    if min(map(len, gaps)) == 1:
        return AucComparison(*areas, difference, np.nan, np.nan)
    error = float(np.sqrt(sum(gap.var(ddof=1) / len(gap) for gap in gaps)))
    p_value = 2 * stats.norm.sf(abs(difference) / error) if error else difference == 0
    return AucComparison(*areas, difference, error, float(p_value))


def placements(name: str, risk: ArrayLike, outcomes: NDArray[np.bool_]) -> Floats:
    """For each borrower, the share of those with the other outcome that it is rightly ranked to."""
    scores = in_range(name, risk)
    if scores.shape != outcomes.shape:
        raise InputError(f"{name} must hold one score for each of the {len(outcomes):,} borrowers.")
    distinct, places = ranked_values(scores)
    sound, bad = (
        np.bincount(places, e, len(distinct)).astype(float) for e in (~outcomes, outcomes)
    )
    return np.where(outcomes, _share_below(sound)[places], 1 - _share_below(bad)[places])


def _area(sound: Floats, bad: Floats) -> float:
    return float(np.average(_share_below(sound), weights=bad))


def _share_below(sizes: Floats) -> Floats:
    """At each score, the share of these borrowers that lie below it, a tie counting as a half."""
    return (np.cumsum(sizes) - sizes / 2) / sizes.sum()
