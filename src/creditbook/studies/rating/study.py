"""The rating study's numbers: screening, a stepwise logit, and a validated scale."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from creditbook.checks import Codes, Flags, Floats, InputError, collected_warnings
from creditbook.losses.capital.rules import FOUNDATION_LGD, pd_floor
from creditbook.losses.pricing import risk_premium
from creditbook.scoring.grades import RatingScale
from creditbook.scoring.logit.fit import LogitFit
from creditbook.scoring.logit.goodness import Goodness
from creditbook.scoring.logit.terms import NumberTerm
from creditbook.scoring.samples import trimming_limits
from creditbook.scoring.selection.rating_score import Selection, fit_score, select_score
from creditbook.scoring.validation.borrowers import (
    auc_by_borrower,
    independent_by_grade,
)
from creditbook.scoring.validation.calibration import (
    binomial_test,
    grade_table,
    jeffreys_test,
    monotone_rates,
    upper_bound,
)
from creditbook.scoring.validation.discrimination import AucInterval
from creditbook.scoring.validation.optimism import Optimism, bootstrap_optimism
from creditbook.scoring.validation.stability import Stability, population_stability
from creditbook.studies.default_inputs import DefaultInputs
from creditbook.studies.predictors import level_counts
from creditbook.studies.rating.model import RatingModel
from creditbook.studies.run import Run
from creditbook.studies.saved.format import fitted_on

# Each grade's band ends at twice the PD of the one before, which suits any default rate.
MASTER_SCALE = RatingScale(
    tuple("ABCDEFGHIJ"), (0.0025, 0.005, 0.01, 0.02, 0.04, 0.08, 0.16, 0.32, 0.64)
)
# The bootstrap's budget, in cells of the training table; each column costs 400 more a resample.
BOOTSTRAP_CELLS = 1_200_000
FEWEST_RESAMPLES, MOST_RESAMPLES = 10, 50


Samples = Mapping[str, tuple[Flags, Floats]]


@dataclass(frozen=True)
class Rating:
    """The study's numbers. `samples` and `areas` have the keys "training" and perhaps "test"."""

    inputs: DefaultInputs
    selection: Selection | None
    fit: LogitFit
    model: RatingModel
    scores: pd.DataFrame
    samples: Samples  # the outcomes and the PDs
    areas: Mapping[str, AucInterval]
    optimism: Optimism | None
    grades: pd.DataFrame
    stability: Stability | None
    gaps: Mapping[str, float]  # see `warn_of_fit`
    levels: Mapping[str, pd.DataFrame]  # see `warn_of_fit`
    extreme: list[str]  # the untrimmed columns that have far outliers

    def values(self) -> dict[str, Any]:
        """Its part of `results.json`."""
        test = self.areas.get("test")
        return {
            "defaults": sum(int(outcomes.sum()) for outcomes, _ in self.samples.values()),
            "variables": list(self.model.inputs),
            "coefficients": self.fit.coefficients,
            "standard_errors": self.fit.standard_errors,
            "auc_train": self.areas["training"].auc,
            "auc_test": None if test is None else test.auc,
            "auc_test_interval": None if test is None else [test.low, test.high],
            "auc_corrected": None if self.optimism is None else self.optimism.corrected,
            "rows_train": self.fit.rows,
            "rows_test": int(self.inputs.test.sum()),
            "deviance": self.fit.deviance,
            "mcfadden": Goodness.of(self.fit).mcfadden,
            "psi": None if self.stability is None else self.stability.index,
            "grades": self.grades.reset_index().to_dict("records"),
        }


def fit_rating(run: Run, inputs: DefaultInputs, screened: bool) -> Rating:
    """Everything is learnt on the training rows, and then every row is scored."""
    features, outcomes = inputs.training, inputs.defaulted[inputs.train]

    run.step("Choosing and fitting the score")
    selection, borrowers = None, inputs.borrowers_of(inputs.train)
    if screened:
        selection = select_score(features, outcomes, codes=inputs.codes, borrower=borrowers)
        fitted, fit = selection.score, selection.fit
        unused = set(features.columns) - {term.column for term in fitted.terms}
        run.columns_left_out |= {n: why for n, why in selection.left_out.items() if n in unused}
    else:
        fitted, fit = fit_score(features, outcomes, codes=inputs.codes, borrower=borrowers)

    run.step("Measuring the optimism")
    optimism = _optimism(features, outcomes, inputs, run.seed, screened)

    run.step("Scoring and validating")
    model, scores = fitted_on(RatingModel(fitted, MASTER_SCALE), run, inputs.features, inputs.codes)
    prob = scores["default_prob"].to_numpy()
    masks = {"training": inputs.train, "test": inputs.test}
    samples = {n: (inputs.defaulted[rows], prob[rows]) for n, rows in masks.items() if rows.any()}
    grades = _grades(samples, inputs.borrowers_of(inputs.test))
    stability = None
    if "test" in samples:
        stability = population_stability(grades["rows"], grades["test_rows"])
    return Rating(
        inputs,
        selection,
        fit,
        model,
        scores,
        samples,
        {n: auc_by_borrower(*each, inputs.borrowers_of(masks[n])) for n, each in samples.items()},
        optimism,
        grades,
        stability,
        _gaps(model, features, outcomes),
        {
            str(name): level_counts(cells, outcomes)
            for name, cells in features.items()
            if name in model.inputs or not pd.api.types.is_numeric_dtype(cells)
        },
        [] if screened else _extreme(features, inputs.codes),
    )


