"""Tables whose rows, states or codes are not what they first seem, each with its right result."""

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from scipy.special import expit
from sklearn.metrics import roc_auc_score

from creditbook import InputError
from creditbook.cases.lgd import twin
from creditbook.loans import fit_hazard
from creditbook.reading import read_table
from creditbook.scoring import fit_bins
from creditbook.scoring.validation.borrowers import auc_by_borrower
from creditbook.studies import lgd_study, prepayment_study, rating_study, score, staging_study

pytestmark = pytest.mark.usefixtures("quick")

_rng = np.random.default_rng(11)
SHOPS = pd.DataFrame(
    {
        "gearing": _rng.random(1500).round(3),
        "months": _rng.integers(0, 140, 1500),
        "trade": _rng.choice(["bakery", "garage", "hotel"], 1500),
    }
)
_odds = 3 * SHOPS["gearing"] - SHOPS["months"] / 50 + (SHOPS["trade"] == "hotel") - 2.3
SHOPS["failed"] = (_rng.random(1500) < expit(_odds)) * 1

_life = _rng.geometric(0.02, 300)
LOANS = pd.DataFrame(
    {
        "age": np.minimum(_life, 30),
        "term": 48,
        "state": np.where(_life <= 30, "rembourse", "vivant"),
    }
)
AGES = {"age": "age", "term": "term", "status": "state", "repaid": "rembourse"}


def said(result, *words):
    return any(
        all(word in warning for word in words) for warning in [*result.warnings, *result.notes]
    )


def monthly(loans, key="Vorgang"):
    rows = loans.loc[loans.index.repeat(loans["age"])]
    month = rows.groupby(level=0).cumcount().to_numpy() + 1
    state = np.where(month == rows["age"], rows["state"], "vivant")
    return rows.assign(age=month, state=state, **{key: 7 * rows.index + 100})


@pytest.mark.parametrize(
    "change",
    [
        lambda rows: rows.sample(frac=1, random_state=0),
        lambda rows: rows.rename(columns={"Vorgang": "N° de prêt"}).assign(id=range(len(rows))),
        lambda rows: rows.assign(term=rows["term"] - rows["age"]),
        lambda rows: rows.assign(state=LOANS["state"]),
        lambda rows: rows.drop(columns="Vorgang"),
        lambda rows: pd.concat([rows, rows.query("state != 'vivant'").eval("age = age + 1")]),
    ],
    ids=["shuffled", "named", "months left", "last state", "no key", "kept after its end"],
)
def test_a_loans_months_are_folded_into_one_loan(change):
    found, plain = prepayment_study(change(monthly(LOANS)), **AGES), prepayment_study(LOANS, **AGES)
    assert found["survival"] == plain["survival"] and said(found, "folded into 300 loans")
    assert found["monthly_hazard"] == (_life <= 30).sum() / LOANS["age"].sum()


def test_a_panel_that_opens_late_is_at_risk_from_then_on():
    rows = monthly(LOANS).query("age > 10")
    found = prepayment_study(rows, **AGES)
    assert found["monthly_hazard"] == (rows["state"] != "vivant").mean()
    assert prepayment_study(rows, **AGES, id="none")["rows_used"] == len(rows)


