"""The exam, sat from its text with a calculator and the printed table, and then typed in."""

import math
import re
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy import stats

from creditbook.cli import main
from creditbook.homework.assignments import draw
from creditbook.homework.copying import likenesses
from creditbook.homework.judging import judge
from creditbook.homework.paper import paper_text

NUMBER = r"(?<![\w.])−?\d[\d,]*(?:\.\d+)?%?"


def figures(text):
    """Every number of a text in order, with a percentage as a fraction."""
    found = [each.replace("−", "-").replace(",", "") for each in re.findall(NUMBER, text)]
    return [float(each[:-1]) / 100 if each.endswith("%") else float(each) for each in found]


def sit(paper, digits=None):
    """A candidate's answers. With `digits`, each step is rounded and Φ comes from the table."""
    _, _, tables, *questions = paper.split("\n## ")
    given = [figures(each.partition("\n")[2].partition("| Part |")[0]) for each in questions]
    rows = [figures(line)[1:] for line in tables.splitlines() if line.startswith("| **")]
    probs, inverses = (
        figures(line.partition("* ")[2] if "*p* " in line else line.partition(") |")[2])
        for line in tables.strip().splitlines()[-3::2]
    )

    def r(value):
        return float(f"{value:.{digits}g}") if digits else value

    def phi(z):
        return rows[round(-100 * z) // 10][round(-100 * z) % 10] if digits else stats.norm.cdf(z)

    c, up, down, equity, assets, interest, sales, loan, lgd, weight = given[0]
    score = r(c + r(up * r(100 * equity / assets)) - r(down * r(100 * interest / sales)))
    p = r(1 / (1 + r(math.exp(score))))
    yield from (score, p, r(p * lgd * loan), r(0.08 * weight * loan))

    _, _, coefficient, p, *nine = given[1]
    odds = r(r(p / (1 - p)) * r(math.exp(coefficient)))
    area = sum((bad > good) + (bad == good) / 2 for bad in nine[:4] for good in nine[4:]) / 20
    yield from (r(odds / (1 + odds)), area, 2 * area - 1)

    p, n, defaults, lgd, weight, f, c, q = given[2]
    fewer = sum(
        r(math.comb(int(n), k) * p**k * r((1 - p) ** (n - k))) for k in range(int(defaults))
    )
    yield from (r(1 - fewer), r(p * lgd), r(f + c + r(p * lgd) + r(0.08 * weight * (q - f))))

    *sound, all_sound = given[3][4:8]
    *bad, all_bad, first, second, base, base_odds, doubling, p = given[3][8:]
    shares = [(g / all_sound, b / all_bad) for g, b in zip(sound, bad, strict=True)]
    weights = [r(math.log(r(g / b))) for g, b in shares]
    assert [first, second] == pytest.approx(weights[:2], abs=0.01 if digits else 0.0005)
    weights[:2] = first, second
    yield weights[2]
    yield r(sum(r((g - b) * w) for (g, b), w in zip(shares, weights, strict=True)))
    yield r(base + doubling * r(r(math.log(r(r((1 - p) / p) / base_odds))) / r(math.log(2))))

    (lgd, rate), hazards, owed = given[4][:2], given[4][5:8], given[4][8:11]
    losses, survival = [], 1
    for year, (hazard, exposure) in enumerate(zip(hazards, owed, strict=True), start=1):
        losses.append(r(survival * hazard * lgd * exposure / r((1 + rate) ** year)))
        survival = r(survival * (1 - hazard))
    histories = zip(given[4][11:15], given[4][15:19], strict=True)
    worse = sum(hazards[0] >= 3 * then or days > 30 for then, days in histories)
    yield from (losses[0], r(sum(losses)), r((4 - worse) * losses[0] + worse * r(sum(losses))))

    n, early, young, _, later, b1, _, b2, _, b3, _, rate, funds, opening = given[5]
    s1 = r(1 - early / n)
    s2 = r(s1 * r(1 - later / (n - early - young)))
    earned = [r(s * (rate - funds) * b) for s, b in [(1, b1), (s1, b2), (s2, b3)]]
    yield from (n - early - young, s2, r(sum(earned) - opening))

    old, new, (auc1, s1, auc2, s2) = given[6][:3], given[6][3:6], given[6][6:10]
    curve = dict(zip(given[6][11::2], given[6][10:16:2], strict=True))
    age = given[6][16]
    yield r(sum(r((b - a) * r(math.log(r(b / a)))) for a, b in zip(old, new, strict=True)))
    yield r((auc1 - auc2) / r(math.sqrt(s1**2 + s2**2)))
    yield r(1 - r((1 - curve[age + 12]) / (1 - curve[age])))

    owed, drawing, back1, cost1, back2, cost2, rate, mean, deviation = given[7]
    net = r(r((back1 - cost1) / (1 + rate)) + r((back2 - cost2) / r((1 + rate) ** 2)))
    yield from (net, r(1 - r(net / r(owed + r(drawing / (1 + rate))))))
    yield r(mean * r(r(mean * (1 - mean)) / r(deviation**2) - 1))

    book, p, lgd, rho = given[8]
    limit = inverses[probs.index(p)] if digits else stats.norm.ppf(p)
    worst = 3.090 if digits else stats.norm.ppf(0.999)
    bad_year = r(phi(r(r(limit + r(worst * r(rho**0.5))) / r((1 - rho) ** 0.5))))
    yield from (bad_year, r(book * lgd * bad_year), r(book * lgd * (bad_year - p)))

    assets, sigma, growth, short, long, n1, p1, n2, p2 = given[9]
    d = r((r(math.log(r(assets / (short + long / 2)))) + growth - r(sigma**2 / 2)) / sigma)
    g0 = r(math.exp(-n1 * p1 - n2 * p2))
    yield from (d, phi(-d), g0, r((r(n1 * p1 * r(n1 * p1 * g0)) + r(2 * n2 * p2 * g0)) / 2))

    models, standard, other, floor, equity, goodwill, provided, expected, *layers = given[10]
    rwa = r(max(models + other, floor * (standard + other)))
    cet1 = equity - goodwill - (expected - provided)
    yield from (
        rwa,
        cet1,
        r(cet1 / rwa),
        r(cet1 - r(sum(each for each in layers if each < 1) * rwa)),
    )

    book, lgd, a, b, u, before, after, cet1, profit, _, rwa = given[11]
    rate = r(phi(a + b * u))
    charge = r(r(rate * lgd * book) + after - before)
    yield from (rate, charge, r(r(cet1 + profit - charge) / rwa))


def parts(work):
    return [part for task in work.tasks for part in task.parts]


@pytest.fixture(scope="module")
def papers():
    works = [draw("exam", seed) for seed in range(60)]
    return [(work, paper_text(work.title, "A", work.tasks)) for work in works]


def test_the_key_follows_from_the_paper_alone(papers):
    for work, text in papers:
        for part, worked in zip(parts(work), sit(text), strict=True):
            assert worked == pytest.approx(part.answer, rel=1e-9), part.name


def test_the_margins_allow_for_the_table_and_for_four_digits(papers):
    for work, text in papers:
        for part, worked in zip(parts(work), sit(text, digits=4), strict=True):
            assert abs(worked - part.answer) <= part.tolerance, part.name


def test_three_digits_at_every_step_seldom_cost_a_point(papers):
    missed = [
        part.name
        for work, text in papers
        for part, worked in zip(parts(work), sit(text, digits=3), strict=True)
        if abs(worked - part.answer) > part.tolerance
    ]
    assert len(missed) <= 0.005 * 39 * len(papers), missed


def test_every_paper_is_fair_and_its_own(papers):
    for work, text in papers:
        assert sum(task.points for task in work.tasks) == 100 and len(work.tasks) == 12
        assert sum(task.minutes for task in work.tasks) == 120 - 6 - 10
        for part in parts(work):
            assert part.mistakes
            for wrong in (0, *part.mistakes.values()):
                assert abs(wrong - part.answer) > 2 * part.tolerance
        shown = text + "".join(task.method for task in work.tasks)
        assert not re.search(r"\d[eE][-+]\d|\.\d{6}|\d{5}(?<!\.\d{5})|nan|np\.|-\d(?!\S*-)", shown)
        assert "{" not in text and "A tie counts as a half" in text
    for number in range(12):
        assert len({work.tasks[number].question for work, _ in papers}) >= len(papers) - 1
    assert len({tuple(part.tolerance for part in parts(work)) for work, _ in papers}) == 1


def test_the_paper_uses_the_terms_of_the_lectures(papers):
    decks = sorted((Path(__file__).parents[2] / "slides").glob("week-*.md"))[:12]
    taught = " ".join(" ".join(deck.read_text("utf-8") for deck in decks).casefold().split())
    text = " ".join(papers[0][1].casefold().split())
    for term in ("days late", "other costs", "credit line", "profit before losses on loans"):
        assert term in text and term in taught
    assert not re.search(r"\b(law|arrears|overdraft|past due|pre-provision)\b", text)


@pytest.mark.parametrize("share_wrong", [0.1, 0.2, 0.5])
def test_wide_margins_raise_no_false_alarm_and_a_copy_is_still_seen(papers, share_wrong):
    keys, rng = (
        {str(n): parts(work) for n, (work, _) in enumerate(papers)},
        np.random.default_rng(0),
    )
    sheets = {
        name: [q.answer * (1 + rng.normal(0, 0.2) * (rng.random() < share_wrong)) for q in own]
        for name, own in keys.items()
    }
    sheets["1"] = [q.answer for q in keys["1"][:25] + keys["0"][25:]]
    verdicts = {
        name: [judge(q, 1, float(a), None) for q, a in zip(keys[name], own, strict=True)]
        for name, own in sheets.items()
    }
    assert [(each.student, each.other) for each in likenesses(verdicts, keys)] == [("1", "0")]


def test_a_class_is_printed_typed_in_and_marked(classroom, tmp_path, capsys):
    names = ["=Élève Un", "007", "Student C", "Absent One"]
    room = classroom(tmp_path / "class", "exam", names)
    own = room.folder / "instructor"
    for page in ("papers.html", "keys.html"):
        body = (own / page).read_text("utf-8").partition("<body>")[2]
        assert all(name in body for name in names) and not re.search("[{}*^]", body)
    assert "Key for" not in (own / "papers.html").read_text("utf-8")

    book = openpyxl.load_workbook(own / "scripts" / "answers.xlsx")
    assert book.active["A2"].data_type == "s"
    for row, folder in zip((2, 3, 4), ("Élève Un", "007", "Student C"), strict=True):
        text = (room.folder / "students" / folder / "assignment.md").read_text("utf-8")
        boxes = re.findall(r"(?m)^\| \d+[a-z] \|.*\| (\S+) \|$", text)
        for column, (value, box) in enumerate(zip(sit(text, 4), boxes, strict=True), start=2):
            # As it stands in its box: with a point, with a comma, or with its unit.
            typed = f"{100 * value if '%' in box else value:.7g}"
            forms = {2: typed, 3: typed.replace(".", ","), 4: box.replace("…", typed)}
            book.active.cell(row, column, forms[row])
    book.active["B4"], book.active["AN4"] = "9.9", None
    book.save(own / "scripts" / "answers.xlsx")
    typed_in = (own / "scripts" / "answers.xlsx").read_bytes()

    assert room.set([*names, "Late One"]) == 0
    assert (own / "scripts" / "answers.xlsx").read_bytes() == typed_in
    late = (own / "papers-2.html").read_text("utf-8")
    assert "Late One" in late and "Student C" not in late
    book = openpyxl.load_workbook(own / "scripts" / "answers-2.xlsx")
    book.active["B2"] = room.answers("Late One")["1a_score"]
    book.save(own / "scripts" / "answers-2.xlsx")

    capsys.readouterr()
    assert main(["mark", str(room.folder), str(own / "scripts"), "--out", str(tmp_path / "o")]) == 0
    marks = pd.read_csv(tmp_path / "o" / "marks.csv")
    assert marks["mark"].fillna(-1).tolist() == [100, 100, 96, -1, 2]
    assert marks["status"][3] == "missing" and set(marks["out_of"]) == {100}
    assert "worth a look" not in capsys.readouterr().out
