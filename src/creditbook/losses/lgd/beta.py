"""The beta distribution as a model of LGD."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from creditbook.checks import InputError, in_range, positive, warn
from creditbook.losses.lgd.realised import observed_lgd
from creditbook.results import Result

# A beta likelihood needs the logarithms of x and of 1 - x, so it cannot use 0 or 1 as they are.
EDGE = 0.005


@dataclass(frozen=True)
class BetaLaw(Result):
    """The law on [0, 1] with density proportional to x^(a-1) (1-x)^(b-1); a U if both are < 1."""

    a: float
    b: float

    def __post_init__(self) -> None:
        positive("a", self.a)
        positive("b", self.b)

    @property
    def mean(self) -> float:
        return self.a / (self.a + self.b)

    @property
    def variance(self) -> float:
        return self.mean * (1 - self.mean) / (self.concentration + 1)

    @property
    def concentration(self) -> float:
        """a + b. Near 0 every loss is none or total; as it grows, losses gather at the mean."""
        return self.a + self.b

    @classmethod
    def from_moments(cls, mean: float, variance: float) -> BetaLaw:
        """The beta distribution with this mean and variance."""
        centre = float(
            in_range("The mean of a beta distribution", mean, 0, 1, open_low=True, open_high=True)
        )
        ceiling = centre * (1 - centre)
        if not 0 < variance < ceiling:
            raise InputError(
                f"No beta distribution has a mean of {centre:.4g} and a variance of "
                f"{variance:.4g}: the variance must be above 0 and below mean × (1 − mean) = "
                f"{ceiling:.4g}, which is that of losses that are all either 0 or 1."
            )
        concentration = ceiling / float(variance) - 1
        return cls(centre * concentration, (1 - centre) * concentration)


def beta_by_moments(lgd: ArrayLike) -> BetaLaw:
    """The beta distribution with the sample's mean and variance (over n - 1). Nothing is clipped.

    LGDs are fractions.

    >>> law = beta_by_moments([0.25, 0.5, 0.75])
    >>> law.a, law.b
    (1.5, 1.5)
    """
    values = observed_lgd(lgd)
    if values.min() == values.max():
        raise InputError("A beta distribution needs at least two different LGDs.")
    return BetaLaw.from_moments(float(values.mean()), float(values.var(ddof=1)))


def beta_by_likelihood(lgd: ArrayLike, edge: float = EDGE) -> BetaLaw:
    """The beta distribution of highest likelihood.

    An LGD within `edge` of 0 or 1, or beyond, is censored: it counts only as lying in that strip.
    LGDs and `edge` are fractions.

    >>> law = beta_by_likelihood(np.random.default_rng(0).beta(4, 6, 20_000))
    >>> round(law.a), round(law.b)
    (4, 6)
    """
    values = observed_lgd(lgd)
    edge = float(in_range("edge", edge, 1e-12, 0.25))
    low, high = int((values <= edge).sum()), int((values >= 1 - edge).sum())
    inner = values[(values > edge) & (values < 1 - edge)]
    if np.unique(inner).size < 2:
        raise InputError("A beta likelihood needs two different LGDs strictly between 0 and 1.")
    if low + high:
        warn(
            f"{low:,} LGDs count in the beta likelihood only as being at most {100 * edge:g}%, "
            f"and {high:,} as at least {100 * (1 - edge):g}%."
        )
    logs = np.array([np.log(inner).sum(), np.log1p(-inner).sum()])

    def deviance(log_shapes: np.ndarray) -> float:
        a, b = shapes = np.exp(log_shapes)
        inside = (shapes - 1) @ logs - inner.size * special.betaln(a, b)
        strips = special.xlogy([low, high], special.betainc([a, b], [b, a], edge)).sum()
        return -(inside + strips) / values.size

    options = {"xatol": 1e-9, "fatol": 1e-10, "maxiter": 2000}
    best = optimize.minimize(deviance, [0, 0], method="Nelder-Mead", options=options)
    if not best.success:
        raise InputError("The beta likelihood has no clear maximum. Use the method of moments.")
    return BetaLaw(*map(float, np.exp(best.x)))
