from creditbook.exercises import Exercise, Mistake, Trial
from creditbook.scoring import to_population


def trials():
    for label, prob, sample_rate, population_rate in [
        (
            "Half of the sample defaulted, and 5% of all firms do",
            0.4,
            0.5,
            0.05,
        ),
        (
            "A fifth of the sample defaulted, and 2% of all firms do",
            0.6,
            0.2,
            0.02,
        ),
        ("A sample with too few defaults", 0.03, 0.01, 0.04),
    ]:
        yield Trial(
            label,
            to_population(prob, sample_rate, population_rate),
            prob=prob,
            sample_rate=sample_rate,
            population_rate=population_rate,
        )


exercise = Exercise(
    title="from the sample to the population",
    task="""A logit gives a firm the PD `prob`. It was fitted on a sample whose default rate was
    `sample_rate`, while the default rate of all firms is `population_rate`. Return the firm's
    corrected PD. All three are fractions, such as 0.05 for 5%.""",
    code="""
import numpy as np


def odds_of(rate):
    return rate / (1 - rate)


def corrected_pd(prob, sample_rate, population_rate):
    factor = <<odds_of(population_rate) / odds_of(sample_rate)>>
    true_odds = <<odds_of(prob) * factor>>
    return <<true_odds / (1 + true_odds)>>
""",
    hint="""Adding a shift to the log-odds is the same as multiplying the odds by a factor. If the
    sample has too many defaults, that factor must be below 1.""",
    trials=trials,
    mistakes=[
        Mistake(
            "Correcting the wrong way",
            "A sample with too many defaults gives PDs that are too high. Put the population's odds on top.",
            {
                "odds_of(population_rate) / odds_of(sample_rate)": "odds_of(sample_rate) / odds_of(population_rate)"
            },
        ),
        Mistake(
            "Scaling the PD and not the odds",
            "It is the odds that all change by one factor. A PD scaled in that way could pass 100%.",
            {
                "true_odds / (1 + true_odds)": "prob * population_rate / sample_rate"
            },
        ),
        Mistake(
            "Stopping at the odds",
            "Those are the corrected odds. The PD is odds / (1 + odds).",
            {"true_odds / (1 + true_odds)": "true_odds"},
        ),
    ],
)
