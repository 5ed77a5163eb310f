from creditbook import losses
from creditbook.exercises import Exercise, Mistake, Trial


def trials():
    for label, provisions, expected_loss, charges in [
        ("Provisions short of the expected loss", 2, 5, 8),
        ("Provisions above the expected loss", 7, 5, 8),
        ("No risk but that of the loans", 1, 6, 0),
    ]:
        cet1 = 60 - 4 - losses.provision_shortfall(expected_loss, provisions)
        yield Trial(
            label,
            losses.solvency_ratio(cet1, 400, operational_charge=charges),
            equity=60,
            goodwill=4,
            provisions=provisions,
            expected_loss=expected_loss,
            credit_rwa=400,
            charges=charges,
        )


exercise = Exercise(
    title="a bank's CET1 ratio",
    task="""Give an IRB bank's CET1 ratio, as a fraction. All amounts are in €m. Its `equity` is that of
    the accounts, from which the `provisions` have already been taken. `expected_loss` is its regulatory
    expected loss, `credit_rwa` the RWA of its loans, and `charges` the capital that its market and
    operational risks need. The output floor does not bind.""",
    code="""
import numpy as np


def ratio_of(
    equity, goodwill, provisions, expected_loss, credit_rwa, charges
):
    shortfall = <<max(expected_loss - provisions, 0)>>
    cet1 = <<equity - goodwill - shortfall>>
    rwa = <<credit_rwa + 12.5 * charges>>
    return cet1 / rwa
""",
    hint="""There are two deductions, and neither can be negative. The charges are capital, and must be
    turned into RWA before they are added.""",
    trials=trials,
    mistakes=[
        Mistake(
            "Adding an excess of provisions to CET1",
            "A shortfall comes off CET1, but an excess can count only in Tier 2.",
            {
                "max(expected_loss - provisions, 0)": "expected_loss - provisions"
            },
        ),
        Mistake(
            "Counting goodwill as capital",
            "A failing bank cannot sell its goodwill, so it is deducted.",
            {"equity - goodwill - shortfall": "equity - shortfall"},
        ),
        Mistake(
            "Adding a capital charge straight to the RWA",
            "Capital is 8% of RWA, so a charge counts 12.5 times.",
            {"12.5 * charges": "charges"},
        ),
    ],
    synthetic=True,
)
