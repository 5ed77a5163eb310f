"""Exercises in the page. The site is under a sub-path here, as it is on GitHub Pages."""

import json
import re
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from bs4 import BeautifulSoup
from lxml import html
from playwright.sync_api import expect

from creditbook.exercises import exercise_files, load
from creditbook.publishing.serving.pdf import _for_paper

STORED = Path(__file__).parents[1] / "fixtures" / "browser-storage-v1.json"
EXPORTED = STORED.with_name("exported-work-v1.json")
PATIENCE = 90_000
served = []


class UnderASubPath(SimpleHTTPRequestHandler):
    def translate_path(self, path):
        served.append(path)
        inside = path.removeprefix("/some/book")
        return super().translate_path(inside if inside != path else "/nothing")

    def log_message(self, *arguments):
        pass


@pytest.fixture(scope="module")
def address(site_with_python):
    files = partial(UnderASubPath, directory=site_with_python)
    with ThreadingHTTPServer(("127.0.0.1", 0), files) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/some/book"
        server.shutdown()


class Work:
    """One exercise of an open page."""

    def __init__(self, page, name):
        self.source, self.element = load(name), page.locator(f"#try-{name}")
        self.box, self.status = (self.element.get_by_role(each) for each in ("textbox", "status"))
        self.solved = self.element.get_by_text("Solved")

    def with_editor(self):
        self.element.scroll_into_view_if_needed()
        self.element.locator(".cm-content").wait_for()
        return self

    def button(self, name):
        return self.element.get_by_role("button", name=name, exact=True)

    def ends(self, state):
        self.status.locator(".cb-verdict").wait_for(timeout=PATIENCE)
        assert self.status.get_attribute("data-state") == state, self.status.inner_text()
        return self.status

    def submit(self, code, button, state):
        self.box.fill(code)
        self.button(button).click()
        return self.ends(state)

    def check(self, code, state):
        return self.submit(code, "Check", state).text_content()

    @property
    def code(self):
        return "\n".join(self.element.locator(".cm-line").all_text_contents())


def gathered(site):
    """A page with every chapter's exercises as they were built, and the scripts that run them."""
    exercises, scripts = [], set()
    for name in {file.parent.name for file in exercise_files().values()}:
        chapter = html.fromstring((site / "chapters" / f"{name}.html").read_text("utf-8"))
        exercises += map(markup, chapter.find_class("live-exercise"))
        own = chapter.xpath(
            "//head/*[contains(@src, '/practice/') or contains(@href, '/practice/')]"
        )
        scripts.add("".join(map(markup, own)))
    (same_in_each_chapter,) = scripts
    return (
        f'<!doctype html><meta charset="utf-8">{same_in_each_chapter}{"".join(sorted(exercises))}'
    )


def markup(element):
    return html.tostring(element, encoding="unicode", with_tail=False)


def test_every_exercise_can_be_solved(visit, site, address):
    """On one page, since Python takes longer to start than to check them all."""
    page = visit("bibliography")
    page.route(
        "**/gathered.html", lambda r: r.fulfill(body=gathered(site), content_type="text/html")
    )
    page.goto(f"{address}/chapters/gathered.html")
    assert page.locator(".live-exercise").count() == len(exercise_files())
    for name in exercise_files():
        work = Work(page, name).with_editor()
        assert "Right, on all" in work.check(work.source.solution, "right"), name
        mistake = work.source.mistakes[0]
        assert f"{mistake.name}." in work.check(work.source.mistaken(mistake), "wrong"), name
        # The page gets lighter as it goes.
        work.element.evaluate("(exercise) => exercise.remove()")


def test_python_loads_on_the_first_run_and_survives_whatever_is_run(visit):
    served.clear()
    page = visit("primer")
    work = Work(page, "logit-pd").with_editor()
    assert [path for path in served if "/python-" in path or "worker" in path] == []

    work.button("Run").click()
    expect(work.status.get_by_role("progressbar")).to_be_visible()
    expect(work.ends("wrong")).to_contain_text("still has a gap")

    markup = "<img src=x onerror=alert(1)>"
    status = work.submit(f"print('{markup}')\nraise ValueError('{markup}')", "Run", "error")
    expect(status).to_contain_text(f"Error in line 2. ValueError: {markup}")
    expect(status.locator("pre").last).to_have_text(markup)
    expect(work.element.locator(".cb-marked")).to_contain_text("raise")
    assert status.locator("img").count() == 0
    expect(work.submit("import pandas", "Run", "error")).to_contain_text("page has no pandas")
    work.submit("def deep(n):\n    return deep(n + 1)\ndeep(0)", "Run", "error")
    status = work.submit("for n in range(10**5):\n    print(n)", "Run", "ran")
    assert "output is cut" in status.inner_text() and len(status.inner_text()) < 1000

    endless = "print('begun')\nwhile True:\n    pass"
    work.box.fill(endless)
    work.button("Run").click()
    expect(work.status).to_have_text("Running…")
    page.wait_for_function("creditbook.store.read('exercise', 'logit-pd').code.endsWith('pass')")
    work.button("Stop").press("Enter")
    work.ends("stopped")
    expect(work.button("Run")).to_be_focused()
    assert work.code == endless

    # The new Python comes from the browser's own cache.
    served.clear()
    status = work.submit(work.source.solution.replace("-log_odds", "log_odds"), "Check", "wrong")
    expect(status.locator("details[open] dt")).to_have_text(["Input", "Your result", "Expected"])
    assert [path for path in served if path.endswith((".wasm", ".zip"))] == []


