"""Marks the lines of code and of printed output, so that `book.css` can fit them to a phone.

A long line wraps under its own start. Printed columns would lose their sense if they did, so they
scroll. No character is added or taken away: a copy gives the original lines.
"""

import re
from html import unescape
from itertools import groupby

# So many characters fit in the narrowest box of a phone.
_ALWAYS_FITS = 32
# A line that outruns the row beside it by more characters is a sentence.
_RAGGED = 12

_BLOCK = re.compile(
    r'(?P<open>(?P<printed><div class="output [^>]*>\s*<div class="highlight">)?'
    r"<pre\b[^>]*>(?:<code>|<span></span>)?)(?P<lines>.*?)(?P<close>(?:</code>)?</pre>)",
    re.DOTALL,
)
# How Pygments marks what an example prints.
_PRINTED = '<span class="go">'
_AFTER_BRACKET = re.compile(r'(?<=[(\[]</span>)(?!<span class="p">)')
_PADDING = re.compile(r" {2,}(?=\S)")


def fitted(body: str) -> str:
    """A page's HTML, with the lines of each `<pre>` marked."""
    return _BLOCK.sub(_fitted_block, body)


def wrapping(line: str, anchor: str = "") -> str:
    """One line of HTML, which knows how far it is indented."""
    text = _text(line)
    if len(text) <= _ALWAYS_FITS and not anchor:
        return line
    indent = len(text) - len(text.lstrip(" "))
    style = f' style="--indent:{indent}ch"' if indent else ""
    name = f' id="{anchor}"' if anchor else ""
    breakable = _AFTER_BRACKET.sub("<wbr>", line) if len(text) > _ALWAYS_FITS else line
    return f'<span class="cb-line"{name}{style}>{breakable}</span>'


def _fitted_block(block: re.Match[str]) -> str:
    lines = block["lines"].split("\n")
    printed = [_text(each) if block["printed"] or _PRINTED in each else "" for each in lines]
    rows = [_is_row(printed, at) for at in range(len(lines))]
    parts: list[str] = []
    for is_table, run in groupby(zip(rows, lines, strict=True), key=lambda pair: pair[0]):
        together = [line for _, line in run]
        parts += [_scrolling(together)] if is_table else map(wrapping, together)
    return block["open"] + "\n".join(parts) + block["close"]


def _is_row(printed: list[str], at: int) -> bool:
    """Whether a line is padded, or has a word just where the padding of a neighbour ends."""
    line = printed[at]
    if _PADDING.search(line):
        return True
    beside = printed[max(at - 1, 0) : at + 2]
    rows = [each for each in beside if len(line) <= len(each) + _RAGGED]
    columns = {padding.end() for each in rows for padding in _PADDING.finditer(each)}
    starts = {word.start() for word in re.finditer(r"\S+", line)}
    # A minus sign or a longer number stands one place to the left.
    return any({each, each - 1} & starts for each in columns)


def _scrolling(rows: list[str]) -> str:
    table = "\n".join(rows)
    if max(len(_text(row)) for row in rows) <= _ALWAYS_FITS:
        return table
    return f'<span class="cb-scroll" tabindex="0">{table}</span>'


def _text(line: str) -> str:
    return unescape(re.sub("<[^>]*>", "", line))
