"""How well predictions matched outcomes on some rows, measured alike in development and later."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy import stats

from creditbook.checks import Codes, Flags, Floats
from creditbook.scoring.validation.borrowers import (
    auc_by_borrower,
    independent_counts,
)
from creditbook.scoring.validation.discrimination import auc_interval
from creditbook.scoring.validation.kolmogorov import ks_interval

Z_95 = float(stats.norm.isf(0.025))
# What lies between 0 and 1 has no larger standard deviation.
_UNKNOWN_ERROR = 0.5


@dataclass(frozen=True)
class Estimate:
    """A figure, its standard error and its 95% interval."""

    value: float
    error: float
    low: float
    high: float

    def __str__(self) -> str:
        return f"{self.value:.3f} ({self.low:.3f} to {self.high:.3f})".replace("-", "−")


@dataclass(frozen=True)
class Performance:
    """The mean outcome and prediction, and the two-sided `p_value` of their gap.

    `measures` has those of "auc" and "ks", or of "spearman" and "bias", that the rows allow.
    """

    rows: int
    observed: float
    predicted: float
    p_value: float
    measures: Mapping[str, Estimate]

    @property
    def defaults(self) -> int:
        return round(self.rows * self.observed)


def pd_performance(
    outcome: Flags, predicted: Floats, borrowers: Codes | None = None
) -> Performance:
    """`outcome` is true for a default. There must be a row, and need not be both outcomes.

    With the rows' `borrowers`, every interval and test allows for those that repeat.
    """
    rows, bad, mean = len(outcome), int(outcome.sum()), float(predicted.mean())
    seen, size = independent_counts(outcome, borrowers)
    tails = stats.binom.sf(seen - 1, size, mean), stats.binom.cdf(seen, size, mean)
    measures = {}
    if 0 < bad < rows:
        counted = tally(outcome, predicted)
        gap = ks_interval(*counted)
        area, wider = auc_interval(*counted), 1.0
        if borrowers is not None and (alone := area.standard_error) > 0:
            area = auc_by_borrower(outcome, predicted, borrowers)
            wider = area.standard_error / alone  # KS ranks the same rows, and widens alike
        error = float(np.nan_to_num(area.standard_error, nan=_UNKNOWN_ERROR))
        # The upper margin is the normal one, unless it was cut at 1.
        margin = gap.high - gap.ks if gap.high < 1 else gap.ks - gap.low
        measures = {
            "auc": Estimate(area.auc, error, area.low, area.high),
            "ks": Estimate(
                gap.ks,
                wider * margin / Z_95,
                max(gap.low - (wider - 1) * (gap.ks - gap.low), 0),
                min(gap.high + (wider - 1) * (gap.high - gap.ks), 1),
            ),
        }
    return Performance(rows, bad / rows, mean, min(2 * float(min(tails)), 1.0), measures)


def tally(defaulted: Flags, risk: Floats) -> tuple[Flags, Floats, Floats]:
    """Outcomes, ranks and counts that give the same AUC, KS and ROC curve as the rows themselves.

    Sound rows that lie between the same two defaults are as one. So two plain sorts do, which are
    many times quicker than ranking every row.
    """
    good = np.sort(risk[~defaulted])
    levels, bad = np.unique(risk[defaulted], return_counts=True)
    ends = np.column_stack([good.searchsorted(levels, side) for side in ("left", "right")])
    sound = np.diff(ends.ravel(), prepend=0, append=len(good))
    ranks = np.r_[np.arange(len(sound)), 2 * np.arange(len(bad)) + 1.0]
    return np.arange(len(ranks)) >= len(sound), ranks, np.r_[sound, bad].astype(float)
