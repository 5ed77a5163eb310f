import json

import numpy as np
import pandas as pd
import pytest

from creditbook import InputError
from creditbook.cases.lgd import twin
from creditbook.cli import main
from creditbook.studies.lgd import lgd_study
from creditbook.studies.saved.format import load_model, model_json, score

pytestmark = pytest.mark.usefixtures("quick")

_rng = np.random.default_rng(0)
LOANS = pd.DataFrame({"x": _rng.random(120), "kind": _rng.choice(["a", "b"], 120)})
LOANS["lgd"] = (0.6 * LOANS["x"] + _rng.normal(0, 0.3, 120)).clip(0, 1)

ONE = pd.DataFrame({"facility": ["A"], "exposure": [100]})
KINDS, YEARS = ["drawing", "recovery", "recovery"], [0.5, 1, 2]
FLOWS = pd.DataFrame({"facility": "A", "years": YEARS, "kind": KINDS, "amount": [10, 30, 55]})


def said(result, words):
    return any(words in warning for warning in [*result.warnings, *result.notes])


def command(folder, *arguments):
    assert main(["run", *map(str, arguments), "--out", str(folder / "out")]) == 0
    return json.loads((folder / "out" / "results.json").read_text())


def test_the_mortgages_from_the_command_line(shared_data, tmp_path):
    file = shared_data / "mortgage-lgd.csv"
    found = command(tmp_path, "lgd", file, "--lgd", "lgd_time", "--variables", "LTV,purpose1")
    near = {"abs": 5e-7}
    assert (found["mean_lgd"], found["weighted_lgd"]) == (pytest.approx(0.228130, **near), None)
    assert found["beta"] == pytest.approx({"a": 0.142747, "b": 0.482980}, **near)
    logit, line = found["coefficients"], found["linear"]["coefficients"]
    assert list(logit.values()) == pytest.approx([-2.987637, 2.271297, 0.787947], **near)
    assert list(line.values()) == pytest.approx([-0.037864, 0.377612, 0.144705], **near)


def test_lending_clubs_recoveries(shared_data):
    loans = pd.read_csv(shared_data / "lending-club-2007-2011.csv.gz")
    lost = loans[loans["loan_status"] == "Charged Off"].eval("owed = funded_amnt - total_rec_prncp")
    found = lgd_study(
        lost, exposure="owed", recovered="recoveries", costs="collection_recovery_fee"
    )
    means = found["mean_lgd"], found["weighted_lgd"]
    assert means == pytest.approx((0.921739, 0.924808), abs=5e-7)
    assert found["below_zero"] == 10 and said(found, "10 below 0")


def test_the_twins_totals_give_its_true_mean_and_every_method_is_judged():
    options = {name: name for name in ("exposure", "recovered", "costs")}
    found = lgd_study(twin.sample(1500), variables=["collateral", "cover"], **options)
    assert found["mean_lgd"] == pytest.approx(twin.twin_history(1500).truth["lgd"].mean())
    assert len(found["held_out"]) == 6


@pytest.mark.parametrize(
    "flows",
    [
        FLOWS,
        FLOWS.assign(amount=[-10, 30, 55]),
        {"facility": "A", "Months": [6, 12, 24], "drawing": [10, 0, 0], "Recovery": [None, 30, 55]},
        {
            "Contrat": "A",
            "Temps": ["6 months", "12 months", "24 months"],
            "Nature": ["Tirage", "Recouvrement", "recouvrement"],
            "Montant (€)": ["10,0", "30,0", "55,0"],
        },
    ],
)
def test_the_reference_workout_in_each_layout(flows):
    found = lgd_study(ONE, cashflows=pd.DataFrame(flows), discount_rate=0.03)
    assert found["mean_lgd"] == pytest.approx(0.262935, abs=5e-7)


