"""One small table, saved in many ways, must always read as the values typed here."""

import datetime as dt
import gzip
import re
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pyreadstat
import pytest
import xlwt

from creditbook import InputError
from creditbook.reading import Conventions, limits, read_table

TRUE = pd.DataFrame(
    {
        "firm": ["Hélène", "Total", "Œuvre", "Aube", "Brie", "Caux"],
        "amount": [1234.5, -20.25, 1000000.0, 7.0, 0.0, 310.75],
        "rate": [0.1065, 0.05, 0.0, 0.125, 0.07, 0.0999],
        "term": [36.0, 60.0, 36.0, 24.0, 12.0, 36.0],
        "start": [dt.date(2011, month, 1) for month in (12, 2, 8, 1, 6, 7)],
    }
)
NAMES = list(TRUE)
CLEAN = TRUE.to_csv(index=False, lineterminator="\n")
HEAD, _, BODY = CLEAN.partition("\n")
FRENCH = """\
firm;amount;rate;term;start
Hélène;1 234,50 €;10,65 %;36 mois;déc.-11
Total;(20,25 €);5 %;5 ans;févr.-11
Œuvre;1\u00a0000\u00a0000,00 €;0 %;36 mois;août-11
Aube;7,00 €;12,5 %;24 mois;janv.-11
Brie;0;7 %;12 mois;juin-11
Caux;310,75 €;9,99 %;36 mois;juil.-11
"""
AMERICAN = """\
firm,amount,rate,term,start
Hélène,"$1,234.50",10.65%, 36 months,Dec-2011
Total,-$20.25,5%, 60 months,Feb-2011
Œuvre,"$1,000,000",0%, 36 months,Aug-2011
Aube,$7,12.5%, 24 months,Jan-2011
Brie,$0,7%, 12 months,Jun-2011
Caux,$310.75,9.99%, 36 months,Jul-2011
"""
TEXTS = {
    "clean": CLEAN.encode(),
    "tabs": CLEAN.replace(",", "\t").encode(),
    "gzip": gzip.compress(CLEAN.encode()),
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-le"),
    "french, windows": FRENCH.replace("\n", "\r\n").encode("cp1252"),
    "french, narrow spaces": FRENCH.replace("\u00a0", "\u202f").encode(),
    "thousands points": FRENCH.replace("\u00a0", ".").replace("1 234", "1.234").encode(),
    "american": AMERICAN.encode(),
    "old mac": CLEAN.replace("\n", "\r").encode(),
    "title": f"Loans, as of 2012\n\n{CLEAN}".encode(),
    "codes above": f"X1,X2,X3,X4,X5\n{CLEAN}".encode(),
    "units below": f"{HEAD}\n,EUR,,months,\n{BODY}".encode(),
    "sep line": ("sep=|\n" + CLEAN.replace(",", "|")).encode(),
    "blank rows": CLEAN.replace("Aube", ",,,,\n\nAube").encode(),
    "total row": f"{CLEAN}Total,1001532.0,,,\n".encode(),
    "bare total": f"{CLEAN},1001532.0,,204,\n".encode(),
    "footnote": f"{CLEAN}\nSource: the bank\n".encode(),
    "repeated header": CLEAN.replace("Aube", f"{HEAD}\nAube").encode(),
    "header case": f" FIRM ,Amount, rate,TERM ,Start\n{BODY}".encode(),
    "trailing separator": CLEAN.replace("\n", ",\n").encode(),
}


def assert_true(table):
    assert table.labels("firm").tolist() == TRUE["firm"].tolist()
    assert table.numbers("amount").tolist() == TRUE["amount"].tolist()
    assert table.numbers("rate").tolist() == TRUE["rate"].tolist()
    assert table.numbers("term").tolist() == TRUE["term"].tolist()
    assert table.dates("start").dt.date.tolist() == TRUE["start"].tolist()


