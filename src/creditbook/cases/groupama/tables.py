"""The tables of chapter 4 and of its replication report, with words for headers."""

from collections.abc import Mapping

import pandas as pd

from creditbook.cases.groupama.margins import discount_rate
from creditbook.cases.groupama.model import prepayment_model
from creditbook.cases.groupama.portfolio import funding_rate
from creditbook.cases.groupama.pricing import Bank
from creditbook.cases.groupama.printed import CASE, annex, printed_accounts
from creditbook.cases.groupama.restated import discount_shares, margins_at_one_rate
from creditbook.checks import InputError
from creditbook.datasets import published
from creditbook.display import table
from creditbook.display.exhibit import Exhibit
from creditbook.loans.profitability import Costs


def euros(amount: float) -> str:
    """Whole euros, with a minus sign ahead of the currency's."""
    return f"{'−' if round(amount) < 0 else ''}€{abs(amount):,.0f}"


def earns(margin: float) -> str:
    """A margin as a verb: "earns €22" or "loses €11"."""
    return f"{'loses' if margin < 0 else 'earns'} {euros(abs(margin))}"


def two_counts(runoff: pd.DataFrame, counted: pd.Series) -> pd.DataFrame:
    """The share prepaid so far, by a `runoff_table` and by `share_of_known`."""
    shares = {"Kaplan-Meier": 1 - runoff["survival"], "Count of known loans": 1 - counted}
    return pd.DataFrame({**shares, "At risk": runoff["at_risk"]}).rename_axis("Month")


def costs(given: Costs) -> pd.DataFrame:
    """One loan's costs before risk and capital, each with its symbol in the margin's formula."""
    level = {name: float(value) for name, value in given.arrays().items()}
    rows = {
        "Opening cost": ("O", f"€{level['opening']:,.0f}, once"),
        "Commission": ("c", f"{level['commission']:.1%} of the amount, once"),
        "Funding": ("f", f"{level['funding_rate']:.2%} of the balance a year"),
        "Retrocession": ("s", f"{level['retrocession']:.1%} of the balance a year"),
        "Running cost": (
            "g",
            f"€{level['management'] + level['indirect']:.2f} a month",
        ),
    }
    named = {f"{name}, {symbol}": text for name, (symbol, text) in rows.items()}
    return pd.Series(named, name="Level").rename_axis("Cost, and its letter").to_frame()


def margins(average: pd.DataFrame, loan: Mapping[str, float]) -> pd.DataFrame:
    """One `loan`'s `margin`, `rate`, `amount` and `term`, over those of `Bank.average_loans`."""
    ours = pd.DataFrame(dict(loan), [f"Ours, {loan['term']:.0f}"])
    rows = pd.concat([ours, average.rename(index=str)])
    columns = {
        "Margin": rows["margin"].map(euros),
        "Rate": rows["rate"].map("{:.2%}".format),
        "Amount": rows["amount"].map(euros),
        "Funding": [f"{each:.2%}" for each in funding_rate([loan["term"], *average.index])],
        "Printed margin": printed_accounts()["margin_discounted"].rename(index=str).map(euros),
    }
    return pd.DataFrame(columns, rows.index).rename_axis("Months")


def corrections(shares: pd.Series, correction: pd.Series, euro_years: pd.Series) -> pd.DataFrame:
    """By term, its share of the loans, the correction to its margin, and its euro-years."""
    columns = {
        "Share of loans": shares.map("{:.1%}".format),
        "Correction": correction.map(euros),
        "Euro-years": euro_years.map("{:,.0f}".format),
    }
    return pd.DataFrame(columns).rename_axis("Months")


def two_year_margins() -> pd.DataFrame:
    """A two-year loan in euros, line by line, on the study's assumptions. Costs are negative.

    The columns are the study's undiscounted and discounted figures, the first of these discounted
    afresh at its stated rate, and the average loan of `Bank.average_loans`.
    """
    row, shares = printed_accounts().loc[24], discount_shares(discount_rate()).loc[24]
    ours = Bank(prepayment_model(), discount_rate(), row["opening"]).average_loans().loc[24]
    ours["income"] = ours["interest"] - ours["funding"]
    lines = ["income", "retrocession", "management", "indirect", "margin"]
    as_printed, corrected = row.copy(), row.copy()
    as_printed[lines] = row[[f"{line}_discounted" for line in lines]].to_numpy()
    corrected[["income", "retrocession"]] *= shares["balance"]
    corrected[["management", "indirect"]] *= shares["month"]
    corrected["margin"] = margins_at_one_rate().loc[24, "corrected"]
    columns = {"Plain sum": row, "As printed": as_printed, "Corrected": corrected}
    loan = pd.DataFrame({**columns, "Average loan": ours}).T
    shown = {
        "Net banking income": loan["income"],
        "Retrocession": -loan["retrocession"],
        "Running costs": -loan["management"] - loan["indirect"],
        "First day": -loan["opening"] - loan["commission"],
        "Margin": loan["margin"],
    }
    return pd.DataFrame(shown).T.rename_axis("Line")


