# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (lgd)=
# # After default: from one workout to a portfolio's capital
#
# ```{admonition} In this chapter
# **You will learn** to measure what a bank really loses when a borrower defaults, to predict that
# loss for a loan that is still sound, and to simulate the good and bad years of a bank that has
# thousands of loans.
#
# **You need** least squares, the primer's {ref}`logit <primer-likelihood>`,
# {ref}`expected loss and capital <cp-capital>` from chapter 1, and
# {ref}`provisions and discounting <bpce-ecl>` from chapter 3.
#
# **It takes** about six hours with the exercises, in three sittings. The first measures the loss,
# the second predicts it, and the third turns it into provisions and capital.
# ```
#
# A bank has lent a billion euros to firms. Some of them will default this year. One will pay
# everything, a few months late. Another will be shut down, and after four years in court the bank
# will get nothing.
#
# *How much should the bank set aside for this year's defaults, and how much capital does it need in
# case the year is a very bad one?*
#
# Both answers depend on the loss given default, or LGD: the share of what a defaulted borrower owes
# that the bank never gets back. So far we have simply assumed a figure, such as 45%. But the
# provision and the capital are both proportional to it, so it deserves as much care as the PD. Our
# guide is a seminar by Pierre Clauss, who leads a team of credit risk modellers at the bank BNP
# Paribas {cite:p}`clauss`.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import statsmodels.api as sm
from scipy import special, stats

from creditbook import cases, datasets, losses, scoring
from creditbook import display as show
from creditbook.cases import lgd as seminar

millions = seminar.tables.millions  # writes 4_900_000 as "€4.9m"
show.guard(seminar.check_parameters)

# %% [markdown]
# Each input below is explained where it is first used. Change any of them and run the chapter
# again, and its results follow.

# %% tags=["parameters"]
discount_rate = 0.03  # a year: the risk-free rate, as in the seminar
interbank_rate = 0.03  # a year: capital's LGD is discounted at 5 points more
loan_rate = 0.06  # a year: the effective interest rate, for provisions
max_years = 7  # after which a default is treated as closed
growth_forecast = 0.03  # of the economy, next year
borrowers = 2000  # firms that share the billion
correlation = None  # such as 0.12; None for Basel's
confidence = 0.999  # the share of years that capital must cover
workshop_file = None  # such as "data_LGD.xlsx"; None for a synthetic twin

# %% [markdown]
# (lgd-distribution)=
# ## Provisions and capital come from one distribution
#
# All of a bank's loans together are its portfolio. What the portfolio will lose next year is a
# random variable, and its distribution is called the **loss distribution** (*distribution des
# pertes*). Imagine that a bank could live through next year a thousand times, with these results.
#
# | Loss in the year | Number of years | Years with this loss or less |
# |--:|--:|--:|
# | €2m | 800 | 800 |
# | €8m | 150 | 950 |
# | €20m | 40 | 990 |
# | €30m | 8 | 998 |
# | €80m | 2 | 1,000 |
#
# The thousand losses add up to 1,600 + 1,200 + 800 + 240 + 160 = €4,000m, so their mean is €4m.
# That is the year's expected loss. The bank covers it with a provision, a sum that it deducts from
# its profit before the losses happen.
#
# But one year in five costs more than €4m, and the bank must survive those years too. It cannot
# prepare for every conceivable loss, so it chooses a share of the years to cover, say 99%. This
# share is the confidence level. The last column shows that 990 years in 1,000 lose €20m or less. We
# say that €20m is the 99% **quantile** (*quantile*) of the distribution: the smallest value that is
# not exceeded 99% of the time. A high quantile of a portfolio's credit losses is called its credit
# value at risk, or **CreditVaR** (*VaR de crédit*).
#
# The provision already covers the first €4m of any year's loss. Capital, the shareholders' money,
# must cover the rest:
#
# $$
# \text{capital} = \text{CreditVaR} - \text{expected loss}.
# $$
#
# Here that is 20 − 4 = €16m. The Basel rules work in the same way, at a confidence level of 99.9%.
#
# The CreditVaR says nothing about the years beyond it, which are called the tail of the
# distribution. If the two worst years had cost €800m each, it would still be €20m. A second
# measure, the **expected shortfall** (*perte moyenne au-delà de la VaR*), is the mean loss in those
# years. Our ten worst years give (8 × 30 + 2 × 80) / 10 = €40m.

# %%
toy_years = np.repeat([2, 8, 20, 30, 80], [800, 150, 40, 8, 2])  # sorted, €m
toy_var = toy_years[989]  # the 990th year, since Python counts from 0

print(f"Expected loss:      €{toy_years.mean():.0f}m")
print(f"CreditVaR at 99%:   €{toy_var}m")
print(f"Capital:            €{toy_var - toy_years.mean():.0f}m")
print(f"Expected shortfall: €{toy_years[990:].mean():.0f}m")

# %% [markdown]
# To answer our question we must build such a table for the bank with the billion. Earlier chapters
# showed how to find each borrower's PD. The missing piece is what each default costs.
#
# (lgd-measure)=
# ## Measuring one loss
#
# (lgd-facility)=
# ### A PD for each borrower, an LGD for each contract
#
# A firm often has several contracts with its bank, and each is called a **facility** (*facilité*).
# Suppose that it has a loan for its warehouse, with the warehouse as collateral, and an overdraft,
# which lets its everyday account go below zero, with no collateral. If the firm fails, it defaults
# on both. But the bank can sell the warehouse to repay the first, and has nothing to sell for the
# second. So this firm has one PD and two LGDs.
#
# Banks therefore rate both borrowers and facilities. They first divide their lending into broad
# groups, such as firms, other banks, states and households. Each is an **asset class** (*classe
# d'actifs*), with Basel rules of its own. Within a class, a **rating system** (*système de
# notation*) is the set of models and data that does two jobs. **Differentiation** (*différenciation
# du risque*) puts the borrowers, and the facilities, in order from the safest to the riskiest.
# **Quantification** (*quantification du risque*) then gives each grade a number, its PD or its LGD,
# from what happened in the past. For firms, the rules ask for at least five years of records for a
# PD, and seven for an LGD.[^records]
#
# [^records]: The rules are gathered in the Basel Framework {cite:p}`baselframework`, whose chapters
#     on credit risk are numbered CRE20, CRE30 and so on. These periods are in paragraphs 79 and 87
#     of CRE36. For loans to households, paragraph 88 asks for five years.
#
# ### Following the cash
#
# To record a default, a bank writes down a yes or a no. To record a loss, it must follow the case
# for years, while it chases payments, goes to court and sells collateral. This process is the
# **workout** (*processus de recouvrement*), and each sum that comes back is a **recovery**
# (*recouvrement*).
#
# Take a firm that defaults owing €100,000, which is its exposure at default, or EAD. Six months
# later the bank lets it borrow €10,000 more, to finish an order. Money lent after the default is a
# **further drawing** (*tirage additionnel*). The firm repays €30,000 one year after the default.
# After two years its inventory, the goods that it still holds, is sold for €55,000, and the case is
# closed.
#
# The bank put in €110,000 and got back €85,000, so it seems to have lost 25 / 110 = 22.7%. But it
# also had to wait, and money that comes late is worth less. As in {ref}`chapter 3 <bpce-ecl>`, we
# discount: a euro that arrives $t$ years after the default is worth $1/(1+r)^t$ on the day of
# default, where $r$ is the discount rate. The seminar uses the **risk-free rate** (*taux sans
# risque*), which is what the bank could earn by lending to a borrower that cannot fail. At 3%:
#
# | Cash flow | Amount | Divided by | Worth at default |
# |---|--:|--:|--:|
# | Drawing | €10,000 | $1.03^{0.5}$ | €9,853 |
# | First recovery | €30,000 | $1.03$ | €29,126 |
# | Second recovery | €55,000 | $1.03^2$ | €51,843 |
#
# All that the bank has at stake, which we shall call its claim, is 100,000 + 9,853 = €109,853. It
# recovers 29,126 + 51,843 = €80,969. The **recovery rate** (*taux de recouvrement*) is the second
# figure over the first, 73.7%. The **workout LGD** (*LGD workout*) is the rest, 26.3%.
#
# In general, write $R_t$ for the recoveries at time $t$, $D_t$ for the further drawings, and $C_t$
# for the costs of the workout, such as lawyers' fees. (The seminar's formula leaves out the costs.
# We add them, since they are part of what the bank loses.) Then
#
# $$
# \text{LGD} = 1 - \frac{\sum_t (R_t - C_t)/(1+r)^t}{\text{EAD} + \sum_t D_t/(1+r)^t}.
# $$
#
# The code uses the input `discount_rate`, which is {eval}`f"{discount_rate:.1%}"`.

# %%
discount = 1 / (1 + discount_rate)  # what a euro is worth a year earlier
claim = 100_000 + 10_000 * discount**0.5
recovered = 30_000 * discount + 55_000 * discount**2
print(f"By hand: {1 - recovered / claim:.2%}")

# %% [markdown]
# The function `workout_lgd` does this for any number of facilities. It takes one table of
# facilities and one of their cash flows.

# %%
one_loan = pd.DataFrame({"facility": ["A"], "exposure": [100_000]})
its_cash = pd.DataFrame(
    {
        "facility": "A",
        "years": [0.5, 1, 2],
        "kind": ["drawing", "recovery", "recovery"],
        "amount": [10_000, 30_000, 55_000],
    }
)
for rate in sorted({0, discount_rate, 0.08}):
    measured = losses.workout_lgd(one_loan, its_cash, rate)
    print(f"Discounted at {rate:.1%}: {measured['lgd'].item():.2%}")

# %% [markdown]
# The cash is the same on every line, and yet the LGD rises by nine points between a rate of 0% and
# one of 8%. Before you compare two banks' LGDs, ask what rate each of them used.

# %% tags=["remove-input"]
show.exercise("workout-lgd")

# %% [markdown]
# ### Working from the value of collateral
#
# Some collateral has a known price, as a building in Paris does. The bank can then estimate the
# loss from that price. It will be selling in a hurry, so it first takes off a share of the value,
# called the **haircut** (*décote*).
#
# Say that it has lent €1,000,000 on a building valued at €1,200,000. After a haircut of 30%, the
# sale should bring €840,000, which leaves €160,000 unpaid. For that part the bank is like any
# lender without collateral, and we suppose that it loses 45% of it, or €72,000. The LGD is 7.2%. A
# loan with collateral is said to be **secured** (*garanti*), and one without is unsecured.

# %%
sale = 1_200_000 * (1 - 0.30)
unpaid = 1_000_000 - sale
secured_lgd = losses.collateral_lgd(1_000_000, 1_200_000, 0.30, 0.45)
print(f"By hand: {0.45 * unpaid / 1_000_000:.1%}")
print(f"From creditbook: {secured_lgd:.1%}")

# %% [markdown]
# ### Bonds, whose loss can be read from a price
#
# A large firm need not borrow from a bank. It can cut its debt into many equal pieces and sell them
# to investors. Each piece is a **bond** (*obligation*): a promise to pay interest every year, and
# to repay a fixed sum, the **face value** (*valeur nominale*), on a fixed date. Investors buy and
# sell bonds among themselves, so a bond has a market price. Most bank loans have none.
#
# A bond is still traded after its firm defaults. Whoever buys it will receive what the workout
# brings, so its price is the market's estimate of the discounted recoveries. The loss read from
# that price, about a month after the default, is the **market LGD** (*LGD de marché*). Its
# advantage is that nobody has to wait for the workout to end.
#
# Suppose that a bond with a face value of €100 sells for €60 just before the default, and for €36 a
# month after it. The seminar compares the two prices, and gets 1 − 36/60 = 40%. That is the loss of
# someone who bought at €60. But the price had already fallen because investors feared a default,
# and a lender that paid the full €100 has lost 1 − 36/100 = 64%. Use this second figure whenever
# the LGD is to be multiplied by the amount owed.

# %%
print(f"Against the last price: {losses.market_lgd(36, 60):.0%}")
print(f"Against the face value: {losses.market_lgd(36, 100):.0%}")

# %% [markdown]
# (lgd-benchmarks)=
# ## What makes a loss large or small?
#
# ### Who is paid first
#
# When a firm is shut down, what it owns is sold and its lenders are paid in an order that their
# contracts fixed in advance. A lender's place in that queue is its **seniority** (*séniorité*).
# **Senior debt** (*dette senior*) is paid first, and **subordinated debt** (*dette subordonnée*)
# gets only what is left.
#
# Suppose that a firm owes €60m of senior debt and €40m of subordinated debt, and that the sale
# brings €70m. The senior lenders get all of their €60m. The others get the remaining €10m of their
# €40m. The same default has an LGD of 0% for some lenders and 75% for the rest.
#
# ### Bonds lose more than loans
#
# The seminar quotes two studies of real defaults. The rating agency Moody's followed nearly 3,500
# American bonds and loans that defaulted from 1987 to 2006. Global Credit Data, an association in
# which banks pool their records, followed nearly 19,800 loans to firms with sales above €50m, which
# defaulted from 2000 to 2016.

