"""Each key against a student's working, from their files and brief alone, without the package."""

import re

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import optimize, stats
from statsmodels.duration.survfunc import SurvfuncRight

from creditbook.homework.assignments import draw

STUDENTS = ["Student A", "Student B", "Student C", "Student D"]


def numbers(pattern, brief):
    found = re.search(pattern.replace("#", r"(\d[\d,]*(?:\.\d+)?)"), " ".join(brief.split()))
    return [float(each.replace(",", "")) for each in found.groups()]


def pairs_in_order(defaulted, risk):
    bad, good = (np.asarray(risk)[np.asarray(defaulted) == each] for each in (1, 0))
    return (1 + np.sign(bad[:, None] - good)) / 2


def credit_populaire(folder, brief):
    a = pd.read_csv(folder / "applicant.csv", index_col="item")["euros"]
    past = pd.read_csv(folder / "past.csv")
    loan, lgd, margin = numbers("for €#.*loses #%.*earns #%", brief)
    lgd, margin, revenue = lgd / 100, margin / 100, a.sales + a.subsidies
    ratios = 100 * pd.Series(
        {
            "AF": a.equity / a.total_assets,
            "TIF": a.interest / a.sales,
            "CAF": a.self_financing / revenue,
            "P": a.pretax_profit / revenue,
            "RN": a.net_profit / a.sales,
            "PS": (a.staff_costs + a.profit_sharing) / a.value_added,
        }
    )
    terms = re.findall(r"([+−]) ([\d.]+) ([A-Z]+)", brief)
    weights = pd.Series({name: float(sign.replace("−", "-") + w) for sign, w, name in terms})
    (constant,) = numbers("S = #", brief)
    score = constant + ratios @ weights
    p = 1 / (1 + np.exp(score))
    grid = re.findall(r"\| (\d+)% \| (\d+)% \|", brief)
    weight = [int(w) / 100 for start, w in grid if p >= int(start) / 100][-1]
    share = (1 - np.exp(-50 * p)) / (1 - np.exp(-50))
    rho = 0.12 * share + 0.24 * (1 - share) - 0.04 * (1 - (max(a.sales / 1e6, 5) - 5) / 45)
    stressed = stats.norm.cdf(
        (stats.norm.ppf(p) + rho**0.5 * stats.norm.ppf(0.999)) / (1 - rho) ** 0.5
    )
    capital = loan * lgd * (stressed - p) / (1 - 1.5 * (0.11852 - 0.05478 * np.log(p)) ** 2)
    probs, bad = 1 / (1 + np.exp(constant + past[weights.index] @ weights)), past["default"] == 1
    refused = (1 - probs) * margin - probs * lgd <= 0
    return [
        *ratios,
        *(score, p, weight, p * lgd * loan, capital, pairs_in_order(bad, probs).mean()),
        *(margin / (margin + lgd), (bad & ~refused).sum(), (~bad & refused).sum()),
    ]


def cpa(folder, brief):
    built, held = (pd.read_csv(folder / f"{name}.csv") for name in ("construction", "validation"))
    y, ratios = built["default"], built.filter(regex=r"^R\d")
    f = {name: stats.f_oneway(ratios[name][y == 0], ratios[name][y == 1]) for name in ratios}
    stay = []
    for name in sorted(f, key=lambda name: -f[name].statistic):
        if all(abs(ratios[name].corr(ratios[other])) <= 0.7 for other in stay):
            stay.append(name)
    chi = {
        name: stats.chi2_contingency(pd.crosstab(built[name], y), correction=False)
        for name in ("SCR", "IC", "MC")
    }
    passed = [name for name in [*stay, *chi] if (f | chi)[name].pvalue < 0.05]

    def logit(names):
        return sm.GLM(y, sm.add_constant(built[names]), sm.families.Binomial()).fit(tol=1e-12)

    kept = list(passed)
    while True:
        fit = logit(kept)
        costs = {n: logit([k for k in kept if k != n]).deviance - fit.deviance for n in kept}
        tests = {n: fit.score_test(built[[n]])[1][0] for n in passed if n not in kept}
        if stats.chi2.sf(min(costs.values()), 1) > 0.1:
            kept.remove(min(costs, key=costs.get))
        elif tests and min(tests.values()) < 0.05:
            kept.append(min(tests, key=tests.get))
        else:
            break
    predicted = fit.predict(sm.add_constant(held[kept]))
    pairs = pairs_in_order(held["default"], predicted)
    error = sum(pairs.mean(axis).var(ddof=1) / pairs.shape[1 - axis] for axis in (0, 1)) ** 0.5
    *limits, lgd = np.array(numbers("PD of #%, B under #%, C under #%.*loses #%", brief)) / 100
    first = y.groupby(np.digitize(fit.fittedvalues, limits)).agg(["sum", "size", "mean"])
    later = held["default"].groupby(np.digitize(predicted, limits)).agg(["sum", "size"])
    p_values = stats.beta.cdf(first["mean"], later["sum"] + 0.5, later["size"] - later["sum"] + 0.5)
    one_sided = stats.binomtest(first.loc[0, "sum"], first.loc[0, "size"], alternative="less")
    area = pairs.mean()
    return [
        *(f[stay[0]].statistic, chi["MC"].statistic, len(f) - len(stay), len(passed)),
        *(len(kept), fit.deviance, *np.exp([fit.params["MC"], *fit.conf_int().loc["MC"]])),
        *(area, area - 1.96 * error, min(area + 1.96 * error, 1), 2 * area - 1),
        *first["mean"],
        *p_values,
        *(lgd * first.loc[[0, 3], "mean"]),
        lgd * one_sided.proportion_ci().high,
    ]


