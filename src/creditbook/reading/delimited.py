"""CSV and TSV, gzipped or not, as a grid of text."""

import codecs
import csv
import gzip
import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import chain, count, islice, repeat, takewhile
from pathlib import Path
from typing import IO, cast

import pandas as pd

from creditbook.checks import InputError
from creditbook.reading import limits
from creditbook.reading.conventions import Conventions
from creditbook.reading.layout import TOP_ROWS, find_header
from creditbook.reading.splitting import lines_of, split_text
from creditbook.reading.text import check_alphabet, encoding_of

# In order of preference: a comma may well be a decimal one.
SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
# Databases are told to use these where any of the others may be in a cell.
_RARE_SEPARATORS = "~^¦§"
_WRAPPED = re.compile(r'"((?:[^"]|"")*)"\s*')
_LONGEST_LINE = 2**22
# In bytes. The first block is short, since the header is always split row by row.
_FIRST_BLOCK, _BLOCK = 2**15, 2**21


def read_delimited(
    path: Path, wanted: Sequence[str], given: Conventions
) -> tuple[pd.DataFrame, str, str]:
    """The grid, indexed by line, with the file's separator and encoding.

    The lines that will be skipped need not be well formed.
    """
    sample = _sample(path)
    encoding = given.encoding or encoding_of(sample)
    try:
        top = list(islice(chain.from_iterable(map(lines_of, _blocks(path, encoding))), TOP_ROWS))
        start = "".join(top)[:4096]
        if len(re.findall(r"[\x01-\x08\x0e-\x19]", start)) > max(3, len(start) / 100):
            raise InputError("it is not a table. Give CSV, Excel, Parquet, SPSS, SAS or Stata.")
        if not given.encoding:
            check_alphabet(sample, encoding)
        return *_grid(path, encoding, top, wanted, given), encoding
    except UnicodeError:
        raise InputError(f"it is not {encoding} text throughout. Give `encoding`.") from None


def _grid(
    path: Path, encoding: str, top: list[str], wanted: Sequence[str], given: Conventions
) -> tuple[pd.DataFrame, str]:
    """The grid and its separator, which the `top` lines show."""
    if wrapped := _is_wrapped(top):
        top = list(map(_unwrapped, top))
    separator = _separator(top, wanted)
    rows = _split(top, separator)
    at = min(given.header, len(rows)) - 1 if given.header else find_header(rows, wanted)[0]
    row_names = at == 0 and separator in " \t" and _has_row_names(rows)
    header = ["row"] * row_names + rows[at]

    def mended(number: int, line: str, broken: Collection[int]) -> bytes:
        line = _unwrapped(line) if wrapped else line
        if number in broken:
            line = separator.join(["NA"] * len(header)) + "\n"
        elif number == 1 and row_names:
            line = f"row{separator}{line.lstrip(' ')}"
        return (_trimmed(line) if separator == " " else line).encode()

    def grid(broken: Collection[int]) -> pd.DataFrame:
        blocks, numbers = _blocks(path, encoding), count(1)
        if wrapped or broken or row_names or separator == " ":
            lines = map(lines_of, blocks)
            blocks = (b"".join(mended(next(numbers), ln, broken) for ln in each) for each in lines)
        return split_text(blocks, separator, header)

    try:
        return grid(()), separator
    except InputError:
        if not given.skip_rows:
            raise
        return grid(set(given.skip_rows)), separator


def _open(path: Path) -> IO[bytes]:
    with path.open("rb") as file:
        packed = file.read(2) == b"\x1f\x8b"
    return cast(IO[bytes], gzip.open(path)) if packed else path.open("rb")