# %% tags=["hide-input"] label="benchmarks"
show.figure(
    seminar.plots.benchmarks(seminar.quoted_lgd()),
    "On average, bank loans lose from a fifth to a third of what is owed, and bonds nearly two thirds.",
    alt="Eight bars. Loans range from 18 to 36 percent, and bonds stand at 63 percent.",
    source="Table 2",
)

# %% [markdown]
# Look first at the two bars from Moody's. In one country and one period, bonds lost 63% and loans
# only 18%. The seminar's explanation is that a bank knows its borrower. It sees the money go in and
# out of the firm's account, so it notices trouble early and knows what there is to recover.
# Bondholders are many and distant, and know only what the firm publishes. Banks also tend to take
# collateral and a senior place, which leaves less for the bondholders.
#
# So an LGD measured on bonds must not be used for loans. From here on we study loans, and their
# workout LGD.
#
# (lgd-drivers)=
# ### The seminar's six drivers
#
# A **risk driver** (*facteur de risque*) is a variable that helps to predict a default or a loss.
# The seminar picks out six for the LGD. Global Credit Data's bars in the figure measure the first
# three.
#
# 1. *Collateral* gives the bank something to sell. The best kinds, called first rank, are cash,
#    buildings, ships and aircraft, and loans secured on them lost 19%. Second-rank collateral, such
#    as the bills that the firm's own customers have yet to pay, gave 24%, which is no better than
#    an unsecured senior loan. (Rank here is the quality of the collateral, and has nothing to do
#    with seniority.) Such comparisons can mislead, since a bank asks for collateral above
#    all from the borrowers that it doubts.
# 2. *Seniority* decides who is paid first. Among unsecured loans, the senior ones lost 24% and the
#    subordinated ones 36%.
# 3. *The region* matters because the laws and courts of some countries let a lender collect faster.
#    Loans lost 21% in Europe, and 28% in Asia and Oceania.
# 4. *The state of the economy* sets the price of whatever is sold. In a recession many lenders are
#    selling at once, and few buyers have money.
# 5. *The size of the firm* is measured by its sales. Large firms have large loans, which a bank
#    works harder to recover, and on which it has more power to bargain.
# 6. *The industry* decides what the firm owns. A haulier leaves lorries behind it, while a firm of
#    consultants leaves little but desks.
#
# The European Banking Authority, or EBA, writes the detailed rules for banks in the European Union.
# Its own list of drivers is longer, and falls into four families: the facility, the borrower, the
# environment, and the lender itself, since a bank with a skilled recovery team loses less
# {cite:p}`eba2017`.
#
# (lgd-agencies)=
# Rating agencies use the same drivers to grade the LGD of a debt, separately from the rating of its
# borrower. Moody's scale runs from LGD1, a loss of under 10%, to LGD6, a loss of over 90%.
# {ref}`The two other large agencies <replication-lgd-tables>` use the same six bands.
#
# (lgd-history)=
# ## Twenty years of defaults
#
# Banks keep their recoveries secret, and we found no real ones that this book may publish. So we
# work on a twin, a set of synthetic data built to resemble the real thing. It has 19,800 defaulted
# facilities, with Global Credit Data's mean LGDs. They default between 1987 and 2006, more often
# and more expensively in the years when the real American economy grew slowly {cite:p}`usmacro`.
# The twin is no evidence about real loans. Its merit is that we know how every case will end, so we
# can check a method against the truth.
#
# We stand at the end of 2006, and begin with the cases that have closed.

# %%
history = seminar.twin_history(seed=0, discount_rate=discount_rate)
facilities = history.facilities  # a row for each defaulted facility
flows = history.flows  # a row for each recovery, cost or drawing
today = history.as_of

is_closed = facilities["close_date"].notna()
closed = losses.workout_lgd(facilities, flows, discount_rate)[is_closed]
print(
    f"Synthetic cases: {is_closed.sum():,} closed, {(~is_closed).sum():,} open"
)

# %% [markdown]
# A case can end in three ways. The borrower may catch up on its late payments and carry on, which
# is a **cure** (*retour en sain*). The bank may recover a part of its claim. Or it may recover
# nothing, and give up the whole claim in a **write-off** (*passage en perte*).

# %% tags=["hide-input"] label="lgd-histogram"
show.figure(
    seminar.plots.two_humps(closed["lgd"], facilities["outcome"]),
    "LGD has two humps. Most cases lose little or nothing, and some lose everything.",
    alt="A histogram with a tall hump near zero, a smaller one at 100 percent and a floor between.",
    synthetic=True,
    source="Figure 3",
)

# %% [markdown]
# The cures make the hump on the left, and the write-offs the one on the right. A distribution with
# two humps is **bimodal** (*bimodale*), and the seminar stresses that real LGDs are. Notice how few
# cases lie near the dashed line of the mean. A mean LGD of 20% does not say that a typical default
# loses 20%.
#
# An LGD can even fall outside the range from 0 to 100%. A borrower that cures may pay extra
# interest for being late, and leave the bank with a small gain. A bank that pays €3 to lawyers and
# recovers nothing of its €100 has lost 103%. These are real gains and losses, so we keep them when
# we take a mean.
#
# There are two ways to take that mean. Suppose that two loans of €100 lose 60% each, and one of
# €800 loses 15%. By count, the mean is (60 + 60 + 15) / 3 = 45%. Weighted by the size of the
# claims, it is (60 + 60 + 120) / 1,000 = 24%. The seminar, like the Basel rules, averages by count,
# so that the luck of a few large cases cannot set the LGD of every loan.

# %%
by_count = closed["lgd"].mean()
by_claim = np.average(closed["lgd"], weights=closed["claim"])
print(f"Synthetic mean LGD: {by_count:.1%} by count, {by_claim:.1%} by claim")

# %% [markdown]
# (lgd-open)=
# ### Cases that are still open
#
# We have just left out {eval}`f"{(~is_closed).sum():,}"` open cases, and they are not a random
# sample. A cure takes months, while shutting a firm down takes years. Among recent defaults, the
# ones that have already closed are therefore mostly cures, and their mean LGD is too low.
#
# We could instead count each open case as it stands, as if nothing more would come. That errs the
# other way, for a firm that defaulted last week has repaid nothing yet, and would count as a loss
# of 100%.
#
# The remedy is to project what each open case will still recover, from what older cases recovered
# at the same age. A case's age is the time since its default. We also need an age at which to stop
# hoping, the **maximum workout period** (*durée maximale de recouvrement*). The seminar puts it at
# 7 to 10 years. Ours is the input `max_years`, which is {eval}`max_years`.
#
# For a case on paper, take a maximum of three years, and follow new defaults that owe €1,000 in
# all. Every sum is already discounted, and net of costs. In each year some money comes back, some
# is given up as cases close, and the rest is still owed by open cases.
#
# | Age at the start of the year | Owed | Comes back | Given up | Stays open |
# |--:|--:|--:|--:|--:|
# | 0 | €1,000 | €500 | €100 | €400 |
# | 1 | €400 | €120 | €120 | €160 |
# | 2 | €160 | €16 | €144 | €0 |
#
# Of each euro owed at age $t$, call $m_t$ the share that comes back within the year, and $s_t$ the
# share that stays open. At age 1, for example, $m_1$ = 120/400 = 0.3 and $s_1$ = 160/400 = 0.4. We
# want $V_t$, the share that will come back in the end. It is what comes back this year, plus what
# will come back later from the part that stays open:
#
# $$
# V_t = m_t + s_t\,V_{t+1}.
# $$
#
# Nothing comes back after the maximum period, so $V_3 = 0$, and we can work backwards from there.
#
# $$
# \begin{aligned}
# V_2 &= 0.1, \\
# V_1 &= 0.3 + 0.4 \times 0.1 = 0.34, \\
# V_0 &= 0.5 + 0.4 \times 0.34 = 0.636.
# \end{aligned}
# $$
#
# The table agrees, since 500 + 120 + 16 = €636 of the €1,000 comes back.

# %%
comes_back = [0.5, 0.3, 0.1]  # m, at ages 0, 1 and 2
stays_open = [0.4, 0.4, 0.0]  # s

to_come = 0  # V, at the maximum workout period
for age in [2, 1, 0]:
    to_come = comes_back[age] + stays_open[age] * to_come
    print(
        f"Age {age}: {to_come:.1%} will come back, {1 - to_come:.1%} will not"
    )

# %% [markdown]
# Why go through the shares, when we could add up a column? Because each row can then be learnt from
# different cases. A default that is eighteen months old tells us about the first year, even though
# its end is unknown. The {ref}`Kaplan-Meier estimate <groupama-counting>` of chapter 4 used
# unfinished loans in the same way.[^resolved]
#
# The share that will not come back, $1 - V_t$, is the **LGD in default** (*LGD des actifs en
# défaut*). A bank needs it for the provision on loans that have already defaulted. It also
# completes an open case. Suppose that a case is one year old and has repaid 25% of its claim. It
# will lose 66% of the 75% that is left, so its projected LGD is 0.75 × 0.66 = 49.5%.
#
# The function `recovery_curve` does the same sums on the twin, by months instead of years.
#
# [^resolved]: The seminar learns these shares from closed cases that resemble the open one. We use
#     the open cases too, and the first closing exercise shows when that matters.

# %%
curve = losses.recovery_curve(
    facilities, flows, discount_rate, today, max_years=max_years
)

# %% tags=["hide-input"]
show.figure(
    seminar.plots.recoveries(curve),
    "Most of the money comes back within two years. The longer a case stays open, the less it pays.",
    alt="The recovery curve flattens. The LGD of open cases climbs to 100 percent.",
    synthetic=True,
)

# %% [markdown]
# The solid line is the **recovery curve** (*chronique des recouvrements*), the share of a new
# default's claim that has come back by each age. The dashed line is the LGD in default. It climbs
# because the easy cases close first and leave the hard ones behind. For a loan that has already
# defaulted, its age is thus one more risk driver.
#
# Now we complete every open case. `project_lgd` makes one curve for each kind of collateral, and
# leaves the closed cases as they are. We wrap it in a small function, because we shall want it
# again at other discount rates.


# %%
def project_at(rate):
    return losses.project_lgd(
        facilities, flows, rate, today, max_years=max_years, by="collateral"
    )


projected = project_at(discount_rate)
default_year = facilities["default_date"].dt.year
print(f"Closed cases only:        {by_count:.1%}")
print(f"All cases, as they stand: {projected['lgd_so_far'].mean():.1%}")
print(f"All cases, projected:     {projected['lgd'].mean():.1%}")
print(f"The twin's true mean:     {history.truth['lgd'].mean():.1%}")

# %% tags=["hide-input"] label="short-cuts"
show.figure(
    seminar.plots.open_cases(projected, history.truth["lgd"], default_year),
    "Seen from the end of 2006, both short cuts go badly wrong on the recent years.",
    alt="In the last years one line shoots up, one falls away, and the projection lies between.",
    synthetic=True,
)

# %% [markdown]
# The figure takes the mean separately for each year of default, and its dots are the truth. For the
# early years it hardly matters whether we project, because those cases have closed. For the last
# years, one short cut gives an LGD far too high and the other one far too low. A bank that looked
# only at closed cases would believe, every year, that its recoveries had lately improved.
#
# The projection is not exact either. It learns from all the past years, recessions included, and so
# it expects too little from the defaults of 2005 and 2006, which were good years.

# %% tags=["remove-input"]
show.exercise("mean-lgd")

