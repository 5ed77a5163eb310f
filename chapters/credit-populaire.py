# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (credit-populaire)=
# # Scoring a firm: Crédit Populaire
#
# ```{admonition} In this chapter
# **You will learn** to read a firm's accounts and turn them into a probability of default, to judge a
# model by the mistakes that it makes, and to work out how much of its owners' money a bank must put
# behind a loan.
#
# **You need** the {ref}`primer <primer>`, or to have met logistic regression before. No accounting is
# assumed.
#
# **It takes** two sittings of about 90 minutes, the second from question 3 on, and an hour more for
# the closing exercises.
# ```
#
# Delsol builds and sells houses in the south of France. It has 26 employees. After some lean years
# demand is rising, and it wants to hire and to invest. It asks its bank, Crédit Populaire, for a
# loan of a million euros.
#
# *Should the bank lend, and at what interest rate?*
#
# The case comes from an exercise set in a French course on bank management {cite:p}`creditpopulaire`.
# It gives the bank's model and Delsol's accounts, asks five questions, and prints no answers. We shall
# call it "the study", and answer its questions in order.
#
# Two more of the book's modules appear in the set-up. `losses` holds the methods that put a figure in
# euros on a risk, and `credit_populaire` holds this study's own tables.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

from creditbook import cases, datasets, losses, scoring
from creditbook import display as show
from creditbook.cases import credit_populaire

# Refuse an impossible value in the next cell.
show.guard(credit_populaire.check_parameters)

# %% [markdown]
# The next cell holds the chapter's inputs. Pass over it for now, since each is explained where it is
# first used. Later you can change an input and run the chapter again, with the site's button “Run
# this page” or in a notebook, and the results will follow.
# The first four come from the study, and the rest are our own assumptions.

# %% tags=["parameters"]
loan = 1_000_000  # euros
equity = 1_809_432  # the owners' stake in Delsol, in euros
rn_over = "sales"  # divide net profit by "sales" or by "equity"
agency_rating = "A"  # an outside opinion of Delsol, or "unrated"
lgd = 0.45  # the share of a loan that is lost if the borrower defaults
margin = 0.05  # the share of a loan that the bank earns if it is repaid
population_rate = 0.05  # the share of all firms that default in a year
maturity = 2.5  # years until the loan is repaid

# %% [markdown]
# (cp-process)=
# ## How a bank decides
#
# A bank's work on a loan has three stages. First, the employee who looks after the customer puts
# together a **credit file** (*dossier de crédit*): the firm's accounts, its plans, and its past
# dealings with the bank.
#
# Then a committee decides. It can refuse, accept, or accept on conditions that make the loan safer.
# It may ask for **collateral** (*garantie réelle*), which is property that the bank can seize and
# sell if it is not paid. It may ask for a **guarantee** (*garantie personnelle*), which is someone
# else's promise to pay in the borrower's place.
#
# Last comes the follow-up. The bank watches the firm for as long as the loan runs, because the
# sooner it sees trouble, the more of its money it gets back.
#
# A bank receives thousands of requests from small firms, and two employees who read the same file may
# well disagree. So it uses a **score**: one number, worked out from the file by the same formula for
# every firm, that ranks the firms by their risk of default. The score advises, and the committee still
# decides. Crédit Populaire's score is built from the firm's accounts, so we must learn to read those
# first.
#
# (cp-accounts)=
# ## Reading a firm's accounts
#
# A firm publishes two tables each year. We shall look at them for an invented bakery, whose figures are
# round.
#
# The **balance sheet** (*bilan*) describes the firm on the last day of the year. It lists the assets,
# which are what the firm owns, and the debt, which is what it owes. The assets less the debt are the
# **equity** (*capitaux propres*): what would be left for the owners if everything were sold and every
# lender paid.
#
# | The bakery's balance sheet | €000 |
# |---|--:|
# | Shop, ovens, flour and cash: total assets | 500 |
# | Less loans and unpaid bills: debt | −350 |
# | Equity | 150 |
#
# Equity matters to a lender because the owners lose first. If the bakery's assets lose €100,000 of
# their value, its equity falls to €50,000, but there is still enough to pay every debt. Only a loss
# of more than €150,000 reaches the lenders.
#
# The **income statement** (*compte de résultat*) describes the whole year. It starts from what the firm
# sold, and takes off its costs one after another.
#
# | The bakery's income statement | €000 |
# |---|--:|
# | Sales | 1,000 |
# | Less flour, power and other purchases | −600 |
# | Value added | 400 |
# | Less staff costs | −300 |
# | Less wear on the ovens | −30 |
# | Less interest on its loans | −10 |
# | Profit before tax | 60 |
# | Less tax | −20 |
# | Net profit | 40 |
#
# The **value added** (*valeur ajoutée*) is what the firm's own work adds to the things that it
# buys: the value of what it produces, less its purchases. Out of it come the staff's pay, the
# lenders' interest and the state's tax. The **net profit** (*résultat net*) is what remains for the
# owners. If they leave it in the firm, it adds to the equity.
#
# Profit is not quite cash. The wear on the ovens is a cost, but no money left the bakery for it
# this year. Undo such paper entries, and you have the firm's **self-financing** (*capacité
# d'autofinancement*), the cash that the year's business can provide. For the bakery it is 40 + 30 =
# 70 thousand euros. Paper entries can also be gains. Suppose that last year the bakery counted
# €50,000 as a cost, because it expected to lose a lawsuit, and that this year it wins. Cancelling
# that cost adds €50,000 to this year's profit, although no money comes in. So self-financing can be
# smaller than profit.
#
# (cp-ratios)=
# ### Six ratios
#
# A profit of €40,000 is good for a bakery and nothing for a car maker. To compare firms of different
# sizes, we divide one line of the accounts by another. The result is a **financial ratio**. Crédit
# Populaire uses six, each in percent and each known by its French initials.[^ratios]
#
# | Ratio | Definition | The bakery |
# |---|---|--:|
# | AF, financial autonomy | equity / total assets | 150 / 500 = 30% |
# | TIF, interest burden | interest / sales | 10 / 1,000 = 1% |
# | CAF, self-financing | self-financing / sales | 70 / 1,000 = 7% |
# | P, performance | profit before tax / sales | 60 / 1,000 = 6% |
# | RN, net profitability | net profit / sales | 40 / 1,000 = 4% |
# | PS, staff share | staff costs / value added | 300 / 400 = 75% |
#
# The study is in two minds about RN. It prints Delsol's as net profit over sales, but defines it as
# net profit over equity. We start with sales, and {ref}`come back to the difference <cp-ledger>` at
# the end.
#
# Here are the lines of Delsol's accounts that we need.
#
# [^ratios]: In French: *autonomie financière, taux d'intérêt financier, capacité d'autofinancement,
#     performance, rentabilité nette* and *part des salariés*. The study's full definitions add state
#     subsidies to sales in CAF and P, and the staff's share of profits to their costs in PS. Delsol has
#     neither. Its profit before tax also leaves out one-off gains and losses.

# %%
accounts = credit_populaire.delsol_accounts().astype(float)
# If you change the equity above, the assets stay and debt makes up the rest.
accounts["equity"] = equity

# %% tags=["hide-input"] label="accounts"
credit_populaire.tables.accounts(
    accounts, "Delsol's accounts for 2005.", source="Annex 2, accounts"
)

# %% [markdown]
# Each ratio is one division. We do two by hand. The function `six_ratios` does all six, and we
# round them to two decimals as the study does.

