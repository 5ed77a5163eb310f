# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (spreads)=
# # What the market thinks: bonds and credit default swaps
#
# ```{admonition} In this chapter
# **You will learn** to read a probability of default from a market price, to price a contract that
# insures against default, and to say why the market's probability is higher than the one that history
# gives.
#
# **You need** chapter 3's {ref}`hazards and discounting <bpce-ecl>`, and
# {ref}`Merton's model <portfolio-merton>` from the chapter on portfolio models.
#
# **It takes** about two hours, and 45 minutes more for the closing exercises.
# ```
#
# A bank has lent millions of euros to a large firm, for five years. An agency has rated the firm,
# so the bank knows how often such firms have defaulted in the past. It would like to be rid of the
# risk, and finds that it can insure the loan. But the price of such insurance is commonly several
# times the loss that the agency's records lead one to expect.
#
# *What PD does the price imply? Does the market know something that the rating does not?*
#
# Most of this book's PDs came from the past: we counted the defaults among borrowers of a certain
# kind. Merton's model read one from the price of a firm's shares. For a large firm there is a more
# direct source. Investors buy and sell its debts every day, with their own money at stake, and
# their prices move within minutes of any news.

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy import optimize, stats

from creditbook import datasets, losses
from creditbook import display as show
from creditbook.cases import spreads

show.guard(spreads.check_parameters)

# %% [markdown]
# The firm and all the prices on this page are invented, because real ones are sold under licence.
# S&P's default rates are real. A price at which someone offers to trade is called a quote. The
# input `quotes` gives the yearly price of insurance for 1, 3, 5, 7 and 10 years. Its unit is a
# hundredth of a percent of the loan, so that 120 on €10 million is €120,000 a year. Each input
# below is explained where it is first used.

# %% tags=["parameters"]
exposure = 10_000_000  # euros lent
rating = "BBB"  # the firm's, at S&P
quotes = {1: 60, 3: 90, 5: 120, 7: 135, 10: 150}  # years: price of insurance
recovery = 0.4  # the share of a debt that is recovered after a default
risk_free = 0.03  # the yearly rate on a loan that cannot default
sharpe_ratio = 0.25  # the extra return that investors ask for bearing risk

# %% [markdown]
# (spreads-bond)=
# ## From a bond's price to a PD
#
# Take two bonds, each of which promises to pay €100 in a year, and nothing before. The amount that
# a bond promises at its end is its face value. The first bond is a government's, and we suppose
# that it cannot default. It sells for €97.09. The second is a firm's, and sells for €95.24.
#
# A bond's **yield** (*taux de rendement*) is the interest rate that a buyer earns if every promise
# is kept. The first bond yields 100/97.09 − 1 = 3%, which is the risk-free rate. The second yields
# 100/95.24 − 1 = 5%. The gap of 2% is the firm's **credit spread** (*écart de crédit*, *spread*).
# Spreads are small numbers, so the market counts them in **basis points** (*points de base*), or
# bp, each a hundredth of one percent. This one is 200 bp.
#
# The spread is the buyer's reward for the chance of default, so it should tell us that chance.
# Suppose that a default would leave the buyer with €40. That share of the face value is the
# recovery rate, $R$, and it is one minus the LGD. If the PD is $q$, the bond pays on average
# $100\,(1 - q) + 40\,q$, or $100 - 60\,q$. Suppose too that buyers pay just that average,
# discounted at the risk-free rate:
#
# $$
# 95.24 = \frac{100 - 60\,q}{1.03}.
# $$
#
# Multiplying by 1.03 gives $98.10 = 100 - 60\,q$, and so $q = 1.90/60 = 3.2\%$. This is the
# **market-implied PD** (*probabilité de défaut implicite*). We write it $q$, and keep $p$ for the
# real chance of default, because we shall find that the two differ.
#
# One price cannot reveal two unknowns, and we had to assume the recovery. The price really tells us
# only the expected loss, €1.90. The figure shows how the implied PD depends on what we assume.

