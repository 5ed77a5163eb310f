"""The book's pages as `.ipynb` notebooks, which need no extension to read as the book does."""

import hashlib
import json
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

import jupytext
import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from creditbook import paths
from creditbook.display.quizzes import QUIZ, has_answers, read_questions
from creditbook.exercises.cells import CELL, notebook_texts
from creditbook.prose import DOLLAR, EVAL, as_output
from creditbook.publishing.notebooks.hosting import install_cell, published_at
from creditbook.publishing.notebooks.markdown import passages, to_markdown, with_footnotes
from creditbook.publishing.package.without_solutions import has_solutions
from creditbook.publishing.pages import notebook_pages
from creditbook.publishing.running import snapshots
from creditbook.publishing.running.finished import executed_page
from creditbook.writing import writing_to

# JupyterLab and Jupyter fold a cell for the first key. Colab does for the second, under a title.
_FOLDED = {"jupyter": {"source_hidden": True}, "cellView": "form"}
_TITLE = "# @title"
_HOW_TO_READ = (
    "*The text under a folded cell may be that cell's output. "
    "So when you change an input and run all the cells, its numbers follow.*"
)

# The term project's two notebooks are no pages: they need loans that the book does not carry.
STARTER, SOLUTION = "project-starter", "project-solution"


def source_file(name: str) -> Path:
    """The `py:percent` file of a page, or of one of the term project's notebooks."""
    if name in (STARTER, SOLUTION):
        return paths.CHAPTERS / "project" / f"{name.removeprefix('project-')}.py"
    return notebook_pages()[name]


def notebook(page: str, *, student: bool = False) -> NotebookNode:
    """A page with its solutions folded. A `student` gets an empty cell for each, and no answer.

    A passage with a computed number is the output of a folded cell, so that it follows a run.
    """
    source = jupytext.read(source_file(page), fmt="py:percent")
    numbers = _prose_numbers(page)
    cells: list[NotebookNode] = []
    footnotes: list[str] = []
    solving = False
    for cell in source.cells:
        opens = "{solution-start}" in cell.source
        solving |= opens
        if solving and student:
            for _ in EVAL.findall(cell.source):
                next(numbers)
        elif cell.cell_type == "code":
            # In a notebook the reader has to see the set-up, to know that it must be run first.
            set_up = not any(each.cell_type == "code" for each in cells)
            cells += _code_cells(cell, student=student, set_up=set_up, solving=solving)
        else:
            text = with_footnotes(to_markdown(cell.source, page), footnotes).replace(r"\$", DOLLAR)
            if solving and text:
                parts = [_folded("Solution" if opens else "What the solution shows", text)]
            else:
                parts = ["*The solution is in the folded cell below.*"] if opens else passages(text)
            cells += [_prose_cell(part, numbers) for part in parts]
            if "{exercise}" in cell.source and (student or not has_solutions()):
                cells.append(new_code_cell("# Your answer"))
        solving &= "{solution-end}" not in cell.source
    first = next(at for at, cell in enumerate(cells) if cell.cell_type == "code")
    installing = f"{_TITLE} Install creditbook, if it is missing\n{install_cell(published_at())}"
    cells.insert(first, new_code_cell(installing, metadata=_FOLDED))
    if any(cell.get("outputs") for cell in cells):
        cells.insert(first, new_markdown_cell(_HOW_TO_READ))
    for number, cell in enumerate(cells):
        cell["id"] = f"cell-{number}"
    whole = {"kernelspec": source.metadata.kernelspec, "creditbook": {"digest": _digest(cells)}}
    return new_notebook(cells=cells, metadata=whole)


def write_notebooks(
    folder: Path, *, student: bool = False, pages: Sequence[str] | None = None
) -> tuple[list[Path], list[Path]]:
    """Write the notebooks into `folder`. Returns those written, and those kept for their edits.

    With no `pages`, these are every page and the project's starter, and never its solution.
    """
    written, kept = [], []
    with writing_to(folder) as drafts:
        for page in [*notebook_pages(), STARTER] if pages is None else pages:
            file = folder / f"{page}.ipynb"
            if file.exists() and _edited(file):
                kept.append(file)
                continue
            text = nbformat.writes(notebook(page, student=student))
            drafts.write(file.name, text + "\n")
            written.append(file)
    return written, kept