def test_dated_signed_flows_in_french_files(tmp_path):
    (tmp_path / "f.csv").write_text(
        "N° dossier;Date de défaut;EAD\n7;31/12/2020;100,00\n", "cp1252"
    )
    rows = "N° dossier;Date;Montant\n7;31/12/2021;55,00\n7;31/12/2022;(12,10)\n"
    (tmp_path / "c.csv").write_text(rows, "utf-8")
    options = ["--cashflows", tmp_path / "c.csv", "--discount-rate", 0.1]
    found = command(tmp_path, "lgd", tmp_path / "f.csv", *options)
    assert found["mean_lgd"] == pytest.approx(0.6)
    assert any("taken as costs" in warning for warning in found["notes"])


def test_faulty_facilities_are_asked_about_by_name():
    facilities = pd.DataFrame({"facility": list("ABCDEE"), "exposure": [100, 100, 0, 100, 1, 1]})
    odd = pd.DataFrame({"facility": ["B", "Z"], "years": -1, "kind": "recovery", "amount": 5})
    flows = pd.concat([FLOWS, odd])
    with pytest.raises(InputError) as asked:
        lgd_study(facilities, cashflows=flows)
    for words in [
        "before the default, in 1 row (row 2; facility B",
        "facility C",
        "facility E",
        "(Z), and D have none",
        "discount_rate=",
    ]:
        assert words in str(asked.value)
    answers = {"leave_out": ["facility", "exposure"], "accept": "facility", "discount_rate": 0}
    found = lgd_study(facilities, cashflows=flows, **answers)
    assert found.scores["realised_lgd"].dropna().to_dict() == pytest.approx({0: 25 / 110, 3: 1})
    assert said(found, "No cash flow was found for facility D")


def test_open_cases_are_projected_whether_a_date_or_a_state_marks_them():
    history = twin.twin_history(3000)
    options = {"cashflows": history.flows, "discount_rate": 0.03, "as_of": "2006-12-31"}
    dated = lgd_study(history.facilities.drop(columns="outcome"), **options)
    stated = lgd_study(history.facilities.drop(columns="close_date"), **options, open="open")
    truth = history.truth["lgd"].mean()
    assert dated["open_cases"] == stated["open_cases"] > 100
    assert [dated["mean_lgd"], stated["mean_lgd"]] == pytest.approx([truth] * 2, abs=0.01)
    assert dated["closed_mean_lgd"] < truth - 0.01


def test_totals_with_blanks_and_a_zero_exposure():
    data = pd.DataFrame(
        {"id": list("PQRS"), "e": [100, 300, 0, 50], "r": [50, 0, 1, None], "c": [None, -30, 0, 0]}
    )
    found = lgd_study(
        data, exposure="E", recovered="r", costs="c", leave_out=["e", "r"], fill="c=0"
    )
    assert (found["mean_lgd"], found["weighted_lgd"]) == pytest.approx((0.8, 0.95))
    assert said(found, "id R") and said(found, "id S") and said(found, "1 above 100%")


@pytest.mark.parametrize("values", [[0.4], [0, 1, 0, 1], [0, 0, 0]])
def test_a_sample_that_no_beta_law_fits_still_gives_its_mean(reported, values):
    found = lgd_study(pd.DataFrame({"lgd": values}), lgd="lgd")
    assert found["mean_lgd"] == found.scores["predicted_lgd"][0] == np.mean(values)
    assert found["beta"] == {"a": None, "b": None} and said(found, "No beta distribution is given")


def test_a_beta_law_is_fitted_to_clipped_values_only_if_it_must_be(reported):
    found = lgd_study(pd.DataFrame({"lgd": [-1, 0.4, 0.5, 0.6, 2]}), lgd="lgd")
    # Clipped, the variance is 0.13.
    assert found["beta"]["a"] == pytest.approx((0.25 / 0.13 - 1) / 2)
    assert said(found, "clipped to [0, 1]")


