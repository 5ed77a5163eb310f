import numpy as np
from scipy import stats

from creditbook.cases import cpa
from creditbook.exercises import Exercise, Mistake, Trial
from creditbook.scoring import binomial_test


def trials():
    forecast = cpa.classes("construction")["default_rate"]
    new = cpa.classes("validation")["rows"]
    for label, rows, prob in [
        ("Class BB, on its validation firms", new["BB"], forecast["BB"]),
        ("Class CCC, on its validation firms", new["CCC"], forecast["CCC"]),
        ("Class BB, if it had 200 new firms", 200, forecast["BB"]),
    ]:
        defaults = np.arange(rows + 1)
        rejects = binomial_test(defaults, rows, prob) < 0.05
        power = stats.binom.pmf(defaults[rejects], rows, 2 * prob).sum()
        yield Trial(label, power, n=rows, p=prob)


exercise = Exercise(
    title="what a passed test proves",
    task="""A class has `n` new firms and a forecast PD of `p`, but its true PD is twice that. First
    find the fewest defaults at which the binomial test rejects the forecast, at 5%. Then return
    the chance of seeing at least that many, which is the chance that the test finds the error.""",
    code='''
from math import comb

import numpy as np


def chance_to_reject(n, p):
    def at_least(d, prob):
        """Chance of d defaults or more."""
        return sum(
            <<comb(n, k) * prob**k * (1 - prob) ** (n - k)>>
            for k in range(d, n + 1)
        )

    d = 0  # becomes the fewest that reject
    while d <= n and <<at_least(d, p) >= 0.05>>:
        d += 1
    return <<at_least(d, 2 * p)>>
''',
    hint="""Exactly `k` defaults can fall in `comb(n, k)` ways. Raise `d` for as long as the
    forecast would pass. Then ask how likely so many defaults are under the true PD.""",
    trials=trials,
    mistakes=[
        Mistake(
            "Taking a test passed on eleven firms for proof",
            "That is the chance that the wrong PD passes. See how large it is: a pass on so few firms proves little. Give the chance of a rejection.",
            {"return at_least(d, 2": "return 1 - at_least(d, 2"},
        ),
        Mistake(
            "Drawing the defaults from the forecast",
            "That is the chance of a false alarm. The forecast sets the limit, and the true PD the defaults.",
            {"at_least(d, 2 * p)": "at_least(d, p)"},
        ),
    ],
)
