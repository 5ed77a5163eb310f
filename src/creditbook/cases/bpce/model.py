"""What the source publishes: its scorecard, its cut-off and its confusion matrices."""

import pandas as pd

from creditbook.checks import one_of
from creditbook.datasets import published
from creditbook.scoring.scorecards.bins import Bins
from creditbook.scoring.scorecards.points import Scorecard
from creditbook.scoring.validation.classification import Confusion

CASE = "bpce"
CELLS = ["cleared", "false_alarms", "missed", "caught"]


def figures(name: str = "results") -> pd.Series:
    """One of the tables of single figures, by key."""
    return published(CASE, name, index="key")["value"]


def scorecard() -> Scorecard:
    """Figure 5.1's scorecard, with the intercept of Table 5.1 and the points rounded."""
    bins, coefficients = [], []
    for name, levels in published(CASE, "scorecard").groupby("variable", sort=False):
        if groups := tuple((each,) for each in levels["category"].dropna()):
            blank = len(groups) if len(levels) > len(groups) else None
            bins.append(Bins(str(name), groups=groups, missing=blank))
        else:
            bins.append(Bins(str(name), tuple(levels["upper"].dropna())))
        coefficients.append(levels["coefficient"].to_numpy())
    intercept = published(CASE, "bootstrap", index="variable").loc["const", "estimate"]
    return Scorecard.from_coefficients(bins, intercept, coefficients)


def printed_matrix(network: str = "All") -> Confusion:
    """The test sample at the source's cut-off, for "BP", "CE" or "All". Stage 2 is the flag."""
    table = published(CASE, "matrices", index="network")
    one_of("network", network, table.index)
    return Confusion(*table.loc[network, CELLS].astype(float))


def printed_spreads() -> pd.Series:
    """Table 5.1's bootstrap standard deviation of each coefficient, by variable and level."""
    table = published(CASE, "bootstrap", as_text=True).set_index(["variable", "level"])
    return table["std"].astype(float)