# %% [markdown]
# This is a good place to end a first sitting.
#
# (lgd-workshop)=
# ## The seminar's workshop: which drivers matter?
#
# We can now measure the LGD of a loan that has defaulted. But the bank needs an LGD for each loan
# that is still sound, and must predict it from the loan's drivers. The second half of the seminar
# is a workshop that tries two of them {cite:p}`clauss2024`: the kind of collateral, and the firm's
# sales, also called its turnover (*chiffre d'affaires*, or CA).
#
# ### One line for each group
#
# Here are the LGDs of six invented facilities, in percentage points.
#
# | Turnover | Unsecured | Secured |
# |--:|--:|--:|
# | €100m | 52 | 22 |
# | €200m | 36 | 24 |
# | €300m | 32 | 14 |
#
# LGD seems to fall as turnover rises. Does it fall at the same pace in both groups? An **analysis
# of covariance** (*analyse de la covariance*) answers by fitting a line to each group, and then
# asking whether something simpler would do as well.
#
# Start with the full model, in which each group has its own line. With three evenly spaced points,
# the least-squares line passes through their mean, and its slope is half the change from the first
# to the last. The unsecured loans have a mean of 40 and a slope of (32 − 52) / 2 = −10 for each
# €100m, so their line gives 50, 40 and 30. The secured ones have a mean of 20 and a slope of −4,
# and their line gives 24, 20 and 16.
#
# A residual is an actual value less the line's. Here the residuals are 2, −4, 2 and −2, 4, −2.
# Their squares add up to 48. This **residual sum of squares** (*somme des carrés des résidus*), or
# RSS, measures what the model has failed to explain.
#
# Now force the two lines to be parallel. The best common slope is −7, halfway between the two. The
# lines give 47, 40, 33 and 27, 20, 13. The residuals are 5, −4, −1 and −5, 4, 1, and the RSS rises
# to 84.
#
# (lgd-f-test)=
# ### The F test of two nested models
#
# The second model is the first with a restriction, that the slopes be equal. We call it a **nested
# model** (*modèle emboîté*). Its RSS can never be the lower, since the full model was free to
# choose equal slopes. So the rise from 48 to 84 proves nothing until we know how large a rise
# chance alone would give.
#
# Each coefficient that a model fits soaks up some noise, even if the coefficient is useless. On
# average it lowers the RSS by the variance of the noise, a result that we take on trust. We can
# estimate that variance from the full model, as its RSS divided by $d$, the number of observations
# less the number of coefficients. This $d$ is called its residual degrees of freedom. The full
# model has two intercepts and two slopes, so $d$ = 6 − 4 = 2, and the variance is 48 / 2 = 24.
#
# Dropping one useless coefficient should therefore raise the RSS by about 24. It rose by 36, which
# is only 1.5 times as much. The **F test** (*test de Fisher*) is this comparison. If the nested
# model has $q$ fewer coefficients,
#
# $$
# F = \frac{(\text{RSS}_{\text{nested}} - \text{RSS}_{\text{full}})\,/\,q}{\text{RSS}_{\text{full}}\,/\,d}.
# $$
#
# An $F$ near 1 is what chance gives, and a large one says that the restriction is false. As in
# chapter 2's {ref}`analysis of variance <cpa-anova>`, the p-value comes from the F distribution.
# That distribution assumes normal noise, which LGDs do not have, but in a large sample this matters
# little.
#
# In the code, `sm` is the library statsmodels, and `OLS` stands for ordinary least squares, the
# usual way to fit a line. A formula names the outcome on the left of `~` and the drivers on the
# right. A `+` gives parallel lines, and a `*` lets each group have its own slope.

# %%
toy = pd.DataFrame(
    {
        "secured": [False, False, False, True, True, True],
        "turnover": [100, 200, 300, 100, 200, 300],
        "lgd": [52, 36, 32, 22, 24, 14],
    }
)
own_slopes = sm.OLS.from_formula("lgd ~ secured * turnover", toy).fit()
one_slope = sm.OLS.from_formula("lgd ~ secured + turnover", toy).fit()


# %%
def f_test(full, nested):
    dropped = nested.df_resid - full.df_resid  # q
    rise = (nested.ssr - full.ssr) / dropped  # ssr is the RSS
    noise = full.ssr / full.df_resid
    p_value = stats.f.sf(rise / noise, dropped, full.df_resid)
    print(f"RSS {full.ssr:.2f} and {nested.ssr:.2f}")
    print(f"q = {dropped:.0f}, d = {full.df_resid:.0f}")
    print(f"F = {rise / noise:.2f}, p = {p_value:.3f}")


f_test(own_slopes, one_slope)

# %% [markdown]
# Chance would give so large an $F$ about one time in three, so we have no reason to keep two
# slopes.
#
# The workshop has 2,700 facilities, which its author simulated. They fall into four groups:
# unsecured, or backed by someone else's guarantee, by trade bills (sums that the firm's customers
# owe it), or by tangible assets such as machines. We may not republish his file, so the cells below
# run on
# {eval}`seminar.workshop_data(workshop_file).name if workshop_file else "a twin built from his printed results"`.[^file]
# His full model has four intercepts and four slopes. One common slope makes three coefficients
# fewer.
#
# His LGDs are fractions, 0.52 where our six facilities had 52 points. That makes every squared
# residual 10,000 times smaller, so his RSS cannot be compared with ours. It does not change $F$, in
# which the unit cancels.
#
# [^file]: To run them on his own data, [download
#     `data_LGD.xlsx`](https://github.com/pierreclauss/ensai) and give its path as the input
#     `workshop_file`.

# %%
workshop = seminar.workshop_data(workshop_file)
workshop_rows = workshop.frame  # its columns are LGD, CA and Collateral
fits = seminar.workshop_fits(workshop_rows)  # the author's regressions

f_test(fits["full"], fits["common-slope"])
tests = seminar.workshop_tests(fits)  # that test, and his two others

# %% tags=["hide-input"]
rejected = [f"“{name}”" for name in tests.index[tests["p_value"] < 0.05]]
show.table(
    seminar.tables.f_tests(tests),
    f"Three F tests on {workshop.name}. Rejected at 5%: {', '.join(rejected) or 'none'}. "
    "The last column is the p-value that the author printed for his own data.",
    synthetic=not workshop_file,
    source="Workshop 2.1, F tests",
)

# %% [markdown]
# The first row is the test that we have just made. The second lets the slopes differ, but makes the
# four lines start from one point. The third compares four parallel lines with a single line for
# everybody.
#
# Read the author's own results, in the last column. He may give up either the separate slopes or
# the separate intercepts, but he may not give up both: collateral does matter. He keeps the four
# parallel lines.

# %% tags=["hide-input"]
show.figure(
    seminar.plots.workshop(workshop_rows, fits["common-slope"].fittedvalues),
    f"LGD by collateral and by turnover, on {workshop.name}.",
    alt="Box plots of LGD by collateral, over a cloud of points crossed by four parallel lines.",
    synthetic=not workshop_file,
    source="Workshop 1.3, box plots and scatter",
)

# %% [markdown]
# In the upper panel, each box holds the middle half of a group's LGDs. The thick mark is the
# median, and the thin lines reach the lowest and highest values. In the lower panel each dot is a
# facility, and the lines are the model. Compare the gaps between the lines with the scatter of the
# dots. A driver can pass a test easily, and still explain very little.
#
# (lgd-r-squared)=
# ### How much does the model explain?
#
# The usual measure is $R^2$. It compares the model's RSS with that of the simplest forecast, which
# gives every facility the overall mean:
#
# $$
# R^2 = 1 - \frac{\text{RSS of the model}}{\text{RSS of the mean}}.
# $$
#
# Our six facilities have a mean of 30. They lie 22, 6, 2, −8, −6 and −16 from it, and those squares
# add up to 880. The parallel lines have $R^2$ = 1 − 84/880 = 0.90, so they explain 90% of the
# variance.
#
# There is a trap here. The author writes his model with four intercepts and no overall constant.
# His software, a language called R, then compares the model with a forecast of *zero* instead of
# the mean. Forecasting that no loan loses anything is very easy to beat, and the $R^2$ comes out
# far too high.

# %%
actual = workshop_rows["LGD"]
model_rss = fits["common-slope"].ssr
rss_of_zero = (actual**2).sum()
rss_of_mean = ((actual - actual.mean()) ** 2).sum()

print(f"On {workshop.name}")
print(f"R² against zero: {1 - model_rss / rss_of_zero:.3f}")
print(f"R² against the mean: {1 - model_rss / rss_of_mean:.3f}")

# %% [markdown]
# The workshop's output shows an $R^2$ of
# {eval}`f"{seminar.workshop_printed('common-slope').loc['fit', 'R2']:.2f}"`. The author draws no
# conclusion from it, and nor should you. Against the mean,
# {ref}`his own figures <replication-lgd-workshop>` give
# {eval}`f"{seminar.printed_centred_r_squared():.3f}"`.
#
# (lgd-tree)=
# ### A regression tree
#
# The workshop ends with a method that draws no line at all. A **regression tree** (*arbre de
# régression*) asks a yes-or-no question about one driver, and so splits the facilities into two
# groups. It predicts each group's mean LGD. A bank likes the result, because it is a short list of
# kinds of loan with one LGD for each.
#
# To choose the question, the tree tries every possible one, and keeps the one that leaves the
# lowest RSS. Our six facilities start with an RSS of 880, and allow three questions.
#
# - *Is the loan secured?* The groups are 22, 24, 14 and 52, 36, 32, with means of 20 and 40. The
#   squared distances from those means add up to 56 + 224 = 280.
# - *Is turnover below €150m?* The groups are 52, 22 and 36, 32, 24, 14, with means of 37 and 26.5.
#   The RSS is 450 + 283 = 733.
# - *Is turnover below €250m?* The groups are 52, 36, 22, 24 and 32, 14, with means of 33.5 and 23.
#   The RSS is 571 + 162 = 733.


# %%
def rss_after_split(outcome, answer):
    group_mean = outcome.groupby(answer).transform("mean")  # on every row
    return ((outcome - group_mean) ** 2).sum()


questions = {
    "Secured?": toy["secured"],
    "Turnover below 150?": toy["turnover"] < 150,
    "Turnover below 250?": toy["turnover"] < 250,
}
for question, answer in questions.items():
    print(f"{question} RSS {rss_after_split(toy['lgd'], answer):.0f}")

# %% [markdown]
# The first question wins. The tree then treats each of the two groups as a new sample, and looks
# for the best question within it. A group that is split no further is a **leaf** (*feuille*).
#
# Left to itself, the tree would go on until each facility had a leaf to itself. Its RSS would be
# zero, and it would have learnt only the luck of this sample, which is overfitting. So it needs a
# rule for stopping. The workshop's rule keeps a split only if it removes at least 1% of the RSS
# that the whole sample began with.
#
# The workshop's collateral has four kinds, which have no natural order. The tree sorts them by
# their mean LGD, and tries a split at each of the three gaps.

# %%
kind = workshop_rows["Collateral"]
lowest_first = actual.groupby(kind).mean().sort_values().index

for count in [1, 2, 3]:
    is_low = kind.isin(lowest_first[:count])
    removed = 1 - rss_after_split(actual, is_low) / rss_of_mean
    print(f"Lowest {count} against the rest: removes {removed:.2%} of the RSS")

grown = seminar.workshop_tree(workshop_rows)  # also tries turnover, and repeats

# %% tags=["hide-input"]
show.table(
    seminar.tables.tree(grown),
    f"The tree on {workshop.name}. The first row is the whole sample, "
    "and a row marked › is a group split off from it.",
    synthetic=not workshop_file,
    source="Workshop 2.1, tree",
)

# %% [markdown]
# On the author's own data the tree makes one split, and never uses turnover. Loans backed by trade
# bills or tangible assets get an LGD of
# {eval}`f"{seminar.workshop_printed('tree').loc['escompte or tangibles', 'mean']:.1%}"`, and the
# others {eval}`f"{seminar.workshop_printed('tree').loc['cautions or unsecured', 'mean']:.1%}"`.
#
# ## Four ways to predict an LGD
#
# We return to our twenty years of defaults. We keep those that are past the maximum workout period,
# so that no LGD in the sample is a projection. We set 30% of them aside as a test sample, and fit
# every model on the rest, the training sample.

# %%
is_old = default_year <= today.year - max_years
old_cases = facilities[is_old]
old_lgd = projected.loc[is_old, "lgd"]

# Both samples get the same share of heavy losses.
in_test = scoring.hold_out(old_lgd > 0.5, test_share=0.3, seed=0)
training, training_lgd = old_cases[~in_test], old_lgd[~in_test]
test, test_lgd = old_cases[in_test], old_lgd[in_test]
print(f"{len(training):,} facilities to train on, {len(test):,} to test on")

# %% [markdown]
# ### The seminar's straight line
#
# The seminar proposes a linear regression on four of its drivers: region, collateral, seniority and
# size. The first three are categories, so each enters through {ref}`dummy variables <bpce-logit>`,
# columns of 0 and 1, with one category left out as the reference. For size we take the natural
# logarithm of sales in €m, so that a few giant firms do not decide the slope.

# %%
seminar_drivers = ["region", "collateral", "seniority", "log_sales"]
line = losses.fit_lgd(training[seminar_drivers], training_lgd, "linear")
line_points = (100 * line.coefficients).round(1)  # in points of LGD

# %% tags=["hide-input"]
reference_points = line_points["const"] + 4.6 * line_points["log_sales"]
subordinated_points = line_points.filter(like="subordinated").item()
show.table(
    seminar.tables.coefficients(line),
    "The seminar's line, in percentage points of LGD. The reference is an unsecured senior loan in "
    f"{line.drivers.categories['region'][0]}.",
    synthetic=True,
)

