"""The staging study: a scorecard, and a cut-off for stage 2."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Unpack

import pandas as pd

from creditbook.reading import Table
from creditbook.reading.manifest import checksum
from creditbook.studies.checking.amounts import ask_of_currencies
from creditbook.studies.checking.cells import held, read
from creditbook.studies.checking.check import Answers
from creditbook.studies.checking.role import EXPOSURE
from creditbook.studies.dated import timing
from creditbook.studies.default_inputs import default_inputs
from creditbook.studies.groups import groups
from creditbook.studies.result import StudyResult
from creditbook.studies.run import running
from creditbook.studies.staging import bins_file
from creditbook.studies.staging.report import write_up
from creditbook.studies.staging.study import fit_staging

TEST_SHARE = 0.2


def staging_study(
    data: pd.DataFrame | Table,
    target: str,
    *,
    default_value: Any = None,
    variables: Sequence[str] | None = None,
    ignore: Sequence[str] = (),
    test_share: float = TEST_SHARE,
    exposure: str | None = None,
    group: str | None = None,
    id: str | None = None,
    date: str | None = None,
    test_from: str | dt.date | None = None,
    as_of: str | dt.date | None = None,
    horizon: int | None = None,
    bins: str | Path | None = None,
    seed: int = 0,
    **answers: Unpack[Answers],
) -> StudyResult:
    """Screen and bin the columns, fit a 0 to 1000 scorecard, and cut it where Cramér's V peaks.

    All of that is learnt on the training rows. `variables` replaces the screening. `exposure` and
    `group` name columns by which the stages are summed and compared, and are not predictors
    unless `variables` names them too. `test_share` and the rates are fractions, the cut-off is in
    points, and exposures stay in the table's currency.

    `default_value` may be a list. The rows of one borrower stay together: `id` names its column if
    that is not found, and "none" says that each row stands alone.

    With the column `date`, the rows from `test_from` on are the test, in place of a random share.
    Those under `horizon` months (12 unless given) before `as_of` are left out as too young.
    `bins` is an edited `bins.toml`, which fixes the variables and their bins.

    `answers` reply to the questions that a table may raise, such as `leave_out="pd"`.

    >>> loans = pd.DataFrame({"late": [0] * 100 + [1] * 100, "bad": [1] * 5 + [0] * 155 + [1] * 40})
    >>> result = staging_study(loans, "bad", test_share=0)
    >>> [(stage["rows"], stage["default_rate"]) for stage in result["stages"]]
    [(100, 0.05), (100, 0.4)]
    """
    with running(data, answers, seed, steps=5) as run:
        with run.checking():
            amounts = None
            drawn: dict[str, bins_file.Drawn] = {}
            if exposure is not None:
                amounts = held(run, read(run, EXPOSURE, exposure))
                ask_of_currencies(run, [run.column(exposure)])
            if group is not None:
                group = run.column(group)
            if bins is not None:
                drawn, variables = bins_file.in_use(bins, run, target, variables, ignore)
            when = timing(run, date, test_from, as_of, horizon)
            settled = [name for name, each in drawn.items() if each.bins]
            usual = target, default_value, variables, ignore, test_share, id, when
            inputs = default_inputs(
                run, *usual, binned=True, settled=settled, usual_share=TEST_SHARE
            )
        by_group = None if group is None else groups(run, group)
        found = fit_staging(run, inputs, variables is None, amounts, by_group, drawn)
        run.step("Drawing the report")
        return run.result(
            study="staging",
            **vars(write_up(found)),
            values=found.values()
            | {"test_from": inputs.test_from, "bins_sha256": bins and checksum(Path(bins))},
            model=inputs.recorded(found.model, found.scores, run.table),
            scores=found.scores,
            sample=run.sample(inputs.test),
            texts={bins_file.NAME: bins_file.bins_toml(found.model.scorecard.bins, found.evidence)},
            sources=[] if bins is None else [Path(bins).resolve()],
        )
