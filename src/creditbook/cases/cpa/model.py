"""The thesis's score, scale and premiums. A high score is risky."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
import pandas as pd
from scipy.special import expit

from creditbook.cases.cpa.accounts import CASE, DAYS, RATIOS
from creditbook.checks import Floats, InputError, in_range, one_of
from creditbook.datasets import published
from creditbook.losses.pricing import risk_premium
from creditbook.scoring.grades import RatingScale
from creditbook.scoring.logit.fit import log_odds

Sample = Literal["construction", "validation", "both"]
Units = Literal["mixed", "fractions", "annex"]

# What each reading of the score multiplies a ratio by, from days for R3 and fractions for the rest.
UNITS: dict[str, dict[str, float]] = {
    "mixed": {"R3": 1 / DAYS, "R13": 100},
    "fractions": {"R3": 1 / DAYS},
    "annex": {"R8": 100, "R12": 100, "R13": 100, "R22": 100},
}


@dataclass(frozen=True)
class Assessment:
    """What the thesis says of one firm. `class_prob` is its class's PD, which sets the premium."""

    score: float
    default_prob: float
    grade: str
    class_prob: float
    premium: float
    accepted: bool


def estimates(step: int = 3) -> pd.DataFrame:
    """The logit as printed at a step of the search; the third is the score."""
    table = published(CASE, "logit", index="term").rename_axis(None)
    one_of("step", step, table["step"].unique().tolist())
    return table[table["step"] == step].drop(columns="step")


def coefficients() -> pd.Series:
    """The score's seven weights and its constant, `const`."""
    return estimates()["coefficient"].rename(None)


def correlations() -> pd.DataFrame:
    """Annex 1, made whole by symmetry. The 15 pairs among R18 to R23 stay missing."""
    names = list(RATIOS)
    rows = published(CASE, "correlations", index="ratio").reindex(names).rename_axis(None)
    return rows.fillna(rows.T).mask(np.eye(len(names), dtype=bool), 1.0)


def crosstab(variable: str) -> pd.DataFrame:
    """The 320 firms by the levels of a qualitative variable: `sound` and `defaults`."""
    table = published(CASE, "qualitative", index="level")
    one_of("variable", variable, table["variable"].unique())
    return table.loc[table["variable"] == variable, ["sound", "defaults"]].rename_axis(variable)


def scale() -> RatingScale:
    """The ten classes. Each band holds its upper end; 90% is printed in two, and goes to C."""
    table = published(CASE, "scale")
    return RatingScale(tuple(table["grade"]), tuple(table["pd_to"].iloc[:-1] / 100), "safer")


def classes(sample: Sample = "construction") -> pd.DataFrame:
    """Tables 25 and 26: each class's band, `low` to `high`, its counts and its `default_rate`."""
    one_of("sample", sample, get_args(Sample))
    table = published(CASE, "classes")
    chosen = table if sample == "both" else table[table["sample"] == sample]
    counts = chosen.groupby("grade", sort=False)[["sound", "defaults"]].sum()
    rows, bands = counts.sum(axis=1), scale()
    edges = pd.DataFrame(map(bands.band, counts.index), counts.index, ["low", "high"])
    return edges.join(counts).assign(rows=rows, default_rate=counts["defaults"] / rows)


def class_firms(sample: Sample = "construction") -> pd.DataFrame:
    """A row for each real firm that `classes` counts: its `class`, 1 to 10, and its `default`."""
    counts = classes(sample)[["sound", "defaults"]].to_numpy()
    place, outcome = np.divmod(np.repeat(np.arange(counts.size), counts.ravel()), 2)
    return pd.DataFrame({"class": place + 1, "default": outcome})


def premiums() -> pd.Series:
    """Table 27's premium for each class, recomputed from the counts of Table 25."""
    terms, rates = published(CASE, "premiums", index="grade"), classes()["default_rate"]
    return pd.Series(risk_premium(rates, terms["lgd"] / 100, terms["ead"] / 100), rates.index)


def score(firms: pd.DataFrame, units: Units = "mixed") -> Floats:
    """The log-odds of default, from IC and MC (0 or 1) and ratios as `financial_ratios` gives them.

    The thesis does not say in what `units` its score takes the ratios. "annex" is days and percent,
    as in its annex 2; "fractions" takes R3 as a share of sales and no percent; "mixed" is the same
    with R13 in percent, the reading in which every weight has a plausible size.
    """
    one_of("units", units, UNITS)
    weights = coefficients()
    if absent := [name for name in weights.index.drop("const") if name not in firms]:
        raise InputError(f"The score needs {', '.join(absent)} too.")
    for name in ("IC", "MC"):
        if not np.isin(in_range(name, firms[name]), (0, 1)).all():
            raise InputError(f"{name} must be 1 for yes or 0 for no.")
    return log_odds(weights * pd.Series(UNITS[units]).reindex(weights.index, fill_value=1), firms)


def assess(firm: Mapping[str, float] | pd.Series, units: Units = "mixed") -> Assessment:
    """Score, class and premium for one firm. The thesis refuses the classes above a PD of 50%.

    `firm` gives a value for each of the seven variables of `coefficients()`, under the same name.
    """
    if isinstance(firm, pd.DataFrame):
        raise InputError("firm must be one firm, such as a row; `score` takes a whole frame.")
    value = float(score(pd.DataFrame([dict(firm)]), units)[0])
    prob = float(expit(value))
    grade = str(scale().grade(prob))
    class_prob = float(classes().loc[grade, "default_rate"])
    return Assessment(value, prob, grade, class_prob, float(premiums()[grade]), prob <= 0.5)
