"""The decks as a lecturer uses them: from a disk, at 1280 by 720, with the keys, and on paper."""

import re
import shutil

import pytest
from axe_playwright_python.sync_playwright import Axe
from bs4 import BeautifulSoup
from lxml import html

from creditbook.publishing.slides.source import deck_files, read_deck

DECKS = {file.stem: read_deck(file) for file in deck_files()}

# What is wrong with each slide, before and after its answer, and at both ends of its sliders.
FAULTS = """() => {
  const faults = new Set();
  // A formula's copy for screen readers is never seen, but may stick out at the end of a line.
  document.querySelectorAll("mjx-assistive-mml").forEach((each) => each.remove());
  const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
    && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1;
  const look = (slide) => {
    const shown = (all) => [...slide.querySelectorAll(all)].filter((e) => e.checkVisibility());
    const blocks = shown("h1, h2, .words > *, .exhibit :is(svg, table, label, dl), footer > *");
    const boxes = blocks.map((each) => each.getBoundingClientRect());
    boxes.forEach((box, i) => {
      const outside = box.left < 0 || box.top < 0 || box.right > 1280 || box.bottom > 720;
      const spills = blocks[i].scrollWidth > blocks[i].clientWidth + 1;
      if (outside || spills || boxes.slice(0, i).some((other) => meet(box, other)))
        faults.add(`${slide.id} overflows`);
    });
    const sizes = shown("p, li, pre, th, td, dt, dd, label, a").map(
      (each) => parseFloat(getComputedStyle(each).fontSize));
    // A drawing's letters are text or shapes, of which those in a group are 100 units high.
    for (const text of shown(".exhibit svg text")) {
      const scale = text.ownerSVGElement.getScreenCTM().a;
      sizes.push(scale * parseFloat(getComputedStyle(text).fontSize));
    }
    for (const shapes of shown('.exhibit svg g[transform*="scale("]'))
      sizes.push(100 * Math.hypot(shapes.getScreenCTM().a, shapes.getScreenCTM().b));
    if (Math.min(...sizes) < 17) faults.add(`${slide.id} has small type`);
    if (slide.querySelector(".math:not(:has(svg)), [data-mjx-error]"))
      faults.add(`${slide.id} has a formula that is not set`);
  };
  Reveal.getSlides().forEach((slide, place) => {
    Reveal.slide(place, 0, -1);
    look(slide);
    while (Reveal.nextFragment()) look(slide);
    for (const end of ["min", "max"])
      for (const input of slide.querySelectorAll("input")) {
        input.value = input[end];
        input.dispatchEvent(new Event("input", { bubbles: true }));
        look(slide);
      }
  });
  return [...faults];
}"""


@pytest.fixture
def project(browser, request):
    """Opens a deck from the disk, offline. A script error or a missing file fails the test."""
    faults = []
    context = browser.new_context(viewport={"width": 1280, "height": 720}, offline=True)
    context.on("weberror", lambda error: faults.append(str(error.error)))
    context.on("requestfailed", lambda failed: faults.append(failed.url))

    def open_deck(name, place="", folder=None):
        folder = folder or request.getfixturevalue("site_with_reveal")
        page = context.new_page()
        page.goto((folder / "slides" / f"{name}.html").as_uri() + place)
        page.wait_for_selector("html[data-ready]", state="attached")
        page.evaluate("document.fonts.ready.then(() => null)")
        return page

    yield open_deck
    context.close()
    assert faults == []


def sheets(page):
    pdf = page.pdf(prefer_css_page_size=True)
    return re.findall(rb"/MediaBox \[0 0 (\d+ \d+)\]", pdf)


@pytest.mark.parametrize("name", DECKS)
def test_no_slide_overflows_or_has_small_type(project, name):
    assert project(name).evaluate(FAULTS) == []


def test_that_check_sees_what_does_not_fit(project):
    page = project("week-10")
    page.evaluate("""() => {
      document.querySelector("#takeaways li").append(" And more.".repeat(70));
      document.querySelector("#the-worst-year-by-each-model td").append("x".repeat(120));
      document.querySelector("#the-whole-tail .exhibit svg").style.width = "600px";
    }""")
    assert page.evaluate(FAULTS) == [
        "the-worst-year-by-each-model overflows",
        "the-whole-tail has small type",
        "takeaways overflows",
    ]


