# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The term project: your notebook
#
# *Your name:*
#
# Keep {ref}`the brief <project>` open beside you. It explains the columns, and gives each task in
# full, with its traps and figures to check yourself against. Add cells as you need them, and end
# each task with a few sentences on what you found. To read about a function, run a line such as
# `help(losses.vintage_curves)`.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from creditbook import datasets, loans, losses, scoring
from creditbook import display as show

show.use_theme()

# %% tags=["parameters"]
folder = None  # or a folder that holds the five files, to use no network
late_default_prob = 0.70  # that a loan with a missed instalment defaults
proposed_rate = 0.11  # on $10,000 over 36 months
funding_rate = 0.03  # a year, on the balance
opening_cost = 150  # dollars a loan
monthly_cost = 3  # dollars a loan
cost_of_capital = 0.10  # a year

# %% [markdown]
# The first run of the next cell downloads the loans, and takes about half a minute to read them.

# %%
book = datasets.lending_club_2007(folder)
book["year"] = book["issue_d"].dt.year
charged_off = book["loan_status"] == "Charged Off"
pd.crosstab(book["year"], book["term"], margins=True)

# %% [markdown]
# ## Task 1. Define default, and turn back the clock
#
# The next cell counts the months from each loan's issue to its last payment, `paid`, and to the
# reporting date, `seen`.

# %%
book["paid"] = loans.months_between(book["issue_d"], book["last_pymnt_d"])
book["paid"] = book["paid"].fillna(0)  # the borrowers who never paid
book["seen"] = 12 * (2011 - book["year"]) + 12 - book["issue_d"].dt.month
book[["issue_d", "last_pymnt_d", "loan_status", "paid", "seen"]].head()

# %% [markdown]
# Add the columns `age` and `outcome`, as the brief does for its five loans. Then count the outcomes,
# and draw the vintage curves.
#
# - `loans.outcomes(age, term, repaid, defaulted)` names each outcome. It counts months from 1, so
#   give it `age.clip(lower=1)`.
# - `losses.vintage_curves(age, defaulted, vintage)` takes the loans whose age is above 0. Its column
#   `"all"` is the curve $F$, and `.loc[:36]` stops it at month 36.

# %%
# Your answer

# %% [markdown]
# ## Task 2. Build a scorecard, and validate it out of time
#
# - To build: `scoring.screen`, `apply_bins`, `count_cells`, `fit_grouped_logit` and
#   `Scorecard.from_fit`, as in {ref}`chapter 3 <bpce-real>`. The card's `score` gives each PD.
# - To validate: `scoring.auc_interval`, `compare_aucs`, `calibration_table`, `score_stability` and
#   `drift_table`. `book["sub_grade"].rank(method="dense")` turns the sub-grades into numbers,
#   and `compare_aucs(defaulted, first, second)` is the {ref}`paired test <challengers-paired>`.
# - To set the level: `scoring.calibrate`.

# %%
# Your answer

# %% [markdown]
# ## Task 3. Measure prepayment
#
# - `loans.runoff_table(age, prepaid, defaulted=..., matured=...)` has the columns `survival`,
#   `ever_prepaid` and `hazard`.
# - `show.survival_plot({"36 months": table})` draws such a table, with its band.

# %%
# Your answer

# %% [markdown]
# ## Task 4. Measure the LGD
#
# - `losses.realised_lgd(exposure, recovered, costs)` gives each loan's LGD.
# - `losses.summarise_lgd(lgd, exposure)` gives the two means.

# %%
# Your answer

# %% [markdown]
# ## Task 5. Provision the book
#
# - `loans.balance(amount, rate, term, age)` is what is owed after `age` instalments.
# - If `curve` is $F$, stopped at month 36, then `curve.to_numpy()[3:]` is $G$.
# - `losses.seasoned_hazards(curve, age, years=5)` gives a row for each loan, and a column for each
#   year. To raise each row to its own power $k$, make $k$ a column: `k.to_numpy()[:, None]`.
# - `losses.loan_ecl(exposure, lgd, rate, term, hazards=...)` gives both ECLs, and `losses.provision`
#   picks one by the stage. Its `term` is the months left: `(term - seen).clip(lower=1)`.

# %%
# Your answer

# %% [markdown]
# ## Task 6. Price a loan
#
# - `loans.table_hazard(levels)` gives monthly hazards from the shares still paying. These are 1 at
#   the start, and then $1 - G$.
# - `losses.irb_risk_weight(default_prob, lgd, "other_retail")` gives the risk weight.
# - `loans.Costs` holds the costs: `funding_rate`, `opening`, `management`, `lgd`, `capital_ratio`
#   (8% of the risk weight) and `cost_of_capital`.
# - `loans.lifetime_value(amount, rate, term, costs, prepayment, default_hazard, discount_rate=...)`
#   has the column `margin`. `loans.break_even_rate` takes the same arguments, without `rate`.

# %%
# Your answer

# %% [markdown]
# ## Your note to the committee
#
# Write it now, as a separate document of two pages, before you go on.
#
# ## Task 7. Look at what happened
#
# A stage 1 loan whose final status is `Charged Off` missed its first instalment `paid + 1 - seen`
# months after the reporting date. Its loss is its own LGD, measured as in task 4, times its unpaid
# principal. Discount that loss over those months.

# %%
# Your answer
