"""Moodle's grading worksheet, of which only the grades may change.

Its headers are in the user's language, so its columns are known by their order and their cells, as
`mod/assign/gradingtable.php` writes them: the participant's number and identity, then the grade,
its maximum or its scale, perhaps a state of the marking workflow, and whether it can be changed.
Cells are kept with their place in the text, since a CSV writer would choose its own quotes.
"""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from creditbook.checks import InputError
from creditbook.reading.conventions import fold
from creditbook.reading.text import encoding_of
from creditbook.reading.workbooks import BINARY, ZIPPED

MOST_BYTES = 50 * 10**6

_AGAIN = "Give the CSV file of Moodle's 'Download grading worksheet', as it came."
_PARTICIPANT = re.compile(r"([^\d\n]+)(\d{1,18})")
_NUMBER = re.compile(r"\d{1,9}(?:([.,٫])(\d+))?")
# Where the word is not known, the grade is filled in, and Moodle itself passes over a locked one.
_NO = (
    "no non nein não nee nie ne nej nei ei nem nu hayır tidak không "
    "нет ні не όχι لا לא 否 いいえ 아니오"
)


@dataclass(frozen=True)
class Cell:
    text: str
    start: int
    end: int


@dataclass(frozen=True)
class Row:
    """`identity` holds the cells before the grade, such as a name, an address or an id number."""

    label: str
    participant: int
    identity: tuple[str, ...]
    grade: Cell
    can_change: str

    @property
    def locked(self) -> bool:
        return fold(self.can_change) in map(fold, _NO.split())


@dataclass(frozen=True)
class Worksheet:
    """`maximum` is the highest grade as the file writes it, and `heading` that of the grades."""

    text: str
    encoding: str
    separator: str
    heading: str
    maximum: str
    rows: list[Row]

    @property
    def shows_names(self) -> bool:
        """With hidden identities, a status follows the identifier, and many rows share it."""
        after = [cell for row in self.rows for cell in row.identity[:1]]
        return len(after) == len(self.rows) and 2 * len(set(after)) > len(after)

    def grade(self, share: float) -> str:
        """That share of the maximum, with the maximum's decimal mark and at least two decimals."""
        mark, decimals = re.sub(r"\d", "", self.maximum), len(re.sub(r"^\d+\D?", "", self.maximum))
        # Moodle reads a point in every language.
        mark = mark or next((m for row in self.rows if (m := _mark(row.grade.text))), ".")
        return f"{share * value_of(self.maximum):.{max(2, decimals)}f}".replace(".", mark)

    def filled(self, grades: Mapping[Row, str]) -> bytes:
        """The file, byte for byte, but for these cells."""
        pieces, done = [], 0
        for row in filter(grades.__contains__, self.rows):
            quoted = self.text.startswith('"', row.grade.start) or self.separator in grades[row]
            pieces += [
                self.text[done : row.grade.start],
                f'"{grades[row]}"' if quoted else grades[row],
            ]
            done = row.grade.end
        return "".join([*pieces, self.text[done:]]).encode(self.encoding, "surrogateescape")


def value_of(grade: str) -> float:
    return float(re.sub(r"\D", ".", grade))


