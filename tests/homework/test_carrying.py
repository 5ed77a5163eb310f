"""An error carried forward. Each later figure is worked here by hand from the wrong one."""

import json
import math
import shutil
from dataclasses import replace

import pandas as pd
import pytest
from scipy import stats

from creditbook.cli import main
from creditbook.homework.assignments import ASSIGNMENTS, draw
from creditbook.homework.carrying import carry_forward
from creditbook.homework.copying import likenesses
from creditbook.homework.judging import judge

A = "Student A"


@pytest.fixture(scope="module")
def copies():
    works = {case: draw(case, 1) for case in ASSIGNMENTS}
    return {case: {q.number: q for t in w.tasks for q in t.parts} for case, w in works.items()}


def verdicts(questions, changes):
    """Of a sheet that is right but for `changes`."""
    cells = {name: each.answer for name, each in questions.items()} | changes

    def judged(question):
        return judge(question, 1, cells[question.number], "point")

    return carry_forward(list(map(judged, questions.values())), judged)


def outcomes(questions, changes):
    found = verdicts(questions, changes)
    return {each.question.number: each.outcome for each in found if each.outcome != "right"}


def scored(key, score):
    prob = 1 / (1 + math.exp(score))
    return {"2a": score, "2b": prob, "3a": key["3a"] * prob / key["2b"]}


# For each assignment: a first wrong figure, and what a careful student makes of it.
CHAINS = {
    "credit-populaire": lambda k: {"1a": k["1a"] + 9} | scored(k, k["2a"] + 9 * 0.0388),
    "cpa": lambda k: {"3a": k["3a"] - 0.1, "3b": k["3b"] - 0.1, "3d": 2 * (k["3a"] - 0.1) - 1},
    "bpce": lambda k: {"6a": k["6a"] + 70, "6b": k["6b"] + 70},
    "groupama": lambda k: {"1a": 1.1 * k["1a"], "1b": 1.1 * k["1b"]},
    "lgd": lambda k: {"3a": 0.4, "6a": 200e6 * 0.02 * 0.4, "6b": k["6b"] * 0.4 / k["3a"]},
    "portfolio-models": lambda k: {"4b": k["4b"] / 2, "4c": k["4c"] / 2},
    "after-the-model": lambda k: {"5c": 0.3, "6b": 1 - 0.7 / (1 - k["5b"])},
    "exam": lambda k: {"10a": 0.9, "10b": stats.norm.cdf(-0.9)},
}


@pytest.mark.parametrize("case", ASSIGNMENTS)
def test_a_slip_costs_its_own_points_alone(case, copies):
    questions = copies[case]
    changes = CHAINS[case]({name: each.answer for name, each in questions.items()})
    first, *later = changes
    assert outcomes(questions, changes) == {first: "wrong"} | dict.fromkeys(later, "carried")
    # A second slip on the way is not covered by the first, nor is a step whose figure is not there.
    assert (
        outcomes(questions, changes | {later[-1]: 1.2 * changes[later[-1]]})[later[-1]] == "wrong"
    )
    for nothing in ("", "see my notes", 0):
        assert outcomes(questions, changes | {first: nothing})[later[0]] == "wrong"


@pytest.mark.parametrize("case", ASSIGNMENTS)
def test_every_formula_gives_its_own_answer_from_earlier_ones(case, copies):
    earlier = set()
    for question in copies[case].values():
        for formula in question.follows:
            assert formula.sources and set(formula.sources) <= earlier
            assert formula.value() == pytest.approx(question.answer, abs=question.tolerance / 50)
        earlier.add(question.name)


@pytest.mark.parametrize("case", ASSIGNMENTS)
def test_nonsense_is_not_carried(case, copies):
    questions = copies[case]
    sheets = [dict.fromkeys(questions, each) for each in (0, 1, 0.5, -1, 1e-9, 1e300)]
    sheets.append({name: 1e-9 * (1 + at) for at, name in enumerate(questions)})
    for sheet in sheets:
        assert "carried" not in outcomes(questions, sheet).values()


def test_an_impossible_figure_is_not_carried_and_a_rounded_one_is(copies):
    questions = copies["lgd"]
    assert outcomes(questions, {"3a": -0.4, "6a": -0.4 * 4e6})["6a"] == "wrong"
    assert outcomes(questions, {"3a": 140, "6a": 140 * 4e6})["6a"] == "wrong"
    questions = copies["groupama"]
    balance = questions["1b"].answer * 412.344 / questions["1a"].answer
    assert outcomes(questions, {"1a": "412.34", "1b": balance + 0.49})["1b"] == "carried"
    assert outcomes(questions, {"1a": "412", "1b": balance})["1b"] == "wrong"


