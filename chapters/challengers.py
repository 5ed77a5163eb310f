# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (challengers)=
# # Challengers: does machine learning beat the scorecard?
#
# ```{admonition} In this chapter
# **You will learn** how the main methods of machine learning forecast default, how to tell whether
# one model is really better than another, and what a bank must check before it lets any model
# refuse a customer.
#
# **You need** the logit and Newton's method, from {ref}`the primer <primer>`; the AUC and the
# bootstrap, from chapters {ref}`1 <credit-populaire>` and {ref}`2 <cpa>`; the scorecard of
# {ref}`chapter 3 <bpce>`; and the regression tree of {ref}`chapter 5 <lgd>`.
#
# **It takes** two sittings of about two hours each, and an hour more for the closing exercises. The
# first sitting builds the models, and the second judges them.
# ```
#
# A bank has 100,000 credit card accounts. It uses a scorecard to pick out those that are likely to
# default, and stops their cards. A software firm now offers to replace the scorecard with machine
# learning, for €100,000 each time that the accounts are reviewed. The salesman promises a higher AUC.
#
# *Is the new model really better, and is it better by €100,000?*
#
# Bankers call the model in use the **champion** (*modèle en place*). A **challenger** (*modèle
# concurrent*) is a rival, fitted to the same data to see whether the champion misses something.
# Two of our studies stop just short of building one. The thesis of chapter 2 describes neural
# networks and decision trees, but does not try them {cite:p}`akbi`. The authors of chapter 3's report
# say that, with more time, they would have tried penalised logits, forests and boosting
# {cite:p}`bpce`. We will build each of these.[^svm]
#
# [^svm]: The report also names the support vector machine. We leave it out, because it gives a
#     ranking and no PD, and is slow to fit on many accounts.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import special
from sklearn import ensemble, model_selection, pipeline, preprocessing, tree

from creditbook import datasets, scoring
from creditbook import display as show
from creditbook.cases import challengers

# Refuse an impossible value in the next cell.
show.guard(challengers.check_parameters)

# %% [markdown]
# The package `sklearn` is scikit-learn, Python's standard library for machine learning. The next cell
# holds the chapter's inputs, and each is explained where it is first used. The small cases that we
# work on paper do not depend on them.

# %% tags=["parameters"]
margin = 100  # euros earned on an account that stays open and pays
loss = 300  # euros lost on an account that stays open and defaults
lasso_share = 0.5  # the lasso's part in the elastic net
trees = 50  # in the forest
rounds = 60  # of boosting
learning_rate = 0.1  # share of each round's correction that is applied
units = 3  # in the neural network
trial_share = 0.05  # of the refused, accepted as an experiment

# %% [markdown]
# (challengers-champion)=
# ## The accounts and the champion
#
# The bank and the salesman are invented, but the accounts are real. They are the 30,000 Taiwanese
# credit cards of {ref}`chapter 3 <bpce-real>`, followed from April to September 2005
# {cite:p}`yeh2009`. A default is a missed payment in October, and 22% of the accounts have one.
#
# The file has 19 columns: the card's limit, which is the most that the customer may owe, and for
# each of the six months the bill, the payment and the months of delay. We condense them into six
# variables. Amounts are in thousands of Taiwan dollars. Every negative value is set to 0. That
# includes the file's codes −1 and −2, so `late_now` is 0 for every customer who is not
# late.[^delay]
#
# [^delay]: We read the codes as months of delay, as the file's documentation does. The chapter on
#     {ref}`exposure <exposure-coding>` finds that they cannot be taken quite literally. Here it is
#     enough that a higher code means a worse delay.
#
# | Variable | Meaning |
# |---|---|
# | `late_now` | Months of delay in September |
# | `late_before` | In how many of the five earlier months the customer was late |
# | `limit` | The card's limit |
# | `used` | September's bill, in percent of the limit |
# | `bill` | The mean monthly bill |
# | `paid` | The mean monthly payment |
#
# Half of the accounts are the training sample. The other half are the test sample, which is large
# because the differences that we want to measure are small.

# %%
accounts = datasets.card_accounts()
defaulted = accounts.pop("default")  # take the outcome out of the table
variables = challengers.six_variables(accounts)
held_out = scoring.hold_out(defaulted, test_share=0.5, seed=0)
train, train_defaulted = variables[~held_out], defaulted[~held_out]
test, test_defaulted = variables[held_out], defaulted[held_out]

# %% [markdown]
# The champion is built by chapter 3's method, but on these six variables. Several of them sum up
# months of history, where chapter 3 used the raw monthly columns. The test accounts differ too, so
# the AUC will not be the same. Cut each variable into {ref}`bins <bpce-bins>`, fit a logit to the
# bins, and turn its coefficients into points. We keep its PDs for the test accounts, and will do
# the same for each challenger.

# %%
bins = [scoring.fit_bins(train[name], train_defaulted) for name in train]
cells = scoring.count_cells(scoring.apply_bins(bins, train), train_defaulted)
scorecard = scoring.Scorecard.from_fit(bins, scoring.fit_grouped_logit(cells))
champion_prob = scorecard.score(test)["default_prob"].to_numpy()
champion_auc = scoring.auc(test_defaulted, champion_prob)
print(f"The champion's AUC on the test accounts: {champion_auc:.3f}")

# %% [markdown]
# (challengers-cross-validation)=
# ## Cross-validation: choosing without the test sample
#
# Every method in this chapter has a dial that makes it more or less flexible. Too stiff, and it
# misses real patterns. Too flexible, and it learns the accidents of its sample, which is overfitting.
# Such a dial is a **hyperparameter** (*hyperparamètre*): a number that we must choose before the fit,
# where a coefficient is found by the fit.
#
# How should we choose it? On the training sample, the most flexible setting always looks best. We
# could try each setting on the test sample, but the winner would then owe part of its success to luck
# on those very accounts, and we would have no fair test left.
#
# **Cross-validation** (*validation croisée*) makes test samples out of the training sample. Divide it
# into equal parts, called **folds** (*blocs*). Hold one fold back, fit the model on the others, and
# judge it on the fold held back. Give every fold its turn, and average the results. Five folds are
# usual, as in the figure, where each row is one turn.

# %% tags=["hide-input"] label="folds"
show.figure(
    challengers.plots.folds(),
    "Every account is judged once, by a model that was fitted without it.",
    alt="A grid of five turns by five folds. The fold held back moves along the diagonal.",
)

# %% [markdown]
# To judge a model we can use its AUC. If the size of the PDs matters as well as their order, we use
# the **log loss** (*perte logarithmique*). For each account, take the probability that the model gave
# to what then happened, and take minus its logarithm. The log loss is the mean of these numbers, so
# it is minus the {ref}`log-likelihood <primer-likelihood>` per account, and lower is better. A PD of
# 75% costs −ln 0.75 = 0.288 if the account defaults, and −ln 0.25 = 1.386 if it does not.
#
# Suppose that someone believes that the colour of a card predicts default. We have sixteen accounts,
# in two folds.
#
# | Defaults | Red cards | Blue cards |
# |---|---|---|
# | Fold 1 | 3 of 4 | 1 of 4 |
# | Fold 2 | 2 of 4 | 2 of 4 |
#
# A model that ignores colour gives everyone a PD of 50%, whichever fold it learns from. Its log loss
# is −ln 0.5 = 0.693. The colour model gives each colour its own default rate. Fitted to all sixteen
# accounts, it gives red 5/8 and blue 3/8. Ten outcomes then had a probability of 5/8 and six of 3/8,
# for a log loss of (10 × 0.470 + 6 × 0.981) / 16 = 0.662. Colour seems to help. Now cross-validate.
#
# 1. Hold back fold 1. Fold 2 gives both colours 50%, so the log loss on fold 1 is 0.693.
# 2. Hold back fold 2. Fold 1 gives red 75% and blue 25%. In fold 2, half of the accounts do what
#    was thought likely and half do not, so the log loss is (0.288 + 1.386) / 2 = 0.837.
#
# The mean of the two turns is 0.765, which is worse than ignoring colour. The pattern was an accident
# of fold 1.

