"""A table in HTML, as reporting tools export it under the name .xls."""

import io
import re
from pathlib import Path

import pandas as pd

from creditbook.checks import InputError
from creditbook.reading import limits
from creditbook.reading.layout import is_value
from creditbook.reading.text import check_alphabet, decoded, encoding_of

# The parser takes some thirty times the file's size in memory.
LARGEST_BYTES = 50 * 10**6
_SAVE_IT = "Open it in a spreadsheet, and save it as .xlsx or CSV."


def is_markup(start: bytes) -> bool:
    return bool(
        re.match(rb"(?i)(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|head|meta|table|style)", start)
    )


def read_markup(path: Path, encoding: str | None) -> pd.DataFrame:
    """The grid of the largest table, indexed by row."""
    if path.stat().st_size > LARGEST_BYTES:
        raise InputError(f"it is past the HTML limit of {LARGEST_BYTES / 1e6:g} MB. {_SAVE_IT}")
    content = path.read_bytes()
    if not encoding:
        check_alphabet(content, encoding := encoding_of(content))
    page = decoded(content, encoding)
    if re.search(r"<(\w+:)?Workbook\b", page[:4096]):
        raise InputError(f"it is in Excel's format 'XML Spreadsheet 2003'. {_SAVE_IT}")
    widest = max(map(int, re.findall(r"(?i)colspan\W{1,4}(\d{1,18})", page)), default=1)
    tallest = max(map(int, re.findall(r"(?i)rowspan\W{1,4}(\d{1,18})", page)), default=1)
    limits.check_shape(tallest, widest, LARGEST_BYTES // 10)
    # pandas would make its own header of the headings, and its own numbers of the other cells. So
    # all rows become plain ones, and `extract_links` gives each cell as a pair that holds its text.
    page = re.sub(r"(?i)<\?xml.*?>|</?t(head|body|foot)\b.*?>", "", page)
    page = re.sub(r"(?i)(</?)th\b", r"\1td", page)
    try:
        tables = pd.read_html(
            io.StringIO(page), flavor="lxml", extract_links="all", displayed_only=False
        )
        pairs = max(tables, key=len)
    except (SyntaxError, ValueError):
        raise InputError("it is HTML or XML, and holds no table.") from None
    grid = pairs.map(lambda cell: cell[0] if isinstance(cell, tuple) else "").astype(object)
    # A title or a note that spans the table stays one cell.
    alike = grid.eq(grid[0], axis=0) | grid.eq("")
    if widest > 1:
        grid.loc[alike.all(axis=1) & ~grid[0].map(is_value), 1:] = ""
    return grid.set_axis(range(1, len(grid) + 1))
