"""How a table to score may write its numbers otherwise than the table that a model learnt from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from creditbook.checks import Flags, Floats, InputError, argument, in_range, some_names
from creditbook.loans.amortisation import MAX_TERM
from creditbook.reading import Table
from creditbook.reading.conventions import quote
from creditbook.reading.labels import respelt
from creditbook.reading.table import NEGATIVE
from creditbook.studies.checking.amounts import PER_UNIT
from creditbook.studies.checking.cells import is_run
from creditbook.studies.checking.check import Check
from creditbook.studies.checking.units import (
    PER_WHOLE,
    PER_YEAR,
    named_unit,
    names_a_duration,
    said_unit,
)

# It takes this many values to judge a column's size, and this factor to doubt its unit.
ENOUGH, FAR = 20, 8
# Within the range of the fit, it takes this factor, which is nearer to 100 than to 10.
SELECTED = 32
# Fewer values than this, however large, may be honest.
FEWEST_IN_A_PART = 5


@dataclass(frozen=True)
class Magnitude:
    """The `unit` written in a column, and the median and the largest size of its non-zero values.

    Percentages count as fractions. `missing` holds the numbers that mean no value, and `codes`
    those that have a weight of their own. The others ran from the first of `span` to the second.
    """

    unit: str
    median: float
    largest: float
    missing: tuple[float, ...] = ()
    codes: tuple[float, ...] = ()
    span: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        if not isinstance(self.unit, str) or not 0 < self.median <= self.largest < np.inf:
            raise InputError("a magnitude needs a unit in text, and 0 < median <= largest")
        for name in ("missing", "codes", "span"):
            object.__setattr__(self, name, tuple(in_range(name, getattr(self, name)).tolist()))


def magnitude(
    table: Table, column: pd.Series, codes: Sequence[float], missing: Sequence[float]
) -> Magnitude | None:
    """That of a `column` as the fit saw it, if it holds a number other than zero."""
    name, values = str(column.name), column.to_numpy(float)
    values = values[np.isfinite(values) & ~np.isin(values, codes)]
    if not len(sizes := _sizes(values)):
        return None
    return Magnitude(
        table.units.get(name, ""),
        _median(sizes),
        float(sizes.max()),
        (*table.missing_numbers(name), *missing),
        tuple(code for code in codes if code not in missing),
        (values.min(), values.max()),
    )


def numbers_like(check: Check, name: str, fitted: Magnitude | None) -> pd.Series:
    """A column in the unit of the fit. One that is far from what the model saw is asked about."""
    column = check.column(name)
    values = check.table.numbers(column, need="model").astype(float)
    if fitted is None:
        return values
    values = values.mask(values.isin(fitted.missing))
    known = values.isin(fitted.codes).to_numpy()
    suspects = _suspects(values.to_numpy()[~known & check.used], fitted)
    quantities = ~known & ~values.isin(suspects).to_numpy()
    factor = _factor(check, column, fitted, values.to_numpy()[quantities & check.used])
    if suspects and not check.names("accept", column):
        answer = argument("missing", [f"{column}={code:.12g}" for code in suspects])
        check.doubt(
            column,
            f"Column {column!r} holds {some_names(f'{code:.12g}' for code in suspects)}, far "
            f"outside all that the model saw, in {check.where(values.isin(suspects).to_numpy())}",
            f"If that is a code for no value, give {answer}",
        )
    values = values if factor == 1 else values.mask(quantities, _times(values, factor))
    below = (values < 0).to_numpy() & quantities & check.used
    if fitted.span and fitted.span[0] >= 0 and below.sum() >= max(ENOUGH, check.used.sum() / 2):
        finding = f"Column {column!r} is negative in {check.where(below)}, and never was in the fit"
        check.doubt(column, finding, f"Give {argument('unit', f'{column}={NEGATIVE}')}")
    _ask_of_a_part(check, column, fitted, values.abs().to_numpy(), quantities & check.used)
    return values


def _ask_of_a_part(check: Check, name: str, fitted: Magnitude, sizes: Floats, rows: Flags) -> None:
    """A file that was joined from two may be in another unit in fewer than half of its rows."""
    beyond = rows & (sizes > FAR * fitted.largest)
    usual = _sizes(sizes[rows])
    many = beyond.sum() >= max(FEWEST_IN_A_PART, 0.02 * rows.sum())
    if many and _near(_median(usual), fitted.median):
        check.doubt(
            name,
            f"Column {name!r} is over {FAR} times the largest value that the model saw in "
            f"{check.where(beyond)}",
            "Convert those to the unit of the fit",
        )


def labels_like(check: Check, name: str, known: Sequence[str]) -> pd.Series:
    """A column in the spellings of the fit. One whose categories were renamed is asked about."""
    column = check.column(name)
    labels = respelt(check.table.labels(column), known)
    new = (labels.notna() & ~labels.isin(known)).to_numpy() & check.used
    names, gone = labels[new].unique(), set(known) - set(labels[check.used].unique())
    if new.sum() >= max(ENOUGH, check.used.sum() / 2) and min(len(names), len(gone)) > 1:
        check.doubt(
            column,
            f"Column {column!r} holds {some_names(map(quote, names))} in {check.where(new)}, where "
            f"the model saw {some_names(map(quote, sorted(gone)))}",
            "Spell them as the fit did, or they are scored as its riskiest",
        )
    return labels


def _suspects(values: Floats, fitted: Magnitude) -> list[float]:
    """Numbers that the fit never came near, and that are written or recur as codes do."""
    low, high = fitted.span or (-fitted.largest, fitted.largest)
    width, negative = high - low, (values < 0) & (low >= 0) & (values > -1e5)
    outside = (values < low - width) | (values > high + width) | negative
    # A run of nines that recurs need not be so far out, as 999 is not among scores up to 900.
    above, times = np.unique(values[values > high], return_counts=True)
    outside |= np.isin(values, [v for v in above[times >= 3] if v >= 999 and is_run(v)])
    far, counts = np.unique(values[outside & np.isfinite(values)], return_counts=True)
    # Many different values out there are a change of unit, or of population.
    if len(far) > 10 and counts.sum() > len(values) / 2:
        return [value for value in far[counts >= 3].tolist() if is_run(value) and abs(value) > 100]
    recurs = (counts >= 3) & (len(far) <= 4) & (counts.sum() <= len(values) / 2)
    return [
        value
        for value, often in zip(far.tolist(), recurs, strict=True)
        if (is_run(value) and abs(value) > 100)
        or (value % 1 == 0 and (often or (-1e5 < value < 0 <= low)))
    ][:10]


def _factor(check: Check, name: str, fitted: Magnitude, values: Floats) -> float:
    """What turns the column's numbers into those of the fit."""
    written, said = check.table.units.get(name, ""), said_unit(check, name)
    if not len(sizes := _sizes(values)):
        return 1
    if {written, fitted.unit} == {"", "%"}:
        return _percent_factor(check, name, fitted, sizes, said)
    unit, factor = written or said, 1.0
    told = check.table.said_of(name, check.table.conventions.unit)
    had = fitted.unit or (named_unit(name, PER_YEAR) if said else "")
    if unit in PER_YEAR and had in PER_YEAR:
        factor = PER_YEAR[had] / PER_YEAR[unit]
    elif scales := [each for each in told if each in PER_UNIT]:
        factor = 1 / PER_UNIT[scales[-1]]
    elif said in PER_WHOLE and not written:
        return 1 / PER_WHOLE[said]
    elif written and fitted.unit and written != fitted.unit:
        raise InputError(
            f"Column {name!r} is in {written}, and the model read {fitted.unit}. Convert it."
        )
    median = factor * _median(sizes)
    if len(sizes) >= ENOUGH:
        far = not (_near(median, fitted.median) or _is_a_selection(name, fitted, factor * values))
    else:
        # One or two large values may be honest. More are, unless another unit explains them all.
        beyond = FAR * fitted.largest < factor * sizes.min()
        far = beyond and len(sizes) > 2 and median <= 1000 * fitted.largest
    if far:
        otherwise = "Convert it to the unit of the fit"
        # How many of another unit make one of the fit's, by what the column seems to hold.
        units: Mapping[str, float] = PER_WHOLE if fitted.median < 10 else PER_UNIT
        if had := fitted.unit if fitted.unit in PER_YEAR else named_unit(name, PER_YEAR):
            units = {each: PER_YEAR[each] / PER_YEAR[had] for each in ("days", "months", "years")}
        for other, per in units.items():
            if _near(median / per, fitted.median, 3):
                otherwise = f"If it is in {other}, give {argument('unit', f'{name}={other}')}"
        check.doubt(
            name,
            f"Column {name!r} is typically {median:.3g} here, and was {fitted.median:.3g} when the "
            "model was fitted",
            otherwise,
        )
    return factor


