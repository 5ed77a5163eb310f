"""Tables as a bank's systems export them. Each gives the figure of its clean twin, or is asked."""

import numpy as np
import pandas as pd
import pytest

from creditbook.cli.options import fraction
from creditbook.studies import lgd_study, rating_study, score, validate
from tests.studies.small_tables import (
    CASES,
    LOANS,
    OTHER,
    PEOPLE,
    PREPAID,
    TAPE,
    asked,
    first,
    provide,
    recover,
    run_off,
)

pytestmark = pytest.mark.usefixtures("quick")

HAZARD = pytest.approx(PREPAID / LOANS["age"].sum())
KEYLESS = TAPE.drop(columns="contrat")


def in_percent(column, count):
    return TAPE.assign(**{column: TAPE[column] * np.where(TAPE.index < count, 100, 1)})


@pytest.fixture(scope="module")
def ecl(quick_module):
    return pytest.approx(provide(TAPE)["ecl"], rel=1e-9)


@pytest.mark.parametrize(
    ("tape", "answer"),
    [
        (in_percent("rate", 1), {"unit": "rate=mixed"}),
        (in_percent("rate", 16), {"unit": "rate=mixed"}),
        (in_percent("loss", 1), {"unit": "loss=mixed"}),
        (in_percent("loss", 40), {"unit": "loss=mixed"}),
        (pd.concat([TAPE, TAPE[:2]]), {"skip_rows": [49, 50]}),
        (
            pd.concat([TAPE.assign(case="base"), TAPE.assign(case="bad", prob=0.1)]),
            {"only": "case=base"},
        ),
        (
            pd.concat([KEYLESS.assign(period=202903, owed=9), KEYLESS.assign(period=202906)]),
            {"only": "period=202906"},
        ),
        (
            pd.concat([TAPE.assign(statut="Sain"), OTHER.assign(statut="Passé en perte")]),
            {"only": ["statut=Sain"]},
        ),
    ],
)
def test_the_answer_that_a_question_offers_gives_the_clean_figure(tape, answer, ecl):
    [(name, value)] = answer.items()
    assert f"`{name}={value!r}`" in asked(provide, tape)
    assert provide(tape, **answer)["ecl"] == ecl


def test_balances_that_are_all_written_as_debits(ecl):
    assert provide(TAPE.assign(owed=-TAPE["owed"]))["ecl"] == ecl


@pytest.mark.parametrize(
    ("name", "option"),
    [
        ("current_dpd", "days_past_due"),
        ("nb_j_impayes", "days_past_due"),
        ("MonthsInArrears", "days_past_due"),
        ("IFRS9 bucket", "stage"),
        ("pd_12m_at_origination", "pd_at_origination"),
    ],
)
def test_a_role_that_no_option_names(name, option):
    tape = TAPE.rename(columns={"late": name})
    assert f"{option}={name!r}" in asked(provide, tape, days_past_due=None)


def test_past_arrears_and_a_state_that_changes_nothing_are_asked_nothing(ecl):
    tape = TAPE.assign(max_dpd=200, status="In repayment", in_default=0, report_date="2030-06-30")
    assert provide(tape)["ecl"] == ecl
    assert provide(tape.drop(columns="late"), days_past_due=None)["rows_used"] == 48


@pytest.mark.parametrize(
    ("name", "bad", "good", "stage"),
    [("npl", "Y", "N", 3), ("status", "Default", "OK", 3), ("SICR", "1", "0", 2)],
)
def test_a_state_that_no_option_names(name, bad, good, stage):
    tape = first(TAPE.assign(late=0, **{name: good}), 3, **{name: bad})
    fill = [f"{name}={bad}={stage}", f"{name}=1"]
    assert f"`stage={name!r}` with `fill={fill!r}`" in asked(provide, tape)
    assert provide(tape, stage=name, fill=fill).scores["stage"].tolist() == [stage] * 3 + [1] * 45


def test_plus_ninety_is_more_than_ninety():
    tape = first(TAPE.astype({"late": str}), 2, late="+90")
    assert "'+90'" in asked(provide, tape)
    assert provide(tape, fill="late=+90=91").scores["stage"][:2].tolist() == [3, 3]


