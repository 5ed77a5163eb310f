"""A notebook from its page to a real JupyterLab."""

import json
import os
import subprocess
import sys
import time

import nbformat
import pytest

from creditbook.publishing.notebooks.export import notebook

TOKEN = "for-this-test"


@pytest.fixture
def lab(tmp_path):
    """The address of a JupyterLab on `tmp_path`, with no extension and none of the user's files."""
    pytest.importorskip("jupyterlab")
    places = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    variables = os.environ | dict.fromkeys(places, str(tmp_path / "home"))
    command = [
        *(sys.executable, "-m", "jupyterlab", str(tmp_path), "--no-browser", "--allow-root"),
        *("--ip=127.0.0.1", "--port=0", f"--IdentityProvider.token={TOKEN}", "--core-mode"),
        *("--expose-app-in-browser", "--LabApp.extension_manager=readonly"),
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.news_url=None",
    ]
    with subprocess.Popen(command, env=variables) as server:
        try:
            while not (opened := list(tmp_path.glob("home/jpserver-*-open.html"))):
                assert server.poll() is None
                time.sleep(0.1)
            about = opened[0].with_name(opened[0].name.replace("-open.html", ".json"))
            yield json.loads(about.read_text())["url"]
        finally:
            server.terminate()


def test_after_one_run_all_the_takeaways_agree_with_the_cells(lab, browser, tmp_path):
    book = notebook("groupama", student=True)
    (inputs,) = [cell for cell in book.cells if "parameters" in cell.metadata.get("tags", [])]
    inputs.source = inputs.source.replace("amount = 5000", "amount = 15_000")
    nbformat.write(book, tmp_path / "groupama.ipynb")
    page = browser.new_page(viewport={"width": 1200, "height": 900})
    page.set_default_timeout(180_000)
    page.goto(f"{lab}lab/tree/groupama.ipynb?token={TOKEN}")
    panel = "window.jupyterapp?.shell.currentWidget"
    page.wait_for_function(f"{panel}?.sessionContext?.session?.kernel?.status === 'idle'")
    # What the document holds, which needs no cell to have been on the screen.
    outputs = f"JSON.stringify({panel}.model.toJSON().cells.map((cell) => cell.outputs))"
    assert "Ours loses €70" in page.evaluate(outputs)

    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells').then(() => null)")
    after = page.evaluate(outputs)
    assert "Ours earns €216" in after and after.count("earns €216") > 2
    assert "loses €70" not in after and '"ename"' not in after and "is missing here" not in after

    at = next(at for at, cell in enumerate(book.cells) if "Ours {eval}" in cell.source)
    page.evaluate(f"{panel}.content.scrollToItem({at}, 'center')")
    item = page.locator(".jp-OutputArea li", has_text="Ours earns €216")
    item.wait_for()
    assert "{eval}" not in page.locator(".jp-Cell", has=item).inner_text()
    page.close()


def test_a_downloaded_notebook_knows_the_site_that_it_came_from(visit, address):
    page = visit("cpa")
    links = page.locator(".cb-download a")
    assert links.all_inner_texts()[:3] == [
        "Student’s notebook",
        "Notebook with solutions",
        "Data (CSV, zipped)",
    ]
    for place, name in enumerate(["cpa.ipynb", "cpa-solutions.ipynb"]):
        with page.expect_download() as started:
            links.nth(place).click()
        book = nbformat.read(started.value.path(), as_version=4)
        first = next(cell.source for cell in book.cells if cell.cell_type == "code")
        assert started.value.suggested_filename == name
        assert f'downloaded_from = ["{address}/"]' in first
        assert any("<summary>Solution" in cell.source for cell in book.cells) == bool(place)
