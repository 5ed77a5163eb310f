"""What a release promises: the names that its user docs show, with their arguments and fields.

The user docs are the API reference, the README, `docs/`, and the code that a chapter shows
unfolded. The guide to working on the book is not among them.
"""

import ast
import inspect
import pkgutil
import re
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

import jupytext

import creditbook
from creditbook.publishing.site.code_links import imported_names
from creditbook.publishing.site.reference import entries, members
from creditbook.publishing.site.usage import FOLDED


def shown_names(root: Path) -> set[str]:
    """The full path of each name that the user docs of the book in `root` show."""
    exports = dict(_exported())
    shown = {
        name
        for path, thing in entries(root).items()
        for name in (path, *(f"{path}.{member}" for member in members(thing)))
    }
    for page in (root / "chapters").glob("*.py"):
        cells = [c for c in jupytext.read(page, fmt="py:percent").cells if c.cell_type == "code"]
        unfolded = [c.source for c in cells if not set(FOLDED) & set(c.metadata.get("tags", []))]
        imports = imported_names(page.read_text("utf-8"))
        shown.update(_in_code("\n".join(unfolded), imports, exports))
    for page in [root / "README.md", *root.glob("docs/*.md"), *root.glob("chapters/*.md")]:
        if page.name != "development.md":
            shown.update(_in_manual(page.read_text("utf-8"), exports))
    return {path for path in shown if arguments(path) is not None}


def arguments(path: str) -> list[str] | None:
    """The arguments of `path`: `name:` is by keyword only, and `name?` may be left out.

    None if `path` names a module, or nothing.
    """
    parent, _, name = path.rpartition(".")
    try:
        owner = pkgutil.resolve_name(parent or name)
        # A dataclass has no attribute for a field without a default.
        thing = getattr(owner, name, None) if name in members(owner) else getattr(owner, name)
    except (ImportError, AttributeError):
        return None
    if inspect.ismodule(thing):
        return None
    ours = "creditbook" in (getattr(thing, "__module__", None) or "")
    if not (ours and (inspect.isroutine(thing) or inspect.isclass(thing))):
        return []
    try:
        parameters = inspect.signature(thing).parameters.values()
    except ValueError:
        return []
    return [
        f"{p.name}{':' * (p.kind is p.KEYWORD_ONLY)}{'?' * (p.default is not p.empty)}"
        for p in parameters
        if p.kind is not p.VAR_KEYWORD
    ]


def why_broken(path: str, old: list[str]) -> str | None:
    """Why a call that `path` once took, with the arguments `old`, would now fail."""
    new = arguments(path)
    if new is None:
        return "it is gone"
    positional = [each.rstrip("?") for each in old if ":" not in each]
    if [each.rstrip("?") for each in new[: len(positional)]] != positional:
        return f"its arguments are now {new}"
    is_optional = {each.rstrip(":?"): each.endswith("?") for each in new}
    was_optional = {each.rstrip(":?"): each.endswith("?") for each in old}
    if lost := [name for name in was_optional if name not in is_optional]:
        return f"it has lost {lost}"
    required = [name for name in is_optional if not is_optional[name]]
    if needed := [name for name in required if was_optional.get(name, True)]:
        return f"it now needs {needed}"
    return None


def read_promises(file: Path) -> dict[str, list[str]]:
    """The recorded list, which has a name and then its arguments on each line."""
    return {path: rest for path, *rest in map(str.split, file.read_text("utf-8").splitlines())}


def _exported() -> Iterator[tuple[str, Any]]:
    """Each name in a package's `__all__`, by its full path."""
    found = pkgutil.walk_packages(creditbook.__path__, "creditbook.")
    for package in ["creditbook", *(each.name for each in found if each.ispkg)]:
        module = import_module(package)
        for name in vars(module).get("__all__", []):
            yield f"{package}.{name}", getattr(module, name)


def _in_manual(text: str, exports: dict[str, Any]) -> Iterator[str]:
    """What a Markdown page's examples use, and the names that its prose quotes."""
    code = "\n".join(re.findall(r"```python\n(.*?)```", text, re.DOTALL))
    yield from _in_code(code, imported_names(code), exports)
    yield from re.findall(r"`(creditbook(?:\.[A-Za-z_]\w*)+)[`(]", text)
    # A bare name counts if the page also names the package that exports it.
    quoted = set(re.findall(r"`(\w+)[`(]", text))
    for path in exports:
        package, _, name = path.rpartition(".")
        if name in quoted and package in text:
            yield path


def _in_code(code: str, imports: dict[str, str], exports: dict[str, Any]) -> Iterator[str]:
    """The package's names that `code` uses, and the fields and methods that it may be reading."""
    ours = {name: path for name, path in imports.items() if path.startswith("creditbook")}
    nodes = [n for n in ast.walk(ast.parse(code)) if isinstance(n, ast.Name | ast.Attribute)]
    for node in nodes:
        first, *rest = ast.unparse(node).split(".")
        if first in ours and all(map(str.isidentifier, rest)):
            path = ".".join([ours[first], *rest])
            parent = path.rpartition(".")[0]
            if path in exports or arguments(parent) is None:
                yield path
    # The type of `x` in `x.name` is unknown, so `name` counts for each class that is within reach.
    attributes = {node.attr for node in nodes if isinstance(node, ast.Attribute)}
    for path, thing in exports.items():
        if {path, path.rpartition(".")[0]} & set(ours.values()):
            yield from (f"{path}.{name}" for name in members(thing) if name in attributes)
