# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (groupama)=
# # What a loan really earns: Groupama Banque
#
# ```{admonition} In this chapter
# **You will learn** to measure how fast customers repay their loans early, even when most of the
# loans are still running; to forecast it; and to work out which loans make money, and at what rate.
#
# **You need** the logit and its {ref}`likelihood <primer-likelihood>` from the primer, a bank's
# {ref}`capital <cp-capital>` from chapter 1, the {ref}`chi-square test <cpa-chi-square>` and the
# {ref}`parts of a loan's rate <cpa-rate>` from chapter 2, and
# {ref}`hazards and discounting <bpce-ecl>` from chapter 3.
#
# **It takes** about five hours with the exercises, in two sittings. The first measures early
# repayment, and the second prices a loan.
# ```
#
# A customer asks for a few thousand euros to buy a used car. The bank lends at about 6% a year, and
# pays only about 1% for the money that it lends. It looks impossible to lose.
#
# But checking the application costs over a hundred euros on the first day. The interest comes in
# slowly, on a debt that shrinks every month. And the customer may get a bonus next spring, repay
# everything, and pay no more interest at all.
#
# *Does this customer's loan earn anything? At what rate would it?*
#
# Sébastien Demichelis asked this of Groupama Banque, the young bank of a French insurer, in the
# dissertation that he wrote to qualify as an actuary, an insurer's specialist in the mathematics of
# risk {cite:p}`demichelis2013`. We call it "the study", and follow its method.

# %%
import functools

import matplotlib.pyplot as plt
import numpy as np
from scipy import interpolate, optimize, special, stats

from creditbook import cases, loans
from creditbook import display as show
from creditbook.cases import groupama

euros = groupama.tables.euros  # writes -11.3 as "−€11"
earns = groupama.tables.earns  # writes -11.3 as "loses €11"
show.guard(groupama.check_parameters)

# %% [markdown]
# The first three inputs below describe the customer's loan, which we call "our loan". The others
# are explained where they are first used. Change any of them and run the chapter again, and
# its results follow.

# %% tags=["parameters"]
amount = 5000  # euros lent
rate = 0.06  # the customer's rate, a year
term = 24  # months
flat_prepayment = None  # a year, such as 0.07; None for the study's model
discount_rate = 0.039  # a year
opening_cost = 117  # euros for each loan granted
loss_rate = 0.0055  # lost to defaults a year, for each euro owed
cost_of_capital = 0.09  # the return that shareholders want, a year
knots = 5  # how freely a fitted curve may bend

# %% [markdown]
# (groupama-schedule)=
# ## The loan as the contract sees it
#
# A bank earns interest only on what is still owed, so we must first know what is owed in each
# month. That sum is the loan's **balance** (*capital restant dû*). The customer pays the same
# **instalment** (*mensualité*) at the end of every month, until the end of the **term** (*durée*),
# the agreed length of the loan. Each instalment first pays the month's interest, and the rest
# lowers the balance. This gradual repayment is **amortisation** (*amortissement*).
#
# Write $A$ for the amount lent, $T$ for the term in months, $m$ for the instalment, and $B_t$ for
# the balance after $t$ months, so that $B_0 = A$. The contract quotes a yearly rate $r$, and
# charges a twelfth of it, $j = r/12$, each month. Then
#
# $$
# B_t = B_{t-1}\,(1 + j) - m.
# $$
#
# The instalment must be the one that leaves nothing owed at the end. For a loan of two months,
# apply the rule twice, and set the result to zero:
#
# $$
# B_2 = A(1 + j)^2 - m(1 + j) - m = 0.
# $$
#
# Divide by $(1 + j)^2$, and you have $A = m/(1 + j) + m/(1 + j)^2$. The amount lent is the present
# value of the instalments: what they are worth today, once {ref}`discounted <bpce-ecl>` at the
# loan's own rate. The same steps work for any term:
#
# $$
# m = A \Big/ \sum_{t=1}^{T} (1 + j)^{-t}.
# $$
#
# Take €1,000 over two months at 12% a year, which is 1% a month. The sum is 1/1.01 + 1/1.01² =
# 1.9704, so the instalment is 1,000 / 1.9704 = €507.51.
#
# | Month | Owed at the start | Interest, 1% | Rest of the instalment |
# |---|---|---|---|
# | 1 | €1,000.00 | €10.00 | €497.51 |
# | 2 | €502.49 | €5.02 | €502.49 |
#
# We shall come back to this two-month loan whenever we want one that fits on paper.


# %%
def amortise(amount, rate, term):
    """The instalment, and the balance at the start of each month."""
    growth = 1 + rate / 12
    instalment = amount / np.sum(growth ** -np.arange(1, term + 1))
    balances = [amount]
    for _ in range(term - 1):
        balances.append(balances[-1] * growth - instalment)
    return instalment, np.array(balances)


toy_instalment, toy_owed = amortise(1000, 0.12, 2)
print(f"€{toy_instalment:.2f} a month, €{toy_owed[1]:.2f} owed after one")

# %% [markdown]
# Now our loan, with the package's function beside our own.

# %%
instalment, owed = amortise(amount, rate, term)
print(f"By hand:         €{instalment:.2f} a month")
print(f"From creditbook: €{loans.instalment(amount, rate, term):.2f} a month")
print(f"Interest over the whole term: €{owed.sum() * rate / 12:,.0f}")

# %% [markdown]
# That interest is the most that the contract can bring in. French law lets a consumer repay all or
# part of a loan at any time, and the interest of the remaining months is then no longer due. This
# is **prepayment** (*remboursement anticipé*, or *rachat* when the whole loan is repaid). Like the
# study, we consider only loans that are prepaid in full.

# %% tags=["remove-input"]
show.exercise("amortisation")

# %% [markdown]
# (groupama-tables)=
# ### The loan as the bank sees it
#
# How many loans really last until their term? The study follows some 190,000, granted from July
# 2004 to January 2011. Its first tool comes from life insurance, where a table says how many of
# 10,000 people are still alive at each age. A **run-off table** (*table d'écoulement*) says how
# many of 10,000 loans are still open at each age, counted in months since they were granted. The
# study prints three such tables in its annex, for terms of 24, 48 and 60 months.

# %% tags=["hide-input"]
show.figure(
    groupama.plots.annex_and_contract(groupama.annex()),
    "Above, the study's tables: loans leave at much the same pace whatever their term, until the "
    "term ends them. Below, the share of the amount still owed on a loan that is never prepaid.",
    alt="Three falling curves overlap, then each drops to near zero at its term. "
    "Below, two almost identical lines fall from 100% to zero.",
    source=["Section 2.3.3", "Section 2.3.4"],
)

# %% [markdown]
# The bank's income thus shrinks in two ways at once. The number of loans falls, as in the upper
# panel. And each loan that stays owes less and less, almost in a straight line whatever its rate,
# as in the lower one.
#
# To forecast, scale the table. It leaves 5,733 of 10,000 five-year loans after 36 months, so of
# 2,500 new ones we expect 2,500 × 0.5733 = 1,433 to be left.
#
# The table also gives the hazard $h_t$. In {ref}`chapter 3 <bpce-ecl>` that was the chance of
# default in a period, for a borrower who had come that far. Here it is the chance that a loan still
# open at the start of month $t$ is prepaid during that month. The table falls from 5,925 to 5,733
# in month 36, so that month's hazard is 192 / 5,925, or 3.2%.

# %%
loans_left = groupama.annex()[60]  # the study's table for 60-month loans
table_hazards = loans.table_hazard(loans_left.loc[:59])
print(f"After 35 and 36 months: {loans_left[35]:,.0f}, {loans_left[36]:,.0f}")
print(f"Of 2,500 loans: {2500 * loans_left[36] / 10_000:,.0f} left")
print(f"Hazard in month 36: {table_hazards[36]:.1%}")

# %% [markdown]
# (groupama-counting)=
# ## Loans that are too young to judge
#
# Building such a table would be easy if every loan had ended. But on the day when the bank extracts
# its data, many are still running. Of a loan granted ten months ago and still open, we know only
# that it lasts at least ten months. Its life is **censored** (*censurée*).
#
# Here is a small bank whose hazard is exactly 10% in every month. It granted 100 loans two months
# ago, and 100 more one month ago.
#
# | | Older loans | Younger loans |
# |---|---|---|
# | Granted | 100 | 100 |
# | Prepaid in their month 1 | 10 | 10 |
# | Prepaid in their month 2 | 9 | not yet known |
# | Still running today | 81 | 90 |
#
# What share of loans lasts two months? We know the right answer, 0.9 × 0.9 = 81%. Two natural ways
# of counting both miss it.
#
# - Treat every running loan as if it had lasted two months. That gives (81 + 90) / 200 = 85.5%, which
#   is too high: some of the 90 will be prepaid next month.
# - Keep only the loans whose state after two months is known. These are the 100 older loans, and the
#   10 younger ones that are already prepaid. That gives 81 / 110 = 73.6%, which is too low: a young
#   loan is counted if it has left, and ignored if it has stayed.
#
# We shall call the second way the count of known loans. We infer from the study's description
# of its data that its tables were counted in this way, though it does not say so.
#
# ### The Kaplan-Meier estimate
#
# The remedy is to take one month at a time. A loan is **at risk** (*exposé au risque*) in a month
# of its life if it was open at the start of that month, and we watched it through the month. If
# $n_t$ loans were at risk in month $t$, and $d_t$ of them were prepaid, we estimate the hazard by
# $d_t / n_t$.
#
# To last $t$ months, a loan must get through month 1, then month 2, and so on. So its chance of
# survival $S_t$, the share of loans not yet prepaid, is a product, which the sign $\prod$ denotes:
#
# $$
# S_t = \prod_{u=1}^{t} \left(1 - \frac{d_u}{n_u}\right).
# $$
#
# This is the **Kaplan-Meier estimate** (*estimateur de Kaplan-Meier*). In our small bank, all 200
# loans were at risk in month 1, and 20 were prepaid. Only the 90 older survivors were at risk in
# month 2, and 9 were prepaid. So $S_2$ is (1 − 20/200) × (1 − 9/90) = 81%, the right answer. The
# younger loans have told us about month 1, and have had no say in month 2.
#
# In code, each loan needs two facts: its age when it ended or was last seen, and whether it was
# prepaid.

# %%
# Older: 10 prepaid, 9 prepaid, 81 running. Younger: 10 prepaid, 90 running.
group_sizes = [10, 9, 81, 10, 90]
toy_age = np.repeat([1, 2, 2, 1, 1], group_sizes)
toy_prepaid = np.repeat([True, True, False, True, False], group_sizes)

survival = 1.0
for month in (1, 2):
    at_risk = (toy_age >= month).sum()
    gone = (toy_prepaid & (toy_age == month)).sum()
    survival *= 1 - gone / at_risk
    print(f"Month {month}: {gone} of {at_risk} prepaid, {survival:.1%} left")

toy_table = loans.runoff_table(toy_age, toy_prepaid)
print(f"From creditbook: {toy_table.loc[2, 'survival']:.1%} left")

# %% [markdown]
# The estimate assumes that the censored loans will behave like those that we watched for longer. It
# would mislead if the bank had recently turned to a quite different kind of customer.
#
# How much does the way of counting matter in a real bank? Groupama's loans are confidential, so we
# use a twin: 190,000 synthetic loans, from a bank whose lending grows sixfold in six years or so,
# as Groupama's did. Its customers prepay as the study found that real ones do, and a few default.
# Each loan's `outcome` is `"running"`, `"prepaid"`, `"defaulted"`, or `"matured"` if it was repaid
# at its term.

# %%
twin = groupama.twin_loans(seed=0)
five_year = twin[twin["term"] == 60]
age = five_year["age"]
prepaid = five_year["outcome"] == "prepaid"

