"""Numbers and tables as a question or a key writes them."""

import re
from collections.abc import Iterable

import numpy as np

_INDICES = {
    "^": dict(zip("0123456789−knt", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻ᵏⁿᵗ", strict=True)),
    "_": dict(zip("0123456789−knt", "₀₁₂₃₄₅₆₇₈₉₋ₖₙₜ", strict=True)),
}


def number(value: float, decimals: int | None = None) -> str:
    """With thousands, a true minus and no exponent. Without `decimals`, as many as it has.

    >>> number(1.25e6), number(0.1 + 0.025), number(-2e-5), number(-0.001, 2)
    ('1,250,000', '0.125', '−0.00002', '0.00')
    """
    if decimals is None:
        plain = np.format_float_positional(value, precision=10, fractional=False, trim="-")
        decimals = len(plain.partition(".")[2])
    value *= 1 + 1e-14  # a half goes up, as it does on paper
    return f"{value:z,.{decimals}f}".replace("-", "−")


def percent(rate: float, decimals: int | None = None) -> str:
    return number(100 * rate, decimals) + "%"


def euros(amount: float, decimals: int | None = 0) -> str:
    return ("€" + number(amount, decimals)).replace("€−", "−€")


def millions(amount: float, decimals: int | None = None) -> str:
    return euros(amount, decimals) + "m"


def typed_indices(text: str) -> str:
    """Powers and indices as plain text can show them.

    >>> typed_indices("g_{0} = e^{−1.79}, and 0.95^{30}")
    'g₀ = e^(−1.79), and 0.95³⁰'
    """

    def typed(found: re.Match[str]) -> str:
        small, index = _INDICES[found[1]], found[2].replace("*", "")
        if set(index) <= set(small):
            return "".join(small[each] for each in index)
        return f"{found[1]}({index})"

    return re.sub(r"([_^])\{([^{}]*)\}", typed, text)


def table(header: Iterable[object], *rows: Iterable[object]) -> str:
    """A table in Markdown, with every column but the first set to the right."""
    lines = ["| " + " | ".join(map(str, row)) + " |" for row in (header, *rows)]
    rule = "|---|" + "--:|" * (lines[0].count("|") - 2)
    return "\n".join([lines[0], rule, *lines[1:]])
