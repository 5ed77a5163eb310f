"""The button "Run this page", on chapter 4 and on a small page made to try it.

A kernel takes seconds to start, so the tests of the small page share one tab.
"""

import json
import os
import queue
import re
import shutil
import socket
import subprocess
import sys
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import psutil
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from creditbook import paths
from creditbook.publishing.site.build import build_site
from tests.served import serving

PATIENCE = 120_000
# The small page's numbers, in its order, for an amount of 100 and of 400.
BUILT = ["200", "Plain", "203", "−€200", "1000", "201"]
AT_400 = ["800", "Plain", "803", "−€800", "4000", "801"]
INPUTS = 'amount = {}\nname = "Plain"'
# What numpy's generator gives first from the seed 0.
DRAW = "draw 850"


@pytest.fixture(scope="module")
def book(site_with_kernel, tmp_path_factory):
    """`creditbook serve`, on the built chapter 4 and the small page."""
    top = tmp_path_factory.mktemp("run")
    shutil.copytree(paths.CHAPTERS / "_static", top / "chapters" / "_static")
    shutil.copy(paths.ROOT / "tests/fixtures/run-page.txt", top / "chapters" / "small.py")
    shutil.copy(paths.ROOT / "_config.yml", top)
    (top / "_toc.yml").write_text("format: jb-book\nroot: chapters/small\n")
    site = top / "site"
    shutil.copytree(site_with_kernel / "_static", site / "_static")
    (site / "chapters").mkdir()
    (site / "index.html").write_text("<!doctype html><title>Front</title>")
    shutil.copy(site_with_kernel / "chapters" / "groupama.html", site / "chapters")
    with serving(site) as served:
        assert build_site(top / "out", root=top)
        shutil.copy(top / "out" / "chapters" / "small.html", site / "chapters")
        yield served


class Tab:
    def __init__(self, context, address):
        self.page, self.errors = context.new_page(), []
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.goto(address)
        self.bar = self.page.locator(".cb-run")
        self.status = self.page.locator(".cb-run-status")

    def press(self, name):
        self.bar.get_by_role("button", name=name, exact=True).click()

    def run(self, state="current"):
        self.press("Run this page")
        self.wait(state)

    def wait(self, state="current"):
        expect(self.bar).to_have_attribute("data-state", state, timeout=PATIENCE)

    def cell(self, label):
        return self.page.locator("div.cell", has=self.page.get_by_label(f"Code of {label}"))

    def editor(self, label):
        return self.cell(label).locator(".cm-content")

    def write(self, label, code):
        self.cell(label).evaluate("(box) => creditbook.unfold(box.querySelector('.cb-editor'))")
        if label == "the scratch cell" and self.cell(label).is_hidden():
            self.press("Scratch cell")
        self.editor(label).fill(code)

    def run_cell(self, label, code):
        """Returns the cell's output."""
        self.write(label, code)
        self.editor(label).press("Shift+Enter")
        expect(self.bar).not_to_have_attribute("data-state", "running", timeout=PATIENCE)
        return self.cell(label).locator(".cell_output")

    def numbers(self):
        return self.page.locator("[data-eval]").all_text_contents()

    def dimmed(self):
        return self.page.locator(".cb-stale [data-eval]").all_text_contents()


@pytest.fixture(scope="module")
def context(browser, book):
    """A browser that has opened the address which the command printed."""
    context = browser.new_context(viewport={"width": 390, "height": 800}, has_touch=True)
    page = context.new_page()
    page.goto(book.address, wait_until="commit")
    page.wait_for_url(lambda address: "token" not in address)
    page.close()
    yield context
    context.close()


@pytest.fixture(scope="module")
def small(context, book):
    tab = Tab(context, book.page("small"))
    tab.run()
    return tab


@pytest.fixture
def tab(small):
    """The small page, live and with no edit."""
    yield small
    small.page.evaluate("""() => {
      creditbook.edits.editedIds().forEach((id) => creditbook.edits.write(id, {}));
      dispatchEvent(new StorageEvent("storage"));
    }""")
    small.wait()
    assert small.numbers() == BUILT and small.errors == []


