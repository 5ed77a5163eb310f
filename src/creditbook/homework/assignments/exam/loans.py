"""Questions 5 to 8: a loan's provision, its margin, its model's later life, and its workout."""

import math

import numpy as np
from numpy.random import Generator

from creditbook.homework.assignments.building import derived
from creditbook.homework.assignments.exam.steps import pick, worked
from creditbook.homework.assignments.shape import Question, Task, amount, chance
from creditbook.homework.wording import euros, number, percent, table
from creditbook.losses.lgd.beta import BetaLaw
from creditbook.losses.provisions.ecl import expected_credit_loss

_YEARS = ["Year", 1, 2, 3]
_NOT_DISCOUNTED = "The amounts were not discounted."


def provisions(rng: Generator) -> Task:
    hazards = np.array([pick(rng, 0.04, 0.08, 0.004), *(pick(rng, 0.05, 0.1, 0.005) for _ in "ab")])
    owed = pick(rng, 60_000, 150_000, 10_000) * np.array([1, 0.7, 0.4])
    lgd, rate = pick(rng, 0.3, 0.55, 0.05), pick(rng, 0.04, 0.08, 0.01)
    loss, undiscounted = (expected_credit_loss(hazards, owed, lgd, each) for each in (rate, 0))
    first, whole = float(loss.twelve_month), float(loss.lifetime)
    slips = {
        _NOT_DISCOUNTED: float(undiscounted.twelve_month),
        "The LGD was left out.": first / lgd,
    }
    year = Question(
        "5a_twelve_month", "One loan's twelve-month ECL.", first, "euros", 25, slips, points=2
    )
    unsurvived = lgd * hazards * owed / (1 + rate) ** np.arange(1, 4)
    slips = {
        _NOT_DISCOUNTED: float(undiscounted.lifetime),
        "Survival was left out: only a loan that has lasted so far can default.": unsurvived.sum(),
    }
    life = derived(
        "5b_lifetime",
        "One loan's lifetime ECL.",
        amount(year) + (whole - first),
        "euros",
        60,
        slips,
        points=4,
    )

    # Each loan's PD at origination, over today's, and its days late. One needs the backstop.
    histories = [(0.25, 0), (0.25, 10), (0.5, 0), (0.5, 20), (1, 0), (1.25, 15)]
    chosen = [histories[at] for at in rng.choice(len(histories), 3, replace=False)]
    chosen.insert(int(rng.integers(4)), (0.75, int(pick(rng, 35, 75, 5))))
    in_stage_2 = [
        name for name, (then, days) in zip("ABCD", chosen, strict=True) if then < 1 / 3 or days > 30
    ]
    count = len(in_stage_2)
    own = (4 - count) * amount(year) + count * amount(life)
    slips = {
        "One loan too few is in stage 2. Either test is enough.": own.value() - (whole - first),
        "One loan too many is in stage 2.": own.value() + (whole - first),
    }
    total = derived(
        "5c_provision",
        "The provision for the four loans together.",
        own,
        "euros",
        250,
        slips,
        points=3,
    )
    survival = np.cumprod(1 - hazards)
    later = [
        f"{survival[t - 1]:.4f} × {percent(hazards[t])} × {percent(lgd)} × {euros(owed[t])} / "
        f"{number(1 + rate)}^{{{t + 1}}} = {euros(survival[t - 1] * unsurvived[t])}"
        for t in (1, 2)
    ]
    origins = table(
        ["Loan", *"ABCD"],
        ["One-year PD at origination", *(percent(then * hazards[0], 1) for then, _ in chosen)],
        ["Days late today", *(days for _, days in chosen)],
    )
    return worked(
        "Stages and provisions under IFRS 9",
        10,
        f"Four loans have three years left, an LGD of {percent(lgd)}, and the same hazards and "
        f"balances. A year's loss is discounted at {percent(rate)} a year, from the end of that "
        "year.\n\n"
        + table(
            _YEARS,
            ["Hazard of default", *(percent(each, 1) for each in hazards)],
            ["Balance", *map(euros, owed)],
        )
        + f"\n\n{origins}\n\nA loan is in stage 2 if its one-year PD, now the first hazard above, "
        "has at least tripled, or if it is more than 30 days late.",
        (year, f"{percent(hazards[0])} × {percent(lgd)} × {euros(owed[0])} / {number(1 + rate)} ="),
        (life, f"Year 2 adds {later[0]}, and year 3 adds {later[1]}. With year 1, that makes"),
        (
            total,
            f"Today's PD is {percent(hazards[0])}, which puts in stage 2: {', '.join(in_stage_2)}. "
            f"Stage 1 takes the twelve-month ECL, and stage 2 the lifetime one: {4 - count} × "
            f"{euros(first)} + {count} × {euros(whole)} =",
        ),
    )


