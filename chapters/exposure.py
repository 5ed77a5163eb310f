# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (exposure)=
# # Exposure at default
#
# ```{admonition} In this chapter
# **You will learn** to estimate what the holder of a credit card will owe on the day of default, to
# get a lifetime PD from a few months of payment records, and to notice when a column of data has
# changed its meaning.
#
# **You need** chapter 2's {ref}`conversion factor <cpa-conversion>`, and chapter 3's
# {ref}`expected credit loss <bpce-ecl>` and {ref}`transition matrix <bpce-term-structure>`. The
# {ref}`chapter on capital <capital>` helps with one section.
#
# **It takes** about two hours, and 40 minutes more for the closing exercises. A first sitting can
# stop before "Can the arrears be trusted?".
# ```
#
# An expected loss is PD × LGD × EAD. We have built models for the first two terms, and have always
# taken the third, the exposure at default, as known. For an ordinary loan it nearly is, since the
# contract says what will be owed in each month.
#
# A credit card is different. The bank sets a limit, and the customer chooses how much of it to
# borrow. Someone who has just lost a job may live on the card for months before missing a payment.
# So today's bill may be a poor guide to what the bank stands to lose.
#
# *It is the end of August 2005. A Taiwanese bank's 30,000 cardholders owe it 1.5 billion Taiwan
# dollars, and are free to borrow 3.6 billion more. What will they owe if they default, and how much
# should the bank set aside?*

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from creditbook import datasets, losses
from creditbook import display as show
from creditbook.cases import exposure

show.guard(exposure.check_parameters)

# %% [markdown]
# These are the chapter's inputs. Each is explained where it is first used.

# %% tags=["parameters"]
nearly_full = 0.9  # the share of its limit from which a card is nearly full
default_code = 4  # the code of arrears that we count as a default
life_months = 36  # how long the bank expects a card to stay open
lgd = 0.7  # the share of the exposure that a default loses
interest_rate = 0.15  # a year, for discounting

# %% [markdown]
# ## The cards
#
# The cards are real, and we met them at {ref}`the end of chapter 3 <bpce-real>` {cite:p}`yeh2009`.
# Each has a `limit`, and a bill for each month from April to September, in columns such as
# `bill_apr`. Amounts are in Taiwan dollars, written NT\$. The column `default` is 1 if the customer
# missed the payment due in October.
#
# The bill is the card's balance, or drawn amount: all that the customer owes. The rest of the limit
# is the **undrawn amount** (*montant non tiré*). The balance divided by the limit is the card's
# **utilisation** (*taux d'utilisation*). A card with a limit of 1,000 and a balance of 600 has 400
# undrawn, and a utilisation of 60%.
#
# The customer need not pay the whole bill. Each month only a small part of it falls due, the
# minimum payment, and the rest can stay borrowed, at interest. To miss a payment is to fail to pay
# even that minimum.
#
# A few bills are negative, because the customer has paid too much. Those cards owe nothing. A few
# others are above the limit, and have nothing left to draw.

# %%
cards = datasets.card_accounts()

# clip(lower=0) turns each negative amount into zero.
balance_now = cards["bill_aug"].clip(lower=0)
undrawn_now = (cards["limit"] - balance_now).clip(lower=0)
print(f"Drawn in August:   NT${balance_now.sum() / 1e6:,.0f}m")
print(f"Undrawn in August: NT${undrawn_now.sum() / 1e6:,.0f}m")

# %% [markdown]
# (exposure-realised)=
# ## Measuring a conversion factor
#
# Chapter 2 wrote the exposure with a credit conversion factor, or CCF, which is the share of the
# undrawn amount that the borrower draws before defaulting:
#
# $$
# \mathrm{EAD} = \text{drawn} + \mathrm{CCF} \times \text{undrawn}.
# $$
#
# There the factor came from the rules. To estimate it for ourselves, we look at cards that have
# already defaulted, since we know what they owed in the end. We go back to a day some months before
# the default, the **reference date** (*date de référence*), and note what was drawn and undrawn then.
# That day plays the part of today: it is when the bank would have had to make its forecast.
#
# The formula now has only one unknown. Solving for it gives the card's **realised conversion
# factor** (*facteur de conversion réalisé*):
#
# $$
# \begin{gathered}
# \text{realised CCF} = \\
# \frac{\text{owed at default} - \text{drawn}}{\text{undrawn}}.
# \end{gathered}
# $$
#
# We shall call the top of this fraction the extra drawing. Here are three cards, each with a limit
# of 1,000.
#
# | Card | Drawn | Undrawn | At default | Realised CCF |
# |---|--:|--:|--:|--:|
# | A | 0 | 1,000 | 300 | 300 / 1,000 = 0.3 |
# | B | 600 | 400 | 800 | 200 / 400 = 0.5 |
# | C | 500 | 500 | 1,100 | 600 / 500 = 1.2 |
#
# A factor of 0 means that the balance did not move, and a factor of 1 that the card was filled to
# its limit. Card C went further, which can happen when unpaid interest and fees are added to a full
# card, or when the bank has raised the limit. The mean of the three factors is 2.0 / 3 = 0.67.

# %%
toy_drawn = np.array([0, 600, 500])
toy_at_default = np.array([300, 800, 1_100])

toy_extra = toy_at_default - toy_drawn
toy_undrawn = 1_000 - toy_drawn
print("By hand:        ", toy_extra / toy_undrawn)
print("From creditbook:", losses.realised_ccf(toy_drawn, 1_000, toy_at_default))

