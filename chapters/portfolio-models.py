# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (portfolio-models)=
# # Portfolio models
#
# ```{admonition} In this chapter
# **You will learn** to read a firm's PD from the price of its shares, to build four well-known models
# of what a whole portfolio can lose, and to say why they give different answers.
#
# **You need** chapter 5's {ref}`one-factor model and CreditVaR <lgd-portfolio>`, and chapter 3's
# {ref}`discounting and transition matrix <bpce-ecl>`.
#
# **It takes** two sittings of about 90 minutes, the second from CreditRisk+ on, and 45 minutes more for
# the closing exercises.
# ```
#
# The IRB formula is the supervisor's answer to the question of what a bank could lose in a very bad
# year. Banks also want an answer of their own, to set limits on their lending and to know which
# loans add most to their risk. In the 1990s four firms each offered a model for the purpose: KMV,
# CreditMetrics, CreditRisk+ and CreditPortfolioView. Most of the models in use today descend from
# one of them.
#
# *A bank has lent a billion euros. Four models are given the same loans and the same PDs. Will they
# agree on its worst year?*
#
# The thesis behind {ref}`chapter 2 <cpa>` describes these models but runs none of them
# {cite:p}`akbi`, so nothing here reproduces it. We build the core of each, without its maker's
# private data.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import optimize, stats

from creditbook import datasets, losses
from creditbook import display as show
from creditbook.cases import portfolio_models

show.guard(portfolio_models.check_parameters)

# %% [markdown]
# These are the chapter's inputs. Each is explained where it is first used.

# %% tags=["parameters"]
firms = 1000  # borrowers that share the billion euros
correlation = 0.2  # the asset correlation
lgd = 0.45  # the share of the exposure that a default loses
confidence = 0.999  # the share of years that capital must cover
last_growth = -0.02  # of the economy, last year
explained = 0.6  # how much of the swing in defaults is due to growth
debt = 10  # of one firm, in millions of euros
equity_volatility = 0.8  # how much that firm's shares swing in a year

# %% [markdown]
# (portfolio-merton)=
# ## Merton's model: why one firm defaults
#
# Our scores took a firm's ratios and looked for a pattern in past defaults. Robert Merton started
# from a reason instead {cite:p}`merton1974`. A firm defaults when what it owns is worth less than
# what it owes. A model that starts from that idea is called **structural** (*modèle structurel*).
#
# Take a firm that must repay a debt of €10 million in one year. If its assets are then worth €14
# million, it pays its lenders, and its shareholders keep €4 million. If the assets are worth only
# €7 million, the firm defaults, and the lenders take the €7 million. The shareholders get nothing,
# but they do not have to find the missing €3 million, because the law limits their loss to what
# they put in.

# %%
final_assets = np.linspace(0, 20, 41)
to_lenders = np.minimum(final_assets, 10)
to_shareholders = final_assets - to_lenders

figure, axes = plt.subplots()
axes.plot(final_assets, to_lenders, label="Lenders")
axes.plot(final_assets, to_shareholders, "--", label="Shareholders")
axes.set(xlabel="Assets in a year (€m)", ylabel="Amount received (€m)")
axes.legend()
show.figure(
    axes,
    "With a debt of €10m, the lenders bear every loss below that point, and "
    "the shareholders take every gain above it.",
    alt="The lenders' line rises to 10 and stays flat. The shareholders' "
    "line is zero up to 10, and then rises.",
)

# %% [markdown]
# ### The distance to default
#
# To find the PD, we need the distribution of the assets' value in a year. A normal distribution
# would allow negative values, and anyway assets tend to change by a percentage and not by a fixed
# sum. So Merton takes the *logarithm* of their value to be normal. The value itself is then said to
# be **lognormal** (*log-normale*). The standard deviation of that logarithm, over one year, is the
# **volatility** (*volatilité*), $\sigma$. A volatility of 0.2 means that a rise or fall of about
# 20% is ordinary.
#
# Write $A$ for today's assets, $D$ for the debt, and $g$ for the rate at which the assets are
# expected to grow. To suit the logarithms, a rate $g$ here means that a value is multiplied by
# $e^g$ in a year, and not by $1 + g$. The two are close: $e^{0.05} = 1.051$. In a year, the
# logarithm of the assets has the mean $\ln A + g - \sigma^2/2$. The last term is there because
# swings drag a logarithm down. A rise of 20% and a fall of 20% average to nothing, but their
# logarithms, 0.182 and −0.223, average to −0.02. That is $-0.2^2/2$.
#
# The firm defaults if the logarithm ends below $\ln D$. The gap between its mean and that limit,
# counted in standard deviations, is the **distance to default** (*distance au défaut*):
#
# $$
# d = \frac{\ln(A/D) + g - \sigma^2/2}{\sigma}.
# $$
#
# The PD is the chance that a standard normal variable falls below $-d$, which is $\Phi(-d)$.
#
# Suppose that $A = 12.4$, $D = 10$, $\sigma = 0.21$ and $g = 0.05$. Then $\ln 1.24 = 0.215$, and
# $d = (0.215 + 0.05 - 0.022)/0.21 = 1.157$. The PD is $\Phi(-1.157) = 12.4\%$.


# %%
def distance_of(assets, volatility, owed, growth):
    cushion = np.log(assets / owed) + growth - volatility**2 / 2
    return cushion / volatility


toy_distance = distance_of(12.4, 0.21, owed=10, growth=0.05)
print(f"Distance {toy_distance:.2f}, PD {stats.norm.cdf(-toy_distance):.1%}")