not_prepaid = loans.runoff_table(age, prepaid)["survival"]
known_count = loans.share_of_known(age, prepaid)
print(f"Of {len(five_year):,} synthetic five-year loans, after 48 months:")
print(f"Kaplan-Meier leaves {not_prepaid[48]:.1%}")
print(f"The count of known loans leaves {known_count[48]:.1%}")

# %% [markdown]
# The gap is wide because most of a growing bank's loans are young. The study's author saw this
# danger. He warns of it when he studies interest rates, and he works out the loans' profit from a
# model, and not from the tables. We suspect that the printed tables do carry the bias, and
# {ref}`the replication report <replication-groupama-counting>` weighs the evidence.

# %% tags=["remove-input"]
show.exercise("kaplan-meier")

# %% [markdown]
# (groupama-greenwood)=
# ### How sure is the curve? Greenwood's formula
#
# Another 200 customers would have given another curve. To say how different it might be, we need
# the variance of $S_t$. Three steps lead to it.
#
# First, take one month, and write $q = 1 - d/n$ for the share of its loans that stay. This is a
# proportion out of $n$, so the binomial distribution gives its variance, $q(1 - q)/n$.
#
# Second, take the logarithm, because that will turn the product into a sum. The slope of $\ln q$ is
# $1/q$, so a small error in $q$ becomes an error $1/q$ times as large in $\ln q$. The variance is
# multiplied by the square of that factor:
#
# $$
# \begin{aligned}
# \operatorname{Var}(\ln q) &\approx \frac{1}{q^2} \times \frac{q(1 - q)}{n} \\
# &= \frac{1 - q}{q\,n} = \frac{d}{n\,(n - d)}.
# \end{aligned}
# $$
#
# Third, add up the months. Luck in one month does not make the loans that remain any more or less
# likely to leave in the next, so the errors are uncorrelated, and their variances add. The result
# is **Greenwood's formula** (*formule de Greenwood*):
#
# $$
# \operatorname{Var}(\ln S_t) \approx \sum_{u=1}^{t} \frac{d_u}{n_u\,(n_u - d_u)}.
# $$
#
# In our small bank the sum is 20 / (200 × 180) + 9 / (90 × 81) = 0.00179. Its square root, 0.0423,
# is the standard error of $\ln S_2$. An error of 0.0423 in a logarithm is an error of about 4.23%
# of the number itself, so the standard error of $S_2$ is 0.0423 × 81%, or 3.4 points. A 95%
# confidence interval reaches 1.96 standard errors each way, from about 74% to 88%.

# %%
watched, leavers = toy_table["at_risk"], toy_table["prepaid"]
log_variance = np.sum(leavers / (watched * (watched - leavers)))
log_error = np.sqrt(log_variance)
reach = 1.96 * log_error * survival
print(f"By hand:         {survival - reach:.0%} to {survival + reach:.0%}")
low, high = toy_table.loc[2, ["low", "high"]]
print(f"From creditbook: {low:.0%} to {high:.0%}")

# %% [markdown]
# The package's interval is a point lower. It starts from the same variance, but builds the interval
# on a scale that keeps both ends between 0% and 100%.[^log-log-band] The intervals of all the
# months, drawn together, make a **confidence band** (*bande de confiance*). The figure shows one
# for a sample of only 1,500 of the twin's five-year loans.
#
# [^log-log-band]: The scale is $\ln(-\ln S)$. By the rule of the second step, its standard error is
#     0.0423 / 0.211 = 0.201, where 0.211 is $-\ln 0.81$. Then $e^{1.96 \times 0.201} = 1.48$, and the
#     two ends are $0.81^{1.48}$ and $0.81^{1/1.48}$, or 73% and 87%.

# %% tags=["hide-input"] label="band"
sample = five_year.sample(1500, random_state=0)
sample_table = loans.runoff_table(sample["age"], sample["outcome"] == "prepaid")
curves = {
    "Kaplan-Meier, 1,500 loans": sample_table.loc[:59],
    "Count of known loans": known_count.loc[:59],
}
show.figure(
    show.survival_plot(curves),
    "Five-year loans not yet prepaid. The solid curve uses only 1,500 of them, so that its 95% band "
    "is wide enough to see.",
    alt="The Kaplan-Meier curve falls to about a half by month 59, and the other to a fifth.",
    synthetic=True,
)

# %% [markdown]
# The band widens with age. Each month adds a term to Greenwood's sum, and the late terms are the
# largest, because few loans are old enough to be at risk. The count of known loans starts from the
# whole file, and yet falls far outside the band. More data does not cure a bias.
#
# (groupama-late-entry)=
# ### Loans that enter the data late
#
# Censoring hides the end of a loan's life. A bank that changed its computer system may have lost
# the beginning. Its records then hold an old loan only if that loan was still open on the day when
# they start. This is **late entry** (*troncature à gauche*).
#
# Suppose that our small bank's records began one month ago. The 10 older loans that were prepaid in
# their first month have left no trace. If we count the other 90 as at risk in month 1, that month's
# hazard comes out at 10 / 190 = 5.3%, about half the truth. Those 90 could not have been seen to
# leave in month 1: had they left, they would not be in the records.
#
# So a loan is at risk only after its age at entry. Month 1 then has just the 100 younger loans, and
# its hazard is 10 / 100 again. Here is the twin, with everything before January 2009 erased. Its
# column `start` is the date on which a loan was granted, and we count the months from then to
# January 2009.

# %%
granted = five_year["start"].dt
months_before = 12 * (2009 - granted.year) - (granted.month - 1)
entry = months_before.clip(lower=0)  # later loans are seen from the start
seen = age > entry  # the others ended before the records began

careless = loans.runoff_table(age[seen], prepaid[seen])
careful = loans.runoff_table(age[seen], prepaid[seen], entry=entry[seen])
print("Synthetic loans left after 48 months")
print(f"With the full records: {not_prepaid[48]:.1%}")
print(f"Ignoring late entry:   {careless.loc[48, 'survival']:.1%}")
print(f"Allowing for it:       {careful.loc[48, 'survival']:.1%}")

# %% [markdown]
# Ignoring late entry makes loans seem to last longer than they do, and so promises the bank
# interest that it will never receive.
#
# (groupama-competing)=
# ### Other ways for a loan to end
#
# So far a loan that defaults has simply stopped being at risk, like a censored one. But there is a
# difference. A censored loan may still be prepaid, out of our sight, and a defaulted loan never
# will be. An exit that rules out the one we are studying is a **competing risk** (*risque
# concurrent*).
#
# Take 100 loans. In month 1, 10 are prepaid and 20 default. In month 2, 7 of the remaining 70 are
# prepaid. The hazard of prepayment is 10% in both months, so Kaplan-Meier says that 1 − 0.9 × 0.9 =
# 19% are prepaid. Yet we can count them, and there are 17. Kaplan-Meier describes a world without
# default, in which the 20 would have stayed, and 2 of them would have been prepaid.
#
# For the share that is really prepaid, multiply each month's hazard by the chance $a_t$ that a loan
# reaches that month without having left in *any* way, and add up:
#
# $$
# \text{share prepaid} = \sum_t a_t\,h_t.
# $$
#
# This sum is the **cumulative incidence** (*incidence cumulée*) of prepayment. Here it is 1 × 10% +
# 0.7 × 10% = 17%.

# %%
prepay_hazards = np.array([10 / 100, 7 / 70])
default_hazards = np.array([20 / 100, 0 / 70])
stays = 1 - prepay_hazards - default_hazards
reached = np.array([1, stays[0]])  # every loan reaches month 1
print(f"By hand:         {np.sum(reached * prepay_hazards):.0%}")

two_exits = loans.runoff_table(
    age=[1, 1, 2, 2],
    prepaid=[True, False, True, False],
    defaulted=[False, True, False, False],
    counts=[10, 20, 7, 63],  # the number of loans of each kind
)
print(f"From creditbook: {two_exits.loc[2, 'ever_prepaid']:.0%}")

# %% [markdown]
# Reaching the term is a competing exit too, and it matters much more when terms are mixed. Take 900
# one-year loans that all run to their term, and 100 five-year loans, of which 50 are prepaid in
# month 30. Only the 100 long loans are at risk in that month, so its hazard is 50%, and
# Kaplan-Meier says that half of all loans are prepaid. But only a tenth of the loans reach month
# 30, and the cumulative incidence is 0.1 × 50% = 5%: the 50 loans in 1,000 that we can count.

# %%
mixed_terms = loans.runoff_table(
    age=[12, 30, 60],
    prepaid=[False, True, False],
    matured=[True, False, True],
    counts=[900, 50, 50],
)
print(f"Kaplan-Meier:         {1 - mixed_terms.loc[60, 'survival']:.0%}")
print(f"Cumulative incidence: {mixed_terms.loc[60, 'ever_prepaid']:.0%}")

# %% [markdown]
# Use Kaplan-Meier to describe how readily customers prepay while they still can. Use the cumulative
# incidence to forecast how many of the bank's loans will end that way.

# %% tags=["remove-input"]
show.exercise("competing-risks")

# %% [markdown]
# (groupama-factors)=
# ## What drives prepayment?
#
# A run-off table describes yesterday's mix of loans. If the bank starts to lend larger sums, or at
# other rates, the table no longer fits, and no bank has enough loans to build a table for every
# amount and rate. The study therefore looks for a formula for the hazard.
#
# The unit of observation is the **loan-month** (*mois-prêt*): one loan, at risk for one month. A
# loan that is prepaid in its third month gives three loan-months, of which the last ends in
# prepayment. The function `loan_months` counts them for each combination of amount, rate and month
# of age. Here are three of its rows.

# %%
all_months = loans.loan_months(twin)
one_kind = all_months.query("amount == 5000 and rate == 0.055").head(3)
show.table(
    one_kind,
    "Loans of €5,000 at 5.5%: how many were at risk, and how many were "
    "prepaid, in each of their first three months.",
    {"amount": "€{:,.0f}", "rate": "{:.1%}"},
    index=False,
    synthetic=True,
)

# %% [markdown]
# The number at risk falls by more than the prepayments, because each month also loses the loans
# that are censored or that default.
#
# To see the effect of one factor, add up the rows that share a value of it, and divide the
# prepayments by the loan-months.


# %%
def hazard_by(rows, factor):
    totals = rows.groupby(factor)[["prepaid", "at_risk"]].sum()
    return totals["prepaid"] / totals["at_risk"]


# Large loans run for longer, so compare amounts over the same early months.
by_amount = hazard_by(all_months[all_months["month"] <= 18], "amount")
# Loans of exactly €3,000 are a special case, as the figure shows.
usual_months = all_months[all_months["amount"] != 3000]
by_rate = hazard_by(usual_months, "rate")

# %% tags=["hide-input"] label="factors"
show.figure(
    groupama.plots.amount_and_rate(by_amount.loc[:20_000], by_rate),
    "The monthly hazard by amount and by rate, each with a fitted curve. The twin has these "
    "shapes because the study found them in the real loans.",
    alt="Hazards fall with the amount, with a spike at 3,000 euros, and form a U in the rate.",
    synthetic=True,
    source=["Section 3.3.3, charts", "Section 3.3.4, chart 1"],
)