# %%
fold_rates = np.array([[3, 1], [2, 2]]) / 4  # rows: folds; columns: colours
fold_losses = []
for judged_on, fitted_on in [(0, 1), (1, 0)]:
    forecast, actual = fold_rates[fitted_on], fold_rates[judged_on]
    of_defaults = -actual * np.log(forecast)
    of_sound = -(1 - actual) * np.log(1 - forecast)
    fold_losses.append((of_defaults + of_sound).mean())
print(f"Each turn: {np.round(fold_losses, 3)}")
print(f"Cross-validated log loss: {np.mean(fold_losses):.3f}")

# %% [markdown]
# (challengers-penalties)=
# ## Penalised logits
#
# A logit overfits when it has many variables and few defaults. Some coefficients then come out large
# by chance. Chapter 2 dealt with this by dropping variables. A gentler remedy keeps them all, but
# makes the model pay for every coefficient that is not zero.
#
# A **penalised logit** (*régression logistique pénalisée*) maximises the log-likelihood less a
# **penalty** (*pénalité*), an amount that grows with the size of the coefficients. A coefficient can
# then be large only if it improves the fit by more than it costs. The constant is not charged.
#
# A coefficient's size depends on its variable's unit, so we first **standardise** (*centrer et
# réduire*) each variable: subtract its mean, and divide by its standard deviation.
#
# ### Ridge: shrink every coefficient
#
# Look at one coefficient, $b$. Without a penalty, the log-likelihood is highest at some value
# $\hat b$. How much does it fall if we move from $\hat b$ to $b$?
#
# At the top the gradient is zero. As in {ref}`Newton's method <primer-newton>`, suppose that it
# changes in a straight line, by the curvature $c$ for each unit that we move. Over a distance $d$
# the downward slope then grows evenly from 0 to $c\,d$, and averages $c\,d/2$. The fall is that
# average times the distance, $c\,d^2/2$, which is $c\,(b - \hat b)^2 / 2$. The more data we have,
# the larger is $c$.
#
# **Ridge** (*régression ridge*) charges a penalty of $\lambda b^2 / 2$ for each coefficient. The
# number $\lambda$ (lambda) is the strength of the penalty, and is our first hyperparameter. We want
# the $b$ that makes the two costs smallest together:
#
# $$
# \frac{c}{2}\,(b - \hat b)^2 + \frac{\lambda}{2}\,b^2.
# $$
#
# The derivative is $c\,(b - \hat b) + \lambda b$. Set it to zero, and
#
# $$
# b = \frac{c}{c + \lambda}\,\hat b.
# $$
#
# Take $c = 4$ and $\lambda = 2$. Ridge then keeps 4 / 6 of every coefficient: a strong one of 2
# becomes 1.33, and a weak one of 0.3 becomes 0.2. With a hundred times the data, $c$ would be 400,
# and ridge would keep 99.5%. A penalty acts where the evidence is thin.
#
# ### Lasso: set the weak ones to zero
#
# The **lasso** (*lasso*) charges $\lambda\,|b|$, in proportion to the coefficient's size whatever its
# sign. For a positive $b$, the derivative of the two costs is now $c\,(b - \hat b) + \lambda$, which
# is zero at
#
# $$
# b = \hat b - \frac{\lambda}{c}.
# $$
#
# So the lasso takes the same amount off every coefficient, here 2 / 4 = 0.5. The strong one falls
# from 2 to 1.5. The weak one cannot fall from 0.3 to −0.2, because beyond zero the fit gets worse and
# the penalty rises again. It stops at exactly zero, and its variable leaves the model. A negative
# coefficient is moved up towards zero in the same way.
#
# ### Elastic net: some of each
#
# The lasso is unsteady when two variables say the same thing, as the bills of August and September
# nearly do. Suppose that their coefficients must add up to 2. The lasso charges $2\lambda$ for 2 and
# 0, and the same for 1 and 1, so chance decides which variable is kept. Ridge charges $2\lambda$ for
# the first pair but only $\lambda$ for the second, so it shares the weight evenly.
#
# The **elastic net** (*elastic net*) mixes the two, so that it can both drop variables and share
# weight. It charges a share $\alpha$ (alpha) of the lasso's penalty, and $1 - \alpha$ of ridge's. The
# derivative becomes $c\,(b - \hat b) + \alpha\lambda + (1 - \alpha)\lambda b$, which is zero at
#
# $$
# b = \frac{c\,\hat b - \alpha\lambda}{c + (1 - \alpha)\,\lambda}.
# $$
#
# Again $b$ stops at zero. With $\alpha = 0.5$, the strong coefficient becomes (8 − 1) / (4 + 1) =
# 1.4, and the weak one (1.2 − 1) / 5 = 0.04. We can check all three methods without any algebra, by
# trying many values of $b$ and keeping the cheapest.

# %%
curvature, strength = 4, 2  # c and lambda
tried = np.arange(-300, 301) / 100  # values of b, from -3 to 3
for name, alpha in {"Ridge": 0, "Lasso": 1, "Elastic net": 0.5}.items():
    charge = strength * (alpha * abs(tried) + (1 - alpha) * tried**2 / 2)
    for unpenalised in [2, 0.3]:
        misfit = curvature * (tried - unpenalised) ** 2 / 2
        cheapest = tried[np.argmin(misfit + charge)]
        print(f"{name}: {unpenalised} becomes {cheapest:.2f}")

# %% [markdown]
# The figure does the same for every coefficient from −2 to 2. Ridge tilts the dotted diagonal. The
# lasso has a flat stretch, from −0.5 to 0.5, in which a variable is dropped.

# %% tags=["hide-input"]
show.figure(
    challengers.plots.shrinkage(curvature, strength),
    "All three penalties pull a coefficient towards zero, but ridge never takes it all the way.",
    alt="Three lines flatter than the diagonal. Those of the lasso and the elastic net are level around zero.",
)

# %% tags=["remove-input"]
show.exercise("shrunk-coefficients")

# %% [markdown]
# ### Penalties on a small sample
#
# With 15,000 accounts and six variables, the evidence is so strong that a penalty has little to do.
# So for this section, imagine a young bank that has only the first 300 training accounts, and puts
# all 19 columns of the file into its logit.
#
# The function below joins two steps into what scikit-learn calls a pipeline: standardise, then fit.
# In a cross-validation both steps are done afresh at each turn, so the fold held back has no part in
# either.[^penalised]
#
# [^penalised]: `penalised_logit` returns scikit-learn's `LogisticRegression`, with `C` set to
#     $1 / \lambda$ and `l1_ratio` to $\alpha$. We call it through a helper because the way to ask
#     for a lasso differs between versions of scikit-learn.

# %%
few = accounts[~held_out].head(300)
few_defaulted = train_defaulted.head(300)


def penalised(penalty, alpha):
    """A model that standardises the columns, then fits a penalised logit."""
    logit = challengers.penalised_logit(penalty, lasso_share=alpha)
    return pipeline.make_pipeline(preprocessing.StandardScaler(), logit)


# %% [markdown]
# We try five values of $\lambda$ for each method, with five folds. The elastic net takes its $\alpha$
# from the input `lasso_share`.

# %%
alphas = {"Ridge": 0, "Lasso": 1, "Elastic net": lasso_share}
penalties = [3, 10, 30, 100, 300]
log_losses = pd.DataFrame(index=penalties, columns=list(alphas), dtype=float)
for name, alpha in alphas.items():
    for penalty in penalties:
        model = penalised(penalty, alpha)
        by_fold = model_selection.cross_val_score(
            model, few, few_defaulted, cv=5, scoring="neg_log_loss"
        )  # scikit-learn reports minus the log loss
        log_losses.loc[penalty, name] = -by_fold.mean().round(3)

# %%
figure, axes = plt.subplots()
for name, style in zip(alphas, ["o-", "s--", "^-."], strict=True):
    axes.plot(penalties, log_losses[name], style, label=name)
