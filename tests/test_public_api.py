"""A program that follows one release's user docs works with the next."""

from dataclasses import fields
from pathlib import Path

import pytest

from creditbook import paths
from creditbook.cases import cpa
from creditbook.publishing.promises import read_promises, shown_names, why_broken

PROMISED = read_promises(Path(__file__).parent / "fixtures" / "public-api.txt")

CHAPTER = """\
# %% tags=["hide-input"]
from creditbook.cases import cpa

# %%
cpa.assess(ratios).score

# %% tags=["hide-input"]
cpa.twin_firms()
"""


def test_every_promised_name_takes_the_calls_that_it_took():
    assert {path: why for path, old in PROMISED.items() if (why := why_broken(path, old))} == {}


def test_every_name_that_the_user_docs_show_is_promised():
    assert shown_names(paths.ROOT) - PROMISED.keys() == set(), "run `make api`"


def test_beside_the_reference_only_unfolded_code_and_the_manual_promise_a_name(tmp_path):
    (tmp_path / "README.md").touch()
    reference = shown_names(tmp_path)
    assert {"creditbook.scoring.auc", "creditbook.scoring.KsInterval.low"} <= reference

    (tmp_path / "README.md").write_text("See `creditbook.reading.Table`.")
    (tmp_path / "chapters").mkdir()
    (tmp_path / "chapters" / "page.py").write_text(CHAPTER)
    assert shown_names(tmp_path) - reference == {
        "creditbook.reading.Table",
        "creditbook.cases.cpa.assess",
        "creditbook.cases.cpa.Assessment",
        *(f"creditbook.cases.cpa.Assessment.{field.name}" for field in fields(cpa.Assessment)),
    }


@pytest.mark.parametrize(
    ("path", "old"),
    [
        ("creditbook.scoring.gone", []),
        ("creditbook.scoring.LogitFit.gone", []),
        ("creditbook.scoring.auc", ["risk", "defaulted"]),
        ("creditbook.scoring.auc", ["defaulted"]),
        ("creditbook.scoring.auc", ["defaulted", "risk?"]),
        ("creditbook.scoring.auc", ["defaulted", "risk", "gone:?"]),
    ],
)
def test_a_break_is_noticed(path, old):
    assert why_broken(path, old)
