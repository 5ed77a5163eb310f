"""Hands Sphinx each page already executed, with its numbers written into its prose."""

import json
import os
import re
from html import escape
from pathlib import Path
from urllib.parse import quote

import nbformat
from nbformat import NotebookNode

from creditbook import paths
from creditbook.prose import EVAL
from creditbook.publishing.pages import filled, notebook_pages
from creditbook.publishing.running.executed import FOLDER, stored

# In a code cell's metadata: its place and its code, which Sphinx drops if the page hides it.
SOURCE = "source"


def executed_page(page: str) -> NotebookNode | None:
    """The page as this build ran it: see `running.Run`. None outside a build, or if it did not."""
    return _executed((paths.CHAPTERS / f"{page}.py").read_text("utf-8"))


def data_archive(text: str) -> Path | None:
    """The zip of the tables that the page with this `text` worked on in this build, if any."""
    archive = stored(Path(os.environ[FOLDER]), text).with_suffix(".zip")
    return archive if archive.exists() else None


def read(text: str) -> NotebookNode:
    """MyST-NB's reader of `.py` pages."""
    notebook = _executed(text)
    if notebook is None:
        raise RuntimeError("Build the book with `creditbook build`, which executes its pages.")
    for place, cell in enumerate(notebook.cells):
        if cell.cell_type == "markdown":
            cell.source = _with_numbers(cell, place)
        else:
            cell.metadata[SOURCE] = {"place": place, "code": cell.source}
    notebook.metadata["language_info"] = {"name": "python", "pygments_lexer": "ipython3"}
    return notebook


def _with_numbers(cell: NotebookNode, place: int) -> str:
    """Each number keeps its expression and its cell's place, for a kernel to compute it again."""
    expressions = iter(EVAL.findall(cell.source))

    def marked(number: str) -> str:
        text = re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", number)
        # Quoted as in an address, it holds nothing that Markdown acts on, such as a table's bar.
        expression = quote(next(expressions), safe="")
        return f'<span data-eval="{expression}" data-place="{place}">{text}</span>'

    return filled(cell, marked)


def run_times() -> str:
    """A table of the processor time that each page took, its imports aside."""
    runs = {page: executed_page(page) for page in notebook_pages()}
    rows = "".join(
        f'<tr><th scope="row"><a href="{escape(page)}.html">{escape(page)}</a></th>'
        f'<td class="cb-number">{run.metadata["seconds"]:.1f}</td></tr>'
        for page, run in runs.items()
        if run
    )
    head = '<tr><th scope="col">Page</th><th scope="col" class="cb-number">Seconds</th></tr>'
    return f'<div class="cb-scroll"><table><thead>{head}</thead><tbody>{rows}</tbody></table></div>'


def _executed(text: str) -> NotebookNode | None:
    file = stored(Path(os.environ[FOLDER]), text) if FOLDER in os.environ else None
    return nbformat.from_dict(json.loads(file.read_bytes())) if file and file.exists() else None
