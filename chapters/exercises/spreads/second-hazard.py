from creditbook import losses
from creditbook.exercises import Exercise, Mistake, Trial


def trials():
    for one_year, two_years, recovery in [
        (0.006, 0.009, 0.4),
        (0.02, 0.02, 0.3),
        (0.1, 0.07, 0.4),
    ]:
        hazards = losses.bootstrap_hazards(
            {1: one_year, 2: two_years}, recovery, rate=0
        )
        yield Trial(
            f"{10_000 * one_year:,.0f} bp for one year, and {10_000 * two_years:,.0f} bp for two",
            hazards.to_numpy(),
            one_year=one_year,
            two_years=two_years,
            recovery=recovery,
        )


exercise = Exercise(
    title="bootstrapping two years",
    task="""A firm is quoted at `one_year` for one year and at `two_years` for two, both as
    fractions. The risk-free rate is zero. If the firm is sound at the start of a year whose hazard is `h`, then in
    that year the seller receives `spread * (1 - h / 2)` on average, and pays `lgd * h`. Over a swap's
    whole life the two must be equal. Return the hazards of the first and second years.""",
    code="""
import numpy as np


def two_hazards(one_year, two_years, recovery):
    lgd = 1 - recovery
    # Solve one_year * (1 - h / 2) = lgd * h for h.
    first = <<one_year / (lgd + one_year / 2)>>
    # What the two-year swap's seller gains in year 1.
    gain = <<two_years * (1 - first / 2) - lgd * first>>
    # Year 2 must give that back, but is not always reached.
    # What must it lose in the cases where it is reached?
    to_lose = <<gain / (1 - first)>>
    # Solve lgd * h - two_years * (1 - h / 2) = to_lose.
    second = (two_years + to_lose) / (lgd + two_years / 2)
    return [first, second]
""",
    hint="""In the first year of the longer swap, the premium is `two_years` and the hazard is
    `first`. The second year is reached with the chance `1 - first`, so when it is reached it must
    lose more than `gain`.""",
    trials=trials,
    mistakes=[
        Mistake(
            "Treating each quote alone",
            "The two-year quote is an average of both years. Allow for what the first year gains or loses at that premium.",
            {"gain / (1 - first)": "0"},
        ),
        Mistake(
            "Forgetting that the firm may not reach the second year",
            "Divide the first year's gain by the chance of surviving that year.",
            {"gain / (1 - first)": "gain"},
        ),
    ],
    synthetic=True,
)
