"""A take-home assignment: from a file of workouts to a portfolio's capital."""

import numpy as np
import pandas as pd

from creditbook.cases.lgd.twin import twin_history
from creditbook.checks import collected_warnings
from creditbook.homework.assignments.shape import Assignment, Question, Task, amount, chance
from creditbook.homework.wording import number, percent
from creditbook.losses.lgd.beta import BetaLaw, beta_by_moments
from creditbook.losses.lgd.recovery_curves import project_lgd
from creditbook.losses.lgd.regressions import fit_lgd
from creditbook.losses.lgd.workout import workout_lgd
from creditbook.losses.vasicek import default_rate_quantile

RATE, DEFAULT_PROB, CORRELATION, BOOK = 0.05, 0.02, 0.15, 200e6

_CURVE = """\
Time is in months since the default, 12 × days / 365, and month *m* runs from *m* to just before
*m* + 1. A case owes its claim less its discounted net recoveries so far, as a share of its claim.

- Month *m*, from 0 to 83, is learnt from the cases that had not closed before *m* and that
  defaulted at least *m* + 1 months before the file's date.
- Of all that they owe at its start, *p* is the share that comes back in the month, net of costs,
  and *c* the share still owed at its end by those that have not closed before *m* + 1. With no
  such case, both are 0.
- The share still to come is *R*(*m*) = *p* + *c* × *R*(*m* + 1), with *R*(84) = 0.
- An open case's LGD so far, if positive, is multiplied by 1 − *R* at its age. Interpolate *R*
  linearly between months."""


def assignment(seed: int) -> Assignment:
    """600 synthetic defaults with their cash flows, and six tasks."""
    history = twin_history(600, seed)
    columns = ["facility", "default_date", "close_date", "collateral", "cover", "exposure"]
    facilities, flows = history.facilities[columns], history.flows
    cases = facilities.join(workout_lgd(facilities, flows, RATE))
    closed = cases[cases["close_date"].notna()]
    net = closed["recovered"] - closed["costs"]
    # The closed cases' LGDs, as each slip leaves them.
    wrong = {
        "The cash flows were not discounted.": workout_lgd(facilities, flows, 0)["lgd"][
            closed.index
        ],
        "The costs were left out.": 1 - closed["recovered"] / closed["claim"],
        "The drawings were left out of the claim.": 1 - net / closed["exposure"],
        "The drawings were taken off the recoveries, not added to the claim.": 1
        - (net - closed["drawn"]) / closed["exposure"],
        "The LGDs were clipped to lie between 0 and 1.": closed["lgd"].clip(0, 1),
        "The recovery rate was used. The LGD is one minus it.": 1 - closed["lgd"],
    }
    means, projection = _means(closed, wrong), _projection(cases, flows, history.as_of)
    return Assignment(
        title="From workouts to capital",
        brief=(
            f"`facilities` lists {len(facilities)} synthetic defaults as they stood on "
            f"{history.as_of:%d %B %Y}; a case with no `close_date` is still open. `flows` has "
            f"their recoveries, costs and drawings, in euros. Discount at {RATE:.0%} a year, with "
            "365 days to the year, and clip no LGD."
        ),
        data={"facilities": facilities, "flows": flows},
        tasks=[
            _one_case(closed, wrong),
            means,
            projection,
            _slope(closed, wrong),
            _beta(closed["lgd"], means.parts[0]),
            _capital(projection.parts[0], closed["lgd"].mean()),
        ],
    )


def _one_case(closed: pd.DataFrame, wrong: dict[str, pd.Series]) -> Task:
    busiest = closed[["recovered", "costs", "drawn"]].gt(0).sum(axis=1).idxmax()
    one, slips = closed.loc[busiest], {why: lgd[busiest] for why, lgd in wrong.items()}
    return Task(
        f"Work out by hand the LGD of facility {one['facility']}.",
        percent(one["lgd"], 2),
        f"Discounted to the default: 1 − ({one['recovered']:,.0f} recovered − "
        f"{one['costs']:,.0f} of costs) / {one['claim']:,.0f} of exposure and drawings.",
        (Question("1a_lgd", "Its LGD", one["lgd"], "rate", 0.0001, slips),),
        "Discount each flow to the day of its default, compounding yearly. The claim is the "
        "exposure plus the drawings. The LGD is the share of the claim that the recoveries, net of "
        "costs, leave unpaid.",
    )


def _means(closed: pd.DataFrame, wrong: dict[str, pd.Series]) -> Task:
    by_count, by_exposure = (
        closed["lgd"].mean(),
        np.average(closed["lgd"], weights=closed["exposure"]),
    )
    plain = {why: lgd.mean() for why, lgd in wrong.items()}
    weighted = {
        why: lgd @ closed["exposure"] / closed["exposure"].sum() for why, lgd in wrong.items()
    }
    weighted["The weights were the claims, drawings included, not the exposures."] = (
        closed["lgd"] @ closed["claim"] / closed["claim"].sum()
    )
    return Task(
        "What is the mean LGD of the closed cases, by count and by exposure?",
        f"{by_count:.2%} and {by_exposure:.2%}",
        "`workout_lgd`, then `summarise_lgd` with each `exposure` as its weight.",
        (
            Question("2a_by_count", "The mean by count", by_count, "rate", 0.0001, plain),
            Question(
                "2b_by_exposure", "The mean by exposure", by_exposure, "rate", 0.0001, weighted
            ),
        ),
        "The weights are the column `exposure`.",
    )


