"""The LGD study's numbers: the losses described, and modelled."""

from contextlib import suppress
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
    """The study's numbers. `misfit` says why the LGDs fit no beta distribution, if so."""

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
        summary, cases, fits = self.summary, self.measured.projection, self.regression
        shapes = {
            method: {name: getattr(self.laws.get(method), name, None) for name in "ab"}
            for method in ("moments", "likelihood")
        }
        losses = {
            "mean_lgd": summary.mean,
            "weighted_lgd": summary.weighted,
            "beta": shapes["moments"],
            "beta_by_likelihood": shapes["likelihood"],
            "median_lgd": summary.median,
            "margin": self.margin,
            "below_zero": summary.below_zero,
            "above_one": summary.above_one,
            "discount_rate": self.measured.discount_rate,
            "open_cases": 0 if cases is None else cases["open"].sum(),
            "closed_mean_lgd": summary.mean
            if cases is None
            else cases["lgd"][~cases["open"]].mean(),
            "variables": list(self.model.inputs),
        }
        if fits is None:
            return losses
        return losses | {
            "method": fits.chosen.method,
            "coefficients": fits.chosen.coefficients,
            "linear": {"coefficients": fits.linear.coefficients, "r_squared": fits.r_squared},
            "held_out": self.validation and self.validation.accuracy.to_dict("index"),
        }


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
        with suppress(InputError):
            laws["moments"] = beta_by_moments(lgd.clip(0, 1))
    # The report says how the likelihood treats the ends.
    with collected_warnings(), suppress(InputError):
        laws["likelihood"] = beta_by_likelihood(lgd)
    return laws, misfit
