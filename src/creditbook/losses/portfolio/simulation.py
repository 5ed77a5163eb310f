"""A portfolio's loss over one year, by Monte Carlo in the one-factor Gaussian model."""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

from creditbook.calls import by_label
from creditbook.checks import (
    Floats,
    InputError,
    in_range,
    non_negative,
    positive,
    probability,
    warn,
)
from creditbook.losses.portfolio.default_sampler import DefaultSampler, Positions
from creditbook.losses.vasicek import conditional_lgd
from creditbook.results import Result, figures

# Draws in one block of scenarios, which has its own generator. Changing it changes every result.
BLOCK_DRAWS = 12_000
# Blocks worked together. It changes only the speed.
BATCH = 8
MOST_SCENARIOS = 50_000_000


@dataclass(frozen=True)
class LossDistribution(Result):
    """Equally likely scenarios: each one's loss, in the unit of the exposures, and its factor."""

    losses: Floats
    factor: Floats

    @property
    def expected_loss(self) -> float:
        return float(self.losses.mean())

    @property
    def expected_loss_error(self) -> float:
        """The standard error of `expected_loss`."""
        return float(self.losses.std(ddof=1) / np.sqrt(self.losses.size))

    def credit_var(self, confidence: float = 0.999) -> float:
        """The smallest loss that a share `confidence` of the scenarios do not exceed."""
        return float(np.quantile(self.losses, self._level(confidence), method="inverted_cdf"))

    def credit_var_interval(
        self, confidence: float = 0.999, coverage: float = 0.95
    ) -> tuple[float, float]:
        """Two simulated losses that bracket the true CreditVaR with probability `coverage`.

        The number of scenarios below a quantile is binomial, whatever the law of the losses. With
        too few scenarios the upper end is infinite.
        """
        share = in_range("coverage", coverage, 0, 1, open_low=True, open_high=True)
        low, high = stats.binom.interval(share, self.losses.size, self._level(confidence))
        ordered = np.r_[0, np.sort(self.losses), np.inf]
        return float(ordered[int(low)]), float(ordered[int(high) + 1])

    def expected_shortfall(self, confidence: float = 0.999) -> float:
        """The mean loss in the worst 1 - `confidence` of the scenarios."""
        var = self.credit_var(confidence)
        return var + float(np.maximum(self.losses - var, 0).mean()) / (1 - confidence)

    def capital(self, confidence: float = 0.999) -> float:
        """CreditVaR less the expected loss, which provisions cover."""
        return self.credit_var(confidence) - self.expected_loss

    def _level(self, confidence: float) -> float:
        hint = "Give a fraction: 0.999 for 99.9%."
        level = in_range("confidence", confidence, 0, 1, open_low=True, open_high=True, hint=hint)
        if round(self.losses.size * (1 - float(level)), 6) < 10:
            warn(
                f"Fewer than 10 of the {self.losses.size:,} scenarios lie beyond the "
                f"{100 * level:g}% quantile, so it is poorly measured. Simulate more."
            )
        return float(level)

    def summary(self, confidence: float = 0.999) -> pd.DataFrame:
        """The expected loss with its error, and the measures of the tail at `confidence`."""
        return figures(
            {
                "expected_loss": self.expected_loss,
                "expected_loss_error": self.expected_loss_error,
                "confidence": confidence,
                "credit_var": self.credit_var(confidence),
                "expected_shortfall": self.expected_shortfall(confidence),
                "capital": self.capital(confidence),
            }
        )

    def _heading(self) -> str:
        return f"Losses in {self.losses.size:,} scenarios"


@by_label()
def simulate_losses(
    default_prob: ArrayLike,
    lgd: ArrayLike,
    exposure: ArrayLike,
    correlation: ArrayLike,
    *,
    scenarios: int = 100_000,
    seed: int = 0,
    beta_concentration: float | None = None,
    cyclical_lgd: bool = False,
    workers: int = 1,
) -> LossDistribution:
    """Simulate a year of a portfolio. Give one value for each borrower, or one for all.

    Add up a borrower's facilities first, since they default together. Each default loses `lgd`,
    unless `cyclical_lgd` moves that mean with the economy (`conditional_lgd`), or
    `beta_concentration` draws it from a beta distribution with that mean and that a + b.

    A seed gives the same losses for any number of `workers` (threads), the same defaults under
    every model of LGD, and the same factors for every portfolio. `default_prob`, `lgd` and
    `correlation` are fractions. Losses are in the unit of `exposure`.

    >>> year = simulate_losses([0.02] * 100, lgd=0.5, exposure=10, correlation=0.12)
    >>> round(year.expected_loss)  # 100 x 0.02 x 0.5 x 10
    10
    """
    given = [
        probability("default_prob", default_prob),
        probability("lgd", lgd),
        non_negative("exposure", exposure),
        in_range("correlation", correlation, 0, 1, open_high=True),
    ]
    sizes = {each.size for each in given if each.ndim}
    if len(sizes) > 1 or 0 in sizes or any(each.ndim > 1 for each in given):
        raise InputError(
            "default_prob, lgd, exposure and correlation must each be one number, or one for each "
            f"borrower; got {', '.join(f'{each.size:,}' for each in given)} values."
        )
    prob, mean_lgd, amount, rho = np.broadcast_arrays(*map(np.atleast_1d, given))
    count = int(in_range("scenarios", scenarios, 2, MOST_SCENARIOS))
    threads, entropy = int(in_range("workers", workers, 1)), checked_seed(seed)
    if beta_concentration is not None:
        positive("beta_concentration", beta_concentration)

    sampler = DefaultSampler(prob, rho)
    factor = np.random.default_rng([entropy, 0]).standard_normal(count)
    # The blocks and their seeds depend on the portfolio alone, never on the threads.
    size = max(1, int(BLOCK_DRAWS / sampler.draws_per_scenario))

    loss_on_default = mean_lgd * amount

    def lose(z: Floats, scenario: Positions, loan: Positions, rng: np.random.Generator) -> Any:
        if not cyclical_lgd and beta_concentration is None:
            return np.bincount(scenario, loss_on_default.take(loan), len(z))
        share = mean_lgd[loan]
        if cyclical_lgd:
            share = conditional_lgd(prob[loan], share, rho[loan], z[scenario])
        if beta_concentration is not None:
            inner = (share > 0) & (share < 1)
            a = beta_concentration * share[inner]
            share[inner] = rng.beta(a, beta_concentration * (1 - share[inner]))
        return np.bincount(scenario, share * amount[loan], len(z))

    def batch(first: int) -> Floats:
        starts = range(first, min(first + BATCH * size, count), size)
        rngs = [np.random.default_rng([entropy, 1, start]) for start in starts]
        drawn = sampler.draw_blocks(factor[first : first + BATCH * size], size, rngs)
        blocks = zip(starts, drawn, rngs, strict=True)
        return np.concatenate([lose(factor[at : at + size], *own, rng) for at, own, rng in blocks])

    with ThreadPoolExecutor(threads) as pool:
        losses = np.concatenate(list(pool.map(batch, range(0, count, BATCH * size))), dtype=float)
    return LossDistribution(losses, factor)


def checked_seed(seed: int) -> int:
    if not isinstance(seed, int | np.integer) or seed < 0:
        raise InputError(f"seed must be a whole number of 0 or more; got {seed!r}.")
    return int(seed)
