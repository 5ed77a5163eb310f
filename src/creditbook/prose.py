"""Prose with computed numbers, and how a notebook shows it: as the output of a cell."""

import re
from collections.abc import Iterable
from typing import Any

# A number in the prose: {eval}`expression`.
EVAL = re.compile(r"\{eval\}`([^`]+)`")

# Inside its own element, a dollar sign cannot pair with another to make a formula.
DOLLAR = r"<span>\$</span>"


def paragraph(markdown: str, names: dict[str, Any]) -> None:
    """Show `markdown`, with each {eval} worked out from the notebook's `names`.

    A number that cannot be worked out shows as a question mark, above a note that says why.
    """
    from IPython.display import display

    numbers, notes = [], []
    for expression in EVAL.findall(markdown):
        try:
            numbers.append(str(eval(expression, names)))
        except Exception as error:
            numbers.append("?")
            notes.append(_why_missing(expression, error))
    display(as_output("\n\n".join([markdown, *notes[:1]]), numbers), raw=True)


def as_output(markdown: str, numbers: Iterable[str]) -> dict[str, str]:
    """The output of `paragraph`, by media type, when its expressions give `numbers`."""
    remaining = iter(numbers)
    text = EVAL.sub(lambda _: _as_text(next(remaining)), markdown).strip()
    return {"text/markdown": text, "text/plain": text}


def _as_text(number: str) -> str:
    return re.sub(r"([\\`*_<\[|])", r"\\\1", number).replace("$", DOLLAR)


def _why_missing(expression: str, error: Exception) -> str:
    if isinstance(error, NameError):
        cause = f"No cell has set `{error.name}` yet. Run the cells above, and then this one."
    else:
        cause = (
            f"It is `{expression}`, which raised {type(error).__name__}. If your own code reuses "
            "one of these names, choose another. Then restart the kernel, and run all the cells."
        )
    return f"> **A number is missing here.** {cause}"
