"""Regressions of LGD on its risk drivers."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special
from sklearn.ensemble import HistGradientBoostingRegressor
from statsmodels.genmod import families
from statsmodels.genmod.generalized_linear_model import GLM
from statsmodels.othermod.betareg import BetaModel
from statsmodels.regression.linear_model import OLS

from creditbook.calls import by_label
from creditbook.checks import Floats, InputError, one_of, some_names, warn
from creditbook.losses.lgd.beta import EDGE
from creditbook.losses.lgd.drivers import Drivers, learn_drivers
from creditbook.losses.lgd.realised import ROUNDING, observed_lgd
from creditbook.results import Result, figures
from creditbook.scoring.logit.fit import CONSTANT, log_odds, standardise, wald_table

Method = Literal["linear", "fractional", "beta", "two_stage"]
METHODS: dict[Method, str] = {
    "linear": "Linear",
    "fractional": "Fractional logit",
    "beta": "Beta regression",
    "two_stage": "Two-stage",
}


class RedundantDriverError(InputError):
    """The named `column` of the design is a linear combination of those before it."""

    def __init__(self, column: str) -> None:
        self.column = column
        super().__init__(
            f"{column} adds nothing to the drivers before it in the rows fitted. Leave it out."
        )


@dataclass(frozen=True)
class LgdFit(Result):
    """A fitted regression. A positive coefficient raises the LGD; the intercept is `const`.

    Except in the linear model the coefficients act on the log-odds. In the two-stage model they
    give the size of a loss, and `any_loss` gives the chance that there is one.
    """

    method: Method
    drivers: Drivers
    coefficients: pd.Series
    standard_errors: pd.Series
    any_loss: pd.Series | None = None

    def predict(self, features: pd.DataFrame) -> Floats:
        """Each row's expected LGD. The linear model's can leave [0, 1]."""
        design = self.drivers.design(features)
        total = log_odds(self.coefficients, design)
        if self.method == "linear":
            return total
        chance = 1 if self.any_loss is None else special.expit(log_odds(self.any_loss, design))
        return chance * special.expit(total)

    def to_dict(self) -> dict[str, Any]:
        """The model as plain JSON types."""
        return {
            "method": self.method,
            "drivers": {k: v for k, v in asdict(self.drivers).items() if v or k != "codes"},
            "coefficients": self.coefficients.to_dict(),
            "standard_errors": self.standard_errors.to_dict(),
            "any_loss": None if self.any_loss is None else self.any_loss.to_dict(),
        }

    @classmethod
    def from_dict(cls, saved: Mapping[str, Any]) -> LgdFit:
        """The model that `to_dict` wrote."""
        one_of("method", saved["method"], METHODS)
        two_stage = saved["method"] == "two_stage"
        return cls(
            saved["method"],
            Drivers(**saved["drivers"]),
            pd.Series(dict(saved["coefficients"]), dtype=float),
            pd.Series(dict(saved["standard_errors"]), dtype=float),
            pd.Series(dict(saved["any_loss"]), dtype=float) if two_stage else None,
        )

    def summary(self, confidence: float = 0.95) -> pd.DataFrame:
        """The coefficients as in `LogitFit.summary`, and `any_loss` if there is that stage."""
        table = wald_table(self.coefficients, self.standard_errors, confidence)
        return table if self.any_loss is None else table.assign(any_loss=self.any_loss)

    def _heading(self) -> str:
        return f"LGD model: {METHODS[self.method].lower()}"


@by_label()
def fit_lgd(
    features: pd.DataFrame,
    lgd: ArrayLike,
    method: Method = "fractional",
    *,
    codes: Mapping[str, Sequence[float]] | None = None,
) -> LgdFit:
    """Regress `lgd` on every column, row by row in order. Text columns are categories.

    - "linear": least squares.
    - "fractional": a logit's likelihood, with the LGD in place of the 0 or 1.
    - "beta": a beta distribution whose mean follows a logit, with one a + b for all.
    - "two_stage": a logit for any loss at all, times a fractional logit for its size.

    Only the linear model takes LGDs outside [0, 1]; the others clip them and say so. Standard
    errors allow for unequal variances, except the beta regression's. LGDs are fractions. `codes`
    lists, by column, numbers such as -9 that are no quantities: each gets a weight of its own.

    >>> loans = pd.DataFrame({"secured": [0] * 50 + [1] * 50})
    >>> lgd = [0.5, 0.7] * 25 + [0.1, 0.3] * 25
    >>> fit_lgd(loans, lgd).predict(loans.iloc[[0, -1]]).round(2).tolist()
    [0.6, 0.2]
    """
    one_of("method", method, METHODS)
    values = observed_lgd(lgd)
    drivers = learn_drivers(features, values, codes)
    design = drivers.design(features)
    if method == "linear":
        return LgdFit(method, drivers, *_regress(design, values, method))
    edge = EDGE if method == "beta" else 0
    inside = np.clip(values, edge, 1 - edge)
    if moved := int((np.abs(inside - values) > ROUNDING).sum()):
        warn(
            f"{METHODS[method]}: {moved:,} of {values.size:,} LGDs were clipped to "
            f"[{edge:g}, {1 - edge:g}]."
        )
    if method != "two_stage":
        return LgdFit(method, drivers, *_regress(design, inside, method))
    lost = inside > ROUNDING
    if lost.all() or not lost.any():
        raise InputError("A two-stage model needs some facilities with a loss and some without.")
    any_loss, _ = _regress(design, lost.astype(float), "fractional")
    return LgdFit(method, drivers, *_regress(design[lost], inside[lost], "fractional"), any_loss)


@dataclass(frozen=True)
class BoostedLgd(Result):
    """Gradient-boosted trees: a challenger, with no coefficients to read or save."""

    drivers: Drivers
    trees: HistGradientBoostingRegressor

    def predict(self, features: pd.DataFrame) -> Floats:
        """Each row's expected LGD."""
        return self.trees.predict(self.drivers.design(features).to_numpy())

    def summary(self) -> pd.DataFrame:
        """The size of the model, which has no coefficients."""
        trees = self.trees
        sizes = {"trees": trees.n_iter_, "depth": trees.max_depth, "columns": trees.n_features_in_}
        return figures({**sizes, "learning_rate": trees.learning_rate})

    def _heading(self) -> str:
        return f"LGD model: boosted trees on {some_names(self.drivers.names)}"