@pytest.mark.parametrize("wanted", [NAMES, []], ids=["named", "unnamed"])
@pytest.mark.parametrize("way", TEXTS)
def test_text_files(tmp_path, way, wanted):
    (tmp_path / "f.csv").write_bytes(TEXTS[way])
    assert_true(read_table(tmp_path / "f.csv", wanted=wanted))


WRITERS = {
    "parquet": lambda path: TRUE.set_axis([5, 3, 1, 1, 0, 9]).to_parquet(path),
    "xlsx": lambda path: TRUE.to_excel(path, index=False, startrow=3, startcol=2),
    "sav": lambda path: pyreadstat.write_sav(TRUE, str(path)),
    "dta": lambda path: pyreadstat.write_dta(TRUE, str(path)),
    "xpt": lambda path: pyreadstat.write_xport(TRUE, str(path)),
}


@pytest.mark.parametrize("suffix", WRITERS)
def test_typed_files(tmp_path, suffix):
    WRITERS[suffix](tmp_path / f"f.{suffix}")
    assert_true(read_table(tmp_path / f"f.{suffix}", wanted=NAMES))


def test_an_old_workbook_with_serial_dates_on_its_second_sheet(tmp_path):
    book = xlwt.Workbook()
    book.add_sheet("Notes").write(0, 0, "Read me")
    sheet = book.add_sheet("Loans")
    serials = TRUE.assign(start=[40878, 40575, 40756, 40544, 40695, 40725])
    for r, row in enumerate([NAMES, *serials.to_numpy().tolist()]):
        for c, cell in enumerate(row):
            sheet.write(r, c, cell)
    book.save(tmp_path / "f.xls")
    assert_true(read_table(tmp_path / "f.xls", wanted=NAMES))


def test_two_sheets_that_fit_need_the_option(tmp_path):
    with pd.ExcelWriter(tmp_path / "f.xlsx") as book:
        TRUE.iloc[:3].to_excel(book, sheet_name="2011", index=False)
        TRUE.to_excel(book, sheet_name="Année 2012", index=False)
    with pytest.raises(InputError, match=r"'2011' and 'Année 2012' fit alike\. Give `sheet`"):
        read_table(tmp_path / "f.xlsx", wanted=NAMES)
    assert_true(read_table(tmp_path / "f.xlsx", sheet="annee 2012"))


def test_a_firm_named_total_stays_and_a_total_is_reported(tmp_path):
    (tmp_path / "f.csv").write_text("firm,x\nA,1\nB,2\nC,3\nTotal,5\nD,4\nTOTAL,15\n")
    table = read_table(tmp_path / "f.csv")
    assert table.numbers("x").tolist() == [1, 2, 3, 5, 4]
    assert table.warnings == ["Passed over as a total ('TOTAL'): line 7. `keep_rows` keeps a row."]


def test_semicolons_make_a_point_before_three_digits_ambiguous(tmp_path):
    (tmp_path / "f.csv").write_text("a;b\n1.234;1\n12;0\n")
    with pytest.raises(InputError, match=r"line 2: '1\.234' may mean 1\.234 or 1234"):
        read_table(tmp_path / "f.csv").numbers("a")
    table = read_table(tmp_path / "f.csv", conventions=Conventions(decimal="comma"))
    assert table.numbers("a").tolist() == [1234, 12]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("label", ["Coût (k€)", "1\u00a0234,50\u00a0€", "é", "ÉLÈVE"])
@pytest.mark.parametrize("rows", [1, 300])
def test_text_that_is_unlike_prose_is_decoded(tmp_path, encoding, label, rows):
    (tmp_path / "f.csv").write_bytes(("a;b\n" + f"{label};1,5\n" * rows).encode(encoding))
    assert read_table(tmp_path / "f.csv").frame["a"].tolist() == [label] * rows


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "mac-roman"])
def test_a_first_accent_far_down_the_file_is_decoded(tmp_path, encoding):
    text = "firm,note\n" + f"A,{'x' * 1000}\n" * 1100 + "Hélène,x\n"
    (tmp_path / "f.csv").write_bytes(text.encode(encoding))
    assert read_table(tmp_path / "f.csv").frame["firm"].iloc[-1] == "Hélène"


