"""From a user's table of loans to each loan's age and fate."""

import re
from dataclasses import replace
from difflib import get_close_matches
from typing import Any

import numpy as np
import pandas as pd

from creditbook.checks import Floats, InputError, argument, some_names
from creditbook.loans.amortisation import MAX_TERM
from creditbook.loans.histories import months_between, outcomes
from creditbook.reading.conventions import fold, words_of
from creditbook.reading.labels import in_one_case
from creditbook.reading.table import BLANK
from creditbook.studies.checking.cells import Figure, held, read
from creditbook.studies.checking.check import as_list
from creditbook.studies.checking.role import INTEREST_RATE, Role
from creditbook.studies.checking.states import loan_fate
from creditbook.studies.checking.strangers import ask_of_hidden_defaults
from creditbook.studies.prepayment.panels import Panel
from creditbook.studies.run import Run

AGE = Role("age", "the age in months", "months", 0, MAX_TERM)
TERM = Role("term", "the term in months", "months", 0.5, MAX_TERM)
_MONTHS_LEFT = r"\b(remain\w*|rem|left|residu\w*|restante?s?|restlaufzeit|to maturity)\b"
ENTRY = Role(
    "entry",
    "the age on entering the file",
    "months",
    0,
    MAX_TERM,
    blank="zero",
    names=r"(age )?(at |on |a l |d )?(entry|entree)( age)?|(age|seasoning|anciennete)( months)? "
    r"(at|on|a l|a la) (purchase|acquisition|cut ?off|transfer|boarding|achat|cession)( months)?",
)
# A loan that lacks one of these still counts in the run-off.
TRAITS = (
    Role("amount", "the amount lent", "amount", 1e-6, 1e15, blank="allowed"),
    replace(INTEREST_RATE, low=0, blank="allowed"),
)
# A last instalment may be collected a little early, or a term end on the eve of its anniversary.
GRACE_DAYS = 10

Dates = tuple[pd.Series, pd.Series]


def read_term(run: Run, term: str, start: str | None) -> Figure:
    """The term in months, which a column of maturity dates gives with that of the first days."""
    table, column = run.table, run.column(term)
    if not run.holds_maturities(column):
        return read(run, TERM, column)
    if start is None:
        raise InputError(
            f"Column {column!r} holds dates, which give a term only with `start` and `end`. Give "
            "those in place of `age`, or name a column of months."
        )
    run.note(f"The term runs from the date in {table.name(start)!r} to that in {column!r}.")
    days = (table.dates(column) - table.dates(start)).dt.days.to_numpy(float, na_value=np.nan)
    return Figure(TERM, (days * 12 / 365.25).round(), column)


def read_states(run: Run, status: str, given: dict[str, Any]) -> pd.DataFrame:
    """Each row's `state` as written, and whether it means `repaid`, `defaulted` or `matured`.

    `given` has the states that the user calls "repaid", "defaulted" and "running".
    """
    table, name = run.table, run.column(status)
    labels = in_one_case(table.labels(name))
    named = labels if BLANK in labels.cat.categories else labels.cat.add_categories(BLANK)
    states = pd.DataFrame({"state": named.fillna(BLANK).cat.remove_unused_categories()})
    if not as_list(given["repaid"]):
        raise InputError("`repaid` must name the states that mean repaid in full.")
    for fate, values in given.items():
        for value in as_list(values):
            if not table.matching(labels, [value]).any():
                absent = f"No loan has the `{fate}` state {str(value)!r} in {name!r}."
                (run.ask if fate == "repaid" else run.note)(f"{absent} {_listed(states['state'])}")
        states[fate] = table.matching(labels, as_list(values))
    if (twice := states[list(given)].sum(axis=1) > 1).any():
        state = states.loc[twice, "state"].iloc[0]
        raise InputError(f"The state {str(state)!r} is given two meanings. Keep one.")

    others = states.loc[~states[list(given)].any(axis=1) & run.used, "state"]
    words = table.declared.value_labels.get(name, {})
    fates = {s: "running" if s == BLANK else loan_fate(words.get(s, s)) for s in others.unique()}
    unclear = [state for state, fate in fates.items() if fate in (None, "ended")]
    told = [fold(each) for each in as_list(given["repaid"]) + as_list(given["defaulted"])]
    # Some loans must still run. If one state alone is left for them, and is no slip, it is theirs.
    left = [state for state, fate in fates.items() if fate not in ("defaulted", "matured")]
    lone = len(left) == 1 and fates[left[0]] is None and not states["running"].any()
    if unclear and not (lone and not get_close_matches(fold(left[0]), told, cutoff=0.8)):
        rows = (states["state"].isin(unclear) & run.used).to_numpy()
        run.ask(
            f"Column {name!r} holds {some_names(map(repr, unclear), 12)} in {run.where(rows)}. Say "
            f"what became of those loans: {argument('repaid', unclear)} if they were repaid in "
            f"full, {argument('defaulted', unclear)}, or {argument('running', unclear)} if they "
            "still run or left in another way."
        )
    # Where the user has said what default is, it is nothing else.
    failed = [
        s for s, fate in fates.items() if fate == "defaulted" and not as_list(given["defaulted"])
    ]
    states["defaulted"] |= states["state"].isin(failed)
    states["matured"] = states["state"].isin([s for s, fate in fates.items() if fate == "matured"])
    states["repaid"] |= states["matured"]
    if not states["defaulted"].any():
        ask_of_hidden_defaults(run, states["repaid"].to_numpy())
    meanings = states.loc[others.index, ["defaulted", "matured"]]
    for meaning, own in meanings.assign(running=~meanings.any(axis=1)).items():
        if own.any():
            run.note(f"In {name!r}, these count as {meaning}: {_listed(others[own], '')}")
    return states.drop(columns="running")


