"""Lifetime curves: the file that gives them by grade, and each loan's later years by its own."""

import copy
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from creditbook.checks import Codes, Flags, Floats, InputError, argument, some_names
from creditbook.losses.provisions.term_structure import yearly_hazards
from creditbook.losses.tapes.tape import Curves
from creditbook.reading import Table, read_table
from creditbook.reading.conventions import fold, quote, words_of
from creditbook.studies.checking.cells import held, read
from creditbook.studies.checking.check import Check
from creditbook.studies.checking.role import Role
from creditbook.studies.checking.rows import choose_rows
from creditbook.studies.checking.units import is_bare
from creditbook.studies.provisions.labels import places

GRADE = r"(risk |internal )?(grade|rating|note|notation|class|classe)( de risque)?"
YEAR = Role(
    "year",
    "the years from today",
    "years",
    0,
    100,
    names=r"years?|yrs?|annees?|ans?|months?|mois|(horizon|tenor)( in)?( years?| months?)?",
)
CUMULATIVE = Role(
    "cumulative_pd",
    "a cumulative PD",
    "fraction",
    0,
    1,
    blank="allowed",
    names=r"cpd|(.* )?cum(ul\w*)?(pd)?( .*)?",
)
# The head of a year's column, in a table laid out wide: 3, Y3, year 3, 3 ans or cum_pd_3y.
_YEAR_HEAD = re.compile(
    r"(?:cum(?:ulative)?)?(?:c?pd)?(?:y|yr|year|an|annee)?(\d{1,3})(?:\.0)?(?:y|yrs?|years?|ans?)?"
)
# A PD that is this many times its grade's first year does not belong to that curve.
FAR = 10


def curves_table(given: str | Path | pd.DataFrame | Table, tape: Table) -> Table:
    """The curves with a row for each grade and year, however they were laid out."""
    if isinstance(given, pd.DataFrame):
        numbered = given.index.name is None and given.index.dtype.kind in "iu"
        table = Table(given if numbered else given.reset_index())
    elif isinstance(given, Table):
        table = given
    else:
        # Lines are counted in the tape.
        rules = replace(tape.conventions, header=None, skip_rows=(), keep_rows=())
        likely = ["grade", "year", "cumulative_pd"]
        table = read_table(given, conventions=rules, likely=likely)
        # A header of years alone looks like a row of data.
        if all(name.startswith("column ") for name in table.columns):
            rules = replace(rules, header=int(table.lines[0]))
            table = read_table(given, conventions=rules, likely=likely)
    grade, year = _named(table, GRADE), _named(table, YEAR.names)
    heads = {name: _YEAR_HEAD.fullmatch(fold(name)) for name in table.columns}
    years = {name: int(head[1]) for name, head in heads.items() if head}
    others = [name for name in table.columns if name not in years]
    if len(years) > 1 and not year and (grade or len(others) == 1):
        return _stacked(table, grade or others[0], "grade", "year", years)
    if year and not grade and not _named(table, CUMULATIVE.names) and len(table.columns) > 1:
        grades = {name: name for name in table.columns if name != year}
        if table.frame[year].is_unique:
            return _stacked(table, year, year, "grade", grades)
    return table


def _named(table: Table, pattern: str) -> str | None:
    found = [name for name in table.columns if re.fullmatch(pattern, words_of(name))]
    return found[0] if len(found) == 1 else None


def _stacked(table: Table, side: str, down: str, across: str, heads: dict) -> Table:
    """The columns `heads`, one under the other. Each cell keeps its line."""
    long = copy.copy(table)
    long.frame = pd.concat(
        [
            pd.DataFrame(
                {down: table.frame[side], across: head, CUMULATIVE.name: table.frame[name]}
            )
            for name, head in heads.items()
        ],
        ignore_index=True,
    )
    long.lines = np.tile(table.lines, len(heads))
    shown = {table.declared.rate_units.get(name) for name in heads} - {None}
    units = {CUMULATIVE.name: str(shown.pop())} if len(shown) == 1 else {}
    long.declared = replace(table.declared, rate_units=units)
    long.notes = [*table.notes, f"Each {across} has a column, whose PDs are taken as cumulative."]
    return long


