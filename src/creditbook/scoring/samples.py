"""Keeping a test sample apart, and learning from the rest how to tame extreme values."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from creditbook.checks import Codes, Flags, InputError, in_range
from creditbook.scoring.outcomes import as_outcomes


def hold_out(defaulted: ArrayLike, test_share: float, seed: int) -> NDArray[np.bool_]:
    """Marks a random `test_share` of the defaults, and of the others, as the test sample.

    `test_share` is a fraction. The result is true for each test row.

    >>> test = hold_out([1] * 10 + [0] * 90, test_share=0.3, seed=0)
    >>> int(test[:10].sum()), int(test[10:].sum())
    (3, 27)
    """
    outcomes = as_outcomes(defaulted)
    share = float(in_range("test_share", test_share, 0, 1, open_high=True))
    rng = np.random.default_rng(seed)
    test = np.zeros(len(outcomes), dtype=bool)
    for name, rows in [("defaults", outcomes), ("other rows", ~outcomes)]:
        positions = np.flatnonzero(rows)
        size = round(share * len(positions))
        if share and not 0 < size < len(positions):
            raise InputError(
                f"A test_share of {share:g} cannot split {len(positions):,} {name} between two "
                "samples. Change it, or give 0 to fit on every row."
            )
        test[rng.choice(positions, size, replace=False)] = True
    return test


def hold_out_together(strata: ArrayLike, borrowers: Codes | None, share: float, seed: int) -> Flags:
    """As `hold_out`, on whole borrowers: a share of those with a true row, and of the others."""
    if borrowers is None:
        return hold_out(strata, share, seed)
    owner = pd.factorize(borrowers)[0]
    return hold_out(np.bincount(owner, np.asarray(strata)) > 0, share, seed)[owner]


def trimming_limits(features: pd.DataFrame, tail: float = 0.05) -> pd.DataFrame:
    """Each column's `low` and `high` quantile, with `tail` of the rows beyond each.

    Learn them on the training rows only. `tail` is a fraction, and the limits are in each column's
    unit.

    >>> trimming_limits(pd.DataFrame({"debt": range(101)})).loc["debt"].tolist()
    [5.0, 95.0]
    """
    share = float(in_range("tail", tail, 0, 0.5, open_high=True))
    finite = features.astype(float).replace([np.inf, -np.inf], np.nan)
    return pd.DataFrame({"low": finite.quantile(share), "high": finite.quantile(1 - share)})


def trim(features: pd.DataFrame, limits: pd.DataFrame) -> pd.DataFrame:
    """Values beyond the `limits` moved onto them (winsorising). No row is dropped.

    `limits` comes from `trimming_limits`, in each column's unit.

    >>> limits = pd.DataFrame({"low": [0], "high": [5]}, ["debt"])
    >>> trim(pd.DataFrame({"debt": [-2, 3, 90]}), limits)["debt"].tolist()
    [0.0, 3.0, 5.0]
    """
    trimmed = features.copy()
    for name, (low, high) in limits[["low", "high"]].iterrows():
        trimmed[name] = features[name].astype(float).clip(low, high)
    return trimmed
