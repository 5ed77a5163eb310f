"""Chapter 1's assignment: one applicant to assess, and a past portfolio to judge the score on."""

import numpy as np
import pandas as pd

from creditbook.cases.credit_populaire.accounts import six_ratios
from creditbook.cases.credit_populaire.model import (
    assess,
    coefficients,
    default_probability,
    grid,
    score,
)
from creditbook.cases.credit_populaire.twin import twin_firms
from creditbook.homework.assignments.shape import Assignment, Question, Task, chance, signed
from creditbook.homework.formulas import apply, steps
from creditbook.homework.wording import number
from creditbook.losses.capital.irb import capital_charge, irb_risk_weight
from creditbook.losses.capital.rules import FOUNDATION_LGD
from creditbook.losses.expected import expected_loss
from creditbook.scoring.validation.classification import break_even_threshold, confusion
from creditbook.scoring.validation.discrimination import auc

_DEFINITIONS = {
    "AF": "`equity` over `total_assets`",
    "TIF": "`interest` over `sales`",
    "CAF": "`self_financing` over `sales` plus `subsidies`",
    "P": "`pretax_profit` over `sales` plus `subsidies`",
    "RN": "`net_profit` over `sales`",
    "PS": "`staff_costs` plus `profit_sharing`, over `value_added`",
}
_OVER_EQUITY = "RN was taken over equity, where the brief asks for sales."


def assignment(seed: int) -> Assignment:
    rng = np.random.default_rng([seed, 1])
    accounts = _accounts(rng)
    loan, margin = 50_000 * int(rng.integers(6, 30)), int(rng.integers(4, 12)) / 100
    past = twin_firms(500, seed)
    past_prob = default_probability(score(past))
    ratios = _ratios(accounts)
    grade = _grade(accounts, ratios)
    return Assignment(
        title="Score an applicant",
        brief=f"A firm asks Crédit Populaire for €{loan:,}. Its accounts, in euros, are in "
        "`applicant.csv`; `past.csv` has the six ratios and the fate of earlier borrowers. Use the "
        f"score and grid of chapter 1, with RN over sales. A default loses {FOUNDATION_LGD:.0%} of "
        f"a loan, and a sound loan earns {margin:.0%} of it.",
        data={"applicant": accounts.rename_axis("item").reset_index(name="euros"), "past": past},
        tasks=[
            ratios,
            grade,
            _capital(accounts, loan, grade.parts[1]),
            _ranking(past["default"], past_prob),
            _threshold(past["default"], past_prob, margin),
        ],
    )


def _ratios(accounts: pd.Series) -> Task:
    ratios = six_ratios(accounts)
    slips = {
        _OVER_EQUITY: six_ratios(accounts, "equity"),
        "The subsidies were left out of the denominator.": six_ratios({**accounts, "subsidies": 0}),
        "Profit sharing was left out of what the staff are paid.": six_ratios(
            {**accounts, "profit_sharing": 0}
        ),
    }
    return Task(
        "Work out the applicant's six ratios.",
        ", ".join(f"{name} {value:.2f}" for name, value in ratios.items()),
        "Each is one line of the accounts over another, in percent.",
        tuple(
            Question(
                f"1{letter}_{name}",
                f"{name}, in percent",
                value,
                "percent",
                0.01,
                {why: wrong[name] for why, wrong in slips.items() if wrong[name] != value},
            )
            for letter, (name, value) in zip("abcdef", ratios.items(), strict=True)
        ),
        "\n".join(f"- {name} is {meaning}." for name, meaning in _DEFINITIONS.items()),
    )


