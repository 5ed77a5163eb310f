"""A year's loss on a tape of any size, in the one-factor model.

The cost of an exact simulation grows with the defaults in a year. Past a budget, only the largest
borrowers are drawn one by one. Given the economy, the others' loss is a sum of many independent
terms, each smaller than any of those, and is drawn from the normal law with its mean and variance.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from creditbook.checks import Codes, Floats
from creditbook.losses.portfolio.default_sampler import COMMON
from creditbook.losses.portfolio.simulation import LossDistribution, simulate_losses
from creditbook.losses.vasicek import conditional_default_rate, default_rate_quantile

YEARS = 100_000
# Draws in a mean year, and borrowers, that are simulated one by one.
MOST_DRAWS, MOST_BORROWERS = 200, 50_000
# The others are pooled by their default threshold and their correlation, in steps this wide.
THRESHOLD_STEP, CORRELATION_STEP = 0.01, 0.002
_ECONOMIES = np.linspace(-6, 6, 601)


@dataclass(frozen=True)
class Tail:
    """`simulated` of the `borrowers` were drawn one by one. `fine_grained` is Vasicek's VaR."""

    year: LossDistribution
    confidence: float
    borrowers: int
    simulated: int
    expected_loss: float
    fine_grained: float


def simulate_tape(
    default_prob: Floats,
    at_stake: Floats,
    correlation: Floats,
    owners: Codes | None,
    confidence: float,
    seed: int,
) -> Tail:
    """`at_stake` is what each loan's default loses. The loans of one of `owners` fail together."""
    live = (at_stake > 0) & (default_prob > 0)
    prob, loss, rho = default_prob[live], at_stake[live], correlation[live]
    if owners is not None:
        prob, loss, rho = _pooled(owners[live], prob, loss, rho)
    if not len(loss):
        return Tail(LossDistribution(np.zeros(YEARS), np.zeros(YEARS)), confidence, 0, 0, 0.0, 0.0)
    # Ties go by risk, so that the order of the rows changes nothing.
    cut = np.partition(loss, -MOST_BORROWERS)[-MOST_BORROWERS] if len(loss) > MOST_BORROWERS else 0
    large = np.flatnonzero(loss >= cut)
    large = large[np.lexsort((rho[large], prob[large], -loss[large]))][:MOST_BORROWERS]
    large = large[np.where(prob[large] < COMMON, prob[large], 1).cumsum() <= MOST_DRAWS]
    year = simulate_losses(prob[large], 1, loss[large], rho[large], scenarios=YEARS, seed=seed)
    if len(large) < len(loss):
        others = (np.delete(each, large) for each in (prob, loss, rho))
        year = LossDistribution(year.losses + _many_small(year.factor, seed, *others), year.factor)
    limit = float(default_rate_quantile(prob, rho, confidence) @ loss)
    return Tail(year, confidence, len(loss), len(large), float(prob @ loss), limit)


def _many_small(factor: Floats, seed: int, prob: Floats, loss: Floats, rho: Floats) -> Floats:
    steps = np.round(ndtri(prob).clip(-8, 8) / THRESHOLD_STEP) + 8 / THRESHOLD_STEP
    pool = (steps / CORRELATION_STEP + np.round(rho / CORRELATION_STEP)).round().astype(np.intp)
    squares = np.bincount(pool, loss**2)[np.bincount(pool, loss) > 0]
    mean_prob, total, mean_rho = _pooled(pool, prob, loss, rho)
    rate = conditional_default_rate(mean_prob, mean_rho, _ECONOMIES[:, None])
    mean, variance = (
        np.interp(factor, _ECONOMIES, each) for each in (rate @ total, rate * (1 - rate) @ squares)
    )
    luck = np.random.default_rng([seed, 3]).standard_normal(len(factor))
    return (mean + np.sqrt(variance) * luck).clip(0, total.sum())


def _pooled(pool: Codes, prob: Floats, loss: Floats, rho: Floats) -> tuple[Floats, Floats, Floats]:
    """Each pool's loss, with its PD and correlation weighted by loss, which keeps the mean."""
    total = np.bincount(pool, loss).astype(float)
    held = total > 0
    mean_prob, mean_rho = (np.bincount(pool, loss * e)[held] / total[held] for e in (prob, rho))
    return np.minimum(mean_prob, 1), total[held], mean_rho
