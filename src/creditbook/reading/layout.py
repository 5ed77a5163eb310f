"""Finds the table in a grid of cells: below its titles, and without its blank rows and notes."""

import re
from collections.abc import Collection, Iterable, Sequence
from itertools import accumulate
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from creditbook.checks import InputError, some_names, warn
from creditbook.reading.conventions import TEXT, fold, matching, tidy
from creditbook.reading.dates import read_date
from creditbook.reading.numbers import is_missing_code, read_number

# A header is looked for this far down.
TOP_ROWS = 100

# The words that label a total. They only lower the proof that its arithmetic must give.
TOTAL = (
    r"(?i)^(?:.*[\s\xa0(-])?(?:(?:sub|sous)?tota(?:l|ls|le|les|ux|al)|sum|somme|suma|\S*summe"
    r"|gesamt\S*|\S*ergebnis|ensemble|cumul|moyenne|average|mean|mittelwert|durchschnitt|promedio)"
    r"(?:[\s\xa0:()].*)?$"
)
KEEP_ROWS = " `keep_rows` keeps a row."
_RULE = r"[\s\-=_+|:`]*"
_GUESSES = _SECOND_HEADER, _NOTE = "a second header", "a note"


def find_header(rows: Sequence[Sequence[Any]], wanted: Sequence[str]) -> tuple[int, int]:
    """The position of the header among the top `rows`, and how many `wanted` names it holds."""
    cells = [list(filter(None, map(tidy, row))) for row in rows[:TOP_ROWS]]
    if not any(cells):
        raise InputError("it is empty.")
    width = float(np.median([len(row) for row in cells if row][-20:]))
    full = [i for i, row in enumerate(cells) if row and len(row) > width / 2]
    # A bare number may be a column's position, and would be found in any row.
    names = {fold(name) for name in wanted if not re.fullmatch(r"\d{1,3}", tidy(name))}
    hits = {i: len(names & set(map(fold, cells[i]))) for i in full if names}
    if any(hits.values()):
        best = max(full, key=lambda i: (hits[i], len(set(cells[i]))))
        return best, hits[best]
    # Of the rows of words above the first with values, codes come before names, and units repeat.
    first_data = next((i for i in full if any(map(is_value, cells[i]))), 0)
    above = [i for i in full if i < first_data and not re.fullmatch(_RULE, "".join(cells[i]))]
    # A first row of data may have only words, and is known by a key or a category like those below.
    while len(above) > 1 and _is_like(rows[above[-1]], rows[first_data:TOP_ROWS]):
        above.pop()
    return max(above or full[:1], key=lambda i: (len(set(cells[i])), i)), 0


def extract(
    grid: pd.DataFrame,
    wanted: Sequence[str],
    noun: str,
    header_line: int | None = None,
    keep_lines: Collection[int] = (),
    entry: re.Pattern[str] | None = None,
) -> tuple[pd.DataFrame, list[str]]:
    """The table in `grid`, whose index numbers its lines, and notes on what was passed over.

    `header_line` is found unless it is given. It is 0 if there is no header. The `keep_lines` are
    never taken for a second header or a note, nor is a row with an `entry` in a `wanted` column.
    """
    at, named = _header_position(grid, wanted, noun, header_line)
    header, body = [""] * grid.shape[1], grid.iloc[at:]
    if named:
        header, at, end = _header(grid, at)
        body = grid.iloc[end + 1 :]
    notes = []
    if any(tidy(cell) for cell in grid.iloc[:at].to_numpy().ravel()):
        begins = "The header is on" if named else "The table begins on"
        notes.append(f"{begins} {noun} {grid.index[at]}; what is above it was passed over.")
    kept = [at for at, name in enumerate(header) if name or _present(body.iloc[:, at]).any()]
    if not kept:
        raise InputError("it has no rows of data.")
    body = body.iloc[:, kept].set_axis([header[position] for position in kept], axis=1)
    first, filled = _first_cells(body)
    own = [i for i, name in enumerate(body.columns) if fold(name) in map(fold, wanted)]
    dropped = {
        row: why
        for row, why in _not_data(body, first, filled).items()
        if why not in _GUESSES
        or not (
            body.index[row] in keep_lines
            or (entry and any(entry.fullmatch(tidy(cell)) for cell in body.iloc[row, own]))
        )
    }
    for reason in dict.fromkeys(dropped.values()):
        lines = [str(body.index[row]) for row, why in dropped.items() if why == reason]
        listed = some_names(lines)
        told = f"Passed over as {reason}: {noun}{'s' * (len(lines) > 1)} {listed}."
        # In a lone column, a blank above the last value may be a missing one.
        if reason != "blank" or (len(kept) == 1 and not np.trim_zeros(filled, "b").all()):
            warn(told + KEEP_ROWS * (reason in _GUESSES))
        else:
            notes.append(told)
    return (body.drop(body.index[list(dropped)]) if dropped else body), notes


