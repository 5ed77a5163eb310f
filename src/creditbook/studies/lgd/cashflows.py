"""Each facility's LGD from a second file, of cash flows, in whichever usual layout it has."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from creditbook.checks import InputError, argument, some_names
from creditbook.losses.lgd.recovery_curves import project_lgd, recovery_curve
from creditbook.losses.lgd.workout import DAYS_IN_YEAR, KINDS, workout_faults, workout_lgd
from creditbook.reading import Table
from creditbook.reading.conventions import TEXT
from creditbook.studies.checking.amounts import EACH_SCALE, ask_of_currencies
from creditbook.studies.checking.check import Check
from creditbook.studies.checking.role import REALISED_LGD, Role
from creditbook.studies.checking.rows import choose_rows
from creditbook.studies.checking.strangers import ask_of_unpaid_flows
from creditbook.studies.lgd.columns import Names, find, key, linking_columns, means
from creditbook.studies.lgd.inputs import OWED, Measured, outgoings
from creditbook.studies.lgd.open_cases import workouts
from creditbook.studies.run import Run

MAX_YEARS = 7
# Payments that are entered twice are no accident past this share, and from this number.
MANY_COPIES, FEWEST_COPIES = 0.2, 5
PER_YEAR = {"years": 1, "months": 12, "days": DAYS_IN_YEAR}
_AMOUNT = Role(
    "amount", "a cash flow", "amount", -1e15, 1e15, unlike=(r"cum|cumul\w*", "a running total")
)
# Where each kind of flow has its column, a blank is no flow.
_OF_A_KIND = replace(_AMOUNT, low=0, blank="allowed")

Roles = dict[str, str]


@dataclass(frozen=True)
class Recoveries:
    """`facilities`, for every row of the table, and `flows`, as `workout_lgd` takes them."""

    facilities: pd.DataFrame
    flows: pd.DataFrame
    roles: Roles  # what was taken for what


def read_recoveries(run: Run, second: Table, exposure: str | None, given: Names) -> Recoveries:
    table = run.table
    own_id, flow_id = linking_columns(table, second, given)
    if not exposure:
        raise InputError("No column is named 'exposure' or 'EAD'. Give `exposure=COL`.")
    run.key = run.column(own_id)
    roles = {"Facility": own_id, "Exposure": exposure, "Facility of a flow": flow_id}
    names = table.labels(own_id).astype(TEXT)
    facilities = pd.DataFrame({"facility": names, "exposure": outgoings(run, OWED, exposure)})
    ask_of_currencies(run, [exposure])
    unusable = run.query(names.isna(), own_id, "is blank")
    twice = names.where(run.used).duplicated(keep=False) & names.notna()
    unusable |= run.query(
        twice, own_id, "repeats", "`repeats='first'` or `repeats='last'` to keep one"
    )

    cash, flows = run.beside(second, f"In the cash flows {second.source or ''}".strip()), None
    cash.key = cash.column(flow_id)
    with cash.reading():
        choose_rows(cash)
        cash.notes += second.warnings
        flows = _flows(cash, given, roles)
        ask_of_unpaid_flows(cash, can_select=lambda name: not table.has(name))
    if flows is None:
        run.close()
    assert flows is not None
    flows["facility"] = _linked(flows["facility"], names)
    _add_default_dates(run, cash, facilities, flows, given, roles)
    if cash.spare:
        cash.note(f"These columns were not used: {some_names(cash.spare, 8)}.")
    _ask_of_faults(run, cash, facilities[run.used & ~unusable].dropna(subset="exposure"), flows)
    _add_close_dates(run, facilities, given, roles)
    return Recoveries(facilities, flows, roles)


def from_cashflows(run: Run, read: Recoveries, rate: float, as_of: Any) -> Measured:
    facilities = read.facilities[run.used]
    flows = read.flows[read.flows["facility"].isin(facilities["facility"])]
    realised = workout_lgd(facilities, flows, rate)
    lgd, projection, curve = realised["lgd"], None, None
    if (has_ends := "close_date" in facilities) and facilities["close_date"].isna().any():
        today = _today(run, as_of, facilities, flows)
        projection = project_lgd(facilities, flows, rate, today, max_years=MAX_YEARS)
        curve = recovery_curve(facilities, flows, rate, today, max_years=MAX_YEARS)
        lgd = projection["lgd"]
    ended = facilities if projection is None else facilities[~projection["open"]]
    if len(silent := ended.loc[~ended["facility"].isin(flows["facility"]), "facility"]):
        run.note(f"No cash flow was found for facility {some_names(silent)}: the LGD is 100%.")

    how = (
        f"{len(flows):,} cash flows are discounted to the day of default at {100 * rate:g}% a "
        "year. Each LGD is 1 − (recoveries − costs) / (exposure + drawings)."
        + " No column says that a case is open, so all are taken as ended."
        * (not has_ends)
    )
    after = [read.roles[r] for r in ("Close date", "State of the workout") if r in read.roles]
    return Measured(lgd, realised["claim"], how, after, read.roles, rate, projection, curve)


def _flows(cash: Check, given: Names, roles: Roles) -> pd.DataFrame:
    """One row for each payment, indexed by its row in the file."""
    table = cash.table
    owners = table.labels(str(cash.key)).astype(TEXT)
    flows = pd.DataFrame({"facility": owners, **_times(cash, given, roles)})
    kind, amount = find(table, "kind", given), find(table, "amount", given)
    separate = {each: name for each in KINDS if (name := find(table, each, given))}
    if amount and kind:
        roles |= {"Amount": amount, "Kind of flow": cash.column(kind)}
        flows = flows.assign(
            kind=_kinds(cash, kind, given), amount=outgoings(cash, _AMOUNT, amount)
        )
        for own in (flows["kind"] == each for each in KINDS):
            if not (flows.loc[own, "amount"] > 0).any():
                flows.loc[own, "amount"] = flows.loc[own, "amount"].abs()
        flows = _with_reversals(cash, flows, cash.column(amount))
    elif separate:
        # Beside a column of costs or drawings, a plain "amount" is what was recovered.
        if amount:
            separate.setdefault("recovery", amount)
        if "recovery" not in separate:
            raise InputError("No column holds the recoveries. Give `names='recovery=COL'`.")
        roles |= {f"Amount of a {each}": name for each, name in separate.items()}
        flows = pd.concat(
            flows.assign(kind=each, amount=outgoings(cash, _OF_A_KIND, name))
            for each, name in separate.items()
        ).query("amount > 0")
    elif amount:
        roles["Signed amount"] = amount
        signed = outgoings(cash, _AMOUNT, amount)
        if (signed < 0).any():
            cash.note(
                f"The negative amounts of {amount} ({(signed < 0).sum():,}) are taken as costs. If "
                "a column says which are drawings, give `names='kind=COL'`."
            )
        flows = flows.assign(kind=np.where(signed < 0, "cost", "recovery"), amount=np.abs(signed))
    else:
        raise InputError(
            "It needs a column 'amount', with or without 'kind', or columns 'recovery', 'cost' and "
            f"'drawing'. It has {some_names(table.columns, 12)}. Give `names='amount=COL'`."
        )
    ask_of_currencies(cash, list({*separate.values(), *filter(None, [amount])}))
    _ask_of_copies(cash, dated="date" in flows)
    return flows[cash.used[flows.index] & flows["amount"].notna()]


def _with_reversals(cash: Check, flows: pd.DataFrame, column: str) -> pd.DataFrame:
    """A recovery that is paid back takes as much off the recoveries as a cost, and the reverse."""
    opposite = flows["kind"].map({"recovery": "cost", "cost": "recovery"})
    undone = (flows["amount"] < 0) & opposite.notna()
    if (rows := undone.to_numpy() & cash.used).any():
        finding = f"Column {column!r} is negative, as when a payment is reversed"
        cash.doubt(column, f"{finding}, in {cash.where(rows)}", "Correct the signs")
    return flows.assign(
        kind=flows["kind"].mask(undone, opposite),
        amount=flows["amount"].mask(undone, -flows["amount"]),
    )


def _ask_of_copies(cash: Check, dated: bool) -> None:
    """A few payments may be alike. So may most of them, if only their year is known."""
    hashes = pd.util.hash_pandas_object(cash.table.frame[cash.used], index=False)
    copies = cash.spread(hashes.duplicated())
    many = copies.sum() > MANY_COPIES * len(hashes) if dated else (hashes.value_counts() == 2).all()
    if many and copies.sum() >= FEWEST_COPIES:
        finding = f"Every cell repeats an earlier row's in {cash.where(copies)}"
        cash.doubt(str(cash.key), finding, "A payment must count once, so delete the copies")


def _linked(theirs: pd.Series, own: pd.Series) -> pd.Series:
    """The flows' facilities as the other file spells them: in its case, and with its zeros."""

    def bare(names: pd.Series) -> pd.Series:
        return names.str.lower().str.replace(r"^0*([0-9]+?)(?:\.0)?$", r"\1", regex=True)

    names = own.dropna().drop_duplicates()
    spelt = names.set_axis(bare(names))
    found = bare(theirs).map(spelt[~spelt.index.duplicated(keep=False)])
    return theirs.where((theirs.isin(names) | found.isna()).to_numpy(), found.to_numpy())


