"""Rows that have a date: which are too young to be judged, and which are held out as the future."""

import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from creditbook.checks import (
    Codes,
    Flags,
    Floats,
    InputError,
    argument,
    collected_warnings,
    in_range,
)
from creditbook.reading.conventions import words_of
from creditbook.studies.run import Run

HORIZON = 12
# The newest rows look unripe if they default at under this share of the usual, beyond chance.
SHORTFALL, SHORTFALL_CHANCE = 0.6, 0.001
# The names of a column that plainly dates each row.
_DATES_A_ROW = (
    r"date|(date )?(de |d )?(octroi|observation|arrete|scoring)|"
    r"(start|issued?|orig\w*|grant\w*|book(ed|ing)|disburs\w+|funded|application|observation|"
    r"snapshot|scor\w*|vintage)( d\w*)?"
)


@dataclass(frozen=True)
class Timing:
    """Each row's date, and the options that go with it. `horizon` is in months."""

    name: str
    dates: pd.Series
    test_from: pd.Timestamp | None
    as_of: pd.Timestamp | None
    horizon: int

    @property
    def young(self) -> Flags:
        """The rows whose horizon had not ended by `as_of`."""
        if self.as_of is None:
            return np.zeros(len(self.dates), dtype=bool)
        # Counted from the next day, so that months of unequal length end together.
        day = pd.Timedelta(days=1)
        return (self.dates >= self.as_of + day - pd.DateOffset(months=self.horizon)).to_numpy()

    @property
    def too_young(self) -> str:
        return f"{self.name} is under {self.horizon} months before {self.as_of:%Y-%m-%d}"

    def span(self, rows: Flags) -> str:
        first, last = self.dates[rows].min(), self.dates[rows].max()
        return f"{first:%Y-%m-%d}" + f" to {last:%Y-%m-%d}" * (last > first)


def timing(
    run: Run, date: str | None, test_from: Any, as_of: Any, horizon: int | None
) -> Timing | None:
    """Reads the options. A bare year stands for its first day, or in `as_of` for its last."""
    if date is None:
        for option, given in {
            "`test_from`": test_from,
            "`as_of`": as_of,
            "`horizon`": horizon,
        }.items():
            if given is not None:
                raise InputError(f"{option} needs `date`, the column of the rows' dates.")
        return None
    table, months = run.table, HORIZON if horizon is None else horizon
    name, count = run.column(date), int(in_range("`horizon`", months, 1, 600, hint="Give months."))
    years = table.frame[name].head(200).dropna().astype(str).str.strip()
    if len(years := years[years != ""]) and years.str.fullmatch(r"(19|20)\d\d([.,]0+)?").all():
        numbers = table.numbers(name)
        if (odd := numbers.notna() & ~numbers.isin(range(1900, 2100))).any():
            at = int(odd.argmax())
            raise InputError(f"Column {name!r}, {table.place(at)}: {numbers[at]:g} is no year.")
        dates = pd.to_datetime(numbers.astype("Int64").astype(str), format="%Y", errors="coerce")
    else:
        dates = table.dates(name)
    if dates[run.used].isna().all():
        raise InputError(f"`date` {name!r} holds no date. Name another column.")

    def day(option: str, given: Any, of_year: str) -> pd.Timestamp | None:
        if given is None:
            return None
        bare = str(given).strip().isdecimal() and 1900 <= int(given) < 2100
        return table.date(option, f"{int(given)}-{of_year}" if bare else given)

    start, seen = day("test_from", test_from, "01-01"), day("as_of", as_of, "12-31")
    return Timing(name, dates.dt.normalize(), start, seen, count)


