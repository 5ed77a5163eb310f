"""The currency and the scale of a column of amounts."""

import copy
import re

import numpy as np
import pandas as pd

from creditbook.checks import Floats, InputError, argument, some_names
from creditbook.reading import Table
from creditbook.reading.conventions import TEXT, fold, quote, words_of
from creditbook.reading.numbers import CURRENCIES, read_number
from creditbook.studies.checking.check import Check

# How many of each scale make one unit of a currency.
PER_UNIT = {"units": 1, "cents": 100, "thousands": 1e-3, "millions": 1e-6}
EACH_SCALE = f"give each column's scale as `unit='COL=SCALE'`, among {', '.join(PER_UNIT)}"
_SCALES = {
    "cents": r"(?<!per )\b(cents|centimes|pence)\b",
    "thousands": r"\b(k|k(eur|usd|gbp)|t ?eur|tsd|thousands?|milliers?|000s?)\b",
    "millions": r"\b(mn|mio|m ?(eur|usd|gbp)|millions?)\b",
}
_SUFFIXES = {"k": "thousands", **dict.fromkeys(["m", "mm", "mn", "mio"], "millions")}
_CURRENCY = r"\b(currency|curr|ccy|devise|monnaie|wa?e?hrung|moneda|moeda|divisa|valuta|waluta)\b"


def scale_of(check: Check, column: str, values: Floats) -> str | None:
    """Which of `PER_UNIT` a column is in, once it has been read. None if that is asked."""
    if scale := _given_scale(check, column):
        if scale != "units":
            check.note(f"Column {column!r} is in {scale}. Every result is in whole units.")
        return scale
    # A lone M may stand for this month, as long as the amounts are too large to be millions.
    if re.search(r"(?<!\d) m$", words_of(column)) and not (np.abs(values) >= 1000).any():
        check.ask(f"Column {column!r} may be in millions. Give {_either(column, 'millions')}.")
        return None
    return "units"


def _given_scale(check: Check, column: str) -> str | None:
    """The scale that `unit` gives, or the cells or the name. A plain currency gives units."""
    table = check.table
    if said := [each for each in table.said_of(column, table.conventions.unit) if each in PER_UNIT]:
        return said[-1]
    for text in table.said_of(column, table.conventions.unit):
        if fold(text) in _SUFFIXES:
            cells = table.frame[column].astype(TEXT)[check.used].fillna("")
            if cells.str.contains(text, regex=False).any():
                bare = cells.str.contains("[1-9]") & ~cells.str.contains(text, regex=False)
                if bare.any():
                    raise InputError(
                        f"Column {column!r} has no {text!r} in {check.where(check.spread(bare))}. "
                        "Write the whole column in one unit."
                    )
            return _SUFFIXES[fold(text)]
    shown = f"{column} {table.units.get(column, '')}"
    for sign, code in {"€": " eur ", "$": " usd ", "£": " gbp "}.items():
        shown = shown.replace(sign, code)
    named = (scale for scale, word in _SCALES.items() if re.search(word, words_of(shown)))
    return next(named, "units" if _currency_of(table, column) else None)


def _either(column: str, scale: str) -> str:
    return ", or ".join(argument("unit", f"{column}={each}") for each in (scale, "units"))


def _currency_of(table: Table, column: str) -> str:
    words = [*words_of(column).split(), *re.findall("[€$£¥]", column)]
    named = (CURRENCIES[word] for word in words if word in CURRENCIES)
    return re.sub("^(K|T|TSD|M|MIO)(€|EUR)$", "€", table.units.get(column) or next(named, ""))


def cell_currencies(table: Table, column: str) -> pd.Series:
    """The currency that each cell shows beside its number, or a blank."""
    labels = table.labels(column)
    units = [found.unit if (found := read_number(c)) else "" for c in labels.cat.categories]
    shown = pd.Series(np.array([*units, ""])[labels.cat.codes])
    return shown.where(shown.isin(CURRENCIES.values()))


def in_one_currency(check: Check, column: str) -> Table | None:
    """If a column's cells show several currencies, the table without those of the rows left out."""
    shown = cell_currencies(check.table, column)
    if shown.nunique() < 2:
        return None
    if shown[check.used].nunique() > 1:
        finding, otherwise = _several(check, column, shown)
        raise InputError(f"{finding}. {otherwise}.")
    table = copy.copy(check.table)
    table.frame = table.frame.assign(**{column: table.frame[column].where(check.used)})
    return table


def ask_of_currencies(check: Check, amounts: list[str]) -> None:
    """The columns of `amounts` must be in one currency. If one gives a scale, each must."""
    table = check.table
    check.scales |= {name: _given_scale(check, name) for name in amounts}
    scaled = {name: each for name, each in check.scales.items() if each not in (None, "units")}
    for name, scale in list(scaled.items())[:1]:
        for other in (other for other, each in check.scales.items() if each is None):
            check.ask(
                f"Column {name!r} is in {scale}, and {other!r} does not say. Give "
                f"{_either(other, str(scale))}."
            )
    currencies = {name: each for name in amounts if (each := _currency_of(table, name))}
    if len(set(currencies.values())) > 1:
        listed = " and ".join(f"{name!r} is in {unit}" for name, unit in currencies.items())
        check.doubt(list(currencies)[-1], f"Column {listed}", "Convert one of them")
    for name in check.telling if len(currencies) < len(set(amounts)) else ():
        top = table.frame[name].head(50).dropna()
        named = re.search(_CURRENCY, words_of(name))
        if not named and (top.empty or not all(fold(cell) in CURRENCIES for cell in top)):
            continue
        labels = table.labels(name)
        kinds = {CURRENCIES.get(fold(c), fold(c)) for c in labels[check.used].dropna().unique()}
        if 1 < len(kinds) <= 60 and not re.search(r"rate|taux|cours|kurs|amount", fold(name)):
            check.doubt(name, *_several(check, name, labels))
        elif len(kinds) == 1 and kinds <= set(CURRENCIES.values()):
            own = kinds.pop()
            if check.is_first:
                check.currency = own
            elif check.currency not in (None, own):
                finding = f"Column {name!r} says {own}, and the first table is in {check.currency}"
                check.doubt(name, finding, "Convert one of them")


def _several(check: Check, column: str, currencies: pd.Series) -> tuple[str, str]:
    """The finding that a column shows several `currencies`, and what to do about it."""
    found = currencies[check.used].dropna().unique()
    others = (currencies != found[0]).to_numpy() & check.used
    # Written as its code, which any keyboard has.
    first = {"€": "EUR", "$": "USD", "£": "GBP"}.get(found[0], found[0])
    return (
        f"Column {column!r} holds {some_names(map(quote, found))}, and amounts in different "
        f"currencies cannot be added: {check.where(others)} differ from the first",
        "Convert them" + f", or give {argument('only', f'{column}={first}')}" * check.is_first,
    )