def test_unusable_drivers_are_left_out_and_suspect_ones_named():
    data = LOANS.assign(
        const=LOANS["x"] ** 2,
        flat=1,
        blank=np.nan,
        double=2 * LOANS["x"],
        loan_id=range(120),
        note=[f"a note on loan {i}" for i in range(120)],
        after=LOANS["lgd"] + _rng.normal(0, 0.05, 120),
        coded=np.r_[[-999] * 6, LOANS["x"][6:] ** 3],
        wild=np.r_[1e6, LOANS["x"][1:] ** 0.5],
    )
    found = lgd_study(data, lgd="lgd", variables=list(data), test_share=0)
    assert found["variables"] == ["x", "kind", "after", "coded", "wild"]
    assert len(found.columns_left_out) == 7
    assert said(found, "after alone nearly predicts") and said(found, "'coded' holds -999")
    assert said(found, "wild is 1e+06 in row 1")


def test_a_category_that_never_loses_falls_back_on_the_line():
    data = LOANS.assign(lgd=LOANS["lgd"] * (LOANS["kind"] == "a"))
    found = lgd_study(data, lgd="lgd", variables=["kind", "x"])
    assert found["method"] == "linear" and said(found, "no finite estimate")


def test_the_index_odd_names_and_missing_drivers(reported, tmp_path):
    data = LOANS.rename(columns={"x": "<b>$x$"}).mask(np.eye(120, 3, dtype=bool))
    options = {"lgd": "lgd", "variables": ["<b>$x$", "kind"], "leave_out": "lgd"}
    found = lgd_study(data, **options)
    assert lgd_study(data.set_axis([5] * 120), **options).to_dict() == found.to_dict()
    assert found.rows_used == 119 and found.scores["predicted_lgd"].notna().all()
    assert "<b>$x$" not in found._repr_html_()
    (tmp_path / "model.json").write_text(model_json(found.model))
    alone = score(load_model(tmp_path / "model.json"), data[7:8])
    assert alone["predicted_lgd"][7] == found.scores["predicted_lgd"][7]


@pytest.mark.parametrize(
    "damage",
    [
        {"coefficients": {"const": 0}},
        {"coefficients": {"const": None, "x": 1}},
        {"drivers": {}},
        {"method": "two_stage"},
    ],
)
def test_a_damaged_model_is_refused(damage, tmp_path):
    model = lgd_study(LOANS[:10], lgd="lgd", variables=["x"]).model
    (tmp_path / "model.json").write_text(json.dumps(json.loads(model_json(model)) | damage))
    with pytest.raises(InputError, match="damaged"):
        load_model(tmp_path / "model.json")


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (LOANS, {}, "exactly one of"),
        (LOANS, {"recovered": "x"}, "`recovered` needs `exposure`"),
        (LOANS, {"lgd": "lgd", "discount_rate": 0.03}, "needs `cashflows`"),
        (LOANS, {"lgd": "lgdd"}, "Did you mean 'lgd'"),
        (LOANS, {"lgd": "kind"}, "not a number"),
        (LOANS.assign(lgd=1e4 * LOANS["lgd"]), {"lgd": "lgd"}, "unit='lgd=bp'"),
        (LOANS.assign(lgd=np.nan), {"lgd": "lgd", "leave_out": "lgd"}, "Every row was left out"),
        (LOANS[:1], {"lgd": "lgd", "variables": ["x"]}, "None of `variables`"),
        (ONE, {"cashflows": FLOWS, "discount_rate": 3}, "0.03 for 3%"),
        (ONE, {"cashflows": FLOWS.drop(columns="years")}, "needs a column 'date'"),
        (ONE, {"cashflows": FLOWS.drop(columns="amount")}, "needs a column 'amount'"),
        (ONE, {"cashflows": FLOWS.drop(columns="facility")}, "names='facility=COL'"),
        (ONE, {"cashflows": FLOWS.assign(kind="gift")}, "holds 'gift'"),
        (ONE, {"cashflows": FLOWS.assign(years=2015)}, "not count years"),
        (ONE, {"cashflows": FLOWS.assign(date="2020-01-31")}, "'default_date'"),
        (ONE, {"cashflows": FLOWS.assign(facility="B")}, "No cash flow belongs"),
        (ONE[["facility"]], {"cashflows": FLOWS}, "Give `exposure="),
    ],
)
def test_bad_input_names_the_remedy(data, options, message):
    with pytest.raises(InputError, match=message):
        lgd_study(data, **options)
