"""What a notebook's first cell runs. Its text is copied there, so it needs only Python itself."""

import hashlib
import importlib.metadata
import importlib.util
import re
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path
from urllib.parse import urlsplit

# Only a build of the site needs these, and on Colab they would replace packages that it has.
SITE_BUILDERS = ("hatchling", "jupyter-book", "jupytext", "pybtex", "sphinx")


def install(edition: str, sites: list[str]) -> None:
    """Make creditbook importable, from the wheel of one of `sites` or else from a wheel nearby.

    A clone is used as it is. Another edition stays installed, and this one is put beside it.
    """
    environment = hashlib.sha256(sys.prefix.encode()).hexdigest()[:8]
    aside = Path.home() / ".cache" / "creditbook" / "editions" / f"{edition}-{environment}"
    found = importlib.util.find_spec("creditbook")
    present = Path(found.origin).parent if found and found.origin else None
    if present and (present.parent.name == "src" or edition_of(present) == edition):
        return
    if not (present and aside.exists()):
        with tempfile.TemporaryDirectory() as folder:
            wheel = download(sites, folder)
            if not wheel:
                advice = (
                    f"The book's site did not answer ({' or '.join(sites) or 'no address'}). "
                    "Download its wheel from the page package/index.html, put it beside this "
                    "notebook, and run this cell again."
                )
                if not present:
                    raise ImportError(f"creditbook is not installed. {advice}")
                print(f"Another edition of creditbook is used, so results may differ. {advice}")
                return
            install_libraries(wheel)
            if present:
                aside.parent.mkdir(parents=True, exist_ok=True)
                draft = tempfile.mkdtemp(dir=aside.parent)
                with zipfile.ZipFile(wheel) as archive:
                    archive.extractall(draft)
                Path(draft).rename(aside)
            else:
                pip("install", "--no-index", "--no-deps", str(wheel))
    if present and present.parent != aside:
        sys.path.insert(0, str(aside))
        for name in [each for each in sys.modules if each.split(".")[0] == "creditbook"]:
            del sys.modules[name]
    importlib.invalidate_caches()


def edition_of(*folders: Path) -> str:
    """A digest of the code, data and exercises in `folders`. The pages are no part of it."""
    contents = {
        file.read_bytes().replace(b"\r\n", b"\n")
        for folder in folders
        for file in folder.rglob("*")
        if file.suffix in (".py", ".csv", ".toml")
        and file.parent.name not in ("_book", "chapters", "snapshots")
        and not any(part.startswith(".") for part in file.relative_to(folder).parts)
    }
    return hashlib.sha256(b"".join(sorted(contents))).hexdigest()[:12]


def download(sites: list[str], folder: str) -> Path | None:
    """The first wheel to be had. No index is asked, where the name may be a stranger's."""
    # A notebook may also lie in a copy of the site, in notebooks/ or in notebooks/solutions/.
    nearby = [".", "../package", "../../package"]
    for place in [*(f"{site}package/index.html" for site in sites), *nearby]:
        # pip skips a site without HTTPS, such as a classroom's, unless it is named.
        plain = ["--trusted-host", urlsplit(place).netloc] if place.startswith("http:") else []
        options = ["--no-index", "--no-deps", "--only-binary=:all:", "--no-cache-dir", *plain]
        pip(
            "download", *options, "--retries=1", "-f", place, "-d", folder, "creditbook", sure=False
        )
        for wheel in Path(folder).glob("creditbook-*.whl"):
            return wheel
    return None


def install_libraries(wheel: Path) -> None:
    """What the chapters need. A library that the kernel has loaded keeps its version."""
    owners = importlib.metadata.packages_distributions()
    loaded = {name for module in list(sys.modules) for name in owners.get(module, []) if name}
    held = {re.sub(r"[_.]", "-", name.lower()) for name in loaded} - {"creditbook"}
    with zipfile.ZipFile(wheel) as archive:
        (about,) = [name for name in archive.namelist() if name.endswith(".dist-info/METADATA")]
        listed = re.findall(r"(?m)^Requires-Dist: ([\w-]+)(\S*)$", archive.read(about).decode())
    needed = [
        name + versions
        for name, versions in listed
        if name not in held and not name.startswith(SITE_BUILDERS)
    ]
    if needed:
        print("Installing creditbook and the libraries that it needs. This is done once.")
        pins = wheel.with_name("held.txt")
        pins.write_text("".join(f"{name}=={importlib.metadata.version(name)}\n" for name in held))
        pip("install", "-c", str(pins), *needed)


def pip(*arguments: str, sure: bool = True) -> None:
    """Run this kernel's pip. If it must be `sure`, a failure is raised with what pip said."""
    if importlib.util.find_spec("pip") is None:
        added = subprocess.run([sys.executable, "-m", "ensurepip"], capture_output=True)
        if added.returncode:
            raise ImportError(f"creditbook is installed with pip, which {sys.executable} lacks.")
        importlib.invalidate_caches()
    command = [sys.executable, "-m", "pip", "--disable-pip-version-check", *arguments]
    done = subprocess.run(command, capture_output=True, text=True, errors="replace")
    if sure and done.returncode:
        raise ImportError(f"creditbook could not be installed. pip said:\n{done.stderr}")
