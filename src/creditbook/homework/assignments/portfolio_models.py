"""A take-home assignment: the core of Merton's model, KMV, CreditMetrics, CreditRisk+ and CPV."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy import stats
from scipy.special import expit, ndtr, ndtri

from creditbook.homework.assignments.building import clear_cut, derived
from creditbook.homework.assignments.shape import Assignment, Question, Task, amount, chance, signed
from creditbook.homework.formulas import Formula, apply, steps
from creditbook.homework.wording import euros, millions, number, percent
from creditbook.losses.portfolio.actuarial import credit_risk_plus
from creditbook.losses.portfolio.merton import default_point, distance_to_default, fit_merton
from creditbook.losses.vasicek import conditional_default_rate, default_rate_quantile

# Each task draws its table, if it has one, into this mapping. A later draw replaces it.
Tables = dict[str, pd.DataFrame]

BRIEF = """\
You work in a bank's portfolio team, and are to try the core of each model of the chapter
"Portfolio models" on a small case. Every horizon is one year. Tasks 1 and 2 are about one firm,
and each of the others stands alone."""


def assignment(seed: int) -> Assignment:
    rng, tables = np.random.default_rng([seed, 6]), Tables()
    debt = int(rng.integers(40, 81))
    merton = clear_cut(lambda: _merton(rng, debt))
    tasks = [merton, clear_cut(lambda: _kmv(rng, tables, merton, debt))]
    others: list[Callable[[Generator, Tables], Task | None]] = [_bond, _actuarial, _macro]
    tasks += [clear_cut(partial(each, rng, tables)) for each in others]
    tasks.append(clear_cut(lambda: _two_tails(rng)))
    return Assignment("Four models of a portfolio's loss", BRIEF, tables, tasks)


def _distance(assets: Question, volatility: Question, owed: float, growth: float) -> Formula:
    sigma = chance(volatility)
    return (apply("ln", amount(assets) / owed) + growth - sigma**2 / 2) / sigma


def _merton(rng: Generator, debt: int) -> Task:
    equity, swing = round(debt * rng.uniform(0.25, 0.5), 1), int(rng.integers(65, 91)) / 100
    rate = int(rng.integers(2, 6)) / 100
    firm = fit_merton(equity, swing, debt, rate)
    guess = "This is a first guess, from which the search for both unknowns should start."
    slips = {
        guess: equity + debt,
        "The debt was valued as if it could not default.": equity + debt * math.exp(-rate),
    }
    assets = Question(
        "1a_assets", "The assets, in millions of euros", firm.assets, "millions", 0.01, slips
    )
    slips = {
        guess: swing * equity / (equity + debt),
        "This is the volatility of the shares, which debt magnifies.": swing,
    }
    volatility = Question(
        "1b_volatility", "Their volatility", firm.asset_volatility, "rate", 0.0002, slips
    )
    slips = {
        "This is the chance of staying sound.": 1 - firm.default_prob,
        "The PD is Φ(−d), not Φ(−d − σ).": ndtr(-firm.distance - volatility.answer),
        "The assets were given no growth. For this PD they grow at the risk-free rate.": ndtr(
            rate / volatility.answer - firm.distance
        ),
    }
    own = apply("normal", 0 - _distance(assets, volatility, debt, rate))
    prob = derived("1c_pd", "The risk-neutral PD", own, "rate", 0.0005, slips)
    return Task(
        f"A firm's shares are worth {millions(equity)}, with a volatility of {percent(swing)}. It "
        f"owes {millions(debt)}, and the risk-free rate is {percent(rate)}. By Merton's model, "
        "what are its assets worth, how volatile are they, and what is its risk-neutral PD?",
        f"{millions(firm.assets, 2)}, {percent(volatility.answer, 2)} and "
        f"{percent(prob.answer, 2)}",
        "Solve E = A Φ(d + σ) − D exp(−r) Φ(d) together with the equation for the shares' "
        "volatility, σ Φ(d + σ) A / E, as `fit_merton` does. The PD is Φ(−d), and here d = "
        f"{number(firm.distance, 3)}.",
        (assets, volatility, prob),
        "In this task, all the debt falls due in one year. Rates are those of the chapter: a rate "
        "*r* multiplies a value by exp(*r*) in a year.",
    )


def _kmv(rng: Generator, tables: Tables, merton: Task, debt: int) -> Task | None:
    assets, volatility, _ = merton.parts
    short, growth = round(debt * rng.uniform(0.4, 0.7)), int(rng.integers(7, 13)) / 100
    point = float(default_point(short, debt - short))
    own = _distance(assets, volatility, point, growth)
    gap = own.value()
    if 0.04 < gap % 0.1 < 0.06:
        return None  # a rounding would decide which rows are near enough
    wrong = {
        "The whole debt was used. The default point counts half of the long-term debt.": debt,
        "The long-term debt was left out. The default point counts half of it.": short,
    }
    slips = {
        why: float(distance_to_default(assets.answer, volatility.answer, owed, growth))
        for why, owed in wrong.items()
    }
    slips["The term σ² / 2 was left out."] = gap + volatility.answer / 2
    distance = derived("2a_distance", "The distance to default", own, "number", 0.005, slips)

    # As in the chapter, shocks are Student's t with four degrees of freedom and a variance of 1.
    distances = np.arange(61) / 10
    firms = rng.integers(4000, 9000, distances.size)
    defaults = rng.binomial(firms, stats.t.cdf(-distances * math.sqrt(2), 4))
    tables["past_firms"] = pd.DataFrame(
        {"distance": distances, "firms": firms, "defaults": defaults}
    )
    near_firms, near_defaults = (
        np.convolve(each, np.ones(5), "same") for each in (firms, defaults)
    )
    own = steps(signed(distance), (distances[1:] - 0.05).round(2), near_defaults / near_firms)
    slips = {"This is the normal distribution's PD, which KMV does not trust.": ndtr(-gap)}
    frequency = derived("2b_edf", "The expected default frequency", own, "rate", 0.0001, slips)
    row = round(10 * gap)
    return Task(
        f"In fact only {millions(short)} of that firm's debt falls due within the year, and its "
        f"assets are expected to grow at {percent(growth)}. What is its distance to KMV's default "
        "point? What EDF does `past_firms` give it, and why is that not the normal distribution's "
        "PD?",
        f"{number(gap, 3)} and {percent(frequency.answer, 2)}",
        f"The default point is the short-term debt plus half the rest, {millions(point)}. Of the "
        f"{near_firms[row]:,.0f} past firms near that distance, {near_defaults[row]:,.0f} "
        "defaulted. Real shocks have fatter tails than normal ones.",
        (distance, frequency),
        "Keep the assets and the volatility of task 1. Each row of `past_firms` counts the `firms` "
        "that once stood at a `distance`, and their `defaults` within a year. Pool the rows that "
        "lie within 0.25 of our firm's distance.",
    )


def _bond(rng: Generator, tables: Tables) -> Task:
    coupon, recovered = int(rng.integers(8, 15)) / 2, int(rng.integers(40, 61))
    ratings, years = ["A", "BBB", "BB", "B"], np.arange(1, 4)
    spreads = np.cumsum(rng.uniform([0.03, 0.003, 0.012, 0.02], [0.04, 0.008, 0.022, 0.035]))
    rates = (spreads[:, None] + rng.uniform(0.003, 0.006) * (years - 1)).round(4)
    chances = rng.uniform([0.03, 0, 0.04, 0.008, 0.002], [0.07, 0, 0.08, 0.02, 0.008]).round(4)
    chances[1] = round(1 - chances.sum(), 4)
    curves = pd.DataFrame(rates, columns=[f"rate_{year}" for year in years])
    tables["ratings"] = pd.DataFrame({"rating": [*ratings, "D"], "chance": chances}).join(curves)

    payments = np.array([coupon, coupon, 100 + coupon])
    values = np.append(coupon + (payments / (1 + rates) ** years).sum(axis=1), recovered)
    slips = {
        "The coupon that is just being paid was left out.": values[2] - coupon,
        "The first year's rate was used for every payment.": (
            coupon + (payments / (1 + rates[2, 0]) ** years).sum()
        ),
        "These are BBB's rates. Buyers now ask those of the new rating.": values[1],
    }
    fallen = Question(
        "3a_value", "Its value if it is then rated BB", values[2], "number", 0.01, slips
    )
    own_values: list[Formula | float] = [*values[:2], amount(fallen), *values[3:]]
    own = chances[2] * amount(fallen) + np.delete(chances * values, 2).sum()
    slips = {
        "The values were not weighted by their chances.": values.mean(),
        "Default was valued at nothing, though part is recovered.": (
            own.value() - chances[4] * recovered
        ),
    }
    mean = derived("3b_mean", "The mean of its value", own, "number", 0.01, slips)
    own = apply(
        "^", sum(p * (v - amount(mean)) ** 2 for p, v in zip(chances, own_values, strict=True)), 0.5
    )
    slips = {"This is the variance.": own.value() ** 2}
    deviation = derived(
        "3c_deviation", "The standard deviation of its value", own, "number", 0.01, slips
    )
    slips = {
        "The chances were not added up from default: the limit is for BB or worse.": ndtri(
            chances[2]
        ),
        "This is the limit below which it misses BB too.": ndtri(chances[3:].sum()),
    }
    label = "The health below which it is downgraded or defaults"
    limit = Question("3d_limit", label, ndtri(chances[2:].sum()), "number", 0.002, slips)
    listed = ", ".join(f"{name} {value:.2f}" for name, value in zip(ratings, values, strict=False))
    return Task(
        f"A bond rated BBB pays a coupon of {number(coupon)} at the end of each of four years, and "
        "repays its 100 with the last. As CreditMetrics does, stand one year from now. What is it "
        "worth if it has fallen to BB? Over all the ratings, what are the mean and the standard "
        "deviation of its value? Below which standard normal health does it lose its BBB?",
        f"{values[2]:.2f}; mean {mean.answer:.2f}, standard deviation {deviation.answer:.2f}; a "
        f"health of {number(limit.answer, 3)}",
        f"Add the coupon in hand to the discounted payments: {listed}. Weight those values and "
        f"that of default by their chances. The limit is Φ⁻¹({percent(chances[2:].sum(), 2)}), the "
        "chance of BB or worse.",
        (fallen, mean, deviation, limit),
        "`ratings` has the `chance` of each rating in a year. `rate_1` to `rate_3` are the yearly "
        "rates, compounded yearly, at which buyers will then discount a payment that lies one to "
        "three years ahead. The value includes the first coupon, which is just being paid. In "
        f"default, D, the bond is worth {recovered} in all.",
    )


def _actuarial(rng: Generator, tables: Tables) -> Task | None:
    lgd, variance = int(rng.integers(7, 12)) / 20, int(rng.integers(6, 17)) / 20
    sizes, smallest = np.array([1, 2, 5]), 100_000 * int(rng.integers(2, 7))
    counts, probs = (
        rng.integers([60, 30, 10], [140, 80, 40]),
        rng.integers([10, 8, 5], [25, 20, 15]) / 1000,
    )
    tables["portfolio"] = pd.DataFrame(
        {"exposure": smallest * sizes, "default_prob": probs, "counts": counts}
    )
    expected, unit = counts * probs, round(lgd * smallest)
    total = expected.sum()
    slips = {"This is the expected loss in units. Each default counts once.": expected @ sizes}
    count = Question(
        "4a_defaults", "The expected number of defaults", total, "number", 0.001, slips
    )
    no_factor = "The year's factor was left out: these defaults are independent."
    own = (1 + variance * amount(count)) ** (-1 / variance)
    none = derived(
        "4b_no_loss", "The chance of no loss", own, "rate", 0.0002, {no_factor: math.exp(-total)}
    )
    # Two steps of the recursion: a small default after another, or one of two units alone.
    small, middling = (each / (1 + variance * amount(count)) for each in expected[:2])
    own = chance(none) * ((1 + variance) * small**2 / 2 + middling)
    slips = {
        no_factor: math.exp(-total) * (expected[0] ** 2 / 2 + expected[1]),
        "The sum was not divided by n = 2.": 2 * own.value(),
        "The term v (n − j) was left out of the recursion.": (
            none.answer * (small**2 / 2 + middling).value()
        ),
    }
    two = derived(
        "4c_two_units", "The chance of losing exactly two units", own, "rate", 0.0002, slips
    )

    losses, independent = (
        credit_risk_plus(probs, lgd, smallest * sizes, each, counts, unit=unit)
        for each in (variance, 0)
    )
    tail = losses.credit_var(0.99)
    if losses.credit_var(0.98998) != losses.credit_var(0.99002):
        return None  # a rounding would decide where the sum of the chances stops
    slips = {
        no_factor: independent.credit_var(0.99),
        "The expected loss was taken off. The CreditVaR is the whole loss.": (
            tail - losses.expected_loss
        ),
        "This is in units. Multiply by the loss on the smallest loan.": tail / unit,
        "This is the last loss at which the chances add up to less than 99%.": tail - unit,
    }
    credit_var = Question(
        "4d_credit_var", "The CreditVaR at 99%, in euros", tail, "euros", 1, slips, telling=False
    )
    return Task(
        f"Run CreditRisk+ on `portfolio`, with an LGD of {percent(lgd)} and one gamma factor of "
        f"mean 1 and variance {number(variance)}. How many defaults are expected? What are the "
        "chances of losing nothing, and of losing exactly two units? What is the CreditVaR at 99%?",
        f"{total:.3f} defaults; {percent(none.answer, 2)} and {percent(two.answer, 2)}; "
        f"{euros(tail)}",
        "Start Panjer's recursion from (1 + vμ) to the power −1 / v, and go on until the chances "
        f"add up to 99%. That takes {tail / unit:.0f} units of {euros(unit)}.",
        (count, none, two, credit_var),
        "Each row stands for `counts` loans, each of that `exposure` in euros. A unit is the loss "
        "on one of the smallest loans. The CreditVaR is the smallest loss at which the chances add "
        "up to 99% or more.",
    )


def _macro(rng: Generator, tables: Tables) -> Task | None:
    swings = [rng.normal()]
    for _ in range(39):
        swings.append(0.5 * swings[-1] + rng.normal())
    growth = (0.022 + 0.015 * np.array(swings)).round(4)
    tables["growth"] = pd.DataFrame({"year": np.arange(1, 41), "growth": growth})
    last, explained = -int(rng.integers(5, 31)) / 1000, int(rng.integers(8, 16)) / 20
    a, b = -int(rng.integers(35, 46)) / 10, int(rng.integers(6, 13)) / 10
    mean, deviation = growth.mean(), growth.std(ddof=1)
    history, last_year = (growth - mean) / deviation, (last - mean) / deviation
    line = stats.linregress(history[:-1], history[1:])
    if line.slope < 0.2:
        return None
    slips = {
        "This is the square of the slope, the share of the variance that it explains.": (
            line.slope**2
        )
    }
    slope = Question("5a_slope", "The regression's slope", line.slope, "number", 0.001, slips)
    forecast = line.intercept + line.slope * last_year
    slips = {
        "This is the forecast of growth, which is only a part of the index.": forecast,
        "Growth was multiplied by its share of the variance, not by that share's root.": (
            explained * forecast
        ),
        "Last year's growth was used as it stands. Only a part of it carries over.": (
            math.sqrt(explained) * last_year
        ),
    }
    own = math.sqrt(explained) * (line.intercept + signed(slope) * last_year)
    index = derived("5b_index", "The forecast of the index", own, "number", 0.003, slips)
    slips = {
        "The index was given the wrong sign. It is high in good years.": expit(
            a + b * index.answer
        ),
        "This is a middling year, whose index is 0.": expit(a),
    }
    own = 1 / (1 + apply("exp", b * signed(index) - a))
    rate = derived("5c_default_rate", "The default rate at that index", own, "rate", 0.0003, slips)
    return Task(
        f"`growth` holds forty years of an economy's growth. Suppose that last year's was "
        f"{percent(last)}, and that growth explains {percent(explained)} of the variance of CPV's "
        "index *Y*. How much of a year's growth carries over to the next? Forecast next year's "
        f"index. If a rating's log-odds of default are {number(a)} − {number(b)} *Y*, what is its "
        "default rate in a year whose index is exactly that forecast?",
        f"A slope of {line.slope:.3f}, an index of {number(index.answer, 3)}, and "
        f"{percent(rate.answer, 2)}",
        f"Last year stood at {number(last_year, 3)} standard deviations, so the line forecasts "
        f"{number(forecast, 3)}. Multiply by √{number(explained)} for the index, and put that in "
        "the logit.",
        (slope, index, rate),
        "Measure growth in standard deviations from its mean over the file's forty years, dividing "
        "the variance by *n* − 1. Regress each of the last 39 years on the year before, by least "
        "squares with a constant. Last year is not in the file, and enters only the forecast.",
    )


def _two_tails(rng: Generator) -> Task | None:
    prob, rho = int(rng.integers(5, 26)) / 1000, int(rng.integers(12, 25)) / 100
    # The variance of the default rate in the one-factor model, over the square of its mean.
    economies, weights = np.polynomial.hermite_e.hermegauss(60)
    rates = conditional_default_rate(prob, rho, economies)
    variance = round(np.average((rates / prob - 1) ** 2, weights=weights), 2)
    normal, gamma = (
        float(default_rate_quantile(prob, rho)),
        stats.gamma.ppf(0.999, 1 / variance, scale=variance),
    )
    slips = {
        "The correlation was used where its square root belongs.": float(
            default_rate_quantile(prob, rho**2)
        ),
        "This is the best year in a thousand. The factor is low in bad years.": float(
            conditional_default_rate(prob, rho, ndtri(0.999))
        ),
    }
    kmv = Question(
        "6a_kmv", "By KMV's one-factor model", normal, "rate", 0.0005, slips, telling=False
    )
    slips = {
        "This is the factor G. Multiply the PD by it.": gamma,
        "The factor was taken to be normal. It is gamma.": (
            prob * (1 + ndtri(0.999) * math.sqrt(variance))
        ),
    }
    actuarial = Question(
        "6b_creditrisk", "By CreditRisk+", prob * gamma, "rate", 0.0005, slips, telling=False
    )
    return Task(
        f"Very many small loans have a PD of {percent(prob)}. KMV gives them an asset correlation "
        f"of {number(rho)}. CreditRisk+ gives its factor a variance of {number(variance)}, which "
        "makes their default rate vary as much. What is that rate in the worst year in a thousand, "
        "by each model? Why do they differ, and could thirty years of data tell you which is "
        "right?",
        f"{percent(normal, 2)} and {percent(prob * gamma, 2)}",
        f"KMV's rate is the one-factor formula at Z = −3.090. CreditRisk+ multiplies the PD by "
        f"{gamma:.3f}, its factor's 99.9% quantile. The two share a mean and a variance, and "
        "differ in the shape of the tail, which thirty years do not show.",
        (kmv, actuarial),
        "Leave out the firms' own luck. A gamma factor of mean 1 and variance *v* has the shape "
        "1 / *v* and the scale *v*.",
    )