def read_worksheet(path: Path) -> Worksheet:
    if not path.is_file():
        raise InputError(f"{path}: there is no such file. {_AGAIN}")
    if path.stat().st_size > MOST_BYTES:
        raise InputError(f"{path} is larger than the limit of {MOST_BYTES // 10**6} MB. {_AGAIN}")
    content = path.read_bytes()
    if content.startswith((ZIPPED, BINARY)):
        raise InputError(f"{path} is a workbook or a zip, which Moodle would not take. {_AGAIN}")
    encoding = encoding_of(content)
    try:
        return _parsed(content.decode(encoding, "surrogateescape"), encoding)
    except UnicodeError:
        raise InputError(f"{path} is not text. {_AGAIN}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _parsed(text: str, encoding: str) -> Worksheet:
    for separator in ",;\t":
        lines = [line for line in _lines(text, separator) if any(cell.text for cell in line)]
        # A participant's line starts with a word and a number, and the header is somewhere above.
        labels = [len(line) > 3 and _PARTICIPANT.fullmatch(line[0].text) for line in lines]
        words = Counter(label[1] for label in labels if label)
        if words:
            break
    else:
        raise InputError(f"no row starts with an identifier such as 'Participant 123'. {_AGAIN}")
    word = words.most_common(1)[0][0]
    found = {at: int(label[2]) for at, label in enumerate(labels) if label and label[1] == word}
    if min(found) == 0:
        raise InputError(f"it has no header, by which Moodle finds its columns. {_AGAIN}")
    header = max(lines[: min(found)], key=lambda line: len({cell.text for cell in line}))
    for at, line in enumerate(lines[min(found) :], start=min(found)):
        if len(line) != len(header) or at not in found:
            place = text.count("\n", 0, line[0].start) + 1
            raise InputError(f"line {place} is not a participant's, with every column. {_AGAIN}")
    columns = [[lines[at][index].text for at in found] for index in range(len(header))]
    top = _maximum_column(columns)
    # The last column of words before the dates says whether the grade can be changed.
    says = top + 1 + _is_words(columns, top + 2) if _is_words(columns, top + 1) else None
    rows = [
        Row(
            label=lines[at][0].text,
            participant=participant,
            identity=tuple(cell.text for cell in lines[at][1 : top - 1]),
            grade=lines[at][top - 1],
            can_change=lines[at][says].text if says else "",
        )
        for at, participant in found.items()
    ]
    return Worksheet(text, encoding, separator, header[top - 1].text, columns[top][0], rows)


def _lines(text: str, separator: str) -> list[list[Cell]]:
    cell = re.compile(rf'("(?:[^"]|"")*+"|[^{separator}\r\n]*)({separator}|\r\n|\r|\n|\Z)')
    lines: list[list[Cell]] = [[]]
    for found in cell.finditer(text, pos=int(text.startswith("\ufeff"))):
        written = found[1][1:-1].replace('""', '"') if found[1].startswith('"') else found[1]
        lines[-1].append(Cell(written.strip(), *found.span(1)))
        if found[2] != separator:
            lines.append([])
    return lines


def _maximum_column(columns: list[list[str]]) -> int:
    """The column with one number for everyone, after a column of numbers or blanks."""
    if any(
        len(set(cells)) == 1 and "\n" in cells[0] and _is_words(columns, at + 1)
        for at, cells in enumerate(columns)
    ):
        raise InputError(
            "the assignment is graded on a scale, and a mark is a number. In its settings, choose "
            "the grade type 'Point', and download the worksheet again."
        )
    fitting = [
        at
        for at, cells in enumerate(columns)
        if at > 1 and len(set(cells)) == 1 and _NUMBER.fullmatch(cells[0])
        if all(not cell or _NUMBER.fullmatch(cell) for cell in columns[at - 1])
        if _is_words(columns, at + 1)
    ]
    # A number in the participants' profiles may fit too, but those come first.
    if not fitting or not value_of(columns[fitting[-1]][0]):
        raise InputError(
            "it has no column of grades, each a number or a blank, followed by one maximum for all "
            "and by whether they can be changed. The assignment must be graded in points, and not "
            f"on a scale. {_AGAIN}"
        )
    return fitting[-1]


def _is_words(columns: list[list[str]], at: int) -> bool:
    """Whether a column is there and holds only words. A date has digits, or is a dash."""
    return at < len(columns) and all(
        re.search(r"\w", cell) and not re.search(r"\d", cell) for cell in columns[at]
    )


def _mark(number: str) -> str | None:
    found = _NUMBER.fullmatch(number)
    return found[1] if found else None
