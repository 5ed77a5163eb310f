"""Judges one cell against its question, and names the mistake if it is a known one."""

import re
from dataclasses import dataclass
from typing import Any, Literal

from creditbook.homework.assignments.shape import Question
from creditbook.reading.conventions import tidy
from creditbook.reading.numbers import is_missing_code, read_number

Outcome = Literal["right", "carried", "wrong", "blank", "unread"]

BARE_PERCENT = "A percentage was written without its % sign."
OTHER_READING = (
    "Its comma or point was read as in the rest of the sheet. The other way, it is right."
)
# A miss by fewer margins than this is called close.
_CLOSE = 5
_MILLION = re.compile(r"(?i)(?<=[\d ])m(illions?)?(?= ?€?$)")


@dataclass(frozen=True)
class Verdict:
    """`written` is the cell as text, `value` what it was read as, and `remark` what went wrong.

    An answer is "carried" if it is wrong, but right on the student's own earlier figures.
    """

    question: Question
    points: float
    outcome: Outcome
    written: str = ""
    value: float | None = None
    remark: str = ""

    @property
    def earned(self) -> float:
        return self.points * (self.outcome in ("right", "carried"))


def within(value: float, target: float, tolerance: float) -> bool:
    """The slack lets a value on the very edge pass, whichever way binary rounds it."""
    return abs(value - target) <= tolerance + 1e-11 * max(1, abs(target))


def judge(
    question: Question, points: float, cell: Any, mark: str | None, *, bare_percent: bool = False
) -> Verdict:
    """`mark` is the sheet's decimal mark. Without one, `1,234` has whichever reading fits.

    The two readings are a thousand times apart, so neither is right by luck.
    """
    written = tidy(f"{cell:.12g}" if isinstance(cell, float) else cell)[:80]
    if not written or (is_missing_code(cell) and not written.lower().startswith(("#", "err"))):
        return Verdict(question, points, "blank", written)
    if question.unit == "millions" and isinstance(cell, str):
        cell = _MILLION.sub("", written)
    reading = None if isinstance(cell, bool) else read_number(cell)
    if reading is None or written.isalpha() or reading.unit not in ("", "%", "€"):
        formula = written.startswith("=")
        why = "Formulas are not run: give the number." if formula else "This is not one number."
        return Verdict(question, points, "unread", written, remark=why)

    def scaled(values: list[float]) -> list[float]:
        if question.unit == "percent":
            # A spreadsheet stores 32.5% as 0.325, and its format is lost on the way here.
            return values + [100 * each for each in values]
        if question.unit == "millions":
            return [each / 1e6 if abs(each) >= 1e5 else each for each in values]
        if question.unit == "rate" and bare_percent and not reading.unit:
            return values + [each / 100 for each in values]
        return values

    every = list(reading.values.values())
    values = scaled([reading.values[mark]] if mark in reading.values else every)
    if question.unit == "percent" and reading.unit == "%":
        values.reverse()
    known = {"": question.answer, **question.mistakes}
    if question.unit in ("rate", "number") and not reading.unit and abs(question.answer) <= 1.5:
        known[BARE_PERCENT] = 100 * question.answer
    known.setdefault("The sign is wrong.", -question.answer)
    fits = [
        (bool(why), abs(value - target), why, value)
        for why, target in known.items()
        for value in values
        if within(value, target, question.tolerance * (100 if why == BARE_PERCENT else 1))
        and (why != BARE_PERCENT or abs(value) > 5 * 100 * question.tolerance)
    ]
    if fits:
        *_, why, value = min(fits)
        if why == BARE_PERCENT and bare_percent:
            return Verdict(question, points, "right", written, value / 100)
        return Verdict(question, points, "wrong" if why else "right", written, value, why)
    value, remark = min(values, key=lambda each: abs(each - question.answer)), ""
    if any(within(each, question.answer, question.tolerance) for each in scaled(every)):
        remark = OTHER_READING
    elif within(value, question.answer, _CLOSE * question.tolerance):
        remark = "Close, but outside the margin. Was something rounded on the way?"
    return Verdict(question, points, "wrong", written, value, remark)
