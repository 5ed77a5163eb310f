"""The unit of a column: by its cells, an option, its name, or the absurdity of any other."""

import re

import numpy as np

from creditbook.checks import Flags, Floats, InputError, argument, some_names
from creditbook.reading import Table
from creditbook.reading.conventions import fold, words_of
from creditbook.reading.numbers import UNITS
from creditbook.studies.checking.amounts import PER_UNIT, scale_of
from creditbook.studies.checking.check import Check
from creditbook.studies.checking.role import Role

# How many of each unit make a whole, and a year.
PER_WHOLE = {"fraction": 1, "percent": 100, "bp": 10_000}
PER_YEAR = {"months": 12, "years": 1, "quarters": 4, "weeks": 365.25 / 7, "days": 365.25}
# The words of a column's name that give its unit. The first that is found counts.
_NAMED = {
    "percent": r"%|\b(pct|perc|percent\w*|pourcent\w*|prozent|porcent\w*)\b",
    "bp": r"\b(bps?|pb|basis points?|points de base)\b",
    "months": r"month|monat|maand|\b(mths?|mos?|mois|mes|meses|mesi)\b",
    "years": r"year|jahre|annee|\b(yrs?|ans|anos|anni|jaar|jaren)\b",
    "quarters": r"quarters|trimestres|quartale",
    "weeks": r"weeks|semaines|wochen|semanas|settimane|weken",
    "days": r"days|jours|giorni|dagen|\b(day|dpd|dias|tagen?)\b|[^n]tage\b",
}
# The name of a column that gives, row by row, the unit of another.
_GIVES_UNITS = r"{0} (units?|unite|einheit|uom)|(unit|unite) (of |de )?{0}"
# As a percentage, a smaller PD would be under the lowest floor that Basel has ever set.
SMALLEST_PERCENTAGE = 0.03
# With fewer values, their size says nothing of a duration's unit.
ENOUGH = 20
# The unit of a column that writes some of its rates as fractions, and others as percentages.
MIXED = "mixed"
# How many of each period make a year, and the words of a name that suggest it.
PERIODS = {"quarterly": 4, "monthly": 12, "weekly": 52, "daily": 365}
_NAMED_PERIODS = {
    "quarterly": r"quarterly|trimestriel\w*|per quarter",
    "monthly": r"monthly|mensuel\w*|mensual|monatlich\w*|mensile|mensal|per month|par mois",
    "weekly": r"weekly|hebdo\w*|per week",
    "daily": r"daily|journalier\w*|per day",
}


def said_unit(check: Check, column: str) -> str | None:
    """The unit that `unit` gives to this very column."""
    for said in reversed(check.table.said_of(column, check.table.conventions.unit)):
        word = UNITS.get(fold(said), fold(said))
        word = {"%": "percent", "bps": "bp", MIXED: "fraction"}.get(word, word)
        if word in PER_WHOLE or word in PER_YEAR:
            return word
    return None


def unmixed(check: Check, role: Role, column: str, values: Floats) -> Floats:
    """The values, all as fractions if `unit` says that they are mixed."""
    if MIXED not in check.table.said_of(column, check.table.conventions.unit):
        return values
    if role.unit != "fraction" or not role.usual[0]:
        raise InputError(f"No size tells two units of {role.noun} apart. Write {column!r} in one.")
    rows = _like_percentages(role, values) & check.used
    check.note_rows(rows, f"Column {column!r} is read in percent, as you said")
    return np.where(rows, values / 100, values)


def if_mixed(role: Role, column: str, values: Floats) -> list[str]:
    """That answer, where a column's own `values` look like both fractions and percentages."""
    least, most = role.usual
    if not (least and _like_percentages(role, values).any() and (values[values > 0] <= most).any()):
        return []
    return [f"{argument('unit', f'{column}={MIXED}')} if only those over {most:g} are percentages"]


def _like_percentages(role: Role, values: Floats) -> Flags:
    return (values > role.usual[1]) & (values <= 100 * role.usual[1])


