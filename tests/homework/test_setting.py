import json
import os
import re
import subprocess
import sys

import nbformat
import openpyxl
import pandas as pd
import pytest

from creditbook.cli import main
from creditbook.homework import setting
from creditbook.homework.assignments import ASSIGNMENTS, bpce, credit_populaire
from creditbook.homework.names import folder_name

CASE = "credit-populaire"
AWKWARD = [
    "Élève Un",
    "eleve un",
    "../../up",
    "a/b",
    "a\\b",
    "=1+1",
    "x;=1+1",
    "NUL",
    "<script>alert(1)</script>",
    "007",
    "学生",
    "NA",
]


@pytest.fixture
def room(classroom, tmp_path):
    return classroom(tmp_path / "class", CASE, ["Student A", "Student B"])


def set_from(roster, *options, out="class"):
    folder = roster.parent / out
    return main(["assignment", CASE, "--roster", str(roster), "--out", str(folder), *options])


def students(folder):
    return list(pd.read_csv(folder / "instructor" / "key.csv", dtype=str)["student"].unique())


def test_a_second_run_changes_nothing_and_a_late_student_nothing_else(room, classroom, tmp_path):
    before = room.files()
    assert room.set(["Student B", "Student A"]) == 0
    assert room.files() == before
    assert room.set(["Late"]) == 0
    after = room.files()
    assert {name for name in before if before[name] != after[name]} == {
        "instructor/class.json",
        "instructor/key.csv",
    }
    assert after["instructor/key.csv"].startswith(before["instructor/key.csv"])
    assert room.answers("Late") == classroom(tmp_path / "alone", CASE, ["Late"]).answers("Late")


def test_each_class_has_its_own_secret_and_no_student_holds_any_of_it(tmp_path):
    roster = tmp_path / "roster.csv"
    roster.write_text("student\nStudent A\nStudent B\n")
    assert set_from(roster, out="one") == set_from(roster, out="two") == 0
    data = [file.read_bytes() for file in tmp_path.glob("*/students/*/past.csv")]
    assert len(set(data)) == 4
    secret = setting.records.load_secret(tmp_path / "one")
    assert secret.seed("Student A").bit_length() > 200
    held = "".join(f.read_text("utf-8") for f in (tmp_path / "one/students/Student A").iterdir())
    assert "Student B" not in held
    assert not re.search(r"[0-9a-f]{16}|seed", held)


def test_the_brief_holds_no_answer(room):
    texts = [
        text.decode() for name, text in room.files().items() if re.search("A/(ass|sta|ans)", name)
    ]
    answers = room.answers("Student A")
    for shown in [f"{answers['2a_score']:.3f}", f"{answers['3b_capital']:,.0f}"]:
        assert len(texts) == 4 and not any(shown in text for text in texts)


def test_edits_are_kept_and_said(room, capsys):
    brief = room.folder / "students" / "Student A" / "assignment.md"
    data = room.folder / "students" / "Student B" / "past.csv"
    first = data.read_bytes()
    brief.write_text("Due on Monday.")
    data.unlink()
    edited = room.key.assign(tolerance=0.5, why="lenient").query("question != '1a_AF'")
    edited.to_csv(room.folder / "instructor" / "key.csv", sep=";", decimal=",", index=False)
    assert room.set(["Student A", "Student B", "Late"]) == 0
    assert brief.read_text() == "Due on Monday."
    assert data.read_bytes() == first
    pd.testing.assert_frame_equal(room.key.head(len(edited)), edited.reset_index(drop=True))
    assert len(room.answers("Late")) == 15
    said = capsys.readouterr().err
    assert "Student A/assignment.md" in said and "key.csv were kept" in said


@pytest.mark.parametrize("fault", ["lost", "replaced", "damaged", "later", "other case"])
def test_a_class_is_never_drawn_again_from_another_secret(room, fault, capsys):
    file = room.folder / "instructor" / "secret.json"
    change = {"replaced": {"secret": "ab" * 32}, "later": {"format_version": 2}}
    change |= {"damaged": {"secret": "ab"}, "other case": {"case": "lgd"}}
    file.write_text(json.dumps(json.loads(file.read_text()) | change.get(fault, {})))
    if fault == "lost":
        file.unlink()
    before = room.files()
    assert room.set(["Student A", "Late"]) == 2
    assert room.files() == before
    assert re.search("secret.json|homework on lgd", capsys.readouterr().err)


