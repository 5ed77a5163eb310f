"""Questions 1 to 4: one firm, the ranking of many, a class's test and price, and a scorecard."""

import math

import numpy as np
from numpy.random import Generator

from creditbook.homework.assignments.building import derived
from creditbook.homework.assignments.exam.steps import pick, worked
from creditbook.homework.assignments.shape import Question, Task, chance, signed
from creditbook.homework.formulas import apply
from creditbook.homework.wording import euros, number, percent, table
from creditbook.scoring.validation.calibration import binomial_test
from creditbook.scoring.validation.discrimination import auc


def one_firm(rng: Generator) -> Task | None:
    assets, sales = pick(rng, 4e6, 9e6, 1e5), pick(rng, 6e6, 15e6, 1e5)
    equity = round(assets * rng.uniform(0.2, 0.45), -4)
    interest = round(sales * rng.uniform(0.008, 0.025), -3)
    constant, up, down = (
        pick(rng, 1, 2, 0.1),
        pick(rng, 0.03, 0.05, 0.01),
        pick(rng, 0.3, 0.5, 0.05),
    )
    loan, lgd = pick(rng, 4e5, 12e5, 5e4), pick(rng, 0.35, 0.55, 0.05)
    weight = pick(rng, 1.1, 1.7, 0.05)
    af, tif = 100 * equity / assets, 100 * interest / sales
    terms = up * af - down * tif
    if not 1.6 < constant + terms < 3:
        return None
    slips = {
        "The ratios entered the score as fractions. It takes percent.": constant + terms / 100,
        "The constant was left out of the score.": terms,
    }
    score = Question(
        "1a_score", "The firm's score.", constant + terms, "number", 0.02, slips, points=2
    )
    own = 1 / (1 + apply("exp", signed(score)))
    slips = {"This is the chance of staying sound: a high score is safe.": 1 - own.value()}
    prob = derived("1b_pd", "Its PD.", own, "rate", 0.002, slips, points=2)
    slips = {"The LGD was left out: a default does not lose the whole loan.": prob.answer * loan}
    loss = derived(
        "1c_expected_loss",
        "The loan's expected loss.",
        chance(prob) * lgd * loan,
        "euros",
        1000,
        slips,
        points=2,
    )
    slips = {
        "These are the risk-weighted assets. Capital is 8% of them.": weight * loan,
        "The risk weight was left out.": 0.08 * loan,
    }
    label = "The total capital that the loan needs, before any buffer."
    capital = Question("1d_capital", label, 0.08 * weight * loan, "euros", 500, slips, points=2)
    return worked(
        "Scoring a firm",
        7,
        f"A bank's score is *S* = {number(constant)} + {number(up)} AF − {number(down)} TIF, and "
        "is high when a firm is safe. AF is equity over total assets, and TIF is interest over "
        f"sales, both in percent. A firm has equity of {euros(equity)}, total assets of "
        f"{euros(assets)}, interest of {euros(interest)} and sales of {euros(sales)}. It owes "
        f"the bank {euros(loan)}. The loan's LGD is {percent(lgd)}, and its risk weight "
        f"{percent(weight)}.",
        (
            score,
            f"AF = 100 × {number(equity)} / {number(assets)} = {af:.2f}, and TIF = 100 × "
            f"{number(interest)} / {number(sales)} = {tif:.3f}. So *S* = {number(constant)} + "
            f"{number(up)} × {af:.2f} − {number(down)} × {tif:.3f} =",
        ),
        (prob, f"*p* = 1 / (1 + e^{{{score.answer:.3f}}}) ="),
        (loss, f"PD × LGD × EAD = {percent(prob.answer, 3)} × {percent(lgd)} × {euros(loan)} ="),
        (capital, f"8% × risk weight × EAD = 8% × {percent(weight)} × {euros(loan)} ="),
    )


