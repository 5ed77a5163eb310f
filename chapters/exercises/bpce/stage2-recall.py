from creditbook.cases import bpce
from creditbook.exercises import Exercise, Mistake, Trial
from creditbook.scoring import confusion_below


def trials():
    book = bpce.contracts(rows=3000, seed=0).head(1000)
    points = bpce.scorecard().score(book)["points"]
    defaulted = book["default"].astype(int)
    for label, cutoff in {
        "1,000 contracts, at the report's cut-off": 420,
        "At 800 points, to catch nearly all": 800,
        "At the score of one of the defaults": points[defaulted == 1].iloc[0],
    }.items():
        matrix = confusion_below(defaulted, points, cutoff)
        yield Trial(
            label,
            [matrix.hit_rate, matrix.precision],
            points=points,
            defaulted=defaulted,
            cutoff=cutoff,
        )


exercise = Exercise(
    title="what stage 2 catches",
    task="""A contract goes to stage 2 if its `points` are below the `cutoff`. Give the recall, which
    is the share of the defaults that are in stage 2, and the precision, which is the share of stage 2
    that defaulted.""",
    code='''
import numpy as np


def recall_and_precision(points, defaulted, cutoff):
    """defaulted: 1 or 0 for each."""
    stage2 = <<points < cutoff>>
    recall = <<stage2[defaulted == 1].mean()>>
    precision = <<defaulted[stage2].mean()>>
    return recall, precision
''',
    hint="""Both are means over some of the contracts: recall over those that defaulted, and
    precision over those in stage 2. A score equal to the cut-off stays in stage 1.""",
    trials=trials,
    mistakes=[
        Mistake(
            "Reading a high score as risky",
            "That was chapter 2, and here it is the wrong sign. Stage 2 takes the low scores.",
            {"points < cutoff": "points > cutoff"},
        ),
        Mistake(
            "Measuring stage 1 instead of the defaults",
            "That is the share of stage 1 that stays sound. Recall is the share of the defaults that stage 2 holds.",
            {"stage2[defaulted == 1].mean()": "1 - defaulted[~stage2].mean()"},
        ),
        Mistake(
            "Quoting a recall without saying which outcome is sought",
            "Those are the rates of the sound contracts, as in the report. Here we seek the defaults.",
            {
                "stage2[defaulted == 1].mean()": "1 - stage2[defaulted == 0].mean()",
                "defaulted[stage2].mean()": "1 - defaulted[~stage2].mean()",
            },
        ),
        Mistake(
            "Swapping the two names",
            "Recall is a share of the defaults, and precision a share of stage 2.",
            {"return recall, precision": "return precision, recall"},
        ),
        Mistake(
            "Taking a score on the cut-off",
            "Only lower scores go to stage 2.",
            {"points < cutoff": "points <= cutoff"},
        ),
    ],
    synthetic=True,
)
