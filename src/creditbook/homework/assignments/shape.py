"""The shape of a take-home assignment, whose data differs by student."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import pandas as pd

from creditbook.homework.formulas import Formula

# A rate is held as a fraction. "percent" is for a figure that its chapter writes in percent.
Unit = Literal["rate", "percent", "euros", "millions", "count", "number"]


@dataclass(frozen=True)
class Question:
    """One number on the answer sheet.

    The brief prints `tolerance`, so it must not depend on `answer`. `mistakes` gives the number to
    which each known slip leads on this student's data. `telling` is false where students' answers
    coincide by nature, so that a match says nothing of copying. `follows` has a formula for each
    way of reaching the answer from earlier ones, along which an error is carried forward.
    """

    name: str
    label: str
    answer: float
    unit: Unit
    tolerance: float = 0
    mistakes: Mapping[str, float] = field(default_factory=dict, hash=False)
    telling: bool = True
    follows: tuple[Formula, ...] = ()
    points: float = 1

    def __post_init__(self) -> None:
        plain = {why: float(value) for why, value in self.mistakes.items()}
        object.__setattr__(self, "mistakes", plain)
        object.__setattr__(self, "answer", float(self.answer))
        object.__setattr__(self, "telling", self.telling and self.unit != "count")

    @property
    def number(self) -> str:
        """Such as 2b."""
        return self.name.partition("_")[0]


def chance(question: Question) -> Formula:
    """An earlier answer, in a formula. A student's figure counts if it lies between 0 and 1."""
    return Formula("chance", (question.name, question.answer))


def amount(question: Question) -> Formula:
    """An earlier answer that must be positive."""
    return Formula("amount", (question.name, question.answer))


def signed(question: Question) -> Formula:
    """An earlier answer that may have either sign."""
    return Formula("signed", (question.name, question.answer))


@dataclass(frozen=True)
class Task:
    """One question, its answer for this student's data, and how to get there.

    Graded homework asks for the numbers in `parts`, and adds `conventions`: in Markdown, every
    choice that those numbers depend on. A paper gives it a `title` and suggests `minutes`.
    """

    question: str
    answer: str
    method: str
    parts: tuple[Question, ...] = ()
    conventions: str = ""
    title: str = ""
    minutes: int = 0

    @property
    def points(self) -> float:
        return sum(part.points for part in self.parts)


@dataclass(frozen=True)
class Assignment:
    """A brief in Markdown, its synthetic tables by file stem, and its tasks."""

    title: str
    brief: str
    data: Mapping[str, pd.DataFrame]
    tasks: Sequence[Task]

    @property
    def on_paper(self) -> bool:
        """Whether every input is in the questions, so that no computer is needed."""
        return not self.data

    def data_files(self) -> dict[str, str]:
        """The text of each table, by the name of its file."""
        return {
            f"{name}.csv": table.to_csv(index=False, lineterminator="\n")
            for name, table in self.data.items()
        }
