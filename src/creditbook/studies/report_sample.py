"""The section of a default study's report that says how its rows were split."""

import pandas as pd

from creditbook.studies.default_inputs import DefaultInputs
from creditbook.studies.report import Section
from creditbook.studies.report_parts import table


def sample(inputs: DefaultInputs) -> Section:
    masks = {"Training": inputs.train, "Test": inputs.test}
    counts = pd.DataFrame(
        {n: (rows.sum(), inputs.defaulted[rows].sum()) for n, rows in masks.items() if rows.any()},
        ["rows", "defaults"],
    ).T.eval("default_rate = defaults / rows")
    if inputs.timing and inputs.test_from:
        split = (
            f"The test is out of time. {inputs.timing.name} runs from "
            f"{inputs.timing.span(inputs.train)} in the training rows, and from "
            f"{inputs.timing.span(inputs.test)} in the test rows, which play no part in any choice."
        )
    elif inputs.test.any():
        split = (
            f"The test {'rows' if inputs.borrowers is None else 'borrowers'} were drawn at random, "
            "with the same share of defaults, and play no part in any choice. They say nothing of "
            "later years, which `date` and `test_from` would hold out."
        )
    else:
        split = "Every row is used to fit the model, and none is kept to test it."
    meaning = f"A row is a default where {inputs.target} is {inputs.default_value}."
    return Section("The sample", [f"{meaning} {split}", table(counts, None, "The rows used")])
