"""Worksheets laid out as Moodle's gradingtable.php writes them. No real Moodle is run."""

import zipfile

import pandas as pd
import pytest

from creditbook.cli import main

ROSTER = """\
student,ID number,email,username
Élève Un,00123,un@example.org,=un
Sam_Two,00124,two@example.org,two
Student C,00125,,c
Student D,00126,d@example.org,d
"""
MARKS = {"Élève Un": 13, "Sam_Two": 15, "Student C": 3}

ENGLISH = (
    '\ufeffIdentifier,"Full name","Email address",Status,Grade,"Maximum grade",'
    '"Grade can be changed","Last modified (submission)","Online text","Last modified (grade)",'
    '"Feedback comments"\n'
    '"Participant 12","Sam Two",two@example.org,"Submitted for grading",{two},100.00,Yes,'
    '"Monday, 5 October 2026, 9:00 AM","a, ""b""\r\nParticipant 9,c",-,\n'
    '"Participant 11","Un Élève",un@example.org,"Submitted for grading",{un},100.00,Yes,-,,-,=1+1\n'
    '"Participant 13","Student C",c@example.org,Graded,{c},100.00,Yes,-,,-, kept \n'
    '"Participant 14","Student D",d@example.org,"No submission",7.00,100.00,Yes,-,,-,'
)
FRENCH = (
    'Identifiant,"Nom complet","Numéro d’identification",Département,Statut,Évaluateur,Note,'
    '"Note maximale","État du flux","La note peut être modifiée","Dernière modification (note)"\r\n'
    'Participant11,"É. Un",123,75,Remis,,{un},"20,00","Non évalué",Oui,-\r\n'
    'Participant12,"S. Two",00124,75,Remis,,{two},"20,00","Non évalué",Oui,-\r\n\r\n'
    'Participant13,"Student C",,75,Remis,,{c},"20,00","Non évalué",Non,-\r\n'
)
JAPANESE = "ID,状態,評点,最大評点,変更可能,最終更新日時\n参加者11,提出,{un},10,Yes,-\n"


@pytest.fixture(scope="module")
def room(tmp_path_factory):
    folder = tmp_path_factory.mktemp("moodle")
    (folder / "roster.csv").write_text(ROSTER, encoding="utf-8")
    command = ["assignment", "credit-populaire", "--roster", str(folder / "roster.csv")]
    assert main([*command, "--out", str(folder / "class")]) == 0
    return folder / "class"


@pytest.fixture
def mark(room, tmp_path):
    """Marks a zip in which some students' folders have Moodle's names."""
    key = pd.read_csv(room / "instructor" / "key.csv")

    def run(worksheet=None, folders=None):
        with zipfile.ZipFile(tmp_path / "in.zip", "w") as archive:
            for at, (student, right) in enumerate(MARKS.items()):
                sheet = key[key["student"] == student].iloc[:right, :3].to_csv(index=False)
                archive.writestr(f"{(folders or {}).get(student, at)}/answers.csv", sheet)
        command = ["mark", str(room), str(tmp_path / "in.zip"), "--out", str(tmp_path / "out")]
        if worksheet is not None:
            (tmp_path / "grades.csv").write_bytes(worksheet)
            command += ["--worksheet", str(tmp_path / "grades.csv")]
        return main(command)

    return run


def imported(file):
    """The pages by participant, from paths cut as importziplib.php cuts them."""
    pages = {}
    with zipfile.ZipFile(file) as archive:
        for path in archive.namelist():
            _, number, *plugin = path.split("/")[0].split("_")
            assert plugin == ["assignfeedback", "file"]
            pages[int(number)] = archive.read(path).decode()
    return pages


def test_only_the_grades_change_and_each_page_goes_to_its_participant(mark, tmp_path, capsys):
    given = ENGLISH.format(un="", two='""', c="55.00").encode()
    assert mark(given) == 0
    filled = ENGLISH.format(un="86.67", two='"100.00"', c="20.00").encode()
    assert (tmp_path / "out" / "worksheet.csv").read_bytes() == filled
    assert (tmp_path / "grades.csv").read_bytes() == given
    assert "20.00 replaces the grade of 55.00" in capsys.readouterr().out
    pages = imported(tmp_path / "out" / "feedback.zip")
    assert len(pages) == 3
    for number, student in zip((11, 12, 13), MARKS, strict=True):
        assert f"{student}</bdi>: <b>{MARKS[student]} out of 15" in pages[number]
    assert mark(given) == 0 and not (tmp_path / "out" / "earlier-1").exists()


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "utf-16"])
def test_a_french_worksheet_with_a_workflow_and_a_locked_grade(encoding, mark, tmp_path, capsys):
    assert mark(FRENCH.format(un="", two="", c='"9,50"').encode(encoding)) == 0
    filled = FRENCH.format(un='"17,33"', two='"20,00"', c='"9,50"').encode(encoding)
    assert (tmp_path / "out" / "worksheet.csv").read_bytes() == filled
    assert "(Student C): left as it was: the grade is locked" in capsys.readouterr().out


