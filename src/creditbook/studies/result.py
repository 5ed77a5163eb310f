"""What a study returns."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
import pandas as pd

from creditbook import __version__
from creditbook.display import table
from creditbook.display.exhibit import Exhibit
from creditbook.display.theme import stylesheet
from creditbook.reading import Table
from creditbook.studies.report import Section
from creditbook.studies.saved.format import Model

SYNTHETIC = "The data is synthetic: creditbook made it up, and no figure is about real loans."


@dataclass(frozen=True, repr=False)
class StudyResult:
    """A finished study. It shows as its report in a notebook, and as a table in a terminal.

    `result["key"]` reads one figure of `results.json`. Rates are fractions, and amounts are in the
    table's currency.

    >>> facilities = pd.DataFrame({"owed": [100, 300], "back": [20, 180]})
    >>> from creditbook.studies import lgd_study
    >>> result = lgd_study(facilities, exposure="owed", recovered="back")
    >>> round(result.summary().loc["mean_lgd", "value"], 2)
    0.6
    """

    study: str
    title: str
    headline: str
    key_figures: Mapping[str, str]
    values: Mapping[str, Any]
    sections: Sequence[Section]
    table: Table
    seed: int
    rows_used: int
    # What is right but weak, and how the table was taken.
    warnings: Sequence[str]
    rows_left_out: Mapping[str, int] = field(default_factory=dict)
    columns_left_out: Mapping[str, str] = field(default_factory=dict)
    model: Model | None = None
    # The columns that the model adds, with a row for each row of the table.
    scores: pd.DataFrame | None = None
    # For each row of the table: "train", "test", or missing if it was left out.
    sample: pd.Series | None = None
    opening: Sequence[Section] = ()
    # The study's other files, by name, and any file that it read and must not replace.
    texts: Mapping[str, str] = field(default_factory=dict)
    sources: Sequence[Path] = ()
    notes: Sequence[str] = ()

    def to_dict(self) -> dict[str, Any]:
        """The content of `results.json`. What is not a finite number is None."""
        return _plain(
            {
                "study": self.study,
                "version": __version__,
                "seed": self.seed,
                "input_sha256": self.table.sha256,
                "rows_read": len(self.table),
                "rows_used": self.rows_used,
                "synthetic": self.table.declared.synthetic,
                "warnings": self.warnings,
                "notes": self.notes,
                **self.values,
                "rows_left_out": self.rows_left_out,
                "columns_left_out": self.columns_left_out,
            }
        )

    def __getitem__(self, key: str) -> Any:
        return self.to_dict()[key]

    @property
    def figures(self) -> list[Exhibit]:
        """The report's figures, in order. Each shows by itself in a notebook."""
        parts = (part for section in self.sections for part in section.parts)
        return [p for p in parts if isinstance(p, Exhibit) and p.text.startswith("Figure")]

    def summary(self) -> pd.DataFrame:
        """The `value` of each figure of `results.json` that is one number."""
        figures = {
            name: value
            for name, value in self.to_dict().items()
            if isinstance(value, int | float) and name not in ("seed", "synthetic")
        }
        return pd.Series(figures, name="value", dtype=object).rename_axis("figure").to_frame()

    def __repr__(self) -> str:
        left = max(map(len, self.key_figures), default=0)
        right = max(map(len, self.key_figures.values()), default=0)
        figures = [f"  {name:{left}}  {value:>{right}}" for name, value in self.key_figures.items()]
        label = [SYNTHETIC] * self.table.declared.synthetic
        notes = [f"Note: {each}" for each in self.notes if each not in self.table.notes]
        warnings = [f"Warning: {each}" for each in self.warnings]
        return "\n".join([*label, self.headline, *figures, *notes, *warnings])

    def _repr_html_(self) -> str:
        return report_html(self, page=False)


def report_html(result: StudyResult, command: str | None = None, *, page: bool = True) -> str:
    """The text of `report.html`, which needs no other file. Text from the user's file is escaped.

    `command` is the one that reproduces it. A notebook wants no `page` around it.
    """
    left_out = []
    if result.rows_left_out:
        rows = pd.Series(result.rows_left_out, name="Rows").rename_axis("Because")
        left_out.append(table(rows, "Rows left out", "{:,}"))
    if result.columns_left_out:
        columns = pd.Series(result.columns_left_out, name="Why").rename_axis("Column")
        caption = f"Columns left out ({len(columns)})"
        left_out.append(table(columns, caption, folded=len(columns) > 10))
    checksums = {"input": result.table.sha256} | {
        key.removesuffix("_sha256"): each
        for key, each in result.values.items()
        if key.endswith("_sha256")
    }
    return _template().render(
        checksums=checksums,
        result=result,
        left_out=left_out,
        percentages=[name for name, unit in result.table.units.items() if unit == "%"],
        synthetic=SYNTHETIC * result.table.declared.synthetic,
        page=page,
        command=command,
        version=__version__,
        stylesheet=stylesheet(),
    )


@cache
def _template() -> jinja2.Template:
    text = (Path(__file__).parent / "report.html.j2").read_text(encoding="utf-8")
    return jinja2.Template(
        text, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True
    )


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping | pd.Series):
        return {str(key): _plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple | np.ndarray | pd.Index):
        return [_plain(each) for each in value]
    if isinstance(value, np.generic):
        value = value.item()
    return None if isinstance(value, float) and not math.isfinite(value) else value
