"""The API reference: MyST pages written from the docstrings of the exported names."""

import inspect
import pkgutil
import re
from collections import Counter
from collections.abc import Iterator
from html import escape
from importlib import import_module
from pathlib import Path
from typing import Any

from creditbook.publishing.site.examples import standalone
from creditbook.publishing.site.source_pages import source_address
from creditbook.publishing.site.usage import Use, uses

# Each page's title, then its tasks. A name goes to the task with the longest start of its module.
TASKS: dict[str, tuple[str, dict[str, tuple[str, ...]]]] = {
    "scoring": (
        "Default models",
        {
            "Prepare a sample": ("scoring.samples", "scoring.ratios"),
            "Choose the variables": (
                "scoring.selection",
                "scoring.association",
                "scoring.rank_sum",
            ),
            "Fit a logit, and its challengers": ("scoring.logit", "scoring.challengers"),
            "Build a scorecard or a rating scale": ("scoring.scorecards", "scoring.grades"),
            "Validate a model": ("scoring.validation", "scoring.drift"),
        },
    ),
    "loans": (
        "Loans over their life",
        {
            "Amortise and project": ("loans.amortisation", "loans.projection"),
            "Measure run-off": ("loans",),
            "Model prepayment": ("loans.prepayment", "loans.curves", "loans.comparison"),
            "Value a loan": ("loans.profitability", "loans.reserves"),
        },
    ),
    "losses": (
        "What default costs",
        {
            "Price the risk": ("losses.pricing", "losses.expected"),
            "Measure and model LGD": ("losses.lgd",),
            "Estimate the exposure at default": ("losses.exposure",),
            "Stage and provision": ("losses.provisions",),
            "Compute capital": ("losses.capital",),
            "Link PDs to the economy": ("losses.cycle",),
            "Model a portfolio": ("losses.portfolio", "losses.vasicek"),
            "Read market prices": ("losses.spreads",),
        },
    ),
    "studies": ("Studies on your own table", {"Run a study, or apply its model": ("",)}),
    "reading": ("Your own files", {"Read a file": ("",)}),
    "datasets": ("The book's data", {"Load a data set": ("",)}),
    "display": ("The book's exhibits", {"Show a result": ("",)}),
    # Its tasks are the chapters, and its names those that their unfolded code uses.
    "cases": ("The cases' models and data", {}),
}
# Exported for the studies' sake. What a reader needs of it is told under `read_table`.
_LEFT_OUT = {"creditbook.reading.Table"}
# Where to send the reader for a name that no chapter uses, if not to its neighbours' chapter.
_OWN_DATA = ("own-data.html", "Use your own data")
_TOPICS = {
    **dict.fromkeys(["studies", "reading", "display"], _OWN_DATA),
    "datasets": ("provenance.html", "where the data comes from"),
}
# A chapter uses these, but is not about them.
_TOOLS = ("datasets", "display", "cases")

# A page's names, without the package's, and what they stand for, by task.
Tasks = dict[str, dict[str, Any]]

_OPENING = """(api)=
# API reference

Each entry shows its import, and links to its source and to the section that teaches it. The button
on an example copies its code alone, which runs as it stands: a test runs every one.

- Rates, probabilities and shares are fractions: 0.055 for 5.5%.
- Series and DataFrames that describe the same rows are matched by label, in the order of the first,
  and refused if their labels differ. Arrays and lists are paired by position.
- A fit or a test prints as a table, and `summary()` returns that table as a DataFrame.
- Input that cannot be used raises `creditbook.InputError`. A result with a caveat comes with a
  `creditbook.CreditWarning`.
"""


