"""The figures of chapter 4 and of its replication report."""

from collections.abc import Mapping
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure

from creditbook import display as show
from creditbook.cases.groupama.model import balance_hazard, published_curve
from creditbook.cases.groupama.pricing import Bank
from creditbook.cases.groupama.printed import CASE, figures
from creditbook.cases.groupama.tables import euros
from creditbook.datasets import published
from creditbook.loans.amortisation import balance
from creditbook.loans.curves import Curve, fit_curve
from creditbook.loans.prepayment import HazardModel, expected_prepayments
from creditbook.loans.profitability import rate_parts
from creditbook.loans.projection import lifetimes

DASHES = ["-", "--", ":", "-."]
WHOLE_RATES = np.arange(3, 8) / 100


def annex_and_contract(annex: pd.DataFrame) -> Figure:
    """The annex's three tables, over the contractual balance at the two ends of the usual rates."""
    fig, (top, bottom) = plt.subplots(2, sharex=True, figsize=(6.4, 5))
    for term, dash in zip([60, 48, 24], DASHES, strict=False):
        top.plot(annex[term], dash, label=f"{term} months")
    for rate, dash in zip(figures()[["rate_low", "rate_high"]] / 100, DASHES, strict=False):
        owed = balance(1, rate, 60, np.arange(61))
        bottom.plot(owed, dash, color=show.PURPLE, label=f"At {rate:.0%}")
    top.set(ylabel="Loans left", title="Observed, by term")
    bottom.set(xlabel="Month", ylabel="Balance", title="A 60-month contract", xlim=(0, 72))
    top.legend()
    show.percent_axis(bottom).legend()
    return fig


def cohorts(loans: pd.DataFrame) -> Axes:
    """Loans granted in each month, split by whether they still ran when the file was drawn."""
    counts = pd.crosstab(loans["start"], loans["outcome"] == "running")
    years = counts.index.year + (counts.index.month - 1) / 12
    _, ax = plt.subplots(figsize=(6.4, 2.9))
    ax.stackplot(years, counts[False], counts[True], labels=["Ended", "Still running"], alpha=0.8)
    ax.set(xlabel="Date granted", ylabel="Loans a month")
    ax.legend(loc="upper left")
    return ax


def counting(experiment: pd.DataFrame, annex: pd.DataFrame) -> Axes:
    """What `counting_experiment` leaves of 10,000 loans, with the annex's points."""
    _, ax = plt.subplots(figsize=(6.4, 3.4))
    ax.plot(experiment.loc[:59, "true"], label="Power curve")
    ax.plot(experiment.loc[:59, "counted"], "--", label="The same, as counted")
    for term, mark, colour in [(48, "^", show.GREEN), (60, "o", show.INK)]:
        points = annex.loc[: term - 1 : 2, term]
        ax.plot(points, mark, ms=4, color=colour, label=f"Annex, {term} months")
    ax.set(xlabel="Month", ylabel="Loans left, of 10,000", ylim=0)
    ax.legend(loc="lower left")
    return ax


def age_curves(observed: pd.DataFrame, curves: Mapping[str, Curve]) -> Figure:
    """The annex's hazards under `curves`, and under the two curves that the study prints."""
    months = np.arange(1, 61)
    fig, (top, bottom) = plt.subplots(2, sharex=True, figsize=(6.4, 5.2))
    for ax in (top, bottom):
        for (term, rows), mark in zip(observed.groupby("term"), "s^o", strict=True):
            label = f"{term} months" if ax is bottom else None
            ax.plot(rows["month"], rows["hazard"], mark, ms=3, color=show.GREY, label=label)
        show.percent_axis(ax).set(ylabel="Monthly hazard", ylim=(0, 0.095))
    for (shape, curve), dash in zip(curves.items(), [":", "--", "-", "-."], strict=True):
        top.plot(months, curve(months), dash, label=shape.capitalize())
    for name, dash, colour in [("month", "-", show.GREEN), ("month_quadratic", "-.", show.RED)]:
        curve = published_curve(name)
        bottom.plot(months, curve(months), dash, color=colour, label=curve.shape.capitalize())
    top.set(title="Refitted on the annex")
    bottom.set(title="As published", xlabel="Month")
    top.legend(loc="upper left")
    bottom.legend(loc="upper left")
    return fig


