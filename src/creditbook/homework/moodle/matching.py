"""Finds the student of each row of a worksheet. A row that leaves a doubt gets none."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from creditbook.checks import some_names
from creditbook.homework.moodle.worksheet import Row
from creditbook.homework.names import Names, untagged, words
from creditbook.homework.records import Course
from creditbook.reading.conventions import tidy


def match(
    rows: Sequence[Row], course: Course, participants: Mapping[str, int]
) -> tuple[dict[Row, str], dict[Row, str]]:
    """The student of each row that has one, and why each of the others has none.

    An id or an address decides first, so that two people of one name are told apart.
    """
    names = Names(course.folders)
    by_number = {number: student for student, number in participants.items()}
    by_detail = _by_detail(course)
    times = Counter(cell for row in rows for cell in set(map(_plain, row.identity)))
    sure: dict[Row, set[str]] = {}
    named: dict[Row, set[str]] = {}
    for row in rows:
        own = [cell for cell in map(_plain, row.identity) if times[cell] == 1]
        sure[row] = _found([by_number.get(row.participant), *map(by_detail.get, own)])
        named[row] = _found(map(names.find, row.identity)).union(*map(names.tagged, row.identity))
    taken = set().union(*sure.values())
    fitting = {}
    for row in rows:
        form = untagged if sure[row] <= named[row] else words
        namesakes = set(map(form, sure[row]))
        others = {student for student in named[row] if form(student) not in namesakes}
        fitting[row] = sure[row] | others if sure[row] else named[row] - taken

    claims = Counter(student for students in fitting.values() for student in students)
    matched, unmatched = {}, {}
    for row, students in fitting.items():
        if not students:
            unmatched[row] = "no student of the class is known to be this one"
        elif len(students) > 1:
            unmatched[row] = f"it fits several students ({some_names(sorted(students))})"
        elif claims[student := min(students)] > 1:
            unmatched[row] = f"another row also fits {student}"
        else:
            matched[row] = student
    return matched, unmatched


def _by_detail(course: Course) -> dict[str, str]:
    """Students by their cells in those columns of the roster in which no two are alike."""
    columns: dict[str, list[tuple[str, str]]] = {}
    for student, copy in course.copies.items():
        for heading, cell in copy.details.items():
            if cell:
                columns.setdefault(heading, []).append((_plain(cell), student))
    owners: dict[str, set[str]] = {}
    for cells in columns.values():
        if len(dict(cells)) == len(cells):
            for cell, student in cells:
                owners.setdefault(cell, set()).add(student)
    return {cell: min(students) for cell, students in owners.items() if len(students) == 1}


def _plain(cell: str) -> str:
    """A spreadsheet drops the first zeros of an id number."""
    text = tidy(cell).casefold()
    return text.lstrip("0") or text if text.isdigit() else text


def _found(students: Iterable[str | None]) -> set[str]:
    return set(filter(None, students))
