# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (after-the-model)=
# # After the model is built
#
# ```{admonition} In this chapter
# **You will learn** to test a model on loans made after it was built, to find out what has changed when
# it fails, and to take the PDs for a loan's later years from a lender's own history.
#
# **You need** chapter 2's {ref}`back-test <cpa-backtest>`, chapter 3's
# {ref}`expected credit loss <bpce-ecl>` and chapter 4's
# {ref}`Kaplan-Meier estimate <groupama-counting>`.
#
# **It takes** about two hours, and 45 minutes more for the closing exercises.
# ```
#
# The five studies stop when the model is fitted. A bank then uses it for years. Meanwhile its
# customers change, and so do the ways in which it finds them, and so does the economy. The model
# goes on giving PDs with the same confidence, and nothing in it will say when they have become
# wrong.
#
# So someone must keep checking. That work is called **model validation** (*validation des
# modèles*), and a bank gives it to a team that did not build the model and has no reason to defend
# it. In this chapter you are that team.
#
# *A lender's score passed every test when it was built. It is now the end of 2024. Does the score still
# hold, and how much can the lender expect to lose on the loans that it let in?*

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

from creditbook import datasets, losses, scoring
from creditbook import display as show
from creditbook import loans as lending  # `loans` is an input here
from creditbook.cases import after_the_model

show.guard(after_the_model.check_parameters)

# %% [markdown]
# The lender is a twin. We made up its loans, and planted a fault in them for you to find. When you have
# found it, another value of `mystery` will plant another.

# %% tags=["parameters"]
loans = 60_000  # made from 2019 to 2024, each for 48 months
mystery = 0  # any whole number: it chooses the fault, and draws the loans
drift = 1.0  # the strength of what is planted; 0 plants nothing
test_from = 2022  # the first year that the model does not learn from
bins = 10  # groups into which the stability index cuts a variable
lgd = 0.6  # the share of the exposure that a default loses
interest_rate = 0.07  # a year, for the instalments and for discounting

# %% [markdown]
# ## The lender's loans
#
# The lender makes loans of four years to households. All the loans that a lender holds are called
# its **loan book** (*portefeuille de prêts*), and ours has a row for each. Four columns come from
# the form that the borrower filled in:
#
# - `debt_ratio`, the share of income that goes on repaying debts (for a household, this takes the
#   place of a firm's debt over its assets);
# - `card_use`, the share of the limit on their credit cards that they have borrowed;
# - `income`, in thousands of euros a year;
# - `job_years`, the years that they have been in their job.
#
# The others say what became of the loan. Its `status` is "defaulted", "repaid" or "running". A loan
# may be repaid early, and each month about 0.8% of the running loans are. Its `age` is the number
# of months from its `start` until it ended or, if it is still running, until the end of 2024.
#
# The score predicts default in a loan's first twelve months, so that is our outcome. A loan made in
# October 2024 has not defaulted in its first twelve months, but then it has had only three of them.
# We can judge a loan only once it has had the whole year in which to fail, and we call such a loan
# *ripe*. Those of 2024 must wait.

# %%
book = after_the_model.twin_book(loans, mystery, drift)
form_lines = ["debt_ratio", "card_use", "income", "job_years"]

ever_defaulted = book["status"] == "defaulted"
book["default"] = ever_defaulted & (book["age"] <= 12)
ripe = book["year"] < 2024

# %% [markdown]
# (after-out-of-time)=
# ## Test on the future
#
# Until now we have chosen test samples at random. That guards against overfitting. But the test
# rows come from the same years as the training rows, so it cannot tell us whether the world has
# changed. A model is always built on the past and used on the future, and the fair test does the
# same. An **out-of-time test** (*validation hors période*) fits on the earlier loans, and judges on
# the later ones.
#
# We make both tests. We fit a logit on 70% of the loans made before {eval}`test_from`. The other
# 30% of those years are one test sample, and the ripe loans of the later years are the second.

