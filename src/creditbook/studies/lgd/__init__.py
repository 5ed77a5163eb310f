"""The LGD study: realised losses, and a model of them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Any, Unpack

import pandas as pd

from creditbook.checks import InputError, in_range, one_of
from creditbook.reading import Table
from creditbook.studies.checking.check import Answers, as_list, as_table, is_none
from creditbook.studies.checking.strangers import ask_of_sound_loans
from creditbook.studies.lgd import inputs
from creditbook.studies.lgd.cashflows import from_cashflows, read_recoveries
from creditbook.studies.lgd.columns import find, read_names
from creditbook.studies.lgd.regression import read_drivers
from creditbook.studies.lgd.report import write_up
from creditbook.studies.lgd.study import study_losses
from creditbook.studies.predictors import read_predictors
from creditbook.studies.result import StudyResult
from creditbook.studies.run import running


def lgd_study(
    data: pd.DataFrame | Table,
    *,
    lgd: str | None = None,
    exposure: str | None = None,
    recovered: str | None = None,
    costs: str | None = None,
    loss: str | None = None,
    cashflows: pd.DataFrame | Table | None = None,
    discount_rate: float | None = None,
    as_of: str | date | None = None,
    variables: Sequence[str] | None = None,
    test_share: float = 0.3,
    status: str | None = None,
    open: Sequence[Any] | str | None = None,
    close_date: str | None = None,
    names: Mapping[str, str | Sequence[str]] | Sequence[str] = (),
    id: str | None = None,
    repeats: str | None = None,
    seed: int = 0,
    **answers: Unpack[Answers],
) -> StudyResult:
    """Study the loss given default of `data`, which has a row for each defaulted facility.

    Give the column `lgd`; or `exposure` and `recovered`, with any `costs`; or `exposure` and
    the amount lost, `loss`; or a table of `cashflows`, discounted at the yearly `discount_rate`,
    whose open cases are projected from `as_of`. With `variables` it fits a fractional logit, and
    tests it against four other methods on a `test_share` of the rows. LGDs, rates and shares are
    fractions, and all the amounts are in one currency.

    The other arguments answer what the table leaves unclear. The open cases are those whose
    `status` is among `open`, or whose `close_date` is empty. `names` says what a role is called,
    as in {"amount": "Betrag"}. Rows that share an `id` are one facility if `repeats` is "sum",
    "first" or "last", and several if it is "keep". "none" says that no column plays a role.

    `answers` reply to the questions that a table may raise, such as `leave_out="pd"`.

    >>> facilities = pd.DataFrame({"owed": [100, 300], "back": [20, 180]})
    >>> result = lgd_study(facilities, exposure="owed", recovered="back")
    >>> round(result["mean_lgd"], 2), round(result["weighted_lgd"], 2)
    (0.6, 0.5)
    """
    named = {"lgd": lgd, "exposure": exposure, "recovered": recovered, "costs": costs, "loss": loss}
    _check_options(named | {"cashflows": cashflows, "discount_rate": discount_rate, "as_of": as_of})
    share = float(in_range("`test_share`", test_share, 0, 1, open_high=True))
    one_of("`repeats`", repeats, [*inputs.REPEATS, None])
    if repeats == "sum" and recovered is None:
        raise InputError("`repeats='sum'` needs `recovered`.")
    table, flows = as_table(data), None if cashflows is None else as_table(cashflows)
    given = read_names(names, [table] if flows is None else [table, flows])
    told = {"status": status, "open": open, "close_date": close_date}
    given |= {role: as_list(each) for role, each in told.items() if each is not None}

    with running(table, answers, seed, steps=4, second=flows) as run:
        with run.checking():
            if flows is not None:
                named["exposure"] = exposure or find(table, "exposure", given)
            columns = {role: run.column(name) for role, name in named.items() if name is not None}
            drivers = read_predictors(run, map(run.column, as_list(variables)))
            run.key, borrowers, summed = find(table, "facility", given), None, None
            # With cash flows, a facility that is named twice is among their other faults.
            if columns and (flows is None or repeats or (id and not is_none(id))):
                outcome = columns.get("recovered") or next(iter(columns.values()))
                owed = columns.get("exposure")
                borrowers, summed = inputs.repeated_rows(run, id, repeats, outcome, owed)
            ask_of_sound_loans(run)
            if flows is None:
                inputs.leave_out_open_cases(run, given)
                measured = inputs.from_totals(run, columns, summed)
            else:
                if discount_rate is None:
                    run.ask(
                        "A recovery is worth less the later it comes. Give the yearly rate, as "
                        "`discount_rate=FRACTION`, or else `discount_rate=0`."
                    )
                recoveries = read_recoveries(run, flows, columns.get("exposure"), given)
        if flows is not None:
            measured = from_cashflows(run, recoveries, discount_rate or 0, as_of)
        measured = replace(measured, borrowers=borrowers)
        found = study_losses(run, measured, read_drivers(run, measured, *drivers), share)
        run.step("Drawing the report")
        if flows is not None:
            # Nothing else in the table shows what each workout came to.
            found.scores.insert(0, "realised_lgd", measured.lgd)
        return run.result(
            study="lgd",
            **vars(write_up(found)),
            values=found.values() | {"cashflows_sha256": None if flows is None else flows.sha256},
            model=found.model,
            scores=found.scores,
            sample=run.sample(),
        )


def _check_options(given: dict[str, Any]) -> None:
    if sum(given[name] is not None for name in ("lgd", "recovered", "loss", "cashflows")) != 1:
        raise InputError(
            "Give exactly one of `lgd`, `recovered` or `loss` with `exposure`, and `cashflows`."
        )
    for name, needs in [
        ("recovered", "exposure"),
        ("loss", "exposure"),
        ("costs", "recovered"),
        ("discount_rate", "cashflows"),
        ("as_of", "cashflows"),
    ]:
        if given[name] is not None and given[needs] is None:
            raise InputError(f"`{name}` needs `{needs}`.")
    if (rate := given["discount_rate"]) is not None:
        in_range("`discount_rate`", rate, -0.1, 0.5, hint="Give a fraction: 0.03 for 3%.")
