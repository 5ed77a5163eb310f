# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (bpce)=
# # Staging a portfolio under IFRS 9: BPCE
#
# ```{admonition} In this chapter
# **You will learn** to turn a file of two million loans into a one-page table of points, to pick
# out the loans that have become much riskier since they were made, and to work out the loss that a
# bank must record for each.
#
# **You need** the logit from {ref}`the primer <primer>`, the expected loss and capital of
# {ref}`chapter 1 <cp-capital>`, and the chi-square test and the bootstrap of
# {ref}`chapter 2 <cpa>`.
#
# **It takes** two sittings of about two and a half hours each, and an hour and a half more for the
# closing exercises. The first sitting builds the table of points, and the second puts it to work.
# ```
#
# BPCE is a French banking group, made of two networks of banks, the Banque Populaire and the Caisse
# d'Épargne. A bank manages its loans in large groups, called portfolios. One of BPCE's holds more
# than two million loans and promises to lend, all of which it calls contracts. None of them is in
# default today. Yet within a year, about one in forty will be.
#
# The bank may not wait for those losses. It must take them off this year's profit. For most
# contracts it counts the losses of the next twelve months. For those that have become much riskier,
# it must count the losses of their whole remaining life, which can be ten times as much.
#
# *For which contracts should it count the larger loss, and what does the choice cost?*
#
# A report by students who worked on BPCE's data answers the first half of the question
# {cite:p}`bpce`. We shall call it "the report". We rebuild its method at full size, and then answer
# the second half ourselves.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import special, stats

from creditbook import cases, datasets, loans, losses, scoring
from creditbook import display as show
from creditbook.cases import bpce

# Refuse an impossible value in the next cell.
show.guard(bpce.check_parameters)

# %% [markdown]
# These are the chapter's inputs, and each is explained where it is first used. If you change one
# and run the chapter again, the results follow. The report's own figures, and the small cases that
# we work on paper, stay as they are.

# %% tags=["parameters"]
cutoff = 420  # with fewer points, a contract's whole life is counted
multiple = 3  # a PD that is multiplied by this has risen significantly
low_risk = 0.003  # a PD up to this is low, however much it has risen
lgd = 0.45  # share of the exposure that a default loses
interest_rate = 0.03  # a year, on every contract
correlation = 0.08  # how much borrowers depend on the economy
weights = [0.3, 0.5, 0.2]  # chances of a boom, median years, a recession
edges = [0.01, 0.05]  # where we cut a PD into three ranges, by eye
points_to_double = 20  # points that double the odds of staying sound

# %% [markdown]
# (bpce-ifrs9)=
# ## Provisions, and the three stages
#
# ### A loss recorded before it happens
#
# A bank has lent €10,000. The borrower's PD is 2%, and a default would lose 45% of the loan, which
# is the loss given default or LGD. The {ref}`expected loss <cp-capital>` over a year is 2% × 45% ×
# €10,000 = €90.
#
# If the bank's {ref}`balance sheet <cp-accounts>` showed this loan at €10,000, it would claim more
# than the bank expects to get back. So the bank shows it at €9,910, and counts the €90 as a cost of
# the year. That €90 is a **provision** (*provision*, *dépréciation*): a loss that the accounts
# record before it has happened. No cash moves, and the borrower still owes €10,000. But the bank's
# profit is €90 lower. Chapter 2 met {ref}`provisions for loans already in trouble <cpa-setting>`,
# set by the days late. This one is for a loan that is still being paid on time.
#
# The provision is worked out afresh each time that the bank publishes its accounts. If it rises to
# €150, another €60 comes off profit. If the loan is repaid in full, the provision is cancelled and
# added back to profit.
#
# Does the loan's interest not already pay for the expected loss? It does, and the loss is not paid
# twice. The interest brings the money in, month by month, and the provision only decides when the
# loss is counted. Take 100 loans like ours, made for one year. Their provisions take €9,000 off
# profit on the first day. During the year, the part of the interest that pays for risk brings in
# about €9,000. If two loans default, as expected, they lose 2 × €4,500 = €9,000, but that loss has
# already been counted, and does not come off profit again. So even a rightly priced loan starts
# with a provision: the accounts are cautious, and count the loss before the interest that will pay
# for it.
#
# Since provisions lower profit, a bank's managers cannot be left to choose them freely. They follow
# accounting standards, and outside accountants, the auditors, check that they have done so. Under
# the old standard, called IAS 39, a bank made a provision only when it had evidence of a loss, such
# as missed payments. In the financial crisis of 2008, that proved too little and too late.
#
# Its successor is **IFRS 9** (*norme IFRS 9*), the ninth of the International Financial Reporting
# Standards, in force since 2018 {cite:p}`ifrs9`. It asks for a provision on every loan from its
# **origination** (*octroi*), the day on which it is granted. The amount is the **expected credit
# loss** (*perte de crédit attendue*), or ECL. This is the expected loss of chapter 1, except that
# it may have to cover several years.
#
# ### How far ahead to look
#
# IFRS 9 puts each contract in one of three classes, and a contract's class is its **stage**
# (*bucket*, *étape*). Sorting the contracts into them is called staging.

# %% tags=["remove-input"]
show.table(
    bpce.tables.stages(),
    "A contract's stage decides which defaults its provision must cover.",
    source="Figure 2.1",
)

# %% [markdown]
# Every ordinary loan starts in stage 1, where ours has its provision of €90. Now suppose that the
# borrower loses its main customer, and its PD rises to 6%. One year's expected loss would be €270.
# But the loan has become much riskier than it was at origination, so it moves to stage 2, and the
# bank must count every year that remains. With five years to run, that is very roughly 5 × €270 =
# €1,350. We shall do this sum properly later. If the borrower recovers, the loan goes back to stage
# 1.
#
# Stage 3 is for a contract that is **credit-impaired** (*déprécié*, *en défaut*): something has
# already happened that will keep the bank from being paid as agreed. Default is no longer a matter
# of chance, so our loan's provision would be the whole 45% × €10,000 = €4,500. The bank's income
# falls too. Accounts normally count interest as income when it is earned, even before it is paid.
# In stage 3 they count it only on the €5,500 that the bank still expects to get back.
#
# The plainest sign of impairment is a late payment. A contract's **days past due** (*jours
# d'impayé*) are the days since its oldest unpaid amount should have been paid, and IFRS 9 presumes
# default once they reach 90.[^ninety] But stage 3 is more than a count of days. A borrower belongs
# there too if it is in serious financial difficulty, if it is likely to go bankrupt, or if the bank
# has had to ease its terms because it could not meet them. A firm whose only factory has burnt
# down, uninsured, may be in stage 3 before it misses a payment. Someone at the bank has to judge
# such cases, one by one.
#
# The report leaves stage 3 aside. Its subject is the line between stages 1 and 2.
#
# [^ninety]: Paragraph B5.5.37 of IFRS 9 presumes that default comes no later than 90 days past due,
#     unless the bank can justify a longer delay. Its appendix A lists the other signs. You will
#     also meet "over 90 days". That wording is from the European law on banks' capital, the Capital
#     Requirements Regulation or CRR, whose article 178 also counts as a default any borrower judged
#     unlikely to pay. We read these paragraphs, and the others that this chapter cites, in
#     documents that quote them.
#
# ### A provision is not capital
#
# Both provisions and {ref}`capital <cp-capital>` protect a bank's depositors, but against different
# losses. The figure shows what a large portfolio might lose in a year, as a share of what it is
# owed. The higher the bars, the more often a loss of that size occurs. Most years are mild, and a
# few are very bad.
#
# Provisions cover the loss up to its mean, and have already been taken off profit. Capital is the
# owners' money that stands ready for a worse year, up to the worst in a thousand. Beyond that, a
# bank with no more than the minimum of capital fails.
#
# How bad the bad years are depends on the {ref}`asset correlation <cp-irb>`, which measures how
# much the borrowers depend on the same economy. For the legal minimum of capital,
# {ref}`the rules fix it <capital-correlations>`. Provisions will need a correlation too, at the end
# of this chapter, to say how far PDs rise when a recession is forecast. For that a bank makes its
# own estimate. The report gives none, so the input `correlation` is our assumption. The figure is
# drawn with it, and so shows the idea of capital, and not the legal amount. It uses chapter 1's
# model of the economy, for a PD of 2.44%, an LGD of {eval}`f"{lgd:.0%}"` and a correlation of
# {eval}`f"{correlation:g}"`.

# %% tags=["hide-input"] label="provisions-and-capital"
show.figure(
    bpce.plots.provisions_and_capital(0.0244, lgd, correlation),
    "Provisions cover the expected loss, and capital the unexpected loss.",
    alt="A distribution of losses with a long tail to the right, divided into provisions, capital and extreme losses.",
    source="Figure 3.1",
)

# %% [markdown]
# (bpce-ranks)=
# ## Which columns say something about default?
#
# The report's plan has three steps. It fits a logit that predicts default within twelve months,
# turns the logit into a score, and sends the contracts with the worst scores to stage 2.
#
# Its file has 2,490,456 rows, one for each contract, and 146 columns. It sets aside the contracts
# that are outside the scope of its study, and those already in stage 3. That leaves 2,242,784, of
# which 2.44% defaulted in the following twelve months.
#
# The file is confidential, so we use a twin, as in the earlier chapters: simulated contracts, whose
# defaults are drawn from the model that the report prints. That model has seven variables. We have
# hidden them among columns that are mostly empty, columns that repeat others, and columns of pure
# noise. Our first job is to find the seven again.
#
# A part of the file is enough for that. Before choosing anything, we set aside 20% of it as a
# {ref}`test sample <cp-real>`, and we work on the rest.

# %%
extract = bpce.extract(rows=150_000, seed=0)
studied = extract[extract["in_scope"] & ~extract["stage3"]]

set_aside = scoring.hold_out(studied["default"], test_share=0.2, seed=0)
training = studied[~set_aside]
defaulted = training["default"]  # 1 for a default within twelve months
print(f"Synthetic: {len(training):,} rows, {training.shape[1]} columns")

# %% [markdown]
# ### Comparing ranks: Wilcoxon's test
#
# Chapter 2 tested a variable by {ref}`comparing its means <cpa-anova>` among the defaults and among
# the sound firms. That works badly for amounts of money, because one huge contract can move a mean
# as far as it likes. The remedy is to replace each value by its **rank** (*rang*): 1 for the
# smallest, 2 for the next, and so on. Equal values share the mean of their ranks. Here are six
# invented contracts.
#
# | Amount, €000 | 5 | 10 | 20 | 40 | 80 | 900 |
# |---|--:|--:|--:|--:|--:|--:|
# | Rank | 1 | 2 | 3 | 4 | 5 | 6 |
# | Defaulted? | no | no | yes | no | yes | yes |
#
# The largest has rank 6 whether its amount is 900 or 90,000. **Wilcoxon's rank-sum test** (*test de
# Wilcoxon*) asks whether the defaults' ranks are higher, or lower, than chance would make them.
#
# The defaults' ranks add up to 3 + 5 + 6 = 14. Had they been the three smallest contracts, the sum
# would have been 1 + 2 + 3 = 6. Each time that a default passes a sound contract, the sum goes up
# by one. So the excess, $U = 14 - 6 = 8$, counts the pairs of a default and a sound contract in
# which the default is the larger. There are 3 × 3 = 9 such pairs in all, and 8/9 is the
# {ref}`AUC <cp-auc>` that the amount would have if we used it as a score.
#
# In general, take $n$ contracts, of which $n_1$ default and $n_0$ stay sound. If the amount had
# nothing to do with default, the defaults' ranks would be $n_1$ numbers drawn at random from 1 to
# $n$. Then $U$ would average half of the pairs, $n_1 n_0 / 2$, and its variance can be shown to be
# $n_1 n_0 (n + 1) / 12$. We measure how many standard deviations $U$ lies from that average, and
# call the result $z$ (which is not a log-odds here):
#
# $$
# z = \frac{U - n_1 n_0 / 2}{\sqrt{n_1 n_0\,(n + 1) / 12}}.
# $$
#
# In a large sample $z$ is standard normal, so a value beyond ±1.96 is significant at 5%. Ours is
# $(8 - 4.5) / \sqrt{5.25} = 1.53$. Six contracts are too few to rule out chance.

# %%
six_amounts = pd.Series([5, 10, 20, 40, 80, 900])
six_outcomes = pd.Series([0, 0, 1, 0, 1, 1])

