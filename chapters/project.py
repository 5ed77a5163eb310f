# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (project)=
# # A term project on real loans
#
# ```{admonition} In this project
# **You will learn** to take a real lender's records all the way to a decision, and to defend that
# decision in two pages.
#
# **You need** chapters 1 to 5 and {ref}`After the model is built <after-the-model>`. Task 2 also
# needs the {ref}`paired test of two AUCs <challengers-paired>`, from the chapter on
# {ref}`challenger models <challengers>`. Task 6 follows {ref}`One loan, five cases <one-loan>`, and
# takes its risk weight from the chapter on {ref}`capital <capital>`. You need Python with
# creditbook installed, and a network for one download.
#
# **It takes** about 30 hours over a term: some four hours for each task, and the rest for writing.
# ```
#
# It is 31 December 2011. You are the risk analyst of a bank that has made 42,535 personal loans
# since June 2007, for \$460 million in all. None has any collateral. The accounts close tonight, and
# the sales department wants to advertise one simple rate for next year.
#
# Both matters go to the **credit committee** (*comité de crédit*), the senior managers who decide
# how the bank lends. They have two questions for you.
#
# *How much must we set aside for the loans that are still open? And should we offer 11% to everyone
# who wants \$10,000 for three years?*
#
# The bank is invented, but the loans are real. They were made through Lending Club, an American
# website that matched borrowers with investors. We pretend that one bank holds them all, as its loan
# book.
#
# You will hand in a notebook with seven tasks, and a note of two pages for the committee. Write the
# note before you do task 7. This page gives the tasks, the traps in each, and
# {ref}`how they are marked <project-rubric>`.
#
# (project-data)=
# ## Getting the loans
#
# Download the <a href="../notebooks/project-starter.ipynb" download>starter notebook</a>, which is
# called `project-starter.ipynb`, and open it in Jupyter. It has a heading for each task, and names
# the functions that you will need. It loads the loans with these lines:
#
#     from creditbook import datasets
#     book = datasets.lending_club_2007()
#
# The loans are not ours to hand out, so the first call downloads them, as five files of 7.5 MB in
# all. Reading them takes about half a minute, and later calls use a saved copy. If you have no
# network, the error message lists the five addresses, and says where to put the files. If your
# instructor has given you the files, name their folder: `lending_club_2007("my-folder")`.[^source]
#
# The result has one row for each loan. Its columns keep Lending Club's names, and fall into three
# groups.
#
# [^source]: The files are Lending Club's public records, as packaged by Ryan Kuhn. The page on
#     {ref}`provenance <provenance>` gives their origin, and says what has been tested. What we say
#     of Lending Club's columns and practice comes from others' quotations of its documents.
#
# ### The contract
#
# | Column | Meaning |
# |---|---|
# | `issue_d` | The month in which the loan was made, or issued. Every date is written as the first of its month |
# | `loan_amnt`, `funded_amnt` | The dollars asked for, and the dollars lent |
# | `term` | 36 or 60 months |
# | `int_rate` | The yearly rate, as a fraction: 0.11 for 11% |
# | `installment` | The monthly instalment, in dollars |
# | `grade`, `sub_grade` | Lending Club's own rating, from A, the safest, to G. Each grade has five sub-grades, so that these run from A1 to G5. The rate was set from them |
#
# ### The applicant
#
# Some of these columns come from the application form. The others come from a **credit bureau**
# (*bureau de crédit*), a firm that collects each person's record of debts and payments from many
# lenders. It calls each loan or card an account. A revolving account is one, like a credit card, on
# which the customer may borrow again and again up to a limit.
#
# | Column | Meaning |
# |---|---|
# | `purpose` | What the money is for. `debt_consolidation` means paying off other debts |
# | `annual_inc` | Yearly income in dollars, as the applicant stated it |
# | `verification_status` | Whether the lender checked that income, or its source |
# | `emp_length` | Years in employment, as text. `n/a` means not given |
# | `home_ownership` | Whether the applicant rents a home, owns it, or has a mortgage (a home loan) on it |
# | `addr_state` | The American state in which the applicant lives |
# | `dti` | Debt to income: monthly payments on debts other than a mortgage, in percent of monthly income. 15 means 15% |
# | `earliest_cr_line` | The month in which the applicant's first account was opened |
# | `open_acc`, `total_acc` | The number of accounts that are open, and of all those on record |
# | `revol_bal`, `revol_util` | The dollars owed on revolving accounts, and that sum as a fraction of their limits |
# | `inq_last_6mths` | Inquiries: how often lenders asked for the applicant's record in the last six months, which they do when someone applies for credit |
# | `delinq_2yrs` | Delinquencies: how often the applicant was 30 days or more late in the last two years |
# | `mths_since_last_delinq` | Months since the last delinquency. It is blank if none is on record |
# | `pub_rec` | The number of adverse public records, such as a bankruptcy |
#
# ### What happened afterwards
#
# The records were drawn up years later, when every loan had ended. A loan ended either in full
# repayment or in a **charge-off** (*passage en perte*). That is the American word for a
# {ref}`write-off <lgd-history>`: the lender stops expecting to be paid, and takes the loan out of
# its accounts as a loss. Lending Club did so at about 150 days past due. The borrower still owes
# the money, and debt collectors may yet recover some of it, for a fee.
#
# | Column | Meaning |
# |---|---|
# | `loan_status` | `Fully Paid` or `Charged Off` |
# | `last_pymnt_d`, `last_pymnt_amnt` | The month of the borrower's last payment, and its size. The month is blank if the borrower never paid |
# | `total_rec_prncp` | The **principal** received. Principal is the sum lent, as opposed to the interest on it. French calls it *le capital*, but it has nothing to do with the bank's capital |
# | `total_rec_int`, `total_rec_late_fee` | The interest received, and the fees received for late payment |
# | `recoveries` | What was collected after the charge-off, before the collectors' fee. It has no date |
# | `collection_recovery_fee` | The collectors' fee |
# | `meets_policy` | False for 2,749 early loans that Lending Club later marked as outside its credit policy, its rules on who may borrow. Keep them: the money was lent |
#
# This last group holds the project's main trap. The file knows the future, and on 31 December 2011
# you do not. Using a fact that could not have been known at the time is called **leakage** (*fuite
# d'information*). It makes a model look excellent on paper, and then fail in use. So in tasks 1 to
# 6, use these columns only to work out what had happened by the end of 2011. We call that day the
# **reporting date** (*date d'arrêté*). Task 7 lets you look beyond it.
#
# ## Task 1. Define default, and turn back the clock
#
# The file has no date of default, so you must infer one. {ref}`In law <capital-default>`, a
# borrower who is more than 90 days past due is in default. Suppose that the last payment came in
# March. The first instalment to be missed is April's, and it is 90 days late in July. So we date
# the default of a charged-off loan *four months after its last payment*. A borrower who never paid
# defaults four months after the loan was issued.
#
# Now count in months from each loan's issue. Call the month of its last payment `paid`, and the
# month of the reporting date `seen`. Here are five invented loans of 36 months.
#
# | Loan | Issued | Last payment | Final status | `paid` | `seen` |
# |---|---|---|---|--:|--:|
# | A | Jan 2010 | Nov 2010 | Fully Paid | 10 | 23 |
# | B | Jan 2010 | Mar 2011 | Charged Off | 14 | 23 |
# | C | Jan 2011 | Jan 2014 | Fully Paid | 36 | 11 |
# | D | Jan 2011 | Oct 2011 | Charged Off | 9 | 11 |
# | E | Jan 2011 | never | Charged Off | 0 | 11 |
#
# Loan A was prepaid in its month 10. Loan B defaulted in month 14 + 4 = 18, and loan E in month 4.
# All this happened before the reporting date. Loan C will be repaid, but you cannot know that yet:
# it is running, and 11 months old. Loan D will default in month 9 + 4 = 13, which is February 2012.
# At the reporting date it has missed two instalments, and is still running too.
#
# A loan's age is the month in which it ended, or `seen` if it is still running. Its outcome is one
# of four. It has *defaulted*, or was *prepaid* before the last month of its term, or has *matured*,
# which means that it was repaid in that month or later. Otherwise it is *running*. Loan C will
# mature in January 2014. The function `loans.outcomes` names the outcome from the age, the term (36
# months here), and whether the loan has been repaid or has defaulted.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from creditbook import display as show
from creditbook import loans

