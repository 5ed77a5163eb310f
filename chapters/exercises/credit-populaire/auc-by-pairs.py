from creditbook.cases import credit_populaire as cp
from creditbook.exercises import Exercise, Mistake, Trial
from creditbook.scoring import auc


def trials():
    twin = cp.twin_firms(rows=2000, seed=0).head(300)
    scores, defaulted = cp.score(twin), twin["default"].to_numpy()
    for label, rows, digits in [
        ("100 firms of the twin", 100, 3),
        ("300 firms", 300, 3),
        ("300 firms, in whole points, so with ties", 300, 0),
    ]:
        score, outcome = scores[:rows].round(digits), defaulted[:rows]
        yield Trial(label, auc(outcome, -score), score=score, defaulted=outcome)


exercise = Exercise(
    title="the AUC by pairs",
    task="""You have the bank's score for each of some firms, and whether each defaulted. Return
    the AUC, from the scores themselves and without turning them into PDs. Remember that a high
    score is safe, and that a tie counts as a half.""",
    code='''
import numpy as np


def auc_by_pairs(score, defaulted):
    """score: the bank's S, for each firm.
    defaulted: 1 or 0 for each."""
    # [:, None] stands the scores in a column.
    bad = score[defaulted == 1][:, None]
    good = <<score[defaulted == 0]>>
    ranked_rightly = <<(bad < good).mean()>>
    tied = <<(bad == good).mean()>>
    return <<ranked_rightly + tied / 2>>
''',
    hint="""`bad` is a column and `good` a row, so comparing them gives a table of all the pairs,
    and its `.mean()` is a share. Which of the two should have the lower score?""",
    trials=trials,
    mistakes=[
        Mistake(
            "The wrong sign of the score",
            "At this bank a high score is safe, so a pair is ranked rightly when the default scores lower.",
            {"bad < good": "bad > good"},
        ),
        Mistake(
            "Leaving the ties out",
            "A tie is a coin toss, and counts as a half.",
            {" + tied / 2": ""},
        ),
        Mistake(
            "Counting a tie as a win",
            "A tie is a coin toss, and counts as a half.",
            {"tied / 2": "tied"},
        ),
    ],
    synthetic=True,
)
