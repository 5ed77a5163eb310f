"""The words, tables and figures of the LGD study's report."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

from creditbook import display as show
from creditbook.checks import collected_warnings, warn
from creditbook.losses.lgd.beta import EDGE, BetaLaw
from creditbook.losses.lgd.diagnostics import HeldOut
from creditbook.losses.lgd.realised import LgdSummary
from creditbook.losses.lgd.regressions import METHODS
from creditbook.studies.lgd.cashflows import MAX_YEARS
from creditbook.studies.lgd.inputs import Measured
from creditbook.studies.lgd.regression import Regression
from creditbook.studies.lgd.study import Losses
from creditbook.studies.report import Parts, Report, Section
from creditbook.studies.report_parts import lgd_groups, table

MEASURES = {
    "rmse": ("Error", "{:.3f}"),
    "r_squared": ("R²", "{:.1%}"),
    "spearman": ("Ranking", "{:.2f}"),
    "bias": ("Bias", "{:+.1%}"),
    "slope": ("Slope", "{:.2f}"),
}


def write_up(found: Losses) -> Report:
    """The report. It also issues the warnings that the numbers call for."""
    _warn(found)
    measured, summary = found.measured, found.summary
    count = f"{summary.facilities:,} defaulted facilit{'y' if summary.facilities == 1 else 'ies'}"
    weighted = "" if summary.weighted is None else f", and {summary.weighted:.1%} by exposure"
    headline = f"Over {count}, the mean LGD is {summary.mean:.1%} by count{weighted}."
    figures = {"Mean LGD": f"{summary.mean:.1%}"}
    figures |= {} if summary.weighted is None else {"By exposure": f"{summary.weighted:.1%}"}
    figures["Median"] = f"{round(summary.median, 6) + 0:.1%}"

    sections = [Section("Measuring the loss", _measuring(measured, summary, found.margin))]
    if (cases := measured.projection) is not None and measured.curve is not None:
        headline += f" That includes projected cases ({cases['open'].sum():,} are open)."
        sections.append(Section("Cases still open", _open_cases(cases, measured.curve)))
    sections.append(Section("The distribution", _distribution(measured.lgd, found.laws)))
    if found.regression:
        sections.append(Section("What drives the loss", _drivers(found.regression, measured.lgd)))
    if found.regression and (held_out := found.validation):
        name = METHODS[found.regression.chosen.method]
        sections.append(Section("Validation", _validation(name, held_out)))
        if name in held_out.accuracy.index:
            figures["Held-out R²"] = f"{held_out.accuracy.loc[name, 'r_squared']:.1%}"
    return Report("Loss given default", headline, figures, sections)


def _warn(found: Losses) -> None:
    if found.misfit and "moments" in found.laws:
        warn(
            "The beta distribution is fitted to LGDs clipped to [0, 1]. Without that: "
            + found.misfit
        )
    elif found.misfit:
        warn(f"No beta distribution is given. {found.misfit}")
    if found.regression and (turned := found.regression.reversals):
        warn(
            "In the model, these point the other way from their own link with the loss: "
            f"{'; '.join(f'{each.term} (carried by {each.carrier})' for each in turned)}. Read "
            "each coefficient with that of the driver which carries its effect."
        )
    if found.regression and found.validation:
        misses, name = found.validation.accuracy["rmse"], METHODS[found.regression.chosen.method]
        if name in misses and misses[name] >= misses.iloc[0]:
            warn("On the held-out facilities the model does no better than the mean alone.")
    elif found.regression and found.test_share:
        warn("There are too few facilities, or losses, to hold some out: the model is untested.")


def _measuring(measured: Measured, summary: LgdSummary, margin: float | None) -> Parts:
    parts: Parts = [measured.how]
    if measured.roles:
        roles = pd.Series(measured.roles, name="Column").rename_axis("Role")
        parts.append(show.table(roles, "What was taken for what."))
    ends = [summary.below_zero, summary.at_zero, summary.at_one, summary.above_one]
    counts = pd.Series(
        [*ends[:2], summary.facilities - sum(ends), *ends[2:]],
        ["Below 0", "No loss", "Part is lost", "All is lost", "Above 100%"],
    )
    spread = pd.DataFrame({"facilities": counts, "share": counts / summary.facilities})
    parts.append(table(spread, "LGD", "Where the losses lie. None is clipped in a mean."))
    if margin is not None:
        parts.append(
            f"The mean's upper 95% confidence bound is {summary.mean + margin:.1%}. It takes the "
            "borrowers as independent, so it is too low if they defaulted in the same few years. "
            "No allowance is made for a downturn."
        )
    return parts


def _open_cases(projection: pd.DataFrame, curve: pd.DataFrame) -> Parts:
    means = pd.Series(
        {
            "Closed cases only": projection.loc[~projection["open"], "lgd"].mean(),
            "Open cases as they stand": projection["lgd_so_far"].mean(),
            "Open cases projected (used here)": projection["lgd"].mean(),
        },
        name="Mean LGD",
    )
    _, ax = plt.subplots(figsize=(6.4, 3.3))
    ax.plot(curve.index / 12, curve["recovered"], label="Recovered so far")
    ax.plot(curve.index / 12, curve["lgd_in_default"], "--", label="LGD of an open case")
    ax.set(xlabel="Years in default", ylabel="Share")
    ax.legend()
    return [
        "An open case is taken to recover the same share of what it still owes as the cases that "
        f"were open at its age went on to recover, and nothing after {MAX_YEARS} years in default.",
        show.table(means, "Three ways to treat the open cases.", "{:.1%}"),
        show.figure(
            show.percent_axis(ax),
            "The share of a claim that has come back, and the LGD on what is still owed.",
            alt="Two curves against the years in default.",
        ),
    ]


def _distribution(lgd: pd.Series, laws: dict[str, BetaLaw]) -> Parts:
    steps = np.linspace(0, 1, 11)
    middles, shares = steps[:-1] + 0.05, np.histogram(lgd.clip(0, 1), steps)[0] / len(lgd)
    _, ax = plt.subplots(figsize=(6.4, 3.3))
    ax.bar(middles, shares, 0.09, color=show.GREY, alpha=0.5, label="Observed")
    for (method, law), marker in zip(laws.items(), "ox", strict=False):
        fitted = np.diff(stats.beta.cdf(steps, law.a, law.b))
        ax.plot(middles, fitted, marker, markeredgewidth=2, label=f"Beta distribution, by {method}")
    ax.set(xlabel="LGD, in bands of ten points", ylabel="Share of the facilities")
    ax.figure.legend(loc="outside upper center", ncols=3)
    parts: Parts = [
        show.figure(
            show.percent_axis(ax, "xy"),
            "The LGDs. Those below 0 or above 100% are drawn in the end bands.",
            alt="Bars for the share of facilities in each band of LGD.",
        )
    ]
    if laws:
        shapes = pd.DataFrame({by: {"a": e.a, "b": e.b, "Mean": e.mean} for by, e in laws.items()})
        parts += [
            "A beta distribution gives a simulation something to draw from. The method of moments "
            "keeps the sample's mean and variance. "
            f"The likelihood counts an LGD within {EDGE:.1%} of "
            "0 or 100%, or beyond, only as lying at that end.",
            show.table(
                shapes.T,
                "Beta distributions, by how they were fitted.",
                {"a": "{:.4f}", "b": "{:.4f}", "Mean": "{:.1%}"},
            ),
        ]
    return parts


def _drivers(regression: Regression, lgd: pd.Series) -> Parts:
    chosen, linear = regression.chosen, regression.linear
    columns = {"Linear": linear.coefficients, "Its standard error": linear.standard_errors}
    saved = "The saved model is the linear one, whose predictions can fall outside 0 to 100%."
    if chosen is not linear:
        columns |= {"Fractional logit": chosen.coefficients, "Its error": chosen.standard_errors}
        saved = (
            "The saved model is a fractional logit: its coefficients act on the log-odds, so its "
            "predictions stay between 0 and 100%."
        )
    references = "; ".join(f"{n}: {each[0]}" for n, each in chosen.drivers.categories.items())
    parts: Parts = [
        f"{saved} A linear coefficient is the change in LGD, as a fraction, for one more unit of "
        f"the driver. The line explains {regression.r_squared:.1%} of the variance."
        + (f" Categories are measured against the commonest ({references})." if references else ""),
        show.table(
            pd.DataFrame(columns).rename({"const": "Constant"}).rename_axis("Term"),
            "Coefficients on all the facilities used. A positive one raises the LGD, the other "
            "drivers held equal.",
            "{:.4g}",
            folded=len(linear.coefficients) > 25,
        ),
    ]
    parts += [
        f"Do not read {each.term} by itself. Its linear coefficient is {each.beside:+.3g} here, "
        f"{each.alone:+.3g} with no other driver, and {each.without:+.3g} without {each.carrier}, "
        "which carries its effect. A coefficient compares facilities that are alike in all the "
        f"other drivers, and few that differ in this one have the same {each.carrier}."
        for each in regression.reversals[:5]
    ]
    with collected_warnings():
        predicted = pd.Series(chosen.predict(regression.features), lgd.index)
    for name, column in regression.features.items():
        if name in chosen.drivers.medians and column.nunique() > 10:
            edges = np.unique(column.quantile(np.linspace(0, 1, 6), interpolation="nearest"))
            place = np.searchsorted(edges[1:-1], column, side="left")
            spans = column.groupby(place).agg(["min", "max"])
            labels = {at: f"{low:.4g} to {high:.4g}" for at, (low, high) in spans.iterrows()}
            column = pd.Series(place, column.index).where(column.notna())
        else:
            labels = {}
        groups = pd.DataFrame({"realised": lgd, "predicted": predicted}).groupby(
            column, dropna=False, observed=True
        )
        means = groups.mean().assign(facilities=groups.size()).rename(labels)
        parts.append(table(means.head(100), str(name), f"Mean LGD by {name}", folded=True))
    return parts


def _validation(chosen: str, validation: HeldOut) -> Parts:
    names = {measure: name for measure, (name, _) in MEASURES.items()}
    parts: Parts = [
        f"Each method was fitted again without {validation.rows:,} facilities drawn at random, and "
        "judged on those. Error is the root mean square miss, and ranking is Spearman's "
        "correlation. A calibrated model has a bias of 0 and a slope of 1. A low R² is usual, "
        "since a single workout is largely luck.",
        show.table(
            validation.accuracy[list(names)].rename(columns=names).rename_axis("Method"),
            "The methods on held-out facilities.",
            dict(MEASURES.values()),
        ),
        *(f"{name} could not be fitted. {why}" for name, why in validation.failures.items()),
    ]
    if validation.calibration is not None:
        parts.append(lgd_groups(validation.calibration, f"Held out ({chosen.lower()})"))
    return parts
