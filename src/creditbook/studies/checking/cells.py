"""Reads a column for its role, and holds each of its cells against that role."""

import re
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from creditbook.checks import Flags, Floats, InputError, argument, some_names
from creditbook.reading import Table
from creditbook.reading.column import WrongKindError
from creditbook.reading.conventions import quote, tidy, words_of
from creditbook.reading.numbers import is_missing_code, read_number
from creditbook.reading.table import NEGATIVE
from creditbook.scoring.selection.spikes import spikes
from creditbook.studies.checking.amounts import in_one_currency
from creditbook.studies.checking.check import Check
from creditbook.studies.checking.role import Role
from creditbook.studies.checking.units import (
    PER_WHOLE,
    PER_YEAR,
    SMALLEST_PERCENTAGE,
    divisor,
    if_mixed,
    in_own_units,
    periods_in_a_year,
    unmixed,
)

# A column with more distinct texts than this was not meant for its role.
MOST_TEXTS = 12


@dataclass(frozen=True)
class Figure:
    """A role's `values` for every row, in the role's unit, before any cell is judged.

    `column` is None if one number stands for all, or if a question is open on the whole column.
    The column's own numbers are the values times `per`. They are for one of a year's `periods`,
    which `held` allows for.
    """

    role: Role
    values: Floats
    column: str | None = None
    per: float = 1
    # The cells that are neither blank nor numbers, by position.
    texts: pd.Series = field(default_factory=lambda: pd.Series([], pd.RangeIndex(0), str))
    periods: int = 1

    @property
    def is_open(self) -> bool:
        """Whether a question on the whole column awaits its answer."""
        return self.column is None and bool(np.isnan(self.values[0]))


def read(check: Check, role: Role, given: Any, unit: str | None = None) -> Figure:
    """The column that is `given`, or the one number. `unit` is that of a bare number."""
    table = check.table
    with check.reading():
        if role.constant and is_number(table, given):
            return Figure(role, np.full(len(table), _number(check, role, given, unit)))
        column = check.column(given)
        if role.constant and read_number(given):
            check.note(f"`{role.name}` takes the column {column}. The number is written +{column}.")
        if role.unlike and re.search(rf"\b({role.unlike[0]})\b", words_of(column)):
            finding = f"Column {column!r} is named like {role.unlike[1]}"
            check.doubt(column, finding, f"Name a column that holds {role.noun}")
        values = unmixed(check, role, column, _numbers(check, role, column))
        if role.unit == "days":
            values[_open_ended(table.cells(column), values)] = np.nan
        if role.unit in ("amount", "days"):
            values = _with_usual_sign(check, role, column, values)
        periods = periods_in_a_year(check, role, column) if role.yearly else 1
        # An interest rate's size tells its unit once it is yearly.
        sizes = values * (periods or 1) if role.yearly == "multiplied" else values
        if periods and (per := divisor(check, role, column, sizes, table.units.get(column, ""))):
            values, cells = _divided(values, per, role), table.cells(column)
            texts = cells[np.isnan(values) & cells.notna().to_numpy()].astype(str)
            return Figure(role, values, column, per, texts[texts.str.strip() != ""], periods)
    return Figure(role, np.full(len(table), np.nan))


def held(check: Check, figure: Figure, matters: Flags | bool = True) -> Floats:
    """The figure's values, once the rows in which it `matters` have been held against its role.

    A value that cannot be used is NaN, and so is one that is asked about.
    """
    role, column, values = figure.role, figure.column, figure.values.copy()
    if column is None:
        return values
    fills, texts = check.fills(column), figure.texts
    fill = fills.pop("", None)
    for cell, text in fills.items():
        rows = check.table.matches(column, [cell])
        values[rows] = _filled(check, role, column, rows & check.used, text, figure.per)
        texts = texts[~rows[texts.index]]
    own = np.round(values * figure.per, 9)
    possible = (values >= role.low) & (values <= role.high)

    def query(rows: Flags, finding: str, *ways: str, cell: str = "", **kind: bool) -> None:
        rows = rows & matters & check.used
        if fill is not None and not (kind.get("acceptable") and check.names("accept", column)):
            values[rows] = _filled(check, role, column, rows, fill, figure.per)
        else:
            answer = argument("fill", f"{column}={cell and cell + '='}VALUE")
            ways += (f"{answer} to take a value",)
            values[check.query(rows, column, finding, *ways, **kind)] = np.nan

    unread = np.zeros(len(values), dtype=bool)
    unread[texts.index] = True
    blank = np.isnan(values) & ~unread
    for text, at in list(texts.groupby(texts).groups.items())[:MOST_TEXTS]:
        rows = np.isin(np.arange(len(values)), at)
        unread &= ~rows
        if not (role.blank == "allowed" and is_missing_code(text)):
            query(rows, f"holds {quote(text)}", cell=tidy(text), blank=is_missing_code(text))
    query(unread, "holds other texts")

    only_others = role.blank == "zero" and fill is None and (values > 0).any()
    if only_others and not (values == 0).any() and (blank & matters & check.used).any():
        check.note_rows(blank & matters, f"Column {column!r} never says 0, so a blank does")
        values[blank] = 0
    elif role.blank != "allowed":
        query(blank, "is blank", blank=True)

    coded = np.isin(own, codes := _codes(own[check.used & matters], role))
    listed = some_names(f"{code:.12g}" for code in codes)
    query(coded, f"holds {listed}, which may be a code,", acceptable=bool(possible[coded].all()))
    mixed = if_mixed(role, column, own[~coded & check.used])
    if (odd := ~possible & ~coded & ~np.isnan(own) & matters & check.used).any():
        listed = some_names((f"{each:.12g}" for each in pd.unique(own[odd])), 3)
        query(odd, f"holds {listed}, which cannot be {role.noun},", *mixed)
    if role.unit == "fraction":
        strays = _strays(np.where(possible & ~coded & check.used, own / figure.per, np.nan), figure)
        query(
            strays, "seems to be in another unit than in its other rows,", *mixed, acceptable=True
        )
    if figure.periods > 1 and role.yearly == "compounded":
        return 1 - (1 - values) ** figure.periods
    return values * figure.periods


