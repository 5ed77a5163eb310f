# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (stress)=
# # What a bad year does
#
# ```{admonition} In this chapter
# **You will learn** to set a model's PDs at their long-run level, to measure how they move with the
# economy, to follow a recession through to a bank's capital, and how far to trust the result.
#
# **You need** {ref}`provisions and the two kinds of PD <bpce-pit>` from chapter 3, the
# {ref}`one-factor model <lgd-portfolio>` from chapter 5, and the {ref}`CET1 ratio <capital-tiers>`
# from the chapter on capital.
#
# **It takes** two sittings of about 60 minutes, the second from the stress test on, and 40 minutes
# more for the closing exercises.
# ```
#
# A bank has lent €2,000 million to people who were buying their homes. Times are good. Unemployment,
# the share of the workforce that cannot find a job, stands at 5%. Few borrowers default, and the bank
# has capital to spare.
#
# Its directors have promised the supervisor that the CET1 ratio will stay above 8% even in a severe
# recession. That level is their own choice, above the law's minimum of 4.5% for CET1. A real bank
# would choose it with an eye on the {ref}`buffers and other requirements <capital-buffers>` that
# come on top of that minimum. We leave those out, and judge our bank by its promise alone. The
# supervisor now names a recession: unemployment doubles in two years.
#
# *Can the bank keep its promise? If not, how many millions must it ask of its shareholders?*
#
# The bank is invented, and so is every figure about it. Its borrowers will react to the economy as
# American borrowers really did, for we have more than thirty years of their record. In the set-up, the
# module `stress` holds this chapter's tables and figures.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import optimize, special, stats

from creditbook import datasets, losses, scoring
from creditbook import display as show
from creditbook.cases import stress

# Refuse an impossible value in the next cell.
show.guard(stress.check_parameters)

# %% [markdown]
# Each of these inputs is explained where it is first used. The story above is that of
# `hurdle = 0.08` and `peak = 10`, and you can change both. Amounts are in millions of euros,
# written €m.

# %% tags=["parameters"]
long_run_rate = 0.02  # the bank's default rate, over good years and bad
fit_until = 2019  # the last year of history that the bank's model sees
weights = (0.3, 0.4, 0.3)  # of a better, an unchanged and a worse economy
lgd = 0.20  # of the bank's home loans
peak = 10  # unemployment at the worst of the recession, in percent
profit = 10  # a year's profit before losses on loans, in €m
equity = 110  # the owners' stake today, in €m
grade_response = 0.3  # how far the bank's grades follow the economy
hurdle = 0.08  # the lowest CET1 ratio that the directors will accept

# %% [markdown]
# (stress-calibration)=
# ## Setting PDs at their long-run level
#
# The bank has 10,000 home loans of €200,000 each. A scorecard sorts them into four grades, and
# gives each grade a PD. Borrowers can change grade as times get better or worse, so the counts
# below are those of an average year.

# %%
grades = ["A", "B", "C", "D"]
loan_counts = pd.Series([4_000, 3_000, 2_000, 1_000], index=grades)
model_probs = pd.Series([0.0025, 0.005, 0.015, 0.045], index=grades)
exposure = 2_000  # in €m

shares = loan_counts / loan_counts.sum()
print(f"Mean PD: {(shares * model_probs).sum():.2%}")

# %% [markdown]
# The scorecard was fitted on the last three years, because only those have all the variables that
# it needs. In each of them 1% of the loans defaulted, and so its PDs average about 1%. (Good years
# have somewhat fewer loans in the weak grades than an average year. We ignore that here, to keep
# the figures round.)
#
# But the bank has counted
# its defaults for longer than that. Over ten years, its default rates in percent were
#
# $$
# 1,\ 1,\ 2,\ 5,\ 4,\ 3,\ 1,\ 1,\ 1,\ 1.
# $$
#
# Their mean is 20 / 10 = 2%. The mean of the yearly default rates, over a period that holds a fair mix
# of good and bad years, is the **long-run default rate** (*taux de défaut de long terme*). Modellers
# also call it the central tendency. The rules on capital ask for PDs at this level.[^long-run]
#
# The scorecard may rank the borrowers very well. But it has seen only good years, and its PDs are too
# low. We want to keep its order and change its level. Chapter 2 used the word
# {ref}`calibration <cpa-calibration>` for the agreement of PDs with default rates, and to bring that
# agreement about is to *calibrate* the model.
#
# [^long-run]: The CRR's Article 180 asks for long-run averages of one-year default rates. The EBA's
#     guidelines add that the period must reflect how widely those rates can vary
#     {cite:p}`eba2017`. We read both in other authors' quotations, and know the least period, five
#     years, only second-hand.
#
# ### One shift for every borrower
#
# Why not simply double every PD? Because a borrower with a PD of 60% would get 120%. Odds have no such
# ceiling, so we multiply the odds instead. That is the same as adding one number, the shift, to every
# borrower's {ref}`log-odds <primer-odds>`:
#
# $$
# \ln\frac{p_{\text{new}}}{1 - p_{\text{new}}} = \ln\frac{p}{1-p} + \text{shift}.
# $$
#
# In a logit, only the constant changes. Every borrower keeps its place in the order, so the AUC stays
# as it was.
#
# Take two borrowers, with PDs of 10% and 50%. Their mean is 30%, and suppose that we want 50%. Their
# odds are 1/9 and 1. Try multiplying both by a few numbers, and turn each result back into a PD as
# odds / (1 + odds).
#
# | Odds times | First PD | Second PD | Mean |
# |--:|--:|--:|--:|
# | 1 | 10% | 50% | 30% |
# | 2 | 18.2% | 66.7% | 42.4% |
# | 4 | 30.8% | 80% | 55.4% |
# | 3 | 25% | 75% | 50% |
#
# Twice is too little and four times too much. Three times is right, so the shift is $\ln 3 = 1.10$.
#
# Chapter 1 had a formula for a shift, when it {ref}`corrected a sample <cp-sampling>` that held too
# many defaults: divide the odds that you want by the odds that you have. Here that gives 1 / (3/7)
# = 2.33. But that turns our two PDs into 20.6% and 70%, whose mean is only 45.3%.
#
# The formula treats the pair as one borrower with a PD of 30%, whom it would raise by 20 points. A
# PD of 10% has small odds to multiply, and gains only 10.6 points, while the PD of 50% gains no
# more than 20. The formula was right in chapter 1 because there the list of borrowers changed too:
# the sound firms that the sample had left out came back, most of them at low PDs, and pulled the
# mean down. Here the list stays as it is, so to reach a given mean we have to search.
#
# The search cannot go wrong, since the mean always rises with the shift. SciPy's `brentq` does what our
# table did. Given a shift that is too low and one that is too high, it narrows the interval until a
# function is zero. We ask it for the mean in the input `long_run_rate`,
# {eval}`f"{100 * long_run_rate:g}%"`.

