"""The provisions study's numbers: each loan's allowance and capital, and the portfolio's."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from creditbook.checks import Codes, Floats
from creditbook.loans.amortisation import MAX_TERM
from creditbook.losses.capital.irb import MINIMUM_RATIO
from creditbook.losses.capital.rules import ASSET_CLASSES, scaling_factor
from creditbook.losses.capital.totals import provision_shortfall, risk_weighted_assets
from creditbook.losses.provisions.ecl import provision, scenario_average
from creditbook.losses.tapes.allowances import REASONS, STAGES, Allowances, allowances, reasons
from creditbook.losses.tapes.capital import (
    capital_exposures,
    correlations,
    overruled,
    regulatory_losses,
    risk_weights,
)
from creditbook.losses.tapes.tail import Tail, simulate_tape
from creditbook.losses.tapes.tape import Method, Tape
from creditbook.studies.run import Run

SUMMED = ["exposure", "ecl", "ecl_12m", "ecl_lifetime", "rwa", "capital", "expected_loss"]
RULE_NAMES = {"basel2": "Basel II", "basel3": "Basel III"}


@dataclass(frozen=True)
class Provisions:
    """The study's numbers. `loans` has the loans in use, indexed by their place in the table."""

    method: Method
    loans: pd.DataFrame
    total: pd.Series
    stages: pd.DataFrame
    reasons: pd.DataFrame
    groups: pd.DataFrame | None
    scenarios: pd.DataFrame
    sensitivities: pd.DataFrame
    classes: pd.DataFrame | None
    grades: pd.DataFrame | None
    lines: dict[str, float] | None  # from what is drawn to the exposures, if there are limits
    overruled: list[dict[str, Any]]
    tail: Tail
    left_out: list[dict[str, Any]]

    @property
    def shortfall(self) -> float:
        return provision_shortfall(self.total["expected_loss"], self.total["ecl"])

    def values(self) -> dict[str, Any]:
        """Its part of `results.json`."""
        year, level = self.tail.year, self.tail.confidence
        return {
            **self.total[SUMMED].to_dict(),
            "shortfall": self.shortfall,
            "ecl_by_stage": self.stages["ecl"],
            "credit_var": year.credit_var(level),
            "credit_var_interval": year.credit_var_interval(level),
            "credit_var_approximated": self.tail.simulated < self.tail.borrowers,
            "expected_shortfall": year.expected_shortfall(level),
            "confidence": level,
            **(self.lines or {}),
            "asset_class": self.method.asset_class if self.classes is None else None,
            "asset_classes": _records(self.classes),
            "grades": _records(self.grades),
            "rules": self.method.rules,
            "stages": _records(self.stages),
            "reasons": _records(self.reasons),
            "groups": _records(self.groups),
            "scenarios": _records(self.scenarios),
            "sensitivities": _records(self.sensitivities),
            "exposure_left_out": self.left_out,
        }

    def scores(self, rows: int) -> pd.DataFrame:
        """The columns that the study adds, blank for a loan that was left out."""
        added = self.loans.rename(columns={"exposure": "exposure_at_default"})
        if self.lines is None:
            added = added.drop(columns="exposure_at_default")
        added = added.astype({"stage": "Int8"})
        return added.reindex(pd.RangeIndex(rows))


def study_provisions(
    run: Run,
    tape: Tape,
    method: Method,
    left_out: list[dict[str, Any]],
    groups: pd.Series | None,
    owners: Codes | None,
    confidence: float,
) -> Provisions:
    run.step("Provisioning each loan")
    found = allowances(tape, method)
    loans = by_loan(tape, method, found).set_axis(np.flatnonzero(run.used))
    run.step("Trying other assumptions")
    sensitivities = _sensitivities(tape, method, found, loans["capital"].sum())
    run.step("Simulating the year")
    sound = found.stage < 3
    at_stake = tape.at_default * tape.lgd * sound
    link = correlations(tape, method)
    tail = simulate_tape(tape.default_prob, at_stake, link, owners, confidence, run.seed)
    classes = grades = None
    if method.classes is not None:
        named = pd.Categorical.from_codes(method.classes, pd.Index(ASSET_CLASSES))
        classes = _totals(loans, named).rename_axis("asset_class")
    if method.curves is not None and tape.grade is not None:
        named = pd.Categorical.from_codes(tape.grade, method.curves.cumulative.index)
        grades = _totals(loans, named).rename_axis("grade")
    by_reason = _totals(loans, loans["stage_reason"].rename("reason"))
    return Provisions(
        method,
        loans,
        _totals(loans, np.zeros(len(loans), np.int8)).iloc[0],
        _totals(loans, pd.Categorical(found.stage, [1, 2, 3]), True).rename_axis("stage"),
        by_reason.assign(stage=[REASONS[each] for each in by_reason.index]),
        None if groups is None else _totals(loans, groups),
        _by_scenario(tape, method, found),
        sensitivities,
        classes,
        grades,
        _lines(tape, method),
        overruled(tape, method, found.stage),
        tail,
        left_out,
    )


