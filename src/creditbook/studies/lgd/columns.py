"""Finds the columns of a file of workouts by their usual English and French names."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from creditbook.checks import InputError, one_of
from creditbook.losses.lgd.workout import KINDS
from creditbook.reading import Table
from creditbook.reading.conventions import fold
from creditbook.studies.checking.check import as_list

# What the user says that each role is called.
Names = Mapping[str, Sequence[str]]

# For each role, its names in order of preference. The first is the one that messages suggest.
NAMES = {
    "facility": "facility, facility id, loan id, contract id, account id, default id, case id, id, "
    "loan, contract, account, facilité, contrat, dossier, prêt, identifiant, reference, ref",
    "exposure": "exposure, ead, exposure at default, exposition, exposition au défaut, encours, "
    "balance at default, outstanding, capital restant dû, crd, balance",
    "default_date": "default_date, date of default, date default, default dt, defaulted on, "
    "date de défaut, date du défaut, date défaut",
    "close_date": "close_date, closing date, closure date, closed date, closed on, end date, "
    "resolution date, date de clôture, date clôture, date de fin, date de résolution",
    "status": "status, outcome, state, workout status, statut, état",
    "date": "date, cash flow date, flow date, payment date, recovery date, value date, "
    "transaction date, date du flux, date flux, date de paiement, date de valeur, date opération",
    "years": "years, year, years since default, years after default, time years, t years, années, "
    "ans, time, t, temps",
    "months": "months, month, months since default, months after default, time months, mois",
    "days": "days, day, days since default, days after default, jours",
    "kind": "kind, type, flow type, cash flow type, nature, category, type de flux, type flux",
    "amount": "amount, cash flow, flow, value, net amount, montant, flux",
    "recovery": "recovery, recoveries, recovered, recovery amount, payment, payments, repayment, "
    "collection, recouvrement, recouvrements, récupération, encaissement, remboursement",
    "cost": "cost, costs, fee, fees, expense, expenses, workout cost, workout costs, legal costs, "
    "coût, coûts, frais",
    "drawing": "drawing, drawings, drawn, draw, drawdown, drawdowns, additional drawing, advance, "
    "tirage, tirages, tirage additionnel, tirages additionnels",
}


def key(name: object) -> str:
    """A name without its case, accents, punctuation or currency."""
    return re.sub(r"\W|\((eur|usd|gbp)\)|eur$", "", fold(name))


def means(label: object, role: str) -> bool:
    """Whether a cell or a name is one of the usual names of `role`."""
    return key(label) in map(key, NAMES[role].split(","))


def find(table: Table, role: str, given: Names) -> str | None:
    """The column that plays `role`, if there is one. The user's own names come first."""
    own = {key(name): name for name in table.columns}
    taken = {key(name) for other, names in given.items() if other != role for name in names}
    usual = (name for name in NAMES[role].split(",") if key(name) not in taken)
    names = map(key, [*given.get(role, ()), *usual])
    return next((own[name] for name in names if name in own), None)


def read_names(names: Any, tables: list[Table]) -> dict[str, list[str]]:
    """`names`, from a mapping or from pairs such as "amount=Betrag"."""
    if isinstance(names, Mapping):
        names = [f"{role}={name}" for role, given in names.items() for name in as_list(given)]
    roles: dict[str, list[str]] = {}
    columns = {key(name) for table in tables for name in table.columns}
    for role, _, name in (pair.partition("=") for pair in as_list(names)):
        one_of("A role in `names`", role := role.strip().replace("-", "_"), NAMES)
        # A kind of flow may be a label, and not a column.
        if not name or (key(name) not in columns and role not in KINDS):
            raise InputError(f"`names` takes ROLE=NAME, and no column is named {name!r}.")
        roles.setdefault(role, []).append(name)
    return roles


def linking_columns(facilities: Table, flows: Table, given: Names) -> tuple[str, str]:
    """The column that names the facility, in each table."""
    theirs = {key(name): name for name in flows.columns}
    shared = [(name, theirs[key(name)]) for name in facilities.columns if key(name) in theirs]
    named = [pair for pair in shared if means(pair[0], "facility")]
    own, other = find(facilities, "facility", given), find(flows, "facility", given)
    if own and other and (not named or "facility" in given or key(own) == key(other)):
        return own, other
    pairs = named or [pair for pair in shared if not any(means(pair[0], role) for role in NAMES)]
    if len(pairs) > 1:
        pairs = [pair for pair in pairs if facilities.labels(pair[0]).is_unique]
    if len(pairs) == 1:
        return pairs[0]
    raise InputError(
        "It is not clear which column links a cash flow to its facility. Give "
        "`names='facility=COL'`, once for each name that it has."
    )