def test_a_borrowers_several_loans_are_not_folded():
    found = prepayment_study(LOANS.assign(client=LOANS.index // 3, desk=LOANS.index % 40), **AGES)
    assert found["rows_used"] == 300


@pytest.mark.parametrize(("key", "options"), [("SIREN", {}), ("azonosító", {}), ("z", {"id": "z"})])
@pytest.mark.parametrize("study", [rating_study, staging_study])
def test_a_borrowers_rows_stay_on_one_side(study, key, options):
    rows = SHOPS.loc[SHOPS.index[:600].repeat(3)].assign(**{key: lambda rows: 13 * rows.index})
    rows = rows.sample(frac=1, random_state=0).reset_index(drop=True)
    rows["gearing"] += np.random.default_rng(0).normal(0, 0.02, 1800).round(3)
    found = study(rows, "failed", **options)
    assert found.sample.groupby(rows[key]).nunique().max() == 1
    assert said(found, f"{key} repeats", "600 borrowers") and key not in found["variables"]


def test_a_quantity_or_a_category_is_no_identifier():
    wide = SHOPS.assign(county=SHOPS.index % 90, years=SHOPS["months"] // 12).sort_values("failed")
    assert not said(rating_study(wide, "failed"), "repeats")


def test_copies_of_a_borrower_do_not_narrow_its_interval():
    bad, risk = SHOPS["failed"].to_numpy(bool), SHOPS["gearing"].to_numpy()
    once = auc_by_borrower(bad, risk, None)
    copied = auc_by_borrower(bad.repeat(9), risk.repeat(9), np.arange(1500).repeat(9))
    assert copied.standard_error == pytest.approx(once.standard_error, rel=0.01)


@pytest.mark.parametrize(
    ("yes", "no"), [("Ja", "Nein"), ("O", "N"), ("sí", "no"), ("VRAI", "FAUX")]
)
def test_yes_and_no_in_other_languages(yes, no):
    table = SHOPS.assign(failed=np.where(SHOPS["failed"], yes, no))
    assert rating_study(table, "failed")["defaults"] == SHOPS["failed"].sum()


def test_several_states_mean_default_and_the_others_are_listed():
    states = np.array([["sain", "soldé"], ["douteux", "contentieux"]])[
        SHOPS["failed"], SHOPS.index % 2
    ]
    found = rating_study(
        SHOPS.assign(failed=states), "failed", default_value=["Douteux", "contentieux"]
    )
    assert found["defaults"] == SHOPS["failed"].sum()
    assert said(found, f"soldé ({(states == 'soldé').sum()} rows)", "sain")


def test_the_words_of_a_labelled_target(tmp_path):
    labels = {"failed": {1: "Bon", 2: "Mauvais"}}
    pyreadstat.write_sav(
        SHOPS.eval("failed = failed + 1"), tmp_path / "f", variable_value_labels=labels
    )
    table = read_table(tmp_path / "f")
    with pytest.raises(InputError, match="2 \\(Mauvais"):
        rating_study(table, "failed")
    assert (
        rating_study(table, "failed", default_value="mauvais")["defaults"] == SHOPS["failed"].sum()
    )


@pytest.mark.parametrize("codes", [[-1], [-8, -7], [888]])
def test_a_spike_is_named_and_the_model_remembers_the_answer(codes):
    coded = SHOPS.copy()
    coded.loc[:149, "months"] = np.resize(codes, 150)
    answer = [f"months={code}" for code in codes]
    assert said(rating_study(coded, "failed"), *(f"{code} in" for code in codes))
    found = rating_study(coded, "failed", missing=answer)
    blank = rating_study(coded.assign(months=coded["months"].mask(coded.index < 150)), "failed")
    pd.testing.assert_frame_equal(score(found.model, coded), blank.scores)


@pytest.mark.parametrize("outcome", [0, 1])
def test_a_category_of_one_row_stops_nothing(outcome):
    lone = SHOPS.index == SHOPS["failed"].eq(outcome).idxmax()
    table = SHOPS.assign(trade=SHOPS["trade"].mask(lone, "circus"), listed=np.where(lone, "x", "y"))
    found = rating_study(table, "failed", variables=["gearing", "trade", "listed"], test_share=0)
    assert said(found, "trade", "'circus' with") and said(found, "listed", "no weight")


@pytest.mark.parametrize(("blanks", "defaults"), [(25, 0), (60, 0), (40, 1)])
def test_a_few_lucky_blanks_are_never_the_safest_bin(blanks, defaults):
    values = pd.Series([1.0] * 3000 + [2.0] * 3000 + [np.nan] * blanks)
    failed = np.r_[np.arange(3000) < 90, np.arange(3000) < 600, np.arange(blanks) < defaults]
    assert fit_bins(values, failed).missing == 1


def test_many_blanks_may_be_the_safest_and_the_known_values_are_still_cut():
    values = pd.Series([1.0] * 250 + [2.0] * 250 + [np.nan] * 9500)
    failed = np.r_[np.arange(250) < 25, np.arange(250) < 120, np.arange(9500) < 95]
    assert fit_bins(values, failed).labels == ["≤ 1", "> 1", "missing"]


def test_one_note_for_each_cause():
    noise = pd.DataFrame(np.random.default_rng(0).random((1500, 20)).round(2), dtype=object)
    noise.iloc[::9], noise.iloc[1::9], noise.iloc[2::9] = "n/a", "inconnu", -77
    found = rating_study(SHOPS.join(noise.add_prefix("q")), "failed").notes
    assert [sum(word in each for each in found) for word in ("n/a", "inconnu", "-77")] == [1, 1, 1]


def test_the_marked_rows_give_the_printed_auc():
    table = SHOPS.assign(failed=SHOPS["failed"].mask(SHOPS.index < 5))
    found = staging_study(table, "failed")
    test = found.sample == "test"
    assert found.sample[:5].isna().all()
    assert found["auc_test"] == pytest.approx(
        roc_auc_score(table["failed"][test], found.scores["default_prob"][test])
    )


def test_a_blank_exit_code_is_a_loan_that_still_runs():
    codes = np.select([LOANS["state"] != "vivant", LOANS.index % 9 == 0], ["R", "X"], None)
    found = prepayment_study(LOANS.assign(state=codes), **AGES | {"repaid": "R"}, running="X")
    assert found["survival"] == prepayment_study(LOANS, **AGES)["survival"]


def test_a_loan_that_ends_days_before_its_term_has_matured():
    ends = ["2021-03-01", "2021-02-26", "2021-02-12", "2020-06-01"]
    loans = pd.DataFrame({"from": "2020-03-02", "to": ends, "term": 12, "state": "rembourse"})
    options = AGES | {"age": None, "start": "from", "end": "to"}
    assert [prepayment_study(loans, **options, grace_days=n)["prepaid"] for n in (0, 10, 31)] == [
        3,
        2,
        1,
    ]


def test_two_early_entrants_do_not_decide_the_curve(reported):
    late = LOANS.assign(entry=12, age=LOANS["age"] + 12)
    early = pd.DataFrame({"age": [4, 6], "term": 48, "state": "rembourse", "entry": 2})
    found, alone = (
        prepayment_study(t, **AGES, entry="entry") for t in (pd.concat([early, late]), late)
    )
    assert found["survival"][-1]["survival"] == alone["survival"][-1]["survival"]
    assert found["prepaid"] == alone["prepaid"] + 2 and said(found, "thin months")


def test_a_thin_tail_is_not_drawn(reported):
    tail = pd.DataFrame({"age": [40, 44], "term": 48, "state": ["rembourse", "vivant"]})
    found = prepayment_study(pd.concat([LOANS, tail]), **AGES)
    assert "It stops at month 30" in found.figures[0].text and said(found, "at most 2 loans")


@pytest.mark.parametrize("slope", [0.3, 0.6])
def test_a_steep_hazard_is_fitted(slope):
    month = np.arange(1, 49)
    truth = 0.001 + 0.25 * np.exp(slope * (month - 48))
    cells = pd.DataFrame({"month": month, "at_risk": 50_000, "prepaid": (50_000 * truth).round()})
    assert fit_hazard(cells)(month[-4:]) == pytest.approx(truth[-4:], rel=0.1)


@pytest.fixture(scope="module")
def workouts():
    """Facilities with no sign of their state, their closing dates, and the study's options."""
    history = twin.twin_history(600)
    options = {"cashflows": history.flows, "discount_rate": 0.03, "as_of": "2006-12-31"}
    bare = history.facilities[["facility", "exposure", "default_date"]]
    closed = history.facilities["close_date"]
    return bare, closed, options


@pytest.mark.parametrize(
    ("name", "words", "answer"),
    [
        ("Statut du dossier", ("En recouvrement", "Soldé"), {}),
        ("phase", ("Not closed", "Closed - written off"), {}),
        ("IsResolved", (0, 1), {}),
        ("status", ("W1", "W9"), {"open": "W1"}),
        ("etap", ("trwa", "koniec"), {"status": "etap", "open": "trwa"}),
    ],
)
def test_a_state_is_understood_or_asked_about(workouts, name, words, answer):
    bare, closed, options = workouts
    table = bare.assign(**{name: np.where(closed.isna(), *words)})
    if answer:
        with pytest.raises(InputError, match="`open="):
            lgd_study(table, **options)
    plain = lgd_study(bare.assign(status=np.where(closed.isna(), "open", "closed")), **options)
    assert lgd_study(table, **options, **answer)["mean_lgd"] == plain["mean_lgd"]
    assert plain["open_cases"] == closed.isna().sum() > 20


def test_a_leftover_column_of_dates_is_asked_about(workouts):
    bare, closed, options = workouts
    table = bare.assign(zamkniecie=closed)
    with pytest.raises(InputError, match="close_date='zamkniecie'"):
        lgd_study(table, **options)
    counts = [
        lgd_study(table, **options, close_date=c)["open_cases"] for c in ("zamkniecie", "none")
    ]
    assert counts == [closed.isna().sum(), 0]


def test_open_cases_among_totals_are_asked_about_and_left_out():
    table = pd.DataFrame({"owed": 100, "back": [70, 50, 5], "state": ["Closed", "Cured", "Active"]})
    options = {"exposure": "owed", "recovered": "back"}
    with pytest.raises(InputError, match="still open in 1 row"):
        lgd_study(table, **options)
    assert lgd_study(table, **options, status="state")["mean_lgd"] == pytest.approx(0.4)


def test_a_facility_on_several_rows_is_asked_about():
    table = pd.DataFrame(
        {"dossier": np.repeat(list("ABCDEF"), 2), "owed": 200, "back": [30, 70] * 6}
    )
    options = {"exposure": "owed", "recovered": "back"}
    with pytest.raises(InputError, match="repeats='sum'"):
        lgd_study(table, **options)
    means = [
        lgd_study(table, **options, repeats=how)["mean_lgd"] for how in ("sum", "last", "keep")
    ]
    assert means == pytest.approx([0.5, 0.65, 0.75])


def test_the_user_names_the_columns_and_the_kinds_of_flow():
    flows = pd.DataFrame(
        {"Akte": "A", "Frist": 6, "Art": ["Eingang", "Gebühr"], "Betrag": [70, 10]}
    )
    names = [
        "facility=Akte",
        "months=Frist",
        "kind=Art",
        "amount=Betrag",
        "recovery=Eingang",
        "cost=Gebühr",
    ]
    found = lgd_study(
        pd.DataFrame({"Akte": ["A"], "EAD": 100}), cashflows=flows, names=names, discount_rate=0
    )
    assert found["mean_lgd"] == pytest.approx(0.4)


def test_a_coefficient_that_another_driver_reverses_is_explained(reported):
    # The guarantee lowers the loss only through the cover, which is zero without one.
    rng = np.random.default_rng(0)
    cover = np.r_[np.zeros(200), rng.uniform(0.5, 1, 200)]
    loss = 0.6 + 0.2 * (cover > 0) - 0.7 * cover + rng.normal(0, 0.05, 400)
    table = pd.DataFrame(
        {"secured": 1 * (cover > 0), "size": rng.random(400), "cover": cover, "loss": loss}
    )
    found = lgd_study(table, lgd="loss", variables=["secured", "size", "cover"], test_share=0)
    assert said(found, "secured (carried by cover)")
    alone = loss[200:].mean() - loss[:200].mean()
    assert f"{alone:+.3g} with no other driver" in found._repr_html_()