def write_reference(folder: Path, root: Path) -> None:
    """Write `index.md`, and a page for each package. One that has not changed keeps its date."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in reference_pages(root).items():
        file = folder / f"{name}.md"
        if not file.exists() or file.read_text("utf-8") != text:
            file.write_text(text, "utf-8")


def reference_pages(root: Path) -> dict[str, str]:
    """The text of each page, for the book in `root`."""
    used = uses(root)
    listed = _listed(used)
    exports = {id(thing): path for path, thing in _by_path(listed).items() if callable(thing)}
    pages, index = {}, [_OPENING]
    for package, tasks in listed.items():
        title = TASKS[package][0]
        page = [f"# {title}", f"```{{py:currentmodule}} creditbook.{package}\n```"]
        index.append(f"## {title}")
        for task, things in tasks.items():
            page.append(f"## {task}")
            paths = {f"creditbook.{package}.{name}": thing for name, thing in things.items()}
            for path, thing in paths.items():
                links = f'<a href="{source_address(path, thing)}">Source</a>'
                links += _lesson(path, paths, used)
                page.append(_entry(path, thing, links, exports))
            rows = (f"{{py:obj}}`~{path}`" for path, thing in paths.items() if callable(thing))
            index.append(f"{task}\n: {', '.join(rows)}")
        pages[package] = "\n\n".join(page)
    return {**pages, "index": "\n\n".join(index)}


def entries(root: Path) -> dict[str, Any]:
    """What the reference of the book in `root` lists, by full path."""
    return _by_path(_listed(uses(root)))


def _listed(used: dict[str, list[Use]]) -> dict[str, Tasks]:
    return {name: _cases(used) if name == "cases" else _by_task(name) for name in TASKS}


def _by_path(listed: dict[str, Tasks]) -> dict[str, Any]:
    return {
        f"creditbook.{package}.{name}": thing
        for package, tasks in listed.items()
        for things in tasks.values()
        for name, thing in things.items()
    }


def _cases(used: dict[str, list[Use]]) -> Tasks:
    """What unfolded code uses of each case, and the classes that those functions return."""
    found: Tasks = {}
    for path in sorted(used):
        if not path.startswith("creditbook.cases.") or not any(u.visible for u in used[path]):
            continue
        thing, name = pkgutil.resolve_name(path), path.removeprefix("creditbook.cases.")
        if _kind(thing) != "data" and "." in name:
            case = name.partition(".")[0]
            things = found.setdefault(f"`{case}`", {})
            things[name] = thing
            module = import_module(f"creditbook.cases.{case}")
            if (returned := _returned(thing)) in module.__all__:
                things[f"{case}.{returned}"] = getattr(module, returned)
    return {
        task: dict(sorted(things.items(), key=lambda each: _kind(each[1]) == "class"))
        for task, things in found.items()
    }


def _lesson(path: str, task: dict[str, Any], used: dict[str, list[Use]]) -> str:
    """A link to the section that teaches a name, or failing that to the page of its topic."""
    package, name = path.split(".")[1], path.rpartition(".")[2]
    # A result is taught with the function that returns it.
    makers = [each for each, thing in task.items() if _returned(thing) == name]
    if own := [used[each][0] for each in [path, *makers] if each in used]:
        use = min(own, key=lambda use: use.rank)
        place = use.chapter if use.section == use.chapter else f"{use.chapter} › {use.section}"
        verb = "Taught" if use.teaches and package not in _TOOLS else "Used"
        return f" · {verb} in {_link(use.address, place)}"
    if package in _TOPICS:
        return f" · See {_link(*_TOPICS[package])}"
    # The chapter that most uses its neighbours, of which those in its own module count most.
    chapters: Counter[tuple[str, str]] = Counter()
    for each, thing in task.items():
        lessons = [(use.page, use.chapter) for use in used.get(each, []) if use.teaches]
        chapters.update(lessons * (5 if _module(thing) == _module(task[path]) else 1))
    page, chapter = max(chapters, key=chapters.__getitem__, default=("own-data", _OWN_DATA[1]))
    return f" · Its topic is in {_link(f'{page}.html', chapter)}"


def _module(thing: Any) -> str | None:
    return getattr(thing, "__module__", None)


def _link(address: str, title: str) -> str:
    return f'<a href="../chapters/{address}">{escape(re.sub(r"[`$*]", "", title))}</a>'


def _by_task(package: str) -> Tasks:
    """A package's exports by task: functions, then classes, then constants."""
    module, tasks = import_module(f"creditbook.{package}"), TASKS[package][1]
    homes = {f"creditbook.{start}": task for task, starts in tasks.items() for start in starts}
    imported = {
        name: source
        for source, names in re.findall(
            r"from (\S+) import (\([^)]*|.*)", inspect.getsource(module)
        )
        for name in re.findall(r"\w+", names)
    }
    found: Tasks = {task: {} for task in tasks}
    names = [name for name in module.__all__ if f"{module.__name__}.{name}" not in _LEFT_OUT]
    things = [(name, getattr(module, name)) for name in names]
    for name, thing in sorted(
        things, key=lambda each: (_kind(each[1]) != "function", _kind(each[1]))
    ):
        starts = [start for start in homes if imported.get(name, "creditbook.").startswith(start)]
        if not starts:
            raise LookupError(f"Give {imported[name]} a task in publishing/site/reference.py.")
        found[homes[max(starts, key=len)]][name] = thing
    return found