def ranking(rng: Generator) -> Task | None:
    coefficient, before = pick(rng, 0.6, 1.4, 0.05), pick(rng, 0.06, 0.2, 0.01)
    odds = before / (1 - before) * math.exp(coefficient)
    slips = {
        "The PD was multiplied by the odds ratio. It is the odds that are multiplied.": (
            before * math.exp(coefficient)
        ),
        "The odds were multiplied by the coefficient, not by its exponential.": (
            1 / (1 + (1 - before) / before / coefficient)
        ),
    }
    label = f"The PD of a firm that has paid late, and is otherwise like that at {percent(before)}."
    prob = Question("2a_pd", label, odds / (1 + odds), "rate", 0.002, slips, points=3)

    # The PDs in percent of four defaults and five sound firms, with one tie between them.
    drawn = rng.choice(np.arange(2, 31), 8, replace=False)
    bad, sound = np.sort(drawn[:4]), np.sort(drawn[3:])
    area = auc([1] * 4 + [0] * 5, [*bad, *sound])
    if not 0.6 < area < 0.95:
        return None
    slips = {
        "The firms were ranked the wrong way round.": 1 - area,
        "The tie was not counted. It counts as half a pair.": area - 0.5 / 20,
        "The tie was counted as a whole pair. It counts as half.": area + 0.5 / 20,
    }
    label = "The model's AUC on these nine firms. A tie counts as a half."
    asked = Question("2b_auc", label, area, "number", 0.002, slips, telling=False, points=3)
    own = 2 * chance(asked) - 1
    slips = {"This is the AUC less a half. The accuracy ratio is twice that.": area - 0.5}
    ratio = derived(
        "2c_accuracy_ratio", "Its accuracy ratio on them.", own, "number", 0.004, slips, points=2
    )
    below = [number((sound < each).sum() + (sound == each).sum() / 2) for each in bad]
    return worked(
        "Reading and testing a score",
        9,
        "A logit gives the log-odds of default. One of its variables is 1 for a firm that has paid "
        f"late before, and 0 otherwise, and its coefficient is {number(coefficient)}. A firm that "
        f"has never paid late gets a PD of {percent(before)}.\n\n"
        "The model is then tested on nine new firms. It gave the four that defaulted PDs of "
        f"{', '.join(f'{each}%' for each in bad)}. It gave the five that stayed sound PDs of "
        f"{', '.join(f'{each}%' for each in sound)}.",
        (
            prob,
            f"The odds become {number(before)} / {number(1 - before)} × "
            f"e^{{{number(coefficient)}}} = {odds:.4f}, so the PD is {odds:.4f} / {1 + odds:.4f} =",
        ),
        (
            asked,
            "There are 4 × 5 = 20 pairs. For each default, count the sound firms with a lower PD, "
            f"and a tie as a half: ({' + '.join(below)}) / 20 =",
        ),
        (ratio, f"2 × {area:.3f} − 1 ="),
    )


def back_test_and_price(rng: Generator) -> Task | None:
    prob, firms = pick(rng, 0.02, 0.06, 0.005), int(rng.integers(10, 31))
    lgd, weight = pick(rng, 0.35, 0.6, 0.05), pick(rng, 1, 1.6, 0.05)
    funds, costs = pick(rng, 0.025, 0.045, 0.005), pick(rng, 0.01, 0.02, 0.001)
    equity_cost = pick(rng, 0.1, 0.15, 0.01)
    p_value, beyond = (float(binomial_test(defaults, firms, prob)) for defaults in (2, 3))
    if not 0.02 < p_value < 0.3:
        return None
    slips = {
        "This is the chance of exactly two defaults, not of two or more.": p_value - beyond,
        "This is the chance of more than two defaults. Two itself counts.": beyond,
        "This is the other tail. A PD that is too low has a p-value near 0.": 1 - p_value,
    }
    label = "The p-value of the binomial test of whether the PD is too low."
    test = Question("3a_p_value", label, p_value, "rate", 0.003, slips, points=4)
    slips = {
        "This is the PD. The premium is that times the LGD.": prob,
        "The default rate of the back-test was used, not the class's PD.": 2 / firms * lgd,
    }
    label = "The class's risk premium, at the PD that the scale gives it."
    premium = Question(
        "3b_premium", label, prob * lgd, "rate", 0.0002, slips, telling=False, points=2
    )
    capital = 0.08 * weight
    own = funds + costs + chance(premium) + capital * (equity_cost - funds)
    slips = {
        "The capital was charged the whole cost of equity, on top of its funding.": (
            own.value() + capital * funds
        ),
        "The charge for capital was left out.": funds + costs + premium.answer,
        "The risk weight was taken for K, which is 8% of it.": (
            own.value() + (weight - capital) * (equity_cost - funds)
        ),
    }
    rate = derived(
        "3c_rate", "The yearly rate that pays for everything.", own, "rate", 0.0005, slips, points=3
    )
    sound = number(1 - prob)
    fewer = [math.comb(firms, k) * prob**k * (1 - prob) ** (firms - k) for k in range(2)]
    return worked(
        "Back-testing and pricing a class",
        10,
        f"A class of a rating scale has a PD of {percent(prob)}. Of its {firms} new firms, 2 "
        "default within the year. Take the defaults to be independent.\n\n"
        f"A loan to this class has an LGD of {percent(lgd)} and a risk weight of "
        f"{percent(weight)}. The bank holds the total capital that the loan needs, before any "
        f"buffer. Its cost of funds is {percent(funds)}, its other costs come to "
        f"{percent(costs)}, and its cost of equity is {percent(equity_cost)}.",
        (
            test,
            f"The chance of no default is {sound}^{{{firms}}} = {fewer[0]:.4f}. That of one is "
            f"{firms} × {number(prob)} × {sound}^{{{firms - 1}}} = {fewer[1]:.4f}. Two or more "
            f"have the chance 1 − {sum(fewer):.4f} =",
        ),
        (premium, f"PD × LGD = {percent(prob)} × {percent(lgd)} ="),
        (
            rate,
            f"*K* = 8% × {percent(weight)} = {percent(capital)}. So *r* = {percent(funds)} + "
            f"{percent(costs)} + {percent(premium.answer)} + {percent(capital)} × "
            f"({percent(equity_cost)} − {percent(funds)}) =",
        ),
    )


