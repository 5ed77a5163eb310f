# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The term project: a worked solution
#
# For instructors. This is one good answer to {ref}`the brief <project>`, in the order of its tasks.
# Other choices that are argued for deserve the same marks. Each task ends with what to look for in
# a student's work, and the two pages for the credit committee come last.
#
# Run all the cells. The first run downloads the loans. The remarks that quote no figure from a
# cell were written for the brief's own assumptions, which are in the second cell.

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
# ## Task 1. Define default, and turn back the clock

# %%
book = datasets.lending_club_2007(folder)
book["year"] = book["issue_d"].dt.year
charged_off = book["loan_status"] == "Charged Off"

# A loan that never paid has no last payment. It stays, with 0 months paid.
book["paid"] = loans.months_between(book["issue_d"], book["last_pymnt_d"])
book["paid"] = book["paid"].fillna(0)
book["seen"] = 12 * (2011 - book["year"]) + 12 - book["issue_d"].dt.month
default_age = book["paid"] + 4

repaid = ~charged_off & (book["paid"] <= book["seen"])
defaulted = charged_off & (default_age <= book["seen"])
book["age"] = np.select(
    [repaid, defaulted], [book["paid"], default_age], book["seen"]
)
# December's loans are 0 months old, and running. `outcomes` counts from 1.
book["outcome"] = loans.outcomes(
    book["age"].clip(lower=1), book["term"], repaid, defaulted
)
states = pd.crosstab(book["year"], book["outcome"])
show.table(states, "The loans on 31 December 2011, by year of issue.", "{:,}")

# %%
watched = book[book["age"] > 0]
curves = losses.vintage_curves(
    watched["age"], watched["outcome"] == "defaulted", watched["year"]
).loc[:36]

figure, axes = plt.subplots()
curves.drop(columns="all").plot(ax=axes)
axes.set(xlabel="Months since issue", ylabel="Chance of default so far")
show.percent_axis(axes)
show.figure(
    figure,
    "Each vintage as far as it could be seen in December 2011. After the "
    "first year, those of 2007 and 2008 have defaulted most.",
    alt="Five rising curves. Those of 2007 and 2008 are the highest.",
)

# %% [markdown]
# *Look for* the 83 loans that never paid, which default in month 4 if they are that old, and for
# curves that stop at the reporting date. A curve of 2011 that runs beyond month 11 has used the
# future. The oldest vintages met the recession, and many of their loans were outside the later
# credit policy. The file cannot tell those two causes apart with any confidence.
#
# ## Task 2. Build a scorecard, and validate it out of time

# %%
candidates = [
    *["loan_amnt", "purpose", "annual_inc", "emp_length", "home_ownership"],
    *["dti", "open_acc", "total_acc", "revol_bal", "revol_util"],
    *["inq_last_6mths", "delinq_2yrs", "pub_rec"],
]
first_year_default = charged_off & (default_age <= 12)
training, test = book["year"] <= 2009, book["year"] == 2010
newest = book["year"] == 2011  # their first year is not over

known, known_default = book.loc[training], first_year_default[training]
funnel = scoring.screen(known[candidates], known_default)
cells = scoring.count_cells(
    scoring.apply_bins(funnel.bins, known), known_default
)
card = scoring.Scorecard.from_fit(funnel.bins, scoring.fit_grouped_logit(cells))
raw_prob = card.score(book)["default_prob"]
show.table(card.table()[["points"]], "The scorecard. A high score is safe.")

# %%
test_default, test_prob = first_year_default[test], raw_prob[test]
training_auc = scoring.auc(known_default, raw_prob[training])
test_auc = scoring.auc_interval(test_default, test_prob)
grade_rank = book["sub_grade"].rank(method="dense")  # A1 is 1, and G5 is 35
against_grade = scoring.compare_aucs(test_default, test_prob, grade_rank[test])
stability = scoring.score_stability(raw_prob[training], raw_prob[newest])

print(f"AUC on the training loans: {training_auc:.3f}")
print(
    f"AUC on 2010: {test_auc.auc:.3f}, "
    f"from {test_auc.low:.3f} to {test_auc.high:.3f}"
)
print(
    f"Lending Club's own sub-grade: {against_grade.second:.3f}, "
    f"p-value of the gap {against_grade.p_value:.2f}"
)
print(f"PSI, from the training loans to 2011: {stability.index:.3f}")

