"""The provisions study: from a loan tape to stages, expected credit losses and capital."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any, Unpack, get_args

from pandas import DataFrame

from creditbook.checks import InputError, in_range, one_of, warn
from creditbook.losses.capital.rules import FIRMS, RETAIL, RULES, AssetClass, Collateral
from creditbook.losses.provisions.monthly import REPAYMENTS
from creditbook.losses.tapes.tape import Method, Scenarios
from creditbook.reading import Table
from creditbook.reading.conventions import fold
from creditbook.reading.manifest import checksum
from creditbook.studies.checking.cells import is_number
from creditbook.studies.checking.check import Answers, as_list, as_table, is_none
from creditbook.studies.groups import groups
from creditbook.studies.provisions import inputs
from creditbook.studies.provisions.assumptions import CONFIDENCE, assumptions
from creditbook.studies.provisions.curves import curves_table
from creditbook.studies.provisions.labels import one_class
from creditbook.studies.provisions.report import write_up
from creditbook.studies.provisions.scenarios import read_scenarios
from creditbook.studies.provisions.study import study_provisions
from creditbook.studies.result import StudyResult
from creditbook.studies.run import running


def provisions_study(
    data: DataFrame | Table,
    *,
    exposure: str,
    pd: str | float,
    lgd: str | float,
    rate: str | float,
    term: str | float,
    stage: str | None = None,
    pd_at_origination: str | None = None,
    days_past_due: str | None = None,
    multiple: float | None = None,
    low_risk: float | None = None,
    scenarios: str | Path | None = None,
    curves: str | Path | DataFrame | Table | None = None,
    grade: str | None = None,
    limit: str | None = None,
    ccf: str | float | None = None,
    standardised_ccf: str | float | None = None,
    repayment: str | None = None,
    asset_class: str | None = None,
    rules: str | None = None,
    collateral: str | None = None,
    maturity: str | float | None = None,
    sales: str | float | None = None,
    confidence: float | None = None,
    group: str | None = None,
    id: str | None = None,
    percent: Sequence[str] = (),
    term_unit: str | None = None,
    as_of: Any = None,
    seed: int = 0,
    **answers: Unpack[Answers],
) -> StudyResult:
    """Stage each loan of `data`, and give its ECL and IRB capital, and the portfolio's CreditVaR.

    `pd` (over twelve months), `lgd`, `rate` (yearly) and `term` (months left) each name a column or
    are one number. Rates are fractions, except in the columns that `percent` names, and amounts are
    in the currency of `exposure`. `scenarios` is a TOML file. Whatever is left as None takes a
    default that the report lists, and that `result["assumptions"]` holds. `result.scores` has each
    loan's figures. With `as_of`, the date of the tape, `term` may be a column of maturity dates.

    `curves`, a table or a file with `grade`, `year` and `cumulative_pd`, shapes the years after the
    first by each loan's `grade`. It may also be what `losses.cumulative_default` returns. `limit`
    is the whole limit, of whose undrawn part the fraction `ccf` is drawn before a default.
    `asset_class` is one class, or a column of them.

    `answers` reply to the questions that a table may raise, such as `leave_out="pd"`.

    >>> tape = DataFrame({"owed": [10_000, 10_000], "prob": [0.02, 0.05], "stage": [1, 2]})
    >>> result = provisions_study(
    ...     tape, exposure="owed", pd="prob", lgd=0.45, rate=0.06, term=36, stage="stage"
    ... )
    >>> result.scores["ecl"].round(2).tolist()  # over twelve months, and over the loan's life
    [74.94, 326.84]
    """
    given = dict(locals())
    table = as_table(data)
    choices = _choices(given, table)
    level = CONFIDENCE if confidence is None else confidence
    in_range("`confidence`", level, 0.5, 0.9999, hint="Give a fraction: 0.999 for 99.9%.")
    economies = Scenarios() if scenarios is None else read_scenarios(scenarios)
    units = [f"{name}=percent" for name in as_list(percent)]
    units += [f"{term}={term_unit}"] * bool(term_unit and not is_number(table, term))
    table = table.told(unit=units)
    by_year = None if curves is None else curves_table(curves, table).told(unit=units)
    with running(table, answers, seed, steps=5, second=by_year) as run:
        with run.checking():
            group = group and run.column(group)
            by_loan = asset_class is not None and "asset_class" not in choices
            names = inputs.Names(
                id,
                choices.get("asset_class", Method.asset_class),
                run.column(str(asset_class)) if by_loan else None,
                by_year,
                None if grade is None or is_none(grade) else run.column(grade),
            )
            figures = inputs.read_figures(run, given, as_of, term_unit)
            tape, from_tape, borrowers = inputs.read_tape(run, figures, names)
        if not figures.keys() & {"stage", "pd_at_origination", "days_past_due"}:
            warn(
                "No loan was tested for a rise in risk, so none is in stage 2, and the provision "
                "is a floor. Give `stage`, or `pd_at_origination` and `days_past_due`."
            )

        method = Method(economies, **choices, **from_tape)
        borrower, owners = (borrowers[0], borrowers[1][run.used]) if borrowers else (None, None)
        by_group = None if group is None else groups(run, group)
        left_out = inputs.exposure_left_out(run, figures["exposure"].values)
        found = study_provisions(run, tape, method, left_out, by_group, owners, level)
        run.step("Drawing the report")
        assumed = assumptions(given, method, borrower)
        columns = {each.role.noun: each.column for each in figures.values()}
        columns |= {"the asset class": names.class_column, "the grade": names.grade}
        sources = {noun: f"the column {name}" for noun, name in columns.items() if name} | {
            each.role.noun: f"{given[name]} for every loan"
            for name, each in figures.items()
            if not each.column
        }
        return run.result(
            study="provisions",
            **vars(write_up(found, assumed, sources)),
            values=found.values()
            | {
                "assumptions": assumed,
                "scenarios_sha256": scenarios and checksum(Path(scenarios)),
                "curves_sha256": None if by_year is None else by_year.sha256,
            },
            scores=found.scores(len(run.table)),
        )


def _choices(given: dict[str, Any], table: Table) -> dict[str, Any]:
    """The fields of `Method` that the user has set, checked before the cells are read."""
    chosen: dict[str, Any] = {}
    for name, words in {
        "rules": RULES,
        "repayment": REPAYMENTS,
        "collateral": get_args(Collateral),
    }.items():
        if given[name] is not None:
            spelt = fold(given[name]).replace("-", "")
            chosen[name] = next((word for word in words if fold(word) == spelt), given[name])
            one_of(f"`{name}`", chosen[name], words)
    if given["term_unit"] is not None:
        one_of("`term_unit`", given["term_unit"], ["months", "years"])
    if given["multiple"] is not None:
        chosen["multiple"] = float(in_range("`multiple`", given["multiple"], 1, open_low=True))
    if given["low_risk"] is not None:
        hint = "Give a fraction: 0.003 for 0.3%."
        chosen["low_risk"] = float(in_range("`low_risk`", given["low_risk"], 0, 0.1, hint=hint))
    if given["pd_at_origination"] is None and chosen.keys() & {"multiple", "low_risk"}:
        raise InputError("`multiple` and `low_risk` need `pd_at_origination`.")
    if (given["limit"] is None) != (given["ccf"] is None):
        raise InputError("`limit` and `ccf` go together: the limit, and its conversion factor.")
    if given["limit"] is None and given["standardised_ccf"] is not None:
        raise InputError("`standardised_ccf` needs `limit` and `ccf`.")
    if given["curves"] is None and given["grade"] is not None:
        raise InputError("`grade` needs `curves`. To total by grade, give `group`.")
    if given["curves"] is not None and given["grade"] is None:
        raise InputError(
            "`curves` needs each loan's grade. Give `grade=COL`; or `grade='none'` to place each "
            "loan by its PD."
        )
    kind: AssetClass | None = Method.asset_class
    if given["asset_class"] is not None:
        if (kind := one_class(table, given["asset_class"])) is None:
            return chosen
        chosen["asset_class"] = kind
    if kind == "sme" and given["sales"] is None:
        raise InputError("`asset_class='sme'` needs `sales`, the yearly turnover in euros.")
    if kind not in FIRMS and given["sales"] is not None:
        raise InputError("`sales` needs `asset_class` corporate or sme.")
    if kind in RETAIL and given["maturity"] is not None:
        raise InputError(f"The class {kind} has no maturity. Give another `asset_class`.")
    return chosen