def ask_if_unripe(
    run: Run, when: Timing | None, rows: Flags, defaulted: Flags, expected: Floats | None = None
) -> None:
    """With no `as_of`, only their outcomes can show for how long the `rows` were watched.

    `expected` is each row's PD, if there is a model. With no `when`, a column that plainly dates
    the rows serves.
    """
    remedy = "`as_of=DATE`, the date up to which defaults are known"
    if when is None:
        for name in (n for n in run.table.columns if re.fullmatch(_DATES_A_ROW, words_of(n))):
            with collected_warnings(), suppress(InputError):
                found = Timing(name, run.table.dates(name), None, None, HORIZON)
                span = found.dates[rows].max() - found.dates[rows].min()
                if (
                    run.table.holds_dates(name)
                    and span.days > 10 * HORIZON
                    and (finding := _shortfall(found, rows, defaulted, expected, SHORTFALL / 2))
                ):
                    run.doubt(name, finding, f"Give {argument('date', name)} with {remedy}")
    elif when.as_of is None and when.dates[rows].notna().any():
        if finding := _shortfall(when, rows, defaulted, expected, SHORTFALL):
            run.ask(f"{finding}. Give {remedy}.")
        known = when.dates[rows].max() + pd.DateOffset(months=when.horizon)
        run.note(f"Defaults are taken to be known up to {known:%Y-%m-%d}. `as_of` says otherwise.")


def _shortfall(
    when: Timing, rows: Flags, defaulted: Flags, expected: Floats | None, share: float
) -> str | None:
    """What to say of the newest rows, if they default at under that `share` of the usual."""
    last = when.dates[rows].max()
    newest = rows & (when.dates > last - pd.Timedelta(days=10 * when.horizon)).to_numpy()
    risk = np.ones(len(rows)) if expected is None else expected
    seen, due, others = int(defaulted[newest].sum()), risk[newest].sum(), rows & ~newest
    usual, chance = 0.0, 1.0
    if defaulted[others].any() and risk[others].any():
        usual = due * defaulted[others].sum() / risk[others].sum()
        chance = stats.binom.cdf(seen, defaulted[rows].sum(), due / risk[rows].sum())
    elif expected is not None:
        usual, chance = due, stats.poisson.cdf(seen, due)
    if chance >= SHORTFALL_CHANCE or seen >= share * usual:
        return None
    return (
        f"By column {when.name!r}, the {newest.sum():,} newest rows ({when.span(newest)}) hold "
        f"{seen:,} defaults where about {usual:,.0f} would be usual, so they may be too young"
    )


def leave_out_undatable(run: Run, when: Timing) -> None:
    """For a fit: the rows that have no date, or are too young to have an outcome."""
    if when.test_from is None and when.as_of is None:
        raise InputError("`date` needs `test_from=DATE`, from which rows are held out.")
    run.leave_out(when.dates.isna(), f"{when.name} is blank")
    if when.as_of is not None:
        run.leave_out(when.young, f"{when.too_young}, too young to have defaulted")


def hold_out_later(
    run: Run, when: Timing, defaulted: Flags, borrowers: Codes | None, share: float, asked: bool
) -> Flags:
    """The test rows. No borrower is tested on what the model learnt from that borrower.

    Of those who have rows on both sides of the date, a random `share` keep only their later rows,
    and the others only their earlier ones. `asked` says that the user chose that share.
    """
    later, both = (when.dates >= when.test_from).to_numpy(), np.zeros(0, np.intp)
    start, span = f"{when.test_from:%Y-%m-%d}", when.span(run.used)
    if borrowers is not None:
        both = np.intersect1d(borrowers[run.used & later], borrowers[run.used & ~later])
        tested = np.random.default_rng(run.seed).permutation(both)[: round(share * len(both))]
        astray = np.isin(borrowers, both) & (np.isin(borrowers, tested) != later)
        if len(both):
            told = (
                f"{len(both):,} borrowers have rows on both sides of {start}. {len(tested):,} of "
                "them (`test_share`) keep their later rows, for the test, and the others their "
                f"earlier ones, which leaves out {(astray & run.used).sum():,} rows. `id='none'` "
                "keeps them all, and tests on borrowers whom the model has seen."
            )
            run.leave_out(astray, "the borrower is on the other side of the split", told)
    if asked and not len(both):
        run.note(f"`test_share` plays no part: the test rows are all those from {start}.")
    for rows, side, fewest in [(run.used & ~later, "before", 2), (run.used & later, "from", 1)]:
        bad = int(defaulted[rows].sum())
        if min(bad, rows.sum() - bad) < fewest:
            raise InputError(
                f"The rows {side} {start} hold {bad:,} defaults and {rows.sum() - bad:,} others, "
                f"and both sides need both. Give another `test_from`: {when.name} runs from {span}."
                + " Or give another `test_share`, or `id='none'`."
                * (len(both) > 0)
            )
    return run.used & later
