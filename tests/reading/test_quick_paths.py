"""Each quick way of reading gives what the careful one does: values, messages and errors."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from creditbook import InputError
from creditbook.checks import collected_warnings
from creditbook.reading import (
    Conventions,
    Table,
    delimited,
    number_columns,
    quick_numbers,
    read_table,
    splitting,
    totals,
)
from creditbook.reading.conventions import TEXT


def outcome(work):
    with collected_warnings() as said:
        try:
            return work(), said
        except InputError as error:
            return str(error)


def grid_of(blocks):
    grid = splitting.split_text(map(str.encode, ["a;b;c\n", *blocks]), ";", ["a", "b", "c"])
    return grid.index.tolist(), grid.to_numpy().tolist()


CELLS = ["", "1,5", " é", "a b ", '"x;y"', '"a""b"', '"a"b"', 'a"b', '" a"', ' "a;"', '"', "# n"]
CELLS += ['"two\nlines"', "\x0c", "\u2028"]
ROWS = (
    st.sampled_from([3] * 12 + [0, 1, 2, 4])
    .flatmap(lambda width: st.lists(st.sampled_from(CELLS), min_size=width, max_size=width))
    .map(lambda row: ";".join(row) + "\n")
)


@settings(max_examples=200)
@given(st.lists(ROWS, max_size=6).map("".join), st.integers(1, 3))
@example('1;2;"open\n3;4;5\n', 1)
@example("1;2;3\n\nA note; with; many; parts\n", 2)
@example("1;2;3\n4;5;6", 2)
@example(f"1;2;{'x' * 200_000}\n", 1)
def test_arrow_splits_any_blocks_as_csv_splits_the_whole_text(text, size):
    lines = splitting.lines_of(text.encode())
    blocks = ["".join(lines[at : at + size]) for at in range(0, len(lines), size)]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(splitting._Splitter, "at_once", lambda *_: None)
        careful = outcome(lambda: grid_of([text] if text else []))
    assert outcome(lambda: grid_of(blocks)) == careful


def test_a_french_export_takes_the_quick_paths_and_gives_what_pandas_reads(tmp_path, monkeypatch):
    rng, file = np.random.default_rng(0), tmp_path / "f.csv"
    amounts = pd.Series(rng.normal(0, 9000, 3000).round(2)).mask(rng.random(3000) < 0.05)
    firms = pd.DataFrame({"firm": [f"Société; n° {n}" for n in range(3000)], "amount": amounts})
    firms["default"] = rng.integers(0, 2, 3000)
    body = firms.to_csv(sep=";", decimal=",", index=False, lineterminator="\r\n")
    file.write_bytes(f"Encours\r\n{body}\r\nSource : la banque\r\n".encode("cp1252"))
    monkeypatch.setattr(delimited, "_BLOCK", 4000)
    slow, row_by_row = [], splitting._Splitter.row_by_row
    monkeypatch.setattr(
        splitting._Splitter, "row_by_row", lambda *given: slow.append(1) or row_by_row(*given)
    )
    table = read_table(file)
    assert len(slow) == 2  # the title's block, and the footnote's
    expected = pd.read_csv(file, sep=";", decimal=",", encoding="cp1252", skiprows=1, nrows=3000)
    np.testing.assert_array_equal(table.numbers("amount"), expected["amount"])
    assert table.labels("firm").tolist() == expected["firm"].tolist()
    assert table.place(2999) == "line 3002"


SPELLINGS = {
    "whole": lambda n: str(n % 900),
    "comma": lambda n: f"{n / 100:.2f}".replace(".", ","),
    "point": lambda n: f"{-n / 100:.2f}",
    "thousands or decimals": lambda n: f"{n:,}".replace(",", "."),
    "euros": lambda n: f"{n:,},50 €".replace(",", "\u00a0", 1),
    "percent": lambda n: f"{n / 1e4:.2f} %".replace(".", ","),
}
STRAYS = ["", "-", "n.d.", "90+", "0", "875", "4500", "1.234", "1,234", "2.5", "2,5", ",5", "5,"]
STRAYS += ["1-2", "1,2,3", "5-", "(7)", "1e3", "inf", "5 %", "1/2", "--5", "9" * 90]


@settings(max_examples=60)
@given(
    st.sampled_from(list(SPELLINGS)),
    st.dictionaries(st.integers(0, 599), st.sampled_from(STRAYS), max_size=3),
    st.sampled_from(["0,5", "0.5", "x"]),
    st.sampled_from(["numbers", "amounts"]),
)
@example("thousands or decimals", {301: "2.5"}, "0.5", "numbers")
@example("whole", {301: "1.234", 302: "4500"}, "0.5", "numbers")
def test_a_column_read_at_once_is_as_its_cells_read_one_by_one(spelling, strays, other, how):
    cells = [strays.get(at, SPELLINGS[spelling](1013 + 37 * at)) for at in range(600)]
    frame = pd.DataFrame({"other": other, "x": cells}, dtype=TEXT)

    def read(in_turn=False):
        table = Table(frame)
        if in_turn:
            assert list(table.in_turn(["other", "x"])) == ["other", "x"]
        found = table.numbers("x", need=how) if how == "amounts" else getattr(table, how)("x")
        return found.to_numpy().tobytes(), table.units

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(number_columns, "_quickly", lambda *_: None)
        careful = outcome(read)
    assert outcome(read) == careful
    assert outcome(lambda: read(in_turn=True)) == careful


@given(st.lists(st.text("aZé e\u0301\u00a0\u200b\tœ€", max_size=4), min_size=1, max_size=6))
def test_labels_are_tidied_alike_in_a_column_of_text_and_in_one_of_objects(cells):
    quick, careful = (
        Table(pd.DataFrame({"x": [*cells, None]}, dtype=kind)).labels("x")
        for kind in (TEXT, object)
    )
    pd.testing.assert_series_equal(quick, careful)


@pytest.mark.parametrize("gap", ["", None])
def test_a_long_column_with_nothing_in_it_is_missing_throughout(gap):
    table = Table(pd.DataFrame({"x": [gap] * 600}, dtype=TEXT))
    assert table.numbers("x").isna().all() and table.labels("x").isna().all()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("size", [5, 6, 7])
def test_a_block_may_end_within_a_letter_or_a_line_ending(
    tmp_path, monkeypatch, encoding, ending, size
):
    monkeypatch.setattr(delimited, "_FIRST_BLOCK", size)
    monkeypatch.setattr(delimited, "_BLOCK", size)
    rows = [[f"Société{'é' * (n % 4)}", f"{n * n},5 €"] for n in range(12)]
    text = ending.join(";".join(row) for row in [["firm", "amount"], *rows])
    (file := tmp_path / "f.csv").write_bytes(text.encode(encoding))
    table = read_table(file)
    assert table.frame.to_numpy().tolist() == rows
    assert table.lines.tolist() == list(range(2, 14))


def test_a_stray_byte_far_down_a_file_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(delimited, "_BLOCK", 4000)
    (file := tmp_path / "f.csv").write_bytes(b"a;b\n" + b"x;1\n" * 20_000 + b"\xe9;2\n")
    with pytest.raises(InputError, match="not utf-8 text throughout"):
        read_table(file, conventions=Conventions(encoding="utf-8"))


def test_a_column_read_at_once_keeps_its_order_and_its_blanks():
    cells = [f"{n},5" if n % 7 else "" for n in range(600)]
    found = quick_numbers.read_alike(pd.Series(cells, dtype=TEXT), ["1,5"], "comma")
    np.testing.assert_array_equal(found, [n + 0.5 if n % 7 else np.nan for n in range(600)])


@given(st.lists(st.text("abAB é", max_size=2), min_size=1, max_size=8))
def test_labels_are_the_categories_that_pandas_makes(cells):
    expected = pd.Categorical([cell.strip() or None for cell in cells])
    found = Table(pd.DataFrame({"x": cells}, dtype=TEXT)).labels("x")
    assert found.cat.categories.tolist() == expected.categories.tolist()
    assert found.cat.codes.tolist() == expected.codes.tolist()


@settings(max_examples=30)
@given(st.integers(0, 10**6), st.lists(st.integers(2, 120), min_size=1, max_size=4), st.booleans())
def test_the_search_for_subtotals_stops_only_where_none_can_follow(seed, sizes, above):
    rng = np.random.default_rng(seed)
    groups = [rng.lognormal(6, 1, size).round(2) for size in sizes]
    owed = np.concatenate([*(np.r_[each, each.sum()] for each in groups), rng.uniform(1, 9, 99)])
    sheet = totals._Sheet.of(Table(pd.DataFrame({"owed": owed[::-1] if above else owed})))
    endless, rows = replace(sheet, ceilings=np.inf), np.arange(len(owed))
    assert sheet.below_groups(rows) == endless.below_groups(rows)
    assert sheet.above_groups(rows) == endless.above_groups(rows)


def test_a_column_just_read_is_read_anew_under_other_conventions_or_with_fewer_rows():
    table = Table(pd.DataFrame({"x": ["1", "-9", "3"]}, dtype=TEXT))
    assert table.labels("x").tolist() == ["1", "-9", "3"]
    assert table.told(missing=[-9]).labels("x").isna().tolist() == [False, True, False]
    assert table.without([0], "Left out.").labels("x").tolist() == ["-9", "3"]
