"""What the provisions study took for granted, in words, with the option that changes each."""

from collections.abc import Mapping
from typing import Any

from creditbook.losses.capital.rules import RETAIL, lgd_floor
from creditbook.losses.provisions.stages import BACKSTOP_DAYS, DEFAULT_DAYS
from creditbook.losses.tapes.capital import CANCELLABLE_CCF, COMMITTED_CCF
from creditbook.losses.tapes.tape import Method

CONFIDENCE = 0.999


def assumptions(given: Mapping[str, Any], method: Method, borrower: str | None) -> list[str]:
    """One sentence for each option that is None in `given` and matters, and for the fixed rules."""
    staged, compared, late = (
        given[name] is not None for name in ("stage", "pd_at_origination", "days_past_due")
    )
    classes = {own.asset_class: own for own in method.by_class}
    floors = {
        float(lgd_floor(name, rules=method.rules))
        for name in classes.keys() & {"corporate", "sme", "other_retail"}
    }
    floor = " or ".join(f"{each:.0%}" for each in sorted(floors) if each)
    cyclical = any(each.factors for each in method.scenarios.each)
    others = [own for name, own in classes.items() if name not in RETAIL]
    owned = "For stage 3 and the CreditVaR" if others else "For the CreditVaR"
    lines = given["limit"] is not None
    # Each option, whether it matters here, and what stands in for it.
    defaults = [
        (
            "stage",
            not (compared or late),
            "Every loan is in stage 1, unless its PD is 100% (`stage`, or `pd_at_origination` and "
            "`days_past_due`).",
        ),
        (
            "pd_at_origination",
            late and not staged,
            "No PD has risen significantly since origination (`pd_at_origination`).",
        ),
        ("days_past_due", compared and not staged, "No loan is past due (`days_past_due`)."),
        (
            "multiple",
            compared,
            f"A rise to {method.multiple:g} times the PD at origination is significant. IFRS 9 "
            "leaves that to the bank (`multiple`).",
        ),
        (
            "low_risk",
            compared,
            f"A PD up to {method.low_risk:.1%} is exempt from that test (`low_risk`).",
        ),
        (
            "scenarios",
            True,
            "There is one scenario, in which the PDs and LGDs are as given. IFRS 9 asks for a "
            "range of outcomes, which usually costs more (`scenarios`).",
        ),
        (
            "curves",
            True,
            "Before any scenario, the PD is also each later year's hazard. That understates a good "
            "borrower's lifetime loss, and overstates a weak one's (`curves`).",
        ),
        ("limit", True, "No loan draws more than it owes today (`limit` and `ccf`)."),
        (
            "repayment",
            True,
            "What is drawn is repaid in level monthly instalments, and is not drawn again. A "
            "balance that revolves needs `repayment='bullet'`."
            if lines
            else "Loans repay in level monthly instalments (`repayment`).",
        ),
        (
            "standardised_ccf",
            lines and method.rules == "basel3",
            f"For capital, the standardised conversion factor is {COMMITTED_CCF:.0%}. In revolving "
            f"retail it is {CANCELLABLE_CCF:.0%}, that of a line that the bank may cancel at any "
            "time (`standardised_ccf`).",
        ),
        ("asset_class", True, "For capital, every loan is other retail (`asset_class`)."),
        ("rules", True, "Capital follows the final Basel III (`rules`)."),
        (
            "collateral",
            bool(floor),
            f"Loans to firms and other retail loans are unsecured, so capital takes an LGD of at "
            f"least {floor} (`collateral`).",
        ),
        (
            "sales",
            "corporate" in classes,
            "Every firm has sales from €50m to €500m. Smaller ones have a lower correlation, and "
            "under Basel III larger ones take the foundation LGD (`sales`).",
        ),
        (
            "maturity",
            any(own.on_foundation.any() for own in others),
            "A loan that takes the foundation LGD has a maturity of 2.5 years, as in CRE32.44. A "
            "supervisor may ask for its own (`maturity`).",
        ),
        (
            "maturity",
            not all(own.on_foundation.all() for own in others),
            "With the bank's own LGD, the maturity is the term left, held between 1 and 5 years, "
            "as CRE32.46 and 32.48 allow (`maturity`).",
        ),
        (
            "id",
            True,
            f"{owned}, loans with one {borrower} default together (`id`)."
            if borrower
            else f"{owned}, each row is another borrower (`id`).",
        ),
        ("confidence", True, f"The CreditVaR is at {CONFIDENCE:.1%} over one year (`confidence`)."),
    ]
    fixed = [
        (True, "The PD covers twelve months. No loan is repaid early."),
        (
            late,
            f"Over {BACKSTOP_DAYS} days past due is stage 2, as IFRS 9 presumes. Over "
            f"{DEFAULT_DAYS} is stage 3, since that is default in article 178 of the CRR.",
        ),
        (
            borrower is not None and len(others) < len(classes),
            "In retail, default is judged loan by loan, as article 178 of the CRR allows.",
        ),
        (
            borrower is not None and bool(others),
            "Outside retail, default belongs to the borrower: one loan in default puts its others "
            "in stage 3.",
        ),
        (
            staged and not (compared or late),
            "The stages are taken as they stand. Those of a scorecard's cut-off look at neither "
            "arrears nor a rise in risk (`days_past_due`, `pd_at_origination`).",
        ),
        (
            staged and (compared or late),
            "A loan takes the worse of its stage in the file and that of the tests.",
        ),
        (
            cyclical and method.scenarios.correlation is None,
            "A scenario's factors move each PD by Basel's correlation for that loan (correlation, "
            "in the file of scenarios).",
        ),
        (
            True,
            "The same PD and LGD serve for the provision and for capital. A bank would use current "
            "ones for the first, and a long-run PD and a downturn LGD for the second.",
        ),
    ]
    return [text for name, matters, text in defaults if matters and given[name] is None] + [
        text for matters, text in fixed if matters
    ]
