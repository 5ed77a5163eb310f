"""The words, tables and figures of the provisions study's report."""

from collections.abc import Callable, Mapping, Sequence

import pandas as pd
from matplotlib.ticker import EngFormatter

from creditbook import display as show
from creditbook.checks import count_of
from creditbook.losses.capital.rules import foundation_lgd
from creditbook.losses.tapes.tail import YEARS
from creditbook.losses.tapes.tape import Curves, Scenario, Scenarios
from creditbook.studies.provisions.study import RULE_NAMES, Provisions
from creditbook.studies.report import Parts, Report, Section
from creditbook.studies.report_parts import table

Money = Callable[[float], str]


def write_up(found: Provisions, assumed: Sequence[str], sources: Mapping[str, str]) -> Report:
    """`sources` says which column or number gave each figure."""
    total, tail = found.total, found.tail
    # A tape in millions needs its decimals.
    money = ("{:,.0f}" if total["exposure"] >= 1e5 else "{:,.2f}").format
    level, loans = f"{100 * tail.confidence:g}%", int(total["loans"])
    lost = sum(line["loans"] for line in found.left_out)
    return Report(
        "Provisions and capital",
        f"{count_of(loans, 'loan')} with an exposure of {money(total['exposure'])} "
        f"need{'s' * (loans == 1)} a provision of {money(total['ecl'])}, and "
        f"{money(total['capital'])} of capital under {RULE_NAMES[found.method.rules]}."
        + (
            f" The provision falls {money(found.shortfall)} short of the regulatory expected loss, "
            "which also comes out of capital."
        )
        * (found.shortfall > 0)
        + f" The study leaves out {lost:,} of the file's loans." * (lost > 0),
        {
            "Exposure": money(total["exposure"]),
            "Provision (ECL)": money(total["ecl"]),
            "Risk-weighted assets": money(total["rwa"]),
            "Capital": money(total["capital"]),
            "Shortfall of provisions": money(found.shortfall),
            f"CreditVaR at {level}": money(tail.year.credit_var(tail.confidence)),
        },
        [
            tape(found, sources, money),
            *([] if found.lines is None else [credit_lines(found, found.lines, money)]),
            *([] if found.method.curves is None else [later_years(found.method.curves)]),
            provision(found, money),
            *([scenarios(found, money)] if found.method.scenarios != Scenarios() else []),
            capital(found, money),
            *([] if found.groups is None else [groups(found, found.groups, money)]),
            sensitivities(found, money),
            credit_var(found, level, money),
        ],
        opening=[
            Section(
                "Assumed, since you did not say",
                ["An option in brackets changes its line.", list(assumed)],
            )
        ],
    )


def tape(found: Provisions, sources: Mapping[str, str], money: Money) -> Section:
    parts: Parts = [
        show.table(pd.Series(sources, name="Taken from").rename_axis("For"), "The inputs.")
    ]
    if found.left_out:
        lines = pd.DataFrame(found.left_out).set_index("reason").rename("Left out: {}".format)
        lines.loc["In every total"] = found.total[["loans", "exposure"]]
        if found.lines is not None:
            lines.loc["In every total", "exposure"] = found.lines["drawn"]
            lines = lines.rename(columns={"exposure": "drawn"})
        lines.loc["In the file"] = lines.sum()
        parts.append(table(lines, None, "From the file to the totals.", money=money))
    else:
        parts.append("Every loan is in every total. Amounts are in the currency of the exposures.")
    return Section("The loans", parts)


def credit_lines(found: Provisions, lines: Mapping[str, float], money: Money) -> Section:
    figures = {
        "Drawn": lines["drawn"],
        "Undrawn, outside stage 3": lines["undrawn"],
        "Of that, drawn before a default": found.total["exposure"] - lines["drawn"],
        "Exposure": found.total["exposure"],
        "Exposure for capital": lines["exposure_for_capital"],
    }
    rules = "Under Basel II, capital takes the same exposure, as the bank's own estimate."
    if found.method.rules == "basel3":
        rules = (
            "For capital and the regulatory expected loss, Basel III raises the factor to half of "
            "the standardised one, except for a sovereign. A loan that takes the foundation LGD "
            "takes the standardised factor itself (CRE32.36 and 32.64). The other lines are taken "
            "to be revolving, since only those may have a factor of the bank's own."
        )
    return Section(
        "The undrawn limits",
        [
            "A loan's exposure is what it has drawn, plus the conversion factor times the rest of "
            "its limit. A balance above its limit counts whole, and draws no more. A line in "
            "stage 3 is taken to be blocked, so its exposure is its balance.",
            show.table(pd.Series(figures, name="Amount"), "From balances to exposures.", money),
            "In the ECL, only the drawn part follows the repayments. The part that would be drawn "
            "before a default stays whole until the term, since the borrower may draw until then. "
            f"The CreditVaR takes today's exposure. {rules}",
        ],
    )