# %%
log_odds = special.logit(model_probs)  # ln(p / (1 - p))


def gap(shift):
    shifted_probs = special.expit(log_odds + shift)  # back to PDs
    return (shares * shifted_probs).sum() - long_run_rate


best_shift = optimize.brentq(gap, -5, 5)
cycle_probs = special.expit(log_odds + best_shift)
print(f"Shift {best_shift:.3f}: the odds times {np.exp(best_shift):.2f}")

# %% [markdown]
# The function `scoring.calibrate` makes the same search. It takes one PD for each loan, so we repeat
# each grade's PD as many times as the grade has loans.

# %%
loan_probs = model_probs.repeat(loan_counts)
calibrated = scoring.calibrate(loan_probs, mean=long_run_rate)
print("By hand, in %:  ", (100 * cycle_probs).round(2).tolist())
print("From creditbook:", (100 * np.unique(calibrated)).round(2).tolist())

# %% tags=["hide-input"] label="calibrated"
stress.tables.by_grade(
    {"Scorecard's PD": model_probs, "Calibrated PD": cycle_probs},
    loan_counts,
    "The invented bank's grades keep their order, and their mean becomes the long-run default rate.",
)

# %% [markdown]
# The calibrated PDs are through-the-cycle PDs: averages over good and bad years. They are only as
# good as the history behind them. Had the bank's records begun after its one recession, it would
# have found a long-run rate of 1%, and seen nothing to correct.

# %% tags=["remove-input"]
show.exercise("shifted-pds")

# %% [markdown]
# (stress-philosophy)=
# ### Do the grades move, or their default rates?
#
# When a recession comes, more borrowers default. A rating system can show this in two ways.
#
# Take 1,000 borrowers, of whom 14 default in a good year and 30 in a bad one. Two banks each sort them
# into a strong grade and a weak one. The first bank looks at what changes quickly, such as last month's
# overdraft. In the bad year it moves 400 borrowers down to the weak grade, and each grade defaults at
# its usual rate. The second bank looks at what changes slowly, such as the borrower's profession. It
# moves nobody, and both its grades default more often.
#
# | Bank and year | Strong grade | Weak grade | Defaults |
# |---|--:|--:|--:|
# | First, good | 900 at 1% | 100 at 5% | 14 |
# | First, bad | 500 at 1% | 500 at 5% | 30 |
# | Second, good | 800 at 1% | 200 at 3% | 14 |
# | Second, bad | 800 at 2% | 200 at 7% | 30 |
#
# Now let each bank give every grade its long-run PD. The first bank's mean PD still goes from 1.4%
# to 3%, because its borrowers change grade. Its ratings are point-in-time. The second bank's mean
# PD never moves, and its ratings are through-the-cycle. How far a bank's grades follow the economy
# is called its **rating philosophy** (*philosophie de notation*).
#
# Real scorecards mix quick variables with slow ones, and lie in between. We describe our bank's by
# one number, the input `grade_response`. It is the share of the way that the grades' mean PD
# travels, from the long-run rate towards the year's own rate. With a response of 0.3, a long-run
# rate of 2% and a year at 5%, the grades show 2% + 0.3 × (5% − 2%) = 2.9%.
#
# Each grade keeps its calibrated PD all the while. It is the counts that move: in a bad year more
# loans are in the weak grades than our table shows, and in a good year fewer. The formula saves us
# from counting them again each year.


# %%
def rated_prob(year_prob):
    """The mean PD that the bank's grades show, in a year with this PD."""
    return long_run_rate + grade_response * (year_prob - long_run_rate)


past_rates = np.array([1, 1, 2, 5, 4, 3, 1, 1, 1, 1]) / 100

# %% tags=["hide-input"]
show.figure(
    stress.plots.philosophy(past_rates, long_run_rate, rated_prob(past_rates)),
    "The invented bank's ten years. Perfect point-in-time PDs would follow the bars, and "
    "through-the-cycle PDs stay level.",
    alt="Ten bars of default rates, from 1% to 5%. A level line marks the long-run rate, and a second "
    f"line goes {grade_response:.0%} of the way from it to each bar.",
    synthetic=True,
)

# %% [markdown]
# Notice how seldom a bar is at 2%. Among 10,000 independent loans with that PD, the number of
# defaults has a mean of 200 and a standard deviation of 14. The bank saw between 100 and 500. So a
# correct through-the-cycle PD fails {ref}`chapter 2's binomial test <cpa-backtest>` in a recession,
# and looks far too cautious in good times. It can be judged only over many years.
#
# The PD that the grades show is the one that goes into the risk weights. To know how many borrowers
# will really default in a given year, we need to measure what the economy does to them.
#
# (stress-link)=
# ## A link to the economy
#
# Chapter 3 turned a through-the-cycle PD into a point-in-time one with two numbers: the state of
# the economy $Z$, and the asset correlation $\rho$. It supposed that $Z$ was the growth of output,
# suitably scaled, and it took $\rho$ as given. We shall now estimate both from one record of
# arrears and of the economy.
#
# ### Thirty years of American mortgages
#
# Ten yearly figures are too few for that, so we borrow a longer record. Every quarter, the Federal
# Reserve, America's central bank, publishes the **delinquency rate** (*taux d'impayés*) of the banks'
# home loans. It is the share of the money lent that is owed by borrowers who are 30 days or more behind
# with their payments {cite:p}`feddelinquency`.[^delinquent]
#
# A delinquency rate is not a default rate. Many who are one month late catch up, and a loan that
# stays late for two years is counted in eight quarters. So we shall take from this series only how
# it rises and falls. The level will come from the bank's own long-run rate.
#
# People repay a home loan out of their wages, which makes unemployment the natural thing to set beside
# it {cite:p}`blsunemployment`. We keep unemployment in percent, so that one unit is one point.
#
# [^delinquent]: It also counts loans so doubtful that the bank has stopped recording interest on them.
#     Unemployment is published every month, and we take the mean of each quarter's three figures.
#     {ref}`The page on data <provenance>` says where our copies come from.

# %% label="history"
delinquency = datasets.us_mortgage_delinquency()
unemployment = 100 * datasets.us_unemployment()[delinquency.index]
dates = delinquency.index.year + (delinquency.index.quarter - 1) / 4

figure, axes = plt.subplots()
axes.plot(dates, 100 * delinquency, label="Delinquency rate")
axes.plot(dates, unemployment, "--", label="Unemployment")
axes.set(xlabel="Year", ylabel="Percent", ylim=(0, 14))
axes.legend(loc="upper left")
show.figure(
    figure,
    "United States, 1991 to 2023. Both rose around 2009, but not in 2020.",
    alt="Both series peak near 2010. Only unemployment peaks again in 2020.",
)

