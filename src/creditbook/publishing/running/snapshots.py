"""The stored outputs that nbval holds each chapter to, and the guards on them.

A snapshot has its chapter's code cells, and in place of each Markdown cell one that prints the
numbers of its prose. Run this module to refresh them all, or those named.
"""

import os
import re
import sys
import tempfile
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from pathlib import Path

import jupytext
import nbformat
from nbformat import NotebookNode

from creditbook import paths
from creditbook.display.exhibit import TEXT_ONLY
from creditbook.prose import EVAL
from creditbook.publishing.pages import notebook_pages
from creditbook.publishing.running.shell import run_notebook

PROSE = "# Numbers in the prose"

# How pandas and numpy mark the rows or columns that they leave out.
_ELIDED = re.compile(r"(^|\s)\.\.\.?[\s,]|\[\d+ rows x \d+ columns\]", re.MULTILINE)


def prose_source(markdown: str) -> str | None:
    """Code that prints each number of a Markdown cell on its own line, if it has any."""
    expressions = EVAL.findall(markdown)
    lines = "".join(f"    {each},\n" for each in expressions)
    return f'{PROSE}\nprint(\n{lines}    sep="\\n",\n)' if expressions else None


def sources(chapter: Path) -> list[str]:
    """The code that a chapter's snapshot must hold, cell by cell."""
    cells = jupytext.read(chapter, fmt="py:percent").cells
    found = (c.source if c.cell_type == "code" else prose_source(c.source) for c in cells)
    return [source for source in found if source]


def refresh(chapter: Path, snapshot: Path) -> None:
    """Execute `chapter`, and store its outputs as text in `snapshot`."""
    notebook = nbformat.v4.new_notebook(
        cells=list(map(nbformat.v4.new_code_cell, sources(chapter)))
    )
    with _text_only(), tempfile.TemporaryDirectory() as folder, chdir(folder):
        run_notebook(notebook, chapter.name)
    notebook.metadata = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    # Cell ids are random, and came with 4.5.
    notebook.nbformat_minor = 4
    for cell in notebook.cells:
        del cell["id"]
    nbformat.write(notebook, snapshot)


@contextmanager
def _text_only() -> Iterator[None]:
    before = os.environ.get(TEXT_ONLY, "")
    os.environ[TEXT_ONLY] = "1"
    try:
        yield
    finally:
        os.environ[TEXT_ONLY] = before


def faults(chapter: Path, snapshot: Path) -> list[str]:
    """Why nbval passing on `snapshot` would prove less than it seems to."""
    if not snapshot.exists():
        return ["there is no snapshot"]
    cells = nbformat.read(snapshot, as_version=4).cells
    found = []
    if [cell.source for cell in cells] != sources(chapter):
        found.append("the snapshot's code is not its chapter's")
    if [cell.execution_count for cell in cells] != list(range(1, len(cells) + 1)):
        found.append("the snapshot was not executed from top to bottom")
    for number, cell in enumerate(cells, start=1):
        if "NBVAL_" in cell.source or cell.metadata.get("tags"):
            found.append(f"cell {number} is exempted from the comparison")
        found += [f"cell {number} {fault}" for out in cell.outputs if (fault := _fault(out))]
    return found


def _fault(output: NotebookNode) -> str | None:
    if output.output_type == "error" or output.get("name") == "stderr":
        return "shows an error or a warning"
    data = output.get("data", {"text/plain": output.get("text", "")})
    if any(kind.startswith("image/") for kind in data):
        return "shows an image, which is not compared: pass it to figure()"
    if _ELIDED.search(data.get("text/plain", "")):
        return "hides rows or columns, which are not compared: pass it to table()"
    if "text/html" in data:
        return "shows raw HTML or a raw frame: pass it to table()"
    if re.search(r"<[\w.]+ .*at 0x|<Axes|<Figure", data.get("text/plain", "")):
        return "shows an object instead of a result"
    return None


def main(names: list[str]) -> int:
    failed = False
    for name in names or notebook_pages():
        pair = paths.CHAPTERS / f"{name}.py", paths.SNAPSHOTS / f"{name}.ipynb"
        refresh(*pair)
        found = faults(*pair)
        print(f"{name}: {'; '.join(found) or 'refreshed'}")
        failed |= bool(found)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
