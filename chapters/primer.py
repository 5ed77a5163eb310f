# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (primer)=
# # A primer: from a loan to a probability
#
# ```{admonition} In this primer
# **You will learn** to estimate the chance that a borrower fails to repay, with the model that most
# banks use for the job. You will fit that model on paper, and then in a few lines of Python.
#
# **You need** a first course in statistics, as far as the regression line, and to know what a
# logarithm and a derivative are. You need to know nothing about banks.
#
# **It takes** about 90 minutes. If you have fitted a logistic regression before, read the first
# section and go on to chapter 1.
# ```
#
# ## Why a bank needs a probability
#
# A bank lends a firm €100 for a year. At the end of the year the firm must give back the €100, and
# pay €5 more for the use of the money. The €5 is **interest** (*intérêts*), and the loan's
# **interest rate** (*taux d'intérêt*) is 5% a year.
#
# Most firms pay. A few cannot, and a borrower that fails to pay what it owes is said to **default**
# (*faire défaut*). We shall call the others **sound** (*saines*). The danger of losing money through
# defaults is **credit risk** (*risque de crédit*), the subject of this book.
#
# Suppose that the bank makes a hundred such loans, and gets nothing back from a firm that defaults.
# If two firms default, it earns 98 × €5 = €490 and loses 2 × €100 = €200, which is good business. If
# ten default, it earns €450 and loses €1,000. A few defaults more or less decide everything.
#
# Nobody can say which firms will fail. But the bank can try to give each one a **probability of
# default** (*probabilité de défaut*), or PD: the chance that it defaults within a year. It learns
# these chances from past borrowers, whose fate it knows.
#
# *Given what we know of a firm today, what is its PD?*
#
# The first cell loads the libraries that the page uses. Those from `creditbook` come with this book:
# `datasets` holds its data, `scoring` its statistical methods, `primer` some drawings for this page,
# and `show` puts a table or a figure on the page. Code that only draws is usually folded away.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

from creditbook import datasets, scoring
from creditbook import display as show
from creditbook.cases import primer

show.use_theme()

# %% [markdown]
# (primer-line)=
# ## Why a straight line will not do
#
# Our past borrowers are real firms that borrowed from banks in Kazakhstan {cite:p}`afr`. For each one
# we know the outcome, written $y$: it is 1 if the firm defaulted and 0 if it stayed sound.
#
# We shall explain the outcome by a single variable, $x$. A firm's **assets** (*actif*) are everything
# that it owns, and its **debt** (*dettes*) is everything that it owes. Our variable is the **debt
# ratio** (*taux d'endettement*), debt divided by assets. A firm that owns €1,000,000 and owes €400,000
# has a debt ratio of 0.4. Above 1, a firm owes more than it owns.

# %%
# The file lists a few firms twice.
firms = datasets.kazakh_firms().drop_duplicates()
debt_ratio = firms["DTA"]  # the file's name for "debt to assets"
defaulted = firms["Default"]
print(f"{len(firms)} firms, of which {defaulted.sum()} defaulted")

# %% [markdown]
# The share of a group that defaulted is its **default rate** (*taux de défaut*). Here it is about a
# half, because whoever made the file chose about as many failed firms as sound ones. No bank would
# survive such a rate. That does not hinder us in learning the method, and chapter 1 shows how to
# correct for it.
#
# To see how default depends on debt, we sort the firms by their debt ratio, cut them into twelve groups
# of nearly equal size, and plot each group's default rate. The mean of zeros and ones is the share of
# ones, so a default rate is simply the mean of $y$. We also draw the tool that you already know, the
# least-squares line of $y$ on $x$.

# %% label="straight-line"
group = pd.qcut(debt_ratio, 12, labels=False)  # each firm's group, 0 to 11
group_debt = debt_ratio.groupby(group).mean()
group_rate = defaulted.groupby(group).mean()

line = stats.linregress(debt_ratio, defaulted)
across = np.linspace(0, 1.6)
on_the_line = line.intercept + line.slope * across

