"""The book's pages, as `_toc.yml` lists them."""

from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

import yaml

from creditbook import paths
from creditbook.prose import EVAL

# A page that is run has one core to itself. Whatever the caller has set, it shows its pictures.
PAGE_ENVIRONMENT = {
    **dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1"),
    "CREDITBOOK_TEXT_ONLY": "",
}


def page_names() -> list[str]:
    """Every page's name, in reading order."""
    return list(_names_in((paths.ROOT / "_toc.yml").read_text(encoding="utf-8")))


# An export asks at every link. Keyed by the text, the cache cannot outlive an edit.
@cache
def _names_in(toc: str) -> tuple[str, ...]:
    return tuple(Path(file).name for file in listed_files(yaml.safe_load(toc)))


def notebook_pages() -> dict[str, Path]:
    """The pages that are notebooks, by name, in reading order."""
    files = {name: paths.CHAPTERS / f"{name}.py" for name in page_names()}
    return {name: file for name, file in files.items() if file.exists()}


def filled(cell: Any, quote: Callable[[str], str] = str) -> str:
    """A Markdown cell that has run, with each {eval} replaced by `quote` of its number."""
    numbers = iter(cell.metadata.get("numbers", []))
    return EVAL.sub(lambda _: quote(next(numbers)), cell.source)


def listed_files(node: dict[str, Any]) -> Iterator[str]:
    """The files of a table of contents, without their suffix."""
    yield from (node[key] for key in ("root", "file") if key in node)
    for key in ("parts", "chapters", "sections"):
        for child in node.get(key, []):
            yield from listed_files(child)
