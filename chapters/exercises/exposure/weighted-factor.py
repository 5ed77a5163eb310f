from creditbook import datasets, losses
from creditbook.exercises import Exercise, Mistake, Trial


def trials():
    cards = datasets.card_accounts().query(
        "default == 1 and 0 <= bill_apr < limit"
    )
    books = {
        "Cards A to D": ([0, 600, 500, 990], [1000] * 4, [300, 800, 1100, 890])
    }
    for label, some in {
        "Forty real cards": cards.head(40),
        "Forty others": cards.tail(40),
    }.items():
        books[label] = [
            some[name].tolist() for name in ("bill_apr", "limit", "bill_sep")
        ]
    for label, (drawn, limit, owed) in books.items():
        weighted = losses.summarise_ccf(drawn, limit, owed).weighted
        yield Trial(label, weighted, drawn=drawn, limit=limit, owed=owed)


exercise = Exercise(
    title="the weighted factor",
    task="""For each card you have what it had drawn at the reference date, its limit, and what it
    owed at default. Return the one conversion factor that, applied to every card, forecasts exactly
    the total that they owed.""",
    code='''
import numpy as np


def weighted_factor(drawn, limit, owed):
    """Each array has one amount per card."""
    extra = <<owed - drawn>>
    undrawn = <<limit - drawn>>
    return <<extra.sum() / undrawn.sum()>>
''',
    hint="Add up first, and divide afterwards.",
    trials=trials,
    mistakes=[
        Mistake(
            "Taking the mean of the ratios",
            "A nearly full card then counts as much as one with its whole limit to draw.",
            {"extra.sum() / undrawn.sum()": "(extra / undrawn).mean()"},
        ),
        Mistake(
            "Leaving out the repayments",
            "They are part of the total, which the forecast would then overshoot.",
            {"extra.sum()": "extra.clip(0).sum()"},
        ),
        Mistake(
            "Dividing by the limits",
            "The factor will be multiplied by the undrawn amounts alone.",
            {"undrawn.sum()": "limit.sum()"},
        ),
    ],
)
