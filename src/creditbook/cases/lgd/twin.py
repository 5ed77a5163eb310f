"""A synthetic bank's defaults, with their dated cash flows, and a synthetic portfolio.

The history has as many defaults as the Global Credit Data study, and that study's mean LGD by
collateral and region. They fall in the years of the Moody's study, whose real US growth drives
part of the cycle. Every other feature is invented.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import expit

from creditbook.cases.lgd.seminar import CASE, quoted_lgd
from creditbook.checks import Floats, in_range
from creditbook.datasets import published
from creditbook.datasets.macro import us_macro
from creditbook.datasets.transitions import sp_transitions
from creditbook.losses.lgd.workout import DAYS_IN_YEAR, workout_lgd
from creditbook.losses.vasicek import conditional_default_rate

RUN = (
    "lgd {file} --exposure exposure --recovered recovered --costs costs "
    "--variables region,collateral,seniority,log_sales,cover,growth"
)

DISCOUNT_RATE = 0.03
DEFAULT_PROB, CORRELATION = 0.02, 0.08
# By key of the quoted LGDs: collateral, seniority, share of the defaults, response to the cycle.
SEGMENTS = pd.DataFrame(
    [
        ("first rank", "senior", 0.35, 0.30),
        ("second rank", "senior", 0.20, 0.20),
        ("none", "senior", 0.38, 0.12),
        ("none", "subordinated", 0.07, 0.12),
    ],
    index=["first-rank", "second-rank", "unsecured", "subordinated"],
    columns=["collateral", "seniority", "share", "cycle"],
)
REGIONS = {"Europe": 0.45, "Asia-Oceania": 0.12, "Americas": 0.43}
OUTCOMES = np.array(["cured", "partly recovered", "written off"])
MEAN_YEARS = np.array([0.8, 2.6, 4.0])  # to the close, by outcome
GRADE_SHARES = {"A": 0.10, "BBB": 0.30, "BB": 0.35, "B": 0.22, "CCC": 0.03}


@dataclass(frozen=True)
class History:
    """What the bank sees on `as_of`, and the `truth` that only a simulation can know.

    `facilities` and `flows` are as `workout_lgd` takes them. `years` counts the borrowers and
    the defaults. `truth` has each facility's final `recovered`, `costs`, `claim` and `lgd`, at
    `discount_rate`, and the `expected` LGD from which that was drawn.
    """

    facilities: pd.DataFrame
    flows: pd.DataFrame
    years: pd.DataFrame
    truth: pd.DataFrame
    as_of: pd.Timestamp
    discount_rate: float
    all_flows: pd.DataFrame  # with those that come after `as_of`


def twin_history(
    rows: int | None = None, seed: int = 0, *, discount_rate: float = DISCOUNT_RATE
) -> History:
    """`rows` defaulted facilities: cured, partly recovered, written off or still open.

    The cash flows are those that give the quoted LGDs at 3%. `discount_rate` moves only the truth.
    """
    studies = published(CASE, "studies", index="study")
    wanted = studies.loc["Global Credit Data", "size"] if rows is None else rows
    size, rng = int(in_range("rows", wanted, 1)), np.random.default_rng(seed)
    first, last = studies.loc["Moody's", ["first_year", "last_year"]]
    years = _years(first, last, size, rng)
    facilities, expected = _facilities(years, rng)
    outcome, lgd = _outcomes(expected, rng)
    length = np.clip(rng.gamma(3, MEAN_YEARS[outcome] / 3), 0.25, 10)
    flows = _flows(facilities, outcome, lgd, length, rng)
    truth = workout_lgd(facilities, flows, discount_rate)
    if discount_rate != DISCOUNT_RATE:
        # What another rate adds on average depends on the expected LGD alone, and smoothly.
        added = np.linalg.lstsq(np.vander(expected, 3), truth["lgd"] - lgd)[0]
        expected = expected + np.polyval(added, expected)
    truth = truth.assign(expected=expected)

    as_of = pd.Timestamp(years.index[-1], 12, 31)
    close = facilities["default_date"] + pd.to_timedelta(_whole_days(length), "D")
    facilities["close_date"] = close.where(close <= as_of)
    facilities["outcome"] = np.where(close <= as_of, OUTCOMES[outcome], "open")
    seen = flows[flows["date"] <= as_of].reset_index(drop=True)
    return History(
        facilities, seen, years.drop(columns="factor"), truth, as_of, discount_rate, flows
    )


def sample(rows: int | None = None, seed: int = 0) -> pd.DataFrame:
    """What `creditbook sample` writes: every workout followed to its end, in discounted totals."""
    history = twin_history(rows, seed)
    totals = history.truth[["claim", "recovered", "costs"]].rename(columns={"claim": "exposure"})
    totals = totals.assign(loss=history.truth["lgd"] * totals["exposure"])
    described = history.facilities.drop(columns=["exposure", "close_date", "outcome"])
    return described.join(totals.round(2)).assign(lgd=history.truth["lgd"].round(6))


def sample_flows(rows: int | None = None, seed: int = 0) -> pd.DataFrame:
    """The recoveries and the costs behind `sample`, whose exposure already holds the drawings."""
    flows = twin_history(rows, seed).all_flows
    return flows[flows["kind"] != "drawing"].round({"amount": 2}).reset_index(drop=True)


def twin_portfolio(loans: int = 2000, seed: int = 0, spread: float = 0.5) -> pd.DataFrame:
    """€1bn lent to `loans` firms: `grade`, S&P's one-year `default_prob`, `lgd` and `exposure`.

    The LGDs are those of Global Credit Data. `spread` is the deviation of the log of the exposures.
    """
    size, rng = int(in_range("loans", loans, 1)), np.random.default_rng(seed)
    grade = rng.choice(list(GRADE_SHARES), size, p=list(GRADE_SHARES.values()))
    segment = rng.choice(SEGMENTS.index, size, p=SEGMENTS["share"])
    amounts = rng.lognormal(0, float(in_range("spread", spread, 0, 5)), size)
    return pd.DataFrame(
        {
            "grade": grade,
            "default_prob": sp_transitions()["D"][grade].to_numpy(),
            "lgd": quoted_lgd()["lgd"][segment].to_numpy(),
            "exposure": 1e9 * amounts / amounts.sum(),
        }
    )


def _years(first: int, last: int, size: int, rng: np.random.Generator) -> pd.DataFrame:
    growth = us_macro().loc[first:last, "gdp_growth"].round(4)
    factor = 0.9 * (growth - growth.mean()) / growth.std() + rng.normal(0, 0.19**0.5, len(growth))
    rate = conditional_default_rate(DEFAULT_PROB, CORRELATION, factor)
    return pd.DataFrame(
        {
            "growth": growth,
            "borrowers": int(np.ceil(size / rate.sum())),
            "defaults": rng.multinomial(size, rate / rate.sum()),
            "factor": factor,
        }
    )


def _facilities(years: pd.DataFrame, rng: np.random.Generator) -> tuple[pd.DataFrame, Floats]:
    """The facilities, and the LGD that each can expect: its segment's, times factors of mean 1."""
    when = years.loc[years.index.repeat(years["defaults"])]
    size, quoted = len(when), quoted_lgd()["lgd"]
    segment = SEGMENTS.iloc[rng.choice(len(SEGMENTS), size, p=SEGMENTS["share"])]
    region = rng.choice(len(REGIONS), size, p=list(REGIONS.values()))
    stature = rng.exponential(1, size)
    secured = (segment["collateral"] != "none").to_numpy()
    cover = secured * rng.uniform(0.2, 1.8, size)
    new_year = (when.index.to_numpy() - 1970).astype("datetime64[Y]")
    facilities = pd.DataFrame(
        {
            "facility": [f"F{number:05}" for number in range(1, size + 1)],
            "default_date": new_year + rng.integers(0, 365, size).astype("timedelta64[D]"),
            "region": np.array(list(REGIONS))[region],
            "collateral": segment["collateral"].to_numpy(),
            "seniority": segment["seniority"].to_numpy(),
            "log_sales": (np.log(50) + stature).round(3),
            "cover": cover.round(2),
            "growth": when["growth"].to_numpy(),
            "exposure": (1.5e6 * np.exp(0.4 * stature + rng.normal(0, 0.7, size))).round(-3),
        }
    )
    shares = np.array(list(REGIONS.values()))
    by_region = quoted[["europe", "asia"]].to_numpy() / (quoted[SEGMENTS.index] @ SEGMENTS["share"])
    by_region = np.r_[by_region, (1 - shares[:2] @ by_region) / shares[2]]
    cycle = segment["cycle"].to_numpy()
    usual = np.exp(-np.outer(cycle, years["factor"])) @ years["defaults"].to_numpy() / size
    expected = (
        quoted[segment.index].to_numpy()
        * by_region[region]
        * 1.2 * np.exp(-0.2 * stature)
        * np.where(secured, 0.2 + 1.6 * expit(6 * (1 - cover)), 1)
        * np.exp(-cycle * when["factor"].to_numpy()) / usual
    )  # fmt: skip
    return facilities, np.minimum(expected, 0.72)


