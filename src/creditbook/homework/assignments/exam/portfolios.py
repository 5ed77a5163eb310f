"""Questions 9 to 12: a portfolio's bad year, two more models of it, capital, and a stress test."""

import math

from numpy.random import Generator
from scipy.special import ndtr, ndtri

from creditbook.homework.assignments.building import derived
from creditbook.homework.assignments.exam.aids import TABLED_PROBS
from creditbook.homework.assignments.exam.steps import pick, worked
from creditbook.homework.assignments.shape import Question, Task, amount, chance, signed
from creditbook.homework.formulas import apply
from creditbook.homework.wording import millions, number, percent
from creditbook.losses.portfolio.merton import default_point, distance_to_default
from creditbook.losses.vasicek import default_rate_quantile


def one_factor(rng: Generator) -> Task:
    prob, rho = float(rng.choice(TABLED_PROBS)), pick(rng, 0.08, 0.2, 0.01)
    book, lgd = pick(rng, 200, 400, 10), pick(rng, 0.3, 0.5, 0.05)
    bad_year, limit = float(default_rate_quantile(prob, rho)), ndtri(prob)
    slips = {
        "The correlation was used where its square root belongs.": ndtr(
            (limit + 3.09 * rho) / math.sqrt(1 - rho)
        ),
        "The division by √(1 − ρ) was left out.": ndtr(limit + 3.09 * math.sqrt(rho)),
    }
    label = "The default rate of the worst year in a thousand."
    rate = Question("9a_bad_year", label, bad_year, "rate", 0.004, slips, points=4)
    at_stake, expected = book * lgd, book * lgd * prob
    slips = {
        "The LGD was left out.": book * bad_year,
        "The expected loss was taken off. The CreditVaR is the whole loss.": (
            at_stake * bad_year - expected
        ),
    }
    tail = derived(
        "9b_credit_var",
        "The CreditVaR at 99.9%.",
        at_stake * chance(rate),
        "millions",
        0.8,
        slips,
        points=2,
    )
    slips = {"The expected loss was not taken off the loss in a bad year.": tail.answer}
    own = amount(tail) - expected, at_stake * (chance(rate) - prob)
    label = "The capital needed, if provisions cover the expected loss."
    capital = derived("9c_capital", label, own[0], "millions", 0.8, slips, own[1], points=2)
    return worked(
        "The one-factor model",
        7,
        f"A bank has lent {millions(book)} in very many small loans of one year. Each has a PD of "
        f"{percent(prob)} and a fixed LGD of {percent(lgd)}. The asset correlation is "
        f"{number(rho)}.",
        (
            rate,
            f"Φ(({number(limit, 3)} + 3.090 × {math.sqrt(rho):.4f}) / {math.sqrt(1 - rho):.4f}) = "
            f"Φ({number(ndtri(bad_year), 3)}) =",
        ),
        (tail, f"{millions(book)} × {percent(lgd)} × {percent(bad_year, 2)} ="),
        (
            capital,
            f"The expected loss is {millions(book)} × {percent(lgd)} × {percent(prob)} = "
            f"{millions(expected, 2)}. Capital is {millions(tail.answer, 2)} − "
            f"{millions(expected, 2)} =",
        ),
    )