ranks = six_amounts.rank()
pairs_won = ranks[six_outcomes == 1].sum() - (1 + 2 + 3)
z_value = (pairs_won - 3 * 3 / 2) / np.sqrt(3 * 3 * 7 / 12)
wilcoxon = scoring.wilcoxon_test(six_amounts, six_outcomes)
print(f"By hand: U = {pairs_won:.0f}, z = {z_value:.2f}")
print(f"From creditbook: U = {wilcoxon.statistic:.0f}")

# %% [markdown]
# The report also uses the **Kruskal-Wallis test** (*test de Kruskal-Wallis*), which works for any
# number of groups. It is much like chapter 2's analysis of variance, done on ranks. For each
# contract, square the distance from its group's mean rank to the mean of all the ranks, and add up.
# Then divide by the sample variance of the ranks, which for the numbers 1 to $n$ is $n(n + 1)/12$.
# (Chapter 2 had to estimate a variance from the scatter within the groups. That of ranks is known
# in advance.)
#
# Our defaults have a mean rank of 14/3 = 4.67, and the sound contracts 7/3 = 2.33. Both lie 1.167
# from the overall mean of 3.5, so the sum is 6 × 1.167² = 8.17. The variance is 6 × 7 / 12 = 3.5,
# and the statistic is 8.17 / 3.5 = 2.33. By custom it is called $H$, like Hosmer and Lemeshow's, to
# which it is unrelated. If the groups are alike, $H$ follows the
# {ref}`chi-square distribution <primer-tests>`, with one degree of freedom fewer than there are
# groups.

# %%
group_rank = ranks.groupby(six_outcomes).transform("mean")  # each one's group's
between = ((group_rank - ranks.mean()) ** 2).sum()
kruskal = scoring.kruskal_wallis(six_amounts, six_outcomes)
print(f"By hand: H = {between / ranks.var():.2f}")
print(f"From creditbook: H = {kruskal.statistic:.2f}")
print(f"Wilcoxon's z, squared: {z_value**2:.2f}")

# %% [markdown]
# With two groups, $H$ is the square of Wilcoxon's $z$, so the two are the same test. Let us try it
# on four of the twin's columns. The first two are PDs that the bank already has from its own rating
# system: today's, `current_pd`, and the one at origination, `origination_pd`. The third,
# `fair_value`, is the price for which the bank could sell the contract to another, which would then
# collect the payments. The fourth is pure noise.

# %%
tried = ["current_pd", "origination_pd", "fair_value", "noise_1"]
rank_tests = scoring.wilcoxon_table(training[tried], defaulted)

# %% tags=["hide-input"]
show.table(
    bpce.tables.rank_tests(rank_tests),
    "Wilcoxon's test on four columns. “Pairs won” is U as a share of all the pairs, so 50% means no link. "
    "The last two columns give the median among the defaults and among the sound contracts.",
    synthetic=True,
)

# %% [markdown]
# (bpce-strength)=
# ### Significant is not the same as strong
#
# The test rightly finds nothing in the noise. The other three p-values look alike, but the shares
# of pairs won do not: today's PD separates the defaults far better than the other two. A p-value
# says only whether a link is more than chance. With a hundred thousand rows, even a link too faint
# to be of any use passes that test. So we also need measures of a link's strength, which do not
# grow with the size of the file.
#
# For two numerical columns we use **Spearman's correlation** (*corrélation de Spearman*), which is
# the ordinary correlation of their ranks. It is 1 if they put the contracts in the same order, and
# −1 if they put them in opposite orders.
#
# Take four contracts whose PDs are 1%, 2%, 3% and 4%, and whose amounts are 10, 30, 20 and 900. The
# ranks are 1, 2, 3, 4 and 1, 3, 2, 4. Subtract the mean rank, 2.5, from each, and multiply them
# contract by contract. The products add up to 2.25 − 0.25 − 0.25 + 2.25 = 4. Had the two orders
# been the same, they would have added up to 5. The correlation is 4 / 5 = 0.8.

# %%
four_contracts = pd.DataFrame({"PD": [1, 2, 3, 4], "amount": [10, 30, 20, 900]})
of_ranks = four_contracts.rank().corr()
spearman = scoring.spearman(four_contracts)
print(f"By hand: {of_ranks.loc['PD', 'amount']:.2f}")
print(f"From creditbook: {spearman.loc['PD', 'amount']:.2f}")

# %% [markdown]
# Categories have no ranks, so for them we start from the {ref}`chi-square test <cpa-chi-square>` of
# chapter
# 2. Take 200 contracts, 100 small and 100 large.
#
# | Contracts | Sound | Defaulted |
# |---|--:|--:|
# | Small | 90 | 10 |
# | Large | 70 | 30 |
#
# If size made no difference, we would expect 80 sound contracts and 20 defaults in each row. Every
# count misses by 10. Two of the four were expected to be 80 and two to be 20, so
# $\chi^2 = 2 \times 10^2/80 + 2 \times 10^2/20 = 12.5$.
#
# Multiply every count by a hundred, and $\chi^2$ becomes 1,250, although the default rates are
# still 10% and 30%. To remove the effect of the file's size, we divide $\chi^2$ by the largest
# value that it could have, which it reaches when one variable gives the other away completely.
#
# Suppose that all 100 small contracts were sound and all 100 large ones defaulted. We would expect
# 50 in each of the four places, and each count would miss by 50. So $\chi^2$ would be
# $4 \times 50^2/50 = 200$, the number of contracts. Larger tables can go higher: in general, for
# $n$ contracts the largest value is $n\,(k - 1)$, where $k$ is the number of rows or of columns,
# whichever is smaller.
#
# Our table's $\chi^2$ of 12.5 is thus 12.5 / 200 = 0.0625 of the largest possible. The square root
# of this share is **Cramér's V** (*V de Cramer*):
#
# $$
# V = \sqrt{\frac{\chi^2}{n\,(k - 1)}}.
# $$
#
# It runs from 0, for no link, to 1. Here it is $\sqrt{12.5 / 200} = 0.25$, or 25%, and it is the
# same for the table that is a hundred times as large.

# %%
by_size = np.array([[90, 10], [70, 30]])
chi_square = scoring.chi_square(by_size).statistic
print(f"By hand: V = {np.sqrt(chi_square / by_size.sum()):.2f}")
print(f"From creditbook: {scoring.cramers_v(by_size):.2f}")
print(f"With 100 times the contracts: {scoring.cramers_v(100 * by_size):.2f}")

# %% [markdown]
# (bpce-bins)=
# ## Bins and their weight of evidence
#
# The logits of the earlier chapters multiplied each variable by one coefficient. That supposes that
# each extra unit adds the same amount to the log-odds, which is seldom true. With enough defaults
# we can do better. We cut the variable into a few ranges, and let each range have a coefficient of
# its own. Such a range is a **bin** (*classe*, *modalité*), and the values at which we cut are its
# edges. In this book a value that falls exactly on an edge belongs to the lower bin.
#
# Bins solve three problems at once. The risk can follow a curve of any shape. An extreme value does
# no harm, since it simply falls in the last bin. And contracts for which the value is missing need
# not be thrown away, because "missing" can be a bin like any other.
#
# Before fitting any model, an analyst wants to see which bins are safe, which are risky, and
# whether the variable is worth keeping. Nearly every bank does this with the two measures that
# follow. Take 1,000 sound contracts and 100 defaults, in three bins.
#
# | Bin | Sound | Defaults | $g$ | $b$ | $\ln(g/b)$ |
# |---|--:|--:|--:|--:|--:|
# | Safe | 500 | 20 | 0.5 | 0.2 | 0.916 |
# | Middle | 300 | 30 | 0.3 | 0.3 | 0 |
# | Risky | 200 | 50 | 0.2 | 0.5 | −0.916 |
#
# Here $g$ is the bin's share of all the sound contracts, and $b$ is its share of all the defaults.
# The letters stand for "good" and "bad". The last column is the bin's **weight of evidence**
# (*poids de l'évidence*), or WoE.
#
# It measures what we learn from being told a contract's bin. Knowing nothing, we would put its odds
# of staying sound at 1,000 to 100, or 10 to 1. In the safe bin they are 500 to 20, or 25 to 1. The
# news has multiplied the odds by 2.5, which is $g/b$, and so it has added $\ln 2.5 = 0.916$ to the
# log-odds. A bin that is safer than average has a positive weight, and a riskier one has a negative
# weight.
#
# To judge the variable as a whole, we add up its bins' weights, each multiplied by $g - b$. That
# factor makes a bin count for little if it holds few contracts. It also has the same sign as the
# weight, so that safe and risky bins do not cancel out. The sum is the **information value**
# (*valeur d'information*), or IV:
#
# $$
# \text{IV} = \sum (g - b) \ln\frac{g}{b}.
# $$
#
# Ours is 0.3 × 0.916 + 0 + (−0.3) × (−0.916) = 0.55. You may recognise the formula of chapter 2's
# {ref}`stability index <cpa-psi>`, which compared old borrowers with new ones. By custom, an IV
# under 0.02 is useless and one over 0.3 is strong.
#
# The weights and the IV describe a set of bins, and you will find them in the documents of almost
# any scorecard. We use the IV below to see how much two sets of edges differ. But it never falls
# when a cut is added, so it cannot say when to stop cutting, and the next section brings a tool for
# that. To rank whole columns, the IV or Cramér's V with default will do equally well, and the
# report takes V.


# %%
def information_value(sound_counts, default_counts):
    good_share = sound_counts / sound_counts.sum()
    bad_share = default_counts / default_counts.sum()
    log_ratio = np.log(good_share / bad_share)  # each bin's weight of evidence
    return ((good_share - bad_share) * log_ratio).sum()


toy_sound = np.array([500, 300, 200])
toy_defaults = np.array([20, 30, 50])
print(f"IV = {information_value(toy_sound, toy_defaults):.2f}")

# %% [markdown]
# Now take the twin's PD at origination, and cut it by eye at the input `edges`. The function
# `count_bins` counts the sound contracts and the defaults in each bin.

# %%
variable = training["origination_pd"]


def count_bins(cuts):
    # The number of each contract's bin, starting from 0.
    bin_number = np.searchsorted(sorted(cuts), variable)
    # For each bin, bincount adds up its second argument.
    sound_counts = np.bincount(bin_number, 1 - defaulted)
    default_counts = np.bincount(bin_number, defaulted)
    return sound_counts, default_counts


# %%
sound_by_eye, defaults_by_eye = count_bins(edges)
by_eye = scoring.Bins("origination_pd", tuple(edges))
summary = scoring.bin_table(by_eye, variable, defaulted)
print(f"Synthetic, cut at {edges}")
print(f"By hand: IV = {information_value(sound_by_eye, defaults_by_eye):.3f}")
print(f"From creditbook: IV = {summary['information_value'].sum():.3f}")

# %% tags=["remove-input"]
show.exercise("weight-of-evidence")

# %% [markdown]
# (bpce-bic)=
# ### How many bins? The BIC
#
# The report does not say how it chose its edges. We shall let the data choose, by the
# {ref}`log-likelihood <primer-likelihood>`. Give every contract the default rate $p$ of its bin as
# its PD. Each default then brings $\ln p$ to the log-likelihood, and each sound contract
# $\ln(1 - p)$. A bin with $d$ defaults and $s$ sound contracts brings
#
# $$
# d \ln p + s \ln(1 - p).
# $$
#
# Go back to the 100 small and 100 large contracts. In a single bin their default rate is 20%, and
# the log-likelihood is 40 ln 0.2 + 160 ln 0.8 = −100.1. Cut them in two, and the small ones bring
# 10 ln 0.1 + 90 ln 0.9 = −32.5, and the large ones 30 ln 0.3 + 70 ln 0.7 = −61.1. The total, −93.6,
# is better.
#
# But a cut can never make the fit worse, and even a useless one improves it a little by luck. If we
# took every gain we would end with hundreds of bins, which would describe the accidents of our
# sample. That is {ref}`overfitting <cp-real>`. So we make each bin pay a penalty. With $\ell$ for
# the log-likelihood, $k$ now for the number of bins, each with a rate to estimate, and $n$ for the
# number of contracts, the **Bayesian information criterion** (*critère d'information bayésien*), or
# BIC, is
#
# $$
# \text{BIC} = -2\ell + k \ln n.
# $$
#
# The first term is the deviance, which falls as the fit improves. The second is the penalty. We
# choose the bins with the lowest BIC, so a cut is kept only if it lowers the deviance by more than
# $\ln n$.[^bic]
#
# For our 200 contracts, $\ln n = 5.3$. One bin has a BIC of 200.2 + 5.3 = 205.5, and two bins have
# 187.2 + 2 × 5.3 = 197.8. The cut is worth its penalty.
#
# [^bic]: The penalty grows with $n$ because in a larger file ever smaller differences become
#     significant, and most are too small to deserve a bin. That it should be exactly $\ln n$ comes
#     from an argument with {ref}`priors <cpa-prior>`, which gives the criterion its name, and which
#     we do not need here.


