"""The staging study's numbers: a funnel, a scorecard and a stage 2 cut-off."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from creditbook.checks import Flags, Floats, InputError, collected_warnings
from creditbook.scoring.logit.cells import Cells, count_cells
from creditbook.scoring.logit.clusters import (
    cell_resampler,
    fit_grouped_by_borrower,
)
from creditbook.scoring.logit.fit import LogitFit
from creditbook.scoring.logit.grouped import Bootstrap, bootstrap, fit_grouped_logit
from creditbook.scoring.scorecards.best_cuts import fit_bins
from creditbook.scoring.scorecards.bins import Bins, apply_bins
from creditbook.scoring.scorecards.cutoffs import confusion_below, cutoff_curve
from creditbook.scoring.scorecards.edges import between_values, with_codes
from creditbook.scoring.scorecards.points import Scorecard
from creditbook.scoring.selection.funnel import Funnel, Limits, screen
from creditbook.scoring.validation.borrowers import auc_by_borrower
from creditbook.scoring.validation.classification import Confusion
from creditbook.scoring.validation.discrimination import AucInterval, auc
from creditbook.studies.default_inputs import DefaultInputs
from creditbook.studies.predictors import level_counts
from creditbook.studies.run import Run
from creditbook.studies.saved.format import fitted_on
from creditbook.studies.staging.bins_file import Drawn
from creditbook.studies.staging.model import StagingModel

# Past this the bootstrap would take minutes, to confirm errors that so many rows make small.
MOST_BOOTSTRAP_CELLS = 100_000
# A code such as -9 needs this many training rows for a bin of its own.
FEWEST_CODED = 50


@dataclass(frozen=True)
class Staging:
    """The study's numbers. `judged` marks the test rows, or else the training rows."""

    inputs: DefaultInputs
    funnel: Funnel | None
    cells: Cells
    fit: LogitFit
    remarks: list[str]  # what the fit said of its bins
    refits: Bootstrap | None
    curve: pd.DataFrame  # of `cutoff_curve`
    model: StagingModel
    scores: pd.DataFrame
    judged: Flags
    auc_train: float
    area: AucInterval  # on the judged rows
    matrix: Confusion  # on the judged rows
    stages: pd.DataFrame
    groups: pd.DataFrame | None
    gaps: Mapping[str, float]  # see `warn_of_fit`
    levels: Mapping[str, pd.DataFrame]  # see `warn_of_fit`
    by_hand: Sequence[str] = ()  # the variables whose bins were given

    @cached_property
    def evidence(self) -> dict[str, pd.DataFrame]:
        """Each variable's `evidence_table`, on the training rows."""
        return {name: self.cells.margin(name) for name in self.model.scorecard.variables}

    @property
    def test_area(self) -> AucInterval | None:
        return self.area if self.inputs.test.any() else None

    @property
    def sample(self) -> str:
        return "training" if self.test_area is None else "test"

    def values(self) -> dict[str, Any]:
        """Its part of `results.json`."""
        card, counts = self.model.scorecard, {k: int(n) for k, n in vars(self.matrix).items()}
        return {
            "defaults": int(self.stages["defaults"].sum()),
            "variables": card.variables,
            "coefficients": self.fit.coefficients,
            "standard_errors": self.fit.standard_errors,
            "auc_train": self.auc_train,
            "auc_test": None if self.test_area is None else self.test_area.auc,
            "information_value": {
                name: table["information_value"].sum() for name, table in self.evidence.items()
            },
            "cutoff": self.model.cutoff,
            "cutoff_default_prob": float(card.default_prob_at(self.model.cutoff)),
            "stage2_share": self.stages.loc[2, "share"],
            "confusion": {"sample": self.sample, **counts},
            "stages": self.stages.reset_index().to_dict("records"),
            "groups": None if self.groups is None else self.groups.reset_index().to_dict("records"),
        }


def fit_staging(
    run: Run,
    inputs: DefaultInputs,
    screened: bool,
    amounts: Floats | None = None,
    groups: pd.Series | None = None,
    drawn: Mapping[str, Drawn] | None = None,
) -> Staging:
    """Everything is learnt on the training rows, and then every row is staged."""
    run.step("Screening and binning")
    defaulted, borrowers = inputs.defaulted[inputs.train], inputs.borrowers_of(inputs.train)
    rare = _rare_codes(inputs, drawn or {})
    inputs = replace(inputs, features=_blanked(inputs.features, rare))
    features = _blanked(inputs.training, rare)
    with run.noting():
        given = {name: each.on(features[name]) for name, each in (drawn or {}).items()}
    by_hand = {name: each for name, each in given.items() if each is not None}
    funnel, bins = _binned(run, features, defaulted, screened, by_hand, inputs.codes)
    levels = apply_bins(bins, features)
    if borrowers is not None:
        with collected_warnings():
            by_borrower, idle = fit_grouped_by_borrower(
                levels, defaulted, borrowers, Limits().model if screened else 1
            )
        run.columns_left_out |= {
            n: f"by borrower, it adds little (p = {p:.2f})" for n, p in idle.items()
        }
        levels, bins = levels.drop(columns=list(idle)), [b for b in bins if b.variable not in idle]
    cells = count_cells(levels, defaulted)
    categories = {
        b.variable: level_counts(features[b.variable], defaulted) for b in bins if b.groups
    }

    run.step("Fitting the scorecard")
    with collected_warnings() as remarks:
        fit = fit_grouped_logit(cells)
    if borrowers is not None:
        fit = by_borrower
    card = Scorecard.from_fit(bins, fit)
    by_cell = card.score_cells(cells)
    curve = cutoff_curve(*cells.outcomes(by_cell["points"]))
    # Rounded, so that of equal peaks the lowest cut-off wins on every processor.
    model = StagingModel(card, int(curve["cramers_v"].round(12).idxmax()))
    refits = None
    if len(cells) <= MOST_BOOTSTRAP_CELLS:
        draw = None if borrowers is None else cell_resampler(cells, levels, defaulted, borrowers)
        refits = bootstrap(cells, seed=run.seed, resample=draw)

    run.step("Scoring every row")
    model, scores = fitted_on(model, run, inputs.features, inputs.codes, rare)
    judged = inputs.test if inputs.test.any() else inputs.train
    outcomes, seen = inputs.defaulted[judged], scores[judged]
    book = scores.assign(defaulted=inputs.defaulted, exposure=amounts)[run.used]
    return Staging(
        inputs,
        funnel,
        cells,
        fit,
        remarks,
        refits,
        curve,
        model,
        scores,
        judged,
        auc(*cells.outcomes(by_cell["default_prob"])),
        auc_by_borrower(outcomes, seen["default_prob"], inputs.borrowers_of(judged)),
        confusion_below(outcomes, seen["points"], model.cutoff),
        _by_stage(book, amounts is not None),
        None if groups is None else _by_group(book, groups, judged[run.used], amounts is not None),
        _gaps(card, cells),
        {name: pd.concat([cells.margin(name), categories.get(name)]) for name in cells.levels},
        list(by_hand),
    )