# %% [markdown]
# For sixteen years the delinquency rate stayed between 1.4% and 3.3%. In the financial crisis it
# climbed to 11.5%, while unemployment doubled. The spike of unemployment in 2020 is the Covid
# pandemic, to which we shall return.
#
# ### Fitting a line to the probit
#
# A straight line through the rates themselves could forecast a rate below zero. The
# {ref}`one-factor model <lgd-portfolio>` suggests a better scale. It says that borrowers with a
# long-run PD of $p$ default, in a year whose economy is $Z$, at the rate
#
# $$
# d = \Phi\!\left(\frac{\Phi^{-1}(p) - \sqrt{\rho}\,Z}{\sqrt{1-\rho}}\right),
# $$
#
# where $\Phi$ is the standard normal distribution function, and $Z$ is low in bad years. Apply
# $\Phi^{-1}$ to both sides. The result, $y = \Phi^{-1}(d)$, is called the probit of the rate.
# ({ref}`Chapter 4's probit model <groupama-probit>` is named after this function.) It is
#
# $$
# y = \frac{\Phi^{-1}(p)}{\sqrt{1-\rho}} - \sqrt{\frac{\rho}{1-\rho}}\;Z.
# $$
#
# The probit is a straight line in $Z$. If $Z$ in turn falls steadily as unemployment $u$ rises, the
# probit is a straight line in $u$, and we can fit it by least squares:
#
# $$
# y = a + b\,u + \text{error}.
# $$
#
# An equation that turns a forecast of the economy into a rate of default is a **satellite model**
# (*modèle satellite*), so called because it is an attachment to a larger model, the one with which
# a bank's economists forecast unemployment, growth and prices. We shall call ours the link, for
# short, meaning the whole equation. (In chapter 4 that word meant only the choice of a curve, such
# as the probit.)
#
# Fit one on paper, to three invented years.
#
# | Unemployment $u$ | Rate $d$ | Probit $y$ |
# |--:|--:|--:|
# | 4 | 2.28% | −2.0 |
# | 6 | 2.87% | −1.9 |
# | 8 | 6.68% | −1.5 |
#
# The means are 6 and −1.8. Unemployment differs from its mean by −2, 0 and 2, and the probit from
# its own by −0.2, −0.1 and 0.3. The slope is the sum of the products of these differences, divided
# by the sum of the squares of the first three: $b$ = (0.4 + 0 + 0.6) / 8 = 0.125. The line passes
# through the two means, so $a$ = −1.8 − 0.125 × 6 = −2.55.
#
# At an unemployment of 10%, this link gives a probit of −2.55 + 1.25 = −1.3, and a rate of
# $\Phi(-1.3) = 9.7\%$.

# %%
toy_unemployment = np.array([4, 6, 8])
toy_rates = np.array([0.0228, 0.0287, 0.0668])

toy_probits = stats.norm.ppf(toy_rates)  # ppf is the inverse of Φ
slope, constant = np.polyfit(toy_unemployment, toy_probits, deg=1)
forecast = stats.norm.cdf(constant + slope * 10)
print(f"By hand: a = {constant:.2f}, b = {slope:.3f}, rate {forecast:.1%}")

toy_link = losses.fit_cycle_link(toy_rates, toy_unemployment)
print(f"From creditbook: rate {toy_link.predict(10):.1%}")

# %% [markdown]
# Now fit the real quarters, from 1991 to the end of the input `fit_until`, {eval}`f"{fit_until}"`.


# %%
def link_until(year):
    seen = delinquency.index.year <= year
    return losses.fit_cycle_link(delinquency[seen], unemployment[seen])


link = link_until(fit_until)
print(f"a = {link.constant:.3f}, b = {link.slope:.4f}")
print(f"R² = {link.r_squared:.2f}")
for level in [5, 6, 9, 10]:
    print(f"Unemployment {level:2}%: delinquency {link.predict(level):.1%}")

# %% tags=["hide-input"] label="scatter"
show.figure(
    stress.plots.fitted(delinquency, unemployment, link, fit_until),
    f"The link fitted up to {fit_until}. Each point is a quarter. The line is straight in the probit, and "
    "bends upwards once it is turned back into a rate.",
    alt="Two panels against unemployment. Points scatter about a rising straight line in the first, which "
    "shows the probit, and about a rising curve in the second, which shows the rate.",
)

# %% [markdown]
# Each point of unemployment adds the same amount to the probit, but not to the rate. The step from
# 9% to 10% does more harm than the step from 5% to 6%, and the one-factor model says why. A
# borrower defaults when its financial health falls below a certain level, and healths follow a
# bell-shaped curve. In good times that level lies far out in the thin tail of the bell, so a fall
# in everyone's health takes few borrowers across it. In bad times it lies nearer the crowded
# middle, and the same fall takes many more across.
#
# The $R^2$ says that the line accounts for {eval}`f"{link.r_squared:.0%}"` of the variance of the
# probits. The rest is the scatter about it, which comes from everything that unemployment does not
# tell us. That scatter is not random. The points form trails, because each quarter lies close to
# the one before, and a link that is too low in one quarter is usually too low in the next. Notice
# too that the quarters up to 2006 form a low, flat band. A steep line can come only from the crisis
# that followed.

# %% tags=["remove-input"]
show.exercise("link-forecast")

# %% [markdown]
# ### From the link to each grade's PD
#
# The link speaks of American delinquencies, and we want PDs for our four grades. We suppose that both
# answer to the same $Z$, with the same $\rho$. Both numbers can be read from the probits.
#
# Look again at the equation for $y$. Since $Z$ has a mean of 0 and a standard deviation of 1, the
# first term is the mean of the probits, which we write $\bar y$. The number in front of $Z$ is
# their standard deviation, $s$. So $y = \bar y - s\,Z$, with $s^2 = \rho / (1 - \rho)$. Solve these
# for $Z$ and for $\rho$:
#
# $$
# Z = \frac{\bar y - y}{s}, \qquad \rho = \frac{s^2}{1 + s^2}.
# $$
#
# A year's $Z$ is thus how many standard deviations its probit lies below the mean. And the more the
# probits swing, the higher is the correlation.
#
# Chapter 5 {ref}`estimated the same correlation <lgd-correlation>` by maximum likelihood, from
# counts of defaults. Part of the swing in a small count is mere luck, which the likelihood allows
# for. Our rates come from millions of loans, whose luck averages out, so the swing gives $\rho$
# directly.
#
# In our three invented years, $\bar y = -1.8$ and $s^2$ = (0.04 + 0.01 + 0.09) / 2 = 0.07, so
# $s = 0.265$ and $\rho$ = 0.07 / 1.07 = 0.065. An unemployment of 10% gave a probit of −1.3, which
# is $Z$ = (−1.8 + 1.3) / 0.265 = −1.89.
#
# Now take a grade whose through-the-cycle PD is 2%, so that $\Phi^{-1}(p) = -2.054$. With
# $\sqrt{\rho} = 0.256$ and $\sqrt{1 - \rho} = 0.967$, its point-in-time PD is
#
# $$
# \Phi\!\left(\frac{-2.054 + 0.256 \times 1.89}{0.967}\right) = 5.2\%.
# $$

