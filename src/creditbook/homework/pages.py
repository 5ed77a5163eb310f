"""Renders the pages of a class. Whatever a student or a roster wrote stays text."""

import math
import re
from collections.abc import Callable
from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markdown_it import MarkdownIt
from markupsafe import Markup

from creditbook.homework import wording
from creditbook.homework.assignments.shape import Question
from creditbook.homework.judging import Verdict

# An exponent, or more digits than anyone types.
_FROM_A_PROGRAM = re.compile(r"\d[eE][-+]?\d|[.,]\d{7}|\d{5}|\d{3}[.,]\d{4}")


def decimals_of(margin: float) -> int:
    """The place of a margin's first digit: 2 for 0.05, and −2 for 200."""
    return math.ceil(-math.log10(margin) - 1e-9)


def shown(value: float, question: Question, *, exact: bool = False, more: int = 0) -> str:
    """A number in its question's unit: to the digit of its margin and `more`, or `exact`."""
    if abs(value) >= 1e15:
        return "a number of over 15 digits"
    decimals = None
    if question.tolerance and not exact:
        scale = 100 if question.unit == "rate" else 1
        decimals = max(0, decimals_of(scale * question.tolerance) + more)
    if question.unit == "percent":
        return wording.percent(value / 100, decimals)
    if question.unit == "euros" and (decimals == 1 or (exact and value % 1)):
        decimals = max(2, decimals_of(abs(value))) if exact else 2  # cents take two digits
    forms: dict[str, Callable[[float, int | None], str]] = {
        "rate": wording.percent,
        "euros": wording.euros,
        "millions": wording.millions,
    }
    return forms.get(question.unit, wording.number)(value, decimals)


def margin(question: Question) -> str:
    if not question.tolerance:
        return "exact"
    return f"±\u00a0{shown(question.tolerance, question, exact=True)}"


def plain(text: str) -> str:
    """`text` as Markdown that shows it as it is."""
    return re.sub(r"([^\w\s]|_)", lambda mark: f"&#{ord(mark[0])};", text)


def as_written(verdict: Verdict) -> str:
    """A student's cell. A number that a program has written is shown as a person would write it."""
    is_count = not verdict.question.tolerance and verdict.written.endswith(".0")
    if verdict.value is None or not (is_count or _FROM_A_PROGRAM.search(verdict.written)):
        return verdict.written
    return shown(verdict.value, verdict.question, more=1)


def brief_page(title: str, markdown: str) -> str:
    return render("brief", title=title, body=Markup(_markdown().render(markdown)))


def render(page: str, **names: Any) -> str:
    return _templates().get_template(f"{page}.html.j2").render(**names) + "\n"


def _with_indices(text: str, rendered: Callable[[str], str]) -> Markup:
    """Markdown as HTML, in which x^{2} and x_{2} are raised and lowered."""
    html = rendered(text.replace("_{", r"\_{"))
    html = re.sub(r"\^\{([^{}]*)\}", r"<sup>\1</sup>", html)
    return Markup(re.sub(r"_\{([^{}]*)\}", r"<sub>\1</sub>", html))


@cache
def _markdown() -> MarkdownIt:
    return MarkdownIt("commonmark", {"html": False}).enable("table")


@cache
def _templates() -> Environment:
    templates = Environment(
        loader=PackageLoader("creditbook.homework"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
    )
    templates.filters["shown"] = shown
    templates.filters["as_written"] = as_written
    templates.filters["blocks"] = lambda text: _with_indices(text, _markdown().render)
    templates.filters["inline"] = lambda text: _with_indices(text, _markdown().renderInline)
    templates.filters["margin"] = margin
    templates.filters["number"] = lambda value: wording.number(round(value, 2))
    return templates
