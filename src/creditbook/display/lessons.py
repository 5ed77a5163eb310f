"""What keeps a notebook true when its inputs change: a guard on them, and printed sentences."""

import ast
import inspect
import re
from collections.abc import Callable
from html import escape

from IPython.core.getipython import get_ipython

from creditbook.checks import InputError
from creditbook.display.exhibit import Exhibit
from creditbook.display.theme import use_theme

# The notebook's name for the check of its parameters.
CHECK = "_check_parameters"


def say(text: str) -> Exhibit:
    """Show a sentence that a cell has worded from its results. `**` marks bold words."""
    plain = " ".join(text.split())
    marked = re.sub(r"\*\*(.+?)\*\*", r"<b>\1</b>", escape(plain))
    return Exhibit(
        plain.replace("**", ""),
        lambda: f'<p class="cb-said tex2jax_ignore mathjax_ignore">{marked}</p>',
    )


def guard(check: Callable[..., object]) -> Exhibit:
    """Have the notebook call `check` at the end of its parameters cell, and set the plot theme.

    `check` takes the parameters by name, and raises an `InputError` for an impossible value. The
    cell itself holds assignments only, as papermill expects, and is the one that shows the error.
    """
    shell = get_ipython()
    if shell is not None:
        names = list(inspect.signature(check).parameters)

        def run() -> None:
            try:
                if missing := [name for name in names if name not in shell.user_ns]:
                    raise InputError(f"This cell must also set {', '.join(missing)}.")
                check(**{name: shell.user_ns[name] for name in names})
            except InputError as error:
                # IPython shows these lines in place of the traceback.
                lines = [f"InputError: {error}"]
                error._render_traceback_ = lambda: lines  # type: ignore[attr-defined]
                raise

        shell.user_ns[CHECK] = run
        others = [each for each in shell.ast_transformers if not isinstance(each, _CheckAfter)]
        shell.ast_transformers = [*others, _CheckAfter(names)]
    return use_theme()


class _CheckAfter(ast.NodeTransformer):
    """Ends with the check any cell that only assigns, and that assigns one of `names`."""

    def __init__(self, names: list[str]) -> None:
        self.names = names

    def visit_Module(self, node: ast.Module) -> ast.Module:
        assignments = [each for each in node.body if isinstance(each, ast.Assign)]
        targets = [getattr(target, "id", "") for each in assignments for target in each.targets]
        if len(assignments) == len(node.body) and set(targets) & set(self.names):
            call = ast.Expr(ast.Call(ast.Name(CHECK, ast.Load()), [], []))
            node.body.append(ast.copy_location(call, node.body[-1]))
        return node
