"""What the instructor's folder stores: the secret, and each student's copy as it was set.

Marking reads the copies and draws nothing again, so it does not depend on the release that marks.
The exception is format 1, which stored no formulas: `drawing.py` supplies them.
"""

import hashlib
import hmac
import json
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from creditbook.checks import InputError
from creditbook.homework.assignments import EXAM
from creditbook.homework.assignments.shape import Question, Task
from creditbook.homework.formulas import Formula
from creditbook.writing import Drafts

SECRET_FORMAT, CLASS_FORMAT = 1, 2
SECRET, CLASS, KEY = "instructor/secret.json", "instructor/class.json", "instructor/key.csv"
_SECRET_BYTES = 32


@dataclass(frozen=True)
class Secret:
    case: str
    value: bytes

    def seed(self, student: str, attempt: int = 0) -> int:
        """256 bits, which say nothing of the secret or of another student's."""
        message = f"{self.case}\0{student}\0{attempt}".encode()
        return int.from_bytes(hmac.digest(self.value, message, "sha256"), "big")

    @property
    def fingerprint(self) -> str:
        return hashlib.sha256(self.value).hexdigest()[:16]


@dataclass(frozen=True)
class Copy:
    """One student's homework. `details` holds the other cells of the roster's row.

    `set_in_format` is the format that the class's file had when this copy was drawn.
    """

    student: str
    folder: str
    details: dict[str, str]
    data_sha256: str
    tasks: tuple[Task, ...]
    set_in_format: int = CLASS_FORMAT

    @property
    def lacks_formulas(self) -> bool:
        return self.set_in_format == 1 and not any(q.follows for q in self.questions.values())

    @property
    def questions(self) -> dict[str, Question]:
        return {part.name: part for task in self.tasks for part in task.parts}


@dataclass(frozen=True)
class Course:
    """`fingerprint` is that of the secret from which the `copies`, by student, were drawn."""

    case: str
    title: str
    fingerprint: str
    copies: dict[str, Copy]

    @property
    def on_paper(self) -> bool:
        return self.case == EXAM

    @property
    def folders(self) -> dict[str, str]:
        return {name: copy.folder for name, copy in self.copies.items()}


def make_secret(drafts: Drafts, case: str) -> Secret:
    secret = Secret(case, secrets.token_bytes(_SECRET_BYTES))
    stored = {"format_version": SECRET_FORMAT, "case": case, "secret": secret.value.hex()}
    drafts.write(SECRET, _json(stored) + "\n", private=True)
    return secret


def load_secret(folder: Path) -> Secret:
    with _opened(folder / SECRET, SECRET_FORMAT) as stored:
        secret = Secret(stored["case"], bytes.fromhex(stored["secret"]))
        if len(secret.value) != _SECRET_BYTES:
            raise ValueError("the secret is cut short")
        return secret


def save_course(drafts: Drafts, course: Course) -> None:
    copies = [asdict(copy) for copy in course.copies.values()]
    stored = {"format_version": CLASS_FORMAT, **vars(course), "copies": copies}
    drafts.write(CLASS, _json(stored) + "\n", private=True)


def load_course(folder: Path) -> Course:
    if not (folder / CLASS).is_file():
        raise InputError(
            f"{folder} has no {CLASS}. Give the folder that 'creditbook assignment --roster' wrote."
        )
    with _opened(folder / CLASS, CLASS_FORMAT) as stored:
        copies = {each["student"]: _copy(each) for each in stored["copies"]}
        return Course(stored["case"], stored["title"], stored["fingerprint"], copies)


def _copy(stored: dict[str, Any]) -> Copy:
    if stored["folder"].strip(".") == "" or set(stored["folder"]) & set("/\\:"):
        raise ValueError(f"{stored['folder']!r} is not a folder's name")
    tasks = tuple(
        Task(**task | {"parts": tuple(map(_question, task["parts"]))}) for task in stored["tasks"]
    )
    fields: dict[str, Any] = {"set_in_format": 1, **stored, "tasks": tasks}
    return Copy(**fields)


def _question(stored: dict[str, Any]) -> Question:
    follows = tuple(map(Formula.read, stored.get("follows", ())))
    return replace(Question(**stored), follows=follows)


def _json(content: dict[str, Any]) -> str:
    return json.dumps(content, ensure_ascii=False, allow_nan=False, separators=(",", ":"))


@contextmanager
def _opened(file: Path, latest: int) -> Iterator[dict[str, Any]]:
    """A stored file's content. Whatever the block finds amiss in it becomes an `InputError`."""
    try:
        stored = json.loads(file.read_bytes())
        if stored["format_version"] > latest:
            raise InputError(f"{file} was written by a later release. Upgrade creditbook.")
        yield stored
    except InputError:
        raise
    except (AttributeError, KeyError, RecursionError, TypeError, ValueError) as error:
        raise InputError(f"{file} is damaged ({error}). Restore it from a copy.") from None