show.use_theme()

# %%
toy = pd.DataFrame(
    {
        "paid": [10, 14, 36, 9, 0],
        "seen": [23, 23, 11, 11, 11],
        "charged_off": [False, True, False, True, True],
    },
    index=["A", "B", "C", "D", "E"],
)
toy["end"] = toy["paid"] + 4 * toy["charged_off"]  # the month it ends
has_ended = toy["end"] <= toy["seen"]
repaid = has_ended & ~toy["charged_off"]
defaulted = has_ended & toy["charged_off"]

toy["age"] = np.minimum(toy["end"], toy["seen"])
toy["outcome"] = loans.outcomes(toy["age"], 36, repaid, defaulted)
show.table(toy[["age", "outcome"]], "The invented loans at the reporting date.")

# %% [markdown]
# The figure shows the same five lives on the calendar. Everything to the right of the dashed line
# is in the file, and is hidden from you until task 7.

# %%
start = -toy["seen"]  # the month of issue, counted from the reporting date
hidden = toy["end"] - toy["age"]

figure, axes = plt.subplots(figsize=(6.4, 2.8))
axes.barh(toy.index, toy["age"], left=start, label="Known")
axes.barh(toy.index, hidden, color=show.GREY, label="Still to come")
axes.axvline(0, color=show.INK, linestyle="--")
axes.set(xlabel="Months after the reporting date", ylabel="Invented loan")
axes.invert_yaxis()
axes.legend()
show.figure(
    figure,
    "Each loan, from its issue to its repayment or default. C and D cross "
    "the reporting date, so both count as running.",
    alt="Five bars. Three end before a dashed line, and two cross it.",
)