# %% [markdown]
# Now for the real cards. Our reference date is April, the earliest that we have, and September's
# bill stands for what was owed at default. The formula needs an undrawn amount to divide by, so for
# now we leave out the cards that were at or over their limit in April. We also leave out those whose
# April bill was negative.[^limit]
#
# [^limit]: The file gives each card one limit for all six months, and we take it as April's. If the
#     bank changed a limit during the summer, that card's undrawn amount is wrong, and we cannot tell
#     which cards those are.

# %%
defaulters = cards[cards["default"] == 1]
had_room = defaulters["bill_apr"] < defaulters["limit"]
sample = defaulters[had_room & (defaulters["bill_apr"] >= 0)]

drawn, limit = sample["bill_apr"], sample["limit"]
at_default = sample["bill_sep"]
extra = at_default - drawn
undrawn = limit - drawn
factors = extra / undrawn
print(f"{len(sample):,} of the {len(defaulters):,} defaulters")
print(f"Mean realised CCF: {factors.mean():.2f}")

# %% [markdown]
# The mean is negative, and far below zero. Taken at its word, it says that a card with 600 drawn and
# 400 undrawn will owe about 600 − 2.5 × 400 = −400 at default. The bank would owe money to the
# customer! Yet these same cards owed {eval}`f"NT${drawn.sum() / 1e6:,.0f}m"` in April and
# {eval}`f"NT${at_default.sum() / 1e6:,.0f}m"` in September, so their debt grew.
#
# When an average is absurd, look at the numbers behind it.

# %% label="histogram"
edges = np.linspace(-2, 2, 41)
figure, axes = plt.subplots(figsize=(6.4, 3.2))
# Factors beyond either end of the axis are counted in the bar at that end.
axes.hist(factors.clip(-2, 2), bins=edges)
axes.set(xlabel="Realised conversion factor", ylabel="Cards")
show.figure(
    figure,
    "The factors gather near 0 and 1. The end bars hold those beyond ±2.",
    alt="A histogram with a tall peak at zero and a lower one at one.",
)

# %% [markdown]
# There are two peaks. Many customers owed about the same as before, and a smaller group filled
# their card. The median is {eval}`f"{factors.median():.0f}"`. Of all the factors,
# {eval}`f"{(factors > 1).mean():.1%}"` are above 1 and {eval}`f"{(factors < 0).mean():.1%}"` are
# negative, which only means that the customer owed less in September than in April.
#
# But just {eval}`f"{(factors < factors.mean()).mean():.0%}"` of the factors are below the mean, and
# they are all in the bar at the far left. Before you read on, find out what sort of card is hiding
# there.

# %% tags=["remove-input"]
show.exercise("worst-factor")

# %% [markdown]
# (exposure-instability)=
# ## Why the mean is absurd
#
# Add a fourth card to our three. Card D has drawn 990 of its 1,000. Its holder pays back 100, and
# then defaults owing 890. Little has happened, but the realised factor is −100 / 10 = −10. The mean
# of the four factors is (0.3 + 0.5 + 1.2 − 10) / 4 = −2. Had the card been drawn to 999, the same
# repayment would have given a factor of −100.
#
# The real sample has just such cards. Here are the five with the lowest factors.

# %% label="culprits"
workings = pd.DataFrame(
    {"Limit": limit, "Undrawn": undrawn, "Extra": extra, "Factor": factors}
)
lowest = workings.nsmallest(5, "Factor")
show.table(
    lowest,
    "The five lowest factors. Each is the extra drawing divided by April's "
    "undrawn amount, both in Taiwan dollars.",
    "{:,.0f}",
    index=False,
)

# %% [markdown]
# The first card was one dollar short of its limit. By itself it moves the mean by
# {eval}`f"{-factors.min():,.0f}"` / {eval}`f"{len(sample):,}"` =
# {eval}`f"{-factors.min() / len(sample):.2f}"`, which is more than half of the way from 0 to
# {eval}`f"{factors.mean():.2f}"`. Its bills are quite ordinary. The trouble is that we divided by a
# number close to zero.
#
# The next figure shows every card. Its axes are logarithmic: each equal step multiplies by the same
# number. A negative factor has no logarithm, so it is drawn by its size, downwards: −100 lies as
# far below zero as 100 lies above. Zero has no logarithm either, so between −1 and 1, where most
# cards lie, the vertical axis is an ordinary one.
#
# Read the figure from right to left: as the undrawn amount shrinks, the
# factors fan out, upwards as well as downwards. The nearly full cards on the left are said to lie in
# the **region of instability** (*zone d'instabilité*).

# %% tags=["hide-input"]
show.figure(
    exposure.plots.funnel(undrawn, factors),
    "Each dot is a card that defaulted. The less it had left to draw, the wilder its factor. "
    "The vertical axis is evenly spaced between −1 and 1, and logarithmic beyond, in both directions.",
    alt="A funnel of dots, narrow around zero for large undrawn amounts, and reaching 160 and minus 8,000 for the smallest.",
)

# %% [markdown]
# (exposure-weighted)=
# ### An average that gives back the money
#
# The plain mean gives every card the same say. But a factor will be multiplied by an undrawn amount,
# so it matters a great deal for a card with 100,000 undrawn, and not at all for a card with 1.
#
# Let us ask instead which single factor $c$ would have forecast the right total. Write $U_i$ for card
# $i$'s undrawn amount and $X_i$ for its extra drawing. We want the forecasts $c\,U_i$ to add up to the
# same sum as the $X_i$, so
#
# $$
# c = \frac{\sum_i X_i}{\sum_i U_i} = \frac{\sum_i U_i \times \mathrm{CCF}_i}{\sum_i U_i}.
# $$
#
# The second form follows because each $X_i$ is $U_i$ times that card's realised factor. It shows that
# $c$ is a mean of the factors, weighted by the undrawn amounts. We call it the **weighted conversion
# factor** (*facteur de conversion pondéré*). For our four cards, the extra drawings add up to 300 +
# 200 + 600 − 100 = 1,000, and the undrawn amounts to 1,910. So $c$ = 1,000 / 1,910 = 0.52, and card D
# has lost its power to do harm.
#
# There is a cruder repair, which is to count every negative factor as zero. That is called flooring
# the factors. The floored mean of our four is (0.3 + 0.5 + 1.2 + 0) / 4 = 0.5. On the real cards the
# two repairs are much further apart.