def bpce(folder, brief):
    book, card = (pd.read_csv(folder / f"{name}.csv") for name in ("contracts", "scorecard"))
    bad = book["default"] == 1

    def members(row):
        values = book[row.variable]
        if row.bin[0] not in "≤>":
            return values.fillna("missing") == row.bin
        ends = [float(each) for each in re.findall(r"-?[\d.]+", row.bin)]
        low, high = [-np.inf, *ends] if row.bin[0] == "≤" else [*ends, np.inf][:2]
        return (values > low) & (values <= high)

    points = sum(row.points * members(row) for row in card.itertuples())
    grades = [members(row) for row in card.query("variable == 'grade'").itertuples()]
    sound, failed = (np.array([each[rows].mean() for each in grades]) for rows in (~bad, bad))
    flagged = points < numbers("scores below #", brief)[0]
    cuts = [cut for cut in range(10, 1001, 10) if points.min() < cut <= points.max()]
    strength = pd.Series({cut: abs((points < cut).corr(bad)) for cut in cuts}).round(12)
    tripled = book["current_pd"] >= (3 * book["origination_pd"]).round(4)
    rule = (book["days_past_due"] > 30) | (tripled & (book["current_pd"] > 0.003))
    *loan, lgd, rate = numbers("owes €#, €#, €# .*of #%, #%, #%. LGD is #%.* at #%", brief)
    alive, losses = 1, []
    for year, (owed, hazard) in enumerate(zip(loan[:3], loan[3:], strict=True), start=1):
        losses.append(alive * hazard / 100 * lgd / 100 * owed / (1 + rate / 100) ** year)
        alive *= 1 - hazard / 100
    return [
        *((sound - failed) @ np.log(sound / failed), points[0], points.mean()),
        *(flagged[bad].mean(), bad[flagged].mean(), strength.idxmax(), strength.max()),
        *((rule != flagged).sum(), losses[0], sum(losses)),
    ]


def groupama(folder, brief):
    loans = pd.read_csv(folder / "loans.csv").query("term > 36")
    amount, term, rate, funding, opening, running, discount = numbers(
        "for €# over # months at #%.*bank #%.*costs €#, and running it €#.*effective #%", brief
    )
    age, prepaid = loans["age"], loans["outcome"] == "prepaid"
    curve, hazard = SurvfuncRight(age, prepaid), prepaid.sum() / age.sum()
    gone = prepaid & (age <= 36)
    through = (age >= 36) & ~gone

    def schedule(yearly):
        due, owed = amount * yearly / 12 / (1 - (1 + yearly / 12) ** -term), [amount]
        while len(owed) < term:
            owed.append(owed[-1] * (1 + yearly / 12) - due)
        return due, np.array(owed)

    def margin(yearly):
        month = np.arange(term)
        earned = schedule(yearly)[1] * (yearly - funding / 100) / 12 - running
        weights = (1 - hazard) ** month / (1 + discount / 100) ** ((month + 1) / 12)
        return earned @ weights - opening

    due, owed = schedule(rate / 100)
    return [
        *(due, owed[12], curve.surv_prob[curve.surv_times <= 36][-1]),
        *(through.sum() / (through.sum() + gone.sum()), hazard),
        *(margin(rate / 100), optimize.brentq(margin, 0.001, 0.5)),
    ]


