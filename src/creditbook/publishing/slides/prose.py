"""The Markdown of a slide or a note, as HTML."""

import re
from collections.abc import Callable
from html import escape

from markdown_it import MarkdownIt

from creditbook.checks import InputError
from creditbook.prose import EVAL
from creditbook.publishing.notebooks.markdown import targets, to_markdown

_MATH = re.compile(r"\$\$(.+?)\$\$|\$(.+?)\$", re.DOTALL)
# Stand-ins from Unicode's private area keep numbers and formulas away from the Markdown parser.
_NUMBER, _FORMULA = re.compile("\ue000(\\d+)\ue001"), re.compile("\ue002(\\d+)\ue003")
_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")


def as_html(markdown: str, number: Callable[[str], str] = str) -> str:
    """Each {eval} becomes the `number` of its expression, and a link's role becomes its words."""
    numbers: list[str] = []
    formulas: list[str] = []

    def set_number_aside(role: re.Match[str]) -> str:
        numbers.append(number(role[1]))
        return f"\ue000{len(numbers) - 1}\ue001"

    def set_formula_aside(math: re.Match[str]) -> str:
        formulas.append(rf"\[{math[1]}\]" if math[1] else rf"\({math[2]}\)")
        return f"\ue002{len(formulas) - 1}\ue003"

    text = _MATH.sub(set_formula_aside, EVAL.sub(set_number_aside, markdown))
    text = re.sub(r"\{(?!cite)[\w-]+\}`([^`]+?)\s*<[^`]+>`", r"\1", text)
    try:
        text = re.sub(r"\{(?:num)?ref\}`([\w-]+)`", lambda role: targets()[role[1]].title, text)
        text = to_markdown(text, "").replace(", undated)", ")")
    except KeyError as error:
        raise InputError(f"The book has no work or section {error}.") from None
    html = _FORMULA.sub(
        lambda at: f'<span class="math">{escape(formulas[int(at[1])])}</span>',
        _MARKDOWN.render(text),
    )
    return _NUMBER.sub(lambda at: escape(numbers[int(at[1])]), html).strip()