# %%
weighted = extra.sum() / undrawn.sum()
floored = factors.clip(lower=0).mean()
print(f"By hand:         weighted {weighted:.3f}, floored {floored:.3f}")

summary = losses.summarise_ccf(drawn, limit, at_default)
print(
    f"From creditbook: weighted {summary.weighted:.3f},",
    f"floored {summary.floored_mean:.3f}",
)

# %% [markdown]
# To judge an average, use it to forecast what these cards owed at default. They had drawn
# {eval}`f"NT${drawn.sum() / 1e6:,.0f}m"` in April and had {eval}`f"NT${undrawn.sum() / 1e6:,.0f}m"`
# undrawn, so each forecast is the first sum plus the factor times the second.

# %% tags=["hide-input"] label="averages"
averages = pd.Series(
    {
        "Mean": summary.mean,
        "Median": summary.median,
        "Weighted": summary.weighted,
        "Floored mean": summary.floored_mean,
    }
)
forecasts = (drawn.sum() + averages * undrawn.sum()) / 1e6
show.table(
    pd.DataFrame({"Factor": averages, "Forecast, NT$m": forecasts}),
    f"Four averages of the same factors, and the total that each forecasts. The cards really owed NT${at_default.sum() / 1e6:,.0f}m.",
    {"Factor": "{:.3f}", "Forecast, NT$m": "{:,.0f}"},
)

# %% [markdown]
# The weighted factor is exactly right, as we built it to be. The floored mean looks sensible, and
# forecasts {eval}`f"{forecasts['Floored mean'] * 1e6 / at_default.sum() - 1:.0%}"` too much. It
# throws away every repayment while keeping every drawing, and the huge positive factors of nearly
# full cards still count in it.

# %% tags=["remove-input"]
show.exercise("weighted-factor")

# %% [markdown]
# (exposure-rules)=
# ## What the rules do about it
#
# A bank that wants to use its own conversion factors for capital must follow the Basel rules on how
# to estimate them {cite:p}`baselframework`. You might expect those rules to ask for the weighted
# factor. They ask for a **default-weighted average** (*moyenne pondérée par les défauts*), which in
# spite of its name is the plain mean, with each default counting once.[^average] So they have to
# deal with the region of instability, and they do so by name.[^instability]
#
# They call two common remedies ineffective. One is to force the factors between 0 and 1. The other is
# to drop the awkward cards, as we did with those that were over their limit. Neither tells the bank
# what a nearly full card will owe, and it has many such cards.
#
# They accept instead that a bank should measure those cards in another way, which does not divide
# by the undrawn amount. The **limit factor** (*exposition rapportée à la limite*) divides by the
# whole limit:
#
# $$
# \text{limit factor} = \frac{\text{owed at default}}{\text{limit}}.
# $$
#
# Card D's limit factor is 890 / 1,000 = 0.89. If the card had been drawn to 999 and paid back the
# same 100, it would be 0.899: a small change in the card now makes a small change in the factor. To
# forecast an exposure, we multiply the limit by the limit factor.
#
# The rules also say that what was learnt from cards with little room must not be applied to cards
# with a lot. So a bank sorts its cards into **pools** (*lots*), which are groups of similar
# accounts, and estimates a factor for each.
#
# [^average]: Paragraph 90 of CRE36, the chapter of the Basel framework that sets the conditions for
#     a bank's own estimates. The European rule is article 182(1)(a) of the Capital Requirements
#     Regulation, the CRR.
#
# [^instability]: Paragraph 95 of CRE36. Paragraph 94 asks for pools of similar accounts, and
#     paragraph 96 forbids cutting the amount owed at default down to the limit.
#
# ### A factor for each pool
#
# We make four pools by utilisation at the reference date. The last holds the cards that had used
# {eval}`f"{nearly_full:.0%}"` of their limit or more, which is the input `nearly_full`. It takes in the
# cards that were over their limit, and a negative bill now counts as a balance of zero, so no
# defaulter is left out.


# %%
def pool_of(balance, card_limit):
    """Each card's pool, from its utilisation."""
    cuts = [0, 0.25, 0.5, nearly_full, np.inf]
    names = ["Low", "Medium", "High", "Nearly full"]
    return pd.cut(balance / card_limit, cuts, right=False, labels=names)


history = pd.DataFrame({"limit": defaulters["limit"]})
history["drawn"] = defaulters["bill_apr"].clip(lower=0)
history["owed"] = defaulters["bill_sep"].clip(lower=0)
history["pool"] = pool_of(history["drawn"], history["limit"])

# %% [markdown]
# The first three pools get conversion factors. The last gets a limit factor, which we take as all
# that its cards owed at default, divided by all their limits.

# %%
pool_factors = {}
for name in ["Low", "Medium", "High"]:
    pool = history[history["pool"] == name]
    pool_factors[name] = losses.summarise_ccf(
        pool["drawn"], pool["limit"], pool["owed"]
    )

full = history[history["pool"] == "Nearly full"]
limit_factor = full["owed"].sum() / full["limit"].sum()
print(f"{len(full):,} nearly full cards: limit factor {limit_factor:.3f}")