def test_columns_that_cannot_have_their_role():
    assert "calendar years" in asked(provide, TAPE.assign(left=2031 + TAPE.index % 5))
    assert "already past" in asked(
        provide, TAPE.assign(left=[f"{2021 + i % 7}-05-15" for i in TAPE.index]), as_of="2030-06-30"
    )
    assert "share recovered" in asked(provide, TAPE.assign(recovery_rate=0.6), lgd="recovery_rate")


def test_workouts_that_are_listed_at_two_dates_newest_first():
    cases = pd.concat([CASES.assign(date="2030-12-31"), CASES.assign(date="2029-12-31", back=0)])
    assert "only='date=2030-12-31'" in asked(recover, cases)
    assert recover(cases, only="date=2030-12-31")["mean_lgd"] == pytest.approx(0.5)


def test_costs_under_a_longer_name():
    assert "costs=" in asked(recover, CASES.assign(frais_de_recouvrement=40))


FLOWS = CASES[["dossier"]].assign(years=1, amount=0.66 * CASES["owed"], kind="recovery")


def discounted(flows, **options):
    owed = CASES[["dossier"]].assign(exposure=CASES["owed"])
    return lgd_study(owed, cashflows=flows, discount_rate=fraction("10%"), **options)


def test_a_write_off_is_no_cash_flow():
    flows = pd.concat([FLOWS, FLOWS.assign(kind="write-off", amount=500)])
    assert "leave_out='kind'" in asked(discounted, flows)
    assert discounted(flows, leave_out="kind")["mean_lgd"] == pytest.approx(0.4)


def test_flows_that_would_count_many_times():
    assert "repeats an earlier row" in asked(discounted, pd.concat([FLOWS, FLOWS]))
    assert "66 times" in asked(discounted, FLOWS.assign(amount=100 * FLOWS["amount"]))
    running = FLOWS.rename(columns={"amount": "cum_paid"})
    assert "running total" in asked(discounted, running, names="amount=cum_paid")


def test_a_closing_row_whose_age_is_zero():
    rows = LOANS.loc[LOANS.index.repeat(LOANS["age"])].assign(loan_id=lambda x: x.index)
    month = rows.groupby(level=0).cumcount() + 1
    closes = (month == rows["age"]) & (rows["state"] == "P")
    rows = rows.assign(state=np.where(closes, "P", "live"), age=month.mask(closes, 0))
    assert run_off(rows)["monthly_hazard"] == HAZARD


def test_a_term_as_the_months_left_or_as_a_date():
    left = LOANS.assign(remaining_term=36 - LOANS["age"])
    assert run_off(left, term="remaining_term")["monthly_hazard"] == HAZARD
    ends = [pd.Timestamp("2020-01-15") + pd.DateOffset(months=age) for age in LOANS["age"]]
    dated = LOANS.assign(opened="2020-01-15", ended=ends, term="2021-10-15")
    result = run_off(dated, age=None, start="opened", end="ended")
    assert result["prepaid"] == PREPAID


def test_a_joined_or_translated_table_is_neither_fitted_nor_scored():
    table = PEOPLE[:900].assign(trade=lambda t: np.where(t["use"] > 0.5, "Wood", "Steel"))
    joined = table.assign(use=table["use"] * np.where(table.index < 600, 1, 100))
    assert "one unit" in asked(rating_study, joined, "bad")
    model = rating_study(table.sort_values("use"), "bad", variables=["use", "trade"]).model
    assert "over 8 times" in asked(score, model, joined)
    assert "use=bp" in asked(score, model, table.assign(use=1e4 * table["use"]))
    french = table.replace({"trade": {"Wood": "Bois", "Steel": "Acier"}})
    assert "'Acier'" in asked(score, model, french)
    good = table.assign(good=1 - table["bad"])
    assert "default_value='0'" in asked(validate, model, good, "good")
    judged = validate(model, good, "good", default_value=0)
    assert judged["observed_rate"] == pytest.approx(table["bad"].mean())