axes.set(xscale="log", xlabel="Strength of the penalty, λ")
axes.set(ylabel="Cross-validated log loss")
axes.set_xticks(penalties, labels=penalties)
axes.legend()
show.figure(
    axes,
    "The best penalty is neither the weakest nor the strongest.",
    alt="Three curves that fall to a lowest point and rise again.",
)

# %% [markdown]
# Read each curve from the left. With a weak penalty the model overfits, and the log loss on the folds
# held back is high. It falls as the penalty grows, and then rises when the penalty starts to crush
# real effects too. The lasso's curve ends level, because by then it has dropped every variable.
#
# We take the lowest point of each curve, fit on all 300 accounts with that penalty, and only now turn
# to the test sample.

# %%
test_columns = accounts[held_out]
plain_prob = scoring.fit_logit(few, few_defaulted).predict(test_columns)
print(f"No penalty: AUC {scoring.auc(test_defaulted, plain_prob):.2f}")
for name, alpha in alphas.items():
    best_penalty = log_losses[name].idxmin()
    model = penalised(best_penalty, alpha).fit(few, few_defaulted)
    kept = np.count_nonzero(model[-1].coef_)  # [-1]: the last step, the logit
    prob = model.predict_proba(test_columns)[:, 1]  # column 1 is the PD
    area = scoring.auc(test_defaulted, prob)
    print(f"{name}, λ = {best_penalty}: AUC {area:.2f}, columns kept: {kept}")

# %% [markdown]
# In this one sample the young bank ranks new accounts better with a penalty than without. The
# lasso's lead is small enough to be luck, but it needs only a single column. All stay well short of
# the champion, which had fifty times the data and six carefully made variables. A penalty limits
# the harm that a small sample does, but it cannot add information.
#
# (challengers-trees)=
# ## Classification trees
#
# A logit, penalised or not, adds up one effect for each variable. So does a scorecard: being late
# costs the same points whatever else is true of the customer. But lateness may be a grave sign in
# someone whose card is at its limit, and mere forgetfulness in someone who owes little. When the
# effect of one variable depends on another, there is an **interaction** (*interaction*). A logit sees
# only the interactions that we think of putting in.
#
# A **classification tree** (*arbre de classification*) finds them by itself. Like the regression tree
# of {ref}`chapter 5 <lgd>`, it cuts the accounts in two with a question, then cuts each part again.
# The final groups are its leaves, and an account's PD is the default rate of its leaf.
#
# A good cut puts the defaults on one side and the sound accounts on the other. To measure how mixed a
# group is, draw two of its accounts at random, with replacement. If its default rate is $p$, the
# chance of getting one of each kind is $2p\,(1 - p)$. This is the **Gini impurity** (*impureté de
# Gini*). It is 0 for a group that is all of one kind, and at most 0.5. (It is not the Gini
# coefficient of chapter 2.) The tree tries every cut, and takes the one that leaves the lowest
# impurity, averaged over the two sides in proportion to their sizes.
#
# Here are ten invented accounts.
#
# | Account | Limit used | Late? | Defaulted? |
# |---|---|---|---|
# | A | 10% | No | No |
# | B | 20% | Yes | No |
# | C | 30% | No | No |
# | D | 40% | No | No |
# | E | 50% | Yes | Yes |
# | F | 60% | No | No |
# | G | 70% | Yes | Yes |
# | H | 80% | No | No |
# | I | 90% | Yes | Yes |
# | J | 100% | No | Yes |
#
# Four of the ten default, so the impurity is 2 × 0.4 × 0.6 = 0.48 before any cut. Try two cuts.
#
# - Is the customer late? Three of the four late accounts default, an impurity of 2 × 3/4 × 1/4 =
#   0.375. One of the six others does, which gives 2 × 1/6 × 5/6 = 0.278. The average is
#   0.4 × 0.375 + 0.6 × 0.278 = 0.317.
# - Is more than 45% of the limit used? None of the four accounts below that level defaults, an
#   impurity of 0. Four of the six above it do, which gives 0.444. The average is 0.6 × 0.444 = 0.267.
#
# The second cut is the better. The code tries all the others too.

# %%
ten = pd.DataFrame(index=list("ABCDEFGHIJ"))
ten["used"] = [10, 20, 30, 40, 50, 60, 70, 80, 90, 100]
ten["late"] = [0, 1, 0, 0, 1, 0, 1, 0, 1, 0]
ten_defaulted = pd.Series([0, 0, 0, 0, 1, 0, 1, 0, 1, 1], ten.index)


def impurity_after(answers):
    """The mean impurity of the two sides, given each account's yes or no."""
    side_rate = ten_defaulted.groupby(answers).transform("mean")
    return (2 * side_rate * (1 - side_rate)).mean()


# %%
print(f"late: {impurity_after(ten['late'] == 1):.3f}")
for level in range(15, 100, 10):
    print(f"used > {level}: {impurity_after(ten['used'] > level):.3f}")

# %% [markdown]
# Nothing beats the cut at 45%. Accounts A to D are all sound, so they become a leaf. Among the other
# six, the best question is now whether the customer is late: E, G and I are, and all three default,
# against one of F, H and J. The tree has three leaves, with PDs of 0, 1 and 1/3. It has found an
# interaction, since lateness counts only when much of the limit is used.
#
# A tree's **depth** (*profondeur*) is the largest number of questions that it asks of one account.
# Ours has a depth of two, and scikit-learn grows the same one. When two cuts are equally good, it
# picks one at random. Setting the seed, `random_state`, makes it pick the same one at every run.

# %%
small_tree = tree.DecisionTreeClassifier(max_depth=2, random_state=0)
small_tree.fit(ten, ten_defaulted)
print("PDs of A to J:", small_tree.predict_proba(ten)[:, 1].round(2))

# %% tags=["remove-input"]
show.exercise("best-cut")

# %% [markdown]
# Now grow a tree of depth two on the real training accounts. To read the figure, start at the top and
# answer each question. Both variables are whole numbers, so "`late_now` > 1.5" means two months late
# or more.

# %%
real_tree = tree.DecisionTreeClassifier(max_depth=2, random_state=0)
real_tree = real_tree.fit(train, train_defaulted)

# %% tags=["hide-input"] label="tree"
show.figure(
    challengers.plots.tree_diagram(real_tree),
    "Two questions in a row sort the training accounts into four leaves. Of the six variables, the tree picks the two about late payments.",
    alt="A tree that first asks about the present delay, and then about earlier delays. From left to right, its leaves have PDs of "
    + ", ".join(
        f"{real_tree.tree_.value[leaf, 0, 1]:.0%}"
        for leaf in np.flatnonzero(real_tree.tree_.children_left < 0)
    )
    + ".",
)

# %% [markdown]
# Four different PDs are too few to rank 15,000 accounts well. A deeper tree has more, but each rests
# on fewer accounts. Depth is the tree's hyperparameter, so we cross-validate it, this time by the
# AUC. The function `validation_curve` runs the five turns for each depth.

# %%
depths = [2, 4, 6, 8, 12, 16]
on_fitted, on_held_back = model_selection.validation_curve(
    tree.DecisionTreeClassifier(random_state=0),
    train,
    train_defaulted,
    param_name="max_depth",
    param_range=depths,
    scoring="roc_auc",
)  # each has a row for each depth, and a column for each turn
best_depth = depths[on_held_back.mean(axis=1).argmax()]

# %% tags=["hide-input"] label="depths"
show.figure(
    challengers.plots.depths(
        depths, on_fitted.mean(axis=1), on_held_back.mean(axis=1)
    ),
    f"A deeper tree always looks better on its own accounts. On the others, a depth of {best_depth} does best.",
    alt="One curve climbs steadily with depth. The other rises a little, and then falls.",
)

# %% [markdown]
# The gap between the two curves is overfitting made visible. The deepest tree has almost learnt its
# accounts by heart, and on the fold held back it does worse than the tree of two questions. We enter
# the tree of depth {eval}`best_depth` as our first challenger.

# %%
best_tree = tree.DecisionTreeClassifier(max_depth=best_depth, random_state=0)
best_tree.fit(train, train_defaulted)
rivals = {"Tree": best_tree.predict_proba(test)[:, 1]}  # each one's test PDs