def prepayment(rng: Generator) -> Task:
    loans, young = pick(rng, 600, 990, 10), pick(rng, 150, 300, 10)
    early, later = pick(rng, 50, 120, 1), pick(rng, 50, 110, 1)
    at_risk, first = loans - early - young, 1 - early / loans
    slips = {
        "The young loans were kept at risk, though their second year was not seen.": loans - early,
        "The loans prepaid in year 1 were kept at risk.": loans - young,
    }
    risked = Question(
        "6a_at_risk", "The number of loans at risk in year 2.", at_risk, "count", 0, slips
    )
    own = first * (1 - later / amount(risked))
    slips = {
        "Young loans were counted as if they would never prepay.": 1 - (early + later) / loans,
        "The young loans were dropped from year 1 too.": 1 - (early + later) / (loans - young),
        "This is year 2 alone. Multiply by the chance of getting through year 1.": (
            1 - later / at_risk
        ),
    }
    label = "By Kaplan-Meier, the chance that a loan is not prepaid in two years."
    survival = derived("6b_survival", label, own, "rate", 0.002, slips, points=3)

    owed = pick(rng, 9000, 18_000, 1500) * np.array([3, 2, 1]) / 3
    rate, funds = pick(rng, 0.06, 0.075, 0.005), pick(rng, 0.02, 0.03, 0.005)
    opening = pick(rng, 100, 250, 10)
    earned = (rate - funds) * owed
    own = earned[0] + first * earned[1] + chance(survival) * earned[2] - opening
    slips = {
        "Prepayment was left out: the loan was run to its term.": earned.sum() - opening,
        "The opening cost was left out.": own.value() + opening,
        "The cost of funds was left out.": own.value() + funds * owed @ [1, first, survival.answer],
    }
    margin = derived(
        "6c_margin", "The new loan's expected lifetime margin.", own, "euros", 6, slips, points=4
    )
    return worked(
        "Prepayment and a loan's margin",
        10,
        f"A bank has watched {number(loans)} loans through their first year, in which "
        f"{number(early)} were prepaid. Of the others, {number(young)} are too young to have been "
        f"seen any further. The rest were watched through year 2, in which {number(later)} were "
        "prepaid. No loan defaults.\n\n"
        f"A new loan of three years prepays like these, and only at the end of a year. While it is "
        f"open, it owes {euros(owed[0])} throughout year 1, {euros(owed[1])} in year 2 and "
        f"{euros(owed[2])} in year 3. Its rate is {percent(rate)} a year, and funds cost "
        f"{percent(funds)}. It costs {euros(opening)} to open, and nothing more. Do not discount.",
        (risked, f"{number(loans)} − {number(early)} − {number(young)} ="),
        (
            survival,
            f"Survival to the end of year 1 is 1 − {number(early)} / {number(loans)} = "
            f"{first:.4f}. To that of year 2 it is {first:.4f} × (1 − {number(later)} / "
            f"{number(at_risk)}) =",
        ),
        (
            margin,
            f"An open loan earns {percent(rate - funds)} of its balance. "
            "Weight each year by the chance that the loan is open at its start: "
            f"{euros(earned[0], 2)} + {first:.4f} × {euros(earned[1], 2)} + {survival.answer:.4f} "
            f"× {euros(earned[2], 2)} − {euros(opening)} =",
        ),
    )


def validation(rng: Generator) -> Task:
    old = np.array([pick(rng, 0.35, 0.45, 0.05), 0, pick(rng, 0.15, 0.25, 0.05)])
    new = old + np.array([-pick(rng, 0.1, 0.2, 0.01), 0, pick(rng, 0.08, 0.2, 0.01)])
    old[1], new[1] = 1 - old.sum(), 1 - new.sum()
    terms = (new - old) * np.log(new / old)
    slips = {
        "The logarithm was taken in base 10. It is the natural one.": terms.sum() / math.log(10)
    }
    psi = Question(
        "7a_psi", "The stability index of the PDs.", terms.sum(), "number", 0.003, slips, points=3
    )

    then, fall = pick(rng, 0.76, 0.84, 0.002), pick(rng, 0.03, 0.08, 0.002)
    errors = pick(rng, 0.014, 0.024, 0.001), pick(rng, 0.009, 0.016, 0.001)
    error = math.hypot(*errors)
    slips = {
        "The standard errors were added. It is their squares that add.": fall / sum(errors),
        "The square root was not taken.": fall / error**2,
    }
    label = "The *z* of the fall in the AUC. The two samples are independent."
    z = Question("7b_z", label, fall / error, "number", 0.03, slips, points=3)

    curve = np.cumsum(
        [pick(rng, 0.04, 0.09, 0.002), pick(rng, 0.05, 0.09, 0.002), pick(rng, 0.04, 0.07, 0.002)]
    )
    at = int(rng.integers(2))
    start, end = curve[at : at + 2]
    slips = {
        "The curve's rise was not divided by the share of loans that are still sound.": end - start,
        "This is the chance of default since the loan was made.": end,
    }
    label = "That loan's hazard of default for the coming twelve months."
    hazard = Question(
        "7c_hazard", label, (end - start) / (1 - start), "rate", 0.0005, slips, points=3
    )
    products = " + ".join(
        f"({number(b - a, 2)}) × ln({b:.2f} / {a:.2f})" for a, b in zip(old, new, strict=True)
    )
    return worked(
        "After the model is built",
        8,
        "A lender compares its new loans with those on which its score was built.\n\n"
        + table(
            ["Share of the loans", "Low PD", "Middling PD", "High PD"],
            ["Old", *map(percent, old)],
            ["New", *map(percent, new)],
        )
        + f"\n\nThe AUC was {then:.3f} on old loans, with a standard error of {errors[0]:.3f}. "
        f"On the new loans it is {then - fall:.3f}, with a standard error of {errors[1]:.3f}.\n\n"
        f"The lender's vintage curve, the chance of default by each age, is {percent(curve[0], 1)} "
        f"at 12 months, {percent(curve[1], 1)} at 24 and {percent(curve[2], 1)} at 36. "
        f"One loan is {12 * (at + 1)} months old, and has not defaulted.",
        (psi, f"{products} = {' + '.join(f'{each:z.4f}' for each in terms)} ="),
        (
            z,
            f"({then:.3f} − {then - fall:.3f}) / √({errors[0]:.3f}² + {errors[1]:.3f}²) = "
            f"{fall:.3f} / {error:.5f} =",
        ),
        (hazard, f"1 − (1 − {number(end)}) / (1 − {number(start)}) ="),
    )


