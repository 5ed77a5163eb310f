"""A column as numbers: its decimal mark, its unit, and what its other cells mean."""

import re
from contextlib import suppress
from dataclasses import replace
from typing import Literal

import numpy as np
import pandas as pd

from creditbook.checks import Floats, InputError, argument, collected_warnings, warn
from creditbook.reading.column import SAMPLE, SLIPS, Column, WrongKindError
from creditbook.reading.conventions import fold, matching, quote, tidy
from creditbook.reading.numbers import Reading, marks_shown, read_number
from creditbook.reading.quick_numbers import read_alike

# A column with no more distinct numbers than this may well be one of categories.
FEW_VALUES = 12

# Why a column is read as numbers: it "may" hold some, "must", must hold "only" numbers or hold
# "amounts", or a "model" was fitted on its numbers.
Need = Literal["may", "must", "only", "amounts", "model"]
Readings = list[Reading | None]

_BOUND = r"^[<>≤≥]=? ?|(?<=\d) ?\+$"
_TWO_WAYS = r"^\D*[1-9]\d{0,2}[.,]\d{3}\D*$"


def begin_numbers(column: Column) -> Column:
    """The column, with the part of `as_numbers` done that any thread may do."""
    column.begun.append(_quickly(column))
    return column


def as_numbers(column: Column, need: Need) -> tuple[Floats, str]:
    """The values and their common unit."""
    if quick := column.begun.pop() if column.begun else _quickly(column):
        values, guess = quick
        rows = np.flatnonzero(np.isnan(values) & column.filled)
        part = replace(column, cells=column.cells.iloc[rows], lines=column.lines[rows])
        chosen = None
        with collected_warnings() as said, suppress(InputError):
            found, unit, chosen = _one_by_one(part, need, values)
        if chosen is not None and guess in (chosen, None):
            for message in said:
                warn(message)
            values[rows] = found
            return values, unit
    return _one_by_one(column, need, np.empty(0))[:2]


def _quickly(column: Column) -> tuple[Floats, str | None] | None:
    """Most of the values, with NaN for those still to be read, and the mark that was used."""
    if not isinstance(column.cells.dtype, pd.StringDtype) or len(column.cells) < 2 * SAMPLE:
        return None
    examples = column.sample
    readings = [read_number(cell) for cell in examples]
    proved = column.conventions.decimal or min(marks_shown(readings), default=None)
    doubtful = not proved and any(r and r.ambiguous for r in readings)
    guess = (column.habits.mark or "point").replace("plain", "point") if doubtful else proved
    if _in_thousands(column) or (values := read_alike(column.cells, examples, guess)) is None:
        return None
    if doubtful:
        # Any cell that has only one reading may settle the doubt.
        two_ways = matching(column.cells, _TWO_WAYS)
        values[~two_ways] = np.nan
        values[np.flatnonzero(two_ways)[:SAMPLE]] = np.nan
    # A number of four digits with no mark shows that thousands have none.
    if not proved:
        values[np.fmax(np.abs(values), -1).argmax()] = np.nan
    values[column.sampled] = np.nan
    return values, guess


def _one_by_one(column: Column, need: Need, others: Floats) -> tuple[Floats, str, str]:
    """The values, their unit and their mark. `others` are the column's values read already."""
    codes, cells = column.distinct
    readings = [read_number(cell) for cell in cells]
    _read_dashes(column, readings, need, others)
    _check_texts(column, readings, need, others)
    chosen = _mark(column, readings, need)
    for i, reading in enumerate(readings):
        if reading and chosen not in reading.values:
            raise InputError(f"{column.at(i)} is not a number with `decimal={chosen!r}`.")
    found = np.array([r.values[chosen] if r else np.nan for r in readings] + [np.nan])
    unit = _unit(column, readings, found)
    return found[codes], unit, chosen


def _read_dashes(column: Column, readings: Readings, need: Need, others: Floats) -> None:
    """A lone dash is zero, in place, if zero is written no other way and these are accounts."""
    cells = column.distinct[1]
    dashes = [i for i, r in enumerate(readings) if not r and tidy(cells[i]) in ("-", "–", "—")]
    if not dashes or (others == 0).any() or any(r and 0 in r.values.values() for r in readings):
        return
    padded = any(cells[i] != cells[i].rstrip() for i in dashes)
    if padded or need == "amounts":
        for i in dashes:
            readings[i] = read_number(0)
        warn(
            f"Column {column.name!r} holds a dash ({column.counts[dashes].sum():,}). A dash is "
            "read as 0, as in accounts, unless `missing='-'` says that it means no value."
        )


