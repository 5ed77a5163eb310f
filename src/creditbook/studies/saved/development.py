"""What a saved model remembers of its development, so that later rows can be set against it."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from datetime import date
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from creditbook.checks import Codes, Flags, Floats, InputError, in_range
from creditbook.losses.lgd.accuracy import lgd_performance
from creditbook.scoring.drift import Profile
from creditbook.scoring.scorecards.bins import Bins
from creditbook.scoring.validation.performance import Estimate, Performance, pd_performance


@dataclass(frozen=True)
class Development:
    """`samples` has the key "training", and "test" if rows were held out.

    `score` and `variables` count the rows in use, less any that were held out by date. `last_date`
    is the latest among those rows, and `test_from` the date from which the others were held out.
    """

    samples: Mapping[str, Performance]
    score: Profile
    variables: Mapping[str, Profile]
    default_value: str | None = None
    input_sha256: str | None = None
    last_date: str | None = None
    test_from: str | None = None

    @property
    def benchmark(self) -> str:
        """The sample that later rows should match."""
        return "test" if "test" in self.samples else "training"

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {
            "samples": {name: asdict(each) for name, each in self.samples.items()},
            "score": _written(self.score),
            "variables": [_written(each) for each in self.variables.values()],
        }

    @classmethod
    def from_dict(cls, content: dict[str, Any], inputs: Mapping[str, str]) -> Self:
        """`inputs` are the model's. A variable that has been taken out of it is forgotten."""
        profiles = {each["name"]: _profile(each) for each in content["variables"]}
        profiles = {name: each for name, each in profiles.items() if name in inputs}
        for name, each in profiles.items():
            if (each.bins.groups is None) != (inputs[name] == "number"):
                raise InputError(f"the development bins of {name} are of another kind")
        samples = {name: _performance(each) for name, each in content["samples"].items()}
        if samples.keys() - {"test"} != {"training"}:
            raise InputError("the development samples must be training, and perhaps test")
        texts = {key: content[key] for key in ("default_value", "input_sha256")}
        dates = {key: content[key] for key in ("last_date", "test_from")}
        known = {key: str(text) for key, text in texts.items() if text is not None}
        known |= {key: str(date.fromisoformat(day)) for key, day in dates.items() if day}
        return cls(samples, _profile(content["score"]), profiles, **known)


def performance(outcome: NDArray, predicted: Floats, borrowers: Codes | None = None) -> Performance:
    """`outcome` is true for a default, or is a realised LGD."""
    measure = pd_performance if outcome.dtype == bool else lgd_performance
    return measure(outcome, predicted, borrowers)


def prediction(scores: pd.DataFrame) -> NDArray[np.float64]:
    """The PD or the LGD, of the columns that a model adds."""
    return scores["default_prob" if "default_prob" in scores else "predicted_lgd"].to_numpy(float)


def watched_score(model: Any, scores: pd.DataFrame) -> pd.Series:
    """The column whose PSI is the score's: the grade, the points or the LGD."""
    if model.kind != "rating":
        return scores["points" if model.kind == "staging" else "predicted_lgd"]
    grades = pd.Categorical.from_codes(model.scale.position(prediction(scores)), model.scale.grades)
    return pd.Series(grades, scores.index, name="grade")


def describe(
    model: Any,
    features: pd.DataFrame,
    scores: pd.DataFrame,
    outcome: NDArray[Any],
    samples: Mapping[str, Flags],
    counted: Flags,
    borrowers: Codes | None = None,
    **about: str | None,
) -> Development:
    """The record of a fit. Every argument has a row for each of the table's."""
    predicted, score = prediction(scores), watched_score(model, scores)[counted]
    if model.kind == "rating":
        spread = Profile.on(Bins("grade", groups=tuple(zip(model.scale.grades))), score)
    else:
        spread = Profile.of(score)
    cards = model.scorecard.bins if model.kind == "staging" else []
    edges = {each.variable: each.edges for each in cards if each.edges}
    return Development(
        {
            name: performance(
                outcome[rows], predicted[rows], None if borrowers is None else borrowers[rows]
            )
            for name, rows in samples.items()
            if rows.any()
        },
        spread,
        {name: Profile.of(features[name][counted], edges.get(name, 10)) for name in model.inputs},
        **about,
    )


def _written(profile: Profile) -> dict[str, Any]:
    return profile.bins.to_dict() | {"counts": list(profile.counts)}


def _profile(content: dict[str, Any]) -> Profile:
    return Profile(Bins.from_dict(content), tuple(content["counts"]))


def _performance(content: dict[str, Any]) -> Performance:
    def number(key: str, value: Any) -> float:
        return float(in_range(f"the development's {key}", value))

    measures = {
        name: Estimate(**{key: number(name, value) for key, value in each.items()})
        for name, each in content["measures"].items()
    }
    observed, predicted, p = (number(k, content[k]) for k in ("observed", "predicted", "p_value"))
    return Performance(int(in_range("rows", content["rows"], 1)), observed, predicted, p, measures)
