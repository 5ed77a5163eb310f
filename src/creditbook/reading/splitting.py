"""Splits delimited text into a grid of cells.

The text comes in UTF-8, in blocks of whole lines. Arrow splits those in which each line is one full
row. Any other goes row by row through `csv`, which gives the same cells, and can say what is amiss.
"""

import csv
import io
from collections import deque
from collections.abc import Iterator

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from creditbook.checks import InputError, warn
from creditbook.reading import limits
from creditbook.reading.conventions import TEXT, tidy
from creditbook.reading.layout import is_value
from creditbook.reading.threads import ahead


def lines_of(block: bytes) -> list[str]:
    return io.StringIO(block.decode()).readlines()


def split_text(blocks: Iterator[bytes], separator: str, header: list[str]) -> pd.DataFrame:
    """The grid, as wide as the `header`, and indexed by the line on which each row begins."""
    limits.check_shape(1, len(header))
    schema = pa.schema([(str(i), pa.large_string()) for i in range(len(header))])
    tried = ahead(lambda block: (block, _full_rows(block, separator, schema)), blocks)
    splitter = _Splitter((block for block, _ in tried), separator, header, schema)
    parts, lines = [], []
    for block, full_rows in tried:
        cells, starts = splitter.at_once(full_rows) or splitter.row_by_row(block)
        limits.check_shape(splitter.line, len(header))
        parts.append(cells)
        lines.append(starts)
    if short := splitter.short_lines:
        warn(
            f"Lines with fewer cells than the header ({len(short):,}, from line {short[0]}) were "
            "completed with blanks. Check that the file was not cut short."
        )
    columns = {
        at: pd.array(cells, TEXT) for at, cells in enumerate(pa.concat_tables(parts).columns)
    }
    return pd.DataFrame(columns, np.concatenate(lines), copy=False)


def _full_rows(block: bytes, separator: str, schema: pa.Schema) -> pa.Table | None:
    """The block as Arrow splits it, or None unless each line is a row of data with every cell."""
    if separator not in "\t;|,~^" or len(schema) == 1 or not block.endswith(b"\n"):
        return None
    # Arrow keeps the spaces that begin a cell. They cannot be trimmed later beside a quote.
    quoted, longest = b'"' in block, csv.field_size_limit() // 2
    if quoted and (b' "' in block or b'" ' in block):
        return None
    if any(block.find(b"\n", at, at + longest) < 0 for at in range(0, len(block), longest)):
        return None
    # A quote left open on the last line would swallow this added row.
    text = block + (separator * (len(schema) - 1) + "\n").encode() * quoted
    try:
        cells = pyarrow.csv.read_csv(
            pa.py_buffer(text),
            pyarrow.csv.ReadOptions(
                column_names=schema.names, block_size=len(text), use_threads=False
            ),
            pyarrow.csv.ParseOptions(
                delimiter=separator, newlines_in_values=quoted, ignore_empty_lines=False
            ),
            pyarrow.csv.ConvertOptions(column_types=schema),
        )
    except pa.ArrowInvalid:
        return None
    rows = len(cells) - quoted
    if quoted and rows != block.count(b"\n"):
        return None
    cells = cells.slice(0, rows)
    if b" " in block:
        cells = pa.table([pc.ascii_ltrim(column, " ") for column in cells.columns], schema=schema)
    return None if pc.any(pc.starts_with(cells[0], "# ")).as_py() else cells


class _Splitter:
    """Each way of splitting a block gives its cells, and the lines on which its rows begin."""

    def __init__(
        self, blocks: Iterator[bytes], separator: str, header: list[str], schema: pa.Schema
    ) -> None:
        self.blocks, self.separator, self.header, self.schema = blocks, separator, header, schema
        self.named = max(i for i, cell in enumerate(header, start=1) if tidy(cell))
        self.line = 1  # the next to be read
        self.below_header = self.after_gap = False
        self.short_lines: list[int] = []

    def at_once(self, full_rows: pa.Table | None) -> tuple[pa.Table, np.ndarray] | None:
        if full_rows is None or not self.below_header:
            return None
        self.after_gap = not any(column[-1].as_py() for column in full_rows.columns)
        self.line += len(full_rows)
        return full_rows, np.arange(self.line - len(full_rows), self.line)

    def row_by_row(self, block: bytes) -> tuple[pa.Table, np.ndarray]:
        waiting = deque(lines_of(block))

        def lines() -> Iterator[str]:
            """A quoted cell may run on into the next block."""
            while waiting or (later := next(self.blocks, b"")):
                if not waiting:
                    waiting.extend(lines_of(later))
                yield waiting.popleft()

        reader = csv.reader(lines(), delimiter=self.separator, skipinitialspace=True)
        rows, starts, first = [], [], self.line
        while waiting:
            try:
                row = next(reader)
            except csv.Error as error:
                told = f"line {self.line} cannot be read ({error}). Is a quote left open?"
                raise InputError(told) from None
            if first + reader.line_num > self.line + 1:
                self._check_quotes(row)
            rows.append(self._fitted(row))
            starts.append(self.line)
            self.line = first + reader.line_num
        return pa.table(list(zip(*rows, strict=True)), schema=self.schema), np.array(starts)

    def _check_quotes(self, row: list[str]) -> None:
        """A cell may run over several lines, but not over what look like whole rows."""
        for later in (cell.splitlines()[1:] for cell in row):
            if later and 0 < self.named - 1 <= min(line.count(self.separator) for line in later):
                raise InputError(
                    f"a quote opens on line {self.line} and is not closed. "
                    f"Close it, or give `skip_rows={self.line}`."
                )

    def _fitted(self, row: list[str]) -> list[str]:
        """The row, as wide as the header. A comment or a footnote stays one cell."""
        width, separator = len(self.header), self.separator
        if self.below_header and any(cell.strip() for cell in row[width:]) and row[0][:1] != "#":
            if not self.after_gap or any(map(is_value, row)):
                raise InputError(
                    f"line {self.line} has {len(row)} cells and the header {width}. Put quotes "
                    f"around any cell that contains {separator!r}, or give `skip_rows={self.line}`."
                )
            row = [separator.join(row)]
        self.after_gap = not any(row) or (self.after_gap and len(row) == 1)
        if self.below_header and 1 < len(row) < self.named:
            self.short_lines.append(self.line)
        self.below_header = self.below_header or row == self.header
        if row and row[0].startswith("# ") and row != self.header:
            row = [separator.join(row)]
        return row if len(row) == width else (row + [""] * width)[:width]