# %% [markdown]
# ### What the shares are worth
#
# There is a catch. Nobody can see what a firm's assets would fetch today, or how volatile that
# value is. The balance sheet mostly records what they once cost. But if the firm's shares are
# traded on a stock market, we can see what *they* are worth, every day. If we had a formula that
# led from the assets to the shares, we could run it backwards.
#
# In a year the shareholders get the assets less the debt if that is positive, and otherwise
# nothing. It is as if they had the right, but no duty, to buy the assets for the price $D$. Such a
# right is a **call option** (*option d'achat*), and there is a known way to price one.
#
# Here is the idea, with no interest and only two outcomes. Assets worth 10 today will be worth
# either 13 or 8, and the debt is 9. The shares will pay 4 or nothing.
#
# You could make a copy of them. The shares' two outcomes are 4 apart, and the assets' are 5 apart,
# so buy 4/5, or 80%, of the assets. That will be worth 10.4 or 6.4. Borrow 6.4 as well, and after
# repaying it you are left with 4 or nothing, just like a shareholder. The copy costs you
# $0.8 \times 10 - 6.4 = 1.6$ today. Two things that pay the same in every case must have the same
# price, or everyone would sell the dearer and buy the cheaper, and gain for nothing. So the shares
# are worth 1.6.
#
# Notice that we never asked how likely the good outcome was. But 1.6 is the shares' average payment
# if we *pretend* that its chance is 40%. And 40% is just the chance at which the assets would be
# expected to earn nothing, like the borrowed money: $0.4 \times 13 + 0.6 \times 8 = 10$.
#
# The rule holds with interest and with any number of outcomes, which we take on trust. Write $r$
# for the risk-free rate, the interest rate on a loan that cannot default. Pretend that the assets
# are expected to grow at that rate, work out the average payment, and discount it. The pretended
# chances are called **risk-neutral** (*risque-neutre*). For lognormal assets the result is the
# formula of Black and Scholes, in which $d$ is the distance to default with $g = r$:
#
# $$
# E = A\,\Phi(d + \sigma) - D\,e^{-r}\,\Phi(d).
# $$
#
# $E$ is the value of all the shares. The second term is the debt, discounted for a year by the
# factor $e^{-r}$, which undoes a year's growth at the rate $r$, times the chance $\Phi(d)$ that the
# shareholders pay it. The first term is today's value of the assets that they keep in those same
# outcomes. It has a larger factor than $\Phi(d)$, because those are the outcomes in which the
# assets are large. Finding that factor takes an integral, so we take it on trust.[^integral]
#
# For our example, with $r = 0.05$, the shares are worth
#
# $$
# \begin{aligned}
# E &= 12.4 \times 0.914 - 9.512 \times 0.876 \\
# &= 3.0.
# \end{aligned}
# $$
#
# That is one equation, and we have two unknowns, $A$ and $\sigma$. The second equation comes from
# how much the shares swing. Differentiating the formula shows, and again we take it on trust, that
# the factor $\Phi(d + \sigma)$ plays the part of the 80% in the small example. When the assets gain
# a euro, the shares gain 0.914 euros. So a rise of 1% in the assets, which is 0.124, adds 0.113 to
# shares that are worth 3.0. That is 3.8%. Debt magnifies every swing 3.8 times, and the shares'
# volatility is $3.8 \times 0.21 = 0.8$. In symbols,
#
# $$
# \sigma_E = \sigma\,\Phi(d + \sigma)\,\frac{A}{E}.
# $$
#
# Now we go backwards. Our firm owes {eval}`f"€{debt:g}"` million. The market says that its shares
# are worth €3 million, with a volatility of {eval}`f"{equity_volatility:g}"`. We ask the computer
# to search for the $A$ and $\sigma$ that satisfy both equations. For a debt of 10 and a volatility
# of 0.8, it should find the figures of our example, which were rounded.
#
# [^integral]: To get it, integrate the assets' value over the normal density, from the point of
#     default upwards. Multiplying that density by $e^{\sigma z}$ moves its centre by $\sigma$,
#     which turns $d$ into $d + \sigma$.

# %%
equity = 3  # millions of euros
risk_free = 0.05


def errors(logarithms):
    # Searching among logarithms keeps both unknowns above zero.
    assets, volatility = np.exp(logarithms)
    distance = distance_of(assets, volatility, debt, growth=risk_free)
    asset_part = assets * stats.norm.cdf(distance + volatility)
    debt_part = debt * np.exp(-risk_free) * stats.norm.cdf(distance)
    price_error = asset_part - debt_part - equity
    swing_error = volatility * asset_part / equity - equity_volatility
    return price_error, swing_error


# %%
# A rough first guess, from which `root` searches until both errors are zero.
first_assets = equity + debt
first_volatility = equity_volatility * equity / first_assets
solution = optimize.root(errors, np.log([first_assets, first_volatility]))
firm_assets, firm_volatility = np.exp(solution.x)
print(f"By hand: assets {firm_assets:.2f}, volatility {firm_volatility:.4f}")

firm = losses.fit_merton(equity, equity_volatility, debt, risk_free)
print(f"From creditbook: {firm.assets:.2f} and {firm.asset_volatility:.4f}")
print(f"Distance {firm.distance:.2f}, PD {firm.default_prob:.1%}")

# %% tags=["hide-input"]
show.figure(
    portfolio_models.plots.asset_paths(firm),
    "Forty possible years for the firm's assets. Only where a path ends matters. "
    "Any that end below the debt are defaults, and are drawn thicker.",
    alt="Paths of asset value fan out from one point, against a level line for the debt.",
    synthetic=True,
)

# %% [markdown]
# That PD is the risk-neutral one, since it lets the assets grow at the risk-free rate. It is the
# right one for pricing the firm's shares or its debt. But nobody would hold risky assets unless
# they were expected to earn more than that, so as a forecast of default it is too high. For a
# forecast, keep $A$ and $\sigma$, and put the real expected growth into the distance.

# %% tags=["remove-input"]
show.exercise("merton-forecast")

