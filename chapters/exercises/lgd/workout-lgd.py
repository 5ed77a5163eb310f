import pandas as pd

from creditbook.exercises import Exercise, Mistake, Trial
from creditbook.losses import workout_lgd

WORKOUTS = {
    "The firm that owed €100,000, at 3%": (
        0.03,
        {"drawing": [1e4, 0, 0], "recovery": [0, 3e4, 5.5e4], "cost": 0.0},
    ),
    "The same in a slow court, with lawyers to pay, at 8%": (
        0.08,
        {"drawing": [1e4, 0, 0], "recovery": [0, 3e4, 5.5e4], "cost": 2e3}
        | {"years": [0.5, 1, 5]},
    ),
    "Costs, and nothing back": (
        0.03,
        {"drawing": 0.0, "recovery": 0.0, "cost": [1e3, 2e3, 4e3]},
    ),
}


def trials():
    loan = pd.DataFrame({"facility": ["A"], "exposure": [100_000]})
    for label, (rate, amounts) in WORKOUTS.items():
        cash = pd.DataFrame({"years": [0.5, 1, 2], **amounts})
        flows = cash.melt("years", var_name="kind", value_name="amount")
        found = workout_lgd(loan, flows.assign(facility="A"), rate)
        yield Trial(label, found["lgd"].item(), ead=100_000, **cash, rate=rate)


exercise = Exercise(
    title="a workout LGD",
    task="""Give a facility's workout LGD, as a fraction. `ead` is what it owed at default, and
    `rate` is the yearly discount rate. The other four are arrays with one entry for each date: the
    years since default, and the euros drawn, recovered and spent on that date.""",
    code='''
import numpy as np


def facility_lgd(ead, years, drawing, recovery, cost, rate):
    """years: from default to each date.
    The next three: euros on each date."""
    worth = <<(1 + rate) ** -years>>
    net = <<worth @ (recovery - cost)>>
    claim = <<ead + worth @ drawing>>
    return <<1 - net / claim>>
''',
    hint="""`worth` is what a euro on each date was worth on the day of default, so
    `worth @ amounts` multiplies each amount by its worth and adds them up. A drawing is more money lent.""",
    trials=trials,
    mistakes=[
        Mistake(
            "Taking a drawing off the recoveries",
            "It is more money lent, so add it to the exposure.",
            {
                "recovery - cost": "recovery - cost - drawing",
                "ead + worth @ drawing": "ead",
            },
        ),
        Mistake(
            "Discounting to the close of the case",
            "The exposure is measured on the day of default, so bring every flow back to that day.",
            {"** -years": "** (years.max() - years)"},
        ),
        Mistake(
            "Not discounting",
            "Late money is worth less: divide by (1 + rate) to the power of the years.",
            {"** -years": "** (0 * years)"},
        ),
        Mistake(
            "Giving the recovery rate",
            "That is the share that came back. The LGD is the rest.",
            {"1 - net": "net"},
        ),
    ],
    synthetic=True,
)