def later_years(curves: Curves) -> Section:
    how = (
        "Its later hazards are those of its grade's curve, times the ratio of its PD to the "
        "curve's first year. So a loan whose PD is its grade's follows the curve exactly. Where "
        "a curve's first year is 0, the loan's PD comes on top of each year's hazard."
        if curves.by_grade
        else "It is placed between the two grades whose first years lie on either side of its PD, "
        "and its later hazards lie as far between theirs."
    )
    parts: Parts = [
        f"A loan's first year has its own PD. {how} After a curve's end, its last hazard holds. "
        "The curves move the lifetime ECL alone: stages and capital rest on the twelve-month PD."
    ]
    if curves.years:
        first, years = curves.cumulative[1], min(curves.years)
        chances = pd.DataFrame(
            {
                "In the first year": first,
                f"By year {years}": curves.cumulative[years],
                f"By year {years}, at a flat hazard": 1 - (1 - first) ** years,
            }
        )
        caption = "The chance of default on each curve in use."
        parts.append(show.table(chances.rename_axis("Grade"), caption, "{:.2%}"))
    return Section("The later years", parts)


def provision(found: Provisions, money: Money) -> Section:
    stages, total = found.stages, found.total
    columns = ["ecl", "exposure", "coverage", "loans", "ecl_12m", "ecl_lifetime"]
    why = found.reasons.sort_values("stage", kind="stable")[["stage", "loans", "ecl", "exposure"]]
    parts: Parts = [
        "A month's expected credit loss (ECL) is its chance of a first default, times the LGD and "
        "its opening balance, discounted from its end at the loan's rate. Stage 1 provisions the "
        "first twelve months, stage 2 every month, and stage 3 the LGD times the exposure. "
        "Coverage is the provision over the exposure.",
        table(_with_total(stages, total)[columns], "Stage", "By stage.", money=money),
        table(why, "Because", "Why each loan is in its stage.", money=money),
    ]
    return Section("The provision", parts)


def scenarios(found: Provisions, money: Money) -> Section:
    each = found.scenarios.assign(what_it_does=list(map(_effect, found.method.scenarios.each)))
    restaged = bool((each["ecl"] != each["ecl_alone"]).any())
    columns = ["weight", "ecl", *["ecl_alone"] * restaged, "what_it_does"]
    given = found.method.scenarios.correlation
    text = (
        "Each loan is staged once, and its ECL is the weighted mean over the scenarios. A factor "
        "is one year's economy in standard deviations, and is low when bad. A factor of 0 is the "
        "median year, which has fewer defaults than the mean year that the PD stands for."
        + ("" if given is None else f" The factors act through a correlation of {given:g}.")
        + (
            " The test of a rise in PD takes the weighted PD; a scenario that was certain would "
            "stage the loans on its own."
        )
        * restaged
    )
    caption = f"Weighted, the provisions come to {money(found.total['ecl'])}."
    return Section("The scenarios", [text, table(each[columns], "Scenario", caption, money=money)])


def capital(found: Provisions, money: Money) -> Section:
    method, total = found.method, found.total
    raised = []
    for name in ("PD", "LGD"):
        if floored := [
            f"to {100 * floor:g}% for {_loans(count, line['asset_class'])}"
            for line in found.overruled
            for floor, count in [line[name]]
            if count
        ]:
            raised.append(f"A floor raises the {name}, but not for the ECL: {'; '.join(floored)}.")
    if imposed := [
        f"{foundation_lgd(line['asset_class'], rules=method.rules):.0%} for "
        + _loans(count, line["asset_class"])
        for line in found.overruled
        if (count := line["imposed"])
    ]:
        raised.append(
            "Basel III lets no bank use its own LGD for another bank, or for a firm with sales "
            "over €500m (CRE30.34). So capital and the regulatory expected loss take the "
            f"foundation LGD, that of a senior unsecured claim: {', and '.join(imposed)}. The ECL "
            "keeps the LGD that was given."
        )
    whose, by_class = f"the class {_in_words(method.asset_class)}", []
    if found.classes is not None:
        whose = "each loan's own class"
        classes = _with_total(found.classes, total).rename(_in_words)
        columns = ["capital", "rwa", "ecl", "exposure", "loans"]
        by_class = [table(classes[columns], "Class", "By asset class.", money=money)]
    rest = "Not counted are the output floor and the buffers."
    if method.rules == "basel2":
        rest = (
            "The risk-weighted assets include the scaling factor of 1.06. The floor under a "
            "mortgage book's mean LGD is not counted."
        )
    gap = "covers it, so there is no shortfall."
    if found.shortfall:
        gap = (
            f"falls short of it by {money(found.shortfall)}. That gap is taken off the bank's own "
            "funds, and is not part of the capital above."
        )
    stages = _with_total(found.stages, total)
    return Section(
        "The capital",
        [
            f"Capital is 8% of the assets as {RULE_NAMES[method.rules]}'s IRB formula weighs them, "
            f"for {whose}, with no scenario. A loan in "
            "stage 3 weighs nothing, since all its loss is expected. "
            + (" ".join(raised) or "No floor raises a PD or an LGD.")
            + f" {rest}",
            table(
                stages[["capital", "rwa", "exposure", "expected_loss", "ecl"]],
                "Stage",
                "By stage. The rules compare the last two on their totals alone.",
                money=money,
            ),
            *by_class,
            "The formula leaves the expected loss to provisions. The regulatory expected loss is "
            "the PD times the LGD and the exposure, as capital takes them, over one year and with "
            f"no discounting. It comes to {money(total['expected_loss'])}, and the provision of "
            f"{money(total['ecl'])} {gap}",
        ],
    )