# %% [markdown]
# The categories that were left out have no row, and together they make the reference loan:
# unsecured, senior, and lent in {eval}`line.drivers.categories["region"][0]`. Its LGD needs only
# two rows, the constant and the log of sales. For a firm with sales of €100m, whose logarithm is
# 4.6, it is
# {eval}`f"{line_points['const']:.1f} − {-line_points['log_sales']:.1f} × 4.6 = {reference_points:.1f}"`
# points. For a loan of another kind, add the coefficient of each row that applies to it. If the
# same loan were subordinated, it would have
# {eval}`f"{reference_points:.1f} + {subordinated_points:.1f} = {reference_points + subordinated_points:.1f}"`
# points. The last column is each coefficient's standard error. A coefficient that is less than
# twice its standard error could well be chance.
#
# (lgd-fractional)=
# ### The fractional logit
#
# A line has no limits. For a large firm with plenty of collateral it can predict an LGD of −10%.
# The primer met the same trouble with PDs, and cured it by passing the line through the logistic
# function. We do likewise, and predict
#
# $$
# g = \frac{1}{1 + e^{-z}},
# $$
#
# where $z$ is a constant plus a coefficient times each driver. This $g$ always lies between 0 and
# 1.
#
# The logit's {ref}`log-likelihood <primer-likelihood>` was made for outcomes of 0 or 1, and an LGD
# can be 0.3. But think of a claim of one euro as a hundred cents, of which 30 were lost and 70 came
# back. If each cent is lost with probability $g$, the log-likelihood is $30 \ln g + 70 \ln(1 - g)$.
# Divide by 100, and a facility with an LGD of $y$ contributes
#
# $$
# y \ln g + (1 - y) \ln(1 - g).
# $$
#
# That is the primer's formula, with a fraction in the place of the 0 or 1. The model that maximises
# its sum over the facilities is the **fractional logit** (*logit fractionnaire*).
#
# The cents of one loan are not really lost independently, so why trust the result? Look at the
# gradient. As in the primer, the constant's gradient is $\sum (y - g)$, and it is zero at the
# maximum. So the predictions add up to the actual LGDs, whatever shape their distribution has.
#
# The gradient of a driver $x$ is $\sum x\,(y - g)$. For a dummy variable, $x$ is 1 inside its category
# and 0 outside, so this is the same sum over that category alone. The predictions therefore add up to
# the actual LGDs within each category too.
#
# Try five facilities with LGDs of 0, 0, 0, 0.5 and 1, and no drivers. The gradient is $1.5 - 5g$,
# which is zero at $g = 0.3$, their mean.
#
# On the twin we add two more drivers. `cover` is the value of the collateral divided by the
# exposure, and `growth` is the growth of the economy in the year of default. (The twin has no
# industries.) The formula needs $y$ between 0 and 1, so we clip the LGDs: any that lies outside is
# moved to the nearer end. In the code, `pd.get_dummies` makes the dummies, and `drop_first` leaves
# out each driver's reference.

# %%
all_drivers = [*seminar_drivers, "cover", "growth"]
training_drivers = training[all_drivers]
lost_share = training_lgd.clip(0, 1).to_numpy()

columns = pd.get_dummies(training_drivers, drop_first=True, dtype=float)
columns["constant"] = 1.0
variables = columns.to_numpy()

# %% [markdown]
# The fit is the primer's loop of {ref}`Newton's steps <primer-newton>`, with the lost share where
# the defaults were.

# %%
coefficients = np.zeros(variables.shape[1])
for _ in range(8):
    fitted = special.expit(variables @ coefficients)  # the logistic function
    gradients = variables.T @ (lost_share - fitted)
    weights = fitted * (1 - fitted)
    curvatures = (variables.T * weights) @ variables
    coefficients = coefficients + np.linalg.solve(curvatures, gradients)

cover_slope = coefficients[columns.columns.get_loc("cover")]
fractional = losses.fit_lgd(training_drivers, lost_share, "fractional")
print(f"Coefficient of cover, by hand: {cover_slope:.3f}")
print(f"From creditbook: {fractional.coefficients['cover']:.3f}")
print(f"Mean LGD {lost_share.mean():.1%}, mean prediction {fitted.mean():.1%}")

# %% [markdown]
# Take a loan with a predicted LGD of 50%, so that $z = 0$, and give it more collateral, worth half
# of its exposure. Its $z$ becomes
# {eval}`f"0.5 × ({cover_slope:.3f}) = {cover_slope / 2:.2f}".replace("-", "−")`, and its LGD
# {eval}`f"{special.expit(cover_slope / 2):.0%}"`. Further collateral would help less and less, and
# could never take the LGD below zero.
#
# (lgd-two-stage)=
# ### The two-stage model
#
# The histogram suggested that two different things happen after a default. First the borrower
# either cures or does not, which may depend on its health. Then, if it does not, the bank recovers
# more or less, which may depend on the collateral. A **two-stage model** (*modèle en deux étapes*)
# gives each question its own coefficients. A case with no loss adds nothing to the mean, so
#
# $$
# \begin{aligned}
# & \text{mean LGD} \\
# & = \text{chance of any loss} \\
# & \quad \times \text{mean LGD if there is one}.
# \end{aligned}
# $$
#
# Of our five facilities, two lost something, so the chance is 2/5 = 0.4. Those two lost 0.5 and 1,
# with a mean of 0.75. The product is 0.4 × 0.75 = 0.3, as before.
#
# With drivers, the first stage is an ordinary logit, fitted on all the facilities. The second is a
# fractional logit, fitted only on those that lost something.

# %%
has_loss = lost_share > 0.00005  # anything smaller counts as rounding

# On outcomes of 0 and 1, a fractional logit is an ordinary logit.
zero_or_one = has_loss.astype(float)
first_stage = losses.fit_lgd(training_drivers, zero_or_one, "fractional")
second_stage = losses.fit_lgd(
    training_drivers[has_loss], lost_share[has_loss], "fractional"
)
two_stage = losses.fit_lgd(training_drivers, lost_share, "two_stage")

example = test[all_drivers].head(1)  # one facility of the test sample
loss_chance = first_stage.predict(example).item()
loss_size = second_stage.predict(example).item()
print(f"{loss_chance:.1%} × {loss_size:.1%} = {loss_chance * loss_size:.1%}")
print(f"From creditbook: {two_stage.predict(example).item():.1%}")

# %% [markdown]
# The model has twice as many coefficients to estimate. In return it tells the bank *why* a kind of
# loan is costly: because it seldom cures, or because little is recovered when it does not. That
# reading needs care, for we have taken "no loss" to mean a cure. At a high discount rate even a
# cure shows a small loss, because the money came late.
#
# (lgd-beta)=
# ### A distribution for the LGD
#
# The models so far predict only a mean. Sometimes we need the whole distribution, for instance to
# draw LGDs at random. A normal distribution will not do, since it has one hump and no limits. The
# usual choice is the {ref}`beta distribution <cpa-beta>`, which chapter 2 used for an uncertain PD.
# It lies between 0 and 1, and has two positive parameters, $a$ and $b$. Its density, the height of
# its curve at $y$, is
#
# $$
# f(y) = \frac{y^{\,a-1}\,(1-y)^{\,b-1}}{B(a, b)},
# $$
#
# where $B(a, b)$ is the number that makes the area under the curve equal to 1.
#
# In chapter 2 it had one hump. But if $a$ is below 1, the power of $y$ is negative, and the curve
# shoots up near 0. If $b$ is below 1, it shoots up near 1. With both below 1 it is a U, which is
# the shape that we need.

# %%
grid = np.linspace(0.005, 0.995, 199)
shapes = {(5, 15): ":", (1, 3): "--", (0.125, 0.375): "-"}

figure, axes = plt.subplots(figsize=(6.4, 3.2))
for (shape_a, shape_b), dash in shapes.items():
    density = stats.beta.pdf(grid, shape_a, shape_b)
    axes.plot(grid, density, dash, label=f"a = {shape_a}, b = {shape_b}")
axes.set(xlabel="LGD, as a fraction", ylabel="Density", ylim=(0, 5))
axes.legend(loc="upper right")
show.figure(
    figure,
    "Three beta distributions with a mean of 0.25. The smaller a + b is, "
    "the more the LGDs are pushed to the two ends.",
    alt="One curve is a hump near 0.25, one falls steadily, and one is a U.",
)

# %% [markdown]
# The sum $k = a + b$ is called the **concentration** (*paramètre de précision*), since a large $k$
# gathers the values around their mean. The mean $\mu$ and the variance $\sigma^2$ are
#
# $$
# \mu = \frac{a}{k}, \qquad \sigma^2 = \frac{\mu\,(1-\mu)}{k+1}.
# $$
#
# As $k$ falls towards zero, the variance rises to $\mu(1-\mu)$, which is that of a loss that is
# either nothing or everything.
#
# To fit the distribution, the seminar chooses $a$ and $b$ so that its mean and variance equal the
# sample's. This is the **method of moments** (*méthode des moments*), "moments" being the general
# name for such averages. Solve the second equation for $k$, and then use the first:
#
# $$
# \begin{aligned}
# k &= \frac{\mu\,(1-\mu)}{\sigma^2} - 1, \\
# a &= \mu\,k, \qquad b = (1-\mu)\,k.
# \end{aligned}
# $$
#
# A mean of 0.25 and a variance of 0.125 give $k$ = 0.1875 / 0.125 − 1 = 0.5. So $a = 0.125$ and
# $b = 0.375$, which is the U in the figure. Here is the same sum for the twin.

# %%
lgd_mean, lgd_variance = old_lgd.mean(), old_lgd.var()
concentration = lgd_mean * (1 - lgd_mean) / lgd_variance - 1
a_by_hand = lgd_mean * concentration
b_by_hand = (1 - lgd_mean) * concentration
beta_fit = losses.beta_by_moments(old_lgd)

print(f"Mean {lgd_mean:.3f}, variance {lgd_variance:.3f}")
print(f"By hand: a = {a_by_hand:.2f}, b = {b_by_hand:.2f}")
print(f"From creditbook: a = {beta_fit.a:.2f}, b = {beta_fit.b:.2f}")

# %% tags=["hide-input"]
show.figure(
    seminar.plots.beta_fit(old_lgd, beta_fit),
    "Each bar is the share of the twin's LGDs in a band, and its dot is the share that the fitted "
    "distribution puts there. Two parameters are enough to give both humps.",
    alt="Bars of observed LGD, with the fitted distribution marked near the top of each.",
    synthetic=True,
)

# %% [markdown]
# (lgd-beta-regression)=
# ### Beta regression
#
# A **beta regression** (*régression bêta*) gives each facility a beta distribution of its own. The
# mean is $g$, the logistic function of the drivers, as in the fractional logit. The concentration
# $k$ is the same for all. A facility with $g = 0.25$, when $k = 0.5$, thus has $a = 0.125$ and
# $b = 0.375$.
#
# The coefficients and $k$ are found by maximum likelihood. For an outcome that can take any value
# in a range, the likelihood is the density at the value observed. So a facility with an LGD of $y$
# adds to the log-likelihood
#
# $$
# \begin{aligned}
# \ln f(y) = {} & (a-1) \ln y + (b-1) \ln(1-y) \\
# & - \ln B(a, b).
# \end{aligned}
# $$
#
# Two difficulties follow from those logarithms. The first is that zero has no logarithm, so an LGD
# of exactly 0 or 1 cannot be used. The usual way out is to clip such LGDs to just inside the range,
# say to 0.005 and 0.995.
#
# Our five facilities then have LGDs of 0.005, 0.005, 0.005, 0.5 and 0.995. The sum of $\ln y$ is
# −16.59, and the sum of $\ln(1-y)$ is −6.01. Try $a = b = 0.5$, for which $B$ happens to be $\pi$,
# so that $\ln B = \ln 3.1416 = 1.145$. Both $a - 1$ and $b - 1$ are −0.5, and the log-likelihood of
# the five is 0.5 × 16.59 + 0.5 × 6.01 − 5 × 1.145 = 5.6.
#
# The primer's log-likelihoods were never positive, because a probability is at most 1. A density has
# no such limit: only the area under the curve must be 1, and the curves that we drew rise well above
# that height. So this log-likelihood can be positive. Higher is still better, and the computer tries
# other pairs until it finds the highest.

# %%
five_lgds = np.clip([0, 0, 0, 0.5, 1], 0.005, 0.995)

# floc and fscale fix the range of the distribution at 0 to 1.
best_a, best_b, _, _ = stats.beta.fit(five_lgds, floc=0, fscale=1)

for pair in [(0.5, 0.5), (best_a, best_b)]:
    height = stats.beta.logpdf(five_lgds, *pair).sum()
    print(f"a = {pair[0]:.2f}, b = {pair[1]:.2f}: log-likelihood {height:.1f}")
print(f"Mean of the best fit: {best_a / (best_a + best_b):.0%}")