def _strays(values: Floats, figure: Figure) -> Flags:
    """Percentages among fractions, or the reverse, as when two files were joined."""
    least, rest = figure.role.usual[0], values[values >= figure.role.usual[0]]
    if not least or not len(rest):
        return np.zeros(len(values), dtype=bool)
    small = (values > 0) & (values < least)
    if figure.per == 100 and small.sum() >= 3 and 10 * values[small].max() < rest.min():
        return small
    return (values > max(0.9, 8 * np.median(rest))) & (figure.role.name == "rate")


def is_number(table: Table, given: Any) -> bool:
    """Whether an argument is a number and no column. A column that is named like one wins."""
    return isinstance(given, Real) or (
        isinstance(given, str) and bool(read_number(given)) and not table.has(given)
    )


def _number(check: Check, role: Role, given: Any, unit: str | None) -> float:
    """One number for every row. It is in its role's unit, unless it shows another."""
    table, typed, reading = check.table, argument(role.name, given), read_number(given)
    if reading is None:
        raise InputError(f"{typed} must be a column or a number.")
    value = reading.values.get(table.conventions.decimal or "", min(reading.values.values()))
    if reading.ambiguous and not table.conventions.decimal:
        raise InputError(f"{typed} is ambiguous. Give `decimal='point'` or `decimal='comma'`.")
    unit = reading.unit or unit
    if unit in PER_YEAR and role.unit in PER_YEAR:
        value *= PER_YEAR[role.unit] / PER_YEAR[unit]
    elif (unit and (unit == "%") != (role.unit == "fraction")) or (role.unit in PER_YEAR and unit):
        raise InputError(f"{typed} is in {unit}, which is no unit of {role.noun}.")
    elif role.unit == "fraction" and not unit:
        value = _as_fraction(check, role, value, typed)
    if not max(role.low, 0) <= value <= role.high:
        raise InputError(f"{typed} cannot be {role.noun}.")
    return value


def _as_fraction(check: Check, role: Role, value: float, typed: str) -> float:
    """One bare number. `rate_unit` speaks of the file, so beside it a small one may be either."""
    told = check.table.conventions.rate_unit
    # 1 may well mean the whole, but not as an interest rate.
    large = value > role.usual[1] and (value != 1 or role.name == "rate")
    if large and told:
        return value / PER_WHOLE[told]
    if large or (told == "percent" and value > max(100 * role.usual[0], SMALLEST_PERCENTAGE)):
        ways = (argument(role.name, f"{each:g}%") for each in (value, 100 * value))
        raise InputError(f"{typed} may be a percentage. Give {', or else '.join(ways)}.")
    if told == "percent" and value:
        check.note(f"{typed} is taken as {100 * value:g}%, since {value:g}% would be absurd.")
    return value


def _numbers(check: Check, role: Role, column: str) -> Floats:
    table = check.table
    need: Any = "amounts" if role.unit == "amount" else "must"
    try:
        return table.numbers(column, need=need).to_numpy(float, copy=True)
    except WrongKindError:
        if (spans := in_own_units(table, role, column)) is not None:
            return spans
        # Bands such as "31-60" may outnumber the numbers. Each is then asked about.
        cells = table.labels(column).cat.categories
        texts = [cell for cell in cells if not read_number(cell)]
        if len(texts) > MOST_TEXTS or not any(re.search(r"\d", cell) for cell in cells):
            raise
        rest = table.told(missing=[f"{column}={text}" for text in texts])
    except InputError:
        if role.unit != "amount" or (kept := in_one_currency(check, column)) is None:
            raise
        rest = kept
    return rest.numbers(column, need=need).to_numpy(float, copy=True)


