"""From a wide table to a few binned variables, with the reason why each of the others left."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from creditbook.calls import by_label
from creditbook.checks import InputError, in_range, warn
from creditbook.results import Result
from creditbook.scoring.association import (
    chi_square,
    cramers_v,
    cramers_v_matrix,
    kruskal_wallis,
    spearman,
)
from creditbook.scoring.logit.cells import count_cells
from creditbook.scoring.logit.fit import SeparationError
from creditbook.scoring.logit.grouped import idle_variables, separates
from creditbook.scoring.outcomes import as_outcomes, same_rows
from creditbook.scoring.scorecards.best_cuts import fit_bins
from creditbook.scoring.scorecards.bins import Bins, apply_bins
from creditbook.scoring.selection.redundancy import drop_redundant
from creditbook.scoring.selection.triage import triage
from creditbook.scoring.values import column_of, numbers

STEPS = {
    "unusable": "Not usable",
    "missing": "Too often missing",
    "kruskal_wallis": "No link with default (Kruskal-Wallis)",
    "spearman": "Redundant number (Spearman)",
    "redundant": "Redundant once binned (Cramér's V)",
    "weak": "Weak link with default (Cramér's V)",
    "model": "Adds nothing to the model",
}


@dataclass(frozen=True)
class Limits:
    """The funnel's thresholds."""

    max_missing: float = 0.4
    kruskal_wallis: float = 0.05  # highest p-value of a numeric variable
    spearman: float = 0.7
    redundant: float = 0.5  # highest Cramér's V between two variables
    weak: float = 0.05  # lowest Cramér's V with default
    model: float = 0.01  # highest p-value of a variable in the logit

    def __post_init__(self) -> None:
        for name, limit in vars(self).items():
            in_range(name, limit, 0, 1, hint="Give a fraction: 0.4 for 40%.")


@dataclass(frozen=True)
class Funnel(Result):
    """The `bins` of the variables that stay, and the `step` and `reason` of those `left_out`.

    `strength` is Cramér's V with default of every variable that was binned.
    """

    bins: list[Bins]
    left_out: pd.DataFrame
    strength: pd.Series

    @property
    def variables(self) -> list[str]:
        return [each.variable for each in self.bins]

    def steps(self) -> pd.DataFrame:
        """How many variables each step `removed`, and how many were `left`."""
        removed = self.left_out["step"].value_counts().reindex(list(STEPS), fill_value=0)
        left = len(self.bins) + len(self.left_out) - removed.cumsum()
        return pd.DataFrame({"removed": removed, "left": left})

    def summary(self) -> pd.DataFrame:
        """The table of `steps`, with their names in words."""
        return self.steps().rename(STEPS)

    def _heading(self) -> str:
        return f"Funnel: {', '.join(map(str, self.variables))} stay"


