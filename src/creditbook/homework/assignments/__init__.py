"""The assignments. Each one's module gives `assignment(seed)`, and is imported on demand."""

from importlib import import_module
from typing import TYPE_CHECKING

from creditbook.cases.registry import CASES
from creditbook.checks import one_of

if TYPE_CHECKING:
    from creditbook.homework.assignments.shape import Assignment

EXAM = "exam"
ASSIGNMENTS = (*CASES, "portfolio-models", "after-the-model", EXAM)


def draw(case: str, seed: int) -> "Assignment":
    """The copy of an assignment that a seed gives."""
    one_of("case", case, ASSIGNMENTS)
    return import_module(f"{__name__}.{case.replace('-', '_')}").assignment(seed)
