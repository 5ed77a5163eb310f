"""Provisions for a million loans, and the validation of a million rows. All are synthetic."""

import contextlib
import io
import math
import shlex
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import NormalDist

import numpy as np
import pandas as pd
from harness import Measure, measure, report

from creditbook import losses
from creditbook.cases import after_the_model as page
from creditbook.cli import main as command
from creditbook.losses.tapes.allowances import allowances
from creditbook.losses.tapes.tape import Method, Scenario, Scenarios, Tape
from creditbook.studies.provisions.study import by_loan

LOANS = 1_000_000
# A loop's time is linear, so it is measured on the first loans and scaled.
LOOPED, LOOPED_BARE = 2_000, 50_000
PATHS = {"Boom": (0.3, [1.0, 1.0]), "Slack": (0.5, [-0.3]), "Recession": (0.2, [-2.0, -1.5, -0.5])}
WEIGHTS, LINK = [weight for weight, _ in PATHS.values()], 0.08


def tape(loans: int = LOANS) -> Tape:
    """No two loans have the same PD or rate. Terms run up to seven years."""
    rng = np.random.default_rng(0)
    then = rng.beta(1.5, 60, LOANS)
    columns = [
        rng.lognormal(9, 0.8, LOANS),
        np.minimum(then * rng.lognormal(0, 0.7, LOANS), 0.9),
        rng.uniform(0.3, 0.8, LOANS),
        rng.uniform(0.02, 0.12, LOANS),
        rng.integers(1, 85, LOANS).astype(float),
    ]
    return Tape(*(each[:loans] for each in columns), origination=then[:loans])


def together(given: Tape) -> tuple[list[float], list[float]]:
    """The sums of the ECL and of the capital, over the loans of each loop."""
    each = tuple(Scenario(name, weight, tuple(path)) for name, (weight, path) in PATHS.items())
    method = Method(Scenarios(each, LINK))
    loans = by_loan(given, method, allowances(given, method))[["ecl", "capital"]]
    return loans[:LOOPED].sum().tolist(), loans[:LOOPED_BARE].sum().tolist()


def rows(given: Tape) -> zip:
    columns = given.exposure, given.default_prob, given.lgd, given.rate, given.term
    return zip(*(each.tolist() for each in (*columns, given.origination)), strict=True)


def loop(given: Tape) -> list[float]:
    """The chapters' functions, on one loan at a time."""
    ecl = capital = 0.0
    for owed, prob, lgd, rate, term, then in rows(given):
        years, cases = math.ceil(term / 12), []
        for _, path in PATHS.values():
            hazards = losses.stressed_hazards([prob] * years, LINK, path)
            loss = losses.loan_ecl(owed, lgd, rate, term, hazards=hazards)
            cases.append([hazards[0], loss.twelve_month, loss.lifetime])
        now, short, long = losses.scenario_average(cases, WEIGHTS)
        ecl += losses.provision(losses.stage_by_deterioration(now, then), short, long)
        weight = losses.irb_risk_weight(prob, lgd, "other_retail", rules="basel3")
        capital += losses.capital_charge(owed, weight)
    return [ecl, capital]


def bare_loop(given: Tape) -> list[float]:
    """The same month by month in Python's own floats, with no check on any input."""
    normal, ecl, capital = NormalDist(), 0.0, 0.0

    def shifted(prob: float, rho: float, factor: float) -> float:
        return normal.cdf((normal.inv_cdf(prob) - math.sqrt(rho) * factor) / math.sqrt(1 - rho))

    for owed, prob, lgd, rate, term, then in rows(given):
        now = short = long = 0.0
        growth = 1 + rate / 12
        payment = owed * (growth - 1) / (1 - growth**-term)
        for weight, path in PATHS.values():
            alive, balance, discount = 1.0, owed, 1.0
            for month in range(int(term)):
                if month % 12 == 0:
                    year = month // 12
                    yearly = shifted(prob, LINK, path[year]) if year < len(path) else prob
                    hazard = 1 - (1 - yearly) ** (1 / 12)
                    now += weight * yearly * (year == 0)
                discount /= growth
                loss = weight * alive * hazard * lgd * balance * discount
                long += loss
                if month < 12:
                    short += loss
                alive *= 1 - hazard
                balance = balance * growth - payment
        ecl += long if now >= 3 * then and now > 0.003 else short
        floored = max(prob, 0.0005)
        rho = 0.16 - 0.13 * math.expm1(-35 * floored) / math.expm1(-35)
        capital += owed * lgd * (shifted(floored, rho, normal.inv_cdf(0.001)) - floored)
    return [ecl, capital]


