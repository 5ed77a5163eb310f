"""What holds for each file of `chapters/exercises/`. Its expected values are the package's."""

import ast
import re

import pytest

from creditbook import paths
from creditbook.cases import CASES
from creditbook.exercises import exercise_files, load
from creditbook.exercises.cells import CELL
from creditbook.exercises.checker import run
from creditbook.publishing.pages import notebook_pages

each_exercise = pytest.mark.parametrize("name", exercise_files())


def of_page(page):
    return [name for name, file in exercise_files().items() if file.parent.name == page]


@each_exercise
def test_the_solution_passes_and_the_starter_does_not(name):
    exercise = load(name)
    solved = run(exercise.key, exercise.solution, checked=True)
    assert (solved["state"], solved["output"]) == ("right", "")
    assert len({row["expected"] for row in solved["trials"]}) >= 3

    begun = run(exercise.key, exercise.starter, checked=True)
    first_gap = exercise.starter.partition("...")[0].count("\n") + 1
    assert begun["state"] == "wrong"
    assert begun["message"] == f"Not yet: line {first_gap} still has a gap."


@each_exercise
def test_each_mistake_fails_under_its_own_name(name):
    exercise = load(name)
    assert len(exercise.mistakes) >= 2
    for mistake in exercise.mistakes:
        report = run(exercise.key, exercise.mistaken(mistake), checked=True)
        assert (report["state"], report.get("mistake")) == ("wrong", mistake.name)
        assert report["advice"].split() == mistake.advice.split()


@each_exercise
def test_it_needs_only_what_the_page_has_and_spares_its_notebooks_names(name):
    exercise = load(name)
    imported = re.findall(r"(?m)^\s*(?:from|import) (\w+)", exercise.solution)
    assert set(imported) <= {"numpy", "math", "statistics"}
    # A student's own answer may use numpy where ours does not.
    assert "import numpy as np" in exercise.starter.splitlines()
    assert max(map(len, exercise.solution.splitlines())) <= 72

    defined = {}
    exec(exercise.solution, defined)
    chapter = notebook_pages()[exercise_files()[name].parent.name].read_text("utf-8")
    nodes = ast.walk(ast.parse(chapter))
    used = {getattr(each, "id", None) or getattr(each, "name", None) for each in nodes}
    assert used & set(defined) <= {"np", "NormalDist"}


@pytest.mark.parametrize("page", notebook_pages())
def test_a_page_shows_each_of_its_exercises_once(page):
    shown = CELL.findall(notebook_pages()[page].read_text("utf-8"))
    assert sorted(shown) == sorted(of_page(page))
    assert len(shown) >= (5 if page in CASES else 3 if page == "primer" else 0)


def test_no_two_exercises_share_a_name():
    assert len(exercise_files()) == len(list(paths.CHAPTERS.glob("exercises/*/*.py")))
