# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (capital)=
# # A bank's capital
#
# ```{admonition} In this chapter
# **You will learn** what the law counts as a default and as capital, how a whole bank's loans are
# weighted, and how to work out whether the bank has capital to spare.
#
# **You need** {ref}`risk weights <cp-capital>` and the {ref}`IRB formula <cp-irb>` from chapter 1,
# provisions from {ref}`chapter 3 <bpce>`, and {ref}`asset classes <lgd-facility>`, the
# {ref}`downturn LGD <lgd-cycle>` and the {ref}`provision shortfall <lgd-answer>` from chapter 5.
#
# **It takes** two sittings of about 75 minutes, the second from the floors on, and 45 minutes more for
# the closing exercises.
# ```
#
# A small French bank has lent €1,500 million. It has had a good year, and its directors would like to
# pay €4 million to the shareholders. Such a payment is a **dividend** (*dividende*). It comes out of
# the bank's capital, and the law sets a minimum for that capital.
#
# *May the bank pay the dividend?*
#
# Chapter 1 found the capital for one loan. To answer for a whole bank we must find out how much capital
# it has, in the eyes of the law, and how much all its risks require. The bank is invented, and so is
# every figure about it. The rules are real.
#
# In the set-up, the module `capital` holds the invented bank, and this chapter's tables and figures.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from creditbook import display as show
from creditbook import losses
from creditbook.cases import capital, credit_populaire

# Refuse an impossible value in the next cell.
show.guard(capital.check_parameters)

# %% [markdown]
# Each of these inputs is explained where it is first used. Amounts are in millions of euros,
# written €m.

# %% tags=["parameters"]
dividend = 4  # the payment to test, in €m: the directors' or your own
gross_equity = 58  # the owners' stake before provisions are taken off, in €m
provisions = 2  # the losses on loans that the accounts allow for, in €m
mortgage_lgd = 0.10  # the bank's estimate of the LGD of its home loans
sme_maturity = 2.5  # of its loans to small and medium-sized firms, in years
floor_share = 0.725  # Basel III's output floor
pillar_two = 0.015  # extra capital that the supervisor asks of this bank
countercyclical = 0.01  # extra capital that is asked of all banks in a boom

# %% [markdown]
# ## Who makes the rules
#
# (capital-history)=
# ### From Basel I to CRR3
#
# Banks compete across borders. If one country let its banks run on very little capital, they could lend
# more cheaply than the rest, and their failures would hurt everyone. So the supervisors of the main
# economies agree on common minimums, in the **Basel Committee** (*Comité de Bâle*). Each version of its
# rules has tried to mend a fault in the one before.[^history]
#
# **Basel I** (*Bâle I*), of 1988, brought in the rule that capital must be 8% of risk-weighted assets,
# or RWA. In France this is known as the Cooke ratio. The weights were few: 0% for the governments of
# rich countries, 20% for their banks, 50% for home loans, and 100% for every firm. A loan of €100 thus
# needed €8 of capital whether the firm was the strongest in the country or close to failing. Since
# weak firms pay more interest, a bank could earn more on the same capital by lending to worse
# borrowers.
#
# Basel II, of 2004, made the weight depend on the borrower's risk, as judged by a rating agency or by
# the bank's own models {cite:p}`basel2006`. Its 8% is known in France as the McDonough ratio. These
# are the rules that chapter 1 used. They had barely come into force when the financial crisis of 2008
# struck, and banks that met them had to be rescued with public money.
#
# **Basel III** (*Bâle III*) came in two parts. The first, of 2010, dealt with the capital: there had
# to be more of it, and more of it had to be the shareholders' own money. It limited how much a bank
# may borrow for each euro of capital. It also made banks keep a reserve of cash, and of assets that
# are easy to sell, since even a bank with plenty of capital fails if it cannot pay the depositors who
# ask for their money. That rule is not about losses on loans, and we shall not need it again.
#
# The second part, of 2017, dealt with the weights. Different banks' models had been giving very
# different weights to similar loans, so it set limits on what a model may say. This part is called the
# final Basel III, and by some bankers Basel IV.
#
# The Committee's texts are not law, and each country must enact them. The European Union does so
# mainly in its **Capital Requirements Regulation**, or CRR (*règlement sur les exigences de fonds
# propres*). The version that carries the final Basel III is called **CRR3**, and has applied since
# 2025 {cite:p}`crr3`. It departs from the Basel text in many details. We shall apply the Basel text to
# our bank, as it will stand when fully in force, and point out the European differences that matter
# most. On one point, the rule for paying a dividend, we shall follow European law.
#
# You will see the rules quoted by codes. The Committee keeps all that is in force in one text, the
# Basel Framework {cite:p}`baselframework`, whose parts have names of three letters. CRE is the part on
# credit risk, CAP defines capital, and RBC sets the required ratios. So "CRE32.4" means the part on
# credit risk, chapter 32, paragraph 4. The CRR is quoted by article, as in "Article 178". This chapter
# keeps such references in its footnotes.[^read]
#
# (capital-supervisors)=
# ### Who supervises
#
# A French bank deals with three authorities.
#
# The **European Central Bank**, or ECB (*Banque centrale européenne, BCE*), has supervised the
# important banks of the euro area since 2014. A bank counts as important, or in the law's word
# significant, if its assets exceed €30 billion, or if it meets one of a few other tests.[^ecb] The ECB
# inspects these banks, and approves or refuses their models.
#
# The **Autorité de contrôle prudentiel et de résolution**, or ACPR, is the French supervisor, attached
# to the Banque de France. It helps the ECB with the large French banks, and supervises the smaller
# ones itself, under the ECB's oversight. Our bank would answer to the ACPR.
#
# The **European Banking Authority**, or EBA (*Autorité bancaire européenne, ABE*), whose guidelines
# we met in {ref}`chapter 5 <lgd-drivers>`, does not supervise banks from day to day. It writes the
# detailed standards and guidelines that fill in the CRR, so that a word such as "default" means the
# same in every country of the Union.
#
# Since Basel II, the rules have been arranged in three **pillars** (*piliers*). Pillar 1 is the
# minimum of capital, worked out by the same formulas for every bank. Pillar 2 is the supervisor's
# review of each bank, which can end in a demand for more. Pillar 3 obliges the bank to publish its
# risks and its capital, so that those who lend to it can judge for themselves. Most of this chapter is
# about Pillar 1.
#
# [^history]: We know Basel I, and the reasons for each revision, from later accounts. The names of the
#     two ratios and the three pillars are also in annex 3 of chapter 1's study
#     {cite:p}`creditpopulaire`.
#
# [^read]: For this chapter we read CRE31, CRE32 and CRE35 in their own text. Unless a footnote says
#     otherwise, the other paragraphs of the Framework and the articles of European law were read
#     second-hand, in documents that quote or summarise them. Check the text in force before you rely
#     on a figure at work.
#
# [^ecb]: Regulation (EU) 1024/2013, Article 6. The roles of the ACPR and the EBA are given in outline,
#     and were not checked against the laws that founded them.
#
# (capital-default)=
# ## What default is in law
#
# Every PD is the probability of some event, and so far we have been content to call that event a
# failure to pay. The law must be more exact. A bank that waited a year before it called a late
# payer a default would count fewer defaults than one that waited a month. It would report lower
# PDs, and need less capital, for the very same borrowers.
#
# So the CRR gives one definition for all. A borrower is in default as soon as *either* of two tests is
# met.[^default]
#
# The first is a count of days. The borrower has been behind with its payments, by a significant
# amount, for more than 90 days in a row. Earlier chapters spoke of arrears as the state of being
# late, and measured them in months. Here the **arrears** (*arriérés*) are the amount that is
# overdue, in euros. To be significant, the arrears must pass the **materiality threshold** (*seuil
# de signification*), which has two parts. They must exceed €500 for a firm, or €100 for a
# household, and they must also exceed 1% of all that the borrower owes the bank. A forgotten fee of
# €20 makes nobody a defaulter.
#
# The second test is a judgement, called **unlikeliness to pay** (*probable absence de paiement*). The
# bank thinks that it will probably not be paid in full unless it takes a step such as selling the
# collateral. No payment need have been missed. The law lists signs that the bank must watch for, among
# them these:
#
# - The borrower has been declared bankrupt, or has asked a court for protection from its lenders.
# - The bank's accounts treat the loan as already damaged, with a provision of the kind that chapter 3
#   put in stage 3. A provision in stage 2 is not enough: it says that a default has become more
#   likely, and the bank may still expect that borrower to pay in full.
# - The bank has sold the loan at a large loss, because the borrower has become much weaker.
# - The borrower could not keep to the contract, and the bank has agreed to take less, or to be paid
#   later, at a loss to itself. This is a **distressed restructuring** (*restructuration en urgence*).
#
# Without the second test, a bank could hide any default by putting off the payments, so that none was
# ever late.
#
# Try the definition on four firms. Each owes €200,000, so 1% of its debt is €2,000.
#
# | Firm | Arrears | Days late | Other news |
# |---|--:|--:|---|
# | Printer | €6,000 | 120 | None |
# | Garage | €800 | 120 | None |
# | Hotel | €6,000 | 60 | None |
# | Shipyard | €0 | 0 | Under a court's protection |
#
# The printer is in default by the first test. The garage is as late, but its €800 is under 1% of its
# debt. The hotel's arrears are large enough, but have not lasted long enough. The shipyard has missed
# nothing, and is in default by the second test.