def test_an_edit_dims_what_follows_until_a_run_has_made_every_number_true(tab):
    assert tab.numbers() == BUILT and tab.dimmed() == []
    tab.write("the inputs", INPUTS.format(400))
    assert tab.dimmed() == BUILT
    sentence = tab.page.locator("p", has_text="It is")
    assert "200 (out of date)" in sentence.text_content()
    assert float(sentence.evaluate("(p) => getComputedStyle(p).opacity")) < 0.7
    expect(tab.cell("cell 4").get_by_text("Out of date")).to_be_visible()

    # A cell that is run alone brings those above it up to date, and none below.
    tab.cell("cell 4").get_by_text("Show the code").click()
    tab.cell("cell 4").get_by_role("button", name="Run cell").click()
    expect(tab.cell("cell 4")).to_contain_text("Total 800", timeout=PATIENCE)
    tab.wait("stale")
    assert tab.dimmed() == ["1000"]

    tab.run()
    assert tab.numbers() == AT_400 and tab.page.locator(".cb-stale").count() == 0
    tab.page.get_by_role("slider").press("End")
    expect(tab.page.locator(".cb-slider dd")).to_have_text("24000")


def test_a_cell_sees_what_the_cells_above_it_left(tab):
    """The next cell multiplies `total` by ten, and this one has drawn once already."""
    tab.run()
    tab.run_cell("the scratch cell", "amount = 7")
    code = "print(total, amount, 'draw', generator.integers(1000))"
    expect(tab.run_cell("cell 4", code)).to_have_text(f"200 100 {DRAW}")
    tab.run()
    expect(tab.run_cell("the scratch cell", "half")).to_have_text("1000")
    expect(tab.run_cell("your answer", "total / 2")).to_have_text("1000.0")
    expect(tab.run_cell("your answer", "half")).to_contain_text("NameError, at line 1")


def test_what_a_reader_writes_stays_text(tab):
    markup = "<img src=x> *a* $1$"
    tab.write("the inputs", f"amount = 100\nname = {markup!r}\nprint(name)")
    tab.run()
    assert tab.numbers()[1] == markup
    expect(tab.run_cell("the scratch cell", "raise ValueError(name)")).to_contain_text(markup)
    assert tab.page.locator("article img").count() == 0


@pytest.mark.parametrize("more", ["", "\nprint(amount)"])
def test_the_guard_speaks_at_its_cell_and_what_follows_stays_dimmed(tab, more):
    tab.write("the inputs", INPUTS.format(-5) + more)
    tab.run("error")
    error = tab.cell("the inputs").locator(".cb-run-error")
    expect(error).to_have_text(re.compile("^InputError: amount must be .* got -5.$"))
    assert tab.dimmed() == BUILT


def test_a_number_whose_variable_has_gone_stays_dimmed(tab):
    tab.write("cell 6", "renamed = total // 2")
    tab.run("stale")
    assert tab.dimmed() == ["1000"]
    expect(tab.cell("cell 6")).to_contain_text("name 'half' is not defined")


def test_stop_ends_a_loop_and_the_page_runs_again(tab):
    tab.write("cell 4", "while True: print('again')")
    tab.press("Run this page")
    expect(tab.cell("cell 4")).to_contain_text("The rest of the output", timeout=PATIENCE)
    tab.press("Stop")
    tab.wait("stale")
    assert len(tab.cell("cell 4").text_content()) < 25_000
    expect(tab.page.get_by_role("button", name="Run this page")).to_be_focused()
    expect(tab.run_cell("cell 4", "print(total)")).to_have_text("200")


def test_stop_leaves_the_reader_where_they_were(tab):
    tab.bar.evaluate("(bar) => (bar.parentElement.style.minHeight = '5000px')")
    tab.write("cell 4", "while True: pass")
    tab.press("Run this page")
    expect(tab.cell("cell 4")).to_have_attribute("aria-busy", "true", timeout=PATIENCE)
    tab.page.evaluate("scrollTo({ top: 2500, behavior: 'instant' })")
    # Playwright's own click would scroll.
    stop = tab.bar.get_by_role("button", name="Stop").bounding_box()
    tab.page.mouse.click(stop["x"] + 5, stop["y"] + 5)
    tab.wait("stale")
    tab.page.wait_for_timeout(500)
    assert tab.page.evaluate("scrollY") == pytest.approx(2500, abs=150)