# %%
variable_psi = {}
for name in funnel.variables:
    moved = scoring.drift_table(
        book.loc[training, name], book.loc[newest, name]
    )
    variable_psi[name] = moved["psi"].sum()
show.table(
    pd.Series(variable_psi, name="PSI"),
    "Each variable of the scorecard, from the training loans to those of 2011.",
    "{:.3f}",
)

# %%
calibration = scoring.calibration_table(test_default, test_prob, groups=5)
show.table(
    calibration.set_axis(["Loans", "Defaults", "Mean PD", "Observed"], axis=1),
    f"The loans of 2010, in groups of rising PD. In all, {test_prob.mean():.1%}"
    f" were expected to default within a year, and {test_default.mean():.1%} "
    "did.",
    {"Mean PD": "{:.1%}", "Observed": "{:.1%}"},
)

# %%
# The ranking holds and the level does not, so move the level alone.
curve = curves["all"]
book["default_prob"] = scoring.calibrate(raw_prob, mean=curve[12])
# How many times the book's risk each loan carries, at every age.
book["multiple"] = np.log(1 - book["default_prob"]) / np.log(1 - curve[12])
print(f"Mean PD: {raw_prob.mean():.2%} before, {curve[12]:.2%} after")

# %% [markdown]
# *Look for* bins that were learnt on the training years alone, and for ranking and calibration
# judged separately. An AUC far above the sub-grade's almost always means that a column from after
# the loan was granted has slipped in. We left out `mths_since_last_delinq`, whose coding changes
# in 2008, and `verification_status`, whose mix changes every year. A student who finds either
# change deserves credit for it. The PSI is high. The loans outside the credit policy stop in 2010,
# so the applicants of 2011 are not those on whom the score was built, and the note should say so.
#
# ## Task 3. Measure prepayment

# %%
runoff = {
    term: loans.runoff_table(
        group["age"],
        group["outcome"] == "prepaid",
        defaulted=group["outcome"] == "defaulted",
        matured=group["outcome"] == "matured",
    )
    for term, group in watched.groupby("term")
}
short = runoff[36].loc[:35]  # in month 36 a repayment is no longer early
print(f"Kaplan-Meier, prepaid by month 35: {1 - short['survival'][35]:.1%}")
print(f"Cumulative incidence:              {short['ever_prepaid'][35]:.1%}")
show.figure(
    show.survival_plot({"36 months": short, "60 months": runoff[60]}),
    "The share of loans not yet prepaid, with its 95% band. No five-year loan "
    "is more than 19 months old.",
    alt="Two falling curves. That of the five-year loans stops early.",
)

# %% [markdown]
# *Look for* running loans treated as censored, and loans repaid at their term kept out of the
# prepayments. The cumulative incidence is the figure to give the committee. Kaplan-Meier's is
# higher, because it lets the loans that defaulted go on to be prepaid.
#
# ## Task 4. Measure the LGD

# %%
book["unpaid"] = book["funded_amnt"] - book["total_rec_prncp"]
book["net_recovery"] = book["recoveries"] - book["collection_recovery_fee"]


def lgd_of(failed, years_to_recover=0):
    """The LGDs of these loans, with recoveries discounted at their own rate."""
    discount = (1 + failed["int_rate"] / 12) ** (-12 * years_to_recover)
    return losses.realised_lgd(
        failed["unpaid"], failed["net_recovery"] * discount
    )


past_defaults = book[defaulted]
samples = {
    "All charge-offs, undiscounted": (book[charged_off], 0),
    "Defaults to 2011, undiscounted": (past_defaults, 0),
    "Defaults to 2011, recovered after a year": (past_defaults, 1),
    "Defaults to 2011, recovered after three": (past_defaults, 3),
}
lgd_rows = {}
for name, (failed, years) in samples.items():
    summary = losses.summarise_lgd(lgd_of(failed, years), failed["unpaid"])
    lgd_rows[name] = {"Mean": summary.mean, "Weighted": summary.weighted}
lgd_table = pd.DataFrame(lgd_rows).T
lgd = lgd_table.loc["Defaults to 2011, recovered after a year", "Weighted"]
show.table(lgd_table, "The LGD, by count and by exposure.", "{:.1%}")

