"""Builds questions from their formulas, and draws again until a copy can be marked fairly."""

import math
from collections.abc import Callable, Mapping
from itertools import combinations

from creditbook.homework.assignments.shape import Question, Task, Unit
from creditbook.homework.formulas import Formula

_ATTEMPTS = 2000


def derived(
    name: str,
    label: str,
    formula: Formula,
    unit: Unit,
    tolerance: float,
    mistakes: Mapping[str, float],
    *other_ways: Formula,
    points: float = 1,
) -> Question:
    """A question whose answer is a formula of earlier ones."""
    follows = (formula, *other_ways)
    return Question(
        name, label, formula.value(), unit, tolerance, mistakes, follows=follows, points=points
    )


def is_clear_cut(task: Task) -> bool:
    """Whether no figure could pass both for a right answer and for zero or a known mistake."""
    return all(
        math.isfinite(wrong) and abs(wrong - part.answer) > 2 * part.tolerance
        for part in task.parts
        for wrong in (0, *part.mistakes.values())
    ) and all(
        abs(one - other) > 1e-9
        for part in task.parts
        for one, other in combinations(part.mistakes.values(), 2)
    )


def clear_cut(draw: Callable[[], Task | None]) -> Task:
    """The first draw that is clear-cut. `draw` gives None for figures that make a poor question."""
    for _ in range(_ATTEMPTS):
        if (task := draw()) and is_clear_cut(task):
            return task
    raise RuntimeError("no clear-cut task was drawn")