def _key(grade: str) -> str:
    """What two spellings of a grade share: bbb− and BBB-, or 07 and 7.0."""
    return re.sub(r"^0*(\d+?)(?:[.,]0+)?$", r"\1", re.sub("[−–—]", "-", fold(grade)))


def read_curves(
    run: Check, table: Table, grade: str | None, prob: Floats, term: Floats, matters: Flags
) -> tuple[Curves, Codes | None] | None:
    """The curves, and each loan's place among them if a column gives its `grade`.

    They `matter` to the loans that are provisioned beyond a year. None if a question is open.
    """
    file = run.beside(table, f"In the curves {table.source or ''}".strip())
    columns = [
        _named(table, GRADE) or (table.name(grade) if grade and table.has(grade) else None),
        _named(table, YEAR.names),
        _named(table, CUMULATIVE.names),
    ]
    if None in columns:
        file.ask(
            "It needs the columns grade, year and cumulative_pd, each once; or a row for each "
            f"grade and a column for each year. It has {some_names(table.columns, 12)}."
        )
        return None
    own, year, cumulative = map(str, columns)
    asked = len(run.questions)
    choose_rows(file)
    for note in [*table.notes, *table.warnings]:
        file.note(note)
    labels = file.table.labels(own).astype(object)
    file.query(labels.isna() & table.frame[cumulative].notna(), own, "is blank")
    keys = labels[file.used].dropna().map(_key)
    if keys.empty:
        file.ask(f"Column {own!r} names no grade.")
        return None
    known = {key: at for at, key in enumerate(keys.unique())}
    names = labels[keys.drop_duplicates().index].tolist()
    rows = keys.map(known).reindex(labels.index, fill_value=-1).to_numpy()

    grades = None
    if grade is not None:
        grades = places(
            run,
            grade,
            lambda name: known.get(_key(name), -1),
            matters,
            "GRADE",
            f"for which there is no curve (there are {some_names(names, 12)})",
            "`grade='none'` to place every loan by its PD",
        )
    matters = matters & run.used
    # A fault in a curve that no loan follows moves no figure.
    needed = list(range(len(names))) if grades is None else np.unique(grades[matters]).tolist()
    in_use = np.isin(rows, needed) & (rows >= 0)
    before = len(run.questions)
    points = pd.DataFrame(
        {
            "year": held(file, read(file, YEAR, year), in_use),
            "reached": held(
                file, read(_with_unit(file, cumulative), CUMULATIVE, cumulative), in_use
            ),
        }
    )
    if len(run.questions) > before:
        return None
    found = {}
    for at in (at for at in needed if at >= 0):
        with file.reading():
            own_points = points[(rows == at) & file.used].dropna()
            found[at] = _hazards(file, names[at], own_points, year)
    if len(run.questions) > asked:
        return None

    lengths = [len(each) for each in found.values()]
    longest = max([*lengths, 1])
    padded = [np.pad(each, (0, longest - len(each)), "edge") for each in found.values()]
    reached = 1 - np.cumprod(1 - np.reshape(padded, (-1, longest)), axis=1)
    by_year = pd.DataFrame(reached, [names[at] for at in found], range(1, longest + 1))
    curves = Curves(by_year, lengths, grades is not None)
    if grades is not None:
        grades = pd.Index(list(found), dtype=int).get_indexer(pd.Index(grades))
    _hold_against_loans(run, curves, grade, grades, prob, term, matters, cumulative)
    return curves, grades


