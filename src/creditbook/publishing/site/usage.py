"""Where the chapters use each of the package's names, and so which section teaches it."""

import ast
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import yaml
from docutils.nodes import make_id

from creditbook.publishing.pages import listed_files
from creditbook.publishing.site.code_links import imported_names

FOLDED = ("hide-input", "remove-input", "hide-cell", "remove-cell")
_CELL = re.compile(r"^# %%(.*)\n", re.MULTILINE)
_QUOTED = re.compile(r"(?<=[` ])[a-z]+\.[a-z]\w+(?=[`(])")
_HEADING = re.compile(r"^# (#+) (.+)", re.MULTILINE)


@dataclass(frozen=True)
class Use:
    """A section whose code has a name. `page` is the chapter's file, without its suffix."""

    page: str
    chapter: str
    section: str
    visible: bool
    # Whether the section's prose quotes the name.
    discussed: bool
    # The place of its page in the book.
    order: int

    @property
    def address(self) -> str:
        return f"{self.page}.html#{make_id(self.section)}"

    @property
    def teaches(self) -> bool:
        """Exercises and reviewers' reports use what a lesson has taught."""
        lesson = self.section != "Exercises" and not self.page.startswith("replication-")
        return self.visible and lesson

    @property
    def rank(self) -> tuple[bool, bool, bool, int]:
        """Lowest for the section that is best to learn the name from."""
        return not self.teaches, not self.visible, not self.discussed, self.order


def uses(root: Path) -> dict[str, list[Use]]:
    """For each full path, such as `creditbook.scoring.auc`, its uses by rank."""
    contents = root / "_toc.yml"
    listed = listed_files(yaml.safe_load(contents.read_text("utf-8"))) if contents.exists() else []
    files = dict.fromkeys([*(root / f"{name}.py" for name in listed), *root.glob("chapters/*.py")])
    found: dict[str, list[Use]] = {}
    for order, file in enumerate(filter(Path.exists, files)):
        for path, use in _in_page(file, order):
            found.setdefault(path, []).append(use)
    return {path: sorted(each, key=lambda use: use.rank) for path, each in found.items()}


def _in_page(file: Path, order: int) -> Iterator[tuple[str, Use]]:
    text = file.read_text("utf-8")
    imports = imported_names(text)
    chapter = section = file.stem
    prose: dict[str, str] = {}
    code: list[tuple[str, bool, str]] = []
    pieces = _CELL.split(text)[1:]
    for header, cell in zip(pieces[::2], pieces[1::2], strict=True):
        if "[markdown]" not in header:
            code.append((section, not any(tag in header for tag in FOLDED), cell))
            continue
        for line in cell.splitlines():
            if heading := _HEADING.match(line):
                section = heading[2]
                chapter = section if heading[1] == "#" else chapter
            prose[section] = f"{prose.get(section, '')} {line}"
    found = [(s, visible, path) for s, visible, cell in code for path in _paths(cell, imports)]
    # A name that only the prose gives, such as `datasets.published`.
    for section, words in prose.items():
        found += [(section, False, f"creditbook.{n}") for n in _QUOTED.findall(words)]
    for section, visible, path in found:
        quoted = re.search(rf"[`.]{path.rpartition('.')[2]}[`(]", prose.get(section, ""))
        yield (
            path,
            Use(file.stem, chapter, section, visible, bool(quoted), order),
        )


def _paths(code: str, imports: dict[str, str]) -> set[str]:
    """Each dotted name in `code` that starts from the package, written out in full."""
    found = set()
    for node in ast.walk(ast.parse(code)):
        attributes: list[str] = []
        while isinstance(node, ast.Attribute):
            attributes.insert(0, node.attr)
            node = node.value
        if isinstance(node, ast.Name) and imports.get(node.id, "").startswith("creditbook"):
            found.add(".".join([imports[node.id], *attributes]))
    return found