# %%
early = book["year"] < test_from
held_out = scoring.hold_out(book["default"], test_share=0.3, seed=0)
in_training = early & ~held_out

training = book[in_training]
fit = scoring.fit_logit(training[form_lines], training["default"])
book["default_prob"] = fit.predict(book[form_lines])

same_years = book[early & held_out]
later_years = book[~early & ripe]
auc_same = scoring.auc_interval(
    same_years["default"], same_years["default_prob"]
)
auc_later = scoring.auc_interval(
    later_years["default"], later_years["default_prob"]
)

# %% tags=["hide-input"]
after_the_model.tables.samples(
    {
        "Same years": (same_years, auc_same),
        "Later years": (later_years, auc_later),
    },
    "Two samples that the fit never saw. The error is the AUC's standard error, by DeLong's method.",
)

# %% [markdown]
# A model can fail in two ways. It may rank the borrowers less well than it did, or its PDs may be
# at the wrong level. Each has its test.
#
# ### Has the ranking weakened?
#
# Two samples never give quite the same AUC, so we must ask whether the fall is more than chance.
# The samples share no loan, and so their errors are independent. The variance of a difference of
# independent estimates is the sum of their variances. With $s_1$ and $s_2$ for the two standard
# errors, the fall counted in its own standard errors is
#
# $$
# z = \frac{\mathrm{AUC}_1 - \mathrm{AUC}_2}{\sqrt{s_1^2 + s_2^2}}.
# $$
#
# Suppose that an AUC falls from 0.80 to 0.74, with standard errors of 0.016 and 0.012. The
# denominator is $\sqrt{0.016^2 + 0.012^2} = 0.02$, and $z = 3$. Only a fall would worry us, so the
# test is one-sided, and a $z$ above 1.645 is significant at 5%.

# %%
fall = auc_same.auc - auc_later.auc
fall_variance = auc_same.standard_error**2 + auc_later.standard_error**2
fall_z = fall / np.sqrt(fall_variance)
ranking_p_value = stats.norm.sf(fall_z)  # the chance of a larger z
print(f"Synthetic: z = {fall_z:.1f}, p-value {show.p_value(ranking_p_value)}")

# %% [markdown]
# ### Are the PDs at the right level?
#
# The sum of the PDs is the number of defaults that the model expects. Chapter 2's binomial test
# asks how often chance would give at least as many as we saw, if the PDs were right. It needs one
# PD for all the loans, so we give it their mean. That slightly overstates the variance of the
# count, and so errs on the side of passing the model. (Two loans with PDs of 10% and 30% have a
# variance of 0.09 + 0.21 = 0.30, and two at 20% have 0.32.)

# %%
observed = later_years["default"].sum()
expected = later_years["default_prob"].sum()
mean_prob = expected / len(later_years)
level_p_value = scoring.binomial_test(observed, len(later_years), mean_prob)
print(f"Synthetic: {observed:,} defaults, where {expected:,.0f} were expected")
print(f"p-value {show.p_value(level_p_value)}")

# %% tags=["hide-input"]
ranking = "has weakened" if ranking_p_value < 0.05 else "shows no clear fall"
level = "are too low" if level_p_value < 0.05 else "are not shown to be too low"
show.say(
    f"On the twin's later loans, the ranking {ranking}, and the PDs {level}."
)

# %% [markdown]
# Validators report such tests as traffic lights. In one convention a p-value above 5% is green, one
# under 5% is amber, and one under 0.1% is red {cite:p}`oenb2004`. A red light is a reason to look
# further, and not yet a verdict. The test takes defaults to be independent, while we know that they
# come together in bad years. So one recession can turn a good model red {cite:p}`tasche2003`.
#
# The first thing to ask is *when* the trouble began. We group the loans by the quarter of the year
# in which they were made, and compare each group's default rate with its mean PD.

# %% label="quarters"
start_quarter = book["start"].dt.to_period("Q")
by_quarter = book.groupby(start_quarter)[["default", "default_prob"]].mean()
dates = by_quarter.index.year + (by_quarter.index.quarter - 0.5) / 4