# %% [markdown]
# (portfolio-kmv)=
# ## KMV: from a distance to a PD
#
# The firm KMV, named after its founders Kealhofer, McQuown and Vasicek, turned Merton's idea into a
# product {cite:p}`crosbie2002`. It changed two things.
#
# First, real firms do not owe everything on one day. A firm whose assets dip below its total debt
# can carry on, if much of that debt is not due for years. So KMV measures the distance to a lower
# limit, the **default point** (*point de défaut*): the debt due within a year, plus half of the
# rest. If 6 of a debt of 10 falls due within the year, the default point is 6 + 4/2 = 8. We give
# our firm the same split, and suppose that its assets are expected to grow by 8% a year.

# %%
point = losses.default_point(short_debt=0.6 * debt, long_debt=0.4 * debt)
kmv_distance = distance_of(firm_assets, firm_volatility, point, growth=0.08)
print(f"Default point {point:g}, distance {kmv_distance:.2f}")

# %% [markdown]
# Second, KMV does not trust the normal distribution to turn a distance into a PD. By that
# distribution, a fall of four standard deviations comes to three firms in 100,000. In real life a
# fraud or a lost lawsuit brings such falls far more often. A distribution that gives more weight to
# extreme outcomes than the normal does is said to have **fat tails** (*queues épaisses*).
#
# So KMV looks the answer up. In its records of past firms, it finds those that stood at about the
# same distance, and counts the share that defaulted within a year. That share is the **expected
# default frequency**, or EDF. The records are private, so we simulate 400,000 firms whose assets
# take shocks with fat tails, and do the same.

# %%
past = portfolio_models.past_firms(seed=0)
alike = (past["distance"] - kmv_distance).abs() <= 0.25
their_defaults = past["defaulted"][alike]
print(f"Synthetic: {their_defaults.sum():,} of {alike.sum():,} defaulted")

distances = np.array([kmv_distance, 2, 3, 4])
frequencies = losses.default_frequency(
    distances, past["distance"], past["defaulted"], 0.25
)

# %% tags=["hide-input"]
show.table(
    pd.DataFrame(
        {"EDF": frequencies, "Normal PD": stats.norm.cdf(-distances)},
        [f"Our firm, {kmv_distance:.2f}", *"234"],
    ).rename_axis("Distance"),
    "With fat tails, a firm far from default is much less safe than the normal distribution says.",
    "{:.3%}",
    synthetic=True,
)

# %% [markdown]
# ### From one firm to a portfolio
#
# Merton's model also says why firms default together: their assets rise and fall with the same
# economy. You have met this before. In chapter 5's one-factor model, each firm had a normal
# "health", made of a common factor $Z$ and its own luck, and it defaulted when its health fell
# below a limit. That health is the change in the logarithm of its assets, counted in standard
# deviations. In Merton's own model the limit is $-d$. If we believe another PD, such as the EDF or
# a rating's, we simply move the limit to give that PD, and keep the normal healths to make the
# firms move together. This is why $\rho$ is called the *asset* correlation. The core of KMV's
# portfolio model is therefore the simulation of chapter 5.
#
# Here is the portfolio that we shall give to every model. It is invented. Its firms are spread over
# five ratings, each with the default rate that S&P has observed for it. In each rating, one loan in
# five is six times the size of the others: with 1,000 firms, the loans are of €3m and €0.5m. The
# table `groups` has a row for each rating and size, with the PD, the size of one loan in millions
# of euros, and the number of such loans.

# %%
groups = portfolio_models.shared_portfolio(firms)
default_prob = groups["default_prob"]
size = groups["exposure"]
counts = groups["counts"]

# What each group would lose if all its firms defaulted.
at_stake = lgd * size * counts
mean_loss = (default_prob * at_stake).sum()

# %% tags=["hide-input"] label="portfolio"
show.table(
    portfolio_models.tables.portfolio(groups, lgd),
    f"The portfolio. At an LGD of {lgd:.0%}, its expected loss is €{mean_loss:.1f}m.",
    synthetic=True,
)

# %% [markdown]
# We simulate it twice, with an asset correlation of {eval}`f"{correlation:g}"`, and for comparison
# with none. Each model's result goes into the dictionary `models`, and we shall set them side by
# side at the end.

# %%
# The same portfolio, with a row for each loan.
every_loan = groups.loc[groups.index.repeat(counts)]
loan_probs = every_loan["default_prob"]
loan_sizes = every_loan["exposure"]

models = {}
models["Independent"] = losses.simulate_losses(loan_probs, lgd, loan_sizes, 0)
models["KMV"] = losses.simulate_losses(loan_probs, lgd, loan_sizes, correlation)

# %% [markdown]
# (portfolio-creditmetrics)=
# ## CreditMetrics: a loss without a default
#
# So far, a borrower that survives the year has cost us nothing. But suppose that its rating has
# fallen, which is called a **downgrade** (*dégradation*). It still pays the same interest, while a
# new lender would now ask for more. If the bank tried to sell the loan, it would have to cut the
# price. CreditMetrics, from the bank J.P. Morgan, counts that fall in value as a loss too
# {cite:p}`creditmetrics1997`.
#
# ### What one bond may be worth
#
# Its own example is a bond, which is a loan that can be bought and sold. The bond is rated BBB. It
# pays 6 at the end of each of five years, a payment called its **coupon**, and repays its 100 with
# the last one.
#
# Stand one year from now, and suppose that the rating has fallen to BB. The first coupon is just
# being paid. The other four payments lie one to four years ahead. Buyers discount them at the rates
# that they ask of a BB borrower, which in the example are 5.55%, 6.02%, 6.78% and 7.27% a year for
# those four lengths of time:
#
# $$
# \begin{aligned}
# 6 &+ \frac{6}{1.0555} + \frac{6}{1.0602^2} \\
# &+ \frac{6}{1.0678^3} + \frac{106}{1.0727^4} = 102.01.
# \end{aligned}
# $$

# %%
# The rates that buyers are expected to ask in a year, by rating.
rates = portfolio_models.forward_curves()
payments = np.array([6, 6, 6, 106])
years_ahead = np.array([1, 2, 3, 4])