def _with_unit(file: Check, column: str) -> Check:
    """Settles the unit of curves that start under 1 and end above it, which no fraction does."""
    table = file.table
    with file.reading():
        above = (table.numbers(column)[file.used] > 1.5).sum()
        if above > 1 and is_bare(file, column):
            file.note(f"Column {column!r} is read in percent, since no PD is above 1.")
            file.table = table.told(unit=[f"{column}=percent"])
    return file


def _hazards(file: Check, grade: str, points: pd.DataFrame, year: str) -> Floats:
    """One grade's hazard in each whole year, from its `points`, which are indexed by their rows."""
    points = points[(points["year"] > 0) | (points["reached"] > 0)]
    points = points.drop_duplicates().sort_values("year", kind="stable")
    years, reached = points["year"].to_numpy(), points["reached"].to_numpy()
    curve = f"The curve of {quote(grade)}"

    def lines(faults: Flags) -> str:
        at = int(np.argmax(faults))
        return f"year {years[at + 1]:g} ({file.table.places(points.index[at : at + 2].tolist())})"

    if not len(years):
        raise InputError(f"{curve} has no PD. Give it one for each year.")
    if not 0 < years[0] <= 1 <= years[-1]:
        months = f", or give {argument('unit', f'{year}=months')}" * bool(years[0] in (3, 6, 12))
        raise InputError(
            f"{curve} runs from year {years[0]:g} to year {years[-1]:g}, and needs a PD for year "
            f"1, the next twelve months. Count the years from today{months}."
        )
    if (twice := np.diff(years) == 0).any():
        raise InputError(f"{curve} has two PDs for {lines(twice)}. Keep one curve for each grade.")
    if (falls := np.diff(reached) < -1e-12).any():
        raise InputError(
            f"{curve} falls in {lines(falls)}. Give the chance of default by the end of each year, "
            "and not within it."
        )
    whole = np.arange(1, int(years[-1]) + 1)
    if not np.isin(whole, years).all():
        file.note(f"{curve} skips some years. The hazard is level between those that are given.")
    log_alive = np.interp(whole, years, np.log(np.maximum(1 - reached, 1e-300)))
    return yearly_hazards(-np.expm1(log_alive))


def _hold_against_loans(
    run: Check,
    curves: Curves,
    grade: str | None,
    grades: Codes | None,
    prob: Floats,
    term: Floats,
    matters: Flags,
    column: str,
) -> None:
    """Curves that end before the loans, or that begin far from their PDs."""
    first, years = curves.cumulative[1].to_numpy(), np.array(curves.years)
    ends = years.min() if grades is None else np.r_[years, np.inf][grades]
    beyond = matters & (term > 12 * ends)
    run.note_rows(beyond, "Where a curve ends before the term, its last hazard holds")

    if grades is not None:
        start, far = np.r_[first, 0][grades], FAR
    else:
        # With no grade, a PD is far only from the nearer end of the whole scale.
        start, far = prob.clip(first[first > 0].min(initial=first.max()), first.max()), 2
    compared = matters & (start > 0) & (prob > 0)
    if not compared.any():
        return
    ratio = np.divide(prob, start, out=np.ones(len(prob)), where=compared)
    usual = float(np.median(ratio[compared]))
    if not 1 / far <= usual <= far:
        unit = argument("unit", f"{column}={'percent' if usual < 1 else 'fraction'}")
        finding = f"The loans' PDs are typically {usual:.3g} times the first year of their curves"
        if run.names("accept", grade or "") or column in run.said("accept"):
            run.note(f"{finding}. Both are taken as they stand, as you said.")
        else:
            run.ask(
                f"{finding}. Give {unit} if the curves are in that unit; or "
                f"{argument('accept', grade or column)} if both are right."
            )
    elif grade is not None:
        run.query(
            ratio > FAR,
            grade,
            f"gives a curve whose first year is under 1/{FAR} of the loan's PD,",
            "`grade='none'` to place every loan by its PD",
            acceptable=True,
        )
