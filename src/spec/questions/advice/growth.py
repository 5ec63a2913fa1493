"""How much more a safe step amplifies than its equation does, by a run in floats.

If M u' + K u = 0 has a mode that grows at the rate g, a step multiplies it by
(1 + (1 - θ) x) / (1 - θ x), where x = g dt. That has a pole, and steps are safe right up to it.
"""

from math import exp
from typing import NamedTuple

from spec.proof.matrix.question import Question
from spec.proof.matrix.step import StepQuestion
from spec.proof.meshes.question import MeshQuestion
from spec.questions.advice import repetition

MOST = 1.9  # times the equation's factor. It leaves room below 2 for the error of the run
SHRINK = 0.995  # by which x is reduced, until it is moderate


class Excess(NamedTuple):
    """A step that amplifies far more than its equation."""

    of_the_step: float  # the factor
    of_the_equation: float  # over the same time
    share: float  # of the step's length, that would not do so


def excess(question: Question) -> Excess | None:
    """That of the step of the `question`, which has passed; or None if it has none."""
    if not (isinstance(question, StepQuestion | MeshQuestion) and question.has_floats):
        return None
    run = repetition.repeated_if_safe(question.left.mid, question.data.mid)
    factor = None if run is None else run.highest.factor
    theta = float(question.theta)
    if factor is None or theta == 0:  # an explicit step grows less than its equation
        return None
    x = (factor - 1) / (theta * factor + 1 - theta)
    moderate = x
    while 1 + (1 - theta) * moderate > MOST * (1 - theta * moderate) * _exp(moderate):
        moderate *= SHRINK
    return None if moderate == x else Excess(factor, _exp(x), moderate / x)


def _exp(x: float) -> float:
    return exp(min(x, 700))
