"""The Sphinx extension for what a page offers to download: notebooks, data and the package."""

import shutil
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

from creditbook.display.quizzes import QUIZ
from creditbook.exercises.cells import CELL
from creditbook.publishing.notebooks.export import STARTER, write_notebooks
from creditbook.publishing.notebooks.hosting import launch_links, repository
from creditbook.publishing.package import sources
from creditbook.publishing.package.archives import write_archives
from creditbook.publishing.package.without_solutions import has_solutions
from creditbook.publishing.pages import notebook_pages
from creditbook.publishing.running.finished import data_archive


def _is_solved(text: str) -> bool:
    """Whether the page with this `text` has any solution or answer."""
    asks = CELL.search(text) or QUIZ.search(text) or "{solution-start}" in text
    return bool(asks) and has_solutions()


def _links(page: Path) -> list[str]:
    name, text = page.stem, page.read_text("utf-8")
    words = "Student’s notebook" if _is_solved(text) else "Download as a notebook"
    links = [f'<a href="../notebooks/{name}.ipynb" download>{words}</a>']
    if _is_solved(text):
        links.append(
            f'<a href="../notebooks/solutions/{name}.ipynb" download="{name}-solutions.ipynb">'
            "Notebook with solutions</a>"
        )
    if data_archive(text):
        links.append(f'<a href="../data/{name}-data.zip" download>Data (CSV, zipped)</a>')
    links.append('<a href="../package/index.html">Package</a>')
    return links + [
        f'<a href="{to}">{at}</a>' for at, to in launch_links(name, repository()).items()
    ]


def _offer(app: Sphinx, doctree: nodes.document) -> None:
    page = Path(app.env.doc2path(app.env.docname))
    if page.suffix == ".py" and (title := doctree.next_node(nodes.title)):
        html = f'<p class="cb-download">{" · ".join(_links(page))}</p>'
        title.parent.insert(1, nodes.raw("", html, format="html"))


def _add_script(app: Sphinx, page: str, template: str, context: dict, doctree: Any) -> None:
    if 'class="cb-download"' in context.get("body", ""):
        app.add_js_file("notebooks.js", loading_method="defer")


def _write_files(app: Sphinx, error: Exception | None) -> None:
    if error is not None or app.config.root_doc != "chapters/intro":
        return
    site, stale, solved = Path(app.outdir), [], []
    (site / "data").mkdir(exist_ok=True)
    for name in notebook_pages():
        page, copy = Path(app.srcdir, "chapters", f"{name}.py"), site / f"notebooks/{name}.ipynb"
        if copy.exists() and copy.stat().st_mtime > page.stat().st_mtime:
            continue
        text = page.read_text("utf-8")
        stale.append(name)
        solved += [name] * _is_solved(text)
        (site / "data" / f"{name}-data.zip").unlink(missing_ok=True)
        if archive := data_archive(text):
            shutil.copyfile(archive, site / "data" / f"{name}-data.zip")
    if solved:
        write_notebooks(site / "notebooks" / "solutions", pages=solved)
    write_notebooks(site / "notebooks", student=True, pages=[*stale, STARTER])
    write_archives(site / "package", sources.read())


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("doctree-read", _offer)
    app.connect("html-page-context", _add_script)
    app.connect("build-finished", _write_files)
    return {"parallel_read_safe": True}
