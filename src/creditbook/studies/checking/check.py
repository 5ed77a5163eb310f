"""A table under check: the rows still in use, what was settled, and what must be asked."""

import copy
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields
from typing import Any, Literal, TypedDict

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from creditbook.checks import (
    Codes,
    Flags,
    InputError,
    argument,
    collected_warnings,
    count_of,
    one_of,
    some_names,
)
from creditbook.reading import Conventions, Table
from creditbook.reading.conventions import fold, words_of
from creditbook.studies.edited_toml import EditError

Listed = Sequence[str] | str

# A status, a currency or a cost with such a name is not the loan's own, unless it is of a recovery.
_OF_OTHER_THINGS = (
    r"(?!.*(recover|recouvr|repossess|workout|collection|legal)).*\b("
    r"insurance|assurance|kyc|aml|dealer|broker|complaint|banking|marketing|mandate|penalty|"
    r"title|occupancy|marital|employment|income|salary|vehicle|construction|"
    r"(collateral|guarantee|property) (currency|ccy|status)|bien)\b"
)
MOST_MERGED = 12
# An estimate does not depend on so small a share of its rows, if they are as few among its events.
FEW_ROWS = 0.01


class Answers(TypedDict, total=False):
    """What the user says of a table. The manual's page on files explains each."""

    leave_out: Listed
    fill: Listed
    accept: Listed
    only: Listed
    hidden_rows: Literal["keep", "skip"]
    categories: Listed
    # These are fields of `Conventions`.
    unit: Listed
    missing: Listed
    zero: Listed
    thousands: Listed
    rate_unit: Literal["fraction", "percent"]
    decimal: Literal["point", "comma"]
    date_order: Literal["dmy", "mdy"]
    date_format: str
    skip_rows: Sequence[int] | int
    keep_rows: Sequence[int] | int


class Questions(InputError):
    """All that must be answered before a study can run. Each question names its own answers."""

    def __init__(self, *questions: str) -> None:
        super().__init__(*questions)
        self.questions = questions

    def __str__(self) -> str:
        if len(self.questions) == 1:
            return self.questions[0]
        numbered = (f"{number}. {each}" for number, each in enumerate(self.questions, 1))
        return "\n".join([f"{len(self.questions)} questions need an answer.", *numbered])


