"""The bank's published score and grid. Ratios are in percent, and a high score is safe."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeAlias

import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import expit

from creditbook.cases.credit_populaire.accounts import CASE, RATIOS
from creditbook.checks import Floats, InputError, in_range
from creditbook.datasets import published
from creditbook.scoring.grades import RatingScale
from creditbook.scoring.logit.fit import log_odds

Ratios: TypeAlias = Mapping[str, float] | pd.Series


@dataclass(frozen=True)
class Assessment:
    """What the bank's system says of one firm. `rate` is None where it offers no loan."""

    score: float
    default_prob: float
    grade: str
    decision: str
    rate: float | None


def coefficients() -> pd.Series:
    """The score's constant, `const`, and the weight of one percentage point of each ratio."""
    return published(CASE, "score", index="term")["coefficient"].rename_axis(None)


def grid() -> pd.DataFrame:
    """Each grade's band of default probability, decision, rate and weight, as fractions."""
    table = published(CASE, "grid", index="grade")
    return table.assign(rate=table["rate"] / 100, weight=table["weight"] / 100)


def scale() -> RatingScale:
    """The grid's bands. It does not say where a boundary falls; here, in the riskier grade."""
    table = published(CASE, "grid", index="grade")
    return RatingScale(tuple(table.index), tuple(table["pd_from"].iloc[1:]))


def score(ratios: Ratios | pd.DataFrame) -> float | Floats:
    """The log-odds of staying sound: a number for one firm, an array for a frame of firms."""
    if absent := [name for name in RATIOS if name not in ratios]:
        raise InputError(
            f"ratios lacks {', '.join(absent)}. The score needs {', '.join(RATIOS)}, each a finite "
            "number in percent."
        )
    if isinstance(ratios, pd.DataFrame):
        return log_odds(coefficients(), ratios)
    hint = "The score needs all six ratios, in percent."
    firm = pd.DataFrame([[in_range(name, ratios[name], hint=hint) for name in RATIOS]])
    return float(log_odds(coefficients(), firm.set_axis(RATIOS, axis=1))[0])


def default_probability(score: ArrayLike) -> Floats:
    """1 / (1 + e^score)."""
    return expit(-in_range("score", score))


def assess(ratios: Ratios) -> Assessment:
    """Score, default probability, grade, decision and rate for one firm.

    `ratios` are its six ratios in percent, as `six_ratios` gives them.
    """
    if isinstance(ratios, pd.DataFrame):
        raise InputError("ratios must be one firm's, such as a row; `score` takes a whole frame.")
    value = float(score(ratios))
    default_prob = float(default_probability(value))
    grade = str(scale().grade(default_prob))
    row = grid().loc[grade]
    rate = None if pd.isna(row["rate"]) else float(row["rate"])
    return Assessment(value, default_prob, grade, row["decision"], rate)
