"""Limits that the thesis's own tables put on its model, whatever the unpublished data."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from creditbook.cases.cpa.accounts import CASE
from creditbook.cases.cpa.model import Sample, classes
from creditbook.datasets import published
from creditbook.scoring.validation.discrimination import auc


@dataclass(frozen=True)
class ClassLimits:
    """What any PDs that fall in the printed classes must satisfy."""

    class_auc: float  # firms of one class tie
    highest_auc: float  # within each class, every default is ranked above every sound firm
    lowest_sum: float  # every PD is at the bottom of its band
    lowest_deviance: float  # every PD is at the end of its band nearest to its outcome


def class_limits(sample: Sample = "construction") -> ClassLimits:
    """The limits that the counts by class set: Table 25's, or Table 26's for validation."""
    table = classes(sample)
    place = np.arange(len(table))
    outcome = np.repeat([0, 1], len(table))
    counts = np.r_[table["sound"], table["defaults"]]
    best = table["sound"] @ np.log1p(-table["low"]) + table["defaults"] @ np.log(table["high"])
    return ClassLimits(
        class_auc=auc(outcome, np.r_[place, place], counts),
        highest_auc=auc(outcome, np.r_[place, place + 0.5], counts),
        lowest_sum=float(table["rows"] @ table["low"]),
        lowest_deviance=float(-2 * best),
    )


def spreads() -> pd.DataFrame:
    """Each ratio's `standard_deviation` in annex 2, and the `lowest_error` of a weight on it.

    No firm brings more information than p(1 - p) = 1/4 times its squared distance from the mean,
    so no logit on these firms has a standard error below 2 over the root of the sum of squares.
    """
    table = published(CASE, "anova", index="ratio")
    return pd.DataFrame(
        {
            "standard_deviation": np.sqrt(table["total"] / (table["within_df"] + 1)),
            "lowest_error": 2 / np.sqrt(table["total"]),
        }
    )