# %%
autonomy = 100 * accounts["equity"] / accounts["total_assets"]
staff_share = 100 * accounts["staff_costs"] / accounts["value_added"]
print(f"AF = {autonomy:.2f}, PS = {staff_share:.2f}")

ratios = credit_populaire.six_ratios(accounts, rn_over).round(2)

# %% tags=["hide-input"]
credit_populaire.tables.ratios(
    ratios,
    f"Delsol's ratios, in percent. {credit_populaire.sentences.agreement(ratios)}",
    source="Annex 2, ratios",
)

# %% [markdown]
# Delsol makes a profit, and pays almost no interest. But look closely. Its value added less its
# staff costs is only {eval}`f"€{accounts['value_added'] - accounts['staff_costs']:,.0f}"`, and yet
# its profit before tax is about twice that, which could not happen at the bakery. Its full accounts
# explain this by a line of "other income", of
# {eval}`f"€{accounts['other_operating_income']:,.0f}"`. Its net profit exceeds its self-financing
# by nearly as much, {eval}`f"€{accounts['net_profit'] - accounts['self_financing']:,.0f}"`, so that
# much of its profit brought in no cash. This suggests that the other income is mostly a gain on
# paper, like the bakery's lawsuit.
#
# On the study's figures, Delsol's equity is also only half as large a share of its assets as the
# bakery's. Is that a good borrower? The score has to weigh these things against one another.
#
# ## The bank's score
#
# The bank took past customers with yearly sales between €3 million and €30 million. It noted their
# ratios for 2004, and whether they defaulted in 2005. On those data it fitted a logit by
# {ref}`maximum likelihood <primer-likelihood>`, for the reason that we met in the primer: a
# straight line would give impossible probabilities. The result is the score
#
# $$
# \begin{aligned}
# S = {} & 0.3665 + 0.0388\,\mathrm{AF} \\
# &- 0.3801\,\mathrm{TIF} + 0.0217\,\mathrm{CAF} \\
# &+ 0.0524\,\mathrm{P} + 0.0809\,\mathrm{RN} \\
# &- 0.00495\,\mathrm{PS}.
# \end{aligned}
# $$
#
# There is one difference from the primer. Bankers like a high score to be good, so this bank models
# the log-odds of *staying sound*, and not those of default. Turning the odds upside down changes
# the sign of their logarithm. With $p$ for the PD,
#
# $$
# S = \ln\frac{1-p}{p}, \qquad p = \frac{1}{1 + e^{S}}.
# $$
#
# A score of 0 means even odds, a PD of 50%. Adding 1 to the score multiplies the odds of staying
# sound by $e$, about 2.7.
#
# Let us score the bakery. The ratios go in as percentages, so its AF is 30 and not 0.30:
#
# $$
# \begin{aligned}
# S = {} & 0.3665 + 1.164 - 0.380 + 0.152 \\
# &+ 0.314 + 0.324 - 0.371 = 1.57.
# \end{aligned}
# $$
#
# Its PD is $1/(1 + e^{1.57}) = 17\%$.

# %%
coefficients = credit_populaire.coefficients()
constant = coefficients["const"]
slopes = coefficients.drop("const")

bakery = pd.Series({"AF": 30, "TIF": 1, "CAF": 7, "P": 6, "RN": 4, "PS": 75})
bakery_score = constant + (slopes * bakery).sum()
bakery_prob = 1 / (1 + np.exp(bakery_score))
print(f"Score {bakery_score:.2f}, PD {bakery_prob:.0%}")

# %% [markdown]
# ```{warning}
# At this bank a high score is *safe*. In the primer, in chapter 2 and in most software, the model
# gives the log-odds of default, so a high number is *risky*. Whenever you meet a new score, first
# find out which way it points.
# ```
#
# (cp-signs)=
# ## Question 1: do the signs make sense?
#
# A coefficient with the wrong sign would mean that the bank rewards a firm for getting weaker. So
# before trusting a score, we read it, one coefficient at a time.
#
# Raise AF by one percentage point, say from 30 to 31. The score rises by 0.0388, so the log-odds of
# default fall by as much. The odds of default are multiplied by $e^{-0.0388} = 0.962$: they fall by
# 3.8%. The same calculation serves for each ratio.

# %%
odds_ratios = np.exp(-slopes)
odds_change = odds_ratios - 1

# %% tags=["hide-input"]
credit_populaire.tables.signs(
    odds_change,
    "What one more percentage point of each ratio does to the odds of default. Every sign is the one that a banker expects.",
)

# %% [markdown]
# Do not read the sizes as a ranking of importance. TIF has by far the largest effect per point, but a
# point of TIF is a very big step. For Delsol it would be 1% of its sales, or
# {eval}`f"€{accounts['sales'] / 100:,.0f}"` of interest a year, where it now pays
# {eval}`f"€{accounts['interest']:,.0f}"`.
#
# (cp-accuracy)=
# ## Question 2: how good is the score?
#
# To judge a score, we try it on firms whose fate is known. Here are eight invented ones, in order
# of the PD that a score gave them.
#
# | Firm | A | B | C | D | E | F | G | H |
# |---|--:|--:|--:|--:|--:|--:|--:|--:|
# | PD, % | 2 | 5 | 10 | 15 | 20 | 30 | 45 | 60 |
# | Defaulted? | no | no | no | yes | no | no | yes | yes |
#
# ### Two ways to be wrong
#
# A PD becomes a decision through a **threshold** (*seuil*): the bank refuses every firm whose PD is at
# or above it. With a threshold of 25%, it refuses F, G and H, and lends to the other five.
#
# It has then made two mistakes, of different kinds. It lent to D, which failed: that is a **missed
# default**. And it refused F, which would have paid: that is a **false alarm**. A **confusion matrix**
# (*matrice de classement*) counts the firms by what was decided and by what happened.

# %%
toy_prob = np.array([2, 5, 10, 15, 20, 30, 45, 60]) / 100
toy_defaulted = np.array([0, 0, 0, 1, 0, 0, 1, 1])

decision = np.where(toy_prob >= 0.25, "Refused", "Accepted")
outcome = np.where(toy_defaulted == 1, "Defaulted", "Stayed sound")
matrix = pd.crosstab(outcome, decision, rownames=["Outcome"])
show.table(matrix, "The eight firms, at a threshold of 25%.", synthetic=True)

# %% [markdown]
# Each row gives a rate. The bank caught two of the three defaults, so its **hit rate** is 67%. It
# refused one of the five sound firms, so its **false alarm rate** is 20%. Lower the threshold to
# 15%, and it catches D as well, but it also refuses E. The hit rate rises to 100%, and the false
# alarm rate to 40%. That is the bargain that every threshold strikes: to catch more defaults, the
# bank must turn away more good customers.
#
# The study asks for these matrices for the bank's own score, but the bank never published its
# firms. So we use a **twin**, which is this book's word for simulated data built to resemble a
# study's. We draw six plausible ratios for each of 2,000 imaginary firms, give each firm the PD of
# the bank's score, and let a random draw decide with that probability whether it defaults. The
# `seed` fixes the random draws, so that everyone gets the same firms. A twin lets us practise a
# method. It can tell us nothing about the real bank, and whatever comes from one is tagged as
# synthetic.

# %%
twin = credit_populaire.twin_firms(rows=2000, seed=0)
twin_defaulted = twin["default"]
twin_score = credit_populaire.score(twin)
twin_prob = 1 / (1 + np.exp(twin_score))

