"""Rows that a spare column marks as not being what the study counts, such as refused loans."""

import re
from collections.abc import Callable, Iterator

import pandas as pd

from creditbook.checks import Flags, argument, some_names
from creditbook.reading.conventions import quote, words_of
from creditbook.reading.labels import truth
from creditbook.reading.table import BLANK
from creditbook.studies.checking.check import Check
from creditbook.studies.checking.states import (
    MOST_STATES,
    TODAY,
    is_default_flag,
    loan_fate,
    workout_is_open,
)

_REFUSED = r"declined?|reject(ed)?|refused?|refusee?|denied|not taken up|abgelehnt|rechazad[oa]"
_UNPAID = r"cancell?ed|void(ed)?|annulee?|storniert|forecast|expected|projected|planned|prevu"
# Fewer rows than this may have no default by chance.
FEWEST_REFUSED = 30


def ask_of_refusals(check: Check, rows: Flags, defaulted: Flags) -> None:
    """An application that became no loan could not default, and is not known to be sound."""
    for name, labels, states in _marked(check, lambda _, s: re.fullmatch(_REFUSED, words_of(s))):
        own = labels.isin(states).to_numpy() & rows
        if own.sum() >= FEWEST_REFUSED and defaulted[rows].any() and not defaulted[own].any():
            _ask(check, name, labels, states, "which have no default, and may never have been lent")


def ask_of_unpaid_flows(check: Check, can_select: Callable[[str], bool]) -> None:
    for name, labels, states in _marked(check, lambda _, s: re.fullmatch(_UNPAID, words_of(s))):
        _ask(check, name, labels, states, "in which no money may have moved", can_select(name))


def ask_of_sound_loans(check: Check) -> None:
    """A loan that never defaulted has no LGD."""

    def sound(name: str, state: str) -> bool:
        return is_default_flag(name) and truth(state) is False

    for name, labels, states in _marked(check, sound):
        _ask(check, name, labels, states, "which may never have defaulted")


def ask_of_open_workouts(check: Check, judged: Flags) -> None:
    for name, labels, states in _marked(check, lambda _, state: workout_is_open(state)):
        if labels[judged].isin(states).any() and False in map(workout_is_open, labels.unique()):
            _ask(check, name, labels, states, "whose loss may not be known yet")


def ask_of_hidden_defaults(check: Check, repaid: Flags) -> None:
    """A state such as "closed" may cover the defaults too, which another column then marks."""

    def failed(name: str, state: str) -> bool:
        return bool(truth(state)) if is_default_flag(name) else loan_fate(state) == "defaulted"

    for name, labels, states in _marked(check, failed):
        own = labels.isin(states).to_numpy() & check.used
        # A label that running loans have too, such as a "default" price, is no fate.
        if (own & repaid).sum() > own.sum() / 2:
            finding = f"Column {name!r} seems to mark defaults among the loans that were repaid"
            otherwise = "Give those loans a state of their own, and name it in `defaulted`"
            check.doubt(name, f"{finding}, in {check.where(own & repaid)}", otherwise)


def _marked(
    check: Check, marks: Callable[[str, str], object]
) -> Iterator[tuple[str, pd.Series, list[str]]]:
    """Each spare column of a few states, of which `marks` picks some and not all, and those."""
    for name in check.telling:
        top = check.table.frame[name].head(200)
        if top.dtype.kind in "biuf" and not is_default_flag(name):
            continue
        if re.match(TODAY, words_of(name)) and top.astype(str).nunique() <= MOST_STATES:
            labels = check.table.labels(name)
            states = [each for each in labels.cat.categories[:100] if marks(name, each)]
            if states and 0 < labels.isin(states)[check.used].mean() < 1:
                yield name, labels, states


def _ask(
    check: Check, name: str, labels: pd.Series, states: list[str], why: str, select: bool = True
) -> None:
    others = labels[check.used & ~labels.isin(states)].astype(object).fillna(BLANK).unique()
    only = argument("only", [f"{name}={each}" for each in others])
    rows = labels.isin(states).to_numpy() & check.used
    check.doubt(
        name,
        f"Column {name!r} holds {some_names(map(quote, states))} in {check.where(rows)}, {why}",
        f"Give {only} to leave them out" if select else "Delete those rows",
    )