# %% [markdown]
# The hazard falls as the amount rises: a bonus or an inheritance can clear a small loan, but not a
# large one. One point stands far above the curve, at exactly €3,000. That was the smallest loan
# that earned a discount on Groupama's car insurance, so people borrowed it without needing it, and
# soon repaid. The study sets these loans aside, and so do we. When you find such a spike, ask the
# sales staff before you fit a curve to it.
#
# The effect of the rate is shaped like a U. An expensive loan is worth escaping. The cheapest loans
# were sold in advertising campaigns, perhaps to customers who chase offers, or who expected some
# money soon. The author warns that both ends of the U rest on few loans.
#
# The third factor is the loan's age. The study finds that the hazard rises with it, quickly at
# first and then more slowly.
#
# (groupama-link)=
# Because small loans leave first, the bank loses loans faster than it loses euros. Take 100 loans
# that each owe €1,000, with a hazard of 2%, and 100 that each owe €9,000, with a hazard of 1%. In a
# month, 3 of the 200 loans go, or 1.5%. They take €11,000 of the €1,000,000 owed, or only 1.1%. At
# Groupama, a month that took 1% of the loans took
# {ref}`0.86% of the balance <replication-groupama-link>`.
#
# (groupama-product)=
# ### The multiplicative model
#
# The study fits one curve to each factor. For the age $t$ and the amount $A$ it takes a power, of
# the form $h = k\,t^b$. Taking logarithms gives $\ln h = \ln k + b \ln t$, a straight line, so
# least squares can find $k$ and $b$. For the U of the rate it takes a parabola.
#
# It then assumes that each factor multiplies the hazard, whatever the other two may be. If a small
# loan is twice as likely to be prepaid as a large one in month 6, it is also twice as likely in
# month 30. This is the **multiplicative model** (*modèle multiplicatif*). The study's formula takes
# the rate in percent, so we write $\tau = 100\,r$ (5.5, and not 0.055):
#
# $$
# \begin{aligned}
# h = \rho &\times 0.0026\,t^{0.4675} \\
# &\times 0.0711\,A^{-0.286} \\
# &\times (0.0022\,\tau^2 - 0.023\,\tau \\
# &\qquad + 0.0679).
# \end{aligned}
# $$
#
# Doubling the age multiplies the hazard by $2^{0.4675} = 1.38$, and doubling the amount multiplies
# it by $2^{-0.286} = 0.82$. The parabola is lowest where its slope is zero, at a rate of
# 0.023 / (2 × 0.0022) = 5.2%.
#
# The study's $\rho$ is just a constant, and has nothing to do with the correlation of earlier
# chapters. Why is it needed? Each curve was fitted as a hazard by itself. For €5,000 at 5.5% in
# month 18, the three give 1.004%, 0.622% and 0.795%. Their product is 0.000000497, far too small
# for a hazard, and $\rho$ restores the scale. The author chose 18,000, the value that brought the
# model closest to his own counts of the loans left at each age. This loan's hazard is then 18,000 ×
# 0.000000497 = 0.89%.

# %%
of_age = 0.0026 * 18**0.4675
of_amount = 0.0711 * 5000**-0.286
of_rate = 0.0022 * 5.5**2 - 0.023 * 5.5 + 0.0679
print(f"By hand:         {18_000 * of_age * of_amount * of_rate:.3%}")

study_model = groupama.prepayment_model()
# The package always takes a rate as a fraction.
print(f"From creditbook: {study_model(18, 5000, 0.055):.3%}")

# %% [markdown]
# Compare this with the run-off table. At twice the age, in month 36, the formula gives our example
# 0.89% × 1.38 = 1.2%. The table for five-year loans gave 3.2% in that month. So the printed tables
# lose loans much faster than the model does.
#
# The two do not come from the same counts. The printed tables are raw. The author fitted his curves
# on other tables, which leave out the loans of €3,000 and those on which the customer was allowed
# to postpone instalments.
#
# The way of counting could also explain most of the gap. Imagine a bank that grows as Groupama did,
# and whose true hazard is the study's curve for age alone. In month 36 that is 1.004% × 1.38 =
# 1.4%. In this bank, {ref}`the count of known loans <groupama-counting>` leaves 5,998 of 10,000
# loans after 35 months, and 5,830 after 36.[^experiment] It thus shows a hazard of 168 / 5,998 =
# 2.8%, twice the truth, and not far from the printed 3.2%. That is why we suspect the printed tables.
#
# This explains the gap only if the author's other tables were counted in a better way, and without
# the loans we cannot check that. If they were counted in the same way, the model's hazard is too high
# as well, and the gap has another cause. We go on with the model, since the suspected bias makes a
# hazard too high, and the model's is the lower of the two.
#
# The formula was fitted on rates from 3% to 7%, and on ages of up to five years. Using it outside
# that range is **extrapolation**, and a parabola extrapolates badly. At 15% the last bracket is
# 0.218, which is 27 times its value at 5.5%. A small loan would then be all but certain to be
# prepaid, which the author does not believe either.
#
# [^experiment]: The two counts come from the function `counting_experiment`, which
#     {ref}`groupama-ex-growth` explores.

# %% tags=["remove-input"]
show.exercise("published-hazard")

# %% [markdown]
# (groupama-test)=
# ### Does the model fit?
#
# The study sorts 120,000 loans by the year of their life in which they ended, whether early or at
# their term. It then compares these counts with the model's, by a
# {ref}`chi-square test <cpa-chi-square>`. Each year adds (observed − expected)² / expected to the
# statistic.
#
# These are not the counts of the printed run-off tables. The study does not say how this sample was
# chosen from its 190,000 loans, nor how it gave a year to loans that were still running, so we can
# check the arithmetic of its test, but not the counts that go into it.

# %% tags=["hide-input"]
show.table(
    groupama.tables.fit_by_year(),
    "The share of the loans that ended in each year of their life, as the study prints it. Years "
    "2, 4 and 5 are large, probably because this sample holds many loans of 24, 48 and 60 months, "
    "which reach their term in them.",
)

# %% [markdown]
# The worst year is the fourth. In it 26.9% of the loans ended, where the model expected 26.0%. Out
# of 120,000, that is 32,280 against 31,200, and 1,080² / 31,200 = 37. The study, working with
# unrounded counts, has 32. Its five years add up to 62. With four degrees of freedom, one fewer
# than the number of years, chance would exceed 13.3 only once in a hundred times. So the test
# rejects the model.
#
# The author keeps it all the same, and with reason. The statistic grows in proportion to the number
# of loans: the same percentages on 12,000 loans would give 6.2, and the model would pass. With
# enough data, a test detects any error, however small. The bank's question is whether the error is
# large enough to matter, and in every year the model is within one percentage point of what
# happened.
#
# (groupama-logit)=
# ## A logit on loan-months
#
# The multiplicative model needed someone to choose each curve by eye. Could we fit all three
# factors at once, with a tool that we already have? A loan-month ends in prepayment or it does not,
# and the logit is made for outcomes of that kind.
#
# It may seem wrong to treat the months of one loan as separate observations, so write down the
# {ref}`likelihood <primer-likelihood>`, the probability of what we saw. For a loan that is prepaid
# in month 3, it is $(1 - h_1)(1 - h_2)\,h_3$. That is exactly the likelihood of three separate
# rows, with the outcomes no, no and yes. A loan that is censored after two months gives
# $(1 - h_1)(1 - h_2)$, or two rows of no. So an ordinary logit on loan-months has the right
# likelihood, and censoring needs no special treatment. It is called a
# **discrete-time hazard model** (*modèle de durée en temps discret*).
#
# In its simplest form, the log-odds $z$ of the hazard are a straight line in each factor:
#
# $$
# \begin{aligned}
# z &= \beta_0 + \beta_1 t + \beta_2 A + \beta_3 r, \\
# h &= \frac{1}{1 + e^{-z}}.
# \end{aligned}
# $$
#
# Try it with the age alone. Of 1,000 loans at risk in month 1, 10 are prepaid, and of 1,000 at risk
# in month 2, 20 are. The log-odds are ln(10/990) = −4.595 and ln(20/980) = −3.892. The line through
# them climbs by 0.703 a month, so for month 3 it predicts $z$ = −3.189, a hazard of 3.96%.
#
# With more rows, we climb the likelihood by {ref}`Newton's method <primer-newton>`, as in the
# primer. The only change is that one row now stands for many loan-months, so its expected number of
# prepayments is the number at risk times the hazard.


# %%
def logit_by_hand(rows, columns):
    """The fitted hazard of each row, from these explanatory columns."""
    design = np.column_stack([np.ones(len(rows)), *columns])
    at_risk, prepaid = rows["at_risk"].to_numpy(), rows["prepaid"].to_numpy()
    coefficients = np.zeros(design.shape[1])
    coefficients[0] = -4.5  # start from a hazard near 1%
    for _ in range(8):
        hazard = special.expit(design @ coefficients)  # 1 / (1 + exp(-z))
        gradient = design.T @ (prepaid - at_risk * hazard)
        variance = at_risk * hazard * (1 - hazard)
        curvature = (design.T * variance) @ design
        coefficients += np.linalg.solve(curvature, gradient)
    return special.expit(design @ coefficients)


# %%
factors = usual_months[["month", "amount", "rate"]]
straight = logit_by_hand(usual_months, [factors])
# knots=2 asks for straight lines. The section on splines explains why.
straight_fit = loans.fit_hazard(usual_months, knots=2)
check = straight_fit(**factors)  # one argument for each column
print("The lowest and highest hazards fitted to the synthetic loans")
print(f"By hand:         {straight.min():.2%} and {straight.max():.2%}")
print(f"From creditbook: {check.min():.2%} and {check.max():.2%}")

# %% [markdown]
# The author tried this model, and found it wanting. A straight line can only rise or only fall, so
# it cannot follow the U of the rate. And it keeps climbing with age, when the real hazard levels
# off.
#
# (groupama-probit)=
# ### Would another S-shaped curve help? Probit and log-log
#
# The logit is not the only way to turn a number $z$ into a probability. (The choice is called the
# model's link, which is its name in the code.) Imagine that each month a customer's wish to repay
# is $z$ plus some luck that we cannot see, and that the customer repays if the total is above zero.
# The hazard is then the chance that the luck exceeds $-z$, and each distribution of the luck gives
# its own curve.
#
# If the luck is standard normal, that chance is $\Phi(z)$, where $\Phi$ is the normal distribution
# function. This is the **probit** model (*modèle probit*). A similar bell, in which extreme luck is a
# little more common, gives the logit. A lopsided bell gives the **log-log** model (*modèle log-log*), so called
# because it takes two logarithms to get $z$ back from $h$:
#
# $$
# \begin{aligned}
# \text{probit:} \quad h &= \Phi(z), \\
# \text{log-log:} \quad h &= \exp(-e^{-z}).
# \end{aligned}
# $$
#
# Fit each to the hazards that we gave the logit, 1% in month 1 and 2% in month 2. In a table of the
# normal distribution, these stand at $z$ = −2.326 and −2.054. One more equal step leads to −1.781,
# and the probit predicts
# 3.74% for month 3. For the log-log, $z = -\ln(-\ln h)$ gives −1.527 and −1.364. The next step leads
# to −1.201, or 3.60%.

# %%
two_hazards = np.array([0.01, 0.02])
models = {  # for each: from the hazard to z, and back
    "Logit": (special.logit, special.expit),
    "Probit": (stats.norm.ppf, stats.norm.cdf),
    "Log-log": (lambda h: -np.log(-np.log(h)), lambda z: np.exp(-np.exp(-z))),
}
for name, (to_line, to_hazard) in models.items():
    first, second = to_line(two_hazards)
    third = second + (second - first)
    print(f"{name}: {to_hazard(third):.2%} in month 3")

# %% [markdown]
# The three models have very different values of $z$, so their coefficients cannot be compared, but
# their hazards are close. And all three rise whenever $z$ rises, so none can make a U out of a
# straight line. The author tried all three, and set them aside for that reason. What has to change
# is the straight line.
#
# (groupama-splines)=
# ### Letting each effect bend: splines
#
# Choose a few rates, say 3%, 5% and 7%, and let the model pick the log-odds at each of them freely.
# These points are the **knots** (*nœuds*). If it picks −4.0, −5.0 and −4.4, it has made a U.
# Between the knots we could join the values by straight lines. At 4%, halfway between the first
# two, the log-odds would be
#
# $$
# \begin{aligned}
# &0.5 \times (-4.0) + 0.5 \times (-5.0) \\
# &\quad + 0 \times (-4.4) = -4.5.
# \end{aligned}
# $$
#
# Look at the form of that sum. The weights 0.5, 0.5 and 0 depend only on the loan's rate, so we can
# work them out beforehand, as three columns of data. The values at the knots multiply those
# columns, just as coefficients do. So this is still an ordinary logit, with several columns for the
# rate in place of one.
#
# Straight pieces leave a corner at each knot. A **spline** joins the values by pieces of cubic
# polynomials, chosen so that the curve passes smoothly from one piece to the next. Only the weights
# change. To find the weights of one knot, draw the spline that is 1 at that knot and 0 at the
# others. Multiply each such curve by its knot's value, and add them up: the sum is smooth too, and
# has the right value at every knot.