# %%
def bic(sound_counts, default_counts):
    rows = sound_counts + default_counts
    rate = default_counts / rows
    # xlogy(d, p) is d × ln p, and gives 0 for a bin with no default.
    of_defaults = special.xlogy(default_counts, rate)
    of_sound = special.xlogy(sound_counts, 1 - rate)
    deviance = -2 * (of_defaults + of_sound).sum()
    return deviance + len(rows) * np.log(rows.sum())


print(f"One bin:  {bic(np.array([160]), np.array([40])):.1f}")
print(f"Two bins: {bic(np.array([90, 70]), np.array([10, 30])):.1f}")

# %% [markdown]
# On the twin we must also find where to cut. We try 19 places, which divide the contracts into
# twenty equal groups. We keep the cut that gives the lowest BIC, look for the best one to add to
# it, and go on until the BIC stops falling.


# %%
def bic_of_cuts(cuts):
    sound_counts, default_counts = count_bins(cuts)
    return bic(sound_counts, default_counts)


places = variable.quantile(np.arange(1, 20) / 20).round(3).tolist()

# %%
chosen = []
for _ in places:
    untried = [cut for cut in places if cut not in chosen]
    trials = pd.Series({cut: bic_of_cuts([*chosen, cut]) for cut in untried})
    best_cut = float(trials.idxmin())
    change = trials.min() - bic_of_cuts(chosen)
    print(f"Synthetic: a cut at {best_cut:.1%} moves the BIC by {change:+.1f}")
    if change >= 0:
        break
    chosen.append(best_cut)

# %% [markdown]
# The first cut gains a great deal, and the next two much less. The fourth would raise the BIC, so
# we stop at three cuts, which make four bins.
#
# Our search never goes back on a cut. The package's `fit_bins` uses the same penalty, but looks for
# the best set of edges all at once. It also adds two rules that banks like. Each bin must hold at
# least 3% of the contracts. And the default rate must only rise, or only fall, from bin to bin,
# unless the data clearly show a single peak or valley. A rate that zigzags is probably noise, and
# would be hard to explain to a customer.

# %%
fitted_bins = scoring.fit_bins(variable, defaulted)
searches = {"By hand": sorted(chosen), "From creditbook": fitted_bins.edges}
for name, cuts in searches.items():
    strength = information_value(*count_bins(cuts))
    print(f"{name}: edges {list(cuts)}, IV {strength:.3f} (synthetic)")

# %% [markdown]
# The two searches nearly agree. In the figure, each dot is the default rate of one fortieth of the
# contracts, and each step of the line is one of the package's bins. The horizontal scale is
# logarithmic, so that each tenfold rise in the PD takes the same width.

# %% tags=["hide-input"] label="bins"
show.figure(
    bpce.plots.bins(fitted_bins, variable, defaulted),
    "Four bins follow the rise in the default rate, and ignore the noise around it.",
    alt="A rising staircase of four steps through a cloud of forty default rates.",
    synthetic=True,
)

# %% [markdown]
# (bpce-funnel)=
# ## From 146 columns to seven
#
# The report thins out its columns with the rank test, Spearman's correlation, bins and Cramér's V.
# It applies them one after another, like a funnel that narrows.
#
# 1. Drop a column if more than 40% of its values are missing.
# 2. Drop a numerical column if the Kruskal-Wallis test gives it a p-value above 5%.
# 3. If two numerical columns have a Spearman's correlation beyond ±0.7, keep only one. They say much
#    the same thing, and together they would bring {ref}`multicollinearity <cpa-correlation>`.
# 4. Cut the remaining numerical columns into bins, so that every column is now a set of categories.
#    If two have a Cramér's V above 0.5 with each other, keep only one.
# 5. Drop a column whose V with default is under 0.05, which is 5%, as too weak to be of use.
# 6. Drop a column that adds nothing to the others, in a logit that has them all.
#
# Step 6 needs a test for a whole column. Take a column of four bins. A logit takes it as three
# questions, each answered by 1 or 0: is the contract in the second bin? In the third? In the
# fourth? A contract in the first bin has three zeros. Each question gets a coefficient, which says
# how much higher that bin's log-odds are than the first bin's. Such questions are called dummy
# variables, and the first bin is the reference, against which the others are measured. If the
# column adds nothing, all three coefficients should be zero but for chance.
#
# The test adds up the evidence of the three. We first work it in the simplest case, in which their
# errors are independent.
#
# Suppose that they are 0.3, 0.2 and 0.1, each with a standard error of 0.1. The primer's
# {ref}`Wald statistic <primer-tests>` divides a coefficient by its standard error, and squares the
# result. Here that gives 9, 4 and 1, which add up to 14. For a useless column, a sum of three
# independent such squares follows the chi-square distribution with three degrees of freedom, and
# passes 11.3 only 1% of the time. So this column would stay.
#
# In a real fit the three errors are linked, since all are measured from the first bin. If that bin
# had few defaults by luck, all three come out too high together. Software adjusts the sum for this,
# by a formula that we shall take on trust. It then reads the result against the same chi-square
# distribution, which gives one p-value for each column. We drop the column with the highest, and
# fit again, until none is above 1%.
#
# The package's function `screen` does all six steps.[^screen] Of two columns that say the same
# thing, it keeps the one with the higher V with default, unless we state a preference. The report
# favours the variables that the bank uses in practice, so we prefer the column `grade`, the bank's
# grade for the borrower from 1 to 8, to `current_pd`, from which that grade is made.
#
# [^screen]: The report makes the last choice by hand, after trying several models. We also add one
#     exception to the first two steps: a column stays if the very fact that it is missing predicts
#     default.

# %%
candidates = training.drop(columns="default")
funnel = scoring.screen(candidates, defaulted, prefer=["grade"])
print("Kept from the synthetic file:", *funnel.variables, sep="\n  ")

# %% tags=["hide-input"]
show.table(
    bpce.tables.left_out(funnel),
    "Why each of the other columns was dropped. Keep such a record, because an auditor will ask for it.",
    synthetic=True,
    folded=True,
)

# %% [markdown]
# In that folded table, the names tell you how we made the useless columns. A `sparse` column is
# mostly empty, and a `noise` column is random. An `echo` is a blurred copy of a number, and a
# `code` is a blurred copy of a variable's bins. A `proxy` is a set of categories loosely tied to
# today's PD, and a `flag` is one that is hardly tied to it at all.
#
# The amount owed, `exposure`, is dropped while `fair_value` stays. In a real file the two would
# move together, but we drew the twin's exposures separately, only to have amounts to make
# provisions on.
#
# It may also surprise you that `days_past_due`, the count of days late, is dropped as weak. That is the
# twin's doing: its defaults come from the report's seven variables, and we tied its late payments
# to them only loosely. On the real accounts at the end of this chapter, lateness will tell us a
# great deal.
#
# The funnel has found the seven variables that we hid, which are those of the report's model.
#
# | Column | What it holds |
# |---|---|
# | `grade` | The bank's grade for the borrower today, from 1, the safest, to 8 |
# | `grade_change` | The grade at origination less today's. A borrower that has gone from 5 to 7 has −2 |
# | `origination_pd` | The bank's PD for the borrower at origination |
# | `guarantor` | The kind of person or body that has promised to pay if the borrower does not |
# | `legal_form` | The borrower's kind in law, in three groups |
# | `fair_value` | The price that another bank would pay to take the contract over, and collect its payments |
# | `book_amount` | An amount from the bank's accounts. The model asks only whether it is above zero |
#
# The bank calls each kind of guarantor a segment, and knows it by a code: 1600, 2010, 2020 or 3200.
# So "segment 2010" is a kind of guarantor, and has nothing to do with the year. The report does not
# say what these codes or the three legal forms stand for, nor in what unit its two amounts are
# counted. Of `book_amount` it says only that it is the accounting amount attached to "net invested
# values". We cannot tell how that differs from what the borrower owes, or why it can be zero, so we
# use it only as a column that helps to predict default.
#
# (bpce-logit)=
# ## A logit on two million rows
#
# ### A coefficient for each bin
#
# A logit needs numbers, and a bin is a category. So we turn each bin into a **dummy variable**
# (*variable indicatrice*), which is 1 for the contracts in that bin and 0 for all the others. The
# report cuts the grade into four bins, and they need three dummies.
#
# | Grade | $x_1$ | $x_2$ | $x_3$ |
# |---|--:|--:|--:|
# | 1 to 3 | 0 | 0 | 0 |
# | 4 to 6 | 1 | 0 | 0 |
# | 7 | 0 | 1 | 0 |
# | 8 | 0 | 0 | 1 |
#
# The first bin needs no dummy, since three zeros already identify it. It is the **reference bin**
# (*modalité de référence*). Its log-odds are in the logit's constant, and each other bin's
# coefficient says how much higher that bin's log-odds are. Any bin could serve. The report takes
# each variable's safest, so that all its coefficients are positive. Its seven variables have 24
# bins in all, and therefore 24 − 7 = 17 dummies.
#
# ### Counting the contracts that are alike
#
# Fitting a logit means going over every row several times, which is slow with two million of them.
# But contracts that fall in the same bin of every variable have the same dummies, and so the same
# PD. Such a group is a **cell** (*cellule*). A cell with $d$ defaults, $s$ sound contracts and a PD
# of $p$ brings $d \ln p + s \ln(1 - p)$ to the log-likelihood, just as a bin did. So the fit needs
# only two counts for each cell, and loses nothing by forgetting the rows.
#
# Our 100 small and 100 large contracts make two cells. The odds of default are 10/90 in one and
# 30/70 in the other, so the coefficient of "large" should be ln(30/70) − ln(10/90) = 1.350. We get
# it from the 200 rows, and again from the two cells.

# %%
toy_rows = pd.DataFrame({"large": np.repeat([0, 1], 100)})  # one dummy
toy_outcomes = np.repeat([0, 1, 0, 1], [90, 10, 70, 30])
on_rows = scoring.fit_logit(toy_rows, toy_outcomes)

two_cells = scoring.count_cells(toy_rows, toy_outcomes)
on_cells = scoring.fit_grouped_logit(two_cells)
print(f"From 200 rows: {on_rows.coefficients.iloc[1]:.3f}")
print(f"From 2 cells:  {on_cells.coefficients.iloc[1]:.3f}")

# %% [markdown]
# Now we can afford the whole twin. From here on we use the report's own bins, so that our results
# can be set beside its own. Like the report, we fit on 80% of the contracts and keep 20% for
# testing.

# %%
portfolio = bpce.contracts(seed=0)
in_test = scoring.hold_out(portfolio["default"], test_share=0.2, seed=0)

report_card = bpce.scorecard()  # the report's bins and coefficients
binned = scoring.apply_bins(report_card.bins, portfolio)
cells = scoring.count_cells(binned[~in_test], portfolio["default"][~in_test])
fit = scoring.fit_grouped_logit(cells)
print(f"Synthetic: {(~in_test).sum():,} rows make {len(cells):,} cells")

# %% [markdown]
# Raise $e$ to the power of a coefficient, and you have an {ref}`odds ratio <primer-odds>`. The
# report's coefficient for grade 8 is 2.94, and $e^{2.94} = 18.9$. Other things being equal, a
# borrower of grade 8 has 19 times the odds of default of one in grades 1 to 3.
#
# The figure has a line for each of the 17 dummies, named by its variable and its bin: "grade: > 3
# to 6" means above 3 and up to 6. The bar is the 95% interval of our odds ratio, and the tick is
# the report's figure, on a logarithmic scale. They agree closely, as they should, since the twin
# was drawn from the report's model. That checks our fit, and is no evidence about BPCE.

# %% tags=["hide-input"]
show.figure(
    bpce.plots.odds_ratios(fit),
    "Each bin's odds of default, as a multiple of those of its reference bin. The grade matters far more than any other variable.",
    alt="Seventeen odds ratios. Those of the grade run from 4 to 19, and the others stay under 3.",
    synthetic=True,
)