matrices = {}
for threshold in [0.05, 0.15, 0.25, 0.35, 0.5, 1.0]:
    matrices[threshold] = scoring.confusion(
        twin_defaulted, twin_prob, threshold
    )

# %% tags=["hide-input"]
credit_populaire.tables.confusions(
    matrices,
    f"Six thresholds, on {twin_defaulted.sum():,} defaults and {(1 - twin_defaulted).sum():,} sound firms. "
    "The percentages in brackets are shares of those two numbers. As one kind of error falls, the other rises.",
    synthetic=True,
)

# %% [markdown]
# It is tempting to judge a threshold by the share of all firms on which the decision was right. The
# last row shows why we should not. At a threshold of 100% the bank refuses nobody, and makes no use
# of the score at all. Yet it is right {eval}`f"{matrices[1.0].accuracy:.1%}"` of the time, simply
# because that share of the firms is sound. If only 2% of firms defaulted, it would be right 98% of
# the time.
#
# (cp-auc)=
# ### Every threshold at once
#
# We would like to judge the score itself, whatever threshold is later chosen. So we try them all. Start
# with a threshold so high that nobody is refused, and lower it past one firm at a time. At each stop,
# plot the hit rate against the false alarm rate. The path is the **ROC curve** (*courbe ROC*). The
# letters stand for "receiver operating characteristic", a name that comes from radar.
#
# For the eight firms, the first to be refused are H and G. Both defaulted, so the path goes up
# twice, by a third each time. Then come F and E, which were sound, so it goes right twice, by a
# fifth each time. D takes it up to the top, and C, B and A take it to the right-hand corner.

# %% label="toy-roc"
toy_roc = scoring.roc_curve(toy_defaulted, toy_prob)
false_alarm_rate = toy_roc["false_alarm_rate"]
hit_rate = toy_roc["hit_rate"]

figure, axes = plt.subplots()
axes.plot(false_alarm_rate, hit_rate, "o-")
axes.fill_between(false_alarm_rate, hit_rate, alpha=0.15)
axes.set(xlabel="False alarm rate", xticks=np.linspace(0, 1, 6))
axes.set(ylabel="Hit rate", yticks=np.linspace(0, 1, 4))
show.figure(
    show.percent_axis(axes, "xy"),
    "The ROC curve of the eight invented firms. Of the square's 15 boxes, "
    "13 lie under it.",
    alt="A staircase on a grid of five columns and three rows. Only the two "
    "boxes at the top left are above it.",
    synthetic=True,
)

# %% [markdown]
# A perfect score would refuse all the defaults before any sound firm. Its path would go straight up and
# then across, with the whole square beneath it. A score drawn at random would refuse both kinds at the
# same pace, and follow the diagonal, with half of the square beneath it. So the **area under the ROC
# curve**, or **AUC**, measures how well a score ranks: 0.5 is useless, and 1 is perfect. Here it is
# 13/15 = 0.87.
#
# The area has a second meaning. Each row of boxes belongs to one default, and each column to one sound
# firm, so each box is a pair of firms. A box lies under the curve when its default was refused before
# its sound firm. H and G each have a higher PD than all five sound firms, and D than three of them,
# which makes 5 + 5 + 3 = 13 pairs in the right order.
#
# The AUC is therefore the chance that a firm that defaulted looked riskier than one that did not, when
# both are picked at random. If the two have the same PD, the pair counts as a half. We can compute the
# twin's AUC just so, over all its pairs.

# %%
of_defaults = twin_prob[twin_defaulted == 1]
of_sound_firms = twin_prob[twin_defaulted == 0]

# A table of differences: a row for each default, a column for each sound firm.
gaps = np.subtract.outer(of_defaults, of_sound_firms)
in_right_order = (gaps > 0).mean()
tied = (gaps == 0).mean()

print(f"By pairs:        {in_right_order + tied / 2:.4f}")
print(f"From creditbook: {scoring.auc(twin_defaulted, twin_prob):.4f}")

# %% tags=["hide-input"]
show.figure(
    credit_populaire.plots.thresholds_on_roc(
        scoring.roc_curve(twin_defaulted, twin_prob), matrices
    ),
    "The twin's ROC curve, marked at the thresholds of the table above. It flattens at the top: "
    "catching the last few defaults takes a great many false alarms.",
    alt="A ROC curve that bows above the diagonal, with five thresholds marked along it.",
    synthetic=True,
)

# %% [markdown]
# The twin's defaults were drawn from this very score, so no model could rank these firms better, other
# than by luck. The AUC still falls well short of 1, because default is partly chance: some firms with a
# PD of 5% fail, and many with a PD of 50% survive. Its exact level reflects how different we made the
# simulated firms from one another, and says nothing of the real bank's AUC.

# %% tags=["remove-input"]
show.exercise("auc-by-pairs")

# %% [markdown]
# (cp-costs)=
# ### The threshold that costs least
#
# The AUC does not say where to put the threshold. That depends on what each mistake costs.
#
# Take a loan of €100. Suppose that the bank loses €45 if the firm defaults, and gets the rest back
# by selling what the firm owned. If the firm pays, the bank earns €5: this is its **margin**
# (*marge*), the interest less the bank's own costs. (These are round figures, to show the method. A
# real margin differs from one borrower to the next.) Should it lend to a firm with a PD of 20%? On
# average it would gain 0.8 × €5 = €4, and lose 0.2 × €45 = €9. It should refuse. At a PD of 5% it
# would gain €4.75 and lose €2.25, and it should lend.
#
# In general, write $c_m$ for the cost of a missed default, and $c_f$ for the margin that a false alarm
# gives up. The average loss $p\,c_m$ equals the average gain $(1-p)\,c_f$ when the PD is
#
# $$
# p^* = \frac{c_f}{c_f + c_m}.
# $$
#
# That is the best threshold. In the example it is 5 / (5 + 45) = 10%. The code takes the two costs from
# the chapter's inputs, as shares of the loan: `lgd` for the loss, and `margin`.

# %%
best_threshold = scoring.break_even_threshold(
    miss_cost=lgd, false_alarm_cost=margin
)
print(f"By hand:         {margin / (margin + lgd):.1%}")
print(f"From creditbook: {best_threshold:.1%}")

# %% [markdown]
# We can check the formula on the twin. At each threshold, add up the cost of the missed defaults
# and of the false alarms, and divide by the number of firms. At a threshold of 50%, for example,
# the table of errors gives
# {eval}`f"({matrices[0.5].missed:,.0f} × {lgd:.1%} + {matrices[0.5].false_alarms:,.0f} × {margin:.1%}) / {len(twin):,} = {matrices[0.5].cost(lgd, margin):.1%}"`
# of the amount requested.

# %%
costs = scoring.cost_curve(twin_defaulted, twin_prob, lgd, margin)
print(f"Lowest cost {costs.min():.1%}, at a threshold of {costs.idxmin():.1%}")

# %% tags=["hide-input"]
show.figure(
    credit_populaire.plots.costs_by_threshold(costs, best_threshold),
    "Too low a threshold gives up good customers, and too high a threshold lets defaults in.",
    alt=f"The cost of errors against the threshold, with a line at the formula's {best_threshold:.0%}.",
    synthetic=True,
)

