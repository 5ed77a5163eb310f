"""How well a model predicts LGD: its error, its ranking and its calibration."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

from creditbook.calls import by_label
from creditbook.checks import Codes, Floats, InputError, in_range
from creditbook.losses.lgd.realised import observed_lgd
from creditbook.scoring.validation.borrowers import design_effect
from creditbook.scoring.validation.performance import Z_95, Estimate, Performance


@by_label()
def lgd_accuracy(lgd: ArrayLike, predicted: ArrayLike) -> pd.Series:
    """Error (`rmse`, `mae`, `r_squared`), ranking (`spearman`) and calibration (`bias`, `slope`).

    `bias` is the mean prediction less the mean LGD. `slope` is that of the LGD on the prediction: 1
    is right, and more means that the predictions are too timid. What is undefined is NaN. LGDs,
    errors and the bias are fractions of the exposure.

    >>> lgd_accuracy([0.0, 0.4, 0.8], [0.3, 0.5, 0.7])[["bias", "slope"]].round(2).tolist()
    [0.1, 2.0]
    """
    actual, guess = _paired(lgd, predicted)
    error = guess - actual
    varied = np.ptp(actual) > 0 and np.ptp(guess) > 0
    return pd.Series(
        {
            "rmse": np.sqrt(np.mean(error**2)),
            "mae": np.abs(error).mean(),
            "r_squared": 1 - np.mean(error**2) / actual.var() if np.ptp(actual) else np.nan,
            "spearman": stats.spearmanr(actual, guess).statistic if varied else np.nan,
            "bias": error.mean(),
            "slope": stats.linregress(guess, actual).slope if varied else np.nan,
        }
    )


@by_label()
def lgd_calibration(lgd: ArrayLike, predicted: ArrayLike, groups: int = 10) -> pd.DataFrame:
    """Mean `predicted` and `realised` LGD in groups of rising prediction. Ties stay together.

    LGDs are fractions.

    >>> table = lgd_calibration([0, 0.2, 0.6, 1], [0.1, 0.2, 0.7, 0.8], groups=2)
    >>> table["realised"].round(2).tolist()
    [0.1, 0.8]
    """
    actual, guess = _paired(lgd, predicted)
    count = int(in_range("groups", groups, 1))
    group = (stats.rankdata(guess, "min") - 1) * count // guess.size
    pairs = pd.DataFrame({"predicted": guess, "realised": actual}).groupby(group)
    table = pairs.mean().assign(facilities=pairs.size())
    return table.set_axis(pd.RangeIndex(1, len(table) + 1, name="group"))


def lgd_performance(lgd: Floats, predicted: Floats, borrowers: Codes | None = None) -> Performance:
    """The bias and the rank correlation, with intervals that allow for repeated `borrowers`."""
    rows, measures, p_value = len(lgd), {}, 1.0
    found = lgd_accuracy(lgd, predicted)
    wider = design_effect(predicted - lgd, borrowers) ** 0.5
    if rows > 1:
        bias, error = float(found["bias"]), wider * float(stats.sem(predicted - lgd))
        margin = float(stats.t.isf(0.025, rows - 1)) * error
        measures["bias"] = Estimate(bias, error, bias - margin, bias + margin)
        p_value = float(2 * stats.t.sf(abs(bias) / error, rows - 1)) if error else float(not bias)
    if rows > 3 and not np.isnan(rho := float(found["spearman"])):
        # Fisher's transform, with the variance that a rank correlation has.
        spread = wider * float(np.sqrt((1 + rho**2 / 2) / (rows - 3)))
        centre = np.arctanh(np.clip(rho, -1 + 1e-12, 1 - 1e-12))
        low, high = np.tanh([centre - Z_95 * spread, centre + Z_95 * spread]).tolist()
        measures["spearman"] = Estimate(rho, (1 - rho**2) * spread, low, high)
    return Performance(rows, float(lgd.mean()), float(predicted.mean()), p_value, measures)


def _paired(lgd: ArrayLike, predicted: ArrayLike) -> tuple[Floats, Floats]:
    actual, guess = observed_lgd(lgd), in_range("predicted", predicted)
    if guess.shape != actual.shape:
        raise InputError(f"lgd has {actual.size:,} values and predicted {guess.size:,}.")
    return actual, guess