@pytest.mark.parametrize(
    ("name", "cells", "option"),
    [
        ("IFRS9_STG", ["S1", "S3"], "stage"),
        ("Stage at reporting date", [1, 3], "stage"),
        ("Tage überfällig", [0, 120], "days_past_due"),
    ],
)
def test_a_role_is_known_by_a_word_of_its_name_and_by_its_cells(name, cells, option):
    tape = TAPE.drop(columns="late").assign(**{name: cells * 24})
    assert f"{option}={name!r}" in asked(provide, tape, days_past_due=None)
    result = provide(tape, **{"days_past_due": None, option: name})
    assert result.scores["stage"].tolist() == [1, 3] * 24


@pytest.mark.parametrize(
    ("name", "good", "bad"),
    [
        ("default", "0", "1"),
        ("risk_status", "OK", "Non-performing"),
        ("bucket", "Current", "90+"),
        ("rating", "BB+", "D"),
        ("classe", "Sain", "Douteux"),
        ("quality", "Performing", "Non-performing"),
        ("classification", "Standard", "Doubtful"),
    ],
)
def test_a_default_in_other_words(name, good, bad):
    tape = TAPE.drop(columns="late").assign(**{name: [good, bad] * 24})
    fill = [f"{name}={bad}=3", f"{name}=1"]
    assert f"`fill={fill!r}`" in asked(provide, tape, days_past_due=None)
    result = provide(tape, days_past_due=None, stage=name, fill=fill)
    assert result.scores["stage"].tolist() == [1, 3] * 24


def test_other_stages_and_a_later_outcome_are_asked_nothing(ecl):
    tape = TAPE.assign(prev_stage=2, life_stage="retired", default=[0, 1] * 24)
    tape = tape.assign(grade=list("ABCDEF") * 8, rating=["AA", "B", "DD", "D"] * 12)
    assert provide(tape)["ecl"] == ecl


@pytest.mark.parametrize("name", ["gastos", "spese_legali", "recovery_costs_total"])
def test_any_cost_of_a_workout_is_asked_about(name):
    cases = CASES.assign(origination_fee=50, cost_centre=7, **{name: CASES["owed"] / 10})
    assert f"costs={name!r}" in asked(recover, cases)
    assert recover(cases, costs=name)["mean_lgd"] == pytest.approx(0.6)


def test_a_withdrawn_rating_is_no_outcome():
    firms = first(PEOPLE[:500].assign(bad=PEOPLE["bad"].map({0: "Ba", 1: "D"})), 40, bad="WR")
    result = rating_study(firms, target="bad", default_value="D", variables=["use"])
    assert result["rows_used"] == 460


@pytest.mark.parametrize(
    ("name", "bare", "small", "large"),
    [("pd", 0.2, "0.2%", "20%"), ("pd", 1, "1%", "100%"), ("rate", 0.25, "0.25%", "25%")],
)
def test_one_small_number_beside_a_file_in_percent_is_asked_about(name, bare, small, large):
    percent = {"rate_unit": "percent", "unit": ["prob=fraction", "loss=fraction", "rate=fraction"]}
    question = asked(provide, TAPE, **percent, **{name: bare})
    assert f"`{name}='{small}'`" in question and f"`{name}='{large}'`" in question
    answered = provide(TAPE, **percent, **{name: small})
    assert answered["ecl"] == pytest.approx(provide(TAPE, **{name: bare / 100})["ecl"])


def test_one_number_that_would_be_absurd_in_percent_is_a_fraction():
    told = provide(TAPE, pd="2%", lgd=0.45, rate=0.06, rate_unit="percent")
    assert told["ecl"] == pytest.approx(provide(TAPE, pd=0.02, lgd=0.45, rate=0.06)["ecl"])
    assert any("taken as 45%" in note for note in told.notes)


def test_an_interest_rate_of_one_is_asked_about():
    assert "`rate='1%'`" in asked(provide, TAPE, rate=1)


def test_one_rate_under_one_percent_is_held_like_a_column_of_them():
    assert "`rate='0.85%'`" in asked(provide, TAPE, rate=0.85)
    told = provide(TAPE, rate=0.85, rate_unit="percent", unit=["prob=fraction", "loss=fraction"])
    assert told["ecl"] == pytest.approx(provide(TAPE.assign(rate=0.0085))["ecl"])
