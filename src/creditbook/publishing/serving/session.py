"""What a page calls in its kernel, between its cells, from `chapters/_static/run/runner.js`.

A cell that is run again must see what the cells above it left, and nothing that a later cell or
the scratch cell has set since. So the variables are remembered as they stood before each cell.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from IPython.core.getipython import get_ipython
from IPython.display import JSON

from creditbook.display.lessons import CHECK


@dataclass(frozen=True)
class _Moment:
    """What each name stood for. An object that is changed in place is not copied, save a seed."""

    names: dict[str, Any]
    generators: list[tuple[np.random.BitGenerator, Any]]
    transformers: list[Any]


_before: dict[int, _Moment] = {}


def remember(cell: int) -> None:
    """Keep the variables as those that the page's cell number `cell` starts from."""
    shell: Any = get_ipython()
    names = dict(shell.user_ns)
    bits = [each.bit_generator for each in names.values() if isinstance(each, np.random.Generator)]
    states = [(each, each.state) for each in bits]
    _before[cell] = _Moment(names, states, list(shell.ast_transformers))


def go_back(cell: int) -> None:
    """Put the variables back as they were remembered for `cell`."""
    shell: Any = get_ipython()
    moment = _before[cell]
    shell.user_ns.clear()
    shell.user_ns.update(moment.names)
    shell.ast_transformers = list(moment.transformers)
    for generator, state in moment.generators:
        generator.state = state


def check_parameters() -> None:
    """The page's guard. By itself it passes over a cell to which a reader has added a `print`."""
    shell: Any = get_ipython()
    if CHECK in shell.user_ns:
        shell.user_ns[CHECK]()


def number(expression: str) -> JSON:
    """A number of the prose, worded as the build words it."""
    shell: Any = get_ipython()
    return JSON({"text": str(shell.ev(expression))})