# %% [markdown]
# (challengers-forests)=
# ## Random forests: the mean of many trees
#
# A tree is unsteady. Change a few accounts, and another cut may win at the top, which changes
# everything below it. The usual cure for a noisy measurement is to take several and average them.
#
# We have only one sample, but the {ref}`bootstrap <cpa-optimism>` makes more: draw as many accounts
# as we have, with replacement. Growing a tree on each draw and averaging their PDs is called
# **bagging** (*bagging*).
#
# How much does it help? Fix one account, and imagine doing the whole job many times, each time with
# a new training sample and new draws. A tree's PD for that account would differ from one time to
# the next. Call its distance from its own mean the tree's error. The mean of the squared error is
# the variance, $\sigma^2$.
#
# Two trees that come from the same sample tend to err in the same direction, so the product of
# their errors is positive on average. That average is their covariance. A correlation is a
# covariance divided by the two standard deviations, so if the trees have a correlation of $\rho$,
# their covariance is $\rho\sigma^2$.
#
# Now add two trees, with errors $e_1$ and $e_2$. The squared error of the sum is
# $e_1^2 + e_2^2 + 2\,e_1 e_2$, whose mean is $2\sigma^2 + 2\rho\sigma^2$. With $n$ trees there are
# $n$ squares. Each tree's error is also multiplied by each of the $n - 1$ others, which makes
# $n(n - 1)$ products: for two trees, $e_1 e_2$ and $e_2 e_1$. So the variance of the sum is
# $n\sigma^2 + n(n - 1)\rho\sigma^2$. The mean of the trees is their sum divided by $n$, which
# divides the variance by $n^2$. That leaves
#
# $$
# \rho\,\sigma^2 + \frac{1 - \rho}{n}\,\sigma^2.
# $$
#
# More trees shrink the second term, but not the first. With 100 trees and $\rho = 0.5$, the variance
# is still 0.505 of a single tree's. With $\rho = 0.1$ it is 0.109. So it pays to make the trees
# differ. A **random forest** (*forêt aléatoire*) is bagging with one more rule: at each cut, the tree
# may choose among only a few variables, picked at random. The strongest variable can then no longer
# head every tree.
#
# Let us grow a forest of three trees on the ten accounts. Each tree makes one cut, and is offered one
# variable. We want the PD of a new customer, who has used 75% of the limit and is not late.
#
# | Draw | Offered | Best cut | Accounts in the customer's leaf | PD |
# |---|---|---|---|---|
# | A A B C E F G G I J | Late | Late | A A C F J | 1/5 |
# | A B C C D E G H I J | Used | Used > 45% | E G H I J | 4/5 |
# | A B D D F F H H I J | Used | Used > 85% | A B D D F F H H | 0 |
#
# The trees disagree widely. The forest answers with their mean, (0.2 + 0.8 + 0) / 3 = 33%.

# %%
customer = pd.DataFrame({"used": [75], "late": [0]})
offered = {"AABCEFGGIJ": "late", "ABCCDEGHIJ": "used", "ABDDFFHHIJ": "used"}
votes = []
for letters, name in offered.items():
    drawn = list(letters)
    one_cut = tree.DecisionTreeClassifier(max_depth=1)
    one_cut.fit(ten.loc[drawn, [name]], ten_defaulted[drawn])
    votes.append(one_cut.predict_proba(customer[[name]])[0, 1])
print(f"The trees: {np.round(votes, 2)}. The forest: {np.mean(votes):.0%}")

# %% [markdown]
# To see what averaging does, we need a case where the truth is known. The figure uses 600 simulated
# accounts, whose true PD is the dotted curve. Each thin line is one tree, a staircase with its steps
# in different places. The thick line, the mean of a hundred such trees, has smaller steps and strays
# less far.

# %% tags=["hide-input"]
show.figure(
    challengers.plots.averaging(),
    "Single trees jump about. Their mean is steadier.",
    alt="Three rough staircases around a U-shaped curve, and a smoother line that follows it.",
    synthetic=True,
)

# %% [markdown]
# On the real accounts we grow {eval}`trees` trees. Adding trees does not make a forest overfit, since
# it only steadies the mean. What holds each tree back here is a smallest size for its leaves.

# %%
forest = ensemble.RandomForestClassifier(
    n_estimators=trees,
    max_features=2,  # variables on offer at each cut, out of six
    min_samples_leaf=50,  # no leaf may have fewer accounts
    random_state=0,  # also the seed of the bootstrap draws
)
forest.fit(train, train_defaulted)
rivals["Forest"] = forest.predict_proba(test)[:, 1]

# %% [markdown]
# (challengers-boosting)=
# ## Boosting: each tree corrects the last
#
# A forest's trees are grown separately, and none knows of the others' mistakes. **Gradient boosting**
# (*boosting de gradient*) grows small trees one after another, and aims each at what the model so far
# gets wrong. Like a logit, it builds up the log-odds of default as a sum.
#
# Start by giving every account the same PD, the sample's default rate. Then repeat four steps, which
# make one round.
#
# 1. Work out each account's residual, $y - p$. Here $y$ is 1 for a default and 0 otherwise, and $p$
#    is the account's present PD. A positive residual says that the PD should go up.
# 2. Grow a small regression tree on the residuals. It gathers into the same leaf accounts whose PDs
#    are wrong in the same direction.
# 3. In each leaf, find how far to move the log-odds. This is like fitting a logit's constant, so we
#    take {ref}`Newton's step <primer-newton>`, the gradient over the curvature. With sums over the
#    leaf's accounts, it is $\sum (y - p) \,/\, \sum p\,(1 - p)$.
# 4. Add only a share of that step to the log-odds. The share is the **learning rate** (*taux
#    d'apprentissage*). Keeping it small stops any one tree, with its accidents, from counting for
#    much.
#
# Take the ten accounts again, with trees of one cut and a learning rate of 0.5. Everyone starts at a
# PD of 0.4, which is log-odds of ln(0.4 / 0.6) = −0.405. The residual is 0.6 for a default and −0.4
# for a sound account, and $p\,(1 - p)$ is 0.24 for all. The best cut is at 45% again.
#
# | | A to D | E to J |
# |---|---|---|
# | Sum of residuals | 4 × −0.4 = −1.6 | 4 × 0.6 − 2 × 0.4 = 1.6 |
# | Curvature | 4 × 0.24 = 0.96 | 6 × 0.24 = 1.44 |
# | Newton's step | −1.667 | 1.111 |
# | Half of it | −0.833 | 0.556 |
# | New log-odds | −1.239 | 0.150 |
# | New PD | 22% | 54% |
#
# The second round starts from these PDs. Accounts F and H, which were given 54% and did not
# default, now have residuals of −0.54, the furthest from zero. Neither is late. The second tree
# tries every cut on the new residuals, and the one on lateness lowers their sum of squares most,
# though only just.

# %%
log_odds = pd.Series(special.logit(0.4), ten.index)
for number in [1, 2]:
    prob = special.expit(log_odds)  # from log-odds to a PD
    residuals = ten_defaulted - prob
    corrector = tree.DecisionTreeRegressor(max_depth=1).fit(ten, residuals)
    leaf = corrector.apply(ten)  # the leaf that each account falls in
    gradient = residuals.groupby(leaf).transform("sum")
    leaf_curvature = (prob * (1 - prob)).groupby(leaf).transform("sum")
    log_odds += 0.5 * gradient / leaf_curvature
    print(f"Round {number}:", special.expit(log_odds).to_numpy().round(2))

# %%
two_rounds = ensemble.GradientBoostingClassifier(
    n_estimators=2, learning_rate=0.5, max_depth=1
)
two_rounds.fit(ten, ten_defaulted)
print("scikit-learn:", two_rounds.predict_proba(ten)[:, 1].round(2))

# %% [markdown]
# The figure follows boosting on the 600 simulated accounts, with a learning rate of 0.3. After one
# round the model is nearly flat, with a single step. Later rounds raise the right-hand end further
# and lower the middle, until the sum of thirty steps follows most of the curve. It has not yet found
# the smaller rise on the left.