# %% [markdown]
# The curve's lowest point depends on which firms happened to default, and would move in another sample.
# The formula does not move. Notice that 50%, the threshold that software uses unless told otherwise, is
# right only if the two mistakes cost the same.
#
# (cp-real)=
# ### Building a score on real firms
#
# So far we have taken the bank's score as given. Let us build one ourselves, on the real firms from
# Kazakhstan that we met in the primer {cite:p}`afr`. Their file has other ratios than Crédit
# Populaire's, so we choose six that tell a similar story. Operating profit is the profit before
# interest and tax, and cash flow is much like self-financing. Here the ratios are plain fractions,
# and not percentages.

# %%
ratio_names = {
    "DTA": "Debt / assets",
    "IC": "Profit / interest",
    "CFR": "Cash flow / sales",
    "OPM": "Operating profit / sales",
    "NPM": "Net profit / sales",
    "TA": "Sales / assets",
}
firms = datasets.kazakh_firms().drop_duplicates()
real_ratios = firms[list(ratio_names)].rename(columns=ratio_names)
real_defaulted = firms["Default"]

# %% [markdown]
# Real data call for two precautions.
#
# The first concerns how we judge the result. A fitted model learns the true pattern in its firms,
# and also their accidents, which will not recur. This is **overfitting** (*surapprentissage*), and
# it makes a model look better on its own firms than it will on new ones. So we set aside 30% of the
# firms at random, as a **test sample** (*échantillon de test*). We fit on the rest, the **training
# sample** (*échantillon d'apprentissage*), and judge on firms that the fit has never seen.
#
# The second concerns extreme values. A ratio explodes when its denominator is near zero. One firm
# in this file shows a net profit of {eval}`f"{real_ratios['Net profit / sales'].max():,.0f}"` times
# its sales, and a single such firm can decide a coefficient. So we **winsorise** (*winsoriser,
# écrêter*) each ratio: we choose a low and a high limit, and move any value beyond a limit onto it.
# With limits of 0 and 5, the values −2, 3 and 90 become 0, 3 and 5. No firm is dropped. Our limits
# are the 5th and 95th percentiles of the training sample, so that the test firms have no say in any
# part of the model. The package's name for winsorising is `trim`.

# %%
# True for 30% of the defaults, and for 30% of the sound firms.
in_test = scoring.hold_out(real_defaulted, test_share=0.3, seed=0)
in_training = ~in_test

limits = scoring.trimming_limits(real_ratios[in_training], tail=0.05)
winsorised = scoring.trim(real_ratios, limits)

real_fit = scoring.fit_logit(
    winsorised[in_training], real_defaulted[in_training]
)

# %% tags=["hide-input"]
credit_populaire.tables.estimates(
    real_fit,
    f"A logit of default on {real_fit.rows} real firms. A positive coefficient raises the risk. "
    "The p-values are those of the Wald test.",
)

# %% [markdown]
# More debt raises the risk. A profit that is many times the interest lowers it, and so do high
# sales for the firm's size. The other three ratios have large p-values: once we know the debt, the
# profit over interest and the sales over assets, these firms give no evidence that the rest matter,
# and their signs mean nothing.

# %%
training_prob = real_fit.predict(winsorised[in_training])
test_prob = real_fit.predict(winsorised[in_test])
test_defaulted = real_defaulted[in_test]

training_auc = scoring.auc(real_defaulted[in_training], training_prob)
test_auc = scoring.auc(test_defaulted, test_prob)
print(f"AUC on {in_training.sum()} training firms: {training_auc:.2f}")
print(f"AUC on {in_test.sum()} test firms:     {test_auc:.2f}")

# %% [markdown]
# The AUC is a little lower on the test firms, and that is the figure to quote.[^timing]
#
# (cp-sampling)=
# ### When the sample has too many defaults
#
# These PDs rank well, but they are far too high. Defaults are rare, so whoever builds a sample usually
# keeps every default that can be found, and only some of the sound firms. Half of this sample defaulted
# because it was chosen that way. The model has learnt that an ordinary firm has an even chance of
# failing.
#
# The damage is easy to undo. Imagine a population of 1,000 firms, of which 50 default and 950 do
# not. We keep all 50 defaults, and one sound firm in 19, which makes 50 of each. Now look at any
# one kind of firm, say those with heavy debt. If the population has 10 defaults and 38 sound firms
# of that kind, their true odds are 10/38. The sample has the 10 defaults and only 2 sound firms, so
# it shows odds of 10/2, which is 19 times too high.
#
# The same factor of 19 applies to every kind of firm, since the sound ones were thinned out without
# regard to their ratios. Multiplying all the odds by 19 adds $\ln 19 = 2.94$ to all the log-odds.
# So the slopes of the logit are right, and only its constant is wrong. To correct it, we take off
# 2.94.
#
# The factor is the sample's overall odds, 50/50, divided by the population's, 50/950. In general, if
# $\bar y$ is the sample's default rate and $\pi$ the population's, we add to each firm's log-odds of
# default
#
# $$
# \text{shift} = \ln\frac{\pi}{1-\pi} - \ln\frac{\bar y}{1-\bar y}.
# $$
#
# The file does not tell us $\pi$. We assume {eval}`f"{population_rate:.1%}"`, which is the input
# `population_rate`.
#
# [^timing]: Even that figure may be generous. The file does not say that each firm's accounts date from
#     before its default, and a firm that has already failed is easy to recognise.

# %%
sample_rate = real_defaulted[in_training].mean()
sample_odds = sample_rate / (1 - sample_rate)
population_odds = population_rate / (1 - population_rate)
shift = np.log(population_odds) - np.log(sample_odds)
print(f"Default rate in the sample {sample_rate:.1%}, shift {shift:.2f}")

# Add the shift to each firm's log-odds, and turn them back into a PD.
corrected_prob = scoring.to_population(test_prob, sample_rate, population_rate)

# %% tags=["hide-input"] label="correction"
show.figure(
    credit_populaire.plots.probabilities(
        test_prob, corrected_prob, test_defaulted
    ),
    "The test firms' PDs, before and after the correction. Every PD moves the same way, and the firms stay in the same order.",
    alt=f"Two histograms of PDs, whose median goes from {np.median(test_prob):.0%} to {np.median(corrected_prob):.0%}.",
)

# %% [markdown]
# Since the order of the firms is unchanged, so is the AUC. But a threshold compares each PD with a
# fixed number, and so the decisions do change. Here they are at the best threshold of the last
# section, {eval}`f"{best_threshold:.1%}"`.
#
# We also want the cost of the mistakes. We cannot just count them, since the test sample has too
# many defaults, so we apply its two rates to the bank's real applicants. Suppose that 5% of those
# default, and that the hit rate is 60% and the false alarm rate 10%. The bank then misses 5% × 40%
# = 2% of its applicants, and wrongly refuses 95% × 10% = 9.5%. With costs of 45% and 5%, that comes
# to 2% × 45% + 9.5% × 5% = 1.4% of the amounts requested.

# %%
versions = {"As fitted": test_prob, "Corrected": corrected_prob}
for name, version in versions.items():
    errors = scoring.confusion(test_defaulted, version, best_threshold)
    # The bank's applicants default at the population's rate, not the sample's.
    missed = population_rate * (1 - errors.hit_rate)
    turned_away = (1 - population_rate) * errors.false_alarm_rate
    cost = missed * lgd + turned_away * margin
    print(
        f"{name}: hit rate {errors.hit_rate:.0%}, "
        f"false alarm rate {errors.false_alarm_rate:.0%}, cost {cost:.1%}"
    )

