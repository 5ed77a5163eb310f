"""The tables and figures that several reports draw alike."""

import numpy as np
import pandas as pd

from creditbook import display as show
from creditbook.display.exhibit import Exhibit
from creditbook.display.tables import Format
from creditbook.scoring.logit.fit import CONSTANT, LogitFit

COUNT, RATE, SHARE = "{:,.0f}", "{:.2%}", "{:.1%}"
MOST_POINTS = 400
# The format of each column that a study's numbers may have. Any other holds words or amounts.
FORMATS: dict[str, Format] = {
    **dict.fromkeys(["rows", "defaults", "loans", "facilities", "judged", "stage"], COUNT),
    **dict.fromkeys(["test_rows", "test_defaults", "points", "removed", "left"], COUNT),
    **dict.fromkeys(["default_rate", "default_prob", "mean_prob", "upper_bound"], RATE),
    **dict.fromkeys(["monotone_rate", "prob_from", "prob_below", "premium"], RATE),
    **dict.fromkeys(["predicted", "observed", "realised", "coverage"], RATE),
    **dict.fromkeys(["share", "stage2_share", "first_share", "second_share", "weight"], SHARE),
    **dict.fromkeys(["hit_rate", "miss_rate", "false_alarm_rate"], SHARE),
    **dict.fromkeys(["auc", "low", "high", "accuracy_ratio", "psi", "by_chance"], "{:.3f}"),
    **dict.fromkeys(["coefficient", "standard_error", "bootstrap_spread", "odds_ratio"], "{:.4g}"),
    **dict.fromkeys(["odds_from", "odds_to"], "{:.4g}"),
    **dict.fromkeys(["p_value", "adjusted_p", "binomial_p", "jeffreys_p"], show.p_value),
    **dict.fromkeys(["ecl_change", "capital_change"], lambda c: f"{c:+.1%}" if c else "0"),
}
# The headers that are not just a column's name in words.
HEADERS = {
    "auc": "AUC",
    "psi": "PSI",
    "default_prob": "PD",
    "mean_prob": "Mean PD",
    "prob_from": "PD from",
    "prob_below": "PD below",
    "premium": "Risk premium",
    "upper_bound": "95% upper bound",
    "monotone_rate": "Made monotone",
    **dict.fromkeys(["low", "odds_from"], "95% from"),
    **dict.fromkeys(["high", "odds_to"], "to"),
    "p_value": "p-value",
    "jeffreys_p": "Jeffreys's p",
    "hit_rate": "Defaults caught",
    "miss_rate": "Defaults missed",
    "false_alarm_rate": "False alarms",
    "first_share": "Then",
    "second_share": "Now",
    "stage2_share": "In stage 2",
    **{f"stage{n}_exposure": f"Exposure in stage {n}" for n in (1, 2, 3)},
    "ecl": "Provision",
    "ecl_12m": "12-month ECL",
    "ecl_lifetime": "Lifetime ECL",
    "ecl_alone": "If it were certain",
    "ecl_change": "Change in provision",
    "capital_change": "Change in capital",
    "rwa": "Risk-weighted",
    "expected_loss": "Regulatory expected loss",
}


def table(
    frame: pd.DataFrame,
    by: str | list[str] | None,
    caption: str,
    *,
    money: Format = COUNT,
    folded: bool = False,
) -> Exhibit:
    """Some of a study's numbers under their headers. `by` says what a row is."""
    headers = {
        name: HEADERS.get(name, name.replace("_", " ").capitalize()) for name in frame.columns
    }
    formats = {header: FORMATS.get(name, money) for name, header in headers.items()}
    return show.table(
        frame.rename(columns=headers).rename_axis(by), caption, formats, folded=folded
    )


def coefficients(fit: LogitFit) -> pd.DataFrame:
    """Each coefficient of a logit, with its test and its odds ratio."""
    found = {"coefficient": fit.coefficients, "standard_error": fit.standard_errors}
    odds = fit.odds_ratios().rename(columns={"low": "odds_from", "high": "odds_to"})
    return pd.DataFrame(found | {"p_value": fit.p_values}).join(odds).rename({CONSTANT: "Constant"})


def lgd_groups(groups: pd.DataFrame, label: str) -> Exhibit:
    """The `groups` of `losses.lgd_calibration`, of the rows that `label` names."""
    ax = show.calibration_plot(
        {label: groups},
        predicted="predicted",
        observed="realised",
        xlabel="Mean predicted LGD",
        ylabel="Mean realised LGD",
    )
    caption = (
        f"{label}, in groups of rising prediction. One above the diagonal lost more than predicted."
    )
    return show.figure(ax, caption, alt="Realised against predicted LGD, and the diagonal.")


def thinned(curve: pd.DataFrame) -> pd.DataFrame:
    """As many of a curve's points as a figure can show."""
    return curve.iloc[np.unique(np.linspace(0, len(curve) - 1, MOST_POINTS).round().astype(int))]


def shortened(label: str, most: int) -> str:
    return label if len(label) <= most else f"{label[: most - 1]}…"
