"""Writes results so that a failure leaves the earlier ones whole, and no user's file is lost."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.parquet
from tqdm import tqdm

from creditbook.checks import InputError, warn
from creditbook.reading import Table, manifest
from creditbook.reading.conventions import TEXT
from creditbook.reading.typed_files import PARQUET_LABEL
from creditbook.studies.result import StudyResult, report_html
from creditbook.studies.saved.format import Model, check_model, model_json
from creditbook.writing import Drafts, writing_to

STUDY_FILES = ("results.json", "report.html", "model.json", "scored.csv")
_STUDIES = ("rating", "staging", "prepayment", "lgd", "provisions", "validate")

# What makes a spreadsheet run a cell, and the signed numbers that look like it and are safe.
_FORMULA = r"^[\s\x00]*[=+\-@＝＋－＠]|^[\t\r]"
_SIGNED_NUMBER = r"^ *[+\-][\d.,' \x{a0}\x{202f}€$£%]*([eE][+\-]?\d+)? *$"
# A French spreadsheet cuts a line at semicolons, inside quotes too, so a cell may begin there.
_INNER_FORMULA = r"([;\t\r\n])([ \"]*[=+\-@＝＋－＠])"
_BATCH_CELLS = 4_000_000
_MOST_LISTED = 1000


def save_study(result: StudyResult, folder: str | Path, command: str | None = None) -> list[Path]:
    """Write a study's files into `folder`, all or none, and return their paths.

    The report quotes `command` as the way to reproduce it. In the files, rates are fractions.

    >>> import tempfile
    >>> from creditbook.studies import lgd_study
    >>> result = lgd_study(pd.DataFrame({"loss": [0.2, 0.4, 0.9]}), lgd="loss")
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     [file.name for file in save_study(result, folder)]
    ['results.json', 'report.html', 'model.json', 'scored.csv']
    """
    out = Path(folder)
    synthetic = result.table.declared.synthetic
    with staged(out, synthetic) as drafts:
        texts = {
            "results.json": json.dumps(result.to_dict(), indent=1, allow_nan=False) + "\n",
            "report.html": report_html(result, command),
        }
        earlier = _set_other_study_aside(drafts, result)
        if result.model is not None:
            texts["model.json"] = model_json(result.model)
        for name, text in result.texts.items():
            sources = (each for each in result.sources if each.exists())
            if not ((out / name).exists() and any(map((out / name).samefile, sources))):
                texts[name] = text
        for name, text in texts.items():
            drafts.write(name, text)
        if result.scores is not None:
            added = pd.concat([result.scores, result.sample], axis=1)
            write_table(with_scores(result.table, added), drafts.path("scored.csv"))
    if earlier:
        warn(f"{out} held another kind of study, whose files are now in {out / earlier}.")
    return [out / name for name in [*STUDY_FILES, *result.texts] if name in drafts.names]


def _set_other_study_aside(drafts: Drafts, result: StudyResult) -> str | None:
    """The files of another kind of study move to a folder within, which this names."""
    out = drafts.folder
    try:
        kind = json.loads((out / "results.json").read_bytes())["study"]
    except (OSError, ValueError, LookupError, TypeError):
        return None
    if kind == result.study or kind not in _STUDIES:
        return None
    names = (kind + f"-{n}" * (n > 1) for n in count(1))
    folder = next(name for name in names if not os.path.lexists(out / name))
    for name in [*STUDY_FILES, "bins.toml"]:
        if (out / name).is_file() and (out / name).resolve() not in result.sources:
            drafts.set_aside(name, f"{folder}/{name}")
    return folder


def save_model(model: Model, path: str | Path) -> None:
    """Write a model as `load_model` and the commands read it: JSON, in the units of the fit.

    >>> import tempfile
    >>> from creditbook.studies import lgd_study
    >>> model = lgd_study(pd.DataFrame({"loss": [0.2, 0.4, 0.9]}), lgd="loss").model
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save_model(model, Path(folder, "model.json"))
    ...     json.loads(Path(folder, "model.json").read_text())["kind"]
    'lgd'
    """
    check_model(model)
    file = Path(path)
    protect([], [file])
    with staged(file.parent) as drafts:
        drafts.write(file.name, model_json(model))


def protect(inputs: Iterable[Path], outputs: Iterable[Path]) -> None:
    """Refuse, before any work, an output that is an input or a folder."""
    sources = [file for file in inputs if file.exists()]
    for output in outputs:
        if output.is_dir():
            raise InputError(f"{output} is a folder, where a file must go. Give another `out`.")
        if any(parent.is_file() for parent in output.parents):
            raise InputError(f"{output.parent} is not a folder. Give another `out`.")
        if output.exists() and any(output.samefile(source) for source in sources):
            raise InputError(f"{output} is an input, and is never overwritten. Give another `out`.")


@contextmanager
def staged(folder: Path, synthetic: bool = False) -> Iterator[Drafts]:
    """As `writing_to`, with the files entered in the folder's manifest.

    A file in their way is replaced only if creditbook wrote it and nobody has edited it. Any other
    is kept under a new name, with a warning.
    """
    with writing_to(folder) as drafts:
        yield drafts
        new = {name: manifest.checksum(drafts.path(name)) for name in drafts.names}
        listed, moved = manifest.written(folder), set(drafts.renamed)
        for name in sorted(new):
            if name not in moved and _is_the_users(folder / name, new[name], listed):
                drafts.set_aside(name, _free_name(folder / name))
        # A sample that has been renamed is synthetic still.
        listed = {key: f for key, f in listed.items() if f["name"] not in new or f["synthetic"]}
        listed |= {key: {"name": name, "synthetic": synthetic} for name, key in sorted(new.items())}
        text = manifest.manifest_json(dict(list(listed.items())[-_MOST_LISTED:]))
        drafts.write(manifest.NAME, text)
    for name, new_name in drafts.renamed.items():
        if name not in moved:
            warn(f"{folder / name} was in the way, and is kept as {new_name}.")


def _is_the_users(file: Path, new_checksum: str, listed: dict[str, dict[str, Any]]) -> bool:
    if not file.is_file():
        return os.path.lexists(file)
    checksum = manifest.checksum(file)
    return checksum != new_checksum and listed.get(checksum, {}).get("name") != file.name


def _free_name(file: Path) -> str:
    names = (f"{file.stem}.kept{f'-{n}' * (n > 1)}{file.suffix}" for n in count(1))
    return next(name for name in names if not os.path.lexists(file.with_name(name)))


def with_scores(table: Table, scores: pd.DataFrame) -> pd.DataFrame:
    """The table's cells, then the scores. A column in their way gets "_input" after its name."""
    renamed = {}
    for name in set(scores.columns) & set(table.columns):
        renamed[name] = f"{name}_input"
        while renamed[name] in table.columns:
            renamed[name] += "_input"
    return table.frame.rename(columns=renamed).assign(**dict(scores.reset_index(drop=True).items()))


