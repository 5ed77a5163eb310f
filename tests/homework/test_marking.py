import io
import shutil
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy import stats

from creditbook.cli import main
from creditbook.homework import submissions

A, B, C = "Élève Un", "Deux, Élève", "Student C"
MOODLE = "{}_1234_assignsubmission_file"


@pytest.fixture(scope="module")
def room(classroom, tmp_path_factory):
    return classroom(tmp_path_factory.mktemp("marking") / "class", "credit-populaire", [A, B, C])


@pytest.fixture
def mark(room, tmp_path):
    """Marks files, given by path, from a Moodle zip. Returns marks.csv by student."""

    def run(files, *options, folder=room.folder):
        (tmp_path / "moodle.zip").write_bytes(zipped(files))
        command = [
            "mark",
            str(folder),
            str(tmp_path / "moodle.zip"),
            "--out",
            str(tmp_path / "out"),
        ]
        assert main([*command, *options]) == 0
        return pd.read_csv(tmp_path / "out" / "marks.csv", index_col="student")

    return run


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def rows(student, answers):
    return pd.DataFrame(
        {"student": student, "question": answers.keys(), "answer": answers.values()}
    )


def text(student, answers, **options):
    return rows(student, answers).to_csv(index=False, **options)


def workbook(lines, **cells):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["My working", 1])
    sheet = book.create_sheet("Feuil2")
    for line in lines:
        sheet.append(line)
    for place, value in cells.items():
        sheet[place] = value
    book.save(saved)
    return saved.getvalue()


def excel(student, answers, **cells):
    lines = [["student", "question", "answer"], *rows(student, answers).to_numpy().tolist()]
    return workbook(lines, **cells)


def comma(value):
    return str(value).replace(".", ",")