def _times(cash: Check, given: Names, roles: Roles) -> dict[str, pd.Series]:
    table = cash.table
    if (name := find(table, "date", given)) and not PER_YEAR.keys() & given.keys():
        roles["Date of a flow"] = cash.column(name)
        return {"date": table.dates(name)}
    for unit in PER_YEAR:
        if name := find(table, unit, given):
            values = table.numbers(cash.column(name)).astype(float)
            written = table.units.get(name, "")
            vague = not written and unit not in given and key(name) in ("time", "t", "temps")
            unit = written if written in PER_YEAR else unit
            if vague or values.max() / PER_YEAR[unit] > 50:
                ways = (argument("names", f"{each}={name}") for each in [*PER_YEAR, "date"])
                raise InputError(
                    f"Column {name!r} reaches {values.max():g}, and may not count {unit} since the "
                    f"default. Give {', or '.join(ways)}."
                )
            roles[f"{unit.capitalize()} since default"] = name
            return {"years": values / PER_YEAR[unit]}
    raise InputError(
        "It needs a column 'date', or one of 'years', 'months' or 'days' since the default. It has "
        f"{some_names(table.columns, 12)}. Give `names='date=COL'`, or months=COL and so on."
    )


def _kinds(cash: Check, name: str, given: Names) -> pd.Series:
    def kind_of(label: str) -> str | None:
        named = (each for each in KINDS if key(label) in map(key, given.get(each, ())))
        return next(named, None) or next((each for each in KINDS if means(label, each)), None)

    labels = cash.table.labels(name)
    kinds = {label: kind_of(label) for label in labels.cat.categories}
    unknown = [label for label, kind in kinds.items() if kind is None]
    rows = labels.isin(unknown).to_numpy()
    if cash.names("leave_out", name):
        cash.leave_out(rows, f"{name} is no kind of cash flow")
    elif unknown:
        ways = (argument("names", f"{kind}={unknown[0]}") for kind in KINDS)
        raise InputError(
            f"Column {name!r} holds {some_names(map(repr, unknown))} in {cash.where(rows)}. Say "
            f"what each is, as in {', or '.join(ways)}; or give {argument('leave_out', name)} if "
            "no money moved, as in a write-off."
        )
    return labels.astype(TEXT).map(kinds)


