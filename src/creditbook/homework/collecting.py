"""Sorts the files that were handed in by student. What belongs to nobody is listed."""

import tempfile
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from tqdm import tqdm

from creditbook.checks import InputError, some_names
from creditbook.homework.names import Names, participant, words
from creditbook.homework.records import Course
from creditbook.homework.sheets import Sheet, read_sheets
from creditbook.homework.submissions import Upload
from creditbook.reading.conventions import quote


@dataclass
class Pile:
    """One student's sheets with their places, the files that failed, and the other files.

    `misnamed` lists the sheets that the student handed in under a classmate's name, and
    `participants` the numbers that Moodle gave to the folders that hold the student's work.
    """

    sheets: list[tuple[str, Sheet]] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    misnamed: list[str] = field(default_factory=list)
    others: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    participants: set[int] = field(default_factory=set)


def collect(files: Iterable[Upload], course: Course) -> tuple[dict[str, Pile], list[str]]:
    """Each student's pile, and a sentence on each file that could be given to none."""
    names, nobody = Names(course.folders), Pile()
    piles: dict[str | None, Pile] = {None: nobody, **{name: Pile() for name in course.copies}}
    with tempfile.TemporaryDirectory(prefix="creditbook-") as scratch:
        for upload in tqdm(files, "Reading", disable=None, leave=False, delay=1):
            _sort(upload, names, piles, Path(scratch))
    passed = [f"Not answer sheets: {some_names(nobody.others, 20)}."] if nobody.others else []
    return {name: piles[name] for name in course.copies}, nobody.faults + passed


def _sort(upload: Upload, names: Names, piles: dict[str | None, Pile], scratch: Path) -> None:
    sender, number = names.sender(upload.path), participant(upload.path)
    by_path = sender or names.in_file_name(upload.path)
    if sender and number is not None:
        piles[sender].participants.add(number)
    try:
        if upload.fault:
            raise InputError(upload.fault)
        sheets = [] if upload.content is None else read_sheets(upload.content, scratch)
        if len(sheets) > 1 and number is not None:
            raise InputError("it has rows for several students, and came from one. Leave one row.")
    except InputError as error:
        piles[by_path].faults.append(f"{upload.place}: {error}")
        return
    if not sheets:
        piles[by_path].others.append(upload.place)
    # The path of a class's grid says nothing of whose a row is.
    owner = by_path if len(sheets) == 1 else None
    for sheet in sheets:
        place = f"{upload.place}, {sheet.line}" if sheet.line else upload.place
        try:
            named = _named(sheet, names)
            if not named and not owner:
                whose = f"{quote(sheet.names[0])} is" if sheet.names else "it names"
                raise InputError(f"{whose} nobody in the class. Put the right name in it.")
        except InputError as error:
            piles[owner].faults.append(f"{place}: {error}")
            continue
        if sender and named and words(sender) != words(named):
            piles[sender].misnamed.append(f"{place} bears the name of {named}.")
            continue
        pile = piles[named or owner]
        pile.sheets.append((place, sheet))
        if number is not None:
            pile.participants.add(number)
        if not named:
            pile.notes.append(f"{place} names nobody in the class: its path was used.")


def _named(sheet: Sheet, names: Names) -> str | None:
    found = list(dict.fromkeys(filter(None, map(names.find, sheet.names))))
    if len(found) > 1:
        raise InputError(f"it names several students ({some_names(found, 3)}). Leave one.")
    return found[0] if found else None
