"""Categories, and the other spellings that they take in a spreadsheet or a database."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import ArrayLike

from creditbook.reading.conventions import TEXT, fold, matching, tidy

# Programs respell a truth in these, which SQL must list.
_TRUTHS = (("yes", "true", "oui", "vrai", "y"), ("no", "false", "non", "faux", "n"))
_YES = "1 t o j ja wahr waar si sim vero verdadero verdadeiro tak evet да نعم"
_NO = "0 f nein nee falsch onwaar nao falso nie hayır нет لا"
_MOST_DECIMALS = 4
# Words of Latin letters, digits and signs, between single spaces.
_TIDY = "^[!-~¡-ſ]+(?: [!-~¡-ſ]+)*$"


def as_labels(cells: pd.Series) -> pd.Series:
    """The cells as categories in alphabetical order. A blank is missing."""
    codes, distinct = coded(cells)
    if not isinstance(cells.dtype, pd.StringDtype):
        return _categories(cells, codes, list(map(tidy, distinct.tolist())))
    # A column of keys has as many texts as rows, and nearly all are tidy already.
    texts = pd.Series(distinct, dtype=TEXT)
    if (untidy := ~matching(texts, _TIDY)).any():
        texts[untidy] = texts[untidy].map(tidy).astype(TEXT)
    return _categories(cells, codes, texts)


def coded(cells: pd.Series) -> tuple[np.ndarray, pd.Index]:
    """Each row's place among some cells, or -1. Keys would gain nothing from being grouped."""
    if isinstance(cells.dtype, pd.CategoricalDtype):
        codes, kinds = cells.cat.codes.to_numpy(), cells.cat.categories
        # The first rows usually show every category, which spares a look at the others.
        if np.isin(np.arange(len(kinds)), codes[:5000]).all():
            return codes, kinds
    if isinstance(cells.dtype, pd.StringDtype) and cells.head(1000).is_unique:
        return np.arange(len(cells)), pd.Index(cells.fillna(""))
    return pd.factorize(cells)


def truth(label: object) -> bool | None:
    """Whether a label says yes or no, in any language that is known; None if it says neither."""
    word = fold(label)
    for meaning, usual, others in [(True, _TRUTHS[0], _YES), (False, _TRUTHS[1], _NO)]:
        if word in (*usual, *others.split()):
            return meaning
    return None


def yes_labels(labels: Iterable[object]) -> list[object]:
    """Those that say yes, if all the `labels` say yes or no and both are said."""
    meanings = {label: truth(label) for label in labels}
    letters = {fold(label) for label in meanings if len(fold(label)) == 1}
    # Other pairs of letters, such as S and F, may as well be sound and failed.
    clear = any(letters <= set(pair) for pair in ("10", "yn", "on", "jn", "tf"))
    if not clear or set(meanings.values()) != {True, False}:
        return []
    return [label for label, meaning in meanings.items() if meaning]


def aliases(known: Iterable[str]) -> dict[str, str]:
    """What programs turn the `known` labels into, such as 7 for 07 and TRUE for yes.

    Each maps to its label. The list is finite, so that SQL can hold the same one.
    """
    labels = list(known)
    two_way = bool(yes_labels(labels)) or all(
        label.lower() in _TRUTHS[0] + _TRUTHS[1] for label in labels
    )
    pairs = []
    for label in labels:
        if number := re.fullmatch(r"(-?)0*([0-9]{1,15})(?:[.,]([0-9]+?)0*)?", label):
            whole, part = number[1] + number[2], (number[3] or "").rstrip("0")
            sizes = range(len(part), max(len(part), _MOST_DECIMALS) + 1)
            pairs += [(f"{whole}.{part:0<{size}}".rstrip("."), label) for size in sizes]
        elif two_way:
            yes = bool(truth(label))
            words = [*_TRUTHS[not yes], str(int(yes)), str(float(yes))]
            forms = {form for word in words for form in (word, word.upper(), word.title())}
            pairs += [(form, label) for form in sorted(forms)]
    claims = Counter([*labels, *(alias for alias, _ in pairs)])
    return {alias: label for alias, label in pairs if claims[alias] == 1}


def respelt(labels: pd.Series, known: Iterable[str]) -> pd.Series:
    """A column of categories, in which another spelling or case of a `known` one is that one."""
    spelt = list(known)
    others, cases = aliases(spelt), in_lower_case(spelt)
    names = [
        each if each in spelt else others.get(each) or cases.get(each.lower(), each)
        for each in labels.cat.categories
    ]
    return _categories(labels, labels.cat.codes, names)


def in_lower_case(known: Sequence[str]) -> dict[str, str]:
    """Each of the `known` labels by its lower case, unless two of them share that."""
    claims = Counter(each.lower() for each in known)
    return {each.lower(): each for each in known if claims[each.lower()] == 1}


def in_one_case(labels: pd.Series) -> pd.Series:
    """A column of categories, in which those that differ only by case take the commonest one."""
    names = labels.cat.categories
    # Keys are mostly in capitals throughout, which spares comparing them with each other.
    if names.equals(names.str.upper()) or (lower := names.str.lower()).is_unique:
        return labels
    commonest = {each.lower(): each for each in labels.value_counts().index[::-1]}
    return _categories(labels, labels.cat.codes, [commonest[each] for each in lower])


def _categories(column: pd.Series, codes: ArrayLike, names: Iterable[str]) -> pd.Series:
    """The `column` whose `codes` are places among `names`, which may repeat, or be blank."""
    texts = pa.array(pd.array(names, dtype=TEXT))
    places = np.asarray(pc.rank(texts, tiebreaker="dense"), np.intp) - 1
    first = np.empty(places.max(initial=-1) + 1, np.intp)
    first[places] = np.arange(len(places))
    kinds = pd.Index(pd.array(texts.take(first), dtype=TEXT))
    if len(kinds) and kinds[0] == "":
        kinds, places = kinds[1:], places - 1
    if (places != np.arange(len(places))).any():
        codes = np.r_[places, -1].astype(np.min_scalar_type(-len(kinds) - 1))[codes]
    return pd.Series(pd.Categorical.from_codes(codes, kinds), column.index, name=column.name)
