"""A column's raw cells. Each distinct one is read once, and a message can say where it stands."""

import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from creditbook.checks import InputError, some_names, warn
from creditbook.reading.conventions import Conventions, quote, tidy
from creditbook.reading.dates import is_placeholder, read_date
from creditbook.reading.habits import Habits
from creditbook.reading.numbers import is_missing_code, read_number

# Up to this share of a column's cells may be typing slips, whatever else is true of it.
SLIPS = 0.1
SAMPLE = 200


class WrongKindError(InputError):
    """A column does not hold what it was asked for."""


@dataclass(frozen=True)
class Column:
    """`lines` numbers the cells as the file does, and `noun` is what it calls a line."""

    name: str
    cells: pd.Series
    lines: NDArray[np.int64]
    noun: str
    conventions: Conventions
    habits: Habits
    # What `begin_numbers` has left for the first who asks for the numbers.
    begun: list[Any] = field(default_factory=list, init=False)

    @cached_property
    def sample(self) -> list[Any]:
        """Some distinct cells that are not blank, enough to tell what kind of column this is."""
        return list(filter(tidy, dict.fromkeys(self.cells.iloc[self.sampled].to_numpy(object))))

    @cached_property
    def sampled(self) -> NDArray[np.intp]:
        """Some rows that are filled, evenly spread."""
        rows = np.arange(0, len(self.cells), max(1, len(self.cells) // SAMPLE))
        if (kept := self.filled[rows]).mean() > 0.9:
            return rows[kept]
        rows = np.flatnonzero(self.filled)
        return rows[:: max(1, len(rows) // SAMPLE)]

    @cached_property
    def filled(self) -> NDArray[np.bool_]:
        if isinstance(self.cells.dtype, pd.StringDtype):
            return np.asarray(pc.binary_length(pa.array(self.cells))) > 0
        return self.cells.notna().to_numpy()

    @cached_property
    def distinct(self) -> tuple[NDArray[np.intp], list[Any]]:
        """Each row's place among the distinct cells, or -1, and those cells."""
        codes, cells = pd.factorize(self.cells)
        return codes, cells.to_numpy(object).tolist()

    @cached_property
    def counts(self) -> NDArray[np.intp]:
        codes, cells = self.distinct
        return np.bincount(codes[codes >= 0], minlength=len(cells))

    def holds_dates(self) -> bool:
        cells = (cell for cell in self.sample if read_number(cell) or not is_missing_code(cell))
        dated = [
            isinstance(cell, dt.date)
            or (not read_number(cell) and (bool(read_date(cell)) or is_placeholder(cell)))
            for cell in islice(cells, 50)
        ]
        return bool(dated) and sum(dated) >= (1 - SLIPS) * len(dated)

    def holds_codes(self) -> bool:
        """Whether numbers stand for categories: they are typed so, or written as in 07."""
        if isinstance(self.cells.dtype, pd.CategoricalDtype):
            kinds = self.cells.cat.categories
            return kinds.dtype.kind in "iuf" or all(
                re.fullmatch("-?[0-9]+", tidy(c)) for c in kinds
            )
        if self.cells.dtype.kind in "biufmM" or not _all_short(self.sample):
            return False
        cells = self.distinct[1]
        return any(re.fullmatch(r"0[0-9]+", tidy(cell)) for cell in cells) and _all_short(cells)

    def unread(self, readings: Sequence[Any]) -> tuple[list[int], list[int]]:
        """Of the distinct cells that have no reading, the codes for "missing", and the others."""
        cells = self.distinct[1]
        unread = [i for i, cell in enumerate(cells) if not readings[i] and tidy(cell)]
        coded = [i for i in unread if is_missing_code(cells[i])]
        return coded, sorted(set(unread) - set(coded))

    def warn_of_codes(self, coded: list[int]) -> None:
        if coded:
            warn(f"Column {self.name!r} holds {self.listed(coded)}. Such cells count as missing.")

    def one(self, shown: set[str], both: str, option: str) -> str | None:
        """The one convention that the cells have `shown`, if any."""
        if len(shown) > 1:
            raise InputError(
                f"Column {self.name!r} mixes {both}. `{option}` names the first cell that does "
                "not fit: mend it, or name it in `missing`."
            )
        return next(iter(shown), None)

    def listed(self, distinct: list[int]) -> str:
        names = some_names(dict.fromkeys(quote(self.distinct[1][i]) for i in distinct))
        return f"{names} ({self.counts[distinct].sum():,})"

    def not_a(self, kind: str, slips: list[int]) -> str:
        more = self.counts[slips].sum() - 1
        others = f", nor are {more:,} other cells" if more else ""
        return f"{self.at(slips[0])} is not a {kind}{others}"

    def at(self, distinct: int) -> str:
        """Where a distinct cell first stands, and what it holds."""
        codes, cells = self.distinct
        line = self.lines[int((codes == distinct).argmax())]
        return f"Column {self.name!r}, {self.noun} {line}: {quote(cells[distinct])}"


def _all_short(cells: Sequence[Any]) -> bool:
    """No longer than a postcode: longer runs of digits are amounts that a mainframe has padded."""
    return all(re.fullmatch(r"\w{0,5}", tidy(cell)) or is_missing_code(cell) for cell in cells)
