from scipy.stats import poisson

from creditbook.exercises import Exercise, Mistake, Trial


def trials():
    for small, large, loss in [(1.0, 0.5, 4), (3.0, 0.2, 5), (0.5, 2.0, 7)]:
        # Every way to make up the loss from large and small defaults.
        chance = sum(
            poisson.pmf(count, large) * poisson.pmf(loss - 2 * count, small)
            for count in range(loss // 2 + 1)
        )
        yield Trial(
            f"{small:g} small and {large:g} large defaults expected, and {loss} units lost",
            chance,
            small=small,
            large=large,
            loss=loss,
        )


exercise = Exercise(
    title="Panjer's recursion",
    task="""Defaults are independent. `small` is the expected number in a year of those that cost
    one unit each, and `large` of those that cost two. Return the chance that the year loses exactly
    `loss` units. `loss` is at least 2.""",
    code="""
from math import exp

import numpy as np


def chance_of_loss(small, large, loss):
    # g[n] is the chance of losing n units.
    g = [<<exp(-(small + large))>>]
    g.append(small * g[0])
    for n in range(2, loss + 1):
        from_small = <<small * g[n - 1]>>
        from_large = <<2 * large * g[n - 2]>>
        g.append(<<(from_small + from_large) / n>>)
    return g[loss]
""",
    hint="""Start from the chance of no default of either kind. Each term of the sum is a size,
    times the expected number of that size, times the chance that the other defaults make up the rest.""",
    trials=trials,
    mistakes=[
        Mistake(
            "Leaving the size out",
            "The recursion counts units, and a large default brings two.",
            {"2 * large": "large"},
        ),
        Mistake(
            "Not dividing by the loss",
            "The sum is n times the chance of losing n units.",
            {"(from_small + from_large) / n": "from_small + from_large"},
        ),
        Mistake(
            "Starting from the expected loss",
            "The chance of no loss depends on the expected number of defaults, whatever their size.",
            {"(small + large)": "(small + 2 * large)"},
        ),
    ],
)