for rating in ["BBB", "BB"]:
    discounted = payments / (1 + rates.loc[rating]) ** years_ahead
    print(f"{rating}'s rates: {rates.loc[rating].round(4).tolist()}")
    print(f"Rated {rating} in a year: {6 + discounted.sum():.2f}")

# %% [markdown]
# Had it stayed BBB, with its lower rates, it would have been worth about 5.5 more. That is the cost
# of the downgrade. The same sum gives a value for every rating, and in default the bond is worth
# what can be recovered. The chance of each rating comes from the BBB row of a transition matrix.
# Here are the example's published figures, which differ from ours in the last digit because its
# rates are printed rounded.

# %%
bond = portfolio_models.example_bond()
mean_value = (bond["chance"] * bond["value"]).sum()
value_variance = (bond["chance"] * (bond["value"] - mean_value) ** 2).sum()
print(f"Mean {mean_value:.2f}, standard deviation {value_variance**0.5:.2f}")

# The chance of ending below each rating, and the health that has that chance.
chance_below = 1 - bond["chance"].cumsum().drop("D")
lowest_health = pd.Series(stats.norm.ppf(chance_below), chance_below.index)

# %% tags=["hide-input"] label="bond"
show.table(
    portfolio_models.tables.bond(bond, lowest_health),
    "A BBB bond, one year on. It can gain little, and it can lose much. The last column is the lowest health that earns each rating.",
    "{:.2f}",
)

# %% tags=["remove-input"]
show.exercise("revalued-bond")

# %% [markdown]
# ### Making ratings move together
#
# For a portfolio, downgrades must come in the same years, as defaults do. CreditMetrics uses the
# same normal health, but gives each firm a ladder of limits in place of one. We build it from the
# bottom.
#
# The bond defaults with a chance of 0.18%, so the lowest limit is $\Phi^{-1}(0.0018) = -2.91$. It
# ends in CCC or worse with a chance of 0.18% + 0.12% = 0.30%, so the next limit is
# $\Phi^{-1}(0.0030) = -2.75$. A health between those two means CCC. Carrying on upwards gives the
# table's last column. To read off a firm's new rating, count the limits that its health is below. A
# health of −2.0 is below four of them, so the firm ends four steps down from AAA, at BB.
#
# We do the same for each rating of our portfolio, with the chances in S&P's transition matrix. For
# the losses, we treat each loan as a bond like this one. A loan that moves from BBB to BB loses 1 −
# 102.01/107.53 = 5.1% of its size, and one that is upgraded makes a gain. A default loses the LGD,
# and no downgrade may lose more than that.

# %%
# Both tables have a row for each group, and a column for each new rating.
chances = datasets.sp_transitions().loc[groups["grade"]].to_numpy()
costs = portfolio_models.migration_costs(groups, lgd)  # for one loan, in €m
limits = losses.migration_thresholds(chances)

rng = np.random.default_rng(0)
yearly_losses = []
for _ in range(1000):
    economy = rng.normal()
    luck = rng.normal(size=len(every_loan))
    health = np.sqrt(correlation) * economy + np.sqrt(1 - correlation) * luck
    # every_loan.index says which group each loan is in.
    is_below = health[:, None] < limits[every_loan.index]
    steps_from_aaa = is_below.sum(axis=1)
    yearly_losses.append(costs[every_loan.index, steps_from_aaa].sum())

# %%
migrations = losses.simulate_migrations(chances, costs, correlation, counts)
models["CreditMetrics"] = migrations
print(f"Synthetic: mean loss €{np.mean(yearly_losses):.1f}m in our 1,000 years")
print(f"From creditbook, in 100,000 years: €{migrations.expected_loss:.1f}m")

# %% [markdown]
# Any gap between the two means is the luck of a short simulation. The defaults in this model are
# just as frequent as in KMV's, and the downgrades are added to them, in the same bad years. This is
# the risk for which the IRB formula has its {ref}`maturity adjustment <cp-irb>`.[^revalues]
#
# (portfolio-creditriskplus)=
# ## CreditRisk+: defaults as insurance claims
#
# An insurer does not ask why houses burn. It counts fires, and works out the chance of a year with
# very many. CreditRisk+, from the bank Credit Suisse, treats defaults in that way
# {cite:p}`creditriskplus1997`, and so is called an **actuarial model** (*modèle actuariel*), after
# the insurers' mathematicians. Its attraction is that the whole distribution of the loss can be
# calculated, with no simulation.
#
# ### Counting rare events
#
# Take 1,000 independent loans, each with a PD of 0.2%. We expect $\mu = 2$ defaults. The chance of
# none is $0.998^{1000} = 0.135$, which is very nearly $e^{-2}$. When the loans are many and each PD
# is small, the binomial distribution comes to depend on $\mu$ alone, and is called the **Poisson
# distribution** (*loi de Poisson*):
#
# $$
# P(n) = e^{-\mu}\,\frac{\mu^n}{n!}.
# $$
#
# Each chance is the one before it times $\mu/n$. So from 0.135 for no default we get 0.271 for one,
# 0.271 for two, and 0.180 for three. The variance of a Poisson count is equal to its mean.
#
# ### From a count to a loss: Panjer's recursion
#
# Loans differ in size, so the count of defaults is not yet the loss. Choose a unit, such as the
# loss on the smallest loan, and round each loan's loss to a whole number of units. Let $\mu_j$ be
# the expected number of defaults that cost $j$ units. We want $g_n$, the chance that the year's
# loss is exactly $n$ units.
#
# The trick is to count one thing in two ways. Imagine 1,000 years, and add up all that is lost in
# those of them that lose exactly $n$ units. There are $1000\,g_n$ such years, so the total is
# $1000\,n\,g_n$ units.
#
# Now count the same units default by default. In 1,000 years there are $1000\,\mu_j$ defaults of
# size $j$, each of which costs $j$. Such a default belongs to our total if all the *other* defaults
# of its year come to $n - j$. The other loans are independent of it, and setting aside one loan
# among very many hardly changes the portfolio. So the chance that they lose $n - j$ is just
# $g_{n-j}$.
#
# The two counts must agree. Dividing both by 1,000,
#
# $$
# n\,g_n = \sum_j j\,\mu_j\,g_{n-j}.
# $$
#
# This is **Panjer's recursion** (*récurrence de Panjer*). The sum is over the sizes $j$ up to $n$,
# so it gives each chance from those of smaller losses. To start it we need $g_0$, the chance of no
# default at all, which is $e^{-\mu}$ with $\mu$ the sum of all the $\mu_j$.
#
# Say that we expect one small default a year, of one unit, and half a large one, of two units. Then
# $\mu = 1.5$, and
#
# $$
# \begin{aligned}
# g_0 &= e^{-1.5} = 0.223, \\
# g_1 &= 1 \times 1 \times g_0 = 0.223, \\
# g_2 &= (1 \times 1 \times g_1 + 2 \times 0.5 \times g_0)/2 \\
# &= 0.223, \\
# g_3 &= (1 \times 1 \times g_2 + 2 \times 0.5 \times g_1)/3 \\
# &= 0.149.
# \end{aligned}
# $$
#
# [^revalues]: KMV's product also revalues its loans. We keep it to defaults, so that the difference
#     between the two ideas shows.