# %%
toy_knots = [3, 5, 7]
# Each column of the identity matrix is 1 at one knot and 0 at the others.
# "natural" asks for a curve that straightens out at its two ends.
weights = interpolate.CubicSpline(toy_knots, np.eye(3), bc_type="natural")
print("Weights at 4%:", weights(4).round(3))
print(f"Log-odds at 4%: {weights(4) @ [-4.0, -5.0, -4.4]:.2f}")

# %%
grid = np.linspace(3, 7, 81)
figure, axes = plt.subplots(figsize=(6.4, 3))
for column, dash in enumerate(["-", "--", ":"]):
    curve = weights(grid)[:, column]
    axes.plot(grid, curve, dash, label=f"Knot at {toy_knots[column]}%")
axes.set(xlabel="The loan's rate (%)", ylabel="Weight", ylim=(-0.2, 1.4))
axes.legend(ncols=3, loc="upper center")
show.figure(
    figure,
    "At a knot, that knot has all the weight. Between knots, all three "
    "have some.",
    alt="Three smooth curves, each equal to 1 at one knot and 0 at the others.",
)

# %% [markdown]
# At 4% the weights are now 0.406, 0.688 and −0.094, and the log-odds are −4.65, a little below the
# straight piece, as the bottom of a rounded U should be. The third weight is negative because a
# smooth curve cannot turn sharply: to climb higher after 5%, it must dip lower before it. Here is
# the same sum at every rate.

# %% tags=["hide-input"] label="spline"
at_knots = [-4.0, -5.0, -4.4]
figure, axes = plt.subplots(figsize=(6.4, 3.4))
axes.plot(grid, weights(grid) @ at_knots, label="Spline")
axes.plot(toy_knots, at_knots, "o--", label="Knots, joined by straight lines")
axes.set(xlabel="The loan's rate (%)", ylabel="Log-odds of prepayment")
axes.legend(loc="upper center")
show.figure(
    figure,
    "Two ways to join three invented knots.",
    alt="Straight lines make a V through the three knots, and the spline a rounded U.",
)

# %% [markdown]
# At every rate the three weights add up to 1. So adding the same number to all three coefficients
# would do just what raising the constant $\beta_0$ does. The fit could not choose between the two.
# We therefore drop one column, as chapter 3 dropped the dummy of the
# {ref}`reference bin <bpce-logit>`.
#
# We now give the age, the amount and the rate a spline each. The input `knots` sets how many knots
# each one has, and `fit_hazard` places them so that about equal numbers of prepayments fall between
# neighbours. Two knots make a straight line.


# %%
def spline_columns(values, places):
    identity = np.eye(len(places))
    spline = interpolate.CubicSpline(places, identity, bc_type="natural")
    inside = values.clip(places[0], places[-1])  # flat beyond the end knots
    return spline(inside)[:, 1:]  # drop the first column


spline_fit = loans.fit_hazard(usual_months, knots=knots)
columns = [
    spline_columns(usual_months[factor], places)
    for factor, places in spline_fit.knots.items()
]
bent = logit_by_hand(usual_months, columns)
bent_check = spline_fit(**factors)
print("The lowest and highest hazards fitted to the synthetic loans")
print(f"By hand:         {bent.min():.2%} and {bent.max():.2%}")
print(f"From creditbook: {bent_check.min():.2%} and {bent_check.max():.2%}")

# %% [markdown]
# ### Which model is best?
#
# A curve that is free to bend can also follow noise, so we must judge it on loans that it has not
# seen. `compare_hazards` fits each model on half of the loans, the training sample. On the other
# half, the test sample, it measures the {ref}`deviance <primer-tests>`, which is minus twice the
# log-likelihood, and is smaller for a better model. It reports how much deviance each model saves,
# compared with giving every loan-month the same hazard.


# %%
def multiplicative(rows):
    # extrapolated() lets it judge a loan just outside its training range.
    return loans.fit_multiplicative(rows).extrapolated()


# partial() fixes some of a function's arguments, and leaves the rest for later.
lines = functools.partial(loans.fit_hazard, knots=2)
fits = {
    "Logit, lines": lines,
    "Probit, lines": functools.partial(lines, link="probit"),
    "Log-log, lines": functools.partial(lines, link="log-log"),
    "Logit, splines": functools.partial(loans.fit_hazard, knots=knots),
    "Multiplicative": multiplicative,
}

# %%
contest = loans.compare_hazards(twin[twin["amount"] != 3000], fits)
saved = contest.deviance_saved[list(fits)].rename_axis("Model")
show.table(
    saved, "On the test sample. More is better.", "{:,.0f}", synthetic=True
)

# %% [markdown]
# The three models with straight lines are close together, so the choice of S-shaped curve matters
# little. The multiplicative model does far better, but it has an unfair advantage, since the twin
# was drawn from a formula of that very shape. The splines were told nothing of the shape. With
# {eval}`knots` knots they save {eval}`f"{saved['Logit, splines'] / saved['Multiplicative']:.1%}"`
# as much deviance as it does.

# %% tags=["hide-input"] label="lines-and-splines"
logits = {name: contest.models[name] for name in fits if "Logit" in name}
show.figure(
    groupama.plots.fitted_hazards(contest.test, logits),
    "The hazard of the test sample (dots), by age and by rate. With straight lines the logit "
    "overshoots the late months and misses the U, as the study also found. "
    + ("Splines can bend." if knots > 2 else "Two knots make the same lines."),
    alt="The straight-line logit overshoots the late months, and misses the U in the rate.",
    synthetic=True,
    source="Section 3.4.1",
)

# %% [markdown]
# ### On real loans
#
# Lending Club, an American online lender, granted 10,000 loans in early 2018 whose records are
# public {cite:p}`openintro`. The records were extracted a few months later, so nearly all the loans
# are censored.[^club-dates] Does the way of counting matter so soon?
#
# [^club-dates]: The records give no date of repayment. We infer the month from the interest that each
#     loan had paid.

# %%
club = groupama.lending_club_histories()
club_prepaid = club["outcome"] == "prepaid"
club_table = loans.runoff_table(club["age"], club_prepaid)
club_known = loans.share_of_known(club["age"], club_prepaid)
show.table(
    groupama.tables.two_counts(club_table, club_known),
    "The share of real loans prepaid so far, by each way of counting, and "
    "the number at risk in each month.",
    {"Kaplan-Meier": "{:.1%}", "Count of known loans": "{:.1%}"},
)

# %% [markdown]
# It does. The two agree for two months, through which every loan was watched. By month 4 only a
# third of the loans are at risk, and the count of known loans has doubled the share prepaid.
#
# Now the same five models. Nearly every loan here has its own amount and rate, so `coarsen` first
# rounds each of the two to one of 20 levels.

# %%
rounded = club.assign(
    amount=loans.coarsen(club["amount"]), rate=loans.coarsen(club["rate"])
)
club_contest = loans.compare_hazards(rounded, fits)
for name in fits:
    print(f"{name}: saves {club_contest.deviance_saved[name]:.0f}")

observed = club_contest.test["prepaid"].sum()
expected = loans.expected_prepayments(study_model, club_contest.test).sum()
print(f"Prepayments in the test sample: {observed}")
print(f"Expected by Groupama's published formula: {expected:.0f}")

# %% [markdown]
# With so few prepayments to learn from, no model saves much. A negative saving means that a model
# does worse than one hazard for all: it has been overfitted to the training sample.
#
# The last two lines hold the clearer lesson. Groupama's published formula expects several times too
# many prepayments, because Lending Club's rates average {eval}`f"{club['rate'].mean():.0%}"`, far
# up its parabola. Another lender can borrow the study's method, but must fit its own coefficients.
#
# This is a good place to end a first sitting.
#
# (groupama-production)=
# ## Projecting the loans of 2012
#
# With a hazard for every loan, the bank can forecast its income. The study does so for the
# **production** of 2012, which is a banker's word for the loans granted in a period.
#
# The bank must itself borrow the money that it lends, and it pays a funding rate for it: the
# {ref}`cost of funds <cpa-funds>` of chapter 2. In 2012 that rate was lowest for the shortest loans.
#
# The interest received, less the cost of funds, plus
# any fees, is the **net banking income** (*produit net bancaire*). The study leaves out fees. So a
# balance of €1,200, lent at 6% and funded at 1%, brings in 1,200 × 5% / 12 = €5 in a month. To
# forecast the income, we need only forecast the balance.
#
# The expected balance is the contract's balance times the share of loans that are still open. Take
# €1,200 of loans, repaid over four months, with no interest to keep the sums simple. The contracts
# leave €900, €600 and €300 owed after one, two and three months. If a third of the customers prepay
# at the end of month 1, they return €300. Two thirds of each balance remain: €600, €400 and €200.
#
# The bank's own forecast worked differently. It added up the sums prepaid so far, and subtracted
# that total from the contracts' balance. Here it would subtract €300 each time, and find €600, €300
# and €0. That removes a prepaid euro twice: once when it is prepaid, and again when the contract
# would have repaid it.

# %%
contract = np.array([900, 600, 300])
print("Times the share still open:", (contract * 2 / 3).round())
print("Less the total prepaid:    ", contract - 300.0)

# The hazard is a third in month 1, and zero from then on.
projection = loans.project(1200, rate=0, term=4, prepayment=[1 / 3, 0])
print("From creditbook:           ", projection["closing"][:3].values.round())

# %% [markdown]
# The figure compares the two methods on the production of 2012. In the bank's method, the sum
# prepaid each year is 7% of the contracts' balance. The study projected over 8,000 kinds of loan,
# but prints only the average amount and rate for each term. We use one such average loan for each
# term, and so can only come near its results.

# %% tags=["hide-input"]
projected = groupama.income_projections()
lifetime_income = projected["income"].sum()
income_gap = lifetime_income["study"] / lifetime_income["bank"] - 1
show.figure(
    groupama.plots.projections(projected),
    "Above, the share of the amount lent that is still owed. Below, each year's net banking "
    "income, for a production large enough to bring in €1m of income in its first month. The bars "
    "are the study's figures, and the dots ours.",
    alt="Two balances drift apart. Bars of income show the bank's model lower from year 3.",
    source=["Section 4.2.1, charts", "Section 4.2.1, table 1"],
)

# %% [markdown]
# The two forecasts agree for two years, and then the bank's runs out of balance too soon. Over the
# whole life of the loans, the study finds 5.8% more income than the bank did. Our average loans
# overstate the gap, at {eval}`f"{income_gap:.1%}"`. A likely reason is that average loans are
# prepaid less than a real mix of loans, as {ref}`groupama-ex-average` shows. Less prepayment leaves
# more balance, and so raises the income under the study's method. The bank's method takes off its
# 7% whatever the loans are, so the gap widens.
#
# (groupama-alm)=
# ### Is a flat hazard enough?
#
# The bank also needs the forecast to know how much to borrow, and for how long. If it borrows for
# five years and its customers repay after three, it pays for money that it no longer needs.
# Matching the two is **asset-liability management** (*gestion actif-passif*).
#
# For this purpose Groupama had a second forecast, which shares only the figure of 7% with the one
# above. It used a flat hazard, the same for every loan at every age: 7% a year, or 7% / 12 = 0.58%
# a month. (Dividing by 12 is a short cut. Chapter 3's exact rule would give 0.60%.) The hazard
# applies to the loans that are still open, so this forecast removes no euro twice.
#
# Could so simple a rule replace the model? On the real loans, the study finds that a flat hazard
# can follow the model's balance closely, and suggests 8.4% a year for it. But to follow the
# model's *number* of loans it needs 12.5%, because
# {ref}`loans leave faster than euros <groupama-link>`. (Section 4.3 found that euros leave 0.86
# times as fast as loans, whereas 8.4 / 12.5 is 0.67. But that compared the loans and the euros of
# one month. These two hazards are fitted to whole curves. Most of the balance is owed in the early
# months, when hazards are low, which probably pulls down the hazard that fits it.)
#
# The figure tries 7%, 8.4% and 12.5% on our average loans. They are prepaid less than the real
# ones, so expect lower hazards to suit them. A line that stayed at zero would match the model
# exactly, and a line above zero keeps too much.

