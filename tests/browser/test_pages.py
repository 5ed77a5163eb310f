"""What must hold on every page."""

import re
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from lxml import html
from playwright.sync_api import expect

from creditbook.cases import CASES
from creditbook.exercises import exercise_files
from creditbook.publishing.pages import page_names
from creditbook.publishing.site.reference import TASKS

PAGES = [
    *(f"chapters/{name}.html" for name in page_names()),
    *(f"api/{name}.html" for name in ["index", *TASKS]),
    "api/source/creditbook.reading.files.html",
    "search.html?q=default",
]
each_page = pytest.mark.parametrize("name", PAGES)

# How many figures a phone shows only at a tap: here the correlation map.
ENLARGED = {"chapters/cpa.html": 1}
# Each table that may be too wide for a phone, by the start of its caption, with the columns that
# the text discusses. Those must be in view before any scrolling.
WIDE_TABLES = {
    "Wilcoxon's tests": ["p-value", "Default higher"],
    "Figures reproduced, by kind": ["Model"],
    "Entries, by status": ["Reproduced", "Differs"],
    "The printed bootstrap": ["Spread", "Implied"],
    "The production of 2012": ["Loans", "Mean rate", "Mean amount"],
    "Every income, cost and margin": ["12", "24"],
}
PRUNE = Path(__file__).with_name("prune.js").read_text("utf-8")
# Ends the transitions that a new width or theme has begun. The theme lets the keyboard reach what
# scrolls 300 ms after the last resize, so it is told of another if that work is still to do.
SETTLED = """() => {
  document.getAnimations().forEach((each) => each instanceof CSSTransition && each.finish());
  const boxes = [...document.querySelectorAll(
    'pre, .cell_output > .output, .pst-scrollable-table-container')];
  const scrolls = (e) => e.scrollWidth > e.clientWidth || e.scrollHeight > e.clientHeight;
  const settled = boxes.every((e) => !scrolls(e) || e.tabIndex === 0);
  if (!settled) dispatchEvent(new Event('resize'));
  return settled;
}"""
SERIOUS_FAULTS = """async () => {
  const { violations } = await axe.run({
    resultTypes: ['violations'],
    // Preloading has axe fetch imported stylesheets again, from the wrong folder.
    preload: false,
    // This rule visits every element, and what it finds is never serious.
    rules: { region: { enabled: false } },
  });
  const serious = violations.filter((each) => ['serious', 'critical'].includes(each.impact));
  const first = (nodes) => nodes.slice(0, 3).map((node) => node.html.slice(0, 150));
  return Object.fromEntries(serious.map((each) => [each.id, first(each.nodes)]));
}"""


def parsed(file):
    return html.fromstring(file.read_text("utf-8"))


@cache
def ids(file):
    return set(re.findall(r' id="([^"]*)"', file.read_text("utf-8")))


@each_page
def test_it_is_light_and_no_link_or_image_is_broken(site, name):
    file = site / urlsplit(name).path
    assert file.stat().st_size < 2_000_000
    links = set(parsed(file).xpath("//a/@href | //@src"))
    assert len(links) > (1 if "/source/" in name else 10)
    for link in map(urlsplit, links):
        if not link.scheme:
            target = (file.parent / unquote(link.path)).resolve() if link.path else file
            assert target.is_file(), link.geturl()
            assert not link.fragment or unquote(link.fragment) in ids(target), link.geturl()


def blocks_in(article, class_name):
    return [pre for holder in article.find_class(class_name) for pre in holder.iter("pre")]


@each_page
def test_no_markup_or_machine_detail_shows(site, name):
    article = parsed(site / urlsplit(name).path).find(".//article")
    code = [
        *article.find_class("cell_input"),
        *article.find_class("math"),
        *article.iter("style", "script", "code", "textarea"),
        *(pre for each in ("py", "live-exercise", "cb-module") for pre in blocks_in(article, each)),
    ]
    for each in code:
        each.clear(keep_tail=True)
    slips = r"\{(?:eval|ref|cite)|np\.(?:float|int|str)|\bnan\b| at 0x|Warning: /|/tmp/|\\frac"
    assert re.findall(slips, article.text_content()) == []


def check_on_a_phone(reader, name):
    reader.open(name, width=390)
    found = reader.measure()
    assert found["width"] == 390
    assert found["faults"] == []
    assert found["enlarged"] == ENLARGED.get(name, 0)
    for caption, hidden in found["cut"].items():
        listed = [each for start, each in WIDE_TABLES.items() if caption.startswith(start)]
        assert listed, f"Make it fit, or add it to WIDE_TABLES: {caption}"
        assert not set(listed[0]) & set(hidden), caption
    exercises = [file for file in exercise_files().values() if file.parent.name == Path(name).stem]
    alive = "document.querySelectorAll('.live-exercise .cb-work:not([hidden])').length"
    assert reader.read(alive) == len(exercises)
    if name in [f"chapters/{case}.html" for case in CASES]:
        assert min(found[kind] for kind in ("equations", "tables", "plots", "wrapped")) >= 4


def serious_faults(page, theme, width):
    page.emulate_media(color_scheme=theme)
    page.set_viewport_size({"width": width, "height": 900})
    expect(page.locator("html")).to_have_attribute("data-theme", theme)
    page.wait_for_function(SETTLED, polling=400)
    return page.evaluate(SERIOUS_FAULTS)


@pytest.fixture(scope="module")
def passed():
    """The fingerprints of the markup that axe has passed on earlier pages."""
    return []


@each_page
def test_it_reads_on_a_phone_and_axe_finds_nothing_serious(in_chromium, name, passed):
    """One load serves a light phone, and then a dark desktop."""
    check_on_a_phone(in_chromium, name)
    page = in_chromium.page
    seen = page.evaluate(PRUNE, passed)
    page.evaluate(Axe().axe_script)
    assert serious_faults(page, "light", 390) == {}
    assert serious_faults(page, "dark", 1300) == {}
    passed[:] = seen


def test_pruning_drops_what_repeats_and_keeps_a_fault_among_it(visit):
    page = visit("bibliography")
    sound = '<p class="added">See <a href="#">this</a>.</p>'
    faulty = [sound.replace("this", ""), sound.replace("<p", '<p style="color: #eee"')]
    markup = sound * 20 + "".join(faulty)
    page.locator("article").evaluate("(article, markup) => article.innerHTML = markup", markup)
    page.evaluate(PRUNE, [])
    page.evaluate(Axe().axe_script)
    assert page.locator(".added").count() == 3
    assert {"link-name", "color-contrast"} <= set(serious_faults(page, "light", 1300))


@each_page
def test_it_reads_on_a_phone_in_firefox(in_firefox, name):
    check_on_a_phone(in_firefox, name)