def lgd(folder, brief):
    dates = ["default_date", "close_date"]
    cases = pd.read_csv(folder / "facilities.csv", index_col="facility", parse_dates=dates)
    flows = pd.read_csv(folder / "flows.csv", parse_dates=["date"]).join(cases[dates], "facility")
    today = pd.Timestamp(re.search(r"stood on (.*?);", brief)[1])
    rate, book, p, rho = numbers("Discount at #%.*lent €# .*PD of #%, a correlation of #", brief)
    years = (flows["date"] - flows["default_date"]).dt.days / 365
    flows = flows.assign(value=flows["amount"] / (1 + rate / 100) ** years, month=12 * years // 1)
    drawn = flows.query("kind == 'drawing'").groupby("facility")["value"].sum()
    claim = cases["exposure"].add(drawn, fill_value=0)
    flows["net"] = flows["value"] * flows["kind"].map({"recovery": 1, "cost": -1, "drawing": 0})
    cash = flows.pivot_table("net", "facility", "month", "sum")
    cash = cash.reindex(index=cases.index, columns=range(200)).fillna(0).div(claim, axis=0)
    owed = 1 - cash.cumsum(axis=1)
    loss, is_closed = owed[199], cases["close_date"].notna()
    closed, age = loss[is_closed], 12 * (today - cases["default_date"]).dt.days / 365
    end = (12 * (cases["close_date"] - cases["default_date"]).dt.days / 365).fillna(np.inf)
    to_come = np.zeros(85)
    for m in reversed(range(84)):
        seen = (end >= m) & (age >= m + 1)
        if seen.any():
            later = owed[m][seen & (end >= m + 1)].sum() * to_come[m + 1]
            to_come[m] = (cash[m][seen].sum() + later) / (owed[m] + cash[m])[seen].sum()
    final = loss.where(is_closed | (loss <= 0), loss * (1 - np.interp(age, range(85), to_come)))
    size, p = closed.mean() * (1 - closed.mean()) / closed.var() - 1, p / 100
    stressed = stats.norm.cdf(
        (stats.norm.ppf(p) + rho**0.5 * stats.norm.ppf(0.999)) / (1 - rho) ** 0.5
    )
    return [
        loss[re.search(r"facility (F\d+)", brief)[1]],
        *(closed.mean(), np.average(closed, weights=cases["exposure"][is_closed]), final.mean()),
        np.polyfit(cases["cover"][is_closed], closed, 1)[0],
        *(closed.mean() * size, (1 - closed.mean()) * size),
        *(book * final.mean() * p, book * final.mean() * (stressed - p)),
    ]


def portfolio_models(folder, brief):
    equity, swing, debt, r = numbers(
        r"worth €#m, with a volatility of #%. It owes €#m.*? is #%", brief
    )
    short, growth = numbers("only €#m.*?grow at #%", brief)
    cdf, r = stats.norm.cdf, r / 100

    def distance(assets, sigma, owed, rate):
        return (np.log(assets / owed) + rate - sigma**2 / 2) / sigma

    def errors(unknowns):
        d = distance(*unknowns, debt, r)
        kept = unknowns[0] * cdf(d + unknowns[1])
        return kept - debt * np.exp(-r) * cdf(d) - equity, unknowns[1] * kept / equity - swing / 100

    firm = optimize.fsolve(errors, [equity + debt, 0.2])
    gap = distance(*firm, (debt + short) / 2, growth / 100)
    past = pd.read_csv(folder / "past_firms.csv").query("abs(distance - @gap) <= 0.25").sum()

    coupon, recovered = numbers("coupon of # at.*?bond is worth # in all", brief)
    ratings = pd.read_csv(folder / "ratings.csv", index_col="rating")
    value = coupon + sum(
        (coupon + 100 * (t == 3)) / (1 + ratings[f"rate_{t}"]) ** t for t in (1, 2, 3)
    )
    value = value.fillna(recovered)
    law = stats.rv_discrete(values=(range(5), ratings["chance"]))
    mean, square = value @ ratings["chance"], value**2 @ ratings["chance"]

    # Not by Panjer's recursion: by inverting the loss's generating function.
    lgd, v = numbers("LGD of #% and one gamma factor of mean 1 and variance #", brief)
    book = pd.read_csv(folder / "portfolio.csv")
    units, mu = book["exposure"] // book["exposure"].min(), book["default_prob"] * book["counts"]
    z = np.exp(-2j * np.pi * np.arange(1024) / 1024)
    chances = np.fft.ifft((1 - v * (z[:, None] ** units.to_numpy() - 1) @ mu) ** (-1 / v)).real
    tail = (chances.cumsum() < 0.99).sum() * book["exposure"].min() * lgd / 100

    last, explained, a, b = numbers("was −#%, and that growth explains #%.*?are −# − #", brief)
    history = pd.read_csv(folder / "growth.csv")["growth"]
    line = np.polyfit(history[:-1], history[1:], 1)
    index = (
        (explained / 100) ** 0.5 * (np.polyval(line, -last / 100) - history.mean()) / history.std()
    )

    p, rho, v = numbers(r"a PD of #%. KMV.*?correlation of #\..*?variance of #", brief)
    normal = cdf((stats.norm.ppf(p / 100) + rho**0.5 * stats.norm.ppf(0.999)) / (1 - rho) ** 0.5)
    return [
        *(*firm, cdf(-distance(*firm, debt, r)), gap, past["defaults"] / past["firms"]),
        *(value["BB"], mean, (square - mean**2) ** 0.5, stats.norm.ppf(law.sf(1))),
        *(mu.sum(), chances[0], chances[2], tail),
        *(line[0], index, 1 / (1 + np.exp(a + b * index))),
        *(normal, p / 100 * stats.chi2.ppf(0.999, 2 / v) * v / 2),
    ]


def after_the_model(folder, brief):
    loans = pd.read_csv(folder / "loans.csv")
    loans["ever"] = loans["status"] == "defaulted"
    loans["bad"] = loans["ever"] & (loans["age"] <= 12)
    training, test, later = (
        loans[loans["sample"] == each] for each in ("training", "test", "later")
    )
    ripe, lines = later[later["year"] < 2024], ["debt_ratio", "card_use", "income", "job_years"]
    p_values = stats.binom.sf(np.arange(999) - 1, len(ripe), ripe["default_prob"].mean())

    aucs, errors = [], numbers("standard error of #, and the second of #,", brief)
    for each, error in zip((test, ripe), errors, strict=True):
        pairs = pairs_in_order(each["bad"], each["default_prob"])
        aucs.append(pairs.mean())
        variance = sum(pairs.mean(axis).var(ddof=1) / pairs.shape[1 - axis] for axis in (0, 1))
        assert error == pytest.approx(variance**0.5, abs=0.00005)

    def psi(name):
        edges = [-np.inf, *training[name].quantile(np.arange(1, 10) / 10), np.inf]
        a, b = (
            pd.cut(each[name], edges).value_counts(normalize=True) for each in (training, later)
        )
        return ((b - a) * np.log(b / a)).sum()

    sums = ripe.groupby("channel")[["bad", "default_prob"]].sum()
    channel = (sums["bad"] / sums["default_prob"]).idxmax()
    came, foreseen = sums.loc[channel]
    gaps = (
        later.groupby(later["channel"] == channel)[lines].mean().diff().iloc[1]
        / training[lines].std()
    )

    def by(month, rows=loans):
        curve = SurvfuncRight(rows["age"], rows["ever"])
        return 1 - curve.surv_prob[curve.surv_times <= month][-1]

    first, second, lgd, rate = numbers("is €# in the first and €#.*?LGD is #%.*?loss at #%", brief)
    f24, f36, f48 = by(24), by(36), by(48)
    losses = (f36 - f24) * first / (1 + rate / 100) + (f48 - f36) * second / (1 + rate / 100) ** 2
    return [
        *(ripe["bad"].sum(), ripe["default_prob"].sum(), (p_values >= 0.001).sum()),
        *(
            *aucs,
            (aucs[0] - aucs[1]) / np.hypot(*errors),
            psi("default_prob"),
            max(map(psi, lines)),
        ),
        *(came / foreseen, (came - 2 * came**0.5) / foreseen, gaps.abs().max()),
        *(f24, f36, f48, by(9, loans[loans["year"] == 2024])),
        *((f36 - f24) / (1 - f24), (f48 - f36) / (1 - f36), losses * lgd / 100 / (1 - f24)),
    ]


@pytest.mark.parametrize(("solve", "seeds"), [(portfolio_models, 20), (after_the_model, 5)])
def test_many_copies_are_right_and_clear_cut(solve, seeds, tmp_path):
    for seed in range(seeds):
        work = draw(solve.__name__.replace("_", "-"), seed)
        for name, text in work.data_files().items():
            (tmp_path / name).write_text(text)
        brief = " ".join(f"{task.question} {task.conventions}" for task in work.tasks)
        parts = [part for task in work.tasks for part in task.parts]
        for part, value in zip(parts, solve(tmp_path, brief), strict=True):
            assert value == pytest.approx(part.answer, abs=part.tolerance / 100), (seed, part.name)
            assert part.mistakes
            for wrong in (0, *part.mistakes.values()):
                assert abs(wrong - value) > 1.9 * part.tolerance, (seed, part.name)


@pytest.mark.parametrize("solve", [credit_populaire, cpa, bpce, groupama, lgd])
def test_the_key_is_what_a_student_works_out(solve, classroom, tmp_path):
    room = classroom(tmp_path / "class", solve.__name__.replace("_", "-"), STUDENTS)
    for student, key in room.key.groupby("student"):
        folder = room.folder / "students" / student
        worked = solve(folder, (folder / "assignment.md").read_text("utf-8"))
        assert list(pd.read_csv(folder / "answers.csv")["question"]) == list(key["question"])
        for row, value in zip(key.itertuples(), worked, strict=True):
            assert value == pytest.approx(row.answer, abs=row.tolerance / 100), row
    # The brief prints the margins, so they must say nothing of the answers.
    assert (room.key.groupby("question")["tolerance"].nunique() == 1).all()