# %%
figure, axes = plt.subplots()
axes.hist(lgd_of(past_defaults, 1).clip(0, 1), bins=40)
axes.set(xlabel="LGD, with the few below 0 drawn at 0", ylabel="Loans")
show.percent_axis(axes, "x")
show.figure(
    figure,
    "Nearly every default loses nearly everything. Chapter 5's hump of cures "
    "is missing, because this file does not record a default that cured.",
    alt="A histogram with a single tall peak, just below 100%.",
)

# %% [markdown]
# *Look for* an exposure that is the principal still owed, and recoveries net of the fee. The
# undated recoveries matter little, because so little is recovered. A student who swaps in an LGD
# from chapter 5, which counts cures, has paired it with a PD that does not.
#
# ## Task 5. Provision the book

# %%
# A default in month t + 3 is a first missed instalment in month t.
stop_curve = curve.to_numpy()[3:]

book["missed"] = (book["seen"] - book["paid"]).clip(lower=0) * charged_off
on_books = book[~repaid & (book["missed"] <= 5)].copy()
on_books["balance"] = loans.balance(
    on_books["funded_amnt"],
    on_books["int_rate"],
    on_books["term"],
    on_books["seen"] - on_books["missed"],
)
tape = on_books[on_books["balance"] > 0].copy()  # the rest are past their term
tape["stage"] = np.select([tape["missed"] >= 4, tape["missed"] >= 1], [3, 2], 1)


# %%
def provisions(lgd, late_prob, scale=1):
    """Each loan's provision and lifetime ECL. `scale` multiplies the risk."""
    usual = losses.seasoned_hazards(stop_curve, tape["seen"], years=5)
    multiple = scale * tape[["multiple"]].to_numpy()
    ecl = losses.loan_ecl(
        tape["balance"],
        lgd,
        tape["int_rate"],
        (tape["term"] - tape["seen"]).clip(lower=1),
        hazards=1 - (1 - usual) ** multiple,
    )
    # A late loan defaults at once, or else goes on like any other.
    at_once = tape["stage"].map({1: 0, 2: late_prob, 3: 1})
    lifetime = at_once * lgd * tape["balance"] + (1 - at_once) * ecl.lifetime
    return losses.provision(tape["stage"], ecl.twelve_month, lifetime), lifetime


tape["provision"], tape["lifetime"] = provisions(lgd, late_default_prob)
by_stage = tape.groupby("stage").agg(
    Loans=("balance", "size"),
    Balance=("balance", "sum"),
    Provision=("provision", "sum"),
)
by_stage.loc["All"] = by_stage.sum()
by_stage["Share"] = by_stage["Provision"] / by_stage["Balance"]
total = by_stage.loc["All"]
dollars = "${:,.0f}"
stage_formats = {
    "Loans": "{:,.0f}",
    "Balance": dollars,
    "Provision": dollars,
    "Share": "{:.1%}",
}
show.table(by_stage, "The provision on 31 December 2011.", stage_formats)

# %%
# The riskiest vintage on record, as a multiple of the book's risk.
worst = np.log(1 - curves.loc[12].max()) / np.log(1 - curve[12])
variants = {
    "As proposed": (lgd, late_default_prob),
    "LGD five points lower": (lgd - 0.05, late_default_prob),
    "Half of the late loans default": (lgd, 0.5),
    "Every late loan defaults": (lgd, 1),
    "Risk of the worst vintage": (lgd, late_default_prob, worst),
}
sensitivity = pd.Series(
    {name: provisions(*inputs)[0].sum() for name, inputs in variants.items()},
    name="Provision",
)
show.table(sensitivity, "One assumption changed at a time.", dollars)

# %% [markdown]
# *Look for* a balance rebuilt from the schedule, since `total_rec_prncp` includes payments made
# after 2011. Stage 3 is provisioned at LGD × balance, and stage 2 above its ordinary lifetime ECL.
# The stages use only missed instalments: with no fresh data on the borrowers, the relative test
# cannot be made, and stage 2 is smaller than a bank's would be. The ECL follows the contract's
# balances, so it leaves out prepayment, which errs on the high side. The 70% errs on the low
# side, since every late loan that the file reveals did default. A student should name both, and
# declare that the stages were rebuilt from the final status.
#
# ## Task 6. Price a loan

# %%
usual_hazards = loans.table_hazard([1, *(1 - stop_curve)]).to_numpy()
prepayment = short["hazard"].to_numpy()


