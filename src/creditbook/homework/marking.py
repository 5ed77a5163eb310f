"""Marks a class. A sheet that cannot be marked gets no mark, never a zero."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any, Literal

from creditbook.checks import InputError, some_names, warn
from creditbook.homework.assignments.shape import Question
from creditbook.homework.carrying import carry_forward, formulas_in_force
from creditbook.homework.collecting import Pile, collect
from creditbook.homework.copying import Likeness, likenesses
from creditbook.homework.drawing import brought_up_to_date
from creditbook.homework.judging import OTHER_READING, Verdict, judge
from creditbook.homework.key import KeyRow, read_key
from creditbook.homework.records import Copy, Course, load_course
from creditbook.homework.sheets import Sheet
from creditbook.homework.submissions import Upload, uploads
from creditbook.reading.conventions import fold, quote, tidy
from creditbook.reading.numbers import marks_shown, read_number

Status = Literal["marked", "missing", "doubled", "unreadable", "misnamed"]


@dataclass(frozen=True)
class Script:
    """One student's result. `notes` are for the instructor, and may name classmates."""

    copy: Copy
    status: Status
    out_of: float
    notes: list[str]
    verdicts: Sequence[Verdict] = ()
    place: str = ""

    @property
    def mark(self) -> float | None:
        return sum(each.earned for each in self.verdicts) if self.status == "marked" else None


@dataclass(frozen=True)
class Marking:
    """`strays` has a sentence on each file that could be given to no student.

    `participants` has Moodle's number for each student whose files came under exactly one.
    """

    course: Course
    scripts: list[Script]
    likenesses: list[Likeness]
    strays: list[str]
    participants: dict[str, int]


def mark_class(
    folder: Path,
    submissions: Path,
    *,
    apart: Sequence[Path] = (),
    skip: Sequence[str] = (),
    bare_percent: bool = False,
) -> Marking:
    """Mark the sheets under `submissions`, but for the folders `apart` and the files to `skip`."""
    course = load_course(folder)
    keys: dict[str, list[KeyRow]] = {}
    for row in read_key(folder, course):
        keys.setdefault(row.student, []).append(row)
    if unkeyed := [student for student in course.copies if student not in keys]:
        warn(f"Not in the key, and so left out: {some_names(unkeyed)}.")
    seen, unused = [], dict.fromkeys(skip)

    def wanted(upload: Upload) -> bool:
        seen.append(upload.place)
        matched = [each for each in skip if each == upload.place or fnmatchcase(upload.place, each)]
        for each in matched:
            unused.pop(each, None)
        return not matched

    found = uploads(submissions, apart=[folder / "instructor", *apart])
    piles, strays = collect(filter(wanted, found), course)
    if not seen:
        raise InputError(f"{submissions} holds no file. Give the folder or zip of the sheets.")
    if unused:
        raise InputError(f"--skip {next(iter(unused))} fits no file. Give a path as it is listed.")
    answered = [name for name in keys if not all(sheet.blank for _, sheet in piles[name].sheets)]
    course = brought_up_to_date(course, answered, folder)
    keys = {name: _with_formulas(rows, course.copies[name]) for name, rows in keys.items()}
    _warn_of_other_methods([keys[name] for name in answered])
    scripts = [
        # On a paper, the % sign is printed beside the box.
        _script(copy, keys[student], piles[student], bare_percent or course.on_paper)
        for student, copy in course.copies.items()
        if student in keys
    ]
    alike = likenesses(
        {each.copy.student: each.verdicts for each in scripts if each.verdicts},
        {student: [row.question for row in rows] for student, rows in keys.items()},
    )
    numbers = {
        name: min(pile.participants) for name, pile in piles.items() if len(pile.participants) == 1
    }
    claims = Counter(numbers.values())
    participants = {name: number for name, number in numbers.items() if claims[number] == 1}
    return Marking(course, scripts, alike, strays, participants)


def _with_formulas(key: list[KeyRow], copy: Copy) -> list[KeyRow]:
    follows = {name: question.follows for name, question in copy.questions.items()}
    return [
        replace(row, question=replace(row.question, follows=follows[row.question.name]))
        for row in key
    ]


def _warn_of_other_methods(keys: list[list[KeyRow]]) -> None:
    edited = {}
    for rows in keys:
        answers = {row.question.name: row.question.answer for row in rows}
        for row in rows:
            if row.question.follows and not formulas_in_force(row.question, answers):
                edited[row.question.name] = True
    if edited:
        warn(
            f"The key's edited answers to {some_names(edited)} do not follow from its earlier "
            "ones, so no error is carried forward to them."
        )


