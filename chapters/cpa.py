# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (cpa)=
# # Rating and pricing: Crédit Populaire d'Algérie
#
# ```{admonition} In this chapter
# **You will learn** to choose the variables of a score, to check how far a score built on few firms
# can be trusted, and to work out the interest rate that each kind of borrower should pay.
#
# **You need** the logit and its tests, from {ref}`the primer <primer>`, and the AUC, expected loss
# and capital, from {ref}`chapter 1 <credit-populaire>`.
#
# **It takes** two sittings of about two and a half hours each, and an hour and a half more for the
# closing exercises. The first sitting builds the score, and the second sets the prices.
# ```
#
# Crédit Populaire d'Algérie (CPA) is an Algerian bank, not to be confused with the lender of
# chapter 1. It sets the interest rate of a loan by the loan's kind and length, whoever the borrower
# is. A thriving firm and a struggling one pay the same.
#
# A packaging firm, which we have invented, asks CPA for a loan. Algeria's currency is the dinar,
# and on a loan of 50 million dinars each percentage point of interest is worth 500,000 a year.
#
# *What rate should the firm pay, and how much of that rate is for the risk that it defaults?*
#
# In chapter 1 we were handed a finished score. This time we build one, following a thesis that
# Kamilia Akbi wrote from CPA's files on 320 small and medium firms {cite:p}`akbi`. The thesis ends
# with a price for each class of borrower, and in its two best classes it charges nothing for the
# risk of default. We will see where that answer comes from, and what to charge instead.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import special, stats

from creditbook import cases, datasets, losses, scoring
from creditbook import display as show
from creditbook.cases import cpa

# Refuse an impossible value in the next cell.
show.guard(cpa.check_parameters)

# %% [markdown]
# These are the chapter's inputs, and each is explained where it is first used. If you change one and
# run the chapter again, the results follow. The thesis's own figures, and the small cases that we
# work on paper, stay as they are.

# %% tags=["parameters"]
loan = 50_000_000  # dinars
arrears = False  # has our firm paid late at another bank?
max_correlation = 0.7  # allowed between two ratios
p_out = 0.10  # p-value above which the search drops a variable
lgd = 0.45  # share of a loan that a default loses
funding = 0.03  # yearly cost of the bank's deposits and debts
cost_of_equity = 0.12  # yearly return that shareholders ask
rules = "basel2"  # for capital: "basel2", or today's "basel3"
margin = 0.03  # a year, over its costs, at a bank with one rate
shopping = 0.3  # share of borrowers who compare prices each year

# %% [markdown]
# (cpa-setting)=
# ## Why a bank rates its own borrowers
#
# A rating agency grades the large companies that pay it to do so. No agency has heard of a
# packaging firm with a few dozen staff, and most of a bank's business customers are of that size.
# So the bank sorts them itself, into classes of similar risk. A borrower's class is its **internal
# rating** (*notation interne*). It is the same idea as the grade of chapter 1. We follow the thesis
# in saying "class" for CPA's own, and "grade" for a rating agency's. Many bankers use either word
# for both, and so do our code and quiz.
#
# One rating does several jobs in a bank.
#
# - It decides who gets a loan: the worst classes are refused.
# - It decides who may say yes. A branch manager can be trusted to approve a loan to a safe class,
#   which leaves head office free for the doubtful files.
# - It sets the price, since a riskier class should pay a higher rate.
# - It gives early warning. The bank rates its borrowers again each year, and calls on those that
#   have slipped.
# - It sets the capital, the shareholders' money that must stand behind the loan. The
#   {ref}`IRB formula <cp-irb>` of chapter 1 starts from the PD of the borrower's class.
# - It can set the provision (*provision*), which is the loss that the bank writes into its accounts
#   today for a loan that it does not expect to get back in full.
#
# In Algeria the law sets provisions without a rating. It sorts loans that are in trouble into three
# categories, mainly by how late a payment is, and each category has its rate of provision
# {cite:p}`algeria2014`.[^algeria]
#
# | Category | Days late | Provision |
# |---|---|---|
# | Potential problem (*à problèmes potentiels*) | 90 to 180 | 30% |
# | Very risky (*très risquée*) | 180 to 360 | 50% |
# | Compromised (*compromise*) | over 360 | 100% |
#
# If a firm owes 10 million dinars and is 200 days late, the bank counts the loan as worth only half
# of that, and takes the other 5 million off its profit. No cash moves: like the wear on a machine,
# a provision is an entry in the accounts.
#
# By then it is too late to save the money, which was lent long ago. A count of days records a loss
# once it is plain to see, whereas a rating tries to foresee the loss while the bank can still
# refuse the loan, or charge for it.
#
# ```{note}
# :class: dropdown
#
# The thesis also recounts the Basel rules. Losses on loans eat a bank's profit, and then its
# capital. If it fails, it cannot repay the other banks that have lent to it, and they may fail too.
# That is why the law sets a minimum of capital.
#
# Basel I (1988) asked for 8% of risk-weighted loans. The weight was 0% for a loan to a government,
# 20% for one to a bank, 50% for a home loan and 100% for any firm, good or bad.
#
# Basel II (2004) let the weight follow a rating. It also added review by a supervisor, and made
# banks publish their risks.
#
# Basel III (2010) kept the minimum of 8%, and added a buffer of 2.5%, which makes 10.5%. A buffer
# is extra capital that a bank may use up in a crisis, at the price of limits on what it pays its
# shareholders. Basel III also limited a bank's total borrowing, and made it keep a reserve of cash.
#
# Algeria's minimum is 9.5%, and its buffer of 2.5% brings that to 12%. The page on
# {ref}`capital <capital>` tells this story.
# ```
#
# [^algeria]: The rates are as the thesis gives them. We checked the categories against regulation
#     14-03 of the Banque d'Algérie, but could not open the article that sets the rates. Look it up
#     before you rely on them.
#
# (cpa-history)=
# ## From judgement to a score
#
# ### Experts and their rules
#
# The oldest way to rate a firm is to have an experienced analyst read its accounts and meet its
# managers. Large companies are still rated in that way. It is slow, though, and two analysts may
# disagree about the same file.
#
# An **expert system** (*système expert*) writes the analysts' habits down as rules that a program
# can apply. One rule might be: "if the firm has made a loss for two years running, put it in one of
# the three worst classes". Every file is then treated alike, and the bank needs no record of past
# defaults to begin. The weakness is that the rules are opinions. Nothing says that two years is the
# right limit, or what share of such firms will default.
#
# ### Beaver: one ratio at a time
#
# In 1966 William Beaver put such opinions to the test. He took 79 American firms that had failed and
# as many that had not, and asked how well each ratio, taken alone, would have told them apart
# {cite:p}`beaver1966`.[^classics]
#
# Try his method on six invented firms. In the three that stayed sound, debt was 30%, 40% and 50% of
# assets. In the three that defaulted it was 50%, 60% and 70%. The rule "refuse a firm whose debt is
# above 55%" gets five of the six right, and no other limit does better. Beaver found the best limit
# for each of his ratios, and compared their errors. The winner was the cash that a firm generates in
# a year, divided by its debt.
#
# The trouble is that ratios disagree. What should the bank do with a firm that has heavy debts and
# high profits? It needs a way to weigh one against the other.
#
# [^classics]: We know the results of Beaver and of Altman second-hand, from later accounts of their
#     papers.

# %% [markdown]
# (cpa-discriminant)=
# ### Altman: several ratios in one score
#
# Edward Altman found such weights in 1968, by **linear discriminant analysis** (*analyse
# discriminante linéaire*). This method supposes that a ratio $x$ has a normal distribution among the
# sound firms, with mean $\mu_0$, and another among the defaults, with mean $\mu_1$. The two
# distributions have the same variance, $\sigma^2$.
#
# The height of a group's bell curve at $x$ tells how many of its firms have a ratio near $x$.
# Suppose that the two groups are equally large, and that at some $x$ the defaults' curve is three
# times as high as the sound firms'. Among the firms near that $x$ there are then three defaults for
# each sound firm, so the odds of default are 3 to 1. In general, the odds are the height of the
# defaults' curve divided by the height of the sound firms' curve.
#
# The logarithm of a
# bell curve's height is $-(x - \mu)^2 / 2\sigma^2$, plus a constant. Subtract one logarithm from the
# other, and the terms in $x^2$ cancel, which leaves the log-odds of default:
#
# $$
# \begin{aligned}
# & \frac{(x - \mu_0)^2 - (x - \mu_1)^2}{2\sigma^2} \\
# &= \frac{\mu_1 - \mu_0}{\sigma^2} \left(x - \frac{\mu_0 + \mu_1}{2}\right).
# \end{aligned}
# $$
#
# So a ratio's weight is the gap between the two means, over the variance. A ratio counts for much
# when the groups lie far apart and each group is tightly bunched.
#
# For our six firms the means are 40 and 60. Four firms lie 10 away from the mean of their group and
# two lie on it, so the mean squared distance, which we take as the variance, is 4 × 10² / 6 = 66.7.
# The weight is 20 / 66.7 = 0.3. A firm with debt of 60% has log-odds of 0.3 × (60 − 50) = 3, or
# odds of about 20 to 1 that it is a default.

# %%
six_firms = pd.DataFrame(
    {"debt": [30, 40, 50, 50, 60, 70], "default": [0, 0, 0, 1, 1, 1]}
)
debt, went_bad = six_firms["debt"], six_firms["default"]
own_mean = debt.groupby(went_bad).transform("mean")  # mean of its own group
gap = debt[went_bad == 1].mean() - debt[went_bad == 0].mean()
variance = ((debt - own_mean) ** 2).mean()
discriminant = scoring.fit_discriminant(six_firms[["debt"]], went_bad)
print(f"By hand: a weight of {gap / variance:.2f}")
print(f"From creditbook: {discriminant.coefficients['debt']:.2f}")

# %% [markdown]
# With several ratios that are unrelated to each other, each gets its weight in this way, and the
# score is the sum. When the ratios are correlated, the method adjusts the weights so that the same
# information is not counted twice.
#
# Altman applied it to 33 bankrupt manufacturers and 33 sound ones {cite:p}`altman1968`. His
# **Z-score** (*score Z*) adds up five ratios, written as fractions, and its signs are set so that a
# high score is safe.
#
# | Ratio | Weight | Example |
# |---|---|---|
# | Short-term assets less short-term debts, over total assets | 1.2 | 0.1 |
# | Past profits kept in the firm, over total assets | 1.4 | 0.2 |
# | Profit before interest and tax, over total assets | 3.3 | 0.1 |
# | Stock-market value of the firm's shares, over its debts | 0.6 | 1.0 |
# | Sales, over total assets | 1.0 | 1.2 |
#
# Short-term assets are cash and what will turn into cash within a year, such as goods for sale. The
# stock-market value is the price of one share times the number of shares, which is what investors
# would pay for the whole firm.
#
# The invented firm of the last column scores 0.12 + 0.28 + 0.33 + 0.6 + 1.2 = 2.53.

# %%
altman_weights = np.array([1.2, 1.4, 3.3, 0.6, 1.0])
altman_ratios = np.array([0.1, 0.2, 0.1, 1.0, 1.2])
print(f"Z = {(altman_weights * altman_ratios).sum():.2f}")

# %% [markdown]
# Below 1.81 a firm is in danger, above 2.99 it is safe, and in between, as here, the score gives no
# verdict. The Z-score is still quoted, but its weights describe American manufacturers of sixty
# years ago. A bank has to estimate its own.
#
# Most banks now do that with a logit, and so does the thesis. A logit also gives log-odds that are a
# weighted sum, but it needs no bell curves. That matters, because some of the best variables are
# answers of yes or no. The thesis describes more flexible models too, without trying them, and this
# book leaves those to {ref}`its page on challengers <challengers>`.
#
# (cpa-sample)=
# ## The firms, and what the bank knows of them
#
# ### Drawing the sample
#
# CPA's firms borrowed from it between 2015 and 2021. A firm counts as a default if one of its
# payments became 90 days late. Everything else about it is measured in the year before, so the score
# will give the chance of default within one year.
#
# There are two ways to choose the firms for such a study. In **matched sampling** (*échantillonnage
# apparié*), which Beaver and Altman used, you start from the defaults and find for each a sound firm
# of the same industry and size. This makes the most of a few defaults, and compares like with like.
# It has two costs. Industry and size are now the same in both groups, so the score can never learn
# whether they matter. And half of the sample has defaulted, so every PD comes out too high until it
# is {ref}`corrected <cp-sampling>`.
#
# In **random sampling** (*échantillonnage aléatoire*), every borrower has the same chance of being
# drawn. The sample then resembles the bank's borrowers as a whole, but it holds few defaults. If 3%
# of firms default, a random sample of 200 has about 6 of them, where a matched sample of 200 has 100.
#
# The thesis draws its firms at random from CPA's small and medium borrowers, so it makes no such
# correction, and nor shall we. Yet 21% of its firms defaulted, which is a great many for one year.
# If defaults were in fact more likely to be drawn, every PD in this chapter is too high, and so is
# every price that we work out from one. Only the default rate of all CPA's borrowers could tell us,
# and the thesis does not give it.
#
# The thesis draws 337 firms. It removes 17 of them, whose records are repeated, incomplete or
# extreme, and splits the other 320 in two, again at random. It calls its training sample, on which
# the model is built, the construction sample (*échantillon de construction*). It calls its test
# sample, which is kept aside to judge the model, the validation sample (*échantillon de
# validation*).