def price(default_prob):
    """$10,000 over 36 months, for an applicant with this first-year PD."""
    multiple = np.log(1 - default_prob) / np.log(1 - curve[12])
    hazards = 1 - (1 - usual_hazards) ** multiple
    risk_weight = losses.irb_risk_weight(default_prob, lgd, "other_retail")
    costs = loans.Costs(
        funding_rate=funding_rate,
        opening=opening_cost,
        management=monthly_cost,
        lgd=lgd,
        capital_ratio=0.08 * risk_weight,
        cost_of_capital=cost_of_capital,
    )
    loan = {
        "costs": costs,
        "prepayment": prepayment,
        "default_hazard": hazards,
        "discount_rate": funding_rate,
    }
    value = loans.lifetime_value(10_000, proposed_rate, 36, **loan)
    return {
        "PD": default_prob,
        "Break-even rate": loans.break_even_rate(10_000, 36, **loan)[0],
        "Margin": value.loc[0, "margin"],
    }


# %%
recent_probs = book.loc[newest, "default_prob"]
applicants = {"Safe": 0.1, "Middling": 0.5, "Risky": 0.9}
prices = pd.DataFrame(
    {name: price(recent_probs.quantile(at)) for name, at in applicants.items()}
).T
price_formats = {
    "PD": "{:.1%}",
    "Break-even rate": "{:.1%}",
    "Margin": "{:,.0f}",
}
price_caption = (
    "Three applicants for $10,000 over three years. The margin is in dollars, "
    f"at {proposed_rate:.0%}, after all costs and the return on capital."
)
show.table(prices, price_caption, price_formats)

# %% [markdown]
# *Look for* monthly hazards, where the provision took yearly ones, and for risk counted once: an
# `lgd` with a default hazard, and no `loss_rate` as well. The break-even rate exceeds the cost of
# funds by much more than the first year's PD × LGD, because hazards rise after the first months,
# and the opening cost is spread over a balance that shrinks fast.
#
# ## Task 7. Look at what happened

# %%
sound = tape[tape["stage"] == 1].copy()
months_to_stop = sound["paid"] + 1 - sound["seen"]
discount = (1 + sound["int_rate"] / 12) ** -months_to_stop
# As in the forecast: recoveries a year late, and all in the dollars of 2011.
failed_later = sound[charged_off[sound.index]]
loss = lgd_of(failed_later, 1) * failed_later["unpaid"]
sound["lost"] = (loss * discount).fillna(0)
sound["lost_in_2012"] = sound["lost"] * (months_to_stop <= 12)
unpaid_in_2012 = failed_later.loc[months_to_stop <= 12, "unpaid"].sum()
print(f"Unpaid by those who stopped in 2012: ${unpaid_in_2012:,.0f}")

columns = {
    "provision": "Twelve-month ECL",
    "lost_in_2012": "Lost, 2012",
    "lifetime": "Lifetime ECL",
    "lost": "Lost, in all",
}
outturn = sound.groupby("term")[list(columns)].sum().rename(columns=columns)
outturn.loc["All"] = outturn.sum()
show.table(outturn, "Stage 1, by term: forecast and outcome.", dollars)

# %%
ratios = outturn["Lost, 2012"] / outturn["Twelve-month ECL"]
newest_auc = scoring.auc(first_year_default[newest], raw_prob[newest])
print(f"Loss of 2012 over its forecast, in all: {ratios['All']:.2f}")
print(f"At 36 months: {ratios[36]:.2f}. At 60 months: {ratios[60]:.2f}")
print(f"AUC on the loans of 2011: {newest_auc:.3f}")

# %% [markdown]
# *Look for* like compared with like: the same loans, the same months and the same discounting.
# The total hides two errors of opposite sign. The scorecard never saw a five-year loan, and the
# curve mixes both terms, so for 2012 the three-year loans are given too much and the five-year loans
# too little. The forecast is high on the whole, in part because the curve's later months come from
# the vintages that met the recession. The best students warn of both in their note, before they
# look. Give no marks for a forecast that happens to be close, and take none for an honest one that
# is not.
#
# ## The two pages for the credit committee
#
# These use nothing from task 7. The cells write them, so that every figure follows the inputs.
#
# ### To the credit committee: the personal loans on 31 December 2011

# %% tags=["hide-input"]
losing = prices.index[prices["Margin"] < 0].str.lower()
advice = "it covers its costs for each of our three typical applicants"
if len(losing):
    advice = f"it loses money on the {' and the '.join(losing)} applicant"