# %% [markdown]
# (bpce-points)=
# ## From coefficients to points
#
# A branch manager does not think in log-odds. So the bank turns the logit into a **scorecard**
# (*grille de score*): a table that gives each bin a number of points. A contract's score is the sum
# of the points of its bins. The report wants the worst possible contract to score 0 and the best
# 1,000. As in chapter 1, and unlike chapter 2, a high score is safe.
#
# The worst possible contract is in the riskiest bin of every variable. Those seven bins have
# coefficients that add up to 6.6244. The best contract is in every reference bin, where the
# coefficients are 0. So 1,000 points must span 6.6244 of log-odds, and one unit of log-odds is
# worth 1,000 / 6.6244 = 150.96 points.
#
# Each bin then earns points for being safer than the riskiest bin of its variable. With $\beta$ for
# the bin's coefficient, and $\beta_{\max}$ for that of the riskiest,
#
# $$
# \text{points} = 150.96 \times (\beta_{\max} - \beta).
# $$
#
# Grade 8 is the riskiest grade, with a coefficient of 2.94, and it earns nothing. Grade 7 has
# 2.3074, and earns 150.96 × 0.6326 = 95.5 points. Grades 1 to 3 earn 150.96 × 2.94 = 443.8.

# %%
coefficients = report_card.table()["coefficient"]  # by variable and bin
span = coefficients.groupby("variable").max().sum()
points_per_unit = 1000 / span

of_grade = coefficients["grade"]
grade_points = points_per_unit * (of_grade.max() - of_grade)
print(f"Span {span:.4f}, or {points_per_unit:.2f} points for each unit")
print(f"Points of the grade's bins: {grade_points.round(3).tolist()}")

# %% tags=["hide-input"]
show.table(
    bpce.tables.points(report_card),
    "The report's scorecard, in whole points. A contract takes one line from each variable.",
    {"Coefficient": "{:.4f}"},
    source="Figure 5.1",
)

# %% [markdown]
# Let us score a contract. Its borrower is in grade 7 (95 points), and was in grade 5 at
# origination, a change of −2 (12 points). No guarantor is recorded (71), and its legal form is the
# second (133). Its PD at origination was 4% (20), its fair value is 100 (56), and its book amount
# is above zero (0). The score is 387.
#
# A score can be turned back into a PD. The report's constant is −6.688, so a contract with no
# points has log-odds of default of −6.688 + 6.6244 = −0.064. Ours has 387 / 150.96 = 2.564 less
# than that, or −2.63. Its PD is $1 / (1 + e^{2.63}) = 6.7\%$.

# %%
log_odds = report_card.intercept + span - 387 / points_per_unit
print(f"By hand: {special.expit(log_odds):.1%}")  # the logistic function
print(f"From creditbook: {report_card.default_prob_at(387):.1%}")

# %% [markdown]
# ### A scale that keeps its meaning
#
# The report's scale has a drawback. When the model is fitted again next year, the span will change,
# and 387 points will stand for another PD. Many lenders therefore fix the meaning of the points in
# advance. They choose a score for one level of risk, say 600 points for odds of 50 sound contracts
# to one default. Then they choose the **points to double the odds** (*points pour doubler la
# cote*), or PDO.
#
# With a PDO of 20, odds of 100 to 1 score 620, odds of 200 to 1 score 640, and odds of 25 to 1
# score 580. The logarithm to base 2 counts the doublings, so in general
#
# $$
# \text{score} = 600 + \text{PDO} \times \log_2 \frac{\text{odds}}{50}.
# $$
#
# These are the odds of staying sound, $(1 - p)/p$ for a PD of $p$. Here is our contract on such a
# scale, with the input `points_to_double` as the PDO.

# %%
example_prob = report_card.default_prob_at(387)
sound_odds = (1 - example_prob) / example_prob
doublings = np.log2(sound_odds / 50)
rescaled = 600 + points_to_double * doublings

scale = scoring.OddsScale(600, 50, points_to_double)
print(f"Odds of {sound_odds:.1f} to 1, or {doublings:.2f} doublings from 50")
print(f"By hand: {rescaled:.1f} points")
print(f"From creditbook: {scale.points(example_prob):.1f} points")

# %% [markdown]
# A change of scale is like going from Celsius to Fahrenheit. It changes no contract's PD, and no
# contract's place in the order. We keep the report's scale for the rest of the chapter.

# %% tags=["remove-input"]
show.exercise("scorecard-points")

# %% [markdown]
# (bpce-bootstrap)=
# ### Does the score rank well?
#
# The report judges its score by **Somers' D** (*D de Somers*). This D is not the deviance. Form
# every pair of a default and a sound contract. D is the share of the pairs that the score puts in
# the right order, less the share that it puts in the wrong order. If 80% are right and 20% wrong, D
# is 0.6. This is twice the AUC less one, so D is another name for the
# {ref}`accuracy ratio <cpa-cap>` of chapter 2.
#
# To see how much D owes to luck, the report uses the {ref}`bootstrap <cpa-optimism>`. It draws a
# new sample from its test contracts, with replacement, fits the logit to the draw, and notes D. It
# does this 100 times, and looks at how much D varies.
#
# We first measure the D of our own scorecard, which was fitted on the twin's training contracts, on
# the test contracts. Then we run the report's bootstrap. Its 100 logits are fitted on test
# contracts, so their Ds are no fair test of a model. They serve only to show how much D moves from
# one sample to the next, and are then thrown away. Our scorecard stays as it was.

# %%
card = scoring.Scorecard.from_fit(report_card.bins, fit)
# The test contracts, with two new columns: "points" and "default_prob".
scored = portfolio[in_test].join(card.score(portfolio[in_test]))
score, went_bad = scored["points"], scored["default"]

# somers_d expects a high value to be risky, hence the minus sign.
print(f"Synthetic: D = {scoring.somers_d(went_bad, -score):.3f}")

test_cells = scoring.count_cells(binned[in_test], went_bad)
refits = scoring.bootstrap(test_cells, refits=100, seed=0)
print(f"Its standard deviation over 100 draws: {refits.somers_d.std():.3f}")

# %% [markdown]
# The report's D is 0.652, which is an AUC of 0.826, and we tuned the twin to come near it. With
# some 11,000 defaults in the test sample, luck hardly reaches the second decimal. In chapter 2,
# with only 17 defaults to test on, even the first decimal of D was in doubt.
#
# The scorecard is now built and checked, and this is a good place to end a first sitting.

# %% [markdown]
# (bpce-cutoff)=
# ## Where to cut
#
# A score becomes a stage through a **cut-off** (*seuil de staging*). Every contract that scores
# less than the cut-off goes to stage 2, and we say that it is flagged. In
# {ref}`chapter 1 <cp-costs>` we chose such a threshold from the cost of each mistake. That will not
# do here, because accounts are meant to be accurate, and not to be cheap. The report looks for the
# cut-off that best separates the future defaults from the rest, and tries two ways to find it.
#
# ### The widest gap
#
# A good cut-off flags a large share of the defaults and a small share of the sound contracts. So we
# might look for the widest gap between those two shares. That widest gap is the
# **Kolmogorov-Smirnov statistic** (*statistique de Kolmogorov-Smirnov*), or KS. It is 0 for a
# useless score and 1 for a perfect one.
#
# Try it on the three bins that we used for the weight of evidence, flagging the riskiest first.
#
# | Bins flagged | Of the defaults | Of the sound | Gap |
# |---|--:|--:|--:|
# | Risky | 50% | 20% | 0.3 |
# | Risky and middle | 80% | 50% | 0.3 |
# | All three | 100% | 100% | 0 |
#
# KS is 0.3. For the twin, we do the same at every score.

# %%
# For each score, its share of the sound contracts (0) and of the defaults (1).
shares = pd.crosstab(score, went_bad, normalize="columns")
sound_flagged = shares[0].cumsum()
defaults_flagged = shares[1].cumsum()

gap = defaults_flagged - sound_flagged
widest = gap.idxmax()
print(f"Synthetic, by hand: KS = {gap.max():.3f}, at {widest} points")
print(f"From creditbook: {scoring.ks_statistic(went_bad, score):.3f}")

# %%
figure, axes = plt.subplots()
axes.plot(defaults_flagged, color=show.ORANGE, label="Defaults")
axes.plot(sound_flagged, "--", color=show.BLUE, label="Sound contracts")
low, high = sound_flagged[widest], defaults_flagged[widest]
axes.vlines(widest, low, high, color=show.GREY, label="The widest gap, KS")
axes.set(xlabel="Score (points)", ylabel="Share with this score or less")
axes.legend()
show.figure(
    show.percent_axis(axes),
    "The defaults gather at low scores, so their curve rises first.",
    alt="Two rising curves, furthest apart at about 550 points.",
    synthetic=True,
)

# %% [markdown]
# Why is the gap widest just there? Flagging one more bin adds its share of the defaults, $b$, to
# one curve, and its share of the sound contracts, $g$, to the other. The gap widens as long as $b$
# is more than $g$, which is to say as long as the bin is riskier than average. Our middle bin is
# exactly average, and left the gap as it was.
#
# The report's first method looks for the same place. It plots $b$ and $g$ against the score, and
# finds that they cross at 530 points. But now we see what this rule does: it flags every contract
# that is worse than average. The twin's own widest gap, at {eval}`f"{widest:.0f}"` points, flags
# {eval}`f"{(score <= widest).mean():.0%}"` of its contracts, and the report's 530 would flag
# {eval}`f"{(score < 530).mean():.0%}"`. That is a great many to treat as being in trouble. The
# report sets this first cut-off aside.
#
# ### The strongest link
#
# Its second method uses Cramér's V. Each cut-off gives a table of four counts, with the stage on
# one side and default on the other, and V measures how strongly the two are linked.
#
# In our three bins, flagging only the risky one puts 200 sound contracts and 50 defaults in stage
# 2, and leaves 800 and 50 in stage 1. Flagging the middle one as well puts 500 and 80 in stage 2,
# and leaves 500 and 20.

# %%
risky_only = [[800, 50], [200, 50]]  # stage 1, then stage 2
middle_too = [[500, 20], [500, 80]]
print(f"Risky bin only:   V = {scoring.cramers_v(risky_only):.2f}")
print(f"Risky and middle: V = {scoring.cramers_v(middle_too):.2f}")

# %% [markdown]
# The two cut-offs had the same gap, 0.3, but V also looks at how far apart the two stages' default
# rates are. For a table of four counts, the formula $V^2 = \chi^2 / n$ can be rearranged into the
# gap times the difference between those rates. The algebra is long and we skip it, but we can check
# it against the output above. With the first cut-off the rates are 50/250 = 20% and 50/850 = 5.9%,
# so V is $\sqrt{0.3 \times 0.141} = 0.21$. With the second they are 13.8% and 3.8%, so V is
# $\sqrt{0.3 \times 0.100} = 0.17$. V prefers the smaller, riskier stage 2.
#
# The report tries every cut-off from 0 to 1,000, in steps of 10, and finds the highest V,
# 21%, at 420 points. We do the same on the twin. A cut-off is one more choice made from the data,
# so we make it on the training contracts.
#
# We already have those counted in cells, and all the contracts of a cell have the same score. So
# the code scores each cell once, and counts it as many times as it has contracts.

# %%
cell_points = card.score_cells(cells)["points"]
# Two lines for each cell, such as (sound, 400 points, 90 contracts)
# and (default, 400 points, 10 contracts).
line_outcome, line_points, line_count = cells.outcomes(cell_points)
curve = scoring.cutoff_curve(line_outcome, line_points, line_count, step=10)
print(f"Synthetic: V is highest at {curve['cramers_v'].idxmax()} points")

# %% [markdown]
# The right-hand panel below shows V at each cut-off. V changes little near its peak, so the data
# leave the bank a wide choice, and the twin's peak need not fall just where the report's did. The
# left-hand panel is the twin's {ref}`ROC curve <cp-auc>`, with a dot for what the report's cut-off
# achieved on the real contracts. From here on we use the input `cutoff`, which is {eval}`cutoff`
# points.

# %% tags=["hide-input"]
show.figure(
    bpce.plots.cutoffs(scored, curve, cutoff),
    "Many cut-offs are almost equally good. The curves are the twin's, and only the two dots are the report's.",
    alt=f"A ROC curve, and a curve with a flat top around 400 points and a line at {cutoff}.",
    synthetic=True,
    source=["Figure C.1", "Figure 5.5"],
)

# %% [markdown]
# (bpce-confusion)=
# ### What stage 2 catches
#
# The report prints its {ref}`confusion matrix <cp-accuracy>`, so for once we can look at BPCE's
# real contracts. The columns give the stage that the cut-off assigned, and the rows say what
# happened in the next twelve months.

# %% tags=["hide-input"]
show.table(
    bpce.printed_matrix().to_frame("Stage 1", "Stage 2"),
    f"The report's {bpce.printed_matrix().total:,.0f} test contracts. Its cut-off of 420 puts "
    f"{bpce.printed_matrix().flagged_share:.1%} of them in stage 2.",
    "{:,.0f}",
    source="Table 5.3",
)