@pytest.mark.parametrize(
    "form", ["town,x\n{},1\n", "<table><tr><td>town<td>x<tr><td>{}<td>1</table>"]
)
@pytest.mark.parametrize(
    ("encoding", "town"),
    [("cp1251", "Москва"), ("cp1253", "Αθήνα"), ("cp1256", "وهران"), ("gbk", "北京")],
)
def test_another_alphabet_is_asked_about_and_read_as_told(tmp_path, form, encoding, town):
    (tmp_path / "f.csv").write_bytes(form.format(town).encode(encoding))
    with pytest.raises(InputError, match="give `encoding`"):
        read_table(tmp_path / "f.csv")
    given = read_table(tmp_path / "f.csv", conventions=Conventions(encoding=encoding))
    assert given.labels("town")[0] == town


@pytest.mark.parametrize("label", ["créée", "«\u00a0Été\u00a0»", "operações", "€€€€", "Hyvää yötä"])
def test_western_accents_side_by_side_are_no_other_alphabet(tmp_path, label):
    (tmp_path / "f.csv").write_bytes(f"a;b\n{label};1\n".encode("cp1252"))
    assert read_table(tmp_path / "f.csv").frame["a"][0] == label


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_an_html_table_is_read_as_its_cells_are_written(tmp_path, encoding):
    head, *rows = (line.split(";") for line in FRENCH.splitlines())
    page = (
        f'<?xml version="1.0" encoding="{encoding}"?><html><meta charset="{encoding}">'
        "<table><tr><td>Menu</td></tr><tr><td><table><thead><tr><th colspan=5>Loans of 2011</th>"
        f"</tr><tr><th>{'</th><th>'.join(head)}</th></tr></thead><tbody>"
        + "".join(f"<tr><td>{'</td><td>'.join(row)}</td></tr>" for row in rows)
        + "</tbody><tfoot><tr><td colspan=5>Source: the bank</td></tr></tfoot></table></table>"
    )
    (tmp_path / "f.xls").write_bytes(page.encode(encoding))
    assert_true(read_table(tmp_path / "f.xls"))


def test_codes_in_html_keep_their_zeros_and_a_merged_cell_fills_its_rows(tmp_path):
    rows = "<tr><td>dept<td>x<tr><td rowspan=2>07<td>1,500<tr><td>2,5"
    (tmp_path / "f.xls").write_text(f"<table>{rows}</table>")
    found = read_table(tmp_path / "f.xls").frame
    assert found.to_dict("list") == {"dept": ["07", "07"], "x": ["1,500", "2,5"]}


def test_formulas_stored_as_zero_for_the_spreadsheet_to_compute_are_no_zeros(tmp_path):
    pd.DataFrame({"x": [1, 2], "y": "=A2/8"}).to_excel(tmp_path / "made.xlsx", index=False)
    for name, request in [("stale.xlsx", b'fullCalcOnLoad="1"'), ("computed.xlsx", b"")]:
        with zipfile.ZipFile(tmp_path / "made.xlsx") as made:
            parts = {part: made.read(part) for part in made.namelist()}
        with zipfile.ZipFile(tmp_path / name, "w") as book:
            for part, xml in parts.items():
                zeros = re.sub(rb"</f><v( ?/>|></v>)", b"</f><v>0</v>", xml)
                book.writestr(part, zeros.replace(b'fullCalcOnLoad="1"', request))
    assert read_table(tmp_path / "stale.xlsx").frame["y"].tolist() == ["#UNCALCULATED"] * 2
    assert read_table(tmp_path / "computed.xlsx").frame["y"].tolist() == [0, 0]


