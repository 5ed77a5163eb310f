"""The site that `make book` built, served under a sub-path and opened in Chromium or Firefox."""

import os
import re
import shutil
import threading
import time
from contextlib import ExitStack
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

from creditbook import InputError, paths
from creditbook.publishing.serving.browser import chromium

SITE = paths.ROOT / "_build" / "html"
SUB_PATH = "/some/book"
PATIENCE = 30
# Playwright's name for a key, and WebDriver's.
KEYS = {"Enter": "\ue007", "End": "\ue010", "ArrowDown": "\ue015", "Escape": "\ue00c"}


def give_up(reason):
    (pytest.fail if os.environ.get("CREDITBOOK_REQUIRE_BROWSER") else pytest.skip)(reason)


class Quiet(SimpleHTTPRequestHandler):
    def translate_path(self, path):
        inside = path.removeprefix(SUB_PATH)
        return super().translate_path(inside if inside != path else "/nothing")

    def log_message(self, *arguments):
        pass


@pytest.fixture(scope="session")
def site():
    if not (SITE / "index.html").exists():
        give_up("the tests of the site need it built: run `make book` first")
    # A build after one edit writes only the pages and the decks that it changes.
    built = max(page.stat().st_mtime for page in SITE.rglob("*.html"))
    folders = (paths.CHAPTERS, paths.SLIDES, paths.PACKAGE, paths.DATA)
    sources = (f for top in folders for f in top.rglob("*.*"))
    if any(file.stat().st_mtime > built for file in sources if file.suffix != ".pyc"):
        give_up("the built site is older than its sources: run `make book` again")
    return SITE


@pytest.fixture(scope="session")
def site_with_python(site):
    if not all(any(site.glob(f"_static/practice/{each}-*/*.*")) for each in ("python", "editor")):
        give_up("the build could not fetch what the exercises need: `make book` says why")
    return site


@pytest.fixture(scope="session")
def site_with_reveal(site):
    if not (site / "_static" / "slides" / "reveal.js").exists():
        give_up("the build could not fetch reveal.js: `make book` says why")
    return site


@pytest.fixture(scope="session")
def site_with_kernel(site_with_python):
    if not (site_with_python / "_static" / "run" / "@jupyterlab").exists():
        give_up("the build could not fetch Jupyter's client: `make book` says why")
    return site_with_python


# Playwright holds an event loop, which must be gone before another module starts a kernel.
@pytest.fixture(scope="module")
def browser():
    with ExitStack() as stack:
        try:
            opened = stack.enter_context(chromium())
        except InputError as error:
            give_up(f"the browser tests were not run. {error}")
        yield opened


@pytest.fixture(scope="module")
def address(site):
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=site)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}{SUB_PATH}"
        server.shutdown()


def url_of(address, name):
    if name.startswith("file:"):
        return name
    return f"{address}/{name if '.html' in name else f'chapters/{name}.html'}"


@pytest.fixture
def visit(browser, address):
    """Opens a page. The test fails on a script error, a missing file or a request to elsewhere."""
    faults, contexts = [], []

    def refuse(route):
        faults.append(f"request to {route.request.url}")
        route.abort()

    def open_page(name, width=1300, **options):
        contexts.append(browser.new_context(viewport={"width": width, "height": 900}, **options))
        page = contexts[-1].new_page()
        page.route(re.compile(f"^(?!{re.escape(address)}|file:)"), refuse)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("response", lambda r: r.status >= 400 and faults.append(f"{r.status} {r.url}"))
        page.goto(url_of(address, name))
        page.evaluate("window.MathJax?.startup?.promise.then(() => null)")
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []


class Reader:
    """What a test may do in either browser. Clicks and keys are real ones."""

    def __init__(self, address):
        self.address = address

    def measure(self):
        """The result of `phone.js`."""
        script = Path(__file__).with_name("phone.js").read_text("utf-8")
        return self.read(f"({script})()")

    def until(self, expression):
        """Waits for a JavaScript expression to hold, and returns its value."""
        end = time.monotonic() + PATIENCE
        while not (value := self.read(expression)):
            assert time.monotonic() < end, expression
            time.sleep(0.05)
        return value

    def text(self, selector):
        return self.read(f"document.querySelector({selector!r}).textContent")

    def sees(self, selector):
        """Waits for the element to be on the screen, with nothing over it."""
        self.until(f"""(() => {{
          const it = document.querySelector({selector!r}), box = it?.getClientRects()[0];
          return box && it.contains(document.elementFromPoint(box.left + 3, box.top + 6));
        }})()""")

    def follow(self, selector):
        """Clicks a link to another page, and waits for that page."""
        self.read("(window.left = true)")
        self.click(selector)
        self.arrive()

    def arrive(self):
        self.until("!window.left && document.readyState === 'complete'")


class InChromium(Reader):
    def __init__(self, address, visit):
        super().__init__(address)
        self.visit = visit

    def open(self, name, width=1300):
        self.page = self.visit(name, width=width, reduced_motion="reduce")

    def read(self, expression):
        return self.page.evaluate(expression)

    def click(self, selector):
        self.page.locator(selector).locator("visible=true").first.click()

    def type(self, *keys):
        for key in keys:
            (self.page.keyboard.press if key in KEYS else self.page.keyboard.type)(key)

    def arrive(self):
        self.page.wait_for_function("!window.left && document.readyState === 'complete'")


class InFirefox(Reader):
    def __init__(self, address, driver):
        super().__init__(address)
        self.driver = driver

    def open(self, name, width=1300):
        # A window cannot be as narrow as a phone, but a viewport can.
        size = {"width": width, "height": 900}
        self.driver.browsing_context.set_viewport(self.driver.current_window_handle, size)
        self.driver.get("about:blank")
        self.driver.get(url_of(self.address, name))
        self.read("window.MathJax?.startup?.promise.then(() => null)")

    def read(self, expression):
        return self.driver.execute_script(f"return ({expression})")

    def click(self, selector):
        first_shown = """const it = [...document.querySelectorAll(arguments[0])]
          .find((each) => each.checkVisibility({ visibilityProperty: true }));
        it.scrollIntoView({ block: "center", behavior: "instant" });
        return it;"""
        self.driver.execute_script(first_shown, selector).click()

    def type(self, *keys):
        for key in keys:
            self.driver.switch_to.active_element.send_keys(KEYS.get(key, key))


@pytest.fixture(scope="module")
def firefox():
    """Playwright drives only its own build of Firefox, so the machine's is driven by Selenium."""
    program = shutil.which("firefox") or shutil.which("firefox-esr")
    if not (program and (gecko := shutil.which("geckodriver"))):
        pytest.skip("not run in Firefox: it needs firefox and geckodriver on the PATH")
    webdriver = pytest.importorskip("selenium.webdriver")
    options = webdriver.FirefoxOptions()
    options.binary_location, options.enable_bidi = program, True
    options.add_argument("-headless")
    options.set_preference("ui.prefersReducedMotion", 1)
    # A phone's scroll bars take no room.
    options.set_preference("ui.useOverlayScrollbars", 1)
    with webdriver.Firefox(options, webdriver.FirefoxService(gecko)) as driver:
        driver.errors = []
        driver.script.add_javascript_error_handler(lambda error: driver.errors.append(error.text))
        yield driver


@pytest.fixture
def in_chromium(address, visit):
    return InChromium(address, visit)


@pytest.fixture
def in_firefox(address, firefox):
    firefox.errors.clear()
    yield InFirefox(address, firefox)
    assert firefox.errors == []


@pytest.fixture(params=["chromium", "firefox"])
def reader(request):
    """Each browser in turn. The test fails on any script error."""
    return request.getfixturevalue(f"in_{request.param}")