def _grade(accounts: pd.Series, ratio_task: Task) -> Task:
    ratios, weights, bands = six_ratios(accounts), coefficients(), grid()
    firm = assess(ratios)
    slips = {
        "The constant was left out of the score.": firm.score - weights["const"],
        "The ratios entered the score as fractions. It takes percent.": float(score(ratios / 100)),
        _OVER_EQUITY: float(score(six_ratios(accounts, "equity"))),
    }
    wrong_probs = {why: float(default_probability(value)) for why, value in slips.items()}
    wrong_probs["This is the chance of staying sound: a high score is safe."] = (
        1 - firm.default_prob
    )
    terms = " ".join(
        f"{'−' if weight < 0 else '+'} {abs(weight):g} {name}"
        for name, weight in weights.drop("const").items()
    )
    rows = "\n".join(
        f"| {row.Index} | {row.decision} | {row.pd_from:.0%} | {row.weight:.0%} |"
        for row in bands.itertuples()
    )
    own_score = weights["const"] + sum(
        weights[part.name.partition("_")[2]] * signed(part) for part in ratio_task.parts
    )
    scored = Question(
        "2a_score", "The score", firm.score, "number", 0.003, slips, follows=(own_score,)
    )
    own_prob = 1 / (1 + apply("exp", signed(scored)))
    prob = Question(
        "2b_pd", "The PD", firm.default_prob, "rate", 0.0005, wrong_probs, follows=(own_prob,)
    )
    return Task(
        "Give its score, default probability and grade, and the system's advice.",
        f"S = {number(firm.score, 3)}, PD {firm.default_prob:.2%}, grade {firm.grade}: "
        f"{firm.decision.lower()}",
        "Add the weighted ratios to the constant; PD = 1 / (1 + exp(S)).",
        (
            scored,
            prob,
            Question(
                "2c_grade_weight",
                "The weight that the grid gives its grade",
                bands.loc[firm.grade, "weight"],
                "rate",
                0.001,
                telling=False,
                follows=(steps(chance(prob), bands["pd_from"].iloc[1:], bands["weight"]),),
            ),
        ),
        f"With the ratios in percent, the log-odds of staying sound are S = {weights['const']:g} "
        f"{terms}.\n\n| Grade | Advice | From a PD of | Weight |\n|---|---|--:|--:|\n{rows}",
    )


def _capital(accounts: pd.Series, loan: int, asked_prob: Question) -> Task:
    prob, sales = assess(six_ratios(accounts)).default_prob, accounts["sales"]
    weight = irb_risk_weight(prob, FOUNDATION_LGD, "sme", sales=sales, rules="basel2")
    loss = float(expected_loss(prob, FOUNDATION_LGD, loan))
    capital = float(capital_charge(loan, weight))
    wrong_weights = {
        "The correlation was not lowered for the firm's sales.": irb_risk_weight(
            prob, FOUNDATION_LGD, rules="basel2"
        ),
        "The maturity adjustment was left out.": irb_risk_weight(
            prob, FOUNDATION_LGD, "sme", sales=sales, maturity=1, rules="basel2"
        ),
        "The scaling factor of 1.06 was applied.": 1.06 * weight,
    }
    slips = {why: float(capital_charge(loan, each)) for why, each in wrong_weights.items()}
    slips["These are the risk-weighted assets. Capital is 8% of them."] = float(loan * weight)
    slips["The expected loss was not taken off the loss in a bad year."] = capital + loss * float(
        weight / wrong_weights["The maturity adjustment was left out."]
    )
    own_weight = apply("sme_weight", chance(asked_prob), FOUNDATION_LGD, sales)
    return Task(
        "Give the loan's expected loss, and its IRB capital at 2.5 years.",
        f"€{loss:,.0f} and €{capital:,.0f} (risk weight {weight:.1%})",
        "PD × LGD × EAD; then the SME formula with the applicant's sales.",
        (
            Question(
                "3a_expected_loss",
                "The expected loss",
                loss,
                "euros",
                200,
                {"The LGD was left out: a default does not lose the whole loan.": prob * loan},
                follows=(chance(asked_prob) * FOUNDATION_LGD * loan,),
            ),
            Question(
                "3b_capital",
                "The capital",
                capital,
                "euros",
                200,
                slips,
                follows=(own_weight * float(capital_charge(loan, 1)),),
            ),
        ),
        "Use the PD of task 2, and Basel II's formula for a small or medium firm, without its "
        "scaling factor of 1.06. The loan is fully drawn.",
    )