# %% label="recovery"
safe_price = 100 / 1.03
risky_price = 100 / 1.05
priced_loss = 1 - risky_price / safe_price  # as a share of the face value

recoveries = np.linspace(0, 0.8, 41)
implied_prob = priced_loss / (1 - recoveries)

figure, axes = plt.subplots()
axes.plot(recoveries, implied_prob)
axes.plot(0.4, priced_loss / 0.6, "o", label="The example")
axes.set(xlabel="Assumed recovery", ylabel="Implied PD", ylim=(0, 0.1))
axes.legend()
show.figure(
    show.percent_axis(axes, "xy"),
    "One price, many PDs. The less a default would cost, the likelier it "
    "must be to explain the same spread.",
    alt="The implied PD rises from 1.9% at no recovery to 9.5% at 80%.",
    synthetic=True,
)

# %% [markdown]
# So a market-implied PD means nothing without its recovery. The market's habit is to assume 40% for
# a large firm's ordinary bonds.
#
# (spreads-intensity)=
# ## Default at any moment
#
# Bonds last for years, and a firm can fail on any day. Formulas become simpler if we cut time into
# very short steps, both for interest and for default.
#
# Start with interest. A yearly rate $r$, paid in $n$ small parts that each earn interest in their
# turn, makes one euro grow to $(1 + r/n)^n$ in a year. At 5% that is 1.05 with one part, 1.0512
# with twelve, and never more than $e^{0.05} = 1.0513$. The limit is called **continuous
# compounding** (*capitalisation continue*). Under it, a euro that is due in $t$ years is worth
# $e^{-rt}$ today. Rates are meant in this way from here on.
#
# Default works in the same way, with the sign changed. Suppose that in each short step, of $1/n$ of
# a year, a firm that is still sound defaults with the chance $\lambda/n$. It survives the year with
# the chance $(1 - \lambda/n)^n$, which tends to $e^{-\lambda}$. Its chance of surviving $t$ years
# is
#
# $$
# S(t) = e^{-\lambda t}.
# $$
#
# The number $\lambda$ is the **default intensity** (*intensité de défaut*). It is the hazard of a
# very short moment, stated as a rate per year. The hazard of a whole year, as we used it in chapter
# 3, is $h = 1 - e^{-\lambda}$. With $\lambda = 2\%$ it is 1.98%, so for small risks the two are
# almost the same.
#
# ### The credit triangle
#
# Now hold a firm's bond for one short step. The spread $s$ pays you $s/n$ more than a safe bond
# would. With the chance $\lambda/n$ the firm defaults, and you lose the share $1 - R$. If the extra
# pay just covers the average loss, then $s/n = (1 - R)\,\lambda/n$, or
#
# $$
# s = \lambda\,(1 - R).
# $$
#
# This is the **credit triangle** (*triangle du crédit*), so named because any two of its three
# numbers give the third. It is the formula for expected loss in new clothes: the spread is the PD
# times the LGD. A spread of 200 bp and a recovery of 40% give $\lambda = 0.02/0.6 = 3.3\%$, close
# to the 3.2% that we found above.
#
# Our firm's insurance for five years costs {eval}`f"{quotes[5]:g}"` bp a year, the input
# `quotes[5]`. We shall see that such a price is a spread too, so the triangle gives us a first
# answer.

# %%
five_year_spread = quotes[5] / 10_000
intensity = five_year_spread / (1 - recovery)
within_five = 1 - np.exp(-5 * intensity)
print(f"Invented quote: intensity {intensity:.2%} a year")
print(f"Chance of default within five years: {within_five:.1%}")

# %% tags=["remove-input"]
show.exercise("credit-triangle")