# %%
spread = toy_probits.std(ddof=1)  # s: ddof=1 divides by n - 1
correlation = spread**2 / (1 + spread**2)
economy = (toy_probits.mean() - (constant + slope * 10)) / spread  # Z

toy_prob = losses.conditional_default_rate(0.02, correlation, economy)
print(f"By hand: ρ = {correlation:.3f}, Z = {economy:.2f}, PD {toy_prob:.1%}")
print(f"From creditbook: PD {toy_link.point_in_time(0.02, 10):.1%}")

# %% [markdown]
# We do the same with the real link, for all four grades. But we are now asking a different question
# from the one in the section on rating philosophy. There, a grade was a label with a fixed PD, and
# borrowers moved from label to label. That is the PD that the grades *show*, and it serves for
# capital.
#
# Here we want to know how many borrowers will *really default*. So take the 4,000 who are in grade
# A in an average year, and follow those same people into a recession, whatever labels the bank then
# gives them. More of them will default. In the table, the line for A is this fixed group of people,
# and likewise for B, C and D.

# %%
print(f"Mean probit = {link.mean_probit:.3f}, s = {link.spread:.3f}")
print(f"ρ = {link.correlation:.3f}")

year_probs = {}
for level in [5, 7.5, 10]:
    print(f"Unemployment {level}%: Z = {link.factor(level):.2f}")
    year_probs[f"At {level}%"] = link.point_in_time(cycle_probs, level)

# %% tags=["hide-input"] label="point-in-time"
stress.tables.by_grade(
    {"Through the cycle": cycle_probs} | year_probs,
    loan_counts,
    "The invented bank's calibrated PDs, and its point-in-time PDs at three levels of unemployment.",
)

# %% [markdown]
# Compare the columns for 5% and 10%. The PD of the borrowers from grade A is multiplied by
# {eval}`f"{year_probs['At 10%'][0] / year_probs['At 5%'][0]:.1f}"`, and that of those from grade D by
# {eval}`f"{year_probs['At 10%'][3] / year_probs['At 5%'][3]:.1f}"`. A recession raises a safe
# grade's PD by the larger multiple, and a weak grade's by more points.
#
# Unemployment is 5% today, so today's point-in-time PD is
# {eval}`f"{shares @ year_probs['At 5%']:.2%}"`. It need not equal the 1% of the bank's last three
# years. The link knows only the long-run rate and unemployment, and a real year also has the
# scatter about the line.
#
# To keep the sums short, we follow only the last line from here on, and treat the bank's whole book of
# loans as if each had that mean PD.


# %%
def book_probs(path, link):
    """The mean point-in-time PD, for each year's unemployment in `path`."""
    means = []
    for level in path:
        grade_probs = link.point_in_time(cycle_probs, level)
        means.append((shares * grade_probs).sum())
    return np.array(means)


# %% [markdown]
# (stress-scenarios)=
# ## Scenarios and their weights
#
# Before we ask what a recession would do to the provision, we need today's. IFRS 9 wants it
# averaged over {ref}`several scenarios <bpce-stress>`, each a possible path of the economy.
#
# ### The provision in one scenario
#
# All our scenarios have one shape. Unemployment starts from 5%, and goes half way to a new level in the
# first year. It stays at that level in years 2 and 3, is half way back in year 4, and is at 5% again in
# year 5. For a level of 10%, the path is 7.5, 10, 10, 7.5, 5.


# %%
def path_to(level):
    """Unemployment in each of the next five years, in percent."""
    return 5 + (level - 5) * np.array([0.5, 1, 1, 0.5, 0])


# %% [markdown]
# The link turns a path into five yearly PDs. Nobody can forecast further, so the later years take
# the long-run rate. The loans have 15 years to run, at an interest rate of 3%, and their LGD is the
# input `lgd`, {eval}`f"{100 * lgd:g}%"`. From these, `loan_ecl` gives the two expected credit
# losses of {ref}`chapter 3 <bpce-monthly>`: that of twelve months for a loan in stage 1, and that
# of its whole life for a loan in stage 2, whose risk has risen significantly.
#
# A real bank tests the stage of each loan. We take a short cut. Suppose the bank has found that,
# for each loan that will default within the year, four are in stage 2. The share in stage 2 is then
# four times the coming year's PD.
#
# Try it with a PD of 2% in every year, and an LGD of 20%. The twelve-month ECL of the whole book is
# €7.7m. That is a little under 2% × 20% × 2,000 = €8m, because the loans are being repaid and the
# losses are discounted.
#
# The lifetime ECL is €51.2m. As a rough check, 15 years at €8m would be €120m. The balance averages
# a little over half of today's, which leaves about €65m. Discounting, and the loans that have
# already defaulted, take off about a fifth of that.
#
# With 8% of the loans in stage 2, the provision
# is 92% × 7.7 + 8% × 51.2 = €11.2m.


# %%
def provision_for(probs, lgd=lgd):
    """The provision in €m, given the PD of each year to come."""
    ecl = losses.loan_ecl(exposure, lgd, rate=0.03, term=180, hazards=probs)
    in_stage_2 = min(4 * probs[0], 1)
    return (1 - in_stage_2) * ecl.twelve_month + in_stage_2 * ecl.lifetime


def outlook(level, link):
    """Five years' PDs, then the long-run rate, which holds from then on."""
    return np.append(book_probs(path_to(level), link), long_run_rate)


print(f"At 2% in every year: €{provision_for([0.02], lgd=0.20):.1f}m")

# %% [markdown]
# ### Where the weights come from
#
# The scenario that the bank thinks most likely is its **baseline** (*scénario central*). It adds an
# upside scenario, which is better, and a downside one, which is worse. What weight should each
# have?
#
# The chance that unemployment follows any one path exactly is nil. A scenario stands for all the
# futures that are more like it than like the other two, and its weight is the chance of that whole
# group. History can suggest both the groups and their chances. Take every quarter since 1948, and
# see how unemployment had changed two years later, stopping before the pandemic.

