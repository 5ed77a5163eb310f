"""Errors that allow for the rows of one borrower being alike."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special, stats

from creditbook.checks import Codes, Flags, Floats
from creditbook.scoring.logit.cells import Cells, count_cells
from creditbook.scoring.logit.fit import LogitFit
from creditbook.scoring.logit.grouped import fit_grouped_logit, term_name


def clustered_covariance(
    bread: Floats, columns: Iterable[ArrayLike], residuals: Floats, borrower: ArrayLike
) -> Floats:
    """The sandwich, in which the rows of a borrower are summed before they are squared.

    `bread` is the inverse of the information, for a constant and then the `columns`.
    """
    owner = pd.factorize(np.asarray(borrower))[0]
    pulls = [np.bincount(owner, residuals)]
    pulls += [np.bincount(owner, residuals * np.asarray(each)) for each in columns]
    moves, count = np.column_stack(pulls) @ bread, owner.max() + 1
    return moves.T @ moves * count / max(count - 1, 1)


def clustered(
    fit: LogitFit, columns: Iterable[ArrayLike], residuals: Floats, borrower: ArrayLike
) -> LogitFit:
    """`fit`, with its covariance clustered. `columns` are its variables' values, in their order."""
    found = clustered_covariance(fit.covariance.to_numpy(), columns, residuals, borrower)
    names = fit.coefficients.index
    return replace(fit, covariance=pd.DataFrame(found, names, names))


def pruned(
    refit: Callable[[list[str]], LogitFit],
    terms: Callable[[LogitFit], Mapping[str, Sequence[str]]],
    names: list[str],
    significance: float,
    fewest: int = 0,
) -> tuple[LogitFit, dict[str, float]]:
    """Backward elimination by Wald's test, which follows the covariance that `refit` gives.

    `terms` lists each variable's coefficients in a fit. Returns the last fit, and the p-value of
    each variable that went.
    """
    gone: dict[str, float] = {}
    while True:
        fit = refit([name for name in names if name not in gone])
        tests = {name: wald_p_value(fit, own) for name, own in terms(fit).items()}
        if len(tests) <= fewest or max(tests.values()) <= significance:
            return fit, gone
        weakest = max(tests, key=tests.__getitem__)
        gone[weakest] = tests[weakest]


def wald_p_value(fit: LogitFit, terms: Sequence[str]) -> float:
    """The test that all the `terms` have a coefficient of zero."""
    if not (own := list(terms)):
        return 1.0
    errors = fit.standard_errors[own].to_numpy()
    z = fit.coefficients[own].to_numpy() / errors
    correlation = fit.covariance.loc[own, own].to_numpy() / np.outer(errors, errors)
    return float(stats.chi2.sf(z @ np.linalg.pinv(correlation) @ z, len(own)))


def fit_grouped_by_borrower(
    levels: pd.DataFrame, defaulted: Flags, borrowers: Codes, significance: float
) -> tuple[LogitFit, dict[str, float]]:
    """`fit_grouped_logit` with clustered errors, less the variables that `pruned` then removes."""
    owners = {
        term_name(name, level): (name, level)
        for name in map(str, levels.columns)
        for level in levels[name].cat.categories
    }

    def refit(names: list[str]) -> LogitFit:
        fit = fit_grouped_logit(count_cells(levels[names], defaulted))
        marks = [
            (levels[n] == level).to_numpy() for n, level in map(owners.__getitem__, fit.variables)
        ]
        odds = np.full(len(levels), fit.coefficients.iloc[0])
        for weight, rows in zip(fit.coefficients.iloc[1:], marks, strict=True):
            odds += weight * rows
        return clustered(fit, marks, defaulted - special.expit(odds), borrowers)

    def terms(fit: LogitFit) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for term in fit.variables:
            found.setdefault(owners[term][0], []).append(term)
        return found

    return pruned(refit, terms, list(levels.columns), significance, fewest=1)


def cell_resampler(
    cells: Cells, levels: pd.DataFrame, defaulted: Flags, borrowers: Codes
) -> Callable[[np.random.Generator], Floats]:
    """For `bootstrap`: the counts of the `cells` of `levels`, on a resample of the borrowers."""
    known, rows = (pd.MultiIndex.from_frame(each) for each in (cells.levels, levels))
    place = known.get_indexer(rows) + len(cells) * defaulted
    owner = pd.factorize(borrowers)[0]
    count = owner.max() + 1

    def resample(rng: np.random.Generator) -> Floats:
        times = np.bincount(rng.integers(count, size=count), minlength=count)
        return np.bincount(place, times[owner], 2 * len(cells)).astype(float)

    return resample