figure, axes = plt.subplots()
axes.plot(group_debt, group_rate, "o", label="Groups of firms")
axes.plot(across, on_the_line, "--", label="Least-squares line")
axes.axhline(1, color=show.GREY, linewidth=1)
axes.set(xlabel="Debt ratio", ylabel="Default rate")
axes.legend()
show.figure(
    show.percent_axis(axes),
    "Firms with more debt default more often. A straight line misses "
    "the bend in the dots, and ends above 100%.",
    alt="Twelve dots rise and level off near 100%. A line passes above 100%.",
)

# %% [markdown]
# The dots rise steeply and then level off, as they must, but the line carries on. Its intercept is
# {eval}`f"{line.intercept:.2f}"` and its slope {eval}`f"{line.slope:.2f}"`, so it gives a firm with
# a debt ratio of 1.5 a PD of
# {eval}`f"{line.intercept:.2f} + {line.slope:.2f} × 1.5 = {line.intercept + line.slope * 1.5:.0%}"`,
# which is impossible. Any line that slopes must leave the range from 0 to 1 sooner or later. We
# need a curve that bends as it nears those limits.
#
# (primer-odds)=
# ## Odds and log-odds
#
# The way out is to measure risk on a scale that has no limits, and to draw the straight line on that
# scale. We get there in two steps.
#
# Suppose that one firm in five defaults, so that the probability is $p = 0.2$. There is then one
# default for every four sound firms. That ratio, 1/4 or 0.25, is called the **odds** (*cote*) of
# default:
#
# $$
# \text{odds} = \frac{p}{1 - p}.
# $$
#
# As $p$ nears 1 the odds grow without end, so the upper limit is gone. They still cannot be negative.
# To remove the lower limit too, take their natural logarithm. The result is the **log-odds**
# (*logarithme de la cote*), which we write $z$. Our firm has $z = \ln 0.25 = -1.39$.

# %%
probabilities = np.array([0.001, 0.01, 0.02, 0.2, 0.5, 0.8, 0.99])
scales = pd.DataFrame({"Probability": probabilities})
scales["Odds"] = probabilities / (1 - probabilities)
scales["Log-odds"] = np.log(scales["Odds"])

# %% tags=["hide-input"]
show.table(
    scales,
    "Seven risks, each on three scales. Log-odds are negative below 50%, and positive above.",
    {"Probability": "{:.1%}", "Odds": "{:.3f}", "Log-odds": "{:.2f}"},
    index=False,
)

# %% [markdown]
# Look at the first three rows. When a risk is small, as it is for most of a bank's borrowers,
# $1 - p$ is close to 1 and the odds are almost the probability itself. Doubling such a risk, from
# 1% to 2%, adds about $\ln 2 = 0.7$ to its log-odds.
#
# We also need the way back. From log-odds $z$, the odds are $e^z$. Odds of 1 to 4 mean one chance in
# $1 + 4$, and in general the probability is the odds over one plus the odds:
#
# $$
# p = \frac{e^z}{1 + e^z} = \frac{1}{1 + e^{-z}}.
# $$
#
# This is the **logistic function** (*fonction logistique*). Try it on $z = -1.39$: $e^{1.39} = 4.0$,
# and $p = 1/(1 + 4.0) = 0.2$. Whatever $z$ you give it, the result lies between 0 and 1.


# %%
def logistic(log_odds):
    return 1 / (1 + np.exp(-log_odds))


# %% [markdown]
# (primer-logit)=
# ## The logit
#
# Now we can state the model. It says that the *log-odds* of default are a straight line in $x$:
#
# $$
# z = \ln\frac{p}{1-p} = \beta_0 + \beta_1 x.
# $$
#
# It is called the **logit**, or **logistic regression** (*régression logistique*). Its two
# **coefficients** are the constant $\beta_0$ and the slope $\beta_1$. With more variables we add a term
# for each: $\beta_2 x_2$, $\beta_3 x_3$, and so on.
#
# Take $\beta_0 = -2$ and $\beta_1 = 4$. A firm with a debt ratio of 0.2 has $z = -2 + 4 \times 0.2 =
# -1.2$, and a PD of $1/(1 + e^{1.2}) = 23\%$. A firm with a debt ratio of 1.5 has $z = 4$, and a PD of
# 98%. The curve climbs, but it never reaches 100%.

