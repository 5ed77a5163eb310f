"""The folder in which a build works, and what it may keep of the build before."""

import hashlib
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from creditbook import paths
from creditbook.publishing.running.executed import PAGES, digest_of_inputs

# What one page may show of another: labels, titles, exercises, citations and exhibits.
_OUTLINE = re.compile(
    r"^(?:# )?(?:\([\w-]+\)=|#+ \w.*|:label:.*|`+\{exercise.*)$"
    r"|\{cite:.\}`.*?`|(?:source=|exercise\().*",
    re.MULTILINE,
)


@contextmanager
def workspace(root: Path) -> Iterator[Path]:
    """`_build/cache` in a clone, emptied if any input but a page has changed.

    An installed package has no such folder, and nor has a build that finds it in use.
    """
    with kept_folder(root, "cache") as cache:
        yield _only(cache, digest_of_inputs(root))


@contextmanager
def kept_folder(root: Path, name: str) -> Iterator[Path]:
    """`_build/<name>` in a clone, for one build at a time. Otherwise a scratch folder."""
    folder = root / "_build" / name
    with ExitStack() as held:
        try:
            if root.is_relative_to(paths.PACKAGE) or not (root / "pyproject.toml").exists():
                raise FileNotFoundError
            folder.mkdir(parents=True, exist_ok=True)
            held.enter_context(FileLock(folder.with_suffix(".lock"), timeout=0))
        except (OSError, Timeout):
            folder = Path(held.enter_context(tempfile.TemporaryDirectory()))
        yield folder


def sphinx_folder(work: Path, root: Path) -> Path:
    """Where Sphinx keeps its pages, which stay true for as long as the book's outline does."""
    pages = sorted(file for file in (root / "chapters").iterdir() if file.suffix in PAGES)
    outline = [(file.name, _outline(file)) for file in pages]
    return _only(
        work / "sphinx", hashlib.sha256(repr((str(root), outline)).encode()).hexdigest()[:16]
    )


def _outline(page: Path) -> list[str]:
    found = _OUTLINE.findall(page.read_text("utf-8"))
    # In a notebook a heading starts with "# #", and a line with one "#" is prose or a comment.
    return [line for line in found if page.suffix == ".md" or not re.match(r"# \w", line)]


def _only(parent: Path, name: str) -> Path:
    (parent / name).mkdir(parents=True, exist_ok=True)
    for other in parent.iterdir():
        if other.name != name:
            shutil.rmtree(other, ignore_errors=True)
    return parent / name