# %%
firms = ["Printer", "Garage", "Hotel", "Shipyard"]
arrears = pd.Series([6_000, 800, 6_000, 0], index=firms)
days_late = pd.Series([120, 120, 60, 0], index=firms)
unlikely_to_pay = pd.Series([False, False, False, True], index=firms)

material = (arrears > 500) & (arrears > 0.01 * 200_000)  # & is "and"
in_default = (material & (days_late > 90)) | unlikely_to_pay  # | is "or"
print("In default:", ", ".join(in_default.index[in_default]))

# %% [markdown]
# A borrower in default is given a PD of 100%, and its loans normally go to stage 3 of
# {ref}`chapter 3's provisions <bpce>`. A firm that defaults on one loan is in default on all its loans
# from the bank. For a household, the bank may judge each loan separately. Nor does a default end on
# the day that the arrears are paid. The borrower must first behave well for three months, or as a rule
# for a year after a distressed restructuring.
#
# Notice that a default need not end in a loss. The printer may catch up, and pay every euro. A wide
# definition gives more defaults, of which more are harmless, so it raises the PD and lowers the LGD.
# That is why the two must always be measured on the same definition.
#
# [^default]: CRR, Article 178. The amounts of the threshold come from Regulation (EU) 2018/171, and
#     the waiting periods from the EBA's guidelines EBA/GL/2016/07. The days are counted from when the
#     arrears pass the threshold.
#
# (capital-tiers)=
# ## What counts as capital
#
# ### Why the law insists on it
#
# Take two banks, each with €100 of loans. The first paid for them with €10 of its owners' money and
# €90 of deposits, and the second with €2 and €98. In a good year each earns about €1, after paying
# interest to its depositors. That is a return of 10% for the owners of the first bank, and of 50% for
# the owners of the second.
#
# In a bad year each loses €5. The first bank's owners lose half of their stake, and the bank carries
# on. The second bank's owners lose their €2, and can lose no more. The other €3 falls on the
# depositors, or on the state that protects them. And the firms that relied on that bank have nowhere
# to borrow.
#
# The owners of a bank with little capital thus keep the gains, and pass on part of the losses. Left to
# themselves, they would choose less capital than is good for everyone else.
#
# ### Three tiers
#
# What matters about capital, then, is that it can bear a loss before the depositors do. Shares are
# not the only thing that can. A bank may also borrow from investors, by selling them bonds, as the
# large firms of {ref}`chapter 5 <lgd-measure>` did. It can do so on terms that put those investors
# in the way of a loss. The rules accept three kinds of capital, called **tiers** (*catégories de
# fonds propres*).[^tiers]
#
# **Common Equity Tier 1**, or CET1 (*fonds propres de base de catégorie 1*), is the best. It is the
# money that the shareholders paid in, and the profits that they have left in the bank. It never has to
# be repaid, and any loss comes off it at once.
#
# **Additional Tier 1**, or AT1 (*fonds propres additionnels de catégorie 1*), consists of bonds
# with no date of repayment, whose interest the bank is free to cancel. If CET1 falls below a level
# written in their contract, they are wiped out or turned into shares. That happens before the
# equity is all gone, and refills it, since the bank then owes less. CET1 and AT1 together are
# called Tier 1. Both can bear losses while the bank stays open.
#
# **Tier 2** (*fonds propres de catégorie 2*) consists mostly of bonds that run for five years or
# more and are {ref}`subordinated <lgd-benchmarks>`: if the bank is closed, their holders are paid
# only after the depositors and the other ordinary lenders. Tier 2 does not keep a bank alive, but
# it protects the depositors of one that has failed.
#
# The three tiers together are the bank's total capital, which European law calls its **own funds**
# (*fonds propres réglementaires*). Here is our bank's balance sheet. Its `provisions` are the losses
# that it already expects, as in chapter 3. They are taken off the value of its loans, and so off the
# owners' stake too. That stake is `gross_equity` before the provisions, and the equity after them.
# Both figures already include the profit of the year that has just ended.

# %%
loans_made = 1_500
cash = 98
goodwill = 4  # explained below
assets = loans_made - provisions + cash + goodwill

equity = gross_equity - provisions
additional_tier_1 = 8
tier_2_bonds = 11
deposits = assets - equity - additional_tier_1 - tier_2_bonds

# %% tags=["hide-input"] label="balance-sheet"
owned = {"Loans, less provisions": loans_made - provisions, "Cash": cash}
funding = {
    "Equity": equity,
    "AT1 bonds": additional_tier_1,
    "Tier 2 bonds": tier_2_bonds,
    "Deposits": deposits,
}
capital.tables.balance_sheet(
    owned | {"Goodwill": goodwill},
    funding,
    "The invented bank: what it owns, then where the money came from.",
)

# %% [markdown]
# The figure follows a growing loss through the lower half of that table. It shows the order of
# payment in a bank that is shut down. (In one that stays open, AT1 can be called on sooner, as we
# have just seen.) Choose a loss on the horizontal axis, and the bands above it show who has paid.
# The depositors lose nothing until the loss passes
# {eval}`f"{equity:g} + 8 + 11 = €{equity + 19:g}m"`, which is
# {eval}`f"{(equity + 19) / assets:.1%}"` of the assets.

# %% tags=["hide-input"]
show.figure(
    capital.plots.who_pays(funding),
    "In the invented bank, each kind of capital is used up before a loss reaches the next.",
    alt="Four stacked bands against the size of the loss. Equity starts first, then AT1, Tier 2 and deposits.",
    synthetic=True,
)

# %% [markdown]
# CET1 is not quite the equity of the accounts. Our bank once bought a rival, and paid €4m more than
# the rival's assets less its debts, for the sake of its name and its customers. The accounts show
# that €4m as an asset, called **goodwill** (*écart d'acquisition*). But a failing bank could not
# sell its goodwill to repay anyone. So the rules take it off the equity, and such a correction is a
# **deduction** (*déduction*). That leaves {eval}`f"{equity:g} − 4 = €{equity - goodwill:g}m"`. In
# the figure, the goodwill would be the first €4m of a failed bank's loss, so the depositors are
# safe only up to {eval}`f"€{equity + 19 - goodwill:g}m"` of losses on the other assets. We shall
# meet one more deduction when we return to the provisions.
#
# ### The three minimums
#
# A bank's **solvency ratio** (*ratio de solvabilité*) is its total capital divided by its RWA. This is
# the ratio that must be at least 8%. So that a bank cannot meet it with the weaker tiers alone, there
# are two more minimums.[^minimums] Tier 1 must be at least 6% of the RWA, and CET1 at least 4.5%. CET1
# divided by RWA is the **CET1 ratio** (*ratio CET1*), the figure by which banks are most often
# compared.
#
# Take a bank with RWA of €100, CET1 of €4, AT1 of €2 and Tier 2 of €3. Its solvency ratio is 9%,
# and its Tier 1 ratio is 6%. Both pass. But its CET1 ratio is only 4%, so the bank is in breach of
# the rules.
#
# All three ratios are divided by the RWA, and we now have to find those of our bank.
#
# [^tiers]: CAP10 defines the tiers, with the terms of AT1 in CAP10.11 and those of Tier 2 in CAP10.16.
#     A Tier 2 bond counts for less and less over its last five years. CAP30 lists the deductions, of
#     which there are many more than our two.
#
# [^minimums]: RBC20.1, and the CRR's Article 92.
#
# (capital-approaches)=
# ## Weighting the loans
#
# (capital-classes)=
# ### Asset classes
#
# A loan to a government and a credit card do not go wrong in the same way. So the rules first sort the
# loans into groups, the asset classes of {ref}`chapter 5 <lgd-facility>`, and give each class its own
# weights. Four of them hold most of an ordinary bank's lending.
#
# A **sovereign** (*souverain*) is a national government or its central bank. A bank lends to one
# mostly by buying its bonds. Other banks are the second class. Firms are the third, which the rules
# call corporates; those with sales under €50m a year are the small and medium-sized enterprises, or
# SMEs, of chapter 1.
#
# The fourth class is **retail** (*clientèle de détail*): small loans, made in great numbers, to
# households and to very small businesses. It has three parts. A **mortgage** (*prêt immobilier*) is a
# loan with a home as its collateral. **Revolving credit** (*crédit renouvelable*), such as a credit
# card or an overdraft, lets the customer borrow, repay and borrow again up to a limit. The rest, such
# as a personal loan to buy a car, is called other retail.
#
# Our bank has seven portfolios of loans. To keep the sums short, all the loans of a portfolio are
# alike, and none is in default.