# %% [markdown]
# ### A bond of several years
#
# To price a longer bond, we list what can happen in each year, weight each payment by its chance,
# and discount it. Take a bond that pays a coupon of €5 at the end of each of two years, and its
# €100 with the second. The yearly hazard is 10%, and a default pays €40. To keep the arithmetic
# short, let the risk-free rate be zero.
#
# | Payment | Its chance | Its value |
# |---|--:|--:|
# | €5, after one year | 0.9 | €4.50 |
# | €105, after two years | 0.9 × 0.9 = 0.81 | €85.05 |
# | €40, on default in year 1 | 0.1 | €4.00 |
# | €40, on default in year 2 | 0.9 × 0.1 = 0.09 | €3.60 |
#
# The price is the sum, €97.15. With a risk-free rate above zero we also need each payment's date.
# We do not know when in a year a default will come, so we put it in the middle. The function
# `risky_bond_price` works in that way, for a face value of 1.

# %%
for safe_rate in [0, 0.03]:
    price = losses.risky_bond_price(
        [0.1, 0.1], coupon=0.05, recovery=0.4, rate=safe_rate
    )
    print(f"At a risk-free rate of {safe_rate:.0%}: €{100 * price:.2f}")

# %% [markdown]
# (spreads-cds)=
# ## Insurance against default
#
# A bond's price mixes the risk of default with other things, such as the level of interest rates.
# There is a contract that trades that risk alone. In a **credit default swap**, or CDS (*contrat
# d'échange sur défaut*), one party buys protection against the default of some firm, and another
# sells it. They agree on an amount, the **notional** (*notionnel*), and on a number of years.
#
# Each year the buyer pays a premium, which is a fixed share of the notional. That share is the
# **CDS spread** (*prime de CDS*). If the firm defaults, the premiums stop, and the seller makes
# good the loss: it pays $1 - R$ times the notional. Here $R$ is what the firm's *bonds* are worth
# after the default, whatever the buyer itself holds. As chapter 5 showed, a bank's loan usually
# recovers more than a bond, so the bank may need less cover than the loan's full amount. We keep
# things simple, and suppose that its loan recovers what the bonds do. The firm itself has no part
# in the contract.

# %% tags=["hide-input"] label="payments"
show.figure(
    spreads.plots.swap_payments(premium=2, payout=60, default_year=4),
    "A CDS on €100 at 200 bp, if the firm defaults after three and a half years with a recovery of 40%. "
    "The buyer pays three premiums and half of a fourth, and receives €60.",
    alt="Three small bars of −2 at years 1, 2 and 3. At year 3.5, a bar of −1 and a tall bar of 60.",
    synthetic=True,
)

# %% [markdown]
# Someone who holds the firm's bond and buys this protection has, in effect, a safe bond. They
# should therefore earn about the risk-free rate, which means that the premium must take away about
# the whole of the bond's spread. That is why the two spreads are close, and why the credit triangle
# serves for both.
#
# ### The two legs
#
# For an exact price, we value what each side pays. These two streams of payments are called the
# legs of the swap. The **premium leg** (*jambe fixe*) is today's value of what the buyer can expect
# to pay. The **protection leg** (*jambe variable*) is today's value of what the seller can expect
# to pay. The fair spread is the one that makes them equal.
#
# Take one year, a hazard of 2%, a recovery of 40% and no interest, for a notional of 1. With a
# chance of 0.98 the firm survives, and the buyer pays the whole premium $s$. With a chance of 0.02
# it defaults at mid-year, and the buyer owes half a premium, for the half year of cover. So the
# premium leg is $(0.98 + 0.02 \times 0.5)\,s = 0.99\,s$. The protection leg is
# $0.02 \times 0.6 = 0.012$. The two are equal when $s = 0.012/0.99$, or 121 bp.
#
# For more years, we add up such terms. Write $S_t$ for the chance of surviving to the end of year
# $t$, and $f_t = S_{t-1} - S_t$ for the chance of default during it. A premium is discounted from
# the end of its year, and whatever a default brings from the middle. Two sums then hold all that we
# need:
#
# $$
# \begin{aligned}
# A &= \sum_t S_t\,e^{-rt}, \\
# B &= \sum_t f_t\,e^{-r(t - 0.5)}.
# \end{aligned}
# $$
#
# $A$ is today's value of one euro for each year that the firm survives. $B$ is today's value of one
# euro paid on its default. The premium leg is $s\,(A + B/2)$, and the protection leg is
# $(1 - R)\,B$. So the fair spread is
#
# $$
# s = \frac{(1 - R)\,B}{A + B/2}.
# $$
#
# Here is a swap of five years, with a hazard of 2% in each, a recovery of 40% and a risk-free rate
# of 5%.[^quarterly]
#
# [^quarterly]: Traded contracts pay their premiums each quarter. They also have a standard premium,
#     such as 100 bp, and settle the difference from the fair spread by one payment at the start.
#     The reasoning is the same.

