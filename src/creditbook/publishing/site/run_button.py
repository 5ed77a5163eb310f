"""The Sphinx extension for "Run this page". Its scripts are in `chapters/_static/run/`.

A page gets the button and a list of its cells. The list is read from the finished document, so it
has no cell that the page has not.
"""

import hashlib
import json
from collections import Counter
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

from creditbook.display.quizzes import QUIZ
from creditbook.exercises.cells import CELL
from creditbook.publishing.notebooks.hosting import Repository, repository
from creditbook.publishing.running.finished import SOURCE
from creditbook.publishing.site import downloads, exercises

FOLDER = "run"
BINDER = "https://mybinder.org"

_BAR = (
    '<div class="cb-run tex2jax_ignore mathjax_ignore" role="group" aria-label="Running the page">'
    '<div class="cb-run-row"><button type="button" value="page">Run this page</button>'
    '<p class="cb-run-status" aria-live="polite"></p></div></div>'
)


def described(cells: list[dict[str, Any]]) -> list[dict[str, Any] | None]:
    """What the scripts need of each cell's metadata. None for an exercise or a quiz, left alone.

    A reader's edit is stored under the `id`, which follows the cell's code and not its place. Cells
    with the same code are told apart by the cell above.
    """
    copies = Counter(cell[SOURCE]["code"] for cell in cells)
    found: list[dict[str, Any] | None] = []
    name = ""
    for cell in cells:
        code = cell[SOURCE]["code"]
        if CELL.fullmatch(code) or QUIZ.fullmatch(code):
            found.append(None)
            continue
        name = hashlib.sha256((name * (copies[code] > 1) + code).encode()).hexdigest()[:12]
        parameters = "parameters" in cell.get("tags", [])
        found.append({"id": name, **cell[SOURCE], "parameters": parameters})
    return found


def kernel_source(home: Repository | None) -> dict[str, str]:
    """Where a page finds a kernel, unless `creditbook serve` answers in this file's place."""
    return {"binder": f"{BINDER}/build/gh/{home.name}/{home.branch}"} if home else {}


def _add_button(app: Sphinx, page: str, template: str, context: dict, doctree: Any) -> None:
    containers = doctree.findall(nodes.container) if doctree else []
    cells = [each["cell_metadata"] for each in containers if each.get("nb_element") == "cell_code"]
    if not cells:
        return
    about = {"page": Path(page).name, "cells": described(cells)}
    listed = json.dumps(about, separators=(",", ":")).replace("<", r"\u003c")
    context["body"] = context["body"].replace("</h1>", f"</h1>{_BAR}", 1)
    context["body"] += f'<script type="application/json" id="cb-cells">{listed}</script>'
    app.add_css_file(f"{exercises.FOLDER}/practice.css")
    app.add_css_file(f"{FOLDER}/run.css")
    for name in (f"{exercises.FOLDER}/runtime", f"{FOLDER}/edits", f"{FOLDER}/start"):
        app.add_js_file(f"{name}.js", loading_method="defer")


def _write_files(app: Sphinx) -> None:
    if not Path(app.srcdir, "chapters", "_static", FOLDER).is_dir():
        return
    folder = Path(app.outdir, "_static", FOLDER)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "kernel.json").write_text(json.dumps(kernel_source(repository())), encoding="utf-8")
    downloads.supply("kernel", folder, otherwise='"Run this page" will offer the notebook instead.')


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("builder-inited", _write_files)
    # After the search has read the page, and ahead of the theme, which stamps each script.
    app.connect("html-page-context", _add_button, priority=450)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
