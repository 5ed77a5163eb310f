"""A table with one row for each loan and month, folded into one row for each loan."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from creditbook.checks import Codes, Flags, Floats, argument
from creditbook.studies.checking.check import is_none
from creditbook.studies.checking.identifiers import discrete_columns, identifier, named_as
from creditbook.studies.run import Run

# A column is tried as the loan's key on about this many rows.
TRIED_ROWS = 50_000
MOST_POOLS = 50


@dataclass(frozen=True)
class Panel:
    """For each row of the table, its loan's `first` row, `term`, and age on `entry` if known."""

    first: Codes
    term: Floats
    entry: Floats | None
    age: Floats  # with that of a closing row, which servicers leave blank


@dataclass(frozen=True)
class Rows:
    """What is known of each row of the table. `start` is the day, if dates were given."""

    age: Floats
    term: Floats
    closed: Flags
    start: NDArray[np.int64] | None


@dataclass(frozen=True)
class _Sorted:
    """The `order` of some rows by loan and age. Each of `earlier` has the same loan as `later`."""

    rows: Rows
    order: Codes
    opens: Flags  # whether each row in that order is its loan's first
    keys: int  # the distinct values of the key

    @classmethod
    def of(cls, rows: Rows, key: Codes, among: Codes) -> "_Sorted":
        parts = [key] if rows.start is None else [rows.start, key]
        order = among[np.lexsort([part[among] for part in (rows.closed, rows.age, *parts)])]
        changes = np.any([np.diff(part[order]) != 0 for part in parts], axis=0)
        return cls(
            rows, order, np.r_[True, changes], int(np.count_nonzero(np.diff(key[order]))) + 1
        )

    @property
    def earlier(self) -> Codes:
        return self.order[:-1][~self.opens[1:]]

    @property
    def later(self) -> Codes:
        return self.order[~self.opens]

    def step(self) -> tuple[float, float]:
        """The usual months from one row of a loan to the next, and the share of such steps."""
        steps = self.rows.age[self.later] - self.rows.age[self.earlier]
        counts = pd.Series(steps[steps > 0]).value_counts()
        return (counts.index[0], counts.iloc[0] / len(steps)) if len(counts) else (0, 0)

    def terms_kept(self) -> tuple[float, float]:
        """The share of the steps in which the term stays, and in which it runs down instead."""
        age, term = self.rows.age, self.rows.term
        change = term[self.later] - term[self.earlier]
        older = age[self.later] - age[self.earlier]
        known = max(np.isfinite(change).sum(), 1)
        return (change == 0).sum() / known, ((change == -older) & (older > 0)).sum() / known

    def is_panel(self, kind: str | None) -> bool:
        """Whether a key's rows follow one loan. The less its name says, the more they must show."""
        closed, pairs = self.rows.closed, len(self.later)
        if not pairs:
            return False
        steady, followed = sum(self.terms_kept()), closed[self.earlier]
        if kind == "loan":
            reopened = (followed & ~closed[self.later]).mean()
            return steady >= 0.5 and (reopened < 0.1 or self.rows.start is not None)
        if steady < 0.9 or pairs < max(len(self.order) / 2, 0 if kind else 30):
            return False
        exits = closed[self.order].sum()
        ends_once = exits >= 40 and followed.sum() <= 0.01 * exits
        if self.step()[1] >= 0.7 or ends_once:
            return True
        if self.rows.start is None:
            return False
        # Rows that still run have no end, so all seem as old as the file and show no steps. But a
        # loan has one start and closes once, where the loans of a category would close in numbers.
        loans, starts = self.opens.sum(), len(np.unique(self.rows.start[self.order]))
        twice = exits - len(np.unique(self.opens.cumsum()[closed[self.order]]))
        telling = exits >= 0.2 * loans or (starts >= 20 and loans == self.keys > 1.05 * starts)
        return bool(kind or (exits >= 40 and twice <= 0.01 * exits and telling))


