"""`validate`, on twins whose faults are known and on the saved models of every format."""

import json
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from sklearn.metrics import roc_auc_score

from creditbook import InputError
from creditbook.cases import after_the_model as page
from creditbook.cli import main
from creditbook.scoring import auc_interval
from creditbook.scoring.validation.performance import Estimate, Performance
from creditbook.studies import lgd_study, load_model, rating_study, score, validate
from creditbook.studies.saved.development import performance
from creditbook.studies.validation import lights

pytestmark = pytest.mark.usefixtures("no_pictures")

MODELS = Path(__file__).parents[1] / "fixtures" / "models"


def twin(drift):
    book = page.twin_book(30_000, drift=drift)
    return book.assign(bad=(book["status"] == "defaulted") & (book["age"] <= 12))


BOOK, SOUND = twin(1), twin(0)
RIPE, CALM = BOOK[BOOK["year"] == 2023], SOUND[SOUND["year"] == 2023]


@pytest.fixture(scope="module")
def model():
    return rating_study(BOOK[BOOK["year"] < 2022], "bad", variables=page.VARIABLES).model


def lit(result):
    return {each["test"]: each["light"] for each in result["tests"]}


def said(result, words):
    return any(words in warning for warning in [*result.warnings, *result.notes])


@given(st.lists(st.tuples(st.booleans(), st.integers(0, 6)), min_size=2, max_size=40))
def test_the_quick_tally_is_exact_with_ties(rows):
    defaulted, risk = map(
        np.array, zip(*rows, (True, 3), (True, 1), (False, 3), (False, 5), strict=True)
    )
    found = performance(defaulted, risk / 10).measures
    assert found["auc"].value == pytest.approx(roc_auc_score(defaulted, risk))
    assert found["auc"].error == pytest.approx(auc_interval(defaulted, risk).standard_error)
    gap = stats.ks_2samp(risk[defaulted], risk[~defaulted], method="asymp").statistic
    assert found["ks"].value == pytest.approx(gap)


def test_the_planted_drift_is_found_and_a_sound_book_is_green(model):
    secret, options = page.planted(), {"date": "start", "group": "channel", "as_of": 2024}
    result = validate(model, RIPE, "bad", **options)
    assert result["verdict"] == lit(result)["Predicted against observed"] == "red"
    assert result.headline.startswith("Verdict: red.")
    moved = {name for name, psi in result["psi_by_variable"].items() if psi > 0.1}
    assert moved == {secret.variable, secret.decoy}
    assert [g["group"] for g in result["groups"] if g["light"] != "green"] == [secret.channel]
    assert [each["period"] for each in result["periods"]] == [f"2023 Q{n}" for n in (1, 2, 3, 4)]
    assert all(each["threshold"] and each["source"] for each in result["tests"])
    page_text = result._repr_html_()
    assert page_text.index("Verdict") < page_text.index("The tests") < page_text.index("was read")
    calm = validate(model, CALM, "bad", **options)
    assert (set(lit(calm).values()), calm.warnings) == ({"green"}, [])


def test_with_no_outcome_drift_alone(model):
    result, judged = validate(model, RIPE.drop(columns="bad")), validate(model, RIPE, "bad")
    assert (result["auc"], result["observed_rate"], result["grades"]) == (None, None, [])
    for key in ("psi", "psi_by_variable", "predicted_rate"):
        assert result[key] == judged[key]
    assert "on drift alone" in result.headline


def test_young_rows_are_asked_about_or_set_aside(model):
    recent = SOUND[SOUND["year"] >= 2023]
    with pytest.raises(InputError, match="may be too young"):
        validate(model, recent, "bad", date="start")
    assert said(validate(model, CALM, "bad", date="start"), "taken to be known up to 2024-12")
    result = validate(model, recent, "bad", date="start", as_of="2024-12-31")
    assert said(result, "too young to have defaulted")
    assert (result["rows_used"], result["rows_judged"]) == (len(recent), len(CALM))
    assert result["observed_rate"] == pytest.approx(CALM["bad"].mean())
    assert "Judged" in result._repr_html_()
    none_ripe = validate(model, recent, "bad", date="year", as_of="2023-06-30")
    assert none_ripe["rows_judged"] == 0 and none_ripe["verdict"] != "green"


