"""What the build tells "Run this page". tests/browser/test_run_page.py presses the button."""

from creditbook.publishing.notebooks.hosting import Repository
from creditbook.publishing.running.finished import SOURCE
from creditbook.publishing.site.run_button import described, kernel_source


def ids(*codes):
    cells = [{SOURCE: {"place": place, "code": code}} for place, code in enumerate(codes)]
    return [each and each["id"] for each in described(cells)]


def test_a_cell_keeps_its_id_through_editions_for_as_long_as_its_code():
    first, second = ids("a = 1", "b = 2")
    added, moved, changed = ids("c = 3", "b = 2", "a = 10")
    assert moved == second and len({first, second, added, changed}) == 4


def test_an_added_copy_of_a_cell_takes_no_edit_of_its_twins():
    _, after_a, _, after_b = ids("a = 1", "show()", "b = 2", "show()")
    later = ids("c = 3", "show()", "a = 1", "show()", "b = 2", "show()")
    assert (later[3], later[5]) == (after_a, after_b) and len(set(later)) == 6


def test_exercises_and_quizzes_are_left_alone():
    assert ids('show.exercise("auc-by-pairs")', 'show.quiz("cpa")') == [None, None]


def test_only_a_book_with_a_repository_uses_binder():
    assert kernel_source(None) == {}
    address = "https://mybinder.org/build/gh/owner/book/main"
    assert kernel_source(Repository("owner/book", "main")) == {"binder": address}