def test_under_blind_marking_the_folder_gives_the_number(mark, tmp_path, capsys):
    folders = {"Élève Un": "参加者_11_assignsubmission_file"}
    assert mark(JAPANESE.format(un="").encode(), folders) == 0
    assert (tmp_path / "out" / "worksheet.csv").read_text("utf-8") == JAPANESE.format(un="8.67")
    assert "Sam_Two has a mark, and no row" in capsys.readouterr().out
    # With no worksheet there is still feedback to upload, and the old worksheet is put away.
    assert mark(None, folders) == 0
    assert list(imported(tmp_path / "out" / "feedback.zip")) == [11]
    assert not (tmp_path / "out" / "worksheet.csv").exists()


def test_a_status_is_not_taken_for_a_hidden_name(mark, capsys):
    lines = ["Identifier,Status,Grade,Maximum,Can be changed,Modified"]
    lines += [f"Participant {n},Submitted,3.00,15.00,Yes,-" for n in (11, 12, 13)]
    assert mark("\n".join(lines).encode(), {"Sam_Two": "Participant_12_assignsubmission_file"}) == 0
    said = capsys.readouterr().out
    assert "Participant 11: left" in said and "Participant 12 (Sam_Two): 15.00 replaces" in said


@pytest.mark.parametrize(
    "pair", [("Zoé Martin", "Zoé Martin 2"), ("Zoé Martin (A)", "Zoé Martin e0124")]
)
def test_two_people_of_one_name_each_get_their_own(pair, classroom, tmp_path):
    room = classroom(tmp_path / "class", "credit-populaire", pair)
    with zipfile.ZipFile(tmp_path / "in.zip", "w") as archive:
        for number, student, right in zip((1, 2), pair, (15, 6), strict=True):
            sheet = room.key[room.key["student"] == student].iloc[:right, :3].to_csv(index=False)
            archive.writestr(f"Zoé Martin_{number}_assignsubmission_file_/answers.csv", sheet)
    lines = ["Identifier,Full name,Status,Grade,Maximum,Can be changed,Modified"]
    lines += [f"Participant {number},Zoé Martin,Submitted,,20.00,Yes,-" for number in (2, 1)]
    (tmp_path / "grades.csv").write_text("\n".join(lines), encoding="utf-8")
    command = ["mark", str(room.folder), str(tmp_path / "in.zip"), "--out", str(tmp_path / "out")]
    assert main([*command, "--worksheet", str(tmp_path / "grades.csv")]) == 0
    assert pd.read_csv(tmp_path / "out" / "worksheet.csv")["Grade"].tolist() == [8, 20]
    assert f"{pair[1]}</bdi>: <b>6 out" in imported(tmp_path / "out" / "feedback.zip")[2]


def test_doubtful_rows_are_named_and_left(mark, tmp_path, capsys):
    people = [
        ("Élève Un", "un@example.org"),
        ("Élève Un", "namesake@example.org"),
        ("Student C", "c1@example.org"),
        ("Student C", "c2@example.org"),
        ("Student D", "two@example.org"),
    ]
    lines = ["Identifier,Full name,Email,Status,Grade,Maximum,Can be changed,Modified"]
    lines += [f"Participant {n},{who},{at},New,,15.00,Yes,-" for n, (who, at) in enumerate(people)]
    assert mark("\n".join(lines).encode()) == 0
    grades = pd.read_csv(tmp_path / "out" / "worksheet.csv")["Grade"]
    assert grades.dropna().to_dict() == {0: 13}
    assert list(imported(tmp_path / "out" / "feedback.zip")) == [0]
    said = capsys.readouterr().out
    assert all(f"Participant {n} ({people[n][0]}): left as it was" in said for n in range(1, 5))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (ENGLISH.replace("100.00", '"Fail\nPass"'), "graded on a scale"),
        (ENGLISH.replace("100.00", "0.00").replace("7.00", ""), "graded in points"),
        (ENGLISH.replace(", kept ", ""), "line 5 is not a participant's"),
        (ENGLISH.partition("\n")[2], "no header"),
        (ROSTER, "no row starts with an identifier"),
        ("PK\x03\x04", "a workbook"),
    ],
)
def test_a_worksheet_that_cannot_be_filled_stops_the_command(text, cause, mark, tmp_path, capsys):
    assert mark(text.format(un="", two="", c="").encode()) == 2
    assert cause in capsys.readouterr().err and not (tmp_path / "out").exists()


def test_the_users_worksheet_is_never_the_one_written(room, tmp_path, capsys):
    given = tmp_path / "worksheet.csv"
    given.write_text(JAPANESE.format(un=""), encoding="utf-8")
    command = ["mark", str(room), str(room), "--out", str(tmp_path), "--worksheet", str(given)]
    assert main(command) == 2 and "would be replaced" in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == [given]


def test_marks_carry_the_rosters_identifiers_as_text(mark, tmp_path, capsys):
    assert mark() == 0
    marks = pd.read_csv(tmp_path / "out" / "marks.csv", dtype=str).iloc[0]
    assert marks[["ID number", "email", "username"]].tolist() == ["00123", "un@example.org", "'=un"]
    assert "no 'email' for Student C" in capsys.readouterr().out
    assert not (tmp_path / "out" / "feedback.zip").exists()
