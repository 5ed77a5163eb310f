"""A take-home assignment: estimate prepayment from a young book, and price a loan with it."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import optimize

from creditbook.cases.groupama.twin import twin_loans
from creditbook.homework.assignments.shape import Assignment, Question, Task, chance, signed
from creditbook.homework.formulas import apply
from creditbook.homework.wording import euros
from creditbook.loans.amortisation import balance, instalment
from creditbook.loans.profitability import Costs, break_even_rate, lifetime_value
from creditbook.loans.runoff import runoff_table, share_of_known

LOANS, HORIZON = 1500, 36
FUNDING, OPENING, MONTHLY, DISCOUNT = 0.02, 120, 4, 0.04

_ALL_TERMS = f"Every loan was used, not only the terms over {HORIZON} months."
_WITH_DEFAULTS = "Defaults were counted as prepayments."


def assignment(seed: int) -> Assignment:
    rng = np.random.default_rng(seed)
    amount, term = 500 * int(rng.integers(8, 31)), int(rng.choice([36, 48, 60]))
    rate = int(rng.integers(50, 76)) / 1000
    loans = twin_loans(LOANS, seed)[["term", "amount", "rate", "age", "outcome"]]
    estimates = _estimates(loans)
    brief = (
        f"`loans.csv` holds {LOANS:,} synthetic loans of a young bank. `age` is the month in "
        f"which a loan ended or was last seen. Use only the terms over {HORIZON} months.\n\n"
        f"A customer asks for €{amount:,} over {term} months at {rate:.1%}. Funds cost the bank "
        f"{FUNDING:.0%} a year. Opening a loan costs €{OPENING}, and running it €{MONTHLY} a "
        f"month. Discount from the end of each month at an effective {DISCOUNT:.0%} a year, and "
        "leave default out of the price."
    )
    hazard = estimates[-1].parts[0]
    tasks = [_schedule(amount, rate, term), *estimates, *_price(amount, rate, term, hazard)]
    return Assignment("Prepayment and the price of a loan", brief, {"loans": loans}, tasks)


def _schedule(amount: int, rate: float, term: int) -> Task:
    due, owed = float(instalment(amount, rate, term)), float(balance(amount, rate, term, 12))
    nominal = 12 * ((1 + rate) ** (1 / 12) - 1)
    effective = "The rate was taken as an effective one. A month's rate is a twelfth of it."
    dues = {
        effective: float(instalment(amount, nominal, term)),
        "The interest was left out.": amount / term,
    }
    balances = {
        effective: float(balance(amount, nominal, term, 12)),
        "This is what is owed after 11 instalments.": float(balance(amount, rate, term, 11)),
        "Whole instalments were taken off, though part of each is interest.": amount - 12 * due,
    }
    asked = Question("1a_instalment", "The instalment", due, "euros", 0.01, dues)
    # The balance is what remains to be paid, or else what was lent less what has been paid.
    growth = (1 + rate / 12) ** 12
    still_to_pay = signed(asked) * (owed / due)
    not_yet_paid = amount * growth - signed(asked) * ((growth - 1) / (rate / 12))
    return Task(
        "What is the customer's instalment, and what is still owed after 12 of them?",
        f"€{due:,.2f} and €{owed:,.2f}",
        "The instalment is the amount over the annuity factor. The balance is the present "
        "value of the instalments that remain.",
        (
            asked,
            Question(
                "1b_balance",
                "What is owed after 12",
                owed,
                "euros",
                0.5,
                balances,
                follows=(still_to_pay, not_yet_paid),
            ),
        ),
        "Instalments are level, and fall at the end of each month. A month's rate is a twelfth of "
        "the yearly one, for the loan and for its funding.",
    )


def _estimates(loans: pd.DataFrame) -> list[Task]:
    def measure(rows: pd.DataFrame, *exits: str) -> tuple[float, float, float]:
        age, ended = rows["age"], rows["outcome"].isin(exits)
        survival = runoff_table(age, ended).loc[HORIZON, "survival"]
        return survival, share_of_known(age, ended)[HORIZON], ended.sum() / age.sum()

    long = loans[loans["term"] > HORIZON]
    survival, counted, hazard = measure(long, "prepaid")
    wrong = {
        _ALL_TERMS: measure(loans, "prepaid"),
        _WITH_DEFAULTS: measure(long, "prepaid", "defaulted"),
    }
    survivals, counts, hazards = ({why: each[i] for why, each in wrong.items()} for i in range(3))
    prepaid = long["outcome"] == "prepaid"
    survivals |= {
        "This is the share that is prepaid.": 1 - survival,
        "Young loans were counted as if they would never prepay.": 1
        - (prepaid & (long["age"] <= HORIZON)).mean(),
    }
    hazards["The prepayments were divided by the loans, not by their months."] = prepaid.mean()
    return [
        Task(
            f"By Kaplan-Meier, what share of the loans is not prepaid after {HORIZON} months?",
            f"{survival:.1%}",
            "Multiply one minus prepaid over at risk for each month. A loan is at risk up to and "
            "including its age, and every exit but prepayment is censored.",
            (Question("2a_survival", "The share", survival, "rate", 0.001, survivals),),
            "A loan is at risk from month 1 to its `age`, inclusive. Every `outcome` but `prepaid` "
            "is censored.",
        ),
        Task(
            f"Now divide the loans seen through month {HORIZON} without prepaying by those loans "
            "plus all that had prepaid by then. What do you get, and why is it lower?",
            f"{counted:.1%}",
            "A young loan enters this ratio only if it has prepaid, so prepayments weigh too much.",
            (Question("3a_share_of_known", "The ratio", counted, "rate", 0.001, counts),),
            f"A loan is seen through month {HORIZON} if its `age` is {HORIZON} or more. One that "
            "prepays in that very month has prepaid by then.",
        ),
        Task(
            "Estimate one constant monthly prepayment hazard.",
            f"{hazard:.3%}",
            "Divide the number of prepayments by the sum of the ages.",
            (Question("4a_hazard", "The hazard", hazard, "rate", 0.00001, hazards),),
            "It is the chance of prepaying in a month at risk, by maximum likelihood, on every "
            "month that was observed.",
        ),
    ]


def _price(amount: int, rate: float, term: int, asked_hazard: Question) -> list[Task]:
    hazard = asked_hazard.answer
    costs = Costs(funding_rate=FUNDING, opening=OPENING, management=MONTHLY)

    def worth(yearly: float, costs: Costs, hazard: float, discount: float) -> float:
        value = lifetime_value(amount, yearly, term, costs, hazard, discount_rate=discount)
        return float(value["margin"].item())

    margin = worth(rate, costs, hazard, DISCOUNT)
    even = break_even_rate(amount, term, costs, hazard, discount_rate=DISCOUNT).item()
    wrong = {
        "Prepayment was left out: the loan was run to its term.": (costs, 0.0, DISCOUNT),
        "The margins were not discounted.": (costs, hazard, 0.0),
        "The opening cost was left out.": (replace(costs, opening=0), hazard, DISCOUNT),
    }
    margins = {why: worth(rate, *terms) for why, terms in wrong.items()}
    # The margin is nearly straight in the rate, so a secant from the right answer is quickest.
    rates = {
        why: optimize.newton(worth, even, args=terms, tol=1e-4) for why, terms in wrong.items()
    }
    terms = FUNDING, OPENING, MONTHLY, DISCOUNT
    own_margin = apply("loan_margin", chance(asked_hazard), amount, rate, term, *terms)
    own_rate = apply("break_even", chance(asked_hazard), amount, term, *terms)
    return [
        Task(
            "With that hazard, what is the discounted margin on the customer's loan?",
            euros(margin),
            "Weight each month's interest, less funding and running costs, by the chance that the "
            "loan is open at its start. Discount, add up, and take off the opening cost.",
            (
                Question(
                    "5a_margin", "The margin", margin, "euros", 1, margins, follows=(own_margin,)
                ),
            ),
            "A loan that is open at the start of a month earns interest and costs funding on that "
            "balance, and bears the running cost, for the whole month. Prepayment carries no fee.",
        ),
        Task(
            "At what rate does the loan break even?",
            f"{even:.2%}",
            "Solve for a margin of zero. The schedule moves with the rate, so search for it.",
            (
                Question(
                    "6a_break_even",
                    "The yearly rate",
                    even,
                    "rate",
                    0.0001,
                    rates,
                    follows=(own_rate,),
                ),
            ),
            "The hazard stays that of task 4.",
        ),
    ]