# %% [markdown]
# Suppose that we are looking for the defaults. We can ask two questions of the table.
#
# How many of them did we find? There were 5,062 + 5,887 = 10,949 defaults, and stage 2 held 5,887
# of them, or 53.8%. The share of the cases sought that are found is the **recall** (*rappel*).
# Chapter 1 called it the hit rate.
#
# How often were we right? Stage 2 held 44,816 + 5,887 = 50,703 contracts, and 5,887 of them
# defaulted, or 11.6%. The share of the cases picked that are right is the **precision**
# (*précision*).
#
# We could just as well look for the sound contracts, and count stage 1 as our pick. The same table
# then gives two quite different figures.

# %%
matrix = bpce.printed_matrix()
cleared, false_alarms = matrix.cleared, matrix.false_alarms  # the sound row
missed, caught = matrix.missed, matrix.caught  # the defaults' row

print("Seeking the defaults")
print(f"  Recall    {caught / (caught + missed):.1%}")
print(f"  Precision {caught / (caught + false_alarms):.1%}")
print("Seeking the sound contracts")
print(f"  Recall    {cleared / (cleared + false_alarms):.1%}")
print(f"  Precision {cleared / (cleared + missed):.1%}")

# %% [markdown]
# The report's authors seek the sound contracts. They give a precision of 89% and a recall of 98%,
# which are our last two figures, with the decimals dropped and the two names exchanged. Both are
# high, so their conclusion, that the model does well on both counts, stands on its own terms. They
# make no claim about the defaults caught.
#
# For provisions we want the first pair too, because high figures come easily when nearly everyone
# is sound. A bank that left every contract in stage 1 would find all the sound ones, a recall of
# 100%. Its precision would be {eval}`f"{(cleared + false_alarms) / matrix.total:.1%}"`, the share
# of sound contracts in the portfolio. And it would catch no default at all.
#
# The report's stage 2 catches a little over half of the defaults, in about a ninth of the
# contracts. That is useful work. Its contracts default at 11.6%, and those of stage 1 at
# {eval}`f"{missed / (cleared + missed):.1%}"`.
#
# (bpce-networks)=
# A cut-off that suits the group as a whole might still fail one part of it. So the report also
# prints a matrix for each of BPCE's two networks, from which we have worked out the table below.
# The Caisse d'Épargne's contracts default less often, and fewer of them go to stage 2. But in both
# networks stage 2 catches just over half of the defaults, so one cut-off can serve for both.

# %% tags=["hide-input"]
show.table(
    bpce.tables.networks(),
    "The report's test contracts in each network. Recall and precision are those of the defaults.",
    "{:.1%}",
)

# %% tags=["remove-input"]
show.exercise("stage2-recall")

# %% [markdown]
# (bpce-sicr)=
# ## Risky, or riskier than it was?
#
# A cut-off on the score asks whether a contract is risky *now*. That is not quite the question that
# IFRS 9 asks. The standard puts a contract in stage 2 when there has been a **significant increase
# in credit risk** (*dégradation significative du risque de crédit*) since origination.
#
# The reason lies in the price. A borrower whose PD was 8% from the start pays a high
# {ref}`risk premium <cpa-premium>`, and each year's interest covers that year's expected loss. A
# borrower that has gone from 0.5% to 2% is still the safer of the two. But it pays the premium for
# 0.5%, and will do so until the loan ends. The bank faces years of losses that nobody is paying
# for, and stage 2 makes it admit them now.
#
# The report's scorecard does include the change in grade. But that variable is worth at most 55 of
# the 1,000 points, where today's grade is worth 444, so the score mostly measures the level of
# risk. To follow the standard more closely, a bank commonly combines three rules
# {cite:p}`ifrs9`.[^sicr]
#
# The **relative test** (*critère relatif*) compares today's PD with the PD at origination. The
# standard does not say how large a rise is significant, so each bank must choose a figure and
# defend it. A bank might, for example, flag a PD that has at least tripled.
#
# The **low-risk exemption** (*exemption pour risque faible*) lets the bank leave a contract in
# stage 1 if its risk is still low, as that of an {ref}`investment-grade <cp-agencies>` borrower is.
# A PD that goes from 0.04% to 0.2% has been multiplied by five, but it is still tiny. The bank
# might exempt every PD up to 0.3%.
#
# The **backstop** (*présomption des 30 jours d'impayé*) catches what the PDs have missed. A
# contract that is more than 30 days past due is presumed to have become significantly riskier,
# whatever its PD says.
#
# Here are four contracts, with a tripling as the test and an exemption up to 0.3%.
#
# | PD at origination | PD now | Days past due | Stage, and why |
# |--:|--:|--:|---|
# | 8% | 8% | 0 | 1: risky, but no more than it was |
# | 0.5% | 2% | 0 | 2: its PD has more than tripled |
# | 0.04% | 0.2% | 0 | 1: exempt, as still of low risk |
# | 1% | 1% | 45 | 2: caught by the backstop |
#
# We shall call the three rules together "the standard's test". For the twin, the inputs give a
# multiple of {eval}`multiple`, and exempt a PD of {eval}`f"{100 * low_risk:g}%"` or less.
#
# Which PDs should we compare? Each contract has three.
#
# | PD | Comes from | Used for |
# |---|---|---|
# | `origination_pd` | The bank's older rating system, at origination | The stage |
# | `current_pd` | The same system, today | The stage |
# | `default_prob` | Our scorecard, today | The loss |
#
# Our scorecard did not exist when the contracts were made, so it gives no PD at origination.
# Dividing one model's PD by another's would mistake a difference between the models for a change in
# the borrower. So the *stage* comes from the older system's pair. The *loss* needs only today's
# risk, for which the scorecard is the better model.
#
# [^sicr]: They are in paragraphs 5.5.9 to 5.5.11. Strictly, the standard compares the risk of
#     default over the contract's whole remaining life, and we let one-year PDs stand in for that. A
#     bank also uses signs that are not numbers, such as a borrower's being placed under special
#     watch.

# %%
prob_now, prob_then = scored["current_pd"], scored["origination_pd"]
days_late = scored["days_past_due"]

# Round, because in a computer 0.3 / 0.1 falls just short of 3.
has_risen = (prob_now / prob_then).round(9) >= multiple
is_exempt = prob_now <= low_risk
is_late = days_late > 30
in_stage2 = (has_risen & ~is_exempt) | is_late
print(f"Synthetic, by hand: {in_stage2.sum():,} of {len(scored):,} in stage 2")

# %%
stage_by_standard = losses.stage_by_deterioration(
    prob_now, prob_then, days_late, multiple=multiple, low_risk=low_risk
)
stage_by_cutoff = losses.stage_by_score(score, cutoff)
print(f"From creditbook: {(stage_by_standard == 2).sum():,}")
print(f"With the cut-off instead: {(stage_by_cutoff == 2).sum():,}")

# %% [markdown]
# The totals do not tell us whether the two rules pick the same contracts. In the figure, each mark
# is a contract, placed by its PD at origination and its PD now. On the sloping line, the PD has
# risen by exactly our multiple, and any flat part at the left is the exemption. The standard's test
# takes the contracts above the line, and through the backstop a few late payers below it. The
# cut-off takes no notice of the line. It starts from the top of the chart, where today's PD is
# high, however high it was before.

# %% tags=["hide-input"] label="deterioration"
staged = scored.assign(by_cutoff=stage_by_cutoff, by_standard=stage_by_standard)
show.figure(
    bpce.plots.two_rules(staged.iloc[:2000], multiple, low_risk),
    "2,000 of the contracts, marked by the rule that puts them in stage 2. Both scales are logarithmic.",
    alt="Today's PD against that at origination. The two rules pick different regions.",
    synthetic=True,
)

# %% tags=["hide-input"]
show.table(
    bpce.tables.two_rules(staged),
    "All the test contracts, in the groups of the figure, with each group's default rate over the next twelve "
    f"months. The two rules disagree on {(stage_by_cutoff != stage_by_standard).mean():.1%} of the contracts.",
    "{:.1%}",
    synthetic=True,
)

# %% [markdown]
# A contract that only the cut-off takes has a low score, but has not worsened enough for the
# standard's test. One that only the standard's test takes has worsened, or is late, and yet scores
# above the cut-off. We cannot say how many of each there are at BPCE, because the link between the
# twin's two PDs is our invention.
#
# Do not expect a group's default rate to match its "PD now". That column is the median of
# `current_pd`, whereas the twin's defaults are drawn from the report's scorecard. We simulated the
# older system only roughly: it puts the contracts in a sensible order, but overstates the risk of
# the worst. The losses are not affected, since they use the scorecard's PD. The stages are, so take
# the twin's stages, and the provisions that follow from them, as an illustration of the method. A
# real bank would first correct its older system's calibration.

# %% tags=["remove-input"]
show.exercise("deterioration-test")

# %% [markdown]
# (bpce-ecl)=
# ## The expected credit loss of one loan
#
# The report stops once each contract has its stage. To learn what the stages cost, we must work out
# the provisions.
#
# Take a loan of €10,000 with three years to run, at an interest rate of 6%, and with an LGD of 45%.
# For each of its years we need three things: the chance that it defaults in that year, what it
# would then owe, and what a loss at that date is worth today.
#
# ### The chance of default in each year
#
# Suppose that the borrower's PD is 2% for the first year. If it gets through that year, it has a 3%
# chance of default in the second. If it gets through both, it has a 4% chance in the third. Each of
# these figures is a **hazard** (*taux de hasard*): the chance of default in a period, for a
# borrower that is still sound when the period starts.
#
# A borrower can default only once, so the hazards cannot simply be added. Follow 10,000 such
# borrowers. In the first year 200 default, and 9,800 are left. In the second year 3% of those 9,800
# default, which is 294, and 9,506 are left. In the third year 4% of the 9,506 default, which is
# 380.
#
# The chance of still being sound at a given date is the **survival probability** (*probabilité de
# survie*). With $h_t$ for the hazard of year $t$, the survival probability after $t$ years, written
# $S_t$ (no longer a score), is
#
# $$
# S_t = (1 - h_1)(1 - h_2) \cdots (1 - h_t),
# $$
#
# and $S_0 = 1$. To default in year $t$, a borrower must survive the years before it and then fail.
# Seen from today, the chance of that is $S_{t-1}\,h_t$. For our loan it is 2%, 2.94% and 3.80%, or
# 8.74% over its whole life.
#
# ### What the loan will owe
#
# Most loans are repaid little by little. Our borrower pays the same sum every month, an instalment
# of €304.22, which is just enough to clear the loan in 36 months. Each instalment first pays the
# month's interest, at 6% / 12 = 0.5%, and the rest reduces the balance, the amount still owed.
#
# In the first month the interest is €50, so the balance falls by €254.22, to €9,745.78. Carry on in
# this way, and it is €6,864 after one year and €3,535 after two. The later a default comes, the
# less there is to lose. Chapter 4 shows how the instalment is found, and here we let
# `loans.balance` do the arithmetic.
#
# ### What a later loss is worth today
#
# At an interest rate of 6%, added once a year, €100 today grows to €106 in a year. So €106 in a
# year's time is worth only €100 today, and that holds for a loss as for a gain. Converting a future
# sum into today's money is called **discounting** (*actualisation*), and the result is the sum's
# **present value** (*valeur actuelle*). At a yearly rate $r$, we divide a sum that is $t$ years
# away by $(1 + r)^t$.
#
# IFRS 9 says which rate to use. It is the loan's own **effective interest rate** (*taux d'intérêt
# effectif*): the rate at which the present value of all the promised payments equals the sum that
# the bank paid out, less any fee that it charged for making the loan. It is what the loan really
# earns in a year if all goes well.
#
# Our loan has no fee, so the bank paid out €10,000. Try discounting its instalments at 0.5% a
# month. The first is worth €304.22 / 1.005 = €302.71 today, the second €304.22 / 1.005² = €301.20,
# and so on. The 36 present
# values add up to €10,000, so 0.5% a month is the rate that we want. Had the bank kept a fee of
# €100, they would have had to add up to only €9,900, which takes a higher rate.
#
# Twelve months at 0.5% multiply a sum by $1.005^{12} = 1.0617$, so the effective rate is 6.17% a
# year. It is a little more than the 6% that is quoted, because interest that comes in monthly can
# itself earn interest for the rest of the year.
#
# ### A first sum, year by year
#
# Each year's expected loss is chapter 1's product, PD × LGD × EAD, where the EAD is the exposure at
# default, the balance that is then owed. We discount it, and add up the years:
#
# $$
# \text{ECL} = \sum_t \frac{S_{t-1}\,h_t \times \text{LGD} \times \text{EAD}_t}{(1 + r)^t}.
# $$
#
# To keep the sum short, suppose for now that a default loses 45% of the balance at the start of its
# year, and that the loss is felt at the end of that year.
#
# | Year | Chance of default | Balance | Divide by | Expected loss |
# |--:|--:|--:|--:|--:|
# | 1 | 2% | €10,000 | 1.0617 | €84.77 |
# | 2 | 2.94% | €6,864 | 1.1272 | €80.57 |
# | 3 | 3.802% | €3,535 | 1.1967 | €50.54 |
#
# The second line, for example, is 2.94% × 45% × €6,864 / 1.1272 = €80.57.
#
# The first line alone is the **twelve-month ECL** (*perte attendue à douze mois*), the provision in
# stage 1. Notice that it counts the whole loss from a default in those twelve months, and not just
# twelve missed instalments. The sum of all the lines, €215.88, is the **lifetime ECL** (*perte
# attendue à maturité*), the provision in stage 2.

