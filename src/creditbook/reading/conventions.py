"""What a file cannot always say of itself, and how names and labels are compared."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray
from pandas.api.types import is_list_like

from creditbook.checks import InputError, one_of

# Text held by Arrow, in which a gap is NaN. It is what pandas 3 calls "str".
TEXT: Any = "string[pyarrow_numpy]" if pd.__version__ < "2.3" else pd.StringDtype("pyarrow", np.nan)
COUNTED_DATES = ("excel", "sas", "stata", "unix")


@dataclass(frozen=True)
class Conventions:
    """Each field settles one ambiguity. Left out, it is worked out or asked for.

    `missing` and `zero` list the cells that mean so, each as "n.r." or, for one column, as
    "score=-9"; "(blank)" stands for an empty cell. In the columns `thousands`, 10.540 and 10,540
    are whole numbers. `date_format` is a pattern of `strptime`, or "excel", "sas" or "unix" for
    dates that are counted. `header`, `skip_rows` and `keep_rows` number the lines as the file does,
    and a `header` of 0 says that there is none. `unit` lists what a column's numbers count, as in
    "term=years", or the text that stands beside them, as in "balance=DR".
    """

    decimal: Literal["point", "comma"] | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    rate_unit: Literal["fraction", "percent"] | None = None
    encoding: str | None = None
    missing: Sequence[Any] = ()
    zero: Sequence[Any] = ()
    thousands: Sequence[str] = ()
    date_format: str | None = None
    header: int | None = None
    skip_rows: Sequence[int] = ()
    keep_rows: Sequence[int] = ()
    unit: Sequence[str] = ()

    def __post_init__(self) -> None:
        one_of("decimal", self.decimal, ["point", "comma", None])
        one_of("date_order", self.date_order, ["dmy", "mdy", None])
        one_of("rate_unit", self.rate_unit, ["fraction", "percent", None])
        for name in ("missing", "zero", "thousands", "skip_rows", "keep_rows", "unit"):
            given = getattr(self, name)
            object.__setattr__(self, name, tuple(given) if is_list_like(given) else (given,))
        for each in self.unit:
            if not all(str(each).rpartition("=")):
                raise InputError(
                    f"`unit` takes a column and its unit, as in term=years; got {each}."
                )
        if "%" not in (self.date_format or "%"):
            one_of("`date_format`, unless it is like %d%m%Y,", self.date_format, COUNTED_DATES)
        if (self.header or 0) < 0:
            raise InputError(f"`header` must be a line's number, or 0; got {self.header}.")
        try:
            "".encode(self.encoding or "utf-8")
        except LookupError:
            raise InputError(
                f"`encoding={self.encoding!r}` is unknown. Try utf-8, utf-16 or cp1252."
            ) from None


def tidy(cell: Any) -> str:
    """A cell as text, without stray spaces. A whole number has no decimals."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    text = str(cell)
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).replace("\u200b", "").replace("\ufeff", "")
    return " ".join(text.split())


def fold(name: Any) -> str:
    """A name without what people vary: case, accents, spaces and underscores."""
    plain = unicodedata.normalize("NFKD", tidy(name)).casefold().replace("’", "'")
    if not plain.isascii():
        plain = re.sub("[^ -~]", lambda c: "" if unicodedata.combining(c[0]) else c[0], plain)
    return plain.replace(" ", "").replace("_", "")


def matching(cells: pd.Series | pd.Index, pattern: str) -> NDArray[np.bool_]:
    """The cells whose text holds a `pattern`. Arrow is asked, since pandas may loop in Python."""
    found = pc.match_substring_regex(pa.array(cells.astype(TEXT)), pattern)
    return np.asarray(found.fill_null(False))


def words_of(name: Any) -> str:
    """The folded words of a name or a state, with a space between them: "IsOpen" is "is open"."""
    parted = re.sub("(?<=[a-z])(?=[A-Z])", " ", str(name))
    return " ".join(map(fold, re.findall(r"[^\W_]+", parted)))


def quote(cell: Any) -> str:
    """A cell for a message, cut short if it is long."""
    text = tidy(cell)
    return repr(text if len(text) <= 40 else text[:39] + "…")
