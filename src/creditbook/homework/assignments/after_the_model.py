"""A take-home assignment: validate a lender's score, find its fault, and read its vintages."""

import math

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy import stats

from creditbook.cases.after_the_model.twin import VARIABLES, planted, twin_book
from creditbook.homework.assignments.building import derived, is_clear_cut
from creditbook.homework.assignments.shape import Assignment, Question, Task, amount, chance
from creditbook.homework.formulas import steps
from creditbook.homework.wording import euros, number, percent
from creditbook.losses.provisions.vintages import vintage_curves
from creditbook.scoring.logit.fit import fit_logit
from creditbook.scoring.validation.discrimination import auc, auc_interval

LOANS, TEST_FROM, LAST_YEAR = 9000, 2022, 2024
# With this many, each decile falls between two loans, so no rounding decides a loan's bin.
TRAINING = 3000

BRIEF = f"""\
It is the end of {LAST_YEAR}, and you are a lender's validation team. `loans` has its {LOANS:,}
loans of 48 months, each with the `year` in which it was made, its `channel`, the four lines of
its form (`debt_ratio`, `card_use`, `income`, `job_years`), and the `default_prob` that the
lender's score gave it. Its `age` is the month of its life, counted from 1, in which it ended or
was last seen, and its `status` is `defaulted`, `repaid` or `running`.

The score predicts default in a loan's first twelve months, the twelfth included. A loan that was
repaid in that time counts as sound. The column `sample` says `training` for the loans on which
the score was fitted, `test` for the other loans made before {TEST_FROM}, and `later` for the
rest. A loan is *ripe* if it was made before {LAST_YEAR}."""

_UNRIPE = f"The loans of {LAST_YEAR} were kept, though they have not had a year in which to fail."
_EVER = "Defaults after a loan's twelfth month were counted."


def assignment(seed: int) -> Assignment:
    rng = np.random.default_rng([seed, 7])
    while True:
        mystery = int(rng.integers(2**62))
        loans = _loans(mystery, rng)
        book = loans.assign(ever=loans["status"] == "defaulted", ripe=loans["year"] < LAST_YEAR)
        book["default"] = book["ever"] & (book["age"] <= 12)
        later = book[book["sample"] == "later"]
        vintages, fault = _vintages(book), _fault(book, later, mystery)
        if fault is None:
            continue
        tasks = [_level(later), _ranking(book, later), _stability(book, later), fault, vintages]
        tasks.append(_provision(vintages, rng))
        if all(map(is_clear_cut, tasks)):
            return Assignment("Does the score still hold?", BRIEF, {"loans": loans}, tasks)


def _loans(mystery: int, rng: Generator) -> pd.DataFrame:
    book = twin_book(LOANS, mystery)
    book["sample"] = np.where(book["year"] < TEST_FROM, "test", "later")
    early = book.index[book["sample"] == "test"]
    book.loc[rng.choice(early, TRAINING, replace=False), "sample"] = "training"
    training = book[book["sample"] == "training"]
    fit = fit_logit(
        training[VARIABLES], (training["status"] == "defaulted") & (training["age"] <= 12)
    )
    book["default_prob"] = np.maximum(fit.predict(book[VARIABLES]), 0.0001).round(5)
    return book[["year", "sample", "channel", *VARIABLES, "default_prob", "age", "status"]]


