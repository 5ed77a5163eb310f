"""How an answer follows from earlier ones, kept so that it can be worked on a student's figures.

A formula is data: a tree of numbers, earlier answers and the operations of one fixed table. It is
stored with the class, so an operation keeps its name and meaning in every later release.

>>> loss = 0.45 * Formula("chance", ("2b_pd", 0.02)) * 1000
>>> round(loss.value(), 2), round(loss.value({"2b_pd": 0.04}), 2)
(9.0, 18.0)
"""

from __future__ import annotations

import math
import operator
from bisect import bisect_right
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from scipy import special

from creditbook.loans.profitability import Costs, break_even_rate, lifetime_value
from creditbook.losses.capital.irb import irb_risk_weight

# The kinds of earlier answer, each with the range within which a figure means anything.
RANGES = {"chance": (0, 1), "amount": (0, math.inf), "signed": (-math.inf, math.inf)}


def _steps(at: float, *table: float) -> float:
    """`table` holds a first value, and then each edge with the value that holds from it on."""
    return table[2 * bisect_right(table[1::2], at)]


def _sme_weight(default_prob: float, lgd: float, sales: float) -> float:
    return float(irb_risk_weight(default_prob, lgd, "sme", sales=sales, rules="basel2"))


def _loan_margin(hazard: float, amount: float, rate: float, term: float, *terms: float) -> float:
    costs, discount = _costs(*terms)
    value = lifetime_value(amount, rate, int(term), costs, hazard, discount_rate=discount)
    return value["margin"].item()


def _break_even(hazard: float, amount: float, term: float, *terms: float) -> float:
    costs, discount = _costs(*terms)
    return break_even_rate(amount, int(term), costs, hazard, discount_rate=discount).item()


def _costs(funding: float, opening: float, monthly: float, discount: float) -> tuple[Costs, float]:
    return Costs(funding_rate=funding, opening=opening, management=monthly), discount


_OPERATIONS: dict[str, Callable[..., float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": math.pow,
    "min": min,
    "max": max,
    "exp": math.exp,
    "ln": math.log,
    "normal": special.ndtr,
    "beta": special.betainc,
    "steps": _steps,
    "sme_weight": _sme_weight,
    "loan_margin": _loan_margin,
    "break_even": _break_even,
}


@dataclass(frozen=True)
class Formula:
    """An operation on `arguments`. For a kind in `RANGES`, they are a question and its answer."""

    operation: str
    arguments: tuple[Any, ...]

    # Makes a numpy number on the left of an operator hand over to the methods below.
    __array_ufunc__ = None

    @classmethod
    def read(cls, stored: Mapping[str, Any]) -> Formula:
        """The formula that `dataclasses.asdict` has stored."""
        operation, arguments = stored["operation"], stored["arguments"]
        if operation in RANGES:
            name, answer = arguments
            return cls(operation, (str(name), float(answer)))
        if operation not in _OPERATIONS:
            raise ValueError(f"{str(operation)[:40]!r} is no operation")
        return apply(operation, *(cls.read(a) if isinstance(a, dict) else a for a in arguments))

    @property
    def sources(self) -> dict[str, str]:
        """The kind of each earlier answer that it uses, by question."""
        if self.operation in RANGES:
            return {self.arguments[0]: self.operation}
        inner = [each.sources for each in self.arguments if isinstance(each, Formula)]
        return {name: kind for each in inner for name, kind in each.items()}

    def value(self, figures: Mapping[str, float] | None = None) -> float:
        """Its result on `figures`, or on the right answers where they give none. NaN if none."""
        if self.operation in RANGES:
            return (figures or {}).get(*self.arguments)
        given = [a.value(figures) if isinstance(a, Formula) else a for a in self.arguments]
        try:
            defined = all(map(math.isfinite, given))
            return float(_OPERATIONS[self.operation](*given)) if defined else math.nan
        except (ArithmeticError, LookupError, TypeError, ValueError):
            return math.nan

    def __add__(self, other: Formula | float) -> Formula:
        return apply("+", self, other)

    def __radd__(self, other: float) -> Formula:
        return apply("+", other, self)

    def __sub__(self, other: Formula | float) -> Formula:
        return apply("-", self, other)

    def __rsub__(self, other: float) -> Formula:
        return apply("-", other, self)

    def __mul__(self, other: Formula | float) -> Formula:
        return apply("*", self, other)

    def __rmul__(self, other: float) -> Formula:
        return apply("*", other, self)

    def __truediv__(self, other: Formula | float) -> Formula:
        return apply("/", self, other)

    def __rtruediv__(self, other: float) -> Formula:
        return apply("/", other, self)

    def __pow__(self, other: float) -> Formula:
        return apply("^", self, other)


def apply(operation: str, *arguments: Formula | float) -> Formula:
    return Formula(operation, tuple(a if isinstance(a, Formula) else float(a) for a in arguments))


def steps(at: Formula, edges: Iterable[float], values: Iterable[float]) -> Formula:
    """The first of `values` below the first of the rising `edges`, and the next from each on."""
    first, *rest = values
    pairs = zip(edges, rest, strict=True)
    return apply("steps", at, first, *(number for pair in pairs for number in pair))
