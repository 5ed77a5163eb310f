"""The validation of a saved model on new rows."""

from __future__ import annotations

import datetime as dt
from typing import Any, Unpack

import numpy as np
import pandas as pd

from creditbook.checks import Codes, InputError, one_of, warn
from creditbook.reading import Table
from creditbook.studies.checking.check import Answers
from creditbook.studies.checking.identifiers import note_repeats, repeated_identifier
from creditbook.studies.checking.rows import to_keep_one_date
from creditbook.studies.checking.strangers import ask_of_refusals
from creditbook.studies.dated import Timing, ask_if_unripe, timing
from creditbook.studies.groups import groups
from creditbook.studies.result import StudyResult
from creditbook.studies.run import Run, running
from creditbook.studies.saved.development import prediction
from creditbook.studies.saved.format import Model, check_model, features_of, fingerprint
from creditbook.studies.validation import inputs
from creditbook.studies.validation.report import write_up
from creditbook.studies.validation.study import study_validation
from creditbook.studies.validation.verdict import checks, values

# With fewer defaults, or facilities, the tests can find only gross faults.
FEW = 30


def validate(
    model: Model,
    data: pd.DataFrame | Table,
    target: str | None = None,
    *,
    default_value: Any = None,
    date: str | None = None,
    test_from: str | dt.date | None = None,
    as_of: str | dt.date | None = None,
    horizon: int | None = None,
    period: str | None = None,
    group: str | None = None,
    id: str | None = None,
    seed: int = 0,
    **answers: Unpack[Answers],
) -> StudyResult:
    """Judge a saved `model` on the rows of `data`: its ranking, its level, and their drift.

    `target` is the outcome, or the realised LGD; with none, only drift is measured. `date` and
    `group` name columns by which every measure is repeated. Rows before `test_from` are left out,
    and those under `horizon` months (12 unless given) before `as_of` count only in the drift. Rates
    are fractions.

    `answers` reply to the questions that a table may raise, such as `leave_out="pd"`.

    >>> from creditbook.studies import rating_study
    >>> old = pd.DataFrame({"late": [0] * 100 + [1] * 100, "bad": [1] * 5 + [0] * 155 + [1] * 40})
    >>> model = rating_study(old, "bad", variables=["late"], test_share=0).model
    >>> result = validate(model, old.iloc[50:], "bad")
    >>> round(result["psi"], 4), round(result["predicted_rate"], 3)  # ln(2) / 6, (0.05 + 0.8) / 3
    (0.1155, 0.283)
    """
    check_model(model)
    of_lgd, then = model.kind == "lgd", model.development
    if default_value is not None and (target is None or of_lgd):
        raise InputError("`default_value` needs `target`, and a model of default.")
    if of_lgd and (as_of is not None or horizon is not None):
        raise InputError("`as_of` and `horizon` are for a model of default, and not of LGD.")
    if period is not None:
        one_of("`period`", period, inputs.PERIODS)
        if date is None:
            raise InputError("`period` needs `date`, the column of the rows' dates.")
    with running(data, answers, seed, steps=3) as run:
        table, seen = run.table, None
        with run.checking():
            when = timing(run, date, test_from, as_of, horizon)
            if when and when.test_from:
                _keep_later(run, when)
            group = group and run.column(group)
            features = features_of(model, run)
            if target is not None and table.name(target) in run.taken - {group}:
                raise InputError(f"`target` names {target!r}, which is a variable of the model.")
            if target is not None and of_lgd:
                seen = inputs.losses(run, target)
            elif target is not None:
                seen = inputs.outcomes(run, target, default_value, then, when)
            if len(features.columns) < len(model.inputs):
                run.close()
            features = features if run.used.all() else features[run.used]
            scores = model.predict(features)
            if seen is not None and not of_lgd:
                expected = np.zeros(len(table))
                expected[run.used] = prediction(scores)
                ask_if_unripe(run, when, seen.judged, seen.values, expected)
                ask_of_refusals(run, seen.judged, seen.values)
            borrowers = _borrowers(run, id, seen.name if seen else None, once=of_lgd)

        run.step("Testing the model")
        inputs.warn_of_overlap(run, then, when)
        by = {"period": inputs.periods(when, run.used, period)} if when else {}
        by |= {} if group is None else {"group": groups(run, group)}
        judged = np.zeros(len(table), dtype=bool) if seen is None else seen.judged
        outcome = judged if seen is None else seen.values
        if judged.any() and (count := int(judged.sum() if of_lgd else outcome[judged].sum())) < FEW:
            warn(
                f"The {'facilities' if of_lgd else 'defaults'} number only {count}, so the tests "
                "can find only gross faults, and a green light proves little."
            )
        if then is None:
            warn(
                "The model's file has no development figures, so neither drift nor a fall in "
                "ranking can be tested. Fit it again with this release to get them."
            )
        used = outcome[run.used], judged[run.used]
        found = study_validation(model, features, scores, *used, by, borrowers)

        run.step("Drawing the report")
        made = checks(found)
        return run.result(
            study="validate",
            **vars(write_up(found, made, _scope(run, model, seen, when))),
            values=values(found, made) | {"model_sha256": fingerprint(model)},
        )


def _keep_later(run: Run, when: Timing) -> None:
    run.leave_out(when.dates.isna(), f"{when.name} is blank")
    earlier = (when.dates < when.test_from).to_numpy()
    if earlier[run.used].all():
        raise InputError(
            f"No row dates from {when.test_from:%Y-%m-%d}. Give another `test_from`: {when.name} "
            f"runs from {when.span(run.used)}."
        )
    run.leave_out(earlier, f"{when.name} is before {when.test_from:%Y-%m-%d}")


def _borrowers(run: Run, given: str | None, target: str | None, once: bool) -> Codes | None:
    """A borrower may be judged at each of several dates, but a workout only `once`."""
    # With no outcome, a column of the model stands in for it in the search for a key.
    outcome = target or next(iter(sorted(run.taken)), run.table.columns[0])
    if (key := repeated_identifier(run.table, given, outcome, run.taken)) is None:
        return None
    codes = key.codes[run.used]
    if len(np.unique(codes)) == len(codes):
        return None
    if once and target and (latest := to_keep_one_date(run, pd.factorize(codes)[0])):
        finding = f"Column {key.name!r} repeats at each date, and a loss must count once"
        run.doubt(key.name, finding, f"Give {latest}")
    note_repeats(run, key.name, codes)
    return codes


def _scope(run: Run, model: Model, seen: inputs.Outcomes | None, when: Timing | None) -> list[str]:
    rows = f"{run.used.sum():,} rows were scored"
    rows += f", whose {when.name} runs from {when.span(run.used)}." if when else "."
    if seen is None:
        rows += " No outcome was named, so only drift is measured."
    else:
        meaning = f", in which {seen.default_value} means default" if seen.default_value else ""
        rows += f" {seen.judged.sum():,} of them are judged on {seen.name}{meaning}."
        for reason, count in seen.set_aside.items():
            rows += f" {count:,} count only in the drift, because {reason}."
        if model.kind == "lgd":
            rows += " Each LGD is taken as final. Workouts that close early tend to lose less."
        elif when is None:
            rows += " With no `date`, nothing shows whether some are too young to have defaulted."
    return [
        f"The model reads {', '.join(model.inputs) or 'no column'}.",
        rows,
        "The verdict is the worst light. It covers these figures, and not the model's design, its "
        "data or its use.",
    ]