def _ranking(defaulted: pd.Series, default_prob: np.ndarray) -> Task:
    area = auc(defaulted, default_prob)
    slips = {
        "The firms were ranked by the score, on which high is safe. Rank them by PD.": 1 - area,
        "This is the accuracy ratio, 2 AUC − 1.": 2 * area - 1,
    }
    return Task(
        "What is the score's AUC on the earlier borrowers?",
        f"{area:.3f}",
        "Rank by PD. Ranking by the score gives one minus this.",
        (Question("4a_auc", "The AUC", area, "number", 0.001, slips),),
    )


def _threshold(defaulted: pd.Series, default_prob: np.ndarray, margin: float) -> Task:
    threshold = break_even_threshold(FOUNDATION_LGD, margin)
    matrix = confusion(defaulted, default_prob, threshold)
    slips = {
        "The margin was divided by the loss alone, not by their sum.": margin / FOUNDATION_LGD,
        "The two costs were swapped in the threshold.": 1 - threshold,
        "A threshold of 50% treats the two errors as equally dear.": 0.5,
    }
    wrong = {why: confusion(defaulted, default_prob, each) for why, each in slips.items()}
    missed = {why: each.missed for why, each in wrong.items()}
    alarms = {why: each.false_alarms for why, each in wrong.items()}
    swapped = "The two errors were swapped. A missed default is a loan granted that defaults."
    asked = Question(
        "5a_threshold", "The threshold", threshold, "rate", 0.0005, slips, telling=False
    )
    # The counts at any threshold: each firm whose PD it passes is accepted.
    bad, sound = (np.sort(default_prob[defaulted == each]).round(8) for each in (1, 0))
    own_missed = steps(chance(asked), bad, range(len(bad) + 1))
    own_alarms = steps(chance(asked), sound, range(len(sound), -1, -1))
    return Task(
        "From which PD should the bank refuse? Count both errors in the past sample.",
        f"{threshold:.2%}: {matrix.missed:.0f} missed defaults and "
        f"{matrix.false_alarms:.0f} false alarms",
        "The threshold is the margin over the sum of the margin and the loss.",
        (
            asked,
            Question(
                "5b_missed",
                "Defaulters that the bank would have accepted",
                matrix.missed,
                "count",
                mistakes=missed | {swapped: matrix.false_alarms},
                follows=(own_missed,),
            ),
            Question(
                "5c_false_alarms",
                "Sound firms that it would have refused",
                matrix.false_alarms,
                "count",
                mistakes=alarms | {swapped: matrix.missed},
                follows=(own_alarms,),
            ),
        ),
        "The bank refuses once a loan's expected gain is no longer positive. A loan that defaults "
        "earns no margin.",
    )


def _accounts(rng: np.random.Generator) -> pd.Series:
    sales = rng.uniform(5e6, 30e6)
    assets, value_added = sales * rng.uniform(0.5, 0.9), sales * rng.uniform(0.25, 0.4)
    pretax = sales * rng.uniform(0.01, 0.09)
    lines = {
        "total_assets": assets,
        "equity": assets * rng.uniform(0.12, 0.5),
        "sales": sales,
        "subsidies": sales * rng.uniform(0, 0.01),
        "value_added": value_added,
        "staff_costs": value_added * rng.uniform(0.5, 0.62),
        "profit_sharing": pretax * 0.03,
        "interest": sales * rng.uniform(0.001, 0.012),
        "pretax_profit": pretax,
        "net_profit": pretax * 0.65,
        "self_financing": pretax * 0.65 + assets * rng.uniform(0.01, 0.04),
    }
    return pd.Series(lines).round().astype(int)