def _projection(cases: pd.DataFrame, flows: pd.DataFrame, as_of: pd.Timestamp) -> Task:
    # A small file may hold no case that stayed open for the whole workout period.
    with collected_warnings():
        final, flattered = (
            project_lgd(cases, flows, RATE, as_of, closed_only=only)["lgd"].mean()
            for only in (False, True)
        )
    slips = {
        "The open cases were left out.": cases.loc[cases["close_date"].notna(), "lgd"].mean(),
        "The open cases were taken as they stand, with nothing more to come.": cases["lgd"].mean(),
        "The curve was learnt from the closed cases alone, which flatters it.": flattered,
    }
    return Task(
        "Project the open cases on one recovery curve, to at most 7 years. What is the "
        "mean LGD of all the cases?",
        f"{final:.2%}",
        "`project_lgd`. The closed cases alone leave out the slow workouts, which lose most.",
        (Question("3a_final_lgd", "The mean, by count", final, "rate", 0.0002, slips),),
        _CURVE,
    )


def _slope(closed: pd.DataFrame, wrong: dict[str, pd.Series]) -> Task:
    cover = closed["cover"]
    slope = fit_lgd(closed[["cover"]], closed["lgd"], "linear").coefficients["cover"]
    slips = {why: cover.cov(lgd) / cover.var() for why, lgd in wrong.items()}
    slips["The regression had no constant."] = cover @ closed["lgd"] / (cover @ cover)
    return Task(
        "Regress the closed cases' LGD on `cover` by least squares. What is the slope?",
        number(slope, 4),
        '`fit_lgd` with the method "linear".',
        (Question("4a_slope", "The slope", slope, "number", 0.0002, slips),),
        "The regression has a constant, and no weights.",
    )


def _beta(lgd: pd.Series, asked_mean: Question) -> Task:
    fitted = beta_by_moments(lgd)
    wrong = {
        "a and b were swapped. The mean is a / (a + b).": BetaLaw(fitted.b, fitted.a),
        "The variance was divided by n, not by n − 1.": BetaLaw.from_moments(
            fitted.mean, lgd.var(ddof=0)
        ),
        "The − 1 was left out of a + b.": BetaLaw(
            fitted.a + fitted.mean, fitted.b + 1 - fitted.mean
        ),
    }
    mean = chance(asked_mean)
    size = mean * (1 - mean) / fitted.variance - 1
    wrong_a, wrong_b = ({why: getattr(each, name) for why, each in wrong.items()} for name in "ab")
    a = Question("5a_a", "a", fitted.a, "number", 0.001, wrong_a, follows=(mean * size,))
    own_b = (1 - mean) * size, amount(a) * (1 - mean) / mean
    return Task(
        "Fit a beta distribution to the closed cases by moments. What are a and b?",
        f"a = {fitted.a:.3f}, b = {fitted.b:.3f}",
        f"The mean is {fitted.mean:.4f} and the sample variance {fitted.variance:.4f}. Then "
        "a + b = mean × (1 − mean) / variance − 1.",
        (a, Question("5b_b", "b", fitted.b, "number", 0.001, wrong_b, follows=own_b)),
        "Use the sample variance, which divides by *n* − 1.",
    )


def _capital(asked_lgd: Question, closed_lgd: float) -> Task:
    lgd, at_stake = asked_lgd.answer, BOOK * chance(asked_lgd)
    stressed = float(default_rate_quantile(DEFAULT_PROB, CORRELATION))
    loss, capital = BOOK * lgd * DEFAULT_PROB, BOOK * lgd * (stressed - DEFAULT_PROB)
    closed = "The LGD was that of the closed cases, not that of task 3."
    losses = {closed: loss * closed_lgd / lgd, "The LGD was left out.": loss / lgd}
    capitals = {
        closed: capital * closed_lgd / lgd,
        "The expected loss was not taken off the loss in a bad year.": capital + loss,
    }
    # Both follow from task 3 alone, so a match adds nothing to a match there.
    expected = Question(
        "6a_expected_loss",
        "The expected loss",
        loss,
        "euros",
        1000,
        losses,
        telling=False,
        follows=(at_stake * DEFAULT_PROB,),
    )
    own = at_stake * (stressed - DEFAULT_PROB), at_stake * stressed - amount(expected)
    return Task(
        f"The bank has lent €{BOOK:,.0f} in many small loans, with a PD of "
        f"{DEFAULT_PROB:.0%}, a correlation of {CORRELATION} and the LGD of task 3. What "
        "are its expected loss, and its capital at 99.9%?",
        f"€{loss:,.0f} and €{capital:,.0f}",
        f"Vasicek's default rate is {stressed:.2%}. Capital is EAD × LGD × (that − PD).",
        (
            expected,
            Question(
                "6b_capital",
                "The capital",
                capital,
                "euros",
                8000,
                capitals,
                telling=False,
                follows=own,
            ),
        ),
        "Capital covers the unexpected loss of Vasicek's model, with no maturity adjustment.",
    )