# %% [markdown]
# With inflated PDs the bank catches more defaults, but it also refuses more sound firms, and most
# of its applicants are sound. A good AUC is therefore not enough. As soon as a PD is set against
# money, it must also be of the right size.

# %% tags=["remove-input"]
show.exercise("population-pd")

# %% [markdown]
# (cp-decision)=
# ## Question 3: Delsol's score, grade and rate
#
# We return to Delsol and to the bank's own score. As for the bakery, we multiply each ratio by its
# coefficient. Call each product the ratio's contribution. The score is the constant,
# 0.3665, plus all the contributions.

# %%
contributions = slopes * ratios
score = constant + contributions.sum()
default_prob = 1 / (1 + np.exp(score))
print(f"Score {score:.4f}, PD {default_prob:.2%}")

# %% tags=["hide-input"]
credit_populaire.tables.contributions(
    ratios,
    slopes,
    f"The six contributions add up to {contributions.sum():.4f}, before the constant.",
)

# %% tags=["remove-input"]
show.exercise("score-to-pd")

# %% [markdown]
# A bank does not set a different rate for every PD. It sorts its borrowers into a few bands of PD, and
# treats all those in a band alike. Each band is a **grade** (*note*), named here by letters. Crédit
# Populaire's table of grades, which we shall call its grid, says whether to lend and at what rate. Its
# last column will serve in question 5.

# %% tags=["hide-input"]
credit_populaire.tables.grid(
    "The bank's grid. The riskier the grade, the higher the rate, until no rate is offered. "
    "We give a PD on a boundary the riskier grade.",
    source=["Section III.B, grid", "Section III.B, weights"],
)

# %% [markdown]
# Find Delsol's line in the grid before you read on. The function `assess` does all the steps, from the
# ratios to the advice.

# %%
delsol = credit_populaire.assess(ratios)

# %% tags=["hide-input"] label="decision"
show.say(credit_populaire.sentences.decision(delsol, loan))

# %% [markdown]
# It may surprise you that a bank would lend at all to a firm with one chance in five of failing
# within the year. The study says that the bank's data joined a sample of sound firms to a sample of
# failed ones, and it mentions no correction of the constant. If there was none, every PD from this
# score is too high, just as ours were for the Kazakh firms. We cannot tell, so we take the PDs as
# they stand. A closing exercise measures how much is at stake.
#
# (cp-sensitivity)=
# ## Question 4: what moves the score?
#
# Accounts are never exact, and they change from year to year. If a small change in one ratio could
# alter the decision, the committee should look hard at that ratio. The study asks us to raise each
# ratio in turn by 5% of its own value, while the others stay as they are. For AF that means going
# from {eval}`f"{ratios['AF']:.2f}"` to {eval}`f"{1.05 * ratios['AF']:.2f}"`.
#
# A ratio's contribution is its coefficient times its value. So when the value rises by 5%, the
# contribution does too, and the score changes by 5% of the figure in question 3's table.

# %%
changes = credit_populaire.score_changes(ratios, 0.05)
print(f"AF by hand:      {0.05 * contributions['AF']:+.4f}")
print(f"From creditbook: {changes['AF']:+.4f}")

# %% tags=["hide-input"]
order = changes.abs().sort_values(ascending=False).index
show.figure(
    credit_populaire.plots.score_changes(changes),
    f"Delsol's score responds most to {order[0]}, and least to {order[-1]}.",
    alt=f"Bars for six ratios. From the longest: {', '.join(order)}.",
)

# %% [markdown]
# TIF has the largest coefficient and almost no effect here, because Delsol pays so little interest
# that 5% more of it is nothing. This way of measuring sensitivity overlooks any ratio that happens
# to be near zero.
#
# Delsol itself would ask a more useful question: how far away is the next grade? Suppose that a
# firm has a score of 1.20, and needs a PD under 20% to move up. That PD is a score of
# $\ln(0.8/0.2) = 1.386$, so the firm lacks 0.186. Each percentage point of AF brings 0.0388, and it
# would need 0.186 / 0.0388 = 4.8 more of them. The function `grade_moves` does this for Delsol, for
# each ratio and in both directions.

# %%
moves = credit_populaire.grade_moves(ratios)

# %% tags=["hide-input"]
credit_populaire.tables.moves(
    moves,
    f"The change in one ratio, in percentage points, that takes Delsol out of grade {delsol.grade}. "
    "A dash means that no possible value does: interest, for one, cannot fall below zero.",
)

# %% [markdown]
# The sliders below move two of Delsol's ratios. Watch the PD change smoothly, while the rate jumps each
# time that the PD crosses into another band. Two firms that are almost alike can be offered very
# different rates.

# %% tags=["hide-input"] label="what-if"
credit_populaire.plots.what_if(
    ratios,
    "The curve turns a score into a PD, and the stripes are the grades. The dot is Delsol.",
    alt="The falling curve from score to default probability, over the bands of the grid.",
)

# %% tags=["remove-input"]
show.exercise("score-sensitivity")

# %% [markdown]
# (cp-capital)=
# ## Question 5: how much capital does the loan need?
#
# ### The loss in an average year
#
# The PD says how likely a loss is. To say how large it would be, we need two more numbers.
#
# The **exposure at default**, or EAD (*exposition en cas de défaut*), is what the borrower owes on the
# day that it defaults. For Delsol we take the whole loan.
#
# The bank seldom loses all of that, since it can sell collateral and claim a share of what the firm
# still owns. The **loss given default**, or LGD (*perte en cas de défaut*), is the share of the
# exposure that it never gets back. Chapter 5 is about measuring it. Here we assume
# {eval}`f"{lgd:.0%}"`, which is the input `lgd`.
#
# Imagine a thousand loans of €100, each with a PD of 1% and an LGD of 45%. In an average year ten
# of them default, and each loses €45. That is €450 in all, or €0.45 for each loan. This average is
# the **expected loss** (*perte attendue*):
#
# $$
# \text{EL} = \text{PD} \times \text{LGD} \times \text{EAD}.
# $$
#
# No single loan ever loses €0.45: it loses €45 or nothing. But for a bank with many loans the expected
# loss is a regular cost, like wages, and the interest rate should pay for it.

# %%
expected_loss = losses.expected_loss(delsol.default_prob, lgd, loan)
print(
    f"{delsol.default_prob:.4%} × {lgd:.0%} × €{loan:,.0f} "
    f"= €{expected_loss:,.0f}"
)

# %% tags=["hide-input"] label="cover"
show.say(credit_populaire.sentences.cover(delsol, loan, expected_loss))