def read_dates(
    run: Run, states: pd.DataFrame, start: str, end: str, as_of: Any
) -> tuple[Dates, pd.DataFrame]:
    """Each row's first and last day, and its state once whatever came after `as_of` is undone."""
    table = run.table
    if run.column(start) == run.column(end):
        raise InputError("`start` and `end` name the same column.")
    first, last = table.dates(start), table.dates(end)
    closed = states["repaid"] | states["defaulted"]
    if as_of is None:
        # Leaving out a state that has no end dates would drop the very loans that still run.
        undated = last.isna()[run.used & ~closed].groupby(states["state"], observed=True).mean()
        if (undated > 0.5).any():
            raise InputError(
                f"Loans in the state {str(undated.idxmax())!r} have no date in {last.name!r}. If "
                "they are still running, give `as_of=DATE`, the date of the file."
            )
        return (first, last), states
    today = table.date("as_of", as_of)
    ended = (states["state"] == BLANK) & ~closed & (last < today - pd.DateOffset(months=2))
    if (rows := ended.to_numpy() & run.used).any() and last[~closed].isna().any():
        finding = f"Loans with no state have an early date in {last.name!r}, in {run.where(rows)}"
        run.doubt(str(last.name), finding, "They would count as running, so write their state")
    run.leave_out(first > today, "the loan starts after `as_of`")
    if (later := (last > today) & run.used).any():
        run.note(f"{later.sum():,} loans end after `as_of`, and count as running on that day.")
    states = states.assign(
        **{name: states[name] & ~later for name in ("repaid", "defaulted", "matured")}
    )
    return (first, last.mask(later | (last.isna() & ~closed), today)), states


def ages_by_dates(run: Run, dates: Dates) -> Floats:
    """Each row's age in months, once its dates are known to be there and in order."""
    first, last = dates
    for column in dates:
        run.query(column.isna(), str(column.name), "is blank", blank=True)
    run.query(last < first, str(last.name), f"is before {first.name}")
    return months_between(first, last)


def whole_months(months: Floats) -> Floats:
    """An age counts as the month that is under way, and is at least 1."""
    return np.maximum(np.ceil(months.round(6)), 1)


def histories(
    run: Run,
    states: pd.DataFrame,
    age: Floats,
    term: Figure,
    entry: Figure | None,
    panel: Panel | None,
) -> pd.DataFrame:
    """`state`, `age`, `entry` and `term` of every row, NaN where a question is open."""
    if panel is not None:
        terms = held(run, replace(term, values=panel.term))
    elif term.column and re.search(_MONTHS_LEFT, words_of(term.column)):
        run.note(f"Column {term.column!r} gives the months left, so the age is added to it.")
        terms = held(run, replace(term, role=replace(TERM, low=0))) + age
    else:
        terms = held(run, term)
    run.note_rows(np.abs(terms - terms.round()) > 1e-6, "Terms were rounded to whole months")
    entries = np.zeros(len(age)) if panel is None or panel.entry is None else panel.entry
    if entry is not None:
        entries = np.floor(held(run, _of_first_rows(entry, panel)).round(6))
        run.query(entries >= age, str(entry.column), "is not under the loan's last age")
    return states.assign(age=age, entry=entries, term=np.maximum(terms.round(), 1))


