"""The LGD study's model: which drivers can serve, the fit, and its rivals on held-out rows."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from creditbook.checks import InputError, collected_warnings, warn
from creditbook.losses.lgd.accuracy import lgd_accuracy
from creditbook.losses.lgd.diagnostics import Reversal, clustered_lgd, reversals
from creditbook.losses.lgd.drivers import FEWEST, Drivers, learn_drivers, unusable_driver
from creditbook.losses.lgd.regressions import (
    LgdFit,
    RedundantDriverError,
    fit_lgd,
)
from creditbook.scoring.logit.fit import CONSTANT
from creditbook.scoring.selection.triage import triage
from creditbook.studies.lgd.inputs import Measured
from creditbook.studies.predictors import noted_codes, with_categories
from creditbook.studies.run import Run


@dataclass(frozen=True)
class Candidates:
    """The drivers of every row of the table, and by column the numbers that are no quantities."""

    features: pd.DataFrame
    codes: dict[str, list[float]]


@dataclass(frozen=True)
class Regression:
    """`chosen` is the model that is saved. Both it and `linear` are fitted on every row in use."""

    features: pd.DataFrame
    chosen: LgdFit
    linear: LgdFit
    r_squared: float  # of `linear`, on the same rows
    blanks: dict[str, list[float]]  # the codes that count as missing
    reversals: Sequence[Reversal] = ()


def mean_only(lgd: pd.Series) -> LgdFit:
    """The model that gives every facility the mean."""
    error = lgd.sem() if len(lgd) > 1 else 0.0
    terms = (pd.Series({CONSTANT: float(value)}) for value in (lgd.mean(), error))
    return LgdFit("linear", Drivers([], {}, {}, {}), *terms)


def regress(run: Run, measured: Measured, candidates: Candidates) -> Regression:
    """A fractional logit on the candidates, or the line where that has no estimate."""
    lgd = measured.lgd
    features = candidates.features.loc[lgd.index]
    codes = {
        name: [code for code in own if (features[name] == code).sum() >= FEWEST]
        for name, own in candidates.codes.items()
    }
    while True:
        if features.columns.empty:
            causes = "; ".join(f"{name}, as {why}" for name, why in run.columns_left_out.items())
            raise InputError(f"None of `variables` can be used: {causes}.")
        # A code that has no weight of its own counts as a blank.
        blanks = {n: [c for c in own if c not in codes[n]] for n, own in candidates.codes.items()}
        features = features.mask(features.isin(blanks)) if any(blanks.values()) else features
        try:
            with collected_warnings():
                linear = fit_lgd(features, lgd, "linear", codes=codes)
            break
        except RedundantDriverError as error:
            name = learn_drivers(features, lgd.to_numpy(), codes).columns[error.column]
            if name != error.column and codes.get(name):
                codes[name] = [c for c in codes[name] if error.column != f"{name}: {c:.12g}"]
            else:
                _drop(run, {name: "it repeats what the drivers before it say"})
                features = features.drop(columns=name)
    try:
        with run.noting():
            chosen = fit_lgd(features, lgd, "fractional", codes=codes)
    except InputError as error:
        warn(f"The linear model is saved, as the fractional logit cannot be fitted. {error}")
        chosen = linear
    with collected_warnings():
        r_squared = lgd_accuracy(lgd, linear.predict(features))["r_squared"]
        if measured.borrowers is not None:
            owners, same = measured.borrowers[lgd.index], chosen is linear
            linear = clustered_lgd(linear, features, lgd, owners)
            chosen = linear if same else clustered_lgd(chosen, features, lgd.clip(0, 1), owners)
    return Regression(features, chosen, linear, r_squared, blanks, reversals(linear, features, lgd))


def read_drivers(
    run: Run, measured: Measured, typed: pd.DataFrame, why_not: dict[str, str]
) -> Candidates | None:
    """Those of the `typed` columns that can drive the LGD. None if the user has named none."""
    if typed.columns.empty and not why_not:
        return None
    features, lgd, codes = typed.loc[measured.lgd.index], measured.lgd, {}
    for name in features:
        if name in measured.outcome_columns:
            why_not[name] = "it is part of the outcome"
        elif name == CONSTANT:
            why_not[name] = "its name is that of the intercept: rename it"
        elif reason := unusable_driver(features[name]):
            why_not[name] = reason
    features = features.drop(columns=list(why_not), errors="ignore")
    high = lgd > lgd.mean()
    if 0 < high.sum() < len(high) and len(features.columns):
        # Its own warnings speak of default, so they are put in other words here.
        with collected_warnings():
            found = triage(features, high, max_missing=1)
        why_not |= found.left_out
        features = features[found.kept]
        outcome = lgd.reindex(typed.index).to_numpy()
        typed = with_categories(run, typed[found.kept], outcome, run.used, linear=False)
        # Zero is no code: a cover of 0 means what it says.
        spikes = {
            name: [code for code in own if code]
            for name, own in found.sentinels.items()
            if typed[name].dtype != "category"
        }
        codes = noted_codes(run, features, lgd.to_numpy(), spikes)
        for name in found.leaks:
            warn(f"{name} alone nearly predicts the LGD. The model needs it before the workout.")
        for name in (name for name in found.numeric if name not in codes):
            _warn_if_extreme(run, features[name].astype(float))
    _drop(run, why_not)
    return Candidates(typed[list(features.columns)], codes)


def _warn_if_extreme(run: Run, column: pd.Series) -> None:
    squares = (column - column.mean()) ** 2
    if column.count() >= 30 and column.nunique() > 2 and squares.max() > squares.sum() / 2:
        at = squares.idxmax()
        warn(
            f"{column.name} is {column[at]:g} in {run.table.place(at)}, so far from its other "
            "values that this row may decide its coefficient. Cap it, or take its logarithm."
        )


def _drop(run: Run, reasons: dict[str, str]) -> None:
    run.columns_left_out |= reasons
    for name, reason in reasons.items():
        run.note(f"{name} is left out of the model, as {reason}.")