def _optimism(
    features: pd.DataFrame,
    outcomes: Flags,
    inputs: DefaultInputs,
    seed: int,
    screened: bool,
) -> Optimism | None:
    """The bootstrap of the whole fit, unless the table is too large for it to be quick."""
    cost = (len(features) + 400) * (features.shape[1] + 10)
    resamples = min(BOOTSTRAP_CELLS // cost, MOST_RESAMPLES)
    if resamples < FEWEST_RESAMPLES:
        return None
    borrowers = inputs.borrowers_of(inputs.train)

    def build(x: pd.DataFrame, y: Any) -> Any:
        if screened:
            return select_score(x, y, codes=inputs.codes)
        return fit_score(x, y, codes=inputs.codes)[0]

    with collected_warnings():
        try:
            found = bootstrap_optimism(
                build, features, outcomes, resamples=resamples, seed=seed, borrower=borrowers
            )
        except InputError:
            return None
    # The resamples that cannot be fitted are the most flattering ones.
    return found if len(found.draws) >= 0.8 * resamples else None


def _grades(samples: Samples, tested: Codes | None) -> pd.DataFrame:
    """Each grade's band, PD and premium, what happened in training, and its back-test.

    `tested` holds the borrowers of the test rows, if they repeat.
    """
    seen = grade_table(MASTER_SCALE, *samples["training"])
    bands = pd.DataFrame(map(MASTER_SCALE.band, seen.index), seen.index, ["low", "high"])
    prob = seen["mean_prob"].fillna(bands.mean(axis=1)).clip(lower=pd_floor())
    occupied = seen["rows"] > 0
    grades = bands.assign(
        default_prob=prob,
        premium=risk_premium(prob, FOUNDATION_LGD),
        rows=seen["rows"],
        defaults=seen["defaults"],
        default_rate=seen["default_rate"],
        monotone_rate=np.where(occupied, monotone_rates(seen["defaults"], seen["rows"]), np.nan),
        upper_bound=np.where(occupied, upper_bound(seen["defaults"], seen["rows"]), np.nan),
    )
    if "test" not in samples:
        return grades
    new = grade_table(MASTER_SCALE, *samples["test"])
    outcomes, place = samples["test"][0], MASTER_SCALE.position(samples["test"][1])
    counts = independent_by_grade(outcomes, place, len(new), tested)
    return grades.assign(
        test_rows=new["rows"],
        test_defaults=new["defaults"],
        binomial_p=binomial_test(counts[0], counts[1], prob),
        jeffreys_p=jeffreys_test(counts[0], counts[1], prob),
    )


def _gaps(model: RatingModel, features: pd.DataFrame, outcomes: Flags) -> dict[str, float]:
    gaps = {}
    for term in model.score.terms:
        if isinstance(term, NumberTerm):
            cells = features[term.column]
            known = (cells.notna() & ~cells.isin(list(term.codes))).to_numpy()
            added, bad = term.apply(cells)[0][known], outcomes[known]
            if 0 < bad.sum() < len(bad):
                gaps[term.column] = float(added[bad].mean() - added[~bad].mean())
    return gaps


def _extreme(features: pd.DataFrame, codes: dict[str, list[float]]) -> list[str]:
    numbers = features.select_dtypes("number").astype(float)
    numbers = numbers.mask(numbers.isin(codes)) if codes else numbers
    limits = trimming_limits(numbers)
    width = limits["high"] - limits["low"]
    beyond = np.maximum(numbers.max() - limits["high"], limits["low"] - numbers.min())
    return numbers.columns[(width > 0) & (beyond > 10 * width)].tolist()
