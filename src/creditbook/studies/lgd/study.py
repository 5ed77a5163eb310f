"""The LGD study's numbers: the losses described, and modelled."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from creditbook.checks import InputError, collected_warnings
from creditbook.losses.lgd.beta import BetaLaw, beta_by_likelihood, beta_by_moments
from creditbook.losses.lgd.conservatism import margin_of_conservatism
from creditbook.losses.lgd.diagnostics import HeldOut, compare_methods
from creditbook.losses.lgd.realised import LgdSummary, summarise_lgd
from creditbook.scoring.validation.borrowers import design_effect
from creditbook.studies.lgd.inputs import Measured
from creditbook.studies.lgd.model import LgdModel
from creditbook.studies.lgd.regression import (
    Candidates,
    Regression,
    mean_only,
    regress,
)
from creditbook.studies.run import Run
from creditbook.studies.saved.development import describe
from creditbook.studies.saved.format import fitted_on


@dataclass(frozen=True)
class Losses:
    """The study's numbers. `misfit` says why the LGDs as they stand fit no beta law, if so."""

    measured: Measured
    summary: LgdSummary
    margin: float | None
    laws: dict[str, BetaLaw]  # by method
    misfit: str
    regression: Regression | None
    test_share: float
    validation: HeldOut | None
    model: LgdModel
    scores: pd.DataFrame

    def values(self) -> dict[str, Any]:
        """Its part of `results.json`."""
        losses = _loss_values(self.summary, self.margin, self.laws, self.measured)
        return losses | _model_values(self.regression, self.validation)


def study_losses(
    run: Run, measured: Measured, candidates: Candidates | None, share: float
) -> Losses:
    """Describes the losses and, with `candidates`, compares models on a `share` of the rows."""
    losses = measured.lgd
    for rows, end, where in [
        (losses < 0, losses.min(), "below 0"),
        (losses > 1, losses.max(), "above 100%"),
    ]:
        if count := int((rows & ~np.isclose(losses, 0) & ~np.isclose(losses, 1)).sum()):
            run.note(f"Of the LGDs, {count:,} {where} (as far as {end:.1%}) stay in the means.")
    run.step("Fitting the model")
    owners = None if measured.borrowers is None else measured.borrowers[losses.index]
    regression = regress(run, measured, candidates) if candidates else None
    model = LgdModel(regression.chosen if regression else mean_only(losses))
    if regression and candidates:
        features = candidates.features.mask(candidates.features.isin(regression.blanks))
        model, scores = fitted_on(model, run, features, candidates.codes, regression.blanks)
    else:
        model, scores = fitted_on(model, run, run.table.frame[[]], {})
    every, seen = np.ones(len(losses), dtype=bool), scores.loc[losses.index]
    drivers = regression.features if regression else pd.DataFrame()
    about = {"input_sha256": run.table.sha256}
    record = describe(
        model, drivers, seen, losses.to_numpy(float), {"training": every}, every, owners, **about
    )
    run.step("Comparing methods")
    wider = design_effect(losses, owners) ** 0.5
    return Losses(
        measured,
        summarise_lgd(losses, measured.exposure),
        wider * margin_of_conservatism(losses) if len(losses) > 1 else None,
        *_beta_laws(losses),
        regression,
        share,
        compare_methods(regression.chosen, regression.features, losses, share, run.seed, owners)
        if regression
        else None,
        replace(model, development=record),
        scores,
    )


def _beta_laws(lgd: pd.Series) -> tuple[dict[str, BetaLaw], str]:
    laws, misfit = {}, ""
    try:
        laws["moments"] = beta_by_moments(lgd)
    except InputError as error:
        misfit = str(error)
        if clipped := _attempt(beta_by_moments, lgd.clip(0, 1)):
            laws["moments"] = clipped
    # The report says how the likelihood treats the ends.
    with collected_warnings():
        if likeliest := _attempt(beta_by_likelihood, lgd):
            laws["likelihood"] = likeliest
    return laws, misfit


def _attempt(fit: Callable[[pd.Series], BetaLaw], lgd: pd.Series) -> BetaLaw | None:
    try:
        return fit(lgd)
    except InputError:
        return None


def _loss_values(
    summary: LgdSummary, margin: float | None, laws: dict[str, BetaLaw], measured: Measured
) -> dict[str, Any]:
    def shapes(method: str) -> dict[str, float | None]:
        return {name: getattr(laws.get(method), name, None) for name in "ab"}

    projection = measured.projection
    return {
        "mean_lgd": summary.mean,
        "weighted_lgd": summary.weighted,
        "beta": shapes("moments"),
        "beta_by_likelihood": shapes("likelihood"),
        "median_lgd": summary.median,
        "margin": margin,
        "below_zero": summary.below_zero,
        "above_one": summary.above_one,
        "discount_rate": measured.discount_rate,
        "open_cases": 0 if projection is None else projection["open"].sum(),
        "closed_mean_lgd": (
            summary.mean if projection is None else measured.lgd[~projection["open"]].mean()
        ),
    }


def _model_values(regression: Regression | None, validation: HeldOut | None) -> dict[str, Any]:
    if regression is None:
        return {"variables": []}
    return {
        "variables": regression.chosen.drivers.names,
        "method": regression.chosen.method,
        "coefficients": regression.chosen.coefficients,
        "linear": {
            "coefficients": regression.linear.coefficients,
            "r_squared": regression.r_squared,
        },
        "held_out": None if validation is None else validation.accuracy.to_dict("index"),
    }
