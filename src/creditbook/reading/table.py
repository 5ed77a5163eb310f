"""A table of raw cells, whose columns are typed when they are asked for.

An ambiguity in a column that nobody uses therefore stops nothing.
"""

import copy
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import ArrayLike, NDArray

from creditbook.checks import InputError, nearest_names, some_names
from creditbook.reading.column import Column, WrongKindError
from creditbook.reading.conventions import TEXT, Conventions, fold, quote, tidy
from creditbook.reading.date_columns import as_dates
from creditbook.reading.dates import read_as, read_date
from creditbook.reading.habits import Habits
from creditbook.reading.labels import as_labels
from creditbook.reading.number_columns import Need, as_numbers, begin_numbers
from creditbook.reading.numbers import UNITS, is_missing_code, read_number
from creditbook.reading.threads import ahead

# How an option names an empty cell.
BLANK = "(blank)"
# The unit of a column whose numbers are written with the other sign.
NEGATIVE = "negative"


@dataclass(frozen=True)
class Declared:
    """What a file says of itself, beyond its cells."""

    # The columns that are shown as percentages, and whether 5% is stored as 0.05 or as 5.
    rate_units: Mapping[str, str] = field(default_factory=dict)
    # For each column of codes, the words that they stand for.
    value_labels: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    # How its program counts dates, for a column that has no date format.
    date_count: str | None = None
    # Semicolons between the cells hint at a decimal comma.
    semicolons: bool = False
    sheet: str | None = None
    hidden_rows: Sequence[int] = ()
    # Whether `creditbook sample` made its rows up.
    synthetic: bool = False