# %% tags=["hide-input"]
tried = sorted({0.07, 0.084, 0.125, flat_prepayment} - {None})
flat = {yearly: groupama.project_production(yearly / 12) for yearly in tried}
show.figure(
    groupama.plots.flat_rates(groupama.project_production(study_model), flat),
    "Each flat hazard's forecast less the model's, as a share of the amount lent (above) and of the "
    "number of loans granted (below), for our average loans.",
    alt="One line for each flat hazard. At 7% the balance stays within about a point, and the "
    "number of loans strays by three.",
    source=["Section 4.2.2", "Section 4.2.3"],
)

# %% [markdown]
# On our average loans, 7% follows the balance better than 8.4% does, and 8.4% follows the number
# better than 7% does. So our figures are lower than the study's, but the lesson is the same: the
# number needs a higher hazard than the balance. One flat hazard will do for funding. It will not do
# for profit, because income follows the balance, while the cost of looking after loans follows
# their number.
#
# (groupama-margin)=
# ## Which loans make money?
#
# (groupama-costs)=
# ### What one loan costs: activity-based costing
#
# The bank's accounts say what it spends on salaries, offices and computers. They do not say what
# one loan costs. **Activity-based costing** (*méthode ABC*) gets there in two steps. It first
# shares the spending among the things that people do, according to the time that each takes. It
# then divides the cost of each activity by the number of times that it is done.
#
# Suppose that a loan department costs €600,000 a year. Its staff spend 60% of their time on new
# applications, and 40% on looking after open loans: a change of address, a missed payment, a call.
#
# - Applications cost €360,000. If 3,000 loans are granted in the year, opening one costs €120. We
#   divide by the loans granted, because they must also pay for the applications that were refused.
# - Looking after loans costs €240,000. If 5,000 loans are open at any time, that pays for 60,000
#   loan-months, at €4 each.

# %%
department = 600_000
per_loan_granted = 0.60 * department / 3000
per_loan_month = 0.40 * department / (5000 * 12)
print(f"€{per_loan_granted:.0f} to open, then €{per_loan_month:.0f} a month")

# %% [markdown]
# Groupama's accountants did this for 2011, and found an opening cost of €117, which is the starting
# value of our input `opening_cost`. The monthly cost of looking after a loan is its running cost.
# Groupama's also carries a share of the **overheads** (*frais indirects*), such as marketing and
# the legal department, which serve no loan in particular.[^running-cost]
#
# The loans are sold by the insurer's own branches, and the bank pays them in two ways. A
# **commission** is a share of the amount lent, paid once. A **retrocession** (*rétrocession*) is a
# share of the balance, paid for as long as the loan lasts. With the funding, that makes five costs.
#
# [^running-cost]: The study prints only the total of these costs over a loan's life. We have divided
#     that total by the months for which its model keeps a loan open.

# %%
hazard = groupama.prepayment_model(flat_prepayment)
bank = groupama.Bank(hazard, discount_rate, opening_cost)
costs = bank.costs(amount, term)
show.table(groupama.tables.costs(costs), "What our loan costs the bank.")

# %% [markdown]
# `bank` keeps our assumptions together. The input `flat_prepayment` can replace the study's model
# by a flat hazard, one that is the same for every loan at every age. As it is set now, the loans are prepaid
# {eval}`"as the study's model says" if flat_prepayment is None else f"at a flat {flat_prepayment:.1%} a year"`.
# For now, nobody defaults.
#
# ### The margin of one loan
#
# These costs come in different units, and at different times. To set them against the interest, we
# turn everything into euros on the first day. The **lifetime margin** (*marge sur la durée de vie*)
# of a loan is the expected present value of all its interest, less that of all its costs. From here
# on we call it simply the margin. It is a sum in euros, whereas the margin of chapters 1 and 2 was a
# yearly rate.
#
# Start with the two-month loan of €1,000 at 12%. Say that it is funded at 3%, costs €5 to open and
# €1 a month to run, and has a 10% chance of being prepaid at the end of month 1. Leave out the
# other costs, and discounting. The bank keeps 12% − 3% = 9% a year of the balance, or 0.75% a
# month.
#
# - On the first day it pays €5.
# - In month 1 it earns 0.75% of €1,000, less €1, which is €6.50.
# - In month 2 it earns 0.75% of €502.49, less €1, which is €2.77. But the loan is still open only nine
#   times in ten, so we expect €2.49.
#
# The margin is 6.50 + 2.49 − 5 = €3.99.
#
# The package keeps the running cost in two parts: `management` for the work on the loan itself, and
# `indirect` for its share of the overheads. Here we need only the first. Its argument `prepayment` is
# a hazard for one month, unlike our yearly input `flat_prepayment`.

# %%
toy_open = np.array([1, 0.9])  # the chance of being open in each month
toy_monthly = toy_owed * (0.12 - 0.03) / 12 - 1
print(f"By hand:         €{np.sum(toy_open * toy_monthly) - 5:.2f}")

toy_costs = loans.Costs(funding_rate=0.03, opening=5, management=1)
toy_value = loans.lifetime_value(1000, 0.12, 2, toy_costs, prepayment=0.1)
print(f"From creditbook: €{toy_value.loc[0, 'margin']:.2f}")

# %% [markdown]
# A longer loan needs {ref}`discounting <bpce-ecl>`, since a euro that comes later is worth less
# today. At a yearly rate $i$, which is our input `discount_rate`, a euro due in $t$ months is worth
# $(1 + i)^{-t/12}$. The loan is open in month $t$ if it survived the $t - 1$ months before. So
# month $t$ gets the weight
#
# $$
# w_t = S_{t-1}\,(1 + i)^{-t/12},
# $$
#
# where $S_{t-1} = (1 - h_1) \cdots (1 - h_{t-1})$, and $S_0 = 1$. With the letters of the table of
# costs, the margin $M$ is
#
# $$
# \begin{aligned}
# M = {} & \sum_{t=1}^{T} w_t \left[ \frac{r - f - s}{12}\,B_{t-1} - g \right] \\
# & - O - cA.
# \end{aligned}
# $$
#
# The bracket is what an open loan earns in a month, and the second line is what the bank pays on
# the first day.
#
# Which rate should $i$ be? Chapter 3 used the loan's own rate, because the accounting rules for
# provisions require it. No rule governs a study of profit, and a bank chooses the return that it
# could get by putting a euro to work elsewhere. For Groupama, that means lending it to another
# customer.
#
# The author measures this return as the customers' rate less the funding rate, since that is the part
# of the interest that the bank keeps. He reports an average of 3.9% a year for 2012, which is the
# starting value of `discount_rate`. It is less than the 6% − 1% = 5% with which we opened, and we
# cannot tell from the study why. We keep his figure.

# %%
months = np.arange(1, term + 1)
survives = np.cumprod(1 - hazard(months, amount, rate))
is_open = np.append(1, survives[:-1])  # surely open in month 1
weight = is_open * (1 + discount_rate) ** (-months / 12)

kept_rate = rate - costs.funding_rate - costs.retrocession
running_cost = costs.management + costs.indirect  # with the overheads
monthly = weight * (kept_rate / 12 * owed - running_cost)
first_day = costs.opening + costs.commission * amount
margin = monthly.sum() - first_day
print(f"By hand: {monthly.sum():.2f} - {first_day:.2f} = {margin:.2f}")

value = bank.value(amount, rate, term)  # calls loans.lifetime_value
print(f"From creditbook: {value.loc[0, 'margin']:.2f}")

# %% [markdown]
# Before anyone has defaulted, our loan {eval}`earns(margin)`. To see how that comes about, add up
# its months one at a time.

# %% label="margin-so-far"
so_far = np.append(0, monthly.cumsum()) - first_day
figure, axes = plt.subplots(figsize=(6.4, 3.2))
axes.plot(np.arange(term + 1), so_far)
axes.axhline(0, color=show.GREY, linewidth=1)
axes.set(xlabel="Months since the loan was granted", ylabel="Margin so far (€)")
show.figure(
    figure,
    f"Our loan starts at {euros(-first_day)}, and ends at {euros(margin)}.",
    alt="The margin so far, month by month, from the first day to the term.",
)

# %% [markdown]
# The curve starts below zero, by the costs of the first day. Its slope is each month's expected
# earnings. That is the interest that the bank keeps, less the running cost. The interest shrinks
# with the balance, while the running cost does not. So the curve climbs only in the months when the
# balance is large enough to pay for the running cost, and falls in the others.
#
# How much of this result is due to prepayment? Make the same sum for a customer who never leaves.

# %%
to_term = groupama.Bank(
    groupama.prepayment_model(0), discount_rate, opening_cost
)
margin_to_term = to_term.value(amount, rate, term).loc[0, "margin"]
print(f"Margin with prepayment: {euros(margin)}")
print(f"If nobody prepays:      {euros(margin_to_term)}")

# %% [markdown]
# A customer who leaves takes away only the later months, when the balance is lower, and the running
# cost stops too. So prepayment makes little difference to a small, short loan, whose fate is decided
# by the costs that are fixed in euros. It matters most on large, long loans.

# %% tags=["remove-input"]
show.exercise("discounted-margin")

# %% [markdown]
# ### Short loans and long loans
#
# The study works out the margin for each term from one to ten years. We do the same with a new set
# of average loans, one for each term, whose amounts we infer from the study's table of
# costs.[^average-amount] Of the costs' levels, only the funding rate changes with the term.
#
# [^average-amount]: Its rate is the mean rate that the study prints for the term. Its amount is the
#     printed commission divided by 0.6%: a commission of €30 means a loan of €5,000. The mean
#     amounts that we used to project the loans of 2012 come from another of the study's tables.
#     They are mostly larger, and seem not to cover the same loans.

# %% tags=["hide-input"]
average = bank.average_loans()
ours = {"margin": margin, "rate": rate, "amount": amount, "term": term}
show.table(
    groupama.tables.margins(average, ours),
    "The margin, rate, amount and funding rate of our loan, then of the average loan of each term. The last "
    "column is the margin that the study prints, on its own assumptions.",
)

# %% [markdown]
# Long loans are larger, and stay for longer, so they bring in far more interest for the same
# opening cost. The margins beyond 60 months are the least sure, since they extrapolate the study's
# formula past the ages on which it was fitted.
#
# The author concludes that short loans earn little or nothing. He would keep them all the same.
# Customers expect a full range of loans. And activity-based costing gives an average cost, which is
# not what the bank would save by refusing a loan: the legal department would still have to be paid,
# and its cost would fall on the loans that remain.
#
# (groupama-discounting)=
# ### Does the study's two-year loan make a profit?
#
# The study prints a margin of €15 for a two-year loan. We think that its own figures should give a
# loss, and yet our average two-year loan makes a profit. The table sets these three margins side by
# side, after a first column with no discounting at all. All four columns keep to the study's
# assumptions, whatever inputs you have chosen, and none of them is our customer's loan.

