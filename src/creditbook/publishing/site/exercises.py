"""The Sphinx extension for practice: Python and the editor in the site, and the progress panel."""

import json
import re
import shutil
from html import escape
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from creditbook.display.quizzes import QUIZ, has_answers, question_id, read_questions
from creditbook.exercises import checker
from creditbook.exercises.cells import CELL
from creditbook.exercises.source import title_of
from creditbook.publishing.pages import notebook_pages
from creditbook.publishing.site import downloads
from creditbook.writing import zipped

# Under `_static`. It holds the scripts, and what the build adds to them.
FOLDER = "practice"
# What a page may hold, and the scripts that it then needs, in their order.
_SCRIPTS = {
    'class="live-exercise': ("runtime", "progress", "draft", "exercises"),
    'class="cb-quiz"': ("progress",),
    'class="cb-progress"': ("progress", "transfer"),
}


def pack_python(folder: Path) -> None:
    """Pyodide's files at the top, and numpy as one archive, without its tests."""
    files = {f.relative_to(folder / "numpy").as_posix(): f for f in folder.glob("numpy/**/*")}
    needed = {
        name: file.read_bytes()
        for name, file in sorted(files.items())
        if file.is_file() and not re.search(r"/(tests|f2py)/|_tests\.", name)
    }
    (folder / "numpy.zip").write_bytes(zipped(needed))
    shutil.rmtree(folder / "numpy")
    for file in list((folder / "pyodide").iterdir()):
        file.rename(folder / file.name)
    (folder / "pyodide").rmdir()


def link_editor(folder: Path) -> None:
    """One file for each package, which imports the others by a path that a browser can follow."""

    def flat(package: str) -> str:
        return package.lstrip("@").replace("/", "-")

    tops = list(folder.iterdir())
    for licence in list(folder.rglob("LICENSE")):
        name = flat(licence.parent.relative_to(folder).as_posix())
        (script,) = licence.parent.rglob("*.js")
        code = re.sub(
            r"(?m)^((?:import|export) .* from )'([@\w/-]+)'",
            lambda found: f"{found[1]}'./{flat(found[2])}.js'",
            script.read_text(encoding="utf-8"),
        )
        (folder / f"{name}.js").write_bytes(code.encode())
        licence.rename(folder / f"{name}.licence.txt")
    for top in tops:
        shutil.rmtree(top)


def write_runtime(folder: Path) -> None:
    """Put Python and the editor in `folder`, with `runtime.js` to say which of them are there."""
    runtime: dict[str, Any] = {}
    folder.mkdir(parents=True, exist_ok=True)
    without = "The exercises will show their code, but will not run in the page."
    if python := _supply("python", pack_python, folder, without):
        large = ("numpy.zip", "pyodide.asm.wasm", "pyodide-lock.json", "python_stdlib.zip")
        sizes = {name: (python / name).stat().st_size for name in large}
        runtime["python"] = {"name": python.name, "sizes": sizes}
        shutil.copyfile(checker.__file__, folder / "checker.py")
        without = "The exercises will have a plain text box."
        if editor := _supply("editor", link_editor, folder, without):
            runtime["editor"] = editor.name
    script = f"window.creditbook = {{ ...window.creditbook, runtime: {json.dumps(runtime)} }};\n"
    (folder / "runtime.js").write_bytes(script.encode())


def _supply(bundle: str, prepare: downloads.Prepare, folder: Path, without: str) -> Path | None:
    # The name changes with the pins, so a browser may keep these files for good.
    place = folder / downloads.edition(bundle, prepare)
    for earlier in set(folder.glob(f"{bundle}-*")) - {place}:
        shutil.rmtree(earlier)
    return place if downloads.supply(bundle, place, otherwise=without, prepare=prepare) else None


def progress_html() -> str:
    """Every page's exercises and quiz, as links that `progress.js` marks as they are done."""
    parts = []
    for page, file in notebook_pages().items():
        text = file.read_text(encoding="utf-8")
        links = [
            _link(f"{page}.html#try-{name}", "exercise", [name], title_of(name))
            for name in CELL.findall(text)
        ]
        for name in QUIZ.findall(text):
            if has_answers(questions := read_questions(name)):
                ids = [question_id(each) for each in questions]
                links.append(_link(f"{page}.html#quiz-{name}", "question", ids, "quiz"))
        if links:
            title = re.findall(r"(?m)^# # (.*)", text)[0]
            parts.append(f"<p>{escape(title)}</p><ul>{''.join(links)}</ul>")
    return (
        f'<div class="cb-progress"><output></output>{"".join(parts)}'
        '<div class="cb-buttons" hidden>'
        '<button type="button" value="export">Export my work</button>'
        '<button type="button" value="import">Import my work</button>'
        '<button type="button" value="erase">Erase my work</button>'
        '<input type="file" accept=".json,application/json" hidden></div>'
        '<p role="status"></p></div>'
    )


def _link(address: str, kind: str, names: list[str], text: str) -> str:
    return (
        f'<li><a href="{address}" data-kind="{kind}" data-names="{" ".join(names)}">'
        f"{escape(text[0].upper() + text[1:])}<span></span></a></li>"
    )


class Progress(SphinxDirective):
    """`{progress}` inserts `progress_html()`."""

    def run(self) -> list[nodes.Node]:
        html = self.env.metadata[self.env.docname]["progress"] = progress_html()
        return [nodes.raw("", html, format="html")]


def _outdated(app: Sphinx, env: Any, *_: Any) -> list[str]:
    """The pages whose panel an edit to another page has changed."""
    shown = {page: about["progress"] for page, about in env.metadata.items() if "progress" in about}
    return [page for page, html in shown.items() if html != progress_html()]


def _add_scripts(app: Sphinx, page: str, template: str, context: dict, doctree: Any) -> None:
    body = context.get("body", "")
    needed = [name for mark, names in _SCRIPTS.items() if mark in body for name in names]
    if needed:
        app.add_css_file(f"{FOLDER}/practice.css")
    for name in dict.fromkeys(needed):
        app.add_js_file(f"{FOLDER}/{name}.js", loading_method="defer")


def _write_files(app: Sphinx) -> None:
    # Ahead of the pages, whose links carry a checksum of each script.
    if (Path(app.srcdir) / "chapters" / "exercises").is_dir():
        write_runtime(Path(app.outdir) / "_static" / FOLDER)


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_directive("progress", Progress)
    app.connect("builder-inited", _write_files)
    app.connect("env-get-outdated", _outdated)
    app.connect("html-page-context", _add_scripts)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
