"""Sets homework for a class. A second run adds what is missing, and changes nothing else."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

from tqdm import tqdm

from creditbook.checks import InputError, some_names, warn
from creditbook.homework import records
from creditbook.homework.assignments.shape import Question, Task
from creditbook.homework.drawing import answerable_copy, digest, is_same, with_formulas
from creditbook.homework.handout import handout
from creditbook.homework.key import is_as_set, key_rows, key_text, read_key
from creditbook.homework.names import folder_name, on_disk, words
from creditbook.homework.pages import render
from creditbook.homework.paper import papers_page, save_grid
from creditbook.homework.records import CLASS, KEY, SECRET, Copy, Course, Secret
from creditbook.writing import Drafts, encoded, writing_to

KEYS, PAPERS, GRID = (
    "instructor/keys.html",
    "instructor/papers.html",
    "instructor/scripts/answers.xlsx",
)


@dataclass(frozen=True)
class Setting:
    """The whole class, and the students that this run `added` to it.

    `for_the_class` lists the files that it wrote for all of those at once, such as their papers.
    """

    course: Course
    added: list[str]
    for_the_class: list[str]


def set_homework(case: str, roster: Mapping[str, dict[str, str]], folder: Path) -> Setting:
    """Write `folder`/students/<student>/ for each of the `roster`, and `folder`/instructor/."""
    with writing_to(folder) as drafts:
        return _draft_class(case, roster, drafts)


def _draft_class(case: str, roster: Mapping[str, dict[str, str]], drafts: Drafts) -> Setting:
    folder, secret = drafts.folder, _secret(case, drafts)
    before = records.load_course(folder) if (folder / CLASS).exists() else None
    if before and before.fingerprint != secret.fingerprint:
        raise InputError(f"{folder / SECRET} is not the secret of this class. Restore the first.")
    copies, title = dict(before.copies) if before else {}, before.title if before else ""
    added = [student for student in roster if student not in copies]
    files: dict[str, str] = {}
    drifted = []
    for student in tqdm(roster, "Setting", disable=None, leave=False, delay=1):
        work = answerable_copy(secret, student)
        title = title or work.title
        if student not in copies:
            own = folder_name(student, (copy.folder for copy in copies.values()))
            copies[student] = Copy(
                student, own, {}, digest(work), tuple(map(_gradable, work.tasks))
            )
        copy = copies[student]
        copy = copies[student] = replace(copy, details=copy.details | roster[student])
        if not is_same(copy, work):
            drifted.append(student)
            continue
        if copy.lacks_formulas:
            copies[student] = with_formulas(copy, work)
        for name, text in handout(student, work).items():
            path = f"students/{copy.folder}/{name}"
            # An earlier release worded the brief otherwise, which is no edit to warn of.
            reworded = copy.set_in_format < records.CLASS_FORMAT and not name.endswith(".csv")
            if not (reworded and (folder / on_disk(path)).exists()):
                files[path] = text
    course = Course(case, title, secret.fingerprint, copies)
    key = _key(folder, course, added)

    _write_missing(files, drafts)
    for_the_class = _write_for_the_class(course, added, drafts)
    # The key goes first: a run that is killed between the two is then completed by the next.
    if key is not None:
        drafts.write(KEY, key, private=True)
    records.save_course(drafts, course)
    if drifted:
        warn(
            f"This installation draws other copies than those set for {some_names(drifted)}. Their "
            "folders and their key were left as they are, and can still be marked."
        )
    if absent := [student for student in copies if student not in roster]:
        warn(f"Not on this roster, and still in the class: {some_names(absent)}.")
    _warn_of_look_alikes(list(copies), added)
    return Setting(course, added, for_the_class)


def _secret(case: str, drafts: Drafts) -> Secret:
    folder = drafts.folder
    if (folder / SECRET).exists():
        secret = records.load_secret(folder)
        if secret.case != case:
            raise InputError(f"{folder} holds the homework on {secret.case}. Give another --out.")
        return secret
    if any((folder / each).exists() for each in (CLASS, KEY)) or any(folder.glob("students/*")):
        raise InputError(
            f"{folder} holds a class, but not its {SECRET}, and a new secret would give other "
            "data. Restore that file, or give another --out."
        )
    return records.make_secret(drafts, case)


def _gradable(task: Task) -> Task:
    """The task without the mistakes that, on this data, cannot be told from the right answer."""

    def pruned(part: Question) -> Question:
        apart = {
            why: value
            for why, value in part.mistakes.items()
            if math.isfinite(value) and abs(value - part.answer) > part.tolerance
        }
        return replace(part, mistakes=apart)

    return replace(task, parts=tuple(map(pruned, task.parts)))


def _key(folder: Path, course: Course, added: list[str]) -> str | None:
    """The key's new text, with the instructor's edits, or None if it needs no new row."""
    if not (folder / KEY).exists():
        return key_text(key_rows(course.copies.values()))
    if not added:
        return None
    rows = read_key(folder, course)
    keyed = {row.student for row in rows}
    earlier = [copy for name, copy in course.copies.items() if name in keyed or name not in added]
    if not is_as_set(rows, earlier):
        warn(f"Your edits to {folder / KEY} were kept. Make them on its new rows too, if need be.")
    return key_text(rows + key_rows(course.copies[name] for name in added if name not in keyed))


def _write_missing(files: Mapping[str, str], drafts: Drafts) -> None:
    kept = []
    for name, text in files.items():
        file = drafts.folder / on_disk(name)
        if not file.exists():
            drafts.write(on_disk(name), text)
        elif file.read_bytes() != encoded(text):
            kept.append(name)
    if kept:
        warn(f"Kept, though edited: {some_names(kept)}. Delete a file to get a new one.")


def _write_for_the_class(course: Course, added: list[str], drafts: Drafts) -> list[str]:
    """Late students get files of their own, since the first may be printed, or filled in."""

    def keys(name: str, copies: list[Copy]) -> None:
        page = render("keys", title=course.title, copies=copies, on_paper=course.on_paper)
        drafts.write(name, page, private=True)

    def papers(name: str, copies: list[Copy]) -> None:
        page = papers_page(course.title, {copy.student: copy.tasks for copy in copies})
        drafts.write(name, page, private=True)

    def grid(name: str, copies: list[Copy]) -> None:
        save_grid(copies, drafts.path(name))

    writers: dict[str, Callable[[str, list[Copy]], None]] = {KEYS: keys}
    if course.on_paper:
        writers = {PAPERS: papers, KEYS: keys, GRID: grid}
    written = []
    for first, write in writers.items():
        names = (first if n == 1 else first.replace(".", f"-{n}.") for n in count(1))
        name = next(each for each in names if not (drafts.folder / each).exists())
        if students := list(course.copies) if name == first else added:
            write(name, [course.copies[student] for student in students])
            written.append(name)
    return written


def _warn_of_look_alikes(students: list[str], added: list[str]) -> None:
    first: dict[tuple[str, ...], str] = {}
    for student in students:
        other = first.setdefault(words(student), student)
        if other != student and student in added:
            warn(
                f"{other!r} and {student!r} count as two students, each with a copy. If they are "
                "one, hand out the first, and delete the other's rows from the key."
            )