def _is_a_selection(name: str, fitted: Magnitude, values: Floats) -> bool:
    """Whether values are a part of what the model saw, such as its safest firms, and in its unit.

    Only the units of time are closer to each other than `SELECTED` allows.
    """
    counts_time = fitted.largest <= MAX_TERM and not fitted.median % 1 and not fitted.largest % 1
    if not fitted.span or counts_time or fitted.unit in PER_YEAR or names_a_duration(name):
        return False
    known, (low, high) = values[np.isfinite(values)], fitted.span
    inside = ((known >= low) & (known <= high)).mean() >= 0.9
    return bool(inside) and _near(_median(_sizes(known)), fitted.median, SELECTED)


def _percent_factor(
    check: Check, name: str, fitted: Magnitude, sizes: Floats, said: str | None
) -> float:
    """One table has percent signs. The other's bare numbers are fractions or percentages."""
    had = fitted.unit == "%"
    factors = {unit: 1 / per if had else per for unit, per in PER_WHOLE.items()}
    if (given := said or check.table.conventions.rate_unit) in factors:
        return factors[given]
    told = (
        f"Column {name!r} had percent signs when the model was fitted, and has none here."
        if had
        else f"Column {name!r} has percent signs here, and had none when the model was fitted."
    )
    units = ("fraction", "percent")
    likely = [unit for unit in units if _near(factors[unit] * _median(sizes), fitted.median)]
    # A few values are enough only where they need no converting.
    if not likely or (len(sizes) < ENOUGH and likely != ["fraction"]):
        raise InputError(
            f"{told} Give `rate_unit='percent'` if 5% is written 5 without the sign, or "
            "`rate_unit='fraction'` if it is written 0.05."
        )
    check.note(f"{told} By their size, the bare numbers write 5% as {PER_WHOLE[likely[0]] / 20:g}.")
    return factors[likely[0]]


def _near(size: float, other: float, factor: float = FAR) -> bool:
    return size / factor < other and other / factor < size


def _sizes(values: Floats) -> Floats:
    sizes = np.abs(values)
    return sizes[sizes > 0]


def _median(sizes: Floats) -> float:
    return float(np.quantile(sizes, 0.5, method="lower"))


def _times(values: pd.Series, factor: float) -> pd.Series:
    """To 15 digits, so that a value on a bin's edge is still on it."""
    return values.map({each: float(f"{each * factor:.15g}") for each in values.dropna().unique()})
