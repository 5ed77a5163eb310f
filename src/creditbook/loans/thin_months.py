"""A run-off table that the months in which few loans are at risk cannot throw off."""

from typing import Any

import pandas as pd

from creditbook.checks import collected_warnings
from creditbook.loans.runoff import runoff_table

# A month with fewer loans at risk says too little, unless the whole book is hardly larger.
FEWEST_AT_RISK = 30


def solid_months(runoff: pd.DataFrame) -> pd.Index:
    """The months in which enough loans are at risk for their hazard to mean something."""
    at_risk = runoff["at_risk"]
    return runoff.index[at_risk >= min(FEWEST_AT_RISK, at_risk.max() / 10)]


def steady_runoff(loans: pd.DataFrame) -> pd.DataFrame:
    """Kaplan-Meier, except that a thin month does not move the curve of the solid ones after it.

    Such months come of late entry. The exit of the one loan at risk would leave none for ever.
    `loans` has the columns `age`, `entry` and `outcome`.
    """
    fates = ("prepaid", "defaulted", "matured")

    def table(counted: Any) -> pd.DataFrame:
        exits = {fate: counted & (loans["outcome"] == fate) for fate in fates}
        return runoff_table(loans["age"], **exits, entry=loans["entry"])

    plain = table(True)
    solid = solid_months(plain)
    with collected_warnings():
        steady = table(loans["age"].isin(solid) | (loans["age"] > solid[-1]))
    return steady.assign(**{name: plain[name] for name in (*fates, "censored")})
