"""Dates as people and spreadsheets write them. A month with no day is its first day."""

import datetime as dt
import re
import unicodedata
from collections.abc import Iterable
from typing import Any

import numpy as np

from creditbook.reading.conventions import fold, tidy
from creditbook.reading.numbers import is_missing_code

# In English, French, German, Spanish, Italian, Portuguese and Dutch.
_MONTH_NAMES = [
    "january janvier januar enero gennaio janeiro januari",
    "february fevrier februar febrero febbraio fevereiro februari",
    "march mars marz mrz marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juin juni junio giugno junho",
    "july juillet juli julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october octobre oktober octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december decembre dezember diciembre dicembre dezembro",
]
_TIME = re.compile(r"[T :_]\d{1,2}:\d{2}.*$|(?<=\d)[ -]\d\d\.\d\d\.\d\d(\.\d+)?( [AP]M)?$")
_FILLERS = re.compile(
    r"(?i)(?<=\d)(st|nd|rd|th|er)\b|\b(de|of)\b"
    r"|^(mon|tue|wed|thu|fri|sat|sun|lun|mardi|mer|jeu|ven|sam|dim)[a-z]*\b"
)
_EXCEL_EPOCH, _SAS_EPOCH = dt.date(1899, 12, 30), dt.date(1960, 1, 1)
# 1927 to 2119. A smaller number is more likely a year or a count.
_SERIALS = (10_000, 80_000)
ORDERS = ("dmy", "mdy")
# What a column of bare digits may be. The second set is tried only if none of the first fits.
_DIGIT_FORMATS = (
    ("%Y%m%d", "%Y%m", "%d%m%Y", "%m%d%Y", "%m%Y", "excel", "sas", "unix"),
    ("%d%m%y", "%m%d%y", "%y%m%d", "%Y%j"),
)
# No loan is dated in or beyond these years: systems write them for "no date".
_NO_DATE_YEARS = (1900, 2099)
# Zeros, nines, an empty mask such as __/__/____, and the last day that Excel and SAS can count.
_NO_DATE = r"0[0 ./:-]*|9[9 ./-]{4,}|[_ ]*([./-])[_ ]+\1[_ ]*|2958465|2936549"
# One date that recurs this far from all the others is a placeholder too.
_APART = np.timedelta64(3653, "D")


def read_date(cell: Any) -> dict[str, dt.date]:
    """A cell's date under each order of day and month that it allows; empty if it is no date."""
    if isinstance(cell, dt.date) and cell == cell:  # pandas' NaT is a date that is not itself
        return dict.fromkeys(ORDERS, dt.date(cell.year, cell.month, cell.day))
    text = _TIME.sub("", unicodedata.normalize("NFKC", tidy(cell)))
    if re.fullmatch(r"\d{5}([.,]\d+)?", text) and _SERIALS[0] <= int(text[:5]) <= _SERIALS[1]:
        return dict.fromkeys(ORDERS, _EXCEL_EPOCH + dt.timedelta(days=int(text[:5])))
    if compact := re.fullmatch(r"((?:19|20)\d\d)(\d\d)(?:(\d\d)(?:T?\d{6}Z?)?)?", text):
        return _either(compact[1], compact[2], compact[3] or "1")
    if month := re.fullmatch(r"(?i)(\d{4})[ -]?m(\d\d?)", text):
        return _either(month[1], month[2], "1")
    if quarter := re.fullmatch(r"(?i)(\d{4})[ -]?[qt]([1-4])|[qt]([1-4])[ /-]?(\d{4})", text):
        return _either(quarter[1] or quarter[4], 3 * int(quarter[2] or quarter[3]) - 2, "1")
    if len(text) > 40 or not re.fullmatch(r"[\w ./,-]+", text):
        return {}
    parts = re.findall(r"[0-9]+|[^\W\d_]+", _FILLERS.sub("", text))
    words = [part for part in parts if not part.isascii() or not part.isdigit()]
    numbers = [part for part in parts if part not in words]
    if len(words) == 1 and (number := _month(words[0])):
        return _with_month_name(number, numbers, name_first=parts[0] == words[0])
    return {} if words else _all_digits(numbers)


def read_as(cell: Any, form: str) -> dt.date | None:
    """A cell's date in one `form`: a pattern of `strptime`, or one of `COUNTED_DATES`."""
    text = tidy(cell)
    try:
        if "%" not in form:
            return _counted(float(text.replace(",", ".")), form)
        if re.fullmatch(r"(%[Yymdj])+", form):
            # A spreadsheet drops the leading zero, and `strptime` would let a field be short.
            text = text.zfill(min(len(text) + 1, len(dt.date(2000, 1, 1).strftime(form))))
            date = dt.datetime.strptime(text, form).date()
            return date if date.strftime(form) == text and 1900 <= date.year <= 2200 else None
        return dt.datetime.strptime(text, form).date()
    except (ValueError, OverflowError, re.error):
        return None


