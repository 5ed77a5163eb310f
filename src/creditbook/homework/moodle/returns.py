"""The files that go back to Moodle: the filled worksheet, and one zip of feedback."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from creditbook.checks import count_of, some_names
from creditbook.homework.marking import Marking
from creditbook.homework.moodle.matching import match
from creditbook.homework.moodle.worksheet import Row, Worksheet, value_of
from creditbook.homework.names import printable
from creditbook.reading.conventions import fold, tidy
from creditbook.writing import encoded, zipped

WORKSHEET, FEEDBACK_ZIP = "worksheet.csv", "feedback.zip"

# The headings of a roster's columns on which a gradebook's import may match.
_IDENTIFYING = re.compile(r"(user|student)?id(number)?|e-?mail(address)?|username|login|courriel")


@dataclass
class Returns:
    """The content of each file by its name, what was `done`, and the `notes` to act on."""

    files: dict[str, bytes] = field(default_factory=dict)
    done: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def for_moodle(marking: Marking, pages: Mapping[str, str], worksheet: Worksheet | None) -> Returns:
    """`pages` has each student's feedback."""
    returns, numbers = Returns(), marking.participants
    if worksheet:
        matched, unmatched = match(worksheet.rows, marking.course, marking.participants)
        shown = worksheet.shows_names
        for row, why in unmatched.items():
            who = _who(row, row.identity[0] if shown else "")
            returns.notes.append(f"{who}: left as it was: {why}.")
        _fill(worksheet, matched, marking, returns)
        # A row that was left in doubt gets no feedback either.
        known = {row.participant for row in worksheet.rows}
        numbers = {student: number for student, number in numbers.items() if number not in known}
        numbers |= {student: row.participant for row, student in matched.items()}
    if numbers:
        _pack(pages, numbers, marking, returns)
    _check_identifiers(marking, returns)
    return returns


def _fill(
    worksheet: Worksheet, matched: dict[Row, str], marking: Marking, returns: Returns
) -> None:
    scripts = {each.copy.student: each for each in marking.scripts}
    grades = {}
    for row, student in matched.items():
        script = scripts.get(student)
        if script is None or script.mark is None or not script.out_of:
            continue
        grade = worksheet.grade(script.mark / script.out_of)
        who = _who(row, student)
        if row.locked:
            returns.notes.append(
                f"{who}: left as it was: the grade is locked, or overridden in the "
                f"gradebook. It would be {grade}."
            )
            continue
        grades[row] = grade
        if row.grade.text and value_of(row.grade.text) != value_of(grade):
            returns.notes.append(f"{who}: {grade} replaces the grade of {row.grade.text}.")
    if len({row.can_change for row in grades}) > 1:
        returns.notes.append("Some grades are marked as locked. Moodle will pass over those.")
    placed = set(matched.values())
    for student, script in scripts.items():
        if script.mark is not None and student not in placed:
            returns.notes.append(
                f"{student} has a mark, and no row of the worksheet. Enter it by hand, or add "
                "their email address to the roster and run 'creditbook assignment' again."
            )
    if (worksheet.separator, worksheet.encoding) != (",", "utf-8"):
        returns.notes.append(
            f"The worksheet was saved again, in {worksheet.encoding} with {worksheet.separator!r} "
            "between its cells, and is kept so. Say that in Moodle's upload form, or start from a "
            "fresh download."
        )
    returns.files[WORKSHEET] = worksheet.filled(grades)
    returns.done.append(
        f"{WORKSHEET} has {len(grades)} of its {len(worksheet.rows)} rows filled in, under "
        f"{worksheet.heading!r} and out of {worksheet.maximum}."
    )


def _pack(
    pages: Mapping[str, str], numbers: Mapping[str, int], marking: Marking, returns: Returns
) -> None:
    due = [each.copy for each in marking.scripts if each.status != "missing"]
    if left := [copy.student for copy in due if copy.student not in numbers]:
        returns.notes.append(
            f"Not in {FEEDBACK_ZIP}, for want of one participant's number: {some_names(left, 50)}."
        )
    members = {}
    for copy in (copy for copy in due if copy.student in numbers):
        # Moodle cuts the folder's name at its underscores, and takes the second piece.
        name = tidy(copy.folder.replace("_", " "))
        folder = f"{name}_{numbers[copy.student]}_assignfeedback_file"
        members[f"{folder}/feedback.html"] = encoded(pages[copy.student])
    if members:
        returns.files[FEEDBACK_ZIP] = zipped(members)
        students = count_of(len(members), "student")
        returns.done.append(f"{FEEDBACK_ZIP} has the feedback of {students}.")


def _check_identifiers(marking: Marking, returns: Returns) -> None:
    """Moodle's gradebook import may give a row with a blank identifier to the student above it."""
    copies = [each.copy for each in marking.scripts]
    headings = dict.fromkeys(heading for copy in copies for heading in copy.details)
    for heading in headings:
        blank = [copy.student for copy in copies if not copy.details.get(heading)]
        if _IDENTIFYING.fullmatch(fold(heading)) and 0 < len(blank) < len(copies):
            returns.notes.append(
                f"The roster has no {heading!r} for {some_names(blank)}. Fill it in before a "
                "gradebook matches marks.csv on that column."
            )


def _who(row: Row, name: str) -> str:
    return printable(f"{row.label} ({name[:60]})" if name else row.label)