def _level(later: pd.DataFrame) -> Task:
    ripe = later[later["ripe"]]
    slips = {_UNRIPE: later["default"].sum(), _EVER: ripe["ever"].sum()}
    came = Question(
        "1a_defaults", "The defaults that came", ripe["default"].sum(), "count", 0, slips
    )
    slips = {_UNRIPE: later["default_prob"].sum()}
    foreseen = Question(
        "1b_expected", "The defaults expected", ripe["default_prob"].sum(), "number", 0.05, slips
    )

    # A count of defaults is significant as long as the expected number stays under its edge.
    counts = np.arange(1, 500)
    red, amber = (
        steps(
            amount(foreseen),
            (len(ripe) * stats.beta.ppf(level, counts, len(ripe) - counts + 1)).round(6),
            range(1, 501),
        )
        for level in (0.001, 0.05)
    )
    slips = {
        "This is where the light turns amber, at 5%.": amber.value(),
        "The p-value is the chance of at least so many defaults, not of more.": red.value() - 1,
    }
    fewest = derived(
        "1c_red_light", "The fewest defaults that give a red light", red, "count", 0, slips
    )
    return Task(
        "Among the ripe `later` loans, how many defaulted in their first twelve months, and how "
        "many did the score expect? From how many defaults would the binomial test show a red "
        "light? Are the PDs too low?",
        f"{came.answer:.0f} came and {foreseen.answer:.2f} were expected. The light is red from "
        f"{fewest.answer:.0f}, so it is {'red' if came.answer >= fewest.answer else 'not red'}.",
        f"Add up the PDs of the {len(ripe):,} ripe loans. Then raise the count until "
        "`binomial_test`, at their mean PD, falls under 0.1%.",
        (came, foreseen, fewest),
        "The test is exact, and gives every one of these loans their mean PD. Its p-value is the "
        "chance of at least so many defaults, and the light is red if that is under 0.1%.",
    )


def _ranking(book: pd.DataFrame, later: pd.DataFrame) -> Task:
    test, training = (book[book["sample"] == each] for each in ("test", "training"))
    ripe = later[later["ripe"]]
    first, second = (auc_interval(each["default"], each["default_prob"]) for each in (test, ripe))
    backwards = "The loans were ranked the wrong way round."
    slips = {
        "The AUC was measured on the training loans, which flatters the model.": auc(
            training["default"], training["default_prob"]
        ),
        backwards: 1 - first.auc,
    }
    then = Question(
        "2a_auc_test", "The AUC on the `test` loans", first.auc, "number", 0.0005, slips
    )
    slips = {_EVER: auc(ripe["ever"], ripe["default_prob"]), backwards: 1 - second.auc}
    now = Question(
        "2b_auc_later", "The AUC on the ripe `later` loans", second.auc, "number", 0.0005, slips
    )
    errors = round(first.standard_error, 4), round(second.standard_error, 4)
    slips = {
        "The standard errors were added. It is their squares that add.": (
            (first.auc - second.auc) / sum(errors)
        )
    }
    own = (chance(then) - chance(now)) / math.hypot(*errors)
    z = derived("2c_z", "The *z* of the fall", own, "number", 0.03, slips)
    return Task(
        "Give the score's AUC on the `test` loans, and on the ripe `later` loans. What is the "
        "*z* of the fall from the first to the second? Has the ranking weakened, at 5%?",
        f"{first.auc:.4f} and {second.auc:.4f}, so z = {number(z.answer, 2)}: the fall is "
        f"{'' if z.answer > 1.645 else 'not '}significant.",
        f"Divide the fall by √({errors[0]:.4f}² + {errors[1]:.4f}²), and compare with 1.645.",
        (then, now, z),
        f"The first AUC has a standard error of {errors[0]:.4f}, and the second of "
        f"{errors[1]:.4f}, by DeLong's method. The two samples are independent. A tie counts as a "
        "half, and a rise as a negative fall.",
    )


def _psi(old: pd.Series, new: pd.Series, bins: int) -> float:
    edges = np.quantile(old, np.arange(1, bins) / bins)
    a, b = (
        np.bincount(np.searchsorted(edges, each), minlength=bins) / len(each) for each in (old, new)
    )
    return float((b - a) @ np.log(b / a))