def write_table(frame: pd.DataFrame, path: Path, synthetic: bool = False) -> None:
    """Parquet if `path` says so, and otherwise CSV in which no cell is a formula.

    A `synthetic` Parquet file carries that label wherever it goes.
    """
    mixed = [name for name, dtype in frame.dtypes.items() if not _writable(dtype)]
    rows = max(1, _BATCH_CELLS // frame.shape[1])
    parquet = path.suffix.lower() == ".parquet"
    starts = tqdm(range(0, len(frame), rows), "Writing", disable=None, leave=False, delay=1)
    with path.open("wb") as file:
        writer = None
        for start in starts:
            part = frame.iloc[start : start + rows].copy(deep=False)
            for name in mixed:
                part[name] = _as_text(part[name])
            batch = pa.Table.from_pandas(part, preserve_index=False, nthreads=1)
            if not parquet:
                names = _inert(pa.array(batch.column_names)).to_pylist()
                batch = pa.table([_inert(c.combine_chunks()) for c in batch.columns], names=names)
            elif synthetic:
                batch = batch.replace_schema_metadata(batch.schema.metadata | PARQUET_LABEL)
            kind = pyarrow.parquet.ParquetWriter if parquet else pyarrow.csv.CSVWriter
            writer = writer or kind(file, batch.schema)
            writer.write_table(batch)
        if writer:
            writer.close()


def _writable(dtype: Any) -> bool:
    if isinstance(dtype, pd.CategoricalDtype):
        return _writable(dtype.categories.dtype)
    if isinstance(dtype, pd.SparseDtype):
        return False
    return isinstance(dtype, pd.StringDtype) or dtype.kind in "biufmMU"


def _as_text(cells: pd.Series) -> pd.Series:
    """A workbook stores every number as a float, and its client 1042 must not become 1042.0."""
    texts = [
        int(cell) if isinstance(cell, float) and cell.is_integer() else cell
        for cell in cells.astype(object)
    ]
    return pd.Series(texts, cells.index, object).astype(TEXT)


def _inert(column: pa.Array) -> pa.Array:
    """Text that would run as a formula gets an apostrophe before it."""
    if pa.types.is_dictionary(column.type):
        return _inert(column.dictionary).take(column.indices)
    if not (pa.types.is_string(column.type) or pa.types.is_large_string(column.type)):
        return column
    risky = pc.and_not(
        pc.match_substring_regex(column, _FORMULA), pc.match_substring_regex(column, _SIGNED_NUMBER)
    )
    if pc.any(risky).as_py():
        column = pc.if_else(risky, pc.utf8_replace_slice(column, 0, 0, "'"), column)
    if pc.any(pc.match_substring_regex(column, _INNER_FORMULA)).as_py():
        column = pc.replace_substring_regex(column, _INNER_FORMULA, r"\1'\2")
    return column