def test_a_book_with_no_default_yet_and_blank_outcomes(model):
    rows = CALM[~CALM["bad"]][:400].assign(bad=[0] * 390 + [None] * 10)
    result = validate(model, rows, "bad")
    assert (result["auc"], result["observed_rate"], result["rows_judged"]) == (None, 0, 390)
    assert lit(result)["Predicted against observed"] == "amber"
    assert said(result, "because bad is blank: 10 rows")
    assert "<h2>Drift" in validate(model, rows[:1], "bad", date="start")._repr_html_()
    with pytest.raises(InputError, match="holds fine"):
        validate(model, rows.assign(bad="fine"), "bad")


def test_the_default_value_and_the_dates_of_development_are_remembered():
    coded = BOOK[BOOK["year"] < 2024].assign(bad=lambda b: np.where(b["bad"], "lost", "kept"))
    options = {"date": "start", "test_from": "2023-01-01"}
    fit = rating_study(coded, "bad", default_value="lost", variables=page.VARIABLES, **options)
    later = validate(fit.model, coded, "bad", **options)
    assert later["auc"] == pytest.approx(fit["auc_test"])
    assert later["psi"] == pytest.approx(fit["psi"])
    assert said(later, "lost means default") and not said(later, "flatter")
    assert said(validate(fit.model, coded, "bad", date="start"), "which ran to 2022-12-01")


def test_repeated_borrowers_widen_the_interval(model):
    rows = pd.concat([CALM[:1500].assign(client_id=range(1500))] * 4)
    tied, apart = (validate(model, rows, "bad", id=id) for id in (None, "none"))
    assert np.ptp(tied["auc_interval"]) == pytest.approx(
        2 * np.ptp(apart["auc_interval"]), rel=0.05
    )
    assert said(tied, "client_id repeats")


def test_an_lgd_model_gets_its_bias_and_its_ranking():
    rng = np.random.default_rng(0)
    loans = pd.DataFrame({"ltv": rng.uniform(0.3, 1.2, 1200), "site": rng.choice(["a", "b"], 1200)})
    loans["lgd"] = (0.5 * loans["ltv"] + rng.normal(0, 0.15, 1200)).clip(0, 1)
    fitted = lgd_study(loans[:600], lgd="lgd", variables=["ltv"], test_share=0).model
    new = loans[600:].assign(lgd=lambda x: x["lgd"] + 0.1, day=["2020-01-05", "2021-01-05"] * 300)
    result = validate(fitted, new, "lgd", group="site", date="day")
    guess = score(fitted, new)["predicted_lgd"]
    paired = stats.ttest_rel(guess, new["lgd"])
    assert result["bias_interval"] == pytest.approx(list(paired.confidence_interval()))
    assert result["spearman"] == pytest.approx(stats.spearmanr(guess, new["lgd"]).statistic)
    assert (lit(result)["Bias"], lit(result)["Ranking against chance"]) == ("red", "green")
    assert "The LGDs are too low" in result._repr_html_()
    assert validate(fitted, loans[600:], "lgd")["verdict"] == "green"
    mean_only = validate(lgd_study(loans, lgd="lgd").model, new, "lgd")
    assert (mean_only["spearman"], lit(mean_only)["Bias"]) == (None, "red")


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("kind", ["rating", "staging", "lgd"])
def test_each_format_gets_the_tests_that_it_allows(kind, version):
    saved, rows = (
        load_model(MODELS / f"{kind}-v{version}.json"),
        pd.read_csv(MODELS / f"{kind}-v{version}.csv"),
    )
    column = "predicted_lgd" if kind == "lgd" else "default_prob"
    np.testing.assert_allclose(score(saved, rows[list(saved.inputs)])[column], rows[column])
    outcome = np.arange(len(rows)) % 2
    result = validate(saved, rows[list(saved.inputs)].assign(outcome=outcome), "outcome")
    assert result["predicted_rate"] == pytest.approx(rows[column].mean())
    if kind != "lgd":
        assert result["auc"] == pytest.approx(roc_auc_score(outcome, rows[column].round(12)))
    untested = [test for test, light in lit(result).items() if light == "not tested"]
    assert all("development" in test or "PSI" in test for test in untested)
    assert bool(untested) == (result["psi"] is None) == (version == 1)
    if version == 1:
        assert validate(saved, rows).headline.startswith("No verdict")


