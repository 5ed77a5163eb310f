"""One sheet of an Excel workbook, as a grid of cells."""

import zipfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from creditbook.checks import InputError, nearest_names, warn
from creditbook.reading import limits
from creditbook.reading.cell_formats import (
    HIDDEN,
    UNCALCULATED,
    Mark,
    Percent,
    Points,
    xls_marks,
    xlsx_marks,
)
from creditbook.reading.conventions import fold, tidy
from creditbook.reading.layout import TOP_ROWS, find_header, is_value

ZIPPED, BINARY = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
Rows = list[list[Any]]


def read_workbook(
    path: Path,
    wanted: Sequence[str],
    sheet: str | None,
    likely: Sequence[str] = (),
    other_than: str | None = None,
) -> tuple[pd.DataFrame, str, list[int]]:
    """The grid, indexed by row, the name of its sheet, and the rows that this hides.

    Unless it is named, the sheet is one `other_than` that, with the `wanted` or `likely` columns.
    """
    with path.open("rb") as file:
        # Not `is_zipfile`, which reads the end: an .xls file holds its theme as a zip.
        zipped = file.read(4) == ZIPPED
        marks = _surveyed(path, sheet) if zipped else {}
        file.seek(0)
        book = CalamineWorkbook.from_filelike(file)
    if sheet is None:
        sheet = _unnamed(book, wanted, likely, other_than)
    elif sheet not in book.sheet_names:
        named = [name for name in book.sheet_names if fold(name) == fold(sheet)]
        if len(named) != 1:
            raise InputError(f"it has no sheet {sheet!r}. {nearest_names(sheet, book.sheet_names)}")
        sheet = named[0]
    cells = book.get_sheet_by_name(sheet)
    rows = cells.to_python(skip_empty_area=False)
    limits.check_shape(len(rows), len(rows[0]) if rows else 0, limits.SHEET_CELLS)
    hidden = _mark(rows, marks.get(sheet, []) if zipped else xls_marks(path, sheet))
    _unmerge(rows, cells.merged_cell_ranges or [])
    return pd.DataFrame(rows, range(1, len(rows) + 1), dtype=object), sheet, hidden


def rate_units(frame: pd.DataFrame) -> dict[Any, str]:
    """How a column stores its percentages, for each one whose numbers are all shown as such."""
    units = {}
    for name, cells in frame.items():
        kinds = {type(cell) for cell in cells if isinstance(cell, int | float) and cell}
        if kinds in ({Percent}, {Points}):
            units[name] = "fraction" if Percent in kinds else "percent"
    return units


def _surveyed(path: Path, sheet: str | None) -> dict[str, list[Mark]]:
    """The marks of each sheet. An archive is held to its limits before it is unpacked."""
    with zipfile.ZipFile(path) as archive:
        limits.check_unpacked(sum(part.file_size for part in archive.filelist), path.stat().st_size)
        if not any(name.startswith(("xl/", "content.xml")) for name in archive.namelist()):
            raise InputError("it is a zip archive. Unpack it, and give the table inside.")
        return xlsx_marks(archive, sheet) if "xl/workbook.xml" in archive.namelist() else {}


def _unmerge(rows: Rows, ranges: Iterable[tuple[tuple[int, int], tuple[int, int]]]) -> None:
    """Gives a merged cell's value to every cell that it covers, in place."""
    for (top, left), (bottom, right) in ranges:
        if top < len(rows) and left < len(rows[top]):
            # A title or a note, alone in its row, stays one cell.
            if right > left and sum(cell != "" for cell in rows[top]) == 1:
                continue
            for row in rows[top : bottom + 1]:
                row[left : right + 1] = [rows[top][left]] * len(row[left : right + 1])


def _mark(rows: Rows, marks: Iterable[Mark]) -> list[int]:
    """Gives the cells their marks, in place, and returns the hidden rows that hold a value."""
    hidden = []
    for row, column, mark in marks:
        # A formula with no result, just beside the last column, holds nothing to widen the grid.
        if mark == UNCALCULATED and row < len(rows) and column == len(rows[row]):
            for cells in rows:
                cells.append("")
        if row < len(rows) and column < len(rows[row]):
            if mark == HIDDEN:
                hidden += [row + 1] * any(map(is_value, rows[row]))
            elif isinstance(mark, str):
                rows[row][column] = mark
            elif type(rows[row][column]) in (int, float):
                rows[row][column] = mark(rows[row][column])
    if hidden:
        warn(f"The sheet hides or filters out rows ({len(hidden):,}, from row {hidden[0]}).")
    return hidden


def _unnamed(
    book: CalamineWorkbook, wanted: Sequence[str], likely: Sequence[str], other_than: str | None
) -> str:
    sheets = [
        s for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet and s.name != other_than
    ]
    hidden = [s.name for s in sheets if s.visible != SheetVisibleEnum.Visible]
    tops = {
        s.name: book.get_sheet_by_name(s.name).to_python(skip_empty_area=False, nrows=TOP_ROWS)
        for s in sheets
    }
    merits = _merits(tops, wanted, likely)
    shown = {name: merit for name, merit in merits.items() if name not in hidden}
    if not shown:
        where = f" Give `sheet` to read the hidden {hidden[0]!r}." if hidden else ""
        raise InputError(f"no {'other ' * bool(other_than)}sheet holds a table.{where}")
    top = max(shown.values())
    for name in (name for name in hidden if merits.get(name, ()) >= top):
        if merits[name] > top and merits[name][0]:
            raise InputError(f"only the hidden sheet {name!r} has those columns. Give `sheet`.")
        warn(f"The hidden sheet {name!r} was passed over. `sheet` reads it.")
    best = [name for name in shown if shown[name] == top]
    if len(best) > 1 and (top[0] or not wanted):
        raise InputError(f"sheets {' and '.join(map(repr, best))} fit alike. Give `sheet`.")
    # With no wanted column anywhere, the fullest sheet gives the most useful error.
    return max(best, key=lambda name: len(tops[name]) * len(tops[name][0]))


def _merits(
    tops: dict[str, Rows], wanted: Sequence[str], likely: Sequence[str]
) -> dict[str, tuple[int, bool, int]]:
    """For each sheet of data: its wanted columns, whether it has values, and its likely columns."""
    merits, headers = {}, {}
    for name, rows in tops.items():
        if any(tidy(cell) for row in rows for cell in row):
            at, hits = find_header(rows, wanted)
            if len(rows) > at + 1:
                headers[name] = {fold(cell) for cell in rows[at]} - {""}
                filled = any(is_value(cell) for row in rows[at + 1 :] for cell in row)
                merits[name] = hits, filled, len(headers[name] & set(map(fold, likely)))

    def describes(name: str, other: str) -> bool:
        """Whether one column of a sheet lists the names in the other's header."""
        listed = max(len(headers[other] & set(map(fold, c))) for c in zip(*tops[name], strict=True))
        return (
            name != other
            and listed >= max(2, min(len(headers[other]) / 2, 10))
            and merits[other][1]
        )

    data = [name for name in merits if not any(describes(name, other) for other in merits)]
    return {name: merits[name] for name in data or merits}