show.say(
    f"""**We ask you to approve a provision of
    {total["Provision"] / 1e6:.1f} million dollars**, which is
    {total["Share"]:.1%} of the {total["Balance"] / 1e6:.0f} million that
    {total["Loans"]:,.0f} borrowers owe. **We advise a rate that depends on
    the applicant's risk**, and not a single rate of {proposed_rate:.0%}:
    {advice}. The rate that breaks even runs from
    {prices.loc["Safe", "Break-even rate"]:.1%} for a safe applicant to
    {prices.loc["Risky", "Break-even rate"]:.1%} for a risky one."""
)

# %% [markdown]
# #### What the provision is made of

# %% tags=["hide-input"]
show.say(
    f"""About {curve[12]:.1%} of our borrowers default in their first year,
    which means that they fall more than 90 days behind. The pace then
    quickens: if nobody repaid early, {curve[36]:.0%} would default within
    three years. These loans are
    unsecured, and a default loses {100 * lgd:.0f} cents of each dollar owed.
    For borrowers who are up to date (stage 1), the accounting rules ask for
    one year's expected loss. For those who are late (stage 2) or in default
    (stage 3), they ask for the whole of it. The stage 1 loans should lose
    {sound["lifetime"].sum() / 1e6:.0f} million over their whole life, so
    later years will bring further charges, to be met from their interest."""
)

# %% tags=["hide-input"]
millions = "${:,.1f}m"  # the committee gets round figures
rounded = by_stage.copy()
rounded[["Balance", "Provision"]] /= 1e6
show.table(
    rounded,
    "The balance and the provision, by stage. Share is the provision over the "
    "balance.",
    stage_formats | {"Balance": millions, "Provision": millions},
)

# %% [markdown]
# #### What a new loan should cost

# %% tags=["hide-input"]
show.say(
    f"""The break-even rate pays for our funding at {funding_rate:.0%}, our
    running costs, the expected defaults, and a return of
    {cost_of_capital:.0%} on the capital that the loan needs. It allows for
    the {short["ever_prepaid"][35]:.0%} of three-year loans that are repaid
    early, and then earn no more. One applicant in ten is safer than the safe
    one below, and one in ten riskier than the risky one. PD is the chance of
    default in the first year. Under a single rate, a rival could undercut us
    for the safe applicants and leave us the rest."""
)

# %% tags=["hide-input"]
show.table(prices, price_caption, price_formats)

# %% [markdown]
# #### How far you can rely on this

# %% tags=["hide-input"]
shift = "changed markedly" if stability.index > 0.25 else "not changed greatly"
show.say(
    f"""We built a score on the loans of 2007 to 2009, and tested it on those
    of 2010. Given one borrower who defaulted and one who did not, it picks
    the right one {test_auc.auc:.0%} of the time, where a coin gets 50% and
    the existing grades get {against_grade.second:.0%}. That is a modest
    score, and no reason to replace the grades. It foresaw
    {test_prob.mean():.1%} of defaults where {test_default.mean():.1%} came,
    so we have reset its level to the whole book's experience. Our applicants
    have {shift} since it was built (a stability index of
    {stability.index:.2f}, where over 0.25 is a large shift)."""
)

# %% tags=["hide-input"]
long_share = tape["balance"][tape["term"] == 60].sum() / total["Balance"]
show.say(
    f"""**The largest unknown is the five-year loans.** They make up
    {long_share:.0%} of the balance, yet none is more than 19 months old, and
    the score was built without them. We have assumed that they behave like
    the others. **The second is the economy.** We have made no forecast of it.
    If the whole book ran the risk of our worst year's loans, the provision
    would be {sensitivity["Risk of the worst vintage"] / 1e6:.1f} million.
    **Our records are also thin.** They do not show the late payers who caught
    up, so the {late_default_prob:.0%} chance that a late loan defaults is an
    assumption, and the late loans that we can trace are the worst of them.
    Nor do the records date the sums recovered after default. The provision
    leaves out early repayment, which would lower it."""
)

# %% tags=["hide-input"]
show.table(
    sensitivity / 1e6, "The provision, if one assumption changes.", millions
)

# %% [markdown]
# #### What we ask for next
#
# 1. Report the defaults of the five-year loans separately, each quarter, and give those loans their
#    own curve as soon as they depart from the others.
# 2. Keep each month's arrears and the date of each recovery, so that two of our assumptions can be
#    replaced by measurements.
# 3. Test the score again in a year, on the loans of 2011.