def fit_by_year() -> pd.DataFrame:
    """The multiplicative model's chi-square test, as printed."""
    names = {"Model": "Expected", "Distance": "Adds to the statistic"}
    return _exits_by_year()[["Observed", *names]].rename(columns=names)


def printed(name: str) -> Exhibit:
    """One of the study's own tables, which no input changes, ready to show."""
    match name:
        case "annex":
            data = annex().rename(columns="{} months".format).rename_axis("Months gone by")
            caption = (
                "Loans left, of 10,000. The annex's instalment 1 is month 0 here. One or two loans "
                "in a hundred outlive their term, because instalments were put off."
            )
            return table(data, caption, "{:,.0f}", folded=True, source="Annex 7.1")
        case "production":
            caption = "The production of 2012. A band between whole years is shown at its middle."
            return table(_production(), caption, folded=True, source="Section 4.1")
        case "accounts":
            caption = "Every income, cost and margin in euros, by term in months."
            sections = ["Section 4.3.1", "Section 4.3.2", "Section 4.3.3"]
            return table(_accounts(), caption, "{:,.0f}", folded=True, source=sections)
        case "exits":
            caption = "Loans that end in each year. Three factors fit much better than age alone."
            sections = ["Section 3.3.1, table", "Section 3.4.2, table 2"]
            return table(_exits_by_year(), caption, source=sections)
        case "amount-test":
            caption = "The distances of the model by amount alone, which is rejected too."
            return table(_amount_test(), caption, folded=True, source="Section 3.3.3, table")
    raise InputError(f"name must be annex, production, accounts, exits or amount-test: {name!r}.")


def _production() -> pd.DataFrame:
    """Section 4.1, as printed."""
    mix = published(CASE, "production", index="term").rename_axis("Months")
    shown = mix.map("{:g}%".format).assign(mean_amount=mix["mean_amount"].map(euros))
    headers = ["Loans", "Mean rate", "Median rate", "Mean amount"]
    return shown.set_axis([*headers, "Under €10k", "€10k to €25k", "Over €25k"], axis=1)


def _accounts() -> pd.DataFrame:
    """Sections 4.3.1 to 4.3.3 as printed, with a column for each term."""
    detail = printed_accounts().drop(columns=["rate", "funding_rate"]).T
    return detail.rename(lambda name: name.replace("total", "all costs").replace("_", ", ")).rename(
        str.capitalize
    )


def _exits_by_year() -> pd.DataFrame:
    """The chi-square tests of the multiplicative model and of the power curve, as printed."""
    years = published(CASE, "exits-by-year", index="year")
    columns = {
        "Observed": years["multiplicative_observed"].map("{:.1f}%".format),
        "Model": years["multiplicative_expected"].map("{:.1f}%".format),
        "Distance": years["multiplicative_distance"],
        "Age alone": years["power_expected"].map("{:.0f}%".format),
        "Its distance": years["power_distance"],
    }
    return pd.DataFrame(columns).rename_axis("Year")


def _amount_test() -> pd.DataFrame:
    """The chi-square distances of the model by amount, as printed."""
    bands = published(CASE, "amount-test")
    names = [f"€{low:,} to €{high:,}" for low, high in bands.iloc[:, :2].to_numpy()]
    distances = bands.iloc[:, 2:].set_axis(["Prepaid", "Not prepaid", "Total"], axis=1)
    return distances.set_axis(pd.Index(names, name="Amount"))


def extremes(chances: pd.Series) -> pd.DataFrame:
    """The study's two extreme loans, with the `chances` of prepayment that we find for them."""
    loans = published(CASE, "extremes")
    names = [f"€{x.amount:,}, {x.term} months, {x.rate:g}%" for x in loans.itertuples()]
    columns = {"Prepaid": chances.to_numpy(), "Printed": loans["prepaid"].to_numpy() / 100}
    return pd.DataFrame(columns, pd.Index(names, name="Loan"))
