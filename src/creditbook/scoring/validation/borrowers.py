"""Counts and intervals that allow for the rows of one borrower being alike.

Each function takes every row's borrower, or None if the rows stand alone.
"""

import math

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

from creditbook.checks import Codes, Flags
from creditbook.scoring.validation.discrimination import AucInterval, auc_interval, placements


def design_effect(values: ArrayLike, borrower: ArrayLike | None) -> float:
    """How many times the variance of the mean of `values` exceeds that of independent rows."""
    if borrower is None:
        return 1.0
    centred = np.asarray(values, dtype=float) - np.mean(np.asarray(values))
    owner = pd.factorize(np.asarray(borrower))[0]
    if not centred.any():
        return len(owner) / (owner.max() + 1)
    return max(float((np.bincount(owner, centred) ** 2).sum() / (centred**2).sum()), 1.0)


def independent_counts(defaulted: Flags, borrowers: Codes | None) -> tuple[int, int]:
    """The defaults and the rows of an independent sample that would tell as much as these."""
    effect = design_effect(defaulted, borrowers) if len(defaulted) else 1
    return round(defaulted.sum() / effect), math.ceil(len(defaulted) / effect - 1e-9)


def independent_by_grade(
    defaulted: Flags, grade: Codes, grades: int, borrowers: Codes | None
) -> Codes:
    """The two rows of `independent_counts`, with a column for each of so many `grades`."""
    if borrowers is None:
        return np.array([np.bincount(own, minlength=grades) for own in (grade[defaulted], grade)])
    members = (grade == each for each in range(grades))
    return np.transpose([independent_counts(defaulted[own], borrowers[own]) for own in members])


def auc_by_borrower(defaulted: Flags, risk: ArrayLike, borrowers: Codes | None) -> AucInterval:
    """DeLong's interval, in which the rows of a borrower are summed before they are squared."""
    area = auc_interval(defaulted, risk)
    if borrowers is None or np.isnan(area.standard_error):
        return area
    sizes = np.where(defaulted, defaulted.sum(), (~defaulted).sum())
    pulls = (placements("risk", risk, defaulted) - area.auc) / sizes
    owner = pd.factorize(borrowers)[0]
    count = owner.max() + 1
    error = float(np.sqrt((np.bincount(owner, pulls) ** 2).sum() * count / max(count - 1, 1)))
    error = max(error, area.standard_error)
    margin = float(stats.norm.isf(0.025)) * error
    return AucInterval(area.auc, error, max(area.auc - margin, 0.0), min(area.auc + margin, 1.0))
