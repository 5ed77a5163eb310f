"""The words, tables and figures of the prepayment study's report."""

from collections.abc import Mapping
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from creditbook import display as show
from creditbook.checks import collected_warnings, warn
from creditbook.loans.histories import OUTCOMES
from creditbook.loans.prepayment import HazardModel, expected_prepayments
from creditbook.loans.thin_months import FEWEST_AT_RISK, solid_months, steady_runoff
from creditbook.studies.prepayment.study import FEWEST_TO_MODEL, Prepayment
from creditbook.studies.report import Parts, Report, Section

MOST_STATES, MOST_TERMS = 15, 4
_LABELS = {"month": "Age (months)", "amount": "Amount lent", "rate": "Interest rate"}


def write_up(found: Prepayment) -> Report:
    """The report. It also issues the warnings that the numbers call for."""
    _warn(found)
    sections, source = [fates(found.loans), run_off(found.loans, found.runoff)], "Kaplan-Meier"
    if (hazards := found.hazards) is not None:
        judged, source = hazards.comparison, hazards.best
        sections += [
            drivers(hazards.cells, found.factors, hazards.model, source),
            validation(judged.test, judged.deviance_saved, judged.models[source], source),
        ]
    if (flows := found.projection) is not None:
        sections.append(projection(flows.contract, flows.expected, flows.totals(), source))
    return Report("Prepayment study", *summary(found.values(), found.runoff), sections)


def _warn(found: Prepayment) -> None:
    runoff, solid = found.runoff, solid_months(found.runoff)
    if len(found.loans) >= 100 and not (found.loans["outcome"] == "running").any():
        warn(
            "No loan is still running, so the figures describe closed loans only. If some of "
            "their contemporaries still run, the whole book prepays less."
        )
    thin = runoff.loc[: solid[-1]].drop(solid).query("prepaid + defaulted > 0")
    if len(thin):
        warn(
            f"In month {thin.index[0]} a loan leaves with only {thin['at_risk'].iloc[0]:,.0f} at "
            f"risk. The exits of such thin months ({thin[['prepaid', 'defaulted']].sum().sum():,}) "
            "are counted, but do not move the curve, which describes loans that outlast them."
        )
    if (fall := runoff.loc[solid[-1], "survival"] - runoff["survival"].iloc[-1]) > 0.05:
        warn(
            f"After month {solid[-1]}, at most {runoff.loc[solid[-1] + 1 :, 'at_risk'].max():,} "
            f"loans are at risk. The further fall of {100 * fall:.0f} points in the table of every "
            "month rests on them alone, and is neither drawn nor projected."
        )
    if found.hazards is None:
        warn(
            f"No hazard model was fitted: that needs {FEWEST_TO_MODEL} prepayments, and there are "
            f"{(found.known['outcome'] == 'prepaid').sum()}."
        )
    if found.projection and (longest := found.known["term"].max()) > found.projection.months_seen:
        warn(
            f"Terms run to {longest} months, but few loans or none were observed beyond month "
            f"{found.projection.months_seen}. The projection holds the hazard at its last level."
        )


def summary(values: Mapping[str, Any], runoff: pd.DataFrame) -> tuple[str, dict[str, str]]:
    """The headline and the key figures."""
    month = _quoted_month(runoff)
    row, loans = runoff.loc[month], values["prepaid"] + values["censored"]
    headline = (
        f"Of {loans:,} loans, {values['prepaid']:,} were repaid early. By Kaplan-Meier, "
        f"{1 - row['survival']:.1%} are prepaid by month {month} (95% band "
        f"{1 - row['high']:.1%} to {1 - row['low']:.1%})."
    )
    figures = {
        f"Prepaid by month {month}": f"{1 - row['survival']:.1%}",
        "Mean monthly hazard": f"{values['monthly_hazard']:.2%}",
        "The same, over a year": f"{values['yearly_rate']:.1%}",
    }
    if "projection" in values:
        figures["Interest lost to prepayment"] = f"{_interest_lost(values['projection']):.1%}"
    return headline, figures