def scorecard(rng: Generator) -> Task:
    sound = np.array([pick(rng, 900, 1200, 20), 0, pick(rng, 200, 400, 20)])
    bad = np.array([pick(rng, 20, 50, 2), 0, pick(rng, 70, 110, 2)])
    sound[1], bad[1] = 2000 - sound.sum(), 200 - bad.sum()
    g, b = sound / 2000, bad / 200
    weights = np.log(g / b)
    weights[:2] = weights[:2].round(3)  # as the paper prints them
    slips = {
        "The shares were swapped. A risky bin has a negative weight.": (-weights[2]),
        "The logarithm was taken in base 10. It is the natural one.": weights[2] / math.log(10),
        "The counts were used, not their shares of the sound and of the defaults.": math.log(
            sound[2] / bad[2]
        ),
    }
    label = "The weight of evidence of the bin “Over 80%”."
    evidence = Question("4a_woe", label, weights[2], "number", 0.01, slips, points=2)
    own = (g - b)[:2] @ weights[:2] + (g[2] - b[2]) * signed(evidence)
    slips = {
        "The third bin was left out.": (g - b)[:2] @ weights[:2],
        "The third bin's term was taken off. Two negatives multiply to a positive.": (
            own.value() - 2 * (g[2] - b[2]) * weights[2]
        ),
    }
    value = derived(
        "4b_information_value",
        "The variable's information value.",
        own,
        "number",
        0.01,
        slips,
        points=3,
    )

    prob, doubling = pick(rng, 0.06, 0.15, 0.005), pick(rng, 20, 50, 5)
    base, base_odds = pick(rng, 500, 700, 50), pick(rng, 30, 60, 10)
    odds = (1 - prob) / prob
    doublings = math.log2(odds / base_odds)
    slips = {
        "The logarithm was not divided by ln 2.": (base + doubling * math.log(odds / base_odds)),
        "The odds of default were used, not the odds of staying sound.": (
            base + doubling * math.log2(1 / odds / base_odds)
        ),
    }
    label = "That contract's score."
    points = Question("4c_points", label, base + doubling * doublings, "number", 1, slips, points=3)
    shares = ", ".join(f"{number(x)} and {number(y)}" for x, y in zip(g, b, strict=True))
    products = " + ".join(
        f"({number(x)}) × ({number(w, 3)})" for x, w in zip((g - b).round(9), weights, strict=True)
    )
    return worked(
        "A scorecard",
        8,
        "The share of a credit line that is in use has been cut into three bins.\n\n"
        + table(
            ["Contracts", "Up to 30%", "Over 30%, to 80%", "Over 80%", "All"],
            ["Sound", *map(number, sound), "2,000"],
            ["Defaulted", *map(number, bad), "200"],
            ["Weight of evidence", *(number(each, 3) for each in weights[:2]), "?", ""],
        )
        + f"\n\nThe finished scorecard gives {number(base)} points for odds of {number(base_odds)} "
        f"sound contracts to one default, and has {number(doubling)} points to double the odds. "
        f"One contract has a PD of {percent(prob)}.",
        (
            evidence,
            f"Its shares are {number(sound[2])} / 2,000 and {number(bad[2])} / 200, so the weight "
            f"is ln({number(g[2])} / {number(b[2])}) =",
        ),
        (value, f"The bins' shares are {shares}. IV = {products} ="),
        (
            points,
            f"The odds of staying sound are {number(1 - prob)} / {number(prob)} = {odds:.3f}, and "
            f"ln({odds:.3f} / {number(base_odds)}) / ln 2 = {number(doublings, 3)}. The score is "
            f"{number(base)} − {number(doubling)} × {-doublings:.3f} =",
        ),
    )