def test_by_keyboard_on_a_phone_in_both_themes_and_after_a_reload(visit):
    page = visit("primer", width=390, reduced_motion="reduce")
    work, press = Work(page, "logit-pd").with_editor(), page.keyboard.press

    # The rest of the page has its own test, and would slow axe down.
    work.element.evaluate("(exercise) => exercise.closest('article').replaceChildren(exercise)")

    def passes_axe():
        assert page.evaluate("document.documentElement.scrollWidth") <= 390
        for theme in ("light", "dark"):
            page.evaluate("theme => document.documentElement.dataset.theme = theme", theme)
            page.wait_for_timeout(300)
            options = {"resultTypes": ["violations"], "preload": False}
            found = Axe().run(page, "#try-logit-pd", options).response["violations"]
            assert {each["id"]: each["nodes"][0]["html"] for each in found} == {}

    work.button("Run").press("Shift+Tab")
    expect(work.box).to_be_focused()
    press("Tab")
    expect(work.button("Run")).to_be_focused()
    press("Shift+Tab")
    press("ControlOrMeta+a")
    page.keyboard.type("from numpy import exp\ndef logit_pd(constant, slope, debt):\n")
    page.keyboard.type("return 1 / (1 + exp(-constant - slope * debts))")
    press("ControlOrMeta+Enter")
    work.ends("error")
    passes_axe()
    for key in ("ArrowLeft", "ArrowLeft", "Backspace", "Tab", "Shift+Tab", "Escape", "Tab", "Tab"):
        press(key)
    expect(work.button("Check")).to_be_focused()
    press("Enter")
    work.ends("right")
    work.element.get_by_text("Solution", exact=True).press("Enter")
    passes_axe()

    mine = work.code
    work.button("Reset").press("Enter")
    assert work.code == work.source.starter
    work.box.press("ControlOrMeta+z")
    page.reload()
    assert work.with_editor().code == mine
    expect(work.solved).to_be_visible()


def test_solved_follows_the_code_and_a_reset_is_undone_by_touch(visit, address):
    page = visit("primer", width=390, has_touch=True, is_mobile=True)
    work = Work(page, "logit-pd").with_editor()
    right = work.source.solution
    work.check(right, "right")
    expect(work.solved).to_be_visible()

    work.button("Reset").tap()
    expect(work.solved).to_be_hidden()
    page.reload()
    assert work.with_editor().code == work.source.starter
    work.button("Undo reset").tap()
    assert work.code == right
    expect(work.solved).to_be_visible()
    expect(work.button("Undo reset")).to_be_hidden()

    work.box.fill(right.replace("-log_odds", "log_odds"))
    expect(work.solved).to_be_hidden()
    page.goto(f"{address}/chapters/intro.html")
    expect(page.locator(".cb-progress output")).to_contain_text("solved 0 of")


def test_two_tabs_follow_each_other_and_lose_nothing(visit):
    first = visit("primer")
    second = first.context.new_page()
    second.goto(first.url)
    here, there = (Work(page, "logit-pd").with_editor() for page in (first, second))
    here.box.fill("# First tab")
    expect(there.box).to_have_text("# First tab")
    there.box.press("ControlOrMeta+End")
    there.box.press_sequentially(", second tab")
    expect(here.box).to_have_text("# First tab, second tab")

    # A page hears nothing of its own storage, so this is a change that the tab has slept through.
    first.evaluate("creditbook.store.update('exercise', 'logit-pd', { code: '# Unheard' })")
    first.keyboard.insert_text("!")
    expect(there.box).to_contain_text("!")
    here.button("Earlier code").click()
    assert here.code == "# Unheard"
    here.button("Earlier code").click()
    assert here.code.replace("!", "") == "# First tab, second tab"


def import_work(page, content):
    with page.expect_file_chooser() as asked:
        page.get_by_role("button", name="Import my work").click()
    asked.value.set_files({"name": "work.json", "mimeType": "application/json", "buffer": content})
    return page.locator(".cb-progress [role=status]")


