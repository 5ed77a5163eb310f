"""An exercise as the cells of a notebook."""

import re
from typing import NamedTuple

from creditbook.exercises.source import load, one_line

# A chapter's cell that holds an exercise, and nothing else.
CELL = re.compile(r'^show\.exercise\("([\w-]+)"\)$', re.MULTILINE)


class Texts(NamedTuple):
    """`starter` is code, which ends with its check. The others are Markdown."""

    task: str
    hint: str
    starter: str
    solution: str | None


def notebook_texts(name: str) -> Texts:
    exercise = load(name)
    tag = " (synthetic data)" * exercise.synthetic
    return Texts(
        f"**Your turn: {exercise.title}**{tag}\n\n{one_line(exercise.task)} "
        "Replace each `...`, and run the cell to check it.",
        one_line(exercise.hint),
        f'{exercise.starter}\n\n\nshow.check("{name}", {exercise.function})',
        exercise.solution and f"```python\n{exercise.solution}\n```",
    )
