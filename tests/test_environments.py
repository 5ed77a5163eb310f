"""pyproject.toml, the lock and environment.yml describe the same software."""

import re
import tomllib

import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from creditbook import __version__, paths

PROJECT = tomllib.loads((paths.ROOT / "pyproject.toml").read_text("utf-8"))["project"]
LOCK = (paths.ROOT / "requirements.lock").read_text("utf-8")


def test_conda_installs_what_the_book_and_the_lab_need():
    *conda, by_pip = yaml.safe_load((paths.ROOT / "environment.yml").read_text())["dependencies"]
    listed = {each.replace("-base", "").replace("_", "-") for each in conda + by_pip["pip"]}
    needed = {*PROJECT["dependencies"], *PROJECT["optional-dependencies"]["lab"]}
    assert listed == needed | {"python=3.11", "--editable ."}


def test_the_lock_satisfies_every_requirement():
    pinned = re.findall(r"^([\w.-]+)==([\w.]+)", LOCK, re.MULTILINE)
    extras = [each for extra in PROJECT["optional-dependencies"].values() for each in extra]
    for wanted in map(Requirement, PROJECT["dependencies"] + extras):
        versions = [version for name, version in pinned if name == canonicalize_name(wanted.name)]
        assert versions and all(v in wanted.specifier for v in versions), f"{wanted}: make lock"


def test_every_python_gets_the_same_versions_and_so_the_same_numbers():
    names = re.findall(r"^([\w.-]+)==", LOCK, re.MULTILINE)
    assert len(names) == len(set(names))


def test_the_lock_works_with_any_index():
    assert "://" not in LOCK


def test_the_citation_names_this_version():
    assert yaml.safe_load((paths.ROOT / "CITATION.cff").read_text())["version"] == __version__