def _add_default_dates(
    run: Run, cash: Check, facilities: pd.DataFrame, flows: pd.DataFrame, given: Names, roles: Roles
) -> None:
    if name := find(run.table, "default_date", given):
        facilities["default_date"] = run.table.dates(run.column(name))
    elif name := find(cash.table, "default_date", given):
        dates = cash.table.dates(cash.column(name))[flows.index].groupby(
            flows["facility"].to_numpy()
        )
        # A facility with two default dates gets none, and is then asked about.
        agreed = dates.first().where(dates.nunique() == 1)
        facilities["default_date"] = agreed.reindex(facilities["facility"]).to_numpy()
    elif "date" not in flows:
        return
    elif name := find(run.table, "date", given):
        facilities["default_date"] = run.table.dates(run.column(name))
    else:
        raise InputError(
            "Dated cash flows need each facility's date in a column 'default_date'. "
            "Give `names='default_date=COL'`."
        )
    roles["Default date"] = name


def _ask_of_faults(run: Run, cash: Check, facilities: pd.DataFrame, flows: pd.DataFrame) -> None:
    """Facilities whose flows cannot be right, and flows that belong to none."""
    own_id = str(run.key)
    strays = flows.loc[~flows["facility"].isin(run.table.labels(own_id).dropna()), "facility"]
    if len(strays) == len(flows):
        raise InputError(f"No cash flow belongs to a facility in the column {own_id!r}.")
    if len(strays):
        finding = f"{len(strays):,} cash flows are of unknown facilities"
        finding += f" ({some_names(strays.fillna('(blank)').unique())})"
        # They may be misspelt, if some facility has no flow.
        if len(silent := facilities["facility"][~facilities["facility"].isin(flows["facility"])]):
            run.doubt(own_id, f"{finding}, and {some_names(silent)} have none", "Spell them alike")
        else:
            cash.note(f"{finding}, and were left out.")
    paid = flows[flows["kind"] == "recovery"].groupby("facility")["amount"].sum()
    shares = facilities["facility"].map(paid).astype(float) / facilities["exposure"]
    if (typical := shares.median()) > 3:
        finding = (
            f"By column {own_id!r}, a facility typically recovers {typical:.2g} times its debt"
        )
        run.doubt(own_id, finding, f"Write them in one unit; or {EACH_SCALE}")
    else:
        huge = run.table.frame.index.isin(shares.index[shares > REALISED_LGD.high])
        finding = "names a facility that recovers over ten times its exposure,"
        run.query(huge, own_id, finding, acceptable=True)
    for reason, rows in workout_faults(facilities, flows).items() if len(facilities) else ():
        marked = run.table.frame.index.isin(facilities.index[rows])
        run.query(marked, own_id, f"names a facility for which {reason},")