# %%
book = capital.loan_book(mortgage_lgd, sme_maturity)
exposure = book["exposure"]

# %% tags=["hide-input"]
capital.tables.portfolios(
    book,
    "The invented bank's loans. The exposure is what the borrowers owe, and the rating is an agency's.",
)

# %% [markdown]
# (capital-standardised)=
# ### The standardised approach
#
# Any bank may use the standardised approach, in which it reads each weight from a table. Chapter 1
# showed a table for firms, from the time of Basel II. Here are today's weights, by class and by the
# borrower's {ref}`rating <cp-agencies>`.[^standardised]
#
# | Rating | Sovereign | Bank | Firm |
# |---|--:|--:|--:|
# | AAA to AA− | 0% | 20% | 20% |
# | A+ to A− | 20% | 30% | 50% |
# | BBB+ to BBB− | 50% | 50% | 75% |
# | BB+ to BB− | 100% | 100% | 100% |
# | B+ to B− | 100% | 100% | 150% |
# | Below B− | 150% | 150% | 150% |
#
# Most firms have no rating. They weigh 100%, or 85% if they are SMEs. Households have none either.
# Revolving credit and other retail weigh 75%. The weight of a mortgage depends on its
# **loan-to-value ratio** (*quotité de financement*), the loan divided by the value of the home. The
# lower this ratio, the further house prices can fall before the home no longer covers the debt.
#
# | Loan-to-value ratio | Weight |
# |---|--:|
# | Up to 50% | 20% |
# | Over 50%, up to 60% | 25% |
# | Over 60%, up to 80% | 30% |
# | Over 80%, up to 90% | 40% |
# | Over 90%, up to 100% | 50% |
# | Over 100% | 70% |
#
# Each of our bank's mortgages is for 75% of the home's value, as is a loan of €150,000 on a flat worth
# €200,000. They weigh 30%, so the €700m of mortgages count as 30% × 700 = €210m of RWA. The large
# firms, rated BBB, count as 75% × 200 = €150m. Cash weighs nothing. Work out the other five portfolios
# before you look at the result.
#
# [^standardised]: CRE20.7, 20.18, 20.43, 20.47, 20.68 and 20.82. A bank with no rating, a card that is
#     paid off every month and a loan in default have weights of their own. The weights apply to a loan
#     less the provision made on it, a small correction that we ignore. CRR3 weights mortgages and SMEs
#     somewhat differently.

# %%
standard_weights = pd.Series(0.0, index=book.index)
for name, portfolio in book.iterrows():
    standard_weights[name] = losses.standardised_risk_weight(
        portfolio["asset_class"],
        portfolio["rating"],
        loan_to_value=portfolio["loan_to_value"],
    )
standard_credit_rwa = (standard_weights * exposure).sum()

# %% tags=["hide-input"] label="standardised"
capital.tables.weighted(
    exposure,
    standard_weights,
    f"By the standardised approach, the invented bank's loans count as €{standard_credit_rwa:,.0f}m of RWA.",
)

# %% [markdown]
# The approach is simple, and leaves the bank little room to flatter itself. But it is blunt. Every
# unrated SME weighs 85%, the soundest and the shakiest alike, which was the fault of Basel I.
#
# (capital-irb)=
# ### The IRB approach: foundation and advanced
#
# With its supervisor's permission, a bank may use the internal ratings-based approach, or IRB, and put
# its own estimates into a formula. To get that permission it must show years of data, models that pass
# tests such as {ref}`chapter 2's <cpa-validation>`, and that it really uses those models when it
# lends. A bank as small as ours would seldom go to the expense, but we shall suppose that it has.
#
# Recall {ref}`the formula <cp-irb>`. For a loan with a PD of $p$, the capital for each euro is
#
# $$
# K = \text{LGD} \times (p_{\text{bad}} - p) \times m,
# $$
#
# and the risk weight is $12.5\,K$. Here $m$ is the maturity adjustment, and $p_{\text{bad}}$ is the
# default rate of the worst year in a thousand. With $\Phi$ for the standard normal distribution
# function, and $\rho$ for the asset correlation,
#
# $$
# p_{\text{bad}} = \Phi\!\left(\frac{\Phi^{-1}(p) + 3.090\sqrt{\rho}}{\sqrt{1-\rho}}\right).
# $$
#
# The approach has two levels, which differ in how many of the inputs the bank supplies. In the
# **foundation approach** (*approche NI fondation*) it estimates only the PD, and the rules fix the
# rest. In the **advanced approach** (*approche NI avancée*) it also estimates the LGD and the exposure
# at default, and measures each loan's maturity.[^foundation]
#
# | Input | Foundation | Advanced |
# |---|---|---|
# | PD | The bank's | The bank's |
# | LGD, with no collateral | 40% for a firm, 45% for a bank or a sovereign | The bank's |
# | Exposure at default | By the rules | The bank's |
# | Maturity | 2.5 years | The loan's own |
# | Correlation | By the rules | By the rules |
#
# The exposure needs estimating only where the customer can still borrow more, as on
# {ref}`chapter 2's credit lines <cpa-premium>`. The chapter on {ref}`exposure <exposure>` shows how it
# is done. For our bank we take it as known.
#
# An LGD can be estimated only from past defaults, and banks and very large firms seldom default. So
# the final Basel III forbids the advanced approach for loans to banks, and to firms with sales over
# €500m. Retail is the opposite case. Defaults are plentiful there, and it has no foundation approach:
# an IRB bank must estimate all the inputs.
#
# Our bank uses the foundation approach for the state, the banks and the large firms. It uses its own
# estimates for the SMEs and for retail.
#
# [^foundation]: CRE30.33 and 30.34 set out the two approaches, CRE32.6 the LGDs, and CRE32.44 the 2.5
#     years. Collateral lowers the foundation LGD, and a subordinated loan takes 75%. Basel II's
#     foundation LGD was 45% for firms too.
#
# (capital-correlations)=
# ### Five correlations
#
# No bank chooses $\rho$, which says how much borrowers fail together. It decides how far the bad year
# lies from the average one, and it is hard to estimate, since a bank's records hold few bad years. The
# rules give five versions.[^correlations]
#
# | Class | Correlation |
# |---|---|
# | Sovereigns, banks and firms | From 0.24 at a very low PD, down to 0.12 |
# | SMEs | The same, less up to 0.04 |
# | Mortgages | 0.15 |
# | Revolving credit | 0.04 |
# | Other retail | From 0.16 at a very low PD, down to 0.03 |
#
# The first two are chapter 1's. The correlation of a firm is $0.12\,w + 0.24\,(1 - w)$, where $w$ is
# very nearly $1 - e^{-50p}$, and so climbs from 0 to 1 as the PD rises. At a PD of 1%, $w = 0.393$ and
# $\rho = 0.193$. An SME with sales of €5m or less gets the whole 0.04 off, which leaves 0.153.
#
# The correlation of other retail also falls as the PD rises. It goes from 0.16 to 0.03, where a
# firm's goes from 0.24 to 0.12, and its $w$ has 35 in place of 50:
#
# $$
# \begin{aligned}
# \rho &= 0.03\,w + 0.16\,(1 - w), \\
# w &= \frac{1 - e^{-35p}}{1 - e^{-35}}.
# \end{aligned}
# $$
#
# At a PD of 1%, $w = 0.295$ and $\rho = 0.122$.
#
# Why do the classes differ? People fail to pay a credit card mostly for reasons of their own, such as
# an illness or a divorce, and those come at much the same rate every year. Mortgages all depend on one
# housing market. Large firms depend most of all on the general state of trade. The next cell gives
# every class the same PD of 1%, and asks how many borrowers default in the bad year.
#
# [^correlations]: CRE31.5, 31.8 and 31.14 to 31.16. For loans to the largest financial firms, CRE31.7
#     multiplies the first correlation by 1.25.