def groups(found: Provisions, by_group: pd.DataFrame, money: Money) -> Section:
    columns = ["ecl", "capital", "exposure", "coverage", "loans"]
    columns += ["stage2_exposure", "stage3_exposure"]
    totals = _with_total(by_group, found.total)[columns]
    return Section("The groups", [table(totals, "Group", "By group.", money=money)])


def sensitivities(found: Provisions, money: Money) -> Section:
    tried = found.sensitivities
    moves = (tried / tried.iloc[0] - 1).where(lambda change: change.abs() < float("inf"))
    tried = tried.join(moves.add_suffix("_change").round(6) + 0.0)
    tried = tried[["ecl", "ecl_change", "capital", "capital_change"]]
    text = (
        "Each line changes one thing. Where loans are staged on a rise in PD, a change in the PDs "
        "stages them again. The sizes of the changes are our own choice."
    )
    caption = "The provision and the capital under other assumptions."
    return Section("Sensitivities", [text, table(tried, "If", caption, money=money)])


def credit_var(found: Provisions, level: str, money: Money) -> Section:
    tail, year = found.tail, found.tail.year
    if not tail.borrowers:
        return Section("The CreditVaR", ["No loan outside stage 3 can lose anything, so it is 0."])
    var, (low, high) = year.credit_var(tail.confidence), year.credit_var_interval(tail.confidence)
    how = "Each borrower was drawn one by one."
    if tail.simulated < tail.borrowers:
        how = (
            f"The {tail.simulated:,} largest of the {tail.borrowers:,} borrowers were drawn one by "
            "one. The others' loss was drawn as one normal amount, with the mean and the variance "
            "that it has in that year's economy. The interval does not count that approximation."
        )
    figures = {
        "Expected loss": tail.expected_loss,
        "CreditVaR": var,
        "Its simulation error: 95% interval from": low,
        "to": high,
        "CreditVaR less the expected loss": var - tail.expected_loss,
        "Expected shortfall": year.expected_shortfall(tail.confidence),
        "CreditVaR if every loan were tiny (Vasicek)": tail.fine_grained,
    }
    span = f"between {money(low)} and {money(high)}" if high > low else f"at {money(var)}"
    marks = {"Expected": tail.expected_loss, "CreditVaR": var}
    ax = show.loss_plot({"The tape": year.losses}, marks, tail=True)
    ax.xaxis.set_major_formatter(EngFormatter(sep="") if var >= 1e4 else "{x:,g}")
    return Section(
        "The CreditVaR",
        [
            f"This is the loss from next year's new defaults that {level} of the years do not "
            f"exceed, in {YEARS:,} simulated years of the one-factor model with Basel's "
            "correlations. It leaves out stage 3, whose loss is provisioned. It takes each PD and "
            "LGD as given, for a whole year, with no floor, scenario or discounting, so its "
            f"expected loss need not be the 12-month ECL. {how}",
            show.table(pd.Series(figures, name="Amount"), f"One year's loss, at {level}.", money),
            show.figure(
                ax,
                f"The simulation puts the CreditVaR {span}.",
                alt="The chance of a larger loss falls with the loss, past the two marked amounts.",
            ),
        ],
    )


def _effect(scenario: Scenario) -> str:
    factors = ", ".join(f"{each:g}" for each in scenario.factors)
    parts = [
        f"PD × {scenario.pd_multiple:g}" * (scenario.pd_multiple != 1),
        f"factors {factors}".replace("-", "−") * bool(factors),
        f"LGD × {scenario.lgd_multiple:g}" * (scenario.lgd_multiple != 1),
    ]
    return "; ".join(filter(None, parts)) or "as given"


def _loans(count: int, asset_class: str) -> str:
    return count_of(count, f"{_in_words(asset_class)} loan")


def _in_words(asset_class: str) -> str:
    return "SME" if asset_class == "sme" else asset_class.replace("_", " ")


def _with_total(parts: pd.DataFrame, total: pd.Series) -> pd.DataFrame:
    return pd.concat([parts.rename(str), total.to_frame("All").T])