# %% tags=["hide-input"]
cpa.tables.sample(
    "The 320 firms kept are split in two. The model is built on only 51 defaults.",
    source="Table 4",
)

# %% [markdown]
# ### A legal form and three questions
#
# The bank holds thirty variables on each firm. Four are **qualitative variables** (*variables
# qualitatives*), which put the firm in a category. The first is its legal form. Most of the firms
# are limited companies, with one owner or several, who can lose no more than they put in. A few are
# partnerships, whose owners answer for all the firm's debts, or larger companies divided into
# shares.
#
# The other three variables are questions, coded 1 for yes and 0 for no. The thesis names them by
# their French initials.
#
# - SCR, *situation de la centrale des risques*: does the central bank's register of loans show that
#   the firm has borrowed from another bank?
# - IC, *impayés confrères*: has the firm been in arrears, that is, late with a payment, at another
#   bank? (The Kazakh data of chapter 1 use the same two letters for an unrelated ratio.)
# - MC, *mouvements confiés*: does over 80% of the money from its sales pass through its account at
#   CPA?
#
# The figure gives the default rate for each answer. Compare the two bars of each question. Of the 114
# firms with arrears elsewhere, 46 defaulted, or 40%, against 11% of the others. The four legal forms
# differ less, and two of them have very few firms.

# %% tags=["hide-input"]
show.figure(
    cpa.plots.levels(),
    "How a firm behaves with its banks says more than its legal form.",
    alt="Default rates are about four times as high with a loan or arrears elsewhere, or with little business at CPA.",
    source=["Table 9", "Figure 10"],
)

# %% [markdown]
# ### Twenty-six ratios
#
# The other variables are ratios from {ref}`the firm's accounts <cp-accounts>`, which the thesis
# numbers R1 to R26. Here is our packaging firm's balance sheet, in millions of dinars. Each side
# adds up to 300.
#
# | What it owns | Amount | Who paid for it | Amount |
# |---|--:|---|--:|
# | Buildings and machines | 96 | Owners (equity) | 120 |
# | Inventory | 70 | Lenders (long-term debt) | 90 |
# | Receivables | 120 | Suppliers (trade payables) | 90 |
# | Cash | 14 | | |
#
# The firm has two separate debts, which happen to be of 90 each. What it owes its suppliers is its
# only debt due within a year, and the long-term debt is all that it owes to lenders.
#
# One of the ratios needs a new idea.
#
# Our packaging firm buys cardboard, stores it, makes boxes, and then waits for its customers to
# pay. All that time its money is tied up. The cardboard and boxes in its warehouse, its inventory,
# are worth 70 million dinars. Its customers owe it 120 million, which accountants call its
# receivables. Its suppliers wait too, and it owes them 90 million, its trade payables. The firm
# must find the remainder itself: 70 + 120 − 90 = 100 million. This is its **working capital need**
# (*besoin en fonds de roulement*).
#
# Its sales are 400 million a year, so the need equals a quarter of a year's sales. Bankers count 360
# days to a year, and call that 90 days of sales. This is the ratio R3. The higher it is, the more
# easily one late customer can leave the firm short of cash.

# %%
accounts = cpa.example_accounts()  # our firm's, in millions of dinars
tied_up = accounts["inventory"] + accounts["receivables"]
need = tied_up - accounts["trade_payables"]
ratios = cpa.financial_ratios(accounts)  # R1 to R26
print(f"By hand: {360 * need / accounts['sales']:.0f} days")
print(f"From creditbook: {ratios['R3']:.0f} days")

# %% [markdown]
# Seven more ratios will play a part in this chapter. The last column works them out for our firm, in
# millions of dinars. Net profit is what is left of a year's sales after every cost, interest and tax
# included. Equity is the owners' stake in the firm.
#
# | Code | What it divides | Our firm |
# |---|---|---|
# | R8 | Cash, by the debts due within a year | 14 / 90 = 0.156 |
# | R9 | Interest, by the operating surplus (sales less purchases and wages) | 7 / 36 = 0.194 |
# | R12 | Net profit, by total assets | 12 / 300 = 0.04 |
# | R13 | Net profit, by equity | 12 / 120 = 0.10 |
# | R14 | Self-financing (the cash that the year's business generates), by sales | 26 / 400 = 0.065 |
# | R20 | Net profit, by sales | 12 / 400 = 0.03 |
# | R22 | Debt to lenders, by equity | 90 / 120 = 0.75 |
#
# R14 and R20 are the ratios that chapter 1 called CAF and RN. You need not learn the ratios that we
# have not yet met. All 26 are in the folded table, for reference.

# %% tags=["hide-input"]
cpa.tables.ratios(
    ratios,
    "All 26 ratios, with our firm's values. The thesis only names R11, and we give it the usual definition.",
    source="Table 10",
)

# %% [markdown]
# CPA's files are confidential, and we have only the tables that the thesis prints. When a method
# needs the firms one by one, we use a twin, as in chapter 1: a set of simulated firms, labelled
# "synthetic" wherever it shows. This twin has the same numbers of firms and of defaults as CPA's
# sample, and each of its variables, taken alone, is about as closely linked to default and to each
# of the others.
#
# That does not make it a full copy. The thesis's tables do not show how the variables act all
# together, and the twin's ratios follow bell curves, which real ones do not. A score built on the
# twin turns out to predict a good deal less well than the thesis's. So the twin lets us practise
# the method, but its results are not the thesis's.

# %%
twin = cpa.twin_firms(seed=0)
construction = twin[~twin["validation"]]  # the 245 firms to build on
variables = construction.drop(columns=["default", "validation"])
defaulted = construction["default"]  # 1 for a default, 0 otherwise

# %% [markdown]
# ## Screening: from thirty variables to a few
#
# Why not put all thirty variables in the logit? Because any sample has its accidents. Among 51
# defaults, a few will happen to share a high value of some ratio that has nothing to do with their
# failure, and the logit will give that ratio a weight. The more variables it has, the more accidents
# it learns. It then does very well on its own sample and badly on new firms, where the accidents are
# different. This is the overfitting that we met in {ref}`chapter 1 <cp-real>`.
#
# A rule of thumb asks for ten defaults for each coefficient, so 51 defaults can support about five
# variables. The thesis thins out its thirty in stages, and ends with seven. That is a little more
# than the rule allows, and is one reason why we will check its score for overfitting.
#
# (cpa-correlation)=
# ### Ratios that say the same thing
#
# Suppose that two ratios were equal in every firm. Weights of 1 and 1 would give the same score as
# weights of 2 and 0, or of 12 and −10, and no data could choose between them. When two ratios are
# only close to equal, the logit does choose, but on very thin evidence. This is
# **multicollinearity** (*multicolinéarité*). Its mark is large standard errors, and weights that
# change in size, or even in sign, from one sample to the next.
#
# How close two ratios are is measured by their ordinary correlation, which is 0 if they are
# unrelated, and 1 or −1 if one is a straight-line function of the other. We write it $\rho$ (rho),
# though it has nothing to do with chapter 1's asset correlation.
#
# Take three firms. One ratio is 11, 18 and 31 in them, and a second is 10, 20 and 30. Weights of 1
# and 1 give scores of 21, 38 and 61. Weights of 2 and 0 give 22, 36 and 62. The two sets of scores
# differ only by 1, −2 and 1, which are the amounts by which the first ratio departs from the
# second. So although the first ratio ranges over 20 points, these small departures are the only
# evidence on which a logit can choose between the two sets of weights.
#
# In general, the departures are the residuals that are left when we predict the first ratio from
# the second, by least squares. That line explains the share $\rho^2$ of the first ratio's variance,
# so the residuals hold the remaining share, $1 - \rho^2$.
#
# In least squares, a slope's standard error is inversely proportional to the standard deviation of
# the variable: the less it varies, the harder its effect is to see. The same is roughly true in a
# logit. Here the standard deviation to learn from has shrunk to $\sqrt{1 - \rho^2}$ of what it was.
# So including the second ratio multiplies the standard error of the first by about
#
# $$
# \frac{1}{\sqrt{1 - \rho^2}}.
# $$
#
# At $\rho = 0.7$ the residuals keep 1 − 0.49 = 0.51 of the variance, and the factor is
# $1 / \sqrt{0.51} = 1.4$, which is bearable. But in CPA's data R3, the working capital need, has a
# correlation of −0.995 with another of the thesis's ratios, R2, and the formula then gives 10. The
# correlation is squared, so its sign makes no difference.
#
# R2 is the long-term money that a firm has left after paying for its buildings and machines, again
# in days of sales. Our firm has 120 million of equity and 90 of long-term debt, and its buildings
# and machines take 96. That leaves 114 million, or 103 days, to meet its need of 90
# days.[^opposite]
#
# [^opposite]: A firm with a larger need usually raises more long-term money to meet it, so you
#     might expect the two ratios to rise together. The thesis does not say why they do the
#     opposite. One extreme firm could cause it. Imagine a firm with almost no sales, which has
#     money tied up in inventory and too little long-term money even for its machines. Its R3 might
#     be +5,000 days and its R2 −5,000. A point so far from the rest drags the least-squares line
#     through itself, and the line then slopes down.
#
# Let us fit a logit to the twin's R3 alone, in days, and then to both.

# %%
alone = scoring.fit_logit(variables[["R3"]], defaulted)
together = scoring.fit_logit(variables[["R3", "R2"]], defaulted)
for title, fit in {"R3 alone": alone, "R3 beside R2": together}.items():
    weight, error = fit.coefficients["R3"], fit.standard_errors["R3"]
    print(f"{title}: {weight:.4f}, standard error {error:.4f} (synthetic)")

# %% [markdown]
# Alone, R3's weight is more than twice its standard error, so it is significant. Beside R2, the
# standard error is ten times as large, and a useful ratio looks useless.
#
# The remedy is to keep only one ratio of each close pair. The thesis sets the limit at a
# correlation of ±0.7, and uses its judgement to pick eight ratios for removal. In the figure, each
# square is a pair of ratios, and the deeper its colour, the stronger their correlation. Most
# squares are pale. The deep ones gather where R2, R3 and R5 meet R17 to R20, all of which are
# divided by the same thing, the firm's sales.

# %% tags=["hide-input"]
correlations = cpa.correlations()
pairs = scoring.close_pairs(correlations, limit=max_correlation)
show.figure(
    cpa.plots.correlation_map(correlations, max_correlation),
    f"The correlations among the real firms' ratios. Dots mark the {len(pairs)} pairs beyond ±{max_correlation:g}. Our copy of the thesis lacks those among R18 to R23.",
    alt="A triangular heat map, mostly pale, with a strong block where R2, R3 and R5 meet R17 to R20.",
    source="Annex 1",
)

# %% [markdown]
# (cpa-anova)=
# ### Ratios that say nothing
#
# A ratio is of no use if it is much the same in the defaults as in the sound firms. The two groups'
# means will never be exactly equal, so we must ask whether the gap is more than chance would give.
# **Analysis of variance** (*analyse de la variance*), or ANOVA, answers by comparing the gap
# *between* the groups with the scatter *within* them.
#
# Go back to the six firms, whose debts were 30, 40 and 50 if sound, and 50, 60 and 70 if not. The two
# groups have means of 40 and 60, and the mean of all six is 50.
#
# 1. For each firm, square the distance from its group's mean to the overall mean, and add up. Every
#    such distance is 10, so the sum *between* the groups is 6 × 10² = 600.
# 2. For each firm, square the distance from its own value to its group's mean, and add up. Four
#    distances are 10 and two are 0, so the sum *within* the groups is 400.
#
# Now suppose that debt had nothing to do with default. With $n$ firms, the sum within, divided by
# $n - 2$, estimates the ratio's variance, $\sigma^2$. For our firms that is 400 / 4 = 100. In
# Altman's weight we simply divided by $n$, which runs a little low, because each group's mean was
# fitted to those very firms. That did no harm to the order of the firms, but a test needs the
# better estimate, so we subtract 1 for each of the two means.
#
# The sum between would come from chance alone. Three steps will show that it too is then an
# estimate of $\sigma^2$, so that we can compare the two.
#
# 1. It depends only on the gap between the two means. Each of the six firms adds the square of half
#    the gap, which makes 6/4 of the squared gap. Our gap is 20, and 6/4 × 20² is indeed 600.
# 2. A mean of three firms has a variance of $\sigma^2/3$. The gap is the difference of two
#    independent means, so their variances add up, to $2\sigma^2/3$.
# 3. If debt has nothing to do with default, the gap is zero on average. A variance is a mean
#    squared distance from the average, which here is zero. So the squared gap averages
#    $2\sigma^2/3$.
#
# On average, then, the sum between is $6/4 \times 2\sigma^2/3 = \sigma^2$. Larger groups give the
# same: with 30 firms in each, the first factor is ten times as large, 60/4, and the second is ten
# times as small, $2\sigma^2/30$. It can be shown to hold for unequal groups too.
#
# We have two estimates of one variance, so the statistic
#
# $$
# F = \frac{\text{between}}{\text{within}\,/\,(n - 2)}
# $$
#
# is near 1 for a useless ratio, and large for a useful one. Here it is 600 / (400 / 4) = 6. Its
# p-value, the chance that a useless ratio would give an $F$ this large, comes from a table known as
# the F distribution.

