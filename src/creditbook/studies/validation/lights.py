"""Each test's thresholds, where they come from, and the light that a result gets."""

from dataclasses import dataclass

import numpy as np
from scipy import stats

from creditbook.scoring.validation.performance import Estimate, Performance
from creditbook.scoring.validation.stability import Stability
from creditbook.studies.doubts import AUC_FALL

LIGHTS = GREEN, AMBER, RED = "green", "amber", "red"
UNTESTED = "not tested"

AMBER_P, RED_P = 0.05, 0.001
AMBER_PSI, RED_PSI = 0.10, 0.25
# With enough rows any gap is significant. One that is smaller than these is green all the same.
SMALLEST_FALL = {"auc": AUC_FALL, "ks": 0.05, "spearman": 0.05}
SMALLEST_PD_GAP, SMALLEST_LGD_GAP = 0.10, 0.02
# What a coin scores, and the least that is of use.
CHANCE = {"auc": (0.5, 0.6), "spearman": (0.0, 0.1)}
NAMES = {"auc": "AUC", "ks": "KS", "spearman": "rank correlation"}


@dataclass(frozen=True)
class Rule:
    threshold: str
    source: str

    def __str__(self) -> str:
        return f"Threshold: {self.threshold} Source: {self.source}"


_LEVELS = f"amber at a p-value under {AMBER_P:.0%}, and red under {RED_P:.1%}"
_OENB = (
    "the two levels are the traffic lights for PDs that the Oesterreichische Nationalbank and the "
    "Austrian Financial Market Authority report in Rating Models and Validation (2004)."
)
_BORROWED = f"{_OENB} Their use here, and the smallest gap that counts, are our own choice."

PD_LEVEL = Rule(
    f"{_LEVELS}, by a two-sided binomial test, if the default rate is also over "
    f"{SMALLEST_PD_GAP:.0%} of the mean PD away from it. PDs that are too high are amber at worst.",
    f"{_OENB} The rest is our own choice.",
)
LGD_LEVEL = Rule(
    f"{_LEVELS}, by a two-sided t test, if the bias is also over {100 * SMALLEST_LGD_GAP:g} "
    "points. LGDs that are too high are amber at worst.",
    _BORROWED,
)
_ADJUSTED = "The adjustment, which is Bonferroni's, is our own choice"
GRADES = Rule(
    f"{_LEVELS}, by a one-sided binomial test, if the default rate is also over "
    f"{1 + SMALLEST_PD_GAP:g} times the grade's mean PD. The p-value is first adjusted: it is "
    "multiplied by the number of grades.",
    f"{_OENB} {_ADJUSTED}, and so is the smallest gap.",
)
PSI = Rule(
    f"amber over {AMBER_PSI:.2f} and red over {RED_PSI:.2f}, unless chance alone gives so much "
    f"{AMBER_P:.0%} of the time or more.",
    "a rule of thumb. Yurdakul and Naranjo quote it in Statistical properties of the population "
    "stability index (2020), and note that it ignores error rates. The exception is our own "
    "choice.",
)
PERIODS = Rule(
    "those of the whole file for the level, for a fall in ranking and for the score's PSI. Each "
    "p-value is first adjusted: it is multiplied by the number of periods.",
    f"as for the whole file. {_ADJUSTED}.",
)
GROUPS = Rule(
    "that of the whole file for the level. The p-value is first adjusted: it is multiplied by the "
    "number of groups. Ranking and PSI get no light, since a group is narrower than the whole, and "
    "differs from it by design.",
    PERIODS.source,
)


def power_rule(measure: str) -> Rule:
    coin, useful = CHANCE[measure]
    return Rule(
        f"green if the 95% interval of the {NAMES[measure]} lies above {coin:g}. If not, red if it "
        f"lies below {useful:g}, and amber otherwise.",
        f"{coin:g} is what a coin scores. The rest is our own choice.",
    )


def fall_rule(*measures: str) -> Rule:
    sizes = " or ".join(f"{SMALLEST_FALL[each]:g} of {NAMES[each]}" for each in measures)
    return Rule(
        f"{_LEVELS}, by a one-sided z test on the two standard errors, if the fall is also over "
        f"{sizes}.",
        _BORROWED,
    )


def worst(*lights: str) -> str:
    return max((each for each in lights if each in LIGHTS), key=LIGHTS.index, default=UNTESTED)


def by_p_value(p_value: float, among: int = 1) -> str:
    """`among` is the number of like tests that are made together."""
    return RED if among * p_value < RED_P else AMBER if among * p_value < AMBER_P else GREEN


def level_light(found: Performance, of_lgd: bool, among: int = 1) -> str:
    gap = found.observed - found.predicted
    if abs(gap) <= (SMALLEST_LGD_GAP if of_lgd else SMALLEST_PD_GAP * found.predicted):
        return GREEN
    light = by_p_value(found.p_value, among)
    return AMBER if light == RED and gap < 0 else light


def grade_light(default_rate: float, default_prob: float, p_value: float, among: int) -> str:
    large = default_rate > (1 + SMALLEST_PD_GAP) * default_prob
    return by_p_value(p_value, among) if large else GREEN


def power_light(measure: str, found: Estimate) -> str:
    coin, useful = CHANCE[measure]
    return GREEN if found.low > coin else RED if found.high < useful else AMBER


def fall_p_value(then: Estimate, now: Estimate) -> float:
    error = float(np.hypot(then.error, now.error))
    fall = then.value - now.value
    return float(stats.norm.sf(fall / error)) if error else float(fall <= 0)


def fall_light(measure: str, then: Estimate, now: Estimate, among: int = 1) -> str:
    large = then.value - now.value > SMALLEST_FALL[measure]
    return by_p_value(fall_p_value(then, now), among) if large else GREEN


def psi_light(found: Stability, among: int = 1) -> str:
    if found.index <= AMBER_PSI or among * found.p_value >= AMBER_P:
        return GREEN
    return RED if found.index > RED_PSI else AMBER
