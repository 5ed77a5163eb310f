"""A column as dates: its form, its order of day and month, and its placeholders."""

import datetime as dt
from typing import Any

import numpy as np
import pandas as pd

from creditbook.checks import InputError, argument, warn
from creditbook.reading import dates
from creditbook.reading.column import Column, WrongKindError


def as_dates(column: Column) -> pd.Series:
    """The dates, and NaT where there is none."""
    codes, cells = column.distinct
    absent = np.array([dates.is_placeholder(cell) for cell in cells], dtype=bool)
    form = column.conventions.date_format or _digit_form(column)
    readings = [
        {} if gone else _reading(cell, form) for cell, gone in zip(cells, absent, strict=True)
    ]
    coded, slips = column.unread([bool(r) or a for r, a in zip(readings, absent, strict=True)])
    if slips:
        raise WrongKindError(
            f"{column.not_a('date', slips)}. Give `date_format`, as in %d%m%Y; or `missing`, if "
            "that means no date; or name another column."
        )
    column.warn_of_codes(coded)
    shown = dates.orders_shown(readings)
    order: str | None = column.conventions.date_order
    order = order or column.one(shown, "day-first and month-first", "date_order")
    ambiguous = [i for i, reading in enumerate(readings) if len(set(reading.values())) > 1]
    if ambiguous and not (order := order or column.habits.order):
        raise InputError(
            f"{column.at(ambiguous[0])} may have the day or the month first. Give "
            "`date_order='dmy'` or `date_order='mdy'`."
        )
    chosen = order or "dmy"
    for i, reading in enumerate(readings):
        if reading and chosen not in reading:
            raise InputError(f"{column.at(i)} is not a date with `date_order={chosen!r}`.")
    found = np.array([*(r.get(chosen) for r in readings), None], dtype="datetime64[s]")
    absent |= dates.dates_apart(found[:-1], column.counts)
    if absent.any():
        found[:-1][absent] = np.datetime64("NaT")
        listed = column.listed(np.flatnonzero(absent).tolist())
        warn(f"Column {column.name!r} holds {listed}. Such a placeholder counts as no date.")
    return pd.Series(found[codes], name=column.name)


def _reading(cell: Any, form: str | None) -> dict[str, dt.date]:
    date = dates.read_as(cell, form) if form else None
    return dict.fromkeys(dates.ORDERS, date) if date else dates.read_date(cell)


def _digit_form(column: Column) -> str | None:
    """The form of a column of bare digits."""
    cells, order = column.distinct[1], column.conventions.date_order
    if not (forms := dates.digit_formats(cells)):
        return None
    if len(forms) > 1 and order:
        forms = [form for form in forms if form[:2] == f"%{order[0]}"] or forms
    if len(forms) == 1 and forms != ["sas"]:
        return forms[0]
    if len(known := [form for form in forms if form in column.habits.date_forms]) == 1:
        return known[0]
    # Excel's count is the usual one, unless it would make old dates of recent ones.
    if "excel" in forms:
        latest = max(date.year for cell in cells if (date := dates.read_as(cell, "excel")))
        if latest >= (2000 if "%m%Y" in forms else 1980):
            return "excel"
    first = next(i for i, cell in enumerate(cells) if dates.read_as(cell, forms[0]))
    ways = (f"{dates.read_as(cells[first], f)} ({argument('date_format', f)})" for f in forms)
    raise InputError(f"{column.at(first)} may mean {' or '.join(ways)}. Give the option.")