# %%
between = ((own_mean - debt.mean()) ** 2).sum()
within = ((debt - own_mean) ** 2).sum()
f_by_hand = between / (within / (len(debt) - 2))
debt_test = scoring.anova(six_firms[["debt"]], went_bad).loc["debt"]
print(f"By hand: F = {f_by_hand:.1f}")
print(f"From creditbook: F = {debt_test['f']:.1f}")
print(f"p-value: {debt_test['p_value']:.2f}")

# %% [markdown]
# The p-value is above 5%: six firms are too few to rule out chance. With 320 firms, a ratio passes at
# 5% once its $F$ is above about 3.9. The figure shows the thesis's $F$ for the 18 ratios that it had
# left, and six of them reach past the dashed line.

# %% tags=["hide-input"] label="anova"
show.figure(
    cpa.plots.printed_f(),
    "On the real firms, six ratios differ between the defaults and the rest by more than chance would explain.",
    alt="Bars of F for eighteen ratios in falling order. R8, R12, R13, R9, R3 and R22 pass the line.",
    source=["Table 12", "Table 13"],
)

# %% [markdown]
# ```{warning}
# The thesis runs these tests on all 320 firms. Its validation firms have therefore helped to choose
# the variables, and are no longer quite new to the model. Make every choice on the construction
# sample alone.
# ```

# %% tags=["remove-input"]
show.exercise("anova-f")

# %% [markdown]
# (cpa-chi-square)=
# ### Qualitative variables
#
# A category such as "partnership" has no mean, so it needs another test. The **chi-square test**
# (*test du khi-deux*) compares the counts that we observe with those that we would expect if the
# category had nothing to do with default.
#
# Take IC, arrears at another bank. Of all 320 firms, 68 defaulted, or 21.25%. If arrears made no
# difference, 21.25% of the 114 firms with arrears would have defaulted, which is 24.2 firms. In fact
# 46 did. The same reasoning gives an expected count for each of the four kinds of firm.
#
# | Firms | Observed | Expected |
# |---|---|---|
# | Arrears, defaulted | 46 | 24.2 |
# | Arrears, sound | 68 | 89.8 |
# | No arrears, defaulted | 22 | 43.8 |
# | No arrears, sound | 184 | 162.2 |
#
# Each count misses by 21.8. A miss of that size is more surprising where few firms were expected.
# So we square each miss and divide it by the expected count. Among $n$ firms with a default rate of
# $p$, we expect $np$ defaults and $n(1-p)$ sound firms. Their two terms add up to the squared miss
# over $np(1-p)$, the binomial variance. That is the square of a miss measured in standard
# deviations, like the squares in the primer's chi-square distribution. With $O$ for observed and
# $E$ for expected,
#
# $$
# \chi^2 = \sum \frac{(O - E)^2}{E}.
# $$
#
# The first row gives 21.8² / 24.2 = 19.6, and the others 5.3, 10.8 and 2.9. The sum is 38.6.

# %%
observed = cpa.crosstab("IC").to_numpy()  # the four counts, two by two
by_answer = observed.sum(axis=1)  # 206 firms without arrears, 114 with
outcome_shares = observed.sum(axis=0) / observed.sum()  # sound, defaulted
expected = np.outer(by_answer, outcome_shares)  # each times each
print(f"By hand: {((observed - expected) ** 2 / expected).sum():.1f}")
print(f"From creditbook: {scoring.chi_square(observed).statistic:.1f}")

# %% [markdown]
# If the variable is useless, this sum follows the {ref}`chi-square distribution <primer-tests>`,
# but with how many degrees of freedom? We added four squares, yet all four came from the same miss
# of 21.8. The totals are fixed, so one default more among the firms with arrears means one sound
# firm fewer there, and one default fewer among the others. Only one miss is free, which makes one
# degree of freedom. Chance then takes the sum above 3.84 only 5% of the time, so IC passes easily.
# SCR and MC pass too.
#
# The legal form has four possible answers where IC has two. Once the defaults of three forms are
# known, those of the fourth follow from the total. So it has three degrees of freedom, and would
# need 7.81. It reaches 4.41, and is dropped.
#
# We can now screen the twin's construction firms. In place of the thesis's judgement we use a rule
# that a program can repeat: of two ratios whose correlation is beyond
# ±{eval}`f"{max_correlation:g}"`, keep the one with the larger $F$.

# %%
twin_ratios = variables[ratios.index]  # the columns R1 to R26
f_tests = scoring.anova(twin_ratios, defaulted)
distinct = scoring.drop_redundant(
    twin_ratios.corr(), f_tests["f"], limit=max_correlation
).kept
passed = [name for name in distinct if f_tests.loc[name, "p_value"] < 0.05]
candidates = [*passed, "SCR", "IC", "MC"]  # these pass the chi-square test
print("Candidates among the synthetic firms:")
print(*cpa.variable_names()[candidates], sep="\n")

# %% [markdown]
# A ratio can be significant and still miss this list. The twin's R3 has a correlation of −0.91 with
# R20, whose $F$ is larger, 11.6 against 6.6. So any limit under 0.9 drops R3 and keeps R20.
#
# (cpa-stepwise)=
# ### Choosing among the survivors
#
# So far each variable has been tested alone. But a variable can pass alone and still add nothing to
# the others. A firm with arrears at another bank must have borrowed there, so once we know IC, we may
# learn little from SCR.
#
# The primer's {ref}`likelihood-ratio test <primer-tests>` settles the matter. Fit the logit with the
# variable and without it, and compare the two deviances. (The deviance is minus twice the
# log-likelihood, so a lower one is a closer fit.) If the variable is useless, the rise in deviance is
# small, and follows the chi-square distribution with one degree of freedom.
#
# **Backward stepwise selection** (*sélection pas à pas descendante*) repeats that test.
#
# 1. Fit the logit on all the candidates.
# 2. Try leaving out each variable in turn, and find the one that is missed least.
# 3. If its p-value is above a limit, remove it and go back to step 2. Otherwise stop.
#
# The thesis starts with nine candidates, its six ratios and three questions, and a deviance of
# 81.295. Its limit is a p-value of 10%, which a variable meets if leaving it out raises the
# deviance by 2.71 or more. Without SCR the deviance is 81.328. That rise of 0.033 is nowhere near
# 2.71, and SCR goes. Removing R9, the burden of interest, costs a further 0.078, and it goes too.
# Each of the seven others is missed too much, so the search stops.
#
# Here is one such test on the twin, and then the whole search, with a limit of
# {eval}`f"{p_out:.0%}"`.[^stepwise]
#
# [^stepwise]: A removed variable may come back later, if its p-value falls below half the limit.
#     Limits of 10% and 5% are the defaults of SPSS, the program that the thesis uses {cite:p}`spss`.

# %%
with_all = scoring.fit_logit(variables[candidates], defaulted)
others = [name for name in candidates if name != "SCR"]
without_scr = scoring.fit_logit(variables[others], defaulted)
rise = without_scr.deviance - with_all.deviance
chance = stats.chi2.sf(rise, df=1)  # sf: the chance of a larger value
print(f"Without SCR: a rise of {rise:.3f}, p = {chance:.3f} (synthetic)")

search = scoring.backward_stepwise(
    variables[candidates], defaulted, p_out=p_out, p_in=p_out / 2
)

# %% tags=["hide-input"]
cpa.tables.search(
    search.path,
    f"Each row is a move of the search on the twin, with its p-value and the deviance after it. The search ends with {'; '.join(cpa.variable_names()[search.kept])}.",
    synthetic=True,
)

# %% [markdown]
# The twin's list is not the thesis's, although the twin was made to resemble the thesis's firms.
# When several ratios say much the same thing, small differences between samples decide which one
# stays. The twin's deviance is also far higher than the thesis's 81, because its variables, taken
# together, tell the defaults apart less well.
#
# (cpa-reading)=
# ## Reading the score
#
# On the real firms, the search leaves this score:
#
# $$
# \begin{aligned}
# S = {} & -1.892 + 2.320\,\mathrm{IC} \\
# &- 2.518\,\mathrm{MC} + 2.002\,\mathrm{R3} \\
# &- 1.049\,\mathrm{R8} - 2.143\,\mathrm{R12} \\
# &- 0.084\,\mathrm{R13} + 3.042\,\mathrm{R22}.
# \end{aligned}
# $$
#
# $S$ is the log-odds of *default*, so the PD is $1 / (1 + e^{-S})$. Here a high score is risky, which
# is the opposite of chapter 1.
#
# The thesis does not say in which units the ratios enter this score. We take them as fractions,
# except for R13, which we take in percent. So R3 is here a fraction of a year's sales, and no
# longer a number of days: our firm's 90 days are 0.25, and add 2.002 × 0.25 = 0.5 to its log-odds.
# This is our best guess, and it is not certain.[^units]
#
# [^units]: In this reading every weight has a plausible size, but R12's standard error does not, as
#     {ref}`a closing exercise <cpa-ex-units>` shows. No reading fits every printed figure. The
#     {ref}`replication report <replication-cpa-units>` tries the others.
#
# Read the signs first. Risk rises with arrears elsewhere (IC), with the working capital need (R3) and
# with debt (R22). It falls when the firm banks mainly at CPA (MC), holds cash (R8) and makes a profit
# (R12 and R13). A banker would expect every one of these, and should distrust a score that said
# otherwise.
#
# Then ask how sure each weight is. The weight of IC is 2.320, with a standard error of 0.521. The
# {ref}`Wald statistic <primer-tests>` is the square of their ratio, (2.320 / 0.521)² = 19.8, well
# above the 3.84 that is significant at 5%. The {ref}`odds ratio <primer-odds>` is $e^{2.320} = 10.2$:
# other things being equal, arrears multiply the odds of default by ten. The weight's 95% interval is
# 2.320 ± 1.96 × 0.521, or 1.30 to 3.34. Raising $e$ to those powers, the odds ratio could be anything
# from 3.7 to 28.

# %%
estimates = cpa.estimates().drop("const")  # as the thesis prints them
weights, errors = estimates["coefficient"], estimates["standard_error"]
wald = (weights / errors) ** 2
lowest_odds_ratio = np.exp(weights - 1.96 * errors)
highest_odds_ratio = np.exp(weights + 1.96 * errors)
for name in weights.index:
    print(f"{name}: {weights[name]:.3f}, standard error {errors[name]:.3f}")

# %% tags=["hide-input"]
cpa.tables.odds_ratios(
    weights,
    wald,
    lowest_odds_ratio,
    highest_odds_ratio,
    "Every Wald statistic is above 3.84, but the odds ratios, for one more unit of each variable, are known only roughly.",
    source=["Table 16", "Table 17"],
)

# %% [markdown]
# One more unit can be a very large change. For R3 it is a whole year's sales, so the odds ratio of
# 7.4 is for 360 more days.
#
# R22 has the largest weight, but that does not make it the most important variable. A weight depends
# on its variable's unit: write R22 in percent, and its weight is divided by 100. Its standard error
# is divided by 100 too, so the Wald statistic stays as it was.

# %% tags=["remove-input"]
show.exercise("wald-ranking")

# %% [markdown]
# (cpa-fit)=
# ### The model as a whole
#
# How much do the seven variables achieve together? We measure them against the **null model**
# (*modèle nul*), which has no variables and gives every firm the same PD, the sample's default rate
# of 51 / 245 = 0.208. It gives each of the 51 defaults a probability of 0.208, and each of the 194
# survivals a probability of 0.792, so its deviance is
#
# $$
# \begin{aligned}
# D_0 &= -2\,(51 \ln 0.208 + 194 \ln 0.792) \\
# &= 250.6.
# \end{aligned}
# $$
#
# The thesis's model has a deviance $D$ of 81.4, and a model that foretold every outcome with
# certainty would have 0. A **pseudo-$R^2$** (*pseudo-R²*) says how much of the way from the null
# model to that perfect one has been covered, much as $R^2$ does in least squares. The simplest is
# McFadden's, $1 - D / D_0$, which is 1 − 81.4 / 250.6 = 0.675.

# %%
sample_rate = 51 / 245
log_likelihood = 51 * np.log(sample_rate) + 194 * np.log(1 - sample_rate)
null_deviance = -2 * log_likelihood
goodness = scoring.Goodness(deviance=81.406, rows=245, defaults=51, slopes=7)
print(f"By hand: {1 - 81.406 / null_deviance:.3f}")
print(f"From creditbook: {goodness.mcfadden:.3f}")

# %% [markdown]
# The fall in deviance, 169.2, is itself a likelihood-ratio test of all seven variables at once. With
# seven degrees of freedom, 14.1 would have been significant. Software prints two other pseudo-$R^2$,
# which put the same fall on other scales. They are in the table, where $n$ is the 245 firms. The
# three differ widely for one and the same model, so always say which you are quoting.