def test_a_sheet_whose_cells_have_no_addresses_keeps_its_errors_and_hidden_rows(tmp_path):
    book = openpyxl.Workbook()
    for row in [["x", "y"], [1, 5], [2, "#REF!"]]:
        book.active.append(row)
    book.active.row_dimensions[2].hidden = True
    book.save(tmp_path / "made.xlsx")
    with (
        zipfile.ZipFile(tmp_path / "made.xlsx") as made,
        zipfile.ZipFile(tmp_path / "f.xlsx", "w") as bare,
    ):
        for part in made.namelist():
            bare.writestr(part, re.sub(rb' r="[A-Z]?\d"', b"", made.read(part)))
    table = read_table(tmp_path / "f.xlsx")
    assert (table.frame["y"].tolist(), table.declared.hidden_rows) == ([5, "#REF!"], [2])


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("f.csv", b"", "empty"),
        ("f.csv", b",,\n,,\n", "empty"),
        ("f.csv", b"a,b\n", "no rows"),
        ("f.csv", b"a,b\n1,2\n1,5,2\n3,4\n", "line 3 has 3 cells and the header 2"),
        ("f.csv", b'a,b\n1,2\n"x,2\n3,4\n5,6\n', "quote opens on line 3"),
        ("f.csv", b'a,b\n1,2\n1,"x\n3,4\n5,6\n', "quote opens on line 3"),
        ("f.csv", np.random.default_rng(0).bytes(4000), "not a table"),
        ("f.csv.gz", gzip.compress(CLEAN.encode())[:-20], "cannot be read"),
        ("f.xlsx", b"PK\x03\x04 cut short", "cannot be read"),
        ("f.xls", b'<?xml version="1.0"?><Workbook><Table/></Workbook>', "2003.*save it as"),
        ("f.xls", b"<html><p>No data</p></html>", "holds no table"),
        ("f.xls", b"<table><tr><td colspan=999999999>a</td></tr></table>", "limit is 5,000"),
        ("f.parquet", b"PAR1 cut short", "cannot be read"),
        ("f.sas7bdat", b"not SAS at all", "cannot be read"),
        ("f.csv", b",".join(b"c%d" % i for i in range(5001)), "limit is 5,000"),
        ("f.csv.gz", gzip.compress(b"0" * 110_000_000), "500 times its size"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_named_with_its_cause(tmp_path, name, content, message):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=f"{name}: .*{message}"):
        read_table(tmp_path / name)


def test_one_far_cell_is_refused_before_the_sheet_is_filled_in(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["CA1048576"] = "a", 1
    book.save(tmp_path / "f.xlsx")
    with pytest.raises(InputError, match="reaches CA1048576"):
        read_table(tmp_path / "f.xlsx")


@pytest.mark.parametrize("limit", ["FILE_BYTES", "UNPACKED_BYTES", "CELLS"])
def test_limits_hold_for_parquet(tmp_path, monkeypatch, limit):
    TRUE.to_parquet(tmp_path / "f.parquet")
    monkeypatch.setattr(limits, limit, 10)
    with pytest.raises(InputError, match="limit"):
        read_table(tmp_path / "f.parquet")


def test_a_zip_of_tables_says_what_to_do(tmp_path):
    with zipfile.ZipFile(tmp_path / "f.zip", "w") as archive:
        archive.writestr("f.csv", CLEAN)
    with pytest.raises(InputError, match="Unpack it"):
        read_table(tmp_path / "f.zip")


@pytest.mark.parametrize("first", ["F0,2011-08-05,n/a", "F0,2011-08-05,unknown", "F0,,?"])
def test_a_first_row_with_no_number_is_not_taken_for_a_header(tmp_path, first):
    rest = "".join(f"F{i},2012-01-0{i},{i}\n" for i in range(1, 9))
    (tmp_path / "f.csv").write_text(f"facility,date,amount\n{first}\n{rest}")
    table = read_table(tmp_path / "f.csv")
    assert (table.columns, len(table)) == (["facility", "date", "amount"], 9)
