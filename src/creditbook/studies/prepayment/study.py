"""The prepayment study's numbers: the run-off, what drives it, and what it costs in interest."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from creditbook.checks import InputError
from creditbook.loans.comparison import Fit, HazardComparison, compare_hazards, fit_uniform
from creditbook.loans.histories import coarsen, loan_months
from creditbook.loans.prepayment import HazardModel, fit_hazard, fit_multiplicative
from creditbook.loans.projection import project
from creditbook.loans.thin_months import solid_months, steady_runoff
from creditbook.studies.run import Run

TEST_SHARE = 0.3
# Fewer prepayments than the first cannot choose between models; the second can place five knots.
FEWEST_TO_MODEL, ENOUGH_FOR_FIVE_KNOTS = 100, 1000
GROUPS = 12


@dataclass(frozen=True)
class Hazards:
    """The models' `comparison`, and the `best` of them, refitted on the `cells` of every loan."""

    comparison: HazardComparison
    best: str
    model: HazardModel
    cells: pd.DataFrame


@dataclass(frozen=True)
class Projection:
    """The loans' flows by `contract`, and as `expected` with prepayment."""

    contract: pd.DataFrame
    expected: pd.DataFrame
    months_seen: int  # after these the hazard is held level

    def totals(self) -> dict[str, float]:
        return {
            "lent": self.contract["opening"].iloc[0],
            "contractual_interest": self.contract["interest"].sum(),
            "expected_interest": self.expected["interest"].sum(),
            "prepaid_principal": self.expected["prepaid"].sum(),
        }


@dataclass(frozen=True)
class Prepayment:
    """The study's numbers. `known` holds the loans that have every one of the `factors`."""

    loans: pd.DataFrame
    runoff: pd.DataFrame
    factors: list[str]
    known: pd.DataFrame
    hazards: Hazards | None
    projection: Projection | None

    def values(self) -> dict[str, Any]:
        """Its part of `results.json`."""
        loans, hazards = self.loans, self.hazards
        fates = loans["outcome"].value_counts()
        months = np.minimum(loans["age"], loans["term"] - 1) - loans["entry"]
        monthly = fates["prepaid"] / max(months.clip(lower=0).sum(), 1)
        return {
            "prepaid": fates["prepaid"],
            "censored": len(loans) - fates["prepaid"],
            **fates[["matured", "defaulted", "running"]],
            "monthly_hazard": monthly,
            "yearly_rate": 1 - (1 - monthly) ** 12,
            "survival": self.runoff.reset_index().to_dict("records"),
            "deviance_saved": {} if hazards is None else hazards.comparison.deviance_saved,
            "best_model": None if hazards is None else hazards.best,
            **({} if self.projection is None else {"projection": self.projection.totals()}),
        }


def measure_prepayment(run: Run, loans: pd.DataFrame, traits: pd.DataFrame) -> Prepayment:
    """`loans` and `traits` are as `inputs.histories` and `inputs.traits` return them."""
    run.step("Counting the run-off")
    runoff = steady_runoff(loans)

    run.step("Fitting the hazard")
    known, factors = loans.join(traits).dropna(), list(traits.columns)
    enough = (known["outcome"] == "prepaid").sum() >= FEWEST_TO_MODEL
    hazards = _hazards(known, factors, run.seed) if enough else None

    run.step("Projecting the interest")
    projection = _projection(known, hazards, runoff) if len(factors) == 2 and len(known) else None
    return Prepayment(loans, runoff, factors, known, hazards, projection)


def _hazards(loans: pd.DataFrame, factors: list[str], seed: int) -> Hazards:
    # Sorted first, so that the split does not depend on the order of the file.
    loans = loans.sort_values(["outcome", "age", "entry", "term", *factors])
    loans = loans.assign(**{name: coarsen(loans[name], GROUPS) for name in factors})
    many = (loans["outcome"] == "prepaid").sum() >= ENOUGH_FOR_FIVE_KNOTS
    fits: dict[str, Fit] = {
        "Logit, lines": partial(fit_hazard, knots=2),
        "Logit, splines": partial(fit_hazard, knots=5 if many else 3),
    }
    if len(factors) == 2:
        fits["Multiplicative"] = lambda cells: fit_multiplicative(cells).extrapolated()
    comparison = compare_hazards(loans, fits, by=factors, test_share=TEST_SHARE, seed=seed)
    cells, best = loan_months(loans, factors), comparison.best
    try:
        model = fits.get(best, fit_uniform)(cells)
    except InputError:
        model = comparison.models[best]
    return Hazards(comparison, best, model, cells)


def _projection(loans: pd.DataFrame, hazards: Hazards | None, runoff: pd.DataFrame) -> Projection:
    months = int(solid_months(runoff)[-1])
    hazard: Any = runoff.loc[:months, "hazard"]
    if hazards is not None:
        hazard = _within(hazards.model, loans, months)
    contract, expected = (
        project(loans["amount"], loans["rate"], loans["term"], each, highest_rate=np.inf)
        for each in (0.0, hazard)
    )
    return Projection(contract, expected, months)


def _within(model: HazardModel, loans: pd.DataFrame, months: int) -> HazardModel:
    """`model`, held to the months and to the groups of amounts and rates that it was fitted on."""
    amounts, rates = (coarsen(loans[name], GROUPS) for name in ("amount", "rate"))
    return lambda month, amount, rate: model(
        np.minimum(month, months),
        np.clip(amount, amounts.min(), amounts.max()),
        np.clip(rate, rates.min(), rates.max()),
    )