# %%
years = np.arange(1, 6)
survival = 0.98**years
default_in_year = 0.98 ** (years - 1) * 0.02

if_sound = survival * np.exp(-0.05 * years)
if_default = default_in_year * np.exp(-0.05 * (years - 0.5))

# %% tags=["hide-input"]
spreads.tables.swap_years(
    {
        "Survives": survival,
        "Discounted": if_sound,
        "Defaults": default_in_year,
        "Discounted ": if_default,
    },
    f"The chance of surviving each year and of defaulting in it, each beside its discounted value. "
    f"The discounted columns add up to A = {if_sound.sum():.4f} and B = {if_default.sum():.4f}.",
)

# %%
premium_leg = if_sound.sum() + if_default.sum() / 2  # for a spread of 1
protection_leg = (1 - 0.4) * if_default.sum()
fair_spread = protection_leg / premium_leg
print(
    f"{protection_leg:.4f} / {premium_leg:.4f} = {10_000 * fair_spread:.2f} bp"
)

legs = losses.cds_legs([0.02] * 5, recovery=0.4, rate=0.05)
print(f"From creditbook: {10_000 * legs.spread:.2f} bp")

# %% [markdown]
# The triangle would have said 2% × 0.6 = 120 bp. The exact figure is a little higher, because the
# buyer pays each premium only at the end of its year, and pays less in the year of a default. A
# premium that comes later, or less surely, is worth less, so it must be larger. For a quick answer
# the triangle is good enough.

# %% tags=["remove-input"]
show.exercise("cds-spread")

# %% [markdown]
# (spreads-curve)=
# ## A hazard for every year
#
# The market quotes a spread for each of several maturities. Together they make the firm's **credit
# curve** (*courbe de crédit*), which is our input `quotes`. If the hazard were the same in every
# year, they would all be equal. When they differ, they tell us how the market expects the risk to
# change.
#
# A spread for two years is roughly the average of what each year would cost alone. Take another
# firm, for which one year costs 60 bp, and two years cost 90 bp a year. The second year alone must
# then cost about 2 × 90 − 60 = 120 bp. With a recovery of 40%, the triangle gives hazards of 1% for
# the first year and 2% for the second.
#
# The exact method follows the same order. From the shortest quote, find the hazard of the first
# years. Keep it, and find the hazard of the *further* years that makes the next swap's fair spread
# equal to its quote. Go on to the longest. Since there is no quote for some years, we take the
# hazard to be constant from one quoted maturity to the next. Each step has one unknown.
#
# For that other firm's two quotes, with no interest, we can solve it on paper. In a year with the
# hazard $h$, the seller receives $s\,(1 - h/2)$ on average, and pays $0.6\,h$. For the one-year
# swap, $0.006\,(1 - h/2) = 0.6\,h$ gives $h = 0.995\%$. The two-year swap charges 90 bp for that
# same first year, so its seller receives $0.009 \times (1 - 0.00995/2) = 0.00896$ in it and pays
# $0.6 \times 0.00995 = 0.00597$, a gain of 0.00299. A fair swap must lose that again in the second
# year. That year is reached with a chance of 0.990, so when it is reached it must lose
# $0.00299/0.990 = 0.00302$. Then $0.6\,h - 0.009\,(1 - h/2) = 0.00302$ gives $h = 1.99\%$. With
# interest and longer gaps, we let the computer find each hazard by trial.
#
# This is called **bootstrapping a curve** (*construction de proche en proche*). It shares only its
# name with chapter 2's bootstrap: nothing here is drawn at random. Below we do it for our own firm.
# The list `found` counts from 0, while the package's `hazards` is labelled by year, so year 5 is
# `found[4]` and `hazards[5]`.


