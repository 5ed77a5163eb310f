"""What a deck takes from a chapter: cells by their label, and numbers by their expression."""

import ast
import builtins
import dis
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from types import CodeType

from nbformat import NotebookNode

from creditbook.checks import InputError
from creditbook.exercises.cells import CELL
from creditbook.prose import EVAL
from creditbook.publishing.slides.numbers import NUMBERS
from creditbook.publishing.slides.source import LABELLED, Deck, Part, blaming


@dataclass
class Chapter:
    """`check` and `code` need only the source of `notebook`. The rest need it executed."""

    name: str
    notebook: NotebookNode

    def check(self, part: Part) -> None:
        """Refuses a label, a variable or an exercise that the chapter does not have."""
        if part.kind == "code":
            self.code(*part.text.split())
        elif part.kind == "show":
            self._cell(part.text.split()[0])
        elif part.kind == "exercise" and not any(
            part.text in CELL.findall(cell.source) for cell in self._code_cells
        ):
            raise InputError(f"{self.name}.py has no exercise {part.text!r}.")
        for expression in EVAL.findall(part.text):
            self._check_names(expression)

    def code(self, label: str, *names: str) -> str:
        """A cell's code, or the lines that set the first of `names` through the last."""
        source = self._cell(label).source
        if not names:
            return str(source)
        setting = {name: list(_statements_setting(name, source)) for name in names}
        for name, statements in setting.items():
            if not statements:
                raise InputError(f"The cell {label!r} of {self.name}.py does not set {name!r}.")
        first = min(each.lineno for each in setting[names[0]])
        last = max(each.end_lineno or each.lineno for each in setting[names[-1]])
        if last < first:
            raise InputError(f"The cell {label!r} sets {names[-1]!r} before {names[0]!r}.")
        return "\n".join(source.splitlines()[first - 1 : last])

    def exhibits(self, label: str, *places: str) -> list[str]:
        """The HTML of what a cell shows: all of it, or the outputs at `places`, counted from 1."""
        outputs = self._cell(label).outputs
        found = [each.data["text/html"] for each in outputs if "text/html" in each.get("data", {})]
        by_place = {str(place): each for place, each in enumerate(found, 1)}
        if not found or not by_place.keys() >= set(places):
            raise InputError(
                f"The cell {label!r} of {self.name}.py has {len(found)} outputs for @show."
            )
        return [by_place[place] for place in places] or found

    def number(self, expression: str) -> str:
        result = self.notebook.metadata[NUMBERS][expression]
        if "error" in result:
            raise InputError(f"In {self.name}.py, `{expression}` gives {result['error']}")
        return str(result["value"])

    def _cell(self, label: str) -> NotebookNode:
        found = [cell for cell in self._code_cells if cell.metadata.get("label") == label]
        if len(found) != 1:
            count = f"{len(found)} cells" if found else "no code cell"
            raise InputError(f'{self.name}.py has {count} with label="{label}".')
        return found[0]

    def _check_names(self, expression: str) -> None:
        try:
            used = _names_read(compile(expression.strip(), "number", "eval"))
        except SyntaxError as error:
            raise InputError(f"`{expression}` is not Python: {error.msg}.") from None
        for name in sorted(used):
            cells = sum(name in each for each in self._names_by_cell)
            if not cells and not hasattr(builtins, name):
                raise InputError(f"{self.name}.py has no variable {name!r}.")
            # A deck sees the variables after the last cell, so a name used again would mislead it.
            if cells > 1:
                raise InputError(
                    f"{self.name}.py sets {name!r} in {cells} cells. Rename all but one."
                )

    @cached_property
    def _code_cells(self) -> list[NotebookNode]:
        return [cell for cell in self.notebook.cells if cell.cell_type == "code"]

    @cached_property
    def _names_by_cell(self) -> list[set[str]]:
        return [_names_set(cell.source) for cell in self._code_cells]


def check_deck(deck: Deck, chapters: dict[str, Chapter]) -> None:
    """Finds, with nothing executed, the first thing that `deck` asks for in vain."""
    for part in deck.parts:
        with blaming(deck.name, part.line):
            if part.chapter:
                chapters[part.chapter].check(part)
            elif part.kind not in ("prose", "ask", "pause", *LABELLED) or EVAL.search(part.text):
                raise InputError("Say above which chapter this comes from, as in `@chapter cpa`.")


def _names_read(code: CodeType) -> set[str]:
    """The chapter's variables that `code` reads, inside its comprehensions too."""
    loads = ("LOAD_NAME", "LOAD_GLOBAL")
    own = {each.argval for each in dis.get_instructions(code) if each.opname in loads}
    return own.union(*(_names_read(each) for each in code.co_consts if isinstance(each, CodeType)))


def _names_set(source: str) -> set[str]:
    """The chapter's variables that a cell sets. Those of its functions are their own."""
    instructions = dis.get_instructions(compile(source, "cell", "exec"))
    return {each.argval for each in instructions if each.opname == "STORE_NAME"}


def _statements_setting(name: str, code: str) -> Iterator[ast.stmt]:
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.FunctionDef) and node.name == name:
            yield node
        elif isinstance(node, ast.Assign | ast.AugAssign | ast.AnnAssign):
            stored = (each for each in ast.walk(node) if isinstance(each, ast.Name))
            if any(each.id == name and isinstance(each.ctx, ast.Store) for each in stored):
                yield node
