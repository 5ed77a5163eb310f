"""What a row is: finds the column that names a borrower or a loan, and whether it repeats."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from creditbook.checks import Codes, Flags, Floats, InputError, collected_warnings
from creditbook.reading import Table
from creditbook.reading.conventions import TEXT, fold, tidy
from creditbook.reading.numbers import MISSING_CODES, read_number
from creditbook.studies.checking.check import Check, is_none

_KEY = "id|ident|identifier|identifiant|uuid|key|ref|reference|no?|nr|num|number|numero|nummer|code"
_LOAN = (
    "loan|contract|account|acct|facility|mortgage|case|pret|contrat|compte|dossier|facilite|"
    "credit|kredit|vertrags?|konto|darlehens?|prestamo|contrato|contratto|pratica|mutuo|"
    "finanziamento|operacao|operacion|expediente|emprestimo"
)
_BORROWER = (
    "cliente?|customer|cust|borrower|obligor|counterparty|debtor|firm|company|member|emprunteur|"
    "entreprise|societe|tiers|contrepartie|kunden?|empresa"
)
_REGISTERS = "siren|siret|matricule|lei|gvkey|permno|cusip|cnpj|cpf|nif|cif|ndg|partitaiva|piva"
_NAME = re.compile(f"(?:{_KEY}|{_LOAN}|{_BORROWER}|{_REGISTERS}|name|nom|sequence|de|du|la)+")
# With fewer distinct values, a column is a category.
FEWEST_LEVELS = 20
COMPARED_COLUMNS = 15


@dataclass(frozen=True)
class Identifier:
    """`codes` numbers its values from 0, row by row. Each blank has a number of its own."""

    name: str
    codes: Codes


def named_as(table: Table, name: str) -> Literal["loan", "borrower"] | None:
    """What a column identifies, if its name says so. Numbers named "loan" may be amounts."""
    word = re.sub(r"\W", "", fold(name))
    if not _NAME.fullmatch(word):
        return None
    of_borrowers = re.search(f"{_BORROWER}|{_REGISTERS}|name|nom$", word)
    if not re.search(f"{_KEY}|{_REGISTERS}", re.sub(f"{_LOAN}|{_BORROWER}", "", word)):
        filled = (cell for cell in table.frame[name].head(50).dropna() if tidy(cell))
        if all(read_number(cell) for cell in filled) and not of_borrowers:
            return None
    return "borrower" if of_borrowers and not re.search(_LOAN, word) else "loan"


def identifier(table: Table, name: str) -> Identifier:
    cells = table.frame[table.name(name)]
    if cells.dtype.kind not in "biufmM":
        cells = cells.astype(TEXT).str.strip().str.lower()
    codes, distinct = pd.factorize(cells)
    if cells.dtype.kind not in "biufmM":
        blank = distinct.isin(["", *MISSING_CODES])
        codes = np.where(np.r_[blank, True][codes], -1, codes)
    if (codes < 0).any():
        codes = pd.factorize(np.where(codes < 0, -1 - np.arange(len(codes)), codes))[0]
    return Identifier(str(cells.name), codes)


def discrete_columns(table: Table, apart: Collection[str]) -> list[str]:
    """The columns of labels or whole numbers, by their first rows. A key may be like 104.207."""
    top = table.frame.head(30)

    def is_decimal(cell: object) -> bool:
        dotted = isinstance(cell, str) and re.fullmatch(r"[1-9]\d\d\.\d{3}", cell)
        return not dotted and bool(re.fullmatch(r"[^\w]*[\d ]*[.,]\d+\W*", tidy(cell)))

    return [
        name
        for name in table.columns
        if name not in apart
        and top[name].dtype.kind not in "bmM"
        and not _has_few_categories(table.frame[name])
        # A name as short as "N" or "NR" may be a ratio's.
        and (not any(map(is_decimal, top[name])) or (name[3:] and named_as(table, name) == "loan"))
    ]


def _has_few_categories(cells: pd.Series) -> bool:
    few = min(FEWEST_LEVELS, len(cells) / 50)
    return isinstance(cells.dtype, pd.CategoricalDtype) and len(cells.cat.categories) < few


def repeated_identifier(
    table: Table, given: str | None, outcome: str, apart: Collection[str] = ()
) -> Identifier | None:
    """The column that ties several rows to one borrower, or None if the rows stand alone.

    Unless it is `given`, it is found by its name, or else by the likeness of the rows that share a
    value of it. The `outcome` and the columns `apart` have other roles.
    """
    if is_none(given):
        return None
    if given is not None:
        found = identifier(table, given)
        if found.name == outcome:
            raise InputError(f"`id` names the outcome, {outcome!r}. Name another column.")
        return found if found.codes.max() + 1 < len(table) else None
    candidates = discrete_columns(table, {outcome, *apart})
    named = [identifier(table, name) for name in candidates if named_as(table, name)]
    repeated = [each for each in named if _repeats(each.codes, 0.2)]
    if repeated:
        return min(repeated, key=lambda each: each.codes.max())
    name = _by_likeness(table, candidates, outcome)
    return None if name is None else identifier(table, name)


def note_repeats(check: Check, name: str, borrowers: Codes) -> None:
    check.note(
        f"{name} repeats: {len(borrowers):,} rows belong to {len(np.unique(borrowers)):,} "
        "borrowers. The rows of each stay together, and standard errors and tests are clustered "
        "by borrower. `id='none'` takes each row alone."
    )


def _repeats(codes: Codes, largest_share: float) -> bool:
    sizes = np.bincount(codes)
    many = len(sizes) >= min(FEWEST_LEVELS, len(codes) / 4)
    return many and 1 < sizes.max() <= max(largest_share * len(codes), 4)


def _by_likeness(table: Table, candidates: list[str], outcome: str) -> str | None:
    """Rows of one borrower are alike, and unlike those of the next identifier.

    Rows that share a quantity or a category are no more alike than those of its next value.
    """
    # This many rows in random order keep hundreds of pairs, however a large file is sorted.
    size = min(len(table), max(3000, int(10 * np.sqrt(len(table)))))
    rows = np.random.default_rng(0).choice(len(table), size, replace=False)
    sample = Table(table.frame.iloc[rows], table.conventions)
    candidates = [name for name in candidates if _repeats(identifier(sample, name).codes, 0.05)]
    candidates = [name for name in candidates if not sample.holds_dates(name)]
    if not candidates:
        return None
    spaced = table.columns[:: -(-len(table.columns) // COMPARED_COLUMNS)]
    ranks = {name: _ranks(sample, name) for name in dict.fromkeys([outcome, *spaced, *candidates])}
    found = []
    for name in candidates:
        own = ranks[name][0]
        order = np.argsort(own, kind="stable")[: np.count_nonzero(~np.isnan(own))]
        same = own[order][1:] == own[order][:-1]
        if min(same.sum(), (~same).sum()) < FEWEST_LEVELS - 1:
            continue
        gaps = {other: _gaps(*ranks[other], order) for other in [outcome, *spaced] if other != name}
        # A column that follows the candidate smoothly, or hardly varies, says nothing.
        telling = {
            other: near
            for other, (near, at_random) in gaps.items()
            if near[~same].mean() > max(at_random / 2, 0.02)
        }
        small_groups = (~same).sum() >= max(50, size / 30)
        if _alike(list(telling.values()), same, 0.8) or (
            small_groups and outcome in telling and _alike([telling[outcome]], same, 0.3)
        ):
            found.append(((~same).sum(), name))
    # A borrower's constant traits, such as an income, pass too. The identifier has more values.
    return max(found, key=lambda each: each[0])[1] if found else None


def _ranks(sample: Table, name: str) -> tuple[Floats, bool]:
    """Each row's rank as a fraction, and whether the column holds quantities."""
    with collected_warnings():
        try:
            values = sample.values(name)
        except InputError:
            values = sample.labels(name)
    if isinstance(values.dtype, pd.CategoricalDtype):
        return values.cat.codes.where(values.notna()).rank(pct=True).to_numpy(float), False
    return values.rank(pct=True).to_numpy(float), True


def _gaps(ranks: Floats, quantity: bool, order: Codes) -> tuple[Floats, float]:
    """How far each row is from the next in `order`, and how far two rows are on average."""
    filled = np.nan_to_num(ranks, nan=0.5 if quantity else -1)
    near, far = (np.abs(np.diff(each)) for each in (filled[order], filled))
    return (near, far.mean()) if quantity else (np.sign(near), np.sign(far).mean())


def _alike(gaps: list[Floats], same: Flags, ratio: float) -> bool:
    """Whether most columns have gaps under `ratio` times as wide within a value, beyond chance."""
    if len(gaps) < (1 if ratio < 0.5 else 2):
        return False
    ratios = [each[same].mean() / each[~same].mean() for each in gaps]
    overall = np.mean(gaps, axis=0)
    error = overall.std() * np.sqrt(1 / same.sum() + 1 / (~same).sum())
    clear = overall[~same].mean() - overall[same].mean() > 5 * error
    return bool(clear and np.quantile(ratios, 0.5, method="higher") < ratio)