def _script(copy: Copy, key: list[KeyRow], pile: Pile, bare_percent: bool) -> Script:
    out_of, notes = sum(row.points for row in key), pile.misnamed + pile.faults + pile.notes
    sheets, foreign = [], False
    for place, sheet in pile.sheets:
        if any(_question(name, copy, by_number=False) for name, _ in sheet.rows) or all(
            _question(name, copy) for name, _ in sheet.rows if name
        ):
            sheets.append((place, sheet))
        else:
            notes.append(f"{place}: its questions are not those of this homework.")
            foreign = True
    # A student who hands the whole folder back leaves the blank sheet beside the filled one.
    filled = [(place, sheet) for place, sheet in sheets if not sheet.blank]
    if len(filled) > 1:
        places = some_names(place for place, _ in filled)
        notes.append(f"{len(filled)} sheets: {places}. Leave one, or --skip the others.")
        return Script(copy, "doubled", out_of, notes)
    if not filled and pile.misnamed:
        return Script(copy, "misnamed", out_of, notes)
    if not filled and (pile.faults or foreign):
        return Script(copy, "unreadable", out_of, notes)
    if not sheets:
        if pile.others:
            notes.append(f"No answer sheet among {some_names(pile.others)}.")
        return Script(copy, "unreadable" if pile.others else "missing", out_of, notes)

    place, sheet = (filled or sheets)[0]
    beside = f" Beside it: {some_names(pile.others, 12)}." if pile.others else ""
    if sheet.blank:
        return Script(copy, "missing", out_of, [*notes, f"{place} holds no answer.{beside}"])
    verdicts = _verdicts(_cells(sheet, copy, notes), copy, key, bare_percent)
    doubtful = [
        f"{each.question.name} {quote(each.written)}"
        for each in verdicts
        if each.outcome == "unread" or each.remark == OTHER_READING
    ]
    if doubtful:
        notes.append(f"Not understood, and given no point: {some_names(doubtful)}.")
    if all(each.outcome == "blank" for each in verdicts):
        notes.append(f"{place} holds no answer.{beside}")
    if doubtful and all(each.value is None for each in verdicts):
        return Script(copy, "unreadable", out_of, notes)
    return Script(copy, "marked", out_of, notes + sheet.warnings, verdicts, place)


def _verdicts(
    cells: dict[str, Any], copy: Copy, key: list[KeyRow], bare_percent: bool
) -> list[Verdict]:
    shown = marks_shown(map(read_number, cells.values()))
    mark = shown.pop() if len(shown) == 1 else None

    def judged(question: Question, points: float = 0) -> Verdict:
        cell = cells.get(question.name, "")
        return judge(question, points, cell, mark, bare_percent=bare_percent)

    keyed = {row.question.name: judged(row.question, row.points) for row in key}
    # A question that was deleted from the key earns nothing, but its figure may have been used.
    deleted = [judged(each) for name, each in copy.questions.items() if name not in keyed]
    written = [each for each in deleted if each.value is not None]
    return carry_forward([*keyed.values(), *written], judged)[: len(keyed)]


def _question(written: str, copy: Copy, *, by_number: bool = True) -> str | None:
    """The question that a cell names in full, or by its number alone, such as 2b."""
    plain = fold(written)
    for name, question in copy.questions.items():
        if plain == fold(name) or (by_number and plain == question.number):
            return name
    return None


def _cells(sheet: Sheet, copy: Copy, notes: list[str]) -> dict[str, Any]:
    """The answers by question. Two different ones become one text, which is no number."""
    given: dict[str, dict[str, Any]] = {}
    unknown = []
    for written, cell in sheet.rows:
        if name := _question(written, copy):
            given.setdefault(name, {}).update({tidy(cell): cell} if tidy(cell) else {})
        elif tidy(cell):
            unknown.append(quote(written))
    if unknown:
        notes.append(f"Answers to no known question were passed over: {some_names(unknown)}.")
    if absent := [name for name in copy.questions if name not in given]:
        notes.append(f"The sheet has no row for {some_names(absent)}.")
    return {
        name: next(iter(cells.values())) if len(cells) == 1 else " / ".join(cells)
        for name, cells in given.items()
    }
