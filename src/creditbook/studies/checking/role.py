"""What a study declares of a column of numbers."""

from dataclasses import dataclass
from math import inf
from typing import Literal


@dataclass(frozen=True)
class Role:
    """A column's part in a study. `name` is the argument that names the column."""

    name: str
    noun: str
    unit: Literal["amount", "fraction", "days", "months", "years", "rank"]
    # A value outside these is asked about.
    low: float = -inf
    high: float = inf
    # Where the median of a real book's fractions lies. Beyond `likely`, it must be a percentage.
    usual: tuple[float, float] = (0, 1)
    likely: float = 1
    # A blank is asked about; or is 0, if no cell says 0 in so many words; or stays a blank.
    blank: Literal["asked", "zero", "allowed"] = "asked"
    # How a figure for a shorter period becomes the yearly one that the role wants.
    yearly: Literal["multiplied", "compounded"] | None = None
    # Whether one number may stand for every row.
    constant: bool = False
    # A column plainly has this role by its whole name, or by a part of it and each of its cells.
    names: str = ""
    signs: tuple[tuple[str, str], ...] = ()
    # A pattern for a word in the name of a column that holds something else, and what that is.
    unlike: tuple[str, str] | None = None


EXPOSURE = Role("exposure", "the exposure", "amount", low=0, high=1e15)
# No workout gains or loses ten times its exposure.
REALISED_LGD = Role(
    "lgd",
    "the LGD",
    "fraction",
    low=-10,
    high=10,
    usual=(0.01, 1.2),
    likely=2,
    unlike=(r"^(?!.*(lgd|loss|perte)).*(recover|recouvr|recuperation)\w*", "the share recovered"),
)
# A short loan may cost several times its amount in a year, but the median loan seldom does.
INTEREST_RATE = Role(
    "rate",
    "the yearly rate",
    "fraction",
    low=-0.05,
    high=20,
    usual=(0.0015, 0.35),
    likely=3,
    yearly="multiplied",
)