figure, axes = plt.subplots()
axes.plot(dates, by_quarter["default"], "o", label="Observed")
axes.plot(dates, by_quarter["default_prob"], label="Predicted")
axes.axvspan(2024, 2025, color=show.GREY, alpha=0.2, label="Not yet ripe")
axes.set(xlabel="When the loans were made", ylabel="Default in the first year")
axes.legend()
show.figure(
    show.percent_axis(axes),
    "Each quarter's loans. Dots that stay above the line mean PDs that are "
    "too low. The newest loans look good only because they are new.",
    alt="Observed default rates beside the predicted rate. In the shaded "
    "last year they drop towards zero.",
    synthetic=True,
)

# %% [markdown]
# Look for a date after which the dots leave the line and stay away from it. But ignore the shaded
# year, which is a trap. The loans of its last quarter seem the best that the lender ever made, only
# because they have had no time to fail. Put them in a back-test, and their missing defaults would
# hide an excess among the others.
#
# It is just as wrong to keep those young loans that have already defaulted, on the ground that
# their outcome is known. That would add defaults to the sample without the sound loans that go with
# them. Choose the rows by their date, and never by their outcome.

# %% tags=["remove-input"]
show.exercise("ripe-back-test")

# %% [markdown]
# (after-drift)=
# ## What has moved?
#
# A back-test is always a year late, since it must wait for the outcomes. But the applicants
# themselves can be watched from the day that they apply. If they no longer resemble those from whom
# the model learnt, we have an early warning.
#
# Chapter 2 measured such a change with the population stability index, or PSI. Here is a reminder.
# Cut a variable into bins. If bin $k$ held a share $a_k$ of the old loans and holds a share $b_k$
# of the new ones, then
#
# $$
# \mathrm{PSI} = \sum_k (b_k - a_k) \ln \frac{b_k}{a_k}.
# $$
#
# Say that half of the old borrowers earned under €40,000, and that 70% of the new ones do. With
# these two bins the PSI is
#
# $$
# \begin{aligned}
# & 0.2 \ln(0.7/0.5) - 0.2 \ln(0.3/0.5) \\
# & = 0.067 + 0.102 = 0.169.
# \end{aligned}
# $$
#
# We choose the edges of the bins so that each holds the same share of the training loans. Then we
# keep those edges for the new loans. If we cut the new loans into equal groups of their own, every
# share would be the same as before, and the PSI would always be zero. Here is the calculation for
# the PDs, with {eval}`bins` bins. It needs no outcome, so the loans of 2024 count too.

# %%
old_loans = book[in_training]
new_loans = book[~early]
edges = np.quantile(old_loans["default_prob"], np.arange(1, bins) / bins)


def shares_by_bin(values):
    bin_of_each = np.searchsorted(edges, values)
    return np.bincount(bin_of_each, minlength=bins) / len(values)


old_shares = shares_by_bin(old_loans["default_prob"])
new_shares = shares_by_bin(new_loans["default_prob"])
terms = (new_shares - old_shares) * np.log(new_shares / old_shares)
print(f"Synthetic: the PSI of the PDs is {terms.sum():.3f}")

# %% [markdown]
# The function `drift_table` does the same, and we run it on each line of the form as well.

# %%
moved = {}
for name in ["default_prob", *form_lines]:
    moved[name] = scoring.drift_table(old_loans[name], new_loans[name], bins)

# %% tags=["hide-input"]
psi = pd.Series({name: table["psi"].sum() for name, table in moved.items()})
after_the_model.tables.stability(
    moved,
    f"The loans made since {test_from}, against the training loans. The last column names the bin "
    "whose share grew most, and gives its old and new shares. Tied values keep some old shares from being exactly equal.",
)