def _binned(
    run: Run,
    features: pd.DataFrame,
    defaulted: Flags,
    screened: bool,
    by_hand: Mapping[str, Bins],
    codes: Mapping[str, Sequence[float]],
) -> tuple[Funnel | None, list[Bins]]:
    """The bins are found with the `codes` as blanks, and each code then gets its own."""
    funnel, whole, features = None, features, _blanked(features, codes)
    if screened:
        # So many blanks would cost a column its place, so it is screened with its codes in it.
        crowded = [name for name in codes if features[name].isna().mean() > Limits().max_missing]
        funnel = screen(features.assign(**{n: whole[n] for n in crowded}), defaulted, triaged=True)
        run.columns_left_out |= funnel.left_out["reason"].to_dict()
        bins = [
            fit_bins(features[b.variable], defaulted) if b.variable in crowded else b
            for b in funnel.bins
        ]
    else:
        bins = [
            by_hand.get(name) or fit_bins(features[name], defaulted) for name in features.columns
        ]
        if all(len(each) == 1 for each in bins):
            raise InputError(
                f"No split of {', '.join(features.columns)} tells default rates apart on the "
                "training rows. Name other `variables`, or give other `bins` or more rows."
            )
    return funnel, [
        by_hand.get(each.variable)
        or with_codes(
            between_values(each, features[each.variable]),
            whole[each.variable],
            codes.get(each.variable, ()),
        )
        for each in bins
    ]


def _rare_codes(inputs: DefaultInputs, drawn: Mapping[str, Drawn]) -> dict[str, list[float]]:
    """The codes that count as blanks, unless bins that were drawn by hand have no place for one."""
    rare = {}
    for name, codes in inputs.codes.items():
        bins = drawn[name].bins if name in drawn else None
        if bins is None or bins.missing is not None:
            values = inputs.training[name]
            rare[name] = [code for code in codes if (values == code).sum() < FEWEST_CODED]
    return rare


def _blanked(features: pd.DataFrame, codes: Mapping[str, Sequence[float]]) -> pd.DataFrame:
    found = features.copy(deep=False)
    for name in (name for name, own in codes.items() if own):
        found[name] = features[name].mask(features[name].isin(codes[name]))
    return found


def _gaps(card: Scorecard, cells: Cells) -> dict[str, float]:
    gaps = {}
    for each in card.characteristics:
        seen = cells.margin(each.bins.variable)
        bad, good = seen["defaults"], seen["rows"] - seen["defaults"]
        safe, risky = (np.average(each.points, weights=weights) for weights in (good, bad))
        gaps[each.bins.variable] = float(safe - risky)
    return gaps


def _by_stage(book: pd.DataFrame, with_exposure: bool) -> pd.DataFrame:
    stages = book.groupby("stage")
    table = stages.agg(rows=("stage", "size"), defaults=("defaulted", "sum"))
    table = table.reindex([1, 2], fill_value=0)
    table["share"] = table["rows"] / len(book)
    table["default_rate"] = table["defaults"] / table["rows"]
    table["mean_prob"] = stages["default_prob"].mean()
    if with_exposure:
        table["exposure"] = stages["exposure"].sum().reindex([1, 2], fill_value=0.0)
    return table


def _by_group(
    book: pd.DataFrame, groups: pd.Series, judged: Flags, with_exposure: bool
) -> pd.DataFrame:
    """Shares and exposures on every row, and the AUC and the hit rate on the `judged` ones."""
    lines = {}
    for name, part in book.assign(judged=judged).groupby(groups, observed=True):
        flagged, seen = part["stage"] == 2, part[part["judged"]]
        both = seen["defaulted"].nunique() == 2
        lines[name] = {
            "rows": len(part),
            "default_rate": part["defaulted"].mean(),
            "stage2_share": flagged.mean(),
            "hit_rate": (seen.loc[seen["defaulted"], "stage"] == 2).mean(),
            "auc": auc(seen["defaulted"], seen["default_prob"]) if both else np.nan,
        }
        if with_exposure:
            lines[name]["stage1_exposure"] = part.loc[~flagged, "exposure"].sum()
            lines[name]["stage2_exposure"] = part.loc[flagged, "exposure"].sum()
    return pd.DataFrame.from_dict(lines, "index").rename_axis("group")
