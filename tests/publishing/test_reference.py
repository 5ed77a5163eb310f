"""Each entry of the API reference can be copied and run, and leads to its source and its lesson."""

import doctest
import linecache
import re
from importlib import import_module

import pytest
from lxml import html

from creditbook import paths
from creditbook.publishing.site.reference import TASKS, reference_pages
from creditbook.publishing.site.source_pages import source_page

ENTRY = re.compile(r"^`+\{py:(?:function|class|data)\} ([\w.]+)", re.MULTILINE)


@pytest.fixture(scope="module")
def entries():
    found = {}
    for package, page in reference_pages(paths.ROOT).items():
        pieces = ENTRY.split(page)[1:]
        found |= {f"{package}.{n}": text for n, text in zip(pieces[::2], pieces[1::2], strict=True)}
    return found


@pytest.mark.parametrize("package", TASKS)
def test_each_example_runs_with_no_import_but_its_own(entries, package):
    own = {name: text for name, text in entries.items() if name.startswith(package)}
    assert own
    for name, text in own.items():
        blocks = re.findall(r"```pycon\n(.*?)```", text, re.DOTALL)
        assert ">>> from creditbook" in blocks[0], name
        for block in blocks:
            example = doctest.DocTestParser().get_doctest(block, {}, name, None, 0)
            assert doctest.DocTestRunner().run(example).failed == 0
            assert "Traceback" not in block, name


def test_imports_are_written_as_in_the_chapters(entries):
    assert ">>> from creditbook import scoring\n>>> scoring.auc([" in entries["scoring.auc"]
    assert ">>> from creditbook import display as show\n" in entries["display.table"]
    assert ">>> from creditbook.cases import cpa\n" in entries["cases.cpa.assess"]
    assert "reading.read_table(file)" in entries["reading.read_table"]


def test_each_source_link_opens_at_the_definition_and_none_at_an_answer(entries):
    for name, text in entries.items():
        module, line = re.search(r'href="source/([\w.]+)\.html#L(\d+)"', text).groups()
        shown = linecache.getline(import_module(module).__file__, int(line))
        assert re.match(rf"(def |class )?{name.rpartition('.')[2]}\b", shown), name
        assert module.split(".")[1] in TASKS, name


def test_a_source_page_has_each_line_of_its_file_under_its_number():
    module = "creditbook.reading.files"
    page = html.fromstring(source_page(module))
    lines = linecache.getlines(import_module(module).__file__)
    shown = [page.get_element_by_id(f"L{at + 1}").text_content() for at in range(len(lines))]
    assert shown == [line.rstrip("\n") for line in lines]


def test_each_entry_leads_to_a_chapter(entries):
    found = {name: re.findall(r'"\.\./chapters/(.*?)"', text) for name, text in entries.items()}
    assert [name for name, links in found.items() if len(links) != 1] == []
    lessons = {
        "scoring.fit_logit": "primer.html#",
        "scoring.LogitFit": "primer.html#",
        "scoring.auc": "credit-populaire.html#",
        "scoring.cramers_v": "bpce.html#",
        "losses.workout_lgd": "lgd.html#",
        "reading.read_table": "own-data.html",
    }
    assert {name: found[name][0][: len(start)] for name, start in lessons.items()} == lessons
