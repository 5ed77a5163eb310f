"""Spare columns which say that a loan is in stage 2 or 3, or is no longer on the book."""

import re
from collections.abc import Collection

from creditbook.checks import Flags, argument, some_names
from creditbook.reading.conventions import quote, words_of
from creditbook.reading.labels import truth
from creditbook.studies.checking.check import Check
from creditbook.studies.checking.states import DEFAULTED, is_off_the_book, loan_fate

_FLAG = r"((is|has|in|en|flag|top|indicateur) )*({})( (flag|status|ind|indicator))?"
_OUTCOME = ("default", "defaut", "ausfall")
_OVER_90 = r"> ?90|90 ?\+"
_STATUS = r"\b(\w*status|statut|etat|situation|estado|stato|bucket)\b"
RATING = r"rating|grade|notation|\bnote\b"
# D is default on an agency's scale, which has letters such as BB. On a scale from A to G it is not.
_AGENCY_LETTERS, _AGENCY_DEFAULTS = r"(?i)([abc])\1", ("D", "SD", "RD")
# A name with none of these words gives a loan's state today, and not at another time.
TODAY = r"^(?!.*\b(prev\w*|prior|prec\w*|last|orig\w*|init\w*|max\w*|worst|ever|avg|mean|next)\b)"


def ask_of_states(check: Check, owing: Flags, failed: Flags, given: Collection[str]) -> None:
    """Of the loans that are `owing`, some have `failed` by the roles that are `given`."""
    # Beside a model's scores, such a column is the outcome that came later.
    if check.table.has("default_prob"):
        return
    for name in check.spare:
        words = words_of(name)
        # So is a bare "default", where the arrears say who is in default today.
        if not re.match(TODAY, words) or (words in _OUTCOME and "days_past_due" in given):
            continue
        stage = 2 if re.fullmatch(_FLAG.format("sicr|stage ?2"), words) else 3
        is_flag = stage == 2 or re.fullmatch(_FLAG.format(DEFAULTED), words)
        if not (is_flag or re.search(f"{_STATUS}|{RATING}", words)):
            continue
        labels = check.table.labels(name).where(owing & check.used)
        states = labels.dropna().unique().tolist()
        gone = [each for each in states if is_off_the_book(each)]
        live = [each for each in states if each not in gone]
        if gone:
            only = argument("only", [f"{name}={each}" for each in live])
            check.doubt(
                name,
                f"Column {name!r} holds {some_names(map(quote, gone))} for loans that still have "
                f"an exposure, in {check.where(labels.isin(gone).to_numpy())}",
                f"Give {only} to leave them out" if live else "Name the column of today's balance",
            )
        marked = [each for each in live if (is_flag and truth(each)) or re.match(_OVER_90, each)]
        if any(re.match(_AGENCY_LETTERS, each) for each in live) and "DD" not in live:
            marked += [each for each in live if each.upper() in _AGENCY_DEFAULTS]
        bad = [each for each in live if each in marked or loan_fate(each) == "defaulted"]
        if "stage" not in given and (rows := labels.isin(bad).to_numpy() & ~failed).any():
            stages = [*(f"{name}={each}={stage}" for each in bad), f"{name}=1"]
            check.doubt(
                name,
                f"Column {name!r} seems to put loans in stage {stage}, and no option does, in "
                f"{check.where(rows)}",
                f"Give {argument('stage', name)} with {argument('fill', stages)}",
            )