# %%
correlations = {
    "Firms": losses.asset_correlation(0.01, "corporate"),
    "Smallest SMEs": losses.asset_correlation(0.01, "sme", sales=5e6),
    "Mortgages": losses.asset_correlation(0.01, "mortgage"),
    "Other retail": losses.asset_correlation(0.01, "other_retail"),
    "Revolving": losses.asset_correlation(0.01, "revolving"),
}
for name, correlation in correlations.items():
    bad_year = losses.default_rate_quantile(0.01, correlation)  # p_bad
    print(f"{name:14} ρ = {correlation:.3f}, bad year {bad_year:5.1%}")

# %% [markdown]
# The average year is the same for all five. Yet the bad year is more than three times as bad for firms
# as for credit cards. The figure shows the correlations at other PDs. Two of the lines are flat, and
# the other three fall, because a borrower that is already weak needs no recession to fail.

# %% tags=["hide-input"]
show.figure(
    capital.plots.correlations(),
    "The rules set the correlation by the class of the loan and, in three classes, by its PD.",
    alt="Five lines against the PD. Firms fall from 0.24 to 0.12, the smallest SMEs from 0.20 to 0.08, and other "
    "retail from 0.16 to 0.03. Mortgages stay at 0.15, and revolving credit at 0.04.",
)

# %% [markdown]
# (capital-maturity)=
# ### The maturity adjustment
#
# The bad year of the formula is a single year, and $\text{LGD} \times (p_{\text{bad}} - p)$ counts
# only the defaults within it. For a loan that ends with the year, nothing else can go wrong. Lend €100
# for one year to a firm with a PD of 1% and an LGD of 40%. We have just seen that 14.0% of such firms
# default in the bad year, so the loan needs 40% × (14.0% − 1%) × €100 = €5.20 of capital.
#
# Now lend the same €100 for three years. The firms that survive the bad year come out of it weaker.
# Suppose, for the sake of the example, that their PD has risen from 1% to 3%. The interest rate was
# fixed to pay for a PD of 1%, and the bank cannot raise it. So each remaining year carries an expected
# loss that nobody pays for, of (3% − 1%) × 40% × €100 = €0.80.
#
# Two years remain, so the loan is worth about €1.60 less than before. That is a real loss: anyone who
# bought the loan would pay that much less for it. Capital has to cover 5.20 + 1.60 = €6.80, which is
# 1.31 times the capital of the one-year loan. That multiple is the maturity adjustment.
#
# The example shows what shape it must have. It is 1 for a loan of one year, and each further year adds
# the same amount, here 0.80 / 5.20 = 0.15. For a maturity of $M$ years,
#
# $$
# m = 1 + (M - 1) \times \text{a yearly step}.
# $$
#
# We made up the rise from 1% to 3%. The Basel Committee took the falls in value from a model of how
# borrowers move between grades, and fitted a curve to its results {cite:p}`baselnote2005`. It chose a
# loan of 2.5 years as its standard, and wrote the capital of any other loan as $1 + (M - 2.5)\,b$
# times the standard loan's. The slope that fitted was
#
# $$
# b = (0.11852 - 0.05478 \ln p)^2.
# $$
#
# We want a multiple of the *one-year* loan's capital. At $M = 1$ the Committee's expression is
# $1 - 1.5\,b$, so we divide by that:
#
# $$
# \begin{aligned}
# m &= \frac{1 + (M - 2.5)\,b}{1 - 1.5\,b} \\
#   &= 1 + (M - 1)\,\frac{b}{1 - 1.5\,b}.
# \end{aligned}
# $$
#
# The first line is the formula as the rules print it. The second follows because the top of the
# fraction equals $(1 - 1.5\,b) + (M - 1)\,b$, and it has the shape that we expected.
#
# At a PD of 1%, $\ln p = -4.605$, and $b = (0.11852 + 0.25227)^2 = 0.1375$. The yearly step is
# 0.1375 / 0.794 = 0.173, not far from the 0.15 of our example. A three-year loan has
# $m = 1 + 2 \times 0.173 = 1.346$.

# %%
slope = (0.11852 - 0.05478 * np.log(0.01)) ** 2
yearly_step = slope / (1 - 1.5 * slope)
print(f"By hand:         {1 + (3 - 1) * yearly_step:.3f}")
print(f"From creditbook: {losses.maturity_adjustment(0.01, 3):.3f}")

# %% [markdown]
# The step depends on the PD. Let us draw the adjustment for a safe, a middling and a weak borrower.

# %%
maturities = np.linspace(1, 5, 9)
figure, axes = plt.subplots()
for default_prob, dashes in [(0.001, "-"), (0.01, "--"), (0.1, ":")]:
    adjustments = losses.maturity_adjustment(default_prob, maturities)
    axes.plot(maturities, adjustments, dashes, label=f"PD {default_prob:.1%}")
axes.set(xlabel="Maturity (years)", ylabel="Maturity adjustment")
axes.legend()
show.figure(
    figure,
    "Each further year adds the same amount, and most for a safe borrower.",
    alt="Three straight lines rise from 1, to 2.57, 1.69 and 1.26 at 5 years.",
)

# %% [markdown]
# The safest borrower has the steepest line. It is very unlikely to default within the year, so its
# one-year capital is small, and most of its risk is that it will become a worse borrower. A weak
# borrower's main risk is default itself, which is already counted. Remember that $m$ is only a
# multiplier. At five years the safe loan still needs far less capital than the weak one.
#
# One question is left: what is $M$, for a loan that is repaid little by little? The rules take the
# **effective maturity** (*échéance effective*), the average date of the payments, each date weighted
# by the amount paid. If $C_t$ is the payment due in $t$ years, interest included,
#
# $$
# M = \frac{\sum_t t\,C_t}{\sum_t C_t}.
# $$
#
# Take €100 lent at 10%, of which €25 is repaid at the end of each of four years. With the interest on
# what is still owed, the payments are €35, €32.50, €30 and €27.50, or €125 in all. So $M$ is
# (35 + 65 + 90 + 110) / 125 = 2.4 years, well short of four.

# %%
payments = np.array([35, 32.5, 30, 27.5])
years = np.array([1, 2, 3, 4])
effective_maturity = (years * payments).sum() / payments.sum()
print(f"{effective_maturity:.1f} years")

# %% [markdown]
# An effective maturity under one year is counted as one, and one over five years as five. Retail loans
# have no maturity adjustment at all, so $m = 1$ even for a mortgage of twenty years. Their
# correlations were set so as to include the effect of their length.[^maturity]
#
# [^maturity]: The formula is in CRE31.5, and the effective maturity in CRE32.46 and 32.47. Certain
#     very short transactions may count as less than a year. The text calls $b$ itself the maturity
#     adjustment, and $m$ the full maturity adjustment. The Committee's reasons are in sections 4.6 and
#     5.3 of its note {cite:p}`baselnote2005`.

# %% tags=["remove-input"]
show.exercise("maturity-factor")

