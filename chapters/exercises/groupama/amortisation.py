from creditbook.exercises import Exercise, Mistake, Trial
from creditbook.loans import instalment, schedule


def trials():
    for amount, rate, term in [
        (3000, 0.06, 6),
        (5000, 0.06, 24),
        (15_000, 0.055, 60),
    ]:
        yield Trial(
            f"€{amount:,} at {rate:.1%}, over {term} months",
            schedule(amount, rate, term)["interest"],
            amount=amount,
            rate=rate,
            term=term,
            payment=instalment(amount, rate, term),
        )


exercise = Exercise(
    title="an amortisation schedule",
    task="""A loan of `amount` euros at the yearly `rate` is repaid by `term` monthly instalments of
    `payment` euros, each paid at the end of its month. Give the interest charged in each month.""",
    code='''
import numpy as np


def interest_paid(amount, rate, term, payment):
    """rate: a year. term: in months."""
    owed, paid = amount, []
    for _ in range(term):
        interest = <<owed * rate / 12>>
        owed = <<owed + interest - payment>>
        paid.append(interest)
    return paid
''',
    hint="A month's interest is due on what was owed during it. The rest of the instalment lowers the balance.",
    trials=trials,
    mistakes=[
        Mistake(
            "Charging interest on the closing balance",
            "The instalment comes at the end of the month, so interest runs on the opening balance.",
            {"paid.append(interest)": "paid.append(owed * rate / 12)"},
        ),
        Mistake(
            "Taking the instalment off first",
            "It comes at the end of the month, so interest runs on the opening balance.",
            {"owed * rate / 12": "(owed - payment) * rate / 12"},
        ),
        Mistake(
            "Charging a yearly rate each month",
            "A month earns a twelfth of the rate.",
            {"rate / 12": "rate"},
        ),
        Mistake(
            "Taking the rate for a percent",
            "It is already a fraction, such as 0.055, so do not divide it by 100.",
            {"rate / 12": "rate / 1200"},
        ),
        Mistake(
            "Taking the whole instalment for principal",
            "Only what is left after the interest lowers the balance.",
            {"owed + interest - payment": "owed - payment"},
        ),
    ],
)
