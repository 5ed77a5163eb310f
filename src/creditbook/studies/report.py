"""What a report is made of. A study's result draws it as one page."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from html import escape

from creditbook.display.exhibit import Exhibit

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