def _add_close_dates(run: Run, facilities: pd.DataFrame, given: Names, roles: Roles) -> None:
    """Adds `close_date`, empty for an open case, if the table tells the open cases apart."""
    start = facilities.get("default_date")
    found = workouts(run, given, start)
    columns = {"Close date": found.close_date, "State of the workout": found.status}
    roles |= {role: name for role, name in columns.items() if name}
    if found.closed_on is None and not found.is_open.any():
        return
    if start is None:
        raise InputError(
            "Projecting the open cases needs their date of default. Give "
            "`names='default_date=COL'`; or `status='none'` with `close_date='none'` to take them "
            "as ended."
        )
    # A closed case with no date ends with its last flow; the projection moves it there.
    ends = (start if found.closed_on is None else found.closed_on.fillna(start)).mask(found.is_open)
    facilities["close_date"] = ends
    run.query(start.isna(), str(run.key), "names a facility whose default has no date,")
    run.query(ends < start, str(found.close_date), "is before the default")


def _today(run: Run, as_of: Any, facilities: pd.DataFrame, flows: pd.DataFrame) -> pd.Timestamp:
    if "date" in flows:
        paid = flows["date"]
    else:
        start = facilities.set_index("facility")["default_date"][flows["facility"]]
        paid = start + pd.to_timedelta(np.ceil(flows["years"].to_numpy() * DAYS_IN_YEAR), "D")
    dates = (facilities["default_date"], facilities["close_date"], paid)
    latest = max(each.max() for each in dates if each.notna().any())
    if as_of is None:
        run.note(
            f"Open cases are aged to {latest:%Y-%m-%d}, the last date seen, unless `as_of` says."
        )
        return latest
    if (today := run.table.date("as_of", as_of)) < latest.normalize():
        raise InputError(f"`as_of` is before the last date in the files, {latest:%Y-%m-%d}.")
    return today
