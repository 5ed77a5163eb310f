"""Which workouts are still open. A state or a date that is not understood is asked about."""

import re
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd

from creditbook.checks import InputError, argument, collected_warnings, some_names
from creditbook.reading import Table
from creditbook.reading.conventions import fold, quote, words_of
from creditbook.reading.labels import yes_labels
from creditbook.reading.table import BLANK
from creditbook.scoring.validation.discrimination import auc
from creditbook.studies.checking.check import Check, is_none
from creditbook.studies.checking.states import MOST_STATES, workout_is_open
from creditbook.studies.lgd.columns import Names, find, means

_ENDS = r"\b(clos\w*|clot\w*|end|ended|fin|resol\w*|\w*abschluss\w*|ende|cierre|chiusura)\b"
# Open cases are the young ones. A state that ranks the dates of default this well may mark them.
YOUNG_AUC = 0.85


@dataclass(frozen=True)
class Workouts:
    """Whether each row `is_open`, the day on which it closed if known, and the columns that say."""

    is_open: pd.Series
    closed_on: pd.Series | None
    close_date: str | None
    status: str | None


def workouts(check: Check, given: Names, start: pd.Series | None) -> Workouts:
    """What the spare columns say of the open cases. `start` holds the dates of default."""
    table, spare = check.table, check.telling
    top = Table(table.frame.iloc[:: max(1, len(table) // 2000)], table.conventions)
    close = _close_column(table, top, spare, given)
    status, meanings = _status_column(table, top, spare, given)
    if close is None and (
        unknown := [state for state, is_open in meanings.items() if is_open is None]
    ):
        opens = [state for state, is_open in meanings.items() if is_open]
        rows = _states(table, str(status)).isin(unknown).to_numpy()
        check.ask(
            f"Column {status!r} holds {some_names(map(quote, unknown))} in {check.where(rows)}, "
            "which may mean open or closed. Name the states of the open cases, as in "
            f"{argument('open', opens + unknown)}; or give {argument('open', opens or 'none')} if "
            "these are closed."
            + " If it is not the workout's state, give `status='none'`."
            * ("status" not in given)
        )
    if close is None and status is None and start is not None:
        _ask_of_leftovers(check, top, given, start)

    ends = None if close is None else table.dates(check.column(close))
    is_open = pd.Series(False, table.frame.index) if ends is None else ends.isna()
    if status is None or all(meaning is None for meaning in meanings.values()):
        return Workouts(is_open, ends, close, None)
    said = _states(table, check.column(status)).map(meanings)
    return Workouts(said.eq(True) | (is_open & said.isna()), ends, close, status)


def _first(given: Names, role: str) -> str | None:
    return next(iter(given.get(role, ())), None)


def _close_column(table: Table, top: Table, spare: list[str], given: Names) -> str | None:
    if (named := _first(given, "close_date")) is not None:
        return None if is_none(named) else table.name(named)
    like = (n for n in spare if re.search(_ENDS, words_of(n)) and top.holds_dates(n))
    return find(table, "close_date", given) or next(like, None)


def _states(table: Table, name: str) -> pd.Series:
    return table.labels(name).astype(object).fillna(BLANK)


def _status_column(
    table: Table, top: Table, spare: list[str], given: Names
) -> tuple[str | None, dict[str, bool | None]]:
    """The column of states, and whether each means open. It is known by its name or its words."""
    named, opens = _first(given, "status"), list(given.get("open", ()))
    if is_none(named):
        return None, {}
    few = [n for n in spare if top.frame[n].astype(str).nunique() <= MOST_STATES]
    read = {name: _meanings(table, name) for name in ([table.name(named)] if named else few)}
    ranks = {
        name: (
            any(table.matches(name, [state]).any() for state in opens),
            True in meanings.values(),
            bool(named)
            or (means(name, "status") and fold(name) != "state")
            or (
                bool(re.search("stat(u|o|e)|etat|estado|situac", fold(name)))
                and set(meanings.values()) != {None}
            ),
            False in meanings.values(),
        )
        for name, meanings in read.items()
    }
    # Words alone must show both an open and a closed case: "active" may describe the borrower.
    likely = [name for name, r in ranks.items() if r[0] or r[2] or (r[1] and r[3])]
    name = max(likely, key=lambda each: (ranks[each][0], sum(ranks[each])), default=None)
    if opens and not is_none(opens[0]):
        if name is None or not ranks[name][0]:
            raise InputError(f"No case has the `open` state {opens[0]!r}. Give `status=COL`.")
        states = _states(table, name)
        return name, dict(zip(states, table.matches(name, opens).tolist(), strict=True))
    if name is None:
        return None, {}
    return name, dict.fromkeys(read[name], False) if opens else read[name]


def _meanings(table: Table, name: str) -> dict[str, bool | None]:
    states = _states(table, name).unique()
    words = table.declared.value_labels.get(name, {})
    if (flag := workout_is_open(name)) is not None and (yes := yes_labels(states)):
        return {state: flag == (state in yes) for state in states}
    return {state: workout_is_open(words.get(state, state)) for state in states}


def _ask_of_leftovers(check: Check, top: Table, given: Names, start: pd.Series) -> None:
    """Asks about a column that has the shape of a closing date or of a state."""
    start = start.iloc[:: max(1, len(start) // 2000)].reset_index(drop=True)
    for name in check.spare if "close_date" not in given else ():
        if _may_close(top, name, start):
            check.ask(
                f"Column {name!r} holds dates after the default, and is empty for some cases. If "
                f"those are still open, give {argument('close_date', name)}; if not, "
                "`close_date='none'`."
            )
            return
    dated = start.notna().to_numpy()
    days = start[dated].to_numpy().view("int64")
    for name in check.spare if not {"status", "open"} & given.keys() else ():
        states = _states(top, name)[dated]
        for state in states.unique() if 1 < states.nunique() <= MOST_STATES / 2 else ():
            own = (states == state).to_numpy()
            if min(own.sum(), (~own).sum()) >= 15 and YOUNG_AUC <= auc(own, days) < 0.9999:
                check.ask(
                    f"The cases in which {name!r} is {quote(state)} are the latest to default, as "
                    f"open ones would be. If they are open, give {argument('status', name)} with "
                    f"{argument('open', state)}; if not, `status='none'`."
                )
                return


def _may_close(top: Table, name: str, start: pd.Series) -> bool:
    with collected_warnings(), suppress(InputError):
        waits = (top.dates(name) - start).dt.days
        known = waits.dropna()
        return 0 < len(known) < start.count() and np.mean(known.between(0, 11_000)) > 0.9
    return top.holds_dates(name) and bool(top.labels(name).isna().any())
