"""How a column was spread when a model was built, and how far it has moved since."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy import stats

from creditbook.checks import InputError, as_floats, in_range
from creditbook.scoring.scorecards.bins import NO_BIN, Bins, Codes
from creditbook.scoring.validation.borrowers import design_effect
from creditbook.scoring.validation.stability import Stability, population_stability, stability_terms
from creditbook.scoring.values import categories, numbers

MOST_CATEGORIES = 30
OTHER = "any other"


@dataclass(frozen=True)
class Profile:
    """A column's `bins`, the last of them for blanks, and its `counts` in each.

    One more count follows, of the categories that were too rare for a bin or are yet to be seen.
    """

    bins: Bins
    counts: tuple[int, ...]

    def __post_init__(self) -> None:
        whole = all(type(each) is int and each >= 0 for each in self.counts)
        if len(self.counts) != len(self.bins) + 1 or not whole or not any(self.counts):
            raise InputError(f"{self.bins.variable} needs a count for each bin, and one more.")

    @classmethod
    def of(cls, column: pd.Series, bins: int | Sequence[float] = 10) -> Profile:
        """Each category is a bin. Numbers are cut into `bins` equal groups, or at those edges."""
        name = str(column.name)
        if pd.api.types.is_numeric_dtype(column):
            edges = tuple(bins) if isinstance(bins, Sequence) else _edges(name, column, bins)
            cuts = Bins(name, edges, missing=len(edges) + 1)
        else:
            codes, names = categories(column)
            sizes = pd.Series(np.bincount(codes + 1, minlength=len(names) + 1)[1:], names)
            sizes = sizes.groupby(level=0).sum()
            kept = sorted(sizes[sizes > 0].nlargest(MOST_CATEGORIES).index) or [""]
            cuts = Bins(name, groups=tuple((each,) for each in kept), missing=len(kept))
        return cls.on(cuts, column)

    @classmethod
    def on(cls, bins: Bins, column: pd.Series) -> Profile:
        blank = cls(bins, (1,) * (len(bins) + 1))
        return replace(blank, counts=tuple(blank.count(blank.assign(column)).tolist()))

    @property
    def labels(self) -> list[str]:
        return [*self.bins.labels, OTHER]

    def assign(self, column: ArrayLike) -> Codes:
        """Each value's place among the `labels`."""
        codes = self.bins.assign(column)
        return (
            codes if self.bins.groups is None else np.where(codes == NO_BIN, len(self.bins), codes)
        )

    def count(self, codes: Codes) -> NDArray[np.intp]:
        return np.bincount(codes, minlength=len(self.counts))

    def against(self, counts: ArrayLike) -> pd.DataFrame:
        """The table of `drift_table`, given a later sample's `counts`."""
        return moved_shares(self.counts, counts, pd.Index(self.labels, name=self.bins.variable))


@dataclass(frozen=True)
class Drift:
    """How far a later sample's `counts` are from a `profile`."""

    stability: Stability
    profile: Profile
    counts: NDArray[np.intp]

    @classmethod
    def of(cls, profile: Profile, codes: Codes, borrowers: ArrayLike | None = None) -> Drift:
        """`codes` are as `profile.assign` gives them. The rows' `borrowers` may repeat."""
        counts = profile.count(codes)
        found = population_stability(*(pd.Series(c, name="rows") for c in (profile.counts, counts)))
        if borrowers is not None and found.by_chance:
            # Chance moves the shares of whole borrowers further than those of as many rows.
            effect = np.mean([design_effect(codes == each, borrowers) for each in np.unique(codes)])
            noise = 1 / sum(profile.counts) + effect / counts.sum()
            freedom = np.count_nonzero(np.add(profile.counts, counts)) - 1
            chance = float(stats.chi2.sf(found.index / noise, freedom))
            found = replace(found, by_chance=float(freedom * noise), p_value=chance)
        return cls(found, profile, counts)

    @property
    def bins(self) -> pd.DataFrame:
        return self.profile.against(self.counts)


def drift_table(first: ArrayLike, second: ArrayLike, bins: int = 10) -> pd.DataFrame:
    """One variable in two samples: each bin's rows and share in both, and its term of the `psi`.

    Give the values themselves. Numbers are cut into `bins` equal groups of the `first` sample, at
    edges of few digits. Each of its 30 commonest categories is a bin, and so are blanks. Shares are
    fractions, and `psi` sums to the index of `score_stability`.

    >>> table = drift_table(["rent", "own"], ["rent"] * 3 + ["own"])
    >>> table["second_share"].to_dict(), round(float(table["psi"].sum()), 4)  # ln(3) / 4
    ({'own': 0.25, 'rent': 0.75}, 0.2747)
    """
    then, now = pd.Series(first), pd.Series(second)
    if then.empty or now.empty:
        raise InputError("first and second must each hold some values.")
    count = int(in_range("bins", bins, 2, 100))
    profile = Profile.of(then.rename("bin" if then.name is None else then.name), count)
    return profile.against(profile.count(profile.assign(now)))


def score_stability(first: ArrayLike, second: ArrayLike, bins: int = 10) -> Stability:
    """The population stability index (PSI) of two samples of raw scores, one for each borrower.

    Both are cut into the `bins` equal groups of the `first`, as `drift_table` shows. The samples
    may differ in size. For counts by grade, use `population_stability`.

    >>> round(score_stability([1, 2, 3, 4], [1, 3, 3, 4], bins=2).index, 4)  # ln(3) / 4
    0.2747
    """
    samples = as_floats("first", first), as_floats("second", second)
    if any(each.ndim != 1 for each in samples):
        raise InputError("first and second must each be one column of scores.")
    table = drift_table(*samples, bins)
    counts = (table[rows].rename("rows") for rows in ("first_rows", "second_rows"))
    return population_stability(*counts)


def moved_shares(first: ArrayLike, second: ArrayLike, labels: pd.Index) -> pd.DataFrame:
    """The table of `drift_table` from two samples' counts, less the bins that both leave empty."""
    table = pd.DataFrame({"first_rows": first, "second_rows": second}, labels)
    table = table[table.any(axis=1)]
    one, other = table.to_numpy(float).T
    return table.assign(
        first_share=one / one.sum(),
        second_share=other / other.sum(),
        psi=stability_terms(one, other),
    )


def _edges(name: str, column: pd.Series, bins: int) -> tuple[float, ...]:
    """Quantiles, in the fewest digits that move each by under a hundredth of a bin."""
    values = numbers(name, column)
    values = np.sort(values[np.isfinite(values)])
    if not len(values):
        return ()
    edges = set()
    for exact in values[(np.arange(1, bins) * len(values) - 1) // bins]:
        if exact == values[-1]:
            # The top value is common enough for a bin of its own.
            exact = values[max(np.searchsorted(values, exact) - 1, 0)]
        short = np.array([float(f"{exact:.{digits}g}") for digits in range(1, 18)])
        below = np.searchsorted(values, short, side="right")
        near = (abs(below - below[-1]) <= len(values) / bins / 100) & (
            abs(short - exact) <= 0.005 * abs(exact)
        )
        edges.add(float(short[near.argmax()]))
    return tuple(sorted(edges))