# %% tags=["hide-input"]
bridge = groupama.tables.two_year_margins()
running_costs = -bridge.loc["Running costs"]
interest_kept = bridge.loc["Net banking income"]
two_year = bridge.loc["Margin"]
show.table(
    bridge,
    "A two-year loan, in euros. The first two columns are the study's: the plain sum over the "
    "loan's life, and its discounted value as printed. The first day is the opening cost and the "
    "commission. Each line is rounded, so a column may miss its margin by a euro.",
    "{:,.0f}",
)

# %% [markdown]
# Compare the first two columns. Discounting has turned a loss of €14 into a profit of €15. That
# should surprise you: the largest costs come on the first day and the income later, so discounting
# ought to make things worse. The cause is in the running costs, which fall from €94 to €59. At 3.9%
# a year, even a cost paid on the very last day would keep 1 / 1.039² = 93% of its value. These
# costs are paid after about a year on average, so they should be worth about 94 / 1.039 = €90.5.
# Discounting by 3.9% a *month* for those twelve months gives 94 / 1.039¹² = €59. So the yearly rate
# seems to have slipped into a monthly formula.
#
# The third column discounts every line of the first at 3.9% a year, month by month. The income
# follows the balance, which falls almost in a straight line to zero. More of it comes early than late,
# and on such a line the average euro comes a third of the way through the two years. So the income comes after about 0.7
# of a year on average, and is worth $251 / 1.039^{0.7}$, or €244. The running costs are
# {eval}`euros(running_costs["Corrected"])`, and the margin is {eval}`euros(two_year["Corrected"])`.
# This only strengthens the author's conclusion about short loans.
# {ref}`The replication report <replication-groupama-discounting>` does the same for every term.
#
# The last column is our average loan, €5,000 at 6.83%. Its costs are within a euro of the corrected
# ones. But its income is {eval}`euros(interest_kept["Average loan"])` in place of
# {eval}`euros(interest_kept["Corrected"])`, and that difference lifts the margin from
# {eval}`euros(two_year["Corrected"])` to {eval}`euros(two_year["Average loan"])`.
#
# Why should an average loan earn more than the loans that it stands for? Probably because the mean
# rate counts a small loan as much as a large one, and large loans pay lower rates. Lend €1,000 at
# 10% and €9,000 at 5%. The mean of the two rates is 7.5%, but the €10,000 earns €550 a year, which
# is 5.5%. For the study's real mix of two-year loans, the corrected figure is the one to believe.
#
# (groupama-rate)=
# ## Where the customer's rate goes
#
# A margin in euros cannot tell us whether a large, long loan is better business than several small,
# short ones, since it also uses more of the bank's money for more time. The study's answer is to
# express the margin, and every cost, as a yearly rate on the balance, like the interest itself.
#
# For that we need to measure how much lending a loan represents. A **euro-year** (*euro-année*) is
# one euro lent for one year, so €1,200 lent for a month is 100 euro-years. With each month weighted
# as before, a loan's euro-years are
#
# $$
# E = \sum_{t=1}^{T} w_t\,B_{t-1} / 12.
# $$
#
# The expected present value of the loan's interest is exactly $r \times E$. (It is less than the
# contract's interest whenever prepayment or discounting takes a share.) So dividing that value by
# $E$ gives back the customer's rate, and dividing a cost by $E$ tells us how much of that rate the
# cost uses up.
#
# The two-month loan has (1,000 + 0.9 × 502.49) / 12 = 121 euro-years. Its opening cost is 5 / 121,
# or
# 4.1% a year. It is open for 1.9 months on average, so its running cost is 1.90 / 121, or 1.6%. Funding
# takes 3%. That leaves 3.3% of the customer's 12%, which is indeed the margin, 3.99 / 121. We call
# this the **yearly margin** (*taux de marge*). Here is the same split for our loan.

# %%
euro_years = np.sum(weight * owed) / 12
print(f"By hand: {margin:.2f} / {euro_years:,.0f} = {margin / euro_years:.2%}")

parts = loans.rate_parts(value).loc[0]
print("From creditbook, the parts of the customer's rate:")
for name, part in parts.drop(["risk", "capital"]).items():  # these come later
    print(f"  {name:<13}{part:7.2%}")

# %% [markdown]
# The lines `management` and `indirect` together make the running cost of €4.36 a month. The first
# is €3.49 for looking after the loan, and the second €0.87 for the bank's overheads.
#
# One opening cost for every loan is hard on the small ones, whose applications are quicker to
# check. So the study also tries **tiered costs** (*coûts par palier*). It supposes that a loan of
# €10,000 to €25,000 takes twice as long to check as a smaller one, and a still larger loan four
# times as long.
#
# The total must stay the same. If 100 loans split 80, 15 and 5 among the three sizes, they make 80 +
# 30 + 20 = 130 units of work, and cost 100 × €117. A unit then costs €90, and the three sizes
# cost €90, €180 and €360, which are the study's figures. Ours move in proportion to `opening_cost`.

# %% tags=["hide-input"]
tiered_bank = groupama.Bank(hazard, discount_rate, opening_cost, tiered=True)
tiered_average = tiered_bank.average_loans()
show.figure(
    groupama.plots.parts_of_rate(average, tiered_average),
    "Each bar stacks the costs of one term's average loan, as yearly rates. Sales are the "
    "commission and the retrocession. The diamond is the customer's rate, and the red dash is "
    "where the bar would end with tiered costs.",
    alt="Stacked costs by term, highest at 12 months, against customers' rates near six percent.",
    source="Section 4.3.4, charts 2 and 3",
)

# %% [markdown]
# The yearly margin is the space from the top of a bar up to its diamond. A bar that passes its
# diamond is a loan that loses money. Funding and sales together take much the same share at every
# term: a long loan costs more to fund, but spreads its commission over more years. What
# sets the short loans apart is the costs that are fixed in euros, because they are spread over so
# few euro-years.
#
# With tiered costs, the study finds a yearly margin of 0.59% on two-year loans, 1.91% on five-year
# loans, and 1.43% on its whole production.
#
# We cannot rebuild these yearly margins from the study's margins in euros. Its two-year loan pays a
# retrocession of €23, which is 0.5% of its euro-years, so it has 23 / 0.005 = 4,600 of them. Tiered
# costs save it at most 117 − 90 = €27. That gives three yearly margins for the study's two-year loans.
#
# | Starting from | Yearly margin, with tiered costs |
# |---|---|
# | The printed margin, €15 | (15 + 27) / 4,600 = 0.9% |
# | The corrected margin, −€16 | (−16 + 27) / 4,600 = 0.2% |
# | The study's own calculation | 0.59% |
#
# We trust the corrected margin most, so the study's yearly margin on two-year loans may be too
# high.[^overall] But the rest of the author's argument is built on his 0.59% and 1.43%. We shall follow it with those two
# figures, and see on the way what the correction would change. Our customer's loan is a separate
# matter: we work out its margin ourselves, and always call it "our loan".
#
# [^overall]: With tiered costs, and each term weighted by its share of the loans (a table below
#     gives these), our ten average loans have a yearly margin of
#     {eval}`f"{tiered_bank.overall_margin():.2%}"`, against the study's 1.43%. But ours is a poor
#     check, since average loans flatter the bank. Even so, we cannot account for the whole gap.
#
# (groupama-risk)=
# ### Risk and capital
#
# Two costs remain. Some customers default, and what the bank loses on them is its **cost of risk**
# (*coût du risque*). It is the cost that chapter 2's {ref}`risk premium <cpa-premium>` pays for,
# here measured from past losses. Groupama lost 0.55% of its average balance each year, which is the
# starting value of our input `loss_rate`. This is already a yearly rate on the balance, so it comes
# straight off the study's yearly margin for its whole production: 1.43% − 0.55% = 0.88%.
#
# And each loan ties up some {ref}`capital <cp-capital>`, the shareholders' own money, which is
# there to absorb losses. Groupama gave these loans a risk weight of 70%, and had to hold capital of
# 10% of the weighted amount, a little above the general minimum of 8%. So €100 of balance needs €7
# of capital. The shareholders want 9% a year on it, and that is €0.63. This 9% is chapter 2's
# {ref}`cost of equity <cpa-rate>`, and the starting value of our input `cost_of_capital`. The study
# is left with 0.88% − 0.63% = 0.25% a year, out of a customer's rate of about 6%.
#
# Chapter 2 charged capital only the excess of the cost of equity over the cost of funds, because
# the part of a loan that the shareholders pay for need not be borrowed. With funding at 0.86%, that
# would give 7 × (9% − 0.86%) = €0.57. The study charges the full 9%, which is more cautious by
# €0.06, and we follow it.
#
# Here are the same two subtractions for our loan.

# %%
capital_charge = 0.70 * 0.10 * cost_of_capital
left_over = parts["margin"] - loss_rate - capital_charge
print(f"Our loan's yearly margin: {parts['margin']:.2%}")
print(f"Less {loss_rate:.2%} for risk and {capital_charge:.2%} for capital")
print(f"Left: {left_over:.2%} a year, or {euros(left_over * euro_years)}")

# %% [markdown]
# Now leave our loan, and return to the study's whole production. Its 0.25% is thin enough for the
# slip in the discounting to matter. We found the slip in the study's margins in euros, and do not know
# whether its yearly margins share it. Suppose that they do, and let us see how much they would lose.
#
# For two years, the correction was from €15 to −€16, or €31. Spread over that loan's 4,600
# euro-years, it is 31 / 4,600 = 0.67% a year. This is the step from 0.9% to 0.2% in the table above.
# Taken from the study's own 0.59%, it would leave a small loss.
#
# Longer loans pay running costs for longer, so their corrections are larger: from €621 to €520 for
# five years, or €101. (Our average loans came close to some of the printed margins all the same,
# probably because their mean rates flatter them, as we saw for two years.)
#
# We can do the same for every term. The function `margins_at_one_rate` gives each
# term's margin as printed, and as corrected by discounting every line at the same 3.9% a year. We
# find each term's euro-years from its retrocession, as before. We then average the corrections and
# the euro-years over the loans granted, and divide the first average by the second.

# %%
by_term = groupama.margins_at_one_rate()
correction = by_term["printed"] - by_term["corrected"]
# The retrocession is 0.5% of the euro-years, so it tells us what they are.
lending = groupama.printed_accounts()["retrocession_discounted"] / 0.005
shares = bank.average_loans()["share"]  # of the loans granted, by term

mean_correction = np.average(correction, weights=shares)
mean_lending = np.average(lending, weights=shares)
slip = mean_correction / mean_lending
print(f"Mean correction to the study's margins: €{mean_correction:.0f} a loan")
print(f"Over {mean_lending:,.0f} euro-years a loan, that is {slip:.2%} a year")
print(f"The study's 0.25% would become {0.0025 - slip:.1%}")

# %% tags=["hide-input"]
show.table(
    groupama.tables.corrections(shares, correction, lending),
    "What those two means are made of. The shares add up to less than 100%, since the study "
    "prints no margin for the terms in between, and the means leave those out.",
    folded=True,
)

# %% [markdown]
# If the slip also runs through the study's yearly margins, the loans still cover their losses, but
# earn the shareholders less than they ask.
#
# Take that as the worst case. To see why, average the
# margins themselves in the same way, and divide by the same euro-years. The printed margins give
# {eval}`f"{np.average(by_term['printed'], weights=shares) / mean_lending:.2%}"` a year, and the
# corrected ones {eval}`f"{np.average(by_term['corrected'], weights=shares) / mean_lending:.2%}"`.
# Both are above the study's 1.43%. So its yearly margins were not found from its margins in euros,
# or not in any way that we can rebuild, and they may be free of the slip. Even the corrected figure
# would leave {eval}`f"{np.average(by_term['corrected'], weights=shares) / mean_lending - 0.0055 - 0.0063:.2%}"`
# after the 0.55% for risk and the 0.63% for capital. So we cannot settle whether the bank ends
# above zero or below it. The author's conclusion
# is not shown to be wrong, as {ref}`the replication report <replication-groupama-corrected>` explains.
#
# ### Why one loss rate does not fit every term
#
# It is tempting to take the 0.55% from each term's margin too. On the study's figure, two-year
# loans would keep 0.59% − 0.55% = 0.04%, next to nothing. The author tries this, and then doubts
# it. The bank checks a customer's situation on the day when it lends, so young loans seldom go bad.
# Divorce and unemployment come later, and a short loan has ended by then.
#
# Suppose that loans lose 0.2% a year in their first two years, and 1.6% a year afterwards. A
# two-year loan only ever loses 0.2%. A five-year loan has about two thirds of its euro-years in its
# first two years, when its balance is highest, so it loses ⅔ × 0.2% + ⅓ × 1.6% = 0.67%. A bank with
# a quarter of its balance in two-year loans, and the rest in five-year loans, loses ¼ × 0.2% + ¾ ×
# 0.67% = 0.55%.

