"""What the book's addresses give: notebooks that install the package, Colab and Binder."""

import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from textwrap import indent

import yaml

from creditbook import paths
from creditbook.checks import InputError
from creditbook.publishing.notebooks import installer

# Colab opens only notebooks that are in a repository. The workflow writes them to this branch.
NOTEBOOK_BRANCH = "notebooks"

# The page's script replaces this with the site's own address, when a reader downloads a notebook.
DOWNLOADED_FROM = "downloaded_from = []"


@dataclass(frozen=True)
class Repository:
    """A repository on GitHub, named `owner/name`."""

    name: str
    branch: str


@cache
def repository(root: Path = paths.ROOT) -> Repository | None:
    """The repository that `_config.yml` names, if it names one."""
    given = yaml.safe_load((root / "_config.yml").read_text("utf-8")).get("repository") or {}
    if not given.get("url"):
        return None
    found = re.fullmatch(r"https://github\.com/([\w.-]+/[\w.-]+?)(?:\.git)?/?", str(given["url"]))
    branch = str(given.get("branch") or "main")
    if not found or not re.fullmatch(r"[\w./-]+", branch):
        raise InputError(
            "In _config.yml, repository must have a url such as https://github.com/owner/name, "
            f"and a branch's name; got {given['url']!r} and {branch!r}."
        )
    return Repository(found[1], branch)


def published_at(root: Path = paths.ROOT) -> str | None:
    """The site's address: `html.baseurl` in `_config.yml`, or else the repository's Pages."""
    html = yaml.safe_load((root / "_config.yml").read_text("utf-8")).get("html") or {}
    if address := str(html.get("baseurl") or ""):
        if not re.fullmatch(r"https?://[^\s?#]+", address):
            raise InputError(
                "In _config.yml, html.baseurl must be an address such as "
                f"https://example.org/book/; got {address!r}."
            )
        return address.rstrip("/") + "/"
    if home := repository(root):
        owner, name = home.name.split("/")
        host = f"{owner.lower()}.github.io"
        return f"https://{host}/" if name.lower() == host else f"https://{host}/{name}/"
    return None


@cache
def edition() -> str:
    """What the installer finds in the wheel that is made of this copy of the book."""
    data = [paths.DATA / name for name in ("ledger", "public", "published")]
    return installer.edition_of(paths.PACKAGE, paths.CHAPTERS, *data)


def install_cell(address: str | None) -> str:
    """The installer, and its call. Its names stay out of the notebook's."""
    code = Path(installer.__file__).read_text("utf-8").partition('"""\n\n')[2]
    sites = f"[*downloaded_from, {address!r}]" if address else "downloaded_from"
    body = f'{code}\n\n{DOWNLOADED_FROM}\ninstall("{edition()}", {sites})'
    return f"def _install_creditbook():\n{indent(body, '    ')}\n\n\n_install_creditbook()"


def launch_links(page: str, home: Repository | None) -> dict[str, str]:
    """The services that can open `page` as a notebook, and their addresses."""
    if home is None:
        return {}
    colab = f"https://colab.research.google.com/github/{home.name}/blob/{NOTEBOOK_BRANCH}"
    binder = f"https://mybinder.org/v2/gh/{home.name}/{home.branch}"
    return {
        "Open in Colab": f"{colab}/{page}.ipynb",
        "Open in Binder": f"{binder}?urlpath=lab/tree/notebooks/{page}.ipynb",
    }