def digit_formats(cells: Iterable[Any]) -> list[str]:
    """The forms that fit every date in `cells`, if they are bare numbers, the likeliest first."""
    texts = [tidy(c) for c in cells if tidy(c) and not (is_missing_code(c) or is_placeholder(c))]
    if not texts or not all(re.fullmatch(r"[0-9]+([.,]([0-9]{1,3}|[0-9]{5,}))?", t) for t in texts):
        return []
    for forms in _DIGIT_FORMATS:
        if fitting := [form for form in forms if all(read_as(text, form) for text in texts)]:
            # Counts of days that are all like 32015 and 42015 would lie in clusters 27 years apart.
            if "%m%Y" in fitting and len({text[:-4] for text in texts}) > 1:
                return ["%m%Y"]
            return fitting[:1] if fitting[0].startswith("%Y") else fitting
    return []


def is_placeholder(cell: Any) -> bool:
    """Whether a cell is written where there is no date, as 9999-12-31 and 00/00/0000 are."""
    first, last = _NO_DATE_YEARS
    if isinstance(cell, dt.date):
        return not first < cell.year < last
    text = _TIME.sub("", tidy(cell))
    if isinstance(cell, dt.time) or re.fullmatch(_NO_DATE, text):
        return True
    if text.isdigit():
        years = (text[:4], text[-4:]) if len(text) in (6, 8) else ()
        ends = "9999", "2999", "2099", "1900", "1899", "0001"
        return any(year in ends for year in years) and not read_as(text, "%d%m%y")
    parts = re.findall(r"[0-9]+|[^\W\d_]+", text)
    dated = 2 <= len(parts) <= 3 and all(part.isdigit() or _month(part) for part in parts)
    return dated and any(
        re.fullmatch("[0-9]{4}", part) and not first < int(part) < last for part in parts
    )


def dates_apart(dates: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """Marks a first or a last date that recurs years away from all the others."""
    known = np.unique(dates[~np.isnat(dates)])
    apart = np.zeros(len(dates), dtype=bool)
    for end, neighbour in [(0, 1), (-1, -2)] if len(known) > 5 else []:
        same = dates == known[end]
        if abs(known[end] - known[neighbour]) > _APART and counts[same].sum() >= 3:
            apart |= same
    return apart


def _counted(count: float, form: str) -> dt.date | None:
    if form == "excel":
        fits = _SERIALS[0] <= count <= _SERIALS[1]
        return _EXCEL_EPOCH + dt.timedelta(days=count) if fits else None
    # By its size a count is in days, seconds or milliseconds.
    days = count / 86_400_000 if count >= 1e11 else count / 86_400 if count >= 1e8 else count
    if not 3653 <= days <= 50_000 or (form == "unix" and count < 1e8):
        return None
    return (dt.date(1970, 1, 1) if form == "unix" else _SAS_EPOCH) + dt.timedelta(days=days)


def orders_shown(readings: Iterable[dict[str, dt.date]]) -> set[str]:
    """The orders that some cell proves, by allowing no other."""
    return {next(iter(reading)) for reading in readings if len(reading) == 1}


def _with_month_name(month: int, numbers: list[str], name_first: bool) -> dict[str, dt.date]:
    match numbers:
        # "11-Dec" may be a year or a day, so it is not read.
        case [year] if name_first or len(year) == 4:
            return _either(year, month, "1")
        case [year, day] if len(year) == 4:
            return _either(year, month, day)
        case [day, year]:
            return _either(year, month, day)
    return {}


def _all_digits(numbers: list[str]) -> dict[str, dt.date]:
    match numbers:
        case [year, month] if len(year) == 4:
            return _either(year, month, "1")
        case [month, year] if len(year) == 4:
            return _either(year, month, "1")
        case [year, month, day] if len(year) == 4:
            return _either(year, month, day)
        case [first, second, year]:
            both = {"dmy": _date(year, second, first), "mdy": _date(year, first, second)}
            return {order: date for order, date in both.items() if date}
    return {}


def _month(word: str) -> int | None:
    start = fold(word)
    months = [
        number
        for number, names in enumerate(_MONTH_NAMES, start=1)
        if any(name.startswith(start) for name in names.split())
    ]
    return months[0] if len(start) >= 3 and len(months) == 1 else None


def _either(year: str, month: str | int, day: str) -> dict[str, dt.date]:
    date = _date(year, month, day)
    return dict.fromkeys(ORDERS, date) if date else {}


def _date(year: str, month: str | int, day: str) -> dt.date | None:
    # Two digits follow POSIX: 69 is 1969 and 68 is 2068.
    full = int(year) + (len(year) == 2) * (1900 if int(year) >= 69 else 2000)
    try:
        return dt.date(full, int(month), int(day)) if 1900 <= full <= 2200 else None
    except (ValueError, OverflowError):
        return None
