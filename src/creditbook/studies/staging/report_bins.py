"""The section of the staging report that draws each variable's bins."""

from collections.abc import Collection, Mapping

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from creditbook import display as show
from creditbook.display.exhibit import Exhibit
from creditbook.studies.report import Section
from creditbook.studies.report_parts import shortened
from creditbook.studies.staging import bins_file

LABEL_WIDTH = 22


def binning(evidence: Mapping[str, pd.DataFrame], by_hand: Collection[str]) -> Section:
    """`evidence` has each variable's `evidence_table` on the training rows."""
    values = pd.Series({name: each["information_value"].sum() for name, each in evidence.items()})
    values = values.sort_values(ascending=False, kind="stable")
    summary = values.to_frame("Information value").rename_axis("Variable")
    summary["Bins"] = [len(evidence[name]) for name in values.index]
    if by_hand:
        summary["By hand"] = values.index.isin(list(by_hand))
    weights = pd.concat(evidence.values())["weight_of_evidence"]
    reach = min(weights.min(), 0), max(weights.max(), 0)
    return Section(
        "The bins",
        [
            "A bin's weight of evidence is ln(g / b), where g is its share of the sound contracts "
            "and b its share of the defaults, so high is safe. A variable's information value sums "
            "(g − b) ln(g / b) over its bins. Both take one variable at a time, on the training "
            f"rows. To choose other bins, edit {bins_file.NAME} and give it to `bins`.",
            show.table(summary, "The strongest first.", {"Information value": "{:.3f}"}),
            *(_bars(str(name), evidence[str(name)], reach) for name in values.index),
        ],
    )


def _bars(name: str, table: pd.DataFrame, reach: tuple[float, float]) -> Exhibit:
    """Every variable is drawn on one scale, which `reach` spans."""
    weights, places = table["weight_of_evidence"], np.arange(len(table))
    ax = plt.subplots(figsize=(5.6, 0.8 + 0.42 * len(table)))[1]
    bars = ax.barh(places, weights, 0.7, color=np.where(weights < 0, show.ORANGE, show.BLUE))
    ax.bar_label(bars, [f"{each:+.2f}".replace("-", "−") for each in weights], padding=3)
    labels = [
        f"{shortened(label, LABEL_WIDTH)}\n{rate:.1%} of {rows:,.0f} default"
        for label, rows, rate in table[["rows", "default_rate"]].itertuples()
    ]
    ax.set_yticks(places, labels, fontsize=9)
    ax.axvline(0, color=show.INK, linewidth=0.8)
    margin = 0.35 * (reach[1] - reach[0]) or 1
    ax.set(xlim=(reach[0] - margin, reach[1] + margin), ylim=(len(table) - 0.5, -0.5))
    ax.set(xlabel="Weight of evidence")
    ax.grid(False, axis="y")
    return show.figure(
        ax,
        f"{name}: an information value of {table['information_value'].sum():.3f}.",
        alt=f"One bar for each bin of {name}, to the right of zero if it is safer than the whole.",
    )
