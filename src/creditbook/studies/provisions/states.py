"""Spare columns which say that a loan is in stage 2 or 3, or is no longer on the book."""

import re

import pandas as pd

from creditbook.checks import Flags, argument, some_names
from creditbook.reading.conventions import quote, words_of
from creditbook.reading.labels import truth
from creditbook.studies.checking.check import Check
from creditbook.studies.checking.states import is_off_the_book, loan_fate

_IN_DEFAULT = (
    r"((is|flag|top|indicateur) )?(in default|en defaut|npl|npe|non ?performing|(credit )?impaired|"
    r"douteux)( flag)?|(is|flag|top|indicateur) (default(ed)?|defaut)|"
    r"(default|defaut) (flag|status|indicator|ind)|defaulted"
)
_RISEN = r"((is|has|flag|top) )?(sicr|stage ?2)( (flag|ind|indicator))?"
_STATUS = (
    r"((loan|account|contract|facility|credit|current) )?(status|statut|etat|situation|estado)"
    r"( (du |de )?(pret|contrat|dossier|compte|credit))?"
)


def ask_of_states(check: Check, owing: Flags, failed: Flags, staged: bool) -> None:
    """Of the loans that are `owing`, some have `failed` by the options, or are `staged` by them."""
    # Beside a model's scores, such a column is the outcome that came later.
    if check.table.has("default_prob"):
        return
    for name in check.spare:
        stage = 2 if re.fullmatch(_RISEN, words_of(name)) else 3
        is_flag = stage == 2 or re.fullmatch(_IN_DEFAULT, words_of(name))
        if not (is_flag or re.fullmatch(_STATUS, words_of(name))):
            continue
        labels = check.table.labels(name).where(owing & check.used)
        states = labels.dropna().unique().tolist()
        gone = [each for each in states if is_off_the_book(each)]
        if gone:
            _ask_of_ended(check, labels, gone, [each for each in states if each not in gone])
        bad = [s for s in states if (is_flag and truth(s)) or loan_fate(s) == "defaulted"]
        bad = [each for each in bad if each not in gone]
        if not staged and (rows := labels.isin(bad).to_numpy() & ~failed).any():
            stages = [*(f"{name}={each}={stage}" for each in bad), f"{name}=1"]
            check.doubt(
                name,
                f"Column {name!r} seems to put loans in stage {stage}, and no option does, in "
                f"{check.where(rows)}",
                f"Give {argument('stage', name)} with {argument('fill', stages)}",
            )


def _ask_of_ended(check: Check, labels: pd.Series, gone: list[str], live: list[str]) -> None:
    name, rows = str(labels.name), labels.isin(gone).to_numpy()
    only = argument("only", [f"{name}={each}" for each in live])
    check.doubt(
        name,
        f"Column {name!r} holds {some_names(map(quote, gone))} for loans that still have an "
        f"exposure, in {check.where(rows)}",
        f"Give {only} to leave them out" if live else "Name the column of what is owed today",
    )