# %% tags=["hide-input"]
cpa.tables.goodness(
    goodness,
    "One fall in deviance, and three ways to put it on a scale from 0 to 1.",
    source=["Table 18", "Table 19"],
)

# %% [markdown]
# (cpa-calibration)=
# ### Are the PDs the right size?
#
# Halve every PD that a model gives. The firms stay in the same order, so the AUC does not change, but
# the bank now expects half the losses that it will have. To set a price we need more than the right
# order. Of the firms that are given a PD of 10%, about one in ten should default. This property is
# called **calibration** (*calibrage*).
#
# The **Hosmer-Lemeshow test** (*test de Hosmer-Lemeshow*) checks it. Sort the firms by PD, and cut
# them into groups of equal size. In a group of $n$ firms with a mean PD of $p$, the number of
# defaults $d$ is roughly binomial, with mean $np$ and variance $np(1-p)$. Square each group's miss,
# divide by that variance, and add up the groups:
#
# $$
# H = \sum \frac{(d - np)^2}{np\,(1 - p)}.
# $$
#
# This is the chi-square sum again. A group's defaults and its sound firms miss by the same amount,
# and dividing its square by each expected count, $np$ and $n(1-p)$, and adding, gives the term
# above.
#
# Take two groups of 100 new firms. The first has a PD of 10%, so we expect 10 defaults, with a
# variance of 9. It has 13, which adds 3² / 9 = 1. The second has a PD of 50%, so we expect 50, with a
# variance of 25. It has 40, which adds 10² / 25 = 4. So $H = 5$.
#
# If the PDs are right, each group adds about 1, and $H$ follows the chi-square distribution with one
# degree of freedom for each group.

# %%
group_prob = np.array([0.10, 0.50])
group_defaults = np.array([13, 40])
foreseen = 100 * group_prob
misses = (group_defaults - foreseen) ** 2 / (foreseen * (1 - group_prob))
print(f"By hand: H = {misses.sum():.1f}")

# The package takes the 200 firms one by one.
outcomes = np.repeat([1, 0, 1, 0], [13, 87, 40, 60])
forecasts = np.repeat(group_prob, 100)
check = scoring.hosmer_lemeshow(outcomes, forecasts, groups=2, fitted=False)
print(f"From creditbook: H = {check.statistic:.1f}, p = {check.p_value:.2f}")

# %% [markdown]
# In this test a *small* p-value is the bad news, since it says that the misses are too large for
# chance. Ours is above 5%, so the PDs are not rejected.
#
# The thesis uses ten groups, on the firms that the model was fitted to. Fitting has already pulled
# the PDs towards those outcomes, and the custom is to allow for that by taking off two degrees of
# freedom, which leaves eight. It finds $H = 3.406$, with a p-value of
# {eval}`f"{stats.chi2.sf(3.406, df=8):.2f}"`, and so no fault. With two dozen firms to a group,
# though, only a gross fault would show. We will find that another of the thesis's tables, its
# rating scale, disagrees with this result.
#
# (cpa-validation)=
# ## Does it rank?
#
# The thesis does not print each firm's score. It does sort the firms into ten classes by their PD,
# from class 1, the safest, to class 10, and it counts the defaults in each. So we know the class and
# the fate of all 320 real firms, and can judge how well the classes rank them.
#
# The thesis refuses classes 8 to 10, where the PD is above 50%. As in
# {ref}`chapter 1 <cp-accuracy>`, such a rule makes two kinds of error. It misses a default when it
# accepts a firm that fails, and it raises a false alarm when it refuses a sound one.

# %%
samples = {
    "construction": cpa.class_firms("construction"),
    "validation": cpa.class_firms("validation"),
}  # a row for each real firm, with its class and whether it defaulted
matrices = {
    name: scoring.confusion(firms["default"], firms["class"], threshold=8)
    for name, firms in samples.items()
}

# %% tags=["hide-input"]
cpa.tables.confusions(
    matrices,
    "Refusing classes 8 to 10 misses about one default in five, in both samples.",
    source=["Table 21", "Table 22"],
)

# %% [markdown]
# (cpa-cap)=
# ### The accuracy ratio
#
# That table judges a single threshold. A manager may ask a wider question: "if we turn away the
# riskiest fifth of our applicants, or the riskiest third, how many of the defaults do we avoid?" The
# **cumulative accuracy profile** (*courbe CAP*), or CAP, answers for every share at once. Refuse the
# firms one by one, from the riskiest down, and plot the share of defaults caught against the share of
# all firms refused.
#
# Take five firms, in classes 9, 7, 6, 4 and 2. Those in classes 9 and 6 default.
#
# | Last class refused | Firms refused | Defaults caught |
# |---|---|---|
# | 9 | 20% | 50% |
# | 7 | 40% | 50% |
# | 6 | 60% | 100% |
# | 4 | 80% | 100% |
# | 2 | 100% | 100% |

# %%
five_classes = np.array([9, 7, 6, 4, 2])
five_outcomes = np.array([1, 0, 1, 0, 0])
cap = scoring.cap_curve(five_outcomes, five_classes)  # the table above

# %%
figure, axes = plt.subplots()
axes.plot(cap["flagged_share"], cap["hit_rate"], "o-", label="Our five firms")
axes.plot([0, 0.4, 1], [0, 1, 1], ":", color=show.INK, label="Perfect score")
axes.plot([0, 1], [0, 1], "--", color=show.GREY, label="Useless score")
axes.set(xlabel="Firms refused", ylabel="Defaults caught")
axes.legend(loc="lower right")
show.figure(
    show.percent_axis(axes, "xy"),
    "The CAP of five invented firms lies between the two extremes.",
    alt="A curve that rises in two steps, between a diagonal and a steep line.",
    synthetic=True,
)

# %% [markdown]
# The curve climbs when the firm refused is a default, and runs level when it is sound. The sooner
# it climbs, the better the score, so we measure the area under it. It crosses five strips, each 0.2
# wide. Its mean heights in them are 0.25, 0.5, 0.75, 1 and 1, so the area under it is 0.2 × 3.5 =
# 0.7.
#
# A score that knew nothing would catch 20% of the defaults by refusing 20% of the firms, and so on.
# Its curve is the diagonal, with an area of 0.5. A perfect score would refuse the two defaults first,
# and reach 100% after 40% of the firms, for an area of 0.4 / 2 + 0.6 = 0.8. The **accuracy ratio**
# (*ratio de précision*), which banks also call the Gini coefficient, is the score's gain over the
# diagonal, as a share of the perfect score's gain. Here it is (0.7 − 0.5) / (0.8 − 0.5) = 0.667.

# %%
area = np.trapezoid(cap["hit_rate"], cap["flagged_share"])  # adds the strips
perfect_area = 1 - five_outcomes.mean() / 2
accuracy_ratio = scoring.accuracy_ratio(five_outcomes, five_classes)
five_auc = scoring.auc(five_outcomes, five_classes)
print(f"By hand: {(area - 0.5) / (perfect_area - 0.5):.3f}")
print(f"From creditbook: {accuracy_ratio:.3f}")
print(f"Twice the AUC, less 1: {2 * five_auc - 1:.3f}")

# %% [markdown]
# The last line is no coincidence. The accuracy ratio always equals twice the AUC less one, so it is
# the AUC on a scale where a useless score gets 0 and a perfect one gets 1. A bank that reports "a
# Gini of 60%" has an AUC of 0.80.
#
# The next figure shows the ROC curve and the CAP of the real firms. The two curves differ only in
# the horizontal axis, which counts the sound firms refused for the ROC curve, and all firms refused
# for the CAP. On the CAP, see how close both samples stay to the dotted line of a perfect score:
# refusing a fifth of the firms catches about four defaults in five.

# %% tags=["hide-input"]
show.figure(
    cpa.plots.roc_and_cap(samples),
    "The classes rank the real firms well, in both samples. Each marker is a boundary between two classes.",
    alt="ROC and CAP curves for the two samples, close to each other and far above the diagonal.",
    source=["Figure 11", "Figure 12"],
)

# %% [markdown]
# (cpa-delong)=
# ### How sure is an AUC?
#
# The validation sample has only 17 defaults. Another 17 would have given another AUC, so before we
# quote it we want its standard error.
#
# Recall what the AUC is. Pair every default with every sound firm, and count the pair as a win if the
# default was rated the riskier of the two. A tie counts as half a win. The AUC is the share of wins.
# Our five firms make six pairs, which the table sets out, with 1 for a win. The rows are the two
# defaults, and the columns are the three sound firms, each named by its class.
#
# | Default | Sound, 7 | Sound, 4 | Sound, 2 | Mean |
# |---|---|---|---|---|
# | Class 9 | 1 | 1 | 1 | 1 |
# | Class 6 | 0 | 1 | 1 | 2/3 |
# | Mean | 1/2 | 1 | 1 | 5/6 |
#
# The AUC is 5/6, or 0.833. You know the variance of a mean of independent observations: it is their
# variance, divided by their number. But the six pairs are not independent, because each firm appears
# in several of them. It is the five *firms* that were drawn independently. **DeLong's method**
# (*méthode de DeLong*) therefore gives each firm one number, the mean of its row or of its column,
# and works with those.
#
# 1. Luck in which defaults were drawn. The AUC is the mean of the two row means, 1 and 2/3. Each lies
#    1/6 from the AUC. Their sample variance is the sum of the squares, 1/36 + 1/36, divided by
#    2 − 1, which is 1/18. Divide by the 2 defaults, and the variance of their mean is 1/36.
# 2. Luck in which sound firms were drawn. The AUC is also the mean of the three column means, which
#    lie 1/3, 1/6 and 1/6 from it. Their sample variance is 1/9 + 1/36 + 1/36, divided by 3 − 1, which
#    is 1/12. Divide by the 3 sound firms, and we get 1/36.
# 3. The two groups were drawn separately, so the two variances add up, to 1/18. The standard error is
#    the square root of that, 0.236.

# %%
of_defaults = five_classes[five_outcomes == 1].reshape(-1, 1)  # a column
of_sound = five_classes[five_outcomes == 0]  # a row
wins = (of_defaults > of_sound) + 0.5 * (of_defaults == of_sound)
row_means = wins.mean(axis=1)
column_means = wins.mean(axis=0)
from_defaults = row_means.var(ddof=1) / len(row_means)
from_sound = column_means.var(ddof=1) / len(column_means)
five_interval = scoring.auc_interval(five_outcomes, five_classes)
print(f"By hand: {np.sqrt(from_defaults + from_sound):.3f}")
print(f"From creditbook: {five_interval.standard_error:.3f}")

# %% [markdown]
# A 95% interval reaches 1.96 standard errors either side of the AUC, and is cut off at 1. For the
# five firms it runs from 0.833 − 0.462 = 0.37 up to 1, so they cannot even show that the score beats
# the toss of a coin. Now take CPA's 75 validation firms.

# %%
new_firms = samples["validation"]
interval = scoring.auc_interval(new_firms["default"], new_firms["class"])
print(f"AUC {interval.auc:.3f}, standard error {interval.standard_error:.3f}")
print(f"95% interval: {interval.low:.2f} to {interval.high:.2f}")

# %% [markdown]
# Even the bottom of this interval is a very good AUC. But the interval is a tenth wide, so the second
# decimal of the AUC means little. The thesis's own figure, 0.967, is a little higher than ours. It
# comes from the firms' exact scores, whereas for us the firms of one class all tie.
#
# (cpa-optimism)=
# ### How much is luck?
#
# Because of overfitting, a model ranks the firms that built it better than it will rank new ones. The
# difference between the two AUCs is its **optimism** (*optimisme*). A validation sample reveals it,
# but only roughly, as we have just seen, and it uses up defaults that we can hardly spare.
#
# What we would like is to draw many fresh samples from all the firms in the country, build a model on
# each, and see how far its AUC falls when it meets the rest. We cannot. The **bootstrap**
# (*bootstrap*) imitates that experiment, by letting our sample stand in for the country and drawing
# samples from it.
#
# The draws are made *with replacement*: each firm is put back after it is drawn. From five firms A to
# E, a draw might be A, A, C, D, D. Some firms come twice and some not at all, so every draw has
# accidents of its own.
#
# 1. Draw, with replacement, as many firms as the sample has.
# 2. Build a model on the draw, repeating every step: the screening, the search and the fit.
# 3. Take the model's AUC on the draw, and subtract its AUC on the original sample.
# 4. Do this many times. The mean of the differences estimates the optimism.
#
# In step 3 the original sample plays the part of the whole country. It includes the firms that were
# drawn, just as the country includes the firms of our sample.
#
# The package's `select_score` carries out all of step 2. Here is a single draw from the twin.


# %%
def build_score(firms, outcomes):
    """Screen the variables, search among them, and fit the logit."""
    # tail=0 leaves extreme values alone, as the twin has none.
    return scoring.select_score(
        firms, outcomes, max_correlation=max_correlation, p_out=p_out, tail=0
    )


# %%
generator = np.random.default_rng(seed=0)
drawn = generator.integers(len(variables), size=len(variables))  # row numbers
drawn_firms, drawn_outcomes = variables.iloc[drawn], defaulted.iloc[drawn]
rebuilt = build_score(drawn_firms, drawn_outcomes)
on_draw = scoring.auc(drawn_outcomes, rebuilt.predict(drawn_firms))
on_original = scoring.auc(defaulted, rebuilt.predict(variables))
print(f"AUC on the synthetic draw: {on_draw:.3f}")
print(f"AUC on the original sample: {on_original:.3f}")

