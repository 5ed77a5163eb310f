"""The chapter's assignment: rate and price a synthetic portfolio."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import stats

from creditbook.cases.cpa.twin import twin_firms
from creditbook.homework.assignments.shape import Assignment, Question, Task, amount, chance
from creditbook.homework.formulas import Formula, apply
from creditbook.losses.capital.rules import FOUNDATION_LGD
from creditbook.losses.pricing import risk_premium
from creditbook.scoring.association import chi_square, contingency
from creditbook.scoring.grades import RatingScale
from creditbook.scoring.logit.fit import LogitFit
from creditbook.scoring.logit.stepwise import Stepwise, backward_stepwise
from creditbook.scoring.selection.anova import anova
from creditbook.scoring.selection.redundancy import drop_redundant
from creditbook.scoring.validation.calibration import grade_table, jeffreys_test, upper_bound
from creditbook.scoring.validation.discrimination import auc, auc_interval

RATIOS = ["R2", "R3", "R4", "R6", "R8", "R9", "R12", "R13", "R22"]
FLAGS = ["SCR", "IC", "MC"]
SCALE = RatingScale(("A", "B", "C", "D"), (0.08, 0.2, 0.5))
BRIEF = """\
A bank gives you 800 **synthetic** firms in two files, `construction` and `validation`. Each has
nine of the chapter's ratios, the flags SCR, IC and MC, and `default`. Make every choice on
`construction` alone, and do not trim.