# %% [markdown]
# Set the grid beside the rule of question 2. With a loss of 45% and a margin of 5%, that rule
# refused any PD of 10% or more, while the grid lends up to 35%. The grid does charge its riskier
# borrowers more. But even if the whole of its highest rate were margin, the threshold would be only
# 14.5 / (14.5 + 45) = 24%. So we have two answers to our opening question. The study's is the
# advice of the grid. Ours is that if the score's PDs are true, and a default does lose 45%, the
# grid's rates for the riskier grades are too low to pay for them. The grid makes sense only if
# those PDs are overstated, or if the bank takes good collateral.
#
# ### Capital, for the years that are worse
#
# Not every year is average. In a recession many firms fail together, and the losses can be several
# times what the interest was meant to cover. Who pays then?
#
# A bank has a balance sheet, like the bakery. Its assets are mostly its loans. Its debt is mostly
# the money that customers have deposited with it, for a bank lends other people's money. What is
# left is the stake of its owners, the shareholders. In a bank this equity is called **capital**
# (*fonds propres*). Capital is not cash kept in a safe. It is the part of the loans that was paid
# for with the owners' money, and it is the amount that the bank can lose before its depositors lose
# anything.
#
# A failed bank harms a great many people, so the law sets a minimum for its capital. A public
# authority, the **supervisor** (*superviseur*), checks that the bank has it. The rules are agreed
# among countries by a committee that meets in Basel, in Switzerland, and are named after that city.
# The study uses the second version, **Basel II** (*Bâle II*), which was published in 2004.
#
# A risky loan should need more capital than a safe one. So each exposure is multiplied by a **risk
# weight** (*pondération*), and the results are the bank's **risk-weighted assets**, or RWA (*actifs
# pondérés*). Capital must be at least 8% of them:
#
# $$
# \text{capital} = 8\% \times \text{risk weight} \times \text{EAD}.
# $$
#
# A loan of €100 with a weight of 50% counts as €50 of RWA, and needs €4 of capital. Shareholders
# stand to lose first, so they will put up their money only for a reward, such as 10% of it a year.
# The loan must earn that reward too. So the more capital it needs, the higher its rate must be. It
# remains to find the weight, and the study gives two ways.
#
# (cp-agencies)=
# ### Two tables of weights
#
# The first relies on an outside opinion. A **rating agency** (*agence de notation*) is a company
# that judges borrowers and publishes its verdict, a **rating**, in letters. The scale of Standard &
# Poor's, or S&P, runs from AAA, the safest, through AA, A, BBB, BB, B and CCC, down to D for
# default. A plus or a minus marks the steps between. Ratings from AAA to BBB− are called
# **investment grade** (*catégorie investissement*), and are thought safe enough for cautious
# investors.
#
# The **standardised approach** (*approche standardisée*) reads the weight off that rating. The study
# gives this table.[^standard]
#
# | S&P's rating | Risk weight |
# |---|--:|
# | AAA to AA− | 20% |
# | A+ to A− | 50% |
# | BBB+ to B− | 100% |
# | Below B− | 150% |
# | No rating | 100% |
#
# The second way, which the study calls the simple internal approach, reads the weight off the last
# column of the bank's own grid. Take care with the letters. The agency's scale and the bank's look
# alike, but they have nothing to do with each other, and the agency's B is not the bank's B. Here
# Delsol's rating from the agency is {eval}`f"“{agency_rating}”"`, and its grade at the bank is
# {eval}`f"“{delsol.grade}”"`. In the study, the agency thinks Delsol safe while the score gives it
# one chance in five of failing. They cannot both be right, which is one more reason to suspect the
# score's PDs.
#
# [^standard]: The table differs a little from Basel II's own, which ends the 100% band at BB−, as the
#     {ref}`replication report <replication-credit-populaire-weights>` notes.

# %%
standard_weight = credit_populaire.standardised_weight(agency_rating)
grid_weight = credit_populaire.internal_weight(delsol.grade)

approaches = {"Standardised": standard_weight, "Bank's grid": grid_weight}
for name, weight in approaches.items():
    capital = 0.08 * weight * loan
    print(f"{name}: 8% × {weight:.0%} × €{loan:,.0f} = €{capital:,.0f}")

# %% tags=["hide-input"]
show.say(
    credit_populaire.sentences.two_approaches(standard_weight, grid_weight)
)

# %% [markdown]
# That answers the study's last question. You may have noticed an oddity in the grid: grade DD
# weighs 150%, and the worse grade D only 100%. The study gives no reason. It lists those two grades
# in one order beside the PDs and in the other order beside the weights, so their labels were
# probably swapped. The bank refuses both grades, and no new loan is affected.
#
# (cp-irb)=
# ### What Basel II really asks
#
# The grid's weights are a simplification for the classroom, since no supervisor lets a bank choose
# its own weights. Under the real **internal ratings-based approach**, or IRB (*approche des
# notations internes*), the bank supplies its estimate of the PD, and a formula written in the rules
# turns it into a weight {cite:p}`basel2006`. The idea is that capital should see the bank through
# the worst year in a thousand. We build the formula in three steps, for a loan with a PD of 1% and
# an LGD of 45%.
#
# *Step 1: how many firms default in that year?* Picture each firm's health as a standard normal
# variable. The firm defaults if its health falls below a limit. Write $\Phi(x)$ for the chance that
# a standard normal variable is below $x$, and $\Phi^{-1}$ for the function that goes back from the
# chance to $x$. For a PD of $p$ the limit must be $\Phi^{-1}(p)$. With $p = 1\%$, it is $-2.326$.
#
# Health has two parts, each standard normal: the state of the economy, which all firms share, and the
# firm's own luck. They are mixed as
#
# $$
# \sqrt{\rho} \times \text{economy} + \sqrt{1 - \rho} \times \text{luck}.
# $$
#
# The number $\rho$ is the share of the variance that comes from the economy, and the square roots
# keep the total variance at 1. It is also the correlation between any two firms' healths. You can
# think of a firm's health as the value of its assets, and so $\rho$ is called the **asset
# correlation** (*corrélation des actifs*). The larger it is, the more firms fail together. Take
# $\rho = 0.2$.
#
# In the worst year in a thousand, the economy stands at $\Phi^{-1}(0.001) = -3.090$. That lowers
# every firm's health by $\sqrt{0.2} \times 3.090 = 1.382$. Bad luck now has only
# $2.326 - 1.382 = 0.944$ left to do. Luck is multiplied by $\sqrt{0.8} = 0.894$, so a firm defaults
# if its luck is below $-0.944/0.894 = -1.056$. The chance of that is $\Phi(-1.056)$, or about 14.6%. In
# symbols, the bad year's default rate is
#
# $$
# p_{\text{bad}} = \Phi\!\left(\frac{\Phi^{-1}(p) + 3.090\sqrt{\rho}}{\sqrt{1-\rho}}\right).
# $$


# %%
def bad_year_rate(default_prob, correlation):
    limit = stats.norm.ppf(default_prob)  # ppf is the inverse of Φ
    shock = np.sqrt(correlation) * stats.norm.ppf(0.999)
    luck_needed = (limit + shock) / np.sqrt(1 - correlation)
    return stats.norm.cdf(luck_needed)  # cdf is Φ


print(f"{bad_year_rate(0.01, correlation=0.2):.1%}")