def test_a_carried_figure_is_no_further_sign_of_copying(copies):
    own = copies["portfolio-models"]
    other = {name: replace(q, answer=1.5 * q.answer) for name, q in own.items()}
    # Two misses happen to be right for a classmate, and a third follows from one of them.
    sheet = verdicts(own, {name: other[name].answer for name in ("1b", "4b", "4c")})
    keys = {"A": list(own.values()), "B": list(other.values())}
    assert likenesses({"A": sheet}, keys) == []
    uncarried = [replace(v, outcome=v.outcome.replace("carried", "wrong")) for v in sheet]
    assert len(likenesses({"A": uncarried}, keys)) == 1


def mark(folder, answers):
    sheet = pd.DataFrame({"student": A, "question": answers.keys(), "answer": answers.values()})
    sheet.to_csv(folder / "sheet.csv", index=False)
    assert main(["mark", str(folder), str(folder / "sheet.csv"), "--out", str(folder / "out")]) == 0
    return pd.read_csv(folder / "out" / "marks.csv")["mark"][0]


def slipped(folder):
    """The key, and a sheet with a wrong score from which the PD and the expected loss follow."""
    key = pd.read_csv(folder / "instructor" / "key.csv").query("student == @A")
    right = dict(zip(key["question"].str[:2], key["answer"], strict=True))
    return key.set_index("question"), right | scored(right, right["2a"] + 0.3)


def test_the_edited_key_is_followed(classroom, tmp_path, capsys):
    folder = classroom(tmp_path / "class", "credit-populaire", [A]).folder
    key, answers = slipped(folder)
    # With the secret gone, nothing can be drawn again: the class's own file is enough.
    (folder / "instructor" / "secret.json").unlink()
    assert mark(folder, answers) == 14
    page = (folder / "out" / "feedback" / f"{A}.html").read_text("utf-8")
    assert f"your own figure for 2a leads to {answers['2b']:.2%}" in page

    def edited(question, column, value):
        changed = key.copy()
        changed.loc[question, column] = value
        changed.dropna().to_csv(folder / "instructor" / "key.csv")
        return answers

    assert mark(folder, edited("3a_expected_loss", "points", 5)) == 18
    assert mark(folder, edited("2b_pd", "answer", None)) == 13
    off = {"3a": answers["3a"] + 500}
    assert mark(folder, edited("3a_expected_loss", "tolerance", 200) | off) == 13
    assert mark(folder, edited("3a_expected_loss", "tolerance", 600) | off) == 14
    assert "edited answers" not in capsys.readouterr().err
    assert mark(folder, edited("2a_score", "answer", answers["2a"])) == 15
    assert mark(folder, edited("3a_expected_loss", "answer", 9e6)) == 13
    assert "edited answers to 3a_expected_loss" in capsys.readouterr().err


def test_a_class_file_cannot_name_code(classroom, tmp_path, capsys):
    room = classroom(tmp_path / "class", "credit-populaire", [A])
    file = room.folder / "instructor" / "class.json"
    file.write_text(file.read_text("utf-8").replace('"exp"', '"eval"'), "utf-8")
    assert main(["mark", str(room.folder), str(room.folder), "--out", str(tmp_path / "out")]) == 2
    assert "'eval' is no operation" in capsys.readouterr().err


def test_a_class_of_the_first_format_gets_its_formulas(stored_class, tmp_path, capsys):
    _, answers = slipped(stored_class)
    file = stored_class / "instructor" / "class.json"
    before = file.read_bytes()
    assert mark(stored_class, answers) == 14 and file.read_bytes() == before

    lost = shutil.copytree(stored_class, tmp_path / "lost")
    (lost / "instructor" / "secret.json").unlink()
    assert mark(lost, answers) == 12
    assert "No error is carried forward" in capsys.readouterr().err

    (tmp_path / "roster.csv").write_text(f"student\n{A}\nLate\n")
    command = ["assignment", "credit-populaire", "--roster", str(tmp_path / "roster.csv")]
    assert main([*command, "--out", str(stored_class)]) == 0
    assert not capsys.readouterr().err
    old, new = json.loads(before), json.loads(file.read_bytes())
    assert (old["format_version"], new["format_version"]) == (1, 2)
    for was, task in zip(old["copies"][0]["tasks"], new["copies"][0]["tasks"], strict=True):
        assert all(a.items() <= b.items() for a, b in zip(was["parts"], task["parts"], strict=True))
    (stored_class / "instructor" / "secret.json").unlink()
    assert mark(stored_class, answers) == 14
