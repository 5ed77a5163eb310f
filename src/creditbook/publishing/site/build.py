"""Builds the static site. After an edit to one page, only that page is made again."""

import filecmp
import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

import yaml

from creditbook import paths
from creditbook.checks import InputError, one_of
from creditbook.publishing.package import sources, without_solutions
from creditbook.publishing.pages import listed_files
from creditbook.publishing.running.executed import FOLDER, PAGES, executing, stored
from creditbook.publishing.site import reference
from creditbook.publishing.site.cache import kept_folder, sphinx_folder, workspace

# Lists the files of the last build: they are the only ones that the next may remove.
MANIFEST = ".creditbook-files.json"


def build_site(out: Path, *, only: Sequence[str] | None = None, root: Path = paths.ROOT) -> bool:
    """Execute the book in `root` and put its site in `out`. False after any error or warning.

    A failed build leaves `out` as it was. With `only`, links to other pages go unchecked.
    """
    _check_destination(out)
    toc = _preview(root, only) if only else yaml.safe_load((root / "_toc.yml").read_text("utf-8"))
    notebooks = [file for name in listed_files(toc) if (file := root / f"{name}.py").exists()]
    with workspace(root) as work, tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) if only else sphinx_folder(work, root)
        with executing(notebooks, work / "pages") as process:
            _write_source(folder / "book", root, toc)
            import_module("jupyter_book.sphinx")
            if process and process.wait():
                return False
        for file in notebooks:
            # The same text may show other results, if it names a file that has changed.
            run, last = stored(work, file.read_text("utf-8")).name, folder / f"{file.stem}.run"
            if not last.exists() or last.read_text() != run:
                (folder / "book" / file.relative_to(root)).touch()
                last.write_text(run)
        # Sphinx warns of a page only when it reads it, so a build that did not pass is not resumed.
        passed = folder / "passed"
        if not passed.exists():
            for name in (".doctrees", "html"):
                shutil.rmtree(folder / name, ignore_errors=True)
        passed.unlink(missing_ok=True)
        if not _run_sphinx(folder, root, work / "pages", partial=bool(only)):
            return False
        passed.touch()
        _replace(out, folder / "html")
    return True


def build_without_solutions(out: Path, *, only: Sequence[str] | None = None) -> bool:
    """Build the site from a copy of the book and its package that holds no solution.

    That copy runs the build, in a process and a cache of its own, so no step can show one.
    """
    _check_destination(out)
    _check_nothing_left_over(out)
    if only:
        _preview(paths.ROOT, only)
    with kept_folder(paths.ROOT, "without-solutions") as copy:
        sources.write_tree(copy, without_solutions.stripped(sources.read()))
        places = [str(copy / "src"), *filter(None, [os.environ.get("PYTHONPATH")])]
        command = [sys.executable, "-m", __name__, str(out), *(only or [])]
        variables = os.environ | {"PYTHONPATH": os.pathsep.join(places), "PYTHONSAFEPATH": "1"}
        with subprocess.Popen(command, env=variables) as process:
            try:
                return process.wait() == 0
            finally:
                process.terminate()


def _check_nothing_left_over(out: Path) -> None:
    """A build removes only its own files, and a PDF of the last site would have its solutions."""
    written = set(_last_written(out))
    if any(name.startswith("notebooks/solutions/") for name in written):
        for file in sorted(out.rglob("*")):
            if (
                file.suffix in (".pdf", ".ipynb")
                and file.relative_to(out).as_posix() not in written
            ):
                raise InputError(
                    f"{file} is no part of the site, and may hold solutions. "
                    "Move it, or give --out another folder."
                )


def _last_written(out: Path) -> list[str]:
    manifest = out / MANIFEST
    return json.loads(manifest.read_text(encoding="utf-8")) if manifest.exists() else []


def _preview(root: Path, names: Sequence[str]) -> dict[str, Any]:
    pages = sorted(file.stem for file in (root / "chapters").iterdir() if file.suffix in PAGES)
    for name in names:
        one_of("--only", name, pages)
    chapters = [{"file": f"chapters/{name}"} for name in dict.fromkeys([*names, "bibliography"])]
    return {"format": "jb-book", "root": "index", "chapters": chapters}


def _write_source(source: Path, root: Path, toc: dict[str, Any]) -> None:
    """The pages, then the API reference. A file that has not changed keeps its date."""

    def copy(origin: str, target: str) -> None:
        if not (os.path.exists(target) and filecmp.cmp(origin, target, shallow=False)):
            shutil.copyfile(origin, target)

    hidden = shutil.ignore_patterns(".*", "__pycache__")
    shutil.copytree(root / "chapters", source / "chapters", False, hidden, copy, dirs_exist_ok=True)
    if toc["root"] == "index":
        (source / "index.md").write_text("# Preview\n", encoding="utf-8")
    if "parts" in toc:
        sections = [{"file": f"api/{package}"} for package in reference.TASKS]
        toc["parts"][-1]["chapters"].append({"file": "api/index", "sections": sections})
        reference.write_reference(source / "api", root)
    if not (source / "_toc.yml").exists():
        (source / "_toc.yml").write_text(yaml.safe_dump(toc), encoding="utf-8")


def _run_sphinx(folder: Path, root: Path, executed: Path, *, partial: bool) -> bool:
    from jupyter_book.sphinx import build_sphinx

    source = folder / "book"
    references = sorted(source.glob("chapters/references/*.bib"))
    settings: dict[str, Any] = {
        "external_toc_path": (source / "_toc.yml").as_posix(),
        "bibtex_bibfiles": [file.relative_to(source).as_posix() for file in references],
        "latex_individualpages": False,
    }
    if partial:
        settings["suppress_warnings"] = ["myst.xref_missing", "ref", "bibtex.key_not_found"]
    os.environ[FOLDER] = str(executed)
    try:
        status = build_sphinx(
            source,
            folder / "html",
            noconfig=True,
            path_config=root / "_config.yml",
            confoverrides=settings,
            warningiserror=True,
            keep_going=True,
            quiet=True,
        )
    finally:
        del os.environ[FOLDER]
    if isinstance(status, KeyboardInterrupt):
        raise status
    return status == 0


def _check_destination(out: Path) -> None:
    if not out.exists():
        out.mkdir(parents=True)
    if not out.is_dir():
        raise InputError(f"{out} is a file. Give --out a folder.")
    ours = ("index.html", "search.html", "genindex.html", "chapters", "_static", "notebooks")
    taken = [name for name in ours if (out / name).exists()]
    if taken and not (out / MANIFEST).exists():
        raise InputError(
            f"{out} holds {taken[0]}, which no earlier build wrote. Give --out another folder."
        )


def _replace(out: Path, site: Path) -> None:
    manifest = out / MANIFEST
    written = sorted(f.relative_to(site).as_posix() for f in site.rglob("*") if f.is_file())
    earlier = set(_last_written(out))
    # Until they are gone the earlier files stay listed, in case this build is stopped.
    manifest.write_text(json.dumps(sorted({*earlier, *written})), encoding="utf-8")
    shutil.copytree(site, out, dirs_exist_ok=True)
    for name in earlier - set(written):
        if (out / name).resolve().is_relative_to(out.resolve()):
            (out / name).unlink(missing_ok=True)
            with suppress(OSError):
                (out / name).parent.rmdir()
    manifest.write_text(json.dumps(written), encoding="utf-8")


if __name__ == "__main__":
    # So that a build which is stopped also stops the pages that it is running.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    with suppress(KeyboardInterrupt):
        sys.exit(0 if build_site(Path(sys.argv[1]), only=sys.argv[2:]) else 1)
    sys.exit(1)