# %% [markdown]
# One difference is itself mostly luck, so `bootstrap_optimism` averages sixty. We run it twice. The
# first run repeats every step. The second takes a common short cut: it keeps the variables that our
# search chose, and only fits their weights again.

# %%
every_step = scoring.bootstrap_optimism(
    build_score, variables, defaulted, resamples=60
)

# %%
short_cut = scoring.bootstrap_optimism(
    scoring.fit_logit, variables[search.kept], defaulted, resamples=60
)

# %% tags=["hide-input"]
cpa.tables.optimism(
    short_cut,
    every_step,
    "The AUC on the construction firms, less the optimism, is the corrected AUC: what to expect on new firms.",
)

# %% [markdown]
# The short cut finds an optimism of {eval}`f"{short_cut.optimism:.3f}"`, and the full procedure
# {eval}`f"{every_step.optimism:.3f}"`. Trust the full procedure. The variables were picked because
# they did well on these very firms, and the short cut never tests that choice.
#
# The figure shows how unsteady the choice is. Each bar is the share of the sixty draws whose model
# kept a variable. Only a variable with a long bar owes its place to more than the luck of the sample.
# The thesis's author herself warns that, with so few firms, her results may be optimistic.

# %% tags=["hide-input"]
variety = len({tuple(each.variables) for each in every_step.models})
show.figure(
    cpa.plots.chosen(every_step.models, search.kept),
    f"The {len(every_step.models)} draws give {variety} different lists of variables. These are the variables chosen most often.",
    alt="How often each variable is chosen, in bars that fall from MC to a tail of rarer ones.",
    synthetic=True,
)

# %% [markdown]
# The score is now built and checked, and this is a good place to end a first sitting.

# %% [markdown]
# (cpa-scale)=
# ## From score to scale
#
# A bank does not quote a different price for every score. The score is not that precise, and a short
# list of prices is easier to explain and to check. So it uses a **rating scale** (*échelle de
# notation*): a list of classes, each of which takes a band of the score's PDs and has one PD of its
# own.
#
# The thesis's scale is the ten classes that we have already met. It names them AAA to D, after the
# letters of the agency Standard & Poor's (S&P). A firm goes to AAA if the score gives it a PD of up
# to 4%, to AA if that PD is above 4% and up to 8%, and so on.
#
# The score's PD serves only to place the firm. The PD of the class, from which the price will come,
# is the default rate of the construction firms that fell in it. Class BB received 39 firms and 3 of
# them defaulted, so its PD is 3 / 39 = 7.69%.

# %%
classes = cpa.classes("construction")  # "rows" is the number of firms
class_prob = classes["defaults"] / classes["rows"]

# %% tags=["hide-input"]
cpa.tables.scale(
    classes,
    "The thesis's scale. The last column is the yearly default rate of S&P's grade of the same name, from 1981 to 2016. S&P's figure for CCC includes CC and C.",
    source=["Table 23", "Table 24", "Table 25"],
)

# %% [markdown]
# The class PDs never fall as we go down the table, which is as it should be. But do not read the
# letters as the agency's. CPA's class A defaults at 2.63% a year, and S&P's grade A at 0.06%
# {cite:p}`sp2017`.
#
# You may also notice that most class PDs lie below their own band: the score gave the firms of BB
# between 20% and 25%, and 7.69% of them defaulted. Misses of this size are the gross fault that the
# Hosmer-Lemeshow test should have found, so the thesis's score and its scale disagree. A firm in a
# good class will therefore be priced at a much lower PD than its own score gives it. Both figures
# are the thesis's own. We trust the class's PD more, because it is a count of what happened to real
# firms, whereas the score's PD is a formula's forecast, which those counts contradict. We work out
# {ref}`at the end <cpa-conflict>` what our firm would pay if the score were right after all.
#
# ### Rating our firm
#
# Our firm will have three PDs, one after another.
#
# 1. The score's PD, which we work out now, only chooses its class.
# 2. The thesis's PD for that class, in the table above, gives the thesis's price.
# 3. {ref}`Our own estimate <cpa-zero>` for that class, which is never zero, will give our price.
#
# Our packaging firm does all its banking at CPA, so its MC is 1. Its IC is {eval}`int(arrears)`, as
# set by `arrears` in the inputs. We put its ratios in the units that we
# {ref}`guessed for the score <cpa-reading>`: fractions, so that 90 days of sales is 0.25, except
# for R13, which is in percent. Multiply each value by its weight, and add the constant.

# %%
our_firm = {**ratios, "IC": int(arrears), "MC": 1}
values = pd.Series(our_firm)[weights.index]  # the score's seven variables
values["R3"] /= 360  # from days to a fraction of a year's sales
values["R13"] *= 100  # from a fraction to percent
score = cpa.coefficients()["const"] + (weights * values).sum()
score_prob = special.expit(score)  # 1 / (1 + exp(-score))
rating = cpa.assess(our_firm, units="mixed")
print(f"By hand: S = {score:.3f}, a PD of {score_prob:.1%}")
print(f"From creditbook: {rating.default_prob:.1%}, class {rating.grade}")

# %% tags=["hide-input"]
cpa.tables.score_sum(
    values,
    f"Our firm's score, term by term. Its PD of {score_prob:.1%} falls in the band of class {rating.grade}.",
)

# %% tags=["remove-input"]
show.exercise("score-to-class")

# %% [markdown]
# (cpa-backtest)=
# ## Does the scale hold on new firms?
#
# Each class's PD is a forecast, and forecasts can be checked. A **back-test** (*contrôle a
# posteriori*) compares it with the defaults among firms that played no part in setting it. A bank
# runs one every year. It fears above all a PD that is too low, because it would then be charging too
# little and holding too little capital.
#
# ### The binomial test
#
# Suppose that a class has a PD of 10%, and that 3 of its 10 new firms default. We expected one. Is
# the PD wrong, or was the bank unlucky?
#
# If the PD is right, and firms default independently, the number of defaults is binomial. The chance
# of none is $0.9^{10} = 0.349$. The chance of exactly one is 10 × 0.1 × 0.9⁹ = 0.387, and that of
# exactly two is 45 × 0.1² × 0.9⁸ = 0.194. These add up to 0.930, so the chance of three or more is
# 0.070.
#
# That is the p-value of the **binomial test** (*test binomial*): the chance of at least as many
# defaults as were seen, if the forecast is right. It is above 5%, so the forecast survives, although
# the default rate was three times as high.

# %%
two_or_fewer = stats.binom.cdf(2, n=10, p=0.10)
packaged_test = scoring.binomial_test(defaults=3, rows=10, default_prob=0.10)
print(f"By hand: {1 - two_or_fewer:.3f}")
print(f"From creditbook: {packaged_test:.3f}")

# %% [markdown]
# (cpa-prior)=
# ### What the defaults say about the PD
#
# The binomial test starts from a PD, and asks how likely the defaults were. A banker would rather ask
# the reverse: given these defaults, which PDs are likely?
#
# To answer, we must say what we believed before we saw them. A **prior** (*distribution a priori*) is
# a set of probabilities for the possible values of the PD, before the data. Suppose for a moment that
# the PD can only be 10%, 30% or 50%, and that our prior gives each a third.
#
# Then we see 3 defaults among 10 firms. The binomial chance of exactly that result, its likelihood,
# is $120\,p^3 (1-p)^7$ when the PD is $p$. A PD that makes the result likely should gain in our
# belief, and one that makes it unlikely should lose. So we multiply each prior probability by its
# likelihood, and rescale the products to add up to 1. This is Bayes's rule, and the new probabilities
# are the **posterior** (*distribution a posteriori*).
#
# | PD | Prior | Likelihood | Posterior |
# |---|---|---|---|
# | 10% | 1/3 | 0.0574 | 13% |
# | 30% | 1/3 | 0.2668 | 60% |
# | 50% | 1/3 | 0.1172 | 27% |
#
# As the three priors are equal, each posterior is just its likelihood over their total of 0.4414. Our
# belief in a PD of 10% has fallen from a third to 13%.

# %%
possible = np.array([0.10, 0.30, 0.50])
prior_belief = np.array([1 / 3, 1 / 3, 1 / 3])
likelihood = stats.binom.pmf(3, n=10, p=possible)
products = prior_belief * likelihood
print("Posterior:", (products / products.sum()).round(2))

# %% [markdown]
# (cpa-beta)=
# ### The beta distribution and Jeffreys's prior
#
# A real PD can be any number from 0 to 1, so the prior must be a curve over that range, with areas
# under it as probabilities. The usual choice is the **beta distribution** (*loi bêta*). It has two
# positive parameters, $a$ and $b$, and its height at $p$ is proportional to
#
# $$
# p^{\,a-1}\,(1 - p)^{\,b-1}.
# $$
#
# Its mean is $a / (a + b)$. With $a = b = 1$ the curve is flat. As $a$ and $b$ grow, it becomes an
# ever narrower hump around the mean.
#
# This shape is chosen because it makes Bayes's rule easy. With $d$ defaults among $n$ firms, the
# likelihood is proportional to $p^d (1-p)^{n-d}$. Multiply the prior by it, and the exponents simply
# add. The posterior is again a beta distribution, with parameters $a + d$ and $b + n - d$. So you can
# think of $a$ as a number of imaginary defaults and $b$ as a number of imaginary survivors, to which
# the data add the real ones.
#
# Which $a$ and $b$ should we take, if we want the data to speak for themselves? The usual answer is
# **Jeffreys's prior** (*loi a priori de Jeffreys*), which has $a = b = 1/2$: half an imaginary
# default and half an imaginary survivor. That is all you need in order to use it. The next three
# paragraphs say why it is chosen.
#
# The flat prior
# looks neutral, but it gives the same weight to PDs from 1% to 2% as to PDs from 50% to 51%. Yet
# the data can tell 1% from 2% much more easily than 50% from 51%. Among 1,000 firms, a default rate
# has a standard error of $\sqrt{p(1-p)/1000}$. That is 0.3 of a point at a PD of 1%, and 1.6 points
# at 50%. So the range from 1% to 2% is about three standard errors wide, and the range from 50% to
# 51% is less than one.
#
# Imagine marking the PDs from 0 to 1 on a ruler, with one standard error from each mark to the
# next. Near 1% the marks are 0.3 of a point apart, and near 50% they are 1.6 points apart. PDs that
# lie between the same two marks give much the same data, so we can hardly tell them apart. Harold
# Jeffreys's idea of a neutral prior was to give every step of this ruler the same probability.
#
# The steps are about five times as crowded near 1% as near 50%, so his prior is about five times as
# high there. In general its height is proportional to one over the standard error, and so to
# $p^{-1/2}(1-p)^{-1/2}$. That is the beta curve with $a = b = 1/2$.
#
# After 3 defaults among 10
# firms, the posterior has parameters 3.5 and 7.5, and a mean of 3.5 / 11 = 32%. Let us draw both
# curves.

# %%
prior = stats.beta(0.5, 0.5)
posterior = stats.beta(0.5 + 3, 0.5 + 7)  # add 3 defaults and 7 survivors
grid = np.linspace(0.005, 0.995, 199)
below = grid[grid <= 0.10]

figure, axes = plt.subplots()
axes.plot(grid, prior.pdf(grid), linestyle="--", label="Jeffreys's prior")
axes.plot(grid, posterior.pdf(grid), color=show.ORANGE, label="Posterior")
axes.fill_between(below, posterior.pdf(below), color=show.ORANGE, alpha=0.5)
axes.set(xlabel="The class's true PD", ylabel="Probability density")
axes.legend(loc="upper center")
show.figure(
    show.percent_axis(axes, "x"),
    "The prior, and the posterior after 3 defaults among 10 firms. "
    "PDs below 10% are shaded.",
    alt="A U-shaped prior, and a posterior with a wide hump near 30%.",
)

# %% [markdown]
# The dashed prior is low in the middle and rises at both ends, where the PDs that can be told apart
# lie closest together. It does not lean towards high PDs or low ones, since its two halves are
# mirror images. And it weighs only as much as one firm, so the first survivors wipe out its rise
# near 100%. The posterior is a wide hump: ten firms have told us something, but the PD could still
# be 15% or 50%.
#
# The shaded corner is the posterior probability that the true PD is no higher than the forecast of
# 10%. The **Jeffreys test** (*test de Jeffreys*) rejects the forecast as too low when that area is
# under 5%. Banks call the area a p-value, because they use it like one, and so shall we. Strictly
# it is not one: a p-value is a probability about the data, and this is a probability about the PD.

# %%
shaded_area = posterior.cdf(0.10)
packaged_area = scoring.jeffreys_test(defaults=3, rows=10, default_prob=0.10)
print(f"By hand: {shaded_area:.3f}")
print(f"From creditbook: {packaged_area:.3f}")

