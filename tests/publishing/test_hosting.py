"""The book's addresses, and the notebook's first cell, run by a Python that has only pip."""

import os
import subprocess
import sys
import threading
import venv
import zipfile
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pip
import pytest

from creditbook import InputError
from creditbook.publishing.notebooks import hosting, installer
from creditbook.publishing.notebooks.hosting import launch_links, published_at, repository
from creditbook.publishing.package.archives import write_archives


def configured(folder, url, baseurl=""):
    settings = f"{{repository: {{url: '{url}'}}, html: {{baseurl: '{baseurl}'}}}}"
    (folder / "_config.yml").write_text(settings)
    repository.cache_clear()
    return repository(folder)


def test_one_address_gives_both_buttons(tmp_path):
    assert launch_links("cpa", configured(tmp_path, "")) == {}
    assert list(
        launch_links("cpa", configured(tmp_path, "https://github.com/owner/book.git")).values()
    ) == [
        "https://colab.research.google.com/github/owner/book/blob/notebooks/cpa.ipynb",
        "https://mybinder.org/v2/gh/owner/book/main?urlpath=lab/tree/notebooks/cpa.ipynb",
    ]
    with pytest.raises(InputError, match="owner/name"):
        configured(tmp_path, 'https://github.com/a/b"><script>')


@pytest.mark.parametrize(
    ("url", "baseurl", "expected"),
    [
        ("", "", None),
        ("https://github.com/Owner/book", "", "https://owner.github.io/book/"),
        ("https://github.com/owner/owner.github.io", "", "https://owner.github.io/"),
        ("https://github.com/owner/book", "https://example.org/risk", "https://example.org/risk/"),
    ],
)
def test_the_sites_address(tmp_path, url, baseurl, expected):
    configured(tmp_path, url, baseurl)
    assert published_at(tmp_path) == expected


def small_package(folder, word):
    """Publishes a creditbook of one line, which needs the site's builder. Returns its edition."""
    project = """[project]\nname = "creditbook"\nversion = "1"\ndependencies = ["jupyter-book"]"""
    code = f"WORD = {word!r}".encode()
    write_archives(folder, {"pyproject.toml": project.encode(), "creditbook/__init__.py": code})
    (source := folder / "source").mkdir()
    (source / "__init__.py").write_bytes(code)
    return installer.edition_of(source)


def test_a_notebook_installs_from_its_site_and_leaves_another_edition_alone(tmp_path, monkeypatch):
    venv.create(tmp_path / "env")
    python = tmp_path / "env" / ("Scripts" if sys.platform == "win32" else "bin") / "python"
    (tmp_path / "tools").mkdir()
    (tmp_path / "tools" / "pip").symlink_to(Path(pip.__file__).parent)
    homes = dict.fromkeys(["HOME", "USERPROFILE"], str(tmp_path))
    variables = os.environ | homes | {"PYTHONPATH": str(tmp_path / "tools"), "PIP_NO_INDEX": "1"}

    def run(code, folder=tmp_path / "tools"):
        command = [python, "-c", f"{code}\nimport creditbook\nprint(creditbook.WORD)"]
        done = subprocess.run(command, env=variables, cwd=folder, capture_output=True, text=True)
        return done.stdout.strip() or done.stderr

    def cell(edition, address):
        monkeypatch.setattr(hosting, "edition", lambda: edition)
        return hosting.install_cell(address)

    first = small_package(tmp_path / "site" / "package", "first")
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        address = f"http://127.0.0.1:{server.server_port}/site/"
        assert run(cell(first, address)) == "first"
        server.shutdown()
    assert run(cell(first, address)) == "first"

    # This notebook lies in a copy of another site, on disk.
    second = small_package(tmp_path / "copy" / "package", "second")
    (tmp_path / "copy" / "notebooks").mkdir()
    assert run(cell(second, None), tmp_path / "copy" / "notebooks") == "second"
    assert run(cell(second, None)) == "second"
    assert run("") == "first"


def test_with_no_wheel_the_cell_says_what_to_do_and_asks_no_index(tmp_path, monkeypatch):
    calls = []
    monkeypatch.setattr(installer, "pip", lambda *arguments, **_: calls.append(arguments))
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    monkeypatch.setattr("importlib.util.find_spec", lambda name: None)
    with pytest.raises(ImportError, match=r"https://example.org/.*beside this notebook"):
        installer.install("any", ["https://example.org/"])
    assert len(calls) == 4 and all("--no-index" in call for call in calls)


def test_no_library_that_the_kernel_has_loaded_is_replaced(tmp_path, monkeypatch):
    needs = ["pytest>=999", "sphinx-exercise>=1", "not-loaded>=2,<3", "extra; extra == 'lab'"]
    with zipfile.ZipFile(wheel := tmp_path / "creditbook.whl", "w") as archive:
        archive.writestr("c.dist-info/METADATA", "".join(f"Requires-Dist: {n}\n" for n in needs))
    calls = []
    monkeypatch.setattr(installer, "pip", lambda *arguments: calls.append(arguments))
    monkeypatch.setattr("importlib.metadata.packages_distributions", lambda: {"pytest": ["pytest"]})
    installer.install_libraries(wheel)
    ((_, _, pins, *asked),) = calls
    assert asked == ["not-loaded>=2,<3"]
    assert Path(pins).read_text() == f"pytest=={pytest.__version__}\n"