# %%
def pricing_error(trial_hazard, known, maturity):
    """The fair spread less the quote, if each new year has this hazard."""
    new_years = maturity - len(known)
    trial = known + [trial_hazard] * new_years
    spread = losses.cds_legs(trial, recovery, risk_free).spread
    return spread - quotes[maturity] / 10_000


found = []
for maturity in sorted(quotes):
    # brentq finds the hazard, between 0 and 1, at which the error is zero.
    hazard = optimize.brentq(pricing_error, 0, 1, args=(found, maturity))
    found = found + [hazard] * (maturity - len(found))

# %%
as_fractions = {term: quote / 10_000 for term, quote in quotes.items()}
hazards = losses.bootstrap_hazards(as_fractions, recovery, risk_free)
print(f"Invented quotes. Year 5's hazard by hand: {found[4]:.3%}")
print(f"From creditbook: {hazards[5]:.3%}")

# %% tags=["hide-input"] label="quotes"
spreads.tables.quotes(
    quotes,
    hazards,
    f"The invented quotes, and the hazards that they imply at a recovery of {recovery:.0%}.",
)

# %% tags=["hide-input"]
show.figure(
    spreads.plots.hazard_curve(
        hazards,
        {
            term: spread / (1 - recovery)
            for term, spread in as_fractions.items()
        },
    ),
    "Each step is the hazard of its own years. Each dot is the triangle's figure for one quote, which is close to the average of all the steps to its left.",
    alt=f"A staircase of hazards from {hazards.iloc[0]:.1%} in the first year to {hazards.iloc[-1]:.1%} in the last, with a dot at each quoted maturity.",
    synthetic=True,
)

# %% [markdown]
# A strong firm's curve usually rises. It is unlikely to fail soon, but much can go wrong in ten
# years. The curve of a firm in trouble usually falls: the danger is now, and if the firm gets
# through the next year it will probably have recovered.

# %% tags=["remove-input"]
show.exercise("second-hazard")

# %% [markdown]
# (spreads-premium)=
# ## Why the market's PD is higher than history's
#
# We can now set the market's view beside the agency's. The hazards give a chance of default by each
# year, more exactly than the triangle did. S&P's transition matrix, applied year after year as in
# chapter 3, gives the same thing for the firm's rating.

# %%
market_curve = 1 - np.cumprod(1 - hazards)

by_rating = losses.cumulative_default(
    datasets.sp_transitions(), years=len(hazards)
)
history_curve = by_rating.loc[rating].to_numpy()
market_five = market_curve.loc[5]
history_five = history_curve[4]  # year 5, since an array counts from 0
print(f"Default within five years, by the invented quotes: {market_five:.2%}")
print(f"By S&P's record of {rating} firms: {history_five:.2%}")

# %% tags=["hide-input"] label="two-curves"
show.figure(
    spreads.plots.cumulative(
        {
            "Invented quotes": market_curve,
            f"S&P's {rating} firms": history_curve,
        }
    ),
    f"Two answers for one firm. At five years, the market's PD is {market_five / history_five:.1f} times history's.",
    alt=f"Two rising curves. At five years the market's is at {market_five:.1%}, and history's at {history_five:.1%}.",
    synthetic=True,
)

