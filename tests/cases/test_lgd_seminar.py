import numpy as np
import pytest

from creditbook import InputError
from creditbook.cases import ledger_entries, lgd
from creditbook.homework.assignments.lgd import assignment
from creditbook.losses.lgd.workout import workout_lgd
from creditbook.losses.portfolio.correlation import fit_correlation
from creditbook.scoring.agencies import rating_rank


@pytest.fixture(scope="module")
def history():
    return lgd.twin_history()


def test_three_things_differ_and_no_quoted_figure_counts_as_reproduced():
    entries = {entry.id: entry for entry in ledger_entries("lgd")}
    differing = {key for key, entry in entries.items() if entry.status == "differs"}
    assert differing == {"lgd.example.pd-rank", "lgd.beta.variance", "lgd.python-slope"}
    assert {e.status for key, e in entries.items() if ".quoted." in key} == {"confidential"}


@pytest.mark.parametrize(
    ("agency", "grade", "band"),
    [("Fitch", "RR2", (0.1, 0.3)), ("S&P", "1+", (0, 0)), ("Moody's", "LGD5", (0.7, 0.9))],
)
def test_the_agencies_scales_are_bands_of_loss(agency, grade, band):
    scales = lgd.agency_scales().set_index(["agency", "grade"])
    assert tuple(scales.loc[agency, grade]) == band


def test_look_ups_and_their_refusals():
    assert [rating_rank(each) for each in ("AAA", "BBB−", "BB+", "D")] == [1, 10, 11, 22]
    for call, message in [
        (lambda: lgd.printed_variance(0.5, 0.5), "divides by zero"),
        (lambda: rating_rank("Baa3"), "AAA, AA"),
    ]:
        with pytest.raises(InputError, match=message):
            call()


def test_the_twin_has_the_quoted_means_and_its_own_correlation(history):
    facilities, expected = history.facilities, history.truth["expected"]
    by_segment = expected.groupby([facilities["seniority"], facilities["collateral"]]).mean()
    assert by_segment.tolist() == pytest.approx([0.19, 0.24, 0.24, 0.36], abs=0.01)
    by_region = expected.groupby(facilities["region"]).mean()
    assert by_region[["Europe", "Asia-Oceania"]].tolist() == pytest.approx([0.21, 0.28], abs=0.01)
    surprise = history.truth["lgd"] - expected
    assert abs(surprise.mean()) < 3 * surprise.sem()
    low, high = fit_correlation(history.years["defaults"], history.years["borrowers"]).interval
    assert low < lgd.twin.CORRELATION < high


def test_the_twin_hides_the_future_of_open_cases_only(history):
    seen = workout_lgd(history.facilities, history.flows, history.discount_rate)["lgd"]
    outcome = history.facilities["outcome"]
    assert history.flows["date"].max() <= history.as_of
    assert np.allclose(seen[outcome != "open"], history.truth["lgd"][outcome != "open"])
    assert seen[outcome == "open"].mean() > history.truth["lgd"][outcome == "open"].mean() + 0.2
    assert seen[outcome == "cured"].max() < 1e-6 < 1 - 1e-6 < seen[outcome == "written off"].min()


def test_the_smallest_twins():
    assert len(lgd.twin.sample(1, 3)) == 1
    assert lgd.twin_portfolio(1)["exposure"].item() == pytest.approx(1e9)


@pytest.mark.parametrize("seed", [0, 1, 987654321])
def test_the_assignment_can_be_answered_from_its_own_tables(seed):
    work = assignment(seed)
    closed = work.data["facilities"].dropna(subset="close_date").set_index("facility")
    flows = work.data["flows"].join(closed["default_date"], on="facility", how="inner")
    flows["value"] = flows["amount"] / 1.05 ** (
        (flows["date"] - flows["default_date"]).dt.days / 365
    )
    sums = flows.pivot_table("value", "facility", "kind", "sum").reindex(closed.index).fillna(0)
    losses = 1 - (sums["recovery"] - sums["cost"]) / (closed["exposure"] + sums["drawing"])
    assert work.tasks[0].answer.replace("−", "-") == f"{losses[work.tasks[0].question[-7:-1]]:.2%}"
    assert work.tasks[1].answer.startswith(f"{losses.mean():.2%}")
    assert work.tasks[3].answer == f"−{-np.polyfit(closed['cover'], losses, 1)[0]:.4f}"
    assert work.tasks[5].answer != assignment(seed + 1).tasks[5].answer
