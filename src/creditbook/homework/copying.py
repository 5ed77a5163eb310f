"""Finds sheets whose wrong answers are a classmate's. It reports a fact, and changes no mark."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from creditbook.homework.assignments.shape import Question
from creditbook.homework.judging import Verdict

# One or two answers meet a classmate's by chance, and those of one task move together.
FEWEST_ANSWERS, FEWEST_TASKS = 3, 2
# A number that fits more of the class than this is a common one, and tells nothing.
COMMON_SHARE = 0.2
# The most pairs of sheets that chance alone may be expected to point out in a class.
FALSE_ALARMS = 0.01


@dataclass(frozen=True)
class Likeness:
    """The wrong answers of `student` that are right on the data of `other`, or on their sheet."""

    student: str
    other: str
    fit_their_data: list[str]
    on_their_sheet: list[str]


def likenesses(
    verdicts: Mapping[str, Sequence[Verdict]], keys: Mapping[str, Sequence[Question]]
) -> list[Likeness]:
    """`verdicts` is by student with a sheet, and `keys` by student of the class."""
    students = list(keys)
    answers = _by_question(
        students, {name: {each.name: each.answer for each in own} for name, own in keys.items()}
    )
    written = _by_question(students, {name: _distinctive(own) for name, own in verdicts.items()})
    spreads = {name: float(np.nanstd(each)) for name, each in answers.items()}
    found = []
    for student, own in verdicts.items():
        suspect = [each for each in own if _unexplained(each)]
        distinctive = _distinctive(own)
        fits: dict[int, tuple[list[str], list[str]]] = {}
        for verdict in suspect:
            name, value = verdict.question.name, verdict.value
            right = np.abs(answers[name] - value) <= verdict.question.tolerance
            same = written.get(name, np.nan) == distinctive.get(name, np.nan)
            others = [int(at) for at in np.flatnonzero(right | same) if students[at] != student]
            common = right.sum() > max(2, COMMON_SHARE * len(students))
            for at in [] if common else others:
                fits.setdefault(at, ([], []))[not right[at]].append(name)
        for at, (on_data, on_sheet) in fits.items():
            names = on_data + on_sheet
            if len(names) < max(FEWEST_ANSWERS, len(suspect) / 2):
                continue
            questions = [each.question for each in suspect if each.question.name in names]
            chances = _chances_by_task(questions, spreads)
            by_luck = math.comb(len(suspect), len(names)) * math.prod(chances) * len(students) ** 2
            if len(chances) >= FEWEST_TASKS and by_luck < FALSE_ALARMS:
                found.append(Likeness(student, students[at], on_data, on_sheet))
    # Of several classmates, those whose data explains the most answers are named.
    best = Counter[str]()
    for each in found:
        best[each.student] = max(best[each.student], len(each.fit_their_data))
    return [each for each in found if len(each.fit_their_data) == best[each.student]]


def _chances_by_task(questions: Sequence[Question], spreads: Mapping[str, float]) -> list[float]:
    """For each task, the chance that an honest miss meets one classmate's answer, at its rarest."""
    chances: dict[str, float] = {}
    for question in questions:
        # A margin each way, times the peak of a normal curve with the spread of the class's keys.
        width, task = 2 * question.tolerance * 0.4, question.number[:-1]
        chance = width / spreads[question.name] if width < spreads[question.name] else 1
        chances[task] = min(chances.get(task, 1), chance)
    return list(chances.values())


def _unexplained(verdict: Verdict) -> bool:
    """Whether an answer is wrong, on a telling question, and no known slip on its own data."""
    question = verdict.question
    return (
        verdict.outcome == "wrong" and question.telling and verdict.remark not in question.mistakes
    )


def _distinctive(verdicts: Sequence[Verdict]) -> dict[str, float]:
    """A sheet's numbers, but for guesses and fillers: round ones, and those that it repeats."""
    times = Counter(each.value for each in verdicts)
    return {
        each.question.name: each.value
        for each in verdicts
        if each.value is not None and times[each.value] == 1
        if float(f"{each.value:.2g}") != each.value
    }


def _by_question(
    students: list[str], values: Mapping[str, Mapping[str, float]]
) -> dict[str, np.ndarray]:
    names = {name for own in values.values() for name in own}
    return {
        name: np.array([values.get(student, {}).get(name, np.nan) for student in students])
        for name in names
    }