# %% [markdown]
# *Step 2: what does that year cost, beyond the average?* Of each €100 lent, 14.6% goes to firms
# that default, and 45% of that is lost. That makes €6.57. The rules assume that the interest pays
# for the expected loss of €0.45. The rest, €6.12, is the **unexpected loss** (*perte inattendue*),
# and that is what capital must cover.
#
# *Step 3: allow for the length of the loan.* The time until a loan is repaid is its **maturity**
# (*échéance*), $M$, in years. A long loan can cost the bank money even if the borrower survives the
# bad year. If the borrower comes out of it weaker, the bank is tied for years to a rate that no
# longer pays for the risk. Say that the PD has risen by two percentage points, with two years still
# to run. At an LGD of 45%, the bank can expect to lose about 2 × 2% × 45% = 1.8% of the loan more
# than its rate allowed for. That loss will come later, but the bad year caused it. The longer the
# loan, the larger such losses are. Rather than add them up, the rules multiply the capital by a
# **maturity adjustment** (*ajustement d'échéance*):
#
# $$
# \begin{aligned}
# m &= \frac{1 + (M - 2.5)\,b}{1 - 1.5\,b}, \\
# b &= (0.11852 - 0.05478 \ln p)^2.
# \end{aligned}
# $$
#
# The odd constants cannot be derived: the Basel Committee fitted them to the results of a larger
# model {cite:p}`baselnote2005`. But the shape is simple. For a loan of one year, the top and bottom
# of the fraction are equal, and $m = 1$. Each further year adds the same amount. The rise in $m$ is
# largest for the safest borrowers, which have the furthest to fall. At a PD of 1%, $b = 0.137$, and
# a loan of 2.5 years has $m = 1/(1 - 1.5 \times 0.137) = 1.26$. Our loan needs €6.12 × 1.26 = €7.71
# of capital.
#
# Put the three steps together. The capital for each euro lent is
#
# $$
# K = \text{LGD} \times (p_{\text{bad}} - p) \times m.
# $$
#
# The rules state this as a risk weight. Capital is 8% of the weight, so the weight is $K$ divided
# by 8%, or $12.5\,K$. For our loan it is 12.5 × 7.71% = 96%.
#
# One thing is left. The bank does not choose $\rho$ either. For a firm, the rules set it at
#
# $$
# \begin{aligned}
# \rho &= 0.12\,w + 0.24\,(1 - w), \\
# w &= \frac{1 - e^{-50p}}{1 - e^{-50}}.
# \end{aligned}
# $$
#
# As the PD rises, $w$ goes quickly from 0 to 1, and so $\rho$ slides from 0.24 down to 0.12. The
# thought is that a strong firm fails only in a general crisis, while a weak one can fail at any
# time for reasons of its own. Small firms are also taken to depend less on the economy. A **small
# or medium-sized enterprise**, or SME (*PME*), has sales $s$ of under €50 million, and its $\rho$
# is lowered by $0.04 \times (50 - s)/45$, with $s$ in millions and counted as at least 5. Loans to
# households have correlations of their own.
#
# Delsol is an SME. Its sales of {eval}`f"€{accounts['sales'] / 1e6:.0f}"` million take
# {eval}`f"{0.04 * (50 - accounts['sales'] / 1e6) / 45:.3f}"` off its correlation.[^scaling]
#
# [^scaling]: Basel II then multiplied the bank's total IRB risk-weighted assets by 1.06. We leave that
#     factor out of the weight of a single loan.

# %%
# Basel II accepts no PD below 0.03%.
basel_prob = max(delsol.default_prob, 0.0003)
sales = accounts["sales"]

correlation = losses.asset_correlation(basel_prob, "sme", sales=sales)
bad_year = bad_year_rate(basel_prob, correlation)
unexpected_loss = lgd * (bad_year - basel_prob)
adjustment = losses.maturity_adjustment(basel_prob, maturity, rules="basel2")
capital_per_euro = unexpected_loss * adjustment

print(f"Correlation:           {correlation:.3f}")
print(f"Default rate:          {basel_prob:.2%}, {bad_year:.2%} in a bad year")
print(f"Unexpected loss:       {unexpected_loss:.2%} of the loan")
print(f"Maturity adjustment:   {adjustment:.3f}, for {maturity:g} years")
print(f"Capital for each euro: {capital_per_euro:.2%}")
print(f"Risk weight:           {12.5 * capital_per_euro:.1%}")

# %% [markdown]
# The function `irb_risk_weight` does all of this in one call. It applies today's rules unless we
# ask for Basel II by name.

# %%
irb_weight = losses.irb_risk_weight(
    delsol.default_prob,
    lgd,
    "sme",
    sales=sales,
    maturity=maturity,
    rules="basel2",
)
print(f"From creditbook: {irb_weight:.1%}")

# %% tags=["hide-input"]
credit_populaire.tables.capital(
    pd.Series(approaches | {"Basel II's IRB formula": irb_weight}),
    loan,
    f"The capital for one loan of €{loan:,.0f}, by three methods.",
)

# %% [markdown]
# The three methods need not agree, because they do not start from the same facts. The standardised
# approach listens to the agency. The other two listen to the bank's score, but only the formula
# works out what a PD of that size would mean in a bad year. The figure compares those two at every
# PD.

# %% tags=["hide-input"]
show.figure(
    credit_populaire.plots.risk_weights(
        lgd, maturity, sales, basel_prob, [grid_weight, irb_weight]
    ),
    f"Basel II's formula for a firm of Delsol's size, at an LGD of {lgd:.0%}, beside the bank's grid. "
    f"For Delsol the formula asks {irb_weight / grid_weight:.2g} times what the grid does.",
    alt="The formula's curve rises steeply, peaks, and falls to zero at a PD of 100%. The grid is a staircase. "
    f"Delsol weighs {irb_weight:.0%} on the curve and {grid_weight:.0%} on the grid.",
)

# %% [markdown]
# The formula's curve comes back down at the right. That does not make a hopeless borrower cheap.
# When default is nearly certain, nearly all of the loss is *expected*, and there is little left for
# a bad year to add.
#
# The rules have been revised since the study was written. The formula is the same today, but its inputs
# and its result have new limits, which {ref}`the chapter on capital <capital-floors>` describes.

# %% tags=["remove-input"]
show.exercise("irb-capital")

# %% [markdown]
# (cp-ledger)=
# ## What reproduces
#
# Each case of this book ends by checking its source. We recompute every number that the study
# prints as a result, wherever the data allow it, and enter the verdict in a list that we call the
# **ledger**. A number *reproduces* if we get it again, to within its rounding. A *finding* is a
# slip or an ambiguity that we met on the way.
#
# The box below counts the verdicts. *Lesser checks* are of plain arithmetic: here, that each total
# in Delsol's accounts is the sum of its lines, and each printed ratio the right division. Later
# cases will also have a count of *model results*, which are harder to get again, but this study
# prints none. *Answered* counts the numbers that its five questions ask for, such as Delsol's score
# and PD, which we have supplied. *Confidential* counts those that would need the bank's own sample,
# such as the real confusion matrices.

# %% tags=["hide-input"]
show.show_ledger(cases.ledger_entries("credit-populaire"))

# %% [markdown]
# The finding that matters is about the ratio RN. The study defines it as net profit over equity,
# but its table of Delsol's ratios prints net profit over sales under that name. Here is what each
# reading does to the study's own accounts.

# %% tags=["hide-input"]
credit_populaire.tables.readings(
    {
        name: credit_populaire.six_ratios(
            credit_populaire.delsol_accounts(), basis
        ).round(2)
        for name, basis in {"Sales": "sales", "Equity": "equity"}.items()
    },
    "The loan is accepted on both readings of RN, but at very different rates.",
)

# %% [markdown]
# The right reading is whichever the bank used when it fitted the score, and the study does not
# settle that. Set the input `rn_over` to see the whole chapter either way. The
# {ref}`replication report <replication-credit-populaire>` sets out all our checks of this study. It
# weighs the evidence, and tries a third reading, `"net_equity"`, which is the equity before the
# year's profit is added.
#
# ## Takeaways
#
# - A score is a weighted sum of a firm's ratios, read as log-odds. Before using one, check which way it
#   points, what units it takes, and how each ratio is defined.
# - The AUC says how well a score ranks: it is the chance that a default looked riskier than a sound
#   firm. Measure it on firms that the fit has not seen.
# - The threshold comes from what each mistake costs, and not from the model.
# - A sample with too many defaults gives the right slopes and the wrong constant. The ranking survives,
#   but the PDs must be corrected before they are set against money.
# - The interest rate should pay for the expected loss, PD × LGD × EAD. Capital is for the unexpected
#   loss of a very bad year, and must be at least 8% of the risk-weighted assets.
#
# To go further, read the Basel Committee's short note on where each piece of the IRB formula comes from
# {cite:p}`baselnote2005`. A standard textbook on scores is {cite:t}`thomas2017`.[^review]
#
# [^review]: We know this book from a review only.
#
# ## Exercises

