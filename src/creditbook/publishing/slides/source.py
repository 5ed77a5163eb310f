"""A deck as its Markdown file gives it, before anything is taken from a chapter."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from creditbook import paths
from creditbook.checks import InputError, one_of

COVER = "cover"
# What may follow an @ at the start of a line. Some take a name or words, and some stand alone.
_WITH_WORDS = ("chapter", "ask", "exercise", "show", "code")
_ALONE = ("pause", "synthetic", "notes")
# These are followed by lines of the form `label: value`.
LABELLED = ("given", "result")
_BLOCK = re.compile(
    r"""^```.*?^```[ ]*$                      # fenced code
    | ^(?:\#+[ ]|@(?!(?:ask|given|result)\b))[^\n]*   # a heading, or an instruction of one line
    | ^[ ]*\S[^\n]*(?:\n(?!\#+[ ]|@|```)[ \t]*\S[^\n]*)*   # anything else, to a blank line
    """,
    re.MULTILINE | re.DOTALL | re.VERBOSE,
)


@dataclass(frozen=True)
class Part:
    """One block of the file. `kind` is "prose", or the word after its @."""

    kind: str
    text: str
    chapter: str
    line: int


@dataclass
class Slide:
    id: str
    title: str
    parts: list[Part] = field(default_factory=list)
    notes: list[Part] = field(default_factory=list)
    exercises: list[Part] = field(default_factory=list)
    synthetic: bool = False


@dataclass
class Deck:
    """`chapters` are those that it draws on, in the order in which it first names them."""

    name: str
    slides: list[Slide] = field(default_factory=list)
    chapters: list[str] = field(default_factory=list)

    @property
    def parts(self) -> list[Part]:
        return [part for each in self.slides for part in each.parts + each.notes + each.exercises]


def deck_files() -> list[Path]:
    return sorted(paths.SLIDES.glob("[!.]*.md"))


def read_deck(file: Path) -> Deck:
    return parse_deck(file.stem, file.read_text("utf-8-sig"))


@contextmanager
def blaming(deck: str, line: int | None = None) -> Iterator[None]:
    """Puts the deck's file, and the line, before the message of a refusal."""
    try:
        yield
    except InputError as error:
        raise InputError(f"slides/{deck}.md{f', line {line}' if line else ''}: {error}") from None


def parse_deck(name: str, text: str) -> Deck:
    deck, chapter, in_notes = Deck(name), "", False
    for block in _BLOCK.finditer(text):
        if re.fullmatch(r"<!--.*-->", block[0].strip()):
            continue
        line = text.count("\n", 0, block.start()) + 1
        with blaming(name, line):
            kind, words = _read_block(block[0].rstrip())
            if kind == "chapter":
                chapter = words
                deck.chapters += [chapter] * (chapter not in deck.chapters)
            elif kind == "heading":
                deck.slides.append(_new_slide(words, deck.slides))
                in_notes = False
            elif not deck.slides:
                raise InputError("A deck starts with its title, as in `# Week 1`.")
            elif kind == "notes":
                in_notes = True
            else:
                _add(Part(kind, words, chapter, line), deck.slides[-1], in_notes)
    if not deck.slides:
        raise InputError(f"slides/{name}.md is empty.")
    return deck


def _read_block(block: str) -> tuple[str, str]:
    if heading := re.fullmatch(r"#+ (.*)", block):
        return "heading", heading[1].strip()
    if not block.startswith("@"):
        return "prose", block
    kind, *words = block.split()
    one_of("An instruction", kind, [f"@{each}" for each in _WITH_WORDS + _ALONE + LABELLED])
    if kind[1:] in LABELLED:
        lines = block.removeprefix(kind).strip()
        if not lines or not all(": " in line for line in lines.splitlines()):
            raise InputError(f"Each line under {kind} reads `label: value`.")
        return kind[1:], lines
    if kind[1:] in _ALONE and words:
        raise InputError(f"{kind} stands alone on its line.")
    if kind[1:] in _WITH_WORDS and not words:
        raise InputError(f"{kind} needs something after it, on the same line.")
    return kind[1:], " ".join(words)


def _new_slide(title: str, before: list[Slide]) -> Slide:
    address = "-".join(re.findall(r"\w+", re.sub("['’²]", "", title.lower()))) if before else COVER
    if "{eval}" in title:
        raise InputError("A title is the slide's address, so it cannot hold an {eval}.")
    if address in [each.id for each in before]:
        raise InputError("Another slide has this title, which is its address.")
    return Slide(address, title)


def _add(part: Part, slide: Slide, in_notes: bool) -> None:
    if part.kind == "synthetic":
        slide.synthetic = True
    elif part.kind == "exercise":
        slide.exercises.append(part)
    elif in_notes and part.kind != "prose":
        raise InputError(f"Notes hold only Markdown. Put @{part.kind} above @notes.")
    elif part.kind == "ask" and any(each.kind == "ask" for each in slide.parts):
        raise InputError("A slide asks one question. Start another slide with a heading.")
    else:
        (slide.notes if in_notes else slide.parts).append(part)