def fates(loans: pd.DataFrame) -> Section:
    state = loans["state"].astype(str)
    common = state.where(state.isin(state.value_counts().index[:MOST_STATES]), "All other states")
    counts = pd.crosstab(common.rename("State in the file"), loans["outcome"])
    counts = counts.reindex(columns=list(OUTCOMES), fill_value=0).rename(columns=str.capitalize)
    return Section(
        "What became of the loans",
        [
            "A loan that was repaid in full before its term is prepaid, and one repaid at or after "
            "its term has matured. A loan that is still running is followed until it was last "
            "seen.",
            show.table(counts, "How each state was read. Check this table first.", "{:,.0f}"),
        ],
    )


def run_off(loans: pd.DataFrame, runoff: pd.DataFrame) -> Section:
    last = int(solid_months(runoff)[-1])
    ax = show.survival_plot({"All loans": runoff.loc[:last]}, steps=True, xlabel=_LABELS["month"])
    stops = f" It stops at month {last}, after which too few loans are at risk."
    shown = _run_off_columns(runoff)
    step = 1 if last <= 12 else 6 if last <= 72 else 12
    formats = dict.fromkeys(shown, "{:.1%}") | {"At risk": "{:,.0f}"}
    parts: Parts = [
        "Each month, the hazard is the number of loans prepaid over the number at risk. The "
        "Kaplan-Meier estimate multiplies one minus these hazards. A loan that matures, defaults "
        "or is still running counts as at risk for as long as it was seen.",
        show.figure(
            ax,
            "The share of loans not yet prepaid, with its 95% band." + stops * (last < len(runoff)),
            alt=f"A curve that falls from 100% to {runoff.loc[last, 'survival']:.0%}.",
        ),
        show.table(shown.iloc[step - 1 : last : step], "The run-off table.", formats),
    ]
    if step > 1 or last < len(runoff):
        parts.append(show.table(shown, "Every month.", formats, folded=True))
    if runoff["defaulted"].any():
        parts.append(
            "A loan that defaults can no longer be prepaid. The last two columns let the two exits "
            "compete, and give the share of loans that leaves each way. Kaplan-Meier describes "
            "the same loans in a world without default."
        )
    if late := int((loans["entry"] > 0).sum()):
        parts.append(f"{late:,} loans entered the file late, and are at risk only from then on.")
    return Section("The run-off", [*parts, *_by_term(loans)])


def drivers(cells: pd.DataFrame, factors: list[str], model: HazardModel, name: str) -> Section:
    fitted = cells.assign(expected=expected_prepayments(model, cells))
    shown = ["month", *factors]
    fig, axes = plt.subplots(len(shown), figsize=(6.4, 0.6 + 2.3 * len(shown)), squeeze=False)
    for ax, factor in zip(axes[:, 0], shown, strict=True):
        totals = fitted.groupby(factor)[["at_risk", "prepaid", "expected"]].sum()
        solid = totals[totals["at_risk"] >= FEWEST_AT_RISK]
        ax.plot(solid["prepaid"] / solid["at_risk"], "o", ms=4, color=show.INK, label="Observed")
        ax.plot(solid["expected"] / solid["at_risk"], label=name)
        ax.set(xlabel=_LABELS[factor], ylabel="Monthly hazard", ylim=(0, 1.15 * ax.get_ylim()[1]))
        show.percent_axis(ax, "xy" if factor == "rate" else "y", digits=None)
    axes[0, 0].legend()
    return Section(
        "What drives prepayment",
        [
            "The models are fitted on loan-months, leaving out each loan's last contractual month, "
            "in which it cannot be repaid early."
            + (" Amounts and rates are put in groups of similar size." if factors else ""),
            show.figure(
                fig,
                "The hazard by each factor, as observed and as the best model expects for the same "
                f"loans. Points with under {FEWEST_AT_RISK} loan-months are not drawn.",
                alt=f"Observed and fitted monthly hazards by {', '.join(shown)}.",
            ),
        ],
    )


