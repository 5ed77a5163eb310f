"""A model's candidate columns: their types, their codes, and those that give the outcome away."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import stats

from creditbook.checks import Flags, Floats, argument
from creditbook.reading.labels import in_one_case, respelt
from creditbook.scoring.logit.terms import labelled
from creditbook.scoring.selection.levels import are_categories
from creditbook.studies.checking.check import Check

# Rows that all but all default, beyond such a chance, describe defaults more than predict them.
SURE_RATE, LEAK_CHANCE, FEWEST_TO_LEAK = 0.99, 1e-4, 5
# So many rows that all default rule out, at 5%, a true rate of nine in ten.
FEWEST_BLANKS = 29
# The kinds of a large table's columns are judged on about this many rows.
GLANCE = 50_000
# A change of unit is looked for between this many stretches of rows.
STRETCHES = 20


def read_predictors(check: Check, names: Iterable[str]) -> tuple[pd.DataFrame, dict[str, str]]:
    """The named columns as numbers or categories, and why any of them cannot be a predictor."""
    table, typed, left_out = check.table, {}, {}
    coded = {table.name(name) for name in check.said("categories")}
    for name in table.in_turn(dict.fromkeys(map(table.name, names))):
        with check.reading():
            if table.is_repeated(name):
                left_out[name] = "another column has the same name"
            elif name in coded or table.holds_codes(name):
                typed[name] = _categories(check, name)
            elif table.holds_dates(name):
                left_out[name] = "it holds dates"
            else:
                values = table.values(name)
                typed[name] = in_one_case(values) if values.dtype == "category" else values
                if values.dtype.kind == "f":
                    _ask_if_joined(check, name, values.to_numpy())
    return pd.DataFrame(typed, index=table.frame.index, copy=False), left_out


def _ask_if_joined(check: Check, name: str, values: Floats) -> None:
    """Two files that were joined may write a ratio as a fraction in one, in percent in the other.

    Some stretches of rows are then under 1, the others about 100 times larger, and none between
    but for the one in which the files meet.
    """
    rows = np.flatnonzero(check.used)[:: max(1, check.used.sum() // 2000)]
    rows = rows[np.abs(values[rows]) > 0]
    if not (length := len(rows) // STRETCHES) >= 10:
        return
    stretches = rows[: length * STRETCHES].reshape(STRETCHES, length)
    sizes = np.median(np.abs(values[stretches]), axis=1)
    small, large = sizes < 3 * sizes.min(), sizes > sizes.max() / 3
    if (
        sizes.min() > 1
        or (small | large).sum() < STRETCHES - 1
        or min(small.sum(), large.sum()) < 2
    ):
        return
    low, high = np.median(sizes[small]), np.median(sizes[large])
    if 50 < high / low < 200:
        marked = np.isin(np.arange(len(values)), stretches[large])
        finding = (
            f"Column {name!r} is typically {low:.2g} in one part of the table and {high:.2g} in "
            f"another, as in {check.where(marked)}"
        )
        check.doubt(name, finding, "Write it in one unit")


def _categories(check: Check, name: str) -> pd.Series:
    """Where a column holds both 07 and 7, a spreadsheet has dropped some of the zeros."""
    labels = in_one_case(check.table.labels(name))
    if padded := [each for each in labels.cat.categories if re.fullmatch("0[0-9]+", each)]:
        check.note(f"Column {name!r} has leading zeros. Such numbers are categories.")
    return respelt(labels, padded)


def with_categories(
    check: Check,
    features: pd.DataFrame,
    outcome: NDArray,
    learnt: Flags,
    *,
    linear: bool,
    settled: Collection[str] = (),
) -> pd.DataFrame:
    """`features`, in which whole numbers that fit clearly better as categories are categories.

    They are set against a line if the model is `linear`, and otherwise against any rise or fall.
    Only the rows that are `learnt` from have a say, and the `settled` columns stay as they are.
    """
    rows = np.flatnonzero(learnt)[:: max(1, learnt.sum() // GLANCE)]
    changed = {}
    for name, cells in features.items():
        if cells.dtype.kind not in "iuf" or name in settled or check.names("accept", str(name)):
            continue
        if are_categories(cells.to_numpy()[rows], outcome[rows], linear=linear):
            changed[str(name)] = _categories(check, str(name))
            check.note(
                f"Column {name!r} fits far better as categories than as a quantity. Such numbers "
                "are categories, unless `accept` names their column."
            )
    return features.assign(**changed) if changed else features


def noted_codes(
    check: Check, features: pd.DataFrame, outcome: NDArray, spikes: Mapping[str, Sequence[float]]
) -> dict[str, list[float]]:
    """By column of numbers, those of its `spikes` that are no quantities, in the training rows.

    No finite weight fits a spike whose rows have only one outcome. If it is near the other values
    it does no harm as one of them, and stays.
    """
    codes = {}
    for name, found in spikes.items():
        cells = features[name]
        low, middle, high = cells[~cells.isin(found)].quantile([0.05, 0.5, 0.95])
        alike = [code for code in found if len(pd.unique(outcome[cells == code])) == 1]
        if not (own := [c for c in found if c not in alike or abs(c - middle) > high - low]):
            continue
        codes[name] = own
        listed = " and ".join(f"{c:.12g} in {(cells == c).sum():,} rows of the fit" for c in own)
        check.note(
            f"Column {name!r} holds {listed}. A value that recurs so far from the others is no "
            "quantity: it gets a weight of its own, or if it is rare counts as missing."
        )
    return codes


def level_counts(cells: pd.Series, defaulted: np.ndarray) -> pd.DataFrame:
    """The `rows` and the `defaults` of each category or, for numbers, of the blanks."""
    if pd.api.types.is_numeric_dtype(cells):
        codes, labels = -cells.isna().to_numpy(dtype=np.intp), ["known"]
    else:
        codes, labels = labelled(cells)
    names = ["blank", *labels]
    rows, bad = (np.bincount(c + 1, minlength=len(names)) for c in (codes, codes[defaulted]))
    return pd.DataFrame({"rows": rows, "defaults": bad}, names)


def sure_level(levels: pd.DataFrame, default_rate: float, sure_rate: float) -> str | None:
    """The largest of some `level_counts` that defaults at `sure_rate` beyond chance, in words."""
    rows, bad = levels["rows"].to_numpy(), levels["defaults"].to_numpy()
    sure = (rows >= FEWEST_TO_LEAK) & (bad >= sure_rate * rows) & (default_rate <= 0.5)
    if sure.any():
        sure[sure] = stats.binom.sf(bad[sure] - 1, rows[sure], default_rate) < LEAK_CHANCE
    if not sure.any():
        return None
    at = int(np.argmax(rows * sure))
    return f"is {levels.index[at]} in {rows[at]:,.0f} rows, of which {bad[at]:,.0f} default"


def ask_of_leaks(
    check: Check,
    features: pd.DataFrame,
    defaulted: Flags,
    power: Mapping[str, float],
    codes: Mapping[str, Sequence[float]],
) -> None:
    """A column that gives defaults away may be known only afterwards. `power` has lone AUCs.

    One such as recoveries settles many defaults without ranking the other rows.
    """
    step = max(1, len(defaulted) // GLANCE)
    seen = defaulted[::step]
    for name, column in features.items():
        cells = column.iloc[::step]
        if cells.dtype.kind in "iuf":
            values = cells.to_numpy(float)
            marks = {"blank": np.isnan(values)}
            marks |= {f"{code:.12g}": values == code for code in codes.get(str(name), ())}
            if (values == 0).mean() > 0.5:
                marks["not 0"] = (values != 0) & ~marks["blank"]
            # Today's arrears put most defaults above every sound row.
            sound = np.nanmax(values[~seen], initial=-np.inf)
            if (values > sound).sum() >= max(FEWEST_BLANKS, seen.sum() / 2):
                marks[f"over {sound:.6g}"] = values > sound
            counts = [(rows.sum(), seen[rows].sum()) for rows in marks.values()]
            levels = pd.DataFrame(counts, list(marks), ["rows", "defaults"])
        else:
            levels = level_counts(cells, seen)
        # Firms in trouble file late, so a few blanks may well all default. That draws a warning.
        few = levels["rows"] < min(FEWEST_BLANKS, seen.sum() / 2)
        finding = sure_level(levels[~(few & (levels.index == "blank"))], seen.mean(), SURE_RATE)
        if name in power:
            finding = f"alone nearly predicts default (AUC {power[str(name)]:.2f})"
        if finding:
            otherwise = f"If it is known only after the default, give {argument('ignore', name)}"
            check.doubt(str(name), f"Column {name!r} {finding}", otherwise)
