"""The page's tables. All are of the invented bank."""

from collections.abc import Mapping, Sequence

import pandas as pd
from numpy.typing import ArrayLike

from creditbook import display as show
from creditbook.display.exhibit import Exhibit

_AMOUNT = "{:,.1f}"


def by_grade(probs: Mapping[str, ArrayLike], counts: pd.Series, caption: str) -> Exhibit:
    """Each grade's number of loans and its PDs, and their means over all the loans."""
    frame = pd.DataFrame(dict(probs), index=counts.index)
    frame.loc["All"] = counts @ frame / counts.sum()
    frame.insert(0, "Loans", [*counts, counts.sum()])
    formats = {"Loans": "{:,.0f}"} | dict.fromkeys(probs, "{:.2%}")
    return show.table(frame.rename_axis("Grade"), caption, formats, synthetic=True)


def scenarios(
    levels: pd.Series,
    weights: Sequence[float],
    first_probs: Sequence[float],
    provisions: Sequence[float],
    caption: str,
) -> Exhibit:
    """Each scenario's unemployment in percent, its weight, its first PD and its provision."""
    formats = {
        "Unemployment reaches": "{:g}%",
        "Weight": "{:.0%}",
        "PD in year 1": "{:.2%}",
        "Provision (€m)": "{:.2f}",
    }
    columns = dict(zip(formats, [levels, weights, first_probs, provisions], strict=True))
    return show.table(pd.DataFrame(columns), caption, formats, synthetic=True)


def charges(years: pd.DataFrame, unemployment: Sequence[float], caption: str) -> Exhibit:
    """From each year's unemployment to its impairment charge."""
    coming = years.iloc[1:]
    lines = {
        "Unemployment": pd.Series(unemployment).map("{:g}%".format),
        "Point-in-time PD": years["prob"].map("{:.2%}".format),
        "Losses on defaults (€m)": coming["lost"].map(_AMOUNT.format),
        "Provision (€m)": years["provision"].map(_AMOUNT.format),
        "Impairment charge (€m)": coming["charge"].map(_AMOUNT.format),
    }
    return _by_year(lines, caption)


def capital(years: pd.DataFrame, caption: str) -> Exhibit:
    """From each year's equity to its CET1 ratio."""
    lines = {
        "Equity (€m)": years["equity"].map(_AMOUNT.format),
        "PD that the grades show": years["rated"].map("{:.2%}".format),
        "Its expected loss (€m)": years["expected"].map(_AMOUNT.format),
        "Provision (€m)": years["provision"].map(_AMOUNT.format),
        "Provision shortfall (€m)": years["shortfall"].map(_AMOUNT.format),
        "CET1 (€m)": years["cet1"].map(_AMOUNT.format),
        "Risk weight": years["weight"].map("{:.1%}".format),
        "RWA (€m)": years["rwa"].map(_AMOUNT.format),
        "CET1 ratio": years["ratio"].map("{:.1%}".format),
    }
    return _by_year(lines, caption)


def _by_year(lines: Mapping[str, pd.Series], caption: str) -> Exhibit:
    frame = pd.DataFrame(dict(lines)).T.replace("-", "−", regex=True)
    headers = [f"Year {year}" if year else "Today" for year in frame.columns]
    return show.table(frame.set_axis(headers, axis=1), caption, synthetic=True)
