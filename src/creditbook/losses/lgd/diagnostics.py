"""What to ask of a fitted model of LGD: its errors by borrower, its signs, and its rivals."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from creditbook.checks import Codes, InputError, collected_warnings
from creditbook.losses.lgd.accuracy import lgd_accuracy, lgd_calibration
from creditbook.losses.lgd.regressions import METHODS, LgdFit, fit_boosted_lgd, fit_lgd
from creditbook.scoring.logit.clusters import clustered_covariance
from creditbook.scoring.logit.fit import standardise
from creditbook.scoring.samples import hold_out_together

FEWEST_HELD_OUT = 20
# An effect that is within this many standard errors of zero has no direction to reverse.
CLEAR_EFFECT = 2


def clustered_lgd(fit: LgdFit, features: pd.DataFrame, lgd: pd.Series, borrowers: Codes) -> LgdFit:
    """`fit`, with its standard errors clustered by borrower."""
    design, to_raw, _ = standardise(fit.drivers.design(features).to_numpy(float))
    mean = fit.predict(features)
    weights = np.ones(len(mean)) if fit.method == "linear" else mean * (1 - mean)
    bread = np.linalg.inv((design.T * weights) @ design).astype(float)
    covariance = clustered_covariance(bread, design.T[1:], lgd.to_numpy() - mean, borrowers)
    errors = np.sqrt(np.diag(to_raw @ covariance @ to_raw.T))
    return replace(fit, standard_errors=pd.Series(errors, fit.coefficients.index))


@dataclass(frozen=True)
class Reversal:
    """A term whose linear coefficient `beside` the other drivers opposes the one it has `alone`.

    Without the driver that is its `carrier`, the coefficient comes furthest back, to `without`.
    """

    term: str
    beside: float
    alone: float
    carrier: str
    without: float


def reversals(linear: LgdFit, features: pd.DataFrame, lgd: pd.Series) -> list[Reversal]:
    """The terms of a `linear` fit whose clear effect changes sign once they stand alone."""
    with collected_warnings():
        design = linear.drivers.design(features)
    design = (design - design.mean()) / (spread := design.std())
    owner = pd.Series(linear.drivers.columns)
    gram, moments = design.T @ design, design.T @ (lgd - lgd.mean())

    def slopes(kept: pd.Series) -> pd.Series:
        found = np.linalg.lstsq(gram.loc[kept, kept], moments[kept], rcond=None)[0]
        return found / spread[kept]

    found = []
    for term, driver in owner.items():
        beside, alone = linear.coefficients[term], slopes(owner == driver)[term]
        if beside * alone < 0 and abs(beside) > CLEAR_EFFECT * linear.standard_errors[term]:
            others = owner[owner != driver].unique()
            without = pd.Series({other: slopes(owner != other)[term] for other in others})
            carrier = (without * np.sign(alone)).idxmax()
            found.append(Reversal(str(term), beside, alone, carrier, without[carrier]))
    return found


@dataclass(frozen=True)
class HeldOut:
    """Each method's `accuracy` on the held-out rows, and the chosen one's `calibration`."""

    rows: int
    accuracy: pd.DataFrame
    calibration: pd.DataFrame | None
    failures: dict[str, str]


def compare_methods(
    chosen: LgdFit,
    features: pd.DataFrame,
    lgd: pd.Series,
    share: float,
    seed: int,
    borrowers: Codes | None = None,
) -> HeldOut | None:
    """Refit every method without a random `share` of the rows, and judge it on those.

    None if the rows are too few.
    """
    if not share:
        return None
    high = lgd > lgd.mean()
    sizes = np.array([high.sum(), (~high).sum()])
    if (
        min(share, 1 - share) * len(lgd) < FEWEST_HELD_OUT
        or min(share, 1 - share) * sizes.min() < 1
    ):
        return None
    try:
        test = hold_out_together(high, borrowers, share, seed)
    except InputError:
        return None
    train, held = (features[~test], lgd[~test]), features[test]
    predicted, failures = {"The mean alone": np.full(test.sum(), lgd[~test].mean())}, {}
    codes = chosen.drivers.codes
    # The fit on every row has already given the warnings about these drivers.
    with collected_warnings():
        for method, name in [*METHODS.items(), (None, "Boosting")]:
            try:
                fit = (
                    fit_lgd(*train, method, codes=codes)
                    if method
                    else fit_boosted_lgd(*train, seed)
                )
                predicted[name] = fit.predict(held)
            except InputError as error:
                failures[name] = str(error)
    accuracy = pd.DataFrame({name: lgd_accuracy(lgd[test], p) for name, p in predicted.items()}).T
    name, calibration = METHODS[chosen.method], None
    if name in predicted:
        groups = int(np.clip(test.sum() // FEWEST_HELD_OUT, 2, 10))
        calibration = lgd_calibration(lgd[test], predicted[name], groups)
    return HeldOut(int(test.sum()), accuracy, calibration, failures)