def _check_texts(column: Column, readings: Readings, need: Need, others: Floats) -> None:
    """Names the cells that are no numbers, or refuses a column that is of another kind."""
    coded, slips = column.unread(readings)
    read = np.array([bool(each) for each in readings], dtype=bool)
    good = column.counts[read].sum() + np.count_nonzero(~np.isnan(others))
    bad = column.counts[slips].sum()
    digits = [re.search(r"\d", tidy(column.distinct[1][i])) for i in slips[:5]]
    words = len(slips) <= 5 and not any(digits)
    varied = read.sum() > FEW_VALUES
    numeric = (
        bad <= max(SLIPS * (good + bad), good >= 5)
        or (good > bad and (varied or need != "may" or (words and len(slips) == 1)))
        # A batch to score may be short enough to hold nothing but words for "not known".
        or (words and (varied or (need == "model" and (good or bad < 20))))
    )
    if slips and (need == "only" or not numeric):
        raise WrongKindError(
            f"{column.not_a('number', slips)}. Name another column, or these cells: `zero` names "
            "those that mean 0, and `missing` those that mean no value."
            + " `unit='COL=TEXT'` names a text that stands beside the numbers."
            * bool(digits[0])
        )
    column.warn_of_codes(coded)
    if need in ("may", "model"):
        slips = _read_bounds(column, readings, slips)
    if slips:
        warn(
            f"{column.at(slips[0])} is not a number; it holds {column.listed(slips)}. Texts among "
            "numbers count as missing, unless `zero` names them."
        )


def _read_bounds(column: Column, readings: Readings, slips: list[int]) -> list[int]:
    """In a predictor, 120+ is read in place as 120, since it is no gap. Returns the other slips."""
    for i in slips:
        readings[i] = read_number(re.sub(_BOUND, "", tidy(column.distinct[1][i])))
    if bounds := [i for i in slips if readings[i]]:
        listed = column.listed(bounds)
        warn(f"Column {column.name!r} holds {listed}. Such a bound counts as its number.")
    return [i for i in slips if not readings[i]]


def _in_thousands(column: Column) -> bool:
    return fold(column.name) in map(fold, column.conventions.thousands)


def _mark(column: Column, readings: Readings, need: Need) -> str:
    ambiguous = {i: r.values for i, r in enumerate(readings) if r and r.ambiguous}
    first = next(iter(ambiguous), 0)
    if ambiguous and _in_thousands(column):
        return max(ambiguous[first], key=lambda each: abs(ambiguous[first][each]))
    shown = marks_shown(readings)
    mark = column.conventions.decimal or column.one(shown, "decimal points and commas", "decimal")
    if mark or not ambiguous:
        return mark or "point"
    usual, options = column.habits.mark, ambiguous[first]
    small, large = sorted(options.values(), key=abs)
    told = f"{column.at(first)} may mean {small:g} or {large:g}"
    if usual is None:
        raise InputError(f"{told}. Give `decimal='point'` or `decimal='comma'`.")
    mark = usual.replace("plain", "point")
    # Decimals are all written, or all cut short. Thousands have three digits, or no mark at all.
    whole = [r.values["point"] for r in readings if r and not r.ambiguous and r.values["point"]]
    clear = len(ambiguous) >= 20 or any(
        max(map(abs, v.values())) % 10 == 0 for v in ambiguous.values()
    )
    bare = bool(whole) and max(map(abs, whole)) < 1000 and (clear or usual == "plain")
    # Money seldom has three decimals, whatever the other columns have.
    if options[mark] == small and (bare or need == "amounts"):
        beside = f", beside a bare {whole[0]:g}" if whole else ""
        raise InputError(
            f"{told}{beside}. For the first give {argument('decimal', mark)}, and for the second "
            f"{argument('thousands', column.name)}."
        )
    if usual == "plain" and not whole:
        warn(f"{told}. A point is read as a decimal one, unless `thousands` names its column.")
    return mark


def _unit(column: Column, readings: Readings, values: Floats) -> str:
    """The column's one unit. Years among months, and bare percentages, are converted in place."""
    first = {r.unit: i for i, r in reversed(list(enumerate(readings))) if r and values[i]}
    units = first.keys() - {""}
    if first.keys() == {"months", "years"}:
        values[:-1] *= [12 if r and r.unit == "years" else 1 for r in readings]
        return "months"
    if first.keys() == {"%", ""} and (bare := column.conventions.rate_unit):
        values[:-1] /= [100 if r and not r.unit and bare == "percent" else 1 for r in readings]
        return "%"
    # A bare 5 among euros is 5 euros, but among percentages it may be 5% or 500%.
    if len(units) > 1 or (units & {"%", "years"} and "" in first):
        one, other = sorted(first.values())[:2]
        raise InputError(
            f"{column.at(one)} and {quote(column.distinct[1][other])} are not in the same unit. "
            + (
                "`rate_unit` says what the bare numbers are."
                if units == {"%"}
                else "Write the whole column in one, or leave out some rows with `skip_rows`."
            )
        )
    return units.pop() if units else ""