# %% tags=["remove-input"]
show.exercise("panjer")

# %% [markdown]
# ### Good years and bad years
#
# Independent defaults would make every year much like the next. To get bad years, CreditRisk+ first
# draws a factor $G$ for the year, and multiplies every PD by it. With $G = 2$, twice the usual
# number of defaults are expected. The factor must be positive, and must average 1. The model takes
# it from a **gamma distribution** (*loi gamma*), a family of humped curves that start at zero and
# trail away to the right. Once the mean is fixed at 1, a single number chooses the curve: its
# variance, $v$. It plays the part that the correlation plays in KMV's model.
#
# A Poisson count whose mean is drawn in this way has a **negative binomial distribution** (*loi
# binomiale négative*). Its mean is still $\mu$. Its variance has two parts: $\mu$ from the luck of
# the firms, as before, and $v\mu^2$ from the year's factor, which is the variance of the year's
# expected number, $\mu G$. With 20 expected defaults and $v = 0.25$, that is 20 + 100 = 120.

# %% tags=["hide-input"] label="counts"
show.figure(
    portfolio_models.plots.default_counts(20, 0.25),
    "Twenty defaults are expected both without a factor for the year (Poisson) and with one (negative binomial). "
    "With it, forty or more become a real possibility.",
    alt="A narrow Poisson hump around 20 defaults, and a wide negative binomial one with a long right tail.",
)

# %% [markdown]
# Panjer's count still works, but one step of it changes. We asked how often a default of size $j$
# comes in a year whose other defaults cost $n - j$, and answered $\mu_j\,g_{n-j}$. Now such
# defaults come $\mu_j G$ times a year. So we must multiply by the average $G$ of the years that
# have those other defaults.
#
# That average is not 1, because many defaults are a sign of a bad year. For a gamma factor, the
# years with $k$ defaults have on average
#
# $$
# G = \frac{1 + v\,k}{1 + v\,\mu}.
# $$
#
# We take this result as given. It is above 1 if there were more defaults than expected, and below 1
# if there were fewer. With $\mu = 20$ and $v = 0.25$, a year with 44 defaults has on average
# $G = 12/6 = 2$.
#
# This factor changes how often a default comes, and not what it costs. But our count multiplies the
# two together, so we may as well attach the factor to the cost. A default that has $k$ others
# beside it then counts for $j\,(1 + vk)/(1 + v\mu)$ units, where before it counted for $j$.
#
# This is awkward, since the recursion keeps track of what the others
# *cost*, $n - j$, and not of their number $k$. Happily we can swap one for the other. Take a year
# with three defaults, of 1, 2 and 2 units, so that each has $k = 2$ others. The three products $jk$
# are 2, 4 and 4, which add up to 10. What the others cost is 4, 3 and 3, which also adds up to 10.
# The two totals always agree, because both count each default's cost once for each of the others.
#
# The recursion's sum is made of such totals, only sorted by size. It meets our year of 1, 2 and 2
# three times, once with each default singled out and the rest as its others. It gives each of the
# three the same weight, since they are the same year. So a swap that leaves every year's total
# alone leaves the whole sum alone. In place of $j + v\,jk$ we may write $j + v\,(n - j)$, and the
# recursion becomes
#
# $$
# \begin{aligned}
# g_0 &= (1 + v\mu)^{-1/v}, \\
# n\,g_n &= \sum_j \frac{j + v\,(n - j)}{1 + v\mu}\,\mu_j\,g_{n-j}.
# \end{aligned}
# $$
#
# The first line is $e^{-\mu G}$, averaged over the gamma distribution. As $v$ shrinks to zero, both
# lines go back to what we had. In the small example, $v = 0.5$ gives $1 + v\mu = 1.75$. Then
# $g_0 = 1/1.75^2 = 0.327$, and $g_1 = 0.327/1.75 = 0.187$. For $n = 2$, a small default brings
# $(1 + 0.5 \times 1) \times 1 \times 0.187 = 0.280$, and a large one
# $2 \times 0.5 \times 0.327 = 0.327$. So $g_2 = (0.280 + 0.327)/(1.75 \times 2) = 0.173$. Years
# with no loss have become more common. The mean is the same, so large losses must have become more
# common too, as in the figure above.


