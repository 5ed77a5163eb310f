"""The book's sources with every solution and answer taken out."""

import json
import re
import tomllib
from pathlib import PurePosixPath

import yaml

from creditbook import paths
from creditbook.checks import InputError
from creditbook.exercises import load
from creditbook.publishing.package.sources import Tree

_PROJECT_SOLUTION = "chapters/project/solution.py"
_ASSIGNMENTS = "src/creditbook/homework/assignments/"
_SNAPSHOTS = "tests/snapshots/"

# From the cell that opens a closing exercise's solution to the end of the one that closes it.
_SOLUTION = re.compile(
    r"^# %% \[markdown\].*\n(?:# \(.*\)=\n)?# ```\{solution-start\}"
    r"(?s:.*?)^# ```\{solution-end\}\n# ```\n*",
    re.MULTILINE,
)
# Words that promise a solution, or give an answer away.
_MARKED = re.compile(r"<!-- solutions -->.*?<!-- /solutions -->", re.DOTALL)
_LEFT_OVER = re.compile(r"\{solution(?:-start|-end)?\}|<!-- /?solutions -->")

_SEALED = '''\
"""This exercise's key holds what an answer must give, and none of its code."""

import json

from creditbook.exercises.source import Sealed

exercise = Sealed(
    title={0.title!r},
    task={0.task!r},
    starter={0.starter!r},
    hint={0.hint!r},
    synthetic={0.synthetic!r},
    key=json.loads({1!r}),
)
'''
_NO_ASSIGNMENT = '''\
"""An assignment's code works out its answers, so this copy of the book leaves it out."""

from creditbook.checks import InputError

raise InputError("This copy of the book has no solutions, so it cannot set or mark homework.")
'''


def has_solutions() -> bool:
    """Whether the running copy of the book has its solutions."""
    return (paths.ROOT / _PROJECT_SOLUTION).exists()


def stripped(tree: Tree) -> Tree:
    """`tree`, which is the running copy's, as a class may have it."""
    found = {"tests/snapshots/README.md": b"The snapshots hold solutions, and are left out.\n"}
    for name, content in tree.items():
        if name != _PROJECT_SOLUTION and not name.startswith(_SNAPSHOTS):
            found[name] = _stripped_file(name, content)
    return found


def _stripped_file(name: str, content: bytes) -> bytes:
    path = PurePosixPath(name)
    folder = path.parent.as_posix()
    if name.startswith("chapters/exercises/") and path.suffix == ".py":
        exercise = load(path.stem)
        return _SEALED.format(exercise, json.dumps(exercise.key)).encode()
    if name.startswith(_ASSIGNMENTS):
        shared = name.removeprefix(_ASSIGNMENTS) in ("__init__.py", "shape.py")
        return content if shared else _NO_ASSIGNMENT.encode() * (path.suffix == ".py")
    if folder == "chapters/quizzes":
        return _questions_alone(content.decode()).encode()
    if folder in ("chapters", "slides") and path.suffix in (".py", ".md"):
        return _page(name, content.decode().replace("\r\n", "\n")).encode()
    return _configuration(content.decode()).encode() if name == "_config.yml" else content


def _page(name: str, text: str) -> str:
    text = _MARKED.sub("", _SOLUTION.sub("", text))
    if left := _LEFT_OVER.search(text):
        raise InputError(
            f"{name} has a {left[0]} that cannot be taken out. A solution begins a Markdown cell "
            "with {solution-start}, and ends one with {solution-end}. Each mark needs its pair."
        )
    return text


def _questions_alone(quiz: str) -> str:
    lines = []
    for question in tomllib.loads(quiz)["question"]:
        lines += ["[[question]]", f"text = {_quoted(question['text'])}", "options = ["]
        lines += [f"  {{ text = {_quoted(option['text'])} }}," for option in question["options"]]
        lines += ["]", ""]
    return "\n".join(lines)


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _configuration(text: str) -> str:
    """Without the public book's addresses: its Colab, Binder and wheel all have the solutions."""
    settings = yaml.safe_load(text)
    settings["repository"]["url"] = settings["html"]["baseurl"] = ""
    return yaml.safe_dump(settings, sort_keys=False, allow_unicode=True)