def _with_usual_sign(check: Check, role: Role, column: str, values: Floats) -> Floats:
    """Accounts may write exposures, costs, losses or arrears below zero. -1 or -99 is a code."""
    negative = argument("unit", f"{column}={NEGATIVE}")
    if NEGATIVE in check.table.said_of(column, check.table.conventions.unit):
        check.note(f"Column {column!r} is taken with the other sign, as you said.")
        return values
    # A loan that is paid ahead, or is not yet due, may show a month below zero.
    small = 31 if role.unit == "days" else 9
    below, above = check.used & (values < -small), check.used & (values > small)
    if below.sum() <= above.sum() or check.names("accept", column):
        return values
    below &= ~np.isin(values, [each for each in pd.unique(values[below]) if is_run(each)])
    down, up = -values[below].sum(), values[check.used & (values > 0)].sum()
    if role.unit == "amount" and down > 4 * up:
        check.note(f"Column {column!r} writes its amounts below zero, and takes the other sign.")
        return 0 - values
    if down > up:
        raise InputError(
            f"Column {column!r} is negative in {check.where(below)}. Give {negative} if that is "
            f"how it writes {role.noun}; or {argument('accept', column)} if its signs are right."
        )
    return values


def _open_ended(cells: pd.Series, values: Floats) -> Flags:
    """Unless every number is written with its sign, +90 means more than 90."""
    signed = np.zeros(len(values), dtype=bool)
    if cells.dtype.kind not in "biuf":
        signed[values > 0] = cells[values > 0].astype(str).str.strip().str.startswith("+")
    only_some = (values[~signed] > 0).any() or len(np.unique(values[signed])) == 1
    return signed & only_some


def _divided(values: Floats, per: float, role: Role) -> Floats:
    if per == 1:
        return values
    found = values / per
    if role.unit != "months":
        return found
    # 365 days, or 0.58 of a year, are a whole number of months but for their rounding.
    return np.where(np.abs(found - found.round()) < 0.1, found.round(), found)


def _filled(check: Check, role: Role, column: str, rows: Flags, text: str, per: float) -> float:
    """A bare number is in the column's own unit."""
    if (reading := read_number(text)) is None:
        raise InputError(f"`fill` gives {quote(text)} to {column!r}, which takes a number.")
    value = reading.values.get("point", min(reading.values.values()))
    if reading.unit in PER_YEAR and role.unit in PER_YEAR:
        per = PER_YEAR[reading.unit] / PER_YEAR[role.unit]
    value /= 1 if reading.unit == "%" else per
    if not role.low <= value <= role.high:
        check.ask(f"`fill` gives {text} to {column!r}, which cannot be {role.noun}.")
    check.note_rows(rows, f"Column {column!r} takes {text}, as you said")
    return value


def _codes(values: Floats, role: Role) -> list[float]:
    """The numbers that may stand for "not known": runs of nines, and negative spikes.

    Round sums that recur, and one very large amount, are honest.
    """
    levels, counts = np.unique(values[np.isfinite(values)], return_counts=True)
    fewest = 999 if role.unit == "amount" else 99
    whole = levels[
        (np.abs(levels) >= fewest) & np.isin(np.abs(np.trunc(levels)) % 100, [77, 88, 99])
    ]
    runs = [each for each in whole.tolist() if is_run(each)]
    largest = np.abs(levels[~np.isin(levels, runs)]).max(initial=0)
    found = set()
    for run in runs:
        count = counts[levels == run][0]
        around = counts[np.abs(levels - run) <= 0.05 * abs(run)]
        spike = count >= 3 and count > 5 * (around.sum() - count) / max(len(around) - 1, 1)
        if role.unit == "amount":
            coded = abs(run) > 1.5 * largest > 0 or (spike and (run < 0 or run >= 99_999))
        elif abs(run) < 100:
            coded = count >= 3 and abs(run) > 1.5 * largest > 0 and run % 1 == 0
        else:
            coded = abs(run) > largest or spike
        found |= {run} if coded else set()
    if role.unit != "amount":
        below = levels < 0
        # One or two whole numbers below zero, which recur, are no tail of the others.
        if below.sum() <= 2 and counts[below].sum() >= 3 and not (levels[below] % 1).any():
            found |= set(levels[below].tolist())
        found |= {code for code in spikes(values) if code < 0}
    return sorted(found)


def is_run(value: float) -> bool:
    """Whether a number is written with one digit over and over, as 999 and -8888 are."""
    return bool(re.fullmatch(r"-?([789])\1+(\.\1+)?", f"{value:.12g}"))