# %%
loan_hazards = np.array([0.02, 0.03, 0.04])
survival = np.cumprod([1, 0.98, 0.97])  # to the start of each year
owed = loans.balance(10_000, 0.06, 36, np.array([0, 12, 24]))  # months paid
effective_rate = 1.005**12 - 1
growth_of_money = (1 + effective_rate) ** np.array([1, 2, 3])
by_year = survival * loan_hazards * 0.45 * owed / growth_of_money

yearly = losses.expected_credit_loss(loan_hazards, owed, 0.45, effective_rate)
print(f"By hand:         €{by_year[0]:.2f} and €{by_year.sum():.2f}")
print(f"From creditbook: €{yearly.twelve_month:.2f} and €{yearly.lifetime:.2f}")

# %% tags=["remove-input"]
show.exercise("lifetime-ecl")

# %% [markdown]
# (bpce-monthly)=
# ### The right sum, month by month
#
# The yearly table is the one that you will meet in an exam, but it makes the loss too large. It
# lets every default of the first year lose 45% of €10,000. In truth, a borrower that fails in the
# eleventh month has already paid ten instalments.
#
# The cure is to make the same sum with a line for each month. We need a monthly hazard, $m$.
# Surviving a year means surviving twelve months in a row, so $(1 - m)^{12} = 1 - h$, and
#
# $$
# m = 1 - (1 - h)^{1/12}.
# $$
#
# A yearly hazard of 2% gives $m$ = 0.1682%. The first month's line is then 0.1682% × 45% × €10,000
# / 1.005 = €7.53. The twelve-month ECL is the sum of the first twelve lines, and the lifetime ECL
# is the sum of all 36.

# %%
month = np.arange(1, 37)
monthly_hazard = np.repeat(1 - (1 - loan_hazards) ** (1 / 12), 12)
still_sound = np.cumprod([1, *(1 - monthly_hazard[:-1])])  # as a month starts
balance = loans.balance(10_000, 0.06, 36, month - 1)
by_month = still_sound * monthly_hazard * 0.45 * balance / 1.005**month

monthly = losses.loan_ecl(10_000, 0.45, 0.06, term=36, hazards=loan_hazards)
print(f"By hand:       €{by_month[:12].sum():.2f} and €{by_month.sum():.2f}")
print(f"From loan_ecl: €{monthly.twelve_month:.2f} and €{monthly.lifetime:.2f}")

# %% [markdown]
# The yearly table's lifetime ECL of €215.88 was
# {eval}`f"{yearly.lifetime / monthly.lifetime - 1:.0%}"` too high. The figure shows where the error
# comes from: the shaded area is money that the yearly table counts as owed when it has already been
# repaid.

# %% tags=["hide-input"]
show.figure(
    bpce.plots.yearly_steps(balance),
    "The yearly table holds the balance still for twelve months at a time, while the borrower goes on repaying.",
    alt="The balance falls steadily from €10,000 to nothing over 36 months, beneath a staircase of three steps.",
)

# %% [markdown]
# The shorter the loan, the worse the error. A loan that is repaid within one year owes, on average,
# little more than half of what it owed at the start. Here is the lifetime ECL of €10,000 lent at 6%
# for one, three and ten years, with an LGD of 45% and a hazard of 2% in every year.

# %%
for years in [1, 3, 10]:
    term = 12 * years
    opening = loans.balance(10_000, 0.06, term, np.arange(0, term, 12))
    rough = losses.expected_credit_loss(0.02, opening, 0.45, effective_rate)
    exact = losses.loan_ecl(10_000, 0.45, 0.06, term, default_prob=0.02)
    print(
        f"{term:3} months: €{rough.lifetime:.2f} by year, "
        f"€{exact.lifetime:.2f} by month, "
        f"{rough.lifetime / exact.lifetime - 1:.0%} too high"
    )

# %% [markdown]
# From here on, every ECL is worked out month by month, with `loan_ecl`.
#
# (bpce-term-structure)=
# ## The hazards of later years
#
# We made up the hazards of our loan's second and third years. For a real contract, the scorecard
# gives only the first. The list of a borrower's chances of default, year after year, is its **PD
# term structure** (*structure par terme des PD*), and we need a way to estimate it.
#
# A borrower's hazard changes because the borrower does: a strong firm may weaken, and a weak one
# may recover. A **transition matrix** (*matrice de transition*) records such moves. Each row is a
# grade, and gives the shares of its borrowers that are in each grade a year later. Here is one with
# only two grades, and default.
#
# | From | To strong | To weak | To default |
# |---|--:|--:|--:|
# | Strong | 90% | 9% | 1% |
# | Weak | 20% | 70% | 10% |
# | Default | 0% | 0% | 100% |
#
# Each row adds up to 100%, and the last says that a default is never undone. Now suppose that a
# borrower's next move depends only on its present grade, and not on how it got there. A process
# with that property is called a **Markov chain** (*chaîne de Markov*). It lets us use the same
# matrix for the second year as for the first.
#
# A strong borrower can be in default after two years in three ways.
#
# - It stays strong, and then defaults: 90% × 1% = 0.9%.
# - It becomes weak, and then defaults: 9% × 10% = 0.9%.
# - It defaults in the first year: 1%.
#
# The total is 2.8%. Of that, 1.8% falls in the second year, which 99% of the borrowers reach. So
# the second year's hazard is 1.8% / 0.99 = 1.82%, nearly twice the first year's. For a weak
# borrower the same sum is 20% × 1% + 70% × 10% + 10% = 17.2%. Its hazard falls, from 10% to 7.2% /
# 0.90 = 8%, because some of the survivors have become strong.
#
# We multiplied the entries of a row by those of a column, and added up. That is how matrices are
# multiplied, which Python writes with `@`. The matrix times itself gives every two-year move, and
# its $t$-th power gives the moves over $t$ years.

# %%
toy_moves = np.array([[0.90, 0.09, 0.01], [0.20, 0.70, 0.10], [0, 0, 1]])
two_years = toy_moves @ toy_moves
print("In default after two years, if strong and if weak")
print("By hand:        ", two_years[:2, 2].round(3))

toy_cumulative = losses.cumulative_default(toy_moves, years=2)
print("From creditbook:", toy_cumulative[2].to_numpy().round(3))

# %% [markdown]
# The report has no such matrix for BPCE. We borrow a real one from the
# {ref}`rating agency <cp-agencies>` S&P, which averages the yearly moves of the firms that it rated
# from 1981 to 2016 {cite:p}`sp2017`.[^withdrawn]
#
# [^withdrawn]: Each year S&P stops rating some firms. We suppose that those firms moved like the
#     others in their grade. A closing exercise shows how much that matters.

# %%
moves = datasets.sp_transitions(years=1)
# The chance of default by the end of each year (columns), by grade (rows).
cumulative = losses.cumulative_default(moves, years=20)

# %% [markdown]
# The figure follows five of S&P's grades for twenty years, on a logarithmic scale. It shows what
# our small matrix did. The hazards of the good grades rise, and that of the worst grade falls. So a
# safe borrower's lifetime risk is much more than its first year's PD times the number of years.

# %% tags=["hide-input"] label="later-hazards"
show.figure(
    bpce.plots.hazards(cumulative.loc["A":]),
    "Each year's hazard, by the grade in which a firm starts. Strong firms have time to weaken, while weak ones either fail early or recover.",
    alt="Five hazard curves that draw together: those of the good grades rise, and that of CCC falls.",
)

# %% [markdown]
# ## What the stages cost
#
# We can now put a figure on the twin's test contracts. Each has an exposure, which is what it owes
# today, and a number of years to run.
#
# Its first year's hazard is the PD from our scorecard. For the later years, `matched_hazards`
# places it between the two S&P grades whose first-year PDs lie on either side of its own. Take a
# contract with a PD of 2%, which lies between BB's and B's.
#
# | Hazard | BB | B | Our contract |
# |---|--:|--:|--:|
# | First year | 0.80% | 4.28% | 2% |
# | Second year | 1.24% | 5.50% | 2.71% |
#
# In the first year it is (2 − 0.80) / (4.28 − 0.80) = 0.345 of the way from BB to B. We keep it
# there in every later year, so its second hazard is 1.24% + 0.345 × (5.50% − 1.24%) = 2.71%.[^ends]
#
# [^ends]: A PD above that of S&P's worst grade, CCC, is placed in the same way between CCC's
#     hazards and 100%. One below the best grade's is placed between that grade's hazards and zero.
#
# With its hazards known, a contract's ECL is the same monthly sum as our three-year loan's. We
# suppose that it repays in equal monthly instalments, at an interest rate of
# {eval}`f"{interest_rate:.1%}"`, and that its LGD is {eval}`f"{lgd:.0%}"`. These are assumptions
# for the lesson, since S&P's firms are not BPCE's customers.
#
# Contracts with the same PD and the same years to run lose the same share of their exposure. To
# save time, we work out that share once for each kind of contract.

# %%
matched = losses.matched_hazards(0.02, cumulative)  # the table's contract
print(f"Second year's hazard, from creditbook: {matched[1]:.2%}")

# %%
alike = scored.groupby(["default_prob", "years"])
kinds = alike.size().reset_index()  # a row for each kind of contract
kind_of = alike.ngroup().to_numpy()  # each contract's row in that table

hazards = losses.matched_hazards(kinds["default_prob"], cumulative)
months_left = 12.0 * kinds["years"]
exposure = scored["exposure"].to_numpy() / 1e6  # in millions of euros


# %%
def both_ecls(yearly_hazards):
    """Each contract's twelve-month and lifetime ECL, in millions of euros."""
    per_euro = losses.loan_ecl(
        1, lgd, interest_rate, months_left, hazards=yearly_hazards
    )
    twelve_month = exposure * per_euro.twelve_month[kind_of]
    lifetime = exposure * per_euro.lifetime[kind_of]
    return twelve_month, lifetime


# %% [markdown]
# The provision takes the twelve-month ECL of each contract in stage 1, and the lifetime ECL of each
# contract in stage 2.

# %%
short_ecl, long_ecl = both_ecls(hazards)
by_cutoff = np.where(stage_by_cutoff == 1, short_ecl, long_ecl).sum()
packaged = losses.provision(stage_by_cutoff, short_ecl, long_ecl).sum()
print(f"Synthetic: exposure of €{exposure.sum():,.0f}m")
print(f"Provision by hand: €{by_cutoff:,.0f}m")
print(f"From creditbook:   €{packaged:,.0f}m")

by_standard = losses.provision(stage_by_standard, short_ecl, long_ecl).sum()

# %% [markdown]
# The table repeats that sum for several ways of staging the same contracts. Its first and last
# lines are the two extremes, between which every rule must fall.

# %% tags=["hide-input"]
stagings = {"All in stage 1": np.ones(len(scored))}
for points in sorted({cutoff, 420, 530}):
    stagings[f"Cut-off of {points}"] = losses.stage_by_score(score, points)
stagings["The standard's test"] = stage_by_standard
stagings["All in stage 2"] = np.full(len(scored), 2)
bills = bpce.tables.provisions(stagings, short_ecl, long_ecl)
show.table(
    bills,
    "The share of the contracts in stage 2, the provision for each stage, and their total, each rounded. "
    f"A cut-off of {cutoff} asks for €{by_cutoff:,.0f}m, which is "
    f"{'more' if by_cutoff > by_standard else 'less'} than the €{by_standard:,.0f}m of the standard's test.",
    dict.fromkeys(bills, "€{:,.0f}m") | {"In stage 2": "{:.1%}"},
    synthetic=True,
)

