"""Bytes to text, for every file that a user gives."""

import math
import re

import charset_normalizer

from creditbook.checks import InputError

# In order of preference. The library's own ranking is made for prose: on rows of figures it takes
# "k€" in UTF-8 for Windows text, and finds "1 234,50 €" too messy to be any.
_ENCODINGS = ["utf_8", "cp1252", "mac_roman", "utf_16", "utf_32"]
# Digits and Latin letters leave every other byte empty in these, which the library tells apart.
_WIDE = ["utf_16", "utf_16_le", "utf_16_be"]


def encoding_of(content: bytes) -> str:
    """The encoding of a text: UTF-8 or UTF-16, or else that of a Western Windows or old Mac."""
    start = content[:4096]
    wide = abs(start[::2].count(0) - start[1::2].count(0)) > len(start) / 3
    fitting = charset_normalizer.from_bytes(
        content,
        cp_isolation=_WIDE if wide else _ENCODINGS,
        threshold=math.inf,
        preemptive_behaviour=False,
    )
    names = [match.encoding for match in fitting] or ["utf_8"]
    return (names[0] if wide else min(names, key=_ENCODINGS.index)).replace("_", "-")


def check_alphabet(content: bytes, guessed: str) -> None:
    """Refuses text that is taken for Western and seems to be in another alphabet.

    Western accents stand among plain letters, while another alphabet makes whole words of them.
    """
    if guessed.startswith("utf"):
        return
    runs = re.findall(r"[^\s\x00-\x7f]+", decoded(content, guessed))
    words = [run for run in runs if len(set(run)) > 2]
    if 2 * len("".join(words)) > len("".join(runs)):
        raise InputError(
            f"it is not Unicode, and as Western text it would read {words[0][:20]!r}. Save it as "
            "UTF-8, or give `encoding`, such as cp1251, cp1256 or gbk."
        )


def decoded(content: bytes, encoding: str | None = None) -> str:
    """The text, without a byte-order mark."""
    return content.decode(encoding or encoding_of(content), "replace").removeprefix("\ufeff")