# %%
young_loss, old_loss = 0.002, 0.016
five_year_loss = 2 / 3 * young_loss + 1 / 3 * old_loss
bank_loss = 1 / 4 * young_loss + 3 / 4 * five_year_loss
print(f"Five-year loans lose {five_year_loss:.2%}, the bank {bank_loss:.2%}")

# %% [markdown]
# That bank has Groupama's loss rate, and the figure is right for neither of its loans. Its two-year
# loans would keep 0.59% − 0.2% = 0.39%, ten times what we first thought. Whatever their true
# margin, the bank's overall rate overcharges them by 0.35% a year.
#
# Even for the production as a whole, the subtraction needs a condition. The 0.55% was measured in
# one year, on loans of all ages, and the margin covers the whole life of new loans.
#
# The two match if the bank lends the same amounts on the same terms year after year. Say that each
# year's loans owe €600,000 on average in their first year, €300,000 in their second and €100,000 in
# their third. Today the bank then holds €600,000 of this year's loans, €300,000 of last year's and
# €100,000 from the year before. One year of the whole bank has the same mix of ages as the whole
# life of one year's loans, and so the same loss rate. A growing bank has more young loans than
# that, and its loss rate looks too low.
#
# Groupama had grown fast since 2004. But the author, writing in 2013, reports that its lending had
# been fairly steady for the last three years, and judges that this comes near enough.
#
# He could get no loss rates by age or by term, so we have none either. When we charge `loss_rate`
# to one loan, we assume that this loan is as risky as the average.
#
# (groupama-break-even)=
# ## The rate that breaks even
#
# We can now answer the second half of our question. The **break-even rate** (*taux d'équilibre*) is
# the customer's rate at which the margin is zero after every cost, risk and capital included. It is
# the idea of chapter 2's {ref}`whole rate <cpa-rate>`, now with costs that are fixed in euros, and
# with customers who leave early.
#
# The yearly margin gives a first guess. The two-month loan keeps 3.3% at a rate of 12%, so it
# should break even near 12% − 3.3% = 8.7%. This is not exact, because a new rate changes the
# balances a little, and can change the hazard a lot. So the package tries rising rates until the
# margin turns positive, and then narrows down the point where it is zero.

# %%
full_bank = groupama.Bank(
    hazard, discount_rate, opening_cost, loss_rate, cost_of_capital
)
net_margin = full_bank.value(amount, rate, term).loc[0, "margin"]
break_even = full_bank.break_even(amount, term).item()  # NaN if there is none
print(f"After risk and capital, our loan {earns(net_margin)} at {rate:.2%}")
print(f"First guess at the break-even rate: {rate - left_over:.2%}")
if np.isnan(break_even):
    print("No rate covers its costs")
else:
    print(f"It breaks even at {break_even:.2%}")
    if flat_prepayment is None and not 0.03 <= break_even <= 0.07:
        print("This is an extrapolation: the model was fitted on 3% to 7%")

# %% [markdown]
# The map below repeats the calculation of the margin for every amount and term, at our loan's rate.
# Each line joins loans with the same margin. The border between losing and earning, a margin of
# zero, is drawn thick.

# %% tags=["hide-input"]
show.figure(
    groupama.plots.margin_map(full_bank, amount, rate, term),
    f"Margin at {rate:.2%}, after risk and capital. Loans that lose are in orange, and loans that "
    "earn in blue. The red dot is ours.",
    alt=f"A contour map of the margin by amount and term. Our loan {earns(net_margin)}.",
)

# %% [markdown]
# Could the bank not simply charge small loans more? The next curve gives the margin, as a share of
# the amount lent, at each rate. It crosses zero at the break-even rate, if there is one. Move the
# sliders to a small, short loan.

# %% tags=["hide-input"] label="slider"
show.slider(
    **groupama.plots.margin_slider(full_bank, amount, rate, term),
    caption="A higher rate earns more each month, "
    + (
        "but past about 5% the study's model has the customer leave sooner."
        if flat_prepayment is None
        else "and with a flat hazard it drives nobody away."
    ),
    alt="A curve of the margin against the customer's rate.",
)

# %% [markdown]
# The shaded strip marks the rates that the study observed, from 3% to 7%. Outside it the curve is
# an extrapolation, and the bank would have to try a rate to learn how its customers respond.
#
# (groupama-taeg)=
# ### What the law allows: the TAEG and the usury ceiling
#
# A bank could also keep its rate low, and charge an **arrangement fee** (*frais de dossier*) on the
# first day. So that customers can compare such offers, a French lender must state one rate that
# includes every compulsory charge. This is the **TAEG** (*taux annuel effectif global*), in English
# the annual percentage rate of charge. It is the yearly rate $x$ at which the present value of the
# instalments equals what the customer really receives, the amount less the fee $F$:
#
# $$
# A - F = \sum_{t=1}^{T} m\,(1 + x)^{-t/12}.
# $$
#
# This is the equation of chapter 3's {ref}`effective interest rate <bpce-ecl>`. The bank works out
# that rate for its accounts, and the TAEG for its customer. The two can differ when the customer
# must also pay someone else, such as an insurer, but here they are the same.
#
# With no fee, it is also the equation that gave us the instalment, with $(1 + x)^{1/12}$ in place of
# $1 + j$. The TAEG is then the monthly rate compounded over a year. For the two-month loan at 1% a
# month it is 1.01¹² − 1 = 12.68%, a little more than the 12% in the contract.
#
# Now add a fee of €10. The customer receives €990, and still pays €507.51 twice. A monthly rate of
# 1.68% balances the two sides, since 507.51 / 1.0168 + 507.51 / 1.0168² = 990. The TAEG is 1.0168¹²
# − 1, or 22.1%. A small fee weighs heavily on a short loan, just as the opening cost did.


# %%
def taeg(amount, rate, term, fee=0):
    instalment = loans.instalment(amount, rate, term)
    years = np.arange(1, term + 1) / 12

    def gap(yearly_rate):
        present_value = np.sum(instalment * (1 + yearly_rate) ** -years)
        return present_value - (amount - fee)

    return optimize.brentq(gap, -0.5, 10)  # the rate at which the gap is zero


print(f"With no fee:       {taeg(1000, 0.12, 2):.2%}")
print(f"With a fee of €10: {taeg(1000, 0.12, 2, fee=10):.2%}")

# %% [markdown]
# The TAEG may not exceed the **usury ceiling** (*taux d'usure*). Every quarter the Banque de
# France, the country's central bank, measures the average TAEG of new loans of each kind. That
# average, raised by a third, is the ceiling for the next quarter, and lending above it is a
# criminal offence. Here are the ceilings for consumer loans from July 2013, just after the study
# was presented.[^usury]
#
# | Amount lent | Average TAEG | Ceiling |
# |---|---|---|
# | Up to €3,000 | 15.07% | 20.09% |
# | Over €3,000, up to €6,000 | 11.83% | 15.77% |
# | Over €6,000 | 8.29% | 11.05% |
#
# Small loans have a higher ceiling because the whole market charges more for them, as our
# arithmetic of fixed costs would lead you to expect. Even so, the two-month loan with its €10 fee
# would be illegal.
#
# [^usury]: The rule is in article L314-6 of the *Code de la consommation*. We read the article as
#     quoted by others, and took the figures from a credit broker's report of the official notice.
#     The ceilings change every quarter.

# %%
ceiling = np.select([amount <= 3000, amount <= 6000], [0.2009, 0.1577], 0.1105)
print(f"The ceiling for €{amount:,.0f} is {ceiling:.2%}")
for name, offer in {"Our rate": rate, "Break-even": break_even}.items():
    if not np.isnan(offer):
        offer_taeg = taeg(amount, offer, term)
        verdict = "lawful" if offer_taeg <= ceiling else "usury"
        print(f"{name}, {offer:.2%}: a TAEG of {offer_taeg:z.2%}, {verdict}")

# %% [markdown]
# The break-even rate is the least that the bank can charge without losing, and the ceiling limits
# the most that it may. When a loan would break even only above the ceiling, the bank must cut its
# costs, accept the loss, or refuse to lend.
#
# (groupama-penalty)=
# ### Can the bank charge for prepayment?
#
# A last remedy would be a **prepayment penalty** (*indemnité de remboursement anticipé*), paid by
# the customer who leaves early. On a consumer loan at a fixed rate, French law allows very
# little.[^penalty]
#
# - Nothing may be charged unless the customer prepays more than €10,000 within twelve months.
# - Above that, the penalty is at most 1% of the sum prepaid, or 0.5% if the loan has no more than a
#   year to run.
# - It may never exceed the interest that the customer would still have paid.
#
# A customer who prepays €12,000 with two years to run can thus be charged €120, and one who prepays
# €8,000 nothing. The small loans, which are the most often prepaid and the least profitable, are
# out of reach. The cost of prepayment has to be built into everybody's rate, and
# {ref}`groupama-ex-option` measures it.
#
# [^penalty]: *Code de la consommation*, article L312-34, which was article L311-22 at the time of the
#     study. The threshold of €10,000 is in article D312-15. No penalty at all is allowed in a few
#     other cases, as when the borrower's insurance repays the loan.
#
# (groupama-reserve)=
# ## Paying for losses before they arrive
#
# If young loans pay the most interest and seldom go bad, a bank's accounts can mislead it. A
# {ref}`provision <bpce-ifrs9>` is a charge against profit for a loss that the bank expects. In 2012
# a bank made one mainly when a loan became **doubtful** (*douteux*), which usually meant more than
# three months behind with its instalments. That is much what chapter 3 called default, or stage 3.
# So a growing bank, full of young loans, showed the interest now and the losses later.
#
# The author proposes a **running reserve** (*provisionnement au fil de l'eau*). The bank sets aside
# a fixed share of the balance each month, out of the interest, and draws on this reserve when loans
# become doubtful. The share is the one that pays for all the expected losses over the loans' life.
#
# Follow one year's production for three years. Its losses come to €5,500, on balances that add up
# to 1,000,000 euro-years, so the bank sets aside 0.55% of the balance each year.
#
# | Year | Average balance | Losses | Set aside | Reserve at the end |
# |---|---|---|---|---|
# | 1 | €600,000 | €500 | €3,300 | €2,800 |
# | 2 | €300,000 | €2,500 | €1,650 | €1,950 |
# | 3 | €100,000 | €2,500 | €550 | €0 |

# %%
balances = np.array([600_000, 300_000, 100_000])
lost = np.array([500, 2500, 2500])
set_aside = balances * lost.sum() / balances.sum()
print("Reserve at the end of each year:", np.cumsum(set_aside - lost))

