"""The book's Sphinx extension: generated parts and the shared style."""

from pathlib import Path
from typing import Any, ClassVar

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from creditbook.display.theme import stylesheet
from creditbook.publishing.review import parts
from creditbook.publishing.running.finished import run_times


class Generated(SphinxDirective):
    """`{generated} PART [ARGUMENT]` inserts one of `parts.PARTS`."""

    required_arguments: ClassVar[int] = 1
    optional_arguments: ClassVar[int] = 1

    def run(self) -> list[nodes.Node]:
        part: Any = {**parts.PARTS, "times": run_times}[self.arguments[0]]
        return [nodes.raw("", part(*self.arguments[1:]), format="html")]


def _drop_thebe(app: Sphinx, page: str, template: str, context: dict, doctree: Any) -> None:
    """Jupyter Book always loads Thebe, which points to another site and is not used here."""
    for kind in ("script_files", "css_files"):
        context[kind][:] = [
            each
            for each in context[kind]
            if "thebe" not in f"{each.filename}{each.attributes.get('body', '')}".lower()
        ]


def _mend_bibliography(app: Sphinx, page: str, template: str, context: dict, doctree: Any) -> None:
    """Docutils gives each work a withdrawn role, which leaves its list with no items."""
    if "body" in context:
        context["body"] = context["body"].replace('role="doc-biblioentry"', 'role="listitem"')


def _write_files(app: Sphinx, error: Exception | None) -> None:
    site = Path(app.outdir)
    if error is not None:
        return
    (site / "_static" / "components.css").write_text(stylesheet(), encoding="utf-8")
    table = site / "chapters" / "ledger.csv"
    # A build that finds the file has the same code and data as the one that wrote it.
    if "chapters/ledger" in app.env.found_docs and not table.exists():
        parts.write_ledger_csv(table)


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_directive("generated", Generated)
    app.add_css_file("components.css")
    app.connect("html-page-context", _drop_thebe, priority=900)
    app.connect("html-page-context", _mend_bibliography)
    app.connect("build-finished", _write_files)
    return {"parallel_read_safe": True}