def _first_cells(body: pd.DataFrame) -> tuple[pd.Series, np.ndarray]:
    """Each row's first text, and whether it has 0, 1 or more cells that are not blank."""
    first = body.iloc[:, 0].astype(TEXT).fillna("")
    filled = _present(first).astype(np.int32)
    for _, column in body.iloc[:, 1:].items():
        present = _present(column)
        if (new := present & (filled == 0)).any():
            texts = pc.if_else(new, pa.array(column.astype(TEXT)), pa.array(first))
            first = pd.Series(pd.array(texts, TEXT), first.index)
        filled += present
        if (filled > 1).all():
            break
    return first.str.strip(), filled


def is_value(cell: Any) -> bool:
    """Whether a cell is data, and could not be the name of a column."""
    return bool(read_number(cell) or read_date(cell) or is_missing_code(cell))


def _header_position(
    grid: pd.DataFrame, wanted: Sequence[str], noun: str, line: int | None
) -> tuple[int, bool]:
    """The first row of the table, and whether it holds names."""
    if line:
        if line not in grid.index:
            raise InputError(f"`header={line}` is not a {noun} of the table.")
        return int(grid.index.get_loc(line)), True
    at, hits = find_header(grid.head(TOP_ROWS).to_numpy().tolist(), wanted)
    if line == 0 or hits:
        return at, line is None
    numeric = _numeric_columns(grid.iloc[at + 1 :])
    cells = [tidy(cell) for cell in grid.iloc[at, numeric]]
    # Years, or the numbers of the columns, are names all the same.
    counting = (
        len(cells) > 1
        and all(map(str.isdigit, cells))
        and set(np.diff(list(map(float, cells)))) == {1}
    )
    if counting or not any(cells) or not all(is_value(cell) for cell in cells if cell):
        return at, True
    warn(
        f"There is no header, so the columns are named 'column 1' and so on. If {noun} "
        f"{grid.index[at]} holds their names, give `header={grid.index[at]}`."
    )
    return at, False


def _header(grid: pd.DataFrame, at: int) -> tuple[list[str], int, int]:
    """The names, and their first and last rows. A row of headings may stand over a row of names."""

    def words(row: int) -> list[str]:
        cells = [tidy(cell) for cell in grid.iloc[row]] if 0 <= row < len(grid) - 1 else []
        return [] if any(is_value(cell) for cell in cells if row > at) else cells

    own, above, below = [tidy(cell) for cell in grid.iloc[at]], words(at - 1), words(at + 1)
    unclear = [not name or own.count(name) > 1 for name in own]
    if not any(unclear):
        return own, at, at
    numeric = _numeric_columns(grid.iloc[at + 2 :])
    if below and any(unclear[c] and below[c] for c in numeric):
        # A heading is written once, or repeated by a merge, over all the names that it covers.
        spans = [bad or own[c + 1 : c + 2] == [""] for c, bad in enumerate(unclear)]
        upper, lower = own, [b if span else "" for b, span in zip(below, spans, strict=True)]
        first, last = at, at + 1
    elif len(set(above) - {""}) > 1:
        upper, lower, first, last = above, own, at - 1, at
    else:
        return own, at, at
    headings = accumulate(upper, lambda before, heading: str(heading or before))
    names = [
        f"{heading} {name}".strip() if name and lower.count(name) > 1 else name or over
        for heading, over, name in zip(headings, upper, lower, strict=True)
    ]
    return names, first, last


