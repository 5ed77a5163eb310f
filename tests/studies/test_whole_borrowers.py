"""The rows of one borrower or loan are found, and stay together in every resample."""

import numpy as np
import pandas as pd
import pytest

from creditbook.scoring import bootstrap_optimism, fit_logit
from creditbook.scoring.logit.cells import count_cells
from creditbook.scoring.logit.clusters import cell_resampler
from creditbook.studies import prepayment_study, rating_study

pytestmark = pytest.mark.usefixtures("no_pictures")

_rng = np.random.default_rng(2)
ONCE = pd.DataFrame({"x": _rng.normal(size=150), "firm_id": range(150)})
ONCE["failed"] = (ONCE["x"] + _rng.logistic(size=150) > 0.5) * 1
COPIES = 9
ROWS = ONCE.loc[ONCE.index.repeat(COPIES)].reset_index(drop=True)


def test_the_optimism_is_measured_on_whole_borrowers():
    sizes = []

    def build(features, defaulted):
        sizes.append(features["x"].value_counts())
        return fit_logit(features, defaulted)

    bootstrap_optimism(build, ROWS[["x"]], ROWS["failed"], resamples=3, borrower=ROWS["firm_id"])
    assert all((each % COPIES == 0).all() and each.sum() == len(ROWS) for each in sizes)
    assert all(len(each) < 120 for each in sizes[1:])  # about 1 - 1/e of the 150 are drawn


def test_a_rating_study_gives_its_borrowers_to_the_bootstrap(monkeypatch):
    given = []

    def spy(build, features, outcomes, *, borrower, **_):
        given.append(pd.Series(borrower).groupby(features["x"].to_numpy()).nunique())
        return bootstrap_optimism(build, features, outcomes, resamples=2, borrower=borrower)

    monkeypatch.setattr("creditbook.studies.rating.study.bootstrap_optimism", spy)
    rating_study(ROWS, target="failed", variables=["x"])
    assert len(given[0]) == 105 and (given[0] == 1).all()


def test_the_scorecards_cells_are_drawn_by_whole_borrowers():
    levels, failed = pd.DataFrame({"high": pd.Categorical(ROWS["x"] > 0)}), ROWS["failed"] == 1
    cells = count_cells(levels, failed)
    draw = cell_resampler(cells, levels, failed.to_numpy(), ROWS["firm_id"].to_numpy())
    rng = np.random.default_rng(0)
    counts = np.array([draw(rng) for _ in range(400)])
    assert (counts % COPIES == 0).all() and (counts.sum(axis=1) == len(ROWS)).all()
    # The defaults are 9 times a binomial over 150 borrowers: thrice as spread as over the rows.
    share, defaults = failed.mean(), counts[:, len(cells) :].sum(axis=1)
    assert defaults.mean() == pytest.approx(failed.sum(), rel=0.02)
    assert defaults.std() == pytest.approx(COPIES * np.sqrt(150 * share * (1 - share)), rel=0.1)


@pytest.mark.parametrize(("spelling", "dated"), [("K{}", False), ("104.{}", False), ("{}", True)])
def test_snapshots_are_folded_whether_or_not_the_running_ones_are_dated(spelling, dated):
    life = np.random.default_rng(0).geometric(0.02, 120)
    months = np.minimum(life, 30)
    loan = np.repeat(np.arange(120), months)
    paid = np.r_[np.diff(loan) > 0, True] & (life <= 30)[loan]
    age = pd.Series(loan).groupby(loan).cumcount().to_numpy() + 1
    ends = pd.Series(np.datetime64("2015-01") + age.astype("m8[M]")).where(paid | dated)
    keys = [spelling.format(each + 100) for each in loan]
    rows = pd.DataFrame({"k": keys, "a": "2015-01-01", "b": ends, "term": 60, "paid": paid * 1})
    rows.insert(0, "size", loan % 25)  # shared by several loans, so no key
    found = prepayment_study(
        rows, start="a", end="b", term="term", status="paid", repaid="1", as_of="2017-07-01"
    )
    assert found["monthly_hazard"] == pytest.approx((life <= 30).sum() / months.sum())