# %% [markdown]
# By a common rule of thumb, a PSI under 0.10 is a small change, one above 0.10 calls for a look,
# and one over 0.25 is a large change.[^chance]
#
# [^chance]: The rule takes no account of the samples' sizes {cite:p}`yurdakul`. As in chapter 2, with
#     $G$ bins, and samples of $n_1$ and $n_2$ loans from one population, chance alone gives a PSI of
#     about $(G - 1)(1/n_1 + 1/n_2)$. With ten bins, that is 0.18 for two samples of 100, and 0.0018
#     for two of 10,000.

# %% tags=["hide-input"]
suspects = [name for name in form_lines if psi[name] > 0.1]
show.say(
    f"""The twin's PDs have a PSI of {psi["default_prob"]:.3f}, which the rule {"lets pass" if psi["default_prob"] <= 0.1 else "flags"}.
    Of the lines of the form, it flags {" and ".join(suspects) or "none"}."""
)

# %% [markdown]
# Always look at the variables as well as the PDs. One variable may move towards safety while
# another moves towards risk: applicants may report more years in their job, say, and also more
# debt. The two then cancel in the score, which shows nothing.

# %% tags=["remove-input"]
show.exercise("stability-index")

# %% [markdown]
# (after-find)=
# ## Find the fault
#
# A change in the data since a model was built is called **drift** (*dérive*). It comes in two
# kinds, and only one of them is a fault.
#
# In the first kind, *the borrowers have changed*. Suppose that more of the applicants are deep in
# debt. The model sees it, gives them higher PDs, and is right to do so. The lender may not like its
# new customers, but there is nothing to mend.
#
# In the second kind, *the meaning of a variable has changed*. Suppose that the lender stops asking
# for payslips, and some applicants begin to overstate their income. An income of €50,000 on the
# form now stands for a greater risk than it did. The model gives these people *lower* PDs, and has
# no way of knowing that it is wrong.
#
# The PSI rises in both cases, so it cannot tell them apart. The outcomes can. Cut the loans into
# slices, and divide each slice's defaults by the sum of its PDs. Under the first kind of drift,
# that ratio stays near 1 however we cut. Under the second, it is well above 1 in the slices where
# the fault lies.
#
# How near is near? The variance of a count of rare events is about equal to its true mean. We do
# not want to assume that the model has that mean right, so we estimate it by the count itself. A
# count of 100 then has a standard error of about 10. If 80 defaults were expected and 100 came, the
# ratio is 1.25, give or take two standard errors, which are 20/80 = 0.25. Let us try a cut by the
# size of the loan.

# %%
size = pd.qcut(later_years["amount"], 3, labels=["small", "medium", "large"])
for name, piece in later_years.groupby(size, observed=True):
    came = piece["default"].sum()
    foreseen = piece["default_prob"].sum()
    leeway = 2 * np.sqrt(came) / foreseen
    print(
        f"Synthetic, {name} loans: {came} / {foreseen:.0f} "
        f"= {came / foreseen:.2f} ± {leeway:.2f}"
    )

# %% [markdown]
# The size of a loan has nothing to do with our fault, so this cut spreads it evenly over the three
# slices. We need a cut that isolates it.
#
# The lender finds its borrowers through three **channels** (*canaux de distribution*): its own
# branches, brokers who bring in customers for a fee, and its website. The model does not know which
# channel a loan came from. Unless you have set `drift` to 0, one channel has stopped checking one
# line of the form.
#
# *Which channel, which line, and since which quarter?* Use the sliders below. First find the
# channel whose defaults outrun the expected number. Then step back through the quarters, and watch
# which line of its forms changes at the same moment. Write your answer down before you open
# {ref}`the first closing exercise <after-ex-find>`.

# %% tags=["hide-input"]
after_the_model.tables.clues(
    book[ripe],
    "One channel's loans of one quarter: the mean of each line of the form, and the defaults beside the number expected.",
)