# %% [markdown]
# Here is the second difficulty. The five LGDs have a mean of 30%, and the fitted distribution has a
# mean of 37%. The data entered the likelihood only through the two sums of logarithms, so the fit
# matches those sums, and nothing makes it match the mean. To a logarithm, the step from an LGD of
# 0.5% to one of 5% is as large as the step from 5% to 50%. To a bank, the second step costs ten
# times as much.
#
# If LGDs truly followed a beta distribution, a large sample would give the right mean all the same.
# But no beta distribution has a pile of cases at exactly zero, and a bank's cures make just such a
# pile.

# %%
inside = lost_share.clip(0.005, 0.995)
beta_regression = losses.fit_lgd(training_drivers, inside, "beta")

# %% [markdown]
# (lgd-challengers)=
# ### Which model predicts best?
#
# We judge the models on the test sample, against its LGDs as they really were, unclipped. Take
# three facilities that lost 0, 40 and 80 points, for which a model predicted 30, 50 and 70. We ask
# four things of it.
#
# - *Are its errors small?* They are 30, 10 and −10, so its RSS is 1,100. The RSS of the mean, 40,
#   is 3,200. So $R^2$ = 1 − 1,100/3,200 = 66%.
# - *Does it rank well?* {ref}`Spearman's correlation <bpce-strength>` compares the order of the
#   predictions with the order of the outcomes. Here the orders are the same, and it is 1.
# - *Is it right on average?* Its **bias** (*biais*) is the mean prediction less the mean outcome:
#   50 − 40 = +10 points. It should be zero.
# - *Are its differences of the right size?* Fit a line to the outcomes against the predictions. Its
#   slope should be 1. Here it is 2, since the outcome rises by 40 whenever the prediction rises
#   by 20. This model understates the gap between good and bad loans.
#
# The last two questions are about calibration, which asks, as it did for a PD, whether the
# predicted numbers can be taken at their word.

# %%
judged = losses.lgd_accuracy([0, 0.4, 0.8], predicted=[0.3, 0.5, 0.7])
for measure in ["r_squared", "spearman", "bias", "slope"]:
    print(f"{measure}: {judged[measure]:.2f}")

# %% [markdown]
# Now for the twin. We fit the line again with all the drivers, so that the four methods compete on
# equal terms. And since we built the twin, we can add a competitor that no bank has: the true mean
# from which each facility's LGD was drawn.

# %%
models = {
    "Line, all drivers": losses.fit_lgd(
        training_drivers, training_lgd, "linear"
    ),
    "Fractional logit": fractional,
    "Two-stage": two_stage,
    "Beta regression": beta_regression,
}
predictions = {"Line, the seminar's drivers": line.predict(test)}
for name, model in models.items():
    predictions[name] = model.predict(test)
predictions["The true mean"] = history.truth.loc[test.index, "expected"]

# %% tags=["hide-input"]
# For the slides: a plain loan, a secured one and a subordinated one.
offers = pd.DataFrame(
    {
        "collateral": ["none", "first rank", "none"],
        "cover": [0, 1.5, 0],
        "seniority": ["senior", "senior", "subordinated"],
    }
).assign(region="Europe", log_sales=np.log(100), growth=growth_forecast)
plain_z, secured_z, junior_z = special.logit(fractional.predict(offers)).round(
    2
)

accuracy = seminar.tables.accuracy(test_lgd, predictions)
show.table(
    accuracy,
    "The four measures on the test sample. Ranking is Spearman's correlation, "
    "and the bias is in points of LGD.",
    synthetic=True,
)

# %% [markdown]
# Compare the first two rows. Adding the cover and the economy takes the line's $R^2$ from
# {eval}`accuracy["R²"].iloc[0]` to {eval}`accuracy["R²"].iloc[1]`, while changing from the line to
# the fractional logit takes it to {eval}`accuracy["R²"].iloc[2]`. Finding a good driver is worth
# more than refining the method.
#
# Then look at the last row. Even the true mean has an $R^2$ of only
# {eval}`accuracy["R²"].iloc[-1]`. How can a perfect model explain so little? Suppose that every
# default loses all or nothing. For half of the loans the chance of losing all is 10%, and for the
# other half it is 40%. The overall mean is 0.25, and the variance is 0.25 × 0.75 = 0.1875. That is
# the mean squared error of a forecast that gives every loan the overall mean.
#
# A perfect model predicts 0.10 for a loan of the first half. It is out by 0.9 one time in ten, and
# by 0.1 the other nine times, so its mean squared error is 0.1 × 0.81 + 0.9 × 0.01 = 0.09. For the
# second half it predicts 0.40, and the same sum gives 0.4 × 0.36 + 0.6 × 0.16 = 0.24. Over all the
# loans that averages 0.165. An RSS is a mean squared error times the number of loans, so $R^2$ = 1
# − 0.165/0.1875 = 12%. The rest is luck, which nobody can predict. Yet this model knows that some
# loans cost four times as much as others.
#
# Real loans are no easier. The seminar quotes a study in which a line explained 12% of the variance
# of a bank's LGDs, and far more elaborate methods only two or three points more
# {cite:p}`loterman2012`.
#
# A bank with thousands of loans does not need to foresee each loss. It needs the right mean for
# each kind of loan. To check that, sort the test sample by predicted LGD, cut it into ten equal
# groups, and compare each group's mean prediction with its mean outcome.

# %% tags=["hide-input"]
show.figure(
    seminar.plots.calibration(
        test_lgd,
        predictions,
        ["Line, all drivers", "Fractional logit", "Beta regression"],
    ),
    "Each point is a tenth of the test sample. A calibrated model lies on the diagonal, "
    "and a point below the diagonal is a group whose loss was overestimated.",
    alt="Realised against predicted LGD for three models. The fractional logit follows the diagonal.",
    synthetic=True,
)

# %% [markdown]
# Do not expect a bias of exactly zero. Even that of the true mean is
# {eval}`accuracy.loc["The true mean", "Bias"]` points. The test sample has its own luck, and a model
# that is right on the training sample cannot foresee it. So a difference of under a point in the bias
# says little about which model is better.
#
# The beta regression ranks the facilities about as well as the others. But its bias is
# {eval}`accuracy.loc["Beta regression", "Bias"]` points, against
# {eval}`accuracy.loc["Fractional logit", "Bias"]` for the fractional logit, and a bias goes
# straight into the provision. We keep the fractional logit. It stays between 0 and 1, it is built
# to get the mean right, and it has half the coefficients of the two-stage model.

# %% tags=["remove-input"]
show.exercise("lgd-accuracy")

# %% [markdown]
# This is a good place to end a second sitting.
#
# (lgd-cycle)=
# ## One LGD for provisions, another for capital
#
# A recession hurts a bank twice. More firms default, and each default loses more, because
# collateral sells badly. The twin was built to behave in this way.

# %% tags=["hide-input"] label="cycle"
show.figure(
    seminar.plots.cycle(history.years, projected["lgd"], default_year),
    "Each point is a year. The years with the most defaults also lose the most on each.",
    alt="Twenty points rise from left to right, with 1991 at the top right.",
    synthetic=True,
)

# %% [markdown]
# The dashed line is the mean LGD of all the defaults. Most years lie below it, because the few bad
# years supply so many of the defaults. That long-run mean is the through-the-cycle LGD, in the
# words that {ref}`chapter 3 <bpce-pit>` used for PDs. Neither provisions nor capital take it as it
# is.
#
# ### Provisions: the best forecast for the coming year
#
# The accounting standard IFRS 9 wants provisions to reflect the economy that is actually expected,
# with no caution added. It needs a point-in-time LGD. Our fractional logit can give one, since
# growth is among its drivers. We replace every facility's growth by the input `growth_forecast`,
# which is {eval}`f"{growth_forecast:.1%}".replace("-", "−")`, and average the predictions.

# %%
for growth in sorted({-0.01, growth_forecast, 0.045}):
    forecast = fractional.predict(facilities.assign(growth=growth)).mean()
    print(f"Growth of {growth:+.1%}: a synthetic LGD of {forecast:.1%}")

# %% [markdown]
# Do not expect a year of average growth, about 3%, to give the long-run mean. Suppose that four
# ordinary years each have 100 defaults that lose 20%, and one recession has 200 that lose 35%. The
# long-run mean counts every default once, so it is (400 × 20% + 200 × 35%) / 600 = 25%. The recession
# is one year in five, but supplies a third of the defaults, and pulls the mean well above an ordinary
# year's 20%.
#
# Our forecast is a simplification. IFRS 9 asks for a weighted average over
# {ref}`several scenarios <bpce-stress>`, and we use only one.
#
# ### Capital: a bad year, and a margin for error
#
# Capital is there for a very bad year. The {ref}`IRB formula <cp-irb>` of chapter 1 takes a
# through-the-cycle PD, and turns it into a bad year's default rate by itself. But it does nothing
# of the kind to the LGD, which it simply multiplies. So the bank must supply an LGD that already
# belongs to a bad year. This is the **downturn LGD** (*LGD de bas de cycle*), and it may never be
# lower than the long-run mean.[^downturn] We take the mean LGD of the defaults in the two years of
# lowest growth.
#
# An estimate from a short history may also be too low by chance. So the bank must add a **margin of
# conservatism** (*marge de prudence*). The seminar says that this usually means going up to the top
# of a confidence interval, with more added if the data are poor.
#
# Suppose that a bank has four years of records, with equally many defaults in each, and mean LGDs
# of 22, 22, 22 and 34 points. The long-run mean is 25, and the downturn LGD is 34. The four figures
# have a standard deviation of 6, so their mean has a standard error of $6/\sqrt{4} = 3$. To be 95%
# sure that a mean is not too low, we add 1.645 standard errors in a large sample.
#
# But our standard deviation of 6 comes from only four figures, and may itself be too low. To allow
# for that, we take the multiple from Student's t distribution, a bell like the normal one with
# thicker tails. The fewer its degrees of freedom, the thicker they are. As in the F test, these are
# the observations less the coefficients fitted. We fitted only a mean, so there are 4 − 1 = 3, and
# the 95% quantile is then 2.35. The margin is 2.35 × 3 = 7.1 points.
#
# That is the margin of the long-run mean. The downturn LGD needs one too, but it rests on a single
# year, and one figure has no standard deviation. So we take a short cut. We see the downturn LGD as
# the long-run mean plus a bad year's extra, 25 + 9, and allow for error in the first part only.
# Capital then takes 25 + 7.1 + 9 = 41.1%. The extra is uncertain as well, which is a reason for a
# real bank to add more.
#
# [^downturn]: Basel Framework, CRE36.83. A European bank that can neither observe a downturn nor
#     model one must add at least 15 points to its long-run mean {cite:p}`eba2019`.

# %%
yearly_lgds = np.array([0.22, 0.22, 0.22, 0.34])
standard_error = yearly_lgds.std(ddof=1) / np.sqrt(4)
multiple = stats.t.ppf(0.95, df=4 - 1)  # df: the degrees of freedom
print(f"By hand: {multiple * standard_error:.1%}")
print(f"From creditbook: {losses.margin_of_conservatism(yearly_lgds):.1%}")

# %% [markdown]
# Why did we count four observations, when each year may hold a thousand defaults? Because the
# defaults of one year share one economy. A thousand more of them would tell us more about that
# year, and nothing about how much the years differ. The twin shows what the mistake would do.

# %%
naive_margin = losses.margin_of_conservatism(projected["lgd"])
margin = losses.margin_of_conservatism(projected["lgd"], year=default_year)
print(f"Margin, counting {len(projected):,} facilities: {naive_margin:.1%}")
print(f"Margin, counting {default_year.nunique()} years: {margin:.1%}")

# %% [markdown]
# ### Each use has its own discount rate
#
# So far we have discounted at the seminar's risk-free rate. IFRS 9 asks for the loan's own
# effective interest rate, the rate that the borrower pays once fees are counted. That is our input
# `loan_rate`. For capital, the EBA asks for the rate at which banks lend to each other, our
# `interbank_rate`, plus five points.[^rates] The extra points reflect that a recovery is uncertain
# as well as late.
#
# We therefore measure every workout again at each rate, and work out the four LGDs each time. The
# margin of conservatism is found afresh too, so it can differ a little from one rate to another.
# Now that the model has been chosen, we need no test sample, so we refit the fractional logit on
# the training and test cases together. Its point-in-time LGD at the seminar's rate can therefore
# differ a little from the one that we found above.
#
# [^rates]: IFRS 9, paragraph B5.5.44, and the EBA's guidelines {cite:p}`eba2017`. We know both from
#     other authors' accounts. Basel itself asks only that discounting be included (CRE36.76).

# %%
recessions = history.years["growth"].nsmallest(2).index
next_year = facilities.assign(growth=growth_forecast)


