"""Reads at once the cells of a column that are all written alike, whatever the convention.

It only saves time. The cells that it passes over, and a few that it has read, go to `read_number`,
which alone decides what the column means.
"""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from creditbook.checks import Floats
from creditbook.reading.numbers import read_number

_GAPS = " \u00a0\u202f'’"
_AFFIXES = re.compile(r"-?([^\d(.,+-]*)-?[\d.,].*?([^\d).,-]*)", re.DOTALL)
_COMMA, _POINT, _NINE = b",.9"


def read_alike(cells: pd.Series, examples: Sequence[str], mark: str | None) -> Floats | None:
    """The cells that look like the `examples`, and NaN for the others.

    With no decimal `mark`, only whole numbers are read.
    """
    forms = Counter(
        (*found.groups(), reading.unit)
        for cell in examples
        if (reading := read_number(cell)) and (found := _AFFIXES.fullmatch(cell))
    )
    if not forms:
        return None
    before, after, unit = forms.most_common(1)[0][0]
    if unit in ("months", "years") or (unit == "%" and "%" not in after):
        return None
    if bool(before.strip(_GAPS)) + bool(after.strip(_GAPS)) > bool(unit):
        return None
    point, other = (",", ".") if mark == "comma" else (".", ",")
    inside = "".join(cell.removeprefix(before).removesuffix(after) for cell in examples)
    gaps = [gap for gap in _GAPS + other * bool(mark) if gap in inside]
    whole = "|".join([r"\d{1,30}", *(rf"[1-9]\d{{0,2}}(?:[{gap}]\d{{3}}){{1,9}}" for gap in gaps)])
    part = rf"(?:[{point}]\d{{1,30}})?" * bool(mark) + r"(?:[eE][+-]?\d\d?)?" * (unit != "%")
    lead = rf"(?:-?\Q{before}\E|\Q{before}\E-)" if before else "-?"
    # Shifting the exponent gives "10.65%" the very bits of "0.1065".
    changes = [(before, ""), (after, "e-2" * (unit == "%")), *((gap, "") for gap in gaps)]
    text = pa.chunked_array(pa.array(cells, pa.large_string())).combine_chunks()
    # Most columns have nothing but digits, signs and the mark, and need no pattern.
    if not unit and _is_bare(text, other if mark else ".,"):
        lengths = np.asarray(pc.binary_length(text))
        with suppress(pa.ArrowInvalid):
            return _floats(text, (lengths > 0) & (lengths <= 30))
    alike = pc.match_substring_regex(text, rf"^{lead}(?:{whole}){part}\Q{after}\E$")
    for old, new in changes:
        text = pc.replace_substring(text, old, new) if old else text
    with suppress(pa.ArrowInvalid):
        return _floats(text, np.asarray(alike.fill_null(False)))
    return None


def _is_bare(text: pa.Array, unwanted: str) -> bool:
    """Whether it has only the bytes from the comma to 9, "," "-" "." "/" and the digits."""
    codes = _codes(text)
    within = codes.min(initial=_COMMA) >= _COMMA and codes.max(initial=_NINE) <= _NINE
    return within and not any((codes == ord(each)).any() for each in unwanted)


def _floats(text: pa.Array, chosen: np.ndarray) -> Floats:
    """The `chosen` cells, whose commas are decimal ones, and NaN for the others."""
    codes = _codes(text)
    pointed = codes + (codes == _COMMA) * np.uint8(_POINT - _COMMA)
    buffers = np.packbits(chosen, bitorder="little"), text.buffers()[1], pointed
    cells = pa.Array.from_buffers(text.type, len(text), list(map(pa.py_buffer, buffers)))
    return cells.cast(pa.float64()).to_numpy(zero_copy_only=False, writable=True)


def _codes(text: pa.Array) -> np.ndarray:
    """Arrow keeps a column's bytes end to end, so that one step can change all its cells."""
    return np.frombuffer(text.buffers()[2], np.uint8)
