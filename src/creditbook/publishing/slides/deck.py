"""A deck as one HTML page, which reveal.js presents and which reads as a page without it."""

import re
from collections.abc import Iterator
from html import escape

from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from creditbook.checks import InputError
from creditbook.exercises.source import title_of
from creditbook.publishing.slides.chapter import Chapter, check_deck
from creditbook.publishing.slides.plans import Plan, Step
from creditbook.publishing.slides.prose import as_html
from creditbook.publishing.slides.source import LABELLED, Deck, Part, Slide, blaming

# A drawing taller than this, in points, takes the title's height too, to keep its letters large.
TALL = 305
# A table with more rows than this, or more characters in the numbers of a row, takes smaller type.
MOST_ROWS, MOST_DIGITS = 9, 36
# Words that take less room than this many characters are set in larger type.
ROOMY = 560

_STATIC = "../_static/slides"
REVEAL = f"{_STATIC}/reveal.js"
_CLASSES = {"ask": "question", "show": "exhibit"}
_CAPTION = re.compile(r"<(figcaption|summary)>(.*?)</\1>", re.DOTALL)
_TAG = re.compile(r'<span class="cb-tag">.*?</span>')
_DRAWING = re.compile(r"<svg\b.*?</svg>", re.DOTALL)


def deck_html(deck: Deck, chapters: dict[str, Chapter], plan: Plan, *, reveal: bool) -> str:
    """`deck` filled from its executed `chapters`. `reveal` says if the site has reveal.js."""
    check_deck(deck, chapters)
    with blaming(deck.name):
        planned = list(_planned_notes(deck.slides, plan))
    sections = [_section(deck, chapters, number, notes) for number, notes in enumerate(planned, 1)]
    # For the screen only: on paper a deck is always the plain page, a slide to each sheet.
    player = (
        f'<link rel="stylesheet" media="screen" href="{REVEAL}/dist/reveal.css">\n'
        f'<link rel="stylesheet" href="{_STATIC}/fonts.css">\n'
        f'<script defer src="{REVEAL}/dist/reveal.js"></script>\n'
        f'<script defer src="{REVEAL}/dist/plugin/notes.js"></script>\n'
    )
    return (
        '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f'<title>{escape(deck.slides[0].title)}: slides</title>\n<link rel="icon" href="data:,">\n'
        f'{player if reveal else ""}<link rel="stylesheet" href="{_STATIC}/deck.css">\n'
        f'<script defer src="{_STATIC}/deck.js"></script>\n'
        '<script defer src="../_static/mathjax/tex-svg.js"></script>\n'
        f'</head>\n<body>\n<main><div class="slides">\n{"".join(sections)}</div></main>\n'
        "</body>\n</html>\n"
    )


def _section(deck: Deck, chapters: dict[str, Chapter], number: int, notes: str) -> str:
    slide = deck.slides[number - 1]
    words, exhibit, synthetic, trigger = "", "", slide.synthetic, ""
    for part, presses, answer_at in _timed(slide.parts):
        # The style sheet shows an answer when its trigger has come, and reveal.js the other steps.
        when = f' data-fragment-index="{presses}"'
        if answer_at == presses > 0:
            trigger = f'<span class="fragment"{when}></span>'
        is_step = presses > answer_at
        waits, when = " answer" * bool(answer_at) + " fragment" * is_step, when * is_step
        with blaming(deck.name, part.line):
            for html in _markup(part, chapters):
                synthetic |= part.kind == "show" and "synthetic" in html.lower()
                if part.kind == "show" and (caption := _CAPTION.search(html)):
                    if exhibit:
                        raise InputError("A slide has room for one figure, table or slider.")
                    exhibit = f'<div class="exhibit{waits}"{when}>{_bare(html)}</div>'
                    said = _TAG.sub("", caption[2]).strip()
                    words += f'<p class="caption{waits}"{when}>{said}</p>'
                else:
                    kind = _CLASSES.get(part.kind, part.kind)
                    words += f'<div class="{kind}{waits}"{when}>{html}</div>'
    for part in slide.notes:
        with blaming(deck.name, part.line):
            notes += "".join(_markup(part, chapters))
    layout, heading = ("cover", "h1") if number == 1 else (_layout(exhibit, words), "h2")
    return (
        f'<section id="{slide.id}" class="{layout}">'
        f"<{heading}>{escape(slide.title)}</{heading}>"
        f'<div class="words">{words}</div>{exhibit}{trigger}'
        f'{_footer(deck, number, synthetic)}<aside class="notes">{notes}</aside></section>\n'
    )


