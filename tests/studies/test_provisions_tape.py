"""`run provisions` with lifetime curves, undrawn limits, and an asset class for each loan."""

import json
import shlex
from pathlib import Path
from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest

from creditbook import InputError, datasets, losses
from creditbook.cli import main
from creditbook.studies import provisions_study

pytestmark = pytest.mark.usefixtures("quick")

HAZARDS = {"A": [0.01, 0.02, 0.04], "B-": [0.2, 0.1, 0.05]}
WIDE = 1 - (1 - pd.DataFrame(HAZARDS, [1, 2, 3]).T).cumprod(axis=1)
LONG = WIDE.stack().rename_axis(["grade", "year"]).rename("cumulative_pd").reset_index()
GRADED = pd.DataFrame({"owed": 1000, "prob": [0.01, 0.2], "rating": ["A", "B-"], "stage": 2})
LINES = pd.DataFrame(
    {"owed": [600, 0, 1200, 500, 700], "cap": [1000] * 4 + [None], "stage": [2, 2, 2, 3, 2]}
)


def study(tape, **options):
    usual = {"exposure": "owed", "pd": "prob", "lgd": 0.5, "rate": 0.06, "term": 30}
    return provisions_study(tape, **{**usual, "stage": "stage", **options})


def graded(tape=GRADED, curves=LONG, **options):
    return study(tape, **{"curves": curves, "grade": "rating", **options})


def lines(tape=LINES, **options):
    return study(tape, **{"pd": 0.01, "limit": "cap", "ccf": 0.5, **options})