def estimates_at(rate):
    lgd = project_at(rate)["lgd"]
    old_share = lgd[is_old].clip(0, 1)
    refitted = losses.fit_lgd(old_cases[all_drivers], old_share, "fractional")
    downturn = losses.downturn_lgd(lgd, default_year, recessions)
    for_error = losses.margin_of_conservatism(lgd, year=default_year)
    return {
        "Point in time": refitted.predict(next_year).mean(),
        "Through the cycle": lgd.mean(),
        "Downturn": downturn,
        "Downturn with margin": downturn + for_error,
    }


# %%
rates = {
    "IFRS 9": loan_rate,
    "EBA": interbank_rate + 0.05,
    "Seminar": discount_rate,
}
lgds = pd.DataFrame({use: estimates_at(rate) for use, rate in rates.items()})
for_provisions = lgds.loc["Point in time", "IFRS 9"]
for_capital = lgds.loc["Downturn with margin", "EBA"]

# %% tags=["hide-input"]
show.table(
    seminar.tables.by_rate(lgds, rates),
    "Twelve LGDs from the same cash flows. Each column is a discount rate. "
    f"Provisions take {for_provisions:.1%}, and capital takes {for_capital:.1%}.",
    synthetic=True,
)

# %% [markdown]
# Provisions take the top of the first column, and capital the bottom of the second. Neither figure
# is the more correct. One says what the bank expects to lose next year, and the other what it could
# lose in a recession like those on record.
#
# The twin's two worst years were mild: growth was −0.2% in 1991, and +1.1% in 2001. That is why a
# forecast of a deeper recession, such as the −1% that we tried above, can give a point-in-time LGD
# higher than the downturn LGD, even with its margin.
#
# Today's rules add one more safeguard, a minimum below which a bank's own LGD may not go, however
# good its records. For an unsecured loan to a firm it is 25%.[^floor] The
# {ref}`chapter on capital <capital-input-floors>` treats these minimums in full.
#
# [^floor]: Basel Framework, CRE32.16.
#
# (lgd-portfolio)=
# ## From one loan to the portfolio
#
# Here at last is the bank with the billion. It is synthetic, and has lent to
# {eval}`f"{borrowers:,}"` firms, which is the input `borrowers`. Each firm has one loan, and a
# rating between A and CCC. Its PD is the average one-year default rate that the agency Standard &
# Poor's has recorded for that rating {cite:p}`sp2017`. Its LGD is Global Credit Data's mean for its
# kind of loan. Both are thus through-the-cycle figures, and we begin with a year about which
# nothing is known in advance.

# %%
portfolio = seminar.twin_portfolio(loans=borrowers, seed=0)
default_prob = portfolio["default_prob"]
loan_lgd = portfolio["lgd"]
exposure = portfolio["exposure"]

long_run_loss = (default_prob * loan_lgd * exposure).sum()
print(f"Mean PD {default_prob.mean():.1%}, mean LGD {loan_lgd.mean():.1%}")
print(f"Sum of PD × LGD × EAD: {millions(long_run_loss)}")

# %% [markdown]
# The expected loss was easy, because the mean of a sum is the sum of the means. The CreditVaR is
# harder, for it depends on whether the firms default together.
#
# Suppose that 10,000 firms each had a PD of 1%, and defaulted independently. The number of defaults
# would be binomial, with a mean of 100 and a standard deviation of
# $\sqrt{10{,}000 \times 0.01 \times 0.99}$, or about 10. A year with 140 defaults would almost
# never come. Yet real default rates double or triple in a recession. A model of independent
# defaults would ask for far too little capital.
#
# ### The one-factor model
#
# Chapter 1 showed how to link the firms. Give firm $i$ a health $X_i$, made of two independent
# standard normal variables:
#
# $$
# X_i = \sqrt{\rho}\,Z + \sqrt{1-\rho}\,\varepsilon_i.
# $$
#
# Here $\varepsilon_i$ is the firm's own luck. $Z$ is the state of the economy, low in a bad year.
# It is the same for every firm, and is called the **common factor** (*facteur commun*). As nothing
# else links the firms, this is the **one-factor model** (*modèle à un facteur*).
#
# The number $\rho$ is the asset correlation. Two firms' healths share only the term
# $\sqrt{\rho}\,Z$, whose variance is $\rho$, and so $\rho$ is the correlation between them. Each
# health is itself standard normal. A firm with a PD of $p$ defaults if its health is below the
# limit $\Phi^{-1}(p)$, the value that a standard normal variable falls below with probability $p$.
#
# Let us play one year for three firms. Take $\rho = 0.36$, so that health is
# $0.6\,Z + 0.8\,\varepsilon$. We draw the economy once, and get a poor year, $Z = -1.5$. It takes
# 0.9 off everyone's health. Then we draw each firm's luck.
#
# | Firm | PD | Limit | Luck | Health | Defaults? |
# |---|--:|--:|--:|--:|---|
# | A | 1% | −2.33 | −1.0 | −1.7 | No |
# | B | 5% | −1.64 | −1.0 | −1.7 | Yes |
# | C | 20% | −0.84 | 0.5 | −0.5 | No |
#
# Firms A and B had the same bad luck, but A had more room to fall. Firm C is the weakest, and was
# saved by good luck. If B owes €400,000 with an LGD of 25%, this year's loss is €100,000.

# %%
toy_limits = stats.norm.ppf([0.01, 0.05, 0.20])  # ppf is the inverse of Φ
toy_health = 0.6 * -1.5 + 0.8 * np.array([-1.0, -1.0, 0.5])
print("Defaults:", (toy_health < toy_limits).tolist())

# %% [markdown]
# ### Simulating many years
#
# Now play the year again and again, with fresh draws each time, and write down each loss. The list
# of losses is a table like the one that opened this chapter. Finding a distribution by repeated
# random draws is **Monte Carlo simulation** (*simulation de Monte-Carlo*).
#
# Unless you set the input `correlation`, each firm takes the $\rho$ that the Basel formula gives
# for its PD, between 0.12 and 0.24. In the code, each row is a year and each column a firm.

# %%
basel_rho = losses.asset_correlation(default_prob)
rho = basel_rho if correlation is None else correlation
limits = stats.norm.ppf(default_prob)
loss_if_default = (loan_lgd * exposure).to_numpy()

generator = np.random.default_rng(0)
economy = generator.standard_normal((2000, 1))  # one draw for each year
luck = generator.standard_normal((2000, borrowers))
health = np.sqrt(rho) * economy + np.sqrt(1 - rho) * luck
defaults = health < limits
yearly_loss = defaults @ loss_if_default  # adds up each year's losses

print(f"Mean of 2,000 years: {millions(yearly_loss.mean())}")
print(f"The worst of them:   {millions(yearly_loss.max())}")

# %% tags=["remove-input"]
show.exercise("one-factor")

# %% [markdown]
# The simulated mean estimates the {eval}`millions(long_run_loss)` that we found by adding up. But
# 2,000 years are too few for a 99.9% quantile, since only two of them lie beyond it. The function
# `simulate_losses` runs the same model much faster, so we ask it for 100,000 years. The confidence
# level is the input `confidence`, {eval}`f"{100 * confidence:g}%"`.

# %%
fixed_lgd = losses.simulate_losses(
    default_prob, loan_lgd, exposure, rho, scenarios=100_000, seed=0
)
print(f"Expected loss: {millions(fixed_lgd.expected_loss)}")
print(f"CreditVaR:     {millions(fixed_lgd.credit_var(confidence))}")
print(f"Capital:       {millions(fixed_lgd.capital(confidence))}")

# %% tags=["hide-input"] label="loss-distribution"
show.figure(
    seminar.plots.losses(fixed_lgd, confidence),
    "The bank's loss distribution. Provisions cover the losses up to the first line, "
    "and capital those between the two lines.",
    alt="A histogram of yearly losses, with the mean and the CreditVaR marked.",
    synthetic=True,
)

# %% [markdown]
# The height of each bar is the share of the years with that loss. The distribution is lopsided,
# because a loss cannot fall below zero but has plenty of room to rise. The more the firms default
# together, the longer is the thin tail on the right.
#
# A simulated CreditVaR is itself an estimate. Of 100,000 years, the number that exceed the true
# 99.9% quantile is binomial, with a mean of 100 and a standard deviation of 10. We can be about 95%
# sure that this number is within two standard deviations of its mean, between 80 and 120.
#
# Now sort the years, worst first. If 80 of them exceed the true quantile, it lies just below the
# 80th loss in the list. If 120 do, it lies just below the 120th. So we can be about 95% sure that
# it lies between those two losses.

# %%
worst_first = np.sort(fixed_lgd.losses)[::-1]
print(f"The 120th worst year: {millions(worst_first[119])}")
print(f"The 80th worst year:  {millions(worst_first[79])}")

# %% [markdown]
# A figure that comes from a simulation should always be given with such a range. The method
# `credit_var_interval` of a simulation finds this 95% range from the exact binomial distribution,
# whether the CreditVaR is the 99.9% quantile or another.

# %% tags=["remove-input"]
show.exercise("economic-capital")

# %% [markdown]
# (lgd-random)=
# ### Letting the LGD vary
#
# In that simulation a defaulted loan always lost exactly its mean LGD. We know that this is wrong
# in two ways.
#
# First, single LGDs are scattered from nothing to everything. That is easy to mend. For each
# default we draw an LGD from a beta distribution, with the loan's own mean and the concentration
# $k = a + b$ that we fitted to the twin, {eval}`f"{concentration:.2f}"`.
#
# Second, the mean itself rises in a bad year. An LGD whose mean follows the economy is a **cyclical
# LGD** (*LGD cyclique*). To simulate one, we need a rule that gives the mean LGD for any $Z$,
# including years far worse than any in our records.
#
# We already have such a rule for defaults. In a year whose economy is $Z$, a firm defaults if
# $\sqrt{\rho}\,Z + \sqrt{1-\rho}\,\varepsilon$ is below $\Phi^{-1}(p)$. Solve that for its luck
# $\varepsilon$, and the chance of default is
#
# $$
# p(Z) = \Phi\!\left(\frac{\Phi^{-1}(p) - \sqrt{\rho}\,Z}{\sqrt{1-\rho}}\right).
# $$
#
# This is the point-in-time PD of {ref}`chapter 3 <bpce-pit>`. You put in a long-run default rate,
# and get out the default rate of one particular year.
#
# Now consider the loss rate, the share of all the money lent that is lost in a year. If 10% of the
# loans default and each loses 30%, the loss rate is 3%. Turn that round: whoever knows a year's
# loss rate and its default rate can divide one by the other, and find its LGD. {cite:t}`frye2012`
# proposed getting the loss rate from the same formula as the default rate. You put in the long-run
# loss rate, PD × LGD, and get out the loss rate of the year $Z$. This is an assumption, and its
# attraction is that it needs no new parameter.
#
# Take a PD of 1%, an LGD of 24% and $\rho = 0.2$. The long-run loss rate is 1% × 24% = 0.24%. In
# the worst year in a thousand $Z$ is −3.090, so $-\sqrt{\rho}\,Z$ is 1.382. We use the formula once
# for each rate.
#
# | Step | Default rate | Loss rate |
# |---|--:|--:|
# | In the long run | 1% | 0.24% |
# | Apply $\Phi^{-1}$ | −2.326 | −2.820 |
# | Add 1.382 | −0.944 | −1.438 |
# | Divide by $\sqrt{0.8}$ | −1.056 | −1.608 |
# | Apply $\Phi$ | 14.6% | 5.4% |
#
# In that year 14.6% of the loans default and 5.4% of the money is lost. Each default must therefore
# lose 5.4 / 14.6 = 37% on average, where the long-run figure was 24%.

# %%
bad_economy = stats.norm.ppf(0.001)
default_rate = losses.conditional_default_rate(0.01, 0.2, bad_economy)  # p(Z)
loss_rate = losses.conditional_default_rate(0.01 * 0.24, 0.2, bad_economy)
bad_year_lgd = losses.conditional_lgd(0.01, 0.24, 0.2, bad_economy)

print(f"{loss_rate:.2%} / {default_rate:.2%} = {loss_rate / default_rate:.1%}")
print(f"From creditbook: {bad_year_lgd:.1%}")

# %% [markdown]
# In good years the same rule gives an LGD below 24%. What of the average over all years? A firm's
# chance of default, averaged over every economy, is just its PD. So the formula for $p(Z)$, averaged
# over $Z$, gives back whatever was put in. We put in a loss rate of 0.24%, and the years' loss rates
# therefore average 0.24%. The expected loss is unchanged.
#
# We now simulate the bank twice more, with the same defaults as before: once with random
# LGDs, and once with LGDs that are both random and cyclical.