def _timed(parts: list[Part]) -> Iterator[tuple[Part, int, int]]:
    """Each part, the presses of a key before it shows, and the press that began the answer, or 0.

    A question with nothing after it takes no press: it is left open, for a vote.
    """
    presses, answer_at, asked, waiting = 0, 0, False, False
    for part in parts:
        if part.kind != "pause":
            presses += waiting
            if asked and not answer_at:
                answer_at = presses
            yield part, presses, answer_at
        asked |= part.kind == "ask"
        waiting = part.kind in ("ask", "pause")


def _bare(exhibit: str) -> str:
    """An exhibit unfolded, without its caption, and with only its first drawing, the wide one."""
    exhibit = re.sub(r'<label class="cb-enlarge">.*?(<svg.*</svg>).*?</label>', r"\1", exhibit)
    drawings = iter(_DRAWING.findall(exhibit)[:1])
    exhibit = _DRAWING.sub(lambda _: next(drawings, ""), _CAPTION.sub("", exhibit))
    return re.sub(r"(</?)details\b", r"\1figure", exhibit).replace(' tabindex="0"', "")


def _layout(exhibit: str, words: str) -> str:
    """The classes that arrange a slide, and that size its type by how much it holds."""
    if box := re.search(r'viewBox="0 0 \S+ ([\d.]+)"', exhibit):
        return "beside tall" if float(box[1]) > TALL or "<input" in exhibit else "beside"
    if rows := re.findall(r"<tr.*?</tr>", exhibit, re.DOTALL):
        numbers = (re.findall(r'class="cb-number">(.*?)</td>', row) for row in rows[1:])
        dense = len(rows) > MOST_ROWS or max(len("".join(each)) for each in numbers) > MOST_DIGITS
        return "beside rows dense" if dense else "beside rows"
    if exhibit:
        return "beside"
    # A paragraph leaves part of a line empty, and a formula and each of its breaks take more.
    # A row of labelled figures takes the room of four such ends.
    words = re.sub(r"<dl>.*?</dl>", "<p>" * 4, words, flags=re.DOTALL)
    length = len(re.sub(r"<.*?>|\\\[.*?\\\]", "", words, flags=re.DOTALL))
    length += 45 * len(re.findall(r"<p\b|<li|<tr|<pre", words))
    length += 130 * words.count("\\[") + 70 * words.count("\\\\")
    return "stacked roomy" if length < ROOMY else "stacked"


def _markup(part: Part, chapters: dict[str, Chapter]) -> list[str]:
    def written(markdown: str) -> str:
        return as_html(markdown, lambda expression: chapters[part.chapter].number(expression))

    if part.kind in ("prose", "ask"):
        return [written(part.text)]
    if part.kind in LABELLED:
        pairs = (line.split(": ", 1) for line in part.text.splitlines())
        cards = (
            f"<div><dt>{written(label)}</dt><dd>{written(value)}</dd></div>"
            for label, value in pairs
        )
        return [f"<dl>{''.join(cards)}</dl>"]
    chapter, names = chapters[part.chapter], part.text.split()
    if part.kind == "code":
        code = highlight(chapter.code(*names), PythonLexer(), HtmlFormatter(nowrap=True))
        return [f"<pre>{code}</pre>"]
    return chapter.exhibits(*names)


def _footer(deck: Deck, number: int, synthetic: bool) -> str:
    items = ['<span class="cb-tag">Synthetic data</span>'] * synthetic
    items += [
        f'<a href="../chapters/{each.chapter}.html#try-{each.text}">'
        f"Your turn: {escape(title_of(each.text))}</a>"
        for each in deck.slides[number - 1].exercises
    ]
    if number == 1:
        items += [
            f'<a href="../chapters/{first}.html">creditbook: read the chapter</a>'
            for first in deck.chapters[:1]
        ]
        items.append(
            '<span class="keys">→ next · S speaker’s notes · F full screen · Esc all slides</span>'
        )
    return f'<footer>{"".join(items)}<span class="number">{number}</span></footer>'


def _planned_notes(slides: list[Slide], plan: Plan) -> Iterator[str]:
    """For each slide, its row of the lesson plan. The last also has the mistakes to expect."""
    starts = {step.slide or slides[0].id: step for step in plan.steps}
    if lost := starts.keys() - {slide.id for slide in slides}:
        raise InputError(f"The lesson plan links to {min(lost)!r}, and no slide has that title.")
    step: Step | None = None
    for slide in slides:
        step, notes = starts.get(slide.id, step), []
        if step:
            when = f"{step.minutes} minutes" if slide.id in starts else "continued"
            notes.append(f"**{step.topic}** ({when}). {step.advice}")
        if slide is slides[-1]:
            notes += [f"**Mistake to expect.** {mistake}" for mistake in plan.mistakes]
        yield "".join(map(as_html, notes))
