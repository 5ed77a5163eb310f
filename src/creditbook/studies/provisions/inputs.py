"""The roles of a loan tape's columns, and the tape as checked arrays."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from creditbook.checks import Codes, Flags, Floats, InputError
from creditbook.losses.capital.rules import ASSET_CLASSES, FIRMS, RETAIL, AssetClass
from creditbook.losses.provisions.stages import BACKSTOP_DAYS, DEFAULT_DAYS
from creditbook.losses.tapes.capital import CANCELLABLE
from creditbook.losses.tapes.tape import Tape
from creditbook.reading import Table
from creditbook.reading.conventions import fold
from creditbook.studies.checking.amounts import ask_of_currencies
from creditbook.studies.checking.cells import Figure, held, is_number, read
from creditbook.studies.checking.check import as_list
from creditbook.studies.checking.role import EXPOSURE, INTEREST_RATE, REALISED_LGD, Role
from creditbook.studies.checking.rows import ask_of_unnamed, owners_of_loans
from creditbook.studies.checking.states import TODAY
from creditbook.studies.provisions.curves import read_curves
from creditbook.studies.provisions.labels import read_classes
from creditbook.studies.provisions.small_pds import ask_if_percentages
from creditbook.studies.provisions.states import ask_of_arrears, ask_of_states
from creditbook.studies.provisions.terms import ask_of_terms
from creditbook.studies.run import Run

# A loan that still owes money at or after its term is provisioned for this many months.
OVERDUE_MONTHS = 12
# Sales that neither lower a firm's correlation nor impose the foundation LGD.
MIDDLE_SALES = 100e6
# Fewer balances above their limits, or past their terms, say nothing of what the column holds.
FEW_OVER = 4

PD = Role(
    "pd",
    "a twelve-month PD",
    "fraction",
    0,
    1,
    usual=(0, 0.25),
    constant=True,
    yearly="compounded",
    unlike=(r"lifetime|cumul\w*", "a PD over another span"),
)
TERM = Role(
    "term",
    "the months left",
    "months",
    -600,
    1200,
    constant=True,
    unlike=(r"orig\w*|initiale?|ursprung\w*", "the term at the outset"),
)
_STAGE_WORDS = "stage|staging|stg|stade|etape|stufe|etapa|fase|stadio|estagio"
STAGE = Role(
    "stage",
    "the stage",
    "rank",
    1,
    3,
    names=r"((ifrs ?9?|current|impairment|ecl|final|accounting) ?)*"
    rf"({_STAGE_WORDS}|(?<=9 )bucket)( ifrs ?9?)?",
    signs=(
        (rf"{TODAY}.*\b({_STAGE_WORDS}|bucket|ifrs ?9?)\b", r"[a-z]* ?0?(i{1,3}|[123])( 0)?"),
        (TODAY, rf"({_STAGE_WORDS}) ?(i{{1,3}}|[123])"),
    ),
)
PD_AT_ORIGINATION = replace(
    PD,
    name="pd_at_origination",
    noun="the PD at origination",
    constant=False,
    names=r"(?=.*\bpd\b)(?!.*lifetime).*\b(orig\w*|init|initiale?|octroi|inception)\b.*",
)
# A loan that is paid ahead may show a few days below zero.
DAYS_PAST_DUE = Role(
    "days_past_due",
    "the days past due",
    "days",
    -92,
    36_500,
    blank="zero",
    # Lateness and a unit of time, with no word that makes it a count or a class.
    names=rf"{TODAY}(?!.*\b(\d\w*|since|times|bucket|band|flag)\b)"
    r"(.*\b(dpd|verzugstage)\b|(?=.*\b(days?|jours?|j|dias|tage|giorni|dagen|months|mois)\b)"
    r".*\b(past ?due|overdue|late|arrears|delinquen\w+|retard|impayes?|mora|atraso|"
    r"uberfallig|verzug|ruckstand|scadut[oi]|ritardo|achterstand)\b).*",
)
# A loan with no limit has nothing undrawn.
LIMIT = replace(
    EXPOSURE,
    name="limit",
    noun="the whole limit, drawn part included",
    blank="zero",
    unlike=(
        r"undrawn|unused|unutili[sz]ed|avail\w*|headroom|open to buy|"
        r"disponible|non (tire|utilise)e?",
        "the undrawn part alone",
    ),
)
CCF = Role("ccf", "a conversion factor", "fraction", 0, 3, (0.01, 1.2), likely=1.5, constant=True)
ROLES = {
    role.name: role
    for role in (
        EXPOSURE,
        PD,
        replace(REALISED_LGD, low=-0.5, high=2, constant=True),
        replace(INTEREST_RATE, constant=True),
        TERM,
        STAGE,
        PD_AT_ORIGINATION,
        DAYS_PAST_DUE,
        LIMIT,
        CCF,
        replace(CCF, name="standardised_ccf", noun="a standardised factor", high=1, likely=1),
        Role("maturity", "the maturity in years", "years", 0, 50, constant=True),
        Role("sales", "the turnover in euros", "amount", 0, 1e15, constant=True),
    )
}

_STAGE = re.compile(
    rf"(?:ifrs9?)?(?:{_STAGE_WORDS}|st|s|bucket|b|niveau)?"
    r"[-.:]?0?(i{1,3}|[123])(?:[.,]0+)?(?:[-:(][^\W\d].*)?"
)


@dataclass(frozen=True)
class Names:
    """What places a loan: its borrower, its one asset class or their column, and its curve."""

    id: str | None
    asset_class: AssetClass
    class_column: str | None
    curves: Table | None
    grade: str | None


def read_figures(
    run: Run, given: Mapping[str, Any], as_of: Any, term_unit: str | None
) -> dict[str, Figure]:
    """The figure of each role that is `given` a column or a number."""
    figures = {}
    for name, role in ROLES.items():
        if given[name] is None:
            continue
        figures[name] = Figure(role, np.full(len(run.table), np.nan))
        with run.reading():
            if role is STAGE:
                figures[name] = _stages(run, given[name])
            elif role is TERM:
                figures[name] = _term(run, given[name], as_of, term_unit)
            else:
                figures[name] = read(run, role, given[name])
    ask_if_percentages(run, figures, as_list(given["percent"]))
    amounts = (given[name] for name in ("exposure", "limit"))
    ask_of_currencies(run, [run.column(each) for each in amounts if each is not None])
    # Both of the tests leave nothing to ask. Nor do the stages, unless they leave out a default.
    if "stage" not in figures and not {"pd_at_origination", "days_past_due"} <= figures.keys():
        staging = (STAGE, PD_AT_ORIGINATION, DAYS_PAST_DUE)
        ask_of_unnamed(run, [role for role in staging if role.name not in figures])
    elif "days_past_due" not in figures:
        ask_of_arrears(run, DAYS_PAST_DUE.names, figures["stage"].values < 3)
    ask_of_terms(run, given)
    return figures


def _term(run: Run, given: Any, as_of: Any, unit: str | None) -> Figure:
    """The months left, which a column of maturity dates gives with the date of the tape."""
    table = run.table
    if is_number(table, given):
        return read(run, TERM, given, unit)
    column = run.column(given)
    if not run.holds_maturities(column):
        return read(run, TERM, column)
    if as_of is None:
        raise InputError(f"Column {column!r} holds dates. Give `as_of=DATE`, the date of the tape.")
    ends, today = table.dates(column), table.date("as_of", as_of)
    months = 12 * (ends.dt.year - today.year) + ends.dt.month - today.month
    # The end of one month is a whole number of months from the end of another.
    months += (ends.dt.day > today.day) & (not today.is_month_end)
    run.note(f"The months left run from {today:%Y-%m-%d} to the date in {column!r}.")
    return Figure(TERM, months.to_numpy(float, na_value=np.nan), column)


def _stages(run: Run, given: str) -> Figure:
    labels = run.table.labels(run.column(given))
    found = (_STAGE.fullmatch(fold(each)) for each in labels.cat.categories)
    stages = [each and (int(each[1]) if each[1].isdigit() else len(each[1])) for each in found]
    values = np.array([*stages, None], dtype=float)[labels.cat.codes]
    texts = labels[np.isnan(values)].dropna().astype(str)
    return Figure(STAGE, values, str(labels.name), texts=texts)


def read_tape(
    run: Run, figures: Mapping[str, Figure], names: Names
) -> tuple[Tape, dict[str, Any], tuple[str, Codes] | None]:
    """The tape; the fields of `Method` that come from it; and the borrowers' column and numbers.

    Outside retail, a loan is in default if another of its borrower's is, even one that is itself
    left out of the totals. In retail a bank may judge default loan by loan (CRR, article 178).
    """
    listed = run.used.copy()
    borrowers = owners_of_loans(run, names.id, figures["exposure"].values)
    if names.class_column is None:
        classes = np.full(1, ASSET_CLASSES.index(names.asset_class))
    else:
        amounts = [figures[name].values for name in ("exposure", "limit") if name in figures]
        classes = read_classes(run, names.class_column, np.nansum(np.abs(amounts), axis=0) > 0)
        # What is left has no exposure, or is asked about.
        classes[classes < 0] = ASSET_CLASSES.index("other_retail")
    retail = _among(classes, *RETAIL)
    owners = None if retail.all() or borrowers is None else borrowers[1]

    # A loan in default loses its LGD, whatever its PD, rate and term.
    failed, found = figures["pd"].values == 1, {}
    staged = figures["stage"].values == 3 if "stage" in figures else False
    if "days_past_due" in figures:
        found["days_past_due"] = held(run, figures["days_past_due"], ~(failed | staged))
        failed |= found["days_past_due"] > DEFAULT_DAYS
    if "stage" in figures:
        found["stage"] = held(run, figures["stage"], ~failed)
        failed |= found["stage"] == 3
    if owners is not None:
        failed |= np.isin(owners, owners[failed & listed]) & ~retail
    found["exposure"] = held(run, figures["exposure"])
    owing = found["exposure"] != 0
    only: dict[str, Flags] = {"maturity": ~retail}
    if "limit" in figures:
        found["limit"] = _limits(run, figures["limit"], found["exposure"], failed, classes)
        only["ccf"] = only["standardised_ccf"] = found["limit"] > found["exposure"]
        owing |= only["ccf"]
    if "sales" in figures:
        only["sales"] = _with_sales(figures["sales"], classes)
    elif (small := _among(classes, "sme") & run.used).any():
        run.ask(f"The class sme needs its turnover in euros: {run.where(small)}. Give `sales=COL`.")
    for name in (name for name in figures if name not in found):
        matters = owing if name == "lgd" else owing & ~failed & only.get(name, True)
        if name == "pd_at_origination":
            matters &= (found.get("stage", 1) != 2) & ~(
                found.get("days_past_due", np.zeros(1)) > BACKSTOP_DAYS
            )
        found[name] = held(run, figures[name], matters)
    if "sales" in figures:
        if (found["sales"] < 1000)[only["sales"] & run.used].sum() > only["sales"].sum() / 2:
            run.ask("`sales` is no turnover in euros: €5m is 5e6.")
        unsized = _among(classes, *FIRMS) & ~only["sales"]
        run.note_rows(unsized, "No corporate has sales, so they are from €50m to €500m")
        found["sales"] = np.where(only["sales"], found["sales"], np.nan)
    ask_of_states(run, owing, failed, figures)
    _ask_if_overdue(run, figures["term"].column, found["term"], owing & ~failed & run.used)
    _note_oddities(run, found, owing & ~failed)

    method: dict[str, Any] = {}
    grades = None
    if names.curves is not None:
        later = owing & ~failed & (found["term"] > 12 + 1e-6)
        curves = read_curves(run, names.curves, names.grade, found["pd"], found["term"], later)
        method["curves"], grades = curves or (None, None)
    if names.class_column is not None:
        method["classes"] = classes[run.used]
    if "sales" in figures:
        method["sales"] = np.where(np.isnan(found["sales"]), MIDDLE_SALES, found["sales"])[run.used]

    kept = {name: np.nan_to_num(values[run.used]) for name, values in found.items()}
    term = kept["term"]
    tape = Tape(
        kept["exposure"],
        kept["pd"].clip(0, 1),
        kept["lgd"].clip(0, 1),
        kept["rate"].clip(0, INTEREST_RATE.high),
        np.where(term > 0, np.ceil(term - 1e-6).clip(1, TERM.high), OVERDUE_MONTHS),
        kept["stage"].astype(np.int8) if "stage" in kept else None,
        found["pd_at_origination"][run.used].clip(0, 1) if "pd_at_origination" in kept else None,
        kept["days_past_due"].clip(0) if "days_past_due" in kept else None,
        None if owners is None else (failed & ~retail)[run.used],
        np.where(kept["pd"] < 1, kept["limit"], 0) if "limit" in kept else None,
        kept["ccf"].clip(0, CCF.high) if "ccf" in kept else None,
        kept["standardised_ccf"].clip(0, 1) if "standardised_ccf" in kept else None,
        None if grades is None else grades[run.used],
    )
    return tape, method | {"maturity": kept.get("maturity")}, borrowers


def _among(classes: Codes, *names: AssetClass) -> Flags:
    return np.isin(classes, [ASSET_CLASSES.index(name) for name in names])


def _with_sales(sales: Figure, classes: Codes) -> Flags:
    """The loans whose sales count. A tape of several classes may give them for its SMEs alone."""
    firms, small = (
        np.broadcast_to(_among(classes, *names), len(sales.values)) for names in (FIRMS, ["sme"])
    )
    written = ~np.isnan(sales.values)
    written[sales.texts.index] = True
    return small if small.any() and not written[firms & ~small].any() else firms


def _limits(run: Run, figure: Figure, drawn: Floats, failed: Flags, classes: Codes) -> Floats:
    """Each line's limit, and 0 for one in default, which the bank has blocked."""
    # A revolving account always has a limit, so its blank is not known to be 0.
    if (np.isnan(figure.values) & _among(classes, *CANCELLABLE) & ~failed & run.used).any():
        figure = replace(figure, role=replace(LIMIT, blank="asked"))
    limit = np.where(failed, 0, held(run, figure, ~failed))
    lines = (limit > 0) & run.used
    over = lines & (drawn > limit)
    if over.sum() >= FEW_OVER and over.sum() > lines.sum() / 3:
        run.doubt(
            str(figure.column),
            f"Column {figure.column!r} is below the balance in {run.where(over)}, so it may hold "
            "the undrawn part alone, or be in another unit",
            f"Name a column that holds {LIMIT.noun}",
        )
    else:
        run.note_rows(over, "A balance above its limit counts whole, and draws no more")
    run.note_rows(failed & (figure.values > drawn), "A line in default draws no more")
    return limit