# %% [markdown]
# ```{exercise} Delsol after the loan
# :label: cp-ex-after
#
# The score looked at Delsol before it borrowed. Score it again a year later, ignoring tax and whatever
# the new investment earns. The loan adds to its total assets. A year's interest, at the rate that the
# grid offers it (or the grid's highest rate, if it is refused), adds to the interest that it pays. The
# same sum comes off its profit before tax, its net profit, its self-financing, its equity and its total
# assets. With RN over sales, what becomes of its PD and its grade?
# ```

# %% [markdown]
# ```{solution-start} cp-ex-after
# :class: dropdown
# ```

# %%
before = credit_populaire.assess(credit_populaire.six_ratios(accounts).round(2))
highest_rate = credit_populaire.grid()["rate"].max()
new_interest = loan * (before.rate or highest_rate)

later = accounts.copy()
later["total_assets"] += loan - new_interest
later["interest"] += new_interest
for line in ["pretax_profit", "net_profit", "self_financing", "equity"]:
    later[line] -= new_interest

after = credit_populaire.assess(credit_populaire.six_ratios(later))
print(f"A year's interest: €{new_interest:,.0f}")
print(f"Before: PD {before.default_prob:.1%}, grade {before.grade}")
print(f"After:  PD {after.default_prob:.1%}, grade {after.grade}")

# %% [markdown]
# A loan weakens the very ratios that won it. A committee should score the firm as it will be once
# it has borrowed.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} What does the bank's threshold imply?
# :label: cp-ex-implied
#
# The grid refuses every firm with a PD of 35% or more. If a default loses 45% of the loan, what
# margin would a sound loan have to earn for 35% to be the threshold that costs least? And what if
# better collateral cuts the loss to 15%?
# ```

# %% [markdown]
# ```{solution-start} cp-ex-implied
# :class: dropdown
# ```
#
# At the best threshold the average gain equals the average loss: $(1 - p^*)\,c_f = p^*\,c_m$. So the
# margin is $c_f = c_m\,p^*/(1 - p^*)$.

# %%
for loss_share in [0.45, 0.15]:
    needed_margin = loss_share * 0.35 / (1 - 0.35)
    print(f"A loss of {loss_share:.0%} needs a margin of {needed_margin:.1%}")

# %% [markdown]
# At a loss of 45%, the margin would have to be more than the grid's highest *rate*, 14.5%, which is
# impossible. Either the bank takes good collateral, or it does not believe that these PDs are true
# probabilities.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} If the bank's sample was half defaults
# :label: cp-ex-sampling
#
# Suppose that the bank fitted its score on a sample in which half of the firms had defaulted, and
# made no correction, while only 2% of its borrowers really default in a year. Correct Delsol's PD.
# Then work out the expected loss and the Basel II IRB capital of its loan again, with the chapter's
# LGD and maturity. Which of the two falls more?
# ```

# %% [markdown]
# ```{solution-start} cp-ex-sampling
# :class: dropdown
# ```
#
# The sample's odds are 1 and the population's are 2/98, so Delsol's odds must be divided by 49.

# %%
true_prob = scoring.to_population(
    delsol.default_prob, sample_rate=0.5, population_rate=0.02
)
true_loss = losses.expected_loss(true_prob, lgd, loan)
true_weight = losses.irb_risk_weight(
    true_prob, lgd, "sme", sales=sales, maturity=maturity, rules="basel2"
)
print(f"PD {true_prob:.2%}, from {delsol.default_prob:.2%}")
print(f"Expected loss €{true_loss:,.0f}, from €{expected_loss:,.0f}")
print(
    f"Capital €{0.08 * true_weight * loan:,.0f}, "
    f"from €{0.08 * irb_weight * loan:,.0f}"
)

# %% [markdown]
# The expected loss is divided by {eval}`f"{expected_loss / true_loss:.0f}"`, and the capital by
# {eval}`f"{irb_weight / true_weight:.1f}"`. The expected loss is proportional to the PD, but capital is
# not: even a safe borrower can fail in the worst year in a thousand.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} How lucky was the split?
# :label: cp-ex-split
#
# We chose the test sample of Kazakh firms at random, with `seed=0`. Repeat the whole fit with the
# seeds 0 to 29. Each time, hold out 30% of the firms, winsorise at the training sample's 5th and
# 95th percentiles, fit the logit on the six ratios, and measure the AUC on the test sample. How
# much does it vary?
# ```

# %% [markdown]
# ```{solution-start} cp-ex-split
# :class: dropdown
# ```


# %%
def held_out_auc(seed):
    held_out = scoring.hold_out(real_defaulted, test_share=0.3, seed=seed)
    new_limits = scoring.trimming_limits(real_ratios[~held_out], tail=0.05)
    prepared = scoring.trim(real_ratios, new_limits)
    fit = scoring.fit_logit(prepared[~held_out], real_defaulted[~held_out])
    predicted = fit.predict(prepared[held_out])
    return scoring.auc(real_defaulted[held_out], predicted)


aucs = pd.Series([held_out_auc(seed) for seed in range(30)])
print(f"Mean {aucs.mean():.3f}, from {aucs.min():.3f} to {aucs.max():.3f}")

# %% [markdown]
# With {eval}`int(in_test.sum())` test firms, the second decimal of an AUC is mostly chance. Never
# prefer one model to another on so small a difference, and never choose the seed that gives the
# best result.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Where does capital peak?
# :label: cp-ex-peak
#
# Take a loan of €100 to a large firm (`"corporate"` in the code), with an LGD of 45% and a maturity
# of one year. For each PD from 1% to 99%, in steps of one point, work out the Basel II IRB capital
# and the expected loss. At what PD is the capital largest? Does the sum of the two ever fall as the
# PD rises?
# ```

# %% [markdown]
# ```{solution-start} cp-ex-peak
# :class: dropdown
# ```

# %%
all_probs = np.arange(1, 100) / 100
all_weights = losses.irb_risk_weight(
    all_probs, 0.45, "corporate", maturity=1, rules="basel2"
)
all_capital = 0.08 * all_weights * 100
all_losses = losses.expected_loss(all_probs, 0.45, 100)
both = all_capital + all_losses

peak = all_capital.argmax()
print(f"Capital peaks at €{all_capital[peak]:.2f}, at {all_probs[peak]:.0%}")
print(f"The sum always rises: {(np.diff(both) > 0).all()}")
print(f"At a PD of 99% the sum is €{both[-1]:.2f}")

# %% [markdown]
# The sum is the whole loss in the bad year. It climbs steadily towards €45, which is all that this
# loan can lose. Past the peak, a higher PD moves more of that loss into the expected part than it
# adds to the total.
#
# ```{solution-end}
# ```

# %% [markdown]
# ## Quiz

# %% tags=["remove-input"]
show.quiz("credit-populaire")
