"""Reads the list of a class."""

import unicodedata
from collections.abc import Sequence
from pathlib import Path

from creditbook.checks import InputError, warn
from creditbook.homework.lists import read_list
from creditbook.reading import Table
from creditbook.reading.conventions import quote, tidy
from creditbook.reading.numbers import is_missing_code

MOST_STUDENTS = 2000
LONGEST_NAME = 200


def read_roster(
    path: Path,
    columns: Sequence[str] = ("student",),
    *,
    sheet: str | None = None,
    encoding: str | None = None,
) -> dict[str, dict[str, str]]:
    """Each student's other cells, such as an e-mail address. `columns` together make the name."""
    table = read_list(path, columns, sheet, encoding)
    for warning in table.warnings:
        warn(f"{path}: {warning}")
    try:
        return _students(table, columns)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _students(table: Table, columns: Sequence[str]) -> dict[str, dict[str, str]]:
    if len(table) > MOST_STUDENTS:
        raise InputError(
            f"it has {len(table):,} rows, and the limit is {MOST_STUDENTS:,}. Split the class."
        )
    try:
        naming = [table.name(column) for column in columns]
    except InputError as error:
        raise InputError(
            f"{error} Head the names 'student', or give their columns, as in --names Prénom,Nom."
        ) from None
    students: dict[str, dict[str, str]] = {}
    places: dict[str, str] = {}
    for position, row in enumerate(table.frame.astype(object).to_dict("records")):
        cells = {column: _text(cell) for column, cell in row.items()}
        name, place = tidy(" ".join(cells.pop(each, "") for each in naming)), table.place(position)
        if not name or (name[0] == "#" and is_missing_code(name)):
            raise InputError(f"{place} has no name. Give it one, or delete it.")
        if len(name) > LONGEST_NAME:
            raise InputError(
                f"{place}: {quote(name)} is longer than the limit of {LONGEST_NAME} characters."
            )
        if name in places:
            raise InputError(
                f"{quote(name)} is on {places[name]} and on {place}. Delete one, or if they are "
                "two people, add a number to one name or both, such as a student number."
            )
        students[name], places[name] = cells, place
    return students


def _text(cell: object) -> str:
    if cell is None or cell != cell:
        return ""
    return "".join(c for c in tidy(cell) if unicodedata.category(c) != "Cc")
