"""Gives a step its points when it is right on the student's own earlier figures."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from creditbook.homework.assignments.shape import Question
from creditbook.homework.formulas import RANGES, Formula
from creditbook.homework.judging import Verdict, within
from creditbook.homework.pages import shown

# A number that is the wrong answer to this many questions was put there to fill the sheet.
FILLER = 3


def formulas_in_force(question: Question, key: Mapping[str, float]) -> list[Formula]:
    """Those that still lead to the key's answer: an instructor who edits it has another method."""
    # The key's answers are rounded, and its tolerance may have been cut to nothing.
    margin = max(question.tolerance, 1e-4 * abs(question.answer))
    return [
        formula
        for formula in question.follows
        if within(formula.value(), question.answer, margin)
        or within(formula.value(key), question.answer, margin)
    ]


def carry_forward(
    verdicts: Sequence[Verdict], judge_again: Callable[[Question], Verdict]
) -> list[Verdict]:
    """The verdicts of one sheet. `judge_again` holds a question's cell against another answer."""
    sheet = {each.question.name: each for each in verdicts}
    key = {name: each.question.answer for name, each in sheet.items()}
    times = Counter(each.value for each in verdicts if each.outcome == "wrong")
    fillers = {value for value, count in times.items() if count >= FILLER}

    def carried(verdict: Verdict) -> Verdict:
        if verdict.outcome != "wrong" or not verdict.value or verdict.value in fillers:
            return verdict
        question = verdict.question
        for formula in formulas_in_force(question, key):
            # A question that was deleted from the key, and left blank, has no verdict.
            used = [sheet[name] for name in formula.sources if name in sheet]
            if any(each.outcome == "wrong" and each.value in fillers for each in used):
                continue
            for expected, leeway in _results(formula, used):
                own = replace(
                    question, answer=expected, tolerance=question.tolerance + leeway, mistakes={}
                )
                again = judge_again(own)
                if again.outcome == "right" and not _trivial(own, formula):
                    remark = _remark(used, shown(expected, question))
                    return replace(verdict, outcome="carried", value=again.value, remark=remark)
        return verdict

    return list(map(carried, verdicts))


def _results(formula: Formula, used: Sequence[Verdict]) -> Iterator[tuple[float, float]]:
    """What the formula gives on the student's figures, and the leeway for their rounding."""
    own = {each.question.name: _figure(each, formula.sources[each.question.name]) for each in used}
    right = {each.question.name: each.question.answer for each in used if each.outcome == "right"}
    # A right answer may have been used as it was written down, or with all its digits.
    for figures in (own | right, own):
        result, leeway = formula.value(figures), 0.0
        for each in used:
            name = each.question.name
            if name not in right and math.isfinite(result):
                unseen = min(_half_a_digit(own[name]), each.question.tolerance)
                moved = (
                    formula.value(figures | {name: own[name] + by}) for by in (-unseen, unseen)
                )
                # The smaller move, so that a jump in a table on one side opens no wide range.
                leeway += min(abs(value - result) for value in moved)
        if math.isfinite(result + leeway):
            yield result, leeway


def _figure(verdict: Verdict, kind: str) -> float:
    """A student's figure, or NaN if it is blank, zero or impossible, as a PD of 150% is."""
    value, (low, high) = verdict.value, RANGES[kind]
    if value is None:
        return math.nan
    if verdict.outcome == "right":
        return value
    if kind == "chance" and 1 < value < 100:
        value /= 100  # a percentage without its sign
    return value if value != 0 and low < value < high else math.nan


def _half_a_digit(value: float) -> float:
    return 0.5 * 10.0 ** int(Decimal(f"{value:.12g}").normalize().as_tuple().exponent)


def _trivial(question: Question, formula: Formula) -> bool:
    """Whether the figures have left nothing to work out: the result is nothing, or a certainty."""
    from_table = formula.operation == "steps"  # a grid may well give a weight of 100%
    ends = [0, 1] if question.unit == "rate" and not from_table else [0]
    return any(within(question.answer, end, question.tolerance) for end in ends)


def _remark(used: Sequence[Verdict], result: str) -> str:
    wrong = [each for each in used if each.outcome != "right"]
    steps = " and ".join(each.question.number for each in wrong or used)
    if not wrong:
        return f"Your rounded figure for {steps} leads to {result}, so this step earns its points."
    return (
        f"Error carried forward: your own figure for {steps} leads to {result}, so this step earns "
        "its points."
    )
