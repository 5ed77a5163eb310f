"""A take-home assignment: score, stage and provision a small synthetic portfolio."""

import numpy as np
import pandas as pd

from creditbook.cases.bpce.model import figures, scorecard
from creditbook.cases.bpce.twin import contracts
from creditbook.homework.assignments.shape import Assignment, Question, Task, amount
from creditbook.homework.formulas import steps
from creditbook.losses.provisions.ecl import expected_credit_loss
from creditbook.losses.provisions.stages import stage_by_deterioration, stage_by_score
from creditbook.scoring.scorecards.bins import Bins, bin_table
from creditbook.scoring.scorecards.cutoffs import confusion_below, cutoff_curve
from creditbook.scoring.scorecards.points import Scorecard

ROWS = 4000


def assignment(seed: int) -> Assignment:
    book, card = contracts(ROWS, seed).drop(columns="years"), scorecard()
    points, cutoff = card.score(book)["points"], int(figures()["cutoff"])
    tasks = [
        _information(book, card.bins[0]),
        _scores(book, card, points),
        _errors(book["default"], points, cutoff),
        _best_cutoff(book["default"], points),
        _two_rules(book, points, cutoff),
        _provision(np.random.default_rng([seed, 3])),
    ]
    brief = (
        f"`contracts` holds {ROWS:,} synthetic contracts, with `default` over the next twelve "
        "months. `scorecard` holds BPCE's published bins, with their points rounded."
    )
    data = {"contracts": book, "scorecard": card.table().reset_index()}
    return Assignment("Staging a portfolio under IFRS 9", brief, data, tasks)


def _information(book: pd.DataFrame, bins: Bins) -> Task:
    value = bin_table(bins, book["grade"], book["default"])["information_value"].sum()
    # With an empty cell the value rests on a correction that the brief does not give.
    cells = pd.crosstab(bins.assign(book["grade"]), book["default"])
    graded = value if cells.to_numpy().all() else np.nan
    slips = {"The logarithm was taken in base 10. It is the natural one.": value / np.log(10)}
    return Task(
        "Bin `grade` as the scorecard does. What is its information value?",
        f"{value:.3f}",
        "Sum (share of the sound − share of the defaults) × ln(their ratio) over the bins.",
        (
            Question(
                "1a_information_value", "The information value", graded, "number", 0.002, slips
            ),
        ),
    )


def _scores(book: pd.DataFrame, card: Scorecard, points: pd.Series) -> Task:
    numeric = [each.variable for each in card.bins if not each.groups]
    nudged = book.assign(**{name: book[name] + 1e-9 for name in numeric})
    for_blank = card.table().loc[("guarantor", "missing"), "points"]
    slips = {
        "A value on an edge was put in the upper bin.": card.score(nudged)["points"],
        "A blank guarantor got no points. It has a bin of its own.": points
        - for_blank * book["guarantor"].isna(),
    }
    firsts = {why: each.iloc[0] for why, each in slips.items()}
    means = {why: each.mean() for why, each in slips.items()}
    return Task(
        "Score every contract. What are the first contract's points, and the mean score?",
        f"{points.iloc[0]} and {points.mean():.1f}",
        "Add the points of the seven bins. A value on an edge is in the lower bin, and a "
        "blank guarantor has a bin of its own.",
        (
            Question("2a_first", "The first contract's points", points.iloc[0], "count", 0, firsts),
            Question("2b_mean_score", "The mean score", points.mean(), "number", 0.1, means),
        ),
        "A bin written `> 3 to 6` holds 6 and not 3. The bin `missing` is for a blank.",
    )


def _errors(defaulted: pd.Series, points: pd.Series, cutoff: int) -> Task:
    matrix = confusion_below(defaulted, points, cutoff)
    inclusive = confusion_below(defaulted, points, cutoff + 1)
    swapped = "Recall and precision were swapped. Recall is the share of the defaults caught."
    sound = "The sound contracts were taken as the positives. The task asks about default."
    on_edge = f"A score of exactly {cutoff} was put in stage 2."
    recalls = {
        swapped: matrix.precision,
        sound: 1 - matrix.false_alarm_rate,
        on_edge: inclusive.hit_rate,
    }
    precisions = {
        swapped: matrix.hit_rate,
        sound: matrix.cleared / (matrix.cleared + matrix.missed),
        on_edge: inclusive.precision,
    }
    return Task(
        f"Put scores below {cutoff} in stage 2. Give the recall and the precision for default.",
        f"Recall {matrix.hit_rate:.1%}, precision {matrix.precision:.1%}",
        f"Stage 2 holds {matrix.caught:.0f} of the {matrix.caught + matrix.missed:.0f} "
        f"defaults, and {matrix.false_alarms:,.0f} sound contracts.",
        (
            # Every copy has the same number of defaults, so recall takes few values.
            Question(
                "3a_recall", "The recall", matrix.hit_rate, "rate", 0.001, recalls, telling=False
            ),
            Question("3b_precision", "The precision", matrix.precision, "rate", 0.001, precisions),
        ),
    )


