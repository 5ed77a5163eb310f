"""The wheel and the source archive, and the page from which a reader or pip takes them."""

import hashlib
import shutil
import tempfile
from pathlib import Path

from hatchling.builders.sdist import SdistBuilder
from hatchling.builders.wheel import WheelBuilder

from creditbook.publishing.package.sources import Tree, write_tree

_PAGE = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="sources" content="{digest}">
<title>The creditbook package</title>
<link rel="icon" href="data:,">
<style>
body {{ max-width: 40em; margin: 2em auto; padding: 0 1em; font: 1.1em/1.5 sans-serif; }}
</style>
</head>
<body><main>
<h1>The creditbook package</h1>
<p>A notebook of this book installs the package by itself. If it cannot reach this site, put the
wheel in the notebook's folder. On Colab, upload it under Files.</p>
<ul>
<li>The wheel: {wheel}</li>
<li>The source archive: {source}</li>
</ul>
<p>To have the <code>creditbook</code> command with all that it needs, download the wheel and give
its path to <code>pip install</code>. Never give pip the name alone: on a public index it may be a
stranger's.</p>
<p><a href="../index.html">Back to the book</a></p>
</main></body>
</html>
"""


def write_archives(folder: Path, tree: Tree) -> None:
    """Fill `folder`, unless it was made of the same `tree`. The same tree gives the same bytes."""
    digest = hashlib.sha256()
    for name, content in sorted(tree.items()):
        digest.update(name.encode() + content)
    page = folder / "index.html"
    if page.exists() and digest.hexdigest() in page.read_text("utf-8"):
        return
    shutil.rmtree(folder, ignore_errors=True)
    with tempfile.TemporaryDirectory() as root:
        write_tree(Path(root), tree)
        (wheel,) = WheelBuilder(root).build(directory=str(folder), versions=["standard"])
        (source,) = SdistBuilder(root).build(directory=str(folder), versions=["standard"])
    links = {"wheel": _link(Path(wheel)), "source": _link(Path(source))}
    page.write_bytes(_PAGE.format(digest=digest.hexdigest(), **links).encode())


def _link(file: Path) -> str:
    """pip checks a download against the hash in its link."""
    sha256 = hashlib.sha256(file.read_bytes()).hexdigest()
    return f'<a href="{file.name}#sha256={sha256}" download>{file.name}</a>'
