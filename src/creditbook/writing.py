"""The one way in which files are replaced: as drafts first, and then all together."""

import io
import os
import shutil
import signal
import threading
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock

_LOCK, _DRAFTS = ".creditbook-lock", ".creditbook-drafts"


class Drafts:
    """The files that a run will put into `folder`, in the order in which it has named them."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.names: list[str] = []
        self.renamed: dict[str, str] = {}

    def path(self, name: str) -> Path:
        """Where to write the draft of a file, or of a whole folder."""
        if name not in self.names:
            self.names.append(name)
        draft = self.folder / _DRAFTS / name
        draft.parent.mkdir(parents=True, exist_ok=True)
        return draft

    def write(self, name: str, text: str, *, private: bool = False) -> None:
        """Draft a text. A `private` file is for its owner's eyes alone."""
        draft = self.path(name)
        draft.touch(0o600 if private else 0o666)
        draft.write_bytes(encoded(text))

    def set_aside(self, name: str, new_name: str) -> None:
        """Keep a file of the folder under another name, when the drafts move in."""
        self.renamed[name] = new_name


@contextmanager
def writing_to(folder: Path) -> Iterator[Drafts]:
    """Drafts that move into `folder` if the block succeeds, and vanish if it fails.

    Another run on the same folder waits, so what the block reads there stays true. The drafts that
    a killed run has left are cleared first.
    """
    folder.mkdir(parents=True, exist_ok=True)
    with FileLock(folder / _LOCK):
        shutil.rmtree(folder / _DRAFTS, ignore_errors=True)
        try:
            drafts = Drafts(folder)
            yield drafts
            with _uninterrupted():
                for name, new_name in drafts.renamed.items():
                    _move(folder / name, folder / new_name)
                for name in drafts.names:
                    _move(folder / _DRAFTS / name, folder / name)
        finally:
            shutil.rmtree(folder / _DRAFTS, ignore_errors=True)
            # A run that waits sees the lock go, and makes another. On Windows, filelock removes it.
            with suppress(OSError):
                (folder / _LOCK).unlink()


def encoded(text: str) -> bytes:
    """The same bytes on every system."""
    return text.encode("utf-8", errors="replace")


def zipped(members: Mapping[str, bytes], level: int | None = None) -> bytes:
    """A zip of files, by name. A bare ZipInfo has a fixed date, so its bytes never vary."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in members.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED, level)
    return packed.getvalue()


def _move(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    # A folder within may be a link to another disk, to which a file can only be copied.
    same_disk = source.parent.stat().st_dev == target.parent.stat().st_dev
    if same_disk:
        os.replace(source, target)
    else:
        shutil.move(source, target)


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Ignore Ctrl-C for the instant of the renames, which would otherwise mix two runs."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    kinds = (signal.SIGINT, signal.SIGTERM)
    before = [signal.signal(kind, signal.SIG_IGN) for kind in kinds]
    try:
        yield
    finally:
        for kind, handler in zip(kinds, before, strict=True):
            signal.signal(kind, handler)
