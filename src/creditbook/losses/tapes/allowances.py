"""Each loan's stage and expected credit loss, by the functions of the chapters."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import groupby, islice

import numpy as np

from creditbook.checks import Codes, Floats
from creditbook.losses.provisions.ecl import provision, scenario_average
from creditbook.losses.provisions.monthly import Schedules
from creditbook.losses.provisions.stages import BACKSTOP_DAYS, DEFAULT_DAYS, stage_by_deterioration
from creditbook.losses.tapes.capital import correlations
from creditbook.losses.tapes.tape import Method, Scenario, Small, Tape
from creditbook.losses.vasicek import conditional_default_rate

# Loans worked at a time: few enough to stay in the processor's cache.
BLOCK = 16_384

# Each reason, and its stage. A loan takes the first that applies.
REASONS = {
    "PD of 100%": 3,
    "stage 3 in the file": 3,
    f"over {DEFAULT_DAYS} days past due": 3,
    "another loan of the borrower is in default": 3,
    "stage 2 in the file": 2,
    f"over {BACKSTOP_DAYS} days past due": 2,
    "PD has risen significantly": 2,
    "PD has risen, but risk is low": 1,
    "no significant rise in PD": 1,
    "stage 1 in the file": 1,
    f"not over {BACKSTOP_DAYS} days past due; PD not tested": 1,
    "not tested": 1,
}
STAGES = np.array(list(REASONS.values()), np.int8)


@dataclass(frozen=True)
class Allowances:
    """Each loan's place among the `REASONS`, and its losses with a row for each scenario.

    `one_year` is its PD in each scenario.
    """

    reason: Small
    one_year: Floats
    twelve_month: Floats
    lifetime: Floats
    weights: list[float]

    @property
    def stage(self) -> Small:
        return STAGES[self.reason]

    def weighted(self) -> tuple[Floats, Floats]:
        """The twelve-month and the lifetime ECL."""
        short, long = (
            scenario_average(e, self.weights) for e in (self.twelve_month, self.lifetime)
        )
        return short, long

    def ecl(self, stage: Small | None = None) -> Floats:
        return provision(self.stage if stage is None else stage, *self.weighted())


def allowances(tape: Tape, method: Method) -> Allowances:
    """Each loan is staged once, on its weighted PD. One in stage 3 loses its LGD at once."""
    scenarios, weights = method.scenarios.each, [each.weight for each in method.scenarios.each]
    link = np.zeros(len(tape))
    if any(each.factors for each in scenarios):
        given = method.scenarios.correlation
        link = correlations(tape, method) if given is None else link + given
    one_year, short, long = np.empty((3, len(scenarios), len(tape)))
    for rows, years in _blocks(tape.term):
        amount, prob, lgd, rate, term, rho = (
            each[rows]
            for each in (tape.exposure, tape.default_prob, tape.lgd, tape.rate, tape.term, link)
        )
        usual = prob[None]
        if method.curves is not None:
            usual = method.curves.hazards(
                prob, None if tape.grade is None else tape.grade[rows], years
            ).T
        # What is drawn is repaid. The right to draw the rest stays whole until the term.
        parts = [(amount, Schedules(rate, term, method.repayment))]
        if tape.limit is not None:
            parts.append((tape.at_default[rows] - amount, Schedules(rate, term, "bullet")))
        for at, hazards in enumerate(_hazards(usual, rho, years, scenarios)):
            share = np.minimum(lgd * scenarios[at].lgd_multiple, 1)
            lost = [owed * share * np.array(each.share_at_default(hazards)) for owed, each in parts]
            one_year[at][rows] = hazards[:, 0]
            short[at][rows], long[at][rows] = reduce(np.add, lost)
    reason = reasons(tape, np.minimum(scenario_average(one_year, weights), 1), method)
    failed = STAGES[reason] == 3
    for at, scenario in enumerate(scenarios):
        share = np.minimum(tape.lgd[failed] * scenario.lgd_multiple, 1)
        short[at, failed] = long[at, failed] = share * tape.exposure[failed]
    return Allowances(reason, one_year, short, long, weights)


def reasons(tape: Tape, default_prob: Floats, method: Method) -> Small:
    """Each loan's place among the `REASONS`, if its PD is now `default_prob`."""
    never = np.zeros(len(tape), dtype=bool)
    given = np.zeros(len(tape), np.int8) if tape.stage is None else tape.stage
    late = given * 0
    if tape.days_past_due is not None:
        late = stage_by_deterioration(0, 1, tape.days_past_due)
    risen = exempt = tested = never
    if tape.origination is not None:
        tested = ~np.isnan(tape.origination)
        then = np.where(tested, tape.origination, 1)
        risen, exempt = (
            stage_by_deterioration(default_prob, then, multiple=method.multiple, low_risk=low) == 2
            for low in (method.low_risk, 0)
        )
    pulled = never if tape.borrower_in_default is None else tape.borrower_in_default
    applies = [tape.default_prob == 1, given == 3, late == 3, pulled, given == 2, late == 2]
    applies += [risen, exempt, tested, given == 1, late == 1]
    return np.select(applies, range(len(applies)), len(applies)).astype(np.int8)


def _hazards(
    usual: Floats, correlation: Floats, years: int, scenarios: Sequence[Scenario]
) -> Iterator[Floats]:
    """By scenario, each loan's hazard in each year. The last one holds for all later years.

    `usual` has a row for each year, in the same way. Neighbours with one multiple are stressed
    together, since the normal quantile is the slow step.
    """
    last = len(usual) - 1
    for multiple, alike in groupby(scenarios, lambda each: each.pd_multiple):
        later = np.minimum(usual * multiple, 1)
        paths = [each.factors[:years] for each in alike]
        factors = np.concatenate(paths)[:, None]
        moved = (
            later[[min(n, last) for path in paths for n in range(len(path))]] if last else later[0]
        )
        stressed = iter(conditional_default_rate(moved, correlation, factors) if any(paths) else ())
        for path in paths:
            yield np.array([*islice(stressed, len(path)), *later[min(len(path), last) :]]).T


def _blocks(term: Floats) -> Iterator[tuple[Codes, int]]:
    """Loans with as many years left, so that none is worked for years beyond its term."""
    years = np.ceil(term / 12).astype(np.int8)
    order, sizes = np.argsort(years, kind="stable"), np.bincount(years)
    for count, rows in enumerate(np.split(order, sizes.cumsum()[:-1])):
        for start in range(0, len(rows), BLOCK):
            yield rows[start : start + BLOCK], count