# %% tags=["remove-input"]
show.exercise("logit-pd")

# %% [markdown]
# ### What a coefficient means
#
# In one case the coefficients can be read straight from the data. Let $x$ answer a question with yes
# or no: it is 1 if the firm's debt ratio is above 0.5, and 0 otherwise.

# %%
high_debt = debt_ratio > 0.5
counts = pd.crosstab(high_debt, defaulted)  # the firms of each kind
counts.index = ["Low debt", "High debt"]
counts.columns = ["Sound", "Defaulted"]
counts["Default rate"] = counts["Defaulted"] / counts.sum(axis="columns")
counts["Odds"] = counts["Defaulted"] / counts["Sound"]

# %% tags=["hide-input"]
show.table(
    counts,
    "The firms in two groups. A group's odds are its defaults divided by its sound firms.",
    {"Default rate": "{:.1%}", "Odds": "{:.3f}"},
)

# %% [markdown]
# For a firm with low debt $x = 0$, and the model says that its log-odds are $\beta_0$. For a firm
# with high debt they are $\beta_0 + \beta_1$. So $\beta_0$ is the logarithm of the first group's
# odds, and $\beta_1$ is the difference between the two groups' log-odds. The book's function
# `fit_logit` finds the same two numbers. It adds the constant by itself, under the name `const`.

# %%
low_odds, high_odds = counts["Odds"]
first_constant = np.log(low_odds)
first_slope = np.log(high_odds) - np.log(low_odds)
print(f"By hand:   {first_constant:.3f} and {first_slope:.3f}")

two_groups = scoring.fit_logit(pd.DataFrame({"high": high_debt}), defaulted)
fitted = two_groups.coefficients
print(f"fit_logit: {fitted['const']:.3f} and {fitted['high']:.3f}")

# %% [markdown]
# Adding $\beta_1$ to the log-odds multiplies the odds by $e^{\beta_1}$. That factor is the **odds
# ratio** (*rapport de cotes*), and it is how to read any coefficient of a logit: one more unit of the
# variable multiplies the odds by $e^{\beta}$. Here high debt multiplies the odds of default by
# {eval}`f"{high_odds:.3f} / {low_odds:.3f} = {high_odds / low_odds:.1f}"`.
#
# It does not multiply the *probability* by that much. The default rate goes from
# {eval}`f"{counts['Default rate'].iloc[0]:.1%}"` to {eval}`f"{counts['Default rate'].iloc[1]:.1%}"`, a
# factor of {eval}`f"{counts['Default rate'].iloc[1] / counts['Default rate'].iloc[0]:.1f}"`. The two
# factors are close only when both risks are small.
#
# (primer-likelihood)=
# ## Which coefficients fit best?
#
# Cutting the firms into two groups wastes information, since a debt ratio of 0.51 counts the same as
# one of 1.5. But if we use the ratio itself, there are no two groups to read the answer from. We need
# a way to say how well any pair of coefficients fits the data.
#
# ### Five firms, and one unknown
#
# Start with a smaller problem. A bank lent to five firms that looked exactly alike. The first
# defaulted, and the other four stayed sound. What is their common PD, $p$?
#
# Ask how probable this history was, for each value that $p$ might have. The first firm defaults with
# probability $p$, and each of the others stays sound with probability $1 - p$. If the firms' fates are
# independent, the probabilities multiply:
#
# $$
# L = p\,(1 - p)^4.
# $$
#
# The probability of the data that we did see, taken as a function of the unknown, is the
# **likelihood** (*vraisemblance*). With $p = 0.1$ it is $0.1 \times 0.9^4 = 0.066$. With $p = 0.2$
# it is $0.2 \times 0.8^4 = 0.082$, and with $p = 0.5$ it is only 0.031.

