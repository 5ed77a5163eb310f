"""The paper's first two pages, in Markdown: its rules, its formulas and the normal distribution."""

from scipy.special import ndtr, ndtri

from creditbook.homework.wording import number, percent, table

INSTRUCTIONS = """\
- You have **two hours**, and may use a calculator. Answer all twelve questions, in any order. They
  carry 100 points. Their suggested times leave six minutes to read this page, and ten to check.
- Write **one number in each box**, in the unit printed there. Work in the space below the question.
- An answer is right if it lies within the margin shown: ± 0.2% accepts 12.3% to 12.7% for 12.5%.
  Keep four significant digits as you work. The margins allow for that, and for the table of Φ.
- A slip costs its points once. A later part that is right on your own earlier figure earns its
  points, provided that you wrote that figure in its box. A wrong answer loses nothing more than a
  blank.
- Every firm and bank here is synthetic. Your figures differ from your neighbours'."""

FORMULAS = """\
| For | Formula |
|---|---|
| A score that is high when safe | *S* = ln((1 − PD) / PD), so PD = 1 / (1 + e^{*S*}) |
| Capital for a loan | total capital = 8% × risk weight × amount owed |
| Accuracy ratio | 2 AUC − 1 |
| Binomial distribution | P(*k* of *n*) = *n*! / (*k*! (*n* − *k*)!) × *p*^{*k*} \
(1 − *p*)^{*n*−*k*} |
| A loan's rate | rate = *f* + *c* + PD × LGD + *K* (*q* − *f*), where *f* is the cost of funds, \
*c* the other costs, *K* the capital behind each euro lent, and *q* the cost of equity |
| A variable in bins | WoE = ln(a bin's share of all the sound / its share of all the defaults), \
and IV = Σ (the first share − the second) × WoE |
| Points | score = base score + PDO × ln(odds / base odds) / ln 2, where PDO is the points to \
double the odds |
| Expected credit loss | year *t* adds survival to its start × hazard × LGD × balance / \
(1 + discount rate)^{*t*} |
| Kaplan-Meier | survival to a year's end = survival to its start × (1 − loans that leave in it / \
loans at risk in it) |
| Stability index | PSI = Σ (new share − old share) × ln(new share / old share) |
| Two independent AUCs | *z* = fall in the AUC / √(*s*_{1}² + *s*_{2}²), for standard errors \
*s*_{1} and *s*_{2} |
| Beta distribution | *k* = μ (1 − μ) / σ² − 1, *a* = μ *k*, and *b* = (1 − μ) *k*, for a mean μ \
and a standard deviation σ |
| Worst year in a thousand | default rate = Φ((Φ^{−1}(PD) + 3.090 √ρ) / √(1 − ρ)), for an asset \
correlation ρ |
| Distance to default | *d* = (ln(assets / default point) + growth − σ² / 2) / σ, for a \
volatility σ |
| Panjer's recursion | *g*_{0} = e^{−μ₁−μ₂}, *g*_{1} = μ_{1} *g*_{0}, and *g*_{2} = \
(μ_{1} *g*_{1} + 2 μ_{2} *g*_{0}) / 2. Here *g*_{*n*} is the chance of losing *n* units, and \
μ_{1} and μ_{2} are the expected numbers of defaults that lose one unit and two |"""

# The PDs from which the question on the one-factor model draws.
TABLED_PROBS = (0.01, 0.015, 0.02, 0.025, 0.03, 0.035, 0.04, 0.045, 0.05)


def normal_tables() -> str:
    rows = [
        [f"**−{tenths / 10:.1f}**", *(f"{ndtr(-tenths / 10 - n / 100):.4f}" for n in range(10))]
        for tenths in range(31)
    ]
    return "\n\n".join(
        [
            "The table gives Φ(*z*), the chance that a standard normal variable falls below *z*. "
            "Round *z* to two decimals: its row has the first, and its column the second. So "
            f"Φ(−1.23) = {ndtr(-1.23):.4f}. For a positive *z*, Φ(*z*) = 1 − Φ(−*z*).",
            table(["*z*", *range(10)], *rows),
            "Its inverse, at some small chances:",
            table(
                ["*p*", *map(percent, TABLED_PROBS)],
                ["Φ^{−1}(*p*)", *(number(ndtri(each), 3) for each in TABLED_PROBS)],
            ),
        ]
    )