# %% [markdown]
# Compare the report's two candidates, 420 and 530 points. Each came from a statistical method, and
# no borrower's risk differs between the two lines. Yet the provisions differ by about
# {eval}`f"€{bills['Total']['Cut-off of 530'] - bills['Total']['Cut-off of 420']:,.0f}m"`, all of
# which would come off the bank's profit. That is why auditors ask how a cut-off was chosen, and why
# a bank may not move it to suit the year's results.
#
# Try other cut-offs on the slider. Between 350 and 450 points, see how little Cramér's V changes,
# and how much the provision does.

# %% tags=["hide-input"] label="cut-off-cost"
effects = bpce.tables.by_cutoff(scored, short_ecl, long_ecl)
bill = effects["provision"]
show.slider(
    [
        show.Control(
            "Stage 2 below", sorted({*curve.index, cutoff}), "{} points", cutoff
        )
    ],
    lambda at: bpce.tables.readings(effects.loc[at]),
    "The higher the cut-off, the more contracts count their whole life, and the larger the provision.",
    chart=bpce.plots.provision_by_cutoff(bill, by_standard),
    trace=lambda at: (at, bill[at]),
    alt="The provision climbs with the cut-off, from the twelve-month loss to the lifetime loss.",
    synthetic=True,
)

# %% [markdown]
# (bpce-pit)=
# ## Provisions and the economy
#
# ### Two kinds of PD
#
# Economies go through cycles, in which years of growth give way to a recession and then return.
# Suppose that the borrowers of one grade default at 1% in a good year and at 6% in a bad one, and
# that one year in five is bad. What is their PD?
#
# There are two answers. A **through-the-cycle** PD (*à travers le cycle*) is the average over good
# and bad years: 0.8 × 1% + 0.2 × 6% = 2%. It stays the same as the economy turns. A
# **point-in-time** PD (*à date*) is the best forecast for the year that is actually coming. It is
# near 1% when the outlook is good, and near 6% when a recession has begun.
#
# The Basel {ref}`rules on capital <capital>` want the first kind. The {ref}`IRB formula <cp-irb>`
# starts from an average PD and works out a very bad year for itself. If it were given a recession's
# PD, it would count the recession twice, and demand more capital just when capital is hardest to
# find.
#
# IFRS 9 wants the second kind. Accounts should say what the loans are worth today, so the ECL must
# reflect present conditions and reasonable forecasts.[^pit] A bank therefore keeps two PDs for the
# same borrower, and must not use one for the other.
#
# So far, we have broken that rule. S&P's matrix averages 36 years, so our later hazards are
# through-the-cycle. The scorecard's PD reflects whichever period its data came from, and holds no
# forecast. Even our first figure, of provisions and capital, used one PD for both. The provisions
# of the last section are thus only a starting point. We shall now treat all the twin's PDs as
# through-the-cycle, and convert them.
#
# [^pit]: Paragraph 5.5.17 of IFRS 9 asks for an unbiased amount, weighted over possible outcomes,
#     that uses past events, current conditions and forecasts. Paragraph 447 of Basel II asks for a
#     long-run average of one-year default rates {cite:p}`basel2006`.
#
# ### From an average PD to this year's
#
# Chapter 1 gave us the tool. There, a firm defaults when its health falls below $\Phi^{-1}(p)$,
# where $p$ is its average PD and $\Phi$ is the standard normal distribution function. Its health is
# $\sqrt{\rho}$ times the state of the economy, plus $\sqrt{1 - \rho}$ times its own luck, and
# $\rho$ is the asset correlation.
#
# Call the state of the economy $Z$. It is standard normal, and low in bad years. Chapter 1 set it
# at −3.090, for the worst year in a thousand, but we can put in any value. The firm defaults if its
# luck is low enough to do the rest, and the chance of that is
#
# $$
# p(Z) = \Phi\!\left(\frac{\Phi^{-1}(p) - \sqrt{\rho}\,Z}{\sqrt{1-\rho}}\right).
# $$
#
# Take $p = 2\%$, so that $\Phi^{-1}(p) = -2.054$, and $\rho = 0.08$. In a recession with $Z = -2$,
# the top of the fraction is −2.054 + 0.283 × 2 = −1.488. Divide by $\sqrt{0.92} = 0.959$ to get
# −1.551. The point-in-time PD is $\Phi(-1.551) = 6.0\%$.

# %%
economies = np.array([2, 0, -2])  # a boom, the median year, a recession
limit = stats.norm.ppf(0.02)
luck_needed = (limit - np.sqrt(0.08) * economies) / np.sqrt(1 - 0.08)
by_hand = stats.norm.cdf(luck_needed)
this_year = losses.conditional_default_rate(0.02, 0.08, economies)
print("By hand, in %:  ", (100 * by_hand).round(1).tolist())
print("From creditbook:", (100 * this_year).round(1).tolist())

# %% [markdown]
# Look at the middle figure. $Z = 0$ is the median year: half of all years are better, and half are
# worse. Yet its PD is 1.6%, and not the average of 2%. The reason is in the other two figures. A
# boom can take only 1.3 points off the median year's PD, whereas an equally rare recession adds
# 4.4. The bad years pull the mean above the median.
#
# So a bank that worked out its ECL from one central forecast would set too little aside, even if
# the forecast was a fair one.
#
# (bpce-stress)=
# ### Weighing several futures
#
# IFRS 9 therefore asks for an average over several possible futures. Each is a **scenario**
# (*scénario*), a path for the economy over the next few years. The bank works out the ECL in each,
# and weights the results by the scenarios' probabilities. If a loan's ECL is €40 in a boom, €70 in
# median years and €270 in a recession, and their chances are 30%, 50% and 20%, its provision is
# 12 + 35 + 54 = €101.
#
# Banks get their scenarios from economists. We shall replay three spells of American history, each
# three years long: a mild boom, some years close to the median, and a deep recession
# {cite:p}`usmacro`. A country's output, or gross domestic product (GDP), is the value of all the
# goods and services that it produces in a year. For a year's $Z$ we take the growth of that output,
# the column `gdp_growth`, less its mean from 1960 to 2008, divided by its standard deviation. In
# 1974 growth was −0.55%, against a mean of 3.28% and a standard deviation of 2.02%, so $Z$ = (−0.55
# − 3.28) / 2.02 = −1.9.

# %%
growth = datasets.us_macro()["gdp_growth"]
economy = (growth - growth.mean()) / growth.std()

first_years = {"Boom": 1997, "Median years": 1986, "Recession": 1974}
paths = {}
for name, year in first_years.items():
    paths[name] = economy.loc[year : year + 2].to_numpy()
    print(f"{name}, from {year}: Z = {paths[name].round(2).tolist()}")

# %% [markdown]
# Real years are less tidy than our example. This boom is far milder than $Z = 2$. And the recession
# lasts two years: its third $Z$ is high because output rebounded in 1976, as it often does after a
# slump.
#
# A scenario changes two things. First, it changes the hazards of the first three years, which came
# from our scorecard's PD, and so both ECLs of every contract. The function `stressed_hazards` puts
# each year's hazard in the place of $p$ in the formula for $p(Z)$, with that year's $Z$. (Beyond
# three years we have no forecast, and keep the average hazards.)
#
# Second, it can change a contract's stage. We put `current_pd`, the PD that the relative test uses,
# through the same formula with the first year's $Z$. In both cases $\rho$ is the input
# `correlation`, {eval}`f"{correlation:g}"`.
#
# Follow one contract, whose PD was 0.6% at origination and is 2% now. Take a tripling as the test,
# and the three economies that we worked out above with $\rho = 0.08$.
#
# | Economy | PD now | Multiple of 0.6% | Stage |
# |---|--:|--:|--:|
# | No scenario | 2% | 3.3 | 2 |
# | Boom, $Z = 2$ | 0.3% | 0.5 | 1 |
# | Median year, $Z = 0$ | 1.6% | 2.7 | 1 |
# | Recession, $Z = -2$ | 6.0% | 10 | 2 |
#
# In the median year the contract leaves stage 2, although its borrower has not improved. That is
# the side effect of a short cut: we convert today's PD, but leave the 0.6% as it was. A real bank
# would compare with the point-in-time PD that it recorded at origination, and the twin has no such
# record.

# %%
outlooks = {"No scenario": (prob_now, short_ecl, long_ecl)}
for name, path in paths.items():
    new_prob = losses.conditional_default_rate(prob_now, correlation, path[0])
    new_hazards = losses.stressed_hazards(hazards, correlation, path)
    new_short, new_long = both_ecls(new_hazards)
    outlooks[name] = (new_prob, new_short, new_long)

# Each contract's PD and its two ECLs, averaged over the three scenarios.
three_scenarios = [outlooks[name] for name in paths]
outlooks["Weighted"] = losses.scenario_average(three_scenarios, weights)

# %% [markdown]
# To tell the two effects apart, we add up the provision twice: first with every contract held in
# the stage that the standard's test gave it before, and then with the test applied again to the new
# PDs.

# %%
lines = {}
for name, (new_prob, new_short, new_long) in outlooks.items():
    new_stage = losses.stage_by_deterioration(
        new_prob, prob_then, days_late, multiple=multiple, low_risk=low_risk
    )
    held = losses.provision(stage_by_standard, new_short, new_long).sum()
    restaged = losses.provision(new_stage, new_short, new_long).sum()
    lines[name] = [held, restaged, (new_stage == 2).mean()]

headers = ["Old stages", "New stages", "Now in stage 2"]
scenarios = pd.DataFrame(lines, index=headers).T

# %% tags=["hide-input"]
old_stages, new_stages = scenarios["Old stages"], scenarios["New stages"]
show.table(
    scenarios,
    "The provision in each scenario, before and after the contracts are staged again. "
    "The last line gives the three scenarios weights of {:.0%}, {:.0%} and {:.0%}.".format(
        *weights
    ),
    dict(zip(headers, ["€{:,.0f}m", "€{:,.0f}m", "{:.1%}"], strict=True)),
    synthetic=True,
)

# %% [markdown]
# The first line is the {eval}`f"€{by_standard:,.0f}m"` that the standard's test asked for in the
# last section, with through-the-cycle PDs. Median years need less than that, for the reason that we
# have just seen.
#
# Now read along the recession's line. With the old stages, higher hazards lift the provision to
# {eval}`f"€{old_stages['Recession']:,.0f}m"`. Then the relative test flags more contracts, and each
# of them jumps from twelve months of losses to a lifetime's. That takes the provision to
# {eval}`f"€{new_stages['Recession']:,.0f}m"`. The jump on entering stage 2 is called the **cliff
# effect** (*effet de falaise*), and it makes a bank's profit fall sharply at the very start of a
# downturn. Working out a single bad scenario like this, to see whether the bank could bear it, is a
# **stress test** (*test de résistance*). The report's authors name it as something that they would
# have liked to do.
#
# The last line is the one for the accounts. With the old stages, it is simply the weighted mean of
# the three lines above it. But a contract can be in only one stage, so for the new stages we test
# each contract once, on its weighted PD, and give it its weighted ECL.
#
# With weights of 30%, 50% and 20%, the contract that we followed has a weighted PD of 0.3 × 0.3% +
# 0.5 × 1.6% + 0.2 × 6.0% = 2.1%, more than three times its 0.6%. So it is in stage 2, and counts
# its lifetime loss in all three scenarios, where staging it scenario by scenario did so only in the
# recession. That is why the last figure for the new stages need not be the weighted mean of those
# above it.
#
# The twin's provision under
# IFRS 9 comes to {eval}`f"€{new_stages['Weighted']:,.0f}m"`.
#
# (bpce-real)=
# ## A scorecard on real accounts
#
# The twin obeys our model because we built it so. Let us try the method on 30,000 real credit card
# accounts from Taiwan {cite:p}`yeh2009`. For each we know its credit limit, and six months of
# history, from April to September 2005: the bill, the amount paid, and the arrears, which is how
# many months late the customer was. A default here is a single missed payment in October, which is
# a much milder event than the 90 days past due that we have used so far.
#
# The steps are those that we took on the twin: set a test sample aside, screen and bin the columns,
# count the cells, fit the logit, and turn it into points.

# %%
accounts = datasets.card_accounts()
failed = accounts.pop("default")  # take the outcome out of the table
held_out = scoring.hold_out(failed, test_share=0.2, seed=0)
known, known_failed = accounts[~held_out], failed[~held_out]

real_bins = scoring.screen(known, known_failed).bins
real_binned = scoring.apply_bins(real_bins, known)
real_cells = scoring.count_cells(real_binned, known_failed)
real_fit = scoring.fit_grouped_logit(real_cells)
real_card = scoring.Scorecard.from_fit(real_bins, real_fit)
real_score = real_card.score(accounts)["points"]

