from scipy.special import ndtr

from creditbook import losses
from creditbook.exercises import Exercise, Mistake, Trial


def trials():
    for label, debt, swing, fall in [
        ("Shares worth 3, and a debt of 10", 10, 0.8, 0),
        ("The same, once its assets have lost a tenth", 10, 0.8, 0.1),
        ("A calmer firm, with a debt of 6", 6, 0.5, 0),
    ]:
        firm = losses.fit_merton(3, swing, debt, 0.05)
        assets, sigma = firm.assets * (1 - fall), firm.asset_volatility
        distance = losses.distance_to_default(assets, sigma, debt, growth=0.08)
        yield Trial(
            label,
            ndtr(-distance),
            assets=assets,
            debt=debt,
            asset_vol=sigma,
            share_vol=swing,
            rate=0.05,
            growth=0.08,
        )


exercise = Exercise(
    title="a forecast from Merton's model",
    task="""A firm has `assets` with the volatility `asset_vol`, and must repay `debt` in a year. Its
    shares have the volatility `share_vol`. The risk-free rate is `rate`, and the assets are expected
    to grow at the rate `growth`. Return the chance that the firm really defaults, as a fraction.
    You will not need every argument.""",
    code='''
from math import log
from statistics import NormalDist

import numpy as np


def forecast_pd(assets, debt, asset_vol, share_vol, rate, growth):
    """rate: risk-free. growth: what
    the assets are expected to earn."""
    sigma = <<asset_vol>>
    expected_growth = <<growth>>
    cushion = <<log(assets / debt) + expected_growth - sigma**2 / 2>>
    return <<NormalDist().cdf(-cushion / sigma)>>
''',
    hint="It is the assets that must fall below the debt, and a forecast needs their real expected growth.",
    trials=trials,
    mistakes=[
        Mistake(
            "Reading a risk-neutral PD as a forecast",
            "The risk-free rate is for pricing. For a forecast, let the assets grow as they are expected to.",
            {"= growth": "= rate"},
        ),
        Mistake(
            "Giving the shares' volatility",
            "Debt makes the shares swing far more than the assets. The distance takes the assets' volatility.",
            {"= asset_vol": "= share_vol"},
        ),
        Mistake(
            "The wrong sign of the distance",
            "That is the chance of staying sound. The PD is Φ(−d).",
            {"cdf(-cushion": "cdf(cushion"},
        ),
    ],
    synthetic=True,
)