def _ask_if_overdue(run: Run, column: str | None, term: Floats, performing: Flags) -> None:
    """A few sound loans may run past their term. If most do, it is another date, or another day."""
    if column and (over := performing & (term < 0)).sum() > max(FEW_OVER, performing.sum() / 2):
        finding = f"By column {column!r}, the term is already past in {run.where(over)}"
        run.doubt(column, finding, "Name the months left, or the last day and the date of the tape")


def _note_oddities(run: Run, found: Mapping[str, Floats], performing: Flags) -> None:
    """Values that are possible, and that the method takes in only one way."""
    lgd, term = found["lgd"], found["term"]
    for rows, told in [
        ((found["pd"] == 1) & (found.get("stage", 3) < 3), "A PD of 100% means stage 3"),
        ((lgd < 0) | (lgd > 1), "An LGD outside 0 to 100% is moved to that limit"),
        (performing & (found["rate"] < 0), "A negative rate counts as 0"),
        (performing & (found["pd"] == 0), "With a PD of 0, no scenario gives a loss"),
        (performing & (term <= 0), f"What is owed past the term has {OVERDUE_MONTHS} months left"),
        (performing & (np.abs(term - term.round()) > 1e-6), "A part of a month counts whole"),
    ]:
        run.note_rows(rows, told)


def exposure_left_out(run: Run, exposure: Floats) -> list[dict[str, Any]]:
    """The lines that reconcile the totals with the file."""
    return [
        {"reason": reason, "loans": len(rows), "exposure": np.nansum(exposure[rows])}
        for reason, rows in run.rows_left_out.items()
        if reason != "it is a total"
    ]