def periods_in_a_year(check: Check, role: Role, column: str) -> int | None:
    """Of a column whose role is yearly, and whose name may say otherwise. None if that is asked."""
    said = check.table.said_of(column, check.table.conventions.unit)
    if given := [PERIODS[each] for each in said if each in PERIODS]:
        check.note(f"Column {column!r} has {given[-1]} periods in a year, as you said.")
        return given[-1]
    for period, words in _NAMED_PERIODS.items():
        if re.search(rf"\b({words})\b", words_of(column)):
            convert = f"Give {argument('unit', f'{column}={period}')} to turn it into {role.noun}"
            check.doubt(column, f"Column {column!r} is named like a {period} figure", convert)
            return 1 if check.names("accept", column) else None
    return 1


def is_bare(check: Check, column: str) -> bool:
    """Whether nothing but the size of its numbers gives the unit of a column of rates."""
    table = check.table
    shown = table.units.get(column) or table.declared.rate_units.get(column)
    told = table.conventions.rate_unit or said_unit(check, column)
    return not (shown or told or named_unit(column, PER_WHOLE))


def named_unit(column: str, among: dict) -> str | None:
    words = words_of(column) + " %" * ("%" in column)
    return next((unit for unit in _NAMED if unit in among and re.search(_NAMED[unit], words)), None)


def in_own_units(table: Table, role: Role, column: str) -> Floats | None:
    """A column of durations such as 6M and 5Y, in the unit of its role. None if it has others."""
    labels = table.labels(column)
    found = [re.fullmatch(r"(\d+) ?([dwmy])", each.lower()) for each in labels.cat.categories]
    if role.unit not in PER_YEAR or not all(found):
        return None
    per = {unit[0]: PER_YEAR[role.unit] / count for unit, count in PER_YEAR.items()}
    table.units[column] = role.unit
    spans = [int(each[1]) * per[each[2]] for each in found if each]
    return np.array([*spans, np.nan])[labels.cat.codes]


def names_a_duration(column: str) -> bool:
    spans = r"\b(age|term|tenor|tenure|time|duration|duree|maturit\w+|seniority|anciennete)\b"
    return bool(named_unit(column, PER_YEAR) or re.search(spans, words_of(column)))


def divisor(check: Check, role: Role, column: str, values: Floats, written: str) -> float | None:
    """What to divide a column's `values` by, for the unit of its role. None if that is asked.

    `written` is the unit that its cells show.
    """
    known = values[check.used & np.isfinite(values)]
    if role.unit == "amount":
        if written == "%" or written in PER_YEAR:
            raise InputError(f"Column {column!r} is in {written}, and {role.noun} is an amount.")
        return PER_UNIT.get(scale_of(check, column, known) or "")
    among = PER_WHOLE if role.unit == "fraction" else PER_YEAR
    said = said_unit(check, column)
    if written == "%" and role.unit == "fraction":
        return 1  # the cells were read as fractions
    if (written or said) and (written or said) not in among:
        raise InputError(
            f"Column {column!r} is in {written or said}, which is no unit of {role.noun}."
        )
    if written and said and written != said:
        raise InputError(f"Column {column!r} is in {written}, and `unit` says {said}.")
    find = _of_fractions if role.unit == "fraction" else _of_durations
    unit = written or said or find(check, role, column, known)
    return None if unit is None else among[unit] / among[role.unit]


