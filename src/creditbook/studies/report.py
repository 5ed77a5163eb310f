"""A study as one HTML page that needs no other file. Text from the user's file is escaped."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING

import jinja2
import pandas as pd

from creditbook import __version__
from creditbook.display import table
from creditbook.display.exhibit import Exhibit
from creditbook.display.theme import stylesheet

if TYPE_CHECKING:
    from creditbook.studies.result import StudyResult

SYNTHETIC = "The data is synthetic: creditbook made it up, and no figure is about real loans."

Parts = list[str | Exhibit]


@dataclass(frozen=True)
class Section:
    """One step of a report: paragraphs of plain text, lists of sentences, figures and tables."""

    title: str
    parts: Sequence[str | list[str] | Exhibit]


@dataclass(frozen=True)
class Report:
    """What a study's own `report.py` makes of its numbers."""

    title: str
    headline: str
    key_figures: Mapping[str, str]
    sections: Sequence[Section]
    # Drawn before the warnings.
    opening: Sequence[Section] = ()


def lit_list(items: Sequence[str], lights: Sequence[str]) -> Exhibit:
    """Plain sentences as a list. Each opens with its light, such as "amber"."""
    lines = [
        f'<li class="cb-{light.split()[0]}"><b>{light.capitalize()}:</b> {escape(each)}</li>'
        for light, each in zip(lights, items, strict=True)
    ]
    return Exhibit("\n".join(items), lambda: f'<ul class="cb-lights">{"".join(lines)}</ul>')


def report_body(result: StudyResult) -> str:
    """The report without a page around it, for a notebook."""
    return _render(result, page=False, command=None)


def report_page(result: StudyResult, command: str | None = None) -> str:
    """The text of `report.html`. `command` is the one that reproduces it."""
    return _render(result, page=True, command=command)


def _render(result: StudyResult, page: bool, command: str | None) -> str:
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
