"""An exercise in a chapter, and its check in a notebook."""

from collections.abc import Callable
from typing import Any

import numpy as np

from creditbook.display.exhibit import Exhibit, caption_text
from creditbook.exercises import checker, load
from creditbook.exercises.markup import as_html


def exercise(name: str) -> Exhibit:
    """The exercise `chapters/exercises/<page>/<name>.py`, which a reader runs in the page."""
    found = load(name)
    lines = [f"Your turn: {caption_text(found.title, found.synthetic)}"]
    lines += [
        f"  {trial['label']}: {checker.shown(np.asarray(trial['expected']))}"
        for trial in found.key["trials"]
    ]
    return Exhibit("\n".join(lines), lambda: as_html(name, found))


def check(name: str, function: Callable[..., Any]) -> None:
    """Try `function` as the answer to an exercise, as Check does, and print how it did."""
    report = checker.check(load(name).key, function)
    if report["state"] == "wrong" and "line" in report:
        # A gap is left, as at a first Run All, which must not show what is expected.
        del report["trials"]
    print(checker.as_text(report))