def test_a_release_that_draws_other_data_leaves_the_copies_alone(room, monkeypatch, capsys):
    module = credit_populaire
    draw = module.assignment
    monkeypatch.setattr(module, "assignment", lambda seed: draw(seed + 1))
    (room.folder / "students" / "Student A" / "past.csv").unlink()
    before = room.files()
    assert room.set(["Student A", "Student B"]) == 0
    assert room.files() == before
    assert "draws other copies" in capsys.readouterr().err


def test_awkward_names_stay_text_and_are_known_again(classroom, tmp_path, capsys):
    room = classroom(tmp_path / "class", CASE, AWKWARD)
    assert "'Élève Un' and 'eleve un' count as two" in capsys.readouterr().err
    folders = list((room.folder / "students").iterdir())
    assert len({each.name.casefold() for each in folders}) == len(AWKWARD)
    assert {each.name for each in tmp_path.iterdir()} == {"class", "class.csv"}
    key = pd.read_csv(room.folder / "instructor/key.csv", dtype=str, keep_default_na=False)
    for folder in folders:
        sheet = pd.read_csv(folder / "answers.csv", dtype=str, keep_default_na=False)
        filled = sheet[["student", "question"]].merge(key)
        filled[list(sheet)].to_csv(folder / "answers.csv", index=False)
    out = tmp_path / "marks"
    assert main(["mark", str(room.folder), str(room.folder), "--out", str(out)]) == 0
    marks = pd.read_csv(out / "marks.csv", dtype={"student": str}, keep_default_na=False)
    assert list(marks["mark"]) == [15] * len(AWKWARD)
    assert [name.replace("'", "") for name in marks["student"]] == AWKWARD
    for file in [*tmp_path.glob("*/**/*.csv"), *tmp_path.rglob("*.html")]:
        text = file.read_text("utf-8")
        assert not re.search('(?m)(^|[,;])"?=' if file.suffix == ".csv" else "<script", text)


@pytest.mark.parametrize(
    ("name", "folder"),
    [("com1.txt", "student com1.txt"), ("..", "student"), ("A: B?.", "A_ B"), ("é" * 99, "é" * 40)],
)
def test_a_folder_is_legal_on_windows(name, folder):
    assert folder_name(name) == folder


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("student\nA\nB\n A \n", "line 2 and on line 4"),
        ("student,group\nA,1\n,2\nB,1\n", "line 3 has no name"),
        ("nom;groupe\nA;1\n", "--names"),
        ("student\n", "no rows"),
        ("student\n" + "x" * 201, "limit of 200"),
        ("student\n" + "".join(f"s{n}\n" for n in range(2001)), "limit is 2,000"),
    ],
    ids=["twice", "blank", "no column", "empty", "long", "large"],
)
def test_a_doubtful_roster_is_asked_about(text, cause, tmp_path, capsys):
    (tmp_path / "roster.csv").write_text(text)
    assert set_from(tmp_path / "roster.csv") == 2
    assert cause in capsys.readouterr().err
    assert not (tmp_path / "class").exists()


def test_a_student_with_odd_cells_is_not_taken_for_a_heading_or_a_footnote(tmp_path):
    rows = ["student,email,group", "First One,a,to come", "B,b,1", "C,c,2", "D,d,2", "Last One,,"]
    (tmp_path / "roster.csv").write_text("\n".join([*rows, "Source: the registry"]))
    assert set_from(tmp_path / "roster.csv") == 0
    assert students(tmp_path / "class") == ["First One", "B", "C", "D", "Last One"]


def test_a_french_export_and_a_workbook(tmp_path):
    french = "Liste du cours;;\r\nPrénom;Nom;Courriel\r\nÉlève;Un;1@example.org\r\n;;\r\n"
    french += "Élève;Deux;2@example.org\r\n"
    (tmp_path / "liste.csv").write_bytes(french.encode("cp1252"))
    assert set_from(tmp_path / "liste.csv", "--names", "prenom,nom") == 0
    assert students(tmp_path / "class") == ["Élève Un", "Élève Deux"]
    folder, out = str(tmp_path / "class"), tmp_path / "marks"
    assert main(["mark", folder, f"{folder}/students", "--out", str(out)]) == 0
    assert list(pd.read_csv(out / "marks.csv")["Courriel"]) == ["1@example.org", "2@example.org"]

    book = openpyxl.Workbook()
    for row in [["Student", "id"], [20260001, "0071"], [20260002, "0072"]]:
        book.active.append(row)
    book.save(tmp_path / "roster.xlsx")
    assert set_from(tmp_path / "roster.xlsx", out="numbered") == 0
    assert students(tmp_path / "numbered") == ["20260001", "20260002"]
    copies = setting.records.load_course(tmp_path / "numbered").copies.values()
    assert [copy.details for copy in copies] == [{"id": "0071"}, {"id": "0072"}]