# %%
long_record = 100 * datasets.us_unemployment().loc[:"2019"]
change = long_record.diff(8).dropna().round(2)  # over eight quarters

names = ["Fell by 1 or more", "In between", "Rose by more than 1"]
group = pd.cut(change, [-np.inf, -1, 1, np.inf], labels=names)
for name in names:
    members = change[group == name]
    share = len(members) / len(change)
    print(f"{name:20} {share:.0%} of cases, mean {members.mean():+.1f} points")

# %% [markdown]
# In round figures, then, unemployment falls by 1.5 points three times in ten, stays where it is
# four times in ten, and rises by 2.5 points three times in ten. From 5%, that gives levels of 3.5%,
# 5% and 7.5%.
#
# Each of these roundings happens to lean to the gloomy side, and so raises the provision a little.
# We accept that for the sake of simple numbers. A real bank would keep the exact figures, since a
# provision should be neither cautious nor hopeful, and its economists would adjust them for what
# they know of the present. Our chances are the input `weights`.


# %%
levels = pd.Series({"Upside": 3.5, "Baseline": 5, "Downside": 7.5})


def scenario_provisions(link):
    return [provision_for(outlook(level, link)) for level in levels]


provisions = scenario_provisions(link)
weighted = (np.array(weights) * provisions).sum()
print(f"By hand:         €{weighted:.2f}m")
print(f"From creditbook: €{losses.scenario_average(provisions, weights):.2f}m")

# %% tags=["hide-input"]
first_probs = [outlook(level, link)[0] for level in levels]
stress.tables.scenarios(
    levels,
    weights,
    first_probs,
    provisions,
    f"The invented bank's three scenarios. Weighted, they give today's provision of €{weighted:.2f}m.",
)

# %% [markdown]
# Could we have saved work by averaging the scenarios first, and finding one provision? The weighted
# mean of the three levels is {eval}`f"{levels @ weights:.2f}%"`, and the provision for that level
# is {eval}`f"€{provision_for(outlook(levels @ weights, link)):.2f}m"`, against
# {eval}`f"€{weighted:.2f}m"`.
#
# The figure shows why the two differ. The provision is a curve that bends upwards, for the PD
# itself does so, and a higher PD also sends more loans to stage 2. An average of points on such a
# curve lies above the curve. So a bank must average the provisions, and not the economies.

# %% tags=["hide-input"]
curve_levels = np.arange(3, 8.1, 0.25)
show.figure(
    stress.plots.provision_curve(
        pd.Series(
            [provision_for(outlook(level, link)) for level in curve_levels],
            index=curve_levels,
        ),
        levels,
        provisions,
        weights,
    ),
    "The invented bank's provision in a scenario, against the level that unemployment reaches in it.",
    alt="A curve that rises ever more steeply, with the three scenarios on it. Their weighted mean is "
    f"marked at €{weighted:.1f}m.",
    synthetic=True,
)

# %% [markdown]
# The weights are a judgement, and they go straight into the accounts. Moving ten points of weight
# from the baseline to the downside would take
# {eval}`f"10% × ({provisions[2]:.2f} − {provisions[1]:.2f}) = €{0.1 * (provisions[2] - provisions[1]):.2f}m"`
# off the year's profit, with no change in any loan.
#
# This is a good place to end a first sitting.
#
# (stress-test)=
# ## The stress test
#
# A provision asks what the bank should expect. A stress test asks what would happen *if*. It takes
# one **adverse scenario** (*scénario adverse*), chosen to be severe and yet possible, and gives it
# no weight. The supervisor's takes unemployment to the input `peak`, {eval}`f"{peak:g}%"`. For
# comparison, the largest rise over two years in our record up to 2019 is
# {eval}`f"{change.max():.1f}"` points, from the end of 2007 to the end of 2009.
#
# We follow the bank for three years, as the European supervisors' test does, and make three
# assumptions.[^eba]
#
# - Every loan that is repaid or defaults is replaced by a similar one, so that the book stays at
#   €2,000m, with 15 years to run. This is a **static balance sheet** (*bilan statique*). It stops a
#   bank from passing the test by promising to shrink.
# - A defaulted loan's loss is settled within the year, so no loan waits in stage 3.
# - Once the recession has begun, the bank sees how it will go on. From the end of year 1, it bases its
#   provision on the rest of the adverse path alone.
#
# The CET1 ratio is the bank's best capital divided by its risk-weighted assets, or RWA. A recession
# attacks both.
#
# [^eba]: The EBA runs its test every two years, with the ECB. We know its three years and its static
#     balance sheet from published summaries of its method. The other two assumptions are ours.
#
# ### What the loans cost each year
#
# Take a small bank on paper. It has lent 1,000, and holds a provision of 4. In the first year of a
# recession 3% of its loans default, with an LGD of 20%, so it loses 6. At the end of the year the
# outlook is dark, and the loans that remain need a provision of 15.
#
# The old provision of 4 pays for part of the loss. The bank must find the other 2, and then 15 for the
# new provision, or 17 in all. This is the year's **impairment charge** (*charge de dépréciation*), the
# amount that bad loans take off its profit:
#
# $$
# \begin{aligned}
# \text{charge} = {} & \text{losses on defaults} \\
# & + \text{rise in the provision}.
# \end{aligned}
# $$
#
# Here that is 6 + (15 − 4) = 17. When the outlook clears and the provision falls, the second term is
# negative, and the charge is less than the losses.
#
# In the code, year 0 is today. Its PD is that of an unemployment of 5%, and its provision is the
# weighted one that we have just found.


# %%
def credit_losses(level, link, lgd=lgd):
    probs = outlook(level, link)  # probs[0] is the PD of year 1
    today = losses.scenario_average(scenario_provisions(link), weights)
    # At the end of year t, the years still to come are probs[t:].
    later = [provision_for(probs[year:], lgd) for year in [1, 2, 3]]

    years = pd.DataFrame({"provision": [today, *later]})
    # Today's PD, then those of years 1 to 3. A star unpacks a list.
    years["prob"] = [*book_probs([5], link), *probs[:3]]
    years["lost"] = [0, *(probs[:3] * lgd * exposure)]
    years["charge"] = years["lost"] + years["provision"].diff().fillna(0)
    return years


adverse_losses = credit_losses(peak, link)

# %% tags=["hide-input"] label="charges"
stress.tables.charges(
    adverse_losses,
    [5, *path_to(peak)[:3]],
    f"The invented bank's loans in the adverse scenario. A year's losses are its PD × {100 * lgd:g}% × "
    "€2,000m, and the provision is that of the year's end. Each figure is rounded separately.",
)

