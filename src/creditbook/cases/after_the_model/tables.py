"""The page's tables, and the readings of its slider."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from creditbook import display as show
from creditbook.cases.after_the_model.twin import LINES
from creditbook.display.exhibit import Exhibit
from creditbook.scoring import AucInterval


def samples(parts: Mapping[str, tuple[pd.DataFrame, AucInterval]], caption: str) -> Exhibit:
    """Each sample's AUC with its standard error, and its predicted and observed default rates."""
    lines = {
        name: {
            "AUC": f"{area.auc:.3f}",
            "Error": f"{area.standard_error:.4f}",
            "Mean PD": loans["default_prob"].mean(),
            "Defaulted": loans["default"].mean(),
        }
        for name, (loans, area) in parts.items()
    }
    return show.table(pd.DataFrame(lines).T, caption, "{:.1%}", synthetic=True)


def stability(tables: Mapping[str, pd.DataFrame], caption: str) -> Exhibit:
    """The PSI of each `drift_table`, and the bin that gained most."""
    lines = {}
    for name, table in tables.items():
        gain = (table["second_share"] - table["first_share"]).idxmax()
        then, now = table.loc[gain, ["first_share", "second_share"]]
        lines["The PD" if name == "default_prob" else LINES[name]] = {
            "PSI": table["psi"].sum(),
            "Bin that grew most": f"{gain}: from {then:.0%} to {now:.0%}",
        }
    return show.table(pd.DataFrame(lines).T, caption, "{:.3f}", synthetic=True)


def clues(loans: pd.DataFrame, caption: str) -> Exhibit:
    """A slider over channels and quarters: each variable's mean, and defaults against expected."""
    recent = loans[loans["year"] >= 2021]
    cells = recent.groupby(["channel", recent["start"].dt.to_period("Q").astype(str)])
    means = cells[list(LINES)].mean().rename(columns=LINES)
    sums = cells[["default", "default_prob"]].sum()

    def readings(channel: str, quarter: str) -> dict[str, str]:
        seen, expected = sums.loc[channel, quarter]
        shown = {name: f"{mean:#.3g}" for name, mean in means.loc[channel, quarter].items()}
        return shown | {"Defaults / expected": f"{seen:.0f} / {expected:.0f}"}

    controls = [
        show.Control(label, np.array(values), "{}")
        for label, values in zip(["Channel", "Quarter"], means.index.levels, strict=True)
    ]
    return show.slider(controls, readings, caption, synthetic=True)