def _stability(book: pd.DataFrame, later: pd.DataFrame) -> Task:
    training = book[book["sample"] == "training"]
    moved = {name: _psi(training[name], later[name], 10) for name in ["default_prob", *VARIABLES]}
    most = max(VARIABLES, key=moved.__getitem__)

    def asked(name: str, label: str, column: str) -> Question:
        slips = {
            "The logarithm was taken in base 10. It is the natural one.": (
                moved[column] / math.log(10)
            )
        }
        return Question(name, label, moved[column], "number", 0.001, slips)

    return Task(
        "Compare all the `later` loans, ripe or not, with the `training` loans. What is the PSI of "
        "their PDs? Which line of the form has the largest PSI, and how large? Does either figure "
        "show that the model has become wrong?",
        f"{moved['default_prob']:.3f} for the PDs, and {moved[most]:.3f} for `{most}`",
        "Sum (new share − old share) × ln(their ratio) over the bins. A PSI shows that a variable "
        "has moved. Only the outcomes can show that the model misreads it.",
        (
            asked("3a_psi_of_pds", "The PSI of `default_prob`", "default_prob"),
            asked("3b_largest_psi", "The largest PSI of the four lines", most),
        ),
        "Cut each variable into ten bins, at the deciles of the `training` loans as "
        "`numpy.quantile` or a spreadsheet's `PERCENTILE` gives them. A value on an edge is in the "
        "lower bin.",
    )


def _fault(book: pd.DataFrame, later: pd.DataFrame, mystery: int) -> Task | None:
    """None unless the tasks' own method finds what was planted, and plainly."""
    secret, columns = planted(mystery), ["default", "ever", "default_prob"]
    sums, unripe = (
        each.groupby("channel")[columns].sum() for each in (later[later["ripe"]], later)
    )
    ratios = sums["default"] / sums["default_prob"]
    came, ever, foreseen = sums.loc[secret.channel]
    inside = later["channel"] == secret.channel
    shifts = later.loc[inside, VARIABLES].mean() - later.loc[~inside, VARIABLES].mean()
    gaps = shifts.abs() / book.loc[book["sample"] == "training", VARIABLES].std()
    plain = ratios[secret.channel] > 1.5 * ratios.drop(secret.channel).max()
    if not plain or gaps.idxmax() != secret.variable:
        return None
    slips = {
        _UNRIPE: unripe["default"][secret.channel] / unripe["default_prob"][secret.channel],
        _EVER: ever / foreseen,
        "The expected defaults were divided by those that came.": foreseen / came,
    }
    ratio = Question(
        "4a_ratio", "The highest ratio of the three", came / foreseen, "number", 0.005, slips
    )
    slips = {
        "The standard error was taken from the expected count.": (
            ratio.answer - 2 / math.sqrt(foreseen)
        ),
        "One standard error was taken off, not two.": ratio.answer - math.sqrt(came) / foreseen,
    }
    own = amount(ratio) - 2 * math.sqrt(came) / foreseen, amount(ratio) * (1 - 2 / math.sqrt(came))
    low = derived(
        "4b_low_end", "That ratio less two standard errors", own[0], "number", 0.01, slips, own[1]
    )
    slips = {"The gap was not divided by the line's standard deviation.": shifts.abs().max()}
    gap = Question(
        "4c_gap", "The widest gap, as a positive number", gaps.max(), "number", 0.005, slips
    )
    return Task(
        "One channel has stopped checking one line of the form. On the ripe `later` loans, divide "
        "each channel's defaults by the number expected. Which ratio is highest, and is it still "
        "above 1 with two standard errors taken off? Then find the line on which that channel's "
        "forms differ most from the others'. Name the channel and the line.",
        f"The channel `{secret.channel}`: {ratio.answer:.3f}, and {low.answer:.2f} at the low end. "
        f"The line is `{secret.variable}`, with a gap of {gap.answer:.3f}.",
        f"That channel had {came:.0f} defaults, where {foreseen:.2f} were expected. Its forms have "
        "moved towards safety while its defaults have risen, so the line's meaning has changed.",
        (ratio, low, gap),
        "The standard error of a count of defaults is the square root of that count. A line's gap "
        "is its mean in that channel less its mean in the other two together, over all the `later` "
        "loans, ripe or not. Divide it by the line's standard deviation among the `training` "
        "loans.",
    )