# %%
candidates = np.linspace(0, 1, 101)
likelihood = candidates * (1 - candidates) ** 4

figure, axes = plt.subplots()
axes.plot(candidates, likelihood)
axes.axvline(candidates[likelihood.argmax()], color=show.GREY, linestyle=":")
axes.set(xlabel="Candidate PD", ylabel="Likelihood")
show.figure(
    show.percent_axis(axes, "x"),
    "One default among five firms is most probable if the PD is 20%.",
    alt="A curve rises from zero to a peak at a PD of 20%, and falls to zero.",
)

# %% [markdown]
# The method of **maximum likelihood** (*maximum de vraisemblance*) takes the value at the top of this
# curve: the one under which what happened was most probable. Here that is 20%, or one in five, just as
# common sense says. The method's merit is that it still works where common sense has no answer.
#
# ### Firms that differ
#
# When firms differ, the logit gives each firm $i$ its own PD, $p_i$. The likelihood is built as before.
# A firm that defaulted brings the factor $p_i$, and a sound firm brings $1 - p_i$.
#
# A product of hundreds of such factors is too tiny to handle, so we take its logarithm, which turns the
# product into a sum. This is the **log-likelihood** (*log-vraisemblance*), written $\ell$. The
# logarithm rises whenever its argument does, so $\ell$ peaks at the same place as $L$.
#
# $$
# \begin{aligned}
# \ell = \sum_i \bigl[\, & y_i \ln p_i \\
# &+ (1 - y_i)\ln(1 - p_i)\,\bigr].
# \end{aligned}
# $$
#
# The outcome $y_i$ acts as a switch. When it is 1 only the first term remains, and when it is 0 only
# the second.
#
# Here are four invented firms, under the coefficients $\beta_0 = -2$ and $\beta_1 = 4$ that we tried
# above. The fourth column is the probability that the model gave to what then happened.
#
# | Debt ratio | Outcome | PD | Of what happened | Its logarithm |
# |--:|---|--:|--:|--:|
# | 0.2 | Sound | 0.231 | 0.769 | −0.263 |
# | 0.4 | Default | 0.401 | 0.401 | −0.913 |
# | 0.6 | Sound | 0.599 | 0.401 | −0.913 |
# | 0.8 | Default | 0.769 | 0.769 | −0.263 |
#
# The last column adds up to $\ell = -2.35$. A probability's logarithm is never positive, so neither is
# $\ell$, and nearer to zero is better. For comparison, set both coefficients to zero. Every PD is then
# 0.5, and $\ell = 4 \ln 0.5 = -2.77$, which is worse.


# %%
def log_likelihood(constant, slope, debts, outcomes):
    default_prob = logistic(constant + slope * debts)
    # The PD where the outcome is 1, and one minus the PD elsewhere.
    of_what_happened = np.where(outcomes == 1, default_prob, 1 - default_prob)
    return np.log(of_what_happened).sum()


toy_debts = np.array([0.2, 0.4, 0.6, 0.8])
toy_outcomes = np.array([0, 1, 0, 1])
print(f"With -2 and 4: {log_likelihood(-2, 4, toy_debts, toy_outcomes):.2f}")
print(f"With 0 and 0:  {log_likelihood(0, 0, toy_debts, toy_outcomes):.2f}")

# %% [markdown]
# Now try it on the real firms. The two sliders set the constant and the slope, and the page gives the
# log-likelihood of all {eval}`len(firms)` firms. See how near to zero you can bring it, and watch the
# curve close in on the dots as you do.

# %% tags=["hide-input"] label="fit-by-hand"
primer.plots.fit_by_hand(
    group_debt,
    group_rate,
    lambda constant, slope: log_likelihood(
        constant, slope, debt_ratio, defaulted
    ),
    "The closer the curve lies to the groups of firms, the nearer the log-likelihood is to zero.",
    alt="Default rates of twelve groups of firms rise with debt, beside a curve that the sliders move.",
)

