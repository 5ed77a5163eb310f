"""Numbers as people and spreadsheets write them."""

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from numbers import Real
from typing import Any

from creditbook.reading.conventions import fold

_NO_VALUE = "na n/a n.a. n.a nd n.d. n.d n/d nr nc n.c. nan <na> nat null \\n none missing manquant"
MISSING_CODES = frozenset(
    [*_NO_VALUE.split(), "?", ".", "..", "-", "--", "–", "—"]
    + [sign + word for sign in ("", "+", "-") for word in ("inf", "infinity", "∞")]
)
TRUTH = {
    **dict.fromkeys(["true", "vrai", "wahr", "verdadero", "verdadeiro", "vero"], 1.0),
    **dict.fromkeys(["false", "faux", "falsch", "falso"], 0.0),
}

_OTHER_CURRENCIES = (
    "chf mad tnd xof xaf pln cad brl mxn sek nok dkk czk huf ron jpy cny aud fcfa dh zł kr r$ ¥ ₹ "
    "k€ m€ t€ tsd€ mio€ keur meur teur"
)
_DURATIONS = {
    "months": "month months mois mo mos mths monat monate monaten mes meses mese mesi maanden",
    "years": "year years yr yrs an ans annee annees jahr jahre jahren ano anos anno anni jaar",
    "days": "day days jour jours tag tage tagen dia dias giorno giorni dagen",
}
UNITS = {
    **dict.fromkeys(["%", "pct"], "%"),
    **dict.fromkeys(["€", "eur", "euro", "euros"], "€"),
    **dict.fromkeys(["$", "usd", "us$"], "$"),
    **dict.fromkeys(["£", "gbp"], "£"),
    **dict.fromkeys(["dzd", "da"], "DZD"),
    **{code: code.upper() for code in _OTHER_CURRENCIES.split()},
    **{word: unit for unit, words in _DURATIONS.items() for word in words.split()},
}

_CODES = "nzd sgd hkd inr zar try rub aed sar egp ngn kes ils krw thb idr myr php clp cop ars bgn"
CURRENCIES = {code: code.upper() for code in _CODES.split()} | {
    word: unit
    for word, unit in UNITS.items()
    if unit not in ("%", *_DURATIONS) and word not in ("da", "dh", "kr")
}

_UNIT = r"[^\d\s()+\-.,']*"
_NUMBER = re.compile(
    rf"(?P<open>\()?\s*(?P<sign>[+-])?\s*(?P<before>{_UNIT})\s*(?P<inner>[+\-(])?\s*"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?[.,]?)(?P<exponent>[eE][+-]?\d{1,3})?"
    rf"\s*(?P<early>[)-])?\s*(?P<after>{_UNIT})\s*(?P<close>[)-])?",
    re.ASCII,
)
_DASH = re.compile(rf"({_UNIT})\s*[-—](?:[.,]--?)?\s*({_UNIT})")
# A price with no cents, as in "12,- €" and "CHF 12.--".
_NO_CENTS = re.compile(r"(?<=\d[.,])--?(?!\d)")
# The first group has no leading zero, which is what makes "0,123" a decimal.
_SPELLINGS = {
    mark: re.compile(
        rf"(?P<whole>\d*|[1-9]\d{{0,2}}(?P<gap>[ '{other}])\d{{3}}(?:(?P=gap)\d{{3}})*)"
        rf"(?:[{point}](?P<part>\d*))?"
    )
    for mark, point, other in [("point", ".", ","), ("comma", ",", ".")]
}


@dataclass(frozen=True)
class Reading:
    """A cell's value under each decimal mark that it allows, and its unit if it has one."""

    values: dict[str, float]
    unit: str = ""

    @property
    def ambiguous(self) -> bool:
        return len(set(self.values.values())) > 1


def is_missing_code(cell: Any) -> bool:
    """Whether a cell that is not blank says "no value": `n.d.`, `inf`, `#DIV/0!` and the like."""
    if isinstance(cell, Real):
        return not math.isfinite(cell)
    text = fold(cell)
    return text in MISSING_CODES or bool(
        re.fullmatch(r"#+|#[¡¿]?[^\W\d](?:[^\W\d]|[/0.])*[!?]?|err:\d+", text)
    )


def read_number(cell: Any) -> Reading | None:
    """What a cell can mean as a number, or None. A percentage becomes a fraction."""
    if isinstance(cell, str):
        return _read_text(cell) if len(cell) <= 80 else None
    finite = isinstance(cell, Real | Decimal) and math.isfinite(cell)
    return Reading(dict.fromkeys(_SPELLINGS, float(cell))) if finite else None


# The same few cells of a column are read for each question that is asked about it.
@lru_cache(maxsize=2**12)
def _read_text(cell: str) -> Reading | None:
    text = unicodedata.normalize("NFKC", cell).strip().lstrip("'")
    text = text.replace("−", "-").replace("–", "-").replace("’", "'")
    # Exports write ="0123" to stop a spreadsheet from changing a cell.
    text = _NO_CENTS.sub("00", text[2:-1] if text[:2] == '="' and text[-1] == '"' else text)
    if text.lower() in TRUTH:
        return Reading(dict.fromkeys(_SPELLINGS, TRUTH[text.lower()]))
    # An accounting format shows zero as a dash beside the currency.
    if (dash := _DASH.fullmatch(text)) and (unit := UNITS.get(fold("".join(dash.groups())))):
        return Reading(dict.fromkeys(_SPELLINGS, 0.0), unit)
    if not (found := _NUMBER.fullmatch(text)):
        return None
    units = [fold(each) for each in (found["before"], found["after"]) if each]
    marks = "".join(filter(None, found.group("open", "sign", "inner", "early", "close")))
    if len(units) > 1 or not set(units) <= UNITS.keys() or marks not in ("", "+", "-", "()"):
        return None
    unit = UNITS[units[0]] if units else ""
    # Shifting the exponent gives "10.65%" the very bits of "0.1065".
    exponent = int((found["exponent"] or "e0")[1:]) - 2 * (unit == "%")
    sign = "-" if marks in ("-", "()") else ""
    values = {}
    for mark, spelling in _SPELLINGS.items():
        if parts := spelling.fullmatch(found["digits"]):
            whole = parts["whole"].replace(parts["gap"] or " ", "")
            values[mark] = float(f"{sign}0{whole}.{parts['part'] or ''}e{exponent}")
    return Reading(values, unit) if values and all(map(math.isfinite, values.values())) else None


def marks_shown(readings: Iterable[Reading | None]) -> set[str]:
    """The decimal marks that some cell proves, by allowing no other."""
    return {next(iter(r.values)) for r in readings if r is not None and len(r.values) == 1}