# %% [markdown]
# *Your task.* Give every real loan its age and outcome at the reporting date, and count the
# outcomes for each year of issue. Draw each year's {ref}`vintage curve <after-vintages>`, the
# chance of default by each age. Keep the curve of all the loans together, which we shall call $F$.
# Stop every curve at month 36, $F$ included, since few loans have been seen at a greater age.
# Say what the curves show, remembering that America was in a deep recession in 2008 and 2009.
#
# *Take care.*
#
# - The 83 loans with no last payment were all charged off in the end. Give them a `paid` of 0, like
#   loan E. Each defaults in its month 4, so one issued after August 2011 is still running. Dropping
#   the rows with blanks would throw away the worst loans in the book.
# - The loans of December 2011 are 0 months old. Leave them out of every curve, but not out of the
#   provision.
# - A borrower who fell far behind and then caught up is shown as `Fully Paid`. Such a
#   {ref}`cure <lgd-history>` is a default in law, but not by our definition. Say which way this
#   moves the PD and the LGD.
#
# ## Task 2. Build a scorecard, and validate it out of time
#
# The outcome to predict is default within a loan's first twelve months. A fixed length matters. If
# you predicted "ever defaulted", an old loan would look worse than a young one merely for having
# had longer to fail.
#
# *Your task.* Build a {ref}`scorecard <bpce-real>` on the loans of 2007 to 2009. Then test it
# {ref}`out of time <after-out-of-time>`, on the loans of 2010, whose first year is over by the
# reporting date. Answer four questions.
#
# 1. Does it rank? Give its AUC on 2010, with a {ref}`confidence interval <cpa-delong>`.
# 2. Does it beat Lending Club's `sub_grade`? Number the sub-grades from 1 for A1 to 35 for G5, so
#    that they too are a score with an AUC. Both scores are judged on the same loans, and share
#    their good and bad luck, so use the {ref}`paired test <challengers-paired>`, which allows for
#    that. `scoring.compare_aucs` takes the outcomes and the two scores, and gives both AUCs and the
#    p-value of their gap. Below 0.05, the gap is more than chance would explain. In both scores a
#    higher number must mean more risk, so give it your PDs, and not your scorecard's points.
# 3. Are its PDs {ref}`the right size <cpa-calibration>` in 2010?
# 4. Are the applicants of 2011 like those on whom you built it? Use the
#    {ref}`population stability index <after-drift>`, which needs no outcomes, on your PDs and on
#    each of your variables.
#
# Last, give every loan in the book a PD. Bring their mean to $F(12)$, the whole book's chance of
# default in the first year, with `scoring.calibrate`. It adds the same amount to every loan's
# log-odds, and so leaves their order alone.
#
# *Take care.*
#
# - Use only the applicant's columns and `loan_amnt`. The grade, the rate and the instalment carry
#   Lending Club's own opinion, which is the rival that you are trying to beat.
# - Choose the variables and their bins on the training years alone.
# - You need not use every column, and some need work first. Turn `earliest_cr_line`, a date, into
#   the months of credit history at issue. A column of text, such as `emp_length`, can be binned by
#   its categories. `addr_state` has fifty, most with very few defaults: group them, or leave it
#   out.
# - Expect an AUC between 0.6 and 0.7. The worst applicants were refused, and are not in the file,
#   so those who remain are hard to tell apart. If you get 0.8, look for leakage.
# - Tabulate each column by year before you trust it. For example, `mths_since_last_delinq` is often
#   0 in 2007 and 2008, and hardly ever afterwards. It seems that 0 was then written for "none".
#   Make those zeros blank, or leave the column out.
# - The first 60-month loan was made in May 2010. Your scorecard will never have seen one. Keep
#   these loans in the test all the same, since you must give them PDs, and warn the committee.
#
# ## Task 3. Measure prepayment
#
# *Your task.* For each of the two terms, draw the {ref}`Kaplan-Meier curve <groupama-counting>` of
# the loans not yet prepaid, with its confidence band. For the 36-month loans, also give the share
# that is really prepaid by month 35, the last in which a repayment is early, when default is a
# {ref}`competing risk <groupama-competing>`. Explain why the two answers differ, and keep the
# monthly hazards of prepayment for task 6.
#
# *Take care.*
#
# - `Fully Paid` does not mean prepaid. A loan that is repaid in its last month or later has
#   matured. Many a 36-month loan makes its last payment in month 37.
# - Running loans are censored: they count for the months that you have seen, and no further.
#
# (project-lgd)=
# ## Task 4. Measure the LGD
#
# The exposure at default is the principal that was never repaid, `funded_amnt` less
# `total_rec_prncp`. Take a loan of \$10,000, of which \$4,000 was repaid, so that the exposure is
# \$6,000. The collectors recover \$700 and keep \$100. Then the {ref}`LGD <lgd-measure>` is
# 1 − 600 / 6,000 = 90%.
#
# A recovery should also be discounted to the date of default, but the file does not say when it
# came. You must assume a delay. If the loan's rate is 12%, or 1% a month, and the \$600 came after
# a year, it was worth 600 / 1.01¹² = \$532. The LGD becomes 1 − 532 / 6,000 = 91.1%.
#
# *Your task.* Measure the LGD of the loans that had defaulted by the reporting date. Draw its
# distribution, and give its plain mean and its mean weighted by exposure. Try two delays. Choose
# one LGD for the rest of the project, and say why it is so far above those of
# {ref}`chapter 5 <lgd-benchmarks>`.
#
# *Take care.*
#
# - Some of these recoveries came after 2011, and we cannot tell which. This is a leak that you
#   cannot avoid. Use them all, and say so.
# - A few LGDs are below 0, since collectors can also recover interest and fees. Keep them.
#
# ## Task 5. Provision the book
#
# A {ref}`provision <bpce-ifrs9>` is the sum that the accounts set aside for the expected credit
# loss, or ECL. Apply IFRS 9, although it was not yet in force in 2011. For each loan you need a
# stage, a balance, and hazards of default.
#
# ### Stages and balances
#
# A bank knows who is behind with their payments, but this file keeps no monthly record, so we must
# rebuild one. If a loan's final status is `Charged Off`, and its last payment came before December
# 2011, it has missed `seen` − `paid` instalments. Treat every other loan as having missed none. This
# rule looks at the final status, so it is a second leak that you cannot avoid. It costs no marks,
# but say that it is there.
#
# The loans to provision are those still in the accounts, which we call open. They are all the
# running loans of task 1, and the defaulted loans that have missed only 4 or 5 instalments. We have
# no fresh data on the borrowers, so we cannot
# {ref}`compare today's PD with the first one <bpce-sicr>`. To make up for that, we move a loan to
# stage 2 at its very first missed instalment.
#
# | Instalments missed | Stage | Provision |
# |---|---|---|
# | None | 1 | The twelve-month ECL |
# | 1 to 3 | 2 | The lifetime ECL, raised as below |
# | 4 or 5 | 3, in default | LGD × balance |
# | 6 or more | None | None: the loan had left the accounts by the reporting date |
#
# The balance is what the {ref}`contract's schedule <groupama-schedule>` leaves owing after the
# instalments paid by the reporting date, which number `seen` less those missed. Our loan C has
# missed none, so it is in stage 1, with 11 paid. Loan D has missed two, so it is in stage 2, with
# 11 − 2 = 9 paid. Do not take the balance from `total_rec_prncp`, which includes the payments of later
# years. For a few open loans the instalments paid already reach the term, so that the schedule
# leaves nothing. Drop those.
#
# A late loan is far riskier than its score says. A bank would measure how many of its late payers
# go on to default, but we cannot. Our rule finds only those who never paid again, and those who
# caught up are hidden in stage 1. We therefore pretend, like an analyst on the day, not to know how
# the stage 2 loans will end. Assume that 70% of them default at once, and that the other 30% go on
# like any other loan. The 70% is invented. With a balance of \$5,000, an LGD
# of 90% and an ordinary lifetime ECL of \$400, the provision is 0.7 × 4,500 + 0.3 × 400 = \$3,270.
#
# This pretence errs on the low side. Suppose that 100 borrowers are late, and that 70 will default.
# A bank would see all 100, and provide for 70 defaults. Our stage 2 holds only the 70, and we
# provide for 0.7 × 70 = 49. You will measure the gap by trying 100% in place of 70%.
#
# ### Each loan's hazards
#
# The curve $F$ says how risk changes with age, and the scorecard says who is riskier than whom. Two
# steps join them.
#
# First, move the curve three months earlier. Our date of default comes three months after the first
# missed instalment, but the money stops at once. The functions for the ECL and the price suppose
# that a borrower pays until the month of default, and would count three instalments that never
# came. So give them $G(t) = F(t + 3)$, the chance of having stopped paying by month $t$. Since $F$
# stops at month 36, $G$ stops at month 33. From $G$, `losses.seasoned_hazards` gives the book's
# {ref}`hazard in each coming year <after-lifetime>` for a loan of any age. Give it $G$ as the
# values of $F$ with the first three left out. Do not use its argument `default_prob`, which would
# match a loan's *coming* year: your PD is for the loan's *first* year.
#
# Second, scale these hazards to the borrower. Think of a borrower with twice the usual risk as
# having to survive the usual risk twice over. If the usual chance of surviving a period is $1 - h$,
# this borrower's is $(1 - h)^2$. With $k$ times the usual risk, the hazard is
#
# $$
# h_k = 1 - (1 - h)^k.
# $$
#
# The first year tells us $k$. The usual chance of surviving it is $1 - F(12)$, and the borrower's
# is 1 − PD. So $1 - \text{PD} = (1 - F(12))^k$, and taking logarithms gives
#
# $$
# k = \frac{\ln(1 - \text{PD})}{\ln(1 - F(12))}.
# $$
#
# Suppose that $F(12)$ is 4%, and a borrower's PD is 7.84%. Then $k$ = ln 0.9216 / ln 0.96 = 2. In a
# later year in which the book's hazard is 10%, this borrower's is 1 − 0.9² = 19%.