# %% [markdown]
# Our quotes are invented, so they prove nothing. But real prices show a wide gap, year after year.
# {cite:t}`hull2005` found that for a bond of seven years rated A, the PD implied by its price was
# almost ten times the one in the historical record.[^opening] Investors cannot have been wrong by
# so much for so long. The mistake is in our own first step, where we supposed that buyers pay a
# bond's average value.
#
# ### A loss in a bad year hurts more
#
# Firms default together, in recessions. That is just when an investor's other holdings have fallen
# too, and when a lost euro is hardest to bear. Holding many bonds does not help, since they all
# suffer at once. So investors give more weight to bad years than their frequency alone deserves.
#
# Suppose that one year in ten is a recession. A firm's PD is 6% in a recession, and 0.5% otherwise.
# Its real PD is
#
# $$
# p = 0.1 \times 6\% + 0.9 \times 0.5\% = 1.05\%.
# $$
#
# Now let investors price as though three years in ten were recessions. The PD that we shall read
# from their prices is
#
# $$
# q = 0.3 \times 6\% + 0.7 \times 0.5\% = 2.15\%.
# $$
#
# With a recovery of 40%, they ask for a spread of 2.15% × 0.6 = 129 bp. They expect to lose only
# 1.05% × 0.6 = 63 bp. The other 66 bp is their reward for bearing a risk that strikes at the worst
# time. We shall call it the **market's risk premium** (*prime de risque de marché*). Do not confuse
# it with chapter 2's risk premium, which was the part of a rate that pays for the expected loss.
#
# You have met such pretended chances before. A market-implied PD is a *risk-neutral* PD, as in
# Merton's model: one under which a price is simply an average payment, discounted at the risk-free
# rate.
#
# (spreads-merton)=
# ### How much higher? Merton's answer
#
# Merton's model tells the same story in another way. A firm's assets fall in recessions, so
# investors will hold them only if they are expected to earn more than a safe loan does. The real PD
# lets the assets grow at that expected rate, $g$. The risk-neutral PD lets them grow only at the
# risk-free rate $r$. Nothing else differs. We stretch the model from one year to $T$, and still
# look at the assets only at the end. That is an approximation, since a real firm can default on the
# way. Over $T$ years, the slower growth takes $(g - r)\,T$ off the mean of the logarithm of the
# assets. The standard deviation of that logarithm is $\sigma\sqrt{T}$, because the variances of the
# years add up. So the distance to default shrinks by
#
# $$
# \frac{(g - r)\,T}{\sigma\sqrt{T}} = \theta\sqrt{T}, \qquad \theta = \frac{g - r}{\sigma}.
# $$
#
# The number $\theta$ is the extra return that investors ask for each unit of volatility. It is
# called the **Sharpe ratio** (*ratio de Sharpe*). Assets that are expected to earn 8% when the
# risk-free rate is 3%, with a volatility of 0.2, have $\theta = 0.05/0.2 = 0.25$.
#
# A PD of $p$ means a distance of $-\Phi^{-1}(p)$. Take $\theta\sqrt{T}$ off that distance, and turn
# it back into a PD:
#
# $$
# q = \Phi\!\left(\Phi^{-1}(p) + \theta\sqrt{T}\right).
# $$
#
# Take a real PD of 2% over four years, and $\theta = 0.25$. The distance is 2.054. It shrinks by
# $0.25 \times 2 = 0.5$, to 1.554, and $q = \Phi(-1.554) = 6.0\%$. The market's PD is three times
# the real one, although the market and the statistician agree on every fact about the firm.
#
# Here is the same calculation over five years for each rating, with a Sharpe ratio that we assume
# to be {eval}`f"{sharpe_ratio:g}"`.
#
# [^opening]: We read the opening pages of their paper only.


# %%
def risk_neutral(real_prob, horizon):
    distance = -stats.norm.ppf(real_prob)
    shortened = distance - sharpe_ratio * np.sqrt(horizon)
    return stats.norm.cdf(-shortened)


real_five = by_rating.loc["AA":"CCC"].iloc[:, 4]  # the fifth year's column
neutral_five = risk_neutral(real_five, horizon=5)

