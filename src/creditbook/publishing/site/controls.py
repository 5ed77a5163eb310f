"""The Sphinx extension that fits the theme's markup to a thumb and a small screen."""

import re
from typing import Any

from sphinx.application import Sphinx

from creditbook.publishing.site.listings import fitted

_SOLUTION = re.compile(r'(<p class="admonition-title">Solution to)\s*<a [^>]*>\s*(.*?)</a>', re.S)
# Either something to leave alone, or an amount with its sign.
_AMOUNT = re.compile(
    r"<(script|style|svg|textarea|pre)\b.*?</\1>|<[^>]*>|(?<!\w)([−+±-]€\d(?:[\d,.]*\d)?\w*)", re.S
)
_PLAIN_TABLE = '<div class="pst-scrollable-table-container'


def mended(body: str) -> str:
    """A page's HTML, with three repairs.

    A solution's bar only unfolds it, and no longer links back to the question. No line breaks
    between a sign and its amount. A Markdown table scrolls as the others do.
    """
    body = _SOLUTION.sub(r"\1 \2", body)
    body = _AMOUNT.sub(lambda m: f'<span class="cb-amount">{m[2]}</span>' if m[2] else m[0], body)
    return body.replace(_PLAIN_TABLE, f"{_PLAIN_TABLE} cb-scroll")


def _mend(app: Sphinx, page: str, template: str, context: dict, doctree: Any) -> None:
    if "body" in context:
        context["body"] = mended(context["body"])


def _fit_listings(app: Sphinx, page: str, template: str, context: dict, doctree: Any) -> None:
    if "body" in context:
        context["body"] = fitted(context["body"])


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_js_file("controls.js", loading_method="defer")
    app.connect("html-page-context", _mend)
    # After the extensions that read the code as Pygments wrote it.
    app.connect("html-page-context", _fit_listings, priority=800)
    return {"parallel_read_safe": True}
