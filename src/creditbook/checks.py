"""Checks on arguments: each error names the argument, the value and what is valid."""

import inspect
import re
import shlex
import subprocess
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
# A mark for each row, and each row's place in some list.
Flags = NDArray[np.bool_]
Codes = NDArray[np.intp]


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the remedy."""


class CreditWarning(UserWarning):
    """A result that stands, with a caveat that its user must know."""


def warn(message: str) -> None:
    """Issue a `CreditWarning` at the line that called into the package."""
    frame, depth = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("creditbook."):
        frame, depth = frame.f_back, depth + 1
    warnings.warn(message, CreditWarning, stacklevel=depth)


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Each `CreditWarning` issued meanwhile joins the list, and is not shown."""
    said: list[str] = []
    with warnings.catch_warnings():
        warnings.simplefilter("always", CreditWarning)
        show_other = warnings.showwarning

        def collect(message: Warning | str, category: type[Warning], *rest: Any) -> None:
            if issubclass(category, CreditWarning):
                said.append(str(message))
            else:
                show_other(message, category, *rest)

        warnings.showwarning = collect  # type: ignore[assignment]
        yield said


def as_floats(name: str, values: ArrayLike) -> Floats:
    """`values` as a float array, in which missing values are NaN."""
    try:
        return np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must hold numbers only ({error}).") from None


def in_range(
    name: str,
    values: ArrayLike,
    low: float = -np.inf,
    high: float = np.inf,
    *,
    open_low: bool = False,
    open_high: bool = False,
    hint: str = "",
) -> Floats:
    """`values` as a float array, every one of them finite and between `low` and `high`."""
    array = as_floats(name, values)

    def valid(numbers: Floats) -> np.ndarray:
        above = numbers > low if open_low else numbers >= low
        below = numbers < high if open_high else numbers <= high
        return np.isfinite(numbers) & above & below

    # The two ends of a long array vouch for the rest, and a missing value shows in both.
    if not valid(np.array([array.min(), array.max()]) if array.size > 1000 else array).all():
        left = "(" if open_low or low == -np.inf else "["
        right = ")" if open_high or high == np.inf else "]"
        bad = array[~valid(array)]
        first = "a missing value" if np.isnan(bad[0]) else f"{bad[0]:g}"
        others = f" and {bad.size - 1:,} more outside it" if bad.size > 1 else ""
        raise InputError(
            f"{name} must be a number in {left}{low:g}, {high:g}{right}; got {first}{others}."
            + (f" {hint}" if hint else "")
        )
    return array


def probability(name: str, values: ArrayLike) -> Floats:
    """`values` as fractions in [0, 1]."""
    return in_range(name, values, 0, 1, hint="Give a fraction: 0.055 for 5.5%.")


def non_negative(name: str, values: ArrayLike) -> Floats:
    """`values` as amounts of zero or more."""
    return in_range(name, values, 0)


def positive(name: str, values: ArrayLike) -> Floats:
    """`values` as amounts above zero."""
    return in_range(name, values, 0, open_low=True)


def one_of(name: str, value: Any, choices: Iterable[Any]) -> None:
    """Refuse a `value` that is not among `choices`."""
    allowed = list(choices)
    if value not in allowed:
        raise InputError(f"{name} must be one of {', '.join(map(str, allowed))}; got {value!r}.")


def nearest_names(name: str, known: Iterable[Any]) -> str:
    """A sentence that offers the known names nearest to a misspelt one."""
    names = {str(each).casefold(): str(each) for each in known}
    near = get_close_matches(name.casefold(), names, n=3, cutoff=0.5)
    if near:
        return f"Did you mean {' or '.join(repr(names[each]) for each in near)}?"
    shown = ", ".join(repr(each) for each in list(names.values())[:12])
    return f"The names are {shown}{', …' if len(names) > 12 else '.'}"


def some_names(names: Iterable[object], most: int = 5, between: str = ", ") -> str:
    """The first few of `names`, and a count of the others."""
    listed = list(names)
    others = f" and {len(listed) - most:,} more" if len(listed) > most else ""
    return between.join(map(str, listed[:most])) + others


def count_of(number: int, noun: str) -> str:
    """A number with its noun, whose plural takes an s.

    >>> count_of(1, "loan"), count_of(1200, "loan")
    ('1 loan', '1,200 loans')
    """
    return f"{number:,} {noun}{'s' * (number != 1)}"


def argument(name: str, value: Any) -> str:
    """An argument as a message names it: as Python takes it, between backticks.

    The command words these as its own options, so nothing below it knows them.

    >>> print(argument("decimal", "comma"))
    `decimal='comma'`
    """
    return f"`{name}={value!r}`"


def for_shell(*words: str) -> str:
    """Words as this system's shell would have them typed."""
    if sys.platform != "win32":
        return shlex.join(words)
    # Windows quotes for spaces alone, though its shells give a meaning to other signs too.
    quoted = (subprocess.list2cmdline([word]) for word in words)
    return " ".join(
        f'"{w}"' if w[0] != '"' and re.search(r"[()&|<>^;'#{}]", w) else w for w in quoted
    )


def require_columns(name: str, frame: Any, *columns: str) -> None:
    """Refuse a DataFrame, called `name`, that lacks one of `columns`."""
    for column in columns:
        if column not in frame.columns:
            hint = nearest_names(str(column), frame.columns)
            raise InputError(f"{name} has no column {column!r}. {hint}")


def same_shape(**arrays: np.ndarray) -> tuple[np.ndarray, ...]:
    """The arrays broadcast to one shape, or an error that gives the shape of each."""
    try:
        return tuple(np.broadcast_arrays(*arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise InputError(
            f"Give one value, or one for each loan; the shapes are {shapes}."
        ) from None
