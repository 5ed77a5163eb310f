"""The warnings that several studies share. Each is about a figure that is right and weak."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from creditbook.checks import count_of, warn
from creditbook.scoring.logit.fit import LogitFit
from creditbook.scoring.validation.discrimination import AucInterval
from creditbook.studies.predictors import sure_level

DEFAULTS_PER_COEFFICIENT = 10
# A smaller fall of the AUC is of no practical weight, however many rows confirm it.
AUC_FALL = 0.03
# A level that defaults at this rate carries much of a model. At nearly 100% it is asked about.
NEARLY_SURE = 0.9
# No loan book defaults at this rate.
SAMPLED_RATE = 0.4


def warn_of_fit(
    fit: LogitFit,
    levels: Mapping[str, pd.DataFrame],
    gaps: Mapping[str, float],
    train: float,
    test: AucInterval | None,
    later: bool,
) -> None:
    """`levels` has each variable's training `rows` and `defaults`, by bin, category or blank.

    A gap is the mean risk that a variable adds to the defaults, less that for the other rows.
    `train` is the training AUC, and `later` says that the `test` is out of time.
    """
    _warn_of_sampling(fit)
    for name, seen in levels.items():
        if finding := sure_level(seen, fit.defaults / fit.rows, NEARLY_SURE):
            warn(f"{name} {finding}. The model leans on that, so it must be known beforehand.")
    _warn_of_overfitting(train, test, later)
    _warn_of_few_defaults(fit)
    # A weight that opposes its variable's own link with default usually corrects for another.
    if reversed_ := [name for name, gap in gaps.items() if gap < -1e-9]:
        warn(
            "In the model, these point the other way from their own link with default: "
            f"{'; '.join(reversed_)}. Check that each sign makes sense beside the other variables, "
            "or leave the column out."
        )


def _warn_of_sampling(fit: LogitFit) -> None:
    if (rate := fit.defaults / fit.rows) >= SAMPLED_RATE:
        offset = round(float(np.log((1 - rate) / rate)), 3)
        shift = f" {'+' if offset > 0 else '-'} {abs(offset):.3f}" if offset else ""
        warn(
            f"{rate:.0%} of the rows are defaults, far more than in a loan book. The ranking "
            "holds, but the PDs are the sample's. For a population that defaults at the rate q, "
            f"correct the intercept: add ln(q / (1 - q)){shift}."
        )


def _warn_of_few_defaults(fit: LogitFit) -> None:
    rarer, slopes = min(fit.defaults, fit.rows - fit.defaults), len(fit.variables)
    if rarer < DEFAULTS_PER_COEFFICIENT * slopes:
        warn(
            f"The training rows hold {rarer:,} {'defaults' if rarer == fit.defaults else 'others'} "
            f"for {count_of(slopes, 'coefficient')}, under the usual "
            f"{DEFAULTS_PER_COEFFICIENT} for each. Expect another sample to give other weights."
        )


def _warn_of_overfitting(train: float, test: AucInterval | None, later: bool) -> None:
    """A model that cannot rank its training rows has nothing to lose."""
    if train == 0.5:
        return
    if test is None:
        warn("No row was held out, so the AUC and the error rates flatter the model.")
        return
    if test.low <= 0.5:
        warn("The test rows do not show that the model ranks better than chance.")
    if train > max(test.high, test.auc + AUC_FALL):
        warn(
            f"The AUC falls from {train:.2f} on the training rows to {test.auc:.2f} on the test "
            "rows. Trust the second: the model has partly fitted noise"
            + (", or the later rows differ." if later else ".")
        )