def by_month(hazards, owed=1000, extra=0, term=30):
    """The lifetime ECL of a loan in instalments, beside which `extra` stays until the term."""
    payment, alive, lost = owed * 0.005 / (1 - 1.005**-term), 1, 0
    for month in range(term):
        fails = 1 - (1 - hazards[min(month // 12, len(hazards) - 1)]) ** (1 / 12)
        lost += alive * fails * 0.5 * (owed + extra) / 1.005 ** (month + 1)
        alive, owed = alive * (1 - fails), owed * 1.005 - payment
    return lost


def ecls(result):
    return pytest.approx(result.scores["ecl"].tolist())


def noted(result, words):
    return any(words in note for note in result.notes) and not result.warnings


EXPECTED = [by_month(each) for each in HAZARDS.values()]


def test_a_bbb_firm_follows_the_matrix_over_ten_years():
    curves = losses.cumulative_default(datasets.sp_transitions(), years=10)
    firm = pd.DataFrame({"owed": [100], "prob": curves.loc["BBB", 1], "rating": "BBB", "stage": 2})
    result = graded(firm, curves, lgd=1, rate=0, term=120, repayment="bullet")
    flat = {each["change"]: each for each in result["sensitivities"]}["A flat hazard, and no curve"]
    assert [result["ecl"], flat["ecl"]] == pytest.approx([5.3, 1.9], abs=0.05)


def test_the_pd_gives_the_level_and_the_curve_the_shape():
    tape = GRADED.assign(prob=[0.03, 0.1])
    result, flat = graded(tape), study(tape)
    assert [by_month([0.03, 0.06, 0.12]), by_month([0.1, 0.05, 0.025])] == ecls(result)
    assert result["ecl_12m"] == pytest.approx(flat["ecl_12m"])
    assert result["capital"] == flat["capital"]


def test_a_first_year_of_zero_and_a_loan_with_no_grade():
    safe = pd.DataFrame({"grade": "A", "year": [1, 2], "cumulative_pd": [0, 0.02]})
    assert [by_month([0.01, 1 - 0.99 * 0.98])] == ecls(graded(GRADED[:1], safe))
    midway = graded(GRADED[:1], pd=0.105, grade="none")
    assert [by_month([0.105, 0.06, 0.045])] == ecls(midway)


def test_scenarios_move_each_year_of_the_curve(tmp_path):
    file = tmp_path / "bad.toml"
    file.write_text(
        'format_version = 1\ncorrelation = 0.19\n[[scenario]]\nname = "Bad"\nweight = 1\n'
        "pd_multiple = 2\nfactors = [-2, -1]\n"
    )
    normal = NormalDist()
    early = [
        normal.cdf((normal.inv_cdf(hazard) - 0.19**0.5 * factor) / 0.9)
        for hazard, factor in [(0.02, -2), (0.04, -1)]
    ]
    result = graded(GRADED[:1], scenarios=file, term=60)
    assert [by_month([*early, 0.08], term=60)] == ecls(result)
    assert noted(result, "its last hazard holds: 1 row")


@pytest.mark.parametrize(
    "curves",
    [
        LONG[::-1].assign(grade=LONG["grade"].str.lower().str.replace("-", "−")),
        LONG.assign(cumulative_pd=100 * LONG["cumulative_pd"]),
        LONG.set_axis(["Rating", "Année", "PD cumulée"], axis=1),
        LONG.assign(year=12 * LONG["year"]).rename(columns={"year": "months"}),
        pd.concat([LONG, LONG[:1], LONG[:1].assign(year=0, cumulative_pd=0)]),
        pd.concat([LONG, LONG[:3].assign(grade="unused", cumulative_pd=[0.3, 0.2, None])]),
        WIDE,
        (100 * WIDE).add_prefix("Y").rename_axis("Note").reset_index(),
        WIDE.T.rename_axis("year"),
    ],
)
def test_curves_as_people_lay_them_out(curves):
    assert ecls(graded(curves=curves)) == EXPECTED


def test_a_wide_file_with_an_empty_corner_and_a_second_sheet(tmp_path):
    WIDE.to_csv(tmp_path / "wide.csv")
    with pd.ExcelWriter(tmp_path / "book.xlsx") as book:
        GRADED.to_excel(book, sheet_name="loans", index=False)
        LONG.to_excel(book, sheet_name="curves", index=False)
    for name in ("wide.csv", "book.xlsx"):
        assert ecls(graded(curves=tmp_path / name)) == EXPECTED


def test_years_that_a_curve_skips():
    result = graded(GRADED[:1], LONG[LONG["year"] != 2])
    assert [by_month([0.01, 1 - (0.98 * 0.96) ** 0.5])] == ecls(result)
    assert noted(result, "skips some years")


def test_a_grade_with_no_curve_is_asked_only_where_it_matters():
    tape = GRADED.assign(rating=["A+", None])
    with pytest.raises(InputError, match=r"(?s)is blank.*'A\+', for which there is no curve"):
        graded(tape)
    assert ecls(graded(tape, fill=["rating=B-", "rating=a+=A"])) == EXPECTED
    assert graded(tape, term=12)["ecl"] == study(tape, term=12)["ecl"]
    assert graded(tape.assign(stage=3))["ecl"] == 1000


def test_small_percents_are_asked_and_the_answer_holds():
    tape = GRADED[:1].assign(prob=0.001)
    curves = pd.DataFrame({"grade": "A", "year": [1, 2], "cumulative_pd": [0.1, 0.2998]})
    for grade in ("rating", "none"):
        with pytest.raises(InputError, match="cumulative_pd=percent"):
            graded(tape, curves, grade=grade)
    for answer in ({"unit": "cumulative_pd=percent"}, {"percent": ["cumulative_pd"]}):
        assert [by_month([0.001, 0.002])] == ecls(graded(tape, curves, **answer))


@pytest.mark.parametrize(
    ("curves", "message"),
    [
        (pd.DataFrame(HAZARDS, [1, 2, 3]).T, r"'B-' falls in year 2"),
        (pd.concat([LONG, LONG[:1].assign(cumulative_pd=0.011)]), "two PDs for year 1"),
        (LONG.assign(year=LONG["year"] * 12), "from year 12 .*year=months"),
        (LONG.assign(year=LONG["year"] - 1), "from year 0"),
        (LONG.assign(year=LONG["year"] + 2025), "calendar years.* the years from today"),
        (LONG.rename(columns={"cumulative_pd": "marginal_pd"}), "needs the columns"),
        (datasets.sp_transitions(), "needs the columns"),
    ],
)
def test_curves_that_are_asked_about(curves, message):
    with pytest.raises(InputError, match=message):
        graded(curves=curves)


def test_a_pd_far_above_its_grade_is_asked():
    tape = pd.concat([GRADED, GRADED[:1].assign(prob=0.3)])
    with pytest.raises(InputError, match=r"under 1/10 of the loan's PD, in 1 row \(row 3\)"):
        graded(tape)
    assert [*EXPECTED, by_month([0.3, 0.6, 1])] == ecls(graded(tape, accept="rating"))


def test_the_undrawn_part_stays_until_the_term():
    result = lines()
    sound = [by_month([0.01], *each) for each in [(600, 200), (0, 500), (1200, 0), (700, 0)]]
    assert [*sound[:3], 250, sound[3]] == ecls(result)
    assert result.scores["exposure_at_default"].tolist() == [800, 500, 1200, 500, 700]
    assert [result[key] for key in ("exposure", "drawn", "undrawn")] == [3700, 3000, 1400]
    assert noted(result, "above its limit counts whole")
    assert noted(result, "in default draws no more: 1 row (row 4)")


def test_a_revolving_line_is_a_bullet_of_its_exposure():
    result = lines(repayment="bullet", ccf="50%")
    whole = study(LINES.assign(owed=[800, 500, 1200, 500, 700]), pd=0.01, repayment="bullet")
    for key in ("ecl", "ecl_12m", "rwa", "expected_loss", "credit_var"):
        assert result[key] == pytest.approx(whole[key])


@pytest.mark.parametrize(
    ("options", "owed"),
    [
        ({}, 680),
        ({"asset_class": "revolving"}, 620),
        ({"standardised_ccf": 0.1}, 620),
        ({"asset_class": "sovereign"}, 600),
        ({"rules": "basel2"}, 600),
        ({"asset_class": "bank", "ccf": 0.9}, 760),
    ],
)
def test_the_exposure_that_capital_takes(options, owed):
    result = lines(LINES[:1], **{"ccf": 0, **options})
    rules = {key: each for key, each in options.items() if "ccf" not in key}
    plain = study(LINES[:1].assign(owed=owed), pd=0.01, **rules)
    for key in ("rwa", "expected_loss"):
        assert result[key] == pytest.approx(plain[key])


@pytest.mark.parametrize(
    ("tape", "options", "message"),
    [
        (LINES, {"ccf": None}, "go together"),
        (LINES, {"ccf": 40}, "ccf='40%'"),
        (LINES, {"asset_class": "revolving"}, r"'cap' is blank in 1 row \(row 5\)"),
        (LINES.assign(cap=-5), {}, "cannot be the whole limit"),
        (LINES.assign(owed=5000, cap=900), {}, "may hold the undrawn part alone"),
        (LINES.rename(columns={"cap": "undrawn"}), {"limit": "undrawn"}, "the undrawn part alone"),
        (LINES.rename(columns={"cap": "cap_keur"}), {"limit": "cap_keur"}, "in thousands"),
        (LINES.assign(prob=[0.01, None, 0.01, 1, 0.01]), {"pd": "prob"}, "'prob' is blank"),
        (LINES.assign(f=[None, 0.5, None, None, None]), {"ccf": "f"}, r"blank in 1 row \(row 1\)"),
    ],
)
def test_limits_that_are_asked_about(tape, options, message):
    with pytest.raises(InputError, match=message):
        lines(tape, **options)


CLASSES = {
    "Corporates": "corporate",
    "PME": "sme",
    "Residential Mortgage": "mortgage",
    "QRRE": "revolving",
    "Retail - other": "other_retail",
    "BANK": "bank",
    "sovereign": "sovereign",
}
MIXED = pd.DataFrame({"kind": list(CLASSES), "owed": 100, "prob": 0.01, "stage": 1})
MIXED["sales"] = [None, 5e6, *[None] * 5]


def test_each_loan_has_the_weight_of_its_class():
    result = study(MIXED, lgd=0.45, asset_class="kind", sales="sales")
    # Basel II's Annex 5, at a PD of 1%. The revolving weight is raised to an LGD of 50%.
    printed = [0.9232, 0.7240, 0.5640, 0.1722 * 50 / 45, 0.4577, 0.9232, 0.9232]
    assert result.scores["risk_weight"].tolist() == pytest.approx(printed, abs=2e-4)
    assert {each["asset_class"] for each in result["asset_classes"]} == set(CLASSES.values())
    assert noted(result, "'QRRE' is revolving")


def test_each_loan_has_the_floors_of_its_class():
    result = study(MIXED, pd=0.0001, lgd=0.02, asset_class="kind", sales="sales")
    floors = [5 * 0.25, 5 * 0.25, 5 * 0.05, 10 * 0.5, 5 * 0.3, 5 * 0.45, 1 * 0.02]
    assert (100 * result.scores["expected_loss"]).tolist() == pytest.approx(floors)


def test_a_default_spreads_only_to_the_loans_outside_retail():
    kinds = ["corporate", "corporate", "mortgage", "mortgage", "corporate", "mortgage"]
    tape = pd.DataFrame({"who": list("aaabbb"), "kind": kinds, "stage": [3, 1, 1] * 2, "owed": 9})
    result = study(tape, pd=0.01, asset_class="kind", id="who")
    assert result.scores["stage"].tolist() == [3, 3, 1, 3, 3, 1]


def test_classes_that_are_asked_about():
    tape = MIXED[:3].assign(kind=["Retail", "SME", None])
    with pytest.raises(InputError, match=r"(?s)3 questions.*is blank.*kind=Retail=CLASS.*`sales"):
        study(tape, asset_class="kind")
    fill = ["kind=retail=other retail", "kind=mortgage"]
    result = study(tape, lgd=0.45, asset_class="kind", sales="sales", fill=fill)
    assert result.scores["rwa"].tolist() == pytest.approx([45.77, 72.40, 56.40], abs=0.02)
    with pytest.raises(InputError, match="must be a column, or one of"):
        study(tape, asset_class="knid")
    assert study(tape.assign(mortgage=1), asset_class="mortgage")["asset_class"] == "mortgage"


def test_the_command_takes_all_three(reported, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    GRADED.assign(cap=[1400, 1000], kind=["Banks", "Cards"]).to_csv("tape.csv", index=False)
    (100 * WIDE).to_csv("curves.csv", sep=";", decimal=",")
    command = (
        "run provisions tape.csv --exposure owed --pd prob --lgd 0.5 --rate 6% --term 30 --stage "
        "stage --curves curves.csv --grade rating --limit cap --ccf 0.5 --asset-class kind --out o"
    )
    assert main(shlex.split(command)) == 2
    assert main(shlex.split(f"{command} --fill kind=Cards=revolving")) == 0
    expected = [by_month(HAZARDS["A"], extra=200), EXPECTED[1]]
    np.testing.assert_allclose(pd.read_csv("o/scored.csv")["ecl"], expected)
    assert json.loads(Path("o/results.json").read_text())["exposure_for_capital"] == 2160
    page = Path("o/report.html").read_text("utf-8")
    assert all(words in page for words in ("The later years", "45% for 1 bank loan", "blocked"))
