"""What people meet is the run, and not one step: a note on it, from a trial in floats."""

from dataclasses import replace
from decimal import ROUND_DOWN
from fractions import Fraction

from spec.proof.matrix.question import Question
from spec.proof.matrix.step import StepQuestion
from spec.proof.meshes.question import MeshQuestion
from spec.proof.numerals import rounded, text
from spec.proof.verdict import Method, Reach, Verdict
from spec.questions._advice import ends, repetition
from spec.questions._advice.repetition import Run
from spec.questions.inquiry import LONGEST

CLEARLY_WORSE = 1.5  # times the lowest value of one step


def with_run(verdict: Verdict, question: Question) -> Verdict:
    """The `verdict`, with a remark if repeating its step makes the lowest value clearly worse.

    That continues the note on where the lowest value is.
    """
    goes_below_zero = verdict.monotone is False or verdict.method is Method.TOLERANCE
    if not goes_below_zero or verdict.reach is None or not _can_be_repeated(question):
        return verdict
    run = repetition.repeated(
        question.left.mid, question.data.mid, ends.failing_row(verdict, question)
    )
    if run is None or not _is_clearly_worse(run, verdict.reach):
        return verdict
    places, others = ends.places_and_other_notes(verdict)
    return replace(verdict, notes=("; ".join((*places, _in_words(run, question))), *others))


def _can_be_repeated(question: Question) -> bool:
    if isinstance(question, StepQuestion | MeshQuestion):
        return not question.is_steady
    return question.right is not None and question.right.shape[1] == question.size


def _is_clearly_worse(run: Run, reach: Reach) -> bool:
    return run.steps > 1 and run.lowest < CLEARLY_WORSE * min(reach.lowest, 0)


def _in_words(run: Run, question: Question) -> str:
    is_a_step = isinstance(question, StepQuestion | MeshQuestion)
    condition = "if the step is repeated" if is_a_step else "if this is a step that is repeated"
    lowest = text(rounded(run.lowest, 3, ROUND_DOWN))
    reached = f"at least {lowest} after {run.steps} steps"
    if run.is_unbounded:
        outcome = f"grows without bound{_on_the_mode(run.factor, question)}, to {reached}"
    else:
        outcome = f"reaches {reached}" + (", and is still falling" if run.is_falling else "")
    return f"{condition}, the lowest value {outcome} (estimated in floats)"


def _on_the_mode(factor: float | None, question: Question) -> str:
    """Why the values grow, unless it is by an unstable step, which has a note of its own.

    A mode with K v = λ M v has the factor (σ - (1 - θ) λ) / (σ + θ λ), where σ = 1 / dt.
    """
    if factor is None or abs(factor) <= 1:
        return ""
    if not isinstance(question, StepQuestion | MeshQuestion):
        digits = 2 if abs(factor) > 2 else 4  # so that a slow growth shows
        return f", as each step multiplies one mode by about {factor:.{digits}g}"
    if factor < 0:
        return ""
    shift = 1 / question.dt if isinstance(question, StepQuestion) else question.shift
    theta = float(question.theta)
    rate = float(min(shift, Fraction(LONGEST))) * (1 - factor) / (1 - theta + theta * factor)
    return f", as M^-1 K has an eigenvalue of about {rate:.2g}"