@by_label()
def screen(
    features: pd.DataFrame,
    defaulted: ArrayLike,
    limits: Limits | None = None,
    *,
    prefer: Sequence[str] = (),
    triaged: bool = False,
) -> Funnel:
    """Pass every column through the `STEPS`, in order. Give it the training rows only.

    Of two redundant variables, the one with the higher Cramér's V with default stays, unless the
    other is among those you `prefer`. A variable that is too often missing, or fails
    Kruskal-Wallis, still goes on if its being missing is itself linked with default. `triaged`
    skips the first step, for columns that have been through `triage`. The `limits` are fractions
    and p-values.

    >>> rng = np.random.default_rng(0)
    >>> firms = pd.DataFrame(rng.normal(size=(2000, 2)), columns=["debt", "noise"])
    >>> defaulted = firms["debt"] + rng.logistic(size=2000) > 2
    >>> screen(firms, defaulted).variables
    ['debt']
    """
    limits, outcomes = limits or Limits(), as_outcomes(defaulted)
    same_rows("features", features, outcomes)
    for name in prefer:
        column_of(features, name)
    unusable = {} if triaged else triage(features, outcomes, max_missing=1).left_out
    gone = {name: ("unusable", why) for name, why in unusable.items()}

    def leave(step: str, reasons: Mapping[str, str]) -> list[str]:
        gone.update({name: (step, why) for name, why in reasons.items()})
        if not (left := [name for name in features.columns if name not in gone]):
            last = "; ".join(f"{name}, as {why}" for name, (_, why) in list(gone.items())[-4:])
            raise InputError(
                f"None of the {features.shape[1]} columns can go into a scorecard. "
                + (f"The last to leave: {last}. " if last else "")
                + "Check the target, or name the variables yourself."
            )
        return left

    bins, binned, links, numeric = {}, {}, {}, []
    for name in leave("unusable", {}):
        column = column_of(features, name)
        if pd.api.types.is_numeric_dtype(column):
            column = _finite(column)
            numeric.append(name)
        if verdict := _alone(column, name in numeric, outcomes, limits):
            gone[name] = verdict
            continue
        bins[name] = fit_bins(column, outcomes)
        binned[name] = apply_bins([bins[name]], features)[name].array
        table = _against(binned[name].codes, outcomes)
        links[name] = cramers_v(table)
        # A column that is the outcome in disguise must go before it can displace honest ones.
        if separates(table.sum(axis=0), table[1]):
            gone[name] = "unusable", _separation(name)
    left, strength = leave("unusable", {}), pd.Series(links, dtype=float)
    # Rounded, so that a tie goes to the earlier column on every processor.
    priority = strength.round(12) + strength.index.isin(prefer)

    ranks = spearman(
        pd.DataFrame({n: _finite(features[n]).array for n in left if n in numeric}, copy=False)
    )
    left = leave("spearman", _rivals(ranks, priority, limits.spearman, "rank correlation"))
    levels = pd.DataFrame({name: binned[name] for name in left}, copy=False)
    close = _rivals(cramers_v_matrix(levels), priority, limits.redundant, "Cramér's V")
    left = leave("redundant", close)
    weak = {
        name: f"its Cramér's V with default is {links[name]:.1%}"
        if len(bins[name]) > 1
        else "no split of it tells default rates apart"
        for name in left
        if links[name] < limits.weak or len(bins[name]) == 1
    }
    left = leave("weak", weak)

    idle = None
    while idle is None:
        try:
            idle = idle_variables(count_cells(levels[left], outcomes), limits.model)
        except SeparationError as error:
            left = leave("model", {error.variables[0]: _separation(error.variables[0])})
    left = leave("model", {n: f"the others say as much (p = {p:.2f})" for n, p in idle.items()})
    record = pd.DataFrame(list(gone.values()), list(gone), ["step", "reason"])
    return Funnel(
        [bins[name] for name in sorted(left, key=lambda name: -round(links[name], 12))],
        record.sort_values("step", key=lambda s: s.map(list(STEPS).index), kind="stable"),
        strength,
    )


def _separation(name: str) -> str:
    why = "it separates the defaults from the rest, wholly or nearly"
    warn(f"{name} is left out: {why}. Check that it was known before the default.")
    return why


def _alone(
    column: pd.Series, numeric: bool, outcomes: NDArray[np.bool_], limits: Limits
) -> tuple[str, str] | None:
    """The step at which a variable leaves on its own account, and why."""
    blank = column.isna().to_numpy()
    blanks = _against(blank.view(np.int8), outcomes)
    telling = cramers_v(blanks) >= limits.weak and chi_square(blanks).p_value <= limits.model
    if telling:
        return None
    if (share := blank.mean()) > limits.max_missing:
        return "missing", f"it is missing in {share:.0%} of the rows"
    if numeric and (p := kruskal_wallis(column, outcomes).p_value) > limits.kruskal_wallis:
        return "kruskal_wallis", f"it ranks defaults like the rest (p = {p:.2f})"
    return None


def _against(codes: NDArray[Any], outcomes: NDArray[np.bool_]) -> NDArray[Any]:
    """The sound rows and the defaults at each level. With so few, `bincount` is the slower way."""
    levels, of_defaults = range(int(codes.max()) + 1), codes.compress(outcomes)
    rows, bad = ([np.count_nonzero(own == each) for each in levels] for own in (codes, of_defaults))
    return np.array([np.subtract(rows, bad), bad])


def _finite(column: pd.Series) -> pd.Series:
    """Infinite values as missing, with no copy if there are none."""
    if isinstance(column.dtype, np.dtype) and not np.isinf(column.to_numpy()).any():
        return column
    values = numbers(str(column.name), column)
    return pd.Series(np.where(np.isinf(values), np.nan, values), column.index, name=column.name)


def _rivals(links: pd.DataFrame, priority: pd.Series, limit: float, measure: str) -> dict[str, str]:
    return {
        name: f"its {measure} with {why.kept} is {why.association:.2f}"
        for name, why in drop_redundant(links, priority, limit).left_out.items()
    }
