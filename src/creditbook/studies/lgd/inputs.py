"""Each facility's LGD, from a column of LGDs or from totals."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from creditbook.checks import Codes, Floats, argument
from creditbook.losses.lgd.realised import realised_lgd
from creditbook.studies.checking.amounts import EACH_SCALE, ask_of_currencies
from creditbook.studies.checking.cells import held, read
from creditbook.studies.checking.check import Check
from creditbook.studies.checking.identifiers import named_as, note_repeats, repeated_identifier
from creditbook.studies.checking.role import EXPOSURE, REALISED_LGD, Role
from creditbook.studies.checking.rows import ask_of_unnamed, to_keep_one_date
from creditbook.studies.lgd.columns import Names
from creditbook.studies.lgd.open_cases import workouts
from creditbook.studies.run import Run

OWED = replace(EXPOSURE, noun="an exposure at default", low=1e-9)
RECOVERED = Role("recovered", "an amount recovered", "amount", 0, 1e15)
LOSS = Role("loss", "an amount lost", "amount", -1e15, 1e15)
COSTS = Role(
    "costs",
    "the costs of recovery",
    "amount",
    0,
    1e15,
    blank="zero",
    # Any cost or fee, but those of making or funding the loan, and what is net of costs.
    names=r"(?!.*\b(orig\w*|dossier|appli\w+|annual|late|fund\w+|risk|risque|capital|amorti\w+|"
    r"purchase|cent(er|re)|net|after|rate|ratio|pct|flag|code|type)\b)"
    r".*(\b(costs?|fees?|expenses?|frais|couts?|gastos|cost[ei]s?|custos|spese)|kosten)\b.*",
)
REPEATS = ("sum", "first", "last", "keep")


@dataclass(frozen=True)
class Measured:
    """The LGD and the exposure of the rows in use, indexed by their position in the table."""

    lgd: pd.Series
    exposure: pd.Series | None
    how: str  # for the report
    outcome_columns: list[str]  # known only after the workout, so never drivers
    roles: dict[str, str] = field(default_factory=dict)  # what was taken for what
    discount_rate: float | None = None
    # With open cases: what `project_lgd` and `recovery_curve` return.
    projection: pd.DataFrame | None = None
    curve: pd.DataFrame | None = None
    # Where a borrower has several rows, the borrower of each row of the table.
    borrowers: Codes | None = None


def from_totals(run: Run, columns: dict[str, str], summed: Codes | None) -> Measured:
    """`columns` has those of "lgd", "exposure", "recovered", "costs" and "loss" that were given.

    With `summed`, the rows that share a code are the payments of one facility.
    """
    found = {}
    for role in (REALISED_LGD, OWED, RECOVERED, COSTS, LOSS):
        if role.name in columns:
            values = outgoings(run, role, columns[role.name], None if role is OWED else summed)
            found[role.name] = pd.Series(values)
    ask_of_unnamed(run, [COSTS] * ("recovered" in columns and "costs" not in columns))
    ask_of_currencies(run, [name for role, name in columns.items() if role != "lgd"])
    after = [name for role, name in columns.items() if role != "exposure"]
    if "lgd" in columns:
        lgd, how = found["lgd"], f"The LGD is read from the column {columns['lgd']}."
    else:
        lgd, how = _of_amounts(run, columns, found)
    owed = found["exposure"][run.used] if "exposure" in found else None
    return Measured(lgd[run.used], owed, how, after)


def _of_amounts(
    run: Run, columns: dict[str, str], found: dict[str, pd.Series]
) -> tuple[pd.Series, str]:
    owed, role = found["exposure"], "loss" if "loss" in found else "recovered"
    amounts, name = found[role], columns[role]
    shares = (amounts / owed)[run.used & (amounts > 0)]
    if (
        0 < amounts.max() <= 100 and len(shares) > 2 and shares.median() < 0.01
    ) or shares.median() > 3:
        finding = f"Column {name!r} is typically {shares.median():.2g} times the exposure"
        run.doubt(name, finding, f"Name an amount, and not a rate; or {EACH_SCALE}")
    else:
        huge = (amounts / owed).abs() > REALISED_LGD.high
        run.query(huge, name, "is over ten times the exposure", acceptable=True)
    if role == "loss":
        return amounts / owed, f"Each LGD is {name} / {columns['exposure']}."
    spent, lgd = found.get("costs", 0 * owed), pd.Series(np.nan, owed.index)
    if (known := (owed + amounts + spent).notna() & run.used).any():
        lgd[known] = realised_lgd(owed[known], amounts[known], spent[known])
    net = f"({name} − {columns['costs']})" if "costs" in columns else name
    return lgd, (
        f"Each LGD is 1 − {net} / {columns['exposure']}. The amounts are taken as they are, with "
        "no discounting."
    )


def outgoings(check: Check, role: Role, column: str, summed: Codes | None = None) -> Floats:
    """A column's values, or with `summed` each facility's total."""
    figure = read(check, role, column)
    values = figure.values
    if summed is not None:
        values = pd.Series(values).groupby(summed).transform("sum", min_count=1).to_numpy()
    return held(check, replace(figure, values=values))


def repeated_rows(
    run: Run, id: str | None, repeats: str | None, outcome: str, exposure: str | None
) -> tuple[Codes | None, Codes | None]:
    """Each row's borrower, if one has several; and its facility, if payments are to be summed.

    Rows that share a loan's name, or an identifier and an exposure, are one facility, and
    `repeats` must say how.
    """
    table = run.table
    if (key := repeated_identifier(table, id, outcome, run.taken)) is None:
        return None, None
    sizes = table.labels(exposure or outcome).cat.codes
    rows = pd.DataFrame({"key": key.codes, "size": sizes})[run.used]
    again = rows["key"].duplicated()
    copies = rows.duplicated().sum() > 0.8 * again.sum()
    if (
        repeats is None
        and again.any()
        and (copies or (not id and named_as(table, key.name) == "loan"))
    ):
        latest = to_keep_one_date(run, pd.factorize(rows["key"])[0])
        run.ask(
            f"Column {key.name!r} repeats in {run.where(run.spread(again))}. Give "
            + (f"{latest}, " if latest else "")
            + "`repeats='sum'` if each is a payment, "
            "`repeats='first'` or `repeats='last'` if the highest or the lowest row in "
            "the file says it all, or `repeats='keep'` if each is a default of its own."
        )
    if repeats in (None, "keep"):
        note_repeats(run, key.name, key.codes[run.used])
        return key.codes, None
    spare = rows["key"].duplicated("last" if repeats == "last" else "first")
    reason = f"{key.name} repeats, and `repeats` is {repeats}"
    run.leave_out(run.spread(spare), reason)
    return None, key.codes if repeats == "sum" else None


def leave_out_open_cases(run: Run, given: Names) -> None:
    """Without dated flows an open case cannot be projected, and is no loss yet."""
    asked = len(run.questions)
    found = workouts(run, given, None)
    if len(run.questions) > asked or not (rows := found.is_open.to_numpy() & run.used).any():
        return
    if {"open", "status", "close_date"} & given.keys():
        run.leave_out(rows, "the case is still open")
        return
    role, column = ("status", found.status) if found.status else ("close_date", found.close_date)
    run.ask(
        f"By column {column!r}, the case is still open in {run.where(rows)}, and its loss is not "
        f"known. Give {argument(role, column)} to leave such cases out; or "
        f"{argument(role, 'none')} to take them as they stand; or give their cash flows."
    )
