"""Reads an answer sheet, whatever it is called and whatever saved it. No formula is run."""

import io
import re
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from creditbook.checks import InputError
from creditbook.homework.lists import read_list
from creditbook.homework.roster import MOST_STUDENTS
from creditbook.homework.submissions import DAMAGE
from creditbook.reading import Table
from creditbook.reading.cell_formats import UNCALCULATED
from creditbook.reading.conventions import fold, tidy
from creditbook.reading.text import decoded
from creditbook.reading.workbooks import BINARY, ZIPPED

COLUMNS = ("student", "question", "answer")
WORKBOOK_BYTES = 100 * 10**6
MOST_ROWS = 1000

_NUMBERED = re.compile(r"\d{1,2}[a-z](_\w+)?")
_LINE = re.compile(r'(?P<student>.*),"?(?P<question>\d+[a-z]_\w+)"?,(?P<answer>.*)')


@dataclass(frozen=True)
class Sheet:
    """The names in its `student` column, and each row's question and raw answer.

    `line` is its place in a grid that holds a whole class.
    """

    names: list[str]
    rows: list[tuple[str, Any]]
    warnings: list[str]
    line: str = ""

    @property
    def blank(self) -> bool:
        return not any(tidy(answer) for _, answer in self.rows)


def read_sheets(content: bytes, scratch: Path) -> list[Sheet]:
    """A student's sheet, or one for each row of a class's grid. Other files hold none."""
    if content.startswith(ZIPPED):
        _check_size(content)
    elif not content.startswith(BINARY):
        text = decoded(content)
        if not text.strip():
            raise InputError("it is empty.")
        if not re.search(r"(?i)question|answer|\b1a(\b|_)", text[: 2**14]):
            return []
        if text.count("\n") > 10 * MOST_ROWS:
            raise InputError(f"it has more rows than the limit of {MOST_ROWS:,}.")
        content = _requoted(text).encode()
    table = _table(content, scratch / "sheet")
    if grid := _grid(table):
        return [_sheet(rows, table.warnings, line) for line, rows in grid.items()]
    rows = _rows(table)
    return [] if rows is None else [_sheet(rows, table.warnings)]


def _grid(table: Table) -> dict[str, list[tuple[str, str, Any]]]:
    """The cells of each row, by its place, in a table with a column for each question."""
    questions = [name for name in table.columns if _NUMBERED.match(name.lower())]
    if not table.has("student") or table.has("question") or len(questions) < 2:
        return {}
    if len(table) > MOST_STUDENTS:
        raise InputError(f"it has more rows than the limit of {MOST_STUDENTS:,}.")
    frame, student = (
        table.frame.astype(object).where(table.frame.notna(), ""),
        table.name("student"),
    )
    return {
        table.place(at): [(tidy(row[student]), name, row[name]) for name in questions]
        for at, row in enumerate(frame.to_dict("records"))
    }


def _sheet(rows: list[tuple[str, str, Any]], warnings: list[str], line: str = "") -> Sheet:
    for _, question, answer in rows:
        if UNCALCULATED in tidy(answer):
            raise InputError(
                f"the answer to {question} is a formula that was never computed. Open the workbook "
                "in a spreadsheet, and save it."
            )
    names = list(dict.fromkeys(name for name, question, _ in rows if tidy(name) and question))
    return Sheet(names, [(question, answer) for _, question, answer in rows], warnings, line)


def _table(content: bytes, file: Path) -> Table:
    file.write_bytes(content)
    try:
        table = read_list(file, COLUMNS)
        # Told that there is no header, the reader does not warn of it.
        return read_list(file, COLUMNS, header=0) if _headless(table) else table
    except InputError as error:
        # The reader's options are not those of this command.
        cause = re.sub(r" Give --.*", "", str(error).removeprefix(f"{file}: "))
        raise InputError(cause) from None


def _headless(table: Table) -> bool:
    return table.columns[0] == "column 1" and bool(_LINE.fullmatch(str(table.frame.iloc[0, 0])))


def _rows(table: Table) -> list[tuple[str, str, Any]] | None:
    columns = {fold(name): name for name in table.columns}
    # A heading of one cell is passed over. The first line is then the header, or there is none.
    first = [table.columns] if _LINE.fullmatch(table.columns[0]) else []
    packed = first or _headless(table) or ",".join(COLUMNS) in columns
    if not packed and columns.keys().isdisjoint(COLUMNS[1:]):
        if any(re.fullmatch(r"(question|answer)\(\d+\)", name) for name in columns):
            raise InputError("several of its columns have the same heading.")
        return None
    if len(table) > MOST_ROWS:
        raise InputError(f"it has more rows than the limit of {MOST_ROWS:,}.")
    frame = table.frame.astype(object).where(table.frame.notna(), "")
    if packed:
        return [_unpacked(list(row)) for row in [*first, *frame.itertuples(index=False)]]
    names = frame[columns["student"]] if "student" in columns else [""] * len(frame)
    questions, answers = (frame[table.name(column)] for column in COLUMNS[1:])
    return [
        (name if isinstance(name, str) else tidy(name), tidy(question), answer)
        for name, question, answer in zip(names, questions, answers, strict=True)
    ]


def _unpacked(cells: list[Any]) -> tuple[str, str, Any]:
    """A French Excel opens each line as one cell. The answer is then typed in it, or beside it."""
    line = _LINE.fullmatch(str(cells[0]))
    if not line:
        return "", tidy(cells[0]), ""
    given = [cell for cell in [line["answer"].strip('"'), *cells[1:]] if tidy(cell)]
    answer = given[0] if len(given) == 1 else " / ".join(map(tidy, given))
    return line["student"].strip('"'), line["question"], answer


def _requoted(sheet: str) -> str:
    """Our own three columns, with quotes around an answer such as 0,125 that was typed bare.

    The semicolons are those that a French Excel adds when it saves the lines of `_unpacked`.
    """
    head, *lines = sheet.replace("\r\n", "\n").split("\n")
    if head.rstrip(";") != ",".join(COLUMNS):
        return sheet

    def mended(text: str) -> str:
        line = _LINE.fullmatch(text) if len(text) < 1000 else None
        if not line or '"' in line["answer"]:
            return text
        return f'{line["student"]},{line["question"]},"{line["answer"].strip(";")}"'

    return "\n".join([head.rstrip(";"), *map(mended, lines)])


def _check_size(workbook: bytes) -> None:
    """A vast workbook is refused before it is read."""
    try:
        with zipfile.ZipFile(io.BytesIO(workbook)) as book:
            unpacked = sum(member.file_size for member in book.infolist())
    except DAMAGE as error:
        raise InputError(f"it cannot be opened ({str(error)[:100]}).") from None
    if unpacked > WORKBOOK_BYTES:
        raise InputError(f"it unpacks past the limit of {WORKBOOK_BYTES // 10**6} MB.")