def _best_cutoff(defaulted: pd.Series, points: pd.Series) -> Task:
    curve = cutoff_curve(defaulted, points)["cramers_v"].round(12)
    slips = {"This is the square of V: the root was not taken.": curve.max() ** 2}
    cutoff = Question("4a_cutoff", "The cut-off", curve.idxmax(), "count")
    own = steps(amount(cutoff), curve.index[1:], curve.fillna(0).round(6))
    return Task(
        "Try cut-offs in steps of 10. Which is the lowest at which Cramér's V peaks?",
        f"{curve.idxmax()}, where V is {curve.max():.3f}",
        "For a two-by-two table, V is the absolute correlation of stage with default.",
        (
            cutoff,
            Question(
                "4b_cramers_v",
                "Cramér's V there",
                curve.max(),
                "number",
                0.001,
                slips,
                follows=(own,),
            ),
        ),
        "Try 10, 20 and so on up to 1000. V is that of stage against `default`, with scores below "
        "the cut-off in stage 2, and without Yates's correction.",
    )


def _two_rules(book: pd.DataFrame, points: pd.Series, cutoff: int) -> Task:
    absolute = stage_by_score(points, cutoff)
    now, then, days = book["current_pd"], book["origination_pd"], book["days_past_due"]
    relative = stage_by_deterioration(now, then, days)
    in_binary = 1 + ((now >= 3 * then) & (now > 0.003) | (days > 30))
    wrong_rules = {
        "The days past due were left out of the rule.": stage_by_deterioration(now, then),
        "A contract exactly 30 days past due was put in stage 2.": stage_by_deterioration(
            now, then, days + (days == 30)
        ),
        "Some PDs of exactly three times the first were lost to binary rounding.": in_binary,
        "The exemption for a PD of 0.3% or less was left out.": stage_by_deterioration(
            now, then, days, low_risk=0
        ),
    }
    slips = {why: (absolute != stages).sum() for why, stages in wrong_rules.items()}
    slips["This is the number that the new rule puts in stage 2."] = (relative == 2).sum()
    differ = (absolute != relative).sum()
    return Task(
        "Now put in stage 2 the contracts more than 30 days past due, and those whose "
        "`current_pd` is above 0.3% and at least three times `origination_pd`. How many "
        f"contracts does this rule stage differently from the cut-off of {cutoff}?",
        f"{differ}",
        f"The cut-off alone takes {(absolute > relative).sum()}, and the new rule alone "
        f"{(absolute < relative).sum()}.",
        (Question("5a_staged_differently", "The number of contracts", differ, "count", 0, slips),),
        "Exactly three times counts. A computer finds 3 × 0.1 larger than 0.3, so round the "
        "product to four decimals before you compare.",
    )


def _provision(rng: np.random.Generator) -> Task:
    hazards = np.sort(rng.integers(10, 80, 3)) / 1000
    owed = 1000 * int(rng.integers(50, 200)) * np.array([1, 0.7, 0.4])
    lgd, rate = int(rng.integers(25, 60)) / 100, int(rng.integers(2, 8)) / 100
    loss = expected_credit_loss(hazards, owed, lgd, rate)
    first, whole = float(loss.twelve_month), float(loss.lifetime)
    undiscounted = expected_credit_loss(hazards, owed, lgd, 0)
    no_discount, no_lgd = "The losses were not discounted.", "The LGD was left out."
    firsts = {no_discount: float(undiscounted.twelve_month), no_lgd: first / lgd}
    wholes = {
        no_discount: float(undiscounted.lifetime),
        no_lgd: whole / lgd,
        "Survival was left out: only a loan that has lasted so far can default.": lgd
        * (hazards * owed / (1 + rate) ** np.arange(1, 4)).sum(),
        "The losses were discounted from the start of their year.": whole * (1 + rate),
    }
    stage_1 = Question("6a_stage_1", "The provision in stage 1", first, "euros", 1, firsts)
    own = amount(stage_1) + (whole - first)
    return Task(
        f"A loan owes {', '.join(f'€{each:,.0f}' for each in owed)} in its three years, with "
        f"hazards of {', '.join(f'{each:.1%}' for each in hazards)}. LGD is {lgd:.0%}, and "
        f"losses are discounted at {rate:.0%} from the end of their year. What is its "
        "provision in stage 1, and in stage 2?",
        f"€{first:,.0f} and €{whole:,.0f}",
        "Each year's loss is survival so far × hazard × LGD × exposure, discounted. Stage 1 "
        "takes the first year, and stage 2 all three.",
        (
            stage_1,
            Question(
                "6b_stage_2", "The provision in stage 2", whole, "euros", 2, wholes, follows=(own,)
            ),
        ),
        "A year's hazard is the chance of default in it, for a loan that is sound at its start.",
    )