# %%
loan_terms = (default_prob, loan_lgd, exposure, rho)
random_lgd = losses.simulate_losses(
    *loan_terms, beta_concentration=concentration
)
cyclical_lgd = losses.simulate_losses(
    *loan_terms, beta_concentration=concentration, cyclical_lgd=True
)
simulations = {
    "Fixed": fixed_lgd,
    "Random": random_lgd,
    "Random and cyclical": cyclical_lgd,
}
capital = {name: run.capital(confidence) for name, run in simulations.items()}

# %% tags=["hide-input"]
show.table(
    seminar.tables.risk(simulations, confidence),
    "Three models of LGD with the same expected loss, in €m. "
    "The column ± is half the width of the 95% range around the CreditVaR.",
    synthetic=True,
)

# %% [markdown]
# Making the LGD random takes the capital from {eval}`millions(capital["Fixed"])` to
# {eval}`millions(capital["Random"])`. Making it cyclical as well takes it to
# {eval}`millions(capital["Random and cyclical"])`.
#
# The two changes differ in kind. Single LGDs may have a standard deviation of 35 points, but the
# mean of 400 independent ones has a standard deviation of only $35/\sqrt{400} = 1.75$ points. So in
# a portfolio whose bad year has hundreds of defaults, each loan's own luck averages out. This is
# **diversification** (*diversification*). A recession raises all the LGDs together, and no number
# of loans can average that away. That is why the rules ask for a downturn LGD, and do not ask how
# widely single LGDs are scattered.
#
# (lgd-vasicek)=
# ## Where the IRB formula comes from
#
# Diversification works on the defaults too. Once the economy $Z$ is fixed, only the firms' own luck
# is left, so they default independently, each with probability $p(Z)$. In the bad year above,
# $p(Z)$ was 14.6%. Among $n$ firms, the share that default has the binomial standard deviation
# $\sqrt{0.146 \times 0.854 / n}$. That is 3.5 points for 100 firms, and 0.35 points for 10,000.
#
# With very many small loans, then, the year's default rate simply *is* $p(Z)$, and the only thing
# left to chance is the economy. The lower $Z$ is, the higher the default rate. So the worst default
# rate in a thousand years comes in the worst economy in a thousand years, $Z = -3.090$, and we can
# find it with no simulation:
#
# $$
# p_{\text{bad}} = \Phi\!\left(\frac{\Phi^{-1}(p) + 3.090\sqrt{\rho}}{\sqrt{1-\rho}}\right).
# $$
#
# This is **Vasicek's formula** (*formule de Vasicek*), named after Oldřich Vašíček, who derived it.
# It is step 1 of {ref}`the IRB formula <cp-irb>` in chapter 1.
#
# The loans need not be alike. There is only one economy, so the same year is the bad year for all
# of them. The portfolio's CreditVaR is therefore the sum of what each loan is expected to lose in
# that year, EAD × LGD × $p_{\text{bad}}$. Take away the expected loss, and
#
# $$
# \text{capital} = \sum_{\text{loans}} \text{EAD} \times \text{LGD} \times (p_{\text{bad}} - p).
# $$
#
# That is the IRB formula for loans with one year to run. It explains how a supervisor can give each
# loan a risk weight without knowing what else the bank has lent.

# %%
bad_year = losses.default_rate_quantile(default_prob, basel_rho, 0.999)
vasicek_capital = (exposure * loan_lgd * (bad_year - default_prob)).sum()

# Basel II, which has no minimum for these LGDs, takes them as they are.
basel2_weights = losses.irb_risk_weight(
    default_prob, loan_lgd, maturity=1, rules="basel2"
)
irb_capital = 0.08 * (basel2_weights * exposure).sum()
print(f"Vasicek's formula: {millions(vasicek_capital)}")
print(f"8% of the weighted loans: {millions(irb_capital)}")

# %% [markdown]
# The formula always uses 99.9% and Basel's correlations. The simulation with fixed LGDs, at
# {eval}`f"{100 * confidence:g}%"` and with
# {eval}`"Basel's correlations" if correlation is None else f"a correlation of {correlation:g}"`,
# gave {eval}`millions(capital["Fixed"])`.
#
# ### When a few loans are large
#
# How many loans are "very many"? We can find out by simulation. Give every loan a PD of 1% and an
# LGD of 45%, and share the money among more and more firms. We do it first with equal loans, and
# then with a fifth of all the money lent to one firm.


# %%
def simulate_bank(loan_count, largest_share):
    shares = np.full(loan_count, (1 - largest_share) / (loan_count - 1))
    shares[0] = largest_share
    its_rho = losses.asset_correlation(0.01)
    return losses.simulate_losses(0.01, 0.45, shares, its_rho)


loan_counts = [10, 30, 100, 300, 1000]
equal_loans = [simulate_bank(count, 1 / count) for count in loan_counts]
one_large_loan = [simulate_bank(count, 0.2) for count in loan_counts]
formula_capital = 0.08 * losses.irb_risk_weight(0.01, 0.45, maturity=1)
print(f"The formula asks for {formula_capital:.1%} of the money lent")

# %% tags=["hide-input"]
show.figure(
    seminar.plots.concentration(
        loan_counts, equal_loans, one_large_loan, formula_capital
    ),
    "Capital at 99.9%, as a share of the money lent, with the simulation's 95% range shaded. "
    "Equal loans come down to the formula. With one large borrower the bank never does.",
    alt="One line falls onto the formula's level. The other flattens at about twice that level.",
    synthetic=True,
)

# %% [markdown]
# A hundred equal loans are enough to bring the simulation close to the formula. But the large
# borrower defaults in ten years out of a thousand, and each time it costs 20% × 45% = 9% of all the
# money lent. That one loss is more than the formula's whole capital, however finely the other loans
# are divided.
#
# The extra risk that comes from a few large borrowers is **concentration risk** (*risque de
# concentration*). It has nothing to do with the concentration $k$ of a beta distribution, which
# says how closely single LGDs gather round their mean. The IRB formula cannot see this risk, so
# banks and supervisors set separate limits on what may be lent to one borrower.
#
# (lgd-correlation)=
# ## How much do firms move together?
#
# We have been taking $\rho$ from the rules. The sliders show how much depends on it, for a billion
# euros of very many small loans. Choose a rarity on the horizontal axis, such as once in 100 years,
# and the curve gives the loss that is exceeded that often. The dotted curve stays still, for
# comparison, at a PD of 1% and a correlation of 12%. Raise the correlation, and watch the expected
# loss stay where it is while the CreditVaR climbs.

# %% tags=["hide-input"] label="correlation"
show.slider(
    **seminar.plots.tail_slider(float(np.mean(rho)), confidence),
    caption="A billion euros of many small loans, with an LGD of 45%. With no correlation, every "
    "year is the average year.",
    alt="The loss against how rarely it is exceeded. The curve steepens as the correlation rises.",
)

# %% [markdown]
# ### Estimating the correlation from yearly defaults
#
# Nobody can observe a firm's health, so we cannot measure $\rho$ directly. But it leaves a trace:
# the larger it is, the more the default rate swings from year to year. We can use
# {ref}`maximum likelihood <primer-likelihood>`, and look for the $\rho$ under which the swings that
# we saw are most probable.
#
# Suppose that a bank has 100 firms with a PD of 5%. It sees 1 default in one year, and 9 in the
# next. If $\rho = 0$, each count is binomial with a probability of 5%. The chance of exactly 1
# default is then 0.031, and of exactly 9 is 0.035. The likelihood is their product, 0.0011.
#
# Now try $\rho = 0.2$. If we knew a year's economy, its count would be binomial with probability
# $p(Z)$. We do not know it, so we average over the economies that the year might have had. To keep
# the sum small, allow only two, equally likely: $Z = 1$, in which $p(Z)$ is 0.97%, and $Z = -1$, in
# which it is 9.03%.
#
# | Chance of | If $Z = 1$ | If $Z = -1$ | Average |
# |---|--:|--:|--:|
# | 1 default | 0.370 | 0.001 | 0.185 |
# | 9 defaults | 0.000 | 0.138 | 0.069 |
#
# The likelihood is 0.185 × 0.069 = 0.013. These two years are about twelve times as probable with
# the correlation as without it.


# %%
def log_likelihood(trial_rho, counts, firms, mean_prob, economies, chances):
    year_probs = losses.conditional_default_rate(
        mean_prob, trial_rho, economies
    )
    total = 0
    for count in counts:
        in_each_economy = stats.binom.pmf(count, firms, year_probs)
        total += np.log(np.average(in_each_economy, weights=chances))
    return total


for trial in [0, 0.2]:
    toy_height = log_likelihood(trial, [1, 9], 100, 0.05, [1, -1], [0.5, 0.5])
    print(f"Correlation {trial}: likelihood {np.exp(toy_height):.4f}")

# %% [markdown]
# The real calculation differs only in allowing every economy. We take 501 values of $Z$ from −5 to
# 5, and weight each by the height of the normal curve there. The twin records how many borrowers
# its bank had and how many defaulted in each of its twenty years. We hold the PD at their average
# default rate, and try a range of correlations.

# %%
yearly_counts = history.years["defaults"]
firm_count = history.years["borrowers"].iloc[0]  # the same in every year
average_rate = yearly_counts.mean() / firm_count
all_economies = np.linspace(-5, 5, 501)
normal_curve = stats.norm.pdf(all_economies)

evidence = (
    yearly_counts,
    firm_count,
    average_rate,
    all_economies,
    normal_curve,
)
trials = np.arange(0.03, 0.2, 0.005)
heights = np.array([log_likelihood(trial, *evidence) for trial in trials])
print(f"The best of these correlations: {trials[heights.argmax()]:.1%}")

# %% tags=["hide-input"]
show.figure(
    seminar.plots.correlation_likelihood(trials, heights),
    "Twenty years of defaults leave a wide range of correlations plausible: "
    "all those for which the curve is above the dashed line.",
    alt="The log-likelihood rises steeply to a peak near 8 percent, and falls away slowly.",
    synthetic=True,
)

# %% [markdown]
# The primer's {ref}`likelihood-ratio test <primer-tests>` rejects a value, at 5%, if twice its drop
# from the peak of the log-likelihood exceeds 3.84. So the correlations that lie within 1.92 of the
# peak, above the dashed line, form a 95% confidence interval. The function `fit_correlation`
# searches for the PD and the correlation together, and so allows for our doubt about the PD as
# well.

# %%
correlation_fit = losses.fit_correlation(yearly_counts, firm_count)
lowest_rho, highest_rho = correlation_fit.interval
print(f"Estimate: {correlation_fit.correlation:.1%}")
print(f"95% interval: {lowest_rho:.1%} to {highest_rho:.1%}")

for end in correlation_fit.interval:
    worst_rate = losses.default_rate_quantile(0.01, end, 0.999)
    print(f"At {end:.1%}, a PD of 1% becomes {worst_rate:.1%} in the bad year")

# %% [markdown]
# The twin was built with a correlation of {eval}`f"{seminar.twin.CORRELATION:.0%}"`, which lies
# inside the interval. But the bad year's default rate is more than twice as high at one end of the
# interval as at the other. More borrowers would hardly help, because twenty years are still only
# twenty draws of $Z$. You can see why the rules fix $\rho$, and do not let each bank estimate its
# own. The chapter on {ref}`portfolio models <portfolio-models>` sets the one-factor model beside
# its rivals.
#
# (lgd-answer)=
# ## The answer
#
# The portfolio's LGDs are long-run figures, with a mean of {eval}`f"{loan_lgd.mean():.1%}"`. We
# suppose that the twenty years of defaults were this bank's own records, on loans like today's.
# From them we found that provisions call for a mean of {eval}`f"{for_provisions:.1%}"`, and capital
# for {eval}`f"{for_capital:.1%}"`. So we scale every loan's LGD in proportion, once for each use.
#
# We take every loan to be sound, and to be repaid all at once in a year's time. The whole amount is
# then at stake all year, unlike the shrinking balances of chapter 3. We also leave out the few months
# of discounting between today and the default. The provision is then simply PD × LGD × EAD.
#
# One short cut remains. The PDs are through-the-cycle. That is right for capital, but IFRS 9 wants
# point-in-time PDs, and we use the same ones. So our provision is a mixture: it has the LGD of a
# year with the forecast growth, but default rates averaged over good and bad years. That makes it
# too high if a good year is expected, and too low if a recession is. The last closing exercise uses
# point-in-time PDs.

# %%
relative_lgd = loan_lgd / loan_lgd.mean()
provision_lgd = relative_lgd * for_provisions
capital_lgd = (relative_lgd * for_capital).clip(upper=1)

provision = (default_prob * provision_lgd * exposure).sum()

# Today's rules. We name no collateral, so the minimum LGD is 25%.
risk_weights = losses.irb_risk_weight(default_prob, capital_lgd, maturity=1)
required = 0.08 * (risk_weights * exposure).sum()
print(f"Provision {millions(provision)}, capital {millions(required)}")