# %%
def panjer_chances(expected, variance, up_to):
    """The chances of 0, 1, 2... units, until they add up to `up_to`."""
    divisor = 1 + variance * sum(expected.values())
    found = [divisor ** (-1 / variance)]
    while sum(found) < up_to:
        total = len(found)  # n: the next loss whose chance we want
        units_lost = 0
        for units, rate in expected.items():  # j, and its expected number
            if units <= total:
                weight = (units + variance * (total - units)) / divisor
                units_lost += weight * rate * found[total - units]
        found.append(units_lost / total)
    return np.array(found)


print(panjer_chances({1: 1.0, 2: 0.5}, variance=0.5, up_to=0.7).round(3))

# %% [markdown]
# ### The same economy for every model
#
# For our portfolio we must choose $v$. To make the contest fair, we choose it so that the economy
# moves the loss just as much as it does in KMV's model.
#
# In KMV's model, each value of the common factor $Z$ gives each group of loans a default rate, by
# {ref}`the formula of chapter 5 <lgd-vasicek>`, and so gives the portfolio a loss. That loss
# divided by the mean loss is the counterpart of $G$, and we need its variance. To get it, we take
# 601 values of $Z$ from −6 to 6, and weight each by the height of the normal curve.

# %%
economies = np.linspace(-6, 6, 601)
heights = stats.norm.pdf(economies)
economy_chances = heights / heights.sum()


def variance_from_economy(default_rates):
    """Takes a row of rates for each economy, with a column for each group."""
    times_the_mean = default_rates @ at_stake.to_numpy() / mean_loss
    return np.sum(economy_chances * (times_the_mean - 1) ** 2)


kmv_rates = losses.conditional_default_rate(
    default_prob, correlation, economies[:, None]
)
variance = variance_from_economy(kmv_rates)
print(f"v = {variance:.3f}")

# %% [markdown]
# Now we can run the recursion. A small loan's loss is our unit, so a large loan's is six units. We
# stop when the chances add up to the confidence level, {eval}`f"{confidence:.2%}"`. The loss that
# we have then reached is the CreditVaR.

# %%
unit = lgd * size.min()
units_of_group = (size / size.min()).round().astype(int)
expected_defaults = (default_prob * counts).groupby(units_of_group).sum()

loss_chances = panjer_chances(expected_defaults.to_dict(), variance, confidence)
last_loss = len(loss_chances) - 1
print(f"Synthetic: {last_loss} units of €{unit:g}m, €{last_loss * unit:.1f}m")

actuarial = losses.credit_risk_plus(
    default_prob, lgd, size, variance, counts, unit=unit
)
models["CreditRisk+"] = actuarial
print(f"From creditbook: €{actuarial.credit_var(confidence):.1f}m")

# %% [markdown]
# The price of this neatness is that a Poisson count has no upper limit, so it lets one firm default
# twice. That hardly matters at a PD of 1%. It is crude for our CCC firms, whose PD is over 30%.
#
# (portfolio-cpv)=
# ## CreditPortfolioView: starting from today
#
# All three models treat next year as a year drawn at random from history. But we know something
# about next year, because recessions last. CreditPortfolioView, or CPV, from the consultancy
# McKinsey, uses that knowledge. It is a **macroeconomic model** (*modèle macroéconomique*): one
# that ties defaults to measures of the whole economy, such as its growth.
#
# It sums up the economy in an index $Y$, which is high in good years. We scale the index so that
# over the long run it is standard normal. It plays the part of the common factor $Z$, with the
# difference that we shall try to forecast it. A rating's default rate in a year then follows a
# logit, with the index as its one variable:
#
# $$
# p(Y) = \frac{1}{1 + e^{-(a - bY)}}.
# $$
#
# With $a = -5$ and $b = 1$, a middling year ($Y = 0$) has a default rate of $1/(1 + e^5) = 0.67\%$.
# A bad year, with $Y = -2$, has $1/(1 + e^3) = 4.7\%$.
#
# The real model fits $a$ and $b$ to each industry's history of defaults. To keep our contest fair,
# we choose them instead. For any slope $b$, the function `macro_default_rate` finds the $a$ that
# gives each rating its PD on average. We then search for the slope at which the economy moves the
# loss as much as it does in the other models.


# %%
def excess_variance(trial_slope):
    trial_rates = losses.macro_default_rate(
        default_prob, trial_slope, economies[:, None]
    )
    return variance_from_economy(trial_rates) - variance


# brentq finds where a function is zero, here between slopes of 0.01 and 5.
slope = optimize.brentq(excess_variance, 0.01, 5)
print(f"b = {slope:.3f}")

models["CPV, any year"] = losses.simulate_macro_losses(
    default_prob, lgd, size, slope, counts
)

# %% [markdown]
# That is the model for a year drawn at random. To make it about *next* year, we forecast the index
# in two steps.
#
# First we forecast growth. We take the yearly growth of the American economy from 1960 to 2008
# {cite:p}`usmacro`, and measure it in standard deviations from its mean. A regression of each year
# on the year before shows how much of a good or bad year carries over. We suppose that last year's
# growth was {eval}`f"{last_growth:.1%}".replace("-", "−")`.

# %%
growth = datasets.us_macro()["gdp_growth"].to_numpy()
growth_mean = growth.mean()
growth_deviation = growth.std(ddof=1)
history = (growth - growth_mean) / growth_deviation
line = stats.linregress(history[:-1], history[1:])

last_year = (last_growth - growth_mean) / growth_deviation
next_year = line.intercept + line.slope * last_year
print(f"Growth: mean {growth_mean:.2%}, deviation {growth_deviation:.2%}")
print(f"The line: {line.intercept:.3f} + {line.slope:.3f} × last year")
print(f"Last year {last_year:.2f}, so next year {next_year:.2f}")

# %% [markdown]
# Then we go from growth to the index. Growth is not all that moves defaults. We assume that it
# explains {eval}`f"{explained:.0%}"` of the index's variance, the input `explained`, and that the
# rest cannot be foreseen. We mix the two as we mixed the economy and luck in a firm's health: the
# index is the square root of that share times growth, plus the square root of the remaining share
# times a surprise. The surprise averages zero. So the forecast of the index is
# {eval}`f"√{explained:g} = {explained**0.5:.3f}"` times the forecast of growth. The simulation then
# draws next year's index around that forecast, and no longer around zero.

