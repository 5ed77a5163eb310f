import datetime

import numpy as np
import pytest

from creditbook.homework.assignments.shape import Question
from creditbook.homework.copying import likenesses
from creditbook.homework.judging import BARE_PERCENT, OTHER_READING, judge
from creditbook.homework.pages import as_written, margin, shown
from creditbook.homework.records import load_course

RATE = Question("1a_pd", "PD", 0.125, "rate", 0.0005, {"Survival.": 0.875})
RATIO = Question("1b_af", "AF", 32.47, "percent", 0.01)
EUROS = Question("2a_loss", "Loss", 1234, "euros", 1)
SCORE = Question("2b_score", "Score", -1.234, "number", 0.001)
COUNT = Question("3a_missed", "Missed", 1, "count")


@pytest.mark.parametrize(
    ("question", "cells", "outcome"),
    [
        (RATE, ["0.125", "0,125", "12.5%", "12,5\u202f%", ".125", 0.125, "1.25E-1"], "right"),
        (RATE, ["0.1255", "0.1245"], "right"),
        (RATE, ["0.12551", "12.5", "0.125%", "0", 1e300], "wrong"),
        (RATE, ["", "  ", "n/a", "?", "nan"], "blank"),
        (RATE, ["=1/8", "about 0.125", "0.125 or 0.2", "#DIV/0!", "0.125 years"], "unread"),
        (RATIO, ["32.47", "32,47 %", 0.3247], "right"),
        (RATIO, ["32.5", "3247"], "wrong"),
        (EUROS, ["1,234", "1.234", "1 234,40 €", "€1,234.40", "1'234", 1234], "right"),
        (SCORE, ["-1,234", "−1.234", "(1.234)"], "right"),
        (COUNT, ["1", "1.0", 1.0], "right"),
        (COUNT, ["2", "1.01"], "wrong"),
        (COUNT, [True, "TRUE", datetime.date(2026, 1, 1)], "unread"),
    ],
)
def test_cells_as_students_write_them(question, cells, outcome):
    assert [judge(question, 1, cell, None).outcome for cell in cells] == [outcome] * len(cells)


def test_the_rest_of_the_sheet_settles_a_comma():
    assert judge(EUROS, 1, "1,234", "point").outcome == "right"
    verdict = judge(EUROS, 1, "1,234", "comma")
    assert (verdict.outcome, verdict.value, verdict.remark) == ("wrong", 1.234, OTHER_READING)


@pytest.mark.parametrize(
    ("cell", "remark"),
    [("87.5%", "Survival."), ("12.5", BARE_PERCENT), ("-0.125", "The sign is wrong."), ("0.3", "")],
)
def test_a_mistake_is_named_only_if_it_is_recognised(cell, remark):
    assert judge(RATE, 1, cell, None).remark == remark


def test_a_bare_percentage_earns_its_point_on_request():
    assert judge(RATE, 2, "12,5", None, bare_percent=True).earned == 2
    assert judge(RATE, 2, "13", None, bare_percent=True).earned == 0


@pytest.mark.parametrize(
    ("question", "cell", "written", "right", "within"),
    [
        (RATE, "0.12499999999", "12.500%", "12.50%", "± 0.05%"),
        (RATE, "12,5 %", "12,5 %", "12.50%", "± 0.05%"),
        (Question("a", "", 3e-5, "rate", 1e-5), 3e-5, "0.0030%", "0.003%", "± 0.001%"),
        (
            Question("a", "", 1.25e6, "euros", 2e6),
            "1.25e+06",
            "€1,250,000",
            "€1,250,000",
            "± €2,000,000",
        ),
        (Question("a", "", -12.5, "euros", 0.5), -12.5, "-12.5", "−€12.50", "± €0.50"),
        (Question("a", "", 1.25e6, "count"), 1.25e6, "1,250,000", "1,250,000", "exact"),
    ],
)
def test_numbers_are_shown_as_people_write_them(question, cell, written, right, within):
    assert as_written(judge(question, 1, cell, None)) == written
    assert shown(question.answer, question) == right
    assert margin(question).replace("\u00a0", " ") == within


@pytest.fixture(scope="module")
def keys(classroom, tmp_path_factory):
    students = [f"Student {n}" for n in range(40)]
    room = classroom(tmp_path_factory.mktemp("forty") / "class", "credit-populaire", students)
    copies = load_course(room.folder).copies
    return {student: list(copy.questions.values()) for student, copy in copies.items()}


def found(keys, sheets):
    verdicts = {
        student: [judge(q, 1, float(a), None) for q, a in zip(keys[student], own, strict=True)]
        for student, own in sheets.items()
    }
    return [(each.student, each.other) for each in likenesses(verdicts, keys)]


@pytest.mark.parametrize("share_wrong", [0.2, 0.5, 1])
def test_honest_misses_are_not_taken_for_copies(keys, share_wrong):
    rng = np.random.default_rng(0)
    sheets = {
        student: [q.answer * (1 + rng.normal(0, 0.1) * (rng.random() < share_wrong)) for q in own]
        for student, own in keys.items()
    }
    assert found(keys, sheets) == []


def test_fillers_and_answers_that_coincide_by_nature_tell_nothing(keys):
    first = keys["Student 0"]
    shared = [q.answer if q.telling else first[i].answer for i, q in enumerate(keys["Student 1"])]
    sheets = {"Student 1": shared, "Student 2": [12345] * 15, "Student 3": [12345] * 15}
    assert found(keys, sheets) == []


def test_whole_partial_and_wrong_copies_are_pointed_out(keys):
    right = {student: [q.answer for q in own] for student, own in keys.items()}
    wrong = [1.5 * answer for answer in right["Student 5"]]
    sheets = right | {
        "Student 1": [round(answer, 4) for answer in right["Student 0"]],
        "Student 3": right["Student 3"][:7] + right["Student 2"][7:],
        "Student 4": wrong,
        "Student 5": wrong,
    }
    assert found(keys, sheets) == [
        ("Student 1", "Student 0"),
        ("Student 3", "Student 2"),
        ("Student 4", "Student 5"),
        ("Student 5", "Student 4"),
    ]


def test_a_count_from_a_notebook_is_shown_whole():
    verdict = judge(Question("1a_defaults", "Defaults", 1177, "count"), 1, "1177.0", None)
    assert as_written(verdict) == "1,177"
