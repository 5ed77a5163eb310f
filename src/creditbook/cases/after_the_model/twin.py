"""A synthetic book of consumer loans, lent over six years, in which two things change.

From one quarter on, one channel stops checking one line of the form. Its applicants flatter that
line, and worse ones come. As a decoy, another variable truly worsens in every channel, which the
model reads rightly. Nothing here is fitted to a real lender.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

FIRST_YEAR, MONTHS, TERM = 2019, 72, 48
CHANNELS = ("branch", "broker", "online")
# Each variable's mean, its change for one standard deviation of risk, and its decimals.
_SCALES = {
    "debt_ratio": (0.36, 0.07, 3),
    "card_use": (0.52, 0.1, 3),
    "income": (40, -7, 1),
    "job_years": (10, -2, 1),
}
VARIABLES = list(_SCALES)
# Each variable as a line of the form.
LINES = {
    "debt_ratio": "Debt ratio",
    "card_use": "Card use",
    "income": "Income (€000)",
    "job_years": "Years in the job",
}
# What one standard deviation adds to the logarithm of the hazard.
WEIGHT = 0.5
# In standard deviations: how much the form flatters, how much worse its applicants are, the decoy.
FLATTERY, ATTRACTION, DECOY = 2.6, 0.9, 0.5
PREPAYMENT = 0.008  # a month


@dataclass(frozen=True)
class Planted:
    """The `variable` that one `channel` has not checked `since` a quarter, and the `decoy`."""

    variable: str
    channel: str
    since: pd.Period
    decoy: str


def planted(mystery: int = 0) -> Planted:
    """The fault that `twin_book` plants for a `mystery`: its variable, channel and quarter."""
    rng = np.random.default_rng([mystery, 1])
    variable, decoy = rng.permutation(VARIABLES)[:2]
    since = pd.Period("2022Q1") + int(rng.integers(4))
    return Planted(str(variable), str(rng.choice(CHANNELS)), since, str(decoy))


def twin_book(loans: int = 60_000, mystery: int = 0, drift: float = 1.0) -> pd.DataFrame:
    """Synthetic loans of 48 months, made from 2019 to 2024 and seen at the end of 2024.

    `age` is the months for which a loan was watched, that of its `start` included, and `status` is
    what ended them: "defaulted", "repaid" or, for one still "running", the date of the file.
    `income` is in thousands of euros. `drift` scales what is planted, and 0 plants nothing.
    """
    rng, secret = np.random.default_rng([mystery, 0]), planted(mystery)
    month = np.sort(rng.integers(MONTHS, size=loans))
    start = pd.Series(pd.date_range(f"{FIRST_YEAR}-01-01", periods=MONTHS, freq="MS")[month])
    channel = rng.choice(CHANNELS, loans)
    true = pd.DataFrame(rng.standard_normal((loans, len(VARIABLES))), columns=VARIABLES)
    later = drift * (start >= secret.since.start_time)
    unchecked = later * (channel == secret.channel)
    true[secret.decoy] += DECOY * later
    true[secret.variable] += ATTRACTION * unchecked
    told = true.copy()
    told[secret.variable] -= FLATTERY * unchecked

    # The hazard climbs for fourteen months, and then falls away.
    ages = np.arange(1, TERM + 1)
    force = np.cumsum(0.0033 * ages / 14 * np.exp(1 - ages / 14))
    luck = rng.exponential(size=loans) / np.exp(WEIGHT * true.sum(axis=1).to_numpy())
    fails = np.searchsorted(force, luck) + 1
    repays = np.minimum(rng.geometric(PREPAYMENT, loans), TERM)
    age = np.minimum.reduce([fails, repays, MONTHS - month])
    form = {
        name: (mean + step * told[name]).clip(lower=0).round(digits)
        for name, (mean, step, digits) in _SCALES.items()
    }
    status = np.select([age == fails, age == repays], ["defaulted", "repaid"], "running")
    amount = rng.lognormal(9.1, 0.5, loans).round(-2)
    about = {"start": start, "year": start.dt.year, "channel": channel, "amount": amount}
    return pd.DataFrame({**about, **form, "age": age, "status": status})