def ecl_alone(given: Tape) -> list[float]:
    loss = losses.loan_ecl(
        given.exposure, given.lgd, given.rate, given.term, default_prob=given.default_prob
    )
    return [loss.twelve_month[:LOOPED_BARE].sum(), loss.lifetime[:LOOPED_BARE].sum()]


def ecl_by_month(given: Tape) -> list[float]:
    """The twelve-month and the lifetime ECL, in Python's own floats."""
    short = long = 0.0
    for owed, prob, lgd, rate, term, _ in rows(given):
        growth, hazard = 1 + rate / 12, 1 - (1 - prob) ** (1 / 12)
        payment = owed * (growth - 1) / (1 - growth**-term)
        alive = discount = 1.0
        for month in range(int(term)):
            discount /= growth
            loss = alive * hazard * lgd * owed * discount
            long += loss
            if month < 12:
                short += loss
            alive *= 1 - hazard
            owed = owed * growth - payment
    return [short, long]


def run(line: str) -> None:
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        assert command(shlex.split(line)) == 0


def imported(line: str) -> str:
    """Leaves the imports, which every command pays alike, off the clock."""
    import creditbook.studies  # noqa: F401

    return line


def write_files(folder: Path) -> None:
    given = tape()
    names = ["exposure", "default_prob", "lgd", "rate", "term", "origination"]
    pd.DataFrame({n: getattr(given, n) for n in names}).to_parquet(folder / "tape.parquet")
    blocks = [
        f'[[scenario]]\nname = "{name}"\nweight = {weight}\nfactors = {path}'
        for name, (weight, path) in PATHS.items()
    ]
    top = f"format_version = 1\ncorrelation = {LINK}"
    (folder / "scenarios.toml").write_text("\n".join([top, *blocks]))
    book = page.twin_book(2 * LOANS + 50_000).query("year >= 2022 or index % 40 == 0")
    book["bad"] = ((book.pop("status") == "defaulted") & (book.pop("age") <= 12)).astype(int)
    late = book.pop("year") >= 2022
    book[~late].to_csv(folder / "old.csv", index=False)
    book[late][:LOANS].to_parquet(folder / "new.parquet", index=False)


def against_loop(what: str, ours: Measure, sums: list[float], work: Callable, count: int) -> None:
    peer = measure(work, partial(tape, count))
    np.testing.assert_allclose(sums, peer.result, rtol=1e-9)
    ratio = peer.seconds * LOANS / count / ours.seconds
    report(what, f"{ours.seconds:.2f} s, {ratio:,.0f} times as fast", "50 times", ratio >= 50)


def provisions(folder: str) -> None:
    bare = "against a monthly loop in Python's floats"
    ours = measure(ecl_alone, tape, repeats=3)
    against_loop(f"ECL of a million loans, {bare}", ours, ours.result, ecl_by_month, LOOPED_BARE)
    ours, chain = measure(together, tape, repeats=3), "Stages, ECL and capital, three scenarios"
    against_loop(f"{chain}, {bare}", ours, ours.result[1], bare_loop, LOOPED_BARE)
    against_loop(f"{chain}, against a loop of calls", ours, ours.result[0], loop, LOOPED)
    line = (
        f"run provisions {folder}/tape.parquet --exposure exposure --pd default_prob --lgd lgd "
        "--rate rate --term term --pd-at-origination origination "
        f"--scenarios {folder}/scenarios.toml --out {folder}/book"
    )
    whole = measure(run, partial(imported, line))
    report(
        "`run provisions` on them, with sensitivities, CreditVaR and its files",
        f"{whole.seconds:.1f} s, {whole.gigabytes:.2f} GB",
        "2 GB",
        whole.gigabytes < 2,
    )


def validation(folder: str, kind: str) -> None:
    run(f"run {kind} {folder}/old.csv --target bad --out {folder}/{kind}")
    # Reading a CSV file would take most of the time of both commands, and hide the difference.
    both = f"{folder}/{kind} {folder}/new.parquet"
    lines = [
        f"score {both} --out {folder}/scored.csv",
        f"validate {both} --target bad --date start --as-of 2024-12-31 --group channel "
        f"--out {folder}/judged",
    ]
    scoring, judging = (measure(run, partial(imported, line), 2).seconds for line in lines)
    report(
        f"`validate`, {kind}, a million Parquet rows, by period and group, against `score`",
        f"{judging:.1f} s against {scoring:.1f} s: {judging / scoring:.2f} times",
        "2 times",
        judging <= 2 * scoring,
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        measure(write_files, partial(Path, scratch))
        folder = shlex.quote(scratch)
        provisions(folder)
        for kind in ("rating", "staging"):
            validation(folder, kind)