# %%
multiple = np.log(1 - 0.0784) / np.log(1 - 0.04)
own_hazard = 1 - (1 - 0.10) ** multiple
print(f"{multiple:.1f} times the usual risk: a hazard of {own_hazard:.0%}")

# %% [markdown]
# *Your task.* Work out each loan's ECL {ref}`month by month <bpce-monthly>`. Give the number of
# loans, the balance and the provision for each stage. Then change one assumption at a time: the LGD
# (by five points, say), the 70%, and the economy.
#
# For a {ref}`bad economy <bpce-stress>`, make the book as risky as its worst vintage, the one whose
# curve is highest at month 12. Put that height in place of the PD in the formula for $k$, and
# multiply every loan's $k$ by the result. If that vintage had reached 7.84% where $F(12)$ was 4%,
# you would double every $k$.
#
# *Take care.*
#
# - `losses.loan_ecl` wants yearly hazards, and the months that are *left* of the term. These are
#   `term` − `seen`, for a late loan too. If a loan has a balance and no months left, give it one.
# - Leave prepayment out of the ECL, as `loan_ecl` does. A loan that is prepaid can no longer
#   default, so this errs on the high side. Name it among your assumptions.
# - Loans outlive $G$, those of 60 months by more than two years. `seasoned_hazards` carries on with
#   the hazard of the curve's last twelve months, 22 to 33. That is an assumption, and the committee
#   should hear of it.
#
# ## Task 6. Price a loan
#
# *Your task.* Sort the PDs of the loans of 2011, and take three applicants: those who stand a tenth,
# half and nine tenths of the way up. Each wants \$10,000 over 36 months. For each, find the
# {ref}`margin <groupama-margin>` at 11%, which is what the loan earns after all its costs, and the
# {ref}`rate that breaks even <groupama-break-even>`. Then say whether one rate for all is wise,
# bearing in mind {ref}`who would accept it <cpa-uniform>`.
#
# {ref}`One loan, five cases <one-loan>` prices a loan in the same way. Put the costs in
# `loans.Costs`. Then give them, with the hazards of prepayment and default, to
# `loans.lifetime_value` for the margin and to `loans.break_even_rate` for the rate.
#
# The loan's capital comes from the {ref}`IRB formula <capital-irb>`. The rules put a personal loan
# in the class called {ref}`other retail <capital-classes>`: loans to households that are neither
# mortgages nor revolving accounts. The class has {ref}`its own correlation <capital-correlations>`,
# and no maturity adjustment. `losses.irb_risk_weight` gives the weight from the applicant's PD,
# your LGD and the name `"other_retail"`. A weight of 120% would mean 0.08 × 1.2 = 9.6 cents of
# capital for each dollar owed. Using your one LGD here is a short cut: a bank would give capital a
# higher, downturn LGD.
#
# Use your own hazards and LGD, and these costs, which we have invented.
#
# | Input | Value |
# |---|---|
# | Cost of funds, which is also the discount rate | 3% a year |
# | Opening the loan | \$150 |
# | Managing it | \$3 a month |
# | Capital for each dollar owed | 8% of the risk weight |
# | Return that shareholders want on that capital | 10% a year, on top of the 3% that the whole balance costs. Charge all of it |
#
# *Take care.*
#
# - Both pricing functions want *monthly* hazards. That of default in month $t$ is
#   $1 - (1 - G(t)) / (1 - G(t - 1))$, taking $G(0)$ as 0. If $G$ rises from 4% to 4.48% in a month,
#   the hazard is 1 − 0.9552 / 0.96 = 0.5%. Scale these hazards with the applicant's $k$, by the same
#   formula as in task 5.
# - Your hazards of default stop at month 33. The functions repeat the last one until the loan ends.
# - Count defaults once. Give `loans.Costs` your `lgd`, and leave its `loss_rate` at 0.
#
# ## Task 7. Look at what happened
#
# Write your note to the committee first, and do not change it afterwards. A real analyst would now
# wait for years, but you can read the answer in the file.
#
# *Your task.* Take the loans that you put in stage 1. Add up the losses of those whose first missed
# instalment fell in 2012, and compare the total with your twelve-month ECL. Then compare the losses
# of all years with your lifetime ECL. Do both separately for the two terms, and explain the gaps.
#
# *Take care.* Measure a real loss as the forecast measured it, in two steps.
#
# 1. Take the loan's unpaid principal, less its own recoveries after the fee. Discount those
#    recoveries by the delay that you chose in task 4. For the loan of that task, with a delay of a
#    year, the loss is 6,000 − 532 = \$5,468.
# 2. An ECL is a present value, so discount this loss to the reporting date, at the loan's own rate.
#    Count from the month of the first missed instalment, and not from the default three months
#    later, because that is where $G$ put the loss. If that month is June 2012, the loss is worth
#    5,468 / 1.01⁶ = \$5,151.
#
# ## The two pages for the committee
#
# The committee knows banking, has little statistics, and will give you five minutes. Write about 700
# words, with at most three tables or figures, and no code. Follow this order.
#
# 1. The decision that you ask for: the provision in dollars, and yes or no to 11%.
# 2. What the provision is made of, and what a new loan should cost.
# 3. How far the figures can be trusted. Name the assumptions that matter most, and say in dollars
#    what changes if they are wrong.
# 4. What the bank should watch, or start to record.
#
# Say what each statistic means. "The AUC is 0.70" tells the committee nothing. "Given one borrower
# who defaulted and one who did not, the score picks the right one seven times in ten" tells it what
# it needs. Round your figures: a provision that is given to the dollar claims more than you know.
#
# ## Figures to check yourself against
#
# These follow from the definitions above, whatever scorecard you build. If yours differ, find out
# why before you go on.
#
# | After task | Figure | Value |
# |---|---|--:|
# | 1 | Loans that had defaulted by the reporting date | 2,009 |
# | 1 | Loans running at that date | 33,627 |
# | 1 | $F(12)$ | 3.76% |
# | 2 | First-year defaults among the 12,537 loans of 2010 | 377 |
# | 3 | 36-month loans really prepaid by month 35 | 42.0% |
# | 4 | Weighted LGD of the 2,009 defaults, undiscounted | 93.7% |
# | 5 | Balance of the three stages together | \$300.4 million |
# | 7 | Unpaid principal of the stage 1 loans that first missed an instalment in 2012, undiscounted | \$15.4 million |
#
# (project-rubric)=
# ## How the work is marked
#
# The marks are for sound method and honest explanation. A higher AUC earns nothing by itself, and
# nor does a forecast that happens to come true. You may depart from any assumption on this page, if
# you say why and show what it changes.
#
# | Part | Marks | For full marks | For half marks |
# |---|--:|---|---|
# | 1. Default | 10 | Default is defined and dated, every loan is accounted for, and the definition's limits are stated | The counts are right, with no discussion |
# | 2. Scorecard | 20 | It is built on the training years alone, and all four questions get a figure and a verdict | It is tested out of time, but only for ranking |
# | 3. Prepayment | 10 | Censoring, maturity and default are each handled, and the two answers are explained | Only the Kaplan-Meier curves are given |
# | 4. LGD | 10 | The exposure and the fee are right, two delays are tried, and the choice is argued | One mean is given, undiscounted |
# | 5. Provision | 15 | Stages, balances and hazards are right, and three assumptions are varied | The total is right, and nothing is varied |
# | 6. Price | 10 | Three applicants are priced with prepayment and capital, and the single rate is judged | One is priced, or a cost is left out |
# | 7. What happened | 5 | Like is compared with like, and the gaps are explained | The totals are compared, and no more |
# | The note | 15 | The decision comes first, the doubts are put in dollars, and every figure is in the notebook | It is correct, but only a statistician could follow it |
# | The notebook | 5 | It runs from top to bottom, and says why each step is taken | It runs, with no explanation |
#
# The marks add up to 100. A task with leakage, other than task 1's rule for default and the two
# leaks that tasks 4 and 5 allow, gets half marks at most.<!-- solutions --> Instructors will find how
# to get a worked solution on {ref}`their own page <teaching>`.<!-- /solutions -->