# %% tags=["hide-input"]
spreads.tables.by_rating(
    real_five,
    neutral_five,
    "The chance of default within five years, by S&P's record and as Merton's model would price it.",
)

# %% [markdown]
# With any positive Sharpe ratio, the ratio of the two PDs is largest for the safest firms. Their
# defaults lie far out in the tail of the normal curve, where a small shift multiplies a probability
# many times.
#
# ### Two more reasons
#
# For our firm's rating the model gives {eval}`f"{risk_neutral(history_five, 5):.2%}"`, while the quotes
# implied {eval}`f"{market_five:.2%}"`. The first is what a theory says that prices should imply,
# and the second is what they do imply. They need not agree, since two other things move a spread.
#
# A firm's bonds are harder to sell in a hurry than a government's. The ease of selling something
# without lowering its price is its **liquidity** (*liquidité*), and buyers want to be paid for
# going without it. That payment is part of the bond's spread. It can reach the swap's quote too,
# because a bond with protection is nearly a safe bond, which keeps the two spreads close. And a
# swap on one firm can itself be hard to sell. Our formulas mistake any such payment for a chance of
# default.
#
# And the market may really know something. A rating is meant to look through the cycle, and
# agencies change it slowly. A price is about this firm today. When one firm's spread rises far
# above those of others with the same rating, its lenders should ask why.
#
# ## What the bank is paying for
#
# We can now split the yearly price of the bank's insurance into three parts. The first is the fair
# spread at history's PDs, which pays for the expected loss. The second is what Merton's
# risk-neutral PDs add to that. The third is whatever is left of the quote.


# %%
def spread_for(cumulative_prob):
    """The fair spread, given the chance of default by each year's end."""
    survives = 1 - cumulative_prob
    reached = np.append(1, survives[:-1])
    yearly_hazards = 1 - survives / reached
    return losses.cds_legs(yearly_hazards, recovery, risk_free).spread


by_history = spread_for(history_curve[:5])
by_merton = spread_for(risk_neutral(history_curve[:5], horizon=np.arange(1, 6)))
parts = {
    "Expected loss": by_history,
    "Market's risk premium": by_merton - by_history,
    "Left over": five_year_spread - by_merton,
    "The quote": five_year_spread,
}

# %% tags=["hide-input"] label="parts"
spreads.tables.price_parts(
    parts,
    exposure,
    f"The yearly price of insuring €{exposure:,.0f} for five years, from an invented quote.",
)

# %% [markdown]
# What is left over may be liquidity, or news, or an error in our Sharpe ratio. One quote cannot
# tell us which. (If it is negative, the market thinks better of the firm than its rating does.) But
# we can answer the question with which we began. A price that is several times the expected loss is
# normal, and is not by itself a sign that the market knows something.
#
# The two kinds of PD have different uses, and it is a serious error to swap them.
#
# | The question | The PD to use |
# |---|---|
# | What is this bond or swap worth today? | Risk-neutral, from prices |
# | What rate would another investor ask? | Risk-neutral, from prices |
# | How many borrowers will default? | Real |
# | What provision is needed? | Real, point-in-time |
# | What capital is needed? | Real, through the cycle |
#
# ## Takeaways
#
# - A spread is about the default intensity times the LGD. A price gives only that product, so an
#   implied PD always rests on an assumed recovery.
# - A CDS is insurance against default. Its fair spread makes the premium leg equal to the
#   protection leg.
# - Quotes at several maturities give a hazard for each stretch of years, found one after another
#   from the shortest.
# - The market's PD is risk-neutral. It is above the real one because defaults come in bad times,
#   and investors charge for that. Use it for prices, and never as a forecast.
#
# To go further, {cite:t}`hull2005` set the two kinds of PD side by side, and discuss the reasons
# for the gap.
#
# ## Exercises

