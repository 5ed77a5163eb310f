"""A page of the site for each module that defines a name of the API reference.

They have the theme's colours and none of its menus, which would take most of a build's time.
"""

import ast
import inspect
import re
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer
from sphinx.application import Sphinx

from creditbook.publishing.site.listings import wrapping

_LINK = re.compile(r'href="source/([\w.]+)\.html#')
_PAGE = """<!DOCTYPE html>
<html lang="en" data-theme="light"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{module}</title><link rel="icon" href="data:,">
<link rel="stylesheet" href="../../_static/styles/pydata-sphinx-theme.css">
<link rel="stylesheet" href="../../_static/pygments.css">
<link rel="stylesheet" href="../../_static/book.css">
<script>
const mode = localStorage.getItem("mode"), dark = matchMedia("(prefers-color-scheme: dark)");
dark.onchange = () => (document.documentElement.dataset.theme =
  mode === "dark" || (mode !== "light" && dark.matches) ? "dark" : "light");
dark.onchange();
</script></head>
<body><main><article class="bd-article cb-module">
<p><a href="../../index.html">creditbook</a> · <a href="../index.html">API reference</a></p>
<h1>{module}</h1>
<div class="highlight"><pre>{code}</pre></div>
</article></main></body></html>
"""


def source_address(path: str, thing: Any) -> str:
    """The line that defines `thing`, which is exported as `path`, seen from the reference."""
    if callable(thing):
        module, name = inspect.unwrap(thing).__module__, inspect.unwrap(thing).__name__
    else:
        module, _, name = path.rpartition(".")
    # A constant does not know its module, so the imports are followed to it.
    while isinstance(place := _places(module)[name], str):
        module = place
    return f"source/{module}.html#L{place}"


@cache
def _places(module: str) -> dict[str, int | str]:
    """For each name of a module, the line that defines it or the module that it comes from."""
    places: dict[str, int | str] = {}
    for node in ast.parse(inspect.getsource(import_module(module))).body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            places[node.name] = node.lineno
        elif isinstance(node, ast.ImportFrom):
            places |= {each.name: str(node.module) for each in node.names}
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            names = [each for each in ast.walk(node) if isinstance(each, ast.Name)]
            places |= {each.id: node.lineno for each in names if isinstance(each.ctx, ast.Store)}
    return places


def source_page(module: str) -> str:
    """The HTML of a module's page, on which line 12 has the address `#L12`."""
    source = inspect.getsource(import_module(module))
    lines = highlight(source, PythonLexer(stripnl=False), HtmlFormatter(nowrap=True)).splitlines()
    code = "\n".join(wrapping(line, f"L{number}") for number, line in enumerate(lines, start=1))
    return _PAGE.format(module=module, code=code)


def _write_pages(app: Sphinx, error: Exception | None) -> None:
    """Those that the reference links to. A build that finds one has the code that wrote it."""
    if error is not None:
        return
    folder = Path(app.outdir, "api", "source")
    pages = (page.read_text("utf-8") for page in Path(app.srcdir).glob("api/*.md"))
    for module in {module for page in pages for module in _LINK.findall(page)}:
        if not (file := folder / f"{module}.html").exists():
            folder.mkdir(parents=True, exist_ok=True)
            file.write_bytes(source_page(module).encode())


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("build-finished", _write_pages)
    return {"parallel_read_safe": True}