@pytest.mark.parametrize("case", [each for each in ASSIGNMENTS if each != "exam"])
def test_the_starter_runs_and_fills_in_the_sheet(case, classroom, tmp_path, monkeypatch):
    room = classroom(tmp_path / "class", case, ["007"])
    monkeypatch.chdir(room.folder / "students" / "007")
    notebook = nbformat.read("starter.ipynb", 4)
    nbformat.validate(notebook)
    code = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code")
    exec(code.replace("= None", "= np.float64(0.125)", 1), {})
    exec(code, {})
    sheet = pd.read_csv("answers.csv", dtype={"student": str})
    assert set(sheet["student"]) == {"007"}
    assert sheet["answer"].dropna().to_dict() == {0: 0.125}


def test_a_draw_without_an_answer_is_passed_over(classroom, tmp_path, monkeypatch):
    module, drawn = bpce, []
    contracts = module.contracts

    def no_safe_default_at_first(rows, seed):
        book = contracts(rows, seed)
        drawn.append(seed)
        return book.assign(default=book["default"] * ((book["grade"] > 3) | (len(drawn) > 1)))

    monkeypatch.setattr(module, "contracts", no_safe_default_at_first)
    assert classroom(tmp_path / "class", "bpce", ["Student A"]).key["answer"].notna().all()
    assert len(set(drawn)) == 2


@pytest.mark.skipif(sys.platform != "linux", reason="only there does the locale spell file names")
def test_accented_names_under_an_ascii_locale(tmp_path):
    (tmp_path / "roster.csv").write_text("Prénom,Nom\nÉlève,Un\n", encoding="utf-8")
    script = (
        "import pathlib, sys; from creditbook.cli import main; "
        "assert sys.getfilesystemencoding() == 'ascii' and main(sys.argv[1:]) == 0; "
        "sheet = next(pathlib.Path().glob('c/students/*/answers.csv')); "
        "sheet.write_text('question,answer\\n1a,1'); "
        "sys.exit(main(['mark', 'c', 'c/students', '--out', 'marks']))"
    )
    command = ["assignment", CASE, "--roster", "roster.csv", "--names", "Prénom,Nom", "--out", "c"]
    env = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    subprocess.run([sys.executable, "-c", script, *command], cwd=tmp_path, env=env, check=True)
    assert (tmp_path / "c" / "students" / "Élève Un" / "past.csv").is_file()
    assert "0 out of 15" in (tmp_path / "marks/feedback/Élève Un.html").read_text("utf-8")


def test_a_class_of_the_first_format_is_marked_and_extended(stored_class):
    out = stored_class / "marks"
    assert main(["mark", str(stored_class), str(stored_class / "returned"), "--out", str(out)]) == 0
    assert pd.read_csv(out / "marks.csv")[["mark", "out_of"]].to_numpy().tolist() == [[13, 15]]
    assert "ranked by the score" in (out / "feedback" / "Student A.html").read_text("utf-8")
    (stored_class / "roster.csv").write_text("student\nStudent A\nLate\n")
    assert set_from(stored_class / "roster.csv", out=".") == 0
    assert students(stored_class) == ["Student A", "Late"]
    # The same secret and name still give the data that the stored key was worked on.
    firm = pd.read_csv(stored_class / "students/Student A/applicant.csv", index_col=0)["euros"]
    first = pd.read_csv(stored_class / "instructor" / "key.csv")["answer"][0]
    assert first == pytest.approx(100 * firm["equity"] / firm["total_assets"])


def test_a_practice_brief_says_how_to_answer(tmp_path):
    assert main(["assignment", "groupama", "--seed", "1", "--out", str(tmp_path)]) == 0
    brief = (tmp_path / "assignment.md").read_text("utf-8")
    assert all(rule in brief for rule in ("`12.5%`", "percentage points", "also asks why"))