@by_label()
def fit_boosted_lgd(features: pd.DataFrame, lgd: ArrayLike, seed: int = 0) -> BoostedLgd:
    """Least-squares boosting of small trees, since LGD is mostly noise that deep ones would fit.

    LGDs are fractions.

    >>> loans = pd.DataFrame({"secured": [0] * 50 + [1] * 50})
    >>> lgd = [0.5, 0.7] * 25 + [0.1, 0.3] * 25
    >>> fit_boosted_lgd(loans, lgd).predict(loans.iloc[[0, -1]]).round(2).tolist()
    [0.6, 0.2]
    """
    values = observed_lgd(lgd)
    drivers = learn_drivers(features, values)
    trees = HistGradientBoostingRegressor(
        learning_rate=0.05,
        max_iter=120,
        max_depth=3,
        min_samples_leaf=max(20, min(200, values.size // 100)),
        early_stopping=False,
        random_state=seed,
    )
    return BoostedLgd(drivers, trees.fit(drivers.design(features).to_numpy(), values))


def _regress(design: pd.DataFrame, outcome: Floats, method: Method) -> tuple[pd.Series, pd.Series]:
    """Coefficients and standard errors, fitted on standardised columns for good conditioning."""
    names, raw = [CONSTANT, *design.columns], design.to_numpy(float)
    if len(raw) <= len(names):
        raise InputError(f"{len(raw):,} facilities are too few to fit {len(names)} coefficients.")
    if np.ptp(outcome) == 0:
        raise InputError("Every LGD in the fit is the same, so there is nothing to explain.")
    x, to_raw, redundant = standardise(raw)
    if redundant.any():
        raise RedundantDriverError(design.columns[redundant][0])
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        # A failure to converge is reported below, by the name of the driver.
        warnings.simplefilter("ignore")
        estimates, covariance, converged = _estimate(x, outcome, method)
    if not converged or not np.isfinite(covariance).all():
        culprit = names[1 + int(np.abs(estimates[1:]).argmax())] if len(names) > 1 else CONSTANT
        raise InputError(
            f"{culprit}: its coefficient has no finite estimate, as happens when a driver wholly "
            "separates the losses from the rest. Leave it out or merge its rare values, and check "
            "that it was known before the workout."
        )
    errors = np.sqrt(np.abs(np.diag(to_raw @ covariance @ to_raw.T)))
    return pd.Series(to_raw @ estimates, names), pd.Series(errors, names)


def _estimate(x: Floats, outcome: Floats, method: Method) -> tuple[Floats, Floats, bool]:
    if method == "linear":
        line = OLS(outcome, x).fit(cov_type="HC1")
        return line.params, line.cov_params(), True
    # The test is on the coefficients: under separation the deviance settles while they run off.
    logit = GLM(outcome, x, families.Binomial()).fit(
        cov_type="HC0", maxiter=25, tol_criterion="params", atol=1e-8
    )
    mean = logit.fittedvalues
    step = np.linalg.lstsq((x.T * mean * (1 - mean)) @ x, x.T @ (outcome - mean), rcond=0)[0]
    settled = logit.converged and np.abs(step).max() < 1e-4
    if method == "fractional" or not settled:
        return logit.params, logit.cov_params(), settled
    model = BetaModel(outcome, x)
    rough = model.fit(np.r_[logit.params, 0], disp=0, maxiter=300, skip_hessian=True)
    try:
        beta = model.fit(rough.params, method="newton", disp=0, maxiter=30)
        return beta.params[:-1], beta.cov_params()[:-1, :-1], beta.mle_retvals["converged"]
    except (np.linalg.LinAlgError, ValueError):
        return logit.params, logit.cov_params(), False
