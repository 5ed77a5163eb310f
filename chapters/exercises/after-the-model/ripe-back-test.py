from creditbook.exercises import Exercise, Mistake, Trial
from creditbook.scoring import calibration_table

BOOKS = {
    "Six loans": (
        [0.1, 0.2, 0.3, 0.2, 0.1, 0.4],
        [0, 1, 0, 0, 0, 1],
        [30, 18, 12, 11, 3, 5],
    ),
    "A book that grows fast": (
        [0.2, 0.3, 0.2, 0.2, 0.3, 0.1, 0.2, 0.3],
        [1, 0, 1, 0, 0, 1, 0, 0],
        [20, 14, 12, 9, 6, 4, 2, 1],
    ),
    "An older book": (
        [0.5, 0.4, 0.3, 0.4, 0.2],
        [0, 1, 0, 0, 0],
        [40, 33, 25, 13, 7],
    ),
}


def trials():
    for label, (prob, bad, since) in BOOKS.items():
        judged = [at for at, months in enumerate(since) if months >= 12]
        (line,) = calibration_table(
            [bad[at] for at in judged], [prob[at] for at in judged], groups=1
        ).itertuples()
        ratio = line.default_rate / line.mean_prob
        yield Trial(label, ratio, prob=prob, bad=bad, since=since)


exercise = Exercise(
    title="a fair back-test",
    task="""For each loan you have its twelve-month PD, whether it has defaulted in its first twelve
    months, and the number of whole months since it was made. Keep only the loans that can fairly be
    judged, and return their defaults divided by the number expected.""",
    code='''
import numpy as np


def over_expected(prob, bad, since):
    """prob: each loan's 12-month PD.
    bad: 1 if it has failed within them.
    since: whole months since it was made."""
    fair = <<since >= 12>>
    return <<bad[fair].sum() / prob[fair].sum()>>
''',
    hint="A loan can be judged once twelve months have passed, whatever became of it.",
    trials=trials,
    mistakes=[
        Mistake(
            "Keeping the young loans",
            "They bring a whole year's PD, and only part of a year's defaults.",
            {"since >= 12": "since >= 0"},
        ),
        Mistake(
            "Keeping the young loans that have failed",
            "Their sound neighbours are left out, so the defaults look too many.",
            {"since >= 12": "(since >= 12) | (bad == 1)"},
        ),
        Mistake(
            "Leaving out a loan of exactly twelve months",
            "It has had its whole year.",
            {"since >= 12": "since > 12"},
        ),
    ],
    synthetic=True,
)
