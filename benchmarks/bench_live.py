"""The wait after Run, in Chromium, on the site that `make book` built. The peer is this Python.

Both buttons are timed: an exercise's Run, and "Run this page" under `creditbook serve`. For the
second, each round starts the command anew, and clicks as soon as chapter 4 has loaded.
"""

import re
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from harness import report

from creditbook import paths
from creditbook.exercises import load
from creditbook.publishing.running import run_page
from creditbook.publishing.serving.browser import chromium

NAME, PAGE, REPEATS = "auc-by-pairs", "credit-populaire", 3

# From the click to the result, on the page's own clock.
WAIT = """(exercise, button) => new Promise(resolve => {
  const status = exercise.querySelector("[role=status]"), start = performance.now();
  new MutationObserver(() => {
    if (["loading", "running"].includes(status.dataset.state)) return;
    resolve([(performance.now() - start) / 1000, status.dataset.state]);
  }).observe(status, {childList: true});
  exercise.querySelector(`[value=${button}]`).click();
})"""

# From the click to the first output that the kernel gives to read, and to the end of the page.
WAIT_FOR_PAGE = """() => new Promise(resolve => {
  const bar = document.querySelector(".cb-run"), built = document.querySelector(".output.stream");
  const start = performance.now(), seconds = () => (performance.now() - start) / 1000;
  let first;
  new MutationObserver(() => {
    if (!built.isConnected) first ??= seconds();
    if (bar.dataset.state !== "running") resolve([first, seconds(), bar.dataset.state]);
  }).observe(bar, {attributeFilter: ["data-state"]});
  bar.querySelector("button").click();
})"""


@contextmanager
def served() -> Iterator[str]:
    """The address that `creditbook serve` prints."""
    site = paths.ROOT / "_build" / "html"
    command = [sys.executable, "-m", "creditbook", "serve", "--site", site, "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield re.findall(r"http\S+", process.stdout.readline())[0]
        finally:
            process.terminate()


def page_waits(browser: Any) -> list[float]:
    """The first result and the whole page, then the whole page again."""
    with served() as address, browser.new_context() as context:
        page = context.new_page()
        page.goto(address.replace("?", "chapters/groupama.html?"), wait_until="commit")
        page.wait_for_url("**/groupama.html")
        page.evaluate("MathJax.startup.promise.then(() => null)")
        first, again = page.evaluate(WAIT_FOR_PAGE), page.evaluate(WAIT_FOR_PAGE)
    if {first[2], again[2]} != {"current"}:
        raise RuntimeError(f"The page did not run: {first}, {again}")
    return [first[0], first[1], again[1]]


def native_page() -> float:
    start = time.perf_counter()
    run_page("groupama")
    return time.perf_counter() - start


def waits(context: Any, address: str, buttons: list[str]) -> list[float]:
    page = context.new_page()
    page.goto(f"{address}chapters/{PAGE}.html")
    page.evaluate("MathJax.startup.promise.then(() => null)")
    exercise = page.locator(f"#try-{NAME}")
    exercise.scroll_into_view_if_needed()
    exercise.locator(".cm-content").fill(load(NAME).solution)
    found = [exercise.evaluate(WAIT, button) for button in buttons]
    page.close()
    if any(state not in ("ran", "right") for _, state in found):
        raise RuntimeError(f"The exercise did not run: {found}")
    return [seconds for seconds, _ in found]


def native_start() -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, "-c", load(NAME).solution + "\nimport numpy"], check=True)
    return time.perf_counter() - start


def time_page() -> None:
    with chromium() as browser:
        rounds = [[*page_waits(browser), native_start(), native_page()] for _ in range(REPEATS)]
    first, whole, again, start, native = map(statistics.median, zip(*rounds, strict=True))
    report(
        'First result of "Run this page"',
        f"{first:.1f} s, {first / start:.0f} times a native start; all of chapter 4 {whole:.1f} s, "
        f"and again {again:.1f} s, {again / native:.1f} times a run with no kernel",
        "under 5 s",
        first < 5,
    )


def time_exercise() -> None:
    rounds = []
    with served() as printed, chromium() as browser:
        address = printed.partition("?")[0]
        for _ in range(REPEATS):
            context = browser.new_context()
            cold = waits(context, address, ["run", "run", "check"])
            rounds.append([*cold, *waits(context, address, ["run"]), native_start()])
            context.close()
    first, second, check, again, native = map(statistics.median, zip(*rounds, strict=True))
    report(
        "First Run in a page, with an empty cache",
        f"{first:.1f} s, {first / native:.0f} times a native start; {again:.1f} s cached",
        "under 5 s",
        first < 5,
    )
    report(
        "Second Run",
        f"{second:.3f} s; a Check {check:.3f} s",
        "under 0.2 s",
        max(second, check) < 0.2,
    )


def main() -> None:
    time_exercise()
    time_page()