# %% [markdown]
# Let us check the provision at the end of year 1. The two worst years now lie just ahead. They
# raise both ECLs, and they raise the share of loans in stage 2, which is four times the PD of year
# 2.

# %%
ahead = outlook(peak, link)[1:]  # the PDs from year 2 on
dark_ecl = losses.loan_ecl(exposure, lgd, rate=0.03, term=180, hazards=ahead)
stage_2_share = min(4 * ahead[0], 1)
print(f"Stage 1: {1 - stage_2_share:.1%} of €{dark_ecl.twelve_month:.1f}m")
print(f"Stage 2: {stage_2_share:.1%} of €{dark_ecl.lifetime:.1f}m")
print(f"Provision: €{provision_for(ahead):.1f}m")

# %% [markdown]
# In year 1, defaults cost {eval}`f"€{adverse_losses['lost'][1]:.1f}m"`, less than in either of the
# next two years. But the provision rises from {eval}`f"€{weighted:.1f}m"` to
# {eval}`f"€{adverse_losses['provision'][1]:.1f}m"`, which takes the charge to
# {eval}`f"€{adverse_losses['charge'][1]:.1f}m"`. In year 3 defaults are still at their worst, but
# the recovery is in sight and the provision is falling. IFRS 9 brings the cost of a recession
# forward.
#
# ### From the charge to the CET1 ratio
#
# The bank's first defence is what it earns: interest and fees, less the interest that it pays and
# its running costs. This is its **pre-provision profit** (*résultat brut d'exploitation*). We
# ignore tax, and the bank pays no dividend. So each year its equity gains that profit, and loses
# the charge.
#
# Our small bank starts with equity of 55, and earns 5. After its charge of 17 it has 55 + 5 − 17 = 43.
#
# Next comes the {ref}`shortfall of provisions <capital-shortfall>`. If the provision is less than
# the regulatory expected loss, the difference is deducted from the equity to give CET1. That
# expected loss uses the PD that the grades show. Say that this has risen from 2% to 2.3%. The
# expected loss is 2.3% × 20% × 1,000 = 4.6, which the provision of 15 more than covers. Nothing is
# deducted, and CET1 is 43.
#
# Last, the same PD goes into {ref}`the IRB formula <capital-irb>`. The rules set its correlation
# for a mortgage at 0.15, whatever $\rho$ our link has found. With an LGD of 20%, the risk weight is
# 39.1% at a PD of 2%, and 42.6% at 2.3%. The RWA rise from 391 to 426, and the CET1 ratio falls
# from 55 / 391 = 14.1% to 43 / 426 = 10.1%.

# %%
for small_cet1, small_prob in [(55, 0.02), (43, 0.023)]:
    small_rwa = 1_000 * losses.irb_risk_weight(small_prob, 0.20, "mortgage")
    print(f"RWA {small_rwa:.0f}, CET1 ratio {small_cet1 / small_rwa:.1%}")

# %% [markdown]
# Our own bank starts with the input `equity`, {eval}`f"€{equity:g}m"`, and earns `profit`,
# {eval}`f"€{profit:g}m"` a year. Its operational risk adds €80m to the RWA.[^simple]
#
# Three mean PDs are now in play, and each has its own job.
#
# - The point-in-time PD gives the losses and the provisions. Today it is
#   {eval}`f"{adverse_losses['prob'][0]:.2%}"`.
# - The long-run rate, {eval}`f"{long_run_rate:.2%}"`, is what the grades show in an average year.
# - The PD that the grades show in the year itself gives the RWA and the shortfall. It goes the
#   share `grade_response` of the way from the long-run rate to the point-in-time PD. Today that is
#   {eval}`f"{long_run_rate:.2%} + {grade_response:g} × ({adverse_losses['prob'][0]:.2%} − {long_run_rate:.2%})"`,
#   or {eval}`f"{rated_prob(adverse_losses['prob'][0]):.2%}"`.
#
# [^simple]: The bank has no goodwill to deduct, and we leave out the output floor. We use one LGD for
#     losses, provisions and capital, where a real bank has {ref}`several <lgd-cycle>`. A risk weight at
#     the mean PD is somewhat above the mean of the four grades' weights.


# %%
def with_capital(years):
    years = years.copy()
    earned = profit * years.index  # the index is the year: 0, 1, 2, 3
    years["equity"] = equity + earned - years["charge"].cumsum()

    years["rated"] = rated_prob(years["prob"])
    years["expected"] = years["rated"] * lgd * exposure
    years["shortfall"] = (years["expected"] - years["provision"]).clip(lower=0)
    years["cet1"] = years["equity"] - years["shortfall"]

    years["weight"] = losses.irb_risk_weight(years["rated"], lgd, "mortgage")
    years["rwa"] = years["weight"] * exposure + 80
    years["ratio"] = years["cet1"] / years["rwa"]
    return years


adverse = with_capital(adverse_losses)

# %% tags=["hide-input"] label="capital"
stress.tables.capital(
    adverse,
    f"The invented bank's capital in the adverse scenario. Each year, equity gains €{profit:g}m and loses "
    "that year's impairment charge.",
)

# %% [markdown]
# The figure sets the last line of that table beside the same calculation for the baseline, in which
# unemployment stays at 5%. The middle line divides the adverse scenario's CET1 by the baseline's
# RWA. So the drop from the baseline to that line is the work of lost capital, and any further drop
# is the work of heavier risk weights. The level line is the directors' promise, the input `hurdle`.

# %% tags=["hide-input"]
baseline = with_capital(credit_losses(5, link))
show.figure(
    stress.plots.ratios(baseline, adverse, hurdle),
    f"In the adverse scenario, the invented bank's CET1 ratio goes from {adverse['ratio'][0]:.1%} today to "
    f"{adverse['ratio'][1:].min():.1%} at the worst of the three year-ends.",
    alt="Three lines over three years, from one starting point: the baseline, the adverse scenario with the "
    "baseline's RWA, and the adverse scenario in full. A level line marks the promised ratio.",
    synthetic=True,
)

# %% [markdown]
# The promise must hold in every year, and not only at the end. In each year the bank needs CET1 of
# the hurdle times its RWA. A euro raised from the shareholders today adds a euro to every year's
# CET1, so the amount to raise is the largest of the gaps.

# %%
missing = hurdle * adverse["rwa"] - adverse["cet1"]

# %% tags=["hide-input"] label="answer"
show.say(stress.sentences.answer(adverse, missing, hurdle))

# %% [markdown]
# Europe's own test has no pass mark. The ECB looks at how far each bank's ratio falls, and then
# tells the bank how much capital it expects it to hold on top of its requirements and buffers. This
# is the **Pillar 2 guidance** (*recommandation au titre du pilier 2*). Unlike the
# {ref}`Pillar 2 requirement <capital-buffers>`, it is not binding in law {cite:p}`ecbp2g`.

