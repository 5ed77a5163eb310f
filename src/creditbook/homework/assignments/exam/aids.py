"""The paper's first two pages, in Markdown: its rules, its formulas and the normal distribution."""

from scipy.special import ndtr, ndtri

from creditbook.homework.wording import number, percent, table

INSTRUCTIONS = """\
- You have **two hours**, and may use a calculator. Answer all twelve questions, in any order. They
  carry 100 points, and their suggested times leave you eight minutes to check.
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
| A score that is high when safe | *S* = ln((1 − *p*) / *p*), so *p* = 1 / (1 + e^{*S*}) |
| Accuracy ratio | 2 AUC − 1 |
| Binomial law | P(*k* of *n*) = *n*! / (*k*! (*n* − *k*)!) × *p*^{*k*} (1 − *p*)^{*n* − *k*} |
| A loan's rate | *r* = *f* + *c* + PD × LGD + *K* (*q* − *f*), where *K* is the capital behind \
each euro lent, and *q* the cost of equity |
| A variable in bins | WoE = ln(*g* / *b*), and IV = Σ (*g* − *b*) ln(*g* / *b*), where *g* and \
*b* are a bin's shares of all the sound and of all the defaults |
| Points | score = base score + PDO × log_{2}(odds / base odds), with log_{2} *x* = ln *x* / ln 2 |
| Expected credit loss | ECL = Σ *S*_{*t*−1} *h*_{*t*} × LGD × EAD_{*t*} / (1 + *r*)^{*t*}, where \
*h*_{*t*} is year *t*'s hazard, and *S*_{*t*−1} the chance of being sound at its start |
| Kaplan-Meier | *S*_{*t*} = *S*_{*t*−1} (1 − *d*_{*t*} / *n*_{*t*}), with *S*_{0} = 1, where \
*d*_{*t*} of the *n*_{*t*} loans at risk leave |
| Stability index | PSI = Σ (*b*_{*k*} − *a*_{*k*}) ln(*b*_{*k*} / *a*_{*k*}), for old \
shares *a* and new shares *b* |
| Two independent AUCs | *z* = (AUC_{1} − AUC_{2}) / √(*s*_{1}² + *s*_{2}²) |
| Beta law by moments | *k* = μ (1 − μ) / σ² − 1, *a* = μ *k*, and *b* = (1 − μ) *k* |
| Worst year in a thousand | *p*_{bad} = Φ((Φ^{−1}(*p*) + 3.090 √ρ) / √(1 − ρ)) |
| Distance to default | *d* = (ln(*A* / *D*) + *g* − σ² / 2) / σ, for assets *A* and a limit *D* |
| Panjer's recursion | *g*_{0} = e^{−μ}, and \
*n* *g*_{*n*} = Σ *j* μ_{*j*} *g*_{*n*−*j*} over the sizes *j* up to *n*. Here *g*_{*n*} is the \
chance of losing *n* units, μ_{*j*} the expected number of defaults of size *j*, \
and μ their sum |"""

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