class Check:
    """`used` marks the rows that are still in the study, and `taken` the columns that have a role.

    The `answers` may also name the columns of a `second` table.
    """

    def __init__(
        self, data: pd.DataFrame | Table, answers: Answers, second: Table | None = None
    ) -> None:
        for name in answers:
            one_of("A keyword argument", name, Answers.__annotations__)
        self.answers: dict[str, Any] = dict(answers)
        self.notes: list[str] = []
        self.questions: list[str] = []
        # The scale that each column of amounts gives itself, if any, in either table.
        self.scales: dict[str, str | None] = {}
        # The one currency that a column of the first table names, if any.
        self.currency: str | None = None
        self._begin(as_table(data))
        rules = self.table.conventions
        pairs = [*rules.missing, *rules.zero, *rules.unit, *self.said("fill"), *self.said("only")]
        named = [str(each).partition("=")[0] for each in pairs if "=" in str(each)[1:]]
        for answer in self.said("fill"):
            if "=" not in answer or answer.endswith("="):
                raise InputError(f"`fill` takes a column and a value, as in pd=0.02; got {answer}.")
        for name in [*named, *rules.thousands, *self.said("leave_out"), *self.said("accept")]:
            (second if second is not None and second.has(name) else self.table).name(name)

    def _begin(self, table: Table) -> None:
        known = {each.name for each in fields(Conventions)}
        self.table = table.told(**{k: v for k, v in self.answers.items() if k in known})
        self.used = np.ones(len(table), dtype=bool)
        self.taken: set[str] = set()
        self.rows_left_out: dict[str, Codes] = {}
        # The column by which a question names its rows, besides their lines.
        self.key: str | None = None
        # Set by a study that estimates and gives no total: the rows that hold its events.
        self.events: Flags | None = None
        self._about = ""

    def beside(self, table: Table, about: str) -> "Check":
        """The check of a second table, whose notes and questions join these after `about`."""
        other = copy.copy(self)
        # Lines are those of the first table, and so is a selection by a column that it has.
        only = [each for each in self.said("only") if not self.table.has(each.partition("=")[0])]
        other.answers = {**self.answers, "only": only}
        for lines in ("skip_rows", "keep_rows"):
            other.answers.pop(lines, None)
        other._begin(table)
        other._about = f"{about}: "
        return other

    @property
    def is_first(self) -> bool:
        """Whether this is the study's own table, whose rows the user can select."""
        return not self._about

    def said(self, answer: str) -> list[str]:
        return [str(each) for each in as_list(self.answers.get(answer))]

    def names(self, answer: str, column: str) -> bool:
        """Whether an answer such as `accept` lists a column."""
        return any(self.table.has(n) and self.table.name(n) == column for n in self.said(answer))

    def fills(self, column: str) -> dict[str, str]:
        """What `fill` puts in a column: for each cell that it names, and under "" for the rest."""
        answers = (each.partition("=") for each in self.said("fill"))
        own = (rest.rpartition("=") for name, _, rest in answers if fold(name) == fold(column))
        return {cell: value for cell, _, value in own}

    def spread(self, marks: ArrayLike) -> Flags:
        """The `marks` of the rows in use, as marks of all the table's rows."""
        rows = np.zeros(len(self.used), dtype=bool)
        rows[self.used] = marks
        return rows

    def holds_maturities(self, column: str) -> bool:
        """Whether a column of terms holds dates, even written as numbers such as 20271231."""
        top = pd.to_numeric(self.table.frame[column].head(200), errors="coerce")
        return self.table.holds_dates(column) or bool((top > 20_000).sum() > top.count() / 2)

    def column(self, name: str) -> str:
        """The table's spelling of a column, which now has a role."""
        self.taken.add(own := self.table.name(name))
        return own

    @property
    def spare(self) -> list[str]:
        return [name for name in self.table.columns if name not in self.taken]

    @property
    def telling(self) -> list[str]:
        """The spare columns that may speak of the loan itself, and not of its insurer, say."""
        return [n for n in self.spare if not re.match(_OF_OTHER_THINGS, words_of(n))]

    def note(self, sentence: str) -> None:
        self.notes.append(self._about + sentence)

    def note_rows(self, rows: ArrayLike, sentence: str) -> None:
        """Says something of the marked rows, with their lines, if any is in use."""
        if (marked := np.asarray(rows, dtype=bool) & self.used).any():
            self.note(f"{sentence}: {self.where(marked)}.")

    def ask(self, question: str) -> None:
        self.questions.append(self._about + question)

    def doubt(self, column: str, finding: str, otherwise: str) -> None:
        """Ask about a whole column, unless the user accepts it. `otherwise` is the other answer."""
        if self.names("accept", column):
            self.note(f"{finding}. It is taken as it stands, as you said.")
        else:
            accept = argument("accept", column)
            self.ask(f"{finding}. {otherwise}; or give {accept} if it is right as it stands.")

    def query(
        self,
        rows: ArrayLike,
        column: str,
        finding: str,
        *answers: str,
        blank: bool = False,
        acceptable: bool = False,
    ) -> Flags:
        """Ask about the marked rows, of which `column` `finding`, unless the user has answered.

        `answers` are other ways to settle it than to leave them out. Returns the rows whose cells
        cannot be used.
        """
        marked = np.asarray(rows, dtype=bool) & self.used
        if not marked.any():
            return marked
        told = f"Column {column!r} {finding} in {self.where(marked)}."
        if acceptable and self.names("accept", column):
            self.note(f"{told} That is taken as it stands, as you said.")
            return np.zeros_like(marked)
        if self.names("leave_out", column) or (blank and self._few(marked)):
            self.leave_out(marked, f"{column} {finding.removesuffix(',')}")
            return marked
        ways = [*answers, f"{argument('leave_out', column)} to leave such rows out"]
        ways += [f"{argument('accept', column)} if that is right"] * acceptable
        self.ask(f"{told} Give {'; or '.join(ways)}.")
        return marked

    def _few(self, rows: Flags) -> bool:
        return self.events is not None and all(
            (rows & among).sum() <= FEW_ROWS * among.sum()
            for among in (self.used, self.used & self.events)
        )

    def where(self, rows: Flags) -> str:
        """Some marked rows for a message, as in "2 rows (lines 4, 9)"."""
        at = np.flatnonzero(rows)
        names = [] if self.key is None else self.table.labels(self.key)[rows].dropna().unique()
        keys = f"; {self.key} {some_names(names)}" if len(names) else ""
        return f"{count_of(len(at), 'row')} ({self.table.places(at.tolist())}{keys})"

    def leave_out(self, rows: ArrayLike, reason: str, note: str | None = None) -> None:
        """Drop the marked rows, with a count and a `note`. `reason` follows "because"."""
        if (newly := np.asarray(rows, dtype=bool) & self.used).any():
            self.note(note or f"Left out, because {reason}: {self.where(newly)}.")
            self.used = self.used & ~newly
            before = self.rows_left_out.get(reason, np.zeros(0, np.intp))
            self.rows_left_out[reason] = np.r_[before, np.flatnonzero(newly)]
        if not self.used.any():
            causes = (f"{len(at):,} because {why}" for why, at in self.rows_left_out.items())
            raise InputError(f"Every row was left out: {'; '.join(causes)}.")

    @contextmanager
    def noting(self) -> Iterator[None]:
        """Meanwhile, a warning says how the table was taken, and is a note."""
        with collected_warnings() as said:
            yield
        for sentence in said:
            self.note(sentence)

    @contextmanager
    def reading(self) -> Iterator[None]:
        """An error ends the block and becomes a question, so that the check can go on."""
        try:
            with self.noting():
                yield
        except (Questions, EditError):
            raise
        except InputError as error:
            self.ask(str(error))

    def close(self) -> None:
        """Put the questions, if there are any: what follows needs their answers."""
        if self.questions:
            raise Questions(*merged(self.questions))

    @contextmanager
    def checking(self) -> Iterator[None]:
        """The block reads the table, and nothing after it runs while a question is open."""
        with self.reading():
            yield
        self.close()


def merged(messages: Iterable[str]) -> list[str]:
    """The messages, in which those that end in the same sentence are one."""
    findings: dict[str, list[str]] = {}
    for message in dict.fromkeys(map(str, messages)):
        finding, _, ending = message.rpartition(". ")
        findings.setdefault(ending, []).append(finding)
    return [
        some_names(filter(None, each), MOST_MERGED, "; ") + ". " * any(each) + ending
        for ending, each in findings.items()
    ]


def as_list(given: Any) -> list[Any]:
    """An argument that may be one value, several or None."""
    if given is None:
        return []
    return list(given) if pd.api.types.is_list_like(given) else [given]


def as_table(data: pd.DataFrame | Table) -> Table:
    return data if isinstance(data, Table) else Table(data)


def is_none(answer: object) -> bool:
    """Whether the user has answered that no column plays a role."""
    return isinstance(answer, str) and fold(answer) == "none"