def _code_cells(
    cell: NotebookNode, *, student: bool, set_up: bool, solving: bool
) -> list[NotebookNode]:
    if exercise := CELL.fullmatch(cell.source):
        return _exercise_cells(exercise[1], student=student)
    if student and (quiz := QUIZ.fullmatch(cell.source)):
        return [new_markdown_cell(_questions(quiz[1]))]
    tags = set(cell.metadata.get("tags", []))
    if "parameters" in tags:
        return [new_code_cell(cell.source, metadata={"tags": ["parameters"]})]
    hidden = not set_up and (solving or bool(tags & {"hide-input", "remove-input"}))
    return [new_code_cell(cell.source, metadata={"jupyter": _FOLDED["jupyter"]} if hidden else {})]


def _prose_cell(text: str, numbers: Iterator[str]) -> NotebookNode:
    """A text cell, or else a code cell that has its output already, to be read before a run."""
    shown = [next(numbers) for _ in EVAL.findall(text)]
    if not shown:
        return new_markdown_cell(text)
    quoted = repr(text) if '"""' in text else f'r"""\n{text}\n"""'
    code = f"{_TITLE}\nimport creditbook.prose\n\ncreditbook.prose.paragraph({quoted}, globals())"
    output = new_output("display_data", data=as_output(text, shown))
    return new_code_cell(code, metadata=_FOLDED, outputs=[output])


def _exercise_cells(name: str, *, student: bool) -> list[NotebookNode]:
    """The solution is folded as Markdown, since Colab does not fold a code cell as Jupyter does."""
    texts = notebook_texts(name)
    cells = [
        new_markdown_cell(f"{texts.task}\n\n{_folded('Hint', texts.hint)}"),
        new_code_cell(texts.starter),
    ]
    if texts.solution and not student:
        cells.append(new_markdown_cell(_folded("Solution", texts.solution)))
    return cells


def _questions(name: str) -> str:
    """A quiz with no answers. Only a style sheet hides the page's, and Colab would drop it."""
    questions = read_questions(name)
    lines = ["*To check your answers, take this quiz in the book's page.*"] * has_answers(questions)
    for number, question in enumerate(questions, start=1):
        lines += ["", f"**{number}.** {question['text']}", ""]
        lines += [f"- {option['text']}" for option in question["options"]]
    return "\n".join(lines).strip().replace("$", DOLLAR)


def _folded(title: str, text: str) -> str:
    return f"<details><summary>{title}</summary>\n\n{text}\n\n</details>"


def _prose_numbers(page: str) -> Iterator[str]:
    """The numbers of a page's prose: from this build, else its snapshot, else a new run."""
    if executed := executed_page(page):
        yield from (each for cell in executed.cells for each in cell.metadata.get("numbers", []))
        return
    chapter, snapshot = notebook_pages()[page], paths.SNAPSHOTS / f"{page}.ipynb"
    with tempfile.TemporaryDirectory() as folder:
        if snapshots.faults(chapter, snapshot):
            snapshot = Path(folder, snapshot.name)
            snapshots.refresh(chapter, snapshot)
        cells = nbformat.read(snapshot, as_version=4).cells
    for cell in cells:
        if cell.source.startswith(snapshots.PROSE):
            yield from cell.outputs[-1].text.splitlines()


def _digest(cells: list[NotebookNode]) -> str:
    return hashlib.sha256(json.dumps([cell.source for cell in cells]).encode()).hexdigest()[:16]


def _edited(file: Path) -> bool:
    try:
        found = nbformat.read(file, as_version=4)
        return bool(found.metadata.creditbook.digest != _digest(found.cells))
    except (AttributeError, ValueError, nbformat.ValidationError):
        return True