# %% tags=["hide-input"] label="boosting"
show.figure(
    challengers.plots.boosting_rounds(),
    "Boosting builds a curve out of many small steps.",
    alt="Three staircases, each closer than the last to a U-shaped curve.",
    synthetic=True,
)

# %% [markdown]
# Unlike a forest, boosting does overfit if it runs too long, because once the real pattern is learnt
# the residuals hold only accidents. On the real accounts we run {eval}`rounds` rounds at a learning
# rate of {eval}`f"{learning_rate:g}"`. The trees have a depth of three, so that each can hold an
# interaction.

# %%
boosting = ensemble.GradientBoostingClassifier(
    n_estimators=rounds,
    learning_rate=learning_rate,
    max_depth=3,
    min_samples_leaf=50,
    random_state=0,
)
boosting.fit(train, train_defaulted)
rivals["Boosting"] = boosting.predict_proba(test)[:, 1]

# %% tags=["remove-input"]
show.exercise("boosting-round")

# %% [markdown]
# (challengers-network)=
# ## A small neural network
#
# Trees build a curve out of steps. We can also build one out of smooth pieces.
#
# Suppose that a sudden change in a customer's spending is a bad sign in either direction. A surge
# may mean that money is short, and a collapse that a job was lost. Call the change $x$, measured in
# standard deviations. A logit that is a straight line in $x$ cannot express this, since its PD can
# only rise or only fall. Bins or splines could, but we would have to choose where they bend. A
# network learns that from the data.
#
# A **neural network** (*réseau de neurones*) computes several weighted sums of the variables, bends
# each one, and uses the results as the variables of a logit. Each bent sum is a **hidden unit**
# (*neurone caché*). The bending is done here by the function tanh, an S-shaped curve like the
# logistic function, but running from −1 to 1. It gives tanh 0 = 0, tanh 2 = 0.964 and tanh 6 = 1.000,
# and a negative number gives the same with a minus sign. Without the bending, a sum of sums would be
# just another logit.
#
# Here is a network with two units, $h_1$ and $h_2$, whose weights we have set by hand. Every number
# in these three lines is a weight, the constants included:
#
# $$
# \begin{aligned}
# h_1 &= \tanh(2x - 2), \\
# h_2 &= \tanh(-2x - 2), \\
# \text{log-odds} &= -1 + 1 \times h_1 + 1 \times h_2.
# \end{aligned}
# $$
#
# For a steady customer, $x = 0$, both units are −0.964. The log-odds are −2.928, a PD of 5%. For a
# surge, $x = 2$, the first unit is 0.964 and the second is −1. The log-odds are −1.036, a PD of 26%.
# For a collapse, $x = -2$, the two units change places, and the PD is 26% again.


# %%
def two_unit_prob(change):
    """The PD that our hand-made network gives to a change in spending."""
    surge = np.tanh(2 * change - 2)
    collapse = np.tanh(-2 * change - 2)
    return special.expit(-1 + surge + collapse)


print("PDs at -2, 0 and 2:", two_unit_prob(np.array([-2, 0, 2])).round(2))

# %% [markdown]
# In the figure's upper panel, each unit acts as a soft switch. The first turns on for a surge, and
# the second for a collapse. The lower panel shows the PD that they make together.

# %% tags=["hide-input"]
show.figure(
    challengers.plots.network(two_unit_prob),
    "Two S-shaped units add up to a valley, which a logit that is a straight line in x could not draw.",
    alt="Above, one S-curve that rises and one that falls. Below, a PD that is low in the middle and high on both sides.",
)

# %% [markdown]
# A real network learns its weights by maximum likelihood. It starts from random ones, and moves
# each a little in the direction that raises the log-likelihood.
#
# As in a logit, one account's
# gradient for the weight on a unit is its residual times the unit's value. If our customer with the
# surge defaults, the residual is 1 − 0.26 = 0.74, and the gradient for the weight on $h_1$ is 0.74
# × 0.964 = 0.71.
#
# Newton's method would now divide by the curvature, but that is costly to work out
# for many weights at once. The simplest way to train a network does without it, and multiplies the
# gradient by a small fixed number, which is again called the learning rate. With a rate of 0.1,
# that weight goes from 1 to 1 + 0.1 × 0.71 = 1.071, and the next such customer gets a higher PD.
#
#
# A weight inside a unit acts through that unit, so the chain rule gives its gradient. Take the
# weight that multiplies $x$ in $h_1$, and follow its effect in four steps. All the gradients are
# worked out before any weight moves, so the weight on $h_1$ is still 1.
#
# 1. The weight moves the unit's sum at the rate $x$, which is 2 for this customer.
# 2. The sum moves the unit at the slope of tanh, $1 - h_1^2$ = 0.07.
# 3. The unit moves the log-odds at the rate of the weight on $h_1$, which is 1.
# 4. The log-odds move the log-likelihood at the rate of the residual, 0.74.
#
# The gradient is their product, 2 × 0.07 × 1 × 0.74 = 0.10. So this weight goes from 2 to 2.01.
#
# Training makes such a move for every weight and every account. It goes through the accounts many
# times, until the log-likelihood stops rising.
#
# A network has many weights, so it is given a ridge penalty. Its log-likelihood also has several
# peaks, and another random start may end on another one.
#
# The package's `fit_network` standardises the variables and calls scikit-learn's network,
# `MLPClassifier`. The number of hidden units is the input `units`, {eval}`units`, and `penalty=10`
# is the strength $\lambda$ of the ridge penalty. We give the network the logarithm of one plus each
# variable, because a few huge amounts would otherwise dominate the weighted sums. Trees needed no
# such care, since a cut depends only on the order of the values. For comparison, we also enter a
# plain logit on the same logarithms.

# %%
log_train, log_test = np.log1p(train), np.log1p(test)  # ln(1 + x)
network = scoring.fit_network(
    log_train, train_defaulted, units=units, penalty=10
)
rivals["Network"] = network.predict(log_test)
plain_logit = scoring.fit_logit(log_train, train_defaulted)
rivals["Plain logit"] = plain_logit.predict(log_test)

# %% [markdown]
# Five challengers are ready: the tree, the forest, boosting, the network and the plain logit. The
# penalised logits stay out, since with so many accounts a penalty has little to do. This is a good
# place to end a first sitting.
#
# (challengers-paired)=
# ## Is the challenger really better?
#
# A challenger's AUC will never be exactly the champion's. We need to know whether the gap would
# survive on another test sample, and so we need its standard error.
#
# It is tempting to compute an interval for each AUC, and see whether the two overlap. That wastes
# information. Both models are judged on the same accounts, and a default that came out of the blue
# lowers both AUCs together. Such shared luck makes each AUC uncertain, but it cancels in their
# difference.
#
# Recall {ref}`DeLong's method <cpa-delong>`. Each default gets one number, the share of the sound
# borrowers that the model ranks as safer than it. Each sound borrower gets the share of the defaults
# that the model ranks as riskier. The AUC is the mean of either set of shares. The **paired test**
# (*test apparié*) of two AUCs works out every borrower's share under both models, subtracts one from
# the other, and applies DeLong's method to the differences.
#
# Take five borrowers, and let a high score mean a high risk. The champion gives the two defaults
# scores of 9 and 3, and the three sound borrowers 7, 4 and 2. The challenger agrees, except that it
# raises the second default from 3 to 6. That default used to outrank one sound borrower of the three,
# and now outranks two. The table gives all the shares.
#
# | Borrower | Champion | Challenger | Difference |
# |---|---|---|---|
# | Default, 9 | 1 | 1 | 0 |
# | Default, 3 or 6 | 1/3 | 2/3 | 1/3 |
# | Sound, 7 | 1/2 | 1/2 | 0 |
# | Sound, 4 | 1/2 | 1 | 1/2 |
# | Sound, 2 | 1 | 1 | 0 |
#
# The AUC rises from 4/6 to 5/6, a gain of 1/6.
#
# 1. The defaults' differences, 0 and 1/3, each lie 1/6 from that gain. Their sample variance is
#    (1/36 + 1/36) / (2 − 1) = 1/18. Divide by the 2 defaults, to get 1/36.
# 2. The sound borrowers' differences lie 1/6, 1/3 and 1/6 from it. Their sample variance is
#    (1/36 + 1/9 + 1/36) / (3 − 1) = 1/12. Divide by the 3 borrowers, to get 1/36.
# 3. Add the two and take the square root. The standard error of the gain is 0.236.
#
# The gain is 0.167 / 0.236 = 0.71 standard errors. If the models were equally good, this ratio
# would be roughly standard normal, and would be that far from zero 48% of the time. Five borrowers
# prove nothing.
#
# What did pairing save? Take the same three steps with the champion's own shares, and the variance
# of its AUC is 1/9 + 1/36 = 5/36. The challenger's shares are those of chapter 2's example, and
# give 2/36. Had we treated the two AUCs as independent, we would have added these variances, for a
# standard error of $\sqrt{7/36}$ = 0.441. Pairing has nearly halved it.