class Table:
    """A frame, with what is known of the file behind it. Every Series it returns is indexed 0..n-1.

    A column may be named in any case and with stray spaces; results carry the table's own name.
    """

    def __init__(
        self,
        frame: pd.DataFrame,
        conventions: Conventions | None = None,
        *,
        notes: Sequence[str] = (),
        lines: ArrayLike | None = None,
        noun: str = "row",
        declared: Declared | None = None,
    ) -> None:
        if not isinstance(frame, pd.DataFrame):
            raise InputError(f"data must be a DataFrame or a Table; got {type(frame).__name__}.")
        if frame.empty:
            raise InputError("data has no rows." if declared is None else "it has no rows of data.")
        names = [tidy(name) or f"column {i + 1}" for i, name in enumerate(frame.columns)]
        self._repeated = {name for name in names if names.count(name) > 1}
        self.frame = frame.reset_index(drop=True).set_axis(_numbered(names), axis=1)
        self.conventions = conventions or Conventions()
        # The name and the checksum of its file, if it has one.
        self.source: str | None = None
        self.sha256: str | None = None
        # How the file was read, and what in that its owner should check.
        self.notes = list(notes)
        self.warnings: list[str] = []
        self.lines = np.arange(1, len(frame) + 1) if lines is None else np.asarray(lines)
        self._noun = noun
        # The unit written in each column read so far, such as "%" or "€".
        self.units: dict[str, str] = {}
        # The lines that look like totals, and do not add up.
        self.like_totals: list[int] = []
        self.declared = declared or Declared()
        # Questions on a column come one after another, and share what was learnt of it.
        self._last_column: Column | None = None

    def __copy__(self) -> "Table":
        """A copy is made to be changed, so it reads its columns anew."""
        table = object.__new__(type(self))
        vars(table).update(vars(self), _last_column=None)
        vars(table).pop("_habits", None)
        return table

    def __len__(self) -> int:
        return len(self.frame)

    @property
    def columns(self) -> list[str]:
        return list(self.frame.columns)

    def told(self, **conventions: Any) -> "Table":
        """The same table, read with more `conventions`. A list adds to the one that there is."""
        more, table = Conventions(**conventions), copy.copy(self)
        for name in conventions:
            old, new = getattr(self.conventions, name), getattr(more, name)
            both = old + new if isinstance(old, tuple) else new
            table.conventions = replace(table.conventions, **{name: both})
        return table

    def has(self, asked: str) -> bool:
        return any(fold(name) in (fold(asked), f"column{fold(asked)}") for name in self.columns)

    def name(self, asked: str) -> str:
        """The table's own spelling of a column's name."""
        if isinstance(asked, pd.Series | pd.DataFrame | np.ndarray | list):
            raise InputError(f"Give one column's name; got a {type(asked).__name__}.")
        if tidy(asked) in self.frame.columns:
            return tidy(asked)
        found = [name for name in [*self.columns, *self._repeated] if fold(name) == fold(asked)]
        if not found and f"column {tidy(asked)}" in self.frame.columns:
            return f"column {tidy(asked)}"
        if not found:
            raise InputError(f"No column {asked!r}. {nearest_names(tidy(asked), self.columns)}")
        if len(found) > 1 or found[0] in self._repeated:
            own = [n for n in self.columns if fold(asked) in (fold(n), fold(n.rpartition(" (")[0]))]
            raise InputError(
                f"Several columns are named {asked!r}. Give {' or '.join(map(repr, own))}."
            )
        return found[0]

    def place(self, position: int) -> str:
        """Where a row is in the file, such as "line 12"."""
        return f"{self._noun} {self.lines[position]}"

    def places(self, positions: Sequence[int]) -> str:
        """Where some rows are in the file, such as "lines 12, 40"."""
        return f"{self._noun}{'s' * (len(positions) > 1)} {some_names(self.lines[list(positions)])}"

    def positions(self, option: str, lines: Sequence[int]) -> list[int]:
        """The rows that the file numbers `lines`, which the user gave as `option`."""
        if strays := sorted(set(lines) - set(self.lines[np.isin(self.lines, lines)])):
            raise InputError(f"`{option}` names {self._noun} {strays[0]}, which is no row of data.")
        return np.flatnonzero(np.isin(self.lines, lines)).tolist()

    def without(self, positions: Sequence[int], warning: str) -> "Table":
        """The table less some rows, with a `warning` that says so."""
        kept = np.ones(len(self), dtype=bool)
        kept[list(positions)] = False
        if not kept.any():
            raise InputError("it has no rows of data.")
        table = copy.copy(self)
        table.frame, table.lines = self.frame[kept].reset_index(drop=True), self.lines[kept]
        table.warnings = [*self.warnings, warning]
        return table

    def numbers(self, name: str, *, need: Need = "must") -> pd.Series:
        """A column as numbers, NaN where missing. "5%" is 0.05, and true is 1.

        Texts among the numbers count as missing, with a warning, unless it needs "only" numbers.
        A column that is numeric already keeps its dtype, to save memory.
        """
        column = self._column(name)
        found = column.cells
        kind = found.dtype.kind if isinstance(found.dtype, np.dtype) else "O"
        if kind == "b":
            found = found.astype(np.int8)
        elif kind not in "iuf" or (kind == "f" and np.isinf(found).any()):
            values, self.units[column.name] = as_numbers(column, need)
            found = pd.Series(values, name=column.name, copy=False)
        if self.declared.rate_units.get(column.name) == "fraction":
            self.units[column.name] = "%"
        codes = self.missing_numbers(column.name)
        found = found.mask(found.isin(codes)) if codes else found
        negative = NEGATIVE in self.said_of(column.name, self.conventions.unit)
        return 0 - found.astype(float) if negative else found

    def missing_numbers(self, name: str) -> list[float]:
        """The numbers that the user has said to mean no value in a column."""
        keys = map(key_of, self.said_of(self.name(name), self.conventions.missing))
        return [key for key in keys if isinstance(key, float)]

    def dates(self, name: str) -> pd.Series:
        """A column as dates, NaT where missing."""
        found = as_dates(self._column(name))
        said = self.said_of(self.name(name), self.conventions.missing)
        absent = [pd.Timestamp(date) for each in said for date in read_date(each).values()]
        return found.mask(found.isin(absent)) if absent else found

    def date(self, option: str, value: Any) -> pd.Timestamp:
        """One date given beside the table, as `option`, read by the table's conventions."""
        readings = read_date(value)
        order = self.conventions.date_order
        if len(set(readings.values())) == 1:
            return pd.Timestamp(next(iter(readings.values())))
        if order is not None and order in readings:
            return pd.Timestamp(readings[order])
        if date := read_as(value, self.conventions.date_format or "%m%Y"):
            return pd.Timestamp(date)
        raise InputError(f"`{option}` {quote(value)} is not a clear date. Write it as 2012-12-31.")

    def labels(self, name: str) -> pd.Series:
        """A column as categories. A blank is missing."""
        return as_labels(self.cells(name))

    def values(self, name: str) -> pd.Series:
        """A column as numbers if it holds numbers, and as labels if not."""
        column = self._column(name)
        if isinstance(column.cells.dtype, np.dtype) and column.cells.dtype.kind in "biuf":
            return self.numbers(name, need="may")
        if isinstance(kind := column.cells.dtype, pd.CategoricalDtype):
            words = [each for each in kind.categories[:1000] if not is_missing_code(each)]
            if words and not any(map(read_number, words)):
                return as_labels(column.cells)
        sample = column.sample
        if len(sample) < 50 or 2 * sum(bool(read_number(cell)) for cell in sample) > len(sample):
            try:
                return self.numbers(name, need="may")
            except WrongKindError:
                pass
        return as_labels(column.cells)

    def matches(self, name: str, wanted: Iterable[Any]) -> NDArray[np.bool_]:
        """The rows whose cell is one of `wanted`, whatever its case; "1.0" matches 1.

        So do the words that the file gives to a code, and "(blank)" matches an empty cell.
        """
        return self.matching(self.labels(name), wanted)

    def matching(self, labels: pd.Series, wanted: Iterable[Any]) -> NDArray[np.bool_]:
        """As `matches`, for a column that `labels` has already read."""
        keys = {key_of(self.code(str(labels.name), each)) for each in wanted}
        found = labels.isin([c for c in labels.cat.categories if key_of(c) in keys])
        return (found | labels.isna() if BLANK in keys else found).to_numpy()

    def code(self, name: str, value: Any) -> Any:
        """The code that the file labels with the words `value`, or else `value` itself."""
        words = self.declared.value_labels.get(self.name(name), {})
        if key_of(value) in map(key_of, words):
            return value
        return next((code for code, word in words.items() if fold(word) == fold(value)), value)

    def holds_dates(self, name: str) -> bool:
        cells = self.frame[self.name(name)]
        return cells.dtype.kind not in "biuf" and self._column(name).holds_dates()

    def is_repeated(self, name: str) -> bool:
        """Whether another column had the same name, before they were numbered."""
        return name.rpartition(" (")[0] in self._repeated

    def holds_codes(self, name: str) -> bool:
        """Whether its numbers stand for categories: they are typed so, or written as in 07."""
        return self._column(name).holds_codes()

    def cells(self, name: str) -> pd.Series:
        """A column as it is written, but for the cells that the conventions give a meaning."""
        return self._column(name).cells

    def in_turn(self, names: Iterable[str]) -> Iterator[str]:
        """The table's own `names`, one by one. The numbers of the next few are read meanwhile."""
        for column in ahead(lambda name: begin_numbers(self._read_column(name)), names):
            self._last_column = column
            yield column.name

    @cached_property
    def _habits(self) -> Habits:
        return Habits(self.frame, self.declared.semicolons, self.declared.date_count)

    def _column(self, asked: str) -> Column:
        name = self.name(asked)
        if self._last_column is None or self._last_column.name != name:
            self._last_column = self._read_column(name)
        return self._last_column

    def _read_column(self, name: str) -> Column:
        cells = self.frame[name]
        if cells.dtype == object:
            # A list or a mapping in a cell is read as its text.
            cells = cells.map(lambda cell: cell if pd.api.types.is_scalar(cell) else str(cell))
        elif isinstance(cells.dtype, pd.StringDtype):
            # Text comes in pieces, which Arrow would join anew each time that rows are picked.
            text = pa.chunked_array(pa.array(cells, pa.large_string()))
            whole = text.combine_chunks() if text.num_chunks > 1 else text
            cells = pd.Series(pd.array(whole, TEXT), name=name, copy=False)
        for unit in self.said_of(name, self.conventions.unit):
            if cells.dtype.kind not in "biufmM" and fold(unit) not in UNITS:
                cells = cells.astype(TEXT).str.replace(unit, "", regex=False).str.strip()
        for given, meaning in [(self.conventions.zero, 0), (self.conventions.missing, None)]:
            if said := self.said_of(name, given):
                cells = _replaced(cells, said, meaning)
        return Column(name, cells, self.lines, self._noun, self.conventions, self._habits)

    def said_of(self, name: str, given: Sequence[Any]) -> list[Any]:
        """Of an option's values, those that are for every column or, as in "score=-9", for this."""
        found = []
        for each in given:
            column, sign, value = str(each).rpartition("=")
            if not (sign and column) or fold(name) in (fold(column), f"column{fold(column)}"):
                found.append(value if column else each)
        return found