def test_what_a_run_prints_fits_a_phone_and_is_copied_as_printed(tab, context):
    sentence, row = "a long sentence " * 8, "column  " * 12
    # The sentence comes in two messages.
    rest = f".\n\n{row}\n{row}"
    code = f"print({sentence!r}, end='', flush=True); print({rest!r})"
    output = tab.run_cell("cell 4", code)
    expect(output.locator(".cb-line")).to_have_text(f"{sentence}.")
    expect(output.locator(".cb-scroll")).to_have_class(re.compile("cb-overflows"))
    context.grant_permissions(["clipboard-read", "clipboard-write"])
    output.get_by_role("button", name="Copy").click()
    assert tab.page.evaluate("navigator.clipboard.readText()") == sentence + rest


def test_edits_and_the_undoing_of_a_reset_survive_a_reload(tab, context, book):
    tab.write("the inputs", INPUTS.format(400))
    other = Tab(context, book.page("small"))
    other.wait("stale")
    assert other.dimmed() == BUILT
    # Each tab edits a cell, and neither loses the other's.
    other.write("cell 6", "half = 1")
    expect(tab.editor("cell 6")).to_have_text("half = 1")
    other.bar.get_by_role("button", name="Reset page").tap()
    other.wait()
    assert other.dimmed() == []
    tab.bar.get_by_role("button", name="Undo reset").tap()
    other.wait("stale")
    other.page.reload()
    expect(other.editor("the inputs")).to_contain_text("amount = 400")
    expect(other.editor("cell 6")).to_have_text("half = 1")
    other.page.close()


def test_an_edit_to_a_cell_that_has_gone_is_shown_and_put_in_no_other(tab, context, book):
    item = json.dumps({"original": "amount = 50", "code": "amount = 60  # <b>mine</b>"})
    tab.page.evaluate(
        "(item) => localStorage['creditbook.v1.cell.small.0123456789ab'] = item", item
    )
    other = Tab(context, book.page("small"))
    expect(other.page.locator(".cb-leftovers pre")).to_have_text("amount = 60  # <b>mine</b>")
    assert other.page.locator(".cb-edited").count() == 0
    other.page.close()


def test_the_live_page_fits_a_phone_and_axe_finds_nothing_serious(tab):
    """What is dimmed is meant to be faint."""
    tab.run_cell("the scratch cell", "print(1)")
    tab.run_cell("cell 4", "1 / 0")
    assert tab.page.evaluate("document.documentElement.scrollWidth") == 390
    found = Axe().run(tab.page, {"exclude": [".cb-stale"]}, {"preload": False}).response
    serious = [each for each in found["violations"] if each["impact"] in ("serious", "critical")]
    assert [(n["html"], n["failureSummary"]) for each in serious for n in each["nodes"]] == []


def test_chapter_4_follows_its_amount_in_a_kernel_of_its_own(tab, context, book):
    chapter = Tab(context, book.page("groupama"))
    takeaways = chapter.page.locator("#takeaways > ul")
    expect(takeaways).to_contain_text("Ours loses €70")
    chapter.page.locator(".cb-quiz input").first.check()
    exercise = chapter.page.locator(".live-exercise").first.element_handle()
    figures = chapter.page.locator("figure").count()

    chapter.press("Run this page")
    inputs = chapter.editor("the inputs")
    inputs.fill(inputs.inner_text(timeout=PATIENCE).replace("5000", "15_000"))
    expect(takeaways.locator(".cb-stale")).to_contain_text("loses €70")
    chapter.run()
    expect(takeaways).to_contain_text("Ours earns €216")
    expect(chapter.page.locator(".cell_output", has_text="earns €216").first).to_be_visible()
    assert chapter.page.locator(".cb-stale").count() == 0
    assert chapter.page.locator("figure").count() == figures
    assert exercise.evaluate("(it) => it.isConnected")
    expect(chapter.page.locator(".cb-quiz input").first).to_be_checked()
    assert chapter.page.evaluate("document.documentElement.scrollWidth") == 390
    assert chapter.errors == []
    expect(tab.run_cell("the scratch cell", "amount")).to_have_text("100")

    # Its kernel goes when the reader leaves.
    said = chapter.run_cell("the scratch cell", "import os; os.getpid()").inner_text()
    kernel = psutil.Process(int(said))
    chapter.page.goto("about:blank")
    kernel.wait(60)
    chapter.page.close()