# %% [markdown]
# This is a good place to end a first sitting.
#
# (capital-floors)=
# ## Floors: limits on what a model may say
#
# (capital-input-floors)=
# ### Floors under the PD and the LGD
#
# Suppose that a bank has watched 1,000 excellent firms for ten years, and none has defaulted. It would
# like to give them a PD of zero, and hold no capital. But if the true PD were 0.02%, the chance of
# seeing no default in 10,000 tries would be $0.9998^{10000}$, or 14%, even with independent firms. The
# data cannot tell such small PDs apart. And where the data are silent, a bank has every reason to
# choose the lowest figure.
#
# So the rules set a **floor** (*plancher*), a least value for an input. An estimate below the floor is
# replaced by the floor. Basel II had a PD floor of 0.03%. The final Basel III raised it, and added
# floors under the LGDs that a bank estimates for itself.[^floors]
#
# | Class | PD floor | LGD floor |
# |---|--:|--:|
# | Sovereigns | None | None |
# | Banks | 0.05% | No own LGD |
# | Firms and SMEs | 0.05% | 25% |
# | Mortgages | 0.05% | 5% |
# | Revolving credit | 0.10% | 50% |
# | Other retail | 0.05% | 30% |
#
# The 25% and the 30% are for loans with no collateral. The part of a loan that collateral covers has a
# lower floor, such as 10% if the collateral is a building. A loan to a firm that is half covered by a
# building has a floor of 0.5 × 10% + 0.5 × 25% = 17.5%.
#
# Take a firm with no collateral, to which a hopeful bank gives a PD of 0.01% and an LGD of 10%. The
# loan's maturity is 2.5 years, which is what the function `irb_risk_weight` assumes when it is given
# none. Basel II would use 0.03% and 10%. Today's rules use 0.05% and 25%. The function applies the
# floors by itself: the last two lines give the same weight, whether we pass it the bank's estimates
# or the floors.
#
# [^floors]: CRE32.4, 32.16, 32.17 and 32.58, and the CRR's Articles 160, 161, 163 and 164.
#     Collateral is counted at less than its market value. A card that is paid off every month has a
#     PD floor of 0.05%.

# %%
old_weight = losses.irb_risk_weight(0.0001, 0.10, rules="basel2")
new_weight = losses.irb_risk_weight(0.0001, 0.10)
at_the_floors = losses.irb_risk_weight(0.0005, 0.25)
print(f"Basel II:                     {old_weight:.1%}")
print(f"Today:                        {new_weight:.1%}")
print(f"Today, given 0.05% and 25%:   {at_the_floors:.1%}")

# %% [markdown]
# The floors more than triple this loan's capital. They do nothing to a loan whose estimates are already
# above them.
#
# ### Our bank, by its own models
#
# We now have all that the formula needs. Here are the bank's estimates, two of which are the inputs
# `mortgage_lgd` and `sme_maturity`. Its PD for other banks is below the floor, and will be raised to
# 0.05%. The state's is lower still, but a sovereign has no floor.

# %% tags=["hide-input"]
capital.tables.inputs(
    book,
    "The invented bank's inputs, before any floor. The first three LGDs and maturities are the foundation "
    "approach's. Retail needs no maturity. Each SME has sales of €20m, and each large firm of €1 billion.",
)

# %% [markdown]
# Work one line on paper: a mortgage with a PD of 0.5% and an LGD of 10%. Its correlation is 0.15,
# which gives $\sqrt{\rho} = 0.387$ and $\sqrt{1 - \rho} = 0.922$. And $\Phi^{-1}(0.005) = -2.576$, so
#
# $$
# \begin{aligned}
# p_{\text{bad}} &= \Phi\!\left(\frac{-2.576 + 3.090 \times 0.387}{0.922}\right) \\
# &= \Phi(-1.50) = 6.7\%.
# \end{aligned}
# $$
#
# There is no maturity adjustment, so $K$ is 10% × (6.7% − 0.5%) = 0.62%, and the weight is 12.5 times
# that, or about 7.8%. The loop does the same for every portfolio.

# %%
irb_weights = pd.Series(0.0, index=book.index)
for name, portfolio in book.iterrows():
    irb_weights[name] = losses.irb_risk_weight(
        portfolio["default_prob"],
        portfolio["lgd"],
        portfolio["asset_class"],
        maturity=portfolio["maturity"],
        sales=portfolio["sales"],
    )
irb_credit_rwa = (irb_weights * exposure).sum()

# %% tags=["hide-input"]
capital.tables.weighted(
    exposure,
    irb_weights,
    f"By its own models, the invented bank's loans count as €{irb_credit_rwa:,.0f}m of RWA.",
)

# %% [markdown]
# The figure sets the two approaches side by side. The models do not always give less: the state weighs
# nothing in the standardised table, and something by the formula. But look at the mortgages, which
# weigh {eval}`f"{irb_weights['Mortgages']:.1%}"` by the models and 30% by the table. They are nearly
# half of the bank's loans, and their weight is proportional to an LGD that the bank has estimated for
# itself.

# %% tags=["hide-input"] label="two-weights"
show.figure(
    capital.plots.two_weights(standard_weights, irb_weights),
    f"The invented bank's models give {irb_credit_rwa / standard_credit_rwa:.0%} of the RWA that the "
    "standardised approach gives to the same loans.",
    alt="Two bars for each of seven portfolios: its standardised weight, and its weight by the bank's models.",
    synthetic=True,
)

# %% [markdown]
# (capital-other-risks)=
# ### Adding the other risks
#
# Loans are not the only way for a bank to lose money. **Market risk** (*risque de marché*) is the risk
# of a fall in the price of the currencies, shares or bonds that it trades. **Operational risk**
# (*risque opérationnel*) is the risk of loss from fraud, mistakes, lawsuits or a failure of its
# computers.
#
# The rules for these two risks, which are outside this book, give an amount of capital directly. To
# add such an amount to the RWA, we ask what RWA would need that much capital at 8%. Since
# 1 / 8% = 12.5, the answer is 12.5 times the amount.[^others]
#
# Our bank needs €0.8m for market risk and €5.2m for operational risk, both by standard formulas. They
# count as 12.5 × 6 = €75m of RWA, whichever way the loans are weighted.
#
# [^others]: Annex 3 of chapter 1's study gives this rule for Basel II {cite:p}`creditpopulaire`. It is
#     now in the CRR's Article 92.

# %%
market_charge = 0.8
operational_charge = 5.2
other_rwa = 12.5 * (market_charge + operational_charge)

modelled_rwa = irb_credit_rwa + other_rwa
standard_rwa = standard_credit_rwa + other_rwa
print(f"By the models: {irb_credit_rwa:.2f} + 75 = €{modelled_rwa:.2f}m")
print(f"Standardised:  {standard_credit_rwa:.2f} + 75 = €{standard_rwa:.2f}m")

# %% [markdown]
# (capital-output-floor)=
# ### The output floor
#
# Every input of a model can be above its floor, and the result still be too low. So the final Basel
# III also puts a limit on the result, the **output floor** (*plancher de fonds propres*). A bank that
# uses models must work out its RWA a second time, by the standardised approach. It must then use at
# least 72.5% of that second figure:[^output]
#
# $$
# \begin{gathered}
# \text{RWA} = \\
# \max\left\{
# \begin{aligned}
# &\text{RWA by the models}, \\
# &72.5\% \times \text{standardised RWA}.
# \end{aligned}
# \right.
# \end{gathered}
# $$
#
# However good its models, a bank can save no more than 27.5% by them. When the second line is the
# larger, we say that the floor *binds*.
#
# The floor applies to the bank's total, and not to each loan. Take a bank with two portfolios, each
# with standardised RWA of 100. Its models give 40 for the first and 90 for the second, or 130 in all.
# The floor is 72.5% × 200 = 145, and so its RWA are 145. To floor each portfolio separately would give
# 72.5 + 90 = 162.5, which is wrong.
#
# For our bank, the share is the input `floor_share`, now {eval}`f"{floor_share:.1%}"`.
#
# [^output]: RBC20.4. The European timetable is in the CRR's Article 465, which also grants some
#     temporary reliefs that we leave out. The Basel text's own timetable, in RBC90.1, is two years
#     earlier.

# %%
least_rwa = floor_share * standard_rwa
rwa = max(modelled_rwa, least_rwa)
print(f"By the models:   €{modelled_rwa:.2f}m")
print(f"The floor:       €{least_rwa:.2f}m")
print(f"RWA:             €{rwa:.2f}m")

floored_rwa = losses.output_floor(modelled_rwa, standard_rwa, floor_share)
print(f"From creditbook: €{floored_rwa:.2f}m")

# %% tags=["hide-input"] label="binds"
show.say(capital.sentences.floor(modelled_rwa, least_rwa))

