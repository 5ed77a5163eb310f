import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from creditbook import CreditWarning, InputError
from creditbook.losses.lgd.beta import BetaLaw, beta_by_likelihood, beta_by_moments


@given(st.floats(0.01, 50), st.floats(0.01, 50))
def test_moments_match_scipy_both_ways(a, b):
    mean, variance = stats.beta.stats(a, b)
    law = BetaLaw.from_moments(mean, variance)
    assert (law.a, law.b, law.mean, law.variance) == pytest.approx((a, b, mean, variance))


def test_mortgage_moments(shared_data):
    law = beta_by_moments(pd.read_csv(shared_data / "mortgage-lgd.csv")["lgd_time"])
    expected = (0.228130, 0.108313, 0.142747, 0.482980)
    assert (law.mean, law.variance, law.a, law.b) == pytest.approx(expected, abs=5e-7)


def test_the_likelihood_matches_scipy():
    sample = np.random.default_rng(0).beta(3, 5, 300)
    law = beta_by_likelihood(sample)
    assert (law.a, law.b) == pytest.approx(stats.beta.fit(sample, floc=0, fscale=1)[:2], rel=1e-5)


def test_exact_zeros_and_ones_are_censored_and_counted():
    sample = np.random.default_rng(0).beta(0.2, 0.4, 400).round(2)
    zeros, ones = (sample == 0).sum(), (sample == 1).sum()
    with pytest.warns(CreditWarning, match=f"{zeros} LGDs .* and {ones} as at least 99.5%"):
        law = beta_by_likelihood(sample)
    inner = sample[(sample > 0) & (sample < 1)]
    censored = stats.CensoredData(inner, left=[0.005] * zeros, right=[0.995] * ones)
    assert (law.a, law.b) == pytest.approx(stats.beta.fit(censored, floc=0, fscale=1)[:2], rel=1e-3)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: beta_by_moments([0, 1, 0, 1]), "No beta distribution .* below mean × .* 0.25"),
        (lambda: beta_by_moments([1.1, 1.2]), "mean of a beta distribution"),
        (lambda: beta_by_moments([0.3]), "two different"),
        (lambda: beta_by_likelihood([0, 0.5, 1]), "strictly between"),
        (lambda: BetaLaw(0, 1), "a must be"),
    ],
)
def test_what_no_beta_law_can_fit(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_as_many_total_losses_as_cures_are_still_reported():
    with pytest.warns(CreditWarning, match="1 LGDs count .* and 1 as at least"):
        law = beta_by_likelihood([0, 0.3, 0.7, 1])
    assert law.a == pytest.approx(law.b, rel=1e-5)