# %%
default_gaps = np.array([0, 1 / 3])
sound_gaps = np.array([0, 1 / 2, 0])
from_defaults = default_gaps.var(ddof=1) / len(default_gaps)
from_sound = sound_gaps.var(ddof=1) / len(sound_gaps)
print(f"By hand: {np.sqrt(from_defaults + from_sound):.3f}")

five = scoring.compare_aucs([1, 1, 0, 0, 0], [9, 6, 7, 4, 2], [9, 3, 7, 4, 2])
print(f"From creditbook: {five.standard_error:.3f}, p = {five.p_value:.2f}")

# %%
unpaired_variance = 0
for scores in [[9, 3, 7, 4, 2], [9, 6, 7, 4, 2]]:
    one_auc = scoring.auc_interval([1, 1, 0, 0, 0], scores)
    unpaired_variance += one_auc.standard_error**2
print(f"Without pairing: {np.sqrt(unpaired_variance):.3f}")

# %% tags=["remove-input"]
show.exercise("paired-error")

# %% [markdown]
# Now for the contest, on the 15,000 test accounts. In the table, the gain is the challenger's AUC
# less the champion's, and its interval reaches 1.96 standard errors to either side. A challenger is
# better beyond reasonable doubt only if its whole interval lies above zero, and worse if it lies
# wholly below. If an end of the interval rounds to 0.000, the case is too close to call, and the
# champion keeps its place.

# %%
comparisons = {
    name: scoring.compare_aucs(test_defaulted, rival_prob, champion_prob)
    for name, rival_prob in rivals.items()
}
paired = comparisons["Boosting"]
alone = scoring.auc_interval(test_defaulted, champion_prob)
print(f"Standard error of the champion's AUC: {alone.standard_error:.4f}")
print(f"Standard error of boosting's gain: {paired.standard_error:.4f}")

# %% tags=["hide-input"] label="contest"
show.table(
    challengers.tables.contest(comparisons),
    f"The challengers against the scorecard, whose AUC is {champion_auc:.3f}. Gains are worked out before rounding.",
)

# %% [markdown]
# Boosting changes the AUC by {eval}`f"{paired.difference:+.3f}"`. Counted in standard errors, that
# is about {eval}`f"{abs(paired.difference) / paired.standard_error:.0f}"`, so the difference
# {eval}`"is more than" if paired.p_value < 0.05 else "could be"` chance. The two printed lines show
# what pairing is worth: compare the uncertainty of one AUC with that of the difference.
#
# No challenger leaves the scorecard far behind. Its bins already follow curves, so the main thing
# left to discover is interactions, and it seems that these six variables have few that matter. We
# did not cross-validate the settings of the forest, the boosting or the network, and doing so might
# add a little. Remember too that the best of five challengers owes some of its lead to luck. Before
# a bank changes its model, it confirms the winner on fresh accounts.
#
# ### What the gain is worth
#
# A gain in AUC is not yet money. The bank earns more only on the accounts where the two models lead
# to different decisions.
#
# Suppose that an account that is left open earns a margin of {eval}`f"€{margin:,g}"` if it pays,
# and loses {eval}`f"€{loss:,g}"` if it defaults. We count only new spending, since the bill already
# owed is at risk either way. So a stopped card earns and loses nothing. These amounts are our
# invention. As in {ref}`chapter 1 <cp-costs>`, the bank should stop a card when its PD is above the
# margin divided by the sum of the margin and the loss, which is
# {eval}`f"{margin / (margin + loss):.0%}"`. We apply that rule with the champion's PDs and with
# boosting's, and compare the profits account by account.

# %%
threshold = scoring.break_even_threshold(loss, margin)
if_open = np.where(test_defaulted == 1, -loss, margin)  # each account's profit
champion_opens = champion_prob < threshold
boosting_opens = rivals["Boosting"] < threshold
extra = if_open * boosting_opens - if_open * champion_opens
worth = 100_000 * extra.mean()  # for the bank's 100,000 accounts
worth_error = 100_000 * extra.std(ddof=1) / np.sqrt(len(extra))
differ = champion_opens != boosting_opens
print(f"Decisions that differ: {differ.mean():.1%}")
print(f"Extra profit, in euros: {round(worth, -3):,.0f}")
print(f"Its standard error: {round(worth_error, -3):,.0f}")

# %% tags=["remove-input"] label="verdict"
low, high = worth - 1.96 * worth_error, worth + 1.96 * worth_error
verdict = (
    "The whole interval is below the salesman's €100,000, so the bank should keep its scorecard."
    if high < 100_000
    else "The whole interval is above the salesman's €100,000, so the challenger would pay for itself."
    if low > 100_000
    else "The salesman's €100,000 lies inside the interval, so even 15,000 test accounts do not show that the challenger would pay for itself."
)
about_zero = (
    " It holds zero, so we cannot be sure that boosting earns anything more."
    if low < 0 < high
    else ""
)
show.say(
    f"Worked out before rounding, the 95% interval for the extra profit runs from {round(low, -3):,.0f} to {round(high, -3):,.0f} euros.{about_zero} {verdict}".replace(
        "-", "−"
    )
)

# %% [markdown]
# A gain can be clear in the AUC and unclear in money. The AUC draws on the order of all the
# accounts, while the extra profit comes only from those whose decision changes.
#
# A challenger that is not adopted has still done a job. If flexible methods can find little that the
# scorecard missed, the bank has good evidence that its scorecard is well built.
#
# (challengers-reasons)=
# ## Reason codes: telling the customer why
#
# A customer whose card is stopped will ask why, and the law is on the customer's side. In the United
# States a lender must give the specific, principal reasons for such a decision, and it is not enough
# to say that the score was too low {cite:p}`regulationb`. In the European Union, a person who is
# subject to an automated decision of this weight is entitled to meaningful information about its
# logic {cite:p}`gdpr`.[^law]
#
# **Reason codes** (*motifs de refus*) are the few variables that did the most harm to a customer's
# score, put into words. With a scorecard they are easy to find. Compare the customer's points with a
# typical customer's, variable by variable. If she has 60 points fewer for late payments, 25 fewer for
# the share of her limit used, and 5 more for her payments, the reasons are "late payments" and then
# "card near its limit". The three gaps add up to the whole gap of 80 points.
#
# With interactions, the harm that one variable does depends on the others. Most challengers have no
# scorecard points either, so we measure the harm in percentage points of PD, where more is worse.
# Suppose that a model gives these PDs.
#
# | | Not late | Late |
# |---|---|---|
# | Little of the limit used | 5% | 15% |
# | Card at its limit | 10% | 40% |
#
# A typical customer is at 5%. Ours is late and at her limit, at 40%. How much of the 35 percentage
# points between them is due to lateness? Turn the typical customer into ours, one variable at a
# time. If we change lateness first, it adds 15 − 5 = 10 percentage points. If we change it second,
# it adds 40 − 10 = 30.
#
# Neither order has a better claim, so we average them, and lateness gets 20. The full card adds 5
# if it comes first and 25 if it comes second, so it gets 15. A variable's effect, averaged over all
# the orders, is its **Shapley value** (*valeur de Shapley*). In every order the steps add up to the
# whole gap, so the Shapley values do too: 20 + 15 = 35.


