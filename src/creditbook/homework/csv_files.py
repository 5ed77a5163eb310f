"""The text of a class's CSV files, in which no cell is a formula."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

# A French spreadsheet cuts a line at its semicolons, so a cell may also begin after one.
_FORMULA = re.compile(r'(^|;)(?=[\s"]*[=+\-@＝＋－＠])')


def inert(text: str) -> str:
    """`text` with an apostrophe wherever a spreadsheet could start a formula."""
    return _FORMULA.sub(r"\1'", text)


def csv_text(header: Sequence[str], rows: Iterable[Sequence[str | float | None]]) -> str:
    """A table as CSV, with few quotes, since students fill it in by hand. None is a blank."""
    return "".join(",".join(map(_cell, row)) + "\n" for row in [header, *rows])


def _cell(value: str | float | None) -> str:
    if not isinstance(value, str):
        if value is None:
            return ""
        return np.format_float_positional(value, precision=12, fractional=False, trim="-")
    text = inert(value)
    return '"' + text.replace('"', '""') + '"' if re.search(r'[",;|\t\r\n]', text) else text
