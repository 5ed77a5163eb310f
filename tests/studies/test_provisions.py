"""`run provisions`: the reference figures, what a tape gets wrong, and the file of scenarios."""

import json
import shlex
from pathlib import Path
from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from creditbook import InputError
from creditbook.cli import main
from creditbook.losses.tapes import tail
from creditbook.studies import provisions_study
from creditbook.studies.provisions.scenarios import read_scenarios

pytestmark = pytest.mark.usefixtures("quick")

SCENARIOS = Path(__file__).parents[1] / "fixtures" / "scenarios-v1.toml"
TAPE = pd.DataFrame(
    {
        "owed": [10_000, 10_000, 5_000, 2_000],
        "prob": [0.02, 0.05, 0.1, 1],
        "loss": [0.45, 0.45, 0.6, 0.7],
        "rate": [0.06, 0.06, 0.08, 0.08],
        "left": [36, 36, 18, 24],
        "stage": [1, 2, 2, 3],
    }
)
COLUMNS = {"exposure": "owed", "pd": "prob", "lgd": "loss", "rate": "rate", "term": "left"}
ECL = [74.9404, 326.8359, 231.3361, 1400]


@pytest.fixture(autouse=True)
def few_years(quick, monkeypatch):
    monkeypatch.setattr(tail, "YEARS", 20_000)


def study(tape=TAPE, **options):
    return provisions_study(tape, **{**COLUMNS, "stage": "stage", **options})


def said(result, words):
    return any(words in warning for warning in [*result.warnings, *result.notes])


