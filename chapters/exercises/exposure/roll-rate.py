from creditbook import datasets, losses
from creditbook.exercises import Exercise, Mistake, Trial


def trials():
    codes = (
        datasets.card_accounts().head(80).filter(like="arrears").clip(lower=0)
    )
    june, july = codes["arrears_jun"].tolist(), codes["arrears_jul"].tolist()
    moves = {
        "Eight cards, from 2 to 3": (
            [0, 0, 0, 2, 2, 2, 2, 3],
            [0, 0, 2, 0, 2, 2, 3, 3],
            2,
            3,
        ),
        "Eighty real cards, from 0 to 2": (june, july, 0, 2),
        "The same, from 2 to 2": (june, july, 2, 2),
    }
    for label, (before, after, start, end) in moves.items():
        rate = losses.estimate_transitions(before, after).loc[start, end]
        yield Trial(
            label, rate, before=before, after=after, start=start, end=end
        )


exercise = Exercise(
    title="a roll rate",
    task="""`before` holds each card's code of arrears in one month, and `after` its code in the
    next. Return the roll rate from the code `start` to the code `end`, as a fraction.""",
    code='''
import numpy as np


def roll_rate(before, after, start, end):
    """before, after: a code for each card.
    start, end: two codes."""
    began = <<before == start>>
    moved = <<began & (after == end)>>
    return <<moved.sum() / began.sum()>>
''',
    hint="Of the cards that began with the code `start`, what share ended with the code `end`?",
    trials=trials,
    mistakes=[
        Mistake(
            "Dividing by all the cards",
            "A roll rate is a share of the cards that began in its row.",
            {"began.sum()": "len(before)"},
        ),
        Mistake(
            "Dividing by the cards that arrived",
            "That tells where they came from, and we want to know where cards go.",
            {"began.sum()": "(after == end).sum()"},
        ),
        Mistake(
            "Comparing two months' totals",
            "Some cards reached that code from elsewhere. Follow each card.",
            {"began & (after == end)": "after == end"},
        ),
    ],
)
