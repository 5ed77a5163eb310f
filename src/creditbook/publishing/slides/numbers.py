"""The numbers that the decks ask of a chapter, worked out while its variables are at hand."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from creditbook.checks import InputError
from creditbook.prose import EVAL
from creditbook.publishing.slides.source import deck_files, read_deck

# The key, in an executed page's metadata, of what `numbers_for` gave.
NUMBERS = "slide_numbers"


def numbers_for(chapter: str, names: dict[str, Any]) -> dict[str, dict[str, str]]:
    """Each expression's `value` or `error`. An error is the deck's, and must not fail the page."""
    found = {}
    for expression in _wanted(chapter):
        try:
            found[expression] = {"value": str(eval(expression, names))}
        except Exception as error:
            found[expression] = {"error": f"{type(error).__name__}: {error}"}
    return found


def lacks_numbers(chapter: str, executed: Path) -> bool:
    """Whether a deck has asked for a new number since the chapter was run into this file."""
    known = json.loads(executed.read_bytes())["metadata"].get(NUMBERS, {})
    return any(each not in known for each in _wanted(chapter))


def _wanted(chapter: str) -> list[str]:
    found = []
    for file in deck_files():
        # A deck that cannot be read is reported when the decks are written.
        with suppress(InputError):
            for part in read_deck(file).parts:
                found += EVAL.findall(part.text) if part.chapter == chapter else []
    return found
