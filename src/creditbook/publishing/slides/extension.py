"""The Sphinx extension that writes the decks, and the roles with which a syllabus links to them."""

import ast
import shutil
from contextlib import suppress
from html import escape
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.util import logging
from sphinx.util.docutils import ReferenceRole
from sphinx.util.osutil import relative_uri

from creditbook import paths
from creditbook.checks import InputError, one_of
from creditbook.exercises.source import title_of
from creditbook.publishing.running.finished import executed_page
from creditbook.publishing.site import downloads
from creditbook.publishing.slides.chapter import Chapter
from creditbook.publishing.slides.deck import deck_html
from creditbook.publishing.slides.plans import plan_of
from creditbook.publishing.slides.source import Deck, blaming, deck_files, read_deck


def address(role: str, target: str) -> str:
    """Where a role leads, from the top of the site. `target` is a page or deck, then a place."""
    page, _, place = target.partition(" ")
    if role == "slides":
        return f"slides/{page}.html" + f"#{place}" * bool(place)
    return f"chapters/{page}.html#{'cell' if role == 'cell' else 'try'}-{place}"


def cell_name(code: str) -> str | None:
    """The first name that a cell sets, by which a link finds it."""
    with suppress(SyntaxError):
        for statement in ast.parse(code).body:
            if isinstance(statement, ast.FunctionDef):
                return statement.name
            if isinstance(statement, ast.Assign):
                names = ast.walk(statement.targets[0])
                return next(each.id for each in names if isinstance(each, ast.Name))
    return None


class Link(ReferenceRole):
    """{slides}`words <DECK SLIDE>`, {cell}`words <PAGE NAME>` and {your-turn}`PAGE EXERCISE`."""

    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        words = self.title
        if self.name == "your-turn" and not self.has_explicit_title:
            words = title_of(self.target.split()[-1])
        file, mark, place = address(self.name, self.target).partition("#")
        uri = relative_uri(f"{self.env.docname}.html", file) + mark + place
        return [nodes.reference("", words, refuri=uri, internal=True)], []


def _name_cells(app: Sphinx, doctree: nodes.document) -> None:
    taken = set()
    for cell in doctree.findall(nodes.container):
        if cell.get("nb_element") == "cell_code" and (code := cell.next_node(nodes.literal_block)):
            tags = cell["cell_metadata"].get("tags", [])
            name = "parameters" if "parameters" in tags else not tags and cell_name(code.astext())
            if name and name not in taken:
                taken.add(name)
                cell["ids"].append(f"cell-{name}")


def _list_decks(app: Sphinx, config: Config) -> None:
    """Sphinx reads the pages again when this changes, so that each links to its decks."""
    listed: dict[str, dict[str, str]] = {}
    for file in deck_files():
        # A deck that cannot be read is reported when the decks are written.
        with suppress(InputError):
            deck = read_deck(file)
            for chapter in deck.chapters:
                listed.setdefault(chapter, {})[deck.name] = deck.slides[0].title
    config["decks_by_chapter"] = listed


def _offer_decks(app: Sphinx, doctree: nodes.document) -> None:
    page = Path(app.env.doc2path(app.env.docname))
    if page.suffix == ".py" and (decks := app.config.decks_by_chapter.get(page.stem)):
        offers = next(each for each in doctree.findall(nodes.raw) if "cb-download" in each.astext())
        links = ""
        for name, title in decks.items():
            # A title reads "Week 3: A rating scale", and the part before the colon is enough.
            words = f"Slides: {escape(title.partition(':')[0])}"
            links += f' · <a href="../{address("slides", name)}">{words}</a>'
        offers[:] = [nodes.Text(offers.astext().replace("</p>", f"{links}</p>"))]


def write_decks(pages: list[str], site: Path) -> list[str]:
    """Write each deck whose chapters are all among `pages`. Returns what went wrong."""
    shutil.rmtree(site / "slides", ignore_errors=True)
    faults, reveal = [], None
    for file in deck_files():
        try:
            deck = read_deck(file)
            with blaming(deck.name):
                for chapter in deck.chapters:
                    one_of("@chapter", chapter, sorted(f.stem for f in paths.CHAPTERS.glob("*.py")))
            if set(deck.chapters) <= set(pages):
                reveal = _supply_reveal(site) if reveal is None else reveal
                _write_deck(deck, site, reveal=reveal)
        except InputError as error:
            faults.append(str(error))
    return faults


def _supply_reveal(site: Path) -> bool:
    folder = site / "_static" / "slides"
    return (folder / "reveal.js").is_dir() or downloads.supply(
        "slides", folder, otherwise="Each deck of slides will read as one long page."
    )


def _write_deck(deck: Deck, site: Path, *, reveal: bool) -> None:
    chapters = {}
    for name in deck.chapters:
        executed = executed_page(name)
        assert executed is not None
        chapters[name] = Chapter(name, executed)
    plan = plan_of(deck.name, (paths.CHAPTERS / "teaching.md").read_text("utf-8"))
    html = deck_html(deck, chapters, plan, reveal=reveal)
    (site / "slides").mkdir(exist_ok=True)
    (site / address("slides", deck.name)).write_bytes(html.encode())


def _write_files(app: Sphinx, error: Exception | None) -> None:
    if error is None:
        files = (Path(app.env.doc2path(name)) for name in sorted(app.env.found_docs))
        pages = [file.stem for file in files if file.suffix == ".py"]
        for fault in write_decks(pages, Path(app.outdir)):
            logging.getLogger(__name__).warning(fault)


def setup(app: Sphinx) -> dict[str, bool]:
    for role in ("slides", "cell", "your-turn"):
        app.add_role(role, Link())
    app.add_config_value("decks_by_chapter", {}, "env")
    app.connect("config-inited", _list_decks)
    app.connect("doctree-read", _name_cells)
    # After the link to the notebook, which these join.
    app.connect("doctree-read", _offer_decks, priority=600)
    app.connect("build-finished", _write_files)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
