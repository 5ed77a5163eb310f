"""The Sphinx extension for the search. Its page's scripts are in `chapters/_static/search/`."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

from creditbook.publishing.search.records import Record, page_records, term_names
from creditbook.publishing.site import downloads

FOLDER = "search"
GLOSSARY = "chapters/glossary"
_ENGINE = "minisearch/dist/umd/index"
# The theme loads these on every page, so they are emptied and not removed.
_SPHINX_SEARCH = ("searchindex.js", "_static/searchtools.js", "_static/language_data.js")

_PAGE = """<div class="cb-search tex2jax_ignore mathjax_ignore"><h1>Search</h1>
<form class="bd-search d-flex align-items-center" role="search" aria-label="The book">
<i class="fa-solid fa-magnifying-glass"></i>
<input type="search" class="form-control" name="q" aria-label="Search the book" autocomplete="off"
 placeholder="A term, a table or a function" autocorrect="off" autocapitalize="off"
 spellcheck="false"></form>
<noscript><p>The search needs JavaScript.</p></noscript>
<output></output><ol id="search-results"></ol>
<button type="button" hidden>More results</button></div>"""


def _start(app: Sphinx) -> None:
    app.builder.search = False  # type: ignore[attr-defined]
    without = "The search will work, but will not forgive a misspelling."
    downloads.supply(FOLDER, Path(app.outdir, "_static", FOLDER), otherwise=without)


def _anchor_terms(app: Sphinx, doctree: nodes.document) -> None:
    """Gives each term of the glossary an address, such as `#term-weight-of-evidence`."""
    if app.env.docname == GLOSSARY:
        for term in doctree.findall(nodes.term):
            term["ids"].append(nodes.make_id(f"term {term_names(term.astext())[0]}"))


def _search_page(app: Sphinx) -> Iterator[tuple[str, dict[str, Any], str]]:
    yield "search", {"title": "Search", "body": _PAGE}, "page.html"


def _read_page(app: Sphinx, page: str, template: str, context: dict, doctree: Any) -> None:
    """Keeps the page's records apart, so that a build which skips the page still has them."""
    scripts = ["words", "marks"]
    if page == "search":
        app.add_css_file(f"{FOLDER}/search.css")
        fetched = Path(app.outdir, "_static", FOLDER, f"{_ENGINE}.js").exists()
        scripts = [*[_ENGINE] * fetched, "records", "words", "spelling", "ranking", "page"]
        _write_records(app)
    elif doctree is not None:
        _kept(app, page).parent.mkdir(parents=True, exist_ok=True)
        _kept(app, page).write_text(json.dumps(page_records(page, context["body"])), "utf-8")
    for name in scripts:
        app.add_js_file(f"{FOLDER}/{name}.js", loading_method="defer", priority=600)


def _kept(app: Sphinx, page: str) -> Path:
    return Path(app.doctreedir, FOLDER, f"{page}.json")


def _write_records(app: Sphinx) -> None:
    """As a script, which a page opened from disk may load, unlike a file of data."""
    records: list[Record] = []
    for page in sorted(app.env.found_docs):
        records += json.loads(_kept(app, page).read_text("utf-8"))
    sections = {
        f"{record['url'].partition('#')[0]}#{each}": record["url"]
        for record in records
        for each in record.pop("ids", [])
    }
    for record in records:
        if record.get("see") in sections:
            record["section"] = sections[record["see"]]
    listed = json.dumps(records, ensure_ascii=False, separators=(",", ":"))
    script = f"window.creditbook = {{ ...window.creditbook, records: {listed} }};\n"
    Path(app.outdir, "_static", FOLDER).mkdir(parents=True, exist_ok=True)
    Path(app.outdir, "_static", FOLDER, "records.js").write_bytes(script.encode())
    for name in _SPHINX_SEARCH:
        Path(app.outdir, name).write_bytes(b"// The book's search is in _static/search/.\n")


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("builder-inited", _start)
    app.connect("doctree-read", _anchor_terms)
    # Ahead of the extensions that dress the body, and of the theme, which stamps each script.
    app.connect("html-page-context", _read_page, priority=400)
    app.connect("html-collect-pages", _search_page)
    return {"parallel_read_safe": True}