# %% [markdown]
# So the Jeffreys test rejects a forecast that the binomial test let through. Defaults come in whole
# numbers, and in a small class the binomial p-value moves in large jumps: it is 0.070 for three
# defaults, and {eval}`f"{stats.binom.sf(3, 10, 0.10):.3f}"` for four. The Jeffreys p-value always
# falls between the binomial p-value for the defaults that we saw and that for one default more, a
# fact that we shall not prove. It is therefore smaller than the binomial test's, which makes it
# quicker to raise the alarm.
#
# Here are both tests on CPA's validation firms, with the class PDs as the forecasts.

# %%
new_classes = cpa.classes("validation")
new_defaults, new_counts = new_classes["defaults"], new_classes["rows"]
binomial = scoring.binomial_test(new_defaults, new_counts, class_prob)
jeffreys = scoring.jeffreys_test(new_defaults, new_counts, class_prob)

# %% tags=["hide-input"]
cpa.tables.back_test(
    new_classes,
    binomial,
    jeffreys,
    "Each class's forecast, the defaults among its validation firms, and the p-values of the two tests.",
    source="Table 26",
)

# %% [markdown]
# Only two p-values are under 5%, those of the Jeffreys test for AAA and AA. Their forecast is a PD of
# exactly zero. No area lies to the left of zero, so this test rejects such a forecast whatever the
# data, and we will have to replace it.
#
# The other classes pass, but with at most eleven firms in a class, a badly wrong PD would often
# pass too. Take BB, with its 11 new firms and its forecast of 7.69%. The binomial test rejects that
# forecast at three defaults or more. If the true PD were twice as high, the chance of so many would
# be only {eval}`f"{stats.binom.sf(2, 11, 2 * class_prob['BB']):.0%}"`, so the error would usually
# go unnoticed. The exercise below works this out for any class.
#
# Both tests also suppose that firms default
# independently. In a recession many fail together, and the tests may then reject a PD that is right
# on average over the years.

# %% tags=["remove-input"]
show.exercise("backtest-power")

# %% [markdown]
# (cpa-psi)=
# ### Are the new firms like the old?
#
# A back-test has to wait a year for the defaults. One check can be made at once: do the new borrowers
# spread over the classes as the old ones did? If not, the bank's customers have changed, and the
# score may no longer suit them.
#
# Let $u_k$ be the share of the old firms in class $k$, and $v_k$ the share of the new. The
# **population stability index** (*indice de stabilité*), or PSI, multiplies each class's change in
# share by the logarithm of the ratio of its shares:
#
# $$
# \mathrm{PSI} = \sum_k (v_k - u_k) \ln\frac{v_k}{u_k}.
# $$
#
# The two factors always have the same sign, so every change adds to the index, and it is zero only if
# nothing has moved. Suppose that two classes go from 50% each to 60% and 40%. The first adds
# 0.1 × ln 1.2 = 0.018, and the second adds −0.1 × ln 0.8 = 0.022, for a PSI of 0.04. Here is the same
# sum for CPA's two samples.

# %%
old_shares = classes["rows"] / classes["rows"].sum()
new_shares = new_counts / new_counts.sum()
terms = (new_shares - old_shares) * np.log(new_shares / old_shares)
stability = scoring.population_stability(classes["rows"], new_counts)
print(f"By hand: {terms.sum():.3f}")
print(f"From creditbook: {stability.index:.3f}")

# %% [markdown]
# By custom, a PSI above 0.10 calls for a look, and one above 0.25 for action. But those limits were
# made for large samples. Two samples from the same population differ by chance, and their PSI then
# averages about $(G - 1)(1/n_1 + 1/n_2)$, for $G$ classes and samples of $n_1$ and $n_2$ firms
# {cite:p}`yurdakul`. Here that is 9 × (1/245 + 1/75) = {eval}`f"{stability.by_chance:.2f}"`. Our
# PSI is smaller, so it shows no change. That is as it should be, since the two samples were split
# at random.
#
# (cpa-qualitative)=
# ### What no statistic checks
#
# A score can pass every test so far and still be unfit to use, because the tests take the data on
# trust. **Qualitative validation** (*validation qualitative*) is the review of everything around the
# numbers, by people who did not build the model. They ask three kinds of question.
#
# *Are the data sound?* Default must mean the same thing in every branch and every year, and the
# history should include bad years. Each variable must have been known before the default. If a firm's
# arrears elsewhere were recorded after it had failed at CPA, IC would predict the past very well and
# the future not at all.
#
# *Does the design make sense?* The signs should agree with a banker's reasoning, and the model should
# be written down well enough for someone else to apply it.
#
# *Is the rating really used?* Every borrower should be rated, on time and by the same procedure. If
# analysts often overrule the score, the bank should know why.
#
# CPA's score has the right signs, and its variables date from the year before. A reviewer would still
# object that its units are not written down. The author raises other points herself: the bank has no
# single, up-to-date database, and it records few qualitative variables.
#
# (cpa-premium)=
# ## A price for each class
#
# Suppose that a bank lends 100 dinars for a year to each of 100 firms, in a class whose PD is 2%. It
# expects two of them to default. If a default loses 45% of the loan, which is the loss given default
# or LGD, the bank expects to lose 2 × 45 = 90 dinars of the 10,000 that it lent. It cannot tell which
# two firms will fail, so it charges all of them an extra 0.9% of interest.
#
# That extra is the **risk premium** (*prime de risque*): the year's expected loss, as a share of the
# loan. With EAD for the exposure at default, the amount owed when the firm fails,
#
# $$
# \text{premium} = \mathrm{PD} \times \mathrm{LGD} \times \frac{\mathrm{EAD}}{\text{loan}}.
# $$
#
# No record was available of what CPA had recovered from past defaults, or of how much they had
# owed. So the thesis borrows two standard figures from Basel II: an LGD of 45%, and an exposure of
# 75% of the loan. For class BB the premium is then 7.69% × 0.45 × 0.75 = 2.60%.

# %%
premium_by_hand = class_prob["BB"] * 0.45 * 0.75
premium = losses.risk_premium(class_prob["BB"], lgd=0.45, exposure_share=0.75)
print(f"Class BB by hand: {premium_by_hand:.2%}")
print(f"From creditbook: {premium:.2%}")

# %% tags=["hide-input"]
show.figure(
    cpa.plots.premiums(cpa.premiums()),
    f"The thesis's ten premiums. Our firm's, in class {rating.grade}, is {rating.premium:.2%}.",
    alt="Premiums rise from zero to under five percent over seven classes, then jump to about twenty and more.",
    source=["Table 27", "Figure 13"],
)

# %% [markdown]
# The premium climbs gently through the seven classes that the thesis accepts, and then leaps to
# levels that no sound firm would pay. This is the thesis's final result. Before we use it we will
# change two things: the 75%, and the premiums of zero.
#
# (cpa-conversion)=
# ### What the 75% is for
#
# Firms often borrow through a **credit line** (*ligne de crédit*): the bank sets a limit, and the
# firm draws money up to that limit when it needs it. The undrawn part is not yet a debt. But a firm
# in trouble draws all that it can, so by the day it defaults it usually owes more than it does today.
#
# The **credit conversion factor** (*facteur de conversion*), or CCF, is the share of the undrawn part
# that the firm is expected to draw before it defaults:
#
# $$
# \mathrm{EAD} = \text{drawn} + \mathrm{CCF} \times \text{undrawn}.
# $$
#
# The 75% is Basel II's CCF, for a bank that estimates its own PDs but not its own exposures
# {cite:p}`basel2006`. Today's rules, Basel III, have lowered it to 40% {cite:p}`baselframework`.[^ccf]
#
# Take a line of 50 million dinars, of which 30 million are drawn and 20 million are not. Under Basel
# II the exposure is 30 + 0.75 × 20 = 45 million. Today it is 30 + 0.40 × 20 = 38 million.
#
# [^ccf]: Paragraph 32.33 of the Basel framework's chapters on credit risk now sends such a bank to
#     the factors of the standardised approach, where paragraph 20.98 gives 40%. A line that the bank
#     may cancel at any time without notice takes 10%. We read the first paragraph in its text, and
#     the factors, old and new, in documents that quote them.

# %%
line_limit, line_drawn = 50, 30  # millions of dinars
for rule_book, factor in {"Basel II": 0.75, "Today": 0.40}.items():
    exposure = line_drawn + factor * (line_limit - line_drawn)
    print(f"{rule_book}: an exposure of {exposure:.0f} million")

# %% [markdown]
# Under either set of rules, money that has been lent counts in full. The thesis, having no data on
# drawings, applies the 75% to the whole amount, which is right only for a line that is wholly
# undrawn. Our firm takes all its money on the first day, so from here on the exposure is 100% of the
# loan. We take an LGD of {eval}`f"{lgd:.0%}"`.
#
# (cpa-zero)=
# ### No default is not no risk
#
# To price the best classes we want all the evidence that there is. The back-test is done, so we can
# now put the two samples together. AAA then has 22 firms and AA has 38, and not one of these 60
# defaulted. It does not follow that their PD is zero. With a true PD of 1%, all 60 would survive with
# probability $0.99^{60} = 0.55$, which is more often than not.
#
# How high could the PD be? With a PD of $p$, all of $n$ firms survive with probability $(1-p)^n$. The
# **upper bound** (*borne supérieure*) is the PD at which that probability falls to 5%, so that any
# higher PD would make what we saw a real surprise. Solving $(1-p)^n = 0.05$ gives
#
# $$
# p = 1 - 0.05^{1/n}.
# $$
#
# For 60 firms the bound is 4.87%. There is a handy short cut. When $p$ is small, $(1-p)^n$ is close
# to $e^{-np}$, and $e^{-3}$ is almost exactly 0.05. So the bound is about $3/n$, here 3 / 60 = 5%.
#
# The bound is the worst case that the data allow, and a bank that charged for it would lose its best
# customers. At the other extreme, the Basel rules set a floor: no firm may be given a PD below 0.03%
# under Basel II, or 0.05% today. That is a legal minimum, and says nothing about these firms.
#
# For an estimate in between, take the mean of the posterior under Jeffreys's prior. We add half a
# default and half a survivor to the $d$ defaults among $n$ firms:
#
# $$
# \mathrm{PD} = \frac{d + 1/2}{n + 1}.
# $$
#
# For our 60 firms this is 0.5 / 61 = 0.82%.

# %%
counts = cpa.classes("both").loc[:"CCC"]  # the seven accepted classes
best_firms = counts.loc[["AAA", "AA"], "rows"].sum()
estimates_of_best = {
    "Basel's floor": losses.pd_floor(rules=rules),
    "Jeffreys's mean": 0.5 / (best_firms + 1),
    "Upper bound": scoring.upper_bound(defaults=0, rows=best_firms),
}
print(f"Upper bound by hand: {1 - 0.05 ** (1 / best_firms):.2%}")

# %% tags=["hide-input"]
cpa.tables.prices(
    estimates_of_best,
    lgd,
    loan,
    f"Three PDs for {best_firms} firms with no default, and the yearly premium on a loan of {loan:,.0f} dinars: the PD, times the LGD of {lgd:.0%}, times the loan.",
)

# %% [markdown]
# The same 60 firms support very different prices. We take Jeffreys's mean, and use it for every
# class. Class A, for instance, has 1 default among 45 firms, and gets 1.5 / 46 = 3.26%. Here are
# the counts for both samples together.
#
# | Class | Sound | Defaults | Firms | Jeffreys's mean |
# |---|--:|--:|--:|--:|
# | AAA and AA | 60 | 0 | 60 | 0.82% |
# | A | 44 | 1 | 45 | 3.26% |
# | BBB | 35 | 1 | 36 | 4.05% |
# | BB | 46 | 4 | 50 | 8.82% |
# | B | 26 | 3 | 29 | 11.67% |
# | CCC | 31 | 5 | 36 | 14.86% |
# | CC, C and D | 10 | 54 | 64 | refused |
#
# There is a reason for treating AAA and AA as one. Taken apart, AAA would get 0.5 / 23 = 2.17% and AA
# 0.5 / 39 = 1.28%, so the better class would pay more, merely because it has fewer firms. A scale
# must be **monotone** (*monotone*): its PD must never fall from one class to the next, riskier one.
# When two neighbours are out of order, the remedy is to pool their firms and give both the same PD.

# %%
pricing_prob = (counts["defaults"] + 0.5) / (counts["rows"] + 1)
pricing_prob[["AAA", "AA"]] = 0.5 / (best_firms + 1)  # pooled

# %% tags=["remove-input"]
show.exercise("class-premium")

# %% [markdown]
# (cpa-rate)=
# ## The whole rate
#
# The risk premium is only one part of an interest rate. The thesis names four others, but has no
# figures for them, so the figures here are our own assumptions.
#
# (cpa-funds)=
# ### The cost of funds
#
# A bank lends money that it has itself borrowed, from its depositors and from other banks. What it
# pays for that money is its **cost of funds** (*coût des ressources*). The sources cost different
# amounts, so we take their mean, weighted by how much each provides.
#
# | Source | Share | Yearly cost |
# |---|---|---|
# | Customers' everyday accounts | 30% | 0% |
# | Savings left for a fixed time | 50% | 4% |
# | Loans from other banks | 20% | 5% |
#
# This bank's cost of funds is 0.3 × 0% + 0.5 × 4% + 0.2 × 5% = 3%. In practice head office works out
# such a rate, and charges it to each branch for the money that the branch lends.