# %% [markdown]
# Europe is bringing the floor in by steps. The share is 50% in 2025, rises by five points a year to
# 70% in 2029, and reaches 72.5% in 2030. In the figure, each bar is that year's share of our bank's
# standardised RWA, and the line is what its models give. The bank must use whichever is higher. So its
# RWA can rise from one year to the next, although not one of its loans has changed.

# %% tags=["hide-input"]
show.figure(
    capital.plots.phase_in(modelled_rwa, standard_rwa),
    "The output floor of the invented bank, year by year. It binds wherever a bar passes the line.",
    alt=f"Six bars rise from €{0.5 * standard_rwa:.0f}m in 2025 to €{0.725 * standard_rwa:.0f}m in 2030. "
    f"A level line stands at €{modelled_rwa:.0f}m.",
    synthetic=True,
)

# %% [markdown]
# Once the floor binds, a better model saves no capital. A new loan then adds the floor's share of its
# *standardised* RWA, whatever PD the bank gives it.

# %% tags=["remove-input"]
show.exercise("floored-capital")

# %% [markdown]
# (capital-sme)=
# ## Europe's rebate for SMEs, and Delsol again
#
# Small firms can seldom borrow from anyone but a bank. When Basel III raised the capital that banks
# need, the European Union feared that they would lend less to such firms, and granted a rebate that
# the Basel text does not have. The weight of a loan to an SME that is not in default is multiplied by
# the **SME supporting factor** (*facteur de soutien aux PME*). The factor is 0.7619 on the first €2.5m
# that the firm owes the bank, and 0.85 on the rest.[^sme]
#
# The factor is a choice of policy, and no estimate of the firm's risk.
#
# For a firm that owes €5m, half of the debt takes each rate, and the factor is
# (0.7619 + 0.85) / 2 = 0.806. Delsol, the house builder of chapter 1, asks for only €1m, and so gets
# 0.7619 on all of it. We can now follow its loan through every rule book. It keeps its rating of A
# from the agency, its PD from the bank's score, and a maturity of 2.5 years.
#
# [^sme]: CRR, Article 501. CRR3 denies the factor to loans that finance the purchase of land or a
#     building project, and we suppose that Delsol's loan does not. We leave the factor out for our
#     invented bank, which follows the Basel text.

# %%
accounts = credit_populaire.delsol_accounts()
ratios = credit_populaire.six_ratios(accounts).round(2)
delsol_prob = credit_populaire.assess(ratios).default_prob
sales = accounts["sales"]
print(f"PD {delsol_prob:.2%}, sales €{sales / 1e6:.0f}m")

# With no LGD given, the function takes the foundation approach's.
basel_2 = losses.irb_risk_weight(
    delsol_prob, asset_class="sme", sales=sales, rules="basel2"
)
basel_3 = losses.irb_risk_weight(delsol_prob, asset_class="sme", sales=sales)
crr_3 = basel_3 * losses.sme_supporting_factor(1_000_000)

# %% tags=["hide-input"]
rule_books = {
    "Basel I": 1.0,
    "Basel II, standardised": credit_populaire.standardised_weight("A"),
    "Basel III, standardised": losses.standardised_risk_weight("sme", "A"),
    "Basel II, foundation": basel_2,
    "Basel III, foundation": basel_3,
    "CRR3, foundation": crr_3,
}
credit_populaire.tables.capital(
    pd.Series(rule_books, dtype=float),
    1_000_000,
    "Delsol's loan of €1,000,000 under each rule book. The capital is 8% of the weight times the loan.",
)

# %% [markdown]
# Basel I sees only that Delsol is a firm. The standardised approach sees only its good rating, and the
# foundation approach only its high PD, which is why those two are so far apart.
#
# The last three lines differ by two multiplications. Basel II's figure is the one that chapter 1
# found.[^scaling] The final Basel III lowers the foundation LGD from 45% to 40%, and so multiplies the
# capital by 40 / 45. CRR3 then multiplies it by 0.7619. Delsol is the same firm throughout. When you
# are told what capital a loan needs, ask under which rules.
#
# [^scaling]: Basel II also multiplied a bank's total IRB risk-weighted assets by 1.06, which we leave
#     out of a single loan's weight. The final Basel III has dropped that factor.
#
# ## Where provisions meet capital
#
# (capital-cycle)=
# ### Two PDs for one borrower
#
# The IRB formula subtracts the expected loss from the bad year's loss, on the understanding that
# provisions have already covered it. But provisions follow the accounting standard, IFRS 9, and the
# two sets of rules do not use the same PD.
#
# Take again the grade of {ref}`chapter 3 <bpce-pit>`, whose borrowers default at 1% in a good year and
# at 6% in a bad one, with one year in five bad. Capital uses the through-the-cycle PD, the average
# over good and bad years, which is 0.8 × 1% + 0.2 × 6% = 2%. Provisions use the point-in-time PD, the
# forecast for the coming year, which is 1% or 6%.[^cycle]
#
# Why should capital not follow the forecast too? Lend €100m to firms of this grade, with an LGD of 40%
# and a maturity of 2.5 years, and try each PD in the formula.
#
# [^cycle]: The CRR's Article 180 asks for PDs from long-run averages of one-year default rates. It is
#     each grade's PD that stays still. Borrowers are moved to worse grades in a recession, so a real
#     bank's RWA do rise somewhat.

# %%
for grade_prob in [0.01, 0.02, 0.06]:
    grade_weight = losses.irb_risk_weight(grade_prob, 0.40)
    grade_capital = 0.08 * grade_weight * 100
    grade_loss = grade_prob * 0.40 * 100
    print(
        f"PD {grade_prob:.0%}: capital €{grade_capital:.1f}m, "
        f"expected loss €{grade_loss:.1f}m"
    )

# %% [markdown]
# With point-in-time PDs, the capital required would jump from the first line to the third when a
# recession began, just as losses were eating the capital that the bank had. Few investors buy a bank's
# new shares at such a time. The bank would have to lend less, and that would deepen the recession. A
# rule that strengthens the swings of the economy in this way is called **procyclical**
# (*procyclique*). The through-the-cycle PD holds the requirement at the middle line in every year.
#
# The figure follows the grade through ten invented years, of which the fifth and sixth are bad. In its
# second panel, the provisions lie below the expected loss that the capital rules assume in every good
# year, and far above it in the bad ones.

# %% tags=["hide-input"]
show.figure(
    capital.plots.cycle(
        [0.01] * 4 + [0.06] * 2 + [0.01] * 4, lgd=0.40, exposure=100
    ),
    "€100m of loans through an invented cycle. The capital rules use the level line in both panels. "
    "Provisions, here for one year's loss, follow the moving line of the second.",
    alt="Two panels over ten years, for capital and for expected loss. In each, the through-the-cycle line is "
    "level, and the point-in-time line lies below it except for a jump in years 5 and 6.",
    synthetic=True,
)

# %% [markdown]
# (capital-shortfall)=
# ### The shortfall of provisions
#
# In a good year, then, that bank has provisions of €0.4m, while the formula supposes that €0.8m is
# covered. The other €0.4m is covered by nothing: the provisions stop short of it, and the capital
# starts beyond it.
#
# The rules close this gap. An IRB bank works out its regulatory expected loss (*perte attendue
# réglementaire*), which is PD × LGD × exposure with the same PDs and LGDs as in its risk weights,
# floors included. If its total provisions are less than this total, the difference is the provision
# shortfall that {ref}`chapter 5 <lgd>` met for one portfolio. It is the second deduction from
# CET1.[^shortfall]
#
# The LGDs widen the gap, since capital takes those of a {ref}`downturn <lgd-cycle>`, and provisions
# take those that are really expected. Chapter 3's stage 2 works the other way, since its provisions
# cover a loan's whole life, and the regulatory expected loss only one year.
#
# If the provisions are the larger, the excess is not given back to CET1. The bank's own accounts
# say that it expects to lose this money, so the rules do not count on it to bear other losses as
# well. But it may prove not to be needed, and so it may be counted in the weaker Tier 2, up to 0.6%
# of the loans' IRB risk-weighted assets.
#
# For our bank's SMEs, the regulatory expected loss is 1.5% × 35% × 200 = €1.05m. For its loans to
# other banks it is 0.05% × 45% × 100 = €0.0225m, with the PD at its floor. The loop does all seven
# portfolios.
#
# [^shortfall]: CRE35 compares the two totals, CAP30.13 deducts a shortfall, and CAP10.19 admits an
#     excess. The shortfall has nothing to do with the expected shortfall of chapter 5.

