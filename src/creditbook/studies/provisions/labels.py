"""The columns of a tape that hold names: each loan's asset class, and its grade."""

import re
from collections.abc import Callable

import numpy as np

from creditbook.checks import Codes, Flags, InputError, argument, some_names
from creditbook.losses.capital.rules import ASSET_CLASSES, AssetClass
from creditbook.reading import Table
from creditbook.reading.conventions import fold, quote, words_of
from creditbook.reading.table import BLANK
from creditbook.studies.checking.cells import MOST_TEXTS
from creditbook.studies.checking.check import Check

# What banks call each class. "Retail" alone may be any of four, and a commercial mortgage is not
# Basel's mortgage, so neither is here.
_CALLED: dict[AssetClass, str] = {
    "corporate": r"(large |general |other )?corp(orate)?s?|(grandes? )?entreprises?",
    "sme": r"(corp(orate)?s? )?smes?|smes? corp(orate)?s?|pme",
    "mortgage": r"(retail )?(residential )?mortgages?|(home|housing) loans?|"
    r"residential real estate|(credits? |prets? )?(habitat|immobiliers? residentiels?)",
    "revolving": r"(retail )?(qualifying )?revolving( retail)?|(retail )?qrre( revolvers?)?|"
    r"revolvers?|credit cards?|(credits? )?renouvelables?",
    "other_retail": r"other retail|retail other|retail smes?|smes? retail|"
    r"(consumer|personal) (loans?|credit)|(credits? )?(a la )?conso(mmation)?",
    "transactor": r"(qrre )?transactors?",
    "bank": r"banks?|(credit )?institutions?|banques?|etablissements?( de credit)?",
    "large_bank": r"large banks?|grandes? banques?",
    "sovereign": r"sovereigns?|central governments?|souverains?",
}


def class_called(name: str) -> AssetClass | None:
    """The asset class that a name stands for, if there can be no doubt of it."""
    words = words_of(name)
    for each, pattern in _CALLED.items():
        if fold(each) == fold(words) or re.fullmatch(pattern, words):
            return each
    return None


def one_class(table: Table, given: str) -> AssetClass | None:
    """The class of every loan, or None if `given` is a column. A class's own name is no column."""
    called = class_called(given)
    if table.has(given) and (called is None or fold(called) != fold(given)):
        return None
    if called is None:
        raise InputError(
            f"`asset_class` must be a column, or one of {', '.join(ASSET_CLASSES)}; got {given!r}."
        )
    return called


def read_classes(check: Check, column: str, matters: Flags) -> Codes:
    """Each row's place among the `ASSET_CLASSES`, or -1."""

    def place(name: str) -> int:
        return ASSET_CLASSES.index(called) if (called := class_called(name)) else -1

    names = check.table.labels(column)[check.used].dropna().unique()
    if others := [
        f"{quote(name)} is {called}"
        for name in names
        if (called := class_called(name)) and fold(called) != fold(words_of(name))
    ]:
        check.note(f"In column {column!r}, {some_names(others, MOST_TEXTS)}.")
    lacking = f"which is none of {', '.join(ASSET_CLASSES)}"
    return places(check, column, place, matters, "CLASS", lacking)


def places(
    check: Check,
    column: str,
    place: Callable[[str], int],
    matters: Flags,
    kind: str,
    lacking: str,
    *answers: str,
) -> Codes:
    """The `place` of each row's name, which is -1 if it has none.

    Where that `matters`, it is asked about as a name that is `lacking`. `fill` may give another
    name of that `kind`, and the `answers` are further ways out.
    """
    labels = check.table.labels(column)
    found = np.array([*map(place, labels.cat.categories), -1])[labels.cat.codes]
    # A value for one cell comes before a value for all that are left.
    for cell, name in sorted(check.fills(column).items(), key=lambda each: not each[0]):
        if place(name) < 0:
            raise InputError(f"`fill` gives {quote(name)} to {column!r}, {lacking}.")
        same = [each for each in labels.cat.categories if fold(each) == fold(cell)]
        named = labels.isna() if cell == BLANK else labels.isin(same)
        rows = named.to_numpy() if cell else found < 0
        found[rows] = place(name)
        check.note_rows(rows & matters, f"Column {column!r} takes {name}, as you said")

    def query(rows: Flags, finding: str, cell: str = "") -> None:
        fill = argument("fill", f"{column}={cell and cell + '='}{kind}")
        check.query(rows, column, finding, f"{fill} to say which it is", *answers)

    unknown, blank = (found < 0) & matters & check.used, labels.isna().to_numpy()
    query(unknown & blank, "is blank")
    strange = labels[unknown & ~blank].unique()
    if len(strange) > MOST_TEXTS:
        query(unknown & ~blank, f"holds {some_names(map(quote, strange))}, {lacking},")
    else:
        for name in strange:
            query(unknown & (labels == name).to_numpy(), f"holds {quote(name)}, {lacking},", name)
    return found
