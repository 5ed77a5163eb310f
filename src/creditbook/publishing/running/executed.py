"""Executed pages, kept until the page or anything that it may read changes.

Run as a module with a folder and some pages, it executes them side by side into that folder.
"""

import ast
import hashlib
import json
import multiprocessing
import os
import signal
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib import import_module
from multiprocessing.connection import wait
from pathlib import Path
from typing import Any

from creditbook import paths
from creditbook.publishing.pages import PAGE_ENVIRONMENT
from creditbook.publishing.slides.numbers import NUMBERS, lacks_numbers, numbers_for
from creditbook.writing import writing_to, zipped

# The files under these suffixes, at the top of `chapters/`, are pages.
PAGES = (".py", ".md")
# During a build, this variable names the folder of the executed pages.
FOLDER = "CREDITBOOK_EXECUTED"
MOST_AT_ONCE = 4
PATIENCE = 300  # seconds in which some page must end
_PRELOADED = ("scoring", "loans", "losses", "display", "publishing.running")


def digest_of_inputs(root: Path) -> str:
    """Changes with the package, its libraries, the data, and each file of the book but a page."""
    digest = hashlib.sha256(sys.version.encode())
    libraries = sorted(each.name for place in sys.path for each in Path(place).glob("*.dist-info"))
    digest.update(" ".join(libraries).encode())
    for folder in (paths.PACKAGE, paths.DATA, root / "chapters"):
        for file in sorted(folder.rglob("*")):
            page = file.parent == root / "chapters" and file.suffix in PAGES
            hidden = any(part.startswith((".", "__pyc")) for part in file.relative_to(folder).parts)
            if file.is_file() and not page and not hidden:
                digest.update(file.relative_to(folder).as_posix().encode() + file.read_bytes())
    digest.update((root / "_config.yml").read_bytes() + (root / "_toc.yml").read_bytes())
    return digest.hexdigest()[:16]


def stored(folder: Path, text: str) -> Path:
    """Where the page with this `text` is kept. A file that it names, as a parameter may, counts."""
    digest = hashlib.sha256(text.encode())
    with suppress(SyntaxError):
        for statement in ast.parse(text).body:
            value = getattr(getattr(statement, "value", None), "value", None)
            if isinstance(value, str) and os.path.isfile(value := os.path.expanduser(value)):
                digest.update(Path(value).read_bytes())
    return folder / f"{digest.hexdigest()[:16]}.ipynb"


@contextmanager
def executing(files: Sequence[Path], folder: Path) -> Iterator[subprocess.Popen | None]:
    """Starts the process that executes those of `files` that `folder` lacks, if there are any."""
    folder.mkdir(parents=True, exist_ok=True)
    for file in files:
        kept = stored(folder, file.read_text("utf-8"))
        if kept.exists() and lacks_numbers(file.stem, kept):
            kept.unlink()
    waiting = [str(f) for f in files if not stored(folder, f.read_text("utf-8")).exists()]
    if not waiting:
        yield None
        return
    command = [sys.executable, "-m", __name__, str(folder), *waiting]
    with subprocess.Popen(command, env=os.environ | PAGE_ENVIRONMENT) as process:
        try:
            yield process
        finally:
            process.terminate()


def _execute(file: Path, folder: Path) -> None:
    from creditbook.publishing.running import run_file, tables

    target = stored(folder, file.read_text("utf-8"))
    opened = tables.watch_data_files()
    run = run_file(file)
    run.notebook.metadata["seconds"] = sum(run.seconds)
    run.notebook.metadata[NUMBERS] = numbers_for(file.stem, run.names)
    with writing_to(target.parent) as drafts:
        if members := tables.files_of(file.stem, opened, run.names):
            drafts.path(target.with_suffix(".zip").name).write_bytes(zipped(members, level=3))
        drafts.write(target.name, json.dumps(run.notebook))


def main(folder: Path, files: list[Path]) -> int:
    """Each page gets a fresh process. On Linux they are forks, which share one round of imports."""
    for name in _PRELOADED:
        import_module(f"creditbook.{name}")
    context: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))

    # The longest page starts first.
    waiting, failed = sorted(files, key=lambda file: file.stat().st_size), False
    running: dict[Any, tuple[Any, Path]] = {}
    while waiting or running:
        while waiting and len(running) < min(os.cpu_count() or 1, MOST_AT_ONCE):
            file = waiting.pop()
            process = context.Process(None, _execute, file.name, (file, folder), daemon=True)
            process.start()
            running[process.sentinel] = process, file
        ended = wait(list(running), PATIENCE)
        if not ended:
            names = " and ".join(file.name for _, file in running.values())
            sys.exit(f"{names}: still running after {PATIENCE} s.")
        for process, file in map(running.pop, ended):
            process.join()
            if not stored(folder, file.read_text("utf-8")).exists():
                print(f"{file.name} did not run to its end.", file=sys.stderr)
                failed = True
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), [Path(each) for each in sys.argv[2:]]))