def _of_fractions(check: Check, role: Role, column: str, values: Floats) -> str | None:
    table = check.table
    if declared := table.declared.rate_units.get(column):
        return declared
    told, named = table.conventions.rate_unit, named_unit(column, PER_WHOLE)
    # 1 is as likely to mean the whole, as a PD does in default.
    telling = values[(values > 0) & ((values != 1) | (role.name == "rate"))]
    median = float(np.median(telling)) if len(telling) else None
    scored = column in ("default_prob", "predicted_lgd") and values.max(initial=0) <= role.likely
    lowest, highest = role.usual

    if told or named:
        unit = told or str(named)
        absurd = unit != "fraction" and median is not None and median / PER_WHOLE[unit] < lowest
        ours = scored and unit != "fraction" and (table.has("grade") or table.has("points"))
        if not (absurd or ours):
            if not told:
                check.note(f"Column {column!r} is read in {unit}, as its name says.")
            return unit
    elif median is None or scored or (median <= highest and (values > role.likely).mean() <= 0.05):
        return "fraction"
    # Whole numbers for a PD may be grades, or basis points.
    elif role.likely < median <= 100 * highest and (role.name != "pd" or (telling % 1).any()):
        check.note(f"Column {column!r} is read in percent: {median:.0%} would be absurd.")
        return "percent"
    typical = median or 1.0
    readings = [
        f"{argument('unit', f'{column}={unit}')} for {100 * typical / per:.6g}%"
        for unit, per in PER_WHOLE.items()
        if unit != "bp" or typical > role.likely or named == "bp"
    ] + if_mixed(role, column, values)
    check.ask(
        f"Column {column!r} is typically {typical:.6g}, over {check.where(check.used)}. Give "
        f"{', or '.join(readings)}."
    )
    return None


def _of_durations(check: Check, role: Role, column: str, values: Floats) -> str | None:
    named = named_unit(column, PER_YEAR)
    if named != "days" and len(values) and ((values >= 1990) & (values <= 2100)).all():
        check.ask(
            f"Column {column!r} seems to hold calendar years, which do not say the month, in "
            f"{check.where(check.used)}. Name a column of dates, or of {role.noun}; or give "
            f"{argument('unit', f'{column}=days')} if it counts days."
        )
        return None
    if named:
        if named != role.unit:
            check.note(f"Column {column!r} is read in {named}, as its name says.")
        return named
    gives_units = _GIVES_UNITS.format(re.escape(words_of(column)))
    if re.search(r"instal+ments|payments|echeances", words_of(column)):
        gives_units += "|((re)?payment |instal+ment )?(frequency|periodicite)"
    for name in check.spare:
        if re.fullmatch(gives_units, words_of(name)):
            units = check.table.labels(name)[check.used].dropna().unique()
            # A code, such as 12, says nothing plain.
            if {fold(each)[:1] for each in units if each[0].isalpha()} - {role.unit[0]}:
                finding = f"Column {name!r} gives the unit of {column!r} as {some_names(units)}"
                way = argument("unit", f"{column}=UNIT")
                check.doubt(name, finding, f"Write them all in one unit, and give {way}")
                return role.unit if check.names("accept", name) else None
    others = _other_units(role, values[values > 0]) if len(values) >= ENOUGH else []
    if not others:
        return role.unit
    ways = ", or ".join(argument("unit", f"{column}={unit}") for unit in [role.unit, *others])
    check.ask(
        f"Column {column!r} runs from {values.min():g} to {values.max():g}, which may count "
        f"{role.unit} or {' or '.join(others)}. Give {ways}."
    )
    return None


def _other_units(role: Role, values: Floats) -> list[str]:
    """The units in which some positive durations would look as usual as in their role's."""
    if not len(values):
        return []
    longest, distinct = values.max(), set(np.unique(values)[:50].tolist())
    if role.unit == "days":
        return ["months"] * bool(longest <= 12)
    if role.unit == "years":
        return ["months"] * bool(np.median(values) > 11)
    # Few loans run for over 40 years, or for 90, 150 or 270 months.
    by_quarters = not (values % 90).any() and distinct - {180, 360}
    by_months = not (values % 30).any() and distinct & {90, 150, 210, 270}
    if np.median(values) > 480 or by_quarters or by_months:
        return ["days"]
    if role.name != "term":
        return ["years"] * bool(longest <= 10 and (values % 1).any())
    # Short loans run for 1, 2, 3, 6 or 9 months, and mortgages for 15, 20 or 25 years.
    short = longest <= 10 and not distinct <= {1, 2, 3, 6, 9}
    return ["years"] * bool(short or (longest >= 20 and distinct <= {5, 7, 10, 15, 20, 25, 30}))
