"""The page's own figures. Unemployment is in percent, and every other rate a fraction."""

from collections.abc import Mapping, Sequence

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import special

from creditbook import display as show
from creditbook.checks import Floats
from creditbook.losses import CycleLink


def philosophy(rates: Floats, long_run_rate: float, rated: Floats) -> Axes:
    """Yearly default rates, beside the long-run rate and the PD that the grades show."""
    years = np.arange(1, len(rates) + 1)
    ax = plt.subplots(figsize=(6.4, 3.3))[1]
    ax.bar(years, rates, color=show.SKY, label="The year's default rate")
    ax.axhline(long_run_rate, color=show.GREY, linestyle="--", label="Long-run rate")
    ax.plot(years, rated, "o-", color=show.RED, label="PD that the grades show")
    ax.set(xlabel="Year", ylabel="Default rate or PD", xticks=years, ylim=(0, 0.06))
    ax.legend(loc="upper right")
    return show.percent_axis(ax)


def fitted(rate: pd.Series, unemployment: pd.Series, link: CycleLink, until: int) -> Figure:
    """The quarters up to the year `until` and the link, as probits and as rates."""
    rate, unemployment = rate.loc[: str(until)], unemployment.loc[: str(until)]
    early = pd.PeriodIndex(rate.index).year <= 2006
    levels = np.linspace(3, max(10.5, unemployment.max()), 40)
    figure, (left, right) = plt.subplots(1, 2, figsize=(6.4, 3.2))
    for ax, scale in [(left, special.ndtri), (right, np.asarray)]:
        for name, marker, rows in [("Up to 2006", "o", early), ("From 2007", "^", ~early)]:
            if rows.any():
                ax.scatter(unemployment[rows], scale(rate[rows]), s=12, marker=marker, label=name)
        ax.plot(levels, scale(link.predict(levels)), color=show.RED)
        ax.set(xlabel="Unemployment (%)")
    left.set(ylabel="Probit of the rate")
    right.set(ylabel="Delinquency rate", ylim=(0, 0.15))
    right.legend(loc="upper left")
    show.percent_axis(right)
    return figure


def provision_curve(
    curve: pd.Series, levels: pd.Series, provisions: Sequence[float], weights: Sequence[float]
) -> Axes:
    """The provision by level of unemployment, with the scenarios and their weighted mean."""
    ax = plt.subplots(figsize=(6.4, 3.4))[1]
    ax.plot(curve.index, curve, color=show.BLUE)
    ax.plot(levels, provisions, "o", color=show.BLUE, label="A scenario")
    for (name, level), provision in zip(levels.items(), provisions, strict=True):
        ax.annotate(str(name), (level, provision), xytext=(4, -13), textcoords="offset points")
    mean = np.dot(weights, levels), np.dot(weights, provisions)
    ax.plot(*mean, "D", color=show.RED, label="Weighted mean of the three")
    ax.set(xlabel="Level that unemployment reaches (%)", ylabel="Provision (€m)")
    ax.margins(0.1)
    ax.legend(loc="upper left")
    return ax


def ratios(baseline: pd.DataFrame, adverse: pd.DataFrame, hurdle: float) -> Axes:
    """The CET1 ratio by year in both scenarios, and with the adverse CET1 on the baseline's RWA."""
    ax = plt.subplots(figsize=(6.4, 3.6))[1]
    ax.plot(baseline["ratio"], "s-", color=show.BLUE, label="Baseline")
    held = adverse["cet1"] / baseline["rwa"]
    ax.plot(held, "^:", color=show.ORANGE, label="Adverse, with the baseline's RWA")
    ax.plot(adverse["ratio"], "o-", color=show.RED, label="Adverse")
    ax.set(xlabel="Years from today", ylabel="CET1 ratio", xticks=adverse.index)
    return _with_hurdle(ax, hurdle)


def failures(rate: pd.Series, unemployment: pd.Series, links: Mapping[int, CycleLink]) -> Figure:
    """The rate that came, and that of each link, keyed by the last year that it was fitted on."""
    quarters = pd.PeriodIndex(rate.index)
    dates = quarters.year + (quarters.quarter - 1) / 4
    figure, panels = plt.subplots(len(links), figsize=(6.4, 4.8), sharex=True, sharey=True)
    for ax, (until, link) in zip(panels, links.items(), strict=True):
        ax.axvspan(until + 1, dates[-1], color=show.GREY, alpha=0.15, linewidth=0)
        ax.plot(dates, rate, color=show.BLUE, label="What came")
        foreseen = link.predict(unemployment)
        ax.plot(dates, foreseen, "--", color=show.RED, label=f"Link fitted up to {until}")
        ax.set(ylabel="Delinquency rate", ylim=(0, 0.2))
        ax.legend(loc="upper left")
        show.percent_axis(ax)
    panels[-1].set(xlabel="Year")
    return figure


def two_links(lowest: Mapping[str, pd.Series], hurdle: float, peak: float) -> Axes:
    """Each link's `lowest` CET1 ratio, against the peak of unemployment."""
    ax = plt.subplots(figsize=(6.4, 3.6))[1]
    for (name, curve), dashes in zip(lowest.items(), ["-.", "-"], strict=True):
        ax.plot(curve, dashes, label=name)
    ax.axvline(peak, color=show.GREY, linestyle=":", label="The supervisor's peak")
    ax.set(xlabel="Peak of unemployment (%)", ylabel="Lowest CET1 ratio")
    return _with_hurdle(ax, hurdle)


def _with_hurdle(ax: Axes, hurdle: float) -> Axes:
    ax.axhline(hurdle, color=show.GREY, linestyle="--", label="The promised ratio")
    ax.set_ylim(bottom=min(0, ax.get_ylim()[0]))
    ax.legend(loc="lower left")
    return show.percent_axis(ax)
