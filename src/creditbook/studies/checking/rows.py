"""What the rows are: which of them count, and whether a spare column changes their meaning."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from creditbook.checks import Codes, Floats, InputError, argument, one_of
from creditbook.reading.conventions import fold, quote, words_of
from creditbook.reading.numbers import CURRENCIES
from creditbook.reading.totals import find_totals, label_of
from creditbook.studies.checking.amounts import cell_currencies
from creditbook.studies.checking.check import Check, is_none
from creditbook.studies.checking.identifiers import discrete_columns, identifier, named_as
from creditbook.studies.checking.role import Role

# A column with more dates than this gives those of the loans, and not those of snapshots.
MOST_SNAPSHOTS = 120
_REPORTED = (
    r".*\b(report\w*|snapshot|as ?of|as at|cut ?off|arretee?|\w*stichtag|extract\w*)\b.*|periode?"
)
_OF_ONE_LOAN, _OF_SEVERAL_LOANS = "loan|contra[ct]|pret", "facilit|account|compte"
# A question spells out this many lines to skip.
MOST_LISTED = 30
# Comparing whole rows is slow, and a larger table has a key.
MOST_COMPARED = 100_000


def choose_rows(check: Check) -> None:
    """Settles the rows that the user skips or selects, the totals, and those that a sheet hides."""
    table, positions = check.table, np.arange(len(check.table))
    skipped = table.positions("skip_rows", list(map(int, check.said("skip_rows"))))
    check.leave_out(np.isin(positions, skipped), "`skip_rows` names it")

    doubtful = table.like_totals
    if table.source is None:
        # A file has lost its totals already. A frame keeps its rows, so that its scores line up.
        totals, doubtful = find_totals(table)
        check.leave_out(np.isin(positions, totals), "it is a total")
    for line in set(doubtful) - set(table.conventions.keep_rows):
        if check.used[at := table.positions("keep_rows", [line])[0]]:
            check.ask(
                f"{table.place(at).capitalize()} ({label_of(table, at)}) looks like a total, but "
                f"does not add up. Give `skip_rows={line}` if it is one, or `keep_rows={line}`."
            )

    one_of("`hidden_rows`", how := check.answers.get("hidden_rows"), ["keep", "skip", None])
    hidden = np.isin(table.lines, table.declared.hidden_rows) & check.used
    if how == "skip":
        check.leave_out(hidden, "the sheet hides it")
    elif how is None and hidden.any():
        check.ask(
            f"The sheet has hidden or filtered out {check.where(hidden)}. Give "
            "`hidden_rows='keep'` to count them, or `hidden_rows='skip'`."
        )

    wanted: dict[str, list[str]] = {}
    for name, _, value in (each.partition("=") for each in check.said("only")):
        if not value:
            raise InputError(f"`only` takes a column and a value, as in currency=EUR; got {name}.")
        # Any other is a column of the second table.
        if table.has(name):
            wanted.setdefault(table.name(name), []).append(value)
    for name, values in wanted.items():
        kept = table.matches(name, values)
        if not kept.any() and table.holds_dates(name):
            days = [table.date("only", each) for each in values]
            kept = table.dates(name).dt.normalize().isin(days).to_numpy()
        if currencies := [CURRENCIES[fold(each)] for each in values if fold(each) in CURRENCIES]:
            signs = [word for word, each in CURRENCIES.items() if each in currencies]
            kept = table.matches(name, [*values, *signs])
            kept = kept | cell_currencies(table, name).isin(currencies).to_numpy()
        check.leave_out(~kept, f"{name} is not {' or '.join(values)}")


def ask_of_unnamed(check: Check, roles: Iterable[Role]) -> None:
    """A spare column that plainly has one of the `roles`, which the user has not given."""
    for role in roles:
        for name in check.telling:
            top = [words_of(cell) for cell in check.table.frame[name].dropna().head(10)]
            plain = re.fullmatch(role.names, words_of(name)) or any(
                re.search(named, words_of(name)) and all(re.fullmatch(cells, each) for each in top)
                for named, cells in role.signs
            )
            if plain and check.table.labels(name)[check.used].notna().any():
                finding = f"Column {name!r} seems to give {role.noun}, and no option names it"
                check.doubt(name, finding, f"Give {argument(role.name, name)}")
                break


def owners_of_loans(check: Check, given: str | None, sizes: Floats) -> tuple[str, Codes] | None:
    """The column that ties several loans to one borrower, and each row's number in it.

    A loan that is on several rows would be counted several times, so that is asked about. `sizes`
    are the loans' amounts.
    """
    if is_none(given):
        return None
    table, used = check.table, check.used
    spare = discrete_columns(table, check.taken)
    dates = _snapshots(check)
    found, named = [], check.column(given) if given else None
    # Where each loan has a key of its own, a facility or an account may well hold several.
    wider = [n for n in spare if re.match(_OF_SEVERAL_LOANS, fold(n))]
    if wider and any(re.match(_OF_ONE_LOAN, fold(n)) and _is_a_key(check, n) for n in spare):
        spare = [n for n in spare if n not in wider]
    for name in [*(each for each in spare if each != named), *filter(None, [named])]:
        kind = "borrower" if name == named else named_as(table, name)
        if not kind and (name in dates or table.frame[name].head(2000).nunique() < 20):
            continue
        every_row = identifier(table, name).codes
        codes = pd.factorize(every_row[used])[0]
        times = np.bincount(codes)
        few = len(times) < min(20, len(codes) / (3 * len(dates) + 4))
        if times.max() == 1 or (name != named and (few or check.names("accept", name))):
            continue
        dated = [
            column
            for column, days in dates.items()
            if _once_at_each_date(codes, days) and not check.names("accept", column)
        ]
        if dated or (name != named and (kind == "loan" or _are_copies(check, name, codes, sizes))):
            rows = check.spread(codes == times.argmax())
            way = _latest(check, dated[0]) if dated else _to_keep_one(check, codes)
            if not (dated or named):
                way += f"; or {argument('id', name)} if those are one borrower's loans"
            check.ask(
                f"Column {name!r} repeats: {len(codes):,} rows hold {len(times):,} values, such as "
                f"{quote(table.frame[name][rows].iloc[0])} in {check.where(rows)}. A loan must "
                f"count once. Give {way}; or {argument('accept', dated[0] if dated else name)} if "
                "each row is another loan."
            )
            return None
        if kind and named in (None, name):
            found.append((name, every_row))
    if not any(named_as(table, name) == "loan" for name in spare):
        _ask_of_reporting_dates(check, dates)
    if not given and not found:
        _ask_of_copies(check, sizes)
    return max(found, key=lambda each: each[1].max(), default=None)


def _is_a_key(check: Check, name: str) -> bool:
    codes = identifier(check.table, name).codes[check.used]
    return named_as(check.table, name) == "loan" and len(pd.unique(codes)) == len(codes)


def _are_copies(check: Check, name: str, keys: Codes, sizes: Floats) -> bool:
    """An unnamed key shows by its copies, unless so few sizes occur that they meet by chance."""
    rows, distinct = pd.DataFrame({"key": keys, "size": sizes[check.used]}), keys.max() + 1
    return bool(
        rows.duplicated().sum() > 0.9 * (len(rows) - distinct)
        and distinct >= len(rows) / 4
        and rows["size"].nunique(dropna=False) > distinct / 2
        and check.table.frame[name].dtype.kind == "O"
    )


def _to_keep_one(check: Check, loans: Codes) -> str:
    """The answer that keeps one row of each loan: one scenario, say, or all but the copies."""
    rows = check.table.frame[check.used]
    for name in (name for name in check.spare if rows[name].head(2000).nunique() <= 12):
        if _once_at_each_date(loans, pd.factorize(rows[name], use_na_sentinel=False)[0]):
            return f"{argument('only', f'{name}={rows[name].iloc[0]}')}, or another of its values"
    again = pd.Series(loans).duplicated().to_numpy()
    if again.sum() > MOST_LISTED or len(rows) > MOST_COMPARED:
        return "`skip_rows=LINES` for the copies"
    lines = np.asarray(check.table.lines)[check.used][again].tolist()
    return f"{argument('skip_rows', lines)} to keep the first row of each"


def _ask_of_reporting_dates(check: Check, dates: dict[str, Codes]) -> None:
    """With no key to show that a loan repeats, the dates of several reports suggest it."""
    for name, days in dates.items():
        dated = check.table.holds_dates(name) or re.match(
            r"20\d\d", str(check.table.frame[name].iloc[0])
        )
        if dated and re.fullmatch(_REPORTED, words_of(name)):
            finding = (
                f"Column {name!r} holds {days.max() + 1} dates, and a loan must count once: "
                f"{check.where(check.spread(days > 0))} differ from the first"
            )
            check.doubt(name, finding, f"Give {_latest(check, name)}")


def _ask_of_copies(check: Check, sizes: Floats) -> None:
    """With no key, many whole rows that recur are copies, if amounts otherwise hardly do."""
    distinct, rows = len(pd.unique(sizes[check.used])), check.used.sum()
    if 20 <= distinct < 0.8 * rows and rows <= MOST_COMPARED:
        copies = check.spread(check.table.frame[check.used].astype(str).duplicated())
        if copies.sum() > 0.95 * (rows - distinct) and copies.sum() < 5 * distinct:
            check.ask(
                f"Every cell repeats an earlier row's in {check.where(copies)}. A loan must count "
                "once. Give `skip_rows=LINES` for the copies, or `id='none'` if each is a loan."
            )


def to_keep_one_date(check: Check, loans: Codes) -> str | None:
    """The answer that keeps the latest date, if the `loans` in use are listed at each of a few."""
    dated = (name for name, days in _snapshots(check).items() if _once_at_each_date(loans, days))
    return None if (name := next(dated, None)) is None else _latest(check, name)


def _snapshots(check: Check) -> dict[str, Codes]:
    """The spare columns that hold a few dates or periods, with a code for each row in use."""
    table, found = check.table, {}
    for name in check.spare:
        timely = re.search(r"date|period|month|mois|year|annee|stichtag|fecha|arrete", fold(name))
        timely = timely or re.fullmatch(r"20\d\d(\d\d){1,2}", str(table.frame[name].iloc[0]))
        if table.frame[name].head(2000).nunique() <= MOST_SNAPSHOTS and (
            timely or table.holds_dates(name)
        ):
            codes = pd.factorize(table.frame[name][check.used], use_na_sentinel=False)[0]
            if 1 <= codes.max() < MOST_SNAPSHOTS:
                found[name] = codes
    return found


def _once_at_each_date(keys: Codes, days: Codes) -> bool:
    """Whether most keys are seen at most dates, and none twice at one."""
    pairs = (keys.max() + 1) * (days.max() + 1)
    return len(keys) > 0.6 * pairs and len(pd.unique(keys * (days.max() + 1) + days)) == len(keys)


def _latest(check: Check, column: str) -> str:
    table = check.table
    order = table.dates(column) if table.holds_dates(column) else table.labels(column).cat.codes
    last = table.labels(column)[order[check.used].idxmax()]
    return f"{argument('only', f'{column}={last}')} to keep one date"
