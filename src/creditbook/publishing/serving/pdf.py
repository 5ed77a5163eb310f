"""The built site as one PDF, printed by Chromium with the solutions unfolded."""

import tempfile
from pathlib import Path
from typing import TYPE_CHECKING

from bs4 import BeautifulSoup, Tag

from creditbook.checks import InputError
from creditbook.publishing.pages import page_names
from creditbook.publishing.serving.browser import chromium

if TYPE_CHECKING:
    from playwright.sync_api import Browser

_STYLE = """
body { display: block; background: white; font-size: 10.5pt; }
article.bd-article { break-before: page; }
h1, h2, h3, summary, figure.cb-table figcaption { break-after: avoid; }
div.cell_input, div.output.stream, figure.cb-table, .admonition-title { break-inside: avoid; }
pre { white-space: pre-wrap !important; }
.cb-figure svg, .cb-slider svg { max-height: 15cm; max-width: 14cm !important; }
.live-exercise .highlight { break-inside: avoid; }
.live-exercise > p { break-after: avoid; }
.cb-quiz fieldset p.cb-right { display: block; }
.cover { padding-top: 4cm; } .cover h1 { font-size: 34pt; } .cover li { list-style: none; }
"""
_SCREEN_ONLY = (
    ".headerlink, .cb-download, .cb-filters, details.hide, .toctree-wrapper, script, "
    ".cb-run, .cb-work, section:has(> .cb-progress)"
)
_FOOTER = (
    '<div style="width:100%;text-align:center;font-size:9px"><span class="pageNumber"></span></div>'
)


def write_pdf(site: Path, out: Path) -> None:
    """Print the site in `site`, from its first page to its last, into `out`."""
    if not all((site / "chapters" / f"{page}.html").exists() for page in page_names()):
        raise InputError(f"{site} holds no built book. Run `creditbook build --out {site}` first.")
    if out.suffix.lower() != ".pdf":
        raise InputError(f"--out {out} must end in .pdf.")
    with chromium() as browser:
        content = print_book(browser, site)
    out.parent.mkdir(parents=True, exist_ok=True)
    out.write_bytes(content)


def print_book(browser: "Browser", site: Path) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        whole = Path(folder, "book.html")
        whole.write_text(_one_page(site), encoding="utf-8")
        page = browser.new_page(color_scheme="light")
        page.goto(whole.as_uri(), timeout=120_000)
        page.evaluate("MathJax.startup.promise.then(() => document.fonts.ready).then(() => null)")
        return page.pdf(
            format="A4",
            margin=dict.fromkeys(["top", "bottom", "left", "right"], "18mm"),  # type: ignore[arg-type]
            print_background=True,
            display_header_footer=True,
            header_template="<span></span>",
            footer_template=_FOOTER,
            outline=True,
            tagged=True,
        )


def _one_page(site: Path) -> str:
    assets: dict[str, None] = {}
    articles, contents = [], []
    for name in page_names():
        soup = BeautifulSoup((site / "chapters" / f"{name}.html").read_bytes(), "html.parser")
        for tag in soup.select("head link[rel=stylesheet], head script"):
            if tag.name == "link" or "mathjax" in str(tag).lower():
                # Paths are relative to the site. Links stay out of it, as they lead into the PDF.
                address = f'="{site.resolve().as_uri()}/_static/'
                assets[str(tag).replace('="../_static/', address)] = None
        article = soup.select("article.bd-article")[0]
        _for_paper(article, name)
        contents.append(f'<li><a href="#{name}">{article.select("h1")[0].get_text()}</a></li>')
        articles.append(str(article))
    return (
        '<!doctype html><html lang="en" data-theme="light"><head><meta charset="utf-8">'
        f"<title>creditbook</title>{''.join(assets)}<style>{_STYLE}</style></head><body>"
        '<div class="cover"><h1>creditbook</h1><p>An executable book on bank credit risk</p>'
        f'<ul>{"".join(contents)}</ul></div><div class="bd-content">{"".join(articles)}</div>'
    )


def _for_paper(article: Tag, name: str) -> None:
    for tag in article.select(_SCREEN_ONLY):
        tag.decompose()
    # Each chapter's own ledger would repeat the ledger's page.
    for tag in article.select(".cb-ledger details"):
        tag.decompose()
    for tag in article.select("details"):
        tag["open"] = ""
    for tag in article.select("[id]:not(svg *)"):
        tag["id"] = f"{name}--{tag['id']}"
    article["id"] = name
    for link in article.select("a[href]"):
        file, _, anchor = str(link["href"]).partition("#")
        if file.startswith("../slides/"):
            link.unwrap()
        elif "://" not in file:
            target = Path(file).stem or name
            link["href"] = f"#{target}--{anchor}" if anchor else f"#{target}"
