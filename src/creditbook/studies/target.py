"""Reads a user's column of outcomes, however it is coded."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from creditbook.checks import Flags, InputError, argument, some_names
from creditbook.reading.conventions import quote, tidy, words_of
from creditbook.reading.labels import truth, yes_labels
from creditbook.reading.numbers import is_missing_code
from creditbook.reading.table import BLANK, key_of
from creditbook.studies.checking.check import Check, as_list

# A column with more values than this is no outcome.
MOST_STATES = 50
# Past this share of defaults, 1 may as well stand for the sound rows.
DOUBTFUL_RATE = 0.6
_UNRATED = ("wr", "wd", "withdrawn", "not rated", "unrated", "non note")
# In a target of such a name, 1 may well be the sound rows too.
_NAMES_THE_SOUND = (
    r"(is |est )?(good|sound|performing|solvent|(fully )?(re)?paid|survived|creditworthy|bon|sain|"
    r"rembourse|(no|not|non|sans) (default|defaut))( flag| loan| client| payeur)?"
)


@dataclass(frozen=True)
class Target:
    """A target column, coded. `unknown` marks the rows that have no outcome, by reason."""

    name: str
    defaulted: Flags
    unknown: dict[str, Flags]
    default_value: str | None  # as the column spells it


def read_target(
    check: Check, column: str, default_value: Any, rows: Flags, *, to_fit: bool
) -> Target:
    """The outcomes of the marked `rows`. `default_value`, or each of a list, means default.

    Without one, the column must be coded 1/0, true/false or yes/no, in any usual language. Case,
    accents and spaces are ignored, and 1, 1.0 and "1" are one value. Only a fit needs both
    outcomes.
    """
    table, name = check.table, check.column(column)
    labels, words = table.labels(name), table.declared.value_labels.get(name, {})
    given = [table.code(name, each) for each in as_list(default_value)]
    sizes = labels[rows].value_counts()
    classes = (
        pd.DataFrame({"label": sizes.index.astype(str), "rows": sizes.to_numpy()})
        .query("rows > 0")
        .groupby(lambda at: str(key_of(sizes.index[at])), sort=False)
        .agg(label=("label", "first"), rows=("rows", "sum"))
    )
    # Beside one other value, "ND" or "none" is an outcome and not a gap.
    gaps = classes["label"].map(lambda cell: is_missing_code(cell) or words_of(cell) in _UNRATED)
    gaps = gaps.astype(bool) & (len(classes) != 2)
    gaps &= ~classes.index.isin([str(key_of(each)) for each in given])
    unknown = _unknown(check, name, rows & ~table.matching(labels, classes["label"][~gaps]))
    classes = classes[~gaps]
    found = _counted(classes, words)

    blank = argument("zero", f"{name}={BLANK}")
    if classes.empty and to_fit:
        raise InputError(f"The target {name!r} is blank in all {rows.sum():,} rows.")
    if len(classes) > MOST_STATES or (len(classes) == 1 and to_fit):
        remedy = "A model needs both outcomes." if len(classes) == 1 else "Name another column."
        raise InputError(
            f"The target {name!r} must hold two values, for default and for the rest, or a few "
            f"states; it holds {found}. {remedy}"
            + f" If a blank is the other one, give {blank}."
            * (len(classes) == 1 and bool(unknown))
        )
    chosen = _chosen(name, classes, words, given, found)
    rate = classes["rows"][chosen].sum() / max(classes["rows"].sum(), 1)
    if len(classes) == 1 and rate == 1 and unknown:
        finding = f"The target {name!r} is a default wherever it is not blank"
        check.doubt(name, finding, f"If a blank is a sound row, give {blank}")
    inverted = re.fullmatch(_NAMES_THE_SOUND, words_of(name)) and rate > 0
    if (inverted or (to_fit and rate > DOUBTFUL_RATE)) and not given:
        ways = " or ".join(argument("default_value", each) for each in classes["label"])
        check.ask(
            f"The target {name!r} holds {found}, so {rate:.0%} of the rows would be defaults. Say "
            f"which value means default: {ways}."
        )
    if len(classes) > 2:
        sound = _counted(classes[~chosen], words, MOST_STATES)
        check.note(f"The target {name!r} counts as sound where it holds {sound}.")
    defaults = classes["label"][chosen]
    spelt = " or ".join(defaults if len(defaults) else map(str, given)) or None
    return Target(name, table.matching(labels, defaults) & rows, unknown, spelt)


def _unknown(check: Check, name: str, rows: Flags) -> dict[str, Flags]:
    """The rows with no outcome, by what their cell holds."""
    codes, cells = pd.factorize(check.table.frame[name][rows])
    texts, unknown = np.array([*map(tidy, cells), ""]), {}
    for text in np.unique(texts[np.unique(codes)]).tolist():
        marked = rows.copy()
        marked[rows] = (texts == text)[codes]
        unknown[f"{name} is {quote(text) if text else 'blank'}"] = marked
    return unknown


def _chosen(name: str, classes: pd.DataFrame, words: Any, given: list[Any], found: str) -> Flags:
    """Which of the classes mean default."""
    meant = [words.get(label, label) for label in classes["label"]]
    plain = [{0.0: "0", 1.0: "1"}.get(key_of(each), each) for each in meant]  # type: ignore[arg-type]
    if given:
        keys = {str(key_of(each)): each for each in given}
        if len(classes) > 1 and (absent := [v for k, v in keys.items() if k not in classes.index]):
            raise InputError(
                f"The target {name!r} never holds the default value {tidy(absent[0])!r}; it holds "
                f"{found}."
            )
        if (chosen := classes.index.isin(list(keys))).all() and len(classes) > 1:
            raise InputError(f"`default_value` must name some of the values, and not all: {found}.")
        return chosen
    if yes_labels(plain) or (len(plain) < 2 and None not in map(truth, plain)):
        return np.array([bool(truth(each)) for each in plain], dtype=bool)
    raise InputError(
        f"The target {name!r} holds {found}. Say which of them means default, with "
        "`default_value=VALUE`."
        + (
            " It takes a list, and the others count as sound. If one stands for no outcome, give "
            f"{argument('missing', f'{name}=VALUE')}."
        )
        * (len(classes) > 2)
    )


def _counted(classes: pd.DataFrame, words: Any, most: int = 8) -> str:
    return some_names(
        (
            f"{label} ({f'{words[label]}, ' if label in words else ''}{rows:,} rows)"
            for label, rows in classes.to_numpy()
        ),
        most,
    )