HEAD = "student,question,answer"
FORMS = {
    "plain": lambda key: text(A, key),
    "french": lambda key: text(A, key, sep=";", decimal=",").encode("cp1252"),
    "unicode text": lambda key: text(A, key, sep="\t").encode("utf-16"),
    "percent": lambda key: text(A, {q: f"{100 * v:.4f}%" if v < 1 else v for q, v in key.items()}),
    "excel": lambda key: excel(A, key),
    "excel, accents garbled": lambda key: excel(A.encode().decode("cp1252"), key),
    "name retyped": lambda key: text("UN eleve", key),
    "numbers only, reversed": lambda key: text(A, {q[:2]: key[q] for q in reversed(key)}),
    "bare decimal commas": lambda key: "\n".join(
        [HEAD, *(f"{A},{q},{comma(key[q])}" for q in key)]
    ),
    "one column, then saved": lambda key: "\r\n".join(
        [f"{HEAD};", *(f"{A},{q},;{comma(key[q])}" for q in key)]
    ),
    "one column, in a workbook": lambda key: workbook(
        [[HEAD], *([f"{A},{q},", key[q]] for q in key)]
    ),
    "in its own zip": lambda key: zipped({"hw/a.csv": text(A, key), "__MACOSX/hw/._a.csv": b"\0"}),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_right_sheet_gets_full_marks_in_any_form_and_under_any_name(form, room, mark):
    marks = mark({"final (2).xls": FORMS[form](room.answers(A))})
    assert marks.loc[A, ["mark", "out_of", "status"]].tolist() == [15, 15, "marked"]
    assert marks["notes"].isna().all()


def test_the_whole_folder_handed_back_with_a_workbook(room, mark):
    files = {file.name: file.read_bytes() for file in (room.folder / "students" / C).iterdir()}
    files |= {"mine.xlsx": excel(C, room.answers(C)), "~$mine.xlsx": b"\0", ".DS_Store": b"\0"}
    marks = mark({f"{MOODLE.format(C)}/work.zip": zipped(files)})
    assert marks.loc[C, "mark"] == 15 and marks["notes"].isna().all()


def test_missing_doubled_and_unreadable_sheets_have_no_mark(room, mark, tmp_path, capsys):
    sheet = text(A, room.answers(A))
    files = {"one.csv": sheet, "two.csv": sheet, "stray.csv": text("Nobody", room.answers(A))}
    files[f"{MOODLE.format('Élève Deux')}_answers.xlsx"] = excel(B, room.answers(B))[:900]
    marks = mark(files)
    assert marks["mark"].isna().all()
    assert list(marks["status"]) == ["doubled", "unreadable", "missing"]
    for listing in capsys.readouterr().out, (tmp_path / "out" / "class.html").read_text("utf-8"):
        assert all(each in listing for each in [A, B, C, "two.csv", "answers.xlsx", "stray.csv"])
    assert mark(files, "--skip", "one.csv").loc[A, "mark"] == 15


def test_blanks_and_words_earn_nothing_and_are_said(room, mark):
    answers = room.answers(A) | {"2a_score": "", "1a_AF": "about a half"}
    marks = mark({"a.csv": text(A, answers), "c.csv": text(C, dict.fromkeys(answers, ""))})
    assert marks.loc[A, "mark"] == 13
    assert marks.loc[C, "status"] == "missing" and pd.isna(marks.loc[C, "mark"])
    assert "1a_AF 'about a half'" in marks.loc[A, "notes"]
    assert "holds no answer" in marks.loc[C, "notes"]


def test_a_formula_with_no_result_is_not_a_blank(room, mark):
    marks = mark({f"{MOODLE.format(A)}/a.xlsx": excel(A, room.answers(A), C3="=1/8")})
    assert marks.loc[A, "status"] == "unreadable"
    assert "1b_TIF is a formula" in marks.loc[A, "notes"]


def test_a_formula_with_its_result_is_read(room, mark):
    answers = room.answers(A)
    with zipfile.ZipFile(io.BytesIO(excel(A, answers, C3="=1/8"))) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    name, value = "xl/worksheets/sheet2.xml", f"<v>{answers['1b_TIF']}</v></c>".encode()
    before, after = parts[name].split(b"</f>")
    parts[name] = before + b"</f>" + value + after.partition(b"</c>")[2]
    assert mark({"a.xlsx": zipped(parts)}).loc[A, "mark"] == 15


def test_mistakes_are_recognised_on_the_students_own_data(room, mark, tmp_path):
    folder = room.folder / "students" / C
    firm = pd.read_csv(folder / "applicant.csv", index_col="item")["euros"]
    past = pd.read_csv(folder / "past.csv")
    score = past.iloc[:, :6] @ [0.0388, -0.3801, 0.0217, 0.0524, 0.0809, -0.00495]
    bad, good = score[past["default"] == 1], score[past["default"] == 0]
    slips = {
        "1e_RN": round(100 * firm["net_profit"] / firm["equity"], 2),
        "4a_auc": round(stats.mannwhitneyu(bad, good).statistic / len(bad) / len(good), 3),
    }
    marks = mark({"c.csv": text(C, room.answers(C) | slips), "a.csv": text(A, room.answers(A))})
    assert marks.loc[C, "mark"] == 13
    pages = [f"feedback/{C}.html", "class.html", f"feedback/{A}.html"]
    own, whole, other = ((tmp_path / "out" / name).read_text("utf-8") for name in pages)
    for remark in ["RN was taken over equity", "ranked by the score"]:
        assert remark in own and remark in whole and remark not in other
    assert whole.count("1 (50%)") == 2 and whole.count("2 (100%)") == 13


def test_a_classmates_answers_are_pointed_out_to_the_instructor_alone(room, mark, tmp_path, capsys):
    theirs = room.answers(A)
    files = {"a.csv": text(A, theirs), "c.csv": text(C, theirs)}
    files[f"{MOODLE.format('Élève Deux')}/answers.csv"] = text(A, theirs)
    marks = mark(files)
    assert list(marks["status"]) == ["marked", "misnamed", "marked"]
    assert marks.loc[A, "mark"] == 15
    said = capsys.readouterr().out
    assert f"{C}: of the answers that miss, 9 are right for the data of {A}" in said
    assert f"bears the name of {A}" in said
    assert sum(A in page.read_text("utf-8") for page in tmp_path.glob("out/feedback/*")) == 1


def test_a_sheet_without_a_name_is_known_by_its_folder(room, mark):
    sheet = rows(C, room.answers(C)).drop(columns="student").to_csv(index=False)
    assert mark({f"{MOODLE.format(C)}/x.csv": sheet}).loc[C, "mark"] == 15


def test_the_sheet_of_another_homework_is_not_a_zero(mark):
    marks = mark({"a.csv": text(A, {"1a_lgd": 0.2, "2a_by_count": 0.3, "4a_slope": -0.1})})
    assert marks.loc[A, "status"] == "unreadable"


def test_the_edited_key_decides_and_edited_marks_are_not_lost(room, mark, tmp_path):
    files = {"a.csv": text(A, room.answers(A) | {"1a_AF": room.answers(A)["1a_AF"] + 1})}
    assert mark(files).loc[A, "mark"] == mark(files).loc[A, "mark"] == 14
    assert not (tmp_path / "out" / "earlier-1").exists()
    (tmp_path / "out" / "marks.csv").write_text("my own changes")
    folder = shutil.copytree(room.folder, tmp_path / "edited")
    key = room.key.query("question != '4a_auc'").copy()
    key.loc[key["question"] == "1a_AF", ["tolerance", "points"]] = 2, 3
    key.to_csv(folder / "instructor" / "key.csv", index=False)
    assert mark(files, folder=folder).loc[A, ["mark", "out_of"]].tolist() == [16, 16]
    assert (tmp_path / "out" / "earlier-1" / "marks.csv").read_text() == "my own changes"


def test_nothing_handed_in_is_run_unpacked_or_shown_as_markup(room, mark, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sheet = text(A, room.answers(A) | {"2a_score": "<img src=x>", "2b_pd": "=1+1"})
    files = {"../<b>.csv": sheet, f"{tmp_path.as_posix()}/run.py": "open('ran', 'w')"}
    assert mark(files).loc[A, "mark"] == 13
    assert {each.name for each in tmp_path.iterdir()} == {"moodle.zip", "out"}
    assert not (tmp_path.parent / "<b>.csv").exists()
    for page in (tmp_path / "out").rglob("*.html"):
        assert "<img" not in page.read_text("utf-8") and "<b>.csv" not in page.read_text("utf-8")


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.csv", lambda: b"0" * (submissions.SHEET_BYTES + 1), "limit of 20 MB"),
        ("a.zip", lambda: zipped({"b.zip": zipped({"c.zip": zipped({"d.csv": "x"})})}), "3 deep"),
        ("a.zip", lambda: zipped(dict.fromkeys(map(str, range(2001)), "")), "2,000 files"),
        ("a.xlsx", lambda: excel(A, {"1a_AF": 1}, AZ1000000=1), "reaches AZ1000000"),
        ("a.csv", lambda: HEAD + "\nx,1a,1" * 1001, "limit of 1,000"),
        ("a.csv", lambda: np.random.default_rng(0).bytes(999), "No answer sheet among"),
    ],
)
def test_one_students_excess_stops_no_other(name, content, cause, room, mark):
    marks = mark({f"{MOODLE.format(A)}/{name}": content(), "c.csv": text(C, room.answers(C))})
    assert marks.loc[A, "status"] == "unreadable" and cause in marks.loc[A, "notes"]
    assert marks.loc[C, "mark"] == 15


def test_bad_usage_is_one_message(room, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(submissions, "TOTAL_BYTES", 10)
    (tmp_path / "empty").mkdir()
    (tmp_path / "cut.zip").write_bytes(zipped({"a.csv": "x"})[:40])
    (tmp_path / "large.zip").write_bytes(zipped({"a.csv": "x" * 11}))
    for folder, given, cause in [
        (room.folder, "empty", "holds no file"),
        (room.folder, "absent", "no such folder"),
        (room.folder, "cut.zip", "Download it again"),
        (room.folder, "large.zip", "past the limit"),
        ("empty", "large.zip", "class.json"),
    ]:
        assert main(["mark", str(folder), given, "--out", "out"]) == 2
        assert cause in capsys.readouterr().err
    assert not (tmp_path / "out").exists()