def link(monthly: pd.DataFrame) -> Figure:
    """Prepayment by `number` and by `balance`: month by month, then one against the other."""
    fig, (top, bottom) = plt.subplots(2, figsize=(6.4, 5.2))
    top.plot(monthly["number"], label="Of the loans")
    top.plot(monthly["balance"], "--", label="Of the balance")
    top.set(xlabel="Month", ylabel="Share prepaid", ylim=0)
    show.percent_axis(top, digits=1).legend(loc="upper left")
    bottom.scatter(monthly["number"], monthly["balance"], s=14, color=show.INK, label="One month")
    bottom.axline((0, 0), slope=1, ls=":", color=show.GREY, label="Equal rates")
    bottom.axline((0, 0), slope=figures()["link"], label="The study's link")
    bottom.set(xlabel="Loans prepaid", ylabel="Balance prepaid")
    show.percent_axis(bottom, "xy", 1).legend(loc="upper left")
    return fig


def amount_and_rate(by_amount: pd.Series, by_rate: pd.Series) -> Figure:
    """Hazards by amount with a power curve that skips €3,000, and by rate with a parabola."""
    fig, (top, bottom) = plt.subplots(2, figsize=(6.4, 4.8))
    usual = by_amount.drop(figures()["promotion_amount"])
    _fitted(top, by_amount, fit_curve(usual.index, usual, "power"), "Amount lent (€)")
    _fitted(bottom, by_rate, fit_curve(by_rate.index, by_rate, "quadratic"), "Interest rate")
    top.legend(loc="upper right")
    show.percent_axis(bottom, "x").set_xticks(WHOLE_RATES)
    bottom.legend(loc="upper center")
    return fig


def by_balance(hazards: pd.Series) -> Axes:
    """Hazards by balance, with their own line and the study's."""
    _, ax = plt.subplots(figsize=(6.4, 3))
    _fitted(ax, hazards, fit_curve(hazards.index, hazards, "linear"), "Balance (€)")
    ax.plot(hazards.index, balance_hazard(hazards.index, 48), "--", label="Study, 48 months")
    ax.legend(loc="upper right")
    return ax


def fitted_hazards(cells: pd.DataFrame, models: Mapping[str, HazardModel]) -> Figure:
    """The hazard of the first five years by month and by rate: observed, and under each model."""
    early = cells[cells["month"] <= 60]
    expected = {name: expected_prepayments(model, early) for name, model in models.items()}
    counts = early[["at_risk", "prepaid"]].assign(**expected)
    fig, axes = plt.subplots(2, figsize=(6.4, 5))
    for ax, factor in zip(axes, ["month", "rate"], strict=True):
        totals = counts.groupby(early[factor]).sum()
        hazards = totals.div(totals["at_risk"], axis=0)
        ax.plot(hazards["prepaid"], "o", ms=4, color=show.INK, label="Unseen loans")
        for name, dash in zip(models, DASHES, strict=False):
            ax.plot(hazards[name], dash, label=name)
        show.percent_axis(ax, digits=1).set(ylabel="Monthly hazard", ylim=0)
    axes[0].set(xlabel="Month")
    show.percent_axis(axes[1], "x").set(xlabel="Interest rate", xticks=WHOLE_RATES)
    axes[0].legend(loc="upper left")
    return fig


