"""An exercise's one source, and what comes from it: starter, solution and key."""

import ast
import re
import runpy
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from creditbook import paths
from creditbook.checks import InputError, one_of
from creditbook.exercises.checker import Key, arguments

_GAP = re.compile(r"<<(.+?)>>", re.DOTALL)
# By the file's text, so that a second check is instant and an edit still shows.
_loaded: dict[str, "Exercise | Sealed"] = {}


class Trial:
    """One input, by the names of the function's arguments, and what the package makes of it."""

    def __init__(self, label: str, expected: Any, /, **given: Any) -> None:
        self.label, self.expected, self.given = label, expected, given


@dataclass(frozen=True)
class Mistake:
    """A wrong answer that Check names. `edits` turn the solution into it, as {old: new}."""

    name: str
    advice: str
    edits: Mapping[str, str]


@dataclass(frozen=True)
class Exercise:
    """A function to write. In `code`, what stands between << and >> is left to the student.

    `trials` computes the expected values, with the package and never with the solution. Their
    inputs are fixed, so that they hold whatever the chapter's parameters. `tolerance` is relative.
    In `task`, `hint` and a mistake's advice, backticks mark code.
    """

    title: str
    task: str
    code: str
    hint: str
    trials: Callable[[], Iterable[Trial]]
    mistakes: Sequence[Mistake]
    synthetic: bool = False
    tolerance: float = 1e-4

    @property
    def starter(self) -> str:
        return _GAP.sub("...", self.code).strip()

    @property
    def solution(self) -> str:
        return _GAP.sub(r"\1", self.code).strip()

    @property
    def function(self) -> str:
        """The name of the function to write."""
        body = ast.parse(self.solution).body
        return [each.name for each in body if isinstance(each, ast.FunctionDef)][-1]

    def mistaken(self, mistake: Mistake) -> str:
        """The code of an answer that makes `mistake`."""
        code = self.solution
        for old, new in mistake.edits.items():
            if code.count(old) != 1:
                raise InputError(f"{mistake.name}: {old!r} must be in the solution exactly once.")
            code = code.replace(old, new)
        return code

    @cached_property
    def key(self) -> Key:
        """All that `checker` needs to judge an answer, as plain data."""
        trials = [
            {
                "label": trial.label,
                "given": {name: _plain(value) for name, value in trial.given.items()},
                "expected": _rounded(trial.expected),
            }
            for trial in self.trials()
        ]
        mistakes = [
            {"name": each.name, "advice": one_line(each.advice), "gives": self._gives(each, trials)}
            for each in self.mistakes
        ]
        about = {"function": self.function, "tolerance": self.tolerance}
        return about | {"trials": trials, "mistakes": mistakes}

    def _gives(self, mistake: Mistake, trials: list[dict[str, Any]]) -> list[Any]:
        names: dict[str, Any] = {}
        exec(self.mistaken(mistake), names)
        with np.errstate(all="ignore"):
            return [_rounded(names[self.function](**arguments(trial))) for trial in trials]


@dataclass(frozen=True)
class Sealed:
    """An exercise of a book without solutions. Its `key` holds results, and none of their code."""

    title: str
    task: str
    starter: str
    hint: str
    key: Key
    synthetic: bool
    solution: None = None

    @property
    def function(self) -> str:
        return str(self.key["function"])


def exercise_files() -> dict[str, Path]:
    """Every exercise's file, by name. Its folder is named after its page."""
    return {file.stem: file for file in sorted((paths.CHAPTERS / "exercises").glob("*/*.py"))}


def load(name: str) -> Exercise | Sealed:
    """The `exercise` that the file of this name defines."""
    file = _file(name)
    text = file.read_text(encoding="utf-8")
    if text not in _loaded:
        _loaded[text] = runpy.run_path(str(file))["exercise"]
    return _loaded[text]


def title_of(name: str) -> str:
    """An exercise's title, read without the seconds that its imports take."""
    nodes = ast.walk(ast.parse(_file(name).read_text(encoding="utf-8")))
    title = next(each for each in nodes if isinstance(each, ast.keyword) and each.arg == "title")
    return str(ast.literal_eval(title.value))


def _file(name: str) -> Path:
    files = exercise_files()
    one_of("The exercise", name, list(files))
    return files[name]


def one_line(text: str) -> str:
    return " ".join(text.split())


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _plain(each) for name, each in value.items()}
    return np.asarray(value).tolist()


def _rounded(value: Any) -> Any:
    """To nine digits, which keeps a page small, and the same from one build to the next."""
    numbers = np.asarray(value, dtype=float)
    return np.reshape([float(f"{each:.9g}") for each in numbers.flat], numbers.shape).tolist()
