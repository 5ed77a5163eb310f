"""Formats that keep their own types: Parquet, SPSS, SAS and Stata."""

import base64
import re
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pyreadstat

from creditbook.checks import Floats
from creditbook.reading import limits
from creditbook.reading.conventions import tidy
from creditbook.reading.table import Declared

# In the metadata of a Parquet file of synthetic rows.
PARQUET_LABEL = {b"creditbook.synthetic": b"1"}

STATISTICAL: dict[str, Callable] = {
    ".sav": pyreadstat.read_sav,
    ".zsav": pyreadstat.read_sav,
    ".por": pyreadstat.read_por,
    ".sas7bdat": pyreadstat.read_sas7bdat,
    ".xpt": pyreadstat.read_xport,
    ".dta": pyreadstat.read_dta,
}
_MARKS = {
    ".parquet": rb"PAR1",
    ".sav": rb"\$FL[23]",
    ".dta": rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01\x00",
    ".xpt": rb"HEADER RECORD\*+LIB",
    ".sas7bdat": rb"\x00{12}\xc2\xea\x81\x60",
}
# Each program's origin and, for each family of formats, a unit of time and how many one count is.
_CALENDARS: dict[str, tuple[str, list[tuple[str, str, float]]]] = {
    "stata": (
        "1960-01-01",
        [
            ("%-?t?d", "D", 1),
            ("%-?t[cC]", "s", 1e-3),
            ("%-?tw", "W", 1),
            ("%-?tm", "M", 1),
            ("%-?tq", "M", 3),
            ("%-?th", "M", 6),
        ],
    ),
    "sas": (
        "1960-01-01",
        [
            (r"DATETIME|DATEAMPM|MDYAMPM|DT|NLDATM|(E|B|IS)8601D[TNXZ]|\w{3}DFDT", "s", 1),
            (r"DATE|NLDATE|(E|B|IS)8601DA|\w{3}DF|DDMM|MMDD|MMYY|YY|MON|JUL|WEEK|WORDDAT", "D", 1),
            (r"(YEAR|QTRR?|DAY|DOWNAME|NENGO|MINGUO|HDATE)[\d.]*$", "D", 1),
        ],
    ),
    "spss": ("1582-10-14", [("[AEJS]?DATE|YMDHMS|MOYR|QYR|WKYR", "s", 1)]),
}


def typed_kind(path: Path, start: bytes) -> str | None:
    """The usual suffix of a file's format, by its first bytes, or else by its name."""
    by_name = path.suffix.lower() if path.suffix.lower() in _MARKS | STATISTICAL else None
    return next((kind for kind, mark in _MARKS.items() if re.match(mark, start)), by_name)


def read_typed(path: Path, kind: str, encoding: str | None) -> tuple[pd.DataFrame, Declared]:
    return _parquet(path) if kind == ".parquet" else _statistical(path, kind, encoding)


def _parquet(path: Path) -> tuple[pd.DataFrame, Declared]:
    """Column by column, so that memory never holds the table twice."""
    with pq.ParquetFile(path) as file:
        about = file.metadata
        limits.check_shape(about.num_rows, about.num_columns)
        groups = (about.row_group(i) for i in range(about.num_row_groups))
        limits.check_unpacked(sum(g.total_byte_size for g in groups), path.stat().st_size)
        columns, categorical = {}, _categorical(about)
        for name in file.schema_arrow.names:
            if not name.startswith("__index_level_"):
                columns[name] = file.read([name]).column(0).to_pandas()
                if name in categorical:
                    columns[name] = columns[name].astype("category")
    pa.default_memory_pool().release_unused()
    synthetic = PARQUET_LABEL.keys() <= (about.metadata or {}).keys()
    return pd.DataFrame(columns, copy=False), Declared(synthetic=synthetic)


def _categorical(about: pq.FileMetaData) -> set[str]:
    """Parquet has no categories of numbers, but its writers store the schema that they had."""
    if (stored := (about.metadata or {}).get(b"ARROW:schema")) is None:
        return set()
    schema = pa.ipc.read_schema(pa.py_buffer(base64.b64decode(stored)))
    return {each.name for each in schema if pa.types.is_dictionary(each.type)}


def _statistical(path: Path, kind: str, encoding: str | None) -> tuple[pd.DataFrame, Declared]:
    """Coded values stay codes; declared missing values are missing, and dates are dates.

    A column of three or more values, all of which have labels, is categorical.
    """
    read = STATISTICAL[kind]
    options = {"encoding": encoding} if encoding and read is not pyreadstat.read_por else {}
    _, about = read(str(path), metadataonly=True, **options)
    limits.check_shape(about.number_rows or 0, about.number_columns)
    # The library converts a short list of formats, and leaves the others as numbers.
    frame, about = read(str(path), disable_datetime_conversion=True, **options)
    program = {".dta": "stata", ".sas7bdat": "sas", ".xpt": "sas"}.get(kind, "spss")
    rate_units, words = {}, {}
    for name, display in about.original_variable_types.items():
        if display and frame[name].dtype.kind in "iuf":
            if (dates := _dates(frame[name].to_numpy(float), program, display)) is not None:
                frame[name] = dates
            elif display.startswith(("PCT", "PERCENT", "NLPCT")):
                rate_units[name] = "percent" if program == "spss" else "fraction"
    for name, labels in about.variable_value_labels.items():
        codes = set(frame[name].dropna().unique())
        words[name] = {tidy(code): word for code, word in labels.items()}
        if len(codes) > 2 and codes <= labels.keys():
            frame[name] = frame[name].astype("category")
    return frame, Declared(rate_units, words, None if program == "spss" else "sas")


def _dates(counts: Floats, program: str, display: str) -> np.ndarray | None:
    """The dates that `counts` stand for, if `display` is one of the program's formats of date."""
    origin, formats = _CALENDARS[program]
    for pattern, unit, size in formats:
        if re.match(pattern, display):
            known = np.abs(counts) < 1e15
            steps = np.floor(np.where(known, counts, 0) * size).astype(np.int64)
            if unit == "W":  # Stata's year has 52 weeks
                dates = np.datetime64(origin, "Y") + (steps // 52).astype("m8[Y]")
                dates = dates.astype("M8[D]") + (steps % 52 * 7).astype("m8[D]")
            else:
                first = np.datetime64(origin).astype(f"M8[{unit}]")
                dates = first + steps.astype(f"m8[{unit}]")
            held = np.clip(dates.astype("M8[D]"), *np.array(["0001-01-01", "9999-12-31"], "M8[D]"))
            return np.where(known, held, np.datetime64("NaT")).astype("M8[s]")
    return None