def offers_the_notebook(page, reason):
    page.get_by_role("button", name="Run this page").click()
    status = page.locator(".cb-run-status")
    expect(status).to_contain_text(reason, timeout=PATIENCE)
    link = status.get_by_role("link", name="download the notebook")
    expect(link).to_have_attribute("href", re.compile(r"/notebooks/.*\.ipynb$"))


def test_with_no_kernel_the_button_says_why(visit, site, browser, book):
    offers_the_notebook(visit("project"), "has no Python behind it")
    offers_the_notebook(visit((site / "chapters" / "project.html").as_uri()), "opened from disk")
    with browser.new_context() as stranger:
        offers_the_notebook(Tab(stranger, book.page("small")).page, "with its token")


def test_from_disk_the_offer_says_where_the_notebook_is(visit, site):
    page = visit((site / "chapters" / "project.html").as_uri())
    offers_the_notebook(page, "opened from disk")
    page.get_by_role("link", name="download the notebook").click()
    said = page.locator(".cb-run-status .cb-on-disk code").inner_text()
    assert Path(said).is_file() and said.endswith(".ipynb")


class Hub(BaseHTTPRequestHandler):
    """Stands in for BinderHub's /build. It sends the server's `events`, as a test releases them."""

    def do_GET(self):
        self.server.asked.append(self.path)
        self.send_response(200)
        self.send_header("Content-Type", "text/event-stream")
        self.send_header("Access-Control-Allow-Origin", "*")
        self.end_headers()
        for event in iter(self.server.events.get, None):
            self.wfile.write(f":heartbeat\n\ndata: {json.dumps(event)}\n\n".encode())

    def log_message(self, *arguments):
        pass


@pytest.fixture
def hub():
    with ThreadingHTTPServer(("127.0.0.1", 0), Hub) as server:
        server.asked, server.events = [], queue.Queue()
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def jupyter(tmp_path):
    """An ordinary Jupyter server, at another origin and under a path, as Binder gives one."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    options = ["--ip=127.0.0.1", f"--port={port}", "--allow-root", "--IdentityProvider.token=given"]
    options += ["--ServerApp.allow_origin=*", "--ServerApp.base_url=/user/one/"]
    # With no settings it loads no extension.
    settings = {"JUPYTER_RUNTIME_DIR": str(tmp_path), "JUPYTER_NO_CONFIG": "1"}
    command = [sys.executable, "-m", "jupyter_server", *options]
    quiet = {"stdin": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, cwd=tmp_path, env=os.environ | settings, **quiet) as process:

        def address():
            while not (written := [f.read_text() for f in tmp_path.glob("jpserver-*.json")]):
                assert process.poll() is None
                time.sleep(0.1)
            return json.loads(written[0])["url"]

        yield process, address
        process.terminate()


def test_a_published_page_runs_on_a_stand_in_for_binder(jupyter, hub, browser, book):
    process, address = jupyter
    binder = f"http://127.0.0.1:{hub.server_port}/build/gh/owner/book/main"
    with browser.new_context() as context:
        context.route("**/kernel.json", lambda route: route.fulfill(json={"binder": binder}))
        tab = Tab(context, book.page("small"))
        for event in ({"phase": "failed", "message": "No <b>room</b>"}, None):
            hub.events.put(event)
        offers_the_notebook(tab.page, "It says: “No <b>room</b>”")

        tab.press("Run this page")
        hub.events.put({"phase": "building", "message": "Step 1/50"})
        expect(tab.status).to_contain_text("Binder is installing the book")
        tab.write("the inputs", INPUTS.format(400))
        for event in ({"phase": "ready", "url": address(), "token": "given"}, None):
            hub.events.put(event)
        tab.wait()
        assert tab.numbers() == AT_400
        assert hub.asked == ["/build/gh/owner/book/main"] * 2

        # The server stops in the middle of a cell, and then the hub does not answer.
        tab.write("cell 4", "print('Begun', flush=True)\nwhile True: pass")
        tab.press("Run this page")
        expect(tab.cell("cell 4").locator(".cell_output")).to_contain_text("Begun")
        process.terminate()
        expect(tab.status).to_contain_text("was lost", timeout=PATIENCE)
        process.wait()
        hub.events.put(None)
        offers_the_notebook(tab.page, "could not be reached")
        assert tab.dimmed() == AT_400