# %% tags=["hide-input"] label="pools"
show.table(
    exposure.tables.pools(pool_factors, nearly_full),
    "Three averages of the conversion factors in each pool, by its utilisation in April.",
    {"Cards": "{:,.0f}"}
    | dict.fromkeys(["Mean", "Weighted", "Floored"], "{:.3f}"),
)

# %% [markdown]
# With the nearly full cards set apart, no mean is absurd. The pools also differ in a way that one
# factor had hidden. Look at the weighted column: customers who hardly used their card drew only
# {eval}`f"{pool_factors['Low'].weighted:.0%}"` of what was left, and those in the next pool drew
# {eval}`f"{pool_factors['Medium'].weighted:.0%}"`. Since their cards are nearly empty, the
# customers of the low pool hold most of the undrawn money. That is why the weighted factor of the
# whole sample was so small.
#
# (exposure-floor)=
# ### A best estimate, and what capital would add
#
# Which column should the bank use? It depends on the purpose. A provision should be right on
# average, neither cautious nor hopeful, so for that we take the weighted factors. The function
# below is our model. It looks up each card's pool, and applies that pool's factor. A card with 300
# drawn of 1,000 is in the medium pool, so its exposure is 300 +
# {eval}`f"{pool_factors['Medium'].weighted:.3f}"` × 700, or about
# {eval}`f"{300 + 700 * pool_factors['Medium'].weighted:.0f}"`.


# %%
def forecast_exposure(balance, card_limit):
    """What each card is expected to owe if it defaults."""
    pools = pool_of(balance, card_limit)
    forecast = limit_factor * card_limit  # kept for the nearly full cards
    for name, found in pool_factors.items():
        by_ccf = losses.exposure_at_default(balance, card_limit, found.weighted)
        forecast = forecast.mask(pools == name, by_ccf)  # replace in this pool
    return forecast


best_estimate = forecast_exposure(balance_now, cards["limit"])
print(f"Exposure of August's cards: NT${best_estimate.sum() / 1e6:,.0f}m")

# %% [markdown]
# That is {eval}`f"NT${(best_estimate.sum() - balance_now.sum()) / 1e6:,.0f}m"` more than the cards owe
# today.
#
# For capital, the Basel rules start from the column "Mean". That is not in itself the more cautious
# choice. In the high pool the mean is {eval}`f"{pool_factors['High'].mean:.3f}"` and the weighted
# factor is {eval}`f"{pool_factors['High'].weighted:.3f}"`. A plain mean can fall on either side,
# because it gives a full say to the cards with the least room, whose factors are the wildest. But
# capital is meant for bad times, and the rules then add caution in several places.[^prudence]
#
# - The reference date must be twelve months before the default, and the data on cards must cover at
#   least five years. Our six months of bills would not be accepted.
# - If customers draw more in a recession, the bank must use a recession's factors. It must also add
#   a margin for the errors in its estimate.
# - No card's exposure may be less than its balance, plus half of what a bank with no model would
#   add. This is the **exposure floor** (*plancher d'exposition*).
#
# Our file holds neither five years nor a recession, so we cannot make an estimate for capital. We
# can, however, work out the exposure floor.
#
# A bank with no model uses the standardised factor, fixed by
# {ref}`the standardised approach <capital-standardised>`. It is 40% for most credit lines, as in
# chapter 2, but 10% for a line that the bank may cancel at any time, which is usually true of a
# card. So a card with 200 drawn and 800 undrawn has an exposure floor of 200 + 0.5 × 10% × 800 =
# 240.
#
# [^prudence]: Paragraphs 90, 93 and 99 of CRE36, and paragraph 64 of CRE32 for the floor. We
#     read the 10% in documents that quote it.

# %%
card_floor = losses.exposure_floor(200, 1_000, standardised_ccf=0.10)
print(f"The floor of that card: {card_floor:.0f}")

floors = losses.exposure_floor(balance_now, cards["limit"], 0.10)
under_floor = best_estimate < floors
print(f"Cards whose best estimate is under it: {under_floor.sum():,}")

# %% [markdown]
# Those are nearly full cards, whose limit factor forecasts less than they owe today or barely more.
# A provision may count on their paying a little back. Capital may not.
#
# (exposure-coding)=
# ## Can the arrears be trusted?
#
# To turn exposures into a provision we need each card's PD, over twelve months and over its life.
# The file has no ratings, but it does have each month's arrears, counted here in months and not in
# money, in columns such as `arrears_apr`. Its documentation says that the code 1 means a payment
# one month late, 2 means two months late, and so on. We read the codes 0, −1 and −2 as not
# late.[^codes]
#
# Before fitting anything to a column that was recorded at several dates, count its values at each
# date. Customers change slowly, so the counts should too.
#
# [^codes]: The documentation gives −1 as paid on time, and does not explain 0 or −2.

# %%
months = ["apr", "may", "jun", "jul", "aug", "sep"]
codes = cards[[f"arrears_{month}" for month in months]].clip(lower=0)
codes.columns = [month.title() for month in months]

# Count each code in each month, with 4 standing for 4 or more.
code_counts = codes.clip(upper=4).apply(pd.Series.value_counts).fillna(0)

# %% tags=["hide-input"] label="codes"
show.figure(
    exposure.plots.codes(code_counts),
    "The number of late cards in each month, by their code. The code 1 is all but unused until September.",
    alt="Bars for six months. Code 2 holds some 3,000 to 4,000 cards in each. Code 1 is invisible until September, when it holds 3,688.",
)

# %% [markdown]
# No card has the code 1 in April or May, and only {eval}`f"{code_counts.loc[1, 'Aug']:.0f}"` have
# it in August. In September {eval}`f"{code_counts.loc[1, 'Sep']:,.0f}"` do. Either a crisis struck
# in that month, or the code has changed its meaning. Two more checks tell us which.
#
# The first is to ask whether the moves from month to month are possible. A customer who is not late
# in April can be at most one month late in May. Let us see where such customers went.

