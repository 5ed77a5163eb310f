"""The validation's numbers: the same measures on all the rows, on each period and on each group."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from creditbook.checks import Codes, Flags, Floats
from creditbook.losses.lgd.accuracy import lgd_calibration
from creditbook.scoring.drift import Drift
from creditbook.scoring.grades import RatingScale
from creditbook.scoring.validation.borrowers import (
    independent_by_grade,
)
from creditbook.scoring.validation.calibration import binomial_test, jeffreys_test, tally_groups
from creditbook.scoring.validation.discrimination import roc_curve
from creditbook.scoring.validation.performance import Performance, tally
from creditbook.studies.rating.study import MASTER_SCALE
from creditbook.studies.saved.development import Development, performance, prediction, watched_score
from creditbook.studies.validation import lights


@dataclass(frozen=True)
class Slice:
    """What some rows show. A part is None, or empty, if they or the model lack what it needs."""

    rows: int
    predicted: float  # on all of them, whether judged or not
    found: Performance | None
    grades: pd.DataFrame | None
    score: Drift | None
    variables: Mapping[str, Drift]


@dataclass(frozen=True)
class Validation:
    """`slices` may have the keys "period" and "group". `stages` is for a staging model."""

    kind: str
    then: Development | None
    whole: Slice
    slices: Mapping[str, Mapping[str, Slice]]
    roc: pd.DataFrame | None
    stages: pd.DataFrame | None
    calibration: pd.DataFrame | None  # of an LGD model

    @property
    def ranking(self) -> list[str]:
        """The measures of ranking, the chief one first."""
        return ["spearman"] if self.kind == "lgd" else ["auc", "ks"]

    @property
    def benchmark(self) -> Performance | None:
        return self.then and self.then.samples[self.then.benchmark]  # type: ignore[return-value]


def study_validation(
    model: Any,
    features: pd.DataFrame,
    scores: pd.DataFrame,
    outcome: NDArray[Any],
    judged: Flags,
    by: Mapping[str, pd.Series],
    borrowers: Codes | None,
) -> Validation:
    """Every argument has a row for each row in use. Each of `by` is categorical."""
    rows = _Rows(model, features, scores, outcome, judged)
    whole = rows.measure(slice(None), borrowers)
    slices = {}
    for name, labels in by.items():
        codes, names = labels.cat.codes.to_numpy(), labels.cat.categories
        ends = np.bincount(codes, minlength=len(names)).cumsum()[:-1]
        members = zip(names, np.split(np.argsort(codes, kind="stable"), ends), strict=True)
        slices[name] = {
            str(label): rows.measure(own, borrowers) for label, own in members if len(own)
        }
    seen, predicted = outcome[judged], rows.predicted[judged]
    roc = stages = calibration = None
    if whole.found and "auc" in whole.found.measures:
        roc = roc_curve(*tally(seen, predicted))
    if whole.found and model.kind == "staging":
        stages = _counted(scores["stage"].to_numpy()[judged], seen, predicted, [0, 1, 2])
        stages = stages[stages["rows"] > 0]
    if whole.found and model.kind == "lgd":
        calibration = lgd_calibration(seen, predicted, int(np.clip(len(seen) // 20, 1, 10)))
    return Validation(model.kind, model.development, whole, slices, roc, stages, calibration)


class _Rows:
    """Each row's grade and bins are found once, and then only counted."""

    def __init__(
        self,
        model: Any,
        features: pd.DataFrame,
        scores: pd.DataFrame,
        outcome: NDArray[Any],
        judged: Flags,
    ) -> None:
        self.outcome, self.judged, self.predicted = outcome, judged, prediction(scores)
        self.scale: RatingScale | None = None
        if model.kind != "lgd":
            self.scale = model.scale if model.kind == "rating" else MASTER_SCALE
            self.grade = self.scale.position(self.predicted)
        self.score, self.variables = None, {}
        if then := model.development:
            self.score = then.score, then.score.assign(watched_score(model, scores))
            self.variables = {n: (p, p.assign(features[n])) for n, p in then.variables.items()}

    def measure(self, own: slice | Codes, borrowers: Codes | None) -> Slice:
        owners = None if borrowers is None else borrowers[own]
        judged, predicted = self.judged[own], self.predicted[own]
        found = grades = None
        if judged.any():
            seen = self.outcome[own][judged], predicted[judged]
            tested = None if owners is None else owners[judged]
            found = performance(*seen, tested)
            if self.scale is not None:
                grades = _back_test(self.grade[own][judged], *seen, self.scale.grades, tested)
        return Slice(
            len(predicted),
            float(predicted.mean()),
            found,
            grades,
            self.score and Drift.of(self.score[0], self.score[1][own], owners),
            {
                name: Drift.of(then, codes[own], owners)
                for name, (then, codes) in self.variables.items()
            },
        )


def _counted(place: NDArray[Any], defaulted: Flags, prob: Floats, names: Any) -> pd.DataFrame:
    """`rows`, `defaults`, mean `default_prob` and `default_rate` of each place."""
    table = tally_groups(place, len(names), defaulted, prob).set_axis(list(names))
    return table.assign(mean_prob=table["mean_prob"].clip(upper=1)).rename(
        columns={"mean_prob": "default_prob"}
    )


def _back_test(
    place: NDArray[Any], defaulted: Flags, prob: Floats, names: Any, borrowers: Codes | None
) -> pd.DataFrame:
    grades = _counted(place, defaulted, prob, names)
    counts = (
        *independent_by_grade(defaulted, place, len(names), borrowers),
        grades["default_prob"].to_numpy(),
    )
    tested = grades.assign(p_value=binomial_test(*counts), jeffreys_p=jeffreys_test(*counts))
    tested = tested[tested["rows"] > 0]
    lit = [
        lights.grade_light(rate, prob, p_value, len(tested))
        for rate, prob, p_value in tested[["default_rate", "default_prob", "p_value"]].to_numpy()
    ]
    return tested.assign(light=lit).rename_axis("grade")