# %% tags=["hide-input"]
show.table(
    bpce.tables.points(real_card)["Points"],
    "The scorecard for the card accounts. Each name ends in its month. Amounts are in Taiwan dollars, and arrears of 0 or less mean that the customer is not late.",
    folded=True,
)

# %% [markdown]
# Two things in this scorecard need a word. The arrears of customers who are not late are coded 0,
# −1 or −2. These are three kinds of account, and not numbers of months. The data's description does
# not say how they differ, but they default at different rates, so the bins can keep them apart.
#
# And the points do not always rise with the amount paid: look at `paid_aug` and `paid_may`. The
# rule against zigzags applies to the default rates of one variable's bins, taken alone. The points
# come from a logit on all the variables together, where each coefficient measures only what its bin
# adds to the others, and so a small dip can appear. Before using this scorecard, a bank would merge
# the two bins at each dip, and fit it again.
#
# We choose the cut-off by Cramér's V on the training accounts, and judge it on the test accounts. A
# model should also be made to beat a simple rule. Ours is like the backstop: flag every account
# that is two months or more in arrears in September. (One month is only 30 days, and the backstop
# asks for more than 30.)

# %%
real_curve = scoring.cutoff_curve(known_failed, real_score[~held_out])
real_cutoff = real_curve["cramers_v"].idxmax()

test_failed, test_score = failed[held_out], real_score[held_out]
arrears = accounts["arrears_sep"][held_out]
by_score = scoring.confusion_below(test_failed, test_score, real_cutoff)
by_arrears = scoring.confusion(test_failed, arrears, threshold=2)

print(f"Default rate of the test accounts: {test_failed.mean():.0%}")
print(f"AUC on the test accounts: {scoring.auc(test_failed, -test_score):.2f}")
for name, rule in {"Scorecard": by_score, "Arrears": by_arrears}.items():
    print(
        f"{name}: flags {rule.flagged_share:.0%}, "
        f"recall {rule.hit_rate:.0%}, precision {rule.precision:.0%}"
    )

# %% [markdown]
# Accounts picked at random would have a precision equal to the default rate, and both rules do far
# better. The scorecard catches more of the defaults, but it flags more accounts to do so, and is
# right less often. For a fair contest, we lower its cut-off until it flags the same share as the
# simple rule.

# %%
equal_cutoff = test_score.quantile(by_arrears.flagged_share)
by_equal = scoring.confusion_below(test_failed, test_score, equal_cutoff)
for name, rule in {"Scorecard": by_equal, "Arrears": by_arrears}.items():
    print(
        f"{name}: flags {rule.flagged_share:.0%}, "
        f"recall {rule.hit_rate:.0%}, precision {rule.precision:.0%}"
    )

# %% [markdown]
# It is a draw. Among the worst accounts, the scorecard does not beat the simple rule: much of what
# it knows is that a customer who is late now will be late next month. What it adds is a ranking of
# all the other accounts, which the rule treats alike. Stage 2 is meant to find borrowers before
# they fall behind, so always ask what a score adds to the backstop.
#
# The report's authors would also have liked to try other kinds of model, such as decision trees.
# This book's {ref}`page on challengers <challengers>` teaches those, and asks whether they are worth
# giving up a table that anyone can check by adding up.
#
# ## What reproduces
#
# BPCE's contracts are confidential, so most of the report's estimates cannot be checked. We
# recomputed every figure that its own tables allow. In the count below, "Answered" marks a figure
# that we worked out where the report prints none to compare it with. The box also lists our
# findings, the slips or ambiguities that we met on the way. It names the two that matter most, and
# only counts the minor ones. One of the two is about precision and recall. The other is that
# Somers' D varies more in the report's bootstrap than it should in so large a test sample.

# %% tags=["hide-input"]
show.show_ledger(cases.ledger_entries("bpce"))

# %% [markdown]
# Every point of the scorecard follows from the printed coefficients, and the V of 21% follows from
# the printed confusion matrix. None of the findings is shown to overturn a conclusion of the
# authors'.
#
# We have already met the exchange of the names of precision and recall. The finding on the
# bootstrap is new. The report gives Somers' D a standard deviation of 0.017, where our twin, with
# as many test contracts, gave {eval}`f"{refits.somers_d.std():.3f}"`. Its draws may have been
# smaller than its test sample, in which case its model is steadier than it shows.
#
# The authors also set aside their first cut-off, 530, because the scores do not have a normal
# distribution. That method does not need one, although we found another reason to prefer their
# second. The {ref}`replication report <replication-bpce>` goes through each point.
#
# ## Takeaways
#
# - A provision takes an expected loss off profit before the loss happens. It covers twelve months
#   of defaults in stage 1, and the contract's whole life in stage 2. Stage 3 is for contracts that
#   are already impaired, which takes judgement as well as a count of days.
# - In a large file almost everything is significant. Choose variables by the strength of their link
#   with default, and bins by the BIC.
# - A scorecard is a logit on bins, with its log-odds rescaled as points.
# - Recall and precision depend on which outcome you seek. When defaults are rare, the figures for
#   the sound contracts look good whatever the model.
# - IFRS 9 stages a contract by the rise in its risk since origination. A cut-off on today's score
#   picks other contracts.
# - An ECL adds up, month by month, the chance of default times the LGD times the balance,
#   discounted at the effective interest rate.
# - Provisions need point-in-time PDs, weighted over scenarios. Capital needs through-the-cycle PDs.
#
# ## What to read next
#
# The rules are in section 5.5 of the standard {cite:p}`ifrs9`. The European Banking Authority's
# guidelines say how supervisors expect a bank to apply them {cite:p}`eba2017ecl`, and a paper by
# the large audit firms goes through each part of an ECL model {cite:p}`gppc2016`.[^further]
# {ref}`Chapter 4 <groupama>` uses hazards for another way in which a loan can end early: the
# borrower repays it.
#
# [^further]: We read the standard through commentaries, and only the opening pages of the other
#     two.
#
# ## Exercises

# %% [markdown]
# ```{exercise} One loan in three stages
# :label: bpce-ex-stages
#
# Work this one on paper. A firm owes €100,000, which it will repay all at once in two years. Its
# hazard is 5% in the first year and 10% in the second. The LGD is 40%, and the effective interest
# rate is 5%. Using the yearly table, find the provision in stage 1 and in stage 2.
#
# The firm then tells the bank that it is about to file for bankruptcy, although it has not yet
# missed a payment. What are its stage and its provision now?
# ```

# %% [markdown]
# ```{solution-start} bpce-ex-stages
# :class: dropdown
# ```
#
# The balance is €100,000 in both years, so a default loses €40,000. The first year brings 5% ×
# €40,000 / 1.05 = €1,904.76, which is the provision in stage 1. The chance of default in the second
# year is 95% × 10% = 9.5%, and it brings 9.5% × €40,000 / 1.05² = €3,446.71. The provision in stage
# 2 is the sum of the two, €5,351.47.

# %%
two_year_loan = losses.expected_credit_loss(
    hazards=[0.05, 0.10], exposures=[100_000, 100_000], lgd=0.40, rate=0.05
)
print(f"Stage 1: €{two_year_loan.twelve_month:,.2f}")
print(f"Stage 2: €{two_year_loan.lifetime:,.2f}")

# %% [markdown]
# A likely bankruptcy makes the loan credit-impaired, even at zero days past due. It goes to stage
# 3, and its provision is the whole loss of €40,000.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} How much does size steady a model?
# :label: bpce-ex-spread
#
# On the twin's whole test sample, the bootstrap gave Somers' D a standard deviation of about 0.004.
# A standard error is inversely proportional to the square root of the sample's size. Predict the
# standard deviation for a sample one sixteenth as large. Then check it: keep every sixteenth row of
# `binned[in_test]` and of `went_bad`, count the cells, and run `scoring.bootstrap` with 100 refits.
# ```

# %% [markdown]
# ```{solution-start} bpce-ex-spread
# :class: dropdown
# ```
#
# The square root of 16 is 4, so the standard deviation should be four times as large, or about
# 0.016. The cell starts from the unrounded figure, which is a little under 0.004.

# %%
fewer_cells = scoring.count_cells(
    binned[in_test].iloc[::16], went_bad.iloc[::16]
)
fewer_refits = scoring.bootstrap(fewer_cells, refits=100, seed=0)
print(f"Synthetic, predicted: {4 * refits.somers_d.std():.3f}")
print(f"Found: {fewer_refits.somers_d.std():.3f}")

# %% [markdown]
# The two agree roughly, which is all that 100 draws can promise. The report's 0.017 is of this
# size, although it is given for the whole test sample. That is the clue that
# {ref}`the replication report follows <replication-bpce-bootstrap>`.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} What is significant?
# :label: bpce-ex-multiple
#
# Stage the twin's test contracts by the standard's test, with multiples of 2, 3 and 5. Try each
# with an exemption for PDs up to 0.3%, and with no exemption. For each of the six rules, find the
# share of the contracts in stage 2, and the provision from `short_ecl` and `long_ecl`. Which of the
# two choices matters more?
# ```

# %% [markdown]
# ```{solution-start} bpce-ex-multiple
# :class: dropdown
# ```

# %%
print("Synthetic: multiple, exemption, share in stage 2, provision")
for times in [2, 3, 5]:
    for exempt_to in [0.003, 0]:
        trial = losses.stage_by_deterioration(
            prob_now, prob_then, days_late, multiple=times, low_risk=exempt_to
        )
        share = (trial == 2).mean()
        total = losses.provision(trial, short_ecl, long_ecl).sum()
        print(f"{times}  {exempt_to:.1%}  {share:5.1%}  €{total:,.0f}m")

# %% [markdown]
# The multiple matters, and it is the bank's own choice. The exemption hardly does here, because few
# of the twin's contracts began so safe that their PD could double and stay under 0.3%. In a
# portfolio of loans to very safe borrowers, it would decide nearly everything.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Do ratings forget their past?
# :label: bpce-ex-markov
#
# If ratings are a Markov chain, the tenth power of the one-year matrix should give the default
# rates that S&P saw over ten years. The first is `cumulative[10]`, and the second is the column
# `"D"` of `datasets.sp_transitions(10)`. Compare them, grade by grade. What would the difference do
# to a lifetime ECL?
#
# That table leaves out the firms that S&P stopped rating during the ten years. With
# `withdrawn=True` they are kept, and none of them counts as a default. Does your conclusion
# survive?
# ```

# %% [markdown]
# ```{solution-start} bpce-ex-markov
# :class: dropdown
# ```

# %%
ten_years = {
    "Tenth power": cumulative[10],
    "Seen, still rated": datasets.sp_transitions(10)["D"].drop("D"),
    "Seen, all firms": datasets.sp_transitions(10, withdrawn=True)["D"],
}
decade = pd.DataFrame(ten_years).rename_axis("Grade")
show.table(
    decade, "The share of firms that default within ten years.", "{:.1%}"
)

# %% [markdown]
# In every grade, the tenth power gives fewer defaults than were seen among the firms that kept a
# rating, so it would understate their lifetime ECL. One cause may be that ratings do remember: a
# firm that has just been downgraded is more likely than others in its grade to fall again.
#
# But if the firms that left are all counted as sound, the tenth power is too high for every grade
# but AAA. What we assume about those firms moves the answer as much as the Markov assumption does.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} The height of the cliff
# :label: bpce-ex-cliff
#
# A loan has 120 monthly instalments left, at an interest rate of 3%, and an LGD of 45%. By what
# factor is its provision multiplied when it moves from stage 1 to stage 2, if its one-year PD is
# 0.3%, 3% or 30%? Take its later hazards from `losses.matched_hazards` and S&P's table
# `cumulative`. Why does the factor depend on the PD?
# ```

# %% [markdown]
# ```{solution-start} bpce-ex-cliff
# :class: dropdown
# ```

# %%
for first_prob in [0.003, 0.03, 0.3]:
    later_hazards = losses.matched_hazards(first_prob, cumulative)
    ecl = losses.loan_ecl(1, 0.45, 0.03, term=120, hazards=later_hazards)
    print(f"PD {first_prob:.1%}: × {ecl.lifetime / ecl.twelve_month:.1f}")

# %% [markdown]
# A safe borrower's hazard rises with time, so most of its risk lies in the later years, which stage
# 1 ignores. A weak borrower has much of its risk in the first year, which stage 1 has already
# counted. The cliff is highest, in proportion, for the safest loans.
#
# ```{solution-end}
# ```

# %% [markdown]
# ## Quiz
#
# The second question is about a portfolio like the report's, with 89% of its contracts in stage 1.

# %% tags=["remove-input"]
show.quiz("bpce")