# %% tags=["remove-input"]
show.exercise("capital-to-raise")

# %% [markdown]
# (stress-reverse)=
# ### Asking the question backwards
#
# The directors may object that the supervisor's recession is arbitrary. Why that peak, and not one
# point more or less? A **reverse stress test** (*test de résistance inversé*) avoids the choice. It
# starts from the outcome that the bank fears, and looks for the mildest scenario that brings it
# about. We try every peak from 5% to 15%, in steps of half a point.


# %%
def lowest_ratios(link):
    """The lowest CET1 ratio of the test, for each peak of unemployment."""
    lowest = {}
    for level in np.arange(5, 15.5, 0.5):
        years = with_capital(credit_losses(level, link))
        lowest[level] = years["ratio"].min()
    return pd.Series(lowest)


lowest = lowest_ratios(link)

# %% tags=["hide-input"]
show.say(stress.sentences.breaking_point(lowest, hurdle))

# %% [markdown]
# Our search finds a breaking point only to the nearest step above it. The directors need know
# nothing of probits to discuss such a result. They have only to ask whether that level of
# unemployment could come. In America it came close to 10% in 2009, and passed it in 2020.
#
# (stress-failures)=
# ## How far can the link be trusted?
#
# Every figure of the test has passed through one fitted line. We can put that line on trial.
# Fit it on what was known just before a crisis, give it the unemployment that then came, and compare
# its answer with the delinquencies that came. This is a generous trial, since a real forecaster would
# have had to guess the unemployment too.

# %%
early_link = link_until(2006)
late_link = link_until(2019)

for old_link, quarter in [(early_link, "2010Q1"), (late_link, "2020Q2")]:
    foreseen = old_link.predict(unemployment[quarter])
    print(f"{quarter}, with unemployment at {unemployment[quarter]:.2f}%")
    print(f"  a = {old_link.constant:.3f}, b = {old_link.slope:.4f}")
    print(f"  foreseen {foreseen:.1%}, came {delinquency[quarter]:.1%}")

# %% tags=["hide-input"] label="failures"
show.figure(
    stress.plots.failures(
        delinquency, unemployment, {2006: early_link, 2019: late_link}
    ),
    "The solid line is the delinquency rate that came, and the dashed line is the link's forecast. Each "
    "link was fitted on the years before the shaded part. The first misses a crisis, and the second "
    "foresees one that did not come.",
    alt="Two panels. Fitted up to 2006, the link gives 3.5% in 2010, when delinquencies reach 11.5%. Fitted up "
    "to 2019, it leaps to 19% in 2020 while delinquencies stay under 3%.",
)

# %% [markdown]
# ### 2008: a cause that the link had never seen
#
# Fitted up to 2006, the link foresees 3.5% for the first quarter of 2010. What came was 11.5%, more
# than three times as much.
#
# Part of the trouble is extrapolation. The link had never seen unemployment above 7.6%, and was
# asked about 9.8%. But look at the first panel in 2007 and 2008. Delinquencies had risen above the
# link's forecast, the dashed line, while unemployment was still at levels that the link knew well.
# Something else was at work.
#
# The usual explanation is the price of houses, with the careless lending that rising prices had
# encouraged. Take a family that owes 180,000 on a house worth 200,000, and loses its income. It can
# sell the house and repay the loan. If prices have fallen by a quarter, the house fetches 150,000,
# and that way out is closed. To owe more than the home is worth is to have **negative equity**
# (*valeur nette négative*). American house prices rose through nearly all of the link's sixteen
# years, and then fell steeply.[^prices] Its data could not show what a lost job does when the house
# cannot repay the loan.
#
# [^prices]: This is the common account of the crisis. Our two series hold no house prices, and cannot
#     test it.
#
# ### 2020: a rule that changed
#
# Fitted up to 2019, the link has learnt from that crisis, and its slope is nearly three times as
# steep. For the second quarter of 2020, with unemployment at 13%, it foresees 19%. What came was
# 2.5%.
#
# This time the government paid large sums to households, and many of the lost jobs came back within
# months. Borrowers in difficulty were also allowed to suspend their payments. Such a concession by
# a lender is called **forbearance** (*mesure de tolérance*). In May 2020 it covered about 7% of
# American home loans {cite:p}`gao2021`, and a suspended payment was generally not reported as a
# late one.[^late] So unemployment no longer meant what it had meant, and neither did delinquency.
#
# A change in the relation between variables, such that the past stops being a guide, is a **structural
# break** (*rupture structurelle*). No statistic of the fit gives warning of one. The later link had the
# better $R^2$, {eval}`f"{late_link.r_squared:.2f}"` against {eval}`f"{early_link.r_squared:.2f}"`, and
# missed by more points.
#
# Nor is there as much evidence as there seems to be. The later link rests on 116 quarters, but each
# is very like the one before, and together they hold a single housing crisis. The usual standard
# errors suppose independent observations, and would be far too small. That is why we have printed
# none.
#
# [^late]: The American supervisors told banks so in a joint statement of 22 March 2020, which we
#     read in lawyers' summaries.
#
# ### What the choice of link is worth
#
# Run our bank's test with each of the two links. The bank and the recessions are the same. Only the
# years of history differ.

# %%
by_link = {
    "Fitted up to 2006": lowest_ratios(early_link),
    "Fitted up to 2019": lowest_ratios(late_link),
}
early_test = with_capital(credit_losses(peak, early_link))
late_test = with_capital(credit_losses(peak, late_link))

# %% tags=["hide-input"] label="two-links"
show.figure(
    stress.plots.two_links(by_link, hurdle, peak),
    f"The invented bank's lowest CET1 ratio. At a peak of {peak:g}% it is {early_test['ratio'].min():.1%} by "
    f"the earlier link, and {late_test['ratio'].min():.1%} by the later.",
    alt="Two curves against the peak of unemployment. That of the link fitted up to 2019 falls much more "
    "steeply. A level line marks the promised ratio.",
    synthetic=True,
)