def _vintages(book: pd.DataFrame) -> Task:
    curves = vintage_curves(book["age"], book["ever"], book["year"])

    def asked(name: str, month: int, vintage: int | None = None) -> Question:
        rows = book if vintage is None else book[book["year"] == vintage]
        answer = curves.loc[month, vintage or "all"]
        slips = {
            "The defaults were simply counted, as if no young loan would ever fail.": (
                rows["ever"] & (rows["age"] <= month)
            ).mean(),
            "This is the share that is still sound.": 1 - answer,
        }
        whose = "all the loans" if vintage is None else f"the vintage of {vintage}"
        return Question(name, f"*F*({month}) for {whose}", answer, "rate", 0.0002, slips)

    parts = (
        *(
            asked(f"5{letter}_month_{month}", month)
            for letter, month in zip("abc", (24, 36, 48), strict=True)
        ),
        asked("5d_newest", 9, LAST_YEAR),
    )
    older = ", ".join(
        f"{percent(curves.loc[9, year], 2)} for {year}"
        for year in range(book["year"].min(), LAST_YEAR)
    )
    return Task(
        "By Kaplan-Meier, what is the chance *F* that a loan defaults within 24, 36 and 48 months? "
        f"For the vintage of {LAST_YEAR} alone, what is it within 9 months? How does that vintage "
        "compare with the older ones at the same age?",
        f"{', '.join(percent(each.answer, 2) for each in parts[:3])}; and "
        f"{percent(parts[3].answer, 2)}, against {older}",
        "Multiply one minus defaults over loans watched for each month, and take the product from "
        "1, as `vintage_curves` does.",
        parts,
        "Use every sample. A loan is watched from month 1 to its `age`, inclusive. One that is "
        "`repaid` or `running` is censored.",
    )


def _provision(vintages: Task, rng: Generator) -> Task:
    owed = 1000 * int(rng.integers(10, 31)) * np.array([1, 0.5])
    lgd, rate = int(rng.integers(10, 15)) / 20, int(rng.integers(5, 10)) / 100
    curve = vintages.parts[:3]
    hazards = [
        derived(
            name,
            label,
            1 - (1 - chance(end)) / (1 - chance(start)),
            "rate",
            0.0002,
            {
                "The rise in F was not divided by the share still sound.": (
                    end.answer - start.answer
                ),
                "This is the chance of default since the loan was made.": end.answer,
            },
        )
        for name, label, start, end in [
            ("6a_first_hazard", "Its hazard for the coming year", curve[0], curve[1]),
            ("6b_second_hazard", "Its hazard for the year after", curve[1], curve[2]),
        ]
    ]
    at_stake = lgd * owed / (1 + rate) ** np.array([1, 2])
    first, second = map(chance, hazards)
    own = first * at_stake[0] + (1 - first) * second * at_stake[1]
    slips = {
        "This is the twelve-month ECL, which is for stage 1.": first.value() * at_stake[0],
        "The losses were not discounted.": (
            lgd * (first * owed[0] + (1 - first) * second * owed[1])
        ).value(),
        "Survival was left out: only a loan that has lasted so far can default.": (
            first * at_stake[0] + second * at_stake[1]
        ).value(),
    }
    loss = derived("6c_provision", "Its provision", own, "euros", 0.5, slips)
    return Task(
        "A loan is 24 months old, has not defaulted, and is in stage 2. From the curve of all the "
        "loans, what are its hazards in each of its two remaining years? Its exposure is "
        f"{euros(owed[0])} in the first and {euros(owed[1])} in the second, and its LGD is "
        f"{percent(lgd)}. What is its provision? Why might that be too low for a recent loan?",
        f"{percent(hazards[0].answer, 2)} and {percent(hazards[1].answer, 2)}; "
        f"{euros(loss.answer, 2)}",
        "A hazard is 1 − (1 − F(s + 12)) / (1 − F(s)). Stage 2 takes the lifetime ECL: each year's "
        "survival so far × hazard × LGD × exposure, discounted. The curve's late months come from "
        "loans that were made before the fault.",
        (*hazards, loss),
        "Sum the ECL year by year, not month by month. Discount each year's loss at "
        f"{percent(rate)} a year, from the end of that year.",
    )