# %%
for start, end in [("Apr", "May"), ("Aug", "Sep")]:
    next_code = codes.loc[codes[start] == 0, end]
    print(
        f"Of {len(next_code):,} cards not late in {start},",
        f"{(next_code == 1).sum():,} have code 1 in {end},",
        f"and {(next_code == 2).sum():,} code 2",
    )

# %% [markdown]
# In the spring, every card that fell behind went straight to 2, which cannot be literally true. So
# in those months 2 is simply the first code that a late card gets. In September, about as many
# cards as usual go to 2, and the cards that go to 1 come on top of them. Had a crisis struck under
# the old coding, the extra late cards would have gone to 2 as well. That they get a code of their
# own points to a change in the coding.
#
# The second check is to set the column against another one. A customer who owes nothing can hardly be
# late.

# %%
for month in ["Jul", "Aug", "Sep"]:
    owes_nothing = cards[f"bill_{month.lower()}"] <= 0
    late_for_nothing = (codes[month] > 0) & owes_nothing
    print(f"{month}: {late_for_nothing.sum():,} late cards owe nothing")

# %% [markdown]
# A few such cards are to be expected in any month: a customer may have just paid off a late bill,
# and the code not yet have been cleared. But September has more than ten times as many, and a
# crisis would not make people late on a debt of zero. September's column was evidently made by
# another rule than the others, perhaps by another computer system. We cannot tell what the rule
# was. In a bank you would now go and ask whoever produced the file.
#
# Having no one to ask, we shall use only April to August, whose codes agree with one another. That
# is why our question is set at the end of August.[^hindsight] Notice that no value was missing or
# out of range, and that a model would have fitted September's codes without complaint.
#
# Chapter 3's scorecard and the {ref}`challengers <challengers-champion>` did use September's codes.
# Their AUCs stand, because they were tested on other cards of the same month, coded by the same
# rule. But their months of delay should not be read literally, and those models could not be
# trusted on a month that was coded like August.
#
# [^hindsight]: Our conversion factors use September's bills and October's defaults, which the bank
#     could not have known in August. A real bank would take them from earlier years.
#
# (exposure-roll-rates)=
# ## Roll rates
#
# A card that is late this month may catch up, stay as it is, or fall further behind, which bankers
# call rolling. A **roll rate** (*taux de passage*) is the share of the accounts in one state of
# arrears that are in a given state a month later. A table of roll rates is a
# {ref}`transition matrix <bpce-term-structure>`, with states of arrears in place of grades, and
# months in place of years.
#
# Chapter 3 borrowed its matrix. To estimate one, we only have to count. Suppose that 1,000 cards are
# up to date, and that a month later 50 of them are late. Another 100 are late to begin with: 40 of
# them catch up, 40 stay late, and 20 default. Divide each count by the number of cards that began in
# its row.
#
# | From | To up to date | To late | To default |
# |---|--:|--:|--:|
# | Up to date | 950 / 1,000 = 95% | 5% | 0% |
# | Late | 40 / 100 = 40% | 40% | 20% |
#
# This is the **cohort estimate** (*méthode des cohortes*) of the matrix. `estimate_transitions` makes
# it from two lists, which give each account's state before and after.

# %%
toy_before = np.repeat(["up to date", "late"], [1_000, 100])
toy_after = np.repeat(
    ["up to date", "late", "up to date", "late", "default"],
    [950, 50, 40, 40, 20],
)
toy_rolls = losses.estimate_transitions(toy_before, toy_after)
print(toy_rolls.iloc[::-1, ::-1])  # reversed, to put the best state first

# %% tags=["remove-input"]
show.exercise("roll-rate")

# %% [markdown]
# For the real cards we must first say what a default is. The file's own `default`, one missed
# payment in October, is known for one month only, and is much milder than
# {ref}`the legal test <capital-default>` of more than 90 days of arrears. We count a card as in
# default once its code reaches {eval}`f"{default_code}"`, the input `default_code`.
#
# The file gives no days, so the match with the law can only be rough. If 2 marks the first missed
# payment, then 4 marks the third. That payment falls due 60 days after the first, so the card is 60
# to 90 days late. If instead we believe the documentation, 4 means four months, or 120 days. The
# legal test lies between these two readings of the code 4.
#
# A PD is the chance of a first default, so a card that has reached that code stays in default for us,
# even if it later pays. A state that is never left is called an **absorbing state** (*état
# absorbant*). The handful of cards with the code 1 join those with the code 2.

# %%
trusted = codes.loc[:, "Apr":"Aug"].replace(1, 2)
has_defaulted = trusted.cummax(axis=1) >= default_code  # worst code so far

state_names = {0: "Up to date"}
for code in range(2, default_code):
    state_names[code] = f"Code {code}"
state_names[default_code] = "Default"

# From the month of its default, a card's code is replaced by default_code.
states = trusted.mask(has_defaulted, default_code)

# %% [markdown]
# Five months give each card four moves: April to May, May to June, and so on. We put all
# {eval}`f"{4 * len(cards):,}"` moves into one pair of lists.

# %% label="rolls"
# ravel() lays a table out as one long list, row after row.
before = states.loc[:, "Apr":"Jul"].to_numpy().ravel()
after = states.loc[:, "May":"Aug"].to_numpy().ravel()

rolls = losses.estimate_transitions(before, after)
rolls = rolls.rename(index=state_names, columns=state_names)
show.table(
    rolls.rename_axis("From"),
    "The cards' roll rates: from the state in each row to the state in each "
    "column, in one month.",
    "{:.1%}",
)

