"""Spare columns which say that a loan is in stage 2 or 3, or is no longer on the book."""

import re
from collections.abc import Collection

import pandas as pd

from creditbook.checks import Flags, argument, some_names
from creditbook.losses.provisions.stages import BACKSTOP_DAYS, DEFAULT_DAYS
from creditbook.reading.conventions import quote, words_of
from creditbook.reading.dates import is_placeholder
from creditbook.reading.labels import truth
from creditbook.reading.numbers import read_number
from creditbook.reading.table import BLANK
from creditbook.studies.checking.check import Check
from creditbook.studies.checking.states import (
    FLAG,
    MOST_STATES,
    TODAY,
    is_default_flag,
    is_off_the_book,
    loan_fate,
)

_OUTCOME = ("default", "defaut", "ausfall")
_OVER_90 = r"> ?90|90 ?\+"
_STATUS = r"\b(\w*status|statut|etat|situation|estado|stato|bucket)\b"
_RATING = r"\b(rating|grade|notation)\b"
_DEFAULT_DATE = r"(default|defaut|npl|ausfall) ?(date|dt|datum)|date (of |de |du )?(default|defaut)"
_ARREARS = r"dpd|arrears|delinq|past due|overdue|retard|impaye|mora|verzug"
_SOUND = r"performing|current|up to date|standard|pass|sain|in bonis|al dia|vigente"
# The classes that supervisors give to loans in default.
_CLASSIFIED = r"sub ?standard|doubtful|loss|compromis|dudoso|sofferenza|notleidend"
# D is default on an agency's scale, which has letters such as BB. On a scale from A to G it is not.
_AGENCY_LETTERS, _AGENCY_DEFAULTS = r"(?i)([abc])\1", ("D", "SD", "RD")


def ask_of_states(check: Check, owing: Flags, failed: Flags, given: Collection[str]) -> None:
    """Of the loans that are `owing`, some have `failed` by the roles that are `given`."""
    # Beside a model's scores, such a column is the outcome that came later.
    if check.table.has("default_prob"):
        return
    arrears = "days_past_due" in given
    for name in check.telling:
        words = words_of(name)
        # So is a bare "default" or its date, where the arrears say who is in default today.
        dated = bool(re.fullmatch(_DEFAULT_DATE, words))
        if not re.match(TODAY, words) or (arrears and (words in _OUTCOME or dated)):
            continue
        flagged = 2 if re.fullmatch(FLAG.format("sicr|stage ?2"), words) else None
        flagged = 3 if is_default_flag(name) else flagged
        has_sound = _has_a_sound_state(check.table.frame[name])
        if not (flagged or dated or has_sound or re.search(f"{_STATUS}|{_RATING}", words)):
            continue
        labels = check.table.labels(name).where(owing & check.used)
        if dated:
            bad = (labels.isin([c for c in labels.cat.categories if _is_a_day(c)])).to_numpy()
            others = [BLANK, *(c for c in labels[~bad].dropna().unique())]
            fills = [*(f"{name}={each}=1" for each in others), f"{name}=3"]
        else:
            live = _still_on_the_book(check, name, labels)
            banded = not arrears and (has_sound or bool(re.search(_ARREARS, words)))
            stages = {each: _stage_of(each, live, flagged, banded) for each in live}
            bad = labels.isin([each for each in live if stages[each] > 1]).to_numpy()
            fills = [*(f"{name}={each}={n}" for each, n in stages.items() if n > 1), f"{name}=1"]
        if "stage" not in given and (rows := bad & ~failed).any():
            check.doubt(
                name,
                f"Column {name!r} seems to put loans in stage 2 or 3, and no option does, in "
                f"{check.where(rows)}",
                f"Give {argument('stage', name)} with {argument('fill', fills)}",
            )


def ask_of_arrears(check: Check, names: str, performing: Flags) -> None:
    """A column with one of the `names`, by which loans that are staged as `performing` are not."""
    # The stages that `score` gives are known to look at no arrears.
    for name in () if check.table.has("default_prob") else check.spare:
        if not re.fullmatch(names, words_of(name)):
            continue
        # Cell by cell, since a spare column may hold words too, and nothing need be said of those.
        labels = check.table.labels(name)
        late = [cell for cell in labels.cat.categories if _is_past_default(cell)]
        if (rows := labels.isin(late).to_numpy() & performing & check.used).any():
            finding = f"Column {name!r} is over {DEFAULT_DAYS} outside stage 3"
            answer = argument("days_past_due", name)
            check.doubt(name, f"{finding}, in {check.where(rows)}", f"Give {answer}")


def _is_past_default(cell: str) -> bool:
    days = read_number(cell)
    return days is not None and min(days.values.values()) > DEFAULT_DAYS


def _has_a_sound_state(cells: pd.Series) -> bool:
    """Whatever its name, a column of a few words, one of which is "performing", holds states."""
    states = [] if cells.dtype.kind in "biufmM" else cells.head(200).astype(str).unique()
    return len(states) <= MOST_STATES and any(re.fullmatch(_SOUND, words_of(s)) for s in states)


def _is_a_day(cell: str) -> bool:
    return bool(re.search("[1-9]", cell)) and not is_placeholder(cell)


def _still_on_the_book(check: Check, name: str, labels: pd.Series) -> list[str]:
    """The states that a loan with an exposure may have. The others are asked about."""
    states = labels.dropna().unique().tolist()
    gone = [each for each in states if is_off_the_book(each)]
    live = [each for each in states if each not in gone]
    if gone:
        only = argument("only", [f"{name}={each}" for each in live])
        check.doubt(
            name,
            f"Column {name!r} holds {some_names(map(quote, gone))} for loans that still have an "
            f"exposure, in {check.where(labels.isin(gone).to_numpy())}",
            f"Give {only} to leave them out" if live else "Name the column of today's balance",
        )
    return live


def _stage_of(state: str, states: list[str], flagged: int | None, banded: bool) -> int:
    """A yes means the stage that is `flagged`. If `banded`, 31-60 counts days past due."""
    if flagged and truth(state):
        return flagged
    if state.upper() in _AGENCY_DEFAULTS and "DD" not in states:
        return 3 if any(re.match(_AGENCY_LETTERS, each) for each in states) else 1
    if loan_fate(state) == "defaulted" or re.fullmatch(_CLASSIFIED, words_of(state)):
        return 3
    if re.match(_OVER_90, state):
        return 3
    band = re.search(r"(?<=>) ?(\d+)|(?<![\d<])(\d+) ?(?:[-–+]|to|à)", state) if banded else None
    least = int(band[1] or band[2]) if band else 0
    return 1 + (least >= BACKSTOP_DAYS) + (least >= DEFAULT_DAYS)
