"""The chapters' MyST as the plain Markdown that every notebook viewer shows."""

import re
from dataclasses import dataclass
from functools import cache
from textwrap import dedent

import pybtex.database
from pybtex.richtext import Text

from creditbook import paths
from creditbook.cases import CASES
from creditbook.prose import EVAL
from creditbook.publishing.pages import notebook_pages, page_names
from creditbook.publishing.review.ledger_pages import as_markdown

_LABEL = r"^\(([\w-]+)\)=\n"
_DIRECTIVE = re.compile(r"^```\{([\w-]+)\} *(.*)\n((?::\w+:.*\n)*)((?s:.*?))^```$", re.MULTILINE)
_FOOTNOTE = re.compile(r"^\[\^([\w-]+)\]: (.*(?:\n+ {4}.*|\n(?!\[\^).+)*)", re.MULTILINE)
_MARK = re.compile(r"\[\^([\w-]+)\]")
_BETWEEN_BLOCKS = re.compile(r"(\n\n+(?=\S)|^#+ .*\n+)", re.MULTILINE)


@dataclass(frozen=True)
class Target:
    page: str
    title: str


@cache
def targets() -> dict[str, Target]:
    """Every labelled section and exercise of the book, with its title there."""
    found = {}
    for page in page_names():
        if page in notebook_pages():
            text = re.sub(r"(?m)^# ?", "", notebook_pages()[page].read_text(encoding="utf-8"))
        else:
            text = (paths.CHAPTERS / f"{page}.md").read_text(encoding="utf-8")
        for label in re.finditer(_LABEL, text, re.MULTILINE):
            # A label on a paragraph takes the title of its section.
            own = re.match(r"(?:\([\w-]+\)=\n|\n)*#+ (.*)", text[label.end() :])
            above = re.findall(r"(?m)^#+ (.*)", text[: label.start()]) or [page]
            found[label[1]] = Target(page, own[1] if own else above[-1])
        chapter = f"{list(CASES).index(page) + 1}." if page in CASES else ""
        for number, label in enumerate(re.findall(r"\{exercise\}.*\n:label: (\S+)", text), start=1):
            found[label] = Target(page, f"Exercise {chapter}{number}")
    return found


def to_markdown(myst: str, page: str) -> str:
    """One cell of `page`. Each {eval} stays as it is."""
    text = re.sub(_LABEL, "", myst, flags=re.MULTILINE)
    text = re.sub(
        r"\{(?:ref|numref)\}`(?:([^`]*?)\s*<)?([\w-]+)>?`", lambda m: _link(m, page), text
    )
    text = re.sub(r"\{cite:([pt])\}`([^`]+)`", _citation, text)
    return _DIRECTIVE.sub(_box, text).strip()


def with_footnotes(text: str, labels: list[str]) -> str:
    """Numbered marks, and notes in small type. `labels` gathers those of the page, in order."""

    def mark(found: re.Match[str]) -> str:
        if found[1] not in labels:
            labels.append(found[1])
        return f"<sup>{labels.index(found[1]) + 1}</sup>"

    def note(found: re.Match[str]) -> str:
        parts = f"[^{found[1]}] {dedent('    ' + found[2])}".split("\n\n")
        return "\n\n".join(f"<small>{part}</small>" for part in parts) + "\n"

    return _MARK.sub(mark, _FOOTNOTE.sub(note, text)).strip()


def passages(text: str) -> list[str]:
    """`text`, cut where blocks with computed numbers begin and end. A list or a table is whole."""
    found = [""]
    for block in _BETWEEN_BLOCKS.split(text):
        if block.strip() and bool(EVAL.search(block)) != bool(EVAL.search(found[-1])):
            found.append("")
        found[-1] += block
    return [each.strip() for each in found if each.strip()]


def _link(role: re.Match[str], page: str) -> str:
    target = targets()[role[2]]
    text = role[1] or target.title
    if target.page != page and target.page in notebook_pages():
        return f"[{text}]({target.page}.ipynb)"
    return f"*{text}*"


def _citation(role: re.Match[str]) -> str:
    works = [_works()[key.strip()] for key in role[2].split(",")]
    if role[1] == "t":
        return ", ".join(f"{author} ({year})" for author, year in works)
    return "(" + "; ".join(f"{author}, {year}" for author, year in works) + ")"


@cache
def _works() -> dict[str, tuple[str, str]]:
    works = {}
    for file in (paths.CHAPTERS / "references").glob("*.bib"):
        for key, entry in pybtex.database.parse_file(file).entries.items():
            people = [" ".join(person.last_names) for person in entry.persons.get("author", [])]
            names = " and ".join(people) if len(people) < 3 else f"{people[0]} et al."
            author = Text.from_latex(names or entry.fields["title"]).render_as("text")
            works[key] = author, entry.fields.get("year", "undated")
    return works


def _box(directive: re.Match[str]) -> str:
    kind, title, options, body = directive.groups()
    if kind.startswith("solution-"):
        return ""
    if kind == "generated":
        return as_markdown(*title.split())
    if kind == "exercise":
        label = options.partition(":label:")[2].split()[0]
        return f"### {targets()[label].title}{f' ({title})' if title else ''}\n{body}"
    lines = [f"**{title or kind.title()}**", "", *body.strip().splitlines()]
    return "\n".join(f"> {line}".rstrip() for line in lines)
