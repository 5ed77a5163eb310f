"""The words, tables and figures of the rating study's report."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from scipy import stats

from creditbook import display as show
from creditbook.checks import Codes, Flags, Floats, count_of, some_names, warn
from creditbook.losses.capital.rules import FOUNDATION_LGD, pd_floor
from creditbook.scoring.logit.clusters import wald_p_value
from creditbook.scoring.logit.fit import LogitFit
from creditbook.scoring.logit.goodness import Goodness, hosmer_lemeshow
from creditbook.scoring.logit.terms import CategoryTerm, NumberTerm
from creditbook.scoring.selection.rating_score import Selection
from creditbook.scoring.validation.borrowers import design_effect
from creditbook.scoring.validation.calibration import calibration_table
from creditbook.scoring.validation.classification import confusion
from creditbook.scoring.validation.discrimination import AucInterval, cap_curve, roc_curve
from creditbook.scoring.validation.optimism import Optimism
from creditbook.scoring.validation.stability import Stability
from creditbook.studies.doubts import warn_of_fit
from creditbook.studies.rating.model import RatingModel
from creditbook.studies.rating.study import Rating, Samples
from creditbook.studies.report import Parts, Report, Section
from creditbook.studies.report_parts import coefficients, shortened, table, thinned
from creditbook.studies.report_sample import sample

MOST_LABELS = 20


def write_up(found: Rating) -> Report:
    """The report. It also issues the warnings that the numbers call for."""
    _warn(found)
    name, area = list(found.areas.items())[-1]
    inputs, variables = found.inputs, len(found.model.inputs)
    judged = inputs.test if name == "test" else inputs.train
    return Report(
        f"Rating model for {inputs.target}",
        _headline(variables, name, area, int(found.samples[name][0].sum())),
        {
            f"{name.title()} AUC": f"{area.auc:.3f}",
            "Accuracy ratio": f"{2 * area.auc - 1:.3f}",
            "Variables": str(variables),
            "Default rate": f"{inputs.defaulted[inputs.train | inputs.test].mean():.1%}",
        },
        [
            sample(inputs),
            screening(found.selection),
            estimates(found.fit, found.model, inputs.borrowers is not None),
            ranking(found.samples, found.areas, found.optimism),
            calibration(*found.samples[name], name, inputs.borrowers_of(judged)),
            scale(found.grades, found.stability),
        ],
    )


def _headline(variables: int, sample: str, area: AucInterval, defaults: int) -> str:
    if not variables:
        return "No column is linked to default in the training rows, so the model cannot rank."
    return (
        f"A logit on {count_of(variables, 'variable')} ranks the {sample} rows with an "
        f"AUC of {area.auc:.3f}. With {count_of(defaults, 'default')} among them, its "
        f"95% interval is {area.low:.2f} to {area.high:.2f}."
        + " No rows were held out, so that flatters the model."
        * (sample == "training")
    )


def _warn(found: Rating) -> None:
    areas = found.areas["training"].auc, found.areas.get("test")
    warn_of_fit(found.fit, found.levels, found.gaps, *areas, found.inputs.test_from is not None)
    if found.extreme:
        warn(
            f"These have extreme values, which may decide the fit: {'; '.join(found.extreme)}. "
            "With `variables` nothing is trimmed, so check them in the file."
        )
    if "test" in found.areas and (too_low := list(found.grades.query("binomial_p < 0.01").index)):
        warn(
            f"The test rows default more often than the PD of grade {', '.join(too_low)} allows "
            "(binomial test at 1%)."
        )


def shared_weights(found: Rating) -> Iterator[str]:
    """A note for each group of categories that the model takes as one."""
    for term in found.model.score.terms:
        if isinstance(term, CategoryTerm):
            rows, shared = found.levels[term.column]["rows"], defaultdict(list)
            sizes = dict(zip(rows.index[1:], rows.iloc[1:], strict=True))
            for label, effect in term.effects.items():
                shared[effect].append((sizes[label], repr(label)))
            if term.missing_seen:
                shared[term.missing].append((rows.iloc[0], "a blank"))
            for group in (sorted(each, reverse=True) for each in shared.values() if len(each) > 1):
                told = f"{some_names(label for _, label in group[1:])} with {group[0][1]}"
                yield (
                    f"In {term.column}, one weight serves for {told}. A category with few rows or "
                    "only one outcome can have none of its own."
                )


def screening(selection: Selection | None) -> Section:
    title = "Choosing the variables"
    if selection is None:
        return Section(
            title, ["The variables were given. None was screened, trimmed or filled in."]
        )
    tests = selection.tests.sort_values("p_value", kind="stable")
    path = selection.path
    parts: Parts = [
        "Each number is trimmed to its 5th and 95th percentiles. Where the training rows have "
        "blanks, a blank takes the median, and being blank is a candidate of its own. Where they "
        "have none, a blank counts as the risky end of its column. Of two ratios that correlate "
        "beyond 0.7, the one with the larger F stays. Each candidate must then be linked to "
        "default at 5%, by ANOVA or "
        f"the chi-square test. Of {len(tests):,} candidates, {path['variables'].iloc[0]:,} passed.",
        *_correlations(selection),
        show.table(
            tests.set_axis(["Test", "Statistic", "p-value"], axis=1)
            .assign(Outcome=[selection.left_out.get(name, "in the model") for name in tests.index])
            .rename_axis("Candidate"),
            "Every candidate, the strongest first",
            {"Statistic": "{:,.1f}", "p-value": show.p_value},
            folded=True,
        ),
        "A backward search then removes, one at a time, any variable whose likelihood-ratio test "
        f"has a p-value above 10%. It left {len(selection.variables):,}, which come from "
        f"{len(selection.score.terms):,} of the table's columns.",
    ]
    if len(path) > 1:
        steps = path.set_axis(
            ["Move", "Variable", "Statistic", "p-value", "Deviance", "Left"], axis=1
        ).rename_axis("Step")
        formats: dict = {"Statistic": "{:.3f}", "p-value": show.p_value, "Deviance": "{:,.2f}"}
        parts.append(show.table(steps, "The path of the search", formats, folded=len(path) > 8))
    return Section(title, parts)


def _correlations(selection: Selection) -> Parts:
    strongest = selection.tests.loc[selection.correlations.index, "statistic"].dropna()
    names = strongest.sort_values(ascending=False, kind="stable").index[:MOST_LABELS]
    if len(names) < 3:
        return []
    fig = Figure(figsize=(6.6, 1.6 + 0.17 * len(names)))
    ax = fig.subplots()
    shades = LinearSegmentedColormap.from_list(
        "signed", [show.ORANGE, (show.GREY, 0.08), show.BLUE]
    )
    mesh = ax.pcolormesh(selection.correlations.loc[names, names], cmap=shades, vmin=-1, vmax=1)
    places, numbers = np.arange(len(names)) + 0.5, range(1, len(names) + 1)
    ax.set_xticks(places, map(str, numbers), fontsize=7)
    labels = [
        f"{shortened(name, 38)}  {number}" for name, number in zip(names, numbers, strict=True)
    ]
    ax.set_yticks(places, labels, fontsize=8)
    ax.invert_yaxis()
    ax.grid(False)
    fig.colorbar(mesh, label="Correlation")
    caption = f"Correlations among the {len(names)} strongest ratios, once trimmed."
    alt = "A heat map of the correlations between the ratios most linked to default."
    return [show.figure(fig, caption, alt=alt)]


def estimates(fit: LogitFit, model: RatingModel, clustered: bool) -> Section:
    goodness = Goodness.of(fit)
    overall = wald_p_value(fit, fit.variables) if clustered else goodness.likelihood_ratio.p_value
    parts: Parts = [
        "The score is the log-odds of default, so a positive coefficient raises the risk. An odds "
        "ratio is what one more unit does to the odds, or a category against the most frequent "
        "one. The p-values and 95% intervals take no account of how the variables were chosen."
        + " They are clustered by borrower."
        * clustered,
        table(coefficients(fit), None, "The logit, on the training rows"),
        f"The deviance is {fit.deviance:,.1f}, against {goodness.null_deviance:,.1f} with no "
        f"variable (p-value: {show.p_value(overall)}). The pseudo-R² is "
        f"{abs(goodness.mcfadden):.3f} by McFadden, {abs(goodness.cox_snell):.3f} by Cox and "
        f"Snell, and {abs(goodness.nagelkerke):.3f} by Nagelkerke.",
    ]
    rules = []
    for term in model.score.terms:
        if isinstance(term, NumberTerm):
            held = "" if term.low is None else f", held between {term.low!r} and {term.high!r}"
            cases = {f"any value{held}": f"{term.coefficient:.6g} × the value"}
            cases |= {f"{code:.12g}": f"{adds:.6g}" for code, adds in term.codes.items()}
        else:
            cases = {label: f"{effect:.6g}" for label, effect in term.effects.items()}
            if len(cases) > MOST_LABELS:
                cases = {f"one of {len(cases):,} labels": "see model.json"}
            cases["any other label"] = f"{term.unseen:.6g}"
        cases["(blank)"] = f"{term.missing:z.6g}"
        rules += [(term.column, case, adds) for case, adds in cases.items()]
    if rules:
        caption = (
            f"To score a row by hand, add one line for each column to {model.score.constant:.6g}"
        )
        lines = pd.DataFrame(rules, columns=["Column", "If it holds", "Add"])
        parts.append(show.table(lines, caption, index=False, folded=True))
    return Section("The score", parts)


def ranking(
    samples: Samples, areas: Mapping[str, AucInterval], optimism: Optimism | None
) -> Section:
    fig = Figure(figsize=(6.6, 3.6))
    left, right = fig.subplots(1, 2, sharey=True)
    for ax, title, curve, flagged in [
        (left, "ROC", roc_curve, "Sound rows refused"),
        (right, "CAP", cap_curve, "All rows refused"),
    ]:
        curves = {name.title(): thinned(curve(*scored)) for name, scored in samples.items()}
        show.roc_plot(curves, xlabel=flagged, ax=ax).set_title(title)
    left.get_legend().remove()
    right.set_ylabel("")
    rows, threshold = {}, float(samples["training"][0].mean())
    for name, scored in samples.items():
        area, matrix = areas[name], confusion(*scored, threshold)
        figures = area.auc, area.low, area.high, 2 * area.auc - 1
        rows[name.title()] = (*figures, matrix.miss_rate, matrix.false_alarm_rate)
    headers = ["auc", "low", "high", "accuracy_ratio", "miss_rate", "false_alarm_rate"]
    luck = (
        "The optimism of the training AUC was not measured: the table is too large for a quick "
        "bootstrap, or too small for its resamples to be fitted."
    )
    if optimism is not None:
        luck = (
            f"Repeating the whole fit, and any selection, on {len(optimism.draws)} bootstrap "
            f"resamples puts the optimism of the training AUC at {optimism.optimism:.3f}. That "
            f"leaves {optimism.corrected:.3f} to expect on new rows."
        )
    return Section(
        "Validation: does it rank?",
        [
            "The AUC is the chance that a default is ranked riskier than a sound row, and its 95% "
            "interval is DeLong's. The two error rates are those of refusing from a PD of "
            f"{threshold:.1%}, the default rate of the training rows.",
            table(pd.DataFrame(rows, headers).T, None, "How well the score ranks"),
            show.figure(
                fig,
                "The further a curve lies above the diagonal, the better the score ranks.",
                alt="The ROC curve and the cumulative accuracy profile of the score.",
            ),
            luck,
        ],
    )


def calibration(outcomes: Flags, prob: Floats, name: str, borrowers: Codes | None) -> Section:
    groups = calibration_table(outcomes, prob)
    text = (
        f"The PDs of the {name} rows add up to {prob.sum():,.1f} defaults, and there were "
        f"{outcomes.sum():,}."
    )
    if len(groups) > 2:
        test = hosmer_lemeshow(outcomes, prob, fitted=name == "training")
        statistic = test.statistic / design_effect(outcomes - prob, borrowers)
        p_value = stats.chi2.sf(statistic, test.degrees_of_freedom)
        verdict = "finds a misfit" if p_value < 0.05 else "finds no misfit"
        text += (
            f" Over {len(groups)} groups the Hosmer-Lemeshow test {verdict} at 5% (statistic: "
            f"{statistic:,.1f}; p-value: {show.p_value(p_value)})."
        )
    return Section(
        "Validation: are the PDs the right size?",
        [
            text,
            show.figure(
                show.calibration_plot({name: groups}, root_scale=True),
                f"The {name} rows in groups of rising PD, with 95% intervals. A group above the "
                "line defaults more often than the model says.",
                alt="Observed default rates against predicted ones, about the diagonal.",
            ),
        ],
    )


def scale(grades: pd.DataFrame, stability: Stability | None) -> Section:
    prices = grades[["low", "high", "default_prob", "premium"]]
    prices = prices.rename(columns={"low": "prob_from", "high": "prob_below"})
    parts: Parts = [
        "A grade's PD is the mean PD of its training rows, or the middle of its band if it has "
        f"none, and at least the Basel III floor of {pd_floor():.2%}. Its risk premium is the "
        f"expected loss on a drawn loan, at an assumed LGD of {FOUNDATION_LGD:.0%}. Both hold only "
        "if the file defaults at the same rate as the book that it stands for.",
        table(prices, "Grade", "The scale and its prices"),
        table(
            grades[["rows", "defaults", "default_rate", "monotone_rate", "upper_bound"]],
            "Grade",
            "The training rows by grade. With no default, the PD may be as high as its bound",
        ),
    ]
    if stability is not None:
        parts += [
            table(
                grades[["default_prob", "test_rows", "test_defaults", "binomial_p", "jeffreys_p"]],
                "Grade",
                "The test rows by grade. A small p-value says that the grade's PD is too low",
            ),
            f"The population stability index between the two samples is {stability.index:.3f}, "
            f"where chance alone would give about {stability.by_chance:.3f}.",
        ]
    return Section("The rating scale", parts)