# %%
source_shares = np.array([0.30, 0.50, 0.20])
source_costs = np.array([0.00, 0.04, 0.05])
print(f"Cost of funds: {(source_shares * source_costs).sum():.1%}")

# %% [markdown]
# ### The other parts, and the sum
#
# The **operating cost** (*coûts opératoires*) pays for the staff and the systems that study the file
# and collect the payments. We take 1.5% of the loan a year.
#
# A **hidden option** (*option cachée*) is a right that the borrower gets without paying for it
# separately. The main one is the right to repay early. Borrowers use it when interest rates have
# fallen and they can borrow more cheaply elsewhere. A bank that had lent at 7% must then lend the
# money again at 5%, say, while it still pays the old rate on the savings that funded the loan. We
# take 0.2% a year for this risk.
#
# The last part pays for capital. The premium covers the losses of an average year, and in a bad year
# the shareholders' money takes the excess. For bearing that risk they ask for a yearly return, the
# **cost of equity** (*coût des fonds propres*), which is higher than what depositors get.
#
# Suppose that a loan of 100 dinars needs 10 of capital. The bank then borrows only 90, at 3%, and
# owes its shareholders 12%, say, on the other 10. That costs 2.7 + 1.2 = 3.9 dinars. It is handier to
# count 3% on the whole 100, and then the extra 12% − 3% on the 10 of capital, which gives the same
# 3 + 0.9.
#
# Write $f$ for the cost of funds, $c$ for the operating cost and the options together, $K$ for the
# capital behind each dinar lent, and $q$ for the cost of equity. The yearly rate $r$ that pays for
# everything is
#
# $$
# \begin{aligned}
# r = {} & f + c + \mathrm{PD} \times \mathrm{LGD} \\
# &+ K\,(q - f).
# \end{aligned}
# $$
#
# With a PD of 2% and an LGD of 45%, our example comes to 3% + 1.7% + 0.9% + 0.9% = 6.5%.

# %%
example_costs = {"funding": 0.03, "operating": 0.015, "options": 0.002}
example_rate = 0.03 + 0.017 + 0.02 * 0.45 + 0.10 * (0.12 - 0.03)
example_parts = losses.rate_components(
    0.02, 0.45, **example_costs, capital=0.10, cost_of_equity=0.12
)
print(f"By hand: {example_rate:.1%}")
print(f"From creditbook: {example_parts.iloc[0].sum():.1%}")

# %% [markdown]
# Now for CPA's classes, with a cost of funds of {eval}`f"{funding:.1%}"` and a cost of equity of
# {eval}`f"{cost_of_equity:.1%}"`. The {ref}`IRB formula <cp-irb>` turns each class's PD into a risk
# weight. As in chapter 1, the capital is 8% of the loan times that weight, so a weight of 125%
# gives $K$ = 10%. We have three choices to make here.
#
# - The loan's maturity. We take 2.5 years. The PD and the rate are still for one year,
#   and the firm pays that rate each year.
# - The firm's size. Small firms may be given a lower correlation, according to their sales. We do
#   not know the sales of the firms in each class, so we use the formula for large firms, which errs
#   towards more capital.
# - The 8% itself. It is the minimum under both Basel II and Basel III, so it does not change with
#   `rules`. Today's banks must hold a buffer of extra capital on top, and Algeria asks for 12% in
#   all. We keep to the minimum, and will see below what 12% would add.
#
# A riskier class pays more twice over: for its expected loss, and for the larger capital behind it.

# %%
risk_weight = losses.irb_risk_weight(
    pricing_prob, lgd, "corporate", maturity=2.5, rules=rules
)  # "corporate": the formula for large firms
capital = pd.Series(0.08 * risk_weight, index=pricing_prob.index)
costs = {"funding": funding, "operating": 0.015, "options": 0.002}
parts = losses.rate_components(
    pricing_prob, lgd, **costs, capital=capital, cost_of_equity=cost_of_equity
)
rate = parts.sum(axis=1)

# %% tags=["hide-input"]
cpa.tables.rates(
    pricing_prob,
    capital,
    parts,
    f"Each rate is {sum(costs.values()):.2%} for funds, operating cost and options, plus the risk premium (the PD times {lgd:.0%}), plus the charge for capital (K times {cost_of_equity - funding:.1%}).",
)

# %% [markdown]
# The figure stacks the five parts. The lowest three are the same for every class, and all of the
# difference between one borrower's rate and another's comes from the top two.

# %% tags=["hide-input"] label="whole-rate"
show.figure(
    cpa.plots.rate_parts(parts),
    f"On our assumed costs the rate runs from {rate.min():.1%} to {rate.max():.1%} along the accepted classes.",
    alt="Stacked bars for seven classes. Funds, operating cost and options are flat. The risk premium and the charge for capital grow with the class.",
)

# %% [markdown]
# We can now answer the question with which the chapter began.

# %% tags=["hide-input"]
show.say(cpa.sentences.price(rating, parts, loan))

# %% [markdown]
# How much rests on our choices about capital? Our firm is in fact small, with sales of 400 million
# dinars. The rules measure size in euros, and if we take 135 dinars to the euro, that is about €3
# million. Here is its rate with a small firm's correlation, and then with capital of 12% in place
# of 8%. Only the charge for capital moves.

# %%
own_prob, own_capital = pricing_prob[rating.grade], capital[rating.grade]
small_weight = losses.irb_risk_weight(
    own_prob, lgd, "sme", maturity=2.5, sales=3_000_000, rules=rules
)
other_choices = {
    "As a small firm": 0.08 * small_weight,
    "With 12% in place of 8%": own_capital * 12 / 8,
}
for choice, new_capital in other_choices.items():
    change = (new_capital - own_capital) * (cost_of_equity - funding)
    new_rate = rate[rating.grade] + change
    print(f"{choice}: K = {new_capital:.2%}, a rate of {new_rate:.2%}")

# %% [markdown]
# (cpa-raroc)=
# ### What a given rate earns
#
# Often the bank cannot choose the rate, because a rival has made an offer, or because it charges
# everyone alike, as CPA does. The question is then whether the loan is worth making at that rate.
#
# Go back to the loan of 100 dinars, and let its rate be 7%. From 7 dinars of interest, take 2.7 for
# the 90 that were borrowed, 1.7 for operating cost and options, and 0.9 for the expected loss. That
# leaves 1.7 dinars for the shareholders, who put in 10, a return of 17%. This is the **risk-adjusted
# return on capital** (*rentabilité ajustée du risque*), or RAROC:
#
# $$
# \frac{r - f\,(1 - K) - c - \mathrm{PD} \times \mathrm{LGD}}{K}.
# $$
#
# A loan is worth making if its RAROC is at least the cost of equity. This one is, since 17% is more
# than 12%. At the rate of 6.5% that we found above, the RAROC would be exactly 12%.

# %%
left_over = 0.07 - 0.03 * (1 - 0.10) - 0.017 - 0.02 * 0.45
example_raroc = losses.raroc(0.07, 0.02, 0.45, **example_costs, capital=0.10)
print(f"By hand: {left_over / 0.10:.0%}")
print(f"From creditbook: {example_raroc:.0%}")

# %% [markdown]
# Now take a bank with one rate for all. It adds a margin of {eval}`f"{margin:.1%}"` to its
# {eval}`f"{sum(costs.values()):.1%}"` of funds, operating cost and options. The table gives its RAROC
# on each class. A negative figure means that the rate does not even cover the costs and the expected
# loss.

# %%
flat_rate = sum(costs.values()) + margin
earned = losses.raroc(flat_rate, pricing_prob, lgd, **costs, capital=capital)
returns = pd.Series(earned, index=capital.index)

# %% tags=["hide-input"]
caption = cpa.sentences.hurdle(returns, flat_rate, cost_of_equity)
cpa.tables.returns(returns, capital, caption)

# %% [markdown]
# ### Where to stop lending
#
# A bank with one rate can still protect itself by refusing the worst classes. The thesis lends down
# to CCC, whose band ends where the score's PD reaches 50%. But as {ref}`chapter 1 <cp-costs>`
# showed, the right place to stop depends on what each kind of error costs.
#
# Suppose that a default loses 45% of the loan, and that a sound loan earns 3%. For this simpler
# question we leave out the charge for capital, which would make the bank stricter still. Chapter
# 1's formula then says to lend up to a PD of 3 / (3 + 45) = 6.25%. That lies between BBB's 4.05%
# and BB's 8.82%, so the bank should stop at BBB.
#
# We can check this on {ref}`the counts of both samples <cpa-zero>`. Let each of the 320 firms ask
# for one dinar. Lending down to CCC accepts 1 + 1 + 4 + 3 + 5 = 14 defaults and refuses 10 sound
# firms. These errors cost 14 × 0.45 + 10 × 0.03 = 6.60 dinars, or 2.06% of the 320 requested.
# Stopping at BBB accepts only 2 defaults and refuses 46 + 26 + 31 + 10 = 113 sound firms, which
# costs 2 × 0.45 + 113 × 0.03 = 4.29 dinars, or 1.34%. One default wipes out the earnings of fifteen
# sound loans, so it pays to be strict.

# %%
all_firms = cpa.class_firms("both")
for last_accepted, first_refused in {"CCC": 8, "BBB": 5}.items():
    matrix = scoring.confusion(
        all_firms["default"], all_firms["class"], threshold=first_refused
    )
    cost = 0.45 * matrix.missed + 0.03 * matrix.false_alarms
    print(f"Down to {last_accepted}: {cost:.2f} dinars, or {cost / 320:.2%}")

# %% [markdown]
# The curve gives this cost for every place where the bank could stop. Move the sliders, and watch its
# lowest point.

# %% tags=["hide-input"]
cpa.plots.where_to_stop(
    lgd,
    margin,
    "The cheapest place to stop, for the 320 real firms. The dearer a default, the sooner the bank should stop.",
    alt="The cost of errors against the worst class accepted. Its lowest point moves with the costs.",
)

# %% [markdown]
# (cpa-uniform)=
# ### Why not charge everyone the average?
#
# Refusing 113 sound firms turns away a great deal of good business. Could the bank not lend to them
# all, and charge everyone the average premium? This is **uniform pricing** (*tarification
# uniforme*). Take 100 safe borrowers with an expected loss of 1%, and 100 risky ones with an
# expected loss of 5%. A premium of 3% for all, the mean expected loss of the bank's book (all its
# loans taken together), covers the losses exactly.
#
# It works until a rival adopts **risk-based pricing** (*tarification ajustée au risque*), and
# charges each class its own premium. The rival offers the safe borrowers 1%. Suppose that half of
# them go. The risky ones stay, since the rival would ask them for 5%. The first bank now expects to
# lose (50 × 1% + 100 × 5%) / 150 = 3.67%, and it is charging 3%. If it raises its premium to 3.67%,
# more of the safe borrowers leave.
#
# This is **adverse selection** (*antisélection*): a single price drives away the customers whom it
# overcharges, and attracts those whom it undercharges.
#
# Let us simulate it on CPA's seven accepted classes. The borrowers start evenly divided between a
# uniform bank and a risk-based rival. Each year the uniform bank charges the mean expected loss of
# the customers that it had the year before. Then {eval}`f"{shopping:.0%}"` of all borrowers compare
# the two prices. Changing banks is a nuisance, so each moves only if the saving is above a threshold
# of its own, which averages half a percentage point.

# %%
# Forty borrowers for each real firm, so that chance plays little part.
fair_premiums = np.repeat(parts["risk"].to_numpy(), 40 * counts["rows"])
market = losses.adverse_selection(
    fair_premiums, years=10, shopping=shopping, switching_cost=0.005
)

# %% [markdown]
# In the upper panel, the bars are the rival's premiums, and the lines are the uniform premium in
# the first year and the last. A class whose bar is below the line gains by moving to the rival. The
# lower panel follows the uniform bank through the years. Whenever its expected loss is above its
# premium, the premium no longer covers its losses.

# %% tags=["hide-input"]
show.figure(
    cpa.plots.uniform_bank(parts["risk"], market.history),
    "One premium for all, against a rival that prices by class. The thesis sketches the idea; the PDs and the simulation are ours.",
    alt="Above, rising premiums by class, cut by the uniform one. Below, that bank's premium and expected loss by year.",
    synthetic=True,
    source=["Figure 9", "Figure 14"],
)

# %% tags=["hide-input"]
show.say(cpa.sentences.drift(market.history))

# %% [markdown]
# ## The same method on real firms
#
# The twin is well behaved, and real accounts are not. So let us run the whole method on the
# {ref}`Kazakh firms of chapter 1 <cp-real>`, letting it choose among all their 29 ratios
# {cite:p}`afr`. We keep 30% of the firms aside for validation.
#
# Real ratios have extreme values, because a firm with almost no sales or no equity has a divisor near
# zero. One such firm can decide an $F$ test or a weight. The thesis deletes its extreme firms, and
# loses some defaults with them. We winsorise instead, as in chapter 1: a value below the construction
# firms' 5th percentile is raised to it, and one above their 95th is lowered to it. That is what
# `tail=0.05` asks for.