# %%
def table_prob(rows):
    """The four PDs of the table, as a formula."""
    late, full = rows["late"], rows["full"]
    return 0.05 + 0.10 * late + 0.05 * full + 0.20 * late * full


ours = pd.Series({"late": 1, "full": 1})
usual = pd.Series({"late": 0, "full": 0})
parts = challengers.shapley_values(table_prob, ours, usual)
print(f"Late: {parts['late']:.2f}. At the limit: {parts['full']:.2f}")

# %% [markdown]
# The method needs nothing but a model's PDs, so it works for any model. Let us explain the first test
# account to which the scorecard gives a PD above 50%. Our typical customer has the median of each
# variable, and six variables can be changed in 720 orders.

# %%
account = test[champion_prob > 0.5].iloc[0]
typical = train.median()
predictors = {
    "Scorecard": lambda rows: scorecard.score(rows)["default_prob"],
    "Boosting": lambda rows: boosting.predict_proba(rows)[:, 1],
}
reasons = pd.DataFrame()
for name, predictor in predictors.items():
    reasons[name] = challengers.shapley_values(predictor, account, typical)
for name in account.index:
    print(f"{name}: {account[name]:g}, against a typical {typical[name]:g}")

# %% tags=["hide-input"]
show.figure(
    challengers.plots.paired_bars(
        reasons.sort_values("Scorecard", ascending=False).round(3),
        "Shapley value (percentage points of PD)",
    ),
    "Why one account is risky. For the scorecard and for boosting, the bars add up to the gap between this customer's PD and a median customer's.",
    alt="Two bars for each of six variables. The longest are for late payments.",
)

# %% [markdown]
# A bar to the right is a variable that raises this customer's PD above the typical one, and the
# longest bars would go into the letter. They explain what the model did, which is not always what
# caused the customer's trouble. They also depend on whom we call typical, so a bank must fix that
# choice once and record it.
#
# [^law]: The reasons are required by section 1002.9(b)(2) of Regulation B, and the information by
#     articles 13 to 15 of the General Data Protection Regulation. The prohibited grounds of the next
#     section are in the Equal Credit Opportunity Act, 15 U.S.C. 1691(a), and the exception for age in
#     section 1002.6(b)(2) of Regulation B. Credit scoring is point 5(b) of annex III of the AI Act.
#     We read these passages as quoted by others. Look up the current texts before you rely on them.
#
# (challengers-fairness)=
# ## Fairness: who bears the errors?
#
# A model can be accurate and still be unlawful. American law forbids a lender to discriminate by
# race, colour, religion, national origin, sex, marital status or age, though it lets a
# statistically validated score use age if the elderly do not lose by it {cite:p}`regulationb`. Such
# a trait is a **protected characteristic** (*critère protégé*). The European Union's AI Act, for
# its part, lists systems that score the credit of individuals among the high-risk uses of
# artificial intelligence {cite:p}`aiact`.
#
# The first step is to leave such traits out of the model, and the book's copy of the card accounts
# has none of them. But that does not settle the matter. A **proxy** (*variable de substitution*) is a
# permitted variable that is correlated with a protected one, as part-time work may be with sex, or a
# postcode with origin. A flexible model is good at finding proxies, even in combinations of variables
# that nobody would suspect.
#
# So a bank must look at the decisions themselves, group by group. As our accounts do not say who is
# in which group, we take an invented case. Two groups have 1,000 applicants each. A score that never
# sees the group sorts them into a safe class, with a PD of 10%, and a risky class, with a PD of 40%.
# Both PDs are exactly right in both groups. The bank accepts the safe class only.
#
# | | Group A | Group B |
# |---|---|---|
# | Safe class, accepted | 800 | 500 |
# | of whom would repay | 720 | 450 |
# | Risky class, refused | 200 | 500 |
# | of whom would repay | 120 | 300 |
#
# Is this fair? There are three common tests.
#
# 1. Calibration within groups asks that a PD mean the same whoever receives it. The score passes: in
#    either group, 10% of those accepted default.
# 2. **Demographic parity** (*parité démographique*) asks that the groups be accepted equally often.
#    The score fails, with 80% against 50%.
# 3. **Equal opportunity** (*égalité des chances*) asks that people who would repay be refused equally
#    often. In group A, 120 of the 840 who would repay are refused, or 14%. In group B it is 300 of
#    750, or 40%. The score fails again.

# %%
safe = pd.Series({"Group A": 800, "Group B": 500})
risky = 1000 - safe
would_repay = 0.9 * safe + 0.6 * risky
by_group = {
    "Accepted": safe / 1000,
    "Refused, of those who would repay": 0.6 * risky / would_repay,
}

# %% tags=["hide-input"]
show.table(
    pd.DataFrame(by_group).T.rename_axis("Share"),
    "A score with the right PDs for both invented groups still treats them differently.",
    "{:.0%}",
)

# %% [markdown]
# A reliable customer in group B is nearly three times as likely to be refused, although the model has
# made no mistake in its PDs. She is refused because more of the people who resemble her default.
#
# Could the bank pass all three tests? It could reach demographic parity by accepting 300 of group
# B's risky class. But two applicants with the same PD would then get different answers because of
# their group, which is itself what the law forbids. When the groups' default rates differ, even a
# score whose PDs are right cannot in general meet all the tests at once. One that foretold exactly
# who will default would pass the first and the third, and still fail the second. Choosing among the
# tests is a matter for law and ethics.
#
# What the modeller can do is to measure the gaps, for the champion and for each challenger, and find
# which variables produce them. Each of those variables should have a real link to repayment. And if
# another model predicts about as well with a smaller gap, that is a strong reason to prefer it.
#
# (challengers-rejects)=
# ## Reject inference: the customers we never see
#
# All our models share one blind spot. A bank learns who defaults only among the people whom it
# accepted. Yet the next model will be applied to everyone who asks, including the kind of person whom
# the old one refused. **Reject inference** (*réintégration des refusés*) is the attempt to estimate
# how the refused would have behaved.
#
# The simplest method is **reweighting** (*repondération*). Within each class of the old score, let
# the accepted stand for all the applicants. Suppose that two classes had 100 applicants each, and
# that the bank's officers accepted some of each.
#
# | Class | Accepted | Defaults | Weight |
# |---|---|---|---|
# | Safe | 80 | 4 | 100 / 80 = 1.25 |
# | Risky | 20 | 6 | 100 / 20 = 5 |
#
# The bank's files show 10 defaults among 100 customers, or 10%. But the risky class is half of the
# applicants, and only a fifth of the customers. Count each customer as many times as the weight
# says, and there are 4 × 1.25 + 6 × 5 = 35 defaults among 200 applicants, or 17.5%. A logit can be
# fitted in the same spirit: multiply each customer's term in the log-likelihood by the weight, as
# if a customer with a weight of 5 stood five times in the file.

# %%
customers = np.array([80, 20])
their_defaults = np.array([4, 6])
weights = 100 / customers
reweighted = (weights * their_defaults).sum() / (weights * customers).sum()
print(f"Among the customers: {their_defaults.sum() / customers.sum():.1%}")
print(f"Among all applicants, by reweighting: {reweighted:.1%}")

# %% [markdown]
# This supposes that the 20 risky applicants who were accepted are like the 80 who were not. If the
# officers picked them for good reasons that are not in the file, the refused are worse, and 17.5% is
# too low. And if a class was always refused, there is nobody to reweight.
#
# Our card accounts let us watch that last case, because we know every outcome. Pretend that the
# bank had always refused anyone who was late in September, and hide those training accounts. We fit
# a ridge logit to the others, and ask it about the late accounts of the test sample. We need the
# penalty because no accepted account is late, so a plain logit could not settle on a coefficient
# for lateness.
#
# Then we try two remedies. The first is tempting: give the refused the outcomes that the model
# expects, by drawing a default for each with its PD, and fit again on everyone. The second is an
# experiment: accept {eval}`f"{trial_share:.0%}"` of the refused at random, and see what they really
# do.


