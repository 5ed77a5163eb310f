"""Finds the rows that add up other rows, by their arithmetic and whatever their label.

A match is weighed in digits: 1,234.56 agreeing with a sum to the cent is worth five, as about one
row in 100,000 would do so by chance. A row that looks the part, by its label or by lacking a cell
that its neighbours have, needs fewer.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd

from creditbook.checks import Floats, InputError, collected_warnings
from creditbook.reading.conventions import TEXT, matching, quote, tidy
from creditbook.reading.dates import read_date
from creditbook.reading.labels import coded
from creditbook.reading.layout import TOTAL, shape
from creditbook.reading.numbers import read_number
from creditbook.reading.table import Table

DIGITS = {"labelled": 1.0, "odd": 3.0, "plain": 5.0}
# Sums are sought in this many columns, the largest first, and labels in this many.
MOST_COLUMNS, LABEL_COLUMNS = 6, 3
FOOTER_ROWS = 8
# Rows that only lack a label are tried as means if their count, times all the rows, is under this.
_MOST_TRIED = 10**7
_NEAR, _BLOCK = 1e-3, 2**13
_GAPS = ("", "nan", "NaT", "<NA>")

Rows = np.ndarray


def find_totals(table: Table) -> tuple[list[int], list[int]]:
    """The positions of the totals, subtotals and means, above or below the rows that they cover.

    Also the lines that look like totals and do not add up, as when a row was edited afterwards.
    """
    if len(table) < 4 or (sheet := _Sheet.of(table)) is None:
        return [], []
    kept = set(table.positions("keep_rows", table.conventions.keep_rows))
    rows = np.arange(len(table))
    for search in (sheet.at_the_ends, sheet.below_groups, sheet.above_groups, sheet.by_label):
        if found := [row for row in set(search(rows)) - kept if not sheet.keyed(row)]:
            rows = rows[~np.isin(rows, found)]
    doubtful = sorted(set(sheet.out_of_date(rows)) - kept)
    return np.delete(np.arange(len(table)), rows).tolist(), table.lines[doubtful].tolist()


def label_of(table: Table, row: int) -> str:
    """The first words of a row, quoted."""
    cells = (cell for cell in table.frame.iloc[row] if isinstance(cell, str) and tidy(cell))
    return next((quote(cell) for cell in cells if not read_number(cell)), "no label")


@dataclass(frozen=True)
class _Sheet:
    """Some columns' `values`, with 0 where they are not `known`, and the `steps` between them."""

    frame: pd.DataFrame
    values: Floats
    known: np.ndarray
    steps: Floats
    ceilings: Floats  # a running sum that has passed this can never again be close to a cell
    labelled: np.ndarray
    gapped: np.ndarray  # blank in a column of words that few rows lack

    @classmethod
    def of(cls, table: Table) -> "_Sheet | None":
        sizes, words = {}, []
        for name, column in table.frame.items():
            cells = [*column.array[:-4][:16], *column.array[-4:]]
            texts = [cell for cell in cells if isinstance(cell, str) and tidy(cell)]
            found = [abs(min(each.values.values())) for each in map(read_number, cells) if each]
            if 2 * len(found) > len(texts):
                sizes[str(name)] = max(found)
            if not all(map(read_number, texts)):
                words.append(name)
        columns: list[Floats] = []
        for name in table.in_turn(sorted(sizes, key=lambda name: -sizes[name])[:MOST_COLUMNS]):
            with collected_warnings(), suppress(InputError):
                columns.append(table.numbers(name).to_numpy(float))
        # Equal rows add up to each other by accident.
        columns = [each for each in columns if np.fmin.reduce(each) < np.fmax.reduce(each)]
        if not columns:
            return None
        labelled, gapped = np.zeros((2, len(table)), dtype=bool)
        for name in words[:LABEL_COLUMNS]:
            with suppress(TypeError):  # a cell may hold a list
                codes, texts = coded(table.frame[name])
                like = np.r_[matching(texts, TOTAL), False][codes]
                # A word that is in most rows is a category.
                labelled |= like & (2 * like.sum() <= len(like))
                blank = np.r_[pd.Series(texts).astype(TEXT) == "", True][codes]
                gapped |= blank & (blank.sum() <= min(len(blank) / 4, _MOST_TRIED / len(blank)))
        values = np.array(columns).T
        known = (values > -1e150) & (values < 1e150)
        values[~known] = 0
        steps = np.array(list(map(_step, values.T)))
        ceilings = np.where(values.min(axis=0) < 0, np.inf, values.max(axis=0) * (1 + 2 * _NEAR))
        return cls(table.frame, values, known, steps, ceilings, labelled, gapped)

    def _among(self, rows: Rows) -> np.ndarray:
        among = np.zeros(len(self.values), dtype=bool)
        among[rows] = True
        return among

    def keyed(self, row: int) -> bool:
        """Whether a row has a key of its own, such as F12 among F11 and F13."""
        around = self.frame.iloc[max(row - 5, 0) : row + 6, :LABEL_COLUMNS]
        for name, cells in around.items():
            own = self.frame[name].iloc[row]
            if not isinstance(own, str) or read_number(own) or read_date(own):
                continue
            if cells.is_unique and 2 * list(map(shape, cells)).count(shape(own)) > len(cells) + 1:
                return not self.labelled[row]
        return False

    def out_of_date(self, rows: Rows) -> Iterator[int]:
        """Rows that are near a sum, and are labelled as one or stand where one would."""
        members = rows[~self.labelled[rows]]

        def near(row: int, terms: Rows, share: float) -> bool:
            values, own = self.values[terms], self.values[row]
            sums = values.sum(axis=0)
            amounts = (values >= 0).all(axis=0) & (own > 1.5 * values.max(axis=0, initial=0))
            return len(terms) > 2 and bool((amounts & (abs(own - sums) < share * sums)).any())

        marks = rows[self.labelled[rows]][:100]
        for before, row in zip([-1, *marks], marks, strict=False):
            since = members[(members > before) & (members < row)]
            ends = row == rows[-1] and self.lacks(row, members[:3])
            if ends or near(row, members, 0.5) or near(row, since, 0.3):
                yield row
        among = self._among(rows)
        largest = [np.where(among, column, 0).argmax() for column in self.values.T]
        for row, others in [(rows[0], rows[1:]), (rows[-1], rows[:-1])]:
            if len(rows) > 10 and row in largest and near(row, others, 0.1) and not self.keyed(row):
                yield row

    def at_the_ends(self, rows: Rows) -> list[int]:
        """A block of statistics of all the other rows, below or above them."""
        below = self._footer(rows)
        return below + self._footer(rows[: len(rows) - len(below)][::-1])

    def _footer(self, rows: Rows) -> list[int]:
        """Its sum or its mean proves it. Subtotals double or triple what the sum adds."""
        among = self._among(rows)
        total = self.values.sum(axis=0, where=among[:, None])
        size = np.array([np.count_nonzero(known & among) for known in self.known.T])
        for count in range(min(FOOTER_ROWS, len(rows) - 3), 0, -1):
            block, members = rows[-count:], rows[:-count]
            own, known = self.values[block], self.known[block]
            sums = total - own.sum(axis=0)
            means = sums / np.maximum(size - known.sum(axis=0), 1)
            near = ((np.abs(own - means) <= self.steps + 1e-9 * np.abs(own)) | ~known).all(axis=1)
            for times in (1, 2, 3):
                near |= (np.abs(own - sums / times) < _NEAR * np.abs(own)).any(axis=1)
            proofs = [row for row in block[near] if self.covers(row, members, (1, 2, 3))]
            before = block[: block.tolist().index(proofs[0])] if proofs else ()
            if proofs and all(self._describes(row, members) for row in before):
                return [
                    row
                    for row in block
                    if row in proofs
                    or row in before
                    or self.look(row, members[:3]) != "plain"
                    or self._describes(row, members)
                ]
        return []

    def _describes(self, row: int, members: Rows) -> bool:
        """Whether a row is the count, minimum, maximum, median or deviation of its `members`."""
        columns = np.flatnonzero(self.known[row] & self.known[members].any(axis=0))
        own, misses = self.values[row, columns], []
        if not own.any() or (len(columns) < 2 and self.look(row, members[-3:]) == "plain"):
            return False
        for value, column in zip(own, columns, strict=True):
            terms = self.values[members, column][self.known[members, column]]
            usual = [len(terms), terms.min(), terms.max(), np.median(terms), terms.std()]
            usual.append(terms.std(ddof=len(terms) > 1))
            misses.append(np.abs(np.array(usual) - value) / self.steps[column])
        return bool((np.max(misses, axis=0) <= 0.51).any())

    def below_groups(self, rows: Rows) -> list[int]:
        """A chain of subtotals, each of the rows since the last, and the totals of those."""
        found: list[int] = []
        groups: list[Rows] = []
        sums: list[Floats] = []
        start, proved = 0, False
        while (hit := self._next(rows, start, found)) is not None:
            at, sure = hit
            found.append(rows[at])
            groups.append(rows[start:at])
            sums.append(self.values[rows[start:at]].sum(axis=0))
            start, proved = at + 1, proved or sure
            while start < len(rows) and self._over(rows[start], groups, sums):
                found.append(rows[start])
                start += 1
        # One plain row may add up by design, as a last payment can. Groups of one row prove
        # nothing, unless they cover the table.
        if len(found) == 1 and self.look(found[0], groups[0][-3:]) == "plain":
            return []
        return found if proved or (len(found) >= 3 and start == len(rows)) else []

    def above_groups(self, rows: Rows) -> list[int]:
        return self.below_groups(rows[::-1])

    def by_label(self, rows: Rows) -> Iterator[int]:
        """A labelled or gapped row that is the sum or mean of all, or of those since the last."""
        members, start = np.ones(len(rows), dtype=bool), 0
        marks = np.flatnonzero((self.labelled | self.gapped)[rows])
        for count, at in enumerate(marks[:1000].tolist()):
            groups = [rows[start:at], *([rows[:at][members[:at]]] if count < 20 else [])]
            if any(len(group) > 1 and self.covers(rows[at], group) for group in groups):
                members[at], start = False, at + 1
                yield rows[at]

    def covers(self, row: int, members: Rows, repeats: tuple[int, ...] = (1,)) -> bool:
        """Whether a row is the sum of its `members`, counted `repeats` times, or their mean."""
        terms, known = self.values[members], self.known[members]
        digits = max(self._sum_digits(row, terms, times) for times in repeats)
        own, size = self.known[row], np.maximum(known.sum(axis=0), 1)
        miss = np.abs(self.values[row] - terms.sum(axis=0) / size)[own]
        steps = np.array([_step(value) for value in self.values[row, own, None]])
        steps = np.minimum(steps, self.steps[own]) + 1e-12 * np.abs(self.values[row, own])
        if len(members) > 2 and (miss <= 0.51 * steps).all():
            spread = terms[:10_000, own].std(axis=0)
            digits = max(digits, np.log10(np.maximum(spread / steps, 1)).sum() - 1)
        return digits >= DIGITS["labelled"] and digits >= DIGITS[self.look(row, members[-3:])]

    def look(self, row: int, others: Rows) -> str:
        return "labelled" if self.labelled[row] else "odd" if self.lacks(row, others) else "plain"

    def lacks(self, row: int, others: Rows) -> bool:
        """Whether a row is blank, or has words, where all the `others` have a value or a number."""
        own, *rest = (list(map(_fullness, self.frame.iloc[at])) for at in [row, *others])
        return bool((own < np.min(rest, axis=0)).any())

    def _sum_digits(self, row: int, terms: Floats, times: int = 1) -> float:
        total, count = np.abs(self.values[row]), np.count_nonzero(terms, axis=0)
        largest = np.maximum(terms.max(axis=0), -terms.min(axis=0))
        miss = np.abs(self.values[row] - terms.sum(axis=0) / times)
        # The terms may be shown rounded, and have been added as they were.
        slack = np.minimum(np.minimum(self.steps, 1) * np.sqrt(count) + 1e-6 * total, _NEAR * total)
        adds = (miss <= slack) & (count >= 2) & (total > largest)
        total, largest = total[adds], largest[adds]
        exact = np.log10(total / (self.steps[adds] + 2 * miss[adds])).clip(0)
        return float((exact + 3 * np.log10(total / largest)).sum())

    def _next(self, rows: Rows, start: int, found: list[int]) -> tuple[int, bool] | None:
        """The first row after `start` that adds up those between, and whether that is sure."""
        for at in self._near_sums(rows, start):
            row, members = rows[at], rows[start:at]
            look = self.look(row, members[-3:])
            if (
                len(members) > 1 + (look == "plain")
                and self._sum_digits(row, self.values[members]) >= DIGITS[look]
            ):
                return at, True
            same = np.isclose(self.values[row], self.values[members].sum(axis=0), 1e-9, 0)
            if found and look == "plain" and self._shares_a_label(row, found[-1], members[-1]):
                look = "labelled"
            if look == "labelled" or (look == "odd" and same[self.known[row]].all()):
                return at, False
        return None

    def _near_sums(self, rows: Rows, start: int) -> Iterator[int]:
        """The rows that are close to the running sum in some column, and exceed all its terms."""
        total, largest, count = np.zeros((3, self.values.shape[1], 1))
        size = 16
        while start < len(rows) and (total[:, -1] <= self.ceilings).any():
            block = self.values.T.take(rows[start : start + size], axis=1)
            sizes = np.abs(block)
            total = np.cumsum(np.hstack([total[:, -1:], block]), axis=1)
            largest = np.maximum.accumulate(np.hstack([largest[:, -1:], sizes]), axis=1)
            count = np.cumsum(np.hstack([count[:, -1:], block != 0]), axis=1)
            near = np.abs(block - total[:, :-1]) < _NEAR * sizes
            near &= (sizes > largest[:, :-1]) | (count[:, :-1] == 1)
            yield from (start + np.flatnonzero(near.any(axis=0))).tolist()
            start, size = start + size, min(4 * size, _BLOCK)

    def _over(self, row: int, groups: list[Rows], sums: list[Floats]) -> bool:
        """Whether a row adds up the last few `groups`, or all of them."""
        own = self.values[row]
        if not (np.abs(own) >= np.abs(sums[-1]) * (1 - _NEAR))[own != 0].any():
            return False
        running = np.cumsum(sums[:-1000:-1], axis=0)
        spans = np.flatnonzero((np.abs(running - own) < _NEAR * np.abs(own)).any(axis=1)) + 1
        for span in spans[:3].tolist():
            members = np.concatenate(groups[-span:])
            if self.covers(row, members) or (len(members) == 1 and self.labelled[row]):
                return True
        return False

    def _shares_a_label(self, row: int, total: int, member: int) -> bool:
        cells = zip(*(map(str, self.frame.iloc[at]) for at in (row, total, member)), strict=True)
        return any(own == other != theirs and not read_number(own) for own, other, theirs in cells)


def _fullness(cell: object) -> int:
    """A number says more than a word, and a word more than a blank."""
    return 0 if cell is None or str(cell) in _GAPS else 2 if read_number(cell) else 1


def _step(values: Floats) -> float:
    """The largest power of ten of which the first values are all multiples."""
    some = values[:1000]
    size = np.abs(some).max() or 1.0
    for step in 10.0 ** np.arange(np.floor(np.log10(size)), np.log10(size) - 11, -1):
        whole = np.abs(some / step - np.round(some / step)) < 1e-4
        if whole.all() and step <= np.abs(some[some != 0]).min(initial=size):
            return float(step)
    return size * 1e-11