def members(thing: Any) -> list[str]:
    """The public fields, properties and methods of a class, but for those of other libraries."""
    if not inspect.isclass(thing):
        return []
    own = [base for base in thing.__mro__ if base.__module__.startswith("creditbook")]
    fields = getattr(thing, "__dataclass_fields__", {})
    names = dict.fromkeys([*fields, *(name for base in own for name in vars(base))])
    return [name for name in names if not name.startswith("_")]


def _kind(thing: Any) -> str:
    if inspect.isclass(thing):
        return "class"
    return (
        "function"
        if inspect.isroutine(inspect.unwrap(thing) if callable(thing) else None)
        else "data"
    )


def _entry(path: str, thing: Any, links: str, exports: dict[int, str]) -> str:
    kind, name = _kind(thing), path.split(".", 2)[2]
    about = f'<p class="cb-about">{links}</p>'
    if kind == "data":
        # A constant is its own example.
        short = path.rpartition(".")[2]
        example = standalone(f">>> {short}\n{thing!r}", path, {short: thing}, {id(thing): path})
        return f"````{{py:data}} {name}\n```pycon\n{example}\n```\n\n{about}\n````"
    parts = [_prose(thing), _example(thing, path, exports), about]
    if kind == "class":
        parts += _members(thing, path, exports)
    signature, case = _signature(thing), name.rpartition(".")[0]
    # Two cases may each have a class of one name.
    if f"creditbook.cases.{case}.{_returned(thing)}" in exports.values():
        signature = signature.replace(" -> ", f" -> {case}.")
    return f"`````{{py:{kind}}} {name}{signature}\n\n" + "\n\n".join(parts) + "\n`````"


def _members(kind: type, path: str, exports: dict[int, str]) -> Iterator[str]:
    """Properties and methods. The fields are in the signature, and the docstring tells of them."""
    for name in members(kind):
        if name not in getattr(kind, "__dataclass_fields__", {}):
            member = getattr(kind, name)
            if isinstance(member, property) or inspect.isroutine(member):
                head = (
                    f"property}} {name}"
                    if isinstance(member, property)
                    else f"method}} {name}{_signature(member)}"
                )
                shown = ">>> " in (inspect.getdoc(member) or "")
                example = _example(member, path, exports) if shown else ""
                yield f"````{{py:{head}\n\n{_prose(member)}\n\n{example}\n````"


def _signature(thing: Any) -> str:
    """The arguments without their types, and the type returned if it is one of the package's."""
    try:
        signature = inspect.signature(thing)
    except ValueError:
        return ""
    bare = [
        p.replace(annotation=p.empty) for p in signature.parameters.values() if p.name != "self"
    ]
    text = str(inspect.Signature(bare)).replace("<factory>", "...")
    text = re.sub(r"<[^<>]*>", "...", text)
    name = _returned(thing)
    shown = {"Floats": "array", "NDArray": "array", "ndarray": "array"}.get(name, name)
    plain = inspect.isclass(thing) or not shown.isidentifier() or shown in ("_empty", "None", "Any")
    return text if plain else f"{text} -> {shown}"


def _returned(thing: Any) -> str:
    """The bare name of the type that a function returns."""
    if _kind(thing) != "function":
        return ""
    returned = inspect.signature(thing).return_annotation
    return getattr(returned, "__name__", str(returned)).partition("[")[0].rpartition(".")[2]


def _prose(thing: Any) -> str:
    """A docstring as Markdown, as far as its example."""
    own = inspect.getdoc(thing) or ""
    if inspect.isclass(thing) and own.startswith(f"{thing.__name__}("):
        return ""
    pieces = re.split(r"(`[^`]*`)", own.partition(">>> ")[0])
    pieces[::2] = [re.sub(r"([$*<])", r"\\\1", each) for each in pieces[::2]]
    return "".join(pieces)


def _example(thing: Any, path: str, exports: dict[int, str]) -> str:
    """A block of code with the import of `path`, and the docstring's example if it has one."""
    scope = vars(inspect.getmodule(thing.fget if isinstance(thing, property) else thing))
    return f"```pycon\n{standalone(inspect.getdoc(thing) or '', path, scope, exports)}\n```"