# %% [markdown]
# Each curve gives the lowest ratio from today to year 3. Even today's ratio depends a little on the
# link, through the PD that the grades show. A ratio below zero means that the bank has lost all its
# CET1.
#
# The curves part as the recession deepens. Wherever the level line runs between the two curves, one
# link passes the bank and the other fails it. The danger of deciding wrongly because a model is
# wrong is called **model risk** (*risque de modèle*). A bank cannot remove it, but it can do three
# things.
#
# It can make sure that the history behind its link holds a real crisis, borrowing another country's
# if it must, as we did. It can report the result under several links, so that the directors see a
# range. And when it knows of something that the model has never seen, it can correct the result by
# judgement. Such a correction is an **overlay** (*ajustement à dire d'expert*). A bank that fed the
# unemployment of 2020 to our later link would have had good reason for one. But an overlay can also
# be used to reach whatever profit the directors want, so its reason, its amount and the condition
# for removing it must be written down.
#
# Our test is also kinder than a real recession in two ways that have nothing to do with the link.
# It holds the LGD still, although houses sell badly in a crisis. And it holds the pre-provision
# profit still, although defaulted loans pay no interest. The first closing exercise lifts one of
# these assumptions.
#
# ## Takeaways
#
# - A scorecard's PDs have the level of the years that it was fitted on. One shift of the log-odds
#   brings their mean to the long-run default rate, and keeps their order.
# - In a recession, either borrowers change grade or the grades' default rates change. The more the
#   grades move, the more the RWA rise.
# - A line fitted to the probit of a rate turns a scenario into a state of the economy, and so into a
#   point-in-time PD for every grade.
# - A provision is the weighted mean of the scenarios' provisions. That is more than the provision
#   of the mean scenario.
# - A stress test follows one adverse scenario. Defaults and rising provisions take capital away, while
#   heavier risk weights raise the need for it.
# - A link knows only the crises in its data. Ours foresaw 3.5% where 11.5% came, and 19% where 2.5%
#   came.
#
# To go further, read how the ECB turns a stress test into capital {cite:p}`ecbp2g`. The chapter on
# {ref}`portfolio models <portfolio-models>` replaces our handful of scenarios by thousands, drawn
# at random.
#
# ## Exercises

# %% [markdown]
# ```{exercise} House prices fall too
# :label: stress-ex-lgd
#
# A defaulted borrower owes 100, on a house that sells for 80 after costs, so the LGD is 20%. What
# is the LGD if the house fetches a quarter less? Run the adverse scenario with each of the two LGDs
# in the losses and provisions of years 1 to 3, by giving it to `credit_losses` as its third
# argument. Today's provision and the risk weights stay as they were. Compare the three years'
# charges, and the lowest CET1 ratios.
# ```

# %% [markdown]
# ```{solution-start} stress-ex-lgd
# :class: dropdown
# ```

# %%
for proceeds in [80, 0.75 * 80]:
    crisis_lgd = (100 - proceeds) / 100
    trial = with_capital(credit_losses(peak, link, crisis_lgd))
    print(
        f"LGD {crisis_lgd:.0%}: charges €{trial['charge'].sum():.1f}m, "
        f"lowest ratio {trial['ratio'].min():.1%}"
    )

# %% [markdown]
# The house now fetches 60, and the LGD is 40%. A fall of a quarter in the price has doubled every
# loss and every new provision, because the bank loses only the part of the loan that the house does
# not cover. The charges more than double, because today's provision, which pays for a part of them,
# has stayed as it was. A stress test of home loans that moves only the PD leaves out a large part
# of the risk.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} A long-run rate from a short history
# :label: stress-ex-window
#
# The IRB rules accept a history as short as five years. Find the mean of the American delinquency
# rate over 2002 to 2006, over 2008 to 2012, and over 1991 to 2019. Suppose that three banks each
# take one of these means as their PD. Find the risk weight of a mortgage with an LGD of 20%.
# Which bank holds the least capital, and when?
# ```

# %% [markdown]
# ```{solution-start} stress-ex-window
# :class: dropdown
# ```

# %%
for first, last in [("2002", "2006"), ("2008", "2012"), ("1991", "2019")]:
    mean_rate = delinquency.loc[first:last].mean()
    risk_weight = losses.irb_risk_weight(mean_rate, 0.20, "mortgage")
    print(f"{first} to {last}: mean {mean_rate:.1%}, weight {risk_weight:.0%}")

# %% [markdown]
# The bank that looks back five years from 2006 holds the least, on the eve of the crisis. By 2012
# the same method asks for more than twice as much, when capital is hardest to find. A mean over
# five years is still largely a point-in-time figure. What matters is that the period holds both
# good years and bad.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Would more data have helped?
# :label: stress-ex-refit
#
# Fit the link up to the end of 2006, 2008, 2010, 2019 and 2022 in turn. For each, give the
# constant, the slope, the asset correlation, and the delinquency rate that it foresees at an
# unemployment of 10%. When does the link learn about the financial crisis? What does the pandemic
# teach it?
# ```

# %% [markdown]
# ```{solution-start} stress-ex-refit
# :class: dropdown
# ```

# %%
for last_year in [2006, 2008, 2010, 2019, 2022]:
    refitted = link_until(last_year)
    print(
        f"Up to {last_year}: a = {refitted.constant:.2f}, "
        f"b = {refitted.slope:.3f}, "
        f"ρ = {refitted.correlation:.3f}, rate {refitted.predict(10):.1%}"
    )

# %% [markdown]
# At the end of 2008, with the crisis under way, the link still foresees under 4%. It learns only
# once the worst has come. From 2010 to 2019 the slope hardly changes, but the constant rises, and
# the forecast with it: delinquencies stayed high for years while unemployment fell, which lifts the
# whole line. The pandemic then flattens the slope, as if unemployment had become less harmful.
# Whether to keep those quarters depends on whether you expect the same help from the government in
# the next recession, and the data cannot tell you that.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} The scatter about the line
# :label: stress-ex-scatter
#
# Our forecasts put the error of the link at zero. Take the link fitted up to 2019, and find its 116
# errors: each quarter's probit, less the line's. Add each error in turn to the line's probit at an
# unemployment of 10%, and turn the results into rates. What is their mean, and between what values
# do the middle 90% lie?
# ```

# %% [markdown]
# ```{solution-start} stress-ex-scatter
# :class: dropdown
# ```

# %%
line = late_link.constant + late_link.slope * unemployment.loc[:"2019"]
errors = stats.norm.ppf(delinquency.loc[:"2019"]) - line
possible = stats.norm.cdf(late_link.constant + late_link.slope * 10 + errors)

low, high = np.quantile(possible, [0.05, 0.95])
print(f"On the line {late_link.predict(10):.1%}, mean {possible.mean():.1%}")
print(f"The middle 90%: from {low:.1%} to {high:.1%}")

# %% [markdown]
# The range is wide, even with unemployment known and with no structural break. The mean is also a
# little above the line's own figure, for the same reason that the weighted provision was above that
# of the mean scenario: the rate bends upwards. A bank that leaves out the scatter, as we did, sets
# slightly too little aside.
#
# ```{solution-end}
# ```

# %% [markdown]
# ## Quiz

# %% tags=["remove-input"]
show.quiz("stress")