The bank's scale has four grades: A under a PD of 8%, B under 20%, C under 50%, and D from there
up. Loans are fully drawn, and a default loses 45% of them."""


def assignment(seed: int) -> Assignment:
    firms = twin_firms(800, seed)
    fitting, checking = (
        firms.loc[firms["validation"] == held, [*RATIOS, *FLAGS, "default"]].reset_index(drop=True)
        for held in (False, True)
    )
    screening, passed = _screening(fitting)
    search = backward_stepwise(fitting[passed], fitting["default"])
    built, checked = (
        grade_table(SCALE, each["default"], search.fit.predict(each))
        for each in (fitting, checking)
    )
    calibration = _calibration(built, checked)
    tasks = [
        screening,
        _model(search),
        _ranking(search.fit, fitting, checking),
        calibration,
        _premiums(built, dict(zip(SCALE.grades, calibration.parts, strict=False))),
    ]
    data = {"construction": fitting, "validation": checking}
    return Assignment("Rate and price a portfolio of firms", BRIEF, data, tasks)


def _screening(fitting: pd.DataFrame) -> tuple[Task, list[str]]:
    y = fitting["default"]
    tests = anova(fitting[RATIOS], y)
    apart = drop_redundant(fitting[RATIOS].corr(), tests["f"])
    ratios = [name for name in apart.kept if tests.loc[name, "p_value"] < 0.05]
    flags = {name: chi_square(contingency(fitting[name], y)) for name in FLAGS}
    passed = ratios + [name for name, test in flags.items() if test.p_value < 0.05]
    strongest = tests["f"].max()
    yates = stats.chi2_contingency(contingency(fitting["MC"], y)).statistic
    unscreened = len(passed) - len(ratios) + (tests["p_value"] < 0.05).sum()
    task = Task(
        "Of two ratios that correlate beyond 0.7, keep the one with the larger F. Which go? "
        "Which variables then pass ANOVA or the chi-square test at 5%?",
        f"Too close: {', '.join(apart.left_out) or 'none'}. Passed: {', '.join(passed)}.",
        "`anova`, `drop_redundant`, and `chi_square` without Yates's correction.",
        (
            Question(
                "1a_largest_f",
                "The largest F of the nine ratios",
                strongest,
                "number",
                0.05,
                {"This is Student's t. With two groups, F is its square.": np.sqrt(strongest)},
            ),
            Question(
                "1b_chi_square",
                "The chi-square statistic of MC",
                flags["MC"].statistic,
                "number",
                0.05,
                {"Yates's correction was applied, as SciPy and R do unless told.": yates},
            ),
            Question("1c_too_close", "How many ratios go", len(apart.left_out), "count"),
            Question(
                "1d_passed",
                "How many variables then pass, flags included",
                len(passed),
                "count",
                mistakes={"The ratios that are too close to another were kept.": unscreened},
            ),
        ),
        "Take the ratios from the largest F down. Each stays unless its Pearson correlation with "
        "one that has stayed is beyond ±0.7. Test the flags by chi-square, without Yates's "
        "correction.",
    )
    return task, passed


def _model(search: Stepwise) -> Task:
    odds, deviance = search.fit.odds_ratios().loc["MC"], search.fit.deviance
    columns = {
        "odds_ratio": ("2c_odds_ratio", "The odds ratio of MC", "odds_ratio"),
        "low": ("2d_odds_low", "The low end of its interval", "high"),
        "high": ("2e_odds_high", "The high end", "low"),
    }
    ratios = [
        Question(
            name,
            label,
            odds[column],
            "number",
            0.001,
            {
                "This is on the scale of the coefficient. Take its exponential.": np.log(
                    odds[column]
                ),
                "These are the odds of staying sound, not of default.": 1 / odds[mirror],
            },
        )
        for column, (name, label, mirror) in columns.items()
    ]
    ratio, *ends = ratios
    ends = [replace(end, follows=(amount(ratio) * (end.answer / ratio.answer),)) for end in ends]
    slips = {
        "This is minus the log-likelihood. The deviance is twice that.": deviance / 2,
        "This is the log-likelihood. The deviance is −2 times that.": -deviance / 2,
        "This is the model before any variable was removed.": search.path["deviance"].iloc[0],
    }
    return Task(
        "Run the backward search on those variables, removing at 10%. What stays, with what "
        "deviance? Give the odds ratio of MC with its 95% interval, and say what it means.",
        f"{', '.join(search.kept)}; deviance {deviance:.2f}. Banking with us "
        f"multiplies the odds of default by {odds['odds_ratio']:.3f} ({odds['low']:.3f} to "
        f"{odds['high']:.3f}), all else equal.",
        "`backward_stepwise`, then `odds_ratios` on its fit.",
        (
            Question("2a_kept", "How many stay, the constant apart", len(search.kept), "count"),
            Question("2b_deviance", "The deviance", deviance, "number", 0.05, slips),
            ratio,
            *ends,
        ),
        "Fit a logit of `default`, with a constant. At each step, remove the variable whose "
        "likelihood-ratio test has the largest p-value, if that is above 10%. When none goes, a "
        "removed variable returns if its score test is under 5%. The interval is Wald's. MC is 1 "
        "for a firm that banks with us.",
    )


def _ranking(fit: LogitFit, fitting: pd.DataFrame, checking: pd.DataFrame) -> Task:
    area = auc_interval(checking["default"], fit.predict(checking))
    slips = {
        "The AUC was measured on the construction firms, which flatters the model.": auc(
            fitting["default"], fit.predict(fitting)
        ),
        "The firms were ranked the wrong way round.": 1 - area.auc,
    }
    narrow = "The interval is one standard error each way. At 95% it is 1.96 of them."
    low, high = ({narrow: area.auc + side * area.standard_error} for side in (-1, 1))
    asked = Question("3a_auc", "The AUC", area.auc, "number", 0.001, slips)
    own, reach = chance(asked), 1.96 * area.standard_error
    own_low, own_high = apply("max", own - reach, 0), apply("min", own + reach, 1)
    return Task(
        "Give the AUC on the validation firms, its 95% interval and the accuracy ratio.",
        f"AUC {area.auc:.3f} ({area.low:.3f} to {area.high:.3f}); accuracy ratio "
        f"{2 * area.auc - 1:.3f}.",
        "`auc_interval`; the accuracy ratio is 2 AUC − 1.",
        (
            asked,
            Question(
                "3b_auc_low",
                "The low end of its interval",
                area.low,
                "number",
                0.002,
                low,
                follows=(own_low,),
            ),
            Question(
                "3c_auc_high", "The high end", area.high, "number", 0.002, high, follows=(own_high,)
            ),
            Question(
                "3d_accuracy_ratio",
                "The accuracy ratio",
                2 * area.auc - 1,
                "number",
                0.002,
                {why: 2 * value - 1 for why, value in slips.items()},
                telling=False,
                follows=(2 * own - 1,),
            ),
        ),
        "The interval is the AUC ± 1.96 of DeLong's standard errors, held within 0 and 1. "
        "Chapter 2 works out that error by hand, and the package's `auc_interval` gives it.",
    )


def _calibration(built: pd.DataFrame, checked: pd.DataFrame) -> Task:
    rates = built["default_rate"].fillna(0)
    p_values = jeffreys_test(checked["defaults"], checked["rows"], rates)
    binomial = stats.binom.sf(checked["defaults"] - 1, checked["rows"], rates)
    probs = [
        Question(
            f"4{letter}_pd_{grade}",
            f"The PD of grade {grade}",
            built.loc[grade, "default_rate"],
            "rate",
            0.0005,
            {"This is the rate of the validation firms.": checked.loc[grade, "default_rate"]},
            telling=False,
        )
        for letter, grade in zip("abcd", SCALE.grades, strict=True)
    ]
    defaults, sound = checked["defaults"], checked["rows"] - checked["defaults"]
    tests = [
        Question(
            f"4{letter}_p_value_{grade}",
            f"The p-value of grade {grade}",
            p_value,
            "number",
            0.002,
            {
                "This is the other tail. A PD that is too low has a p-value near 0.": 1 - p_value,
                "This is the binomial test, which is more timid than Jeffreys's.": timid,
            },
            follows=(apply("beta", defaults[grade] + 0.5, sound[grade] + 0.5, chance(prob)),),
        )
        for letter, grade, p_value, timid, prob in zip(
            "efgh", SCALE.grades, p_values, binomial, probs, strict=True
        )
    ]
    return Task(
        "Take each grade's default rate in construction as its PD. Test it on the validation "
        "firms with the Jeffreys test. Is any PD too low at 5%?",
        f"PDs: {_by_grade(rates, '.2%')}. p-values: {_by_grade(p_values, '.3f')}. Too low: "
        f"{', '.join(rates.index[p_values < 0.05]) or 'none'}.",
        "`grade_table` on each sample, then `jeffreys_test`.",
        (*probs, *tests),
        "Grade both samples with the model of task 2. With *d* defaults among a grade's *n* "
        "validation firms, the p-value is the chance that a beta distribution of parameters "
        "*d* + ½ and *n* − *d* + ½ falls below the grade's PD.",
    )


def _premiums(built: pd.DataFrame, asked_probs: dict[str, Question]) -> Task:
    rates = built["default_rate"].fillna(0)
    bound, two_sided = (
        float(upper_bound(built.loc["A", "defaults"], built.loc["A", "rows"], confidence))
        for confidence in (0.95, 0.975)
    )
    no_lgd = "This is the PD. The premium is that times the LGD."

    def premium(
        name: str, label: str, prob: float, slips: dict[str, float], *follows: Formula
    ) -> Question:
        value = float(risk_premium(prob, FOUNDATION_LGD))
        return Question(
            name,
            label,
            value,
            "rate",
            0.0002,
            {no_lgd: prob} | slips,
            telling=False,
            follows=follows,
        )

    own = {grade: chance(asked) * FOUNDATION_LGD for grade, asked in asked_probs.items()}
    wider = {"This is the end of the two-sided interval.": two_sided * FOUNDATION_LGD}
    return Task(
        "Give each grade's risk premium. What would grade A pay at the one-sided 95% upper "
        "bound of its PD?",
        f"{_by_grade(risk_premium(rates, FOUNDATION_LGD), '.2%')}. At a PD of {bound:.2%}, A "
        f"pays {risk_premium(bound, FOUNDATION_LGD):.2%}.",
        "PD times LGD, with `upper_bound` on the construction counts.",
        (
            premium("5a_premium_A", "The premium of grade A", rates["A"], {}, own["A"]),
            premium("5b_premium_D", "The premium of grade D", rates["D"], {}, own["D"]),
            premium("5c_prudent_premium", "A's premium at the upper bound", bound, wider),
        ),
        "The premium is the expected loss on each euro lent, at the PDs of task 4. The bound is "
        "Clopper and Pearson's, on the construction firms.",
    )


def _by_grade(values: np.ndarray | pd.Series, style: str) -> str:
    return ", ".join(f"{g} {v:{style}}" for g, v in zip(SCALE.grades, values, strict=True))