def workout(rng: Generator) -> Task | None:
    exposure, drawing = pick(rng, 80_000, 150_000, 5000), pick(rng, 8000, 20_000, 1000)
    recoveries = np.array([pick(rng, 15_000, 40_000, 1000), pick(rng, 25_000, 60_000, 1000)])
    costs = np.array([pick(rng, 1000, 4000, 500), pick(rng, 2000, 6000, 500)])
    rate = pick(rng, 0.05, 0.1, 0.01)
    factors, net = (1 + rate) ** -np.array([1.0, 2.0]), recoveries - costs
    slips = {_NOT_DISCOUNTED: net.sum(), "The costs were left out.": recoveries @ factors}
    label = "The recoveries net of costs, valued on the day of default."
    recovered = Question("8a_recovered", label, net @ factors, "euros", 400, slips, points=3)
    claim = exposure + drawing * factors[0]
    own = 1 - amount(recovered) / claim
    if not 0.2 < own.value() < 0.7:
        return None
    slips = {
        "The drawing was left out of the claim.": 1 - recovered.answer / exposure,
        "The drawing was taken off the recoveries, not added to the claim.": (
            1 - (recovered.answer - drawing * factors[0]) / exposure
        ),
        "This is the recovery rate. The LGD is one minus it.": 1 - own.value(),
    }
    lgd = derived("8b_lgd", "This loan's LGD.", own, "rate", 0.006, slips, points=2)

    # Wide enough for two humps, as real LGDs have.
    mean, deviation = pick(rng, 0.3, 0.45, 0.01), pick(rng, 0.31, 0.37, 0.01)
    fitted = BetaLaw.from_moments(mean, deviation**2)
    slips = {
        "This is b. The mean is a / (a + b).": fitted.b,
        "The − 1 was left out of k.": fitted.a + mean,
        "The standard deviation was taken for the variance.": (
            mean * (mean * (1 - mean) / deviation - 1)
        ),
    }
    label = "The parameter *a* of the beta distribution with this mean and standard deviation."
    shape = Question("8c_beta", label, fitted.a, "number", 0.01, slips, points=3)
    return worked(
        "Loss given default",
        9,
        f"A firm defaults, owing {euros(exposure)}. After one year the bank lends it a further "
        f"{euros(drawing)}, a drawing that adds to the bank's claim. That day the bank recovers "
        f"{euros(recoveries[0])}, and pays costs of {euros(costs[0])}. After two years it recovers "
        f"{euros(recoveries[1])}, pays costs of {euros(costs[1])}, and closes the case. Discount "
        f"every flow at {percent(rate)} a year.\n\n"
        f"Over all the bank's closed cases, the LGD has a mean of {number(mean)} and a standard "
        f"deviation of {number(deviation)}.",
        (
            recovered,
            f"({euros(recoveries[0])} − {euros(costs[0])}) / {number(1 + rate)} + "
            f"({euros(recoveries[1])} − {euros(costs[1])}) / {number(1 + rate)}² =",
        ),
        (
            lgd,
            f"The claim is {euros(exposure)} + {euros(drawing)} / {number(1 + rate)} = "
            f"{euros(claim)}. The LGD is 1 − {number(recovered.answer, 0)} / {number(claim, 0)} =",
        ),
        (
            shape,
            f"*k* = {number(mean)} × {number(1 - mean)} / {number(deviation)}² − 1 = "
            f"{fitted.a + fitted.b:.3f}, and *a* = {number(mean)} × {fitted.a + fitted.b:.3f} =",
        ),
    )