def two_models(rng: Generator) -> Task | None:
    assets, short, long = pick(rng, 50, 90, 1), pick(rng, 20, 40, 1), pick(rng, 16, 40, 2)
    volatility, growth = pick(rng, 0.2, 0.35, 0.01), pick(rng, 0.04, 0.09, 0.01)
    point = float(default_point(short, long))
    gap = float(distance_to_default(assets, volatility, point, growth))
    if not 1.2 < gap < 2.3 or assets <= short + long:
        return None
    slips = {
        "The whole debt was used. The default point counts half of the long-term debt.": float(
            distance_to_default(assets, volatility, short + long, growth)
        ),
        "The term σ² / 2 was left out.": gap + volatility / 2,
        "The growth of the assets was left out.": gap - growth / volatility,
    }
    label = "The firm's distance to default over one year, measured to KMV's default point."
    distance = Question("10a_distance", label, gap, "number", 0.03, slips, points=3)
    slips = {"This is the chance of staying sound.": ndtr(gap)}
    label = "The PD that the normal distribution gives for that distance."
    prob = derived(
        "10b_pd", label, apply("normal", 0 - signed(distance)), "rate", 0.004, slips, points=2
    )

    small, large = pick(rng, 40, 90, 5), pick(rng, 15, 40, 5)
    small_prob, large_prob = pick(rng, 0.01, 0.02, 0.002), pick(rng, 0.01, 0.025, 0.005)
    one, two = small * small_prob, large * large_prob
    slips = {
        "The expected loss was used, not the expected number of defaults.": math.exp(-one - 2 * two)
    }
    label = "The chance that the portfolio loses nothing in the year."
    none = Question("10c_no_loss", label, math.exp(-one - two), "rate", 0.002, slips, points=1)
    slips = {
        "This is the chance of two defaults, whatever their size.": (
            none.answer * (one + two) ** 2 / 2
        ),
        "The sum was not divided by 2.": none.answer * (one**2 + 2 * two),
        "The large default was not weighted by its size of 2.": none.answer * (one**2 + two) / 2,
    }
    own = chance(none) * (one**2 / 2 + two)
    exactly = derived(
        "10d_two_units",
        "The chance that it loses exactly two units.",
        own,
        "rate",
        0.002,
        slips,
        points=3,
    )
    return worked(
        "KMV and CreditRisk+",
        10,
        f"A firm's assets are worth {millions(assets)}, with a volatility of {number(volatility)} "
        f"and an expected growth of {number(growth)}. It owes {millions(short)} within the "
        f"year, and {millions(long)} later.\n\n"
        f"A portfolio has {number(small)} small loans with a PD of {percent(small_prob)}, each of "
        f"which loses one unit if it defaults. It also has {number(large)} large loans with a PD "
        f"of {percent(large_prob)}, each of which loses two units. Use CreditRisk+ with no factor "
        "for the year, so that the defaults are independent and Poisson.",
        (
            distance,
            f"The default point is {number(short)} + {number(long)} / 2 = {number(point)}. So *d* "
            f"= (ln({number(assets)} / {number(point)}) + {number(growth)} − {number(volatility)}² "
            f"/ 2) / {number(volatility)} =",
        ),
        (prob, f"Φ({number(-gap, 3)}) ="),
        (
            none,
            f"μ_{{1}} = {number(small)} × {percent(small_prob)} = {number(one)}, and μ_{{2}} = "
            f"{number(large)} × {percent(large_prob)} = {number(two)}. So *g*_{{0}} = "
            f"e^{{−{number(one + two)}}} =",
        ),
        (
            exactly,
            f"*g*_{{1}} = {number(one)} × {none.answer:.4f} = {one * none.answer:.4f}, and "
            f"*g*_{{2}} = ({number(one)} × {one * none.answer:.4f} + 2 × {number(two)} × "
            f"{none.answer:.4f}) / 2 =",
        ),
    )


def dividend(rng: Generator) -> Task | None:
    standard, added = pick(rng, 600, 900, 10), pick(rng, 50, 100, 5)
    models = round(standard * rng.uniform(0.5, 0.75), -1)
    equity, goodwill = pick(rng, 60, 95, 1), pick(rng, 2, 6, 0.5)
    provided, shortfall = pick(rng, 5, 9, 0.5), pick(rng, 1, 3, 0.5)
    pillar, cyclical = pick(rng, 0.01, 0.025, 0.005), pick(rng, 0.005, 0.015, 0.005)
    required = 0.045 + pillar + 0.025 + cyclical
    modelled, floor = models + added, 0.725 * (standard + added)
    slips = {
        "The lower of the two amounts was taken. The bank must use the higher.": min(
            modelled, floor
        ),
        "The market and operational risks were left out.": max(models, 0.725 * standard),
    }
    rwa = Question(
        "11a_rwa",
        "Its total RWA, after the output floor.",
        max(modelled, floor),
        "millions",
        2,
        slips,
        points=3,
    )
    core = equity - goodwill - shortfall
    slips = {
        "The goodwill was not deducted.": core + goodwill,
        "The shortfall of provisions was not deducted.": core + shortfall,
        "The whole expected loss was deducted. The provisions are already off the equity.": (
            core - provided
        ),
    }
    cet1 = Question("11b_cet1", "Its CET1.", core, "millions", 0.1, slips, telling=False, points=2)
    slips = {"The equity was used, before its deductions.": equity / rwa.answer}
    ratio = derived(
        "11c_cet1_ratio", "Its CET1 ratio.", amount(cet1) / amount(rwa), "rate", 0.001, slips
    )
    own = amount(cet1) - required * amount(rwa), (chance(ratio) - required) * amount(rwa)
    if not 3 < own[0].value() < 20:
        return None
    slips = {
        "Only the minimum of 4.5% was kept. The other layers must stay full too.": (
            core - 0.045 * rwa.answer
        ),
        "The conservation buffer was left out.": own[0].value() + 0.025 * rwa.answer,
    }
    label = "The largest dividend that its CET1 requirement allows."
    paid = derived("11d_dividend", label, own[0], "millions", 0.5, slips, own[1], points=3)
    return worked(
        "A bank's capital",
        9,
        f"A bank's loans have RWA of {millions(models)} by its own models, and "
        f"{millions(standard)} by the standardised approach. Under either, its market and "
        f"operational risks add RWA of {millions(added)}. The output floor is 72.5%.\n\n"
        f"Its equity, after provisions and with this year's profit, is {millions(equity)}. Its "
        f"assets include goodwill of {millions(goodwill)}. Its provisions are "
        f"{millions(provided)}, and the expected loss that the IRB formula assumes is "
        f"{millions(provided + shortfall)}. On top of the minimum of 4.5%, its CET1 must cover "
        f"a Pillar 2 requirement of {percent(pillar)}, the conservation buffer of 2.5% and a "
        f"countercyclical buffer of {percent(cyclical)}.",
        (
            rwa,
            "The models give "
            f"{number(models)} + {number(added)} = {number(modelled)}, and the floor is 72.5% × "
            f"({number(standard)} + {number(added)}) = {number(floor, 1)}. The higher is",
        ),
        (
            cet1,
            f"Deduct the goodwill and the shortfall: {number(equity)} − {number(goodwill)} − "
            f"({number(provided + shortfall)} − {number(provided)}) =",
        ),
        (ratio, f"{number(core)} / {number(rwa.answer, 1)} ="),
        (
            paid,
            f"It must keep 4.5% + {percent(pillar)} + 2.5% + {percent(cyclical)} = "
            f"{percent(required)} of its RWA, which leaves {number(core)} − {percent(required)} × "
            f"{number(rwa.answer, 1)} =",
        ),
    )