# %% [markdown]
# The reserve ends empty, and the bank has been charged the same €5,500. Only the timing has
# changed: the first year bears €3,300 in place of €500, and no longer looks better than the others.
#
# The study simulates this month by month, with one more step between the reserve and the loss. A
# third of the doubtful loans go to court, and half of those are lost, so a doubtful euro loses ⅓ ×
# ½ = ⅙ on average.
#
# Suppose that six loans of €1,000 become doubtful. The bank expects to lose one of them, so it
# moves €1,000 out of the reserve and into provisions, a sixth of each loan. Five loans are repaid
# in the end, and the sixth is lost. The provisions made on all six pay for that one loss, and are
# then used up. Money thus passes from the interest to the reserve, from the reserve to provisions,
# and from provisions to losses.
#
# Two things are missing from what the study prints, and we supply them. We let 15 months pass from
# the day when a loan becomes doubtful to the final loss. And we make the chance of becoming
# doubtful proportional to the square of the loan's age, so that it is four times as high at two
# years as at one. We set its level so that the loans lose {eval}`f"{loss_rate:.2%}"` of their
# balance a year.
#
# The upper panel follows one generation, €1m of loans granted in the same month. The lower one
# builds a whole bank from such generations. Its monthly lending grows sixfold in six years, holds
# for two, and then falls by two thirds in four.

# %% tags=["hide-input"]
generation = groupama.reserve_simulation(prepayment=hazard, loss_rate=loss_rate)
volumes = np.r_[np.geomspace(1, 6, 72), np.full(24, 6), np.linspace(6, 2, 48)]
whole_bank = loans.stack_generations(generation, volumes).loc[: len(volumes)]
show.figure(
    groupama.plots.reserve(generation, whole_bank),
    "Above, the reserve of €1m of loans, and the provisions held on those that are doubtful. "
    "Below, the whole bank's yearly charge for "
    "losses, as a share of its balance.",
    alt="A generation's reserve and provisions by age. Below, a bank's yearly charge, which is "
    "flat with the reserve.",
    synthetic=True,
    source="Section 4.4.2",
)

# %% [markdown]
# In the upper panel, the reserve is all that has been set aside so far, less all that has been
# moved to provisions. The provisions are the expected losses on the loans that became doubtful in
# the last 15 months. What is set aside follows the balance, which is highest at the start, while
# the chance of becoming doubtful depends on age. So whatever the loans lose is in the reserve
# before the provisions need it. Both lines end at zero.
#
# The lower panel shows what the bank is charged. With the reserve, the charge is the same in every
# year. A bank that waits for its losses shifts a share of them from the years when it grows to the
# years when it shrinks, although its customers never change. The gap between the two lines measures
# that shift, and is in proportion to `loss_rate`.
#
# Accounting has since gone further than the author proposed. Under IFRS 9 a bank makes a provision
# for expected losses on the very day that it lends, as {ref}`chapter 3 <bpce>` showed.
#
# ## What reproduces
#
# We recomputed every figure of the study that can be checked from what it prints. The prepayment
# formula gives the printed results, and the tables of costs and margins add up. The two differences
# that matter are those you have met: the run-off tables fall faster than the model, and the running
# costs seem to be discounted too heavily. None is shown to overturn a conclusion of the author's,
# though the second may turn his final 0.25% into a small shortfall.
# {ref}`The replication report <replication-groupama>` has the arithmetic. In the count below,
# "Answered" marks a figure that we worked out where the study prints none to compare it with.

# %% tags=["hide-input"]
show.show_ledger(cases.ledger_entries("groupama"))

# %% [markdown]
# ## Takeaways
#
# - A loan that is still running is information. Count it as at risk for the months in which you
#   could have seen it leave, and for no others.
# - Kaplan-Meier multiplies the monthly chances of staying. To count the loans that really end one way,
#   allow for the competing exits, default and the term.
# - A logit on loan-months is a hazard model. Splines let its effects bend, which matters more than the
#   choice of logit, probit or log-log. No fitted shape can be trusted outside its data.
# - Income follows the balance, running costs follow the number of loans, and the opening cost is paid
#   whatever happens. So small, short loans are the first to lose money. Ours {eval}`earns(net_margin)`
#   after risk and capital, if it is as risky as the bank's average loan.
# - Dividing by euro-years turns any cost into a part of the customer's rate. The law caps that
#   rate, fees included, and leaves little room for a penalty on prepayment.
#
# ### What to read next
#
# {cite:t}`kaplan1958` introduce their estimate. {cite:t}`allison1982` shows how to use a logit as a
# hazard model. {cite:t}`deng2000` model prepayment and default together, on home loans.[^reading]
#
# [^reading]: We know these three papers from other authors' accounts of them.
#
# ## Exercises

# %% [markdown]
# ```{exercise} Is growth to blame?
# :label: groupama-ex-growth
#
# Is the count of known loans biased only in a bank that grows? The function
# `counting_experiment(growth)` in `groupama` imagines a bank that lends for 79 months, and whose
# monthly lending ends at `growth` times its starting level. It returns a table with one row for
# each month of age. The column `true` is the share of loans really left, and `counted` is the share
# by the count of known loans. This bank is simpler than the twin, so its figures differ: nobody
# defaults, and the hazard is the study's curve for age alone, whatever the amount and the rate.
#
# Compare the two at month 48, for a `growth` of 0.5, 1, 6 and 20. Which bank is free of the bias,
# and why?
# ```

# %% [markdown]
# ```{solution-start} groupama-ex-growth
# :class: dropdown
# ```

# %%
for growth in [0.5, 1, 6, 20]:
    row = groupama.counting_experiment(growth).loc[48]
    print(f"×{growth}: counted {row['counted']:.1%}, true {row['true']:.1%}")

# %% [markdown]
# None of them. Any loan granted less than 48 months ago is counted if it has been prepaid, and
# ignored if it has not, and even a shrinking bank has such loans. Growth only makes them a larger
# share. Keeping just the loans granted at least 48 months ago would remove the bias, but would
# waste what the younger ones tell us about the early months.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} The average loan is not average
# :label: groupama-ex-average
#
# A bank lends €10,000 over 48 months to each of its customers, half of them at 4% and half at 7%.
# An analyst replaces them all by one average loan at 5.5%. Under the study's model, what is the
# chance that the average loan is prepaid at some time in its life? What share of the real loans is?
# Explain the gap.
#
# `loans.lifetimes(amount, rate, term, study_model)` gives that chance in its column `prepay_prob`,
# and accepts a list of rates.
# ```

# %% [markdown]
# ```{solution-start} groupama-ex-average
# :class: dropdown
# ```

# %%
lives = loans.lifetimes(10_000, [0.055, 0.04, 0.07], 48, study_model)
at_mean, at_low, at_high = lives["prepay_prob"]
print(f"The average loan: {at_mean:.1%}")
print(f"At 4%: {at_low:.1%}. At 7%: {at_high:.1%}")
print(f"The real loans: {(at_low + at_high) / 2:.1%}")

# %% [markdown]
# The mean rate lies near the bottom of the U, so both real rates have a higher hazard than their
# mean has. A forecast made on average loans therefore keeps them for too long, and promises too
# much interest.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} A fee, or a cheaper process
# :label: groupama-ex-fee
#
# A customer borrows €2,500 over 24 months at 6%. Take the study's model of prepayment and its
# costs: a discount rate of 3.9%, an opening cost of €117, losses of 0.55% a year, and a return of
# 9% on capital. `groupama.Bank(study_model, 0.039, 117, 0.0055, 0.09)` is that bank.
#
# What arrangement fee would make the loan break even? Would its TAEG stay under the ceiling of
# 20.09%? Could the bank break even with no fee, by halving its opening cost?
# ```

# %% [markdown]
# ```{solution-start} groupama-ex-fee
# :class: dropdown
# ```

# %%
study_bank = groupama.Bank(study_model, 0.039, 117, 0.0055, 0.09)
fee = -study_bank.value(2500, 0.06, 24).loc[0, "margin"]
print(f"Fee: €{fee:.0f}, or {fee / 2500:.1%} of the loan")
print(f"TAEG with the fee: {taeg(2500, 0.06, 24, fee):.1%}")
print(f"Margin with half the opening cost: {euros(117 / 2 - fee)}")

# %% [markdown]
# A fee is paid on the first day, so it needs no discounting, and it must simply equal the loss. It
# is lawful here, but the customer will see a TAEG far above 6%, and may go elsewhere. Halving the
# opening cost saves €58.50, which is not enough.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} What does the right to prepay cost?
# :label: groupama-ex-option
#
# A customer borrows €15,000 over 60 months at 5.5%. `groupama.bank_costs(15_000, 60)` gives the
# study's costs before risk and capital. Do not discount.
#
# 1. With `loans.lifetime_value`, find the margin if nobody prepays, and under the study's model.
# 2. What penalty, as a share of every sum prepaid, would make up the difference? `loans.project` gives
#    each month's expected sum in its column `prepaid`.
# 3. French law allows 1% at most, and only on more than €10,000. How much could the bank really
#    recover?
# ```

# %% [markdown]
# ```{solution-start} groupama-ex-option
# :class: dropdown
# ```

# %%
large_loan = (15_000, 0.055, 60)
large_costs = groupama.bank_costs(15_000, 60)
never = loans.lifetime_value(*large_loan, large_costs).loc[0, "margin"]
with_model = loans.lifetime_value(*large_loan, large_costs, study_model)
modelled = with_model.loc[0, "margin"]
shortfall = never - modelled
print(f"Margin: €{never:,.0f} if nobody prepays, €{modelled:,.0f} if some do")

sums_prepaid = loans.project(*large_loan, study_model)["prepaid"]
needed = shortfall / sums_prepaid.sum()
print(f"Penalty needed: {needed:.1%} of €{sums_prepaid.sum():,.0f}")

# A customer who prepays returns the balance left after that month's instalment.
chargeable = loans.balance(*large_loan, np.arange(1, 61)) > 10_000
lawful = 0.01 * sums_prepaid[chargeable].sum()
print(f"Lawful: €{lawful:.0f}, from the first {chargeable.sum()} months")

# %% [markdown]
# The penalty that the bank would need is {eval}`f"{needed:.1%}"`, which article L312-34 of the
# *Code de la consommation* forbids. A lawful one can be charged only while the balance is above
# €10,000. More than a year is then left to run, so the limit is 1%, and it recovers
# {eval}`f"{lawful / shortfall:.0%}"` of the cost. The rest must come from the rate, so customers
# who stay pay for those who leave.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} A run-off table on paper
# :label: groupama-ex-paper
#
# A bank's records hold 500 loans that were watched from their first day. In month 1, 50 are
# prepaid. Of the others, 150 are too young to have had a second month. In month 2, 100 more loans
# enter the records, already one month old, and 20 loans in all are prepaid. No loan defaults.
#
# On paper, find the number at risk in each month, the Kaplan-Meier share left after two months, and
# its standard error by Greenwood's formula. Then check with `loans.runoff_table`.
# ```

# %% [markdown]
# ```{solution-start} groupama-ex-paper
# :class: dropdown
# ```
#
# Month 1 has 500 loans at risk, since the late entrants could not have been seen to leave in it.
# Month 2 has 500 − 50 − 150 + 100 = 400. The share left is (1 − 50/500) × (1 − 20/400) = 85.5%.
#
# Greenwood's sum is 50 / (500 × 450) + 20 / (400 × 380) = 0.000354. Its square root is 0.0188, so
# the standard error is 0.0188 × 85.5%, or 1.6 points.

# %%
# It makes no difference which of the 400 loans are the 20 prepaid.
paper = loans.runoff_table(
    age=[1, 1, 2, 2, 2],
    prepaid=[True, False, True, False, False],
    entry=[0, 0, 0, 0, 1],
    counts=[50, 150, 20, 280, 100],
)
stayed = paper["at_risk"] - paper["prepaid"]
greenwood = np.sum(paper["prepaid"] / (paper["at_risk"] * stayed))
share_left = paper.loc[2, "survival"]
print("At risk:", paper["at_risk"].astype(int).tolist())
print(f"Left: {share_left:.1%}")
print(f"Standard error: {share_left * np.sqrt(greenwood):.1%}")

# %% [markdown]
# ```{solution-end}
# ```

# %% [markdown]
# ## Quiz

# %% tags=["remove-input"]
show.quiz("groupama")