# %% [markdown]
# ```{exercise} Protection bought a year ago
# :label: spreads-ex-value
#
# Some time ago a bank bought protection on a notional of €10 million, at a spread of 120 bp. The
# swap has five years left to run. After bad news, a new five-year swap on the same firm is quoted
# at 300 bp. Take the same hazard in every year, a recovery of 40% and a risk-free rate of 3%. What
# is the bank's old swap now worth?
# ```

# %% [markdown]
# ```{solution-start} spreads-ex-value
# :class: dropdown
# ```
#
# The new quote gives the new hazard. The old swap is worth its protection leg at that hazard, less
# its premium leg at the old spread.

# %%
new_hazards = losses.bootstrap_hazards({5: 0.03}, recovery=0.4, rate=0.03)
new_legs = losses.cds_legs(new_hazards, recovery=0.4, rate=0.03)
# `premium` is the premium leg for a spread of 1, which is A + B/2.
worth = new_legs.protection - 0.012 * new_legs.premium
print(f"Hazard {new_hazards[1]:.2%}, A + B/2 = {new_legs.premium:.4f}")
print(f"The swap is worth €{10_000_000 * worth:,.0f}")

# %% [markdown]
# There is a shorter way. The bank pays 180 bp a year less than a new buyer would, for as long as
# the firm survives. So the swap is worth 1.8% of the notional times $A + B/2$. The bank has gained
# although no default has happened, and the gain offsets the fall in the value of its loan.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Does the assumed recovery matter?
# :label: spreads-ex-recovery
#
# Repeat the last exercise with a recovery of 20%, and then of 60%. Each time, use the same recovery
# to find the hazard from the quote of 300 bp and to value the old swap. Which changes more: the
# chance of default within five years, or the swap's value?
# ```

# %% [markdown]
# ```{solution-start} spreads-ex-recovery
# :class: dropdown
# ```

# %%
for assumed in [0.2, 0.4, 0.6]:
    implied = losses.bootstrap_hazards({5: 0.03}, assumed, rate=0.03)
    its_legs = losses.cds_legs(implied, assumed, rate=0.03)
    value = 10_000_000 * (its_legs.protection - 0.012 * its_legs.premium)
    five_year_prob = 1 - np.prod(1 - implied)
    print(
        f"Recovery {assumed:.0%}: PD {five_year_prob:.1%}, value €{value:,.0f}"
    )

# %% [markdown]
# The PD nearly doubles, while the value moves by less than a tenth. A higher recovery needs a
# higher hazard to explain the same quote, and in the value the two errors almost cancel. That is
# why a trader can live with a conventional 40%, while someone who wants the PD itself cannot.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} How steeply can a curve fall?
# :label: spreads-ex-inverted
#
# A firm in trouble is quoted at 1,000 bp for one year. Take a recovery of 40% and a risk-free rate
# of 3%. What is the lowest quote for two years that makes sense? What could you do if someone
# offered to sell you two years of protection for less?
# ```

# %% [markdown]
# ```{solution-start} spreads-ex-inverted
# :class: dropdown
# ```
#
# The second year's hazard cannot be below zero. So the lowest quote is the fair spread of a swap
# whose second year has no risk at all.

# %%
first_hazard = losses.bootstrap_hazards({1: 0.10}, recovery=0.4, rate=0.03)[1]
lowest = losses.cds_legs([first_hazard, 0], recovery=0.4, rate=0.03).spread
print(f"First year's hazard {first_hazard:.1%}")
print(f"Lowest two-year quote: {10_000 * lowest:.0f} bp")

# %% [markdown]
# It is a little over half of the one-year quote. Below it, two years of protection would cost less
# in today's money than the first year alone. You could buy the two years, and sell the first year
# to someone else. On average, your gain in the first year would more than cover the second year's
# premium, so you would be paid to be protected. Traders would soon remove such a price, and
# `bootstrap_hazards` refuses it.
#
# ```{solution-end}
# ```

# %% [markdown]
# ## Quiz

# %% tags=["remove-input"]
show.quiz("spreads")