def validation(test: pd.DataFrame, saved: pd.Series, model: HazardModel, name: str) -> Section:
    by_year = (
        test.assign(expected=expected_prepayments(model, test))
        .groupby(((test["month"] + 11) // 12).rename("Year of life"))[
            ["at_risk", "prepaid", "expected"]
        ]
        .sum()
        .set_axis(["Loan-months", "Prepaid", "Expected"], axis=1)
    )
    return Section(
        "Validation",
        [
            "Each model was fitted without a random part of the loans, and is judged on that "
            f"part, which has {test['prepaid'].sum():,} prepayments. The deviance is minus twice "
            "the log-likelihood, and a difference of under about ten may be chance. The best "
            f"model is {name!r}. It was then refitted on all the loans.",
            show.table(
                saved.rename("Deviance saved").rename_axis("Model"),
                "Deviance saved on the unseen loans, against a uniform hazard. More is better.",
                "{:,.1f}",
            ),
            show.table(by_year, "The best model on the unseen loans.", "{:,.0f}"),
            "The unseen loans come from the same years as the others. Prepayment moves with market "
            "rates, so this says nothing of how the model will do in other years.",
        ],
    )


def projection(
    contract: pd.DataFrame, expected: pd.DataFrame, totals: Mapping[str, float], source: str
) -> Section:
    _, ax = plt.subplots()
    for flows, label, dash in [(contract, "By contract", "--"), (expected, "With prepayment", "-")]:
        ax.plot(np.r_[1, flows["closing"] / totals["lent"]], dash, label=label)
    ax.set(xlabel=_LABELS["month"], ylabel="Capital left")
    ax.legend()
    return Section(
        "What prepayment costs",
        [
            "Suppose that the same loans were granted again today, with equal monthly instalments "
            f"and no default. On {totals['lent']:,.0f} lent, the contracts promise "
            f"{totals['contractual_interest']:,.0f} of interest. With the hazard of {source!r} "
            f"they would pay {totals['expected_interest']:,.0f}, which is "
            f"{_interest_lost(totals):.1%} less. Nothing is discounted, and prepaid money is not "
            "lent again.",
            show.figure(
                show.percent_axis(ax),
                "The capital outstanding, as a share of the amount lent.",
                alt="Two falling curves: the contractual balance, and the balance with prepayment.",
            ),
        ],
    )


def _run_off_columns(runoff: pd.DataFrame) -> pd.DataFrame:
    headers = {"at_risk": "At risk", "survival": "Not prepaid", "low": "Low", "high": "High"}
    if runoff["defaulted"].any():
        headers |= {"ever_prepaid": "Left by prepaying", "ever_defaulted": "Left by default"}
    return runoff[list(headers)].rename(columns=headers).rename_axis("Month")


def _by_term(loans: pd.DataFrame) -> Parts:
    sizes = loans["term"].value_counts().sort_index().nlargest(MOST_TERMS)
    terms = sorted(sizes.index[(sizes >= FEWEST_AT_RISK) & (sizes.index > 1)])
    if len(terms) < 2:
        return []
    curves = {}
    for term in terms:
        # A month in which one term has no loan is no gap in the file, so it needs no warning.
        with collected_warnings():
            table = steady_runoff(loans[loans["term"] == term])
        solid = table.index[table["at_risk"] >= FEWEST_AT_RISK].to_numpy()
        curves[f"{term} months"] = table.loc[: min(term - 1, solid.max(initial=1))]
    return [
        "The table pools all terms, and the models take no account of the term. If the curves "
        "below lie apart, study each term on its own.",
        show.figure(
            show.survival_plot(curves, steps=True, xlabel=_LABELS["month"]),
            "The run-off of the commonest terms, with 95% bands. Each stops before it is due, or "
            f"once under {FEWEST_AT_RISK} of its loans are at risk.",
            alt=f"A falling curve for each of {len(terms)} terms.",
        ),
    ]


def _quoted_month(runoff: pd.DataFrame) -> int:
    """Month 24, or the last before it with many loans at risk, or else the first after it."""
    enough = runoff.index[runoff["at_risk"] >= min(FEWEST_AT_RISK, runoff["at_risk"].max() / 2)]
    return int(np.clip(24, enough[0], enough[-1]))


def _interest_lost(totals: Mapping[str, float]) -> float:
    promised = totals["contractual_interest"]
    return 1 - totals["expected_interest"] / promised if promised else 0.0