# %%
def fit_on(rows, outcomes):
    """A ridge logit, fitted to the training accounts marked True in rows."""
    return penalised(1, alpha=0).fit(log_train[rows], outcomes[rows])


accepted = train["late_now"] == 0
blind = fit_on(accepted, train_defaulted)

# %%
generator = np.random.default_rng(seed=0)
# Draw each outcome at random: a default with the chance given by its PD.
guessed = generator.random(len(train)) < blind.predict_proba(log_train)[:, 1]
# Keep the true outcome where accepted, and take the guess elsewhere.
filled_in = train_defaulted.where(accepted, guessed.astype(int))
everyone = np.full(len(train), True)
on_trial = ~accepted & (generator.random(len(train)) < trial_share)
remedies = {
    "Accepted only": blind,
    "With guessed outcomes": fit_on(everyone, filled_in),
    "With an experiment": fit_on(accepted | on_trial, train_defaulted),
}

# %%
refused = test["late_now"] > 0
refused_rates = {
    name: remedy.predict_proba(log_test[refused])[:, 1].mean()
    for name, remedy in remedies.items()
}
refused_rates["What really happened"] = test_defaulted[refused].mean()

# %% tags=["hide-input"]
show.figure(
    challengers.plots.refused(refused_rates),
    "Three forecasts for the kind of customer that the bank used to refuse, and the truth.",
    alt="The first two forecasts are far too low. The forecast after an experiment is near the true rate.",
)

# %% [markdown]
# The first model has never seen a customer who is late now, so it cannot know how much that matters.
# It forecasts a default rate of {eval}`f"{refused_rates['Accepted only']:.0%}"`, where the truth is
# {eval}`f"{refused_rates['What really happened']:.0%}"`. A bank that trusted it would lend to
# these people at far too low a price.
#
# Guessed outcomes hardly move the forecast, since they only hand the model its own opinion back. The
# experiment, with {eval}`f"{on_trial.sum():,}"` real outcomes, brings it to
# {eval}`f"{refused_rates['With an experiment']:.0%}"`. Those accounts bring defaults with them, which
# are the price of the information. No method, however flexible, can learn about customers of whom it
# has no record.
#
# ## Takeaways
#
# - Choose a model's hyperparameters by cross-validation, and keep the test sample for the end.
# - A penalty shrinks the coefficients for which the evidence is thin. Ridge keeps every variable, and
#   the lasso drops some.
# - A tree finds interactions, but is unsteady. A forest averages many trees, and boosting adds small
#   ones that each correct the last. A network builds curves from smooth units.
# - Compare two AUCs with a paired test, and then turn the gain into money. A real gain may be a small
#   one.
# - Leaving out a protected characteristic does not make a model fair. Measure its decisions by group,
#   and be ready to give each customer the reasons.
# - A model knows only the kinds of customer that the bank has accepted.
#
# To go further, scikit-learn's user guide has a chapter on each of these models
# {cite:p}`sklearnguide`. In this book, the chapter
# {ref}`“After the model is built” <after-the-model>` asks whether a model still works years after
# it was built.
#
# ## Exercises

# %% [markdown]
# ```{exercise} A column of pure noise
# :label: challengers-ex-noise
#
# Add to the training accounts a seventh variable made of random numbers. Grow a tree of depth 4, and
# one with no limit on its depth. A fitted tree's `feature_importances_` gives each variable's share
# of all the impurity that the cuts removed. What share does the noise get in each tree? What does
# that say about using these shares to explain a model?
# ```

# %% [markdown]
# ```{solution-start} challengers-ex-noise
# :class: dropdown
# ```

# %%
noise = np.random.default_rng(seed=1).random(len(train))
with_noise = train.assign(noise=noise)
for depth in [4, None]:
    grown = tree.DecisionTreeClassifier(max_depth=depth, random_state=0)
    grown.fit(with_noise, train_defaulted)
    print(f"Depth {depth}: noise gets {grown.feature_importances_[-1]:.0%}")

# %% [markdown]
# The shallow tree all but ignores the noise. The unlimited tree gives it a large share, because in a
# small group some cut of a random column will always separate the defaults by luck. The shares say
# what a tree used on its training sample, and are no proof that a variable predicts anything.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Boosting for too long
# :label: challengers-ex-rounds
#
# Take the first 2,000 training accounts, and run 200 rounds of boosting with trees of depth 3, at
# least 20 accounts in each leaf, and a learning rate of 0.3. The method `staged_predict_proba`
# gives the PDs after each round. Find the AUC after 1, 10, 50 and 200 rounds, on those 2,000
# accounts and on the rest of the training sample. Which of the four would you choose?
# ```

# %% [markdown]
# ```{solution-start} challengers-ex-rounds
# :class: dropdown
# ```

# %%
long_run = ensemble.GradientBoostingClassifier(
    n_estimators=200,
    learning_rate=0.3,
    max_depth=3,
    min_samples_leaf=20,
    random_state=0,
)
long_run.fit(train.iloc[:2000], train_defaulted.iloc[:2000])
stages = list(long_run.staged_predict_proba(train))
for count in [1, 10, 50, 200]:
    stage_prob = stages[count - 1][:, 1]
    own = scoring.auc(train_defaulted.iloc[:2000], stage_prob[:2000])
    rest = scoring.auc(train_defaulted.iloc[2000:], stage_prob[2000:])
    print(f"Round {count}: {own:.2f} on its own, {rest:.2f} on the rest")

# %% [markdown]
# Choose ten rounds. After that the model goes on improving on its own accounts, while it gets worse
# on the others. We made the choice within the training sample, so the test sample is still a fair
# judge.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} How large a test sample?
# :label: challengers-ex-size
#
# A standard error is inversely proportional to the square root of the sample's size. Start from the
# standard error of boosting's gain on our 15,000 test accounts. How many accounts would it take for a
# gain of 0.005 to be 1.96 standard errors? What gain would be needed with 75 borrowers, the size of
# the validation sample in chapter 2?
# ```

# %% [markdown]
# ```{solution-start} challengers-ex-size
# :class: dropdown
# ```

# %%
wanted_error = 0.005 / 1.96
needed = len(test) * (paired.standard_error / wanted_error) ** 2
error_with_75 = paired.standard_error * np.sqrt(len(test) / 75)
print(f"Accounts needed: about {round(needed, -3):,.0f}")
print(f"Gain needed with 75 borrowers: {1.96 * error_with_75:.2f}")

# %% [markdown]
# Small gains take thousands of accounts to show. With a few hundred firms in all, the thesis of
# chapter 2 could hardly have shown a challenger to be a little better than its logit, and had good
# reason to keep the model that it could explain.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} The price of equal opportunity
# :label: challengers-ex-opportunity
#
# In the invented case of the two groups, 120 of the 840 people in group A who would repay are
# refused. Group B has 750 who would repay, and 500 applicants in the refused class, whose PD is 40%.
# How many of those 500, picked at random, must be accepted for the two groups to have equal
# opportunity? What does that cost, if a good customer earns €100 and a default loses €300? Does it
# also give demographic parity?
# ```

# %% [markdown]
# ```{solution-start} challengers-ex-opportunity
# :class: dropdown
# ```

# %%
may_refuse = 750 * 120 / 840  # of group B's people who would repay
still_refused = may_refuse / 0.6  # 60% of the risky class would repay
newly_accepted = 500 - still_refused
cost_of_each = 0.4 * 300 - 0.6 * 100
print(f"Accept {newly_accepted:.0f} more, at €{cost_of_each:.0f} each")
print(f"In all: €{round(newly_accepted * cost_of_each, -2):,.0f}")
print(f"Group B's acceptance rate: {(500 + newly_accepted) / 1000:.0%}")

# %% [markdown]
# Group B is now accepted a little more often than group A's 80%, so the two tests do not quite agree.
# The bank is not alone in paying: four in ten of the newly accepted get a debt that they cannot
# repay. And the rule uses the applicant's group, which the law may forbid.
#
# ```{solution-end}
# ```

# %% [markdown]
# ## Quiz

# %% tags=["remove-input"]
show.quiz("challengers")