def _replaced(cells: pd.Series, said: Sequence[Any], meaning: int | None) -> pd.Series:
    """The cells in which those that an option has `said` take their `meaning`."""
    keys = set(map(key_of, said))
    codes, distinct = pd.factorize(cells)
    if cells.dtype.kind in "iuf":
        named = distinct.isin([key for key in keys if isinstance(key, float)])
    else:
        # Among very many distinct cells the others are numbers, which are dealt with once read.
        texts = distinct.astype(str)
        likely = ~texts.str.fullmatch(r"[\d.,]{5,}") | texts.isin(map(str, said))
        named = np.zeros(len(distinct), dtype=bool)
        named[likely] = [key_of(cell) in keys for cell in distinct[likely]]
    rows = np.r_[named, BLANK in keys][codes]
    if meaning is None:
        return cells.mask(rows)
    if isinstance(cells.dtype, pd.CategoricalDtype):
        cells = cells.astype(object)
    return cells.mask(rows, str(meaning) if isinstance(cells.dtype, pd.StringDtype) else meaning)


def _numbered(names: list[str]) -> list[str]:
    return [
        f"{name} ({names[: i + 1].count(name)})" if names.count(name) > 1 else name
        for i, name in enumerate(names)
    ]


def key_of(value: Any) -> str | float:
    """What two cells share if they mean the same: "1,0" and 1, or "Soldé" and "SOLDE"."""
    reading = read_number(value)
    return next(iter(reading.values.values())) if reading else fold(value) or BLANK
