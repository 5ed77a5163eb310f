"""Walks what students handed in: a folder, a zip, or zips within either. Nothing is unpacked."""

import io
import lzma
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO

from creditbook.checks import InputError
from creditbook.homework.names import from_disk, printable

MOST_FILES = 20_000
SHEET_BYTES = 20 * 10**6
INNER_ZIP_BYTES = 100 * 10**6
TOTAL_BYTES = 2 * 10**9
DEPTH = 3

DAMAGE = (
    EOFError,
    NotImplementedError,
    OSError,
    RuntimeError,  # a password is needed
    ValueError,
    lzma.LZMAError,
    zipfile.BadZipFile,
    zlib.error,
)
_LITTER = re.compile(r"(?i)\.(?!\.?$).*|~\$.*|__MACOSX|__pycache__|Thumbs\.db|desktop\.ini")
_NEVER_A_SHEET = re.compile(
    r"(?i)\.(ipynb|py|r|rmd|qmd|md|tex|html?|json|pdf|docx?|odt|pptx?|png|jpe?g|gif|svg|parquet)"
)


@dataclass(frozen=True)
class Upload:
    """A file, by the parts of its path. One that was not opened has no `content`.

    `fault` says why a file that may have been a sheet could not be opened.
    """

    path: tuple[str, ...]
    content: bytes | None = None
    fault: str = ""

    @property
    def place(self) -> str:
        return "/".join(self.path)


def uploads(source: Path, *, apart: Sequence[Path] = ()) -> Iterator[Upload]:
    """Each file under `source`, but for the systems' litter and the folders set `apart`."""
    walk = _Walk(source)
    if source.is_dir():
        yield from walk.folder(source, {each.resolve() for each in apart})
    elif not source.is_file():
        raise InputError(f"{source}: there is no such folder or zip.")
    elif source.suffix.lower() == ".zip" or _is_archive(source):
        try:
            yield from walk.archive(source, (), 1)
        except InputError:
            raise
        except DAMAGE as error:
            raise InputError(f"{source} cannot be read ({error}). Download it again.") from None
    else:
        yield from walk.file(
            (_printable(source.name),), source.stat().st_size, partial(_opened, source), 0
        )


def _is_archive(file: Path | IO[bytes]) -> bool:
    """Whether a file is a zip of files, and not a workbook or a document, which are zips too."""
    with suppress(*DAMAGE), zipfile.ZipFile(file) as archive:
        return {"[Content_Types].xml", "mimetype"}.isdisjoint(archive.namelist())
    return False


class _Walk:
    """Keeps the counts that the limits bear on."""

    def __init__(self, source: Path) -> None:
        self.source, self.files, self.bytes = source, 0, 0

    def folder(self, root: Path, apart: set[Path]) -> Iterator[Upload]:
        for here, folders, files in os.walk(root):
            links = [name for name in folders if Path(here, name).is_symlink()]
            folders[:] = sorted(
                name
                for name in folders
                if not _LITTER.fullmatch(name) and Path(here, name).resolve() not in apart
            )
            for name in sorted(files + links):
                file = Path(here, name)
                path = tuple(map(_printable, file.relative_to(root).parts))
                if _LITTER.fullmatch(name):
                    continue
                if file.is_symlink() or not file.is_file():
                    yield Upload(
                        path, fault="it is a link or a device, and those are not followed."
                    )
                else:
                    yield from self.file(path, file.stat().st_size, partial(_opened, file), 0)

    def archive(
        self, file: Path | IO[bytes], path: tuple[str, ...], depth: int
    ) -> Iterator[Upload]:
        with zipfile.ZipFile(file) as archive:
            members = sorted(archive.infolist(), key=lambda member: member.filename)
            if path and len(members) > MOST_FILES // 10:
                yield Upload(path, fault=f"it holds more than {MOST_FILES // 10:,} files.")
                return
            self._count(len(members), 0)
            for member in members:
                parts = tuple(_printable(part) for part in _member_path(member) if part)
                if member.is_dir() or not parts or any(map(_LITTER.fullmatch, parts)):
                    continue
                # The other methods unpack a whole block at once, whatever size it claims.
                if member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    opener = partial(archive.open, member)
                    yield from self.file(path + parts, member.file_size, opener, depth)
                else:
                    yield Upload(path + parts, fault="it is packed in an unusual way. Unpack it.")

    def file(
        self, path: tuple[str, ...], size: int, opener: Callable[[], IO[bytes]], depth: int
    ) -> Iterator[Upload]:
        self._count(depth == 0, 0)
        suffix = PurePosixPath(path[-1]).suffix.lower()
        limit = INNER_ZIP_BYTES if suffix == ".zip" else SHEET_BYTES
        if _NEVER_A_SHEET.fullmatch(suffix):
            yield Upload(path)
            return
        if size > limit:
            yield Upload(path, fault=f"it is larger than the limit of {limit // 10**6} MB.")
            return
        self._count(0, size)
        try:
            with opener() as stream:
                content = stream.read(size)
            if suffix != ".zip" and not _is_archive(io.BytesIO(content)):
                yield Upload(path, content)
            elif depth >= DEPTH:
                yield Upload(path, fault=f"zips are opened {DEPTH} deep, and it lies deeper.")
            else:
                yield from self.archive(io.BytesIO(content), path, depth + 1)
        except InputError:
            raise
        except DAMAGE as error:
            cause = "it needs a password" if "password" in str(error) else str(error)[:100]
            yield Upload(path, fault=f"it cannot be opened ({cause}).")

    def _count(self, files: int, size: int) -> None:
        self.files, self.bytes = self.files + files, self.bytes + size
        if self.files > MOST_FILES or self.bytes > TOTAL_BYTES:
            raise InputError(
                f"{self.source} is past the limit of {MOST_FILES:,} files, or of "
                f"{TOTAL_BYTES / 1e9:g} GB unpacked. Put the answer sheets alone in a folder."
            )


def _opened(file: Path) -> IO[bytes]:
    return file.open("rb")


def _member_path(member: zipfile.ZipInfo) -> list[str]:
    name = member.filename
    # macOS writes UTF-8 without the flag that says so.
    if not member.flag_bits & 0x800:
        with suppress(UnicodeError):
            name = name.encode("cp437").decode()
    return re.split(r"[/\\]", name)


def _printable(name: str) -> str:
    return printable(from_disk(name)[:255])
