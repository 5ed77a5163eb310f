"""Rewrites a docstring's example so that it runs by itself, with its imports in the book's style.

A docstring says `auc(...)`, since it sees its own module. A reader needs `from creditbook import
scoring`, and then `scoring.auc(...)`.
"""

import ast
import doctest
import inspect
from collections.abc import Mapping
from typing import Any

# The chapters import this package under another name.
_ALIASES = {"display": "show"}


def standalone(
    example: str, path: str, scope: Mapping[str, Any], exports: Mapping[int, str]
) -> str:
    """The import of `path`, and then `example` with whatever else it must import.

    `scope` is the module in which the example was written. `exports` gives the public path of an
    object, by its `id`.
    """
    steps = doctest.DocTestParser().get_examples(example)
    nodes = [node for step in steps for node in ast.walk(ast.parse(step.source))]
    bound = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    bound |= {n.arg for n in nodes if isinstance(n, ast.arg)}
    bound |= {n.asname or n.name for n in nodes if isinstance(n, ast.alias)}
    free = {n.id for n in nodes if isinstance(n, ast.Name) and n.id in scope} - bound

    imports, spellings = {_import(path, bound)[0]}, {}
    for name in free:
        if id(scope[name]) in exports:
            line, spellings[name] = _import(exports[id(scope[name])], bound)
        else:
            line = _plain_import(name, scope)
        imports.add(line)
    # Other libraries come first, as in a chapter.
    ordered = sorted(imports, key=lambda line: ("creditbook" in line, line[0] == "f", line))
    lines = [f">>> {line}\n" for line in ordered]
    for step in steps:
        first, *rest = _respelt(step.source, spellings).splitlines(keepends=True)
        lines += [f">>> {first}", *(f"... {line}" for line in rest), step.want]
    return "".join(lines).rstrip()


def _import(path: str, bound: set[str]) -> tuple[str, str]:
    """The line that imports a name of the package, and how the name is then written."""
    parts = path.split(".")
    depth = 2 if parts[1] == "cases" and len(parts) > 3 else 1
    # The example may have a variable of its own called `loans`.
    while parts[depth] in bound:
        depth += 1
    name = _ALIASES.get(parts[depth], parts[depth])
    line = f"from {'.'.join(parts[:depth])} import {parts[depth]}"
    written = ".".join([name, *parts[depth + 1 :]])
    return line if name == parts[depth] else f"{line} as {name}", written


def _plain_import(name: str, scope: Mapping[str, Any]) -> str:
    thing = scope[name]
    if not inspect.ismodule(thing):
        return f"from {getattr(thing, '__module__', scope['__name__'])} import {name}"
    parent, _, last = thing.__name__.rpartition(".")
    if last != name:
        return f"import {thing.__name__} as {name}"
    return f"from {parent} import {name}" if parent else f"import {name}"


def _respelt(source: str, spellings: Mapping[str, str]) -> str:
    # The parser counts columns in bytes.
    lines = source.encode().splitlines(keepends=True)
    names = [n for n in ast.walk(ast.parse(source)) if isinstance(n, ast.Name)]
    for name in sorted(names, key=lambda name: -name.col_offset):
        line, written = lines[name.lineno - 1], spellings.get(name.id, name.id).encode()
        lines[name.lineno - 1] = line[: name.col_offset] + written + line[name.end_col_offset :]
    return b"".join(lines).decode()
