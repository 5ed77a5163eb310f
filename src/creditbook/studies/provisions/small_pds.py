"""PDs such as 0.12, which are a weak book's fractions or a sound book's percentages."""

import re
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from creditbook.checks import Flags, argument
from creditbook.reading.conventions import fold
from creditbook.studies.checking.cells import Figure, is_run
from creditbook.studies.checking.check import Check
from creditbook.studies.checking.units import SMALLEST_PERCENTAGE, is_bare

# The agencies' investment grades. "A" may be on any bank's own scale.
_INVESTMENT_GRADE = r"(aaa|aa|bbb|baa)[123+\-−]?"


def ask_if_percentages(check: Check, figures: Mapping[str, Figure], listed: Sequence[str]) -> None:
    """Asks only where something else in the table speaks for percentages.

    A user who has `listed` the columns that are in percent has also said which are not.
    """
    rates = [each for each in figures.values() if each.role.unit == "fraction"]
    for figure in (figures[name] for name in ("pd", "pd_at_origination") if name in figures):
        column, values = figure.column, np.where(check.used, figure.values, np.nan)
        sound = (values > 0) & (values < 1)
        if not column or figure.per != 1 or not sound.any() or not is_bare(check, column):
            continue
        # A PD of 1 is that of a default, and `score` writes fractions.
        if listed or column == "default_prob" or (values == 1).sum() > (values > 1).sum():
            continue
        if (typical := float(np.median(values[sound]))) < SMALLEST_PERCENTAGE:
            continue
        signs = [f"{each.column!r} is in percent" for each in rates if each.per == 100]
        # Its answer may be "percent", and every question comes at once.
        signs += [f"the unit of {each.role.noun} is in doubt" for each in rates if each.is_open]
        above = [v for v in np.unique(values[(values > 1) & (values <= 100)]) if not is_run(v)]
        mended = check.names("leave_out", column) or check.fills(column)
        if above and not mended:
            signs.append(f"it is above 1 in {check.where(np.isin(values, above))}")
        signs += [
            f"it is high even where {name!r} gives an investment grade"
            for name, rows in _well_graded(check, sound)
            if np.median(values[rows]) >= SMALLEST_PERCENTAGE
        ]
        if signs:
            check.ask(
                f"Column {column!r} is typically {typical:.3g}, but {signs[-1]}. Give "
                f"{argument('unit', f'{column}=percent')} for {typical:.3g}%, or "
                f"{argument('unit', f'{column}=fraction')} for {100 * typical:.3g}%."
            )


def _well_graded(check: Check, among: Flags) -> Iterator[tuple[str, Flags]]:
    """Each column of ratings, and the rows `among` some to which it gives an investment grade."""
    # The name need only hint at it, since few other columns hold AA or BBB.
    for name in check.table.columns:
        if re.search("rating|grade|not(e|ation)", fold(name)):
            labels = check.table.labels(name)
            good = [c for c in labels.cat.categories if re.fullmatch(_INVESTMENT_GRADE, c.lower())]
            if (rows := labels.isin(good).to_numpy() & among).any():
                yield name, rows