def _blocks(path: Path, encoding: str) -> Iterator[bytes]:
    """The text in UTF-8, which is what Arrow holds, and in blocks of whole lines."""
    with _open(path) as file:
        sizes = chain([_FIRST_BLOCK], repeat(_BLOCK))
        pieces: Iterator[bytes] = takewhile(len, map(file.read, sizes))
        if codecs.lookup(encoding).name != "utf-8":
            pieces = map(str.encode, codecs.iterdecode(pieces, encoding))
        rest = b""
        for piece in pieces:
            text = rest + piece
            # A carriage return at the very end may have its line feed in the next piece.
            end = text.rfind(b"\n") + 1 or text.rfind(b"\r", 0, -1) + 1
            if len(rest := text[end:]) > _LONGEST_LINE:
                raise InputError(f"a line is longer than the limit of {_LONGEST_LINE:,} bytes.")
            if end:
                yield _plain(text[:end])
        if rest:
            yield _plain(rest)


def _plain(block: bytes) -> bytes:
    """Lines that end in a line feed. Old programs pad with empty bytes, and end with Ctrl-Z."""
    if b"\r" in block:
        block = block.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if b"\0" in block:
        block = block.replace(b"\0", b"")
    return block.removeprefix(codecs.BOM_UTF8).rstrip(b"\x1a") or b"\n"


def _sample(path: Path) -> bytes:
    """The first block that is more than ASCII. The same pass holds an archive to its limits."""
    sample, size, packed = b"", 0, path.stat().st_size
    with _open(path) as file:
        while block := file.read(2**20):
            # It must not end within a character, of one byte or of several.
            while block[-1] > 127 and len(block) < 2**21 and (more := file.read(4096)):
                block += more
            size += len(block)
            limits.check_unpacked(size, packed)
            sample = block if sample.isascii() else sample
            if not (sample.isascii() or isinstance(file, gzip.GzipFile)):
                break
    return sample


def _is_wrapped(top: list[str]) -> bool:
    """Whether rows are quoted whole, as a spreadsheet saves those that it could not split."""
    separator = max(",;\t", key="".join(top[:1]).count)
    least = "".join(top[:1]).count(separator)
    whole = [line for line in top if _WRAPPED.fullmatch(line) and line.count(separator) >= least]
    return least > 0 and len(whole) >= max(3, len(top) / 10)


def _unwrapped(line: str) -> str:
    return found[1].replace('""', '"') + "\n" if (found := _WRAPPED.fullmatch(line)) else line


def _has_row_names(rows: list[list[str]]) -> bool:
    """R writes a name before each row, and none over that column."""
    widths = {len(row) for row in rows[1:] if row}
    return widths == {len(rows[0]) + 1} and all(row[-1] for row in rows if row)


def _trimmed(line: str) -> str:
    """Spaces at the end of a line separate nothing."""
    return line.rstrip() + "\n"


def _split(lines: list[str], separator: str) -> list[list[str]]:
    text = map(_trimmed, lines) if separator == " " else lines
    try:
        return list(csv.reader(text, delimiter=separator, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"it is not delimited text ({error}).") from None


def _separator(top: list[str], wanted: Sequence[str]) -> str:
    if not any(line.strip() for line in top):
        raise InputError("it is empty.")
    if declared := re.fullmatch(r'"?sep=(.)"?\s*', top[0]):
        return declared[1]

    def merit(separator: str) -> tuple[int, bool, float]:
        rows = [row for row in _split(top, separator) if row]
        width, agreeing = Counter(map(len, rows)).most_common(1)[0]
        at, hits = find_header(rows, wanted) if any(map(any, rows)) else (0, 0)
        # Any text has spaces. They separate only if the header and nearly every row agree.
        if separator == " " and (
            agreeing < 0.9 * (len(rows) - at - 1)
            or not 1 < len(rows[at]) <= width <= len(rows[at]) + 1
        ):
            return -1, False, 0
        # A lone column of names has spaces too, and one of its words may be the wanted name.
        return hits, bool(hits) and separator != " ", round(agreeing / len(rows), 1) * (width > 1)

    rare = [each for each in _RARE_SEPARATORS if 2 * sum(each in line for line in top) > len(top)]
    return max(sorted([*SEPARATORS, *rare], key=lambda each: each == " "), key=merit)