# %% [markdown]
# Each month {eval}`f"{rolls.loc['Up to date', 'Code 2']:.1%}"` of the cards that are up to date
# fall behind. Most go no further: from code 2, {eval}`f"{rolls.loc['Code 2', 'Up to date']:.1%}"`
# catch up in the next month, and only {eval}`f"{rolls.iloc[1, 2]:.1%}"` roll on to the next state.
# No card can jump from up to date to default, since arrears build up one month at a time.
#
# They can stand still or shrink, though. A late customer who makes one minimum payment, just as the
# next falls due, stays exactly as late as before. That is the commonest move from code 2. One who
# makes two payments moves back a step, and one who pays all the arrears is up to date again.
#
# (exposure-lifetime)=
# ## From roll rates to a lifetime PD
#
# As in chapter 3, we suppose that the states form a Markov chain: a card's next move depends only on
# its present state. Follow 1,000 cards that are up to date through our small matrix.
#
# - After one month, 950 are up to date and 50 are late.
# - In the second month, 20% of those 50 default, which is 10 cards. The late cards now number 5% ×
#   950 + 40% × 50 = 67.5.
# - In the third month, 20% of the 67.5 default, which is 13.5 more.
#
# So the PD is 0 over one month, 1% over two, and 2.35% over three. Each month's step multiplies the
# row of shares by the matrix.

# %%
toy_matrix = np.array([[0.95, 0.05, 0], [0.4, 0.4, 0.2], [0, 0, 1]])
shares = np.array([1, 0, 0])  # every card starts up to date
for step in [1, 2, 3]:
    shares = shares @ toy_matrix
    print(f"In default after month {step}: {shares[-1]:.2%}")

# `years` counts the matrix's steps, which here are months.
toy_curves = losses.cumulative_default(toy_rolls, years=3)
print(f"From creditbook: {toy_curves.loc['up to date', 3]:.2%}")

# %% [markdown]
# For a lifetime PD we must know when to stop, and a card has no last instalment. On paper the bank
# could cancel it tomorrow. In practice it seldom does so until the customer is already in trouble.
# IFRS 9 therefore has the bank count the period for which it really expects to bear the
# risk, known as the card's **behavioural life** (*durée de vie comportementale*).[^life] A bank
# estimates it from its records of closed accounts. Our file has none, so we assume
# {eval}`f"{life_months}"` months, the input `life_months`.
#
# [^life]: Paragraphs 5.5.20 and B5.5.40 of the standard {cite:p}`ifrs9`, which we read through
#     commentaries.

# %%
# The chance of default by the end of each month (columns), by state (rows).
curves = losses.cumulative_default(rolls, years=life_months)

# %% tags=["hide-input"] label="curves"
show.figure(
    exposure.plots.default_curves(curves),
    "The chance of having defaulted, by a card's state today. Being late adds most of its risk in the first few months.",
    alt="A rising curve for each state. Those of late cards climb steeply at first, then run almost parallel to that of cards that are up to date.",
)

# %% [markdown]
# A card that is up to date has a PD of {eval}`f"{curves.loc['Up to date', 12]:.1%}"` over twelve
# months, and {eval}`f"{curves.loc['Up to date', life_months]:.1%}"` over its life. For a card with
# the code 2 the figures are {eval}`f"{curves.loc['Code 2', 12]:.1%}"` and
# {eval}`f"{curves.loc['Code 2', life_months]:.1%}"`. The curves soon run almost side by side.
# Within a few months most late cards have either defaulted or caught up, and the chain treats one
# that has caught up like any other.
#
# We have stretched four months of moves a long way, so we should check what we can. From each state
# in April, the chain forecasts the share in default four months later, and the column “Came” gives
# the share that really was in default by August.

# %%
april_state = states["Apr"].map(state_names)
came = has_defaulted["Aug"].groupby(april_state).mean()
four_months = pd.DataFrame({"Forecast": curves[4], "Came": came[curves.index]})
show.table(
    four_months.rename_axis("State in April"),
    "The share of the cards in default by August.",
    "{:.2%}",
)

# %% [markdown]
# The forecasts put the states in the right order, but they are not exact, even on the months that
# they were estimated from. Real customers have a past, which the chain forgets, and a closing
# exercise measures how much it matters. Remember too that these are the roll rates of one spring
# and summer. Carrying them forward supposes that the economy will stay as it was.
#
# ## What the bank should set aside
#
# We can now work out each card's {ref}`expected credit loss <bpce-ecl>`, or ECL. For each month we
# take the chance of defaulting in that month, which is the rise in the curve. We multiply it by the
# LGD and the exposure, discount it, and add up the months.
#
# In our small matrix, a card that is up to date defaults in the second month with a chance of 1%, and
# in the third with 2.35% − 1% = 1.35%. With an exposure of 800, an LGD of 70% and interest of 1% a
# month, its ECL over three months is
#
# $$
# 0.7 \times 800 \times \left(\frac{0.01}{1.01^2} + \frac{0.0135}{1.01^3}\right) = 12.83.
# $$

# %%
toy_in_month = np.diff(toy_curves.loc["up to date"], prepend=0)
toy_discount = 1 / 1.01 ** np.array([1, 2, 3])
print(f"ECL: {0.7 * 800 * (toy_in_month * toy_discount).sum():.2f}")

# %% [markdown]
# The file says nothing of recoveries or interest, so for the real cards we assume an LGD of
# {eval}`f"{lgd:.0%}"` and a rate of {eval}`f"{interest_rate:.1%}"` a year. We keep a card's
# exposure the same whichever month it defaults in. Then for all the cards in one state, the ECL is
# the same share of the exposure. We call that share the state's provision rate.
#
# The number of months depends on the card's {ref}`stage <bpce-ifrs9>`. Cards that are up to date go
# in stage 1, and count twelve months. We cannot tell whether a card with the code 2 is more than 30
# days past due, as one with a higher code is. But it has missed a payment, which raises its PD, and
# we judge this a significant increase in risk. So the late cards go in stage 2, and count their
# whole life. Cards in default are in stage 3, and lose the LGD.