# %% tags=["remove-input"]
show.exercise("log-likelihood")

# %% [markdown]
# (primer-newton)=
# ## Climbing to the top: Newton's method
#
# With two coefficients you can find the top by trial and error. With twenty you cannot, and no formula
# gives it. Software starts from a guess and improves it, step by step. Each step answers two questions:
# which way is up, and how far should we go?
#
# We go back to the five firms that look alike. They have no variable, so their log-odds $z$ are
# just the constant, and there is only one number to find.
#
# ### Which way is up?
#
# The derivative of the log-likelihood tells us. It is called the **gradient**, $g$. If it is positive,
# raising the coefficient improves the fit. If it is negative, we should lower the coefficient. At the
# top it is zero.
#
# To work it out we need one fact about the logistic function. Differentiate $p = 1/(1 + e^{-z})$, and
# notice that $e^{-z}/(1 + e^{-z})$ is $1 - p$:
#
# $$
# \frac{dp}{dz} = \frac{e^{-z}}{(1 + e^{-z})^2} = p\,(1 - p).
# $$
#
# A firm that defaulted brings $\ln p$ to the log-likelihood. By the chain rule, its derivative is $1/p$
# times $p\,(1 - p)$, which is $1 - p$. A sound firm brings $\ln(1 - p)$, whose derivative is
# $-1/(1 - p)$ times $p\,(1 - p)$, which is $-p$. Both results can be written $y - p$. Adding over the
# firms,
#
# $$
# g = \sum_i (y_i - p_i).
# $$
#
# So the gradient is the number of defaults that happened, less the number that the model expects. If
# the model expects too many, $g$ is negative and the constant must come down. At the top the two are
# equal: the PDs of a fitted logit add up to the number of defaults in its sample.
#
# ### How far should we go?
#
# We want to land where the gradient is zero, so we need to know how fast it changes. Raising $z$ raises
# each $p_i$ at the rate $p_i (1 - p_i)$, as we have just found, and so lowers $g$ at the rate
#
# $$
# c = \sum_i p_i\,(1 - p_i).
# $$
#
# This is the **curvature** (*courbure*). It is the second derivative of $\ell$ with its sign changed,
# and it is large when the peak is sharp.
#
# If the gradient is now $g$, and it falls by $c$ for each unit that we move, then it reaches zero after
#
# $$
# \text{step} = \frac{g}{c}.
# $$
#
# That would be exact if the curvature stayed the same all along the way. It does not quite, so we land
# near the top and not on it. We then work out $g$ and $c$ again, and take another step. This is
# **Newton's method** (*méthode de Newton*).
#
# For the five firms, start from $z = 0$, where every PD is 0.5. The model expects 2.5 defaults and
# there was one, so $g = 1 - 2.5 = -1.5$. The curvature is $c = 5 \times 0.5 \times 0.5 = 1.25$. The
# step is $-1.5/1.25 = -1.2$, and our new guess is $z = -1.2$. The loop below carries on from there.

# %%
five_outcomes = np.array([1, 0, 0, 0, 0])
guess = 0.0
for _ in range(4):
    common_prob = logistic(guess)
    gradient = np.sum(five_outcomes - common_prob)
    curvature = 5 * common_prob * (1 - common_prob)
    step = gradient / curvature
    print(f"z = {guess:6.3f}, PD = {common_prob:.1%}, step = {step:6.3f}")
    guess = guess + step

# %% tags=["hide-input"]
show.figure(
    primer.plots.newton_step(five_outcomes),
    "Newton's first step follows the dashed tangent from the first guess to the height of zero. "
    "It lands close to where the gradient itself is zero.",
    alt="The gradient falls as the log-odds rise, and crosses zero at −1.39. "
    "Its tangent at log-odds of 0 crosses zero at −1.2.",
)