# %% [markdown]
# Beware of your own search. The sliders show 3 channels in the 12 quarters from 2021 to 2023, which
# makes 36 slices. Even if nothing were wrong, about 5% of them, or two, would fail a test at the 5%
# level. A real fault starts at some date, lasts, and has a cause that someone in the business can
# confirm.
#
# (after-vintages)=
# ## Vintage curves
#
# So far we have looked only at each loan's first year, and have had to leave out the newest loans.
# We can do better on both counts.
#
# All the loans made in one year are called a **vintage** (*génération*), as with wine. It would be
# unfair to compare vintages by their defaults so far, since the old ones have had longer to fail.
# We must compare them *at the same age*.
#
# Chapter 4 solved the same problem for early repayment, with the Kaplan-Meier estimate. Suppose
# that 1,000 loans begin their first month, and 10 default in it. Only 500 of the rest are old
# enough to have had a second month, and 10 of those default in it. The hazards are 1% and 2%. The
# chance of getting through both months is 0.99 × 0.98 = 0.9702, so the chance of default by month 2
# is 2.98%. Simply counting 20 defaults among 1,000 loans would have given 2%.
#
# In general, if $n_t$ loans are watched in month $t$ of their life, and $d_t$ of them default in
# it, the chance of default by month $T$ is
#
# $$
# F(T) = 1 - \prod_{t \le T} \left(1 - \frac{d_t}{n_t}\right).
# $$
#
# Each loan counts for as many months as it has lived. The graph of $F$ against age is a **vintage
# curve** (*courbe par génération*). We first work it out for all the loans together.

# %%
monthly_hazards = []
for month in range(1, 49):
    watched = (book["age"] >= month).sum()
    defaulting = (ever_defaulted & (book["age"] == month)).sum()
    monthly_hazards.append(defaulting / watched)

still_sound = np.cumprod(1 - np.array(monthly_hazards))
print(f"Synthetic: {1 - still_sound[35]:.2%} default within 36 months")

# A column for each vintage, and one named "all".
curves = losses.vintage_curves(book["age"], ever_defaulted, book["year"])
print(f"From creditbook: {curves.loc[36, 'all']:.2%}")

counted = (ever_defaulted & (book["age"] <= 36)).mean()
print(f"By simple counting: {counted:.2%}")

# %% [markdown]
# Simple counting gives less, for two reasons. It treats every young loan as if it would never fail,
# which is a mistake. And our curve treats a loan that is repaid early as one that we merely stopped
# watching. So, as in chapter 4, it gives the chance of default if no loan were repaid early, which
# is somewhat more than the share that will really default.
#
# Now for each vintage by itself.

# %% tags=["hide-input"] label="vintages"
show.figure(
    after_the_model.plots.vintages(curves.drop(columns="all")),
    f"Each year's loans, as far as they have lived. By month 6, {curves.loc[6, 2024]:.1%} of those of "
    f"2024 have defaulted, against {curves.loc[6, 2019]:.1%} of those of 2019.",
    alt="Six rising curves of cumulative default. The later the vintage, the shorter its curve.",
    synthetic=True,
)

# %% [markdown]
# The loans of 2024 can speak at last: we can set their first months against the first months of the
# older vintages. There are three things to look for in such a chart.
#
# The *shape* that the curves share is the effect of age, which is called **seasoning** (*effet
# d'ancienneté*). The curves start slowly, since few people borrow when they are about to fail. They
# are steepest when the loans are about a year old, and then flatten, because most of the fragile
# borrowers have gone.
#
# The *height* of each curve is the quality of its vintage. A curve that lies above the others from
# the start points to the way in which that year's loans were granted.
#
# A *bend* in every curve on the same calendar date points to the economy. A recession in 2023 would
# reach the vintage of 2019 at about month 48, and that of 2022 at about month 12. Our twin has no
# recession. Slow changes are much harder to read than a sudden bend. If each vintage is a little
# worse than the last at every age, the lender may have relaxed its standards year by year. Or the
# economy may have been sinking, since a later vintage reaches each age at a later date. The curves
# alone cannot say which {cite:p}`breeden2014`.