def _lines(tape: Tape, method: Method) -> dict[str, float] | None:
    if tape.limit is None:
        return None
    return {
        "drawn": float(tape.exposure.sum()),
        "undrawn": float(np.maximum(tape.limit - tape.exposure, 0).sum()),
        "exposure_for_capital": float(capital_exposures(tape, method).sum()),
    }


def by_loan(tape: Tape, method: Method, found: Allowances) -> pd.DataFrame:
    """Each loan's stage and its reason, its ECLs, its capital and its regulatory expected loss.

    Its `rwa` has its share of Basel II's scaling factor, so that any sum of loans has it too.
    """
    stage, (short, long) = found.stage, found.weighted()
    weight = risk_weights(tape, method, stage)
    weighted = scaling_factor(method.rules) * weight * capital_exposures(tape, method)
    columns = {
        "exposure": tape.at_default,
        "stage": stage,
        "stage_reason": pd.Categorical.from_codes(found.reason, pd.Index(list(REASONS))),
        "ecl_12m": short,
        "ecl_lifetime": long,
        "ecl": provision(stage, short, long),
        "risk_weight": weight,
        "rwa": weighted,
        "capital": MINIMUM_RATIO * weighted,
        "expected_loss": regulatory_losses(tape, method, stage),
    }
    return pd.DataFrame(columns, copy=False)


def _totals(loans: pd.DataFrame, keys: Any, with_empty: bool = False) -> pd.DataFrame:
    marked = loans[SUMMED].assign(
        **{f"stage{n}_exposure": loans["exposure"] * (loans["stage"] == n) for n in (2, 3)}
    )
    parts = marked.groupby(keys, observed=not with_empty)
    table = parts.sum()
    table.insert(0, "loans", parts.size())
    return table.assign(coverage=table["ecl"] / table["exposure"])


def _by_scenario(tape: Tape, method: Method, found: Allowances) -> pd.DataFrame:
    """Each scenario's `ecl` on the stages of the accounts, and `alone`, staged on its own PDs."""
    lines, stage = {}, found.stage
    for at, each in enumerate(method.scenarios.each):
        losses = found.twelve_month[at], found.lifetime[at]
        own = STAGES[reasons(tape, found.one_year[at], method)]
        lines[each.name] = {
            **{key: value for key, value in vars(each).items() if key != "name"},
            "ecl": provision(stage, *losses).sum(),
            "ecl_alone": provision(own, *losses).sum(),
        }
    return pd.DataFrame.from_dict(lines, "index").rename_axis("name")


def _sensitivities(tape: Tape, method: Method, found: Allowances, capital: float) -> pd.DataFrame:
    """The `ecl` and the `capital` when one assumption changes."""
    stage, losses = found.stage, found.weighted()

    def needed(tape: Tape, method: Method) -> float:
        weights = risk_weights(tape, method, stage)
        owed = capital_exposures(tape, method)
        return MINIMUM_RATIO * risk_weighted_assets(owed, weights, rules=method.rules)

    def again(**changes: Floats) -> tuple[Floats, float]:
        other = replace(tape, **changes)  # type: ignore[arg-type]
        return allowances(other, method).ecl().sum(), needed(other, method)

    def staged(stages: np.ndarray) -> tuple[Floats, float]:
        return provision(stages, *losses).sum(), capital

    def times(factor: float) -> Floats:
        # A change in the PD puts no loan into default, and takes none out.
        moved = np.minimum(factor * tape.default_prob, np.nextafter(1, 0))
        return np.where(stage == 3, tape.default_prob, moved)

    lines = {
        "As reported": staged(stage),
        "PDs a quarter higher": again(default_prob=times(1.25)),
        "PDs a quarter lower": again(default_prob=times(0.75)),
        "LGDs 10 points higher": again(lgd=np.minimum(tape.lgd + 0.1, 1)),
        "Terms a year longer": again(term=np.minimum(tape.term + 12, MAX_TERM)),
        "No loan in stage 2": staged(np.where(stage == 2, 1, stage)),
        "No loan in stage 1": staged(np.maximum(stage, 2)),
    }
    if method.curves is not None:
        flat = allowances(tape, replace(method, curves=None))
        lines["A flat hazard, and no curve"] = flat.ecl().sum(), capital
    if tape.limit is not None:
        lines["A conversion factor of 0"] = again(ccf=np.zeros(len(tape)))
        lines["A conversion factor of 100%"] = again(ccf=np.ones(len(tape)))
    if tape.origination is not None:
        now = np.minimum(scenario_average(found.one_year, found.weights), 1)
        for multiple in sorted({2, 3, 5} - {method.multiple}):
            trial = STAGES[reasons(tape, now, replace(method, multiple=multiple))]
            lines[f"Stage 2 from {multiple} times the PD"] = staged(trial)
    other = replace(method, rules="basel2" if method.rules == "basel3" else "basel3")
    lines[f"Capital under {RULE_NAMES[other.rules]}"] = lines["As reported"][0], needed(tape, other)
    table = pd.DataFrame.from_dict(lines, "index", columns=["ecl", "capital"])
    return table.astype(float).rename_axis("change")


def _records(table: pd.DataFrame | None) -> list[dict[Any, Any]] | None:
    return None if table is None else table.reset_index().to_dict("records")
