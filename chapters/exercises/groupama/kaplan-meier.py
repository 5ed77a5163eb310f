import numpy as np

from creditbook.cases import groupama as gp
from creditbook.exercises import Exercise, Mistake, Trial
from creditbook.loans import runoff_table


def trials():
    twin = gp.twin_loans(rows=3000, seed=0)
    fates = ["prepaid", "running", "prepaid", "running", "prepaid", "matured"]
    samples = {"Six loans of four months": ([1, 1, 2, 2, 3, 4], fates)}
    for term in (24, 60):
        some = twin[twin["term"] == term].head(200)
        label = f"{len(some)} of the twin's loans of {term} months"
        samples[label] = some["age"], some["outcome"].astype(str).tolist()
    for label, (age, outcome) in samples.items():
        table = runoff_table(age, np.array(outcome) == "prepaid")
        left = table.loc[1:, "survival"]
        yield Trial(label, left, age=age, outcome=outcome)


exercise = Exercise(
    title="Kaplan-Meier",
    task="""For each loan, the arrays `age` and `outcome` give the month in which it ended or was last
    seen, and what had become of it. Give the Kaplan-Meier share of the loans not yet prepaid after
    each month, from month 1 to the oldest age.""",
    code='''
import numpy as np


def kaplan_meier(age, outcome):
    """age: the months each was watched.
    outcome: "prepaid", "running",
    "matured" or "defaulted", for each."""
    prepaid = <<outcome == "prepaid">>
    left, curve = 1.0, []
    for month in range(1, age.max() + 1):
        at_risk = <<(age >= month).sum()>>
        gone = <<(prepaid & (age == month)).sum()>>
        left *= <<1 - gone / at_risk>>
        curve.append(left)
    return curve
''',
    hint="Whatever its fate, a loan is at risk in every month up to its age, that month included.",
    trials=trials,
    mistakes=[
        Mistake(
            "Dropping the running loans",
            "They were at risk for as long as they were watched. Without them prepayment looks too fast.",
            {"(age >= month)": '((age >= month) & (outcome != "running"))'},
        ),
        Mistake(
            "Counting the running loans as never prepaid",
            "Beyond its age nothing is known of a loan, and it is no longer at risk.",
            {"(age >= month)": '((age >= month) | (outcome == "running"))'},
        ),
        Mistake(
            "Counting every other loan as never prepaid",
            "Beyond its age nothing is known of a loan, and it is no longer at risk.",
            {"(age >= month)": "((age >= month) | ~prepaid)"},
        ),
        Mistake(
            "Calling a loan that is repaid at term prepaid",
            "It kept to its contract. It leaves those at risk, and is no prepayment.",
            {
                'outcome == "prepaid"': '(outcome == "prepaid") | (outcome == "matured")'
            },
        ),
        Mistake(
            "Calling every loan that has ended prepaid",
            "One that is repaid at term, or defaults, leaves those at risk and is no prepayment.",
            {'outcome == "prepaid"': 'outcome != "running"'},
        ),
    ],
    synthetic=True,
)
