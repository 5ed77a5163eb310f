import io
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pandas as pd
import pytest

from creditbook.studies.report import Report


def _hurry(patch, reports=False):
    patch.setattr("creditbook.display.figures.picture", lambda *_: "<svg></svg>")
    patch.setattr("creditbook.studies.rating.study.BOOTSTRAP_CELLS", 0)
    patch.setattr("creditbook.studies.staging.study.MOST_BOOTSTRAP_CELLS", 0)
    patch.setattr("creditbook.losses.tapes.tail.YEARS", 12_000)
    for study in ("rating", "staging", "prepayment", "lgd", "provisions") * (not reports):
        patch.setattr(f"creditbook.studies.{study}.write_up", _no_report)


def _no_report(found, *_):
    return Report("", "", {}, [])


@pytest.fixture
def quick(monkeypatch, request):
    """For a test that reads only a study's figures: no report, no bootstrap, and few years."""
    _hurry(monkeypatch, "reported" in request.fixturenames)


@pytest.fixture
def reported():
    """Beside `quick`, for a test that reads a report or its warnings. No figure is drawn."""


@pytest.fixture(scope="module")
def quick_module():
    """As `quick`, for a fixture that a module's tests share."""
    with pytest.MonkeyPatch.context() as patch:
        _hurry(patch)
        yield


@pytest.fixture(scope="session")
def postgres():
    """Runs SQL on a PostgreSQL of its own, which listens only on a socket in a scratch folder."""
    installed = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    if not (initdb := installed[-1] if installed else shutil.which("initdb")) or os.name == "nt":
        if os.environ.get("CREDITBOOK_REQUIRE_POSTGRES"):
            pytest.fail("PostgreSQL is required, and its initdb was not found")
        pytest.skip("needs PostgreSQL's initdb, on a system with Unix sockets")
    # PostgreSQL refuses to run as root.
    user = "nobody" if os.geteuid() == 0 else None
    with tempfile.TemporaryDirectory() as folder:
        if user:
            shutil.chown(folder, user)

        def call(program, *arguments, text=None):
            command = [Path(initdb).resolve().with_name(program), *arguments]
            options = {"user": user, "cwd": folder, "env": {"PGCLIENTENCODING": "UTF8"}}
            done = subprocess.run(
                command, input=text, capture_output=True, encoding="utf-8", **options
            )
            assert done.returncode == 0, done.stderr
            return done.stdout

        def run(sql):
            options = ["-h", folder, "-U", "test", "-d", "postgres", "-v", "ON_ERROR_STOP=1"]
            rows = call("psql", "-X", "-q", "--csv", *options, text=sql)
            return pd.read_csv(io.StringIO(rows)) if rows else None

        call("initdb", "-D", "data", "-U", "test", "-A", "trust", "-E", "UTF8", "--locale=C", "-N")
        settings = f"-c listen_addresses='' -k {folder} -F"
        call("pg_ctl", "start", "-w", "-D", "data", "-l", "log", "-o", settings)
        try:
            yield run
        finally:
            call("pg_ctl", "stop", "-w", "-D", "data", "-m", "immediate")