# %%
kazakh = datasets.kazakh_firms().drop_duplicates()
kazakh_ratios, failed = kazakh.drop(columns="Default"), kazakh["Default"]
aside = scoring.hold_out(failed, test_share=0.3, seed=0)  # True or False
real_score = scoring.select_score(
    kazakh_ratios[~aside],
    failed[~aside],
    max_correlation=max_correlation,
    p_out=p_out,
    tail=0.05,
)
real_prob = real_score.predict(kazakh_ratios)

# %%
built_auc = scoring.auc(failed[~aside], real_prob[~aside])
tested = scoring.auc_interval(failed[aside], real_prob[aside])
print(f"Ratios kept: {len(real_score.variables)}")
print(f"AUC on the construction firms: {built_auc:.2f}")
print(f"AUC on the validation firms: {tested.auc:.2f}")
print(f"Its 95% interval: {tested.low:.2f} to {tested.high:.2f}")

# %% [markdown]
# The validation AUC is the one to quote, with its interval. Next we place the validation firms on
# CPA's scale, and count the defaults in each class. `monotone_rates` pools any neighbours that are
# out of order, and goes on until none are. If one class had 3 defaults among 10 firms and the next
# had 1 among 10, both would get 4 / 20 = 20%.

# %%
graded = scoring.grade_table(cpa.scale(), failed[aside], real_prob[aside])
graded = graded[graded["rows"] > 0]  # an empty class has no default rate
pooled = scoring.monotone_rates(graded["defaults"], graded["rows"])

# %% [markdown]
# Each dot in the figure is a class, placed by the mean PD that the score gave its firms and by the
# share of them that defaulted. With perfect calibration and very many firms, the dots would lie on
# the diagonal. The vertical bars are 95% intervals, and they are long because each class holds so few
# firms. The line joins the pooled rates, and it is flat wherever classes had to be pooled.

# %% tags=["hide-input"]
show.figure(
    cpa.plots.monotone(graded, pooled),
    f"Ten classes are too many for {aside.sum()} real firms: pooling leaves {len(set(pooled))} different rates.",
    alt="Default rates with wide intervals scatter about the diagonal. A line through them never falls.",
)

# %% [markdown]
# A scale can have only as many classes as its data can tell apart. And these PDs are not yet fit for
# pricing, since the Kazakh sample was drawn to be half defaults. {ref}`A closing exercise
# <cpa-ex-level>` corrects them.
#
# ## What reproduces
#
# The book's ledger recomputes every result that the thesis's own tables allow, and compares it with
# the printed one. As in chapter 1, a finding is a slip or an ambiguity that we met on the way. The
# lesser checks are of simple figures, such as totals and percentages, and a confidential result is
# one that only the firms' own data could check. The box names the two findings that matter most,
# which we explain below, and only counts the minor ones. One of the two concerns the thesis's Table
# 27, its list of premiums.

# %% tags=["hide-input"]
show.show_ledger(cases.ledger_entries("cpa"))

# %% [markdown]
# (cpa-conflict)=
# The $F$ tests, the likelihood-ratio tests, the three pseudo-$R^2$ and all ten premiums reproduce.
# A few figures differ, and none is shown to overturn a conclusion of the author's, though one
# leaves a doubt that we cannot settle.
#
# For some classes, the PD that Table 27 prints beside the
# premium is not the class's PD. The premiums themselves were worked out from the right PDs, so they
# stand.
#
# The doubt comes from the disagreement that we noticed between the score and the scale. When a
# logit is fitted, {ref}`the gradient is zero <primer-newton>` for every coefficient. For the
# constant, the gradient is the number of defaults less the sum of the PDs. So the PDs of the 245
# construction firms must add up to exactly their 51 defaults.
#
# Now give each firm the lowest PD that its class allows: 0 for the 17 firms of AAA, 4% for the 27
# of AA, 8% for the 38 of A, and so on. The sum is already
# {eval}`f"{cpa.class_limits().lowest_sum:.1f}"`. The scale and the model cannot both be as printed,
# and without the firms we cannot tell which is at fault. The
# {ref}`replication report <replication-cpa>` follows this up.
#
# Should we then believe our answer? The rate of each class comes from the defaults counted in it,
# and makes no use of the score's PDs. What is in doubt is whether the printed score sends a new
# firm to the right class. We priced our firm at the PD of class {eval}`rating.grade`,
# {eval}`f"{own_prob:.2%}"`, for a risk premium of {eval}`f"{lgd*own_prob:.2%}"`. If the
# score's own PD of {eval}`f"{score_prob:.1%}"` were the truth, the premium would be
# {eval}`f"{lgd*score_prob:.2%}"`. So take our rate as the price of that class, on our assumed
# costs. Before quoting it to this firm, CPA should fit the score again on its own files.
#
# ## Takeaways
#
# - With few defaults, a model can support only a few variables. Choose them by a rule, on the
#   construction sample alone.
# - An AUC needs its interval. To measure its optimism, repeat every choice in a bootstrap.
# - The AUC tests the order of the firms. A price also needs PDs of the right size, and a small class
#   passes a back-test too easily to prove that.
# - A class of $n$ firms with no default may have a PD of up to about $3/n$. Jeffreys's prior gives it
#   an estimate above zero.
# - A rate pays for funds, operating cost, options, expected loss and capital. The last two depend on
#   the borrower's class.
# - A bank that charges everyone the average keeps the borrowers whom it undercharges.
#
# ## What to read next
#
# The Basel framework lists what a bank's rating system must satisfy, in its chapter on the minimum
# requirements for the IRB approach, numbered CRE36 {cite:p}`baselframework`. A working paper of the
# Basel Committee goes further on validation {cite:p}`baselwp14`, and {cite:t}`plutotasche` extend the
# upper bound to a whole scale with few defaults.[^further] {ref}`Chapter 3 <bpce>` builds a score
# where defaults are plentiful, and uses it to set provisions.
#
# [^further]: We know these last two works second-hand.
#
# ## Exercises

# %% [markdown]
# ```{exercise} A score made of nothing
# :label: cpa-ex-noise
#
# Keep the outcomes of the twin's 245 construction firms, `defaulted`, but replace their variables
# with 100 columns of random normal numbers. Build a score on these with `scoring.select_score`. How
# many variables does it keep, and what is its AUC? Then draw the 100 columns afresh, to stand for new
# firms, and take the same score's AUC on them. Guess both AUCs before you run it.
# ```

# %% [markdown]
# ```{solution-start} cpa-ex-noise
# :class: dropdown
# ```

# %%
noise_generator = np.random.default_rng(seed=0)
shape = (len(defaulted), 100)
noise = pd.DataFrame(noise_generator.normal(size=shape), defaulted.index)
fresh = pd.DataFrame(noise_generator.normal(size=shape), defaulted.index)
noise, fresh = noise.add_prefix("noise "), fresh.add_prefix("noise ")
mirage = scoring.select_score(noise, defaulted)
print(f"Synthetic variables kept: {len(mirage.variables)}")
print(f"AUC as built: {scoring.auc(defaulted, mirage.predict(noise)):.2f}")
print(f"On new firms: {scoring.auc(defaulted, mirage.predict(fresh)):.2f}")

# %% [markdown]
# A test at 5% lets through about five useless variables in a hundred, and the logit then fits their
# accidents. The score seems to rank its own firms, and on new ones it is about as good as a coin,
# whose AUC is 0.5. This is overfitting with nothing else mixed in.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} How much does the prior matter?
# :label: cpa-ex-prior
#
# The pooled classes AAA and AA have 0 defaults among 60 firms, and class CCC has 5 among 36. For
# each, work out the mean of the posterior under Jeffreys's prior, $a = b = 1/2$, and under the flat
# prior, $a = b = 1$. With an LGD of 45% and a loan that is fully drawn, what are the four risk
# premiums? Where does the choice of prior matter?
# ```

# %% [markdown]
# ```{solution-start} cpa-ex-prior
# :class: dropdown
# ```
#
# With $d$ defaults among $n$ firms, the posterior has parameters $a + d$ and $b + n - d$, so its mean
# is $(a + d) / (a + b + n)$.

# %%
for name, bad, total in [("AAA and AA", 0, 60), ("CCC", 5, 36)]:
    for prior_name, imaginary in {"Jeffreys": 0.5, "flat": 1.0}.items():
        mean = (imaginary + bad) / (2 * imaginary + total)
        print(f"{name}, {prior_name}: PD {mean:.2%}, premium {0.45 * mean:.2%}")

# %% [markdown]
# The flat prior nearly doubles the premium of the best classes, and raises that of CCC by about a
# sixteenth. Half an imaginary default hardly counts beside five real ones. Where there is no real
# default, the price rests on the prior, and the bank should say which one it chose.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} A defaulter pays no interest
# :label: cpa-ex-interest
#
# Adding up the five parts of a rate supposes that every firm pays its interest. Suppose instead that
# a loan of 1 dinar lasts a year. A sound firm repays $1 + r$. A firm that defaults, with probability
# $p$, pays no interest and repays only $1 - \mathrm{LGD}$. The four parts other than the risk premium
# come to a base rate $B$, so on average the bank must get back $1 + B$.
#
# Find the rate $r$ that achieves this. With $B$ = 5.6% and an LGD of 45%, compare it with the simple
# sum of the parts, for PDs of 1% and 15%.
# ```

# %% [markdown]
# ```{solution-start} cpa-ex-interest
# :class: dropdown
# ```
#
# On average the bank gets back $(1-p)(1+r)$ from sound firms and $p\,(1 - \mathrm{LGD})$ from
# defaults. Set their sum equal to $1 + B$, and solve:
#
# $$
# r = \frac{B + p \times \mathrm{LGD}}{1 - p}.
# $$

# %%
for default_prob in [0.01, 0.15]:
    simple_sum = 0.056 + default_prob * 0.45
    exact = losses.one_year_break_even(default_prob, 0.45, 0.056)
    print(f"PD {default_prob:.0%}: sum {simple_sum:.2%}, exact {exact:.2%}")

# %% [markdown]
# The exact rate is the simple sum divided by $1 - p$, because the survivors must pay for everyone.
# The difference is slight for a safe class, and over two percentage points for a risky one.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} From a sample to a market
# :label: cpa-ex-level
#
# About half of the Kazakh sample defaulted, because it was drawn that way. Suppose that in the
# whole market 3% of firms default in a year. Take the PDs in `real_prob` of the validation firms
# that stayed sound, and correct them with `scoring.to_population`, as in
# {ref}`chapter 1 <cp-sampling>`. With an LGD of 45%, what is their median risk premium, before and
# after? Would a back-test on the validation firms have revealed the error?
# ```

# %% [markdown]
# ```{solution-start} cpa-ex-level
# :class: dropdown
# ```

# %%
as_fitted = real_prob[aside & (failed == 0)]
corrected = scoring.to_population(as_fitted, failed[~aside].mean(), 0.03)
print(f"As fitted: {np.median(0.45 * as_fitted):.2%}")
print(f"Corrected: {np.median(0.45 * corrected):.2%}")

# %% [markdown]
# Without the correction, sound firms would be charged many times too much. A back-test would not have
# noticed, because the validation firms were drawn in the same way, and half of them defaulted too.
# Only the default rate of all the bank's borrowers can show such an error. The thesis does not give
# that rate for CPA, whose sample has 21% of defaults.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} What a standard error says about units
# :label: cpa-ex-units
#
# The thesis does not say whether its ratios entered the logit as fractions or in percent, but its
# standard errors give a clue. The less a variable varies, the less precisely its weight can be known.
# In a logit, the standard error of a weight is never below $2 / \sqrt{T}$, where $T$ is the sum of
# the squared distances of the variable from its mean.
#
# The thesis's analysis of variance gives $T$ for these four ratios, taken in percent.
#
# | Ratio | $T$ | Printed standard error |
# |---|---|---|
# | R8, cash | 6,861,798 | 0.425 |
# | R12, profit over assets | 16,968 | 0.790 |
# | R13, profit over equity | 151,449 | 0.024 |
# | R22, debt over equity | 45,372,526 | 0.750 |
#
# Work out the lowest standard error that each could have as a fraction. Which of them cannot have
# entered the model as fractions?
# ```

# %% [markdown]
# ```{solution-start} cpa-ex-units
# :class: dropdown
# ```
#
# Going from percent to a fraction divides every distance by 100, and so divides $\sqrt{T}$ by 100.
# The lowest standard error becomes $200 / \sqrt{T}$.

# %%
squares = {"R8": 6_861_798, "R12": 16_968, "R13": 151_449, "R22": 45_372_526}
for code, sum_of_squares in squares.items():
    lowest = 200 / np.sqrt(sum_of_squares)
    print(f"{code}: printed {errors[code]:.3f}, at least {lowest:.3f}")

# %% [markdown]
# R13's printed standard error is below its limit, so R13 cannot have been a fraction, which supports
# our reading. But the same is true of R12. And if R12 was in percent, its weight of −2.143 would mean
# that one more point of profit divides the odds of default by
# {eval}`f"{np.exp(-weights['R12']):.1f}"`, which is hard to believe. No choice of units makes every
# printed figure plausible, so a bank should fit this score again before lending on it.
#
# ```{solution-end}
# ```

# %% [markdown]
# ## Quiz

# %% tags=["remove-input"]
show.quiz("cpa")
