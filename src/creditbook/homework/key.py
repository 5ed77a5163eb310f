"""`key.csv`, which the instructor may edit, and which decides the marks."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from creditbook.checks import InputError, nearest_names, warn
from creditbook.homework.assignments.shape import Question
from creditbook.homework.csv_files import csv_text
from creditbook.homework.names import Names
from creditbook.homework.pages import decimals_of
from creditbook.homework.records import KEY, Copy, Course
from creditbook.reading import Table, read_table
from creditbook.reading.conventions import quote, tidy

COLUMNS = ("student", "question", "answer", "tolerance", "points")


@dataclass(frozen=True)
class KeyRow:
    """A question with the key's answer and tolerance. `others` holds the instructor's columns."""

    student: str
    question: Question
    points: float
    others: dict[str, str]


def key_rows(copies: Iterable[Copy]) -> list[KeyRow]:
    """The key as it is first written, with each answer to two digits more than its margin."""
    return [
        KeyRow(copy.student, _rounded(question), question.points, {})
        for copy in copies
        for question in copy.questions.values()
    ]


def _rounded(question: Question) -> Question:
    if not question.tolerance:
        return question
    decimals = max(2, 2 + decimals_of(question.tolerance))
    return replace(question, answer=round(question.answer, decimals))


def is_as_set(rows: list[KeyRow], copies: Iterable[Copy]) -> bool:
    """Whether the instructor has changed nothing, whichever release wrote the digits."""
    rounded = [replace(row, question=_rounded(row.question)) for row in rows]
    return key_text(rounded) == key_text(key_rows(copies))


def key_text(rows: list[KeyRow]) -> str:
    others = list(dict.fromkeys(name for row in rows for name in row.others))
    lines: list[list[str | float | None]] = []
    for row in rows:
        figures = row.question.answer, row.question.tolerance, row.points
        lines.append([row.student, row.question.name, *figures, *map(row.others.get, others)])
    return csv_text([*COLUMNS, *others], lines)


def read_key(folder: Path, course: Course) -> list[KeyRow]:
    """The key as it stands, however a spreadsheet has saved it."""
    file = folder / KEY
    if not file.is_file():
        raise InputError(f"{file} is missing. Run 'creditbook assignment' again to restore it.")
    table = read_table(file, wanted=COLUMNS)
    for warning in table.warnings:
        warn(f"{file}: {warning}")
    try:
        return list(_rows(table, course))
    except InputError as error:
        raise InputError(f"{file}: {error}") from None


def _rows(table: Table, course: Course) -> Iterator[KeyRow]:
    names, seen = Names(course.folders), set()
    own = [table.name(column) for column in COLUMNS]
    numbers = [table.numbers(column, need="only").tolist() for column in own[2:]]
    for at, row in enumerate(table.frame.fillna("").to_dict("records")):
        place, name = table.place(at), tidy(row[own[1]])
        answer, tolerance, points = (float(column[at]) for column in numbers)
        if (student := names.find(str(row[own[0]]))) is None:
            raise InputError(f"{place}: {quote(row[own[0]])} was set no homework. Mend the name.")
        questions = course.copies[student].questions
        if name not in questions:
            raise InputError(f"{place}: no question {name!r}. {nearest_names(name, questions)}")
        if (student, name) in seen:
            raise InputError(f"{place} repeats question {name} of {student}. Delete one row.")
        if not (math.isfinite(answer) and tolerance >= 0 and points >= 0):
            raise InputError(f"{place} needs an answer, and a tolerance and points of 0 or more.")
        seen.add((student, name))
        others = {column: str(cell) for column, cell in row.items() if column not in own}
        question = replace(questions[name], answer=answer, tolerance=tolerance)
        yield KeyRow(student, question, points, others)