def stress_test(rng: Generator) -> Task:
    intercept, slope = pick(rng, -2.8, -2.5, 0.01), pick(rng, 0.07, 0.11, 0.01)
    peak, book, lgd = pick(rng, 9, 12, 1), pick(rng, 1000, 2000, 100), pick(rng, 0.15, 0.25, 0.05)
    before, after = pick(rng, 5, 12, 1), pick(rng, 24, 40, 1)
    equity, profit = pick(rng, 90, 130, 1), pick(rng, 8, 18, 1)
    rwa = round(book * rng.uniform(0.2, 0.25) + 400, -1)
    stressed_rwa, probit = rwa + pick(rng, 60, 140, 10), intercept + slope * peak
    slips = {
        "The logit's curve was used. This link is a probit.": 1 / (1 + math.exp(-probit)),
        "This is the share of the loans that stay sound.": ndtr(-probit),
    }
    rate = Question(
        "12a_default_rate", "The year's default rate.", ndtr(probit), "rate", 0.001, slips, points=2
    )
    lost = rate.answer * lgd * book
    slips = {
        "The rise in the provision was left out.": lost,
        "The whole new provision was charged. Only its rise is.": lost + after,
        "The LGD was left out.": lost / lgd + after - before,
    }
    own = chance(rate) * lgd * book + (after - before)
    charge = derived(
        "12b_charge", "The year's impairment charge.", own, "millions", 0.5, slips, points=3
    )
    left = equity + profit - charge.answer
    slips = {
        "The year's profit was left out.": (left - profit) / stressed_rwa,
        "The RWA were those of the start of the year.": left / rwa,
    }
    own = (equity + profit - amount(charge)) / stressed_rwa
    ratio = derived(
        "12c_cet1_ratio",
        "The CET1 ratio at the end of the year.",
        own,
        "rate",
        0.001,
        slips,
        points=2,
    )
    return worked(
        "A stress test",
        7,
        f"A bank has lent {millions(book)}, at an LGD of {percent(lgd)}. The probit of its yearly "
        f"default rate is *y* = {number(intercept)} + {number(slope)} *u*, where *u* is "
        f"unemployment in percent. In the year of an adverse scenario, *u* = {number(peak)}. "
        "Losses on defaults are all taken within the year, and the provision must rise from "
        f"{millions(before)} to {millions(after)}.\n\n"
        f"The bank starts with CET1 of {millions(equity)}, and its profit before losses on "
        f"loans is {millions(profit)}. It has no tax, dividend or deduction. Over the year its "
        f"RWA rise from {millions(rwa)} to {millions(stressed_rwa)}.",
        (
            rate,
            f"Φ({number(intercept)} + {number(slope)} × {number(peak)}) = Φ({number(probit, 2)}) =",
        ),
        (
            charge,
            f"Defaults lose {percent(rate.answer, 2)} × {percent(lgd)} × {millions(book)} = "
            f"{millions(lost, 2)}. Add the rise in the provision: {lost:.2f} + ({number(after)} − "
            f"{number(before)}) =",
        ),
        (
            ratio,
            f"({number(equity)} + {number(profit)} − {charge.answer:.2f}) / {number(stressed_rwa)} "
            "=",
        ),
    )