# %% tags=["remove-input"]
show.exercise("vintage-hazards")

# %% [markdown]
# (after-lifetime)=
# ## Lifetime PDs from the lender's own history
#
# For a lifetime ECL we need a hazard for each remaining year of a loan. Chapter 3 had no history to
# take them from, and borrowed their pattern from S&P's record of large firms. A household's loan
# need not age as a large firm does, and now we can use the lender's own curve.
#
# Take a loan that is six months old and still sound. Suppose that the curve gives $F(6) = 2\%$ and
# $F(18) = 8\%$. Of 100 new loans, 98 are sound at month 6, and 92 at month 18. So 6 of the 98
# default in the year between, and our loan's hazard for the coming year is 6/98 = 6.1%. In general,
# a loan that is sound at the age of $s$ months has a hazard over the next twelve months of
#
# $$
# h = 1 - \frac{1 - F(s + 12)}{1 - F(s)}.
# $$
#
# For the year after that, apply the same formula at the age $s + 12$. We use the curve of all the
# vintages together.

# %%
curve = curves["all"]
hazards_by_hand = []
for age in [6, 18, 30]:
    hazard = 1 - (1 - curve[age + 12]) / (1 - curve[age])
    hazards_by_hand.append(hazard)
    print(
        f"Synthetic: F goes from {curve[age]:.2%} at month {age} "
        f"to {curve[age + 12]:.2%}: hazard {hazard:.2%}"
    )

seasoned = losses.seasoned_hazards(curve, age=6, years=3)
print(f"From creditbook: {seasoned.round(4)}")

# %% [markdown]
# Does the choice of pattern matter? We take every loan that is still running, and give it hazards
# for the next four years in three ways. We leave the score out of this, since it may be at fault,
# and give every loan of one age the same hazards. All three ways start from the same first year,
# that of the lender's curve. (Where a year reaches past month 48, the function carries on the
# curve's last hazards. The ECL stops at each loan's term, so little rests on them.) For the later
# years, the first method keeps to that curve. The second repeats the first year's hazard. The third
# follows S&P's firms that have the same first-year PD, as chapter 3 did.

# %%
running = book[book["status"] == "running"]
own_hazards = losses.seasoned_hazards(curve, running["age"], years=4)
first_year = own_hazards[:, 0]
agency_curves = losses.cumulative_default(datasets.sp_transitions(), years=4)

# Each is a table with a row for each loan and a column for each year.
methods = {
    "Own curve": own_hazards,
    "Flat": np.column_stack([first_year] * 4),
    "S&P's firms": losses.matched_hazards(first_year, agency_curves),
}

# %% tags=["hide-input"] label="later-hazards"
year_old = running["age"].to_numpy() == 12
show.figure(
    after_the_model.plots.term_structures(
        {name: table[year_old][0, :3] for name, table in methods.items()}
    ),
    "The three years ahead of a loan that is one year old. By the lender's own history, the worst comes first.",
    alt="Three lines of yearly hazard from one starting point. That of the lender's own curve falls, the second is flat, and S&P's stays near or above it.",
    synthetic=True,
)

# %% [markdown]
# S&P's pattern does not fall as the lender's does. In its matrix, a firm's risk depends on its
# rating and never on the age of its loan, so it knows nothing of seasoning.
#
# Each set of hazards now goes into chapter 3's monthly sum for the ECL, with what each loan still
# owes and the months that it has left.

# %%
months_left = 48 - running["age"].to_numpy()
owed = lending.balance(running["amount"], interest_rate, 48, running["age"])

ecl = {}
for name, hazards in methods.items():
    ecl[name] = losses.loan_ecl(
        owed, lgd, interest_rate, months_left, hazards=hazards
    )

# %% tags=["hide-input"]
totals = pd.DataFrame(
    {
        name: {
            "Twelve-month ECL": each.twelve_month.sum(),
            "Lifetime ECL": each.lifetime.sum(),
        }
        for name, each in ecl.items()
    }
).T
show.table(
    totals / 1e6,
    f"The {len(running):,} running loans owe €{owed.sum() / 1e6:,.0f}m. The methods agree on the first year, and differ over the loans' lives.",
    "€{:.2f}m",
    synthetic=True,
)