def traits(run: Run, given: dict[str, str | None], panel: Panel | None) -> pd.DataFrame:
    """`amount` and `rate` as far as they are `given`, NaN where they are blank."""
    found = pd.DataFrame(index=range(len(run.table)))
    for role in (role for role in TRAITS if given[role.name] is not None):
        figure = read(run, role, given[role.name])
        values = held(run, _of_first_rows(figure, panel))
        if figure.column and (blank := np.isnan(values) & run.used).any():
            if blank.sum() == run.used.sum():
                run.columns_left_out[figure.column] = "it is empty"
                continue
            run.note(
                f"Column {figure.column!r} has no value in {run.where(blank)}. Such loans count in "
                "the run-off, and not in the models or the projection."
            )
        found[role.name] = values
    return found


def _of_first_rows(figure: Figure, panel: Panel | None) -> Figure:
    """A loan that has several rows takes the value of its first."""
    if panel is None:
        return figure
    texts = figure.texts.reindex(panel.first).reset_index(drop=True).dropna()
    return replace(figure, values=figure.values[panel.first], texts=texts)


def with_outcomes(
    run: Run, loans: pd.DataFrame, term: str, grace_days: int | None, dates: Dates | None
) -> pd.DataFrame:
    """The loans in use, with their `outcome`. One repaid within its days of grace has matured."""
    loans = loans[run.used].dropna(subset=["age", "entry", "term"])
    loans = loans.astype(dict.fromkeys(["age", "entry", "term"], int))
    grace = GRACE_DAYS if grace_days is None else grace_days
    due = loans["repaid"] & (loans["age"] < loans["term"]) & (_days_early(loans, dates) <= grace)
    loans["age"] = loans["age"].mask(
        due | loans["matured"] & (loans["age"] < loans["term"]), loans["term"]
    )
    if due.any():
        run.note(
            f"{due.sum():,} loans end within {grace} days of their last instalment, and count as "
            "matured. `grace_days` sets that margin."
        )
    if len(loans):
        loans["outcome"] = outcomes(
            loans["age"], loans["term"], loans["repaid"], loans["defaulted"]
        )
        _ask_of_times(run, loans, term, grace_days is not None)
    return loans


def _days_early(loans: pd.DataFrame, dates: Dates | None) -> Floats:
    """How long before its last instalment each loan ends. With no dates, a month has 30 days."""
    if dates is None:
        return 30.0 * (loans["term"] - loans["age"]).to_numpy()
    first, last = (each.to_numpy("M8[D]")[loans.index] for each in dates)
    month = first.astype("M8[M]") + loans["term"].to_numpy().astype("m8[M]")
    last_day = (month + np.timedelta64(1, "M")).astype("M8[D]") - np.timedelta64(1, "D")
    due = np.minimum(month.astype("M8[D]") + (first - first.astype("M8[M]")), last_day)
    return (due - last) / np.timedelta64(1, "D")


def _ask_of_times(run: Run, loans: pd.DataFrame, term: str, grace_given: bool) -> None:
    """Ages and terms that are each possible, and together are not those of a book of loans."""
    short = (loans["term"] - loans["age"])[loans["repaid"]]
    live = loans[loans["outcome"] == "running"]
    if (loans["age"] > 2 * loans["term"]).mean() > 0.25:
        finding = f"Many loans are over twice as old as column {term!r} allows"
        unit = argument("unit", f"{term}=years")
        run.doubt(term, finding, f"Say what the term or the age counts, as in {unit}")
    elif len(short) >= 20 and not (short > 0).any():
        finding = f"By column {term!r}, none of the {len(short):,} repaid loans ended early"
        run.doubt(term, finding, "Name the term of the contract, and not the time that it ran")
    elif len(live) >= 10 and (live["age"] == live["term"]).mean() > 0.5:
        finding = f"Most running loans end exactly at column {term!r}, as if that were known"
        run.doubt(term, finding, "If that is when they are due, give `as_of=DATE`")
    count = int((short == 1).sum())
    if not grace_given and count >= 10 and count > 3 * short.isin([0, 2]).sum():
        run.ask(
            f"{count:,} loans are repaid one month before column {term!r} says, and few in the "
            "months on either side. Give `grace_days=31` if that is their last instalment, or "
            f"`grace_days={GRACE_DAYS}` if they were prepaid."
        )


def _listed(states: pd.Series, opening: str = "The states are ") -> str:
    counts = states.value_counts().loc[lambda each: each > 0]
    return f"{opening}{some_names((f'{str(s)!r} ({n:,})' for s, n in counts.items()), 12)}."