# %% [markdown]
# After three steps the guess has settled on $-1.386$, which is $\ln 0.25$: the log-odds of 20%.
#
# ### With a slope as well
#
# With two coefficients there are two gradients. Raising the slope by one unit raises firm $i$'s
# log-odds by $x_i$, so the slope's gradient is the same sum with each firm's term multiplied by $x_i$:
#
# $$
# \begin{aligned}
# g_0 &= \sum_i (y_i - p_i), \\
# g_1 &= \sum_i x_i\,(y_i - p_i).
# \end{aligned}
# $$
#
# Moving either coefficient changes both gradients, so there are several curvatures too. Write
# $w_i = p_i (1 - p_i)$ for firm $i$'s weight. Raising the constant raises firm $i$'s PD at the rate
# $w_i$. So, for each unit, it lowers $g_0$ by $\sum w_i$, as before, and $g_1$ by $\sum w_i x_i$. A
# unit of the slope raises firm $i$'s log-odds by $x_i$, and so its PD by $w_i x_i$. It therefore
# lowers $g_0$ by $\sum w_i x_i$, and $g_1$ by $\sum w_i x_i^2$. We want a step $s_0$ in the
# constant and a step $s_1$ in the slope that together use up both gradients:
#
# $$
# \begin{aligned}
# s_0 \sum w_i + s_1 \sum w_i x_i &= g_0, \\
# s_0 \sum w_i x_i + s_1 \sum w_i x_i^2 &= g_1.
# \end{aligned}
# $$
#
# Try it on the four invented firms, from two coefficients of zero. Every PD is 0.5, so every weight is
# 0.25, and $y_i - p_i$ is $-0.5$, $0.5$, $-0.5$ and $0.5$. Then $g_0 = 0$, and
# $g_1 = -0.1 + 0.2 - 0.3 + 0.4 = 0.2$. The debt ratios add up to 2 and their squares to 1.2, so the
# equations are
#
# $$
# \begin{aligned}
# s_0 + 0.5\,s_1 &= 0, \\
# 0.5\,s_0 + 0.3\,s_1 &= 0.2.
# \end{aligned}
# $$
#
# Their solution is $s_0 = -2$ and $s_1 = 4$. One step has found the pair that we tried earlier. It
# is close to the top, and a second step would improve it a little.
#
# In code, we put the variables in a table with a row for each firm. Its first column is all ones,
# since the constant multiplies 1 as the slope multiplies $x$. Such a table of numbers is called a
# matrix, and numpy has a short way to write sums over one.
#
# - `table @ numbers` multiplies each row of the table by the numbers, item by item, and adds up. The
#   row (1, 0.2) and the coefficients (−2, 4) give 1 × (−2) + 0.2 × 4 = −1.2, that firm's log-odds.
# - `table.T` turns the columns into rows. So `variables.T @ numbers` gives one sum over all the firms
#   for each variable, as the two gradients need.
# - `table @ other_table` works out `table @ numbers` with each column of the second table in turn.
#   Take a first table whose rows are the $w_i$ and the $w_i x_i$, and a second whose columns are
#   the ones and the $x_i$. The result is the four sums on the left of the equations, which for the
#   invented firms were 1, 0.5, 0.5 and 0.3. They make a square table, the curvature matrix. The
#   last, for one, is the second row, which is 0.25 times each debt ratio, times the second column,
#   the debt ratios: 0.05 × 0.2 + 0.1 × 0.4 + 0.15 × 0.6 + 0.2 × 0.8 = 0.3.
#
# The same code works for any number of variables.

# %%
variables = np.column_stack([np.ones(len(firms)), debt_ratio])
coefficients = np.zeros(2)

for _ in range(6):
    default_prob = logistic(variables @ coefficients)
    gradients = variables.T @ (defaulted - default_prob)
    weights = default_prob * (1 - default_prob)
    weighted = variables.T * weights  # the rows w and w × x
    curvatures = weighted @ variables
    steps = np.linalg.solve(curvatures, gradients)  # the two equations
    coefficients = coefficients + steps
    print(f"Constant {coefficients[0]:.4f}, slope {coefficients[1]:.4f}")

