"""Runs a page in this process, with its own parameters or others, and keeps all that it shows.

The site, the snapshots and the tests all execute a page through `run_notebook`.
"""

import io
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jupytext
import matplotlib as mpl
from IPython.core.interactiveshell import InteractiveShell
from nbformat import NotebookNode
from nbformat.v4 import new_output
from traitlets.config import Config

from creditbook import paths
from creditbook.checks import InputError, one_of
from creditbook.prose import EVAL
from creditbook.publishing.pages import filled, notebook_pages


@dataclass(frozen=True)
class Run:
    """A page that has run. Each Markdown cell of `notebook` has its `numbers` in its metadata.

    `names` holds the page's variables, and `seconds` the processor time of each code cell.
    """

    notebook: NotebookNode
    names: dict[str, Any]
    seconds: list[float]

    @property
    def text(self) -> str:
        """What a reader sees, without the code: the prose with its numbers, and the outputs."""
        parts = []
        for cell in self.notebook.cells:
            if cell.cell_type == "markdown":
                parts.append(filled(cell))
            for output in cell.get("outputs", []):
                parts.append(output.get("text") or output.data.get("text/plain", ""))
        return "\n\n".join(parts)


def run_page(page: str, /, **parameters: Any) -> Run:
    """Run the page named `page`, with `parameters` in place of those of its parameters cell."""
    file = paths.CHAPTERS / f"{page}.py"
    if not file.exists():
        one_of("page", page, notebook_pages())
    return run_file(file, **parameters)


def run_file(file: Path, /, **parameters: Any) -> Run:
    """Run a `py:percent` notebook."""
    return run_notebook(jupytext.read(file, fmt="py:percent"), file.name, **parameters)


def run_notebook(notebook: NotebookNode, name: str, /, **parameters: Any) -> Run:
    """Fill in the outputs of `notebook`. An error in a cell is raised, and so is a warning."""
    if parameters and not any(map(_holds_parameters, notebook.cells)):
        raise InputError(f"{name} has no parameters cell.")
    seconds: list[float] = []
    with _shell() as shell:
        for cell in notebook.cells:
            try:
                if cell.cell_type == "code":
                    start = time.process_time()
                    cell.outputs = _run_cell(shell, _source(cell, parameters))
                    seconds.append(time.process_time() - start)
                    cell.execution_count = len(seconds)
                elif found := EVAL.findall(cell.source):
                    cell.metadata["numbers"] = [str(shell.ev(each)) for each in found]
            except Exception as error:
                error.add_note(f"In this cell of {name}:\n\n{cell.source}")
                raise
        return Run(notebook, dict(shell.user_ns), seconds)


def _holds_parameters(cell: NotebookNode) -> bool:
    return "parameters" in cell.metadata.get("tags", [])


def _source(cell: NotebookNode, parameters: dict[str, Any]) -> str:
    if not _holds_parameters(cell):
        return cell.source
    for name in parameters:
        one_of("A parameter", name, compile(cell.source, "parameters", "exec").co_names)
    return cell.source + "".join(f"\n{name} = {value!r}" for name, value in parameters.items())


@contextmanager
def _shell() -> Iterator[Any]:
    """A new IPython, which leaves the process's settings as it found them."""
    if InteractiveShell.initialized():
        raise InputError("A page cannot be run from inside IPython. Open its notebook instead.")
    mpl.use("agg")
    shell: Any = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))
    shell.showtraceback = shell.showsyntaxerror = lambda *_, **__: None
    shell.displayhook.write_output_prompt = shell.displayhook.finish_displayhook = lambda: None
    try:
        with mpl.rc_context(), warnings.catch_warnings():
            yield shell
    finally:
        shell.cleanup()
        InteractiveShell.clear_instance()


def _run_cell(shell: Any, source: str) -> list[NotebookNode]:
    outputs: list[NotebookNode] = []
    printed, errors = io.StringIO(), io.StringIO()

    def flush() -> None:
        if text := printed.getvalue():
            outputs.append(new_output("stream", name="stdout", text=text))
            printed.seek(0)
            printed.truncate()

    def show(data: dict[str, Any], metadata: Any = None, **_: Any) -> None:
        flush()
        outputs.append(new_output("display_data", data=data))

    def show_result(data: dict[str, Any], metadata: Any = None) -> None:
        flush()
        outputs.append(new_output("execute_result", data=data, execution_count=count))

    count = shell.execution_count
    shell.display_pub.publish, shell.displayhook.write_format_data = show, show_result
    with redirect_stdout(printed), redirect_stderr(errors):
        shell.run_cell(source, store_history=True).raise_error()
    if errors.getvalue():
        raise RuntimeError(f"A page may show no warning:\n{errors.getvalue()}")
    flush()
    return outputs
