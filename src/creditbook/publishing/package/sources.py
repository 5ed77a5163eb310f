"""The files of which the package is made. A clone and an installed wheel give the same ones."""

import tomllib
from collections.abc import Iterator
from pathlib import Path

from creditbook import paths

# Each file's content, by its path in a clone.
Tree = dict[str, bytes]


def read() -> Tree:
    """The code, and what `pyproject.toml` adds to the wheel. Nothing else of a clone is taken."""
    project = tomllib.loads((paths.ROOT / "pyproject.toml").read_text("utf-8"))
    added = project["tool"]["hatch"]["build"]["targets"]["wheel"]["force-include"]
    places = {"src/creditbook": paths.PACKAGE} | {name: paths.ROOT / name for name in added}
    return {
        Path(name, file.relative_to(place)).as_posix(): file.read_bytes()
        for name, place in places.items()
        for file in _files(place)
        if _is_the_books(file)
    }


def _is_the_books(file: Path) -> bool:
    """Users put their own data beside the pages, and may build the site into `docs/`."""
    if file.parent == paths.CHAPTERS:
        return file.suffix in (".py", ".md", ".toml")
    if file.is_relative_to(paths.ROOT / "docs"):
        return file.parent == paths.ROOT / "docs" and file.suffix in (".md", ".png")
    return True


def write_tree(folder: Path, tree: Tree) -> None:
    """Leave `folder` with these files and no others, but for what a build there keeps."""
    for file in list(_files(folder)):
        if file.relative_to(folder).as_posix() not in tree:
            file.unlink()
    for name, content in tree.items():
        file = folder / name
        if not file.exists() or file.read_bytes() != content:
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(content)


def _files(place: Path) -> Iterator[Path]:
    if not place.is_dir():
        yield place
        return
    for each in sorted(place.iterdir()):
        if not each.name.startswith(".") and each.name not in ("__pycache__", "_book", "_build"):
            yield from _files(each)
