"""One published bond, and the synthetic portfolio and history on which the models are compared."""

import numpy as np
import pandas as pd

from creditbook.cases.lgd.twin import GRADE_SHARES
from creditbook.checks import Floats, in_range
from creditbook.datasets import published, sp_transitions
from creditbook.losses import rating_values

# For each size of loan: its share of a grade's firms, and its amount against a small one.
SIZES = [(0.8, 1), (0.2, 6)]


def example_bond() -> pd.DataFrame:
    """CreditMetrics' own BBB bond: the `chance` of each rating, and its `value` for 100 of face."""
    table = published("creditmetrics", "bond", index="rating")
    return table[["value"]].assign(chance=table["chance"] / 100)


def forward_curves() -> pd.DataFrame:
    """CreditMetrics' zero-coupon rates a year ahead, by rating and year, as fractions."""
    return published("creditmetrics", "bond", index="rating").filter(like="year").drop("D") / 100


def shared_portfolio(firms: int = 1000) -> pd.DataFrame:
    """A synthetic €1,000m lent to about so many `firms`, in rows of `counts` like loans.

    Each row has a `grade`, S&P's `default_prob` for it, and one loan's `exposure` in millions.
    """
    total, probs = float(in_range("firms", firms, 100)), sp_transitions()["D"]
    rows = [
        (grade, probs[grade], amount, round(total * share * part))
        for grade, share in GRADE_SHARES.items()
        for part, amount in SIZES
    ]
    book = pd.DataFrame(rows, columns=["grade", "default_prob", "exposure", "counts"])
    return book.assign(exposure=1000 * book["exposure"] / (book["exposure"] @ book["counts"]))


def migration_costs(groups: pd.DataFrame, lgd: float) -> Floats:
    """What one loan of each group loses on moving to each rating, in the unit of its `exposure`.

    It loses the same share of its value as the example's bond would, and `lgd` at worst.
    """
    values = rating_values(forward_curves(), coupon=0.06, lgd=lgd)
    unchanged = values[groups["grade"]].to_numpy()[:, None]
    share = np.minimum(1 - values.to_numpy() / unchanged, lgd)
    share[:, -1] = lgd
    return share * groups["exposure"].to_numpy()[:, None]


def past_firms(rows: int = 400_000, seed: int = 0) -> pd.DataFrame:
    """Synthetic firms: the `distance` to default of each, and whether it `defaulted` in a year.

    Their shocks have a variance of 1, and Student's distribution with four degrees of freedom.
    """
    rng = np.random.default_rng(seed)
    distance = rng.uniform(-3, 13, int(in_range("rows", rows, 1)))
    shock = rng.standard_t(4, distance.size) / np.sqrt(2)
    return pd.DataFrame({"distance": distance, "defaulted": shock < -distance})