# %%
index_forecast = np.sqrt(explained) * next_year
outlook = losses.forecast_index(growth, [last_growth], explained)
print(f"By hand: {index_forecast:.2f}. From creditbook: {outlook.mean:.2f}")
print(f"Standard deviation around the forecast: {outlook.deviation:.2f}")

models["CPV, next year"] = losses.simulate_macro_losses(
    default_prob, lgd, size, slope, counts, outlook=outlook
)

# %% tags=["hide-input"]
ahead = models["CPV, next year"].expected_loss
usual = models["CPV, any year"].expected_loss
show.say(
    f"After growth of {last_growth:.1%}, CPV expects the synthetic portfolio to lose €{ahead:.1f}m "
    f"next year, against €{usual:.1f}m in a year drawn at random."
)

# %% [markdown]
# The standard deviation is still close to 1, because one year's growth says little about the next.
# Both years have a variance of 1, and the line multiplies last year by its slope. So last year
# explains only {eval}`f"{line.slope:.3f}² = {line.slope**2:.3f}"` of the variance of next year's
# growth, and so {eval}`f"{explained:g} × {line.slope**2:.3f} = {explained * line.slope**2:.3f}"` of
# the index's. The rest of the variance is still uncertain, and its square root is the standard
# deviation printed above. The forecast mostly moves the centre. In
# {ref}`chapter 3's words <bpce-pit>`, this is a point-in-time view, of the kind that IFRS 9 asks
# for. The other models, fed with long-run PDs, look through the cycle.
#
# ## Why the models disagree
#
# Here are all the answers. Recall that the CreditVaR is the loss that is exceeded only in the worst
# {eval}`f"{100 * (1 - confidence):.2g}%"` of years, and that the expected shortfall is the mean
# loss in those years.

# %% tags=["hide-input"] label="answers"
tails = portfolio_models.tables.tails(models, confidence)
show.table(
    tails,
    f"One portfolio, six answers. CreditVaR and expected shortfall are at {100 * confidence:g}%.",
    "€{:.1f}m",
    synthetic=True,
)

# %% tags=["hide-input"] label="tails"
show.figure(
    portfolio_models.plots.tails(
        {
            name: model
            for name, model in models.items()
            if name != "CPV, next year"
        }
    ),
    "The chance of losing more than each amount in a year drawn at random, on a logarithmic scale. The further right a curve reaches, the worse that model's bad years are.",
    alt="Five falling curves on a log scale. That of independent defaults falls fastest.",
    synthetic=True,
)

# %% [markdown]
# Three of the rows differ for reasons that we put in. Independent defaults have no bad years, and
# so have the shortest tail. CreditMetrics counts downgrades as well as defaults. And CPV for next
# year starts from last year's growth.
#
# The other three are more interesting. KMV, CreditRisk+ and CPV for any year were given the same
# mean loss, and the same variance from the economy. They even work in the same way: draw the year,
# and then let the firms default independently. All that is left to differ is the *shape* of the
# link between how rare a year is and how much it loses.
#
# We can draw that link. For the worst year in 10, in 100 or in 1,000, take each model's factor at
# that rarity, and work out the loss that it leads us to expect. This leaves out the firms' own
# luck, which the CreditVaRs above include. In the code, `isf` is the inverse of `sf`: it gives the
# value that is exceeded with a given chance.

# %%
# The factor G that is exceeded as rarely as the economy falls below each Z.
rarity = stats.norm.cdf(economies)
gamma = stats.gamma(1 / variance, scale=variance)  # mean 1, variance v
cpv_rates = losses.macro_default_rate(default_prob, slope, economies[:, None])

loss_by_economy = {
    "KMV": kmv_rates @ at_stake.to_numpy(),
    "CreditRisk+": mean_loss * gamma.isf(rarity),
    "CPV": cpv_rates @ at_stake.to_numpy(),
}

# %% tags=["hide-input"]
show.figure(
    portfolio_models.plots.bad_years(economies, loss_by_economy),
    "Three models with the same mean and variance. They are close in the years that a bank has lived through, "
    "at the left, and part in the years that it has not.",
    alt="Three rising curves that start together, and differ more towards the rarest years.",
    synthetic=True,
)

# %% [markdown]
# To see why they part, ask *who* defaults in a very bad year. The next table divides each rating's
# default rate in that year by its ordinary PD.

# %%
worst = stats.norm.ppf(1 - confidence)
kmv_worst = losses.conditional_default_rate(default_prob, correlation, worst)
cpv_worst = losses.macro_default_rate(default_prob, slope, worst)

multiples = pd.DataFrame({"KMV": kmv_worst / default_prob})
multiples["CreditRisk+"] = gamma.ppf(confidence)
multiples["CPV"] = cpv_worst / default_prob

# %% tags=["hide-input"]
show.table(
    multiples.groupby(groups["grade"], sort=False)
    .first()
    .rename_axis("Rating"),
    f"Each rating's default rate in the worst year in {1 / (1 - confidence):,.0f}, as a multiple of its PD.",
    "{:.1f}",
    synthetic=True,
)

# %% [markdown]
# CreditRisk+ multiplies every PD by the same factor, even if that takes a default rate past 100%.
# In the other two, a default rate follows an S-shaped curve. A weak firm is already high on that
# curve, and has little room to get worse. A strong firm is far down it, and its risk can multiply
# many times. So their bad years reach into the good ratings, where most of the money is lent. The
# two differ most for rating A, but that hardly shows in the total, since even a large multiple of
# so small a PD is a small loss.