# %% [markdown]
# By its own history, a first estimate of the lender's loss is
# {eval}`f"€{ecl['Own curve'].lifetime.sum() / 1e6:.2f}m"` on these loans. Not all of that must be
# set aside today. A loan in stage 1 is provisioned at its twelve-month ECL, and only a loan in
# stage 2 at its lifetime ECL. So for the provision the choice of pattern matters only in stage 2,
# but there a borrowed one can be well out.
#
# That figure still ignores the fault that we went looking for. The curve is an average of all the
# vintages, those from before the fault included, while the running loans are mostly recent. Look
# back at the vintage curves: if the recent ones lie above the others, the figure is too low, and
# should not be reported as it stands. {ref}`The last closing exercise <after-ex-vintage>` corrects
# it for the youngest loans, and the new total is our best answer to the chapter's question.
#
# The lender's own curve has other limits. Its late months come from the oldest vintages alone. It
# supposes that no loan will be repaid early, although this lender's loans can be, and on that count
# it overstates the loss. And it describes the past, while IFRS 9 wants point-in-time PDs, adjusted
# for what the economy is expected to do.
#
# The page {ref}`Use your own data <own-data>` shows how to run this chapter's tests on a model and
# a file of your own.
#
# ## Takeaways
#
# - A random test sample guards against overfitting. Only later loans can show that the world has
#   changed.
# - Judge a loan only when it has had the whole year in which to fail.
# - The PSI gives an early warning that a variable has moved, but cannot say whether the model has
#   become wrong. Defaults against expected defaults, slice by slice, come a year later and show
#   where the fault is.
# - Compare vintages at the same age. Their curve gives a lender its own hazards for each year of a
#   loan's life.
#
# To go further, read the Basel Committee's studies of validation {cite:p}`baselwp14`, and an
# account of how a bank can build its own lifetime PDs for IFRS 9 {cite:p}`breed2021`.[^read]
#
# [^read]: Of the works cited on this page, we read abstracts and excerpts only.
#
# ## Exercises

# %% [markdown]
# ```{exercise} Name the fault
# :label: after-ex-find
#
# One of the lender's three channels has stopped checking one of the four lines of its form. Find
# the channel from its defaults in the later years. Then find the line and the quarter, by comparing
# that channel's forms with the other two channels'. A second line of the form has also moved. How
# do you know that it is not at fault?
# ```

# %% [markdown]
# ```{solution-start} after-ex-find
# :class: dropdown
# ```
#
# The channel is the one whose defaults most exceed the number expected.

# %%
by_channel = later_years.groupby("channel")[["default", "default_prob"]].sum()
excess = by_channel["default"] / by_channel["default_prob"]
channel = excess.idxmax()
print(f"Synthetic: defaults over expected, {excess.round(2).to_dict()}")

# %% [markdown]
# For each line and quarter, we take the gap between that channel's mean and the other channels'.
# Dividing by the line's standard deviation lets us compare lines that have different units. The
# line with the widest gap is our suspect, and we date the fault from the first quarter in which its
# gap is half that wide.

# %%
inside = book["channel"] == channel
means_inside = book[inside].groupby(start_quarter)[form_lines].mean()
means_outside = book[~inside].groupby(start_quarter)[form_lines].mean()
gaps = (means_inside - means_outside).abs() / old_loans[form_lines].std()

culprit = gaps.max().idxmax()
is_wide = gaps[culprit] > gaps[culprit].max() / 2
since = is_wide.idxmax()  # the first quarter in which it is true
print(f"Found:   {culprit}, {channel}, since {since}")

secret = after_the_model.planted(mystery)
answer = f"{secret.variable}, {secret.channel}, since {secret.since}"
print(f"Planted: {answer if drift else 'nothing'}")

