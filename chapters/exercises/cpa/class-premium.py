from scipy import stats

from creditbook.cases import cpa
from creditbook.exercises import Exercise, Mistake, Trial
from creditbook.losses import risk_premium


def trials():
    classes = cpa.classes("both")
    for label, grade, drawn, undrawn in [
        ("Class AA, fully drawn", "AA", 50e6, 0.0),
        ("Class BB, half drawn", "BB", 25e6, 25e6),
        ("Class CCC, not yet drawn", "CCC", 0.0, 50e6),
    ]:
        defaults, firms = classes.loc[grade, ["defaults", "rows"]].astype(int)
        prob = stats.beta.mean(defaults + 0.5, firms - defaults + 0.5)
        premiums = risk_premium(prob, 0.45, [1, 0.75])
        yield Trial(
            label,
            premiums @ [drawn, undrawn],
            defaults=defaults,
            firms=firms,
            lgd=0.45,
            drawn=drawn,
            undrawn=undrawn,
        )


exercise = Exercise(
    title="the premium of a credit line",
    task="""A firm has a credit line, of which part is drawn and part is not. You are given its
    class's numbers of defaults and of firms, and the LGD. Return a year's risk premium, in dinars.
    For the PD, take the mean of the posterior under Jeffreys's prior. Use Basel II's conversion
    factor of 75%, as the thesis does, and not today's 40%.""",
    code='''
import numpy as np


def line_premium(defaults, firms, lgd, drawn, undrawn):
    """defaults, firms: the class's counts.
    drawn, undrawn: in dinars."""
    prob = <<(defaults + 0.5) / (firms + 1)>>
    exposure = <<drawn + 0.75 * undrawn>>
    return <<prob * lgd * exposure>>
''',
    hint="""Jeffreys adds half a default and half a survivor. The conversion factor is a guess
    at what the firm will still draw.""",
    trials=trials,
    mistakes=[
        Mistake(
            "Applying the 75% conversion factor to a loan that is already drawn",
            "Money lent counts in full. The factor is for the undrawn part alone.",
            {"drawn + 0.75 * undrawn": "0.75 * (drawn + undrawn)"},
        ),
        Mistake(
            "Taking the Basel floor for an estimate",
            "0.03% is a legal minimum, and says nothing of this class. Use (d + ½) / (n + 1).",
            {"(defaults + 0.5) / (firms + 1)": "max(defaults / firms, 0.0003)"},
        ),
        Mistake(
            "Taking no default for no risk",
            "The observed rate prices a class with no default at zero. Use (d + ½) / (n + 1).",
            {"(defaults + 0.5) / (firms + 1)": "defaults / firms"},
        ),
    ],
)
