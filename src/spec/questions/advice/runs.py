"""What people meet is the run, and not one step: notes on it, from trials in floats."""

from decimal import ROUND_DOWN
from fractions import Fraction

from spec.basics.numerals import rounded, text
from spec.proof.decision import Method
from spec.proof.matrix.question import Question
from spec.proof.matrix.step import StepQuestion
from spec.proof.meshes.question import MeshQuestion
from spec.questions.advice import repetition
from spec.questions.advice.effects import failing_row
from spec.questions.advice.notes import Kind, Note
from spec.questions.advice.repetition import End
from spec.questions.verdict import Verdict

CLEARLY_WORSE = 1.5  # times as far out of [0, 1] as one step goes
NOISE = 1e-6  # above 1, that the solves of a run may add up to
FAR_OUT = 100  # the size from which the run of a cure is worth a word


def on_the_run(verdict: Verdict, question: Question) -> tuple[Note, ...]:
    """A note if repeating the step takes its values clearly further out of [0, 1]."""
    reach = verdict.reach
    if reach is None or not can_be_repeated(question):
        return ()
    matrices = question.left.mid, question.data.mid
    if verdict.monotone is False or verdict.method is Method.TOLERANCE:
        run = repetition.repeated(*matrices, failing_row(verdict, question))
    elif verdict.monotone and reach.overshoots:
        run = repetition.repeated_if_safe(*matrices)
    else:
        return ()
    if run is None:
        return ()
    worse = []
    if run.lowest.steps > 1 and run.lowest.value < CLEARLY_WORSE * min(reach.lowest, 0):
        worse.append(run.lowest)
    allowed = 1 + max(CLEARLY_WORSE * (reach.highest - 1), NOISE)
    if run.highest.steps > 1 and run.highest.value > allowed:
        worse.append(run.highest)
    return (Note(Kind.RUN, _in_words(worse, question)),) if worse else ()


def can_be_repeated(question: Question) -> bool:
    """Whether the `question` is about a step, or about a square R that may be one."""
    if isinstance(question, StepQuestion | MeshQuestion):
        return not question.is_steady
    return question.right is not None and question.right.shape[1] == question.size


def _in_words(worse: list[End], question: Question) -> str:
    """What a run does, from those of its two ends that are `worse` than one step's."""
    is_a_step = isinstance(question, StepQuestion | MeshQuestion)
    condition = "if repeated" if is_a_step else "if this is a step that is repeated"
    first, *others = worse
    seen = f"values reach at least {_shown(first.value)} after {first.steps} steps"
    for end in others:
        seen += f", and {_shown(end.value)} after {end.steps}"
    factors = [end.factor for end in worse if end.factor is not None]
    if factors:
        seen += f", still growing {_factor_shown(max(factors))}-fold per step"
    return f"{condition}, {seen} (estimated in floats)"


def _shown(value: float) -> str:
    """An end of a run, rounded towards [0, 1] so that "at least" holds."""
    if 1 < value < 2:
        return text(1 + rounded(Fraction(value) - 1, 3, ROUND_DOWN))
    return text(rounded(value, 3, ROUND_DOWN))


def _factor_shown(factor: float) -> str:
    """The `factor` to two digits; below 2, to two digits of its excess over 1."""
    return text(1 + rounded(factor - 1, 2) if factor < 2 else rounded(factor, 2))


def warning_for(cure: Question) -> str:
    """Words to follow the name of a verified `cure` if its own run grows a lot; or else none."""
    if not (can_be_repeated(cure) and cure.has_floats):
        return ""
    repeated = repetition.repeated_if_safe if cure.tolerance == 0 else repetition.repeated
    run = repeated(cure.left.mid, cure.data.mid)
    if run is None or abs(run.furthest.value) < FAR_OUT:
        return ""
    value, steps, _ = run.furthest
    after = "one step" if steps == 1 else f"{steps} steps"
    return f" (but its run reaches about {text(rounded(value, 2))} after {after})"
