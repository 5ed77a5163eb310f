"""Opens a file of any supported format as a `Table`."""

import re
import zipfile
import zlib
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pyarrow as pa
import pyreadstat
from python_calamine import CalamineError

from creditbook.checks import InputError, collected_warnings, some_names
from creditbook.reading import limits, manifest
from creditbook.reading.conventions import Conventions
from creditbook.reading.delimited import SEPARATORS, read_delimited
from creditbook.reading.layout import KEEP_ROWS, extract
from creditbook.reading.markup import is_markup, read_markup
from creditbook.reading.table import Declared, Table
from creditbook.reading.totals import find_totals, label_of
from creditbook.reading.typed_files import read_typed, typed_kind
from creditbook.reading.workbooks import BINARY, ZIPPED, rate_units, read_workbook

_DAMAGE = (
    CalamineError,
    EOFError,
    OSError,
    UnicodeError,
    pa.ArrowException,
    pyreadstat.PyreadstatError,
    pyreadstat.ReadstatError,
    zipfile.BadZipFile,
    zlib.error,
)


def read_table(
    path: str | Path,
    *,
    wanted: Sequence[str] = (),
    sheet: str | None = None,
    conventions: Conventions | None = None,
    likely: Sequence[str] = (),
    other_than: str | None = None,
    entry: re.Pattern[str] | None = None,
) -> Table:
    """Read delimited text (also gzipped), Excel, an HTML table, Parquet, SPSS, SAS or Stata.

    It finds the separator, the encoding and the header, and passes over titles and totals. The
    result is a table, which any study takes as its data. Its `columns` are the names and its
    `frame` the cells as written. `numbers(name)`, `dates(name)` and `labels(name)` each give one
    column as a Series. Its `notes` say how the file was read, and its `warnings` what to check.
    Where the file is ambiguous, the error says which of the `conventions` would settle it.

    `wanted` names columns that you will use, which helps to find the sheet and the header. Between
    sheets that fit alike, `likely` names of columns decide. The sheet `other_than` is passed over.
    A row in which a wanted column matches `entry` is never taken for a second header or a note.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = Path(folder, "loans.csv")
    ...     _ = file.write_text("loan;amount;rate\\nA;1 250,50;4,5%\\nB;800,00;6%\\n")
    ...     table = read_table(file)
    >>> table.numbers("amount").tolist()
    [1250.5, 800.0]
    >>> table.numbers("rate").tolist()
    [0.045, 0.06]
    """
    file, conventions = Path(path), conventions or Conventions()
    try:
        if not file.is_file():
            raise InputError("it is not a file." if file.exists() else "there is no such file.")
        limits.check_file(file.stat().st_size)
        with ThreadPoolExecutor(1) as meanwhile, collected_warnings() as said:
            checksum = meanwhile.submit(manifest.checksum, file)
            table = _read(file, wanted, conventions, sheet, likely, other_than, entry)
        table.source, table.sha256, table.warnings = file.name, checksum.result(), said
        if manifest.written(file.parent).get(table.sha256, {}).get("synthetic"):
            table.declared = replace(table.declared, synthetic=True)
        return _rows_of_data(table)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except _DAMAGE as error:
        cause = " ".join(str(error).split())[:200]
        raise InputError(f"{path}: it cannot be read ({cause}). Save or copy it again.") from None


def _read(
    file: Path,
    wanted: Sequence[str],
    conventions: Conventions,
    sheet: str | None,
    likely: Sequence[str],
    other_than: str | None,
    entry: re.Pattern[str] | None,
) -> Table:
    # The content decides: exports named .xls are often plain text.
    with file.open("rb") as content:
        start = content.read(256)
    encoding, header, noun = conventions.encoding, conventions.header, "row"
    if start.startswith((ZIPPED, BINARY)):
        grid, name, hidden = read_workbook(file, wanted, sheet, likely, other_than)
        how, declared = f"Read from sheet {name!r}.", Declared(sheet=name, hidden_rows=hidden)
    elif sheet is not None:
        raise InputError("it is not a workbook, so it has no sheets. Leave out `sheet`.")
    elif kind := typed_kind(file, start):
        frame, declared = read_typed(file, kind, encoding)
        return Table(frame, conventions, declared=declared)
    elif is_markup(start):
        grid, how, declared = (
            read_markup(file, encoding),
            "Read from its largest table.",
            Declared(),
        )
    else:
        grid, separator, encoding = read_delimited(file, wanted, conventions)
        how = f"Read as {encoding} text, separated by {SEPARATORS.get(separator, repr(separator))}."
        declared, noun = Declared(semicolons=separator == ";"), "line"
    frame, notes = extract(grid, wanted, noun, header, conventions.keep_rows, entry)
    if declared.sheet is not None:
        declared = replace(declared, rate_units=rate_units(frame))
    return Table(
        frame, conventions, notes=[how, *notes], lines=frame.index, noun=noun, declared=declared
    )


def _rows_of_data(table: Table) -> Table:
    """The table without the rows that the user skips, and without its totals."""
    if skipped := table.positions("skip_rows", table.conventions.skip_rows):
        table = table.without(skipped, f"Passed over as asked: {table.places(skipped)}.")
    totals, table.like_totals = find_totals(table)
    if not totals:
        return table
    what = "a total" if len(totals) == 1 else "totals"
    labels = some_names(dict.fromkeys(label_of(table, row) for row in totals[:3]))
    return table.without(
        totals, f"Passed over as {what} ({labels}): {table.places(totals)}.{KEEP_ROWS}"
    )
