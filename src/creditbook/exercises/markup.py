"""An exercise as HTML. It reads whole with no script; `exercises.js` then shows its controls."""

import json
import re
from html import escape

from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from creditbook.exercises.source import Exercise, Sealed, one_line

_BUTTONS = ("Run", "Check", "Reset")


def as_html(name: str, exercise: Exercise | Sealed) -> str:
    """The element of class `live-exercise`, with its key for the page's worker."""
    title = escape(exercise.title)
    tag = ' <span class="cb-tag">Synthetic data</span>' * exercise.synthetic
    key = json.dumps(exercise.key, separators=(",", ":")).replace("<", r"\u003c")
    rows = len(exercise.starter.splitlines()) + 1
    buttons = "".join(f'<button type="button" value="{b.lower()}">{b}</button>' for b in _BUTTONS)
    return (
        f'<div class="live-exercise tex2jax_ignore mathjax_ignore" id="try-{name}" '
        f'data-name="{name}" role="group" aria-label="Exercise: {title}">'
        f'<p class="cb-heading"><b>Your turn: {title}</b>{tag}</p>'
        f"<p>{_inline(exercise.task)}</p>"
        f'<div class="cb-starter">{_code(exercise.starter)}</div>'
        '<div class="cb-work" hidden>'
        f'<textarea aria-label="Your code: {title}" rows="{rows}" '
        'spellcheck="false" autocapitalize="off" autocomplete="off">'
        f"{escape(exercise.starter)}</textarea>"
        f'<div class="cb-buttons">{buttons}'
        '<button type="button" value="undo" hidden>Undo reset</button>'
        '<button type="button" value="stop" hidden>Stop</button></div>'
        '<div class="cb-result" role="status"></div></div>'
        f'<details class="cb-hint"><summary>Hint</summary><p>{_inline(exercise.hint)}</p>'
        f"</details>{_solution(exercise.solution) if exercise.solution else ''}"
        f'<script type="application/json">{key}</script></div>'
    )


def _solution(code: str) -> str:
    return f'<details class="cb-answer"><summary>Solution</summary>{_code(code)}</details>'


def _inline(text: str) -> str:
    """One paragraph, whose backticks mark code."""
    return re.sub(r"`(.+?)`", r"<code>\1</code>", escape(one_line(text), quote=False))


def _code(code: str) -> str:
    return str(highlight(code, PythonLexer(), HtmlFormatter())).strip()