# %%
expected_losses = pd.Series(0.0, index=book.index)
for name, portfolio in book.iterrows():
    expected_losses[name] = losses.regulatory_expected_loss(
        portfolio["default_prob"],
        portfolio["lgd"],
        portfolio["exposure"],
        portfolio["asset_class"],
        sales=portfolio["sales"],
    )
expected_loss = expected_losses.sum()

# %% tags=["hide-input"]
capital.tables.amounts(
    expected_losses.to_dict() | {"Total": expected_loss},
    f"The invented bank's regulatory expected loss, to be set against provisions of €{provisions:g}m.",
)

# %% [markdown]
# We can now finish counting the bank's capital.

# %%
shortfall = max(expected_loss - provisions, 0)
excess = max(provisions - expected_loss, 0)

cet1 = equity - goodwill - shortfall
tier_1 = cet1 + additional_tier_1
tier_2 = tier_2_bonds + min(excess, 0.006 * irb_credit_rwa)
own_funds = tier_1 + tier_2

packaged_shortfall = losses.provision_shortfall(expected_losses, provisions)
print(f"Shortfall: €{shortfall:.2f}m (creditbook: €{packaged_shortfall:.2f}m)")
print(f"CET1:      {equity:g} − {goodwill} − {shortfall:.2f} = €{cet1:.2f}m")
print(f"Tier 1:    {cet1:.2f} + {additional_tier_1} = €{tier_1:.2f}m")
print(f"Own funds: {tier_1:.2f} + {tier_2:.2f} = €{own_funds:.2f}m")

# %% [markdown]
# The deduction removes a temptation. A bank with a shortfall that cut its provisions by €1m would show
# €1m more of equity, if we ignore tax. But its shortfall would grow by the same €1m, and its CET1
# would not move.

# %% tags=["remove-input"]
show.exercise("cet1-ratio")

# %% [markdown]
# (capital-buffers)=
# ## Buffers, and the answer
#
# We have the capital and we have the RWA, so we can divide one by the other.

# %%
cet1_ratio = cet1 / rwa
print(f"CET1 ratio:     {cet1_ratio:6.2%}, against a minimum of 4.5%")
print(f"Tier 1 ratio:   {tier_1 / rwa:6.2%}, against a minimum of 6%")
print(f"Solvency ratio: {own_funds / rwa:6.2%}, against a minimum of 8%")

# %% [markdown]
# It is not enough to pass these minimums. The supervisor first adds a **Pillar 2 requirement**
# (*exigence de pilier 2*), for the risks that the formulas miss. One of them is
# {ref}`chapter 5's concentration risk <lgd-vasicek>`, which came there from a few large borrowers.
# Many small borrowers in one town bring the same risk, since the closing of one factory can ruin
# them together. Our bank's requirement is the input `pillar_two`, {eval}`f"{100 * pillar_two:g}%"`
# of RWA, and we suppose that it must be met with CET1.[^pillar]
#
# There is also a flaw in any minimum. A bank that falls below it may be closed, so the capital that
# meets the minimum cannot be used to bear a loss and carry on. Basel III therefore asks for a
# **buffer** (*coussin de fonds propres*): a layer of CET1 on top of the minimums, which the bank is
# allowed to use up in bad times.
#
# The buffers are there for losses, and a bank may not choose to spend them on its shareholders. So
# there are two rules, for two different banks.[^buffers]
#
# - A bank whose buffers are full may pay a dividend only if they are still full afterwards. This is the
#   rule that we must test.
# - A bank that losses have pushed into its buffers stays open, but must refill them. Of any new profit
#   it may pay out 60% at most, in dividends and bonuses, and must keep the rest. The deeper it has
#   fallen, the less it may pay, down to nothing.
#
# The second rule may look the kinder, but it is not. A profit enters CET1 only after it has been
# earned and the auditors have checked it. The second bank pays out of new profit, which has not yet
# entered. If it earns €10m and pays €6m, its CET1 still rises by €4m, and its buffers are fuller
# than before. Our bank's profit has passed that point and is already in its CET1, so every euro of
# dividend lowers it. Neither rule lets a payment take capital out of the buffers.
#
# The **conservation buffer** (*coussin de conservation*) is 2.5% of RWA, for every bank at all times.
# It turns the 4.5% into 7%, and the 8% into 10.5%. This explains the odd number in
# {ref}`Europe's rebate for SMEs <capital-sme>`: 8 / 10.5 = 0.7619. With its weight multiplied by that
# factor, a small loan needs the same capital at 10.5% as it used to need at 8%.
#
# The **countercyclical buffer** (*coussin contracyclique*) is set by each country, normally between 0
# and 2.5%. It is raised when lending is booming and released in a crisis, so that banks can take their
# losses without lending less. Ours is the input `countercyclical`,
# {eval}`f"{100 * countercyclical:g}%"`. Banks whose failure would endanger the whole system carry a
# further buffer, which ours is too small to need.
#
# The next figure stacks these layers, and sets our bank's CET1 ratio beside them. The bank is free to
# pay a dividend only if its bar stays at least as high as the stack.
#
# [^pillar]: Europe is usually less strict. Three quarters of the requirement must be Tier 1, and three
#     quarters of that, or 56.25% of the whole, must be CET1. This is Article 104a(4) of the Capital
#     Requirements Directive, the CRR's companion.
#
# [^buffers]: The first rule is European: it is Article 141(1) of the Capital Requirements Directive,
#     which we read in its own text as it stood at the end of 2020. The second is
#     in RBC30.4, and the two buffers are in RBC30.2 and 30.9.

# %%
conservation = 0.025
add_ons = pillar_two + conservation + countercyclical

# %% tags=["hide-input"] label="stack"
layers = {
    "Minimum": 0.045,
    "Pillar 2": pillar_two,
    "Conservation buffer": conservation,
    "Countercyclical buffer": countercyclical,
}
show.figure(
    capital.plots.stack(layers, cet1_ratio, (cet1 - dividend) / rwa),
    f"The invented bank needs a CET1 ratio of {0.045 + add_ons:.2%}. It has {cet1_ratio:.2%}, and would have "
    f"{(cet1 - dividend) / rwa:.2%} after the dividend.",
    alt="A stack of four requirements, beside bars for the bank's CET1 ratio before and after the dividend.",
    synthetic=True,
)

# %% [markdown]
# The three added layers come to {eval}`f"{100 * add_ons:g}%"` of RWA, and they sit on top of each of
# the three minimums. That makes three tests.
#
# A fourth guards against the risk weights themselves being wrong. The **leverage ratio** (*ratio de
# levier*) is Tier 1 divided by the bank's assets, with no weights at all, and it must be at least
# 3%.[^leverage] A bank that held nothing but the bonds of safe governments could have almost no RWA,
# but it would still need €3 of Tier 1 for each €100 of bonds.
#
# For each test we work out the capital needed, and take it from the capital that the bank has. A
# dividend comes out of CET1, which counts in all four. So the bank can pay no more than the smallest
# of the four amounts to spare.
#
# The RWA in these tests are those under an output floor of {eval}`f"{floor_share:.1%}"`. The answer
# holds for that floor, and for the Basel text's weights, with no rebate for SMEs. A French bank
# meets the full 72.5% only in 2030, so we shall look at 2025 afterwards.
#
# [^leverage]: CRR, Article 92. The true divisor also counts promises to lend, and leaves out what has
#     been deducted from Tier 1. We use the total of the balance sheet.

# %%
tests = ["CET1", "Tier 1", "Own funds", "Leverage"]
held = pd.Series([cet1, tier_1, own_funds, tier_1], index=tests)

needed = pd.Series(0.0, index=tests)
needed["CET1"] = (0.045 + add_ons) * rwa
needed["Tier 1"] = (0.06 + add_ons) * rwa
needed["Own funds"] = (0.08 + add_ons) * rwa
needed["Leverage"] = 0.03 * assets

spare = held - needed

# %% tags=["hide-input"]
capital.tables.requirements(
    held,
    needed,
    f"The invented bank's four tests, on RWA of €{rwa:,.2f}m and assets of €{assets:,.0f}m.",
)

