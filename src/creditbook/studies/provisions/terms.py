"""Spare columns which say that the loans are not of the kind that the study would assume."""

import re
from collections.abc import Mapping
from typing import Any

from creditbook.checks import argument
from creditbook.losses.tapes.tape import Method
from creditbook.reading.conventions import words_of
from creditbook.studies.checking.check import Check
from creditbook.studies.checking.states import MOST_STATES
from creditbook.studies.provisions.labels import class_called

_CLASS = r"((basel|irb|crr) )?(asset|exposure) class|classe d (actifs?|exposition)"
_REPAYMENT = r"repay|amorti|rembours|tilgung"
_BULLET = r"bullet|in fine|interest only|endfallig"
_LIMIT = r"((credit|approved|total) )?(limit|limite|plafond|autorisation)( amount)?"
_CCF = r"ccf|(credit )?conversion factor|fcec"


def ask_of_terms(check: Check, given: Mapping[str, Any]) -> None:
    """Their asset class, a repayment at the end, or a limit with its conversion factor."""

    def named(pattern: str, option: str) -> list[str]:
        spare = check.spare if given[option] is None else []
        return [name for name in spare if re.fullmatch(pattern, words_of(name))]

    def says(name: str, meaning: str, states: list[str], answer: str) -> None:
        if (rows := check.table.labels(name).isin(states).to_numpy() & check.used).any():
            finding = f"Column {name!r} gives {meaning}, and no option does, in {check.where(rows)}"
            check.doubt(name, finding, f"Give {answer}")

    for name in named(_CLASS, "asset_class"):
        states = check.table.labels(name).cat.categories
        others = [each for each in states if class_called(each) not in (None, Method.asset_class)]
        says(name, "another class than other retail", others, argument("asset_class", name))
    for name in named(f".*({_REPAYMENT}).*", "repayment"):
        if check.table.frame[name].head(200).nunique() <= MOST_STATES:
            states = check.table.labels(name).cat.categories
            bullets = [each for each in states if re.search(_BULLET, words_of(each))]
            ways = "`repayment='bullet'` or `repayment='instalments'`, which holds for every loan"
            says(name, "a repayment at the end", bullets, ways)
    for limit, ccf in zip(named(_LIMIT, "limit"), named(_CCF, "ccf"), strict=False):
        finding = f"Columns {limit!r} and {ccf!r} seem to give undrawn limits, and no option does"
        check.doubt(limit, finding, f"Give {argument('limit', limit)} with {argument('ccf', ccf)}")