# %% tags=["hide-input"]
credit_vars = tails["CreditVaR"]
matched = credit_vars[["KMV", "CreditRisk+", "CPV, any year"]]
low, high = models["KMV"].credit_var_interval(confidence)
show.say(
    f"""With the same mean and variance, the synthetic portfolio's CreditVaR is €{matched["KMV"]:.0f}m by KMV,
    €{matched["CreditRisk+"]:.0f}m by CreditRisk+ and €{matched["CPV, any year"]:.0f}m by CPV. KMV and CPV are
    simulated. By chapter 5's interval for a simulated quantile, another run could move each by about €{(high - low) / 2:.1f}m either way."""
)

# %% [markdown]
# Which is right? A bank has a few decades of default rates at best. That is enough to measure their
# variance, roughly. It holds no year in a thousand, and cannot tell these shapes apart. The far
# tail is therefore an assumption of the modeller's, and not something that the data have shown. In
# real use the models would differ more than here, since each takes its variance from different
# data.
#
# | Model | What counts as a loss here | Where the real model gets its bad years |
# |---|---|---|
# | KMV | A default | The values of assets, inferred from share prices |
# | CreditMetrics | A default or a downgrade | Share prices, standing in for assets |
# | CreditRisk+ | A default | The variance of past default rates |
# | CPV | A default | A regression of default rates on the economy |
#
# ## Takeaways
#
# - In Merton's model a firm defaults when its assets fall below its debt. Its shares are a call
#   option on those assets, so their price and volatility reveal its distance to default.
# - A risk-neutral PD is right for a price, and too high as a forecast.
# - Every portfolio model draws a common factor for the year, and then lets the firms default
#   independently.
# - Before comparing two CreditVaRs, ask what counts as a loss, how much the factor varies, what
#   distribution it has, and whether the model starts from today.
#
# To go further, {cite:t}`gordy2000anatomy` shows how to rewrite CreditMetrics and CreditRisk+ in
# each other's terms, and {cite:t}`crosbie2002` describe KMV's method.[^read]
#
# [^read]: We read only the abstract of the first and the opening of the second. The four original
#     models are described here at second hand.
#
# ## Exercises

# %% [markdown]
# ```{exercise} Who gains from a gamble?
# :label: portfolio-ex-gamble
#
# A firm has assets of €12.4 million with a volatility of 0.21, and owes €10 million in a year. The
# risk-free rate is 5%. Its managers can switch to a riskier business, which leaves the assets'
# value as it is but doubles their volatility. By Merton's model, what are the shares worth before
# and after? The lenders' claim is worth the assets less the shares. What happens to it?
# ```

# %% [markdown]
# ```{solution-start} portfolio-ex-gamble
# :class: dropdown
# ```

# %%
for swing in [0.21, 0.42]:
    gap = distance_of(12.4, swing, owed=10, growth=0.05)
    kept = 12.4 * stats.norm.cdf(gap + swing)
    repaid = 10 * np.exp(-0.05) * stats.norm.cdf(gap)
    shares = kept - repaid
    print(f"Volatility {swing}: shares {shares:.2f}, debt {12.4 - shares:.2f}")

# %% [markdown]
# The firm is worth no more than before, yet the shareholders gain, and the lenders lose the same
# amount. Wider swings bring the shareholders larger gains, while the larger losses fall on the
# lenders. This is one reason why loan contracts limit what a borrower may do with the money.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Several industries
# :label: portfolio-ex-sectors
#
# CreditRisk+ allows several independent factors, one for each industry or *sector*. Let every loan
# depend equally on four of them, so that its PD is multiplied by their mean. Give each factor the
# variance $v$ of the text. In `credit_risk_plus`, pass a list of four variances, and as `sectors` a
# table of weights with a row for each group and a column for each sector. What happens to the
# CreditVaR? What variance would bring it back to that of a single factor?
# ```

# %% [markdown]
# ```{solution-start} portfolio-ex-sectors
# :class: dropdown
# ```

# %%
equal_weights = np.full((len(groups), 4), 0.25)
for times in [1, 4]:
    variances = [times * variance] * 4
    by_sectors = losses.credit_risk_plus(
        default_prob,
        lgd,
        size,
        variances,
        counts,
        unit=unit,
        sectors=equal_weights,
    )
    tail_loss = by_sectors.credit_var(confidence)
    print(f"Synthetic: {times} × v gives €{tail_loss:.1f}m")

# %% [markdown]
# The mean of four independent factors has a quarter of the variance of one, so it takes $4v$ to get
# back to where we were. A modeller can thus shorten the tail without changing a single loan, just
# by naming more sectors. Real industries share their recessions, and are not independent.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} The model, or its input?
# :label: portfolio-ex-parameter
#
# Simulate KMV's model on the same portfolio with 0.75 times the chapter's asset correlation, and
# with 1.25 times it. How far apart are the two CreditVaRs? Compare that with the range of the three
# models that were given the same variance: KMV, CreditRisk+ and CPV for any year.
# ```

# %% [markdown]
# ```{solution-start} portfolio-ex-parameter
# :class: dropdown
# ```

# %%
ends = []
for share in [0.75, 1.25]:
    simulated = losses.simulate_losses(
        loan_probs, lgd, loan_sizes, share * correlation
    )
    ends.append(simulated.credit_var(confidence))

same_variance = ["KMV", "CreditRisk+", "CPV, any year"]
by_model = [models[name].credit_var(confidence) for name in same_variance]
print(f"Synthetic: by correlation, €{min(ends):.0f}m to €{max(ends):.0f}m")
print(f"By model, €{min(by_model):.0f}m to €{max(by_model):.0f}m")

# %% [markdown]
# Here the {eval}`"correlation" if np.ptp(ends) > np.ptp(by_model) else "choice of model"` matters
# more. And an error of a quarter in a correlation is modest: chapter 5 shows
# {ref}`how loosely one is known <lgd-correlation>`.
#
# ```{solution-end}
# ```

# %% [markdown]
# ## Quiz

# %% tags=["remove-input"]
show.quiz("portfolio-models")
