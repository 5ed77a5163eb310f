"""What the paper's questions share: round figures to draw, and a key that is worked in steps."""

from numpy.random import Generator

from creditbook.homework.assignments.shape import Question, Task
from creditbook.homework.pages import shown


def pick(rng: Generator, low: float, high: float, step: float) -> float:
    """A round figure from `low` to `high`, both included."""
    return round(low + step * int(rng.integers(round((high - low) / step) + 1)), 10)


def worked(title: str, minutes: int, text: str, *steps: tuple[Question, str]) -> Task:
    """A question of the paper. Each step's working stops where its answer is to follow."""
    results = [shown(part.answer, part, more=1) for part, _ in steps]
    method = [
        f"- **{part.number}.** {working} **{result}**."
        for (part, working), result in zip(steps, results, strict=True)
    ]
    parts = tuple(part for part, _ in steps)
    return Task(text, "; ".join(results), "\n".join(method), parts, title=title, minutes=minutes)