@pytest.mark.parametrize(
    "damage",
    [
        lambda record: record["score"]["counts"].pop(),
        lambda record: record["samples"].pop("training"),
        lambda record: record["samples"]["test"]["measures"]["auc"].update(error="wide"),
        lambda record: record.update(last_date="soon"),
    ],
)
def test_a_damaged_record_is_refused_on_loading(damage, tmp_path):
    content = json.loads((MODELS / "rating-v2.json").read_text("utf-8"))
    damage(content["development"])
    (tmp_path / "model.json").write_text(json.dumps(content))
    with pytest.raises(InputError, match="the model is damaged"):
        load_model(tmp_path)


def test_a_gap_must_be_both_sure_and_large():
    def level(observed, p_value, among=1):
        return lights.level_light(Performance(1000, observed, 0.05, p_value, {}), False, among)

    assert [level(0.08, p) for p in (0.05, 0.049, 0.001, 0.0009)] == [
        "green",
        *["amber"] * 2,
        "red",
    ]
    assert (level(0.054, 0), level(0.02, 0), level(0.08, 0.02, among=3)) == (
        "green",
        "amber",
        "green",
    )
    then = Estimate(0.75, 0.003, 0, 1)
    falls = [Estimate(0.73, 0.001, 0, 1), Estimate(0.7, 0.02, 0, 1), Estimate(0.7, 0.01, 0, 1)]
    assert [lights.fall_light("auc", then, now) for now in falls] == ["green", "amber", "red"]


def test_the_command_and_its_exit_status(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    rows = BOOK[BOOK["year"].isin([2020, 2023])].drop(columns=["age", "status", "year"])
    rows.assign(channel="<b>" + rows["channel"]).to_csv("loans.csv", index=False)
    dated = "--target bad --date start --test-from 2023-01-01"
    assert main(shlex.split(f"run rating loans.csv {dated} --variables income --out fit")) == 0
    command = f"validate fit/model.json loans.csv {dated} --group channel --out"
    assert main(shlex.split(f"{command} out")) == 0
    assert main(shlex.split(f"{command} out --strict")) == 1
    assert "&lt;b&gt;branch" in Path("out/report.html").read_text("utf-8")
    assert "<b>branch" not in Path("out/report.html").read_text("utf-8")
    before = Path("fit/report.html").read_bytes()
    assert main(shlex.split(f"{command} fit")) == 2
    assert Path("fit/report.html").read_bytes() == before
    assert main(shlex.split("validate fit loans.csv --target bad --out out")) == 0
    assert "flatter" in capsys.readouterr().err.rpartition("creditbook:")[2]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"as_of": "2024-12-31"}, "`as_of` needs `date`"),
        ({"date": "start", "test_from": "2030-01-01"}, "start runs from 2023-01-01 to 2023-12-01"),
        ({"date": "channel"}, "not a date"),
        ({"target": "income"}, "a variable of the model"),
        ({"date": "start", "period": "week"}, "`period` must be one of"),
    ],
)
def test_refusals(model, options, message):
    with pytest.raises(InputError, match=message):
        validate(model, RIPE, **{"target": "bad", **options})