# %% [markdown]
# The last two lines agree, so we have reached the top. `fit_logit` does the same work. Compare its
# log-likelihood with the best that you found on the sliders.

# %%
fit = scoring.fit_logit(firms[["DTA"]], defaulted)
constant, slope = fit.coefficients
print(f"Constant {constant:.4f}, slope {slope:.4f}")
print(f"Log-likelihood {fit.log_likelihood:.1f}")

# %% [markdown]
# We can now answer the bank's question. A firm with a debt ratio of 0.3 has log-odds of
# {eval}`f"{constant:.2f} + {slope:.2f} × 0.3 = {constant + 0.3 * slope:.2f}".replace("-", "−")`, and so
# a PD of {eval}`f"{logistic(constant + 0.3 * slope):.0%}"` among firms chosen as these were.

# %% tags=["remove-input"]
show.exercise("newton-steps")

# %% [markdown]
# (primer-tests)=
# ## How sure is the fit?
#
# Other firms would have given other coefficients. The **standard error** (*erreur type*) of a
# coefficient is its standard deviation from one sample to the next. We have only one sample, but
# the curvature tells us what others would do.
#
# Think of the five firms again, and imagine starting Newton's method at the *true* log-odds. The
# step $g/c$ then takes us from the truth to this sample's estimate, or very near it, so the step is
# about the estimate's error. Each outcome $y_i$ is a draw of 0 or 1, with variance $p_i (1 - p_i)$.
# The gradient is their sum less a fixed number, so its variance is $\sum p_i (1 - p_i)$, which is
# $c$ itself. Dividing $g$ by $c$ divides its variance by $c^2$, and leaves $1/c$:
#
# $$
# \text{standard error} = \frac{1}{\sqrt{c}}.
# $$
#
# We do not know the truth, so we work out $c$ at the top, which is near it. The sharper the peak,
# the surer the estimate. The five firms have $c = 5 \times 0.2 \times 0.8 = 0.8$ at the top, and a
# standard error of 1.12 on log-odds of $-1.39$: we know next to nothing. With 500 firms and 100
# defaults, $c$ would be 80 and the standard error 0.11.
#
# With several coefficients there is no single $c$ to divide by, but there is a recipe that does the
# same job. Notice that the variance, $1/c$, happens to be what Newton's rule, $g/c$, gives when $g$
# is 1. The recipe uses Newton's equations in that way. Its proof needs more algebra than we have,
# so we take it on trust. For the variance of the slope, solve Newton's two equations at the top,
# with 1 for the slope's gradient and 0 for the other, and take the step in the slope. Suppose that
# the four sums at the top were 1, 0.5, 0.5 and 0.3. The equations $s_0 + 0.5\,s_1 = 0$ and
# $0.5\,s_0 + 0.3\,s_1 = 1$ give $s_1 = 20$, and so a standard error of $\sqrt{20} = 4.5$. Here it
# is for the real firms.

# %%
steps_for_one = np.linalg.solve(curvatures, [0, 1])
slope_error = np.sqrt(steps_for_one[1])
print(f"By hand:   {slope_error:.3f}")
print(f"fit_logit: {fit.standard_errors['DTA']:.3f}")