# %% [markdown]
# When a fault is planted, its line moves in one channel only. It moves towards *safety*, just as
# that channel's defaults rise. The other line that moves, {eval}`secret.decoy`, does so in all
# three channels, and in two of them the defaults stay near the number expected. So the model reads
# that change rightly: it is drift of the first kind.
#
# Notice that this search names a culprit even if nothing has been planted.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Would a random split have told us?
# :label: after-ex-random
#
# Fit the logit again on a random 70% of all the ripe loans, from 2019 to 2023, and test it on the
# other 30%. Does it pass the binomial test? Then compare defaults with expected defaults in each
# channel, for the test loans of 2023. Has the fault gone?
# ```

# %% [markdown]
# ```{solution-start} after-ex-random
# :class: dropdown
# ```

# %%
mixed = book[ripe & ~held_out]
refit = scoring.fit_logit(mixed[form_lines], mixed["default"])

rest = book[ripe & held_out].copy()
rest["default_prob"] = refit.predict(rest[form_lines])
p_value = scoring.binomial_test(
    rest["default"].sum(), len(rest), rest["default_prob"].mean()
)
print(f"Synthetic: p-value {p_value:.2f} over all the test loans")

of_2023 = rest[rest["year"] == 2023]
sums = of_2023.groupby("channel")[["default", "default_prob"]].sum()
ratios = sums["default"] / sums["default_prob"]
print(f"In 2023: {ratios.round(2).to_dict()}")

# %% [markdown]
# A fitted logit's PDs add up to the defaults of its training sample, and a random test sample has
# the same mix of years and channels. So the test is almost bound to pass, whether or not there is a
# fault. Fitting again does little for the faulty channel, since the model still cannot see which
# loans came from it. The cure is to start checking the form again.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} A provision for the recent vintages
# :label: after-ex-vintage
#
# The loans of 2023 and 2024 together have a vintage curve of their own, 24 months long. For each
# running loan that is at most twelve months old, take the coming year's hazard from that curve. For
# its later years, keep the shape of the curve of all the loans, scaled to start from that hazard:
# `seasoned_hazards` does this if you give it the first year's hazard as `default_prob`. (It raises
# each year's chance of survival to one and the same power, which for small hazards is much like
# multiplying them all by one factor.) What does that do to these loans' lifetime ECL, and to the
# total?
# ```

# %% [markdown]
# ```{solution-start} after-ex-vintage
# :class: dropdown
# ```

# %%
recent = book["year"] >= 2023
recent_curves = losses.vintage_curves(
    book["age"][recent], ever_defaulted[recent]
)

young = running["age"].to_numpy() <= 12
young_ages = running["age"].to_numpy()[young]
coming_year = losses.seasoned_hazards(recent_curves["all"], young_ages, years=1)
scaled = losses.seasoned_hazards(
    curve, young_ages, years=4, default_prob=coming_year[:, 0]
)

young_ecl = losses.loan_ecl(
    owed[young], lgd, interest_rate, 48 - young_ages, hazards=scaled
)
revised = young_ecl.lifetime.sum()
pooled = ecl["Own curve"].lifetime[young].sum()
new_total = ecl["Own curve"].lifetime.sum() - pooled + revised
print(f"Synthetic: €{revised / 1e6:.2f}m, against €{pooled / 1e6:.2f}m before")
print(f"For all the running loans: €{new_total / 1e6:.2f}m")

# %% [markdown]
# The level of the hazards comes from the loans that are most like these, and their shape from the
# loans that are old enough to show one. Here that multiplies their lifetime ECL by
# {eval}`f"{revised / pooled:.2f}"`. The new total is our best answer to the chapter's question. If
# it lands near the figure from a borrowed pattern, that is two errors cancelling: too low a level,
# and too slow a fall.
#
# ```{solution-end}
# ```

# %% [markdown]
# ## Quiz

# %% tags=["remove-input"]
show.quiz("after-the-model")
