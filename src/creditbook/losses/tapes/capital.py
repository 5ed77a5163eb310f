"""What the IRB rules make of each loan of a tape, whose loans may be of several asset classes."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import numpy as np

from creditbook.checks import Floats
from creditbook.losses.capital.irb import FOUNDATION_MATURITY, asset_correlation, irb_risk_weight
from creditbook.losses.capital.rules import (
    AssetClass,
    lgd_floor,
    pd_floor,
)
from creditbook.losses.capital.totals import regulatory_expected_loss
from creditbook.losses.exposure.conversion import exposure_at_default, exposure_floor
from creditbook.losses.tapes.tape import Method, Small, Tape

# The standardised approach's factors for a commitment, and for one that can be cancelled.
COMMITTED_CCF, CANCELLABLE_CCF = 0.4, 0.1

# The revolving retail classes, whose lines the bank may cancel at any time.
CANCELLABLE: tuple[AssetClass, ...] = ("revolving", "transactor")


def class_by_class(figure: Callable[..., Floats]) -> Callable[..., Floats]:
    """Extends to any tape a `figure` that is written for the loans of one asset class."""

    @wraps(figure)
    def for_all(tape: Tape, method: Method, *columns: np.ndarray) -> Floats:
        if method.classes is None:
            return figure(tape, method, *columns)
        found = np.empty(len(tape))
        for rows, own in method.parts:
            found[rows] = figure(tape.take(rows), own, *(each[rows] for each in columns))
        return found

    return for_all


@class_by_class
def correlations(tape: Tape, method: Method) -> Floats:
    """Basel's, at the PD that the capital formula takes."""
    prob = np.maximum(tape.default_prob, pd_floor(method.asset_class, rules=method.rules))
    return asset_correlation(prob, method.asset_class, method.sales, rules=method.rules)


@class_by_class
def capital_exposures(tape: Tape, method: Method) -> Floats:
    """The exposure at default that capital takes (CRE32.36 and 32.64).

    Basel III puts a floor under it, but for a sovereign. On the foundation approach it allows no
    factor but the standardised one.
    """
    if tape.limit is None or method.rules == "basel2" or method.asset_class == "sovereign":
        return tape.at_default
    usual = CANCELLABLE_CCF if method.asset_class in CANCELLABLE else COMMITTED_CCF
    factor = usual if tape.standardised_ccf is None else tape.standardised_ccf
    return np.where(
        method.on_foundation,
        exposure_at_default(tape.exposure, tape.limit, factor),
        np.maximum(tape.at_default, exposure_floor(tape.exposure, tape.limit, factor)),
    )


@class_by_class
def risk_weights(tape: Tape, method: Method, stage: Small) -> Floats:
    """A loan in stage 3 has a PD of 1, and weighs nothing: all its loss is expected."""
    years = method.maturity
    if years is None:
        years = np.where(method.on_foundation, FOUNDATION_MATURITY, tape.term / 12)
    return irb_risk_weight(
        np.where(stage == 3, 1, tape.default_prob),
        tape.lgd,
        method.asset_class,
        maturity=years.clip(1, 5),
        sales=method.sales,
        rules=method.rules,
        collateral=method.collateral,
    )


@class_by_class
def regulatory_losses(tape: Tape, method: Method, stage: Small) -> Floats:
    """The expected loss that the risk weights leave out, on the same PDs and LGDs."""
    return regulatory_expected_loss(
        np.where(stage == 3, 1, tape.default_prob),
        tape.lgd,
        capital_exposures(tape, method),
        method.asset_class,
        sales=method.sales,
        rules=method.rules,
        collateral=method.collateral,
    )


def overruled(tape: Tape, method: Method, stage: Small) -> list[dict[str, Any]]:
    """For each asset class, how many loans have their PD or LGD floored, or their LGD imposed."""
    found = []
    for rows, own in [(slice(None), method)] if method.classes is None else method.parts:
        sound = stage[rows] < 3
        imposed = np.broadcast_to(own.on_foundation, len(sound))
        lowest_pd = pd_floor(own.asset_class, rules=own.rules)
        lowest_lgd = lgd_floor(own.asset_class, rules=own.rules, collateral=own.collateral)
        found.append(
            {
                "asset_class": own.asset_class,
                "PD": (lowest_pd, int((sound & (tape.default_prob[rows] < lowest_pd)).sum())),
                "LGD": (lowest_lgd, int((sound & ~imposed & (tape.lgd[rows] < lowest_lgd)).sum())),
                "imposed": int(imposed.sum()),
            }
        )
    return found
