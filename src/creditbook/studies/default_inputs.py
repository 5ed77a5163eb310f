"""What a default study starts from: the outcome, the candidate columns and the test sample."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from pandas.api import types

from creditbook.checks import Codes, Flags, InputError, collected_warnings, count_of, in_range
from creditbook.reading import Table
from creditbook.scoring.samples import hold_out_together
from creditbook.scoring.selection.triage import triage
from creditbook.studies.checking.check import as_list, is_none
from creditbook.studies.checking.identifiers import note_repeats, repeated_identifier
from creditbook.studies.checking.strangers import ask_of_refusals
from creditbook.studies.dated import Timing, ask_if_unripe, hold_out_later, leave_out_undatable
from creditbook.studies.predictors import (
    ask_of_leaks,
    noted_codes,
    read_predictors,
    with_categories,
)
from creditbook.studies.run import Run
from creditbook.studies.saved.development import describe
from creditbook.studies.target import read_target

# In a larger table a few repeated rows cannot matter, and looking for them is slow.
CHECKED_ROWS = 100_000
# Past this share of the rows, copies are no slips: they are borrowers seen again.
MANY_COPIES = 0.05


@dataclass(frozen=True)
class DefaultInputs:
    """Every array, and `features`, has one element for each row of the table.

    A row that is left out is in neither `train` nor `test`.
    """

    target: str
    default_value: str | None
    features: pd.DataFrame
    training: pd.DataFrame  # its training rows, which a large table is slow to pick out
    defaulted: Flags
    train: Flags
    test: Flags
    # By column, the numbers such as -9 that are no quantities.
    codes: dict[str, list[float]]
    # Where a borrower has several rows, each row's borrower.
    borrowers: Codes | None = None
    timing: Timing | None = None

    @property
    def test_from(self) -> str | None:
        """The date from which rows were held out, if the test is out of time."""
        day = self.timing and self.timing.test_from
        return f"{day:%Y-%m-%d}" if day else None

    def recorded(self, model: Any, scores: pd.DataFrame, table: Table) -> Any:
        """`model`, with the record of its development on these rows."""
        counted = self.train if self.test_from else self.train | self.test
        record = describe(
            model,
            self.features,
            scores,
            self.defaulted,
            {"training": self.train, "test": self.test},
            counted,
            self.borrowers,
            default_value=self.default_value,
            input_sha256=table.sha256,
            last_date=f"{self.timing.dates[counted].max():%Y-%m-%d}" if self.timing else None,
            test_from=self.test_from,
        )
        return replace(model, development=record)

    def borrowers_of(self, rows: Flags) -> Codes | None:
        return None if self.borrowers is None else self.borrowers[rows]


def default_inputs(
    run: Run,
    target: str,
    default_value: Any,
    variables: Sequence[str] | None,
    ignore: Sequence[str],
    test_share: float,
    id: str | None,
    when: Timing | None,
    *,
    binned: bool = False,
    settled: Collection[str] = (),
    usual_share: float = 0.3,
) -> DefaultInputs:
    """Codes the target, splits the rows, and types and triages the columns on the training rows.

    Named `variables` are all kept. A column that has another role is a candidate only if named.
    Unless the model is `binned`, a row that lacks a named variable is left out. The columns that
    are `settled` keep their type. The rows of a borrower
    stay together: `id` names its column, which is otherwise looked for. With a date `when` to test
    from, the later rows are the test, and `test_share` splits only borrowers who span that date.
    If there are none, a share other than the study's `usual_share` is said to play no part.
    """
    table = run.table
    share = float(in_range("`test_share`", test_share, 0, 1, open_high=True))
    target = run.column(target)
    if when is not None:
        leave_out_undatable(run, when)
    named = run.taken | set(map(table.name, as_list(variables)))
    key = repeated_identifier(table, id, target, named)
    if id is not None and not is_none(id):
        run.column(id)
    elif key is not None and variables is None:
        run.columns_left_out[run.column(key.name)] = "it is an identifier"
    features = _typed(run, target, variables, ignore)

    coded = read_target(run, target, default_value, run.used, to_fit=True)
    defaulted = coded.defaulted
    for reason, rows in coded.unknown.items():
        run.leave_out(rows, reason)
    if variables is not None and not binned:
        for name, cells in features.items():
            run.leave_out(cells.isna(), f"{name} is missing")
    ask_if_unripe(run, when, run.used, defaulted)
    ask_of_refusals(run, run.used, defaulted)

    borrowers = None if key is None else key.codes
    if key is not None:
        note_repeats(run, key.name, key.codes[run.used])
    elif len(features) <= CHECKED_ROWS:
        borrowers = _copies(run, features, together=not is_none(id))
    if when is not None and when.test_from is not None:
        test = hold_out_later(run, when, defaulted, borrowers, share, share not in (0, usual_share))
    else:
        owners = None if borrowers is None else borrowers[run.used]
        test = run.spread(_split(defaulted[run.used], owners, share, run.seed))
    train = run.used & ~test

    training = features if train.all() else features[train]
    with collected_warnings():  # what it finds is noted or asked below
        found = triage(training, defaulted[train], max_missing=1 if binned else 0.5)
    if variables is None:
        run.columns_left_out |= found.left_out
        features = features[found.kept]
        if not found.kept:
            run.close()
            why = "; ".join(f"{name}: {r}" for name, r in list(run.columns_left_out.items())[:8])
            raise InputError(f"No column can predict {target}. {why or 'There is no other'}.")
    linear = variables is None and not binned
    features = with_categories(run, features, defaulted, train, linear=linear, settled=settled)
    retyped = [name for name in features if features[name].dtype != training[name].dtype]
    training = training[list(features.columns)].assign(**{n: features[n][train] for n in retyped})
    spikes = {
        name: own
        for name, own in found.sentinels.items()
        if name not in found.leaks and features[name].dtype != "category"
    }
    codes = noted_codes(run, training, defaulted[train], spikes)
    # Of the columns that the user has named, only one that is all but the outcome is doubted.
    suspects = found.kept if variables is None else list(found.leaks)
    ask_of_leaks(run, training[suspects], defaulted[train], found.leaks, codes)
    return DefaultInputs(
        target,
        coded.default_value,
        features,
        training,
        defaulted,
        train,
        test,
        codes,
        borrowers,
        when,
    )


def _typed(
    run: Run, target: str, variables: Sequence[str] | None, ignore: Sequence[str]
) -> pd.DataFrame:
    table = run.table
    ignored = [table.name(name) for name in as_list(ignore)]
    if variables is None:
        run.columns_left_out |= {name: "`ignore` names it" for name in ignored if name != target}
        features, why_not = read_predictors(run, [n for n in run.spare if n not in ignored])
        run.columns_left_out |= why_not
        return features
    names = [table.name(name) for name in as_list(variables)]
    if not names:
        raise InputError("`variables` names no column. Name some, or leave the option out.")
    if target in names:
        raise InputError(f"`variables` names the target, {target!r}. Take it out of the list.")
    if both := [name for name in names if name in ignored]:
        raise InputError(f"`variables` and `ignore` both name {both[0]!r}. Take it out of one.")
    features, why_not = read_predictors(run, names)
    for name, cells in features.items():
        if cells.isna().all():
            why_not[str(name)] = "it is empty"
        elif not types.is_numeric_dtype(cells) and cells.nunique() > max(20, cells.count() / 2):
            why_not[str(name)] = "it is text, and most of its values occur once"
    for name, reason in why_not.items():
        raise InputError(f"{name!r} cannot be a variable: {reason}. Take it out of `variables`.")
    return features


def _copies(run: Run, features: pd.DataFrame, together: bool) -> Codes | None:
    """Rows that agree on many finely measured columns are one borrower entered again."""
    fine = features.select_dtypes("number").loc[:, lambda x: x.nunique() > min(len(x) / 4, 50)]
    known = fine.notna().any(axis=1).to_numpy() & run.used
    if fine.shape[1] < 5 or not (count := int(features[known].duplicated().sum())):
        return None
    told = f"Rows that repeat another in every candidate column ({count:,}) were kept."
    if not together or count < MANY_COPIES * run.used.sum():
        run.note(told)
        return None
    run.note(
        f"{told} Each stays with its copies, on one side of the split. `id='none'` parts them."
    )
    hashes = pd.util.hash_pandas_object(features, index=False).to_numpy()
    return pd.factorize(np.where(known, hashes, np.arange(len(hashes), dtype=np.uint64)))[0]


def _split(defaulted: Flags, borrowers: Codes | None, share: float, seed: int) -> Flags:
    bad, good = int(defaulted.sum()), int((~defaulted).sum())
    counts = (
        f"The rows that can be used hold {count_of(bad, 'default')} and {count_of(good, 'other')}"
    )
    if borrowers is not None:
        counts += f", of {len(np.unique(borrowers)):,} borrowers"
    if min(bad, good) < 2:
        raise InputError(f"{counts}. A model needs at least two of each, and dozens to be of use.")
    try:
        return hold_out_together(defaulted, borrowers, share, seed)
    except InputError:
        raise InputError(
            f"{counts}, too few for a `test_share` of {share:g}. Change it, or give 0 to fit on "
            "every row."
        ) from None