def _not_data(body: pd.DataFrame, first: pd.Series, filled: np.ndarray) -> dict[int, str]:
    """The positions of the rows that hold no borrower, each with the reason."""
    dropped = dict.fromkeys(np.flatnonzero(filled == 0).tolist(), "blank")
    names = [name for name in body.columns if name]
    numeric = _numeric_columns(body)
    for row in np.flatnonzero(matching(first, f"^{_RULE}$") & (filled > 0)).tolist():
        if re.fullmatch(_RULE, "".join(map(tidy, body.iloc[row]))):
            dropped[row] = "a ruled line"
    for row in np.flatnonzero(first == (names or [None])[0]).tolist():
        if [tidy(cell) for cell in body.iloc[row] if tidy(cell)] == names:
            dropped[row] = "a repeated header"
    rows = np.delete(np.arange(len(body)), list(dropped))
    if len(rows) > 2 and _is_subheader(body.head(rows[:1000][-1] + 1).iloc[rows[:1000]], numeric):
        dropped[rows[0]] = _SECOND_HEADER
    # Notes stand alone in their row: below the table, or anywhere behind a #.
    alone = (filled == 1) & (len(names) > 2 or numeric[:1] == [0])
    for row in np.flatnonzero(alone & first.str.startswith("#")).tolist():
        if not is_missing_code(first.iloc[row]):
            dropped[row] = _NOTE
    for row in rows[::-1]:
        text = first.iloc[row]
        if not alone[row] or read_number(text) or (" " not in text and not re.match(TOTAL, text)):
            break
        if _belongs(text, first.iloc[max(0, row - TOP_ROWS) : row]) and re.search(r"\d", text):
            break
        dropped[row] = _NOTE
    return dropped


def _numeric_columns(body: pd.DataFrame) -> list[int]:
    numeric = []
    for position, top in enumerate(body.head(50).to_numpy(object).T):
        others = [cell for cell in top if not read_number(cell)]
        words = [cell for cell in others if tidy(cell) and not is_missing_code(cell)]
        if len(top) - len(others) > len(words):
            numeric.append(position)
    return numeric


def _is_subheader(top: pd.DataFrame, numeric: list[int]) -> bool:
    """Units or long names under the header: words over the numbers, and no number or date."""
    row = top.iloc[0]
    words = [c for c in numeric if tidy(row.iloc[c]) and not is_missing_code(row.iloc[c])]
    # A word that comes again further down stands for a value.
    lone = [c for c in words if not (top.iloc[1:, c] == row.iloc[c]).any()]
    return (
        bool(lone)
        and not any(read_number(row.iloc[c]) for c in words)
        and not any(map(read_date, row))
        and not _is_like(row.tolist(), top.iloc[1:TOP_ROWS].to_numpy().tolist())
    )


def _is_like(row: Sequence[Any], below: Sequence[Sequence[Any]]) -> bool:
    """Whether a row has a key or a category of the rows `below`, copies of itself apart."""
    others = [each for each in below if list(each) != list(row)]
    return any(
        _belongs(tidy(cell), [each[c] for each in others if c < len(each)])
        for c, cell in enumerate(row)
        if tidy(cell) and not is_value(cell)
    )


def _belongs(text: str, others: Iterable[Any]) -> bool:
    """Whether several `others` have the shape of a text, which is then a category or a key."""
    return list(map(shape, others)).count(shape(text)) >= 2


def shape(cell: Any) -> str:
    """What F12 and F345 share."""
    return re.sub("[0-9]+", "0", tidy(cell))


def _present(column: pd.Series) -> np.ndarray:
    """The cells that hold more than spaces."""
    cells = pa.array(column.astype(TEXT).fillna(""))
    return (np.asarray(pc.binary_length(cells)) > 0) & ~np.asarray(pc.utf8_is_space(cells))
