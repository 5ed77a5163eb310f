"""Draws a student's copy from the class's secret, and brings an older copy up to date."""

import hashlib
import math
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from tqdm import tqdm

from creditbook.checks import InputError, collected_warnings, some_names, warn
from creditbook.homework.assignments import draw
from creditbook.homework.assignments.shape import Assignment, Question
from creditbook.homework.records import SECRET, Copy, Course, Secret, load_secret
from creditbook.writing import encoded

_ATTEMPTS = 20


def answerable_copy(secret: Secret, student: str) -> Assignment:
    """A rare draw leaves a question without an answer, as when a grade is empty. Take the next."""
    for attempt in range(_ATTEMPTS):
        with collected_warnings():
            work = draw(secret.case, secret.seed(student, attempt))
        if all(math.isfinite(part.answer) for task in work.tasks for part in task.parts):
            return work
    raise InputError(f"No copy with an answer to every question could be drawn for {student}.")


def digest(work: Assignment) -> str:
    """The checksum of a copy's inputs. Those of a paper are in its questions."""
    inputs = work.data_files().values() or [task.question for task in work.tasks]
    return hashlib.sha256(encoded("".join(inputs))).hexdigest()


def is_same(copy: Copy, work: Assignment) -> bool:
    asked = [part.name for task in work.tasks for part in task.parts]
    return digest(work) == copy.data_sha256 and asked == list(copy.questions)


def with_formulas(copy: Copy, work: Assignment) -> Copy:
    """A copy of format 1, with the formulas of the same copy as it is drawn today."""
    follows = {part.name: part.follows for task in work.tasks for part in task.parts}

    def mended(part: Question) -> Question:
        return replace(part, follows=follows[part.name])

    tasks = tuple(replace(task, parts=tuple(map(mended, task.parts))) for task in copy.tasks)
    return replace(copy, tasks=tasks)


def brought_up_to_date(course: Course, students: Collection[str], folder: Path) -> Course:
    """The class, in which `students` can all have an error carried forward. Nothing is written."""
    older = [name for name in students if course.copies[name].lacks_formulas]
    if not older:
        return course
    try:
        secret = load_secret(folder)
    except (InputError, OSError):
        secret = None
    if secret is None or secret.fingerprint != course.fingerprint:
        warn(f"No error is carried forward: this older class needs its {SECRET} for that.")
        return course
    copies = dict(course.copies)
    for name in tqdm(older, "Updating", disable=None, leave=False, delay=1):
        if is_same(copies[name], work := answerable_copy(secret, name)):
            copies[name] = with_formulas(copies[name], work)
    if left := [name for name in older if copies[name].lacks_formulas]:
        warn(
            f"No error is carried forward for {some_names(left)}: this installation draws other "
            "copies than those that an earlier release set."
        )
    return replace(course, copies=copies)
