"""A student's name as a folder, and the student that a sheet or a path names."""

import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import count
from pathlib import PurePosixPath

from creditbook.homework.csv_files import inert
from creditbook.reading.conventions import fold, tidy

_FOLDER_BYTES = 80
_WINDOWS_DEVICE = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d) *(\..*)?")
# Moodle puts "Name_123456_assignsubmission_file" on a folder, or before a file's own name.
_MOODLE = re.compile(r"(.*?)_(\d+)_assignsubmission_")
# What an instructor adds to tell two people of one name apart: a number, or a note in brackets.
_TAG = re.compile(r"\(.*?\)|\[.*?\]|[^\W_]*\d[^\W_]*")


def folder_name(student: str, taken: Iterable[str] = ()) -> str:
    """A name that every system allows, and that none confuses with one of `taken`."""
    name = re.sub(r"[^\w .'-]+", "_", student).encode()[:_FOLDER_BYTES].decode(errors="ignore")
    name = re.sub(r"\.{2,}", "_", name).strip(" .'-_") or "student"
    if _WINDOWS_DEVICE.fullmatch(name):
        name = f"student {name}"
    used = {fold(each) for each in taken}
    numbered = (name if n == 1 else f"{name}-{n}" for n in count(1))
    return next(each for each in numbered if fold(each) not in used)


def on_disk(path: str) -> str:
    """A path that the system takes. Letters that its locale lacks are written in UTF-8."""
    try:
        os.fsencode(path)
    except UnicodeError:
        return os.fsdecode(path.encode())
    return path


def from_disk(name: str) -> str:
    """A file's name or an argument, with the UTF-8 letters that the locale could not read."""
    try:
        return name.encode(errors="surrogateescape").decode()
    except UnicodeError:
        return name


def printable(name: str) -> str:
    """A name that cannot break a line of a message, or send a command to a terminal."""
    return "".join(c if c.isprintable() else " " for c in name)


def participant(path: Sequence[str]) -> int | None:
    """Moodle's number for whoever handed in a file, if its path has one."""
    return next((int(found[2]) for part in path if (found := _MOODLE.match(part))), None)


def words(name: str) -> tuple[str, ...]:
    """A name's words, whatever their order, case and accents. A number loses its first zeros."""
    found = re.findall(r"[^\W_]+", " ".join(map(fold, re.split(r"[\s_]", tidy(name)))))
    return tuple(sorted(word.lstrip("0") or "0" for word in found))


def untagged(name: str) -> tuple[str, ...]:
    """The words of a name as Moodle knows it, where the roster has "Ann Lee 2" or "Ann Lee (B)"."""
    return words(_TAG.sub(" ", name))


class Names:
    """Finds students by the spellings that their names take. `folders` is by student."""

    def __init__(self, folders: Mapping[str, str]) -> None:
        self._exact = {inert(name): name for name in folders} | {name: name for name in folders}
        self._by_folder = {folder: name for name, folder in folders.items()}
        self._loose: list[tuple[Callable[[str], object], dict[object, list[str]]]] = []
        for form in (fold, words):
            alike: dict[object, list[str]] = {}
            for name in folders:
                alike.setdefault(form(name), []).append(name)
            self._loose.append((form, alike))
        self._words = {name: set(words(name)) for name in folders}
        self._tagged: dict[tuple[str, ...], set[str]] = {}
        for name in folders:
            if (bare := untagged(name)) and bare != words(name):
                self._tagged.setdefault(bare, set()).add(name)

    def tagged(self, text: str) -> set[str]:
        """The students whose name is `text` with a tag added."""
        return self._tagged.get(words(text), set())

    def find(self, text: str) -> str | None:
        """The one student that `text` names, or None if it fits none or several."""
        spellings = [tidy(text)]
        # Excel opens UTF-8 as Western text, and a workbook saved from it keeps the damage.
        with suppress(UnicodeError):
            raw = b"".join(c.encode("latin-1" if c < "\u0100" else "cp1252") for c in text)
            spellings.append(tidy(raw.decode()))
        for spelling in spellings:
            if spelling in self._exact:
                return self._exact[spelling]
        for form, alike in self._loose:
            for key in map(form, spellings):
                if key and len(alike.get(key, [])) == 1:
                    return alike[key][0]
        return None

    def sender(self, path: Sequence[str]) -> str | None:
        """Who handed in a file, by Moodle's names or by a folder that bears a student's."""
        for depth, part in enumerate(map(tidy, path), start=1):
            if moodle := _MOODLE.match(part):
                # Two people of one name have one name in Moodle, so only their sheets can tell.
                return None if self.tagged(moodle[1]) else self.find(moodle[1])
            name = part.removesuffix(".zip")
            if depth < len(path) and (found := self._by_folder.get(name) or self.find(name)):
                return found
        return None

    def in_file_name(self, path: Sequence[str]) -> str | None:
        """The one student whose whole name is in a file's, such as "homework ann lee.csv"."""
        held = set(words(PurePosixPath(path[-1]).stem))
        found = [name for name, own in self._words.items() if own and own <= held]
        return found[0] if len(found) == 1 else None