def test_work_is_carried_to_another_browser_and_joins_what_is_there(visit, address):
    home, school = visit("intro"), visit("intro")
    cell = "creditbook.v1.cell.primer.scratch"
    carried = json.loads(STORED.read_bytes()) | {cell: '{"code": "1 + 1"}'}
    home.evaluate("kept => Object.assign(localStorage, kept)", carried)
    with home.expect_download() as download:
        home.get_by_role("button", name="Export my work").click()
    exported = download.value.path().read_bytes()
    assert json.loads(exported) == json.loads(EXPORTED.read_bytes())

    own = {
        "creditbook.v1.exercise.logit-pd": '{"code": "# At school"}',
        "creditbook.v1.exercise.anova-f": '{"code": "# Only here"}',
        cell: '{"code": "2 + 2"}',
    }
    school.evaluate("kept => Object.assign(localStorage, kept)", own)
    later = exported.replace(b'"format_version": 1', b'"format_version": 2')
    for content, said in [
        (exported[:80], "damaged"),
        (later, "later edition"),
        (b'{"format": "creditbook-work", "items": {"exercise.x": 3}}', "damaged"),
        (b" " * 10_000_001, "over 10 MB"),
    ]:
        expect(import_work(school, content)).to_contain_text(said)
        assert {key: school.evaluate("key => localStorage[key]", key) for key in own} == own

    said = import_work(school, exported)
    expect(said).to_contain_text("Imported 2 exercises, 1 answer and 1 edited cell. In 2 places")
    expect(school.locator(".cb-progress output")).to_contain_text(re.compile("solved 1 .* got 1 "))
    codes = {item.get("code") for item in school.evaluate("creditbook.store.all()").values()}
    assert codes >= {"# Only here", "# Begun", "1 + 1", "2 + 2"}
    school.goto(f"{address}/chapters/primer.html")
    work = Work(school, "logit-pd").with_editor()
    assert work.code == "# My own answer, with an accent: é"
    expect(work.solved).to_be_visible()
    work.button("Earlier code").click()
    assert work.code == "# At school"


def test_stored_work_opens_and_the_front_page_shows_it(visit, address):
    page = visit("intro")
    total = page.locator(".cb-progress output")
    expect(total).to_contain_text(f"solved 0 of {len(exercise_files())} exercises, and got 0 of")
    page.evaluate("kept => Object.assign(localStorage, kept)", json.loads(STORED.read_bytes()))

    page.locator(".cb-progress a[href$='quiz-lgd']").click()
    page.wait_for_url("**/lgd.html#quiz-lgd")
    questions = page.locator(".cb-quiz fieldset")
    expect(questions.first.locator(".cb-right")).to_be_visible()
    questions.nth(1).locator("div:has(> .cb-right) input").check()
    questions.nth(2).locator("div:has(> .cb-wrong) input").first.check()
    page.goto(f"{address}/chapters/primer.html")
    assert Work(page, "logit-pd").with_editor().code == "# My own answer, with an accent: é"

    page.goto(f"{address}/chapters/intro.html")
    expect(total).to_contain_text(f"solved 1 of {len(exercise_files())} exercises, and got 2 of")
    expect(page.locator(".cb-done")).to_have_text("From log-odds to a PD, solved")
    page.once("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Erase my work").click()
    expect(total).to_contain_text("solved 0 of")


def test_with_no_editor_storage_or_python_the_page_says_what_is_missing(browser, address):
    with browser.new_context() as context:
        context.route("**/editor-*/*", lambda route: route.abort())
        context.route("**/numpy.zip", lambda route: route.abort())
        context.add_init_script("Storage.prototype.setItem = () => { throw new Error('full') }")
        page = context.new_page()
        page.goto(f"{address}/chapters/primer.html")
        work = Work(page, "logit-pd")
        expect(work.submit("1 + 1", "Run", "error")).to_contain_text("Python could not be loaded")
        expect(work.element).to_contain_text("not keeping your code")
        work.button("Reset").click()
        expect(work.box).to_have_value(work.source.starter)

        # A build that could not fetch Python.
        context.route("**/runtime.js*", lambda r: r.fulfill(body="creditbook = {runtime: {}}"))
        page.reload()
        expect(work.element.locator(".cb-starter")).to_contain_text("log_odds = ...")
        expect(work.button("Run")).to_be_hidden()


def test_a_page_opened_from_disk_says_how_to_run_it(browser, site_with_python):
    with browser.new_context() as context:
        page = context.new_page()
        page.goto((site_with_python / "chapters" / "primer.html").as_uri())
        expect(Work(page, "logit-pd").status).to_contain_text("creditbook serve")


def test_on_paper_an_exercise_has_its_starter_and_solution_and_no_buttons(site):
    article = BeautifulSoup((site / "chapters/primer.html").read_bytes(), "html.parser").article
    _for_paper(article, "primer")
    printed, source = article.select_one("#primer--try-logit-pd"), load("logit-pd")
    assert [pre.text.strip() for pre in printed.select("pre")] == [source.starter, source.solution]
    assert not printed.select("button, textarea, details:not([open])")