def test_the_command_gives_the_reference_figures(reported, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    TAPE.assign(network=list("aabb")).to_csv("tape.csv", index=False)
    options = " ".join(f"--{option} {column}" for option, column in COLUMNS.items())
    command = f"run provisions tape.csv {options} --stage stage --group network --out out"
    assert main(shlex.split(command)) == 0
    loans, found = pd.read_csv("out/scored.csv"), json.loads(Path("out/results.json").read_text())
    np.testing.assert_allclose(loans["ecl_12m"], [74.9404, 187.5551, 205.5864, 1400], atol=1e-4)
    np.testing.assert_allclose(loans["ecl_lifetime"], [132.7138, *ECL[1:]], atol=1e-4)
    np.testing.assert_allclose(loans["rwa"], [5798.64, 6641.52, 5036.19, 0], atol=0.01)
    by_stage = {"1": ECL[0], "2": ECL[1] + ECL[2], "3": ECL[3]}
    assert found["ecl_by_stage"] == pytest.approx(by_stage, abs=1e-3)
    assert (found["exposure"], found["rules"], found["warnings"]) == (27_000, "basel3", [])
    assert found["capital"] == pytest.approx(0.08 * 17_476.35, abs=0.01)
    assert [each["ecl"] for each in found["groups"]] == pytest.approx([401.7763, 1631.3361])
    assert (found["expected_loss"], found["shortfall"]) == (pytest.approx(90 + 225 + 300 + 1400), 0)
    # Two of the three performing loans fail about once in 75 years, and all three once in 3,000.
    assert found["credit_var"] == 9000
    page = Path("out/report.html").read_text("utf-8")
    assert page.index("every loan is other retail") < page.index("What was read")


def test_an_assumption_is_listed_until_it_is_given():
    flags = ["`asset_class`", "`rules`", "`scenarios`", "`repayment`", "`confidence`", "`id`"]
    given = {"asset_class": "Other-retail", "rules": "basel3", "repayment": "instalments"}
    given |= {"scenarios": SCENARIOS, "confidence": 0.99, "id": "none"}
    silent, told = (" ".join(study(**each)["assumptions"]) for each in ({}, given))
    assert [flag for flag in flags if flag not in silent or flag in told] == []
    unstaged = study(stage=None, accept="stage")
    assert list(unstaged.scores["stage"]) == [1, 1, 1, 3]
    assert said(unstaged, "the provision is a floor")


def test_each_stage_has_its_reason():
    cases = [
        (0.03, 0.01, 0, 2, "PD has risen significantly"),
        (0.029, 0.01, 30, 1, "no significant rise in PD"),
        (0.003, 0.0005, -4, 1, "PD has risen, but risk is low"),
        (0.01, 0.01, 31, 2, "over 30 days past due"),
        (0.05, 0.01, 90, 2, "over 30 days past due"),
        (None, 0.01, 91, 3, "over 90 days past due"),
        (1, 0.01, 0, 3, "PD of 100%"),
        (0.05, None, 40, 2, "over 30 days past due"),
    ]
    tape = pd.DataFrame(cases, columns=["prob", "then", "late", "right", "why"]).assign(owed=100)
    result = study(
        tape,
        lgd=0.5,
        rate=0.05,
        term=24,
        stage=None,
        pd_at_origination="then",
        days_past_due="late",
    )
    assert list(result.scores["stage"]) == list(tape["right"])
    assert list(result.scores["stage_reason"]) == list(tape["why"])
    assert list(result.scores["ecl"][5:7]) == [50, 50]


def test_scenarios_against_a_loop():
    normal, total = NormalDist(), 0.0
    for weight, path, times, lgd in [
        (0.3, [1, 1], 1, 0.6),
        (0.5, [], 1.2, 0.6),
        (0.2, [-2], 1, 0.66),
    ]:
        alive, pay = 1.0, 5000 * (0.08 / 12) / (1 - (1 + 0.08 / 12) ** -18)
        owed = 5000
        for month in range(18):
            hazard = 0.1 * times
            if month // 12 < len(path):
                shock = 0.08**0.5 * path[month // 12]
                hazard = normal.cdf((normal.inv_cdf(hazard) - shock) / 0.92**0.5)
            hazard = 1 - (1 - hazard) ** (1 / 12)
            total += weight * alive * hazard * lgd * owed / (1 + 0.08 / 12) ** (month + 1)
            alive, owed = alive * (1 - hazard), owed * (1 + 0.08 / 12) - pay
    result = study(scenarios=SCENARIOS)
    assert result.scores["ecl"][2] == pytest.approx(total, rel=1e-6)
    assert result.scores["ecl"][3] == pytest.approx(1400 * (0.8 + 0.2 * 1.1))
    assert sum(s["weight"] * s["ecl"] for s in result["scenarios"]) == pytest.approx(result["ecl"])
    assert result["capital"] == study()["capital"]


@pytest.mark.parametrize(
    ("options", "weight"),
    [
        ({"asset_class": "corporate", "lgd": 0.4}, 0.82059),
        ({"asset_class": "corporate", "lgd": 0.4, "pd": 0.0003}, 0.17468),
        ({"asset_class": "corporate", "rules": "basel2", "term": 120, "maturity": 2.5}, 0.97856),
        ({"asset_class": "bank", "lgd": 0.1}, 0.92317),
        ({"asset_class": "bank", "lgd": 0.1, "term": 60}, 0.92317),
        ({"asset_class": "corporate", "lgd": 0.1, "sales": 6e8}, 0.82059),
        ({"asset_class": "sme", "sales": "5e6"}, 0.7239),
        ({"asset_class": "mortgage"}, 0.5640),
        ({"lgd": 0.15}, 0.4577 * 30 / 45),
        ({"lgd": 0.15, "rules": "basel2"}, 1.06 * 0.4577 * 15 / 45),
        ({"lgd": 0.15, "collateral": "financial"}, 0.4577 * 15 / 45),
    ],
)
def test_published_risk_weights(options, weight):
    result = study(TAPE[:1], **{"pd": 0.01, "term": 30, **options})
    assert result["rwa"] / 10_000 == pytest.approx(weight, abs=6e-5)


def test_a_bank_keeps_its_lgd_for_the_ecl_and_its_shortfall_is_reported(reported):
    result = study(TAPE[:1], lgd=0.1, asset_class="bank")
    ecl = ECL[0] * 10 / 45
    found = [result[key] for key in ("ecl", "expected_loss", "shortfall")]
    assert found == pytest.approx([ecl, 90, 90 - ecl], abs=1e-4)
    assert "The ECL keeps the LGD that was given" in result._repr_html_()
    assert "falls 73.35 short" in result.headline


def test_outside_retail_default_belongs_to_the_borrower():
    tape = pd.DataFrame(
        [
            ("a", 100, 0.02, 91),
            ("a", 100, None, 0),
            ("b", None, 1, 0),
            ("b", 100, 0.02, 0),
            ("c", 100, 0.02, 31),
            ("c", 100, 0.02, 0),
            (None, 100, 1, 0),
            (None, 100, 0.02, 0),
        ],
        columns=["firm", "owed", "prob", "late"],
    )
    options = {"lgd": 0.5, "rate": 0.05, "term": 24, "stage": None, "days_past_due": "late"}
    options["leave_out"] = ["owed", "prob"]
    firms = study(tape, **options, id="firm", asset_class="corporate").scores
    assert firms["stage"].fillna(0).tolist() == [3, 3, 0, 3, 2, 1, 3, 1]
    assert firms.loc[3, ["ecl", "rwa"]].tolist() == [50, 0]
    assert firms.loc[3, "stage_reason"] == "another loan of the borrower is in default"
    retail = study(tape, **options, id="firm")
    assert retail.scores["stage"].fillna(0).tolist() == [3, 0, 0, 1, 2, 1, 3, 1]
    assert "Over 90 is stage 3, since that is default in article 178" in str(retail["assumptions"])


def test_sensitivities_are_the_study_run_again():
    lines = {each["change"]: each for each in study()["sensitivities"]}
    for name, other in {
        "PDs a quarter higher": study(TAPE.assign(prob=[0.025, 0.0625, 0.125, 1])),
        "LGDs 10 points higher": study(TAPE.assign(loss=TAPE["loss"] + 0.1)),
        "Capital under Basel II": study(rules="basel2"),
        "No loan in stage 1": study(TAPE.assign(stage=[2, 2, 2, 3])),
    }.items():
        assert [lines[name]["ecl"], lines[name]["capital"]] == pytest.approx(
            [other["ecl"], other["capital"]]
        )


def test_part_years_ended_terms_and_bullets():
    tape = pd.DataFrame({"owed": 100, "prob": [0.19] * 4 + [0], "left": [6, 5.2, 0, -3, 24]})
    result = study(tape.assign(stage="Stage 2"), lgd=0.5, rate=0, repayment="bullet")
    assert list(result.scores["ecl"]) == pytest.approx([5, 5, 9.5, 9.5, 0])
    assert said(result, "has 12 months left: 2 rows (rows 3, 4)")
    assert said(result, "no scenario gives a loss: 1 row")
    assert result.scores["rwa"][4] > 0
    bullet = study(tape[:1].assign(stage=2), lgd=0.5, rate=0, term="2 years", repayment="bullet")
    assert bullet["ecl"] == pytest.approx(50 * (1 - 0.81**2))


def test_no_loan_drops_out_unsaid(reported):
    faults = [{"owed": -70}, {"owed": None}, {"prob": None}, {"loss": None}, {"stage": None}]
    first = TAPE.iloc[0].to_dict()
    tape = pd.concat([TAPE, pd.DataFrame([first | each for each in faults])], ignore_index=True)
    tape.loc[3, ["prob", "rate", "left"]] = None  # a loan in default needs none of these
    result = study(tape.set_axis([7] * 9), leave_out=["owed", "prob", "loss", "stage"])
    assert (result["rows_used"], result["ecl"]) == (4, pytest.approx(sum(ECL), abs=1e-3))
    assert said(result, "because owed holds -70, which cannot be the exposure: 1 row (row 5)")
    lost = sum(each["exposure"] for each in result["exposure_left_out"])
    assert result["exposure"] + lost == tape["owed"].sum()
    assert "leaves out 5 of the file's loans" in result.headline
    assert result.scores["ecl"][4:].isna().all()


def test_percents_are_read_when_said_or_when_nothing_else_makes_sense():
    in_percent = TAPE.assign(rate=100 * TAPE["rate"], loss=["45%", "45%", "60%", "70%"])
    asked = study(in_percent)
    assert said(asked, "'rate' is read in percent")
    for result in (asked, study(in_percent, percent=["RATE"])):
        assert list(result.scores["ecl"]) == pytest.approx(ECL, abs=1e-4)
    assert study(TAPE[:1], pd="2%", lgd="0,45")["ecl"] == pytest.approx(ECL[0], abs=1e-4)


def test_a_column_that_is_named_like_a_number():
    tape = TAPE.rename(columns={"left": "36", "prob": "2025"})
    column, number = (study(tape, pd="2025", term=term) for term in ("36", "+36"))
    assert list(column.scores["ecl"]) == pytest.approx(ECL, abs=1e-4)
    assert said(column, "`term` takes the column 36")
    assert number["ecl"] == study(term=36)["ecl"] > column["ecl"]


@pytest.mark.parametrize(
    ("changes", "options", "message"),
    [
        ({}, {"lgd": 45}, "may be a percentage. Give `lgd='45%'`"),
        ({"prob": [0.1, 0.2, 0.3, 2]}, {}, "prob=percent"),
        ({"prob": 200}, {"percent": ["prob"]}, "200, which cannot be"),
        ({}, {"pd": -0.1}, "cannot be a twelve-month PD"),
        ({}, {"pd": "proba"}, "Did you mean 'prob'"),
        ({"left": 20271231}, {}, "holds dates. Give `as_of"),
        ({"left": "3 years"}, {"term_unit": "months"}, "is in years, and `unit` says months"),
        ({"stage": ["1", "2", "POCI", "3"]}, {}, "'POCI' in 1 row"),
        ({"owed": -1}, {"leave_out": "owed"}, "Every row was left out"),
        ({}, {"asset_class": "sme"}, "`sales`"),
        ({}, {"asset_class": "sme", "sales": 5}, "no turnover in euros"),
        ({}, {"rules": "basel4"}, "`rules` must be one of"),
        ({}, {"multiple": 2}, "need `pd_at_origination`"),
    ],
)
def test_refusals(changes, options, message):
    with pytest.raises(InputError, match=message):
        study(TAPE.assign(**changes), **options)


def test_totals_repeats_and_borrowers():
    rng = np.random.default_rng(0)
    tape = pd.DataFrame({"owed": rng.uniform(1000, 9000, 120).round(2), "stage": 1})
    flat = {"pd": 0.02, "lgd": 0.5, "rate": 0.05, "term": 24}
    alone = study(tape, **flat)
    summed = pd.concat([tape, pd.DataFrame({"owed": [tape["owed"].sum()]})])
    assert study(summed, **flat)["ecl"] == pytest.approx(alone["ecl"])
    tied = study(tape.assign(customer_id=np.arange(120) // 6), **flat)
    assert tied["ecl"] == alone["ecl"]
    assert tied["credit_var"] > alone["credit_var_interval"][1]
    assert "loans with one customer_id default together" in " ".join(tied["assumptions"])


def test_a_book_wholly_in_default_or_repaid(reported):
    assert study(TAPE[3:])["credit_var"] == 0
    assert "1,400.00" in study(TAPE[3:])._repr_html_()
    assert "inf" not in study(TAPE.assign(owed=0))._repr_html_().split("</style>")[1]


@pytest.mark.parametrize("draws", [200, 2])
def test_the_credit_var_brackets_the_exact_one(draws, monkeypatch):
    """Of 2,000 like loans all are drawn with the first budget, and 100 with the second."""
    monkeypatch.setattr(tail, "MOST_DRAWS", draws)
    z = np.linspace(-7, 7, 1401)
    rate = stats.norm.cdf((stats.norm.ppf(0.02) - 0.15**0.5 * z) / 0.85**0.5)
    below = stats.binom.cdf(np.arange(600)[:, None], 2000, rate) @ stats.norm.pdf(z) / 100
    ones = np.ones(2000)
    found = tail.simulate_tape(0.02 * ones, ones, 0.15 * ones, None, 0.99, seed=0)
    assert (found.simulated == 2000) == (draws == 200)
    low, high = found.year.credit_var_interval(0.99)
    assert low <= np.searchsorted(below, 0.99) <= high < 1.15 * low
    assert found.year.expected_loss == pytest.approx(40, abs=3 * found.year.expected_loss_error)


def test_a_few_giants_stay_exact_among_many_small_loans(monkeypatch):
    rng = np.random.default_rng(0)
    prob, loss = rng.uniform(0.002, 0.04, 3000), np.r_[rng.lognormal(size=2997), 900, 700, 500]
    given = prob, loss, rng.uniform(0.05, 0.2, 3000), None, 0.995, 0
    exact = tail.simulate_tape(*given).year
    monkeypatch.setattr(tail, "MOST_DRAWS", 3)
    rough = tail.simulate_tape(*given)
    low, high = exact.credit_var_interval(0.995)
    assert rough.simulated < 200
    assert rough.fine_grained < low <= rough.year.credit_var(0.995) <= high


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("weight = 0.3", "weight = 30", r"line 7: weight must be a number from 0 to 1; got 30"),
        ("weight = 0.3", "weight = 0.4", "line 17: the weights must sum to 1; they sum to 1.1"),
        ("weight = 0.3", "weight = 0,3", "line 7: it cannot be read as TOML"),
        ("weight = 0.3\n", "", "line 5: weight must be .* it is missing"),
        ("[1, 1]", "[1, 1", r"line 8 \(noticed on line 10\)"),
        ("[-2]", "[-8]", "line 18: factors are standard deviations"),
        ("pd_multiple", "pd_multiplier", "line 13: .*Did you mean 'pd_multiple'"),
        ('"Recession"', '"Boom"', "line 16: another scenario is named 'Boom'"),
        ("format_version = 1", "format_version = 2", "line 2: .*Upgrade creditbook"),
        ("format_version = 1", "", "must begin with format_version = 1"),
    ],
)
def test_a_bad_edit_of_the_scenarios_names_its_line(old, new, message, tmp_path):
    (file := tmp_path / "edited.toml").write_text(SCENARIOS.read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        read_scenarios(file)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_scenarios_saved_on_windows(encoding, tmp_path):
    text = SCENARIOS.read_text().replace("Recession", "Récession").replace("\n", "\r\n")
    (file := tmp_path / "saved.toml").write_bytes(text.encode(encoding))
    assert read_scenarios(file).each[2].name == "Récession"