def fold_panel(run: Run, rows: Rows, given: str | None) -> Panel | None:
    """Keeps in use only the row that ends each loan's history, if loans have several.

    That is its first row that is closed, or else its last. `given` names the loan's column.
    """
    aged = run.used & ~np.isnan(rows.age)
    if is_none(given) or not aged.any() or (found := _key(run, rows, aged, given)) is None:
        return None
    name, key = found
    # A loan that has run for months did not close at the age of 0, which then stands for a blank.
    zeros = rows.closed & (rows.age == 0) & np.isin(key, key[aged & ~rows.closed & (rows.age > 0)])
    rows, aged = replace(rows, age=np.where(zeros, np.nan, rows.age)), aged & ~zeros
    loans = _Sorted.of(rows, key, np.flatnonzero(aged))
    if not len(loans.later):
        return None
    if (run.used & ~aged).any():
        rows = replace(rows, age=_with_closing_ages(loans, key, run.used))
        aged = run.used & ~np.isnan(rows.age)
        loans = _Sorted.of(rows, key, np.flatnonzero(aged))
    _ask_if_shared(run, name, loans)
    order, starts = loans.order, np.flatnonzero(loans.opens)
    ends, closed = np.r_[starts[1:], len(order)] - 1, rows.closed[order]
    # Some files write a loan's last state on all its rows.
    if (rows.closed[loans.earlier] != rows.closed[loans.later]).any():
        exits = np.minimum.reduceat(np.where(closed, np.arange(len(order)), len(order)), starts)
        ends = np.minimum(ends, exits)
    first = np.arange(len(key))
    first[order[ends]] = order[starts]
    (step, regular), (stays, runs_down) = loans.step(), loans.terms_kept()
    monthly = regular >= 0.5 and len(starts) <= 0.8 * len(order)
    panel = Panel(
        first,
        rows.term[first] + rows.age[first] * (runs_down > stays),
        np.maximum(rows.age[first] - step, 0) if monthly else None,
        rows.age,
    )
    # A row with no age stays, to be asked about, if it closes its loan or stands alone.
    folded = aged | (np.isin(key, key[aged]) & ~rows.closed)
    folded[order[ends]] = False
    run.leave_out(
        folded,
        "the row is folded into another of the same loan",
        f"{name}: {len(order):,} rows were folded into {len(starts):,} loans, each followed to "
        "its first closed row, or else its last. If each row is a loan, give `id='none'`."
        + " The term is taken as the months left."
        * bool(runs_down > stays),
    )
    return panel


def _ask_if_shared(run: Run, told: str, loans: _Sorted) -> None:
    """Numbers that start again in each pool give a "loan" a row at each age in each pool."""
    twice = loans.rows.age[loans.later] == loans.rows.age[loans.earlier]
    # A closing row may well repeat the age of the row before it.
    twice &= ~loans.rows.closed[loans.later]
    if loans.rows.start is not None or twice.mean() < 0.1:
        return
    for name in sorted(run.spare, key=lambda name: run.table.frame[name].nunique()):
        pools, names = pd.factorize(run.table.frame[name])
        differ = pools[loans.later[twice]] != pools[loans.earlier[twice]]
        if len(names) <= MOST_POOLS and differ.mean() > 0.9:
            finding = f"{told}, even at one age, for each value of column {name!r}"
            run.doubt(name, finding, "If those are different loans, give each a key of its own")
            return


def _with_closing_ages(loans: _Sorted, key: Codes, used: Flags) -> Floats:
    """The ages, in which a closing row that has none comes one step after its loan's last."""
    rows, (step, regular) = loans.rows, loans.step()
    if regular < 0.5 or rows.start is not None:
        return rows.age
    known = pd.Series(rows.age[loans.order]).groupby(key[loans.order])
    closing = (known.max() + step).reindex(key).to_numpy()
    # A loan that closes on its first row is as old as the others were on theirs.
    firsts = known.min().value_counts(normalize=True)
    if firsts.iloc[0] >= 0.9:
        closing = np.where(np.isnan(closing), firsts.index[0], closing)
    return np.where(np.isnan(rows.age) & rows.closed & used, closing, rows.age)


def _key(run: Run, rows: Rows, aged: Flags, given: str | None) -> tuple[str, Codes] | None:
    """What to say of the loans' key, and its codes. It is judged on the rows that are `aged`."""
    if given is not None:
        key = identifier(run.table, run.column(given))
        return f"{key.name} repeats", key.codes
    unexplained = []
    for name, kind, codes in _candidates(run, rows):
        used = codes[aged]
        if len(used) == len(pd.unique(used)):
            continue
        # Tried on some of the values that repeat, each with all its rows.
        sizes = np.bincount(used, minlength=len(codes))
        tried = sizes > 1 if kind == "loan" else sizes > 0
        tried &= np.cumsum(sizes * tried) <= TRIED_ROWS
        among = np.flatnonzero(aged & tried[codes])
        if len(among) and _Sorted.of(rows, codes, among).is_panel(kind):
            return f"{name} repeats" if name else "The age rises from row to row", codes
        if kind == "loan":
            unexplained.append((name, pd.Series(codes).duplicated(keep=False).to_numpy() & aged))
    for name, repeats in unexplained[:1]:
        run.ask(
            f"Column {name!r} repeats in {run.where(repeats)}, which do not follow one loan from "
            f"month to month. Give {argument('id', name)} if they are one loan, or `id='none'`."
        )
    return None


def _candidates(run: Run, rows: Rows) -> Iterator[tuple[str, str | None, Codes]]:
    """Each possible key's column, what its name says that it is, and its codes."""
    table = run.table
    kinds = {name: named_as(table, name) for name in discrete_columns(table, run.taken)}
    for name in sorted(kinds, key=lambda name: ["loan", "borrower", None].index(kinds[name])):
        yield name, kinds[name], identifier(table, name).codes
    follows = ((np.diff(rows.age) == 1) | np.isnan(rows.age[1:])) & ~rows.closed[:-1]
    if 10 <= (~follows).sum() < 0.3 * len(follows):
        yield "", None, np.r_[0, np.cumsum(~follows)]
