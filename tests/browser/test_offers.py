"""The files that the built site offers beside its pages."""

import io
import tarfile
import zipfile

import pandas as pd
import pytest

from creditbook import datasets, paths
from creditbook.publishing.notebooks.hosting import edition
from creditbook.publishing.notebooks.installer import edition_of


@pytest.mark.parametrize(
    ("page", "expected"),
    [
        ("cpa", {"published/cpa-logit.csv", "public/kazakh-firms.csv", "synthetic-firms.csv"}),
        ("bpce", {"public/us-macro.csv", "synthetic-contracts-sample.csv"}),
        ("lgd", {"synthetic-facilities.csv", "synthetic-cash-flows.csv"}),
        ("groupama", {"public/lending-club-2018.csv", "public/licences/lending-club-2018.txt"}),
    ],
)
def test_a_chapter_offers_the_tables_that_it_works_on(site, page, expected):
    with zipfile.ZipFile(site / "data" / f"{page}-data.zip") as archive:
        assert expected < set(archive.namelist())
        for name in archive.namelist():
            if name.endswith(".csv"):
                assert name in archive.read("README.txt").decode()
                assert not archive.read(name).startswith(b"#")


def test_public_data_is_whole_and_keeps_its_credit(site):
    with zipfile.ZipFile(site / "data" / "exposure-data.zip") as archive:
        table = pd.read_csv(io.BytesIO(archive.read("public/card-accounts.csv")))
        about = archive.read("README.txt").decode()
    pd.testing.assert_frame_equal(table, datasets.card_accounts())
    assert "I-Cheng Yeh" in about and "CC BY 4.0" in about


def test_the_wheel_is_the_edition_that_the_notebooks_ask_for(site, tmp_path):
    (wheel,), (source,) = site.glob("package/*.whl"), site.glob("package/*.tar.gz")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path)
    assert edition_of(tmp_path / "creditbook") == edition()
    assert edition() in (site / "notebooks" / "cpa.ipynb").read_text("utf-8")
    with tarfile.open(source) as archive:
        page = archive.extractfile(f"{source.name.removesuffix('.tar.gz')}/chapters/cpa.py")
        assert page.read() == (paths.CHAPTERS / "cpa.py").read_bytes()