def _outcomes(expected: Floats, rng: np.random.Generator) -> tuple[np.ndarray, Floats]:
    """Each facility's place in OUTCOMES and its LGD, whose mean is `expected`."""
    size, partial_mean = len(expected), 0.25 + 0.5 * expected
    # Costs take some write-offs past 100%, and penalty interest takes some cures below 0.
    overrun = (rng.random(size) < 0.3) * rng.uniform(0, 0.06, size)
    bonus = (rng.random(size) < 0.1) * rng.uniform(0, 0.02, size)
    mean_overrun, mean_bonus = 0.3 * 0.03, 0.1 * 0.01
    # Write-offs bring 45% of what is lost over and above a cure, and partial recoveries the rest.
    written_off = 0.45 * (expected + mean_bonus) / (1 + mean_overrun + mean_bonus)
    partial = 0.55 * (expected + mean_bonus) / (partial_mean + mean_bonus)
    draw = rng.random(size)
    outcome = (draw < written_off).astype(int) + (draw < written_off + partial)
    some = rng.beta(2.2 * partial_mean, 2.2 * (1 - partial_mean))
    return outcome, np.choose(outcome, [-bonus, some, 1 + overrun])


def _flows(
    facilities: pd.DataFrame,
    outcome: np.ndarray,
    lgd: Floats,
    length: Floats,
    rng: np.random.Generator,
) -> pd.DataFrame:
    """Dated payments whose discounted sum gives each facility its `lgd`."""
    size, exposure = len(lgd), facilities["exposure"].to_numpy()
    drawn = (rng.random(size) < 0.15) * rng.uniform(0.02, 0.15, size) * exposure
    claim = exposure + drawn
    costs = claim * np.choose(outcome, [0, rng.uniform(0.005, 0.03, size), lgd - 1])
    recovered = np.where(outcome == 2, 0, claim * (1 - lgd) + costs)
    parts = []
    for kind, value, payments, within in [
        ("drawing", drawn, np.ones(size, int), np.full(size, 0.25)),
        ("cost", costs, 1 + rng.poisson(0.5, size), length),
        ("recovery", recovered, 1 + rng.poisson(np.where(outcome == 0, 0.5, 2.5)), length),
    ]:
        owner = np.repeat(np.arange(size), payments * (value > 0))
        # A workout that recovers anything ends on a recovery.
        last = (np.diff(owner, append=size) > 0) & (kind == "recovery")
        day = _whole_days(within[owner] * np.where(last, 1, rng.random(owner.size)))
        weight = rng.gamma(2, 1, owner.size)
        present = value[owner] * weight / np.bincount(owner, weight)[owner]
        rows = facilities.iloc[owner]
        columns = {
            "facility": rows["facility"],
            "date": rows["default_date"] + day.astype("timedelta64[D]"),
            "kind": kind,
            "amount": (present * (1 + DISCOUNT_RATE) ** (day / DAYS_IN_YEAR)).round(2),
        }
        parts.append(pd.DataFrame(columns))
    return pd.concat(parts).sort_values(["facility", "date"], kind="stable", ignore_index=True)


def _whole_days(years: Floats) -> np.ndarray:
    return np.ceil(years * DAYS_IN_YEAR).astype(int)
