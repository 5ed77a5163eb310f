"""What a workbook says that the fast reader drops: errors, percentages, hidden rows."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from lxml import etree
from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils import coordinate_to_tuple, get_column_letter

from creditbook.checks import InputError, warn
from creditbook.reading import limits

# A cell's row and column, from 0, and its error, its kind of percentage, or one of those below.
Mark = tuple[int, int, str | type[float]]
HIDDEN, UNCALCULATED = "hidden", "#UNCALCULATED"


class Percent(float):
    """A fraction that its cell shows as a percentage."""


class Points(float):
    """A number of percentage points, after which its cell's format writes the sign."""


def xlsx_marks(archive: zipfile.ZipFile, only: str | None) -> dict[str, list[Mark]]:
    """The marks of each sheet of an .xlsx file, or `only` one. A vast sheet is refused."""

    def listed(part: str, path: str) -> list[dict[str, str]]:
        there = f"xl/{part}" in archive.namelist()
        found = etree.fromstring(archive.read(f"xl/{part}")).iterfind(path) if there else ()
        return [{etree.QName(key).localname: value for key, value in e.items()} for e in found]

    marks = {}
    try:
        own = {int(f["numFmtId"]): f["formatCode"] for f in listed("styles.xml", "{*}numFmts/*")}
        formats = (int(style.get("numFmtId", 0)) for style in listed("styles.xml", "{*}cellXfs/*"))
        percent = dict(enumerate(_percent(own.get(f, BUILTIN_FORMATS.get(f, ""))) for f in formats))
        # Some programs store 0 for each formula, and ask the spreadsheet to compute it.
        recompute = any("fullCalcOnLoad" in each for each in listed("workbook.xml", "{*}calcPr"))
        parts = {link["Id"]: link["Target"] for link in listed("_rels/workbook.xml.rels", "*")}
        sheets = {
            s["name"]: parts.get(s.get("id", "")) for s in listed("workbook.xml", "*/{*}sheet")
        }
        for name, part in sheets.items():
            if part and (name == only or only not in sheets):
                with archive.open(posixpath.join("/xl", part)[1:]) as xml:
                    marks[name] = _sheet_marks(name, xml, percent, recompute)
    except InputError:
        raise
    except (KeyError, SyntaxError, ValueError):
        warn(
            "The workbook's formats cannot be read, so an error in a cell counts as a blank. To "
            "have them read, open it in a spreadsheet and save it again."
        )
    return marks


def _sheet_marks(
    name: str, xml: IO[bytes], percent: dict[int, type[float] | None], recompute: bool
) -> list[Mark]:
    marks: list[Mark] = []
    results, filled, lowest, rightmost, row = {}, 0, (0, 0), (0, 0), 0
    for _, cells in etree.iterparse(xml, tag="{*}row"):
        row, column = int(cells.get("r", row + 1)), 0
        if cells.get("hidden") in ("1", "true"):
            marks.append((row - 1, 0, HIDDEN))
        for cell in cells.iterchildren("{*}c"):
            column = coordinate_to_tuple(cell.get("r"))[1] if cell.get("r") else column + 1
            kind, held = cell.get("t", "n"), {e.tag.rpartition("}")[2]: e.text for e in cell}
            # A formula whose result is a text, even an empty one, has been computed.
            if kind == "n" and "f" in held:
                results[row - 1, column - 1] = held.get("v")
            if held.get("v") or "is" in held:
                filled, lowest = filled + 1, (row, column)
                rightmost = lowest if column > rightmost[1] else rightmost
                if mark := held.get("v") if kind == "e" else percent.get(int(cell.get("s") or 0)):
                    marks.append((row - 1, column - 1, mark))
        cells.clear()
    # The fast reader fills in every cell up to the furthest, however few hold a value.
    if lowest[0] * rightmost[1] > max(limits.ALWAYS_FILLED_IN, limits.CELLS_PER_VALUE * filled):
        far = " and ".join(f"{get_column_letter(c)}{r}" for r, c in sorted({lowest, rightmost}))
        raise InputError(
            f"its sheet {name!r} is nearly empty, and reaches {far}. Delete what lies far from "
            "the table."
        )
    limits.check_shape(lowest[0], rightmost[1], limits.SHEET_CELLS)
    stale = recompute and not any(float(value or 0) for value in results.values())
    return marks + [(*at, UNCALCULATED) for at, value in results.items() if stale or not value]


def xls_marks(path: Path, sheet: str) -> Iterator[Mark]:
    """The marks of one sheet of an .xls file."""
    import xlrd

    try:
        options = {"formatting_info": True, "on_demand": True, "ragged_rows": True}
        book = xlrd.open_workbook(file_contents=path.read_bytes(), logfile=io.StringIO(), **options)
        cells = book.sheet_by_name(sheet)
    except Exception:  # it fails in many ways, on files whose values the other reader has read
        return
    formats = (book.format_map.get(style.format_key) for style in book.xf_list)
    percent = [each and _percent(each.format_str or "") for each in formats]
    for row in range(cells.nrows):
        if row in cells.rowinfo_map and cells.rowinfo_map[row].hidden:
            yield row, 0, HIDDEN
        for column, kind in enumerate(cells.row_types(row)):
            if kind == xlrd.XL_CELL_ERROR:
                code = cells.cell_value(row, column)
                yield row, column, xlrd.error_text_from_code.get(code, "#N/A")
            elif kind == xlrd.XL_CELL_NUMBER and (
                mark := percent[cells.cell_xf_index(row, column)]
            ):
                yield row, column, mark


def _percent(code: str) -> type[float] | None:
    """A quoted or escaped sign does not multiply by 100, and one after _ or * is only padding."""
    if "%" in re.sub(r'"[^"]*"|[\\_*].', "", code):
        return Percent
    return Points if "%" in re.sub(r"[_*].", "", code) else None
