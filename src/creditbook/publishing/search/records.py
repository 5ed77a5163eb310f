"""Cuts a page into what a search can land on: sections, exhibits, terms, entries and API names."""

import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from bs4 import BeautifulSoup, Tag

Record = dict[str, Any]

# Most of a page's bytes, taken out before it is parsed: drawings, the colours of code, an entry's
# workings, the table that repeats every entry, and checksums.
_BULK = re.compile(
    r'<(svg|script|style|textarea)\b.*?</\1>|<span class="\w{1,3}">([^<]*)</span>'
    r'|(?<=</summary>)<dl>.*?</dl>|<table class="cb-entries">.*?</table>|\b[0-9a-f]{64}\b',
    re.DOTALL,
)
_BLOCK_EDGE = re.compile(
    r'(?=</?(?:p|li|t[dh]|d[dt]|div|small|summary|label|legend|figcaption)\b|<span class="cb-)'
)
_UNSEARCHED = {
    *("headerlink", "cb-download", "toctree-wrapper", "cb-progress", "cb-filters", "cb-listings"),
    *("cb-paper", "cb-work", "cb-starter", "cb-right", "cb-wrong", "cb-enlarge", "cb-tag"),
    *("collapsed", "expanded", "section-number", "cb-about"),
}


def page_records(page: str, body: str) -> list[Record]:
    """The records of the HTML `body` of `page`. Each piece of its text goes into one of them.

    A record has a `kind`, `url`, `title` and `text`. It may have the `names` that it answers to
    exactly, its `page`'s title, its `bold` terms, its `code`, and the `ids` that lie within it.
    """
    light = _BLOCK_EDGE.sub(" ", _BULK.sub(lambda found: found[2] or "", body))
    soup = BeautifulSoup(light, "html.parser")
    for tag in soup.find_all(class_=True):
        if _UNSEARCHED.intersection(tag["class"]):
            tag.extract()
        elif "math" in tag["class"]:
            tag.replace_with(_formula(tag.get_text()) if tag.name == "span" else " … ")
    title = _text(soup.h1)
    found = []
    for finder in (_ledger, _terms, _api, _exhibits, _sections):
        for record in finder(soup):
            whole = {"page": title, **record, "url": f"{page}.html#{record['url']}"}
            found.append({key: value for key, value in whole.items() if value})
    return found


def term_names(headword: str) -> list[str]:
    """Each name in a headword such as "Weight of evidence (WoE) · poids de l'évidence"."""
    return list(dict.fromkeys(filter(None, map(str.strip, re.split(r"[,·()]", headword)))))


def _ledger(soup: Tag) -> Iterator[Record]:
    places, entries = {}, []
    for entry in soup.find_all("details", class_="cb-entry"):
        label = entry.extract().find_all("span")[0]
        place = label.find_all("small")[0].extract()
        places[f"#{entry['id']}"] = re.split("[,;] ", _text(place.cite))
        entries.append(
            {
                "kind": "entry",
                "url": entry["id"],
                "title": _text(label.extract()),
                "names": [entry["id"], *places[f"#{entry['id']}"]],
                "text": f"{_text(place)} · {_text(entry)}",
            }
        )
    for finding in soup.find_all(class_="cb-finding"):
        links = finding.extract().find_all("a")
        names = list(dict.fromkeys(name for a in links for name in places.get(str(a["href"]), [])))
        yield {
            "kind": "finding",
            "url": finding["id"],
            "title": _text(finding.b),
            "names": names,
            "text": f"{_text(finding.find_all('p')[1])} In the source: {'; '.join(names)}.",
        }
    yield from entries


def _terms(soup: Tag) -> Iterator[Record]:
    for term in soup.find_all("dt", id=re.compile("^term-")):
        meaning = term.find_next_siblings("dd", limit=1)[0].extract()
        links = [link.extract() for link in meaning.find_all("a")[-1:]]
        yield {
            "kind": "term",
            "url": term["id"],
            "page": "",
            "title": _text(term.extract()),
            "names": term_names(_text(term)),
            "text": _text(meaning),
            "see": f"chapters/{links[0]['href']}" if links else "",
        }


def _api(soup: Tag) -> Iterator[Record]:
    # From the last, so that a class has lost its methods when its turn comes.
    for signature in reversed(soup.find_all("dt", class_="sig-object", id=True)):
        path = str(signature["id"]).split(".")
        about = signature.find_next_siblings("dd", limit=1)[0].extract()
        yield {
            "kind": "api",
            "url": signature["id"],
            "page": ".".join(path[:2]),
            "title": ".".join(path[2:]),
            "names": [".".join(path[start:]) for start in range(3)],
            "code": f"{_text(signature.extract())} {_take(about, 'pre')}",
            "text": _text(about),
        }


def _exhibits(soup: Tag) -> Iterator[Record]:
    """Those that show a source's exhibit, which has a name to be asked for by."""
    for source in soup.find_all(class_="cb-source"):
        exhibit = source.find_parents(["figure", "details"], limit=1)[0].extract()
        names = _text(source).partition(": ")[2].removesuffix(".").split("; ")
        yield {
            "kind": "exhibit",
            "url": exhibit.find_all(class_="cb-anchor")[0]["id"],
            "title": f"The source's {' and '.join(names)}",
            "names": names,
            "text": f"{_take(exhibit, 'figcaption', 'summary')} {_text(exhibit)}",
        }


def _sections(soup: Tag) -> Iterator[Record]:
    # The body of an exercise or of a solution is a <section> too, with no heading.
    for section in reversed(soup.find_all("section", id=re.compile("(?<!-content)$"))):
        title = _take(section.extract(), "h1", "h2", "h3", "h4", "h5", "h6")
        ids = [section["id"], *(tag["id"] for tag in section.find_all(id=True))]
        code, tables = _take(section, "pre"), _take(section, "table")
        yield {
            "kind": "section",
            "url": section["id"],
            "title": title,
            "names": [title],
            "bold": " · ".join(map(_text, section.find_all("strong"))),
            "text": f"{_text(section)} {tables}".strip(),
            "code": code,
            "ids": ids,
        }


def _take(parent: Tag, *names: str) -> str:
    """The text of the elements with these names, which leave `parent`."""
    return " ".join(_text(tag.extract()) for tag in parent.find_all(list(names)))


def _text(tag: Tag | None) -> str:
    return " ".join(tag.get_text().split()) if tag else ""


def _formula(tex: str) -> str:
    """A short formula as plain text, and any other as an ellipsis."""

    def letter(command: re.Match[str]) -> str:
        size = "CAPITAL" if command[1].istitle() else "SMALL"
        with suppress(KeyError):
            return unicodedata.lookup(f"GREEK {size} LETTER {command[1]}")
        signs = {"ln": "ln", "sum": "Σ", "times": "×", "approx": "≈", "mathrm": "", "text": ""}
        return signs.get(command[1], command[0])

    plain = re.sub(r"\\([A-Za-z]+)", letter, tex.strip()[2:-2].replace(r"\,", " "))
    return "…" if "\\" in plain else re.sub("[{}]", "", plain.replace("^2", "²"))