# %% [markdown]
# ### Does the variable matter? Two tests
#
# If debt had nothing to do with default, the true slope would be zero. The fitted slope would then
# differ from zero only by chance. In a large sample it would be roughly normal, and 95% of the time it
# would lie within 1.96 standard errors of zero. The **Wald test** (*test de Wald*) divides the
# coefficient by its standard error to see whether it does. Ours is
# {eval}`f"{slope:.3f} / {slope_error:.3f} = {slope / slope_error:.1f}"` standard errors from zero, far
# too many to be chance.
#
# Software often prints the square of this figure, and calls it the Wald statistic. The square of a
# standard normal variable has a distribution with a name of its own, the **chi-square distribution**
# (*loi du khi-deux*). More generally, the sum of $k$ independent such squares is chi-square with $k$
# **degrees of freedom** (*degrés de liberté*). With one degree of freedom, chance exceeds
# $1.96^2 = 3.84$ only 5% of the time.
#
# The second test asks how much better the model fits with the variable than without it. The
# **likelihood-ratio test** (*test du rapport de vraisemblance*) fits both models, and doubles the
# gain in log-likelihood. Even a useless variable gains a little by luck. In a large sample, its
# doubled gain is roughly chi-square with one degree of freedom, so the bar is again
# 3.84.[^doubling] To test $k$ variables at once, use $k$ degrees of freedom.
#
# Without the debt ratio, the best that a model can do is to give every firm the sample's default rate,
# as it did for the five firms.
#
# [^doubling]: Why double? Go back from the top to a coefficient of zero, a distance $\beta$. On the
#     way the gradient grows evenly from 0 to $c\beta$, so it averages $c\beta/2$, and $\ell$ falls
#     by that average times the distance, $c\beta^2/2$. Twice that fall is $c\beta^2$, which is the
#     Wald statistic, $(\beta / \text{standard error})^2$. The two tests therefore agree as far as
#     the curvature is constant.

# %%
sample_odds = defaulted.mean() / (1 - defaulted.mean())
without_debt = log_likelihood(np.log(sample_odds), 0, debt_ratio, defaulted)
doubled_gain = 2 * (fit.log_likelihood - without_debt)
# The chance of so large a gain, if debt did not matter.
p_value = stats.chi2.sf(doubled_gain, df=1)

print(f"Log-likelihood without debt: {without_debt:.2f}")
print(f"Log-likelihood with debt:    {fit.log_likelihood:.2f}")
print(f"Doubled gain {doubled_gain:.1f}, p-value {show.p_value(p_value)}")

# %% [markdown]
# The Wald statistic was {eval}`f"{slope / slope_error:.1f}² ≈ {(slope / slope_error) ** 2:.0f}"`.
# The two tests give nearly the same figure when an effect is small, and can be far apart when it is
# as large as this one. Both leave no doubt that debt matters.
#
# Many reports print $-2\ell$ in place of $\ell$, and call it the **deviance** (*déviance*). It is
# positive, and smaller is better, like the sum of squared errors of a regression line. The doubled gain
# of the likelihood-ratio test is simply the fall in deviance.
#
# ### When there is no top
#
# Change the four invented firms so that the two with least debt are sound, and the two with most debt
# default. A debt ratio of 0.5 now divides the outcomes perfectly. Keep the curve centred on 0.5, by
# setting the constant to $-0.5$ times the slope, and make it steeper and steeper.

# %%
divided = np.array([0, 0, 1, 1])
for steepness in [4, 20, 50, 100]:
    value = log_likelihood(-0.5 * steepness, steepness, toy_debts, divided)
    print(f"Slope {steepness:3}: log-likelihood {value:.4f}")

# %% [markdown]
# Every steeper curve fits better, so there is no best slope, and Newton's method would climb for ever.
# This is **separation** (*séparation complète*). In a large sample it is seldom good news. It usually
# means that the variable was recorded *after* the default, such as "case passed to the bank's lawyers",
# and will be of no use for a new borrower. `fit_logit` stops, and names the variable.
#
# ## Takeaways
#
# - A logit makes the log-odds of default a straight line in the variables. The logistic function turns
#   them back into a PD, which always lies between 0 and 1.
# - One more unit of a variable multiplies the odds of default by $e^\beta$.
# - The fitted coefficients are those under which the outcomes that we saw were most probable. Newton's
#   method finds them, by steps of the gradient divided by the curvature.
# - The curvature also gives the standard errors. The Wald and likelihood-ratio tests say whether a
#   variable does more than chance would.
#
# In {ref}`chapter 1 <credit-populaire>`, a bank uses a logit to decide on a loan of a million euros.
