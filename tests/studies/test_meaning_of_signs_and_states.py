"""Signs, spare columns and second keys. Each gives the figure of its clean twin, or is asked."""

from ast import literal_eval

import numpy as np
import pandas as pd
import pytest

from creditbook.studies import lgd_study, rating_study, score, validate
from tests.studies.small_tables import (
    CASES,
    LOANS,
    PEOPLE,
    ROWS,
    TAPE,
    asked,
    first,
    provide,
    recover,
    run_off,
)

pytestmark = pytest.mark.usefixtures("quick")

# Each loan is 0, 40, 80 or 120 days late.
LATE = TAPE.assign(late=ROWS % 4 * 40)
BARE, UNSTAGED = TAPE.drop(columns="late"), {"days_past_due": None}
OWNED = TAPE.assign(client=ROWS // 2)


def ecl(tape, **options):
    return pytest.approx(provide(tape, **options)["ecl"])


def test_a_loan_that_is_listed_twice_is_asked_about_beside_its_borrower():
    twice = pd.concat([OWNED, OWNED[:10]], ignore_index=True)
    assert "'contrat' repeats" in asked(provide, twice, id="client")
    assert provide(twice, id="client", skip_rows=range(49, 59))["ecl"] == ecl(TAPE)
    assert provide(twice, id="client", accept="contrat")["rows_used"] == 58


@pytest.mark.parametrize("key", ["client", "contrat"])
def test_two_dates_are_asked_about_whatever_key_is_named(key):
    both = pd.concat([OWNED.assign(date=day) for day in ("30.11.2024", "31.12.2024")])
    assert "`only='date=31.12.2024'`" in asked(provide, both, id=key)
    assert provide(both, id=key, only="date=2024-12-31")["ecl"] == ecl(TAPE)
    assert provide(both, id=key, accept=["date", "contrat"])["rows_used"] == 96


def test_losses_below_zero_with_a_few_gains_take_the_other_sign():
    lost = np.where(ROWS < 3, -0.02, 0.5) * CASES["owed"]
    result = lgd_study(CASES.assign(lost=-lost), exposure="owed", loss="lost")
    assert result["mean_lgd"] == pytest.approx((45 * 0.5 - 3 * 0.02) / 48)


def test_losses_whose_signs_may_be_either_way_are_asked_about():
    cases = CASES.assign(lost=np.where(ROWS % 3, -0.5, 0.5) * CASES["owed"])
    named = {"exposure": "owed", "loss": "lost"}
    assert "`unit='lost=negative'`" in asked(lgd_study, cases, **named)
    assert lgd_study(cases, **named, unit="lost=negative")["mean_lgd"] == pytest.approx(1 / 6)


def test_one_stray_among_negative_recoveries_is_the_only_row_asked_about():
    question = asked(recover, first(CASES.assign(back=-CASES["back"]), 1, back=120))
    assert "1 row (row 1" in question


def test_arrears_below_zero_are_asked_about():
    below = LATE.assign(late=-LATE["late"])
    assert "`unit='late=negative'`" in asked(provide, below)
    assert provide(below, unit="late=negative")["ecl"] == ecl(LATE)


def test_days_to_the_next_instalment_are_no_arrears():
    assert provide(TAPE.assign(late=-(ROWS % 31)))["ecl"] == ecl(TAPE.assign(late=0))


@pytest.mark.parametrize(
    ("name", "sound", "failed"),
    [
        ("default_date", "", "2024-03-15"),
        ("date de défaut", "00/00/0000", "15/03/2024"),
    ],
)
def test_a_date_of_default_is_asked_about_and_the_answer_stages_it(name, sound, failed):
    tape = BARE.assign(**{name: np.where(ROWS < 5, failed, sound)})
    question = asked(provide, tape, **UNSTAGED)
    fill = literal_eval(question.partition("`fill=")[2].partition("`")[0])
    want = ecl(TAPE.assign(late=120 * (ROWS < 5)))
    assert provide(tape, **UNSTAGED, stage=name, fill=fill)["ecl"] == want


def test_the_answer_for_bands_of_arrears_puts_some_in_stage_2():
    tape = BARE.assign(band=np.resize(["Current", "31-60", "61-90", "90+"], 48))
    fill = ["band=31-60=2", "band=61-90=2", "band=90+=3", "band=1"]
    assert f"`fill={fill}`" in asked(provide, tape, **UNSTAGED)
    assert provide(tape, **UNSTAGED, stage="band", fill=fill)["ecl"] == ecl(LATE)


@pytest.mark.parametrize(
    "spare",
    [
        {"age_bucket": np.resize(["18-30", "31-60", "61-89"], 48)},
        {"channel": np.resize(["Default", "Broker"], 48)},
        {"account": np.resize(["Current", "Savings"], 48)},
        {"left_unit": "M", "limit": 50_000, "asset_class": "Other retail"},
        {"repayment_type": "Annuity"},
        {"note": np.resize(["Sold her old house", "Lost card replaced"], 48)},
        {"operating_model": np.resize(["Default", "Franchise"], 48)},
        {"complaint_status": np.resize(["Open", "Closed"], 48)},
        {"currency": "EUR", "income_currency": np.resize(["EUR", "GBP"], 48)},
        {"facility_id": [f"F{each // 2}" for each in ROWS]},
        {"opening_stage": np.resize([1, 2], 48)},
    ],
)
def test_honest_spare_columns_are_asked_nothing(spare):
    assert provide(BARE.assign(**spare), **UNSTAGED)["ecl"] == ecl(BARE, **UNSTAGED)


def test_a_rating_whose_name_is_one_word_still_speaks_for_percentages():
    assert "investment grade" in asked(provide, TAPE.assign(prob=0.12, NOTEINTERNE="AA"))


@pytest.mark.parametrize("days", [LATE["late"], LATE["late"].map("{},0".format)])
def test_stages_that_leave_out_a_default_are_asked_about(days):
    staged = {"days_past_due": None, "stage": "stage"}
    tape = BARE.assign(stage=1, dpd=days)
    assert "`days_past_due='dpd'`" in asked(provide, tape, **staged)
    assert provide(tape.assign(stage=np.resize([1, 1, 2, 3], 48)), **staged)["rows_used"] == 48


@pytest.mark.parametrize(
    ("spare", "answer"),
    [
        ({"asset_class": "Residential mortgage"}, "`asset_class='asset_class'`"),
        ({"Repayment type": "Bullet"}, "`repayment='bullet'`"),
        ({"credit_limit": 50_000, "CCF": 0.5}, "`limit='credit_limit'` with `ccf='CCF'`"),
        ({"left_unit": np.resize(["Y", "M"], 48)}, "gives the unit of 'left' as Y, M"),
    ],
)
def test_loans_of_another_kind_than_assumed_are_asked_about(spare, answer):
    assert answer in asked(provide, TAPE.assign(**spare))
    assert provide(TAPE.assign(**spare), accept=next(iter(spare)))["ecl"] == ecl(TAPE)


def test_tenors_carry_their_own_units():
    tenors = TAPE.assign(left=np.resize(["6M", "1Y", "18M", "5Y"], 48))
    assert provide(tenors)["ecl"] == ecl(TAPE.assign(left=np.resize([6, 12, 18, 60], 48)))


@pytest.mark.parametrize("terms", [[30, 60, 90, 180, 270, 360], [180, 360, 720]])
def test_round_tenors_may_be_days(terms):
    tenors = TAPE.assign(left=np.resize(terms, 48))
    assert "`unit='left=days'`" in asked(provide, tenors)


def test_a_year_of_maturity_is_known_for_one_whatever_its_name():
    tape = TAPE.assign(end_year=2027 + ROWS % 4)
    assert "calendar years" in asked(provide, tape, term="end_year")


def test_a_k_beside_the_amounts_is_their_scale():
    thousands = TAPE.assign(owed=[f"{each / 1000:.4f}k" for each in TAPE["owed"]])
    assert provide(thousands, unit="owed=k")["ecl"] == ecl(TAPE)
    assert "has no 'k' in 2 rows" in asked(provide, first(thousands, 2, owed="850"), unit="owed=k")


def test_the_unit_of_the_pds_is_asked_about_with_that_of_the_rate():
    question = asked(provide, TAPE.assign(prob=0.2, rate=0.85))
    assert "`unit='rate=percent'`" in question and "`unit='prob=percent'`" in question


FLOWS = pd.DataFrame({"dossier": CASES["dossier"], "years": 1, "kind": "recovery"})
FLOWS["amount"] = CASES["back"]


def with_flows(cases, flows, **options):
    return lgd_study(cases, exposure="owed", cashflows=flows, discount_rate=0, **options)


def test_flows_in_another_currency_than_their_facilities_are_asked_about():
    euros = CASES.assign(currency="EUR")
    assert "first table is in" in asked(with_flows, euros, FLOWS.assign(devise="USD"))
    assert with_flows(euros, FLOWS.assign(devise="€"))["mean_lgd"] == pytest.approx(0.5)


def test_a_reversal_nets_its_payment_once_it_is_accepted():
    bounced = [FLOWS[:3].assign(years=2, amount=each) for each in (500, -500)]
    flows = pd.concat([FLOWS, *bounced], ignore_index=True)
    assert "`accept='amount'`" in asked(with_flows, CASES, flows)
    assert with_flows(CASES, flows, accept="amount")["mean_lgd"] == pytest.approx(0.5)


@pytest.mark.parametrize("name", ["seasoning_at_purchase", "Age at cut-off"])
def test_an_age_at_purchase_is_an_entry_age(name):
    assert f"`entry='{name}'`" in asked(run_off, LOANS.assign(**{name: LOANS["age"] // 2}))


WORKERS = pd.DataFrame({"job_months": 500 + (PEOPLE["use"] * 360).round(), "bad": PEOPLE["bad"]})


@pytest.fixture(scope="module")
def model():
    return rating_study(WORKERS, "bad", variables=["job_months"], test_share=0).model


@pytest.mark.filterwarnings("ignore:.*counts as its number")
def test_a_bound_in_a_predictor_counts_as_its_number(model):
    capped = WORKERS.assign(job_months=WORKERS["job_months"].clip(upper=840))
    written = capped.assign(job_months=capped["job_months"].astype(str).replace("840.0", "840+"))
    pd.testing.assert_frame_equal(score(model, written), score(model, capped))
    fits = [rating_study(each, "bad", variables=["job_months"]) for each in (written, capped)]
    assert fits[0]["coefficients"] == pytest.approx(fits[1]["coefficients"])


def test_a_999_just_above_the_range_of_the_fit_is_asked_about(model):
    assert "holds 999" in asked(score, model, first(WORKERS[:200], 20, job_months=999))


def test_years_are_turned_into_the_months_that_a_name_gives(model):
    years = WORKERS.assign(job_months=WORKERS["job_months"] / 12)
    pd.testing.assert_frame_equal(
        score(model, years, unit="job_months=years"), score(model, WORKERS)
    )


def test_cents_are_turned_into_the_units_of_the_fit():
    earners = WORKERS.rename(columns={"job_months": "income"})
    fitted = rating_study(earners, "bad", variables=["income"]).model
    cents = earners.assign(income=100 * earners["income"])
    assert "`unit='income=cents'`" in asked(score, fitted, cents)
    pd.testing.assert_frame_equal(score(fitted, cents, unit="income=cents"), score(fitted, earners))


def test_a_predictor_with_the_other_sign_is_asked_about(model):
    assert "never was in the fit" in asked(score, model, -WORKERS)
    turned = score(model, -WORKERS, unit="job_months=negative")
    pd.testing.assert_frame_equal(turned, score(model, WORKERS))


def test_refused_applications_are_not_taken_for_sound_loans(model):
    both = pd.concat([WORKERS.assign(decision="Yes"), WORKERS[:900].assign(decision="Declined")])
    both.loc[both["decision"] == "Declined", "bad"] = 0
    assert "`only=['decision=Yes']`" in asked(validate, model, both, target="bad")
    assert "may never have been lent" in asked(rating_study, both, "bad")
    found = validate(model, both, target="bad", only="decision=Yes")
    assert found["observed_rate"] == pytest.approx(WORKERS["bad"].mean())


def test_a_refusal_elsewhere_is_a_predictor_like_any_other():
    people = WORKERS.assign(other_bank=np.resize(["Approved", "Refused"], len(WORKERS)))
    assert rating_study(people, "bad")["rows_used"] == len(WORKERS)


def test_arrears_that_most_defaults_alone_have_are_asked_about():
    days = np.arange(len(WORKERS)) % 50
    people = WORKERS.assign(dpd=days + 100 * WORKERS["bad"] * (days % 5 > 1))
    assert "'dpd' is over 49" in asked(rating_study, people, "bad")


def test_flows_that_were_never_paid_are_asked_about():
    flows = pd.concat([FLOWS.assign(basis="Actual"), FLOWS.assign(years=3, basis="Forecast")])
    assert "`only=['basis=Actual']`" in asked(with_flows, CASES, flows)
    assert with_flows(CASES, flows, only="basis=Actual")["mean_lgd"] == pytest.approx(0.5)


def test_loans_that_never_defaulted_have_no_lgd():
    cases = first(CASES.assign(default_flag=1), 10, default_flag=0, back=0)
    assert "`only=['default_flag=1']`" in asked(recover, cases)
    assert recover(cases, only="default_flag=1")["mean_lgd"] == pytest.approx(0.5)


def test_the_status_and_the_cost_of_other_things_are_not_the_workouts():
    others = {"kyc_status": np.resize(["Pending", "Complete"], 48), "vehicle_cost": 9000 + ROWS}
    assert recover(CASES.assign(**others))["mean_lgd"] == pytest.approx(0.5)
    assert "`costs=" in asked(recover, CASES.assign(vehicle_repossession_cost=100))


def test_validation_asks_about_open_workouts_and_about_their_snapshots():
    cases = CASES.assign(lgd=np.resize([0.25, 0.75], 48))[["dossier", "lgd"]]
    fitted = lgd_study(cases, lgd="lgd").model
    some_open = first(cases.assign(status="closed"), 10, status="open", lgd=1)
    assert "`only=['status=closed']`" in asked(validate, fitted, some_open, target="lgd")
    twice = pd.concat([cases.assign(snapshot=day) for day in ("2023-12-31", "2024-12-31")])
    assert "`only='snapshot=2024-12-31'`" in asked(validate, fitted, twice, target="lgd")


@pytest.mark.parametrize(("name", "yes", "no"), [("default_flag", 1, 0), ("why", "Charge-off", "")])
def test_defaults_among_the_closed_loans_are_asked_about(name, yes, no):
    failed = (LOANS["state"] == "P") & (LOANS.index % 4 == 0)
    question = asked(run_off, LOANS.assign(**{name: np.where(failed, yes, no)}))
    assert f"among the loans that were repaid, in {failed.sum()} rows" in question


def test_a_count_of_instalments_is_no_count_of_months_if_they_are_fortnightly():
    loans = LOANS.assign(instalments=78, payment_frequency="Fortnightly").drop(columns="term")
    assert "as Fortnightly" in asked(run_off, loans, term="instalments")


def test_loan_numbers_that_start_again_in_each_pool_are_asked_about():
    panel = LOANS.loc[LOANS.index.repeat(LOANS["age"])].reset_index(names="number")
    month = panel.groupby("number").cumcount() + 1
    panel = panel.assign(state=panel["state"].where(month == panel["age"], "live"), age=month)
    number = panel.pop("number")
    pooled = panel.assign(pool=np.where(number < 120, "A", "B"))
    assert "each value of column 'pool'" in asked(run_off, pooled.assign(loan_id=number % 120))
    assert run_off(pooled.assign(loan_id=number))["prepaid"] == (LOANS["state"] == "P").sum()


def test_a_loan_with_an_early_end_and_no_state_is_asked_about():
    ends = pd.Timestamp("2020-01-15") + pd.to_timedelta(30 * LOANS["age"], "D")
    loans = LOANS.drop(columns="age").assign(start=pd.Timestamp("2020-01-15"))
    loans["end"] = ends.where(LOANS["state"] == "P")
    dated = {"age": None, "start": "start", "end": "end", "as_of": "2021-09-15"}
    blanks = loans.assign(state=loans["state"].mask(LOANS["age"] < 3))
    assert f"in {(LOANS['age'] < 3).sum()} rows" in asked(run_off, blanks, **dated)
    running = loans.assign(state=loans["state"].mask(loans["state"] == "live"))
    assert run_off(running, **dated)["prepaid"] == (LOANS["state"] == "P").sum()
