"""A paper of two hours, with one question for each week of the course, for a calculator."""

from functools import partial

import numpy as np

from creditbook.homework.assignments.building import clear_cut
from creditbook.homework.assignments.exam import loans, portfolios, scores
from creditbook.homework.assignments.exam.aids import INSTRUCTIONS
from creditbook.homework.assignments.shape import Assignment

_QUESTIONS = (
    scores.one_firm,
    scores.ranking,
    scores.back_test_and_price,
    scores.scorecard,
    loans.provisions,
    loans.prepayment,
    loans.validation,
    loans.workout,
    portfolios.one_factor,
    portfolios.two_models,
    portfolios.dividend,
    portfolios.stress_test,
)


def assignment(seed: int) -> Assignment:
    # Each question has its own stream, so that a change to one leaves the others' numbers alone.
    tasks = [
        clear_cut(partial(question, np.random.default_rng([seed, number])))
        for number, question in enumerate(_QUESTIONS, start=1)
    ]
    return Assignment("Credit risk examination", INSTRUCTIONS, {}, tasks)