# %%
in_month = np.diff(curves, prepend=0)  # each curve's rise in each month
discount = (1 + interest_rate / 12) ** -np.arange(1, life_months + 1)
monthly_loss = pd.DataFrame(lgd * in_month * discount, index=curves.index)

provision_rate = monthly_loss.sum(axis=1)  # stage 2: the whole life
provision_rate["Up to date"] = monthly_loss.loc["Up to date"].iloc[:12].sum()
provision_rate["Default"] = lgd

# %% [markdown]
# We suppose that the bank has blocked the cards in default, so the exposure of each is just its
# balance. Every other card takes the exposure that our pools forecast. The blocked cards hold so
# little of the money that the total exposure hardly changes.
#
# In the table, a card that once reached our default code is in default even if it has since caught
# up. So fewer cards can be up to date than were not late in August. Each figure is rounded
# separately.

# %%
state_now = states["Aug"].map(state_names)
blocked = state_now == "Default"


def provisions_for(exposures):
    """Each card's provision, given what it would owe at default."""
    at_risk = np.where(blocked, balance_now, exposures)
    return state_now.map(provision_rate) * at_risk


provision = provisions_for(best_estimate).sum()

# %% tags=["hide-input"] label="provision"
by_state = exposure.tables.provisions(
    state_now, best_estimate.mask(blocked, balance_now), provision_rate
)
show.table(
    by_state,
    f"The cards at the end of August. Each provision is the exposure times the provision rate, which counts 12 months for cards that are up to date and {life_months} for late ones. Amounts are in millions of Taiwan dollars.",
    {
        "Cards": "{:,.0f}",
        "Exposure": "{:,.1f}",
        "Provision rate": "{:.2%}",
        "Provision": "{:,.1f}",
    },
)

# %% [markdown]
# The provision comes to {eval}`f"NT${provision / 1e6:,.0f}m"`. On today's balances alone it would
# have been {eval}`f"NT${provisions_for(balance_now).sum() / 1e6:,.0f}m"`. The difference is set
# aside for money that the bank has not yet lent.
#
# ### The same default in every term
#
# A careful reviewer would still object. Our PD is the chance of reaching the code
# {eval}`f"{default_code}"`. But our conversion factors were measured on customers who missed one
# payment in October, and {eval}`f"{cards['default'].mean():.0%}"` of all the customers did that.
# Many of them may merely have forgotten. PD × LGD × EAD is an expected loss only if all three terms
# speak of the same event.
#
# So let us measure the factor again, on the cards that were below our default code in April and at
# or above it in September. The high codes are about as common in September as in August, so we
# allow ourselves this one use of that month.
#
# This is nearer to our PD's event, but still not the same. The PD counts every card that ever
# reaches the code, whereas this sample leaves out those that had fallen back below it by September,
# and those whose factor cannot be measured. It also takes September's bill for a card that
# defaulted earlier.

# %%
sank = (codes["Apr"] < default_code) & (codes["Sep"] >= default_code)
measurable = (cards["bill_apr"] >= 0) & (cards["bill_apr"] < cards["limit"])
sunk = cards[sank & measurable]

strict = losses.summarise_ccf(sunk["bill_apr"], sunk["limit"], sunk["bill_sep"])
print(f"Missed October:  {summary.weighted:.2f} on {summary.lines:,} cards")
print(f"Deep in arrears: {strict.weighted:.2f} on {strict.lines} cards")

# %% [markdown]
# The weighted factor is now {eval}`f"{strict.weighted / summary.weighted:.1f}"` times as large.
# Customers who sank deep into arrears did draw heavily on the way. But these cards are too few to
# divide into pools, and one factor for all may overstate what the holder of a large, idle limit
# would draw. The figure shows what the choice is worth. Its first two bars are the provisions that
# we have already found. The third gives every card the floored mean, {eval}`f"{floored:.2f}"`, and
# the fourth gives every card this new factor, {eval}`f"{strict.weighted:.2f}"`.

# %% tags=["hide-input"]
exposures_by = {
    "Today's balance": balance_now,
    "Our pools": best_estimate,
    f"Floored mean, {floored:.2f}": losses.exposure_at_default(
        balance_now, cards["limit"], floored
    ),
    f"Reached code {default_code}, {strict.weighted:.2f}": losses.exposure_at_default(
        balance_now, cards["limit"], strict.weighted
    ),
}
choices = pd.Series(
    {name: provisions_for(each).sum() for name, each in exposures_by.items()}
)
show.figure(
    exposure.plots.provisions(choices),
    f"The provision under four estimates of the exposure, with the same PDs and LGD. The last two give every card one conversion factor: {floored:.2f} and {strict.weighted:.2f}.",
    alt="Four bars. Today's balance gives the smallest provision, our pools a larger one, and the two single factors larger ones still.",
)