def projections(projected: pd.DataFrame) -> Figure:
    """The balance of `income_projections`, and its first years' income beside the printed one."""
    printed = published(CASE, "income-by-year", index="year").loc[:7] / 1e6
    ours = projected["income"].groupby((projected.index + 11) // 12).sum().loc[:7] / 1e6
    fig, (top, bottom) = plt.subplots(2, figsize=(6.4, 5.2))
    for name, dash, shift in [("study", "-", -0.2), ("bank", "--", 0.2)]:
        top.plot(projected["capital", name].loc[:84], dash, label=f"The {name}'s model")
        bottom.bar(printed.index + shift, printed[name], 0.38, label=f"{name.title()}, printed")
        label = "Average loans" if name == "bank" else None
        bottom.plot(ours.index + shift, ours[name], "o", ms=4, color=show.INK, label=label)
    show.percent_axis(top).set(xlabel="Month", ylabel="Balance left")
    bottom.set(xlabel="Year", ylabel="Income (€m)")
    top.legend()
    bottom.legend()
    return fig


def flat_rates(modelled: pd.DataFrame, flat: Mapping[float, pd.DataFrame]) -> Figure:
    """How far the projection at each flat yearly rate strays from the `modelled` one."""
    fig, (top, bottom) = plt.subplots(2, sharex=True, figsize=(6.4, 4.6))
    for (rate, run), dash in zip(flat.items(), DASHES, strict=False):
        excess = ((run - modelled) / modelled.loc[1].replace(0, 1)).loc[:84]
        top.plot(excess["opening"], dash, label=f"{rate:.1%}")
        bottom.plot(excess["loans"], dash)
    top.set(ylabel="Gap in balance")
    bottom.set(xlabel="Month", ylabel="Gap in number")
    for ax in (top, bottom):
        show.percent_axis(ax).axhline(0, color=show.INK, lw=0.8)
    top.legend(title="A year", loc="lower right")
    return fig


def parts_of_rate(flat: pd.DataFrame, tiered: pd.DataFrame) -> Axes:
    """Costs as stacked yearly rates by term, from two tables of `Bank.average_loans`."""
    parts = rate_parts(flat)
    layers = {
        "Funding": (parts["funding"], show.BLUE),
        "Sales": (parts["commission"] + parts["retrocession"], show.SKY),
        "Running": (parts["management"] + parts["indirect"], show.GREEN),
        "Opening": (parts["opening"], show.ORANGE),
    }
    _, ax = plt.subplots(figsize=(6.4, 4))
    floor = np.zeros(len(parts))
    for label, (layer, colour) in layers.items():
        ax.bar(parts.index, layer, 8, bottom=floor, color=colour, label=label)
        floor = floor + layer.to_numpy()
    ax.plot(flat["rate"], "D", color=show.INK, label="Rate paid")
    all_costs = tiered["rate"] - rate_parts(tiered)["margin"]
    ax.plot(all_costs, "_", ms=14, mew=2, color=show.RED, label="If tiered")
    ax.set(xlabel="Term (months)", ylabel="A year, on the balance", xticks=parts.index)
    ax.set_ylim(0, max(0.1, 1.1 * floor.max()))
    ax.legend(ncols=2, loc="upper right", columnspacing=1)
    return show.percent_axis(ax)


def margin_map(bank: Bank, amount: float, rate: float, term: int) -> Axes:
    """The margin at `rate` for every amount and term, with one loan marked."""
    low, high = min(2500, 0.9 * amount), max(40_000, 1.1 * amount)
    months = np.arange(12 if term > 12 else 2, 124 if term > 117 else 121, 3)
    sizes, terms = np.meshgrid(np.geomspace(low, high, 40), months)
    margin = bank.value(sizes.ravel(), rate, terms.ravel())["margin"].to_numpy()
    margin = margin.reshape(sizes.shape)
    _, ax = plt.subplots(figsize=(6.4, 4))
    reach = np.abs(margin).max() + 1
    tints = [to_rgba(show.ORANGE, 0.35), to_rgba(show.BLUE, 0.2)]
    ax.contourf(sizes, terms, margin, [-reach, 0, reach], colors=tints)
    ax.set(xscale="log", xlabel="Amount (€, log scale)", ylabel="Term (months)")
    steps = [-5000, -2000, -500, -100, 0, 100, 500, 1000, 2000, 5000]
    if steps := [step for step in steps if margin.min() < step < margin.max()]:
        widths = [2.2 if step == 0 else 0.8 for step in steps]
        lines = ax.contour(sizes, terms, margin, steps, colors=show.INK, linewidths=widths)
        names = {step: euros(abs(step)) + " lost" * (step < 0) for step in steps}
        ax.clabel(lines, fmt=names, fontsize=9)
    ticks = [each for each in (1000, 2500, 5000, 10_000, 20_000, 40_000) if each >= low]
    ax.set_xticks(ticks, [f"{tick:,}" for tick in ticks])
    ax.set_yticks(range(12, 121, 12))
    ax.minorticks_off()
    ax.plot(amount, term, "o", color=show.RED)
    return ax


def margin_slider(bank: Bank, amount: float, rate: float, term: int) -> dict[str, Any]:
    """What `slider` needs to draw the margin against the rate. It starts on the given loan."""
    amounts = sorted({2500, 3000, 4000, 5000, 6000, 8000, 10_000, 15_000, 20_000, amount})
    terms = sorted({12, 18, 24, 36, 48, 60, 84, term})
    loans = pd.MultiIndex.from_product([amounts, terms])
    size, length = (loans.get_level_values(level).to_numpy() for level in (0, 1))
    offered = np.arange(0, max(0.16, rate) + 0.001, 0.0025)
    count = len(offered)
    values = bank.value(size.repeat(count), np.tile(offered, len(loans)), length.repeat(count))
    curves = pd.DataFrame(values["margin"].to_numpy().reshape(-1, count) / size[:, None], loans)
    facts = lifetimes(size, rate, length, bank.hazard).assign(
        margin=bank.value(size, rate, length)["margin"], even=bank.break_even(size, length)
    )
    facts.index = loans

    def readings(*loan: float) -> dict[str, str]:
        fact = facts.loc[loan]
        return {
            "Break-even rate": "none" if np.isnan(fact["even"]) else f"{fact['even']:.2%}",
            f"Margin at {rate:.2%}": euros(fact["margin"]),
            f"Prepaid at {rate:.2%}": f"{fact['prepay_prob']:.0%}",
        }

    _, ax = plt.subplots(figsize=(6.4, 3.4))
    usual = figures()[["rate_low", "rate_high"]] / 100
    ax.axvspan(*usual, color=show.GREY, alpha=0.18, lw=0, label="Rates observed")
    ax.axhline(0, color=show.INK, lw=0.8)
    ours = curves.loc[amount, term]
    ax.set(xlabel="Customer's rate", ylabel="Margin over amount", xlim=(0, offered[-1]))
    ax.set_ylim(min(-0.12, 1.1 * ours.min()), max(0.1, 1.1 * ours.max()))
    ax.legend(loc="upper left")
    return {
        "controls": [
            show.Control("Amount", amounts, "€{:,.0f}", amount),
            show.Control("Term", terms, "{:.0f} months", term),
        ],
        "readings": readings,
        "chart": show.percent_axis(ax, "xy"),
        "trace": lambda *loan: (offered, curves.loc[loan].to_numpy()),
    }


def reserve(generation: pd.DataFrame, bank: pd.DataFrame) -> Figure:
    """What one `generation` holds against its losses, and what a whole `bank` is charged."""
    fig, (top, bottom) = plt.subplots(2, figsize=(6.4, 5.2))
    top.plot(generation.loc[:96, "reserve"], label="Running reserve")
    top.plot(generation.loc[:96, "provisions"], "--", label="Provisions")
    top.set(title="One generation", xlabel="Age (months)", ylabel="€ held")
    charge = 12 * bank.div(bank["opening"], axis=0)
    bottom.plot(charge["set_aside"], label="With the reserve")
    bottom.plot(charge["as_they_arrive"], "--", label="As losses arrive")
    bottom.set(title="A whole bank", xlabel="Months since it opened", ylabel="Yearly charge")
    show.percent_axis(bottom, digits=None).set_ylim(0)
    top.legend()
    bottom.legend(loc="lower right")
    return fig


def _fitted(ax: Axes, points: pd.Series, curve: Curve, label: str) -> None:
    smooth = np.linspace(points.index.min(), points.index.max())
    ax.plot(points, "o", ms=4, color=show.INK, label="Twin")
    ax.plot(smooth, curve(smooth), label=f"{curve.shape.capitalize()} fit")
    show.percent_axis(ax, digits=1).set(xlabel=label, ylabel="Monthly hazard")
    ax.set_ylim(0, 1.25 * points.max())
