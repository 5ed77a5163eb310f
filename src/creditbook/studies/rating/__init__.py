"""The rating study: a logit on ratios, and a scale of grades."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from typing import Any, Unpack

import pandas as pd

from creditbook.reading import Table
from creditbook.studies.checking.check import Answers
from creditbook.studies.dated import timing
from creditbook.studies.default_inputs import default_inputs
from creditbook.studies.rating.report import shared_weights, write_up
from creditbook.studies.rating.study import fit_rating
from creditbook.studies.result import StudyResult
from creditbook.studies.run import running


def rating_study(
    data: pd.DataFrame | Table,
    target: str,
    *,
    default_value: Any = None,
    variables: Sequence[str] | None = None,
    ignore: Sequence[str] = (),
    test_share: float = 0.3,
    id: str | None = None,
    date: str | None = None,
    test_from: str | dt.date | None = None,
    as_of: str | dt.date | None = None,
    horizon: int | None = None,
    seed: int = 0,
    **answers: Unpack[Answers],
) -> StudyResult:
    """Choose and fit a logit on the training rows, grade every row, and validate on the rest.

    `variables` fixes the model: nothing is screened, trimmed or filled in, and a row that lacks one
    of them is left out of the fit. `test_share` and the probabilities are fractions, and a
    coefficient is the log-odds of default for one unit of its column.

    `default_value` may be a list. The rows of one borrower stay together: `id` names its column if
    that is not found, and "none" says that each row stands alone.

    With the column `date`, the rows from `test_from` on are the test, in place of a random share.
    Those under `horizon` months (12 unless given) before `as_of` are left out as too young.

    `answers` reply to the questions that a table may raise, such as `leave_out="pd"`.

    >>> firms = pd.DataFrame({"late": [0] * 10 + [1] * 10, "bad": [1] + [0] * 15 + [1] * 4})
    >>> result = rating_study(firms, "bad", variables=["late"], test_share=0)
    >>> round(result["coefficients"]["late"], 3)  # the log of the odds ratio, (4/6) / (1/9)
    1.792
    """
    with running(data, answers, seed, steps=5) as run:
        with run.checking():
            when = timing(run, date, test_from, as_of, horizon)
            inputs = default_inputs(
                run, target, default_value, variables, ignore, test_share, id, when
            )
        found = fit_rating(run, inputs, screened=variables is None)
        run.step("Drawing the report")
        run.notes += shared_weights(found)
        return run.result(
            study="rating",
            **vars(write_up(found)),
            values=found.values() | {"test_from": inputs.test_from},
            model=inputs.recorded(found.model, found.scores, run.table),
            scores=found.scores,
            sample=run.sample(inputs.test),
        )
