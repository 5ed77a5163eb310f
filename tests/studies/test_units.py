"""Amounts in cents or two currencies, monthly figures, small PDs, and batches of small values."""

import numpy as np
import pandas as pd
import pytest

from creditbook.studies import lgd_study, rating_study, score, staging_study
from tests.studies.small_tables import CASES, PEOPLE, TAPE, asked, first, provide, recover

pytestmark = pytest.mark.usefixtures("quick")

OWED = pytest.approx(TAPE["owed"].sum())
# As percentages these are a sound book's PDs, and as fractions a weak one's.
SMALL = TAPE.assign(prob=np.resize([0.05, 0.08, 0.12, 0.2], 48))


@pytest.mark.parametrize(
    ("name", "per"),
    [("balance_cents", 100), ("Encours (k€)", 1e-3), ("EAD '000", 1e-3), ("Saldo Mio", 1e-6)],
)
def test_a_scale_in_the_name_is_converted_and_an_option_overrules_it(name, per):
    tape = TAPE.assign(owed=per * TAPE["owed"]).rename(columns={"owed": name})
    result = provide(tape, exposure=name)
    assert result["exposure"] == OWED
    assert "whole units" in " ".join(result.notes)
    kept = provide(tape, exposure=name, unit=f"{name}=units")
    assert kept["exposure"] == pytest.approx(tape[name].sum())


def test_a_scale_in_the_cells_and_a_lone_m():
    assert (
        provide(TAPE.assign(owed=[f"{x / 1000} k€" for x in TAPE["owed"]]), decimal="point")[
            "exposure"
        ]
        == OWED
    )
    this_month = TAPE.rename(columns={"owed": "encours_m"})
    assert provide(this_month, exposure="encours_m")["exposure"] == OWED
    millions = this_month.assign(encours_m=TAPE["owed"] / 1e6)
    assert "encours_m=millions" in asked(provide, millions, exposure="encours_m")
    assert provide(millions, exposure="encours_m", unit="encours_m=millions")["exposure"] == OWED


def test_if_one_amount_gives_its_scale_the_others_must():
    cases = CASES.assign(owed_keur=CASES["owed"] / 1000, back_eur=CASES["back"])
    assert recover(cases, exposure="owed_keur", recovered="back_eur")["mean_lgd"] == pytest.approx(
        0.5
    )
    assert "back=units" in asked(recover, cases, exposure="owed_keur")
    facilities = pd.DataFrame({"facility": ["A", "B"], "ead_keur": [10, 20]})
    flows = pd.DataFrame({"facility": ["A", "B"], "years": 1, "amount": [4, 8]})
    given = {"exposure": "ead_keur", "cashflows": flows, "discount_rate": 0}
    assert "amount=thousands" in asked(lgd_study, facilities, **given)
    result = lgd_study(facilities, **given, unit="amount=thousands")
    assert result["mean_lgd"] == pytest.approx(0.6)


@pytest.mark.parametrize("form", [["{:.0f} EUR", "{:.0f} USD"], ["€{:.0f}", "${:.0f}"]])
def test_currencies_within_the_cells_are_asked_and_one_can_be_kept(form):
    tape = TAPE.assign(owed=[form[at % 2].format(x) for at, x in enumerate(TAPE["owed"])])
    assert "`only='owed=EUR'`" in asked(provide, tape)
    assert provide(tape, only="owed=EUR")["exposure"] == TAPE["owed"][::2].sum()
    assert provide(tape, only="owed=usd")["exposure"] == TAPE["owed"][1::2].sum()
    beside = tape.assign(devise=["EUR", "USD"] * 24)
    assert provide(beside, only="devise=USD")["exposure"] == TAPE["owed"][1::2].sum()


@pytest.mark.parametrize(
    ("role", "name", "values", "period"),
    [
        ("rate", "monthly_rate", TAPE["rate"] / 12, "monthly"),
        ("rate", "taux mensuel (%)", TAPE["rate"] / 0.12, "monthly"),
        ("rate", "daily_rate", TAPE["rate"] / 365, "daily"),
        ("pd", "quarterly_pd", 1 - (1 - TAPE["prob"]) ** 0.25, "quarterly"),
    ],
)
def test_a_figure_for_a_shorter_period_is_asked_and_made_yearly(role, name, values, period):
    tape, answer = TAPE.assign(**{name: values}), f"{name}={period}"
    assert answer in asked(provide, tape, **{role: name})
    assert provide(tape, **{role: name}, unit=answer)["ecl"] == pytest.approx(provide(TAPE)["ecl"])


@pytest.mark.parametrize(
    "tape",
    [
        SMALL.assign(loss=40),
        SMALL.assign(rating=["AA", "A", "BBB+", "BBB"] * 12),
        first(SMALL, 1, prob=100, late=120),
    ],
)
def test_small_pds_are_asked_where_the_table_speaks_for_percentages(tape):
    assert "prob=percent" in asked(provide, tape)
    twin = tape.assign(prob=tape["prob"] / 100)
    assert provide(tape, unit="prob=percent")["ecl"] == pytest.approx(provide(twin)["ecl"])


@pytest.mark.parametrize(
    "tape",
    [
        SMALL.assign(rating=["A", "B", "CCC", "CC"] * 12),
        first(SMALL, 1, prob=1).assign(loss=40),
        TAPE.assign(loss=40),
    ],
)
def test_other_pds_are_fractions(tape):
    expected = (tape["prob"] * 0.4 * tape["owed"]).sum()
    assert provide(tape, rules="basel2")["expected_loss"] == pytest.approx(expected)


def test_a_batch_of_small_values_is_scored_unless_a_unit_would_explain_it():
    table = PEOPLE.assign(tenure=120 * PEOPLE["use"][::-1].to_numpy())
    model = rating_study(table, "bad", variables=["use", "tenure"]).model
    safest = table["use"] < 0.08
    pd.testing.assert_frame_equal(score(model, table[safest]), score(model, table)[safest])
    assert "'use'" in asked(score, model, table.assign(use=table["use"] / 100))
    assert "'tenure'" in asked(score, model, table.assign(tenure=table["tenure"] / 12))


def test_a_few_blanks_that_all_default_are_no_leak_and_many_are():
    table = PEOPLE[:900].assign(growth=np.linspace(0, 1, 900))
    failed = table.index[table["bad"] == 1]
    few, many = (table.assign(growth=table["growth"].drop(failed[:n])) for n in (10, 40))
    assert "use" in staging_study(few, "bad", test_share=0)["variables"]
    assert "blank in 40 rows" in asked(staging_study, many, "bad", test_share=0)
