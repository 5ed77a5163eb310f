"""The prepayment study: run-off, hazards, and the interest that is lost."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Unpack

import numpy as np
import pandas as pd

from creditbook.checks import InputError, in_range
from creditbook.loans.histories import months_between
from creditbook.reading import Table
from creditbook.studies import run as runs
from creditbook.studies.checking.amounts import ask_of_currencies
from creditbook.studies.checking.cells import held, read
from creditbook.studies.checking.check import Answers
from creditbook.studies.checking.rows import ask_of_unnamed
from creditbook.studies.prepayment import inputs
from creditbook.studies.prepayment.panels import Rows, fold_panel
from creditbook.studies.prepayment.report import write_up
from creditbook.studies.prepayment.study import measure_prepayment
from creditbook.studies.result import StudyResult


def prepayment_study(
    data: pd.DataFrame | Table,
    *,
    term: str,
    status: str,
    repaid: Sequence[Any] | str,
    defaulted: Sequence[Any] | str = (),
    start: str | None = None,
    end: str | None = None,
    age: str | None = None,
    entry: str | None = None,
    amount: str | None = None,
    rate: str | None = None,
    as_of: Any = None,
    id: str | None = None,
    grace_days: int | None = None,
    running: Sequence[Any] | str = (),
    seed: int = 0,
    **answers: Unpack[Answers],
) -> StudyResult:
    """Measure prepayment in a table with one row for each loan, or for each loan and month.

    Give each loan's `start` and `end` dates, with `as_of` for those that have no end, or else its
    `age` in months. A loan is prepaid if its `status` is among `repaid` and it ended before its
    `term`. Any other state must be `defaulted` or `running`, or plainly say which. `entry` is a
    loan's age when the file first saw it. With `amount` and `rate`, they join the hazard models
    and the loans' interest is projected. `seed` draws the loans on which the models are judged.
    Ages and terms are in months, `rate` is a yearly fraction, and hazards are monthly fractions.

    A loan's several rows are folded into one: `id` names its column if that is not found, and
    "none" says that each row is a loan. One repaid within `grace_days` of its term, 10 unless
    given, has matured.

    `answers` reply to the questions that a table may raise, such as `leave_out="pd"`.

    >>> loans = pd.DataFrame({"age": [2, 3, 3, 4], "term": 36, "state": ["paid", "open"] * 2})
    >>> result = prepayment_study(loans, age="age", term="term", status="state", repaid="paid")
    >>> [round(month["survival"], 2) for month in result["survival"]]
    [1.0, 0.75, 0.5, 0.5]
    """
    if age is not None and not (start is None and end is None and as_of is None):
        raise InputError("Give either `age`, or `start` and `end` (with `as_of`), but not both.")
    if age is None and (start is None or end is None):
        raise InputError("Give `start` and `end`, or `age`: a loan's age must be known.")
    in_range("`grace_days`", grace_days or 0, 0, 366)
    with runs.running(data, answers, seed, steps=4) as run:
        with run.checking():
            for name in filter(None, (amount, rate)):
                run.column(name)
            terms = inputs.read_term(run, term, start)
            entries = None if entry is None else read(run, inputs.ENTRY, entry)
            fates = {"repaid": repaid, "defaulted": defaulted, "running": running}
            states, dates = inputs.read_states(run, status, fates), None
            run.events = states["repaid"].to_numpy()
            if age is None:
                dates, states = inputs.read_dates(run, states, str(start), str(end), as_of)
                ages, days = months_between(*dates), dates[0].to_numpy().view("int64")
            else:
                written = read(run, inputs.AGE, age)
                ages, days = np.ceil(written.values.round(6)), None

            # A row is judged with its loan, so a loan's rows are folded before any cell is.
            closed = (states["repaid"] | states["defaulted"]).to_numpy()
            panel = fold_panel(run, Rows(ages, terms.values, closed, days), id)
            if dates is not None:
                ages = inputs.ages_by_dates(run, dates)
            else:
                if panel is not None:
                    texts = written.texts[np.isnan(panel.age[written.texts.index])]
                    written = replace(written, values=panel.age, texts=texts)
                ages = inputs.whole_months(held(run, written))
            loans = inputs.histories(run, states, ages, terms, entries, panel)
            traits = inputs.traits(run, {"amount": amount, "rate": rate}, panel)
            ask_of_unnamed(run, [inputs.ENTRY] * (entry is None))
            ask_of_currencies(run, [run.column(amount)] if amount else [])
            loans = inputs.with_outcomes(run, loans, run.column(term), grace_days, dates)
        found = measure_prepayment(run, loans, traits[run.used])
        return run.result(study="prepayment", **vars(write_up(found)), values=found.values())
