"""A tape of loans as arrays, and the choices under which it is provisioned."""

from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from creditbook.checks import Codes, Flags, Floats
from creditbook.losses.capital.rules import (
    ASSET_CLASSES,
    FIRMS,
    AssetClass,
    Collateral,
    Rules,
    foundation_only,
)
from creditbook.losses.exposure.conversion import exposure_at_default
from creditbook.losses.provisions.monthly import Repayment
from creditbook.losses.provisions.term_structure import matched_hazards, yearly_hazards

# A stage, or a place among a few reasons, for each loan.
Small = NDArray[np.int8]


@dataclass(frozen=True)
class Tape:
    """The loans in use. Rates are fractions, and `term` is whole months.

    `stage` is 0 where none is given, and `origination` NaN where no such PD is. `exposure` is what
    is drawn, and `limit` is 0 for a loan that can draw no more. `grade` is the place of its
    curve.
    """

    exposure: Floats
    default_prob: Floats
    lgd: Floats
    rate: Floats
    term: Floats
    stage: NDArray[np.int8] | None = None
    origination: Floats | None = None
    days_past_due: Floats | None = None
    borrower_in_default: Flags | None = None
    limit: Floats | None = None
    ccf: Floats | None = None
    standardised_ccf: Floats | None = None
    grade: Codes | None = None

    def __len__(self) -> int:
        return len(self.exposure)

    def take(self, rows: Codes) -> "Tape":
        columns = (getattr(self, each.name) for each in fields(self))
        return Tape(*(None if each is None else each[rows] for each in columns))  # type: ignore[arg-type]

    @cached_property
    def at_default(self) -> Floats:
        """What each loan would owe if it defaulted now."""
        if self.limit is None or self.ccf is None:
            return self.exposure
        return exposure_at_default(self.exposure, self.limit, self.ccf)


@dataclass(frozen=True)
class Scenario:
    """`factors` is the economy in each of the first years: standard normal, and low when bad.

    The multiples apply to every year's hazard, before the factors, and to the LGD.
    """

    name: str
    weight: float
    factors: tuple[float, ...] = ()
    pd_multiple: float = 1.0
    lgd_multiple: float = 1.0


@dataclass(frozen=True)
class Scenarios:
    """`correlation` links hazards to the factors. With None each loan takes Basel's."""

    each: tuple[Scenario, ...] = (Scenario("As given", 1.0),)
    correlation: float | None = None


@dataclass(frozen=True)
class Curves:
    """`cumulative` has a row for each grade and a column for each year.

    With `by_grade` a loan follows its own grade's curve, and otherwise those on either side of its
    PD. `years` says how far each curve was given.
    """

    cumulative: pd.DataFrame
    years: list[int]
    by_grade: bool

    def hazards(self, prob: Floats, grade: Codes | None, years: int) -> Floats:
        """A row for each loan, whose first year is its PD. A `grade` of -1 keeps that PD."""
        cumulative = self.cumulative.to_numpy()[:, :years]
        if grade is None:
            return matched_hazards(prob, cumulative)
        curves = np.vstack([yearly_hazards(cumulative), np.ones(cumulative.shape[1])])
        first = curves[:, :1]
        shapes = np.divide(curves, first, out=np.zeros_like(curves), where=first > 0)
        hazards = np.minimum(prob[:, None] * shapes[grade], 1)
        # No multiple of a first year of 0, as agencies print for AAA, is the loan's PD.
        for at in np.flatnonzero(first == 0):
            hazards[grade == at] = matched_hazards(prob[grade == at], cumulative[[at]])
        return hazards


@dataclass(frozen=True)
class Method:
    """The choices that apply to every loan. `maturity` and `sales` have a value for each.

    So has `classes`, a place among the `ASSET_CLASSES`, if the loans do not share `asset_class`.
    """

    scenarios: Scenarios
    asset_class: AssetClass = "other_retail"
    rules: Rules = "basel3"
    repayment: Repayment = "instalments"
    multiple: float = 3.0
    low_risk: float = 0.003
    collateral: Collateral | None = None
    maturity: Floats | None = None
    sales: Floats | None = None
    classes: Codes | None = None
    curves: Curves | None = None

    @cached_property
    def parts(self) -> list[tuple[Codes, "Method"]]:
        """The rows of each of the `classes`, and the method as it applies to them."""
        assert self.classes is not None
        found = []
        for at in np.flatnonzero(np.bincount(self.classes)):
            rows, name = np.flatnonzero(self.classes == at), ASSET_CLASSES[at]
            maturity = None if self.maturity is None else self.maturity[rows]
            sales = self.sales[rows] if self.sales is not None and name in FIRMS else None
            own = replace(self, asset_class=name, maturity=maturity, sales=sales, classes=None)
            found.append((rows, own))
        return found

    @property
    def by_class(self) -> list["Method"]:
        return [self] if self.classes is None else [own for _, own in self.parts]

    @property
    def on_foundation(self) -> Flags:
        """Whether the rules impose the foundation approach on one class's loans: all, or each."""
        return foundation_only(self.asset_class, self.sales, self.rules)