@pytest.mark.parametrize("name", DECKS)
def test_a_chapter_and_its_deck_link_to_each_other(site, name):
    chapters = {
        f"../chapters/{page}.html": (site / "chapters" / f"{page}.html").read_text("utf-8")
        for page in DECKS[name].chapters
    }
    assert all(f'href="../slides/{name}.html"' in chapter for chapter in chapters.values())
    deck = BeautifulSoup((site / "slides" / f"{name}.html").read_bytes(), "html.parser")
    for link in deck.select("a"):
        file, _, anchor = link["href"].partition("#")
        assert file in chapters
        assert not anchor or f'id="{anchor}"' in chapters[file]
    assert re.findall(r"\{(?:eval|ref|cite)|\*\*|[\ue000-\ue003]", _prose(deck)) == []


@pytest.mark.parametrize("name", DECKS)
def test_a_result_is_shown_with_a_question(site, name):
    """But for a few tables that only give the setting."""
    deck = html.fromstring((site / "slides" / f"{name}.html").read_text("utf-8"))
    shown = [slide for slide in deck.iter("section") if slide.find_class("exhibit")]
    unasked = [slide.get("id") for slide in shown if not slide.find_class("question")]
    assert len(unasked) <= 2, unasked


def _prose(deck):
    return " ".join(each.text for each in deck.select(".prose, .question, .notes"))


def test_the_answer_waits_and_a_slider_keeps_its_keys(project):
    page = project("week-01", "#what-moves-the-grade")
    slide = page.locator("#what-moves-the-grade")
    slider = slide.locator("input").first
    assert slide.locator(".question").is_visible()
    assert not slider.is_visible()
    page.keyboard.press("ArrowRight")

    def state():
        return slide.locator("dd").first.inner_text(), slide.locator(".cb-trace").get_attribute("d")

    slider.focus()
    for key in ("ArrowRight", "End", "ArrowLeft", "Home"):
        before = state()
        page.keyboard.press(key)
        assert all(old != new for old, new in zip(before, state(), strict=True)), key
        assert page.evaluate("Reveal.getCurrentSlide().id") == "what-moves-the-grade"
    # This is the key that a remote control sends.
    page.keyboard.press("PageDown")
    assert page.evaluate("Reveal.getCurrentSlide().id") == "expected-loss"


def test_the_speaker_sees_the_lesson_plan(project):
    page = project("week-10", "#from-a-count-to-a-loss")
    with page.expect_popup() as opened:
        page.keyboard.press("s")
    opened.value.locator(".speaker-controls-notes", has_text="needs no simulation").wait_for()


def test_a_deck_prints_a_slide_to_a_page_with_its_answers(project):
    page = project("week-10", "#the-whole-tail")
    assert sheets(page) == [b"960 540"] * page.locator("section").count()
    page.emulate_media(media="print")
    assert page.locator(".answer:visible").count() == page.locator(".answer").count() > 10


def test_without_reveal_a_deck_reads_as_a_page(project, site, tmp_path):
    shutil.copytree(site / "_static" / "slides", tmp_path / "_static" / "slides")
    shutil.rmtree(tmp_path / "_static" / "slides" / "reveal.js", ignore_errors=True)
    (tmp_path / "_static" / "mathjax").mkdir()
    shutil.copy(site / "_static" / "mathjax" / "tex-svg.js", tmp_path / "_static" / "mathjax")
    lines = (site / "slides" / "week-07.html").read_bytes().splitlines(keepends=True)
    (tmp_path / "slides").mkdir()
    plain = b"".join(line for line in lines if not re.search(rb"reveal\.js/|fonts\.css", line))
    (tmp_path / "slides" / "plain.html").write_bytes(plain)

    page = project("plain", folder=tmp_path)
    assert page.locator("section:visible").count() == page.locator("section").count() > 15
    assert page.locator(".answer:not(:visible), .words .math:not(:has(svg))").count() == 0
    found = Axe().run(page, options={"resultTypes": ["violations"], "preload": False})
    serious = ("serious", "critical")
    assert [v["id"] for v in found.response["violations"] if v["impact"] in serious] == []
    page.set_viewport_size({"width": 390, "height": 800})
    page.wait_for_function("document.documentElement.scrollWidth <= 390")