# %% [markdown]
# You can check both on paper. The provision is the long-run expected loss, scaled by the new LGD
# over the old:
# {eval}`f"{long_run_loss / 1e6:.2f} × {100 * for_provisions:.1f} / {100 * loan_lgd.mean():.1f}"`.
# The capital is Vasicek's figure, scaled in the same way,
# {eval}`f"{vasicek_capital / 1e6:.1f} × {100 * for_capital:.1f} / {100 * loan_lgd.mean():.1f}"`,
# and more if any loan's LGD has been raised to the minimum.
#
# ### When the provision falls short
#
# The provision and the capital do not quite fit together. The IRB formula took an expected loss off
# the CreditVaR, on the understanding that provisions cover it. But what it took off was its own PD
# × LGD × EAD, with the downturn LGD. That sum is the **regulatory expected loss** (*perte attendue
# réglementaire*). The real provision was worked out with another LGD, and may be smaller.
#
# Suppose that the bad year costs 50 and the regulatory expected loss is 8, so that the formula asks
# for 42. If the provision is only 5, the bank has 47 with which to meet a loss of 50. The missing 3
# is the **provision shortfall** (*insuffisance de provisions*), which has nothing to do with the
# expected shortfall. The supervisor deducts it from the capital that the bank may count, so the
# shareholders must put up 42 + 3 = 45.[^shortfall]
#
# [^shortfall]: Basel Framework, CRE35. The {ref}`chapter on capital <capital-shortfall>` returns to
#     this comparison.

# %%
regulatory_loss = losses.regulatory_expected_loss(
    default_prob, capital_lgd, exposure
).sum()
shortfall = losses.provision_shortfall(regulatory_loss, provision)
print(f"Regulatory expected loss: €{regulatory_loss / 1e6:.2f}m")
print(f"Provision:                €{provision / 1e6:.2f}m")
print(f"Provision shortfall:      €{shortfall / 1e6:.2f}m")

# %% tags=["hide-input"]
show.say(seminar.sentences.answer(provision, required, shortfall))

# %% [markdown]
# Our own simulation asked for {eval}`millions(capital["Fixed"])` of capital with fixed long-run
# LGDs, and for {eval}`millions(capital["Random and cyclical"])` when they were random and followed
# the economy. The formula and the second simulation are two ways of allowing for the same fact,
# that a bad year's defaults lose more. The formula takes an LGD from the recessions on record, and
# the simulation works out an LGD for every year that it draws.
#
# If you hold records of real recoveries, the command `creditbook run lgd` measures and models them
# as we have done here. The page on {ref}`your own data <own-data>` shows how to run such a command.
# If you hold none, the book's page of {ref}`student projects <project-lgd>` shows how to download
# the recoveries of 6,431 American personal loans that were written off.
#
# ## What reproduces
#
# The seminar's notes are mostly method, and print few results. We checked their formulas, and
# checked that the workshop's tests follow from the estimates and sums of squares that it prints. In
# the counts below, {ref}`“External” <ledger-verdicts>` marks the figures that can be checked only
# with the author's data file, which is public but which we may not republish.

# %% tags=["hide-input"]
show.show_ledger(cases.ledger_entries("lgd"))

# %% [markdown]
# There are three findings. In our copy, the variance of the beta distribution has a minus sign
# where a plus belongs, though the estimates of $a$ and $b$ are right. One illustration takes the
# rating BB+ to be better than BBB−, when it is one step worse. And when the workshop repeats its
# regression in Python, it leaves out the intercept of one group, which makes it a different model.
# None of these touches the seminar's method. {ref}`The replication report <replication-lgd>` has
# the detail.
#
# ## Takeaways
#
# - Provisions cover the mean of the loss distribution. Capital covers the distance from the mean to
#   a high quantile, the CreditVaR.
# - A workout LGD is one minus the discounted recoveries, net of costs, over the claim. It depends
#   on the discount rate, and on how the open cases were completed.
# - Collateral, seniority, region, the economy, size and industry drive the LGD. Bonds lose much
#   more than bank loans.
# - Most defaults lose almost nothing or almost everything, so even a perfect model has a low $R^2$.
#   Judge a model by whether its means are right.
# - Provisions take a point-in-time LGD, and capital a downturn LGD with a margin. For our loans
#   these were {eval}`f"{for_provisions:.0%}"` and {eval}`f"{for_capital:.0%}"`.
# - Each loan's own luck averages out in a large portfolio, and the economy does not. The IRB
#   formula assumes that only the economy is left, so it misses the risk of a few large borrowers.
#
# To go further, read {cite:t}`schuermann2004` for a survey of what is known about LGD, and
# {cite:t}`loterman2012` for a comparison of 24 ways to model it. The EBA's guidelines
# {cite:p}`eba2017` say what a European bank must do.[^reading]
#
# [^reading]: We know these three works through the seminar and other authors' accounts.
#
# ## Exercises

# %% [markdown]
# ```{exercise} A young bank
# :label: lgd-ex-young
#
# It is the end of 1997, and the bank's records hold only the twin's defaults of 1994 to 1997. It
# sets a maximum workout period of three years, and ignores any cash that comes later. Use
# `project_lgd` to estimate its mean LGD twice, at the chapter's discount rate: with a recovery
# curve learnt from the closed cases alone (`closed_only=True`), and with one learnt from all the
# cases. Then use the cash that came in after 1997 to find which estimate was nearer.
#
# The first four arguments of `project_lgd` are the facilities, their flows, the discount rate and the
# date at which we stand. Keep only the flows whose column `date` is no later than that day, and blank
# any later `close_date`. Both tables have a column `facility`, and a workout starts at the facility's
# `default_date`.
# ```

# %% [markdown]
# ```{solution-start} lgd-ex-young
# :class: dropdown
# ```
#
# First we hide everything that the bank could not have known at the end of 1997.

# %%
then = "1997-12-31"
young = facilities[default_year.between(1994, 1997)]
young_flows = flows.merge(young[["facility", "default_date"]])
days_in_default = (young_flows["date"] - young_flows["default_date"]).dt.days
in_time = young_flows[days_in_default < 3 * 365]

known_flows = in_time[in_time["date"] <= then]
known_close = young["close_date"].where(young["close_date"] <= then)
known = (young.assign(close_date=known_close), known_flows, discount_rate, then)

# %%
for name, only in [("closed cases", True), ("all cases", False)]:
    completed = losses.project_lgd(*known, max_years=3, closed_only=only)
    print(f"Curve from {name}: {completed['lgd'].mean():.1%}")

happened = losses.workout_lgd(young, in_time, discount_rate)
print(f"What happened: {happened['lgd'].mean():.1%}")

# %% [markdown]
# In so short a history the closed cases are mostly quick cures. A curve learnt from them expects
# the open cases to pay as well as they did, and gives too low an LGD. The longer the history, the
# less the choice matters.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Just clip it
# :label: lgd-ex-clip
#
# To fit a beta distribution by maximum likelihood, we clipped the LGDs to lie at least 0.005 from
# each end. That distance was our own choice. Fit the twin's LGDs, `old_lgd`, with `stats.beta.fit`
# after clipping them at distances of 0.01, 0.0001 and $10^{-8}$. What happens to $a$, $b$ and the
# fitted mean? What does the method of moments give?
# ```

# %% [markdown]
# ```{solution-start} lgd-ex-clip
# :class: dropdown
# ```

# %%
for distance in [1e-2, 1e-4, 1e-8]:
    clipped = old_lgd.clip(distance, 1 - distance)
    fit_a, fit_b, _, _ = stats.beta.fit(clipped, floc=0, fscale=1)
    fit_mean = fit_a / (fit_a + fit_b)
    print(
        f"{distance:g}: a = {fit_a:.2f}, b = {fit_b:.2f}, mean {fit_mean:.1%}"
    )

print(f"By moments: mean {beta_fit.mean:.1%}")
print(f"The sample: mean {old_lgd.mean():.1%}")

# %% [markdown]
# A loss of 0.0001 and one of $10^{-8}$ are the same to a bank, but their logarithms are −9.2 and
# −18.4. So a choice that means nothing in euros moves the parameters a long way. And even at the
# smallest distance the fitted mean is {eval}`f"{fit_mean:.1%}"`, where the sample's is
# {eval}`f"{old_lgd.mean():.1%}"`. The method of moments needs no clipping, and always keeps the
# mean.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} When does a random LGD matter?
# :label: lgd-ex-small
#
# Lend the billion to only 50 firms, with `seminar.twin_portfolio(loans=50, seed=0)`. Simulate the
# capital at 99.9% with Basel's correlations, first with fixed LGDs, and then with LGDs drawn from a
# beta distribution whose $k = a + b$ is the one fitted to the twin, the variable `concentration`.
# How much does the randomness add, and why?
# ```

# %% [markdown]
# ```{solution-start} lgd-ex-small
# :class: dropdown
# ```

# %%
small = seminar.twin_portfolio(loans=50, seed=0)
small_rho = losses.asset_correlation(small["default_prob"])
small_terms = (
    small["default_prob"],
    small["lgd"],
    small["exposure"],
    small_rho,
)

for name, choice in [("Fixed", None), ("Random", concentration)]:
    small_run = losses.simulate_losses(*small_terms, beta_concentration=choice)
    print(f"{name}: {millions(small_run.capital(0.999))}")

# %% [markdown]
# With 50 firms even a bad year has only a handful of defaults, too few for their LGDs to average
# out. The worst years are now those in which a few large loans happen to lose everything.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Is a downturn LGD enough?
# :label: lgd-ex-downturn
#
# Take the column "Seminar" of the table of twelve LGDs. Divide its downturn LGD with margin by its
# through-the-cycle LGD, and multiply every LGD of the portfolio by that ratio. Work out the capital
# by Vasicek's formula, with the chapter's `rho` and `confidence`. Compare it with the simulation in
# which LGDs are random and cyclical. Why need the two not agree?
# ```

# %% [markdown]
# ```{solution-start} lgd-ex-downturn
# :class: dropdown
# ```

# %%
levels = lgds["Seminar"]
uplift = levels["Downturn with margin"] / levels["Through the cycle"]
stressed_rate = losses.default_rate_quantile(default_prob, rho, confidence)
unexpected = exposure * loan_lgd * uplift * (stressed_rate - default_prob)

print(f"Every LGD is multiplied by {uplift:.2f}")
print(f"With the downturn LGD: {millions(unexpected.sum())}")
print(f"Simulated: {millions(capital['Random and cyclical'])}")

# %% [markdown]
# The two do not describe the same bad year. The twin's downturn is its worst two years in twenty,
# while the simulation moves the LGD to that of the worst year in
# {eval}`f"{1 / (1 - confidence):,.0f}"`. The formula also takes off an expected loss that has been
# multiplied like the rest, and it leaves out each loan's own luck.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} A provision that is wholly point-in-time
# :label: lgd-ex-point-in-time
#
# Our provision used a point-in-time LGD with through-the-cycle PDs. Work it out properly for three
# forecasts of growth: −1%, 2% and 4.5%. Turn each forecast into an economy $Z$ as chapter 3 did:
# subtract the mean of `datasets.us_macro()["gdp_growth"]`, and divide by its standard deviation.
# Take $p(Z)$ as each firm's PD, with a correlation of 0.08. For the LGD, scale the portfolio's LGDs
# to the mean that the model `fractional` predicts at that growth (it was fitted at the seminar's
# discount rate, which will do here). How much of the change in the provision would a bank miss if
# it kept its through-the-cycle PDs?
# ```

# %% [markdown]
# ```{solution-start} lgd-ex-point-in-time
# :class: dropdown
# ```

# %%
past_growth = datasets.us_macro()["gdp_growth"]

for outlook in [-0.01, 0.02, 0.045]:
    its_economy = (outlook - past_growth.mean()) / past_growth.std()
    its_prob = losses.conditional_default_rate(default_prob, 0.08, its_economy)
    its_lgd = fractional.predict(facilities.assign(growth=outlook)).mean()
    at_stake = relative_lgd * its_lgd * exposure
    print(
        f"Growth {outlook:+.1%}: {millions((its_prob * at_stake).sum())}, or "
        f"{millions((default_prob * at_stake).sum())} with the long-run PDs"
    )

# %% [markdown]
# Take the last line from the first, once for each of the two provisions. With the inputs with which
# the chapter starts, the true swing is 19.6 − 2.3 = €17.3m. With the long-run PDs it is only
# 7.8 − 3.5 = €4.3m, so the bank would miss about three quarters of it.
#
# The PD and the LGD rise together, and the provision is their product. A bank that moved only its
# LGD would set too little aside as a recession began, and too much in a boom.
#
# ```{solution-end}
# ```

# %% [markdown]
# ## Quiz

# %% tags=["remove-input"]
show.quiz("lgd")
