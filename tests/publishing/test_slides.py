"""The book's own decks, and the teaching page that leads to them. Nothing is executed."""

import re
from functools import cache

import jupytext
import pytest

from creditbook import paths
from creditbook.exercises import exercise_files, load
from creditbook.exercises.cells import CELL
from creditbook.publishing.notebooks.markdown import targets
from creditbook.publishing.pages import notebook_pages
from creditbook.publishing.slides import extension
from creditbook.publishing.slides.chapter import Chapter, check_deck
from creditbook.publishing.slides.plans import plan_of
from creditbook.publishing.slides.source import deck_files, read_deck

DECKS = [file.stem for file in deck_files()]
TEACHING = (paths.CHAPTERS / "teaching.md").read_text("utf-8")


@cache
def chapter(page):
    return Chapter(page, jupytext.read(notebook_pages()[page], fmt="py:percent"))


def book_deck(name):
    return read_deck(paths.SLIDES / f"{name}.md")


@pytest.mark.parametrize("name", DECKS)
def test_the_chapters_have_every_label_variable_and_exercise_that_a_deck_takes(name):
    deck = book_deck(name)
    check_deck(deck, {page: chapter(page) for page in deck.chapters})


@pytest.mark.parametrize("page", notebook_pages())
def test_no_cell_holds_a_slide_or_a_header_that_cannot_be_read(page):
    keys = {key for cell in chapter(page).notebook.cells for key in cell.metadata}
    assert not keys & {"slide", "incorrectly_encoded_metadata"}


@pytest.mark.parametrize("name", DECKS)
def test_a_deck_is_a_lecture_from_a_question_and_a_recap_to_the_homework(name):
    slides = book_deck(name).slides
    assert 24 <= len(slides) <= 30
    assert slides[0].parts[-1].text.endswith("?*")
    assert slides[1].title in ("This course", "Last week", "What you need")
    assert slides[-2].title == "Takeaways"
    assert slides[-1].title in ("For next week", "After the class")
    asking = [slide for slide in slides if any(part.kind == "ask" for part in slide.parts)]
    assert len(asking) >= 20


@pytest.mark.parametrize("name", DECKS)
def test_no_title_types_a_figure(name):
    """A title cannot follow the chapter's parameters."""
    titles = [slide.title for slide in book_deck(name).slides[1:]]
    names = r"IFRS 9|CET1|[Ss]tage [123]"
    assert [each for each in titles if re.search("[0-9]", re.sub(names, "", each))] == []


@pytest.mark.parametrize("name", DECKS)
def test_the_plan_covers_every_slide_and_every_class_lasts_ninety_minutes(name):
    plan, slides = plan_of(name, TEACHING), book_deck(name).slides
    assert sum(step.minutes for step in plan.steps) == 90
    places = [[each.id for each in slides].index(step.slide or "cover") for step in plan.steps]
    assert places[0] == 0
    assert places == sorted(set(places))


def syllabus(heading):
    return TEACHING.split(f"## {heading}\n")[1].split("\n## ")[0]


def decks_of(heading):
    return set(re.findall(r"\{slides\}`[^`]*<([\w-]+)", syllabus(heading)))


def test_every_week_has_its_deck_and_every_chapter_is_in_one():
    assert decks_of("Twelve weeks") == {f"week-{number:02}" for number in range(1, 13)}
    assert decks_of("Twelve weeks") | decks_of("Spare weeks") == set(DECKS)
    assert decks_of("Three days") == decks_of("Twelve weeks") - {"week-10"}
    taught = {page for name in DECKS for page in book_deck(name).chapters}
    assert taught >= {file.parent.name for file in exercise_files().values()}


@pytest.mark.parametrize("name", DECKS)
def test_a_week_sets_its_decks_exercises_and_they_know_its_mistakes_by_name(name):
    number = int(name.removeprefix("week-"))
    entry = TEACHING.split(f"\nWeek {number}. ")[1].split("\n\n")[0]
    exercises = re.findall(r"\{your-turn\}`[\w-]+ ([\w-]+)`", entry)
    on_slides = {part.text for slide in book_deck(name).slides for part in slide.exercises}
    assert on_slides == set(exercises)

    plan = TEACHING.split(f"### Week {number}: ")[1].replace("$R^2$", "R²")
    listed = plan.split("checks name:\n\n- ")[1].split("\n\n")[0].split("\n- ")
    known = [mistake.name.lower() for each in exercises for mistake in load(each).mistakes]
    assert len(listed) >= 2
    assert [line for line in listed if not any(each in line.lower() for each in known)] == []


@pytest.mark.parametrize(
    ("heading", "classes"),
    [("Twelve weeks", 12), ("Spare weeks", len(decks_of("Spare weeks"))), ("Three days", 6)],
)
def test_each_class_of_the_syllabus_links_to_all_five_things(heading, classes):
    section = syllabus(heading)
    entries = re.findall(r"(?ms)^: (.*?)\n$", section)
    assert len(entries) == classes
    five = r"Read \{ref\}.*\{slides\}.*Cells: \{cell\}.*Your turn: \{your-turn\}.*Homework: \{ref\}"
    assert [each for each in entries if not re.search(five, each, re.DOTALL)] == []


def test_every_link_of_the_teaching_page_has_its_target():
    places = set()
    for page in set().union(*(book_deck(name).chapters for name in DECKS)):
        cells = [cell for cell in chapter(page).notebook.cells if cell.cell_type == "code"]
        names = [extension.cell_name(c.source) for c in cells if not c.metadata.get("tags")]
        places |= {("cell", f"{page} {name}") for name in [*names, "parameters"]}
        places |= {("your-turn", f"{page} {n}") for c in cells for n in CELL.findall(c.source)}
    for name in DECKS:
        places |= {("slides", f"{name} {slide.id}") for slide in book_deck(name).slides}
        places.add(("slides", name))
    places |= {("ref", label) for label in targets()}
    links = set(re.findall(r"\{([\w-]+)\}`(?:[^`]*<)?([^`>]+)>?`", TEACHING))
    assert len(links) > 150
    assert links - places == set()
    assert {target for role, target in places - links if role == "your-turn"} == set()
