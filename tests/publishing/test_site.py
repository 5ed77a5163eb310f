import re
import shutil

import pytest

from creditbook import InputError, paths
from creditbook.publishing.site.build import build_site

HEADER = (
    "# ---\n# jupyter:\n#   kernelspec: {name: python3, display_name: P, language: python}\n# ---\n"
)


@pytest.fixture
def build(tmp_path):
    """Builds a one-page book with the real configuration."""
    root = tmp_path / "book"
    shutil.copytree(paths.CHAPTERS / "_static", root / "chapters" / "_static")
    shutil.copy(paths.ROOT / "_config.yml", root)
    (root / "_toc.yml").write_text("format: jb-book\nroot: chapters/page\n")

    def run(code, prose):
        page = (
            f"{HEADER}\n# %% [markdown]\n# # Title\n\n# %%\n{code}\n\n# %% [markdown]\n# {prose}\n"
        )
        (root / "chapters" / "page.py").write_text(page)
        return build_site(tmp_path / "out", root=root)

    return run


def test_a_page_is_executed_and_the_folder_keeps_its_other_files(build, tmp_path):
    out = tmp_path / "out"
    out.mkdir()
    (out / "CNAME").write_text("mine")
    prose = 'It is {eval}`f"{rate:.3%}"`, and {eval}`name` stays text.'
    assert build("rate, name = 3 / 14, '*a* <b> $1$'", prose)
    page = (out / "chapters" / "page.html").read_text("utf-8")
    unmarked = re.sub(r"<span data-eval[^>]*>(.*?)</span>", r"\1", page)
    assert "It is 21.429%, and *a* &lt;b&gt; $1$ stays text." in unmarked
    assert (out / "index.html").exists() and (out / "CNAME").read_text() == "mine"


def test_a_clone_runs_a_page_again_only_if_it_or_an_input_changed(build, tmp_path):
    root, log, named = tmp_path / "book", tmp_path / "runs", tmp_path / "named.txt"
    (root / "pyproject.toml").touch()
    code = f"file = {str(named)!r}\n_ = open({str(log)!r}, 'a').write('x')"
    code += "\nprint(open(file).read().upper())"
    named.write_text("old")

    def runs():
        assert build(code, "Text")
        return len(log.read_text())

    assert [runs(), runs()] == [1, 1]
    (root / "chapters" / "_static" / "new.css").touch()
    assert runs() == 2
    named.write_text("renewed")
    assert runs() == 3
    assert "RENEWED" in (tmp_path / "out/chapters/page.html").read_text("utf-8")

    # A broken link fails the build, and fails it again though the page has not changed.
    assert not build(code, "{ref}`nowhere`") and not build(code, "{ref}`nowhere`")
    assert "nowhere" not in (tmp_path / "out/chapters/page.html").read_text("utf-8")


def test_any_error_or_warning_in_a_page_fails_the_build(build, tmp_path, capfd):
    faulty = {
        "error": "1 / 0",
        "warning": "import warnings; warnings.warn('careful')",
        "number": "# %% [markdown]\n# {eval}`undefined`",
        "crash": "import os; os._exit(0)",
    }
    with (tmp_path / "book" / "_toc.yml").open("a") as contents:
        contents.write("chapters:\n")
        for name, cell in faulty.items():
            (tmp_path / "book" / "chapters" / f"{name}.py").write_text(f"{HEADER}\n{cell}\n")
            contents.write(f"- file: chapters/{name}\n")
    assert not build("x = 1", "Text")
    failed = re.findall(r"(\w+)\.py did not run to its end", capfd.readouterr().err)
    assert sorted(failed) == sorted(faulty)
    assert list((tmp_path / "out").iterdir()) == []


def test_another_site_is_never_overwritten(tmp_path):
    (tmp_path / "index.html").write_text("mine")
    with pytest.raises(InputError, match="no earlier build wrote"):
        build_site(tmp_path)
