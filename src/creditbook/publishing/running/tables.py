"""The tables that a page works on, as a zip of CSV files with their credits."""

import gzip
import os
import sys
import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from creditbook import paths
from creditbook.datasets import us_macro
from creditbook.datasets.files import provenance

# A synthetic table of more than the first number of rows is offered as a sample of the second.
MOST_ROWS, SAMPLE_ROWS = 100_000, 20_000
_STATSMODELS_MACRO = "macrodata.csv"
_OPENING = """\
The tables of the page "{page}" of creditbook, as CSV in UTF-8, with commas and decimal points.

published/  Figures typed from a study, as it prints them. The page cites the study.
public/     Real data. Each file keeps its own credit and licence, given below.
synthetic-  Simulated or invented for the book. It describes no real bank or borrower."""

# A file's name in the zip, its content, and what the README says of it.
Member = tuple[str, bytes, str]


def watch_data_files() -> set[Path]:
    """A set that gathers every table that this process opens from now on."""
    opened: set[Path] = set()

    def note(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" and str(arguments[0]).endswith((".csv", ".csv.gz")):
            opened.add(Path(os.fsdecode(arguments[0])))

    sys.addaudithook(note)
    return opened


def files_of(page: str, opened: Iterable[Path], names: dict[str, Any]) -> dict[str, bytes]:
    """The book's tables among those `opened`, and the synthetic ones among the page's `names`.

    Any other file that the page has opened is the user's own, and is left out.
    """
    members: list[Member] = []
    for file in opened:
        if file.parent.parent == paths.DATA / "published":
            members.append(_published(file))
        elif file.parent == paths.DATA / "public":
            members += _public(file)
        elif file.name == _STATSMODELS_MACRO:
            about = " ".join(str(us_macro.__doc__).split())
            members.append(("public/us-macro.csv", _csv(us_macro()), about))
    listed = tomllib.loads((paths.CHAPTERS / "synthetic-tables.toml").read_text("utf-8"))
    for name, expression in listed.get(page, {}).items():
        members.append(_synthetic(name, expression, eval(expression, names)))
    if not members:
        return {}
    # By their names in the zip, which do not depend on where the package is installed.
    members.sort()
    notes = [f"{name}\n{about}".strip() for name, _, about in members]
    readme = "\n\n".join([_OPENING.format(page=page), *notes]) + "\n"
    return {"README.txt": readme.encode(), **{name: content for name, content, _ in members}}


def _published(file: Path) -> Member:
    """A spreadsheet would take the file's comments for rows, so they go to the README."""
    lines = file.read_text("utf-8-sig").splitlines()
    rows = "".join(f"{line}\n" for line in lines if not line.startswith("#"))
    about = "\n".join(line.lstrip("# ") for line in lines if line.startswith("#"))
    return f"published/{file.parent.name}-{file.name}", rows.encode(), about


def _public(file: Path) -> list[Member]:
    name = file.name.removesuffix(".csv.gz")
    known = provenance()[name]
    about = (
        f"{known.title}\nCredit: {known.credit}\nLicence: {known.licence}\n"
        f"Taken from: {known.origin}\nChanges: {known.changes}"
    )
    members = [(f"public/{name}.csv", gzip.decompress(file.read_bytes()), about)]
    if (licence := file.parent / "licences" / f"{name}.txt").exists():
        members.append((f"public/licences/{name}.txt", licence.read_bytes(), "Its licence."))
    return members


def _synthetic(name: str, expression: str, table: pd.DataFrame) -> Member:
    about = f"Synthetic data. In the notebook it is `{expression}`."
    if len(table) > MOST_ROWS:
        name += "-sample"
        about += (
            f" These are {SAMPLE_ROWS:,} of its {len(table):,} rows, drawn at random, so results"
            " will differ from the page's."
        )
        table = table.sample(SAMPLE_ROWS, random_state=0).sort_index()
    return f"synthetic-{name}.csv", _csv(table), about


def _csv(table: pd.DataFrame) -> bytes:
    labelled = table.index.name is not None or not pd.api.types.is_integer_dtype(table.index)
    return table.to_csv(index=labelled, lineterminator="\n").encode()
