"""No line of a solution is in the copy that a class gets, nor in the site that is built from it."""

import html
import io
import json
import os
import re
import runpy
import tarfile
import zipfile
from functools import cache
from pathlib import Path

import jupytext
import pytest

from creditbook import InputError, paths
from creditbook.cli import main
from creditbook.display.quizzes import read_questions
from creditbook.exercises import checker, exercise_files, load
from creditbook.publishing.package import sources
from creditbook.publishing.package.without_solutions import stripped
from creditbook.publishing.pages import notebook_pages
from creditbook.publishing.site.build import MANIFEST
from creditbook.publishing.slides.chapter import Chapter, check_deck
from creditbook.publishing.slides.source import deck_files, read_deck

# Shorter runs of letters and digits, such as an import's, occur by chance.
TELLING = 30


def squeezed(text):
    """Letters and digits alone, which survive highlighting, quoting and the wrapping of lines."""
    return re.sub(r"[^a-z0-9]+", "", text.replace("\\n", " ").lower())


@cache
def secrets():
    """The lines of the solutions, but for those that the book also gives outside them."""
    hidden = [(paths.CHAPTERS / "project" / "solution.py").read_text("utf-8")]
    hidden += [f.read_text("utf-8") for f in paths.PACKAGE.glob("homework/assignments/cpa.py")]
    shown = [(paths.CHAPTERS / "project" / "starter.py").read_text("utf-8")]
    for file in notebook_pages().values():
        solving = False
        for cell in jupytext.read(file, fmt="py:percent").cells:
            solving |= "{solution-start}" in cell.source
            (hidden if solving else shown).append(cell.source)
            solving &= "{solution-end}" not in cell.source
    for exercise in map(load, exercise_files()):
        hidden += [exercise.solution, " ".join(exercise.solution.split())]
        shown += [exercise.starter, exercise.task]
    for file in (paths.CHAPTERS / "quizzes").glob("*.toml"):
        hidden += [o["why"] for each in read_questions(file.stem) for o in each["options"]]
    code = (f for f in paths.PACKAGE.rglob("*.py") if "assignments" not in f.parts)
    shown += [file.read_text("utf-8") for file in (*code, *paths.SLIDES.glob("*.md"))]
    lines = {squeezed(line): line for text in hidden for line in text.splitlines()}
    public = squeezed("".join(shown))
    return {key: line for key, line in lines.items() if len(key) >= TELLING and key not in public}


def texts(name, content):
    """Each text in a file, or in the files of an archive."""
    if name.endswith((".whl", "-data.zip")):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            for each in archive.namelist():
                yield from texts(f"{name}/{each}", archive.read(each))
    elif name.endswith(".tar.gz"):
        with tarfile.open(fileobj=io.BytesIO(content)) as archive:
            for each in archive:
                yield from texts(f"{name}/{each.name}", archive.extractfile(each).read())
    elif name.endswith(".html"):
        yield name, html.unescape(re.sub(r"</?\w[^<>]*>", "", content.decode()))
    elif not name.endswith((".zip", ".gz", ".wasm", ".png", ".woff", ".woff2", ".ttf", ".map")):
        yield name, content.decode(errors="replace")


def leaks(files):
    found = {
        name: squeezed(text)
        for each, content in files.items()
        for name, text in texts(each, content)
    }
    whole = " ".join(set(found.values()))
    return [
        (line, next(name for name, text in found.items() if key in text))
        for key, line in secrets().items()
        if key in whole
    ]


@pytest.fixture(scope="module")
def copy():
    return stripped(sources.read())


def test_the_copy_holds_no_line_of_a_solution(copy):
    assert leaks(copy) == []
    for name in ("cpa.py", "quizzes/cpa.toml", "exercises/cpa/anova-f.py", "project/solution.py"):
        assert leaks({name: (paths.CHAPTERS / name).read_bytes()}), f"The search misses {name}"
    assert not any(b"right = true" in text for name, text in copy.items() if "quizzes/" in name)


def test_every_question_stays(copy):
    for page, file in notebook_pages().items():
        for mark in (b"{exercise}", b"show.exercise(", b"show.quiz(", b"\n# ## "):
            assert copy[f"chapters/{page}.py"].count(mark) == file.read_bytes().count(mark)


def test_no_deck_needs_a_solution(copy):
    chapters = {
        page: Chapter(page, jupytext.reads(copy[f"chapters/{page}.py"].decode(), fmt="py:percent"))
        for page in notebook_pages()
    }
    for file in deck_files():
        check_deck(read_deck(file), chapters)


def test_check_still_tells_right_from_wrong(copy, tmp_path):
    for name, file in exercise_files().items():
        (tmp_path / "sealed.py").write_bytes(copy[file.relative_to(paths.ROOT).as_posix()])
        key, whole = runpy.run_path(tmp_path / "sealed.py")["exercise"].key, load(name)
        assert checker.run(key, whole.solution, checked=True)["state"] == "right"
        wrong = checker.run(key, whole.mistaken(whole.mistakes[0]), checked=True)
        assert wrong["mistake"] == whole.mistakes[0].name


def test_a_solution_that_cannot_be_taken_out_stops_the_build():
    with pytest.raises(InputError, match=r"chapters/new\.py has a \{solution\}"):
        stripped({"chapters/new.py": b"# %% [markdown]\n# ```{solution} x\n# It is 4.\n# ```\n"})


def test_a_pdf_of_the_last_site_is_not_left_for_the_class(tmp_path, capsys):
    (tmp_path / MANIFEST).write_text(json.dumps(["notebooks/solutions/cpa.ipynb"]))
    (tmp_path / "book.pdf").touch()
    assert main(["build", "--without-solutions", "--out", str(tmp_path)]) == 2
    assert "book.pdf is no part of the site" in capsys.readouterr().err


@pytest.mark.skipif(
    not os.environ.get("CREDITBOOK_CLASS_SITE"),
    reason="it searches a site built --without-solutions: name one in CREDITBOOK_CLASS_SITE",
)
def test_the_whole_site_holds_no_line_of_a_solution_and_promises_none():
    site = Path(os.environ["CREDITBOOK_CLASS_SITE"])
    files = {f.relative_to(site).as_posix(): f.read_bytes() for f in site.rglob("*") if f.is_file()}
    assert sum(name.endswith((".whl", ".tar.gz")) for name in files) == 2
    assert leaks(files) == []
    promise = rb'notebooks/solutions|class="cb-(answer|right)"|Solution to|worked solution'
    assert [n for n in files if n.endswith(".html") and re.search(promise, files[n])] == []
