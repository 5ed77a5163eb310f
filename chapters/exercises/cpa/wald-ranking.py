from creditbook.cases import cpa
from creditbook.exercises import Exercise, Mistake, Trial


def trials():
    for step in (3, 2, 1):
        printed = cpa.estimates(step).drop("const")
        # The order of the thesis's own Wald statistics.
        order = (-printed["wald"].to_numpy()).argsort()
        yield Trial(
            f"Step {step}: {', '.join(printed.index)}",
            order,
            beta=printed["coefficient"],
            error=printed["standard_error"],
        )


exercise = Exercise(
    title="rank the variables by their evidence",
    task="""You are given the weights of one logit, and their standard errors. For each variable,
    the Wald test asks whether its true weight could be zero. Order the variables from the strongest
    evidence against zero to the weakest, and return their positions, counted from 0. If the second
    of two variables has the stronger evidence, the answer is `[1, 0]`.
    The check tries your function on three of the thesis's logits, and supplies their figures.""",
    code='''
import numpy as np


def by_evidence(beta, error):
    """beta: the coefficients.
    error: their standard errors."""
    evidence = <<(beta / error) ** 2>>
    return <<np.argsort(-evidence)>>
''',
    hint="""A coefficient changes with its variable's unit, and the Wald statistic does not.
    `np.argsort` gives positions from the smallest value up.""",
    trials=trials,
    mistakes=[
        Mistake(
            "Ranking the variables by the size of their coefficients",
            "Put a ratio in percent and its coefficient shrinks a hundredfold. Divide by the standard error.",
            {"(beta / error) ** 2": "np.abs(beta)"},
        ),
        Mistake(
            "Keeping the signs",
            "A weight far below zero is as strong evidence as one far above. Square the ratio.",
            {"(beta / error) ** 2": "beta / error"},
        ),
        Mistake(
            "Putting the weakest first",
            "`np.argsort` starts from the smallest value, so sort minus the evidence.",
            {"-evidence": "evidence"},
        ),
    ],
)