# %% tags=["hide-input"] label="answer"
show.say(capital.sentences.answer(dividend, spare))

# %% [markdown]
# How much of that answer is due to the output floor? By its models alone the bank would need CET1
# of
# {eval}`f"{100 * (0.045 + add_ons):g}% × {modelled_rwa:.2f} = €{(0.045 + add_ons) * modelled_rwa:.2f}m"`,
# and its first test would leave
# {eval}`f"{cet1 - (0.045 + add_ons) * modelled_rwa:.2f}".replace("-", "−")` million euros to spare.
#
#
# The year can decide the answer. Take the inputs with which the chapter starts. In 2025 the floor
# is 50% × 710 = €355m, which does not bind, and the RWA are the models' €473.93m. The four tests then
# leave €6.09m, €6.98m, €8.50m and €11.11m to spare. Our four tests thus allow a dividend of €4m with
# the floor of 2025, and forbid it with the full floor, which leaves only €2.21m. To see the tests of
# 2025, set `floor_share` to 0.5.
#
# That refusal rests on the Basel text's weights, and a French bank might escape it even in 2030,
# because we have left out {ref}`Europe's rebate for SMEs <capital-sme>`. Suppose that no SME owes our
# bank more than €2.5m. The rebate would cut their standardised RWA of €170m by
# 170 × (1 − 0.7619) = €40.5m, and the full floor by 72.5% of that, or €29.3m. The bank would need
# 9.5% × 29.3 = €2.8m less CET1, and have €5.0m to spare. It could then pay the €4m.
#
# In practice no bank would pay out the last euro that the law allows. The next small loss would put
# the bank into its buffers, so banks keep a margin of their own above the stack.
#
# ## Takeaways
#
# - A borrower is in default when significant arrears have lasted more than 90 days, or when the bank
#   judges it unlikely to pay. Either test is enough.
# - Capital is what bears losses before the depositors do. The best of it, CET1, is the equity less
#   deductions such as goodwill.
# - Loans are weighted by asset class, from tables or by the IRB formula. In the formula the bank
#   supplies the PD, and in the advanced approach the LGD, the exposure and the maturity. It never
#   supplies the correlation.
# - The final Basel III, which is CRR3 in Europe, puts floors under a bank's own PDs and LGDs, except
#   for sovereigns, and under its total RWA.
# - Capital uses through-the-cycle PDs, and provisions use point-in-time ones. If provisions fall short
#   of the regulatory expected loss, the gap comes off CET1.
# - The minimums are 4.5%, 6% and 8% of RWA. Pillar 2 and the buffers come on top, and a bank must
#   clear them all to pay dividends freely.
#
# To go further, read the Basel Committee's note on the IRB formula {cite:p}`baselnote2005`, and then
# chapter CRE32 of the Framework {cite:p}`baselframework`, most of which you can now follow. Any large
# bank's yearly "Pillar 3 report" holds this chapter's tables with real figures. The chapter on
# {ref}`portfolio models <portfolio-models>` shows how a bank measures its bad year for itself, and
# the one on {ref}`stress tests <stress>` follows a bank's capital through a recession.
#
# ## Exercises

# %% [markdown]
# ```{exercise} What does a new mortgage cost?
# :label: capital-ex-mortgage
#
# A bank has RWA of €474m by its models, and of €710m by the standardised approach. It lends another
# €100m in mortgages, which weigh 7.8% by its models and 30% by the table. It needs CET1 of 9.5% of its
# RWA. How much more CET1 do the new loans need under an output floor of 50%, and under one of 72.5%?
# ```

# %% [markdown]
# ```{solution-start} capital-ex-mortgage
# :class: dropdown
# ```

# %%
for share in [0.50, 0.725]:
    rwa_before = losses.output_floor(474, 710, share)
    rwa_after = losses.output_floor(474 + 7.8, 710 + 30, share)
    added_rwa = rwa_after - rwa_before
    print(
        f"Floor of {share:.1%}: €{added_rwa:.2f}m more RWA, "
        f"€{0.095 * added_rwa:.2f}m more CET1"
    )

# %% [markdown]
# At 50% the floor is €355m and does not bind, so the loans add their modelled €7.8m. At 72.5% it
# binds, and they add 72.5% × 30 = €21.75m. The same mortgages need nearly three times the capital, and
# the bank will want a higher rate for them.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} One loan, two schedules
# :label: capital-ex-schedule
#
# A bank on the advanced approach lends €10m at 5% for five years to a firm with sales of €200m, a PD
# of 0.5% and an LGD of 35%. Interest is paid at the end of each year on what was owed during it. The
# firm can repay the whole €10m at the end, or €2m at the end of each year. For each schedule, find the
# effective maturity, and the capital at 8% on the day of the loan.
# ```

# %% [markdown]
# ```{solution-start} capital-ex-schedule
# :class: dropdown
# ```

# %%
dates = np.arange(1, 6)
schedules = {"At the end": [0, 0, 0, 0, 10], "Year by year": [2, 2, 2, 2, 2]}
for name, repaid in schedules.items():
    owed = 10 - np.cumsum(repaid) + repaid  # during each year
    paid = repaid + 0.05 * owed
    maturity = (dates * paid).sum() / paid.sum()
    weight = losses.irb_risk_weight(0.005, 0.35, maturity=maturity)
    charge = losses.capital_charge(10_000_000, weight)
    print(f"{name}: M = {maturity:.2f} years, capital €{charge:,.0f}")

# %% [markdown]
# The exposure today is the same, and so is the chance of a default this year. But the second schedule
# leaves less money tied to the firm in the later years, when it may have become weaker. Even the first
# has a maturity under five years, because the interest arrives earlier.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Raise capital, or lend less?
# :label: capital-ex-shrink
#
# A bank has CET1 of €50m and RWA of €500m, and needs a CET1 ratio of 9.5%. A recession costs it €6m of
# CET1, and leaves its RWA as they were. To get back to 9.5% it can sell new shares, or it can stop
# renewing loans to SMEs, which weigh 70%. The output floor does not bind. How much of each would it
# take? And how much, if the authorities release a countercyclical buffer of 1%, so that it needs only
# 8.5%?
# ```

# %% [markdown]
# ```{solution-start} capital-ex-shrink
# :class: dropdown
# ```
#
# The bank has €44m left. At 9.5% it needs €47.5m. Or else its RWA must fall to 44 / 9.5% = €463.2m.

# %%
for required in [0.095, 0.085]:
    new_shares = max(required * 500 - 44, 0)
    rwa_to_shed = max(500 - 44 / required, 0)
    print(
        f"At {required:.1%}: €{new_shares:.1f}m of shares, "
        f"or €{rwa_to_shed / 0.70:.1f}m less lending"
    )

# %% [markdown]
# Each missing euro of capital takes away 1 / (9.5% × 70%) = €15 of loans. That is how a bank's losses
# spread to firms that have done nothing wrong. With the buffer released, the bank's 8.8% is enough,
# and it need not cut its lending at all.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Do more provisions cost capital?
# :label: capital-ex-provisions
#
# A bank has equity of €58m before provisions, goodwill of €4m, and a regulatory expected loss of €3m.
# Its loans have IRB risk-weighted assets of €400m. Ignore tax. Find its CET1, and what it may add to
# Tier 2, if its provisions are €1m, €3m, €5m and €8m.
# ```

# %% [markdown]
# ```{solution-start} capital-ex-provisions
# :class: dropdown
# ```

# %%
for provided in [1, 3, 5, 8]:
    deducted = losses.provision_shortfall(3, provided)
    core_capital = 58 - provided - 4 - deducted
    added_back = min(max(provided - 3, 0), 0.006 * 400)
    print(
        f"Provisions €{provided}m: CET1 €{core_capital:.0f}m, "
        f"Tier 2 gains €{added_back:.1f}m"
    )

# %% [markdown]
# Up to the expected loss of €3m, provisions cost no CET1, because they only replace the deduction.
# Beyond it, each euro of provisions takes a euro of CET1. Tier 2 gets that euro back, until the limit
# of 0.6% × 400 = €2.4m. So the jump in provisions that IFRS 9 brings in a recession does lower the
# CET1 ratio, even if the RWA stay still.
#
# ```{solution-end}
# ```

# %% [markdown]
# ## Quiz

# %% tags=["remove-input"]
show.quiz("capital")
