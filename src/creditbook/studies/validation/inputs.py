"""The outcomes against which a saved model is judged, and the slices by which it is."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from creditbook.checks import Flags, warn
from creditbook.reading.conventions import fold
from creditbook.reading.labels import truth
from creditbook.studies.checking.cells import held, read
from creditbook.studies.checking.role import REALISED_LGD
from creditbook.studies.checking.strangers import ask_of_open_workouts
from creditbook.studies.dated import Timing
from creditbook.studies.run import Run
from creditbook.studies.saved.development import Development
from creditbook.studies.target import read_target

# Each length of period, in months, and the most that are shown unless it is asked for.
PERIODS = {"month": (1, 6), "quarter": (3, 12), "year": (12, np.inf)}


@dataclass(frozen=True)
class Outcomes:
    """Each row's `values`, true for a default or else its LGD. Only the `judged` ones count."""

    name: str
    values: NDArray[Any]
    judged: Flags
    set_aside: dict[str, int]  # the rows in use that are not judged, by reason
    default_value: str | None = None


def outcomes(
    run: Run, target: str, default_value: Any, then: Development | None, when: Timing | None
) -> Outcomes:
    """A book with no default yet can be judged too, if its one value is plainly the sound one."""
    judged, aside = run.used.copy(), {}
    if when is not None and when.as_of is not None:
        young = f"they are too young to have defaulted: {when.too_young}"
        aside = _set_aside(
            run, judged, {young: when.young, "their date is blank": when.dates.isna()}
        )
    if default_value is None and then and then.default_value:
        cells = set(map(fold, run.table.labels(target)[judged].dropna().unique()))
        remembered = [each for each in then.default_value.split(" or ") if fold(each) in cells]
        # 1 and 0 are plain, unless it was 0 that meant default.
        if remembered and not all(map(truth, remembered)):
            default_value = remembered
            run.note(f"As in development, {' or '.join(remembered)} means default in {target}.")
    coded = read_target(run, target, default_value, judged, to_fit=False)
    aside |= _set_aside(run, judged, coded.unknown)
    return Outcomes(coded.name, coded.defaulted, judged, aside, coded.default_value)


def losses(run: Run, target: str) -> Outcomes:
    name = run.column(target)
    values = held(run, read(run, replace(REALISED_LGD, blank="allowed"), name))
    judged = run.used.copy()
    aside = _set_aside(run, judged, {f"{name} is blank": np.isnan(values)})
    ask_of_open_workouts(run, judged)
    run.note_rows((values < 0) | (values > 1), f"{name} is outside 0 to 100%, and taken as it is")
    return Outcomes(name, values, judged, aside)


def periods(when: Timing, rows: Flags, period: str | None) -> pd.Series:
    """The period of each of the `rows`. Unless told, the shortest that gives a short table."""
    dates = when.dates.to_numpy()[rows]
    known, months = ~np.isnat(dates), dates.astype("datetime64[M]").astype(np.int64)
    distinct, codes = np.unique(months[known], return_inverse=True)
    period = period or next(
        name for name, (size, most) in PERIODS.items() if len(set(distinct // size)) <= most
    )
    form = {"month": "{}-{:02}", "quarter": "{} Q{}", "year": "{}"}[period]
    labels = [form.format(1970 + m // 12, m % 12 // PERIODS[period][0] + 1) for m in distinct]
    places, names = pd.factorize(np.array([*labels, "(no date)"]))
    found = np.full(len(dates), places[-1])
    found[known] = places[codes]
    return pd.Series(pd.Categorical.from_codes(found, names), name="period")


def warn_of_overlap(run: Run, then: Development | None, when: Timing | None) -> None:
    """Rows that the model learnt from flatter it."""
    table, remedy = run.table, "Give other rows, or `date` and `test_from` to keep the later ones."
    marked = "sample" in table.columns and table.matches("sample", ["train"])
    last = then and then.last_date
    if count := int((marked & run.used).sum()):
        warn(
            f"The column sample marks {count:,} rows as those of the fit. They flatter the model. "
            + remedy
        )
    elif when is not None and last:
        if count := int(((when.dates <= pd.Timestamp(last)) & run.used).sum()):
            warn(
                f"{count:,} rows date from the model's development, which ran to {last}. If it "
                f"learnt from them they flatter it. {remedy}"
            )
    elif then is not None and table.sha256 and table.sha256 == then.input_sha256:
        warn(f"This is the file that the model was fitted on, whose rows flatter it. {remedy}")


def _set_aside(run: Run, judged: Flags, reasons: dict[str, Any]) -> dict[str, int]:
    """Unmarks the rows of each reason in `judged`, and counts them."""
    aside = {}
    for reason, marked in reasons.items():
        if (rows := judged & np.asarray(marked)).any():
            aside[reason] = int(rows.sum())
            judged &= ~rows
            run.note_rows(rows, f"Counted only in the drift, because {reason}")
    return aside