# %% [markdown]
# Our answer to the bank is that {eval}`f"NT${provision / 1e6:,.0f}m"` is probably too little, and
# that the stricter definition of default points to as much as
# {eval}`f"NT${choices.iloc[-1] / 1e6:,.0f}m"`. To narrow the gap it needs no cleverer model. It
# needs a few more years of bills, so that each pool has enough real defaults to measure.
#
# ## Takeaways
#
# - On a card or a credit line the borrower chooses the balance, so the exposure at default has to be
#   estimated from past defaults.
# - A realised conversion factor divides by the undrawn amount. A few nearly full cards can therefore
#   take the mean anywhere.
# - The factor weighted by undrawn amounts gives back the total that was owed. Flooring the factors
#   hides the instability without curing it.
# - The Basel rules ask for pools, accept a limit factor for nearly full lines, and set a least
#   value for every exposure.
# - Before you model a column, count its values at each date, check that its moves are possible, and
#   set it against another column.
# - Roll rates are a monthly transition matrix. Its powers give a PD for any horizon, if a card's next
#   move depends only on its present state.
# - PD, LGD and EAD must share one definition of default.
#
# ## What to read next
#
# Paragraphs 89 to 99 of chapter CRE36 of the Basel framework are short, and you now have what you
# need to read them {cite:p}`baselframework`. Their footnotes define two more ways to measure a
# nearly full line. The chapter {ref}`“After the model is built” <after-the-model>` takes lifetime
# PDs from a lender's history in another way, by following each year's loans as they age.
#
# ## Exercises

# %% [markdown]
# ```{exercise} Three lines on paper
# :label: exposure-ex-paper
#
# Three firms each had a credit line of €100,000. A year before they defaulted they had drawn €20,000,
# €60,000 and €99,000. At default they owed €60,000, €70,000 and €93,000. Find each realised conversion
# factor, then their mean, their floored mean and the weighted factor. What is the third firm's limit
# factor?
# ```

# %% [markdown]
# ```{solution-start} exposure-ex-paper
# :class: dropdown
# ```
#
# In thousands, the factors are 40 / 80 = 0.5, 10 / 40 = 0.25 and −6 / 1 = −6. Their mean is −5.25 / 3
# = −1.75, and their floored mean is 0.75 / 3 = 0.25. The weighted factor is 44 / 121 = 0.36. The third
# firm's limit factor is 93 / 100 = 0.93.

# %%
firms = losses.summarise_ccf([20, 60, 99], 100, [60, 70, 93])
print(f"Mean {firms.mean:.2f}, floored {firms.floored_mean:.2f}")
print(f"Weighted {firms.weighted:.2f}")

# %% [markdown]
# Here the floored mean is below the weighted factor. Flooring raises the plain mean, but the
# result can still forecast less than the total that was owed.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} How far back to look
# :label: exposure-ex-horizon
#
# Find the weighted conversion factor of the `defaulters` with each month from April to August as the
# reference date. Each time, keep the cards whose bill in that month is at least zero and under the
# limit, and take September's bill as what was owed at default. Why do the rules fix the distance
# between the reference date and the default?
# ```

# %% [markdown]
# ```{solution-start} exposure-ex-horizon
# :class: dropdown
# ```

# %%
for month in months[:-1]:
    bill = defaulters[f"bill_{month}"]
    kept = defaulters[(bill >= 0) & (bill < defaulters["limit"])]
    since = losses.summarise_ccf(
        kept[f"bill_{month}"], kept["limit"], kept["bill_sep"]
    )
    print(f"From {month.title()}: {since.weighted:.3f}")

# %% [markdown]
# The closer the reference date is to the default, the less time there is to draw, and the smaller the
# factor. A bank that was free to choose could make its exposures shrink by looking back only one
# month. The trend also suggests that twelve months would give more than our five did.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Do only defaulters draw?
# :label: exposure-ex-sound
#
# Find the weighted factor from April to September for the cards whose `default` is 0, keeping those
# whose April bill is at least zero and under the limit. Then split the defaulters in `sample` into
# those who were already late in April (`arrears_apr` above 0) and the others, and find the weighted
# factor of each group. What do the three figures say about our 0.11?
# ```

# %% [markdown]
# ```{solution-start} exposure-ex-sound
# :class: dropdown
# ```

# %%
groups = {
    "Did not default": cards[measurable & (cards["default"] == 0)],
    "Defaulted, not late in April": sample[sample["arrears_apr"] <= 0],
    "Defaulted, late in April": sample[sample["arrears_apr"] > 0],
}
for name, group in groups.items():
    drew = losses.summarise_ccf(
        group["bill_apr"], group["limit"], group["bill_sep"]
    )
    print(f"{name}: {drew.weighted:.3f}")

# %% [markdown]
# The sound customers drew nearly as much as the defaulters, so most of the 0.11 is a rise in
# everyone's borrowing over that summer. And the customers who were already late paid a little back,
# perhaps because the bank had blocked their cards. Mixing them with the others lowers the factor,
# and so understates what a customer who is up to date today would draw. A better model would pool
# by arrears as well as by utilisation.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Do cards forget their past?
# :label: exposure-ex-memory
#
# In the table `codes`, take the cards that are not late in June. Split them into those that were late
# in April or May, and those that were not. What share of each group is late in July? What would a
# Markov chain say, and how could you mend the model?
# ```

# %% [markdown]
# ```{solution-start} exposure-ex-memory
# :class: dropdown
# ```

# %%
fine_in_june = codes[codes["Jun"] == 0]
was_late = (fine_in_june["Apr"] > 0) | (fine_in_june["May"] > 0)
late_in_july = fine_in_june["Jul"] > 0
print(f"Late before:     {late_in_july[was_late].mean():.1%}")
print(f"Not late before: {late_in_july[~was_late].mean():.1%}")

# %% [markdown]
# A Markov chain gives both groups the same roll rate, since they are in the same state. In fact a card
# that has lately caught up is nearly three times as likely to fall behind. The usual remedy is to put
# the past into the state: split "up to date" into "recently late" and "not recently late", and
# estimate the larger matrix in the same way.
#
# ```{solution-end}
# ```

# %% [markdown]
# ## Quiz

# %% tags=["remove-input"]
show.quiz("exposure")
