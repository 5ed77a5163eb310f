import re
from functools import cache
from itertools import dropwhile
from pathlib import Path

import nbformat
import pytest

from creditbook.cases import CASES
from creditbook.cli import main
from creditbook.display.quizzes import read_questions
from creditbook.exercises import load
from creditbook.exercises.cells import CELL
from creditbook.prose import paragraph
from creditbook.publishing.notebooks import export
from creditbook.publishing.notebooks.export import write_notebooks
from creditbook.publishing.notebooks.markdown import passages, with_footnotes
from creditbook.publishing.pages import notebook_pages

# No test changes the notebook that it reads.
notebook = cache(export.notebook)


def text(book, kind):
    """The code, or the Markdown that a reader sees before any run."""
    if kind == "code":
        return "\n".join(cell.source for cell in book.cells if cell.cell_type == kind)
    return "\n".join(
        "".join(o.data["text/markdown"] for o in cell.outputs) if "outputs" in cell else cell.source
        for cell in book.cells
    )


@pytest.mark.parametrize("page", notebook_pages())
def test_a_notebook_is_plain_markdown(page):
    book = notebook(page)
    nbformat.validate(book)
    leftovers = r"\{(?:eval|ref|doc|term|cite:.)\}|```\{|^\([\w-]+\)=|^:\w+:|\[\^"
    assert re.findall(leftovers, text(book, "markdown"), re.MULTILINE) == []


def test_the_prose_has_its_numbers_citations_and_exercises():
    prose = text(notebook("credit-populaire"), "markdown")
    for expected in [
        "€179,729",
        "(Basel Committee, 2006)",
        "### Exercise 1.1 (Delsol",
    ]:
        assert expected in prose


@pytest.mark.parametrize("case", CASES)
def test_a_student_gets_every_exercise_and_no_solution(case):
    full, student = notebook(case), notebook(case, student=True)
    exercises = text(full, "markdown").count("### Exercise")
    assert text(student, "markdown").count("### Exercise") == exercises >= 4
    after = student.cells[
        next(i for i, c in enumerate(student.cells) if "### Exercise" in c.source) :
    ]
    code = [cell.source for cell in after if cell.cell_type == "code"]
    assert code == ["# Your answer"] * exercises
    assert set(re.findall("<summary>(.*?)<", text(student, "markdown"))) <= {"Hint"}
    for question in read_questions(case):
        assert question["text"] in text(student, "markdown")
        assert not any(option["why"] in text(student, "markdown") for option in question["options"])
    for name in CELL.findall(notebook_pages()[case].read_text("utf-8")):
        exercise = load(name)
        assert exercise.starter in text(student, "code") and exercise.starter in text(full, "code")
        assert f"Solution</summary>\n\n```python\n{exercise.solution}" in text(full, "markdown")
        assert not any(exercise.solution in cell.source for cell in student.cells)


@pytest.mark.parametrize("page", notebook_pages())
def test_only_the_quiz_follows_a_solution(page):
    """A student's cells are run in the snapshot's kernel, where no solution must help them."""
    sources = [c.source for c in notebook(page, student=True).cells if c.cell_type == "code"]
    later = set(dropwhile(lambda source: source != "# Your answer", sources))
    assert later <= {"# Your answer"}


def test_an_edited_notebook_is_never_overwritten(tmp_path, capsys):
    assert main(["notebooks", str(tmp_path)]) == 0
    mine = tmp_path / "cpa.ipynb"
    edited = mine.read_text("utf-8").replace("import numpy as np", "import numpy as np  # mine")
    mine.write_text(edited, "utf-8")
    assert main(["notebooks", str(tmp_path), "--student"]) == 0
    assert mine.read_text("utf-8") == edited and "cpa.ipynb has edits" in capsys.readouterr().err
    assert "# Your answer" in (tmp_path / "lgd.ipynb").read_text("utf-8")


def test_a_failed_write_leaves_no_half_notebook(tmp_path, monkeypatch):
    def full_disk(path, content):
        with path.open("wb") as file:
            file.write(content[:100])
        raise OSError("No space left on device")

    with monkeypatch.context() as patch, pytest.raises(OSError):
        patch.setattr(Path, "write_bytes", full_disk)
        write_notebooks(tmp_path, pages=["primer"])
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("page", notebook_pages())
def test_every_computed_number_is_in_a_folded_cell_and_every_heading_in_a_text_cell(page):
    book = notebook(page)
    computed = [cell for cell in book.cells if "{eval}" in cell.source]
    source = notebook_pages()[page].read_text("utf-8")
    assert sum(cell.source.count("{eval}") for cell in computed) == source.count("{eval}")
    for cell in computed:
        assert cell.metadata.jupyter.source_hidden and cell.metadata.cellView == "form"
        assert not re.search(r"(?m)^#+ ", cell.outputs[0].data["text/markdown"])
    inputs = sum("parameters" in cell.metadata.get("tags", []) for cell in book.cells)
    assert inputs == source.count('tags=["parameters"]')


def test_a_passage_is_cut_out_whole():
    blocks = [
        "## A heading",
        "- One item\n- It is {eval}`x`\n\n  and it goes on\n\n| a |\n|---|\n| {eval}`y` |",
        "$$\nx\n$$\n\n```python\n# A comment\n\nx = 1\n```",
        "> **Note**\n>\n> {eval}`z`",
    ]
    assert passages(f"{blocks[0]}\n" + "\n\n".join(blocks[1:])) == blocks


def test_footnotes_are_numbered_through_the_page():
    labels = []
    assert with_footnotes("One.[^b] Two.[^a]", labels) == "One.<sup>1</sup> Two.<sup>2</sup>"
    notes = with_footnotes("[^b]: First\n    line.\n[^a]: Second.\n\nText.", labels)
    assert re.split(r"\n\n+", notes) == [
        "<small><sup>1</sup> First\nline.</small>",
        "<small><sup>2</sup> Second.</small>",
        "Text.",
    ]


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        ({"rate": 0.06, "name": "*a* $"}, r"At 6%, \*a\* <span>\$</span>."),
        ({"rate": [1], "name": "b"}, 'It is `f"{rate:.0%}"`, which raised TypeError. If your own'),
        ({"name": "b"}, "At ?, b.\n\n> **A number is missing here.** No cell has set `rate` yet."),
    ],
)
def test_a_paragraph_shows_its_numbers_or_says_why_not(names, expected, monkeypatch):
    shown = []
    monkeypatch.setattr("IPython.display.display", lambda data, raw: shown.append(data))
    paragraph('At {eval}`f"{rate:.0%}"`, {eval}`name`.', names)
    assert expected in shown[0]["text/markdown"]
